//! Partial-redundancy elimination (PRE), by *lazy code motion* (Knoop, Rüthing and Steffen).
//!
//! A computation is *partially redundant* if some paths to it have done it already. Doing it on the other paths too
//! makes it wholly redundant, and then a temporary can bring the value:
//!
//! ```text
//!     if c goto L                     if c goto L1
//!     x = a * b                       t = a * b
//! L:  y = a * b                       x = t
//!                                     goto L
//!                                 L1: t = a * b
//!                                 L:  y = t
//! ```
//!
//! No path may get more work than it had, so an expression can go only where it is very busy. The *earliest* such
//! edges where it is not available remove the most redundancy. From there each is *postponed* for as long as that
//! loses nothing, so that the temporary takes a register for the shortest time. What is invariant in a loop is
//! partially redundant along the back edge, and leaves the loop in the same way.

use std::cell::LazyCell;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::context::Context;
use super::edit::{self, Substitution};
use super::ssa;
use crate::analysis::dataflow::expressions::{Computation, Expressions, canonical, computation};
use crate::analysis::dataflow::{Direction, Problem, Solution};
use crate::analysis::{BitSet, Changed, FlowGraph};
use crate::source::Span;
use crate::tac::{BinaryOp, Block, Expr, Form, Function, Name, Op, Operand, Statement, Type, UnaryOp};

/// The sets of an all-paths problem start full, so they cost blocks × expressions. Later expressions are left alone.
const MOST_EXPRESSIONS: usize = 1024;

/// What the dataflow problems decide.
struct Motion {
    /// The edges that get computations. The entry's edge comes from no block.
    insertions: Vec<(Option<Block>, Block, BitSet)>,
    /// The upward-exposed computations that become copies of their temporaries.
    deletions: SecondaryMap<Block, BitSet>,
    /// The temporaries that are read after each block.
    used: Solution,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let candidates = candidates(function);
    if candidates.is_empty() {
        return;
    }
    let (graph, expressions) =
        (context.graph(function), Expressions::of(function, |found| candidates.contains_key(&canonical(found))));
    let Some(motion) = Motion::of(&expressions, &graph) else { return };
    let first_temporary = function.names.len();
    let mut mover = Mover { expressions: &expressions, temporaries: FxHashMap::default(), context };
    graph.reverse_postorder().iter().for_each(|&block| mover.rewrite(function, block, &motion));
    mover.insert(function, &motion, &graph);
    if function.form == Form::Ssa {
        ssa::repair(function, context.cache);
        bypass_copies(function, first_temporary);
    }
    context.changed(Changed::Statements);
}

/// The expressions that are worth moving, each with a block that computes it.
fn candidates(function: &Function) -> FxHashMap<Computation, Block> {
    let (mut seen, mut candidates) = (FxHashMap::default(), FxHashMap::default());
    if function.blocks.len() == 1 && function.form == Form::Ssa {
        return candidates;
    }
    let is_seen_outside = |op: &Op| op.may_not_return() || op.access().is_some_and(|access| access.volatile);
    let may_stop =
        LazyCell::new(|| function.is_fragment() || function.statements().any(|own| is_seen_outside(&own.op)));
    for (block, body) in &function.blocks {
        for found @ (expr, ty) in body.statements.iter().filter_map(|statement| computation(statement, function)) {
            // Plain form means that the pass was asked for by name, to be seen at work.
            let is_free = is_free_on_x86(expr, ty) && function.form == Form::Ssa && !function.is_fragment();
            // A division must not trap before a call that might have ended the program.
            if (expr.may_trap(ty) && *may_stop) || ty == Type::F80 || is_free {
                continue;
            }
            // What is computed in one place can be redundant only in a loop, and in SSA form `hoist` sees to that.
            let is_repeated = function.form == Form::Plain || *seen.entry(canonical(found)).or_insert(block) != block;
            if is_repeated && candidates.len() < MOST_EXPRESSIONS {
                candidates.insert(canonical(found), block);
            }
        }
    }
    candidates
}

