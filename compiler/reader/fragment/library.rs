//! The functions of the C library that a fragment can call with no declaration: what they take, give and do.

use self::ValueKind::{Int, Long, Real, Text};
use crate::tac::{Effects, Symbols};

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum ValueKind {
    /// C's `int`, whose upper half a caller must fill in.
    Int,
    Long,
    Real,
    /// A string that the function prints. Any arguments may follow.
    Text,
}

pub struct Signature {
    names: &'static [&'static str],
    pub parameters: &'static [ValueKind],
    pub result: ValueKind,
    pub effects: Effects,
}

const fn pure(names: &'static [&'static str], parameters: &'static [ValueKind], result: ValueKind) -> Signature {
    Signature { names, parameters, result, effects: Effects::None }
}

const fn with_state(names: &'static [&'static str], parameters: &'static [ValueKind]) -> Signature {
    Signature { names, parameters, result: Int, effects: Effects::InputOutput }
}

#[rustfmt::skip]
static SIGNATURES: [Signature; 7] = [
    pure(&[
        "sqrt", "cbrt", "fabs", "exp", "exp2", "log", "log2", "log10", "sin", "cos", "tan", "asin", "acos", "atan",
        "sinh", "cosh", "tanh", "floor", "ceil", "round", "trunc",
    ], &[Real], Real),
    pure(&["pow", "atan2", "hypot", "fmod", "fmin", "fmax"], &[Real, Real], Real),
    pure(&["abs", "toupper", "tolower"], &[Int], Int),
    pure(&["labs", "llabs"], &[Long], Long),
    with_state(&["getchar", "rand"], &[]),
    with_state(&["putchar"], &[Int]),
    with_state(&["printf", "puts"], &[Text]),
];

pub fn signature(name: &str) -> Option<&'static Signature> {
    SIGNATURES.iter().find(|signature| signature.names.contains(&name))
}

impl Signature {
    pub fn is_variadic(&self) -> bool {
        self.parameters == [Text]
    }

    pub fn takes(&self, count: usize) -> bool {
        count == self.parameters.len() || (count > 0 && self.is_variadic())
    }
}

/// Whether a format of `printf` has `%s` or `%n`.
pub fn follows_pointers(format: &str) -> bool {
    let conversion = |after: &str| after.chars().find(|next| next.is_ascii_alphabetic() && !"hlzjt".contains(*next));
    format.split('%').skip(1).any(|after| matches!(conversion(after), Some('s' | 'n')))
}

/// Whether a fragment with these symbols calls something in libm.
pub fn needs_math_library(symbols: &Symbols) -> bool {
    symbols.values().any(|info| signature(&info.name).is_some_and(|known| known.result == Real))
}
