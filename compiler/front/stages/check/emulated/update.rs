//! Compound assignments, `++` and `--`. `a += b` becomes `a = a + b`, with the address of `a` worked out once.

use super::Prelude;
use super::soft_float::unrounded;
use crate::front::language::builtins::{AtomicOperation, Fetched};
use crate::front::language::operator::{Arithmetic, Comparison, Fixity};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::stages::check::expressions::operator::Operands;
use crate::front::trees::typed::{Block, Expression, ExpressionKind, Intrinsic, Loop, Statement};

impl<'a> Checker<'a> {
    pub fn update_by_assignment(
        &mut self,
        operator: Arithmetic,
        operands: &Operands<'a>,
        fixity: Fixity,
    ) -> Result<Expression<'a>> {
        let mut prelude = Prelude::new();
        let right = self.kept(self.promote(unrounded(&operands.right).unwrap_or(operands.right)), &mut prelude);
        let target = self.stable_lvalue(operands.left, &mut prelude);
        let is_read_again = fixity == Fixity::Postfix || target.ty.is_atomic();
        let old = if is_read_again { self.kept(target, &mut prelude) } else { target };
        let new = self.arithmetic(operator, &Operands { left: old, right, ..*operands })?;
        if new.ty.is_pointer() != target.ty.is_pointer() || new.ty.is_vector() != target.ty.is_vector() {
            return Err(self.cx.error(operands.at, format!("the result of this is {}, not {}", new.ty, target.ty)));
        }
        let new = self.convert(new, target.ty.unqualified());
        let store = if target.ty.is_atomic() {
            self.store_if_unchanged(target, old, new)?
        } else {
            self.assign(target, new, operands.span)
        };
        let result = if fixity == Fixity::Postfix { self.sequence(store, self.as_value(old)) } else { store };
        Ok(self.after(prelude, result))
    }

    /// `__atomic_fetch_add(pointer, value)` and its kin.
    pub fn emulated_fetch(
        &mut self,
        fetched: Fetched,
        fixity: Fixity,
        operands: [Expression<'a>; 2],
    ) -> Result<Expression<'a>> {
        let (span, mut prelude) = (operands[0].span, Prelude::new());
        let [pointer, value] = operands.map(|operand| self.kept(operand, &mut prelude));
        let (target, order) = (self.dereference(pointer, span)?, self.truth(false, span));
        let first = self.intrinsic(Intrinsic::Atomic(AtomicOperation::Load), &[pointer, order], target.ty, span);
        let old = self.kept(first, &mut prelude);
        let new = match fetched {
            Fetched::By(operator) => self.compute(operator, old, value, span),
            Fetched::Nand => self.emulated_complement(self.compute(Arithmetic::And, old, value, span)),
        };
        let store = self.store_if_unchanged(target, old, new)?;
        Ok(self
            .after(prelude, if fixity == Fixity::Postfix { self.sequence(store, self.as_value(old)) } else { store }))
    }

    /// `({ while (!compare_exchange(&target, &old, stored = new)); stored; })`, where `new` reads `old`.
    fn store_if_unchanged(
        &mut self,
        target: Expression<'a>,
        old: Expression<'a>,
        mut new: Expression<'a>,
    ) -> Result<Expression<'a>> {
        let (stored, span) = (self.remember(&mut new), target.span);
        let operands = [self.address_of(target, span)?, self.address_of(old, span)?, new];
        let has_stored =
            self.intrinsic(Intrinsic::Atomic(AtomicOperation::CompareExchange), &operands, self.types.int, span);
        let condition = Some(self.relate(Comparison::Equal, has_stored, self.truth(false, span)));
        let body = Block { statements: &[], has_label: false, open: span, close: span };
        let (next, exit) = (self.new_label(None), self.new_label(None));
        let retry = self.node(Loop { condition, tests_first: true, body, step: None, next, exit, span });
        let block = self.node(Block { statements: self.node([Statement::Loop(retry)]), ..body });
        Ok(Expression::new(ExpressionKind::Block(block, Some(self.node(stored))), stored.ty, span))
    }

    /// An lvalue for the same object, which may be evaluated any number of times.
    pub(super) fn stable_lvalue(&self, lvalue: Expression<'a>, prelude: &mut Prelude<'a>) -> Expression<'a> {
        let Expression { kind, ty, span } = lvalue;
        match kind {
            ExpressionKind::Local(_) | ExpressionKind::Global(_) => lvalue,
            ExpressionKind::Member(record, member) => Expression::new(
                ExpressionKind::Member(self.node(self.stable_lvalue(*record, prelude)), member),
                ty,
                span,
            ),
            _ => {
                let address =
                    Expression::new(ExpressionKind::AddressOf(self.node(lvalue)), self.types.pointer(ty), span);
                let pointer = self.node(self.kept(address, prelude));
                // The pointer no longer shows whether the object is in a union.
                Expression::new(ExpressionKind::Dereference(pointer), self.types.aliasing_all(ty), span)
            }
        }
    }
}
