//! The view `ranges`: the interval and the possible bits of each integer, and what the branches add to that.

use serde::Serialize;

use crate::analysis::{Dominators, Range, Ranges};
use crate::tac::{Block, Form, Name, Terminator};
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::{StatementNumber, Subject};
use crate::views::table::Table;

#[derive(Serialize)]
pub struct RangeTable {
    ranges: Vec<RangeRow>,
}

#[derive(Serialize)]
struct RangeRow {
    block: String,
    /// The statement that assigns the name. None for what the branch into the block shows of it.
    number: Option<StatementNumber>,
    name: String,
    low: i64,
    high: i64,
    /// In hexadecimal.
    bits: String,
    #[serde(skip)]
    cause: String,
    #[serde(skip)]
    in_words: [String; 2],
}

impl RangeTable {
    pub fn of(subject: &Subject) -> RangeTable {
        let (function, graph) = (subject.function, &subject.graph);
        // A function that calls `setjmp` is never put in SSA form.
        if function.form != Form::Ssa {
            return RangeTable { ranges: Vec::new() };
        }
        let dominators = Dominators::of(graph);
        let (mut ranges, mut rows) = (Ranges::of(function, graph, &dominators), Vec::new());
        for &block in dominators.preorder() {
            ranges.enter(function, graph, &dominators, block);
            let mut add = |name: Name, number, cause: &str| {
                if function.names.ty(name).is_integer() {
                    rows.push((
                        block,
                        row(subject, block, name, ranges.get(name.into(), &function.names), number, cause),
                    ));
                }
            };
            if let Some(from) = graph.only_predecessor(block)
                && let Some(test) = function.test_on_edge(from, block).filter(|&test| !subject.is_unknown(test))
                && let branch @ Terminator::Branch { .. } = &function.blocks[from].terminator
            {
                let cause = format!("here {}", subject.printer_for(function).test(test));
                branch.for_each_use(|name| add(name, None, &cause));
            }
            for (statement, shown) in function.blocks[block].statements.iter().zip(subject.statements(block)) {
                statement.results.iter().for_each(|&name| add(name, Some(shown.number.clone()), &shown.text));
            }
        }
        rows.sort_by_key(|&(block, _)| block);
        RangeTable { ranges: rows.into_iter().map(|(_, row)| row).collect() }
    }
}

fn row(
    subject: &Subject,
    block: Block,
    name: Name,
    range: Range,
    number: Option<StatementNumber>,
    cause: &str,
) -> RangeRow {
    let (Range { low, high, .. }, ty) = (range, subject.function.names.ty(name));
    let (whole, bits) = (Range::of_type(ty), format!("{:#x}", ty.unsigned(range.bits as i64)));
    let interval = match (low == whole.low, high == whole.high) {
        _ if low == high => low.to_string(),
        (true, true) => "any".to_owned(),
        (true, false) => format!("at most {high}"),
        (false, true) => format!("at least {low}"),
        (false, false) => format!("{low} to {high}"),
    };
    let in_words = [interval, if range.bits == Range::new(low, high).bits { String::new() } else { bits.clone() }];
    RangeRow {
        block: subject.block_name(block),
        number,
        name: subject.spell(name),
        low,
        high,
        bits,
        cause: cause.to_owned(),
        in_words,
    }
}

impl Sheet for RangeTable {
    fn parts(&self) -> Vec<Part> {
        if self.ranges.is_empty() {
            return vec![Part::text("no integer is analysed\n")];
        }
        let mut table = Table::new(["block", "", "statement", "name", "range", "only these bits"]);
        for rows in self.ranges.chunk_by(|one, other| one.block == other.block) {
            for (at, RangeRow { block, number, name, cause, in_words: [interval, bits], .. }) in rows.iter().enumerate()
            {
                let number = number.as_ref().map(StatementNumber::to_string).unwrap_or_default();
                table.row([if at == 0 { block } else { "" }, &number, cause, name, interval, bits]);
            }
        }
        vec![Part::table(table)]
    }
}
