//! A function as blocks of x86 instructions, with the values, slots and constants that they mention.

use cranelift_entity::PrimaryMap;

use super::instruction::{Address, Anchor, Arg, Condition, Instruction, Op, Width};
use super::register::Register;
use crate::analysis::frequency::{Frequencies, Prediction};
use crate::analysis::{Body, FlowGraph, Loops, Role};
use crate::machine::Features;
use crate::source::Span;
use crate::tac::{Block, Bytes, Check, Name, Slot, Symbol, Text, Type, Vector};

/// The room that a buffer for one block's instructions starts with.
pub const USUAL_BLOCK_LENGTH: usize = 48;

#[derive(Default)]
pub struct Routine {
    /// The first receives the parameters, and nothing jumps to it. Then come the function's blocks, in order, and
    /// then those that the back end adds.
    pub blocks: PrimaryMap<Block, MachineBlock>,
    /// The function's names keep their numbers; selection adds more.
    pub values: PrimaryMap<Name, ValueInfo>,
    /// Likewise for slots.
    pub slots: PrimaryMap<Slot, FrameSlot>,
    /// Floating and vector constants, and masks.
    pub pool: Vec<PoolEntry>,
    pub features: Features,
    pub jump_tables: Vec<Vec<Block>>,
    pub templates: Vec<Template>,
    pub checks: Vec<Check>,
    /// The `asm` statements whose constraints cannot be met.
    pub faults: Vec<(Span, String)>,
    /// The most bytes of stack arguments that any call takes.
    pub outgoing_size: u32,
    /// `rsp` moves while the routine runs, so the frame is found from `rbp`.
    pub has_dynamic_stack: bool,
    pub has_frame_pointer: bool,
    /// The caller may not have aligned the stack, and so neither may the homes of vectors be aligned.
    pub has_unaligned_frame: bool,
    /// It calls `setjmp` or the like.
    pub may_return_twice: bool,
    /// The names that must be at home when the routine returns: a fragment's results.
    pub results: Vec<Name>,
    /// As [`MachineCode::folds`](super::code::MachineCode::folds).
    pub folds: Vec<(u32, u32)>,
    /// It has the instructions and registers of the [textbook machine](super::textbook).
    pub is_for_textbook: bool,
}

/// An `asm` statement whose operands have their places. Each comes with its size.
pub struct Template {
    pub text: Text,
    pub operands: Vec<(Substitute, u32)>,
}

/// What an operand of a template stands for.
#[derive(Clone, Copy)]
pub enum Substitute {
    Register(Register),
    /// The memory that the register points to.
    Behind(Register),
    /// In the frame, or at a symbol.
    Memory(Address),
    Number(i64),
    Symbol(Symbol, i32),
}

/// Instructions for vectors read whole registers from aligned memory, so even a `float` has 16 bytes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum PoolEntry {
    Narrow(u128),
    Wide([u128; 2]),
}

impl PoolEntry {
    pub fn of_vector(vector: Vector, bytes: Bytes) -> PoolEntry {
        let [low, high] = [0, 1].map(|half| u128::from_le_bytes(bytes.get().as_chunks().0[half]));
        if vector.size() == 16 { PoolEntry::Narrow(low) } else { PoolEntry::Wide([low, high]) }
    }

    pub fn halves(&self) -> &[u128] {
        match self {
            PoolEntry::Narrow(only) => std::slice::from_ref(only),
            PoolEntry::Wide(both) => both,
        }
    }
}

