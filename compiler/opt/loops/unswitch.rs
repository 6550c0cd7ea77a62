//! Unswitching: a test that comes out the same in every iteration is made once, and chooses between two copies of the
//! loop, each without the other's work.
//!
//! ```text
//! do {                            if (flag)
//!     if (flag) a;                    do a; while (c);
//!     else b;                     else
//! } while (c);                        do b; while (c);
//! ```

use crate::analysis::LoopId;
use crate::analysis::definitions::{Definitions, sites};
use crate::opt::context::Context;
use crate::opt::nest::Nest;
use crate::opt::remark::Remark;
use crate::opt::{edit, flow};
use crate::tac::{Block, Function, Likelihood, Terminator};

/// In statements. A longer loop, or one that calls, spends little of its time on the test.
const LARGEST: usize = 48;
/// Each level of unswitching doubles the loop again.
const MOST_LEVELS: usize = 2;

pub fn run(function: &mut Function, context: &Context<'_>) {
    for level in 0..MOST_LEVELS {
        let Some(nest) = Nest::if_any_loop(function, context) else { return };
        let definitions = context.definitions(function);
        let find = |(id, _)| Some((id, invariant_branch(function, &nest, &definitions, id, LARGEST >> level)?));
        let found: Vec<(LoopId, Block)> =
            nest.loops.iter().filter(|(_, own)| own.is_innermost).filter_map(find).collect();
        if found.is_empty() {
            return nest.finish(function, context);
        }
        for (id, block) in found {
            let Terminator::Branch { test, yes, no, .. } = function.blocks[block].terminator else { unreachable!() };
            let (header, span) = (nest.header(id), function.blocks[block].span);
            context.remark(nest.span(function, id), Remark::quoting("unswitched: {} does not change in it", &[span]));
            let copies = edit::copy_blocks(function, &nest.loops[id].blocks);
            function.blocks[block].terminator = Terminator::Goto(yes);
            function.blocks[copies[&block]].terminator = Terminator::Goto(copies[&no]);
            function.blocks[nest.preheader(id)].terminator = Terminator::branch(test, header, copies[&header]);
        }
        flow::after_copying(function, context);
    }
}

fn invariant_branch(
    function: &Function,
    nest: &Nest,
    definitions: &Definitions,
    id: LoopId,
    largest: usize,
) -> Option<Block> {
    let blocks = &nest.loops[id].blocks;
    let is_fixed = |operand| definitions.is_outside(operand, &nest.loops, id);
    let is_invariant = |&&block: &&Block| match function.blocks[block].terminator {
        Terminator::Branch { test, likelihood: Likelihood::Unknown, .. } => {
            let runs_always = nest.dominators.dominates(block, nest.latch(id));
            is_fixed(test.left) && is_fixed(test.right) && runs_always && !nest.is_way_out(id, block)
        }
        _ => false,
    };
    let block = *blocks.iter().find(is_invariant)?;
    let statements = || sites(function, blocks.iter().copied()).map(|(_, statement)| statement);
    (statements().count() <= largest && !statements().any(|statement| statement.op.may_not_return())).then_some(block)
}
