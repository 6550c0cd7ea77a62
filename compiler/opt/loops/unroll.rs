//! Unrolling: a loop's body is repeated, and the tests between the copies are dropped.
//!
//! A loop with a small, known trip count is unrolled *fully*: its counter becomes constants, which often lets an array
//! be split into names. A loop of one iteration needs no copy, so it goes whatever is inside it. A short counted loop
//! is unrolled *partly*: a new loop does several iterations at a time for as long as that many are left, and the old
//! loop does the rest.
//!
//! ```text
//! do { body; i++; } while (i < n);        if (i < n - 1)
//!                                             do { body; i++; body; i++; } while (i < n - 1);
//!                                         if (the new loop did not run, or i < n)
//!                                             do { body; i++; } while (i < n);
//! ```

use crate::analysis::LoopId;
use crate::analysis::definitions::sites;
use crate::analysis::induction::{Counted, Induction};
use crate::opt::algebra::Values;
use crate::opt::context::Context;
use crate::opt::nest::Nest;
use crate::opt::{edit, flow};
use crate::tac::{BasicBlock, BinaryOp, Block, Function, Op, Relation, Terminator, Test};

/// Sizes are in statements.
const HIGHEST_TRIP_COUNT_IN_FULL: u64 = 16;
const LARGEST_IN_FULL: usize = 160;
const LARGEST_BY_FOUR: usize = 14;
const LARGEST_BY_TWO: usize = 28;
/// What a call counts for in a loop that may be unrolled fully.
const CALL_SIZE: usize = 8;

pub fn fully(function: &mut Function, context: &Context<'_>) {
    open_single_iterations(function, context);
    unroll_each(function, context, |function, nest, id, counted| {
        let size = size(function, nest, id, CALL_SIZE);
        let trip_count = counted.trip_count().filter(|&trip_count| {
            trip_count <= HIGHEST_TRIP_COUNT_IN_FULL && (trip_count as usize - 1) * size <= LARGEST_IN_FULL
        })?;

        context
            .remark(nest.span(function, id), format!("unrolled fully: its trip count is {trip_count}").as_str().into());
        let copies = BodyCopies::chain(function, nest, id, trip_count as usize);
        copies.enter_from(function, nest.preheader(id), nest.preheader(id));
        function.blocks[nest.preheader(id)].terminator = Terminator::Goto(copies.first_header);
        function.blocks[copies.last_latch].terminator = Terminator::Goto(counted.exit);
        Some(())
    });
}

/// Takes the back edge from each loop that never uses it.
fn open_single_iterations(function: &mut Function, context: &Context<'_>) {
    let loops = context.loops(function);
    if loops.is_empty() {
        return;
    }
    let definitions = context.definitions(function);
    let mut changed = false;
    for (id, found) in loops.iter() {
        let counted = Induction::of(function, &definitions, &loops, id).counted(function);
        let Some(counted) = counted.filter(|counted| counted.trip_count() == Some(1)) else { continue };
        context.note(function, function.blocks[found.header].span, |_| {
            format!("{} is a loop no more: its trip count is 1", function.block_name(found.header))
        });
        function.blocks[counted.latch].terminator = Terminator::Goto(counted.exit);
        changed = true;
    }
    if changed {
        edit::prune(function, context.cache);
    }
}

pub fn partly(function: &mut Function, context: &Context<'_>) {
    unroll_each(function, context, |function, nest, id, counted| {
        // A loop with branches or calls in it spends little of its time on its test.
        let size = size(function, nest, id, LARGEST_BY_TWO);
        let times = [(LARGEST_BY_FOUR, 4), (LARGEST_BY_TWO, 2)].into_iter().find(|&(largest, _)| size <= largest)?.1;
        if nest.loops[id].blocks.len() > 1
            || nest.is_short(function, id)
            || counted.trip_count().is_some_and(|trip_count| trip_count < 2 * times as u64)
        {
            return None;
        }
        let (header, preheader) = (nest.header(id), nest.preheader(id));
        context.note(function, function.blocks[header].span, |_| {
            format!("loop {} is unrolled {times} times: it is short, and counted", function.block_name(header))
        });
        let copies = BodyCopies::chain(function, nest, id, times);
        copies.enter_from(function, copies.last_latch, counted.latch);
        if counted.trip_count().is_some_and(|trip_count| trip_count % times as u64 == 0) {
            copies.enter_from(function, preheader, preheader);
            function.blocks[preheader].terminator = Terminator::Goto(copies.first_header);
            function.blocks[copies.last_latch].terminator.retarget(copies.last_header, copies.first_header);
        } else {
            keep_for_the_rest(function, preheader, counted, &copies, times, context);
        }
        Some(())
    });
}

