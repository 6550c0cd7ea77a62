//! Runs executables under like conditions: the same name, arguments and standard input, and a time limit.

use std::ffi::OsString;
use std::fs::File;
use std::io::{self, IsTerminal, Read};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use super::output::{self, FileKind};
use super::{Done, Failure, error};
use crate::work;

/// A program that prints more than this is stopped by the system, and so cannot fill the disk.
const MOST_OUTPUT: libc::rlim_t = 1 << 28;

pub struct Trial {
    arguments: Vec<OsString>,
    input: Vec<u8>,
    seconds: u32,
}

/// All that is compared between runs.
#[derive(Clone, PartialEq, Eq)]
pub struct Behaviour {
    pub ending: Ending,
    pub output: Vec<u8>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Ending {
    Status(i32),
    Signal(i32),
    TimedOut,
}

pub struct Run {
    pub behaviour: Behaviour,
    pub time: Duration,
    /// What a profiling build counted, if it exited.
    pub counters: Option<Vec<u64>>,
}

impl std::fmt::Display for Ending {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        match self {
            Ending::Status(status) => write!(f, "status {status}"),
            Ending::Signal(signal) => write!(f, "signal {signal}"),
            Ending::TimedOut => f.write_str("timed out"),
        }
    }
}

fn cannot_run(cause: io::Error) -> Failure {
    Failure::Error(error(format!("cannot run the program: {}", output::reason(&cause))))
}

impl Trial {
    pub fn new(arguments: &[OsString], input: Vec<u8>, seconds: u32) -> Trial {
        Trial { arguments: arguments.to_vec(), input, seconds }
    }

    /// Reads standard input once, to give it to every run. A terminal gives no input.
    pub fn with_standard_input(arguments: &[OsString], seconds: u32) -> Done<Trial> {
        let mut input = Vec::new();
        if !io::stdin().is_terminal() {
            io::stdin().read_to_end(&mut input).map_err(cannot_run)?;
        }
        Ok(Trial::new(arguments, input, seconds))
    }

    pub fn run(&self, image: &[u8]) -> Done<Run> {
        work::uninterrupted(|| self.run_in(tempfile::Builder::new().prefix("tacc").tempdir()?.path(), image))
            .map_err(cannot_run)
    }

    fn run_in(&self, folder: &Path, image: &[u8]) -> io::Result<Run> {
        let [program, input, printed, counters] =
            ["program", "input", "output", "counters"].map(|name| folder.join(name));
        output::replace(&program, image, FileKind::Executable)?;
        std::fs::write(&input, &self.input)?;
        let mut command = Command::new(program);
        command.arg0("program").args(&self.arguments).env("TACC_COUNTERS", &counters);
        command.stdin(File::open(input)?).stdout(File::create(&printed)?).stderr(Stdio::null());
        let seconds = self.seconds;
        let limit = move || {
            // SAFETY: both calls may be made between `fork` and `exec`, and both settings outlast the `exec`.
            unsafe {
                libc::setrlimit(libc::RLIMIT_FSIZE, &libc::rlimit { rlim_cur: MOST_OUTPUT, rlim_max: MOST_OUTPUT });
                libc::alarm(seconds);
            }
            Ok(())
        };
        let start = Instant::now();
        // SAFETY: `limit` takes no lock and allocates nothing.
        let mut child = unsafe { command.pre_exec(limit) }.spawn()?;
        let status = work::wait_for(&mut child)?;
        let time = start.elapsed();
        let ending = match status.signal() {
            Some(libc::SIGALRM) => Ending::TimedOut,
            Some(signal) => Ending::Signal(signal),
            None => Ending::Status(status.code().unwrap_or_default()),
        };
        let counters = std::fs::read(counters)
            .ok()
            .map(|bytes| bytes.as_chunks().0.iter().copied().map(u64::from_le_bytes).collect());
        Ok(Run { behaviour: Behaviour { ending, output: std::fs::read(printed)? }, time, counters })
    }
}
