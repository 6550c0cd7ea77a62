//! The optimizer: [`PASSES`] names every pass, a [`Plan`] lists some of them, and [`optimize`] runs it.

mod adce;
mod algebra;
mod builtins;
mod cold;
mod constants;
mod context;
pub mod dag;
mod dead;
mod debug;
mod edit;
mod flow;
mod gvn;
mod harden;
mod if_convert;
mod levels;
mod loops;
mod manager;
mod memory;
mod nest;
mod pack;
mod passes;
mod pre;
mod program;
mod queries;
mod reassociate;
mod remark;
mod restructure;
mod settle;
mod sink;
mod ssa;
mod switch;
mod tail;
mod thread;
mod vectorize;

pub use self::context::{Liberties, Reason};
pub use self::levels::{Level, Plan};
pub use self::loops::hoist::{Invariant, Obstacle, study as study_invariants};
pub use self::manager::{Change, Cutoff, Ending, Settings, optimize};
#[cfg(test)]
pub use self::passes::XOR_AS_OR;
pub use self::passes::{PASSES, Pass};
pub use self::queries::dismiss as dismiss_queries;
pub use self::remark::{quotation, quote, remarks};
pub use self::restructure::study::{Dependence, StudiedLoop, study as study_dependences};
pub use self::ssa::hide_homes;
pub use harden::{Hardening, Protector, harden};
