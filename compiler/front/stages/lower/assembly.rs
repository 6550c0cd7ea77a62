//! `asm` statements: the values of the inputs, and the stores of the outputs.

use super::builder::{Lowerer, cell, label_of, name_type};
use super::expression::TypedOperand;
use super::lvalue::LvalueUse;
use crate::front::language::types::{FloatKind, IntegerKind, Type};
use crate::front::trees::typed::Assembly;
use crate::machine::constraint::{Constraint, VECTOR};
use crate::tac::{self, AssemblyOperand, Op, Operand, Relation, Test};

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
            outputs.extend(lvalue.map(|lvalue| (lvalue, ty, carrier)));
            let size = ty.pointee().filter(|_| is_address).unwrap_or(ty).size().min(32) as u32;
            operands.push(AssemblyOperand { text: (*text).into(), constraint, size, input });
        }
        let Assembly { clobbers, clobbers_memory, is_volatile, .. } = *assembly;
        let op = tac::Assembly { template: assembly.template.into(), operands, clobbers, clobbers_memory, is_volatile };
        let types: Vec<tac::Type> = outputs.iter().map(|&(.., carrier)| name_type(carrier)).collect();
        let results = self.produce_all(Op::Assembly(Box::new(op)), types);
        for ((lvalue, ty, carrier), &result) in outputs.into_iter().zip(&results) {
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
