//! The loop passes. Each starts by putting the loops in the shape of a [`Nest`](super::nest::Nest).

pub mod eliminate;
pub mod hoist;
pub mod reduce;
pub mod rotate;
pub mod unroll;
pub mod unswitch;
pub mod widen;
