//! Turns a DAG back into statements.
//!
//! Nodes are computed in the order that [Ershov numbers](super::ershov) give, which keeps stores and calls in theirs.
//! A node goes straight into a name that must hold it at the end, provided that the name's old value is no longer
//! needed. If it still is, a node with no effect waits until something asks for it, by when the name is often free.
//! What is left is done by copies at the end, with a temporary to break each cycle.
//!
//! ```text
//! t = a + b           c = b * 2           the sum is wanted in b, so it waits
//! c = b * 2           b = a + b           until the product has read b's old value
//! b = t
//! ```

use cranelift_entity::{EntityRef, SecondaryMap};
use smallvec::SmallVec;

use super::debug::Log;
use super::{Dag, ErshovNumbers, NodeId, NodeKind};
use crate::source::Span;
use crate::tac::{Block, Function, Name, Names, Op, Operand, Statement, Terminator};

#[derive(Clone, Default)]
struct NameDemands {
    /// The node or constant that the name holds at this point of the new code.
    holds: Option<Operand>,
    /// What it must hold at each later point where it can be seen, the nearest last.
    demands: SmallVec<[Operand; 1]>,
}

#[derive(Clone, Default)]
struct NodeState {
    /// How many reads of it are still to come.
    uses: u32,
    /// The names that hold it now.
    holders: SmallVec<[Name; 2]>,
    wanted_in: SmallVec<[Name; 2]>,
    is_waiting: bool,
    /// Its place in the order of evaluation, from 1, and that of the last node that reads it.
    place: u32,
    last_reader: u32,
}

/// Keeps its table of names from one block to the next.
#[derive(Default)]
pub struct Reassembler {
    names: SecondaryMap<Name, NameDemands>,
    /// Of the last block, if a debugger needs it.
    pub log: Option<Log>,
}

impl Reassembler {
    /// `outputs` are the names that are live on exit, with their values.
    pub fn reassemble(
        &mut self,
        dag: &Dag,
        outputs: &[(Name, Operand)],
        function: &mut Function,
        block: Block,
    ) -> (Vec<Statement>, Terminator) {
        let (uses, span) = (dag.count_uses(outputs), function.blocks[block].span);
        let order = ErshovNumbers::of(dag, |name| function.is_temporary(name)).evaluation_order(dag, &uses);
        let mut emitter = BlockEmitter {
            dag,
            keeps_authors_names: function.is_fragment(),
            log: function.has_variable_states().then(Log::default),
            names: &mut function.names,
            states: &mut self.names,
            nodes: uses.into_iter().map(|uses| NodeState { uses, ..NodeState::default() }).collect(),
            touched: Vec::new(),
            statements: Vec::with_capacity(dag.nodes.len()),
        };
        emitter.note_places(&order);
        emitter.note_demands(outputs);
        emitter.write_nodes(&order);
        emitter.meet_demands(outputs, span);
        let mut terminator = dag.terminator.clone();
        terminator.for_each_operand_mut(|operand| *operand = emitter.read(*operand));
        let BlockEmitter { touched, statements, log, .. } = emitter;
        self.log = log;
        touched.into_iter().for_each(|name| self.names[name] = NameDemands::default());
        (statements, terminator)
    }
}

struct BlockEmitter<'a> {
    dag: &'a Dag,
    /// Whether a value goes by the name that a fragment's author gave it if it can, even for a short while.
    /// Selection does better with temporaries.
    keeps_authors_names: bool,
    names: &'a mut Names,
    states: &'a mut SecondaryMap<Name, NameDemands>,
    nodes: Vec<NodeState>,
    touched: Vec<Name>,
    statements: Vec<Statement>,
    log: Option<Log>,
}

