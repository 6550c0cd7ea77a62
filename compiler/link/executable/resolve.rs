//! Gives each global symbol its definition, by ld's rules.
//!
//! The inputs are taken in order. An object's definition wins over a shared library's, and among objects a strong one
//! wins over a common one, and that over a weak one. An archive gives the members that define what is undefined when
//! its turn comes, and these may need more of its members. A weak reference asks for no member.
//!
//! Where ld would then fail, the archives are searched once more, so that a library may also stand before its user.

use object::elf;
use rustc_hash::{FxHashMap, FxHashSet};

use super::files::{File, InputRole};
use super::imports::Import;
use super::layout::OutputLocation;
use super::library::{Archive, Library, SharedLibrary};
use super::object_file::{InputSection, ObjectFile, ObjectSymbol, Producer};
use super::{LinkFailure, errors};
use crate::link::Options;
use crate::source::Diagnostic;

/// An entry in the symbol table of one of the objects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct InputSymbolId {
    pub object: usize,
    pub index: usize,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum GlobalSymbol {
    Defined(InputSymbolId),
    /// The index of an [`Import`].
    Imported(usize),
}

/// What a relocation's symbol stands for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum ResolvedSymbol {
    Own(OutputLocation),
    Imported(usize),
}

#[derive(Default)]
pub struct Resolution<'a> {
    pub objects: Vec<ObjectFile<'a>>,
    /// Those that the link names, in order, and then those that only they name.
    pub libraries: Vec<SharedLibrary<'a>>,
    pub globals: FxHashMap<&'a [u8], GlobalSymbol>,
    pub imports: Vec<Import<'a>>,
    /// The uses of symbols that the objects do not define themselves, in order.
    pub references: Vec<InputSymbolId>,
    /// The names that an object or a library has a strong reference to.
    wanted: FxHashSet<&'a [u8]>,
    /// The strictest visibility that any object gives a name, if that is not the default.
    visibilities: FxHashMap<&'a [u8], elf::SymbolVisibility>,
    pub errors: Vec<Diagnostic>,
}

pub fn resolve<'a>(
    files: &'a [File<'a>],
    indirect: &'a [File<'a>],
    options: &Options,
) -> Result<Resolution<'a>, LinkFailure> {
    let (mut resolution, mut archives) = (Resolution::default(), Vec::new());
    for file in files.iter().chain(indirect) {
        match Library::parse(file)? {
            Some(Library::Shared(library)) => resolution.add_library(library),
            Some(Library::Archive(mut archive)) => {
                resolution.take_members(&mut archive)?;
                archives.push(archive);
            }
            None => {
                resolution.add_object(ObjectFile::parse(file.name.clone(), &file.bytes, file.source, Producer::Anyone)?)
            }
        }
    }
    resolution.drop_met_needs_of_libraries();
    loop {
        let count = resolution.objects.len();
        archives.iter_mut().try_for_each(|archive| resolution.take_members(archive))?;
        if resolution.objects.len() == count {
            break;
        }
    }
    resolution.apply_visibilities();
    resolution.import(options)?;
    if resolution.errors.is_empty() { Ok(resolution) } else { Err(LinkFailure::Failed(resolution.errors)) }
}

/// Of two definitions in objects, the greater wins.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Strength {
    Weak,
    Common { size: u64 },
    Strong,
}

impl Strength {
    fn of(symbol: &ObjectSymbol) -> Strength {
        match symbol {
            _ if symbol.is_common => Strength::Common { size: symbol.size },
            _ if symbol.is_weak() => Strength::Weak,
            _ => Strength::Strong,
        }
    }
}

