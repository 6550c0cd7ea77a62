//! `tacc run`: builds a program in a temporary folder and runs it.

use std::ffi::OsString;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, ExitStatus};

use super::arguments::{Order, RunArguments};
use super::build::Job;
use super::console::Console;
use super::output::{self, FileKind};
use super::{Done, Failure, error, inputs, usage};
use crate::source::Diagnostic;
use crate::work;

/// A shell gives this plus the signal's number as the status of a program that a signal ended.
const SIGNAL_STATUS: i32 = 128;

/// The signals by which a program's own mistakes end it.
const CRASHES: [(i32, &str, &str); 6] = [
    (libc::SIGSEGV, "SIGSEGV", "it touched memory that is not its own, or ran out of stack"),
    (libc::SIGBUS, "SIGBUS", "it touched memory that is not there"),
    (libc::SIGFPE, "SIGFPE", "an integer division had a zero divisor or overflowed"),
    (libc::SIGILL, "SIGILL", "it reached code that should never be reached"),
    (libc::SIGTRAP, "SIGTRAP", "it reached a trap"),
    (libc::SIGABRT, "SIGABRT", "it called abort, as a failed assertion or a damaged heap does"),
];

pub fn run(arguments: &RunArguments, order: &Order, console: &Console) -> Done<u8> {
    let RunArguments { compile, link, .. } = arguments;
    if link.shared || link.relocatable {
        return Err(usage("only an executable can be run"));
    }
    let settings = compile.settings(order, console)?;
    let files = inputs::read(&arguments.files, compile, order, &console.sources)?;
    let image = Job { files: &files, compile, link, order }.link(settings, console)?.image;
    let status = work::uninterrupted(|| execute(&image, &files[0].output_name(""), &arguments.arguments));
    let status =
        status.map_err(|cause| Failure::Error(error(format!("cannot run the program: {}", output::reason(&cause)))))?;
    console.report(status.signal().and_then(explain_signal));
    Ok(status.code().or(status.signal().map(|signal| SIGNAL_STATUS + signal)).unwrap_or(SIGNAL_STATUS) as u8)
}

fn execute(image: &[u8], name: &Path, arguments: &[OsString]) -> io::Result<ExitStatus> {
    let folder = tempfile::Builder::new().prefix("tacc").tempdir()?;
    let path = folder.path().join(name);
    output::replace(&path, image, FileKind::Executable)?;
    work::wait_for(&mut Command::new(path).arg0(name).args(arguments).spawn()?)
}

/// What to tell the user about a program that `signal` ended. Like a shell, it is silent on those that they sent.
pub fn explain_signal(signal: i32) -> Option<Diagnostic> {
    match CRASHES.iter().find(|&&(known, ..)| known == signal) {
        Some((_, name, meaning)) => Some(
            error(format!("the program was ended by {name}: {meaning}"))
                .help("-fsanitize=undefined stops at many such mistakes, and names the line"),
        ),
        None if matches!(signal, libc::SIGINT | libc::SIGPIPE) => None,
        None => Some(error(format!("the program was ended by signal {signal}"))),
    }
}
