//! How the compiler goes about its work: in named stages, on several threads, and leaving nothing behind.

mod interrupt;
mod memory;
mod parallel;
mod stage;
mod threads;

pub use interrupt::{in_temporary_folder, survive_file_size_limit, uninterrupted, wait_for};
pub use memory::{OUT_OF_MEMORY, ReportingAllocator};
pub use parallel::{Stream, parallel_map, parallel_map_as_made, run_ahead};
pub use stage::{Fault, catch_fault, lock, stage, stage_times, start_timing};
pub use threads::{on_large_stack, scaled_to_stack, set_thread_count};
