//! Identities of addition, multiplication and the bitwise operators.

use super::fold::real;
use super::{Rewrite, Values, expr, shifts, value};
use crate::tac::BinaryOp::{self, *};
use crate::tac::{Expr, Operand, Overflow, Type, UnaryOp};

pub fn integer(
    values: &mut impl Values,
    ty: Type,
    op: BinaryOp,
    left: Operand,
    right: Operand,
    overflow: Overflow,
) -> Rewrite {
    match right {
        Operand::Int(_, constant) => with_constant(values, ty, op, left, constant, overflow),
        _ => with_values(values, ty, op, left, right),
    }
}

fn with_constant(
    values: &mut impl Values,
    ty: Type,
    op: BinaryOp,
    x: Operand,
    constant: i64,
    overflow: Overflow,
) -> Rewrite {
    let int = |value| Operand::int(ty, value);
    let unsigned = ty.unsigned(constant);
    // The mark survives merging two constants if the merged one is exact.
    let merged = |op, x, exact: Option<i64>, wrapped: i64, inner: Overflow| {
        let keeps = overflow == Overflow::Never && inner == Overflow::Never && exact == Some(ty.wrap(wrapped));
        Expr::Binary(op, x, int(wrapped), if keeps { Overflow::Never } else { Overflow::Wraps })
    };
    match (op, constant, values.definition(x)) {
        (Add | Sub, 0, _) => value(x, "x + 0 = x - 0 = x"),
        (Mul | Power, 1, _) => value(x, "x * 1 = x ** 1 = x"),
        (Power, 0, _) => value(int(1), "x ** 0 = 1"),
        (Power, 2, _) => expr(Expr::binary(Mul, x, x), "x ** 2 = x * x"),
        (Or | Xor, 0, _) => value(x, "x | 0 = x ^ 0 = x"),
        (Or, -1, _) => value(int(-1), "x | -1 = -1"),
        (Xor, -1, _) => expr(Expr::Unary(UnaryOp::Not, x), "x ^ -1 = ~x"),
        (Mul, -1, _) => expr(Expr::Unary(UnaryOp::Negate, x), "x * -1 = -x"),
        (And, ..) if values.bits_of(x) & !unsigned == 0 => value(x, "the mask keeps every bit that can be set"),
        (Sub, ..) => {
            expr(merged(Add, x, constant.checked_neg(), constant.wrapping_neg(), overflow), super::SUBTRACTION_AS_SUM)
        }
        (Add, _, Some(Expr::Binary(Add, y, Operand::Int(_, first), inner))) => expr(
            merged(Add, y, first.checked_add(constant), first.wrapping_add(constant), inner),
            "(x + c) + d = x + (c + d)",
        ),
        (Add, _, Some(Expr::Binary(Sub, Operand::Int(_, first), y, _))) => {
            expr(Expr::binary(Sub, int(first.wrapping_add(constant)), y), "(c - x) + d = (c + d) - x")
        }
        (Mul, _, Some(Expr::Binary(Mul, y, Operand::Int(_, first), inner))) => expr(
            merged(Mul, y, first.checked_mul(constant), first.wrapping_mul(constant), inner),
            "(x * c) * d = x * (c * d)",
        ),
        (Mul, 2.., _) if unsigned.is_power_of_two() => {
            expr(Expr::Binary(ShiftLeft, x, int(unsigned.ilog2().into()), overflow), "x * 2**k = x << k")
        }
        (And | Or | Xor, _, Some(Expr::Binary(inner, y, first @ Operand::Int(..), _))) if inner == op => {
            expr(Expr::binary(op, y, values.binary(op, first, int(constant))), "(x op c) op d = x op (c op d)")
        }
        (Or, _, Some(Expr::Binary(Xor, y, Operand::Int(_, first), _))) if values.bits_of(x) & unsigned == 0 => {
            expr(Expr::binary(Xor, y, int(first ^ constant)), "x | c = x ^ c where x has none of those bits")
        }
        (And, ..) => expr(
            Expr::binary(And, only_part_within(values, x, unsigned)?, int(constant)),
            "the mask clears one side of x | y",
        ),
        _ => None,
    }
}

