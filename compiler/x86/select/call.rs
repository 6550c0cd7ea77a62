//! Calls, parameters and returns.

use smallvec::SmallVec;

use super::Selector;
use crate::tac::{Argument, Call, Cell, Name, Operand, Parameter, Slot, Statement, SymbolKind, Type, Vector};
use crate::x86::abi::{
    ArgumentPlace, ArgumentPlaces, INTEGER_ARGUMENTS, SSE_ARGUMENT_COUNT, STACK_ALIGN, result_register, va_list,
};
use crate::x86::instruction::{Address, Alu, Anchor, Arg, Instruction, Op, Width};
use crate::x86::register::{R11, RAX, Register, RegisterSet};
use crate::x86::routine::{Exit, FrameSlot, Home};

#[derive(PartialEq, Eq)]
pub enum CallKind {
    Call,
    /// A tail call, which ends the block.
    Jump,
}

/// What `va_start` needs to know of a variadic function.
pub struct Variadic {
    save_area: Slot,
    /// What the named parameters took.
    named: ArgumentPlaces,
}

impl Selector<'_> {
    /// Asks for each operand to be in its register at the next instruction.
    pub(super) fn pass(&mut self, operands: &[(Register, Operand)]) {
        let names: SmallVec<[Name; 8]> = operands.iter().map(|&(_, operand)| self.passing_name(operand)).collect();
        for (&(register, _), name) in operands.iter().zip(names) {
            self.emit(Op::FixedUse(register), self.width_of(name), Arg::None, name, Arg::None);
        }
    }

    pub(super) fn receive(&mut self, register: Register, dest: Name) {
        self.emit(Op::FixedResult(register), self.width_of(dest), dest, Arg::None, Arg::None);
    }

    pub(super) fn receive_parameters(&mut self) {
        let mut places = ArgumentPlaces::default();
        let mut on_stack = Vec::new();
        for parameter in &self.function.parameters {
            match *parameter {
                Parameter::Value { name, .. } => match places.value(self.type_of(name)) {
                    ArgumentPlace::Register(register) => self.receive(register, name),
                    ArgumentPlace::Stack(offset) => on_stack.push((name, offset)),
                },
                Parameter::Bytes(slot) => {
                    let info = &self.function.slots[slot];
                    self.routine.slots[slot] = FrameSlot::Incoming(places.bytes(info.size, info.align));
                }
            }
        }
        if self.function.variadic {
            self.save_variable_arguments(places);
        }
        for (name, offset) in on_stack {
            match self.type_of(name) {
                Type::F80 => {
                    self.routine.values[name].home = Home::Slot(self.routine.slots.push(FrameSlot::Incoming(offset)))
                }
                _ if !self.folding.is_read(name) && !self.routine.values[name].stays_home => {}
                ty => self.load_at(name, ty.cell(), Address::of(Anchor::Incoming, offset)),
            }
        }
    }

    fn save_variable_arguments(&mut self, named: ArgumentPlaces) {
        let save_area = self.routine.slots.push(FrameSlot::Local { size: va_list::SAVE_AREA_SIZE, align: 16 });
        let integers = (named.integers..INTEGER_ARGUMENTS.len() as u8)
            .map(|number| (INTEGER_ARGUMENTS[usize::from(number)], Type::I64, va_list::saved_integer(number)));
        let sses = (named.sses..SSE_ARGUMENT_COUNT)
            .map(|number| (Register::sse(number), Vector::F64x2.into(), va_list::saved_sse(number)));
        let mut received = Vec::new();
        for (register, ty, offset) in integers.chain(sses) {
            let name = self.temporary(ty);
            self.receive(register, name);
            received.push((name, ty, offset));
        }
        for (name, ty, offset) in received {
            self.store_at(Address::of(Anchor::Slot(save_area), offset), ty.cell(), name.into());
        }
        self.variadic = Some(Variadic { save_area, named });
    }

    pub(super) fn va_start(&mut self, list: Operand) {
        let Variadic { save_area, named } = self.variadic.as_ref().expect("the verifier demands a variadic function");
        let offsets = [
            (va_list::INTEGER_OFFSET, va_list::saved_integer(named.integers)),
            (va_list::SSE_OFFSET, va_list::saved_sse(named.sses)),
        ];
        let areas = [
            (va_list::STACK_AREA, Address::of(Anchor::Incoming, named.stack_size as i32)),
            (va_list::SAVE_AREA, Address::of(Anchor::Slot(*save_area), 0)),
        ];
        let list = self.pointee(list);
        for (field, offset) in offsets {
            self.store_at(list.plus(field), Cell::I32, Operand::i32(offset));
        }
        for (field, area) in areas {
            let pointer = self.pointer_to(area);
            self.store_at(list.plus(field), Cell::I64, pointer);
        }
    }

    /// Keeps the value as it is now, for a later call to take.
    pub(super) fn param(&mut self, value: Operand) {
        let kept = self.temporary(self.type_of(value));
        self.copy(kept, value);
        self.pending_params.push(kept);
    }

    /// `returned` is what the function returns, if it does so right after the call.
    pub(super) fn call(&mut self, statement: &Statement, call: &Call, returned: Option<&[Operand]>) -> CallKind {
        self.align_stack_for(call);
        let (mut in_registers, places) = self.place_arguments(call);
        if call.variadic {
            in_registers.push((RAX, Operand::i32(places.sses.into())));
        }
        let target = match call.callee {
            Operand::Symbol(symbol, 0) if self.symbols[symbol].kind != SymbolKind::ThreadLocal => {
                Anchor::Symbol(symbol)
            }
            pointer => {
                in_registers.push((R11, pointer));
                Anchor::None
            }
        };
        self.pass(&in_registers);
        // A result on the x87 stack must be taken off it, even if nothing reads it.
        let is_extended = statement.results.iter().any(|&dest| self.type_of(dest) == Type::F80);
        let is_jump = call.tail
            && places.stack_size == 0
            && !is_extended
            && returned.is_some_and(|returned| statement.gives(returned));
        let op = if is_jump { Op::TailCall } else { Op::Call(self.destroyed_by(target, &statement.results)) };
        self.push(Instruction::new(op, Width::Qword, Arg::None, Arg::None, Arg::None).at(Address::of(target, 0)));
        if is_jump {
            return CallKind::Jump;
        }
        self.receive_results(&statement.results);
        CallKind::Call
    }

    fn destroyed_by(&self, callee: Anchor, results: &[Name]) -> RegisterSet {
        let mut earlier = None;
        let types = results.iter().map(|&dest| self.type_of(dest)).filter(|&ty| ty != Type::F80);
        let received: RegisterSet = types.map(|ty| result_register(earlier.replace(ty), ty)).collect();
        // The `vzeroupper` before a call clears the upper half of every vector register.
        self.clobbers.of(callee) | received | if self.has_wide_vectors { RegisterSet::SSE } else { RegisterSet::EMPTY }
    }

    /// The stack arguments lie at `rsp`, so rounding that down leaves them room, and the epilogue undoes it.
    fn align_stack_for(&mut self, call: &Call) {
        let mut places = ArgumentPlaces::default();
        let align = |argument: &Argument| match *argument {
            Argument::Bytes { align, .. } => align,
            Argument::Value(value) => match places.value(self.type_of(value)) {
                ArgumentPlace::Register(_) => 0,
                ArgumentPlace::Stack(_) => self.type_of(value).size(),
            },
        };
        if let Some(strictest) = call.arguments.iter().map(align).max().filter(|&align| align > STACK_ALIGN) {
            self.routine.has_dynamic_stack = true;
            let mask = self.name_or_immediate(Operand::i64(-i64::from(strictest)));
            self.emit(Op::UpdateStack(Alu::And), Width::Qword, Arg::None, mask, Arg::None);
        }
    }

    /// Stores the stack arguments, and gives those for registers.
    fn place_arguments(&mut self, call: &Call) -> (SmallVec<[(Register, Operand); 8]>, ArgumentPlaces) {
        let params = self.pending_params.split_off(self.pending_params.len().saturating_sub(call.params as usize));
        let arguments =
            params.into_iter().map(|name| Argument::Value(name.into())).chain(call.arguments.iter().copied());
        let mut places = ArgumentPlaces::default();
        let mut in_registers = SmallVec::new();
        let outgoing = |offset| Address::of(Anchor::Outgoing, offset);
        for argument in arguments {
            match argument {
                Argument::Value(value) => match (places.value(self.type_of(value)), self.type_of(value)) {
                    (ArgumentPlace::Register(register), _) => in_registers.push((register, value)),
                    (ArgumentPlace::Stack(offset), Type::F80) => self.store_extended(outgoing(offset), value),
                    (ArgumentPlace::Stack(offset), ty) => self.store_at(outgoing(offset), ty.cell(), value),
                },
                Argument::Bytes { address, size, align } => {
                    let from = self.pointee(address);
                    self.copy_bytes(outgoing(places.bytes(size, align)), from, size);
                }
            }
        }
        self.routine.outgoing_size = self.routine.outgoing_size.max(places.stack_size);
        (in_registers, places)
    }

    fn receive_results(&mut self, results: &[Name]) {
        let mut earlier = None;
        for &dest in results {
            match self.type_of(dest) {
                Type::F80 => self.pop_extended(dest),
                ty => self.receive(result_register(earlier.replace(ty), ty), dest),
            }
        }
    }

    pub(super) fn return_results(&mut self, results: &[Operand]) {
        let mut in_registers = SmallVec::<[(Register, Operand); 2]>::new();
        let mut earlier = None;
        if results.iter().any(|&result| self.type_of(result) == Type::F80) {
            // The first result goes on top of the x87 stack.
            results.iter().rev().for_each(|&result| self.push_extended(result));
        } else {
            for &result in results {
                let ty = self.type_of(result);
                in_registers.push((result_register(earlier.replace(ty), ty), result));
            }
        }
        self.pass(&in_registers);
        self.emit(Op::Return, Width::Qword, Arg::None, Arg::None, Arg::None);
        self.close(Exit::Returns);
    }
}
