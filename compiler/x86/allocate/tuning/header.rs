//! The descriptors at a loop's header. Registers go to what the loop uses most, so that the loads happen before it:
//!
//! 1. the callee-saved ones to the names that would lose most at the loop's calls;
//! 2. the rest, but for a few spare ones, to the other names that it uses;
//! 3. what is left stays with values that only pass through.

use super::WholeFunction;
use crate::analysis::LoopId;
use crate::tac::Name;
use crate::x86::abi::{CALLEE_SAVED, CALLER_SAVED};
use crate::x86::allocate::Allocator;
use crate::x86::allocate::descriptors::Holding;
use crate::x86::register::{Register, RegisterSet};

/// A constant is made again cheaply, so its uses count for only this much.
const CONSTANT_WORTH: f32 = 0.5;
/// Of two names that would lose as much at calls, the one that is used more comes first.
const TIE_BREAK: f32 = 0.1;
/// Of each class, so many registers are left for the values that a loop makes and uses up in one iteration.
const SPARE_REGISTERS: u32 = 2;

/// A name that a loop uses, at its header.
#[derive(Clone, Copy)]
struct LoopValue {
    name: Name,
    /// How often it is read or assigned in the loop.
    weight: f32,
    /// How often it is live across a call there.
    crossings: f32,
    arrives_in: Option<Register>,
    is_dirty: bool,
}

impl LoopValue {
    /// What it costs to be in a caller-saved register or none: a store and a load at each call, or a load at each use.
    fn loss_at_calls(&self) -> f32 {
        self.weight.min(2.0 * self.crossings)
    }
}

/// A loop header's descriptors, as they are decided.
struct HeaderRegisters<'a> {
    allocator: &'a Allocator<'a>,
    global: &'a WholeFunction,
    id: LoopId,
    /// The registers that hold anything on entry, and those that hold something which the loop uses.
    occupied: RegisterSet,
    in_use: RegisterSet,
    holdings: Vec<Holding>,
    taken: RegisterSet,
}

impl Allocator<'_> {
    pub fn take_into_loop(&self, id: LoopId, arriving: &[Holding], global: &WholeFunction) -> Vec<Holding> {
        let (used, passing): (Vec<Holding>, Vec<Holding>) =
            arriving.iter().partition(|holding| global.usage.in_loop(id, holding.name).weight > 0.0);
        let registers = |holdings: &[Holding]| holdings.iter().map(|holding| holding.register).collect();
        let (occupied, in_use) = (registers(arriving), registers(&used));
        let mut plan = HeaderRegisters {
            allocator: self,
            global,
            id,
            occupied,
            in_use,
            holdings: Vec::new(),
            taken: RegisterSet::EMPTY,
        };
        let candidates = self.candidates(id, arriving, global);
        plan.give_callee_saved(&candidates);
        let mut room = Room::within(self.inputs.allowed - plan.taken);
        plan.give_the_rest(&candidates, &mut room);
        plan.keep_passing(&passing, &mut room);
        plan.holdings
    }

    /// The names that are live at the header and worth a register, the most used first.
    fn candidates(&self, id: LoopId, arriving: &[Holding], global: &WholeFunction) -> Vec<LoopValue> {
        let header = global.flow.loops[id].header;
        let candidate = |name: Name| {
            let in_loop = global.usage.in_loop(id, name);
            let holding = arriving.iter().find(|holding| holding.name == name);
            let worth = if holding.is_some() { 0.0 } else { global.entries_into(id) };
            if in_loop.weight <= worth
                || self.inputs.routine.values[name].stays_home
                || self.feedback.leaves_home(header, name)
            {
                return None;
            }
            let cheapness = if self.inputs.routine.constant_of(name).is_some() { CONSTANT_WORTH } else { 1.0 };
            Some(LoopValue {
                name,
                weight: in_loop.weight * cheapness,
                crossings: global.usage[name].crossings.min(global.usage.calls_in(id)),
                arrives_in: holding.map(|holding| holding.register),
                is_dirty: if in_loop.is_assigned {
                    !self.feedback.stores_at_once(name)
                } else {
                    holding.is_some_and(|holding| holding.is_dirty) && !self.feedback.stores_before(header, name)
                },
            })
        };
        let mut candidates: Vec<LoopValue> = self.inputs.liveness.live_in(header).filter_map(candidate).collect();
        candidates.sort_by(|one, other| other.weight.total_cmp(&one.weight));
        candidates
    }
}