#[derive(Clone, Debug)]
pub struct MachineBlock {
    pub instructions: Vec<Instruction>,
    pub exit: Exit,
    /// The number of the statement that the exit serves, or 0.
    pub statement: u32,
    /// As [`Instruction::step`], for the exit.
    pub step: u32,
    /// The block of the function that it is, or is a part of.
    pub source: Block,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Exit {
    Jump(Block),
    /// `odds` is the weight of `yes` against 1 for `no`.
    Branch {
        condition: Condition,
        yes: Block,
        no: Block,
        odds: f32,
    },
    /// The last instruction jumps to an entry of this table.
    Table(u32),
    /// The last instruction is a return or a tail call.
    Returns,
    Stops,
}

#[derive(Clone, Copy, Debug)]
pub struct ValueInfo {
    pub ty: Type,
    pub home: Home,
    /// A debugger or a pointer may read or write its home at any time, so it never stays in a register.
    pub stays_home: bool,
}

/// Where a value is when it is in no register.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Home {
    /// In a spill slot that it gets when it first needs one.
    Unassigned,
    Slot(Slot),
    Symbol(Symbol),
    /// A constant needs no home: it is made again.
    Constant(Constant),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Constant {
    Integer(i64),
    Address(Anchor, i32),
    /// What read-only memory holds there.
    Contents(Anchor),
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum FrameSlot {
    Local {
        size: u32,
        align: u32,
    },
    /// Among the stack arguments, at this offset.
    Incoming(i32),
}

impl FrameSlot {
    pub const SCALAR: FrameSlot = FrameSlot::Local { size: 8, align: 8 };

    /// The frame is aligned to no more than 16 bytes. Only VEX instructions read more, and they need no alignment.
    pub fn for_spill(ty: Type) -> FrameSlot {
        if ty.is_vector() { FrameSlot::Local { size: ty.size(), align: 16 } } else { FrameSlot::SCALAR }
    }
}

impl MachineBlock {
    /// A block that has no code, and that nothing reaches.
    pub fn vacant(source: Block) -> MachineBlock {
        MachineBlock::new(Vec::new(), Exit::Stops, source)
    }

    pub fn is_vacant(&self) -> bool {
        self.instructions.is_empty() && self.exit == Exit::Stops
    }

    pub fn new(instructions: Vec<Instruction>, exit: Exit, source: Block) -> MachineBlock {
        MachineBlock { instructions, exit, statement: 0, step: 0, source }
    }
}

impl Constant {
    /// The instruction that puts the constant in `dest`. It keeps the flags, so it may stand anywhere.
    pub fn instruction(self, ty: Type, dest: Arg) -> Instruction {
        let from_memory = |op| Instruction::new(op, Width::of(ty), dest, Arg::Memory, Arg::None);
        match self {
            Constant::Integer(value) if ty.is_integer() => Instruction::constant(Width::of(ty), dest, value),
            Constant::Integer(_) => Instruction::new(Op::Zero, Width::of(ty), dest, Arg::None, Arg::None),
            Constant::Address(anchor, offset) => from_memory(Op::AddressOf).at(Address::of(anchor, offset)),
            Constant::Contents(anchor) => from_memory(Op::Load(ty.cell())).at(Address::of(anchor, 0)),
        }
    }
}

/// The shape of a routine's control flow.
pub struct Flow {
    pub graph: FlowGraph,
    pub loops: Loops,
    pub frequencies: Frequencies,
}

impl Routine {
    pub fn flow(&self) -> Flow {
        let graph = FlowGraph::of(self);
        let loops = Loops::find(&graph);
        let frequencies = Frequencies::estimate(&graph, &loops, |block| match self.blocks[block].exit {
            Exit::Branch { yes, odds, .. } => Prediction::Weighted(yes, odds),
            Exit::Stops => Prediction::Stops,
            _ => Prediction::Even,
        });
        Flow { graph, loops, frequencies }
    }

    pub fn constant_of(&self, name: Name) -> Option<Constant> {
        if let Home::Constant(constant) = self.values[name].home { Some(constant) } else { None }
    }

    pub fn for_each_target_mut(&mut self, block: Block, mut visit: impl FnMut(&mut Block)) {
        match &mut self.blocks[block].exit {
            Exit::Jump(target) => visit(target),
            Exit::Branch { yes, no, .. } => [yes, no].into_iter().for_each(visit),
            Exit::Table(table) => self.jump_tables[*table as usize].iter_mut().for_each(visit),
            Exit::Returns | Exit::Stops => {}
        }
    }
}

impl Body for Routine {
    fn name_count(&self) -> usize {
        self.values.len()
    }

    fn block_count(&self) -> usize {
        self.blocks.len()
    }

    fn step_count(&self, block: Block) -> usize {
        self.blocks[block].instructions.len()
    }

    fn for_each_mention(&self, block: Block, step: usize, mut visit: impl FnMut(Name, Role)) {
        let instruction = &self.blocks[block].instructions[step];
        instruction.for_each_read(|value| visit(value.name, Role::Read));
        if let Some(dest) = instruction.dest.name().filter(|_| !matches!(instruction.op, Op::Move)) {
            visit(dest, Role::Assigned);
        }
    }

    fn for_each_read_on_leaving(&self, mut visit: impl FnMut(Block, Name)) {
        for (block, _) in self.blocks.iter().filter(|(_, body)| body.exit == Exit::Returns) {
            self.results.iter().for_each(|&name| visit(block, name));
        }
    }

    fn for_each_target(&self, block: Block, mut visit: impl FnMut(Block)) {
        match self.blocks[block].exit {
            Exit::Jump(target) => visit(target),
            Exit::Branch { yes, no, .. } => [yes, no].into_iter().for_each(visit),
            Exit::Table(table) => self.jump_tables[table as usize].iter().copied().for_each(visit),
            Exit::Returns | Exit::Stops => {}
        }
    }
}
