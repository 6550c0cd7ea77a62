//! Static single assignment form: each name is assigned once, and a φ picks among versions where paths meet.
//!
//! A name then *is* a value, so a fact about it holds wherever it is used, and the global passes need no dataflow
//! equations of their own.

mod build;
mod fragment;
mod intervals;
mod leave;

pub use self::build::repair;
use super::context::Context;
use super::edit;
use crate::analysis::FlowGraph;
use crate::tac::{Block, Form, Function};

pub fn enter(function: &mut Function, context: &Context<'_>) {
    if function.form == Form::Ssa {
        return;
    }
    // A φ needs an edge for each value, and the values on entry come by none.
    let graph = FlowGraph::of(function);
    let start = (!graph.predecessors(Block::FIRST).is_empty()).then(|| edit::jump_block(function, Block::FIRST));
    let order: Vec<Block> =
        start.into_iter().chain(graph.blocks().filter(|&block| graph.is_reachable(block))).collect();
    edit::reorder(function, &order);
    if function.fragment.is_some() {
        fragment::open(function);
    }
    function.form = Form::Ssa;
    repair(function);
    for (block, body) in &function.blocks {
        for (statement, (dest, _)) in body.statements.iter().zip(body.phis()) {
            context.note(function, statement.span, |_| {
                format!(
                    "{} gets a φ for {}: different assignments reach it, and the name is live there",
                    function.block_name(block),
                    function.names[dest]
                )
            });
        }
    }
}

pub fn leave(function: &mut Function, context: &Context<'_>) {
    if function.form == Form::Plain {
        return;
    }
    leave::remove_phis(function, context);
    function.form = Form::Plain;
    if function.fragment.is_some() {
        fragment::close(function, context);
    }
}
