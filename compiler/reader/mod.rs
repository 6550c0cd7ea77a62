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
use cursor::{Cursor, MOST_ERRORS};

pub use fragment::{
    ArrayOrder, CellSize, FragmentOptions, HARNESS, PointsToOption, Purpose, Setting, add_checks, needs_math_library,
};

/// The program in `file`, unless there is an error among the diagnostics.
pub fn read(file: &SourceFile, options: &FragmentOptions) -> (Option<Program>, Vec<Diagnostic>) {
    let mut cursor = Cursor::new(file);
    let (program, mut diagnostics) = if typed::is_program(&cursor) && !fragment::is_pseudocode(cursor.all_tokens()) {
        let program = typed::read(&mut cursor);
        ((!cursor.has_errors()).then_some(program), cursor.into_diagnostics())
    } else {
        fragment::read(file, cursor.all_tokens(), options)
    };
    let violations =
        program.iter().flat_map(|program| &program.functions).filter_map(|function| verify(function).err());
    diagnostics.extend(violations.take(MOST_ERRORS).map(|violation| Diagnostic::error(violation.span, violation.rule)));
    (program.filter(|_| !diagnostics.iter().any(Diagnostic::is_error)), diagnostics)
}
