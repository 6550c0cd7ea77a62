//! The operators that ask about types rather than values: `sizeof`, `_Alignof`, `_Generic`, `offsetof` and
//! `__builtin_types_compatible_p`.

use super::operator::Operands;
use crate::front::language::operator::Arithmetic;
use crate::front::language::types::{Member, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::{Checker, Evaluation};
use crate::front::trees::ast::{self, Designator, Operand};
use crate::front::trees::typed::{Expression, ExpressionKind};
use crate::source::Span;

impl<'a> Checker<'a> {
    /// The type of the operand of `sizeof` or `_Alignof`, and the operand itself if it is an expression.
    fn measured(&mut self, operand: Operand, keyword: &str, span: Span) -> Result<(Type<'a>, Option<Expression<'a>>)> {
        let (ty, value) = match operand {
            Operand::Type(ty) => (self.type_name(ty)?, None),
            Operand::Expression(value) => {
                self.evaluated(Evaluation::Never, |this| this.expression(value)).map(|value| (value.ty, Some(value)))?
            }
        };
        if let Some(ExpressionKind::Member(_, Member { bit_field: Some(_), .. })) = value.map(|value| value.kind) {
            return Err(self.cx.error(span, format!("'{keyword}' cannot be applied to a bit-field")));
        }
        if ty.is_void() || ty.is_function() {
            self.cx.extension(span, "in ISO C, 'void' and functions have no size");
        } else if !ty.is_complete() {
            self.require_complete(ty, span, &format!("'{keyword}' cannot be applied to"))?;
        }
        Ok((ty, value))
    }

    pub fn size_of(&mut self, operand: Operand, span: Span) -> Result<Expression<'a>> {
        let start = self.lengths.len();
        let (ty, value) = self.measured(operand, "sizeof", span)?;
        value.inspect(|value| self.note_array_parameter(value));
        self.note_size_of(ty, span);
        if !ty.is_variable_length() {
            self.lengths.truncate(start);
            return Ok(Expression::integer(ty.size().into(), self.types.size, span));
        }
        let size = Expression::new(ExpressionKind::SizeOf(ty), self.types.size, span);
        Ok(value.map_or(size, |array| self.sequence(self.decayed(array), size)))
    }

    pub fn alignment_of(&mut self, operand: Operand, span: Span) -> Result<Expression<'a>> {
        let (ty, value) = self.measured(operand, "_Alignof", span)?;
        let alignment = match value.map(|value| value.kind) {
            Some(ExpressionKind::Local(local)) => local.alignment(),
            Some(ExpressionKind::Global(global)) => global.alignment(),
            Some(ExpressionKind::Member(_, member)) => member.alignment,
            _ => ty.alignment(),
        };
        Ok(Expression::integer(alignment.into(), self.types.size, span))
    }

    pub fn generic_selection(
        &mut self,
        control: &ast::Expression,
        associations: &[ast::Association],
    ) -> Result<Expression<'a>> {
        let control = self.evaluated(Evaluation::Never, |this| this.expression(control))?;
        let control_type = self.types.decayed(control.ty);
        let types = self.without_lengths(|this| this.association_types(associations))?;
        let matching = types.iter().position(|ty| ty.is_some_and(|ty| ty.is_compatible(control_type)));
        let Some(chosen) = matching.or_else(|| types.iter().position(Option::is_none)) else {
            return Err(self.cx.error(control.span, format!("this '_Generic' has no association for {control_type}")));
        };
        for other in associations[..chosen].iter().chain(&associations[chosen + 1..]) {
            self.evaluated(Evaluation::Never, |this| this.expression(&other.result))?;
        }
        self.expression(&associations[chosen].result)
    }

    /// The types that `_Generic` chooses among, with `None` for the `default`.
    fn association_types(&mut self, associations: &[ast::Association]) -> Result<Vec<Option<Type<'a>>>> {
        let mut types: Vec<Option<Type>> = Vec::new();
        for association in associations {
            let ty = association.ty.map(|type_name| self.type_name(type_name)).transpose()?;
            let span = association.ty.map_or(association.result.span, |type_name| type_name.specifiers.span);
            let is_repeated = match ty {
                Some(ty) => {
                    self.require_complete(ty, span, "'_Generic' cannot select by")?;
                    types.iter().flatten().any(|earlier| earlier.is_compatible(ty))
                }
                None => types.iter().any(Option::is_none),
            };
            if is_repeated {
                let what = ty.map_or("'default'".to_owned(), ToString::to_string);
                return Err(self.cx.error(span, format!("this '_Generic' has two associations for {what}")));
            }
            types.push(ty);
        }
        Ok(types)
    }

    pub fn types_compatible(
        &mut self,
        first: &ast::TypeName,
        second: &ast::TypeName,
        span: Span,
    ) -> Result<Expression<'a>> {
        let are_alike = self.type_name(first)?.is_like(self.type_name(second)?);
        Ok(Expression::integer(are_alike.into(), self.types.int, span))
    }

    /// `offsetof(type, path)` is the address of that member in an object at address 0.
    pub fn offset_of(&mut self, ty: &ast::TypeName, path: &[Designator], span: Span) -> Result<Expression<'a>> {
        let ty = self.type_name(ty)?;
        let null = Expression::integer(0, self.types.pointer(ty), span);
        let mut lvalue = Expression::new(ExpressionKind::Dereference(self.node(null)), ty, span);
        for step in path {
            lvalue = match *step {
                Designator::Member(name) => self.member_of(lvalue, name, span)?,
                Designator::Index(range) if lvalue.ty.is_array() => {
                    let operands =
                        Operands { left: self.decayed(lvalue), right: self.value(range.low)?, at: span, span };
                    self.dereference(self.arithmetic(Arithmetic::Add, &operands)?, span)?
                }
                Designator::Index(range) => {
                    return Err(self.cx.error(range.low.span, format!("{} is not an array", lvalue.ty)));
                }
            };
        }
        let address = self.address_of(lvalue, span)?;
        Ok(self.convert(address, self.types.size))
    }
}
