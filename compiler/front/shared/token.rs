//! Tokens, and the patterns from which logos builds the automaton that finds them.

use logos::Logos;

use super::{Interner, Keyword, Word};
use crate::source::Span;

/// Two integers, so that it goes from the lexer through the preprocessor to the parser in two registers. With a field
/// for each part it would go through memory, which makes the preprocessor a quarter slower.
#[derive(Clone, Copy, Debug)]
pub struct Token {
    /// From the lowest byte on: the kind, the flags, two bytes of zeros, and the word.
    packed: u64,
    pub span: Span,
}

/// A name, and where it is written.
#[derive(Clone, Copy)]
pub struct Identifier {
    pub word: Word,
    pub span: Span,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Flags(u8);

impl Flags {
    pub const NONE: Flags = Flags(0);
    pub const AFTER_SPACE: Flags = Flags(1);
    pub const STARTS_LINE: Flags = Flags(2);
    /// A macro's name, met while that macro was being expanded. It is never expanded, wherever it is moved to.
    pub const PAINTED: Flags = Flags(4);
    /// From a file in an 8-bit code page.
    pub const EIGHT_BIT: Flags = Flags(8);

    pub fn has(self, flag: Flags) -> bool {
        self.0 & flag.0 != 0
    }

    pub fn with(self, flag: Flags) -> Flags {
        Flags(self.0 | flag.0)
    }

    pub fn without(self, flag: Flags) -> Flags {
        Flags(self.0 & !flag.0)
    }

    /// These flags, with `flag` as it is in `model`.
    pub fn copying(self, flag: Flags, model: Flags) -> Flags {
        Flags(self.0 & !flag.0 | model.0 & flag.0)
    }
}

macro_rules! token_kinds {
    ($($punctuator:ident $spelling:tt)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq, Logos)]
        #[logos(utf8 = false)]
        #[logos(skip r"[ \t\x0B\x0C\x1A]+")]
        #[logos(subpattern splice = r"\\[ \t]*\n")]
        pub enum TokenKind {
            #[regex(r"[a-zA-Z_$][a-zA-Z0-9_$]*")]
            Identifier,
            /// A preprocessing number, which is yet to prove a valid constant.
            #[regex(r"\.?[0-9]([0-9a-zA-Z_.]|[eEpP][+-])*")]
            Number,
            #[regex(r"(?-u)(u8|[LuU])?'([^'\\\n]|\\(?&splice)*[^\n]|(?&splice))*'")]
            Character,
            #[regex(r#"(?-u)(u8|[LuU])?"([^"\\\n]|\\(?&splice)*[^\n]|(?&splice))*""#)]
            String,
            $(#[token($spelling)] $punctuator,)+
            #[token("\n")]
            Newline,
            /// A character that starts no token, or a quote that is not closed, with the rest of its line.
            Stray,
            /// The end of the file, or of whatever else is being read.
            End,

            // The lexer deals with these itself.
            #[regex("<:|:>|<%|%>|%:|%:%:")]
            Digraph,
            #[token("/*")]
            BlockComment,
            #[token("//")]
            LineComment,
            #[regex("(?&splice)")]
            Splice,
            /// `..` is not a token, so the lexer would not look past it for a splice.
            #[regex(r"\.\.(?&splice)+\.")]
            SplicedEllipsis,

            // The preprocessor makes these.
            /// The place where the expansion of the macro `word` ends.
            EndOfMacro,
            /// A whole line that `-E` passes on, such as a `#pragma`.
            Directive,
            /// The place in a batch of tokens where the next of its updates applies.
            Update,

            /// Only the parser tells keywords from identifiers.
            Keyword(Keyword),
        }

        impl TokenKind {
            pub fn is_punctuator(self) -> bool {
                matches!(self, $(TokenKind::$punctuator)|+)
            }

            /// What it adds to the depth of parentheses.
            pub fn parenthesis_step(self) -> i32 {
                i32::from(self == TokenKind::LeftParen) - i32::from(self == TokenKind::RightParen)
            }

            /// The spelling of a punctuator or keyword.
            pub fn spelling(self) -> &'static str {
                match self {
                    $(TokenKind::$punctuator => $spelling,)+
                    TokenKind::Keyword(keyword) => keyword.spelling(),
                    _ => "",
                }
            }
        }
    };
}

token_kinds! {
    LeftParen "(" RightParen ")" LeftBracket "[" RightBracket "]" LeftBrace "{" RightBrace "}"
    Dot "." Arrow "->" Comma "," Semicolon ";" Colon ":" Question "?" Ellipsis "..." Hash "#" HashHash "##"
    Plus "+" Minus "-" Star "*" Slash "/" Percent "%" PlusPlus "++" MinusMinus "--"
    Ampersand "&" Bar "|" Caret "^" Tilde "~" ShiftLeft "<<" ShiftRight ">>" Bang "!" AndAnd "&&" BarBar "||"
    Less "<" Greater ">" LessEqual "<=" GreaterEqual ">=" EqualEqual "==" BangEqual "!="
    Equal "=" PlusEqual "+=" MinusEqual "-=" StarEqual "*=" SlashEqual "/=" PercentEqual "%="
    AmpersandEqual "&=" BarEqual "|=" CaretEqual "^=" ShiftLeftEqual "<<=" ShiftRightEqual ">>="
}

impl Token {
    pub fn new(kind: TokenKind, word: Word, span: Span) -> Token {
        // SAFETY: a kind is one byte, or this would not compile, and so has no padding.
        let kind = unsafe { std::mem::transmute::<TokenKind, u8>(kind) };
        Token { packed: u64::from(word.as_u32()) << 32 | u64::from(kind), span }
    }

    pub fn kind(self) -> TokenKind {
        // SAFETY: only `new` sets this byte, and it does so from a kind.
        unsafe { std::mem::transmute::<u8, TokenKind>(self.packed as u8) }
    }

    pub fn flags(self) -> Flags {
        Flags((self.packed >> 8) as u8)
    }

    /// The spelling of anything but a plain punctuator.
    pub fn word(self) -> Word {
        Word::from_u32((self.packed >> 32) as u32)
    }

    pub fn with_flags(self, flags: Flags) -> Token {
        Token { packed: self.packed & !0xff00 | u64::from(flags.0) << 8, ..self }
    }

    pub fn with_span(self, span: Span) -> Token {
        Token { span, ..self }
    }

    pub fn spelling<'a>(self, words: &Interner<'a>) -> &'a str {
        if self.word() == Word::NONE { self.kind().spelling() } else { words.text(self.word()) }
    }

    /// This token, with a space before it just if `model` has one.
    pub fn spaced_like(self, model: Token) -> Token {
        self.with_flags(self.flags().copying(Flags::AFTER_SPACE, model.flags()))
    }
}
