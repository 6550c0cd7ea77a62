//! Natural loops and their nesting.
//!
//! An edge is a *back edge* if its target dominates its source. The target is the loop's *header* and the source a
//! *latch*; the loop is the header with every block that reaches a latch without passing the header. Back edges
//! with one header make one loop. Two loops are then either apart or one inside the other.
//!
//! A cycle with two ways in has no back edge and is no loop: it compiles rightly, but no loop pass sees it.

use std::ops::{Index, Range};

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use crate::analysis::{Dominators, FlowGraph};
use crate::tac::Block;

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct LoopId(u32);
entity_impl!(LoopId, "loop");

#[derive(Clone, Debug)]
pub struct Loop {
    pub header: Block,
    pub latches: Vec<Block>,
    /// In reverse postorder, so the header is first. Those of inner loops are included.
    pub blocks: Vec<Block>,
    pub parent: Option<LoopId>,
    /// 1 for an outermost loop.
    pub depth: u32,
    pub is_innermost: bool,
    /// In a preorder of the tree of loops, the numbers of this one and of all inside it.
    subtree: Range<u32>,
}

#[derive(Default)]
pub struct Loops {
    /// Inner loops come before the loops around them.
    loops: PrimaryMap<LoopId, Loop>,
    innermost: SecondaryMap<Block, Option<LoopId>>,
}

impl Loops {
    /// For a caller that has no other use for the dominators, which a graph with no cycle can do without.
    pub fn find(graph: &FlowGraph) -> Loops {
        if graph.has_cycle() { Loops::of(graph, &Dominators::of(graph)) } else { Loops::default() }
    }

    pub fn of(graph: &FlowGraph, dominators: &Dominators) -> Loops {
        let mut loops = Loops::default();
        for &header in graph.reverse_postorder().iter().rev() {
            let is_latch = |&block: &Block| dominators.dominates(header, block);
            let latches: Vec<Block> = graph.predecessors(header).iter().copied().filter(is_latch).collect();
            if !latches.is_empty() {
                loops.gather(graph, header, latches);
            }
        }
        loops.number();
        for &block in graph.reverse_postorder() {
            let mut around = loops.innermost[block];
            while let Some(id) = around {
                loops.loops[id].blocks.push(block);
                around = loops.loops[id].parent;
            }
        }
        loops
    }

    /// Gives each loop its depth and its subtree.
    fn number(&mut self) {
        let mut sizes = SecondaryMap::<LoopId, u32>::with_default(1);
        for (id, found) in &self.loops {
            found.parent.inspect(|&parent| sizes[parent] += sizes[id]);
        }
        let (mut next_outermost, mut next_within) = (0, SecondaryMap::<LoopId, u32>::new());
        for id in self.loops.keys().rev() {
            let parent = self.loops[id].parent;
            let next = parent.map_or(&mut next_outermost, |parent| &mut next_within[parent]);
            let first = std::mem::replace(next, *next + sizes[id]);
            next_within[id] = first + 1;
            self.loops[id].subtree = first..first + sizes[id];
            self.loops[id].depth = 1 + parent.map_or(0, |parent| self.loops[parent].depth);
        }
    }

    /// Walks back from the latches, stepping over each loop found earlier, which must lie inside this one.
    fn gather(&mut self, graph: &FlowGraph, header: Block, latches: Vec<Block>) {
        let mut pending = latches.clone();
        let id = self.loops.push(Loop {
            header,
            latches,
            blocks: Vec::new(),
            parent: None,
            depth: 0,
            is_innermost: true,
            subtree: 0..0,
        });
        self.innermost[header] = Some(id);
        while let Some(block) = pending.pop() {
            let entered = match self.around(block).last() {
                None if graph.is_reachable(block) => {
                    self.innermost[block] = Some(id);
                    block
                }
                Some(inner) if inner != id => {
                    self.loops[inner].parent = Some(id);
                    self.loops[id].is_innermost = false;
                    self.loops[inner].header
                }
                _ => continue,
            };
            pending.extend(graph.predecessors(entered));
        }
    }

    pub fn is_empty(&self) -> bool {
        self.loops.is_empty()
    }

    /// Inner loops first.
    pub fn iter(&self) -> impl DoubleEndedIterator<Item = (LoopId, &Loop)> {
        self.loops.iter()
    }

    pub fn innermost(&self, block: Block) -> Option<LoopId> {
        self.innermost[block]
    }

    /// The loops that hold `block`, from the innermost outward.
    pub fn around(&self, block: Block) -> impl Iterator<Item = LoopId> {
        std::iter::successors(self.innermost[block], |&id| self.loops[id].parent)
    }

    pub fn headed_by(&self, block: Block) -> Option<LoopId> {
        self.innermost[block].filter(|&id| self.loops[id].header == block)
    }

    pub fn contains(&self, id: LoopId, block: Block) -> bool {
        self.innermost[block].is_some_and(|own| self.loops[id].subtree.contains(&self.loops[own].subtree.start))
    }

    /// Whether the edge goes out of the innermost loop around its source.
    pub fn leaves(&self, from: Block, to: Block) -> bool {
        self.innermost[from].is_some_and(|id| !self.contains(id, to))
    }

    /// The edges from inside the loop to outside it.
    pub fn exits<'a>(&'a self, id: LoopId, graph: &'a FlowGraph) -> impl Iterator<Item = (Block, Block)> + 'a {
        let edges =
            self.loops[id].blocks.iter().flat_map(|&from| graph.successors(from).iter().map(move |&to| (from, to)));
        edges.filter(move |&(_, to)| !self.contains(id, to))
    }
}

impl Index<LoopId> for Loops {
    type Output = Loop;

    fn index(&self, id: LoopId) -> &Loop {
        &self.loops[id]
    }
}
