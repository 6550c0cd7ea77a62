//! What is known of one integer: an interval that it lies in, and the bits that may be 1. Each tightens the other.
//!
//! ```text
//! t1 = (u8) a[i]          0 to 255
//! t2 = t1 << 4            0 to 4080, with bits 0xff0
//! t3 = t2 & 15            0
//! t4 = t1 - 128           -128 to 127
//! ```

use std::cmp::Ordering;

use crate::tac::{BinaryOp, Cell, Expr, Operand, Overflow, Relation, Type, UnaryOp};

/// It describes the value read as signed and extended to 64 bits, as constants are kept. Both ends are included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Range {
    pub low: i64,
    pub high: i64,
    pub bits: u64,
}

/// The least and the greatest result of an operator, before it wraps.
type Exact = (i128, i128);

/// Every bit up to the highest of `bits`.
fn up_to_highest(bits: u64) -> u64 {
    u64::MAX.checked_shr(bits.leading_zeros()).unwrap_or(0)
}

/// Every bit from `lowest` up.
fn from_bit(lowest: u32) -> u64 {
    u64::MAX.checked_shl(lowest).unwrap_or(0)
}

impl Default for Range {
    fn default() -> Range {
        Range::ANY
    }
}

impl Range {
    pub const ANY: Range = Range { low: i64::MIN, high: i64::MAX, bits: u64::MAX };

    pub fn new(low: i64, high: i64) -> Range {
        Range { low, high, bits: if low < 0 { u64::MAX } else { up_to_highest(high as u64) } }
    }

    pub fn only(value: i64) -> Range {
        Range { low: value, high: value, bits: value as u64 }
    }

    pub fn of_cell(cell: Cell) -> Range {
        match cell.size() {
            8.. => Range::ANY,
            size if cell.is_unsigned() => Range::new(0, (1 << (8 * size)) - 1),
            size => Range::new(-1 << (8 * size - 1), (1 << (8 * size - 1)) - 1),
        }
    }

    pub fn of_type(ty: Type) -> Range {
        if matches!(ty, Type::I32 | Type::F32) { Range::of_cell(Cell::I32) } else { Range::ANY }
    }

    /// The part of the interval that has only these bits, if any.
    fn within(low: i64, high: i64, bits: u64) -> Option<Range> {
        let step = from_bit(bits.trailing_zeros()) as i64;
        let (low, high) = if bits as i64 >= 0 { (low.max(0), high.min(bits as i64)) } else { (low, high) };
        let (low, high) = if bits == 0 { (low, high) } else { (low.checked_add(!step)? & step, high & step) };
        (low <= high).then(|| Range { low, high, bits: bits & Range::new(low, high).bits })
    }

    /// What a name of type `ty` holds that is given such a value.
    pub fn in_type(self, ty: Type) -> Range {
        if self.is_within(Range::of_type(ty)) { self } else { Range::of_type(ty) }
    }

    pub fn as_constant(self) -> Option<i64> {
        (self.low == self.high).then_some(self.low)
    }

    pub fn is_within(self, other: Range) -> bool {
        other.low <= self.low && self.high <= other.high
    }

    pub fn fits(self, cell: Cell) -> bool {
        self.is_within(Range::of_cell(cell))
    }

    /// The bytes of the narrowest cell that tells all its values apart, signed or not.
    pub fn width(self) -> u32 {
        let cells = [Cell::U8, Cell::I8, Cell::U16, Cell::I16, Cell::I32, Cell::U32];
        cells.into_iter().find(|&cell| self.fits(cell)).map_or(8, Cell::size)
    }

    /// How a cell of this many bytes that holds it is to be widened.
    pub fn cell(self, width: u32) -> Cell {
        Cell::of_size(width.into()).filter(|_| self.low >= 0).unwrap_or(Cell::signed(width))
    }

    pub fn union(self, other: Range) -> Range {
        Range { low: self.low.min(other.low), high: self.high.max(other.high), bits: self.bits | other.bits }
    }

    /// What both say of one value. They contradict each other only in code that cannot run, where either will do.
    pub fn intersection(self, other: Range) -> Range {
        Range::within(self.low.max(other.low), self.high.min(other.high), self.bits & other.bits).unwrap_or(self)
    }

