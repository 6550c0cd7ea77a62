//! tacc's own linker, which writes a dynamically linked, position-independent executable.
//!
//! 1. `files` finds and maps the inputs, following linker scripts such as `libc.so`.
//! 2. `resolve` gives each global symbol its definition: in an object, in a member of an archive, or as an import
//!    from a shared library.
//! 3. `image` joins the objects' sections of each kind.
//! 4. `relocate` turns relocations into fix-ups, and into work for the dynamic linker where an address is known only
//!    at run time.
//! 5. `dynamic` makes the tables that the dynamic linker reads; `image` assigns addresses; `write` makes the file.
//!
//! tacc's code reaches all that may live in a library through the global offset table. So no data is copied into the
//! executable, and a function has the same address everywhere.

mod dynamic;
mod errors;
mod files;
mod image;
mod library;
mod object_file;
mod relocate;
mod resolve;
mod unwind;
mod write;

use object::write::elf::Encoder;
use object::{LittleEndian, elf};

use super::{Input, Options, Product, unplaced};
use crate::source::Diagnostic;
use image::Image;

type Elf = elf::FileHeader64<LittleEndian>;

/// Why there is no executable.
pub enum Stop {
    /// The job is one for the system's linker, for this reason.
    Declined(String),
    Failed(Vec<Diagnostic>),
}

impl From<Diagnostic> for Stop {
    fn from(error: Diagnostic) -> Stop {
        Stop::Failed(vec![error])
    }
}

pub fn link(inputs: &[Input], options: &Options) -> Result<Vec<u8>, Stop> {
    if let Some(flag) = unsupported_flag(options) {
        return Err(Stop::Declined(format!("{flag} was given")));
    }
    let start = super::start::object();
    let files = files::gather(&start, inputs, options)?;
    let mut resolution = resolve::resolve(&files, options)?;
    let mut image = Image::default();
    image.place(&mut resolution.objects, options)?;
    let relocations = relocate::scan(&resolution, &mut image)?;
    let tables = dynamic::Tables::new(&resolution, &relocations.dynamic, options);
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
        Product::SharedLibrary => Some("-shared"),
        Product::Object => Some("-r"),
        Product::Executable if options.omits_start => Some("-nostartfiles"),
        Product::Executable => options.omits_libc.then_some("-nodefaultlibs"),
    }
}

fn encoder() -> Encoder<LittleEndian> {
    Encoder::new(LittleEndian, true, elf::EM_X86_64)
}

fn damaged(file: &str, fault: impl std::fmt::Display) -> Stop {
    unplaced(format!("'{file}' is damaged: {fault}")).into()
}

/// A table of null-terminated strings, which starts with the empty one.
struct Strings(Vec<u8>);

impl Strings {
    fn new() -> Strings {
        Strings(vec![0])
    }

    fn add(&mut self, string: &[u8]) -> u32 {
        let offset = self.0.len() as u32;
        self.0.extend(string.iter().chain(&[0]));
        offset
    }
}
