//! One source file: its text, its lines, and the numbering that `#line` lays over them.

use super::{Span, TextEncoding};
use std::borrow::Cow;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

/// How a file came to be read.
#[derive(Clone, Copy, Debug, Default)]
pub struct Origin {
    /// The `#include` that asked for it, or no place for a file named on the command line.
    pub included_from: Span,
    /// Whether it is a system header, in which warnings stay silent.
    pub is_system: bool,
    /// Whether it is the output of `-E`, in which no macro is expanded again.
    pub is_preprocessed: bool,
}

/// A file's decoded contents, shared by all the times that it is included.
pub(super) struct DecodedText {
    pub characters: Cow<'static, str>,
    pub encoding: TextEncoding,
    line_starts: OnceLock<Vec<u32>>,
    /// Where the bytes are that start no character. With these a column is found without reading a long line again.
    continuations: OnceLock<Vec<u32>>,
}

impl DecodedText {
    pub fn new(characters: impl Into<Cow<'static, str>>, encoding: TextEncoding) -> Arc<DecodedText> {
        let (line_starts, continuations) = Default::default();
        Arc::new(DecodedText { characters: characters.into(), encoding, line_starts, continuations })
    }
}

/// From `physical_line` on, lines are said to count from `line` in the file `name`.
struct Renumbering {
    physical_line: u32,
    line: u32,
    name: String,
    is_system: bool,
}

/// One reading of a file. A header that is included twice is two of these, each with its own origin.
pub struct SourceFile {
    name: String,
    origin: Origin,
    /// The offset of the first byte in the space of spans.
    pub(super) base: u32,
    pub(super) text: Arc<DecodedText>,
    renumberings: OnceLock<Box<boxcar::Vec<Renumbering>>>,
}

/// A place as people name it. Lines and columns count from 1; a column counts characters, and a tab is one.
#[derive(Clone, Copy)]
pub struct Location<'a> {
    pub file: &'a SourceFile,
    pub line: u32,
    pub column: u32,
}

impl SourceFile {
    pub(super) fn new(name: String, origin: Origin, base: u32, text: Arc<DecodedText>) -> SourceFile {
        SourceFile { name, origin, base, text, renumberings: OnceLock::new() }
    }

    /// The path as the user or the `#include` gave it.
    pub fn name(&self) -> &str {
        &self.name
    }

    pub fn origin(&self) -> Origin {
        self.origin
    }

    /// The whole text, as UTF-8 with `\n` for line ends however the file was saved.
    pub fn text(&self) -> &str {
        &self.text.characters
    }

    pub fn encoding(&self) -> TextEncoding {
        self.text.encoding
    }

    /// The span of the bytes `range` of [`text`](Self::text).
    pub fn span(&self, range: Range<usize>) -> Span {
        Span::new(self.base + range.start as u32, (range.end - range.start) as u32)
    }

    /// The bytes of [`text`](Self::text) that `span`, which starts in this file, covers.
    pub fn range(&self, span: Span) -> Range<usize> {
        let text = self.text();
        let start = (span.start() - self.base) as usize;
        text.floor_char_boundary(start)..text.floor_char_boundary(start + span.length() as usize)
    }

    /// The text of line number `line`, without its line end.
    pub fn line_text(&self, line: u32) -> &str {
        let whole = &self.text()[self.line_start(line)..self.line_start(line + 1)];
        whole.strip_suffix('\n').unwrap_or(whole)
    }

    /// How many characters the bytes `range` hold.
    pub(super) fn character_count(&self, range: Range<usize>) -> usize {
        let text = self.text();
        let find = || (0..text.len()).filter(|&at| !text.is_char_boundary(at)).map(|at| at as u32).collect();
        let continuations = self.text.continuations.get_or_init(|| if text.is_ascii() { Vec::new() } else { find() });
        let before = |offset: usize| continuations.partition_point(|&at| (at as usize) < offset);
        range.len() - (before(range.end) - before(range.start))
    }

    /// The number of the line that holds the byte at `offset`.
    pub fn line_at(&self, offset: usize) -> u32 {
        self.line_starts().partition_point(|&start| start as usize <= offset) as u32
    }

    pub(super) fn line_start(&self, line: u32) -> usize {
        self.line_starts().get(line as usize - 1).map_or(self.text().len(), |&start| start as usize)
    }

    fn line_starts(&self) -> &[u32] {
        self.text.line_starts.get_or_init(|| {
            let ends = memchr::memchr_iter(b'\n', self.text().as_bytes());
            std::iter::once(0).chain(ends.map(|end| end as u32 + 1)).collect()
        })
    }

    /// Records a `#line` directive or a line marker. Calls come in the order of the lines.
    pub fn renumber(&self, physical_line: u32, line: u32, name: String, is_system: bool) {
        self.renumberings.get_or_init(Box::default).push(Renumbering { physical_line, line, name, is_system });
    }

    fn renumbering_at(&self, physical_line: u32) -> Option<&Renumbering> {
        last_where(self.renumberings.get()?, |renumbering| renumbering.physical_line <= physical_line)
    }

    /// The file name and line number that `#line` directives give to `physical_line`.
    pub fn presumed(&self, physical_line: u32) -> (&str, u32) {
        match self.renumbering_at(physical_line) {
            Some(last) => (&last.name, last.line.wrapping_add(physical_line - last.physical_line)),
            None => (&self.name, physical_line),
        }
    }

    /// Whether the byte at `offset` counts as part of a system header, which a line marker or a pragma can decide.
    pub fn is_system_at(&self, offset: usize) -> bool {
        let renumbering = self.renumberings.get().and_then(|_| self.renumbering_at(self.line_at(offset)));
        renumbering.map_or(self.origin.is_system, |renumbering| renumbering.is_system)
    }
}

/// Prints `file:line:column`, as `#line` directives would have it.
impl std::fmt::Display for Location<'_> {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let (name, line) = self.file.presumed(self.line);
        write!(formatter, "{name}:{line}:{}", self.column)
    }
}

/// The last of `items` for which `holds` is true, by binary search: all those for which it is false must come after.
pub(super) fn last_where<T>(items: &boxcar::Vec<T>, holds: impl Fn(&T) -> bool) -> Option<&T> {
    let (mut low, mut high) = (0, items.count());
    while low < high {
        let middle = low.midpoint(high);
        // An item that another thread has counted may not be there yet.
        if items.get(middle).is_some_and(&holds) { low = middle + 1 } else { high = middle }
    }
    items.get(low.checked_sub(1)?)
}
