//! Inlining: which calls are replaced by a copy of the callee.
//!
//! Functions are taken callees first, so each is judged by its size with its own calls already inlined. A call is
//! inlined if the callee is no larger than the call's *allowance*, which grows with how often the call runs, with
//! each constant argument, since that will fold code away, and with an `inline` in the source. A static function's
//! only call is inlined almost whatever its size, because the original then goes.

use cranelift_entity::SecondaryMap;

use super::splice::splice;
use crate::analysis::calls::CallGraph;
use crate::analysis::definitions::Site;
use crate::analysis::frequency::Frequencies;
use crate::analysis::{Dominators, FlowGraph, Loops};
use crate::opt::context::Facts;
use crate::opt::run::Notes;
use crate::tac::{
    Argument, Call, Form, Function, Inlining, Linkage, Op, Operand, Parameter, Program, Statement, Symbol, SymbolKind,
    Symbols,
};

/// Sizes are in statements. A call itself costs about this, and one more for each argument.
const CALL_SIZE: usize = 4;
const ALLOWANCE: usize = 16;
const ALLOWANCE_IF_HINTED: usize = 70;
const ALLOWANCE_IN_LOOP: usize = 50;
const ALLOWANCE_FOR_CONSTANT: usize = 8;
/// A constant that is a function makes the callee's own calls of it direct.
const ALLOWANCE_FOR_FUNCTION: usize = 60;
const ALLOWANCE_FOR_ONLY_CALL: usize = 2_000;
/// A function that calls itself is inlined into itself while it is smaller than this.
const RECURSIVE_SIZE: usize = 45;
const LARGEST_CALLER: usize = 6_000;
/// Bounds the copying in a long chain of calls.
const MOST_DEPTH: u32 = 12;
const MOST_FRAME_GROWTH: u64 = 4_096;
/// In a recursive function, the frame is paid for at each level.
const MOST_RECURSIVE_FRAME_GROWTH: u64 = 128;

/// What is known of a function that can be inlined.
#[derive(Clone, Copy)]
struct Summary {
    size: usize,
    frame: u64,
    /// How deeply calls have been inlined into it.
    depth: u32,
    is_recursive: bool,
}

struct Inliner<'a> {
    calls: CallGraph,
    mentions: SecondaryMap<Symbol, u32>,
    summaries: SecondaryMap<Symbol, Option<Summary>>,
    facts: &'a Facts,
    notes: &'a mut Notes,
}

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    let calls = CallGraph::of(program);
    let mut inliner = Inliner { mentions: calls.mention_counts(), calls, summaries: SecondaryMap::new(), facts, notes };
    for symbol in inliner.calls.bottom_up() {
        let Some(at) = inliner.calls.positions[symbol].filter(|&at| program.functions[at].form == Form::Ssa) else {
            continue;
        };
        let depth = inliner.inline_callees(program, at);
        if inliner.may_inline(&program.functions[at], &program.symbols) {
            inliner.inline_into_itself(&mut program.functions[at], &program.symbols);
            inliner.summaries[symbol] = Some(Summary { depth, ..summarize(&program.functions[at]) });
        }
    }
}

fn summarize(function: &Function) -> Summary {
    let size = |statement: &Statement| match &statement.op {
        Op::Phi(_) | Op::Copy(_) => 0,
        Op::Call(call) => 2 + call.arguments.len(),
        _ => 1,
    };
    let mut is_used = SecondaryMap::new();
    let (mut frame, mut is_recursive) = (0, false);
    function.for_each_operand(|operand| match operand {
        Operand::Slot(slot, _) if !std::mem::replace(&mut is_used[slot], true) => {
            frame += lasting_size(function.slots[slot].size)
        }
        Operand::Symbol(symbol, _) => is_recursive |= symbol == function.symbol,
        _ => {}
    });
    let mut jumps = 0;
    function.blocks.values().for_each(|block| block.terminator.for_each_target(|_| jumps += 1));
    Summary { size: function.statements().map(size).sum::<usize>() + jumps / 2, frame, depth: 0, is_recursive }
}

/// A small slot is usually split into names once its function is inlined.
fn lasting_size(size: u64) -> u64 {
    if size <= 64 { size / 16 } else { size }
}

/// A struct that is passed in memory is stored and loaded again, word by word.
fn call_size(call: &Call) -> usize {
    let size = |argument: &Argument| {
        if let Argument::Bytes { size, .. } = argument { (*size as usize / 4).min(16) } else { 1 }
    };
    CALL_SIZE + call.arguments.iter().map(size).sum::<usize>()
}

/// Each direct call in the function, with its callee.
fn call_sites(function: &Function) -> impl Iterator<Item = (Site, &Call, Symbol)> {
    function.blocks.iter().flat_map(|(block, body)| {
        (0..).zip(&body.statements).filter_map(move |(at, statement)| match &statement.op {
            Op::Call(call) => Some((Site { block, at }, &**call, call.direct_callee()?)),
            _ => None,
        })
    })
}

/// Whether the call passes and takes just what the callee expects. With no prototype in sight it may not.
fn agrees(caller: &Function, site: Site, call: &Call, callee: &Function) -> bool {
    let fits = |(argument, parameter): (&Argument, &Parameter)| match (*argument, *parameter) {
        (Argument::Value(value), Parameter::Value { name, .. }) => value.ty(&caller.names) == callee.names.ty(name),
        (Argument::Bytes { size, align, .. }, Parameter::Bytes(slot)) => size == callee.slots[slot].size && align <= 16,
        _ => false,
    };
    let statements = &caller.blocks[site.block].statements[site.at as usize..];
    let second = statements[1..]
        .iter()
        .find(|later| matches!(later.op, Op::Call(_) | Op::SecondResult))
        .filter(|later| later.op == Op::SecondResult);
    let taken =
        statements[0].dest.into_iter().chain(second.and_then(|second| second.dest)).map(|name| caller.names.ty(name));
    call.arguments.len() == callee.parameters.len()
        && call.arguments.iter().zip(&callee.parameters).all(fits)
        && taken.enumerate().all(|(at, ty)| callee.results.get(at) == Some(&ty))
}

