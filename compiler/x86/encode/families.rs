//! The integer instructions that come in families: one for each width and kind of operand, or for each condition.
//! They have more forms than a row of the [table](crate::machine) has room for.

use iced_x86::Code::{self, *};

use crate::tac::Relation;
use crate::x86::instruction::{Alu, Condition, Locked, Width};

/// For a byte, a word, a doubleword and a quadword.
type ByWidth = [Code; 4];

/// The forms of a two-operand integer instruction.
pub struct Forms {
    pub to_memory: ByWidth,
    pub to_register: ByWidth,
    pub immediate: ByWidth,
    /// With one byte that is sign-extended.
    pub short_immediate: Option<ByWidth>,
}

impl Forms {
    pub fn of(alu: Alu) -> &'static Forms {
        match alu {
            Alu::Add => &ADD,
            Alu::Sub => &SUB,
            Alu::AddWithCarry => &ADC,
            Alu::SubWithBorrow => &SBB,
            Alu::And => &AND,
            Alu::Or => &OR,
            Alu::Xor => &XOR,
        }
    }
}

/// Each has memory for its first operand.
pub fn locked(locked: Locked) -> ByWidth {
    match locked {
        Locked::Alu(alu) => Forms::of(alu).to_memory,
        Locked::Exchange => [Xchg_rm8_r8, Xchg_rm16_r16, Xchg_rm32_r32, Xchg_rm64_r64],
        Locked::ExchangeAndAdd => [Xadd_rm8_r8, Xadd_rm16_r16, Xadd_rm32_r32, Xadd_rm64_r64],
        Locked::CompareExchange => [Cmpxchg_rm8_r8, Cmpxchg_rm16_r16, Cmpxchg_rm32_r32, Cmpxchg_rm64_r64],
    }
}

const fn forms(to_memory: ByWidth, to_register: ByWidth, immediate: ByWidth, short_immediate: ByWidth) -> Forms {
    Forms { to_memory, to_register, immediate, short_immediate: Some(short_immediate) }
}

const ADD: Forms = forms(
    [Add_rm8_r8, Add_rm16_r16, Add_rm32_r32, Add_rm64_r64],
    [Add_r8_rm8, Add_r16_rm16, Add_r32_rm32, Add_r64_rm64],
    [Add_rm8_imm8, Add_rm16_imm16, Add_rm32_imm32, Add_rm64_imm32],
    [Add_rm8_imm8, Add_rm16_imm8, Add_rm32_imm8, Add_rm64_imm8],
);
const SUB: Forms = forms(
    [Sub_rm8_r8, Sub_rm16_r16, Sub_rm32_r32, Sub_rm64_r64],
    [Sub_r8_rm8, Sub_r16_rm16, Sub_r32_rm32, Sub_r64_rm64],
    [Sub_rm8_imm8, Sub_rm16_imm16, Sub_rm32_imm32, Sub_rm64_imm32],
    [Sub_rm8_imm8, Sub_rm16_imm8, Sub_rm32_imm8, Sub_rm64_imm8],
);
const ADC: Forms = forms(
    [Adc_rm8_r8, Adc_rm16_r16, Adc_rm32_r32, Adc_rm64_r64],
    [Adc_r8_rm8, Adc_r16_rm16, Adc_r32_rm32, Adc_r64_rm64],
    [Adc_rm8_imm8, Adc_rm16_imm16, Adc_rm32_imm32, Adc_rm64_imm32],
    [Adc_rm8_imm8, Adc_rm16_imm8, Adc_rm32_imm8, Adc_rm64_imm8],
);
const SBB: Forms = forms(
    [Sbb_rm8_r8, Sbb_rm16_r16, Sbb_rm32_r32, Sbb_rm64_r64],
    [Sbb_r8_rm8, Sbb_r16_rm16, Sbb_r32_rm32, Sbb_r64_rm64],
    [Sbb_rm8_imm8, Sbb_rm16_imm16, Sbb_rm32_imm32, Sbb_rm64_imm32],
    [Sbb_rm8_imm8, Sbb_rm16_imm8, Sbb_rm32_imm8, Sbb_rm64_imm8],
);
const AND: Forms = forms(
    [And_rm8_r8, And_rm16_r16, And_rm32_r32, And_rm64_r64],
    [And_r8_rm8, And_r16_rm16, And_r32_rm32, And_r64_rm64],
    [And_rm8_imm8, And_rm16_imm16, And_rm32_imm32, And_rm64_imm32],
    [And_rm8_imm8, And_rm16_imm8, And_rm32_imm8, And_rm64_imm8],
);
const OR: Forms = forms(
    [Or_rm8_r8, Or_rm16_r16, Or_rm32_r32, Or_rm64_r64],
    [Or_r8_rm8, Or_r16_rm16, Or_r32_rm32, Or_r64_rm64],
    [Or_rm8_imm8, Or_rm16_imm16, Or_rm32_imm32, Or_rm64_imm32],
    [Or_rm8_imm8, Or_rm16_imm8, Or_rm32_imm8, Or_rm64_imm8],
);
const XOR: Forms = forms(
    [Xor_rm8_r8, Xor_rm16_r16, Xor_rm32_r32, Xor_rm64_r64],
    [Xor_r8_rm8, Xor_r16_rm16, Xor_r32_rm32, Xor_r64_rm64],
    [Xor_rm8_imm8, Xor_rm16_imm16, Xor_rm32_imm32, Xor_rm64_imm32],
    [Xor_rm8_imm8, Xor_rm16_imm8, Xor_rm32_imm8, Xor_rm64_imm8],
);
pub const CMP: Forms = forms(
    [Cmp_rm8_r8, Cmp_rm16_r16, Cmp_rm32_r32, Cmp_rm64_r64],
    [Cmp_r8_rm8, Cmp_r16_rm16, Cmp_r32_rm32, Cmp_r64_rm64],
    [Cmp_rm8_imm8, Cmp_rm16_imm16, Cmp_rm32_imm32, Cmp_rm64_imm32],
    [Cmp_rm8_imm8, Cmp_rm16_imm8, Cmp_rm32_imm8, Cmp_rm64_imm8],
);
pub const MOV: Forms = Forms {
    to_memory: [Mov_rm8_r8, Mov_rm16_r16, Mov_rm32_r32, Mov_rm64_r64],
    to_register: [Mov_r8_rm8, Mov_r16_rm16, Mov_r32_rm32, Mov_r64_rm64],
    immediate: [Mov_rm8_imm8, Mov_rm16_imm16, Mov_rm32_imm32, Mov_rm64_imm32],
    short_immediate: None,
};
pub const TEST: Forms = Forms {
    to_memory: [Test_rm8_r8, Test_rm16_r16, Test_rm32_r32, Test_rm64_r64],
    to_register: [INVALID; 4],
    immediate: [Test_rm8_imm8, Test_rm16_imm16, Test_rm32_imm32, Test_rm64_imm32],
    short_immediate: None,
};

