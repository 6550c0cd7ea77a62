//! `__int128`, as pairs of `unsigned long`s. Division and the floating conversions are left to `runtime/support.c`.

use super::Prelude;
use crate::front::language::operator::Arithmetic::{
    self, Add, And, Multiply, Or, ShiftLeft, ShiftRight, Subtract, Xor,
};
use crate::front::language::operator::Comparison::{self, Equal, Less};
use crate::front::language::types::{FloatKind, Type};
use crate::front::stages::check::Checker;
use crate::front::trees::typed::{Case, Expression, ExpressionKind, Integer, Intrinsic, Switch};
use crate::source::Span;

/// The low half and the high half.
type Halves<'a> = [Expression<'a>; 2];

impl<'a> Checker<'a> {
    pub(super) fn wide_conversion(&self, value: Expression<'a>, to: Type<'a>) -> Expression<'a> {
        let (from, span, extended) = (value.ty, value.span, self.types.float(FloatKind::LongDouble));
        let mut prelude = Prelude::new();
        let result = match (from.float(), to.float()) {
            _ if from.is_wide() && to.is_wide() => return self.retyped(value, to),
            (Some(_), _) => self.call_routine("__tacc_real_to_wide", &[self.convert(value, extended)], to, span),
            (_, Some(kind)) => {
                let [low, high] = self.halves(value, &mut prelude);
                let flags = [from.is_signed(), kind != FloatKind::LongDouble].map(|flag| self.truth(flag, span));
                self.convert(
                    self.call_routine("__tacc_wide_to_real", &[low, high, flags[0], flags[1]], extended, span),
                    to,
                )
            }
            _ if from.is_wide() => self.as_value(self.convert(self.halves(value, &mut prelude)[0], to)),
            _ => {
                let low = self.kept(self.convert(value, self.types.size), &mut prelude);
                let is_unsigned = from.is_integer() && !from.is_signed();
                self.pair([low, if is_unsigned { self.zero_like(low) } else { self.sign_of(low) }], to, span)
            }
        };
        self.after(prelude, result)
    }

    pub(super) fn wide_arithmetic(
        &self,
        operator: Arithmetic,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        let (ty, word, mut prelude) = (left.ty.unqualified(), self.types.size, Prelude::new());
        let [a, b] = self.halves(left, &mut prelude);
        if operator.shifts() {
            let shifted = self.shifted([a, b], operator, right, ty.is_signed(), &mut prelude);
            return self.after(prelude, self.pair(shifted, ty, span));
        }
        let [c, d] = self.halves(right, &mut prelude);
        let apply = |first, operator, second| self.compute(operator, first, second, span);
        let is_below = |first, second| self.convert(self.relate(Less, first, second), word);
        let halves = match operator {
            And | Or | Xor => [apply(a, operator, c), apply(b, operator, d)],
            Add => {
                let low = self.kept(apply(a, Add, c), &mut prelude);
                [low, apply(apply(b, Add, d), Add, is_below(low, a))]
            }
            Subtract => [apply(a, Subtract, c), apply(apply(b, Subtract, d), Subtract, is_below(a, c))],
            Multiply => {
                let crossed = [(b, c), (d, a)].into_iter().filter(|(high, _)| high.as_integer() != Some(0));
                let carried = self.intrinsic(Intrinsic::HighProduct, &[a, c], word, span);
                [
                    apply(a, Multiply, c),
                    crossed.fold(carried, |sum, (high, low)| apply(sum, Add, apply(high, Multiply, low))),
                ]
            }
            _ => {
                let flags = [ty.is_signed(), operator == Arithmetic::Remainder].map(|flag| self.truth(flag, span));
                let arguments = [a, b, c, d, flags[0], flags[1]];
                return self.after(prelude, self.call_routine("__tacc_divide_wide", &arguments, ty, span));
            }
        };
        self.after(prelude, self.pair(halves, ty, span))
    }

    /// Bits move out of one half, the *giver*, into the other. From a count of 64 on, the giver is emptied.
    fn shifted(
        &self,
        [low, high]: Halves<'a>,
        direction: Arithmetic,
        count: Expression<'a>,
        is_signed: bool,
        prelude: &mut Prelude<'a>,
    ) -> Halves<'a> {
        let (word, span) = (self.types.size, low.span);
        let (giver, taker, back) =
            if direction == ShiftLeft { (low, high, ShiftRight) } else { (high, low, ShiftLeft) };
        let copies_sign = is_signed && direction == ShiftRight;
        let emptied = if copies_sign { self.sign_of(giver) } else { self.zero_like(giver) };
        let count = self.kept(self.convert(count, word), prelude);
        let within_half = |count| self.with_constant(And, count, 63);
        let near = self.kept(within_half(count), prelude);
        let signed_giver = if copies_sign { self.convert(giver, self.types.long) } else { giver };
        let given = match near.as_integer() {
            Some(0) => giver,
            _ => self.kept(self.convert(self.compute(direction, signed_giver, near, span), word), prelude),
        };
        // No shift may count to 64, so the bits that cross over move by 1, and then by 63 - count.
        let rest = within_half(self.with_constant(Xor, count, 63));
        let crossing = self.compute(back, self.with_constant(back, giver, 1), rest, span);
        let taken = self.compute(Or, self.compute(direction, taker, near, span), crossing, span);
        let taken = if count.is_constant() { taken } else { self.kept(taken, prelude) };
        let is_far = self.kept(self.with_constant(And, count, 64), prelude);
        let [giver, taker] = [[emptied, given], [given, taken]].map(|[far, near]| match is_far.as_truth() {
            Some(true) => far,
            Some(false) => near,
            None => self.intrinsic(Intrinsic::Select, &[is_far, far, near], word, span),
        });
        if direction == ShiftLeft { [giver, taker] } else { [taker, giver] }
    }

    /// The high halves decide, unless they are equal. Only they have a sign.
    pub(super) fn wide_comparison(
        &self,
        comparison: Comparison,
        left: Expression<'a>,
        right: Expression<'a>,
    ) -> Expression<'a> {
        let (span, mut prelude) = (left.span, Prelude::new());
        let [[a, b], [c, d]] = [left, right].map(|value| self.halves(value, &mut prelude));
        let holds = if comparison.is_equality() {
            let [low, high] = [(a, c), (b, d)].map(|(own, other)| match other.as_integer() {
                Some(0) => own,
                _ => self.compute(Xor, own, other, span),
            });
            self.relate(comparison, self.compute(Or, low, high, span), self.zero_like(a))
        } else {
            let top = if left.ty.is_signed() { self.types.long } else { self.types.size };
            let by_high = self.relate(comparison, self.convert(b, top), self.convert(d, top));
            let operands = [self.relate(Equal, b, d), self.relate(comparison, a, c), by_high];
            self.intrinsic(Intrinsic::Select, &operands, self.types.int, span)
        };
        self.after(prelude, holds)
    }

    /// `switch` itself, or if it is on 128 bits, one on the position of its case, which a binary search finds.
    pub fn native_switch(&self, switch: Switch<'a>) -> Switch<'a> {
        if !switch.value.ty.is_wide() {
            return switch;
        }
        let mut prelude = Prelude::new();
        let position = self.position_among(switch.cases, 0, self.kept(switch.value, &mut prelude));
        let cases =
            switch.cases.iter().enumerate().map(|(at, case)| Case { low: at as i128, high: at as i128, ..*case });
        Switch { value: self.after(prelude, position), cases: self.cx.arena.alloc_slice_fill_iter(cases), ..switch }
    }

    /// The position of the one of `cases` that has `value`, counting from `first`, or else -1.
    fn position_among(&self, cases: &[Case], first: usize, value: Expression<'a>) -> Expression<'a> {
        let (middle, span) = (cases.len() / 2, value.span);
        let number = |number| Expression::integer(number, self.types.int, span);
        let Some(case) = cases.get(middle) else { return number(-1) };
        let [low, high] = [case.low, case.high].map(|bound| Expression::integer(bound, value.ty, span));
        let below = self.position_among(&cases[..middle], first, value);
        let above = self.position_among(&cases[middle + 1..], first + middle + 1, value);
        let otherwise = self.choose(self.relate(Less, high, value), above, number((first + middle) as i128), span);
        self.choose(self.relate(Less, value, low), below, otherwise, span)
    }

    /// The halves of `value`, which may each be evaluated any number of times.
    fn halves(&self, value: Expression<'a>, prelude: &mut Prelude<'a>) -> Halves<'a> {
        let whole = match value.kind {
            ExpressionKind::Convert(inner) if inner.ty.is_wide() => return self.halves(*inner, prelude),
            _ if value.is_lvalue() && !value.has_effects() && value.bit_field().is_none() => {
                self.stable_lvalue(value, prelude)
            }
            _ => self.kept(value, prelude),
        };
        match whole.kind {
            ExpressionKind::Integer(Integer(number)) => {
                [number, number >> 64].map(|half| Expression::integer(half, self.types.size, value.span))
            }
            ExpressionKind::Pair(halves) => *halves,
            _ => self.types.halves.each_ref().map(|half| {
                self.kept(Expression::new(ExpressionKind::Member(self.node(whole), half), half.ty, value.span), prelude)
            }),
        }
    }

    /// All ones if the top bit of `half` is set, or else 0.
    fn sign_of(&self, half: Expression<'a>) -> Expression<'a> {
        self.convert(self.with_constant(ShiftRight, self.convert(half, self.types.long), 63), self.types.size)
    }
}
