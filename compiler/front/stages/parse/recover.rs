//! Syntax errors: what to say, and how to go on.
//!
//! A `;` that is missing at the end of a line is reported and then taken to be there. After any other error the rule
//! fails, and the nearest enclosing statement, member or declaration skips to its own end. The names that were lost
//! with it go into the tree, so that the checker does not report them as undeclared.

use super::Parser;
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::{Keyword, Token, TokenKind};
use crate::front::trees::ast::{Declaration, Expression, ExpressionKind, Skipped};
use crate::source::{Diagnostic, Span};

impl<'t> Parser<'t, '_, '_> {
    fn found(&self) -> String {
        match self.kind() {
            TokenKind::End => "the end of the file".to_owned(),
            TokenKind::String => "a string".to_owned(),
            _ => format!("'{}'", self.token().spelling(&self.cx.words)),
        }
    }

    /// Reports `error`, unless the current token is one that has been reported already.
    pub(super) fn fail(&self, error: Diagnostic) -> Reported {
        match self.cx.status() {
            Err(reported) if self.at(TokenKind::Stray) => reported,
            _ if self.at(TokenKind::End) => self.cx.halt(error),
            _ => self.cx.report(error),
        }
    }

    /// The error that the current token is not `what` the grammar needs.
    pub(super) fn expectation(&self, what: &str) -> Diagnostic {
        let span = if self.at(TokenKind::End) { self.gap() } else { self.token().span };
        Diagnostic::error(span, format!("expected {what}, found {}", self.found()))
    }

    #[cold]
    pub(super) fn expected(&self, what: &str) -> Reported {
        self.fail(self.expectation(what))
    }

    #[cold]
    pub(super) fn expected_name(&self, what: &str) -> Reported {
        let error = self.expectation(what);
        self.fail(match self.kind() {
            TokenKind::Keyword(_) => error.note(format!("{} is a keyword, so it cannot be a name", self.found())),
            TokenKind::Number => error.note("a name cannot start with a digit"),
            _ => error,
        })
    }

    /// The place just after the last token read, where something missing belongs.
    pub(super) fn gap(&self) -> Span {
        let (previous, current) = (self.tokens.previous.span, self.token().span);
        if previous.expansion() == current.expansion() { previous } else { self.cx.sources.written(previous) }.after()
    }

    pub(super) fn is_on_new_line(&self) -> bool {
        let line = |token: Token| self.cx.sources.line(token.span).map(|(file, line)| (std::ptr::from_ref(file), line));
        line(self.tokens.previous) != line(self.token())
    }

    pub(super) fn expect(&mut self, kind: TokenKind) -> Result<Token> {
        if self.at(kind) {
            return Ok(self.advance());
        }
        let previous = self.tokens.previous.spelling(&self.cx.words);
        let message = format!("expected '{}' after '{previous}', found {}", kind.spelling(), self.found());
        Err(self.fail(Diagnostic::error(self.gap(), message)))
    }

    /// Reads the bracket that closes `open`.
    pub(super) fn close(&mut self, open: Token) -> Result<Token> {
        let kind = closer(open.kind());
        if self.at(kind) { Ok(self.advance()) } else { Err(self.unclosed(open)) }
    }

    #[cold]
    fn unclosed(&self, open: Token) -> Reported {
        let closer = closer(open.kind()).spelling();
        let follows_item = self.starts_operand() && !self.is_on_new_line();
        let what = if follows_item { format!("'{closer}', ',' or an operator") } else { format!("'{closer}'") };
        let error = Diagnostic::error(self.gap(), format!("expected {what} before {}", self.found()));
        self.fail(error.also(open.span, format!("this '{}' is still open", open.kind().spelling())))
    }

    fn starts_operand(&self) -> bool {
        matches!(self.kind(), TokenKind::Identifier | TokenKind::Number | TokenKind::Character | TokenKind::String)
    }

    /// Reads the `;` that ends `what`.
    pub(super) fn semicolon(&mut self, what: &str) -> Result<()> {
        if self.eat(TokenKind::Semicolon) { Ok(()) } else { self.missing_semicolon(what) }
    }

