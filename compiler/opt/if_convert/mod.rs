//! If-conversion: a short `if` with no effects becomes a selection, and so a `cmov`; two tests of one value against
//! constants become one test of a range. Neither leaves a jump to mispredict.
//!
//! ```text
//!     ifFalse a < b goto L            t1 = b - a
//!     t1 = b - a                      t2 = a < b
//! L:  x = φ(0, t1)                    x = t2 ? t1 : 0
//! ```

mod accesses;

use super::algebra::Values;
use super::context::Context;
use super::{edit, flow};
use crate::analysis::FlowGraph;
use crate::analysis::implication::CircularRange;
use crate::tac::{
    BinaryOp, Block, Expr, Function, Likelihood, Name, Op, Operand, Relation, Statement, Terminator, Test, Type,
};

/// Both arms always run afterwards, so they must be this short: the more values are selected, the shorter.
const MOST_WORK: usize = 5;
const MOST_WORK_BY_SELECTIONS: [usize; 4] = [MOST_WORK, MOST_WORK, 1, 0];
const MOST_PREDECESSORS: usize = 16;
/// How far a switch is looked for.
const MOST_BLOCKS_AHEAD: usize = 3;
const MOST_STATEMENTS_AHEAD: usize = 32;
/// Each iteration takes one more level of nested `if`s.
const MOST_ITERATIONS: usize = 2;

/// Whether arms that end with loads or stores are converted too. The vectorizer can mask those, but not follow a
/// selected address.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Accesses {
    Stay,
    Merge,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    convert(function, Accesses::Stay, context);
}

pub fn run_with_accesses(function: &mut Function, context: &Context<'_>) {
    convert(function, Accesses::Merge, context);
}

fn convert(function: &mut Function, accesses: Accesses, context: &Context<'_>) {
    for _ in 0..MOST_ITERATIONS {
        let graph = context.graph(function);
        let mut changed = false;
        for &block in graph.reverse_postorder() {
            changed |= merge_tests(function, &graph, block, context).is_some();
            changed |= select(function, &graph, block, accesses, context).is_some();
        }
        if !changed {
            return;
        }
        edit::prune(function, context.cache);
        flow::run(function, &context.quiet());
    }
}

/// One way from a branch to the block where both ways meet.
#[derive(Clone, Copy)]
struct Arm {
    /// The last block before `end`.
    source: Block,
    /// The block on the way, if nothing else leads to it.
    own: Option<Block>,
    end: Block,
}

/// A φ at the join, with what it gets by each arm.
struct Selection {
    dest: Name,
    yes: Operand,
    no: Operand,
}

fn arm(function: &Function, graph: &FlowGraph, from: Block, target: Block, accesses: Accesses) -> Arm {
    let body = &function.blocks[target];
    let is_cheap = |statement: &Statement| match (&statement.op, statement.dest()) {
        (Op::Compute(Expr::Binary(op, ..)), _) if op.divides() => false,
        (Op::Compute(_) | Op::Copy(_), Some(dest)) => function.names.ty(dest).is_integer(),
        _ => false,
    };
    let ends_with_access =
        accesses == Accesses::Merge && body.statements.last().is_some_and(|last| last.op.access().is_some());
    let is_own = graph.only_predecessor(target) == Some(from)
        && body.statements.len() <= MOST_WORK
        && body.statements.iter().rev().skip(ends_with_access.into()).all(is_cheap);
    match body.terminator.only_target() {
        Some(end) if is_own || body.statements.is_empty() => Arm { source: target, own: is_own.then_some(target), end },
        _ => Arm { source: from, own: None, end: target },
    }
}

fn select(
    function: &mut Function,
    graph: &FlowGraph,
    block: Block,
    accesses: Accesses,
    context: &Context<'_>,
) -> Option<()> {
    let Terminator::Branch { test, yes, no, likelihood: Likelihood::Unknown } = function.blocks[block].terminator
    else {
        return None;
    };
    let arms = [yes, no].map(|target| arm(function, graph, block, target, accesses));
    let join = arms[0].end;
    if yes == no || join != arms[1].end || graph.predecessors(join).len() > MOST_PREDECESSORS {
        return None;
    }
    let last_access = |arm: Arm| function.blocks[arm.own?].statements.last().filter(|last| last.op.access().is_some());
    let pair = match arms.map(last_access) {
        [None, None] => None,
        [Some(yes), Some(no)] if accesses::are_alike([yes, no], &function.names) => Some([yes.clone(), no.clone()]),
        _ => return None,
    };
    // Once the two loads are one, a φ of both has nothing left to choose.
    let loaded = pair.as_ref().and_then(|[yes, no]| Some([yes.dest()?, no.dest()?].map(Operand::Name)));
    let choice = |(dest, incoming)| {
        let values = arms.map(|arm| edit::value_from(incoming, arm.source));
        let [yes, no] = if Some(values) == loaded { [values[0]; 2] } else { values };
        Selection { dest, yes, no }
    };
    let choices: Vec<Selection> = function.blocks[join].phis().map(choice).collect();
    let own_blocks = || arms.iter().filter_map(|arm| arm.own);
    let work = own_blocks().map(|own| function.blocks[own].statements.len()).sum();
    let steers =
        |choice: &Selection| (choice.yes != choice.no || pair.is_some()) && steers_switch(function, join, choice.dest);
    if !is_worth_selecting(function, test, &choices, work) || choices.iter().any(steers) {
        return None;
    }
    let span = function.blocks[block].span;
    context.note(function, span, |print| {
        format!(
            "`{}` becomes a selection: both arms are short and {}",
            print.terminator(block),
            if pair.is_some() { "end with the same access" } else { "have no effect" }
        )
    });
    for own in own_blocks() {
        let mut statements = std::mem::take(&mut function.blocks[own].statements);
        statements.pop_if(|_| pair.is_some());
        statements.iter_mut().for_each(|statement| statement.span = function.displaced(statement.span));
        function.blocks[block].statements.extend(statements);
        function.blocks[own].terminator = Terminator::Unreachable;
    }
    let chosen: Vec<Operand> = context.append(function, block, span, |emitter| {
        let condition = emitter.make(Type::I32, Expr::Compare(test));
        pair.into_iter().for_each(|pair| accesses::merge(emitter, condition, pair));
        let choose = |&Selection { dest, yes, no }: &Selection| {
            emitter.make(emitter.names.ty(dest), Expr::Select(condition, yes, no))
        };
        choices.iter().map(choose).collect()
    });
    function.blocks[block].terminator = Terminator::Goto(join);
    for ((_, incoming), value) in function.blocks[join].phis_mut().zip(chosen) {
        incoming.retain(|&(from, _)| from != block);
        incoming.push((block, value));
    }
    Some(())
}

