//! The table of all files and macro expansions, which turns spans back into places.

use super::decode::decode;
use super::file::{DecodedText, last_where};
use super::{ExpansionId, Location, Origin, SourceFile, Span, TextEncoding};
use std::borrow::Cow;
use std::io::{self, Read};
use std::path::{Component, Path, PathBuf};
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

/// The largest source file, in bytes.
const MAX_FILE_SIZE: u64 = 1 << 28;

/// One use of a macro.
#[derive(Clone, Copy)]
pub struct Expansion {
    /// The macro's name and arguments, where it is used.
    pub call: Span,
    /// The macro's name in its `#define`.
    pub definition: Span,
}

/// Every file read so far. It only grows, so threads share it by reference, and reading takes no lock.
#[derive(Default)]
pub struct Sources {
    files: boxcar::Vec<SourceFile>,
    /// Each with the outermost macro use that led to it.
    expansions: boxcar::Vec<(Expansion, Span)>,
    /// The last offset given out. Holding the lock while adding a file keeps `files` sorted by offset.
    last_offset: Mutex<u32>,
    /// If only system headers may be read: their folders, with links resolved.
    system_folders: OnceLock<Vec<PathBuf>>,
}

impl Sources {
    /// From now on no file outside these folders is read, for the sake of text that cannot be trusted.
    pub fn confine_to(&self, system_folders: &[&Path]) {
        self.system_folders.get_or_init(|| system_folders.iter().flat_map(|folder| folder.canonicalize()).collect());
    }

    /// The error is the same whether or not a forbidden file exists.
    pub fn permit(&self, path: &Path) -> io::Result<()> {
        let Some(folders) = self.system_folders.get() else { return Ok(()) };
        let path = std::path::absolute(path)?;
        let climbs = path.components().any(|part| part == Component::ParentDir);
        let nearest =
            path.ancestors().take(if climbs { 1 } else { usize::MAX }).find_map(|part| part.canonicalize().ok());
        match nearest.is_some_and(|real| folders.iter().any(|folder| real.starts_with(folder))) {
            true => Ok(()),
            false => Err(io::Error::other("this text may use only system headers")),
        }
    }

    /// Reads and decodes the file at `path`.
    pub fn load(&self, path: &Path, origin: Origin) -> io::Result<&SourceFile> {
        self.permit(path)?;
        let file = std::fs::File::open(path)?;
        let mut bytes = Vec::with_capacity(file.metadata()?.len().min(MAX_FILE_SIZE) as usize + 1);
        file.take(MAX_FILE_SIZE + 1).read_to_end(&mut bytes)?;
        self.add_bytes(&path.to_string_lossy(), bytes, origin)
    }

    /// Decodes `bytes`, such as those of standard input, as a file called `name`.
    pub fn add_bytes(&self, name: &str, bytes: Vec<u8>, origin: Origin) -> io::Result<&SourceFile> {
        if bytes.len() as u64 > MAX_FILE_SIZE {
            return Err(io::Error::other(format!("the file is larger than the limit of {} MiB", MAX_FILE_SIZE >> 20)));
        }
        let (text, encoding) = decode(bytes);
        self.add(name, DecodedText::new(text, encoding), origin)
    }

    /// Adds text that the compiler made or carries, which needs no decoding.
    pub fn add_text(&self, name: &str, text: impl Into<Cow<'static, str>>, origin: Origin) -> io::Result<&SourceFile> {
        self.add(name, DecodedText::new(text, TextEncoding::Unicode), origin)
    }

    /// Adds another reading of `file`, without going to the disk.
    pub fn add_again(&self, file: &SourceFile, origin: Origin) -> io::Result<&SourceFile> {
        self.add(file.name(), Arc::clone(&file.text), origin)
    }

    /// Adds `text` to stand in for `file`, under the same name.
    pub fn add_edited(&self, file: &SourceFile, text: String) -> io::Result<&SourceFile> {
        self.add(file.name(), DecodedText::new(text, file.encoding()), file.origin())
    }

