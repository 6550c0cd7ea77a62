//! Conversions: those that C applies by itself, those of assignment, and casts.
//!
//! An expression is first checked as it is written, and may be an array, a function or `void`. Most operands then go
//! through [`Checker::value`], which makes pointers of the first two and refuses the third.

use crate::front::language::types::{FloatKind, IntegerKind, Qualifiers, RecordKind, Type};
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::emulated::has_excess_precision;
use crate::front::stages::check::expressions::vector::converts_to_vector;
use crate::front::stages::check::{Checker, Evaluation};
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, ExpressionKind, Global, InitializerItem};
use crate::source::{Diagnostic, Span};

/// Why a value is converted as if by assignment.
#[derive(Clone, Copy)]
pub enum ConversionContext<'a> {
    Assignment,
    Initialization,
    Return,
    /// The argument's number, from 1, and the function if the call names one.
    Argument(usize, Option<&'a Global<'a>>),
}

impl ConversionContext<'_> {
    fn describe(self, from: Type, to: Type) -> String {
        let from = from.unqualified();
        match self {
            ConversionContext::Assignment => format!("assigning {from} to {to}"),
            ConversionContext::Initialization => format!("initializing {to} with {from}"),
            ConversionContext::Return => format!("returning {from} from a function that returns {to}"),
            ConversionContext::Argument(number, Some(callee)) => {
                format!("passing {from} as argument {number} of '{}', which takes {to},", callee.name)
            }
            ConversionContext::Argument(number, None) => {
                format!("passing {from} as argument {number}, which should be {to},")
            }
        }
    }
}

/// Whether `value` is a constant 0, one that is cast to `void *`, or a `nullptr_t`.
pub fn is_null_constant(value: &Expression) -> bool {
    let is_plain_void = |pointee: Type| pointee.is_void() && pointee.qualifiers == Qualifiers::NONE;
    value.ty.is_null_pointer() || (value.as_integer() == Some(0) && value.ty.pointee().is_none_or(is_plain_void))
}

