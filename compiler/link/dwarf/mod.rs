//! DWARF, written by gimli: unwind tables always; under `-g` also lines, functions, variables and types.

mod entries;
mod lines;
mod types;
mod unwind;

use cranelift_entity::EntityRef;
use gimli::write::{Address, EndianVec, RelocateWriter, Relocation};
use gimli::{LittleEndian, SectionId};
use object::elf;

use super::unit::Section;
use crate::tac::Symbol;

pub use entries::debug_sections;
pub use lines::{LineRow, line_rows};
pub use unwind::unwind_table;

pub struct DwarfSection {
    pub id: SectionId,
    pub contents: Contents,
}

/// A section's bytes. A relocation's symbol is the index of a [`Symbol`] that the unit defines.
#[derive(Clone)]
pub struct Contents {
    pub bytes: EndianVec<LittleEndian>,
    pub relocations: Vec<Relocation>,
}

impl DwarfSection {
    pub(super) fn header(&self) -> Section {
        let flags = if self.id == SectionId::EhFrame { elf::SHF_ALLOC } else { elf::SectionFlags::default() };
        Section::new(self.id.name(), elf::SHT_PROGBITS, flags)
    }
}

impl Default for Contents {
    fn default() -> Contents {
        Contents { bytes: EndianVec::new(LittleEndian), relocations: Vec::new() }
    }
}

impl RelocateWriter for Contents {
    type Writer = EndianVec<LittleEndian>;

    fn writer(&self) -> &Self::Writer {
        &self.bytes
    }

    fn writer_mut(&mut self) -> &mut Self::Writer {
        &mut self.bytes
    }

    fn relocate(&mut self, relocation: Relocation) {
        self.relocations.push(relocation);
    }
}

fn address(symbol: Symbol, offset: u32) -> Address {
    Address::Symbol { symbol: symbol.index(), addend: offset.into() }
}

fn encoding(version: u16) -> gimli::Encoding {
    gimli::Encoding { format: gimli::Format::Dwarf32, version, address_size: 8 }
}
