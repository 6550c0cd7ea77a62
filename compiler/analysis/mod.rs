//! Facts about three-address code. Nothing here changes a function.
//!
//! The analyses of the flow graph know blocks and edges only, and those of names see code through [`Body`], so the
//! optimizer, the register allocator and the views all use the same ones.

mod body;
mod cache;
mod control;
pub mod dataflow;
mod memory;
mod sets;
mod values;
pub mod verify;

pub use body::{Body, Role};
pub use cache::{Cache, Changed};
pub use control::{ControlDependence, Dominators, FlowGraph, LoopId, Loops, blocks, calls, frequency};
pub use dataflow::{Interference, Liveness, next_use, walk_live_sets};
pub use memory::{Footprint, MemoryObject, MemoryUse, Pointers, alias};
pub use sets::{BitSet, Lists, sized_map};
pub use values::{Range, Ranges, definitions, implication, induction, inequalities, linear, polynomial};
