//! Runs executables under like conditions: the same name, arguments and standard input, and a time limit.

use std::ffi::OsString;
use std::fs::{self, File};
use std::io;
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Child, Command, Stdio};
use std::sync::mpsc::{self, RecvTimeoutError};
use std::time::{Duration, Instant};
use std::{fmt, thread};

use clap::Args;

use super::Done;
use super::output::{self, FileKind};
use super::replay::Replay;
use super::reporter::ask_for_report;
use super::run::{cannot_run, spawn_when_closed};
use crate::work;

#[derive(Args)]
pub struct TimeLimit {
    /// Stop a run after so many seconds
    #[arg(long, value_name = "SECONDS", default_value = "30", value_parser = clap::value_parser!(u32).range(1..))]
    time_limit: u32,
}

impl TimeLimit {
    pub fn seconds(&self) -> Duration {
        Duration::from_secs(self.time_limit.into())
    }
}

/// A program that prints more than this is stopped by the system, and so cannot fill the disk.
const MOST_OUTPUT: libc::rlim_t = 1 << 28;

#[derive(Clone)]
pub struct Trial {
    pub arguments: Vec<OsString>,
    pub input: Replay,
    pub time_limit: Duration,
}

/// All that is compared between runs.
#[derive(Clone, PartialEq, Eq)]
pub struct Behaviour {
    pub ending: Termination,
    pub output: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Termination {
    Status(i32),
    Signal(i32),
    TimedOut,
}

pub struct Run {
    pub behaviour: Behaviour,
    pub time: Duration,
    /// What a profiling build counted.
    pub counters: Vec<u64>,
    /// What a build that reports places said of its crash.
    pub report: Option<String>,
}

impl fmt::Display for Termination {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Termination::Status(status) => write!(f, "status {status}"),
            Termination::Signal(signal) => write!(f, "signal {signal}"),
            Termination::TimedOut => f.write_str("timed out"),
        }
    }
}

impl Trial {
    pub fn with_standard_input(arguments: &[OsString], time_limit: Duration) -> Done<Trial> {
        let input = Replay::of_standard_input().map_err(cannot_run)?;
        Ok(Trial { arguments: arguments.to_vec(), input, time_limit })
    }

    pub fn run(&self, image: &[u8]) -> Done<Run> {
        work::in_temporary_folder(|folder| self.run_in(folder, image)).map_err(cannot_run)
    }

    fn run_in(&self, folder: &Path, image: &[u8]) -> io::Result<Run> {
        let [program, printed, counters] = ["program", "output", "counters"].map(|name| folder.join(name));
        output::replace(&program, image, FileKind::Executable)?;
        let mut command = Command::new(program);
        command.arg0("program").args(&self.arguments).env("TACC_COUNTERS", &counters);
        command.stdin(self.input.again()?).stdout(File::create(&printed)?).stderr(Stdio::null());
        // SAFETY: `limit_output` takes no lock and allocates nothing, and so may run between `fork` and `exec`.
        unsafe { command.pre_exec(limit_output) };
        let report = ask_for_report(&mut command, folder);
        let start = Instant::now();
        let ending = self.wait_for(&mut spawn_when_closed(&mut command)?)?;
        let time = start.elapsed();
        let counters = fs::read(counters).unwrap_or_default();
        let counters = counters.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect();
        Ok(Run { behaviour: Behaviour { ending, output: fs::read(printed)? }, time, counters, report: report() })
    }

    /// Another thread keeps the time, since an alarm within the program is the program's to set or ignore.
    fn wait_for(&self, child: &mut Child) -> io::Result<Termination> {
        let (process, limit) = (child.id() as libc::pid_t, self.time_limit);
        let (running, ended) = mpsc::channel::<()>();
        let watchdog = thread::Builder::new().spawn(move || {
            let is_late = ended.recv_timeout(limit) == Err(RecvTimeoutError::Timeout);
            // SAFETY: `kill` touches no memory.
            is_late && unsafe { libc::kill(process, libc::SIGKILL) } == 0
        })?;
        let status = work::wait_for(child)?;
        drop(running);
        Ok(match (status.signal(), watchdog.join().is_ok_and(|killed| killed)) {
            (Some(_), true) => Termination::TimedOut,
            (Some(signal), false) => Termination::Signal(signal),
            (None, _) => Termination::Status(status.code().unwrap_or_default()),
        })
    }
}

fn limit_output() -> io::Result<()> {
    // SAFETY: the call only reads the limit. It fails only where a lower one holds already.
    unsafe { libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur: MOST_OUTPUT, rlim_max: MOST_OUTPUT }) };
    Ok(())
}
