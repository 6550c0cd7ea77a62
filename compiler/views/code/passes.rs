//! The view `passes`: what each pass changed, as a diff, with its reasons.

use std::fmt;

use serde::Serialize;
use similar::TextDiff;

use crate::opt::{Change, Reason};
use crate::tac::Function;
use crate::tac::print::Printer;
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::Subject;

const CONTEXT_LINES: usize = 2;

#[derive(Serialize)]
pub struct PassHistory {
    passes: Vec<PassEntry>,
}

#[derive(Serialize)]
struct PassEntry {
    pass: &'static str,
    /// In the plan, counting from 1.
    step: usize,
    reasons: Vec<String>,
    diff: String,
    before: String,
    after: String,
}

impl PassHistory {
    pub fn of(subject: &Subject, changes: &[Change]) -> PassHistory {
        let own = changes.iter().filter(|change| change.before.symbol == subject.function.symbol);
        PassHistory { passes: own.filter_map(|change| PassEntry::of(subject, change)).collect() }
    }
}

impl PassEntry {
    /// None if the change does not show in the listing, and refuses no loop.
    fn of(subject: &Subject, change: &Change) -> Option<PassEntry> {
        let listing = |function: &Function| -> String {
            Printer::new(function, &subject.program.symbols).lines().iter().map(|line| format!("{line}\n")).collect()
        };
        let placed = |Reason { text, span, .. }: &Reason| match subject.sources.line(*span) {
            Some((_, line)) => format!("line {line}: {text}"),
            None => text.clone(),
        };
        let (before, after) = (listing(&change.before), change.after.as_ref().map(listing).unwrap_or_default());
        (before != after || change.reasons.iter().any(Reason::is_refusal)).then(|| PassEntry {
            pass: change.pass,
            step: change.step + 1,
            reasons: change.reasons.iter().map(placed).collect(),
            diff: TextDiff::from_lines(&before, &after).unified_diff().context_radius(CONTEXT_LINES).to_string(),
            before,
            after,
        })
    }
}

impl Sheet for PassHistory {
    fn parts(&self) -> Vec<Part> {
        vec![Part::text(self)]
    }
}

impl fmt::Display for PassHistory {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.passes.is_empty() {
            return writeln!(f, "no pass changed anything");
        }
        for (at, PassEntry { pass, step, reasons, diff, .. }) in self.passes.iter().enumerate() {
            writeln!(f, "{}{pass} (step {step})", if at > 0 { "\n" } else { "" })?;
            reasons.iter().try_for_each(|reason| writeln!(f, "  # {reason}"))?;
            f.write_str(diff)?;
        }
        Ok(())
    }
}
