//! The loop vectorizer: several iterations at once, each in a lane of a vector.
//!
//! ```text
//! for i below n                   for i by 8, while 8 are left
//!     a[i] = b[i] + c                 a[i .. i + 8] = b[i .. i + 8] + splat(c)
//!                                 for the rest
//!                                     a[i] = b[i] + c
//! ```
//!
//! It works on the [trees](super::restructure) of the passes before it, in four steps:
//!
//! 1. [`prepare`] rewrites what has no vector form, and finds the reductions.
//! 2. [`schedule`] orders the loads and stores so that every dependence is kept, or tested for at run time.
//! 3. [`values`] finds how narrow each value's lanes can be, and what x86 has one instruction for.
//! 4. [`widen`] writes a vector loop for each number of lanes that is tried. Those that would be faster are kept.
//!
//! An outer loop is vectorized the same way. Its inner loops then run once for all the lanes, so a sum in each lane
//! keeps its order. [`slp`] vectorizes code that is in no loop.

mod accumulate;
mod interleave;
mod memory;
mod operators;
mod patterns;
mod prepare;
mod schedule;
pub mod slp;
mod values;
mod widen;

use self::accumulate::Accumulator;
use self::prepare::{Gathering, Prepared};
use self::schedule::Schedule;
use self::values::RecipeTable;
use self::widen::Widener;
use super::algebra::Values;
use super::context::Context;
use super::remark::Remark;
use super::restructure::build::TreeBuilder;
use super::restructure::survey::Survey;
use super::restructure::tree::{Carried, Loop, NestNode};
use super::restructure::{LiftedLoop, Refusal, Restructuring, Subjects, cost};
use crate::machine::Feature;
use crate::tac::{BinaryOp, Function, Operand, Relation};

/// The estimates are rough, and vector code is longer. So it must promise this much.
const LEAST_SPEEDUP: f32 = 1.25;
const MOST_LANES: u32 = 32;
/// How many vectors are worked on at once where each waits on its last value, as a floating sum does.
const CHAINS: u32 = 4;
/// The cycles to enter a vector loop and to gather its results, and those of a load that follows a store too closely.
const SETUP: f32 = 8.0;
const STALL: f32 = 12.0;
/// What each store of a single lane is counted for besides. Scalar code does those as well, and is far shorter.
const SCATTER: f32 = 0.7;

pub(super) const REFUSAL: &str = "not vectorized";

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: REFUSAL, subjects: Subjects::AllWithReasons, rewrite }.apply(function, context);
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let root = &candidate.root;
    if root.is_innermost() {
        return Ok(vectorize(candidate, builder)?.remark);
    }
    let inner = speedup_of_inner_loops(candidate);
    match vectorize(candidate, builder) {
        Ok(outcome) if outcome.speedup > inner * LEAST_SPEEDUP.sqrt() => Ok(outcome.remark),
        Err(obstacle) if inner <= 1.0 => Err(obstacle.into()),
        _ => Err(Remark::from("it is better to vectorize a loop inside it").into()),
    }
}

/// How many times as fast the pass expects to make an outer loop, one way or the other.
pub(super) fn speedup_of_nest(candidate: &LiftedLoop<'_>) -> f32 {
    speedup(candidate).max(speedup_of_inner_loops(candidate))
}

fn speedup(candidate: &LiftedLoop<'_>) -> f32 {
    let mut speedup = 1.0;
    candidate.shop.attempt(|| {
        speedup = vectorize(candidate, &mut candidate.builder()).map_or(1.0, |outcome| outcome.speedup);
        None::<()>
    });
    speedup
}

fn speedup_of_inner_loops(outer: &LiftedLoop<'_>) -> f32 {
    let (shop, loops) = (outer.shop, &outer.shop.nest.loops);
    let inner = loops.iter().filter(|(_, own)| own.is_innermost && loops.contains(outer.id, own.header));
    let times = inner.filter_map(|(id, _)| LiftedLoop::lift(shop, id).ok()).map(|inner| {
        let time = cost::expected_count(&inner.root) * cost::cycles(shop, &inner.root);
        (time, time / speedup(&inner))
    });
    let (before, after) = times.fold((0.0, 0.0), |sums, times| (sums.0 + times.0, sums.1 + times.1));
    before / after
}

