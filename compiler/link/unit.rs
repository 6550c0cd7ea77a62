//! A compiled translation unit, and the choices that its object file and its assembly text share.

use cranelift_entity::EntitySet;
use object::elf;

use crate::source::Sources;
use crate::tac::{Data, Program, Symbol, SymbolKind};
use crate::x86::code::MachineCode;

/// What `.comment` and the debug information say made the file. The linker knows its own objects by the first word.
pub(super) const PRODUCER: &str = concat!("tacc ", env!("CARGO_PKG_VERSION"));

/// The largest constant run of zeros that is stored in the file, where it cannot be written by mistake.
const MOST_STORED_ZEROS: u64 = 1 << 16;

#[derive(Clone, Copy)]
pub struct Unit<'a> {
    /// The source file's path.
    pub name: &'a str,
    pub program: &'a Program,
    /// The code of each function that the program defines.
    pub code: &'a [MachineCode],
    pub sources: &'a Sources,
    pub debugging: Debugging,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Debugging {
    #[default]
    UnwindTablesOnly,
    /// `-g`
    Full,
}

/// An ELF section's name and kind.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub(super) struct Section {
    pub name: String,
    pub kind: elf::SectionType,
    pub flags: elf::SectionFlags,
}

impl Section {
    pub fn new(name: impl Into<String>, kind: elf::SectionType, flags: elf::SectionFlags) -> Section {
        Section { name: name.into(), kind, flags }
    }
}

impl Unit<'_> {
    pub(super) fn section_for(&self, data: &Data) -> Section {
        let is_zero = data.addresses.is_empty() && data.bytes.iter().all(|&byte| byte == 0);
        let writable = elf::SHF_ALLOC | elf::SHF_WRITE;
        match (self.program.symbols[data.symbol].kind, is_zero) {
            (SymbolKind::ThreadLocal, true) => Section::new(".tbss", elf::SHT_NOBITS, writable | elf::SHF_TLS),
            (SymbolKind::ThreadLocal, false) => Section::new(".tdata", elf::SHT_PROGBITS, writable | elf::SHF_TLS),
            (_, true) if !data.read_only || data.size > MOST_STORED_ZEROS => {
                Section::new(".bss", elf::SHT_NOBITS, writable)
            }
            _ if !data.read_only => Section::new(".data", elf::SHT_PROGBITS, writable),
            _ if data.addresses.is_empty() => Section::new(".rodata", elf::SHT_PROGBITS, elf::SHF_ALLOC),
            // The dynamic linker fills the addresses in, and then protects the section.
            _ => Section::new(".data.rel.ro", elf::SHT_PROGBITS, writable),
        }
    }

    /// Each constructor and destructor, with the section that lists its address.
    pub(super) fn hooks(&self) -> impl Iterator<Item = (Section, Symbol)> {
        let lists = [
            (".init_array", elf::SHT_INIT_ARRAY, &self.program.constructors),
            (".fini_array", elf::SHT_FINI_ARRAY, &self.program.destructors),
        ];
        lists.into_iter().flat_map(|(name, kind, hooks)| {
            hooks.iter().map(move |hook| {
                let name = hook.priority.map_or(name.to_owned(), |priority| format!("{name}.{priority:05}"));
                (Section::new(name, kind, elf::SHF_ALLOC | elf::SHF_WRITE), hook.function)
            })
        })
    }

    /// The symbols that the unit needs from elsewhere.
    pub(super) fn undefined_symbols(&self) -> Vec<Symbol> {
        let mut symbols = EntitySet::new();
        symbols.extend(self.code.iter().flat_map(|code| &code.relocations).map(|relocation| relocation.symbol));
        symbols.extend(self.program.data.iter().flat_map(|data| &data.addresses).map(|address| address.symbol));
        symbols.extend(self.hooks().map(|(_, function)| function));
        let defined = self.defined_symbols();
        symbols.iter().filter(|&symbol| !defined.contains(symbol)).collect()
    }

    pub(super) fn defined_symbols(&self) -> EntitySet<Symbol> {
        let mut symbols = EntitySet::new();
        symbols.extend(self.code.iter().map(|code| code.symbol));
        symbols.extend(self.program.data.iter().map(|data| data.symbol));
        symbols.extend(self.program.aliases.iter().map(|&(alias, _)| alias));
        symbols
    }

    /// The function or data that `symbol` stands for, through any number of aliases.
    pub(super) fn unaliased(&self, symbol: Symbol) -> Symbol {
        let aliases = &self.program.aliases;
        let target = |symbol: &Symbol| aliases.iter().find(|(alias, _)| alias == symbol).map(|&(_, target)| target);
        std::iter::successors(Some(symbol), target).take(aliases.len() + 1).last().unwrap_or(symbol)
    }
}
