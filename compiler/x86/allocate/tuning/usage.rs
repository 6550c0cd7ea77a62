//! How each name is used, weighted by how often the code runs: in the whole function, and in each loop.

use std::ops::Index;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::WholeFunction;
use crate::analysis::{Liveness, LoopId, sized_map};
use crate::tac::{Block, Name};
use crate::x86::instruction::Op;
use crate::x86::register::Register;
use crate::x86::routine::{Flow, Routine};

/// A block is hot if it runs in this share of its loop's iterations.
const HOT_SHARE: f32 = 0.3;

#[derive(Clone, Copy, Default)]
pub struct NameUsage {
    pub assignments: f32,
    /// How many calls are made while it is live.
    pub crossings: f32,
    /// The fixed register in which it is first needed, if any.
    pub passed_in: Option<Register>,
}

#[derive(Clone, Copy, Default)]
pub struct LoopUsage {
    /// Reads and assignments.
    pub weight: f32,
    pub is_assigned: bool,
}

#[derive(Default)]
pub struct Usage {
    names: SecondaryMap<Name, NameUsage>,
    /// Only for the names that cross blocks.
    in_loops: FxHashMap<(LoopId, Name), LoopUsage>,
    calls: SecondaryMap<LoopId, f32>,
}

impl Usage {
    pub fn of(routine: &Routine, flow: &Flow, liveness: &Liveness) -> Usage {
        let mut usage = Usage { names: sized_map(routine.values.len()), ..Usage::default() };
        let mut live_since = SecondaryMap::new();
        for &block in flow.graph.reverse_postorder().iter().rev() {
            let calls = usage.count_crossings(routine, liveness, block, flow.frequencies.runs(block), &mut live_since);
            for id in flow.loops.around(block) {
                usage.calls[id] += calls;
                usage.weigh(routine, liveness, id, block, flow.frequencies.runs(block));
            }
        }
        usage
    }

    /// Scans backward. `live_since` has, for each live name, how many calls the scan had met when it became live.
    fn count_crossings(
        &mut self,
        routine: &Routine,
        liveness: &Liveness,
        block: Block,
        runs: f32,
        live_since: &mut SecondaryMap<Name, Option<u32>>,
    ) -> f32 {
        let mut calls = 0;
        liveness.live_out(block).for_each(|name| live_since[name] = Some(0));
        for instruction in routine.blocks[block].instructions.iter().rev() {
            if let Some(dest) = instruction.dest.name() {
                self.names[dest].assignments += runs;
                self.names[dest].crossings += runs * live_since[dest].take().map_or(0, |since| calls - since) as f32;
            }
            calls += u32::from(instruction.op.destroys_most());
            instruction.for_each_read(|read| {
                live_since[read.name].get_or_insert(calls);
            });
            if let (Op::FixedUse(register), Some(name)) = (instruction.op, instruction.left.name()) {
                self.names[name].passed_in = Some(register);
            }
        }
        for name in liveness.live_in(block) {
            self.names[name].crossings += runs * live_since[name].take().map_or(0, |since| calls - since) as f32;
        }
        runs * calls as f32
    }

    fn weigh(&mut self, routine: &Routine, liveness: &Liveness, id: LoopId, block: Block, runs: f32) {
        for instruction in routine.blocks[block].instructions.iter().filter(|instruction| instruction.op != Op::Declare)
        {
            let mut note = |name: Name, is_assigned: bool| {
                if liveness.crosses_blocks(name) {
                    let usage = self.in_loops.entry((id, name)).or_default();
                    usage.weight += runs;
                    usage.is_assigned |= is_assigned;
                }
            };
            instruction.for_each_read(|read| note(read.name, false));
            instruction.dest.name().into_iter().for_each(|dest| note(dest, true));
        }
    }

    pub fn in_loop(&self, id: LoopId, name: Name) -> LoopUsage {
        self.in_loops.get(&(id, name)).copied().unwrap_or_default()
    }

    pub fn calls_in(&self, id: LoopId) -> f32 {
        self.calls[id]
    }
}

impl Index<Name> for Usage {
    type Output = NameUsage;

    fn index(&self, name: Name) -> &NameUsage {
        &self.names[name]
    }
}

impl WholeFunction {
    /// Whether the name is live across so many calls, for each call of the function. For small code any call counts.
    pub fn crosses(&self, name: Name, calls: f32) -> bool {
        let crossings = self.usage[name].crossings;
        crossings >= calls || (self.favours_size && crossings > 0.0)
    }

    /// The outermost loop around `block` in which a name that is live into the loop is never assigned.
    pub fn invariant_in(&self, block: Block, name: Name) -> Option<LoopId> {
        let is_invariant = |&id: &LoopId| {
            !self.usage.in_loop(id, name).is_assigned
                && self.distances.on_entry(self.flow.loops[id].header, name).is_some()
        };
        self.flow.loops.around(block).take_while(is_invariant).last()
    }

    /// How often the loop is entered from outside.
    pub fn entries_into(&self, id: LoopId) -> f32 {
        let Flow { graph, loops, frequencies } = &self.flow;
        let header = loops[id].header;
        let outside = graph.predecessors(header).iter().filter(|&&from| !graph.retreats(from, header));
        outside.map(|&from| frequencies.edge_runs(from, header)).sum()
    }

    /// Whether the block is in a loop and runs in a good part of its iterations.
    pub fn is_hot(&self, block: Block) -> bool {
        let Flow { loops, frequencies, .. } = &self.flow;
        loops
            .innermost(block)
            .is_some_and(|id| frequencies.runs(block) > HOT_SHARE * frequencies.runs(loops[id].header))
    }
}
