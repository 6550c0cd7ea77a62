//! The table of passes. The [levels](super::levels) say in which order they run.

use super::context::{Context, Facts, Notes};
use super::*;
use crate::tac::{Form, Function, Program};

pub struct Pass {
    pub name: &'static str,
    /// What other compilers and the books call it. These work wherever its name does.
    pub synonyms: &'static [&'static str],
    pub description: &'static str,
    /// The form that functions are put in before it runs, if it matters.
    pub(super) form: Option<Form>,
    pub(super) on_fragments: OnFragments,
    pub(super) keeps: Keeps,
    pub(super) action: Action,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Functions go through such passes independently, and so in parallel.
    OnFunction(fn(&mut Function, &Context<'_>)),
    OnProgram(fn(&mut Program, &mut Facts, &mut Notes)),
}

/// When a pass runs on a classroom fragment.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum OnFragments {
    Always,
    /// Not as part of a level: it would bury what the exercise is about.
    IfNamed,
    /// It makes code that a fragment cannot write, or needs facts that only C gives.
    Never,
}

/// What a [debugger](super::debug) may still trust in the code that a pass has changed.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Keeps {
    /// The pass never gives a name another value than it had, and tells the frame states where it renames. Nor does it
    /// change what is in memory at any time.
    Values,
    /// The same, but not as to memory.
    Names,
    /// This is safe for any pass.
    Nothing,
}

/// Makes a `static` of each row, by which other code can refer to the pass, and lists them all in [`PASSES`].
macro_rules! passes {
    ($($id:ident $name:literal $synonyms:tt $form:ident $on_fragments:ident $keeps:ident $kind:ident($run:path) $description:literal;)*) => {
        $(pub(super) static $id: Pass = Pass {
            name: $name,
            synonyms: &$synonyms,
            description: $description,
            form: $form,
            on_fragments: OnFragments::$on_fragments,
            keeps: Keeps::$keeps,
            action: Action::$kind($run),
        };)*

        pub static PASSES: &[&Pass] = &[$(&$id),*];
    };
}

const IN_PLAIN: Option<Form> = Some(Form::Plain);
const IN_SSA: Option<Form> = Some(Form::Ssa);
const IN_EITHER: Option<Form> = None;

