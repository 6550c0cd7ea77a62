//! Turns a file's bytes, as an editor saved them, into UTF-8 text whose lines end in `\n`.
//!
//! This is the only place that knows about byte-order marks, UTF-16, 8-bit code pages and carriage returns.

/// How a file was saved.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum TextEncoding {
    /// UTF-8 or UTF-16.
    Unicode,
    /// Some 8-bit code page, read as Windows-1252, which includes Latin-1. Every byte maps to a character of its own,
    /// so [`encode_windows_1252`] gives the original bytes back whatever the code page really was.
    EightBit,
}

/// What Windows-1252 has at 0x80 to 0x9F, where it differs from Latin-1.
const WINDOWS_1252: [char; 32] = [
    '€', '\u{81}', '‚', 'ƒ', '„', '…', '†', '‡', 'ˆ', '‰', 'Š', '‹', 'Œ', '\u{8d}', 'Ž', '\u{8f}', '\u{90}', '‘', '’',
    '“', '”', '•', '–', '—', '˜', '™', 'š', '›', 'œ', '\u{9d}', 'ž', 'Ÿ',
];

pub(super) fn decode(bytes: Vec<u8>) -> (String, TextEncoding) {
    let (text, encoding) = decode_characters(bytes);
    if memchr::memchr(b'\r', text.as_bytes()).is_none() {
        return (text, encoding);
    }
    (text.replace("\r\n", "\n").replace('\r', "\n"), encoding)
}

fn decode_characters(mut bytes: Vec<u8>) -> (String, TextEncoding) {
    match bytes[..] {
        [0xFF, 0xFE, ..] => return decode_utf16(&bytes[2..], u16::from_le_bytes),
        [0xFE, 0xFF, ..] => return decode_utf16(&bytes[2..], u16::from_be_bytes),
        // Without a mark, UTF-16 shows in the zero halves of its first two ASCII characters.
        [1..=255, 0, 1..=255, 0, ..] => return decode_utf16(&bytes, u16::from_le_bytes),
        [0, 1..=255, 0, 1..=255, ..] => return decode_utf16(&bytes, u16::from_be_bytes),
        [0xEF, 0xBB, 0xBF, ..] => drop(bytes.drain(..3)),
        _ => {}
    }
    match String::from_utf8(bytes) {
        Ok(text) => (text, TextEncoding::Unicode),
        Err(error) => (decode_windows_1252(error.as_bytes()), TextEncoding::EightBit),
    }
}

fn decode_utf16(bytes: &[u8], unit: fn([u8; 2]) -> u16) -> (String, TextEncoding) {
    let units = bytes.as_chunks().0.iter().copied().map(unit);
    let text = char::decode_utf16(units).map(|character| character.unwrap_or(char::REPLACEMENT_CHARACTER)).collect();
    (text, TextEncoding::Unicode)
}

fn decode_windows_1252(bytes: &[u8]) -> String {
    let character = |&byte: &u8| match byte {
        0x80..0xA0 => WINDOWS_1252[usize::from(byte - 0x80)],
        _ => char::from(byte),
    };
    bytes.iter().map(character).collect()
}

/// The bytes that `text`, a part of a [`TextEncoding::EightBit`] file, had on disk.
pub fn encode_windows_1252(text: &str) -> Vec<u8> {
    let byte = |character| match WINDOWS_1252.iter().position(|&special| special == character) {
        Some(index) => 0x80 + index as u8,
        None => character as u8,
    };
    text.chars().map(byte).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_form_of_a_file_gives_the_same_text() {
        let clean = "a “é”\nb\n";
        let little: Vec<u8> = clean.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big: Vec<u8> = clean.encode_utf16().flat_map(u16::to_be_bytes).collect();
        let forms = [
            [b"\xEF\xBB\xBF", clean.as_bytes()].concat(),
            [b"\xFF\xFE", &little[..]].concat(),
            [b"\xFE\xFF", &big[..]].concat(),
            little,
            big,
            b"a \x93\xE9\x94\r\nb\r".to_vec(),
        ];
        for form in forms {
            assert_eq!(decode(form).0, clean);
        }
    }

    #[test]
    fn eight_bit_text_keeps_its_bytes() {
        let bytes: Vec<u8> = (0..=255).collect();
        assert_eq!(encode_windows_1252(&decode_windows_1252(&bytes)), bytes);
    }
}
