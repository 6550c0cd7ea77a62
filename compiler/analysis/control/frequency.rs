//! A guess at how often each block runs, for choosing what to keep in registers, what to inline and how to lay out.
//!
//! Each edge gets a share of its block's runs from a few rules of thumb. Runs are then passed forward from the entry.
//! A loop that comes back to its header with probability `p` runs `1 / (1 − p)` times for each entry; `p` is found
//! for inner loops first, by passing one run through the loop alone.

use cranelift_entity::SecondaryMap;

use crate::analysis::{FlowGraph, Lists, Loops, sized_map};
use crate::tac::{Block, Function, Likelihood, Operand, Relation, Terminator, Test, Type};

/// The weight of an edge that the source calls unlikely, against 1 for an ordinary one.
const UNLIKELY: f32 = 0.02;
/// An edge from which control only ever gets to `abort`, `longjmp` or the like.
const NEVER_RETURNS: f32 = 0.001;
const LOOP_EXIT: f32 = 0.1;
/// No loop is taken to have a higher trip count than this.
const HIGHEST_TRIP_COUNT: f32 = 50.0;
/// Keeps long chains of branches and deep nests within what an `f32` can tell apart.
const RUNS: std::ops::RangeInclusive<f32> = 1e-6..=1e12;

/// What a branch itself suggests about its `yes` edge, as a weight against 1 for its `no` edge.
pub fn odds(test: &Test, likelihood: Likelihood) -> f32 {
    match (likelihood, test.relation, test.right) {
        (Likelihood::Likely, ..) => 1.0 / UNLIKELY,
        (Likelihood::Unlikely, ..) => UNLIKELY,
        // A flag is as often clear as set, but two values are seldom equal, a pointer seldom null and a count
        // seldom negative.
        (_, Relation::Equal | Relation::NotEqual, Operand::Int(Type::I32, 0)) => 1.0,
        (_, Relation::Equal, _) | (_, Relation::Less, Operand::Int(_, 0)) => 0.5,
        (_, Relation::NotEqual, _) | (_, Relation::GreaterEqual, Operand::Int(_, 0)) => 2.0,
        _ => 1.0,
    }
}

/// What the estimate needs to know of a block's closing jump.
#[derive(Clone, Copy, Debug)]
pub enum Prediction {
    /// The edge to this block has this weight, and the other has 1.
    Weighted(Block, f32),
    Even,
    /// Control ends here without returning.
    Stops,
}

pub struct Frequencies {
    runs: SecondaryMap<Block, f32>,
    /// For each block, its successors with their shares.
    shares: Lists<Block, (Block, f32)>,
}

impl Frequencies {
    pub fn of(function: &Function, graph: &FlowGraph, loops: &Loops) -> Frequencies {
        Frequencies::estimate(graph, loops, |block| match &function.blocks[block].terminator {
            Terminator::Branch { test, yes, likelihood, .. } => Prediction::Weighted(*yes, odds(test, *likelihood)),
            Terminator::Unreachable => Prediction::Stops,
            _ => Prediction::Even,
        })
    }

    /// As [`of`](Self::of), for a caller that has no other use for the loops.
    pub fn find(function: &Function, graph: &FlowGraph) -> Frequencies {
        Frequencies::of(function, graph, &Loops::find(graph))
    }

    pub fn estimate(graph: &FlowGraph, loops: &Loops, choice: impl Fn(Block) -> Prediction) -> Frequencies {
        let mut frequencies =
            Frequencies { runs: sized_map(graph.block_count()), shares: shares(graph, loops, choice) };
        let mut trip_counts = SecondaryMap::<Block, f32>::with_default(1.0);
        for (_, natural_loop) in loops.iter() {
            let comes_back = frequencies.pass_forward(graph, &natural_loop.blocks, &trip_counts);
            trip_counts[natural_loop.header] = 1.0 / (1.0 - comes_back).max(1.0 / HIGHEST_TRIP_COUNT);
        }
        frequencies.pass_forward(graph, graph.reverse_postorder(), &trip_counts);
        frequencies
    }

    /// Passes one run from the first of `blocks` through the rest, and gives how much of it comes back to the first.
    fn pass_forward(&mut self, graph: &FlowGraph, blocks: &[Block], trip_counts: &SecondaryMap<Block, f32>) -> f32 {
        blocks.iter().for_each(|&block| self.runs[block] = 0.0);
        self.runs[blocks[0]] = 1.0;
        let mut comes_back = 0.0;
        for &block in blocks {
            let runs = (self.runs[block] * trip_counts[block]).clamp(*RUNS.start(), *RUNS.end());
            self.runs[block] = runs;
            for &(successor, share) in &self.shares[block] {
                if successor == blocks[0] {
                    comes_back += runs * share;
                } else if !graph.retreats(block, successor) {
                    self.runs[successor] += runs * share;
                }
            }
        }
        comes_back
    }

    /// How often the block runs for each call of the function.
    pub fn runs(&self, block: Block) -> f32 {
        self.runs[block]
    }

    /// Each successor, with the probability of going there.
    pub fn shares(&self, block: Block) -> &[(Block, f32)] {
        &self.shares[block]
    }

    /// How often control takes the edge. For a many-way jump this is taken to be how often its target runs.
    pub fn edge_runs(&self, from: Block, to: Block) -> f32 {
        match self.shares[from] {
            [(first, share), _] | [_, (first, share)] if first == to => self.runs[from] * share,
            _ => self.runs[from].min(self.runs[to]),
        }
    }
}

fn shares(graph: &FlowGraph, loops: &Loops, choice: impl Fn(Block) -> Prediction) -> Lists<Block, (Block, f32)> {
    let mut never_returns = sized_map::<Block, bool>(graph.block_count());
    let mut edges = Vec::with_capacity(graph.block_count() * 2);
    for &block in graph.reverse_postorder().iter().rev() {
        let (successors, choice) = (graph.successors(block), choice(block));
        never_returns[block] = match successors {
            [] => matches!(choice, Prediction::Stops),
            _ => successors.iter().all(|&successor| never_returns[successor]),
        };
        let may_leave_loop = successors.iter().any(|&successor| loops.leaves(block, successor));
        // On a branch that may leave a loop, "loops continue" beats every other guess, except `__builtin_expect`.
        let is_trusted = |odds: f32| odds <= UNLIKELY || odds >= 1.0 / UNLIKELY || !may_leave_loop;
        let weight = |successor: Block| match choice {
            _ if never_returns[successor] => NEVER_RETURNS,
            Prediction::Weighted(favoured, odds) if is_trusted(odds) && successor == favoured => odds,
            Prediction::Weighted(_, odds) if is_trusted(odds) => 1.0,
            _ if loops.leaves(block, successor) => LOOP_EXIT,
            _ => 1.0,
        };
        let total: f32 = successors.iter().map(|&successor| weight(successor)).sum();
        edges.extend(successors.iter().map(|&successor| (block, (successor, weight(successor) / total))));
    }
    Lists::new(graph.block_count(), &edges)
}
