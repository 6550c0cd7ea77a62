//! The keywords of C and of its GNU dialect, and the editions in which each spelling is one.

use cranelift_entity::EntityRef;

use super::Word;
use super::options::{Edition, Options};

/// When a spelling is a keyword.
#[derive(Clone, Copy)]
pub(super) enum Reserved {
    Always,
    Since(Edition),
    /// In every GNU dialect, and in ISO C from this edition on.
    GnuOrSince(Edition),
    GnuOnly,
}

macro_rules! keywords {
    ($($keyword:ident: $($spelling:literal $(($reserved:expr))?)+,)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
        pub enum Keyword { $($keyword,)+ }

        pub(super) const SPELLINGS: &[(&str, Keyword, Reserved)] = {
            use {Edition::*, Reserved::*};
            &[$($(($spelling, Keyword::$keyword, [$($reserved,)? Always][0]),)+)+]
        };
    };
}

// The order matters: each class of keywords is a range.
keywords! {
    Void: "void",
    Char: "char",
    Short: "short",
    Int: "int",
    Long: "long",
    Float: "float",
    Double: "double",
    Signed: "signed" "__signed" "__signed__",
    Unsigned: "unsigned",
    Bool: "_Bool" "bool"(Since(C23)),
    Int128: "__int128",
    Float16: "_Float16",
    Float128: "__float128",
    BitInt: "_BitInt",
    Complex: "_Complex" "__complex" "__complex__",
    Struct: "struct",
    Union: "union",
    Enum: "enum",
    Typeof: "typeof"(GnuOrSince(C23)) "__typeof" "__typeof__",
    TypeofUnqualified: "typeof_unqual"(Since(C23)) "__typeof_unqual" "__typeof_unqual__",
    AutoType: "__auto_type",
    Const: "const" "__const" "__const__",
    Volatile: "volatile" "__volatile" "__volatile__",
    Restrict: "restrict"(Since(C99)) "__restrict" "__restrict__",
    Atomic: "_Atomic",
    Typedef: "typedef",
    Extern: "extern",
    Static: "static",
    Auto: "auto",
    Register: "register",
    ThreadLocal: "_Thread_local" "__thread" "thread_local"(Since(C23)),
    Constexpr: "constexpr"(Since(C23)),
    Inline: "inline"(GnuOrSince(C99)) "__inline" "__inline__",
    Noreturn: "_Noreturn",
    Alignas: "_Alignas" "alignas"(Since(C23)),
    Attribute: "__attribute__" "__attribute",
    If: "if",
    Else: "else",
    Switch: "switch",
    Case: "case",
    Default: "default",
    While: "while",
    Do: "do",
    For: "for",
    Goto: "goto",
    Continue: "continue",
    Break: "break",
    Return: "return",
    Asm: "asm"(GnuOnly) "__asm" "__asm__",
    LocalLabel: "__label__",
    Sizeof: "sizeof",
    Alignof: "_Alignof" "__alignof" "__alignof__" "alignof"(Since(C23)),
    True: "true"(Since(C23)),
    False: "false"(Since(C23)),
    Nullptr: "nullptr"(Since(C23)),
    Generic: "_Generic",
    StaticAssert: "_Static_assert" "static_assert"(Since(C23)),
    Extension: "__extension__",
    Real: "__real" "__real__",
    Imaginary: "__imag" "__imag__",
    VaArg: "__builtin_va_arg",
    ConvertVector: "__builtin_convertvector",
    Offsetof: "__builtin_offsetof",
    TypesCompatible: "__builtin_types_compatible_p",
}

impl Keyword {
    /// What each word is under these options, up to the first that lies beyond the table.
    pub fn by_word(options: &Options) -> impl Iterator<Item = Option<Keyword>> {
        (0..SPELLINGS.len() + 2).map(|index| Keyword::of(Word::new(index), options))
    }

    fn of(word: Word, options: &Options) -> Option<Keyword> {
        let &(_, keyword, reserved) = SPELLINGS.get(word.index().wrapping_sub(1))?;
        let (standard, is_gnu) = (options.standard, !options.standard.strict && !options.no_gnu_keywords);
        let is_reserved = match reserved {
            Reserved::Always => true,
            Reserved::Since(edition) => standard.edition >= edition,
            Reserved::GnuOrSince(edition) => standard.edition >= edition || is_gnu,
            Reserved::GnuOnly => is_gnu,
        };
        is_reserved.then_some(keyword)
    }

    pub fn is_type_specifier(self) -> bool {
        self <= Keyword::AutoType
    }

    /// Whether it may stand among the specifiers that a declaration starts with.
    pub fn is_specifier(self) -> bool {
        self <= Keyword::Attribute
    }

    pub fn starts_statement(self) -> bool {
        (Keyword::If..=Keyword::Return).contains(&self)
    }

    pub fn spelling(self) -> &'static str {
        SPELLINGS.iter().find(|&&(_, keyword, _)| keyword == self).map_or("", |&(spelling, ..)| spelling)
    }

    /// The spellings that a misspelt name may have been meant to be.
    pub fn plain_spellings() -> impl Iterator<Item = &'static str> {
        let is_plain = |&&(spelling, _, reserved): &&(&str, _, _)| {
            matches!(reserved, Reserved::Always) && !spelling.starts_with('_')
        };
        SPELLINGS.iter().filter(is_plain).map(|&(spelling, ..)| spelling)
    }
}
