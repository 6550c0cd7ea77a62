//! Constant folding: exactly what the machine would compute, or nothing.
//!
//! A division that would trap is left to do so, and so is whatever gives a NaN, whose bits differ between machines.

use super::vector::{fold_extract, fold_lanes};
use crate::tac::{BinaryOp, Expr, Operand, Relation, Test, Type, UnaryOp};

pub fn fold(ty: Type, expr: Expr) -> Option<Operand> {
    match expr {
        _ if let Type::Vector(ty) = ty => fold_lanes(ty, expr),
        Expr::Unary(op, operand) => unary(ty, op, operand),
        Expr::Binary(op, Operand::Int(_, left), Operand::Int(_, right), _) => {
            Some(Operand::int(ty, integer(ty, op, left, right)?))
        }
        Expr::Binary(op, left @ Operand::Float(..), right, _) => floating(ty, op, left.as_float()?, right.as_float()?),
        Expr::Binary(BinaryOp::Add, address, Operand::Int(_, bytes), _)
        | Expr::Binary(BinaryOp::Add, Operand::Int(_, bytes), address, _) => address.displaced(bytes),
        Expr::Binary(BinaryOp::Sub, address, Operand::Int(_, bytes), _) => address.displaced(bytes.checked_neg()?),
        Expr::Binary(BinaryOp::Sub, left, right, _) if ty == Type::I64 => distance(left, right).map(Operand::i64),
        Expr::Binary(..) | Expr::Insert(..) | Expr::Shuffle(..) => None,
        Expr::Compare(test) => Some(Operand::int(ty, holds(test)?.into())),
        Expr::Select(condition, yes, no) => {
            Some(if condition.as_int()? != 0 { yes } else { no }).filter(|chosen| chosen.as_name().is_none())
        }
    }
}

/// `left - right`, for two constant addresses in one object.
fn distance(left: Operand, right: Operand) -> Option<i64> {
    let ((object, offset), (other, other_offset)) = (left.split_offset(), right.split_offset());
    (matches!(left, Operand::Slot(..) | Operand::Symbol(..)) && object == other).then(|| offset - other_offset)
}

/// The outcome of a test of two constants.
pub fn holds(Test { relation, left, right }: Test) -> Option<bool> {
    let order = match (left, right) {
        (Operand::Int(ty, left), Operand::Int(_, right)) if relation.is_unsigned() => {
            Some(ty.unsigned(left).cmp(&ty.unsigned(right)))
        }
        (Operand::Int(_, left), Operand::Int(_, right)) => Some(left.cmp(&right)),
        (Operand::Float(..), _) => left.as_float()?.partial_cmp(&right.as_float()?),
        _ => Some(distance(left, right)?.cmp(&0)),
    };
    Some(order.map_or(relation == Relation::NotEqual, |order| relation.admits(order)))
}

fn integer(ty: Type, op: BinaryOp, left: i64, right: i64) -> Option<i64> {
    let (unsigned_left, unsigned_right) = (ty.unsigned(left), ty.unsigned(right));
    let count = right as u32 % ty.bits();
    Some(match op {
        BinaryOp::Add => left.wrapping_add(right),
        BinaryOp::Sub => left.wrapping_sub(right),
        BinaryOp::Mul => left.wrapping_mul(right),
        BinaryOp::Div => left.checked_div(right)?,
        BinaryOp::Rem => left.checked_rem(right)?,
        BinaryOp::UnsignedDiv => unsigned_left.checked_div(unsigned_right)? as i64,
        BinaryOp::UnsignedRem => unsigned_left.checked_rem(unsigned_right)? as i64,
        BinaryOp::And => left & right,
        BinaryOp::Or => left | right,
        BinaryOp::Xor => left ^ right,
        BinaryOp::ShiftLeft => left << count,
        BinaryOp::ShiftRight => left >> count,
        BinaryOp::UnsignedShiftRight => (unsigned_left >> count) as i64,
        BinaryOp::RotateLeft if ty == Type::I32 => (left as i32).rotate_left(count).into(),
        BinaryOp::RotateLeft => left.rotate_left(count),
        BinaryOp::MulHigh => ((i128::from(left) * i128::from(right)) >> 64) as i64,
        BinaryOp::UnsignedMulHigh => ((u128::from(unsigned_left) * u128::from(unsigned_right)) >> 64) as i64,
        BinaryOp::Power => left.wrapping_pow(right.try_into().ok()?),
    })
}

/// A double holds more than twice a float's digits, so working in doubles and rounding again gives the float result.
fn floating(ty: Type, op: BinaryOp, left: f64, right: f64) -> Option<Operand> {
    match op {
        BinaryOp::Add => real(ty, left + right),
        BinaryOp::Sub => real(ty, left - right),
        BinaryOp::Mul => real(ty, left * right),
        BinaryOp::Div => real(ty, left / right),
        _ => None,
    }
}

pub fn real(ty: Type, value: f64) -> Option<Operand> {
    match ty {
        Type::F32 if !value.is_nan() => Some(Operand::f32(value as f32)),
        Type::F64 if !value.is_nan() => Some(Operand::f64(value)),
        _ => None,
    }
}

fn unary(ty: Type, op: UnaryOp, operand: Operand) -> Option<Operand> {
    let int = |value: i64| Some(Operand::int(ty, value));
    match (op, operand) {
        (UnaryOp::Negate, Operand::Int(_, value)) => int(value.wrapping_neg()),
        (UnaryOp::Not, Operand::Int(_, value)) => int(!value),
        (UnaryOp::Extend(cell), Operand::Int(_, value)) => int(cell.extend(value)),
        (UnaryOp::Truncate | UnaryOp::Opaque, Operand::Int(_, value)) => int(value),
        (UnaryOp::ByteSwap, Operand::Int(_, value)) => int(value.swap_bytes() >> (64 - ty.bits())),
        (UnaryOp::LeadingZeros, Operand::Int(_, value)) if value != 0 => {
            int((ty.unsigned(value).leading_zeros() - (64 - ty.bits())).into())
        }
        (UnaryOp::TrailingZeros, Operand::Int(_, value)) if value != 0 => int(value.trailing_zeros().into()),
        (UnaryOp::CountOnes, Operand::Int(_, value)) => int(ty.unsigned(value).count_ones().into()),
        (UnaryOp::Extract(lane), _) => fold_extract(operand, lane),
        // Going by way of a double would round twice.
        (UnaryOp::IntToFloat, Operand::Int(_, value)) if ty == Type::F32 => Some(Operand::f32(value as f32)),
        (UnaryOp::IntToFloat, Operand::Int(_, value)) => real(ty, value as f64),
        (UnaryOp::Bitcast, Operand::Int(_, bits)) => Some(Operand::from_bits(ty, bits)),
        (UnaryOp::Bitcast, Operand::Float(_, bits)) => int(bits as i64),
        (UnaryOp::Negate, Operand::Float(_, bits)) => Some(Operand::Float(ty, bits ^ 1 << (ty.bits() - 1))),
        (UnaryOp::Abs, _) => real(ty, operand.as_float()?.abs()),
        (UnaryOp::Sqrt, _) => real(ty, operand.as_float()?.sqrt()),
        (UnaryOp::FloatToFloat, _) => real(ty, operand.as_float()?),
        (UnaryOp::FloatToInt, _) => operand
            .as_float()
            .filter(|value| value.abs() < 2f64.powi(ty.bits() as i32 - 1))
            .and_then(|value| int(value as i64)),
        _ => None,
    }
}
