//! Declaration specifiers: storage classes, qualifiers, attributes, and the types that a declaration starts from.

use bumpalo::collections::Vec as ArenaVec;

use super::declarator::NameRule;
use super::{NameKind, Parser, identifier};
use crate::front::language::types::{FloatKind, IntegerKind, Qualifiers, RecordKind};
use crate::front::shared::context::Result;
use crate::front::shared::{Keyword, Token, TokenKind};
use crate::front::trees::ast::{
    Declaration, Declarator, EnumSpecifier, Enumerator, Expression, ExpressionKind, Identifier, InitDeclarator,
    Operand, RecordSpecifier, Specifiers, StorageClass, TypeSpecifier,
};
use crate::source::{Diagnostic, Span};

/// The keywords that together name a basic type, in any order, as in `long unsigned int long`.
#[derive(Clone, Copy, Default)]
struct BasicWords<'t> {
    /// `int`, `char`, `double` and the like.
    base: Option<Keyword>,
    /// `signed` or `unsigned`.
    sign: Option<Keyword>,
    shorts: u8,
    longs: u8,
    /// The operand of `_BitInt`.
    width: Option<&'t Expression<'t>>,
}

impl<'t> BasicWords<'t> {
    fn is_empty(self) -> bool {
        self.base.or(self.sign).is_none() && self.shorts + self.longs == 0
    }

    /// These words and `keyword`, unless that is one too many of its sort.
    fn with(mut self, keyword: Keyword) -> Option<Self> {
        match keyword {
            Keyword::Short => self.shorts += 1,
            Keyword::Long => self.longs += 1,
            Keyword::Signed | Keyword::Unsigned if self.sign.is_none() => self.sign = Some(keyword),
            Keyword::Signed | Keyword::Unsigned => return None,
            _ if self.base.is_none() => self.base = Some(keyword),
            _ => return None,
        }
        Some(self)
    }

    /// Takes in `keyword` and gives the type that the words then name, unless they would name none.
    fn add(&mut self, keyword: Keyword, plain_char: IntegerKind) -> Option<TypeSpecifier<'t>> {
        let more = self.with(keyword)?;
        more.meaning(plain_char).inspect(|_| *self = more)
    }

    fn meaning(self, plain_char: IntegerKind) -> Option<TypeSpecifier<'t>> {
        use Keyword::{BitInt, Bool, Char, Double, Float, Float16, Float128, Int, Int128, Unsigned, Void};
        let signed = match (self.base.unwrap_or(Int), self.sign, self.shorts, self.longs) {
            (Void, None, 0, 0) => return Some(TypeSpecifier::Void),
            (Float, None, 0, 0) => return Some(TypeSpecifier::Float(FloatKind::Float)),
            (Double, None, 0, 0) => return Some(TypeSpecifier::Float(FloatKind::Double)),
            (Double, None, 0, 1) => return Some(TypeSpecifier::Float(FloatKind::LongDouble)),
            (Float16, None, 0, 0) => return Some(TypeSpecifier::Float(FloatKind::Half)),
            (Float128, None, 0, 0) => return Some(TypeSpecifier::Float(FloatKind::Quad)),
            (BitInt, sign, 0, 0) => {
                return Some(TypeSpecifier::BitPrecise { width: self.width?, is_signed: sign != Some(Unsigned) });
            }
            (Bool, None, 0, 0) => IntegerKind::Bool,
            (Char, None, 0, 0) => plain_char,
            (Char, _, 0, 0) => IntegerKind::SignedChar,
            (Int, _, 1, 0) => IntegerKind::Short,
            (Int, _, 0, 0) => IntegerKind::Int,
            (Int, _, 0, 1) => IntegerKind::Long,
            (Int, _, 0, 2) => IntegerKind::LongLong,
            (Int128, _, 0, 0) => IntegerKind::Int128,
            _ => return None,
        };
        Some(TypeSpecifier::Integer(if self.sign == Some(Unsigned) { signed.to_unsigned() } else { signed }))
    }
}

impl<'t> Parser<'t, '_, '_> {
    pub(super) fn starts_type(&self, token: Token) -> bool {
        match token.kind() {
            TokenKind::Keyword(keyword) => keyword.is_specifier(),
            _ => self.is_typedef(token),
        }
    }

