//! Cloning: a call that passes constants goes to a copy of the callee that has them built in, if the callee's loops or
//! its own calls would gain by that. A sort that is given its comparison can then inline it.
//!
//! ```text
//! call sort(a, n, by_name)            call sort.1(a, n, by_name)
//!
//! sort:  ... call compare(x, y)       sort.1:  ... call by_name(x, y)
//! ```
//!
//! A clone's own calls are looked at in turn, so a recursion that passes the constant on stays within the clone.

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use super::arguments::substitute;
use super::inline::{self, call_sites};
use crate::analysis::FlowGraph;
use crate::analysis::calls::CallGraph;
use crate::analysis::frequency::Frequencies;
use crate::opt::context::{Facts, Notes};
use crate::tac::{
    Argument, Call, Expr, Form, Function, Inlining, Linkage, Name, Op, Operand, Parameter, Program, Symbol, SymbolInfo,
    SymbolKind, Symbols, Terminator, Text, Visibility,
};

/// What a constant saves each time that it is used so, roughly in cycles. The first allows for the inlining that
/// follows.
const AS_CALLEE: f32 = 40.0;
const AS_DIVISOR: f32 = 12.0;
const AS_CONDITION: f32 = 2.0;
/// A clone must save this much in each call, and as much again for every so many of its statements.
const LEAST_GAIN: f32 = 20.0;
const STATEMENTS_PER_LEAST_GAIN: f32 = 100.0;
/// In statements. A smaller function is left to the inliner.
const SIZES: std::ops::RangeInclusive<usize> = 25..=600;
const MOST_CLONES_OF_ONE: usize = 4;
/// All clones together may add this share of the program, and one function of the largest size.
const MOST_GROWTH: f32 = 0.03;

/// What a constant in the place of one parameter would save in each call.
#[derive(Clone, Copy, Default)]
struct Gain {
    if_function: f32,
    if_number: f32,
}

/// For each parameter, the constant that a clone has built in.
type FixedArguments = Vec<Option<Operand>>;

struct Cloner {
    calls: CallGraph,
    mentions: SecondaryMap<Symbol, u32>,
    /// Of the callees that have been asked about. Empty for one that may not be cloned.
    gains: FxHashMap<Symbol, Vec<Gain>>,
    clones: FxHashMap<Symbol, Vec<(FixedArguments, Symbol)>>,
    room: usize,
}

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    let (calls, total) =
        (CallGraph::of(program), program.functions.iter().map(Function::statement_count).sum::<usize>());
    let room = SIZES.end() + (MOST_GROWTH * total as f32) as usize;
    let (gains, clones) = Default::default();
    let mut cloner = Cloner { mentions: calls.mention_counts(), calls, gains, clones, room };
    let mut pending: Vec<usize> =
        cloner.calls.bottom_up().iter().filter_map(|&own| cloner.calls.positions[own]).collect();
    let mut names: Option<FxHashSet<Text>> = None;
    while let Some(at) = pending.pop() {
        let caller = &program.functions[at];
        let wanted: Vec<_> = call_sites(caller)
            .filter(|_| !program.symbols[caller.symbol].is_cold)
            .filter_map(|(site, call, callee)| Some((site, callee, cloner.constants(call, callee, program, facts)?)))
            .filter(|&(site, ..)| caller.blocks[site.block].terminator != Terminator::Unreachable)
            .collect();
        for (site, callee, constants) in wanted {
            let clones = cloner.clones.entry(callee).or_default();
            let original = &program.functions[cloner.calls.positions[callee].expect("only a definition has gains")];
            let clone = match clones.iter().find(|(own, _)| *own == constants) {
                Some(&(_, clone)) => clone,
                None if clones.len() < MOST_CLONES_OF_ONE && original.statement_count() <= cloner.room => {
                    cloner.room -= original.statement_count();
                    let names =
                        names.get_or_insert_with(|| program.symbols.values().map(|own| own.name.clone()).collect());
                    let symbol = declare_clone(callee, &mut program.symbols, names);
                    let mut clone = Function { symbol, ..original.clone() };
                    substitute(&mut clone, &constants, &program.symbols, &mut Notes(None));
                    clones.push((constants, symbol));
                    pending.push(program.functions.len());
                    program.functions.push(clone);
                    symbol
                }
                None => continue,
            };
            let caller = &mut program.functions[at];
            notes.note(caller.symbol, caller[site].span, || {
                format!("{} is called: a copy that has this call's constants built in", program.symbols[clone].name)
            });
            if let Op::Call(call) = &mut caller[site].op {
                call.callee = Operand::Symbol(clone, 0);
            }
        }
    }
}

