//! C23's `constexpr`: an object whose name, and whose members, are constants wherever they are read.

use super::DeclaredName;
use crate::front::language::types::{Qualifiers, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::trees::ast::{Initializer, StorageClass};
use crate::front::trees::typed::{
    Expression, ExpressionKind, Global, GlobalKind, InitializerItem, Local, Statement, StorageDuration,
};
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn constexpr_type(
        &self,
        &DeclaredName { name, specifiers, ty, initializer, .. }: &DeclaredName<'_, 'a>,
    ) -> Result<Type<'a>> {
        let problem = match specifiers.storage {
            _ if ty.is_function() => return Ok(ty),
            Some(StorageClass::Extern | StorageClass::Typedef) => "cannot be 'extern' or 'typedef'",
            _ if specifiers.is_thread_local => "cannot be '_Thread_local'",
            _ if initializer.is_none() => "needs an initializer",
            _ if ty.is_variably_modified() => "cannot have a variable length",
            _ if ty.has_qualified_part(Qualifiers::VOLATILE) => "cannot be 'volatile'",
            _ => return Ok(self.types.qualified(ty, Qualifiers::CONST)),
        };
        Err(self.cx.error(name.span, format!("a 'constexpr' variable {problem}")))
    }

    /// A hidden global that holds the value of a `constexpr` object.
    pub fn constexpr_literal(&mut self, ty: Type<'a>, initializer: Initializer, span: Span) -> Result<&'a Global<'a>> {
        let literal = self.new_global(
            "",
            GlobalKind::Literal,
            self.types.qualified(ty, Qualifiers::CONST),
            StorageDuration::Program,
            span,
        );
        literal.is_constexpr.set(true);
        self.initialize_global(literal, initializer).map(|()| literal)
    }

    pub(super) fn constexpr_local(&mut self, local: &'a Local<'a>, initializer: Initializer) -> Result<()> {
        let model = Expression::global(self.constexpr_literal(local.ty.get(), initializer, local.span)?, local.span);
        local.ty.set(model.ty);
        local.constant.set(Some(self.node(model)));
        let value = self.constexpr_value(&model).unwrap_or(model);
        self.statements.push(Statement::Declare(local, Some(self.node([InitializerItem::whole(model.ty, value)]))));
        Ok(())
    }

    /// What reading `lvalue` gives, if it is a `constexpr` object or a member of one.
    pub fn constexpr_value(&self, lvalue: &Expression<'a>) -> Option<Expression<'a>> {
        let in_global = self.within_constexpr_global(lvalue)?;
        if lvalue.ty.is_scalar() { self.initial_value(&in_global) } else { Some(in_global) }
    }

    fn within_constexpr_global(&self, lvalue: &Expression<'a>) -> Option<Expression<'a>> {
        let kind = match lvalue.kind {
            ExpressionKind::Global(global) if global.is_constexpr.get() => lvalue.kind,
            ExpressionKind::Local(local) => self.within_constexpr_global(local.constant.get()?)?.kind,
            ExpressionKind::Member(record, member) => {
                ExpressionKind::Member(self.node(self.within_constexpr_global(record)?), member)
            }
            _ => return None,
        };
        Some(Expression { kind, ..*lvalue })
    }

    /// The initializer of a `constexpr` object must keep its value when it is converted, and cannot be an address.
    pub fn require_exact(&self, written: Expression<'a>, converted: Expression<'a>) -> Result<()> {
        let is_exact = match (written.kind, converted.kind) {
            _ if converted.ty.is_pointer() => converted.as_integer() == Some(0),
            (ExpressionKind::Real(_), ExpressionKind::Integer(_)) => false,
            (ExpressionKind::Integer(_), ExpressionKind::Integer(_)) => written.as_integer() == converted.as_integer(),
            (ExpressionKind::Real(before), ExpressionKind::Real(after)) => {
                before.compare(after).is_none_or(|order| order.is_eq())
            }
            (ExpressionKind::Integer(before), _) => self.convert(converted, written.ty).as_integer() == Some(before.0),
            _ => true,
        };
        let message = || {
            format!("a 'constexpr' object of the type {} cannot hold this value exactly", converted.ty.unqualified())
        };
        if is_exact { Ok(()) } else { Err(self.cx.error(written.span, message())) }
    }
}
