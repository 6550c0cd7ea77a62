//! Each operation as one or a few of iced-x86's instructions, by the width and kinds of its operands.

use iced_x86::Code::{self, *};
use iced_x86::{OpKind, Register as Physical};

use super::buffer::{Fixup, FixupTarget};
use super::families::{CMP, Forms, MOV, TEST, for_condition, sized};
use super::operand::build;
use super::operand::{Memory, Operand, physical};
use super::{FunctionEncoder, families};
use crate::tac::Cell;
use crate::x86::code::RelocationKind;
use crate::x86::instruction::Locked;
use crate::x86::instruction::{Alu, Anchor, Arg, Instruction, Op, Shift, Sign, Width};
use crate::x86::register::{R11, RDI, RDX, RSP, Register, SSE_SCRATCH};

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

/// The shortest form that takes the value, and the value as its operand.
fn with_immediate(forms: &Forms, value: i32, width: Width) -> (Code, Operand) {
    let short = forms.short_immediate.zip(short_immediate(value, width));
    let (codes, operand) = short.unwrap_or((forms.immediate, full_immediate(value, width)));
    (codes[width as usize], operand)
}

impl FunctionEncoder<'_> {
    pub(super) fn instruction(&mut self, instruction: &Instruction) {
        let Instruction { op, width, dest, left, right, .. } = *instruction;
        let operand = |arg| self.operand(instruction, arg, width);
        match op {
            Op::Declare | Op::FixedUse(_) | Op::FixedResult(_) => {}
            Op::Copy | Op::Move => self.move_value(instruction),
            Op::Swap => self.swap(register(left), register(right), width),
            Op::Constant => self.constant(instruction),
            Op::Zero => self.zero(register(dest)),
            Op::Load(cell) => self.load(instruction, cell),
            Op::Store(cell) if cell.ty().is_integer() => self.two_operands(&MOV, instruction, dest, left),
            Op::Store(_) => self.move_sse(operand(dest), operand(left), width),
            Op::AddressOf => self.emit(sized([Lea_r32_m, Lea_r64_m], width), &[operand(dest), operand(left)]),
            Op::Template(_) => self.template(&self.routine.templates[immediate(left) as usize]),
            Op::Check => self.check(instruction, self.routine.checks[immediate(right) as usize]),
            Op::Locked(locked) => {
                let code = families::locked(locked)[width as usize];
                let (mut built, reference) = build(code, &[operand(right), operand(left)]);
                built.set_has_lock_prefix(locked != Locked::Exchange);
                self.emit_built(&built, reference);
            }
            Op::Alu(_) if instruction.is_lea() => self.add_by_lea(instruction),
            Op::Alu(alu) => self.two_operands(Forms::of(alu), instruction, dest, right),
            Op::Compare if right == Arg::Immediate(0) && !left.is_in_memory() => {
                self.two_operands(&TEST, instruction, left, left)
            }
            Op::Compare => self.two_operands(&CMP, instruction, left, right),
            Op::Test => self.two_operands(&TEST, instruction, left, right),
            Op::MultiplyBy => self.multiply_by(operand(dest), operand(left), immediate(right), width),
            Op::Shift(shift) => self.shift(instruction, shift),
            Op::Negate => self.emit(sized([Neg_rm32, Neg_rm64], width), &[operand(dest)]),
            Op::Not => self.emit(sized([Not_rm32, Not_rm64], width), &[operand(dest)]),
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
            Op::Row(row) => self.row(instruction, row),
            Op::Scratch(action) => self.scratch(instruction, action),
            Op::Plain(code) => self.plain(instruction, code),
            Op::ThreadPointer => self.emit(
                Mov_r64_rm64,
                &[operand(dest), Operand::Memory(Memory { segment: Physical::FS, ..Memory::ABSOLUTE })],
            ),
            Op::ThreadAddress => self.thread_address(instruction),
            Op::UpdateStack(alu) => match left {
                Arg::Immediate(value) => self.update_stack(alu, value),
                _ => {
                    self.emit(Forms::of(alu).to_memory[width as usize], &[Operand::register(RSP, width), operand(left)])
                }
            },
            Op::SetStack => self.emit(Mov_rm64_r64, &[Operand::register(RSP, width), operand(left)]),
            Op::Textbook { .. } => unreachable!("code for the textbook machine is only listed"),
            Op::JumpTo => self.emit(Jmp_rm64, &[operand(left)]),
            Op::Call(_) => self.call(instruction, Call_rel32_64, Call_rm64),
            Op::TailCall => {
                self.epilogue();
                self.call(instruction, Jmp_rel32_64, Jmp_rm64);
            }
            Op::Return => {
                self.move_to(self.closing_brace);
                self.epilogue();
                self.emit(Retnq, &[]);
            }
        }
    }

    fn two_operands(&mut self, forms: &Forms, instruction: &Instruction, first: Arg, second: Arg) {
        let width = instruction.width;
        let first = self.operand(instruction, first, width);
        let (code, second) = match second {
            Arg::Immediate(value) => with_immediate(forms, value, width),
            _ => {
                let second = self.operand(instruction, second, width);
                (if second.is_memory() { forms.to_register } else { forms.to_memory }[width as usize], second)
            }
        };
        self.emit(code, &[first, second]);
    }

    /// `op rsp, value`
    pub(super) fn update_stack(&mut self, alu: Alu, value: i32) {
        let (code, value) = with_immediate(Forms::of(alu), value, Width::Qword);
        self.emit(code, &[Operand::register(RSP, Width::Qword), value]);
    }

    fn move_value(&mut self, instruction: &Instruction) {
        let Instruction { dest, left, width, .. } = *instruction;
        if dest.register().or(left.register()).is_some_and(Register::is_general) {
            return self.two_operands(&MOV, instruction, dest, left);
        }
        self.move_sse(self.operand(instruction, dest, width), self.operand(instruction, left, width), width);
    }

    fn swap(&mut self, one: Register, other: Register, width: Width) {
        let whole = |register| Operand::register(register, width);
        if one.is_general() {
            return self.emit(Xchg_rm64_r64, &[whole(one), whole(other)]);
        }
        for (to, from) in [(SSE_SCRATCH, one), (one, other), (other, SSE_SCRATCH)] {
            self.move_sse(whole(to), whole(from), width);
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
        if register.is_general() {
            self.emit(Xor_rm32_r32, &[Operand::register(register, Width::Dword); 2]);
        } else {
            self.clear_vector(register);
        }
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
            Cell::F32 | Cell::F64 | Cell::Vector(_) => return self.move_value(instruction),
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

    fn multiply_by(&mut self, dest: Operand, source: Operand, factor: i32, width: Width) {
        let (codes, factor) = match short_immediate(factor, width) {
            Some(factor) => ([Imul_r32_rm32_imm8, Imul_r64_rm64_imm8], factor),
            None => ([Imul_r32_rm32_imm32, Imul_r64_rm64_imm32], full_immediate(factor, width)),
        };
        self.emit(sized(codes, width), &[dest, source, factor]);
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

    fn plain(&mut self, instruction: &Instruction, code: Code) {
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

            Faddp_sti_st0 | Fsubp_sti_st0 | Fmulp_sti_st0 | Fdivp_sti_st0 => self.emit(code, &[second, top]),
            Fucomip_st0_sti | Fcomip_st0_sti => self.emit(code, &[top, second]),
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
                    &[Operand::Branch(Fixup { target: FixupTarget::Symbol(RelocationKind::Call, symbol), addend: 0 })],
                );
            }
            _ => self.emit(indirect, &[Operand::register(R11, Width::Qword)]),
        }
    }

    /// The idle prefixes pad the pair to the 16 bytes that a linker expects, and may rewrite.
    fn thread_address(&mut self, instruction: &Instruction) {
        let Anchor::Symbol(symbol) = instruction.address.anchor else { unreachable!("a thread-local is a symbol") };
        let descriptor = Memory::relative(FixupTarget::Symbol(RelocationKind::ThreadDynamic, symbol), 0);
        self.emit_bytes(&[0x66]);
        self.emit(Lea_r64_m, &[Operand::register(RDI, Width::Qword), Operand::Memory(descriptor)]);
        self.emit_bytes(&[0x66, 0x66, 0x48]);
        self.emit(Call_rel32_64, &[Operand::Branch(Fixup { target: FixupTarget::ThreadLookup, addend: 0 })]);
    }
}

fn register(arg: Arg) -> Register {
    arg.register().expect("this operand is always a register")
}

fn immediate(arg: Arg) -> i32 {
    let Arg::Immediate(value) = arg else { unreachable!("this operand is always an immediate") };
    value
}