/// The instructions that read one condition.
pub struct Conditional {
    pub jump: Code,
    pub set: Code,
    pub moves: [Code; 2],
}

pub fn for_condition(condition: Condition) -> Conditional {
    let (jump, set, moves) = match condition {
        Condition::Holds(Relation::Equal) => (Je_rel32_64, Sete_rm8, [Cmove_r32_rm32, Cmove_r64_rm64]),
        Condition::Holds(Relation::NotEqual) => (Jne_rel32_64, Setne_rm8, [Cmovne_r32_rm32, Cmovne_r64_rm64]),
        Condition::Holds(Relation::Less) => (Jl_rel32_64, Setl_rm8, [Cmovl_r32_rm32, Cmovl_r64_rm64]),
        Condition::Holds(Relation::LessEqual) => (Jle_rel32_64, Setle_rm8, [Cmovle_r32_rm32, Cmovle_r64_rm64]),
        Condition::Holds(Relation::Greater) => (Jg_rel32_64, Setg_rm8, [Cmovg_r32_rm32, Cmovg_r64_rm64]),
        Condition::Holds(Relation::GreaterEqual) => (Jge_rel32_64, Setge_rm8, [Cmovge_r32_rm32, Cmovge_r64_rm64]),
        Condition::Holds(Relation::Below) => (Jb_rel32_64, Setb_rm8, [Cmovb_r32_rm32, Cmovb_r64_rm64]),
        Condition::Holds(Relation::BelowEqual) => (Jbe_rel32_64, Setbe_rm8, [Cmovbe_r32_rm32, Cmovbe_r64_rm64]),
        Condition::Holds(Relation::Above) => (Ja_rel32_64, Seta_rm8, [Cmova_r32_rm32, Cmova_r64_rm64]),
        Condition::Holds(Relation::AboveEqual) => (Jae_rel32_64, Setae_rm8, [Cmovae_r32_rm32, Cmovae_r64_rm64]),
        Condition::Negative => (Js_rel32_64, Sets_rm8, [Cmovs_r32_rm32, Cmovs_r64_rm64]),
        Condition::NotNegative => (Jns_rel32_64, Setns_rm8, [Cmovns_r32_rm32, Cmovns_r64_rm64]),
        Condition::Overflow => (Jo_rel32_64, Seto_rm8, [Cmovo_r32_rm32, Cmovo_r64_rm64]),
        Condition::NoOverflow => (Jno_rel32_64, Setno_rm8, [Cmovno_r32_rm32, Cmovno_r64_rm64]),
        Condition::Unordered => (Jp_rel32_64, Setp_rm8, [Cmovp_r32_rm32, Cmovp_r64_rm64]),
        Condition::Ordered => (Jnp_rel32_64, Setnp_rm8, [Cmovnp_r32_rm32, Cmovnp_r64_rm64]),
        Condition::FloatEqual | Condition::FloatNotEqual => unreachable!("this condition takes two instructions"),
    };
    Conditional { jump, set, moves }
}

/// The first for 32 bits, the second for 64.
pub fn sized([narrow, wide]: [Code; 2], width: Width) -> Code {
    if width == Width::Qword { wide } else { narrow }
}
