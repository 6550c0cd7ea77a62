//! Scalar expansion: a value that an inner loop carries gets a cell of its own for each iteration of the outer loop.
//! [Distribution](super::distribute) and [interchange](super::interchange) can then turn the nest inside out.
//!
//! ```text
//! for j                                   for j
//!     s = 0                                   t[j] = 0
//!     for k                                   for k
//!         s += a[i][k] * b[k][j]                  t[j] += a[i][k] * b[k][j]
//!     c[i][j] = s                             c[i][j] = t[j]
//! ```
//!
//! Each sum keeps its order. The cells are on the stack, so a long outer loop is first cut into strips.

use super::build::TreeBuilder;
use super::dependence::{DependenceDirection, obstacle};
use super::survey::Survey;
use super::tile::STRIP_BYTES;
use super::tree::{Guard, Loop, NestNode};
use super::{LiftedLoop, Refusal, Restructuring, Subjects, interchange, wanted};
use crate::opt::algebra::Values;
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::tac::{Access, BinaryOp, Function, Name, Op, Statement};

const MOST_EXPANDED: usize = 4;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "not interchanged", subjects: Subjects::Outer, rewrite }.apply(function, context);
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let (outer, survey) = (&candidate.root, Survey::of(candidate));
    let tied = outer.dependents(outer.carried.iter().map(|carried| carried.name));
    let is_chosen = |&(at, _, inner): &(usize, Guard, &Loop)| {
        let is_free = inner.is_innermost() && !outer.body[at].reads_any(&tied);
        is_free && !inner.carried.is_empty() && interchange::is_wanted(&survey, outer, at)
    };
    let chosen: Vec<&Loop> = outer.inner_loops().filter(is_chosen).map(|(.., inner)| inner).collect();
    let sizes: Vec<u32> =
        chosen.iter().flat_map(|inner| &inner.carried).map(|each| builder.type_of(each.next).size()).collect();
    wanted((1..=MOST_EXPANDED).contains(&sizes.len()))?;
    if let Some((from, to)) = survey.find_dependence(0, &[DependenceDirection::Earlier]) {
        return Err(obstacle(from, to).into());
    }
    let length = STRIP_BYTES / i64::from(sizes.into_iter().fold(0, u32::max));
    let fill = |builder: &mut TreeBuilder<'a>, strip: Loop| {
        let mut body = builder.another();
        for node in &strip.body {
            match node.as_loop().filter(|inner| chosen.iter().any(|each| each.index == inner.index)) {
                Some(inner) => push_expanded(&mut body, node.guard, inner, strip.index, length),
                None => body.push(node.clone()),
            }
        }
        builder.push_loop(None, strip.with_body(body.nodes));
    };
    if survey.runs_at_most(0, length) {
        fill(builder, outer.clone());
    } else {
        builder.push_strips(None, outer, length, fill);
    }
    Ok(Remark::quoting("what the loop over {} carries is expanded into an array, for interchange", &[chosen[0].span]))
}

/// Adds the inner loop, with each carried value in the cell numbered `index` of a new array of `length`.
fn push_expanded(builder: &mut TreeBuilder<'_>, guard: Guard, inner: &Loop, index: Name, length: i64) {
    let mut cells = Vec::new();
    for carried in &inner.carried {
        let cell = builder.type_of(carried.next).cell();
        let array = builder.shop.slot(length as u64 * u64::from(cell.size()));
        let offset = builder.with_constant(BinaryOp::Mul, index.into(), cell.size().into());
        let access = Access { index: offset, ..Access::untyped(array, 0, cell) };
        let next = inner.body.iter().find(|node| node.dest() == carried.next.as_name());
        builder.span = next.map_or(inner.span, NestNode::span);
        builder.effect(None, Op::Store(access, carried.initial));
        cells.push((carried, access, builder.span));
    }
    let mut body = builder.another();
    for &(carried, access, span) in &cells {
        body.statement(None, Statement::assign(carried.name, Op::Load(access), span), None);
    }
    body.extend(inner.body.iter().cloned());
    for &(carried, access, span) in &cells {
        body.statement(None, Statement::effect(Op::Store(access, carried.next), span), None);
    }
    builder.push_loop(guard, Loop { carried: Vec::new(), ..inner.with_body(body.nodes) });
    for (carried, access, span) in cells {
        builder.statement(None, Statement::assign(carried.result, Op::Load(access), span), None);
    }
}
