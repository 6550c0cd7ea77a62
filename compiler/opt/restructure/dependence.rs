//! Dependence testing: whether two references can touch the same memory, and in which iterations.
//!
//! A *direction vector* says, for each loop around both, how the iteration of the first relates to that of the second.
//! For a given vector, three tests try to show that the difference of the addresses cannot be zero:
//!
//! 1. The *GCD test*: all its terms but the constant are multiples of something.
//! 2. *Banerjee's test*: within the loops' bounds it is always positive, or always negative.
//! 3. *Delinearization*: it is `rows·stride + columns`, where the columns are too few to make up a row. Both must then
//!    be zero, and each is tested in turn. This recovers the subscripts of `a[i * n + j]`.

use std::cell::RefCell;

use super::survey::{Reference, Survey};
use crate::analysis::MemoryObject;
use crate::analysis::inequalities::{Bounds, Inequalities};
use crate::analysis::polynomial::{Indeterminate, Polynomial};
use crate::opt::remark::Remark;

/// How many subscripts are split off an address.
const MOST_SPLITS: u32 = 2;
/// A constant stride below this is not taken for the length of a row unless that can be proved.
const SHORTEST_ASSUMED_ROW: i64 = 64;

/// The first reference's iteration, compared with the second's.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DependenceDirection {
    Earlier,
    /// Earlier by no more than this.
    Within(i64),
    Same,
    Later,
}

/// What it is called when `to` comes after `from`.
pub fn kind(from: &Reference, to: &Reference) -> &'static str {
    match (from.is_store, to.is_store) {
        (true, false) => "flow",
        (false, _) => "anti",
        (true, true) => "output",
    }
}

/// Names a dependence that stands in a pass's way.
pub fn obstacle(from: &Reference, to: &Reference) -> Remark {
    let text = match (from.is_store, to.is_store) {
        (true, false) => "{} may store what {} loads in a later iteration",
        (false, _) => "{} may load what {} overwrites in a later iteration",
        (true, true) => "{} may store what {} overwrites in a later iteration",
    };
    Remark::quoting(text, &[from.span, to.span])
}

