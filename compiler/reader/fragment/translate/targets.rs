//! Where jumps go: labels and statement numbers. What the author calls each statement is kept for the views.

use std::collections::BTreeMap;

use rustc_hash::FxHashMap;

use super::Translator;
use crate::reader::cursor::{MOST_ERRORS, Parsed};
use crate::reader::lex::Token;
use crate::source::{Diagnostic, Span, did_you_mean};
use crate::tac::{Label, Line, Terminator, Text};

/// Statements' numbers. One that has none written has the number after the last.
#[derive(Default)]
pub struct Numbering {
    last: i128,
    /// The difference between the last two that are written: 10 in `10, 20, 30`.
    step: i128,
    labels: BTreeMap<i128, Label>,
    written: BTreeMap<i128, Span>,
    /// The label that each jump to a number uses until all numbers are known.
    jumps: BTreeMap<i128, (Label, Span)>,
    /// A label such as `d1` that names the next statement, as exercises on reaching definitions have it.
    coming_name: Option<Text>,
    name: Option<Text>,
    /// Each statement with its number, and its name if it has one.
    statements: Vec<(Span, i128, Option<Text>)>,
    /// Whether the author has written any number or name, so that the views are to use them.
    is_authors: bool,
}

impl Numbering {
    pub fn starting_at(first: Option<u32>) -> Numbering {
        Numbering { last: first.map_or(0, |first| i128::from(first) - 1), ..Numbering::default() }
    }
}

/// The letters of a word that ends in digits.
fn stem(word: &str) -> Option<&str> {
    Some(word.trim_end_matches(|last: char| last.is_ascii_digit())).filter(|stem| stem.len() < word.len())
}

/// `B1`, `BB1`, `Block1` or the like.
pub fn is_block_name(word: &str) -> bool {
    stem(word).is_some_and(|stem| {
        ["b", "bb", "block"].iter().any(|known| stem.trim_end_matches('_').eq_ignore_ascii_case(known))
    })
}