    /// Whether the current token is a name that is not declared, and is followed by what looks like a declarator.
    pub(super) fn at_unknown_type(&mut self) -> bool {
        use TokenKind::{Comma, Equal, Identifier, LeftBracket, LeftParen, RightParen, Semicolon, Star};
        self.is_undeclared(self.token())
            && match (self.tokens.peek(1).kind(), self.tokens.peek(2).kind()) {
                (Identifier, _) | (Star, Star | Comma | RightParen) => true,
                (Star, Identifier) => {
                    matches!(
                        self.tokens.peek(3).kind(),
                        Equal | Semicolon | Comma | LeftBracket | LeftParen | RightParen
                    )
                }
                (TokenKind::Keyword(keyword), _) => keyword.is_specifier() && keyword != Keyword::Attribute,
                _ => false,
            }
    }

    /// `specifiers: {storage-class | function-specifier | qualifier | type-specifier | alignment | attribute}`
    pub(super) fn specifiers(&mut self) -> Result<&'t Specifiers<'t>> {
        self.specifiers_after(None)
    }

    /// The specifiers of a type name, where even an unknown name can only be a type.
    pub(super) fn type_specifiers(&mut self) -> Result<&'t Specifiers<'t>> {
        let name = self.at(TokenKind::Identifier).then(|| identifier(self.advance()));
        self.specifiers_after(name)
    }

    fn specifiers_after(&mut self, name: Option<Identifier>) -> Result<&'t Specifiers<'t>> {
        let start = name.map_or(self.token().span, |name| name.span);
        let mut specifiers = Specifiers { ty: name.map(TypeSpecifier::Named), ..Specifiers::default() };
        let (mut attributes, mut alignments, mut words) = (self.list(), self.list(), BasicWords::default());
        let mut auto = None;
        loop {
            match self.kind() {
                TokenKind::Identifier
                    if specifiers.ty.is_none() && (self.is_typedef(self.token()) || self.at_unknown_type()) =>
                {
                    specifiers.ty = Some(TypeSpecifier::Named(identifier(self.advance())));
                }
                TokenKind::Keyword(_) if specifiers.ty.is_some() && self.at_declaration_after_braces() => break,
                TokenKind::Keyword(Keyword::Atomic) if self.tokens.peek(1).kind() == TokenKind::LeftParen => {
                    specifiers.qualifiers = specifiers.qualifiers.with(Qualifiers::ATOMIC);
                    specifiers.ty = Some(self.type_specifier(Keyword::Typeof, specifiers.ty, &mut words)?);
                }
                TokenKind::Keyword(Keyword::Attribute) => self.attribute_list(&mut attributes)?,
                TokenKind::LeftBracket if self.at_bracketed_attributes() => self.attribute_list(&mut attributes)?,
                TokenKind::Keyword(Keyword::Auto) if self.cx.options.is_c23() && auto.is_none() => {
                    auto = Some(self.advance().span)
                }
                TokenKind::Keyword(Keyword::Complex) => {
                    self.advance();
                    specifiers.is_complex = true;
                }
                TokenKind::Keyword(Keyword::Alignas) => alignments.push(self.alignment()?),
                TokenKind::Keyword(keyword) if keyword.is_type_specifier() => {
                    specifiers.ty = Some(self.type_specifier(keyword, specifiers.ty, &mut words)?);
                }
                TokenKind::Keyword(keyword) if keyword.is_specifier() => self.plain_specifier(keyword, &mut specifiers),
                _ => break,
            }
        }
        specifiers.span = self.span_from(start);
        match (auto, specifiers.ty) {
            (Some(_), None) => specifiers.ty = Some(TypeSpecifier::Inferred),
            (Some(span), Some(_)) => self.set_storage(StorageClass::Auto, span, &mut specifiers),
            (None, _) => {}
        }
        if specifiers.is_complex && specifiers.ty.is_none() {
            self.cx.extension(specifiers.span, "ISO C needs a floating type with '_Complex'");
            specifiers.ty = Some(TypeSpecifier::Float(FloatKind::Double));
        }
        specifiers.attributes = attributes.into_bump_slice();
        specifiers.alignments = alignments.into_bump_slice();
        Ok(self.node(specifiers))
    }

    /// `storage-class | inline | _Noreturn | qualifier`
    fn plain_specifier(&mut self, keyword: Keyword, specifiers: &mut Specifiers) {
        if let Some(qualifier) = self.qualifier() {
            specifiers.qualifiers = specifiers.qualifiers.with(qualifier);
            return;
        }
        let span = self.advance().span;
        let storage = match keyword {
            Keyword::ThreadLocal => return specifiers.is_thread_local = true,
            Keyword::Constexpr => return specifiers.is_constexpr = true,
            Keyword::Inline => return specifiers.is_inline = true,
            Keyword::Noreturn => return specifiers.is_noreturn = true,
            Keyword::Typedef => StorageClass::Typedef,
            Keyword::Extern => StorageClass::Extern,
            Keyword::Static => StorageClass::Static,
            Keyword::Auto => StorageClass::Auto,
            _ => StorageClass::Register,
        };
        self.set_storage(storage, span, specifiers);
    }

