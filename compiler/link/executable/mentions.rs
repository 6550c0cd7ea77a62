//! Which names the inputs of a link mention. A definition that none of them does is of no concern outside its own
//! object.

use object::read::archive::ArchiveFile;
use object::read::elf::{FileHeader, Sym};
use object::{LittleEndian as LE, elf};
use rustc_hash::FxHashSet;

use super::library::Library;
use super::{Elf, files, needed};
use crate::link::{Input, Options, start};

/// Those of `names` that an input, the start-up code or a library that they load uses or defines. A library's own
/// definition counts, since it gives way to the program's. None if some input cannot be read.
pub fn mentioned<'n>(names: &[&'n str], inputs: &[Input], options: &Options) -> Option<FxHashSet<&'n str>> {
    let start = start::object();
    let files = files::gather(&start, inputs, options).ok()?;
    let indirect = needed::indirect_libraries(&files).ok()?;
    let (mut seen, mut libraries) = (FxHashSet::default(), Vec::new());
    for file in files.iter().chain(&indirect) {
        match Library::parse(file).ok()? {
            None => add_global_names(&file.bytes, &mut seen)?,
            Some(Library::Archive(_)) => {
                for member in ArchiveFile::parse(&*file.bytes).ok()?.members() {
                    add_global_names(member.ok()?.data(&*file.bytes).ok()?, &mut seen)?;
                }
            }
            Some(Library::Shared(library)) => {
                seen.extend(library.references().map(|reference| reference.name));
                libraries.push(library);
            }
        }
    }
    let is_mentioned = |name: &[u8]| seen.contains(name) || libraries.iter().any(|own| own.find(name).is_some());
    Some(names.iter().copied().filter(|name| is_mentioned(name.as_bytes())).collect())
}

fn add_global_names<'a>(object: &'a [u8], names: &mut FxHashSet<&'a [u8]>) -> Option<()> {
    let table = Elf::parse(object).ok()?.sections(LE, object).ok()?.symbols(LE, object, elf::SHT_SYMTAB).ok()?;
    for symbol in table.iter().filter(|symbol| !symbol.is_local()) {
        // A version may follow the name.
        names.extend(table.symbol_name(LE, symbol).ok()?.split(|&byte| byte == b'@').next());
    }
    Some(())
}
