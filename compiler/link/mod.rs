//! Objects, and linking them. Here there are only sections, symbols and relocations: nothing of three-address code.
//!
//! tacc links the usual case itself: a dynamically linked executable, from its own objects and shared libraries.
//! Whatever that linker declines goes to the system's.

pub mod assembler;
mod bytes;
mod executable;
pub mod object;
mod search;
#[path = "../../runtime/start.rs"]
mod start;
mod symbol_options;
mod system;

use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use crate::source::{Diagnostic, Span};
use executable::LinkFailure;

use bytes::copy_nonzero_pages;
pub use bytes::{DwarfBytes, nonzero_pages};
pub use executable::mentioned;
pub use search::{file as find_file, folders as library_folders, listed_folders};
pub use symbol_options::SymbolOptions;
pub use system::{ask, is_question};

/// Where in its source each symbol of an object is defined, or else first used.
pub type SymbolSpans = Vec<(Arc<str>, Span)>;

/// What is linked, in the order of the command line.
pub enum Input {
    /// An object that this run compiled. The spans give diagnostics their places.
    Compiled { name: String, object: Vec<u8>, spans: SymbolSpans },
    /// An object, an archive, a shared library or a linker script.
    File(PathBuf),
    /// `-lNAME`
    Library(OsString),
    /// A word for the system's linker.
    Option(OsString),
}

#[derive(Clone, Debug, Default)]
pub struct Options {
    pub product: Product,
    pub linker: Linker,
    pub library_folders: Vec<PathBuf>,
    /// `--sysroot`
    pub root: Option<PathBuf>,
    /// `-rdynamic`
    pub exports_all: bool,
    /// `-s`
    pub strips: bool,
    /// `-nostartfiles`
    pub omits_start: bool,
    /// `-static-libgcc`
    pub static_libgcc: bool,
    /// `-nodefaultlibs`
    pub omits_libc: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Product {
    /// Dynamically linked and position-independent.
    #[default]
    Executable,
    /// `-no-pie`
    FixedExecutable,
    /// `-static`
    StaticExecutable,
    /// `-static-pie`
    StaticPieExecutable,
    /// `-shared`
    SharedLibrary,
    /// `-r`
    Object,
}

#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub enum Linker {
    /// tacc's own where it can, and else `ld`.
    #[default]
    Automatic,
    Own,
    /// The program with this name.
    System(String),
}

/// The bytes of the linked file. `log`, if there is one, is told which linker runs, and why.
pub fn link(inputs: &[Input], options: &Options, log: Option<&dyn Fn(&str)>) -> Result<Vec<u8>, Vec<Diagnostic>> {
    let (program, reason) = match &options.linker {
        Linker::System(program) => (program.as_str(), "-fuse-ld asks for it".to_owned()),
        choice => match executable::link(inputs, options) {
            Ok(image) => {
                if let Some(log) = log {
                    log("tacc: linked in process: a dynamic executable, from tacc's objects and shared libraries");
                    // CMake learns the system's folders and libraries from a command for ld.
                    system::command_line(inputs, options)
                        .inspect(|line| log(&format!("tacc: ld would be run so:\n{line}")));
                }
                return Ok(image);
            }
            Err(LinkFailure::Failed(errors)) => return Err(errors),
            Err(LinkFailure::Declined(reason)) if *choice == Linker::Own => {
                let error = unplaced(format!("tacc's own linker cannot link this: {reason}"));
                return Err(vec![error.help("without -fuse-ld=tacc, the system's linker takes over")]);
            }
            Err(LinkFailure::Declined(reason)) => ("ld", reason),
        },
    };
    log.inspect(|log| log(&format!("tacc: linking with {program}, because {reason}")));
    system::link(program, inputs, options, log).map_err(|error| vec![error])
}

fn unplaced(message: impl Into<String>) -> Diagnostic {
    Diagnostic::error(Span::default(), message)
}
