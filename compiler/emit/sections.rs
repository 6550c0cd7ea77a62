//! Chooses the section for each function, variable and constructor.

use object::elf;

use super::CompiledUnit;
use crate::link::object::SectionHeader;
use crate::source::Diagnostic;
use crate::tac::{Data, Symbol, SymbolKind};

/// The largest constant run of zeros that is stored in the file, where it cannot be written by mistake.
const MOST_STORED_ZEROS: u64 = 1 << 16;

/// The sections that the ELF standard gives a type by their names, alone or followed by a dot and more.
const SPECIAL_SECTIONS: [(&str, elf::SectionType); 6] = [
    (".bss", elf::SHT_NOBITS),
    (".tbss", elf::SHT_NOBITS),
    (".init_array", elf::SHT_INIT_ARRAY),
    (".fini_array", elf::SHT_FINI_ARRAY),
    (".preinit_array", elf::SHT_PREINIT_ARRAY),
    (".note", elf::SHT_NOTE),
];

impl CompiledUnit<'_> {
    pub(super) fn function_section(&self, function: Symbol) -> SectionHeader {
        let text = SectionHeader::text();
        let usual = match self.program.symbols[function].is_cold {
            true => SectionHeader { name: ".text.unlikely".to_owned(), ..text },
            false => text,
        };
        self.section_for(function, usual, self.options.function_sections)
    }

    pub(super) fn data_section(&self, data: &Data) -> SectionHeader {
        let info = &self.program.symbols[data.symbol];
        // What the source puts in a section of its own choice is stored there, zeros and all.
        let is_zero = info.section.is_none() && is_all_zeros(data);
        let writable = elf::SHF_ALLOC | elf::SHF_WRITE;
        let usual = match (info.kind, is_zero) {
            (SymbolKind::ThreadLocal, true) => SectionHeader::new(".tbss", elf::SHT_NOBITS, writable | elf::SHF_TLS),
            (SymbolKind::ThreadLocal, false) => {
                SectionHeader::new(".tdata", elf::SHT_PROGBITS, writable | elf::SHF_TLS)
            }
            (_, true) if !data.read_only || data.size > MOST_STORED_ZEROS => {
                SectionHeader::new(".bss", elf::SHT_NOBITS, writable)
            }
            _ if !data.read_only => SectionHeader::new(".data", elf::SHT_PROGBITS, writable),
            _ if data.addresses.is_empty() => SectionHeader::new(".rodata", elf::SHT_PROGBITS, elf::SHF_ALLOC),
            _ => SectionHeader::relocated_constants(),
        };
        self.section_for(data.symbol, usual, self.options.data_sections)
    }

    /// An error for each variable whose initial value would be lost, since its section is not stored in the file.
    pub fn misplaced_data(&self) -> impl Iterator<Item = Diagnostic> {
        self.program.data.iter().filter_map(|data| {
            let info = &self.program.symbols[data.symbol];
            let section = info.section.as_ref().filter(|name| type_by_name(name) == elf::SHT_NOBITS)?;
            let message = format!("the section '{section}' holds only zeros, and this has another initial value");
            (!is_all_zeros(data)).then(|| Diagnostic::error(info.span, message))
        })
    }

    fn section_for(&self, symbol: Symbol, usual: SectionHeader, stands_alone: bool) -> SectionHeader {
        let info = &self.program.symbols[symbol];
        let header = match &info.section {
            Some(name) => SectionHeader::new(&**name, type_by_name(name), usual.flags),
            None if stands_alone || info.linker_keeps => {
                SectionHeader { name: format!("{}.{}", usual.name, info.name), ..usual }
            }
            None => usual,
        };
        if info.linker_keeps { SectionHeader { flags: header.flags | elf::SHF_GNU_RETAIN, ..header } } else { header }
    }

    /// Each constructor and destructor, with the section that lists its address.
    pub(super) fn hooks(&self) -> impl Iterator<Item = (SectionHeader, Symbol)> {
        let lists = [(".init_array", &self.program.constructors), (".fini_array", &self.program.destructors)];
        lists.into_iter().flat_map(|(list, hooks)| {
            hooks.iter().map(move |hook| {
                let name = hook.priority.map_or(list.to_owned(), |priority| format!("{list}.{priority:05}"));
                (SectionHeader::new(name, type_by_name(list), elf::SHF_ALLOC | elf::SHF_WRITE), hook.function)
            })
        })
    }
}

fn is_all_zeros(data: &Data) -> bool {
    data.addresses.is_empty() && data.bytes.iter().all(|&byte| byte == 0)
}

fn type_by_name(name: &str) -> elf::SectionType {
    let names = |special: &str| name.strip_prefix(special).is_some_and(|rest| rest.is_empty() || rest.starts_with('.'));
    SPECIAL_SECTIONS.iter().find(|(special, _)| names(special)).map_or(elf::SHT_PROGBITS, |&(_, kind)| kind)
}
