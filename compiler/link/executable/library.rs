//! Shared libraries and archives: what they define, looked up without reading more of them than needed.

use std::path::Path;

use object::read::archive::{ArchiveFile, ArchiveOffset};
use object::read::elf::{Dyn, FileHeader, GnuHashTable, SectionTable, Sym, SymbolTable, Version, VersionTable};
use object::{LittleEndian as LE, SymbolIndex, elf};
use rustc_hash::FxHashSet;

use super::files::{File, InputRole};
use super::object_file::{ObjectFile, Producer, parse_elf};
use super::{Elf, LinkFailure, damaged};

pub enum Library<'a> {
    Shared(SharedLibrary<'a>),
    Archive(Archive<'a>),
}

pub struct SharedLibrary<'a> {
    /// The name by which the dynamic linker finds it.
    pub load_name: &'a [u8],
    pub role: InputRole,
    /// The names of the libraries that it loads in turn, and whether it has a list of folders to find them in.
    pub needed: Vec<&'a [u8]>,
    pub has_search_path: bool,
    /// Whether it is really a position-independent executable.
    is_executable: bool,
    symbols: SymbolTable<'a, Elf>,
    versions: VersionTable<'a, Elf>,
    hash_table: Option<GnuHashTable<'a, Elf>>,
}

/// A shared library's definition of a symbol.
#[derive(Clone, Copy)]
pub struct Export<'a> {
    pub kind: elf::SymbolType,
    /// The default version, which is the one that new programs get.
    pub version: Option<Version<'a>>,
}

/// A shared library's use of a symbol that it does not define.
pub struct UndefinedUse<'a> {
    pub name: &'a [u8],
    pub is_weak: bool,
    pub version: Option<Version<'a>>,
}

pub struct Archive<'a> {
    file: &'a File<'a>,
    members: ArchiveFile<'a>,
    /// Each symbol that a member defines, in the archive's order.
    index: Vec<(&'a [u8], ArchiveOffset)>,
    /// The offsets of the members that are in the link.
    taken: FxHashSet<u64>,
}

impl<'a> Library<'a> {
    /// The library in `file`, or none if it is an object.
    pub fn parse(file: &'a File<'a>) -> Result<Option<Library<'a>>, LinkFailure> {
        let broken = |error| damaged(&file.name, error);
        if !file.bytes.starts_with(&elf::ELFMAG) {
            let archive = Archive::parse(file).map_err(broken)?;
            if archive.index.is_empty() && archive.members.members().next().is_some() {
                return Err(LinkFailure::Declined(format!("the archive '{}' has no index", file.name)));
            }
            return Ok(Some(Library::Archive(archive)));
        }
        let (header, sections) = parse_elf(&file.name, &file.bytes)?;
        match header.e_type(LE) {
            elf::ET_REL => Ok(None),
            elf::ET_DYN
                if let library = SharedLibrary::parse(file, &sections).map_err(broken)?
                    && !library.is_executable =>
            {
                Ok(Some(Library::Shared(library)))
            }
            _ => Err(LinkFailure::Declined(format!("'{}' is neither an object nor a library", file.name))),
        }
    }

    pub fn defines(&self, name: &[u8]) -> bool {
        match self {
            Library::Shared(library) => library.find(name).is_some(),
            Library::Archive(archive) => archive.index.iter().any(|&(own, _)| own == name),
        }
    }
}

impl<'a> SharedLibrary<'a> {
    fn parse(file: &'a File<'a>, sections: &SectionTable<'a, Elf>) -> object::Result<SharedLibrary<'a>> {
        let bytes: &[u8] = &file.bytes;
        let symbols = sections.symbols(LE, bytes, elf::SHT_DYNSYM)?;
        let entries = sections.dynamic(LE, bytes)?.map_or(&[][..], |(entries, _)| entries);
        let tagged = |tag| entries.iter().filter(move |entry| entry.d_tag(LE) == tag);
        let strings = |tag| tagged(tag).map(|entry| entry.string(LE, symbols.strings()));
        let path = match file.role {
            InputRole::Path => file.name.as_ref(),
            InputRole::Library | InputRole::IfNeeded | InputRole::Indirect => {
                Path::new(&file.name).file_name().unwrap_or_default()
            }
        };
        Ok(SharedLibrary {
            load_name: strings(elf::DT_SONAME).next().transpose()?.unwrap_or(path.as_encoded_bytes()),
            role: file.role,
            needed: strings(elf::DT_NEEDED).collect::<Result<_, _>>()?,
            has_search_path: tagged(elf::DT_RUNPATH).chain(tagged(elf::DT_RPATH)).next().is_some(),
            is_executable: tagged(elf::DT_FLAGS_1).any(|entry| entry.d_val(LE) & elf::DF_1_PIE.0 != 0),
            symbols,
            versions: sections.versions(LE, bytes)?.unwrap_or_default(),
            hash_table: sections.gnu_hash(LE, bytes)?.map(|(table, _)| table),
        })
    }

    /// The definition that a new program gets.
    pub fn find(&self, name: &[u8]) -> Option<Export<'a>> {
        self.find_version(name, None)
    }

