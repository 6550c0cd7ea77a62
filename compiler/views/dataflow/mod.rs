//! The views of the dataflow analyses, and of what is built on them.

pub mod colouring;
pub mod dependences;
pub mod equations;
pub mod expressions;
pub mod live_ranges;
pub mod liveness;
pub mod next_use;
pub mod ranges;
pub mod reaching;
