//! The view `next-use`: what the backward scan attaches to each statement, and as its working the table on the way.

use serde::Serialize;

use crate::analysis::next_use::{Attached, NextUse, NextUseTable, scan};
use crate::analysis::{Liveness, Role};
use crate::tac::{Block, Name};
use crate::views::Detail;
use crate::views::sheet::{Part, Sheet, as_object};
use crate::views::subject::{StatementNumber, Subject};
use crate::views::table::Table;

#[derive(Serialize)]
pub struct NextUses {
    statements: Vec<NextUseRow>,
    #[serde(skip)]
    detail: Detail,
}

#[derive(Serialize)]
pub struct NextUseRow {
    number: StatementNumber,
    /// The names in the statement, just after it.
    #[serde(serialize_with = "as_object")]
    pub names: Vec<(String, NameState)>,
    #[serde(skip)]
    text: String,
    /// The name of the block, on its first row.
    #[serde(skip)]
    starts: Option<String>,
    /// As working: the live names, once the scan has passed the statement.
    #[serde(skip)]
    table: Vec<(String, NameState)>,
}

#[derive(Serialize)]
pub struct NameState {
    live: bool,
    /// The statement, if it is in the same block.
    next_use: Option<StatementNumber>,
}

impl NextUses {
    pub fn of(subject: &Subject, detail: Detail) -> NextUses {
        let liveness = Liveness::of(subject.function, &subject.graph);
        let rows = subject.blocks().flat_map(|block| block_rows(subject, &liveness, block, detail));
        NextUses { statements: rows.collect(), detail }
    }
}

pub fn block_rows(subject: &Subject, liveness: &Liveness, block: Block, detail: Detail) -> Vec<NextUseRow> {
    let statements = subject.statements(block);
    let entry = |name: Name, next_use: NextUse| {
        let number = next_use.within(statements.len()).map(|step| statements[step].number.clone());
        (subject.spell(name), NameState { live: next_use.is_live(), next_use: number })
    };
    let written_names = |attached: &[Attached]| {
        let written = || attached.iter().filter(|mention| mention.role != Role::Reached);
        let names = subject.sorted(written().map(|mention| mention.name)).into_iter();
        let mentions = names.filter_map(|name| written().find(|mention| mention.name == name));
        mentions.map(|mention| entry(mention.name, mention.next_use)).collect()
    };
    let live_names = |table: &NextUseTable| {
        let live = table.iter().filter(|(_, next_use)| next_use.is_live()).map(|(name, _)| name);
        subject.sorted(live).into_iter().map(|name| entry(name, table[name])).collect()
    };
    let mut table = NextUseTable::new();
    liveness.live_out(block).for_each(|name| table[name] = NextUse::at(statements.len()));
    let mut rows = Vec::new();
    scan(subject.function, block, &mut table, |step, attached, table| {
        rows.push(NextUseRow {
            number: statements[step].number.clone(),
            names: written_names(attached),
            text: statements[step].text.clone(),
            starts: (step == 0).then(|| subject.block_name(block)),
            table: if detail == Detail::Working { live_names(table) } else { Vec::new() },
        });
    });
    rows.reverse();
    rows
}

/// `a: 7, i: live, t1: dead`
pub fn listed(states: &[(String, NameState)]) -> String {
    let entry = |(name, state): &(String, NameState)| match &state.next_use {
        Some(number) => format!("{name}: {number}"),
        None => format!("{name}: {}", if state.live { "live" } else { "dead" }),
    };
    states.iter().map(entry).collect::<Vec<_>>().join(", ")
}

impl Sheet for NextUses {
    fn parts(&self) -> Vec<Part> {
        let working =
            if self.detail == Detail::Working { "the table once the backward scan has passed it" } else { "" };
        let mut table = Table::new(["", "statement", "next use after it", working]);
        for row in &self.statements {
            row.starts.iter().for_each(|block| table.row([block]));
            table.row([
                &row.number.to_string(),
                &row.text,
                &listed(&row.names),
                &if self.detail == Detail::Working { format!("{{{}}}", listed(&row.table)) } else { String::new() },
            ]);
        }
        vec![Part::table(table)]
    }
}
