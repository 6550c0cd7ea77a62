//! Rules for shifts and rotations.

use super::identities::only_part_within;
use super::{Rewrite, Values, expr, value};
use crate::tac::BinaryOp::{self, *};
use crate::tac::{Cell, Expr, Operand, Overflow, Type, UnaryOp};

pub fn shift(
    values: &mut impl Values,
    ty: Type,
    op: BinaryOp,
    x: Operand,
    count: Operand,
    overflow: Overflow,
) -> Rewrite {
    let plain = match count {
        Operand::Int(_, count) => Operand::int(ty, count & i64::from(ty.bits() - 1)),
        _ => without_idle_operators(values, ty, count),
    };
    if plain != count {
        return expr(Expr::Binary(op, x, plain, overflow), "a shift uses only the low bits of its count");
    }
    by_constant(values, ty, op, x, count.as_int()?, overflow)
}

/// `count` is less than the width.
fn by_constant(
    values: &mut impl Values,
    ty: Type,
    op: BinaryOp,
    x: Operand,
    count: i64,
    overflow: Overflow,
) -> Rewrite {
    let width = i64::from(ty.bits());
    let by = |op, x, count| Expr::binary(op, x, Operand::int(ty, count));
    match (op, values.definition(x)) {
        _ if count == 0 => value(x, "x << 0 = x >> 0 = x"),
        (ShiftRight, _) if values.is_never_negative(x) => {
            expr(by(UnsignedShiftRight, x, count), "x >> k = x >>> k where x >= 0")
        }
        (_, Some(Expr::Binary(inner, y, Operand::Int(_, first), mark))) if inner == op && first + count < width => {
            let mark = if mark == overflow { mark } else { Overflow::Wraps };
            expr(Expr::Binary(op, y, Operand::int(ty, first + count), mark), "two shifts one way are one")
        }
        // This loses the mark, which widening needs of an `int`.
        (ShiftLeft, Some(Expr::Binary(Mul, y, Operand::Int(_, factor), mark)))
            if mark == Overflow::Wraps || ty == Type::I64 =>
        {
            expr(by(Mul, y, factor << count), "(x * c) << k = x * (c << k)")
        }
        (UnsignedShiftRight, Some(Expr::Binary(ShiftLeft, y, Operand::Int(_, first), _))) if first == count => {
            expr(by(And, y, (ty.unsigned(-1) >> count) as i64), "(x << k) >>> k keeps the low bits")
        }
        (ShiftRight, Some(Expr::Binary(ShiftLeft, y, Operand::Int(_, first), _)))
            if first == count && !values.is_fragment() =>
        {
            let cell = [Cell::I8, Cell::I16, Cell::I32]
                .into_iter()
                .find(|cell| i64::from(8 * cell.size()) == width - count)?;
            expr(Expr::Unary(UnaryOp::Extend(cell), y), "(x << k) >> k extends the sign")
        }
        (UnsignedShiftRight, Some(Expr::Binary(Xor, y, bits @ Operand::Int(..), _)))
            if only_part_within(values, x, ty.unsigned(-1 << count)).is_none() =>
        {
            let [y, bits] = [y, bits].map(|side| values.with_constant(op, side, count));
            expr(Expr::binary(Xor, y, bits), "(x ^ c) >>> k = (x >>> k) ^ (c >>> k)")
        }
        (UnsignedShiftRight, _) => {
            let kept = only_part_within(values, x, ty.unsigned(-1 << count))?;
            expr(by(op, kept, count), "the shift drops the bits that were changed")
        }
        _ => None,
    }
}

/// A count without the masks and conversions that leave its low bits alone.
fn without_idle_operators(values: &impl Values, ty: Type, mut count: Operand) -> Operand {
    let low_bits = i64::from(ty.bits() - 1);
    loop {
        count = match values.definition(count) {
            Some(Expr::Unary(UnaryOp::Extend(_) | UnaryOp::Truncate, inner)) => inner,
            Some(Expr::Binary(And, inner, Operand::Int(_, mask), _)) if mask & low_bits == low_bits => inner,
            _ => return count,
        }
    }
}

/// `x << k | x >>> (width - k)`, with the halves in either order.
pub fn rotation(values: &impl Values, ty: Type, op: BinaryOp, one: Expr, other: Expr) -> Rewrite {
    let ((Expr::Binary(ShiftLeft, x, left, _), Expr::Binary(UnsignedShiftRight, y, right, _))
    | (Expr::Binary(UnsignedShiftRight, y, right, _), Expr::Binary(ShiftLeft, x, left, _))) = (one, other)
    else {
        return None;
    };
    let width = i64::from(ty.bits());
    let is_rest = |count: Operand, rest: Operand| match values.definition(rest) {
        Some(Expr::Binary(Sub, Operand::Int(_, whole), part, _)) => {
            whole % width == 0 && without_idle_operators(values, ty, part) == count
        }
        Some(Expr::Unary(UnaryOp::Negate, part)) => without_idle_operators(values, ty, part) == count,
        _ => false,
    };
    let fills_width = match (left.as_int(), right.as_int()) {
        (Some(left), Some(right)) => left + right == width,
        // With a count of 0 both halves are `x`, which only `|` leaves as it is.
        _ => op == Or && (is_rest(left, right) || is_rest(right, left)),
    };
    if x == y && fills_width && !values.is_fragment() {
        expr(Expr::binary(RotateLeft, x, left), "two shifts make a rotation")
    } else {
        None
    }
}
