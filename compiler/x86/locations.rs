//! Where a debugger finds each variable of optimized code, instruction by instruction.
//!
//! A statement's [frame state](crate::tac::frame_state) says which name has a variable's value, and the
//! [symbolic checker](super::check) says which register or home is sure to have that name's. The address descriptors
//! would say the same of live names, but the checker also knows a dead one for as long as nothing overwrites it.

use std::ops::Range;

use cranelift_entity::{EntityRef, EntitySet};

use super::check::{self, SymbolicState};
use super::code::{LocationLists, MachineCode, ValueLocation};
use super::encode::statement_spans;
use super::frame::Frame;
use super::instruction::{Instruction, Op, Place};
use super::register::RegisterSet;
use super::routine::{Home, Routine};
use crate::source::Span;
use crate::tac::frame_state::{Binding, FrameStates};
use crate::tac::{Block, Function, Name, Operand, debug};

struct LocationFinder<'a> {
    routine: &'a Routine,
    frame: &'a Frame,
    states: &'a FrameStates,
    /// By statement number.
    spans: Vec<Span>,
    /// What holds before the first statement.
    parameters: Vec<Binding>,
    /// The names that are assigned more than once and never read. Selection may have dropped an assignment to one.
    unreliable: EntitySet<Name>,
    lists: LocationLists,
}

pub fn find(routine: &Routine, frame: &Frame, function: &Function, code: &MachineCode) -> LocationLists {
    let Some(states) = function.frame_states.as_deref().filter(|states| states.has_variables && !states.is_in_doubt)
    else {
        return LocationLists::default();
    };
    let parameter = |name: Name| {
        Some(Binding { variable: (None, debug::VariablePlace::Name(name)), value: states.resolve(name.into())? })
    };
    let (spans, parameters) = (statement_spans(function), function.parameter_names().filter_map(parameter).collect());
    let mut unreliable = states.reassigned.clone();
    for instruction in routine.blocks.values().flat_map(|body| &body.instructions) {
        instruction.for_each_read(|value| _ = unreliable.remove(value.name));
    }
    let mut bound = EntitySet::new();
    bound.extend(spans.iter().flat_map(|&span| states.bindings(span)).filter_map(|binding| binding.value.as_name()));
    let Ok(entries) = check::states_on_entry(routine, |name| bound.contains(name)) else {
        return LocationLists::default();
    };

    let mut finder =
        LocationFinder { routine, frame, states, spans, parameters, unreliable, lists: LocationLists::default() };
    let ends = code.instruction_starts.iter().skip(1).map(|&(offset, _)| offset).chain([code.code_size]);
    let pieces: Vec<_> =
        code.instruction_starts.iter().zip(ends).map(|(&(start, block), end)| (block, start..end)).collect();
    for pieces in pieces.chunk_by(|one, other| one.0 == other.0) {
        let block = pieces[0].0;
        if let Some(state) = &entries[block] {
            let is_added = block.index() > function.blocks.len();
            finder.walk(block, is_added, state.clone(), pieces.iter().map(|(_, bytes)| bytes.clone()));
        }
    }
    finder.lists
}

impl LocationFinder<'_> {
    /// `pieces` are the bytes of the block's prologue, of each instruction that has any, and of its exit. A block that
    /// the back end has added may start in the middle of a statement.
    fn walk(
        &mut self,
        block: Block,
        is_added: bool,
        mut state: SymbolicState,
        mut pieces: impl Iterator<Item = Range<u32>>,
    ) {
        let body = &self.routine.blocks[block];
        let (mut prologue, mut passed) = (pieces.next().filter(|_| block == Block::FIRST), RegisterSet::EMPTY);
        // A frame state is of the time before its statement, and so no guide to the names that that has assigned.
        let (mut statement, mut assigned) = (0, Vec::new());
        for instruction in body.instructions.iter().map(Some).chain([None]) {
            let number = instruction.map_or(body.statement, |instruction| instruction.statement);
            if std::mem::replace(&mut statement, number) != number {
                assigned.clear();
            }
            let has_code = instruction.is_none_or(|instruction| !instruction.makes_no_code());
            let mut bytes = if has_code { pieces.next().unwrap_or_default() } else { 0..0 };
            bytes.start = prologue.take_if(|_| has_code).map_or(bytes.start, |prologue| prologue.start);
            let mut bindings = match block {
                _ if bytes.is_empty() => Vec::new(),
                Block::FIRST => self.parameters.clone(),
                _ => self.states.bindings(self.spans[statement as usize]).collect(),
            };
            let is_doubtful = |name| assigned.contains(&name) || (is_added && self.states.reassigned.contains(name));
            bindings.retain(|binding| block == Block::FIRST || !binding.value.as_name().is_some_and(is_doubtful));
            let before: Vec<_> = bindings.iter().map(|binding| self.locate(binding.value, &state)).collect();
            if let Some(instruction) = instruction {
                state.step(self.routine, instruction, &mut passed);
                assigned.extend(instruction.dest.name().filter(|_| instruction.op != Op::Move));
            }
            for (binding, location) in bindings.iter().zip(before) {
                let Some(location) = location else { continue };
                // A debugger that looks at a caller takes it to be within its `call`, where only so much is left.
                let lasts = self.locate(binding.value, &state) == Some(location)
                    && !binding.value.as_name().is_some_and(|name| block != Block::FIRST && assigned.contains(&name))
                    && !instruction.is_some_and(takes_frame_down);
                self.add(binding, if lasts { bytes.clone() } else { bytes.start..bytes.start + 1 }, location);
            }
        }
    }

    fn locate(&self, value: Operand, state: &SymbolicState) -> Option<ValueLocation> {
        match value {
            Operand::Name(name) if self.unreliable.contains(name) => None,
            Operand::Name(name) => match (state.place_of(self.routine, name)?, self.routine.values[name].home) {
                (Place::Register(register), _) => Some(ValueLocation::Register(register.dwarf_number())),
                (_, Home::Slot(slot)) => self.frame.offsets[slot].map(ValueLocation::Frame),
                _ => None,
            },
            Operand::Slot(slot, offset) => self.frame.offsets[slot].map(|_| ValueLocation::AddressOf(slot, offset)),
            _ => value.as_bits().map(ValueLocation::Constant),
        }
    }

    fn add(&mut self, binding: &Binding, bytes: Range<u32>, location: ValueLocation) {
        let list = self.lists.entry(binding.variable).or_default();
        match list.last_mut() {
            Some((last, same)) if last.end == bytes.start && *same == location => last.end = bytes.end,
            _ => list.push((bytes, location)),
        }
    }
}

fn takes_frame_down(instruction: &Instruction) -> bool {
    matches!(instruction.op, Op::Return | Op::TailCall)
}
