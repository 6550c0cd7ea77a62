//! Roughly how many cycles an iteration takes on a processor of today, with its data in the nearest cache.
//!
//! Such a processor overlaps iterations. So the time is the *throughput* of the statements, unless the *latency* of a
//! chain that runs from each iteration into the next is longer.

use rustc_hash::FxHashMap;

use super::tree::{Carried, Loop, NameSet, NestNode};
use super::workshop::Workshop;
use crate::machine::Opcode;
use crate::tac::{BinaryOp, Expr, Name, Op, Operand, Type, UnaryOp};

/// The guesses at a trip count that is not known.
const USUAL_COUNT: f32 = 64.0;
const SHORT_COUNT: f32 = 4.0;
/// What a loop's own counting and jumping cost, once it has been unrolled.
const LOOP_OVERHEAD: f32 = 0.15;
/// A branch on data is mispredicted now and then.
const BRANCH: f32 = 2.0;

pub fn cycles(shop: &Workshop<'_>, own: &Loop) -> f32 {
    throughput(shop, own).max(latency(shop, own))
}

pub fn expected_count(own: &Loop) -> f32 {
    own.count.as_int().map_or(if own.is_short { SHORT_COUNT } else { USUAL_COUNT }, |count| count as f32)
}

pub fn throughput(shop: &Workshop<'_>, own: &Loop) -> f32 {
    // What only goes into addresses is folded into them, or reduced in strength.
    let mut values: NameSet = own.carried.iter().filter_map(|carried| carried.next.as_name()).collect();
    let (mut total, mut last_guard) = (LOOP_OVERHEAD, None);
    for node in own.body.iter().rev() {
        if is_address_arithmetic(shop, node) && !node.results().any(|name| values.contains(&name)) {
            continue;
        }
        match node.access() {
            Some(_) => values.extend(node.stored().into_iter().chain(node.guard).filter_map(Operand::as_name)),
            None => node.for_each_use(&mut |name| _ = values.insert(name)),
        }
        if node.guard.is_some() && std::mem::replace(&mut last_guard, node.guard) != node.guard {
            total += BRANCH;
        }
        total +=
            node.as_loop().map_or_else(|| timing(shop, node).0, |inner| expected_count(inner) * cycles(shop, inner));
    }
    total
}

fn is_address_arithmetic(shop: &Workshop<'_>, node: &NestNode) -> bool {
    use BinaryOp::{Add, Mul, ShiftLeft, Sub};
    matches!(node.expr(), Some(Expr::Binary(Add | Sub | Mul | ShiftLeft, ..) | Expr::Unary(UnaryOp::Extend(_), _)))
        && node.dest().is_some_and(|dest| shop.type_of(dest.into()).is_integer())
}

/// The longest chain from a carried value to its own next value.
pub fn latency(shop: &Workshop<'_>, own: &Loop) -> f32 {
    let chain = |carried: &Carried| {
        let mut ready: FxHashMap<Name, f32> = [(carried.name, 0.0)].into_iter().collect();
        for node in &own.body {
            let mut start: Option<f32> = None;
            node.for_each_use(&mut |name| {
                start = ready.get(&name).map(|&time| time.max(start.unwrap_or(0.0))).or(start)
            });
            ready.extend(node.results().filter_map(|name| Some((name, start? + timing(shop, node).1))));
        }
        carried.next.as_name().and_then(|next| ready.get(&next).copied()).unwrap_or(0.0)
    };
    own.carried.iter().map(chain).fold(0.0, f32::max)
}

/// The throughput and the latency of a statement.
fn timing(shop: &Workshop<'_>, node: &NestNode) -> (f32, f32) {
    let ty = node.dest().map_or(Type::I32, |dest| shop.type_of(dest.into()));
    match node.statement().map(|statement| &statement.op) {
        None | Some(Op::Copy(_)) => (0.0, 0.0),
        Some(Op::Load(_)) => (0.4, 5.0),
        Some(Op::Store(..)) => (0.7, 0.0),
        Some(&Op::Compute(expr)) => timing_of_expr(shop, ty, expr),
        Some(Op::Machine(op)) if matches!(op.opcode, Opcode::Maxps | Opcode::Maxpd | Opcode::Minps | Opcode::Minpd) => {
            (0.5, 3.0)
        }
        Some(_) => (0.5, 1.0),
    }
}

fn timing_of_expr(shop: &Workshop<'_>, ty: Type, expr: Expr) -> (f32, f32) {
    let lane_size = ty.vector().map_or(ty.size(), |vector| vector.lane().size());
    let is_floating = ty.lane().is_float();
    match expr {
        Expr::Binary(BinaryOp::Div, ..) | Expr::Unary(UnaryOp::Sqrt, _) if is_floating => (5.0, 14.0),
        Expr::Binary(op, _, divisor, _) if op.divides() => divisor.as_int().map_or((8.0, 20.0), |_| (1.0, 4.0)),
        Expr::Binary(..) if is_floating => (0.4, 3.5),
        Expr::Binary(BinaryOp::Mul, ..) => match (ty.is_vector(), lane_size) {
            (true, 8) => (3.0, 8.0),
            (true, 4) if !shop.allows(Opcode::Pmulld, 16) => (2.5, 8.0),
            _ => (0.7, 3.0),
        },
        Expr::Binary(BinaryOp::ShiftRight, ..) if ty.is_vector() && lane_size == 8 => (1.0, 3.0),
        Expr::Unary(UnaryOp::Bitcast | UnaryOp::Truncate, _) => (0.0, 0.0),
        Expr::Unary(UnaryOp::IntToFloat | UnaryOp::FloatToInt | UnaryOp::FloatToFloat, _) => (1.0, 4.0),
        Expr::Unary(UnaryOp::Extract(0), _) => (0.3, 1.0),
        Expr::Unary(UnaryOp::Extract(_) | UnaryOp::Splat, _) => (1.0, 3.0),
        Expr::Insert(..) => (if lane_size == 1 { 1.2 } else { 0.7 }, 1.0),
        // Without `pshufb`, few patterns of narrow lanes have an instruction.
        Expr::Shuffle(..) if lane_size < 4 && !shop.allows(Opcode::Pshufb, 16) => (4.0, 4.0),
        Expr::Shuffle(..) => (0.8, 2.0),
        Expr::Select(..) if ty.is_float() => (1.0, 3.0),
        Expr::Select(..) if ty.is_vector() => (if shop.allows(Opcode::Pblendvb, 16) { 0.6 } else { 1.0 }, 2.0),
        Expr::Compare(_) if ty.is_vector() && lane_size == 8 && !shop.allows(Opcode::Pcmpgtq, 16) => (1.5, 4.0),
        _ => (0.3, 1.0),
    }
}
