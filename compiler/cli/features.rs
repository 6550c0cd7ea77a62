//! The `-f` options: those that tacc honours, and those that only tune another compiler and are accepted.

use crate::front::Checks;
use crate::link::Linker;
use crate::source::did_you_mean;
use crate::tac::{Output, Visibility};

#[derive(Clone, Debug)]
pub enum Feature {
    Code(Output),
    Wrapping(bool),
    StrictAliasing(bool),
    UnsignedChar(bool),
    CommonSymbols(bool),
    Gnu89Inline(bool),
    Visibility(Visibility),
    Sanitize(Checks),
    DoNotSanitize(Checks),
    Linker(Linker),
    NoColour,
    SyntaxOnly,
    /// It permits or asks for something that changes no program's meaning.
    Tuning,
}

/// A name, which may also start with `no-`, and what it means when on and off.
type Switch = (&'static str, fn(bool) -> Feature);

const SWITCHES: [Switch; 11] = [
    ("PIC", position_independent),
    ("pic", position_independent),
    ("PIE", |_| Feature::Code(Output::Executable)),
    ("pie", |_| Feature::Code(Output::Executable)),
    ("wrapv", Feature::Wrapping),
    ("strict-overflow", |is_on| Feature::Wrapping(!is_on)),
    ("strict-aliasing", Feature::StrictAliasing),
    ("unsigned-char", Feature::UnsignedChar),
    ("signed-char", |is_on| Feature::UnsignedChar(!is_on)),
    ("common", Feature::CommonSymbols),
    ("gnu89-inline", Feature::Gnu89Inline),
];

/// Each stands for itself, for all that go on from it with `-` or `=`, and for their forms with `no-`.
const TUNING: [&str; 66] = [
    "align",
    "asm",
    "associative-math",
    "asynchronous-unwind-tables",
    "builtin",
    "caller-saves",
    "cf-protection",
    "color-diagnostics",
    "crossjumping",
    "data-sections",
    "debug-prefix-map",
    "defer-pop",
    "diagnostics",
    "dollars-in-identifiers",
    "dwarf2-cfi-asm",
    "error-limit",
    "excess-precision",
    "expensive-optimizations",
    "fast-math",
    "fat-lto-objects",
    "file-prefix-map",
    "finite-math-only",
    "fp-contract",
    "freestanding",
    "function-sections",
    "gcse",
    "hosted",
    "ident",
    "if-conversion",
    "inline",
    "ipa",
    "jump-tables",
    "loop",
    "lto",
    "math-errno",
    "max-errors",
    "merge-constants",
    "message-length",
    "omit-frame-pointer",
    "optimize-sibling-calls",
    "peel-loops",
    "peephole",
    "plt",
    "prefetch-loop-arrays",
    "random-seed",
    "reciprocal-math",
    "rename-registers",
    "reorder",
    "sanitize-recover",
    "schedule-insns",
    "semantic-interposition",
    "show-column",
    "signed-zeros",
    "slp-vectorize",
    "stack-clash-protection",
    "stack-protector",
    "strength-reduce",
    "tls-model",
    "trapping-math",
    "tree",
    "unroll",
    "unsafe-math-optimizations",
    "unwind-tables",
    "vectorize",
    "verbose-asm",
    "exceptions",
];

/// Features that tacc never has, so that asking for their absence is tuning too.
const ABSENT: [&str; 6] = ["trapv", "short-enums", "short-wchar", "stack-check", "openmp", "rounding-math"];

fn position_independent(is_on: bool) -> Feature {
    Feature::Code(if is_on { Output::SharedLibrary } else { Output::Executable })
}

/// Reads the text after `-f`.
pub fn parse(text: &str) -> Result<Feature, String> {
    let (is_on, name) = text.strip_prefix("no-").map_or((true, text), |name| (false, name));
    if let Some((_, feature)) = SWITCHES.iter().find(|(known, _)| *known == name) {
        return Ok(feature(is_on));
    }
    let is_tuning =
        |start: &&str| name.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with(['-', '=']));
    match name.split_once('=').unwrap_or((name, "")) {
        ("sanitize", names) => checks(names).map(if is_on { Feature::Sanitize } else { Feature::DoNotSanitize }),
        ("visibility", "default") => Ok(Feature::Visibility(Visibility::Default)),
        ("visibility", "protected") => Ok(Feature::Visibility(Visibility::Protected)),
        ("visibility", "hidden" | "internal") => Ok(Feature::Visibility(Visibility::Hidden)),
        ("use-ld", "tacc") => Ok(Feature::Linker(Linker::Own)),
        ("use-ld", "system" | "ld") => Ok(Feature::Linker(Linker::System("ld".to_owned()))),
        ("use-ld", name @ ("bfd" | "gold" | "lld" | "mold")) => {
            Ok(Feature::Linker(Linker::System(format!("ld.{name}"))))
        }
        ("use-ld", _) => Err("the linkers are tacc, system, bfd, gold, lld and mold".to_owned()),
        ("diagnostics-color", when) if when == "never" || !is_on => Ok(Feature::NoColour),
        ("syntax-only", "") => Ok(Feature::SyntaxOnly),
        _ if TUNING.iter().any(is_tuning) || (!is_on && ABSENT.contains(&name)) => Ok(Feature::Tuning),
        _ => {
            let others =
                ["sanitize=undefined", "visibility=hidden", "syntax-only", "omit-frame-pointer", "unroll-loops"];
            let nearest = did_you_mean(name, SWITCHES.map(|(name, _)| name).into_iter().chain(others).chain(TUNING));
            let hint = nearest.map(|name| format!("; did you mean -f{}{name}?", if is_on { "" } else { "no-" }));
            Err(format!("tacc does not have -f{text}{}", hint.unwrap_or_default()))
        }
    }
}

fn checks(names: &str) -> Result<Checks, String> {
    let mut checks = Checks::default();
    for name in names.split(',') {
        let unknown = || format!("the checks are {}", Checks::names().collect::<Vec<_>>().join(", "));
        checks.insert(Checks::named(if name == "all" { "undefined" } else { name }).ok_or_else(unknown)?);
    }
    Ok(checks)
}
