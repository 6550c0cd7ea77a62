//! Which passes each level runs, in which order, and why.
//!
//! Most passes do one thing and leave the rest to three clean-ups: `gvn` folds and shares what they wrote, `adce`
//! removes what they bypassed, and `flow` merges the blocks. So those three come often. Where there is nothing to
//! clean up, the [manager](super::manager) skips them.

use serde::{Deserialize, Serialize};

use super::context::Liberties;
use super::passes::*;
use crate::analysis::Changed;

/// Passes that serve one aim.
type Phase = &'static [&'static Pass];

/// The book's local optimization. Merging blocks first gives each DAG more to share; the DAG then leaves dead
/// assignments and decided branches.
static LOCAL: Phase = &[&FLOW, &DAG, &DEAD, &FLOW];

/// Makes each function as small as it gets by itself, since the inliner judges by size. The DAG is cheap, and leaves
/// SSA form fewer names. `builtins` turns `memcpy` into the loads and stores that `split` understands.
static SHRINK: Phase =
    &[&FLOW, &DAG, &SSA, &GVN, &BUILTINS, &SPLIT, &LOADS, &MERGE_LOADS, &ADCE, &FLOW, &COLD, &TAIL_RECURSION];

/// Cloning makes calls direct for the inliner. The originals that the two leave unused go next, so that their calls and
/// stores do not count in what the other three find out.
static WHOLE_PROGRAM: Phase = &[&SPECIALIZE, &INLINE, &UNUSED, &ARGUMENTS, &GLOBALS, &EFFECTS];

/// Draws the consequences of inlining: constant arguments, structs whose address no longer escapes, and a caller's
/// test of what the callee just returned. `queries` answers sizes first, and then whether values are constant.
/// `lookups` finds an interpreter's jumps while each still has a load of its own.
static SCALARS: Phase = &[
    &LOOKUPS, &FLOW, &CONSTANTS, &GVN, &BUILTINS, &SPLIT, &LOADS, &QUERIES, &GVN, &QUERIES, &GVN, &THREAD, &ADCE,
    &FLOW, &RESIZE,
];

/// Gives loops the shape that later passes look for. Only a rotated loop has a trip count, and a body that is sure to
/// run. Unrolling an inner loop fully can make the next one small enough, and makes the indexes constant that `split`
/// needs. Selections come last, since `thread` and `gvn` learn more from a branch.
static LOOP_SHAPES: Phase = &[
    &ROTATE,
    &GVN,
    &WIDEN,
    &GVN,
    &HOIST,
    &UNROLL_FULLY,
    &GVN,
    &UNROLL_FULLY,
    &GVN,
    &SPLIT,
    &LOADS,
    &MERGE_LOADS,
    &DEAD_STORES,
    &ADCE,
    &FLOW,
    &BIT_TESTS,
    &IF_CONVERT,
];

/// Takes work out of loops. `promote` needs addresses hoisted, and may turn a cell into a counter to widen.
static CODE_MOTION: Phase = &[&HOIST, &UNSWITCH, &PROMOTE, &WIDEN, &GVN, &ADCE];

/// Decides which loops the next phase is to work on, and under what tests. All four add symbols, and so are
/// passes over the whole program.
static LOOP_VERSIONS: Phase = &[&TABLES, &STATIC_ARRAYS, &IDIOMS, &VERSION];

/// A product of matrices is tiled along its rows, and then its sums are expanded and distributed so that interchange
/// finds two loops with nothing between them. Three loops may need two interchanges, after which another distribution
/// lets the other dimension be tiled. `jam` needs the recurrences that `replace` makes, and leaves it more to do.
pub(super) static LOOP_NESTS: Phase = &[
    &TILE,
    &EXPAND,
    &DISTRIBUTE,
    &INTERCHANGE,
    &INTERCHANGE,
    &DISTRIBUTE,
    &TILE,
    &REPLACE,
    &JAM,
    &REPLACE,
    &REROLL,
    &SPLIT_RANGE,
    &VECTORIZE,
];

