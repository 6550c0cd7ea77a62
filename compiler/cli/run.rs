//! `tacc run`: builds a program in a temporary folder and runs it.

use std::ffi::OsString;
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, ExitStatus};
use std::time::Duration;

use super::arguments::{Order, ProgramArguments};
use super::console::Console;
use super::job::Job;
use super::output::{self, FileKind};
use super::{Done, Failure, error, inputs, reporter};
use crate::work;

/// A shell gives this plus the signal's number as the status of a program that a signal ended.
const SIGNAL_STATUS: i32 = 128;

pub fn run(program: &ProgramArguments, order: &Order, console: &Console) -> Done<u8> {
    let mut settings = program.compile.settings(order, console)?;
    settings.front.warnings.add_near_certain();
    settings.front.reports_places |= !program.link.nodefaultlibs && !program.link.nostartfiles;
    let checks = settings.front.checks;
    let files = inputs::read(&program.files, &program.compile, order, &console.sources)?;
    let image = Job::of_program(program, &files, order)?.link(settings, console)?.image;
    let (status, report) = execute(&image, &files[0].output_name(""), &program.arguments).map_err(cannot_run)?;
    if let Some(signal) = status.signal() {
        reporter::explain_signal(signal, report, checks, console);
    }
    Ok(status.code().or(status.signal().map(|signal| SIGNAL_STATUS + signal)).unwrap_or(SIGNAL_STATUS) as u8)
}

/// Gives the report of a crash too.
fn execute(image: &[u8], name: &Path, arguments: &[OsString]) -> io::Result<(ExitStatus, Option<String>)> {
    work::in_temporary_folder(|folder| {
        let path = folder.join(name);
        output::replace(&path, image, FileKind::Executable)?;
        let mut command = Command::new(path);
        let report = reporter::ask_for_report(&mut command, folder);
        Ok((work::wait_for(&mut spawn_when_closed(command.arg0(name).args(arguments))?)?, report()))
    })
}

/// Starts an executable that has just been written. If another thread forked while the file was open, its child holds
/// the file open for writing until it calls `exec`, and until then Linux refuses to run it.
pub fn spawn_when_closed(command: &mut Command) -> io::Result<Child> {
    const MOST_TRIES: u32 = 5000;
    for _ in 1..MOST_TRIES {
        match command.spawn() {
            Err(error) if error.kind() == io::ErrorKind::ExecutableFileBusy => {
                std::thread::sleep(Duration::from_millis(1))
            }
            result => return result,
        }
    }
    command.spawn()
}

pub fn cannot_run(cause: io::Error) -> Failure {
    Failure::Error(error(format!("cannot run the program: {}", output::reason(&cause))))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn an_executable_is_started_once_its_writer_has_closed_it() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("program");
        output::replace(&path, b"#!/bin/sh\nexit 7\n", FileKind::Executable).unwrap();
        let writer = std::fs::OpenOptions::new().append(true).open(&path).unwrap();
        assert_eq!(Command::new(&path).spawn().unwrap_err().kind(), io::ErrorKind::ExecutableFileBusy);
        std::thread::scope(|scope| {
            let started = scope.spawn(|| spawn_when_closed(&mut Command::new(&path)).unwrap().wait().unwrap());
            std::thread::sleep(Duration::from_millis(20));
            drop(writer);
            assert_eq!(started.join().unwrap().code(), Some(7));
        });
    }
}
