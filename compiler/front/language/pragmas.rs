//! The table of pragmas, and what they tell the checker. `preprocess/pragma.rs` reads them.

use super::treatment::Treatment;
use crate::front::shared::options::Semantics;
use crate::front::shared::{Dictionary, Identifier, Word};
use crate::machine::Features;
use crate::tac::Visibility;

/// Each pragma by its first words. Any other is dropped, with a warning under `-Wall`, as ISO C and gcc have it.
const PRAGMAS: [(Treatment, &[&str]); 4] = [
    (
        Treatment::Honoured,
        &[
            "once",
            "pack",
            "pop_macro",
            "push_macro",
            "redefine_extname",
            "weak",
            "GCC diagnostic",
            "GCC error",
            "GCC optimize",
            "GCC poison",
            "GCC pop_options",
            "GCC push_options",
            "GCC reset_options",
            "GCC system_header",
            "GCC target",
            "GCC visibility",
            "GCC warning",
            "clang diagnostic",
        ],
    ),
    (
        Treatment::NoEffect,
        &[
            "endregion",
            "message",
            "region",
            "GCC dependency",
            "GCC ivdep",
            "GCC novector",
            "GCC unroll",
            "STDC CX_LIMITED_RANGE",
            "STDC FENV_ACCESS DEFAULT",
            "STDC FENV_ACCESS OFF",
            "STDC FP_CONTRACT",
        ],
    ),
    (Treatment::Warned, &["STDC FENV_ACCESS ON", "STDC FENV_ROUND"]),
    (Treatment::Refused, &["scalar_storage_order"]),
];

pub fn treatments() -> impl Iterator<Item = (&'static str, Treatment)> {
    PRAGMAS.into_iter().flat_map(|(treatment, names)| names.iter().map(move |&name| (name, treatment)))
}

/// What the pragmas before an external declaration say of it.
#[derive(Clone, Copy, Default)]
pub struct DeclarationPragmas {
    pub visibility: Option<Visibility>,
    pub semantics: Semantics,
    pub features: Features,
}

/// A pragma about a function or variable, which may be declared before or after it.
#[derive(Clone, Copy)]
pub enum SymbolPragma {
    Weak(Identifier),
    /// `weak alias = target`
    WeakAlias(Identifier, Word),
    /// `redefine_extname name link_name`
    LinkName(Identifier, Word),
}

impl SymbolPragma {
    pub fn translated(mut self, dictionary: &Dictionary) -> SymbolPragma {
        let (SymbolPragma::Weak(name) | SymbolPragma::WeakAlias(name, _) | SymbolPragma::LinkName(name, _)) = &mut self;
        name.word = dictionary.translate(name.word);
        if let SymbolPragma::WeakAlias(_, other) | SymbolPragma::LinkName(_, other) = &mut self {
            *other = dictionary.translate(*other);
        }
        self
    }
}
