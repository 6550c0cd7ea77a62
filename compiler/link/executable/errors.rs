//! The messages for symbols that cannot be resolved. Each stands at its place in the source, if this run compiled it.

use object::elf;

use super::files;
use super::library::Library;
use super::object_file::ObjectFile;
use super::resolve::{InputSymbolId, Resolution};
use crate::link::{Options, unplaced};
use crate::source::{Diagnostic, Span, did_you_mean};

const MOST_REPORTED: usize = 20;

fn name(resolution: &Resolution, id: InputSymbolId) -> String {
    String::from_utf8_lossy(resolution.symbol(id).name).into_owned()
}

fn span(resolution: &Resolution, id: InputSymbolId) -> Span {
    let mut spans = resolution.objects[id.object].source.into_iter().flatten();
    spans.find(|(name, _)| name.as_bytes() == resolution.symbol(id).name).map(|&(_, span)| span).unwrap_or_default()
}

/// `'util.o' (from util.c)`
fn describe(object: &ObjectFile) -> String {
    match object.symbols.iter().find(|symbol| symbol.info.st_type() == elf::STT_FILE) {
        Some(file) if object.source.is_none() => {
            format!("'{}' (from {})", object.name, String::from_utf8_lossy(file.name))
        }
        _ => format!("'{}'", object.name),
    }
}

/// An error at a use of a symbol. An object file knows no places, but it knows which function holds the use.
fn at_use(resolution: &Resolution, id: InputSymbolId, message: String) -> Diagnostic {
    let (object, span) = (&resolution.objects[id.object], span(resolution, id));
    let error = Diagnostic::error(span, message);
    if !span.is_none() {
        return error;
    }
    let user = object.sections.iter().enumerate().find_map(|(index, section)| {
        let offset = section.as_ref()?.relocations().find(|relocation| relocation.symbol == id.index)?.offset;
        let mut symbols = object.symbols.iter().filter(|symbol| symbol.section == Some(index));
        symbols.find(|symbol| offset.checked_sub(symbol.value).is_some_and(|within| within < symbol.size))
    });
    let user = user.map_or(String::new(), |user| format!(" by '{}'", String::from_utf8_lossy(user.name)));
    error.note(format!("it is used{user} in {}", describe(object)))
}

pub fn defined_twice(resolution: &Resolution, first: InputSymbolId, second: InputSymbolId) -> Diagnostic {
    let (first_span, second_span) = (span(resolution, first), span(resolution, second));
    let mut error = Diagnostic::error(second_span, format!("multiple definition of '{}'", name(resolution, second)));
    error = error.also(first_span, "the first definition is here");
    let [first_file, second_file] = [first, second].map(|id| describe(&resolution.objects[id.object]));
    error = error.note(format!("both {first_file} and {second_file} define it"));
    match resolution.symbol(second).info.st_type() {
        elf::STT_FUNC => error.help("keep one definition, or make each 'static'"),
        _ => error.help("define it in one file and declare it 'extern' in the others, or make each 'static'"),
    }
}

pub fn thread_mismatch(resolution: &Resolution, id: InputSymbolId) -> Diagnostic {
    let message = match resolution.symbol(id).is_thread_local() {
        true => "is declared thread-local, but its definition is not",
        false => "is defined as thread-local, but not declared so here",
    };
    at_use(resolution, id, format!("'{}' {message}", name(resolution, id)))
}

pub fn undefined(resolution: &Resolution, uses: &[InputSymbolId], options: &Options) -> Vec<Diagnostic> {
    if uses.is_empty() {
        return Vec::new();
    }
    let math_files = files::of_library("m", options).unwrap_or_default();
    let math: Vec<Library> = math_files.iter().filter_map(|file| Library::parse(file).ok()?).collect();
    let own = resolution.definitions().map(|(symbol, _)| symbol.name);
    let shared = resolution.libraries.iter().flat_map(|library| library.defined_names());
    let known: Vec<&str> = own.chain(shared).filter_map(|name| str::from_utf8(name).ok()).collect();
    let report = |&id: &InputSymbolId| {
        let name = name(resolution, id);
        let error = match name.as_str() {
            "main" => unplaced("undefined reference to 'main'")
                .note("a program starts at 'main'; -c compiles without linking"),
            _ => at_use(resolution, id, format!("undefined reference to '{name}'")),
        };
        if math.iter().any(|library| library.defines(name.as_bytes())) {
            error.help("it is in the math library: add -lm")
        } else if name.starts_with("__tacc_") {
            error.help("an object that was compiled with -fsanitize=address must be linked with it")
        } else if let Some(library) =
            resolution.libraries.iter().find(|library| library.find(name.as_bytes()).is_some())
        {
            error.help(format!(
                "it is in {}, which only another library names: add it with -l",
                library.load_name.escape_ascii()
            ))
        } else if let Some(object) = resolution.objects.iter().find(|object| has_static(object, &name)) {
            error.help(format!("{} defines it, but as 'static', for that file alone", describe(object)))
        } else if let suggestion @ Some(_) = did_you_mean(&name, known.iter().copied()) {
            error.suggest(suggestion)
        } else if name == "main" {
            error
        } else {
            error.help("define it, or add the file or the -l library that does")
        }
    };
    uses.iter().take(MOST_REPORTED).map(report).collect()
}

fn has_static(object: &ObjectFile, name: &str) -> bool {
    object.symbols.iter().any(|symbol| symbol.is_local() && symbol.section.is_some() && symbol.name == name.as_bytes())
}
