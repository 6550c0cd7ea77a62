//! The bytes that references may touch in a whole nest, and the test at run time that two such extents are apart.

use super::build::TreeBuilder;
use super::survey::{Reference, Survey};
use super::tree::Guard;
use crate::analysis::polynomial::Polynomial;
use crate::opt::algebra::Values;
use crate::tac::{Operand, Relation};

/// A stride that the loop overwrites, or that only a guarded reference has, may be so long that the extent wraps.
const LONGEST_STRIDE: i64 = i32::MAX as i64;

#[derive(Clone, Default, PartialEq)]
pub struct Extent {
    /// It runs from the least of the starts to the greatest of the ends.
    starts: Vec<Polynomial>,
    ends: Vec<Polynomial>,
    /// Strides that have been taken to lie in `0..=LONGEST_STRIDE`, which the test must see to.
    rising: Vec<Polynomial>,
}

impl Extent {
    /// None if an address, or a count that it depends on, is not a polynomial in the indexes.
    pub fn of<'r>(survey: &Survey<'_>, references: impl IntoIterator<Item = &'r Reference>) -> Option<Extent> {
        let mut extent = Extent::default();
        for reference in references {
            let start = extent.furthest(survey, reference, -1)?;
            let end = extent.furthest(survey, reference, 1)? + reference.size();
            widen(&mut extent.starts, start, -1);
            widen(&mut extent.ends, end, 1);
        }
        Some(extent)
    }

    /// The greatest address if `sign` is 1, and the least if it is -1.
    fn furthest(&mut self, survey: &Survey<'_>, reference: &Reference, sign: i64) -> Option<Polynomial> {
        let mut address = reference.address.clone();
        for level in reference.levels.iter().rev().map(|&level| &survey.levels[level]) {
            let (stride, rest) = address.split(level.index.into())?;
            let direction = stride.variable_terms().last().map_or(stride.constant(), |term| term.1).signum();
            let rising = &stride * direction;
            let is_in_range = rising.as_constant().is_some_and(|bytes| (0..=LONGEST_STRIDE).contains(&bytes));
            if !is_in_range && !self.rising.contains(&rising) {
                self.rising.push(survey.is_invariant(&rising).then_some(rising)?);
            }
            address = if direction == sign { rest + &(&stride * &(level.count.clone() + -1)) } else { rest };
        }
        survey.is_invariant(&address).then_some(address)
    }

    /// Addresses are compared as signed: for a reference with a guard, the extent may start below address 0.
    pub fn is_apart_from(&self, other: &Extent, builder: &mut TreeBuilder<'_>) -> Guard {
        let ([start, end], [other_start, other_end]) = (self.limits(builder), other.limits(builder));
        let is_below = builder.test(Relation::LessEqual, end, other_start);
        let is_above = builder.test(Relation::LessEqual, other_end, start);
        let is_apart = builder.either(Some(is_below), Some(is_above));
        self.rising.iter().chain(&other.rising).fold(is_apart, |guard, stride| {
            let stride = builder.polynomial(stride);
            let is_in_range = builder.test(Relation::BelowEqual, stride, Operand::i64(LONGEST_STRIDE));
            builder.both(guard, Some(is_in_range))
        })
    }

    fn limits(&self, builder: &mut TreeBuilder<'_>) -> [Operand; 2] {
        [(&self.starts, Relation::Less), (&self.ends, Relation::Greater)].map(|(limits, relation)| {
            let limits: Vec<Operand> = limits.iter().map(|limit| builder.polynomial(limit)).collect();
            limits.into_iter().reduce(|one, other| builder.extreme(relation, one, other)).expect("it has a reference")
        })
    }
}

/// Adds a limit. Of two that differ by a constant, only the one further in the direction of `sign` is kept.
fn widen(limits: &mut Vec<Polynomial>, new: Polynomial, sign: i64) {
    match limits.iter_mut().find_map(|old| Some((new.offset_from(old)?, old))) {
        Some((offset, old)) if offset.signum() == sign => *old = new,
        Some(_) => {}
        None => limits.push(new),
    }
}
