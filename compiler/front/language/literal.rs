//! The values of number, character and string tokens.

use super::real::Real;
use super::types::{BitPrecise, FloatKind, IntegerKind};
use crate::front::shared::context::{Context, Result};
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Flags, Token};
use crate::source::{Diagnostic, Span, encode_windows_1252};

pub enum Number {
    Integer(u64, IntegerKind),
    BitPrecise(u128, BitPrecise),
    Real(Real),
}

/// GNU's `2.0i` is imaginary.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Axis {
    Real,
    Imaginary,
}

pub fn number(token: Token, cx: &Context) -> Result<(Number, Axis)> {
    const IMAGINARY: [char; 4] = ['i', 'j', 'I', 'J'];
    let text = cx.text(token.word());
    // Most numbers are single digits.
    if let &[digit @ b'0'..=b'9'] = text.as_bytes() {
        return Ok((Number::Integer((digit - b'0').into(), IntegerKind::Int), Axis::Real));
    }
    if text.bytes().all(|byte| !matches!(byte, b'\'' | b'i' | b'j' | b'I' | b'J')) {
        return Ok((plain_number(text, token.span, cx)?, Axis::Real));
    }
    let is_digit = |byte: u8| byte.is_ascii_digit() || (byte.is_ascii_hexdigit() && text.contains(['x', 'X']));
    if text
        .as_bytes()
        .array_windows()
        .any(|&[before, own, after]| own == b'\'' && !(is_digit(before) && is_digit(after)))
    {
        return Err(cx.error(token.span, "a digit separator must stand between two digits"));
    }
    let text = text.replace('\'', "");
    let (digits, suffix) = text.split_at(text.trim_end_matches(['f', 'F', 'l', 'L', 'u', 'U', 'q', 'Q']).len());
    match digits.strip_suffix(IMAGINARY) {
        None => Ok((plain_number(&text, token.span, cx)?, Axis::Real)),
        Some(digits) => {
            cx.extension(token.span, "ISO C has no imaginary constants");
            Ok((plain_number(&[digits, suffix].concat(), token.span, cx)?, Axis::Imaginary))
        }
    }
}

fn plain_number(text: &str, span: Span, cx: &Context) -> Result<Number> {
    let (radix, body) = match text.as_bytes() {
        [b'0', b'x' | b'X', ..] => (16, &text[2..]),
        [b'0', b'b' | b'B', ..] => (2, &text[2..]),
        [b'0', ..] => (8, text),
        _ => (10, text),
    };
    let (digits, suffix) = split_digits(body, radix.max(10));
    match (suffix.as_bytes().first(), radix) {
        (Some(b'.' | b'e' | b'E'), 8 | 10) | (Some(b'.' | b'p' | b'P'), 16) => {
            real(text, span, body, radix.max(10), cx)
        }
        _ => integer(text, span, digits, radix, suffix, cx),
    }
}

fn split_digits(text: &str, radix: u32) -> (&str, &str) {
    text.split_at(text.bytes().position(|byte| !char::from(byte).is_digit(radix)).unwrap_or(text.len()))
}

fn integer(text: &str, span: Span, digits: &str, radix: u32, suffix: &str, cx: &Context) -> Result<Number> {
    use IntegerKind::*;
    let length = suffix.strip_prefix(['u', 'U']).or_else(|| suffix.strip_suffix(['u', 'U']));
    let is_unsigned = length.is_some();
    let candidates: &[IntegerKind] = match length.unwrap_or(suffix) {
        _ if digits.is_empty() => return Err(cx.error(span, format!("the number '{text}' has no digits"))),
        "" => &[Int, UnsignedInt, Long, UnsignedLong],
        "l" | "L" => &[Long, UnsignedLong],
        "ll" | "LL" => &[LongLong, UnsignedLongLong],
        "wb" | "WB" => &[],
        _ => {
            let error = Diagnostic::error(span, format!("invalid suffix '{suffix}' on the integer '{digits}'"));
            let advice = "a name cannot start with a digit, and a product needs its '*'";
            return Err(cx.report(if radix == 10 { error.note(advice) } else { error }));
        }
    };
    if let Some(digit) = digits.chars().find(|digit| !digit.is_digit(radix)) {
        let base = if radix == 8 { "octal" } else { "binary" };
        let error = Diagnostic::error(span, format!("invalid digit '{digit}' in the {base} constant '{text}'"));
        return Err(cx.report(if radix == 8 { error.note("a number that starts with 0 is octal") } else { error }));
    }
    let too_large = || cx.error(span, format!("the integer constant '{text}' is too large for any type"));
    if candidates.is_empty() {
        let value = u128::from_str_radix(digits, radix).map_err(|_| too_large())?;
        let width = (u128::BITS - value.leading_zeros()).max(1) as u8 + u8::from(!is_unsigned);
        let ty = (width <= BitPrecise::WIDEST).then_some(BitPrecise { width, is_signed: !is_unsigned });
        return Ok(Number::BitPrecise(value, ty.ok_or_else(too_large)?));
    }
    let value = u64::from_str_radix(digits, radix).map_err(|_| too_large())?;
    let suits = |kind: &IntegerKind| {
        let has_right_sign = if kind.is_signed() { !is_unsigned } else { is_unsigned || radix != 10 };
        has_right_sign && kind.holds(value.into())
    };
    let kind = candidates.iter().copied().find(suits).unwrap_or_else(|| {
        let message = format!("the integer constant '{text}' is so large that it is unsigned");
        cx.warn(Warning::Overflow, span, message);
        UnsignedLong
    });
    Ok(Number::Integer(value, kind))
}

