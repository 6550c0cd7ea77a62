//! Keeps the [frame states](crate::tac::frame_state) true through the passes, so that a debugger shows no stale value.
//!
//! A pass need know nothing of them. Unless its row says what it [`Keeps`], the function is compared with a snapshot
//! from before the pass, and the states give up whatever may have become untrue:
//!
//! - each name that the pass has replaced or whose definition it has changed, and all that depend on one;
//! - each slot to which it has removed or moved a store;
//! - all variables, at a statement that it has written.

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::passes::{Keeps, Pass};
use crate::analysis::{Body, FlowGraph, Lists, Liveness, MemoryObject, Pointers, Role};
use crate::source::Span;
use crate::tac::frame_state::FrameStates;
use crate::tac::{Blocks, Function, MemoryEffect, Name, Op, Operand, Statement, Symbols, Terminator};

/// A function as it was before a pass that may spoil its states.
pub struct Snapshot {
    blocks: Blocks,
    pointers: Pointers,
    keeps_names: bool,
}

impl Snapshot {
    pub fn before(pass: &Pass, function: &mut Function, symbols: &Symbols) -> Option<Snapshot> {
        let states = function.variable_states().filter(|states| !states.is_in_doubt && pass.keeps != Keeps::Values)?;
        let keeps_names = pass.keeps == Keeps::Names;
        states.is_in_doubt = !keeps_names;
        let pointers = Pointers::of(function, &FlowGraph::of(function), symbols);
        Some(Snapshot { blocks: function.blocks.clone(), pointers, keeps_names })
    }

    /// Takes from the states what the pass may have made untrue. A copy that it has made of the function stays in
    /// doubt.
    pub fn after(self, function: &mut Function, symbols: &Symbols) {
        let Some(mut states) = function.frame_states.take() else { return };
        states.is_in_doubt = false;
        if self.blocks != function.blocks {
            self.lose_slots(function, &mut states, symbols);
            if !self.keeps_names {
                self.lose_names(function, &mut states);
                self.unbind_new_statements(function, &mut states);
            }
        }
        function.frame_states = Some(states);
    }

    fn unbind_new_statements(&self, function: &mut Function, states: &mut FrameStates) {
        let mut old = BySpan::of(self.statements());
        let mut jumps = FxHashMap::<Span, Vec<Vec<Operand>>>::default();
        let operands = |jump: &Terminator| {
            let mut operands = Vec::new();
            jump.for_each_operand(|operand| operands.push(operand));
            operands
        };
        self.blocks.values().for_each(|body| jumps.entry(body.span).or_default().push(operands(&body.terminator)));
        for body in function.blocks.values_mut() {
            for statement in body.statements.iter_mut().filter(|statement| !old.take(statement)) {
                statement.span = states.without_variables(statement.span);
            }
            if !jumps.get(&body.span).is_some_and(|old| old.contains(&operands(&body.terminator))) {
                body.span = states.without_variables(body.span);
            }
        }
    }

    fn statements(&self) -> impl Iterator<Item = &Statement> {
        self.blocks.values().flat_map(|body| &body.statements)
    }

    fn lose_names(&self, function: &Function, states: &mut FrameStates) {
        let mut old = SecondaryMap::<Name, Option<&Statement>>::new();
        self.statements().for_each(|statement| statement.results.iter().for_each(|&name| old[name] = Some(statement)));
        let (mut changed, mut readers): (Vec<Name>, _) = (states.reassigned.iter().collect(), Vec::new());
        for statement in function.statements() {
            for &name in &*statement.results {
                // Taking it out makes a second assignment count as a change.
                match old[name].take() {
                    // What a call gives can be seen from outside, so no pass changes it.
                    Some(old)
                        if old.is_call()
                            && statement.is_call()
                            && old.span.in_state(0) == statement.span.in_state(0) => {}
                    Some(old) if computes_the_same(&old.op, &statement.op) => {
                        statement.op.for_each_use(|operand| readers.push((operand, name)))
                    }
                    _ => changed.push(name),
                }
            }
        }
        changed.extend(old.iter().filter(|(_, statement)| statement.is_some()).map(|(removed, _)| removed));
        let (readers, mut lost) = (Lists::new(function.names.len(), &readers), EntitySet::new());
        while let Some(name) = changed.pop() {
            if lost.insert(name) {
                states.lose(name);
                changed.extend(&readers[name]);
            }
        }
    }

