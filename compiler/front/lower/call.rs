//! Calls, and the reading of variable arguments.

use super::abi::{GENERAL_REGISTERS, Passing, Registers, SSE_REGISTERS};
use super::emit::{Lowerer, is_aggregate, name_type};
use super::expression::NO_VALUE;
use super::place::{Address, Place};
use crate::front::check::Flag;
use crate::front::library;
use crate::front::typed::{Call, Expression, Origin};
use crate::front::types::{Arity, Type};
use crate::tac::{self, Access, Argument, BinaryOp, Cell, Label, Name, Op, Operand, Relation, Terminator, Test};

// The members of a `va_list`, by offset. The first two say how much of the saved registers has been read.
const GENERAL_OFFSET: i64 = 0;
const SSE_OFFSET: i64 = 4;
const STACK_AREA: i64 = 8;
const REGISTER_AREA: i64 = 16;

impl<'a> Lowerer<'_, 'a> {
    /// A scalar result may be put in `dest`, and an aggregate one at the address `into`.
    pub(super) fn call(&mut self, call: &Call<'a>, ty: Type<'a>, dest: Option<Name>, into: Option<Operand>) -> Operand {
        let passing = Passing::of_result(ty);
        let object = is_aggregate(ty).then(|| into.unwrap_or_else(|| self.temporary_object(ty)));
        let op = self.prepare_call(call, object.filter(|_| matches!(passing, Passing::Memory)));
        let result = match (passing, object) {
            (Passing::Pieces(pieces), Some(object)) if !pieces.is_empty() => {
                let first = self.produce(op, pieces[0].ty, None);
                let second = pieces.get(1).map(|piece| self.produce(Op::SecondResult, piece.ty, None));
                let values = std::iter::once(first).chain(second);
                pieces
                    .into_iter()
                    .zip(values)
                    .for_each(|(piece, value)| self.store_piece(Address::of(object), piece, value));
                object
            }
            (_, Some(object)) => {
                self.emit(None, op);
                object
            }
            _ if ty.size() < 4 => {
                let narrow = self.produce(op, tac::Type::I32, None);
                self.extend_narrow(narrow, ty, dest)
            }
            _ => self.produce(op, name_type(ty), dest),
        };
        self.end_call(call);
        result
    }

    pub(super) fn call_for_effect(&mut self, call: &Call<'a>, ty: Type<'a>) {
        // A `long double` must be taken off the x87 stack even if it is not wanted.
        if is_aggregate(ty) || name_type(ty) == tac::Type::F80 {
            self.call(call, ty, None, None);
            return;
        }
        let op = self.prepare_call(call, None);
        self.emit(None, op);
        self.end_call(call);
    }

    /// Evaluates the callee and then the arguments, from left to right. `result` is where to return an aggregate.
    fn prepare_call(&mut self, call: &Call<'a>, result: Option<Operand>) -> Op {
        let callee = self.value(&call.callee);
        self.check_pointer(callee, call.callee.ty);
        let mut registers = Registers { general: result.is_some().into(), sse: 0 };
        let mut arguments = Vec::with_capacity(call.arguments.len() + usize::from(result.is_some()));
        arguments.extend(result.map(Argument::Value));
        for argument in call.arguments {
            let (value, ty) = (self.value(argument), argument.ty);
            match registers.pass(ty) {
                Passing::Scalar => arguments.push(Argument::Value(value)),
                Passing::Pieces(pieces) => arguments.extend(
                    pieces.into_iter().map(|piece| Argument::Value(self.load_piece(Address::of(value), piece))),
                ),
                Passing::Memory => {
                    arguments.push(Argument::Bytes { address: value, size: ty.size(), align: ty.passing_alignment() })
                }
            }
        }
        let signature = call.callee.ty.pointee().and_then(|function| function.signature());
        let variadic = signature.is_none_or(|signature| matches!(signature.arity, Arity::Variadic | Arity::Unstated));
        Op::Call(Box::new(tac::Call { callee, arguments, variadic, params: 0, tail: false }))
    }

    fn end_call(&mut self, call: &Call) {
        let Some(callee) = call.callee.addressed_global() else { return };
        if callee.attributes.get().has(Flag::Noreturn)
            || (callee.origin == Origin::External && library::never_returns(callee.name))
        {
            self.jump(Terminator::Unreachable);
        }
    }

    /// Calls a function of `runtime/support.c`, which returns a value of type `result`.
    pub(super) fn call_support(&mut self, name: &str, arguments: &[Operand], result: Option<tac::Type>) -> Operand {
        let dest = result.map(|ty| self.name_for(ty, None));
        if self.is_reachable
            && let Some(symbol) = self.unit.support_function(name)
        {
            let arguments = arguments.iter().copied().map(Argument::Value).collect();
            let call =
                tac::Call { callee: Operand::Symbol(symbol, 0), arguments, variadic: false, params: 0, tail: false };
            self.emit(dest, Op::Call(Box::new(call)));
        }
        dest.map_or(NO_VALUE, Operand::Name)
    }

    /// Takes the next argument from where the caller put it: the registers, which the function saved on entry, or
    /// once those have run out, the stack.
    pub(super) fn va_arg(&mut self, list: &Expression<'a>, ty: Type<'a>) -> Operand {
        let list = self.value(list);
        let (address, on_stack, end) = (self.name_for(tac::Type::I64, None), self.new_label(), self.new_label());
        let mut needed = Registers::default();
        let passing = needed.pass(ty);
        if needed.general + needed.sse > 0 {
            let saved = self.saved_argument(list, ty, passing, needed, on_stack);
            self.copy(address, saved);
            self.goto(end);
        }
        self.place_label(on_stack);
        let mut next = self.list_member(list, STACK_AREA, Cell::I64);
        if ty.passing_alignment() > 8 && ty.size() > 0 {
            next = self.rounded_up(next, ty.passing_alignment());
        }
        self.copy(address, next);
        self.advance_member(list, STACK_AREA, Cell::I64, next, ty.size().next_multiple_of(8) as i64);
        self.place_label(end);
        self.load(&Place::untyped(Address::of(address.into()), ty, None, false), None)
    }

    /// The address of an argument that came in `needed` registers. Jumps to `on_stack` if too few were left.
    fn saved_argument(
        &mut self,
        list: Operand,
        ty: Type<'a>,
        passing: Passing,
        needed: Registers,
        on_stack: Label,
    ) -> Operand {
        let general_end = 8 * i64::from(GENERAL_REGISTERS);
        let last_general = general_end - 8 * i64::from(needed.general);
        let last_sse = general_end + 16 * i64::from(SSE_REGISTERS - needed.sse);
        for (member, count, last) in
            [(GENERAL_OFFSET, needed.general, last_general), (SSE_OFFSET, needed.sse, last_sse)]
        {
            if count > 0 {
                let offset = self.list_member(list, member, Cell::U32);
                self.goto_if(Test::new(Relation::Above, offset, Operand::i64(last)), on_stack);
            }
        }
        let Passing::Pieces(pieces) = passing else { return self.saved_register(list, name_type(ty)) };
        let object = self.temporary_object(ty);
        for piece in pieces {
            let saved = Address::of(self.saved_register(list, piece.ty)).moved(-i64::from(piece.offset));
            let value = self.load_piece(saved, piece);
            self.store_piece(Address::of(object), piece, value);
        }
        object
    }

    /// The address of the next saved register of the class that holds `ty`.
    fn saved_register(&mut self, list: Operand, ty: tac::Type) -> Operand {
        let (member, size) = if ty.is_integer() { (GENERAL_OFFSET, 8) } else { (SSE_OFFSET, 16) };
        let (area, offset) =
            (self.list_member(list, REGISTER_AREA, Cell::I64), self.list_member(list, member, Cell::U32));
        self.advance_member(list, member, Cell::U32, offset, size);
        self.binary(BinaryOp::Add, area, offset)
    }

    fn list_member(&mut self, list: Operand, member: i64, cell: Cell) -> Operand {
        self.produce(Op::Load(Access::untyped(list, member, cell)), tac::Type::I64, None)
    }

    fn advance_member(&mut self, list: Operand, member: i64, cell: Cell, from: Operand, step: i64) {
        let next = self.with_constant(BinaryOp::Add, from, step);
        self.emit(None, Op::Store(Access::untyped(list, member, cell), next));
    }
}
