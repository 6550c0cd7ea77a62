//! The built-in functions on floating numbers.
//!
//! `<` and its kin raise the "invalid" exception for a NaN, while `==` and `!=` do not. The functions here must not,
//! and so they never hand a NaN to an ordering comparison.

use super::BuiltinCall;
use crate::front::language::builtins::FloatOperation;
use crate::front::language::operator::{Arithmetic, Comparison};
use crate::front::language::real::Real;
use crate::front::language::types::FloatKind;
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::stages::check::values::conversion::ConversionContext;
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, ExpressionKind, Intrinsic};
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn floating_operation(
        &mut self,
        operation: FloatOperation,
        kind: Option<FloatKind>,
        call: BuiltinCall,
    ) -> Result<Expression<'a>> {
        use FloatOperation::*;
        let result = match (operation, kind, call.arguments) {
            (Infinity, Some(kind), []) => self.real(Real::infinity(kind), call.span),
            (QuietNan | SignalingNan, Some(kind), [text]) => match self.nan_payload(text)? {
                Some(payload) => self.real(Real::nan(payload, operation == QuietNan, kind), call.span),
                None if operation == QuietNan => self.library_call(call)?,
                None => return Err(self.cx.error(text.span, "expected a string literal that holds a number")),
            },
            (CopySign | Compare(_) | IsUnordered, _, [left, right]) => {
                let values = self.floating_operands([left, right], kind)?;
                self.with_values(values, |this, [left, right]| this.of_two(operation, left, right))
            }
            (Classify, _, [nan, infinite, normal, subnormal, zero, value]) => {
                let mut answers = [self.truth(false, call.span); 5];
                for (answer, written) in answers.iter_mut().zip([nan, infinite, normal, subnormal, zero]) {
                    *answer = self.operand_of_type(written, self.types.int)?;
                }
                let [value] = self.floating_operands([value], kind)?;
                self.with_values([self.magnitude(value)], |this, [size]| this.classify(size, answers))
            }
            (Power, _, [base, exponent]) => {
                let [base] = self.floating_operands([base], kind)?;
                let exponent = self.operand_of_type(exponent, self.types.int)?;
                self.power(base, exponent)
            }
            (Abs, _, [value]) => self.floating_operands([value], kind).map(|[value]| self.magnitude(value))?,
            (SignBit, _, [value]) => self.floating_operands([value], kind).map(|[value]| self.sign_bit(value))?,
            (InfinitySign | IsFinite | IsInfinite | IsNan | IsNormal, _, [value]) => {
                let values = self.floating_operands([value], kind)?;
                self.with_values(values, |this, [value]| this.of_one(operation, value))
            }
            _ => return Err(self.wrong_argument_count(call)),
        };
        Ok(Expression { span: call.span, ..result })
    }

    pub(super) fn complex_of_parts(
        &mut self,
        real: &ast::Expression,
        imaginary: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (real, imaginary) = (self.value(real)?, self.value(imaginary)?);
        if real.ty.float().is_none() || real.ty.float() != imaginary.ty.float() {
            return Err(self.cx.error(span, "the parts of a complex number need one floating type"));
        }
        Ok(Expression { span, ..self.complex([real, imaginary]) })
    }

    /// The operands converted to `kind`, or with none, to the widest floating type among them.
    fn floating_operands<const N: usize>(
        &mut self,
        operands: [&ast::Expression; N],
        kind: Option<FloatKind>,
    ) -> Result<[Expression<'a>; N]> {
        let mut values = [self.truth(false, operands[0].span); N];
        for (value, operand) in values.iter_mut().zip(operands) {
            *value = self.value(operand)?;
        }
        let widest = values.iter().filter_map(|value| value.ty.float()).max();
        let ty = self.types.float(kind.or(widest).unwrap_or(FloatKind::Double));
        for (number, value) in (1..).zip(&mut values) {
            *value = self.assignable(*value, ty, ConversionContext::Argument(number, None))?;
        }
        Ok(values)
    }

    /// The number in a string literal, read as `strtoul` would.
    fn nan_payload(&mut self, text: &ast::Expression) -> Result<Option<u64>> {
        let literal = self.value(text)?.unconverted().string_literal().and_then(|bytes| str::from_utf8(bytes).ok());
        Ok(literal.and_then(|text| match text.as_bytes() {
            [] => Some(0),
            [b'0', b'x' | b'X', ..] => u64::from_str_radix(&text[2..], 16).ok(),
            [b'0', ..] => u64::from_str_radix(text, 8).ok(),
            _ => text.parse().ok(),
        }))
    }

    /// `number` as a constant of the type of `model`.
    fn real_like(&self, number: f64, model: Expression) -> Expression<'a> {
        self.real(Real::of_double(number).convert(float_kind(model)), model.span)
    }

    fn power(&self, base: Expression<'a>, exponent: Expression<'a>) -> Expression<'a> {
        let (one, span) = (self.real_like(1.0, base), base.span);
        let Some(exponent) = exponent.as_integer() else {
            let name = match float_kind(base) {
                FloatKind::Float => "__tacc_float_power",
                FloatKind::Double => "__tacc_double_power",
                _ => "__tacc_long_double_power",
            };
            return self.call_routine(name, &[base, exponent], one.ty, span);
        };
        let power = self.times_power(one, base, exponent.unsigned_abs());
        if exponent < 0 { self.compute(Arithmetic::Divide, one, power, span) } else { power }
    }

    /// `factor` times `base` to the `exponent`, by squaring, with the same roundings as in `runtime/support.c`.
    fn times_power(&self, factor: Expression<'a>, base: Expression<'a>, exponent: u128) -> Expression<'a> {
        self.with_values([base], |this, [base]| {
            let times = |value| this.compute(Arithmetic::Multiply, value, base, base.span);
            let factor = if exponent % 2 == 1 { times(factor) } else { factor };
            if exponent > 1 { this.times_power(factor, times(base), exponent / 2) } else { factor }
        })
    }

    fn magnitude(&self, value: Expression<'a>) -> Expression<'a> {
        match value.kind {
            ExpressionKind::Real(real) => self.real(if real.is_negative() { real.negated() } else { real }, value.span),
            _ if value.ty.is_emulated() => self.with_values([value], |this, [value]| {
                this.choose(this.sign_bit(value), this.negate(value, value.span), value, value.span)
            }),
            _ => self.intrinsic(Intrinsic::FloatAbs, &[value], value.ty.unqualified(), value.span),
        }
    }

    fn sign_bit(&self, value: Expression<'a>) -> Expression<'a> {
        match value.kind {
            ExpressionKind::Real(real) => self.truth(real.is_negative(), value.span),
            _ if value.ty.is_emulated() => self.emulated_sign_bit(value),
            _ => self.intrinsic(Intrinsic::SignBit, &[value], self.types.int, value.span),
        }
    }

    fn is_nan(&self, value: Expression<'a>) -> Expression<'a> {
        self.relate(Comparison::NotEqual, value, value)
    }

    fn of_one(&self, operation: FloatOperation, value: Expression<'a>) -> Expression<'a> {
        let (size, span) = (self.magnitude(value), value.span);
        let equals = |value, number| self.relate(Comparison::Equal, value, self.real_like(number, value));
        let is_bounded = self.relate(Comparison::NotEqual, size, self.real_like(f64::INFINITY, value));
        match operation {
            FloatOperation::IsNan => self.is_nan(value),
            FloatOperation::IsInfinite => equals(size, f64::INFINITY),
            FloatOperation::InfinitySign => {
                self.compute(Arithmetic::Subtract, equals(value, f64::INFINITY), equals(value, f64::NEG_INFINITY), span)
            }
            FloatOperation::IsFinite => {
                self.compute(Arithmetic::And, is_bounded, self.relate(Comparison::Equal, value, value), span)
            }
            _ => self.compute(Arithmetic::And, is_bounded, self.is_at_least_normal(size), span),
        }
    }

    fn is_at_least_normal(&self, size: Expression<'a>) -> Expression<'a> {
        let least = self.real(Real::smallest_normal(float_kind(size)), size.span);
        self.of_two(FloatOperation::Compare(Comparison::GreaterEqual), size, least)
    }

    fn classify(
        &self,
        size: Expression<'a>,
        [nan, infinite, normal, subnormal, zero]: [Expression<'a>; 5],
    ) -> Expression<'a> {
        let equals = |number| self.relate(Comparison::Equal, size, self.real_like(number, size));
        let cases = [
            (self.is_nan(size), nan),
            (equals(f64::INFINITY), infinite),
            (self.is_at_least_normal(size), normal),
            (equals(0.0), zero),
        ];
        cases
            .into_iter()
            .rfold(subnormal, |otherwise, (holds, answer)| self.choose(holds, answer, otherwise, size.span))
    }

    fn of_two(&self, operation: FloatOperation, left: Expression<'a>, right: Expression<'a>) -> Expression<'a> {
        let span = left.span;
        let is_unordered = self.compute(Arithmetic::Or, self.is_nan(left), self.is_nan(right), span);
        match operation {
            FloatOperation::CopySign => {
                let size = self.magnitude(left);
                self.choose(self.sign_bit(right), self.negate(size, span), size, span)
            }
            // A NaN is replaced rather than jumped past, since the optimizer may move a comparison out of its branch.
            FloatOperation::Compare(comparison) => {
                let tamed = |value| self.choose(self.is_nan(value), self.real_like(0.0, value), value, span);
                let holds = self.relate(comparison, tamed(left), tamed(right));
                self.choose(is_unordered, self.truth(false, span), holds, span)
            }
            _ => is_unordered,
        }
    }
}

fn float_kind(value: Expression) -> FloatKind {
    value.ty.float().unwrap_or(FloatKind::Double)
}
