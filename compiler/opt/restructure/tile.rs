//! Tiling: an inner loop is cut into strips, and the loop over the strips goes outside. What the outer loop comes back
//! to is then small enough to have stayed in the cache.
//!
//! ```text
//! for i                                   for kk by 32
//!     for k                                   for i
//!         for j                                   for k from kk, 32 at most
//!             c[i][j] += a[i][k] * b[k][j]            for j ...
//! ```
//!
//! It is legal wherever the two loops could be interchanged.

use super::build::TreeBuilder;
use super::survey::{Pace, Reference, Survey};
use super::tree::{Loop, NestNode, NestNodeKind};
use super::{LiftedLoop, Refusal, Restructuring, Subjects, interchange, wanted};
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::tac::Function;

/// A strip along a row is a page, within which the processor fetches ahead.
pub(super) const STRIP_BYTES: i64 = 4096;
const STRIP_ROWS: i64 = 32;
/// An array that is no larger than this stays in some cache as it is.
const CACHED_BYTES: i64 = 1 << 20;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "not tiled", subjects: Subjects::Outer, rewrite }.apply(function, context);
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let (outer, survey) = (&candidate.root, Survey::of(candidate));
    let (at, guard, inner) = outer.only_inner_loop().ok_or(Refusal::NoGain)?;
    let (length, reused) = strip_length(&survey, outer, at).ok_or(Refusal::NoGain)?;
    wanted(outer.carried.is_empty() && inner.carried.is_empty())?;
    interchange::check_order(&survey)?;
    builder.push_strips(guard, inner, length, |builder, strip| {
        let strip = NestNode { guard: None, kind: NestNodeKind::Loop(Box::new(strip)) };
        builder.push_loop(None, outer.with_body([&outer.body[..at], &[strip]].concat()));
    });
    let text = format!("tiled with the loop over {{}}, in strips of {length}, so that {{}} stays in the cache");
    Ok(Remark::quoting(&text, &[inner.span, reused.span]))
}

/// If the loop at `at` is worth cutting: how long a strip is to be, and the reference that gains.
pub(super) fn strip_length<'s>(survey: &'s Survey<'_>, root: &Loop, at: usize) -> Option<(i64, &'s Reference)> {
    let level = survey.level_of(root.body[at].as_loop().filter(|_| root.is_rectangular_with(at))?);
    let depth = survey.within(level).map(|reference| reference.levels.len()).max()?;
    let length = |reference: &Reference| {
        let paces: Vec<Pace> = reference.levels.iter().map(|&level| survey.pace(reference, level)).collect();
        let length = match paces[..] {
            [Pace::Still, Pace::Near, Pace::Far] => STRIP_BYTES / reference.size(),
            [Pace::Still, Pace::Far, Pace::Near] => STRIP_ROWS,
            // The next iteration of the root wants the same cache lines, as in a transposition.
            [Pace::Near, Pace::Far] if !interchange::is_wanted(survey, root, at) && survey.references.len() > 1 => {
                survey.within(level).any(|other| survey.pace(other, 0) == Pace::Far).then_some(STRIP_ROWS)?
            }
            _ => return None,
        };
        let mut counts = reference.levels[depth - 2..].iter().map(|&level| survey.levels[level].count.as_constant());
        let bytes = counts.try_fold(reference.size(), |bytes, count| bytes.checked_mul(count?));
        (bytes.is_none_or(|bytes| bytes > CACHED_BYTES) && !survey.runs_at_most(level, length)).then_some(length)
    };
    let mut deepest = survey.within(level).filter(|reference| reference.levels.len() == depth);
    deepest.find_map(|reference| Some((length(reference)?, reference)))
}
