//! Removes each check of an address that has been made on every path, with no call since. It is the problem of
//! available expressions again: a check generates its fact, and whatever may free memory kills them all.
//!
//! ```text
//!     check(p, 8)
//!     t1 = *p
//!     if t1 == 0 goto L
//!     check(p, 8)             goes
//!     *p = 0
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use super::context::Context;
use super::edit;
use crate::analysis::dataflow::{Direction, Problem};
use crate::analysis::{BitSet, Changed};
use crate::tac::{Function, MemoryEffect, Op, Operand, Symbols};

/// The sets have a bit for each fact in each block, so any further facts are not followed.
const MOST_FACTS: usize = 1024;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let facts = repeated_checks(function);
    if facts.is_empty() {
        return;
    }
    let fact_of = |op: &Op| facts.get(&checked_by(op)?).copied();
    // Says whether the operation is a check that was available.
    let step = |available: &mut BitSet, op: &Op| {
        if may_change_shadow(op, context.symbols) {
            *available = BitSet::default();
        }
        let Some(fact) = fact_of(op) else { return false };
        let was_available = available.contains(fact);
        available.insert(fact);
        was_available
    };
    let graph = context.graph(function);
    let mut problem = Problem::on_all_paths(Direction::Forward, &graph, facts.len());
    for (block, body) in &function.blocks {
        body.statements.iter().for_each(|statement| _ = step(&mut problem.generated[block], &statement.op));
        if body.statements.iter().any(|statement| may_change_shadow(&statement.op, context.symbols)) {
            problem.killed[block] = BitSet::below(facts.len());
        }
    }
    let mut solution = problem.solve(&graph, |_| ());
    for block in graph.blocks() {
        let statements = function.blocks[block].statements.iter().enumerate();
        let redundant = statements.filter(|(_, statement)| step(&mut solution.arriving[block], &statement.op));
        let positions: Vec<usize> = redundant.map(|(at, _)| at).collect();
        for check in edit::remove_all(&mut function.blocks[block], positions) {
            context.changed(Changed::Statements);
            context.note(function, check.span, |print| {
                format!(
                    "`{}` is redundant: every path has made it, and nothing was freed since",
                    print.statement(&check)
                )
            });
        }
    }
}

/// A call may free memory, and so may another thread that an atomic operation has met.
fn may_change_shadow(op: &Op, symbols: &Symbols) -> bool {
    let mut may = false;
    op.for_each_memory_effect(symbols, |effect| may |= matches!(effect, MemoryEffect::UpdatesEscaped));
    may
}

fn checked_by(op: &Op) -> Option<(Operand, u8)> {
    if let Op::Check(check) = op { Some((check.address, check.size)) } else { None }
}

/// A number for each address and size that is checked more than once.
fn repeated_checks(function: &Function) -> FxHashMap<(Operand, u8), u32> {
    let (mut seen, mut facts) = (FxHashSet::default(), FxHashMap::default());
    for checked in function.statements().filter_map(|statement| checked_by(&statement.op)) {
        let next = facts.len();
        if !seen.insert(checked) && next < MOST_FACTS {
            facts.entry(checked).or_insert(next as u32);
        }
    }
    facts
}
