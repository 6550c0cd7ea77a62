//! The files on the command line: what each is, and reading those that are source.

use std::io::{self, Read};
use std::path::Path;

use super::arguments::{CompileArguments, LanguageName, Order};
use super::features::Feature;
use super::{Done, Failure, error};
use crate::pipeline::{Language, Source};
use crate::source::{Origin, Sources, did_you_mean};

/// Enough to find that standard input is larger than any source may be.
const MOST_INPUT: u64 = 1 << 29;

#[derive(Clone, Copy)]
pub struct InputFile<'a> {
    pub path: &'a Path,
    /// Where it stands on the command line.
    pub position: usize,
    /// None for a file that goes straight to the linker.
    pub source: Option<Source<'a>>,
}

pub fn read<'a>(
    paths: &'a [impl AsRef<Path>],
    arguments: &CompileArguments,
    order: &Order,
    sources: &'a Sources,
) -> Done<Vec<InputFile<'a>>> {
    let languages: Vec<_> = order.of("languages", &arguments.languages).collect();
    let read = |(position, path): (usize, &'a Path)| {
        let named = languages.iter().rfind(|&&(at, _)| at < position).map(|&(_, &name)| name);
        let language = match named.unwrap_or(LanguageName::None) {
            LanguageName::C | LanguageName::CppOutput => Some(Language::C),
            LanguageName::Tac => Some(Language::Tac),
            LanguageName::Assembler => Some(Language::Assembly),
            LanguageName::AssemblerWithCpp => Some(Language::AssemblyWithMacros),
            LanguageName::None => language_of(path)?,
        };
        let is_preprocessed =
            arguments.features.iter().fold(is_preprocessed(path, named), |so_far, feature| match *feature {
                Feature::Preprocessed(is_on) => is_on,
                _ => so_far,
            });
        let origin = Origin { is_preprocessed, ..Origin::default() };
        let source = match language {
            Some(language) => load(path, language, origin, sources).map(Some),
            None => path
                .metadata()
                .and_then(|found| if found.is_dir() { Err(io::ErrorKind::IsADirectory.into()) } else { Ok(None) }),
        };
        Ok(InputFile { path, position, source: source.map_err(|cause| unreadable(path, &cause))? })
    };
    order.of("files", paths.iter().map(AsRef::as_ref)).map(read).collect()
}

fn is_preprocessed(path: &Path, named: Option<LanguageName>) -> bool {
    match named.unwrap_or(LanguageName::None) {
        LanguageName::None => path.extension().is_some_and(|ending| ending == "i"),
        name => matches!(name, LanguageName::CppOutput),
    }
}

fn language_of(path: &Path) -> Done<Option<Language>> {
    let refuse =
        |what: &str, help: &str| Err(Failure::Error(error(format!("'{}' is {what}", path.display())).help(help)));
    match path.extension().and_then(|ending| ending.to_str()) {
        _ if path == "-" => Ok(Some(Language::C)),
        Some("c" | "h" | "i") => Ok(Some(Language::C)),
        Some(ending) if ending.eq_ignore_ascii_case("tac") => Ok(Some(Language::Tac)),
        Some("s") => Ok(Some(Language::Assembly)),
        Some("S" | "sx") => Ok(Some(Language::AssemblyWithMacros)),
        Some("cc" | "cpp" | "cxx" | "C") => {
            refuse("C++, and tacc compiles C", "if it is C after all, put -x c before it")
        }
        _ => Ok(None),
    }
}

fn load<'a>(path: &Path, language: Language, origin: Origin, sources: &'a Sources) -> io::Result<Source<'a>> {
    if path != "-" {
        return Ok(Source { file: sources.load(path, origin)?, language });
    }
    let mut bytes = Vec::new();
    io::stdin().take(MOST_INPUT).read_to_end(&mut bytes)?;
    // No C file starts with the version line of `show tac`.
    let language =
        if matches!(bytes[..], [b't', b'a', b'c', b' ', b'0'..=b'9', ..]) { Language::Tac } else { language };
    Ok(Source { file: sources.add_bytes("<stdin>", bytes, origin)?, language })
}

fn unreadable(path: &Path, cause: &io::Error) -> Failure {
    const COMMANDS: [&str; 6] = ["run", "show", "compare", "explain", "serve", "completions"];
    let error = error(format!("cannot read '{}': {}", path.display(), super::output::reason(cause)));
    let name = path.to_string_lossy();
    Failure::Error(match did_you_mean(&name, COMMANDS) {
        _ if COMMANDS.contains(&&*name) => error.help(format!("a command comes before all options: tacc {name} ...")),
        suggestion => error.suggest(suggestion),
    })
}

impl<'a> InputFile<'a> {
    /// For a command that has no use for an object or a library.
    pub fn required_source(&self) -> Done<Source<'a>> {
        self.source.ok_or_else(|| {
            let error = error(format!("cannot tell the language of '{}'", self.path.display()));
            Failure::Error(error.help("a source ends in .c or .tac, or follows -x c or -x tac"))
        })
    }

    /// `dir/name.c` gives `name.o`, in the current folder.
    pub fn output_name(&self, ending: &str) -> std::path::PathBuf {
        Path::new(self.path.file_name().unwrap_or_default()).with_extension(ending)
    }
}
