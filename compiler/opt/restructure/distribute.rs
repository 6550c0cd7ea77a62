//! Loop distribution, or fission: one loop becomes several, each with some of its stores.
//!
//! ```text
//! for j                           for j
//!     s[j] = 0                        s[j] = 0
//!     for i                       for j
//!         s[j] += a[i][j]             for i
//!                                         s[j] += a[i][j]
//! ```
//!
//! Statements on a cycle of dependences stay together, and the new loops run in the order of the dependences. It is
//! done to leave an inner loop alone for interchange or tiling, or to free what can be vectorized from a recurrence.

use super::build::TreeBuilder;
use super::dependence::{DependenceDirection, obstacle};
use super::reduction::Reduction;
use super::survey::{Reference, Survey};
use super::tree::{Loop, NameSet, NestNode};
use super::{LiftedLoop, Refusal, Restructuring, Subjects, cost, interchange, tile, wanted};
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::tac::Function;

const MOST_REFERENCES: usize = 48;
/// What vectorizing is expected to gain, and how far apart dependent iterations must be for it.
const EXPECTED_SPEEDUP: f32 = 4.0;
const EXPECTED_LANES: i64 = 4;
/// The cycles from a load to the next iteration's, by way of an operator and a store.
const LATENCY_THROUGH_MEMORY: f32 = 5.0;
const LEAST_GAIN: f32 = 1.2;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "not distributed", subjects: Subjects::All, rewrite }.apply(function, context);
}

/// Some stores and carried values, with all that they need. Two parts may both compute or load one value.
#[derive(Clone)]
struct LoopPartition {
    positions: Vec<bool>,
    names: NameSet,
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let root = &candidate.root;
    wanted(root.body.iter().filter(|node| node.is_essential()).count() + root.carried.len() > 1)?;
    let survey = Survey::of(candidate);
    wanted(survey.references.len() <= MOST_REFERENCES)?;
    let (loops, aim) = if root.is_innermost() {
        (for_vectorizing(candidate, &survey)?, "so that a recurrence does not hold up the rest")
    } else {
        (for_inner_loops(root, &survey)?, "so that an inner loop stands alone")
    };
    let count = loops.len();
    loops.into_iter().for_each(|each| builder.push_loop(None, each));
    Ok(format!("distributed into {count} loops, {aim}").as_str().into())
}

fn for_inner_loops(root: &Loop, survey: &Survey<'_>) -> Result<Vec<Loop>, Refusal> {
    let gains =
        |&at: &usize| interchange::is_wanted(survey, root, at) || tile::strip_length(survey, root, at).is_some();
    let chosen: Vec<usize> =
        root.inner_loops().filter(|(.., own)| own.carried.is_empty()).map(|own| own.0).filter(gains).collect();
    wanted(!chosen.is_empty())?;
    let parts = fused(components(root, survey), |part| chosen.iter().copied().find(|&at| part.positions[at]));
    if parts.iter().any(|(inner, part)| inner.is_some() && part.as_loop(root).only_inner_loop().is_some()) {
        return Ok(parts.into_iter().map(|(_, part)| part.as_loop(root)).collect());
    }
    let found = backward_dependence(survey, &|_| true, DependenceDirection::Earlier, true);
    Err(found.map_or(Refusal::NoGain, |(from, to)| obstacle(from, to).into()))
}

fn for_vectorizing(candidate: &LiftedLoop<'_>, survey: &Survey<'_>) -> Result<Vec<Loop>, Refusal> {
    let (root, shop) = (&candidate.root, candidate.shop);
    let recurs_in_memory = |part: &LoopPartition| {
        let found = backward_dependence(
            survey,
            &|at| part.positions[at],
            DependenceDirection::Within(EXPECTED_LANES - 1),
            false,
        );
        found.is_some()
    };
    let is_serial = |part: &LoopPartition| {
        let is_regrouped = |carried| {
            Reduction::of(root, carried, &mut candidate.builder()).is_some() && shop.type_of(carried.next).is_integer()
        };
        let mut recurrences = root.carried.iter().filter(|own| root.sources([own.next]).contains(&own.name));
        recurs_in_memory(part)
            || recurrences.any(|carried| part.names.contains(&carried.name) && !is_regrouped(carried))
    };
    let parts = fused(components(root, survey), is_serial);
    let time = |part: &LoopPartition| {
        cost::cycles(shop, &part.as_loop(root)).max(if recurs_in_memory(part) { LATENCY_THROUGH_MEMORY } else { 0.0 })
    };
    let apart: f32 =
        parts.iter().map(|(is_serial, part)| time(part) / if *is_serial { 1.0 } else { EXPECTED_SPEEDUP }).sum();
    let together = parts.iter().map(|(_, part)| time(part)).fold(cost::cycles(shop, root), f32::max);
    wanted(parts.len() > 1 && apart * LEAST_GAIN < together)?;
    Ok(parts.into_iter().map(|(_, part)| part.as_loop(root)).collect())
}