    #[cold]
    pub(super) fn missing_semicolon(&mut self, what: &str) -> Result<()> {
        let error = Diagnostic::error(self.gap(), format!("expected ';' after {what}"));
        if self.is_on_new_line() || matches!(self.kind(), TokenKind::RightBrace | TokenKind::Keyword(_)) {
            self.fail(error.label("add ';' here"));
            return Ok(());
        }
        Err(self.fail(match self.kind() {
            TokenKind::RightParen | TokenKind::RightBracket => {
                Diagnostic::error(self.token().span, format!("this {} closes nothing", self.found()))
            }
            _ => Diagnostic::error(self.gap(), format!("{}, found {}", error.message, self.found())),
        }))
    }

    /// Adds to `error`, which comes of a missing `}`, a guess at the block that lacks it.
    pub(super) fn blame_unclosed_block(&self, error: Diagnostic, innermost: Span) -> Diagnostic {
        let indentation = |span: Span| {
            let text = self.cx.sources.line(span).map_or("", |(file, line)| file.line_text(line));
            text.len() - text.trim_start().len()
        };
        match self.closed_blocks.iter().find(|&&(open, close)| indentation(close) < indentation(open)) {
            Some(&(open, _)) => error.also(open, "by the indentation, this is the '{' that lacks its '}'"),
            None => error.also(innermost, "this '{' is still open"),
        }
    }

    /// Applies `rule`. If it fails, skips to the end of the statement or declaration that it was reading.
    pub(super) fn recovering(&mut self, rule: impl FnOnce(&mut Self) -> Result<Declaration<'t>>) -> Declaration<'t> {
        let mark = self.declared.len();
        rule(self).unwrap_or_else(|_| Declaration::Skipped(self.skip_statement(mark)))
    }

    /// Skips past the next `;` or block. `mark` is the length that `declared` had at the statement's start.
    #[cold]
    pub(super) fn skip_statement(&mut self, mark: usize) -> Skipped<'t> {
        loop {
            match self.kind() {
                TokenKind::End | TokenKind::RightBrace => break,
                // An unclosed quote has swallowed the `;` of its line.
                TokenKind::Stray if self.cx.text(self.token().word()).starts_with(['"', '\'']) => {
                    self.advance();
                    break;
                }
                TokenKind::Semicolon | TokenKind::LeftBrace => {
                    let is_block = self.at(TokenKind::LeftBrace);
                    self.skip_one();
                    let goes_on = is_block && !self.is_on_new_line() && !self.at(TokenKind::RightBrace);
                    if !goes_on && !self.at(TokenKind::Keyword(Keyword::Else)) {
                        break;
                    }
                }
                _ => self.skip_one(),
            }
        }
        self.lost_names(mark)
    }

    pub(super) fn lost_names(&self, mark: usize) -> Skipped<'t> {
        Skipped { names: self.arena.alloc_slice_copy(&self.declared[mark..]) }
    }

    /// Skips a token, or all from a `{` to its `}`.
    fn skip_one(&mut self) {
        let mut depth = 0_usize;
        loop {
            let token = self.advance();
            match token.kind() {
                TokenKind::Identifier if depth == 0 => self.declared.push(token.word()),
                TokenKind::LeftBrace => depth += 1,
                TokenKind::RightBrace => depth = depth.saturating_sub(1),
                _ => {}
            }
            if depth == 0 || self.at(TokenKind::End) {
                return;
            }
        }
    }

    /// Skips the rest of a list in braces, with its `}`.
    pub(super) fn skip_list(&mut self) {
        while !matches!(self.kind(), TokenKind::End | TokenKind::RightBrace | TokenKind::Semicolon) {
            self.skip_one();
        }
        self.eat(TokenKind::RightBrace);
    }

    /// Skips the rest of the head of an `if` or a loop, up to its body.
    pub(super) fn skip_head(&mut self) {
        let is_boundary = |kind| matches!(kind, TokenKind::End | TokenKind::LeftBrace | TokenKind::RightBrace);
        while !is_boundary(self.kind()) && !self.is_on_new_line() {
            self.skip_one();
        }
    }

    pub(super) fn invalid_expression(&self, reported: Reported) -> &'t Expression<'t> {
        self.node(Expression::new(ExpressionKind::Invalid(reported), self.token().span))
    }
}

fn closer(open: TokenKind) -> TokenKind {
    match open {
        TokenKind::LeftParen => TokenKind::RightParen,
        TokenKind::LeftBracket => TokenKind::RightBracket,
        _ => TokenKind::RightBrace,
    }
}
