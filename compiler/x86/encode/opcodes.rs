//! The encoding of each operation, by the width and kinds of its operands.

use iced_x86::Code::{self, *};
use iced_x86::{OpKind, Register as Physical};

use super::Emitter;
use super::buffer::{Reference, Target};
use super::operand::{Memory, Operand, physical};
use crate::tac::{Cell, Relation};
use crate::x86::code::RelocationKind;
use crate::x86::instruction::{Alu, Anchor, Arg, Condition, FloatOp, Instruction, Op, Shift, Sign, Width};
use crate::x86::register::{R11, RDI, RDX, RSP, Register, SSE_SCRATCH};

/// For a byte, a word, a doubleword and a quadword.
type ByWidth = [Code; 4];

/// The forms of a two-operand integer instruction.
struct Forms {
    to_memory: ByWidth,
    to_register: ByWidth,
    immediate: ByWidth,
    /// With one byte that is sign-extended.
    short_immediate: Option<ByWidth>,
}

const fn forms(to_memory: ByWidth, to_register: ByWidth, immediate: ByWidth, short_immediate: ByWidth) -> Forms {
    Forms { to_memory, to_register, immediate, short_immediate: Some(short_immediate) }
}

const ADD: Forms = forms(
    [Add_rm8_r8, Add_rm16_r16, Add_rm32_r32, Add_rm64_r64],
    [Add_r8_rm8, Add_r16_rm16, Add_r32_rm32, Add_r64_rm64],
    [Add_rm8_imm8, Add_rm16_imm16, Add_rm32_imm32, Add_rm64_imm32],
    [Add_rm8_imm8, Add_rm16_imm8, Add_rm32_imm8, Add_rm64_imm8],
);
const SUB: Forms = forms(
    [Sub_rm8_r8, Sub_rm16_r16, Sub_rm32_r32, Sub_rm64_r64],
    [Sub_r8_rm8, Sub_r16_rm16, Sub_r32_rm32, Sub_r64_rm64],
    [Sub_rm8_imm8, Sub_rm16_imm16, Sub_rm32_imm32, Sub_rm64_imm32],
    [Sub_rm8_imm8, Sub_rm16_imm8, Sub_rm32_imm8, Sub_rm64_imm8],
);
const AND: Forms = forms(
    [And_rm8_r8, And_rm16_r16, And_rm32_r32, And_rm64_r64],
    [And_r8_rm8, And_r16_rm16, And_r32_rm32, And_r64_rm64],
    [And_rm8_imm8, And_rm16_imm16, And_rm32_imm32, And_rm64_imm32],
    [And_rm8_imm8, And_rm16_imm8, And_rm32_imm8, And_rm64_imm8],
);
const OR: Forms = forms(
    [Or_rm8_r8, Or_rm16_r16, Or_rm32_r32, Or_rm64_r64],
    [Or_r8_rm8, Or_r16_rm16, Or_r32_rm32, Or_r64_rm64],
    [Or_rm8_imm8, Or_rm16_imm16, Or_rm32_imm32, Or_rm64_imm32],
    [Or_rm8_imm8, Or_rm16_imm8, Or_rm32_imm8, Or_rm64_imm8],
);
const XOR: Forms = forms(
    [Xor_rm8_r8, Xor_rm16_r16, Xor_rm32_r32, Xor_rm64_r64],
    [Xor_r8_rm8, Xor_r16_rm16, Xor_r32_rm32, Xor_r64_rm64],
    [Xor_rm8_imm8, Xor_rm16_imm16, Xor_rm32_imm32, Xor_rm64_imm32],
    [Xor_rm8_imm8, Xor_rm16_imm8, Xor_rm32_imm8, Xor_rm64_imm8],
);
const CMP: Forms = forms(
    [Cmp_rm8_r8, Cmp_rm16_r16, Cmp_rm32_r32, Cmp_rm64_r64],
    [Cmp_r8_rm8, Cmp_r16_rm16, Cmp_r32_rm32, Cmp_r64_rm64],
    [Cmp_rm8_imm8, Cmp_rm16_imm16, Cmp_rm32_imm32, Cmp_rm64_imm32],
    [Cmp_rm8_imm8, Cmp_rm16_imm8, Cmp_rm32_imm8, Cmp_rm64_imm8],
);
const MOV: Forms = Forms {
    to_memory: [Mov_rm8_r8, Mov_rm16_r16, Mov_rm32_r32, Mov_rm64_r64],
    to_register: [Mov_r8_rm8, Mov_r16_rm16, Mov_r32_rm32, Mov_r64_rm64],
    immediate: [Mov_rm8_imm8, Mov_rm16_imm16, Mov_rm32_imm32, Mov_rm64_imm32],
    short_immediate: None,
};
const TEST: Forms = Forms {
    to_memory: [Test_rm8_r8, Test_rm16_r16, Test_rm32_r32, Test_rm64_r64],
    to_register: [INVALID; 4],
    immediate: [Test_rm8_imm8, Test_rm16_imm16, Test_rm32_imm32, Test_rm64_imm32],
    short_immediate: None,
};

