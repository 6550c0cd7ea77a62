//! tacc's own linker, which writes a dynamically linked, position-independent executable.
//!
//! 1. `files` finds and maps the inputs, following linker scripts such as `libc.so`; `needed` finds the
//!    libraries that those libraries load.
//! 2. `resolve` gives each global symbol its definition: in an object or in a member of an archive. `imports`
//!    binds the rest to shared libraries.
//! 3. `layout` joins the objects' sections of each kind.
//! 4. `relocate` turns relocations into fix-ups, and into work for the dynamic linker where an address is known only
//!    at run time.
//! 5. `dynamic` makes the tables that the dynamic linker reads; `layout` assigns addresses; `write` makes the file.
//!
//! It must give the program that ld would. At each step, whatever it cannot do just as ld does is `Declined`.
//!
//! tacc's code reaches all that may live in a library through the global offset table. So no data is copied into the
//! executable, and a function has the same address everywhere.

mod dynamic;
mod errors;
mod files;
mod imports;
mod layout;
mod library;
mod mentions;
mod needed;
mod object_file;
mod relocate;
mod resolve;
mod unwind;
mod write;

use object::write::elf::Encoder;
use object::{LittleEndian, elf};

use super::{Input, Options, Product, unplaced};
use crate::source::Diagnostic;
use layout::{Image, OutputSection};
pub use mentions::mentioned;

type Elf = elf::FileHeader64<LittleEndian>;

/// Why there is no executable.
pub enum LinkFailure {
    /// The job is one for the system's linker, for this reason.
    Declined(String),
    Failed(Vec<Diagnostic>),
}

impl From<Diagnostic> for LinkFailure {
    fn from(error: Diagnostic) -> LinkFailure {
        LinkFailure::Failed(vec![error])
    }
}

pub fn link(inputs: &[Input], options: &Options) -> Result<Vec<u8>, LinkFailure> {
    if let Some(flag) = unsupported_flag(options) {
        return Err(LinkFailure::Declined(format!("{flag} was given")));
    }
    if std::env::var_os("LD_RUN_PATH").is_some_and(|path| !path.is_empty()) {
        return Err(LinkFailure::Declined("LD_RUN_PATH is set".to_owned()));
    }
    let start = super::start::object();
    let files = files::gather(&start, inputs, options)?;
    let indirect = needed::indirect_libraries(&files)?;
    let mut resolution = resolve::resolve(&files, &indirect, options)?;
    let mut image = Image::default();
    image.add_inputs(&mut resolution.objects, options)?;
    let relocations = relocate::scan(&resolution, &mut image)?;
    image.set(OutputSection::BuildId, write::build_id_note(0), 4);
    let tables = dynamic::DynamicTables::new(&resolution, &relocations.dynamic, options);
    // The tables hold addresses, and addresses depend on the tables' sizes, which do not depend on addresses.
    tables.fill(&mut image);
    image.assign_addresses();
    relocations.apply(&mut image)?;
    tables.fill(&mut image);
    Ok(write::executable(image, &resolution, options))
}

fn unsupported_flag(options: &Options) -> Option<&'static str> {
    match options.product {
        Product::FixedExecutable => Some("-no-pie"),
        Product::StaticExecutable => Some("-static"),
        Product::StaticPieExecutable => Some("-static-pie"),
        Product::SharedLibrary => Some("-shared"),
        Product::Object => Some("-r"),
        Product::Executable if options.root.is_some() => Some("--sysroot"),
        Product::Executable if options.omits_start => Some("-nostartfiles"),
        Product::Executable => options.omits_libc.then_some("-nodefaultlibs"),
    }
}

fn encoder() -> Encoder<LittleEndian> {
    Encoder::new(LittleEndian, true, elf::EM_X86_64)
}

fn damaged(file: &str, fault: impl std::fmt::Display) -> LinkFailure {
    unplaced(format!("'{file}' is damaged: {fault}")).into()
}

/// A table of null-terminated strings, which starts with the empty one.
struct StringTable(Vec<u8>);

impl StringTable {
    fn new() -> StringTable {
        StringTable(vec![0])
    }

    fn add(&mut self, string: &[u8]) -> u32 {
        let offset = self.0.len() as u32;
        self.0.extend(string.iter().chain(&[0]));
        offset
    }
}