fn declare_clone(original: Symbol, symbols: &mut Symbols, names: &mut FxHashSet<Text>) -> Symbol {
    let info = &symbols[original];
    let name =
        (1..).map(|number| Text::from(format!("{}.{number}", info.name))).find(|name| names.insert(name.clone()));
    let (name, linkage) = (name.expect("there are enough numbers"), Linkage::Internal);
    symbols.push(SymbolInfo { name, linkage, visibility: Visibility::Default, ..info.clone() })
}

impl Cloner {
    /// The call's constants that matter, if they are worth a clone.
    fn constants(&mut self, call: &Call, symbol: Symbol, program: &Program, facts: &Facts) -> Option<FixedArguments> {
        let is_constant = |own: &Argument| matches!(own.as_value(), Some(Operand::Int(..) | Operand::Symbol(..)));
        let callee =
            &program.functions[self.calls.positions[symbol].filter(|_| call.arguments.iter().any(is_constant))?];
        let is_wanted = self.mentions[symbol] > 1 && facts.is_final(&program.symbols, symbol);
        let gains =
            self.gains.entry(symbol).or_insert_with(|| match is_wanted && may_clone(callee, &program.symbols) {
                true => gains(callee),
                false => Vec::new(),
            });
        let gain = |(argument, gain): (&Argument, &Gain)| match argument.as_value() {
            Some(Operand::Symbol(own, 0)) if program.symbols[own].kind == SymbolKind::Function => gain.if_function,
            Some(Operand::Int(..)) => gain.if_number,
            _ => 0.0,
        };
        let each = || call.arguments.iter().zip(gains.iter());
        let least = LEAST_GAIN * (1.0 + callee.statement_count() as f32 / STATEMENTS_PER_LEAST_GAIN);
        (gains.len() == call.arguments.len() && each().map(gain).sum::<f32>() >= least)
            .then(|| each().map(|own| (gain(own) > 0.0).then_some(own.0.operand())).collect())
    }
}

/// Assembly may define a label, which must not be there twice.
fn may_clone(function: &Function, symbols: &Symbols) -> bool {
    let info = &symbols[function.symbol];
    function.form == Form::Ssa
        && matches!(function.inlining, Inlining::Unstated | Inlining::Hinted)
        && (info.defined && !info.retained && !info.is_cold && info.objection.is_none())
        && SIZES.contains(&inline::size(function))
        && !function.statements().any(|statement| matches!(statement.op, Op::Assembly(_)))
}

fn gains(function: &Function) -> Vec<Gain> {
    let frequencies = Frequencies::find(function, &FlowGraph::of(function));
    let mut gains = FxHashMap::<Name, Gain>::default();
    let mut credit = |operand: Operand, if_function: f32, if_number: f32| {
        if let Some(gain) = operand.as_name().map(|name| gains.entry(name).or_default()) {
            *gain = Gain { if_function: gain.if_function + if_function, if_number: gain.if_number + if_number };
        }
    };
    for (block, body) in &function.blocks {
        let runs = frequencies.runs(block);
        for statement in &body.statements {
            match &statement.op {
                Op::Call(call) => {
                    credit(call.callee, runs * AS_CALLEE, 0.0);
                    // What is passed on may be called there.
                    call.arguments.iter().for_each(|argument| credit(argument.operand(), runs * AS_CALLEE, 0.0));
                }
                Op::Compute(Expr::Binary(op, _, divisor, _)) if op.divides() => {
                    credit(*divisor, 0.0, runs * AS_DIVISOR)
                }
                _ => {}
            }
        }
        match &body.terminator {
            Terminator::Branch { test, .. } if test.right.as_int().is_some() => {
                credit(test.left, 0.0, runs * AS_CONDITION)
            }
            Terminator::Switch(switch) => credit(switch.value, 0.0, 2.0 * runs * AS_CONDITION),
            _ => {}
        }
    }
    let gain = |parameter: &Parameter| match parameter {
        Parameter::Value { name, .. } => gains.get(name).copied().unwrap_or_default(),
        Parameter::Bytes(_) => Gain::default(),
    };
    function.parameters.iter().map(gain).collect()
}
