//! Spill slots: the homes in the frame of values that leave their registers. Most values never need one, and those
//! that live within one block take turns in the same slots. From `-O1` on, the others share slots too, by the colouring
//! of their interference graph.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::Inputs;
use crate::analysis::dataflow::colouring::Colouring;
use crate::analysis::{Interference, sized_map};
use crate::tac::{Name, Slot};
use crate::x86::routine::{FrameSlot, Home, Routine};

/// The graph has up to the square of this many edges. Any further values keep slots of their own.
const MOST_SHARING: usize = 256;

pub struct SpillSlots {
    slots: SecondaryMap<Name, Option<Slot>>,
    /// How often each name is assigned, up to twice. Counted when the first home is needed.
    assignments: Vec<u8>,
    /// The routine's own slots, then those added here.
    frame: PrimaryMap<Slot, FrameSlot>,
    free: Vec<Slot>,
    /// The slots of values that died in the current instruction, which may yet read them.
    vacated: Vec<Slot>,
}

impl SpillSlots {
    pub fn new(routine: &Routine) -> SpillSlots {
        let (slots, frame) = (sized_map(routine.values.len()), routine.slots.clone());
        SpillSlots { slots, assignments: Vec::new(), frame, free: Vec::new(), vacated: Vec::new() }
    }

    pub fn provide(&mut self, name: Name, inputs: Inputs<'_>) {
        if self.slots[name].is_some() || inputs.routine.values[name].home != Home::Unassigned {
            return;
        }
        let wanted = FrameSlot::for_spill(inputs.routine.values[name].ty);
        let fitting = self.free.iter().rposition(|&slot| self.frame[slot] == wanted);
        self.slots[name] = Some(match fitting.filter(|_| self.takes_turns(name, inputs)) {
            Some(at) => self.free.remove(at),
            None => self.frame.push(wanted),
        });
    }

    /// The name's value is dead.
    pub fn vacate(&mut self, name: Name, inputs: Inputs<'_>) {
        if let Some(slot) = self.slots[name]
            && self.takes_turns(name, inputs)
            && !self.vacated.contains(&slot)
        {
            self.vacated.push(slot);
        }
    }

    pub fn recycle(&mut self) {
        self.free.append(&mut self.vacated);
    }

    /// Whether the name has one value, whose life lies within a block that is passed through in order. After a
    /// second return from `setjmp`, a value that was dead is read again.
    fn takes_turns(&mut self, name: Name, Inputs { routine, liveness, .. }: Inputs<'_>) -> bool {
        if self.assignments.is_empty() {
            self.assignments = vec![0; routine.values.len()];
            let instructions = routine.blocks.values().flat_map(|block| &block.instructions);
            for dest in instructions.filter_map(|instruction| instruction.dest.name()) {
                self.assignments[dest.index()] = (self.assignments[dest.index()] + 1).min(2);
            }
        }
        self.assignments[name.index()] == 1
            && !(liveness.crosses_blocks(name) || routine.values[name].stays_home || routine.may_return_twice)
    }

    /// After a walk: gives the values of each colour one slot.
    pub fn share(&mut self, inputs: Inputs<'_>) {
        let spilled: Vec<Name> = self.slots.iter().filter(|(_, slot)| slot.is_some()).map(|(name, _)| name).collect();
        let is_scalar = |name: Name| FrameSlot::for_spill(inputs.routine.values[name].ty) == FrameSlot::SCALAR;
        let may_share = |&name: &Name| {
            is_scalar(name) && !inputs.routine.values[name].stays_home && !self.takes_turns(name, inputs)
        };
        let names: Vec<Name> = spilled.into_iter().filter(may_share).take(MOST_SHARING).collect();
        if names.len() < 2 {
            return;
        }
        let colouring = Colouring::of(&Interference::among(&names, inputs.routine, inputs.liveness), &names, None);
        let mut shared = vec![None; colouring.count as usize];
        for name in names {
            let slot = &mut shared[colouring.colours[name].expect("with no limit every name has a colour") as usize];
            *slot = slot.or(self.slots[name]);
            self.slots[name] = *slot;
        }
    }

    pub fn install(self, routine: &mut Routine) {
        routine.slots = self.frame;
        for (name, slot) in self.slots.iter() {
            if let Some(slot) = *slot {
                routine.values[name].home = Home::Slot(slot);
            }
        }
    }
}
