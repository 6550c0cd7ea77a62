//! Atomic objects. One of 1, 2, 4 or 8 bytes is handled as an integer of that size. For any other, as with gcc, the
//! program calls libatomic.

use smallvec::SmallVec;

use super::arithmetic::binary_op;
use super::assign::EvaluatedFor;
use super::builder::{Lowerer, cell};
use super::expression::{NO_VALUE, TypedOperand};
use super::lvalue::{Address, Lvalue, LvalueUse};
use crate::front::language::builtins::{AtomicOperation, Fetched};
use crate::front::language::operator::{Arithmetic, Fixity};
use crate::front::language::types::{IntegerKind, Type};
use crate::front::trees::typed::{Expression, Update};
use crate::tac::{self, Access, Argument, Assembly, Atomic, AtomicAction, Op, Operand, Relation, Test, UnaryOp};

const RELAXED: i128 = 0;
const SEQUENTIAL: i128 = 5;

/// An atomic object: its address, and its type without qualifiers.
type AtomicObject<'a> = TypedOperand<'a>;

impl<'a> Lowerer<'_, 'a> {
    /// The last operand of a load, a store or a fence is the memory order. One that is no constant counts as the
    /// strongest.
    pub(super) fn atomic(
        &mut self,
        operation: AtomicOperation,
        operands: &[Expression<'a>],
        wanted: EvaluatedFor,
    ) -> Operand {
        let values: SmallVec<[TypedOperand; 3]> =
            operands.iter().map(|own| TypedOperand { operand: self.snapshot(own), ty: own.ty }).collect();
        let order = operands.last().and_then(Expression::as_integer).unwrap_or(SEQUENTIAL);
        let object =
            AtomicObject { ty: values[0].ty.pointee().map_or(values[0].ty, |ty| ty.unqualified()), ..values[0] };
        if values[0].ty.is_pointer() {
            let purpose = if matches!(operation, AtomicOperation::Load) { LvalueUse::Read } else { LvalueUse::Write };
            self.check_bytes(object.operand, object.ty.size(), purpose);
        }
        let barrier = || Op::Assembly(Box::new(Assembly::barrier()));
        match operation {
            AtomicOperation::Load => return self.atomic_load(object, order),
            AtomicOperation::Exchange => return self.exchange(object, values[1].operand),
            AtomicOperation::CompareExchange => {
                return self.compare_exchange(object, values[1].operand, values[2].operand);
            }
            AtomicOperation::Fetch(operator, fixity) => {
                let (old, new) = self.fetch(object, operator, values[1], wanted);
                return if fixity == Fixity::Postfix { old } else { new };
            }
            AtomicOperation::Store => self.atomic_store(object, values[1].operand, order),
            _ if order == RELAXED => {}
            // x86 reorders nothing but a store with a later load, which only this order forbids.
            AtomicOperation::ThreadFence if order == SEQUENTIAL => self.emit(None, Op::Fence),
            AtomicOperation::ThreadFence | AtomicOperation::SignalFence => self.emit(None, barrier()),
        }
        NO_VALUE
    }

    /// The integer type as which one instruction can reach the object.
    fn bits_type(&self, ty: Type<'a>) -> Option<Type<'a>> {
        let kind = IntegerKind::of_size(ty.size()).filter(|kind| kind.size() <= 8)?;
        Some(if ty.is_integer() || ty.is_pointer() { ty } else { self.unit.types.integer(kind) })
    }

    /// Does `action` with `values`, which are of the object's type. Gives the results, with the first as that type too.
    fn act(
        &mut self,
        action: AtomicAction,
        object: AtomicObject<'a>,
        bits: Type<'a>,
        values: &[Operand],
    ) -> Vec<Operand> {
        let values = values.iter().map(|&operand| self.carried(TypedOperand { operand, ..object }, bits));
        let atomic =
            Atomic { action, cell: cell(bits), operands: [object.operand].into_iter().chain(values).collect() };
        let types = [cell(bits).ty(), tac::Type::I32].into_iter().take(action.result_count());
        let mut results = self.produce_all(Op::Atomic(Box::new(atomic)), types);
        if let Some(old) = results.first_mut() {
            *old = self.carried(TypedOperand { operand: *old, ty: bits }, object.ty);
        }
        results
    }

    /// Calls libatomic, whose functions take the size, the object, pointers to values, and then `orders` orders.
    fn call_libatomic(
        &mut self,
        name: &'a str,
        object: AtomicObject<'a>,
        pointers: &[Operand],
        orders: usize,
    ) -> Operand {
        let leading = [Operand::i64(object.ty.size() as i64), object.operand];
        let all = leading.iter().chain(pointers).copied().chain(vec![Operand::i32(SEQUENTIAL as i32); orders]);
        let callee = Operand::Symbol(self.unit.outside_function(name, self.span), 0);
        let call = tac::Call {
            callee,
            arguments: all.map(Argument::Value).collect(),
            variadic: false,
            params: 0,
            tail: false,
        };
        self.produce(Op::Call(Box::new(call)), tac::Type::I32, None)
    }

    fn value_at(&mut self, address: Operand, ty: Type<'a>) -> Operand {
        self.load(&Lvalue::untyped(Address::of(address), ty, None), None)
    }

    /// With no order to keep, all that matters is that the access happens, and happens once.
    fn relaxed(&self, object: AtomicObject<'a>, bits: Type<'a>) -> Access {
        Access { volatile: true, ..Access::untyped(object.operand, 0, cell(bits)) }
    }

    pub(super) fn load_atomic_object(&mut self, object: AtomicObject<'a>) -> Operand {
        self.atomic_load(object, SEQUENTIAL)
    }

    pub(super) fn store_atomic_object(&mut self, object: AtomicObject<'a>, value: Operand) {
        self.atomic_store(object, value, SEQUENTIAL)
    }

    fn atomic_load(&mut self, object: AtomicObject<'a>, order: i128) -> Operand {
        match self.bits_type(object.ty) {
            Some(bits) if order == RELAXED => {
                let operand = self.produce(Op::Load(self.relaxed(object, bits)), cell(bits).ty(), None);
                self.carried(TypedOperand { operand, ty: bits }, object.ty)
            }
            Some(bits) => self.act(AtomicAction::Load, object, bits, &[])[0],
            None => {
                let result = self.temporary_object(object.ty);
                self.call_libatomic("__atomic_load", object, &[result], 1);
                self.value_at(result, object.ty)
            }
        }
    }

    fn atomic_store(&mut self, object: AtomicObject<'a>, operand: Operand, order: i128) {
        match self.bits_type(object.ty).filter(|_| order != SEQUENTIAL) {
            Some(bits) if order == RELAXED => {
                let value = self.carried(TypedOperand { operand, ..object }, bits);
                self.emit(None, Op::Store(self.relaxed(object, bits), value));
            }
            Some(bits) => _ = self.act(AtomicAction::Store, object, bits, &[operand]),
            None => _ = self.exchange(object, operand),
        }
    }

    fn exchange(&mut self, object: AtomicObject<'a>, operand: Operand) -> Operand {
        if let Some(bits) = self.bits_type(object.ty) {
            return self.act(AtomicAction::Exchange, object, bits, &[operand])[0];
        }
        let pointers = [self.in_memory(TypedOperand { operand, ..object }), self.temporary_object(object.ty)];
        self.call_libatomic("__atomic_exchange", object, &pointers, 1);
        self.value_at(pointers[1], object.ty)
    }

    /// Gives 1 if the object held what `expected` points to. If it did not, that gets what it held.
    fn compare_exchange(&mut self, object: AtomicObject<'a>, expected: Operand, operand: Operand) -> Operand {
        let Some(bits) = self.bits_type(object.ty) else {
            let pointers = [expected, self.in_memory(TypedOperand { operand, ..object })];
            let has_stored = self.call_libatomic("__atomic_compare_exchange", object, &pointers, 2);
            return self.extend_narrow(has_stored, self.unit.types.integer(IntegerKind::Bool), None);
        };
        let values = [self.value_at(expected, object.ty), operand];
        let (results, end) = (self.act(AtomicAction::CompareExchange, object, bits, &values), self.new_label());
        self.goto_if(Test::nonzero(results[1], tac::Type::I32), end);
        self.store(&Lvalue::untyped(Address::of(expected), object.ty, None), results[0]);
        self.place_label(end);
        results[1]
    }

    /// Replaces the object's value by what `change` makes of it, and tries again if another thread came between.
    /// Gives the old value and the new.
    fn retry(
        &mut self,
        object: AtomicObject<'a>,
        change: impl FnOnce(&mut Self, Operand) -> Operand,
    ) -> (Operand, Operand) {
        let (expected, again) = (self.temporary_object(object.ty), self.new_label());
        let first = self.atomic_load(object, RELAXED);
        self.store(&Lvalue::untyped(Address::of(expected), object.ty, None), first);
        self.place_label(again);
        let old = self.value_at(expected, object.ty);
        let new = change(self, old);
        let has_stored = self.compare_exchange(object, expected, new);
        self.goto_if(Test::new(Relation::Equal, has_stored, Operand::i32(0)), again);
        (old, new)
    }

    /// The object is an integer, and `value` is of its type. The arithmetic wraps.
    fn fetch(
        &mut self,
        object: AtomicObject<'a>,
        fetched: Fetched,
        value: TypedOperand<'a>,
        wanted: EvaluatedFor,
    ) -> (Operand, Operand) {
        let operator = if let Fetched::By(operator) = fetched { operator } else { Arithmetic::And };
        let change = |this: &mut Self, operand: Operand| {
            let new = this.binary(binary_op(operator, object.ty), operand, value.operand);
            let ty = this.type_of(new);
            let new = if fetched == Fetched::Nand { this.unary(UnaryOp::Not, new, ty, None) } else { new };
            this.convert_integer(new, ty.cell(), cell(object.ty), None)
        };
        let action = match (fetched, wanted) {
            (Fetched::By(Arithmetic::Add | Arithmetic::Subtract), _) => AtomicAction::FetchAdd,
            (Fetched::By(Arithmetic::And), EvaluatedFor::Effect) => AtomicAction::And,
            (Fetched::By(Arithmetic::Or), EvaluatedFor::Effect) => AtomicAction::Or,
            (Fetched::By(Arithmetic::Xor), EvaluatedFor::Effect) => AtomicAction::Xor,
            _ => return self.retry(object, change),
        };
        let ty = self.type_of(value.operand);
        let operand = if operator == Arithmetic::Subtract {
            self.unary(UnaryOp::Negate, value.operand, ty, None)
        } else {
            value.operand
        };
        match self.act(action, object, object.ty, &[operand])[..] {
            [old] if wanted == EvaluatedFor::Value => (old, change(self, old)),
            _ => (NO_VALUE, NO_VALUE),
        }
    }

    /// A compound assignment, `++` or `--`, of the atomic object at `address`.
    pub(super) fn atomic_update(
        &mut self,
        update: &Update<'a>,
        address: Operand,
        value: TypedOperand<'a>,
        wanted: EvaluatedFor,
    ) -> Operand {
        let object = AtomicObject { operand: address, ty: update.lvalue.ty.unqualified() };
        let wraps_alike = matches!(
            update.operator,
            Arithmetic::Add | Arithmetic::Subtract | Arithmetic::And | Arithmetic::Or | Arithmetic::Xor
        );
        let (old, new) = if wraps_alike && update.ty.is_integer() && !object.ty.is_bool() {
            let operand = self.convert(value.operand, value.ty, object.ty, None);
            self.fetch(object, Fetched::By(update.operator), TypedOperand { operand, ..object }, wanted)
        } else {
            self.retry(object, |this, old| {
                let old = TypedOperand { operand: this.convert(old, object.ty, update.ty, None), ty: update.ty };
                let new = this.arithmetic(update.operator, old, value, None);
                this.convert(new, update.ty, object.ty, None)
            })
        };
        if update.fixity == Fixity::Postfix { old } else { new }
    }
}