/// `work` is the number of statements in the two arms.
fn is_worth_selecting(function: &Function, test: Test, choices: &[Selection], work: usize) -> bool {
    let differing = || choices.iter().filter(|choice| choice.yes != choice.no);
    // Of floating selections, x86 has only the minimum and the maximum.
    let is_cheap = |choice: &Selection| match function.names.ty(choice.dest) {
        Type::F32 | Type::F64 => {
            matches!(test.between(choice.yes, choice.no), Some(Relation::Less | Relation::Greater))
        }
        ty => ty.is_integer(),
    };
    MOST_WORK_BY_SELECTIONS.get(differing().count()).is_some_and(|&most| work <= most) && differing().all(is_cheap)
}

/// Whether a switch just ahead depends on `name`, a φ of `block`, as an interpreter's does on the place of the next
/// instruction. The switch would then be mispredicted in the branch's place, and would have to wait for the selection.
fn steers_switch(function: &Function, mut block: Block, name: Name) -> bool {
    let mut dependent = vec![name];
    for _ in 0..MOST_BLOCKS_AHEAD {
        let body = &function.blocks[block];
        if body.statements.len() > MOST_STATEMENTS_AHEAD {
            break;
        }
        for statement in &body.statements[body.phi_count()..] {
            let mut depends = false;
            statement.op.for_each_use(|name| depends |= dependent.contains(&name));
            dependent.extend(statement.results.iter().filter(|_| depends));
        }
        let is_dependent = |value: Operand| value.as_name().is_some_and(|name| dependent.contains(&name));
        let next = match &body.terminator {
            Terminator::Switch(switch) => return is_dependent(switch.value),
            other if let Some(next) = other.only_target() => next,
            _ => break,
        };
        let phis = function.blocks[next].phis().take(MOST_STATEMENTS_AHEAD);
        let brings_it = |&(from, value): &(Block, Operand)| from == block && is_dependent(value);
        let carried: Vec<Name> =
            phis.filter(|(_, incoming)| incoming.iter().any(brings_it)).map(|(dest, _)| dest).collect();
        dependent.extend(carried);
        block = next;
    }
    false
}

/// Two branches in a row, of which the second stands alone in its block. Control goes `inside` if it passes both.
struct TwoTests {
    second: Block,
    inside: Block,
    outside: Block,
}

fn two_tests(function: &Function, graph: &FlowGraph, first: Block) -> Option<TwoTests> {
    let ways = |block: Block| match function.blocks[block].terminator {
        Terminator::Branch { yes, no, .. } if yes != no => Some([(yes, no), (no, yes)]),
        _ => None,
    };
    ways(first)?.into_iter().find_map(|(second, outside)| {
        let (inside, _) = ways(second)?.into_iter().find(|&(_, other)| other == outside)?;
        let is_bare = graph.only_predecessor(second) == Some(first) && function.blocks[second].statements.is_empty();
        is_bare.then_some(TwoTests { second, inside, outside })
    })
}

/// `x >= 'a' && x <= 'z'` as `x - 'a' < 26`, unsigned.
fn merge_tests(function: &mut Function, graph: &FlowGraph, block: Block, context: &Context<'_>) -> Option<()> {
    let TwoTests { second, inside, outside } = two_tests(function, graph, block)?;
    let (first_test, second_test) = (function.test_on_edge(block, second)?, function.test_on_edge(second, inside)?);
    let ty = first_test.left.ty(&function.names);
    let is_small = [inside, outside].iter().all(|&target| graph.predecessors(target).len() <= MOST_PREDECESSORS);
    let agrees = |incoming| edit::value_from(incoming, block) == edit::value_from(incoming, second);
    if first_test.left != second_test.left
        || !is_small
        || !function.blocks[outside].phis().all(|(_, incoming)| agrees(incoming))
    {
        return None;
    }
    let both = CircularRange::satisfying(first_test, ty)?.intersection(CircularRange::satisfying(second_test, ty)?)?;
    let span = function.blocks[block].span;
    context.note(function, span, |print| {
        format!("`{}` and `{}` become one test of a range", print.test(first_test), print.test(second_test))
    });
    let distance = context.append(function, block, span, |emitter| {
        emitter.with_constant(BinaryOp::Sub, first_test.left, both.start as i64)
    });
    let within = Test::new(Relation::BelowEqual, distance, Operand::int(ty, (both.length - 1) as i64));
    function.blocks[block].terminator = Terminator::branch(within, inside, outside);
    function.blocks[second].terminator = Terminator::Unreachable;
    edit::rename_predecessor(&mut function.blocks[inside], second, block);
    Some(())
}
