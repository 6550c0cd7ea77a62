//! Induction-variable elimination: a loop needs only one of two variables that move in step.
//!
//! One that stays a constant apart from another is computed from it. A counter that serves only to end the loop goes
//! once *linear-function test replacement* has made the test one of another variable against the value that that has at
//! the end.
//!
//! ```text
//!                                     end = a + 80
//! L:  i.1 = φ(0, i.2)
//!     p.1 = φ(a, p.2)             L:  p.1 = φ(a, p.2)
//!     *p.1 = 0                        *p.1 = 0
//!     p.2 = p.1 + 8                   p.2 = p.1 + 8
//!     i.2 = i.1 + 1
//!     if i.2 < 10 goto L              if p.2 != end goto L
//! ```

use cranelift_entity::SecondaryMap;

use crate::analysis::definitions::{Definitions, use_counts};
use crate::analysis::implication::implied;
use crate::analysis::induction::{Basic, Counted, Induction};
use crate::analysis::linear::Linear;
use crate::analysis::{Changed, LoopId};
use crate::opt::algebra::{Emitter, Values};
use crate::opt::context::Context;
use crate::opt::nest::Nest;
use crate::tac::{BinaryOp, Cell, Expr, Function, Name, Op, Operand, Relation, Terminator, Test, Type, UnaryOp};

const MOST_VARIABLES: usize = 16;
/// How far up from the preheader the loop's guard is looked for.
const MOST_EDGES_BACK: usize = 4;
/// With a low enough trip count, a 64-bit variable with a small step cannot come to its last value early by wrapping.
const HIGHEST_TRIP_COUNT: u64 = u32::MAX as u64;
const STEP_LIMIT: u64 = 1 << 30;

struct Elimination<'a> {
    nest: &'a Nest,
    definitions: &'a Definitions,
    uses: SecondaryMap<Name, u32>,
    context: &'a Context<'a>,
}

/// How many times a loop's body runs.
enum TripCount {
    Known(u64),
    /// One for each step of 1 or -1 between two `I32`s.
    Between {
        initial: Operand,
        bound: Operand,
    },
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function, context) else { return };
    let definitions = &context.definitions(function);
    let pass = Elimination { nest: &nest, definitions, uses: use_counts(function), context };
    for (id, _) in nest.loops.iter() {
        let induction = Induction::of(function, definitions, &nest.loops, id);
        let counted = induction.counted(function);
        let mut basics = induction.basics;
        basics.truncate(MOST_VARIABLES);
        // The counter comes first, and so is the one of its twins that stays.
        basics.sort_by_key(|basic| counted.is_none_or(|counted| counted.counter.name != basic.name));
        if !pass.merge_twins(function, id, &basics)
            && let Some(counted) = counted
        {
            pass.replace_test(function, id, counted, &basics);
        }
    }
    nest.finish(function, context);
}

