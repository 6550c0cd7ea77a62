//! `_Float16` and `_Float128`, by libgcc's functions, whose names tell their formats: `__trunctfdf2` rounds a
//! `_Float128` to a `double`.
//!
//! As in gcc, `_Float16` has *excess precision*: a whole expression is worked out in `float`, and is rounded only by
//! an assignment or a cast.

use crate::front::language::operator::{Arithmetic, Comparison};
use crate::front::language::types::{FloatKind, IntegerKind, Type};
use crate::front::stages::check::Checker;
use crate::front::trees::typed::{Call, Expression, ExpressionKind};
use crate::source::Span;

/// The `float` behind `value`, if that is a `_Float16` which no assignment or cast has rounded.
pub(super) fn unrounded<'a>(value: &Expression<'a>) -> Option<Expression<'a>> {
    let ExpressionKind::Call(Call { callee, arguments: [exact] }) = value.kind else { return None };
    matches!(callee.kind, ExpressionKind::Routine("__truncsfhf2")).then_some(*exact)
}

pub fn has_excess_precision(value: &Expression) -> bool {
    unrounded(value).is_some()
}

/// Whether the two have the common type `_Float16`, and converting them to it could lose precision.
pub fn exceed_half(left: Expression, right: Expression) -> bool {
    let exceeds = |value: Expression| value.ty.is_integer() || has_excess_precision(&value);
    (is_half(left) && exceeds(right)) || (is_half(right) && exceeds(left))
}

impl<'a> Checker<'a> {
    pub(super) fn soft_conversion(&self, value: Expression<'a>, to: Type<'a>) -> Expression<'a> {
        use FloatKind::{Half, Quad};
        let word = |ty: Type| match ty.integer() {
            Some(kind) if kind.size() >= 8 => self.types.integer(kind),
            _ => self.types.integer(IntegerKind::Long),
        };
        let mode = |word: Type| if word.is_wide() { "ti" } else { "di" };
        match (value.ty.float(), to.float()) {
            _ if let Some(exact) = unrounded(&value) => self.convert(exact, to),
            (Some(from), Some(kind)) => {
                let verb = if from < kind { "extend" } else { "trunc" };
                self.call_libgcc(format!("__{verb}{}{}2", from.mode(), kind.mode()), &[value], to)
            }
            // An integer that a `float` cannot hold is far beyond a `_Float16`, so nothing is rounded twice.
            (Some(Half), None) | (None, Some(Half)) => self.convert(self.as_float(value), to),
            (None, Some(Quad)) => {
                let word = word(value.ty);
                let name = format!("__float{}{}tf", if word.is_signed() { "" } else { "un" }, mode(word));
                self.call_libgcc(name, &[self.convert(value, word)], to)
            }
            _ => {
                let word = word(to);
                let name = format!("__fix{}tf{}", if word.is_signed() { "" } else { "uns" }, mode(word));
                self.convert(self.call_libgcc(name, &[value], word), to)
            }
        }
    }

    pub(super) fn soft_arithmetic(
        &self,
        operator: Arithmetic,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        let ty = left.ty.unqualified();
        let verb = match operator {
            _ if is_half(left) => {
                return self.convert(self.compute(operator, self.as_float(left), self.as_float(right), span), ty);
            }
            Arithmetic::Add => "add",
            Arithmetic::Subtract => "sub",
            Arithmetic::Multiply => "mul",
            _ => "div",
        };
        Expression { span, ..self.call_libgcc(format!("__{verb}tf3"), &[left, right], ty) }
    }

    pub(super) fn soft_negation(&self, operand: Expression<'a>, span: Span) -> Expression<'a> {
        let ty = operand.ty.unqualified();
        if is_half(operand) {
            self.convert(self.negate(self.as_float(operand), span), ty)
        } else {
            self.call_routine("__negtf2", &[operand], ty, span)
        }
    }

    /// Each of libgcc's comparisons gives a number that stands to 0 as `left` does to `right`.
    pub(super) fn soft_comparison(
        &self,
        comparison: Comparison,
        left: Expression<'a>,
        right: Expression<'a>,
    ) -> Expression<'a> {
        let name = match comparison {
            _ if is_half(left) => return self.relate(comparison, self.as_float(left), self.as_float(right)),
            Comparison::Equal | Comparison::NotEqual => "__eqtf2",
            Comparison::Less | Comparison::LessEqual => "__letf2",
            Comparison::Greater | Comparison::GreaterEqual => "__getf2",
        };
        let order = self.call_routine(name, &[left, right], self.types.int, left.span);
        self.relate(comparison, order, self.zero_like(order))
    }

    /// Whether the last byte of `value` is negative.
    pub fn emulated_sign_bit(&self, mut value: Expression<'a>) -> Expression<'a> {
        let (span, byte) = (value.span, self.types.integer(IntegerKind::SignedChar));
        let copy = self.remember(&mut value);
        let bytes = Expression::new(ExpressionKind::AddressOf(self.node(copy)), self.types.pointer(byte), span);
        let index = Expression::integer((copy.ty.size() - 1).into(), self.types.int, span);
        let last = self.promote(Expression::new(ExpressionKind::Index(self.node(bytes), self.node(index)), byte, span));
        self.sequence(value, self.relate(Comparison::Less, last, self.zero_like(last)))
    }

    pub fn as_float(&self, value: Expression<'a>) -> Expression<'a> {
        self.convert(value, self.types.float(FloatKind::Float))
    }

    pub fn as_half(&self, value: Expression<'a>) -> Expression<'a> {
        self.convert(value, self.types.float(FloatKind::Half))
    }

    fn call_libgcc(&self, name: String, arguments: &[Expression<'a>], result: Type<'a>) -> Expression<'a> {
        self.call_routine(self.cx.arena.alloc_str(&name), arguments, result, arguments[0].span)
    }
}

fn is_half(value: Expression) -> bool {
    value.ty.float() == Some(FloatKind::Half)
}
