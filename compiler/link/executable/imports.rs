//! Binds the symbols that no object defines to shared libraries, and checks what those libraries need in turn.

use object::elf;

use super::files::{self, InputRole};
use super::library::{Export, Library, UndefinedUse};
use super::resolve::{GlobalSymbol, InputSymbolId, Resolution};
use super::{LinkFailure, errors};
use crate::link::{Options, start};

/// Symbols that only the system's linker and start files define.
const SYSTEM_SYMBOLS: &str = "etext _etext __etext edata _edata end _end __bss_start data_start __data_start \
    __executable_start __ehdr_start __preinit_array_start __preinit_array_end __init_array_start __init_array_end \
    __fini_array_start __fini_array_end _init _fini _IO_stdin_used __GNU_EH_FRAME_HDR _DYNAMIC _GLOBAL_OFFSET_TABLE_";

/// A symbol that the dynamic linker finds.
pub struct Import<'a> {
    pub name: &'a [u8],
    pub is_weak: bool,
    /// The index of the library that defines it, and the definition. A weak symbol may have none.
    pub source: Option<(usize, Export<'a>)>,
}

impl<'a> Resolution<'a> {
    pub(super) fn import(&mut self, options: &Options) -> Result<(), LinkFailure> {
        let mut undefined: Vec<InputSymbolId> = Vec::new();
        for id in std::mem::take(&mut self.references) {
            let symbol = *self.symbol(id);
            let global = match self.globals.get(symbol.name) {
                Some(&global) => global,
                None => self.add_import(symbol.name)?,
            };
            let is_thread_local = match global {
                GlobalSymbol::Defined(definition) => Some(self.symbol(definition).is_thread_local()),
                GlobalSymbol::Imported(index) => {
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
        self.leave_libgcc_to_ld(&undefined, options)?;
        self.errors.extend(errors::undefined(self, &undefined, options));
        self.require_recent_libc()?;
        self.require_no_shared_commons()?;
        if self.errors.is_empty() { self.require_libraries_satisfied() } else { Ok(()) }
    }

    fn add_import(&mut self, name: &'a [u8]) -> Result<GlobalSymbol, LinkFailure> {
        if SYSTEM_SYMBOLS.split(' ').any(|own| own.as_bytes() == name) {
            return Err(LinkFailure::Declined(format!("the program uses '{}'", name.escape_ascii())));
        }
        let source = self.library_with(name).and_then(|index| Some((index, self.libraries[index].find(name)?)));
        if source.is_some() && self.must_be_own(name) {
            return Err(LinkFailure::Declined(format!(
                "only a library defines the hidden symbol '{}'",
                name.escape_ascii()
            )));
        }
        let global = GlobalSymbol::Imported(self.imports.len());
        self.imports.push(Import { name, is_weak: true, source });
        self.globals.insert(name, global);
        Ok(global)
    }

    /// The system's linker is also given gcc's libraries, which have the unwinder and helpers for arithmetic.
    fn leave_libgcc_to_ld(&self, undefined: &[InputSymbolId], options: &Options) -> Result<(), LinkFailure> {
        if undefined.is_empty() {
            return Ok(());
        }
        let files = files::of_library("gcc_s", options).unwrap_or_default();
        let libraries: Vec<Library> = files.iter().filter_map(|file| Library::parse(file).ok()?).collect();
        let mut names = undefined.iter().map(|&id| self.symbol(id).name);
        match names.find(|name| libraries.iter().any(|library| library.defines(name))) {
            Some(name) => Err(LinkFailure::Declined(format!("the program uses '{}' of libgcc", name.escape_ascii()))),
            None => Ok(()),
        }
    }

    /// With ld, a library's variable takes the place of a common symbol.
    fn require_no_shared_commons(&self) -> Result<(), LinkFailure> {
        match self.definitions().find(|(symbol, _)| symbol.is_common && self.library_with(symbol.name).is_some()) {
            Some((symbol, _)) => Err(LinkFailure::Declined(format!(
                "a library also has the common symbol '{}'",
                symbol.name.escape_ascii()
            ))),
            None => Ok(()),
        }
    }

    /// If a library seems to lack something, ld has the last word, and the message.
    fn require_libraries_satisfied(&self) -> Result<(), LinkFailure> {
        let is_satisfied = |UndefinedUse { name, version, is_weak }: &UndefinedUse| match self.globals.get(name) {
            _ if *is_weak => true,
            Some(&GlobalSymbol::Defined(id)) if !self.symbol(id).is_hidden() => true,
            _ => self.libraries.iter().any(|library| library.find_version(name, version.as_ref()).is_some()),
        };
        for library in self.libraries.iter().filter(|library| library.role != InputRole::IfNeeded) {
            if let Some(UndefinedUse { name, .. }) = library.references().find(|reference| !is_satisfied(reference)) {
                let (library, name) = (library.load_name.escape_ascii(), name.escape_ascii());
                return Err(LinkFailure::Declined(format!(
                    "'{library}' needs '{name}', which nothing seems to define"
                )));
            }
        }
        Ok(())
    }

    /// Before version 2.34, glibc left running the constructors to its own start files.
    fn require_recent_libc(&self) -> Result<(), LinkFailure> {
        let entry = self.imports.iter().find(|import| import.name == start::LIBC_ENTRY.as_bytes());
        match entry.and_then(|import| import.source?.1.version) {
            Some(version) if version.name() != b"GLIBC_2.2.5" => Ok(()),
            _ => Err(LinkFailure::Declined("the C library is not glibc 2.34 or later".to_owned())),
        }
    }
}