// Each row: the static, the name, its synonyms, the form needed, `OnFragments`, `Keeps`, the action and the
// description.
passes! {
    FLOW "flow" ["simplify-cfg"] IN_EITHER Always Values OnFunction(flow::run)
        "remove unreachable blocks and jumps to jumps, and merge blocks";
    DAG "dag" ["lvn"] IN_PLAIN Always Values OnFunction(dag::run)
        "rebuild each block from its DAG: common subexpressions, constants, copies, algebra";
    COPIES "copies" ["copy-propagation"] IN_PLAIN Always Values OnFunction(copies::run)
        "read y in place of x wherever the copy x = y is available";
    DEAD "dead" ["dce"] IN_PLAIN Always Names OnFunction(dead::run)
        "remove assignments to names that are not live, and to slots that are never read";
    PACK "pack" [] IN_PLAIN Always Nothing OnFunction(pack::run)
        "give one name to values that are never live together, by colouring";
    SSA "ssa" [] IN_EITHER Always Values OnFunction(ssa::enter)
        "put the function in pruned SSA form";
    CONSTANTS "constants" ["sccp"] IN_SSA Always Values OnFunction(constants::run)
        "propagate constants, along only the edges that can run";
    GVN "gvn" ["cse"] IN_SSA Always Values OnFunction(gvn::run)
        "share equal values across blocks, propagate copies, and apply the DAG's algebra";
    QUERIES "queries" [] IN_SSA Never Values OnFunction(queries::run)
        "answer __builtin_object_size and __builtin_constant_p";
    PRE "pre" ["lcm"] IN_EITHER Always Values OnFunction(pre::run)
        "remove partial redundancies by lazy code motion";
    REASSOCIATE "reassociate" [] IN_SSA Always Values OnFunction(reassociate::run)
        "regroup integer sums and products so that parts cancel, are shared or can leave a loop";
    ADCE "adce" [] IN_SSA Always Values OnFunction(adce::run)
        "remove whatever no effect depends on, branches and loops included";
    THREAD "thread" ["jump-threading"] IN_SSA Always Values OnFunction(thread::run)
        "skip a test on the paths that settle its outcome";
    IF_CONVERT "if-convert" [] IN_SSA Never Values OnFunction(if_convert::run)
        "turn short branches into selections, and two tests of a range into one";
    SELECT_ACCESS "select-access" [] IN_SSA Never Values OnFunction(if_convert::run_with_accesses)
        "as if-convert, and make one load or store of those in both arms, from a selected address";
    COLD "cold" [] IN_EITHER Never Values OnFunction(cold::run)
        "mark the branches that lead to a cold function as unlikely";
    BIT_TESTS "bit-tests" [] IN_SSA Never Values OnFunction(switch::bit_tests::run)
        "turn comparisons with several constants into a test of one bit in a mask";
    TABLES "tables" ["switch-conversion"] IN_SSA Never Values OnProgram(switch::tables::run)
        "turn a switch that only chooses constants into a load from a table";
    LOOKUPS "lookups" [] IN_SSA Never Values OnFunction(switch::lookups::run)
        "turn a switch on an entry of a constant table into a switch on the index";
    STATIC_ARRAYS "static-arrays" [] IN_SSA Never Names OnProgram(program::static_arrays::run)
        "turn a local array of constants that is only read into a constant of the program";
    STATE_MACHINES "state-machines" [] IN_SSA Never Values OnFunction(switch::state_machines::run)
        "jump from each case of a switch in a loop straight to the next";
    MERGE_LOADS "merge-loads" [] IN_SSA Never Values OnFunction(memory::merge::loads::run)
        "load a word at once where its bytes are put together, or swap its bytes at once";
    MERGE_STORES "merge-stores" [] IN_SSA Never Names OnFunction(memory::merge::stores::run)
        "make one store of those that write a constant or a value piece by piece";
    SPLIT "split" ["sroa"] IN_SSA Always Names OnFunction(memory::split::run)
        "split structs and small arrays into scalars";
    RESIZE "resize" [] IN_SSA Never Nothing OnFunction(memory::resize::run)
        "load and store the parts of a value that is only taken apart or put together";
    LOADS "loads" [] IN_SSA Always Values OnFunction(gvn::run_with_loads)
        "as gvn, and reuse what a cell is known to hold";
    CHECKS "checks" [] IN_SSA Never Values OnFunction(checks::run)
        "remove the checks of -fsanitize=address that have been made already";
    CARRY_LOADS "carry-loads" [] IN_SSA Always Nothing OnFunction(memory::carry_loads::run)
        "carry a value that the last iteration loaded or stored into the next";
    PROMOTE "promote" [] IN_SSA Always Nothing OnFunction(memory::promote::run)
        "keep a cell of memory in a register through a loop";
    DEAD_STORES "dead-stores" ["dse"] IN_SSA Always Names OnFunction(memory::dead_stores::run)
        "remove stores that nothing can read";
    ROTATE "rotate" [] IN_SSA Always Values OnFunction(loops::rotate::run)
        "move each loop's test to its end";
    HOIST "hoist" ["licm"] IN_SSA Always Values OnFunction(loops::hoist::run)
        "move invariant code out of loops";
    WIDEN "widen" [] IN_SSA Always Values OnFunction(loops::widen::run)
        "widen int counters that index arrays";
    REDUCE "reduce" ["strength-reduce"] IN_SSA Always Values OnFunction(loops::reduce::run)
        "replace multiples of an induction variable by additions";
    ELIMINATE "eliminate" ["lftr"] IN_SSA Always Values OnFunction(loops::eliminate::run)
        "replace a loop's test, and drop induction variables that are not needed";
    UNROLL_FULLY "unroll-fully" [] IN_SSA IfNamed Values OnFunction(loops::unroll::fully)
        "replace a loop with a small, known trip count by copies of its body";
    UNROLL "unroll" [] IN_SSA IfNamed Values OnFunction(loops::unroll::partly)
        "do several iterations of a short counted loop at a time";
    UNSWITCH "unswitch" [] IN_SSA IfNamed Values OnFunction(loops::unswitch::run)
        "make a test that does not change in a loop once, before it";
    IDIOMS "idioms" [] IN_SSA Never Nothing OnProgram(restructure::idioms::run)
        "turn a loop that fills or copies into memset, memcpy or memmove";
    VERSION "version" [] IN_SSA Never Nothing OnProgram(restructure::version::run)
        "give a loop nest a second version, for arrays that are apart and for AVX2";
    TILE "tile" [] IN_SSA Never Nothing OnFunction(restructure::tile::run)
        "cut an inner loop into strips that stay in the cache";
    EXPAND "expand" ["scalar-expansion"] IN_SSA Never Nothing OnFunction(restructure::expand::run)
        "turn what an inner loop carries into an array, so that the loops can be interchanged";
    DISTRIBUTE "distribute" ["fission"] IN_SSA Never Nothing OnFunction(restructure::distribute::run)
        "split a loop into several, each with some of its statements";
    INTERCHANGE "interchange" [] IN_SSA Never Nothing OnFunction(restructure::interchange::run)
        "swap two nested loops, so that the inner one walks along rows";
    REPLACE "replace" ["scalar-replacement"] IN_SSA Never Nothing OnFunction(restructure::replace::run)
        "keep array elements in registers, where their subscripts show that nothing else touches them";
    JAM "jam" ["unroll-and-jam"] IN_SSA Never Nothing OnFunction(restructure::jam::run)
        "unroll an outer loop, and fuse the copies of its inner loops";
    REROLL "reroll" [] IN_SSA Never Nothing OnFunction(restructure::reroll::run)
        "turn a body that does the same to neighbouring elements into one that does it once";
    SPLIT_RANGE "split-range" [] IN_SSA Never Nothing OnFunction(restructure::split::run)
        "cut a loop at the iteration that overwrites an element which all of them read";
    VECTORIZE "vectorize" [] IN_SSA IfNamed Nothing OnFunction(vectorize::run)
        "do several iterations of a loop at once, in the lanes of vectors";
    SLP "slp" [] IN_SSA Never Nothing OnFunction(vectorize::slp::run)
        "turn stores to neighbouring cells, and what they store, into vectors";
    BUILTINS "builtins" [] IN_SSA Never Names OnFunction(builtins::run)
        "do sqrt, fabs, abs, pow(x, 2), and string functions with constant arguments in line";
    TAIL_RECURSION "tail-recursion" [] IN_SSA Always Nothing OnFunction(tail::recursion::run)
        "turn a function's last call of itself into a loop";
    TAIL_CALLS "tail-calls" [] IN_SSA Never Values OnFunction(tail::mark_calls)
        "turn a call whose result is just returned into a jump";
    INLINE "inline" [] IN_SSA Never Values OnProgram(program::inline::run)
        "replace calls by copies of small or once-called functions";
    SPECIALIZE "specialize" ["clone"] IN_SSA Never Values OnProgram(program::specialize::run)
        "call a copy of a function that has the call's constants built in";
    ARGUMENTS "arguments" ["ipcp"] IN_SSA Always Values OnProgram(program::arguments::run)
        "use the constant that every call of a static function passes";
    UNUSED "unused" [] IN_EITHER Always Values OnProgram(program::unused::run)
        "drop static functions and objects that nothing uses";
    GLOBALS "globals" [] IN_EITHER Never Values OnProgram(program::globals::run)
        "find static objects that no pointer reaches, or that are never written";
    EFFECTS "effects" [] IN_EITHER Never Values OnProgram(program::effects::run)
        "find functions that write no memory";
    SINK "sink" [] IN_SSA Always Values OnFunction(sink::run)
        "move computations down to where they are used";
    UNSSA "unssa" [] IN_EITHER Always Values OnFunction(ssa::leave)
        "replace φs by as few copies as possible";
}