impl Elimination<'_> {
    /// Says whether any variable was replaced by an earlier one of `basics`.
    fn merge_twins(&self, function: &mut Function, id: LoopId, basics: &[Basic]) -> bool {
        let start = |basic: &Basic| Linear::of(&[basic.initial], |operand| self.definitions.expr(operand));
        let header = self.nest.header(id);
        let mut changed = false;
        for (at, twin) in basics.iter().enumerate() {
            let in_step =
                |kept: &&Basic| (kept.ty, kept.step) == (twin.ty, twin.step) && start(kept).terms == start(twin).terms;
            let Some(kept) = basics[..at].iter().find(in_step) else { continue };
            self.context.note(function, function.blocks[header].span, |_| {
                let (twin, kept) = (&function.names[twin.name], &function.names[kept.name]);
                format!("{twin} is computed from {kept}: they move in step")
            });
            let distance = Operand::int(twin.ty, start(twin).constant.wrapping_sub(start(kept).constant));
            let body = &mut function.blocks[header];
            let at = body.phis().position(|(dest, _)| dest == twin.name).expect("a basic variable is a φ");
            let mut statement = body.statements.remove(at);
            statement.op = Op::Compute(Expr::binary(BinaryOp::Add, kept.name.into(), distance));
            body.statements.insert(body.phi_count(), statement);
            changed = true;
        }
        changed
    }

    fn replace_test(&self, function: &mut Function, id: LoopId, counted: Counted, basics: &[Basic]) {
        let counter = counted.counter;
        // Its increment reads the counter, and the φ and the test read the next value.
        let only_counts = self.uses[counter.name] == 1 && self.uses[counter.next] == 2;
        let can_replace = |other: &&Basic| {
            let has_small_step = other.step.as_int().is_some_and(|step| (1..STEP_LIMIT).contains(&step.unsigned_abs()));
            only_counts && other.name != counter.name && other.ty == Type::I64 && has_small_step
        };
        let Some(other) = basics.iter().find(can_replace) else { return };
        let Some(trip_count) = self.trip_count(function, id, counted) else { return };
        let span = function.blocks[counted.latch].span;
        let last = self.context.append(function, self.nest.preheader(id), span, |emitter| {
            let trip_count = trip_count.emit(emitter, counted.step);
            let travel = emitter.binary(BinaryOp::Mul, trip_count, other.step);
            emitter.binary(BinaryOp::Add, other.initial, travel)
        });
        self.context.note(function, span, |_| {
            let (tested, counter) = (&function.names[other.next], &function.names[counter.name]);
            format!("the loop now tests {tested}, so its counter {counter} is not needed")
        });
        let goes_on = Test::new(Relation::NotEqual, other.next.into(), last);
        function.blocks[counted.latch].terminator = Terminator::branch(goes_on, self.nest.header(id), counted.exit);
        self.context.changed(Changed::Graph);
    }

    fn trip_count(&self, function: &Function, id: LoopId, counted: Counted) -> Option<TripCount> {
        if let Some(trip_count @ ..=HIGHEST_TRIP_COUNT) = counted.trip_count() {
            return Some(TripCount::Known(trip_count));
        }
        let (initial, bound) = (self.narrow(function, counted.counter.initial)?, self.narrow(function, counted.bound)?);
        let is_unit = counted.step.abs() == 1 && matches!(counted.relation, Relation::Less | Relation::Greater);
        // Without a guard, the first iteration would run even with the counter past its bound.
        let is_guarded = || self.holds_on_entry(function, id, Test::new(counted.relation, initial, bound));
        (is_unit && is_guarded()).then_some(TripCount::Between { initial, bound })
    }

    /// The `I32` with the same signed value, if there is one at hand.
    fn narrow(&self, function: &Function, operand: Operand) -> Option<Operand> {
        let is_narrow = |operand: Operand| operand.ty(&function.names) == Type::I32;
        match (operand, self.definitions.expr(operand)) {
            _ if is_narrow(operand) => Some(operand),
            (Operand::Int(_, value), _) => Some(Operand::i32(value.try_into().ok()?)),
            (_, Some(Expr::Unary(UnaryOp::Extend(Cell::I32), narrow))) if is_narrow(narrow) => Some(narrow),
            _ => None,
        }
    }

    fn holds_on_entry(&self, function: &Function, id: LoopId, test: Test) -> bool {
        let Nest { graph, dominators, .. } = self.nest;
        let test = if test.left.as_name().is_none() { test.swapped() } else { test };
        let above = std::iter::successors(Some(self.nest.preheader(id)), |&block| dominators.immediate(block));
        let mut known = above
            .take(MOST_EDGES_BACK)
            .filter_map(|block| function.test_on_edge(graph.only_predecessor(block)?, block));
        known.any(|known| implied(known, test, Type::I32) == Some(true))
    }
}

impl TripCount {
    /// The number as an `I64`.
    fn emit(self, emitter: &mut Emitter<'_>, step: i64) -> Operand {
        match self {
            TripCount::Known(trip_count) => Operand::i64(trip_count as i64),
            TripCount::Between { initial, bound } => {
                let [initial, bound] =
                    [initial, bound].map(|end| emitter.unary(Type::I64, UnaryOp::Extend(Cell::I32), end));
                let distance = emitter.binary(BinaryOp::Sub, bound, initial);
                emitter.with_constant(BinaryOp::Mul, distance, step)
            }
        }
    }
}
