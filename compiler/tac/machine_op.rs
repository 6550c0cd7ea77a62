//! The one operation for all that only x86 has: it names a row of the table of instructions.

use smallvec::SmallVec;

use super::{Operand, Type};
use crate::machine::form::{InstructionForm, OperandClass};
use crate::machine::{Feature, Opcode};

/// Its statement assigns each result of the row.
#[derive(Clone, Debug, PartialEq)]
pub struct MachineOp {
    pub opcode: Opcode,
    pub inputs: SmallVec<[Operand; 3]>,
    /// 0 if the row takes none.
    pub immediate: u8,
}

impl MachineOp {
    /// The feature that the row needs for results and then inputs of these types. None if they do not suit it.
    pub fn feature_for(opcode: Opcode, types: &[Type]) -> Option<Feature> {
        let form = opcode.form();
        let size = MachineOp::open_size(form, types.iter().copied());
        let suits = |(class, ty): (OperandClass, &Type)| match class {
            OperandClass::Vector => ty.is_vector() && ty.size() == size,
            OperandClass::General => ty.is_integer() && ty.size() == size,
            OperandClass::Xmm => ty.is_vector() && ty.size() == 16,
            OperandClass::Ymm => ty.size() == 32,
            OperandClass::Single => *ty == Type::F32,
            OperandClass::Double => *ty == Type::F64,
            OperandClass::Byte | OperandClass::Word | OperandClass::Dword => *ty == Type::I32,
            OperandClass::Qword => *ty == Type::I64,
        };
        let fits =
            form.operands().count() == types.len() && form.operands().map(|rule| rule.class).zip(types).all(suits);
        fits.then(|| opcode.feature(size))
    }

    /// The size of the operands whose size the form leaves open, given the types of the results and then the inputs.
    pub fn open_size(form: &InstructionForm, types: impl Iterator<Item = Type>) -> u32 {
        form.operands().zip(types).find(|(rule, _)| rule.class.is_sized_by_use()).map_or(4, |(_, ty)| ty.size())
    }
}
