//! Structs, unions and enumerations, and the scope of their tags.

use std::cell::OnceCell;

use super::attributes::{Attributes, Flag};
use super::declarator::{Declared, Site};
use super::{Checker, Entity};
use crate::front::ast::{self, Declaration, Identifier, TypeSpecifier};
use crate::front::context::Result;
use crate::front::typed::Expression;
use crate::front::types::{Enum, EnumDefinition, IntegerKind, Kind, Length, MemberRequest, Record, RecordKind, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

/// `struct`, `union` or `enum`; `None` stands for `enum`.
type TagKind = Option<RecordKind>;

fn keyword(kind: TagKind) -> &'static str {
    kind.map_or("enum", RecordKind::spelling)
}

impl<'a> Checker<'a> {
    /// The type that `tag` refers to, which is new unless `earlier` is the one that it finds.
    fn tagged(
        &mut self,
        kind: TagKind,
        tag: Option<Identifier>,
        earlier: Option<Type<'a>>,
        span: Span,
    ) -> Result<Type<'a>> {
        let (name, span) = (tag.map(|tag| self.cx.text(tag.word)), tag.map_or(span, |tag| tag.span));
        if let Some(earlier) = earlier {
            if earlier.record().map(|record| record.kind) == kind {
                return Ok(earlier);
            }
            let error = Diagnostic::error(
                span,
                format!("this tag belongs to {earlier}, so it cannot follow '{}'", keyword(kind)),
            );
            let declaration = earlier.record().map(|record| record.span.get()).unwrap_or_default();
            return Err(self.cx.report(error.also(declaration, "it is declared here")));
        }
        let ty = self.types.make(match kind {
            Some(kind) => Kind::Record(self.node(Record::new(kind, name, span))),
            None => Kind::Enum(self.node(Enum { tag: name, definition: OnceCell::new() })),
        });
        tag.inspect(|tag| self.tags.declare(tag.word, ty));
        Ok(ty)
    }

    /// `struct s;` declares a new type, even where an outer scope has one of that name.
    pub(super) fn declare_tag(&mut self, record: &ast::RecordSpecifier) -> Result<Type<'a>> {
        let earlier = record.tag.and_then(|tag| self.tags.get_innermost(tag.word));
        self.tagged(Some(record.kind), record.tag, earlier, record.span)
    }

    pub(super) fn record(&mut self, specifier: &ast::RecordSpecifier) -> Result<Type<'a>> {
        let Some(members) = specifier.members else {
            let earlier = specifier.tag.and_then(|tag| self.tags.get(tag.word));
            return self.tagged(Some(specifier.kind), specifier.tag, earlier, specifier.span);
        };
        let ty = self.declare_tag(specifier)?;
        let Some(record) = ty.record() else { return Ok(ty) };
        let span = specifier.tag.map_or(specifier.span, |tag| tag.span);
        if record.is_defined.replace(true) {
            let error = Diagnostic::error(span, format!("{ty} is defined twice"));
            return Err(self.cx.report(error.also(record.span.get(), "the first definition")));
        }
        record.span.set(span);
        let mut attributes = Attributes::default();
        self.read_attributes(specifier.attributes, &mut attributes);
        let mut requests = Vec::with_capacity(members.len());
        for member in members {
            if self.member_declaration(*member, &mut requests).is_err() {
                record.is_damaged.set(true);
            }
        }
        if requests.iter().all(|request| request.name.is_none() && request.width.is_some()) && !record.is_damaged.get()
        {
            self.cx.extension(span, "ISO C needs a struct or union to have a named member");
        }
        self.check_flexible_member(record, &requests);
        requests.iter_mut().for_each(|request| request.is_packed |= attributes.has(Flag::Packed));
        record.is_transparent.set(attributes.has(Flag::TransparentUnion));
        record.lay_out(&requests, attributes.alignment, specifier.packing, self.cx.arena);
        self.check_member_names(record);
        self.limit_depth(ty, span)?;
        if !attributes.has(Flag::MayAlias) {
            return self.limit_size(ty, span);
        }
        let ty = self.types.attributed(ty, None, true);
        specifier.tag.inspect(|tag| self.tags.declare(tag.word, ty));
        self.limit_size(ty, span)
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
        match (declarators, specifiers.ty) {
            ([], Some(TypeSpecifier::Record(ast::RecordSpecifier { tag: None, .. }))) => {
                requests.push(MemberRequest {
                    alignment: base.attributes.alignment,
                    ..MemberRequest::plain(None, base.ty, specifiers.span)
                });
            }
            ([], _) => self.cx.warn(Warning::MissingDeclarations, specifiers.span, "this declares no member"),
            _ => {}
        }
        let results =
            declarators.iter().map(|declarator| self.member(&base, declarator).map(|request| requests.push(request)));
        results.fold(Ok(()), Result::and)
    }

    fn member(&mut self, base: &Declared<'a>, member: &ast::InitDeclarator) -> Result<MemberRequest<'a>> {
        let Declared { ty, attributes } = self.declarator(base, &member.declarator, Site::Ordinary)?;
        let (name, span) = (member.declarator.name.map(|name| name.word), member.declarator.span);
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
        let width = member.width.map(|width| self.bit_field_width(ty, width, name.is_some())).transpose()?;
        Ok(MemberRequest {
            name,
            ty,
            width,
            alignment: attributes.alignment,
            is_packed: attributes.has(Flag::Packed),
            span,
        })
    }

    fn bit_field_width(&mut self, ty: Type<'a>, width: &ast::Expression, is_named: bool) -> Result<u8> {
        let bits = self.integer_constant(width, "the width of a bit-field")?;
        let widest = match ty.integer() {
            Some(IntegerKind::Bool) => 1,
            Some(kind) if !ty.is_wide() => kind.bits(),
            _ => return Err(self.cx.error(width.span, format!("a bit-field cannot have the type {ty}"))),
        };
        let narrowest = u32::from(is_named);
        if !(i128::from(narrowest)..=widest.into()).contains(&bits) {
            return Err(self.cx.error(
                width.span,
                format!("the width of this bit-field must be from {narrowest} to {widest}, not {bits}"),
            ));
        }
        Ok(bits as u8)
    }

    fn check_flexible_member(&self, record: &Record, requests: &[MemberRequest]) {
        for (index, request) in requests.iter().enumerate() {
            let is_last_of_several = index > 0 && index + 1 == requests.len() && record.kind == RecordKind::Struct;
            if matches!(request.ty.kind, Kind::Array(_, Length::Unknown))
                && !is_last_of_several
                && !record.is_damaged.get()
            {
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

    pub(super) fn enumeration(&mut self, specifier: &ast::EnumSpecifier) -> Result<Type<'a>> {
        let span = specifier.tag.map_or(specifier.span, |tag| tag.span);
        let Some(enumerators) = specifier.enumerators else {
            let ty = self.tagged(None, specifier.tag, specifier.tag.and_then(|tag| self.tags.get(tag.word)), span)?;
            if !ty.is_complete() {
                self.cx.extension(span, "ISO C needs an enumeration to be defined before it is used");
            }
            return Ok(ty);
        };
        let ty =
            self.tagged(None, specifier.tag, specifier.tag.and_then(|tag| self.tags.get_innermost(tag.word)), span)?;
        let Kind::Enum(enumeration) = ty.kind else { return Ok(ty) };
        if enumerators.is_empty() {
            return Err(self.cx.error(span, "an enumeration needs at least one enumerator"));
        }
        let mut attributes = Attributes::default();
        self.read_attributes(specifier.attributes, &mut attributes);
        let mut next = 0;
        let values = self.cx.arena.alloc_slice_fill_iter(enumerators.iter().map(|&(name, given)| {
            let value =
                given.and_then(|given| self.integer_constant(given, "the value of an enumerator").ok()).unwrap_or(next);
            next = value.wrapping_add(1);
            self.declare_enumerator(name, value);
            (self.cx.text(name.word), value)
        }));
        let kind = storage_for(values, attributes.has(Flag::Packed))
            .ok_or_else(|| self.cx.error(span, "no integer type can hold all the values of this enumeration"))?;
        // Now that the type is known, it is also that of each enumerator that is too large for an `int`.
        for (&(name, _), &(_, value)) in
            enumerators.iter().zip(&*values).filter(|(_, (_, value))| !IntegerKind::Int.holds(*value))
        {
            let constant = Expression::integer(value, self.types.integer(kind), name.span);
            self.names.declare(name.word, Entity::Enumerator(self.node(constant)));
        }
        let definition = EnumDefinition { kind, enumerators: values };
        enumeration.definition.set(definition).map_err(|_| self.cx.error(span, format!("{ty} is defined twice")))?;
        Ok(ty)
    }

    fn declare_enumerator(&mut self, name: Identifier, value: i128) {
        let kind = [IntegerKind::Int, IntegerKind::Long].into_iter().find(|kind| kind.holds(value));
        if kind != Some(IntegerKind::Int) {
            self.cx.extension(name.span, "ISO C needs the value of an enumerator to fit an 'int'");
        }
        let constant =
            Expression::integer(value, self.types.integer(kind.unwrap_or(IntegerKind::UnsignedLong)), name.span);
        let _ = self.declare_once(name, Entity::Enumerator(self.node(constant)));
    }
}

/// As in gcc, an enumeration is unsigned unless it has a negative value, and no narrower than `int` unless packed.
fn storage_for(enumerators: &[(&str, i128)], is_packed: bool) -> Option<IntegerKind> {
    let values = || enumerators.iter().map(|&(_, value)| value);
    let is_signed = values().any(|value| value < 0);
    let kinds = [1, 2, 4, 8].into_iter().filter(|&size| is_packed || size >= 4).filter_map(IntegerKind::of_size);
    kinds
        .map(|kind| if is_signed { kind } else { kind.to_unsigned() })
        .find(|kind| values().all(|value| kind.holds(value)))
}
