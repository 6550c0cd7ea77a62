//! The order of a vector loop's loads, stores and inner loops.
//!
//! Each of them runs for all the lanes before the next one starts. A dependence between iterations that are in one
//! vector is kept, then, only if its source comes first. So the order is a topological one of the dependence graph, and
//! a cycle is an obstacle. A dependence that only may exist, as between two pointers, is tested for at run time
//! instead.

use super::interleave::group_size;
use super::prepare::Prepared;
use crate::analysis::polynomial::Polynomial;
use crate::opt::algebra::Values;
use crate::opt::remark::Remark;
use crate::opt::restructure::build::TreeBuilder;
use crate::opt::restructure::dependence::{DependenceDirection, obstacle};
use crate::opt::restructure::extent::Extent;
use crate::opt::restructure::survey::{Reference, Survey};
use crate::opt::restructure::tree::{Guard, Loop};
use crate::tac::{BinaryOp, Operand, Relation};

const MOST_REFERENCES: usize = 80;
const MOST_TESTS: usize = 16;
/// References within this many bytes of each other share a test.
const NEAR: u64 = 64;
/// A load waits for a store that it overlaps in part, unless this many vectors have been stored since.
const VECTORS_IN_FLIGHT: i64 = 4;

#[derive(Default)]
pub struct Schedule {
    /// Positions in the body. Stores that are interleaved go together, from the lowest address.
    pub order: Vec<Vec<usize>>,
    /// Each difference of addresses must lie outside the range that goes with it.
    distances: Vec<(Polynomial, [i64; 2])>,
    /// Each pair must be apart.
    extents: Vec<[Extent; 2]>,
    /// How many iterations after a store each load of its cell comes.
    flow_distances: Vec<i64>,
}

/// One position must come before another. Of a dependence that goes against the order of the source, the pair too.
type Precedence<'s> = (usize, usize, Option<[&'s Reference; 2]>);

impl Schedule {
    pub fn of(survey: &Survey<'_>, prepared: &Prepared, lanes: u32) -> Result<Schedule, Remark> {
        if survey.references.len() > MOST_REFERENCES {
            return Err("it has too many loads and stores".into());
        }
        // A test of distance passes more often, as for `a[i] += b[i]` with `a` and `b` the same. But it only allows the
        // order of the source, and interleaved stores must come together.
        let units = units(survey, &prepared.root);
        let attempt = |tests_extents| Schedule::attempt(survey, prepared, units.clone(), lanes.into(), tests_extents);
        attempt(false).or_else(|first| if units.iter().any(|unit| unit.len() > 1) { attempt(true) } else { Err(first) })
    }

