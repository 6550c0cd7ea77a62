//! Finds the functions that write no memory but their own frame, so that what a caller knows survives a call of them.

use crate::analysis::calls::CallGraph;
use crate::opt::context::{Facts, Notes};
use crate::tac::MemoryEffect::{Reads, ReadsEscaped, UpdatesEscaped, Writes};
use crate::tac::{Effects, Function, Op, Operand, Program, Symbols};

/// These compute a result from their argument. As in gcc, the `errno` that an infinite argument may set is not counted.
const CONST_LIBRARY_FUNCTIONS: [&str; 8] = ["sin", "cos", "tan", "atan", "tanh", "asinh", "cbrt", "erf"];

pub fn run(program: &mut Program, facts: &mut Facts, _: &mut Notes) {
    for info in program.symbols.values_mut() {
        let is_const =
            |name: &str| CONST_LIBRARY_FUNCTIONS.iter().any(|own| matches!(name.strip_prefix(own), Some("" | "f")));
        if info.library_name().is_some_and(is_const) {
            info.effects = Effects::None;
        }
    }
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
        // Each run of these counts, though they touch no memory. A check must not be moved past a `free`, either.
        if matches!(statement.op, Op::Check(_) | Op::Assembly(_)) && statement.op.has_effect() {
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