impl Pass {
    pub fn named(name: &str) -> Option<&'static Pass> {
        PASSES.iter().copied().find(|pass| pass.name == name || pass.synonyms.contains(&name))
    }

    /// The pass that puts functions in a form.
    pub(super) fn converter(form: Form) -> &'static Pass {
        match form {
            Form::Ssa => &SSA,
            Form::Plain => &UNSSA,
        }
    }

    /// The form that it puts functions in, if it is a converter.
    pub fn converts_to(&self) -> Option<Form> {
        [Form::Ssa, Form::Plain].into_iter().find(|&form| Pass::converter(form) == self)
    }
}

/// Each pass exists once, as a `static`.
impl PartialEq for Pass {
    fn eq(&self, other: &Pass) -> bool {
        std::ptr::eq(self, other)
    }
}

/// A wrong pass, for bisection to find.
#[cfg(test)]
pub static XOR_AS_OR: Pass = Pass { name: "xor-as-or", action: Action::OnFunction(xor_as_or), ..PACK };

#[cfg(test)]
fn xor_as_or(function: &mut Function, context: &Context<'_>) {
    use crate::tac::{BinaryOp, Expr, Op};
    for statement in function.blocks.values_mut().flat_map(|block| &mut block.statements) {
        if let Op::Compute(Expr::Binary(op @ BinaryOp::Xor, ..)) = &mut statement.op {
            *op = BinaryOp::Or;
            context.changed(crate::analysis::Changed::Statements);
        }
    }
}
