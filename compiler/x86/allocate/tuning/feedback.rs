//! Feedback from one walk to the next. A forward walk cannot know what a loop will do with the registers that its
//! header hands out, or where a value will be spilled. So each walk reports its spills, and the next one is told:
//!
//! - to leave at home a name that the loop lost and had to load again on its back edge;
//! - to store before a loop a name that it stored inside, though the loop never changes it;
//! - to store a name as soon as it is assigned, if that runs less often than its spills did;
//! - to keep a name out of the registers from which a division or shift drove it.

use rustc_hash::{FxHashMap, FxHashSet};

use super::WholeFunction;
use crate::tac::{Block, Name};
use crate::x86::register::RegisterSet;

/// What each added instruction costs, roughly in cycles.
const MOVE: f32 = 0.3;
const MEMORY_OPERAND: f32 = 0.5;
const LOAD: f32 = 1.0;
const STORE: f32 = 1.2;

/// A store leaves its loop unless the loop is entered this many times as often as the store runs.
const MOST_ENTRIES_PER_STORE: f32 = 4.0;
/// Storing at each assignment must beat the spills by more than the error in the frequencies.
const STORE_MARGIN: f32 = 1.05;

/// The code that one walk had to add, and where. A loop is known by its header.
#[derive(Default)]
pub struct SpillReport {
    /// Of all that the allocator added, by how often it runs.
    pub cost: f32,
    stores: FxHashMap<Name, f32>,
    stores_of_invariants: FxHashSet<(Block, Name)>,
    lost_in_loops: FxHashMap<(Block, Name), f32>,
    displaced: Vec<(Name, RegisterSet)>,
}

impl SpillReport {
    pub fn note_move(&mut self, runs: f32) {
        self.cost += runs * MOVE;
    }

    pub fn note_load(&mut self, runs: f32) {
        self.cost += runs * LOAD;
    }

    pub fn note_memory_operand(&mut self, runs: f32) {
        self.cost += runs * MEMORY_OPERAND;
    }

    pub fn note_update_in_memory(&mut self, runs: f32) {
        self.cost += runs * (LOAD + STORE);
    }

    pub fn note_store(&mut self, name: Name, block: Block, mut runs: f32, global: &WholeFunction) {
        self.cost += runs * STORE;
        if let Some(id) =
            global.invariant_in(block, name).filter(|&id| global.entries_into(id) < MOST_ENTRIES_PER_STORE * runs)
        {
            let is_new = self.stores_of_invariants.insert((global.flow.loops[id].header, name));
            runs = if is_new { global.entries_into(id) } else { 0.0 };
        }
        *self.stores.entry(name).or_default() += runs;
    }

    pub fn note_lost_in_loop(&mut self, header: Block, name: Name, runs: f32) {
        *self.lost_in_loops.entry((header, name)).or_default() += runs;
    }

    pub fn note_displaced(&mut self, name: Name, claimed: RegisterSet) {
        self.displaced.push((name, claimed));
    }
}

#[derive(Default)]
pub struct Feedback {
    left_home: FxHashSet<(Block, Name)>,
    stored_before: FxHashSet<(Block, Name)>,
    stored_at_once: FxHashSet<Name>,
    avoided: FxHashMap<Name, RegisterSet>,
}

impl Feedback {
    /// Says whether there was anything new to learn.
    pub fn learn(&mut self, report: &SpillReport, global: &WholeFunction) -> bool {
        let mut is_new = false;
        for (&(header, name), &lost) in &report.lost_in_loops {
            let Some(id) = global.flow.loops.headed_by(header) else { continue };
            let loads_if_left = global.usage.in_loop(id, name).weight.min(global.flow.frequencies.runs(header));
            if lost > global.entries_into(id).max(MEMORY_OPERAND * loads_if_left) {
                is_new |= self.left_home.insert((header, name));
            }
        }
        for &stored in &report.stores_of_invariants {
            is_new |= self.stored_before.insert(stored);
        }
        for (&name, &stores) in &report.stores {
            if stores > STORE_MARGIN * global.usage[name].assignments {
                is_new |= self.stored_at_once.insert(name);
            }
        }
        for &(name, claimed) in &report.displaced {
            let avoided = self.avoided.entry(name).or_default();
            is_new |= !(claimed - *avoided).is_empty();
            *avoided |= claimed;
        }
        is_new
    }

    pub fn leaves_home(&self, header: Block, name: Name) -> bool {
        self.left_home.contains(&(header, name))
    }

    pub fn stores_before(&self, header: Block, name: Name) -> bool {
        self.stored_before.contains(&(header, name))
    }

    pub fn stores_at_once(&self, name: Name) -> bool {
        self.stored_at_once.contains(&name)
    }

    pub fn avoided(&self, name: Name) -> RegisterSet {
        self.avoided.get(&name).copied().unwrap_or_default()
    }
}
