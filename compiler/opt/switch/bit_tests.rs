//! A value that is compared with several constants near each other is looked up in a mask, which has a bit for each.
//!
//! ```text
//! if c == 'a' goto L              t1 = c - 'a'
//! if c == 'e' goto L              if t1 > 8 goto M            unsigned
//! if c == 'i' goto L              t2 = 0b100010001 >>> t1
//! M:                              if t2 & 1 goto L
//! ```

use cranelift_entity::EntitySet;

use super::CaseRange;
use crate::analysis::FlowGraph;
use crate::analysis::induction::Induction;
use crate::opt::algebra::Values;
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{BasicBlock, BinaryOp, Block, Case, Function, Operand, Relation, Switch, Terminator, Test, Type};

/// With one target, and with two, there must be so many cases. More targets are left to a table of jumps.
const FEWEST_CASES: [usize; 2] = [3, 5];

/// The tests of a value, as one switch.
struct Choice {
    switch: Switch,
    /// For each target, a block from which control went there.
    sources: Vec<(Block, Block)>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = context.graph(function);
    let (mut chained, mut chosen) = (EntitySet::new(), Vec::new());
    for &block in graph.reverse_postorder() {
        let choice = match &function.blocks[block].terminator {
            Terminator::Switch(switch) => {
                let sources = graph.successors(block).iter().map(|&target| (target, block)).collect();
                Some(Choice { switch: (**switch).clone(), sources })
            }
            _ if chained.contains(block) => None,
            _ => chain(function, &graph, block, &mut chained),
        };
        let fits = |choice: &Choice| targets(&choice.switch).is_some() && !may_be_vectorized(function, block, context);
        chosen.extend(choice.filter(fits).map(|choice| (block, choice)));
    }
    if !chosen.is_empty() {
        chosen.into_iter().for_each(|(block, choice)| test_bits(function, block, &choice, context));
        edit::tidy(function, context.cache);
    }
}

/// Comparisons work on lanes, and shifts by lanes seldom do.
fn may_be_vectorized(function: &Function, block: Block, context: &Context<'_>) -> bool {
    let loops = context.loops(function);
    let Some(id) = loops.innermost(block).filter(|&id| loops[id].is_innermost) else { return false };
    matches!(function.blocks[block].terminator, Terminator::Branch { .. })
        && loops.exits(id, &context.graph(function)).count() == 1
        && Induction::of(function, &context.definitions(function), &loops, id).counted(function).is_some()
}

/// The value and the constant that the block compares, and where it goes if they are equal and if not.
fn comparison(body: &BasicBlock) -> Option<(Operand, i64, Block, Block)> {
    let Terminator::Branch { test: Test { relation, left, right }, yes, no, .. } = body.terminator else { return None };
    match relation {
        Relation::Equal => Some((left, right.as_int()?, yes, no)),
        Relation::NotEqual => Some((left, right.as_int()?, no, yes)),
        _ => None,
    }
}

/// The comparisons from `first` on that test one value and lead to one block, with nothing between them.
fn chain(function: &Function, graph: &FlowGraph, first: Block, chained: &mut EntitySet<Block>) -> Option<Choice> {
    let (value, constant, target, mut next) = comparison(&function.blocks[first])?;
    let (mut constants, mut last) = (vec![constant], first);
    while let Some((own_value, constant, own_target, after)) = comparison(&function.blocks[next])
        && (own_value, own_target) == (value, target)
        && graph.only_predecessor(next) == Some(last)
        && function.blocks[next].statements.is_empty()
        && constants.iter().all(|&other| (1..u64::BITS.into()).contains(&other.abs_diff(constant)))
        && function.blocks[target].phis().all(|(_, own)| edit::value_from(own, first) == edit::value_from(own, next))
    {
        constants.push(constant);
        chained.insert(next);
        (last, next) = (next, after);
    }
    constants.sort_unstable();
    let cases = constants.into_iter().map(|constant| Case { low: constant, high: constant, target }).collect();
    let switch = Switch { value, cases, default: next };
    (next != target).then(|| Choice { switch, sources: vec![(target, first), (next, last)] })
}

/// The targets of the cases, if testing a mask for each pays.
fn targets(switch: &Switch) -> Option<Vec<Block>> {
    let range = CaseRange::of(switch).filter(|range| range.reach < u64::BITS.into())?;
    let mut targets: Vec<Block> =
        switch.cases.iter().map(|case| case.target).filter(|&to| to != switch.default).collect();
    let count = targets.len();
    targets.sort_unstable();
    targets.dedup();
    // One test of a range serves better.
    let is_range = range.values().all(|value| switch.target(value) == switch.cases[0].target);
    (count >= *FEWEST_CASES.get(targets.len().checked_sub(1)?)? && !is_range).then_some(targets)
}

fn test_bits(function: &mut Function, block: Block, Choice { switch, sources }: &Choice, context: &Context<'_>) {
    let (Some(mut range), Some(targets)) = (CaseRange::of(switch), targets(switch)) else { return };
    let span = function.blocks[block].span;
    context.note(function, span, |print| {
        format!("the {} cases of {} become bits of a mask", switch.cases.len(), print.operand(switch.value))
    });
    // Bits for the values from 0 save the subtraction.
    if range.low > 0 && range.low as u64 + range.reach < u64::BITS.into() {
        range = CaseRange { low: 0, reach: range.low as u64 + range.reach };
    }
    // The φs of a target still have their operands for the old sources, until the graph is tidied.
    let join = |function: &mut Function, from: Block, to: Block| {
        let &(_, source) = sources.iter().find(|&&(target, _)| target == to).expect("each target has a source");
        if source != from {
            edit::add_predecessor_like(&mut function.blocks[to], source, from);
        }
    };
    let (distance, is_within) = range.locate(function, block, switch.value, context);
    let otherwise = edit::jump_block(function, switch.default);
    join(function, otherwise, switch.default);
    let mut next = otherwise;
    for target in targets {
        let bits = range.values().zip(0..).filter(|&(value, _)| switch.target(value) == target);
        let mask = Operand::i64(bits.fold(0, |mask, (_, bit)| mask | 1 << bit));
        let tester = edit::jump_block(function, next);
        let bit = context.append(function, tester, span, |emitter| {
            let shifted = emitter.binary(BinaryOp::UnsignedShiftRight, mask, distance);
            emitter.with_constant(BinaryOp::And, shifted, 1)
        });
        function.blocks[tester].terminator = Terminator::branch(Test::nonzero(bit, Type::I64), target, next);
        function.blocks[tester].span = span;
        join(function, tester, target);
        next = tester;
    }
    function.blocks[block].terminator = Terminator::branch(is_within, next, otherwise);
}
