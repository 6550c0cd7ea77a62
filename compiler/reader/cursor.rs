//! A position in the tokens, with what both grammars need: expectations, numbers, and recovery line by line.

use super::lex::{Token, TokenKind, tokens};
use crate::source::{Diagnostic, SourceFile, Span};

pub const MOST_ERRORS: usize = 20;

pub type Parsed<T> = Result<T, Diagnostic>;

pub struct Cursor<'a> {
    tokens: Vec<Token<'a>>,
    position: usize,
    diagnostics: Vec<Diagnostic>,
    error_count: usize,
}

impl<'a> Cursor<'a> {
    pub fn new(file: &'a SourceFile) -> Cursor<'a> {
        Cursor::over(tokens(file))
    }

    /// The last token must be the file's end.
    pub fn over(tokens: Vec<Token<'a>>) -> Cursor<'a> {
        let mut cursor = Cursor { tokens, position: 0, diagnostics: Vec::new(), error_count: 0 };
        cursor.skip_empty_lines();
        cursor
    }

    pub fn all_tokens(&self) -> &[Token<'a>] {
        &self.tokens
    }

    /// The token that is `distance` tokens after the next.
    pub fn ahead(&self, distance: usize) -> Token<'a> {
        self.tokens[(self.position + distance).min(self.tokens.len() - 1)]
    }

    /// The last token taken.
    pub fn previous(&self) -> Token<'a> {
        self.tokens[self.position.saturating_sub(1)]
    }

    /// How many tokens have been taken.
    pub fn position(&self) -> usize {
        self.position
    }

    pub fn go_to(&mut self, position: usize) {
        self.position = position;
    }

    pub fn peek(&self) -> Token<'a> {
        self.ahead(0)
    }

    pub fn advance(&mut self) -> Token<'a> {
        let token = self.peek();
        self.position += usize::from(token.kind != TokenKind::FileEnd);
        token
    }

    /// Takes tokens that have been looked at already.
    pub fn skip(&mut self, count: usize) {
        self.position = (self.position + count).min(self.tokens.len() - 1);
    }

    /// From the start of `first` to the end of the last token taken.
    pub fn since(&self, first: Span) -> Span {
        first.to(self.previous().span)
    }

    pub fn at(&self, text: &str) -> bool {
        self.peek().text == text
    }

    pub fn eat(&mut self, text: &str) -> bool {
        let is_there = self.at(text);
        self.position += usize::from(is_there);
        is_there
    }

    /// Takes the next token if `meaning` finds one in it.
    pub fn eat_as<T>(&mut self, meaning: impl FnOnce(&str) -> Option<T>) -> Option<T> {
        meaning(self.peek().text).inspect(|_| self.position += 1)
    }

    pub fn expect(&mut self, text: &str) -> Parsed<()> {
        if self.eat(text) { Ok(()) } else { Err(self.expected(&format!("'{text}'"))) }
    }

    pub fn expected(&self, what: &str) -> Diagnostic {
        Diagnostic::error(self.peek().span, format!("expected {what}, found {}", self.peek().describe()))
    }

    pub fn take(&mut self, kind: TokenKind, what: &str) -> Parsed<Token<'a>> {
        if self.peek().kind == kind { Ok(self.advance()) } else { Err(self.expected(what)) }
    }

    /// Takes the comma between two items of a list, after which a line may break.
    pub fn comma(&mut self) -> bool {
        let is_there = self.eat(",");
        if is_there {
            self.skip_empty_lines();
        }
        is_there
    }

    /// Whether a number comes next, with or without a minus sign.
    pub fn at_number(&self) -> bool {
        self.ahead(usize::from(self.at("-"))).is_number()
    }

    /// An integer that fits in 64 bits, signed or not.
    pub fn integer(&mut self) -> Parsed<i128> {
        let sign = if self.eat("-") { -1 } else { 1 };
        let token = self.take(TokenKind::Integer, "a whole number")?;
        let digits = token.text.trim_end_matches('L');
        let magnitude = match digits.get(..2) {
            Some("0x" | "0X") => u64::from_str_radix(&digits[2..], 16),
            _ => digits.parse(),
        };
        let value =
            magnitude.ok().map(|magnitude| sign * i128::from(magnitude)).filter(|&value| value >= i64::MIN.into());
        value.ok_or_else(|| Diagnostic::error(token.span, "this number does not fit in 64 bits"))
    }

    /// An integer within `range`, which stands for `what`.
    pub fn integer_in<T>(&mut self, range: std::ops::RangeInclusive<T>, what: &str) -> Parsed<T>
    where
        T: TryFrom<i128> + PartialOrd + std::fmt::Display,
    {
        let start = self.peek().span;
        let value = T::try_from(self.integer()?).ok().filter(|value| range.contains(value));
        value.ok_or_else(|| {
            Diagnostic::error(self.since(start), format!("{what} must be from {} to {}", range.start(), range.end()))
        })
    }

    /// A number with its sign, rounded once to the type `T`.
    pub fn real<T: std::str::FromStr>(&mut self) -> Parsed<T> {
        let sign = if self.eat("-") { "-" } else { "" };
        let value = format!("{sign}{}", self.peek().text.trim_end_matches('f')).parse();
        value.inspect(|_| self.skip(1)).map_err(|_| self.expected("a decimal number"))
    }

    pub fn at_line_end(&self) -> bool {
        self.peek().ends_statement()
    }

    fn skip_empty_lines(&mut self) {
        while self.peek().kind == TokenKind::LineEnd || self.at(";") {
            self.advance();
        }
    }

    /// Whether there is another line, and room for its errors.
    pub fn has_more(&self) -> bool {
        self.peek().kind != TokenKind::FileEnd && self.error_count < MOST_ERRORS
    }

    /// Reports what went wrong in a line, if anything, and moves to the start of the next.
    pub fn finish_line(&mut self, outcome: Parsed<()>) {
        match outcome {
            Err(error) => self.report(error),
            Ok(()) if !self.at_line_end() => self.report(self.expected("the end of the line")),
            Ok(()) => {}
        }
        while !self.at_line_end() {
            self.advance();
        }
        self.skip_empty_lines();
    }

    /// An error about a name, which starts by quoting it, is not repeated at each use of the name.
    pub fn report(&mut self, diagnostic: Diagnostic) {
        let (message, is_error) = (&diagnostic.message, diagnostic.is_error());
        let is_repeat =
            is_error && message.starts_with('\'') && self.diagnostics.iter().any(|old| old.message == *message);
        let count_of_kind = if is_error { self.error_count } else { self.diagnostics.len() - self.error_count };
        if count_of_kind < MOST_ERRORS && !is_repeat {
            self.error_count += usize::from(is_error);
            self.diagnostics.push(diagnostic);
        }
    }

    pub fn has_errors(&self) -> bool {
        self.error_count > 0
    }

    pub fn into_diagnostics(self) -> Vec<Diagnostic> {
        self.diagnostics
    }
}
