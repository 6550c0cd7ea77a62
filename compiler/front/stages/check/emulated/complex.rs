//! Complex numbers, as pairs of real ones.
//!
//! A real operand stays real: were 2 taken for 2 + 0i, then (∞ + i) × 2 would have the imaginary part ∞ × 0 + 2, a NaN.
//! Quotients, and products that infinities have spoilt, are left to `runtime/support.c`.

use super::Prelude;
use crate::front::language::literal::Axis;
use crate::front::language::operator::Arithmetic::{self, Add, Divide, Multiply, Subtract};
use crate::front::language::operator::{Comparison, Logical};
use crate::front::language::real::Real;
use crate::front::language::types::{FloatKind, Kind, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::trees::typed::{Expression, ExpressionKind, Intrinsic};
use crate::source::Span;

/// The real part and the imaginary part.
type Parts<'a> = [Expression<'a>; 2];

impl<'a> Checker<'a> {
    pub fn complex_type(&self, real_type: Type<'a>, span: Span) -> Result<Type<'a>> {
        match real_type.kind {
            Kind::Float(_) => {}
            Kind::Integer(_) if !real_type.is_bool() => self.cx.extension(span, "ISO C has no complex integers"),
            _ => return Err(self.cx.error(span, format!("{real_type} cannot be '_Complex'"))),
        }
        Ok(self.types.complex(real_type))
    }

    pub fn complex(&self, parts: Parts<'a>) -> Expression<'a> {
        self.pair(parts, self.types.complex(parts[0].ty), parts[0].span)
    }

    /// One part of any number. That of a complex lvalue is an lvalue.
    pub fn part(&self, value: Expression<'a>, axis: Axis) -> Expression<'a> {
        match (value.ty.kind, axis) {
            (Kind::Complex(members), _) if value.is_lvalue() => {
                let member = &members[axis as usize];
                let ty = self.types.qualified(member.ty, value.ty.qualifiers);
                let ty = if value.ty.may_alias { self.types.aliasing_all(ty) } else { ty };
                Expression::new(ExpressionKind::Member(self.node(value), member), ty, value.span)
            }
            (_, Axis::Real) if !value.ty.is_complex() => value,
            _ => self.with_parts([value], |[parts]| self.as_value(parts[axis as usize])),
        }
    }

    pub fn conjugate(&self, value: Expression<'a>) -> Expression<'a> {
        self.with_parts([value], |[[real, imaginary]]| self.complex([real, self.negate_part(imaginary)]))
    }

    /// `value` converted for an operator that works in the type `ty`.
    #[inline]
    pub fn as_operand(&self, value: Expression<'a>, ty: Type<'a>) -> Expression<'a> {
        self.convert(value, if value.ty.is_complex() { ty } else { ty.real_type() })
    }

    pub(super) fn complex_conversion(&self, value: Expression<'a>, to: Type<'a>) -> Expression<'a> {
        self.with_parts([value], |[parts]| {
            let parts = parts.map(|part| self.as_value(self.convert(part, to.real_type())));
            Expression { ty: to, ..if to.is_complex() { self.complex(parts) } else { parts[0] } }
        })
    }

    pub(super) fn complex_negation(&self, operand: Expression<'a>, span: Span) -> Expression<'a> {
        Expression {
            span,
            ..self.with_parts([operand], |[parts]| self.complex(parts.map(|part| self.negate_part(part))))
        }
    }

    pub(super) fn complex_equality(
        &self,
        comparison: Comparison,
        left: Expression<'a>,
        right: Expression<'a>,
    ) -> Expression<'a> {
        self.with_parts([left, right], |[[a, b], [c, d]]| {
            let [first, second] =
                [(a, c), (b, d)].map(|(own, other)| self.relate(comparison, self.promote(own), self.promote(other)));
            let both = if comparison == Comparison::Equal { Arithmetic::And } else { Arithmetic::Or };
            self.compute(both, first, second, left.span)
        })
    }

    /// `(a + bi) operator (c + di)`
    pub(super) fn complex_arithmetic(
        &self,
        operator: Arithmetic,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        let apply = |first, second| self.compute(operator, first, second, span);
        let result = self.with_parts([left, right], |[[a, b], [c, d]]| {
            match (operator, left.ty.is_complex(), right.ty.is_complex()) {
                (Add | Subtract, _, false) => self.complex([apply(a, c), b]),
                (Add, false, _) => self.complex([apply(a, c), d]),
                (Subtract, false, _) => self.complex([apply(a, c), self.negate_part(d)]),
                (Add | Subtract, ..) => self.complex([apply(a, c), apply(b, d)]),
                (_, _, false) => self.complex([apply(a, c), apply(b, c)]),
                (Multiply, false, _) => self.complex([apply(a, c), apply(a, d)]),
                _ => self.product_or_quotient(operator, [a, b, c, d], span),
            }
        });
        Expression { span, ..result }
    }

    fn product_or_quotient(&self, operator: Arithmetic, parts: [Expression<'a>; 4], span: Span) -> Expression<'a> {
        let real_type = parts[0].ty.unqualified();
        let Some(kind) = real_type.float() else { return self.complex(self.by_formula(operator, parts, span)) };
        let converted = |kind| parts.map(|part| self.convert(part, self.types.float(kind)));
        let call = |name, kind| {
            let result = self.call_routine(name, &converted(kind), self.types.complex(self.types.float(kind)), span);
            self.convert(result, self.types.complex(real_type))
        };
        if parts.iter().all(is_moderate_constant) {
            let precise = self.by_formula(operator, converted(FloatKind::Quad), span);
            // Two NaNs may stand for an infinity, which the routines recover.
            if precise.iter().all(Expression::is_constant) && !precise.iter().all(is_nan) {
                return self.complex(precise.map(|part| self.convert(part, real_type)));
            }
        }
        match (operator, kind) {
            (Divide, FloatKind::Half | FloatKind::Float) => call("__tacc_float_quotient", FloatKind::Float),
            (Divide, FloatKind::Double) => call("__tacc_double_quotient", kind),
            (Divide, FloatKind::LongDouble) => call("__tacc_long_double_quotient", kind),
            (Divide, FloatKind::Quad) => call("__tacc_quad_quotient", kind),
            _ => self.with_values(self.by_formula(operator, parts, span), |this, product| {
                let [first, second] = product.map(|part| this.relate(Comparison::NotEqual, part, part));
                let both = this.test(ExpressionKind::Logical(Logical::And, this.node(first), this.node(second)), span);
                let is_spoilt = this.intrinsic(Intrinsic::Expect, &[both, this.truth(false, span)], both.ty, span);
                this.choose(
                    is_spoilt,
                    call("__tacc_infinite_product", FloatKind::LongDouble),
                    this.complex(product),
                    span,
                )
            }),
        }
    }

    /// The product or the quotient as school teaches it, which knows of no overflow or infinity.
    fn by_formula(&self, operator: Arithmetic, [a, b, c, d]: [Expression<'a>; 4], span: Span) -> Parts<'a> {
        let times = |first, second| self.compute(Multiply, first, second, span);
        let two_terms = |first, sign, second| self.compute(sign, first, second, span);
        if operator == Multiply {
            return [two_terms(times(a, c), Subtract, times(b, d)), two_terms(times(a, d), Add, times(b, c))];
        }
        let numerators = [two_terms(times(a, c), Add, times(b, d)), two_terms(times(b, c), Subtract, times(a, d))];
        numerators.map(|numerator| self.compute(Divide, numerator, two_terms(times(c, c), Add, times(d, d)), span))
    }

    fn negate_part(&self, part: Expression<'a>) -> Expression<'a> {
        self.convert(self.negate(self.promote(part), part.span), part.ty.unqualified())
    }

    /// Evaluates each of `numbers` once, and then what `body` makes of their parts.
    fn with_parts<const N: usize>(
        &self,
        numbers: [Expression<'a>; N],
        body: impl FnOnce([Parts<'a>; N]) -> Expression<'a>,
    ) -> Expression<'a> {
        let mut prelude = Prelude::new();
        let result = body(numbers.map(|number| self.kept_parts(number, &mut prelude)));
        self.after(prelude, result)
    }

    fn kept_parts(&self, number: Expression<'a>, prelude: &mut Prelude<'a>) -> Parts<'a> {
        let whole = match number.kind {
            _ if !number.ty.is_complex() => return [self.kept(number, prelude), self.zero_like(number)],
            ExpressionKind::Local(_) if !number.has_effects() => number,
            _ => self.kept(number, prelude),
        };
        match whole.kind {
            ExpressionKind::Pair(parts) => *parts,
            _ => [Axis::Real, Axis::Imaginary].map(|axis| self.part(whole, axis)),
        }
    }
}

/// Whether it is a constant whose products with others like it neither overflow nor vanish in a `_Float128`.
fn is_moderate_constant(part: &Expression) -> bool {
    let ExpressionKind::Real(value) = part.kind else { return false };
    let square = |value: Real| value.apply(Multiply, value);
    let is_ordinary = |value: Real| value.is_finite() && !value.is_zero();
    !is_ordinary(value) || is_ordinary(square(square(value.convert(FloatKind::Quad))))
}

fn is_nan(part: &Expression) -> bool {
    matches!(part.kind, ExpressionKind::Real(value) if value.compare(value).is_none())
}
