//! What changes in a loop, and how, in SSA form.
//!
//! A value is *invariant* if it is the same in every iteration. A *basic induction variable* is a φ of the header that
//! grows by an invariant step each iteration. A *derived* one is a multiple of a basic one plus an invariant.
//!
//! ```text
//! L:  i.1 = φ(0, i.2)         basic, from 0 by 1
//!     t1 = n * 8              invariant
//!     t2 = i.1 * 4
//!     t3 = t2 + t1            derived: 4 * i.1 + 8 * n
//!     i.2 = i.1 + 1
//!     if i.2 < n goto L       the loop is *counted*, by i
//! ```

use rustc_hash::FxHashSet;

use crate::analysis::definitions::{Definitions, Site, sites};
use crate::analysis::linear::Linear;
use crate::analysis::{LoopId, Loops};
use crate::tac::{
    BinaryOp, Block, Expr, Function, Name, Op, Operand, Overflow, Relation, Statement, Terminator, Test, Type,
};

/// A counter's step is below this, so that several steps together cannot wrap.
pub const STEP_LIMIT: u64 = 1 << 24;

#[derive(Clone, Copy, Debug)]
pub struct Basic {
    /// The φ: the value at the start of an iteration.
    pub name: Name,
    pub ty: Type,
    pub initial: Operand,
    pub step: Operand,
    /// `name + step`, the value for the next iteration.
    pub next: Name,
    pub overflow: Overflow,
}

/// `factor * basic + rest`
#[derive(Clone, Debug)]
pub struct Derived {
    pub basic: Basic,
    pub factor: i64,
    pub rest: Linear,
}

/// A loop whose only latch jumps back while `counter.next relation bound`.
#[derive(Clone, Copy, Debug)]
pub struct Counted {
    pub counter: Basic,
    /// The counter's step, which is constant and leads toward the bound.
    pub step: i64,
    pub relation: Relation,
    pub bound: Operand,
    pub latch: Block,
    pub exit: Block,
}

pub struct Induction<'a> {
    definitions: &'a Definitions,
    loops: &'a Loops,
    id: LoopId,
    pub basics: Vec<Basic>,
}

