//! The DWARF of `-g`, written by gimli: lines, functions, variables and types.

mod entries;
mod lines;
mod locations;
mod scopes;
mod types;

use cranelift_entity::EntityRef;
use gimli::write::{Address, RelocationTarget, Sections};
use object::elf;

use super::CompiledUnit;
use super::symbols::SymbolIds;
use crate::link::DwarfBytes;
use crate::link::object::{Atom, Object, Relocation, SectionHeader, SymbolId, Target};
pub use lines::LineTable;

const ENCODING: gimli::Encoding = gimli::Encoding { format: gimli::Format::Dwarf32, version: 4, address_size: 8 };

pub fn add_sections(unit: CompiledUnit, lines: LineTable, ids: &SymbolIds, object: &mut Object) {
    let (mut dwarf, files) = entries::describe(unit, lines, ids);
    object.files = files;
    let mut sections = Sections::new(DwarfBytes::default());
    dwarf.write(&mut sections).expect("the unit's descriptions can be encoded");
    let _ = sections.for_each_mut(|id, contents| {
        let DwarfBytes { bytes, relocations } = std::mem::take(contents);
        if !bytes.slice().is_empty() {
            let section = object.section(SectionHeader::not_loaded(id.name()));
            let mut relocations: Vec<_> = relocations.iter().map(|each| relocation(each, object)).collect();
            relocations.sort_by_key(|relocation| relocation.offset);
            object.add(section, Atom::new(bytes.into_vec(), 1, relocations));
        }
        Ok::<(), ()>(())
    });
    add_address_ranges(unit, ids, object);
}

fn relocation(relocation: &gimli::write::Relocation, object: &mut Object) -> Relocation {
    let (kind, target) = match relocation.target {
        RelocationTarget::Section(id) => {
            (elf::R_X86_64_32, Target::Section(object.section(SectionHeader::not_loaded(id.name()))))
        }
        RelocationTarget::Symbol(index) => {
            let id = SymbolId::new(index);
            match &object.symbols[id] {
                symbol if symbol.kind == elf::STT_TLS => (elf::R_X86_64_DTPOFF32, Target::Symbol(id)),
                // Of a variable, the debugger should see the definition that the program uses.
                symbol if symbol.kind == elf::STT_OBJECT => (elf::R_X86_64_64, Target::Symbol(id)),
                _ => (elf::R_X86_64_64, Target::Atom(id)),
            }
        }
    };
    Relocation { offset: relocation.offset as u64, kind, target, addend: relocation.addend }
}

/// `.debug_aranges`, by which elfutils finds the unit that an address belongs to. gimli does not write it.
fn add_address_ranges(unit: CompiledUnit, ids: &SymbolIds, object: &mut Object) {
    const VERSION: u8 = 2;
    const UNIT_OFFSET: u64 = 6;
    let info = Target::Section(object.section(SectionHeader::not_loaded(".debug_info")));
    let mut relocations = vec![Relocation { offset: UNIT_OFFSET, kind: elf::R_X86_64_32, target: info, addend: 0 }];
    // The header, each function's address and size, and a pair of zeros take 16 bytes each.
    let length = 16 * (unit.code.len() as u32 + 2) - 4;
    let mut bytes = length.to_le_bytes().to_vec();
    bytes.extend([VERSION, 0, 0, 0, 0, 0, ENCODING.address_size, 0, 0, 0, 0, 0]);
    for code in unit.code {
        let (offset, target) = (bytes.len() as u64, Target::Atom(ids.of(code.symbol)));
        relocations.push(Relocation { offset, kind: elf::R_X86_64_64, target, addend: 0 });
        bytes.extend([0, code.code_size.into()].into_iter().flat_map(u64::to_le_bytes));
    }
    bytes.extend([0; 16]);
    let section = object.section(SectionHeader::not_loaded(".debug_aranges"));
    object.add(section, Atom::new(bytes, 1, relocations));
}

fn address(symbol: SymbolId, offset: u32) -> Address {
    Address::Symbol { symbol: symbol.index(), addend: offset.into() }
}
