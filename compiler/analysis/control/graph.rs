//! The flow graph: an edge from each block to each block that can run next.
//!
//! The entry has one edge, to the first block. A block with no successors is where control leaves.

use cranelift_entity::{EntityRef, EntitySet, SecondaryMap};

use crate::analysis::{Body, Lists};
use crate::tac::Block;

const UNREACHED: u32 = u32::MAX;

#[derive(PartialEq)]
pub struct FlowGraph {
    successors: Lists<Block, Block>,
    predecessors: Lists<Block, Block>,
    /// The depth-first search tree: each reachable block with its parent, in the order first reached.
    search_tree: Vec<(Block, Block)>,
    reverse_postorder: Vec<Block>,
    ranks: SecondaryMap<Block, u32>,
}

/// A piece of the reverse postorder. No edge leads from a segment to an earlier one, so a forward analysis can finish
/// each before it starts the next, and need iterate over only those with a cycle.
#[derive(Debug, PartialEq)]
pub struct OrderSegment<'a> {
    pub blocks: &'a [Block],
    pub has_cycle: bool,
}

impl FlowGraph {
    pub fn of(body: &impl Body) -> FlowGraph {
        let count = body.block_count();
        let mut edges = Vec::with_capacity(count * 2);
        let mut last_source = vec![None; count];
        for block in (0..count).map(Block::new) {
            body.for_each_target(block, |target| {
                if last_source[target.index()].replace(block) != Some(block) {
                    edges.push((block, target));
                }
            });
        }
        FlowGraph::from_edges(count, edges)
    }

    /// No edge may be given twice.
    pub fn from_edges(block_count: usize, mut edges: Vec<(Block, Block)>) -> FlowGraph {
        let successors = Lists::new(block_count, &edges);
        edges.iter_mut().for_each(|(from, to)| std::mem::swap(from, to));
        let mut graph = FlowGraph {
            successors,
            predecessors: Lists::new(block_count, &edges),
            search_tree: Vec::with_capacity(block_count),
            reverse_postorder: Vec::with_capacity(block_count),
            ranks: SecondaryMap::with_default(UNREACHED),
        };
        graph.ranks.resize(block_count);
        graph.search();
        graph
    }

    fn search(&mut self) {
        // Going to the later successor first makes the reverse postorder follow program order where it can.
        let pending = |block: Block| (block, self.successors[block].len());
        let mut stack = Vec::with_capacity(self.block_count());
        stack.push(pending(Block::FIRST));
        self.ranks[Block::FIRST] = 0;
        self.search_tree.push((Block::FIRST, Block::FIRST));
        while let Some((block, left)) = stack.last_mut() {
            if *left == 0 {
                self.reverse_postorder.push(*block);
                stack.pop();
                continue;
            }
            *left -= 1;
            let next = match self.successors[*block] {
                [first, second] => [first.min(second), first.max(second)][*left],
                ref many => many[*left],
            };
            if self.ranks[next] == UNREACHED {
                self.ranks[next] = 0;
                self.search_tree.push((next, *block));
                stack.push(pending(next));
            }
        }
        self.reverse_postorder.reverse();
        for (rank, &block) in self.reverse_postorder.iter().enumerate() {
            self.ranks[block] = rank as u32;
        }
    }

    pub fn block_count(&self) -> usize {
        self.successors.key_count()
    }

    /// All blocks, in program order.
    pub fn blocks(&self) -> impl DoubleEndedIterator<Item = Block> + use<> {
        (0..self.block_count()).map(Block::new)
    }

    /// Each once.
    pub fn successors(&self, block: Block) -> &[Block] {
        &self.successors[block]
    }

    /// Each once, in program order, unreachable ones included.
    pub fn predecessors(&self, block: Block) -> &[Block] {
        &self.predecessors[block]
    }

    /// The block from which alone control comes to this one.
    pub fn only_predecessor(&self, block: Block) -> Option<Block> {
        match self.predecessors[block] {
            [only] if block != Block::FIRST => Some(only),
            _ => None,
        }
    }

    /// The reachable blocks, each before its successors but for those on retreating edges.
    pub fn reverse_postorder(&self) -> &[Block] {
        &self.reverse_postorder
    }

    /// The block's position in the reverse postorder. Unreachable blocks come after all others.
    pub fn rank(&self, block: Block) -> u32 {
        self.ranks[block]
    }

    pub fn is_reachable(&self, block: Block) -> bool {
        self.ranks[block] != UNREACHED
    }

    pub fn has_unreachable_blocks(&self) -> bool {
        self.reverse_postorder.len() < self.block_count()
    }

    /// Whether the edge closes a cycle. In a reducible graph these are just the back edges.
    pub fn retreats(&self, from: Block, to: Block) -> bool {
        self.ranks[to] <= self.ranks[from]
    }

    /// These blocks, and all that can follow them.
    pub fn reached_from(&self, mut pending: Vec<Block>) -> EntitySet<Block> {
        let mut reached = EntitySet::new();
        while let Some(block) = pending.pop() {
            if reached.insert(block) {
                pending.extend(self.successors(block));
            }
        }
        reached
    }

    pub fn has_cycle(&self) -> bool {
        self.reverse_postorder.iter().any(|&from| self.successors[from].iter().any(|&to| self.retreats(from, to)))
    }

    /// The reverse postorder, cut wherever no retreating edge spans the cut.
    pub fn segments(&self) -> impl Iterator<Item = OrderSegment<'_>> {
        let mut rest = self.reverse_postorder();
        std::iter::from_fn(move || {
            // The rank of the latest block that jumps back into the segment so far.
            let mut reach = None;
            let last = rest.iter().position(|&block| {
                let sources = self.predecessors[block].iter().filter(|&&from| self.is_reachable(from));
                reach =
                    reach.max(sources.filter(|&&from| self.retreats(from, block)).map(|&from| self.rank(from)).max());
                reach <= Some(self.rank(block))
            })?;
            Some(OrderSegment { blocks: rest.split_off(..=last)?, has_cycle: reach.is_some() })
        })
    }

    pub(super) fn search_tree(&self) -> &[(Block, Block)] {
        &self.search_tree
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_segment_holds_all_cycles_that_overlap() {
        // Two cycles share block 2, block 5 jumps to itself, and nothing reaches block 7.
        let edges = [(0, 1), (1, 2), (2, 1), (2, 3), (3, 2), (3, 4), (4, 5), (5, 5), (5, 6), (7, 4)];
        let graph = FlowGraph::from_edges(8, edges.map(|(from, to)| (Block::new(from), Block::new(to))).to_vec());
        let blocks: Vec<Block> = graph.blocks().collect();
        let expected = [(0..1, false), (1..4, true), (4..5, false), (5..6, true), (6..7, false)]
            .map(|(range, has_cycle)| OrderSegment { blocks: &blocks[range], has_cycle });
        assert_eq!(graph.segments().collect::<Vec<_>>(), expected);
    }
}
