//! What the back end hands on for one function: bytes, and all that the linker, a debugger and the views need.

use std::fmt;
use std::ops::Range;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::source::Span;
use crate::tac::frame_state::VariableId;
use crate::tac::{Block, Name, Slot, Symbol};

/// Position-independent code. Offsets count from the function's first byte.
#[derive(Clone, Debug)]
pub struct MachineCode {
    pub symbol: Symbol,
    pub align: u32,
    /// The instructions, then the function's own constants and jump tables, which so need no relocations.
    pub bytes: Vec<u8>,
    /// Where the instructions end.
    pub code_size: u32,
    pub relocations: Vec<Relocation>,
    /// In rising order: the code from each offset up to the next came from that place.
    pub places: Vec<(u32, Span)>,
    /// Where the parameters are in their places, and a breakpoint on the function belongs.
    pub prologue_end: u32,
    /// In rising order: each step holds from its offset on.
    pub unwind: Vec<(u32, UnwindStep)>,
    /// The personality routine of [`Cleanups`](crate::tac::Cleanups), and the distance that it is told.
    pub personality: Option<(Symbol, u32)>,
    /// Where a debugger finds variables: in the frame at `-O0`, and else by the lists. Filled in only under `-g`.
    pub frame: FrameOffsets,
    pub locations: Option<LocationLists>,
    /// For making those lists: where each block starts, and in it each of the back end's instructions and the exit.
    pub instruction_starts: Vec<(u32, Block)>,
    pub instruction_count: u32,
    /// How many of the allocator's steps took a register from a live value.
    pub spill_count: u32,
    /// The instructions and tables as text, if that was asked for.
    pub assembly: Vec<AssemblyLine>,
    /// The allocator's working, if that was asked for.
    pub steps: Vec<AllocationStep>,
    /// With the steps: each statement that has no instructions, with the later one that selection folded it into.
    pub folds: Vec<(u32, u32)>,
    /// The `asm` statements whose constraints cannot be met. If there are any, the code is of no use.
    pub faults: Vec<(Span, String)>,
}

impl MachineCode {
    pub fn empty(symbol: Symbol, align: u32) -> MachineCode {
        MachineCode {
            symbol,
            align,
            bytes: Vec::new(),
            code_size: 0,
            relocations: Vec::new(),
            places: Vec::new(),
            prologue_end: 0,
            unwind: Vec::new(),
            personality: None,
            frame: FrameOffsets::default(),
            locations: None,
            instruction_starts: Vec::new(),
            instruction_count: 0,
            spill_count: 0,
            assembly: Vec::new(),
            steps: Vec::new(),
            folds: Vec::new(),
            faults: Vec::new(),
        }
    }
}

/// Four bytes to fill in.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Relocation {
    pub offset: u32,
    pub kind: RelocationKind,
    pub symbol: Symbol,
    /// As ELF has it, with the distance to the instruction's end taken off where the kind is relative.
    pub addend: i64,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum RelocationKind {
    /// `R_X86_64_PC32`, for a symbol that the object defines and nothing can replace.
    Relative,
    /// `R_X86_64_PLT32`, in a `call` or `jmp`.
    Call,
    /// `R_X86_64_REX_GOTPCRELX`, in a `mov` that loads the address of any other symbol. So an executable needs no
    /// copy relocations, and a function has one address everywhere.
    GotAddress,
    /// `R_X86_64_GOTPCREL`, for the same in any other instruction, which a linker must not try to rewrite.
    GotEntry,
    /// `R_X86_64_TPOFF32`, for a thread-local that the executable's own object defines.
    ThreadOffset,
    /// `R_X86_64_GOTTPOFF`, in an `add`, for any other thread-local in an executable.
    GotThreadOffset,
    /// `R_X86_64_TLSGD`, for a thread-local under `-fPIC`. The linker knows the sequence: a call of
    /// `__tls_get_addr` follows, and `emit` adds that call's `R_X86_64_PLT32` at `offset + 8`.
    ThreadDynamic,
}

/// A change in how to find the caller's frame. Registers have their DWARF numbers.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum UnwindStep {
    /// The canonical frame address is this register plus the offset. On entry it is `rsp + 8`.
    FrameAddress { register: u8, offset: u32 },
    /// The caller's value of the register is this far below the frame address.
    Saved { register: u8, below: u32 },
    /// The register holds the caller's value again.
    Restored { register: u8 },
}

/// Offsets from the canonical frame address.
#[derive(Clone, Debug, Default)]
pub struct FrameOffsets {
    pub slots: SecondaryMap<Slot, Option<i32>>,
    pub names: SecondaryMap<Name, Option<i32>>,
}

/// For each variable, in rising order, the runs of code in which it can be found.
pub type LocationLists = FxHashMap<VariableId, Vec<(Range<u32>, ValueLocation)>>;

/// Where the value of a [`Binding`](crate::tac::frame_state::Binding) is.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum ValueLocation {
    /// By its DWARF number.
    Register(u8),
    /// At this offset from the canonical frame address.
    Frame(i32),
    /// These two are the value itself.
    Constant(i64),
    AddressOf(Slot, i32),
}

#[derive(Clone, Debug)]
pub struct AssemblyLine {
    pub kind: LineKind,
    /// A label's name without the colon, or an instruction or directive without indentation.
    pub text: String,
    /// What lives in the stack slot that it mentions.
    pub slot: Option<String>,
    pub offset: u32,
    pub length: u32,
    /// The number of the three-address statement that it serves. Prologues and moves on edges have none.
    pub statement: Option<u32>,
    /// The index of the allocator's step that made it.
    pub step: Option<u32>,
    pub span: Span,
}

impl fmt::Display for AssemblyLine {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.kind == LineKind::Label { write!(f, "{}:", self.text) } else { write!(f, "  {}", self.text) }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LineKind {
    Label,
    Instruction,
    /// The text of an `asm` statement, which may have many lines.
    Template,
    /// Alignment, a constant or a jump table's entry.
    Directive,
}

impl LineKind {
    pub fn is_code(self) -> bool {
        matches!(self, LineKind::Instruction | LineKind::Template)
    }
}

/// What the allocator did at one point, and the descriptors as it left them.
#[derive(Clone, Debug)]
pub struct AllocationStep {
    pub point: AllocationPoint,
    pub reasons: Vec<String>,
    /// Whether a live value lost its register.
    pub spills: bool,
    /// Each register in use, with the names that it holds.
    pub registers: Vec<(String, Vec<String>)>,
    /// Each live name, with the places that hold its value: a register, `memory`, or both.
    pub addresses: Vec<(String, Vec<String>)>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum AllocationPoint {
    /// On entry to a block.
    Entry(Block),
    /// After the statement with this number. One folded into a later statement's instruction has no step.
    Statement(u32),
    /// At the end of a block that closes with no jump statement.
    End(Block),
    /// On the edge between two blocks.
    Edge(Block, Block),
}
