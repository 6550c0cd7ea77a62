//! Dominators: `d` dominates `b` if every path from the entry to `b` goes through `d`.
//!
//! ```text
//! B1 -> B2 -> B4          B1 dominates all. B2 does not dominate B4, which can be reached by B3 too;
//!   \-> B3 -/             so B4 is in the dominance frontier of both.
//! ```
//!
//! Each block's closest strict dominator is its parent in the *dominator tree*. The tree is found by the semi-NCA
//! method, which stays quick on the long chains where iterating over dominator sets is quadratic:
//!
//! 1. Number the blocks by depth-first search.
//! 2. From the last to the first, find each block's *semidominator*: the earliest block from which some path
//!    reaches it through later blocks only.
//! 3. From the first to the last, the immediate dominator is the nearest common ancestor, in the tree built so far,
//!    of the block's search parent and its semidominator.

use cranelift_entity::SecondaryMap;

use crate::analysis::dataflow::{Direction, Problem};
use crate::analysis::{FlowGraph, Lists, sized_map};
use crate::tac::Block;

pub struct Dominators {
    parents: SecondaryMap<Block, Option<Block>>,
    children: Lists<Block, Block>,
    preorder: Vec<Block>,
    /// The positions in `preorder` of a block's subtree, as `start..end`. Empty for an unreachable block.
    subtrees: SecondaryMap<Block, (u32, u32)>,
}

impl Dominators {
    pub fn of(graph: &FlowGraph) -> Dominators {
        let parents = immediate_dominators(graph);
        let order = graph.reverse_postorder();
        let links: Vec<_> = order.iter().filter_map(|&block| Some((parents[block]?, block))).collect();
        let children = Lists::new(graph.block_count(), &links);

        let mut descendants = sized_map::<Block, u32>(graph.block_count());
        for &(parent, block) in links.iter().rev() {
            descendants[parent] += 1 + descendants[block];
        }
        let mut subtrees = sized_map(graph.block_count());
        let mut preorder = Vec::with_capacity(order.len());
        let mut stack = vec![Block::FIRST];
        while let Some(block) = stack.pop() {
            let start = preorder.len() as u32;
            subtrees[block] = (start, start + 1 + descendants[block]);
            preorder.push(block);
            stack.extend(children[block].iter().rev());
        }
        Dominators { parents, children, preorder, subtrees }
    }

    /// The definition as a dataflow problem, which is how dominators are worked by hand: a block's are itself and
    /// those that all its predecessors have. A block's bit is its index.
    pub fn problem(graph: &FlowGraph) -> Problem {
        let mut problem = Problem::on_all_paths(Direction::Forward, graph, graph.block_count());
        graph.blocks().for_each(|block| problem.generated[block].insert(block.as_u32()));
        problem
    }

    /// None for the first block and for unreachable ones.
    pub fn immediate(&self, block: Block) -> Option<Block> {
        self.parents[block]
    }

    /// In reverse postorder.
    pub fn children(&self, block: Block) -> &[Block] {
        &self.children[block]
    }

    /// The reachable blocks, each followed by all that it dominates.
    pub fn preorder(&self) -> &[Block] {
        &self.preorder
    }

    /// A reachable block dominates itself.
    pub fn dominates(&self, above: Block, below: Block) -> bool {
        let ((start, end), (at, after)) = (self.subtrees[above], self.subtrees[below]);
        at < after && start <= at && at < end
    }

    /// The closest block that dominates both of two reachable blocks.
    pub fn common(&self, mut one: Block, other: Block) -> Block {
        while !self.dominates(one, other) {
            one = self.parents[one].expect("the first block dominates all that are reachable");
        }
        one
    }

    /// Each block's *dominance frontier*: the joins that it reaches without strictly dominating them.
    pub fn frontiers(&self, graph: &FlowGraph) -> Lists<Block, Block> {
        let mut pairs = Vec::new();
        let mut last_join = sized_map::<Block, Option<Block>>(graph.block_count());
        for &join in graph.reverse_postorder() {
            for &predecessor in graph.predecessors(join).iter().filter(|&&block| graph.is_reachable(block)) {
                let mut runner = Some(predecessor);
                while let Some(block) =
                    runner.filter(|&block| runner != self.parents[join] && last_join[block] != Some(join))
                {
                    last_join[block] = Some(join);
                    pairs.push((block, join));
                    runner = self.parents[block];
                }
            }
        }
        Lists::new(graph.block_count(), &pairs)
    }
}

/// Within this function a block goes by its depth-first number.
fn immediate_dominators(graph: &FlowGraph) -> SecondaryMap<Block, Option<Block>> {
    let tree = graph.search_tree();
    let mut numbers = sized_map::<Block, usize>(graph.block_count());
    for (number, &(block, _)) in tree.iter().enumerate() {
        numbers[block] = number;
    }
    let mut dominators: Vec<usize> = tree.iter().map(|&(_, parent)| numbers[parent]).collect();
    let mut forest = Forest { ancestors: dominators.clone(), earliest: (0..tree.len()).collect(), path: Vec::new() };
    let mut semidominators = vec![0; tree.len()];
    for number in (1..tree.len()).rev() {
        let predecessors = graph.predecessors(tree[number].0).iter().filter(|&&block| graph.is_reachable(block));
        let earliest = predecessors.map(|&block| forest.earliest_above(numbers[block], number)).min();
        semidominators[number] = earliest.expect("the search reached this block from a predecessor");
        forest.earliest[number] = semidominators[number];
    }
    let mut parents = sized_map(graph.block_count());
    for number in 1..tree.len() {
        while dominators[number] > semidominators[number] {
            dominators[number] = dominators[dominators[number]];
        }
        parents[tree[number].0] = Some(tree[dominators[number]].0);
    }
    parents
}

/// The part of the search tree that step 2 has passed, with its paths shortened as they are walked.
struct Forest {
    ancestors: Vec<usize>,
    /// The earliest semidominator on the path from a block up to, but not including, its `ancestors` entry.
    earliest: Vec<usize>,
    path: Vec<usize>,
}

impl Forest {
    /// The earliest semidominator of `block` and its ancestors later than `current`; for an earlier block, itself.
    fn earliest_above(&mut self, block: usize, current: usize) -> usize {
        let mut top = block;
        while top > current && self.ancestors[top] > current {
            self.path.push(top);
            top = self.ancestors[top];
        }
        while let Some(below) = self.path.pop() {
            self.earliest[below] = self.earliest[below].min(self.earliest[top]);
            self.ancestors[below] = self.ancestors[top];
            top = below;
        }
        self.earliest[block]
    }
}
