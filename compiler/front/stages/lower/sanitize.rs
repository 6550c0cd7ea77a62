//! The run-time checks of `-fsanitize=undefined`.
//!
//! Each is a test just before the operation that would be undefined. If it fails, a handler in `runtime/support.c`
//! prints the place and the values, and the program ends, unless `-fsanitize-recover` lets it go on.
//! The optimizer removes the checks that it can prove.

use super::builder::{Lowerer, name_type};
use super::expression::TypedOperand;
use super::lvalue::LvalueUse;
use crate::front::language::operator::Arithmetic;
use crate::front::language::types::{Kind, Length, Type};
use crate::front::shared::options::CheckKind;
use crate::front::trees::typed::Expression;
use crate::tac::{self, BinaryOp, Label, Likelihood, Operand, Relation, Terminator, Test};

impl<'a> Lowerer<'_, 'a> {
    #[inline]
    fn checks(&self, check: CheckKind) -> bool {
        self.checks.contains(check) && self.is_reachable && !self.unit.cx.sources.is_system(self.function.span)
    }

    /// If `failure` holds, calls `handler` with the place, the name of `ty`, and `values`.
    fn stop_if(&mut self, check: CheckKind, failure: Test, handler: &'a str, ty: Type, values: &[TypedOperand<'a>]) {
        let fine = self.new_label();
        self.jump(Terminator::Branch { test: failure, yes: Label::NEXT, no: fine, likelihood: Likelihood::Unlikely });
        self.stop(check, handler, ty, values);
        self.place_label(fine);
    }

    fn stop(&mut self, check: CheckKind, handler: &'a str, ty: Type, values: &[TypedOperand<'a>]) {
        let place = self.unit.cx.sources.locate(self.span).map(|place| place.to_string()).unwrap_or_default();
        let texts = [place, ty.unqualified().spelling()]
            .map(|text| Operand::Symbol(self.unit.constant((text + "\0").into(), 1), 0));
        let values = values.iter().map(|&value| self.as_long(value));
        let arguments: Vec<Operand> = texts.into_iter().chain(values).collect();
        self.call_support(handler, &arguments, &[]);
        if !self.unit.cx.options.recoverable.contains(check) || check == CheckKind::Unreachable {
            self.call_support("__tacc_stop", &[], &[]);
            self.jump(Terminator::Unreachable);
        }
    }

    fn long(&self, operand: Operand) -> TypedOperand<'a> {
        TypedOperand { operand, ty: self.unit.types.long }
    }

    pub(super) fn check_pointer(&mut self, pointer: Operand, ty: Type) {
        if self.checks(CheckKind::Null) && !matches!(pointer, Operand::Slot(..) | Operand::Symbol(..)) {
            self.stop_if(
                CheckKind::Null,
                Test::new(Relation::Equal, pointer, Operand::i64(0)),
                "__tacc_null_pointer",
                ty,
                &[],
            );
        }
    }

    #[inline]
    pub(super) fn check_index(&mut self, pointer: &Expression<'a>, index: TypedOperand<'a>, purpose: LvalueUse) {
        let Some((array, length)) = self.checks(CheckKind::Bounds).then(|| pointer.bounded_array()).flatten() else {
            return;
        };
        let (index, length) = (self.as_long(index), self.length(length));
        if index.as_int().zip(length.as_int()).is_some_and(|(index, length)| (0..length).contains(&index)) {
            return;
        }
        // As unsigned numbers, negative indexes are too large. The address just past the end may be formed.
        let relation = if purpose == LvalueUse::Address { Relation::Above } else { Relation::AboveEqual };
        let values = [self.long(index), self.long(length)];
        self.stop_if(CheckKind::Bounds, Test::new(relation, index, length), "__tacc_out_of_bounds", array.ty, &values);
    }

    pub(super) fn check_lengths(&mut self, ty: Type<'a>) {
        let Kind::Array(element, length) = ty.kind else { return };
        if self.checks(CheckKind::VlaBound) && matches!(length, Length::Variable(_)) {
            let length = self.length(length);
            let is_empty = Test::new(Relation::LessEqual, length, Operand::i64(0));
            self.stop_if(CheckKind::VlaBound, is_empty, "__tacc_bad_length", ty, &[self.long(length)]);
        }
        self.check_lengths(element);
    }

    pub(super) fn check_unreachable(&mut self) {
        if self.checks(CheckKind::Unreachable) {
            self.stop(CheckKind::Unreachable, "__tacc_unreachable", self.unit.types.void, &[]);
        }
    }

    /// Whether `check` is made of a result of type `ty` that may overflow.
    fn checks_overflow(&self, check: CheckKind, ty: Type) -> bool {
        self.checks(check) && ty.is_signed() && !self.semantics.wrapping
    }

    pub(super) fn check_negation(&mut self, value: TypedOperand<'a>) {
        if self.checks_overflow(CheckKind::SignedOverflow, value.ty) {
            let is_least = Test::new(Relation::Equal, value.operand, least(name_type(value.ty)));
            self.stop_if(CheckKind::SignedOverflow, is_least, "__tacc_negation_overflow", value.ty, &[value]);
        }
    }

    #[inline]
    pub(super) fn check_arithmetic(&mut self, operator: Arithmetic, left: TypedOperand<'a>, right: TypedOperand<'a>) {
        if self.checks.is_empty() || !left.ty.is_integer() {
            return;
        }
        if operator.shifts() {
            return self.check_shift(operator, left, right);
        }
        if operator.divides()
            && self.checks(CheckKind::DivideByZero)
            && matches!(right.operand.as_int(), None | Some(0))
        {
            let is_zero = Test::new(Relation::Equal, right.operand, Operand::int(name_type(left.ty), 0));
            self.stop_if(CheckKind::DivideByZero, is_zero, "__tacc_division_by_zero", left.ty, &[]);
        }
        if self.checks_overflow(CheckKind::SignedOverflow, left.ty)
            && let Some(overflows) = self.overflows(operator, left, right)
        {
            let sign = self.long(Operand::i64(operator.spelling().as_bytes()[0].into()));
            self.stop_if(
                CheckKind::SignedOverflow,
                Test::nonzero(overflows, tac::Type::I32),
                "__tacc_overflow",
                left.ty,
                &[left, sign, right],
            );
        }
    }

    /// 1 if the signed `left operator right` overflows and 0 if not, unless it plainly cannot.
    fn overflows(&mut self, operator: Arithmetic, left: TypedOperand<'a>, right: TypedOperand<'a>) -> Option<Operand> {
        match operator {
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => {
                Some(self.with_overflow(operator, left, right, left.ty).1)
            }
            Arithmetic::Divide | Arithmetic::Remainder if matches!(right.operand.as_int(), None | Some(-1)) => {
                let ty = name_type(left.ty);
                let is_least = self.truth_of(Relation::Equal, left.operand, least(ty), tac::Type::I32);
                let is_minus_one = self.truth_of(Relation::Equal, right.operand, Operand::int(ty, -1), tac::Type::I32);
                Some(self.binary(BinaryOp::And, is_least, is_minus_one))
            }
            _ => None,
        }
    }

    fn check_shift(&mut self, operator: Arithmetic, value: TypedOperand<'a>, count: TypedOperand<'a>) {
        let (bits, count_type) = (i64::from(name_type(value.ty).bits()), self.type_of(count.operand));
        if self.checks(CheckKind::ShiftExponent)
            && count.operand.as_int().is_none_or(|count| !(0..bits).contains(&count))
        {
            let is_too_far = Test::new(Relation::AboveEqual, count.operand, Operand::int(count_type, bits));
            self.stop_if(
                CheckKind::ShiftExponent,
                is_too_far,
                "__tacc_bad_shift_count",
                value.ty,
                &[count, self.long(Operand::i64(bits))],
            );
        }
        if operator == Arithmetic::ShiftLeft && self.checks_overflow(CheckKind::ShiftBase, value.ty) {
            // These are the bits that would be lost or land in the sign.
            let kept = self.binary(BinaryOp::Sub, Operand::int(count_type, bits - 1), count.operand);
            let lost = self.binary(BinaryOp::UnsignedShiftRight, value.operand, kept);
            let loses_bits = Test::nonzero(lost, name_type(value.ty));
            self.stop_if(CheckKind::ShiftBase, loses_bits, "__tacc_shift_overflow", value.ty, &[value, count]);
        }
    }
}

fn least(ty: tac::Type) -> Operand {
    Operand::int(ty, -1 << (ty.bits() - 1))
}
