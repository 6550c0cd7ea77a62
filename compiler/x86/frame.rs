//! The stack frame: what is in it, and where in the code it is built.
//!
//! ```text
//!                      stack arguments
//! frame address  ->    return address
//!                      rbp, if it is the frame pointer
//!                      callee-saved registers
//!                      slots and homes
//!                      (what alloca takes)
//! rsp            ->    stack arguments of calls
//! ```
//!
//! From `-O1` on the frame is *shrink-wrapped*: a path that needs none, as an early return often does, builds none.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::Options;
use super::abi::{CALLEE_SAVED, STACK_ALIGN};
use super::instruction::{Address, Anchor, Arg, Op, Place, Value};
use super::register::{Register, RegisterSet};
use super::routine::{Exit, FrameSlot, Home, MachineBlock, Routine, Substitute};
use crate::analysis::FlowGraph;
use crate::tac::Function;
use crate::tac::{Block, Slot};

/// The least that the guard below a stack takes.
pub const PAGE_SIZE: u32 = 4096;
/// Below `rsp`, so many bytes are safe from signal handlers.
const RED_ZONE: u32 = 128;
/// Building the frame in more places than this would cost more in size than it saves.
const MOST_PROLOGUES: usize = 4;
const LONGEST_RETURN_TO_COPY: usize = 6;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Framing {
    /// The stack is as the caller left it.
    Bare,
    /// The block starts with the prologue.
    Builds,
    #[default]
    Framed,
}

pub struct Frame {
    pub has_frame_pointer: bool,
    /// In the order pushed.
    pub saved: Vec<Register>,
    /// What the prologue takes from `rsp` after its pushes.
    pub size: u32,
    /// How many whole pages of that it takes one by one, touching each.
    pub probed_pages: u32,
    /// Whether it then rounds `rsp` down, for a caller that may not have aligned it.
    pub realigns: bool,
    pub outgoing_size: u32,
    /// From the frame address. None for a slot that nothing uses.
    pub offsets: SecondaryMap<Slot, Option<i32>>,
    pub framing: SecondaryMap<Block, Framing>,
}

/// What the code asks of the frame.
#[derive(Default)]
struct FrameNeeds {
    slots: EntitySet<Slot>,
    registers: RegisterSet,
    makes_calls: bool,
    blocks: Vec<Block>,
}

impl Frame {
    pub fn plan(routine: &mut Routine, function: &Function, options: &Options) -> Frame {
        // A debugger may look at a variable that the code never uses.
        let keeps_all_slots = options.keeps_variables_home(function);
        let needs = FrameNeeds::of(routine);
        let mut frame = Frame {
            has_frame_pointer: routine.has_frame_pointer,
            saved: (needs.registers & CALLEE_SAVED).iter().collect(),
            size: 0,
            probed_pages: 0,
            realigns: function.entry.realigns_stack,
            outgoing_size: routine.outgoing_size.next_multiple_of(STACK_ALIGN),
            offsets: SecondaryMap::new(),
            framing: SecondaryMap::new(),
        };
        let locals =
            frame.place_slots(routine, function.entry.canary, |slot| keeps_all_slots || needs.slots.contains(slot));
        if needs.makes_calls || routine.has_dynamic_stack || locals > RED_ZONE {
            frame.size = (frame.pushed() + locals + frame.outgoing_size).next_multiple_of(STACK_ALIGN) - frame.pushed();
        }
        frame.framing[Block::FIRST] = Framing::Builds;
        frame.probed_pages = if options.probes_stack { frame.size / PAGE_SIZE } else { 0 };
        // The loop that probes needs a free register, as there is on entry.
        if !frame.has_frame_pointer && !frame.is_empty() && frame.probed_pages == 0 && !options.favours_size {
            frame.shrink_wrap(routine, needs.blocks);
        }
        frame
    }

    /// Whether there is nothing on the stack but the return address.
    pub fn is_empty(&self) -> bool {
        self.depth() == 8
    }

    /// The bytes from the frame address down to the last saved register.
    pub fn pushed(&self) -> u32 {
        8 * (1 + u32::from(self.has_frame_pointer) + self.saved.len() as u32)
    }

    /// The bytes from the frame address down to `rsp`, once the prologue has run.
    pub fn depth(&self) -> u32 {
        self.pushed() + self.size
    }

    pub fn distance_below_frame_pointer(&self, slot: Slot) -> Option<u32> {
        const FRAME_POINTER_OFFSET: i32 = -16;
        u32::try_from(FRAME_POINTER_OFFSET - self.offsets[slot]?).ok()
    }