/// Whether selection is likely to fold it into an address or a jump, which costs less than keeping it in a register.
fn is_free_on_x86(expr: Expr, ty: Type) -> bool {
    match expr {
        Expr::Compare(_)
        | Expr::Select(..)
        | Expr::Unary(UnaryOp::Extend(_) | UnaryOp::Truncate | UnaryOp::Bitcast, _) => true,
        Expr::Binary(BinaryOp::Add, left, right, _) => {
            ty == Type::I64 || !matches!((left, right), (Operand::Name(_), Operand::Name(_) | Operand::Float(..)))
        }
        Expr::Binary(BinaryOp::ShiftLeft, _, Operand::Int(_, 0..=3), _)
        | Expr::Binary(BinaryOp::And, _, Operand::Int(..), _) => true,
        _ => false,
    }
}

/// The problem of very busy expressions, in which one that may trap does not pass a back edge: the loop may never end,
/// as in `if (b == 0) for (;;) {}` before `a / b`.
fn sure_to_be_needed(expressions: &Expressions, graph: &FlowGraph) -> Problem {
    let mut trapping = BitSet::default();
    for (bit, &(expr, ty)) in (0..).zip(&expressions.computations) {
        if expr.may_trap(ty) {
            trapping.insert(bit);
        }
    }
    let mut problem = expressions.very_busy(graph);
    for &block in graph.reverse_postorder() {
        if graph.successors(block).iter().any(|&to| graph.retreats(block, to)) {
            problem.killed[block].union_with(&trapping);
        }
    }
    problem
}

impl Motion {
    /// None if nothing is redundant.
    fn of(expressions: &Expressions, graph: &FlowGraph) -> Option<Motion> {
        let count = expressions.computations.len();
        let available = expressions.available(graph).solve(graph, |_| ());
        let needed = sure_to_be_needed(expressions, graph);
        let busy = needed.solve(graph, |_| ());
        let (busy_in, busy_out, all) = (&busy.leaving, &busy.arriving, BitSet::below(count));

        // An expression starts out from a block after which it is not available, if it could not be put any earlier:
        // the block kills it, or some way on does not need it. It is postponed until a block computes it.
        let mut postponable = Problem::on_all_paths(Direction::Forward, graph, count);
        postponable.seeded[Block::FIRST] = all.clone();
        for block in graph.blocks() {
            let mut earliest = needed.killed[block].clone();
            earliest.union_with_difference(&all, &busy_out[block]);
            earliest.subtract(&available.leaving[block]);
            postponable.generated[block] = earliest;
            postponable.killed[block] = expressions.upward_exposed[block].clone();
            postponable.killed[block].union_with_difference(&all, &busy_in[block]);
        }
        let postponed = postponable.solve(graph, |_| ());

        let (mut insertions, mut used) = (Vec::new(), Problem::new(Direction::Backward, graph));
        for &block in graph.reverse_postorder() {
            used.generated[block].union_with_difference(&expressions.upward_exposed[block], &postponed.arriving[block]);
            used.killed[block] = expressions.killed[block].clone();
            used.killed[block].union_with(&expressions.downward_exposed[block]);
            let sources = graph.predecessors(block).iter().filter(|&&from| graph.is_reachable(from));
            let edges = sources.map(|&from| (Some(from), &postponed.leaving[from]));
            // The *latest* place: it comes along this edge, but not along all the others.
            for (from, offered) in edges.chain((block == Block::FIRST).then_some((None, &all))) {
                let mut latest = offered.clone();
                latest.intersect_with(&busy_in[block]);
                latest.subtract(&postponed.arriving[block]);
                insertions.extend((!latest.is_empty()).then_some((from, block, latest)));
            }
        }
        let has_redundancy = used.generated.values().any(|deleted| !deleted.is_empty());
        has_redundancy.then(|| Motion { insertions, used: used.solve(graph, |_| ()), deletions: used.generated })
    }
}

struct Mover<'a> {
    expressions: &'a Expressions,
    /// For each expression that moves: its temporary, and the place of a computation that it stands for.
    temporaries: FxHashMap<u32, (Name, Span)>,
    context: &'a Context<'a>,
}

