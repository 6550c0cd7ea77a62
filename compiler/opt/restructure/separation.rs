//! What it takes to call each of a nest's arrays `restrict`, and each of their rows apart from the next.

use super::extent::Extent;
use super::outline::Outline;
use super::survey::{Reference, Survey};
use crate::analysis::polynomial::{Indeterminate, Polynomial};
use crate::tac::{Expr, Operand, Type, UnaryOp};

const MOST_REFERENCES: usize = 48;
const MOST_TESTS: usize = 24;
const MOST_ASSUMPTIONS: usize = 6;

#[derive(Default)]
pub struct Separation {
    /// The arguments that are taken for the arrays.
    pub arrays: Vec<Operand>,
    /// Each pair must be apart.
    pub extents: Vec<[Extent; 2]>,
    /// None of these may be negative.
    pub margins: Vec<Polynomial>,
}

/// What alias analysis will make of an address, once the arrays are `restrict`.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Base {
    Array(Operand),
    /// It has none of them, but perhaps this other pointer.
    Other(Option<Operand>),
    /// The caller loads it, so no store may touch it. Loads from this address share their test.
    Early(Option<Operand>),
    /// It might be taken for any, so the reference with this number is tested against all.
    Unclear(usize),
}

impl Separation {
    /// With `may_test`, it may ask for tests at run time. None if that would not do either.
    pub fn of(survey: &Survey<'_>, outline: &Outline<'_>, may_test: bool) -> Option<Separation> {
        let references =
            &Some([&survey.early[..], &survey.references].concat()).filter(|all| all.len() <= MOST_REFERENCES)?;
        let mut separation = Separation::default();
        // The function repeats only so many definitions. If it is given `p + n` whole, then `p` is not `restrict`.
        let is_in_other_argument = |unknown: &Indeterminate| {
            let mut others = outline.arguments.iter().filter(|&&other| other != unknown.operand);
            others.any(|&other| survey.value(other).coefficient(&[*unknown]) != 0)
        };
        for Reference { address, .. } in &survey.references {
            let is_array = |unknown: &Indeterminate| {
                let (ty, expr) = survey.describe(unknown.operand);
                is_added(address, *unknown)
                    && ty == Type::I64
                    && expr.is_none()
                    && outline.arguments.contains(&unknown.operand)
                    && !is_in_other_argument(unknown)
            };
            if global(address).is_none()
                && !address.indeterminates().any(|unknown| separation.arrays.contains(&unknown.operand))
            {
                separation.arrays.extend(address.indeterminates().find(is_array).map(|unknown| unknown.operand));
            }
        }
        let bases: Vec<Base> =
            references.iter().enumerate().map(|(at, own)| separation.base(survey, outline, own, at)).collect();
        let extent =
            |base| Extent::of(survey, references.iter().zip(&bases).filter(|own| *own.1 == base).map(|own| own.0));
        let mut tested = Vec::new();
        for (one, other) in (0..references.len()).flat_map(|one| (one..references.len()).map(move |other| (one, other)))
        {
            let (pair, [from, to]) = ([bases[one], bases[other]], [one, other].map(|at| &references[at]));
            if pair[0] == pair[1] && may_test {
                survey.assume_rows(from, to, &mut separation.margins);
            }
            let is_unchanged = pair[0] == pair[1] || matches!(pair, [Base::Other(_), Base::Other(_)]);
            let may_meet =
                || survey.may_conflict(from, to) || survey.may_retype(from, to) || survey.may_retype(to, from);
            if !is_unchanged && !tested.contains(&pair) && may_meet() {
                separation.extents.push([extent(pair[0]).filter(|_| may_test)?, extent(pair[1])?]);
                tested.extend([pair, [pair[1], pair[0]]]);
            }
        }
        separation.margins.retain(|margin| margin.indeterminates().all(|unknown| outline.knows(unknown.operand)));
        separation.margins.truncate(MOST_ASSUMPTIONS);
        (separation.extents.len() <= MOST_TESTS).then_some(separation)
    }

    fn base(
        &self,
        survey: &Survey<'_>,
        outline: &Outline<'_>,
        Reference { address, .. }: &Reference,
        at: usize,
    ) -> Base {
        let arrays: Vec<Indeterminate> =
            address.indeterminates().filter(|unknown| self.arrays.contains(&unknown.operand)).collect();
        // Alias analysis follows a pointer through φs and selections, which a polynomial does not.
        let hides_pointer = |unknown: Indeterminate| {
            let is_index = |home: usize| unknown == survey.levels[home].index.into();
            let (ty, expr) = survey.describe(unknown.operand);
            // An invariant too may be computed in the function, as when the nest chooses between two pointers.
            let is_computed = !outline.arguments.contains(&unknown.operand)
                && expr.is_some_and(|expr| !matches!(expr, Expr::Unary(UnaryOp::Extend(_), _)));
            address.coefficient(&[unknown]) % 2 != 0
                && ty == Type::I64
                && survey.home(unknown).map_or(is_computed, |home| !is_index(home))
        };
        match arrays[..] {
            _ if at < survey.early.len() => Base::Early(address.indeterminates().next().map(|unknown| unknown.operand)),
            [array] if is_added(address, array) && global(address).is_none() => Base::Array(array.operand),
            [] if global(address).is_some() || !address.indeterminates().any(hides_pointer) => {
                let is_pointer = |unknown: &Indeterminate| {
                    is_added(address, *unknown) && survey.describe(unknown.operand) == (Type::I64, None)
                };
                Base::Other(
                    global(address)
                        .or_else(|| address.indeterminates().find(is_pointer).map(|unknown| unknown.operand)),
                )
            }
            _ => Base::Unclear(at),
        }
    }
}

fn is_added(address: &Polynomial, unknown: Indeterminate) -> bool {
    address.split(unknown).is_some_and(|(factor, _)| factor.as_constant() == Some(1))
}

fn global(address: &Polynomial) -> Option<Operand> {
    address.indeterminates().map(|unknown| unknown.operand).find(|operand| matches!(operand, Operand::Symbol(..)))
}
