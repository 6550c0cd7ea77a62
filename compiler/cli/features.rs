//! The tables of the `-f` options: those that tacc honours, those without effect, and those that it warns of.
//! Any other is an error.

#[cfg(test)]
use crate::front::Treatment;
use crate::front::{Checks, thread_model_named};
use crate::link::Linker;
use crate::opt::Protector;
use crate::source::did_you_mean;
use crate::tac::{Output, ThreadModel, Visibility};

#[derive(Clone, Debug, PartialEq)]
pub enum Feature {
    Code(Output),
    Wrapping(bool),
    StrictAliasing(bool),
    UnsignedChar(bool),
    CommonSymbols(bool),
    Gnu89Inline(bool),
    GnuKeywords(bool),
    Hosted(bool),
    Builtins(bool),
    NoBuiltin(String),
    Inlining(bool),
    SiblingCalls(bool),
    MicrosoftMembers(bool),
    Exceptions(bool),
    Preprocessed(bool),
    FramePointer(bool),
    FunctionSections(bool),
    DataSections(bool),
    FunctionAlignment(Option<u32>),
    Protector(Protector),
    ProbeStack(bool),
    ThreadModel(ThreadModel),
    Visibility(Visibility),
    PrefixMap {
        old: String,
        new: String,
        in_macros: bool,
        in_debug_info: bool,
    },
    Sanitize(Checks, bool),
    Recover(Checks, bool),
    Linker(Linker),
    /// With none, it depends on whether a terminal is there.
    Colour(Option<bool>),
    FastMath(bool),
    Vectorizing(bool),
    LoopIdioms(bool),
    WholeProgram(bool),
    SyntaxOnly,
    NoEffect,
    /// The option as it was written, to be warned of.
    Ignored(String),
}

