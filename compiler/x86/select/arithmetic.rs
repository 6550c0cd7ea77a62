//! Unary and binary operators, on integers and on SSE floats.

use iced_x86::Code;

use super::Selector;
use super::constant::immediate;
use crate::tac::{BinaryOp, Cell, Expr, Name, Operand, Type, UnaryOp};
use crate::x86::DescriptorReach;
use crate::x86::instruction::{Address, Alu, Arg, FloatOp, Instruction, Op, Shift, Sign, Width};
use crate::x86::register::{RAX, RCX, RDX, Register};

/// The instruction of the form `op left, right` for an integer operator.
pub fn updating_op(op: BinaryOp) -> Option<Op> {
    Some(match op {
        BinaryOp::Add => Op::Alu(Alu::Add),
        BinaryOp::Sub => Op::Alu(Alu::Sub),
        BinaryOp::And => Op::Alu(Alu::And),
        BinaryOp::Or => Op::Alu(Alu::Or),
        BinaryOp::Xor => Op::Alu(Alu::Xor),
        BinaryOp::ShiftLeft => Op::Shift(Shift::Left),
        BinaryOp::ShiftRight => Op::Shift(Shift::Arithmetic),
        BinaryOp::UnsignedShiftRight => Op::Shift(Shift::Logical),
        BinaryOp::RotateLeft => Op::Shift(Shift::Rotate),
        _ => return None,
    })
}

/// The result of the last division that was not asked for: the remainder beside a quotient, or the other way round.
#[derive(Clone, Copy)]
pub struct Spare {
    op: Op,
    register: Register,
    operands: [Operand; 2],
    statement: u32,
    name: Name,
}

