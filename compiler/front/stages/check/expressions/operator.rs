//! The operators: which operands each takes, what they are converted to, and what type comes out.

use crate::front::language::literal::Axis;
use crate::front::language::operator::{Arithmetic, Binary, Comparison, Fixity, Logical};
use crate::front::language::types::{FloatKind, Qualifiers, Type};
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::stages::check::diagnose::lint::IndexUse;
use crate::front::stages::check::emulated::exceed_half;
use crate::front::stages::check::values::conversion::{ConversionContext, is_null_constant};
use crate::front::trees::ast::{self, Unary};
use crate::front::trees::typed::{Expression, ExpressionKind, Update};
use crate::source::{Diagnostic, Span};

/// The checked operands of a binary operator.
#[derive(Clone, Copy)]
pub struct Operands<'a> {
    pub left: Expression<'a>,
    pub right: Expression<'a>,
    /// The place of the operator.
    pub at: Span,
    /// The place of the whole expression.
    pub span: Span,
}

impl<'a> Checker<'a> {
    pub fn unary(&mut self, operator: Unary, operand: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        match operator {
            Unary::Extension => self.cx.allowing_extensions(|| self.expression(operand)),
            Unary::AddressOf => {
                let lvalue = match operand.kind {
                    ast::ExpressionKind::Index(array, index) => self
                        .index(array, index, operand.span)
                        .inspect(|lvalue| self.note_index_range(lvalue, IndexUse::Address))?,
                    _ => self.expression(operand)?,
                };
                self.address_of(lvalue, span)
            }
            Unary::Dereference => self.value(operand).and_then(|pointer| self.dereference(pointer, span)),
            Unary::Step(step, fixity) => {
                let lvalue = self.expression(operand)?;
                self.require_assignable(&lvalue, operator.spelling())?;
                if !lvalue.ty.lanes().0.is_scalar() {
                    return Err(self.bad_operand(operator, &lvalue, "a number or a pointer", span));
                }
                let one = Expression::integer(1, self.types.int, span);
                self.update(step, &Operands { left: lvalue, right: one, at: span, span }, fixity)
            }
            Unary::RealPart | Unary::ImaginaryPart => {
                let value = self.expression(operand)?;
                if !value.ty.is_arithmetic() {
                    return Err(self.bad_operand(operator, &value, "a number", span));
                }
                let axis = if operator == Unary::RealPart { Axis::Real } else { Axis::Imaginary };
                Ok(Expression { span, ..self.part(value, axis) })
            }
            Unary::Not => {
                let value = self.truth_value(operand)?;
                let negation = || self.test(ExpressionKind::Not(self.node(value)), span);
                Ok(value.as_truth().map_or_else(negation, |holds| self.truth(!holds, span)))
            }
            Unary::Plus | Unary::Minus | Unary::Complement => {
                self.value(operand).and_then(|value| self.sign_or_complement(operator, value, span))
            }
        }
    }

