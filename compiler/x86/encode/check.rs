//! The code of a [`Check`]. The shadow is nearly always 0, so only that test stands in line. The rest is a *slow path*
//! at the end of the function:
//!
//! ```text
//!     lea  r11, [address]         slow: (address & 7) + size <= shadow ?  jump back
//!     shr  r11, 3                       lea  rdi, [address]
//!     cmp  byte [r11 + offset], 0       lea  rsi, [site]
//!     jne  slow                         call handler
//! back:
//! ```

use cranelift_entity::EntityRef;
use iced_x86::Code::*;
use iced_x86::OpKind;

use super::buffer::{Fixup, FixupTarget};
use super::operand::{Memory, Operand};
use super::{FunctionEncoder, Provenance};
use crate::tac::{self, Block, Check, Relation, SHADOW_OFFSET};
use crate::x86::code::RelocationKind;
use crate::x86::instruction::{Condition, Instruction, Width};
use crate::x86::register::{R11, RAX, RDI, RSI, RSP};

pub struct SlowPath {
    check: Check,
    address: Operand,
    /// The label after this one is where it jumps back to.
    label: Block,
    provenance: Provenance,
    is_framed: bool,
}

fn shadow() -> Operand {
    Operand::Memory(Memory::based(R11, SHADOW_OFFSET))
}

fn byte(value: u8) -> Operand {
    Operand::Immediate(OpKind::Immediate8, value.into())
}

impl FunctionEncoder<'_> {
    pub(super) fn check(&mut self, instruction: &Instruction, check: Check) {
        let address = Operand::Memory(self.memory(&instruction.address));
        let label = Block::new(self.routine.blocks.len() + 2 * self.slow_paths.len());
        let scratch = Operand::register(R11, Width::Qword);
        self.emit(Lea_r64_m, &[scratch, address]);
        self.emit(Shr_rm64_imm8, &[scratch, byte(3)]);
        self.emit(Cmp_rm8_imm8, &[shadow(), byte(0)]);
        self.jump(Some(Condition::Holds(Relation::NotEqual)), label);
        self.buffer.start_block(label.following(), None, self.provenance);
        self.slow_paths.push(SlowPath {
            check,
            address,
            label,
            provenance: self.provenance,
            is_framed: self.is_framed,
        });
    }

    pub(super) fn slow_paths(&mut self) {
        for SlowPath { check, address, label, provenance, is_framed } in std::mem::take(&mut self.slow_paths) {
            let (tac::Operand::Symbol(handler, _), tac::Operand::Symbol(site, _)) = (check.handler, check.site) else {
                unreachable!("the verifier demands symbols")
            };
            self.serve(provenance.statement, provenance.step);
            self.buffer.start_block(label, None, self.provenance);
            self.mark_start(label);
            self.is_framed = is_framed;
            self.describe_frame();
            if check.size < 8 {
                self.compare_with_shadow(address, check.size);
                self.jump(Some(Condition::Holds(Relation::LessEqual)), label.following());
            }
            let site = Memory::relative(FixupTarget::Symbol(RelocationKind::Relative, site), 0);
            self.emit(Lea_r64_m, &[Operand::register(RDI, Width::Qword), address]);
            self.emit(Lea_r64_m, &[Operand::register(RSI, Width::Qword), Operand::Memory(site)]);
            let target = FixupTarget::Symbol(RelocationKind::Call, handler);
            self.emit(Call_rel32_64, &[Operand::Branch(Fixup { target, addend: 0 })]);
        }
    }

    /// Compares `(address & 7) + size` with the shadow. That takes one more register, which waits in the red zone.
    fn compare_with_shadow(&mut self, address: Operand, size: u8) {
        let [whole, low] = [Width::Qword, Width::Byte].map(|width| Operand::register(RAX, width));
        let red_zone = Operand::Memory(Memory::based(RSP, -8));
        self.emit(Mov_rm64_r64, &[red_zone, whole]);
        self.emit(Lea_r64_m, &[whole, address]);
        self.emit(And_rm8_imm8, &[low, byte(7)]);
        self.emit(Add_rm8_imm8, &[low, byte(size)]);
        self.emit(Cmp_r8_rm8, &[low, shadow()]);
        self.emit(Mov_r64_rm64, &[whole, red_zone]);
    }
}