impl<'a> Checker<'a> {
    /// Checks an expression whose value is used.
    pub fn value(&mut self, expression: &ast::Expression) -> Result<Expression<'a>> {
        let value = self.value_or_void(expression)?;
        if value.ty.is_void() { Err(self.void_value(&value)) } else { Ok(value) }
    }

    #[cold]
    fn void_value(&self, value: &Expression) -> Reported {
        let error = Diagnostic::error(value.span, "a value is needed here, but this has the type 'void'");
        self.cx.report(match value.kind {
            ExpressionKind::Call(call) if let Some(callee) = call.callee.addressed_global() => {
                error.also(callee.span.get(), format!("'{}' returns nothing", callee.name))
            }
            ExpressionKind::Dereference(_) => error.help("convert the 'void *' to a pointer to the real type first"),
            _ => error,
        })
    }

    pub fn value_or_void(&mut self, expression: &ast::Expression) -> Result<Expression<'a>> {
        let checked = self.expression(expression)?;
        self.read(checked)
    }

    /// What `expression` gives where it is not the operand of `&` or `sizeof`, or the target of an assignment.
    #[inline]
    pub fn read(&self, expression: Expression<'a>) -> Result<Expression<'a>> {
        let ty = expression.ty;
        if ty.is_array() || ty.is_function() {
            return Ok(self.decayed(expression));
        }
        if !ty.is_complete() && !ty.is_void() {
            self.require_complete(ty, expression.span, "there can be no value of")?;
        }
        if ty.is_const()
            && let Some(constant) = self.constexpr_value(&expression)
        {
            return Ok(constant);
        }
        if self.evaluation == Evaluation::AtCompileTime
            && let Some(constant) = self.initial_value(&expression)
        {
            return Ok(Expression { span: expression.span, ..constant });
        }
        Ok(expression)
    }

    /// An array becomes the address of its first element, and a function its own address.
    pub fn decayed(&self, expression: Expression<'a>) -> Expression<'a> {
        match expression.kind {
            ExpressionKind::Dereference(pointer) if expression.ty.is_function() => self.as_value(*pointer),
            _ if expression.ty.is_array() || expression.ty.is_function() => {
                let pointer = self.types.decayed(expression.ty);
                Expression::new(ExpressionKind::AddressOf(self.node(expression)), pointer, expression.span)
            }
            _ => expression,
        }
    }

    /// The value of `expression`, in a form that cannot be taken for an lvalue.
    pub fn as_value(&self, expression: Expression<'a>) -> Expression<'a> {
        if !expression.is_lvalue() {
            return expression;
        }
        Expression::new(ExpressionKind::Convert(self.node(expression)), expression.ty.unqualified(), expression.span)
    }

    /// Fails, with a message that starts with `complaint`, unless `ty` has a size.
    pub fn require_complete(&self, ty: Type, span: Span, complaint: &str) -> Result<()> {
        if ty.is_complete() { Ok(()) } else { Err(self.incomplete(ty, span, complaint)) }
    }

    /// Fails unless a pointer to `pointee` can be moved by whole elements.
    pub fn require_steppable(&self, pointee: Type, span: Span) -> Result<()> {
        if pointee.is_void() || pointee.is_function() {
            self.cx.extension(span, "ISO C has no arithmetic on pointers to 'void' or to functions");
            return Ok(());
        }
        self.require_complete(pointee, span, "there is no arithmetic on a pointer to")
    }

    /// Checks an expression that is compared with zero.
    pub fn condition(&mut self, expression: &ast::Expression) -> Result<Expression<'a>> {
        let value = self.truth_value(expression)?;
        self.note_assignment_as_condition(expression);
        Ok(value)
    }

    pub fn truth_value(&mut self, expression: &ast::Expression) -> Result<Expression<'a>> {
        let value = self.value(expression)?;
        self.tested(value)
    }

    /// `value`, or something simpler with the same truth.
    pub fn tested(&self, value: Expression<'a>) -> Result<Expression<'a>> {
        if !value.ty.is_scalar() {
            let message = format!("a condition must be a number or a pointer, not {}", value.ty);
            return Err(self.cx.error(value.span, message));
        }
        Ok(if value.ty.is_emulated() { self.is_nonzero(value) } else { self.known_truth(value) })
    }

    /// The type that the integer promotions give `value`. A narrow bit-field goes by its width, not by its type.
    pub fn promoted_type(&self, value: &Expression<'a>) -> Type<'a> {
        let Some(kind) = value.ty.integer().filter(|_| value.ty.bit_precise().is_none()) else {
            return value.ty.unqualified();
        };
        match value.bit_field().map(|field| field.width) {
            Some(..32) => self.types.int,
            Some(32) if kind.is_signed() => self.types.int,
            Some(32) => self.types.integer(IntegerKind::UnsignedInt),
            _ if kind < IntegerKind::Int => self.types.int,
            _ => value.ty.unqualified(),
        }
    }

    pub fn promote(&self, value: Expression<'a>) -> Expression<'a> {
        self.convert(value, self.promoted_type(&value))
    }

    /// The default argument promotions.
    pub fn promote_argument(&self, value: Expression<'a>) -> Expression<'a> {
        self.convert(value, self.types.promoted(self.promoted_type(&value)))
    }

    /// The usual arithmetic conversions: the type in which two numbers are combined.
    pub fn common_type(&self, left: &Expression<'a>, right: &Expression<'a>) -> Type<'a> {
        let (left, right) = (self.promoted_type(left), self.promoted_type(right));
        self.common_of_promoted(left, right)
    }

    fn common_of_promoted(&self, left: Type<'a>, right: Type<'a>) -> Type<'a> {
        match (left.integer(), right.integer()) {
            _ if left.is_complex() || right.is_complex() => {
                self.types.complex(self.common_of_promoted(left.real_type(), right.real_type()))
            }
            (Some(_), Some(_)) if left.bit_precise().or(right.bit_precise()).is_some() => {
                self.common_by_width(left, right)
            }
            // Where the operands agree, the typedef's name is worth keeping for messages.
            (Some(first), Some(second)) if first == second && left.alias.is_some() => left,
            (Some(first), Some(second)) => self.types.integer(first.common(second)),
            _ => self.types.float(left.float().max(right.float()).unwrap_or(FloatKind::Double)),
        }
    }

    /// Converts `value` to `ty` as an assignment does.
    pub fn assignable(
        &self,
        value: Expression<'a>,
        ty: Type<'a>,
        purpose: ConversionContext<'a>,
    ) -> Result<Expression<'a>> {
        let (from, to) = (value.ty, ty.unqualified());
        self.note_allocation_type(&value, to);
        let warn =
            |warning, problem: &str| self.cx.warn_with(warning, self.bad_conversion(&value, to, purpose, problem));
        match (from.pointee(), to.pointee()) {
            _ if from.is_void() => return Err(self.void_value(&value)),
            _ if from.is_arithmetic() && to.is_arithmetic() => self.note_changed_constant(&value, to),
            _ if to.is_pointer() && is_null_constant(&value) => {}
            (Some(source), Some(target)) => {
                if let Some((warning, problem)) = pointer_mismatch(source, target) {
                    warn(warning, &problem);
                }
            }
            _ if from.is_pointer() && to.is_bool() => {}
            (Some(_), None) if to.is_integer() => warn(Warning::IntConversion, "makes an integer from a pointer"),
            (None, Some(_)) if from.is_integer() => warn(Warning::IntConversion, "makes a pointer from an integer"),
            _ if from.is_like(to) || converts_to_vector(&value, to) => {}
            _ => return Err(self.cx.report(self.bad_conversion(&value, to, purpose, "is not possible"))),
        }
        Ok(self.convert(value, to))
    }

    #[cold]
    fn bad_conversion(
        &self,
        value: &Expression<'a>,
        to: Type<'a>,
        purpose: ConversionContext,
        problem: &str,
    ) -> Diagnostic {
        let mut diagnostic = Diagnostic::error(value.span, format!("{} {problem}", purpose.describe(value.ty, to)));
        if let ConversionContext::Argument(_, Some(callee)) = purpose
            && !self.cx.sources.is_system(callee.span.get())
            && !callee.is_implicit.get()
        {
            diagnostic = diagnostic.also(callee.span.get(), format!("'{}' is declared here", callee.name));
        }
        self.advise_on_conversion(diagnostic, value, to)
    }

    pub fn cast(&mut self, ty: &ast::TypeName, operand: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        let to = self.type_name(ty).map(|ty| ty.unqualified());
        let is_to_void = to.is_ok_and(|to| to.is_void());
        let value = if is_to_void { self.value_or_void(operand) } else { self.value(operand) }?;
        let (from, to) = (value.ty, to?);
        self.note_allocation_type(&value, to);
        match (from.is_pointer(), to.is_pointer()) {
            _ if is_to_void => {}
            (true, false) if from.is_null_pointer() && !to.is_bool() => {
                return Err(self.impossible_cast(from, to, span));
            }
            _ if to.is_null_pointer() && !is_null_constant(&value) => return Err(self.impossible_cast(from, to, span)),
            _ if to.record().is_some() => return self.cast_to_record(value, to, span),
            _ if from.is_vector() || to.is_vector() => {
                let keeps_bits = [from, to].iter().all(|ty| ty.is_vector() || (ty.is_integer() && !ty.is_bool()));
                if !keeps_bits || from.size() != to.size() {
                    return Err(self.impossible_cast(from, to, span));
                }
            }
            (true, false) if to.is_integer() && to.size() < 8 && !to.is_bool() && !value.is_constant() => {
                self.cx.warn(Warning::PointerToIntCast, span, format!("this cast to {to} loses part of the pointer"));
            }
            (false, true) if from.is_integer() && from.size() < 8 && !value.is_constant() => {
                let message = format!("this cast makes a pointer from the narrower {from}");
                self.cx.warn(Warning::IntToPointerCast, span, message);
            }
            _ if from.is_arithmetic() && to.is_arithmetic() => {
                self.require_complete(to, span, "nothing can be cast to")?
            }
            _ if [from, to].iter().all(|ty| ty.is_pointer() || ty.is_integer()) => {}
            _ => return Err(self.impossible_cast(from, to, span)),
        }
        let result = self.as_value(self.convert(value, to));
        // A conversion that changes nothing is left out, but a cast still gives just its own type.
        let kind = if result.bit_field().is_some() || is_to_void || has_excess_precision(&result) {
            ExpressionKind::Convert(self.node(result))
        } else {
            result.kind
        };
        Ok(Expression::new(kind, to, span))
    }

    fn impossible_cast(&self, from: Type, to: Type, span: Span) -> Reported {
        self.cx.error(span, format!("{} cannot be cast to {to}", from.unqualified()))
    }

    /// GNU C can cast a struct to its own type, and a value to a union that has a member of its type.
    fn cast_to_record(&mut self, value: Expression<'a>, to: Type<'a>, span: Span) -> Result<Expression<'a>> {
        let members =
            to.record().filter(|record| record.kind == RecordKind::Union).map_or(&[][..], |union| union.members());
        let result = match members.iter().find(|member| member.bit_field.is_none() && member.ty.is_like(value.ty)) {
            _ if to.is_like(value.ty) => value,
            Some(member) => {
                let item = InitializerItem::whole(member.ty, value);
                let local = self.hidden_local(to, span);
                Expression::new(ExpressionKind::CompoundLiteral(local, self.node(&self.node([item])[..])), to, span)
            }
            None => return Err(self.impossible_cast(value.ty, to, span)),
        };
        self.cx.extension(span, "ISO C has no casts to a struct or union");
        Ok(self.as_value(result))
    }
}

/// What is wrong with making a pointer to `target` from a pointer to `source`.
fn pointer_mismatch<'a>(source: Type<'a>, target: Type<'a>) -> Option<(Warning, String)> {
    let is_generic = source.is_void() || target.is_void();
    if is_generic && (source.is_function() || target.is_function()) {
        let problem = "mixes a pointer to a function with 'void *', which ISO C forbids";
        return Some((Warning::Pedantic, problem.to_owned()));
    }
    if !is_generic && !source.is_like(target) {
        let unsigned = |ty: Type| ty.integer().map(IntegerKind::to_unsigned);
        return Some(match unsigned(source) {
            Some(kind) if Some(kind) == unsigned(target) => {
                (Warning::PointerSign, "changes the signedness of what is pointed to".to_owned())
            }
            _ => (Warning::IncompatiblePointerTypes, "mixes incompatible pointers".to_owned()),
        });
    }
    // `_Atomic` makes another type, and a `void *` may point to any.
    let lost = source.qualifiers.without(if is_generic {
        target.qualifiers.with(Qualifiers::ATOMIC)
    } else {
        target.qualifiers
    });
    (lost != Qualifiers::NONE).then(|| (Warning::DiscardedQualifiers, format!("discards '{lost}'")))
}
