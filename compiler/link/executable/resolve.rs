//! Gives each global symbol its definition.
//!
//! A definition in an object wins, and a strong one wins over weak ones. Otherwise the first library on the command
//! line that has the symbol supplies it, wherever the object that uses it stands. A member taken from an archive may
//! need more symbols in turn.

use std::collections::hash_map::Entry;

use object::elf;
use rustc_hash::FxHashMap;

use super::files::File;
use super::image::Place;
use super::library::{Export, Library};
use super::object_file::{ObjectFile, ObjectSymbol};
use super::{Stop, errors};
use crate::link::{Options, start};
use crate::source::Diagnostic;

/// Symbols that only the system's linker and start files define.
const SYSTEM_SYMBOLS: [&str; 16] = [
    "etext",
    "_etext",
    "__etext",
    "edata",
    "_edata",
    "end",
    "_end",
    "__bss_start",
    "data_start",
    "__data_start",
    "__executable_start",
    "__ehdr_start",
    "__init_array_start",
    "__fini_array_start",
    "_DYNAMIC",
    "_GLOBAL_OFFSET_TABLE_",
];

/// An entry in the symbol table of one of the objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct SymbolId {
    pub object: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Global {
    Defined(SymbolId),
    /// The index of an [`Import`].
    Imported(usize),
}

/// What a relocation's symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Target {
    Own(Place),
    Imported(usize),
}

/// A symbol that the dynamic linker finds.
pub struct Import<'a> {
    pub name: &'a [u8],
    pub is_weak: bool,
    /// The index of the library that defines it, and the definition. A weak symbol may have none.
    pub source: Option<(usize, Export<'a>)>,
}

#[derive(Default)]
pub struct Resolution<'a> {
    pub objects: Vec<ObjectFile<'a>>,
    pub libraries: Vec<Library<'a>>,
    pub globals: FxHashMap<&'a [u8], Global>,
    pub imports: Vec<Import<'a>>,
    /// The uses of symbols that the objects do not define themselves, in order.
    references: Vec<SymbolId>,
    errors: Vec<Diagnostic>,
}

