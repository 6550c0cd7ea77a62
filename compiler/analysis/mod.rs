//! Facts about three-address code. Nothing here changes a function.

pub mod blocks;
