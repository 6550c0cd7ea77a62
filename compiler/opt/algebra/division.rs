//! Division by a constant, without dividing.
//!
//! By `2**k` it is a shift; a negative dividend first gets `2**k - 1` added, so that the result rounds toward zero.
//!
//! By any other `d` it is a multiplication by the fixed-point reciprocal `m = ⌈2**s / d⌉`, and a shift by `s`
//! (Granlund and Montgomery). `m` is too great by `e / d`, where `e = m * d - 2**s`. For dividends below `2**n` that
//! never reaches the next whole number if `e <= 2**(s - n)`, and the least such `s` is taken.

use super::{Rewrite, Values, expr, value};
use crate::tac::BinaryOp::{self, *};
use crate::tac::{Cell, Expr, Operand, Type, UnaryOp};

pub fn by_constant(values: &mut impl Values, ty: Type, op: BinaryOp, x: Operand, divisor: i64) -> Rewrite {
    let int = |value| Operand::int(ty, value);
    let is_signed = matches!(op, Div | Rem) && !(divisor > 0 && values.is_never_negative(x));
    let magnitude = if is_signed { divisor.unsigned_abs() } else { ty.unsigned(divisor) };
    let is_power = magnitude.is_power_of_two();
    let is_quotient = matches!(op, Div | UnsignedDiv);
    match magnitude {
        1 if is_quotient && divisor == 1 => value(x, "x / 1 = x"),
        _ if is_power && !is_signed && is_quotient => {
            expr(Expr::binary(UnsignedShiftRight, x, int(magnitude.ilog2().into())), "x / 2**k = x >>> k where x >= 0")
        }
        _ if is_power && !is_signed => {
            expr(Expr::binary(And, x, int(divisor.wrapping_sub(1))), "x % 2**k = x & (2**k - 1) where x >= 0")
        }
        // A fragment has no way to write the upper half of a product.
        _ if magnitude == 0 || magnitude >> (ty.bits() - 1) != 0 || (values.is_fragment() && !is_power) => None,
        // Selection does this one, so that a test of it against 0 is still plain to see.
        _ if is_power && !is_quotient => None,
        _ if !is_quotient => {
            let quotient = values.with_constant(if is_signed { Div } else { UnsignedDiv }, x, divisor);
            expr(Expr::binary(Sub, x, values.with_constant(Mul, quotient, divisor)), "x % d = x - x / d * d")
        }
        _ if is_signed && divisor < 0 => {
            expr(Expr::Unary(UnaryOp::Negate, values.with_constant(Div, x, -divisor)), "x / -d = -(x / d)")
        }
        _ if is_power => expr(
            by_signed_power(values, ty, x, magnitude.ilog2().into()),
            "x / 2**k = (x + (x < 0 ? 2**k - 1 : 0)) >> k",
        ),
        _ if is_signed => {
            value(signed(values, ty, x, magnitude), "x / d = x * (1 / d) in fixed point, plus 1 where x < 0")
        }
        _ => value(unsigned(values, ty, x, magnitude), "x / d = x * (1 / d) in fixed point"),
    }
}

/// The processor divides unsigned and narrow numbers faster.
pub fn by_value(values: &mut impl Values, ty: Type, op: BinaryOp, x: Operand, divisor: Operand) -> Rewrite {
    let both = values.range_of(x).union(values.range_of(divisor));
    match op {
        _ if both.low < 0 || values.is_fragment() => None,
        Div => expr(Expr::binary(UnsignedDiv, x, divisor), "neither operand is negative"),
        Rem => expr(Expr::binary(UnsignedRem, x, divisor), "neither operand is negative"),
        _ if ty == Type::I64 && both.fits(Cell::U32) => {
            let [x, divisor] = [x, divisor].map(|wide| values.unary(Type::I32, UnaryOp::Truncate, wide));
            expr(Expr::Unary(UnaryOp::Extend(Cell::U32), values.binary(op, x, divisor)), "both operands fit in 32 bits")
        }
        _ => None,
    }
}

fn by_signed_power(values: &mut impl Values, ty: Type, x: Operand, power: i64) -> Expr {
    let width = i64::from(ty.bits());
    let sign = if power == 1 { x } else { values.with_constant(ShiftRight, x, width - 1) };
    let bias = values.with_constant(UnsignedShiftRight, sign, width - power);
    Expr::binary(ShiftRight, values.binary(Add, x, bias), Operand::int(ty, power))
}

/// The multiplier and the shift, of at least `least_shift`, for dividends of `bits` bits.
fn reciprocal(divisor: u64, bits: u32, least_shift: u32) -> (u128, i64) {
    let divisor = u128::from(divisor);
    let candidates = (least_shift.max(bits)..128).map(|shift| ((1u128 << shift).div_ceil(divisor), shift));
    let mut exact =
        candidates.filter(|&(multiplier, shift)| multiplier * divisor - (1 << shift) <= 1 << (shift - bits));
    exact
        .next()
        .map(|(multiplier, shift)| (multiplier, shift.into()))
        .expect("a shift of bits + ⌈log₂ d⌉ always serves")
}

fn signed(values: &mut impl Values, ty: Type, x: Operand, divisor: u64) -> Operand {
    let (multiplier, shift) = reciprocal(divisor, ty.bits() - 1, ty.bits());
    let rounded_down = if ty == Type::I32 {
        let wide = values.unary(Type::I64, UnaryOp::Extend(Cell::I32), x);
        let product = values.with_constant(Mul, wide, multiplier as i64);
        let shifted = values.with_constant(ShiftRight, product, shift);
        values.unary(ty, UnaryOp::Truncate, shifted)
    } else {
        let mut high = values.with_constant(MulHigh, x, multiplier as i64);
        // A multiplier with its top bit set was read as 2**64 less.
        if (multiplier as i64) < 0 {
            high = values.binary(Add, high, x);
        }
        values.with_constant(ShiftRight, high, shift - 64)
    };
    let sign = values.with_constant(ShiftRight, x, i64::from(ty.bits() - 1));
    values.binary(Sub, rounded_down, sign)
}

fn unsigned(values: &mut impl Values, ty: Type, x: Operand, divisor: u64) -> Operand {
    let bits = 64 - values.bits_of(x).leading_zeros();
    if ty == Type::I32 {
        let wide = values.unary(Type::I64, UnaryOp::Extend(Cell::U32), x);
        let quotient = unsigned(values, Type::I64, wide, divisor);
        return values.unary(ty, UnaryOp::Truncate, quotient);
    }
    let (multiplier, shift) = reciprocal(divisor, bits, 0);
    if multiplier >> (64 - bits) == 0 && shift < 64 {
        let product = values.with_constant(Mul, x, multiplier as i64);
        return values.with_constant(UnsignedShiftRight, product, shift);
    }
    let (multiplier, shift) = reciprocal(divisor, bits, 64);
    let high = values.with_constant(UnsignedMulHigh, x, multiplier as i64);
    if multiplier >> 64 == 0 {
        return values.with_constant(UnsignedShiftRight, high, shift - 64);
    }
    // The multiplier's 65th bit adds `x` once more. Halving first keeps that sum from overflowing.
    let rest = values.binary(Sub, x, high);
    let half = values.with_constant(UnsignedShiftRight, rest, 1);
    let sum = values.binary(Add, half, high);
    values.with_constant(UnsignedShiftRight, sum, shift - 65)
}
