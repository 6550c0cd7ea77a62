//! Integer values as polynomials in other values.
//!
//! A [`Linear`](super::linear::Linear) sum has constant factors only. The address of `a[i * n + j]` needs more:
//! `a + 8·i·n + 8·j`, in which the *stride* of `i` is `8·n`.

use std::ops::{Add, Mul, Neg, Sub};

use smallvec::SmallVec;

use crate::tac::{BinaryOp, Cell, Expr, Name, Operand, Overflow, Type, UnaryOp};

/// A value is not followed through more definitions than this.
const MOST_EXPANSIONS: u32 = 48;
const HIGHEST_DEGREE: usize = 4;

/// A value that is not looked into, read as signed. A *primed* one is the same name in another iteration.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Indeterminate {
    pub operand: Operand,
    pub is_primed: bool,
}

impl From<Name> for Indeterminate {
    fn from(name: Name) -> Indeterminate {
        Indeterminate { operand: name.into(), is_primed: false }
    }
}

/// A product of indeterminates, in rising order. The empty one is 1.
pub type Monomial = SmallVec<[Indeterminate; 2]>;

/// Its arithmetic wraps at 64 bits, as that of addresses does.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Polynomial {
    /// By rising degree, with no zero coefficient.
    terms: Vec<(Monomial, i64)>,
}

/// Gives an operand's type, and the expression that computes it if that may be looked into.
pub type Describe<'a> = &'a dyn Fn(Operand) -> (Type, Option<Expr>);

impl Polynomial {
    /// The operand's value. An `I32` is followed only through arithmetic that cannot overflow.
    pub fn of(operand: Operand, describe: Describe<'_>) -> Polynomial {
        Expander { describe, budget: MOST_EXPANSIONS }.of(operand, describe(operand).0 == Type::I32)
    }

    /// Something that has the same low bits as the operand.
    pub fn of_bits(operand: Operand, describe: Describe<'_>) -> Polynomial {
        Expander { describe, budget: MOST_EXPANSIONS }.of(operand, false)
    }

    pub fn term(monomial: &[Indeterminate], coefficient: i64) -> Polynomial {
        let mut term = Polynomial::default();
        term.add_term(monomial, coefficient);
        term
    }

    fn add_term(&mut self, monomial: &[Indeterminate], coefficient: i64) {
        match self.terms.binary_search_by(|(own, _)| (own.len(), &own[..]).cmp(&(monomial.len(), monomial))) {
            _ if coefficient == 0 => {}
            Ok(at) if self.terms[at].1 == coefficient.wrapping_neg() => _ = self.terms.remove(at),
            Ok(at) => self.terms[at].1 = self.terms[at].1.wrapping_add(coefficient),
            Err(at) => self.terms.insert(at, (monomial.into(), coefficient)),
        }
    }

    /// All but the constant, by rising degree.
    pub fn variable_terms(&self) -> &[(Monomial, i64)] {
        &self.terms[usize::from(self.constant() != 0)..]
    }

    pub fn coefficient(&self, monomial: &[Indeterminate]) -> i64 {
        self.terms.iter().find(|(own, _)| own[..] == *monomial).map_or(0, |&(_, coefficient)| coefficient)
    }

    pub fn constant(&self) -> i64 {
        self.coefficient(&[])
    }

    pub fn as_constant(&self) -> Option<i64> {
        self.variable_terms().is_empty().then(|| self.constant())
    }

    /// How much greater it is than `other`, if that is a constant.
    pub fn offset_from(&self, other: &Polynomial) -> Option<i64> {
        (self.variable_terms() == other.variable_terms()).then(|| self.constant().wrapping_sub(other.constant()))
    }

    pub fn indeterminates(&self) -> impl Iterator<Item = Indeterminate> {
        self.terms.iter().flat_map(|(monomial, _)| monomial).copied()
    }

    /// The `factor` and the `rest` in `factor·unknown + rest`, unless `unknown` has a higher power.
    pub fn split(&self, unknown: Indeterminate) -> Option<(Polynomial, Polynomial)> {
        let (mut factor, mut rest) = (Polynomial::default(), Polynomial::default());
        for (monomial, coefficient) in &self.terms {
            match without(monomial, &[unknown]) {
                Some(others) if others.contains(&unknown) => return None,
                Some(others) => factor.add_term(&others, *coefficient),
                None => rest.add_term(monomial, *coefficient),
            }
        }
        Some((factor, rest))
    }

    pub fn with_indeterminates(&self, change: &dyn Fn(Indeterminate) -> Indeterminate) -> Polynomial {
        let mut changed = Polynomial::default();
        for (monomial, coefficient) in &self.terms {
            changed.add_term(&in_order(monomial.iter().map(|&unknown| change(unknown))), *coefficient);
        }
        changed
    }

