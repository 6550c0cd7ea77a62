//! The lexer: from a file's text to preprocessing tokens.
//!
//! The automaton that logos builds from `token.rs` finds nearly every token. This file adds what a regular expression
//! does badly: comments, a backslash-newline in the middle of a token, letters beyond ASCII, and the quick skipping
//! of lines that `#if` has turned off. `literal.rs` gives the values of numbers, characters and strings.

mod keyword;
pub mod literal;
mod token;
mod word;

use logos::Logos;

pub use keyword::Keyword;
pub use token::{Flags, Token, TokenKind};
pub use word::{Interner, Word};

use super::context::Context;
use crate::source::{Diagnostic, Encoding, SourceFile};

#[derive(Clone, Copy)]
pub struct Lexer<'a> {
    pub file: &'a SourceFile,
    text: &'a str,
    position: usize,
    /// What the next token gets.
    flags: Flags,
}

impl<'a> Lexer<'a> {
    pub fn new(file: &'a SourceFile) -> Lexer<'a> {
        let encoding = if file.encoding() == Encoding::EightBit { Flags::EIGHT_BIT } else { Flags::NONE };
        Lexer { file, text: file.text(), position: 0, flags: encoding.with(Flags::STARTS_LINE) }
    }

    /// The next token, which may be a `Newline`. At the end of the file it is `End`, again and again.
    #[inline]
    pub fn next(&mut self, cx: &Context<'a>) -> Token {
        loop {
            let (mut kind, start, mut end) = scan(self.text, self.position);
            if start != self.position {
                self.flags = self.flags.with(Flags::AFTER_SPACE);
            }
            let mut spelling = &self.text[start..end];
            if kind == TokenKind::Stray || matches!(self.text.as_bytes().get(end), Some(b'\\' | 0x80..)) {
                (kind, spelling, end) = self.scan_irregular(kind, start, end, cx);
            }
            self.position = end;
            let word = match kind {
                TokenKind::Identifier | TokenKind::Number | TokenKind::Stray => cx.words.intern(spelling),
                TokenKind::Character | TokenKind::String if spelling.contains('\n') => cx.new_word(&unsplice(spelling)),
                TokenKind::Character | TokenKind::String => cx.words.intern(spelling),
                TokenKind::Digraph => {
                    kind = digraph(spelling);
                    cx.words.intern(spelling)
                }
                TokenKind::BlockComment | TokenKind::LineComment => {
                    self.skip_comment(kind, start, cx);
                    continue;
                }
                TokenKind::Splice => continue,
                _ => Word::NONE,
            };
            let flags = self.flags;
            self.flags = match kind {
                TokenKind::Newline => flags.with(Flags::STARTS_LINE).with(Flags::AFTER_SPACE),
                _ => flags.without(Flags::STARTS_LINE).without(Flags::AFTER_SPACE),
            };
            return Token { kind, flags, word, span: self.file.span(start..end) };
        }
    }

    /// The next token that is not a `Newline`.
    #[inline]
    pub fn next_across_lines(&mut self, cx: &Context<'a>) -> Token {
        loop {
            let token = self.next(cx);
            if token.kind != TokenKind::Newline {
                return token;
            }
        }
    }

    /// Scans again a token that a splice may interrupt, or that may go on in letters beyond ASCII. Gives its kind,
    /// its true spelling and its end.
    #[cold]
    fn scan_irregular(
        &self,
        kind: TokenKind,
        start: usize,
        end: usize,
        cx: &Context<'a>,
    ) -> (TokenKind, &'a str, usize) {
        use TokenKind::*;
        if matches!(kind, Newline | Splice | BlockComment | LineComment | Character | String) {
            return (kind, &self.text[start..end], end);
        }
        let mut joined = std::string::String::new();
        let mut ends = Vec::new();
        let mut position = start;
        // No token but a literal spans a space or a bracket, and the patterns for literals allow splices.
        while let Some((character, next)) = logical_character(self.text, position) {
            joined.push(character);
            ends.resize(joined.len(), next);
            position = next;
            if character.is_whitespace() || "()[]{},;?~'\"".contains(character) {
                break;
            }
        }
        let letters = joined.find(|character| !continues_identifier(character)).unwrap_or(joined.len());
        let (kind, length) = match scan(&joined, 0) {
            (Identifier | Stray, ..) if letters > 0 => (Identifier, letters),
            (kind, _, length) => (kind, length),
        };
        (kind, cx.arena.alloc_str(&joined[..length]), ends[length - 1])
    }

    fn skip_comment(&mut self, kind: TokenKind, start: usize, cx: &Context<'a>) {
        self.flags = self.flags.with(Flags::AFTER_SPACE);
        self.position = match kind {
            TokenKind::LineComment => line_end(self.text, self.position),
            _ => block_comment_end(self.text, self.position).unwrap_or_else(|| {
                let error = Diagnostic::error(self.file.span(start..start + 2), "this comment is never closed");
                cx.halt(error.help("end it with '*/'"));
                self.text.len()
            }),
        };
    }

    /// Moves to the start of the next line that begins with `#`, without making tokens. The lexer must stand at
    /// the start of a line.
    pub fn skip_to_directive(&mut self, cx: &Context<'a>) {
        loop {
            let rest = self.text[self.position..].trim_start_matches([' ', '\t', '\n']);
            self.position = self.text.len() - rest.len();
            if matches!(rest.as_bytes().first(), None | Some(b'#' | b'%' | b'/' | b'\\' | ..b' ')) {
                let mut ahead = *self;
                match ahead.next(cx).kind {
                    TokenKind::Hash | TokenKind::End => return,
                    TokenKind::Newline => {
                        *self = ahead;
                        continue;
                    }
                    _ => {}
                }
            }
            self.skip_line(cx);
        }
    }

    /// Moves past the end of the current line.
    pub fn skip_line(&mut self, cx: &Context<'a>) {
        let end = line_end(self.text, self.position);
        // Only a comment can carry a line further, and only tokens tell a comment from a string's contents.
        if memchr::memchr(b'/', &self.text.as_bytes()[self.position..end]).is_none() {
            self.position = end;
        }
        while !matches!(self.next(cx).kind, TokenKind::Newline | TokenKind::End) {}
    }

    pub fn skip_text(&mut self, measure: impl FnOnce(&str) -> usize) {
        self.position += measure(&self.text[self.position..]);
    }

    /// The `<name>` or `"name"` that comes next, taken as it stands: a header's name has no escapes or comments.
    pub fn header_name(&mut self, cx: &Context<'a>) -> Option<Token> {
        let rest = self.text[self.position..].trim_start_matches([' ', '\t']);
        let closer = match rest.as_bytes().first()? {
            b'<' => '>',
            b'"' => '"',
            _ => return None,
        };
        let name = &rest[..rest[1..].find([closer, '\n'])? + 2];
        let start = self.text.len() - rest.len();
        name.ends_with(closer).then(|| {
            self.position = start + name.len();
            Token::new(TokenKind::String, cx.words.intern(name), self.file.span(start..self.position))
        })
    }

    /// The number of the line that the lexer has got to.
    pub fn line(&self) -> u32 {
        self.file.line_at(self.position)
    }
}

/// The first token of `text` from `position` on: its kind, start and end.
#[inline]
fn scan(text: &str, position: usize) -> (TokenKind, usize, usize) {
    let mut automaton = TokenKind::lexer(&text.as_bytes()[position..]);
    let found = automaton.next();
    let (start, end) = (position + automaton.span().start, position + automaton.span().end);
    match found {
        Some(Ok(kind)) => (kind, start, end),
        Some(Err(())) => (TokenKind::Stray, start, text.ceil_char_boundary(start + 1)),
        None => (TokenKind::End, text.len(), text.len()),
    }
}

/// The kind of the token that `text` is, if it is exactly one.
pub fn single_token(text: &str) -> Option<TokenKind> {
    match scan(text, 0) {
        (TokenKind::Identifier | TokenKind::Stray, ..) if text.chars().all(continues_identifier) => {
            Some(TokenKind::Identifier)
        }
        (TokenKind::BlockComment | TokenKind::LineComment, ..) => None,
        (kind, 0, end) if end == text.len() => Some(if kind == TokenKind::Digraph { digraph(text) } else { kind }),
        _ => None,
    }
}

/// The tokens of text that stands in no file, each as its kind and spelling.
pub fn split(text: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    let mut position = 0;
    std::iter::from_fn(move || {
        let (kind, start, end) = scan(text, position);
        position = end;
        (kind != TokenKind::End).then(|| (kind, &text[start..end]))
    })
}

fn digraph(spelling: &str) -> TokenKind {
    match spelling {
        "<:" => TokenKind::LeftBracket,
        ":>" => TokenKind::RightBracket,
        "<%" => TokenKind::LeftBrace,
        "%>" => TokenKind::RightBrace,
        "%:" => TokenKind::Hash,
        _ => TokenKind::HashHash,
    }
}

fn continues_identifier(character: char) -> bool {
    matches!(character, '_' | '$' | '\u{300}'..='\u{36F}') || character.is_alphanumeric()
}

/// The character at `position` and the position after it, with splices passed over and `\u` names read.
fn logical_character(text: &str, position: usize) -> Option<(char, usize)> {
    let mut rest = &text[position..];
    while let Some(after) = after_splice(rest) {
        rest = after;
    }
    let named = |length: usize| {
        let character = char::from_u32(u32::from_str_radix(rest.get(2..length)?, 16).ok()?)?;
        (!character.is_ascii()).then_some((character, length))
    };
    let (character, length) = match rest.as_bytes() {
        [b'\\', b'u', ..] => named(6).unwrap_or(('\\', 1)),
        [b'\\', b'U', ..] => named(10).unwrap_or(('\\', 1)),
        _ => rest.chars().next().map(|character| (character, character.len_utf8()))?,
    };
    Some((character, text.len() - rest.len() + length))
}

fn after_splice(text: &str) -> Option<&str> {
    text.strip_prefix('\\')?.trim_start_matches([' ', '\t']).strip_prefix('\n')
}

fn before_splice(text: &str) -> Option<&str> {
    text.strip_suffix('\n')?.trim_end_matches([' ', '\t']).strip_suffix('\\')
}

fn unsplice(text: &str) -> String {
    text.split_inclusive('\n').map(|line| before_splice(line).unwrap_or(line)).collect()
}

/// The position of the first newline from `position` on that is no part of a splice.
fn line_end(text: &str, position: usize) -> usize {
    let mut newlines = memchr::memchr_iter(b'\n', &text.as_bytes()[position..]).map(|offset| position + offset);
    newlines.find(|&newline| before_splice(&text[position..=newline]).is_none()).unwrap_or(text.len())
}

/// The position after the `*/` that closes a comment whose contents start at `position`.
fn block_comment_end(text: &str, position: usize) -> Option<usize> {
    let closes = |&slash: &usize| {
        let mut before = &text[position..slash];
        while let Some(earlier) = before_splice(before) {
            before = earlier;
        }
        before.ends_with('*')
    };
    let mut slashes = memchr::memchr_iter(b'/', &text.as_bytes()[position..]).map(|offset| position + offset);
    slashes.find(closes).map(|slash| slash + 1)
}
