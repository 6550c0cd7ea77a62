//! Calls of functions that are single instructions, as the headers of intrinsics declare them.
//!
//! The attribute `instruction("pshufd")` names a row of the table of instructions. The parameters are the row's inputs
//! and then its constant. The function returns the row's first result, or the one whose number follows the name; if it
//! returns a struct, that holds all the results.

use super::builder::{Lowerer, features_of, name_type};
use super::expression::NO_VALUE;
use super::lvalue::Address;
use crate::front::language::attributes::Attribute;
use crate::front::language::operator::Arithmetic;
use crate::front::language::types::Type;
use crate::front::trees::typed::{Call, Expression, ExpressionKind, Global};
use crate::machine::form::{Immediate, OperandClass};
use crate::machine::{Features, Opcode};
use crate::source::Diagnostic;
use crate::tac::{self, BinaryOp, Case, MachineOp, Op, Operand, Results, Switch, Tag, Terminator, Vector};

impl<'a> Lowerer<'_, 'a> {
    /// The value of the call, unless it is a true one.
    pub(super) fn call_of_instruction(&mut self, call: &Call<'a>, ty: Type<'a>) -> Option<Operand> {
        let callee = call.callee.addressed_global()?;
        let attributes = callee.attributes.get();
        if !attributes.has(Attribute::Instruction) && !attributes.has(Attribute::AlwaysInline) {
            return None;
        }
        let has_features = self.require_features(callee, features_of(callee, self.unit.cx.options));
        let (opcode, wanted) = attributes.rare().instruction?;
        let value = has_features.then(|| self.instruction(callee, opcode, wanted.into(), call.arguments, ty)).flatten();
        // After an error, any value of the type will do.
        Some(value.unwrap_or_else(|| if self.is_aggregate(ty) { NO_VALUE } else { self.zero(name_type(ty)) }))
    }

    /// Reports what the callee needs and this function lacks, if anything.
    pub(super) fn require_features(&self, callee: &Global, needed: Features) -> bool {
        let Some(missing) = needed.beyond(self.function.features).next() else { return true };
        if self.is_reachable {
            let (name, feature) = (callee.name, missing.name());
            let error = Diagnostic::error(self.span, format!("'{name}' needs the processor feature {feature}"));
            let advice =
                format!("compile with -m{feature}, or give this function __attribute__((target(\"{feature}\")))");
            self.unit.cx.report(error.help(advice));
        }
        false
    }

    fn instruction(
        &mut self,
        callee: &Global,
        opcode: Opcode,
        wanted: usize,
        arguments: &[Expression<'a>],
        ty: Type<'a>,
    ) -> Option<Operand> {
        let form = opcode.form();
        let (inputs, constant) = arguments.split_at(form.inputs.len().min(arguments.len()));
        let takes_all = ty.record().is_some();
        let result_type = |(at, class): (usize, OperandClass)| match class {
            _ if at == wanted && !takes_all && !ty.is_void() => name_type(ty),
            OperandClass::Xmm => Vector::I64x2.into(),
            _ => tac::Type::I32,
        };
        let results: Vec<tac::Type> = form.results.iter().map(|rule| rule.class).enumerate().map(result_type).collect();
        let types: Vec<tac::Type> = results.iter().copied().chain(inputs.iter().map(|own| name_type(own.ty))).collect();
        let fits = constant.iter().all(|constant| constant.ty.is_integer() && constant.ty.size() <= 4)
            && constant.len() == usize::from(form.immediate != Immediate::None)
            && if takes_all { ty.size() == 4 * results.len() as u64 } else { ty.is_void() || wanted < results.len() };
        let Some(feature) = MachineOp::feature_for(opcode, &types).filter(|_| fits) else {
            let message = format!("the type of '{}' does not suit the instruction {}", callee.name, opcode.name());
            self.unit.cx.error(self.span, message);
            return None;
        };
        self.require_features(callee, Features::BASELINE.with(feature)).then_some(())?;
        if inputs.iter().any(|input| self.is_aggregate(input.ty)) || (!takes_all && self.is_aggregate(ty)) {
            self.unit.cx.error(self.span, format!("the operands of '{}' do not fit in registers", callee.name));
            return None;
        }
        let op = MachineOp { opcode, inputs: inputs.iter().map(|input| self.value(input)).collect(), immediate: 0 };
        let results: Results = results.into_iter().map(|ty| self.name_for(ty, None)).collect();
        match constant.first() {
            None => self.emit(results.clone(), Op::Machine(Box::new(op))),
            Some(constant) => self.with_immediate(op, &results, constant),
        }
        if !takes_all {
            return Some(results.get(wanted).map_or(NO_VALUE, |&result| result.into()));
        }
        let object = self.temporary_object(ty);
        for (offset, &result) in (0..).step_by(4).zip(results.iter()) {
            let access = self.access(Address::of(object).moved(offset), tac::Cell::I32, Tag::ANY);
            self.emit(None, Op::Store(access, result.into()));
        }
        Some(object)
    }

    /// An argument that should be a constant may become one only after inlining. Until then, a switch has a case for
    /// each value that it can have.
    fn with_immediate(&mut self, op: MachineOp, results: &Results, argument: &Expression<'a>) {
        let rule = op.opcode.form().immediate;
        let emit = |this: &mut Self, immediate| {
            this.emit(results.clone(), Op::Machine(Box::new(MachineOp { immediate, ..op.clone() })))
        };
        if let Some(value) = known_value(argument) {
            if !(-128..256).contains(&value) || !rule.allows(value as u8) {
                let allowed = if rule == Immediate::Scale { "1, 2, 4 or 8" } else { "from 0 to 255" };
                self.unit.cx.error(argument.span, format!("this constant must be {allowed}"));
            }
            return emit(self, value as u8);
        }
        let most = match argument.kind {
            ExpressionKind::Arithmetic(Arithmetic::And, _, mask) => mask.as_integer(),
            _ => None,
        };
        let value = self.value(argument);
        let value = self.with_constant(BinaryOp::And, value, u8::MAX.into());
        let possible = (0..=most.map_or(u8::MAX, |most| most as u8)).filter(|&value| rule.allows(value));
        let cases: Vec<Case> =
            possible.map(|value| Case { low: value.into(), high: value.into(), target: self.new_label() }).collect();
        let (default, end) = (self.new_label(), self.new_label());
        self.jump(Terminator::Switch(Box::new(Switch { value, cases: cases.clone(), default })));
        for case in cases {
            self.place_label(case.target);
            emit(self, case.low as u8);
            self.goto(end);
        }
        self.place_label(default);
        self.emit(None, Op::Trap);
        self.jump(Terminator::Unreachable);
        self.place_label(end);
    }
}

/// The value of a constant, or of a `const` variable that was given one.
fn known_value(expression: &Expression) -> Option<i128> {
    match expression.kind {
        ExpressionKind::Local(local) => local.constant.get()?.as_integer(),
        _ => expression.as_integer(),
    }
}