impl Inliner<'_> {
    fn may_inline(&self, function: &Function, symbols: &Symbols) -> bool {
        let is_wanted = matches!(function.inlining, Inlining::Hinted | Inlining::Always)
            && symbols[function.symbol].linkage != Linkage::Weak;
        function.inlining != Inlining::Never
            && (is_wanted || self.facts.is_final(symbols, function.symbol))
            && !function.variadic
            && function.fragment.is_none()
            && !function.statements().any(|statement| matches!(statement.op, Op::Alloca(_)))
    }

    /// Gives the depth to which calls are now inlined in the function.
    fn inline_callees(&mut self, program: &mut Program, at: usize) -> u32 {
        let caller = &program.functions[at];
        let mut sites: Vec<_> = call_sites(caller)
            .filter_map(|(site, call, callee)| Some((site, call, callee, self.summaries[callee]?)))
            .collect();
        if sites.is_empty() {
            return 0;
        }
        let graph = FlowGraph::of(caller);
        let frequencies = Frequencies::of(caller, &graph, &Loops::of(&graph, &Dominators::of(&graph)));
        // The calls that save most for their size get the first claim on the room.
        let merit = |site: Site, summary: Summary| frequencies.runs(site.block) / (summary.size + 1) as f32;
        sites.sort_by(|one, other| merit(other.0, other.3).total_cmp(&merit(one.0, one.3)));
        let own = summarize(caller);
        let mut room = (2 * own.size + 300).min(LARGEST_CALLER);
        let mut frame_room = if own.is_recursive { MOST_RECURSIVE_FRAME_GROWTH } else { MOST_FRAME_GROWTH };
        let (mut chosen, mut depth, mut size) = (Vec::new(), 0, own.size);
        for (site, call, symbol, summary) in sites {
            let position = self.calls.positions[symbol].expect("a summary is of a function");
            let callee = &program.functions[position];
            let is_only_call = self.mentions[symbol] == 1 && program.symbols[symbol].linkage == Linkage::Internal;
            let growth = summary.size.saturating_sub(call_size(call));
            let reason = match callee.inlining {
                _ if !agrees(caller, site, call, callee) => continue,
                Inlining::Always if size < 100 * LARGEST_CALLER && summary.frame < 1 << 20 => "the source demands it",
                _ if summary.depth >= MOST_DEPTH || summary.frame > frame_room => continue,
                _ if growth == 0 => "it is no larger than a call",
                _ if is_only_call && growth <= ALLOWANCE_FOR_ONLY_CALL && size + growth <= LARGEST_CALLER => {
                    "this is its only call"
                }
                _ if growth <= allowance(call, callee, frequencies.runs(site.block), &program.symbols).min(room)
                    && !summary.is_recursive =>
                {
                    room -= growth;
                    "it is small for how often the call runs"
                }
                _ => continue,
            };
            (size, depth, frame_room) =
                (size + growth, depth.max(summary.depth + 1), frame_room.saturating_sub(summary.frame));
            let span = caller.blocks[site.block].statements[site.at as usize].span;
            self.notes.note(caller.symbol, span, || format!("{} is inlined: {reason}", program.symbols[symbol].name));
            chosen.push((site, position));
        }
        let stand_in = Function::new(caller.symbol, caller.span);
        let mut caller = std::mem::replace(&mut program.functions[at], stand_in);
        splice(&mut caller, chosen.into_iter().map(|(site, position)| (site, &program.functions[position])).collect());
        program.functions[at] = caller;
        depth
    }

    /// Each level inlined saves the calls at every other level of the recursion.
    fn inline_into_itself(&mut self, function: &mut Function, symbols: &Symbols) {
        let summary = summarize(function);
        if !summary.is_recursive || summary.frame > 0 || summary.size >= RECURSIVE_SIZE {
            return;
        }
        let original = function.clone();
        for _ in 0..MOST_DEPTH {
            let is_own = |&(site, call, callee): &(Site, &Call, Symbol)| {
                callee == function.symbol && agrees(function, site, call, &original)
            };
            let sites: Vec<(Site, &Function)> =
                call_sites(function).filter(is_own).map(|(site, ..)| (site, &original)).collect();
            if sites.is_empty() || summarize(function).size + sites.len() * summary.size > 2 * RECURSIVE_SIZE {
                break;
            }
            self.notes.note(function.symbol, function.span, || {
                format!("{} is inlined into itself: it is small", symbols[function.symbol].name)
            });
            splice(function, sites);
        }
    }
}

/// By how many statements this call may make the program grow.
fn allowance(call: &Call, callee: &Function, runs: f32, symbols: &Symbols) -> usize {
    let for_argument = |argument: &Argument| match argument.operand() {
        Operand::Name(_) => 0,
        Operand::Symbol(symbol, _) if symbols[symbol].kind == SymbolKind::Function => ALLOWANCE_FOR_FUNCTION,
        _ => ALLOWANCE_FOR_CONSTANT,
    };
    let plain = if callee.inlining == Inlining::Hinted { ALLOWANCE_IF_HINTED } else { ALLOWANCE };
    match runs {
        ..0.03 => 0,
        ..3.0 => plain + call.arguments.iter().map(for_argument).sum::<usize>(),
        _ => plain + call.arguments.iter().map(for_argument).sum::<usize>() + ALLOWANCE_IN_LOOP,
    }
}
