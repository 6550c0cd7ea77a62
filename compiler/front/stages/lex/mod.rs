//! The lexer: from a file's text to preprocessing tokens.
//!
//! The automaton that logos builds from `shared/token.rs` finds nearly every token. This file adds what a regular
//! expression does badly: comments, a backslash-newline in the middle of a token, letters beyond ASCII, and the quick
//! skipping of lines that `#if` has turned off.

mod splice;

use logos::Logos;

use crate::front::shared::context::Context;
use crate::front::shared::{Flags, Token, TokenKind, Word};
use crate::source::{Diagnostic, SourceFile, Span, TextEncoding};
use splice::{block_comment_end, line_end, logical_text, unsplice};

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
        let encoding = if file.encoding() == TextEncoding::EightBit { Flags::EIGHT_BIT } else { Flags::NONE };
        Lexer { file, text: file.text(), position: 0, flags: encoding.with(Flags::STARTS_LINE) }
    }

    /// The next token, which may be a `Newline`. At the end of the file it is `End`, again and again.
    pub fn next(&mut self, cx: &Context<'a>) -> Token {
        loop {
            if let Some(token) = self.scan_token(cx) {
                return token;
            }
        }
    }

    /// The next token that is not a `Newline`.
    #[inline(always)]
    pub fn next_across_lines(&mut self, cx: &Context<'a>) -> Token {
        loop {
            if let Some(token) = self.scan_token(cx).filter(|token| token.kind() != TokenKind::Newline) {
                return token;
            }
        }
    }

    /// The tokens up to the end of the line, which is passed.
    pub fn rest_of_line(&mut self, cx: &Context<'a>) -> impl Iterator<Item = Token> {
        let tokens = std::iter::repeat_with(|| self.next(cx));
        tokens.take_while(|token| !matches!(token.kind(), TokenKind::Newline | TokenKind::End))
    }

    /// What `next_across_lines` would give.
    pub fn peek(mut self, cx: &Context<'a>) -> Token {
        self.next_across_lines(cx)
    }

    /// The places of the comments before the next token.
    pub fn comments_ahead(mut self, cx: &Context<'a>) -> Vec<Span> {
        let mut comments = Vec::new();
        loop {
            let (kind, start, end) = scan(self.text, self.position);
            self.position = end;
            match kind {
                TokenKind::BlockComment | TokenKind::LineComment => {
                    self.skip_comment(kind, start, cx);
                    comments.push(self.file.span(start..self.position));
                }
                TokenKind::Newline | TokenKind::Splice => {}
                _ => return comments,
            }
        }
    }

    /// Reads a token, or else passes over a comment or a splice.
    #[inline(always)]
    fn scan_token(&mut self, cx: &Context<'a>) -> Option<Token> {
        let (kind, start, end) = scan(self.text, self.position);
        if start != self.position {
            self.flags = self.flags.with(Flags::AFTER_SPACE);
        }
        self.position = end;
        let (kind, word) = match kind {
            TokenKind::Newline => (kind, Word::NONE),
            _ if kind.is_punctuator() && !self.may_go_on() => (kind, Word::NONE),
            TokenKind::Identifier if cx.options.for_assembler => {
                self.position = self.text[start..end].find('$').map_or(end, |dollar| start + dollar.max(1));
                (kind, cx.words.intern(&self.text[start..self.position]))
            }
            TokenKind::Identifier if !self.may_go_on() => (kind, cx.words.intern_part(self.text, start..end)),
            _ => self.rarer_token(kind, start, cx)?,
        };
        let (flags, line_start) = (self.flags, Flags::STARTS_LINE.with(Flags::AFTER_SPACE));
        self.flags = if kind == TokenKind::Newline { flags.with(line_start) } else { flags.without(line_start) };
        Some(Token::new(kind, word, self.file.span(start..self.position)).with_flags(flags))
    }

    /// Whether a splice or a letter beyond ASCII, neither of which the automaton follows, may continue the last token.
    #[inline]
    fn may_go_on(&self) -> bool {
        matches!(self.text.as_bytes().get(self.position), Some(b'\\' | 0x80..))
    }

    /// The true kind and the word of what the automaton has found from `start` on, unless that is no token.
    #[inline(never)]
    fn rarer_token(&mut self, kind: TokenKind, start: usize, cx: &Context<'a>) -> Option<(TokenKind, Word)> {
        use TokenKind::*;
        let (kind, spelling) = match kind {
            Splice | SplicedEllipsis | BlockComment | LineComment | Character | String => {
                (kind, &self.text[start..self.position])
            }
            Stray if self.text[start..].starts_with(['"', '\'']) => {
                self.position = line_end(self.text, start);
                (kind, &self.text[start..self.position])
            }
            _ if kind == Stray || self.may_go_on() => self.scan_again(start, cx),
            _ => (kind, &self.text[start..self.position]),
        };
        if kind == Number && self.text.as_bytes().get(self.position) == Some(&b'\'') && cx.options.is_c23() {
            let (end, rest) = (self.position, &self.text[self.position..]);
            self.position += separated_digits(rest);
            return Some((kind, cx.new_word(&[spelling, &self.text[end..self.position]].concat())));
        }
        Some(match kind {
            Character | String if spelling.contains('\n') => (kind, cx.new_word(&unsplice(spelling))),
            Character | String | Number => (kind, cx.words.literal(spelling)),
            Identifier | Stray => (kind, cx.words.intern(spelling)),
            Digraph => (digraph(spelling), cx.words.intern(spelling)),
            BlockComment | LineComment => {
                self.skip_comment(kind, start, cx);
                return None;
            }
            Splice => return None,
            SplicedEllipsis => (Ellipsis, Word::NONE),
            _ => (kind, Word::NONE),
        })
    }

    /// Scans the token at `start` again, with splices taken out and `\u` names read. Gives its kind and true spelling.
    #[cold]
    fn scan_again(&mut self, start: usize, cx: &Context<'a>) -> (TokenKind, &'a str) {
        /// No token can be told from a longer one by more characters after it than this.
        const LOOKAHEAD: usize = 4;
        let mut reach = 8 * LOOKAHEAD;
        loop {
            let (joined, ends) = logical_text(self.text, start, reach);
            let letters = joined.find(|character| !continues_identifier(character)).unwrap_or(joined.len());
            let (kind, length) = match scan(&joined, 0) {
                (TokenKind::Identifier | TokenKind::Stray, ..) if letters > 0 => (TokenKind::Identifier, letters),
                (kind, _, length) => (kind, length),
            };
            if joined.len() < reach || length + LOOKAHEAD <= joined.len() {
                self.position = ends[length - 1];
                return (kind, cx.arena.alloc_str(&joined[..length]));
            }
            reach *= 2;
        }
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
                match ahead.next(cx).kind() {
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
        let line = &self.text.as_bytes()[self.position..end];
        match memchr::memchr3(b'/', b'"', b'\'', line) {
            Some(offset) if line[offset] == b'/' => self.position += offset,
            Some(_) => {}
            None => self.position = end,
        }
        self.rest_of_line(cx).for_each(drop);
    }

    /// Passes over as many bytes as `measure` says, given the rest of the file.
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

    /// Whether the lexer has got to a part of a system header.
    pub fn is_in_system_header(&self) -> bool {
        self.file.is_system_at(self.position)
    }

    /// The number of the line that the lexer has got to.
    pub fn line(&self) -> u32 {
        self.file.line_at(self.position)
    }
}

