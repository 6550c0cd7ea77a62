//! Writes a unit as a relocatable ELF object.

use cranelift_entity::{EntityRef, SecondaryMap};
use gimli::write::RelocationTarget;
use object::write::{self, Object, SectionId, SymbolId, SymbolSection};
use object::{
    Architecture, BinaryFormat, Endianness, RelocationFlags, SectionFlags, SectionKind, SymbolFlags, SymbolScope, elf,
};
use rustc_hash::FxHashMap;

use super::dwarf::{self, DwarfSection};
use super::unit::{Debugging, PRODUCER, Section, Unit};
use crate::tac::{Data, Linkage, Symbol, SymbolInfo, SymbolKind, Visibility};
use crate::x86::code::{MachineCode, RelocationKind};

/// `int3`, which fills the gaps between functions.
const TRAP: u8 = 0xcc;

#[derive(Clone, Copy)]
struct Definition {
    section: SectionId,
    offset: u64,
    size: u64,
}

/// A place as a relocation names it.
#[derive(Clone, Copy)]
struct Target {
    entry: SymbolId,
    addend: i64,
}

impl Target {
    fn of(entry: SymbolId) -> Target {
        Target { entry, addend: 0 }
    }

    fn plus(self, bytes: i64) -> Target {
        Target { addend: self.addend.wrapping_add(bytes), ..self }
    }
}

struct Writer<'a> {
    unit: Unit<'a>,
    object: Object<'static>,
    sections: FxHashMap<String, SectionId>,
    definitions: SecondaryMap<Symbol, Option<Definition>>,
    /// Entries of the symbol table. The compiler's own labels, such as those of strings, get none.
    entries: SecondaryMap<Symbol, Option<SymbolId>>,
}

impl Unit<'_> {
    /// The bytes of the unit's `.o` file.
    pub fn object(self) -> Vec<u8> {
        let object = Object::new(BinaryFormat::Elf, Architecture::X86_64, Endianness::Little);
        let (sections, definitions, entries) = Default::default();
        let mut writer = Writer { unit: self, object, sections, definitions, entries };
        self.code.iter().for_each(|code| writer.define_function(code));
        self.program.data.iter().for_each(|data| writer.define_data(data));
        writer.add_symbols();
        self.code.iter().for_each(|code| writer.relocate_function(code));
        self.program.data.iter().for_each(|data| writer.relocate_data(data));
        writer.add_hooks();
        writer.add_dwarf(vec![dwarf::unwind_table(self.code)]);
        if self.debugging == Debugging::Full {
            writer.add_dwarf(dwarf::debug_sections(self));
        }
        writer.add_notes();
        writer.object.write().expect("a unit makes a valid object")
    }
}

