//! Binary operators, on integers and on SSE floats.

use super::Selector;
use super::constant::immediate;
use super::unary::by_precision;
use crate::machine::Opcode;
use crate::tac::{BinaryOp, Cell, Expr, Name, Operand, UnaryOp};
use crate::x86::DescriptorReach;
use crate::x86::instruction::{Address, Alu, Arg, Instruction, Op, Shift, Sign, Width};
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

fn float_opcodes(op: BinaryOp) -> [Opcode; 2] {
    match op {
        BinaryOp::Add => [Opcode::Addss, Opcode::Addsd],
        BinaryOp::Sub => [Opcode::Subss, Opcode::Subsd],
        BinaryOp::Mul => [Opcode::Mulss, Opcode::Mulsd],
        _ => [Opcode::Divss, Opcode::Divsd],
    }
}

/// The instruction for an operator that x86 does on `rax` and `rdx`, and the one of them that gets the result.
fn rax_and_rdx_op(op: BinaryOp) -> Option<(Op, Register)> {
    Some(match op {
        BinaryOp::Div => (Op::Divide(Sign::Signed), RAX),
        BinaryOp::Rem => (Op::Divide(Sign::Signed), RDX),
        BinaryOp::UnsignedDiv => (Op::Divide(Sign::Unsigned), RAX),
        BinaryOp::UnsignedRem => (Op::Divide(Sign::Unsigned), RDX),
        BinaryOp::MulHigh => (Op::MultiplyWide(Sign::Signed), RDX),
        BinaryOp::UnsignedMulHigh => (Op::MultiplyWide(Sign::Unsigned), RDX),
        _ => return None,
    })
}

/// The result of the last division or wide product that was not asked for, such as the remainder beside a quotient.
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
            _ if ty.is_float() => self.row(by_precision(float_opcodes(op), ty), dest, &[left, right]),
            // `mul` gives both halves of the product.
            (BinaryOp::Mul, _) if let Some((op, _)) = self.upper_half_nearby(left, right).and_then(rax_and_rdx_op) => {
                self.in_rax_and_rdx(op, RAX, dest, left, right)
            }
            (BinaryOp::Mul, _) => self.multiply(dest, left, right),
            (BinaryOp::Rem, Operand::Int(_, divisor @ 2..)) if divisor.count_ones() == 1 => {
                self.low_bits_signed(dest, left, divisor)
            }
            _ if let Some((op, register)) = rax_and_rdx_op(op) => self.in_rax_and_rdx(op, register, dest, left, right),
            (BinaryOp::Add | BinaryOp::Sub, _) if self.with_carry(dest, op, left, right).is_some() => {}
            (BinaryOp::Add, _) if self.try_lea(dest, left, right) => {}
            (BinaryOp::Sub, Operand::Int(_, value))
                if self.try_lea(dest, left, Operand::int(ty, value.wrapping_neg())) => {}
            (BinaryOp::And, Operand::Int(_, 0xff)) => self.extend(dest, Cell::U8, left),
            (BinaryOp::And, Operand::Int(_, 0xffff)) => self.extend(dest, Cell::U16, left),
            (BinaryOp::And, Operand::Int(_, 0xffff_ffff)) => self.extend(dest, Cell::U32, left),
            (BinaryOp::And, _)
                if self.allows(Opcode::Andn, ty.size())
                    && let Some(inputs) = self.complemented_first(left, right) =>
            {
                self.row(Opcode::Andn, dest, &inputs)
            }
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
        let (right, address) = self.any_arg(right);
        self.push(Instruction::new(op, self.width_of(dest), dest.into(), left.into(), right).at(address));
    }

    /// `x` and `y`, if the operands are `~x` and `y` in either order.
    pub(super) fn complemented_first(&mut self, left: Operand, right: Operand) -> Option<[Operand; 2]> {
        [(left, right), (right, left)].into_iter().find_map(|(one, other)| match self.foldable_expr(one)? {
            Expr::Unary(UnaryOp::Not, complemented) if other.as_int().is_none() => Some([complemented, other]),
            _ => None,
        })
    }

    /// BMI2's shifts take their count in any register, and leave their operand as it is.
    fn shift_with_bmi2(&mut self, op: Op, dest: Name, value: Operand, count: Operand) -> Option<()> {
        let bits = i64::from(self.type_of(dest).bits());
        match (op, count.as_int()) {
            (Op::Shift(Shift::Left), None) => self.row(Opcode::Shlx, dest, &[value, count]),
            (Op::Shift(Shift::Arithmetic), None) => self.row(Opcode::Sarx, dest, &[value, count]),
            (Op::Shift(Shift::Logical), None) => self.row(Opcode::Shrx, dest, &[value, count]),
            (Op::Shift(Shift::Rotate), Some(count)) => {
                self.machine_op(Opcode::Rorx, &[dest], &[value], (count.wrapping_neg() & (bits - 1)) as u8)
            }
            _ => return None,
        }
        Some(())
    }

    fn shift(&mut self, op: Op, dest: Name, value: Operand, count: Operand) {
        if self.allows(Opcode::Shlx, 8) && self.shift_with_bmi2(op, dest, value, count).is_some() {
            return;
        }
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
            None => self.row(Opcode::Imul, dest, &[left, right]),
        }
    }

    fn in_rax_and_rdx(&mut self, op: Op, register: Register, dest: Name, left: Operand, right: Operand) {
        let is_current = |spare: &Spare| {
            let is_unchanged = |operand: Operand| {
                self.folding.is_unchanged_since(operand, spare.statement)
                    && operand.as_name().is_none_or(|name| !self.routine.values[name].stays_home)
            };
            (spare.op, spare.register, spare.operands) == (op, register, [left, right])
                && is_unchanged(left)
                && is_unchanged(right)
        };
        if let Some(spare) = self.spare.filter(is_current) {
            return self.emit(Op::Copy, self.width_of(dest), dest, spare.name, Arg::None);
        }
        let (divisor, address) = self.name_or_memory(right);
        self.pass(&[(RAX, left)]);
        self.push(Instruction::new(op, self.width_of(dest), Arg::None, Arg::None, divisor).at(address));
        self.receive(register, dest);
        if self.options.reach == DescriptorReach::Function {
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
        let multiply = if ty.is_integer() { Opcode::Imul } else { by_precision(float_opcodes(BinaryOp::Mul), ty) };
        let mut times = |left: Operand, right: Operand| self.apply(multiply, &[left, right]);
        let mut product = base;
        for bit in (0..highest).rev() {
            product = times(product, product);
            if exponent >> bit & 1 == 1 {
                product = times(product, base);
            }
        }
        self.copy(dest, product);
    }
}
