//! Attributes, in GNU's form `__attribute__((a, b))` and in C23's `[[a, gnu::b]]`.

use bumpalo::collections::Vec as ArenaVec;

use super::{Parser, identifier};
use crate::front::language::attributes::is_bracketed_attribute;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Keyword, TokenKind};
use crate::front::trees::ast::{Attribute, Expression, ExpressionKind};

impl<'t> Parser<'t, '_, '_> {
    pub(super) fn attributes(&mut self) -> Result<&'t [Attribute<'t>]> {
        let mut attributes = self.list();
        self.append_attributes(&mut attributes)?;
        Ok(attributes.into_bump_slice())
    }

    #[inline]
    pub(super) fn at_attributes(&mut self) -> bool {
        self.at(TokenKind::Keyword(Keyword::Attribute)) || self.at_bracketed_attributes()
    }

    #[inline]
    pub(super) fn at_bracketed_attributes(&mut self) -> bool {
        self.at(TokenKind::LeftBracket) && self.tokens.peek(1).kind() == TokenKind::LeftBracket
    }

    #[inline]
    pub(super) fn append_attributes(&mut self, attributes: &mut ArenaVec<'t, Attribute<'t>>) -> Result<()> {
        while self.at_attributes() {
            self.attribute_list(attributes)?;
        }
        Ok(())
    }

    /// `__attribute__ (( [attribute] {, [attribute]} )) | [[ [prefixed] {, [prefixed]} ]]`
    #[inline(never)]
    pub(super) fn attribute_list(&mut self, attributes: &mut ArenaVec<'t, Attribute<'t>>) -> Result<()> {
        let list = if self.eat(TokenKind::Keyword(Keyword::Attribute)) {
            self.parenthesized(|this| this.parenthesized(|this| this.separated(Self::attribute)))?
        } else {
            let (outer, inner) = (self.advance(), self.advance());
            if !self.cx.options.is_c23() {
                self.cx.extension(outer.span, "before C23, ISO C has no attributes");
            }
            let list = self.separated(Self::prefixed_attribute)?;
            self.close(inner).and_then(|_| self.close(outer)).map(|_| list)?
        };
        attributes.extend(list.iter().flatten());
        Ok(())
    }

    /// `prefixed: [word ::] attribute`. The arguments of an unknown one may be any tokens.
    fn prefixed_attribute(&mut self) -> Result<Option<Attribute<'t>>> {
        let first = self.token();
        let prefix =
            (self.at_word() && self.tokens.peek(1).kind() == TokenKind::Colon).then(|| self.cx.text(first.word()));
        if prefix.is_some() {
            self.advance();
            self.advance();
            self.expect(TokenKind::Colon)?;
        }
        if !self.at_word() || is_bracketed_attribute(prefix, self.cx.text(self.token().word())) {
            return self.attribute();
        }
        let last = self.advance();
        let name =
            format!("{}{}", prefix.map_or(String::new(), |prefix| format!("{prefix}::")), self.cx.text(last.word()));
        self.cx.warn(Warning::Attributes, first.span, format!("the attribute '{name}' is unknown, and is ignored"));
        if self.at(TokenKind::LeftParen) {
            self.skip_parenthesized()?;
        }
        Ok(None)
    }

    fn skip_parenthesized(&mut self) -> Result<()> {
        self.parenthesized(|this| {
            while !matches!(this.kind(), TokenKind::RightParen | TokenKind::End) {
                if this.at(TokenKind::LeftParen) { this.skip_parenthesized()? } else { _ = this.advance() }
            }
            Ok(())
        })
    }

    fn at_word(&self) -> bool {
        matches!(self.kind(), TokenKind::Identifier | TokenKind::Keyword(_))
    }

    /// `attribute: word [( [assignment {, assignment}] )]`
    fn attribute(&mut self) -> Result<Option<Attribute<'t>>> {
        if !self.at_word() {
            return Ok(None);
        }
        let name = identifier(self.advance());
        let arguments = |this: &mut Self| match this.kind() {
            TokenKind::RightParen => Ok(&[][..]),
            _ => this.separated(|this| this.chain_of(Self::attribute_argument).copied()),
        };
        let arguments = if self.at(TokenKind::LeftParen) { self.parenthesized(arguments)? } else { &[] };
        Ok(Some(Attribute { name, arguments }))
    }

    /// An expression, or a bare word, which may also happen to be a typedef's name.
    fn attribute_argument(&mut self) -> Result<&'t Expression<'t>> {
        if !self.is_typedef(self.token()) {
            return self.assignment();
        }
        let name = identifier(self.advance());
        Ok(self.node(Expression::new(ExpressionKind::Name(name), name.span)))
    }
}
