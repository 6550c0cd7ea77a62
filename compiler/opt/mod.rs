//! The optimizer: [`PASSES`] names every pass, a [`Plan`] lists some of them, and [`optimize`] runs it.

mod algebra;
mod context;
pub mod dag;
mod dead;
mod edit;
mod flow;
mod pack;
mod passes;
mod run;
mod settle;
mod ssa;

pub use self::context::Reason;
pub use self::passes::{Level, PASSES, Pass, Plan};
pub use self::run::{Change, Cutoff, Ending, Settings, optimize};
