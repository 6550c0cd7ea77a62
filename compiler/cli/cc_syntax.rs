//! Rewrites the ways of `cc` into forms that clap can parse: response files, long options with one dash, and options
//! whose value is optional, which would otherwise swallow the next file name.

use std::ffi::{OsStr, OsString};
use std::os::unix::ffi::{OsStrExt, OsStringExt};

use super::{Done, Failure, error, usage};
use crate::machine::{Feature, Features};
use crate::source::did_you_mean;

/// How many response files one command may read. They may name each other.
const MOST_RESPONSE_FILES: usize = 200;

/// Options that are the same with two dashes.
const LONG_FLAGS: [&str; 20] = [
    "-MM",
    "-MD",
    "-MMD",
    "-MP",
    "-MG",
    "-dD",
    "-dM",
    "-g0",
    "-shared",
    "-static",
    "-static-pie",
    "-pie",
    "-no-pie",
    "-static-libgcc",
    "-pthread",
    "-rdynamic",
    "-nostdinc",
    "-nostartfiles",
    "-nodefaultlibs",
    "-pedantic-errors",
];
/// The same, with a value that is joined to them or follows.
const LONG_OPTIONS: [&str; 12] = [
    "-std=",
    "-Xassembler",
    "-isystem",
    "-iquote",
    "-idirafter",
    "-include",
    "-imacros",
    "-isysroot",
    "-MF",
    "-MT",
    "-MQ",
    "-Xlinker",
];
/// Options that stand for others.
const SYNONYMS: [(&str, &[&str]); 9] = [
    ("-O", &["-O1"]),
    ("-W", &["-Wextra"]),
    ("-ansi", &["--std=c89"]),
    ("-ggdb0", &["--g0"]),
    ("-pedantic", &["-Wpedantic"]),
    ("--pedantic", &["-Wpedantic"]),
    ("-nostdlib", &["--nostartfiles", "--nodefaultlibs"]),
    ("-export-dynamic", &["--rdynamic"]),
    ("-help", &["--help"]),
];
/// Options that tune another compiler, or ask for what tacc does anyway. One that ends in `=` takes any value.
pub const NO_EFFECT: [&str; 14] = [
    "--param=",
    "-Wa,--noexecstack",
    "-grecord-gcc-switches",
    "-gz",
    "-m64",
    "-mfpmath=sse",
    "-mno-omit-leaf-frame-pointer",
    "-momit-leaf-frame-pointer",
    "-mvzeroupper",
    "-mprefer-vector-width=",
    "-mtune=",
    "-no-canonical-prefixes",
    "-pipe",
    "-shared-libgcc",
];

/// The linker's own options that `cc` passes on with their values.
const LINKER_OPTIONS: [&str; 4] = ["-T", "-e", "-u", "-z"];
const SHORT_FLAGS: &str = "cSECPMgwvrshV";
const SHORT_OPTIONS: &str = "oxfDUIlLOW";

/// What build scripts are told when they ask about the compiler.
pub fn answer(word: &OsString) -> Option<&'static str> {
    match word.to_str()? {
        "-dumpversion" | "-dumpfullversion" => Some(env!("CARGO_PKG_VERSION")),
        "-dumpmachine" => Some(super::questions::TARGET),
        _ => None,
    }
}

pub fn rewrite(words: &[OsString]) -> Done<Vec<OsString>> {
    let mut waiting: Vec<OsString> = words.iter().rev().cloned().collect();
    let mut rewritten: Vec<OsString> = waiting.pop().into_iter().collect();
    let mut response_files = 0;
    while let Some(word) = waiting.pop() {
        match word.as_bytes() {
            b"--" => rewritten.extend([word].into_iter().chain(waiting.drain(..).rev())),
            [b'@', path @ ..] => {
                response_files += 1;
                waiting.extend(read_response_file(OsStr::from_bytes(path), response_files)?.into_iter().rev());
            }
            b"-Xpreprocessor" => {}
            [b'-', b'W', b'p', b',', list @ ..] => waiting.extend(preprocessor_options(list).into_iter().rev()),
            [b'-', _, ..] => option(word, &mut waiting, &mut rewritten)?,
            _ => rewritten.push(word),
        }
    }
    Ok(rewritten)
}

