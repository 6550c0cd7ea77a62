//! How many times a loop will run, as code that computes it beforehand.

use super::build::TreeBuilder;
use super::premises::{Premises, may_wrap};
use super::tree::{NameSet, Renaming, is_among};
use super::workshop::Workshop;
use crate::analysis::LoopId;
use crate::analysis::induction::{Basic, Induction, STEP_LIMIT};
use crate::analysis::polynomial::{Indeterminate, Polynomial};
use crate::opt::algebra::Values;
use crate::tac::{BinaryOp, Block, Cell, Expr, Operand, Overflow, Relation, Test, Type, UnaryOp};

/// The latch goes back while some value that moves with a counter stands in `relation` to `bound`.
#[derive(Clone)]
pub struct Counter {
    pub basic: Basic,
    /// That value in the first iteration, and what each adds to it.
    first: Polynomial,
    pub step: i64,
    pub relation: Relation,
    pub bound: Operand,
    /// The value is the counter's next, as in most loops.
    pub tests_next: bool,
}

impl Counter {
    /// `early` are names of the loop that will be assigned before it.
    pub fn of(shop: &Workshop<'_>, id: LoopId, early: &NameSet) -> Option<Counter> {
        let (latch, header) = (shop.nest.latch(id), shop.nest.header(id));
        let induction = Induction::of(shop.function, shop.definitions(), &shop.nest.loops, id);
        let is_fixed = |operand| induction.is_outside(operand) || is_among(operand, early);
        let test = shop.function.test_on_edge(latch, header).filter(|_| shop.nest.is_way_out(id, latch))?;
        let Test { relation, left, right: bound } = if is_fixed(test.left) { test.swapped() } else { test };
        let ty = Some(shop.type_of(left)).filter(|ty| ty.is_integer())?;
        let describe = |operand| (shop.type_of(operand), shop.expr_at(latch, operand).filter(|_| !is_fixed(operand)));
        let tested = Polynomial::of_bits(left, &describe);
        let basic = *induction.basics.iter().find(|basic| tested.coefficient(&[basic.name.into()]) != 0)?;
        let (factor, rest) = tested.split(basic.name.into())?;
        let step = basic
            .step
            .as_int()?
            .checked_mul(factor.as_constant()?)
            .filter(|step| (1..STEP_LIMIT).contains(&step.unsigned_abs()))?;
        let tests_next = left == basic.next.into();
        // A value that wraps past its bound never ends the loop, or not for 2**64 steps, which C lets us rule out. Only
        // with an odd step might it come round to another value that does.
        let if_exact = |operand| (shop.type_of(operand), describe(operand).1.filter(|&expr| !may_wrap(expr)));
        let never_wraps = Polynomial::of_bits(left, &if_exact) == tested && (tests_next || !relation.is_unsigned());
        let is_regular = step.unsigned_abs().is_power_of_two()
            || ty == Type::I64
            || (never_wraps && basic.overflow == Overflow::Never);
        let approaches = match relation.as_unsigned() {
            Relation::Below | Relation::BelowEqual => step > 0,
            Relation::Above | Relation::AboveEqual => step < 0,
            other => other == Relation::NotEqual,
        };
        let is_exact = basic.ty.size() >= ty.size() || basic.overflow == Overflow::Never;
        let are_others_fixed = is_fixed(bound) && rest.indeterminates().all(|unknown| is_fixed(unknown.operand));
        let first = rest + &(&factor * &Polynomial::of(basic.initial, &describe));
        (is_regular && approaches && is_exact && are_others_fixed).then_some(Counter {
            basic,
            first,
            step,
            relation,
            bound,
            tests_next,
        })
    }

    /// The trip count, as an `I64`.
    pub fn count(&self, builder: &mut TreeBuilder<'_>, preheader: Block, renaming: &Renaming) -> Operand {
        let (initial, bound) = (renaming.of(self.basic.initial), renaming.of(self.bound));
        if self.relation != Relation::NotEqual && self.tests_next && self.is_guarded(builder.shop, preheader) {
            return self.passing_values(builder, initial, bound);
        }
        let mut first = builder.polynomial(
            &self
                .first
                .with_indeterminates(&|unknown| Indeterminate { operand: renaming.of(unknown.operand), ..unknown }),
        );
        if builder.type_of(bound) == Type::I32 {
            first = builder.unary(Type::I32, UnaryOp::Truncate, first);
        }
        let mut returns = self.passing_values(builder, first, bound);
        if self.relation != Relation::NotEqual {
            let passes = builder.test(self.relation, first, bound);
            returns = builder.select(passes, returns, Operand::i64(0));
        }
        builder.with_constant(BinaryOp::Add, returns, 1)
    }

    /// Whether the initial value is sure to pass the loop's test too, as it is unless the source has a `do`.
    fn is_guarded(&self, shop: &Workshop<'_>, preheader: Block) -> bool {
        Premises::prove(shop, preheader, Test::new(self.relation, self.basic.initial, self.bound))
    }

    /// How many values from `first` on pass the test, if `first` does.
    fn passing_values(&self, builder: &mut TreeBuilder<'_>, first: Operand, bound: Operand) -> Operand {
        let (ends, stride) = (if self.step > 0 { [bound, first] } else { [first, bound] }, self.step.abs());
        let distance = if self.relation == Relation::NotEqual {
            let distance = builder.binary(BinaryOp::Sub, ends[0], ends[1]);
            widened(builder, distance, Cell::U32)
        } else {
            let cell = if self.relation.is_unsigned() { Cell::U32 } else { Cell::I32 };
            let [high, low] = ends.map(|end| widened(builder, end, cell));
            // No loop runs 2**63 times, so only unsigned ends on both sides of that make this overflow.
            let may_straddle = self.relation.is_unsigned() && builder.type_of(bound) == Type::I64;
            let overflow = if may_straddle { Overflow::Wraps } else { Overflow::Never };
            let mut make = |op, left, right| builder.make(Type::I64, Expr::Binary(op, left, right, overflow));
            let rounding = stride - i64::from(self.relation.is_strict());
            // Folding `(c - x) + d` would drop the promise, without which no later pass knows the count to be positive.
            match high.as_int().and_then(|high| high.checked_add(rounding)) {
                Some(rounded) => make(BinaryOp::Sub, Operand::i64(rounded), low),
                None => {
                    let distance = make(BinaryOp::Sub, high, low);
                    make(BinaryOp::Add, distance, Operand::i64(rounding))
                }
            }
        };
        builder.with_constant(BinaryOp::UnsignedDiv, distance, stride)
    }
}

fn widened(builder: &mut TreeBuilder<'_>, value: Operand, cell: Cell) -> Operand {
    if builder.type_of(value) == Type::I64 { value } else { builder.unary(Type::I64, UnaryOp::Extend(cell), value) }
}
