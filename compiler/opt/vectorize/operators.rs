//! Each recipe as operations on vectors, and the width of lanes that it needs for that.
//!
//! The low bits of a sum, a product or a bitwise operation depend on the low bits of its operands alone, so those work
//! in any width. A comparison needs its operands whole, and a shift to the right needs some more bits than it gives.

use super::values::Recipe;
use super::widen::{LaneForm, OrRefusal, RegisterPart, Widener, no_instruction, shuffle, splat, within_halves};
use crate::analysis::Range;
use crate::machine::Opcode::{self, *};
use crate::opt::algebra::{Values, reinterpreted};
use crate::opt::remark::Remark;
use crate::opt::restructure::build::TreeBuilder;
use crate::tac::{BinaryOp, Cell, Expr, Operand, Relation, Test, Type, UnaryOp, Vector};

impl Widener<'_, '_> {
    /// The width in which to compute a value that is wanted as `piece`. If it is narrower, it holds the whole value.
    pub(super) fn own_width(&self, value: Operand, piece: RegisterPart) -> u32 {
        let (table, ty, natural) = (self.table, self.table.type_of(value), self.table.natural_width(value));
        let low_bits = piece.width.min(natural);
        match table.recipe(value) {
            _ if ty.is_float() => ty.size(),
            Recipe::Plain(Expr::Compare(test)) => table.width_to_compare(test).max(low_bits),
            _ if piece.form == LaneForm::Mask => natural.min(ty.size()),
            Recipe::Affine(_) => piece.width.min(ty.size()),
            Recipe::Load | Recipe::Carried | Recipe::Row { .. } | Recipe::Scaled { .. } => natural,
            Recipe::Saturated(cell, _) => cell.size(),
            Recipe::Extreme(_, operands) | Recipe::Distance(operands) => table.union(operands).width().max(low_bits),
            Recipe::Plain(Expr::Unary(UnaryOp::Extend(cell), _)) => low_bits.min(cell.size()),
            Recipe::Plain(Expr::Unary(UnaryOp::FloatToInt | UnaryOp::Bitcast, _)) => ty.size(),
            Recipe::Plain(Expr::Binary(op, _, count, _)) if op.shifts() && count.as_int().is_none() => ty.size(),
            Recipe::Plain(Expr::Binary(
                op @ (BinaryOp::ShiftRight | BinaryOp::UnsignedShiftRight),
                source,
                count,
                _,
            )) => {
                let range = table.range(source);
                let whole = if range.low < 0 && op == BinaryOp::UnsignedShiftRight { ty.size() } else { range.width() };
                let needed = (piece.width + (shift_count(ty, count) as u32).div_ceil(8)).next_power_of_two();
                whole.max(low_bits).min(needed).min(ty.size())
            }
            // There is no product of bytes.
            Recipe::Plain(Expr::Binary(BinaryOp::Mul, ..)) => low_bits.max(2),
            _ => low_bits,
        }
    }