    fn lose_slots(&self, function: &Function, states: &mut FrameStates, symbols: &Symbols) {
        let (mut kept, mut may_be_any) = (BySpan::of(function.statements().filter(|own| own.op.has_effect())), false);
        for statement in self.statements().filter(|statement| statement.op.has_effect() && !kept.take(statement)) {
            statement.op.for_each_memory_effect(symbols, |effect| {
                let MemoryEffect::Writes(region) = effect else { return };
                match self.pointers.object(region.base, region.index) {
                    Some(MemoryObject::Slot(slot)) => states.lose_slot(slot),
                    object => may_be_any |= object.is_none(),
                }
            });
        }
        for object in self.pointers.escaped().filter(|_| may_be_any) {
            if let MemoryObject::Slot(slot) = object {
                states.lose_slot(slot);
            }
        }
    }
}

/// Operations, by their places in the source.
struct BySpan<'a>(FxHashMap<Span, Vec<&'a Op>>);

impl<'a> BySpan<'a> {
    fn of(statements: impl Iterator<Item = &'a Statement>) -> BySpan<'a> {
        let mut map = FxHashMap::<Span, Vec<&Op>>::default();
        statements.for_each(|statement| map.entry(statement.span.in_state(0)).or_default().push(&statement.op));
        map.values_mut().for_each(|ops| ops.reverse());
        BySpan(map)
    }

    /// Takes out one that is the same as `statement`, if there is one.
    fn take(&mut self, statement: &Statement) -> bool {
        let Some(ops) = self.0.get_mut(&statement.span.in_state(0)) else { return false };
        ops.iter().rposition(|op| computes_the_same(op, &statement.op)).map(|at| ops.remove(at)).is_some()
    }
}

/// Blocks may have been renumbered.
fn computes_the_same(old: &Op, new: &Op) -> bool {
    let values = |incoming: &[(_, Operand)]| incoming.iter().map(|&(_, value)| value).collect::<Vec<_>>();
    match (old, new) {
        (Op::Phi(old), Op::Phi(new)) => values(old) == values(new),
        _ => old == new,
    }
}

/// Unbinds each name of [`FrameStates::reassigned`] wherever it is not live.
pub fn unbind_dead_names(function: &mut Function) {
    if !function.has_variable_states() {
        return;
    }
    function.note_reassigned();
    let liveness = Liveness::of(function, &FlowGraph::of(function));
    let Some(mut states) = function.frame_states.take() else { return };
    let reassigned = states.reassigned.clone();
    let mut is_live = SecondaryMap::<Name, bool>::new();
    for block in function.blocks.keys() {
        liveness.live_out(block).for_each(|name| is_live[name] = true);
        for step in (0..=function.blocks[block].statements.len()).rev() {
            if step < function.step_count(block) {
                let results = function.blocks[block].statements.get(step).map_or(&[][..], |own| &own.results);
                results.iter().for_each(|&name| is_live[name] = false);
                function.for_each_mention(block, step, |name, role| is_live[name] |= role != Role::Assigned);
            }
            let body = &mut function.blocks[block];
            let span = body.statements.get_mut(step).map_or(&mut body.span, |statement| &mut statement.span);
            states.rebind(span, |name| (is_live[name] || !reassigned.contains(name)).then_some(name.into()));
        }
        liveness.live_in(block).for_each(|name| is_live[name] = false);
    }
    function.frame_states = Some(states);
}

/// Gives every statement and terminator a state with the names that `rename` gives.
pub fn rename(function: &mut Function, rename: impl Fn(Name) -> Name) {
    let Some(states) = function.frame_states.as_mut().filter(|states| states.has_variables) else { return };
    for span in function.blocks.values_mut().flat_map(|body| body.spans_mut()) {
        states.rebind(span, |name| Some(rename(name).into()));
    }
}