impl Mover<'_> {
    fn temporary(&mut self, function: &mut Function, bit: u32, span: Span) -> Name {
        let ty = self.expressions.computations[bit as usize].1;
        self.temporaries.entry(bit).or_insert_with(|| (function.names.temporary(ty), span)).0
    }

    /// The temporary stands for computations with and without a promise about overflow, so it makes none.
    fn compute(&self, temporary: Name, bit: u32, span: Span) -> Statement {
        Statement::compute(temporary, self.expressions.computations[bit as usize].0.wrapping(), span)
    }

    /// Replaces the redundant computations, and saves the values that later blocks will want.
    fn rewrite(&mut self, function: &mut Function, block: Block, motion: &Motion) {
        let mut to_delete = motion.deletions[block].clone();
        let mut to_save = self.expressions.downward_exposed[block].clone();
        to_save.intersect_with(&motion.used.arriving[block]);
        if to_delete.is_empty() && to_save.is_empty() {
            return;
        }
        let statements = function.blocks[block].statements.iter().enumerate();
        let found: Vec<(usize, u32)> = statements
            .filter_map(|(at, statement)| Some((at, self.expressions.bit_of(statement, function)?)))
            .collect();
        let last: FxHashMap<u32, usize> = found.iter().map(|&(at, bit)| (bit, at)).collect();
        let mut saves = Vec::new();
        for (at, bit) in found {
            let (is_redundant, span) = (to_delete.contains(bit), function.blocks[block].statements[at].span);
            to_delete.remove(bit);
            if !is_redundant && (!to_save.contains(bit) || last[&bit] != at) {
                continue;
            }
            let temporary = self.temporary(function, bit, span);
            self.context.note(function, span, |print| {
                let (statement, temporary) =
                    (print.statement(&function.blocks[block].statements[at]), &function.names[temporary]);
                match is_redundant {
                    true => format!("`{statement}` is redundant: every path now brings its value in {temporary}"),
                    false => format!("`{statement}` keeps its value in {temporary}, for a later block"),
                }
            });
            saves.extend((!is_redundant).then(|| (at, self.compute(temporary, bit, span))));
            function.blocks[block].statements[at].op = Op::Copy(temporary.into());
        }
        edit::insert_all(&mut function.blocks[block], saves);
    }

    /// An edge that gets code leads to a join, so the code goes at its start, or in a new block if the edge is
    /// critical.
    fn insert(&self, function: &mut Function, motion: &Motion, graph: &FlowGraph) {
        let mut new_blocks = SecondaryMap::<Block, Vec<Block>>::new();
        let mut entry = None;
        for (from, to, bits) in &motion.insertions {
            let is_read = |&bit: &u32| motion.used.leaving[*to].contains(bit);
            let compute =
                |bit: u32| self.temporaries.get(&bit).map(|&(temporary, span)| self.compute(temporary, bit, span));
            let mut statements: Vec<Statement> = bits.iter().filter(is_read).filter_map(compute).collect();
            statements.iter_mut().for_each(|statement| statement.span = function.displaced(statement.span));
            for statement in &statements {
                self.context.note(function, statement.span, |print| {
                    let (from, to) =
                        (from.map_or("ENTRY".to_owned(), |from| function.block_name(from)), function.block_name(*to));
                    format!(
                        "the edge from {from} to {to} gets `{}`: it is very busy there, and can wait no longer",
                        print.statement(statement)
                    )
                });
            }
            let block = match *from {
                _ if statements.is_empty() => continue,
                Some(from) if function.blocks[from].terminator.only_target().is_some() => from,
                Some(from) => *new_blocks[*to].push_mut(edit::split_edge(function, from, *to)),
                None => *entry.insert(edit::jump_block(function, *to)),
            };
            function.blocks[block].statements.extend(statements);
        }
        if function.blocks.len() > graph.block_count() {
            let with_new = |block: Block| new_blocks[block].iter().copied().chain([block]).collect::<Vec<_>>();
            let order: Vec<Block> = entry.into_iter().chain(graph.blocks().flat_map(with_new)).collect();
            self.context.changed(Changed::Graph);
            edit::reorder(function, &order, self.context.cache);
        }
    }
}

/// In SSA form a copy of a temporary is only another name for it.
fn bypass_copies(function: &mut Function, first_temporary: usize) {
    let mut substitution = Substitution::default();
    for statement in function.statements() {
        if let (Some(dest), Op::Copy(Operand::Name(source))) = (statement.dest(), &statement.op)
            && source.as_u32() as usize >= first_temporary
        {
            substitution.insert(dest, (*source).into());
        }
    }
    substitution.apply(function);
}
