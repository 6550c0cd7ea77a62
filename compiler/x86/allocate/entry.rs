//! The descriptors with which a block starts, from `-O1` on.
//!
//! A block with one predecessor goes on where that left off. Where paths meet, the one that runs most often has its
//! way. A loop's header looks ahead instead: it gives registers to what the loop uses most, so that the loads happen
//! before the loop.

use super::descriptors::Holding;
use super::{Allocator, Global, distances};
use crate::analysis::LoopId;
use crate::tac::{Block, Name};
use crate::x86::abi::{CALLEE_SAVED, CALLER_SAVED};
use crate::x86::register::{Register, RegisterSet};

/// Of each class, so many registers are left for the values that a loop makes and uses up in one round.
const SPARE_REGISTERS: u32 = 2;

/// A name that a loop uses, at its header.
#[derive(Clone, Copy)]
struct Candidate {
    name: Name,
    /// How often it is read or assigned in the loop.
    weight: f32,
    /// How often it is live across a call there.
    crossings: f32,
    arrives_in: Option<Register>,
    is_dirty: bool,
}

impl Allocator<'_> {
    pub(super) fn enter(&mut self, block: Block) {
        let Some(global) = self.facts.global else { return };
        let loops = &global.flow.loops;
        let holdings = match self.facts.graph.only_predecessor(block) {
            Some(only) => self.live_holdings(only, block).collect(),
            None => {
                let mut holdings = self.join(block, global);
                if let Some(id) = loops.headed_by(block) {
                    holdings = self.take_into_loop(id, &holdings, global);
                }
                holdings.iter().for_each(|holding| self.preferred[holding.name] = Some(holding.register));
                self.entries[block].clone_from(&holdings);
                holdings
            }
        };
        for holding in holdings {
            self.descriptors.hold(holding);
            self.used |= holding.register;
        }
        let header = loops.innermost(block).map_or(&[][..], |id| &self.entries[loops[id].header]);
        self.at.loop_registers = header.iter().map(|holding| holding.register).collect();
        // A loop inside this one may have had other plans for these names.
        if self.facts.graph.predecessors(block).iter().any(|&from| loops.leaves(from, block)) {
            header.iter().for_each(|holding| self.preferred[holding.name] = Some(holding.register));
        }
    }

    fn live_holdings(&self, from: Block, to: Block) -> impl Iterator<Item = Holding> {
        self.exits[from]
            .iter()
            .flatten()
            .copied()
            .filter(move |holding| self.facts.liveness.is_live_in(to, holding.name))
    }

    /// What the predecessors walked so far agree on well enough, with a register for each name.
    fn join(&self, block: Block, global: &Global) -> Vec<Holding> {
        let walked = self.facts.graph.predecessors(block).iter().filter(|&&from| self.exits[from].is_some());
        let arrivals: Vec<(Block, f32)> =
            walked.map(|&from| (from, global.flow.frequencies.edge_runs(from, block).max(f32::MIN_POSITIVE))).collect();
        // Of two that run as often, the one with less in registers makes fewer loads on the other's edge.
        let precedence =
            |&&(from, runs): &&(Block, f32)| (runs, std::cmp::Reverse(self.live_holdings(from, block).count()));
        let leader = arrivals
            .iter()
            .max_by(|one, other| precedence(one).partial_cmp(&precedence(other)).expect("runs are numbers"));
        let Some(&(leader, _)) = leader else { return Vec::new() };
        let total: f32 = arrivals.iter().map(|&(_, runs)| runs).sum();
        let mut holdings: Vec<Holding> = self.live_holdings(leader, block).collect();
        holdings.retain_mut(|holding| {
            let (mut held, mut dirty) = (0.0, 0.0);
            for &(from, runs) in &arrivals {
                if let Some(found) = self.exits[from].iter().flatten().find(|other| other.name == holding.name) {
                    held += runs / total;
                    dirty += if found.is_dirty { runs / total } else { 0.0 };
                }
            }
            holding.is_dirty = dirty > 0.1;
            let is_needed_soon = global.distances.on_entry(block, holding.name) < Some(distances::PAST_A_CALL);
            let is_expected =
                self.preferred[holding.name] == Some(holding.register) && CALLEE_SAVED.contains(holding.register);
            held > 0.9 || (held > 0.45 && (is_needed_soon || is_expected))
        });
        self.separate(holdings)
    }

    /// Names that are equal on one path need not be on another, so each needs a register of its own.
    fn separate(&self, mut holdings: Vec<Holding>) -> Vec<Holding> {
        holdings.sort_by_key(|holding| self.preferred[holding.name] != Some(holding.register));
        let mut occupied: RegisterSet = holdings.iter().map(|holding| holding.register).collect();
        let mut taken = RegisterSet::EMPTY;
        holdings.retain_mut(|holding| {
            if taken.contains(holding.register) {
                let free = (self.class_of(holding.name) - occupied).preferring(self.preferred[holding.name].into());
                let Some(register) =
                    free.preferring(CALLER_SAVED | self.used).preferring(self.at.loop_registers.all_but()).first()
                else {
                    return false;
                };
                holding.register = register;
                occupied |= register;
            }
            taken |= holding.register;
            true
        });
        holdings
    }

    fn take_into_loop(&self, id: LoopId, arriving: &[Holding], global: &Global) -> Vec<Holding> {
        let header = global.flow.loops[id].header;
        let calls = global.usage.calls_in(id);
        let is_used = |holding: &&Holding| global.usage.in_loop(id, holding.name).weight > 0.0;
        let candidates = self.candidates(id, arriving, global);
        let mut plan = Plan { holdings: Vec::new(), taken: RegisterSet::EMPTY };
        let in_use: RegisterSet = arriving.iter().filter(is_used).map(|holding| holding.register).collect();
        let occupied: RegisterSet = arriving.iter().map(|holding| holding.register).collect();
        let pick = |candidate: &Candidate, from: RegisterSet| {
            let from =
                from.preferring(self.advice.shunned(candidate.name).all_but()).preferring(candidate.arrives_in.into());
            let from = from
                .preferring(in_use.all_but())
                .preferring(occupied.all_but())
                .preferring(self.preferred[candidate.name].into());
            let from = from
                .preferring(CALLER_SAVED | self.used)
                .preferring(CALLER_SAVED)
                .preferring(self.wish_beyond_block(candidate.name).into());
            from.iter().last()
        };

        // Those that would lose most at the loop's calls get the registers that calls leave alone.
        let saved = self.facts.allowed & CALLEE_SAVED;
        let loss = |candidate: &Candidate| candidate.weight.min(2.0 * candidate.crossings);
        let mut crossing: Vec<&Candidate> =
            candidates.iter().filter(|candidate| loss(candidate) > global.entries_into(id)).collect();
        crossing.retain(|candidate| !(self.class_of(candidate.name) & saved).is_empty());
        crossing.sort_by(|one, other| (loss(other) + 0.1 * other.weight).total_cmp(&(loss(one) + 0.1 * one.weight)));
        crossing.truncate(saved.len() as usize);
        crossing.sort_by_key(|candidate| !candidate.arrives_in.is_some_and(|register| saved.contains(register)));
        for candidate in crossing {
            plan.give(candidate, pick(candidate, saved - plan.taken));
        }

        let mut rest: Vec<&Candidate> =
            candidates.iter().filter(|candidate| candidate.weight > candidate.crossings).collect();
        let mut room = [RegisterSet::GENERAL, RegisterSet::SSE]
            .map(|class| ((self.facts.allowed & class) - plan.taken).len().saturating_sub(SPARE_REGISTERS));
        let mut make_room = |name: Name| {
            let room = &mut room[usize::from(self.facts.routine.values[name].ty.is_float())];
            let has_room = *room > 0;
            *room = room.saturating_sub(1);
            has_room
        };
        rest.retain(|candidate| !plan.holds(candidate.name) && make_room(candidate.name));
        rest.sort_by_key(|candidate| candidate.arrives_in.is_none_or(|register| plan.taken.contains(register)));
        for candidate in rest {
            plan.give(candidate, pick(candidate, self.class_of(candidate.name) - plan.taken));
        }

        // What the loop never touches may stay where it is, while there is room.
        for holding in
            arriving.iter().filter(|holding| !is_used(holding) && !self.advice.leaves_home(header, holding.name))
        {
            let survives_calls = saved.contains(holding.register) || calls < global.entries_into(id);
            if survives_calls && !plan.taken.contains(holding.register) && make_room(holding.name) {
                plan.holdings.push(Holding {
                    is_dirty: holding.is_dirty && !self.advice.stores_before(header, holding.name),
                    ..*holding
                });
            }
        }
        plan.holdings
    }

    /// The names that are live at the header and worth a register, the most used first.
    fn candidates(&self, id: LoopId, arriving: &[Holding], global: &Global) -> Vec<Candidate> {
        let header = global.flow.loops[id].header;
        let candidate = |name: Name| {
            let in_loop = global.usage.in_loop(id, name);
            let holding = arriving.iter().find(|holding| holding.name == name);
            let worth = if holding.is_some() { 0.0 } else { global.entries_into(id) };
            if in_loop.weight <= worth
                || self.facts.routine.values[name].stays_home
                || self.advice.leaves_home(header, name)
            {
                return None;
            }
            let cheapness = if self.facts.routine.constant_of(name).is_some() { 0.5 } else { 1.0 };
            Some(Candidate {
                name,
                weight: in_loop.weight * cheapness,
                crossings: global.usage[name].crossings.min(global.usage.calls_in(id)),
                arrives_in: holding.map(|holding| holding.register),
                is_dirty: if in_loop.is_assigned {
                    !self.advice.stores_at_once(name)
                } else {
                    holding.is_some_and(|holding| holding.is_dirty) && !self.advice.stores_before(header, name)
                },
            })
        };
        let mut candidates: Vec<Candidate> = self.facts.liveness.live_in(header).filter_map(candidate).collect();
        candidates.sort_by(|one, other| other.weight.total_cmp(&one.weight));
        candidates
    }
}

/// A loop header's descriptors, as they are decided.
struct Plan {
    holdings: Vec<Holding>,
    taken: RegisterSet,
}

impl Plan {
    fn holds(&self, name: Name) -> bool {
        self.holdings.iter().any(|holding| holding.name == name)
    }

    fn give(&mut self, candidate: &Candidate, register: Option<Register>) {
        self.holdings.extend(register.map(|register| Holding {
            name: candidate.name,
            register,
            is_dirty: candidate.is_dirty,
        }));
        self.taken |= register;
    }
}
