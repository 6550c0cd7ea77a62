//! Arithmetic on numbers, and on pointers, which move by the size of what they point to.

use super::builder::{Lowerer, name_type};
use super::expression::TypedOperand;
use crate::front::language::operator::Arithmetic;
use crate::front::language::types::{Kind, Length, Type};
use crate::front::trees::typed::Expression;
use crate::tac::{self, BinaryOp, Expr, Name, Op, Operand, Overflow, UnaryOp};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn negate(&mut self, operand: &Expression<'a>, dest: Option<Name>) -> Operand {
        let value = self.typed_value(operand);
        self.check_negation(value);
        self.unary(UnaryOp::Negate, value.operand, name_type(operand.ty), dest)
    }

    /// What C promises of arithmetic in a signed type.
    fn signed_overflow(&self) -> Overflow {
        if self.semantics.wrapping { Overflow::Wraps } else { Overflow::Never }
    }

    /// `left operator right`, in the type of `left`.
    pub(super) fn arithmetic(
        &mut self,
        operator: Arithmetic,
        left: TypedOperand<'a>,
        right: TypedOperand<'a>,
        dest: Option<Name>,
    ) -> Operand {
        if left.ty.is_vector() {
            return self.vector_arithmetic(operator, left, right, dest);
        }
        let long = self.unit.types.long;
        let right = match left.ty.pointee() {
            Some(element) => TypedOperand { operand: self.scaled(right, element), ty: long },
            None => right,
        };
        self.check_arithmetic(operator, left, right);
        let (op, ty) = (binary_op(operator, left.ty), name_type(left.ty));
        // Programs shift into the sign bit all the time, and gcc lets them, so a shift promises nothing.
        let may_overflow = left.ty.is_signed() && matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul);
        let overflow = if may_overflow { self.signed_overflow() } else { Overflow::Wraps };
        let right = match right.operand.as_int() {
            Some(count) if op.shifts() => Operand::int(ty, count),
            _ => right.operand,
        };
        self.produce(Op::Compute(Expr::Binary(op, left.operand, right, overflow)), ty, dest)
    }

    /// A sum or product of byte offsets, which C lets no more overflow than signed numbers.
    pub(super) fn offset_arithmetic(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand {
        self.produce(Op::Compute(Expr::Binary(op, left, right, self.signed_overflow())), tac::Type::I64, None)
    }

    pub(super) fn as_long(&mut self, integer: TypedOperand<'a>) -> Operand {
        self.convert(integer.operand, integer.ty, self.unit.types.long, None)
    }

    /// The number of bytes that `count` elements take.
    pub(super) fn scaled(&mut self, count: TypedOperand<'a>, element: Type<'a>) -> Operand {
        let (count, size) = (self.as_long(count), self.size_of(element));
        self.product(count, size)
    }

    fn product(&mut self, count: Operand, size: Operand) -> Operand {
        match (count.as_int(), size.as_int()) {
            (Some(count), Some(size)) => Operand::i64(count.wrapping_mul(size)),
            (_, Some(1)) => count,
            _ => self.offset_arithmetic(BinaryOp::Mul, count, size),
        }
    }

    pub(super) fn size_of(&mut self, ty: Type<'a>) -> Operand {
        match ty.kind {
            Kind::Array(element, length) if ty.is_variable_length() => {
                let (length, size) = (self.length(length), self.size_of(element));
                self.product(length, size)
            }
            _ => Operand::i64(ty.size() as i64),
        }
    }

    pub(super) fn length(&mut self, length: Length) -> Operand {
        match length {
            Length::Unknown => Operand::i64(0),
            Length::Fixed(length) => Operand::i64(length as i64),
            Length::Variable(local) => self.hidden_name(local).into(),
        }
    }

    pub(super) fn difference(&mut self, left: &Expression<'a>, right: &Expression<'a>, dest: Option<Name>) -> Operand {
        let (high, low) = (self.value(left), self.value(right));
        let size = left.ty.pointee().map_or(Operand::i64(1), |element| self.size_of(element));
        let mut expr = Expr::binary(BinaryOp::Sub, high, low);
        if !matches!(size.as_int(), Some(0 | 1)) {
            let bytes = self.produce(Op::Compute(expr), tac::Type::I64, None);
            // The division is exact, so a shift needs no correction for negative numbers.
            expr = match size.as_int().filter(|size| size.count_ones() == 1) {
                Some(size) => Expr::binary(BinaryOp::ShiftRight, bytes, Operand::i64(size.trailing_zeros().into())),
                None => Expr::binary(BinaryOp::Div, bytes, size),
            };
        }
        self.produce(Op::Compute(expr), tac::Type::I64, dest)
    }
}

/// The operation that `operator` is on values of type `ty`.
pub(super) fn binary_op(operator: Arithmetic, ty: Type) -> BinaryOp {
    let is_unsigned = || ty.is_integer() && !ty.is_signed();
    match operator {
        Arithmetic::Add => BinaryOp::Add,
        Arithmetic::Subtract => BinaryOp::Sub,
        Arithmetic::Multiply => BinaryOp::Mul,
        Arithmetic::Divide if is_unsigned() => BinaryOp::UnsignedDiv,
        Arithmetic::Divide => BinaryOp::Div,
        Arithmetic::Remainder if is_unsigned() => BinaryOp::UnsignedRem,
        Arithmetic::Remainder => BinaryOp::Rem,
        Arithmetic::ShiftLeft => BinaryOp::ShiftLeft,
        Arithmetic::ShiftRight if is_unsigned() => BinaryOp::UnsignedShiftRight,
        Arithmetic::ShiftRight => BinaryOp::ShiftRight,
        Arithmetic::And => BinaryOp::And,
        Arithmetic::Xor => BinaryOp::Xor,
        Arithmetic::Or => BinaryOp::Or,
    }
}