    fn attempt(
        survey: &Survey<'_>,
        prepared: &Prepared,
        units: Vec<Vec<usize>>,
        lanes: i64,
        tests_extents: bool,
    ) -> Result<Schedule, Remark> {
        let (root, references, mut schedule) = (&prepared.root, &survey.references, Schedule::default());
        let mut edges = data_edges(root);
        for load in &survey.early {
            for store in references.iter().filter(|store| survey.may_depend(store, load, &[])) {
                schedule.keep_apart(survey, store, load).ok_or_else(|| obstacle(store, load))?;
            }
        }
        for (at, first) in references.iter().enumerate() {
            references[at..].iter().try_for_each(|second| {
                schedule.order_pair(survey, [first, second], lanes, tests_extents, &mut edges)
            })?;
        }
        if schedule.distances.len() + schedule.extents.len() > MOST_TESTS {
            return Err("too many of its pointers may overlap".into());
        }
        let mut left = units;
        while !left.is_empty() {
            let is_waiting = |unit: &Vec<usize>, &(from, to, _): &Precedence<'_>| {
                unit.contains(&to) && left.iter().flatten().any(|&own| own == from)
            };
            let ready = left.iter().position(|unit| !edges.iter().any(|edge| is_waiting(unit, edge)));
            let Some(ready) = ready else {
                let mut blocking = edges.iter().filter(|edge| left.iter().any(|unit| is_waiting(unit, edge)));
                let found = blocking.find_map(|edge| edge.2).map(|[from, to]| obstacle(from, to));
                return Err(found.unwrap_or_else(|| {
                    Remark::quoting(
                        "{} must come both before and after another access",
                        &[root.body[left[0][0]].span()],
                    )
                }));
            };
            schedule.order.push(left.remove(ready));
        }
        Ok(schedule)
    }

    /// `first` is written no later than `second`.
    fn order_pair<'s>(
        &mut self,
        survey: &Survey<'_>,
        [first, second]: [&'s Reference; 2],
        lanes: i64,
        tests_extents: bool,
        edges: &mut Vec<Precedence<'s>>,
    ) -> Result<(), Remark> {
        let within = [DependenceDirection::Within(lanes - 1)];
        let (is_forward, is_backward) =
            (survey.may_depend(first, second, &within), survey.may_depend(second, first, &within));
        if first.position == second.position {
            // One store does its lanes in order. An inner loop does not.
            return match (is_forward, is_backward) {
                (true, _) if first.levels.len() > 1 => Err(obstacle(first, second)),
                (_, true) if first.levels.len() > 1 => Err(obstacle(second, first)),
                _ => Ok(()),
            };
        }
        let strides = [first, second].map(|own| survey.constant_stride(own, 0));
        let stride = strides[0].filter(|&stride| strides[1] == Some(stride) && stride != 0);
        let offset = first.address.offset_from(&second.address);
        if let Some((offset, stride)) = offset.zip(stride).filter(|_| first.is_store != second.is_store) {
            self.flow_distances.push(if first.is_store { offset } else { -offset } / stride);
        }
        let is_ordered = is_forward || survey.may_depend(first, second, &[DependenceDirection::Same]);
        let is_testable =
            is_ordered && is_backward && offset.is_none() && first.levels.len() + second.levels.len() == 2;
        match stride {
            Some(stride) if is_testable && !tests_extents => self.keep_distance([second, first], stride, lanes),
            _ if is_testable && self.keep_apart(survey, first, second).is_some() => return Ok(()),
            _ => edges.extend(is_backward.then_some((second.position, first.position, Some([second, first])))),
        }
        edges.extend(is_ordered.then_some((first.position, second.position, None)));
        Ok(())
    }

    /// Has it tested that `to` does not touch the cell of `from` in any of the next `lanes - 1` iterations.
    fn keep_distance(&mut self, [from, to]: [&Reference; 2], stride: i64, lanes: i64) {
        let (difference, steps) = (to.address.clone() - &from.address, [stride, stride * (lanes - 1)]);
        let ends = [1 - to.size() - steps[0].max(steps[1]), from.size() - 1 - steps[0].min(steps[1])];
        let [low, high] = ends.map(|end| end.wrapping_sub(difference.constant()));
        let difference = difference.clone() + difference.constant().wrapping_neg();
        match self.distances.iter_mut().find(|(known, _)| *known == difference) {
            Some((_, range)) => *range = [range[0].min(low), range[1].max(high)],
            None => self.distances.push((difference, [low, high])),
        }
    }

    /// Has it tested that the two are apart throughout the loop, as are those near each.
    fn keep_apart(&mut self, survey: &Survey<'_>, one: &Reference, other: &Reference) -> Option<()> {
        let extent = |own: &Reference| {
            let is_near = |near: &&Reference| {
                near.address.offset_from(&own.address).is_some_and(|offset| offset.unsigned_abs() <= NEAR)
            };
            Extent::of(survey, survey.references.iter().chain(&survey.early).filter(is_near))
        };
        let pair = [extent(one)?, extent(other)?];
        if one.address.offset_from(&other.address).is_some() {
            return None;
        }
        if !self.extents.iter().any(|[first, second]| [[first, second], [second, first]].contains(&pair.each_ref())) {
            self.extents.push(pair);
        }
        Some(())
    }

    /// Whether `assumed` holds and all the tests pass.
    pub fn test(&self, builder: &mut TreeBuilder<'_>, assumed: Guard) -> Guard {
        let mut passes = assumed;
        for (difference, [low, high]) in &self.distances {
            let difference = builder.polynomial(difference);
            let beyond = builder.with_constant(BinaryOp::Sub, difference, *low);
            let is_outside = builder.test(Relation::Above, beyond, Operand::i64(high.wrapping_sub(*low)));
            passes = builder.both(passes, Some(is_outside));
        }
        for [one, other] in &self.extents {
            let is_apart = one.is_apart_from(other, builder);
            passes = builder.both(passes, is_apart);
        }
        passes
    }

    /// How many loads would have to wait for a store to reach the cache.
    pub fn stalls(&self, lanes: u32) -> usize {
        let lanes = i64::from(lanes);
        self.flow_distances
            .iter()
            .filter(|&distance| (1..VECTORS_IN_FLIGHT * lanes).contains(distance) && distance % lanes != 0)
            .count()
    }
}

/// What is to be placed, in the order of the source. Interleaved stores stand where the last of them does.
fn units(survey: &Survey<'_>, root: &Loop) -> Vec<Vec<usize>> {
    let mut units: Vec<Vec<usize>> =
        (0..root.body.len()).filter(|&at| !root.body[at].is_pure()).map(|at| vec![at]).collect();
    let stores = || survey.references.iter().filter(|own| own.is_store && own.guard.is_none() && own.levels.len() == 1);
    for lowest in stores() {
        let member = |number: u32| {
            let is_member =
                |own: &&Reference| own.address.offset_from(&lowest.address) == Some(i64::from(number) * lowest.size());
            let own = stores()
                .find(is_member)
                .filter(|own| own.size() == lowest.size() && own.access.cell.ty() == lowest.access.cell.ty())?;
            units.contains(&vec![own.position]).then_some(own.position)
        };
        let Some(group) =
            group_size(survey, lowest).and_then(|size| (0..size).map(member).collect::<Option<Vec<usize>>>())
        else {
            continue;
        };
        let last = units.iter().rposition(|unit| group.contains(&unit[0])).expect("each member is a unit");
        units[last] = group.clone();
        units.retain(|unit| unit.len() > 1 || !group.contains(&unit[0]));
    }
    units
}

/// Whatever a node's operands come from goes before it, even by way of the iteration before.
fn data_edges<'s>(root: &Loop) -> Vec<Precedence<'s>> {
    let placed = || root.body.iter().enumerate().filter(|(_, node)| !node.is_pure());
    let mut edges = Vec::new();
    for (to, node) in placed() {
        let mut operands = Vec::new();
        node.for_each_use(&mut |name| operands.push(name.into()));
        let sources = root.sources(operands);
        edges.extend(
            placed()
                .filter(|(_, other)| other.results().any(|name| sources.contains(&name)))
                .map(|(from, _)| (from, to, None)),
        );
    }
    edges
}
