//! Conversions between scalar types.
//!
//! An integer narrower than `int` is held in 32 bits, already extended, so widening it costs nothing. The machine
//! converts only signed integers to and from floating numbers; an `unsigned long` needs a branch for its top bit.

use super::builder::{Lowerer, cell, name_type};
use super::expression::TypedOperand;
use super::lvalue::LvalueUse;
use crate::front::language::real::Real;
use crate::front::language::types::{FloatKind, IntegerKind, Type};
use crate::front::trees::typed::Expression;
use crate::tac::{self, BinaryOp, Cell, Expr, Name, Op, Operand, Relation, Test, UnaryOp};

impl<'a> Lowerer<'_, 'a> {
    /// The value of `operand`, converted to `to`.
    pub(super) fn converted(&mut self, operand: &Expression<'a>, to: Type<'a>, dest: Option<Name>) -> Operand {
        let from = operand.ty;
        if from.is_like(to) || (from.is_pointer() && to.is_pointer()) {
            return self.value_into(operand, dest);
        }
        let widens = from.is_integer() && to.is_integer() && !self.is_aggregate(to) && to.size() >= from.size().max(4);
        if widens && operand.is_lvalue() {
            // A load widens as it goes.
            let lvalue = self.lvalue(operand, LvalueUse::Read);
            if lvalue.is_plain_memory() {
                return self.load_as(&lvalue, name_type(to), dest);
            }
            let value = self.load(&lvalue, None);
            return self.convert(value, from, to, dest);
        }
        let value = self.value_into(operand, dest.filter(|_| widens && name_type(from) == name_type(to)));
        self.convert(value, from, to, dest)
    }

    pub(super) fn convert(&mut self, value: Operand, from: Type<'a>, to: Type<'a>, dest: Option<Name>) -> Operand {
        match (from.float(), to.float()) {
            _ if std::ptr::eq(from, to) || (self.is_aggregate(from) && self.is_aggregate(to)) => value,
            _ if from.is_vector() || to.is_vector() => {
                self.reinterpret(TypedOperand { operand: value, ty: from }, to, dest)
            }
            _ if to.is_bool() && !from.is_bool() => {
                let test = self.nonzero(value, from);
                self.produce(Op::Compute(Expr::Compare(test)), tac::Type::I32, dest)
            }
            (None, None)
                if from.is_pointer() != to.is_pointer() && from.size() == to.size() && value.as_int().is_none() =>
            {
                self.unary(UnaryOp::Opaque, value, tac::Type::I64, dest)
            }
            (None, None) => self.convert_integer(value, cell(from), cell(to), dest),
            (Some(first), Some(second)) if first == second => value,
            (Some(_), Some(_)) => self.unary(UnaryOp::FloatToFloat, value, name_type(to), dest),
            (None, Some(kind)) => self.integer_to_float(value, from, kind, dest),
            (Some(kind), None) => self.float_to_integer(value, kind, to, dest),
        }
    }

    pub(super) fn convert_integer(&mut self, value: Operand, from: Cell, to: Cell, dest: Option<Name>) -> Operand {
        let keeps_values = from == to || (from.size() < to.size() && (from.is_unsigned() || !to.is_unsigned()));
        let op = match (from.size(), to.size()) {
            _ if let Some(constant) = value.as_int() => return Operand::int(to.ty(), to.extend(from.extend(constant))),
            (8, 8) | (..=4, 4) => return value,
            (8, 4) => UnaryOp::Truncate,
            (_, 8) => UnaryOp::Extend(if from.is_unsigned() { Cell::U32 } else { Cell::I32 }),
            _ if keeps_values => return value,
            _ => UnaryOp::Extend(to),
        };
        self.unary(op, value, to.ty(), dest)
    }

    /// Extends a narrow integer that comes from another function, whose compiler may have left the high bits as is.
    pub(super) fn extend_narrow(&mut self, value: Operand, ty: Type, dest: Option<Name>) -> Operand {
        self.unary(UnaryOp::Extend(cell(ty)), value, tac::Type::I32, dest)
    }

    fn power_of_two(&mut self, exponent: u32, kind: FloatKind) -> Operand {
        self.real(Real::from_integer(1 << exponent, IntegerKind::Int128, kind), None)
    }

    fn integer_to_float(&mut self, value: Operand, from: Type<'a>, kind: FloatKind, dest: Option<Name>) -> Operand {
        let ty = name_type(self.unit.types.float(kind));
        if from.is_signed() || from.size() < 8 {
            let value =
                if cell(from) == Cell::U32 { self.convert_integer(value, Cell::U32, Cell::I64, None) } else { value };
            return self.unary(UnaryOp::IntToFloat, value, ty, dest);
        }
        let result = self.name_for(ty, dest);
        let direct = |this: &mut Self| this.unary(UnaryOp::IntToFloat, value, ty, Some(result));
        self.choose(Test::new(Relation::GreaterEqual, value, Operand::i64(0)), result, direct, |this| {
            if kind == FloatKind::LongDouble {
                // Read as signed, the number is 2^64 too small, and a `long double` holds both exactly.
                let negative = this.unary(UnaryOp::IntToFloat, value, ty, None);
                let correction = this.power_of_two(64, kind);
                return this.binary(BinaryOp::Add, negative, correction);
            }
            // Halve the number, keeping its lowest bit so that it rounds the same way, and double the result.
            let half = this.with_constant(BinaryOp::UnsignedShiftRight, value, 1);
            let lowest = this.with_constant(BinaryOp::And, value, 1);
            let half = this.binary(BinaryOp::Or, half, lowest);
            let half = this.unary(UnaryOp::IntToFloat, half, ty, None);
            this.binary(BinaryOp::Add, half, half)
        })
    }

    fn float_to_integer(&mut self, value: Operand, kind: FloatKind, to: Type<'a>, dest: Option<Name>) -> Operand {
        let through = match cell(to) {
            Cell::I64 if !to.is_signed() => return self.float_to_unsigned_long(value, kind, dest),
            Cell::I32 | Cell::I64 => return self.unary(UnaryOp::FloatToInt, value, name_type(to), dest),
            Cell::U32 => Cell::I64,
            _ => Cell::I32,
        };
        let wider = self.unary(UnaryOp::FloatToInt, value, through.ty(), None);
        self.convert_integer(wider, through, cell(to), dest)
    }

    fn float_to_unsigned_long(&mut self, value: Operand, kind: FloatKind, dest: Option<Name>) -> Operand {
        let (ty, top_bit) = (tac::Type::I64, self.power_of_two(63, kind));
        let result = self.name_for(ty, dest);
        let direct = |this: &mut Self| this.unary(UnaryOp::FloatToInt, value, ty, Some(result));
        self.choose(Test::new(Relation::Less, value, top_bit), result, direct, |this| {
            let rest = this.binary(BinaryOp::Sub, value, top_bit);
            let rest = this.unary(UnaryOp::FloatToInt, rest, ty, None);
            this.with_constant(BinaryOp::Xor, rest, i64::MIN)
        })
    }
}