fn real(text: &str, span: Span, body: &str, radix: u32, cx: &Context) -> Result<Number> {
    let fail = |problem: &str| cx.error(span, format!("the floating constant '{text}' {problem}"));
    let (whole, rest) = split_digits(body, radix);
    let (fraction, rest) = rest.strip_prefix('.').map_or(("", rest), |rest| split_digits(rest, radix));
    let suffix = match rest.strip_prefix(if radix == 16 { ['p', 'P'] } else { ['e', 'E'] }) {
        _ if whole.is_empty() && fraction.is_empty() => return Err(fail("has no digits")),
        Some(exponent) => match split_digits(exponent.strip_prefix(['+', '-']).unwrap_or(exponent), 10) {
            ("", _) => return Err(fail("has no digits in its exponent")),
            (_, suffix) => suffix,
        },
        None if radix == 16 => return Err(fail("needs an exponent, such as 'p0'")),
        None => rest,
    };
    let kind = match suffix {
        "" | "f64" | "F64" | "f32x" | "F32x" => FloatKind::Double,
        "f" | "F" | "f32" | "F32" => FloatKind::Float,
        "l" | "L" | "w" | "W" | "f64x" | "F64x" => FloatKind::LongDouble,
        "f16" | "F16" => FloatKind::Half,
        "q" | "Q" | "f128" | "F128" => FloatKind::Quad,
        _ => return Err(fail(&format!("has the invalid suffix '{suffix}'"))),
    };
    let value = Real::parse(&text[..text.len() - suffix.len()], kind).ok_or_else(|| fail("is malformed"))?;
    if !value.is_finite() {
        cx.warn(Warning::Overflow, span, format!("the floating constant '{text}' is too large for its type"));
    }
    Ok(Number::Real(value))
}

/// What stands before the opening quote.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Prefix {
    None,
    Utf8,
    Utf16,
    Utf32,
    Wide,
}

impl Prefix {
    /// The prefix of a literal, and what stands between its quotes.
    fn split(text: &str) -> (Prefix, &str) {
        let (prefix, length) = match text.as_bytes() {
            [b'u', b'8', ..] => (Prefix::Utf8, 2),
            [b'u', ..] => (Prefix::Utf16, 1),
            [b'U', ..] => (Prefix::Utf32, 1),
            [b'L', ..] => (Prefix::Wide, 1),
            _ => (Prefix::None, 0),
        };
        (prefix, &text[length + 1..text.len() - 1])
    }

    fn element(self, cx: &Context) -> IntegerKind {
        match self {
            Prefix::Utf8 if cx.options.is_c23() => IntegerKind::UnsignedChar,
            Prefix::None | Prefix::Utf8 => IntegerKind::plain_char(cx.options),
            Prefix::Utf16 => IntegerKind::UnsignedShort,
            Prefix::Utf32 => IntegerKind::UnsignedInt,
            Prefix::Wide => IntegerKind::Int,
        }
    }
}

/// The bytes of adjacent string literals, without a terminator, and the type of their elements.
pub fn string(tokens: &[Token], cx: &Context) -> Result<(Vec<u8>, IntegerKind)> {
    let mut prefix = Prefix::None;
    for token in tokens {
        match Prefix::split(cx.text(token.word())).0 {
            Prefix::None => {}
            own if prefix == Prefix::None || prefix == own => prefix = own,
            _ => return Err(cx.error(token.span, "string literals with different prefixes cannot be joined")),
        }
    }
    let mut encoder = Encoder { prefix, bytes: Vec::new(), cx };
    tokens.iter().try_for_each(|&token| encoder.literal(token))?;
    Ok((encoder.bytes, prefix.element(cx)))
}

