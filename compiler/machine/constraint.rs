//! GNU's language for the operands of inline assembly: constraints, the names of registers, and templates.

use std::ops::RangeInclusive;

/// Registers are numbered as they are encoded, with the vector registers from 16 on. This has a bit for each.
pub type RegisterMask = u32;

/// `rsp` and `rbp` are never handed out, and nor is `xmm15`, which the back end keeps for itself.
pub const GENERAL: RegisterMask = 0xffcf;
pub const VECTOR: RegisterMask = 0x7fff_0000;

pub fn is_reserved(register: u8) -> bool {
    (GENERAL | VECTOR) >> register & 1 == 0
}

/// What a constraint such as `=&r` or `ci` says.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Constraint {
    /// `=` or `+`
    pub is_written: bool,
    /// Anything but `=`
    pub is_read: bool,
    /// `&`: it is written before all inputs have been read.
    pub is_early: bool,
    pub registers: RegisterMask,
    pub allows_memory: bool,
    pub numbers: Option<RangeInclusive<i64>>,
    /// The address of a function or of a static variable will do as a constant.
    pub allows_symbol: bool,
    /// It shares the place of the operand with this number.
    pub tied_to: Option<usize>,
    /// `t`, `u` or `f`: at the top of the x87's stack, second from the top, or anywhere on it.
    pub x87: Option<u8>,
}

impl Constraint {
    /// Of several alternatives, only the first counts. `{r10}` names one register. An error has the letter at fault.
    pub fn parse(text: &str) -> Result<Constraint, char> {
        let mut own = Constraint { is_read: !text.contains('='), ..Constraint::default() };
        let mut rest = text.split(',').next().unwrap_or_default();
        while let Some(letter) = rest.chars().next() {
            let mut length = letter.len_utf8();
            let mut allow = |numbers: RangeInclusive<i64>| {
                let known = own.numbers.take().unwrap_or(numbers.clone());
                own.numbers = Some(*known.start().min(numbers.start())..=*known.end().max(numbers.end()));
            };
            match letter {
                'i' | 'n' | 'g' | 'X' => allow(i64::MIN..=i64::MAX),
                'e' => allow(i32::MIN.into()..=i32::MAX.into()),
                'Z' => allow(0..=u32::MAX.into()),
                'I' => allow(0..=31),
                'J' => allow(0..=63),
                'K' => allow(-128..=127),
                'M' => allow(0..=3),
                'N' => allow(0..=255),
                'O' => allow(0..=127),
                _ => {}
            }
            own.allows_symbol |= matches!(letter, 'i' | 's');
            own.allows_memory |= matches!(letter, 'm' | 'o' | 'V' | 'g' | 'X');
            match letter {
                '=' | '+' => own.is_written = true,
                '&' => own.is_early = true,
                'r' | 'q' | 'l' | 'p' | 'g' | 'X' => own.registers |= GENERAL,
                'R' => own.registers |= GENERAL & 0xff,
                'Q' => own.registers |= 0xf,
                'A' => own.registers |= 0b101,
                'x' | 'v' => own.registers |= VECTOR,
                _ if let Some(number) = "acdb--SD".find(letter).filter(|_| letter != '-') => {
                    own.registers |= 1 << number
                }
                _ if let Some(depth) = "tuf".find(letter) => own.x87 = Some(depth as u8),
                'Y' if rest.starts_with("Yz") => (own.registers, length) = (own.registers | 1 << 16, 2),
                '{' => {
                    length = rest.find('}').ok_or(letter)? + 1;
                    own.registers |= 1 << register_named(&rest[1..length - 1]).ok_or(letter)?;
                }
                '0'..='9' => {
                    length = rest.find(|next: char| !next.is_ascii_digit()).unwrap_or(rest.len());
                    own.tied_to = Some(rest[..length].parse().map_err(|_| letter)?);
                }
                _ if "ineZIJKMNOsmoV%?!*<> \t".contains(letter) => {}
                _ => return Err(letter),
            }
            rest = &rest[length..];
        }
        Ok(own)
    }

