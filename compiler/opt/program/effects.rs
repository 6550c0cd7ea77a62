//! Finds the functions that write no memory but their own frame, so that what a caller knows survives a call of them.

use crate::analysis::calls::CallGraph;
use crate::opt::context::{Facts, Notes};
use crate::tac::{Argument, Effects, Function, Op, Operand, Program, Symbols};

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
    let outside =
        |address: Operand, effects| if matches!(address, Operand::Slot(..)) { Effects::None } else { effects };
    let effects = function.statements().map(|statement| match &statement.op {
        Op::Load(access) | Op::Store(access, _) if access.volatile => Effects::Any,
        Op::Load(access) => outside(access.base, Effects::ReadsMemory),
        Op::Store(access, _) => outside(access.base, Effects::Any),
        Op::ZeroBytes { to, .. } | Op::VaStart(to) => outside(*to, Effects::Any),
        Op::CopyBytes { to, from, .. } => outside(*to, Effects::Any).max(outside(*from, Effects::ReadsMemory)),
        Op::Call(call) => {
            let callee = if call.direct_callee() == Some(function.symbol) {
                Effects::None
            } else {
                call.effects(symbols).min(Effects::Any)
            };
            let copies = call.arguments.iter().any(|argument| matches!(argument, Argument::Bytes { .. }));
            callee.max(if copies { Effects::ReadsMemory } else { Effects::None })
        }
        _ => Effects::None,
    });
    if function.fragment.is_some() { Effects::Any } else { effects.max().unwrap_or(Effects::None) }
}
