//! The operators that pick a part of an object: `[]`, `.` and `->`.

use crate::front::language::types::{Record, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::trees::ast::{self, Identifier};
use crate::front::trees::typed::{Expression, ExpressionKind};
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a> {
    pub fn index(&mut self, array: &ast::Expression, index: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        let (first, second) = (self.value(array), self.value(index));
        let (first, second) = (first?, second?);
        let (pointer, index) =
            if second.ty.is_pointer() && !first.ty.is_pointer() { (second, first) } else { (first, second) };
        if pointer.ty.is_vector() && index.ty.is_integer() {
            return Ok(self.lane(pointer, index, span));
        }
        let Some(element) = pointer.ty.pointee() else {
            let message = format!("only an array or a pointer can be indexed, not {}", pointer.ty);
            return Err(self.cx.error(pointer.span, message));
        };
        if !index.ty.is_integer() {
            return Err(self.cx.error(index.span, format!("an index must be an integer, not {}", index.ty)));
        }
        if element.is_function() {
            return Err(self.cx.error(pointer.span, "a function cannot be indexed"));
        }
        self.require_steppable(element, span)?;
        Ok(Expression::new(
            ExpressionKind::Index(self.node(pointer), self.node(self.native_count(index))),
            element,
            span,
        ))
    }

    pub fn dot(&mut self, record: &ast::Expression, name: Identifier, span: Span) -> Result<Expression<'a>> {
        let record = self.expression(record)?;
        self.member_of(record, name, span)
    }

    pub fn arrow(&mut self, pointer: &ast::Expression, name: Identifier, span: Span) -> Result<Expression<'a>> {
        let pointer = self.value(pointer)?;
        if !points_to_record(pointer.ty) {
            let message = format!("'->' needs a pointer to a struct or union, not {}", pointer.ty);
            let advice = format!("for a member of a value, use '.{}'", self.cx.text(name.word));
            let error = Diagnostic::error(pointer.span, message).help_if(pointer.ty.record().is_some(), advice);
            return Err(self.cx.report(error));
        }
        self.member_of(self.dereference(pointer, pointer.span)?, name, span)
    }

    pub fn member_of(&mut self, mut value: Expression<'a>, name: Identifier, span: Span) -> Result<Expression<'a>> {
        let (mut record, mut index) = self.find_member(value.ty, name, value.span)?;
        loop {
            let member = &record.members()[index];
            let mut ty = self.types.qualified(member.ty, value.ty.qualifiers);
            if value.ty.may_alias || record.may_alias.get() {
                ty = self.types.aliasing_all(ty);
            }
            value = Expression::new(ExpressionKind::Member(self.node(value), member), ty, span);
            match member.anonymous_record().and_then(|inner| Some((inner, inner.find(name.word)?))) {
                Some(inner) => (record, index) = inner,
                None => return Ok(value),
            }
        }
    }

    /// The record that `ty` is, and the index of the member that is or holds the one called `name`.
    pub fn find_member(&self, ty: Type<'a>, name: Identifier, span: Span) -> Result<(&'a Record<'a>, usize)> {
        let Some(record) = ty.record() else {
            let text = self.cx.text(name.word);
            let error = Diagnostic::error(span, format!("'.{text}' needs a struct or union, not {ty}"));
            let advice = format!("this is a pointer, so use '->{text}'");
            return Err(self.cx.report(error.help_if(points_to_record(ty), advice)));
        };
        self.require_complete(ty, span, "there are no members in")?;
        Ok((record, record.find(name.word).ok_or_else(|| self.unknown_member(ty, record, name))?))
    }
}

fn points_to_record(ty: Type) -> bool {
    ty.pointee().is_some_and(|pointee| pointee.record().is_some())
}
