//! Interprocedural register allocation: a caller may keep values in the registers that a callee really leaves alone.
//!
//! That is known of a static function once it has been compiled, if all that it calls is known too. So those functions
//! are compiled first, in waves from the leaves of the call graph. The waves depend on the program alone, so the code
//! is the same for any number of threads.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::abi::CALLER_SAVED;
use super::code::MachineCode;
use super::instruction::{Anchor, Op};
use super::register::{R11, RegisterSet, SSE_SCRATCH};
use super::routine::{Exit, Routine};
use super::{DescriptorReach, Options, compile_function};
use crate::tac::{Function, Linkage, Program, Symbol, Terminator};
use crate::work::parallel_map;

/// Higher up in the call graph, few registers are left alone.
const MOST_WAVES: usize = 3;

/// The registers that a call of each function may destroy.
#[derive(Default)]
pub struct Clobbers(SecondaryMap<Symbol, Option<RegisterSet>>);

impl Clobbers {
    pub fn of(&self, callee: Anchor) -> RegisterSet {
        let known = if let Anchor::Symbol(symbol) = callee { self.0[symbol] } else { None };
        known.unwrap_or(CALLER_SAVED)
    }

    /// What the routine may destroy on a way that returns.
    pub fn made_by(&self, routine: &Routine) -> RegisterSet {
        // The encoder uses these two by itself.
        let mut destroyed = RegisterSet::of(&[R11, SSE_SCRATCH]);
        let returning = routine.blocks.values().filter(|body| body.exit != Exit::Stops);
        for instruction in returning.flat_map(|body| &body.instructions) {
            destroyed |= instruction.op.clobbers() | instruction.dest.register();
            destroyed |= match instruction.op {
                Op::Swap => RegisterSet::EMPTY | instruction.left.register() | instruction.right.register(),
                Op::FixedUse(register) => register.into(),
                Op::TailCall => self.of(instruction.address.anchor),
                // Assembly that calls a function seldom says so.
                Op::Template(_) => CALLER_SAVED,
                _ => RegisterSet::EMPTY,
            };
        }
        destroyed & CALLER_SAVED
    }
}

/// The machine code of `wanted`, which are functions of `program` or copies of them.
pub fn compile(program: &Program, wanted: &[&Function], options: &Options) -> Vec<MachineCode> {
    let (mut clobbers, mut early) = (Clobbers::default(), SecondaryMap::<Symbol, Option<Box<MachineCode>>>::new());
    let mut waiting =
        if options.reach == DescriptorReach::Function { local_callees(program, wanted) } else { Vec::new() };
    let size = |function: &&Function| function.statement_count();
    for _ in 0..MOST_WAVES {
        let is_known = |callee: Option<Symbol>| callee.is_some_and(|callee| clobbers.0[callee].is_some());
        let wave: Vec<&Function> = waiting.extract_if(.., |function| callees(function).all(is_known)).collect();
        for (code, destroyed) in
            parallel_map(wave, size, |own| compile_function(own, &program.symbols, &clobbers, options))
        {
            let symbol = code.symbol;
            (clobbers.0[symbol], early[symbol]) = (Some(destroyed), Some(code.into()));
        }
    }
    let is_original = |function: &Function| program.functions.as_ptr_range().contains(&std::ptr::from_ref(function));
    let jobs =
        wanted.iter().map(|&function| (function, early[function.symbol].take().filter(|_| is_original(function))));
    parallel_map(
        jobs.collect::<Vec<_>>(),
        |(function, code)| if code.is_some() { 0 } else { size(function) },
        |(function, code)| {
            code.map_or_else(|| compile_function(function, &program.symbols, &clobbers, options).0, |code| *code)
        },
    )
}

/// The callee of each call that may return, or none for a call through a pointer.
fn callees(function: &Function) -> impl Iterator<Item = Option<Symbol>> {
    let returning = function.blocks.values().filter(|body| body.terminator != Terminator::Unreachable);
    returning.flat_map(|body| &body.statements).filter_map(|statement| Some(statement.op.call()?.direct_callee()))
}

/// The static functions that `callers` can reach within so many calls as there are waves.
fn local_callees<'a>(program: &'a Program, callers: &[&'a Function]) -> Vec<&'a Function> {
    let (mut reached, mut found) = (EntitySet::new(), Vec::new());
    let mut latest = callers.to_vec();
    for _ in 0..MOST_WAVES {
        let mut new = EntitySet::new();
        let calls =
            latest.iter().flat_map(|caller| caller.statements()).filter_map(|own| own.op.call()?.direct_callee());
        new.extend(
            calls.filter(|&callee| program.symbols[callee].linkage == Linkage::Internal && reached.insert(callee)),
        );
        latest = program.functions.iter().filter(|function| new.contains(function.symbol)).collect();
        found.extend(&latest);
    }
    found
}