/// The instructions that read one condition.
pub struct Conditional {
    pub jump: Code,
    set: Code,
    moves: [Code; 2],
}

pub fn for_condition(condition: Condition) -> Conditional {
    let (jump, set, moves) = match condition {
        Condition::Holds(Relation::Equal) => (Je_rel32_64, Sete_rm8, [Cmove_r32_rm32, Cmove_r64_rm64]),
        Condition::Holds(Relation::NotEqual) => (Jne_rel32_64, Setne_rm8, [Cmovne_r32_rm32, Cmovne_r64_rm64]),
        Condition::Holds(Relation::Less) => (Jl_rel32_64, Setl_rm8, [Cmovl_r32_rm32, Cmovl_r64_rm64]),
        Condition::Holds(Relation::LessEqual) => (Jle_rel32_64, Setle_rm8, [Cmovle_r32_rm32, Cmovle_r64_rm64]),
        Condition::Holds(Relation::Greater) => (Jg_rel32_64, Setg_rm8, [Cmovg_r32_rm32, Cmovg_r64_rm64]),
        Condition::Holds(Relation::GreaterEqual) => (Jge_rel32_64, Setge_rm8, [Cmovge_r32_rm32, Cmovge_r64_rm64]),
        Condition::Holds(Relation::Below) => (Jb_rel32_64, Setb_rm8, [Cmovb_r32_rm32, Cmovb_r64_rm64]),
        Condition::Holds(Relation::BelowEqual) => (Jbe_rel32_64, Setbe_rm8, [Cmovbe_r32_rm32, Cmovbe_r64_rm64]),
        Condition::Holds(Relation::Above) => (Ja_rel32_64, Seta_rm8, [Cmova_r32_rm32, Cmova_r64_rm64]),
        Condition::Holds(Relation::AboveEqual) => (Jae_rel32_64, Setae_rm8, [Cmovae_r32_rm32, Cmovae_r64_rm64]),
        Condition::Negative => (Js_rel32_64, Sets_rm8, [Cmovs_r32_rm32, Cmovs_r64_rm64]),
        Condition::NotNegative => (Jns_rel32_64, Setns_rm8, [Cmovns_r32_rm32, Cmovns_r64_rm64]),
        Condition::Unordered => (Jp_rel32_64, Setp_rm8, [Cmovp_r32_rm32, Cmovp_r64_rm64]),
        Condition::Ordered => (Jnp_rel32_64, Setnp_rm8, [Cmovnp_r32_rm32, Cmovnp_r64_rm64]),
        Condition::FloatEqual | Condition::FloatNotEqual => unreachable!("this condition takes two instructions"),
    };
    Conditional { jump, set, moves }
}

/// The first for 32 bits or single precision, the second for 64 or double.
fn sized([narrow, wide]: [Code; 2], width: Width) -> Code {
    if width == Width::Qword { wide } else { narrow }
}

/// An immediate of one byte that is sign-extended to `width`, if the value allows it.
fn short_immediate(value: i32, width: Width) -> Option<Operand> {
    let kind =
        [OpKind::Immediate8, OpKind::Immediate8to16, OpKind::Immediate8to32, OpKind::Immediate8to64][width as usize];
    i8::try_from(value).ok().map(|value| Operand::Immediate(kind, value.into()))
}