    fn set_storage(&self, storage: StorageClass, span: Span, specifiers: &mut Specifiers) {
        if let Some(earlier) = specifiers.storage.replace(storage) {
            let (first, second) = (earlier.spelling(), storage.spelling());
            self.cx.error(span, format!("a declaration has one storage class at most, not '{first}' and '{second}'"));
        }
    }

    /// `qualifier: const | volatile | restrict | _Atomic`, if one comes next.
    pub(super) fn qualifier(&mut self) -> Option<Qualifiers> {
        let qualifier = match self.kind() {
            TokenKind::Keyword(Keyword::Const) => Qualifiers::CONST,
            TokenKind::Keyword(Keyword::Volatile) => Qualifiers::VOLATILE,
            TokenKind::Keyword(Keyword::Restrict) => Qualifiers::RESTRICT,
            TokenKind::Keyword(Keyword::Atomic) => Qualifiers::ATOMIC,
            _ => return None,
        };
        self.advance();
        Some(qualifier)
    }

    /// `type-specifier: basic-keyword | record | enumeration | typeof ( operand )`. Gives the type that it names
    /// together with the `earlier` ones.
    fn type_specifier(
        &mut self,
        keyword: Keyword,
        earlier: Option<TypeSpecifier<'t>>,
        words: &mut BasicWords<'t>,
    ) -> Result<TypeSpecifier<'t>> {
        let token = self.advance();
        let follows_words = !words.is_empty();
        if keyword == Keyword::BitInt {
            words.width = Some(self.parenthesized(|this| this.chain_of(Self::conditional))?);
        }
        let (meaning, may_follow) = match keyword {
            Keyword::Struct => (Some(self.nested(|this| this.record(RecordKind::Struct))?), false),
            Keyword::Union => (Some(self.nested(|this| this.record(RecordKind::Union))?), false),
            Keyword::Enum => (Some(self.enumeration()?), false),
            Keyword::Typeof => (Some(TypeSpecifier::Typeof(self.parenthesized(Self::type_or_expression)?)), false),
            Keyword::TypeofUnqualified => {
                (Some(TypeSpecifier::TypeofUnqualified(self.parenthesized(Self::type_or_expression)?)), false)
            }
            Keyword::AutoType => (Some(TypeSpecifier::Inferred), false),
            _ => {
                let plain_char = IntegerKind::plain_char(self.cx.options);
                (words.add(keyword, plain_char), follows_words)
            }
        };
        Ok(match (earlier, meaning) {
            (None, Some(meaning)) => meaning,
            (Some(TypeSpecifier::Invalid(reported)), _) => TypeSpecifier::Invalid(reported),
            (Some(TypeSpecifier::Named(name)), _) if self.names.get(name.word).is_none() => TypeSpecifier::Named(name),
            (_, Some(meaning)) if may_follow => meaning,
            _ => {
                let message = format!("'{}' cannot be combined with the type before it", keyword.spelling());
                TypeSpecifier::Invalid(self.cx.error(token.span, message))
            }
        })
    }

    fn type_or_expression(&mut self) -> Result<Operand<'t>> {
        if self.starts_type(self.token()) {
            return self.type_name().map(Operand::Type);
        }
        self.chain_of(Self::expression).map(Operand::Expression)
    }

    /// `alignment: _Alignas ( type-name | expression )`
    fn alignment(&mut self) -> Result<Expression<'t>> {
        let span = self.advance().span;
        Ok(match self.parenthesized(Self::type_or_expression)? {
            Operand::Expression(expression) => *expression,
            ty => Expression::new(ExpressionKind::Alignof(ty), span),
        })
    }

    /// The tag after `struct`, `union` or `enum`, which may be left out before a `{`.
    fn tag(&mut self) -> Result<Option<Identifier>> {
        (!self.at(TokenKind::LeftBrace)).then(|| self.identifier("a tag or '{'")).transpose()
    }

    /// `record: (struct | union) {attribute} [identifier] [{ {member} } {attribute}]`
    fn record(&mut self, kind: RecordKind) -> Result<TypeSpecifier<'t>> {
        let span = self.tokens.previous.span;
        let mut attributes = self.list();
        self.append_attributes(&mut attributes)?;
        let mut record =
            RecordSpecifier { kind, span, tag: self.tag()?, members: None, attributes: &[], packing: None };
        if self.at(TokenKind::LeftBrace) {
            let open = self.advance();
            let mut members = self.list();
            while !matches!(self.kind(), TokenKind::RightBrace | TokenKind::End) {
                members.push(self.recovering(Self::member));
            }
            record.packing = self.tokens.packing;
            record.members = Some(members.into_bump_slice());
            self.close(open)?;
            self.append_attributes(&mut attributes)?;
        }
        Ok(TypeSpecifier::Record(self.node(RecordSpecifier { attributes: attributes.into_bump_slice(), ..record })))
    }

    /// `member: specifiers [member-declarator {, member-declarator}] ; | static-assertion`
    fn member(&mut self) -> Result<Declaration<'t>> {
        if let Some(special) = self.special_declaration(Self::member) {
            return special;
        }
        if self.at(TokenKind::Semicolon) {
            self.cx.extension(self.advance().span, "ISO C allows no extra ';' among members");
            return Ok(Declaration::Empty);
        }
        if !self.at_declaration() {
            return Err(self.expected("a member's type"));
        }
        let specifiers = self.specifiers()?;
        if self.ends_without_declarators(specifiers)? {
            return Ok(Declaration::Names(specifiers, &[]));
        }
        let declarators = self.separated(Self::member_declarator)?;
        self.semicolon("the member")?;
        Ok(Declaration::Names(specifiers, declarators))
    }

    /// `member-declarator: declarator | [declarator] : conditional {attribute}`
    fn member_declarator(&mut self) -> Result<InitDeclarator<'t>> {
        let mut declarator = match self.token() {
            colon if colon.kind() == TokenKind::Colon => Declarator { span: colon.span, ..Declarator::default() },
            _ => self.declarator(NameRule::Required)?,
        };
        if self.at(TokenKind::Equal) {
            let error = Diagnostic::error(self.token().span, "a member cannot have an initializer");
            return Err(self.fail(error.help("give the value where a variable of this type is declared")));
        }
        let width = self.eat(TokenKind::Colon).then(|| self.chain_of(Self::conditional)).transpose()?;
        if self.at_attributes() {
            let mut attributes = ArenaVec::from_iter_in(declarator.attributes.iter().copied(), self.arena);
            self.append_attributes(&mut attributes)?;
            declarator.attributes = attributes.into_bump_slice();
        }
        Ok(InitDeclarator { declarator, initializer: None, width })
    }

    /// `enumeration: enum {attribute} [identifier] [: specifiers] [{ enumerator {, enumerator} [,] } {attribute}]`
    fn enumeration(&mut self) -> Result<TypeSpecifier<'t>> {
        let span = self.tokens.previous.span;
        let mut attributes = self.list();
        self.append_attributes(&mut attributes)?;
        let tag = if self.at(TokenKind::Colon) { None } else { self.tag()? };
        // In a struct, the colon may also start the width of a bit-field.
        let has_type = self.at(TokenKind::Colon) && {
            let next = self.tokens.peek(1);
            self.starts_type(next)
        };
        let underlying = has_type.then(|| self.underlying_type()).transpose()?;
        if tag.is_none() && !self.at(TokenKind::LeftBrace) {
            return Err(self.expected("'{'"));
        }
        let enumerators = self.at(TokenKind::LeftBrace).then(|| self.braced_list(Self::enumerator)).transpose()?;
        if enumerators.is_some() {
            self.append_attributes(&mut attributes)?;
        }
        let attributes = attributes.into_bump_slice();
        Ok(TypeSpecifier::Enum(self.node(EnumSpecifier { span, tag, underlying, enumerators, attributes })))
    }

    fn underlying_type(&mut self) -> Result<&'t Specifiers<'t>> {
        let colon = self.advance();
        if !self.cx.options.is_c23() {
            self.cx.extension(colon.span, "before C23, an enumeration cannot be given a type");
        }
        self.nested(Self::type_specifiers)
    }

    /// `enumerator: identifier {attribute} [= conditional]`
    fn enumerator(&mut self) -> Result<Enumerator<'t>> {
        let name = self.identifier("an enumerator's name")?;
        self.declared.push(name.word);
        self.attributes()?;
        let value = self.eat(TokenKind::Equal).then(|| self.chain_of(Self::conditional)).transpose()?;
        self.declare(name, NameKind::Other);
        Ok(Enumerator { name, value })
    }
}
