//! Induction-variable elimination: a loop needs only one of two variables that move in step.
//!
//! One that stays a constant apart from another is computed from it. A counter that serves only to end the loop goes
//! once the test is *replaced* by one of another variable against the value that that has at the end.

use cranelift_entity::SecondaryMap;

use super::Nest;
use crate::analysis::LoopId;
use crate::analysis::definitions::{Definitions, use_counts};
use crate::analysis::induction::{Basic, Counted, Induction};
use crate::analysis::linear::Linear;
use crate::opt::algebra::{Emitter, Values, implied};
use crate::opt::context::Context;
use crate::opt::gvn::test_on_edge;
use crate::tac::{BinaryOp, Cell, Expr, Function, Name, Op, Operand, Relation, Terminator, Test, Type, UnaryOp};

const MOST_VARIABLES: usize = 16;
/// How far up from the preheader the loop's guard is looked for.
const MOST_EDGES_BACK: usize = 4;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function) else { return };
    let (definitions, uses) = (Definitions::of(function), use_counts(function));
    for (id, _) in nest.loops.iter() {
        let induction = Induction::of(function, &definitions, &nest.loops, id);
        let mut basics = induction.basics.clone();
        basics.truncate(MOST_VARIABLES);
        let counted = induction.counted(function);
        basics.sort_by_key(|basic| counted.is_none_or(|counted| counted.counter.name != basic.name));
        if !merge_twins(function, &nest, id, &basics, &definitions, context)
            && let Some(counted) = counted
        {
            replace_test(function, &nest, id, counted, &basics, &definitions, &uses, context);
        }
    }
    nest.finish(function);
}

/// Says whether any variable was replaced by an earlier one of `basics`.
fn merge_twins(
    function: &mut Function,
    nest: &Nest,
    id: LoopId,
    basics: &[Basic],
    definitions: &Definitions,
    context: &Context<'_>,
) -> bool {
    let start = |basic: &Basic| Linear::of(&[basic.initial], |operand| definitions.expr(operand));
    let mut changed = false;
    for (at, twin) in basics.iter().enumerate() {
        let in_step =
            |kept: &&Basic| (kept.ty, kept.step) == (twin.ty, twin.step) && start(kept).terms == start(twin).terms;
        let Some(kept) = basics[..at].iter().find(in_step) else { continue };
        let header = nest.loops[id].header;
        context.note(function, function.blocks[header].span, |_| {
            format!("{} is computed from {}: they move in step", function.names[twin.name], function.names[kept.name])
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

#[expect(clippy::too_many_arguments, reason = "each is a different analysis")]
fn replace_test(
    function: &mut Function,
    nest: &Nest,
    id: LoopId,
    counted: Counted,
    basics: &[Basic],
    definitions: &Definitions,
    uses: &SecondaryMap<Name, u32>,
    context: &Context<'_>,
) -> Option<()> {
    let counter = counted.counter;
    // Its increment reads the counter, and the φ and the test read the next value.
    (uses[counter.name] == 1 && uses[counter.next] == 2).then_some(())?;
    // With few enough rounds, a 64-bit variable with a small step cannot come to its last value early by wrapping.
    let is_usable = |other: &&Basic| {
        other.name != counter.name
            && other.ty == Type::I64
            && other.step.as_int().is_some_and(|step| step != 0 && step.abs() < 1 << 30)
    };
    let other = basics.iter().find(is_usable)?;
    let known_rounds = counted.rounds().filter(|&rounds| rounds <= u32::MAX.into());
    let narrow = |operand: Operand| match (operand, definitions.expr(operand)) {
        _ if counter.ty == Type::I32 => Some(operand),
        (Operand::Int(_, value), _) => Some(Operand::i32(value.try_into().ok()?)),
        (_, Some(Expr::Unary(UnaryOp::Extend(Cell::I32), narrow))) if narrow.ty(&function.names) == Type::I32 => {
            Some(narrow)
        }
        _ => None,
    };
    let ends = narrow(counter.initial).zip(narrow(counted.bound));
    let is_unit = counted.step.abs() == 1 && matches!(counted.relation, Relation::Less | Relation::Greater);
    let guarded_ends = ends.filter(|&(initial, bound)| {
        is_unit && holds_on_entry(function, nest, id, Test::new(counted.relation, initial, bound))
    });

    let preheader = nest.preheader(id);
    let span = function.blocks[counted.latch].span;
    let mut emitter = Emitter::new(function, context.symbols, span);
    let rounds = match known_rounds {
        Some(rounds) => Operand::i64(rounds as i64),
        None => {
            let [initial, bound] = <[Operand; 2]>::from(guarded_ends?)
                .map(|end| emitter.unary(Type::I64, UnaryOp::Extend(Cell::I32), end));
            let distance = emitter.binary(BinaryOp::Sub, bound, initial);
            emitter.with_constant(BinaryOp::Mul, distance, counted.step)
        }
    };
    let travel = emitter.binary(BinaryOp::Mul, rounds, other.step);
    let last = emitter.binary(BinaryOp::Add, other.initial, travel);
    let statements = emitter.statements;
    function.blocks[preheader].statements.extend(statements);
    context.note(function, span, |_| {
        format!(
            "the loop now tests {}, so its counter {} is not needed",
            function.names[other.next], function.names[counter.name]
        )
    });
    function.blocks[counted.latch].terminator =
        Terminator::branch(Test::new(Relation::NotEqual, other.next.into(), last), nest.loops[id].header, counted.exit);
    Some(())
}

fn holds_on_entry(function: &Function, nest: &Nest, id: LoopId, test: Test) -> bool {
    let test = if test.left.as_name().is_none() { test.swapped() } else { test };
    let above = std::iter::successors(Some(nest.preheader(id)), |&block| nest.dominators.immediate(block));
    let mut known = above
        .take(MOST_EDGES_BACK)
        .filter_map(|block| test_on_edge(function, nest.graph.only_predecessor(block)?, block));
    known.any(|known| implied(known, test, Type::I32) == Some(true))
}