    /// Whether nothing but memory will do.
    pub fn needs_memory(&self) -> bool {
        self.allows_memory && self.registers == 0 && self.tied_to.is_none() && self.x87.is_none()
    }
}

/// The name of `size` bytes of a register.
pub fn register_name(number: u8, size: u32) -> String {
    let stem = ["a", "c", "d", "b", "sp", "bp", "si", "di"].get(usize::from(number)).copied();
    let whole = stem.map(|stem| if number < 4 { format!("{stem}x") } else { stem.to_owned() });
    match (stem.zip(whole), size) {
        _ if number >= 16 => format!("{}mm{}", if size == 32 { 'y' } else { 'x' }, number - 16),
        (Some((stem, _)), 1) => format!("{stem}l"),
        (Some((_, word)), 2) => word,
        (Some((_, word)), 3 | 4) => format!("e{word}"),
        (Some((_, word)), _) => format!("r{word}"),
        (None, _) => format!("r{number}{}", ["b", "w", "d", "d"].get(size.max(1) as usize - 1).unwrap_or(&"")),
    }
}

/// The number of the register that has this name at any size.
pub fn register_named(name: &str) -> Option<u8> {
    let name = name.trim_start_matches('%');
    // gcc also takes its own numbers for the first eight: ax, dx, cx, bx, si, di, bp, sp.
    if let Ok(number) = name.parse::<usize>() {
        return [0, 2, 1, 3, 6, 7, 5, 4].get(number).copied();
    }
    (0..32).find(|&number| [8, 4, 2, 1, 32].into_iter().any(|size| register_name(number, size) == name))
}

/// A part of a template.
#[derive(Clone, Copy, Debug, PartialEq)]
pub enum TemplatePart<'t> {
    Text(&'t str),
    /// `%=`, a number that no other copy of a template has.
    Unique,
    /// `%2` or `%k[sum]`: the letter that modifies it, and the operand's number or name.
    Operand(Option<char>, &'t str),
}

/// Takes a template apart. Of a choice `{AT&T|Intel}`, the first is kept. An error has the text at fault.
pub fn template_parts(mut rest: &str) -> Result<Vec<TemplatePart<'_>>, &str> {
    let mut parts = Vec::new();
    let mut is_in_choice = false;
    while let Some(at) = rest.find(['%', '{', '|', '}']) {
        parts.push(TemplatePart::Text(&rest[..at]));
        let (mark, after) = rest[at..].split_at(1);
        let modifier = after.chars().next().filter(char::is_ascii_alphabetic);
        let reference = &after[modifier.map_or(0, char::len_utf8)..];
        let digits = reference.find(|next: char| !next.is_ascii_digit()).unwrap_or(reference.len());
        let (part, following) = match mark {
            "{" => (TemplatePart::Text(""), after),
            "|" if is_in_choice => (TemplatePart::Text(""), after.split_once('}').ok_or("{")?.1),
            "}" if is_in_choice => (TemplatePart::Text(""), after),
            "|" | "}" => (TemplatePart::Text(mark), after),
            _ if after.starts_with(['%', '{', '|', '}']) => (TemplatePart::Text(&after[..1]), &after[1..]),
            _ if after.starts_with('=') => (TemplatePart::Unique, &after[1..]),
            _ if digits > 0 => (TemplatePart::Operand(modifier, &reference[..digits]), &reference[digits..]),
            _ if let Some((name, following)) = reference.strip_prefix('[').and_then(|rest| rest.split_once(']')) => {
                (TemplatePart::Operand(modifier, name), following)
            }
            _ => return Err(rest[at..].split([' ', ',', '\n', '\t', ')']).next().unwrap_or(mark)),
        };
        is_in_choice = mark == "{" || (is_in_choice && mark == "%");
        parts.push(part);
        rest = following;
    }
    parts.push(TemplatePart::Text(rest));
    Ok(parts)
}

/// The template that stands for just this text.
pub fn escaped(text: &str) -> String {
    text.replace('%', "%%").replace('{', "%{").replace('|', "%|").replace('}', "%}")
}

/// The letters that may modify an operand.
pub const MODIFIERS: &str = "bhwkqxtzcPpnaAHV";
