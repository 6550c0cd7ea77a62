//! If-conversion of a loop's body: the condition on which each block runs, as a value.
//!
//! An inner loop counts as one block, its header. The body then has no cycle.

use rustc_hash::FxHashMap;

use crate::analysis::LoopId;
use crate::opt::algebra::Values;
use crate::opt::restructure::build::TreeBuilder;
use crate::opt::restructure::tree::{Guard, Renaming};
use crate::opt::restructure::workshop::Workshop;
use crate::tac::{BinaryOp, Block, Expr, Operand, Terminator, Test};

pub struct Conditions<'a> {
    shop: &'a Workshop<'a>,
    id: LoopId,
    /// In reverse postorder.
    blocks: Vec<Block>,
    /// For each of them, the set of the positions of its postdominators.
    postdominators: Vec<u64>,
    /// When each block runs, given that its immediate dominator does.
    local: FxHashMap<Block, Guard>,
}

impl<'a> Conditions<'a> {
    pub fn of(shop: &'a Workshop<'a>, id: LoopId) -> Conditions<'a> {
        let mut conditions =
            Conditions { shop, id, blocks: Vec::new(), postdominators: Vec::new(), local: FxHashMap::default() };
        let all = &shop.nest.loops[id].blocks;
        conditions.blocks = all.iter().copied().filter(|&block| conditions.standing_for(block) == block).collect();
        let mut sets = vec![0; conditions.blocks.len()];
        for (at, &block) in conditions.blocks.iter().enumerate().rev() {
            let last = conditions.inner_loop(block).map_or(block, |inner| shop.nest.latch(inner));
            let later = shop.nest.graph.successors(last).iter().filter_map(|&next| conditions.position(next));
            let common = later.filter(|&next| next > at).map(|next| sets[next]).reduce(|one, other| one & other);
            sets[at] = 1 << at | common.unwrap_or(0);
        }
        Conditions { postdominators: sets, ..conditions }
    }

    pub fn blocks(&self) -> Vec<Block> {
        self.blocks.clone()
    }

    fn position(&self, block: Block) -> Option<usize> {
        self.blocks.iter().position(|&own| own == block)
    }

    fn inner_loop(&self, block: Block) -> Option<LoopId> {
        self.shop.nest.loops.around(block).take_while(|&around| around != self.id).last()
    }

    fn standing_for(&self, block: Block) -> Block {
        self.inner_loop(block).map_or(block, |inner| self.shop.nest.header(inner))
    }

    fn dominator(&self, block: Block) -> Block {
        self.standing_for(self.shop.nest.dominators.immediate(block).expect("the header dominates it"))
    }

    /// The block's guard. The blocks before it must have been entered.
    pub fn enter(&mut self, block: Block, builder: &mut TreeBuilder<'_>, renaming: &Renaming) -> Guard {
        if block == self.blocks[0] {
            return None;
        }
        let above = self.dominator(block);
        let [own, other] = [block, above].map(|each| self.position(each).expect("it is in the body"));
        let mut local = None;
        if self.postdominators[other] >> own & 1 == 0 {
            let sources =
                self.shop.nest.graph.predecessors(block).iter().filter(|&&from| self.standing_for(from) != block);
            let edges: Vec<Guard> = sources.map(|&from| self.edge(from, block, builder, renaming)).collect();
            local = edges.into_iter().reduce(|one, other| builder.either(one, other)).flatten();
        }
        self.local.insert(block, local);
        self.given(block, self.blocks[0], builder)
    }

    /// When the block runs, given that its dominator `above` does.
    fn given(&self, block: Block, above: Block, builder: &mut TreeBuilder<'_>) -> Guard {
        if block == above {
            return None;
        }
        let outer = self.given(self.dominator(block), above, builder);
        builder.both(outer, self.local[&block])
    }

    /// When the edge is taken, given that the immediate dominator of `to` runs.
    fn edge(&self, from: Block, to: Block, builder: &mut TreeBuilder<'_>, renaming: &Renaming) -> Guard {
        let reached = self.given(self.standing_for(from), self.dominator(to), builder);
        let body = &self.shop.function.blocks[from];
        let Terminator::Branch { test, yes, no, .. } = body.terminator else { return reached };
        if yes == no || self.inner_loop(from).is_some() {
            return reached;
        }
        builder.span = body.span;
        let test = Test::new(test.relation, renaming.of(test.left), renaming.of(test.right));
        let opposite = test.negated(builder.type_of(test.left)).filter(|_| to == no);
        let Test { relation, left, right } = opposite.unwrap_or(test);
        let holds = builder.test(relation, left, right);
        let taken = builder.with_constant(BinaryOp::Xor, holds, i64::from(to == no && opposite.is_none()));
        builder.both(reached, Some(taken))
    }

    /// The value of a φ of `block`.
    pub fn selection(
        &self,
        block: Block,
        incoming: &[(Block, Operand)],
        builder: &mut TreeBuilder<'_>,
        renaming: &Renaming,
    ) -> Operand {
        let mut chosen = renaming.of(incoming[0].1);
        for &(from, value) in &incoming[1..] {
            let (edge, value) = (self.edge(from, block, builder, renaming), renaming.of(value));
            chosen = match edge.map(|edge| (edge, builder.definition(edge))) {
                Some((_, Some(Expr::Binary(BinaryOp::Xor, opposite, Operand::Int(_, 1), _)))) => {
                    builder.select(opposite, chosen, value)
                }
                Some((edge, _)) => builder.select(edge, value, chosen),
                None => value,
            };
        }
        chosen
    }
}