/// Something simpler than `x` that agrees with it in the bits of `mask`.
pub fn only_part_within(values: &impl Values, x: Operand, mask: u64) -> Option<Operand> {
    match values.definition(x)? {
        Expr::Binary(Or | Xor, kept, other, _) | Expr::Binary(Or | Xor, other, kept, _)
            if values.bits_of(other) & mask == 0 =>
        {
            Some(kept)
        }
        Expr::Binary(And, kept, Operand::Int(ty, inner), _) if mask & !ty.unsigned(inner) == 0 => Some(kept),
        Expr::Unary(UnaryOp::Extend(cell), kept)
            if mask >> (8 * cell.size()) == 0 && values.type_of(kept) == values.type_of(x) =>
        {
            Some(kept)
        }
        _ => None,
    }
}

fn with_values(values: &mut impl Values, ty: Type, op: BinaryOp, left: Operand, right: Operand) -> Rewrite {
    let negation = |x| Expr::Unary(UnaryOp::Negate, x);
    match (op, values.definition(left), values.definition(right)) {
        (Sub | Xor, ..) if left == right => value(Operand::int(ty, 0), "x - x = x ^ x = 0"),
        (And | Or, ..) if left == right => value(left, "x & x = x | x = x"),
        (Sub, ..) if left.as_int() == Some(0) => expr(negation(right), "0 - x = -x"),
        (Sub, Some(Expr::Binary(Add, x, y, _) | Expr::Binary(Add, y, x, _)), _) if y == right => {
            value(x, "(x + y) - y = x")
        }
        (Sub, _, Some(Expr::Binary(Add, x, y, _) | Expr::Binary(Add, y, x, _))) if x == left => {
            expr(negation(y), "x - (x + y) = -y")
        }
        (Sub, _, Some(Expr::Binary(Sub, x, y, _))) if x == left => value(y, "x - (x - y) = y"),
        (Add, Some(Expr::Binary(Sub, x, y, _)), _) if y == right => value(x, "(x - y) + y = x"),
        (Add, _, Some(Expr::Binary(Sub, x, y, _))) if y == left => value(x, "y + (x - y) = x"),
        (Xor, Some(Expr::Binary(Xor, x, y, _) | Expr::Binary(Xor, y, x, _)), _) if y == right => {
            value(x, "(x ^ y) ^ y = x")
        }
        (Add, _, Some(Expr::Unary(UnaryOp::Negate, y))) => expr(Expr::binary(Sub, left, y), "x + -y = x - y"),
        (Add, Some(Expr::Unary(UnaryOp::Negate, y)), _) => expr(Expr::binary(Sub, right, y), "-y + x = x - y"),
        (Sub, _, Some(Expr::Unary(UnaryOp::Negate, y))) => expr(Expr::binary(Add, left, y), "x - -y = x + y"),
        (Or | Xor, Some(Expr::Binary(And, x, mask @ Operand::Int(..), _)), Some(Expr::Binary(And, y, other, _)))
            if mask == other =>
        {
            expr(Expr::binary(And, values.binary(op, x, y), mask), "(x & c) op (y & c) = (x op y) & c")
        }
        (Or | Xor | Add, Some(one), Some(other)) => shifts::rotation(values, ty, op, one, other),
        _ => None,
    }
}

/// Only what holds for every value, NaNs, infinities and both zeros included.
pub fn floating(values: &mut impl Values, ty: Type, op: BinaryOp, x: Operand, right: Operand) -> Rewrite {
    match (op, right.as_float(), right.as_int()) {
        (Mul | Div, Some(1.0), _) | (Power, _, Some(1)) => value(x, "x * 1 = x / 1 = x ** 1 = x"),
        (Sub, Some(zero @ 0.0), _) if zero.is_sign_positive() => value(x, "x - 0 = x"),
        (Mul, Some(2.0), _) => expr(Expr::binary(Add, x, x), "x * 2 = x + x"),
        (Power, _, Some(2)) => expr(Expr::binary(Mul, x, x), "x ** 2 = x * x"),
        // Within this range a power of two has an exact reciprocal, in either precision.
        (Div, Some(divisor), _) if divisor.to_bits() << 12 == 0 && (1e-30..1e30).contains(&divisor.abs()) => {
            expr(Expr::binary(Mul, x, real(ty, 1.0 / divisor)?), "x / 2**k = x * 2**-k")
        }
        (Add, ..) if let Some(Expr::Unary(UnaryOp::Negate, y)) = values.definition(right) => {
            expr(Expr::binary(Sub, x, y), "x + -y = x - y")
        }
        _ => None,
    }
}
