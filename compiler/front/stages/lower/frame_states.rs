//! Gives each statement of a new function its first [frame state](crate::tac::frame_state).
//!
//! A variable that is a name is bound where it is sure to have been assigned, or is live. One in a slot is bound to
//! that from the end of the prologue on.

use cranelift_entity::SecondaryMap;

use crate::analysis::{Dominators, FlowGraph, Liveness};
use crate::source::{Sources, Span};
use crate::tac::debug::VariablePlace;
use crate::tac::frame_state::{Binding, FrameStates, MOST_BINDINGS};
use crate::tac::{Block, Function, Name, Operand};

pub(super) fn begin(function: &mut Function, name: &str, with_variables: bool, sources: &Sources) {
    // Only a span outside macros has room for a state.
    function.blocks.values_mut().flat_map(|body| body.spans_mut()).for_each(|span| *span = sources.written(*span));
    let mut states = FrameStates::new(name.into(), with_variables);
    if with_variables {
        let prologue = sources.written(function.span);
        bind_variables(function, &mut states, |span| span == prologue);
    }
    function.frame_states = Some(Box::new(states));
    function.note_reassigned();
}

fn bind_variables(function: &mut Function, states: &mut FrameStates, is_prologue: impl Fn(Span) -> bool) {
    let (mut of_names, mut of_slots) = (SecondaryMap::<Name, Option<Binding>>::new(), Vec::new());
    for place in function.debug.iter().flat_map(|debug| debug.variables()).map(|variable| variable.place) {
        let bound_to = |value| Binding { variable: (None, place), value };
        match place {
            VariablePlace::Name(name) | VariablePlace::Behind(name) => of_names[name] = Some(bound_to(name.into())),
            VariablePlace::Slot(slot) => of_slots.push(bound_to(Operand::Slot(slot, 0))),
            VariablePlace::Symbol(_) | VariablePlace::Nowhere => {}
        }
    }
    of_slots.truncate(MOST_BINDINGS / 2);
    // The variables that were bound first give way to the latest.
    let bind = |bound: &mut Vec<Binding>, name: Name| {
        if let Some(binding) = of_names[name].filter(|binding| !bound.contains(binding)) {
            bound.drain(..usize::from(bound.len() + of_slots.len() == MOST_BINDINGS));
            bound.push(binding);
        }
    };
    let graph = FlowGraph::of(function);
    let (dominators, liveness) = (Dominators::of(&graph), Liveness::of(function, &graph));
    let mut at_end = SecondaryMap::<Block, Vec<Binding>>::new();
    for &block in dominators.preorder() {
        let mut bound = dominators.immediate(block).map(|above| at_end[above].clone()).unwrap_or_default();
        let parameters = function.parameter_names().filter(|_| block == Block::FIRST);
        parameters.chain(liveness.live_in(block)).for_each(|name| bind(&mut bound, name));
        let body = &mut function.blocks[block];
        let steps = body.statements.iter_mut().map(|statement| (&mut statement.span, &statement.results[..]));
        for (span, results) in steps.chain([(&mut body.span, &[][..])]) {
            let slots = if is_prologue(*span) { &[] } else { &of_slots[..] };
            *span = states.with(*span, None, &[&bound, slots].concat());
            results.iter().for_each(|&name| bind(&mut bound, name));
        }
        at_end[block] = bound;
    }
}
