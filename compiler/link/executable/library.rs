//! Shared libraries and archives: what they define, looked up without reading more of them than needed.

use std::path::Path;

use object::read::archive::{ArchiveFile, ArchiveOffset};
use object::read::elf::{Dyn, FileHeader, GnuHashTable, SectionTable, Sym, SymbolTable, Version, VersionTable};
use object::{LittleEndian as LE, SymbolIndex, elf};
use rustc_hash::FxHashMap;

use super::files::{File, Role};
use super::object_file::{ObjectFile, parse_elf};
use super::{Elf, Stop, damaged};

pub enum Library<'a> {
    Shared(SharedLibrary<'a>),
    Archive(Archive<'a>),
}

pub struct SharedLibrary<'a> {
    /// The name by which the dynamic linker finds it.
    pub load_name: &'a [u8],
    pub role: Role,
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

pub struct Archive<'a> {
    file: &'a File<'a>,
    members: ArchiveFile<'a>,
    index: FxHashMap<&'a [u8], ArchiveOffset>,
}

impl<'a> Library<'a> {
    /// The library in `file`, or none if it is an object.
    pub fn parse(file: &'a File<'a>) -> Result<Option<Library<'a>>, Stop> {
        let broken = |error| damaged(&file.name, error);
        if !file.bytes.starts_with(&elf::ELFMAG) {
            let archive = Archive::parse(file).map_err(broken)?;
            if archive.index.is_empty() && archive.members.members().next().is_some() {
                return Err(Stop::Declined(format!("the archive '{}' has no index", file.name)));
            }
            return Ok(Some(Library::Archive(archive)));
        }
        let (header, sections) = parse_elf(&file.name, &file.bytes)?;
        match header.e_type(LE) {
            elf::ET_REL => Ok(None),
            elf::ET_DYN => Ok(Some(Library::Shared(SharedLibrary::parse(file, &sections).map_err(broken)?))),
            _ => Err(Stop::Declined(format!("'{}' is neither an object nor a library", file.name))),
        }
    }

    pub fn as_shared(&self) -> Option<&SharedLibrary<'a>> {
        if let Library::Shared(library) = self { Some(library) } else { None }
    }
}

impl<'a> SharedLibrary<'a> {
    fn parse(file: &'a File<'a>, sections: &SectionTable<'a, Elf>) -> object::Result<SharedLibrary<'a>> {
        let bytes: &[u8] = &file.bytes;
        let symbols = sections.symbols(LE, bytes, elf::SHT_DYNSYM)?;
        let entries = sections.dynamic(LE, bytes)?.map_or(&[][..], |(entries, _)| entries);
        let own_name = entries
            .iter()
            .find(|entry| entry.d_tag(LE) == elf::DT_SONAME)
            .map(|entry| entry.string(LE, symbols.strings()));
        let path = match file.role {
            Role::Path => file.name.as_ref(),
            Role::Library | Role::IfNeeded => Path::new(&file.name).file_name().unwrap_or_default(),
        };
        Ok(SharedLibrary {
            load_name: own_name.transpose()?.unwrap_or(path.as_encoded_bytes()),
            role: file.role,
            symbols,
            versions: sections.versions(LE, bytes)?.unwrap_or_default(),
            hash_table: sections.gnu_hash(LE, bytes)?.map(|(table, _)| table),
        })
    }

    pub fn find(&self, name: &[u8]) -> Option<Export<'a>> {
        let is_wanted = |&(index, symbol): &(SymbolIndex, &elf::Sym64<LE>)| {
            self.name(symbol) == name && !symbol.is_undefined(LE) && self.versions.matches(LE, index, None)
        };
        let (index, symbol) = match &self.hash_table {
            Some(table) => {
                table.find(LE, name, elf::gnu_hash(name), None, &self.symbols, &self.versions).filter(is_wanted)?
            }
            None => self.symbols.enumerate().find(is_wanted)?,
        };
        let version = self.versions.version(self.versions.version_index(LE, index).index()).ok().flatten().copied();
        let kind = if symbol.st_type() == elf::STT_GNU_IFUNC { elf::STT_FUNC } else { symbol.st_type() };
        Some(Export { kind, version })
    }

    fn name(&self, symbol: &elf::Sym64<LE>) -> &'a [u8] {
        self.symbols.symbol_name(LE, symbol).unwrap_or_default()
    }

    /// The symbols that the library looks for elsewhere. They stand before those in its hash table.
    pub fn undefined_names(&self) -> impl Iterator<Item = &'a [u8]> {
        let count = self.hash_table.as_ref().map_or(usize::MAX, |table| table.symbol_base() as usize);
        self.symbols.iter().take(count).filter(|symbol| symbol.is_undefined(LE)).map(|symbol| self.name(symbol))
    }

    pub fn defined_names(&self) -> impl Iterator<Item = &'a [u8]> {
        self.symbols.iter().filter(|symbol| !symbol.is_undefined(LE)).map(|symbol| self.name(symbol))
    }
}

impl<'a> Archive<'a> {
    fn parse(file: &'a File<'a>) -> object::Result<Archive<'a>> {
        let members = ArchiveFile::parse(&*file.bytes)?;
        let mut index = FxHashMap::default();
        for symbol in members.symbols()?.into_iter().flatten() {
            let symbol = symbol?;
            index.entry(symbol.name()).or_insert(symbol.offset());
        }
        Ok(Archive { file, members, index })
    }

    /// Whether this is the part of glibc that is linked into each program, such as `atexit`.
    pub fn is_part_of_libc(&self) -> bool {
        self.file.name.ends_with("/libc_nonshared.a")
    }

    /// The member that defines `name`, if there is one that was not taken before.
    pub fn take_member(&mut self, name: &[u8]) -> Result<Option<ObjectFile<'a>>, Stop> {
        let Some(&offset) = self.index.get(name) else { return Ok(None) };
        self.index.retain(|_, other| other.0 != offset.0);
        let broken = |error| damaged(&self.file.name, error);
        let member = self.members.member(offset).map_err(broken)?;
        let name = format!("{}({})", self.file.name, String::from_utf8_lossy(member.name()));
        ObjectFile::parse(name, member.data(&*self.file.bytes).map_err(broken)?, None).map(Some)
    }
}