    /// What is left of it where `self relation other` holds.
    pub fn satisfying(self, relation: Relation, other: Range) -> Range {
        use Relation::*;
        let (low, high) = match relation {
            Equal => return self.intersection(other),
            NotEqual if other.as_constant() == Some(self.low) => (self.low.saturating_add(1), i64::MAX),
            NotEqual if other.as_constant() == Some(self.high) => (i64::MIN, self.high.saturating_sub(1)),
            Less => (i64::MIN, other.high.saturating_sub(1)),
            LessEqual => (i64::MIN, other.high),
            Greater => (other.low.saturating_add(1), i64::MAX),
            GreaterEqual => (other.low, i64::MAX),
            Below if other.low >= 0 => (0, other.high - 1),
            BelowEqual if other.low >= 0 => (0, other.high),
            Above if self.low >= 0 => (other.low.max(0).saturating_add(1), i64::MAX),
            AboveEqual if self.low >= 0 => (other.low.max(0), i64::MAX),
            _ => return self,
        };
        self.intersection(Range { low, high, bits: u64::MAX })
    }

    /// The outcome of `self relation other`, if it is the same for all their values.
    pub fn decides(self, relation: Relation, other: Range) -> Option<bool> {
        let ends = |Range { low, high, bits }: Range| match relation.is_unsigned() {
            false => (i128::from(low), i128::from(high)),
            true if low < 0 && high >= 0 => (0, bits.into()),
            true => ((low as u64).into(), (high as u64).into()),
        };
        let ((low, high), (other_low, other_high)) = (ends(self), ends(other));
        let lacks_bits = other.as_constant().is_some_and(|constant| constant as u64 & !self.bits != 0);
        relation.outcome(|order| match order {
            Ordering::Less => low < other_high,
            Ordering::Equal => low <= other_high && other_low <= high && !lacks_bits,
            Ordering::Greater => high > other_low,
        })
    }

    /// *Widening*, for a range that has grown to `next` in a loop. An end that has moved goes straight to the first of
    /// `limits` beyond it, or all the way, so that the analysis does not count through the iterations.
    pub fn widened(self, next: Range, limits: &[i64], ty: Type) -> Range {
        let (whole, limits) = (Range::of_type(ty), || limits.iter().copied().filter(|&limit| ty.wrap(limit) == limit));
        let low = if next.low < self.low { limits().filter(|&limit| limit <= next.low).max() } else { Some(self.low) };
        let high =
            if next.high > self.high { limits().filter(|&limit| limit >= next.high).min() } else { Some(self.high) };
        let bits = from_bit((self.bits | next.bits).trailing_zeros());
        Range::within(low.unwrap_or(whole.low), high.unwrap_or(whole.high), bits).unwrap_or(whole)
    }

    /// The range of an integer `expr`, from those of its operands.
    pub fn of_expr(ty: Type, expr: Expr, of: impl Fn(Operand) -> Range) -> Range {
        match expr {
            Expr::Compare(_) => Range::new(0, 1),
            Expr::Select(_, yes, no) => of(yes).union(of(no)),
            Expr::Unary(UnaryOp::Truncate, value) => of(value).extended(Cell::I32),
            Expr::Unary(UnaryOp::Extend(cell), value) => of(value).extended(cell),
            Expr::Unary(UnaryOp::Negate, value) => {
                Range::of_binary(ty, BinaryOp::Sub, Range::only(0), of(value), Overflow::Wraps)
            }
            Expr::Unary(UnaryOp::Not, value) => Range::new(!of(value).high, !of(value).low),
            Expr::Unary(UnaryOp::CountOnes, _) => Range::new(0, ty.bits().into()),
            Expr::Binary(op, left, right, overflow) => Range::of_binary(ty, op, of(left), of(right), overflow),
            Expr::Unary(..) | Expr::Insert(..) | Expr::Shuffle(..) => Range::of_type(ty),
        }
    }

    /// What must be added to each of its values to give their low bits as this cell, if that is the same for all.
    pub fn shift_into(self, cell: Cell) -> Option<i64> {
        let shift = cell.extend(self.low).wrapping_sub(self.low);
        let is_short = self.high.abs_diff(self.low) <= u32::MAX.into();
        (is_short && cell.extend(self.high).wrapping_sub(self.high) == shift).then_some(shift)
    }

    fn extended(self, cell: Cell) -> Range {
        let whole = Range::of_cell(cell);
        let ends = self.shift_into(cell).map(|_| (cell.extend(self.low), cell.extend(self.high)));
        let (low, high) = ends.unwrap_or((whole.low, whole.high));
        Range::within(low, high, cell.extend(self.bits as i64) as u64).unwrap_or(whole)
    }

