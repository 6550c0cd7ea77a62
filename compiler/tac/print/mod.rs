//! Writes three-address code in the `.tac` notation, which `docs/notation.md` describes.
//!
//! A [`Printer`] gives the text of one function's parts; [`program`] and [`function`] give whole listings.

mod data;
mod declarations;
mod lines;
mod statement;

use std::cell::OnceCell;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::{Block, Function, Symbols};

pub use declarations::{function, program};
pub use lines::PrintedLine;

/// The text of a function's operands, statements and lines. Making one costs nothing until it is used.
pub struct Printer<'a> {
    function: &'a Function,
    symbols: &'a Symbols,
    labels: OnceCell<SecondaryMap<Block, String>>,
    /// The spellings of variables and slots, each of which hides a symbol of the same name.
    locals: OnceCell<FxHashSet<String>>,
}

impl<'a> Printer<'a> {
    pub fn new(function: &'a Function, symbols: &'a Symbols) -> Printer<'a> {
        Printer { function, symbols, labels: OnceCell::new(), locals: OnceCell::new() }
    }

    /// For a message, which need not read back. It does not search the function for names that hide a symbol.
    pub fn for_message(function: &'a Function, symbols: &'a Symbols) -> Printer<'a> {
        Printer { locals: FxHashSet::default().into(), ..Printer::new(function, symbols) }
    }

    fn is_fragment(&self) -> bool {
        self.function.is_fragment()
    }
}

fn comma_separated(items: impl IntoIterator<Item = String>) -> String {
    items.into_iter().collect::<Vec<_>>().join(", ")
}

/// `items` with commas between, in lines of moderate length. Each line but the first starts with `indent`.
fn wrapped(items: impl IntoIterator<Item = String>, indent: &str) -> String {
    const WIDTH: usize = 88;
    let (mut text, mut line_start) = (String::new(), 0);
    for item in items {
        if text.len() - line_start + item.len() > WIDTH && !text.is_empty() {
            text.extend([",\n", indent]);
            line_start = text.len();
        } else if !text.is_empty() {
            text += ", ";
        }
        text += &item;
    }
    text
}

/// `bytes` as a string literal.
fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.escape_ascii().to_string().replace("\\'", "'"))
}

/// A symbol's name, in quotes if the reader would not take it for one word.
fn symbol_word(name: &str) -> String {
    let is_plain = |next: char| next.is_ascii_alphanumeric() || matches!(next, '_' | '.' | '$');
    let starts_well = name.trim_start_matches('.').starts_with(|first: char| !first.is_ascii_digit());
    if starts_well && name.chars().all(is_plain) { name.to_owned() } else { format!("@{}", quoted(name.as_bytes())) }
}
