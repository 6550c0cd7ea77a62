//! `xor eax, eax` is shorter and faster than `mov eax, 0`, but it changes the flags. So the allocator makes its
//! constants with `mov`, and this step changes those after which nothing reads the flags.

use super::instruction::{Alu, Arg, Instruction, Op};
use super::routine::{Exit, MachineBlock, Routine};

pub fn shorten(routine: &mut Routine) {
    for block in routine.blocks.keys() {
        // A branch may use the flags of the block before it, but of none further back.
        let is_read_on_entry = |to| {
            let body: &MachineBlock = &routine.blocks[to];
            body.instructions.iter().find_map(reads_flags).unwrap_or(matches!(body.exit, Exit::Branch { .. }))
        };
        let mut are_live = match routine.blocks[block].exit {
            Exit::Branch { .. } | Exit::Table(_) => true,
            Exit::Jump(to) => is_read_on_entry(to),
            Exit::Returns | Exit::Stops => false,
        };
        for instruction in routine.blocks[block].instructions.iter_mut().rev() {
            let Instruction { op, left, right, .. } = *instruction;
            if (op, left, right, are_live) == (Op::Constant, Arg::Immediate(0), Arg::Immediate(0), false) {
                instruction.op = Op::Zero;
            }
            are_live = reads_flags(instruction).unwrap_or(are_live);
        }
    }
}

/// True if it reads the flags, and false if it is sure to overwrite them.
fn reads_flags(instruction: &Instruction) -> Option<bool> {
    match instruction.op {
        Op::Set(_) | Op::MoveIf(_) | Op::Alu(Alu::AddWithCarry | Alu::SubWithBorrow) => Some(true),
        Op::Alu(_) if !instruction.is_lea() => Some(false),
        Op::Compare | Op::Test | Op::Call(_) => Some(false),
        _ => None,
    }
}
