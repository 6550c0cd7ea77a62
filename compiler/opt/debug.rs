//! Keeps the [frame states](crate::tac::frame_state) true while the passes run, so that a debugger shows no stale value.
//!
//! A pass need know nothing of them. Unless it is listed here, it runs with the states taken away, and afterwards each
//! name is *lost* whose definition it has changed, with all that depend on one. So is each slot that it has removed
//! or moved a store to. A debugger then says "optimized out".

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::passes::*;
use crate::analysis::{Body, FlowGraph, Lists, Liveness, Object, Pointers, Role};
use crate::source::Span;
use crate::tac::frame_state::FrameStates;
use crate::tac::{Blocks, Function, MemoryEffect, Name, Op, Operand, Statement, Symbols};

/// These never give a name another value than it had, and tell the states where they rename. Nor do they change what
/// is in memory at any time.
static KEEP_ALL: &[&Pass] = &[
    &ADCE,
    &ARGUMENTS,
    &CONSTANTS,
    &DAG,
    &EFFECTS,
    &FLOW,
    &GLOBALS,
    &GVN,
    &HOIST,
    &IF_CONVERT,
    &INLINE,
    &LOADS,
    &QUERIES,
    &ROTATE,
    &SINK,
    &SSA,
    &TAIL_CALLS,
    &THREAD,
    &UNROLL_FULLY,
    &UNSSA,
    &UNSWITCH,
    &UNUSED,
    &WIDEN,
];
/// The same goes for these, but not as to memory.
static KEEP_NAMES: &[&Pass] = &[&BUILTINS, &DEAD, &DEAD_STORES, &PROMOTE, &SPLIT];

/// A function as it was before a pass that may spoil its states.
pub struct Snapshot {
    blocks: Blocks,
    /// The states, unless the pass may have them.
    withheld: Option<Box<FrameStates>>,
    pointers: Pointers,
}

impl Snapshot {
    pub fn before(pass: &Pass, function: &mut Function, symbols: &Symbols) -> Option<Snapshot> {
        (function.has_variable_states() && !KEEP_ALL.contains(&pass)).then(|| Snapshot {
            blocks: function.blocks.clone(),
            withheld: function.frame_states.take_if(|_| !KEEP_NAMES.contains(&pass)),
            pointers: Pointers::of(function, &FlowGraph::of(function), symbols),
        })
    }

    /// Gives the states back, without what the pass may have made untrue.
    pub fn after(mut self, function: &mut Function, symbols: &Symbols) {
        let was_withheld = self.withheld.is_some();
        let Some(mut states) = self.withheld.take().or(function.frame_states.take()) else { return };
        if self.blocks != function.blocks {
            if was_withheld {
                self.lose_names(function, &mut states);
            }
            self.lose_slots(function, &mut states, symbols);
        }
        function.frame_states = Some(states);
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
                    Some(old) if old.is_call() && statement.is_call() && old.span == statement.span => {}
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
        let mut kept = FxHashMap::<Span, Vec<&Statement>>::default();
        for statement in function.statements().filter(|statement| statement.op.has_effect()) {
            kept.entry(statement.span.in_state(0)).or_default().push(statement);
        }
        let mut may_be_any = false;
        for statement in self.statements().filter(|statement| statement.op.has_effect()) {
            let alike = kept.entry(statement.span.in_state(0)).or_default();
            if let Some(at) = alike.iter().position(|other| other.op == statement.op) {
                alike.remove(at);
                continue;
            }
            statement.op.for_each_memory_effect(symbols, |effect| {
                let MemoryEffect::Writes(region) = effect else { return };
                match self.pointers.object(region.base, region.index) {
                    Some(Object::Slot(slot)) => states.lose_slot(slot),
                    object => may_be_any |= object.is_none(),
                }
            });
        }
        for object in self.pointers.escaped().filter(|_| may_be_any) {
            if let Object::Slot(slot) = object {
                states.lose_slot(slot);
            }
        }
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
