//! Loop versioning: a nest gets a second version, which runs if some tests pass, and may assume that they have.
//!
//! ```text
//! for i ...                   if (n >= 16 && has_avx2 && c is apart from a and b)
//!     for j ...                   f.loop.1(c, a, b, n)
//!         c[i][j] = ...       else
//!                                 for i ...
//! ```
//!
//! The second version is a function, since a function can say both things: its pointers are `restrict`, and its
//! features include AVX2. No later pass can then move anything out from under the tests.
//!
//! The cost model is a trial: the passes that follow run on a copy, and the version is made if any of them acts.

use std::cell::RefCell;

use super::build::TreeBuilder;
use super::divert::{Decision, PrivateNames, ReservedSymbols, divert, in_functions_with_loops};
use super::lower::{Diversion, Gate, Replacement};
use super::outline::{Outline, RESULT_SIZE};
use super::processor::ProcessorTest;
use super::separation::Separation;
use super::survey::Survey;
use super::tree::{Guard, Loop};
use super::workshop::Workshop;
use super::{LiftedLoop, cost};
use crate::analysis::polynomial::Polynomial;
use crate::analysis::{Cache, LoopId};
use crate::machine::Feature;
use crate::opt::algebra::Values;
use crate::opt::context::{Context, Facts, Notes, Reason};
use crate::opt::levels::LOOP_NESTS;
use crate::opt::loops::{hoist, widen};
use crate::opt::passes::{Action, REPLACE, REROLL, SPLIT_RANGE};
use crate::opt::remark::{Remark, RemarkKind};
use crate::opt::{edit, flow, gvn, vectorize};
use crate::tac::{
    Access, Function, Op, Operand, Program, Relation, Statement, Symbol, SymbolInfo, SymbolKind, Symbols, Test,
};

/// The tests and the call are not worth making for less work than this, in cycles, or for fewer iterations.
const LEAST_WORK: f32 = 32.0;
const FEWEST_ITERATIONS: i64 = 8;
/// A nest that is known to do no more iterations than this is vectorized where it stands, if at all.
const MOST_ITERATIONS_IN_PLACE: i64 = 48;
/// A bound that the loop itself overwrites may start at any value. With no more iterations than this, no extent wraps.
const MOST_SPECULATED_ITERATIONS: i64 = i32::MAX as i64;

/// A second version, whose symbol is yet to be made.
struct Version {
    function: Function,
    /// The globals to which it may be given pointers, or gives them back.
    exposed: Vec<Symbol>,
    needs_avx2: bool,
}

struct Versioner {
    processor: ProcessorTest,
    /// A call of the version numbered `n` has this symbol plus `n` for its callee, until all have been made.
    stand_in: Symbol,
    versions: Vec<Version>,
}

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    let mut names = PrivateNames::among(&program.symbols);
    let mut reserved = ReservedSymbols::after(&program.symbols);
    let (processor, stand_in) = (ProcessorTest::reserve(&mut names, &mut reserved), Symbol::from_u32(u32::MAX - 1));
    let outcomes = in_functions_with_loops(program, facts, notes, &|function, context| {
        let mut versioner = Versioner { processor, stand_in, versions: Vec::new() };
        (divert(function, context, &mut |shop, id| versioner.decide(shop, id)), versioner.versions)
    });
    let (settled, versions): (Vec<_>, Vec<Vec<Version>>) = outcomes.into_iter().unzip();
    facts.settle(settled);
    if versions.iter().flatten().any(|version| version.needs_avx2) {
        reserved.declare(&mut program.symbols);
        processor.define(program);
        facts.find_data(program);
    }
    let exposed = versions.iter().flatten().flat_map(|version| &version.exposed);
    exposed.for_each(|&symbol| _ = facts.globals.unescaped.remove(symbol));
    // They are in the order of their callers, and each goes after its own.
    let mut versions = versions.into_iter().flatten().map(|version| version.function).peekable();
    for mut caller in std::mem::take(&mut program.functions) {
        let mut own: Vec<_> = std::iter::from_fn(|| versions.next_if(|next| next.symbol == caller.symbol)).collect();
        if !own.is_empty() {
            adopt(&mut caller, &mut own, stand_in, &mut program.symbols, &mut names);
        }
        program.functions.push(caller);
        program.functions.extend(own);
    }
}

/// Gives the versions from one function their symbols, and has it call those.
fn adopt(
    caller: &mut Function,
    versions: &mut [Function],
    stand_in: Symbol,
    symbols: &mut Symbols,
    names: &mut PrivateNames,
) {
    let (stem, section) = (format!("{}.loop", symbols[caller.symbol].name), symbols[caller.symbol].section.clone());
    for version in &mut *versions {
        let info = names.symbol(&stem, SymbolKind::Function, version.span);
        version.symbol = symbols.push(SymbolInfo { section: section.clone(), ..info });
    }
    for block in caller.blocks.values_mut() {
        block.for_each_operand_mut(|operand| match *operand {
            Operand::Symbol(symbol, number) if symbol == stand_in => {
                *operand = Operand::Symbol(versions[number as usize].symbol, 0)
            }
            _ => {}
        });
    }
}

