//! The passes that look at the whole program.

pub mod arguments;
pub mod effects;
mod fast_path;
pub mod globals;
pub mod inline;
pub mod specialize;
mod splice;
pub mod static_arrays;
pub mod unused;