    pub fn find_version(&self, name: &[u8], version: Option<&Version>) -> Option<Export<'a>> {
        let is_wanted = |&(index, symbol): &(SymbolIndex, &elf::Sym64<LE>)| {
            self.name(symbol) == name && !symbol.is_undefined(LE) && self.versions.matches(LE, index, version)
        };
        let (index, symbol) = match &self.hash_table {
            Some(table) => {
                table.find(LE, name, elf::gnu_hash(name), version, &self.symbols, &self.versions).filter(is_wanted)?
            }
            None => self.symbols.enumerate().find(is_wanted)?,
        };
        let kind = if symbol.st_type() == elf::STT_GNU_IFUNC { elf::STT_FUNC } else { symbol.st_type() };
        Some(Export { kind, version: self.version(index) })
    }

    fn version(&self, symbol: SymbolIndex) -> Option<Version<'a>> {
        self.versions.version(self.versions.version_index(LE, symbol).index()).ok().flatten().copied()
    }

    fn name(&self, symbol: &elf::Sym64<LE>) -> &'a [u8] {
        self.symbols.symbol_name(LE, symbol).unwrap_or_default()
    }

    /// The symbols that the library looks for elsewhere. They stand before those in its hash table, if that has any.
    pub fn references(&self) -> impl Iterator<Item = UndefinedUse<'a>> {
        let hashed = self.hash_table.as_ref().map(|table| table.symbol_base() as usize).filter(|&first| first > 1);
        let unhashed = self.symbols.enumerate().take(hashed.unwrap_or(usize::MAX)).skip(1);
        unhashed.filter(|(_, symbol)| symbol.is_undefined(LE)).map(|(index, symbol)| UndefinedUse {
            name: self.name(symbol),
            is_weak: symbol.is_weak(),
            version: self.version(index),
        })
    }

    pub fn defined_names(&self) -> impl Iterator<Item = &'a [u8]> {
        self.symbols.iter().filter(|symbol| !symbol.is_undefined(LE)).map(|symbol| self.name(symbol))
    }
}

impl<'a> Archive<'a> {
    fn parse(file: &'a File<'a>) -> object::Result<Archive<'a>> {
        let members = ArchiveFile::parse(&*file.bytes)?;
        let symbols = members.symbols()?.into_iter().flatten();
        let index = symbols.map(|symbol| symbol.map(|symbol| (symbol.name(), symbol.offset())));
        Ok(Archive { file, members, index: index.collect::<Result<_, _>>()?, taken: FxHashSet::default() })
    }

    pub fn symbol_count(&self) -> usize {
        self.index.len()
    }

    /// The symbol at `position` in the index, unless its member is in the link already.
    pub fn offered(&self, position: usize) -> Option<&'a [u8]> {
        let (name, offset) = self.index[position];
        (!self.taken.contains(&offset.0)).then_some(name)
    }

    /// The member that defines the symbol at `position` in the index.
    pub fn take_member(&mut self, position: usize) -> Result<ObjectFile<'a>, LinkFailure> {
        let (_, offset) = self.index[position];
        self.taken.insert(offset.0);
        let broken = |error| damaged(&self.file.name, error);
        let member = self.members.member(offset).map_err(broken)?;
        let name = format!("{}({})", self.file.name, String::from_utf8_lossy(member.name()));
        let producer = if self.file.name.ends_with("/libc_nonshared.a") { Producer::Libc } else { Producer::Anyone };
        ObjectFile::parse(name, member.data(&*self.file.bytes).map_err(broken)?, None, producer)
    }
}
