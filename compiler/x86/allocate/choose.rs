//! The textbook's *getReg*: which register a value gets, and which value gives way when none is free.

use super::forecast::Hint;
use super::{Allocator, distances};
use crate::analysis::next_use::NextUse;
use crate::tac::Name;
use crate::x86::abi::{CALLEE_SAVED, CALLER_SAVED};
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
    pub(super) fn free_registers(&self, name: Name) -> RegisterSet {
        self.class_of(name) - self.descriptors.occupied() - self.locked
    }

    /// The register that the name should be in when it leaves the block.
    pub(super) fn wish_beyond_block(&self, name: Name) -> Option<Register> {
        let usage = &self.facts.global?.usage;
        let passed_in = || {
            usage[name]
                .passed_in
                .filter(|&register| !self.crosses_calls(name) && !self.advice.shunned(name).contains(register))
        };
        self.preferred[name].or_else(passed_in)
    }

    /// Whether a call is likely to come while the name is live.
    fn crosses_calls(&self, name: Name) -> bool {
        self.facts.global.is_some_and(|global| global.usage[name].crossings >= CROSSINGS_LIKELY * self.at.runs)
    }

    /// An empty register for `name`.
    pub(super) fn choose(&mut self, name: Name, hint: Hint) -> Register {
        let register = match self.choose_free(name, hint) {
            Some(register) => register,
            None => {
                let candidates = self.class_of(name) - self.locked;
                let victim =
                    self.farthest(candidates).expect("an instruction needs no more registers than are allowed");
                self.evict(victim);
                victim
            }
        };
        self.used |= register;
        register
    }

    pub(super) fn choose_free(&mut self, name: Name, hint: Hint) -> Option<Register> {
        let free = self.free_registers(name);
        let wish = hint.wish.filter(|&wish| free.contains(wish));
        let is_expected = hint.outlives_block && wish == self.preferred[name];
        let meets_call = (CALLER_SAVED - hint.avoid).is_empty() || (hint.outlives_block && self.crosses_calls(name));
        let (register, reason) = match wish {
            Some(wish) if is_expected && !(meets_call && CALLER_SAVED.contains(wish) && hint.avoid.contains(wish)) => {
                (wish, "where it is expected later")
            }
            _ if meets_call && let Some(saved) = self.free_callee_saved(name) => (saved, "and calls leave it alone"),
            Some(wish) if meets_call || !hint.avoid.contains(wish) => (wish, "where it will be needed"),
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
            .avoiding(hint.avoid | self.advice.shunned(name))
            .avoiding(self.at.loop_registers)
            .preferring(CALLER_SAVED);
        if hint.outlives_block && self.facts.global.is_some() { best.avoiding(OFTEN_CLAIMED) } else { best }
    }

    /// A free register that calls leave alone, if the name is worth what it costs.
    pub(super) fn free_callee_saved(&self, name: Name) -> Option<Register> {
        let mut free = self.free_registers(name) & CALLEE_SAVED;
        let is_worth_a_push =
            self.facts.global.is_some_and(|global| global.usage[name].crossings >= CROSSINGS_WORTH_A_PUSH);
        if !is_worth_a_push {
            free = free & self.used;
        }
        free.preferring(self.preferred[name]).preferring(self.used).avoiding(self.at.loop_registers).first()
    }

    /// How many steps away the name's next use is.
    pub(super) fn distance(&self, next_use: NextUse) -> usize {
        next_use.step().saturating_sub(self.at.step)
    }

    /// The register among `candidates` that is needed least soon.
    pub(super) fn farthest(&self, candidates: RegisterSet) -> Option<Register> {
        candidates.iter().max_by_key(|&register| self.remoteness(register))
    }

    /// The distance to the next use of a register's contents, weighted from `-O1` on.
    pub(super) fn remoteness(&self, register: Register) -> usize {
        let remoteness = |&name: &Name| self.distance(self.next_uses[name]) * self.weight(name);
        self.descriptors.names_in(register).iter().map(remoteness).min().unwrap_or(usize::MAX)
    }

    fn weight(&self, name: Name) -> usize {
        match self.facts.global {
            None => 1,
            Some(_) if self.facts.routine.constant_of(name).is_some() => CONSTANT_WEIGHT,
            Some(_) if !self.descriptors.is_dirty(name) => CLEAN_WEIGHT,
            // Its store can go before the loop.
            Some(global) if global.invariant_in(self.at.block, name).is_some() => CLEAN_WEIGHT,
            Some(_) => 1,
        }
    }

    /// Whether a name that is read from memory is worth a register too: one is free, and it is read again soon.
    pub(super) fn is_worth_loading(&self, name: Name, next_use: NextUse, next_call: NextUse) -> bool {
        let is_soon = match self.facts.global {
            None => next_use.within(self.at.step_count).is_some(),
            Some(_) => next_use.step() < self.at.step_count + distances::PAST_A_CALL as usize,
        };
        is_soon && next_use < next_call && !self.facts.routine.values[name].stays_home
    }

    pub(super) fn evict(&mut self, register: Register) {
        for name in self.descriptors.copy_of(register) {
            if self.next_uses[name].is_live() {
                let (next_use, is_dirty) = (self.next_uses[name], self.descriptors.is_dirty(name));
                let body = &self.facts.routine.blocks[self.at.block];
                let statement = body.instructions.get(next_use.step()).map(|instruction| instruction.statement);
                self.explain(|recorder| recorder.evicted(register, name, statement, is_dirty));
                self.store(name, |_| String::new());
            }
            self.descriptors.forget(name);
        }
    }
}
