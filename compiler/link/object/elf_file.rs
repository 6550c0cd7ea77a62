//! Writes an object as a relocatable ELF file.

use cranelift_entity::SecondaryMap;
use object::write::{self, SymbolSection, WritableBuffer};
use object::{
    Architecture, BinaryFormat, Endianness, FileFlags, RelocationFlags, SectionFlags, SectionKind, SymbolFlags,
    SymbolKind, SymbolScope, elf,
};

use super::{
    Atom, Object, PRODUCER, Relocation, Section, SectionHeader, SectionId, Symbol, SymbolDefinition, SymbolId, Target,
    unwind,
};
use crate::link::copy_nonzero_pages;

/// `int3`, which fills the gaps between functions.
const TRAP: u8 = 0xcc;

/// Where an atom has been put.
#[derive(Clone, Copy)]
struct Placement {
    section: write::SectionId,
    offset: u64,
    symbol_size: u64,
}

struct ElfBuilder {
    file: write::Object<'static>,
    sections: SecondaryMap<SectionId, Option<write::SectionId>>,
    placements: SecondaryMap<SymbolId, Option<Placement>>,
    /// The entries of the symbol table. Labels have none.
    entries: SecondaryMap<SymbolId, Option<write::SymbolId>>,
}

impl Object<'_> {
    /// The bytes of the `.o` file.
    pub fn elf_file(mut self) -> Vec<u8> {
        self.add_implied_sections();
        let mut file = write::Object::new(BinaryFormat::Elf, Architecture::X86_64, Endianness::Little);
        if self.has_gnu_extensions() {
            file.flags = FileFlags::Elf { os_abi: elf::ELFOSABI_GNU, abi_version: 0, e_flags: Default::default() };
        }
        let (sections, placements, entries) = Default::default();
        let mut builder = ElfBuilder { file, sections, placements, entries };
        let placed: Vec<_> = self.sections.iter().flat_map(|(id, section)| builder.add_section(id, section)).collect();
        builder.add_symbols(&self);
        for (atom, placement) in self.atoms().zip(placed) {
            atom.relocations.iter().for_each(|&relocation| builder.add_relocation(placement, relocation));
        }
        let mut buffer = ZeroedBuffer::default();
        builder.file.emit(&mut buffer).expect("the object is valid");
        buffer.bytes
    }

    /// Other tools heed these only if the file's header says that it has any.
    fn has_gnu_extensions(&self) -> bool {
        self.sections.values().any(|section| section.header.flags.contains(elf::SHF_GNU_RETAIN))
            || self.symbols.values().any(|symbol| symbol.kind == elf::STT_GNU_IFUNC)
    }

    /// Adds what an assembler would make from directives.
    fn add_implied_sections(&mut self) {
        let frames = unwind::eh_frame(self);
        let section = self.section(SectionHeader::new(".eh_frame", elf::SHT_PROGBITS, elf::SHF_ALLOC));
        self.add(section, frames);
        let section = self.section(SectionHeader::not_loaded(".comment"));
        self.add(section, Atom::new(format!("{PRODUCER}\0").into_bytes(), 1, Vec::new()));
        // Without this empty section, linkers make the stack executable.
        self.section(SectionHeader::not_loaded(".note.GNU-stack"));
    }
}

