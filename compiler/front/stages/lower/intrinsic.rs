//! The built-in functions that become code in line.

use smallvec::smallvec;

use super::arithmetic::binary_op;
use super::assign::EvaluatedFor;
use super::builder::{Lowerer, cell, name_type};
use super::expression::{NO_VALUE, TypedOperand};
use super::lvalue::{Address, Lvalue, LvalueUse};
use crate::front::language::operator::Arithmetic;
use crate::front::language::types::Type;
use crate::front::trees::typed::{Expression, Intrinsic};
use crate::machine::{Feature, Opcode};
use crate::tac::BinaryOp::{Add, And, Mul, UnsignedMulHigh, UnsignedShiftRight};
use crate::tac::Type::{F32, F64, F80, I32, I64};
use crate::tac::{Access, Cell, Expr, MachineOp, Op, Operand, Relation, Results, Terminator, UnaryOp};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn intrinsic(&mut self, intrinsic: Intrinsic, operands: &[Expression<'a>], ty: Type<'a>) -> Operand {
        match (intrinsic, operands) {
            (Intrinsic::VaArg, [list]) => self.va_arg(list, ty),
            (Intrinsic::Overflows(operator), [left, right, pointer]) => {
                let [left, right] = [left, right].map(|operand| self.typed_value(operand));
                let (address, result) = (Address::of(self.value(pointer)), pointer.ty.pointee().unwrap_or(ty));
                let (value, has_overflowed) = self.with_overflow(operator, left, right, result);
                self.store(&Lvalue::untyped(address, result, None), value);
                has_overflowed
            }
            (Intrinsic::CopyBytes, [to, from, size]) => {
                let (to, from) = (self.snapshot(to), self.value(from));
                let size = size.as_integer().unwrap_or_default() as u64;
                self.check_bytes(from, size, LvalueUse::Read);
                self.check_bytes(to, size, LvalueUse::Write);
                self.copy_untyped(to, from, size);
                to
            }
            (Intrinsic::Atomic(operation), _) => self.atomic(operation, operands, EvaluatedFor::Value),
            (Intrinsic::Shuffle, _) => self.shuffle(operands, ty),
            (Intrinsic::Permute, [sources @ .., mask]) => self.permute(sources, mask, ty),
            (Intrinsic::Splat | Intrinsic::ConvertLanes | Intrinsic::Extract, [operand, rest @ ..]) => {
                let value = self.typed_value(operand);
                match rest.first().and_then(Expression::as_integer) {
                    Some(index) => self.extract_lane(value, index as u32),
                    None if intrinsic == Intrinsic::Splat => self.splat(value, ty),
                    None => self.convert_lanes(value, ty),
                }
            }
            (Intrinsic::HighProduct, [left, right]) => {
                let [left, right] = [left, right].map(|operand| self.value(operand));
                self.binary(UnsignedMulHigh, left, right)
            }
            (Intrinsic::Select, [condition, yes, no]) => {
                let [condition, yes, no] = [condition, yes, no].map(|operand| self.value(operand));
                self.produce(Op::Compute(Expr::Select(condition, yes, no)), name_type(ty), None)
            }
            (Intrinsic::CpuidWord, [leaf, register]) => {
                let arguments = [leaf, register].map(|argument| self.value(argument));
                self.call_support("__tacc_cpuid_word", &arguments, &[I32])[0]
            }
            (_, [operand, ..]) => {
                let value = self.value(operand);
                self.unary_intrinsic(intrinsic, value, ty)
            }
            (Intrinsic::FrameAddress, []) => self.produce(Op::FrameAddress, I64, None),
            (Intrinsic::ThreadPointer, []) => self.produce(Op::ThreadPointer, I64, None),

            (_, []) => {
                if intrinsic == Intrinsic::Trap {
                    self.emit(None, Op::Trap)
                } else {
                    self.check_unreachable()
                }
                self.jump(Terminator::Unreachable);
                NO_VALUE
            }
        }
    }

    /// As many bytes as a scalar has are moved as one, which the optimizer sees through best.
    fn copy_untyped(&mut self, to: Operand, from: Operand, size: u64) {
        let Some(cell) = Cell::of_size(size) else { return self.copy_bytes(to, from, size) };
        let value = self.produce(Op::Load(Access::untyped(from, 0, cell)), cell.ty(), None);
        self.emit(None, Op::Store(Access::untyped(to, 0, cell), value));
    }

    fn unary_intrinsic(&mut self, intrinsic: Intrinsic, value: Operand, ty: Type<'a>) -> Operand {
        let own = self.type_of(value);
        let result = match intrinsic {
            Intrinsic::Alloca => return self.produce(Op::Alloca(value), I64, None),
            Intrinsic::FloatAbs => return self.unary(UnaryOp::Abs, value, own, None),
            Intrinsic::SquareRoot => return self.unary(UnaryOp::Sqrt, value, own, None),
            Intrinsic::VaStart => {
                self.emit(None, Op::VaStart(value));
                return NO_VALUE;
            }
            Intrinsic::ByteSwap => {
                let swapped = self.unary(UnaryOp::ByteSwap, value, own, None);
                self.with_constant(UnsignedShiftRight, swapped, i64::from(own.bits()) - 8 * ty.size() as i64)
            }
            Intrinsic::LeadingZeros => self.unary(UnaryOp::LeadingZeros, value, own, None),
            Intrinsic::TrailingZeros => self.unary(UnaryOp::TrailingZeros, value, own, None),
            Intrinsic::Prefetch(opcode) => {
                self.emit(None, Op::Machine(Box::new(MachineOp { opcode, inputs: smallvec![value], immediate: 0 })));
                return NO_VALUE;
            }
            Intrinsic::CountOnes if self.function.features.has(Feature::Popcnt) => {
                self.unary(UnaryOp::CountOnes, value, own, None)
            }
            Intrinsic::CountOnes => self.count_ones(value),
            Intrinsic::SignBit => {
                let narrow = if own == F80 { self.unary(UnaryOp::FloatToFloat, value, F64, None) } else { value };
                let bits = self.unary(UnaryOp::Bitcast, narrow, if own == F32 { I32 } else { I64 }, None);
                self.with_constant(UnsignedShiftRight, bits, i64::from(self.type_of(bits).bits()) - 1)
            }
            _ => value,
        };
        self.resized(result, name_type(ty))
    }

    /// Adds up the bits in pairs, then in fours, then in bytes, and lets a product add the bytes. The first x86-64
    /// processors have no instruction for it.
    fn count_ones(&mut self, value: Operand) -> Operand {
        let each_byte = |byte: u8| i64::from_le_bytes([byte; 8]);
        let mut counts = value;
        for (width, mask) in [(1, 0x55), (2, 0x33), (4, 0x0F)] {
            let upper = self.with_constant(UnsignedShiftRight, counts, width);
            let [upper, lower] = [upper, counts].map(|half| self.with_constant(And, half, each_byte(mask)));
            counts = self.binary(Add, upper, lower);
        }
        let sums = self.with_constant(Mul, counts, each_byte(1));
        self.with_constant(UnsignedShiftRight, sums, i64::from(self.type_of(value).bits()) - 8)
    }

    /// `left operator right` wrapped to the type `result`, and 1 if that differs from the exact value or else 0.
    pub(super) fn with_overflow(
        &mut self,
        operator: Arithmetic,
        left: TypedOperand<'a>,
        right: TypedOperand<'a>,
        result: Type<'a>,
    ) -> (Operand, Operand) {
        let types = [left.ty, right.ty, result];
        if types.iter().all(|ty| ty.is_signed() && ty.size() == result.size()) && result.size() >= 4 {
            let opcode = match operator {
                Arithmetic::Add => Opcode::AddOverflow,
                Arithmetic::Subtract => Opcode::SubOverflow,
                _ => Opcode::ImulOverflow,
            };
            let results = [name_type(result), I32].map(|ty| self.name_for(ty, None));
            let op = MachineOp { opcode, inputs: smallvec![left.operand, right.operand], immediate: 0 };
            self.emit(results.into_iter().collect::<Results>(), Op::Machine(Box::new(op)));
            return (results[0].into(), results[1].into());
        }
        if types.iter().all(|ty| ty.size() <= 4) {
            let [left, right] = [left, right].map(|value| self.as_long(value));
            let exact = self.binary(binary_op(operator, result), left, right);
            let wrapped = self.convert_integer(exact, Cell::I64, cell(result), None);
            let again = self.convert_integer(wrapped, cell(result), Cell::I64, None);
            return (wrapped, self.truth_of(Relation::NotEqual, exact, again, I32));
        }
        let (a, b, zero) = (left.operand, right.operand, Operand::i64(0));
        let wrapped = self.binary(binary_op(operator, result), a, b);
        let (relation, first, second) = match operator {
            Arithmetic::Add => (Relation::Below, wrapped, a),
            Arithmetic::Subtract => (Relation::Below, a, b),
            _ => (Relation::NotEqual, self.binary(UnsignedMulHigh, a, b), zero),
        };
        (wrapped, self.truth_of(relation, first, second, I32))
    }
}
