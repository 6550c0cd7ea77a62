//! The warnings that follow values through the flow graph. They read the code as it is lowered, before any pass, and
//! so are the same at every level.
//!
//! A variable is *unset* along a path from the entry that does not assign it. Not every read that such a path reaches
//! is a mistake, since the path may be impossible:
//!
//! ```text
//! if (found) x = 1;  ...  if (found) use(x);
//! ```
//!
//! So a read is reported only in two cases. Either nothing can have set the variable before the read is first
//! reached; or some branch, once taken, leads to a read on *every* path while *no* path to it has set the variable.

mod freed;
mod recursion;

use cranelift_entity::SecondaryMap;

use crate::analysis::dataflow::reaching::{Definition, ReachingDefinitions};
use crate::analysis::dataflow::{Direction, Problem, Solution};
use crate::analysis::{BitSet, Dominators, FlowGraph, Liveness};
use crate::front::shared::context::Context;
use crate::front::shared::warnings::Warning;
use crate::front::trees::typed::{Local, LocalRole};
use crate::source::{Diagnostic, Span};
use crate::tac::{Block, Function, Name, Op, Statement, Symbols, Terminator};

/// So many suspects in one function are examined. Each takes a walk over the graph.
const MOST_SUSPECTS: usize = 64;

/// A `switch` with more cases than this and no `default` is taken to have a case for every value that can occur.
const FEW_CASES: usize = 3;

pub fn warn(function: &Function, variables: &[(Name, &Local)], symbols: &Symbols, cx: &Context) {
    recursion::warn(function, symbols, cx);
    freed::warn(function, variables, symbols, cx);
    let wants_unset = cx.wants(Warning::Uninitialized) || cx.wants(Warning::MaybeUninitialized);
    if variables.is_empty() || !(wants_unset || cx.wants(Warning::DeadStore)) {
        return;
    }
    let graph = FlowGraph::of(function);
    let liveness = Liveness::of(function, &graph);
    if cx.wants(Warning::DeadStore) {
        warn_of_dead_stores(function, variables, &liveness, cx);
    }
    let is_suspect =
        |&(name, local): &(Name, &Local)| local.role == LocalRole::Variable && liveness.is_live_in(Block::FIRST, name);
    let suspects: Vec<(Name, &Local)> = variables.iter().copied().filter(is_suspect).take(MOST_SUSPECTS).collect();
    if wants_unset && !suspects.is_empty() {
        let facts = VariableFacts::of(function, &graph, &suspects);
        (0..).zip(&suspects).for_each(|(bit, &(variable, local))| facts.warn_if_unset(bit, variable, local, cx));
    }
}

/// What is known of the suspects, each of which has a bit.
struct VariableFacts<'f> {
    function: &'f Function,
    graph: &'f FlowGraph,
    dominators: Dominators,
    /// For each suspect, the blocks that read it before assigning it, with the place of the first such read.
    reads: Vec<Vec<(Block, Span)>>,
    /// Of the suspects alone. Where none of its definitions reaches, a variable is sure to be unset.
    reaching: ReachingDefinitions,
    /// Whether some path onward assigns it, or ends, before reading it.
    maybe_unread: Solution,
}

