//! Next use across blocks: how many instructions lie between the start of a block and the next read of each live name.
//!
//! Over several paths the shortest counts. Some paths are made to look longer than they are, so that what is
//! needed only after a loop, on a rare path or after a call gives up its register first.

use cranelift_entity::SecondaryMap;

use crate::analysis::{Liveness, sized_map};
use crate::tac::{Block, Name};
use crate::x86::routine::{Flow, Routine};

pub const PAST_A_CALL: u32 = 200;
const ON_A_RARE_PATH: u32 = 1_000;
pub const OUT_OF_A_LOOP: u32 = 10_000;
/// Also the greatest distance.
pub const UNKNOWN: u32 = 10_000_000;

/// An edge taken less often than this, by a jump of two ways, is rare.
const RARE_SHARE: f32 = 0.05;

/// Each iteration carries distances over one more back edge; a name still unknown after these is far away.
const MOST_ITERATIONS: usize = 4;

#[derive(Clone, Copy)]
struct UseDistance {
    name: Name,
    distance: u32,
    is_read_here: bool,
}

pub struct Distances {
    /// For each block its live-in names, in rising order.
    on_entry: SecondaryMap<Block, Vec<UseDistance>>,
}

impl Distances {
    pub fn of(routine: &Routine, flow: &Flow, liveness: &Liveness) -> Distances {
        let mut distances = Distances { on_entry: sized_map(routine.blocks.len()) };
        let mut lengths = sized_map::<Block, u32>(routine.blocks.len());
        let mut nearest = SecondaryMap::<Name, u32>::with_default(UNKNOWN);
        for &block in flow.graph.reverse_postorder() {
            liveness.live_in(block).for_each(|name| nearest[name] = UNKNOWN);
            for instruction in &routine.blocks[block].instructions {
                instruction.for_each_read(|read| nearest[read.name] = nearest[read.name].min(lengths[block]));
                lengths[block] += if instruction.op.destroys_most() { PAST_A_CALL } else { 1 };
            }
            let entry = |name| UseDistance { name, distance: nearest[name], is_read_here: nearest[name] < UNKNOWN };
            distances.on_entry[block] = liveness.live_in(block).map(entry).collect();
            distances.on_entry[block].sort_unstable_by_key(|entry| entry.name);
        }
        for _ in 0..if flow.loops.is_empty() { 1 } else { MOST_ITERATIONS } {
            let mut changed = false;
            for &block in flow.graph.reverse_postorder().iter().rev() {
                distances.on_entry[block].iter().for_each(|entry| nearest[entry.name] = UNKNOWN);
                distances.for_each_beyond(flow, block, |name, distance| nearest[name] = nearest[name].min(distance));
                for entry in distances.on_entry[block].iter_mut().filter(|entry| !entry.is_read_here) {
                    let distance = nearest[entry.name].saturating_add(lengths[block]).min(UNKNOWN);
                    changed |= std::mem::replace(&mut entry.distance, distance) != distance;
                }
            }
            if !changed {
                break;
            }
        }
        distances
    }

    /// None if the name is not live there.
    pub fn on_entry(&self, block: Block, name: Name) -> Option<u32> {
        let entries = &self.on_entry[block];
        entries.binary_search_by_key(&name, |entry| entry.name).ok().map(|at| entries[at].distance)
    }

    /// Visits each name that is live into each successor, with its distance from the end of `block` that way.
    pub fn for_each_beyond(&self, flow: &Flow, block: Block, mut visit: impl FnMut(Name, u32)) {
        let shares = flow.frequencies.shares(block);
        for &(successor, share) in shares {
            let detour = match shares.len() {
                _ if flow.loops.leaves(block, successor) => OUT_OF_A_LOOP,
                2 if share < RARE_SHARE => ON_A_RARE_PATH,
                _ => 0,
            };
            self.on_entry[successor].iter().for_each(|entry| visit(entry.name, entry.distance + detour));
        }
    }
}
