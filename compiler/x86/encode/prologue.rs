//! Building the frame and taking it down, with the unwind steps that describe each instruction's effect.

use iced_x86::Code;
use smallvec::SmallVec;

use super::FunctionEncoder;
use super::buffer::Mark;
use super::operand::Memory;
use super::operand::Operand;
use crate::x86::code::UnwindStep;
use crate::x86::frame::PAGE_SIZE;
use crate::x86::instruction::{Alu, Width};
use crate::x86::register::R11;
use crate::x86::register::{RBP, RSP, Register};

/// What the unwind table says of the frame at one point in the code.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Described {
    Bare,
    Framed,
    /// The stack is as on entry, and the caller's registers are still said to be saved below it.
    Popped,
}

fn whole(register: Register) -> Operand {
    Operand::register(register, Width::Qword)
}

impl FunctionEncoder<'_> {
    /// Each register that the prologue pushes, with its distance below the frame address.
    fn pushes(&self) -> SmallVec<[(Register, u32); 6]> {
        let frame_pointer = self.frame.has_frame_pointer.then_some(RBP);
        frame_pointer.into_iter().chain(self.frame.saved.iter().copied()).zip((16..).step_by(8)).collect()
    }

    fn frame_address(&mut self, register: Register, offset: u32) {
        self.buffer.mark(Mark::Unwind(UnwindStep::FrameAddress { register: register.dwarf_number(), offset }));
    }

    fn saved(&mut self, register: Register, below: u32) {
        self.buffer.mark(Mark::Unwind(UnwindStep::Saved { register: register.dwarf_number(), below }));
    }

    fn restored(&mut self, register: Register) {
        self.buffer.mark(Mark::Unwind(UnwindStep::Restored { register: register.dwarf_number() }));
    }

    pub(super) fn prologue(&mut self) {
        let has_frame_pointer = self.frame.has_frame_pointer;
        for (register, below) in self.pushes() {
            self.emit(Code::Push_r64, &[whole(register)]);
            if !has_frame_pointer || register == RBP {
                self.frame_address(RSP, below);
            }
            self.saved(register, below);
            if has_frame_pointer && register == RBP {
                self.emit(Code::Mov_rm64_r64, &[whole(RBP), whole(RSP)]);
                self.frame_address(RBP, below);
            }
        }
        let probed = self.frame.probed_pages * PAGE_SIZE;
        if probed > 0 {
            self.probe(probed);
        }
        if self.frame.size > 0 {
            self.update_stack(Alu::Sub, (self.frame.size - probed) as i32);
            if !has_frame_pointer {
                self.frame_address(RSP, self.frame.depth());
            }
        }
        if self.frame.realigns {
            self.update_stack(Alu::And, -16);
        }
        (self.is_framed, self.described) = (true, Described::Framed);
    }

    /// Takes `size` bytes of stack a page at a time, and touches each, so that it cannot leap over the guard page.
    fn probe(&mut self, size: u32) {
        /// `jne` to the `sub`, which with the `test`, the `cmp` and the jump itself takes 16 bytes.
        const JUMP_BACK: [u8; 2] = [0x75, -16_i8 as u8];
        self.emit(Code::Lea_r64_m, &[whole(R11), Operand::Memory(Memory::based(RSP, -(size as i32)))]);
        if !self.frame.has_frame_pointer {
            self.frame_address(R11, self.frame.pushed() + size);
        }
        self.update_stack(Alu::Sub, PAGE_SIZE as i32);
        self.emit(Code::Test_rm64_r64, &[Operand::Memory(Memory::based(RSP, 0)), whole(RSP)]);
        self.emit(Code::Cmp_rm64_r64, &[whole(RSP), whole(R11)]);
        self.emit_bytes(&JUMP_BACK);
    }

    pub(super) fn epilogue(&mut self) {
        if !self.is_framed {
            return;
        }
        let has_frame_pointer = self.frame.has_frame_pointer;
        if self.routine.has_dynamic_stack {
            let last_saved = self.in_frame(-(self.frame.pushed() as i32));
            self.emit(Code::Lea_r64_m, &[whole(RSP), Operand::Memory(last_saved)]);
        } else if self.frame.size > 0 {
            self.update_stack(Alu::Add, self.frame.size as i32);
            if !has_frame_pointer {
                self.frame_address(RSP, self.frame.pushed());
            }
        }
        for (register, below) in self.pushes().into_iter().rev() {
            self.emit(Code::Pop_r64, &[whole(register)]);
            if !has_frame_pointer || register == RBP {
                self.frame_address(RSP, below - 8);
            }
        }
        // The saved values stay where they are, in the red zone, so the table need not say that they were popped.
        self.described = Described::Popped;
    }

    /// The unwind table runs in address order, so it must be put right where a block's state differs from that of
    /// the code before it.
    pub(super) fn describe_frame(&mut self) {
        let wanted = if self.is_framed { Described::Framed } else { Described::Bare };
        let before = std::mem::replace(&mut self.described, wanted);
        if before == wanted || self.frame.depth() == 8 {
            return;
        }
        match (self.is_framed, self.frame.has_frame_pointer) {
            (false, _) if before == Described::Popped => {}
            (false, _) => self.frame_address(RSP, 8),
            (true, true) => self.frame_address(RBP, 16),
            (true, false) => self.frame_address(RSP, self.frame.depth()),
        }
        for (register, below) in self.pushes() {
            match before {
                _ if !self.is_framed => self.restored(register),
                Described::Bare => self.saved(register, below),
                Described::Framed | Described::Popped => {}
            }
        }
    }
}