/// The token that each byte is, if it starts no longer one.
static LONE_SIGNS: [Option<TokenKind>; 256] = {
    let mut signs = [None; 256];
    signs[b'(' as usize] = Some(TokenKind::LeftParen);
    signs[b')' as usize] = Some(TokenKind::RightParen);
    signs[b'[' as usize] = Some(TokenKind::LeftBracket);
    signs[b']' as usize] = Some(TokenKind::RightBracket);
    signs[b'{' as usize] = Some(TokenKind::LeftBrace);
    signs[b'}' as usize] = Some(TokenKind::RightBrace);
    signs[b',' as usize] = Some(TokenKind::Comma);
    signs[b';' as usize] = Some(TokenKind::Semicolon);
    signs[b'\n' as usize] = Some(TokenKind::Newline);
    signs
};

/// The first token of `text` from `position` on: its kind, start and end.
#[inline(always)]
fn scan(text: &str, position: usize) -> (TokenKind, usize, usize) {
    // Spaces and lone signs are so common that it pays not to start the automaton for them.
    let position = position + text.as_bytes()[position..].iter().take_while(|&&byte| byte == b' ').count();
    if let Some(kind) = text.as_bytes().get(position).and_then(|&byte| LONE_SIGNS[usize::from(byte)]) {
        return (kind, position, position + 1);
    }
    let mut automaton = TokenKind::lexer(&text.as_bytes()[position..]);
    let found = automaton.next();
    let (start, end) = (position + automaton.span().start, position + automaton.span().end);
    match found {
        Some(Ok(kind)) => (kind, start, end),
        Some(Err(())) => (TokenKind::Stray, start, text.ceil_char_boundary(start + 1)),
        None => (TokenKind::End, text.len(), text.len()),
    }
}

/// How much of `rest`, which follows a number, belongs to it by C23's digit separators.
fn separated_digits(rest: &str) -> usize {
    let mut end = 0;
    while let [b'\'', next, ..] = rest.as_bytes()[end..]
        && (next.is_ascii_alphanumeric() || next == b'_')
    {
        end += 2;
        while let [last, next, ..] = rest.as_bytes()[end - 1..]
            && (next.is_ascii_alphanumeric()
                || b"_.".contains(&next)
                || (b"+-".contains(&next) && b"eEpP".contains(&last)))
        {
            end += 1;
        }
    }
    end
}

/// The kind of the token that `text` is, if it is exactly one.
pub fn single_token(text: &str) -> Option<TokenKind> {
    match scan(text, 0) {
        (TokenKind::Identifier | TokenKind::Stray, ..) if text.chars().all(continues_identifier) => {
            Some(TokenKind::Identifier)
        }
        (TokenKind::BlockComment | TokenKind::LineComment, ..) => None,
        (TokenKind::Number, 0, end) if end + separated_digits(&text[end..]) == text.len() => Some(TokenKind::Number),
        (kind, 0, end) if end == text.len() => Some(if kind == TokenKind::Digraph { digraph(text) } else { kind }),
        _ => None,
    }
}

/// The tokens of a line that stands in no file, each as its kind and spelling.
pub fn split(text: &str) -> impl Iterator<Item = (TokenKind, &str)> {
    let mut position = 0;
    std::iter::from_fn(move || {
        loop {
            let (kind, start, end) = scan(text, position);
            position = end;
            match kind {
                TokenKind::End | TokenKind::LineComment => return None,
                TokenKind::BlockComment => position = block_comment_end(text, end)?,
                _ => return Some((kind, &text[start..end])),
            }
        }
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