impl Writer<'_> {
    fn section(&mut self, section: Section) -> SectionId {
        *self.sections.entry(section.name).or_insert_with_key(|name| {
            let kind =
                if section.kind == elf::SHT_NOBITS { SectionKind::UninitializedData } else { SectionKind::Other };
            let id = self.object.add_section(Vec::new(), name.clone().into_bytes(), kind);
            self.object.section_mut(id).flags = SectionFlags::Elf { sh_type: section.kind, sh_flags: section.flags };
            id
        })
    }

    fn define_function(&mut self, code: &MachineCode) {
        let section = self.section(Section::new(".text", elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_EXECINSTR));
        let text = self.object.section_mut(section);
        let end = text.data().len();
        let offset = text.append_data(&code.bytes, code.align.into());
        text.data_mut()[end..offset as usize].fill(TRAP);
        self.definitions[code.symbol] = Some(Definition { section, offset, size: code.code_size.into() });
    }

    fn define_data(&mut self, data: &Data) {
        let section = self.section(self.unit.section_for(data));
        let contents = self.object.section_mut(section);
        let offset = if contents.is_bss() {
            contents.append_bss(data.size, data.align.into())
        } else {
            let offset = contents.append_data(&data.bytes, data.align.into());
            contents.append_data(&vec![0; data.size as usize - data.bytes.len()], 1);
            offset
        };
        self.definitions[data.symbol] = Some(Definition { section, offset, size: data.size });
    }

    fn add_symbols(&mut self) {
        let unit = self.unit;
        self.object.add_file_symbol(unit.name.into());
        for &(alias, target) in &unit.program.aliases {
            self.definitions[alias] = self.definitions[unit.unaliased(target)];
        }
        for symbol in unit.defined_symbols().iter().chain(unit.undefined_symbols()) {
            let (info, definition) = (&unit.program.symbols[symbol], self.definitions[symbol]);
            let is_label =
                info.name.starts_with(".L") && info.linkage == Linkage::Internal && info.kind == SymbolKind::Object;
            if !is_label || definition.is_none() {
                self.entries[symbol] = Some(self.object.add_symbol(table_entry(info, definition)));
            }
        }
    }

    fn relocate_function(&mut self, code: &MachineCode) {
        let Some(Definition { section, offset: start, .. }) = self.definitions[code.symbol] else { return };
        for relocation in &code.relocations {
            let offset = start + u64::from(relocation.offset);
            self.relocate(section, offset, elf_type(relocation.kind), relocation.symbol, relocation.addend);
            if relocation.kind == RelocationKind::ThreadDynamic {
                let callee = self.thread_address_function();
                self.add_relocation(section, offset + 8, elf::R_X86_64_PLT32, Target::of(callee).plus(-4));
            }
        }
    }

    fn thread_address_function(&mut self) -> SymbolId {
        const NAME: &str = "__tls_get_addr";
        let info = SymbolInfo::new(NAME.into(), SymbolKind::Function, Linkage::External, Default::default());
        self.object.symbol_id(NAME.as_bytes()).unwrap_or_else(|| self.object.add_symbol(table_entry(&info, None)))
    }

    fn relocate_data(&mut self, data: &Data) {
        let Some(Definition { section, offset, .. }) = self.definitions[data.symbol] else { return };
        for address in &data.addresses {
            self.relocate(section, offset + address.offset, elf::R_X86_64_64, address.symbol, address.addend);
        }
    }

    fn add_hooks(&mut self) {
        let unit = self.unit;
        for (section, function) in unit.hooks() {
            let section = self.section(section);
            let offset = self.object.append_section_data(section, &[0; 8], 8);
            self.relocate(section, offset, elf::R_X86_64_64, function, 0);
        }
    }

    fn add_dwarf(&mut self, sections: Vec<DwarfSection>) {
        let ids: Vec<SectionId> = sections.iter().map(|each| self.section(each.header())).collect();
        for (each, section) in sections.into_iter().zip(ids) {
            let align = if each.id == gimli::SectionId::EhFrame { 8 } else { 1 };
            self.object.set_section_data(section, each.contents.bytes.into_vec(), align);
            for relocation in each.contents.relocations {
                let (r_type, target) = self.dwarf_target(&relocation);
                self.add_relocation(section, relocation.offset as u64, r_type, target.plus(relocation.addend));
            }
        }
    }

    /// DWARF describes this unit's own definitions, whatever replaces their symbols, so it points into sections.
    fn dwarf_target(&mut self, relocation: &gimli::write::Relocation) -> (elf::RelocationType, Target) {
        let symbol = match relocation.target {
            RelocationTarget::Symbol(index) => Symbol::new(index),
            RelocationTarget::Section(id) => {
                return (elf::R_X86_64_32, Target::of(self.object.section_symbol(self.sections[id.name()])));
            }
        };
        match (self.unit.program.symbols[symbol].kind, self.entries[symbol]) {
            (SymbolKind::ThreadLocal, Some(entry)) => (elf::R_X86_64_DTPOFF32, Target::of(entry)),
            _ if relocation.eh_pe.is_some() => (elf::R_X86_64_PC32, self.within_section(symbol)),
            _ => (elf::R_X86_64_64, self.within_section(symbol)),
        }
    }

    fn add_notes(&mut self) {
        let none = elf::SectionFlags::default();
        let comment = self.section(Section::new(".comment", elf::SHT_PROGBITS, none));
        self.object.append_section_data(comment, format!("{PRODUCER}\0").as_bytes(), 1);
        // Without this empty section, linkers make the stack executable.
        self.section(Section::new(".note.GNU-stack", elf::SHT_PROGBITS, none));
    }

    fn within_section(&mut self, symbol: Symbol) -> Target {
        let definition = self.definitions[symbol].expect("the unit defines the symbol");
        Target::of(self.object.section_symbol(definition.section)).plus(definition.offset as i64)
    }

    fn relocate(&mut self, section: SectionId, offset: u64, r_type: elf::RelocationType, symbol: Symbol, addend: i64) {
        let target = self.entries[symbol].map_or_else(|| self.within_section(symbol), Target::of);
        self.add_relocation(section, offset, r_type, target.plus(addend));
    }

    fn add_relocation(&mut self, section: SectionId, offset: u64, r_type: elf::RelocationType, target: Target) {
        let Target { entry: symbol, addend } = target;
        let relocation = write::Relocation { offset, symbol, addend, flags: RelocationFlags::Elf { r_type } };
        self.object.add_relocation(section, relocation).expect("ELF takes any of its own relocations");
    }
}

fn table_entry(info: &SymbolInfo, definition: Option<Definition>) -> write::Symbol {
    let (kind, st_type) = match info.kind {
        SymbolKind::ThreadLocal => (object::SymbolKind::Tls, elf::STT_TLS),
        _ if definition.is_none() => (object::SymbolKind::Data, elf::STT_NOTYPE),
        SymbolKind::Function => (object::SymbolKind::Text, elf::STT_FUNC),
        SymbolKind::Object => (object::SymbolKind::Data, elf::STT_OBJECT),
    };
    let (scope, binding) = match info.linkage {
        Linkage::Internal if definition.is_some() => (SymbolScope::Compilation, elf::STB_LOCAL),
        Linkage::Weak => (SymbolScope::Dynamic, elf::STB_WEAK),
        _ => (SymbolScope::Dynamic, elf::STB_GLOBAL),
    };
    let visibility = match info.visibility {
        Visibility::Default => elf::STV_DEFAULT,
        Visibility::Protected => elf::STV_PROTECTED,
        Visibility::Hidden => elf::STV_HIDDEN,
    };
    write::Symbol {
        name: info.name.as_bytes().to_vec(),
        value: definition.map_or(0, |definition| definition.offset),
        size: definition.map_or(0, |definition| definition.size),
        kind,
        scope,
        weak: binding == elf::STB_WEAK,
        section: definition.map_or(SymbolSection::Undefined, |definition| SymbolSection::Section(definition.section)),
        flags: SymbolFlags::Elf { st_info: binding | st_type, st_other: visibility.into() },
    }
}

fn elf_type(kind: RelocationKind) -> elf::RelocationType {
    match kind {
        RelocationKind::Relative => elf::R_X86_64_PC32,
        RelocationKind::Call => elf::R_X86_64_PLT32,
        RelocationKind::GotAddress => elf::R_X86_64_REX_GOTPCRELX,
        RelocationKind::ThreadOffset => elf::R_X86_64_TPOFF32,
        RelocationKind::GotThreadOffset => elf::R_X86_64_GOTTPOFF,
        RelocationKind::ThreadDynamic => elf::R_X86_64_TLSGD,
    }
}