/// A second version on trial.
struct TrialVersion {
    separation: Separation,
    function: Function,
    gains: usize,
    remarks: Vec<Reason>,
}

impl Versioner {
    fn decide(&mut self, shop: &Workshop<'_>, id: LoopId) -> Decision {
        let refuse = |obstacle: Remark| shop.context.remark(shop.span_of(id), obstacle.refusing(vectorize::REFUSAL));
        let lifted = LiftedLoop::lift(shop, id).or_else(|obstacle| match shop.nest.loops[id].is_innermost {
            true => LiftedLoop::lift_speculatively(shop, id).map_err(|_| obstacle),
            false => Err(obstacle),
        });
        let Ok(candidate) = lifted.map_err(refuse) else { return Decision::Settled };
        let (root, survey) = (&candidate.root, Survey::of(&candidate));
        let needs_avx2 = shop.context.facts.liberties.may_choose_features && !shop.function.features.has(Feature::Avx2);
        // For a single loop the vectorizer's own tests do, and they let the arrays be the very same.
        let may_test = !root.is_innermost()
            || !survey.early.is_empty()
            || survey.references.iter().any(|own| own.is_store && survey.is_invariant(&own.address));
        let iterations = iterations(&survey, root);
        if !(needs_avx2 || may_test) || iterations.as_constant().is_some_and(|count| count <= MOST_ITERATIONS_IN_PLACE)
        {
            return Decision::Open;
        }
        let outline = Outline::of(&candidate);
        let trial = |separation| TrialVersion::of(&candidate, &outline, separation, needs_avx2);
        // Where the arrays cannot be told apart, the version assumes nothing. But loads that are made early must be
        // safe.
        let plain =
            Separation::of(&survey, &outline, false).or_else(|| survey.early.is_empty().then(Separation::default));
        let tested = may_test.then(|| Separation::of(&survey, &outline, true)).flatten();
        let tested = tested.filter(|own| !own.extents.is_empty() || !own.margins.is_empty());
        let (plain, tested) = (plain.map(trial), tested.map(trial));
        let gains = |trial: &Option<TrialVersion>| trial.as_ref().map_or(0, |trial| trial.gains);
        let is_plain_enough = gains(&plain) >= gains(&tested);
        if is_plain_enough && !needs_avx2 && survey.early.is_empty() {
            return Decision::Open;
        }
        let chosen = match if is_plain_enough && gains(&plain) > 0 { plain } else { tested.or(plain) } {
            Some(trial) if trial.gains > 0 => trial,
            Some(trial) => {
                let is_own_refusal = |own: &Reason| own.span == root.span && own.is_refusal();
                if let Some(reasons) = &shop.context.reasons {
                    reasons.borrow_mut().extend(trial.remarks.into_iter().filter(is_own_refusal));
                }
                return Decision::Settled;
            }
            None => return Decision::Open,
        };
        let mut builder = candidate.builder();
        let gates = self.gates(&mut builder, &candidate, &iterations, &chosen.separation, needs_avx2);
        shop.context.remark(root.span, describe(&chosen.separation, needs_avx2).as_str().into());
        let nodes = self.call(&builder, &outline).nodes;
        let exposed = outline.exposed_globals().collect();
        self.versions.push(Version { function: chosen.function, exposed, needs_avx2 });
        Decision::Diverted(Replacement { id, nodes: builder.nodes, diversion: Some(Diversion { gates, nodes }) })
    }

    /// The length is tested first and by itself, so that a short loop pays for nothing else.
    fn gates(
        &self,
        builder: &mut TreeBuilder<'_>,
        candidate: &LiftedLoop<'_>,
        iterations: &Polynomial,
        separation: &Separation,
        needs_avx2: bool,
    ) -> Vec<Gate> {
        let fewest =
            FEWEST_ITERATIONS.max((LEAST_WORK / cost::cycles(builder.shop, innermost(&candidate.root))) as i64);
        let iterations = builder.polynomial(iterations);
        let is_long = builder.test(Relation::GreaterEqual, iterations, Operand::i64(fewest));
        let mut tests = builder.another();
        let mut passes: Guard = needs_avx2.then(|| self.processor.outcome(&mut tests));
        for margin in &separation.margins {
            let margin = tests.polynomial(margin);
            let holds = tests.test(Relation::GreaterEqual, margin, Operand::i64(0));
            passes = tests.both(passes, Some(holds));
        }
        if candidate.has_early_loads() {
            let is_modest = tests.test(Relation::BelowEqual, iterations, Operand::i64(MOST_SPECULATED_ITERATIONS));
            passes = tests.both(passes, Some(is_modest));
        }
        for own in &candidate.steady {
            let is_same = tests.test(Relation::Equal, own.initial, own.next);
            passes = tests.both(passes, Some(is_same));
        }
        for [one, other] in &separation.extents {
            let is_apart = one.is_apart_from(other, &mut tests);
            passes = tests.both(passes, is_apart);
        }
        let others = passes.map(|condition| Gate { nodes: tests.nodes, condition });
        [Gate { nodes: Vec::new(), condition: is_long }].into_iter().chain(others).collect()
    }

