//! The `__atomic` and `__sync` functions. Their many forms come down to a few operations.

use super::BuiltinCall;
use crate::front::language::builtins::{AtomicForm, AtomicOperation};
use crate::front::language::operator::{Arithmetic, Comparison};
use crate::front::language::types::{IntegerKind, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::stages::check::values::conversion::ConversionContext;
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, ExpressionKind, Intrinsic};
use crate::source::Span;

const RELEASE: i128 = 3;
const SEQUENTIAL: i128 = 5;

impl<'a> Checker<'a> {
    pub(super) fn atomic_operation(
        &mut self,
        operation: AtomicOperation,
        form: AtomicForm,
        call: BuiltinCall,
    ) -> Result<Expression<'a>> {
        use AtomicForm::*;
        use AtomicOperation::*;
        let (span, is_sync) = (call.span, matches!(form, Sync | SyncFound));
        let (own, orders) = match (operation, form) {
            (ThreadFence | SignalFence, _) => (0, 1),
            (_, Flag) | (Load, Plain) | (Store, Sync) => (1, 1),
            (Exchange, ByPointers) => (3, 1),
            // Whether it may fail for no reason changes nothing on x86.
            (CompareExchange, _) => (3, 3),
            _ => (2, 1),
        };
        if call.arguments.len() != own + orders && !(is_sync && call.arguments.len() >= own) {
            return Err(self.wrong_argument_count(call));
        }
        let (own, orders) = call.arguments.split_at(own);
        let order = match orders {
            _ if is_sync => {
                Expression::integer(if operation == Store { RELEASE } else { SEQUENTIAL }, self.types.int, span)
            }
            [order] if matches!(operation, Load | Store | ThreadFence | SignalFence) => {
                self.operand_of_type(order, self.types.int)?
            }
            _ => {
                let result =
                    self.access(operation, form, own, Expression::integer(SEQUENTIAL, self.types.int, span))?;
                return self.after_effects_of(orders, result);
            }
        };
        self.access(operation, form, own, Expression { span, ..order })
    }

    fn access(
        &mut self,
        operation: AtomicOperation,
        form: AtomicForm,
        arguments: &[ast::Expression],
        order: Expression<'a>,
    ) -> Result<Expression<'a>> {
        use AtomicForm::*;
        use AtomicOperation::*;
        let (span, void, boolean) = (order.span, self.types.void, self.types.integer(IntegerKind::Bool));
        let node = |this: &Self, operands: &[Expression<'a>], ty| {
            this.intrinsic(Intrinsic::Atomic(operation), operands, ty, span)
        };
        let [object, rest @ ..] = arguments else { return Ok(node(self, &[order], void)) };
        let (pointer, ty) = self.atomic_object(object, form)?;
        match (operation, form, rest) {
            (Load, ByPointers, [result]) => self.stored_through(result, node(self, &[pointer, order], ty)),
            (Load, ..) => Ok(node(self, &[pointer, order], ty)),
            (Store, ..) => {
                let zero = self.convert(self.truth(false, span), ty);
                let value = rest.first().map_or(Ok(zero), |value| self.new_value(value, ty, form))?;
                Ok(node(self, &[pointer, value, order], void))
            }
            (Exchange, Flag, _) => {
                Ok(self.convert(node(self, &[pointer, Expression::integer(1, ty, span)], ty), boolean))
            }
            (Exchange, _, [value, result @ ..]) => {
                let value = self.new_value(value, ty, form)?;
                let old = node(self, &[pointer, value], ty);
                result.first().map_or(Ok(old), |result| self.stored_through(result, old))
            }
            (CompareExchange, Plain | ByPointers, [expected, value]) => {
                let operands = [pointer, self.pointer_to_like(expected, ty)?, self.new_value(value, ty, form)?];
                Ok(node(self, &operands, boolean))
            }
            (CompareExchange, _, [expected, value]) => {
                let (mut expected, value) = (self.new_value(expected, ty, form)?, self.new_value(value, ty, form)?);
                let found = self.remember(&mut expected);
                let has_stored = node(self, &[pointer, self.address_of(found, span)?, value], boolean);
                Ok(self.sequence(expected, if form == Sync { has_stored } else { self.sequence(has_stored, found) }))
            }
            (_, _, [value]) if ty.is_pointer() || (ty.is_integer() && !ty.is_bool()) => {
                // A pointer moves by bytes.
                let number = if ty.is_pointer() { self.types.size } else { ty };
                let operands =
                    [self.convert(pointer, self.types.pointer(number)), self.new_value(value, number, form)?];
                match operation {
                    Fetch(fetched, fixity) if ty.is_emulated() => self.emulated_fetch(fetched, fixity, operands),
                    _ => Ok(self.convert(node(self, &operands, number), ty)),
                }
            }
            _ => Err(self.cx.error(pointer.span, format!("this needs an integer or a pointer, not {ty}"))),
        }
    }

    /// The pointer to the object, and the object's type.
    fn atomic_object(&mut self, pointer: &ast::Expression, form: AtomicForm) -> Result<(Expression<'a>, Type<'a>)> {
        let pointer = self.value(pointer)?;
        let byte = self.types.integer(IntegerKind::UnsignedChar);
        let object = pointer.ty.pointee().map(|ty| if form == AtomicForm::Flag { byte } else { ty.unqualified() });
        let Some(ty) = object.filter(|ty| ty.is_complete() && ty.size() > 0 && !ty.is_array()) else {
            return Err(self.cx.error(pointer.span, format!("expected a pointer to an object, not {}", pointer.ty)));
        };
        Ok((Expression { ty: self.types.pointer(ty), ..self.as_value(pointer) }, ty))
    }

    fn new_value(&mut self, argument: &ast::Expression, ty: Type<'a>, form: AtomicForm) -> Result<Expression<'a>> {
        if form == AtomicForm::ByPointers {
            let pointer = self.pointer_to_like(argument, ty)?;
            return self.dereference(pointer, argument.span);
        }
        let value = self.value(argument)?;
        let are_plain = [value.ty, ty].iter().all(|own| own.is_integer() || own.is_pointer());
        if are_plain {
            Ok(self.convert(value, ty))
        } else {
            self.assignable(value, ty, ConversionContext::Argument(2, None))
        }
    }

    fn pointer_to_like(&mut self, argument: &ast::Expression, ty: Type<'a>) -> Result<Expression<'a>> {
        let pointer = self.value(argument)?;
        if !pointer.ty.pointee().is_some_and(|own| own.size() == ty.size() || own.is_void()) {
            return Err(self.cx.error(pointer.span, format!("expected a pointer to {ty}, not {}", pointer.ty)));
        }
        Ok(Expression { ty: self.types.pointer(self.types.aliasing_all(ty)), ..self.as_value(pointer) })
    }

    /// `(void)(*pointer = value)`
    fn stored_through(&mut self, pointer: &ast::Expression, value: Expression<'a>) -> Result<Expression<'a>> {
        let pointer = self.pointer_to_like(pointer, value.ty)?;
        let store = ExpressionKind::Assign(self.node(self.dereference(pointer, value.span)?), self.node(value));
        Ok(self.convert(Expression::new(store, value.ty, value.span), self.types.void))
    }

    /// Whether `size` is 1, 2, 4 or 8.
    pub(super) fn lock_free(&mut self, size: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        let size = self.operand_of_type(size, self.types.size)?;
        let holds = self.with_values([size], |this, [size]| {
            let is = |bytes| this.relate(Comparison::Equal, size, Expression::integer(bytes, size.ty, span));
            [2, 4, 8].into_iter().fold(is(1), |so_far, bytes| this.compute(Arithmetic::Or, so_far, is(bytes), span))
        });
        Ok(self.convert(holds, self.types.integer(IntegerKind::Bool)))
    }
}
