//! How the compiler goes about its work: in named stages, and on several threads where that pays.

mod parallel;
mod stage;

pub use parallel::{on_large_stack, parallel_for_each_mut, parallel_map, set_thread_count};
pub use stage::{Fault, StageTime, catch_fault, stage, stage_times, start_timing};
