//! From a program and its machine code to an [`Object`]: which section each thing goes in, what its symbol is like,
//! and, under `-g`, the DWARF that describes it.

mod dwarf;
mod places;
mod sections;
mod symbols;

use std::path::PathBuf;

use object::elf;

use crate::link::object::{Atom, FunctionDetails, Object, Personality, Relocation, Target};
use crate::source::{PrefixMap, Sources};
use crate::tac::{Data, Linkage, Program, Symbol};
use crate::x86::code::{MachineCode, RelocationKind};
use dwarf::LineTable;
pub use places::declare_table;
use symbols::SymbolIds;

/// A compiled translation unit.
#[derive(Clone, Copy)]
pub struct CompiledUnit<'a> {
    /// The source file's path.
    pub name: &'a str,
    pub program: &'a Program,
    /// The code of each function that the program defines.
    pub code: &'a [MachineCode],
    pub sources: &'a Sources,
    pub options: &'a Options,
    /// What [`declare_table`] gave.
    pub place_table: Option<Symbol>,
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    /// `-g`
    pub debug_info: bool,
    /// `-ffunction-sections` and `-fdata-sections`: a section for each, which the linker can drop if it is unused.
    pub function_sections: bool,
    pub data_sections: bool,
    /// `-fsanitize=address`
    pub red_zones: bool,
    /// `-fdebug-prefix-map=`
    pub paths: PrefixMap,
}

impl<'a> CompiledUnit<'a> {
    pub fn object(self) -> Object<'a> {
        let mut object = Object::new(self.options.paths.apply(self.name));
        object.templates = &self.program.assembly;
        let ids = SymbolIds::declare(self, &mut object);
        let mut lines = self.options.debug_info.then(|| LineTable::new(self));
        for code in self.code {
            let rows = lines.as_mut().map(|lines| lines.add_function(code, ids.of(code.symbol))).unwrap_or_default();
            let (size, unwind, listing) = (code.code_size, &code.unwind[..], &code.assembly[..]);
            let personality = code.personality.map(|(routine, data)| Personality { routine: ids.of(routine), data });
            let atom = Atom {
                symbol: Some(ids.of(code.symbol)),
                code: Some(FunctionDetails { size, unwind, personality, listing, lines: rows }),
                ..Atom::new(&code.bytes, code.align, code_relocations(code, &ids))
            };
            let section = object.section(self.function_section(code.symbol));
            object.add(section, atom);
        }
        for data in self.program.data.iter().filter(|data| self.program.symbols[data.symbol].linkage != Linkage::Common)
        {
            let (section, atom) = (object.section(self.data_section(data)), data_atom(data, &ids));
            match self.guarded(data) {
                Some((_, size)) => {
                    places::with_red_zones(atom, size).into_iter().for_each(|atom| object.add(section, atom))
                }
                None if self.place_table == Some(data.symbol) => {
                    object.add(section, self.place_table(data.symbol, &ids))
                }
                None => object.add(section, atom),
            }
        }
        for (header, function) in self.hooks() {
            let section = object.section(header);
            object.add(section, Atom::pointer_to(ids.of(function)));
        }
        if let Some(lines) = lines {
            dwarf::add_sections(self, lines, &ids, &mut object);
        }
        object
    }

    /// The folder that the paths in debug information start from.
    fn working_folder(self) -> String {
        // Build systems write their prefix maps with the shell's name for the folder, which may pass through links.
        let true_name = std::env::current_dir().unwrap_or_default();
        let is_same = |path: &PathBuf| path.is_absolute() && path.canonicalize().is_ok_and(|path| path == true_name);
        let shells_name = std::env::var_os("PWD").map(PathBuf::from).filter(is_same);
        self.options.paths.apply(&shells_name.unwrap_or(true_name).to_string_lossy()).into_owned()
    }
}

fn data_atom<'a>(data: &'a Data, ids: &SymbolIds) -> Atom<'a> {
    let relocations = data.addresses.iter().map(|address| Relocation {
        offset: address.offset,
        kind: elf::R_X86_64_64,
        target: Target::Symbol(ids.of(address.symbol)),
        addend: address.addend,
    });
    let contents = Atom::new(&data.bytes, data.align, relocations.collect());
    Atom { symbol: Some(ids.of(data.symbol)), size: data.size, ..contents }
}

fn code_relocations(code: &MachineCode, ids: &SymbolIds) -> Vec<Relocation> {
    let mut relocations = Vec::with_capacity(code.relocations.len());
    for relocation in &code.relocations {
        let (offset, target) = (relocation.offset.into(), Target::Symbol(ids.of(relocation.symbol)));
        relocations.push(Relocation { offset, kind: elf_type(relocation.kind), target, addend: relocation.addend });
        if relocation.kind == RelocationKind::ThreadDynamic {
            let target = Target::Symbol(ids.tls_get_addr());
            relocations.push(Relocation { offset: offset + 8, kind: elf::R_X86_64_PLT32, target, addend: -4 });
        }
    }
    relocations
}

fn elf_type(kind: RelocationKind) -> elf::RelocationType {
    match kind {
        RelocationKind::Relative => elf::R_X86_64_PC32,
        RelocationKind::Call => elf::R_X86_64_PLT32,
        RelocationKind::GotAddress => elf::R_X86_64_REX_GOTPCRELX,
        RelocationKind::GotEntry => elf::R_X86_64_GOTPCREL,
        RelocationKind::ThreadOffset => elf::R_X86_64_TPOFF32,
        RelocationKind::GotThreadOffset => elf::R_X86_64_GOTTPOFF,
        RelocationKind::ThreadDynamic => elf::R_X86_64_TLSGD,
    }
}
