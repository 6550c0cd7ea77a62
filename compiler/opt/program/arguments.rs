//! Constant propagation into functions: where every call of a static function passes the same constant, the function
//! uses that in place of its parameter.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use crate::analysis::calls::CallGraph;
use crate::opt::context::{Facts, Notes};
use crate::opt::edit::Substitution;
use crate::tac::print::Printer;
use crate::tac::{Argument, Form, Function, Linkage, Op, Operand, Parameter, Program, Symbol, Symbols};

/// What the calls seen so far have in common.
#[derive(Clone, Default)]
struct CommonArguments {
    count: u32,
    constants: Vec<Option<Operand>>,
}

/// Callers come first, so that a constant is handed all the way down a chain of calls.
pub fn run(program: &mut Program, _: &mut Facts, notes: &mut Notes) {
    let graph = CallGraph::of(program);
    let mentions = graph.mention_counts();
    let direct_calls = direct_call_counts(program, &graph);
    let mut calls = SecondaryMap::<Symbol, CommonArguments>::new();
    let mut replaced = FxHashSet::default();
    for symbol in graph.bottom_up().into_iter().rev() {
        let Some(function) = graph.positions[symbol].map(|at| &mut program.functions[at]) else { continue };
        // Any mention that is not one of these calls, as through a pointer, could pass anything. And only the calls of
        // a static function are sure to come to this body.
        let is_static = program.symbols[symbol].linkage == Linkage::Internal;
        let are_all_seen = direct_calls[symbol] == mentions[symbol] && calls[symbol].count == direct_calls[symbol];
        if is_static && are_all_seen && function.form == Form::Ssa {
            let positions = substitute(function, &calls[symbol].constants, &program.symbols, notes);
            replaced.extend(positions.into_iter().map(|at| (symbol, at)));
        }
        for call in function.statements().filter_map(|statement| statement.op.call()) {
            if let Some(callee) = call.direct_callee() {
                calls[callee].add(&call.arguments);
            }
        }
    }
    program.functions.iter_mut().for_each(|function| stop_passing_addresses(function, &replaced, notes));
}

/// How often each function is called by name, before the pass turns calls through pointers into more such calls.
fn direct_call_counts(program: &Program, graph: &CallGraph) -> SecondaryMap<Symbol, u32> {
    let mut counts = SecondaryMap::new();
    let in_use = graph.bottom_up().into_iter().filter_map(|symbol| graph.positions[symbol]);
    let statements = in_use.flat_map(|at| program.functions[at].statements());
    statements.filter_map(|statement| statement.op.call()?.direct_callee()).for_each(|callee| counts[callee] += 1);
    counts
}

/// Puts the constants in the place of their parameters, and gives the positions of those.
pub fn substitute(
    function: &mut Function,
    constants: &[Option<Operand>],
    symbols: &Symbols,
    notes: &mut Notes,
) -> Vec<usize> {
    let (mut substitution, mut positions) = (Substitution::default(), Vec::new());
    for (at, (&parameter, &constant)) in function.parameters.iter().zip(constants).enumerate() {
        let (Parameter::Value { name, .. }, Some(constant)) = (parameter, constant) else { continue };
        if constant.ty(&function.names) == function.names.ty(name) {
            substitution.insert(name, constant);
            positions.push(at);
            notes.note(function.symbol, function.span, || {
                let constant = Printer::new(function, symbols).operand(constant);
                format!("every call passes {constant} for {}", function.names[name])
            });
        }
    }
    substitution.apply(function);
    positions
}

/// An address that is still passed would count as escaping. `unread` are callees with positions of their parameters.
fn stop_passing_addresses(function: &mut Function, unread: &FxHashSet<(Symbol, usize)>, notes: &mut Notes) {
    for statement in function.blocks.values_mut().flat_map(|block| &mut block.statements) {
        let Op::Call(call) = &mut statement.op else { continue };
        let Some(callee) = call.direct_callee() else { continue };
        for (at, argument) in call.arguments.iter_mut().enumerate() {
            if matches!(argument, Argument::Value(Operand::Symbol(..))) && unread.contains(&(callee, at)) {
                *argument = Argument::Value(Operand::i64(0));
                notes.note(function.symbol, statement.span, || {
                    "0 is passed for an address that the callee knows".to_owned()
                });
            }
        }
    }
}

impl CommonArguments {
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
        for (common, argument) in self.constants.iter_mut().zip(arguments) {
            common.take_if(|common| Some(*common) != constant(argument));
        }
    }
}
