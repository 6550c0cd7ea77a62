//! `.eh_frame`: how to find the caller's frame from any instruction, for backtraces, profilers and debuggers.

use cranelift_entity::EntityRef;
use gimli::write::{
    Address, CallFrameInstruction, CommonInformationEntry, EhFrame, FrameDescriptionEntry, FrameTable, RelocationTarget,
};
use gimli::{DwEhPe, Register, X86_64};
use object::elf;

use super::{Atom, Object, Personality, Relocation, SymbolDefinition, SymbolId, Target};
use crate::link::DwarfBytes;
use crate::x86::code::UnwindStep;

pub(super) fn eh_frame(object: &Object) -> Atom<'static> {
    let functions = object.atoms().filter_map(|atom| {
        let code = atom.code.as_ref()?;
        Some(FrameDescription {
            function: atom.symbol?.index(),
            size: code.size,
            steps: code.unwind,
            personality: code.personality,
        })
    });
    let table = frame_table(functions);
    let relocations = table.relocations.iter().map(|relocation| {
        let RelocationTarget::Symbol(index) = relocation.target else { unreachable!("only functions are named") };
        let symbol = SymbolId::new(index);
        let is_defined = !matches!(object.symbols[symbol].definition, SymbolDefinition::Elsewhere);
        let target = if is_defined { Target::Atom(symbol) } else { Target::Symbol(symbol) };
        Relocation { offset: relocation.offset as u64, kind: elf::R_X86_64_PC32, target, addend: 0 }
    });
    Atom::new(table.bytes.into_vec(), 8, relocations.collect())
}

pub(super) const ADDRESS_ENCODING: DwEhPe = DwEhPe(gimli::DW_EH_PE_pcrel.0 | gimli::DW_EH_PE_sdata4.0);
pub(super) const DATA_ENCODING: DwEhPe = gimli::DW_EH_PE_udata4;

pub struct FrameDescription<'a> {
    /// The number by which relocations name the function.
    pub function: usize,
    pub size: u32,
    pub steps: &'a [(u32, UnwindStep)],
    pub personality: Option<Personality>,
}

pub fn frame_table<'a>(functions: impl Iterator<Item = FrameDescription<'a>>) -> DwarfBytes {
    let mut table = FrameTable::default();
    let usual = table.add_cie(common_entry(None));
    for FrameDescription { function, size, steps, personality } in functions {
        let mut entry = FrameDescriptionEntry::new(Address::Symbol { symbol: function, addend: 0 }, size);
        let mut base = X86_64::RSP;
        for &(offset, step) in steps.iter().filter(|&&(offset, _)| offset < size) {
            entry.add_instruction(offset, instruction(step, &mut base));
        }
        entry.lsda = personality.map(|own| Address::Constant(own.data.into()));
        let common = personality.map_or(usual, |own| table.add_cie(common_entry(Some(own.routine))));
        table.add_fde(common, entry);
    }
    let mut section = EhFrame(DwarfBytes::default());
    table.write_eh_frame(&mut section).expect("the back end's unwind steps can be encoded");
    section.0
}

/// The *common information entry* (CIE), which functions share: on entry, the return address is on top of the stack.
fn common_entry(personality: Option<SymbolId>) -> CommonInformationEntry {
    let encoding = gimli::Encoding { format: gimli::Format::Dwarf32, version: 1, address_size: 8 };
    let mut entry = CommonInformationEntry::new(encoding, 1, -8, X86_64::RA);
    entry.fde_address_encoding = ADDRESS_ENCODING;
    entry.personality =
        personality.map(|routine| (ADDRESS_ENCODING, Address::Symbol { symbol: routine.index(), addend: 0 }));
    entry.lsda_encoding = personality.map(|_| DATA_ENCODING);
    entry.add_instruction(CallFrameInstruction::Cfa(X86_64::RSP, 8));
    entry.add_instruction(CallFrameInstruction::Offset(X86_64::RA, -8));
    entry
}

/// `base` is the register that the frame address is counted from so far.
fn instruction(step: UnwindStep, base: &mut Register) -> CallFrameInstruction {
    let numbered = |register: u8| Register(register.into());
    match step {
        UnwindStep::FrameAddress { register, offset } if std::mem::replace(base, numbered(register)) == *base => {
            CallFrameInstruction::CfaOffset(offset as i32)
        }
        UnwindStep::FrameAddress { register, offset } => CallFrameInstruction::Cfa(numbered(register), offset as i32),
        UnwindStep::Saved { register, below } => CallFrameInstruction::Offset(numbered(register), -(below as i32)),
        UnwindStep::Restored { register } => CallFrameInstruction::Restore(numbered(register)),
    }
}
