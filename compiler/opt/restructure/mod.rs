//! Restructuring of loop nests: passes that change the order in which iterations run, as far as the dependences allow.
//!
//! A flow graph is a poor form for that. So each pass [lifts](lift) a counted loop into a [tree](tree), has its
//! addresses [surveyed](survey) and [tested for dependence](dependence), builds another tree, and has that
//! [lowered](lower) again. The [vectorizer](super::vectorize) works the same way.
//!
//! [`version`] runs first. It gives a promising nest a second version, which runs only if its arrays are apart and the
//! processor has AVX2. The other passes then work on that, and leave the first as it is.

pub(super) mod build;
pub(super) mod cost;
pub(super) mod dependence;
pub mod distribute;
mod divert;
pub mod expand;
pub(super) mod extent;
pub mod idioms;
pub mod interchange;
pub mod jam;
mod lift;
mod lower;
mod outline;
mod premises;
mod processor;
pub(super) mod reduction;
pub mod replace;
pub mod reroll;
mod separation;
pub mod split;
pub mod study;
pub(super) mod survey;
pub mod tile;
pub(super) mod tree;
mod trip_count;
pub(super) mod truth;
pub mod version;
pub(super) mod workshop;

use self::build::TreeBuilder;
pub(super) use self::lift::LiftedLoop;
use self::lower::{Replacement, Replacements};
use self::workshop::Workshop;
use super::context::Context;
use super::nest::Nest;
use super::remark::Remark;
use super::{adce, flow, gvn};
use crate::analysis::LoopId;
use crate::tac::Function;

/// One way to restructure a loop.
pub(super) struct Restructuring {
    /// What is said of a loop that it has refused: "not interchanged".
    pub refusal: &'static str,
    pub subjects: Subjects,
    /// Builds what is to stand in the loop's place, and says what it did.
    pub rewrite: for<'a> fn(&LiftedLoop<'a>, &mut TreeBuilder<'a>) -> Result<Remark, Refusal>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Subjects {
    Innermost,
    Outer,
    All,
    /// It also tells of the loops that cannot be lifted.
    AllWithReasons,
}

pub(super) enum Refusal {
    /// There is nothing to gain, and so nothing to say.
    NoGain,
    Obstacle(Remark),
}

impl From<Remark> for Refusal {
    fn from(obstacle: Remark) -> Refusal {
        Refusal::Obstacle(obstacle)
    }
}

/// For `?`: goes on only if there is something to gain.
pub(super) fn wanted(is_wanted: bool) -> Result<(), Refusal> {
    if is_wanted { Ok(()) } else { Err(Refusal::NoGain) }
}

impl Restructuring {
    /// Tries each loop, the outer ones first.
    pub fn apply(&self, function: &mut Function, context: &Context<'_>) {
        let Some(nest) = Nest::if_any_loop(function, context) else { return };
        let shop = Workshop::new(function, &nest, context);
        let mut replacements = Replacements::default();
        for (id, found) in nest.loops.iter().rev() {
            let is_subject = self.subjects != if found.is_innermost { Subjects::Outer } else { Subjects::Innermost };
            if is_subject && !replacements.cover(&nest, id) && !shop.is_settled(id) {
                replacements.add(shop.attempt(|| self.replacement(&shop, id)));
            }
        }
        let additions = shop.finish();
        if replacements.is_empty() {
            return nest.finish(function, context);
        }
        lower::replace(function, &nest, additions, replacements);
        let context = &context.quiet();
        flow::after_copying(function, context);
        gvn::run(function, context);
        adce::run(function, context);
    }

    fn replacement<'a>(&self, shop: &'a Workshop<'a>, id: LoopId) -> Option<Replacement> {
        let refuse = |obstacle: Remark| shop.context.remark(shop.span_of(id), obstacle.refusing(self.refusal));
        let unlifted = |obstacle| (self.subjects == Subjects::AllWithReasons).then(|| refuse(obstacle));
        let candidate = LiftedLoop::lift(shop, id).map_err(unlifted).ok()?;
        let mut builder = candidate.builder();
        match (self.rewrite)(&candidate, &mut builder) {
            Ok(done) => shop.context.remark(shop.span_of(id), done),
            Err(Refusal::NoGain) => return None,
            Err(Refusal::Obstacle(obstacle)) => {
                refuse(obstacle);
                return None;
            }
        }
        builder.nodes.extend(candidate.after);
        Some(Replacement { id, nodes: builder.nodes, diversion: None })
    }
}