    fn sign_or_complement(&self, operator: Unary, operand: Expression<'a>, span: Span) -> Result<Expression<'a>> {
        let value = self.promote(operand);
        let ty = value.ty.unqualified();
        Ok(match (operator, value.as_integer()) {
            (Unary::Complement, _) if ty.is_complex() => self.conjugate(value),
            (Unary::Complement, _) if !ty.lanes().0.is_integer() => {
                return Err(self.bad_operand(operator, &operand, "an integer", span));
            }
            _ if !ty.lanes().0.is_arithmetic() => return Err(self.bad_operand(operator, &operand, "a number", span)),
            (Unary::Complement, Some(constant)) => Expression::integer(!constant, ty, span),
            (Unary::Complement, None) if ty.is_emulated() => Expression { span, ..self.emulated_complement(value) },
            (Unary::Complement, None) => Expression::new(ExpressionKind::Complement(self.node(value)), ty, span),
            (Unary::Minus, _) => self.negate(value, span),
            _ => Expression { span, ..self.as_value(value) },
        })
    }

    fn bad_operand(&self, operator: Unary, operand: &Expression, wanted: &str, span: Span) -> Reported {
        self.cx.error(span, format!("'{}' needs {wanted}, not {}", operator.spelling(), operand.ty))
    }

    pub fn dereference(&self, pointer: Expression<'a>, span: Span) -> Result<Expression<'a>> {
        let pointee =
            pointer.ty.pointee().ok_or_else(|| self.bad_operand(Unary::Dereference, &pointer, "a pointer", span))?;
        Ok(Expression::new(ExpressionKind::Dereference(self.node(pointer)), pointee, span))
    }

    pub fn address_of(&self, lvalue: Expression<'a>, span: Span) -> Result<Expression<'a>> {
        if !lvalue.is_lvalue() {
            return Err(self.cx.error(span, "'&' needs a variable or another object, not a computed value"));
        }
        if lvalue.bit_field().is_some() {
            return Err(self.cx.error(span, "a bit-field has no address"));
        }
        if let Some(local) = lvalue.whole_object().named_local() {
            if local.is_register {
                let message = format!("'{}' is declared 'register', so it has no address", local.name);
                return Err(self.cx.error(span, message));
            }
            local.is_address_taken.set(true);
        }
        Ok(Expression::new(ExpressionKind::AddressOf(self.node(lvalue)), self.types.pointer(lvalue.ty), span))
    }

    /// `at` is the place of the operator, and `span` that of the whole expression.
    pub fn binary(
        &mut self,
        operator: Binary,
        at: Span,
        left: &ast::Expression,
        right: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        self.note_precedence(operator, at, left, right);
        let mut operands = || {
            let (left, right) = (self.value(left), self.value(right));
            Ok(Operands { left: left?, right: right?, at, span })
        };
        match operator {
            Binary::Arithmetic(operator) => operands().and_then(|operands| self.arithmetic(operator, &operands)),
            Binary::Comparison(operator) => operands().and_then(|operands| self.comparison(operator, &operands)),
            Binary::Logical(operator) => self.logical(operator, left, right, span),
        }
    }

    fn logical(
        &mut self,
        operator: Logical,
        left: &ast::Expression,
        right: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let left = self.truth_value(left);
        let right = self.reached_if(&left, !operator.decided_by(), |this| this.truth_value(right))?;
        let left = left?;
        Ok(match (left.as_truth(), right.as_truth()) {
            (Some(holds), _) if holds == operator.decided_by() => self.truth(holds, span),
            (Some(_), Some(holds)) => self.truth(holds, span),
            _ => self.test(ExpressionKind::Logical(operator, self.node(left), self.node(right)), span),
        })
    }

    pub fn arithmetic(&self, operator: Arithmetic, operands: &Operands<'a>) -> Result<Expression<'a>> {
        let Operands { left, right, at, span } = *operands;
        match (operator, left.ty.pointee(), right.ty.pointee()) {
            (Arithmetic::Add, None, Some(_)) if left.ty.is_integer() => {
                self.arithmetic(operator, &Operands { left: right, right: left, at, span })
            }
            (Arithmetic::Subtract, Some(first), Some(second)) if first.is_like(second) => {
                self.require_steppable(first, at)?;
                Ok(self.difference(operands, first))
            }
            _ if exceed_half(left, right) && !operator.needs_integers() => {
                Ok(self.as_half(self.compute(operator, self.as_float(left), self.as_float(right), span)))
            }
            _ => {
                let (ty, right) = self.operation(operator, operands)?;
                let left = if ty.is_vector() { self.spread(left, ty) } else { self.as_operand(left, ty) };
                Ok(self.compute(operator, left, right, span))
            }
        }
    }

    /// The type in which `operator` is worked out, and the right operand converted for that.
    fn operation(&self, operator: Arithmetic, operands: &Operands<'a>) -> Result<(Type<'a>, Expression<'a>)> {
        let Operands { left, right, at, .. } = operands;
        let are_integers = left.ty.is_integer() && right.ty.is_integer();
        let are_numbers = left.ty.is_arithmetic() && right.ty.is_arithmetic();
        match (operator, left.ty.pointee()) {
            (Arithmetic::Add | Arithmetic::Subtract, Some(pointee)) if right.ty.is_integer() => {
                self.require_steppable(pointee, *at)?;
                Ok((left.ty.unqualified(), self.native_count(*right)))
            }
            _ if left.ty.is_vector() || right.ty.is_vector() => self.vector_operation(operator, operands),
            _ if are_integers && operator.shifts() => {
                let ty = self.promoted_type(left);
                self.note_shift_count(ty, right);
                Ok((ty, self.native_count(self.promote(*right))))
            }
            _ if are_integers || (are_numbers && !operator.needs_integers()) => {
                if operator.divides() && right.as_integer() == Some(0) {
                    self.warn_if_evaluated(Warning::DivByZero, *at, "division by zero");
                }
                let ty = self.common_type(left, right);
                Ok((ty, self.as_operand(*right, ty)))
            }
            _ => Err(self.bad_operands(Binary::Arithmetic(operator), operands)),
        }
    }

    fn comparison(&self, operator: Comparison, operands: &Operands<'a>) -> Result<Expression<'a>> {
        let Operands { left, right, at, .. } = operands;
        let ty = match (left.ty.pointee(), right.ty.pointee()) {
            _ if (left.ty.is_complex() || right.ty.is_complex()) && !operator.is_equality() => {
                return Err(self.cx.error(*at, "complex numbers have no order"));
            }
            _ if exceed_half(*left, *right) => self.types.float(FloatKind::Float),
            _ if left.ty.is_arithmetic() && right.ty.is_arithmetic() => {
                let ty = self.common_type(left, right);
                self.note_sign_comparison(operator, operands, ty);
                ty
            }
            _ if left.ty.is_vector() || right.ty.is_vector() => return self.vector_comparison(operator, operands),
            (Some(first), Some(second)) => {
                self.note_pointer_comparison(operator, operands, [first, second]);
                left.ty.unqualified()
            }
            _ if operator.is_equality()
                && (left.ty.is_null_pointer() || right.ty.is_null_pointer())
                && [left, right].iter().all(|side| side.ty.is_pointer() || is_null_constant(side)) =>
            {
                self.types.pointer(self.types.void)
            }
            (Some(_), None) if right.ty.is_integer() => self.pointer_with_integer(operator, *at, left, right),
            (None, Some(_)) if left.ty.is_integer() => self.pointer_with_integer(operator, *at, right, left),
            _ => return Err(self.bad_operands(Binary::Comparison(operator), operands)),
        };
        Ok(self.compare(
            operator,
            &Operands { left: self.convert(*left, ty), right: self.convert(*right, ty), ..*operands },
        ))
    }

    /// `first` and `second` are what the operands point to.
    fn note_pointer_comparison(&self, operator: Comparison, operands: &Operands<'a>, [first, second]: [Type<'a>; 2]) {
        let Operands { left, right, at, .. } = operands;
        let is_generic = operator.is_equality() && (first.is_void() || second.is_void());
        let suits_functions =
            || operator.is_equality() && (first.is_like(second) || is_null_constant(left) || is_null_constant(right));
        if !is_generic && !first.is_like(second) {
            let message = format!("this compares the different pointer types {} and {}", left.ty, right.ty);
            self.cx.warn(Warning::CompareDistinctPointerTypes, *at, message);
        } else if (first.is_function() || second.is_function()) && !suits_functions() {
            self.cx.extension(*at, "ISO C compares a pointer to a function only for equality with its like");
        }
        self.note_string_comparison(operands);
    }

    fn pointer_with_integer(
        &self,
        operator: Comparison,
        at: Span,
        pointer: &Expression<'a>,
        integer: &Expression<'a>,
    ) -> Type<'a> {
        if !is_null_constant(integer) {
            let message = format!("this compares the pointer {} with the integer {}", pointer.ty, integer.ty);
            let warning = self.advise_on_conversion(Diagnostic::warning(at, message), pointer, integer.ty);
            self.cx.warn_with(Warning::IntConversion, warning);
        } else if !operator.is_equality() {
            self.cx.extension(at, "ISO C compares a pointer with 0 only for equality");
        }
        pointer.ty.unqualified()
    }

    pub fn assignment(
        &mut self,
        operator: Option<Arithmetic>,
        at: Span,
        target: &ast::Expression,
        value: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (lvalue, value) = (self.expression(target), self.value(value));
        let lvalue = lvalue?;
        self.require_assignable(&lvalue, "=")?;
        if let Some(operator) = operator {
            return self.update(operator, &Operands { left: lvalue, right: value?, at, span }, Fixity::Prefix);
        }
        let value = self.assignable(value?, lvalue.ty, ConversionContext::Assignment)?;
        Ok(self.assign(lvalue, value, span))
    }

    fn update(&mut self, operator: Arithmetic, operands: &Operands<'a>, fixity: Fixity) -> Result<Expression<'a>> {
        if operands.left.ty.is_emulated() || operands.right.ty.is_emulated() {
            return self.update_by_assignment(operator, operands, fixity);
        }
        let (ty, operand) = self.operation(operator, operands)?;
        if ty.is_vector() != operands.left.ty.is_vector() {
            return Err(self.bad_operands(Binary::Arithmetic(operator), operands));
        }
        let update = self.node(Update { lvalue: operands.left, operator, operand, ty, fixity });
        Ok(Expression::new(ExpressionKind::Update(update), update.lvalue.ty.unqualified(), operands.span))
    }

    pub fn require_assignable(&self, lvalue: &Expression<'a>, operator: &str) -> Result<()> {
        let ty = lvalue.ty;
        if lvalue.is_lvalue() && !ty.is_array() && !ty.is_function() && !ty.has_qualified_part(Qualifiers::CONST) {
            return self.require_complete(ty, lvalue.span, "nothing can be assigned to");
        }
        Err(self.unassignable(lvalue, operator))
    }
}
