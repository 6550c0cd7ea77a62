//! The operators: which operands each takes, what they are converted to, and what type comes out.

use super::Checker;
use super::conversion::{Purpose, is_null_constant};
use crate::front::ast::{self, Fixity, Unary};
use crate::front::context::{Reported, Result};
use crate::front::operator::{Arithmetic, Binary, Comparison, Logical};
use crate::front::typed::{Expression, ExpressionKind, Update};
use crate::front::types::Type;
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a> {
    pub(super) fn unary(&mut self, operator: Unary, operand: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        match operator {
            Unary::Extension => self.cx.allowing_extensions(|| self.expression(operand)),
            Unary::AddressOf => {
                let place = match operand.kind {
                    // The address just past the end of an array is a valid one.
                    ast::ExpressionKind::Index(array, index) => {
                        self.index(array, index, operand.span).inspect(|place| self.note_index_range(place, 1))?
                    }
                    _ => self.expression(operand)?,
                };
                self.address_of(place, span)
            }
            Unary::Dereference => self.value(operand).and_then(|pointer| self.dereference(pointer, span)),
            Unary::Step(step, fixity) => {
                let place = self.expression(operand)?;
                self.require_assignable(&place, operator.spelling())?;
                if !place.ty.is_scalar() {
                    return Err(self.bad_operand(operator, &place, "a number or a pointer", span));
                }
                self.update(step, span, place, self.truth(true, span), fixity, span)
            }
            Unary::Not => {
                let value = self.truth_value(operand)?;
                let negation = || Expression::new(ExpressionKind::Not(self.node(value)), self.types.int, span);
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
            (Unary::Complement, _) if !ty.is_integer() => {
                return Err(self.bad_operand(operator, &operand, "an integer", span));
            }
            _ if !ty.is_arithmetic() => return Err(self.bad_operand(operator, &operand, "a number", span)),
            (Unary::Complement, Some(constant)) => Expression::integer(!constant, ty, span),
            (Unary::Complement, None) => Expression::new(ExpressionKind::Complement(self.node(value)), ty, span),
            (Unary::Minus, _) => self.negate(value, span),
            _ => Expression { span, ..self.as_value(value) },
        })
    }

    fn bad_operand(&self, operator: Unary, operand: &Expression, wanted: &str, span: Span) -> Reported {
        self.cx.error(span, format!("'{}' needs {wanted}, not {}", operator.spelling(), operand.ty))
    }

    pub(super) fn dereference(&self, pointer: Expression<'a>, span: Span) -> Result<Expression<'a>> {
        let pointee =
            pointer.ty.pointee().ok_or_else(|| self.bad_operand(Unary::Dereference, &pointer, "a pointer", span))?;
        Ok(Expression::new(ExpressionKind::Dereference(self.node(pointer)), pointee, span))
    }

    pub(super) fn address_of(&self, place: Expression<'a>, span: Span) -> Result<Expression<'a>> {
        if !place.is_place() {
            return Err(self.cx.error(span, "'&' needs a variable or another object, not a computed value"));
        }
        if place.bit_field().is_some() {
            return Err(self.cx.error(span, "a bit-field has no address"));
        }
        if let ExpressionKind::Local(local) = place.whole_object().kind {
            if local.is_register {
                return Err(self
                    .cx
                    .error(span, format!("'{}' is declared 'register', so it has no address", local.name)));
            }
            local.is_address_taken.set(true);
        }
        Ok(Expression::new(ExpressionKind::AddressOf(self.node(place)), self.types.pointer(place.ty), span))
    }

    /// `at` is the place of the operator, and `span` that of the whole expression.
    pub(super) fn binary(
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
            Ok((left?, right?))
        };
        match operator {
            Binary::Arithmetic(operator) => {
                operands().and_then(|(left, right)| self.arithmetic(operator, at, left, right, span))
            }
            Binary::Comparison(operator) => {
                operands().and_then(|(left, right)| self.comparison(operator, at, left, right, span))
            }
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
        let is_decided = left.is_ok_and(|left| left.as_truth() == Some(operator.decided_by()));
        let (right, left) = (self.unless(is_decided, |this| this.truth_value(right))?, left?);
        Ok(match left.as_truth().and(right.as_truth()) {
            _ if is_decided => self.truth(operator.decided_by(), span),
            Some(holds) => self.truth(holds, span),
            None => Expression::new(
                ExpressionKind::Logical(operator, self.node(left), self.node(right)),
                self.types.int,
                span,
            ),
        })
    }

    pub(super) fn arithmetic(
        &self,
        operator: Arithmetic,
        at: Span,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Result<Expression<'a>> {
        match (operator, left.ty.pointee(), right.ty.pointee()) {
            (Arithmetic::Add, None, Some(_)) if left.ty.is_integer() => {
                self.arithmetic(operator, at, right, left, span)
            }
            (Arithmetic::Subtract, Some(first), Some(second)) if first.is_like(second) => {
                self.require_steppable(first, at)?;
                Ok(self.difference(left, right, first, span))
            }
            _ => {
                let (ty, right) = self.operation(operator, at, &left, right)?;
                Ok(self.compute(operator, self.convert(left, ty), right, span))
            }
        }
    }

    /// The type in which `left operator right` is worked out, and the right operand converted for that.
    fn operation(
        &self,
        operator: Arithmetic,
        at: Span,
        left: &Expression<'a>,
        right: Expression<'a>,
    ) -> Result<(Type<'a>, Expression<'a>)> {
        let are_integers = left.ty.is_integer() && right.ty.is_integer();
        match (operator, left.ty.pointee()) {
            (Arithmetic::Add | Arithmetic::Subtract, Some(pointee)) if right.ty.is_integer() => {
                self.require_steppable(pointee, at)?;
                Ok((left.ty.unqualified(), right))
            }
            _ if are_integers && operator.shifts() => {
                let ty = self.promote(*left).ty.unqualified();
                self.note_shift_count(ty, &right);
                Ok((ty, self.promote(right)))
            }
            _ if are_integers
                || (left.ty.is_arithmetic() && right.ty.is_arithmetic() && !operator.needs_integers()) =>
            {
                if operator.divides() && right.as_integer() == Some(0) {
                    self.warn_if_evaluated(Warning::DivByZero, at, "division by zero".to_owned());
                }
                let ty = self.common_type(left, &right);
                Ok((ty, self.convert(right, ty)))
            }
            _ => Err(self.bad_operands(Binary::Arithmetic(operator), at, left, &right)),
        }
    }

    fn comparison(
        &self,
        operator: Comparison,
        at: Span,
        left: Expression<'a>,
        right: Expression<'a>,
        span: Span,
    ) -> Result<Expression<'a>> {
        let ty = match (left.ty.pointee(), right.ty.pointee()) {
            _ if left.ty.is_arithmetic() && right.ty.is_arithmetic() => {
                let ty = self.common_type(&left, &right);
                self.note_sign_comparison(&left, &right, ty, at);
                ty
            }
            (Some(first), Some(second)) => {
                let is_generic = operator.is_equality() && (first.is_void() || second.is_void());
                if !is_generic && !first.is_like(second) {
                    let message = format!("this compares the different pointer types {} and {}", left.ty, right.ty);
                    self.cx.warn(Warning::CompareDistinctPointerTypes, at, message);
                } else if (first.is_function() || second.is_function())
                    && !(operator.is_equality()
                        && (first.is_like(second) || is_null_constant(&left) || is_null_constant(&right)))
                {
                    self.cx.extension(at, "ISO C compares a pointer to a function only for equality with its like");
                }
                self.note_string_comparison(&left, &right, at);
                left.ty.unqualified()
            }
            (Some(_), None) if right.ty.is_integer() => self.pointer_with_integer(operator, at, &left, &right),
            (None, Some(_)) if left.ty.is_integer() => self.pointer_with_integer(operator, at, &right, &left),
            _ => return Err(self.bad_operands(Binary::Comparison(operator), at, &left, &right)),
        };
        Ok(self.compare(operator, self.convert(left, ty), self.convert(right, ty), span))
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

    pub(super) fn assignment(
        &mut self,
        operator: Option<Arithmetic>,
        at: Span,
        target: &ast::Expression,
        value: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (place, value) = (self.expression(target), self.value(value));
        let place = place?;
        self.require_assignable(&place, "=")?;
        if let Some(operator) = operator {
            return self.update(operator, at, place, value?, Fixity::Prefix, span);
        }
        if let ExpressionKind::Local(local) = place.whole_object().kind {
            local.assignments.update(|count| count + 1);
        }
        let value = self.assignable(value?, place.ty, Purpose::Assignment)?;
        Ok(Expression::new(ExpressionKind::Assign(self.node(place), self.node(value)), place.ty.unqualified(), span))
    }

    fn update(
        &self,
        operator: Arithmetic,
        at: Span,
        place: Expression<'a>,
        operand: Expression<'a>,
        fixity: Fixity,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (ty, operand) = self.operation(operator, at, &place, operand)?;
        let update = Update { place, operator, operand, ty, fixity };
        Ok(Expression::new(ExpressionKind::Update(self.node(update)), place.ty.unqualified(), span))
    }

    fn require_assignable(&self, place: &Expression<'a>, operator: &str) -> Result<()> {
        let ty = place.ty;
        if place.is_place() && !ty.is_array() && !ty.is_function() && !ty.is_const() && !ty.has_const_member() {
            return self.require_complete(ty, place.span, "nothing can be assigned to");
        }
        Err(self.unassignable(place, operator))
    }

    pub(super) fn conditional(
        &mut self,
        condition: &ast::Expression,
        yes: Option<&ast::Expression>,
        no: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let mut condition = self.condition(condition);
        let truth = condition.ok().and_then(|condition| condition.as_truth());
        let yes = match yes {
            Some(yes) => self.unless(truth == Some(false), |this| this.value_or_void(yes)),
            None => condition.as_mut().map_err(|reported| *reported).map(|condition| self.remember(condition)),
        };
        let no = self.unless(truth == Some(true), |this| this.value_or_void(no));
        let (condition, yes, no) = (condition?, yes?, no?);
        let ty = self.conditional_type(&yes, &no, span)?;
        let (yes, no) = (self.convert(yes, ty), self.convert(no, ty));
        Ok(match truth {
            Some(holds) => Expression { ty, ..self.as_value(if holds { yes } else { no }) },
            None => Expression::new(ExpressionKind::Conditional(self.node([condition, yes, no])), ty, span),
        })
    }

    /// Makes `value` leave its result in a hidden variable, and gives an expression that reads it from there.
    fn remember(&mut self, value: &mut Expression<'a>) -> Expression<'a> {
        if value.is_constant() {
            return *value;
        }
        let promoted = self.promote(*value);
        let (ty, span) = (promoted.ty.unqualified(), value.span);
        let variable = Expression::new(ExpressionKind::Local(self.hidden_local(ty, span)), ty, span);
        *value = Expression::new(ExpressionKind::Assign(self.node(variable), self.node(promoted)), ty, span);
        variable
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