impl<'a> Translator<'_, 'a> {
    /// Starts a statement of the source.
    pub(super) fn enter(&mut self, span: Span) {
        self.span = span;
        self.numbering.statements.push((span, self.numbering.last, self.numbering.name.clone()));
    }

    pub(super) fn place_label(&mut self, label: Token<'a>) -> Parsed<()> {
        if matches!(stem(label.text), Some("d" | "D" | "s" | "S")) {
            (self.numbering.coming_name, self.numbering.is_authors) = (Some(label.text.into()), true);
        }
        self.code.place(label)
    }

    pub(super) fn place_number(&mut self, written: Option<u64>, span: Span) -> Parsed<()> {
        let (label, numbering) = (self.here(), &mut self.numbering);
        let number = written.map_or(numbering.last + 1, i128::from);
        if written.is_some() {
            if let Some(earlier) = numbering.written.insert(number, span) {
                let error = Diagnostic::error(span, format!("two statements have the number {number}"));
                return Err(error.also(earlier, "this is the first"));
            }
            numbering.step = if numbering.written.len() > 1 { number - numbering.last } else { 1 };
            numbering.is_authors = true;
        }
        numbering.name = numbering.coming_name.take();
        numbering.last = number;
        if written.is_some() || !numbering.written.contains_key(&number) {
            numbering.labels.insert(number, label);
        }
        Ok(())
    }

    pub(super) fn numbered(&mut self, number: i128, span: Span) -> Label {
        self.numbering.jumps.entry(number).or_insert_with(|| (self.code.unnamed_label(), span)).0
    }

    /// Ends the listing, and gives every jump a place to go.
    pub(super) fn resolve_targets(&mut self) {
        let exit = self.here();
        if self.cursor.has_errors() {
            return;
        }
        self.resolve_numbers(exit);
        self.resolve_missing_labels();
        self.prefer_block_names();
        self.draft.written.first_number = self.options.first_number;
        if self.numbering.is_authors {
            let called = |(span, number, name): &(Span, i128, Option<Text>)| {
                (*span, name.clone().unwrap_or_else(|| number.to_string().into()))
            };
            self.draft.written.numbers = self.numbering.statements.iter().map(called).collect::<FxHashMap<_, _>>();
        }
    }

    fn resolve_numbers(&mut self, exit: Label) {
        let Numbering { labels, jumps, step, .. } = &self.numbering;
        let (first, last) =
            (labels.keys().next().copied().unwrap_or(1), labels.keys().next_back().copied().unwrap_or(0));
        let mut targets = FxHashMap::default();
        for (&number, &(stand_in, span)) in jumps {
            let missing = format!("no statement has the number {number}");
            if !labels.contains_key(&number) && (number < 1 || (first..last).contains(&number)) {
                self.cursor.report(Diagnostic::error(span, missing));
            } else if !(first..=last + step.max(&1)).contains(&number) {
                let warning = Diagnostic::warning(span, format!("{missing}, so this jump leaves the fragment"));
                self.cursor.report(warning.note(format!("the statements are numbered from {first} to {last}")));
            }
            targets.insert(stand_in, labels.get(&number).copied().unwrap_or(exit));
        }
        for line in &mut self.code.listing.lines {
            if let Line::Jump(jump, _) = line {
                jump.for_each_target_mut(|label| *label = targets.get(label).copied().unwrap_or(*label));
            }
        }
    }

    /// An exercise is often part of a program, and jumps to the rest. Each such label gets an exit of its own.
    fn resolve_missing_labels(&mut self) {
        let (exits, outside): (Vec<Token>, Vec<Token>) =
            self.code.unplaced().into_iter().partition(|label| label.text.eq_ignore_ascii_case("exit"));
        exits.into_iter().for_each(|label| drop(self.code.place(label)));
        if !outside.is_empty() {
            self.code.push(Line::Jump(Terminator::Exit(None), Span::default()));
        }
        let placed = self.code.placed();
        for (count, label) in outside.into_iter().enumerate() {
            let meant = (count < MOST_ERRORS).then(|| self.near_miss(label.text, &placed)).flatten();
            if meant.is_some() {
                self.cursor.report(
                    Diagnostic::error(label.span, format!("there is no label '{}'", label.text)).suggest(meant),
                );
            }
            let text = format!(
                "there is no label '{}', so a jump to it leaves the fragment; a line '{0}:' would place it",
                label.text
            );
            self.draft.assume(None, label.span, text);
            drop(self.code.place(label));
            self.code.push(Line::Jump(Terminator::Exit(Some(label.text.into())), label.span));
        }
    }

    /// `L10` is as likely to lie outside as to be a slip for `L1`, unless nothing else jumps to `L1`.
    fn near_miss(&self, missing: &str, placed: &[&'a str]) -> Option<&'a str> {
        let is_sibling = |label: &str| stem(label).is_some() && stem(label) == stem(missing);
        let has_purpose = |label: &str| self.words.jumped_to.contains(label) || is_block_name(label);
        let candidates = || placed.iter().copied().filter(|label| !(is_sibling(label) && has_purpose(label)));
        // In print, the digit 1 and the letter l look alike, and so do 0 and O.
        let shape = |label: &str| label.to_lowercase().replace(['l', 'i'], "1").replace('o', "0").replace('_', "");
        did_you_mean(missing, candidates()).or_else(|| candidates().find(|label| shape(label) == shape(missing)))
    }

    /// Where one place has several labels, its block is to go by the one that looks like a block's name.
    fn prefer_block_names(&mut self) {
        let listing = &mut self.code.listing;
        for run in listing.lines.split(|line| !matches!(line, Line::Label(_))) {
            let labels =
                || run.iter().filter_map(|line| if let Line::Label(label) = *line { Some(label) } else { None });
            let name = labels().find_map(|label| listing.labels[label].clone().filter(|name| is_block_name(name)));
            if name.is_some() {
                labels().for_each(|label| listing.labels[label].clone_from(&name));
            }
        }
    }
}
