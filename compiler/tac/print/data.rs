//! Definitions of data. An object has no type here, so its bytes are shown as text or as integers by how they look.

use super::declarations::heading;
use super::{quoted, symbol_word, wrapped};
use crate::tac::words::Spelled;
use crate::tac::{Cell, Data, Symbols};

/// The shortest run of zero cells that is written `zeros(n)`.
const LONG_RUN: usize = 8;

/// `data table[12] align 4 = i32 1, 2, 3`
pub(super) fn definition(data: &Data, symbols: &Symbols) -> String {
    let mut items = Vec::new();
    let mut start = 0;
    for address in &data.addresses {
        add_bytes(data, start, address.offset, &mut items);
        let name = symbol_word(&symbols[address.symbol].name);
        items.push(if address.addend == 0 { format!("&{name}") } else { format!("&{name}[{}]", address.addend) });
        start = address.offset + 8;
    }
    let used = data.bytes.iter().rposition(|&byte| byte != 0).map_or(0, |last| last as u64 + 1);
    add_bytes(data, start, used, &mut items);
    let heading = heading(&symbols[data.symbol], &[if data.read_only { "read_only" } else { "" }]);
    let equals = if items.is_empty() { "" } else { " = " };
    format!("{heading}{}{equals}{}\n", extent(data.size, data.align), wrapped(items, "    "))
}

/// `[12] align 4`
pub(super) fn extent(size: u64, align: u32) -> String {
    if align == 1 { format!("[{size}]") } else { format!("[{size}] align {align}") }
}

/// Adds items for the bytes from `start` to `end`, or to the end of the cell in which `end` lies.
fn add_bytes(data: &Data, start: u64, end: u64, items: &mut Vec<String>) {
    if end <= start {
        return;
    }
    let stored = |offset: u64| (offset as usize).min(data.bytes.len());
    let bytes = &data.bytes[stored(start)..stored(end)];
    if bytes.iter().all(|&byte| byte == 0) {
        return items.push(format!("zeros({})", end - start));
    }
    if data.addresses.is_empty() && is_text(bytes, data.align) {
        return items.push(quoted(bytes));
    }
    let cell = cell_of(data);
    let size = cell.size() as usize;
    let values: Vec<i64> = bytes.chunks(size).map(|chunk| cell.extend(little_endian(chunk))).collect();
    let mut prefix = format!("{} ", cell.word());
    for run in values.chunk_by(|&first, &second| first == 0 && second == 0) {
        if run.len() >= LONG_RUN {
            items.push(format!("zeros({})", run.len() * size));
        } else {
            items.extend(run.iter().map(|value| format!("{}{value}", std::mem::take(&mut prefix))));
        }
    }
    let written = start + (values.len() * size) as u64;
    items.extend((written < end).then(|| format!("zeros({})", end - written)));
}

fn is_text(bytes: &[u8], align: u32) -> bool {
    let is_printable = |byte: &u8| byte.is_ascii_graphic() || byte.is_ascii_whitespace();
    (align == 1 || bytes.len() > 8) && bytes.iter().all(is_printable)
}

/// The widest cell that the object's size, alignment and addresses allow; but `int`s are the likeliest in an array.
fn cell_of(data: &Data) -> Cell {
    let fits = |cell: &Cell| {
        let size = u64::from(cell.size());
        let mut bounds = data.addresses.iter().map(|address| address.offset).chain([data.size, data.align.into()]);
        bounds.all(|bound| bound % size == 0) && (*cell != Cell::I64 || data.align == 8)
    };
    [Cell::I64, Cell::I32, Cell::I16].into_iter().find(fits).unwrap_or(Cell::U8)
}

fn little_endian(bytes: &[u8]) -> i64 {
    bytes.iter().rev().fold(0, |value, &byte| value << 8 | i64::from(byte))
}