impl Survey<'_> {
    /// Whether one of them is a store, and neither their objects nor their types keep them apart.
    pub fn may_conflict(&self, one: &Reference, other: &Reference) -> bool {
        let regions = [one, other].map(|own| (own.object, own.access.region()));
        (one.is_store || other.is_store) && self.shop.aliases().may_ever_meet(regions, one.is_store && other.is_store)
    }

    /// Whether `to` may store another type over what `from` has loaded, as when allocated memory is converted in
    /// place. A load whose address does not change would then read the wrong type in the next iteration.
    pub fn may_retype(&self, from: &Reference, to: &Reference) -> bool {
        let is_declared = |own: &Reference| matches!(own.object, Some(MemoryObject::Slot(_) | MemoryObject::Global(_)));
        let is_anti = !from.is_store && to.is_store && !self.is_invariant(&from.address);
        let regions = [from, to].map(|own| (own.object, own.access.region()));
        is_anti && !is_declared(from) && !is_declared(to) && self.shop.aliases().may_ever_meet(regions, true)
    }

    /// `directions` are for the outermost of the loops around both. For the others any will do.
    pub fn may_depend(&self, from: &Reference, to: &Reference, directions: &[DependenceDirection]) -> bool {
        // A variable has one upper bound in a test, so the distance and the trip count are tried in turn.
        let unlimited = |&own: &DependenceDirection| {
            if let DependenceDirection::Within(_) = own { DependenceDirection::Earlier } else { own }
        };
        let unlimited: Vec<DependenceDirection> = directions.iter().map(unlimited).collect();
        self.test(from, to, directions, None) && (unlimited == directions || self.test(from, to, &unlimited, None))
    }

    /// The first pair within the level that may depend so.
    pub fn find_dependence(
        &self,
        level: usize,
        directions: &[DependenceDirection],
    ) -> Option<(&Reference, &Reference)> {
        let mut pairs = self.within(level).flat_map(|from| self.within(level).map(move |to| (from, to)));
        pairs.find(|(from, to)| self.may_depend(from, to, directions))
    }

    /// Adds to `margins` what would keep two references to one array apart in more iterations, if it were known: that
    /// no subscript runs beyond its row. None of the margins may then be negative.
    pub fn assume_rows(&self, one: &Reference, other: &Reference, margins: &mut Vec<Polynomial>) {
        use DependenceDirection::{Earlier, Later, Same};
        let common = one.levels.iter().zip(&other.levels).take_while(|(one, other)| one == other).count();
        let (assumed, tails) = (RefCell::default(), [&[Earlier][..], &[Earlier, Later], &[Earlier, Same]]);
        let vectors = (0..common).flat_map(|depth| tails.map(|tail| [&vec![Same; depth], tail].concat()));
        for directions in vectors.filter(|directions| directions.len() <= common) {
            for (from, to) in [(one, other), (other, one)] {
                if self.may_depend(from, to, &directions) {
                    self.test(from, to, &directions, Some(&assumed));
                }
            }
        }
        for margin in assumed.take() {
            match margins.iter_mut().find_map(|old| Some((margin.offset_from(old)?, old))) {
                Some((..0, old)) => *old = margin,
                Some(_) => {}
                None => margins.push(margin),
            }
        }
    }

    fn test(
        &self,
        from: &Reference,
        to: &Reference,
        directions: &[DependenceDirection],
        assumed: Option<&RefCell<Vec<Polynomial>>>,
    ) -> bool {
        let is_punned = (from.is_store || to.is_store) && to.address.offset_from(&from.address).is_some();
        if !is_punned && !self.may_conflict(from, to) && !self.may_retype(from, to) {
            return false;
        }
        let same =
            &from.levels[..directions.iter().take_while(|&&direction| direction == DependenceDirection::Same).count()];
        let is_shared = |unknown: Indeterminate, home: usize| {
            let depth = self.levels[home].depth;
            let is_same_index =
                unknown == self.levels[home].index.into() && directions.get(depth) == Some(&DependenceDirection::Same);
            same.contains(&home) || is_same_index
        };
        let prime = |unknown: Indeterminate| Indeterminate {
            is_primed: self.home(unknown).is_some_and(|home| !is_shared(unknown, home)),
            ..unknown
        };
        let difference = to.address.with_indeterminates(&prime) - &from.address;
        let known = self.iteration_space(from, to, directions, &prime);
        let strides = known.bounds.iter().filter_map(|bounds| Some(difference.split(bounds.variable)?.0));
        let mut equation = Equation { survey: self, known: &known, strides: Vec::new(), assumed };
        for stride in strides.filter(|stride| self.is_invariant(stride)) {
            let is_negative = stride.variable_terms().last().map_or(stride.constant(), |term| term.1) < 0;
            let stride = if is_negative { -&stride } else { stride };
            if stride.as_constant().is_none_or(|bytes| bytes > from.size()) && !equation.strides.contains(&stride) {
                equation.strides.push(stride);
            }
        }
        !equation.misses(&difference, 1 - to.size(), from.size() - 1, MOST_SPLITS)
    }

    /// The bounds of the indexes around both references.
    fn iteration_space(
        &self,
        from: &Reference,
        to: &Reference,
        directions: &[DependenceDirection],
        prime: &dyn Fn(Indeterminate) -> Indeterminate,
    ) -> Inequalities {
        let mut known = self.known.clone();
        let whole = |level: usize, rename: &dyn Fn(Indeterminate) -> Indeterminate| Bounds {
            variable: rename(self.levels[level].index.into()),
            lowest: Polynomial::default(),
            highest: self.levels[level].count.with_indeterminates(rename) + -1,
        };
        for depth in 0..from.levels.len().max(to.levels.len()) {
            let first = from.levels.get(depth).map(|&level| whole(level, &|unknown| unknown));
            let second = to.levels.get(depth).map(|&level| whole(level, prime));
            let mut pair: Vec<Bounds> = first.into_iter().chain(second).collect();
            known
                .facts
                .extend(pair.iter().map(|bounds| bounds.highest.clone()).filter(|fact| fact.as_constant().is_none()));
            match directions.get(depth) {
                None => {}
                Some(DependenceDirection::Same) => pair.truncate(1),
                Some(&direction) => {
                    if direction == DependenceDirection::Later {
                        pair.reverse();
                    }
                    let earlier = Polynomial::from(pair[0].variable);
                    pair[1].lowest = earlier.clone() + 1;
                    if let DependenceDirection::Within(distance) = direction {
                        pair[1].highest = earlier + distance;
                    }
                }
            }
            known.bounds.extend(pair);
        }
        known
    }
}

