//! Copies a macro's body out for one use: arguments in place of parameters, with `#`, `##` and `__VA_OPT__` applied.

use std::ops::Range;

use super::Preprocessor;
use super::define::BodyPiece;
use super::expand::Invocation;
use crate::front::shared::context::Result;
use crate::front::shared::{Flags, Token, TokenKind, limits};
use crate::front::stages::lex;
use crate::source::{Diagnostic, Span};

impl Preprocessor<'_> {
    /// Appends the tokens of `pieces` to `pending`, in reading order.
    pub(super) fn substitute(&mut self, pieces: &[BodyPiece], invocation: &Invocation) -> Result<()> {
        // An empty operand of `##` leaves no token, so pasting looks at what the whole chain has given so far.
        let mut chain_start = self.pending.len();
        let mut is_pasting = false;
        // The parameter whose space the next token inherits. It is an earlier one, if that had an empty argument.
        let mut replaced: Option<&Token> = None;
        for (at, piece) in pieces.iter().enumerate() {
            if matches!(piece, BodyPiece::Paste) {
                // `__VA_OPT__(a x) ## b` with an empty `x` joins nothing: `b` is pasted to the placemarker.
                is_pasting = !opens_with_placemarker(invocation.optional(&pieces[at - 1]).iter().rev(), invocation)
                    && !opens_with_placemarker(invocation.optional(&pieces[at + 1]).iter(), invocation);
                continue;
            }
            let start = self.pending.len();
            self.append(piece, invocation)?;
            self.count_produced(self.pending.len() - start + 1, invocation.span)?;
            if !std::mem::take(&mut is_pasting) {
                chain_start = start;
                let own = match *piece {
                    BodyPiece::Expanded(_, token) | BodyPiece::Verbatim(_, token) | BodyPiece::Optional(_, token) => {
                        Some(token)
                    }
                    _ => None,
                };
                replaced = replaced.filter(|earlier| earlier.flags().has(Flags::AFTER_SPACE)).or(own);
            } else if start > chain_start {
                self.paste_at(start, piece, invocation)?;
            }
            if let (Some(model), Some(first)) = (replaced, self.pending.get_mut(start)) {
                (*first, replaced) = (first.spaced_like(*model), None);
            }
        }
        Ok(())
    }

    #[inline]
    fn append(&mut self, piece: &BodyPiece, invocation: &Invocation) -> Result<()> {
        match *piece {
            BodyPiece::Tokens(tokens) => self.pending.extend(tokens.iter().map(|&token| invocation.produce(token))),
            BodyPiece::Expanded(..) | BodyPiece::Verbatim(..) => {
                self.pending.extend_from_slice(&self.arguments[invocation.argument(piece).unwrap_or_default()])
            }
            BodyPiece::Stringize(operand, hash) => self.stringize(operand, invocation.produce(*hash), invocation)?,
            BodyPiece::Optional(..) => self.substitute(invocation.optional(piece), invocation)?,
            BodyPiece::Paste => {}
        }
        Ok(())
    }

    /// Joins the token at `start`, the first that `right` gave, to the one before it.
    fn paste_at(&mut self, start: usize, right: &BodyPiece, invocation: &Invocation) -> Result<()> {
        let left = self.pending[start - 1];
        let is_variable = |number: u32| invocation.is_variadic && number as usize + 1 == invocation.arguments.len();
        // In GNU C, `, ## __VA_ARGS__` pastes nothing, but drops the comma if those arguments are left out.
        if left.kind() == TokenKind::Comma && matches!(*right, BodyPiece::Verbatim(number, _) if is_variable(number)) {
            if invocation.omits_variable {
                self.pending.pop();
            }
            return Ok(());
        }
        if self.pending.len() == start {
            return Ok(());
        }
        let right = self.pending.remove(start);
        let (first, second) = (self.spelling(left), self.spelling(right));
        let text = [first, second].concat();
        let kind = lex::single_token(&text).or(self.cx.options.for_assembler.then_some(TokenKind::Number));
        let kind = kind.ok_or_else(|| {
            self.cx.error(invocation.span, format!("pasting '{first}' and '{second}' does not give one token"))
        })?;
        let flags = left.flags().without(Flags::PAINTED);
        self.pending[start - 1] = self.made_token(kind, &text, left.span)?.with_flags(flags);
        Ok(())
    }

    fn stringize(&mut self, operand: &BodyPiece, hash: Token, invocation: &Invocation) -> Result<()> {
        let start = self.pending.len();
        self.append(operand, invocation)?;
        let tokens = self.pending.split_off(start);
        let mut text = String::from('"');
        for (index, &token) in tokens.iter().enumerate() {
            if index > 0 && token.flags().has(Flags::AFTER_SPACE) {
                text.push(' ');
            }
            match token.kind() {
                TokenKind::String | TokenKind::Character => text += &escaped(self.spelling(token)),
                _ => text += self.spelling(token),
            }
        }
        text.push('"');
        let flags = tokens.iter().fold(hash.flags(), |flags, token| flags.copying(Flags::EIGHT_BIT, token.flags()));
        let string = self.made_token(TokenKind::String, &text, hash.span)?;
        self.pending.push(string.with_flags(flags));
        Ok(())
    }

    fn made_token(&mut self, kind: TokenKind, text: &str, span: Span) -> Result<Token> {
        if text.len() > limits::TOKEN_LENGTH {
            let message = format!("this macro makes a token longer than the limit of {} bytes", limits::TOKEN_LENGTH);
            return Err(self.cx.halt(Diagnostic::error(span, message)));
        }
        self.count_produced(text.len() / size_of::<Token>(), span)?;
        Ok(Token::new(kind, self.cx.new_word(text), span))
    }
}

impl Invocation {
    /// Where the tokens lie that take the place of `piece`, if it is a parameter.
    #[inline]
    fn argument(&self, piece: &BodyPiece) -> Option<Range<usize>> {
        match *piece {
            BodyPiece::Expanded(number, _) => self.arguments[number as usize].expanded.clone(),
            BodyPiece::Verbatim(number, _) => Some(self.arguments[number as usize].written.clone()),
            _ => None,
        }
    }

    /// What `piece` encloses, if it is a `__VA_OPT__` and there are variable arguments.
    fn optional<'a>(&self, piece: &BodyPiece<'a>) -> &'a [BodyPiece<'a>] {
        let has_variable =
            || self.arguments.last().and_then(|last| last.expanded.as_ref()).is_some_and(|own| !own.is_empty());
        match *piece {
            BodyPiece::Optional(pieces, _) if has_variable() => pieces,
            _ => &[],
        }
    }
}

/// Whether `pieces` start with a *placemarker*, which is what empty arguments leave even when pasted together, and
/// have more after it.
fn opens_with_placemarker<'p>(mut pieces: impl Iterator<Item = &'p BodyPiece<'p>>, invocation: &Invocation) -> bool {
    while pieces.next().and_then(|piece| invocation.argument(piece)).is_some_and(|tokens| tokens.is_empty()) {
        match pieces.next() {
            Some(BodyPiece::Paste) => {}
            next => return next.is_some(),
        }
    }
    false
}

/// `text` as it must be written between double quotes.
pub(super) fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('\n', "\\n")
}
