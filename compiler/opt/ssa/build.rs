//! Builds pruned SSA form (Cytron and others).
//!
//! 1. A name needs a φ where two of its assignments first meet: on the iterated dominance frontier of the blocks that
//!    assign it. *Pruned* means that it gets one only where it is live.
//! 2. A walk down the dominator tree gives each assignment a new version, and each use the latest version above it.
//!
//! Names that are assigned once already are left alone. So a pass may copy blocks, names and all, and have the form
//! repaired here.

use cranelift_entity::SecondaryMap;

use crate::analysis::{Dominators, FlowGraph, Lists, Liveness};
use crate::tac::{Block, Expr, Function, Name, Op, Operand, Statement, Type, UnaryOp};

/// Every block must be reachable, and the first must have no predecessor.
pub fn repair(function: &mut Function) {
    let graph = FlowGraph::of(function);
    let liveness = Liveness::of(function, &graph);
    let is_variable = find_variables(function, &liveness);
    let dominators = Dominators::of(&graph);
    place_phis(function, &graph, &dominators, &liveness, &is_variable);
    rename(function, &graph, &dominators, &is_variable);
}

/// The names that are assigned more than once, or read where they may not have been assigned.
fn find_variables(function: &mut Function, liveness: &Liveness) -> SecondaryMap<Name, bool> {
    let mut assignments = SecondaryMap::<Name, u32>::with_capacity(function.names.len());
    function.parameter_names().for_each(|name| assignments[name] = 1);
    let unset: Vec<Name> = liveness.live_in(Block::FIRST).filter(|&name| assignments[name] == 0).collect();
    // Reading an unset variable is undefined, so any value will do.
    let zero = |&name: &Name| match function.names.ty(name) {
        Type::F80 => {
            Statement::assign(name, Op::Compute(Expr::Unary(UnaryOp::IntToFloat, Operand::i32(0))), function.span)
        }
        ty => Statement::assign(name, Op::Copy(Operand::from_bits(ty, 0)), function.span),
    };
    let zeros: Vec<Statement> = unset.iter().map(zero).collect();
    function.blocks[Block::FIRST].statements.splice(0..0, zeros);
    function.statements().filter_map(|statement| statement.dest).for_each(|dest| assignments[dest] += 1);
    let mut is_variable = SecondaryMap::with_capacity(function.names.len());
    assignments.iter().for_each(|(name, &count)| is_variable[name] = count > 1);
    // In a fragment a variable's own name stands for its home.
    for &(name, _) in function.fragment.iter().flat_map(|fragment| &fragment.homes) {
        is_variable[name] = true;
    }
    is_variable
}

fn place_phis(
    function: &mut Function,
    graph: &FlowGraph,
    dominators: &Dominators,
    liveness: &Liveness,
    is_variable: &SecondaryMap<Name, bool>,
) {
    let mut assigned = Vec::new();
    for (block, body) in &function.blocks {
        let dests = body.statements.iter().filter_map(|statement| statement.dest);
        assigned
            .extend(dests.filter(|&dest| is_variable[dest] && liveness.crosses_blocks(dest)).map(|dest| (dest, block)));
    }
    if assigned.is_empty() {
        return;
    }
    let assigned_in = Lists::new(function.names.len(), &assigned);
    let frontiers = dominators.frontiers(graph);
    let mut last_placed = SecondaryMap::<Block, Option<Name>>::with_capacity(graph.block_count());
    let mut placed = Vec::new();
    let mut pending = Vec::new();
    for name in function.names.keys() {
        pending.extend(&assigned_in[name]);
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                if last_placed[join].replace(name) != Some(name) && liveness.is_live_in(join, name) {
                    placed.push((join, name));
                    pending.push(join);
                }
            }
        }
    }
    let placed = Lists::new(graph.block_count(), &placed);
    for (block, body) in function.blocks.iter_mut().filter(|&(block, _)| !placed[block].is_empty()) {
        let span = body.statements.first().map_or(body.span, |first| first.span);
        let phi = |&name: &Name| {
            Statement::assign(
                name,
                Op::Phi(graph.predecessors(block).iter().map(|&from| (from, name.into())).collect()),
                span,
            )
        };
        body.statements.splice(0..0, placed[block].iter().map(phi));
    }
}

fn rename(function: &mut Function, graph: &FlowGraph, dominators: &Dominators, is_variable: &SecondaryMap<Name, bool>) {
    let Function { blocks, names, .. } = function;
    // In the order of the predecessors, a φ's operand is found by a binary search.
    blocks
        .values_mut()
        .flat_map(|body| body.phis_mut())
        .for_each(|(_, incoming)| incoming.sort_unstable_by_key(|&(from, _)| from));
    let mut latest = SecondaryMap::<Name, Option<Name>>::with_capacity(names.len());
    // Each new version, with the block that made it and the version that it hides.
    let mut hidden: Vec<(Block, Name, Option<Name>)> = Vec::new();
    let read = |operand: &mut Operand, latest: &SecondaryMap<Name, Option<Name>>| {
        if let Some(version) = operand.as_name().and_then(|name| latest[name]) {
            *operand = version.into();
        }
    };
    for &block in dominators.preorder() {
        while let Some((_, name, earlier)) = hidden.pop_if(|(home, ..)| !dominators.dominates(*home, block)) {
            latest[name] = earlier;
        }
        let body = &mut blocks[block];
        for statement in &mut body.statements {
            if !statement.is_phi() {
                statement.op.for_each_operand_mut(|operand| read(operand, &latest));
            }
            if let Some(dest) = statement.dest.as_mut().filter(|dest| is_variable[**dest]) {
                let version = names.version_of(*dest);
                hidden.push((block, *dest, latest[*dest].replace(version)));
                *dest = version;
            }
        }
        body.terminator.for_each_operand_mut(|operand| read(operand, &latest));
        for &successor in graph.successors(block) {
            for (_, incoming) in blocks[successor].phis_mut() {
                let at = incoming
                    .binary_search_by_key(&block, |&(from, _)| from)
                    .expect("a φ has an operand for each predecessor");
                read(&mut incoming[at].1, &latest);
            }
        }
    }
}
