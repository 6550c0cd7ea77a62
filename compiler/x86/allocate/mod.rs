//! Register allocation with register and address descriptors, driven by next-use.
//!
//! The allocator walks each block once. *Register descriptors* say which names each register holds, and *address
//! descriptors* where each name's value is: in a register, at its home in memory, or both. For `x = y op z` it
//!
//! 1. loads `y` and `z`, unless they are in registers or the instruction can read them from memory;
//! 2. frees the registers of operands that have no next use;
//! 3. picks a register for `x`: a free one, or else the one whose value's next use is farthest, which is *spilled*.
//!
//! Steps 1 and 3 are the book's *getReg*, in [`get_reg`].
//!
//! ```text
//!                 code                  rax     rcx
//! t = a - b       mov rax, [a]
//!                 sub rax, [b]          t
//! u = a - c       mov rcx, [a]
//!                 sub rcx, [c]          t       u
//! v = t + u       add rax, rcx          v               t and u are dead
//! d = v                                 v, d            a copy needs no code
//! ```
//!
//! At `-O0` the descriptors start empty in each block, and live values go home at its end. From `-O1` on they are
//! carried across the flow graph, and where the two ends of an edge disagree, the edge gets moves ([`edges`]). The
//! code may assign a name many times, and needs no φs. All that only makes it faster is in [`tuning`].

mod descriptors;
mod edges;
mod fixed;
mod forecast;
mod get_reg;
mod operands;
mod record;
mod spill_slots;
mod tuning;

use cranelift_entity::{PrimaryMap, SecondaryMap};

use self::descriptors::{Descriptors, Holding};
use self::edges::EdgeMoves;
use self::forecast::{Forecast, Forecaster};
use self::record::Recorder;
pub use self::record::ValueNaming;
use self::spill_slots::SpillSlots;
use self::tuning::feedback::{Feedback, SpillReport};
use self::tuning::{WholeFunction, distances};

use super::code::{AllocationPoint, AllocationStep};
use super::instruction::{Arg, Instruction, Op, Width};
use super::register::*;
use super::routine::{Exit, MachineBlock, Routine, USUAL_BLOCK_LENGTH};
use super::{DescriptorReach, Options, textbook};
use crate::analysis::next_use::{NextUse, NextUseTable};
use crate::analysis::{FlowGraph, Liveness, sized_map};
use crate::tac::{Block, Name};

/// `--registers N` allows the first N.
const GENERAL_ORDER: [Register; 15] = [RAX, RBX, RCX, RDX, RSI, RDI, R8, R9, R10, R11, R12, R13, R14, R15, RBP];

/// Each walk learns from the one before. Little is left to learn after the second.
const MOST_WALKS: usize = 3;

/// What the allocator tells of its work.
pub struct Working {
    /// Empty unless they were asked for.
    pub steps: Vec<AllocationStep>,
    /// How many steps spill, whether or not they are recorded.
    pub spill_count: u32,
}

/// Gives every value in `routine` a place, and records the steps if there is a `naming`.
pub fn allocate(routine: &mut Routine, options: &Options, naming: Option<ValueNaming<'_>>) -> Working {
    let allowed = allowed_registers(routine, options);
    let allocation = match options.reach {
        DescriptorReach::Block => {
            let graph = FlowGraph::of(routine);
            let inputs =
                Inputs { routine, graph: &graph, liveness: &Liveness::of(routine, &graph), global: None, allowed };
            Allocator::new(inputs, &Feedback::default(), naming).walk()
        }
        DescriptorReach::Function => best_walk(routine, allowed, options, naming),
    };
    allocation.install(routine)
}

/// Walks again for as long as a walk has something new to teach the next.
fn best_walk(
    routine: &Routine,
    allowed: RegisterSet,
    options: &Options,
    naming: Option<ValueNaming<'_>>,
) -> Allocation {
    let flow = routine.flow();
    let liveness = &Liveness::of(routine, &flow.graph);
    let global = &WholeFunction::of(routine, flow, liveness, options.favours_size);
    let inputs = Inputs { routine, graph: &global.flow.graph, liveness, global: Some(global), allowed };
    let mut feedback = Feedback::default();
    let mut best = Allocator::new(inputs, &feedback, naming).walk();
    let mut has_learned = feedback.learn(&best.report, global);
    for _ in 1..MOST_WALKS {
        if !has_learned {
            break;
        }
        let next = Allocator::new(inputs, &feedback, naming).walk();
        has_learned = feedback.learn(&next.report, global);
        if next.report.cost <= best.report.cost {
            best = next;
        }
    }
    best.spill_slots.share(inputs);
    best
}

fn allowed_registers(routine: &Routine, options: &Options) -> RegisterSet {
    let count = options.registers.map_or(GENERAL_ORDER.len(), usize::from);
    if routine.is_for_textbook {
        return RegisterSet::of(&textbook::REGISTERS[..count]);
    }
    let general = RegisterSet::of(&GENERAL_ORDER[..count]) - routine.has_frame_pointer.then_some(RBP);
    general | (RegisterSet::SSE - SSE_SCRATCH)
}

