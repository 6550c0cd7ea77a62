//! Changes to a function's blocks that several passes make, keeping its φs right.

use std::rc::Rc;

use cranelift_entity::{EntityRef, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::analysis::{Cache, Changed, FlowGraph, sized_map};
use crate::tac::{BasicBlock, Block, Blocks, Function, Name, Operand, Statement, Terminator};

/// Keeps just the blocks of `order`, in that order. No kept block may jump to one that is dropped.
pub fn reorder(function: &mut Function, order: &[Block], cache: &Cache) {
    if order.len() == function.blocks.len() && order.is_sorted() {
        return;
    }
    cache.invalidate(Changed::Graph);
    let mut renamed = sized_map::<Block, Option<Block>>(function.blocks.len());
    order.iter().enumerate().for_each(|(at, &block)| renamed[block] = Some(Block::new(at)));
    let mut old: Vec<Option<BasicBlock>> =
        std::mem::take(&mut function.blocks).into_iter().map(|(_, body)| Some(body)).collect();
    function.blocks = Blocks::with_capacity(order.len());
    for &block in order {
        let mut body = old[block.index()].take().expect("no block is kept twice");
        body.phis_mut().for_each(|(_, incoming)| incoming.retain(|&(from, _)| renamed[from].is_some()));
        body.rename_blocks(|block| renamed[block].expect("a kept block jumps only to kept blocks"));
        function.blocks.push(body);
    }
}

/// After jumps were removed: drops the blocks that cannot be reached, and the φ operands of edges that are gone.
pub fn prune(function: &mut Function, cache: &Cache) {
    let graph = new_graph(function, cache);
    reorder(function, &graph.blocks().filter(|&block| graph.is_reachable(block)).collect::<Vec<_>>(), cache);
}

/// As [`prune`], after blocks were added too: puts them all in an order that follows the flow.
pub fn tidy(function: &mut Function, cache: &Cache) {
    let graph = new_graph(function, cache);
    reorder(function, graph.reverse_postorder(), cache);
}

/// After jumps were changed: the new flow graph. The φ operands of edges that are gone are dropped.
pub fn new_graph(function: &mut Function, cache: &Cache) -> Rc<FlowGraph> {
    cache.invalidate(Changed::Graph);
    let graph = cache.graph(function);
    for (block, body) in &mut function.blocks {
        let predecessors = graph.predecessors(block);
        body.phis_mut().for_each(|(_, incoming)| incoming.retain(|(from, _)| predecessors.binary_search(from).is_ok()));
    }
    graph
}

/// A new block with nothing but a jump to `target`.
pub fn jump_block(function: &mut Function, target: Block) -> Block {
    let span = function.blocks[target].statements.first().map_or(function.blocks[target].span, |first| first.span);
    let span = function.displaced(span);
    function.blocks.push(BasicBlock::new(Vec::new(), Terminator::Goto(target), span))
}

/// Puts a new, empty block on the edge. A *critical edge*, from a block with several successors to one with several
/// predecessors, has no other place for code that is to run on it alone.
pub fn split_edge(function: &mut Function, from: Block, to: Block) -> Block {
    let between = jump_block(function, to);
    function.blocks[from].terminator.retarget(to, between);
    rename_predecessor(&mut function.blocks[to], from, between);
    between
}

pub fn rename_predecessor(block: &mut BasicBlock, old: Block, new: Block) {
    for (_, incoming) in block.phis_mut() {
        incoming.iter_mut().filter(|(from, _)| *from == old).for_each(|(from, _)| *from = new);
    }
}

/// `new` now jumps to `block` too, and brings what `model` does.
pub fn add_predecessor_like(block: &mut BasicBlock, model: Block, new: Block) {
    for (_, incoming) in block.phis_mut() {
        incoming.push((new, value_from(incoming, model)));
    }
}

/// Copies `originals`, with the same names, so SSA form needs repair afterwards. Jumps among them go to the copies.
/// Gives each original's copy.
pub fn copy_blocks(function: &mut Function, originals: &[Block]) -> FxHashMap<Block, Block> {
    let copies: FxHashMap<Block, Block> =
        originals.iter().map(|&block| (block, function.blocks.push(function.blocks[block].clone()))).collect();
    for &original in originals {
        let (copy, mut outside) = (copies[&original], Vec::new());
        function.blocks[original].terminator.for_each_target(|target| outside.push(target));
        outside.retain(|target| !copies.contains_key(target));
        outside.sort_unstable();
        outside.dedup();
        function.blocks[copy].rename_blocks(|block| copies.get(&block).copied().unwrap_or(block));
        for target in outside {
            add_predecessor_like(&mut function.blocks[target], original, copy);
        }
    }
    copies
}

/// Adds each statement before the one at its position in the block, or at the end. Ties keep their order.
pub fn insert_all(block: &mut BasicBlock, mut insertions: Vec<(usize, Statement)>) {
    if insertions.is_empty() {
        return;
    }
    insertions.sort_by_key(|&(at, _)| at);
    let mut statements = Vec::with_capacity(block.statements.len() + insertions.len());
    let mut insertions = insertions.into_iter().peekable();
    for (at, statement) in std::mem::take(&mut block.statements).into_iter().enumerate() {
        while let Some((_, inserted)) = insertions.next_if(|&(before, _)| before <= at) {
            statements.push(inserted);
        }
        statements.push(statement);
    }
    statements.extend(insertions.map(|(_, inserted)| inserted));
    block.statements = statements;
}

/// Takes the statements at `positions`, which are in rising order, out of the block.
pub fn remove_all(block: &mut BasicBlock, positions: impl IntoIterator<Item = usize>) -> Vec<Statement> {
    let (mut wanted, mut numbers) = (positions.into_iter().peekable(), 0..);
    let is_wanted = |_: &mut Statement| numbers.next().is_some_and(|at| wanted.next_if_eq(&at).is_some());
    block.statements.extract_if(.., is_wanted).collect()
}

/// After blocks were cut or merged: the φs of `blocks` hear from the block that now ends as their predecessor did.
pub fn rename_predecessors(
    function: &mut Function,
    blocks: impl Iterator<Item = Block>,
    last_piece: &SecondaryMap<Block, Option<Block>>,
) {
    for block in blocks {
        for (_, incoming) in function.blocks[block].phis_mut() {
            incoming.iter_mut().for_each(|(from, _)| *from = last_piece[*from].unwrap_or(*from));
        }
    }
}

/// A φ's operand for one predecessor.
pub fn value_from(incoming: &[(Block, Operand)], predecessor: Block) -> Operand {
    incoming.iter().find(|&&(from, _)| from == predecessor).expect("a φ has an operand for each predecessor").1
}

/// The one value of a φ whose operands are all that value or the φ itself.
pub fn only_value(dest: Name, incoming: &[(Block, Operand)]) -> Option<Operand> {
    let mut values = incoming.iter().map(|&(_, value)| value).filter(|&value| value != Operand::Name(dest));
    values.next().filter(|&first| values.all(|value| value == first))
}

/// In SSA form: names that are to be replaced by other operands, wherever they are read.
#[derive(Default)]
pub struct Substitution {
    values: SecondaryMap<Name, Option<Operand>>,
    is_used: bool,
}

impl Substitution {
    pub fn insert(&mut self, name: Name, value: Operand) {
        self.values[name] = Some(self.resolve(value)).filter(|&value| value != Operand::Name(name));
        self.is_used = true;
    }

    pub fn resolve(&self, mut operand: Operand) -> Operand {
        while let Some(value) = operand.as_name().and_then(|name| self.values[name]) {
            operand = value;
        }
        operand
    }

    /// Lets a debugger find the names' values where they now are.
    pub fn tell_debugger(&self, function: &mut Function) {
        if let Some(states) = function.variable_states() {
            self.values
                .iter()
                .filter_map(|(name, value)| Some((name, (*value)?)))
                .for_each(|(name, value)| states.replace(name, value));
        }
    }

    /// Replaces the names, and removes the statements that assigned them.
    pub fn apply(&self, function: &mut Function) {
        if !self.is_used {
            return;
        }
        self.tell_debugger(function);
        for block in function.blocks.values_mut() {
            block.statements.retain(|statement| {
                statement.op.has_effect() || statement.dest().is_none_or(|dest| self.values[dest].is_none())
            });
            block.for_each_operand_mut(|operand| *operand = self.resolve(*operand));
        }
    }
}
