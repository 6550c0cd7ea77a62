//! Loop rotation: `while (c) body` becomes `if (c) do body while (c)`.
//!
//! A copy of the header guards the loop, and the header itself becomes the latch. Each round then takes one jump and
//! not two, and the body is sure to run once the loop is entered, so its loads can be hoisted.

use super::Nest;
use crate::opt::context::Context;
use crate::opt::{edit, flow, ssa};
use crate::tac::{Function, Terminator};

const MOST_COPIED: usize = 16;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function) else { return };
    let mut changed = false;
    for (id, found) in nest.loops.iter() {
        let leaves = |block| nest.graph.successors(block).iter().any(|&successor| !nest.loops.contains(id, successor));
        let header = &function.blocks[found.header];
        let is_short_test = matches!(header.terminator, Terminator::Branch { .. })
            && header.statements.len() - header.phi_count() <= MOST_COPIED;
        if !is_short_test || !leaves(found.header) || leaves(nest.latch(id)) {
            continue;
        }
        context.note(function, header.span, |_| {
            format!("loop {} now tests at its end, and a copy of the test guards it", function.block_name(found.header))
        });
        let guard = edit::copy_blocks(function, &[found.header])[&found.header];
        function.blocks[nest.preheader(id)].terminator.retarget(found.header, guard);
        changed = true;
    }
    if !changed {
        return nest.finish(function);
    }
    edit::tidy(function);
    ssa::repair(function);
    flow::run(function, &Context { reasons: None, ..*context });
}
