//! Checks the arguments of `printf`, `scanf` and their kin against a format that is a string literal.

use crate::front::language::attributes::{FormatAttribute, Style};
use crate::front::language::types::{FloatKind, IntegerKind, Type};
use crate::front::shared::options::Options;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::trees::typed::{Expression, Global};
use crate::source::{Diagnostic, Span};

/// glibc leaves the attribute off the functions that gcc knows by name.
fn format_of(function: &Global, options: &Options) -> Option<FormatAttribute> {
    let (style, string) = match function.name {
        _ if !function.is_library_function(options) || function.attributes.get().format.is_some() => {
            return function.attributes.get().format;
        }
        "printf" => (Style::Print, 1),
        "fprintf" | "sprintf" => (Style::Print, 2),
        "snprintf" => (Style::Print, 3),
        "scanf" => (Style::Scan, 1),
        "fscanf" | "sscanf" => (Style::Scan, 2),
        _ => return None,
    };
    Some(FormatAttribute { style, string, first: string + 1 })
}

/// One conversion, such as `%-*.3lld`.
struct ConversionSpecification<'f> {
    text: &'f str,
    /// How many `*` it has: each takes an `int` when printing, and when scanning, skips the item.
    stars: usize,
    length: &'f str,
    letter: char,
}

impl<'f> ConversionSpecification<'f> {
    /// Reads the conversion that `format`, which starts with `%`, starts with.
    fn read(format: &'f str, style: Style) -> Option<ConversionSpecification<'f>> {
        let flags = if style == Style::Print { "-+ #'I0123456789.*$" } else { "'m0123456789*$" };
        let after_flags = format[1..].trim_start_matches(|flag| flags.contains(flag));
        let after_length = after_flags.trim_start_matches(['h', 'l', 'L', 'q', 'j', 'z', 'Z', 't']);
        let letter = after_length.chars().next()?;
        let mut rest = &after_length[letter.len_utf8()..];
        if letter == '[' && style == Style::Scan {
            let set = rest.strip_prefix('^').unwrap_or(rest);
            rest = set.strip_prefix(']').unwrap_or(set).split_once(']')?.1;
        }
        let stars = format[..format.len() - after_flags.len()].matches('*').count();
        Some(ConversionSpecification {
            text: &format[..format.len() - rest.len()],
            stars,
            length: &after_flags[..after_flags.len() - after_length.len()],
            letter,
        })
    }
}

impl<'a> Checker<'a> {
    pub fn check_format(&self, function: &Global, arguments: &[Expression<'a>], span: Span) {
        if !self.cx.wants(Warning::Format) {
            return;
        }
        let Some(FormatAttribute { style, string, first }) = format_of(function, self.cx.options) else { return };
        let Some(literal) = arguments.get(usize::from(string).wrapping_sub(1)) else { return };
        let Some(rest) = arguments.get(usize::from(first).wrapping_sub(1)..) else { return };
        if let Some(format) = literal.string_literal() {
            self.check_conversions(&String::from_utf8_lossy(format), style, rest, literal.span, span);
        }
    }

    fn check_conversions(
        &self,
        mut format: &str,
        style: Style,
        mut arguments: &[Expression<'a>],
        literal: Span,
        call: Span,
    ) {
        let warn = |span, message: String| self.cx.warn(Warning::Format, span, message);
        while let Some(start) = format.find('%') {
            let Some(conversion) = ConversionSpecification::read(&format[start..], style) else {
                let message = "the format ends in the middle of a conversion; a percent sign is written '%%'";
                return warn(literal, message.to_owned());
            };
            let text = conversion.text;
            format = &format[start + text.len()..];
            let wanted = match (conversion.letter, style) {
                _ if text.contains('$') => return,
                ('%', _) | ('m', Style::Print) => continue,
                (_, Style::Scan) if conversion.stars > 0 => continue,
                _ => self.converted_type(&conversion, style),
            };
            let Some(wanted) = wanted else {
                return warn(literal, format!("'{}' is not a valid conversion", text.escape_debug()));
            };
            for wanted in std::iter::repeat_n(self.types.int, conversion.stars).chain([wanted]) {
                let Some(argument) = arguments.split_off_first() else {
                    return warn(call, format!("'{text}' needs an argument of type {wanted}, but there is none left"));
                };
                self.check_argument(argument, wanted, text, style);
            }
        }
        if let Some(extra) = arguments.first() {
            warn(extra.span, "the format has no conversion for this argument".to_owned());
        }
    }

    /// The type of the argument that `conversion` takes.
    fn converted_type(&self, conversion: &ConversionSpecification, style: Style) -> Option<Type<'a>> {
        let types = self.types;
        let integer = match conversion.length {
            "hh" => IntegerKind::SignedChar,
            "h" => IntegerKind::Short,
            "" => IntegerKind::Int,
            "l" | "j" | "z" | "Z" | "t" => IntegerKind::Long,
            "ll" | "q" | "L" => IntegerKind::LongLong,
            _ => return None,
        };
        let character = if conversion.length == "l" { types.int } else { types.char };
        let item = match (conversion.letter, conversion.length) {
            ('d' | 'i', _) => types.integer(integer),
            ('u' | 'o' | 'x' | 'X' | 'b', _) => types.integer(integer.to_unsigned()),
            ('a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G', "") => types.float(FloatKind::Float),
            ('a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G', "l") => types.float(FloatKind::Double),
            ('a' | 'A' | 'e' | 'E' | 'f' | 'F' | 'g' | 'G', "L") => types.float(FloatKind::LongDouble),
            ('s' | '[' | 'c', _) if style == Style::Scan && conversion.text.split('[').next()?.contains('m') => {
                types.pointer(character)
            }
            ('c', _) => character,
            ('p', _) => types.pointer(types.void),
            ('s' | '[', _) => return Some(types.pointer(character)),
            ('n', _) => return Some(types.pointer(types.integer(integer))),
            _ => return None,
        };
        Some(if style == Style::Scan { types.pointer(item) } else { types.promoted(item) })
    }

    fn check_argument(&self, argument: &Expression<'a>, wanted: Type<'a>, conversion: &str, style: Style) {
        let given = argument.ty.unqualified();
        if agrees(self.promote_argument(*argument).ty, wanted) {
            return;
        }
        let warning =
            Diagnostic::warning(argument.span, format!("'{conversion}' needs {wanted}, but this argument is {given}"));
        let item = match style {
            Style::Scan => given.pointee(),
            Style::Print if given.is_like(self.types.char) => Some(given),
            Style::Print => Some(self.types.promoted(given)),
        };
        let advised = match item.and_then(|item| conversion_for(item, style)) {
            Some(right) => warning.help(format!("the conversion for {given} is '%{right}'")),
            None if argument.decayed_array().is_none() && given.pointee().is_some_and(|pointee| pointee.is_array()) => {
                warning.help("remove the '&'")
            }
            None if style == Style::Scan && !given.is_pointer() => {
                warning.help("to store into a variable, pass its address with '&'")
            }
            None => warning,
        };
        self.cx.warn_with(Warning::Format, advised);
    }
}

/// Whether an argument of type `given` will do for one of type `wanted`. Signedness does not matter.
fn agrees<'a>(given: Type<'a>, wanted: Type<'a>) -> bool {
    match (given.pointee(), wanted.pointee()) {
        (Some(given), Some(wanted)) => wanted.is_void() || agrees(given, wanted),
        _ if given.is_integer() => {
            given.integer().map(IntegerKind::to_unsigned) == wanted.integer().map(IntegerKind::to_unsigned)
        }
        _ => given.is_like(wanted),
    }
}

/// The conversion, without its `%`, that prints or scans an item of type `ty`.
fn conversion_for(ty: Type, style: Style) -> Option<&'static str> {
    use IntegerKind::*;
    Some(match (ty.integer(), ty.float(), ty.pointee()) {
        _ if ty.alias.is_some_and(|alias| alias.name == "size_t") => "zu",
        (Some(Char | CharAsUnsigned), ..) if style == Style::Print => "c",
        (Some(Char | CharAsUnsigned), ..) => "c' or '%s",
        (Some(Short), ..) => "hd",
        (Some(UnsignedShort), ..) => "hu",
        (Some(Int), ..) => "d",
        (Some(UnsignedInt), ..) => "u",
        (Some(Long), ..) => "ld",
        (Some(UnsignedLong), ..) => "lu",
        (Some(LongLong), ..) => "lld",
        (Some(UnsignedLongLong), ..) => "llu",
        (_, Some(FloatKind::Double), _) if style == Style::Scan => "lf",
        (_, Some(FloatKind::LongDouble), _) => "Lf",
        (_, Some(_), _) => "f",
        _ if style == Style::Scan => return None,
        (.., Some(pointee)) if pointee.integer().is_some_and(IntegerKind::is_character) => "s",
        (.., Some(_)) => "p",
        _ => return None,
    })
}
