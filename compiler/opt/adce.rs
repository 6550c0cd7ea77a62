//! Aggressive dead code elimination: everything is dead until it is shown to matter.
//!
//! A statement matters if it has an effect, if one that matters reads its value, or if it is a branch that decides
//! whether one that matters runs (see [`ControlDependence`]). Unlike liveness, this removes values that only feed each
//! other, branches around nothing, and whole idle loops, provided that they are sure to end.
//!
//! ```text
//! L:  i.1 = φ(0, i.2)
//!     i.2 = i.1 + 1           i is live all around the loop, but nothing that matters reads it,
//!     if i.2 < n goto L       and the return runs whichever way this goes
//!     return n
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use super::context::Context;
use super::edit;
use crate::analysis::definitions::{Definitions, sites};
use crate::analysis::induction::Induction;
use crate::analysis::{Changed, ControlDependence, FlowGraph, Loops, sized_map};
use crate::tac::{Block, Effects, Expr, Function, Name, Op, Statement, Symbols, Terminator, UnaryOp};

pub fn run(function: &mut Function, context: &Context<'_>) {
    let (graph, definitions) = (context.graph(function), context.definitions(function));
    let essential = essential_jumps(function, &graph, &context.loops(function), &definitions);
    let dependence = ControlDependence::of(&graph, &essential);
    let marks = mark(function, &essential, &definitions, &dependence, context.symbols);

    let mut lost_edges = false;
    for block in graph.blocks() {
        sweep_statements(function, block, &marks, context);
        let body = &function.blocks[block];
        if marks.keeps_jump.contains(block) || body.terminator.only_target().is_some() {
            continue;
        }
        let Some(target) = dependence.toward_exit(graph.successors(block)) else { continue };
        if graph.successors(block).len() > 1 {
            context.note(function, body.span, |print| {
                format!("`{}` is dead: nothing that matters depends on the way taken", print.terminator(block))
            });
            lost_edges = true;
        }
        function.blocks[block].terminator = Terminator::Goto(target);
        context.changed(Changed::Statements);
    }
    if lost_edges || graph.has_unreachable_blocks() {
        edit::prune(function, context.cache);
    }
}

/// A library's function that is declared to write nothing is also taken to return. One of the program's own may have
/// been found to write nothing, and yet loop for ever.
fn has_effect(statement: &Statement, symbols: &Symbols) -> bool {
    let callee = statement.op.call().and_then(|call| call.direct_callee()).map(|callee| &symbols[callee]);
    statement.op.has_effect()
        && !callee.is_some_and(|own| {
            own.effects <= Effects::ReadsMemory && own.objection.is_none() && own.library_name().is_some()
        })
}

fn sweep_statements(function: &mut Function, block: Block, marks: &Marks, context: &Context<'_>) {
    let is_dead = |statement: &mut Statement| {
        !has_effect(statement, context.symbols) && statement.results.iter().all(|&dest| !marks.is_read[dest])
    };
    for statement in function.blocks[block].statements.extract_if(.., is_dead).collect::<Vec<_>>() {
        if let (
            Op::Copy(source) | Op::Compute(Expr::Unary(UnaryOp::Truncate | UnaryOp::Opaque, source)),
            Some(states),
        ) = (&statement.op, function.variable_states())
        {
            states.replace(statement.results[0], *source);
        }
        context.note(function, statement.span, |print| {
            format!("`{}` is dead: no effect depends on it", print.statement(&statement))
        });
    }
}

/// The blocks that leave the function, or close a cycle that might go on for ever.
fn essential_jumps(function: &Function, graph: &FlowGraph, loops: &Loops, definitions: &Definitions) -> Vec<Block> {
    let finite_latch = |header: Block| {
        let counted =
            loops.headed_by(header).and_then(|id| Induction::of(function, definitions, loops, id).counted(function));
        counted.filter(|counted| counted.is_finite()).map(|counted| counted.latch)
    };
    let is_essential = |&block: &Block| {
        let successors = graph.successors(block);
        let is_endless = |header: Block| successors.len() != 2 || finite_latch(header) != Some(block);
        successors.is_empty() || successors.iter().any(|&to| graph.retreats(block, to) && is_endless(to))
    };
    graph.reverse_postorder().iter().copied().filter(is_essential).collect()
}

/// What has been found to matter.
#[derive(Default)]
struct Marks {
    is_read: SecondaryMap<Name, bool>,
    must_run: EntitySet<Block>,
    keeps_jump: EntitySet<Block>,
    /// Marked, but what they in turn need is not yet.
    pending_names: Vec<Name>,
    pending_blocks: Vec<Block>,
}

fn mark(
    function: &Function,
    essential: &[Block],
    definitions: &Definitions,
    dependence: &ControlDependence,
    symbols: &Symbols,
) -> Marks {
    let mut marks = Marks { is_read: sized_map(function.names.len()), ..Marks::default() };
    essential.iter().for_each(|&block| marks.keep_jump(function, block));
    for (site, statement) in sites(function, function.blocks.keys()) {
        if has_effect(statement, symbols) {
            marks.keep(function, site.block, &statement.op);
        }
    }
    loop {
        if let Some(name) = marks.pending_names.pop() {
            if let Some(site) = definitions.site(name.into()) {
                marks.keep(function, site.block, &function[site].op);
            }
        } else if let Some(block) = marks.pending_blocks.pop() {
            dependence.deciders(block).for_each(|decider| marks.keep_jump(function, decider));
        } else {
            return marks;
        }
    }
}

impl Marks {
    fn keep(&mut self, function: &Function, block: Block, op: &Op) {
        op.for_each_use(|name| self.read(name));
        self.run(block);
        // A φ's value depends on the edge by which control comes.
        if let Op::Phi(incoming) = op {
            incoming.iter().for_each(|&(from, _)| self.keep_jump(function, from));
        }
    }

    fn keep_jump(&mut self, function: &Function, block: Block) {
        if self.keeps_jump.insert(block) {
            function.blocks[block].terminator.for_each_use(|name| self.read(name));
            self.run(block);
        }
    }

    fn read(&mut self, name: Name) {
        if !std::mem::replace(&mut self.is_read[name], true) {
            self.pending_names.push(name);
        }
    }

    fn run(&mut self, block: Block) {
        if self.must_run.insert(block) {
            self.pending_blocks.push(block);
        }
    }
}
