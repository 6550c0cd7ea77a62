//! `#define`: reads a macro's parameters and body into the form that `expand.rs` substitutes into.
//!
//! A program uses few of the thousands of macros that system headers define. So such a definition is only marked at
//! first, and read when it is needed.

use std::cell::Cell;

use bumpalo::collections::Vec as ArenaVec;

use super::Preprocessor;
use super::dynamic::DynamicMacro;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Flags, Token, TokenKind, Word};
use crate::front::stages::lex::Lexer;
use crate::source::{Diagnostic, Span};

pub struct Macro<'a> {
    /// The name in the `#define`.
    pub span: Span,
    pub form: MacroForm<'a>,
    pub body: &'a [BodyPiece<'a>],
    /// The parameters and body as they were written.
    pub tokens: &'a [Token],
    /// While this is set, the macro's name does not expand: that is what stops recursion.
    pub is_expanding: Cell<bool>,
}

#[derive(Clone, Copy)]
pub enum MacroForm<'a> {
    Object,
    Function(MacroParameters<'a>),
    Dynamic(DynamicMacro),
    /// The lexer stands after the macro's name.
    Unread(Lexer<'a>),
}

#[derive(Clone, Copy, Default)]
pub struct MacroParameters<'a> {
    pub names: &'a [Word],
    /// Whether the last one takes all the remaining arguments.
    pub is_variadic: bool,
}

