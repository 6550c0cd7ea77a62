//! Rules for comparisons and selections.

use std::cmp::Ordering;

use super::{Rewrite, Rule, Simplified, Values, expr, simplify, value};
use crate::tac::{BinaryOp, Cell, Expr, Linkage, Operand, Relation, Test, Type, UnaryOp};

/// A branch's test, simplified. One whose outcome is known comes back as a test of constants.
pub fn simplify_test(values: &mut impl Values, test: Test) -> Test {
    match simplify(values, Type::I32, Expr::Compare(test)) {
        Simplified::Expr(Expr::Compare(simpler)) => simpler,
        Simplified::Value(outcome) => Test::nonzero(outcome, Type::I32),
        Simplified::Expr(_) => test,
    }
}

fn outcome(ty: Type, holds: bool, rule: Rule) -> Rewrite {
    value(Operand::int(ty, holds.into()), rule)
}

fn compare(relation: Relation, left: Operand, right: Operand, rule: Rule) -> Rewrite {
    expr(Expr::Compare(Test::new(relation, left, right)), rule)
}

/// `ty` is the type of the outcome.
pub fn comparison(values: &mut impl Values, ty: Type, test: Test) -> Rewrite {
    let Test { relation, left, right } = test;
    let operands = values.type_of(left);
    if !operands.is_integer() {
        return None;
    }
    if left == right {
        return outcome(ty, relation.admits(Ordering::Equal), "x compared with itself");
    }
    if let Some(holds) = values.range_of(left).decides(relation, values.range_of(right)) {
        return outcome(ty, holds, "the value's range decides it");
    }
    let Operand::Int(_, constant) = right else {
        return compare(relation, widened(values, left)?, widened(values, right)?, "widening keeps the order");
    };
    match (relation, constant) {
        (Relation::Above, 0) | (Relation::AboveEqual, 1) => {
            compare(Relation::NotEqual, left, Operand::int(operands, 0), "unsigned x > 0 is x != 0")
        }
        (Relation::Equal | Relation::NotEqual, _) => equality(values, ty, relation, left, constant),
        _ => None,
    }
}

/// The `I32` of which the operand is the signed extension.
fn widened(values: &impl Values, operand: Operand) -> Option<Operand> {
    let Expr::Unary(UnaryOp::Extend(Cell::I32), narrow) = values.definition(operand)? else { return None };
    (values.type_of(narrow) == Type::I32).then_some(narrow)
}

/// `left == constant` or `left != constant`
fn equality(values: &mut impl Values, ty: Type, relation: Relation, left: Operand, constant: i64) -> Rewrite {
    let is_equal = relation == Relation::Equal;
    match (constant, values.definition(left)) {
        (0, _) if is_object_address(values, left) => outcome(ty, !is_equal, "an object's address is not null"),
        (0 | 1, Some(Expr::Compare(inner))) => {
            let inner = if is_equal == (constant == 1) { inner } else { inner.negated(values.type_of(inner.left))? };
            expr(Expr::Compare(inner), "a test of a test")
        }
        (_, Some(Expr::Binary(BinaryOp::And, _, Operand::Int(width, bit), _)))
            if bit == constant && bit.count_ones() == 1 =>
        {
            compare(relation.negated(), left, Operand::int(width, 0), "x & 2**k is either 0 or 2**k")
        }
        (0, Some(Expr::Binary(BinaryOp::Sub | BinaryOp::Xor, x, y, _))) => {
            compare(relation, x, y, "x - y == 0 is x == y")
        }
        (0, Some(Expr::Binary(BinaryOp::Rem, x, Operand::Int(width, divisor @ 2..), _)))
            if divisor.count_ones() == 1 =>
        {
            let low_bits = values.with_constant(BinaryOp::And, x, divisor - 1);
            compare(relation, low_bits, Operand::int(width, 0), "x % 2**k == 0 tests the low bits")
        }
        (_, Some(Expr::Unary(UnaryOp::Extend(cell @ (Cell::I32 | Cell::U32)), x)))
            if values.type_of(x) == Type::I32 && cell.extend(constant) == constant =>
        {
            compare(relation, x, Operand::int(Type::I32, constant), "widening keeps values apart")
        }
        _ => None,
    }
}

fn is_object_address(values: &impl Values, operand: Operand) -> bool {
    match operand {
        Operand::Slot(..) => true,
        Operand::Symbol(symbol, _) => values.symbols()[symbol].linkage != Linkage::Weak,
        _ => false,
    }
}

pub fn selection(values: &mut impl Values, ty: Type, condition: Operand, yes: Operand, no: Operand) -> Rewrite {
    let test = Test::nonzero(condition, values.type_of(condition));
    match (condition.as_int(), yes.as_int(), no.as_int()) {
        (Some(constant), ..) => value(if constant != 0 { yes } else { no }, "the condition is known"),
        _ if yes == no => value(yes, "both choices are the same"),
        (_, Some(1), Some(0)) => expr(Expr::Compare(test), "c ? 1 : 0 is c != 0"),
        (_, Some(0), Some(1)) => expr(Expr::Compare(Test { relation: Relation::Equal, ..test }), "c ? 0 : 1 is c == 0"),
        _ if let Some(Expr::Binary(BinaryOp::Add, x, Operand::Int(_, 1), _)) = values.definition(yes)
            && x == no =>
        {
            expr(Expr::binary(BinaryOp::Add, x, values.make(ty, Expr::Compare(test))), "c ? x + 1 : x is x + (c != 0)")
        }
        _ => None,
    }
}
