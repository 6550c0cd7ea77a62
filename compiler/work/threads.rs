//! The threads: how many there may be, and how much stack each has.

use std::cell::Cell;
use std::ffi::c_int;
use std::num::NonZero;
use std::panic;
use std::sync::OnceLock;
use std::sync::atomic::{AtomicUsize, Ordering};
use std::thread::{self, Scope, ScopedJoinHandle};

/// Room for the deepest nesting that the front end allows. Only the pages touched cost memory.
const STACK_SIZE: usize = 1 << 30;
/// What a thread that tacc did not start is taken to have.
const USUAL_STACK_SIZE: usize = 8 << 20;
/// Under a limit on memory, a stack takes no more than this part of it.
const STACKS_IN_LIMIT: u64 = 8;

static THREAD_COUNT: OnceLock<NonZero<usize>> = OnceLock::new();
/// The threads at work beside the first. Jobs within jobs share them.
static HELPERS: AtomicUsize = AtomicUsize::new(0);

thread_local! {
    static OWN_STACK_SIZE: Cell<usize> = const { Cell::new(USUAL_STACK_SIZE) };
}

/// Sets the most threads to use, in place of the number of cores. It must come before any parallel work.
pub fn set_thread_count(count: NonZero<usize>) {
    THREAD_COUNT.get_or_init(|| count);
}

/// As much of `depth` as this thread has room to recurse to, given that a full stack has room for all.
pub fn scaled_to_stack(depth: u32) -> u32 {
    (u64::from(depth) * OWN_STACK_SIZE.get() as u64 / STACK_SIZE as u64) as u32
}

/// Runs `body` with as much stack as the helpers have, or on this thread if the system allows no other.
pub fn on_large_stack<T: Send>(body: impl Fn() -> T + Sync) -> T {
    thread::scope(|scope| spawn(scope, &body).map_or_else(&body, join))
}

/// Starts `body` on a helper thread, unless as many are at work as there may be.
pub(super) fn start_helper<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    body: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    let permit = HelperPermit::acquire()?;
    // SAFETY: the call touches no memory.
    let busy_core = unsafe { libc::sched_getcpu() };
    let helper = spawn(scope, move || {
        let _permit = permit;
        leave_core(busy_core);
        body()
    });
    thread::yield_now();
    helper
}

/// Moves this thread to another core, from which it is free to move again. A scheduler may start a thread on its
/// parent's core and take ten milliseconds to move it, which is a good part of a whole job.
fn leave_core(core: c_int) {
    let Some(core) = usize::try_from(core).ok().filter(|&core| core < libc::CPU_SETSIZE as usize) else { return };
    let size = size_of::<libc::cpu_set_t>();
    // SAFETY: all zeros is a valid set, `core` lies within one, and each call is told the set's true size.
    unsafe {
        let mut allowed: libc::cpu_set_t = std::mem::zeroed();
        if libc::sched_getaffinity(0, size, &mut allowed) == 0 {
            let mut others = allowed;
            libc::CPU_CLR(core, &mut others);
            libc::sched_setaffinity(0, size, &others);
            libc::sched_setaffinity(0, size, &allowed);
        }
    }
}

/// The thread's result. If it has panicked, this one does.
pub(super) fn join<T>(thread: ScopedJoinHandle<'_, T>) -> T {
    thread.join().unwrap_or_else(|payload| panic::resume_unwind(payload))
}

/// Counts as one of the [`HELPERS`] until it is dropped.
struct HelperPermit;

impl HelperPermit {
    fn acquire() -> Option<HelperPermit> {
        let most =
            THREAD_COUNT.get_or_init(|| thread::available_parallelism().unwrap_or(NonZero::<usize>::MIN)).get() - 1;
        let one_more = |busy: usize| (busy < most).then_some(busy + 1);
        HELPERS.fetch_update(Ordering::Relaxed, Ordering::Relaxed, one_more).ok().map(|_| HelperPermit)
    }
}

impl Drop for HelperPermit {
    fn drop(&mut self) {
        HELPERS.fetch_sub(1, Ordering::Relaxed);
    }
}

fn spawn<'scope, T: Send + 'scope>(
    scope: &'scope Scope<'scope, '_>,
    body: impl FnOnce() -> T + Send + 'scope,
) -> Option<ScopedJoinHandle<'scope, T>> {
    let size = stack_size();
    let body = move || {
        OWN_STACK_SIZE.set(size);
        body()
    };
    thread::Builder::new().stack_size(size).spawn_scoped(scope, body).ok()
}

fn stack_size() -> usize {
    let limits = [libc::RLIMIT_AS, libc::RLIMIT_DATA].map(|resource| {
        let mut limit = libc::rlimit { rlim_cur: libc::RLIM_INFINITY, rlim_max: libc::RLIM_INFINITY };
        // SAFETY: the call only fills in `limit`.
        unsafe { libc::getrlimit(resource, &mut limit) };
        (limit.rlim_cur / STACKS_IN_LIMIT) as usize
    });
    limits.into_iter().fold(STACK_SIZE, usize::min)
}
