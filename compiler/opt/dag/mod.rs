//! The DAG of a basic block.
//!
//! A leaf is the value that a name has on entry. An inner node is an operator applied to other nodes, and is labelled
//! with the names that hold its value at the end. [`build`] makes a node only if no equal one exists, so common
//! subexpressions are shared and copies become labels; the [algebra](super::algebra) simplifies each node as it is
//! made. [`reassemble`] then writes statements for just the nodes that something needs, in the order that
//! their [`ershov`] numbers give.
//!
//! ```text
//! a = b + c              + c
//! b = a - d             /  \            a = b + c
//! c = b + c       b, d -    \           d = a - d      if b is dead
//! d = a - d           / \    \          c = d + c
//!                  a +   d0   \
//!                   / \       /
//!                 b0   c0 ---'
//! ```
//!
//! A store or a call *kills* the loads that it may change: they stay in the DAG, but can be shared no more.

mod build;
mod debug;
mod ershov;
mod memory;
mod reassemble;

use cranelift_entity::{EntityRef, PrimaryMap};
use rustc_hash::FxHashSet;

use self::build::{DagBuilder, Rules};
pub use self::ershov::ErshovNumbers;
use self::reassemble::Reassembler;
use super::algebra::Rule;
use super::context::{Context, with_context};
use crate::analysis::{Changed, Liveness, Range};
use crate::source::Span;
use crate::tac::{BasicBlock, Block, Function, Name, Op, Operand, Output, Program, Terminator, Type};

/// Nodes are numbered as names are, so that an [`Op`] or an [`Operand`] can speak of them. Constants need no node.
pub type NodeId = Name;

#[derive(Clone, Debug)]
pub struct Node {
    pub kind: NodeKind,
    /// None for a node with no value.
    pub ty: Option<Type>,
    /// The position in the block of the statement that made it.
    pub made_by: usize,
    pub span: Span,
    /// The name that that statement assigned.
    pub first_label: Option<Name>,
    pub killed_by: Option<NodeId>,
    /// Whether it must be computed even if nothing needs its value.
    pub is_essential: bool,
    /// In a fragment: the names that a pointer or call may reach here, with the values that they must hold by then.
    pub reaches: Vec<(Name, Operand)>,
    range: Range,
}

#[derive(Clone, Debug)]
pub enum NodeKind {
    /// What the name holds on entry.
    Leaf(Name),
    /// In a fragment: what the name holds after the store or call just before, which may have changed it.
    Reached(Name),
    /// The second or a later result of the statement that made this other node. They follow it in their order.
    Result(NodeId),
    /// Its operands are nodes and constants.
    Inner(Op),
}

#[derive(Clone, Debug)]
pub struct Dag {
    /// In the order made, which is a safe order to compute them in.
    pub nodes: PrimaryMap<NodeId, Node>,
    /// Each name that the block assigns, with the node or constant that it holds at the end.
    pub labels: Vec<(Name, Operand)>,
    pub terminator: Terminator,
    /// The working, if it was asked for.
    pub events: Vec<DagEvent>,
}

/// Something that happened while the statement at this position was added.
#[derive(Clone, Copy, Debug)]
pub struct DagEvent {
    pub at: usize,
    pub kind: EventKind,
}

#[derive(Clone, Copy, Debug)]
pub enum EventKind {
    Made(NodeId),
    /// An equal node was there already.
    Shared(NodeId),
    /// A load gets the value that was last stored in its cell.
    Forwarded,
    Applied(Rule),
    Killed {
        load: NodeId,
        by: NodeId,
    },
    Labelled(Name, Operand),
}

impl Dag {
    /// How often each node's value is needed: by the `outputs`, the terminator, or a node that is itself needed.
    pub fn count_uses(&self, outputs: &[(Name, Operand)]) -> Vec<u32> {
        let mut uses = vec![0; self.nodes.len()];
        let add =
            |uses: &mut [u32], value: Operand| value.as_name().into_iter().for_each(|node| uses[node.index()] += 1);
        outputs.iter().for_each(|&(_, value)| add(&mut uses, value));
        self.terminator.for_each_operand(|value| add(&mut uses, value));
        for (id, node) in self.nodes.iter().rev() {
            if let NodeKind::Result(first) = node.kind
                && uses[id.index()] > 0
                && !self.nodes[first].is_needed(uses[first.index()])
            {
                uses[first.index()] = 1;
            }
            if let NodeKind::Inner(op) = &node.kind
                && node.is_needed(uses[id.index()])
            {
                op.for_each_operand(|value| add(&mut uses, value));
                node.reaches.iter().for_each(|&(_, value)| add(&mut uses, value));
            }
        }
        uses
    }

    /// The labels that are live on exit.
    fn outputs(&self, liveness: &Liveness, block: Block) -> Vec<(Name, Operand)> {
        self.labels.iter().copied().filter(|&(name, _)| liveness.is_live_out(block, name)).collect()
    }
}

impl Node {
    pub fn op(&self) -> Option<&Op> {
        if let NodeKind::Inner(op) = &self.kind { Some(op) } else { None }
    }

