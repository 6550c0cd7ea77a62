//! Loop interchange: two nested loops change places, so that the inner one walks along rows and not down columns.
//!
//! ```text
//! for j                           for i
//!     for i                           for j
//!         s[j] += a[i][j]                 s[j] += a[i][j]
//! ```
//!
//! It is legal unless a dependence has the direction `(<, >)`, which would become `(>, <)` and point back in time.

use super::build::TreeBuilder;
use super::dependence::{DependenceDirection, obstacle};
use super::reduction::Reduction;
use super::survey::{Pace, Reference, Survey};
use super::tree::{Carried, Loop, NestNode};
use super::truth::Truth;
use super::{LiftedLoop, Refusal, Restructuring, Subjects, wanted};
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::tac::{Expr, Function, Operand};

/// A column of no more rows than this stays in the cache, and a loop that runs no more often is not worth having
/// inside.
const FEW_ROWS: i64 = 16;
const FEW_COLUMNS: i64 = 7;
/// Sums down the columns of an array that is no larger than this are better kept in registers, by vectorizing the
/// outer loop.
const CACHED_BYTES: i64 = 1 << 20;
/// Rows that lie a multiple of this apart compete for few of the cache's sets.
const CONFLICTING_STRIDE: i64 = 1024;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "not interchanged", subjects: Subjects::Outer, rewrite }.apply(function, context);
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let (outer, survey) = (&candidate.root, Survey::of(candidate));
    let (at, guard, inner) = outer.only_inner_loop().ok_or(Refusal::NoGain)?;
    wanted(is_wanted(&survey, outer, at))?;
    check_order(&survey)?;
    let carried =
        outer.carried.iter().map(|own| passed_through(candidate, &survey, own, at)).collect::<Option<Vec<_>>>();
    let carried = carried
        .filter(|carried| carried.len() == inner.carried.len())
        .ok_or(Remark::from("each iteration hands a value to the next"))?;
    let mut body = builder.another();
    let statements = outer.body[..at].iter().chain(&inner.body).cloned().collect();
    body.push_loop(None, Loop { carried: inner.carried.clone(), ..outer.with_body(statements) });
    builder.push_loop(guard, Loop { carried, ..inner.with_body(body.nodes) });
    Ok(Remark::quoting("interchanged with the loop over {}, so that the inner loop walks along rows", &[inner.span]))
}

/// Whether the loop at `at` would better lie outside the root.
pub(super) fn is_wanted(survey: &Survey<'_>, root: &Loop, at: usize) -> bool {
    let Some(inner) = root.body[at].as_loop().filter(|_| root.is_rectangular_with(at)) else { return false };
    let level = survey.level_of(inner);
    let depth = survey.within(level).map(|reference| reference.levels.len()).max().unwrap_or(0);
    let deepest = survey.within(level).filter(|reference| reference.levels.len() == depth);
    let count = |pace: Pace, depth: usize| {
        deepest.clone().filter(|reference| survey.pace(reference, reference.levels[depth]) == pace).count()
    };
    let far = |depth| count(Pace::Far, depth) + count(Pace::Irregular, depth);
    depth > 0
        && far(0) < far(1).min(far(depth - 1))
        && count(Pace::Near, 0) > 0
        && !survey.runs_at_most(level, FEW_ROWS)
        && !survey.runs_at_most(0, FEW_COLUMNS)
        && !sums_cached_columns(survey, inner, level)
}

fn sums_cached_columns(survey: &Survey<'_>, inner: &Loop, level: usize) -> bool {
    let is_cached = |reference: &Reference| {
        survey.constant_stride(reference, level).is_some_and(|stride| {
            stride == 0 || (stride % CONFLICTING_STRIDE != 0 && survey.runs_at_most(level, CACHED_BYTES / stride.abs()))
        })
    };
    let is_sum = |reference: &Reference| reference.is_store && survey.pace(reference, level) == Pace::Still;
    let is_floating = |carried: &Carried| survey.shop.type_of(carried.initial).is_float();
    inner.is_innermost()
        && (inner.carried.iter().any(is_floating) || survey.within(level).any(is_sum))
        && survey.within(level).all(|reference| is_cached(reference) && survey.pace(reference, 0) != Pace::Far)
}

/// Fails unless the iterations of a root with one inner loop may run with the inner index changing slowest.
pub(super) fn check_order(survey: &Survey<'_>) -> Result<(), Remark> {
    // A load before the inner loop will be repeated.
    let loads = survey.references.iter().filter(|reference| reference.levels.len() == 1);
    let mut repeated = loads.flat_map(|load| survey.within(1).map(move |store| (load, store)));
    let found = repeated.find(|(load, store)| survey.may_depend(load, store, &[]));
    match found.or_else(|| survey.find_dependence(1, &[DependenceDirection::Earlier, DependenceDirection::Later])) {
        Some((from, to)) => Err(obstacle(from, to)),
        None => Ok(()),
    }
}

/// The carried value as the new outer loop will have it, if it only goes through the inner loop as an integer sum or
/// the like, whose order does not matter.
fn passed_through(candidate: &LiftedLoop<'_>, survey: &Survey<'_>, own: &Carried, at: usize) -> Option<Carried> {
    let (root, node) = (&candidate.root, &candidate.root.body[at]);
    let inner = node.as_loop()?;
    let within = inner.carried.iter().find(|within| within.initial == own.name.into())?;
    let mut uses = 0;
    root.body[..=at]
        .iter()
        .for_each(|node: &NestNode| node.for_each_use(&mut |name| uses += usize::from(name == own.name)));
    let mut truth = Truth::new(survey);
    let runs = truth.of(node.guard)?;
    let mut next_when = |case| {
        let mut next = own.next;
        while let Some(Expr::Select(condition, yes, no)) = survey.describe(next).1 {
            next = match truth.of(Some(condition))? & case {
                0 => no,
                holds => Some(yes).filter(|_| holds == case)?,
            };
        }
        Some(next)
    };
    let (result, name) = (Operand::Name(within.result), Operand::Name(own.name));
    let is_passed = next_when(runs)? == result && (node.guard.is_none() || [result, name].contains(&next_when(!runs)?));
    let may_regroup = survey.shop.type_of(name).is_integer() || survey.shop.context.facts.liberties.fast_math;
    let is_reduction = Reduction::of(inner, within, &mut candidate.builder()).is_some();
    (uses == 1 && is_passed && may_regroup && is_reduction).then_some(Carried { next: result, ..*own })
}
