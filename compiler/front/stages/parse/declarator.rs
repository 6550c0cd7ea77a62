//! Declarators: the part of a declaration that holds the name, and derives its type from the specifiers' type.
//!
//! A declarator reads inside out. In `*(*f)[3]` the outer star applies first, then the brackets, then what stands in
//! the parentheses: `f` is a pointer to an array of three pointers. The parser flattens this to a list in that order.

use bumpalo::collections::Vec as ArenaVec;

use super::{NameKind, Parser, identifier};
use crate::front::language::types::Qualifiers;
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::{Keyword, TokenKind};
use crate::front::trees::ast::{
    ArrayDerivation, ArrayLength, Attribute, Declarator, Derivation, Identifier, InnerAttribute, Parameters, TypeName,
};

/// Whether a declarator has a name.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum NameRule {
    Required,
    /// In a parameter.
    Optional,
    /// In a type name.
    Forbidden,
}

/// What the nested parts of one declarator add to.
struct DeclaratorParts<'t> {
    name: Option<Identifier>,
    derivations: ArenaVec<'t, Derivation<'t>>,
    attributes: ArenaVec<'t, InnerAttribute<'t>>,
    /// Those for what is declared.
    outer_attributes: ArenaVec<'t, Attribute<'t>>,
}

impl<'t> Parser<'t, '_, '_> {
    /// `declarator [asm ( strings )] {attribute}`
    pub(super) fn declarator(&mut self, name_rule: NameRule) -> Result<Declarator<'t>> {
        let start = self.token().span;
        let mut parts = DeclaratorParts {
            name: None,
            derivations: self.list(),
            attributes: self.list(),
            outer_attributes: self.list(),
        };
        self.append_attributes(&mut parts.outer_attributes)?;
        self.declarator_parts(name_rule, &mut parts)?;
        let has_link_name = name_rule == NameRule::Required && self.eat(TokenKind::Keyword(Keyword::Asm));
        let link_name = if has_link_name { self.parenthesized(Self::strings)? } else { &[] };
        self.append_attributes(&mut parts.outer_attributes)?;
        Ok(Declarator {
            name: parts.name,
            span: parts.name.map_or(start, |name| name.span),
            derivations: parts.derivations.into_bump_slice(),
            attributes: parts.outer_attributes.into_bump_slice(),
            inner_attributes: parts.attributes.into_bump_slice(),
            link_name,
        })
    }

    /// `declarator: {* qualifiers} [identifier | ( declarator )] {suffix}`
    fn declarator_parts(&mut self, name_rule: NameRule, parts: &mut DeclaratorParts<'t>) -> Result<()> {
        let mut attributes = self.list();
        self.append_attributes(&mut attributes)?;
        loop {
            let position = parts.derivations.len();
            parts.attributes.extend(attributes.drain(..).map(|attribute| InnerAttribute { position, attribute }));
            if !self.eat(TokenKind::Star) {
                break;
            }
            parts.derivations.push(Derivation::Pointer(self.qualifiers(&mut attributes)?));
        }
        let (inner_start, first_inner_attribute) = (parts.derivations.len(), parts.attributes.len());
        if self.at(TokenKind::Identifier) && name_rule != NameRule::Forbidden {
            self.declared.push(self.token().word());
            parts.name = Some(identifier(self.advance()));
        } else if self.at(TokenKind::LeftParen) && (name_rule == NameRule::Required || !self.at_parameters()) {
            self.parenthesized(|this| this.declarator_parts(name_rule, parts))?;
        } else if name_rule == NameRule::Required {
            return Err(self.missing_name());
        }
        let inner_count = parts.derivations.len() - inner_start;
        while let Some(suffix) = self.suffix(&mut parts.outer_attributes)? {
            parts.derivations.push(suffix);
        }
        // The suffixes apply from right to left, and before the inner declarator.
        let rest = &mut parts.derivations[inner_start..];
        rest[..inner_count].reverse();
        rest.reverse();
        let suffix_count = rest.len() - inner_count;
        parts.attributes[first_inner_attribute..].iter_mut().for_each(|inner| inner.position += suffix_count);
        Ok(())
    }

    #[cold]
    fn missing_name(&self) -> Reported {
        match self.kind() {
            TokenKind::LeftBracket => {
                self.fail(self.expectation("a name").help("the brackets go after the name, as in 'int values[10]'"))
            }
            TokenKind::Ampersand => {
                self.fail(self.expectation("a name").note("C has no references; it passes pointers, declared with '*'"))
            }
            _ => self.expected_name("a name"),
        }
    }

    /// Whether the current `(` opens a list of parameters rather than a nested declarator.
    fn at_parameters(&mut self) -> bool {
        let mut distance = 1;
        while self.tokens.peek(distance).kind() == TokenKind::Keyword(Keyword::Attribute) {
            distance = self.beyond_parentheses(distance + 1);
        }
        let next = self.tokens.peek(distance);
        match next.kind() {
            TokenKind::RightParen | TokenKind::Ellipsis | TokenKind::Keyword(_) => true,
            TokenKind::LeftBracket => self.tokens.peek(distance + 1).kind() == TokenKind::LeftBracket,
            _ => self.is_typedef(next),
        }
    }

    /// The distance to the token after the parentheses that open `distance` tokens ahead.
    fn beyond_parentheses(&mut self, mut distance: usize) -> usize {
        let mut depth = 0;
        loop {
            let kind = self.tokens.peek(distance).kind();
            depth += kind.parenthesis_step();
            distance += 1;
            if depth <= 0 || kind == TokenKind::End {
                return distance;
            }
        }
    }

    /// `qualifiers: {const | volatile | restrict | attribute}`
    fn qualifiers(&mut self, attributes: &mut ArenaVec<'t, Attribute<'t>>) -> Result<Qualifiers> {
        let mut qualifiers = Qualifiers::NONE;
        loop {
            self.append_attributes(attributes)?;
            match self.qualifier() {
                Some(qualifier) => qualifiers = qualifiers.with(qualifier),
                None => return Ok(qualifiers),
            }
        }
    }

    /// `suffix: [ array-length ] | ( parameters )`
    fn suffix(&mut self, attributes: &mut ArenaVec<'t, Attribute<'t>>) -> Result<Option<Derivation<'t>>> {
        while self.at_bracketed_attributes() {
            self.attribute_list(attributes)?;
        }
        Ok(match self.kind() {
            TokenKind::LeftBracket => Some(Derivation::Array(self.nested(Self::array_suffix)?)),
            TokenKind::LeftParen => {
                Some(Derivation::Function(self.scoped(|this| this.parenthesized(Self::parameters))?))
            }
            _ => None,
        })
    }

    /// `[ [static] qualifiers [static] [assignment | *] ]`
    fn array_suffix(&mut self) -> Result<ArrayDerivation<'t>> {
        let open = self.advance();
        let mut is_static = self.eat(TokenKind::Keyword(Keyword::Static));
        let qualifiers = self.qualifiers(&mut self.list())?;
        is_static |= self.eat(TokenKind::Keyword(Keyword::Static));
        let length = match self.kind() {
            TokenKind::RightBracket if !is_static => ArrayLength::Missing,
            TokenKind::Star if self.tokens.peek(1).kind() == TokenKind::RightBracket => {
                self.advance();
                ArrayLength::Star
            }
            _ => ArrayLength::Given(self.chain_of(Self::assignment)?),
        };
        self.close(open)?;
        Ok(ArrayDerivation { length, qualifiers, is_static, span: self.span_from(open.span) })
    }

    /// `parameters: parameter {, parameter} [, ...] | [identifier {, identifier}]`
    fn parameters(&mut self) -> Result<Parameters<'t>> {
        if self.cx.options.is_c23() && matches!(self.kind(), TokenKind::RightParen | TokenKind::Ellipsis) {
            return Ok(Parameters::Prototype { parameters: &[], is_variadic: self.eat(TokenKind::Ellipsis) });
        }
        if self.at(TokenKind::RightParen) {
            return Ok(Parameters::Names(&[]));
        }
        if self.at(TokenKind::Identifier)
            && !self.is_typedef(self.token())
            && matches!(self.tokens.peek(1).kind(), TokenKind::Comma | TokenKind::RightParen)
        {
            return self.separated(|this| this.identifier("a parameter's name")).map(Parameters::Names);
        }
        let mut parameters = self.list();
        let is_variadic = loop {
            parameters.push(self.parameter()?);
            if !self.eat(TokenKind::Comma) {
                break false;
            } else if self.eat(TokenKind::Ellipsis) {
                break true;
            }
        };
        Ok(Parameters::Prototype { parameters: parameters.into_bump_slice(), is_variadic })
    }

    /// `parameter: specifiers declarator`, in which the name may be left out.
    fn parameter(&mut self) -> Result<TypeName<'t>> {
        if !self.at_declaration() {
            let error = self.expectation("a parameter's type");
            let is_name = self.at(TokenKind::Identifier);
            return Err(self.fail(if is_name { error.note("each parameter needs a type of its own") } else { error }));
        }
        let (specifiers, declarator) = (self.specifiers()?, self.declarator(NameRule::Optional)?);
        declarator.name.inspect(|&name| self.declare(name, NameKind::Other));
        if self.at(TokenKind::Ampersand) {
            return Err(self.missing_name());
        }
        Ok(TypeName { specifiers, declarator })
    }

    /// `type-name: specifiers declarator`, in which the declarator has no name.
    pub(super) fn type_name(&mut self) -> Result<&'t TypeName<'t>> {
        if !self.starts_type(self.token()) && !self.is_undeclared(self.token()) {
            return Err(self.expected("a type"));
        }
        let type_name =
            TypeName { specifiers: self.type_specifiers()?, declarator: self.declarator(NameRule::Forbidden)? };
        Ok(self.node(type_name))
    }
}
