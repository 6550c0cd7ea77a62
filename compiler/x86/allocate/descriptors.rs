//! The two descriptors, kept in step.
//!
//! A live name that is in no register is at its home. A name is in at most one register, but after a copy one
//! register holds several names.

use cranelift_entity::SecondaryMap;
use smallvec::SmallVec;

use crate::analysis::sized_map;
use crate::tac::Name;
use crate::x86::register::{Register, RegisterSet};

/// More names than this in one register would make each use of it slow to look over.
pub const MOST_SHARERS: usize = 4;

/// The names whose current value a register holds.
pub type RegisterDescriptor = SmallVec<[Name; MOST_SHARERS]>;

/// Where a name's current value is.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum AddressDescriptor {
    #[default]
    Home,
    Register(Register),
    Both(Register),
}

/// One name in one register.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Holding {
    pub name: Name,
    pub register: Register,
    /// The name's home is out of date.
    pub is_dirty: bool,
}

pub struct Descriptors {
    registers: [RegisterDescriptor; Register::COUNT],
    addresses: SecondaryMap<Name, AddressDescriptor>,
    occupied: RegisterSet,
}

impl Descriptors {
    pub fn new(name_count: usize) -> Descriptors {
        let addresses = sized_map(name_count);
        Descriptors { registers: Default::default(), addresses, occupied: RegisterSet::EMPTY }
    }

    pub fn occupied(&self) -> RegisterSet {
        self.occupied
    }

    pub fn names_in(&self, register: Register) -> &RegisterDescriptor {
        &self.registers[register.index()]
    }

    /// The names in a register, for going through while they are moved out of it.
    pub fn copy_of(&self, register: Register) -> RegisterDescriptor {
        RegisterDescriptor::from_slice(self.names_in(register))
    }

    pub fn address(&self, name: Name) -> AddressDescriptor {
        self.addresses[name]
    }

    pub fn register_of(&self, name: Name) -> Option<Register> {
        match self.addresses[name] {
            AddressDescriptor::Home => None,
            AddressDescriptor::Register(register) | AddressDescriptor::Both(register) => Some(register),
        }
    }

    pub fn is_dirty(&self, name: Name) -> bool {
        matches!(self.addresses[name], AddressDescriptor::Register(_))
    }

    pub fn holdings(&self) -> impl Iterator<Item = Holding> {
        self.occupied.iter().flat_map(move |register| {
            self.names_in(register).iter().map(move |&name| Holding { name, register, is_dirty: self.is_dirty(name) })
        })
    }

    /// Puts the name in that register, beside any others there, and in no other.
    pub fn hold(&mut self, Holding { name, register, is_dirty }: Holding) {
        self.forget(name);
        self.registers[register.index()].push(name);
        self.occupied |= register;
        self.addresses[name] =
            if is_dirty { AddressDescriptor::Register(register) } else { AddressDescriptor::Both(register) };
    }

    /// Takes the name out of its register.
    pub fn forget(&mut self, name: Name) {
        let Some(register) = self.register_of(name) else { return };
        self.addresses[name] = AddressDescriptor::Home;
        let names = &mut self.registers[register.index()];
        names.retain(|held| *held != name);
        if names.is_empty() {
            self.occupied = self.occupied - register;
        }
    }

    /// Marks the name's home as up to date. If it was not, gives the register to store from.
    pub fn clean(&mut self, name: Name) -> Option<Register> {
        let AddressDescriptor::Register(register) = self.addresses[name] else { return None };
        self.addresses[name] = AddressDescriptor::Both(register);
        Some(register)
    }

    /// Moves all that one register holds to another, which is empty.
    pub fn transfer(&mut self, from: Register, to: Register) {
        for name in self.copy_of(from) {
            self.hold(Holding { name, register: to, is_dirty: self.is_dirty(name) });
        }
    }

    pub fn clear(&mut self) {
        for register in std::mem::take(&mut self.occupied).iter() {
            self.registers[register.index()].drain(..).for_each(|name| self.addresses[name] = AddressDescriptor::Home);
        }
    }
}