/// A part of a macro's body.
#[derive(Clone, Copy)]
pub enum BodyPiece<'a> {
    /// A run of tokens that are copied as they are.
    Tokens(&'a [Token]),
    /// A parameter, by its number, whose argument is expanded first.
    Expanded(u32, &'a Token),
    /// A parameter next to `#` or `##`, whose argument is taken as written.
    Verbatim(u32, &'a Token),
    /// `# operand`
    Stringize(&'a BodyPiece<'a>, &'a Token),
    /// `__VA_OPT__(pieces)`
    Optional(&'a [BodyPiece<'a>], &'a Token),
    /// `##`, between two other pieces.
    Paste,
}

impl<'a> Macro<'a> {
    pub fn without_body(span: Span, form: MacroForm<'a>) -> Macro<'a> {
        Macro { span, form, body: &[], tokens: &[], is_expanding: Cell::new(false) }
    }
}

impl<'a> Preprocessor<'a> {
    /// `# define identifier [( parameters )] replacement-list`
    pub(super) fn define(&mut self, name: Token, rest: &[Token]) -> Result<()> {
        let definition = self.definition(name.span, self.cx.arena.alloc_slice_copy(rest))?;
        if let Some(earlier) = self.read_macro(name.word())
            && !self.is_same_definition(earlier, definition)
        {
            let warning = Diagnostic::warning(name.span, format!("the macro '{}' is redefined", self.spelling(name)));
            self.cx.warn_with(Warning::MacroRedefined, warning.also(earlier.span, "the earlier definition"));
        }
        self.macros[name.word()] = Some(definition);
        self.cx.note_macro(name.word());
        Ok(())
    }

    /// Passes over the rest of a `#define` that need not be read yet. Returns whether it is such a one.
    pub(super) fn defer_definition(&mut self) -> bool {
        let is_preprocessed = self.lexer.file.origin().is_preprocessed;
        if !self.lexer.is_in_system_header() || is_preprocessed || self.cx.options.keeps_definitions {
            return false;
        }
        let mut lexer = self.lexer;
        let name = lexer.next(self.cx);
        if name.kind() != TokenKind::Identifier
            || self.macros[name.word()].is_some()
            || self.spelling(name) == "defined"
        {
            return false;
        }
        self.macros[name.word()] = Some(self.cx.arena.alloc(Macro::without_body(name.span, MacroForm::Unread(lexer))));
        self.cx.note_macro(name.word());
        self.lexer = lexer;
        self.lexer.skip_line(self.cx);
        true
    }

    /// The macro `name`, which is read now if it has not been. If that fails, there is no such macro any more.
    pub(super) fn read_macro(&mut self, name: Word) -> Option<&'a Macro<'a>> {
        if let Some(&Macro { span, form: MacroForm::Unread(mut lexer), .. }) = self.macros[name] {
            let tokens = ArenaVec::from_iter_in(lexer.rest_of_line(self.cx), self.cx.arena);
            self.macros[name] = self.definition(span, tokens.into_bump_slice()).ok();
        }
        self.macros[name]
    }

    /// The macro whose name is at `span` and is followed by `tokens`.
    fn definition(&self, span: Span, tokens: &'a [Token]) -> Result<&'a Macro<'a>> {
        let (form, body) = match tokens {
            [open, rest @ ..] if open.kind() == TokenKind::LeftParen && !open.flags().has(Flags::AFTER_SPACE) => {
                let (parameters, body) = self.parameters(*open, rest)?;
                (MacroForm::Function(parameters), self.body(body, Some(parameters))?)
            }
            _ => (MacroForm::Object, self.body(tokens, None)?),
        };
        Ok(self.cx.arena.alloc(Macro { body, tokens, ..Macro::without_body(span, form) }))
    }

    /// C lets a macro be defined again with the same tokens and spaces in the same places.
    fn is_same_definition(&self, first: &Macro, second: &Macro) -> bool {
        let key = |(index, token): (usize, &Token)| {
            let is_spaced = index > 0 && token.flags().has(Flags::AFTER_SPACE);
            (self.spelling(*token), is_spaced && matches!(first.form, MacroForm::Object))
        };
        std::mem::discriminant(&first.form) == std::mem::discriminant(&second.form)
            && first.tokens.iter().enumerate().map(key).eq(second.tokens.iter().enumerate().map(key))
    }

    /// Reads what follows the `(`. Gives the parameters and the tokens after the `)`.
    fn parameters(&self, open: Token, mut rest: &'a [Token]) -> Result<(MacroParameters<'a>, &'a [Token])> {
        use TokenKind::{Comma, Ellipsis, Identifier, RightParen};
        let mut names = ArenaVec::new_in(self.cx.arena);
        let mut is_variadic = false;
        let mut last = open;
        while let [token, after @ ..] = rest {
            match (last.kind(), token.kind()) {
                (Comma, RightParen) => break,
                (_, RightParen) => return Ok((MacroParameters { names: names.into_bump_slice(), is_variadic }, after)),
                (Identifier, Comma) => {}
                (Identifier, Ellipsis) => is_variadic = true,
                (Identifier | Ellipsis, _) => break,
                (_, Identifier) if names.contains(&token.word()) => {
                    let message = format!("the macro has two parameters called '{}'", self.spelling(*token));
                    return Err(self.cx.error(token.span, message));
                }
                (_, Identifier) => names.push(token.word()),
                (_, Ellipsis) => {
                    is_variadic = true;
                    names.push(self.cx.words.intern("__VA_ARGS__"));
                }
                _ => break,
            }
            (last, rest) = (*token, after);
        }
        let expected = match last.kind() {
            Identifier => "',' or ')'",
            Ellipsis => "')'",
            _ => "a name",
        };
        let span = rest.first().map_or(last.span.after(), |token| token.span);
        Err(self.cx.error(span, format!("expected {expected} in the macro's parameters")))
    }

    fn body(&self, tokens: &'a [Token], parameters: Option<MacroParameters>) -> Result<&'a [BodyPiece<'a>]> {
        if let Some(paste) = [tokens.first(), tokens.last()].into_iter().flatten().find(|end| is_paste(end)) {
            return Err(self.cx.error(paste.span, "'##' needs a token on each side"));
        }
        let mut pieces = ArenaVec::new_in(self.cx.arena);
        let mut run_start = 0;
        let mut index = 0;
        while index < tokens.len() {
            let Some((piece, end)) = self.special_piece(tokens, index, parameters)? else {
                index += 1;
                continue;
            };
            pieces.extend((run_start < index).then(|| BodyPiece::Tokens(&tokens[run_start..index])));
            pieces.push(piece);
            (run_start, index) = (end, end);
        }
        pieces.extend((run_start < index).then(|| BodyPiece::Tokens(&tokens[run_start..])));
        Ok(pieces.into_bump_slice())
    }

    /// The piece that starts at `index` and the index after it, unless the token there is just copied.
    fn special_piece(
        &self,
        tokens: &'a [Token],
        index: usize,
        parameters: Option<MacroParameters>,
    ) -> Result<Option<(BodyPiece<'a>, usize)>> {
        let token = &tokens[index];
        if is_paste(token) {
            return Ok(Some((BodyPiece::Paste, index + 1)));
        }
        let Some(known) = parameters else { return Ok(None) };
        let before = index.checked_sub(1).map(|before| tokens[before].kind());
        Ok(match token.kind() {
            TokenKind::Hash => {
                let is_word = tokens.get(index + 1).is_some_and(|next| next.kind() == TokenKind::Identifier);
                let operand = if is_word { self.special_piece(tokens, index + 1, parameters)? } else { None };
                let (operand, end) =
                    operand.ok_or_else(|| self.cx.error(token.span, "'#' must be followed by a macro parameter"))?;
                Some((BodyPiece::Stringize(self.cx.arena.alloc(operand), token), end))
            }
            TokenKind::Identifier => match known.names.iter().position(|&name| name == token.word()) {
                Some(number) => {
                    let is_verbatim = matches!(before, Some(TokenKind::Hash | TokenKind::HashHash))
                        || tokens.get(index + 1).is_some_and(is_paste);
                    let piece = if is_verbatim { BodyPiece::Verbatim } else { BodyPiece::Expanded };
                    Some((piece(number as u32, token), index + 1))
                }
                None if known.is_variadic && self.spelling(*token) == "__VA_OPT__" => {
                    let inside = bracketed(&tokens[index + 1..])
                        .ok_or_else(|| self.cx.error(token.span, "'__VA_OPT__' needs its operand in parentheses"))?;
                    let pieces = self.body(inside, Some(MacroParameters { is_variadic: false, ..known }))?;
                    Some((BodyPiece::Optional(pieces, token), index + inside.len() + 3))
                }
                None => None,
            },
            _ => None,
        })
    }
}

fn is_paste(token: &Token) -> bool {
    token.kind() == TokenKind::HashHash
}

/// What stands between the `(` that `tokens` starts with and its `)`.
fn bracketed(tokens: &[Token]) -> Option<&[Token]> {
    let mut depth = 0;
    let close = tokens.iter().position(|token| {
        depth += token.kind().parenthesis_step();
        depth <= 0
    })?;
    tokens.get(1..close)
}