/// Reassociation drops the marks that `widen` and dependence testing rely on, and spoils the likeness that `slp` looks
/// for. So it comes after them, and gives `hoist` more to move. What was left apart for the vectorizer is merged now.
static REGROUPING: Phase = &[&SLP, &MERGE_STORES, &SELECT_ACCESS, &REASSOCIATE, &GVN, &HOIST, &CARRY_LOADS];

/// Strength reduction hides which element an address means, so it comes after all that asks. It leaves counters that
/// only end their loops, which `eliminate` finds by counting uses. A body is unrolled once it is as short as it gets.
static INDUCTION_VARIABLES: Phase = &[&REDUCE, &GVN, &ADCE, &ELIMINATE, &ADCE, &UNROLL, &LOADS, &LOOKUPS, &ADCE, &FLOW];

/// Prepares for selection. `pre` comes this late since its φs would hide how a value was computed from the passes
/// above. `sink` repeats what `gvn` would share again, and nothing may be put after a tail call.
static FINISH: Phase = &[&STATE_MACHINES, &PRE, &TAIL_CALLS, &SINK, &UNSSA, &FLOW, &UNUSED];

/// Under `-fsanitize=address`, each access that is shared or leaves a loop saves a check too. So there `-O1` looks
/// beyond the block as well, and ends with this.
static CHECKED_LOOPS: Phase =
    &[&ROTATE, &GVN, &WIDEN, &GVN, &HOIST, &LOADS, &ADCE, &FLOW, &IF_CONVERT, &SINK, &UNSSA, &FLOW];

/// These, and the passes over loop nests, copy code. `-Os` and `cold` functions go without them.
static COPYING: Phase =
    &[&SPECIALIZE, &ROTATE, &UNROLL_FULLY, &UNSWITCH, &IDIOMS, &VERSION, &CARRY_LOADS, &UNROLL, &STATE_MACHINES];

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
pub enum Level {
    #[default]
    O0,
    O1,
    Os,
    O2,
}

impl Level {
    fn phases(self) -> Vec<Phase> {
        match self {
            Level::O0 => Vec::new(),
            Level::O1 => vec![LOCAL],
            Level::Os | Level::O2 => vec![
                SHRINK,
                WHOLE_PROGRAM,
                SCALARS,
                LOOP_SHAPES,
                CODE_MOTION,
                LOOP_VERSIONS,
                LOOP_NESTS,
                REGROUPING,
                INDUCTION_VARIABLES,
                FINISH,
            ],
        }
    }
}

/// The passes to run, in order. One may come more than once.
#[derive(Clone, Default)]
pub struct Plan {
    pub steps: Vec<&'static Pass>,
    pub liberties: Liberties,
    is_of_level: bool,
}

impl Plan {
    pub fn for_level(level: Level) -> Plan {
        let (mut steps, favours_size) = (level.phases().concat(), level == Level::Os);
        steps.retain(|pass| !(favours_size && Plan::trades_size_for_speed(pass)));
        Plan { steps, liberties: Liberties { favours_size, ..Liberties::default() }, is_of_level: true }
    }

    pub(super) fn trades_size_for_speed(pass: &Pass) -> bool {
        COPYING.contains(&pass) || LOOP_NESTS.contains(&pass)
    }

    /// Just these passes.
    pub fn of(steps: Vec<&'static Pass>) -> Plan {
        Plan { steps, ..Plan::default() }
    }

    /// Just enough to make loops counted and their subscripts plain.
    pub fn for_dependence_testing() -> Plan {
        Plan::of(vec![&FLOW, &GVN, &BUILTINS, &ADCE, &ROTATE, &GVN, &WIDEN, &GVN, &HOIST, &ADCE])
    }

    /// For code with the checks of `-fsanitize=address`. Two addresses turn out the same when loads are shared.
    pub fn for_checked_code(level: Level) -> Plan {
        let mut plan = Plan::for_level(level);
        if level == Level::O1 {
            plan.steps = [SHRINK, WHOLE_PROGRAM, SCALARS, CHECKED_LOOPS].concat();
        }
        let with_checks = |pass: &'static Pass| [pass].into_iter().chain((*pass == LOADS).then_some(&CHECKS));
        Plan { steps: plan.steps.into_iter().flat_map(with_checks).collect(), ..plan }
    }

