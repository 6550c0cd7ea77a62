//! Unary operators and conversions, on integers and on SSE floats.

use super::Selector;
use crate::machine::Opcode::{self, *};
use crate::tac::{BinaryOp, Cell, Expr, Name, Operand, Type, UnaryOp};
use crate::x86::instruction::{Address, Alu, Arg, Instruction, Op, RowUse, Width};
use crate::x86::routine::PoolEntry;

/// The first for `float`, the second for `double`, as a scalar or in lanes.
pub fn by_precision([single, double]: [Opcode; 2], ty: Type) -> Opcode {
    if ty.lane() == Type::F32 { single } else { double }
}

/// The instruction for a conversion to or from a floating type.
fn conversion(from: Type, to: Type) -> Opcode {
    match (from.is_float(), to.is_float()) {
        (true, true) => by_precision([Cvtss2sd, Cvtsd2ss], from),
        (false, _) => by_precision([Cvtsi2ss, Cvtsi2sd], to),
        (_, false) => by_precision([Cvttss2si, Cvttsd2si], from),
    }
}

impl Selector<'_> {
    pub(super) fn unary(&mut self, dest: Name, op: UnaryOp, operand: Operand) {
        let (from, to) = (self.type_of(operand), self.type_of(dest));
        let sign_bit = 1u64 << (to.bits() - 1);
        match op {
            UnaryOp::Opaque => self.copy(dest, operand),
            UnaryOp::Negate if to.is_float() => self.mask(Xorps, dest, operand, sign_bit),
            UnaryOp::Abs => self.mask(Andps, dest, operand, sign_bit - 1),
            UnaryOp::Negate => self.on_register(Op::Negate, dest, operand),
            UnaryOp::Not => self.on_register(Op::Not, dest, operand),
            UnaryOp::ByteSwap => self.row(Bswap, dest, &[operand]),
            UnaryOp::Extend(cell) => self.extend(dest, cell, operand),
            UnaryOp::Truncate => match operand {
                Operand::Int(_, value) => self.copy(dest, Operand::int(Type::I32, value)),
                _ => self.on_register(Op::Copy, dest, operand),
            },
            UnaryOp::Bitcast
                if to == Type::F64
                    && let Some(pair) = self.float_pair(operand) =>
            {
                self.row(Unpcklps, dest, &pair)
            }
            UnaryOp::Bitcast => self.row(if to.is_integer() { MovdOut } else { Movd }, dest, &[operand]),
            UnaryOp::Sqrt => self.row(by_precision([Sqrtss, Sqrtsd], to), dest, &[operand]),
            // Without BMI this encoding runs as `bsf`, which differs only for zero.
            UnaryOp::TrailingZeros => self.row(Tzcnt, dest, &[operand]),
            UnaryOp::LeadingZeros if self.allows(Lzcnt, to.size()) => self.row(Lzcnt, dest, &[operand]),
            UnaryOp::LeadingZeros => {
                let highest_bit = self.apply(Bsr, &[operand]);
                self.update(Op::Alu(Alu::Xor), dest, highest_bit, Operand::int(to, i64::from(to.bits()) - 1));
            }
            UnaryOp::CountOnes => self.row(Popcnt, dest, &[operand]),
            UnaryOp::IntToFloat | UnaryOp::FloatToInt | UnaryOp::FloatToFloat => {
                self.row(conversion(from, to), dest, &[operand])
            }
            UnaryOp::Extract(lane) => self.compute_extract(dest, operand, lane),
            UnaryOp::Splat => unreachable!("it gives a vector"),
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

    fn on_register(&mut self, op: Op, dest: Name, operand: Operand) {
        let operand = self.name(operand);
        self.emit(op, self.width_of(dest), dest, operand, Arg::None);
    }

    fn mask(&mut self, opcode: Opcode, dest: Name, operand: Operand, bits: u64) {
        let (operand, mask) = (self.name(operand), self.pool_entry(PoolEntry::Narrow(bits.into())));
        let row = RowUse { opcode, encoding: opcode.encoding(self.function.features), immediate: 0 };
        self.push(
            Instruction::new(Op::Row(row), self.width_of(dest), dest.into(), operand.into(), Arg::Memory)
                .at(Address::of(mask, 0)),
        );
    }

    pub(super) fn extend(&mut self, dest: Name, cell: Cell, mut operand: Operand) {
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