/// One that is carried from a position to an earlier one. Without `counts_all`, only from a store to a load nearby.
fn backward_dependence<'s>(
    survey: &'s Survey<'_>,
    includes: &dyn Fn(usize) -> bool,
    direction: DependenceDirection,
    counts_all: bool,
) -> Option<(&'s Reference, &'s Reference)> {
    let references = || survey.references.iter().filter(|reference| includes(reference.position));
    references().flat_map(|from| references().map(move |to| (from, to))).find(|(from, to)| {
        let is_recurrence = from.is_store && !to.is_store && from.address.offset_from(&to.address).is_some();
        from.position > to.position && (counts_all || is_recurrence) && survey.may_depend(from, to, &[direction])
    })
}

impl LoopPartition {
    fn of(root: &Loop, essential: Option<usize>, mut names: NameSet) -> LoopPartition {
        essential.into_iter().for_each(|at| root.body[at].for_each_use(&mut |name| _ = names.insert(name)));
        let names = root.sources(names.into_iter().map(Into::into));
        let is_own =
            |(at, node): (usize, &NestNode)| essential == Some(at) || node.results().any(|name| names.contains(&name));
        LoopPartition { positions: root.body.iter().enumerate().map(is_own).collect(), names }
    }

    fn join(&mut self, other: &LoopPartition) {
        self.positions.iter_mut().zip(&other.positions).for_each(|(own, other)| *own |= other);
        self.names.extend(&other.names);
    }

    fn as_loop(&self, root: &Loop) -> Loop {
        let body = root.body.iter().zip(&self.positions).filter(|(_, is_own)| **is_own).map(|(node, _)| node.clone());
        let carried = root.carried.iter().copied().filter(|carried| self.names.contains(&carried.name)).collect();
        Loop { carried, ..root.with_body(body.collect()) }
    }
}

/// The strongly connected components of the dependence graph, in an order in which they may run.
fn components(root: &Loop, survey: &Survey<'_>) -> Vec<LoopPartition> {
    let stores = (0..root.body.len())
        .filter(|&at| root.body[at].is_essential())
        .map(|at| LoopPartition::of(root, Some(at), NameSet::default()));
    let carried =
        root.carried.iter().map(|carried| LoopPartition::of(root, None, [carried.name].into_iter().collect()));
    let parts: Vec<LoopPartition> = stores.chain(carried).collect();
    let mut edges = Vec::new();
    for (from, to) in survey.references.iter().flat_map(|from| survey.references.iter().map(move |to| (from, to))) {
        if survey.may_depend(from, to, &[DependenceDirection::Earlier])
            || (from.position < to.position && survey.may_depend(from, to, &[DependenceDirection::Same]))
        {
            edges.push((from.position, to.position));
        }
    }
    let precedes = |one: &LoopPartition, other: &LoopPartition| {
        edges.iter().any(|&(from, to)| one.positions[from] && other.positions[to])
            || root.inner_loops().any(|(at, ..)| one.positions[at] && other.positions[at])
            || root.carried.iter().any(|own| one.names.contains(&own.name) && other.names.contains(&own.name))
    };
    let mut reaches: Vec<Vec<bool>> =
        parts.iter().map(|one| parts.iter().map(|other| precedes(one, other)).collect()).collect();
    for via in 0..parts.len() {
        let onward = reaches[via].clone();
        for row in reaches.iter_mut().filter(|row| row[via]) {
            row.iter_mut().zip(&onward).for_each(|(own, onward)| *own |= onward);
        }
    }
    let (mut left, mut ordered): (Vec<usize>, _) = ((0..parts.len()).collect(), Vec::new());
    while let Some(&first) =
        left.iter().find(|&&own| left.iter().all(|&other| !reaches[other][own] || reaches[own][other]))
    {
        let mut component = parts[first].clone();
        left.extract_if(.., |&mut other| other == first || reaches[other][first])
            .for_each(|other| component.join(&parts[other]));
        ordered.push(component);
    }
    ordered
}

/// Joins neighbours of the same class.
fn fused<Class: PartialEq>(
    parts: Vec<LoopPartition>,
    classify: impl Fn(&LoopPartition) -> Class,
) -> Vec<(Class, LoopPartition)> {
    let mut fused: Vec<(Class, LoopPartition)> = Vec::new();
    for part in parts {
        let class = classify(&part);
        match fused.last_mut().filter(|(last, _)| *last == class) {
            Some((_, last)) => last.join(&part),
            None => fused.push((class, part)),
        }
    }
    fused
}