impl BlockEmitter<'_> {
    fn is_needed(&self, node: NodeId) -> bool {
        self.dag.nodes[node].is_needed(self.nodes[node.index()].uses)
    }

    fn note_places(&mut self, order: &[NodeId]) {
        for (place, &id) in (1..).zip(order) {
            self.nodes[id.index()].place = place;
            if let NodeKind::Inner(op) = &self.dag.nodes[id].kind {
                op.for_each_use(|operand| self.nodes[operand.index()].last_reader = place);
            }
        }
        self.dag.terminator.for_each_use(|operand| self.nodes[operand.index()].last_reader = u32::MAX);
    }

    /// Whether the name has no need to hold anything else for as long as the node's value is needed.
    fn is_idle_during(&self, name: Name, node: NodeId) -> bool {
        let Some(demand) = self.states[name].demands.last() else { return true };
        let state = &self.nodes[node.index()];
        let is_later = |next: NodeId| self.nodes[next.index()].place >= state.last_reader.max(state.place + 1);
        self.keeps_authors_names
            && state.wanted_in.is_empty()
            && demand.as_name().map_or(state.last_reader != u32::MAX, is_later)
    }

    fn note_demands(&mut self, outputs: &[(Name, Operand)]) {
        let needed: Vec<_> =
            self.dag.nodes.iter().rev().filter(|&(id, node)| !node.reaches.is_empty() && self.is_needed(id)).collect();
        for &(name, value) in outputs.iter().chain(needed.into_iter().flat_map(|(_, node)| &node.reaches)) {
            self.states[name].demands.push(value);
            self.touched.push(name);
            if let Operand::Name(node) = value {
                self.nodes[node.index()].wanted_in.push(name);
            }
        }
    }

    fn write_nodes(&mut self, order: &[NodeId]) {
        // A name holds its leaf from the start, however late that is first read.
        for (id, node) in &self.dag.nodes {
            if let NodeKind::Leaf(name) = node.kind {
                self.set(name, Some(id.into()));
            }
        }
        let mut waiting = Vec::new();
        for &id in order {
            let NodeKind::Inner(op) = &self.dag.nodes[id].kind else { continue };
            op.for_each_use(|operand| self.stop_waiting(operand));
            if matches!(op, Op::Compute(_)) && !self.nodes[id.index()].wanted_in.is_empty() && self.target(id).is_none()
            {
                self.nodes[id.index()].is_waiting = true;
                waiting.push(id);
            } else {
                self.write(id);
            }
        }
        // Each that finds its name free may free another's.
        for &id in waiting.iter().rev() {
            if self.target(id).is_some() {
                self.stop_waiting(id);
            }
        }
        waiting.into_iter().for_each(|id| self.stop_waiting(id));
    }

    fn stop_waiting(&mut self, node: NodeId) {
        if std::mem::take(&mut self.nodes[node.index()].is_waiting) {
            self.write(node);
        }
    }

    /// Whether `name` can be overwritten by a statement that reads its value `reads` times.
    fn is_free(&self, name: Name, reads: impl Fn(NodeId) -> u32) -> bool {
        let Some(Operand::Name(held)) = self.states[name].holds else { return true };
        let state = &self.nodes[held.index()];
        state.uses == reads(held) || state.holders.len() > 1
    }

    fn is_free_for(&self, name: Name, node: NodeId) -> bool {
        self.is_free(name, |held| self.reads_of(held, node))
    }

    /// How many of the operands of `reader` are `node`.
    fn reads_of(&self, node: NodeId, reader: NodeId) -> u32 {
        let mut reads = 0;
        if let NodeKind::Inner(op) = &self.dag.nodes[reader].kind {
            op.for_each_use(|operand| reads += u32::from(operand == node));
        }
        reads
    }

    /// A name that needs the node next, and can take it now.
    fn target(&self, node: NodeId) -> Option<Name> {
        let is_ready =
            |&name: &Name| self.states[name].demands.last() == Some(&node.into()) && self.is_free_for(name, node);
        let authors = self.dag.nodes[node].first_label.filter(|_| self.keeps_authors_names);
        authors.into_iter().chain(self.nodes[node.index()].wanted_in.iter().rev().copied()).find(is_ready)
    }

    fn write(&mut self, id: NodeId) {
        let node = &self.dag.nodes[id];
        let NodeKind::Inner(op) = &node.kind else { unreachable!("a leaf needs no statement") };
        self.meet_demands(&node.reaches, node.span);
        let may_assign = !matches!(op, Op::Load(_));
        if may_assign {
            node.reaches.iter().for_each(|&(name, _)| self.save(name, Some(id), node.span));
        }
        let dest = self.destination(id);
        let mut op = op.clone();
        op.for_each_operand_mut(|operand| *operand = self.read(*operand));
        self.statements.push(Statement { results: dest.into(), op, span: node.span });
        self.log.iter_mut().for_each(|log| log.origins.push(Some(node.made_by)));
        if may_assign {
            // The nodes for what the reached names hold afterwards were made right after the node.
            for (later, &(name, _)) in (id.index() + 1..).zip(&node.reaches) {
                self.set(name, Some(NodeId::new(later).into()));
            }
        }
        if let Some(dest) = dest {
            self.set(dest, Some(id.into()));
        }
        let later = (id.index() + 1 + node.reaches.len()..self.dag.nodes.len()).map(NodeId::new);
        for result in later.take_while(|&later| matches!(self.dag.nodes[later].kind, NodeKind::Result(_))) {
            let dest = self.destination(result).expect("a result has a value");
            self.statements.last_mut().expect("it was just written").results.push(dest);
            self.set(dest, Some(result.into()));
        }
    }

    /// The name to compute the node in, if it has a value.
    fn destination(&mut self, id: NodeId) -> Option<Name> {
        let node = &self.dag.nodes[id];
        let is_taken = |name: Name| {
            matches!(node.kind, NodeKind::Result(_))
                && self.statements.last().is_some_and(|last| last.results.contains(&name))
        };
        let is_spare = |&name: &Name| self.is_idle_during(name, id) && self.is_free_for(name, id);
        let ty = node.ty?;
        let chosen = self.target(id).or(node.first_label.filter(is_spare)).filter(|&name| !is_taken(name));
        Some(chosen.unwrap_or_else(|| self.names.temporary(ty)))
    }

    fn read(&mut self, value: Operand) -> Operand {
        let Operand::Name(node) = value else { return value };
        let state = &mut self.nodes[node.index()];
        state.uses -= 1;
        state.holders[0].into()
    }

    fn set(&mut self, name: Name, value: Option<Operand>) {
        if let Some(Operand::Name(old)) = std::mem::replace(&mut self.states[name].holds, value) {
            let holders = &mut self.nodes[old.index()].holders;
            holders.swap_remove(holders.iter().position(|&holder| holder == name).expect("the two tables agree"));
        }
        if let Some(Operand::Name(new)) = value {
            self.nodes[new.index()].holders.push(name);
        }
        self.touched.push(name);
        if let (Some(log), Some(value)) = (&mut self.log, value) {
            log.holdings.push((self.statements.len(), name, value));
        }
    }

    fn copy(&mut self, dest: Name, value: Operand, span: Span) {
        let source = self.read(value);
        self.statements.push(Statement::copy(dest, source, span));
        self.log.iter_mut().for_each(|log| log.origins.push(None));
        self.set(dest, Some(value));
    }

    /// Copies the name's value to a temporary if it would otherwise be lost while still needed after `node`.
    fn save(&mut self, name: Name, node: Option<NodeId>, span: Span) {
        let Some(held @ Operand::Name(held_node)) = self.states[name].holds else { return };
        let is_lost = |holder: &Name| {
            *holder == name
                || node.is_some_and(|node| self.dag.nodes[node].reaches.iter().any(|(reached, _)| reached == holder))
        };
        let reads = node.map_or(0, |node| self.reads_of(held_node, node));
        let state = &self.nodes[held_node.index()];
        if state.uses > reads && state.holders.iter().all(is_lost) {
            let temporary = self.names.temporary(self.names.ty(name));
            self.nodes[held_node.index()].uses += 1;
            self.copy(temporary, held, span);
        }
    }

    /// Makes each name hold its value, as if all were assigned at once.
    fn meet_demands(&mut self, demands: &[(Name, Operand)], span: Span) {
        demands.iter().filter_map(|(_, value)| value.as_name()).for_each(|node| self.stop_waiting(node));
        let mut unmet = Vec::new();
        for &(name, value) in demands {
            self.states[name].demands.pop();
            if self.states[name].holds == Some(value) {
                self.read(value);
            } else {
                unmet.push((name, value));
            }
        }
        // A copy that frees a name comes after it in most blocks and before it in the rest, so go both ways.
        for _ in 0..2 {
            unmet.retain(|&(name, value)| {
                let is_free = self.is_free(name, |_| 0);
                if is_free {
                    self.copy(name, value, span);
                }
                !is_free
            });
            unmet.reverse();
        }
        for (name, value) in unmet {
            self.save(name, None, span);
            self.copy(name, value, span);
        }
    }
}
