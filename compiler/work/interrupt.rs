//! Ctrl-C and its kin. They end tacc at once, except while there is something to clean up: then they wait.

use std::ffi::c_int;
use std::io;
use std::path::Path;
use std::process::{Child, ExitStatus};
use std::sync::atomic::{AtomicI32, Ordering};

const SIGNALS: [c_int; 4] = [libc::SIGINT, libc::SIGTERM, libc::SIGHUP, libc::SIGQUIT];

/// The signal that is waiting, or 0.
static PENDING: AtomicI32 = AtomicI32::new(0);
/// The process that tacc is waiting for, or 0.
static CHILD: AtomicI32 = AtomicI32::new(0);

/// Runs `body`, which makes and removes temporary files, to its end. A signal that came meanwhile strikes then.
pub fn uninterrupted<T>(body: impl FnOnce() -> T) -> T {
    let earlier = SIGNALS.map(|signal| set_action(signal, Some(note_signal)));
    let result = body();
    for (signal, action) in SIGNALS.into_iter().zip(earlier) {
        // SAFETY: the action is one that the system gave for this signal.
        unsafe { libc::sigaction(signal, &action, std::ptr::null_mut()) };
    }
    if let signal @ 1.. = PENDING.swap(0, Ordering::SeqCst) {
        // SAFETY: raising a signal touches no memory.
        unsafe { libc::raise(signal) };
    }
    result
}

/// Runs `body` with a new folder, which is removed afterwards whatever happens.
pub fn in_temporary_folder<T>(body: impl FnOnce(&Path) -> io::Result<T>) -> io::Result<T> {
    uninterrupted(|| body(tempfile::Builder::new().prefix("tacc").tempdir()?.path()))
}

/// Waits for `child` within [`uninterrupted`], and passes signals on to it. One that it survives is forgotten.
pub fn wait_for(child: &mut Child) -> io::Result<ExitStatus> {
    CHILD.store(child.id() as i32, Ordering::SeqCst);
    pass_on(PENDING.load(Ordering::SeqCst));
    let status = child.wait();
    CHILD.store(0, Ordering::SeqCst);
    if status.as_ref().is_ok_and(|status| status.code().is_some()) {
        PENDING.store(0, Ordering::SeqCst);
    }
    status
}

/// Makes a write past the limit on file sizes fail like one to a full disk, where it would have killed the process.
pub fn survive_file_size_limit() {
    set_action(libc::SIGXFSZ, None);
}

type Handler = extern "C" fn(c_int, &libc::siginfo_t, *mut libc::c_void);

extern "C" fn note_signal(signal: c_int, details: &libc::siginfo_t, _: *mut libc::c_void) {
    PENDING.store(signal, Ordering::SeqCst);
    // A signal from the terminal has reached the child already.
    if details.si_code == libc::SI_USER {
        pass_on(signal);
    }
}

/// Unlike an ignored signal, a handled one gets its default action back in the programs that tacc starts.
extern "C" fn do_nothing(_: c_int, _: &libc::siginfo_t, _: *mut libc::c_void) {}

fn pass_on(signal: c_int) {
    let child = CHILD.load(Ordering::SeqCst);
    if signal != 0 && child != 0 {
        // SAFETY: `kill` touches no memory, and may be called in a handler.
        unsafe { libc::kill(child, signal) };
    }
}

/// Handles `signal`, unless tacc was started with it ignored. Gives the earlier action.
fn set_action(signal: c_int, handler: Option<Handler>) -> libc::sigaction {
    // SAFETY: all zeros is a valid action, and the handlers use only atomics and `kill`.
    unsafe {
        let (mut earlier, mut action): (libc::sigaction, libc::sigaction) = std::mem::zeroed();
        action.sa_sigaction = handler.unwrap_or(do_nothing) as usize;
        action.sa_flags = libc::SA_SIGINFO | libc::SA_RESTART;
        libc::sigaction(signal, std::ptr::null(), &mut earlier);
        if earlier.sa_sigaction != libc::SIG_IGN {
            libc::sigaction(signal, &action, std::ptr::null_mut());
        }
        earlier
    }
}
