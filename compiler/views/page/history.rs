//! What the page shows of one pass's work on one function.

use serde::Serialize;

use super::diff::{self, ListedBlock, ListedStatement, Row};
use super::source::Home;
use crate::opt::{Change, Pass};
use crate::source::Sources;
use crate::tac::print::Printer;
use crate::tac::{Function, Symbols};

#[derive(Serialize)]
pub struct PassRecord {
    pass: &'static str,
    description: &'static str,
    /// How many statements there were before it, and after.
    before: usize,
    after: usize,
    reasons: Vec<PlacedReason>,
    diff: Vec<Row>,
}

#[derive(Serialize)]
struct PlacedReason {
    text: String,
    line: Option<u32>,
}

impl PassRecord {
    /// None if the change does not show in the listing.
    pub fn of(change: &Change, symbols: &Symbols, sources: &Sources) -> Option<PassRecord> {
        let home = Home::of(&change.before, sources);
        let listing = |function| listing(function, symbols, &home);
        let diff = diff::rows(&listing(&change.before), &change.after.as_ref().map(listing).unwrap_or_default())?;
        let reasons = change
            .reasons
            .iter()
            .map(|reason| PlacedReason { text: reason.text.clone(), line: home.line(reason.span) });
        Some(PassRecord {
            pass: change.pass,
            description: Pass::named(change.pass)?.description,
            before: change.before.statement_count(),
            after: change.after.as_ref().map_or(0, Function::statement_count),
            reasons: reasons.collect(),
            diff,
        })
    }
}

fn listing(function: &Function, symbols: &Symbols, home: &Home) -> Vec<ListedBlock> {
    let printer = Printer::new(function, symbols);
    let mut lines = printer.lines().into_iter().filter(|line| !line.text.is_empty()).peekable();
    let listed = |block| ListedBlock {
        name: function.block_name(block),
        label: printer.label(block).to_owned(),
        statements: std::iter::from_fn(|| lines.next_if(|line| line.block == block))
            .map(|line| ListedStatement { text: line.text, source_line: home.line(line.span) })
            .collect(),
    };
    function.blocks.keys().map(listed).collect()
}
