//! Rules for conversions and the other unary operators.

use super::identities::only_part_within;
use super::{Rewrite, Values, expr, part_of, value};
use crate::tac::UnaryOp::{self, *};
use crate::tac::{BinaryOp, Cell, Expr, Operand, Type};

pub fn unary(values: &mut impl Values, ty: Type, op: UnaryOp, x: Operand) -> Rewrite {
    match (op, values.definition(x)) {
        (Negate | Not | Bitcast | ByteSwap, Some(Expr::Unary(inner, y))) if inner == op => {
            value(y, "doing it twice undoes it")
        }
        (Negate, Some(Expr::Binary(BinaryOp::Sub, left, right, _))) if ty.is_integer() => {
            expr(Expr::binary(BinaryOp::Sub, right, left), "-(x - y) = y - x")
        }
        (FloatToFloat, Some(Expr::Unary(FloatToFloat, y))) if values.type_of(y) == ty && values.type_of(x) > ty => {
            value(y, "widening and narrowing again changes nothing")
        }
        (Extend(cell), _) => extension(values, ty, cell, x),
        (Truncate, Some(Expr::Unary(Extend(cell), y))) => match (cell.size(), values.type_of(y)) {
            (4, Type::I32) => value(y, "widening and narrowing again changes nothing"),
            (4, _) => expr(Expr::Unary(Truncate, y), "the upper bits are dropped anyway"),
            _ => expr(Expr::Unary(Extend(cell), y), "the upper bits are dropped anyway"),
        },
        (Truncate, _) => expr(
            Expr::Unary(Truncate, only_part_within(values, x, u32::MAX.into())?),
            "the upper bits are dropped anyway",
        ),
        _ => None,
    }
}

fn extension(values: &mut impl Values, ty: Type, cell: Cell, x: Operand) -> Rewrite {
    let low_bits = (1u64 << (8 * cell.size())) - 1;
    let extend = |cell, x| Expr::Unary(Extend(cell), x);
    match values.definition(x) {
        _ if values.type_of(x) == ty && values.range_of(x).fits(cell) => value(x, "the value already fits"),
        Some(Expr::Binary(BinaryOp::Add, ..))
            if values.type_of(x) == ty
                && let Some(shift) = values.range_of(x).shift_into(cell) =>
        {
            expr(Expr::binary(BinaryOp::Add, x, Operand::int(ty, shift)), "all its values wrap by the same amount")
        }
        Some(Expr::Unary(Truncate, y)) if ty == Type::I64 && values.range_of(y).fits(cell) => {
            value(y, "the value already fits")
        }
        Some(Expr::Unary(Truncate, y)) => expr(extend(cell, y), "only the low bits are extended"),
        Some(Expr::Unary(Extend(inner), y))
            if inner.size() >= cell.size() && (inner != cell || values.type_of(x) != ty) =>
        {
            expr(extend(cell, y), "only the low bits are extended")
        }
        Some(Expr::Unary(Extend(inner), y)) if inner.is_unsigned() || !cell.is_unsigned() => {
            expr(extend(inner, y), "the value already fits")
        }
        _ => expr(extend(cell, only_part_within(values, x, low_bits)?), "only the low bits are extended"),
    }
}

/// What a load of `cell` into a name of type `ty` gives, from memory whose first bytes are those of `stored`.
pub fn as_loaded(values: &mut impl Values, mut stored: Operand, cell: Cell, ty: Type) -> Option<Operand> {
    let stored_type = values.type_of(stored);
    if stored_type == ty && cell.size() == ty.size() {
        return Some(stored);
    }
    if stored_type == Type::F80 || ty == Type::F80 || values.is_fragment() {
        return None;
    }
    if stored_type.is_vector() {
        let part = part_of(values, stored, 0, cell)?;
        return as_loaded(values, part, cell, ty);
    }
    if stored_type.is_float() {
        stored = values.unary(stored_type.as_integer(), Bitcast, stored);
    }
    let bits = match ty.as_integer() {
        integer if cell.size() < integer.size() => values.unary(integer, Extend(cell), stored),
        integer if integer.size() < stored_type.size() => values.unary(integer, Truncate, stored),
        _ => stored,
    };
    Some(if ty.is_float() { values.unary(ty, Bitcast, bits) } else { bits })
}
