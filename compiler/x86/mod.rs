//! The x86-64 back end: three-address code in, machine code out, one function at a time.

pub mod code;

#[derive(Clone, Copy, Debug)]
pub struct Options {
    pub reach: DescriptorReach,
    /// How many general registers the allocator may use, within [`REGISTER_COUNTS`].
    pub registers: Option<u8>,
    pub output: Output,
    /// Prove the allocation right with the symbolic checker.
    pub verify: bool,
    /// Fill in [`MachineCode::assembly`](code::MachineCode::assembly).
    pub assembly: Option<Syntax>,
    /// Fill in [`MachineCode::steps`](code::MachineCode::steps).
    pub record_steps: bool,
}

/// A store needs its address and its value in registers at once.
pub const REGISTER_COUNTS: std::ops::RangeInclusive<u8> = 2..=15;

/// How far the register and address descriptors are carried.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum DescriptorReach {
    /// `-O0`: live values go home at the end of each block.
    Block,
    /// From `-O1` on: across the edges of the flow graph.
    Function,
}

/// What the code may be linked into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Executable,
    /// `-fPIC`: the dynamic linker may replace visible symbols.
    SharedLibrary,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Syntax {
    /// For reading.
    Intel,
    /// For GNU as, whose Intel syntax mistakes symbols such as `rax` or `byte` for its own words.
    Att,
}
