//! Reads a relocatable object, and checks all that later steps rely on.

use object::read::elf::{FileHeader, Rela, SectionHeader, SectionTable, Sym};
use object::{LittleEndian as LE, elf};

use super::image::{Part, Place};
use super::{Elf, Stop, damaged};
use crate::tac::Symbols;

const LARGEST_ALIGNMENT: u64 = 1 << 28;
const LARGEST_SECTION: u64 = 1 << 46;

pub struct ObjectFile<'a> {
    pub name: String,
    /// The symbols of a file that this run compiled.
    pub source: Option<&'a Symbols>,
    pub is_from_tacc: bool,
    /// By their index in the file. Those that an executable has no use for are left out.
    pub sections: Vec<Option<Section<'a>>>,
    pub symbols: Vec<ObjectSymbol<'a>>,
}

pub struct Section<'a> {
    /// The part that the section joins and, once it is placed, its offset there.
    pub place: Place,
    /// Constructors and destructors with a lower number stand earlier.
    pub priority: u32,
    pub bytes: &'a [u8],
    pub size: u64,
    pub align: u64,
    relocations: &'a [elf::Rela64<LE>],
}

#[derive(Clone, Copy)]
pub struct ObjectSymbol<'a> {
    pub name: &'a [u8],
    pub info: elf::SymbolInfo,
    pub other: elf::SymbolOther,
    /// The index of its section, if the object defines it.
    pub section: Option<usize>,
    pub value: u64,
    pub size: u64,
}

#[derive(Clone, Copy)]
pub struct Relocation {
    pub offset: u64,
    pub kind: elf::RelocationType,
    pub symbol: usize,
    pub addend: i64,
}

impl ObjectSymbol<'_> {
    pub fn is_local(&self) -> bool {
        self.info.st_bind() == elf::STB_LOCAL
    }

    pub fn is_weak(&self) -> bool {
        self.info.st_bind() == elf::STB_WEAK
    }

    pub fn is_thread_local(&self) -> bool {
        self.info.st_type() == elf::STT_TLS
    }
}

impl Section<'_> {
    pub fn relocations(&self) -> impl Iterator<Item = Relocation> {
        self.relocations.iter().map(|entry| Relocation {
            offset: entry.r_offset(LE),
            kind: entry.r_type(LE, false),
            symbol: entry.r_sym(LE, false) as usize,
            addend: entry.r_addend(LE),
        })
    }
}

/// The header and section table of an x86-64 ELF file.
pub fn parse_elf<'a>(name: &str, bytes: &'a [u8]) -> Result<(&'a Elf, SectionTable<'a, Elf>), Stop> {
    let header =
        Elf::parse(bytes).ok().filter(|header| header.is_little_endian() && header.e_machine(LE) == elf::EM_X86_64);
    let header = header.ok_or_else(|| Stop::Declined(format!("'{name}' is not an x86-64 ELF file")))?;
    Ok((header, header.sections(LE, bytes).map_err(|error| damaged(name, error))?))
}

impl<'a> ObjectFile<'a> {
    pub fn parse(name: String, bytes: &'a [u8], source: Option<&'a Symbols>) -> Result<ObjectFile<'a>, Stop> {
        let (_, table) = parse_elf(&name, bytes)?;
        let comment = table.section_by_name(LE, b".comment").and_then(|(_, header)| header.data(LE, bytes).ok());
        let producers = comment.unwrap_or_default().split(|&byte| byte == 0).filter(|producer| !producer.is_empty());
        // An object that an assembler made from tacc's text starts its comments with an empty one.
        let is_from_tacc = comment.is_some_and(|comment| comment.starts_with(b"tacc ")) && producers.count() == 1;
        let mut object = ObjectFile { name, source, is_from_tacc, sections: Vec::new(), symbols: Vec::new() };
        object.read(&table, bytes).map_err(|error| damaged(&object.name, error))?;
        object.check().map_err(|fault| damaged(&object.name, fault))?;
        Ok(object)
    }

    fn read(&mut self, table: &SectionTable<'a, Elf>, bytes: &'a [u8]) -> object::Result<()> {
        for header in table.iter() {
            let name = table.section_name(LE, header)?;
            let part = Part::for_section(name).filter(|part| self.is_from_tacc || part.is_loaded());
            let priority =
                name.rsplit(|&byte| byte == b'.').next().and_then(|digits| str::from_utf8(digits).ok()?.parse().ok());
            let contents = header.data(LE, bytes)?;
            self.sections.push(part.map(|part| Section {
                place: Place { part, offset: 0 },
                priority: priority.unwrap_or(u32::MAX),
                bytes: contents,
                size: if part.is_zeroed() { header.sh_size(LE) } else { contents.len() as u64 },
                align: header.sh_addralign(LE).max(1),
                relocations: &[],
            }));
        }
        for header in table.iter() {
            if let (Some((relocations, _)), Some(Some(section))) =
                (header.rela(LE, bytes)?, self.sections.get_mut(header.sh_info(LE) as usize))
            {
                section.relocations = relocations;
            }
        }
        let symbols = table.symbols(LE, bytes, elf::SHT_SYMTAB)?;
        for (index, symbol) in symbols.enumerate() {
            self.symbols.push(ObjectSymbol {
                name: symbols.symbol_name(LE, symbol)?,
                info: symbol.st_info(),
                other: symbol.st_other(),
                section: symbols.symbol_section(LE, symbol, index)?.map(|section| section.0),
                value: symbol.st_value(LE),
                size: symbol.st_size(LE),
            });
        }
        Ok(())
    }

    fn check(&self) -> Result<(), &'static str> {
        for section in self.sections.iter().flatten() {
            if !section.align.is_power_of_two() || section.align > LARGEST_ALIGNMENT || section.size > LARGEST_SECTION {
                return Err("a section has an impossible size or alignment");
            }
            if section.relocations().any(|relocation| relocation.symbol >= self.symbols.len()) {
                return Err("a relocation names no symbol");
            }
        }
        let lies_within = |symbol: &ObjectSymbol| match symbol.section.map(|index| self.sections.get(index)) {
            Some(Some(Some(section))) => symbol.value <= section.size,
            Some(Some(None)) => symbol.is_local() || !self.is_from_tacc,
            Some(None) => false,
            None => true,
        };
        if self.symbols.iter().all(lies_within) { Ok(()) } else { Err("a symbol lies outside the sections") }
    }

    /// Where `symbol` is, if the object defines it in a section that is kept.
    pub fn place_of(&self, symbol: &ObjectSymbol) -> Option<Place> {
        Some(self.sections[symbol.section?].as_ref()?.place.plus(symbol.value))
    }
}
