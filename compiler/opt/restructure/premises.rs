//! What is known to hold whenever control gets to a block.

use std::borrow::Cow;

use super::trip_count::Counter;
use super::workshop::Workshop;
use crate::analysis::implication::implied;
use crate::analysis::inequalities::Inequalities;
use crate::analysis::polynomial::{Describe, Indeterminate, Polynomial};
use crate::opt::algebra::holds;
use crate::tac::{BinaryOp, Block, Cell, Expr, Operand, Overflow, Relation, Test, Type, UnaryOp};

/// How far up the dominator tree tests are looked for.
const MOST_DOMINATORS: usize = 48;

#[derive(Default)]
pub struct Premises {
    /// The tests that have let control through.
    pub tests: Vec<Test>,
    /// How far the counters of the loops around are from their ends. None of these is negative.
    pub ranges: Vec<Polynomial>,
    /// Both, as far as they are inequalities.
    pub known: Inequalities,
}

impl Premises {
    /// For reasoning about addresses, which takes it that 64-bit arithmetic does not wrap.
    pub fn at(shop: &Workshop<'_>, block: Block) -> Premises {
        Premises::gather(shop, block, &|operand| (shop.type_of(operand), shop.expr_at(block, operand)))
    }

    /// Whether the test is sure to hold at the block, even where arithmetic wraps: `n - 1 >= 0` does not give `n > 0`.
    pub fn prove(shop: &Workshop<'_>, block: Block, test: Test) -> bool {
        let describe = |operand| (shop.type_of(operand), shop.expr_at(block, operand).filter(|&expr| !may_wrap(expr)));
        Premises::gather(shop, block, &describe).imply(test, &describe)
    }

    fn gather(shop: &Workshop<'_>, block: Block, describe: Describe<'_>) -> Premises {
        let mut dominators: Vec<Block> =
            std::iter::successors(Some(block), |&below| shop.nest.dominators.immediate(below))
                .take(MOST_DOMINATORS)
                .collect();
        let mut premises = Premises::default();
        while let Some(above) = dominators.pop() {
            let test = shop.nest.graph.only_predecessor(above).and_then(|from| shop.function.test_on_edge(from, above));
            test.into_iter().for_each(|test| premises.add_test(test, describe));
            let around = shop.nest.loops.headed_by(above).filter(|&id| shop.nest.loops.contains(id, block));
            if let Some(id) = around
                && let Some(counter) = Counter::of(shop, id, &Default::default())
            {
                let may_end_early =
                    || !shop.nest.blocks_run_in_every_iteration(shop.function, id).contains(&shop.nest.latch(id));
                premises.add_counter(&counter, may_end_early, describe);
            }
        }
        premises
    }

    fn add_test(&mut self, test: Test, describe: Describe<'_>) {
        let (ty, expr) = describe(test.left);
        match expr.filter(|_| test.is_bare()) {
            Some(Expr::Compare(inner)) => self.add_test(inner, describe),
            Some(Expr::Binary(BinaryOp::And, left, right, _)) => {
                [left, right].into_iter().for_each(|part| self.add_test(Test::nonzero(part, ty), describe));
            }
            _ if ty.is_integer() => {
                self.tests.push(test);
                self.known.facts.extend(margin(test, describe).filter(|_| !test.relation.is_unsigned()));
            }
            _ => {}
        }
    }

    fn add_counter(&mut self, counter: &Counter, may_end_early: impl Fn() -> bool, describe: Describe<'_>) {
        let Counter { basic, relation, bound, tests_next, .. } = *counter;
        let step = basic.step.as_int().expect("a counter's step is constant");
        if basic.ty == Type::I32 && basic.overflow == Overflow::Wraps {
            return;
        }
        let [own, initial, end] = [basic.name.into(), basic.initial, bound].map(|each| Polynomial::of(each, describe));
        let is_guarded =
            tests_next && !relation.is_equality() && self.imply(Test::new(relation, basic.initial, bound), describe);
        // Polynomials are read as signed. A loop that is left some other way may have a bound such as `SIZE_MAX`, which
        // it never gets near, and which would be read as -1.
        let higher_end = if step > 0 { &end } else { &initial };
        // Its counter may also step from above the bound to below zero, where it still passes the test.
        let overshoot = step + i64::from(relation.is_strict());
        let may_pass_zero = || overshoot < 0 && !self.show_never_negative(&(end.clone() + overshoot), describe);
        let may_look_negative = || !self.show_never_negative(higher_end, describe) || may_pass_zero();
        let may_be_misread = || relation.is_unsigned() && may_look_negative() && may_end_early();
        if is_guarded && !may_be_misread() {
            self.add_range(&(end - &own) * step.signum() + -i64::from(relation.is_strict()));
        }
        self.add_range(&(own - &initial) * step.signum());
    }

