//! What optimized code remembers of the source's frames: which inlined call each statement belongs to, and what the
//! source's variables hold just before it.
//!
//! That is a statement's *frame state*, and its number is part of the statement's span. So it goes wherever a pass
//! moves or copies the statement. It is no operand: it keeps nothing alive, and no pass can decide anything by it.
//!
//! ```text
//! x = a + b;                  t1 = a + b          a is a, b is b
//! y = 2;
//! return x * y;               t2 = t1 << 1        a is a, b is b, x is t1, y is 2
//! ```
//!
//! A name that no longer exists, or whose register has been reused, shows as optimized out. A name that is assigned
//! more than once counts only where it is live, since elsewhere an assignment to it may have been removed.

use std::sync::Arc;

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap, entity_impl};

use super::debug::{FunctionDebug, VariablePlace};
use super::{Function, Name, Operand, Slot, Text};
use crate::source::Span;

/// A state has no more bindings than this, so that work and memory grow with a function's length and no faster.
pub const MOST_BINDINGS: usize = 96;

#[derive(Clone, Debug)]
pub struct FrameStates {
    /// The function's name in the source.
    pub name: Text,
    /// False if only the inlined calls are wanted.
    pub has_variables: bool,
    /// While a pass runs that is not known to keep the states true.
    pub is_in_doubt: bool,
    pub calls: PrimaryMap<CallId, InlinedCall>,
    /// The first is that of a statement of which nothing is known.
    states: Vec<FrameState>,
    /// The names that are, or once were, assigned more than once.
    pub reassigned: EntitySet<Name>,
    fates: SecondaryMap<Name, Fate>,
    /// The slots that a pass has removed or moved a store to.
    stale_slots: EntitySet<Slot>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct CallId(u32);
entity_impl!(CallId, "call");

#[derive(Clone, Debug)]
pub struct InlinedCall {
    pub name: Text,
    /// The callee's name in its definition.
    pub definition: Span,
    pub debug: Option<Arc<FunctionDebug>>,
    pub span: Span,
    /// None if the function itself made the call.
    pub caller: Option<CallId>,
}

#[derive(Clone, Debug, Default)]
pub struct FrameState {
    pub call: Option<CallId>,
    /// Of that call's variables, and of its callers'.
    pub bindings: Arc<[Binding]>,
}

/// A variable of the function or of an inlined call, known by the place that lowering gave it.
pub type VariableId = (Option<CallId>, VariablePlace);

#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Binding {
    pub variable: VariableId,
    /// Its value if lowering made it a name, and else its address. A wider integer holds it in its low bits.
    pub value: Operand,
}

/// What has become of a name's value.
#[derive(Clone, Copy, Debug, Default)]
enum Fate {
    #[default]
    Unchanged,
    Replaced(Operand),
    Lost,
}

impl FrameStates {
    pub fn new(name: Text, has_variables: bool) -> FrameStates {
        let (calls, reassigned, fates, stale_slots) = Default::default();
        FrameStates {
            name,
            has_variables,
            is_in_doubt: false,
            calls,
            states: vec![FrameState::default()],
            reassigned,
            fates,
            stale_slots,
        }
    }

    pub fn at(&self, span: Span) -> &FrameState {
        &self.states[span.state() as usize]
    }

    /// The inlined calls that a statement with this span lies in, innermost first.
    pub fn calls_around(&self, span: Span) -> impl Iterator<Item = (CallId, &InlinedCall)> {
        std::iter::successors(self.at(span).call, |&id| self.calls[id].caller).map(|id| (id, &self.calls[id]))
    }

    /// The bindings that still hold at a statement with this span.
    pub fn bindings(&self, span: Span) -> impl Iterator<Item = Binding> {
        let bindings = self.at(span).bindings.iter();
        bindings.filter_map(|binding| Some(Binding { value: self.resolve(binding.value)?, ..*binding }))
    }

    /// What now stands for `value`, if anything does.
    pub fn resolve(&self, mut value: Operand) -> Option<Operand> {
        while let Operand::Name(name) = value {
            match self.fates[name] {
                Fate::Unchanged => break,
                Fate::Replaced(other) => value = other,
                Fate::Lost => return None,
            }
        }
        match value {
            Operand::Slot(slot, _) if self.stale_slots.contains(slot) => None,
            // A symbol may yet be dropped or renumbered.
            Operand::Symbol(..) | Operand::Vector(..) => None,
            _ => Some(value),
        }
    }

    /// `span` in the state with these parts. Neighbouring statements mostly share one.
    pub fn with(&mut self, span: Span, call: Option<CallId>, bindings: &[Binding]) -> Span {
        let is_same = |state: &FrameState| state.call == call && *state.bindings == *bindings;
        if is_same(self.at(span)) {
            return span;
        }
        if !self.states.last().is_some_and(is_same) {
            self.states.push(FrameState { call, bindings: bindings.into() });
        }
        span.in_state(self.states.len() as u32 - 1)
    }

    /// Gives `span` a state in which each name is what `rename` makes of it.
    pub fn rebind(&mut self, span: &mut Span, mut rename: impl FnMut(Name) -> Option<Operand>) {
        let rebound = self.bindings(*span).filter_map(|binding| match binding.value {
            Operand::Name(name) => Some(Binding { value: rename(name)?, ..binding }),
            _ => Some(binding),
        });
        let bindings: Vec<Binding> = rebound.collect();
        *span = self.with(*span, self.at(*span).call, &bindings);
    }

    /// `span` for a statement that runs at another time than its line does, and so shows no variables.
    pub fn without_variables(&mut self, span: Span) -> Span {
        self.with(span, self.at(span).call, &[])
    }

    /// In SSA form: `name` is gone, and `value` is its equal.
    pub fn replace(&mut self, name: Name, value: Operand) {
        if matches!(self.fates[name], Fate::Unchanged) && self.resolve(value) != Some(name.into()) {
            self.fates[name] = if self.is_in_doubt { Fate::Lost } else { Fate::Replaced(value) };
        }
    }

    /// `name` may no longer hold what it did.
    pub fn lose(&mut self, name: Name) {
        if matches!(self.fates[name], Fate::Unchanged) {
            self.fates[name] = Fate::Lost;
        }
    }

    pub fn lose_slot(&mut self, slot: Slot) {
        self.stale_slots.insert(slot);
    }
}

impl Function {
    /// Whether a debugger is to find the variables by the frame states.
    pub fn has_variable_states(&self) -> bool {
        self.frame_states.as_ref().is_some_and(|states| states.has_variables)
    }

    /// The frame states, if they have variables.
    pub fn variable_states(&mut self) -> Option<&mut FrameStates> {
        self.frame_states.as_deref_mut().filter(|states| states.has_variables)
    }

    /// See [`FrameStates::without_variables`].
    pub fn displaced(&mut self, span: Span) -> Span {
        self.variable_states().map_or(span, |states| states.without_variables(span))
    }

    /// Enters the names that are assigned more than once in [`FrameStates::reassigned`].
    pub fn note_reassigned(&mut self) {
        let mut assigned = EntitySet::new();
        let again = self.parameter_names().chain(self.assigned_names()).filter(|&name| !assigned.insert(name));
        let again: Vec<Name> = again.collect();
        self.variable_states().into_iter().for_each(|states| states.reassigned.extend(again.iter().copied()));
    }
}
