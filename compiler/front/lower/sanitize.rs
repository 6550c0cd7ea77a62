//! The run-time checks of `-fsanitize=undefined`.
//!
//! Each is a test just before the operation that would be undefined. If it fails, a handler in `runtime/support.c`
//! prints the place and the values, and ends the program. The optimizer removes the checks that it can prove.

use super::emit::{Lowerer, cell, name_type};
use super::place::Purpose;
use crate::front::operator::Arithmetic;
use crate::front::options::Check;
use crate::front::typed::Expression;
use crate::front::types::{Kind, Length, Type};
use crate::tac::{self, BinaryOp, Cell, Label, Likelihood, Operand, Relation, Terminator, Test};

impl<'a> Lowerer<'_, 'a> {
    #[inline]
    fn checks(&self, check: Check) -> bool {
        self.unit.cx.options.checks.contains(check)
            && self.is_reachable
            && !self.unit.cx.sources.is_system(self.function.span)
    }

    /// If `failure` holds, calls `handler` with the place, the name of `ty`, and `values`.
    fn stop_if(&mut self, failure: Test, handler: &str, ty: Type, values: &[(Operand, Type<'a>)]) {
        let fine = self.new_label();
        self.jump(Terminator::Branch { test: failure, yes: Label::NEXT, no: fine, likelihood: Likelihood::Unlikely });
        self.stop(handler, ty, values);
        self.place_label(fine);
    }

    fn stop(&mut self, handler: &str, ty: Type, values: &[(Operand, Type<'a>)]) {
        let place = self.unit.cx.sources.locate(self.span).map(|place| place.to_string()).unwrap_or_default();
        let texts = [place, ty.unqualified().spelling()]
            .map(|text| Operand::Symbol(self.unit.constant((text + "\0").into(), 1), 0));
        let values = values.iter().map(|&(value, ty)| self.convert_integer(value, cell(ty), Cell::I64, None));
        let arguments: Vec<Operand> = texts.into_iter().chain(values).collect();
        self.call_support(handler, &arguments, None);
        self.jump(Terminator::Unreachable);
    }

    pub(super) fn check_pointer(&mut self, pointer: Operand, ty: Type) {
        if self.checks(Check::Null) && !matches!(pointer, Operand::Slot(..) | Operand::Symbol(..)) {
            self.stop_if(Test::new(Relation::Equal, pointer, Operand::i64(0)), "__tacc_null_pointer", ty, &[]);
        }
    }

    pub(super) fn check_index(&mut self, pointer: &Expression<'a>, (index, ty): (Operand, Type<'a>), purpose: Purpose) {
        let Some((array, length)) = self.checks(Check::Bounds).then(|| pointer.bounded_array()).flatten() else {
            return;
        };
        let long = self.unit.types.long;
        let (index, length) = (self.convert(index, ty, long, None), self.length(length));
        // As unsigned numbers, negative indexes are too large. The address just past the end may be formed.
        let relation = if purpose == Purpose::Access { Relation::AboveEqual } else { Relation::Above };
        if index.as_int().zip(length.as_int()).is_none_or(|(index, length)| !(0..length).contains(&index)) {
            self.stop_if(
                Test::new(relation, index, length),
                "__tacc_out_of_bounds",
                array.ty,
                &[(index, long), (length, long)],
            );
        }
    }

    pub(super) fn check_lengths(&mut self, ty: Type<'a>) {
        let Kind::Array(element, length) = ty.kind else { return };
        if self.checks(Check::VlaBound) && matches!(length, Length::Variable(_)) {
            let length = self.length(length);
            self.stop_if(
                Test::new(Relation::LessEqual, length, Operand::i64(0)),
                "__tacc_bad_length",
                ty,
                &[(length, self.unit.types.long)],
            );
        }
        self.check_lengths(element);
    }

    pub(super) fn check_unreachable(&mut self) {
        if self.checks(Check::Unreachable) {
            self.stop("__tacc_unreachable", self.unit.types.void, &[]);
        }
    }

    fn checks_overflow(&self, ty: Type) -> bool {
        self.checks(Check::SignedOverflow) && ty.is_signed() && !self.unit.cx.options.wrapping
    }

    pub(super) fn check_negation(&mut self, value: Operand, ty: Type<'a>) {
        if self.checks_overflow(ty) {
            self.stop_if(
                Test::new(Relation::Equal, value, least(name_type(ty))),
                "__tacc_negation_overflow",
                ty,
                &[(value, ty)],
            );
        }
    }

    #[inline]
    pub(super) fn check_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: (Operand, Type<'a>),
        right: (Operand, Type<'a>),
    ) {
        let ty = left.1;
        if self.unit.cx.options.checks == Default::default() || !ty.is_integer() {
            return;
        }
        if operator.shifts() {
            return self.check_shift(operator, left, right);
        }
        if operator.divides() && self.checks(Check::DivideByZero) && matches!(right.0.as_int(), None | Some(0)) {
            self.stop_if(
                Test::new(Relation::Equal, right.0, Operand::int(name_type(ty), 0)),
                "__tacc_division_by_zero",
                ty,
                &[],
            );
        }
        let has_overflowed = match operator {
            _ if !self.checks_overflow(ty) => return,
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::Multiply => {
                self.with_overflow(operator, left, right, ty).1
            }
            Arithmetic::Divide | Arithmetic::Remainder if matches!(right.0.as_int(), None | Some(-1)) => {
                let is_least = self.truth_of(Relation::Equal, left.0, least(name_type(ty)), tac::Type::I32);
                let is_minus_one =
                    self.truth_of(Relation::Equal, right.0, Operand::int(name_type(ty), -1), tac::Type::I32);
                self.binary(BinaryOp::And, is_least, is_minus_one)
            }
            _ => return,
        };
        let sign = (Operand::i32(operator.spelling().as_bytes()[0].into()), self.unit.types.int);
        self.stop_if(Test::nonzero(has_overflowed, tac::Type::I32), "__tacc_overflow", ty, &[left, sign, right]);
    }

    fn check_shift(
        &mut self,
        operator: Arithmetic,
        (value, ty): (Operand, Type<'a>),
        (count, count_type): (Operand, Type<'a>),
    ) {
        let (bits, own) = (i64::from(name_type(ty).bits()), self.type_of(count));
        if self.checks(Check::ShiftExponent) && count.as_int().is_none_or(|count| !(0..bits).contains(&count)) {
            let values = [(count, count_type), (Operand::i64(bits), self.unit.types.long)];
            self.stop_if(
                Test::new(Relation::AboveEqual, count, Operand::int(own, bits)),
                "__tacc_bad_shift_count",
                ty,
                &values,
            );
        }
        if operator == Arithmetic::ShiftLeft
            && self.checks(Check::ShiftBase)
            && ty.is_signed()
            && !self.unit.cx.options.wrapping
        {
            // These are the bits that would be lost or land in the sign.
            let kept = self.binary(BinaryOp::Sub, Operand::int(own, bits - 1), count);
            let lost = self.binary(BinaryOp::UnsignedShiftRight, value, kept);
            self.stop_if(
                Test::nonzero(lost, name_type(ty)),
                "__tacc_shift_overflow",
                ty,
                &[(value, ty), (count, count_type)],
            );
        }
    }
}

fn least(ty: tac::Type) -> Operand {
    Operand::int(ty, -1 << (ty.bits() - 1))
}
