//! Definitions of data: `data table[32] align 8 = i32 1, 2, &other[4], "text", zeros(12)`.

use super::{LARGEST_SIZE, ProgramReader};
use crate::reader::cursor::Parsed;
use crate::reader::lex::TokenKind;
use crate::source::Diagnostic;
use crate::tac::words::Spelled;
use crate::tac::{Cell, Data, DataAddress, Linkage, Symbol};

const LARGEST_ALIGNMENT: u32 = 1 << 28;
/// Zeros take no room in the compiler or in the file.
const LARGEST_ZEROED: u64 = 1 << 40;

impl ProgramReader<'_, '_> {
    /// `'[' size ']' ('align' number)?`
    pub(super) fn extent(&mut self, largest_size: u64, largest_alignment: u32) -> Parsed<(u64, u32)> {
        self.cursor.expect("[")?;
        let size = self.cursor.integer_in(0..=largest_size, "a size")?;
        self.cursor.expect("]")?;
        Ok((size, if self.cursor.eat("align") { self.alignment(largest_alignment)? } else { 1 }))
    }

    pub(super) fn alignment(&mut self, largest: u32) -> Parsed<u32> {
        let span = self.cursor.peek().span;
        let align = self.cursor.integer_in(1..=largest, "this alignment")?;
        if align.is_power_of_two() {
            Ok(align)
        } else {
            Err(Diagnostic::error(span, "an alignment must be a power of two"))
        }
    }

    /// `extent ('=' item (',' item)*)?`
    pub(super) fn data(&mut self, symbol: Symbol, read_only: bool) -> Parsed<Data> {
        let (size, align) = self.extent(LARGEST_ZEROED, LARGEST_ALIGNMENT)?;
        let mut data = Data { symbol, size, align, read_only, bytes: Vec::new(), addresses: Vec::new() };
        let (mut end, mut cell) = (0, None);
        let mut has_more = self.cursor.eat("=");
        if has_more && self.program.symbols[symbol].linkage == Linkage::Common {
            return Err(Diagnostic::error(self.program.symbols[symbol].span, "common data is all zeros"));
        }
        if has_more && size > LARGEST_SIZE {
            return Err(Diagnostic::error(
                self.program.symbols[symbol].span,
                "an object with contents may have at most 1 GiB",
            ));
        }
        while has_more {
            let start = self.cursor.peek().span;
            cell = self.cursor.eat_as(Cell::from_word).or(cell);
            end += self.item(&mut data, end, cell)?;
            if end > size {
                return Err(Diagnostic::error(
                    self.cursor.since(start),
                    format!("this goes past the object's {size} bytes"),
                ));
            }
            has_more = self.cursor.comma();
        }
        Ok(data)
    }

    /// Adds an item at `offset`, and gives its size. A number fills the `cell` that was last named.
    fn item(&mut self, data: &mut Data, offset: u64, cell: Option<Cell>) -> Parsed<u64> {
        if self.cursor.eat("zeros") {
            self.cursor.expect("(")?;
            let size = self.cursor.integer_in(0..=LARGEST_SIZE, "a size")?;
            return self.cursor.expect(")").map(|()| size);
        }
        if self.cursor.eat("&") {
            let symbol = self.fixed_symbol()?;
            let addend = self.offset(i64::MIN..=i64::MAX)?;
            data.addresses.push(DataAddress { offset, symbol, addend });
            return Ok(8);
        }
        let bytes = match cell {
            _ if self.cursor.peek().kind == TokenKind::String => self.string()?,
            Some(cell) if self.cursor.at_number() => self.number_bytes(cell)?,
            _ => return Err(self.cursor.expected("a string, an address, zeros(n), or a type and numbers")),
        };
        data.bytes.resize(offset as usize, 0);
        data.bytes.extend(&bytes);
        Ok(bytes.len() as u64)
    }

    /// `('[' number ']')?`
    pub(super) fn offset(&mut self, range: std::ops::RangeInclusive<i64>) -> Parsed<i64> {
        if !self.cursor.eat("[") {
            return Ok(0);
        }
        let offset = self.cursor.integer_in(range, "an offset")?;
        self.cursor.expect("]").map(|()| offset)
    }

    fn number_bytes(&mut self, cell: Cell) -> Parsed<Vec<u8>> {
        let bits = cell.size() * 8;
        match cell {
            Cell::F32 => Ok(self.cursor.real::<f32>()?.to_le_bytes().to_vec()),
            Cell::F64 => Ok(self.cursor.real::<f64>()?.to_le_bytes().to_vec()),
            Cell::F80 => {
                Err(Diagnostic::error(self.cursor.peek().span, "f80 has no constants: write its bytes as integers"))
            }
            _ => {
                let value: i128 = self.cursor.integer_in(-(1 << (bits - 1))..=(1 << bits) - 1, "this number")?;
                Ok(value.to_le_bytes()[..cell.size() as usize].to_vec())
            }
        }
    }

    pub(super) fn string(&mut self) -> Parsed<Vec<u8>> {
        let token = self.cursor.take(TokenKind::String, "a string")?;
        let (mut rest, mut bytes) = (&token.text.as_bytes()[1..token.text.len() - 1], Vec::new());
        let hexadecimal = |digit: u8| char::from(digit).to_digit(16);
        loop {
            let (byte, length) = match *rest {
                [] => return Ok(bytes),
                [b'\\', b'n', ..] => (b'\n', 2),
                [b'\\', b'r', ..] => (b'\r', 2),
                [b'\\', b't', ..] => (b'\t', 2),
                [b'\\', b'0', ..] => (0, 2),
                [b'\\', quoted @ (b'\\' | b'"' | b'\''), ..] => (quoted, 2),
                [b'\\', b'x', high, low, ..] if let Some((high, low)) = hexadecimal(high).zip(hexadecimal(low)) => {
                    ((high * 16 + low) as u8, 4)
                }
                [b'\\', ..] => {
                    let at = token.text.len() - 1 - rest.len();
                    let error = Diagnostic::error(token.span.part(at..at + 1), "unknown escape sequence");
                    return Err(error.note(r#"the escapes are \n, \r, \t, \0, \\, \" and \x with two digits"#));
                }
                [byte, ..] => (byte, 1),
            };
            bytes.push(byte);
            rest = &rest[length..];
        }
    }
}