    pub fn is_needed(&self, uses: u32) -> bool {
        uses > 0 || self.is_essential
    }
}

pub(super) fn run(function: &mut Function, context: &Context<'_>) {
    super::debug::unbind_dead_names(function);
    let graph = context.graph(function);
    let liveness = Liveness::of(function, &graph);
    let mut builder = DagBuilder::new(function, context, Rules::Algebra);
    context.changed(Changed::Statements);
    if context.reasons.is_some() || function.has_variable_states() {
        builder.keep_events();
    }
    let mut reassembler = Reassembler::default();
    for &block in graph.reverse_postorder() {
        let dag = builder.build(function, block);
        let outputs = dag.outputs(&liveness, block);
        give_reasons(function, block, &dag, &outputs, context);
        let (statements, terminator) = reassembler.reassemble(&dag, &outputs, function, block);
        let body = &mut function.blocks[block];
        let old = std::mem::replace(&mut body.statements, statements);
        body.terminator = terminator;
        if let (Some(log), Some(states)) = (reassembler.log.take(), &mut function.frame_states) {
            debug::rebind(body, &old, &dag, &log, states);
        }
    }
}

fn give_reasons(function: &Function, block: Block, dag: &Dag, outputs: &[(Name, Operand)], context: &Context<'_>) {
    if context.reasons.is_none() {
        return;
    }
    let body = &function.blocks[block];
    let note = |at: usize, reason: &str| match body.statements.get(at) {
        Some(statement) => {
            context.note(function, statement.span, |print| format!("`{}`: {reason}", print.statement(statement)))
        }
        None => context.note(function, body.span, |print| format!("`{}`: {reason}", print.terminator(block))),
    };
    for &DagEvent { at, kind } in &dag.events {
        match kind {
            EventKind::Shared(node) if dag.nodes[node].made_by != at => note(at, "the block has computed this already"),
            EventKind::Forwarded => note(at, "the cell's contents are known"),
            EventKind::Applied(rule) => note(at, rule),
            _ => {}
        }
    }
    for (at, label) in bypassed_copies(body, outputs) {
        note(at, &format!("{} is only one more label for the value", function.names[label]));
    }
    for (node, uses) in dag.nodes.values().zip(dag.count_uses(outputs)) {
        if node.first_label.is_some() && !node.is_needed(uses) {
            note(node.made_by, "nothing needs its value");
        }
    }
}

/// The position and name of each copy that the block itself reads, or that is not live on exit.
fn bypassed_copies(body: &BasicBlock, outputs: &[(Name, Operand)]) -> Vec<(usize, Name)> {
    let mut only_on_exit: FxHashSet<Name> = outputs.iter().map(|&(name, _)| name).collect();
    body.terminator.for_each_use(|name| _ = only_on_exit.remove(&name));
    let mut copies = Vec::new();
    for (at, statement) in body.statements.iter().enumerate().rev() {
        if let Some(dest) = statement.dest()
            && !only_on_exit.remove(&dest)
            && matches!(statement.op, Op::Copy(_))
        {
            copies.push((at, dest));
        }
        statement.op.for_each_use(|name| _ = only_on_exit.remove(&name));
    }
    copies.reverse();
    copies
}

/// One block's way through the pass, for the views.
pub struct Study {
    pub block: Block,
    /// With shared and commuted nodes found, and no algebra.
    pub as_built: Dag,
    pub simplified: Dag,
    /// The names that the block assigns and that are live on exit.
    pub live_out: Vec<Name>,
    /// Its names are those of [`Studies::function`].
    pub reassembled: BasicBlock,
}

pub struct Studies {
    /// The function, with the temporaries that reassembly added.
    pub function: Function,
    pub blocks: Vec<Study>,
}

/// What the pass does with each block of `function`, which must not be in SSA form.
pub fn study(program: &Program, function: &Function, output: Output) -> Studies {
    with_context(program, output, |context| study_blocks(function, context))
}

fn study_blocks(function: &Function, context: &Context<'_>) -> Studies {
    let graph = context.graph(function);
    let liveness = Liveness::of(function, &graph);
    let [mut plain, mut algebraic] = [Rules::SharingOnly, Rules::Algebra].map(|rules| {
        let mut builder = DagBuilder::new(function, context, rules);
        builder.keep_events();
        builder
    });
    let mut studied = function.clone();
    let mut reassembler = Reassembler::default();
    let study = |(block, body): (Block, &BasicBlock)| {
        let simplified = algebraic.build(function, block);
        let outputs = simplified.outputs(&liveness, block);
        let (statements, terminator) = reassembler.reassemble(&simplified, &outputs, &mut studied, block);
        let mut reassembled = BasicBlock { statements, terminator, ..body.clone() };
        super::settle::write_differences(&mut reassembled);
        let live_out = outputs.iter().map(|&(name, _)| name).collect();
        Study { block, as_built: plain.build(function, block), simplified, live_out, reassembled }
    };
    let blocks = function.blocks.iter().filter(|(_, body)| !body.is_exit()).map(study).collect();
    Studies { function: studied, blocks }
}