/// The value and type of a character constant.
pub fn character(token: Token, cx: &Context) -> Result<(i128, IntegerKind)> {
    let (prefix, contents) = Prefix::split(cx.text(token.word()));
    let element = prefix.element(cx);
    let mut encoder = Encoder { prefix, bytes: Vec::new(), cx };
    encoder.literal(token)?;
    let bytes = encoder.bytes;
    let width = element.size() as usize;
    let kind = if prefix == Prefix::None { IntegerKind::Int } else { element };
    let append = |value: i128, &byte: &u8| value << 8 | i128::from(byte);
    if bytes.is_empty() {
        let error = Diagnostic::error(token.span, "a character constant cannot be empty");
        return Err(cx.report(error.help("write '\\0' for the null character, or ' ' for a space")));
    }
    if bytes.len() > width && prefix == Prefix::Utf8 {
        return Err(cx.error(token.span, "a 'u8' character constant must be one byte"));
    }
    if bytes.len() > width {
        let warning = Diagnostic::warning(token.span, "this character constant holds more than one character");
        cx.warn_with(Warning::Multichar, warning.help(format!("a string takes double quotes: \"{contents}\"")));
        if width == 1 {
            return Ok((kind.wrap(bytes.iter().fold(0, append)), kind));
        }
    }
    Ok((element.wrap(bytes.iter().rev().take(width).fold(0, append)), kind))
}

/// Writes the elements of literals as they lie in memory.
struct Encoder<'c, 'a> {
    prefix: Prefix,
    bytes: Vec<u8>,
    cx: &'c Context<'a>,
}

impl Encoder<'_, '_> {
    fn literal(&mut self, token: Token) -> Result<()> {
        let mut rest = Prefix::split(self.cx.text(token.word())).1;
        loop {
            let (plain, escape) = rest.split_at(rest.find('\\').unwrap_or(rest.len()));
            if self.prefix == Prefix::None && token.flags().has(Flags::EIGHT_BIT) {
                self.bytes.extend(encode_windows_1252(plain));
            } else {
                self.text(plain);
            }
            if escape.is_empty() {
                return Ok(());
            }
            rest = self.escape(&escape[1..], token)?;
        }
    }

    fn text(&mut self, text: &str) {
        match self.prefix {
            Prefix::None | Prefix::Utf8 => self.bytes.extend_from_slice(text.as_bytes()),
            Prefix::Utf16 => self.bytes.extend(text.encode_utf16().flat_map(u16::to_le_bytes)),
            Prefix::Utf32 | Prefix::Wide => self.bytes.extend(text.chars().map(u32::from).flat_map(u32::to_le_bytes)),
        }
    }

    /// Writes the escape sequence that `text`, which follows a backslash, starts with. Gives the text after it.
    fn escape<'t>(&mut self, text: &'t str, token: Token) -> Result<&'t str> {
        let cx = self.cx;
        let mut characters = text.chars();
        let letter = characters.next().unwrap_or('\\');
        let rest = characters.as_str();
        let digits = |text: &'t str, radix, most: usize| text.split_at(split_digits(text, radix).0.len().min(most));
        let character = match letter {
            '0'..='7' => return Ok(self.numeric_escape(digits(text, 8, 3), 8, token)),
            'x' => match digits(rest, 16, usize::MAX) {
                ("", _) => return Err(cx.error(token.span, "'\\x' needs hexadecimal digits after it")),
                split => return Ok(self.numeric_escape(split, 16, token)),
            },
            'u' | 'U' => {
                let length = if letter == 'u' { 4 } else { 8 };
                let (name, rest) = digits(rest, 16, length);
                let character = u32::from_str_radix(name, 16).ok().and_then(char::from_u32);
                let Some(character) = character.filter(|_| name.len() == length) else {
                    let message = format!("'\\{letter}' needs {length} hexadecimal digits that name a character");
                    return Err(cx.error(token.span, message));
                };
                self.text(character.encode_utf8(&mut [0; 4]));
                return Ok(rest);
            }
            'a' => '\x07',
            'b' => '\x08',
            'e' | 'E' => '\x1B',
            'f' => '\x0C',
            'n' => '\n',
            'r' => '\r',
            't' => '\t',
            'v' => '\x0B',
            '\\' | '\'' | '"' | '?' => letter,
            _ => {
                let warning = Diagnostic::warning(token.span, format!("unknown escape sequence '\\{letter}'"));
                cx.warn_with(Warning::UnknownEscapeSequence, warning.help("a backslash itself is written '\\\\'"));
                letter
            }
        };
        self.text(character.encode_utf8(&mut [0; 4]));
        Ok(rest)
    }

    fn numeric_escape<'t>(&mut self, (digits, rest): (&str, &'t str), radix: u32, token: Token) -> &'t str {
        let width = self.prefix.element(self.cx).size() as usize;
        let value = u64::from_str_radix(digits, radix).unwrap_or(u64::MAX);
        if value >> (8 * width) != 0 {
            let message = "this escape sequence is out of range for a character";
            self.cx.warn(Warning::UnknownEscapeSequence, token.span, message);
        }
        self.bytes.extend_from_slice(&value.to_le_bytes()[..width]);
        rest
    }
}