impl<'a> Resolution<'a> {
    pub fn symbol(&self, id: InputSymbolId) -> &ObjectSymbol<'a> {
        &self.objects[id.object].symbols[id.index]
    }

    /// What the symbol `id` stands for, once the sections are placed.
    pub fn target(&self, id: InputSymbolId) -> Option<ResolvedSymbol> {
        let symbol = self.symbol(id);
        match if symbol.is_local() { GlobalSymbol::Defined(id) } else { *self.globals.get(symbol.name)? } {
            GlobalSymbol::Defined(id) => self.objects[id.object].location_of(self.symbol(id)).map(ResolvedSymbol::Own),
            GlobalSymbol::Imported(import) => Some(ResolvedSymbol::Imported(import)),
        }
    }

    /// The global definitions that count, in the order of the objects.
    pub fn definitions(&self) -> impl Iterator<Item = (&ObjectSymbol<'a>, OutputLocation)> {
        self.objects.iter().enumerate().flat_map(move |(object, file)| {
            let counts = move |index: usize, symbol: &ObjectSymbol| {
                !symbol.is_local()
                    && self.globals.get(symbol.name) == Some(&GlobalSymbol::Defined(InputSymbolId { object, index }))
            };
            let symbols = file.symbols.iter().enumerate().filter(move |&(index, symbol)| counts(index, symbol));
            symbols.filter_map(|(_, symbol)| Some((symbol, file.location_of(symbol)?)))
        })
    }

    /// The first library named in the link that defines `name`.
    pub fn library_with(&self, name: &[u8]) -> Option<usize> {
        self.libraries.iter().position(|library| library.role != InputRole::Indirect && library.find(name).is_some())
    }

    /// Whether some object demands that the definition of `name` be in the executable itself.
    pub fn must_be_own(&self, name: &[u8]) -> bool {
        self.visibilities.contains_key(name)
    }

    fn add_library(&mut self, library: SharedLibrary<'a>) {
        if matches!(library.role, InputRole::Path | InputRole::Library) {
            let strong = library.references().filter(|reference| !reference.is_weak && reference.version.is_none());
            self.wanted.extend(strong.map(|reference| reference.name));
        }
        self.libraries.push(library);
    }

    fn add_object(&mut self, file: ObjectFile<'a>) {
        let (object, count) = (self.objects.len(), file.symbols.len());
        self.objects.push(file);
        for id in (0..count).map(|index| InputSymbolId { object, index }) {
            let symbol = *self.symbol(id);
            if symbol.is_local() {
                continue;
            }
            if symbol.is_hidden() {
                self.visibilities.insert(symbol.name, elf::STV_HIDDEN);
            } else if symbol.other.visibility() == elf::STV_PROTECTED {
                self.visibilities.entry(symbol.name).or_insert(elf::STV_PROTECTED);
            }
            if symbol.section.is_some() {
                self.define(id);
            } else {
                self.references.push(id);
                self.wanted.extend((!symbol.is_weak()).then_some(symbol.name));
            }
        }
    }

    fn define(&mut self, id: InputSymbolId) {
        let symbol = *self.symbol(id);
        let GlobalSymbol::Defined(earlier) = *self.globals.entry(symbol.name).or_insert(GlobalSymbol::Defined(id))
        else {
            return;
        };
        if earlier == id {
            return;
        }
        let (own, other) = (Strength::of(&symbol), Strength::of(self.symbol(earlier)));
        if own == Strength::Strong && other == Strength::Strong {
            return self.errors.push(errors::defined_twice(self, earlier, id));
        }
        if symbol.is_thread_local() != self.symbol(earlier).is_thread_local() {
            return self.errors.push(errors::thread_mismatch(self, id));
        }
        let (winner, loser) = if own > other { (id, earlier) } else { (earlier, id) };
        self.globals.insert(symbol.name, GlobalSymbol::Defined(winner));
        // A common symbol that loses needs no room, but its alignment still counts.
        if let Some(lost) = self.common_section(loser).and_then(Option::take)
            && let Some(Some(kept)) = self.common_section(winner)
        {
            kept.align = kept.align.max(lost.align);
        }
    }

    fn common_section(&mut self, id: InputSymbolId) -> Option<&mut Option<InputSection<'a>>> {
        let index = self.symbol(id).section.filter(|_| self.symbol(id).is_common)?;
        Some(&mut self.objects[id.object].sections[index])
    }

    /// Goes through the archive's index again and again, until no member is needed.
    fn take_members(&mut self, archive: &mut Archive<'a>) -> Result<(), LinkFailure> {
        loop {
            let count = self.objects.len();
            for position in 0..archive.symbol_count() {
                let Some(name) = archive.offered(position) else { continue };
                match self.globals.get(name) {
                    None if self.is_undefined(name) => self.add_object(archive.take_member(position)?),
                    Some(&GlobalSymbol::Defined(id)) if self.symbol(id).is_common => {
                        let name = name.escape_ascii();
                        return Err(LinkFailure::Declined(format!("an archive also has the common symbol '{name}'")));
                    }
                    _ => {}
                }
            }
            if self.objects.len() == count {
                return Ok(());
            }
        }
    }

    /// For a name that no object defines so far.
    fn is_undefined(&self, name: &[u8]) -> bool {
        self.wanted.contains(name) && (self.must_be_own(name) || self.library_with(name).is_none())
    }

    /// A library's reference that another library resolves, even one that the link does not name, is no error for ld.
    /// So it must not take a member when the archives are searched again.
    fn drop_met_needs_of_libraries(&mut self) {
        let strong = self.references.iter().map(|&id| self.symbol(id)).filter(|symbol| !symbol.is_weak());
        let of_objects: FxHashSet<&[u8]> = strong.map(|symbol| symbol.name).collect();
        let is_met = |name: &[u8]| self.libraries.iter().any(|library| library.find(name).is_some());
        self.wanted.retain(|name| of_objects.contains(name) || !is_met(name));
    }

    fn apply_visibilities(&mut self) {
        for (name, &visibility) in &self.visibilities {
            if let Some(&GlobalSymbol::Defined(id)) = self.globals.get(name) {
                self.objects[id.object].symbols[id.index].other = visibility.into();
            }
        }
    }
}
