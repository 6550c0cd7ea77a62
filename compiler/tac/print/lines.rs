//! A function's body as lines: labels, statements and jumps.

use std::fmt;

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};
use rustc_hash::FxHashSet;

use super::{Printer, comma_separated};
use crate::source::Span;
use crate::tac::words::Spelled;
use crate::tac::{BasicBlock, Block, Operand, Relation, Switch, Terminator, Test};

/// One line of a listing. It prints as it stands in a `.tac` file.
#[derive(Clone, Debug)]
pub struct PrintedLine {
    pub block: Block,
    /// The statement's number. A label that stands alone has none.
    pub number: Option<u32>,
    pub label: Option<String>,
    pub text: String,
    /// What stands in braces after the statement, if anything.
    pub notes: String,
    pub span: Span,
}

impl PrintedLine {
    fn blank(block: Block, span: Span) -> PrintedLine {
        PrintedLine { block, number: None, label: None, text: String::new(), notes: String::new(), span }
    }
}

impl fmt::Display for PrintedLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.label {
            Some(label) if self.text.is_empty() => return write!(f, "{label}:"),
            Some(label) => write!(f, "{label}:\n    ")?,
            None => f.write_str("    ")?,
        }
        if self.notes.is_empty() { f.write_str(&self.text) } else { write!(f, "{:<35} {{{}}}", self.text, self.notes) }
    }
}

impl Printer<'_> {
    /// The label by which jumps name a block: its own from the source, or else `L3` for `B3`.
    pub fn label(&self, block: Block) -> &str {
        &self.labels.get_or_init(|| self.choose_labels())[block]
    }

    /// Makes jumps name blocks by these labels.
    pub fn with_labels(self, labels: SecondaryMap<Block, String>) -> Self {
        Printer { labels: labels.into(), ..self }
    }

    fn choose_labels(&self) -> SecondaryMap<Block, String> {
        let blocks = &self.function.blocks;
        let (mut labels, mut taken) = (SecondaryMap::<Block, String>::new(), FxHashSet::default());
        for (block, body) in blocks {
            if let Some(label) =
                body.outside_label().or(body.label.as_deref()).filter(|label| taken.insert(label.to_string()))
            {
                labels[block] = label.to_owned();
            }
        }
        for (block, body) in blocks {
            if labels[block].is_empty() {
                let mut label = if body.is_exit() { "EXIT".to_owned() } else { format!("L{}", block.index() + 1) };
                while !taken.insert(label.clone()) {
                    label.push('_');
                }
                labels[block] = label;
            }
        }
        labels
    }

    /// The blocks whose labels are printed. A typed program shows every boundary, so that it reads back the same.
    fn labelled_blocks(&self) -> EntitySet<Block> {
        let mut labelled = EntitySet::new();
        for (block, body) in &self.function.blocks {
            let next = block.following();
            match body.terminator {
                Terminator::FallThrough(target) if target == next && self.is_fragment() => {}
                Terminator::FallThrough(target) if body.statements.is_empty() => labelled.extend([block, target]),
                Terminator::Branch { yes, no, .. } if no == next => labelled.extend([yes]),
                Terminator::Branch { yes, no, .. } if yes == next => labelled.extend([no]),
                ref jump => jump.for_each_target(|target| labelled.extend([target])),
            }
            if !self.is_fragment() {
                labelled.extend(body.phis().flat_map(|(_, incoming)| incoming).map(|&(from, _)| from));
            }
        }
        labelled
    }

    /// The jump that ends `block`. It is empty where control just runs on.
    pub fn terminator(&self, block: Block) -> String {
        let next = block.following();
        match self.function.blocks[block].terminator {
            Terminator::FallThrough(target) if target == next => String::new(),
            Terminator::Exit(Some(_)) if self.function.blocks[block].is_exit() => String::new(),
            Terminator::Exit(Some(ref outside)) => format!("goto {outside}"),
            Terminator::Exit(None) if self.function.blocks.values().skip(next.index()).all(BasicBlock::is_exit) => {
                String::new()
            }
            Terminator::Exit(None) => "return".to_owned(),
            Terminator::FallThrough(target) | Terminator::Goto(target) => format!("goto {}", self.label(target)),
            Terminator::Branch { test, yes, no, .. } => {
                let (condition, yes_label, no_label) = (self.condition(test), self.label(yes), self.label(no));
                match (yes == next, no == next) {
                    (_, true) => format!("if {condition} goto {yes_label}"),
                    (true, false) => format!("ifFalse {condition} goto {no_label}"),
                    (false, false) => format!("if {condition} goto {yes_label} else goto {no_label}"),
                }
            }
            Terminator::Switch(ref switch) => self.switch(switch),
            Terminator::Return(ref results) if results.is_empty() => "return".to_owned(),
            Terminator::Return(ref results) => {
                format!("return {}", comma_separated(results.iter().map(|&result| self.operand(result))))
            }
            Terminator::Unreachable => "unreachable".to_owned(),
        }
    }

    fn condition(&self, test: Test) -> String {
        match test {
            _ if self.function.fragment.as_ref().is_some_and(|fragment| fragment.is_unknown(test.left)) => {
                "?".to_owned()
            }
            Test { relation: Relation::NotEqual, left: Operand::Name(_), right: Operand::Int(_, 0) } => {
                self.operand(test.left)
            }
            _ => self.test(test),
        }
    }

    fn switch(&self, switch: &Switch) -> String {
        let cases = switch.cases.iter().map(|case| match case.low == case.high {
            true => format!("{}: {}", case.low, self.label(case.target)),
            false => format!("{} ... {}: {}", case.low, case.high, self.label(case.target)),
        });
        let default = format!("default: {}", self.label(switch.default));
        format!("switch {} ({})", self.typed_operand(switch.value), comma_separated(cases.chain([default])))
    }

    /// The whole body, in program order.
    pub fn lines(&self) -> Vec<PrintedLine> {
        let (labelled, first_numbers) = (self.labelled_blocks(), self.function.first_numbers());
        let mut lines = Vec::with_capacity(self.function.statement_count());
        for block in self.function.blocks.keys() {
            let start = lines.len();
            self.block_lines(block, first_numbers[block], &mut lines);
            if labelled.contains(block) && self.function.blocks[block].outside_label().is_none() {
                if lines.len() == start {
                    lines.push(PrintedLine::blank(block, Span::default()));
                }
                lines[start].label = Some(self.label(block).to_owned());
            }
        }
        lines
    }

    fn block_lines(&self, block: Block, first_number: u32, lines: &mut Vec<PrintedLine>) {
        let body = &self.function.blocks[block];
        let mut push = |number: Option<u32>, text: String, notes: String, span: Span| {
            let notes = if self.is_fragment() { String::new() } else { notes };
            lines.push(PrintedLine { number, text, notes, ..PrintedLine::blank(block, span) });
        };
        for (number, statement) in (first_number..).zip(&body.statements) {
            push(Some(number), self.statement(statement), self.notes(&statement.op), statement.span);
        }
        let number = body.terminator.is_statement().then_some(first_number + body.statements.len() as u32);
        let notes = if let Terminator::Branch { likelihood, .. } = body.terminator { likelihood.word() } else { "" };
        let jump = self.terminator(block);
        match jump.rsplit_once(" else ").filter(|_| self.is_fragment()) {
            Some((branch, goto)) => {
                push(number, branch.to_owned(), String::new(), body.span);
                push(None, goto.to_owned(), String::new(), body.span);
            }
            None if jump.is_empty() => {}
            None => push(number, jump, notes.to_owned(), body.span),
        }
    }
}
