//! What one test tells about another.

use crate::tac::{Relation, Test, Type};

/// The outcome of `asked` wherever `known` holds, if that settles it. Both compare operands of type `ty`.
pub fn implied(known: Test, asked: Test, ty: Type) -> Option<bool> {
    if let Some(relation) = known.between(asked.left, asked.right) {
        if ty.is_float() {
            return (relation == asked.relation).then_some(true);
        }
        let is_comparable = relation.is_equality()
            || asked.relation.is_equality()
            || relation.is_unsigned() == asked.relation.is_unsigned();
        if let Some(outcome) = asked.relation.outcome(|order| relation.admits(order)).filter(|_| is_comparable) {
            return Some(outcome);
        }
    }
    if known.left != asked.left {
        return None;
    }
    let (possible, wanted) = (CircularRange::satisfying(known, ty)?, CircularRange::satisfying(asked, ty)?);
    if wanted.contains(possible) { Some(true) } else { wanted.complement().contains(possible).then_some(false) }
}

/// The integers of a type lie on a circle, and those that pass a test against a constant make one arc of it.
#[derive(Clone, Copy)]
pub struct CircularRange {
    pub start: i128,
    pub length: i128,
    circle: i128,
}

impl CircularRange {
    pub fn satisfying(test: Test, ty: Type) -> Option<CircularRange> {
        let (constant, circle) = (i128::from(test.right.as_int()?), 1i128 << ty.bits());
        let least = if test.relation.is_unsigned() { 0 } else { -circle / 2 };
        let below = (constant - least).rem_euclid(circle);
        let arc = |start, length| CircularRange { start, length, circle };
        Some(match test.relation {
            Relation::Equal => arc(constant, 1),
            Relation::NotEqual => arc(constant, 1).complement(),
            Relation::Less | Relation::Below => arc(least, below),
            Relation::LessEqual | Relation::BelowEqual => arc(least, below + 1),
            Relation::Greater | Relation::Above => arc(least, below + 1).complement(),
            Relation::GreaterEqual | Relation::AboveEqual => arc(least, below).complement(),
        })
    }

    pub fn complement(self) -> CircularRange {
        CircularRange { start: self.start + self.length, length: self.circle - self.length, ..self }
    }

    /// What lies in both, if that is one arc.
    pub fn intersection(self, other: CircularRange) -> Option<CircularRange> {
        let start = (other.start - self.start).rem_euclid(self.circle);
        let pieces = [(start, start + other.length), (0, start + other.length - self.circle)];
        let mut pieces =
            pieces.into_iter().map(|(from, to)| (from, to.min(self.length))).filter(|(from, to)| from < to);
        let (from, to) = pieces.next()?;
        pieces.next().is_none().then_some(CircularRange { start: self.start + from, length: to - from, ..self })
    }

    fn contains(self, other: CircularRange) -> bool {
        self.length == self.circle || (other.start - self.start).rem_euclid(self.circle) + other.length <= self.length
    }
}
