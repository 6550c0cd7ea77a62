//! A path that leads to a call of a `cold` function is seldom taken. Marking the branches into it as unlikely tells the
//! inliner, the allocator and the layout.

use cranelift_entity::EntitySet;

use super::context::Context;
use crate::tac::{Function, Likelihood, Statement, Terminator};

pub fn run(function: &mut Function, context: &Context<'_>) {
    let is_cold_call = |statement: &Statement| {
        statement.op.call().and_then(|call| call.direct_callee()).is_some_and(|callee| context.symbols[callee].is_cold)
    };
    if !function.statements().any(is_cold_call) {
        return;
    }
    let (graph, mut cold) = (context.graph(function), EntitySet::new());
    for &block in graph.reverse_postorder().iter().rev() {
        let (body, successors) = (&function.blocks[block], graph.successors(block));
        if body.statements.iter().any(is_cold_call)
            || (!successors.is_empty() && successors.iter().all(|&to| cold.contains(to)))
        {
            cold.insert(block);
        }
        if let Terminator::Branch { test, yes, no, likelihood: Likelihood::Unknown } = body.terminator
            && cold.contains(yes) != cold.contains(no)
        {
            context.note(function, body.span, |print| {
                format!("one way from `{}` leads to a cold function", print.test(test))
            });
            let likelihood = if cold.contains(yes) { Likelihood::Unlikely } else { Likelihood::Likely };
            function.blocks[block].terminator = Terminator::Branch { test, yes, no, likelihood };
        }
    }
}