    /// Long division, as far as the divisor's last term goes into whole terms. Gives the quotient and the remainder.
    pub fn divided_by(&self, divisor: &Polynomial) -> (Polynomial, Polynomial) {
        let (mut quotient, mut remainder) = (Polynomial::default(), self.clone());
        let Some((leading, factor)) = divisor.terms.last() else { return (quotient, remainder) };
        for _ in 0..MOST_EXPANSIONS {
            let step = remainder.terms.iter().rev().find_map(|(monomial, coefficient)| {
                let others = without(monomial, leading).filter(|_| coefficient.checked_rem(*factor) == Some(0))?;
                Some(Polynomial::term(&others, coefficient / factor))
            });
            let Some(step) = step else { break };
            remainder = remainder - &(&step * divisor);
            quotient = quotient + &step;
        }
        (quotient, remainder)
    }

    /// Whether its coefficients are so small that reasoning about its sign can ignore wrapping.
    pub fn is_modest(&self) -> bool {
        self.terms.iter().all(|(_, coefficient)| coefficient.unsigned_abs() < 1 << 40)
    }

    fn degree(&self) -> usize {
        self.terms.last().map_or(0, |(monomial, _)| monomial.len())
    }
}

fn in_order(indeterminates: impl Iterator<Item = Indeterminate>) -> Monomial {
    let mut monomial = Monomial::new();
    indeterminates.for_each(|unknown| monomial.insert(monomial.partition_point(|&other| other < unknown), unknown));
    monomial
}

/// None unless the monomial has all the factors.
fn without(monomial: &[Indeterminate], factors: &[Indeterminate]) -> Option<Monomial> {
    let mut rest = Monomial::from(monomial);
    for factor in factors {
        rest.remove(rest.iter().position(|unknown| unknown == factor)?);
    }
    Some(rest)
}

struct Expander<'a> {
    describe: Describe<'a>,
    budget: u32,
}

impl Expander<'_> {
    fn of(&mut self, operand: Operand, is_exact: bool) -> Polynomial {
        let (ty, expr) = (self.describe)(operand);
        let expr = expr.filter(|_| ty.is_integer() && self.budget > 0);
        self.budget -= u32::from(expr.is_some());
        expr.and_then(|expr| self.of_expr(expr, is_exact)).unwrap_or_else(|| {
            let (unknown, constant) = operand.split_offset();
            unknown.map_or_else(Polynomial::default, |operand| Indeterminate { operand, is_primed: false }.into())
                + constant
        })
    }

    fn of_expr(&mut self, expr: Expr, is_exact: bool) -> Option<Polynomial> {
        use BinaryOp::{Add, Mul, ShiftLeft, Sub};
        Some(match expr {
            Expr::Unary(UnaryOp::Extend(Cell::I32), narrow) if (self.describe)(narrow).0 == Type::I32 => {
                self.of(narrow, true)
            }
            Expr::Binary(.., Overflow::Wraps) | Expr::Unary(..) if is_exact => return None,
            Expr::Binary(Add, left, right, _) => self.of(left, is_exact) + &self.of(right, is_exact),
            Expr::Binary(Sub, left, right, _) => self.of(left, is_exact) - &self.of(right, is_exact),
            Expr::Binary(Mul, left, right, _) => Some(&self.of(left, is_exact) * &self.of(right, is_exact))
                .filter(|product| product.degree() <= HIGHEST_DEGREE)?,
            Expr::Binary(ShiftLeft, value, Operand::Int(_, count @ 0..31), _) => {
                &self.of(value, is_exact) * (1 << count)
            }
            Expr::Unary(UnaryOp::Negate, value) => -&self.of(value, false),
            Expr::Unary(UnaryOp::Not, value) => -&self.of(value, false) + -1,
            Expr::Unary(UnaryOp::Truncate, wide) => self.of(wide, false),
            _ => return None,
        })
    }
}

impl From<Indeterminate> for Polynomial {
    fn from(unknown: Indeterminate) -> Polynomial {
        Polynomial::term(&[unknown], 1)
    }
}

impl Add<i64> for Polynomial {
    type Output = Polynomial;

    fn add(mut self, constant: i64) -> Polynomial {
        self.add_term(&[], constant);
        self
    }
}

impl Add<&Polynomial> for Polynomial {
    type Output = Polynomial;

    fn add(mut self, other: &Polynomial) -> Polynomial {
        other.terms.iter().for_each(|(monomial, coefficient)| self.add_term(monomial, *coefficient));
        self
    }
}

impl Sub<&Polynomial> for Polynomial {
    type Output = Polynomial;

    fn sub(mut self, other: &Polynomial) -> Polynomial {
        other.terms.iter().for_each(|(monomial, coefficient)| self.add_term(monomial, coefficient.wrapping_neg()));
        self
    }
}

impl Neg for &Polynomial {
    type Output = Polynomial;

    fn neg(self) -> Polynomial {
        Polynomial::default() - self
    }
}

impl Mul<i64> for &Polynomial {
    type Output = Polynomial;

    fn mul(self, factor: i64) -> Polynomial {
        self * &Polynomial::term(&[], factor)
    }
}

impl Mul for &Polynomial {
    type Output = Polynomial;

    fn mul(self, other: &Polynomial) -> Polynomial {
        let mut product = Polynomial::default();
        for (left, one) in &self.terms {
            for (right, another) in &other.terms {
                product.add_term(&in_order(left.iter().chain(right).copied()), one.wrapping_mul(*another));
            }
        }
        product
    }
}
