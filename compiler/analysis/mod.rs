//! Facts about three-address code. Nothing here changes a function.
//!
//! The analyses of the flow graph know blocks and edges only, and those of names see code through [`Body`], so the
//! optimizer, the register allocator and the views all use the same ones.

pub mod alias;
mod bitset;
pub mod blocks;
mod body;
pub mod calls;
mod control;
pub mod dataflow;
pub mod definitions;
mod dominators;
pub mod frequency;
mod graph;
pub mod induction;
mod interference;
pub mod linear;
mod lists;
mod liveness;
mod loops;
pub mod next_use;
mod pointers;
pub mod reach;
pub mod verify;

pub use bitset::BitSet;
pub use body::{Body, Role};
pub use control::ControlDependence;
pub use dominators::Dominators;
pub use graph::FlowGraph;
pub use interference::{Interference, walk_live_sets};
pub use lists::Lists;
pub use liveness::Liveness;
pub use loops::{LoopId, Loops};
pub use pointers::{Object, Pointers};
