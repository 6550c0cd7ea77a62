//! The part of a program that reports its crashes and, under `-fsanitize=address`, its mistakes with memory: compiling
//! it for a link, and passing on what it says.

use std::path::Path;
use std::process::Command;

use super::console::{Console, say};
use super::{Done, error, usage};
use crate::front::Checks;
use crate::link::{self, Product};
use crate::opt::{Level, Pass, Plan};
use crate::pipeline::{self, Compiled, Settings};
use crate::tac::SHADOW_OFFSET;

const FOR_CRASHES: [&str; 4] = [
    include_str!("../../runtime/report/system.c"),
    include_str!("../../runtime/report/unwind.c"),
    include_str!("../../runtime/report/report.c"),
    include_str!("../../runtime/report/crash.c"),
];

const FOR_ADDRESSES: [&str; 6] = [
    include_str!("../../runtime/address/shadow.c"),
    include_str!("../../runtime/address/heap.c"),
    include_str!("../../runtime/address/locals.c"),
    include_str!("../../runtime/address/errors.c"),
    include_str!("../../runtime/address/library.c"),
    include_str!("../../runtime/address/leaks.c"),
];

/// Enough to make `malloc` fast. All of `-O2` would take several times as long, at each link.
const PASSES: [&str; 11] =
    ["flow", "inline", "unused", "gvn", "builtins", "split", "loads", "thread", "adce", "flow", "if-convert"];

/// The signals by which a program's own mistakes end it, and whether a mistake with memory may be behind each.
const CRASHES: [(i32, &str, &str, bool); 6] = [
    (libc::SIGSEGV, "SIGSEGV", "it touched memory that is not its own, or ran out of stack", true),
    (libc::SIGBUS, "SIGBUS", "it touched memory that is not there", true),
    (libc::SIGFPE, "SIGFPE", "an integer division had a zero divisor or overflowed", false),
    (libc::SIGILL, "SIGILL", "it reached code that should never be reached", false),
    (libc::SIGTRAP, "SIGTRAP", "it reached a trap", false),
    (libc::SIGABRT, "SIGABRT", "it called abort, as a failed assertion or a damaged heap does", true),
];

/// The object, if the link needs it. A library uses the executable's.
pub fn for_link(program: &Settings, options: &mut link::Options, console: &Console) -> Done<Option<Compiled>> {
    if !program.front.reports_places || matches!(options.product, Product::SharedLibrary | Product::Object) {
        return Ok(None);
    }
    let (mut text, mut settings) = (FOR_CRASHES.concat(), Settings::default());
    if program.front.checks.includes(Checks::ADDRESS) {
        if matches!(options.product, Product::StaticExecutable | Product::StaticPieExecutable) {
            return Err(usage("-fsanitize=address replaces the C library's malloc, and so cannot go with -static"));
        }
        // A library that is loaded later needs its functions too.
        options.exports_all = true;
        text = format!(
            "#define CHECKS_ADDRESSES\n#define SHADOW_OFFSET {SHADOW_OFFSET}ul\n{text}{}",
            FOR_ADDRESSES.concat()
        );
        (settings.level, settings.plan) = (Level::O1, Plan::of(PASSES.into_iter().flat_map(Pass::named).collect()));
        (settings.front.no_inlining, settings.keeps_frame_pointer) = (true, true);
    }
    console.accept(pipeline::runtime("<reporter>", text, &console.sources, &settings)).map(Some)
}

/// Where a program that is run from `folder` is to leave the report of a crash.
pub fn ask_for_report(command: &mut Command, folder: &Path) -> impl FnOnce() -> Option<String> + use<> {
    let path = folder.join("crash report");
    command.env("TACC_CRASH_REPORT", &path);
    || std::fs::read(path).ok().map(|bytes| String::from_utf8_lossy(&bytes).into_owned())
}

/// Tells the user of a program that `signal` ended. Like a shell, it is silent on those that they sent.
pub fn explain_signal(signal: i32, report: Option<String>, checks: Checks, console: &Console) {
    let Some(&(_, name, meaning, may_be_memory)) = CRASHES.iter().find(|&&(known, ..)| known == signal) else {
        let is_plain = matches!(signal, libc::SIGINT | libc::SIGPIPE);
        return console.report((!is_plain).then(|| error(format!("the program was ended by signal {signal}"))));
    };
    report.iter().for_each(|report| say(report));
    let meaning = if report.is_some() { String::new() } else { format!(": {meaning}") };
    // A report that has advice of its own is sure of the cause.
    let is_worth = |check| !checks.includes(check) && !report.as_ref().is_some_and(|text| text.contains("\n  help: "));
    let ending = error(format!("the program was ended by {name}{meaning}"))
        .help_if(
            may_be_memory && is_worth(Checks::ADDRESS),
            "-fsanitize=address stops at a mistake with memory when it is made",
        )
        .help_if(is_worth(Checks::UNDEFINED), "-fsanitize=undefined stops at a bad index, an overflow and the like");
    console.report([ending]);
}
