//! The line table: which line of which file each stretch of code came from.

use gimli::write::{FileId, LineProgram, LineString};

use super::address;
use crate::source::{Sources, Span};
use crate::x86::code::MachineCode;

/// The code from `offset` up to the next row's belongs to this line.
#[derive(Clone, Copy)]
pub struct LineRow<'a> {
    pub offset: u32,
    pub file: &'a str,
    pub line: u32,
    /// Whether a breakpoint on the function belongs here.
    pub ends_prologue: bool,
}

/// A row for each change of line, and one at the end of the prologue.
pub fn line_rows<'a>(code: &MachineCode, sources: &'a Sources) -> Vec<LineRow<'a>> {
    let row = |&(offset, span): &(u32, Span)| {
        let (file, line) = file_and_line(span, sources)?;
        Some(LineRow { offset, file, line, ends_prologue: false })
    };
    let mut rows: Vec<LineRow> = Vec::new();
    for row in code.places.iter().filter(|&&(offset, _)| offset < code.code_size).filter_map(row) {
        rows.pop_if(|last| last.offset == row.offset);
        if rows.last().is_none_or(|last| (last.file, last.line) != (row.file, row.line)) {
            rows.push(row);
        }
    }
    if let Some(first) = rows.first_mut() {
        first.offset = 0;
    }
    let after = rows.partition_point(|row| row.offset <= code.prologue_end);
    match rows[..after].last_mut() {
        Some(row) if row.offset == code.prologue_end => row.ends_prologue = true,
        Some(&mut row) => rows.insert(after, LineRow { offset: code.prologue_end, ends_prologue: true, ..row }),
        None => {}
    }
    rows
}

pub(super) fn file_and_line(span: Span, sources: &Sources) -> Option<(&str, u32)> {
    sources.line(span).map(|(file, line)| file.presumed(line))
}

pub(super) fn add_sequence(table: &mut LineProgram, code: &MachineCode, sources: &Sources) {
    table.begin_sequence(Some(address(code.symbol, 0)));
    for row in line_rows(code, sources) {
        let file = file_id(table, row.file);
        let entry = table.row();
        (entry.address_offset, entry.file, entry.line) = (row.offset.into(), file, row.line.into());
        entry.prologue_end = row.ends_prologue;
        table.generate_row();
    }
    table.end_sequence(code.code_size.into());
}

pub(super) fn file_id(table: &mut LineProgram, name: &str) -> FileId {
    table.add_file(path_string(name), table.default_directory(), None)
}

/// A path as the table can hold it, even if `#line` gave an empty one or one with a null character.
pub(super) fn path_string(name: &str) -> LineString {
    LineString::String(if name.is_empty() { "?".into() } else { name.replace('\0', "?").into() })
}
