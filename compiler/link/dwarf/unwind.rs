//! `.eh_frame`: how to find the caller's frame from any instruction, for backtraces, profilers and debuggers.

use gimli::write::{CallFrameInstruction, CommonInformationEntry, EhFrame, FrameDescriptionEntry, FrameTable};
use gimli::{Register, SectionId, X86_64};

use super::{Contents, DwarfSection, address, encoding};
use crate::x86::code::{MachineCode, UnwindStep};

pub fn unwind_table(functions: &[MachineCode]) -> DwarfSection {
    // On entry to any function, the return address is on top of the stack.
    let mut on_entry = CommonInformationEntry::new(encoding(1), 1, -8, X86_64::RA);
    on_entry.fde_address_encoding = gimli::DW_EH_PE_pcrel | gimli::DW_EH_PE_sdata4;
    on_entry.add_instruction(CallFrameInstruction::Cfa(X86_64::RSP, 8));
    on_entry.add_instruction(CallFrameInstruction::Offset(X86_64::RA, -8));

    let mut table = FrameTable::default();
    let on_entry = table.add_cie(on_entry);
    for code in functions {
        let mut description = FrameDescriptionEntry::new(address(code.symbol, 0), code.code_size);
        for &(offset, step) in code.unwind.iter().filter(|&&(offset, _)| offset < code.code_size) {
            description.add_instruction(offset, instruction(step));
        }
        table.add_fde(on_entry, description);
    }
    let mut section = EhFrame(Contents::default());
    table.write_eh_frame(&mut section).expect("the back end's unwind steps can be encoded");
    DwarfSection { id: SectionId::EhFrame, contents: section.0 }
}

fn instruction(step: UnwindStep) -> CallFrameInstruction {
    let numbered = |register: u8| Register(register.into());
    match step {
        UnwindStep::FrameAddress { register, offset } => CallFrameInstruction::Cfa(numbered(register), offset as i32),
        UnwindStep::Saved { register, below } => CallFrameInstruction::Offset(numbered(register), -(below as i32)),
        UnwindStep::Restored { register } => CallFrameInstruction::Restore(numbered(register)),
    }
}