struct Estimate {
    speedup: f32,
    remark: Remark,
}

/// What each vector loop is made from.
struct VectorPlan<'a> {
    prepared: &'a Prepared,
    survey: &'a Survey<'a>,
    table: &'a RecipeTable<'a>,
    schedule: &'a Schedule,
    /// The bytes of a vector register.
    register: u32,
    /// The cycles of a scalar iteration.
    scalar_time: f32,
}

/// How far the loops so far have got.
struct Progress {
    done: Operand,
    /// Those of the original loop's carried values.
    values: Vec<Operand>,
}

fn vectorize<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Estimate, Remark> {
    let (root, shop) = (&candidate.root, candidate.shop);
    if root.inner_loops().any(|(.., inner)| !inner.is_innermost()) {
        return Err("the loops inside it are nested more than one deep".into());
    }
    let prepared = &Prepared::of(candidate, builder)?;
    let survey = &Survey::of_other(candidate, &builder.nodes, &prepared.root);
    let table = &RecipeTable::of(survey, &prepared.root)?;
    let register = if shop.function.features.has(Feature::Avx2) { 32 } else { 16 };
    let choices = lane_counts(prepared, survey, register);
    let (mut choices, mut obstacle) = (&choices[..], Remark::from("it runs too few times"));
    // A short dependence may allow fewer lanes, and the schedule for more does for fewer too.
    let schedule = loop {
        let [most, fewer @ ..] = choices else { return Err(obstacle) };
        match Schedule::of(survey, prepared, *most) {
            Ok(schedule) => break schedule,
            Err(found) => (choices, obstacle) = (fewer, found),
        }
    };
    let plan =
        VectorPlan { prepared, survey, table, schedule: &schedule, register, scalar_time: cost::cycles(shop, root) };
    let passes = schedule.test(builder, prepared.assumed);
    // A load of whole vectors may go beyond its last element, but not beyond the next iteration's.
    let ahead = i64::from(prepared.reads_ahead) + i64::from(interleave::reads_ahead(survey));
    let limit = builder.with_constant(BinaryOp::Sub, root.count, ahead);
    let limit = if ahead > 1 { builder.extreme(Relation::Greater, limit, Operand::i64(0)) } else { limit };
    let limit = passes.map_or(limit, |passes| builder.select(passes, limit, Operand::i64(0)));
    let initial: Vec<Operand> = root.carried.iter().map(|carried| carried.initial).collect();
    let mut progress = Progress { done: Operand::i64(0), values: initial.clone() };
    let mut stages: Vec<(u32, f32)> = Vec::new();
    for &lanes in choices {
        // Only a few iterations are left for the later loops, so they take big steps down.
        let is_worth_trying = stages
            .last()
            .is_none_or(|&(last, _)| lanes >= 4 && (lanes * 4 <= last || lanes == 4 || !root.is_innermost()));
        if is_worth_trying {
            let time = plan.push_stage(builder, lanes, limit, &mut progress, !stages.is_empty())?;
            stages.extend(time.map(|time| (lanes, time)));
        }
    }
    let &(lanes, time) = stages.first().ok_or(Remark::from("vector code would be no faster"))?;
    accumulate::redo_if_in_doubt(builder, prepared, &initial, &mut progress.done, &mut progress.values);
    builder.push_remainder(root, progress.done, &progress.values);
    let count = cost::expected_count(root);
    let tested = if passes.is_some() { ", if a test at run time allows" } else { "" };
    let (kind, set) =
        (if root.is_innermost() { "" } else { " as an outer loop" }, if register == 32 { "AVX2" } else { "SSE" });
    Ok(Estimate {
        speedup: count * plan.scalar_time / (count * time + SETUP),
        remark: format!("vectorized{kind} with {set}, {lanes} iterations at a time{tested}").as_str().into(),
    })
}

