//! Turns a tree back into blocks. Names are then assigned more than once, so SSA form needs repair.

use cranelift_entity::EntitySet;

use super::tree::{Loop, NestNode, NestNodeKind};
use super::workshop::Additions;
use crate::analysis::LoopId;
use crate::opt::edit;
use crate::opt::nest::Nest;
use crate::tac::{
    BasicBlock, BinaryOp, Block, Expr, Function, Likelihood, Operand, Overflow, Relation, Statement, Terminator, Test,
    Type,
};

/// What is to run in the place of a loop.
pub struct Replacement {
    pub id: LoopId,
    pub nodes: Vec<NestNode>,
    /// With this the loop stays, and runs after the nodes unless the diversion is taken.
    pub diversion: Option<Diversion>,
}

/// The nodes run instead of the loop if each of the gates, in turn, lets control through.
pub struct Diversion {
    pub gates: Vec<Gate>,
    pub nodes: Vec<NestNode>,
}

/// A condition, and the nodes that compute it.
pub struct Gate {
    pub nodes: Vec<NestNode>,
    pub condition: Operand,
}

/// Those for one function, in the order in which they were made.
#[derive(Default)]
pub struct Replacements {
    list: Vec<Replacement>,
    replaced: EntitySet<LoopId>,
}

impl Replacements {
    pub fn add(&mut self, replacement: Option<Replacement>) {
        self.replaced.extend(replacement.as_ref().map(|own| own.id));
        self.list.extend(replacement);
    }

    pub fn is_empty(&self) -> bool {
        self.list.is_empty()
    }

    /// Whether the loop lies within one that is replaced.
    pub fn cover(&self, nest: &Nest, id: LoopId) -> bool {
        nest.loops.around(nest.header(id)).any(|outer| self.replaced.contains(outer))
    }
}

pub fn replace(function: &mut Function, nest: &Nest, additions: Additions, replacements: Replacements) {
    additions.add_to(function);
    for Replacement { id, nodes, diversion } in replacements.list {
        let (preheader, header, latch) = (nest.preheader(id), nest.header(id), nest.latch(id));
        let (_, exit) = nest.loops.exits(id, &nest.graph).next().expect("a loop that was lifted has an exit");
        let mut lowering = Lowering { block: preheader, function };
        lowering.list(nodes);
        if let Some(Diversion { gates, nodes }) = diversion {
            let staying = lowering.new_block();
            for Gate { nodes, condition } in gates {
                lowering.list(nodes);
                let through = lowering.new_block();
                lowering.end_with(Terminator::branch(Test::nonzero(condition, Type::I32), through, staying), through);
            }
            lowering.function.blocks[staying].terminator = Terminator::Goto(header);
            edit::rename_predecessor(&mut lowering.function.blocks[header], preheader, staying);
            lowering.list(nodes);
        }
        let last = lowering.block;
        function.blocks[last].terminator = Terminator::Goto(exit);
        edit::add_predecessor_like(&mut function.blocks[exit], latch, last);
    }
}

struct Lowering<'a> {
    function: &'a mut Function,
    /// Where the next statement goes.
    block: Block,
}

impl Lowering<'_> {
    fn push(&mut self, statement: Statement) {
        self.function.blocks[self.block].statements.push(statement);
    }

    fn new_block(&mut self) -> Block {
        let span = self.function.blocks[self.block].span;
        self.function.blocks.push(BasicBlock::new(Vec::new(), Terminator::Unreachable, span))
    }

    fn end_with(&mut self, terminator: Terminator, next: Block) {
        self.function.blocks[self.block].terminator = terminator;
        self.block = next;
    }

    /// Goes on where the condition holds, and gives the block for where it does not.
    fn branch(&mut self, condition: Operand) -> Block {
        let (yes, no) = (self.new_block(), self.new_block());
        self.end_with(Terminator::branch(Test::nonzero(condition, Type::I32), yes, no), yes);
        no
    }

    fn list(&mut self, nodes: Vec<NestNode>) {
        let mut nodes = nodes.into_iter().peekable();
        while let Some(first) = nodes.next() {
            let Some(guard) = first.guard else {
                self.node(first);
                continue;
            };
            let mut run = vec![first];
            run.extend(std::iter::from_fn(|| nodes.next_if(|node| node.guard == Some(guard))));
            run.iter().for_each(|node| self.defaults(node));
            let after = self.branch(guard);
            run.into_iter().for_each(|node| self.node(node));
            self.end_with(Terminator::Goto(after), after);
        }
    }

    /// Gives the results of a node that may be skipped their values for that case. Without them, each would seem to
    /// be carried from the last iteration that assigned it.
    fn defaults(&mut self, node: &NestNode) {
        for (at, name) in node.results().enumerate() {
            let zero = Operand::from_bits(self.function.names.ty(name), 0);
            self.push(Statement::copy(
                name,
                node.as_loop().map_or(zero, |inner| inner.carried[at].initial),
                node.span(),
            ));
        }
    }

    fn node(&mut self, node: NestNode) {
        match node.kind {
            NestNodeKind::Pure(statement) | NestNodeKind::Effect(statement, _) => self.push(statement),
            NestNodeKind::Loop(inner) => self.counted_loop(*inner),
        }
    }

    fn counted_loop(&mut self, Loop { index, count, carried, body, span, is_short }: Loop) {
        self.push(Statement::copy(index, Operand::i64(0), span));
        carried.iter().for_each(|each| self.push(Statement::copy(each.result, each.initial, span)));
        let header = self.new_block();
        self.end_with(Terminator::Goto(header), header);
        carried.iter().for_each(|each| self.push(Statement::copy(each.name, each.result, span)));
        self.list(body);
        carried.iter().for_each(|each| self.push(Statement::copy(each.result, each.next, span)));
        let next = Expr::Binary(BinaryOp::Add, index.into(), Operand::i64(1), Overflow::Never);
        self.push(Statement::compute(index, next, span));
        self.function.blocks[self.block].span = span;
        let (test, after) = (Test::new(Relation::Less, index.into(), count), self.new_block());
        let likelihood = if is_short { Likelihood::Unlikely } else { Likelihood::Unknown };
        self.end_with(Terminator::Branch { test, yes: header, no: after, likelihood }, after);
    }
}