    fn call<'a>(&self, outside: &TreeBuilder<'a>, outline: &Outline<'_>) -> TreeBuilder<'a> {
        let mut builder = outside.another();
        let array =
            (!outline.results.is_empty()).then(|| builder.shop.slot(outline.results.len() as u64 * RESULT_SIZE as u64));
        let arguments: Vec<Operand> = outline.arguments.iter().copied().chain(array).collect();
        builder.call(None, Operand::Symbol(self.stand_in, self.versions.len() as i32), &arguments, None);
        for ((at, &name), array) in (0..).zip(&outline.results).zip(array.into_iter().cycle()) {
            let cell = Access::untyped(array, at * RESULT_SIZE, builder.type_of_name(name).cell());
            builder.statement(None, Statement::assign(name, Op::Load(cell), builder.span), None);
        }
        builder
    }
}

impl TrialVersion {
    fn of(
        candidate: &LiftedLoop<'_>,
        outline: &Outline<'_>,
        mut separation: Separation,
        needs_avx2: bool,
    ) -> TrialVersion {
        let (premises, is_nest) = (&candidate.premises, !candidate.root.is_innermost());
        let tests: Vec<Test> = premises
            .tests
            .iter()
            .copied()
            .filter(|test| outline.knows(test.left) && outline.knows(test.right))
            .collect();
        let is_known =
            |range: &&Polynomial| is_nest && range.indeterminates().all(|unknown| outline.knows(unknown.operand));
        separation.margins.extend(premises.ranges.iter().filter(is_known).cloned());
        let mut function = outline.function(&separation.arrays, &tests, &separation.margins);
        if needs_avx2 {
            function.features = function.features.with(Feature::Avx2);
        }
        let context =
            Context { cache: &Cache::default(), reasons: Some(RefCell::default()), ..*candidate.shop.context };
        flow::decide_branches(&mut function, &context.quiet());
        edit::tidy(&mut function, context.cache);
        // Without those loads, more is invariant.
        if candidate.has_early_loads() {
            // Until the pass ends, the facts say that no pointer leads into these, so `hoist` would move their loads.
            let are_facts_stale =
                outline.exposed_globals().any(|symbol| context.facts.globals.unescaped.contains(symbol));
            let hoist: fn(&mut Function, &Context<'_>) = if are_facts_stale { |_, _| {} } else { hoist::run };
            [gvn::run, hoist, widen::run, gvn::run, hoist]
                .iter()
                .for_each(|pass| pass(&mut function, &context.quiet()));
        }
        let (mut copy, mut gains, mut remarks) = (function.clone(), 0, Vec::new());
        for &pass in LOOP_NESTS {
            let Action::OnFunction(action) = pass.action else { unreachable!("these passes work on one function") };
            action(&mut copy, &context);
            let own = context.reasons.as_ref().map(RefCell::take).unwrap_or_default();
            // These only prepare for others.
            let counts = ![&REPLACE, &REROLL, &SPLIT_RANGE].contains(&pass);
            gains += own.iter().filter(|reason| counts && reason.verdict == Some(RemarkKind::Done)).count();
            remarks.extend(own);
        }
        TrialVersion { separation, function, gains, remarks }
    }
}

fn innermost(root: &Loop) -> &Loop {
    root.inner_loops().map(|(.., inner)| inner).max_by_key(|inner| inner.size()).map_or(root, innermost)
}

/// How often the largest of the innermost loops runs its body, with a guess for each count that changes in the nest.
fn iterations(survey: &Survey<'_>, own: &Loop) -> Polynomial {
    let count = &survey.levels[survey.level_of(own)].count;
    let count = if survey.is_invariant(count) { count.clone() } else { Polynomial::term(&[], FEWEST_ITERATIONS) };
    let largest = own.inner_loops().map(|(.., inner)| inner).max_by_key(|inner| inner.size());
    largest.map_or(count.clone(), |inner| &count * &iterations(survey, inner))
}

fn describe(separation: &Separation, needs_avx2: bool) -> String {
    let conditions =
        [(needs_avx2, " and the processor has AVX2"), (!separation.extents.is_empty(), " and its arrays are apart")];
    let conditions: String = conditions.into_iter().filter_map(|(applies, text)| applies.then_some(text)).collect();
    format!("given a second version, which runs if there is enough to do{conditions}")
}