/// What is known before any walk.
#[derive(Clone, Copy)]
struct Inputs<'a> {
    routine: &'a Routine,
    graph: &'a FlowGraph,
    liveness: &'a Liveness,
    /// None when the descriptors stay within a block.
    global: Option<&'a WholeFunction>,
    allowed: RegisterSet,
}

/// The outcome of one walk.
struct Allocation {
    /// Those that cannot be reached are vacant.
    blocks: PrimaryMap<Block, MachineBlock>,
    edges: Vec<EdgeMoves>,
    spill_slots: SpillSlots,
    report: SpillReport,
    working: Working,
}

impl Allocation {
    fn install(self, routine: &mut Routine) -> Working {
        for (block, before) in &std::mem::replace(&mut routine.blocks, self.blocks) {
            if let (Exit::Table(table), true) = (before.exit, routine.blocks[block].is_vacant()) {
                routine.jump_tables[table as usize].clear();
            }
        }
        edges::install(self.edges, routine);
        self.spill_slots.install(routine);
        self.working
    }
}

struct Allocator<'a> {
    inputs: Inputs<'a>,
    feedback: &'a Feedback,
    descriptors: Descriptors,
    next_uses: NextUseTable,
    spill_slots: SpillSlots,
    /// The register that a name should be in where paths meet.
    preferred: SecondaryMap<Name, Option<Register>>,
    /// Every register used so far. A callee-saved one among them costs nothing more.
    used: RegisterSet,
    /// The descriptors at the start and end of each block that has been walked.
    entries: SecondaryMap<Block, Vec<Holding>>,
    exits: SecondaryMap<Block, Option<Vec<Holding>>>,
    report: SpillReport,
    recorder: Option<Recorder<'a>>,
    /// Whether the open step has taken a register from a live value, and how many earlier ones did.
    is_spilling: bool,
    spill_count: u32,
    at: WalkPosition,
    /// The registers that the current instruction needs, which must not be given away.
    locked: RegisterSet,
    out: Vec<Instruction>,
}

/// Where the walk is.
#[derive(Clone, Copy)]
struct WalkPosition {
    block: Block,
    step_count: usize,
    step: usize,
    statement: u32,
    /// How often this code runs for each call of the function.
    runs: f32,
    /// The registers that the header of the loop around here gave to its values.
    loop_registers: RegisterSet,
}

