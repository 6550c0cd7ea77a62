//! Aggressive dead code elimination: everything is dead until it is shown to matter.
//!
//! A statement matters if it has an effect, if one that matters reads its value, or if it is a branch that decides
//! whether one that matters runs. That last is *control dependence*, the dominance frontier of the reversed graph.
//! Unlike liveness, this removes values that only feed each other, branches round nothing, and whole idle loops,
//! provided that they are sure to end.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::context::Context;
use super::edit;
use crate::analysis::definitions::{Definitions, Site};
use crate::analysis::induction::Induction;
use crate::analysis::{Dominators, FlowGraph, Lists, Loops};
use crate::tac::{Block, Function, Name, Op, Statement, Terminator};

struct Marker<'a> {
    function: &'a Function,
    /// For each node of the reversed graph, the nodes whose branches decide whether it runs.
    deciders: Lists<Block, Block>,
    is_read: SecondaryMap<Name, bool>,
    must_run: SecondaryMap<Block, bool>,
    keeps_jump: SecondaryMap<Block, bool>,
    pending_names: Vec<Name>,
    pending_blocks: Vec<Block>,
}

/// In the reversed graph, node 0 stands for the exit.
fn node(block: Block) -> Block {
    Block::new(block.index() + 1)
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = FlowGraph::of(function);
    let definitions = Definitions::of(function);
    let essential = essential_jumps(function, &graph, &definitions);
    let backward = graph
        .reverse_postorder()
        .iter()
        .flat_map(|&from| graph.successors(from).iter().map(move |&to| (node(to), node(from))));
    let reversed = FlowGraph::from_edges(
        graph.block_count() + 1,
        essential.iter().map(|&block| (Block::FIRST, node(block))).chain(backward).collect(),
    );
    let mut marker = Marker {
        function,
        deciders: Dominators::of(&reversed).frontiers(&reversed),
        is_read: SecondaryMap::with_capacity(function.names.len()),
        must_run: SecondaryMap::new(),
        keeps_jump: SecondaryMap::new(),
        pending_names: Vec::new(),
        pending_blocks: Vec::new(),
    };
    essential.iter().for_each(|&block| marker.keep_jump(block));
    for (block, body) in &function.blocks {
        body.statements
            .iter()
            .filter(|statement| statement.op.has_effect())
            .for_each(|statement| marker.keep(block, &statement.op));
    }
    marker.propagate(&definitions);

    let Marker { is_read, keeps_jump, .. } = marker;
    let mut lost_edges = false;
    for block in graph.blocks() {
        let is_kept =
            |statement: &Statement| statement.op.has_effect() || statement.dest.is_some_and(|dest| is_read[dest]);
        for statement in function.blocks[block]
            .statements
            .iter()
            .filter(|statement| context.reasons.is_some() && !is_kept(statement))
        {
            context.note(function, statement.span, |print| {
                format!("`{}` is dead: no effect depends on it", print.statement(statement))
            });
        }
        function.blocks[block].statements.retain(is_kept);
        if !keeps_jump[block] && graph.successors(block).len() > 1 {
            context.note(function, function.blocks[block].span, |print| {
                format!("`{}` is dead: nothing that matters depends on the way taken", print.terminator(block))
            });
            let nearest_exit =
                graph.successors(block).iter().copied().min_by_key(|&successor| reversed.rank(node(successor)));
            function.blocks[block].terminator = Terminator::Goto(nearest_exit.expect("there are several"));
            lost_edges = true;
        } else if !keeps_jump[block]
            && let &[only] = graph.successors(block)
            && function.blocks[block].terminator.only_target().is_none()
        {
            function.blocks[block].terminator = Terminator::Goto(only);
        }
    }
    if lost_edges || graph.reverse_postorder().len() < graph.block_count() {
        edit::prune(function);
    }
}

/// The blocks that leave the function, or close a cycle that might go on for ever.
fn essential_jumps(function: &Function, graph: &FlowGraph, definitions: &Definitions) -> Vec<Block> {
    let loops = if graph.has_cycle() { Loops::of(graph, &Dominators::of(graph)) } else { Loops::default() };
    let is_finite = |header: Block| {
        let counted =
            loops.headed_by(header).and_then(|id| Induction::of(function, definitions, &loops, id).counted(function));
        counted.filter(|counted| counted.is_finite()).map(|counted| counted.latch)
    };
    let is_essential = |&block: &Block| {
        let successors = graph.successors(block);
        successors.is_empty()
            || successors
                .iter()
                .any(|&to| graph.retreats(block, to) && (successors.len() != 2 || is_finite(to) != Some(block)))
    };
    graph.reverse_postorder().iter().copied().filter(is_essential).collect()
}

impl Marker<'_> {
    fn keep(&mut self, block: Block, op: &Op) {
        op.for_each_use(|name| self.read(name));
        self.run(block);
        if let Op::Phi(incoming) = op {
            incoming.iter().for_each(|&(from, _)| self.keep_jump(from));
        }
    }

    fn keep_jump(&mut self, block: Block) {
        if !std::mem::replace(&mut self.keeps_jump[block], true) {
            self.function.blocks[block].terminator.for_each_use(|name| self.read(name));
            self.run(block);
        }
    }

    fn read(&mut self, name: Name) {
        if !std::mem::replace(&mut self.is_read[name], true) {
            self.pending_names.push(name);
        }
    }

    fn run(&mut self, block: Block) {
        if !std::mem::replace(&mut self.must_run[block], true) {
            self.pending_blocks.push(block);
        }
    }

    fn propagate(&mut self, definitions: &Definitions) {
        loop {
            if let Some(name) = self.pending_names.pop() {
                if let Some(Site { block, at }) = definitions.site(name.into()) {
                    self.keep(block, &self.function.blocks[block].statements[at as usize].op);
                }
            } else if let Some(block) = self.pending_blocks.pop() {
                for at in 0..self.deciders[node(block)].len() {
                    self.keep_jump(Block::new(self.deciders[node(block)][at].index() - 1));
                }
            } else {
                return;
            }
        }
    }
}
