//! Which of the free registers a value should get, and which values are cheap to spill.

use super::distances;
use crate::analysis::next_use::NextUse;
use crate::tac::Name;
use crate::x86::abi::{CALLEE_SAVED, CALLER_SAVED};
use crate::x86::allocate::Allocator;
use crate::x86::allocate::forecast::Hint;
use crate::x86::register::{RAX, RCX, RDX, Register, RegisterSet};

/// A callee-saved register costs a push and a pop in every call of the function. A value earns one by being live
/// across this many calls, on average.
const CROSSINGS_WORTH_A_PUSH: f32 = 0.4;

/// A value that is live across this many calls, for each run of the code here, is likely to meet one.
const CROSSINGS_LIKELY: f32 = 0.75;

/// How many times farther off a value seems if it is cheap to get back: a constant needs no store and no load, and a
/// value that is at home no store.
const CONSTANT_WEIGHT: usize = 4;
pub const CLEAN_WEIGHT: usize = 3;

/// Divisions and shifts claim these, so a long-lived value is better off elsewhere.
const OFTEN_CLAIMED: RegisterSet = RegisterSet::of(&[RAX, RCX, RDX]);

impl Allocator<'_> {
    /// The hint for a name that is loaded from its home.
    pub fn hint_for_load(&self, name: Name, wanted: Option<Register>) -> Hint {
        let outlives_block = self.inputs.liveness.is_live_out(self.at.block, name) && self.next_uses[name].is_live();
        let wanted = wanted.or(if outlives_block { self.preferred[name] } else { None });
        Hint { wanted, avoid: RegisterSet::EMPTY, outlives_block }
    }

    /// The register that the name should be in when it leaves the block.
    pub fn wanted_beyond_block(&self, name: Name) -> Option<Register> {
        let usage = &self.inputs.global?.usage;
        let passed_in = || {
            usage[name]
                .passed_in
                .filter(|&register| !self.crosses_calls(name) && !self.feedback.avoided(name).contains(register))
        };
        self.preferred[name].or_else(passed_in)
    }

    /// Whether a call is likely to come while the name is live.
    fn crosses_calls(&self, name: Name) -> bool {
        self.inputs.global.is_some_and(|global| {
            global.crosses(name, CROSSINGS_LIKELY * self.at.runs) && !global.before_calls.contains(self.at.block)
        })
    }

    pub fn best_free_register(&mut self, name: Name, hint: Hint) -> Option<Register> {
        let free = self.free_registers(name);
        let wanted = hint.wanted.filter(|&wanted| free.contains(wanted));
        let is_expected = hint.outlives_block && wanted == self.preferred[name];
        let meets_call = (CALLER_SAVED - hint.avoid).is_empty() || (hint.outlives_block && self.crosses_calls(name));
        let (register, reason) = match wanted {
            Some(wanted)
                if is_expected && !(meets_call && CALLER_SAVED.contains(wanted) && hint.avoid.contains(wanted)) =>
            {
                (wanted, "where it is expected later")
            }
            _ if meets_call && let Some(saved) = self.free_callee_saved(name) => (saved, "and calls leave it alone"),
            Some(wanted) if meets_call || !hint.avoid.contains(wanted) => (wanted, "where it will be needed"),
            _ => (self.least_wanted(name, hint).first()?, ""),
        };
        self.explain(|recorder| recorder.took_free(register, name, reason));
        Some(register)
    }

    /// The free registers that cost no push, and that are least likely to be needed for something else.
    fn least_wanted(&self, name: Name, hint: Hint) -> RegisterSet {
        let best = self
            .free_registers(name)
            .preferring(CALLER_SAVED | self.used)
            .avoiding(hint.avoid | self.feedback.avoided(name))
            .avoiding(self.at.loop_registers)
            .preferring(CALLER_SAVED);
        if hint.outlives_block && self.inputs.global.is_some() { best.avoiding(OFTEN_CLAIMED) } else { best }
    }

    /// A free register that calls leave alone, if the name is worth what it costs.
    pub fn free_callee_saved(&self, name: Name) -> Option<Register> {
        let mut free = self.free_registers(name) & CALLEE_SAVED;
        let is_worth_a_push = self.inputs.global.is_some_and(|global| global.crosses(name, CROSSINGS_WORTH_A_PUSH));
        if !is_worth_a_push {
            free = free & self.used;
        }
        free.preferring(self.preferred[name]).preferring(self.used).avoiding(self.at.loop_registers).first()
    }

    /// How many times farther its next use should seem. At `-O0` the book's rule stands as it is.
    pub fn cheapness(&self, name: Name) -> usize {
        match self.inputs.global {
            None => 1,
            Some(_) if self.inputs.routine.constant_of(name).is_some() => CONSTANT_WEIGHT,
            Some(_) if !self.descriptors.is_dirty(name) => CLEAN_WEIGHT,
            // Its store can go before the loop.
            Some(global) if global.invariant_in(self.at.block, name).is_some() => CLEAN_WEIGHT,
            Some(_) => 1,
        }
    }

    /// Whether a name that is read from memory is worth a register too: one is free, and it is read again soon.
    pub fn is_worth_loading(&self, name: Name, next_use: NextUse, next_call: NextUse) -> bool {
        let is_soon = match self.inputs.global {
            None => next_use.within(self.at.step_count).is_some(),
            Some(_) => next_use.step() < self.at.step_count + distances::PAST_A_CALL as usize,
        };
        is_soon && next_use < next_call && !self.inputs.routine.values[name].stays_home
    }
}
