//! The command line: from arguments to an exit status.

mod arguments;
mod build;
mod cc_syntax;
mod commands;
mod compare;
mod console;
mod dependencies;
mod explain;
mod features;
mod fragment;
mod inputs;
mod job;
mod output;
mod profile;
mod questions;
mod replay;
mod reporter;
mod run;
mod serve;
mod settings;
mod show;
#[cfg(test)]
mod treatments;
mod trial;
mod whole_program;

use std::ffi::OsString;
use std::process::ExitCode;

use crate::source::{Diagnostic, Span};
use crate::work;
use commands::Request;
use console::Console;

/// Why a command stopped early.
#[derive(Debug)]
enum Failure {
    /// Errors in the input, the link or a file, which have been printed.
    Reported,
    /// Such an error, not yet printed.
    Error(Diagnostic),
    /// A wrong command line.
    Usage(Diagnostic),
    /// Nobody reads the output any more, which is no error.
    ClosedPipe,
}

type Done<T = ()> = Result<T, Failure>;

const ERROR: u8 = 1;
const WRONG_USAGE: u8 = 2;
const DISAGREEMENT: u8 = 3;
const INTERNAL_FAULT: u8 = 70;

/// Does what the `tacc` command does with these arguments, the first of which is the command's own name.
pub fn main(arguments: impl IntoIterator<Item = OsString>) -> ExitCode {
    let arguments: Vec<OsString> = arguments.into_iter().collect();
    work::survive_file_size_limit();
    ExitCode::from(guarded(|| status_of(&arguments), console::say))
}

/// The status that `command` gives, unless it panics: then `tell` gets a report of the fault.
fn guarded(command: impl Fn() -> u8 + Sync, tell: impl FnOnce(&str)) -> u8 {
    work::catch_fault(|| work::on_large_stack(command)).unwrap_or_else(|fault| {
        tell(&console::fault_report(&fault));
        INTERNAL_FAULT
    })
}

fn status_of(arguments: &[OsString]) -> u8 {
    let console = Console::default();
    let (status, error) = match commands::parse(arguments).and_then(|request| perform(request, &console)) {
        Ok(status) => (status, None),
        Err(Failure::Reported) => (ERROR, None),
        Err(Failure::Error(error)) => (ERROR, Some(error)),
        Err(Failure::Usage(error)) => (WRONG_USAGE, Some(error)),
        Err(Failure::ClosedPipe) => (0, None),
    };
    console.report(error);
    console::report_times();
    status
}

fn perform(request: Request, console: &Console) -> Done<u8> {
    match request {
        Request::Build(arguments, order) => build::build(&arguments, &order, console).map(|()| 0),
        Request::Run(arguments, order) => run::run(&arguments, &order, console),
        Request::Show(arguments, order) => show::show(&arguments, &order, console).map(|()| 0),
        Request::Compare(arguments, order) => compare::compare(&arguments, &order, console),
        Request::Explain(arguments, order) => explain::explain(&arguments, &order, console).map(|()| 0),
        Request::Serve(arguments) => serve::serve(&arguments, console).map(|()| 0),
        Request::Print(text) => output::print(&text).map(|()| 0),
        Request::Refuse(error) => {
            // With standard error closed, the status alone must tell.
            let _ = error.print();
            Ok(WRONG_USAGE)
        }
    }
}

/// An error with no place in a source file.
fn error(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Span::default(), message)
}

fn warning(message: impl Into<String>) -> Diagnostic {
    Diagnostic::warning(Span::default(), message)
}

fn usage(message: impl Into<String>) -> Failure {
    Failure::Usage(error(message))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fault_is_reported_with_its_innermost_pass_and_its_function() {
        let broken = || work::stage("liveness", None, || panic!("no such block"));
        let mut report = String::new();
        let status = guarded(|| work::stage("dag", Some("main"), broken), |text| report += text);
        assert_eq!(status, 70);
        let start = "tacc: internal error: no such block\n  in the pass: liveness\n  in the function: main\n";
        assert!(report.starts_with(start) && report.contains("Please report it"), "{report}");
    }
}
