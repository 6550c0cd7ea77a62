//! Comparisons, fused with the jump, `setcc` or `cmov` that reads their flags.
//!
//! Nothing that the allocator adds changes the flags, so the two halves may be separate instructions.

use super::Selector;
use super::constant::immediate;
use super::unary::by_precision;
use crate::machine::Opcode;
use crate::tac::{self, BinaryOp, Expr, Name, Operand, Relation, Test, Type, UnaryOp};
use crate::x86::instruction::{Address, Alu, Arg, Condition, Instruction, Op, Width};

/// A `cmov` whose flags the next statement may use too.
#[derive(Clone, Copy)]
pub struct LastSelection {
    condition: Operand,
    holds: Condition,
    statement: u32,
}

impl Selector<'_> {
    /// Sets the flags, and gives the condition under which `test` holds.
    pub(super) fn compare(&mut self, mut test: Test) -> Condition {
        if self.type_of(test.left).is_float() {
            return self.compare_floats(test);
        }
        if test.left.as_int().is_some() {
            test = test.swapped();
        }
        if test.relation.is_equality()
            && test.right.as_int() == Some(0)
            && let Some(is_set) = self.test_nonzero(test.left)
        {
            return if test.relation == Relation::Equal { is_set.negated() } else { is_set };
        }
        if let Some(condition) = self.compare_in_memory(test) {
            return condition;
        }
        let (width, left) = (self.width_of(test.left), self.name(test.left));
        let (right, address) = self.any_arg(test.right);
        self.push(Instruction::new(Op::Compare, width, Arg::None, left.into(), right).at(address));
        Condition::Holds(test.relation)
    }

    /// Sets the flags by whether `value` is zero, if that can be done without computing it.
    fn test_nonzero(&mut self, value: Operand) -> Option<Condition> {
        if let Some(inner) = self.foldable_test(value) {
            return Some(self.compare(inner));
        }
        let Some(Expr::Binary(BinaryOp::And, left @ Operand::Name(_), mask, _)) = self.foldable_expr(value) else {
            return self.still_in_flags(value.as_name()?);
        };
        let Some(inputs) = self.chosen_bit(left, mask).or_else(|| self.chosen_bit(mask, left)) else {
            self.test_bits(left, mask);
            return Some(Condition::Holds(Relation::NotEqual));
        };
        self.machine_op(Opcode::Bt, &[], &inputs, 0);
        Some(Condition::Holds(Relation::Below))
    }

    /// `x` and `n`, if the operands of a `&` are `x >> n` and 1, or `1 << n` and `x`.
    fn chosen_bit(&mut self, shifted: Operand, other: Operand) -> Option<[Operand; 2]> {
        let Expr::Binary(op, value, count @ Operand::Name(_), _) = self.foldable_expr(shifted)? else { return None };
        match op {
            BinaryOp::ShiftRight | BinaryOp::UnsignedShiftRight if other.as_int() == Some(1) => Some([value, count]),
            BinaryOp::ShiftLeft if value.as_int() == Some(1) => Some([other, count]),
            _ => None,
        }
    }

    /// The condition behind a row's flag result, if nothing has changed the flags since. Its `setcc` is left for the
    /// sweep, since the reader may be folded into a later statement, and read it again there.
    fn still_in_flags(&mut self, flag: Name) -> Option<Condition> {
        let spares_flags = |op: Op| op.keeps_flags() || matches!(op, Op::Set(_));
        let at = self.instructions.iter().rposition(|own| !spares_flags(own.op) || own.dest.name() == Some(flag))?;
        let (Op::Set(condition), Op::Row(_)) = (self.instructions[at].op, self.instructions[at.checked_sub(1)?].op)
        else {
            return None;
        };
        let statement = self.folding.statement(self.instructions[at].statement)?;
        let is_of_row = matches!(statement.op, tac::Op::Machine(_)) && statement.results.contains(&flag);
        (self.instructions[at].dest.name() == Some(flag) && is_of_row && !self.routine.values[flag].stays_home).then(
            || {
                self.folding.note_read_from_flags(flag);
                condition
            },
        )
    }

    /// `cmp [address], right`, at the width of the cell.
    fn compare_in_memory(&mut self, test: Test) -> Option<Condition> {
        let access = self.foldable_load(test.left)?;
        let mut relation = test.relation;
        if access.cell.size() < self.type_of(test.left).size() {
            // A narrow cell compares rightly with a constant that it could hold.
            test.right.as_int().filter(|&value| access.cell.extend(value) == value && i32::try_from(value).is_ok())?;
            if access.cell.is_unsigned() {
                relation = relation.as_unsigned();
            }
        }
        let (right, address) = (self.name_or_immediate(test.right), self.address(access));
        self.push(
            Instruction::new(Op::Compare, Width::of_cell(access.cell), Arg::None, Arg::Memory, right).at(address),
        );
        Some(Condition::Holds(relation))
    }

    fn test_bits(&mut self, value: Operand, mask: Operand) {
        let is_low_byte = matches!(immediate(mask), Some(0..=0xff));
        let width = if is_low_byte { Width::Byte } else { self.width_of(value) };
        let (left, address) = match self.foldable_load(value) {
            Some(access) if Width::of_cell(access.cell) >= width => (Arg::Memory, self.address(access)),
            _ => (self.name(value).into(), Address::NONE),
        };
        let right = self.name_or_immediate(mask);
        self.push(Instruction::new(Op::Test, width, Arg::None, left, right).at(address));
    }

    /// A NaN sets the flags as "below or equal" does, so each order is turned around into an "above".
    fn compare_floats(&mut self, mut test: Test) -> Condition {
        if matches!(test.relation, Relation::Less | Relation::LessEqual) {
            test = test.swapped();
        }
        if self.type_of(test.left) == Type::F80 {
            self.compare_extended(test);
        } else {
            // `comisd` also raises "invalid" for a NaN, as IEEE 754 wants of `<` and its kin.
            let opcodes = if test.relation.is_equality() {
                [Opcode::Ucomiss, Opcode::Ucomisd]
            } else {
                [Opcode::Comiss, Opcode::Comisd]
            };
            self.machine_op(by_precision(opcodes, self.type_of(test.left)), &[], &[test.left, test.right], 0);
        }
        match test.relation {
            Relation::Equal => Condition::FloatEqual,
            Relation::NotEqual => Condition::FloatNotEqual,
            order => Condition::Holds(order.as_unsigned()),
        }
    }

    /// `dest` gets 1 if the test holds, else 0.
    pub(super) fn set(&mut self, dest: Name, test: Test) {
        let condition = self.compare(test);
        self.set_from_flags(dest, condition);
    }

    pub(super) fn set_from_flags(&mut self, dest: Name, condition: Condition) {
        let (combine, parts) = match condition {
            Condition::FloatEqual => (Alu::And, [Condition::Holds(Relation::Equal), Condition::Ordered]),
            Condition::FloatNotEqual => (Alu::Or, [Condition::Holds(Relation::NotEqual), Condition::Unordered]),
            _ => return self.emit(Op::Set(condition), Width::Dword, dest, Arg::None, Arg::None),
        };
        let [first, second] = parts.map(|part| {
            let flag = self.temporary(Type::I32);
            self.set_from_flags(flag, part);
            flag
        });
        self.emit(Op::Alu(combine), Width::Dword, dest, first, second);
    }

    /// `dest = condition ? yes : no`, with no jump.
    pub(super) fn choose(&mut self, dest: Name, condition: Operand, yes: Operand, no: Operand) {
        if self.type_of(dest).is_float() {
            return self.choose_float(dest, condition, yes, no);
        }
        // The operands come first, since making a thread-local's address changes the flags.
        let (yes, no) = (self.name(yes), self.name(no));
        let holds = self.flags_for(condition);
        self.emit(Op::MoveIf(holds), self.width_of(dest), dest, no, yes);
        self.last_selection =
            (condition != Operand::Name(dest)).then_some(LastSelection { condition, holds, statement: self.statement });
    }

    /// Sets the flags by whether `condition` is not zero, unless the statement before left them so.
    fn flags_for(&mut self, condition: Operand) -> Condition {
        let last = self.instructions.iter().rfind(|instruction| instruction.op != Op::Declare);
        let is_intact = last.is_some_and(|last| matches!(last.op, Op::MoveIf(_)));
        if let Some(last) = self
            .last_selection
            .filter(|last| is_intact && last.condition == condition && last.statement + 1 == self.statement)
        {
            return last.holds;
        }
        let holds = self.compare(Test::nonzero(condition, self.type_of(condition)));
        if !matches!(holds, Condition::FloatEqual | Condition::FloatNotEqual) {
            return holds;
        }
        let flag = self.temporary(Type::I32);
        self.set_from_flags(flag, holds);
        self.compare(Test::nonzero(flag.into(), Type::I32))
    }

    fn choose_float(&mut self, dest: Name, condition: Operand, yes: Operand, no: Operand) {
        if let Some(test) = self.foldable_test(condition) {
            let ty = self.type_of(dest);
            match test.between(yes, no) {
                Some(Relation::Less) => {
                    return self.row(by_precision([Opcode::Minss, Opcode::Minsd], ty), dest, &[yes, no]);
                }
                Some(Relation::Greater) => {
                    return self.row(by_precision([Opcode::Maxss, Opcode::Maxsd], ty), dest, &[yes, no]);
                }
                _ => {}
            }
        }
        let bits = self.type_of(dest).as_integer();
        let [yes, no] = [yes, no].map(|value| {
            let as_bits = self.temporary(bits);
            self.unary(as_bits, UnaryOp::Bitcast, value);
            Operand::Name(as_bits)
        });
        let chosen = self.temporary(bits);
        self.choose(chosen, condition, yes, no);
        self.unary(dest, UnaryOp::Bitcast, chosen.into());
    }
}