    /// `piece` has the value's own width.
    pub(super) fn compute(&mut self, value: Operand, piece: RegisterPart) -> OrRefusal {
        let (ty, recipe) = (self.vector_for(value, piece), self.table.recipe(value));
        let of_value = RegisterPart { form: LaneForm::Value, ..piece };
        match recipe {
            Recipe::Plain(Expr::Compare(test)) => {
                let [left, right] = self.pair([test.left, test.right], of_value)?;
                let relation =
                    relation_for(test.relation, self.table.union([test.left, test.right]), self.type_of(left));
                let mask = self.builder.make(ty.into(), Expr::Compare(Test::new(relation, left, right)));
                Ok(if piece.form == LaneForm::Mask {
                    mask
                } else {
                    self.builder.binary(BinaryOp::And, mask, ty.splat(1))
                })
            }
            Recipe::Plain(Expr::Binary(op, left, right, _))
                if piece.form == LaneForm::Mask && self.table.is_logical(value) =>
            {
                let [left, right] = self.pair([left, right], piece)?;
                Ok(self.builder.binary(op, left, right))
            }
            _ if piece.form == LaneForm::Mask => {
                let whole = self.get(value, of_value)?;
                Ok(self.builder.make(ty.into(), Expr::Compare(Test::new(Relation::NotEqual, whole, ty.splat(0)))))
            }
            Recipe::Uniform | Recipe::Same(_) | Recipe::Carried => self.get(value, piece),
            Recipe::Load => self.load(value, piece),
            Recipe::Serial => Err(Remark::quoting("{} waits for the iteration before", &[self.table.span(value)])),
            Recipe::Affine(stride) => {
                let (first, count) = (self.scalar(value, 0)?, self.per_part(piece.width));
                let steps = ty
                    .constant((piece.part * count..).take(count as usize).map(|lane| stride.wrapping_mul(lane.into())));
                let first = splat(&mut self.builder, ty, first);
                Ok(self.builder.binary(BinaryOp::Add, first, steps))
            }
            Recipe::Previous(next) => {
                let (before, last) = match piece.part.checked_sub(1) {
                    Some(part) => (self.get(next, RegisterPart { part, ..piece })?, self.per_part(piece.width) - 1),
                    None => (splat(&mut self.builder, ty, value), 0),
                };
                let (own, count) = (self.get(next, piece)?, u32::from(ty.lane_count()));
                Ok(shuffle(
                    &mut self.builder,
                    ty,
                    [before, own],
                    [last].into_iter().chain(count..2 * count - 1).map(Some),
                ))
            }
            Recipe::Extreme(relation, operands) => {
                let pair = self.pair(operands, piece)?;
                Ok(extreme(&mut self.builder, relation_for(relation, self.table.union(operands), ty), pair))
            }
            Recipe::Distance(operands) => {
                let (pair, range) = (self.pair(operands, piece)?, self.table.union(operands));
                let magnitude = [Pabsb, Pabsw, Pabsd].get(piece.width.ilog2() as usize).copied();
                if let Some(opcode) = magnitude.filter(|&opcode| self.builder.shop.allows(opcode, ty.size()))
                    && operands[1].as_int() == Some(0)
                    && range.fits(Cell::signed(piece.width))
                {
                    return Ok(self.builder.row(ty, opcode, &pair[..1]));
                }
                let [greater, less] = [Relation::Greater, Relation::Less]
                    .map(|own| extreme(&mut self.builder, relation_for(own, range, ty), pair));
                Ok(self.builder.binary(BinaryOp::Sub, greater, less))
            }
            Recipe::Saturated(cell, source) => {
                let width = if self.table.range(source).fits(Cell::I16) && cell.size() == 1 {
                    self.table.natural_width(source).clamp(2, 4)
                } else {
                    4
                };
                self.narrowed(piece, width, Range::of_cell(cell), &mut |this, part| {
                    this.get(source, RegisterPart::value(width, part))
                })
            }
            Recipe::Row { opcode, inputs, shift, .. } => {
                let (inputs, op) = (
                    self.pair(inputs, piece)?,
                    if opcode == Pmulhw { BinaryOp::ShiftRight } else { BinaryOp::UnsignedShiftRight },
                );
                let result = self.builder.row(ty, opcode, &inputs);
                Ok(self.builder.binary(op, result, Operand::i32(shift as i32)))
            }
            Recipe::Scaled { is_signed, factors, shift } => {
                let factors = self.pair(factors, piece)?;
                Ok(scaled(&mut self.builder, is_signed, factors, shift as i32))
            }
            Recipe::Plain(Expr::Select(condition, yes, no)) => {
                let (mask, [yes, no]) = (
                    self.get(condition, RegisterPart { form: LaneForm::Mask, ..piece })?,
                    self.pair([yes, no], piece)?,
                );
                Ok(match no.as_splat() == Some(0) && ty.is_integer() {
                    true => self.builder.binary(BinaryOp::And, mask, yes),
                    false => self.builder.select(mask, yes, no),
                })
            }
            Recipe::Plain(Expr::Unary(op, source)) => self.unary(value, op, source, piece),
            Recipe::Plain(Expr::Binary(op, left, right, _)) if op.shifts() => {
                self.shift(value, op, [left, right], piece)
            }
            Recipe::Plain(Expr::Binary(op, left, right, _)) => self.binary(value, op, [left, right], piece),
            Recipe::Plain(Expr::Insert(..) | Expr::Shuffle(..)) => unreachable!("a loop with vectors is not lifted"),
        }
    }

