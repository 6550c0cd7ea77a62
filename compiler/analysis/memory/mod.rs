//! Where pointers point, which pieces of memory can overlap, and which of them a statement uses.

pub mod alias;
mod footprint;
mod pointers;

pub use footprint::{Footprint, MemoryUse};
pub use pointers::{MemoryObject, Pointers};
