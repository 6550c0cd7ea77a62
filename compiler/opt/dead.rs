//! Dead code, by global liveness: an assignment with no other effect goes if its name is not live after it.
//!
//! ```text
//! x = a + b       dead: the next statement assigns x before anything reads it
//! x = c
//! ```

use cranelift_entity::SecondaryMap;

use super::context::Context;
use super::edit;
use crate::analysis::{Body, FlowGraph, Liveness, Role};
use crate::tac::{Block, Function, Name};

/// A removal can kill a name in another block, which only fresh liveness shows. Such chains are short.
const MOST_ROUNDS: usize = 3;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = FlowGraph::of(function);
    let mut is_live = SecondaryMap::new();
    for _ in 0..MOST_ROUNDS {
        let liveness = Liveness::of(function, &graph);
        let mut removed = 0;
        for block in graph.blocks() {
            liveness.live_out(block).for_each(|name| is_live[name] = true);
            removed += sweep(function, block, &mut is_live, context);
            liveness.live_in(block).for_each(|name| is_live[name] = false);
        }
        if removed == 0 {
            break;
        }
    }
}

/// Scans the block backward, from the names live at its end, and says how many statements it removed.
fn sweep(
    function: &mut Function,
    block: Block,
    is_live: &mut SecondaryMap<Name, bool>,
    context: &Context<'_>,
) -> usize {
    let statements = &function.blocks[block].statements;
    let mut dead = Vec::new();
    for step in (0..function.step_count(block)).rev() {
        if let Some(statement) = statements.get(step)
            && let Some(dest) = statement.dest
            && !std::mem::take(&mut is_live[dest])
            && !statement.op.has_effect()
        {
            context.note(function, statement.span, |print| {
                format!("`{}` is dead: nothing reads {} after it", print.statement(statement), function.names[dest])
            });
            dead.push(step);
            continue;
        }
        function.for_each_mention(block, step, |name, role| is_live[name] |= role != Role::Assigned);
    }
    edit::remove_all(&mut function.blocks[block], dead.into_iter().rev()).len()
}
