//! Drops a comparison when the flags already hold its answer.
//!
//! ```text
//! sub  ecx, 1
//! test ecx, ecx       dropped: the subtraction has set the zero flag
//! jne  L
//! ```
//!
//! It runs after allocation, when all that stands between the two instructions is known.

use super::frame::{Frame, Framing};
use super::instruction::{Arg, Condition, Instruction, Op, RowUse};
use super::register::RegisterSet;
use super::routine::{Exit, Routine};
use crate::analysis::FlowGraph;
use crate::machine::Opcode;
use crate::tac::Relation;

pub fn reuse(routine: &mut Routine, frame: &Frame) {
    let graph = FlowGraph::of(routine);
    for &block in graph.reverse_postorder() {
        let body = &routine.blocks[block];
        let Exit::Branch { condition, .. } = body.exit else { continue };
        let Some(at) = body.instructions.iter().rposition(|instruction| !keeps_flags(instruction)) else { continue };
        let comparison = &body.instructions[at];
        // The prologue changes the flags.
        let before = graph.only_predecessor(block).filter(|_| frame.framing[block] != Framing::Builds);
        let earlier =
            before.iter().flat_map(|&before| &routine.blocks[before].instructions).chain(&body.instructions[..at]);
        let reused =
            last_to_set_flags(earlier, comparison).and_then(|setter| as_left_by(setter, comparison, condition));
        if let (Some(reused), Exit::Branch { condition, .. }) = (reused, &mut routine.blocks[block].exit) {
            *condition = reused;
            routine.blocks[block].instructions.remove(at);
        }
    }
}

/// Whether the instruction neither reads nor writes the flags.
fn keeps_flags(instruction: &Instruction) -> bool {
    instruction.op.keeps_flags() || instruction.is_lea()
}

/// The last instruction to set the flags, unless one since has changed an operand of `comparison`.
fn last_to_set_flags<'a>(
    earlier: impl DoubleEndedIterator<Item = &'a Instruction>,
    comparison: &Instruction,
) -> Option<&'a Instruction> {
    let mut operands = RegisterSet::EMPTY;
    comparison.for_each_read(|value| operands |= value.register());
    let disturbs = |instruction: &Instruction| instruction.dest.register().is_some_and(|dest| operands.contains(dest));
    earlier
        .rev()
        .find(|instruction| !keeps_flags(instruction) || disturbs(instruction))
        .filter(|setter| !keeps_flags(setter))
}

/// The condition that tells, after `setter`, what `condition` would after `comparison`.
fn as_left_by(setter: &Instruction, comparison: &Instruction, condition: Condition) -> Option<Condition> {
    let compares_floats = matches!(
        comparison.op,
        Op::Row(RowUse { opcode: Opcode::Ucomiss | Opcode::Ucomisd | Opcode::Comiss | Opcode::Comisd, .. })
    );
    if !(comparison.op == Op::Compare || compares_floats)
        || comparison.touches_memory()
        || setter.width != comparison.width
    {
        return None;
    }
    let same = |one: Arg, other: Arg| {
        one == other || one.register().is_some_and(|register| other.register() == Some(register))
    };
    match (setter.op, condition) {
        _ if setter.op == comparison.op => {
            (same(setter.left, comparison.left) && same(setter.right, comparison.right)).then_some(condition)
        }
        // Arithmetic leaves the zero and sign flags as a comparison of its result with 0 would, but not the others.
        (Op::Alu(_), Condition::Holds(relation))
            if same(setter.dest, comparison.left) && comparison.right == Arg::Immediate(0) =>
        {
            match relation {
                Relation::Equal | Relation::NotEqual => Some(condition),
                Relation::Less => Some(Condition::Negative),
                Relation::GreaterEqual => Some(Condition::NotNegative),
                _ => None,
            }
        }
        _ => None,
    }
}
