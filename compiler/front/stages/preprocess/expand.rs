//! Macro expansion.
//!
//! A use of a macro is replaced in three steps. Its arguments are collected as written. Each argument that the body
//! needs is expanded, by itself. Then the body, with arguments substituted and `#` and `##` applied, is pushed on the
//! stack of pending tokens, from where it is read again along with whatever follows it.
//!
//! A macro must not expand within its own expansion. So it is marked while its tokens are pending, and an
//! `EndOfMacro` token under them clears the mark. A name met while its macro is marked is *painted blue*, and stays
//! unexpanded for good. With `#define f(x) x + f(x)`, the use `f(1) * 2` leaves this to be read:
//!
//! ```text
//! 1  +  f  (  1  )  EndOfMacro(f)  *  2
//!       ^ painted, since EndOfMacro(f) is still to come
//! ```

use std::ops::Range;

use smallvec::SmallVec;

use super::define::{BodyPiece, Macro, MacroForm, MacroParameters};
use super::{Preprocessor, end_token};
use crate::front::shared::context::{Reported, Result, counted};
use crate::front::shared::{Flags, Token, TokenKind, Word, limits};
use crate::source::{Diagnostic, Expansion, ExpansionId, Span};

/// Where an argument's tokens lie in `Preprocessor::arguments`.
pub(super) struct MacroArgument {
    pub written: Range<usize>,
    pub expanded: Option<Range<usize>>,
}

/// One use of a macro.
pub(super) struct Invocation {
    pub span: Span,
    expansion: Option<ExpansionId>,
    pub arguments: SmallVec<[MacroArgument; 6]>,
    /// Whether the last argument is the variable one, and if so, whether the call leaves it out altogether.
    pub is_variadic: bool,
    pub omits_variable: bool,
}

impl Invocation {
    /// A token of the body as this use produces it.
    pub fn produce(&self, token: Token) -> Token {
        token.with_span(self.expansion.map_or(self.span, |expansion| token.span.expanded_by(expansion)))
    }
}

impl<'a> Preprocessor<'a> {
    /// Replaces the use of a macro that starts with `name`. Returns false if it is no use after all, as when no `(`
    /// follows the name of a function-like macro.
    #[inline(never)]
    pub(super) fn expand(&mut self, name: Token, definition: &'a Macro<'a>) -> bool {
        if self.cx.is_halted() {
            return false;
        }
        let base = self.arguments.len();
        let mut invocation = Invocation {
            span: name.span,
            expansion: None,
            arguments: SmallVec::new(),
            is_variadic: false,
            omits_variable: false,
        };
        let collected = match definition.form {
            MacroForm::Object => Ok(()),
            MacroForm::Dynamic(dynamic) => return self.expand_dynamic(name, dynamic),
            MacroForm::Unread(_) => return self.read_macro(name.word()).is_some_and(|read| self.expand(name, read)),
            MacroForm::Function(parameters) => {
                let next = self.next_unexpanded();
                if next.kind() != TokenKind::LeftParen {
                    self.pending.push(next);
                    return false;
                }
                self.collect_arguments(name, definition, parameters, &mut invocation)
            }
        };
        let expanded = collected.and_then(|()| self.replace(name, definition, &mut invocation));
        self.arguments.truncate(base);
        if expanded.is_err() {
            // A `Stray` makes the parser fail without a word of its own.
            self.pending.push(Token::new(TokenKind::Stray, Word::NONE, name.span));
        }
        true
    }

    /// Reads the arguments after the `(`, and the `)`.
    fn collect_arguments(
        &mut self,
        name: Token,
        definition: &Macro,
        parameters: MacroParameters,
        invocation: &mut Invocation,
    ) -> Result<()> {
        let (wanted, arguments) = (parameters.names.len(), &mut invocation.arguments);
        let is_at_variable = |arguments: &[MacroArgument]| parameters.is_variadic && arguments.len() + 1 == wanted;
        let close = loop {
            let start = self.arguments.len();
            let ends_at = if is_at_variable(arguments) { TokenKind::RightParen } else { TokenKind::Comma };
            let end = self.collect_argument(name, ends_at)?;
            arguments.push(MacroArgument { written: start..self.arguments.len(), expanded: None });
            if end.kind() == TokenKind::RightParen {
                break end;
            }
        };
        // `()` is no argument for a macro that takes none, and the variable arguments may be left out altogether.
        if wanted == 0 && matches!(&arguments[..], [only] if only.written.is_empty()) {
            arguments.clear();
        } else if is_at_variable(arguments) {
            arguments.push(MacroArgument { written: 0..0, expanded: None });
            invocation.omits_variable = true;
        } else if wanted == 1 && arguments[0].written.is_empty() {
            // `f()` can be read either way. GNU C takes it to have no argument, and ISO C an empty one.
            invocation.omits_variable = !self.cx.options.standard.strict;
        }
        (invocation.span, invocation.is_variadic) = (name.span.to(close.span), parameters.is_variadic);
        if arguments.len() != wanted {
            return Err(self.wrong_argument_count(name, definition, parameters, invocation));
        }
        Ok(())
    }

