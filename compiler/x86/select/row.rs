//! Instructions from the table, for any operation that is one of its rows.

use smallvec::SmallVec;

use super::Selector;
use crate::machine::form::{Flag, Immediate, OperandRole, OperandRule};
use crate::machine::{Encoding, Opcode};
use crate::tac::{MachineOp, Name, Operand, Relation, Type};
use crate::x86::instruction::{Address, Arg, Condition, Instruction, Op, RowUse, Width};

impl Selector<'_> {
    /// `dest = opcode(inputs)`
    pub(super) fn row(&mut self, opcode: Opcode, dest: Name, inputs: &[Operand]) {
        self.machine_op(opcode, &[dest], inputs, 0);
    }

    /// A new temporary of the first input's type, which holds `opcode(inputs)`.
    pub(super) fn apply(&mut self, opcode: Opcode, inputs: &[Operand]) -> Operand {
        self.apply_with(opcode, inputs, 0)
    }

    pub(super) fn apply_with(&mut self, opcode: Opcode, inputs: &[Operand], immediate: u8) -> Operand {
        self.apply_as(self.type_of(inputs[0]), opcode, inputs, immediate)
    }

    pub(super) fn apply_as(
        &mut self,
        ty: impl Into<Type>,
        opcode: Opcode,
        inputs: &[Operand],
        immediate: u8,
    ) -> Operand {
        let dest = self.temporary(ty.into());
        self.machine_op(opcode, &[dest], inputs, immediate);
        dest.into()
    }

    /// Whether the function may use the row on operands of this many bytes.
    pub(super) fn allows(&self, opcode: Opcode, size: u32) -> bool {
        self.function.features.has(opcode.feature(size))
    }

    pub(super) fn machine_op(&mut self, opcode: Opcode, results: &[Name], inputs: &[Operand], immediate: u8) {
        let (form, row) =
            (opcode.form(), RowUse { opcode, encoding: opcode.encoding(self.function.features), immediate });
        let operands = results.iter().map(|&name| name.into()).chain(inputs.iter().copied());
        let width = Width::of_size(MachineOp::open_size(form, operands.map(|operand| self.type_of(operand))));
        let mut inputs = SmallVec::<[Operand; 4]>::from_slice(inputs);
        if form.commutes && self.is_better_on_right(row, inputs[0], inputs[1]) {
            inputs.swap(0, 1);
        }
        let mut instruction = Instruction::new(Op::Row(row), width, Arg::None, Arg::None, Arg::None);
        let mut fixed = SmallVec::<[_; 3]>::new();
        let mut args = SmallVec::<[Arg; 3]>::new();
        for (&rule, input) in form.inputs.iter().zip(inputs) {
            if let Some(register) = row.fixed_register(rule) {
                fixed.push((register, input));
                continue;
            }
            let (arg, address) = self.input(row, rule, input);
            args.push(arg);
            if arg == Arg::Memory {
                instruction.address = address;
            }
        }
        args.resize(3, Arg::None);
        (instruction.left, instruction.right, instruction.third) = (args[0], args[1], args[2]);
        if form.results.first().is_some_and(|rule| rule.role == OperandRole::Register) {
            instruction.dest = results[0].into();
        }
        self.pass(&fixed);
        self.push(instruction);
        for (&rule, &dest) in form.results.iter().zip(results) {
            match (row.fixed_register(rule), rule.role) {
                (Some(register), _) => self.receive(register, dest),
                (_, OperandRole::Flag(flag)) if self.folding.is_read(dest) => {
                    self.set_from_flags(dest, condition(flag))
                }
                _ => {}
            }
        }
    }

    /// Only the right operand can be a load or a constant in memory.
    fn is_better_on_right(&mut self, row: RowUse, left: Operand, right: Operand) -> bool {
        let rule = row.opcode.form().inputs[1];
        let is_load =
            |this: &mut Self, operand| this.may_fold_load(row, rule, operand) && this.foldable_load(operand).is_some();
        right.as_name().is_some()
            && (matches!(left, Operand::Vector(..)) || (!is_load(self, right) && is_load(self, left)))
    }

    /// The legacy encoding faults on a vector that is not aligned, and nothing says that one is.
    fn may_fold_load(&self, row: RowUse, rule: OperandRule, operand: Operand) -> bool {
        let is_safe = || self.type_of(operand).is_vector() && row.encoding == Encoding::Vex;
        rule.role == OperandRole::RegisterOrMemory && (!rule.class.is_vector() || is_safe())
    }

    fn input(&mut self, row: RowUse, rule: OperandRule, operand: Operand) -> (Arg, Address) {
        if rule.role == OperandRole::Address {
            // A gather needs the address's index for its own.
            let is_gather = row.opcode.form().immediate == Immediate::Scale;
            return (Arg::Memory, if is_gather { Address::in_name(self.name(operand)) } else { self.pointee(operand) });
        }
        let (operand, is_sole_use) = self.through_casts(operand);
        if is_sole_use && self.may_fold_load(row, rule, operand) {
            self.name_or_memory(operand)
        } else {
            (self.name(operand).into(), Address::NONE)
        }
    }
}

fn condition(flag: Flag) -> Condition {
    match flag {
        Flag::Zero => Condition::Holds(Relation::Equal),
        Flag::Carry => Condition::Holds(Relation::Below),
        Flag::NeitherZeroNorCarry => Condition::Holds(Relation::Above),
        Flag::Sign => Condition::Negative,
        Flag::Overflow => Condition::Overflow,
    }
}
