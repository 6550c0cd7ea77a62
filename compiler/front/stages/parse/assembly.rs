//! `asm` statements, and `asm` outside any function.

use super::Parser;
use crate::front::shared::context::Result;
use crate::front::shared::{Keyword, TokenKind};
use crate::front::trees::ast::{Assembly, AssemblyOperand};

impl<'t> Parser<'t, '_, '_> {
    /// `asm {volatile | inline | goto} ( strings [: outputs [: inputs [: clobbers [: labels]]]] ) ;`
    pub(super) fn assembly(&mut self) -> Result<&'t Assembly<'t>> {
        let start = self.advance().span;
        let mut is_volatile = false;
        while let TokenKind::Keyword(word @ (Keyword::Volatile | Keyword::Inline | Keyword::Goto)) = self.kind() {
            is_volatile |= word != Keyword::Inline;
            self.advance();
        }
        let mut assembly = self.parenthesized(|this| {
            Ok(Assembly {
                template: this.strings()?,
                is_basic: !this.at(TokenKind::Colon),
                outputs: this.section(Self::assembly_operand)?,
                inputs: this.section(Self::assembly_operand)?,
                clobbers: this.section(Self::strings)?,
                labels: this.section(|this| this.identifier("a label"))?,
                is_volatile,
                span: start,
            })
        })?;
        assembly.span = self.span_from(start);
        self.semicolon("the 'asm' statement")?;
        Ok(self.node(assembly))
    }

    /// `[: [item {, item}]]`
    fn section<T>(&mut self, item: impl FnMut(&mut Self) -> Result<T>) -> Result<&'t [T]> {
        let has_items = self.eat(TokenKind::Colon) && !matches!(self.kind(), TokenKind::Colon | TokenKind::RightParen);
        if has_items { self.separated(item) } else { Ok(&[]) }
    }

    /// `[ '[' name ']' ] strings ( expression )`
    fn assembly_operand(&mut self) -> Result<AssemblyOperand<'t>> {
        let mut name = None;
        if self.eat(TokenKind::LeftBracket) {
            name = Some(self.identifier("the operand's name")?);
            self.expect(TokenKind::RightBracket)?;
        }
        let constraint = self.strings()?;
        Ok(AssemblyOperand { name, constraint, value: self.parenthesized(Self::expression)? })
    }
}