fn full_immediate(value: i32, width: Width) -> Operand {
    let kind = [OpKind::Immediate8, OpKind::Immediate16, OpKind::Immediate32, OpKind::Immediate32to64][width as usize];
    Operand::Immediate(kind, value.into())
}

impl Emitter<'_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction) {
        let Instruction { op, width, dest, left, right, .. } = *instruction;
        let operand = |arg| self.operand(instruction, arg, width);
        match op {
            Op::Declare | Op::Pass(_) | Op::Receive(_) => {}
            Op::Copy | Op::Move => self.move_value(instruction),
            Op::Swap => self.swap(register(left), register(right)),
            Op::Constant => self.constant(instruction),
            Op::Zero => self.zero(register(dest)),
            Op::Load(cell) => self.load(instruction, cell),
            Op::Store(Cell::F32) => self.emit(Movss_xmmm32_xmm, &[operand(dest), operand(left)]),
            Op::Store(Cell::F64) => self.emit(Movsd_xmmm64_xmm, &[operand(dest), operand(left)]),
            Op::Store(_) => self.two_operands(&MOV, instruction, dest, left),
            Op::AddressOf => self.emit(sized([Lea_r32_m, Lea_r64_m], width), &[operand(dest), operand(left)]),
            Op::Alu(_) if instruction.is_lea() => self.add_by_lea(instruction),
            Op::Alu(alu) => {
                let forms = match alu {
                    Alu::Add => &ADD,
                    Alu::Sub => &SUB,
                    Alu::And => &AND,
                    Alu::Or => &OR,
                    Alu::Xor => &XOR,
                };
                self.two_operands(forms, instruction, dest, right);
            }
            Op::Compare if right == Arg::Immediate(0) && !left.is_in_memory() => {
                self.two_operands(&TEST, instruction, left, left)
            }
            Op::Compare => self.two_operands(&CMP, instruction, left, right),
            Op::Test => self.two_operands(&TEST, instruction, left, right),
            Op::Multiply => self.emit(sized([Imul_r32_rm32, Imul_r64_rm64], width), &[operand(dest), operand(right)]),
            Op::MultiplyBy => {
                let (codes, factor) = match short_immediate(immediate(right), width) {
                    Some(factor) => ([Imul_r32_rm32_imm8, Imul_r64_rm64_imm8], factor),
                    None => ([Imul_r32_rm32_imm32, Imul_r64_rm64_imm32], full_immediate(immediate(right), width)),
                };
                self.emit(sized(codes, width), &[operand(dest), operand(left), factor]);
            }
            Op::Shift(shift) => self.shift(instruction, shift),
            Op::Negate => self.emit(sized([Neg_rm32, Neg_rm64], width), &[operand(dest)]),
            Op::Not => self.emit(sized([Not_rm32, Not_rm64], width), &[operand(dest)]),
            Op::ByteSwap => self.emit(sized([Bswap_r32, Bswap_r64], width), &[operand(dest)]),
            Op::Set(condition) => {
                let (whole, low) = (operand(dest), Operand::register(register(dest), Width::Byte));
                self.emit(for_condition(condition).set, &[low]);
                self.emit(Movzx_r32_rm8, &[whole, low]);
            }
            Op::MoveIf(condition) => {
                self.emit(sized(for_condition(condition).moves, width), &[operand(dest), operand(right)])
            }
            Op::Divide(sign) => self.divide(sign, width, operand(right)),
            Op::MultiplyWide(Sign::Signed) => self.emit(Imul_rm64, &[operand(right)]),
            Op::MultiplyWide(Sign::Unsigned) => self.emit(Mul_rm64, &[operand(right)]),
            Op::Float(op) => self.emit(sized(float_codes(op), width), &[operand(dest), operand(right)]),
            Op::FloatCompare => {
                self.emit(sized([Ucomiss_xmm_xmmm32, Ucomisd_xmm_xmmm64], width), &[operand(left), operand(right)])
            }
            Op::FloatBits => self.emit(sized([Movd_rm32_xmm, Movq_rm64_xmm], width), &[operand(dest), operand(left)]),
            Op::Convert(code) => self.convert(instruction, code),
            Op::Plain(code) => self.plain(instruction, code),
            Op::ThreadPointer => self.emit(
                Mov_r64_rm64,
                &[operand(dest), Operand::Memory(Memory { segment: Physical::FS, ..Memory::ABSOLUTE })],
            ),
            Op::ThreadAddress => self.thread_address(instruction),
            Op::GrowStack => self.emit(Sub_rm64_r64, &[Operand::register(RSP, width), operand(left)]),
            Op::SetStack => self.emit(Mov_rm64_r64, &[Operand::register(RSP, width), operand(left)]),
            Op::JumpTo => self.emit(Jmp_rm64, &[operand(left)]),
            Op::Call => self.call(instruction, Call_rel32_64, Call_rm64),
            Op::TailCall => {
                self.epilogue();
                self.call(instruction, Jmp_rel32_64, Jmp_rm64);
            }
            Op::Return => {
                self.epilogue();
                self.emit(Retnq, &[]);
            }
        }
    }

    fn two_operands(&mut self, forms: &Forms, instruction: &Instruction, first: Arg, second: Arg) {
        let width = instruction.width;
        let first = self.operand(instruction, first, width);
        let (codes, second) = match second {
            Arg::Immediate(value) => forms
                .short_immediate
                .zip(short_immediate(value, width))
                .unwrap_or((forms.immediate, full_immediate(value, width))),
            _ => {
                let second = self.operand(instruction, second, width);
                (if second.is_memory() { forms.to_register } else { forms.to_memory }, second)
            }
        };
        self.emit(codes[width as usize], &[first, second]);
    }

    /// `add rsp, bytes` or `sub rsp, bytes`.
    pub(super) fn move_stack(&mut self, alu: Alu, bytes: u32) {
        let forms = if alu == Alu::Add { &ADD } else { &SUB };
        let short = forms.short_immediate.zip(short_immediate(bytes as i32, Width::Qword));
        let (codes, bytes) = short.unwrap_or((forms.immediate, full_immediate(bytes as i32, Width::Qword)));
        self.emit(codes[Width::Qword as usize], &[Operand::register(RSP, Width::Qword), bytes]);
    }

    fn move_value(&mut self, instruction: &Instruction) {
        let Instruction { dest, left, width, .. } = *instruction;
        if dest.register().or(left.register()).is_some_and(Register::is_general) {
            return self.two_operands(&MOV, instruction, dest, left);
        }
        let code = match (dest.is_in_memory(), left.is_in_memory()) {
            (true, _) => sized([Movss_xmmm32_xmm, Movsd_xmmm64_xmm], width),
            (_, true) => sized([Movss_xmm_xmmm32, Movsd_xmm_xmmm64], width),
            _ => Movaps_xmm_xmmm128,
        };
        self.emit(code, &[self.operand(instruction, dest, width), self.operand(instruction, left, width)]);
    }

    fn swap(&mut self, one: Register, other: Register) {
        let whole = |register| Operand::register(register, Width::Qword);
        if one.is_general() {
            return self.emit(Xchg_rm64_r64, &[whole(one), whole(other)]);
        }
        for (to, from) in [(SSE_SCRATCH, one), (one, other), (other, SSE_SCRATCH)] {
            self.emit(Movaps_xmm_xmmm128, &[whole(to), whole(from)]);
        }
    }

    fn constant(&mut self, instruction: &Instruction) {
        let (low, high) = (immediate(instruction.left), immediate(instruction.right));
        let value = i64::from(high) << 32 | i64::from(low as u32);
        let dest = |width| Operand::register(register(instruction.dest), width);
        if high == 0 || instruction.width == Width::Dword {
            self.emit(Mov_r32_imm32, &[dest(Width::Dword), full_immediate(low, Width::Dword)]);
        } else if value == i64::from(low) {
            self.emit(Mov_rm64_imm32, &[dest(Width::Qword), full_immediate(low, Width::Qword)]);
        } else {
            self.emit(Mov_r64_imm64, &[dest(Width::Qword), Operand::Immediate(OpKind::Immediate64, value)]);
        }
    }

    fn zero(&mut self, register: Register) {
        let code = if register.is_general() { Xor_rm32_r32 } else { Xorps_xmm_xmmm128 };
        self.emit(code, &[Operand::register(register, Width::Dword); 2]);
    }

    fn load(&mut self, instruction: &Instruction, cell: Cell) {
        let wide = instruction.width;
        let (code, width) = match cell {
            Cell::I8 => (sized([Movsx_r32_rm8, Movsx_r64_rm8], wide), wide),
            Cell::I16 => (sized([Movsx_r32_rm16, Movsx_r64_rm16], wide), wide),
            Cell::I32 => (sized([Mov_r32_rm32, Movsxd_r64_rm32], wide), wide),
            Cell::U8 => (Movzx_r32_rm8, Width::Dword),
            Cell::U16 => (Movzx_r32_rm16, Width::Dword),
            Cell::U32 => (Mov_r32_rm32, Width::Dword),
            Cell::I64 => (Mov_r64_rm64, wide),
            Cell::F32 => (Movss_xmm_xmmm32, wide),
            Cell::F64 => (Movsd_xmm_xmmm64, wide),
            Cell::F80 => unreachable!("the x87 unit loads these"),
        };
        let source = self.operand(instruction, instruction.left, Width::of_cell(cell));
        self.emit(code, &[self.operand(instruction, instruction.dest, width), source]);
    }

    fn add_by_lea(&mut self, instruction: &Instruction) {
        let left = register(instruction.left);
        let sum = match instruction.right {
            Arg::Immediate(value) if instruction.op == Op::Alu(Alu::Sub) => Memory::based(left, -value),
            Arg::Immediate(value) => Memory::based(left, value),
            right => Memory { index: physical(register(right), Width::Qword), ..Memory::based(left, 0) },
        };
        let dest = self.operand(instruction, instruction.dest, instruction.width);
        self.emit(sized([Lea_r32_m, Lea_r64_m], instruction.width), &[dest, Operand::Memory(sum)]);
    }

    fn shift(&mut self, instruction: &Instruction, shift: Shift) {
        let (by_constant, by_cl) = match shift {
            Shift::Left => ([Shl_rm32_imm8, Shl_rm64_imm8], [Shl_rm32_CL, Shl_rm64_CL]),
            Shift::Arithmetic => ([Sar_rm32_imm8, Sar_rm64_imm8], [Sar_rm32_CL, Sar_rm64_CL]),
            Shift::Logical => ([Shr_rm32_imm8, Shr_rm64_imm8], [Shr_rm32_CL, Shr_rm64_CL]),
            Shift::Rotate => ([Rol_rm32_imm8, Rol_rm64_imm8], [Rol_rm32_CL, Rol_rm64_CL]),
        };
        let (codes, count) = match instruction.right {
            Arg::Immediate(count) => (by_constant, full_immediate(count, Width::Byte)),
            _ => (by_cl, Operand::Register(Physical::CL)),
        };
        self.emit(
            sized(codes, instruction.width),
            &[self.operand(instruction, instruction.dest, instruction.width), count],
        );
    }

    fn divide(&mut self, sign: Sign, width: Width, divisor: Operand) {
        if sign == Sign::Signed {
            self.emit(sized([Cdq, Cqo], width), &[]);
            self.emit(sized([Idiv_rm32, Idiv_rm64], width), &[divisor]);
        } else {
            self.zero(RDX);
            self.emit(sized([Div_rm32, Div_rm64], width), &[divisor]);
        }
    }

    fn convert(&mut self, instruction: &Instruction, code: Code) {
        let dest = register(instruction.dest);
        // These keep the upper part of their destination, and so would wait for whatever last wrote it.
        if !dest.is_general()
            && instruction.left.register() != Some(dest)
            && !matches!(code, Movd_xmm_rm32 | Movq_xmm_rm64)
        {
            self.zero(dest);
        }
        let source_width = instruction.left.name().map_or(Width::Qword, |name| Width::of(self.routine.values[name].ty));
        let source = self.operand(instruction, instruction.left, source_width);
        self.emit(code, &[Operand::register(dest, instruction.width), source]);
    }

    fn plain(&mut self, instruction: &Instruction, code: Code) {
        let scratch = Operand::register(SSE_SCRATCH, Width::Qword);
        let (top, second) = (Operand::Register(Physical::ST0), Operand::Register(Physical::ST1));
        let memory = || self.operand(instruction, Arg::Memory, Width::Qword);
        match code {
            Movsb_m8_m8 | Stosb_m8_AL => {
                let repeated = if code == Movsb_m8_m8 {
                    iced_x86::Instruction::with_rep_movsb
                } else {
                    iced_x86::Instruction::with_rep_stosb
                };
                self.emit_built(&repeated(64).expect("64 is an address size"), None);
            }
            Movups_xmm_xmmm128 => self.emit(code, &[scratch, memory()]),
            Movups_xmmm128_xmm => self.emit(code, &[memory(), scratch]),
            Xorps_xmm_xmmm128 => self.zero(SSE_SCRATCH),
            Faddp_sti_st0 | Fsubp_sti_st0 | Fmulp_sti_st0 | Fdivp_sti_st0 => self.emit(code, &[second, top]),
            Fucomip_st0_sti => self.emit(code, &[top, second]),
            Fstp_sti => self.emit(code, &[top]),
            _ if instruction.left == Arg::Memory => self.emit(code, &[memory()]),
            _ => self.emit(code, &[]),
        }
    }

    fn call(&mut self, instruction: &Instruction, direct: Code, indirect: Code) {
        match instruction.address.anchor {
            Anchor::Symbol(symbol) => {
                self.emit(
                    direct,
                    &[Operand::Branch(Reference { target: Target::Symbol(RelocationKind::Call, symbol), addend: 0 })],
                );
            }
            _ => self.emit(indirect, &[Operand::register(R11, Width::Qword)]),
        }
    }

    /// The idle prefixes pad the pair to the 16 bytes that a linker expects, and may rewrite.
    fn thread_address(&mut self, instruction: &Instruction) {
        let Anchor::Symbol(symbol) = instruction.address.anchor else { unreachable!("a thread-local is a symbol") };
        let descriptor = Memory::relative(Target::Symbol(RelocationKind::ThreadDynamic, symbol), 0);
        self.emit_prefixes(&[0x66]);
        self.emit(Lea_r64_m, &[Operand::register(RDI, Width::Qword), Operand::Memory(descriptor)]);
        self.emit_prefixes(&[0x66, 0x66, 0x48]);
        self.emit(Call_rel32_64, &[Operand::Branch(Reference { target: Target::ThreadLookup, addend: 0 })]);
    }
}

fn float_codes(op: FloatOp) -> [Code; 2] {
    match op {
        FloatOp::Add => [Addss_xmm_xmmm32, Addsd_xmm_xmmm64],
        FloatOp::Sub => [Subss_xmm_xmmm32, Subsd_xmm_xmmm64],
        FloatOp::Mul => [Mulss_xmm_xmmm32, Mulsd_xmm_xmmm64],
        FloatOp::Div => [Divss_xmm_xmmm32, Divsd_xmm_xmmm64],
        FloatOp::Min => [Minss_xmm_xmmm32, Minsd_xmm_xmmm64],
        FloatOp::Max => [Maxss_xmm_xmmm32, Maxsd_xmm_xmmm64],
        FloatOp::Pair => [Unpcklps_xmm_xmmm128; 2],
        FloatOp::And => [Andps_xmm_xmmm128; 2],
        FloatOp::Xor => [Xorps_xmm_xmmm128; 2],
    }
}

fn register(arg: Arg) -> Register {
    arg.register().expect("this operand is always a register")
}

fn immediate(arg: Arg) -> i32 {
    let Arg::Immediate(value) = arg else { unreachable!("this operand is always an immediate") };
    value
}
