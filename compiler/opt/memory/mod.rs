//! The passes about memory. Each learns what a statement reads and writes from its
//! [footprint](crate::analysis::Footprint).

pub mod carry_loads;
pub mod dead_stores;
mod history;
pub mod merge;
pub mod promote;
pub mod resize;
pub mod split;

pub use self::history::{Contents, EventId, History};
