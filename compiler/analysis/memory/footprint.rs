//! An operation's [effects on memory](MemoryEffect), with each region located so that alias analysis can compare it.

use smallvec::SmallVec;

use super::alias::{Aliases, MemoryLocation};
use crate::analysis::definitions::Definitions;
use crate::tac::{MemoryEffect, Op, Region, Symbols};

pub type MemoryUse = MemoryEffect<MemoryLocation>;

/// What one operation reads, and then what it writes.
pub type Footprint = SmallVec<[MemoryUse; 2]>;

impl Aliases<'_> {
    pub fn footprint(&mut self, op: &Op, symbols: &Symbols, definitions: &Definitions) -> Footprint {
        self.locate_effects(op, symbols, definitions, |_| true)
    }

    /// The part of the footprint that may change memory.
    pub fn writes(&mut self, op: &Op, symbols: &Symbols, definitions: &Definitions) -> Footprint {
        self.locate_effects(op, symbols, definitions, MemoryEffect::may_write)
    }

    fn locate_effects(
        &mut self,
        op: &Op,
        symbols: &Symbols,
        definitions: &Definitions,
        is_wanted: impl Fn(&MemoryEffect<Region>) -> bool,
    ) -> Footprint {
        let mut footprint = Footprint::new();
        op.for_each_memory_effect(symbols, |effect| {
            if is_wanted(&effect) {
                footprint.push(effect.map(|region| self.locate_region(&region, |operand| definitions.expr(operand))));
            }
        });
        footprint
    }
}

impl MemoryUse {
    pub fn may_touch(&self, location: &MemoryLocation, aliases: &Aliases<'_>) -> bool {
        match self.place() {
            Some(own) => aliases.may_overlap(own, location),
            None => aliases.is_reached_by_calls(location),
        }
    }
}
