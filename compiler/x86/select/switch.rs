//! Switches: a jump table where the cases are dense, and a binary search down to those parts where they are not.

use super::{Selector, machine_block};
use crate::tac::{Block, Case, Cell, Name, Operand, Relation, Switch, Test, Type};
use crate::x86::instruction::{Address, Alu, Anchor, Arg, Condition, Instruction, Op, Width};
use crate::x86::routine::{Constant, Exit};

/// Fewer cases than this are tested one by one.
const FEWEST_FOR_TABLE: usize = 5;
const MOST_ENTRIES_PER_CASE: u64 = 10;

/// What all parts of one switch share.
#[derive(Clone, Copy)]
struct Dispatch {
    value: Name,
    default: Block,
    /// Whether the value is sure to match a case.
    is_exhaustive: bool,
}

impl Selector<'_> {
    pub(super) fn switch(&mut self, switch: &Switch) {
        let is_exhaustive = self.function.blocks[switch.default].is_unreachable();
        let dispatch =
            Dispatch { value: self.name(switch.value), default: machine_block(switch.default), is_exhaustive };
        self.dispatch(dispatch, &switch.cases);
    }

    fn dispatch(&mut self, dispatch: Dispatch, cases: &[Case]) {
        match cases {
            [] => self.close(Exit::Jump(dispatch.default)),
            [only] if dispatch.is_exhaustive => self.close(Exit::Jump(machine_block(only.target))),
            [first, rest @ ..] if cases.len() < FEWEST_FOR_TABLE => {
                let condition = self.test_range(dispatch.value, first.low, first.high).0;
                let otherwise = if rest.is_empty() { dispatch.default } else { self.new_block() };
                let odds = 1.0 / cases.len() as f32;
                self.close(Exit::Branch { condition, yes: machine_block(first.target), no: otherwise, odds });
                if !rest.is_empty() {
                    self.block = otherwise;
                    self.dispatch(dispatch, rest);
                }
            }
            [first, .., last] if last.high.abs_diff(first.low) < cases.len() as u64 * MOST_ENTRIES_PER_CASE => {
                self.jump_table(dispatch, cases, first.low, last.high);
            }
            _ => {
                let (lower, upper) = cases.split_at(cases.len() / 2);
                let pivot = Operand::Int(self.type_of(dispatch.value), upper[0].low);
                let condition = self.compare_name(Test::new(Relation::Less, dispatch.value.into(), pivot));
                let (yes, no) = (self.new_block(), self.new_block());
                self.close(Exit::Branch { condition, yes, no, odds: 1.0 });
                for (block, half) in [(yes, lower), (no, upper)] {
                    self.block = block;
                    self.dispatch(dispatch, half);
                }
            }
        }
    }

    /// A comparison that folds nothing in, since the switch reads its value again.
    fn compare_name(&mut self, test: Test) -> Condition {
        let (left, right) = (self.name(test.left), self.name_or_immediate(test.right));
        self.emit(Op::Compare, self.width_of(left), Arg::None, left, right);
        Condition::Holds(test.relation)
    }

    /// Tests `low <= value <= high` with one comparison, and gives the name that was compared.
    fn test_range(&mut self, value: Name, low: i64, high: i64) -> (Condition, Name) {
        let ty = self.type_of(value);
        if low == high {
            return (self.compare_name(Test::new(Relation::Equal, value.into(), Operand::Int(ty, low))), value);
        }
        let distance = self.distance_from(value, low);
        let most = Operand::int(ty, high.wrapping_sub(low));
        (self.compare_name(Test::new(Relation::BelowEqual, distance.into(), most)), distance)
    }

    fn distance_from(&mut self, value: Name, low: i64) -> Name {
        if low == 0 {
            return value;
        }
        let ty = self.type_of(value);
        let (distance, low) = (self.temporary(ty), self.name_or_immediate(Operand::Int(ty, low)));
        self.emit(Op::Alu(Alu::Sub), Width::of(ty), distance, value, low);
        distance
    }

    /// The entries are distances from the table, so that the code can be loaded anywhere.
    fn jump_table(&mut self, dispatch: Dispatch, cases: &[Case], mut low: i64, high: i64) {
        // A few more entries cost less than a subtraction.
        if (0..4).contains(&low) {
            low = 0;
        }
        let filler = if dispatch.is_exhaustive { machine_block(cases[0].target) } else { dispatch.default };
        let mut entries = vec![filler; high.abs_diff(low) as usize + 1];
        for case in cases {
            entries[case.low.abs_diff(low) as usize..=case.high.abs_diff(low) as usize]
                .fill(machine_block(case.target));
        }
        let table = self.routine.jump_tables.len() as u32;
        self.routine.jump_tables.push(entries);

        let mut index = if dispatch.is_exhaustive {
            self.distance_from(dispatch.value, low)
        } else {
            let (condition, distance) = self.test_range(dispatch.value, low, high);
            let within = self.new_block();
            self.close(Exit::Branch { condition, yes: within, no: dispatch.default, odds: cases.len() as f32 });
            self.block = within;
            distance
        };
        if self.type_of(index) == Type::I32 {
            let narrow = std::mem::replace(&mut index, self.temporary(Type::I64));
            let op = if self.folding.is_zero_extended(narrow) { Op::Copy } else { Op::Load(Cell::U32) };
            self.emit(op, Width::Qword, index, narrow, Arg::None);
        }
        let start = self.shared_constant(Type::I64, Constant::Address(Anchor::JumpTable(table), 0));
        let (entry, target) = (self.temporary(Type::I64), self.temporary(Type::I64));
        self.load_at(entry, Cell::I32, Address { index: Some(index.into()), scale: 4, ..Address::in_name(start) });
        self.push(Instruction::new(Op::Alu(Alu::Add), Width::Qword, target.into(), entry.into(), start.into()));
        self.emit(Op::JumpTo, Width::Qword, Arg::None, target, Arg::None);
        self.close(Exit::Table(table));
    }
}
