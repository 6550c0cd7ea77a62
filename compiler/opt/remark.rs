//! What a pass says of a loop: what it did, or what stood in its way.

use rustc_hash::FxHashSet;

use super::context::Reason;
use super::manager::Change;
use crate::source::{Sources, Span};

/// A longer piece of source is cut short.
const LONGEST_QUOTATION: usize = 48;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RemarkKind {
    Done,
    Refused,
}

/// It quotes the source, which the optimizer does not have at hand. So its text has a `{}` for each quotation.
#[derive(Clone, Debug)]
pub struct Remark {
    pub(super) text: String,
    pub(super) quoted: Vec<Span>,
    pub(super) verdict: RemarkKind,
}

impl Remark {
    pub(super) fn quoting(text: &str, quoted: &[Span]) -> Remark {
        Remark { text: text.to_owned(), quoted: quoted.to_vec(), verdict: RemarkKind::Done }
    }

    /// Makes it the reason for a refusal, such as "not vectorized".
    pub(super) fn refusing(self, refusal: &str) -> Remark {
        Remark { text: format!("{refusal}: {}", self.text), verdict: RemarkKind::Refused, ..self }
    }

    pub fn in_words(&self, sources: &Sources) -> String {
        with_quotations(&self.text, &self.quoted, sources)
    }
}

impl From<&str> for Remark {
    fn from(text: &str) -> Remark {
        Remark::quoting(text, &[])
    }
}

/// Fills in the quotations of the remarks among the changes' reasons.
pub fn quote(changes: &mut [Change], sources: &Sources) {
    for reason in changes.iter_mut().flat_map(|change| &mut change.reasons).filter(|own| !own.quoted.is_empty()) {
        reason.text = with_quotations(&reason.text, &std::mem::take(&mut reason.quoted), sources);
    }
}

/// All that was said of the loops, once each. Passes make copies of a loop, such as for its last iterations. If they
/// have acted on one, their refusals of the others are left out.
pub fn remarks<'a>(changes: impl IntoIterator<Item = &'a Change> + Clone) -> Vec<&'a Reason> {
    let all =
        || changes.clone().into_iter().flat_map(|change| change.reasons.iter().map(|reason| (change.pass, reason)));
    let done: Vec<_> = all()
        .filter(|(_, own)| own.verdict == Some(RemarkKind::Done))
        .map(|(pass, own)| (pass, own.span.in_state(0)))
        .collect();
    let mut said = FxHashSet::default();
    let is_told = |&(pass, own): &(&str, &Reason)| match own.verdict {
        Some(RemarkKind::Refused) => !done.contains(&(pass, own.span.in_state(0))),
        verdict => verdict.is_some(),
    };
    all().filter(is_told).map(|(_, own)| own).filter(|own| said.insert((own.span.in_state(0), &own.text))).collect()
}

fn with_quotations(text: &str, quoted: &[Span], sources: &Sources) -> String {
    let quotations = quoted.iter().map(|&span| format!("`{}`", quotation(span, sources))).chain([String::new()]);
    text.splitn(quoted.len() + 1, "{}")
        .zip(quotations)
        .map(|(piece, quotation)| piece.to_owned() + &quotation)
        .collect()
}

/// The source's own words, on one line.
pub fn quotation(span: Span, sources: &Sources) -> String {
    let words = sources.text(sources.written(span)).split_whitespace().collect::<Vec<_>>().join(" ");
    match words.char_indices().nth(LONGEST_QUOTATION) {
        Some((cut, _)) => format!("{}…", &words[..cut]),
        None => words,
    }
}
