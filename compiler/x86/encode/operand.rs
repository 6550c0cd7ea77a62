//! Operands in iced-x86's terms.

use iced_x86::{Code, OpKind, Register as Physical};

use super::FunctionEncoder;
use super::buffer::{Fixup, FixupTarget};
use crate::x86::code::RelocationKind;
use crate::x86::instruction::{Address, Anchor, Arg, Instruction, Place, Value, Width};
use crate::x86::register::{RBP, RSP, Register};
use crate::x86::routine::Home;

#[derive(Clone, Copy, PartialEq)]
pub enum Operand {
    Register(Physical),
    Memory(Memory),
    Immediate(OpKind, i64),
    /// The target of a direct call or jump.
    Branch(Fixup),
}

#[derive(Clone, Copy, PartialEq)]
pub struct Memory {
    pub segment: Physical,
    pub base: Physical,
    pub index: Physical,
    pub scale: u8,
    pub displacement: i32,
    /// What the displacement is to be filled in with.
    pub reference: Option<Fixup>,
}

impl Memory {
    pub const ABSOLUTE: Memory = Memory {
        segment: Physical::None,
        base: Physical::None,
        index: Physical::None,
        scale: 1,
        displacement: 0,
        reference: None,
    };

    pub fn based(base: Register, displacement: i32) -> Memory {
        Memory { base: physical(base, Width::Qword), displacement, ..Memory::ABSOLUTE }
    }

    pub fn relative(target: FixupTarget, addend: i32) -> Memory {
        Memory { base: Physical::RIP, reference: Some(Fixup { target, addend }), ..Memory::ABSOLUTE }
    }
}

impl Operand {
    pub fn register(register: Register, width: Width) -> Operand {
        Operand::Register(physical(register, width))
    }

    pub fn is_memory(self) -> bool {
        matches!(self, Operand::Memory(_))
    }
}

pub fn physical(register: Register, width: Width) -> Physical {
    let number = u32::from(register.number());
    match width {
        Width::Ymm => Physical::YMM0 + number,
        _ if !register.is_general() => Physical::XMM0 + number,
        // `ah`, `ch`, `dh` and `bh` come between `bl` and `spl`.
        Width::Byte => Physical::AL + if number < 4 { number } else { number + 4 },
        Width::Word => Physical::AX + number,
        Width::Dword => Physical::EAX + number,
        Width::Qword | Width::Xmm => Physical::RAX + number,
    }
}

/// The instruction, and what it refers to that has no address yet.
#[inline(always)]
pub fn build(code: Code, operands: &[Operand]) -> (iced_x86::Instruction, Option<Fixup>) {
    let mut instruction = iced_x86::Instruction::default();
    instruction.set_code(code);
    let mut reference = None;
    for (at, &operand) in (0..).zip(operands) {
        match operand {
            Operand::Register(register) => {
                instruction.set_op_kind(at, OpKind::Register);
                instruction.set_op_register(at, register);
            }
            Operand::Immediate(kind, value) => {
                instruction.set_op_kind(at, kind);
                instruction.set_immediate_i64(at, value);
            }
            Operand::Branch(target) => {
                instruction.set_op_kind(at, OpKind::NearBranch64);
                reference = Some(target);
            }
            Operand::Memory(memory) => {
                instruction.set_op_kind(at, OpKind::Memory);
                instruction.set_segment_prefix(memory.segment);
                instruction.set_memory_base(memory.base);
                instruction.set_memory_index(memory.index);
                instruction.set_memory_index_scale(memory.scale.into());
                instruction.set_memory_displacement64(i64::from(memory.displacement) as u64);
                // To iced-x86, 1 asks for the shortest displacement and 8 for one of 32 bits.
                let is_long = memory.reference.is_some() || memory.base == Physical::None;
                instruction.set_memory_displ_size(if is_long { 8 } else { (memory.displacement != 0).into() });
                reference = memory.reference;
            }
        }
    }
    (instruction, reference)
}

impl FunctionEncoder<'_> {
    /// A register or memory operand.
    pub(super) fn operand(&self, instruction: &Instruction, arg: Arg, width: Width) -> Operand {
        match arg {
            Arg::Value(Value { place: Place::Register(register), .. }) => Operand::register(register, width),
            Arg::Value(Value { name, place: Place::Home }) => {
                Operand::Memory(self.memory(&match self.routine.values[name].home {
                    Home::Slot(slot) => Address::of(Anchor::Slot(slot), 0),
                    Home::Symbol(symbol) => Address::of(Anchor::Symbol(symbol), 0),
                    home => unreachable!("{home:?} is no place in memory"),
                }))
            }
            Arg::Memory => Operand::Memory(self.memory(&instruction.address)),
            _ => unreachable!("{instruction:?} lacks a register or memory operand"),
        }
    }

    pub(super) fn memory(&self, address: &Address) -> Memory {
        let register = |value: Option<Value>| {
            value.and_then(Value::register).map_or(Physical::None, |register| physical(register, Width::Qword))
        };
        let (base, index, offset) = (register(address.base), register(address.index), address.offset);
        let symbol = |kind, symbol| Memory::relative(FixupTarget::Symbol(kind, symbol), offset);
        let anchored = match address.anchor {
            Anchor::None => Memory { base, displacement: offset, ..Memory::ABSOLUTE },
            Anchor::Slot(slot) => {
                self.in_frame(offset + self.frame.offsets[slot].expect("a slot that is used has a place"))
            }
            Anchor::Incoming => self.in_frame(offset),
            Anchor::Outgoing => Memory::based(RSP, offset),
            Anchor::Allocated => Memory::based(RSP, offset + self.frame.outgoing_size as i32),
            Anchor::Symbol(target) => symbol(RelocationKind::Relative, target),
            Anchor::Got(target) => symbol(RelocationKind::GotAddress, target),
            Anchor::GotThreadOffset(target) => symbol(RelocationKind::GotThreadOffset, target),
            Anchor::ThreadOffset(target) => Memory { base, ..symbol(RelocationKind::ThreadOffset, target) },
            Anchor::Pool(entry) => Memory::relative(FixupTarget::Pool(entry), offset),
            Anchor::JumpTable(table) => Memory::relative(FixupTarget::JumpTable(table), offset),
        };
        Memory { index, scale: address.scale, ..anchored }
    }

    /// The memory at this offset from the frame address.
    pub(super) fn in_frame(&self, offset: i32) -> Memory {
        if self.frame.has_frame_pointer {
            Memory::based(RBP, offset + 16)
        } else {
            Memory::based(RSP, offset + self.frame.depth() as i32)
        }
    }
}
