//! *Cross-jumping*, for small code: blocks that end in the same instructions and go to the same place share one copy of
//! that end. It runs after allocation, since only then is it known which instructions are the same.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::instruction::{Arg, Instruction, Place, Value};
use super::routine::{Exit, MachineBlock, Routine};
use crate::analysis::FlowGraph;
use crate::tac::Block;

/// A block is compared with so many others at most, so that a huge `switch` takes no quadratic time.
const MOST_GROUPS_TRIED: usize = 64;

/// The frame must not be shrink-wrapped.
pub fn share_ends(routine: &mut Routine, frame: &Frame) {
    let mut by_target = BTreeMap::<Option<Block>, Vec<Block>>::new();
    let graph = FlowGraph::of(routine);
    for &block in graph.reverse_postorder() {
        routine.blocks[block].instructions.retain(|instruction| !instruction.makes_no_code());
        by_target.entry(graph.successors(block).first().copied()).or_default().push(block);
    }
    let mut pending: Vec<Vec<Block>> = by_target.into_values().collect();
    while let Some(candidates) = pending.pop() {
        for group in with_equal_ends(routine, candidates) {
            let length = common_length(routine, &group);
            // A jump is longer than a `ret` that has no frame to take down.
            let is_bare_return = routine.blocks[group[0]].exit == Exit::Returns && frame.is_empty();
            if !is_bare_return || length > 2 {
                share(routine, &group, length);
                // Some of them may have still more in common.
                pending.push(group);
            }
        }
    }
}

/// The groups of two or more that have the same exit and the same last instruction.
fn with_equal_ends(routine: &Routine, blocks: Vec<Block>) -> Vec<Vec<Block>> {
    let end = |block: Block| {
        let body = &routine.blocks[block];
        let exit = match body.exit {
            Exit::Branch { condition, yes, no, .. } => Exit::Branch { condition, yes, no, odds: 1.0 },
            other => other,
        };
        Some((exit, *body.instructions.last()?))
    };
    let mut groups: Vec<((Exit, Instruction), Vec<Block>)> = Vec::new();
    for (block, (exit, last)) in blocks.into_iter().filter_map(|block| Some((block, end(block)?))) {
        let mut recent = groups.iter_mut().rev().take(MOST_GROUPS_TRIED);
        match recent.find(|((own_exit, own_last), _)| *own_exit == exit && are_same(routine, own_last, &last)) {
            Some((_, members)) => members.push(block),
            None => groups.push(((exit, last), vec![block])),
        }
    }
    groups.into_iter().map(|(_, members)| members).filter(|members| members.len() > 1).collect()
}

/// How many instructions at their ends are the same in all the blocks.
fn common_length(routine: &Routine, group: &[Block]) -> usize {
    let backwards = |block: Block| routine.blocks[block].instructions.iter().rev();
    let with_first = |&block: &Block| {
        backwards(group[0]).zip(backwards(block)).take_while(|(one, other)| are_same(routine, one, other)).count()
    };
    group[1..].iter().map(with_first).min().unwrap_or(0)
}

fn share(routine: &mut Routine, group: &[Block], length: usize) {
    let first = &routine.blocks[group[0]];
    let instructions = first.instructions[first.instructions.len() - length..].to_vec();
    let shared = routine.blocks.push(MachineBlock { instructions, ..*first });
    for &block in group {
        let body = &mut routine.blocks[block];
        body.instructions.truncate(body.instructions.len() - length);
        body.exit = Exit::Jump(shared);
    }
}

/// Whether they are encoded alike. For that the places of their values count, and not the names.
fn are_same(routine: &Routine, one: &Instruction, other: &Instruction) -> bool {
    let place = |Value { name, place }: Value| (place, (place == Place::Home).then(|| routine.values[name].home));
    let operand = |arg: Arg| arg.value().map(place).ok_or(arg);
    let encoded = |&Instruction { op, width, dest, left, right, third, address, .. }: &Instruction| {
        let address =
            (address.anchor, address.base.map(place), address.index.map(place), address.scale, address.offset);
        (op, width, [dest, left, right, third].map(operand), address)
    };
    encoded(one) == encoded(other)
}
