//! The order of the blocks in memory.
//!
//! A jump that is not taken is nearly free, so from `-O1` on the edges that run most often become fall-throughs: taking
//! the edges from the most run to the least, a block is chained to its successor if both are still free (Pettis and
//! Hansen). Chains that seldom run go last, and short loops are kept from straddling two lines of the instruction
//! cache.

use cranelift_entity::SecondaryMap;

use super::frame::{Frame, Framing};
use super::instruction::{Instruction, Op};
use super::routine::{Exit, Flow, Routine};
use super::{Options, cross_jump};
use crate::tac::{Block, Function};

/// A block that runs less often than this, for each iteration of its loop or call of its function, is cold.
const COLD: f32 = 0.04;
/// A block is the top of its loop if jumps from below bring it this share of the loop's iterations.
const TOP_SHARE: f32 = 0.6;
/// A loop is aligned if it makes this many iterations for each call of its function.
const FEWEST_ITERATIONS: f32 = 2.0;
/// A latch has no main way in if none brings it more than this share of its runs.
const MOST_SHARE_OF_ONE_WAY: f32 = 0.65;
/// A tail follows a branch whose odds are better than this.
const LIKELY_ODDS: f32 = 2.0;
const CROSS_JUMPING_ROUNDS: usize = 3;
const MOST_BLOCKS_IN_TAIL: usize = 3;
const LONGEST_TAIL_TO_COPY: usize = 12;
const MOST_TAILS_TO_COPY: usize = 400;

#[derive(Clone, Copy)]
pub struct PlacedBlock {
    pub block: Block,
    /// If the block is the top of a loop that is to be aligned: the loop's last block.
    pub loop_end: Option<Block>,
}

/// The reachable blocks in the order of the source.
pub fn in_program_order(routine: &Routine) -> Vec<PlacedBlock> {
    let mut order = Vec::with_capacity(routine.blocks.len());
    order.extend(
        routine
            .blocks
            .iter()
            .filter(|(_, body)| !body.is_vacant())
            .map(|(block, _)| PlacedBlock { block, loop_end: None }),
    );
    order.sort_unstable_by_key(|placed| (routine.blocks[placed.block].source, placed.block));
    order
}

pub fn by_frequency(
    routine: &mut Routine,
    frame: &mut Frame,
    function: &Function,
    options: &Options,
) -> Vec<PlacedBlock> {
    skip_empty_blocks(routine, frame);
    // A shared instruction has only one of its places in the source, which would mislead a debugger or a report.
    if options.favours_size && function.debug.is_none() && !options.reports_places {
        // Once an end is shared, the branches that lead to it may be the same too.
        for _ in 0..CROSS_JUMPING_ROUNDS {
            cross_jump::share_ends(routine, frame);
            skip_empty_blocks(routine, frame);
        }
    }
    let flow = routine.flow();
    let order = chains(routine, &flow, options);
    if options.favours_size {
        return order.into_iter().map(|block| PlacedBlock { block, loop_end: None }).collect();
    }
    let mut positions = SecondaryMap::<Block, usize>::new();
    order.iter().enumerate().for_each(|(at, &block)| positions[block] = at);
    let place = |&block: &Block| PlacedBlock { block, loop_end: loop_end(routine, &flow, &positions, block) };
    copy_tails(routine, frame, order.iter().map(place).collect())
}

fn skip_empty_blocks(routine: &mut Routine, frame: &Frame) {
    /// Enough for what allocation leaves, and an end to an empty loop.
    const MOST_HOPS: usize = 8;
    let hop = |&block: &Block| match routine.blocks[block].exit {
        Exit::Jump(next) if frame.framing[block] != Framing::Builds => {
            routine.blocks[block].instructions.iter().all(Instruction::makes_no_code).then_some(next)
        }
        _ => None,
    };
    let end = |block| std::iter::successors(Some(block), hop).take(MOST_HOPS).last().unwrap_or(block);
    let ends: Vec<Block> = routine.blocks.keys().map(end).collect();
    for block in routine.blocks.keys() {
        routine.for_each_target_mut(block, |target| *target = ends[target.as_u32() as usize]);
    }
}

/// An edge that could be a fall-through, with what that would gain.
struct FallThroughCandidate {
    from: Block,
    to: Block,
    gain: f32,
}

/// Those of most gain come first.
fn edges_by_gain(
    routine: &Routine,
    Flow { graph, frequencies, .. }: &Flow,
    options: &Options,
) -> Vec<FallThroughCandidate> {
    let is_reached_in_many_ways = |block: Block| {
        let most = MOST_SHARE_OF_ONE_WAY * frequencies.runs(block);
        graph.predecessors(block).iter().all(|&from| frequencies.edge_runs(from, block) <= most)
    };
    let mut edges = Vec::new();
    for &from in graph.reverse_postorder() {
        for &(to, share) in frequencies.shares(from) {
            let runs = frequencies.runs(from) * share;
            let gain = match routine.blocks[from].exit {
                // Falling through here saves a whole instruction, and turns a loop so that its test is last.
                Exit::Jump(_) if runs >= COLD * frequencies.runs(to) => 1.01 * runs,
                Exit::Branch { .. } if !graph.retreats(from, to) => runs,
                // The latch then goes above the header. Each way round the loop takes one jump, where all but one of
                // the ways to the latch took two.
                Exit::Branch { .. } if !options.favours_size && from != to && is_reached_in_many_ways(from) => runs,
                _ => continue,
            };
            edges.push(FallThroughCandidate { from, to, gain });
        }
    }
    edges.sort_by(|one, other| other.gain.total_cmp(&one.gain).then(graph.rank(one.to).cmp(&graph.rank(other.to))));
    edges
}

