//! Index-set splitting: a loop that keeps reading one element of the array that it writes is cut at that element. In
//! the pieces before and after, the element does not change, and they can be vectorized.
//!
//! ```text
//! for j below n                           for j below k; for j = k; for j above k
//!     d[j] = min(d[j], d[k] + e[j])           d[j] = min(d[j], d[k] + e[j])
//! ```
//!
//! The three pieces are the iterations of a new outer loop, so the body is not repeated.

use super::build::TreeBuilder;
use super::survey::{Reference, Survey};
use super::tree::Loop;
use super::{LiftedLoop, Refusal, Restructuring, Subjects, wanted};
use crate::analysis::polynomial::Polynomial;
use crate::opt::algebra::Values;
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::tac::{BinaryOp, Function, Operand, Relation, Type};

/// With fewer iterations than this, the pieces would be too short to gain.
const FEWEST_ITERATIONS: i64 = 64;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "", subjects: Subjects::Innermost, rewrite }.apply(function, context);
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let (root, survey) = (&candidate.root, Survey::of(candidate));
    let stores: Vec<&Reference> = survey.references.iter().filter(|reference| reference.is_store).collect();
    let (&[store], []) = (&stores[..], &root.carried[..]) else { return Err(Refusal::NoGain) };
    wanted(survey.constant_stride(store, 0) == Some(store.size()) && !survey.runs_at_most(0, FEWEST_ITERATIONS))?;
    let meeting = |load: &Reference| {
        let distance = load.address.clone() - &store.address + &Polynomial::term(&[root.index.into()], store.size());
        let (iteration, rest) = distance.divided_by(&Polynomial::term(&[], store.size()));
        // The difference of two pointers has terms that no element's size divides, or that would be taken for indexes.
        let is_in_row = rest.as_constant() == Some(0)
            && store.size() > 1
            && distance.variable_terms().iter().all(|term| term.0.len() == 1 && term.1.abs() == store.size());
        let is_fixed = survey.is_invariant(&load.address) && load.guard.is_none();
        (is_fixed && is_in_row && survey.may_depend(store, load, &[])).then_some((iteration, load.span))
    };
    let (iteration, span) = survey.references.iter().find_map(meeting).ok_or(Refusal::NoGain)?;

    let meeting = builder.polynomial(&iteration);
    let after = builder.with_constant(BinaryOp::Add, meeting, 1);
    let [meeting, after] = [meeting, after].map(|cut| {
        let cut = builder.extreme(Relation::Greater, cut, Operand::i64(0));
        builder.extreme(Relation::Less, cut, root.count)
    });
    let (index, mut body) = (builder.shop.temporary(Type::I64), builder.another());
    let [is_first, is_second] = [0, 1].map(|piece| body.test(Relation::Equal, index.into(), Operand::i64(piece)));
    let [start, end] =
        [[Operand::i64(0), meeting, after], [meeting, after, root.count]].map(|[first, second, third]| {
            let later = body.select(is_second, second, third);
            body.select(is_first, first, later)
        });
    let count = body.binary(BinaryOp::Sub, end, start);
    body.push_loop_if_any(body.portion(root, start, count));
    builder.push_loop(None, Loop { index, count: Operand::i64(3), ..root.with_body(body.nodes) });
    Ok(Remark::quoting("split at the iteration that overwrites {}", &[span]))
}
