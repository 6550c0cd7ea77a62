//! The machine's registers, and sets of them.

use std::fmt;
use std::ops::{BitAnd, BitOr, BitOrAssign, Sub};

use crate::tac::Type;

/// The general registers are 0 to 15, by their encoding, and the SSE registers 16 to 31. A `ymm` register is the same
/// as its lower half.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Register(u8);

pub const RAX: Register = Register(0);
pub const RCX: Register = Register(1);
pub const RDX: Register = Register(2);
pub const RBX: Register = Register(3);
pub const RSP: Register = Register(4);
pub const RBP: Register = Register(5);
pub const RSI: Register = Register(6);
pub const RDI: Register = Register(7);
pub const R8: Register = Register(8);
pub const R9: Register = Register(9);
pub const R10: Register = Register(10);
pub const R11: Register = Register(11);
pub const R12: Register = Register(12);
pub const R13: Register = Register(13);
pub const R14: Register = Register(14);
pub const R15: Register = Register(15);

/// Never allocated: it carries 16-byte copies and breaks cycles of moves.
pub const SSE_SCRATCH: Register = Register::sse(15);

impl Register {
    pub const COUNT: usize = 32;

    pub const fn general(number: u8) -> Register {
        Register(number)
    }

    pub const fn sse(number: u8) -> Register {
        Register(16 + number)
    }

    pub const fn numbered(index: u8) -> Register {
        Register(index)
    }

    pub fn index(self) -> usize {
        self.0.into()
    }

    /// Its number within its class.
    pub fn number(self) -> u8 {
        self.0 % 16
    }

    pub fn is_general(self) -> bool {
        self.0 < 16
    }

    /// Its number in unwind tables and debug information, where the return address comes before `xmm0`.
    pub fn dwarf_number(self) -> u8 {
        [0, 2, 1, 3, 7, 6, 4, 5].get(self.index()).copied().unwrap_or(self.0 + u8::from(!self.is_general()))
    }
}

impl fmt::Display for Register {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match ["rax", "rcx", "rdx", "rbx", "rsp", "rbp", "rsi", "rdi"].get(self.index()) {
            Some(name) => f.write_str(name),
            None if self.is_general() => write!(f, "r{}", self.0),
            None => write!(f, "xmm{}", self.number()),
        }
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct RegisterSet(u32);

impl RegisterSet {
    pub const EMPTY: RegisterSet = RegisterSet(0);
    pub const GENERAL: RegisterSet = RegisterSet(0xffff);
    pub const SSE: RegisterSet = RegisterSet(0xffff_0000);

    pub const fn of(registers: &[Register]) -> RegisterSet {
        match registers {
            [] => RegisterSet::EMPTY,
            [first, rest @ ..] => RegisterSet(1 << first.0 | RegisterSet::of(rest).0),
        }
    }

    /// The set with the registers whose indexes are the bits of `mask`.
    pub const fn of_mask(mask: u32) -> RegisterSet {
        RegisterSet(mask)
    }

    pub const fn all_but(self) -> RegisterSet {
        RegisterSet(!self.0)
    }

    /// The registers that can hold a value of this type.
    pub fn class_of(ty: Type) -> RegisterSet {
        if ty.is_integer() { RegisterSet::GENERAL } else { RegisterSet::SSE }
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn len(self) -> u32 {
        self.0.count_ones()
    }

    pub fn contains(self, register: Register) -> bool {
        self.0 >> register.0 & 1 == 1
    }

    pub fn first(self) -> Option<Register> {
        (!self.is_empty()).then(|| Register(self.0.trailing_zeros() as u8))
    }

    pub fn iter(mut self) -> impl Iterator<Item = Register> {
        std::iter::from_fn(move || {
            let first = self.first()?;
            self.0 &= self.0 - 1;
            Some(first)
        })
    }

    /// Those that are also in `wanted`, unless that leaves none.
    pub fn preferring(self, wanted: impl Into<RegisterSet>) -> RegisterSet {
        let both = self & wanted.into();
        if both.is_empty() { self } else { both }
    }

    /// Those that are not in `unwanted`, unless that leaves none.
    pub fn avoiding(self, unwanted: RegisterSet) -> RegisterSet {
        self.preferring(unwanted.all_but())
    }
}

impl From<Register> for RegisterSet {
    fn from(register: Register) -> RegisterSet {
        RegisterSet(1 << register.0)
    }
}

impl From<Option<Register>> for RegisterSet {
    fn from(register: Option<Register>) -> RegisterSet {
        register.map_or(RegisterSet::EMPTY, RegisterSet::from)
    }
}

impl FromIterator<Register> for RegisterSet {
    fn from_iter<I: IntoIterator<Item = Register>>(registers: I) -> RegisterSet {
        registers.into_iter().fold(RegisterSet::EMPTY, |set, register| set | register)
    }
}

impl<T: Into<RegisterSet>> BitOr<T> for RegisterSet {
    type Output = RegisterSet;

    fn bitor(self, other: T) -> RegisterSet {
        RegisterSet(self.0 | other.into().0)
    }
}

impl<T: Into<RegisterSet>> BitOrAssign<T> for RegisterSet {
    fn bitor_assign(&mut self, other: T) {
        *self = *self | other;
    }
}

impl BitAnd for RegisterSet {
    type Output = RegisterSet;

    fn bitand(self, other: RegisterSet) -> RegisterSet {
        RegisterSet(self.0 & other.0)
    }
}

impl<T: Into<RegisterSet>> Sub<T> for RegisterSet {
    type Output = RegisterSet;

    fn sub(self, other: T) -> RegisterSet {
        RegisterSet(self.0 & !other.into().0)
    }
}
