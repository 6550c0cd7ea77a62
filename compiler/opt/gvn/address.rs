//! Moves the constant part of an address into the access, where x86 adds it for nothing.
//!
//! `a[i + 1]` is lowered as `a + ((long)(i + 1) << 2)`. As `(a + ((long)i << 2))[4]` it shares all its arithmetic
//! with `a[i]` and `a[i - 1]`.

use super::ValueNumbering;
use crate::opt::algebra::Values;
use crate::tac::{Access, BinaryOp, Cell, Expr, Operand, Overflow, Type, UnaryOp};

const MOST_DEPTH: u32 = 6;

impl ValueNumbering<'_> {
    pub(super) fn split_address(&mut self, access: &mut Access) {
        if self.is_fragment() {
            return;
        }
        let (written, rules, statements, had_changed) =
            (*access, self.rules.len(), self.statements.len(), self.has_changed);
        let (base, base_offset) = self.without_constant(access.base, MOST_DEPTH);
        let (index, index_offset) = self.without_constant(access.index, MOST_DEPTH);
        let offset = base_offset.wrapping_add(index_offset);
        let address = if index == Operand::i64(0) { base } else { self.binary(BinaryOp::Add, base, index) };
        (access.base, access.index) =
            address.displaced(offset).map_or((address, Operand::i64(offset)), |fixed| (fixed, Operand::i64(0)));
        // The rules that served to take the address apart are no news, least of all if it ends up as it was.
        self.rules.truncate(rules);
        self.has_changed = had_changed || self.statements.len() > statements;
        if *access != written {
            self.applied("the address becomes one value plus a constant, so that accesses near each other share it");
        }
    }

    /// An `I64` operand as the sum of another and a constant.
    fn without_constant(&mut self, operand: Operand, depth: u32) -> (Operand, i64) {
        let whole = (operand, 0);
        let Some(expr) = self.definition(operand).filter(|_| depth > 0) else {
            let (rest, offset) = operand.split_offset();
            return (rest.unwrap_or(Operand::i64(0)), offset);
        };
        match expr {
            Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), left, right, _) => {
                let ((left, left_offset), (right, right_offset)) =
                    (self.without_constant(left, depth - 1), self.without_constant(right, depth - 1));
                let offset = if op == BinaryOp::Add {
                    left_offset.wrapping_add(right_offset)
                } else {
                    left_offset.wrapping_sub(right_offset)
                };
                if offset == 0 { whole } else { (self.binary(op, left, right), offset) }
            }
            Expr::Binary(op @ (BinaryOp::Mul | BinaryOp::ShiftLeft), value, Operand::Int(_, by), _) => {
                let (rest, offset) = self.without_constant(value, depth - 1);
                let scaled = if op == BinaryOp::Mul { offset.wrapping_mul(by) } else { offset << by };
                if offset == 0 { whole } else { (self.with_constant(op, rest, by), scaled) }
            }
            Expr::Unary(extend @ UnaryOp::Extend(Cell::I32), narrow) => match self.definition(narrow) {
                Some(Expr::Binary(BinaryOp::Add, rest, Operand::Int(Type::I32, offset), Overflow::Never)) => {
                    (self.unary(Type::I64, extend, rest), offset)
                }
                _ => whole,
            },
            _ => whole,
        }
    }
}