    pub fn without_vectors(self) -> Plan {
        let liberties = Liberties { may_choose_features: false, ..self.liberties };
        Plan { liberties, ..self.without(&[&VECTORIZE, &SLP]) }
    }

    /// Whether the pass, which works on the whole program, leaves what is known of it as it was.
    pub(super) fn keeps_facts(pass: &Pass) -> bool {
        LOOP_VERSIONS.contains(&pass)
    }

    pub fn is_of_level(&self) -> bool {
        self.is_of_level
    }

    pub fn answers_queries(&self) -> bool {
        self.steps.contains(&&QUERIES)
    }

    pub fn without(mut self, skipped: &[&Pass]) -> Plan {
        self.steps.retain(|step| !skipped.contains(step));
        self
    }

    /// `pass` has made a change. Leaves in `idle` the passes that still would find nothing, or next to nothing.
    pub(super) fn update_idle(&self, idle: &mut Vec<&'static Pass>, pass: &'static Pass, change: Changed) {
        // Taking dead statements away makes no two values equal.
        let is_only_removal = self.is_of_level && *pass == ADCE && change == Changed::Statements;
        idle.retain(|&other| is_only_removal && [&GVN, &LOADS].contains(&other));
        // A clean-up leaves none of its own work undone, unless it has changed the graph under itself.
        if self.is_of_level
            && (*pass == FLOW || (change == Changed::Statements && [&GVN, &LOADS, &ADCE].contains(&pass)))
        {
            idle.push(pass);
            idle.extend((*pass == LOADS).then_some(&GVN));
        }
    }

    pub(super) fn runs_on_fragments(&self, pass: &Pass) -> bool {
        match pass.on_fragments {
            OnFragments::Always => true,
            OnFragments::IfNamed => !self.is_of_level,
            OnFragments::Never => false,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Holds `-O2` to the reasons given above: the first pass of each pair has run for the last time before the second
    /// runs for the last time.
    #[test]
    fn passes_come_in_the_order_that_they_need() {
        let steps = Plan::for_level(Level::O2).steps;
        let last = |pass: &Pass| steps.iter().rposition(|&step| step == pass).unwrap();
        let pairs = [
            (&TAIL_RECURSION, &INLINE),
            (&SPECIALIZE, &INLINE),
            (&COLD, &INLINE),
            (&INLINE, &ARGUMENTS),
            (&INLINE, &GLOBALS),
            (&INLINE, &CONSTANTS),
            (&CONSTANTS, &QUERIES),
            (&BUILTINS, &SPLIT),
            (&ROTATE, &UNROLL_FULLY),
            (&UNROLL_FULLY, &SPLIT),
            (&THREAD, &IF_CONVERT),
            (&PROMOTE, &WIDEN),
            (&WIDEN, &VERSION),
            (&IDIOMS, &VERSION),
            (&VERSION, &EXPAND),
            (&EXPAND, &INTERCHANGE),
            (&INTERCHANGE, &JAM),
            (&JAM, &REPLACE),
            (&REPLACE, &VECTORIZE),
            (&VECTORIZE, &SELECT_ACCESS),
            (&SLP, &MERGE_STORES),
            (&UNROLL, &STATE_MACHINES),
            (&VECTORIZE, &SLP),
            (&SLP, &REASSOCIATE),
            (&REASSOCIATE, &HOIST),
            (&CARRY_LOADS, &REDUCE),
            (&REDUCE, &ELIMINATE),
            (&ELIMINATE, &UNROLL),
            (&REDUCE, &PRE),
            (&GVN, &SINK),
            (&LOADS, &TAIL_CALLS),
            (&SINK, &UNSSA),
        ];
        for (earlier, later) in pairs {
            assert!(last(earlier) < last(later), "{} must come before {}", earlier.name, later.name);
        }
    }
}
