//! Finds the functions that write no memory but their own frame, so that what a caller knows survives a call of them.

use crate::analysis::calls::CallGraph;
use crate::opt::context::{Facts, Notes};
use crate::tac::MemoryEffect::{Reads, ReadsEscaped, UpdatesEscaped, Writes};
use crate::tac::{Effects, Function, Op, Operand, Program, Symbols};

pub fn run(program: &mut Program, facts: &mut Facts, _: &mut Notes) {
    let calls = CallGraph::of(program);
    for symbol in calls.bottom_up() {
        let Some(at) = calls.positions[symbol].filter(|_| facts.is_final(&program.symbols, symbol)) else { continue };
        let found = effects_of(&program.functions[at], &program.symbols);
        let declared = &mut program.symbols[symbol].effects;
        if *declared != Effects::ReturnsTwice {
            *declared = found.min(*declared);
        }
    }
}

fn effects_of(function: &Function, symbols: &Symbols) -> Effects {
    let mut most = Effects::None;
    for statement in function.statements() {
        // The call of a function that makes a check must not be dropped, nor moved past a `free`.
        if matches!(statement.op, Op::Check(_)) {
            return Effects::Any;
        }
        let is_recursion = statement.op.call().is_some_and(|call| call.direct_callee() == Some(function.symbol));
        statement.op.for_each_memory_effect(symbols, |effect| {
            most = most.max(match effect {
                Reads(region) | Writes(region) if region.volatile => Effects::Any,
                Reads(region) | Writes(region) if matches!(region.base, Operand::Slot(..)) => Effects::None,
                ReadsEscaped | UpdatesEscaped if is_recursion => Effects::None,
                Reads(_) | ReadsEscaped => Effects::ReadsMemory,
                Writes(_) | UpdatesEscaped => Effects::Any,
            });
        });
    }
    most
}