fn chains(routine: &Routine, flow: &Flow, options: &Options) -> Vec<Block> {
    let Flow { graph, loops, frequencies } = flow;
    let mut next = SecondaryMap::<Block, Option<Block>>::new();
    let mut is_led_into = SecondaryMap::<Block, bool>::new();
    // Kept for the two ends of each chain only.
    let mut other_end = SecondaryMap::<Block, Option<Block>>::new();
    for FallThroughCandidate { from, to, .. } in edges_by_gain(routine, flow, options) {
        let (head, tail) = (other_end[from].unwrap_or(from), other_end[to].unwrap_or(to));
        if next[from].is_none() && !is_led_into[to] && head != to {
            (next[from], is_led_into[to]) = (Some(to), true);
            (other_end[head], other_end[tail]) = (Some(tail), Some(head));
        }
    }
    let chain = |head: Block| std::iter::successors(Some(head), |&block| next[block]);
    let is_cold = |block: Block| {
        let usual = loops.innermost(block).map_or(1.0, |id| frequencies.runs(loops[id].header));
        frequencies.runs(block) < COLD * usual.min(1.0 / COLD)
    };
    let mut heads: Vec<Block> =
        graph.reverse_postorder().iter().copied().filter(|&block| !is_led_into[block]).collect();
    heads.sort_by_cached_key(|&head| chain(head).all(is_cold));
    heads.into_iter().flat_map(chain).collect()
}

/// The last block that jumps back to `top`, if an inner loop mostly goes round that way. One that calls, or an
/// interpreter's, spends its time elsewhere.
fn loop_end(routine: &Routine, flow: &Flow, positions: &SecondaryMap<Block, usize>, top: Block) -> Option<Block> {
    let Flow { graph, loops, frequencies } = flow;
    let found = &loops[loops.innermost(top)?];
    let from_below = || graph.predecessors(top).iter().copied().filter(|&from| positions[from] >= positions[top]);
    let iterations: f32 = from_below().map(|from| frequencies.edge_runs(from, top)).sum();
    let leaves = |&block: &Block| {
        let is_usual = frequencies.runs(block) > TOP_SHARE * frequencies.runs(found.header);
        is_usual && routine.blocks[block].instructions.iter().any(|own| own.op.calls() || own.op == Op::JumpTo)
    };
    let is_hot_top = iterations > FEWEST_ITERATIONS.max(TOP_SHARE * frequencies.runs(found.header));
    from_below().max_by_key(|&from| positions[from]).filter(|_| is_hot_top && !found.blocks.iter().any(leaves))
}

/// Replaces a jump to a short block that returns or dispatches by a copy of that block. Each case of an interpreter
/// so gets an indirect jump of its own, which the processor predicts better.
fn copy_tails(routine: &mut Routine, frame: &mut Frame, order: Vec<PlacedBlock>) -> Vec<PlacedBlock> {
    let mut copied = Vec::with_capacity(order.len());
    let mut copies = 0;
    for (at, &placed) in order.iter().enumerate() {
        copied.push(placed);
        let Exit::Jump(target) = routine.blocks[placed.block].exit else { continue };
        if order.get(at + 1).is_some_and(|next| next.block == target) || copies == MOST_TAILS_TO_COPY {
            continue;
        }
        let mut from = placed.block;
        for original in short_tail(routine, frame, target) {
            let copy = routine.blocks.push(routine.blocks[original].clone());
            frame.framing[copy] = frame.framing[original];
            routine.for_each_target_mut(from, |target| *target = if *target == original { copy } else { *target });
            copied.push(PlacedBlock { block: copy, loop_end: None });
            from = copy;
        }
        copies += usize::from(from != placed.block);
    }
    copied
}

/// The few blocks from `first` to an indirect jump or a return, or none if there are too many instructions.
fn short_tail(routine: &Routine, frame: &Frame, first: Block) -> Vec<Block> {
    let (mut tail, mut length, mut block) = (Vec::new(), 0, first);
    while tail.len() < MOST_BLOCKS_IN_TAIL && frame.framing[block] != Framing::Builds {
        let body = &routine.blocks[block];
        tail.push(block);
        length += body.instructions.iter().filter(|instruction| !instruction.makes_no_code()).count();
        block = match body.exit {
            Exit::Table(_) if length <= LONGEST_TAIL_TO_COPY => return tail,
            Exit::Returns if tail.len() == 1 && length + frame.saved.len() <= LONGEST_TAIL_TO_COPY / 2 => return tail,
            Exit::Jump(next) => next,
            Exit::Branch { yes, odds, .. } if odds > LIKELY_ODDS => yes,
            Exit::Branch { no, odds, .. } if odds < 1.0 / LIKELY_ODDS => no,
            _ => break,
        };
    }
    Vec::new()
}