pub fn resolve<'a>(files: &'a [File<'a>], options: &Options) -> Result<Resolution<'a>, Stop> {
    let mut resolution = Resolution::default();
    for file in files {
        match Library::parse(file)? {
            Some(library) => resolution.libraries.push(library),
            None => resolution.add_object(own(ObjectFile::parse(file.name.clone(), &file.bytes, file.source)?)?),
        }
    }
    resolution.take_members()?;
    resolution.import(options)?;
    resolution.require_recent_libc()?;
    if resolution.errors.is_empty() { Ok(resolution) } else { Err(Stop::Failed(resolution.errors)) }
}

fn own(object: ObjectFile) -> Result<ObjectFile, Stop> {
    if object.is_from_tacc {
        Ok(object)
    } else {
        Err(Stop::Declined(format!("'{}' was not compiled by tacc", object.name)))
    }
}

impl<'a> Resolution<'a> {
    pub fn symbol(&self, id: SymbolId) -> &ObjectSymbol<'a> {
        &self.objects[id.object].symbols[id.index]
    }

    /// What the symbol `id` stands for, once the sections are placed.
    pub fn target(&self, id: SymbolId) -> Option<Target> {
        let symbol = self.symbol(id);
        match if symbol.is_local() { Global::Defined(id) } else { *self.globals.get(symbol.name)? } {
            Global::Defined(id) => self.objects[id.object].place_of(self.symbol(id)).map(Target::Own),
            Global::Imported(import) => Some(Target::Imported(import)),
        }
    }

    /// The global definitions that count, in the order of the objects.
    pub fn definitions(&self) -> impl Iterator<Item = (&ObjectSymbol<'a>, Place)> {
        self.objects.iter().enumerate().flat_map(move |(object, file)| {
            let counts = move |index: usize, symbol: &ObjectSymbol| {
                !symbol.is_local()
                    && self.globals.get(symbol.name) == Some(&Global::Defined(SymbolId { object, index }))
            };
            let symbols = file.symbols.iter().enumerate().filter(move |&(index, symbol)| counts(index, symbol));
            symbols.filter_map(|(_, symbol)| Some((symbol, file.place_of(symbol)?)))
        })
    }

    fn add_object(&mut self, file: ObjectFile<'a>) {
        let (object, count) = (self.objects.len(), file.symbols.len());
        self.objects.push(file);
        for id in (0..count).map(|index| SymbolId { object, index }) {
            match self.symbol(id) {
                symbol if symbol.is_local() => {}
                ObjectSymbol { section: None, .. } => self.references.push(id),
                _ => self.define(id),
            }
        }
    }

    fn define(&mut self, id: SymbolId) {
        let symbol = *self.symbol(id);
        match self.globals.get(symbol.name) {
            Some(_) if symbol.is_weak() => {}
            Some(&Global::Defined(earlier)) if !self.symbol(earlier).is_weak() => {
                self.errors.push(errors::defined_twice(self, earlier, id));
            }
            _ => drop(self.globals.insert(symbol.name, Global::Defined(id))),
        }
    }

    /// Adds the members of archives that objects, other members and shared libraries need.
    fn take_members(&mut self) -> Result<(), Stop> {
        let shared = self.libraries.iter().filter_map(Library::as_shared);
        let mut of_libraries: Vec<&[u8]> = shared.flat_map(|library| library.undefined_names()).collect();
        let mut next = 0;
        loop {
            if let Some(&id) = self.references.get(next) {
                next += 1;
                if !self.symbol(id).is_weak() {
                    self.take_member(self.symbol(id).name)?;
                }
            } else if let Some(name) = of_libraries.pop() {
                self.take_member(name)?;
            } else {
                return Ok(());
            }
        }
    }

    fn take_member(&mut self, name: &[u8]) -> Result<(), Stop> {
        if self.globals.contains_key(name) {
            return Ok(());
        }
        for library in &mut self.libraries {
            match library {
                Library::Shared(library) if library.find(name).is_some() => break,
                Library::Shared(_) => {}
                Library::Archive(archive) => {
                    if let Some(member) = archive.take_member(name)? {
                        let member = if archive.is_part_of_libc() { member } else { own(member)? };
                        self.add_object(member);
                        break;
                    }
                }
            }
        }
        Ok(())
    }

    /// Binds what is still undefined to the shared libraries.
    fn import(&mut self, options: &Options) -> Result<(), Stop> {
        let mut undefined: Vec<SymbolId> = Vec::new();
        for id in std::mem::take(&mut self.references) {
            let symbol = *self.symbol(id);
            let global = match self.globals.entry(symbol.name) {
                Entry::Occupied(entry) => *entry.get(),
                Entry::Vacant(entry) => {
                    let mut libraries = self.libraries.iter().enumerate();
                    let source =
                        libraries.find_map(|(index, library)| Some((index, library.as_shared()?.find(symbol.name)?)));
                    if source.is_none() && SYSTEM_SYMBOLS.iter().any(|name| name.as_bytes() == symbol.name) {
                        return Err(Stop::Declined(format!("the program uses '{}'", symbol.name.escape_ascii())));
                    }
                    self.imports.push(Import { name: symbol.name, is_weak: true, source });
                    *entry.insert(Global::Imported(self.imports.len() - 1))
                }
            };
            let is_thread_local = match global {
                Global::Defined(definition) => Some(self.symbol(definition).is_thread_local()),
                Global::Imported(index) => {
                    let import = &mut self.imports[index];
                    if import.is_weak && !symbol.is_weak() {
                        import.is_weak = false;
                        undefined.extend(import.source.is_none().then_some(id));
                    }
                    import.source.map(|(_, export)| export.kind == elf::STT_TLS)
                }
            };
            if is_thread_local.is_some_and(|is_thread_local| is_thread_local != symbol.is_thread_local()) {
                self.errors.push(errors::thread_mismatch(self, id));
            }
        }
        self.errors.extend(errors::undefined(self, &undefined, options));
        Ok(())
    }

    /// Before version 2.34, glibc left running the constructors to its own start files.
    fn require_recent_libc(&self) -> Result<(), Stop> {
        let entry = self.imports.iter().find(|import| import.name == start::LIBC_ENTRY.as_bytes());
        match entry.and_then(|import| import.source?.1.version) {
            Some(version) if version.name() != b"GLIBC_2.2.5" => Ok(()),
            _ => Err(Stop::Declined("the C library is not glibc 2.34 or later".to_owned())),
        }
    }
}
