//! Inlining: which calls are replaced by a copy of the callee.
//!
//! Functions are taken callees first, so each is judged by its size with its own calls already inlined. A call is
//! inlined if the callee is no larger than the call's *allowance*, which grows with how often the call runs, with
//! each constant argument, since that will fold code away, and with an `inline` in the source. A static function's
//! only call is inlined almost whatever its size, because the original then goes. Of a callee that is too large, the
//! [`fast_path`] may still be inlined.

use std::cell::{LazyCell, OnceCell};

use cranelift_entity::SecondaryMap;

use super::fast_path;
use super::splice::splice;
use crate::analysis::calls::CallGraph;
use crate::analysis::definitions::{Site, sites};
use crate::analysis::frequency::Frequencies;
use crate::analysis::{FlowGraph, sized_map};
use crate::opt::context::{Facts, Notes};
use crate::tac::{
    Argument, Call, Expr, Form, Function, Inlining, Linkage, Op, Operand, Parameter, Program, Statement, Symbol,
    SymbolKind, Symbols, UnaryOp,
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
/// A function with so many calls of itself gets its fast path at each. With one call, only the last would gain.
const FAST_RECURSIONS: std::ops::RangeInclusive<usize> = 2..=8;
const LARGEST_CALLER: usize = 6_000;
/// Allowances may add twice a caller's size to it, and this.
const ROOM_IN_ANY_CALLER: usize = 300;
/// Even `always_inline` must stop somewhere.
const LARGEST_CALLER_ON_DEMAND: usize = 100 * LARGEST_CALLER;
const LARGEST_FRAME_ON_DEMAND: u64 = 1 << 20;
/// A call that runs less often than this for each call of its function is cold.
const COLD_RUNS: f32 = 0.03;
/// An `inline` counts even on an unlikely path, since one call there can keep a struct of the likely path in memory.
const COLD_RUNS_IF_HINTED: f32 = 0.005;
/// One that runs more often than this is taken to be in a loop.
const LOOP_RUNS: f32 = 3.0;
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

/// A call of a function that can be inlined.
#[derive(Clone, Copy)]
struct CallSite<'c, 'f> {
    site: Site,
    call: &'c Call,
    callee: &'f Function,
    summary: Summary,
    runs: f32,
}

impl CallSite<'_, '_> {
    fn growth(&self) -> usize {
        self.summary.size.saturating_sub(call_size(self.call))
    }

    /// What it saves for its size.
    fn merit(&self) -> f32 {
        self.runs / (self.summary.size + 1) as f32
    }
}

/// How far a caller has grown, and may still.
struct Budget {
    size: usize,
    depth: u32,
    /// What is left for allowances.
    room: usize,
    frame_room: u64,
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Justification {
    Demanded,
    NoLarger,
    OnlyCall,
    WithinAllowance,
    FastPath,
}

impl Justification {
    fn text(self) -> &'static str {
        match self {
            Justification::Demanded => "the source demands it",
            Justification::NoLarger => "it is no larger than a call",
            Justification::OnlyCall => "this is its only call",
            Justification::WithinAllowance => "it is small for how often the call runs",
            Justification::FastPath => "only its first tests, after which it often returns at once",
        }
    }
}

impl Budget {
    fn of(caller: Summary, favours_size: bool) -> Budget {
        let room = if favours_size { 0 } else { (2 * caller.size + ROOM_IN_ANY_CALLER).min(LARGEST_CALLER) };
        let frame_room = if caller.is_recursive { MOST_RECURSIVE_FRAME_GROWTH } else { MOST_FRAME_GROWTH };
        Budget { size: caller.size, depth: 0, room, frame_room }
    }

    fn spend(&mut self, candidate: &CallSite<'_, '_>, justification: Justification) {
        self.size += candidate.growth();
        self.depth = self.depth.max(candidate.summary.depth + 1);
        self.frame_room = self.frame_room.saturating_sub(candidate.summary.frame);
        if matches!(justification, Justification::WithinAllowance | Justification::FastPath) {
            self.room -= candidate.growth();
        }
    }
}

struct Inliner<'a> {
    calls: CallGraph,
    mentions: SecondaryMap<Symbol, u32>,
    summaries: SecondaryMap<Symbol, Option<Summary>>,
    /// Of the functions that have been asked about.
    fast_paths: SecondaryMap<Symbol, OnceCell<Option<Box<Function>>>>,
    facts: &'a Facts,
    notes: &'a mut Notes,
}

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    let calls = CallGraph::of(program);
    let (summaries, fast_paths) = (SecondaryMap::new(), sized_map(program.symbols.len()));
    let mut inliner = Inliner { mentions: calls.mention_counts(), calls, summaries, fast_paths, facts, notes };
    for symbol in inliner.calls.bottom_up() {
        let Some(at) = inliner.calls.positions[symbol].filter(|&at| program.functions[at].form == Form::Ssa) else {
            continue;
        };
        let depth = inliner.inline_callees(program, at);
        if inliner.may_inline(&program.functions[at], &program.symbols) {
            inliner.inline_into_itself(&mut program.functions[at], &program.symbols);
            inliner.inline_own_fast_path(&mut program.functions[at], &program.symbols);
            inliner.summaries[symbol] = Some(Summary { depth, ..summarize(&program.functions[at]) });
        }
    }
}

