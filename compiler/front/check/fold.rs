//! Builds the nodes that compute, and folds each at once if its operands are constants.
//!
//! So there is no separate evaluator: an expression is constant just if checking it leaves a constant. The one
//! exception is an address, which the linker works out; [`constant_address`] recognises those.

use super::{Checker, Evaluation};
use crate::front::operator::{Arithmetic, Comparison};
use crate::front::real::Real;
use crate::front::typed::{Expression, ExpressionKind, Global, Integer, Origin};
use crate::front::types::{IntegerKind, Type};
use crate::front::warnings::Warning;
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn real(&self, value: Real, span: Span) -> Expression<'a> {
        Expression::new(ExpressionKind::Real(value), self.types.float(value.kind()), span)
    }

    pub(super) fn truth(&self, holds: bool, span: Span) -> Expression<'a> {
        Expression::integer(holds.into(), self.types.int, span)
    }

    /// `first, second`
    pub(super) fn sequence(&self, first: Expression<'a>, second: Expression<'a>) -> Expression<'a> {
        Expression::new(
            ExpressionKind::Comma(self.node(first), self.node(second)),
            second.ty.unqualified(),
            second.span,
        )
    }

    /// `value` as a value of type `to`, which the caller has found it can become.
    #[inline]
    pub(super) fn convert(&self, value: Expression<'a>, to: Type<'a>) -> Expression<'a> {
        if std::ptr::eq(value.ty, to) { value } else { self.convert_other(value, to) }
    }

    fn convert_other(&self, value: Expression<'a>, to: Type<'a>) -> Expression<'a> {
        let span = value.span;
        match (value.kind, to.integer(), to.float()) {
            _ if to.is_void() => {}
            (ExpressionKind::Integer(Integer(number)), _, None) => {
                // A pointer is an unsigned number, but widens to `__int128` as a signed one.
                return Expression::integer(
                    if value.ty.is_pointer() { (number as i64).into() } else { number },
                    to,
                    span,
                );
            }
            (ExpressionKind::Integer(Integer(number)), _, Some(kind)) => {
                return self.real(Real::from_integer(number, integer_kind(value.ty), kind), span);
            }
            (ExpressionKind::Real(number), Some(kind), _) => {
                return Expression::integer(number.to_integer(kind), to, span);
            }
            (ExpressionKind::Real(number), _, Some(kind)) => return self.real(number.convert(kind), span),
            _ if value.ty.is_like(to) => return value,
            _ if to.is_bool() && self.known_truth(value).is_constant() => return Expression::integer(1, to, span),
            (_, Some(_), _) if value.ty.is_pointer() => {
                if let Some((None, offset)) = constant_address(&value) {
                    return Expression::integer(offset.into(), to, span);
                }
            }
            _ => {}
        }
        Expression::new(ExpressionKind::Convert(self.node(value)), to, span)
    }

    /// `value`, or 1 in its place if it is the address of a string, as in `assert(x && "reason")`.
    pub(super) fn known_truth(&self, value: Expression<'a>) -> Expression<'a> {
        let is_surely_there = |global: &Global| {
            global.origin == Origin::String
                || (self.evaluation == Evaluation::AtCompileTime && !global.attributes.get().has(super::Flag::Weak))
        };
        if value.addressed_global().is_some_and(is_surely_there) { self.truth(true, value.span) } else { value }
    }

    pub(super) fn negate(&self, operand: Expression<'a>, span: Span) -> Expression<'a> {
        let ty = operand.ty.unqualified();
        match operand.kind {
            ExpressionKind::Integer(Integer(value)) => self.checked_integer(value.wrapping_neg(), ty, span),
            ExpressionKind::Real(value) => self.real(value.negated(), span),
            _ => Expression::new(ExpressionKind::Negate(self.node(operand)), ty, span),
        }
    }

    /// The constant `exact`, with a warning if it overflows the signed type `ty`.
    fn checked_integer(&self, exact: i128, ty: Type<'a>, span: Span) -> Expression<'a> {
        let result = Expression::integer(exact, ty, span);
        if let Some(wrapped) = result.as_integer().filter(|&wrapped| wrapped != exact && ty.is_signed()) {
            self.warn_if_evaluated(Warning::Overflow, span, format!("this overflows {ty}, and gives {wrapped}"));
        }
        result
    }

    /// Applies `operator` to operands that have been converted. The left one has the type of the result.
    pub(super) fn compute(
        &self,
        operator: Arithmetic,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        let ty = left.ty.unqualified();
        match (left.kind, right.kind, ty.pointee()) {
            (.., Some(pointee)) if pointee.is_variable_length() => {}
            (ExpressionKind::Integer(Integer(first)), ExpressionKind::Integer(Integer(second)), pointee) => {
                let second = second.wrapping_mul(pointee.map_or(1, |pointee| pointee.size().into()));
                match operator.apply(first, second, integer_kind(ty)) {
                    Some(exact) if operator.shifts() => return Expression::integer(exact, ty, span),
                    Some(exact) => return self.checked_integer(exact, ty, span),
                    None => {}
                }
            }
            // Dividing by zero or making a NaN raises a flag, and the NaN's sign is the processor's to choose.
            (ExpressionKind::Real(first), ExpressionKind::Real(second), _) => {
                let result = first.apply(operator, second);
                if self.evaluation == Evaluation::AtCompileTime || !(result.is_nan() || result.is_infinite()) {
                    return self.real(result, span);
                }
            }
            _ => {}
        }
        Expression::new(ExpressionKind::Arithmetic(operator, self.node(left), self.node(right)), ty, span)
    }

    /// Compares operands of one type.
    pub(super) fn compare(
        &self,
        comparison: Comparison,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        let order = match (left.kind, right.kind) {
            (ExpressionKind::Integer(Integer(first)), ExpressionKind::Integer(Integer(second))) => {
                Some(integer_kind(left.ty).compare(first, second))
            }
            (ExpressionKind::Real(first), ExpressionKind::Real(second)) => first.compare(second),
            _ => {
                return Expression::new(
                    ExpressionKind::Compare(comparison, self.node(left), self.node(right)),
                    self.types.int,
                    span,
                );
            }
        };
        self.truth(comparison.holds(order), span)
    }

    /// `left - right`, for two pointers to `element`.
    pub(super) fn difference(
        &self,
        left: Expression<'a>,
        right: Expression<'a>,
        element: Type,
        span: Span,
    ) -> Expression<'a> {
        let ty = self.types.alias("ptrdiff_t", self.types.long);
        if let Some(((first, high), (second, low))) = constant_address(&left).zip(constant_address(&right))
            && first.map(std::ptr::from_ref) == second.map(std::ptr::from_ref)
            && let Some(count) = high.wrapping_sub(low).checked_div(element.size() as i64)
        {
            return Expression::integer(count.into(), ty, span);
        }
        Expression::new(ExpressionKind::Difference(self.node(left), self.node(right)), ty, span)
    }
}

/// How a constant of an integer or pointer type is read.
fn integer_kind(ty: Type) -> IntegerKind {
    ty.integer().unwrap_or(IntegerKind::UnsignedLong)
}

/// `value` as a global's address plus so many bytes, or with no global, as a plain number.
pub(super) fn constant_address<'a>(value: &Expression<'a>) -> Option<(Option<&'a Global<'a>>, i64)> {
    match value.kind {
        ExpressionKind::Integer(Integer(number)) => Some((None, number as i64)),
        ExpressionKind::AddressOf(place) => constant_place(place),
        ExpressionKind::Convert(inner)
            if [value.ty, inner.ty].iter().all(|ty| ty.size() == 8 && (ty.is_pointer() || ty.is_integer())) =>
        {
            constant_address(inner)
        }
        ExpressionKind::Arithmetic(Arithmetic::Add, left, right) if left.is_constant() && left.ty.is_integer() => {
            displaced(right, left.as_integer()?)
        }
        ExpressionKind::Arithmetic(Arithmetic::Add, left, right) => displaced(left, right.as_integer()?),
        ExpressionKind::Arithmetic(Arithmetic::Subtract, left, right) => {
            displaced(left, right.as_integer()?.wrapping_neg())
        }
        _ => None,
    }
}

fn constant_place<'a>(place: &Expression<'a>) -> Option<(Option<&'a Global<'a>>, i64)> {
    match place.kind {
        ExpressionKind::Global(global) if !global.is_thread_local => Some((Some(global), 0)),
        ExpressionKind::Dereference(pointer) => constant_address(pointer),
        ExpressionKind::Index(pointer, index) => displaced(pointer, index.as_integer()?),
        ExpressionKind::Member(record, member) => {
            constant_place(record).map(|(base, offset)| (base, offset.wrapping_add(member.offset as i64)))
        }
        _ => None,
    }
}

/// `address + count`, where the address may have been cast to an integer.
fn displaced<'a>(address: &Expression<'a>, count: i128) -> Option<(Option<&'a Global<'a>>, i64)> {
    let stride = match address.ty.pointee() {
        Some(pointee) if pointee.is_variable_length() => return None,
        Some(pointee) => pointee.size() as i64,
        None => 1,
    };
    constant_address(address).map(|(base, offset)| (base, offset.wrapping_add(stride.wrapping_mul(count as i64))))
}
