//! The values that a vector loop carries.
//!
//! A reduction gathers in each lane by itself, and the lanes are combined after the loop. Anything else is carried as
//! the scalar that the last lane has come to.

use super::operators::{extreme, relation_for};
use super::prepare::{Gathering, Prepared};
use super::values::Recipe;
use super::widen::{LaneForm, OrRefusal, RegisterPart, Widener, extract, shuffle};
use crate::analysis::Range;
use crate::machine::Opcode::{Pmaddwd, Psadbw};
use crate::opt::algebra::Values;
use crate::opt::restructure::build::TreeBuilder;
use crate::opt::restructure::reduction::{Operator, Reduction};
use crate::opt::restructure::tree::Carried;
use crate::tac::{BinaryOp, Cell, Expr, Operand, Relation, Type, UnaryOp, Vector};

pub struct Accumulator {
    pub carried: Vec<Carried>,
    /// None if it is carried as a scalar.
    lanes: Option<Lanes>,
}

/// How a reduction's lanes become its value.
struct Lanes {
    reduction: Reduction,
    /// The value before the loop.
    initial: Operand,
    /// How many of a vector's lanes are in use.
    count: u32,
    /// That of a contribution.
    range: Range,
}

impl Accumulator {
    pub fn of(
        widener: &mut Widener<'_, '_>,
        own: &Carried,
        gathering: Option<Gathering>,
        initial: Operand,
    ) -> OrRefusal<Accumulator> {
        let next = match gathering {
            Some(Gathering::Reduction(reduction)) => {
                return Accumulator::of_reduction(widener, own, reduction, initial);
            }
            Some(Gathering::Last { condition, value }) => last_chosen(widener, condition, value, own.name.into())?,
            None => widener.scalar(own.next, widener.lanes - 1)?,
        };
        let result = widener.builder.shop.version_of(own.name);
        Ok(Accumulator { carried: vec![Carried { name: own.name, initial, next, result }], lanes: None })
    }

    fn of_reduction(
        widener: &mut Widener<'_, '_>,
        own: &Carried,
        reduction: Reduction,
        initial: Operand,
    ) -> OrRefusal<Accumulator> {
        let (table, Reduction { operator, contribution, wraps_to }) = (widener.table, reduction);
        let (ty, range) = (table.type_of(initial), table.range(contribution));
        let whole = wraps_to.map_or(ty.size(), Cell::size);
        let (mut parts, count) = match operator {
            Operator::Binary(BinaryOp::Add) if let Some(sums) = partial_sums(widener, contribution, whole)? => sums,
            _ => {
                // A minimum or a bitwise operation needs no more bits than its operands have.
                let is_growing = ty.is_float() || matches!(operator, Operator::Binary(BinaryOp::Add | BinaryOp::Mul));
                let width =
                    if is_growing { whole } else { table.natural_width(contribution).max(range.width()).min(whole) };
                (widener.all_parts(contribution, LaneForm::Value, width)?, widener.per_part(width))
            }
        };
        let (lanes, builder) = (Lanes { reduction, initial, count, range }, &mut widener.builder);
        let vector = builder.type_of(parts[0]).vector().expect("it has been widened");
        // Each floating sum waits some cycles for its last, so every part has its own.
        if ty.is_integer() {
            parts = parts.into_iter().reduce(|one, other| lanes.combine(builder, one, other)).into_iter().collect();
        }
        let identity = match operator {
            Operator::Extreme(relation) if ty.is_integer() && (range.low >= 0 || !relation.is_unsigned()) => {
                if relation.as_signed() == Relation::Less { range.high } else { range.low }
            }
            _ => operator.identity(ty).as_bits().expect("it is a number"),
        };
        let carry = |part| {
            let [name, result] = [(); 2].map(|()| builder.shop.new_name(vector.into(), Some(own.name)));
            Carried { name, initial: vector.splat(identity), next: lanes.combine(builder, name.into(), part), result }
        };
        Ok(Accumulator { carried: parts.into_iter().map(carry).collect(), lanes: Some(lanes) })
    }

    /// The scalar value after the loop.
    pub fn finish(&self, builder: &mut TreeBuilder<'_>) -> Operand {
        let mut results = self.carried.iter().map(|carried| Operand::Name(carried.result));
        let first = results.next().expect("something is carried");
        let Some(lanes) = &self.lanes else { return first };
        let (mut vector, mut count) =
            (results.fold(first, |one, other| lanes.combine(builder, one, other)), lanes.count);
        while count > 1 {
            count /= 2;
            let half = builder.type_of(vector).vector().expect("it is a vector").resized(16);
            let [low, high] =
                [0, count].map(|first| shuffle(builder, half, [vector; 2], (first..first + count).map(Some)));
            vector = lanes.combine(builder, low, high);
        }
        let ty = builder.type_of(lanes.initial);
        let gathered = extract(builder, vector, 0, lanes.range, ty);
        let total = lanes.reduction.operator.apply(builder, lanes.initial, gathered);
        lanes.reduction.wraps_to.map_or(total, |cell| builder.unary(ty, UnaryOp::Extend(cell), total))
    }
}

