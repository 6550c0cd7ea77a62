//! `__builtin_constant_p`, and `__builtin_object_size`: how many bytes there are from a pointer to the end of its
//! object.
//!
//! What the expression itself does not show is left to the pass `queries`, if that is to run.
//!
//! glibc asks for sizes of the parameters of inline wrappers, such as that of `strcpy`, where only the caller can know.
//! So such a wrapper gets the answer as a hidden parameter, and the checks of `_FORTIFY_SOURCE` need no inlining.

use crate::front::language::attributes::Attribute;
use crate::front::shared::context::Result;
use crate::front::stages::check::{Checker, Evaluation};
use crate::front::trees::ast;
use crate::front::trees::object_size::SizeQuery;
use crate::front::trees::typed::{Expression, ExpressionKind, Local, LocalRole, SizeParameter};
use crate::source::Span;

impl<'a> Checker<'a> {
    pub(super) fn is_constant_query(&mut self, operand: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        let value = self.evaluated(Evaluation::Never, |this| this.value_or_void(operand))?;
        // What a constant object holds is known, though it is no constant expression.
        let is_known = self.cx.options.defers_queries && !self.wants_constant;
        let value = self.initial_value(&value).filter(|_| is_known).unwrap_or(value);
        let is_constant = value.is_constant() || value.string_literal().is_some();
        Ok(
            if !is_constant
                && value.ty.is_scalar()
                && !value.ty.is_emulated()
                && value.ty.size() <= 8
                && self.may_defer(&value)
            {
                self.call_routine("__builtin_constant_p", &[value], self.types.int, span)
            } else {
                self.truth(is_constant, span)
            },
        )
    }

    /// To ask the optimizer about `operand`, the program must compute it.
    fn may_defer(&self, operand: &Expression) -> bool {
        let options = self.cx.options;
        options.defers_queries && options.checks.is_empty() && !self.wants_constant && is_harmless(operand)
    }

    pub(super) fn object_size(
        &mut self,
        pointer: &ast::Expression,
        kind: &ast::Expression,
        is_dynamic: bool,
        span: Span,
    ) -> Result<Expression<'a>> {
        let pointer = self.evaluated(Evaluation::Never, |this| this.untyped_pointer(pointer))?;
        let query = SizeQuery::numbered(self.integer_constant(kind, "the kind of size")?, is_dynamic);
        Ok(match pointer.unconverted().kind {
            ExpressionKind::Local(parameter)
                if parameter.role != LocalRole::Variable && self.is_in_checking_wrapper() =>
            {
                let size = self.size_parameter(parameter, query);
                self.as_value(Expression::local(size, span))
            }
            _ => {
                let answer = Expression::integer(query.answer(&pointer).into(), self.types.size, span);
                let question = query.for_optimizer(&pointer).filter(|_| self.may_defer(&pointer));
                question.map_or(answer, |name| self.call_routine(name, &[pointer, answer], answer.ty, span))
            }
        })
    }

    /// Whether this is one of the functions in which the C library wraps its own under `_FORTIFY_SOURCE`.
    fn is_in_checking_wrapper(&self) -> bool {
        let own = self.body.function.and_then(|function| self.linked[self.cx.words.intern(function.name)]);
        own.is_some_and(|own| {
            own.attributes.get().has(Attribute::AlwaysInline) && self.cx.sources.is_system(own.span.get())
        })
    }

    fn size_parameter(&mut self, pointer: &'a Local<'a>, query: SizeQuery) -> &'a Local<'a> {
        let is_same = |known: &&SizeParameter| known.pointer == pointer.index && known.query == query;
        if let Some(known) = self.body.size_parameters.iter().find(is_same) {
            return known.size;
        }
        let size = self.hidden_local(self.types.size, pointer.span);
        self.body.size_parameters.push(SizeParameter { pointer: pointer.index, query, size });
        size
    }
}

/// Whether computing `value` can neither fail nor be noticed.
fn is_harmless(value: &Expression) -> bool {
    use ExpressionKind::*;
    match value.kind {
        Integer(_) | Real(_) => true,
        Local(_) => !value.has_effects(),
        AddressOf(object) => matches!(object.kind, Local(_) | Global(_)),
        Convert(inner) | Negate(inner) | Complement(inner) | Not(inner) => is_harmless(inner),
        Arithmetic(operator, _, right) if operator.divides() && right.as_integer() <= Some(0) => false,
        Arithmetic(_, left, right) | Compare(_, left, right) | Logical(_, left, right) => {
            is_harmless(left) && is_harmless(right)
        }
        Conditional(parts) => parts.iter().all(is_harmless),
        Call(call) => matches!(call.callee.kind, Routine(name) if name.starts_with("__builtin_")),
        _ => false,
    }
}
