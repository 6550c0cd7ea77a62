//! `asm` statements: the values of the inputs, and the stores of the outputs.

use super::builder::{Lowerer, cell, label_of, name_type};
use super::expression::TypedOperand;
use super::lvalue::{Address, Lvalue, LvalueUse};
use crate::front::language::types::{FloatKind, IntegerKind, Type};
use crate::front::trees::typed::Assembly;
use crate::machine::constraint::{Constraint, GENERAL, RegisterMask, VECTOR};
use crate::tac::{self, Access, AssemblyOperand, Op, Operand, Relation, Test};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn assembly(&mut self, assembly: &Assembly<'a>) {
        let (mut operands, mut outputs) = (Vec::<AssemblyOperand>::new(), Vec::new());
        for (text, expression) in assembly.operands {
            let constraint = Constraint::parse(text).unwrap_or_default();
            let registers = constraint.tied_to.map_or(&constraint, |output| &operands[output].constraint).registers;
            let (ty, is_address) = (expression.ty.unqualified(), constraint.needs_memory());
            let carrier = self.carrier(ty, registers);
            if self.is_aggregate(carrier) {
                self.unit.cx.error(expression.span, "a vector of 32 bytes needs -mavx to be in a register");
                return;
            }
            let lvalue = (constraint.is_written && !is_address).then(|| self.lvalue(expression, LvalueUse::Write));
            let value = match &lvalue {
                Some(lvalue) => constraint.is_read.then(|| self.load(lvalue, None)),
                None => Some(self.snapshot(expression)),
            };
            let input = value.map(|operand| self.carried(TypedOperand { operand, ty }, carrier));
            outputs.extend(lvalue.map(|lvalue| (operands.len(), lvalue, ty, carrier)));
            let size = ty.pointee().filter(|_| is_address).unwrap_or(ty).size().min(32) as u32;
            operands.push(AssemblyOperand { text: (*text).into(), constraint, size, input });
        }
        let Assembly { clobbers, clobbers_memory, is_volatile, .. } = *assembly;
        let spilled = operands_to_spill(&operands, clobbers);
        spilled.iter().for_each(|&at| self.spill_operand(&mut operands[at]));
        let slots: Vec<_> =
            (0..operands.len()).map(|at| operands[at].input.filter(|_| spilled.contains(&at))).collect();
        let op = tac::Assembly { template: assembly.template.into(), operands, clobbers, clobbers_memory, is_volatile };
        assert!(op.is_empty() || self.unit.needs_assembler, "the checker notes each template that makes code");
        let types = outputs.iter().filter(|&&(at, ..)| slots[at].is_none()).map(|&(.., carrier)| name_type(carrier));
        let results = self.produce_all(Op::Assembly(Box::new(op)), types);
        let mut in_registers = results.iter().copied();
        for (at, lvalue, ty, carrier) in outputs {
            let result = match slots[at] {
                Some(slot) => self.load(&Lvalue::untyped(Address::of(slot), carrier, None), None),
                None => in_registers.next().expect("each has a result"),
            };
            let operand = if cell(carrier).size() < 4 { self.extend_narrow(result, carrier, None) } else { result };
            let value = self.carried(TypedOperand { operand, ty: carrier }, ty);
            self.store(&lvalue, value);
        }
        for (number, label) in (1..).zip(assembly.labels) {
            let (chosen, other) = (results[results.len() - 1], self.new_label());
            self.goto_if(Test::new(Relation::NotEqual, chosen, Operand::i32(number)), other);
            self.leave_guards(label.guard.get());
            self.goto(label_of(label));
            self.place_label(other);
        }
    }

    /// Makes the operand a slot of its own.
    fn spill_operand(&mut self, operand: &mut AssemblyOperand) {
        let slot = Operand::Slot(self.slot("", 8, 8), 0);
        if let Some(input) = operand.input.replace(slot) {
            self.emit(None, Op::Store(Access::untyped(slot, 0, self.type_of(input).cell()), input));
        }
        operand.text = if operand.constraint.is_written { "=m" } else { "m" }.into();
        operand.constraint = Constraint::parse(&operand.text).unwrap_or_default();
    }

    /// The type in which a value of type `ty` lies in one of these registers.
    fn carrier(&self, ty: Type<'a>, registers: u32) -> Type<'a> {
        let types = self.unit.types;
        let is_for_vector = ty.float().is_some() || ty.is_vector();
        match (registers & VECTOR != 0 && (is_for_vector || registers & !VECTOR == 0), ty.size()) {
            (_, 16..) => ty,
            (true, size) => types.float(if size == 8 { FloatKind::Double } else { FloatKind::Float }),
            (false, _) if ty.is_integer() || ty.is_pointer() => ty,
            (false, size) => types.integer(IntegerKind::of_size(size).unwrap_or(IntegerKind::Long)),
        }
    }

    /// The same bits, as a value of type `to`.
    pub(super) fn carried(&mut self, value: TypedOperand<'a>, to: Type<'a>) -> Operand {
        let is_plain = |ty: Type| ty.is_integer() || ty.is_pointer();
        let is_in_name = |ty: Type| ty.is_scalar() && !self.is_aggregate(ty);
        match (value.ty, to) {
            (from, _) if from.is_like(to) => value.operand,
            (from, _) if is_plain(from) && is_plain(to) && from.size() >= 4 => value.operand,
            (from, _) if is_in_name(from) && is_in_name(to) && from.size() == to.size() && from.size() >= 4 => {
                self.unary(tac::UnaryOp::Bitcast, value.operand, name_type(to), None)
            }
            _ => self.reinterpret(value, to, None),
        }
    }
}

/// An operand that may be in a register or in memory gets a register, as long as there are enough for all.
fn operands_to_spill(operands: &[AssemblyOperand], clobbers: RegisterMask) -> Vec<usize> {
    let needs_register = |&at: &usize| match (&operands[at].constraint, operands[at].input) {
        (constraint, Some(Operand::Slot(..))) if constraint.needs_memory() => false,
        (constraint, Some(Operand::Int(..))) if constraint.numbers.is_some() => false,
        (constraint, _) => constraint.registers & GENERAL != 0 || constraint.needs_memory(),
    };
    let may_spill = |&at: &usize| {
        let AssemblyOperand { constraint, size, .. } = &operands[at];
        let is_tied = operands.iter().any(|other| other.constraint.tied_to == Some(at));
        constraint.allows_memory && !constraint.needs_memory() && !is_tied && *size <= 8
    };
    let wanting: Vec<usize> = (0..operands.len()).filter(needs_register).collect();
    let excess = wanting.len().saturating_sub((GENERAL & !clobbers).count_ones() as usize);
    wanting.into_iter().rev().filter(may_spill).take(excess).collect()
}