/// A name, which may also start with `no-`, and what it means when on and off.
type FlagOption = (&'static str, fn(bool) -> Feature);

const SWITCHES: [FlagOption; 34] = [
    ("PIC", position_independent),
    ("pic", position_independent),
    ("PIE", |_| Feature::Code(Output::Executable)),
    ("pie", |_| Feature::Code(Output::Executable)),
    ("asm", Feature::GnuKeywords),
    ("builtin", Feature::Builtins),
    ("color-diagnostics", |is_on| Feature::Colour(Some(is_on))),
    ("common", Feature::CommonSymbols),
    ("data-sections", Feature::DataSections),
    ("exceptions", Feature::Exceptions),
    ("fast-math", Feature::FastMath),
    ("freestanding", |is_on| Feature::Hosted(!is_on)),
    ("function-sections", Feature::FunctionSections),
    ("gnu89-inline", Feature::Gnu89Inline),
    ("hosted", Feature::Hosted),
    ("inline", Feature::Inlining),
    ("ms-extensions", Feature::MicrosoftMembers),
    ("omit-frame-pointer", |is_on| Feature::FramePointer(!is_on)),
    ("optimize-sibling-calls", Feature::SiblingCalls),
    ("preprocessed", Feature::Preprocessed),
    ("signed-char", |is_on| Feature::UnsignedChar(!is_on)),
    ("stack-clash-protection", Feature::ProbeStack),
    ("stack-protector", |is_on| protector(is_on, Protector::Buffers)),
    ("stack-protector-all", |is_on| protector(is_on, Protector::All)),
    ("stack-protector-explicit", |is_on| protector(is_on, Protector::Explicit)),
    ("stack-protector-strong", |is_on| protector(is_on, Protector::Strong)),
    ("strict-aliasing", Feature::StrictAliasing),
    ("strict-overflow", |is_on| Feature::Wrapping(!is_on)),
    ("syntax-only", |is_on| if is_on { Feature::SyntaxOnly } else { Feature::NoEffect }),
    ("tree-loop-distribute-patterns", Feature::LoopIdioms),
    ("tree-vectorize", Feature::Vectorizing),
    ("unsigned-char", Feature::UnsignedChar),
    ("vectorize", Feature::Vectorizing),
    ("wrapv", Feature::Wrapping),
];

/// A name, and what it means with the text after its `=` and when on or off.
type ValueOption = (&'static str, fn(&str, bool) -> Result<Feature, String>);

const SETTINGS: [ValueOption; 11] = [
    ("align-functions", |bytes, is_on| Ok(function_alignment(bytes, is_on))),
    ("debug-prefix-map", |map, _| prefix_map(map, false, true)),
    ("diagnostics-color", |when, is_on| Ok(Feature::Colour((when != "auto").then_some(is_on && when != "never")))),
    ("file-prefix-map", |map, _| prefix_map(map, true, true)),
    ("lto", |_, is_on| Ok(Feature::WholeProgram(is_on))),
    ("macro-prefix-map", |map, _| prefix_map(map, true, false)),
    ("sanitize", |names, is_on| checks(names, is_on).map(|checks| Feature::Sanitize(checks, is_on))),
    ("sanitize-recover", |names, is_on| Ok(Feature::Recover(recoverable_checks(names), is_on))),
    ("tls-model", |name, _| {
        thread_model_named(name).map(Feature::ThreadModel).ok_or("there is no such model".to_owned())
    }),
    ("use-ld", |name, _| linker(name).map(Feature::Linker)),
    ("visibility", |name, _| visibility(name).map(Feature::Visibility)),
];

/// Here and in the next table, a name also stands for all that go on from it with `-` or `=`.
const WARNED: &str = "cf-protection diagnostics-format no-dollars-in-identifiers trapping-math";

/// Each also stands for its form with `no-`.
const NO_EFFECT: [&str; 4] = [
    // They tune another compiler's optimizer.
    "align caller-saves crossjumping defer-pop expensive-optimizations fat-lto-objects gcse guess-branch-probability \
     if-conversion inline ipa ivopts jump-tables loop lto-partition merge-all-constants merge-constants peel-loops peephole plt \
     prefetch-loop-arrays random-seed rename-registers reorder schedule-insns slp-vectorize split-loops \
     strength-reduce tracer tree unroll unswitch-loops use-linker-plugin web zero-initialized-in-bss",
    // They give or take back a permission that tacc never uses.
    "associative-math cx-limited-range delete-null-pointer-checks excess-precision finite-math-only \
     fp-contract math-errno reciprocal-math semantic-interposition signed-zeros strict-flex-arrays \
     unsafe-math-optimizations",
    // They are about messages, comments and tables, which no program sees.
    "asynchronous-unwind-tables diagnostics dwarf2-cfi-asm error-limit ident max-errors message-length \
     record-gcc-switches show-column unwind-tables var-tracking verbose-asm visibility-inlines-hidden working-directory",
    // They accept more, as tacc does anyway.
    "dollars-in-identifiers permissive",
];

/// Features that tacc never has, so that asking for their absence has no effect.
const ABSENT: &str =
    "cf-protection openmp rounding-math short-enums short-wchar signaling-nans stack-check trapping-math trapv";

const CHARACTER_SETS: [&str; 2] = ["exec-charset=utf-8", "input-charset=utf-8"];

fn no_effect_names() -> impl Iterator<Item = &'static str> {
    NO_EFFECT.into_iter().flat_map(|group| group.split(' '))
}

/// Reads the text after `-f`.
pub fn parse(text: &str) -> Result<Feature, String> {
    let (is_on, name) = text.strip_prefix("no-").map_or((true, text), |name| (false, name));
    let (stem, value) = name.split_once('=').unwrap_or((name, ""));
    let goes_on_from = |whole: &str, start: &str| {
        whole.strip_prefix(start).is_some_and(|rest| rest.is_empty() || rest.starts_with(['-', '=']))
    };
    let is_absent = ABSENT.split(' ').any(|absent| absent == stem) && (!is_on || value == "none");
    if let Some((_, feature)) = SWITCHES.iter().find(|(known, _)| *known == name) {
        Ok(feature(is_on))
    } else if let Some((_, feature)) = SETTINGS.iter().find(|(known, _)| *known == stem) {
        feature(value, is_on)
    } else if let Some(function) = name.strip_prefix("builtin-") {
        Ok(if is_on { Feature::NoEffect } else { Feature::NoBuiltin(function.to_owned()) })
    } else if is_absent || CHARACTER_SETS.contains(&text.to_lowercase().as_str()) {
        Ok(Feature::NoEffect)
    } else if WARNED.split(' ').any(|start| goes_on_from(text, start)) {
        Ok(Feature::Ignored(format!("-f{text}")))
    } else if no_effect_names().any(|start| goes_on_from(name, start)) {
        Ok(Feature::NoEffect)
    } else {
        let honoured = SWITCHES.iter().map(|&(name, _)| name).chain([
            "sanitize=address",
            "sanitize=undefined",
            "visibility=hidden",
        ]);
        let nearest = did_you_mean(name, honoured.chain(["unroll-loops"]).chain(no_effect_names()));
        let hint = nearest.map(|name| format!("; did you mean -f{}{name}?", if is_on { "" } else { "no-" }));
        Err(format!("tacc does not have -f{text}{}", hint.unwrap_or_default()))
    }
}

#[cfg(test)]
pub fn treatments() -> Vec<(String, Treatment)> {
    let switches = SWITCHES.iter().map(|(name, _)| format!("-f{name}")).chain(["-fno-builtin-NAME".to_owned()]);
    let honoured = switches.chain(SETTINGS.iter().map(|(name, _)| format!("-f{name}=")));
    let absent = ABSENT.split(' ').map(|name| format!("-fno-{name}"));
    // `-finline` itself is honoured.
    let families =
        no_effect_names().map(|name| if name == "inline" { "-finline-*".to_owned() } else { format!("-f{name}") });
    (honoured.map(|name| (name, Treatment::Honoured)))
        .chain(
            families
                .chain(absent)
                .chain(CHARACTER_SETS.map(|name| format!("-f{name}")))
                .map(|name| (name, Treatment::NoEffect)),
        )
        .chain(WARNED.split(' ').map(|name| (format!("-f{name}"), Treatment::Warned)))
        .collect()
}

fn position_independent(is_on: bool) -> Feature {
    Feature::Code(if is_on { Output::SharedLibrary } else { Output::Executable })
}

fn protector(is_on: bool, strength: Protector) -> Feature {
    Feature::Protector(if is_on { strength } else { Protector::None })
}

/// gcc rounds the number up to a power of two, and takes further numbers after a colon.
fn function_alignment(bytes: &str, is_on: bool) -> Feature {
    let bytes = bytes.split(':').next().and_then(|first| first.parse::<u16>().ok()).filter(|_| is_on);
    Feature::FunctionAlignment(bytes.map(|bytes| u32::from(bytes).next_power_of_two()))
}

fn prefix_map(map: &str, in_macros: bool, in_debug_info: bool) -> Result<Feature, String> {
    let (old, new) = map.rsplit_once('=').ok_or("a prefix map is written OLD=NEW")?;
    Ok(Feature::PrefixMap { old: old.to_owned(), new: new.to_owned(), in_macros, in_debug_info })
}

fn linker(name: &str) -> Result<Linker, String> {
    match name {
        "tacc" => Ok(Linker::Own),
        "system" | "ld" => Ok(Linker::System("ld".to_owned())),
        "bfd" | "gold" | "lld" | "mold" => Ok(Linker::System(format!("ld.{name}"))),
        _ => Err("the linkers are tacc, system, bfd, gold, lld and mold".to_owned()),
    }
}

fn visibility(name: &str) -> Result<Visibility, String> {
    match name {
        "default" => Ok(Visibility::Default),
        "protected" => Ok(Visibility::Protected),
        "hidden" | "internal" => Ok(Visibility::Hidden),
        _ => Err("the visibilities are default, protected, hidden and internal".to_owned()),
    }
}

fn checks(names: &str, is_on: bool) -> Result<Checks, String> {
    let takes_all_back = !is_on && names.split(',').any(|name| name == "all");
    let mut checks = if takes_all_back { Checks::ADDRESS } else { Checks::default() };
    for name in names.split(',') {
        let unknown = || format!("the checks are {}", Checks::names().collect::<Vec<_>>().join(", "));
        checks.insert(Checks::named(if name == "all" { "undefined" } else { name }).ok_or_else(unknown)?);
    }
    Ok(checks)
}

/// A check that tacc does not have cannot be on, so it needs no recovering from.
fn recoverable_checks(names: &str) -> Checks {
    let mut all = if names.is_empty() { Checks::UNDEFINED } else { Checks::default() };
    names.split(',').filter_map(|name| checks(name, true).ok()).for_each(|named| all.insert(named));
    all
}
