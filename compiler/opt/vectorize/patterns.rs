//! Finds what C must spell out and x86 has one instruction for: minima, distances, saturation, averages and the upper
//! halves of products.

use super::values::{Recipe, RecipeTable};
use crate::analysis::Range;
use crate::machine::Opcode::*;
use crate::tac::{BinaryOp, Cell, Expr, Operand, Relation, Test, Type, UnaryOp};

type Match = Option<(Recipe, Range)>;

impl RecipeTable<'_> {
    /// The recipe for an integer expression, and the range of its value.
    pub(super) fn recognise(&self, ty: Type, expr: Expr) -> (Recipe, Range) {
        let range = Range::of_expr(ty, expr.wrapping(), |operand| self.range(operand));
        let found = match expr {
            Expr::Unary(UnaryOp::Extend(cell), source) if self.range(source).fits(cell) => {
                Some((Recipe::Same(source), range))
            }
            Expr::Unary(UnaryOp::Truncate, source) if self.range(source).fits(Cell::I32) => {
                Some((Recipe::Same(source), range))
            }
            Expr::Select(condition, yes, no) if let Some(Expr::Compare(test)) = self.expr(condition) => {
                self.extreme(test, yes, no).or_else(|| self.distance(ty, test, yes, no))
            }
            Expr::Binary(
                op @ (BinaryOp::ShiftRight | BinaryOp::UnsignedShiftRight),
                value,
                Operand::Int(_, count),
                _,
            ) if (1..ty.bits().into()).contains(&count)
                && (op == BinaryOp::ShiftRight || self.range(value).low >= 0) =>
            {
                let narrow = self.average(value, count).or_else(|| self.upper_half(value, count as u32));
                narrow.or_else(|| self.scaled(ty, value, count as u32, range)).map(|recipe| (recipe, range))
            }
            _ => None,
        };
        found.unwrap_or((Recipe::Plain(expr), range))
    }

    /// `minps` and `maxps` treat NaNs and zeros just as `a < b ? a : b` and `a > b ? a : b` do.
    pub(super) fn floating_extreme(&self, expr: Expr) -> Option<Recipe> {
        let Expr::Select(condition, yes, no) = expr else { return None };
        let Expr::Compare(test) = self.expr(condition)? else { return None };
        let relation = test.between(yes, no).filter(|own| matches!(own, Relation::Less | Relation::Greater))?;
        Some(Recipe::Extreme(relation, [yes, no]))
    }

    fn extreme(&self, test: Test, yes: Operand, no: Operand) -> Match {
        let [left, right, yes, no] = [test.left, test.right, yes, no].map(|operand| self.original(operand));
        let (relation, operands) = match Test::new(test.relation, left, right).between(yes, no) {
            _ if !self.type_of(left).is_integer() => return None,
            Some(relation) => (relation.strict()?, [yes, no]),
            None if no.as_int().is_some() => self.limit(Test::new(test.relation.negated(), left, right), no, yes)?,
            None => self.limit(Test::new(test.relation, left, right), yes, no)?,
        };
        let [one, other] = operands.map(|operand| self.range(operand));
        let range = match relation {
            _ if relation.is_unsigned() && one.union(other).low < 0 => one.union(other),
            Relation::Less | Relation::Below => Range::new(one.low.min(other.low), one.high.min(other.high)),
            _ => Range::new(one.low.max(other.low), one.high.max(other.high)),
        };
        let plain = Recipe::Extreme(relation, operands);
        Some((self.saturation(plain, range).unwrap_or(plain), range))
    }

    /// `x > 255 ? 255 : y`, where the bound may be off by one, and `y` is `x` or has been limited on the other side.
    fn limit(&self, test: Test, limit: Operand, otherwise: Operand) -> Option<(Relation, [Operand; 2])> {
        let (bound, value) = (i128::from(test.right.as_int()?), i128::from(limit.as_int()?));
        let (relation, first_replaced, inward) = match test.relation {
            Relation::Greater => (Relation::Less, bound + 1, -1),
            Relation::GreaterEqual => (Relation::Less, bound, -1),
            Relation::Less => (Relation::Greater, bound - 1, 1),
            Relation::LessEqual => (Relation::Greater, bound, 1),
            _ => return None,
        };
        let is_limited_inward = || {
            self.as_limit(self.recipe(otherwise)).is_some_and(|(other, source, other_limit)| {
                other == relation.swapped() && source == test.left && (other_limit - value) * inward >= 0
            })
        };
        let is_limit = [first_replaced, first_replaced + inward].contains(&value);
        (is_limit && (otherwise == test.left || is_limited_inward())).then_some((relation, [otherwise, limit]))
    }

    /// The relation, the value and the constant of a signed minimum or maximum with one.
    fn as_limit(&self, recipe: Recipe) -> Option<(Relation, Operand, i128)> {
        match recipe {
            Recipe::Extreme(
                relation @ (Relation::Less | Relation::Greater),
                [value, Operand::Int(_, limit)] | [Operand::Int(_, limit), value],
            ) => Some((relation, value, limit.into())),
            _ => None,
        }
    }

    /// A value that has been limited to just what a narrow type holds.
    fn saturation(&self, outer: Recipe, range: Range) -> Option<Recipe> {
        let (relation, inner, _) = self.as_limit(outer)?;
        let other = self.as_limit(self.recipe(inner)).filter(|&(other, ..)| other != relation);
        let source = other.map_or(inner, |(_, source, _)| source);
        let whole = self.range(source);
        let is_saturated_to = |&cell: &Cell| {
            let own = Range::of_cell(cell);
            range == Range::new(whole.low.max(own.low), whole.high.min(own.high)) && !whole.fits(cell)
        };
        let cell = [Cell::U8, Cell::I8, Cell::U16, Cell::I16].into_iter().find(is_saturated_to)?;
        let opcodes = match cell {
            Cell::U8 => [Paddusb, Psubusb],
            Cell::I8 => [Paddsb, Psubsb],
            Cell::U16 => [Paddusw, Psubusw],
            _ => [Paddsw, Psubsw],
        };
        match self.expr(source) {
            Some(Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Sub), left, right, _))
                if self.union([left, right]).fits(cell) =>
            {
                Some(Recipe::Row {
                    opcode: opcodes[usize::from(op == BinaryOp::Sub)],
                    width: cell.size(),
                    inputs: [left, right],
                    shift: 0,
                })
            }
            _ => (whole.fits(Cell::I32) && (cell != Cell::U16 || self.survey.shop.allows(Packusdw, 16)))
                .then_some(Recipe::Saturated(cell, source)),
        }
    }

    /// `a > b ? a - b : b - a`, and so `d < 0 ? -d : d` too.
    fn distance(&self, ty: Type, test: Test, yes: Operand, no: Operand) -> Match {
        let Test { left, right, .. } = match test.relation {
            _ if self.type_of(test.left) != ty => return None,
            Relation::Greater | Relation::GreaterEqual => test,
            Relation::Less | Relation::LessEqual => test.swapped(),
            _ => return None,
        };
        let bits = |operand| self.survey.bits(operand);
        if bits(yes) != bits(left) - &bits(right) || bits(no) != -&bits(yes) {
            return None;
        }
        let signed = if left.as_int() == Some(0) { [right, left] } else { [left, right] };
        let operands = match self.expr(signed[0]) {
            Some(Expr::Binary(BinaryOp::Sub, one, other, _))
                if signed[1].as_int() == Some(0) && self.union([one, other]).width() < 4 =>
            {
                [one, other]
            }
            _ => signed,
        };
        let [one, other] = operands.map(|operand| self.range(operand));
        Some((
            Recipe::Distance(operands),
            Range::new(0, one.high.checked_sub(other.low)?.max(other.high.checked_sub(one.low)?)).in_type(ty),
        ))
    }

    /// `(a + b + 1) >> 1`
    fn average(&self, sum: Operand, count: i64) -> Option<Recipe> {
        let addends = |operand| match self.expr(operand)? {
            Expr::Binary(BinaryOp::Add, left, right, _) => Some([left, right]),
            _ => None,
        };
        let [left, right] = addends(sum).filter(|_| count == 1)?;
        let mut three =
            addends(left).map(|[a, b]| vec![a, b, right]).or_else(|| addends(right).map(|[a, b]| vec![left, a, b]))?;
        three.remove(three.iter().position(|addend| addend.as_int() == Some(1))?);
        let inputs = [three[0], three[1]];
        let (opcode, cell) =
            [(Pavgb, Cell::U8), (Pavgw, Cell::U16)].into_iter().find(|own| self.union(inputs).fits(own.1))?;
        Some(Recipe::Row { opcode, width: cell.size(), inputs, shift: 0 })
    }

    fn scaled(&self, ty: Type, product: Operand, shift: u32, range: Range) -> Option<Recipe> {
        let Expr::Binary(BinaryOp::Mul, left, right, _) =
            self.expr(product).filter(|_| ty == Type::I64 && range.width() <= 4)?
        else {
            return None;
        };
        let (both, is_wide) =
            (self.union([left, right]), self.type_of(left) == Type::I64 && self.range(product).width() == 8);
        let is_signed = !both.fits(Cell::U32);
        let fits = if is_signed {
            both.fits(Cell::I32) && self.survey.shop.allows(Pmuldq, 16)
        } else {
            self.range(product).low >= 0
        };
        (is_wide && fits).then_some(Recipe::Scaled { is_signed, factors: [left, right], shift })
    }

    /// `a * b >> 16` or further, of 16-bit values. A division by a constant has this form too, with a factor that can
    /// often be made that small.
    fn upper_half(&self, product: Operand, count: u32) -> Option<Recipe> {
        let Expr::Binary(BinaryOp::Mul, left, right, _) = self.expr(product).filter(|_| count >= 16)? else {
            return None;
        };
        let (both, whole) = (self.union([left, right]), self.range(left));
        let has_not_wrapped =
            Range::cannot_overflow(self.type_of(self.original(product)), BinaryOp::Mul, whole, self.range(right));
        let row =
            |opcode, right, count: u32| Recipe::Row { opcode, width: 2, inputs: [left, right], shift: count - 16 };
        match right.as_int().map(i128::from) {
            _ if !has_not_wrapped => None,
            _ if both.fits(Cell::U16) && count < 32 => Some(row(Pmulhuw, right, count)),
            _ if both.fits(Cell::I16) && count < 32 => Some(row(Pmulhw, right, count)),
            Some(factor @ 1..) if whole.fits(Cell::U16) => (16..count.min(32)).rev().find_map(|shorter| {
                let smaller = (factor >> (count - shorter)) + 1;
                let agrees =
                    |value: i128| (value as u64 * smaller as u64) >> shorter == ((value * factor) >> count) as u64;
                (smaller < 1 << 16 && (0..=whole.high.into()).rev().all(agrees))
                    .then(|| row(Pmulhuw, Operand::i32(smaller as i32), shorter))
            }),
            _ => None,
        }
    }
}