    pub(super) fn pair(&mut self, [one, other]: [Operand; 2], piece: RegisterPart) -> OrRefusal<[Operand; 2]> {
        Ok([self.get(one, piece)?, self.get(other, piece)?])
    }

    fn unary(&mut self, value: Operand, op: UnaryOp, source: Operand, piece: RegisterPart) -> OrRefusal {
        use UnaryOp::*;
        let (ty, from) = (self.vector_for(value, piece), self.table.type_of(source));
        let source_width = if op == IntToFloat { 4 } else { from.size() };
        let source_part = &mut |this: &mut Self, part| this.get(source, RegisterPart::value(source_width, part));
        let lanes = match op {
            Extend(_) | Truncate | Opaque => return self.get(source, piece),
            Negate | Not | Sqrt | Abs | Bitcast => self.get(source, piece)?,
            IntToFloat if !self.table.range(source).fits(Cell::I32) => {
                return Err(no_instruction(self.table.span(value)));
            }
            FloatToInt if piece.width == 8 => return Err(no_instruction(self.table.span(value))),
            IntToFloat | FloatToInt | FloatToFloat if source_width <= piece.width => {
                self.lanes_for(piece, source_width, source_part)?
            }
            IntToFloat | FloatToInt | FloatToFloat => {
                // Each part of doubles gives half a register, or less.
                let (count, half) = (self.per_part(8), ty.resized(16));
                let ratio = self.per_part(4) / count;
                let mut halves = Vec::new();
                for part in piece.part * ratio..(piece.part + 1) * ratio {
                    let doubles = source_part(self, part)?;
                    halves.push(self.builder.unary(half.into(), op, doubles));
                }
                let picks = (0..count).chain(4..4 + count).map(Some);
                return Ok(if let [low, high] = halves[..] {
                    shuffle(&mut self.builder, ty, [low, high], picks)
                } else {
                    halves[0]
                });
            }
            _ => return Err(no_instruction(self.table.span(value))),
        };
        Ok(self.builder.unary(ty.into(), op, lanes))
    }

    fn binary(&mut self, value: Operand, op: BinaryOp, operands: [Operand; 2], piece: RegisterPart) -> OrRefusal {
        use BinaryOp::*;
        let ty = self.vector_for(value, piece);
        if !matches!(op, Add | Sub | Mul | And | Or | Xor) && (op != Div || ty.is_integer()) {
            return Err(no_instruction(self.table.span(value)));
        }
        let pair = self.pair(operands, piece)?;
        let has_short_factors = |&(opcode, cell): &(Opcode, Cell)| {
            op == Mul
                && ty.lane() == Cell::I64
                && self.table.union(operands).fits(cell)
                && self.builder.shop.allows(opcode, ty.size())
        };
        Ok(match [(Pmuludq, Cell::U32), (Pmuldq, Cell::I32)].into_iter().find(has_short_factors) {
            Some((opcode, _)) => self.builder.row(ty, opcode, &pair),
            None => self.builder.binary(op, pair[0], pair[1]),
        })
    }

