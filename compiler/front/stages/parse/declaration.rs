//! Declarations, function definitions and initializers.

use super::declarator::NameRule;
use super::{NameKind, Parser, identifier};
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::{Keyword, TokenKind};
use crate::front::trees::ast::{
    Declaration, Declarator, Derivation, Designated, Designator, FunctionDefinition, InitDeclarator, Initializer,
    InitializerList, ListItem, Parameters, Specifiers, StorageClass, TypeSpecifier, ValueRange,
};
use crate::source::{Diagnostic, Span};

impl<'t> Parser<'t, '_, '_> {
    /// `external-declaration: declaration | function-definition | ;`
    pub(super) fn external_declaration(&mut self) -> Result<Declaration<'t>> {
        let token = self.token();
        let outside = |what: &str| Diagnostic::error(token.span, format!("{what} must be inside a function"));
        match token.kind() {
            TokenKind::Semicolon => {
                self.cx.extension(self.advance().span, "ISO C allows no extra ';' outside a function");
                Ok(Declaration::Empty)
            }
            TokenKind::RightBrace => {
                self.cx.error(self.advance().span, "this '}' closes nothing");
                Ok(Declaration::Empty)
            }
            TokenKind::LeftBrace if self.tokens.previous.kind() == TokenKind::Semicolon => {
                let cause = "if this ends the head of a function, remove the ';'";
                Err(self.cx.report(outside("a block").also(self.tokens.previous.span, cause)))
            }
            TokenKind::Keyword(Keyword::Asm) => self.assembly().map(Declaration::Assembly),
            TokenKind::Keyword(keyword) if keyword.starts_statement() => {
                let error = outside(&format!("'{}'", keyword.spelling()));
                Err(self.cx.halt(error.note("a '}' too many, or a '{' too few, may have ended the function early")))
            }
            TokenKind::Identifier if self.at_call_statement() => Err(self.cx.report(outside("a call"))),
            TokenKind::Identifier | TokenKind::Star | TokenKind::LeftParen => self.declaration(),
            _ if self.at_declaration() => self.declaration(),
            _ => Err(self.expected("a declaration")),
        }
    }

    fn at_call_statement(&mut self) -> bool {
        !self.is_typedef(self.token())
            && self.tokens.peek(1).kind() == TokenKind::LeftParen
            && matches!(self.tokens.peek(2).kind(), TokenKind::String | TokenKind::Number)
    }

    pub(super) fn at_declaration(&mut self) -> bool {
        let mut token = self.token();
        let mut distance = 0;
        while token.kind() == TokenKind::Keyword(Keyword::Extension) {
            distance += 1;
            token = self.tokens.peek(distance);
        }
        match token.kind() {
            TokenKind::Keyword(keyword) => keyword.is_specifier() || keyword == Keyword::StaticAssert,
            TokenKind::LeftBracket => self.tokens.peek(distance + 1).kind() == TokenKind::LeftBracket,
            TokenKind::Identifier => self.is_typedef(token) || (distance == 0 && self.at_unknown_type()),
            _ => false,
        }
    }

    /// `declaration: specifiers [init-declarator {, init-declarator}] ; | static-assertion`
    pub(super) fn declaration(&mut self) -> Result<Declaration<'t>> {
        if let Some(special) = self.special_declaration(Self::declaration) {
            return special;
        }
        let specifiers = self.specifiers()?;
        if self.ends_without_declarators(specifiers)? {
            let is_only_attributes = specifiers.ty.is_none() && !specifiers.attributes.is_empty();
            return Ok(if is_only_attributes { Declaration::Empty } else { Declaration::Names(specifiers, &[]) });
        }
        let kind = if specifiers.storage == Some(StorageClass::Typedef) { NameKind::Typedef } else { NameKind::Other };
        let mut declarators = self.list();
        loop {
            let declarator = self.declarator(NameRule::Required)?;
            declarator.name.inspect(|&name| self.declare(name, kind));
            if declarators.is_empty() && self.at_function_body(&declarator) {
                return self.function_definition(specifiers, declarator);
            }
            let initializer = self.eat(TokenKind::Equal).then(|| self.initializer()).transpose()?;
            declarators.push(InitDeclarator { declarator, initializer, width: None });
            if !self.eat(TokenKind::Comma) {
                self.semicolon("the declaration")?;
                return Ok(Declaration::Names(specifiers, declarators.into_bump_slice()));
            }
        }
    }

    /// The forms that are the same in a struct as elsewhere: `__extension__ rule`, and
    /// `_Static_assert ( conditional [, strings] ) ;`
    pub(super) fn special_declaration(
        &mut self,
        rule: fn(&mut Self) -> Result<Declaration<'t>>,
    ) -> Option<Result<Declaration<'t>>> {
        if self.eat(TokenKind::Keyword(Keyword::Extension)) {
            let inner = self.cx.allowing_extensions(|| self.nested(rule));
            return Some(inner.map(|inner| Declaration::Extension(self.node(inner))));
        }
        self.eat(TokenKind::Keyword(Keyword::StaticAssert)).then(|| {
            let assertion = self.parenthesized(|this| {
                let condition = this.chain_of(Self::conditional)?;
                Ok(Declaration::StaticAssert(condition, if this.eat(TokenKind::Comma) { this.strings()? } else { &[] }))
            })?;
            self.semicolon("the assertion").map(|()| assertion)
        })
    }

    /// Reads the `;` of `struct s { ... };` and the like, or reports that it is missing before another declaration.
    pub(super) fn ends_without_declarators(&mut self, specifiers: &Specifiers) -> Result<bool> {
        let what = match specifiers.ty {
            _ if self.eat(TokenKind::Semicolon) => return Ok(true),
            Some(TypeSpecifier::Record(record)) => record.kind.spelling(),
            Some(TypeSpecifier::Enum(_)) => "enum",
            _ => return Ok(false),
        };
        let is_missing = self.at_declaration_after_braces() || self.at(TokenKind::End);
        if is_missing {
            self.missing_semicolon(&format!("the {what}'s definition"))?;
        }
        Ok(is_missing)
    }

    /// Whether what follows a `}` is a new declaration, rather than more of the one that the braces are in.
    pub(super) fn at_declaration_after_braces(&mut self) -> bool {
        self.tokens.previous.kind() == TokenKind::RightBrace
            && match self.kind() {
                TokenKind::Keyword(keyword) => {
                    keyword.is_type_specifier() || (keyword == Keyword::Typedef && self.is_on_new_line())
                }
                _ => {
                    self.is_typedef(self.token())
                        && matches!(self.tokens.peek(1).kind(), TokenKind::Identifier | TokenKind::Star)
                }
            }
    }

    fn at_function_body(&mut self, declarator: &Declarator) -> bool {
        match declarator.derivations.last() {
            Some(Derivation::Function(Parameters::Names([_, ..]))) if self.at_declaration() => true,
            Some(Derivation::Function(_)) => self.at(TokenKind::LeftBrace),
            _ => false,
        }
    }

    /// `function-definition: specifiers declarator {declaration} block`
    fn function_definition(
        &mut self,
        specifiers: &'t Specifiers<'t>,
        declarator: Declarator<'t>,
    ) -> Result<Declaration<'t>> {
        if !self.names.is_file_scope() {
            return Err(self.nested_function(declarator.span));
        }
        self.scoped(|this| {
            if let Some(&Derivation::Function(Parameters::Prototype { parameters, .. })) = declarator.derivations.last()
            {
                let names = parameters.iter().filter_map(|parameter| parameter.declarator.name);
                names.for_each(|name| this.declare(name, NameKind::Other));
            }
            let mut old_parameters = this.list();
            while this.at_declaration() {
                old_parameters.push(this.declaration()?);
            }
            let (old_parameters, body) = (old_parameters.into_bump_slice(), this.block()?);
            Ok(Declaration::Function(this.node(FunctionDefinition { specifiers, declarator, old_parameters, body })))
        })
    }

    fn nested_function(&self, name: Span) -> Reported {
        let error = Diagnostic::error(name, "a function cannot be defined inside another");
        let error = self.blame_unclosed_block(error, Span::default());
        self.cx.halt(error.help("if the function before should have ended, it lacks a '}'"))
    }

    /// `initializer: assignment | initializer-list`
    fn initializer(&mut self) -> Result<Initializer<'t>> {
        if self.at(TokenKind::LeftBrace) {
            return self.initializer_list().map(Initializer::List);
        }
        self.chain_of(Self::assignment).map(|value| Initializer::Expression(*value))
    }

    /// `initializer-list: { [item {, item} [,]] }`
    pub(super) fn initializer_list(&mut self) -> Result<&'t InitializerList<'t>> {
        let start = self.token().span;
        let items = self.braced_list(Self::initializer_item)?;
        if items.is_empty() && !self.cx.options.is_c23() {
            self.cx.extension(start, "before C23, an initializer cannot be empty");
        }
        Ok(self.node(InitializerList { items, span: self.span_from(start) }))
    }

    /// `{ [item {, item} [,]] }`
    pub(super) fn braced_list<T>(&mut self, item: fn(&mut Self) -> Result<T>) -> Result<&'t [T]> {
        let open = self.advance();
        // A list may have a million items, and an arena never frees what a growing vector leaves behind.
        let mut items = Vec::new();
        let read = self.nested(|this| {
            while !this.at(TokenKind::RightBrace) {
                items.push(item(this)?);
                if !this.eat(TokenKind::Comma) {
                    break;
                }
            }
            this.close(open)
        });
        read.inspect_err(|_| self.skip_list())?;
        Ok(self.arena.alloc_slice_fill_iter(items))
    }

    /// `item: designation initializer`
    fn initializer_item(&mut self) -> Result<ListItem<'t>> {
        let designators = self.designation()?;
        Ok(match self.kind() {
            _ if !designators.is_empty() => {
                let initializer = self.initializer()?;
                ListItem::Designated(self.node(Designated { designators, initializer }))
            }
            TokenKind::Number if matches!(self.tokens.peek(1).kind(), TokenKind::Comma | TokenKind::RightBrace) => {
                ListItem::Number(self.advance())
            }
            TokenKind::LeftBrace => ListItem::List(self.initializer_list()?),
            _ => ListItem::Expression(self.chain_of(Self::assignment)?),
        })
    }

    /// `designation: [designator {designator} =]`, or GNU's old `name :`
    fn designation(&mut self) -> Result<&'t [Designator<'t>]> {
        Ok(match self.kind() {
            TokenKind::Identifier if self.tokens.peek(1).kind() == TokenKind::Colon => {
                let name = identifier(self.advance());
                self.cx.extension(self.advance().span, "ISO C writes a designator as '.name ='");
                self.node([Designator::Member(name)])
            }
            TokenKind::Dot | TokenKind::LeftBracket => {
                let designators = self.designators(None)?;
                if !matches!(designators, [Designator::Index(_)]) || self.at(TokenKind::Equal) {
                    self.expect(TokenKind::Equal)?;
                } else {
                    self.cx.extension(self.gap(), "ISO C needs '=' after a designator");
                }
                designators
            }
            _ => &[],
        })
    }

    /// `{. identifier | [ range ]}`
    pub(super) fn designators(&mut self, first: Option<Designator<'t>>) -> Result<&'t [Designator<'t>]> {
        let mut designators = self.list();
        designators.extend(first);
        loop {
            if self.eat(TokenKind::Dot) {
                designators.push(Designator::Member(self.identifier("a member's name")?));
            } else if self.at(TokenKind::LeftBracket) {
                let open = self.advance();
                designators.push(Designator::Index(self.range()?));
                self.close(open)?;
            } else {
                return Ok(designators.into_bump_slice());
            }
        }
    }

    /// `range: conditional [... conditional]`
    pub(super) fn range(&mut self) -> Result<ValueRange<'t>> {
        let low = self.chain_of(Self::conditional)?;
        if !self.at(TokenKind::Ellipsis) {
            return Ok(ValueRange { low, high: None });
        }
        self.cx.extension(self.advance().span, "ISO C has no ranges of values");
        Ok(ValueRange { low, high: Some(self.chain_of(Self::conditional)?) })
    }
}