impl HeaderRegisters<'_> {
    fn give_callee_saved(&mut self, candidates: &[LoopValue]) {
        let saved = self.allocator.inputs.allowed & CALLEE_SAVED;
        let gains = |candidate: &&LoopValue| {
            candidate.loss_at_calls() > self.global.entries_into(self.id)
                && !(self.allocator.class_of(candidate.name) & saved).is_empty()
        };
        let claim = |candidate: &LoopValue| candidate.loss_at_calls() + TIE_BREAK * candidate.weight;
        let mut chosen: Vec<&LoopValue> = candidates.iter().filter(gains).collect();
        chosen.sort_by(|one, other| claim(other).total_cmp(&claim(one)));
        chosen.truncate(saved.len() as usize);
        // Those that can stay where they are pick first.
        chosen.sort_by_key(|candidate| !candidate.arrives_in.is_some_and(|register| saved.contains(register)));
        chosen.into_iter().for_each(|candidate| self.give(candidate, saved));
    }

    fn give_the_rest(&mut self, candidates: &[LoopValue], room: &mut Room) {
        let gains = |candidate: &&LoopValue| {
            candidate.weight > candidate.crossings
                && self.holdings.iter().all(|holding| holding.name != candidate.name)
                && room.take(self.allocator.class_of(candidate.name))
        };
        let mut chosen: Vec<&LoopValue> = candidates.iter().filter(gains).collect();
        chosen.sort_by_key(|candidate| candidate.arrives_in.is_none_or(|register| self.taken.contains(register)));
        chosen.into_iter().for_each(|candidate| self.give(candidate, self.allocator.class_of(candidate.name)));
    }

    fn keep_passing(&mut self, passing: &[Holding], room: &mut Room) {
        let (feedback, header) = (self.allocator.feedback, self.global.flow.loops[self.id].header);
        let calls_are_rare = self.global.usage.calls_in(self.id) < self.global.entries_into(self.id);
        for &holding in passing.iter().filter(|holding| !feedback.leaves_home(header, holding.name)) {
            let Holding { name, register, is_dirty } = holding;
            let survives_calls = CALLEE_SAVED.contains(register) || calls_are_rare;
            if survives_calls && !self.taken.contains(register) && room.take(self.allocator.class_of(name)) {
                self.holdings.push(Holding { is_dirty: is_dirty && !feedback.stores_before(header, name), ..holding });
            }
        }
    }

    /// Gives the candidate the register among `allowed` that makes the fewest moves, if one is left.
    fn give(&mut self, &LoopValue { name, arrives_in, is_dirty, .. }: &LoopValue, allowed: RegisterSet) {
        let best = (allowed - self.taken)
            .avoiding(self.allocator.feedback.avoided(name))
            .preferring(arrives_in)
            .avoiding(self.in_use)
            .avoiding(self.occupied)
            .preferring(self.allocator.preferred[name])
            .preferring(CALLER_SAVED | self.allocator.used)
            .preferring(CALLER_SAVED)
            .preferring(self.allocator.wanted_beyond_block(name));
        // Values within the loop take registers from the other end.
        if let Some(register) = best.iter().last() {
            self.holdings.push(Holding { name, register, is_dirty });
            self.taken |= register;
        }
    }
}

/// How many more registers of each class may be given out.
struct Room {
    general: u32,
    sse: u32,
}

impl Room {
    fn within(free: RegisterSet) -> Room {
        let count = |class| (free & class).len().saturating_sub(SPARE_REGISTERS);
        Room { general: count(RegisterSet::GENERAL), sse: count(RegisterSet::SSE) }
    }

    /// Says whether there was room for one more in the class of these registers.
    fn take(&mut self, class: RegisterSet) -> bool {
        let left = if (class & RegisterSet::SSE).is_empty() { &mut self.general } else { &mut self.sse };
        let has_room = *left > 0;
        *left -= u32::from(has_room);
        has_room
    }
}
