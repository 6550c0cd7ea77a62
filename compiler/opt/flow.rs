//! Clean-up of the flow graph: branches whose outcome is known, jumps to jumps, blocks that nothing reaches, and
//! blocks that always run one after the other.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::algebra::holds;
use super::context::Context;
use super::edit::{self, Substitution};
use crate::analysis::FlowGraph;
use crate::tac::{Block, Form, Function, Terminator};

/// One change can open the way for another, but after a few rounds there is seldom anything left.
const MOST_ROUNDS: usize = 4;

pub fn run(function: &mut Function, context: &Context<'_>) {
    for _ in 0..MOST_ROUNDS {
        let mut changed = skip_empty_blocks(function, context);
        changed |= decide_branches(function, context);
        let mut graph = FlowGraph::of(function);
        if changed {
            edit::prune_phis(function, &graph);
        }
        if function.form == Form::Ssa && skip_empty_edges(function, &graph) {
            graph = FlowGraph::of(function);
        }
        let lost = graph.blocks().filter(|&block| !graph.is_reachable(block));
        for block in lost.filter(|&block| !function.blocks[block].statements.is_empty()) {
            context.note(function, function.blocks[block].span, |_| {
                format!("{} is removed: no path reaches it", function.block_name(block))
            });
        }
        changed |= graph.reverse_postorder().len() < graph.block_count();
        changed |= merge(function, &graph, context);
        if !changed {
            return;
        }
        edit::prune(function);
    }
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

/// Sends each jump to a block that only jumps on straight to where that leads.
fn skip_empty_blocks(function: &mut Function, context: &Context<'_>) -> bool {
    let onward = |block: Block| {
        let body = &function.blocks[block];
        body.terminator
            .only_target()
            .filter(|&target| body.statements.is_empty() && function.blocks[target].phis().next().is_none())
    };
    let mut ends = SecondaryMap::<Block, Option<Block>>::with_capacity(function.blocks.len());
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
        context.note(function, function.blocks[block].span, |_| {
            let [block, empty, end] = [block, empty, end].map(|block| function.block_name(block));
            format!("{block} jumps straight to {end}: {empty} only jumped there")
        });
    }
    changed
}

/// An empty block before φs can go too if it has one way in, from a block that has no other edge to those φs.
fn skip_empty_edges(function: &mut Function, graph: &FlowGraph) -> bool {
    let mut bypassed_from = SecondaryMap::<Block, Option<Block>>::new();
    let mut joins = Vec::new();
    let mut sources = FxHashSet::default();
    for join in graph.blocks() {
        for &empty in graph.predecessors(join) {
            let body = &function.blocks[empty];
            let Some(from) = graph
                .only_predecessor(empty)
                .filter(|_| body.statements.is_empty() && body.terminator.only_target().is_some())
            else {
                continue;
            };
            let is_branch = matches!(function.blocks[from].terminator, Terminator::Branch { .. });
            let is_new = graph.predecessors(join).binary_search(&from).is_err() && sources.insert((from, join));
            if is_branch && is_new {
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

/// Appends a block to its predecessor, where each is the other's only neighbour. It leaves the old block unreachable.
fn merge(function: &mut Function, graph: &FlowGraph, context: &Context<'_>) -> bool {
    let mut merged_into = SecondaryMap::<Block, Option<Block>>::with_capacity(function.blocks.len());
    let mut substitution = Substitution::default();
    let mut changed = false;
    let has_one_way_in = |block: Block| {
        block != Block::FIRST
            && graph.predecessors(block).iter().filter(|&&from| graph.is_reachable(from)).take(2).count() == 1
    };
    for &block in graph.reverse_postorder() {
        let mut last = block;
        while let Some(next) = function.blocks[block]
            .terminator
            .only_target()
            .filter(|&next| has_one_way_in(next) && !function.blocks[next].is_exit())
        {
            context.note(function, function.blocks[block].span, |_| {
                format!(
                    "{} joins {}: neither runs without the other",
                    function.block_name(next),
                    function.block_name(block)
                )
            });
            let absorbed = &mut function.blocks[next];
            absorbed.phis().for_each(|(dest, incoming)| substitution.insert(dest, edit::value_from(incoming, last)));
            let mut statements = absorbed.statements.split_off(absorbed.phi_count());
            let (terminator, span) =
                (std::mem::replace(&mut absorbed.terminator, Terminator::Unreachable), absorbed.span);
            absorbed.statements.clear();
            let body = &mut function.blocks[block];
            body.statements.append(&mut statements);
            (body.terminator, body.span) = (terminator, span);
            (merged_into[next], last, changed) = (Some(block), next, true);
        }
    }
    if changed && function.form == Form::Ssa {
        edit::rename_predecessors(function, graph.blocks(), &merged_into);
        substitution.apply(function);
    }
    changed
}
