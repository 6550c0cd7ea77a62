//! Jump threading: where the way into a block settles the way out, that path gets a copy of the block with no test.
//!
//! This is what an inlined `return 0` followed by the caller's `if` needs, and two tests of the same thing in a row.
//!
//! ```text
//! L1: goto L3                     L1: goto L4
//! L2: goto L3                     L2: goto L3
//! L3: x = φ(L1: 0, L2: y)         L3: if y == 0 goto L4
//!     if x == 0 goto L4
//! ```

use smallvec::SmallVec;

use super::algebra::{fold, holds};
use super::context::Context;
use super::{edit, flow};
use crate::analysis::FlowGraph;
use crate::analysis::implication::implied;
use crate::tac::{BasicBlock, Block, Function, Name, Op, Operand, Terminator};

const MOST_COPIED: usize = 8;
const MOST_PHIS: usize = 24;
const MOST_PREDECESSORS: usize = 64;
/// How far back along a straight path a branch is looked for.
const MOST_EDGES_BACK: usize = 3;
const MOST_ITERATIONS: usize = 3;

/// Control that comes to `block` from `from` always goes on to `target`.
#[derive(Clone, Copy)]
struct Path {
    from: Block,
    block: Block,
    target: Block,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    drop_assumptions(function, context);
    for _ in 0..MOST_ITERATIONS {
        let paths = settled_paths(function, &context.graph(function));
        if paths.is_empty() {
            return;
        }
        for alike in paths.chunk_by(|one, other| (one.block, one.target) == (other.block, other.target)) {
            bypass(function, alike, context);
        }
        flow::after_copying(function, context);
    }
}

/// `if (c) __builtin_unreachable()` is settled on every path. Until now it has stayed, for `gvn` to learn from.
fn drop_assumptions(function: &mut Function, context: &Context<'_>) {
    let mut changed = false;
    for block in function.blocks.keys() {
        let Terminator::Branch { yes, no, .. } = function.blocks[block].terminator else { continue };
        let ways = [(yes, no), (no, yes)];
        if let Some((_, taken)) = ways.into_iter().find(|&(never, _)| function.blocks[never].is_unreachable()) {
            context.note(function, function.blocks[block].span, |print| {
                format!("`{}` is dropped: the program says that it can go only one way", print.terminator(block))
            });
            function.blocks[block].terminator = Terminator::Goto(taken);
            changed = true;
        }
    }
    if changed {
        edit::prune(function, context.cache);
    }
}

/// Earlier blocks come first, so that a block's targets are still those that were found when it is copied.
fn settled_paths(function: &Function, graph: &FlowGraph) -> Vec<Path> {
    let mut paths = Vec::new();
    for &block in graph.reverse_postorder().iter().filter(|&&block| is_worth_trying(function, graph, block)) {
        for &from in graph.predecessors(block) {
            paths.extend(way_out(function, graph, from, block).map(|target| Path { from, block, target }));
        }
    }
    paths.sort_by_key(|path| (graph.rank(path.block), path.target));
    paths
}

/// Gives paths with the same block and target one copy of the block, which ends with a `goto`.
fn bypass(function: &mut Function, paths: &[Path], context: &Context<'_>) {
    let Path { block, target, .. } = paths[0];
    let copy =
        function.blocks.push(BasicBlock { terminator: Terminator::Goto(target), ..function.blocks[block].clone() });
    edit::add_predecessor_like(&mut function.blocks[target], block, copy);
    for &Path { from, .. } in paths {
        context.note(function, function.blocks[block].span, |_| {
            let [from, block, target] = [from, block, target].map(|block| function.block_name(block));
            format!("coming from {from}, {block} always goes on to {target}, so that path skips the test")
        });
        function.blocks[from].terminator.retarget(block, copy);
    }
}

/// Copying a loop's header would give the loop a second way in.
fn is_worth_trying(function: &Function, graph: &FlowGraph, block: Block) -> bool {
    let (body, predecessors) = (&function.blocks[block], graph.predecessors(block));
    (2..=MOST_PREDECESSORS).contains(&predecessors.len())
        && graph.successors(block).len() > 1
        && body.phi_count() <= MOST_PHIS
        && body.statements.len() - body.phi_count() <= MOST_COPIED
        && predecessors.iter().all(|&from| !graph.retreats(from, block))
}

/// The successor that `block` goes to whenever it is entered from `from`.
fn way_out(function: &Function, graph: &FlowGraph, from: Block, block: Block) -> Option<Block> {
    let body = &function.blocks[block];
    let mut values = SmallVec::<[(Name, Operand); 8]>::new();
    let value = |values: &[(Name, Operand)], operand: Operand| {
        values.iter().find(|&&(name, _)| operand == name.into()).map_or(operand, |&(_, value)| value)
    };
    for statement in &body.statements {
        let known = match (&statement.op, statement.dest()) {
            (Op::Phi(incoming), _) => Some(edit::value_from(incoming, from)),
            (&Op::Copy(source), _) => Some(value(&values, source)),
            (&Op::Compute(mut expr), Some(dest)) => {
                expr.for_each_operand_mut(|operand| *operand = value(&values, *operand));
                fold(function.names.ty(dest), expr)
            }
            _ => None,
        };
        values.extend(statement.dest().zip(known));
    }
    match body.terminator {
        Terminator::Switch(ref switch) => Some(switch.target(value(&values, switch.value).as_int()?)),
        Terminator::Branch { mut test, yes, no, .. } => {
            (test.left, test.right) = (value(&values, test.left), value(&values, test.right));
            let test = if test.left.as_name().is_none() { test.swapped() } else { test };
            let edges =
                std::iter::successors(Some((from, block)), |&(from, _)| Some((graph.only_predecessor(from)?, from)));
            let mut known = edges.take(MOST_EDGES_BACK).filter_map(|(from, to)| function.test_on_edge(from, to));
            let outcome =
                holds(test).or_else(|| known.find_map(|known| implied(known, test, test.left.ty(&function.names))))?;
            Some(if outcome { yes } else { no })
        }
        _ => None,
    }
}