impl Selector<'_> {
    pub(super) fn binary(&mut self, dest: Name, op: BinaryOp, mut left: Operand, mut right: Operand) {
        let ty = self.type_of(dest);
        if op.commutes() && left.as_name().is_none() {
            std::mem::swap(&mut left, &mut right);
        }
        match (op, right) {
            (BinaryOp::Power, Operand::Int(_, exponent)) => self.power(dest, left, exponent),
            (BinaryOp::Add, _) if ty.is_float() => self.update(Op::Float(FloatOp::Add), dest, left, right),
            (BinaryOp::Sub, _) if ty.is_float() => self.update(Op::Float(FloatOp::Sub), dest, left, right),
            (BinaryOp::Mul, _) if ty.is_float() => self.update(Op::Float(FloatOp::Mul), dest, left, right),
            (BinaryOp::Div, _) if ty.is_float() => self.update(Op::Float(FloatOp::Div), dest, left, right),
            (BinaryOp::Mul, _) => self.multiply(dest, left, right),
            (BinaryOp::Rem, Operand::Int(_, divisor @ 2..)) if divisor.count_ones() == 1 => {
                self.low_bits_signed(dest, left, divisor)
            }
            (BinaryOp::Div, _) => self.in_rax_and_rdx(Op::Divide(Sign::Signed), (RAX, dest), left, right),
            (BinaryOp::Rem, _) => self.in_rax_and_rdx(Op::Divide(Sign::Signed), (RDX, dest), left, right),
            (BinaryOp::UnsignedDiv, _) => self.in_rax_and_rdx(Op::Divide(Sign::Unsigned), (RAX, dest), left, right),
            (BinaryOp::UnsignedRem, _) => self.in_rax_and_rdx(Op::Divide(Sign::Unsigned), (RDX, dest), left, right),
            (BinaryOp::MulHigh, _) => self.in_rax_and_rdx(Op::MultiplyWide(Sign::Signed), (RDX, dest), left, right),
            (BinaryOp::UnsignedMulHigh, _) => {
                self.in_rax_and_rdx(Op::MultiplyWide(Sign::Unsigned), (RDX, dest), left, right)
            }
            (BinaryOp::Add, _) if self.try_lea(dest, left, right) => {}
            (BinaryOp::Sub, Operand::Int(_, value))
                if self.try_lea(dest, left, Operand::int(ty, value.wrapping_neg())) => {}
            (BinaryOp::And, Operand::Int(_, 0xff)) => self.extend(dest, Cell::U8, left),
            (BinaryOp::And, Operand::Int(_, 0xffff)) => self.extend(dest, Cell::U16, left),
            (BinaryOp::And, Operand::Int(_, 0xffff_ffff)) => self.extend(dest, Cell::U32, left),
            _ => match updating_op(op).expect("the other operators are matched above") {
                shift @ Op::Shift(_) => self.shift(shift, dest, left, right),
                alu => self.update(alu, dest, left, right),
            },
        }
    }

    /// `dest = left op right` in two-address form, with a load folded into the right operand if there is one.
    pub(super) fn update(&mut self, op: Op, dest: Name, mut left: Operand, mut right: Operand) {
        if op.commutes()
            && right.as_name().is_some()
            && self.foldable_load(right).is_none()
            && self.foldable_load(left).is_some()
        {
            std::mem::swap(&mut left, &mut right);
        }
        let left = self.name(left);
        let (right, address) = if op == Op::Multiply { self.name_or_memory(right) } else { self.any_arg(right) };
        self.push(Instruction::new(op, self.width_of(dest), dest.into(), left.into(), right).at(address));
    }

    fn shift(&mut self, op: Op, dest: Name, value: Operand, count: Operand) {
        let (ty, value) = (self.type_of(dest), self.name(value));
        match count.as_int().map(|count| count as i32 & (ty.bits() as i32 - 1)) {
            Some(1) if op == Op::Shift(Shift::Left) => self.emit(Op::Alu(Alu::Add), Width::of(ty), dest, value, value),
            Some(count) => self.emit(op, Width::of(ty), dest, value, Arg::Immediate(count)),
            None => {
                self.pass(&[(RCX, count)]);
                self.emit(op, Width::of(ty), dest, value, Arg::None);
            }
        }
    }

    fn multiply(&mut self, dest: Name, left: Operand, right: Operand) {
        match immediate(right) {
            Some(factor @ (3 | 5 | 9)) => {
                let value = self.name(left);
                self.address_of(
                    dest,
                    Address { index: Some(value.into()), scale: factor as u8 - 1, ..Address::in_name(value) },
                );
            }
            Some(factor @ 2..) if factor.count_ones() == 1 => {
                self.shift(Op::Shift(Shift::Left), dest, left, Operand::i32(factor.ilog2() as i32));
            }
            Some(factor) => {
                let (left, address) = self.name_or_memory(left);
                let width = self.width_of(dest);
                self.push(
                    Instruction::new(Op::MultiplyBy, width, dest.into(), left, Arg::Immediate(factor)).at(address),
                );
            }
            None => self.update(Op::Multiply, dest, left, right),
        }
    }

    fn in_rax_and_rdx(&mut self, op: Op, (register, dest): (Register, Name), left: Operand, right: Operand) {
        let is_current = |spare: &Spare| {
            let is_steady = |operand: Operand| {
                self.folding.is_unchanged_since(operand, spare.statement)
                    && operand.as_name().is_none_or(|name| !self.routine.values[name].stays_home)
            };
            (spare.op, spare.register, spare.operands) == (op, register, [left, right])
                && is_steady(left)
                && is_steady(right)
        };
        if let Some(spare) = self.spare.filter(is_current) {
            return self.emit(Op::Copy, self.width_of(dest), dest, spare.name, Arg::None);
        }
        let (divisor, address) = self.name_or_memory(right);
        self.pass(&[(RAX, left)]);
        self.push(Instruction::new(op, self.width_of(dest), Arg::None, Arg::None, divisor).at(address));
        self.receive(register, dest);
        if matches!(op, Op::Divide(_)) && self.options.reach == DescriptorReach::Function {
            let (name, register) = (self.temporary(self.type_of(dest)), if register == RAX { RDX } else { RAX });
            self.receive(register, name);
            self.spare = Some(Spare { op, register, operands: [left, right], statement: self.statement, name });
        }
    }

    /// The remainder by a power of two. A negative value is biased by `divisor - 1` while its low bits are taken.
    fn low_bits_signed(&mut self, dest: Name, value: Operand, divisor: i64) {
        let (ty, value) = (self.type_of(dest), self.name(value));
        let [sign, bias, biased, low] = [(); 4].map(|()| self.temporary(ty));
        self.shift(Op::Shift(Shift::Arithmetic), sign, value.into(), Operand::i32(-1));
        self.shift(Op::Shift(Shift::Logical), bias, sign.into(), Operand::i32(-(divisor.ilog2() as i32)));
        self.emit(Op::Alu(Alu::Add), Width::of(ty), biased, value, bias);
        self.update(Op::Alu(Alu::And), low, biased.into(), Operand::Int(ty, divisor - 1));
        self.update(Op::Alu(Alu::Sub), dest, low.into(), bias.into());
    }

    /// By squaring, from the exponent's highest bit down.
    fn power(&mut self, dest: Name, base: Operand, exponent: i64) {
        let ty = self.type_of(dest);
        let Some(highest) = exponent.checked_ilog2() else {
            return self.copy(dest, if ty.is_integer() { Operand::int(ty, 1) } else { Operand::f64(1.0) });
        };
        let mut product = base;
        for bit in (0..highest).rev() {
            let factors = [Some(None), (exponent >> bit & 1 == 1).then_some(Some(base))];
            for factor in factors.into_iter().flatten() {
                let (left, right) = (self.name(product), self.name(factor.unwrap_or(product)));
                let next = self.temporary(ty);
                self.emit(
                    if ty.is_integer() { Op::Multiply } else { Op::Float(FloatOp::Mul) },
                    Width::of(ty),
                    next,
                    left,
                    right,
                );
                product = next.into();
            }
        }
        self.copy(dest, product);
    }

    pub(super) fn unary(&mut self, dest: Name, op: UnaryOp, operand: Operand) {
        use Type::*;
        let (from, to) = (self.type_of(operand), self.type_of(dest));
        let sign_bit = 1u64 << (to.bits() - 1);
        let by_width = |narrow, wide, ty: Type| if ty.size() == 4 { narrow } else { wide };
        match op {
            UnaryOp::Negate if to.is_float() => self.mask(FloatOp::Xor, dest, operand, sign_bit),
            UnaryOp::Abs => self.mask(FloatOp::And, dest, operand, sign_bit - 1),
            UnaryOp::Negate => self.on_register(Op::Negate, dest, operand),
            UnaryOp::Not => self.on_register(Op::Not, dest, operand),
            UnaryOp::ByteSwap => self.on_register(Op::ByteSwap, dest, operand),
            UnaryOp::Extend(cell) => self.extend(dest, cell, operand),
            UnaryOp::Truncate => match operand {
                Operand::Int(_, value) => self.copy(dest, Operand::int(I32, value)),
                _ => self.on_register(Op::Copy, dest, operand),
            },
            UnaryOp::Bitcast
                if to == F64
                    && let Some(pair) = self.float_pair(operand) =>
            {
                let [low, high] = pair.map(|half| self.name(half));
                self.emit(Op::Float(FloatOp::Pair), Width::Qword, dest, low, high);
            }
            UnaryOp::Bitcast if to.is_integer() => self.on_register(Op::FloatBits, dest, operand),
            UnaryOp::Bitcast => self.convert(by_width(Code::Movd_xmm_rm32, Code::Movq_xmm_rm64, to), dest, operand),
            UnaryOp::Sqrt => {
                self.convert(by_width(Code::Sqrtss_xmm_xmmm32, Code::Sqrtsd_xmm_xmmm64, to), dest, operand)
            }
            UnaryOp::TrailingZeros => {
                self.convert(by_width(Code::Tzcnt_r32_rm32, Code::Tzcnt_r64_rm64, to), dest, operand)
            }
            UnaryOp::LeadingZeros => {
                let highest_bit = self.temporary(to);
                self.convert(by_width(Code::Bsr_r32_rm32, Code::Bsr_r64_rm64, to), highest_bit, operand);
                self.emit(Op::Alu(Alu::Xor), Width::of(to), dest, highest_bit, Arg::Immediate(to.bits() as i32 - 1));
            }
            UnaryOp::IntToFloat | UnaryOp::FloatToInt | UnaryOp::FloatToFloat => {
                let code = match (from, to) {
                    (F32, F64) => Code::Cvtss2sd_xmm_xmmm32,
                    (F64, F32) => Code::Cvtsd2ss_xmm_xmmm64,
                    (_, F32) => by_width(Code::Cvtsi2ss_xmm_rm32, Code::Cvtsi2ss_xmm_rm64, from),
                    (_, F64) => by_width(Code::Cvtsi2sd_xmm_rm32, Code::Cvtsi2sd_xmm_rm64, from),
                    (F32, _) => by_width(Code::Cvttss2si_r32_xmmm32, Code::Cvttss2si_r64_xmmm32, to),
                    _ => by_width(Code::Cvttsd2si_r32_xmmm64, Code::Cvttsd2si_r64_xmmm64, to),
                };
                self.convert(code, dest, operand);
            }
        }
    }

    /// The two floats whose bits are joined in `bits`.
    fn float_pair(&mut self, bits: Operand) -> Option<[Operand; 2]> {
        let Expr::Binary(BinaryOp::Or, low, shifted, _) = self.foldable_expr(bits)? else { return None };
        let Expr::Binary(BinaryOp::ShiftLeft, high, Operand::Int(_, 32), _) = self.foldable_expr(shifted)? else {
            return None;
        };
        let mut float = |half| {
            let Expr::Unary(UnaryOp::Extend(Cell::U32), bits) = self.foldable_expr(half)? else { return None };
            let Expr::Unary(UnaryOp::Bitcast, float) = self.foldable_expr(bits)? else { return None };
            (self.type_of(float) == Type::F32).then_some(float)
        };
        Some([float(low)?, float(high)?])
    }

    pub(super) fn on_register(&mut self, op: Op, dest: Name, operand: Operand) {
        let operand = self.name(operand);
        self.emit(op, self.width_of(dest), dest, operand, Arg::None);
    }

    fn convert(&mut self, code: Code, dest: Name, operand: Operand) {
        let (operand, address) = self.name_or_memory(operand);
        self.push(
            Instruction::new(Op::Convert(code), self.width_of(dest), dest.into(), operand, Arg::None).at(address),
        );
    }

    fn mask(&mut self, op: FloatOp, dest: Name, operand: Operand, bits: u64) {
        let (operand, mask) = (self.name(operand), self.pool_entry(bits));
        let instruction =
            Instruction::new(Op::Float(op), self.width_of(dest), dest.into(), operand.into(), Arg::Memory);
        self.push(instruction.at(Address::of(mask, 0)));
    }

    fn extend(&mut self, dest: Name, cell: Cell, mut operand: Operand) {
        if let Some(Expr::Unary(UnaryOp::Truncate, wide)) = self.foldable_expr(operand) {
            operand = wide;
        }
        let (source, address) = match (self.foldable_load(operand), operand) {
            (Some(access), _) if access.cell.size() >= cell.size() => (Arg::Memory, self.address(access)),
            (Some(access), _) if access.cell.is_unsigned() || !cell.is_unsigned() => return self.load(dest, access),
            (_, Operand::Name(name))
                if cell == Cell::U32 && self.type_of(name) == Type::I32 && self.folding.is_zero_extended(name) =>
            {
                return self.emit(Op::Copy, Width::Qword, dest, name, Arg::None);
            }
            _ => (self.name(operand).into(), Address::NONE),
        };
        self.push(Instruction::new(Op::Load(cell), self.width_of(dest), dest.into(), source, Arg::None).at(address));
    }
}