    /// Whether a sum, difference, product or shift to the left is sure not to overflow.
    pub fn cannot_overflow(ty: Type, op: BinaryOp, left: Range, right: Range) -> bool {
        let whole = Range::of_type(ty);
        Range::exact(ty, op, left, right)
            .is_some_and(|(low, high)| low >= whole.low.into() && high <= whole.high.into())
    }

    fn of_binary(ty: Type, op: BinaryOp, left: Range, right: Range, overflow: Overflow) -> Range {
        let whole = Range::of_type(ty);
        let (least, most) = (i128::from(whole.low), i128::from(whole.high));
        let (low, high) = match Range::exact(ty, op, left, right) {
            Some((low, high)) if overflow == Overflow::Never || (least <= low && high <= most) => {
                (low.clamp(least, most) as i64, high.clamp(least, most) as i64)
            }
            _ => (whole.low, whole.high),
        };
        Range::within(low, high, ty.wrap(possible_bits(ty, op, left, right) as i64) as u64).unwrap_or(whole)
    }

    fn exact(ty: Type, op: BinaryOp, left: Range, right: Range) -> Option<Exact> {
        use BinaryOp::*;
        let [low, high, right_low, right_high] = [left.low, left.high, right.low, right.high].map(i128::from);
        let at_corners = |apply: fn(i128, i128) -> i128, first: i128, last: i128| {
            let [a, b, c, d] = [apply(low, first), apply(low, last), apply(high, first), apply(high, last)];
            (a.min(b).min(c.min(d)), a.max(b).max(c.max(d)))
        };
        let most_count = i128::from(ty.bits() - 1);
        let (fewest, most) =
            if right_low >= 0 && right_high <= most_count { (right_low, right_high) } else { (0, most_count) };
        let unsigned_high = |range: Range| i128::from(ty.unsigned(if range.low < 0 { -1 } else { range.high }));
        Some(match op {
            Add => (low + right_low, high + right_high),
            Sub => (low - right_high, high - right_low),
            Mul => at_corners(|x, y| x * y, right_low, right_high),
            ShiftLeft => at_corners(|x, count| x << count, fewest, most),
            UnsignedShiftRight if low < 0 => (0, unsigned_high(left) >> fewest),
            ShiftRight | UnsignedShiftRight => at_corners(|x, count| x >> count, fewest, most),
            Div if right_low > 0 => at_corners(|x, y| x / y, right_low, right_high),
            Div if right_low == 0 => (low.min(0), high.max(0)),
            UnsignedDiv => (0, unsigned_high(left) / right_low.max(1)),
            Rem => {
                let most = (right_high.max(-right_low) - 1).max(0);
                (low.clamp(-most, 0), high.clamp(0, most))
            }
            UnsignedRem => (0, unsigned_high(left).min(unsigned_high(right) - 1)),
            UnsignedMulHigh => (0, ((unsigned_high(left) as u128 * unsigned_high(right) as u128) >> 64) as i128),
            And if low >= 0 || right_low >= 0 => (0, unsigned_high(left).min(unsigned_high(right))),
            // The result needs no more bits than the wider operand.
            And | Or | Xor => {
                let both = left.union(right);
                let ones = i128::from(up_to_highest(both.high.max(!both.low) as u64));
                (!ones, ones)
            }
            _ => return None,
        })
    }
}

/// The bits of the result that the operands' bits allow, whatever their intervals.
fn possible_bits(ty: Type, op: BinaryOp, left: Range, right: Range) -> u64 {
    let (bits, other) = (left.bits, right.bits);
    match (op, right.as_constant().map(|count| count as u32 % ty.bits())) {
        (BinaryOp::And, _) => bits & other,
        (BinaryOp::Or | BinaryOp::Xor, _) => bits | other,
        (BinaryOp::Add | BinaryOp::Sub, _) => from_bit((bits | other).trailing_zeros()),
        (BinaryOp::Mul, _) => from_bit(bits.trailing_zeros() + other.trailing_zeros()),
        (BinaryOp::ShiftLeft, Some(count)) => bits << count,
        (BinaryOp::UnsignedShiftRight, Some(count)) => ty.unsigned(bits as i64) >> count,
        (BinaryOp::ShiftRight, Some(count)) => (bits as i64 >> count) as u64,
        _ => u64::MAX,
    }
}
