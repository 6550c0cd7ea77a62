//! What each pass changed, as a diff, with its reasons.

use serde_json::json;
use similar::TextDiff;

use super::Subject;
use super::sheet::Sheet;
use crate::opt::{Change, Reason};
use crate::tac::Function;
use crate::tac::print::Printer;

pub fn changes(subject: &Subject, changes: &[Change]) -> Sheet {
    let listing = |function: &Function| {
        Printer::new(function, &subject.program.symbols)
            .lines()
            .iter()
            .map(|line| format!("{line}\n"))
            .collect::<String>()
    };
    let reason = |reason: &Reason| match subject.request.sources.locate(reason.span) {
        Some(place) => format!("line {}: {}", place.line, reason.text),
        None => reason.text.clone(),
    };
    let (mut parts, mut passes) = (Vec::new(), Vec::new());
    for change in changes.iter().filter(|change| change.before.symbol == subject.function.symbol) {
        let (before, after) = (listing(&change.before), change.after.as_ref().map(listing).unwrap_or_default());
        if before == after {
            continue;
        }
        let diff = TextDiff::from_lines(&before, &after).unified_diff().context_radius(2).to_string();
        let reasons: Vec<String> = change.reasons.iter().map(reason).collect();
        parts.push(format!(
            "{} (step {})\n{}{diff}",
            change.pass,
            change.step + 1,
            reasons.iter().map(|reason| format!("  # {reason}\n")).collect::<String>()
        ));
        passes.push(json!({ "pass": change.pass, "step": change.step + 1, "reasons": reasons, "diff": diff, "before": before, "after": after }));
    }
    Sheet::new(
        if parts.is_empty() { "no pass changed anything\n".to_owned() } else { parts.join("\n") },
        json!({ "passes": passes }),
    )
}
