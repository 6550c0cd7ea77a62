//! Clean-up of the flow graph: branches whose outcome is known, jumps to jumps, blocks that nothing reaches, and
//! blocks that always run one after the other.
//!
//! ```text
//!     x = 1                       x = 1
//!     if 2 > 1 goto L1            y = 3
//!     y = 2
//! L1: goto L2
//! L2: y = 3
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::algebra::holds;
use super::context::Context;
use super::edit::{self, Substitution};
use super::ssa;
use crate::analysis::{Changed, FlowGraph, sized_map};
use crate::tac::{Block, Form, Function, Statement, Terminator};

/// One change can open the way for another, but after a few iterations there is seldom anything left.
const MOST_ITERATIONS: usize = 4;

pub fn run(function: &mut Function, context: &Context<'_>) {
    for _ in 0..MOST_ITERATIONS {
        let mut changed = skip_empty_blocks(function, context);
        changed |= decide_branches(function, context);
        let mut graph = if changed { edit::new_graph(function, context.cache) } else { context.graph(function) };
        if function.form == Form::Ssa && skip_empty_edges(function, &graph, context) {
            context.changed(Changed::Graph);
            graph = context.graph(function);
        }
        let lost = graph.blocks().filter(|&block| !graph.is_reachable(block));
        for block in lost.filter(|&block| !function.blocks[block].statements.is_empty()) {
            context.note(function, function.blocks[block].span, |_| {
                format!("{} is removed: no path reaches it", function.block_name(block))
            });
        }
        let merged_into = merge(function, &graph, context);
        let is_kept = |&block: &Block| graph.is_reachable(block) && merged_into[block].is_none();
        let kept: Vec<Block> = graph.blocks().filter(is_kept).collect();
        if !changed && kept.len() == graph.block_count() {
            return;
        }
        edit::reorder(function, &kept, context.cache);
    }
}

/// For a pass that has copied blocks, names and all: restores SSA form, and cleans up the flow graph.
pub fn after_copying(function: &mut Function, context: &Context<'_>) {
    edit::tidy(function, context.cache);
    ssa::repair(function, context.cache);
    run(function, &context.quiet());
}

/// Turns each jump that has no real choice into a `goto`.
pub fn decide_branches(function: &mut Function, context: &Context<'_>) -> bool {
    let mut changed = false;
    for block in function.blocks.keys() {
        let body = &function.blocks[block];
        let target = match body.terminator {
            Terminator::Branch { yes, no, .. } if yes == no => Some(yes),
            Terminator::Branch { test, yes, no, .. } => holds(test).map(|holds| if holds { yes } else { no }),
            Terminator::Switch(ref switch) if switch.cases.iter().all(|case| case.target == switch.default) => {
                Some(switch.default)
            }
            Terminator::Switch(ref switch) => switch.value.as_int().map(|value| switch.target(value)),
            _ => None,
        };
        let Some(target) = target else { continue };
        context.note(function, body.span, |_| {
            format!("{} always goes to {}", function.block_name(block), function.block_name(target))
        });
        function.blocks[block].terminator = Terminator::Goto(target);
        changed = true;
    }
    changed
}

/// For each block, where control gets to by passing through blocks that only jump on.
fn ends_of_jumps(function: &Function) -> SecondaryMap<Block, Option<Block>> {
    let onward = |block: Block| {
        let body = &function.blocks[block];
        body.terminator
            .only_target()
            .filter(|&target| body.statements.is_empty() && function.blocks[target].phis().next().is_none())
    };
    let mut ends = sized_map::<Block, Option<Block>>(function.blocks.len());
    let mut path = Vec::new();
    for mut block in function.blocks.keys() {
        // Marking each block as its own end on the way stops the walk in an empty loop.
        while ends[block].is_none() {
            ends[block] = Some(block);
            path.push(block);
            block = onward(block).unwrap_or(block);
        }
        let end = ends[block];
        path.drain(..).for_each(|passed| ends[passed] = end);
    }
    ends
}

