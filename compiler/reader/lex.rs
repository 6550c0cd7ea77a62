//! The tokens of `.tac`. Signs that books print, such as `←` and `≤`, become their plain forms here.

use logos::Logos;

use crate::source::{SourceFile, Span};

#[derive(Logos, Clone, Copy, Debug, PartialEq, Eq)]
#[logos(skip r"[ \t\x0b\x0c\u{a0}\u{2000}-\u{200b}\u{202f}\u{3000}]+")]
#[logos(skip(r"(#|//)[^\n]*", allow_greedy = true))]
#[logos(skip r"/\*([^*]|\*+[^*/])*\*+/")]
pub enum TokenKind {
    #[regex(
        r"\.*[A-Za-z_$⁰⁴-⁹[\u{a1}-\u{1fff}\u{3001}-\u{10ffff}--×÷]][A-Za-z0-9_$.'′’⁰⁴-⁹₀-₉[\u{a1}-\u{1fff}\u{3001}-\u{10ffff}--×÷]]*"
    )]
    Word,
    #[regex(r"([0-9]+|0[xX][0-9a-fA-F]+)L?")]
    Integer,
    #[regex(r"[0-9]+\.|([0-9]*\.[0-9]+([eE][-+]?[0-9]+)?|[0-9]+[eE][-+]?[0-9]+)f?")]
    Real,
    #[regex(r#""([^"\\\n]|\\[^\n])*""#)]
    String,
    /// A string in other quotes, which only a fragment may have.
    #[regex(r"'[^'\n]*'|'\\''|“[^”\n]*”")]
    Quotation,
    #[regex(r"[-+*/%&|^~!<>=?:;,()\[\]{}@←×∗−–≤≥≠÷]|\*\*|∗∗|<<|>>|>>>|<=|>=|==|!=|<>|&&|\|\||:=|->|\.\.\.")]
    #[regex(r"([-+*/%&|^−–]|<<|>>)=|[.…⋮⟵⇐∧∨⋅∙↑√⩽⩾→⇒]|\.\.|\. \. \.")]
    Sign,
    #[token("\n")]
    LineEnd,
    /// A character that belongs to no token.
    Stray,
    FileEnd,
}

#[derive(Clone, Copy, Debug)]
pub struct Token<'a> {
    pub kind: TokenKind,
    pub text: &'a str,
    pub span: Span,
}

/// The file's tokens, and one for its end.
pub fn tokens(file: &SourceFile) -> Vec<Token<'_>> {
    let text = file.text();
    let token = |(kind, range): (Result<TokenKind, ()>, std::ops::Range<usize>)| Token {
        kind: kind.unwrap_or(TokenKind::Stray),
        text: plain(&text[range.clone()]),
        span: file.span(range),
    };
    let end =
        Token { kind: TokenKind::FileEnd, text: "", span: file.span(text.trim_end().len()..text.trim_end().len()) };
    TokenKind::lexer(text).spanned().map(token).chain([end]).collect()
}

/// The kinds and texts of the tokens in a piece of text.
pub fn pieces(text: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    TokenKind::lexer(text).spanned().map(|(kind, range)| (kind.unwrap_or(TokenKind::Stray), plain(&text[range])))
}

fn plain(written: &str) -> &str {
    match written {
        ":=" | "←" | "⟵" | "⇐" => "=",
        "×" | "∗" | "⋅" | "∙" => "*",
        "∗∗" | "↑" => "**",
        "−=" | "–=" => "-=",
        "∧" => "&&",
        "∨" => "||",
        "…" | "⋮" | ". . ." => "...",
        "÷" => "/",
        "−" | "–" => "-",
        "≤" | "⩽" => "<=",
        "≥" | "⩾" => ">=",
        "≠" | "<>" => "!=",
        _ => written,
    }
}

impl Token<'_> {
    pub fn is_number(&self) -> bool {
        matches!(self.kind, TokenKind::Integer | TokenKind::Real)
    }

    pub fn ends_line(&self) -> bool {
        matches!(self.kind, TokenKind::LineEnd | TokenKind::FileEnd)
    }

    pub fn ends_statement(&self) -> bool {
        self.ends_line() || self.text == ";"
    }

    /// How a message names the token.
    pub fn describe(&self) -> String {
        match self.kind {
            TokenKind::LineEnd => "the end of the line".to_owned(),
            TokenKind::FileEnd => "the end of the file".to_owned(),
            TokenKind::Stray if self.text.starts_with('"') => "a string that is not closed".to_owned(),
            TokenKind::Stray if !self.text.starts_with(|first: char| first.is_ascii_graphic()) => {
                format!("the character U+{:04X}", self.text.chars().next().map_or(0, u32::from))
            }
            _ => format!("'{}'", self.text.chars().take(40).collect::<String>()),
        }
    }
}