fn unroll_each(
    function: &mut Function,
    context: &Context<'_>,
    unroll: impl Fn(&mut Function, &Nest, LoopId, Counted) -> Option<()>,
) {
    let Some(nest) = Nest::if_any_loop(function, context) else { return };
    let definitions = context.definitions(function);
    let innermost = nest.loops.iter().filter(|(_, found)| found.is_innermost);
    let counted: Vec<_> = innermost
        .filter_map(|(id, _)| Some((id, Induction::of(function, &definitions, &nest.loops, id).counted(function)?)))
        .collect();
    if counted.into_iter().filter_map(|(id, counted)| unroll(function, &nest, id, counted)).count() == 0 {
        return nest.finish(function, context);
    }
    flow::after_copying(function, context);
}

fn size(function: &Function, nest: &Nest, id: LoopId, call_size: usize) -> usize {
    let size = |op: &Op| match op {
        Op::Phi(_) | Op::Copy(_) => 0,
        Op::Call(_) => call_size,
        _ => 1,
    };
    let blocks = &nest.loops[id].blocks;
    blocks.len() + sites(function, blocks.iter().copied()).map(|(_, statement)| size(&statement.op)).sum::<usize>()
}

/// Copies of a loop's body, each of which runs on into the next.
struct BodyCopies {
    /// The loop's own.
    header: Block,
    first_header: Block,
    last_header: Block,
    /// It still has the loop's test, and goes back to `last_header`.
    last_latch: Block,
}

impl BodyCopies {
    fn chain(function: &mut Function, nest: &Nest, id: LoopId, count: usize) -> BodyCopies {
        let (header, latch) = (nest.header(id), nest.latch(id));
        let copy = |function: &mut Function| {
            let copies = edit::copy_blocks(function, &nest.loops[id].blocks);
            function.blocks[copies[&header]].phis_mut().for_each(|(_, incoming)| incoming.clear());
            BodyCopies {
                header,
                first_header: copies[&header],
                last_header: copies[&header],
                last_latch: copies[&latch],
            }
        };
        let mut chain = copy(function);
        for _ in 1..count {
            let next = copy(function);
            next.enter_from(function, chain.last_latch, latch);
            function.blocks[chain.last_latch].terminator = Terminator::Goto(next.first_header);
            chain = BodyCopies { first_header: chain.first_header, ..next };
        }
        chain
    }

    /// Gives the first copy's φs, for the edge from `from`, the operands that the loop's have for `model`.
    fn enter_from(&self, function: &mut Function, from: Block, model: Block) {
        let values: Vec<_> =
            function.blocks[self.header].phis().map(|(_, incoming)| edit::value_from(incoming, model)).collect();
        for ((_, incoming), value) in function.blocks[self.first_header].phis_mut().zip(values) {
            incoming.push((from, value));
        }
    }
}

/// The copies run while the counter is short of a limit, `times - 1` steps before the bound, so that the tests which
/// they skip would all have held. If computing the limit wraps, they do not run at all.
fn keep_for_the_rest(
    function: &mut Function,
    preheader: Block,
    counted: Counted,
    copies: &BodyCopies,
    times: usize,
    context: &Context<'_>,
) {
    let Counted { counter, step, bound, latch, exit, .. } = counted;
    let relation = match counted.relation {
        Relation::NotEqual if step > 0 => Relation::Less,
        Relation::NotEqual => Relation::Greater,
        ordered => ordered,
    };
    let span = function.blocks[latch].span;
    let skipped = step * (times as i64 - 1);
    let limit =
        context.append(function, preheader, span, |emitter| emitter.with_constant(BinaryOp::Sub, bound, skipped));
    let branch = |left, right, yes, no| Terminator::branch(Test::new(relation, left, right), yes, no);

    let has_not_wrapped = branch(limit, bound, copies.first_header, copies.header);
    let guard = function.blocks.push(BasicBlock::new(Vec::new(), has_not_wrapped, span));
    copies.enter_from(function, guard, preheader);
    edit::add_predecessor_like(&mut function.blocks[copies.header], preheader, guard);
    function.blocks[preheader].terminator = branch(counter.initial, limit, guard, copies.header);

    let rest = function.blocks.push(BasicBlock::new(Vec::new(), function.blocks[latch].terminator.clone(), span));
    for target in [copies.header, exit] {
        edit::add_predecessor_like(&mut function.blocks[target], latch, rest);
    }
    function.blocks[copies.last_latch].terminator = branch(counter.next.into(), limit, copies.first_header, rest);
}