    fn add(&self, name: &str, text: Arc<DecodedText>, origin: Origin) -> io::Result<&SourceFile> {
        let mut last_offset = self.last_offset.lock().unwrap_or_else(PoisonError::into_inner);
        let base = *last_offset + 1;
        // The offset just past the text belongs to the file too: errors at its end stand there.
        *last_offset = (base.checked_add(text.characters.len() as u32).filter(|&end| end < u32::MAX))
            .ok_or_else(|| io::Error::other("the source files come to more than the limit of 4 GiB"))?;
        Ok(&self.files[self.files.push(SourceFile::new(name.to_owned(), origin, base, text))])
    }

    /// Records a use of a macro. Gives `None` when spans can number no more of them.
    pub fn add_expansion(&self, expansion: Expansion) -> Option<ExpansionId> {
        if self.expansions.count() >= ExpansionId::COUNT {
            return None;
        }
        let index = self.expansions.push((expansion, self.written(expansion.call)));
        (index < ExpansionId::COUNT).then_some(ExpansionId(index as u32))
    }

    /// The macro uses that produced the text at `span`, innermost first.
    pub fn expansions(&self, span: Span) -> impl Iterator<Item = Expansion> {
        let enclosing = |span: Span| span.expansion().map(|id| self.expansions[id.0 as usize].0);
        std::iter::successors(enclosing(span), move |expansion| enclosing(expansion.call))
    }

    /// Where the user wrote what stands at `span`: the outermost macro use that produced it, or else `span` itself.
    pub fn written(&self, span: Span) -> Span {
        span.expansion().map_or(span, |id| self.expansions[id.0 as usize].1)
    }

    /// From the start of `first` to the end of `last`, also where they come from different macro expansions.
    #[inline]
    pub fn join(&self, first: Span, last: Span) -> Span {
        if first.expansion() == last.expansion() { first.to(last) } else { self.join_across(first, last) }
    }

    fn join_across(&self, first: Span, last: Span) -> Span {
        // An expansion is numbered after the one that it is used in, so the two meet by lifting the later one.
        let (mut start, mut end) = (first, last);
        while start.expansion() != end.expansion() {
            let later = if start.expansion() > end.expansion() { &mut start } else { &mut end };
            *later = self.expansions(*later).next().map_or(*later, |expansion| expansion.call);
        }
        // Where one end is an argument of the macro that the other is from, the other says more.
        if start.contains(end) {
            first
        } else if end.contains(start) {
            last
        } else {
            start.to(end)
        }
    }

    /// The file in which the text at `span` is spelled: for a part of a macro's body, the file of its `#define`.
    pub fn file(&self, span: Span) -> Option<&SourceFile> {
        last_where(&self.files, |file| file.base <= span.start())
    }

    /// The text at `span`, as it is spelled.
    pub fn text(&self, span: Span) -> &str {
        self.file(span).map_or("", |file| &file.text()[file.range(span)])
    }

    /// The file and line where the user wrote what stands at `span`. It takes logarithmic time even on a long line.
    pub fn line(&self, span: Span) -> Option<(&SourceFile, u32)> {
        let span = self.written(span);
        self.file(span).map(|file| (file, file.line_at(file.range(span).start)))
    }

    /// The file, line and column where the user wrote what stands at `span`.
    pub fn locate(&self, span: Span) -> Option<Location<'_>> {
        self.locate_spelling(self.written(span))
    }

    pub(super) fn locate_spelling(&self, span: Span) -> Option<Location<'_>> {
        let file = self.file(span)?;
        let offset = file.range(span).start;
        let line = file.line_at(offset);
        let column = file.character_count(file.line_start(line)..offset) as u32 + 1;
        Some(Location { file, line, column })
    }

    /// Whether the text at `span` is spelled in a system header.
    pub fn is_system(&self, span: Span) -> bool {
        self.file(span).is_some_and(|file| file.is_system_at((span.start() - file.base) as usize))
    }
}
