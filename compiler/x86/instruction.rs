//! x86 instructions between selection and encoding.
//!
//! They are still in three-address shape, `dest = left op right`, and their operands are names. Allocation gives
//! each name a [`Place`] in each instruction, and sees to it that `dest` and `left` share one where x86 demands it.

use iced_x86::Code;

use super::abi::CALLER_SAVED;
use super::register::{R11, RAX, RDX, Register, RegisterSet};
use crate::machine::form::{OperandRole, OperandRule};
use crate::machine::{Encoding, Opcode};
use crate::tac::{Cell, Name, Relation, Slot, Symbol, Type};

#[derive(Clone, Copy, Debug)]
pub struct Instruction {
    pub op: Op,
    pub width: Width,
    pub dest: Arg,
    pub left: Arg,
    pub right: Arg,
    /// Only a few rows of the table have a third input.
    pub third: Arg,
    /// What [`Arg::Memory`] stands for: an instruction has at most one memory operand.
    pub address: Address,
    /// The number of the three-address statement that it serves, or 0.
    pub statement: u32,
    /// One more than the index of the allocator's recorded step that made it, or 0.
    pub step: u32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Op {
    /// `dest = left`. It costs nothing if one register can hold both.
    Copy,
    /// No code: the life of the constant `dest` starts here.
    Declare,
    /// No code: `left` must be in this register for the next instruction that is not one of these, which may destroy
    /// it.
    FixedUse(Register),
    /// No code: the instruction before, or the caller, left `dest` in this register.
    FixedResult(Register),
    /// The allocator's move of one value between registers, or between a register and the value's home.
    Move,
    /// The allocator's exchange of two registers, `left` and `right`.
    Swap,

    /// `dest` gets the constant whose low and high halves are `left` and `right`. Flags are kept.
    Constant,
    /// `xor dest, dest`
    Zero,
    /// `dest` gets this much of `left`, widened.
    Load(Cell),
    Store(Cell),
    /// `lea`
    AddressOf,
    Alu(Alu),
    /// `dest = left * right`, with a constant `right`.
    MultiplyBy,
    /// By the constant `right`, or else by `cl`.
    Shift(Shift),
    Negate,
    Not,
    Compare,
    Test,
    /// `dest` gets 1 or 0.
    Set(Condition),
    /// `dest` gets `right` if the condition holds, else `left`.
    MoveIf(Condition),
    /// `rax` by `right`: the quotient in `rax` and the remainder in `rdx`.
    Divide(Sign),
    /// `rax` by `right`, into `rdx:rax`.
    MultiplyWide(Sign),

    /// A row of the table. Its inputs that are not in fixed registers are `left`, `right` and `third`, and `width` is
    /// the size of the operands whose size the row leaves open.
    Row(RowUse),
    /// Copies or clears 16 bytes by way of the scratch register. `left` is in memory.
    Scratch(Scratch),
    /// An instruction with no operand, or only `left` in memory: x87 and string operations.
    Plain(Code),

    /// An atomic update of the memory `right` by the register `left`.
    Locked(Locked),
    /// The routine's template whose number is `left`, with the registers that it may change.
    Template(RegisterSet),

    /// The routine's check whose number is `right`, of the memory `left`. It works in `r11`.
    Check,

    /// `dest = fs:[0]`
    ThreadPointer,
    /// Calls `__tls_get_addr` for the address's symbol.
    ThreadAddress,
    /// `op rsp, left`
    UpdateStack(Alu),
    /// `mov rsp, left`
    SetStack,
    /// Of the address's symbol, or with none of what was passed in `r11`. It may destroy these registers.
    Call(RegisterSet),
    TailCall,
    Return,
    /// Through a jump table, to `left`.
    JumpTo,
    /// An instruction of the [textbook machine](super::textbook), whose operands are all in registers.
    Textbook {
        form: u32,
        is_jump: bool,
    },
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct RowUse {
    pub opcode: Opcode,
    pub encoding: Encoding,
    pub immediate: u8,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Scratch {
    Load,
    Store,
    Clear,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Locked {
    Alu(Alu),
    /// With these two, `dest` gets what the memory held.
    Exchange,
    ExchangeAndAdd,
    /// `rax` has the value to expect, and gets the one that was found.
    CompareExchange,
}

/// How an operation's operands may be placed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shape {
    /// `left` is a register or memory, and `dest`, if any, is any register.
    Reads,
    /// As `Reads`, but `left` cannot be a value's home.
    ReadsRegister,
    /// `dest` overwrites `left`; `right` is a register, a constant or memory.
    Updates,
    /// No `dest`. Either operand may be memory.
    Compares,
    /// `left` is a register, and `right` may be memory. `dest`, if any, is any register.
    ReadsRight,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Alu {
    Add,
    Sub,
    AddWithCarry,
    SubWithBorrow,
    And,
    Or,
    Xor,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    Left,
    Arithmetic,
    Logical,
    Rotate,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Sign {
    Signed,
    Unsigned,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Width {
    Byte,
    Word,
    Dword,
    Qword,
    Xmm,
    Ymm,
}

/// A state of the flags.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Condition {
    /// After a `Compare`. A floating comparison sets the flags for the unsigned relations.
    Holds(Relation),
    Negative,
    NotNegative,
    Overflow,
    NoOverflow,
    /// A floating comparison met a NaN.
    Unordered,
    Ordered,
    /// Equal and ordered. This and its opposite take two jumps, and serve for nothing but jumps.
    FloatEqual,
    FloatNotEqual,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Arg {
    None,
    Value(Value),
    Immediate(i32),
    Memory,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Value {
    pub name: Name,
    pub place: Place,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Place {
    /// Not yet allocated.
    Open,
    Register(Register),
    Home,
}

/// `anchor + base + index * scale + offset`. An anchor in the frame stands in for the base, and one that is reached
/// from `rip` allows neither base nor index.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Address {
    pub anchor: Anchor,
    pub base: Option<Value>,
    pub index: Option<Value>,
    pub scale: u8,
    pub offset: i32,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Anchor {
    None,
    Slot(Slot),
    /// The stack arguments of this function.
    Incoming,
    /// The stack arguments of the next call: the top of the stack.
    Outgoing,
    /// Just above the outgoing arguments, where the newest `alloca` lies.
    Allocated,
    Symbol(Symbol),
    /// The symbol's entry in the global offset table.
    Got(Symbol),
    /// A thread-local's distance from the thread pointer, added to a base.
    ThreadOffset(Symbol),
    /// The table entry that holds that distance.
    GotThreadOffset(Symbol),
    /// An entry of the routine's pool of constants.
    Pool(u32),
    JumpTable(u32),
}

impl Op {
    pub fn shape(self) -> Shape {
        match self {
            Op::Row(row) => row.shape(),
            Op::Alu(_) | Op::Shift(_) | Op::Negate | Op::Not | Op::MoveIf(_) => Shape::Updates,
            Op::Locked(Locked::Exchange | Locked::ExchangeAndAdd) => Shape::Updates,
            Op::Load(_) | Op::MultiplyBy => Shape::Reads,
            Op::Compare => Shape::Compares,
            Op::Divide(_) | Op::MultiplyWide(_) => Shape::ReadsRight,
            _ => Shape::ReadsRegister,
        }
    }

    pub fn commutes(self) -> bool {
        match self {
            Op::Row(row) => row.opcode.form().commutes,
            _ => matches!(self, Op::Alu(Alu::Add | Alu::AddWithCarry | Alu::And | Alu::Or | Alu::Xor)),
        }
    }

    /// Whether it neither reads nor writes the flags.
    pub fn keeps_flags(self) -> bool {
        match self {
            Op::Row(row) => !row.opcode.form().sets_flags,
            _ => matches!(self, Op::Copy | Op::Move | Op::Constant | Op::Load(_) | Op::Store(_) | Op::AddressOf),
        }
    }

    /// Whether a value of this type can be read from memory where the shape allows it. A row for vectors may serve a
    /// scalar in a register, but in memory would read beyond it.
    pub fn reads_memory_as(self, ty: Type) -> bool {
        let Op::Row(row) = self else { return true };
        row.opcode
            .form()
            .inputs
            .iter()
            .any(|rule| rule.role == OperandRole::RegisterOrMemory && (ty.is_vector() || !rule.class.is_vector()))
    }

    /// Whether the updated operand may be in memory.
    pub fn updates_memory(self) -> bool {
        matches!(self, Op::Alu(_) | Op::Shift(_) | Op::Negate | Op::Not)
    }

    pub fn calls(self) -> bool {
        matches!(self, Op::Call(_) | Op::ThreadAddress)
    }

    /// Whether it is a call after which little but the callee-saved registers is left. For the allocator's tuning, a
    /// call that spares more is like a division.
    pub fn destroys_most(self) -> bool {
        const FEWEST_SPARED: u32 = 3;
        self.calls() && ((CALLER_SAVED & RegisterSet::GENERAL) - self.clobbers()).len() < FEWEST_SPARED
    }

    /// Whether control goes elsewhere, so that nothing can be put after it in its block.
    pub fn leaves_block(self) -> bool {
        matches!(self, Op::Return | Op::TailCall | Op::JumpTo | Op::Textbook { is_jump: true, .. })
    }

    /// The registers that it destroys, beside its `dest` and those passed to it.
    pub fn clobbers(self) -> RegisterSet {
        match self {
            Op::ThreadAddress => CALLER_SAVED,
            Op::Call(clobbers) | Op::Template(clobbers) => clobbers,
            Op::Check => R11.into(),
            Op::Locked(Locked::CompareExchange) => RAX.into(),
            Op::Divide(_) | Op::MultiplyWide(_) => RegisterSet::of(&[RAX, RDX]),
            Op::Row(row) => row.opcode.form().results.iter().filter_map(|&rule| row.fixed_register(rule)).collect(),
            _ => RegisterSet::EMPTY,
        }
    }
}

impl RowUse {
    /// The register that an operand must be in, if it has no choice.
    pub fn fixed_register(self, rule: OperandRule) -> Option<Register> {
        match rule.role {
            OperandRole::Fixed(number) if rule.class.is_vector() => Some(Register::sse(number)),
            OperandRole::Fixed(number) => Some(Register::general(number)),
            OperandRole::BlendMask if self.encoding == Encoding::Legacy => Some(Register::sse(0)),
            _ => None,
        }
    }

    /// The rules for `left`, `right` and `third`.
    pub fn named_inputs(self) -> impl Iterator<Item = OperandRule> {
        self.opcode.form().inputs.iter().copied().filter(move |&rule| self.fixed_register(rule).is_none())
    }

    fn shape(self) -> Shape {
        let in_memory = self.opcode.form().inputs.iter().position(|rule| rule.role == OperandRole::RegisterOrMemory);
        match in_memory {
            _ if self.opcode.is_tied(self.encoding) => Shape::Updates,
            Some(0) => Shape::Reads,
            Some(_) => Shape::ReadsRight,
            None => Shape::ReadsRegister,
        }
    }
}

impl Instruction {
    pub fn new(op: Op, width: Width, dest: Arg, left: Arg, right: Arg) -> Instruction {
        Instruction { op, width, dest, left, right, third: Arg::None, address: Address::NONE, statement: 0, step: 0 }
    }

    pub fn at(self, address: Address) -> Instruction {
        Instruction { address, ..self }
    }

    /// `dest = value`, keeping the flags.
    pub fn constant(width: Width, dest: Arg, value: i64) -> Instruction {
        Instruction::new(Op::Constant, width, dest, Arg::Immediate(value as i32), Arg::Immediate((value >> 32) as i32))
    }

    /// Visits `left`, `right`, `third`, the base and the index, where they are values.
    pub fn for_each_read(&self, mut visit: impl FnMut(Value)) {
        // Spelled out, since this is the back end's innermost loop, and a flattened array is not unrolled.
        self.left.value().map(&mut visit);
        self.right.value().map(&mut visit);
        self.third.value().map(&mut visit);
        self.address.base.map(&mut visit);
        self.address.index.map(&mut visit);
    }

    /// Once allocated.
    pub fn makes_no_code(&self) -> bool {
        match self.op {
            Op::Declare | Op::FixedUse(_) | Op::FixedResult(_) => true,
            Op::Copy => self.dest.register() == self.left.register(),
            _ => false,
        }
    }

    /// Whether `lea` could do it, which leaves both operands as they are.
    pub fn can_be_lea(&self) -> bool {
        let adds =
            self.op == Op::Alu(Alu::Add) || (self.op == Op::Alu(Alu::Sub) && matches!(self.right, Arg::Immediate(0..)));
        adds && !self.touches_memory()
    }

    /// Whether allocation has made it a `lea`.
    pub fn is_lea(&self) -> bool {
        self.can_be_lea() && self.dest.register() != self.left.register()
    }

    /// Whether an operand is in memory, at the address or at a value's home.
    pub fn touches_memory(&self) -> bool {
        self.dest.is_in_memory() || self.left.is_in_memory() || self.right.is_in_memory() || self.third.is_in_memory()
    }
}

impl Arg {
    pub fn in_register(name: Name, register: Register) -> Arg {
        Arg::Value(Value { name, place: Place::Register(register) })
    }

    pub fn at_home(name: Name) -> Arg {
        Arg::Value(Value { name, place: Place::Home })
    }

    pub fn value(self) -> Option<Value> {
        if let Arg::Value(value) = self { Some(value) } else { None }
    }

    pub fn name(self) -> Option<Name> {
        self.value().map(|value| value.name)
    }

    pub fn register(self) -> Option<Register> {
        self.value()?.register()
    }

    pub fn is_in_memory(self) -> bool {
        matches!(self, Arg::Memory | Arg::Value(Value { place: Place::Home, .. }))
    }
}

impl From<Name> for Arg {
    fn from(name: Name) -> Arg {
        Arg::Value(name.into())
    }
}

impl From<Name> for Value {
    fn from(name: Name) -> Value {
        Value { name, place: Place::Open }
    }
}

impl Value {
    pub fn register(self) -> Option<Register> {
        if let Place::Register(register) = self.place { Some(register) } else { None }
    }
}

impl Address {
    pub const NONE: Address = Address::of(Anchor::None, 0);

    pub const fn of(anchor: Anchor, offset: i32) -> Address {
        Address { anchor, base: None, index: None, scale: 1, offset }
    }

    pub fn in_name(name: Name) -> Address {
        Address { base: Some(name.into()), ..Address::NONE }
    }

    pub fn plus(self, bytes: i32) -> Address {
        Address { offset: self.offset + bytes, ..self }
    }
}

impl Anchor {
    pub fn is_in_frame(self) -> bool {
        matches!(self, Anchor::Slot(_) | Anchor::Incoming | Anchor::Outgoing | Anchor::Allocated)
    }
}

impl Width {
    pub fn of(ty: Type) -> Width {
        Width::of_cell(ty.cell())
    }

    pub fn of_cell(cell: Cell) -> Width {
        Width::of_size(cell.size())
    }

    pub fn of_size(bytes: u32) -> Width {
        [Width::Byte, Width::Word, Width::Dword, Width::Qword, Width::Xmm, Width::Ymm][bytes.ilog2() as usize]
    }

    pub fn bytes(self) -> u32 {
        1 << self as u32
    }
}

impl Condition {
    pub fn negated(self) -> Condition {
        match self {
            Condition::Holds(relation) => Condition::Holds(relation.negated()),
            Condition::Negative => Condition::NotNegative,
            Condition::NotNegative => Condition::Negative,
            Condition::Overflow => Condition::NoOverflow,
            Condition::NoOverflow => Condition::Overflow,
            Condition::Unordered => Condition::Ordered,
            Condition::Ordered => Condition::Unordered,
            Condition::FloatEqual => Condition::FloatNotEqual,
            Condition::FloatNotEqual => Condition::FloatEqual,
        }
    }
}
