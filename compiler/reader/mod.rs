//! Reads the `.tac` notation, which `docs/notation.md` describes.
//!
//! A file that starts with a version line is a typed program, as `show tac` prints one. Any other is a fragment: an
//! exercise as typed from a book. Both become a listing, which is cut into blocks and verified, so that later stages
//! can trust it as they trust the C front end.

mod cursor;
mod fragment;
mod labels;
mod lex;
mod typed;

use crate::analysis::verify::verify;
use crate::source::{Diagnostic, SourceFile};
use crate::tac::Program;
use cursor::Cursor;

pub use fragment::{CellSize, FragmentOptions, HARNESS, Purpose, Setting, Target, add_checks};

/// The program in `file`, unless there is an error among the diagnostics.
pub fn read(file: &SourceFile, options: &FragmentOptions) -> (Option<Program>, Vec<Diagnostic>) {
    let mut cursor = Cursor::new(file);
    let program =
        if typed::is_program(&cursor) { typed::read(&mut cursor) } else { fragment::read(&mut cursor, options) };
    if !cursor.has_errors() {
        for violation in program.functions.iter().filter_map(|function| verify(function).err()) {
            cursor.report(Diagnostic::error(violation.span, violation.rule));
        }
    }
    ((!cursor.has_errors()).then_some(program), cursor.into_diagnostics())
}
