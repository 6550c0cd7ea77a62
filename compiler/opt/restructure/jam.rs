//! Unroll-and-jam: an outer loop is unrolled, and the copies of each inner loop are fused into one.
//!
//! ```text
//! for k                                   for k by 4
//!     for j                                   for j
//!         c[j] += a[k] * b[k][j]                  c[j] += a[k] * b[k][j]
//!                                                 ...
//!                                                 c[j] += a[k + 3] * b[k + 3][j]
//! ```
//!
//! It pays where the copies update one cell, which is then loaded and stored once, and where the inner loop waits on a
//! chain of additions, since four chains run in the time of one.

use super::build::TreeBuilder;
use super::dependence::{DependenceDirection, obstacle};
use super::survey::{Pace, Reference, Survey};
use super::tree::{Carried, Guard, Loop, NameSet, Renaming};
use super::{LiftedLoop, Refusal, Restructuring, Subjects, cost, wanted};
use crate::opt::algebra::Values;
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::opt::vectorize;
use crate::tac::{BinaryOp, Function, Name, Operand};

const COPIES: i64 = 4;
/// In statements.
const LARGEST_NEST: usize = 64;
/// The copies of more carried values than this would not fit in the registers.
const MOST_CARRIED: usize = 3;
const LEAST_GAIN: f32 = 1.3;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "not unrolled and jammed", subjects: Subjects::Outer, rewrite }.apply(function, context);
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let root = &candidate.root;
    let is_simple = |(at, _, inner): (usize, Guard, &Loop)| {
        let is_straight = inner.body.iter().all(|node| node.guard.is_none());
        inner.is_innermost() && is_straight && inner.carried.len() <= MOST_CARRIED && root.is_rectangular_with(at)
    };
    wanted(root.size() <= LARGEST_NEST && root.inner_loops().all(is_simple))?;
    let survey = Survey::of(candidate);
    wanted(!survey.runs_at_most(0, 2 * COPIES - 1))?;
    let done = gain(candidate, &survey).ok_or(Refusal::NoGain)?;
    check_order(root, &survey)?;

    let count = builder.with_constant(BinaryOp::ShiftRight, root.count, COPIES.ilog2().into());
    let carried: Vec<Carried> =
        root.carried.iter().map(|&own| Carried { result: builder.shop.version_of(own.name), ..own }).collect();
    let values: Vec<Operand> = carried.iter().map(|own| own.result.into()).collect();
    let jammed = jammed(builder, Loop { count, carried, ..root.clone() });
    builder.push_loop_if_any(jammed);
    let finished = builder.with_constant(BinaryOp::Mul, count, COPIES);
    builder.push_remainder(root, finished, &values);
    Ok(done)
}

/// What to say of the gain, if there is one.
fn gain(candidate: &LiftedLoop<'_>, survey: &Survey<'_>) -> Option<Remark> {
    let (root, shop) = (&candidate.root, candidate.shop);
    let is_updated = |own: &&Reference| {
        own.is_store
            && own.levels.len() > 1
            && survey.pace(own, 0) == Pace::Still
            && survey.pace(own, own.levels[1]) != Pace::Still
    };
    if let Some(store) = survey.references.iter().find(is_updated) {
        let text = format!("unrolled {COPIES} times and jammed, so that {{}} is stored that much less often");
        return Some(Remark::quoting(&text, &[store.span]));
    }
    let time = |chains: f32| -> f32 {
        root.inner_loops().map(|(.., own)| cost::throughput(shop, own).max(cost::latency(shop, own) / chains)).sum()
    };
    let speedup = time(1.0) / time(COPIES as f32);
    let text = format!("unrolled {COPIES} times and jammed, so that as many recurrences run side by side");
    (speedup > LEAST_GAIN && speedup > vectorize::speedup_of_nest(candidate)).then(|| text.as_str().into())
}

/// The body is done piece by piece, each for all the copies: an inner loop, or what stands between two.
fn check_order(root: &Loop, survey: &Survey<'_>) -> Result<(), Remark> {
    let piece =
        |own: &Reference| 2 * root.inner_loops().filter(|&(at, ..)| at < own.position).count() + own.levels.len();
    let within = DependenceDirection::Within(COPIES - 1);
    for (from, to) in survey.references.iter().flat_map(|from| survey.references.iter().map(move |to| (from, to))) {
        let is_reversed = match piece(from) == piece(to) {
            true => from.levels.len() > 1 && survey.may_depend(from, to, &[within, DependenceDirection::Later]),
            false => piece(from) > piece(to) && survey.may_depend(from, to, &[within]),
        };
        if is_reversed {
            return Err(obstacle(from, to));
        }
    }
    let carried: NameSet = root.carried.iter().map(|own| own.name).collect();
    match root.body[..last_piece(root)].iter().any(|node| node.reads_any(&carried)) {
        true => Err("each iteration hands a value to the next".into()),
        false => Ok(()),
    }
}

/// Where the statements after the last inner loop start.
fn last_piece(root: &Loop) -> usize {
    root.inner_loops().last().map_or(0, |(at, ..)| at + 1)
}

fn jammed(outside: &TreeBuilder<'_>, root: Loop) -> Loop {
    let (index, mut body) = (outside.shop.version_of(root.index), outside.another());
    let first = body.with_constant(BinaryOp::Mul, index.into(), COPIES);
    let mut copies = vec![Renaming::default(); COPIES as usize];
    (0..).zip(&mut copies).for_each(|(at, copy)| copy.insert(root.index, body.with_constant(BinaryOp::Add, first, at)));
    let mut start = 0;
    for (at, guard, inner) in root.inner_loops() {
        copies.iter_mut().for_each(|copy| body.push_copies(&root.body[start..at], copy));
        let fused = fused(&body, inner, &mut copies);
        body.push_loop(guard, fused);
        start = at + 1;
    }
    let mut carried = root.carried.clone();
    let mut values: Vec<Operand> = carried.iter().map(|own| own.name.into()).collect();
    for copy in &mut copies {
        carried.iter().zip(&values).for_each(|(own, &value)| copy.insert(own.name, value));
        body.push_copies(&root.body[start..], copy);
        values = carried.iter().map(|own| copy.of(own.next)).collect();
    }
    carried.iter_mut().zip(values).for_each(|(own, value)| own.next = value);
    Loop { index, carried, body: body.nodes, ..root }
}

fn fused(outside: &TreeBuilder<'_>, inner: &Loop, copies: &mut [Renaming]) -> Loop {
    let (shop, mut body, mut carried) = (outside.shop, outside.another(), Vec::new());
    for copy in copies {
        let names: Vec<_> =
            inner.carried.iter().map(|own| [own.name, own.result].map(|name| shop.version_of(name))).collect();
        for (own, &[name, result]) in inner.carried.iter().zip(&names) {
            copy.insert(own.name, name);
            copy.insert(own.result, result);
        }
        body.push_copies(&inner.body, copy);
        let renamed = |(own, [name, result]): (&Carried, [Name; 2])| Carried {
            name,
            initial: copy.of(own.initial),
            next: copy.of(own.next),
            result,
        };
        carried.extend(inner.carried.iter().zip(names).map(renamed));
    }
    Loop { carried, ..inner.with_body(body.nodes) }
}
