//! Prints diagnostics.
//!
//! Each place gets a `file:line:column:` line, which editors can follow, and an excerpt drawn by ariadne. An excerpt
//! is a single line, clipped and cleaned of control characters, so that no input can flood or garble the terminal.

use super::diagnostic::Footnote;
use super::{Diagnostic, Location, Severity, Sources, Span};
use ariadne::{Color, Config, Fmt, Label, LabelAttach, Report, ReportKind, Source};
use std::fmt::Write;
use std::ops::Range;

/// How many characters of a long line are shown on each side of the place.
const EXCERPT_REACH: usize = 100;
/// How many steps of a chain of macros or includes are shown.
const CHAIN_LIMIT: usize = 6;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Colour {
    Off,
    On,
}

/// A stretch of one line, counted in characters, to underline and to write `text` under.
struct Underline<'a> {
    columns: Range<usize>,
    text: &'a str,
    colour: Color,
}

struct Renderer<'a> {
    sources: &'a Sources,
    colour: Colour,
    output: String,
}

impl Diagnostic {
    /// The text to print, ending in a newline.
    pub fn render(&self, sources: &Sources, colour: Colour) -> String {
        let mut renderer = Renderer { sources, colour, output: String::new() };
        renderer.diagnostic(self);
        renderer.output
    }
}

impl<'a> Renderer<'a> {
    fn diagnostic(&mut self, diagnostic: &'a Diagnostic) {
        let (kind, colour) = match diagnostic.severity {
            Severity::Error => ("error", Color::Red),
            Severity::Warning => ("warning", Color::Yellow),
            Severity::Note => ("note", Color::Cyan),
            Severity::Remark => ("remark", Color::Green),
        };
        let place = self.sources.locate(diagnostic.span);
        self.heading(place, kind, colour, &diagnostic.message);
        if diagnostic.severity == Severity::Remark {
            return;
        }

        let (marks, elsewhere) = self.sort_labels(diagnostic, colour);
        if let Some(place) = place {
            self.excerpt(place, &marks);
            self.macro_chain(diagnostic.span);
            self.include_chain(place);
        }
        for (span, text) in elsewhere {
            self.placed_note(span, text);
        }
        for footnote in &diagnostic.footnotes {
            match footnote {
                Footnote::Label(..) => {}
                Footnote::Note(text) => self.footer("note", text),
                Footnote::Help(text) => self.footer("help", text),
            }
        }
    }