impl Lanes {
    fn combine(&self, builder: &mut TreeBuilder<'_>, so_far: Operand, new: Operand) -> Operand {
        match self.reduction.operator {
            Operator::Binary(op) => builder.binary(op, so_far, new),
            Operator::Extreme(relation) => {
                let ty = builder.type_of(new).vector().expect("it is a vector");
                extreme(builder, relation_for(relation, self.range, ty), [new, so_far])
            }
        }
    }
}

/// Sums of neighbouring lanes, where `psadbw` or `pmaddwd` can widen narrow ones and add them at once. Gives the parts,
/// and the lanes that each has.
fn partial_sums(widener: &mut Widener<'_, '_>, value: Operand, width: u32) -> OrRefusal<Option<(Vec<Operand>, u32)>> {
    let (table, value) = (widener.table, widener.table.original(value));
    let are_narrow = |operands: [Operand; 2], cell: Cell| {
        table.union(operands).fits(cell)
            && operands.into_iter().all(|operand| table.natural_width(operand) <= cell.size())
    };
    let (has_eight, [zero, one]) = (widener.lanes >= 8, [0, 1].map(Operand::i32));
    let (opcode, inputs, from, to) = match table.recipe(value) {
        _ if width < 4 || !table.type_of(value).is_integer() => return Ok(None),
        Recipe::Distance(inputs) if has_eight && are_narrow(inputs, Cell::U8) => (Psadbw, inputs, 1, 8),
        _ if has_eight && are_narrow([value, zero], Cell::U8) => (Psadbw, [value, zero], 1, 8),
        _ if width > 4 => return Ok(None),
        Recipe::Plain(Expr::Binary(BinaryOp::Mul, left, right, _)) if are_narrow([left, right], Cell::I16) => {
            (Pmaddwd, [left, right], 2, 4)
        }
        _ if are_narrow([value, one], Cell::I16) => (Pmaddwd, [value, one], 2, 4),
        _ => return Ok(None),
    };
    let mut parts = Vec::new();
    for part in widener.parts(from) {
        let pair = widener.pair(inputs, RegisterPart::value(from, part))?;
        parts.push(widener.builder.row(Vector::of_integers(to, widener.type_of(pair[0]).size()), opcode, &pair));
    }
    Ok(Some((parts, widener.per_part(from) * from / to)))
}

/// The value in the last lane where the condition holds, or else `old`.
fn last_chosen(widener: &mut Widener<'_, '_>, condition: Operand, value: Operand, old: Operand) -> OrRefusal {
    let (bits, chooser) = (widener.bits(condition)?, widener.chooser(value, widener.table.type_of(value).size())?);
    let (any, mut search) =
        (widener.builder.test(Relation::NotEqual, bits, Operand::i32(0)), widener.builder.another());
    let zeros = search.unary(Type::I32, UnaryOp::LeadingZeros, bits);
    let lane = search.with_constant(BinaryOp::Xor, zeros, 31);
    let lane = search.unary(Type::I64, UnaryOp::Extend(Cell::U32), lane);
    let chosen = chooser.value(&mut search, lane);
    widener.builder.extend_if(Some(any), search.nodes);
    Ok(widener.builder.select(any, chosen, old))
}

/// Of the floating values that are equal, only 0 and -0 differ, and a minimum keeps the first that it meets. The lanes
/// do not know which that was. So if one has come to zero, the scalar loop starts again.
pub fn redo_if_in_doubt(
    builder: &mut TreeBuilder<'_>,
    prepared: &Prepared,
    initial: &[Operand],
    done: &mut Operand,
    values: &mut [Operand],
) {
    let mut is_in_doubt = Operand::i32(0);
    for &at in &prepared.doubtful {
        let is_zero = builder.test(Relation::Equal, values[at], Operand::from_bits(builder.type_of(values[at]), 0));
        let is_new = builder.test(Relation::NotEqual, values[at], initial[at]);
        let both = builder.binary(BinaryOp::And, is_zero, is_new);
        is_in_doubt = builder.binary(BinaryOp::Or, is_in_doubt, both);
    }
    *done = builder.select(is_in_doubt, Operand::i64(0), *done);
    values.iter_mut().zip(initial).for_each(|(value, &initial)| *value = builder.select(is_in_doubt, initial, *value));
}
