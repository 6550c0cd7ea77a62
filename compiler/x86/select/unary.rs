//! Unary operators and conversions, on integers and on SSE floats.

use iced_x86::Code;

use super::Selector;
use crate::tac::{BinaryOp, Cell, Expr, Name, Operand, Type, UnaryOp};
use crate::x86::instruction::{Address, Alu, Arg, FloatOp, Instruction, Op, Width};

fn by_width(narrow: Code, wide: Code, ty: Type) -> Code {
    if ty.size() == 4 { narrow } else { wide }
}

/// The instruction for a conversion to or from a floating type.
fn conversion(from: Type, to: Type) -> Code {
    match (from, to) {
        (Type::F32, Type::F64) => Code::Cvtss2sd_xmm_xmmm32,
        (Type::F64, Type::F32) => Code::Cvtsd2ss_xmm_xmmm64,
        (_, Type::F32) => by_width(Code::Cvtsi2ss_xmm_rm32, Code::Cvtsi2ss_xmm_rm64, from),
        (_, Type::F64) => by_width(Code::Cvtsi2sd_xmm_rm32, Code::Cvtsi2sd_xmm_rm64, from),
        (Type::F32, _) => by_width(Code::Cvttss2si_r32_xmmm32, Code::Cvttss2si_r64_xmmm32, to),
        _ => by_width(Code::Cvttsd2si_r32_xmmm64, Code::Cvttsd2si_r64_xmmm64, to),
    }
}

impl Selector<'_> {
    pub(super) fn unary(&mut self, dest: Name, op: UnaryOp, operand: Operand) {
        let (from, to) = (self.type_of(operand), self.type_of(dest));
        let sign_bit = 1u64 << (to.bits() - 1);
        match op {
            UnaryOp::Negate if to.is_float() => self.mask(FloatOp::Xor, dest, operand, sign_bit),
            UnaryOp::Abs => self.mask(FloatOp::And, dest, operand, sign_bit - 1),
            UnaryOp::Negate => self.on_register(Op::Negate, dest, operand),
            UnaryOp::Not => self.on_register(Op::Not, dest, operand),
            UnaryOp::ByteSwap => self.on_register(Op::ByteSwap, dest, operand),
            UnaryOp::Extend(cell) => self.extend(dest, cell, operand),
            UnaryOp::Truncate => match operand {
                Operand::Int(_, value) => self.copy(dest, Operand::int(Type::I32, value)),
                _ => self.on_register(Op::Copy, dest, operand),
            },
            UnaryOp::Bitcast
                if to == Type::F64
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
                self.convert(conversion(from, to), dest, operand)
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

    fn on_register(&mut self, op: Op, dest: Name, operand: Operand) {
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
