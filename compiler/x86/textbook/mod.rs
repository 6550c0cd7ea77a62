//! The machine of the books, for `--machine textbook`: code for it is only shown, and never run.
//!
//! It is a load-store machine with one kind of register. Its instructions go to the same [allocator](super::allocate)
//! as those of x86, which here has no fixed registers or two-address forms to work around:
//!
//! ```text
//! t = a - b       LD R1, a
//!                 LD R2, b
//!                 SUB R2, R1, R2          b is not needed again, and a is
//! d = t * a       MUL R1, R2, R1
//!                 ST d, R1                d is live on exit
//! ```

mod select;

use self::select::{Field, InstructionSyntax};
use super::allocate::{self, ValueNaming};
use super::code::{AssemblyLine, LineKind, MachineCode};
use super::instruction::{Arg, Instruction, Op};
use super::register::*;
use super::{DescriptorReach, Options, check};
use crate::source::Span;
use crate::tac::{Block, Function, Name, Symbols};

/// `R1`, `R2`, ...: x86's registers stand in for them, in the order in which the allocator gives them out.
pub const REGISTERS: [Register; 15] = [RAX, RCX, RDX, RSI, RDI, R8, R9, R10, R11, RBX, RBP, R12, R13, R14, R15];

pub fn register_name(register: Register) -> String {
    format!("R{}", REGISTERS.iter().position(|&own| own == register).expect("the machine has no other registers") + 1)
}

/// The code as text, with the allocator's steps. As in the books, each block starts with empty registers.
pub fn compile(
    function: &Function,
    symbols: &Symbols,
    options: &Options,
    block_name: &dyn Fn(Block) -> String,
) -> MachineCode {
    let (mut routine, forms) = select::select(function, symbols, block_name);
    let options = &Options { reach: DescriptorReach::Block, ..*options };
    let working = allocate::allocate(&mut routine, options, Some(ValueNaming { function, symbols }));
    if options.verify {
        check::check(&routine).unwrap_or_else(|fault| panic!("wrong allocation: {fault}"));
    }
    let (mut code, spans) = (MachineCode::empty(function.symbol, 1), super::encode::statement_spans(function));
    let line = |kind, text| AssemblyLine {
        kind,
        text,
        slot: None,
        offset: 0,
        length: 0,
        statement: None,
        step: None,
        span: Span::default(),
    };
    for body in routine.blocks.values().skip(1).filter(|body| !function.blocks[body.source].is_exit()) {
        code.assembly.push(line(LineKind::Label, block_name(body.source)));
        for instruction in body.instructions.iter().filter(|instruction| !instruction.makes_no_code()) {
            let text = spelled(instruction, &forms, &|name| ValueNaming { function, symbols }.spell(name));
            let (statement, step) =
                ((instruction.statement > 0).then_some(instruction.statement), instruction.step.checked_sub(1));
            code.assembly.push(AssemblyLine {
                statement,
                step,
                span: spans[instruction.statement as usize],
                ..line(LineKind::Instruction, text)
            });
            code.instruction_count += 1;
        }
    }
    MachineCode { steps: working.steps, spill_count: working.spill_count, ..code }
}

fn spelled(instruction: &Instruction, forms: &[InstructionSyntax], home: &dyn Fn(Name) -> String) -> String {
    let place =
        |arg: Arg| arg.register().map_or_else(|| home(arg.name().expect("an operand is a name")), register_name);
    let Instruction { op, dest, left, right, .. } = *instruction;
    let Op::Textbook { form, .. } = op else {
        // It is one of the allocator's moves.
        return format!("{} {}, {}", if dest.is_in_memory() { "ST" } else { "LD" }, place(dest), place(left));
    };
    let (InstructionSyntax { mnemonic, fields }, mut operands) =
        (&forms[form as usize], [left, right].into_iter().map(place));
    let mut field = |field: &Field| match field {
        Field::Result => place(dest),
        Field::Operand => operands.next().unwrap_or_default(),
        Field::Indexed(start) => format!("{start}({})", operands.next().unwrap_or_default()),
        Field::Text(text) => text.clone(),
    };
    format!("{mnemonic} {}", fields.iter().map(&mut field).collect::<Vec<_>>().join(", ")).trim_end().to_owned()
}
