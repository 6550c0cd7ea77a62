//! Rerolling: a body that does the same to several neighbouring elements becomes one that does it to one, and runs that
//! many times as often. The vectorizer then need not pull the elements apart.
//!
//! ```text
//! for i below n                           for i below 3 * n
//!     p[3 * i]     += 10                      p[i] += 10
//!     p[3 * i + 1] += 10
//!     p[3 * i + 2] += 10
//! ```

use super::build::TreeBuilder;
use super::dependence::DependenceDirection;
use super::survey::{Reference, Survey};
use super::tree::{Loop, NameSet, NestNodeKind, is_among};
use super::{LiftedLoop, Refusal, Restructuring, Subjects, wanted};
use crate::analysis::polynomial::Polynomial;
use crate::opt::algebra::Values;
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::tac::{BinaryOp, Expr, Function, Operand, Tag};

/// How many pairs of values are compared.
const MOST_COMPARISONS: u32 = 400;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "", subjects: Subjects::Innermost, rewrite }.apply(function, context);
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let root = &candidate.root;
    let copies = root.body.iter().filter(|node| node.stored().is_some()).count() as i64;
    wanted(copies > 1 && root.carried.is_empty() && root.body.iter().all(|node| node.guard.is_none()))?;
    let survey = Survey::of(candidate);
    let stores: Vec<&Reference> = survey.references.iter().filter(|reference| reference.is_store).collect();
    let value = |store: &Reference| root.body[store.position].stored().expect("it is a store");
    let mut matcher =
        StoreMatcher { root, survey: &survey, own: root.own_names(), copies, earlier: &[], budget: MOST_COMPARISONS };
    for (at, store) in stores.iter().enumerate() {
        matcher.earlier = &stores[..at];
        let is_dense = survey.constant_stride(store, 0) == Some(copies * store.size());
        wanted(is_dense && matcher.is_shifted(stores[0], store) && matcher.matches(value(stores[0]), value(store)))?;
    }

    let (needed, index, mut body) =
        (root.sources([value(stores[0])]), builder.shop.version_of(root.index), builder.another());
    for (position, node) in root.body[..=stores[0].position].iter().enumerate() {
        let mut node = node.clone();
        let reference = survey.references.iter().find(|reference| reference.position == position);
        if let (Some(reference), NestNodeKind::Effect(statement, _)) = (reference, &mut node.kind) {
            let Some(stride) = survey.constant_stride(reference, 0) else { continue };
            let start = reference.address.clone() - &Polynomial::term(&[root.index.into()], stride);
            let access = statement.op.access_mut().expect("it is a reference");
            // It now stands for accesses to other members too.
            (access.base, access.tag) = (builder.polynomial(&start), Tag::ANY);
            access.index = body.with_constant(BinaryOp::Mul, index.into(), stride / copies);
        }
        body.extend((node.is_essential() || node.results().any(|name| needed.contains(&name))).then_some(node));
    }
    let count = builder.with_constant(BinaryOp::Mul, root.count, copies);
    builder.push_loop(None, Loop { index, count, ..root.with_body(body.nodes) });
    Ok(format!("rerolled: its {copies} stores do the same to neighbouring elements").as_str().into())
}

/// Compares what one store stores with what the first does.
struct StoreMatcher<'a> {
    root: &'a Loop,
    survey: &'a Survey<'a>,
    own: NameSet,
    copies: i64,
    /// The stores before that one.
    earlier: &'a [&'a Reference],
    budget: u32,
}

impl StoreMatcher<'_> {
    fn is_shifted(&self, first: &Reference, other: &Reference) -> bool {
        let stride = self.survey.constant_stride(first, 0).filter(|stride| stride % self.copies == 0);
        let shift = stride.map(|stride| stride / self.copies * self.earlier.len() as i64);
        first.access.cell == other.access.cell && shift.is_some() && other.address.offset_from(&first.address) == shift
    }

    fn matches(&mut self, first: Operand, other: Operand) -> bool {
        if !is_among(first, &self.own)
            || self.budget == 0
            || self.survey.shop.type_of(first) != self.survey.shop.type_of(other)
        {
            return first == other && !is_among(first, &self.own);
        }
        self.budget -= 1;
        let position = |value: Operand| {
            self.root.body.iter().position(|node| value.as_name().is_some_and(|name| node.dest() == Some(name)))
        };
        let (Some(one), Some(another)) = (position(first), position(other)) else { return false };
        let reference = |position| self.survey.references.iter().find(|reference| reference.position == position);
        if let (Some(first), Some(other)) = (reference(one), reference(another)) {
            // It will be loaded after the earlier stores, wherever it is now.
            let is_overtaken = |store: &&Reference| {
                store.position > another && self.survey.may_depend(other, store, &[DependenceDirection::Same])
            };
            return self.is_shifted(first, other) && !self.earlier.iter().any(is_overtaken);
        }
        let (Some(first), Some(other)) = (self.root.body[one].expr(), self.root.body[another].expr()) else {
            return false;
        };
        let ((shape, operands), (other_shape, mut others)) = (first.taken_apart(), other.taken_apart());
        let mut all_match =
            |others: &[Operand]| operands.iter().zip(others).all(|(&one, &other)| self.matches(one, other));
        shape == other_shape
            && (all_match(&others) || {
                others.reverse();
                matches!(shape, Expr::Binary(op, ..) if op.commutes()) && all_match(&others)
            })
    }
}