impl<'f> VariableFacts<'f> {
    fn of(function: &'f Function, graph: &'f FlowGraph, suspects: &[(Name, &Local)]) -> VariableFacts<'f> {
        let mut bits = SecondaryMap::<Name, Option<u32>>::new();
        (0..).zip(suspects).for_each(|(bit, &(name, _))| bits[name] = Some(bit));
        let (mut unread, mut reads) = (Problem::new(Direction::Backward, graph), vec![Vec::new(); suspects.len()]);
        for &block in graph.reverse_postorder() {
            let (body, mut assigned) = (&function.blocks[block], BitSet::default());
            let mut read = |name: Name, span, assigned: &BitSet| {
                let is_untouched = |&bit: &u32| !assigned.contains(bit) && !unread.killed[block].contains(bit);
                if let Some(bit) = bits[name].filter(is_untouched) {
                    unread.killed[block].insert(bit);
                    reads[bit as usize].push((block, span));
                }
            };
            for statement in &body.statements {
                statement.op.for_each_use(|name| read(name, statement.span, &assigned));
                statement.dest().and_then(|name| bits[name]).inspect(|&bit| assigned.insert(bit));
            }
            body.terminator.for_each_use(|name| read(name, body.span, &assigned));
            unread.generated[block].union_with_difference(&assigned, &unread.killed[block]);
            // A path that goes round a loop for ever reads nothing either.
            let successors = graph.successors(block);
            if successors.is_empty() || successors.iter().any(|&next| graph.retreats(block, next)) {
                (0..suspects.len() as u32).for_each(|bit| unread.seeded[block].insert(bit));
            }
        }
        let is_wanted = |found: &Definition| bits[found.name].is_some() && graph.is_reachable(found.site.block);
        let (reaching, maybe_unread) =
            (ReachingDefinitions::of(function, graph, is_wanted), unread.solve(graph, |_| ()));
        VariableFacts { function, graph, dominators: Dominators::of(graph), reads, reaching, maybe_unread }
    }

    fn warn_if_unset(&self, bit: u32, variable: Name, local: &Local, cx: &Context) {
        let (name, reads) = (local.name, &self.reads[bit as usize]);
        let comes_first = |block: Block| {
            self.reaching
                .definitions_of(variable)
                .iter()
                .all(|other| self.dominators.dominates(block, other.site.block))
        };
        let is_certain =
            |&&(block, _): &&(Block, Span)| !self.reaching.reaches_start(variable, block) || comes_first(block);
        let (warning, diagnostic) = if let Some(&(_, span)) = reads.iter().find(is_certain) {
            let message = format!("'{name}' is used uninitialized");
            (Warning::Uninitialized, Diagnostic::warning(mention(name, span, cx), message))
        } else if let Some((branch, span)) = self.fatal_branch(bit, variable) {
            let diagnostic =
                Diagnostic::warning(mention(name, span, cx), format!("'{name}' may be used uninitialized"));
            (Warning::MaybeUninitialized, diagnostic.also(branch, "one outcome of this test leaves it without a value"))
        } else {
            return;
        };
        cx.warn_with(warning, diagnostic.also(local.span, "it is declared here, without a value"));
    }

    /// A branch from which one way leads inevitably to a read of the unset variable, and that read.
    fn fatal_branch(&self, bit: u32, variable: Name) -> Option<(Span, Span)> {
        let is_unset_after = |&&block: &&Block| !self.reaching.reaches_end(variable, block);
        self.graph.reverse_postorder().iter().filter(is_unset_after).find_map(|&block| {
            let mut ways = self.graph.successors(block).iter().filter(|&&next| self.is_outcome(block, next));
            let start = ways.find(|&&next| !self.maybe_unread.leaving[next].contains(bit))?;
            Some((self.function.blocks[block].span, self.first_read(bit, *start)?))
        })
    }

    /// Whether `block` ends in a test that may well lead to `next`.
    fn is_outcome(&self, block: Block, next: Block) -> bool {
        match &self.function.blocks[block].terminator {
            Terminator::Switch(switch) => {
                next != switch.default || self.graph.only_predecessor(next).is_some() || switch.cases.len() <= FEW_CASES
            }
            other => matches!(other, Terminator::Branch { .. }),
        }
    }

    /// The first read on one of the paths from `start`, all of which have one.
    fn first_read(&self, bit: u32, start: Block) -> Option<Span> {
        let mut path = std::iter::successors(Some(start), |&block| self.graph.successors(block).first().copied());
        let read_in = |block| self.reads[bit as usize].iter().find(|&&(reader, _)| reader == block);
        path.find_map(read_in).map(|&(_, span)| span)
    }
}

/// Where `name` stands within `span`, or else all of `span`.
fn mention(name: &str, span: Span, cx: &Context) -> Span {
    let text = cx.sources.text(span);
    let is_letter = |character: char| character.is_alphanumeric() || character == '_';
    let stands_alone =
        |&start: &usize| !text[..start].ends_with(is_letter) && !text[start + name.len()..].starts_with(is_letter);
    text.rmatch_indices(name)
        .map(|(start, _)| start)
        .find(stands_alone)
        .map_or(span, |start| span.part(start..start + name.len()))
}

fn warn_of_dead_stores(function: &Function, variables: &[(Name, &Local)], liveness: &Liveness, cx: &Context) {
    let mut locals = SecondaryMap::<Name, Option<&Local>>::new();
    variables.iter().for_each(|&(name, local)| locals[name] = Some(local));
    // Walking back through a block, this holds the latest word on each name, and the block that it is for.
    let mut is_live = SecondaryMap::<Name, Option<(Block, bool)>>::new();
    for (block, body) in &function.blocks {
        body.terminator.for_each_use(|name| is_live[name] = Some((block, true)));
        for statement in body.statements.iter().rev() {
            if let Some((name, local)) = statement.dest().and_then(|name| Some((name, locals[name]?))) {
                let is_read = match is_live[name] {
                    Some((own, is_live)) if own == block => is_live,
                    _ => liveness.is_live_out(block, name),
                };
                if !is_read && !is_excused(statement, local, function) {
                    let message = format!("the value stored in '{}' is never read", local.name);
                    cx.warn(Warning::DeadStore, statement.span, message);
                }
                is_live[name] = Some((block, false));
            }
            statement.op.for_each_use(|name| is_live[name] = Some((block, true)));
        }
    }
}

/// Whether a dead `store` to `local` is no news: a constant in the declaration is a precaution, a narrow parameter is
/// extended on entry, and a variable that is never read at all has a warning of its own.
fn is_excused(store: &Statement, local: &Local, function: &Function) -> bool {
    let is_constant = matches!(store.op, Op::Copy(value) if value.as_name().is_none());
    (is_constant && store.span == local.span)
        || store.span == function.span
        || local.mentions.get() <= local.assignments.get()
}