    /// Appends tokens to `arguments` up to a `separator` or a `)` outside any inner parentheses, and gives that.
    fn collect_argument(&mut self, name: Token, separator: TokenKind) -> Result<Token> {
        let mut depth = 0;
        loop {
            let token = self.next_unexpanded();
            if token.kind() == TokenKind::End {
                self.pending.push(token);
                let message = format!("the arguments of the macro '{}' have no closing ')'", self.spelling(name));
                return Err(self.cx.halt(Diagnostic::error(name.span, message)));
            }
            if depth == 0 && (token.kind() == separator || token.kind() == TokenKind::RightParen) {
                return Ok(token);
            }
            depth += token.kind().parenthesis_step();
            self.arguments.push(token);
        }
    }

    #[cold]
    fn wrong_argument_count(
        &self,
        name: Token,
        definition: &Macro,
        parameters: MacroParameters,
        invocation: &Invocation,
    ) -> Reported {
        let (wanted, given) = (parameters.names.len(), invocation.arguments.len());
        let least = if parameters.is_variadic { "at least " } else { "" };
        let takes = counted(wanted - usize::from(parameters.is_variadic), "argument");
        let message = format!("the macro '{}' takes {least}{takes}, not {given}", self.spelling(name));
        self.cx.report(Diagnostic::error(invocation.span, message).also(definition.span, "it is defined here"))
    }

    fn replace(&mut self, name: Token, definition: &'a Macro<'a>, invocation: &mut Invocation) -> Result<()> {
        if !invocation.arguments.is_empty() {
            self.expand_arguments(definition.body, invocation)?;
        }
        invocation.expansion =
            self.cx.sources.add_expansion(Expansion { call: invocation.span, definition: definition.span });
        self.pending.push(Token::new(TokenKind::EndOfMacro, name.word(), name.span));
        let start = self.pending.len();
        let substituted = self.substitute(definition.body, invocation);
        self.pending[start..].reverse();
        definition.is_expanding.set(true);
        // The first token to come out takes the name's place, with the space before it.
        if (self.pending.len() > start || name.flags().has(Flags::AFTER_SPACE))
            && let Some(first) = self.pending.iter_mut().rfind(|token| token.kind() != TokenKind::EndOfMacro)
        {
            *first = first.spaced_like(name);
        }
        substituted
    }

    fn expand_arguments(&mut self, pieces: &[BodyPiece], invocation: &mut Invocation) -> Result<()> {
        for piece in pieces {
            let number = match *piece {
                BodyPiece::Expanded(number, _) => number as usize,
                BodyPiece::Optional(inner, _) | BodyPiece::Stringize(&BodyPiece::Optional(inner, _), _) => {
                    self.expand_arguments(inner, invocation)?;
                    invocation.arguments.len() - 1
                }
                _ => continue,
            };
            let argument = &mut invocation.arguments[number];
            if argument.expanded.is_none() {
                argument.expanded = Some(self.expand_argument(argument.written.clone(), invocation.span)?);
            }
        }
        Ok(())
    }

    fn expand_argument(&mut self, written: Range<usize>, span: Span) -> Result<Range<usize>> {
        if self.arguments[written.clone()].iter().all(|&token| self.macro_named_by(token).is_none()) {
            return Ok(written);
        }
        self.count_produced(written.len(), span)?;
        self.nested(span, |this| {
            this.pending.push(end_token(span));
            this.pending.extend(this.arguments[written].iter().rev());
            let start = this.arguments.len();
            loop {
                match this.next() {
                    token if token.kind() == TokenKind::End => return Ok(start..this.arguments.len()),
                    token => this.arguments.push(token),
                }
            }
        })
    }

    #[inline]
    pub(super) fn count_produced(&mut self, count: usize, span: Span) -> Result<()> {
        self.produced += count;
        if self.produced <= limits::EXPANSION_TOKENS {
            return Ok(());
        }
        let message = format!("this macro expands to more than the limit of {} tokens", limits::EXPANSION_TOKENS);
        Err(self.cx.halt(Diagnostic::error(self.cx.sources.written(span), message)))
    }
}