struct Equation<'a> {
    survey: &'a Survey<'a>,
    known: &'a Inequalities,
    /// Those that may be the lengths of rows.
    strides: Vec<Polynomial>,
    assumed: Option<&'a RefCell<Vec<Polynomial>>>,
}

impl Equation<'_> {
    /// Whether `value` is sure to lie outside `lowest..=highest`.
    fn misses(&self, value: &Polynomial, mut lowest: i64, mut highest: i64, splits: u32) -> bool {
        if !value.is_modest() {
            return false;
        }
        let divisor =
            value.variable_terms().iter().fold(0, |divisor, &(_, coefficient)| gcd(divisor, coefficient.abs()));
        if divisor > 0 {
            lowest += (value.constant() - lowest).rem_euclid(divisor);
            highest -= (highest - value.constant()).rem_euclid(divisor);
        }
        lowest > highest
            || self.known.is_never_negative(&(value.clone() + -(highest + 1)))
            || self.known.is_never_negative(&(-value + (lowest - 1)))
            || (splits > 0
                && self.strides.iter().any(|stride| self.misses_by_rows(value, lowest, highest, stride, splits)))
    }

    fn misses_by_rows(&self, value: &Polynomial, lowest: i64, highest: i64, stride: &Polynomial, splits: u32) -> bool {
        let (rows, columns) = value.divided_by(stride);
        // A constant may be some rows and some columns, forward or back.
        let whole = stride.as_constant().map(|bytes| columns.constant().div_euclid(bytes));
        let carries = whole.map_or(0..1, |whole| whole..whole + 2);
        rows.as_constant() != Some(0)
            && carries.into_iter().any(|carry| {
                let (rows, columns) = (rows.clone() + carry, columns.clone() - &(stride * carry));
                let margins = [columns.clone() + stride + -(highest + 1), -&columns + stride + (lowest - 1)];
                let needed: Option<Vec<_>> = margins.iter().map(|margin| self.needed_for(margin, stride)).collect();
                let Some(needed) = needed else { return false };
                let misses = self.misses(&rows, 0, 0, splits - 1) || self.misses(&columns, lowest, highest, splits - 1);
                if let Some(assumed) = self.assumed.filter(|_| misses) {
                    assumed.borrow_mut().extend(needed.into_iter().flatten());
                }
                misses
            })
    }

    /// What must be assumed for the margin not to be negative. None if nothing may be that would do.
    fn needed_for(&self, margin: &Polynomial, stride: &Polynomial) -> Option<Option<Polynomial>> {
        if self.known.is_never_negative(margin) {
            return Some(None);
        }
        let is_row = self.assumed.is_some() && stride.as_constant().is_none_or(|bytes| bytes >= SHORTEST_ASSUMED_ROW);
        let least = is_row.then(|| self.known.least(margin))??;
        // It must leave room for loops that run more than once or twice.
        let is_plausible =
            least.variable_terms().iter().any(|term| term.1 > 0) || least.constant() >= SHORTEST_ASSUMED_ROW / 2;
        let is_open = least.as_constant().is_none() && !self.known.is_never_negative(&-&least);
        (self.survey.is_invariant(&least) && is_plausible && is_open).then_some(Some(least))
    }
}

fn gcd(one: i64, other: i64) -> i64 {
    if other == 0 { one } else { gcd(other, one % other) }
}