impl<'a> Allocator<'a> {
    fn new(inputs: Inputs<'a>, feedback: &'a Feedback, naming: Option<ValueNaming<'a>>) -> Allocator<'a> {
        let name_count = inputs.routine.values.len();
        let next_uses = sized_map(name_count);
        Allocator {
            inputs,
            feedback,
            descriptors: Descriptors::new(name_count),
            next_uses,
            spill_slots: SpillSlots::new(inputs.routine),
            preferred: SecondaryMap::new(),
            used: RegisterSet::EMPTY,
            entries: sized_map(inputs.routine.blocks.len()),
            exits: sized_map(inputs.routine.blocks.len()),
            report: SpillReport::default(),
            recorder: naming.map(|naming| Recorder::new(naming, inputs.routine)),
            is_spilling: false,
            spill_count: 0,
            at: WalkPosition {
                block: Block::FIRST,
                step_count: 0,
                step: 0,
                statement: 0,
                runs: 1.0,
                loop_registers: RegisterSet::EMPTY,
            },
            locked: RegisterSet::EMPTY,
            out: Vec::with_capacity(USUAL_BLOCK_LENGTH),
        }
    }

    fn walk(mut self) -> Allocation {
        let mut forecaster = Forecaster::new(self.inputs.routine);
        let mut blocks: PrimaryMap<Block, _> =
            self.inputs.routine.blocks.values().map(|body| MachineBlock::vacant(body.source)).collect();
        for &block in self.inputs.graph.reverse_postorder() {
            blocks[block] = self.walk_block(block, &mut forecaster);
        }
        let edges = self.connect_edges();
        let steps = self.recorder.map(Recorder::finish).unwrap_or_default();
        Allocation {
            blocks,
            edges,
            spill_slots: self.spill_slots,
            report: self.report,
            working: Working { steps, spill_count: self.spill_count },
        }
    }

    fn walk_block(&mut self, block: Block, forecaster: &mut Forecaster) -> MachineBlock {
        let body = &self.inputs.routine.blocks[block];
        let runs = self.inputs.global.map_or(1.0, |global| global.flow.frequencies.runs(block));
        self.at = WalkPosition { block, step_count: body.instructions.len(), step: 0, statement: 0, runs, ..self.at };
        self.enter(block);
        self.seed_next_uses(block);
        let forecasts = forecaster.scan(self, block);
        self.close_step(AllocationPoint::Entry(body.source));

        let mut group_start = 0;
        for (step, instruction) in body.instructions.iter().enumerate() {
            if matches!(instruction.op, Op::FixedUse(_)) {
                continue;
            }
            self.begin_statement(instruction.statement);
            self.at.step = step;
            self.allocate(&body.instructions[group_start..=step], &forecasts[group_start..=step]);
            group_start = step + 1;
        }
        self.begin_statement(body.statement);
        self.leave(block);
        let exit_step = self.current_step();
        self.close_step(if body.statement == 0 {
            AllocationPoint::End(body.source)
        } else {
            AllocationPoint::Statement(body.statement)
        });
        self.descriptors.clear();
        self.inputs.liveness.live_out(block).for_each(|name| self.next_uses[name] = NextUse::DEAD);
        let instructions = self.out.clone();
        self.out.clear();
        MachineBlock { instructions, step: exit_step, ..*body }
    }

    /// Fills the table with the names that are live on exit, for the backward scan to start from.
    fn seed_next_uses(&mut self, block: Block) {
        let Inputs { liveness, global, .. } = self.inputs;
        let end = self.at.step_count;
        match global {
            None => liveness.live_out(block).for_each(|name| self.next_uses[name] = NextUse::at(end)),
            Some(global) => {
                liveness
                    .live_out(block)
                    .for_each(|name| self.next_uses[name] = NextUse::at(end + distances::UNKNOWN as usize));
                let left_home = global.flow.loops.innermost(block).map(|id| global.flow.loops[id].header);
                global.distances.for_each_beyond(&global.flow, block, |name, mut distance| {
                    if left_home.is_some_and(|header| self.feedback.leaves_home(header, name)) {
                        distance += distances::PAST_A_CALL;
                    }
                    self.next_uses[name] = self.next_uses[name].min(NextUse::at(end + distance as usize));
                });
            }
        }
    }

    /// Allocates the last of `group`; those before it are its `FixedUse`s.
    fn allocate(&mut self, group: &[Instruction], forecasts: &[Forecast]) {
        let ((instruction, fixed_uses), forecast) =
            (group.split_last().expect("a group has an instruction"), &forecasts[group.len() - 1]);
        self.spill_slots.recycle();
        if let Op::FixedResult(register) = instruction.op {
            return self.receive(instruction, register, forecast);
        }
        self.locked = RegisterSet::EMPTY;
        self.vacate_forbidden_registers();
        let passed = self.fill_fixed_registers(instruction, fixed_uses, forecasts);
        match instruction.op {
            Op::Declare => self.next_uses[instruction.dest.name().expect("a declaration has a name")] = forecast.dest,
            Op::Copy => self.copy(instruction, forecast),
            _ => self.place_operands(*instruction, forecast, &passed),
        }
    }

    fn leave(&mut self, block: Block) {
        self.locked = RegisterSet::EMPTY;
        self.vacate_forbidden_registers();
        if self.inputs.global.is_none() || self.inputs.routine.blocks[block].exit == Exit::Returns {
            let jump = self.out.pop_if(|last| last.op.leaves_block());
            for register in self.descriptors.occupied().iter() {
                for name in self.descriptors.copy_of(register) {
                    self.store(name, |name| format!("store {name}: it is live on exit from the block"));
                }
            }
            self.out.extend(jump);
        }
        if self.inputs.global.is_some() {
            self.exits[block] = Some(self.descriptors.holdings().collect());
        }
    }

    fn push(&mut self, instruction: Instruction) {
        self.out.push(Instruction { statement: self.at.statement, step: self.current_step(), ..instruction });
    }

    fn width_of(&self, name: Name) -> Width {
        Width::of(self.inputs.routine.values[name].ty)
    }

    fn class_of(&self, name: Name) -> RegisterSet {
        self.inputs.allowed & RegisterSet::class_of(self.inputs.routine.values[name].ty)
    }

    fn home(&mut self, name: Name) -> Arg {
        self.spill_slots.provide(name, self.inputs);
        Arg::at_home(name)
    }

    /// Emits `register = name`, from the name's home.
    fn emit_load(&mut self, name: Name, register: Register) {
        let dest = Arg::in_register(name, register);
        let instruction = match self.inputs.routine.constant_of(name) {
            Some(constant) => constant.instruction(self.inputs.routine.values[name].ty, dest),
            None => Instruction::new(Op::Move, self.width_of(name), dest, self.home(name), Arg::None),
        };
        self.report.note_load(self.at.runs);
        self.push(instruction);
    }

    fn emit_move(&mut self, name: Name, width: Width, from: Register, to: Register) {
        self.report.note_move(self.at.runs);
        let (dest, source) = (Arg::in_register(name, to), Arg::in_register(name, from));
        self.push(Instruction::new(Op::Move, width, dest, source, Arg::None));
    }

    /// Brings the name's home up to date, if it is not.
    fn store(&mut self, name: Name, reason: impl FnOnce(&str) -> String) {
        let Some(register) = self.descriptors.clean(name) else { return };
        let home = self.home(name);
        self.push(Instruction::new(Op::Move, self.width_of(name), home, Arg::in_register(name, register), Arg::None));
        if let Some(global) = self.inputs.global {
            self.report.note_store(name, self.at.block, self.at.runs, global);
        }
        self.explain(|recorder| reason(&recorder.spell(name)));
    }
}
