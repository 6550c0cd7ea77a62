//! Finds a plain use after `free`: every path to the use has passed the `free`, and none has assigned the variable
//! since.

use cranelift_entity::SecondaryMap;

use super::mention;
use crate::analysis::definitions::{Site, sites};
use crate::analysis::{Dominators, FlowGraph};
use crate::front::shared::context::Context;
use crate::front::shared::warnings::Warning;
use crate::front::trees::typed::Local;
use crate::source::{Diagnostic, Span};
use crate::tac::{Block, Function, Name, Op, Operand, Statement, Symbols, Terminator};

/// So many calls in one function are examined. Each takes a walk over the graph.
const MOST_FREES: usize = 64;

pub fn warn(function: &Function, variables: &[(Name, &Local)], symbols: &Symbols, cx: &Context) {
    if !cx.wants(Warning::UseAfterFree) {
        return;
    }
    let freed_variable = |(site, statement): (Site, &Statement)| {
        let call = statement.op.call().filter(|_| library_callee(&statement.op, symbols) == Some("free"))?;
        let pointer = call.arguments.first()?.as_value()?;
        variables.iter().find(|&&(name, _)| pointer == name.into()).map(|&(name, local)| (site, name, local))
    };
    let frees: Vec<_> = sites(function, function.blocks.keys()).filter_map(freed_variable).take(MOST_FREES).collect();
    if frees.is_empty() {
        return;
    }
    let graph = FlowGraph::of(function);
    let dominators = Dominators::of(&graph);
    for (free, name, local) in frees.into_iter().filter(|(site, ..)| graph.is_reachable(site.block)) {
        let is_string = local.ty.get().pointee().is_some_and(|pointee| pointee.size() == 1 && pointee.is_integer());
        let search = FreedUseSearch { function, symbols, name, is_string };
        if let Some(span) = search.first_use(free, &graph, &dominators) {
            let warning = Diagnostic::warning(
                mention(local.name, span, cx),
                format!("'{}' is used after it was freed", local.name),
            );
            cx.warn_with(Warning::UseAfterFree, warning.also(function[free].span, "it is freed here"));
        }
    }
}

fn library_callee<'s>(op: &Op, symbols: &'s Symbols) -> Option<&'s str> {
    symbols[op.call()?.direct_callee()?].library_name()
}

struct FreedUseSearch<'a> {
    function: &'a Function,
    symbols: &'a Symbols,
    name: Name,
    is_string: bool,
}

impl FreedUseSearch<'_> {
    fn first_use(&self, free: Site, graph: &FlowGraph, dominators: &Dominators) -> Option<Span> {
        let start = |block: Block| if block == free.block { free.at as usize + 1 } else { 0 };
        let statements = |block: Block| self.function.blocks[block].statements[start(block)..].iter();
        let assigns = |statement: &Statement| statement.results.contains(&self.name);
        let is_after = |&block: &Block| dominators.dominates(free.block, block);
        let blocks = || graph.reverse_postorder().iter().copied().filter(is_after);
        // Whether the variable may have a new value at the start of each block.
        let mut is_renewed = SecondaryMap::<Block, bool>::new();
        let mut pending: Vec<Block> = blocks().filter(|&block| statements(block).any(assigns)).collect();
        while let Some(block) = pending.pop() {
            let next = graph.successors(block).iter().copied().filter(|next| is_after(next) && *next != free.block);
            pending.extend(next.filter(|&next| !std::mem::replace(&mut is_renewed[next], true)));
        }
        blocks().filter(|&block| !is_renewed[block]).find_map(|block| {
            let body = &self.function.blocks[block];
            match statements(block).find(|statement| self.uses(&statement.op) || assigns(statement)) {
                Some(statement) => self.uses(&statement.op).then_some(statement.span),
                None => matches!(&body.terminator, Terminator::Return(results) if results.contains(&self.name.into()))
                    .then_some(body.span),
            }
        })
    }

    /// To compare or print the address does no harm. A function that is given a string is taken to read it.
    fn uses(&self, op: &Op) -> bool {
        let pointer = Operand::Name(self.name);
        match op {
            Op::Call(call) if call.arguments.iter().any(|argument| argument.as_value() == Some(pointer)) => {
                self.is_string || matches!(library_callee(op, self.symbols), Some("free" | "realloc"))
            }
            _ => {
                let mut touches = false;
                op.for_each_memory_effect(self.symbols, |effect| {
                    touches |= effect.place().is_some_and(|own| own.base == pointer)
                });
                touches
            }
        }
    }
}
