//! The passes that look at the whole program.

pub mod arguments;
pub mod effects;
pub mod globals;
pub mod inline;
mod splice;
pub mod unused;
