//! The carry flag as an operand. An unsigned `a < b` is just what `cmp` leaves in it, so adding or subtracting such an
//! outcome needs no `setcc`. This is how the upper half of a 128-bit sum gets its carry.
//!
//! ```text
//! t1 = low < a        unsigned        cmp low, a
//! t2 = x + y
//! high = t2 + t1                      adc x, y
//! ```

use super::Selector;
use crate::tac::{BinaryOp, Expr, Name, Operand, Relation, Test, UnaryOp};
use crate::x86::instruction::{Alu, Op};

impl Selector<'_> {
    /// `dest = left + right` or `left - right`, if one of the operands is such an outcome.
    pub(super) fn with_carry(&mut self, dest: Name, op: BinaryOp, left: Operand, right: Operand) -> Option<()> {
        let (rest, test) = match self.carry_behind(right) {
            Some(test) => (left, test),
            None => (right, self.carry_behind(left).filter(|_| op == BinaryOp::Add)?),
        };
        let (first, second) = match self.foldable_expr(rest) {
            Some(Expr::Binary(inner, first, second, _)) if inner == op => (first, second),
            _ => (rest, Operand::int(self.type_of(dest), 0)),
        };
        // The operands come first, since making a thread-local's address changes the flags.
        let (first, second) = (self.name(first), self.name_or_immediate(second));
        self.compare(test);
        let alu = if op == BinaryOp::Add { Alu::AddWithCarry } else { Alu::SubWithBorrow };
        self.emit(Op::Alu(alu), self.width_of(dest), dest, first, second);
        Some(())
    }

    fn carry_behind(&mut self, operand: Operand) -> Option<Test> {
        let outcome = match self.foldable_expr(operand)? {
            Expr::Unary(UnaryOp::Extend(_), narrow) => self.foldable_expr(narrow)?,
            expr => expr,
        };
        let Expr::Compare(test) = outcome else { return None };
        let is_carry = |test: &Test| test.relation == Relation::Below && test.left.as_name().is_some();
        [test, test.swapped()].into_iter().find(is_carry)
    }
}