impl<'a> Induction<'a> {
    pub fn of(function: &Function, definitions: &'a Definitions, loops: &'a Loops, id: LoopId) -> Induction<'a> {
        let mut induction = Induction { definitions, loops, id, basics: Vec::new() };
        let phis = function.blocks[loops[id].header].phis().filter(|&(name, _)| function.names.ty(name).is_integer());
        induction.basics =
            phis.filter_map(|(name, incoming)| induction.basic(name, function.names.ty(name), incoming)).collect();
        induction
    }

    fn basic(&self, name: Name, ty: Type, incoming: &[(Block, Operand)]) -> Option<Basic> {
        let only = |is_inside: bool| {
            let mut values = incoming
                .iter()
                .filter(|&&(from, _)| self.loops.contains(self.id, from) == is_inside)
                .map(|&(_, value)| value);
            values.next().filter(|&first| values.all(|value| value == first))
        };
        let (initial, next) = (only(false)?, only(true)?);
        let (step, overflow) = match self.definitions.expr(next)? {
            Expr::Binary(BinaryOp::Add, own, step, overflow) | Expr::Binary(BinaryOp::Add, step, own, overflow)
                if own == name.into() =>
            {
                (step, overflow)
            }
            Expr::Binary(BinaryOp::Sub, own, Operand::Int(_, step @ 0..), overflow) if own == name.into() => {
                (Operand::int(ty, -step), overflow)
            }
            _ => return None,
        };
        self.is_outside(step).then_some(Basic { name, ty, initial, step, next: next.as_name()?, overflow })
    }

    /// Whether the operand is a constant, or is assigned outside the loop.
    pub fn is_outside(&self, operand: Operand) -> bool {
        self.definitions.is_outside(operand, self.loops, self.id)
    }

    /// The sum of `operands` as a derived induction variable, if it is one.
    pub fn derived(&self, operands: &[Operand]) -> Option<Derived> {
        let mut rest = Linear::of(operands, |operand| self.definitions.expr(operand));
        let at = rest.terms.iter().position(|&(term, _)| !self.is_outside(term))?;
        let (term, factor) = rest.terms.remove(at);
        let basic = *self.basics.iter().find(|basic| term == basic.name.into())?;
        rest.terms.iter().all(|&(term, _)| self.is_outside(term)).then_some(Derived { basic, factor, rest })
    }

    pub fn counted(&self, function: &Function) -> Option<Counted> {
        let found = &self.loops[self.id];
        let &[latch] = &found.latches[..] else { return None };
        let Terminator::Branch { test, yes, no, .. } = function.blocks[latch].terminator else { return None };
        let (test, exit) =
            if yes == found.header { (test, no) } else { (test.negated(test.left.ty(&function.names))?, yes) };
        let Test { relation, left, right: bound } = if self.is_outside(test.left) { test.swapped() } else { test };
        let counter = *self.basics.iter().find(|basic| left == basic.next.into())?;
        let step = counter.step.as_int()?;
        let approaches = match relation {
            Relation::Less | Relation::LessEqual | Relation::Below | Relation::BelowEqual => step > 0,
            Relation::Greater | Relation::GreaterEqual | Relation::Above | Relation::AboveEqual => step < 0,
            Relation::NotEqual => step != 0,
            Relation::Equal => false,
        };
        let is_counted = approaches
            && step.unsigned_abs() < STEP_LIMIT
            && self.is_outside(bound)
            && !self.loops.contains(self.id, exit);
        is_counted.then_some(Counted { counter, step, relation, bound, latch, exit })
    }

    /// The loop's statements whose operands do not change in it, each after those that it depends on. Only those
    /// that `is_candidate` accepts are counted, or count as unchanging.
    pub fn invariants(&self, function: &Function, mut is_candidate: impl FnMut(Site, &Statement) -> bool) -> Vec<Site> {
        let mut found = FxHashSet::default();
        let mut invariants = Vec::new();
        for (site, statement) in sites(function, self.loops[self.id].blocks.iter().copied()) {
            let mut is_fixed =
                !statement.is_phi() && (statement.dest().is_some() || matches!(statement.op, Op::Check(_)));
            statement.op.for_each_use(|name| is_fixed &= self.is_outside(name.into()) || found.contains(&name));
            if is_fixed && is_candidate(site, statement) {
                found.extend(statement.dest());
                invariants.push(site);
            }
        }
        invariants
    }
}

impl Counted {
    /// The *trip count*: how many times the body runs, if that is known and the counter does not wrap on the way.
    pub fn trip_count(&self) -> Option<u64> {
        let ty = self.counter.ty;
        let read =
            |value: i64| if self.relation.is_unsigned() { i128::from(ty.unsigned(value)) } else { i128::from(value) };
        let ((start, initial), (end, bound)) = (self.counter.initial.split_offset(), self.bound.split_offset());
        let step = i128::from(self.step);
        let distance = match (start, end) {
            (None, None) => (read(bound) - read(initial)) * step.signum(),
            (Some(Operand::Slot(..) | Operand::Symbol(..)), _) if start == end => {
                i128::from(bound - initial) * step.signum()
            }
            _ => return None,
        };
        let trip_count = match self.relation {
            Relation::NotEqual => Some(distance / step.abs())
                .filter(|trip_count| *trip_count > 0 && trip_count * step.abs() == distance)?,
            Relation::Less | Relation::Greater | Relation::Below | Relation::Above => {
                (distance + step.abs() - 1) / step.abs()
            }
            _ => distance / step.abs() + 1,
        };
        let last = read(initial) + trip_count.max(1) * step;
        (start.is_some() || read(ty.wrap(last as i64)) == last).then(|| trip_count.max(1).try_into().ok()).flatten()
    }

    /// Whether the loop is sure to end.
    pub fn is_finite(&self) -> bool {
        let stops_at_bound = self.relation.is_strict() || self.relation == Relation::NotEqual;
        let is_sure_to_arrive = self.counter.overflow == Overflow::Never || (stops_at_bound && self.step.abs() == 1);
        is_sure_to_arrive || self.trip_count().is_some()
    }
}
