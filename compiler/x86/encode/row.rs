//! Instructions from the table, and the moves of floats and vectors, which are rows too.

use iced_x86::OpKind;
use smallvec::SmallVec;

use super::FunctionEncoder;
use super::operand::{Memory, Operand, physical};
use crate::machine::form::{Immediate, OperandClass, OperandRule, Tie};
use crate::machine::{Encoding, Opcode};
use crate::x86::instruction::{Arg, Instruction, RowUse, Scratch, Width};
use crate::x86::register::{Register, SSE_SCRATCH};

/// The width by which an operand's register is named, in an instruction whose open operands have the width `open`.
fn width_of(class: OperandClass, open: Width) -> Width {
    match class {
        OperandClass::Vector | OperandClass::General => open,
        OperandClass::Xmm | OperandClass::Single | OperandClass::Double => Width::Xmm,
        OperandClass::Ymm => Width::Ymm,
        OperandClass::Byte => Width::Byte,
        OperandClass::Word => Width::Word,
        OperandClass::Dword => Width::Dword,
        OperandClass::Qword => Width::Qword,
    }
}

impl FunctionEncoder<'_> {
    pub(super) fn row(&mut self, instruction: &Instruction, row: RowUse) {
        let (form, width) = (row.opcode.form(), instruction.width);
        let code = row.opcode.code(row.encoding, width.bytes());
        if form.immediate == Immediate::Scale {
            return self.emit(code, &self.gather_operands(instruction, row));
        }
        let operand = |arg, rule: OperandRule| self.operand(instruction, arg, width_of(rule.class, width));
        let mut operands = SmallVec::<[Operand; 5]>::new();
        let dest = instruction.dest.register();
        operands.extend(dest.map(|_| operand(instruction.dest, form.results[0])));
        if form.tie == Tie::Merging && row.encoding == Encoding::Vex {
            operands.push(operands[0]);
        }
        let inputs = [instruction.left, instruction.right, instruction.third].into_iter().zip(row.named_inputs());
        operands.extend(inputs.skip(row.opcode.is_tied(row.encoding).into()).map(|(arg, rule)| operand(arg, rule)));
        if form.immediate == Immediate::Byte {
            operands.push(Operand::Immediate(OpKind::Immediate8, row.immediate.into()));
        }
        // Clearing the register ends the wait for whatever last wrote it.
        if let Some(dest) = dest.filter(|&dest| form.tie == Tie::Merging && instruction.left.register() != Some(dest)) {
            self.clear_vector(dest);
        }
        self.emit(code, &operands);
    }

    /// A gather's address has a vector for its index.
    fn gather_operands(&self, instruction: &Instruction, row: RowUse) -> [Operand; 3] {
        let register = |at: usize| {
            let rule = row.opcode.form().inputs[at];
            physical(
                row.fixed_register(rule).expect("a gather's vectors are fixed"),
                width_of(rule.class, instruction.width),
            )
        };
        let address = Memory { index: register(2), scale: row.immediate, ..self.memory(&instruction.address) };
        [Operand::Register(register(0)), Operand::Memory(address), Operand::Register(register(3))]
    }

    fn emit_row(&mut self, opcode: Opcode, width: Width, operands: &[Operand]) {
        self.emit(opcode.code(opcode.encoding(self.routine.features), width.bytes()), operands);
    }

    /// Moves a float or a vector between SSE registers, or between one and memory.
    pub(super) fn move_sse(&mut self, to: Operand, from: Operand, width: Width) {
        let opcode = match (width, to.is_memory(), from.is_memory()) {
            (_, false, false) => Opcode::Movaps,
            (Width::Dword, true, _) => Opcode::StoreSingle,
            (Width::Qword, true, _) => Opcode::StoreDouble,
            (_, true, _) => Opcode::StoreVector,
            (Width::Dword, ..) => Opcode::LoadSingle,
            (Width::Qword, ..) => Opcode::LoadDouble,
            _ => Opcode::Movups,
        };
        self.emit_row(opcode, width, &[to, from]);
    }

    /// With VEX, writing the lower half of a register clears the upper.
    pub(super) fn clear_vector(&mut self, register: Register) {
        let operand_count = if Opcode::Xorps.encoding(self.routine.features) == Encoding::Vex { 3 } else { 2 };
        self.emit_row(Opcode::Xorps, Width::Xmm, &[Operand::register(register, Width::Xmm); 3][..operand_count]);
    }

    pub(super) fn scratch(&mut self, instruction: &Instruction, action: Scratch) {
        let scratch = Operand::register(SSE_SCRATCH, Width::Xmm);
        let memory = || self.operand(instruction, Arg::Memory, Width::Xmm);
        match action {
            Scratch::Load => self.move_sse(scratch, memory(), Width::Xmm),
            Scratch::Store => self.move_sse(memory(), scratch, Width::Xmm),
            Scratch::Clear => self.clear_vector(SSE_SCRATCH),
        }
    }
}