    /// Gives the size of the slots in all. Small ones go nearest the base register, for short displacements.
    fn place_slots(&mut self, routine: &Routine, canary: Option<Slot>, is_needed: impl Fn(Slot) -> bool) -> u32 {
        let mut locals = Vec::with_capacity(routine.slots.len());
        self.offsets.resize(routine.slots.len());
        for (slot, &info) in &routine.slots {
            match info {
                FrameSlot::Local { size, align } if is_needed(slot) => locals.push((size, align, slot)),
                FrameSlot::Local { .. } => {}
                FrameSlot::Incoming(offset) => self.offsets[slot] = Some(offset),
            }
        }
        locals.sort_unstable();
        if !self.has_frame_pointer || canary.is_some() {
            locals.reverse();
        }
        // A buffer overflows upward: it must meet the canary, and not the smaller slots.
        if let Some(position) = locals.iter().position(|&(.., slot)| Some(slot) == canary) {
            locals[..=position].rotate_right(1);
        }
        let mut depth = self.pushed();
        for (size, align, slot) in locals {
            depth = (depth + size).next_multiple_of(align.max(1));
            self.offsets[slot] = Some(-(depth as i32));
        }
        depth - self.pushed()
    }

    /// The frame stands in the blocks that need it and in all that follow them. An edge into those gets a prologue;
    /// or else, where all that is left is a short return, a copy of that return with no frame.
    fn shrink_wrap(&mut self, routine: &mut Routine, users: Vec<Block>) {
        let graph = FlowGraph::of(routine);
        let mut uses_frame = EntitySet::new();
        uses_frame.extend(users.iter().copied());
        let framed = graph.reached_from(users);
        let bare_predecessors = |block: Block| {
            graph.predecessors(block).iter().copied().filter(|&from| graph.is_reachable(from) && !framed.contains(from))
        };
        let is_short_return = |block: Block| {
            let body = &routine.blocks[block];
            body.exit == Exit::Returns
                && !uses_frame.contains(block)
                && body.instructions.len() <= LONGEST_RETURN_TO_COPY
        };
        let reachable = || graph.reverse_postorder().iter().copied();
        let borders = reachable().filter(|&block| framed.contains(block) && bare_predecessors(block).next().is_some());
        let (returns, prologues): (Vec<Block>, Vec<Block>) = borders.partition(|&block| is_short_return(block));
        let returns_bare =
            reachable().any(|block| !framed.contains(block) && routine.blocks[block].exit == Exit::Returns);
        if framed.contains(Block::FIRST) || prologues.len() > MOST_PROLOGUES || (returns.is_empty() && !returns_bare) {
            return;
        }
        reachable().filter(|&block| !framed.contains(block)).for_each(|block| self.framing[block] = Framing::Bare);
        for &block in returns.iter().chain(&prologues) {
            let body = &routine.blocks[block];
            let (stand_in, framing) = match returns.contains(&block) {
                true => (body.clone(), Framing::Bare),
                false => (MachineBlock::new(Vec::new(), Exit::Jump(block), body.source), Framing::Builds),
            };
            let stand_in = routine.blocks.push(stand_in);
            self.framing[stand_in] = framing;
            for from in bare_predecessors(block) {
                routine.for_each_target_mut(from, |target| *target = if *target == block { stand_in } else { *target });
            }
        }
    }
}

impl FrameNeeds {
    fn of(routine: &Routine) -> FrameNeeds {
        let slots = EntitySet::with_capacity(routine.slots.len());
        let mut needs = FrameNeeds { slots, blocks: Vec::with_capacity(routine.blocks.len()), ..FrameNeeds::default() };
        for (block, body) in &routine.blocks {
            let (mut registers, mut needs_frame) = (RegisterSet::EMPTY, false);
            for instruction in &body.instructions {
                let mut note = |value: Value| match (value.place, routine.values[value.name].home) {
                    (Place::Register(register), _) => registers |= register,
                    (_, Home::Slot(slot)) => {
                        needs.slots.insert(slot);
                        needs_frame = true;
                    }
                    _ => {}
                };
                instruction.for_each_read(&mut note);
                instruction.dest.value().into_iter().for_each(note);
                if let Anchor::Slot(slot) = instruction.address.anchor {
                    needs.slots.insert(slot);
                }
                if let (Op::Template(clobbers), Arg::Immediate(number)) = (instruction.op, instruction.left) {
                    registers |= clobbers;
                    for (substitute, _) in &routine.templates[number as usize].operands {
                        if let Substitute::Memory(Address { anchor: Anchor::Slot(slot), .. }) = *substitute {
                            needs.slots.insert(slot);
                            needs_frame = true;
                        }
                    }
                }
                // A check keeps a register in the red zone.
                needs.makes_calls |= instruction.op.calls() || matches!(instruction.op, Op::Check);
                needs_frame |= instruction.op.calls() || instruction.address.anchor.is_in_frame();
            }
            needs.registers |= registers;
            if needs_frame || !(registers & CALLEE_SAVED).is_empty() {
                needs.blocks.push(block);
            }
        }
        needs
    }
}
