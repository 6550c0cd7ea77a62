//! Reductions: carried values that only gather something from each iteration, by an operator that can be regrouped.
//!
//! What an iteration gives, its *contribution*, is the next value with the operator's identity in place of the carried
//! one. So `if (c) s = s + a - b` contributes `c ? a - b : 0`.

use rustc_hash::FxHashMap;

use super::build::TreeBuilder;
use super::tree::{Carried, Loop, is_among};
use crate::opt::algebra::Values;
use crate::tac::{BinaryOp, Cell, Expr, Name, Operand, Relation, Type, UnaryOp};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Operator {
    Binary(BinaryOp),
    /// A contribution replaces the value so far if it stands in this strict relation to it.
    Extreme(Relation),
}

#[derive(Clone, Copy)]
pub struct Reduction {
    pub operator: Operator,
    pub contribution: Operand,
    /// The narrow type to which each next value is cut.
    pub wraps_to: Option<Cell>,
}

impl Operator {
    pub fn identity(self, ty: Type) -> Operand {
        let float = |value: f64| if ty == Type::F32 { Operand::f32(value as f32) } else { Operand::f64(value) };
        let lowest = i64::MIN >> (64 - ty.bits());
        match (self, ty.is_float()) {
            (Operator::Binary(BinaryOp::Mul), true) => float(1.0),
            (Operator::Binary(_), true) => float(-0.0),
            (Operator::Extreme(Relation::Less), true) => float(f64::INFINITY),
            (Operator::Extreme(_), true) => float(f64::NEG_INFINITY),
            (Operator::Binary(BinaryOp::Mul), _) => Operand::int(ty, 1),
            (Operator::Binary(BinaryOp::And) | Operator::Extreme(Relation::Below), _) => Operand::int(ty, -1),
            (Operator::Extreme(Relation::Less), _) => Operand::int(ty, !lowest),
            (Operator::Extreme(Relation::Greater), _) => Operand::int(ty, lowest),
            _ => Operand::int(ty, 0),
        }
    }

    pub fn apply(self, builder: &mut TreeBuilder<'_>, so_far: Operand, new: Operand) -> Operand {
        match self {
            Operator::Binary(op) => builder.binary(op, so_far, new),
            Operator::Extreme(relation) => builder.extreme(relation, new, so_far),
        }
    }
}

impl Reduction {
    /// Builds the contribution, in statements that belong at the end of the body. Whether a floating sum may be
    /// regrouped is for the caller to say.
    pub fn of(own: &Loop, carried: &Carried, builder: &mut TreeBuilder<'_>) -> Option<Reduction> {
        let chain = own.dependents([carried.name]);
        let is_seen_by_other = |other: &Carried| other.name != carried.name && is_among(other.next, &chain);
        if own.carried.iter().any(is_seen_by_other) {
            return None;
        }
        let ty = builder.type_of(carried.initial);
        let mut walk = Walk { own, ty, operator: None, contributions: [(carried.name, None)].into_iter().collect() };
        let mut wraps_to = None;
        for node in own.body.iter().filter(|node| node.reads_any(&chain)) {
            let (dest, expr) = node.dest().zip(node.expr()).filter(|_| node.is_pure())?;
            builder.span = node.span();
            let contribution = match expr {
                // It is of no use unless the selection that reads it takes a minimum or maximum.
                Expr::Compare(_) => continue,
                Expr::Unary(UnaryOp::Extend(cell), whole)
                    if carried.next == dest.into() && builder.type_of(whole) == ty =>
                {
                    wraps_to = Some(cell);
                    walk.contribution(whole)?
                }
                Expr::Select(condition, yes, no) if is_among(condition, &chain) => walk
                    .extreme(builder, condition, yes, no)
                    .filter(|_| is_among(yes, &chain) != is_among(no, &chain))?,
                Expr::Select(condition, yes, no) => walk.choice(builder, condition, yes, no)?,
                Expr::Binary(op, left, right, _) if !is_among(right, &chain) => walk.step(builder, op, left, right)?,
                Expr::Binary(op, left, right, _) if op.commutes() && !is_among(left, &chain) => {
                    walk.step(builder, op, right, left)?
                }
                _ => return None,
            };
            walk.contributions.insert(dest, contribution);
        }
        let operator =
            walk.operator.filter(|operator| wraps_to.is_none() || matches!(operator, Operator::Binary(_)))?;
        Some(Reduction { operator, contribution: walk.contribution(carried.next)??, wraps_to })
    }
}

/// None for the identity.
type Contribution = Option<Operand>;

/// Goes along the statements that lead from the carried value to its next.
struct Walk<'a> {
    own: &'a Loop,
    ty: Type,
    operator: Option<Operator>,
    contributions: FxHashMap<Name, Contribution>,
}

impl Walk<'_> {
    fn contribution(&self, link: Operand) -> Option<Contribution> {
        self.contributions.get(&link.as_name()?).copied()
    }

    fn gather(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        operator: Operator,
        link: Operand,
        new: Operand,
    ) -> Option<Contribution> {
        let so_far = self.contribution(link).filter(|_| *self.operator.get_or_insert(operator) == operator)?;
        Some(Some(so_far.map_or(new, |so_far| operator.apply(builder, so_far, new))))
    }

    fn step(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        op: BinaryOp,
        link: Operand,
        new: Operand,
    ) -> Option<Contribution> {
        use BinaryOp::{Add, And, Mul, Or, Sub, Xor};
        match op {
            Add | Mul | And | Or | Xor => self.gather(builder, Operator::Binary(op), link, new),
            Sub => {
                let negated = builder.unary(self.ty, UnaryOp::Negate, new);
                self.gather(builder, Operator::Binary(Add), link, negated)
            }
            _ => None,
        }
    }

    fn choice(
        &self,
        builder: &mut TreeBuilder<'_>,
        condition: Operand,
        yes: Operand,
        no: Operand,
    ) -> Option<Contribution> {
        let identity = self.operator?.identity(self.ty);
        let [yes, no] = [self.contribution(yes)?, self.contribution(no)?].map(|arm| arm.unwrap_or(identity));
        Some(Some(builder.select(condition, yes, no)))
    }

    fn extreme(
        &mut self,
        builder: &mut TreeBuilder<'_>,
        condition: Operand,
        yes: Operand,
        no: Operand,
    ) -> Option<Contribution> {
        let node = self.own.body.iter().find(|node| node.dest() == condition.as_name())?;
        let Expr::Compare(test) = node.expr()? else { return None };
        let (relation, is_new_taken) = (test.between(yes, no)?, self.contribution(no).is_some());
        let strict = relation.strict()?;
        // In any other form a NaN would replace the value so far, and be replaced in turn. So would it in a second
        // step.
        let ignores_nans = is_new_taken && strict == relation && self.contribution(no) == Some(None);
        if self.ty.is_float() && !ignores_nans && !builder.shop.context.facts.liberties.fast_math {
            return None;
        }
        let (link, new) = if is_new_taken { (no, yes) } else { (yes, no) };
        self.gather(builder, Operator::Extreme(strict), link, new)
    }
}
