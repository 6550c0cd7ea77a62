//! Named stages of work, so that a fault can say where it happened and `--time-passes` where the time went.
//!
//! A stage costs nothing until one of the two is needed: it leaves its name only while a panic unwinds through it.

use std::cell::Cell;
use std::panic::{self, AssertUnwindSafe};
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Mutex, MutexGuard, PoisonError};
use std::thread::{self, ThreadId};
use std::time::{Duration, Instant};

/// A panic, with the innermost stage and function that it struck in.
#[derive(Clone, Debug, Default)]
pub struct Fault {
    pub message: String,
    /// The place in the compiler's own source.
    pub location: String,
    pub stage: Option<&'static str>,
    pub function: Option<String>,
}

/// The time in one stage, less that in the stages within it, summed over all threads.
#[derive(Clone, Copy, Debug)]
pub struct StageTime {
    pub stage: &'static str,
    pub time: Duration,
    pub runs: u32,
}

/// The first panic, and the thread that it is unwinding.
static FAULT: Mutex<Option<(ThreadId, Fault)>> = Mutex::new(None);
static IS_TIMING: AtomicBool = AtomicBool::new(false);
static TIMES: Mutex<Vec<StageTime>> = Mutex::new(Vec::new());

thread_local! {
    /// The time taken so far by stages within the current one.
    static INNER_TIME: Cell<Duration> = const { Cell::new(Duration::ZERO) };
}

/// Runs `body` as the stage called `stage`, at work on `function`.
pub fn stage<T>(stage: &'static str, function: Option<&str>, body: impl FnOnce() -> T) -> T {
    let timer = IS_TIMING.load(Ordering::Relaxed).then(|| (Instant::now(), INNER_TIME.take()));
    let _running = Running { stage, function, timer };
    body()
}

/// Runs `wait`, whose time counts for no stage.
pub(super) fn untimed<T>(wait: impl FnOnce() -> T) -> T {
    let start = IS_TIMING.load(Ordering::Relaxed).then(Instant::now);
    let result = wait();
    start.inspect(|start| INNER_TIME.set(INNER_TIME.get() + start.elapsed()));
    result
}

struct Running<'a> {
    stage: &'static str,
    function: Option<&'a str>,
    /// When the stage began, and the enclosing stage's inner time until then.
    timer: Option<(Instant, Duration)>,
}

impl Drop for Running<'_> {
    fn drop(&mut self) {
        if let Some((start, earlier)) = self.timer {
            let elapsed = start.elapsed();
            add_time(self.stage, elapsed.saturating_sub(INNER_TIME.replace(earlier + elapsed)));
        }
        if thread::panicking()
            && let Some((thread, fault)) = &mut *lock(&FAULT)
            && *thread == thread::current().id()
        {
            fault.stage.get_or_insert(self.stage);
            fault.function = fault.function.take().or(self.function.map(str::to_owned));
        }
    }
}

fn add_time(stage: &'static str, time: Duration) {
    let mut times = lock(&TIMES);
    match times.iter_mut().find(|entry| entry.stage == stage) {
        Some(entry) => (entry.time, entry.runs) = (entry.time + time, entry.runs + 1),
        None => times.push(StageTime { stage, time, runs: 1 }),
    }
}

pub fn start_timing() {
    IS_TIMING.store(true, Ordering::Relaxed);
}

/// The stages timed so far, in the order in which each first ended.
pub fn stage_times() -> Vec<StageTime> {
    lock(&TIMES).clone()
}

/// Runs `body`, and turns a panic in it, or in a thread that it waits for, into a [`Fault`] with nothing printed.
pub fn catch_fault<T>(body: impl FnOnce() -> T) -> Result<T, Fault> {
    panic::set_hook(Box::new(|panic| {
        let message = panic.payload_as_str().unwrap_or("unknown").to_owned();
        let location = panic.location().map(ToString::to_string).unwrap_or_default();
        lock(&FAULT).get_or_insert((thread::current().id(), Fault { message, location, ..Fault::default() }));
    }));
    let result = panic::catch_unwind(AssertUnwindSafe(body));
    drop(panic::take_hook());
    result.map_err(|_| lock(&FAULT).take().map(|(_, fault)| fault).unwrap_or_default())
}

pub fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