    /// The marks for the excerpt of `diagnostic`, its own place first, and the labels that need excerpts of their own.
    fn sort_labels(&self, diagnostic: &'a Diagnostic, colour: Color) -> (Vec<Underline<'a>>, Vec<(Span, &'a str)>) {
        let (span, place) = (self.sources.written(diagnostic.span), self.sources.locate(diagnostic.span));
        let mut marks = vec![self.mark(span, "", colour)];
        let mut elsewhere = Vec::new();
        for footnote in &diagnostic.footnotes {
            let Footnote::Label(other, text) = footnote else { continue };
            let other = self.sources.written(*other);
            if other == span && marks[0].text.is_empty() {
                marks[0].text = text;
            } else if self.is_nearby(place, other) {
                marks.push(self.mark(other, text, Color::Cyan));
            } else {
                elsewhere.push((other, text.as_str()));
            }
        }
        if marks.len() > 1 && marks[0].text.is_empty() {
            marks[0].text = "here";
        }
        (marks, elsewhere)
    }

    /// Whether `span` can be drawn in the excerpt of `place`.
    fn is_nearby(&self, place: Option<Location>, span: Span) -> bool {
        place.zip(self.sources.locate(span)).is_some_and(|(place, other)| {
            std::ptr::eq(place.file, other.file)
                && place.line == other.line
                && (place.column.abs_diff(other.column) as usize) < EXCERPT_REACH
        })
    }

    fn macro_chain(&mut self, mut span: Span) {
        let mut steps = Vec::new();
        for expansion in self.sources.expansions(span) {
            steps.push((span, self.sources.text(expansion.definition)));
            span = expansion.call;
        }
        // How a system macro works inside is of no use to its caller.
        steps.retain(|&(span, name)| !name.is_empty() && !self.sources.is_system(span));
        let hidden = CHAIN_LIMIT / 2..steps.len().saturating_sub(CHAIN_LIMIT / 2);
        for (index, &(span, name)) in steps.iter().rev().enumerate() {
            if !hidden.contains(&index) {
                self.placed_note(span, &format!("in the expansion of macro '{name}'"));
            } else if index == hidden.start {
                self.footer("note", &format!("{} expansions in between are not shown", hidden.len()));
            }
        }
    }

    fn include_chain(&mut self, place: Location<'a>) {
        let sources = self.sources;
        let includer = |place: &Location| sources.locate(place.file.origin().included_from);
        for place in std::iter::successors(includer(&place), includer).take(CHAIN_LIMIT) {
            self.footer("note", &format!("in the file included from {place}"));
        }
    }

    fn placed_note(&mut self, span: Span, text: &str) {
        let Some(place) = self.sources.locate_spelling(span) else { return };
        self.heading(Some(place), "note", Color::Cyan, text);
        self.excerpt(place, &[self.mark(span, "", Color::Cyan)]);
    }

    fn heading(&mut self, place: Option<Location>, kind: &str, colour: Color, message: &str) {
        let place = place.map_or_else(|| "tacc".to_owned(), |place| place.to_string());
        let kind = format!("{kind}:").fg(self.paint(colour));
        let _ = writeln!(self.output, "{}: {kind} {}", printable(&place), printable(message));
    }

    fn footer(&mut self, kind: &str, text: &str) {
        let _ = writeln!(self.output, "  {} {}", format!("{kind}:").fg(self.paint(Color::Green)), printable(text));
    }

    fn paint(&self, colour: Color) -> Option<Color> {
        (self.colour == Colour::On).then_some(colour)
    }

    fn mark<'t>(&self, span: Span, text: &'t str, colour: Color) -> Underline<'t> {
        let start = self.sources.locate_spelling(span).map_or(0, |place| place.column as usize - 1);
        let length = self.sources.text(span).chars().take(EXCERPT_REACH).take_while(|&next| next != '\n').count();
        Underline { columns: start..start + length.max(1), text, colour }
    }

    fn excerpt(&mut self, place: Location, marks: &[Underline]) {
        let skipped = (place.column as usize).saturating_sub(EXCERPT_REACH);
        let shown = place.file.line_text(place.line).chars().skip(skipped).take(3 * EXCERPT_REACH);
        // The extra space leaves room for a mark just past the end of the line.
        let line = printable(&shown.collect::<String>()) + " ";
        let labels = marks.iter().map(|mark| {
            let columns = mark.columns.start.saturating_sub(skipped)..mark.columns.end.saturating_sub(skipped);
            // With the rightmost text on top, no two lines cross.
            Label::new(columns.clone())
                .with_order(-(columns.start as i32))
                .with_message(printable(mark.text))
                .with_color(mark.colour)
        });
        let config = Config::new().with_color(self.colour == Colour::On).with_label_attach(LabelAttach::Start);
        let report = Report::build(ReportKind::Error, 0..0).with_config(config).with_labels(labels).finish();
        let mut drawing = Vec::new();
        let _ = report.write(Source::from(line), &mut drawing);
        self.copy_rows(&String::from_utf8_lossy(&drawing), place, marks);
    }

    /// Of ariadne's frame only the rows of the line and its marks are kept, behind the line's true number.
    fn copy_rows(&mut self, drawing: &str, place: Location, marks: &[Underline]) {
        let rows = drawing.lines().filter_map(|row| row.split_once('│')).map(|(_, row)| row).skip(1);
        let mut number = place.file.presumed(place.line).1.to_string();
        let width = number.len().max(4);
        let is_bare = matches!(marks, [Underline { text: "", .. }]);
        for (index, row) in rows.enumerate().take(if is_bare { 2 } else { usize::MAX }) {
            let row = if is_bare && index == 1 { row.replace(['┬', '─'], "^") } else { row.to_owned() };
            let _ = writeln!(self.output, " {:>width$} │{}", std::mem::take(&mut number), row.trim_end());
        }
    }
}

/// `text` with a space for each character that would move the cursor or reorder the line.
pub(super) fn printable(text: &str) -> String {
    let is_disruptive = |character: char| {
        (character.is_control() && character != '\t')
            || matches!(character, '\u{2028}'..='\u{202E}' | '\u{2066}'..='\u{2069}')
    };
    text.replace(is_disruptive, " ")
}