    fn add_range(&mut self, range: Polynomial) {
        self.known.facts.push(range.clone());
        self.ranges.push(range);
    }

    /// Whether the test is sure to hold.
    fn imply(&self, test: Test, describe: Describe<'_>) -> bool {
        let ty = describe(test.left).0;
        let is_natural = |side| self.show_never_negative(&Polynomial::of(side, describe), describe);
        let is_comparable = !test.relation.is_unsigned() || (is_natural(test.left) && is_natural(test.right));
        let follows_from = |&given: &Test| {
            describe(given.left).0 == ty
                && [test, test.swapped()].iter().any(|&own| implied(given, own, ty) == Some(true))
        };
        holds(test) == Some(true)
            || self.tests.iter().any(follows_from)
            || (is_comparable
                && margin(test, describe).is_some_and(|margin| self.show_never_negative(&margin, describe)))
    }

    fn show_never_negative(&self, value: &Polynomial, describe: Describe<'_>) -> bool {
        let mut known = Cow::Borrowed(&self.known);
        for fact in value.indeterminates().flat_map(|unknown| facts_about(unknown, &self.known, describe)) {
            known.to_mut().facts.push(fact);
        }
        known.is_never_negative(value)
    }
}

/// Whether a polynomial would take it for exact arithmetic, which it need not be.
pub fn may_wrap(expr: Expr) -> bool {
    use BinaryOp::{Add, Mul, ShiftLeft, Sub};
    matches!(expr, Expr::Binary(Add | Sub | Mul | ShiftLeft, .., Overflow::Wraps))
        || matches!(expr, Expr::Unary(UnaryOp::Negate | UnaryOp::Truncate, _))
}

/// By how much the test holds. None for an equality, or if both sides may be so large that their difference wraps.
fn margin(test: Test, describe: Describe<'_>) -> Option<Polynomial> {
    let is_small = |side: Operand| {
        side.as_int().is_some()
            || matches!(describe(side), (Type::I32, _) | (_, Some(Expr::Unary(UnaryOp::Extend(_), _))))
    };
    let Test { left, right, .. } = match test.relation.as_unsigned() {
        _ if !is_small(test.left) && !is_small(test.right) => return None,
        Relation::Below | Relation::BelowEqual => test,
        Relation::Above | Relation::AboveEqual => test.swapped(),
        _ => return None,
    };
    Some(Polynomial::of(right, describe) - &Polynomial::of(left, describe) + -i64::from(test.relation.is_strict()))
}

/// What the way in which an indeterminate is computed says of its value.
pub fn facts_about(unknown: Indeterminate, known: &Inequalities, describe: Describe<'_>) -> Vec<Polynomial> {
    let (own, value) = (Polynomial::from(unknown), |operand| Polynomial::of(operand, describe));
    match describe(unknown.operand).1 {
        Some(Expr::Unary(UnaryOp::Extend(Cell::U8 | Cell::U16 | Cell::U32), _)) => vec![own],
        Some(Expr::Binary(BinaryOp::And, _, Operand::Int(_, mask @ 0..), _)) => vec![-&own + mask, own],
        Some(Expr::Binary(shift, whole, Operand::Int(_, count @ 0..16), _))
            if shift == BinaryOp::ShiftRight
                || (shift == BinaryOp::UnsignedShiftRight && known.is_never_negative(&value(whole))) =>
        {
            let dropped = value(whole) - &(&own * (1 << count));
            vec![-&dropped + ((1 << count) - 1), dropped]
        }
        Some(Expr::Select(condition, yes, no)) => match describe(condition).1 {
            Some(Expr::Compare(test))
                if matches!(test.between(yes, no), Some(Relation::Less | Relation::LessEqual))
                    && margin(test, describe).is_some() =>
            {
                vec![value(yes) - &own, value(no) - &own]
            }
            _ => Vec::new(),
        },
        _ => Vec::new(),
    }
}
