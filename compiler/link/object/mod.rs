//! A relocatable object as sections, symbols and relocations, and the two ways to write one.
//!
//! A section is a list of *atoms*: runs of bytes that stay whole, such as one function or one variable. An atom gets
//! its offset only when it is written, so the same object serves `elf_file`, which lays the atoms out itself, and
//! `assembly`, which leaves that to GNU as.

mod assembly;
mod elf_file;
mod unwind;

use std::borrow::Cow;

use cranelift_entity::{PrimaryMap, entity_impl};
use object::elf;
use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::tac::Text;
use crate::x86::code::{AssemblyLine, UnwindStep};
pub use assembly::AssemblyFile;
pub(super) use unwind::{FrameDescription, frame_table};

/// What `.comment` and the debug information say made the file. The linker knows its own objects by the first word.
pub const PRODUCER: &str = concat!("tacc ", env!("CARGO_PKG_VERSION"));

#[derive(Default)]
pub struct Object<'a> {
    pub source_name: String,
    pub symbols: PrimaryMap<SymbolId, Symbol<'a>>,
    sections: PrimaryMap<SectionId, Section<'a>>,
    section_ids: FxHashMap<String, SectionId>,
    /// The source files that [`LineRow::file`] numbers, from 1.
    pub files: Vec<String>,
    /// The assembly that stands outside any function. Only `assembly` can write it.
    pub templates: &'a [(Text, Span)],
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SymbolId(u32);
entity_impl!(SymbolId);

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct SectionId(u32);
entity_impl!(SectionId);

pub struct Symbol<'a> {
    pub name: &'a str,
    pub kind: elf::SymbolType,
    pub binding: elf::SymbolBind,
    pub visibility: elf::SymbolVisibility,
    pub definition: SymbolDefinition,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum SymbolDefinition {
    Elsewhere,
    /// By the atom that names the symbol.
    Atom,
    /// At the same place as this symbol, which an atom defines.
    Alias(SymbolId),
    /// The linker is to make room for it.
    Common {
        size: u64,
        align: u32,
    },
}

/// All that ELF says of a section but its contents.
#[derive(Clone)]
pub struct SectionHeader {
    pub name: String,
    pub kind: elf::SectionType,
    pub flags: elf::SectionFlags,
}

struct Section<'a> {
    header: SectionHeader,
    atoms: Vec<Atom<'a>>,
}

pub struct Atom<'a> {
    pub symbol: Option<SymbolId>,
    pub align: u32,
    /// The first bytes; the rest, up to `size`, are zero.
    pub bytes: Cow<'a, [u8]>,
    pub size: u64,
    /// In rising order of offset.
    pub relocations: Vec<Relocation>,
    pub code: Option<FunctionDetails<'a>>,
}

/// What only a function has.
pub struct FunctionDetails<'a> {
    /// Where its instructions end, and its constants and jump tables start.
    pub size: u32,
    /// In rising order: each step holds from its offset on.
    pub unwind: &'a [(u32, UnwindStep)],
    pub personality: Option<Personality>,
    /// The bytes as text in AT&T syntax, and their lines in the source. Only `assembly` needs these two.
    pub listing: &'a [AssemblyLine],
    pub lines: Vec<LineRow>,
}

/// The routine that an unwinder calls for a function's frame, and the number that it then hands on.
#[derive(Clone, Copy)]
pub struct Personality {
    pub routine: SymbolId,
    pub data: u32,
}

/// The code from `offset` up to the next row's belongs to this line.
#[derive(Clone, Copy)]
pub struct LineRow {
    pub offset: u32,
    pub file: usize,
    pub line: u32,
    /// Whether a breakpoint on the function belongs here.
    pub ends_prologue: bool,
}

#[derive(Clone, Copy)]
pub struct Relocation {
    /// Within its atom.
    pub offset: u64,
    pub kind: elf::RelocationType,
    pub target: Target,
    pub addend: i64,
}

#[derive(Clone, Copy)]
pub enum Target {
    /// Whichever definition of the symbol the linker chooses.
    Symbol(SymbolId),
    /// This object's own definition, even if another replaces it. Debug information describes that one.
    Atom(SymbolId),
    Section(SectionId),
}

impl<'a> Symbol<'a> {
    /// A global symbol that some other object defines.
    pub fn undefined(name: &'a str) -> Symbol<'a> {
        let (kind, binding, visibility) = (elf::STT_NOTYPE, elf::STB_GLOBAL, elf::STV_DEFAULT);
        Symbol { name, kind, binding, visibility, definition: SymbolDefinition::Elsewhere }
    }

    /// Whether it is one of the compiler's own labels, such as a string's, which no symbol table lists.
    fn is_label(&self) -> bool {
        self.name.starts_with(".L") && self.binding == elf::STB_LOCAL && self.kind == elf::STT_OBJECT
    }
}

impl SectionHeader {
    pub fn new(name: impl Into<String>, kind: elf::SectionType, flags: elf::SectionFlags) -> SectionHeader {
        SectionHeader { name: name.into(), kind, flags }
    }

    pub fn text() -> SectionHeader {
        SectionHeader::new(".text", elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_EXECINSTR)
    }

    /// For constants that hold addresses. The dynamic linker fills those in, and then protects the section.
    pub fn relocated_constants() -> SectionHeader {
        SectionHeader::new(".data.rel.ro", elf::SHT_PROGBITS, elf::SHF_ALLOC | elf::SHF_WRITE)
    }

    /// For what only tools read.
    pub fn not_loaded(name: &str) -> SectionHeader {
        SectionHeader::new(name, elf::SHT_PROGBITS, elf::SectionFlags::default())
    }
}

impl<'a> Atom<'a> {
    /// Bytes that no symbol names.
    pub fn new(bytes: impl Into<Cow<'a, [u8]>>, align: u32, relocations: Vec<Relocation>) -> Atom<'a> {
        let bytes = bytes.into();
        Atom { symbol: None, align, size: bytes.len() as u64, bytes, relocations, code: None }
    }

    /// The address of `target`.
    pub fn pointer_to(target: SymbolId) -> Atom<'a> {
        let relocation = Relocation { offset: 0, kind: elf::R_X86_64_64, target: Target::Symbol(target), addend: 0 };
        Atom::new(&[0; 8], 8, vec![relocation])
    }

    /// The size of its symbol, which leaves out the constants that follow a function.
    fn symbol_size(&self) -> u64 {
        self.code.as_ref().map_or(self.size, |code| code.size.into())
    }
}

impl<'a> Object<'a> {
    pub fn new(source_name: impl Into<String>) -> Object<'a> {
        Object { source_name: source_name.into(), ..Object::default() }
    }

    /// The section of that name. If it is asked for with different flags, it gets them all.
    pub fn section(&mut self, header: SectionHeader) -> SectionId {
        if let Some(&id) = self.section_ids.get(&header.name) {
            self.sections[id].header.flags |= header.flags;
            return id;
        }
        self.section_ids.insert(header.name.clone(), self.sections.next_key());
        self.sections.push(Section { header, atoms: Vec::new() })
    }

    pub fn add(&mut self, section: SectionId, atom: Atom<'a>) {
        self.sections[section].atoms.push(atom);
    }

    fn atoms(&self) -> impl Iterator<Item = &Atom<'a>> {
        self.sections.values().flat_map(|section| &section.atoms)
    }
}
