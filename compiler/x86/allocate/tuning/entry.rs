//! The descriptors with which a block starts, from `-O1` on.
//!
//! A block with one predecessor goes on where that left off. Where paths meet, the descriptors of the most
//! frequent one are kept. A loop's [`header`](super::header) then looks ahead as well.

use super::{WholeFunction, distances};
use crate::tac::Block;
use crate::x86::abi::{CALLEE_SAVED, CALLER_SAVED};
use crate::x86::allocate::Allocator;
use crate::x86::allocate::descriptors::Holding;
use crate::x86::register::RegisterSet;
use crate::x86::routine::Exit;

/// A name keeps its register at a join if it is in one on this share of the arrivals there.
const SHARE_TO_KEEP: f32 = 0.9;
/// This smaller share is enough for a name that is read soon, or is in the callee-saved register meant for it.
const SHARE_TO_KEEP_IF_WANTED: f32 = 0.45;
/// If a name's home is out of date on no more than this share of the arrivals, those edges store it, and after the
/// join it can be spilled for nothing.
const SHARE_TO_STORE_ON_EDGES: f32 = 0.1;

impl Allocator<'_> {
    pub fn enter(&mut self, block: Block) {
        let Some(global) = self.inputs.global else { return };
        let loops = &global.flow.loops;
        let holdings = match self.inputs.graph.only_predecessor(block) {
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
        if self.inputs.graph.predecessors(block).iter().any(|&from| loops.leaves(from, block)) {
            header.iter().for_each(|holding| self.preferred[holding.name] = Some(holding.register));
        }
    }

    fn live_holdings(&self, from: Block, to: Block) -> impl Iterator<Item = Holding> {
        self.exits[from]
            .iter()
            .flatten()
            .copied()
            .filter(move |holding| self.inputs.liveness.is_live_in(to, holding.name))
    }

    /// What the predecessors walked so far agree on well enough, with a register for each name.
    fn join(&self, block: Block, global: &WholeFunction) -> Vec<Holding> {
        let walked = self.inputs.graph.predecessors(block).iter().filter(|&&from| self.exits[from].is_some());
        let arrivals: Vec<(Block, f32)> =
            walked.map(|&from| (from, global.flow.frequencies.edge_runs(from, block).max(f32::MIN_POSITIVE))).collect();
        // Of two that run as often, the one with less in registers makes fewer loads on the other's edge.
        // A return keeps the registers of a way that has no frame, which then needs none.
        let is_return = self.inputs.routine.blocks[block].exit == Exit::Returns;
        let precedence = |&&(from, runs): &&(Block, f32)| {
            (
                is_return && global.before_calls.contains(from),
                runs,
                std::cmp::Reverse(self.live_holdings(from, block).count()),
            )
        };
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
            holding.is_dirty = dirty > SHARE_TO_STORE_ON_EDGES;
            let is_needed_soon = global.distances.on_entry(block, holding.name) < Some(distances::PAST_A_CALL);
            let is_expected =
                self.preferred[holding.name] == Some(holding.register) && CALLEE_SAVED.contains(holding.register);
            held > SHARE_TO_KEEP || (held > SHARE_TO_KEEP_IF_WANTED && (is_needed_soon || is_expected))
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
                let free = (self.class_of(holding.name) - occupied).preferring(self.preferred[holding.name]);
                let Some(register) = free.preferring(CALLER_SAVED | self.used).avoiding(self.at.loop_registers).first()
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
}
