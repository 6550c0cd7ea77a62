//! Proves that a polynomial is never negative.
//!
//! Each variable with bounds is replaced by the bound that makes the polynomial least, as in Banerjee's test. What is
//! left is over unknowns such as `n`, and must be a sum of known facts. A failure proves nothing.

use super::polynomial::{Indeterminate, Polynomial};

/// A proof adds up no more facts than this.
const MOST_STEPS: u32 = 4;

/// `lowest <= variable <= highest`
#[derive(Clone, Debug)]
pub struct Bounds {
    pub variable: Indeterminate,
    pub lowest: Polynomial,
    pub highest: Polynomial,
}

#[derive(Clone, Default)]
pub struct Inequalities {
    /// Each is known not to be negative.
    pub facts: Vec<Polynomial>,
    /// The bounds of each variable may mention those before it.
    pub bounds: Vec<Bounds>,
}

impl Inequalities {
    pub fn is_never_negative(&self, value: &Polynomial) -> bool {
        self.least(value).is_some_and(|least| self.follows(&least, MOST_STEPS))
    }

    /// A lower bound that has none of the bounded variables.
    pub fn least(&self, value: &Polynomial) -> Option<Polynomial> {
        self.bounds.iter().rev().try_fold(value.clone(), |value, Bounds { variable, lowest, highest }| {
            let (factor, rest) = value.split(*variable)?;
            let bound = match factor.as_constant() {
                Some(0..) => lowest,
                Some(_) => highest,
                // A product of two variables might lead back to this one.
                None if factor
                    .indeterminates()
                    .any(|unknown| self.bounds.iter().any(|other| other.variable == unknown)) =>
                {
                    return None;
                }
                None if self.follows(&factor, MOST_STEPS) => lowest,
                None => self.follows(&-&factor, MOST_STEPS).then_some(highest)?,
            };
            (factor.is_modest() && bound.is_modest()).then(|| rest + &(&factor * bound))
        })
    }

    /// Takes away a fact that cancels the last term, and so on until a constant is left.
    fn follows(&self, value: &Polynomial, steps: u32) -> bool {
        let Some((monomial, own)) = value.variable_terms().last() else { return value.constant() >= 0 };
        if steps == 0 || !value.is_modest() {
            return false;
        }
        let by_fact = |fact: &Polynomial| {
            let other = fact.coefficient(monomial);
            // An integer that is above -1 is not negative.
            let rest = || value * other.abs() - &(fact * own.abs()) + (other.abs() - 1);
            other.signum() == own.signum()
                && other.abs() < 1 << 20
                && fact.is_modest()
                && self.follows(&rest(), steps - 1)
        };
        let is_product_of_naturals = || {
            monomial.len() > 1 && *own > 0 && monomial.iter().all(|&unknown| self.follows(&unknown.into(), steps - 1))
        };
        self.facts.iter().any(by_fact)
            || (is_product_of_naturals()
                && self.follows(&(value.clone() - &Polynomial::term(monomial, *own)), steps - 1))
    }
}
