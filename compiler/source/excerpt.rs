//! Places as a compiled program holds them, so that it can quote its own source in a report. `runtime/report/report.c`
//! reads them.

use super::render::printable;
use super::{Sources, Span};

/// How many characters of a line are kept.
const LONGEST_LINE: usize = 200;

pub struct Excerpt {
    /// The file's name, the line's number and its text, each ending in a zero.
    pub line: String,
    /// The column and the length of what to underline, in four bytes each.
    pub mark: Vec<u8>,
}

impl Sources {
    pub fn excerpt(&self, span: Span) -> Option<Excerpt> {
        let place = self.locate(span)?;
        let (name, number) = place.file.presumed(place.line);
        let text: String = place.file.line_text(place.line).chars().take(LONGEST_LINE).collect();
        let length = self.text(self.written(span)).chars().take(LONGEST_LINE).count().max(1) as u32;
        let line = format!("{}\0{number}\0{}\0", printable(name), printable(&text).trim_end());
        Some(Excerpt { line, mark: [place.column, length].into_iter().flat_map(u32::to_le_bytes).collect() })
    }

    /// A `struct variable` of `runtime/address/shadow.c`.
    pub fn variable_record(&self, name: &str, declaration: Span) -> Vec<u8> {
        let unplaced = || Excerpt { line: "?\0?\0\0".to_owned(), mark: vec![0; 8] };
        let Excerpt { line, mark } = self.excerpt(declaration).unwrap_or_else(unplaced);
        [&mark, name.as_bytes(), &[0], line.as_bytes()].concat()
    }
}
