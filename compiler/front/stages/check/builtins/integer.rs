//! The built-in functions on integers: counting and moving bits, and arithmetic that tells of overflow.

use super::BuiltinCall;
use crate::front::language::builtins::BitOperation;
use crate::front::language::operator::{Arithmetic, Comparison};
use crate::front::language::types::{IntegerKind, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, ExpressionKind, Intrinsic};
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn bit_operation(
        &mut self,
        operation: BitOperation,
        kind: IntegerKind,
        operand: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (ty, unsigned) = (self.types.integer(kind), self.types.integer(kind.to_unsigned()));
        let value = Expression { span, ..self.operand_of_type(operand, ty)? };
        let constant = |number| Expression::integer(number, ty, span);
        Ok(match operation {
            BitOperation::CountOnes => self.count_bits(Intrinsic::CountOnes, value),
            BitOperation::LeadingZeros => self.count_bits(Intrinsic::LeadingZeros, value),
            BitOperation::TrailingZeros => self.count_bits(Intrinsic::TrailingZeros, value),
            BitOperation::Parity => {
                self.with_constant(Arithmetic::And, self.count_bits(Intrinsic::CountOnes, value), 1)
            }
            BitOperation::ByteSwap if ty.is_wide() => self.with_values([value], |this, [value]| {
                let half = this.types.integer(IntegerKind::UnsignedLong);
                let swapped = |part| this.convert(this.swap_bytes(this.convert(part, half)), ty);
                let high = this.with_constant(Arithmetic::ShiftLeft, swapped(value), 64);
                this.compute(Arithmetic::Or, high, swapped(this.with_constant(Arithmetic::ShiftRight, value, 64)), span)
            }),
            BitOperation::ByteSwap => self.swap_bytes(value),
            BitOperation::Abs => self.with_values([value], |this, [value]| {
                this.choose(this.relate(Comparison::Less, value, constant(0)), this.negate(value, span), value, span)
            }),
            BitOperation::FirstSet => self.with_values([value], |this, [value]| {
                let zeros = this.count_bits(Intrinsic::TrailingZeros, this.convert(value, unsigned));
                this.choose(value, this.with_constant(Arithmetic::Add, zeros, 1), this.truth(false, span), span)
            }),
            // The copies of the sign become zeros, the sign itself is shifted out, and a last 1 stops the count.
            BitOperation::LeadingSignBits => self.with_values([value], |this, [value]| {
                let signs = this.with_constant(Arithmetic::ShiftRight, value, (kind.bits() - 1).into());
                let cleared = this.convert(this.compute(Arithmetic::Xor, value, signs, span), unsigned);
                let shifted = this.with_constant(Arithmetic::ShiftLeft, cleared, 1);
                this.count_bits(Intrinsic::LeadingZeros, this.with_constant(Arithmetic::Or, shifted, 1))
            }),
        })
    }

    fn count_bits(&self, intrinsic: Intrinsic, value: Expression<'a>) -> Expression<'a> {
        let Some(bits) = value.as_integer().map(|bits| bits as u64) else {
            return self.intrinsic(intrinsic, &[value], self.types.int, value.span);
        };
        let width = 8 * value.ty.size() as u32;
        let count = match intrinsic {
            Intrinsic::LeadingZeros => bits.leading_zeros() - (u64::BITS - width),
            Intrinsic::TrailingZeros => bits.trailing_zeros().min(width),
            _ => bits.count_ones(),
        };
        Expression::integer(count.into(), self.types.int, value.span)
    }

    fn swap_bytes(&self, value: Expression<'a>) -> Expression<'a> {
        let (ty, span) = (value.ty.unqualified(), value.span);
        match value.as_integer() {
            Some(bits) => Expression::integer(((bits as u64).swap_bytes() >> (64 - 8 * ty.size())).into(), ty, span),
            None => self.intrinsic(Intrinsic::ByteSwap, &[value], ty, span),
        }
    }

    /// `__builtin_add_overflow(left, right, &result)` and its kin.
    pub(super) fn checked_arithmetic(
        &mut self,
        operator: Arithmetic,
        is_typed: bool,
        call: BuiltinCall,
    ) -> Result<Expression<'a>> {
        let mut operands = self.arguments(call.arguments)?;
        let result =
            self.overflow_result(&operands[..2], operands[2].ty.pointee().filter(|ty| !ty.is_const()), call.span)?;
        if is_typed {
            operands[..2].iter_mut().for_each(|operand| *operand = self.convert(*operand, result));
        }
        Ok(self.store_and_test(operator, [operands[0], operands[1], operands[2]], result, call.span))
    }

    /// The operands are two integers, and a pointer to where the `result` goes.
    fn store_and_test(
        &self,
        operator: Arithmetic,
        operands: [Expression<'a>; 3],
        result: Type<'a>,
        span: Span,
    ) -> Expression<'a> {
        let truth = self.types.integer(IntegerKind::Bool);
        let [left, right, pointer] = operands;
        let types = [left.ty, right.ty, result];
        if !types.iter().any(|ty| ty.is_emulated()) {
            if types.iter().all(|ty| ty.size() <= 4) {
                return self.intrinsic(Intrinsic::Overflows(operator), &operands, truth, span);
            }
            if fits_in(&left, result) && fits_in(&right, result) {
                let operands = [self.convert(left, result), self.convert(right, result), pointer];
                return self.intrinsic(Intrinsic::Overflows(operator), &operands, truth, span);
            }
        }
        self.with_values(operands, |this, [left, right, pointer]| {
            let wide = |value| this.convert(value, this.types.integer(IntegerKind::UnsignedInt128));
            let exact = this.compute(operator, wide(left), wide(right), span);
            let target = Expression::new(ExpressionKind::Dereference(this.node(pointer)), result, span);
            let store = |value| this.assign(target, this.convert(value, result), span);
            // 128 bits hold whatever two numbers of 64 can give.
            if types.iter().all(|ty| ty.size() <= 8) {
                return this.with_values([exact], |this, [exact]| {
                    this.convert(this.relate(Comparison::NotEqual, wide(store(exact)), exact), truth)
                });
            }
            let number = |value: u32| Expression::integer(value.into(), this.types.int, span);
            let [left_sign, right_sign, sign] = [left.ty, right.ty, result].map(|ty| this.truth(ty.is_signed(), span));
            let symbol = number(operator.spelling().as_bytes()[0].into());
            let arguments = [wide(left), left_sign, symbol, wide(right), right_sign, number(result.width()), sign];
            this.sequence(store(exact), this.call_routine("__tacc_overflows", &arguments, truth, span))
        })
    }

    /// `__builtin_add_overflow_p(left, right, (type)0)` and its kin.
    pub(super) fn would_overflow(&mut self, operator: Arithmetic, call: BuiltinCall) -> Result<Expression<'a>> {
        let (operands, span) = (self.arguments(call.arguments)?, call.span);
        let (model, truth) = (operands[2], self.types.integer(IntegerKind::Bool));
        let result = self.overflow_result(&operands[..2], model.bit_field().is_none().then_some(model.ty), span)?;
        let is_wide = [operands[0].ty, operands[1].ty, result].iter().any(|ty| ty.is_wide());
        let overflows = match (operands[0].as_integer(), operands[1].as_integer(), is_wide) {
            (Some(left), Some(right), false) => {
                let exact = match operator {
                    Arithmetic::Add => left.checked_add(right),
                    Arithmetic::Subtract => left.checked_sub(right),
                    _ => left.checked_mul(right),
                };
                Expression::integer(exact.is_none_or(|exact| result.wrap(exact) != exact).into(), truth, span)
            }
            _ => {
                let unused = Expression::local(self.hidden_local(result, span), span);
                let operands = [operands[0], operands[1], self.address_of(unused, span)?];
                self.store_and_test(operator, operands, result, span)
            }
        };
        Ok(if model.has_effects() { self.sequence(model, overflows) } else { overflows })
    }

    fn overflow_result(&self, operands: &[Expression], result: Option<Type<'a>>, span: Span) -> Result<Type<'a>> {
        let result = result.filter(|ty| ty.is_integer() && !ty.is_bool());
        let result = result.filter(|_| operands.iter().all(|operand| operand.ty.is_integer()));
        let message = "this needs two integers and a pointer to a third";
        result.map(|ty| ty.unqualified()).ok_or_else(|| self.cx.error(span, message))
    }
}

/// Whether converting the integer `value` to `ty` cannot change it.
fn fits_in(value: &Expression, ty: Type) -> bool {
    match value.as_integer() {
        Some(number) => ty.wrap(number) == number,
        None if value.ty.is_signed() == ty.is_signed() => value.ty.size() <= ty.size(),
        None => ty.is_signed() && value.ty.size() < ty.size(),
    }
}