/// Sends each jump to a block that only jumps on straight to where that leads.
fn skip_empty_blocks(function: &mut Function, context: &Context<'_>) -> bool {
    let ends = ends_of_jumps(function);
    let mut changed = false;
    for block in function.blocks.keys() {
        let mut skipped = None;
        function.blocks[block].terminator.for_each_target_mut(|target| {
            let end = ends[*target].expect("every block was walked");
            skipped = skipped.or((end != *target).then_some((*target, end)));
            *target = end;
        });
        let Some((empty, end)) = skipped else { continue };
        changed = true;
        note_skip(function, block, empty, end, context);
    }
    changed
}

fn note_skip(function: &Function, from: Block, empty: Block, to: Block, context: &Context<'_>) {
    context.note_bookkeeping(function, function.blocks[from].span, |_| {
        let [from, empty, to] = [from, empty, to].map(|block| function.block_name(block));
        format!("{from} jumps straight to {to}: {empty} only jumped there")
    });
}

/// An empty block before φs can go too if it has one way in, from a block that has no other edge to those φs.
fn skip_empty_edges(function: &mut Function, graph: &FlowGraph, context: &Context<'_>) -> bool {
    let mut bypassed_from = SecondaryMap::<Block, Option<Block>>::new();
    let mut joins = Vec::new();
    let mut sources = FxHashSet::default();
    for join in graph.blocks() {
        for &empty in graph.predecessors(join) {
            let body = &function.blocks[empty];
            let is_empty = body.statements.is_empty() && body.terminator.only_target().is_some();
            let Some(from) = graph.only_predecessor(empty).filter(|_| is_empty) else { continue };
            let is_branch = matches!(function.blocks[from].terminator, Terminator::Branch { .. });
            let is_new = graph.predecessors(join).binary_search(&from).is_err() && sources.insert((from, join));
            if is_branch && is_new {
                note_skip(function, from, empty, join, context);
                function.blocks[from].terminator.retarget(empty, join);
                function.blocks[empty].terminator = Terminator::Unreachable;
                bypassed_from[empty] = Some(from);
                joins.extend((joins.last() != Some(&join)).then_some(join));
            }
        }
    }
    let changed = !joins.is_empty();
    edit::rename_predecessors(function, joins.into_iter(), &bypassed_from);
    changed
}

/// Appends a block to its predecessor, where each is the other's only neighbour. It leaves the old block unreachable,
/// and gives for each such block the one that now has its code.
fn merge(function: &mut Function, graph: &FlowGraph, context: &Context<'_>) -> SecondaryMap<Block, Option<Block>> {
    let mut merged_into = sized_map::<Block, Option<Block>>(function.blocks.len());
    let mut substitution = Substitution::default();
    let mut changed = false;
    let has_one_way_in = |block: Block| {
        block != Block::FIRST
            && graph.predecessors(block).iter().filter(|&&from| graph.is_reachable(from)).take(2).count() == 1
    };
    for &block in graph.reverse_postorder() {
        let mut last = block;
        while let Some(next) = function.blocks[block].terminator.only_target()
            && has_one_way_in(next)
            && !function.blocks[next].is_exit()
        {
            context.note_bookkeeping(function, function.blocks[block].span, |_| {
                let [next, block] = [next, block].map(|block| function.block_name(block));
                format!("{next} joins {block}: neither runs without the other")
            });
            for (dest, incoming) in function.blocks[next].phis() {
                substitution.insert(dest, edit::value_from(incoming, last));
            }
            absorb(function, block, next);
            (merged_into[next], last, changed) = (Some(block), next, true);
        }
    }
    if changed && function.form == Form::Ssa {
        edit::rename_predecessors(function, graph.blocks(), &merged_into);
        substitution.apply(function);
    }
    merged_into
}

/// Moves all of `next` but its φs to the end of `block`.
fn absorb(function: &mut Function, block: Block, next: Block) {
    let absorbed = &mut function.blocks[next];
    let statements = std::mem::take(&mut absorbed.statements);
    let (terminator, span) = (std::mem::replace(&mut absorbed.terminator, Terminator::Unreachable), absorbed.span);
    let body = &mut function.blocks[block];
    body.statements.extend(statements.into_iter().skip_while(Statement::is_phi));
    (body.terminator, body.span) = (terminator, span);
}
