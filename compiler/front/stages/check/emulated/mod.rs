//! The numbers that the processor has no arithmetic for. Each of their operators is rewritten in terms of other types.
//!
//! | type | `a + b` becomes |
//! |---|---|
//! | `_Complex double` | the sums of the real parts and of the imaginary parts |
//! | `__int128` | the sum of the low halves, and that of the high halves and the carry |
//! | `_BitInt(12)` | a sum of `int`s, cut down to 12 bits |
//! | `_Float16` | a sum of `float`s, rounded by a call |
//! | `_Float128` | a call of libgcc's `__addtf3` |
//!
//! So lowering only stores and passes such values. And since the pieces fold as they are built, so does the whole.

mod bit_precise;
mod complex;
mod lanes;
mod soft_float;
mod update;
mod wide;

pub use soft_float::{exceed_half, has_excess_precision};

use super::Checker;
use crate::front::language::operator::{Arithmetic, Comparison};
use crate::front::language::types::{Arity, FloatKind, Signature, Type};
use crate::front::trees::typed::{Call, Expression, ExpressionKind};
use crate::source::Span;

/// Assignments to hidden variables, which must come before the expression that reads them.
type Prelude<'a> = Vec<Expression<'a>>;

impl<'a> Checker<'a> {
    pub(super) fn emulated_conversion(&self, value: Expression<'a>, to: Type<'a>) -> Expression<'a> {
        match value.ty {
            from if from.is_like(to) => value,
            _ if to.is_bool() => self.convert(self.is_nonzero(value), to),
            from if from.is_complex() || to.is_complex() => self.complex_conversion(value, to),
            from if from.bit_precise().is_some() => self.convert(self.carried(value), to),
            _ if let Some(own) = to.bit_precise() => self.to_bit_precise(value, own, to),
            from if from.is_vector() || to.is_vector() => {
                Expression::new(ExpressionKind::Convert(self.node(value)), to, value.span)
            }
            from if [from, to].iter().any(|ty| ty.float().is_some_and(FloatKind::is_soft)) => {
                self.soft_conversion(value, to)
            }
            _ => self.wide_conversion(value, to),
        }
    }

    pub(super) fn emulated_arithmetic(
        &self,
        operator: Arithmetic,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        match left.ty.unqualified() {
            ty if ty.is_complex() || right.ty.is_complex() => self.complex_arithmetic(operator, left, right, span),
            ty if ty.is_vector() => self.lane_by_lane([left, right], ty, |[a, b]| self.compute(operator, a, b, span)),
            ty if ty.bit_precise().is_some() => {
                self.convert(self.compute(operator, self.carried(left), self.carried(right), span), ty)
            }
            ty if ty.is_wide() => self.wide_arithmetic(operator, left, right, span),
            _ => self.soft_arithmetic(operator, left, right, span),
        }
    }

    pub(super) fn emulated_negation(&self, operand: Expression<'a>, span: Span) -> Expression<'a> {
        match operand.ty.unqualified() {
            ty if ty.is_complex() => self.complex_negation(operand, span),
            ty if ty.is_vector() => self.lane_by_lane([operand], ty, |[lane]| self.negate(lane, span)),
            ty if ty.is_integer() => self.compute(Arithmetic::Subtract, self.zero_like(operand), operand, span),
            _ => self.soft_negation(operand, span),
        }
    }

    pub(super) fn emulated_complement(&self, operand: Expression<'a>) -> Expression<'a> {
        match operand.ty.unqualified() {
            ty if ty.is_vector() => self.lane_by_lane([operand], ty, |[lane]| self.emulated_complement(lane)),
            _ => self.with_constant(Arithmetic::Xor, operand, -1),
        }
    }

    pub(super) fn emulated_comparison(
        &self,
        comparison: Comparison,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        let holds = match left.ty {
            ty if ty.is_complex() => self.complex_equality(comparison, left, right),
            ty if ty.bit_precise().is_some() => self.relate(comparison, self.carried(left), self.carried(right)),
            ty if ty.is_wide() => self.wide_comparison(comparison, left, right),
            _ => self.soft_comparison(comparison, left, right),
        };
        Expression { span, ..holds }
    }

    /// An index or the count of a shift, in a type that the processor has.
    #[inline]
    pub(super) fn native_count(&self, count: Expression<'a>) -> Expression<'a> {
        if count.ty.is_emulated() { self.convert(count, self.types.long) } else { count }
    }

    pub(super) fn is_nonzero(&self, value: Expression<'a>) -> Expression<'a> {
        self.relate(Comparison::NotEqual, value, self.zero_like(value))
    }

    pub(super) fn zero_like(&self, model: Expression<'a>) -> Expression<'a> {
        self.convert(self.truth(false, model.span), model.ty.unqualified())
    }

    fn pair(&self, parts: [Expression<'a>; 2], ty: Type<'a>, span: Span) -> Expression<'a> {
        Expression::new(ExpressionKind::Pair(self.node(parts)), ty, span)
    }

    /// An expression for what `value` is now, which may be evaluated any number of times.
    fn kept(&self, mut value: Expression<'a>, prelude: &mut Prelude<'a>) -> Expression<'a> {
        match value.kind {
            _ if value.is_constant() => value,
            // What an inner operator has just made need never be put together.
            ExpressionKind::Pair(parts) => self.pair(parts.map(|part| self.kept(part, prelude)), value.ty, value.span),
            ExpressionKind::Comma(first, last) if last.ty.is_emulated() => {
                prelude.push(*first);
                self.kept(*last, prelude)
            }
            // The program cannot assign to a hidden variable.
            ExpressionKind::Local(local) if local.name.is_empty() => value,
            _ => {
                let variable = self.remember(&mut value);
                prelude.push(value);
                variable
            }
        }
    }

    /// `(prelude, result)`, with `result` as the right operand of the outermost comma.
    fn after(&self, prelude: Prelude<'a>, result: Expression<'a>) -> Expression<'a> {
        let steps = prelude.into_iter().chain([result]);
        steps.reduce(|earlier, step| self.sequence(earlier, step)).unwrap_or(result)
    }

    /// A call of the function `name` in `runtime/support.c` or in libgcc, whose parameters have the arguments' types.
    pub(super) fn call_routine(
        &self,
        name: &'a str,
        arguments: &[Expression<'a>],
        result: Type<'a>,
        span: Span,
    ) -> Expression<'a> {
        let parameters = self.types.list(arguments.iter().map(|argument| argument.ty));
        let function = self.types.function(Signature { result, parameters, arity: Arity::Fixed });
        let callee = Expression::new(ExpressionKind::Routine(name), self.types.pointer(function), span);
        let call = Call { callee, arguments: self.cx.arena.alloc_slice_copy(arguments) };
        Expression::new(ExpressionKind::Call(self.node(call)), result, span)
    }
}
