//! Structs and unions, and the scope of tags, which enumerations share.

use super::declarator::{DeclaratorSite, DeclaredType};
use crate::front::language::attributes::{Attribute, AttributeTarget, Attributes};
use crate::front::language::types::{Enum, Kind, Length, MemberRequest, Record, RecordKind, Type};
use crate::front::shared::Word;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::trees::ast::{self, Declaration, Identifier, TypeSpecifier};
use crate::source::{Diagnostic, Span};

/// The keyword before a tag.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum TagKind {
    Record(RecordKind),
    Enum,
}

impl TagKind {
    fn of(ty: Type) -> TagKind {
        ty.record().map_or(TagKind::Enum, |record| TagKind::Record(record.kind))
    }

    fn spelling(self) -> &'static str {
        match self {
            TagKind::Record(kind) => kind.spelling(),
            TagKind::Enum => "enum",
        }
    }
}

impl<'a> Checker<'a> {
    /// The type that `tag` refers to: the visible one, or else a new one.
    pub fn mention_tag(&mut self, kind: TagKind, tag: Option<Identifier>, span: Span) -> Result<Type<'a>> {
        self.tagged(kind, tag, tag.and_then(|tag| self.tags.get(tag.word)), span)
    }

    /// `struct s;` or a definition declares a new type, even where an outer scope has one of that name.
    pub fn declare_tag(&mut self, kind: TagKind, tag: Option<Identifier>, span: Span) -> Result<Type<'a>> {
        self.tagged(kind, tag, tag.and_then(|tag| self.tags.get_innermost(tag.word)), span)
    }

    fn tagged(
        &mut self,
        kind: TagKind,
        tag: Option<Identifier>,
        earlier: Option<Type<'a>>,
        span: Span,
    ) -> Result<Type<'a>> {
        let (name, span) = (tag.map(|tag| self.cx.text(tag.word)), tag.map_or(span, |tag| tag.span));
        if let Some(earlier) = earlier {
            if TagKind::of(earlier) == kind {
                return Ok(earlier);
            }
            let message = format!("this tag belongs to {earlier}, so it cannot follow '{}'", kind.spelling());
            let declaration = earlier.record().map(|record| record.span.get()).unwrap_or_default();
            return Err(self.cx.report(Diagnostic::error(span, message).also(declaration, "it is declared here")));
        }
        let ty = self.new_tagged_type(kind, name, span);
        tag.inspect(|tag| self.tags.declare(tag.word, ty));
        Ok(ty)
    }

    pub fn new_tagged_type(&self, kind: TagKind, tag: Option<&'a str>, span: Span) -> Type<'a> {
        self.types.make(match kind {
            TagKind::Record(kind) => Kind::Record(self.node(Record::new(kind, tag, span))),
            TagKind::Enum => Kind::Enum(self.node(Enum { tag, ..Enum::default() })),
        })
    }

    /// In C23, makes `ty`, which has just been defined, the same type as an earlier one with its tag and contents.
    pub fn merge_with_earlier(&mut self, tag: Option<Identifier>, ty: Type<'a>) {
        let Some(tag) = tag.filter(|_| self.cx.options.is_c23()) else { return };
        let originals = self.originals.entry(tag.word).or_default();
        let is_repeated = originals.iter().any(|earlier| match (ty.kind, earlier.kind) {
            (Kind::Record(own), Kind::Record(earlier)) => own.try_to_repeat(earlier),
            (Kind::Enum(own), Kind::Enum(earlier)) => own.try_to_repeat(earlier),
            _ => false,
        });
        originals.extend((!is_repeated).then_some(ty));
    }

    pub fn record(&mut self, specifier: &ast::RecordSpecifier) -> Result<Type<'a>> {
        let (kind, tag) = (TagKind::Record(specifier.kind), specifier.tag);
        let span = tag.map_or(specifier.span, |tag| tag.span);
        let mut attributes = Attributes::default();
        self.read_attributes(specifier.attributes, &mut attributes);
        let Some(members) = specifier.members else {
            self.drop_misplaced(&mut attributes, AttributeTarget::TagMention, span);
            return self.mention_tag(kind, tag, span);
        };
        let declared = self.declare_tag(kind, tag, span)?;
        let Some(first) = declared.record() else { return Ok(declared) };
        let cx = self.cx;
        let defined_twice = || {
            let error = Diagnostic::error(span, format!("{declared} is defined twice"));
            cx.report(error.also(first.span.get(), "the first definition"))
        };
        let ty = match first.is_defined.replace(true) {
            false => declared,
            true if cx.options.is_c23() && declared.is_complete() => self.new_tagged_type(kind, first.tag, span),
            true => return Err(defined_twice()),
        };
        let record = ty.record().unwrap_or(first);
        record.span.set(span);
        self.drop_misplaced(&mut attributes, AttributeTarget::Record, span);
        record.may_alias.set(attributes.has(Attribute::MayAlias));
        let mut requests = self.members(record, members);
        requests.iter_mut().for_each(|request| request.is_packed |= attributes.has(Attribute::Packed));
        record.is_transparent.set(attributes.has(Attribute::TransparentUnion));
        record.lay_out(&requests, attributes.alignment, specifier.packing, self.cx.arena);
        self.check_member_names(record);
        self.limit_complexity(ty, span)?;
        self.merge_with_earlier(tag, ty);
        if ty.is_like(declared) { self.limit_size(declared, span) } else { Err(defined_twice()) }
    }

    /// The members that `declarations` declare, but for any with an error.
    fn members(&mut self, record: &Record, declarations: &[Declaration]) -> Vec<MemberRequest<'a>> {
        let mut requests = Vec::with_capacity(declarations.len());
        for declaration in declarations {
            if self.member_declaration(*declaration, &mut requests).is_err() {
                record.is_damaged.set(true);
            }
        }
        if !record.is_damaged.get() {
            if requests.iter().all(|request| request.name.is_none() && request.width.is_some()) {
                self.cx.extension(record.span.get(), "ISO C needs a struct or union to have a named member");
            }
            self.check_flexible_member(record, &requests);
        }
        requests
    }

    fn member_declaration(&mut self, declaration: Declaration, requests: &mut Vec<MemberRequest<'a>>) -> Result<()> {
        let (specifiers, declarators) = match declaration {
            Declaration::Names(specifiers, declarators) => (specifiers, declarators),
            Declaration::Extension(inner) => {
                return self.cx.allowing_extensions(|| self.member_declaration(*inner, requests));
            }
            Declaration::Skipped(_) => return self.cx.status(),
            other => {
                self.declaration(other);
                return Ok(());
            }
        };
        self.reject_storage(specifiers, None, "a member")?;
        let base = self.specifiers(specifiers)?;
        let is_untagged = matches!(specifiers.ty, Some(TypeSpecifier::Record(ast::RecordSpecifier { tag: None, .. })));
        match declarators {
            [] if is_untagged || (self.cx.options.named_anonymous_members && base.ty.record().is_some()) => {
                self.require_complete(base.ty, specifiers.span, "a member cannot have")?;
                requests.push(MemberRequest {
                    alignment: base.attributes.alignment,
                    ..MemberRequest::plain(None, base.ty, specifiers.span)
                });
            }
            [] => self.cx.warn(Warning::MissingDeclarations, specifiers.span, "this declares no member"),
            _ => {}
        }
        let results =
            declarators.iter().map(|declarator| self.member(&base, declarator).map(|request| requests.push(request)));
        results.fold(Ok(()), Result::and)
    }

    fn member(&mut self, base: &DeclaredType<'a>, member: &ast::InitDeclarator) -> Result<MemberRequest<'a>> {
        let DeclaredType { ty, mut attributes } =
            self.declarator(base, &member.declarator, DeclaratorSite::Ordinary)?;
        let (name, span) = (member.declarator.name.map(|name| name.word), member.declarator.span);
        self.drop_misplaced(&mut attributes, AttributeTarget::Member, span);
        if ty.is_function() {
            let error = Diagnostic::error(span, "a member cannot be a function");
            return Err(self.cx.report(error.help("it can point to one, as in 'int (*name)(void)'")));
        }
        if ty.is_variably_modified() {
            return Err(self.cx.error(span, "the length of an array in a struct or union must be a constant"));
        }
        if ty.record().is_some_and(|record| record.is_defined.get()) && !ty.is_complete() {
            let error = Diagnostic::error(span, format!("{ty} cannot contain itself"));
            return Err(self.cx.report(error.help("make this member a pointer")));
        }
        if !ty.is_array() {
            self.require_complete(ty, span, "a member cannot have")?;
        }
        let width = member.width.map(|width| self.bit_field_width(ty, width, name)).transpose()?;
        let (alignment, is_packed) = (attributes.alignment, attributes.has(Attribute::Packed));
        Ok(MemberRequest { name, ty, width, alignment, is_packed, span })
    }

    fn bit_field_width(&mut self, ty: Type<'a>, width: &ast::Expression, name: Option<Word>) -> Result<u8> {
        let bits = self.integer_constant(width, "the width of a bit-field")?;
        let widest = ty.width();
        if !ty.is_integer() {
            return Err(self.cx.error(width.span, format!("a bit-field cannot have the type {ty}")));
        }
        let narrowest = u32::from(name.is_some());
        if !(i128::from(narrowest)..=widest.into()).contains(&bits) {
            let message = format!("the width of this bit-field must be from {narrowest} to {widest}, not {bits}");
            return Err(self.cx.error(width.span, message));
        }
        Ok(bits as u8)
    }

    fn check_flexible_member(&self, record: &Record, requests: &[MemberRequest]) {
        for (index, request) in requests.iter().enumerate() {
            let is_last_of_several = index > 0 && index + 1 == requests.len() && record.kind == RecordKind::Struct;
            if matches!(request.ty.kind, Kind::Array(_, Length::Unknown)) && !is_last_of_several {
                self.cx.error(
                    request.span,
                    "only the last member of a struct, after others, can be an array with no length",
                );
            }
        }
    }

    fn check_member_names(&self, record: &Record) {
        for &[(name, first), (next, second)] in record.names().array_windows() {
            if name == next {
                let [first, second] = [first, second].map(|index| record.members()[index as usize].span);
                let error = Diagnostic::error(second, format!("there are two members called '{}'", self.cx.text(name)));
                self.cx.report(error.also(first, "the first one"));
            }
        }
    }
}