    fn shift(
        &mut self,
        value: Operand,
        mut op: BinaryOp,
        [source, count]: [Operand; 2],
        piece: RegisterPart,
    ) -> OrRefusal {
        let (ty, scalar_type, bits) =
            (self.vector_for(value, piece), self.table.type_of(value), i64::from(8 * piece.width));
        if op == BinaryOp::ShiftRight && self.table.range(source).low >= 0 {
            op = BinaryOp::UnsignedShiftRight;
        }
        let count = match count {
            _ if op == BinaryOp::RotateLeft => return Err(no_instruction(self.table.span(value))),
            Operand::Int(..) if shift_count(scalar_type, count) >= bits && op != BinaryOp::ShiftRight => {
                return Ok(ty.splat(0));
            }
            Operand::Int(..) => Operand::i32(shift_count(scalar_type, count).min(bits - 1) as i32),
            _ if self.table.is_uniform(count) => {
                let count = self.scalar(count, 0)?;
                self.builder.with_constant(BinaryOp::And, count, bits - 1)
            }
            _ if self.builder.shop.allows(Vpsllvd, ty.size()) => {
                let counts = self.get(count, piece)?;
                self.builder.binary(BinaryOp::And, counts, ty.splat(bits - 1))
            }
            _ => return Err(no_instruction(self.table.span(value))),
        };
        let source = self.get(source, piece)?;
        Ok(self.builder.binary(op, source, count))
    }
}

/// x86 multiplies the even lanes to 64 bits. The odd ones are moved down for that, and their products up again.
fn scaled(builder: &mut TreeBuilder<'_>, is_signed: bool, factors: [Operand; 2], shift: i32) -> Operand {
    use BinaryOp::{ShiftLeft, ShiftRight, UnsignedShiftRight};
    let ty = builder.type_of(factors[0]).vector().expect("it is a vector");
    let (wide, opcode) = (Vector::of_integers(8, ty.size()), if is_signed { Pmuldq } else { Pmuludq });
    let even = factors.map(|factor| reinterpreted(builder, factor, wide));
    let odd = even.map(|factor| builder.binary(UnsignedShiftRight, factor, Operand::i32(32)));
    let [even, odd] = [(even, UnsignedShiftRight, shift.min(32)), (odd, ShiftLeft, 32 - shift.min(32))].map(
        |(factors, op, count)| {
            let products = builder.row(wide, opcode, &factors);
            let placed = builder.binary(op, products, Operand::i32(count));
            reinterpreted(builder, placed, ty)
        },
    );
    let both = within_halves(builder, [even, odd], &|lane| Some((lane % 2, lane)));
    builder.binary(if is_signed { ShiftRight } else { UnsignedShiftRight }, both, Operand::i32(shift - shift.min(32)))
}

fn shift_count(ty: Type, count: Operand) -> i64 {
    count.as_int().unwrap_or(0) & i64::from(ty.bits() - 1)
}

/// The relation to use for values in `range` that are held in such lanes. A signed one is cheaper, if it will do.
pub fn relation_for(relation: Relation, range: Range, ty: Vector) -> Relation {
    match range.fits(Cell::signed(ty.lane().size())) {
        _ if !ty.is_integer() => relation,
        true if range.low >= 0 => relation.as_signed(),
        true => relation,
        false => relation.as_unsigned(),
    }
}

/// In each lane, the first if it stands in this strict relation to the second, and else the second.
pub fn extreme(builder: &mut TreeBuilder<'_>, relation: Relation, [first, second]: [Operand; 2]) -> Operand {
    let ty = builder.type_of(first).vector().expect("it is a vector");
    let opcodes = match (ty.lane(), relation.is_unsigned()) {
        (Cell::F32, _) => Some([Minps, Maxps]),
        (Cell::F64, _) => Some([Minpd, Maxpd]),
        (Cell::I8, is_unsigned) => Some(if is_unsigned { [Pminub, Pmaxub] } else { [Pminsb, Pmaxsb] }),
        (Cell::I16, is_unsigned) => Some(if is_unsigned { [Pminuw, Pmaxuw] } else { [Pminsw, Pmaxsw] }),
        (Cell::I32, is_unsigned) => Some(if is_unsigned { [Pminud, Pmaxud] } else { [Pminsd, Pmaxsd] }),
        _ => None,
    };
    match opcodes.map(|opcodes| opcodes[usize::from(relation.as_signed() == Relation::Greater)]) {
        Some(opcode) if builder.shop.allows(opcode, ty.size()) => builder.row(ty, opcode, &[first, second]),
        _ => {
            let mask = builder.make(ty.mask().into(), Expr::Compare(Test::new(relation, first, second)));
            builder.select(mask, first, second)
        }
    }
}
