//! Constant propagation into functions: where every call of a static function passes the same constant, the function
//! uses that in place of its parameter.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::analysis::calls::CallGraph;
use crate::opt::context::Facts;
use crate::opt::edit::Substitution;
use crate::opt::run::Notes;
use crate::tac::print::Printer;
use crate::tac::{Argument, Form, Op, Operand, Parameter, Program, Symbol};

/// What the calls seen so far have in common.
#[derive(Clone, Default)]
struct Calls {
    count: u32,
    constants: Vec<Option<Operand>>,
}

/// Callers come first, so that a constant is handed all the way down a chain of calls.
pub fn run(program: &mut Program, _: &mut Facts, notes: &mut Notes) {
    let graph = CallGraph::of(program);
    let mentions = graph.mention_counts();
    let mut calls = SecondaryMap::<Symbol, Calls>::new();
    let mut replaced = FxHashSet::default();
    for symbol in graph.bottom_up().into_iter().rev() {
        let Some(function) = graph.positions[symbol].map(|at| &mut program.functions[at]) else { continue };
        // Any mention that is not one of these calls, from outside or through a pointer, could pass anything.
        if calls[symbol].count == mentions[symbol] && function.form == Form::Ssa {
            let mut substitution = Substitution::default();
            for (at, (&parameter, &constant)) in function.parameters.iter().zip(&calls[symbol].constants).enumerate() {
                let (Parameter::Value { name, .. }, Some(constant)) = (parameter, constant) else { continue };
                if constant.ty(&function.names) == function.names.ty(name) {
                    substitution.insert(name, constant);
                    replaced.insert((symbol, at));
                    let print = Printer::new(function, &program.symbols);
                    notes.note(symbol, function.span, || {
                        format!("every call passes {} for {}", print.operand(constant), function.names[name])
                    });
                }
            }
            substitution.apply(function);
        }
        for statement in function.statements() {
            let Op::Call(call) = &statement.op else { continue };
            if let Some(callee) = call.direct_callee() {
                calls[callee].add(&call.arguments);
            }
        }
    }
    // An address that is still passed would count as escaping.
    for statement in program
        .functions
        .iter_mut()
        .flat_map(|function| function.blocks.values_mut())
        .flat_map(|block| &mut block.statements)
    {
        let Op::Call(call) = &mut statement.op else { continue };
        let Some(callee) = call.direct_callee() else { continue };
        for (at, argument) in call.arguments.iter_mut().enumerate() {
            if matches!(argument, Argument::Value(Operand::Symbol(..))) && replaced.contains(&(callee, at)) {
                *argument = Argument::Value(Operand::i64(0));
            }
        }
    }
}

impl Calls {
    fn add(&mut self, arguments: &[Argument]) {
        let constant = |argument: &Argument| match *argument {
            Argument::Value(Operand::Name(_) | Operand::Slot(..)) | Argument::Bytes { .. } => None,
            Argument::Value(constant) => Some(constant),
        };
        if self.count == 0 {
            self.constants = arguments.iter().map(constant).collect();
        }
        self.count += 1;
        self.constants.truncate(arguments.len());
        self.constants
            .iter_mut()
            .zip(arguments)
            .for_each(|(common, argument)| *common = common.filter(|&common| Some(common) == constant(argument)));
    }
}