/// Roughly how many instructions the function comes to.
pub fn size(function: &Function) -> usize {
    summarize(function).size
}

fn summarize(function: &Function) -> Summary {
    let size = |statement: &Statement| match &statement.op {
        Op::Phi(_) | Op::Copy(_) => 0,
        Op::Compute(Expr::Unary(UnaryOp::Bitcast, operand)) if operand.ty(&function.names).is_vector() => 0,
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
pub fn call_sites(function: &Function) -> impl Iterator<Item = (Site, &Call, Symbol)> {
    sites(function, function.blocks.keys()).filter_map(|(site, statement)| {
        let call = statement.op.call()?;
        Some((site, call, call.direct_callee()?))
    })
}

fn has_indirect_call(function: &Function) -> bool {
    function.statements().filter_map(|statement| statement.op.call()).any(|call| call.direct_callee().is_none())
}

/// An inlined function may call through a parameter that is now a copy of a function's address. Gives those calls.
fn make_calls_direct(function: &mut Function, symbols: &Symbols) -> Vec<(Site, Symbol)> {
    let mut sources = SecondaryMap::new();
    for statement in function.statements() {
        if let (Op::Copy(source), Some(dest)) = (&statement.op, statement.dest()) {
            sources[dest] = Some(*source);
        }
    }
    let target = |call: &Call| {
        let copies =
            std::iter::successors(sources[call.callee.as_name()?], |source: &Operand| sources[source.as_name()?]);
        let Operand::Symbol(symbol, 0) = copies.take(MOST_DEPTH as usize).last()? else { return None };
        (symbols[symbol].kind == SymbolKind::Function).then_some(symbol)
    };
    let calls = sites(function, function.blocks.keys());
    let found: Vec<_> = calls.filter_map(|(site, statement)| Some((site, target(statement.op.call()?)?))).collect();
    for &(site, symbol) in &found {
        if let Op::Call(call) = &mut function[site].op {
            call.callee = Operand::Symbol(symbol, 0);
        }
    }
    found
}

/// Whether the call passes and takes just what the callee expects. With no prototype in sight it may not. The
/// callee's instructions must also be ones that the caller may use.
fn agrees(caller: &Function, site: Site, call: &Call, callee: &Function) -> bool {
    let fits = |(argument, parameter): (&Argument, &Parameter)| match (*argument, *parameter) {
        (Argument::Value(value), Parameter::Value { name, .. }) => value.ty(&caller.names) == callee.names.ty(name),
        (Argument::Bytes { size, .. }, Parameter::Bytes(slot)) => size == callee.slots[slot].size,
        _ => false,
    };
    let taken = caller[site].results.iter().copied();
    caller.features.includes(callee.features)
        && call.arguments.len() == callee.parameters.len()
        && call.arguments.iter().zip(&callee.parameters).all(fits)
        && taken.enumerate().all(|(at, name)| callee.results.get(at) == Some(&caller.names.ty(name)))
}

impl Inliner<'_> {
    fn may_inline(&self, function: &Function, symbols: &Symbols) -> bool {
        let is_wanted = matches!(function.inlining, Inlining::Hinted | Inlining::Always)
            && symbols[function.symbol].linkage != Linkage::Weak;
        let needs_own_frame = |statement: &Statement| match statement.op {
            Op::FrameAddress => function.inlining != Inlining::Always,
            ref op => matches!(op, Op::Alloca(_)),
        };
        function.inlining != Inlining::Never
            && (is_wanted || self.facts.is_final(symbols, function.symbol))
            && !function.variadic
            && !function.statements().any(needs_own_frame)
    }

    /// Gives the depth to which calls are now inlined in the function.
    fn inline_callees(&mut self, program: &mut Program, at: usize) -> u32 {
        // The slots of such a frame are not aligned as the callees count on.
        if program.functions[at].entry.realigns_stack {
            return 0;
        }
        let stand_in = Function::new(program.functions[at].symbol, program.functions[at].span);
        let mut caller = std::mem::replace(&mut program.functions[at], stand_in);
        let mut budget = Budget::of(summarize(&caller), self.facts.favours_size(&program.symbols, caller.symbol));
        let mut candidates = self.candidates(&caller, &program.functions, |_| true);
        while !candidates.is_empty() {
            let mut chosen = Vec::new();
            for candidate in candidates {
                let whole = self.justification(&candidate, &budget, &program.symbols).map(|why| (candidate, why));
                let part = || {
                    Some((
                        fast_part(&self.fast_paths[candidate.callee.symbol], candidate, &budget)?,
                        Justification::FastPath,
                    ))
                };
                let Some((candidate, justification)) = whole.or_else(part) else { continue };
                budget.spend(&candidate, justification);
                let callee = candidate.callee.symbol;
                self.notes.note(caller.symbol, caller[candidate.site].span, || {
                    format!("{} is inlined: {}", program.symbols[callee].name, justification.text())
                });
                chosen.push((candidate.site, candidate.callee));
            }
            let may_pass_functions = chosen.iter().any(|&(_, callee)| has_indirect_call(callee));
            splice(&mut caller, chosen);
            let direct = if may_pass_functions { make_calls_direct(&mut caller, &program.symbols) } else { Vec::new() };
            direct.iter().skip(1).for_each(|&(_, callee)| self.mentions[callee] += 1);
            let is_new = |site| budget.depth < MOST_DEPTH && direct.iter().any(|&(own, _)| own == site);
            candidates =
                if direct.is_empty() { Vec::new() } else { self.candidates(&caller, &program.functions, is_new) };
            budget.depth += u32::from(!candidates.is_empty());
        }
        program.functions[at] = caller;
        budget.depth
    }

    fn definition<'f>(&self, symbol: Symbol, functions: &'f [Function]) -> &'f Function {
        &functions[self.calls.positions[symbol].expect("only a function that is defined has a summary")]
    }

    /// Those of most merit come first, and so get the first claim on the room.
    fn candidates<'c, 'f>(
        &self,
        caller: &'c Function,
        functions: &'f [Function],
        is_open: impl Fn(Site) -> bool,
    ) -> Vec<CallSite<'c, 'f>> {
        let frequencies = LazyCell::new(|| Frequencies::find(caller, &FlowGraph::of(caller)));
        let candidate = |(site, call, symbol): (Site, &'c Call, Symbol)| {
            let (summary, callee) = (self.summaries[symbol]?, self.definition(symbol, functions));
            let runs = frequencies.runs(site.block);
            agrees(caller, site, call, callee).then_some(CallSite { site, call, callee, summary, runs })
        };
        let mut candidates: Vec<CallSite<'_, '_>> =
            call_sites(caller).filter(|&(site, ..)| is_open(site)).filter_map(candidate).collect();
        candidates.sort_by(|one, other| other.merit().total_cmp(&one.merit()));
        candidates
    }

    /// Why the call is to be inlined, if it is.
    fn justification(&self, candidate: &CallSite<'_, '_>, budget: &Budget, symbols: &Symbols) -> Option<Justification> {
        let (CallSite { callee, summary, .. }, growth) = (candidate, candidate.growth());
        let is_bearable = budget.size < LARGEST_CALLER_ON_DEMAND && summary.frame < LARGEST_FRAME_ON_DEMAND;
        let is_only_call = self.mentions[callee.symbol] == 1 && symbols[callee.symbol].linkage == Linkage::Internal;
        if callee.inlining == Inlining::Always && is_bearable {
            Some(Justification::Demanded)
        } else if summary.depth >= MOST_DEPTH || summary.frame > budget.frame_room {
            None
        } else if growth == 0 {
            Some(Justification::NoLarger)
        } else if symbols[callee.symbol].is_cold {
            None
        } else if is_only_call && growth <= ALLOWANCE_FOR_ONLY_CALL && budget.size + growth <= LARGEST_CALLER {
            Some(Justification::OnlyCall)
        } else {
            let fits = growth <= allowance(candidate, symbols).min(budget.room);
            (fits && !summary.is_recursive).then_some(Justification::WithinAllowance)
        }
    }

    /// Each level inlined saves the calls at every other level of the recursion.
    fn inline_into_itself(&mut self, function: &mut Function, symbols: &Symbols) {
        let summary = summarize(function);
        let is_small = summary.frame == 0 && summary.size < RECURSIVE_SIZE;
        if !summary.is_recursive || !is_small || self.facts.favours_size(symbols, function.symbol) {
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

    /// In a recursion over a tree, half of the calls only find that they are at its end.
    fn inline_own_fast_path(&mut self, function: &mut Function, symbols: &Symbols) {
        let is_own = |&(site, call, callee): &(Site, &Call, Symbol)| {
            callee == function.symbol && agrees(function, site, call, function)
        };
        let sites: Vec<Site> = call_sites(function).filter(is_own).map(|(site, ..)| site).collect();
        if FAST_RECURSIONS.contains(&sites.len())
            && !self.facts.favours_size(symbols, function.symbol)
            && let Some(fast_path) = fast_path::of(function)
        {
            self.notes.note(function.symbol, function.span, || {
                format!("{} is inlined into itself: {}", symbols[function.symbol].name, Justification::FastPath.text())
            });
            splice(function, sites.into_iter().map(|site| (site, &fast_path)).collect());
        }
    }
}

/// The call as one of the callee's fast path, if that is worth inlining.
fn fast_part<'c, 'f>(
    known: &'f OnceCell<Option<Box<Function>>>,
    whole: CallSite<'c, 'f>,
    budget: &Budget,
) -> Option<CallSite<'c, 'f>> {
    let is_wanted = whole.runs >= LOOP_RUNS && !whole.summary.is_recursive;
    let callee = is_wanted.then(|| known.get_or_init(|| fast_path::of(whole.callee).map(Box::new)))?.as_deref()?;
    Some(CallSite { callee, summary: summarize(callee), ..whole }).filter(|part| part.growth() <= budget.room)
}

/// By how many statements this call may make the program grow.
fn allowance(&CallSite { call, callee, runs, .. }: &CallSite<'_, '_>, symbols: &Symbols) -> usize {
    let for_argument = |argument: &Argument| match argument.operand() {
        Operand::Name(_) => 0,
        Operand::Symbol(symbol, _) if symbols[symbol].kind == SymbolKind::Function => ALLOWANCE_FOR_FUNCTION,
        _ => ALLOWANCE_FOR_CONSTANT,
    };
    let (plain, cold_runs) = match callee.inlining {
        Inlining::Hinted => (ALLOWANCE_IF_HINTED, COLD_RUNS_IF_HINTED),
        _ => (ALLOWANCE, COLD_RUNS),
    };
    let usual = plain + call.arguments.iter().map(for_argument).sum::<usize>();
    match runs {
        _ if runs < cold_runs => 0,
        ..LOOP_RUNS => usual,
        _ => usual + ALLOWANCE_IN_LOOP,
    }
}
