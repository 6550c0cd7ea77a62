//! The table of passes, and the levels as lists of their names.

use super::context::{Context, Facts, Notes};
use super::*;
use crate::tac::{Form, Function, Program};

pub struct Pass {
    pub name: &'static str,
    pub description: &'static str,
    /// The form that functions are put in before it runs, if it matters.
    pub(super) form: Option<Form>,
    pub(super) action: Action,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Functions go through such passes independently, and so in parallel.
    OnFunction(fn(&mut Function, &Context<'_>)),
    OnProgram(fn(&mut Program, &mut Facts, &mut Notes)),
}

const PLAIN: Option<Form> = Some(Form::Plain);
const SSA: Option<Form> = Some(Form::Ssa);
const EITHER: Option<Form> = None;

const fn pass(
    name: &'static str,
    form: Option<Form>,
    run: fn(&mut Function, &Context<'_>),
    description: &'static str,
) -> Pass {
    Pass { name, description, form, action: Action::OnFunction(run) }
}

const fn whole(
    name: &'static str,
    form: Option<Form>,
    run: fn(&mut Program, &mut Facts, &mut Notes),
    description: &'static str,
) -> Pass {
    Pass { name, description, form, action: Action::OnProgram(run) }
}

#[rustfmt::skip]
pub static PASSES: &[Pass] = &[
    pass("flow", EITHER, flow::run, "remove unreachable blocks and jumps to jumps, and merge blocks"),
    pass("dag", PLAIN, dag::run, "rebuild each block from its DAG: common subexpressions, constants, copies, algebra"),
    pass("dead", PLAIN, dead::run, "remove assignments to names that are not live, and to slots that are never read"),
    pass("pack", PLAIN, pack::run, "give one name to values that are never live together"),
    pass("ssa", EITHER, ssa::enter, "put the function in pruned SSA form"),
    pass("constants", SSA, constants::run, "propagate constants, along only the edges that can run"),
    pass("gvn", SSA, gvn::run, "share equal values across blocks, propagate copies, and apply the DAG's algebra"),
    pass("reassociate", SSA, reassociate::run, "regroup integer sums and products so that parts cancel, are shared or can leave a loop"),
    pass("adce", SSA, adce::run, "remove whatever no effect depends on, branches and loops included"),
    pass("thread", SSA, thread::run, "skip a test on the paths that settle its outcome"),
    pass("if-convert", SSA, if_convert::run, "turn short branches into selections, and two tests of a range into one"),
    pass("split", SSA, memory::split::run, "split structs and small arrays into scalars"),
    pass("resize", SSA, memory::resize::run, "load and store the parts of a value that is only taken apart or put together"),
    pass("loads", SSA, gvn::run_with_loads, "as gvn, and reuse what a cell is known to hold"),
    pass("carry-loads", SSA, memory::partial::run, "carry a value that the last round loaded or stored into the next"),
    pass("promote", SSA, memory::promote::run, "keep a cell of memory in a register through a loop"),
    pass("dead-stores", SSA, memory::dead_stores::run, "remove stores that nothing can read"),
    pass("rotate", SSA, loops::rotate::run, "move each loop's test to its end"),
    pass("hoist", SSA, loops::hoist::run, "move invariant code out of loops"),
    pass("widen", SSA, loops::widen::run, "widen int counters that index arrays"),
    pass("reduce", SSA, loops::reduce::run, "replace multiples of an induction variable by additions"),
    pass("eliminate", SSA, loops::eliminate::run, "replace a loop's test, and drop induction variables that are not needed"),
    pass("unroll-fully", SSA, loops::unroll::fully, "replace a loop of a few known rounds by copies of its body"),
    pass("unroll", SSA, loops::unroll::partly, "do several rounds of a short counted loop at a time"),
    pass("builtins", SSA, builtins::run, "do sqrt, fabs, abs, pow(x, 2) and small memcpy and memset in line"),
    pass("tail-recursion", SSA, tail::recursion::run, "turn a function's last call of itself into a loop"),
    pass("tail-calls", SSA, tail::mark_calls, "turn a call whose result is just returned into a jump"),
    whole("inline", SSA, program::inline::run, "replace calls by copies of small or once-called functions"),
    whole("arguments", SSA, program::arguments::run, "use the constant that every call of a static function passes"),
    whole("unused", EITHER, program::unused::run, "drop static functions and objects that nothing uses"),
    whole("globals", EITHER, program::globals::run, "find static objects that no pointer reaches, or that are never written"),
    whole("effects", EITHER, program::effects::run, "find functions that write no memory"),
    pass("sink", SSA, sink::run, "move computations down to where they are used"),
    pass("unssa", EITHER, ssa::leave, "replace φs by as few copies as possible"),
];

/// A wrong pass, for bisection to find.
#[cfg(test)]
pub static XOR_AS_OR: Pass = pass("xor-as-or", PLAIN, xor_as_or, "replace ^ by |");

#[cfg(test)]
fn xor_as_or(function: &mut Function, _: &Context<'_>) {
    use crate::tac::{BinaryOp, Expr, Op};
    for statement in function.blocks.values_mut().flat_map(|block| &mut block.statements) {
        if let Op::Compute(Expr::Binary(op @ BinaryOp::Xor, ..)) = &mut statement.op {
            *op = BinaryOp::Or;
        }
    }
}

const O1: &str = "flow dag dead flow";

/// First each function is made small, so that inlining can judge it. Then come scalars and memory, then loops.
const O2: &str = "
    flow dag ssa gvn builtins split loads adce flow tail-recursion
    inline unused arguments globals effects
    flow constants gvn builtins split loads thread adce flow resize
    rotate gvn widen gvn hoist unroll-fully gvn unroll-fully gvn split loads dead-stores adce flow if-convert
    hoist promote widen gvn adce reassociate gvn hoist carry-loads
    reduce gvn adce eliminate adce unroll loads adce flow
    tail-calls sink unssa flow
    unused";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    #[default]
    O0,
    O1,
    O2,
}

/// The passes to run, in order. One may come more than once.
#[derive(Clone, Default)]
pub struct Plan {
    pub steps: Vec<&'static Pass>,
    is_of_level: bool,
}

impl Pass {
    pub fn named(name: &str) -> Option<&'static Pass> {
        PASSES.iter().find(|pass| pass.name == name)
    }
}

impl Plan {
    pub fn for_level(level: Level) -> Plan {
        let names = match level {
            Level::O0 => "",
            Level::O1 => O1,
            Level::O2 => O2,
        };
        Plan {
            steps: names
                .split_whitespace()
                .map(|name| Pass::named(name).expect("a level lists only passes of the table"))
                .collect(),
            is_of_level: true,
        }
    }

    /// Just these passes.
    pub fn of(steps: Vec<&'static Pass>) -> Plan {
        Plan { steps, is_of_level: false }
    }

    /// Unless it is asked for by name, a fragment is not unrolled: that would bury what the exercise is about.
    pub(super) fn skips(&self, pass: &Pass, function: &Function) -> bool {
        self.is_of_level && function.fragment.is_some() && pass.name.starts_with("unroll")
    }

    pub fn without(mut self, skipped: &[&Pass]) -> Plan {
        self.steps.retain(|step| skipped.iter().all(|pass| pass.name != step.name));
        self
    }
}
