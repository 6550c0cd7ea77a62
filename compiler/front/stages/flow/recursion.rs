//! Finds a function that cannot end without calling itself.

use cranelift_entity::EntitySet;

use crate::analysis::{FlowGraph, Loops};
use crate::front::shared::context::Context;
use crate::front::shared::warnings::Warning;
use crate::source::Diagnostic;
use crate::tac::{Block, Function, Linkage, Statement, Symbols};

pub fn warn(function: &Function, symbols: &Symbols, cx: &Context) {
    let is_recursion =
        |own: &&Statement| own.op.call().is_some_and(|call| call.direct_callee() == Some(function.symbol));
    // In other functions the name may mean another definition.
    let is_own = matches!(symbols[function.symbol].linkage, Linkage::Internal | Linkage::External);
    if !cx.wants(Warning::InfiniteRecursion) || !is_own || !function.statements().any(|own| is_recursion(&own)) {
        return;
    }
    let graph = FlowGraph::of(function);
    let (loops, mut seen, mut pending, mut first_call) =
        (Loops::find(&graph), EntitySet::new(), vec![Block::FIRST], None);
    while let Some(block) = pending.pop() {
        match function.blocks[block].statements.iter().find(is_recursion) {
            _ if !seen.insert(block) => {}
            // A loop that is meant to run for ever may make the call only now and then.
            Some(_) if loops.innermost(block).is_some() => return,
            Some(call) => first_call = first_call.or(Some(call.span)),
            None if graph.successors(block).is_empty() => return,
            None => pending.extend(graph.successors(block)),
        }
    }
    if let Some(call) = first_call {
        let message = format!("'{}' calls itself on every path, and so never returns", symbols[function.symbol].name);
        let warning = Diagnostic::warning(function.span, message).also(call, "this is such a call");
        cx.warn_with(Warning::InfiniteRecursion, warning.help("it needs a case that returns without the call"));
    }
}
