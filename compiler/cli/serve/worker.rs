//! Has each question answered by a new process, which may take too long, run out of memory or crash.

use std::io::{self, Write};
use std::os::unix::process::{CommandExt, ExitStatusExt};
use std::path::Path;
use std::process::{Command, Output, Stdio};

use clap::{Args, value_parser};
use oxhttp::model::StatusCode;

use super::Rejection;
use crate::work;

#[derive(Args, Clone, Copy)]
pub struct Limits {
    /// Give up a request after so many seconds
    #[arg(long, value_name = "SECONDS", default_value = "5", value_parser = value_parser!(u32).range(1..))]
    time_limit: u32,
    /// Give up a request that needs more memory
    #[arg(long, value_name = "MIB", default_value = "2048", value_parser = value_parser!(u32).range(64..))]
    memory_limit: u32,
}

/// `file` is the one that the server was started with.
pub fn ask(question: &[u8], file: Option<&Path>, limits: Limits) -> Result<Vec<u8>, Rejection> {
    let failure = |status, reason| Err(Rejection(status, reason));
    match run(question, file, limits) {
        Ok(output) if output.status.success() => Ok(output.stdout),
        Ok(output) if output.status.signal() == Some(libc::SIGALRM) => failure(
            StatusCode::UNPROCESSABLE_ENTITY,
            format!("this takes longer than the limit of {} s, which --time-limit sets", limits.time_limit),
        ),
        Ok(output) if output.stderr.ends_with(work::OUT_OF_MEMORY.as_bytes()) => failure(
            StatusCode::UNPROCESSABLE_ENTITY,
            format!("this needs more than the limit of {} MiB, which --memory-limit sets", limits.memory_limit),
        ),
        Ok(output) if output.stderr.is_empty() => {
            failure(StatusCode::INTERNAL_SERVER_ERROR, format!("the compiler ended with {}", output.status))
        }
        Ok(output) => failure(StatusCode::UNPROCESSABLE_ENTITY, String::from_utf8_lossy(&output.stderr).into_owned()),
        Err(cause) => failure(StatusCode::INTERNAL_SERVER_ERROR, format!("cannot start the compiler: {cause}")),
    }
}

fn run(question: &[u8], file: Option<&Path>, limits: Limits) -> io::Result<Output> {
    // This is the running tacc even if a newer one has been installed since.
    let mut command = Command::new("/proc/self/exe");
    command.args(["serve", "--worker", "--"]).args(file);
    // These would add folders of the user's to those that are searched for headers.
    command.env_remove("CPATH").env_remove("C_INCLUDE_PATH");
    command.stdin(Stdio::piped()).stdout(Stdio::piped()).stderr(Stdio::piped());
    // SAFETY: `set_limits` takes no lock and allocates nothing, and so may run between `fork` and `exec`.
    unsafe { command.pre_exec(move || set_limits(limits)) };
    let mut child = command.spawn()?;
    // The child reads all of it before it writes. If it ends first, its status tells why.
    let _ = child.stdin.take().expect("it is piped").write_all(question);
    child.wait_with_output()
}

fn set_limits(limits: Limits) -> io::Result<()> {
    let bytes = libc::rlim_t::from(limits.memory_limit) << 20;
    // SAFETY: the calls only read their arguments. A limit fails only where a lower one holds already.
    unsafe {
        libc::setrlimit(libc::RLIMIT_DATA, &libc::rlimit { rlim_cur: bytes, rlim_max: bytes });
        libc::setrlimit(libc::RLIMIT_CORE, &libc::rlimit { rlim_cur: 0, rlim_max: 0 });
        libc::signal(libc::SIGALRM, libc::SIG_DFL);
        libc::alarm(limits.time_limit);
    }
    Ok(())
}
