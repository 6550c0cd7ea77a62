//! The conditional operator `?:`, and GNU's form of it without a middle operand.

use crate::front::language::types::Type;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::stages::check::emulated::exceed_half;
use crate::front::stages::check::values::conversion::is_null_constant;
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, ExpressionKind};
use crate::source::Span;

impl<'a> Checker<'a> {
    pub fn conditional(
        &mut self,
        condition: &ast::Expression,
        yes: Option<&ast::Expression>,
        no: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (condition, yes) = match yes {
            Some(yes) => {
                let condition = self.condition(condition);
                (condition, self.reached_if(&condition, true, |this| this.value_or_void(yes)))
            }
            None => {
                let both = self.condition_and_result(condition);
                (both.map(|(condition, _)| condition), both.map(|(_, result)| result))
            }
        };
        let no = self.reached_if(&condition, false, |this| this.value_or_void(no));
        let (condition, yes, no) = (condition?, yes?, no?);
        if exceed_half(yes, no) {
            return Ok(self.as_half(self.choose(condition, self.as_float(yes), self.as_float(no), span)));
        }
        let ty = self.conditional_type(&yes, &no, span)?;
        Ok(Expression { ty, ..self.choose(condition, self.convert(yes, ty), self.convert(no, ty), span) })
    }

    /// `condition ? yes : no`, for results of one type.
    pub fn choose(
        &self,
        condition: Expression<'a>,
        yes: Expression<'a>,
        no: Expression<'a>,
        span: Span,
    ) -> Expression<'a> {
        let ty = yes.ty.unqualified();
        match condition.as_truth() {
            Some(holds) => Expression { ty, ..self.as_value(if holds { yes } else { no }) },
            None => Expression::new(ExpressionKind::Conditional(self.node([condition, yes, no])), ty, span),
        }
    }

    /// The left operand of `a ?: b` in its two parts, as the condition and as a result. It is evaluated once.
    fn condition_and_result(&mut self, operand: &ast::Expression) -> Result<(Expression<'a>, Expression<'a>)> {
        let mut value = self.value(operand).map(|value| self.promote(value))?;
        let result = if self.tested(value)?.is_constant() { value } else { self.remember(&mut value) };
        Ok((self.tested(value)?, result))
    }

    fn conditional_type(&self, yes: &Expression<'a>, no: &Expression<'a>, span: Span) -> Result<Type<'a>> {
        let (first, second) = (yes.ty.unqualified(), no.ty.unqualified());
        let mismatch = || format!("the results of '?:' have the different types {first} and {second}");
        Ok(match (first.pointee(), second.pointee()) {
            _ if first.is_arithmetic() && second.is_arithmetic() => self.common_type(yes, no),
            (Some(_), _) if is_null_constant(no) => first,
            (_, Some(_)) if is_null_constant(yes) => second,
            (Some(left), Some(right)) => {
                let is_like = left.is_like(right);
                if !is_like && !left.is_void() && !right.is_void() {
                    self.cx.warn(Warning::IncompatiblePointerTypes, span, mismatch());
                }
                let pointee = if is_like { self.types.composite(left, right) } else { self.types.void };
                self.types.pointer(self.types.qualified(pointee, left.qualifiers.with(right.qualifiers)))
            }
            (Some(_), None) | (None, Some(_)) if first.is_integer() || second.is_integer() => {
                self.cx.warn(Warning::IntConversion, span, mismatch());
                if first.is_pointer() { first } else { second }
            }
            _ if first.is_like(second) => first,
            _ if first.is_void() || second.is_void() => {
                self.cx.extension(span, "in ISO C, either both results of '?:' are 'void' or neither is");
                self.types.void
            }
            _ => return Err(self.cx.error(span, mismatch())),
        })
    }
}
