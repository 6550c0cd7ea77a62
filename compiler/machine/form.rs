//! The columns of the table of instructions: the roles of an instruction's operands, and its other properties.

use super::Feature;

#[derive(Clone, Copy)]
pub struct InstructionForm {
    pub results: &'static [OperandRule],
    pub inputs: &'static [OperandRule],
    pub immediate: Immediate,
    pub tie: Tie,
    /// Its first two inputs may change places.
    pub commutes: bool,
    pub sets_flags: bool,
    pub memory: MemoryRole,
    /// What it needs for 16 bytes or fewer, and for 32.
    pub features: [Feature; 2],
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct OperandRule {
    pub class: OperandClass,
    pub role: OperandRole,
}

/// What an operand holds.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperandClass {
    /// A vector of either size, the same for all such operands of one instruction.
    Vector,
    Xmm,
    Ymm,
    Single,
    Double,
    /// An integer of 32 or 64 bits, likewise.
    General,
    /// The low 8 or 16 bits of a 32-bit integer.
    Byte,
    Word,
    Dword,
    Qword,
}

/// Where an operand must be.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum OperandRole {
    Register,
    RegisterOrMemory,
    /// A pointer to the memory that the instruction uses.
    Address,
    /// In the register of its class that has this number.
    Fixed(u8),
    /// In `xmm0` for the legacy encoding, and in any register for VEX.
    BlendMask,
    /// A result that is 1 or 0 by the flags.
    Flag(Flag),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    Zero,
    Carry,
    NeitherZeroNorCarry,
    Sign,
    Overflow,
}

/// The constant byte that follows the inputs.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Immediate {
    None,
    Byte,
    /// 1, 2, 4 or 8, by which a gather multiplies its indexes.
    Scale,
}

/// Whether the result must be in the register of the first input.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Tie {
    None,
    InLegacy,
    Always,
    /// Not tied, but it keeps the upper lanes of the result's register, and so waits for whatever last wrote that.
    Merging,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum MemoryRole {
    None,
    Loads,
    /// It writes memory, or uses the state of the processor, so nothing that touches memory may pass it.
    Barrier,
    /// It affects only speed.
    Hint,
}

const fn rule(class: OperandClass, role: OperandRole) -> OperandRule {
    OperandRule { class, role }
}

// An `M` after the class's letter allows memory, as "r/m" does in the processor's manual.
pub(super) const V: OperandRule = rule(OperandClass::Vector, OperandRole::Register);
pub(super) const VM: OperandRule = rule(OperandClass::Vector, OperandRole::RegisterOrMemory);
pub(super) const X: OperandRule = rule(OperandClass::Xmm, OperandRole::Register);
pub(super) const XM: OperandRule = rule(OperandClass::Xmm, OperandRole::RegisterOrMemory);
pub(super) const Y: OperandRule = rule(OperandClass::Ymm, OperandRole::Register);
pub(super) const YM: OperandRule = rule(OperandClass::Ymm, OperandRole::RegisterOrMemory);
pub(super) const SS: OperandRule = rule(OperandClass::Single, OperandRole::Register);
pub(super) const SSM: OperandRule = rule(OperandClass::Single, OperandRole::RegisterOrMemory);
pub(super) const SD: OperandRule = rule(OperandClass::Double, OperandRole::Register);
pub(super) const SDM: OperandRule = rule(OperandClass::Double, OperandRole::RegisterOrMemory);
pub(super) const R: OperandRule = rule(OperandClass::General, OperandRole::Register);
pub(super) const RM: OperandRule = rule(OperandClass::General, OperandRole::RegisterOrMemory);
pub(super) const BM: OperandRule = rule(OperandClass::Byte, OperandRole::RegisterOrMemory);
pub(super) const WM: OperandRule = rule(OperandClass::Word, OperandRole::RegisterOrMemory);
pub(super) const D: OperandRule = rule(OperandClass::Dword, OperandRole::Register);
pub(super) const DM: OperandRule = rule(OperandClass::Dword, OperandRole::RegisterOrMemory);
pub(super) const Q: OperandRule = rule(OperandClass::Qword, OperandRole::Register);
pub(super) const QM: OperandRule = rule(OperandClass::Qword, OperandRole::RegisterOrMemory);
pub(super) const ADDRESS: OperandRule = rule(OperandClass::Qword, OperandRole::Address);
pub(super) const BLEND_MASK: OperandRule = rule(OperandClass::Vector, OperandRole::BlendMask);

