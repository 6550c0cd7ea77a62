//! Calls that are the last thing a function does.
//!
//! Such a call needs nothing more of the caller's frame, so it can be a jump, and a call of the function itself a loop
//! ([`recursion`]). Neither is done if the callee might be handed a pointer into the frame.

pub mod recursion;

use cranelift_entity::EntitySet;

use super::context::Context;
use super::edit;
use crate::tac::{BasicBlock, Block, Function, Op, Operand, Statement, Terminator};

/// A shared return with a longer φ is not copied, since each copy searches it.
const MOST_OPERANDS_SEARCHED: usize = 256;

pub fn mark_calls(function: &mut Function, context: &Context<'_>) {
    if has_special_frame(function) {
        return;
    }
    return_at_once(function, Statement::is_call, context);
    let shared = blocks_sharing_frame(function, context);
    for block in function.blocks.keys().filter(|&block| !shared.contains(block)) {
        let BasicBlock { statements, terminator: Terminator::Return(results), span, .. } = &mut function.blocks[block]
        else {
            continue;
        };
        if let Some(last) = statements.last_mut()
            && last.gives(results)
            && let Op::Call(call) = &mut last.op
        {
            call.tail = true;
            let span = *span;
            context.note(function, span, |_| "the last call becomes a jump: its result is just passed on".to_owned());
        }
    }
}

fn has_special_frame(function: &Function) -> bool {
    let is_special = |statement: &Statement| matches!(statement.op, Op::Alloca(_) | Op::VaStart(_) | Op::FrameAddress);
    function.entry.realigns_stack || function.statements().any(is_special)
}

/// The blocks at whose end a pointer into the frame might exist: those that make one, and all that can follow them.
fn blocks_sharing_frame(function: &Function, context: &Context<'_>) -> EntitySet<Block> {
    let makes_pointer = |statement: &Statement| {
        let mut mentions_slot = false;
        match &statement.op {
            Op::Load(_) | Op::CopyBytes { .. } | Op::ZeroBytes { .. } => {}
            Op::Store(_, value) => mentions_slot = matches!(value, Operand::Slot(..)),
            op => op.for_each_operand(|operand| mentions_slot |= matches!(operand, Operand::Slot(..))),
        }
        mentions_slot
    };
    let makers = function.blocks.keys().filter(|&block| function.blocks[block].statements.iter().any(makes_pointer));
    context.graph(function).reached_from(makers.collect())
}

/// Gives a block with such a call a return of its own, where it jumped to one that several share.
fn return_at_once(function: &mut Function, is_wanted: impl Fn(&Statement) -> bool, context: &Context<'_>) {
    let mut changed = false;
    for block in function.blocks.keys().rev() {
        let statements = &function.blocks[block].statements;
        let last = statements.iter().rfind(|statement| !matches!(statement.op, Op::Compute(_)));
        if last.is_none_or(|last| last.is_phi() || is_wanted(last))
            && let Some(own) = return_after(function, block)
        {
            context.note(function, function.blocks[block].span, |_| {
                format!("{} returns at once, so that a call may be its last act", function.block_name(block))
            });
            function.blocks[block].terminator = own;
            changed = true;
        }
    }
    if changed {
        edit::prune(function, context.cache);
    }
}

/// If `block` jumps to a block that only returns: that return, with the values that it has on this way.
fn return_after(function: &Function, block: Block) -> Option<Terminator> {
    let shared = &function.blocks[function.blocks[block].terminator.only_target()?];
    let Terminator::Return(results) = &shared.terminator else { return None };
    let is_short_phi =
        |statement: &Statement| matches!(&statement.op, Op::Phi(incoming) if incoming.len() <= MOST_OPERANDS_SEARCHED);
    let on_this_way = |&result: &Operand| {
        let phi = shared.phis().find(|&(dest, _)| result == dest.into());
        phi.map_or(result, |(_, incoming)| edit::value_from(incoming, block))
    };
    shared.statements.iter().all(is_short_phi).then(|| Terminator::Return(results.iter().map(on_this_way).collect()))
}
