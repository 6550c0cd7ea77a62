//! A listing under construction, with its labels known by name.

use rustc_hash::FxHashMap;

use super::cursor::{Cursor, MOST_ERRORS, Parsed};
use super::lex::Token;
use crate::source::{Diagnostic, Span, did_you_mean};
use crate::tac::{Label, Line, Listing};

#[derive(Default)]
pub struct LabelledListing<'a> {
    pub listing: Listing,
    /// Each named label, and where it is placed if it is yet.
    named: FxHashMap<&'a str, (Label, Option<Span>)>,
    first_mentions: Vec<Token<'a>>,
}

impl<'a> LabelledListing<'a> {
    pub fn push(&mut self, line: Line) {
        self.listing.lines.push(line);
    }

    pub fn unnamed_label(&mut self) -> Label {
        self.listing.labels.push(None)
    }

    pub fn label(&mut self, name: Token<'a>) -> Label {
        let entry = self.named.entry(name.text).or_insert_with(|| {
            self.first_mentions.push(name);
            (self.listing.labels.push(Some(name.text.into())), None)
        });
        entry.0
    }

    pub fn place(&mut self, name: Token<'a>) -> Parsed<()> {
        let label = self.label(name);
        if let (_, Some(earlier)) = self.named[name.text] {
            let error = Diagnostic::error(name.span, format!("the label '{}' is placed twice", name.text));
            return Err(error.also(earlier, "it was first placed here"));
        }
        self.named.insert(name.text, (label, Some(name.span)));
        self.push(Line::Label(label));
        Ok(())
    }

    /// The labels that are jumped to and not placed, each at its first use.
    pub fn unplaced(&self) -> Vec<Token<'a>> {
        self.first_mentions.iter().copied().filter(|name| self.named[name.text].1.is_none()).collect()
    }

    pub fn placed(&self) -> Vec<&'a str> {
        self.first_mentions.iter().map(|name| name.text).filter(|name| self.named[name].1.is_some()).collect()
    }

    pub fn report_unplaced(&self, cursor: &mut Cursor) {
        let placed = self.placed();
        for name in self.unplaced().into_iter().take(MOST_ERRORS) {
            let error = Diagnostic::error(name.span, format!("there is no label '{}'", name.text));
            cursor.report(error.suggest(did_you_mean(name.text, placed.iter().copied())));
        }
    }
}
