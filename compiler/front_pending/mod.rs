//! The front end's interface, until the front end itself is in place.

mod options;
mod warnings;

use crate::source::{Diagnostic, SourceFile, Sources};
pub use options::*;
pub use warnings::Warnings;

#[derive(Clone)]
pub struct Dependency {
    pub path: std::path::PathBuf,
    pub is_system: bool,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextForm {
    WithLineMarkers,
    Plain,
    Macros,
}

pub struct Outcome<T> {
    pub value: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
    pub dependencies: Vec<Dependency>,
}

pub fn compile<T>(file: &SourceFile, _: &Sources, _: &Options) -> Outcome<T> {
    Outcome {
        value: None,
        diagnostics: vec![Diagnostic::error(file.span(0..0), "C is not read yet")],
        dependencies: Vec::new(),
    }
}

pub fn preprocess(file: &SourceFile, sources: &Sources, options: &Options, _: TextForm) -> Outcome<Vec<u8>> {
    compile(file, sources, options)
}
