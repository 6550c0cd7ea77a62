//! What the allocator knows beyond the book. None of it is needed for right code, only for fast code.
//!
//! - Among free registers it picks the one that saves moves and pushes ([`preferences`]).
//!
//! From `-O1` on the descriptors are carried across the flow graph, and:
//!
//! - next uses are measured through the graph, where leaving a loop counts as far ([`distances`]);
//! - a block inherits a predecessor's descriptors ([`entry`]), and a loop's header takes in what the loop uses most
//!   ([`header`], [`usage`]);
//! - if a walk spilled in a costly place, it is made again with [`feedback`] from the first try.
//!
//! See also Braun and Hack, *Register Spilling and Live-Range Splitting for SSA-Form Programs* (CC 2009).

pub mod distances;
mod entry;
pub mod feedback;
mod header;
pub mod preferences;
mod usage;

use cranelift_entity::EntitySet;

use self::distances::Distances;
use self::usage::Usage;
use crate::analysis::{FlowGraph, Liveness};
use crate::tac::Block;
use crate::x86::routine::{Exit, Flow, Routine};

/// What is known of the whole function, from `-O1` on.
pub struct WholeFunction {
    pub flow: Flow,
    pub distances: Distances,
    pub usage: Usage,
    /// The blocks on a way to an early return, before any call. They need no frame, unless they use a callee-saved
    /// register.
    pub before_calls: EntitySet<Block>,
    /// A push and a pop are shorter than a spill and a load, however seldom those would run.
    pub favours_size: bool,
}

impl WholeFunction {
    pub fn of(routine: &Routine, flow: Flow, liveness: &Liveness, favours_size: bool) -> WholeFunction {
        WholeFunction {
            before_calls: if favours_size { EntitySet::new() } else { before_calls(routine, &flow.graph) },
            favours_size,
            distances: Distances::of(routine, &flow, liveness),
            usage: Usage::of(routine, &flow, liveness),
            flow,
        }
    }
}

fn before_calls(routine: &Routine, graph: &FlowGraph) -> EntitySet<Block> {
    let calls = |&block: &Block| routine.blocks[block].instructions.iter().any(|instruction| instruction.op.calls());
    let (after_calls, mut early) = (graph.reached_from(graph.blocks().filter(calls).collect()), EntitySet::new());
    let returns = |block: &Block| routine.blocks[*block].exit == Exit::Returns && !calls(block);
    for &block in graph.reverse_postorder().iter().rev().filter(|&&block| !after_calls.contains(block)) {
        if returns(&block) || graph.successors(block).iter().any(|next| early.contains(*next) || returns(next)) {
            early.insert(block);
        }
    }
    early
}
