//! Facts about x86-64 that every stage may ask for: its optional features, and the table of its instructions.

pub mod constraint;
mod features;
pub mod form;
mod processors;
mod table;

use iced_x86::Code;

pub use self::features::{CpuidBit, Feature, Features};
use self::form::{InstructionForm, OperandClass, Tie};
pub use self::table::Opcode;
use self::table::{OPCODES, ROWS, Row};

/// A VEX prefix gives most instructions a result apart from their inputs, and lets memory operands be unaligned.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Encoding {
    Legacy,
    Vex,
}

impl Opcode {
    fn row(self) -> &'static Row {
        &ROWS[self as usize]
    }

    /// Capitals do not matter.
    pub fn named(name: &str) -> Option<Opcode> {
        OPCODES.iter().copied().find(|opcode| opcode.row().name.eq_ignore_ascii_case(name))
    }

    pub fn name(self) -> String {
        self.row().name.to_ascii_lowercase()
    }

    pub fn form(self) -> &'static InstructionForm {
        &self.row().form
    }

    /// Code for AVX uses VEX wherever it can, since processors are slow to change between the two encodings.
    pub fn encoding(self, features: Features) -> Encoding {
        let Row { legacy, vex, .. } = self.row();
        let takes_vex = features.has(Feature::Avx) && vex[0] != Code::INVALID;
        if takes_vex || legacy[0] == Code::INVALID { Encoding::Vex } else { Encoding::Legacy }
    }

    /// `size` is that in bytes of the operands whose size the form leaves open.
    pub fn code(self, encoding: Encoding, size: u32) -> Code {
        let Row { legacy, vex, form, .. } = self.row();
        let is_wide =
            size == 32 || (size == 8 && form.operands().any(|operand| operand.class == OperandClass::General));
        (if encoding == Encoding::Vex { vex } else { legacy })[usize::from(is_wide)]
    }

    /// The feature that it needs at that size.
    pub fn feature(self, size: u32) -> Feature {
        self.form().features[usize::from(size == 32)]
    }

    /// Whether the result overwrites the first input.
    pub fn is_tied(self, encoding: Encoding) -> bool {
        match self.form().tie {
            Tie::Always => true,
            Tie::InLegacy => encoding == Encoding::Legacy,
            Tie::None | Tie::Merging => false,
        }
    }
}
