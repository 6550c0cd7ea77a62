//! The shape that loops are put in before a pass works on them.

use std::rc::Rc;

use super::context::Context;
use super::edit;
use crate::analysis::{Changed, Dominators, FlowGraph, LoopId, Loops};
use crate::source::Span;
use crate::tac::{Block, Function, Likelihood, Op, Statement, Terminator};

/// A function's loops, each with one latch and with a *preheader*: a block that leads to the header and nowhere else,
/// and is the only way in. Code that is to run once before the loop goes there.
pub struct Nest {
    pub graph: Rc<FlowGraph>,
    pub dominators: Rc<Dominators>,
    pub loops: Rc<Loops>,
    /// How many blocks the function had before it was put in shape.
    original_size: usize,
}

impl Nest {
    pub fn if_any_loop(function: &mut Function, context: &Context<'_>) -> Option<Nest> {
        context.graph(function).has_cycle().then(|| Nest::of(function, context))
    }

    pub fn of(function: &mut Function, context: &Context<'_>) -> Nest {
        let original_size = function.blocks.len();
        let analyse = |function: &Function| Nest {
            graph: context.graph(function),
            dominators: context.dominators(function),
            loops: context.loops(function),
            original_size,
        };
        let note = |function: &Function, header: Block, gain: &str| {
            context.note_bookkeeping(function, function.blocks[header].span, |_| {
                format!("loop {} gets {gain}", function.block_name(header))
            });
        };
        let nest = analyse(function);
        for (id, found) in nest.loops.iter() {
            let predecessors = nest.graph.predecessors(found.header).iter().copied();
            let outside: Vec<Block> = predecessors.filter(|&from| !nest.loops.contains(id, from)).collect();
            if !matches!(outside[..], [only] if function.blocks[only].terminator.only_target().is_some()) {
                note(function, found.header, "a preheader, for code that is to run once before it");
                funnel(function, &outside, found.header);
            }
            if found.latches.len() > 1 {
                note(function, found.header, "one latch, through which all its back edges go");
                funnel(function, &found.latches, found.header);
            }
        }
        if function.blocks.len() > original_size {
            context.changed(Changed::Graph);
        }
        analyse(function)
    }

    pub fn preheader(&self, id: LoopId) -> Block {
        self.dominators.immediate(self.loops[id].header).expect("in SSA form the first block is in no loop")
    }

    pub fn header(&self, id: LoopId) -> Block {
        self.loops[id].header
    }

    pub fn latch(&self, id: LoopId) -> Block {
        self.loops[id].latches[0]
    }

    /// The place in the source by which the loop is known: that of its test.
    pub fn span(&self, function: &Function, id: LoopId) -> Span {
        let (latch, mut blocks) = (self.latch(id), self.own_blocks(id));
        let last = if self.is_way_out(id, latch) { None } else { blocks.find(|&block| self.is_way_out(id, block)) };
        function.blocks[last.unwrap_or(latch)].span
    }

    /// Whether the loop is expected to end after a few iterations.
    pub fn is_short(&self, function: &Function, id: LoopId) -> bool {
        let Terminator::Branch { yes, likelihood, .. } = function.blocks[self.latch(id)].terminator else {
            return false;
        };
        likelihood == if yes == self.header(id) { Likelihood::Unlikely } else { Likelihood::Likely }
    }

    /// The loop's blocks that lie in no inner loop.
    pub fn own_blocks(&self, id: LoopId) -> impl Iterator<Item = Block> {
        self.loops[id].blocks.iter().copied().filter(move |&block| self.loops.innermost(block) == Some(id))
    }

    /// Whether control can go out of the loop from this block of it.
    pub fn is_way_out(&self, id: LoopId, block: Block) -> bool {
        self.graph.successors(block).iter().any(|&successor| !self.loops.contains(id, successor))
    }

    /// The blocks that are sure to run to their end in each iteration that starts, in reverse postorder. They dominate
    /// the latch and every place where the iteration may stop: a way out of the loop, a call that might not return, or
    /// an inner loop that may wait for ever.
    pub fn blocks_run_in_every_iteration(&self, function: &Function, id: LoopId) -> Vec<Block> {
        let may_wait = |op: &Op| matches!(op, Op::Atomic(_)) || op.access().is_some_and(|access| access.volatile);
        let mut last = self.latch(id);
        for &block in &self.loops[id].blocks {
            let is_inner = self.loops.innermost(block) != Some(id);
            let may_stop =
                |statement: &Statement| statement.op.may_not_return() || (is_inner && may_wait(&statement.op));
            if function.blocks[block].statements.iter().any(may_stop) {
                let Some(above) = self.dominators.immediate(block).filter(|_| block != self.header(id)) else {
                    return Vec::new();
                };
                last = self.dominators.common(last, above);
            } else if self.is_way_out(id, block) {
                last = self.dominators.common(last, block);
            }
        }
        self.loops[id].blocks.iter().copied().filter(|&block| self.dominators.dominates(block, last)).collect()
    }

    /// Puts any blocks that were added in their places.
    pub fn finish(&self, function: &mut Function, context: &Context<'_>) {
        if function.blocks.len() > self.original_size {
            edit::tidy(function, context.cache);
        }
    }
}

/// Sends the edges from `sources`, which are in rising order, to `target` through one new block.
fn funnel(function: &mut Function, sources: &[Block], target: Block) {
    let funnel = edit::jump_block(function, target);
    sources.iter().for_each(|&from| function.blocks[from].terminator.retarget(target, funnel));
    let span = function.blocks[funnel].span;
    let mut phis = Vec::new();
    for (dest, incoming) in function.blocks[target].phis_mut() {
        let gathered: Vec<_> = incoming.extract_if(.., |(from, _)| sources.binary_search(from).is_ok()).collect();
        let value = gathered[0].1;
        if gathered.iter().all(|&(_, other)| other == value) {
            incoming.push((funnel, value));
        } else {
            let version = function.names.version_of(dest);
            incoming.push((funnel, version.into()));
            phis.push(Statement::assign(version, Op::Phi(gathered), span));
        }
    }
    function.blocks[funnel].statements = phis;
}
