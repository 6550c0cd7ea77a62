//! The one set of algebraic rules, shared by the DAG and the global passes.
//!
//! A rule looks at an expression, and at the expressions behind its operands, and gives a simpler or cheaper one
//! with exactly the same value. That excludes much school algebra: floating sums do not regroup, `0 * x` is not 0
//! for a NaN, and `x / 2` is not `x >> 1` for a negative `x`.

mod compare;
mod convert;
mod division;
mod emit;
mod fold;
mod identities;
mod shifts;
mod vector;

pub use self::compare::simplify_test;
pub use self::convert::as_loaded;
pub use self::emit::Emitter;
pub use self::fold::{fold, holds};
pub use self::vector::{part_of, reinterpreted, with_part};
use crate::analysis::Range;
use crate::analysis::polynomial::Polynomial;
use crate::tac::{BinaryOp, Cell, Expr, Name, Operand, Symbols, Type, UnaryOp};

/// The values among which an expression stands: the nodes of a DAG, or the names of a function in SSA form.
pub trait Values {
    fn type_of_name(&self, name: Name) -> Type;

    /// The expression that computes the operand, with operands that are still good here.
    fn definition(&self, operand: Operand) -> Option<Expr>;

    /// What is known of an integer name's value here.
    fn range_of_name(&self, _: Name) -> Range {
        Range::ANY
    }

    /// The value of an expression that is as simple as it gets: an old one if there is one, or else a new one.
    fn intern(&mut self, ty: Type, expr: Expr) -> Operand;

    fn symbols(&self) -> &Symbols;

    /// Whether only the operators of a classroom fragment may be used.
    fn is_fragment(&self) -> bool;

    /// Hears of each rule as it is applied.
    fn applied(&mut self, rule: Rule);

    fn type_of(&self, operand: Operand) -> Type {
        operand.ty_given(|name| self.type_of_name(name))
    }

    fn range_of(&self, operand: Operand) -> Range {
        match operand {
            Operand::Name(name) => self.range_of_name(name).in_type(self.type_of_name(name)),
            Operand::Int(_, value) => Range::only(value),
            _ => Range::ANY,
        }
    }

    /// The bits of an integer that may be 1.
    fn bits_of(&self, operand: Operand) -> u64 {
        self.type_of(operand).unsigned(self.range_of(operand).bits as i64)
    }

    fn is_never_negative(&self, operand: Operand) -> bool {
        self.range_of(operand).low >= 0
    }

    /// The value of `expr`, simplified.
    fn make(&mut self, ty: Type, expr: Expr) -> Operand
    where
        Self: Sized,
    {
        match simplify(self, ty, expr) {
            Simplified::Value(value) => value,
            Simplified::Expr(expr) => self.intern(ty, expr),
        }
    }

    fn binary(&mut self, op: BinaryOp, left: Operand, right: Operand) -> Operand
    where
        Self: Sized,
    {
        self.make(self.type_of(left), Expr::binary(op, left, right))
    }

    fn with_constant(&mut self, op: BinaryOp, left: Operand, right: i64) -> Operand
    where
        Self: Sized,
    {
        self.binary(op, left, Operand::int(self.type_of(left), right))
    }

    fn unary(&mut self, ty: Type, op: UnaryOp, operand: Operand) -> Operand
    where
        Self: Sized,
    {
        self.make(ty, Expr::Unary(op, operand))
    }

    /// Its value, as an `I64`.
    fn polynomial(&mut self, polynomial: &Polynomial) -> Operand
    where
        Self: Sized,
    {
        let (added, taken): (Vec<_>, Vec<_>) = polynomial.variable_terms().iter().partition(|term| term.1 > 0);
        let mut total = Operand::i64(0);
        for (monomial, coefficient) in added.into_iter().chain(taken) {
            let product = monomial.iter().fold(Operand::i64(1), |product, unknown| {
                let factor = match self.type_of(unknown.operand) {
                    Type::I32 => self.unary(Type::I64, UnaryOp::Extend(Cell::I32), unknown.operand),
                    _ => unknown.operand,
                };
                self.binary(BinaryOp::Mul, product, factor)
            });
            let multiple = self.with_constant(BinaryOp::Mul, product, coefficient.wrapping_abs());
            total = self.binary(if *coefficient > 0 { BinaryOp::Add } else { BinaryOp::Sub }, total, multiple);
        }
        self.with_constant(BinaryOp::Add, total, polynomial.constant())
    }
}

/// A rule, as a textbook would state it.
pub type Rule = &'static str;

/// It is never given as a reason, since both its sides are printed as `x - c`.
pub const SUBTRACTION_AS_SUM: Rule = "x - c = x + -c";

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Simplified {
    Value(Operand),
    Expr(Expr),
}

type Rewrite = Option<(Simplified, Rule)>;

fn value(value: Operand, rule: Rule) -> Rewrite {
    Some((Simplified::Value(value), rule))
}

fn expr(expr: Expr, rule: Rule) -> Rewrite {
    Some((Simplified::Expr(expr), rule))
}

/// Applies rules until none fits. Each makes the expression cheaper or reaches further back, so this ends.
pub fn simplify(values: &mut impl Values, ty: Type, mut expr: Expr) -> Simplified {
    loop {
        expr = with_constant_on_right(expr);
        let Some((simplified, rule)) = rewrite(values, ty, expr) else { return Simplified::Expr(expr) };
        values.applied(rule);
        match simplified {
            Simplified::Expr(simpler) => expr = simpler,
            value => return value,
        }
    }
}

fn with_constant_on_right(expr: Expr) -> Expr {
    let is_number = |operand| matches!(operand, Operand::Int(..) | Operand::Float(..) | Operand::Vector(..));
    match expr {
        Expr::Binary(op, left, right, overflow) if op.commutes() && is_number(left) => {
            Expr::Binary(op, right, left, overflow)
        }
        Expr::Compare(test) if is_number(test.left) => Expr::Compare(test.swapped()),
        _ => expr,
    }
}

fn rewrite(values: &mut impl Values, ty: Type, expr: Expr) -> Rewrite {
    if let Some(constant) = fold(ty, expr) {
        return value(constant, "constant folding");
    }
    match ty.is_integer().then(|| Range::of_expr(ty, expr, |operand| values.range_of(operand)).as_constant()) {
        Some(Some(0)) => return value(Operand::int(ty, 0), "no bit of the result can be set"),
        Some(Some(only)) => return value(Operand::int(ty, only), "the operands' ranges leave only one result"),
        _ => {}
    }
    match expr {
        _ if let Type::Vector(ty) = ty => vector::rewrite(values, ty, expr),
        Expr::Insert(..) | Expr::Shuffle(..) => unreachable!("these give vectors"),
        Expr::Unary(UnaryOp::Extract(lane), operand) => vector::extraction(values, ty, operand, lane),
        Expr::Unary(op, operand) => convert::unary(values, ty, op, operand),
        Expr::Binary(op, left, right, _) if ty.is_float() => identities::floating(values, ty, op, left, right),
        Expr::Binary(op, left, right, _) if op.divides() => match right.as_int() {
            Some(divisor) => division::by_constant(values, ty, op, left, divisor),
            None => division::by_value(values, ty, op, left, right),
        },
        Expr::Binary(op, left, right, overflow) if op.shifts() => shifts::shift(values, ty, op, left, right, overflow),
        Expr::Binary(op, left, right, overflow) => identities::integer(values, ty, op, left, right, overflow),
        Expr::Compare(test) => compare::comparison(values, ty, test),
        Expr::Select(condition, yes, no) => compare::selection(values, ty, condition, yes, no),
    }
}