/// The numbers of lanes to try, from the most. The narrowest elements fill a register.
fn lane_counts(prepared: &Prepared, survey: &Survey<'_>, register: u32) -> Vec<u32> {
    let (root, size) = (&prepared.root, |operand| survey.shop.type_of(operand).size());
    let moving = survey.references.iter().filter(|own| survey.constant_stride(own, 0) != Some(0));
    let reductions = || prepared.gatherings.iter().flatten().filter_map(Gathering::contribution);
    let narrowest = moving.map(|own| own.access.cell.size()).chain(reductions().map(size)).min().unwrap_or(4);
    let is_floating = |operand| survey.shop.type_of(operand).is_float();
    let waiting = root.inner_loops().map(|(.., inner)| inner.carried.len().max(1)).max();
    let waiting = waiting.unwrap_or_else(|| reductions().filter(|&each| is_floating(each)).count());
    let chains = match waiting {
        1..=2 => CHAINS,
        3..=4 => CHAINS / 2,
        _ => 1,
    };
    let most = (register / narrowest * chains).min(MOST_LANES);
    let choices = std::iter::successors(Some(most), |lanes| Some(lanes / 2)).take_while(|&lanes| lanes > 1);
    choices.filter(|&lanes| !survey.runs_at_most(0, i64::from(lanes) - 1)).collect()
}

impl VectorPlan<'_> {
    /// Adds a loop that does `lanes` iterations at a time, if that is faster. Gives the cycles for each of them.
    fn push_stage(
        &self,
        builder: &mut TreeBuilder<'_>,
        lanes: u32,
        limit: Operand,
        progress: &mut Progress,
        is_short: bool,
    ) -> Result<Option<f32>, Remark> {
        let (shop, root) = (builder.shop, &self.prepared.root);
        let left = builder.binary(BinaryOp::Sub, limit, progress.done);
        let count = builder.with_constant(BinaryOp::ShiftRight, left, lanes.ilog2().into());
        let (index, mut body) = (shop.version_of(root.index), builder.another());
        let advance = body.with_constant(BinaryOp::Mul, index.into(), lanes.into());
        let first = body.binary(BinaryOp::Add, advance, progress.done);
        let mut widener = Widener::new(body, self.survey, self.table, lanes, self.register, first);
        self.schedule.order.iter().try_for_each(|unit| widener.place(unit.iter().map(|&at| &root.body[at])))?;
        let parts = self.prepared.carried.iter().zip(&self.prepared.gatherings).zip(&progress.values);
        let accumulators = parts.map(|((own, how), &value)| Accumulator::of(&mut widener, own, *how, value));
        let accumulators: Vec<Accumulator> = accumulators.collect::<Result<_, _>>()?;
        let carried: Vec<Carried> = accumulators.iter().flat_map(|each| each.carried.iter().copied()).collect();
        let mut stage = Loop { index, count, carried, body: widener.builder.nodes, span: root.span, is_short };
        stage.sweep();
        let invariants = stage.take_invariants();
        let is_scattered = |node: &&NestNode| node.stored().is_some_and(|value| !shop.type_of(value).is_vector());
        let scattered = stage.body.iter().filter(is_scattered).count().saturating_sub(2);
        let delays = STALL * self.schedule.stalls(lanes) as f32 + SCATTER * scattered as f32;
        let time = (cost::cycles(shop, &stage) + delays) / lanes as f32;
        if time * LEAST_SPEEDUP > self.scalar_time || count == Operand::i64(0) {
            return Ok(None);
        }
        let runs = builder.test(Relation::Greater, count, Operand::i64(0));
        let mut guarded = builder.another();
        guarded.extend(invariants);
        guarded.push_loop(None, stage);
        let finished: Vec<Operand> = accumulators.iter().map(|each| each.finish(&mut guarded)).collect();
        builder.extend_if(Some(runs), guarded.nodes);
        progress.values.iter_mut().zip(finished).for_each(|(value, new)| *value = builder.select(runs, new, *value));
        let advance = builder.with_constant(BinaryOp::Mul, count, lanes.into());
        progress.done = builder.binary(BinaryOp::Add, progress.done, advance);
        Ok(Some(time))
    }
}
