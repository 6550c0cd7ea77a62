//! Guards as truth tables over the tests that they are made of, to tell whether two exclude each other, or cover all.

use super::survey::Survey;
use super::tree::Guard;
use crate::tac::{BinaryOp, Expr, Operand, Test};

/// A bit for each way in which the tests may come out.
pub type TruthTable = u64;
pub const ALWAYS: TruthTable = !0;

/// The table of each of six tests by itself.
const COLUMNS: [TruthTable; 6] = [
    0xaaaa_aaaa_aaaa_aaaa,
    0xcccc_cccc_cccc_cccc,
    0xf0f0_f0f0_f0f0_f0f0,
    0xff00_ff00_ff00_ff00,
    0xffff_0000_ffff_0000,
    0xffff_ffff_0000_0000,
];
const MOST_DEPTH: u32 = 8;

pub struct Truth<'a> {
    survey: &'a Survey<'a>,
    tests: Vec<Test>,
}

impl<'a> Truth<'a> {
    pub fn new(survey: &'a Survey<'a>) -> Truth<'a> {
        Truth { survey, tests: Vec::new() }
    }

    /// None if it is not made of tests, or there are too many.
    pub fn of(&mut self, guard: Guard) -> Option<TruthTable> {
        guard.map_or(Some(ALWAYS), |guard| self.of_value(guard, MOST_DEPTH))
    }

    fn of_value(&mut self, value: Operand, depth: u32) -> Option<TruthTable> {
        match self.survey.describe(value).1 {
            _ if value == Operand::i32(1) => Some(ALWAYS),
            Some(Expr::Compare(test)) => self.of_test(test),
            Some(Expr::Binary(op, left, right, _)) => {
                let (left, right) = (self.of_value(left, depth.checked_sub(1)?)?, self.of_value(right, depth - 1)?);
                match op {
                    BinaryOp::And => Some(left & right),
                    BinaryOp::Or => Some(left | right),
                    BinaryOp::Xor => Some(left ^ right),
                    _ => None,
                }
            }
            _ => None,
        }
    }

    fn of_test(&mut self, test: Test) -> Option<TruthTable> {
        let column = |wanted: Test| COLUMNS.get(self.tests.iter().position(|&known| known == wanted)?).copied();
        let opposite = test.negated(self.survey.shop.type_of(test.left));
        column(test).or_else(|| Some(!column(opposite?)?)).or_else(|| {
            self.tests.push(test);
            COLUMNS.get(self.tests.len() - 1).copied()
        })
    }
}