/// Rewrites one option, and takes its value from `waiting` if it has one there.
fn option(word: OsString, waiting: &mut Vec<OsString>, rewritten: &mut Vec<OsString>) -> Done {
    let (text, bytes) = (word.to_string_lossy(), word.as_bytes());
    let joined = |parts: &[&[u8]]| OsString::from_vec(parts.concat());
    let mut next_value = || waiting.pop().ok_or_else(|| usage(format!("{text} needs a value")));
    if let Some((_, others)) = SYNONYMS.iter().find(|(name, _)| *name == text) {
        rewritten.extend(others.iter().map(OsString::from));
    } else if NO_EFFECT.iter().any(|name| if name.ends_with('=') { text.starts_with(name) } else { text == *name }) {
    } else if let Some(list) = bytes.strip_prefix(b"-Wa,") {
        rewritten.extend(list.split(|&byte| byte == b',').map(|option| joined(&[b"--Xassembler=", option])));
    } else if LINKER_OPTIONS.contains(&&*text) {
        rewritten.extend([bytes, next_value()?.as_bytes()].map(|word| joined(&[b"--Xlinker=", word])));
    } else if let Some(question) = bytes.strip_prefix(b"-print-").or(bytes.strip_prefix(b"--print-")) {
        rewritten.push(joined(&[b"--print=", question]));
    } else if text == "--index-from" {
        // A negative value would be taken for an option.
        rewritten.extend([word.clone(), next_value()?]);
    } else if text == "--param" {
        next_value()?;
    } else if LONG_FLAGS.contains(&&*text) {
        rewritten.push(joined(&[b"-", bytes]));
    } else if let Some(name) = LONG_OPTIONS.iter().find(|name| text.starts_with(*name)) {
        let value = if text == *name && !name.ends_with('=') { next_value()? } else { joined(&[&bytes[name.len()..]]) };
        rewritten.push(joined(&[b"-", name.trim_end_matches('=').as_bytes(), b"=", value.as_bytes()]));
    } else if let Some(list) = bytes.strip_prefix(b"-Wl,") {
        rewritten.extend(list.split(|&byte| byte == b',').map(|option| joined(&[b"--Xlinker=", option])));
    } else if let Some(processor) = bytes.strip_prefix(b"-march=") {
        rewritten.push(joined(&[b"--march=", processor]));
    } else if text.strip_prefix("-m").is_some_and(|feature| Features::BASELINE.changed_by(feature).is_some()) {
        rewritten.push(word.clone());
    } else if is_debug_flag(&text) {
        rewritten.push("-g".into());
    } else if let [b'-', b'I' | b'L', b'=', ..] = bytes {
        // clap would take this `=` for its own.
        rewritten.extend([joined(&[&bytes[..2]]), joined(&[&bytes[2..]])]);
    } else if SHORT_OPTIONS.as_bytes().contains(&bytes[1]) {
        let value = (bytes.len() == 2).then(next_value).transpose()?;
        rewritten.extend([word.clone()].into_iter().chain(value));
    } else if bytes[1] == b'-' || (bytes.len() == 2 && SHORT_FLAGS.as_bytes().contains(&bytes[1])) {
        rewritten.push(word.clone());
    } else {
        return Err(unknown(&text));
    }
    Ok(())
}

/// `-g3`, `-ggdb`, `-gdwarf-4` and the like.
fn is_debug_flag(word: &str) -> bool {
    matches!(word.trim_end_matches(|last: char| last.is_ascii_digit()), "-g" | "-ggdb" | "-gdwarf" | "-gdwarf-")
}

fn unknown(word: &str) -> Failure {
    let (name, _) = word.split_at(word.find('=').map_or(word.len(), |equals| equals + 1));
    let known = LONG_FLAGS.into_iter().chain(LONG_OPTIONS).chain(SYNONYMS.map(|(name, _)| name)).chain(NO_EFFECT);
    let own = [
        "-march=",
        "--verify",
        "--version",
        "--passes=",
        "--skip-passes=",
        "--registers",
        "--time-passes",
        "--list-passes",
        "-Wall",
    ];
    let error = error(format!("unknown option '{word}'"));
    Failure::Usage(match did_you_mean(name, known.chain(own)) {
        _ if let Some(feature) = word.strip_prefix("-m").filter(|_| word != "-march") => {
            let nearest = did_you_mean(feature, Feature::names()).map(|name| format!("-m{name}"));
            error.suggest(nearest.as_deref()).note("tacc makes code for x86-64 processors, and for no others")
        }
        None => error.help("tacc --help lists the options"),
        suggestion => error.suggest(suggestion),
    })
}

/// The options in `-Wp,a,b`. There, `-MD` and `-MMD` take the name of their file.
fn preprocessor_options(list: &[u8]) -> Vec<OsString> {
    let options = list.split(|&byte| byte == b',').map(|option| OsStr::from_bytes(option).to_owned());
    let with_file = |option: OsString| {
        let takes_file = option == "-MD" || option == "-MMD";
        [option].into_iter().chain(takes_file.then(|| "-MF".into()))
    };
    options.flat_map(with_file).collect()
}

fn read_response_file(path: &OsStr, count: usize) -> Done<Vec<OsString>> {
    if count > MOST_RESPONSE_FILES {
        return Err(usage(format!(
            "more than {MOST_RESPONSE_FILES} response files are read: does '{}' name itself?",
            path.display()
        )));
    }
    let bytes = std::fs::read(path)
        .map_err(|cause| Failure::Error(error(format!("cannot read '{}': {cause}", path.display()))))?;
    Ok(split_words(bytes.strip_prefix("\u{feff}".as_bytes()).unwrap_or(&bytes)))
}

/// Splits at white space, except within quotes or after a backslash.
fn split_words(text: &[u8]) -> Vec<OsString> {
    let (mut words, mut word, mut quote) = (Vec::new(), None::<Vec<u8>>, None);
    let mut bytes = text.iter().copied();
    while let Some(byte) = bytes.next() {
        match byte {
            b'\\' => word.get_or_insert_default().extend(bytes.next()),
            _ if quote == Some(byte) => quote = None,
            b'"' | b'\'' if quote.is_none() => (quote, word) = (Some(byte), word.or(Some(Vec::new()))),
            _ if byte.is_ascii_whitespace() && quote.is_none() => words.extend(word.take()),
            _ => word.get_or_insert_default().push(byte),
        }
    }
    words.into_iter().chain(word).map(OsString::from_vec).collect()
}