impl ElfBuilder {
    fn add_section(&mut self, id: SectionId, Section { header, atoms }: &Section) -> Vec<Placement> {
        let is_zeroed = header.kind == elf::SHT_NOBITS;
        let kind = if is_zeroed { SectionKind::UninitializedData } else { SectionKind::Other };
        let section = self.file.add_section(Vec::new(), header.name.clone().into_bytes(), kind);
        self.sections[id] = Some(section);
        let (mut size, mut placed) = (0_u64, Vec::with_capacity(atoms.len()));
        for atom in atoms {
            let offset = size.next_multiple_of(atom.align.into());
            let placement = Placement { section, offset, symbol_size: atom.symbol_size() };
            atom.symbol.inspect(|&symbol| self.placements[symbol] = Some(placement));
            placed.push(placement);
            size = offset + atom.size;
        }
        let align = atoms.iter().map(|atom| atom.align.into()).max().unwrap_or(1);
        let entry = self.file.section_mut(section);
        entry.flags = SectionFlags::Elf { sh_type: header.kind, sh_flags: header.flags };
        if is_zeroed {
            entry.append_bss(size, align);
            return placed;
        }
        let is_code = header.flags.contains(elf::SHF_EXECINSTR);
        let mut contents = vec![if is_code { TRAP } else { 0 }; size as usize];
        for (atom, placement) in atoms.iter().zip(&placed) {
            let (given, zeros) =
                contents[placement.offset as usize..][..atom.size as usize].split_at_mut(atom.bytes.len());
            given.copy_from_slice(&atom.bytes);
            if is_code {
                zeros.fill(0);
            }
        }
        entry.set_data(contents, align);
        placed
    }

    fn add_symbols(&mut self, object: &Object) {
        self.file.add_file_symbol(object.source_name.replace('\0', "?").into_bytes());
        for (id, symbol) in &object.symbols {
            if let SymbolDefinition::Alias(target) = symbol.definition {
                self.placements[id] = self.placements[target];
            }
            if !symbol.is_label() {
                self.entries[id] = Some(self.file.add_symbol(table_entry(symbol, self.placements[id])));
            }
        }
    }

    fn add_relocation(&mut self, atom: Placement, Relocation { offset, kind, target, addend }: Relocation) {
        let (symbol, start) = match target {
            Target::Symbol(symbol) if let Some(entry) = self.entries[symbol] => (entry, 0),
            Target::Symbol(symbol) | Target::Atom(symbol) => {
                let placement = self.placements[symbol].expect("the object defines the symbol");
                (self.file.section_symbol(placement.section), placement.offset)
            }
            Target::Section(id) => (self.file.section_symbol(self.sections[id].expect("all sections are added")), 0),
        };
        let relocation = write::Relocation {
            offset: atom.offset + offset,
            symbol,
            addend: addend.wrapping_add(start as i64),
            flags: RelocationFlags::Elf { r_type: kind },
        };
        self.file.add_relocation(atom.section, relocation).expect("ELF takes any of its own relocations");
    }
}

fn table_entry(symbol: &Symbol, placement: Option<Placement>) -> write::Symbol {
    let (section, value, size) = match (symbol.definition, placement) {
        (SymbolDefinition::Common { size, align }, _) => (SymbolSection::Common, align.into(), size),
        (_, Some(Placement { section, offset, symbol_size })) => (SymbolSection::Section(section), offset, symbol_size),
        (_, None) => (SymbolSection::Undefined, 0, 0),
    };
    write::Symbol {
        name: symbol.name.into(),
        value,
        size,
        // The flags overrule the kind.
        kind: SymbolKind::Data,
        scope: if symbol.binding == elf::STB_LOCAL { SymbolScope::Compilation } else { SymbolScope::Dynamic },
        weak: symbol.binding == elf::STB_WEAK,
        section,
        flags: SymbolFlags::Elf { st_info: symbol.binding | symbol.kind, st_other: symbol.visibility.into() },
    }
}

/// A buffer that starts as zeros, so that the zeros of a huge array take no memory.
#[derive(Default)]
struct ZeroedBuffer {
    bytes: Vec<u8>,
    position: usize,
}

impl WritableBuffer for ZeroedBuffer {
    fn reserve(&mut self, size: u64) -> Result<(), ()> {
        self.bytes = vec![0; size as usize];
        Ok(())
    }

    fn write_bytes(&mut self, bytes: &[u8]) {
        copy_nonzero_pages(&mut self.bytes[self.position..], bytes);
        self.position += bytes.len();
    }
}
