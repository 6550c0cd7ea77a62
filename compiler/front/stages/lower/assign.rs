//! Assignment in its three forms: `=`, the compound operators, and `++` and `--`.

use super::builder::{Lowerer, Storage, name_type};
use super::expression::{NO_VALUE, TypedOperand};
use super::lvalue::{Lvalue, LvalueUse};
use crate::front::language::operator::Fixity;
use crate::front::language::types::Type;
use crate::front::trees::typed::{Expression, ExpressionKind, Update};
use crate::tac::{Name, Op, Operand};

/// What an expression is evaluated for.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum EvaluatedFor {
    Value,
    Effect,
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn assign_name(&mut self, name: Name, value: &Expression<'a>) {
        let value = self.value_into(value, Some(name));
        self.copy(name, value);
    }

    /// Assigns a scalar to an lvalue whose address has been worked out.
    pub(super) fn assign_lvalue(&mut self, lvalue: &Lvalue<'a>, value: &Expression<'a>) {
        match lvalue.name() {
            Some(name) => self.assign_name(name, value),
            None => {
                let value = self.low_bits(value);
                self.store(lvalue, value);
            }
        }
    }

    /// The value of `expression` for a store, which cuts an integer down by itself.
    fn low_bits(&mut self, expression: &Expression<'a>) -> Operand {
        match expression.kind {
            ExpressionKind::Convert(operand) if is_truncation(operand.ty, expression.ty) => self.value(operand),
            _ => self.value(expression),
        }
    }

    /// `target = value`. The right side comes first.
    pub(super) fn assign(&mut self, target: &Expression<'a>, value: &Expression<'a>, wanted: EvaluatedFor) -> Operand {
        if let ExpressionKind::Local(local) = target.kind
            && let Storage::Name(name) = self.storage_of(local)
        {
            self.assign_name(name, value);
            return name.into();
        }
        let value = match wanted {
            _ if self.is_aggregate(value.ty) => self.settled_value(value, &[*target]),
            _ if target.ty.is_atomic() => self.value(value),
            EvaluatedFor::Value => self.value(value),
            EvaluatedFor::Effect => self.low_bits(value),
        };
        let lvalue = self.lvalue(target, LvalueUse::Write);
        self.store(&lvalue, value);
        if wanted == EvaluatedFor::Value { self.as_stored(&lvalue, value) } else { NO_VALUE }
    }

    /// The operand is evaluated before the lvalue is read, in case it calls a function that changes the object.
    pub(super) fn update(&mut self, update: &Update<'a>, wanted: EvaluatedFor) -> Operand {
        let operand =
            TypedOperand { operand: self.settled_value(&update.operand, &[update.lvalue]), ty: update.operand.ty };
        let lvalue = self.lvalue(&update.lvalue, LvalueUse::Write);
        if let Some(address) = lvalue.atomic_address() {
            return self.atomic_update(update, address, operand, wanted);
        }
        let (own, name) = (update.lvalue.ty, lvalue.name());
        let current = self.load(&lvalue, None);
        let old = (wanted == EvaluatedFor::Value && update.fixity == Fixity::Postfix)
            .then(|| self.preserved(&lvalue, current, own));
        let current = TypedOperand { operand: self.convert(current, own, update.ty, None), ty: update.ty };
        let result = self.arithmetic(update.operator, current, operand, name.filter(|_| own.is_like(update.ty)));
        let is_cut_by_store = wanted == EvaluatedFor::Effect && name.is_none() && is_truncation(update.ty, own);
        let new = if is_cut_by_store { result } else { self.convert(result, update.ty, own, name) };
        self.store(&lvalue, new);
        match wanted {
            EvaluatedFor::Effect => NO_VALUE,
            EvaluatedFor::Value => old.unwrap_or_else(|| self.as_stored(&lvalue, new)),
        }
    }

    /// `value`, just loaded from `lvalue`, in a form that a store to it leaves as it is.
    fn preserved(&mut self, lvalue: &Lvalue, value: Operand, ty: Type<'a>) -> Operand {
        if self.is_aggregate(ty) {
            let copy = self.temporary_object(ty);
            self.copy_bytes(copy, value, ty.size());
            copy
        } else if lvalue.name().is_some() {
            self.produce(Op::Copy(value), name_type(ty), None)
        } else {
            value
        }
    }

    /// The value of `expression`, in a form that evaluating `later` cannot change. The value of an aggregate is an
    /// address, and that of `s = t` is the address of `s`. An lvalue itself may be read as late as the compiler likes.
    #[inline]
    pub(super) fn settled_value(&mut self, expression: &Expression<'a>, later: &[Expression<'a>]) -> Operand {
        let is_borrowed = self.is_aggregate(expression.ty) && !expression.is_lvalue() && !has_own_room(expression);
        if is_borrowed && later.iter().any(Expression::has_effects) {
            self.snapshot(expression)
        } else {
            self.value(expression)
        }
    }

    /// The value of `expression` in a temporary, which nothing will change.
    pub(super) fn snapshot(&mut self, expression: &Expression<'a>) -> Operand {
        if self.is_aggregate(expression.ty) && !has_own_room(expression) {
            let copy = self.temporary_object(expression.ty);
            self.construct(copy, expression);
            return copy;
        }
        match self.value(expression) {
            Operand::Name(name) if !self.function.names.is_temporary(name) => {
                self.produce(Op::Copy(name.into()), self.function.names.ty(name), None)
            }
            value => value,
        }
    }

    /// Puts the value of the aggregate `expression` at the address `to`, which nothing else can reach yet.
    pub(super) fn construct(&mut self, to: Operand, expression: &Expression<'a>) {
        let from = match expression.kind {
            ExpressionKind::Call(call) => {
                self.at(expression.span, |this| this.call(call, expression.ty, None, Some(to)))
            }
            _ => self.value(expression),
        };
        self.copy_bytes(to, from, expression.ty.size());
    }

    pub(super) fn copy_bytes(&mut self, to: Operand, from: Operand, size: u64) {
        if to != from && size > 0 {
            self.emit(None, Op::CopyBytes { to, from, size });
        }
    }
}

/// Whether the aggregate `expression` is always evaluated into a temporary.
fn has_own_room(expression: &Expression) -> bool {
    use ExpressionKind::*;
    matches!(
        expression.kind,
        Integer(_)
            | Real(_)
            | Pair(_)
            | Negate(_)
            | Complement(_)
            | Arithmetic(..)
            | Conditional(_)
            | Call(_)
            | Block(..)
    )
}

/// Whether converting from `from` to `to` just drops high bits.
fn is_truncation(from: Type, to: Type) -> bool {
    from.is_integer() && to.is_integer() && !to.is_bool() && to.size() <= from.size()
}