pub(super) const EAX: OperandRule = rule(OperandClass::Dword, OperandRole::Fixed(0));
pub(super) const ECX: OperandRule = rule(OperandClass::Dword, OperandRole::Fixed(1));
pub(super) const EDX: OperandRule = rule(OperandClass::Dword, OperandRole::Fixed(2));
pub(super) const EBX: OperandRule = rule(OperandClass::Dword, OperandRole::Fixed(3));
pub(super) const V0: OperandRule = rule(OperandClass::Vector, OperandRole::Fixed(0));
pub(super) const V1: OperandRule = rule(OperandClass::Vector, OperandRole::Fixed(1));
pub(super) const V2: OperandRule = rule(OperandClass::Vector, OperandRole::Fixed(2));
pub(super) const X0: OperandRule = rule(OperandClass::Xmm, OperandRole::Fixed(0));
pub(super) const X1: OperandRule = rule(OperandClass::Xmm, OperandRole::Fixed(1));
pub(super) const X2: OperandRule = rule(OperandClass::Xmm, OperandRole::Fixed(2));

pub(super) const ZF: OperandRule = rule(OperandClass::Dword, OperandRole::Flag(Flag::Zero));
pub(super) const CF: OperandRule = rule(OperandClass::Dword, OperandRole::Flag(Flag::Carry));
pub(super) const ABOVE: OperandRule = rule(OperandClass::Dword, OperandRole::Flag(Flag::NeitherZeroNorCarry));
pub(super) const SF: OperandRule = rule(OperandClass::Dword, OperandRole::Flag(Flag::Sign));
pub(super) const OF: OperandRule = rule(OperandClass::Dword, OperandRole::Flag(Flag::Overflow));

type OperandRules = &'static [OperandRule];

pub(super) const fn form(results: OperandRules, inputs: OperandRules) -> InstructionForm {
    let (immediate, tie, memory) = (Immediate::None, Tie::None, MemoryRole::None);
    InstructionForm {
        results,
        inputs,
        immediate,
        tie,
        commutes: false,
        sets_flags: false,
        memory,
        features: [Feature::Sse2, Feature::Avx],
    }
}

pub(super) const fn tied(results: OperandRules, inputs: OperandRules) -> InstructionForm {
    InstructionForm { tie: Tie::InLegacy, ..form(results, inputs) }
}

pub(super) const fn accumulating(results: OperandRules, inputs: OperandRules) -> InstructionForm {
    InstructionForm { tie: Tie::Always, ..form(results, inputs) }
}

pub(super) const fn merging(results: OperandRules, inputs: OperandRules) -> InstructionForm {
    InstructionForm { tie: Tie::Merging, ..form(results, inputs) }
}

pub(super) const fn strings(results: OperandRules, inputs: OperandRules) -> InstructionForm {
    form(results, inputs).needs(Feature::Sse42, Feature::Sse42).with_immediate().sets_flags()
}

/// The inputs are the lanes to keep, a base, indexes and a mask. A gather destroys its mask and needs three different
/// registers, which is simplest to ensure by fixing them.
pub(super) const fn gather(results: OperandRules, inputs: OperandRules) -> InstructionForm {
    InstructionForm { immediate: Immediate::Scale, ..form(results, inputs).needs(Feature::Avx2, Feature::Avx2).loads() }
}

impl InstructionForm {
    pub(super) const fn needs(self, narrow: Feature, wide: Feature) -> InstructionForm {
        InstructionForm { features: [narrow, wide], ..self }
    }

    pub(super) const fn with_immediate(self) -> InstructionForm {
        InstructionForm { immediate: Immediate::Byte, ..self }
    }

    pub(super) const fn commutative(self) -> InstructionForm {
        InstructionForm { commutes: true, ..self }
    }

    pub(super) const fn sets_flags(self) -> InstructionForm {
        InstructionForm { sets_flags: true, ..self }
    }

    pub(super) const fn loads(self) -> InstructionForm {
        InstructionForm { memory: MemoryRole::Loads, ..self }
    }

    pub(super) const fn barrier(self) -> InstructionForm {
        InstructionForm { memory: MemoryRole::Barrier, ..self }
    }

    pub(super) const fn hint(self) -> InstructionForm {
        InstructionForm { memory: MemoryRole::Hint, ..self }
    }

    /// The results, then the inputs.
    pub fn operands(&self) -> impl Iterator<Item = &'static OperandRule> {
        self.results.iter().chain(self.inputs)
    }
}

impl OperandClass {
    /// Whether the operand's size chooses between the narrow and the wide code.
    pub fn is_sized_by_use(self) -> bool {
        matches!(self, OperandClass::Vector | OperandClass::General)
    }

    pub fn is_vector(self) -> bool {
        matches!(self, OperandClass::Vector | OperandClass::Xmm | OperandClass::Ymm)
    }
}

impl Immediate {
    pub fn allows(self, value: u8) -> bool {
        match self {
            Immediate::None => value == 0,
            Immediate::Byte => true,
            Immediate::Scale => matches!(value, 1 | 2 | 4 | 8),
        }
    }
}
