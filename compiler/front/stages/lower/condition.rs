//! Conditions as jumping code.
//!
//! A condition is not worked out as 0 or 1 and then tested. It is told where to go if it is true, or if it is false,
//! and falls through otherwise. `!` swaps the two, and `&&` and `||` hand the target on to their operands:
//!
//! ```text
//! if (a < b && c) ...          ifFalse a < b goto L1
//!                              ifFalse c goto L1
//!                              ...
//!                          L1:
//! ```

use super::builder::{Lowerer, name_type};
use crate::front::language::operator::Comparison;
use crate::front::language::types::Type;
use crate::front::trees::typed::{Expression, ExpressionKind, Intrinsic};
use crate::tac::{self, Expr, Label, Likelihood, Name, Op, Operand, Relation, Terminator, Test};

impl<'a> Lowerer<'_, 'a> {
    /// Jumps to `target` if the truth of `condition` is `sense`.
    pub(super) fn branch(&mut self, condition: &Expression<'a>, sense: bool, target: Label) {
        self.likely_branch(condition, sense, target, Likelihood::Unknown);
    }

    /// `likelihood` is that of `condition` being true.
    fn likely_branch(&mut self, condition: &Expression<'a>, sense: bool, target: Label, likelihood: Likelihood) {
        self.at(condition.span, |this| match condition.kind {
            _ if !this.is_reachable => {}
            _ if condition.as_truth() == Some(sense) => this.goto(target),
            _ if condition.is_constant() => {}
            ExpressionKind::Not(operand) => this.likely_branch(operand, !sense, target, likelihood.negated()),
            ExpressionKind::Logical(operator, left, right) => {
                let decisive = operator.decided_by();
                let decided = if decisive == sense { target } else { this.new_label() };
                // If the whole is expected to be decided by one of the operands, there is no telling which.
                let is_telling = (likelihood == Likelihood::Likely) != decisive;
                this.likely_branch(left, decisive, decided, if is_telling { likelihood } else { Likelihood::Unknown });
                this.likely_branch(right, sense, target, likelihood);
                if decided != target {
                    this.place_label(decided);
                }
            }
            ExpressionKind::Comma(first, second) => {
                this.effect(first);
                this.likely_branch(second, sense, target, likelihood);
            }
            ExpressionKind::Convert(operand) if keeps_truth(operand.ty, condition.ty) => {
                this.likely_branch(operand, sense, target, likelihood)
            }
            ExpressionKind::Intrinsic(Intrinsic::Expect, [value, expected]) => {
                let likelihood =
                    if expected.as_truth() == Some(true) { Likelihood::Likely } else { Likelihood::Unlikely };
                this.likely_branch(value, sense, target, likelihood);
            }
            ExpressionKind::Compare(comparison, left, right)
                if is_condition(left) && right.as_integer() == Some(0) && comparison.is_equality() =>
            {
                match comparison {
                    Comparison::NotEqual => this.likely_branch(left, sense, target, likelihood),
                    _ => this.likely_branch(left, !sense, target, likelihood.negated()),
                }
            }
            _ => {
                let test = this.test(condition);
                let (yes, no) = if sense { (target, Label::NEXT) } else { (Label::NEXT, target) };
                this.jump(Terminator::Branch { test, yes, no, likelihood });
            }
        });
    }

    /// The one comparison that says whether `condition` is true.
    fn test(&mut self, condition: &Expression<'a>) -> Test {
        match condition.kind {
            ExpressionKind::Compare(comparison, left, right) => {
                Test::new(relation(comparison, left.ty), self.value(left), self.value(right))
            }
            ExpressionKind::Not(operand) => {
                let value = self.value(operand);
                Test { relation: Relation::Equal, ..self.nonzero(value, operand.ty) }
            }
            _ => {
                let value = self.value(condition);
                self.nonzero(value, condition.ty)
            }
        }
    }

    pub(super) fn nonzero(&mut self, value: Operand, ty: Type<'a>) -> Test {
        Test::new(Relation::NotEqual, value, self.zero(name_type(ty)))
    }

    /// The 0 or 1 of a comparison, `!`, `&&` or `||`.
    pub(super) fn truth_value(&mut self, condition: &Expression<'a>, dest: Option<Name>) -> Operand {
        if !matches!(condition.kind, ExpressionKind::Logical(..)) {
            let test = self.test(condition);
            return self.produce(Op::Compute(Expr::Compare(test)), tac::Type::I32, dest);
        }
        let (result, otherwise, end) = (self.name_for(tac::Type::I32, dest), self.new_label(), self.new_label());
        self.branch(condition, false, otherwise);
        self.copy(result, Operand::i32(1));
        self.goto(end);
        self.place_label(otherwise);
        self.copy(result, Operand::i32(0));
        self.place_label(end);
        result.into()
    }
}

/// Whether `expression` is better lowered as jumps than as a value.
fn is_condition(expression: &Expression) -> bool {
    use ExpressionKind::{Compare, Logical, Not};
    matches!(
        expression.unconverted().kind,
        Compare(..) | Logical(..) | Not(_) | ExpressionKind::Intrinsic(Intrinsic::Expect, _)
    )
}

/// Whether `from` has a truth of its own, and converting it to `to` gives zero just for zero. A vector has none.
fn keeps_truth(from: Type, to: Type) -> bool {
    let is_whole = |ty: Type| ty.is_integer() || ty.is_pointer();
    to.is_bool() || (is_whole(from) && is_whole(to) && to.size() >= from.size())
}

pub(super) fn relation(comparison: Comparison, ty: Type) -> Relation {
    match (comparison, ty.is_signed() || ty.float().is_some()) {
        (Comparison::Equal, _) => Relation::Equal,
        (Comparison::NotEqual, _) => Relation::NotEqual,
        (Comparison::Less, true) => Relation::Less,
        (Comparison::LessEqual, true) => Relation::LessEqual,
        (Comparison::Greater, true) => Relation::Greater,
        (Comparison::GreaterEqual, true) => Relation::GreaterEqual,
        (Comparison::Less, false) => Relation::Below,
        (Comparison::LessEqual, false) => Relation::BelowEqual,
        (Comparison::Greater, false) => Relation::Above,
        (Comparison::GreaterEqual, false) => Relation::AboveEqual,
    }
}
