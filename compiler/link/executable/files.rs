//! Finds the files to link and maps them into memory.
//!
//! Some "libraries" are short linker scripts that name other files: `GROUP ( libm.so.6 AS_NEEDED ( libmvec.so.1 ) )`.

use std::ffi::OsStr;
use std::fs;
use std::ops::Deref;
use std::path::{Path, PathBuf};

use memmap2::Mmap;
use object::{archive, elf};

use super::LinkFailure;
use crate::link::{Input, Options, SymbolSpans, search, unplaced};
use crate::source::Diagnostic;

/// How many files a link may reach through scripts, which may name each other.
const MOST_SCRIPTED_FILES: usize = 256;

pub struct File<'a> {
    pub name: String,
    pub bytes: FileBytes<'a>,
    /// The places of the symbols, for a file that this run compiled.
    pub source: Option<&'a SymbolSpans>,
    pub role: InputRole,
}

pub enum FileBytes<'a> {
    Compiled(&'a [u8]),
    Mapped(Mmap),
}

impl Deref for FileBytes<'_> {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        match self {
            FileBytes::Compiled(bytes) => bytes,
            FileBytes::Mapped(map) => map,
        }
    }
}

/// How a file came into the link.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum InputRole {
    Path,
    /// Found by `-l`, or named by a script.
    Library,
    /// A shared library that is loaded only if it defines something that is used.
    IfNeeded,
    /// A shared library that only another one asks for. The program's own references do not see it.
    Indirect,
}

struct InputFinder<'a> {
    options: &'a Options,
    files: Vec<File<'a>>,
    scripted: usize,
}

/// The start-up object, the inputs and the C library.
pub fn gather<'a>(start: &'a [u8], inputs: &'a [Input], options: &'a Options) -> Result<Vec<File<'a>>, LinkFailure> {
    let compiled = |name: &str, object, source| File {
        name: name.to_owned(),
        bytes: FileBytes::Compiled(object),
        source,
        role: InputRole::Path,
    };
    if let Some(Input::Option(word)) = inputs.iter().find(|input| matches!(input, Input::Option(_))) {
        return Err(LinkFailure::Declined(format!("the linker option '{}' was given", word.display())));
    }
    let mut finder = InputFinder { options, files: vec![compiled("the start-up code", start, None)], scripted: 0 };
    for input in inputs {
        match input {
            Input::Compiled { name, object, spans } => finder.files.push(compiled(name, object, Some(spans))),
            Input::File(path) => finder.add(path, InputRole::Path)?,
            Input::Library(name) => finder.add(&search::library(name, options)?, InputRole::Library)?,
            Input::Option(_) => {}
        }
    }
    finder.add(&search::library("c".as_ref(), options)?, InputRole::Library)?;
    Ok(finder.files)
}

/// The files that `-lNAME` brings in.
pub fn of_library<'a>(name: &str, options: &'a Options) -> Result<Vec<File<'a>>, LinkFailure> {
    let mut finder = InputFinder { options, files: Vec::new(), scripted: 0 };
    finder.add(&search::library(name.as_ref(), options)?, InputRole::Library)?;
    Ok(finder.files)
}

pub fn indirect_library(path: &Path) -> Result<File<'static>, LinkFailure> {
    let name = path.to_string_lossy().into_owned();
    Ok(File { name, bytes: FileBytes::Mapped(map(path)?), source: None, role: InputRole::Indirect })
}

impl InputFinder<'_> {
    fn add(&mut self, path: &Path, role: InputRole) -> Result<(), LinkFailure> {
        let name = path.to_string_lossy().into_owned();
        let map = map(path)?;
        if map.starts_with(&elf::ELFMAG) || map.starts_with(&archive::MAGIC) {
            self.files.push(File { name, bytes: FileBytes::Mapped(map), source: None, role });
            return Ok(());
        }
        let script = str::from_utf8(&map).ok().and_then(script_files);
        let script =
            script.ok_or_else(|| LinkFailure::Declined(format!("'{name}' is of a kind that tacc does not read")))?;
        let first = self.files.len();
        for (word, inner_role) in script {
            self.scripted += 1;
            if self.scripted > MOST_SCRIPTED_FILES {
                return Err(unplaced(format!(
                    "the linker script '{name}' leads to more than {MOST_SCRIPTED_FILES} files"
                ))
                .into());
            }
            self.add(&self.scripted_path(&word, path)?, if role == InputRole::IfNeeded { role } else { inner_role })?;
        }
        // ld goes round the archives of a group until none has more to give.
        if self.files[first..].iter().filter(|file| file.bytes.starts_with(&archive::MAGIC)).count() > 1 {
            return Err(LinkFailure::Declined(format!("the script '{name}' names several archives")));
        }
        Ok(())
    }

    fn scripted_path(&self, word: &str, script: &Path) -> Result<PathBuf, Diagnostic> {
        if let Some(name) = word.strip_prefix("-l") {
            return search::library(OsStr::new(name), self.options);
        }
        let beside = script.with_file_name(word);
        Ok(if beside.exists() { beside } else { search::file(&[word], self.options).unwrap_or(word.into()) })
    }
}

fn map(path: &Path) -> Result<Mmap, Diagnostic> {
    let mapped = fs::File::open(path).and_then(|file| {
        if file.metadata()?.is_dir() {
            return Err(std::io::ErrorKind::IsADirectory.into());
        }
        // SAFETY: like every linker, this one trusts that nothing changes its inputs while it runs.
        unsafe { Mmap::map(&file) }
    });
    mapped.map_err(|error| unplaced(format!("cannot read '{}': {error}", path.display())))
}

/// The files that a script names, if that is all it does.
fn script_files(script: &str) -> Option<Vec<(String, InputRole)>> {
    let mut pieces = script.split("/*");
    let first = pieces.next();
    let text = first.into_iter().chain(pieces.map(|piece| piece.split_once("*/").map_or("", |(_, rest)| rest)));
    let spaced = text.collect::<Vec<_>>().join(" ").replace('(', " ( ").replace(')', " ) ").replace(',', " ");
    let (mut words, mut commands, mut files) = (spaced.split_whitespace(), Vec::new(), Vec::new());
    while let Some(word) = words.next() {
        match (word, commands.last().copied()) {
            ("GROUP" | "INPUT" | "AS_NEEDED" | "OUTPUT_FORMAT", _) => {
                words.next().filter(|&next| next == "(")?;
                commands.push(word);
            }
            (")", Some(_)) => drop(commands.pop()),
            (_, Some("OUTPUT_FORMAT")) => {}
            (_, Some("AS_NEEDED")) => files.push((word.to_owned(), InputRole::IfNeeded)),
            (_, Some(_)) => files.push((word.to_owned(), InputRole::Library)),
            (_, None) => return None,
        }
    }
    (commands.is_empty() && !files.is_empty()).then_some(files)
}
