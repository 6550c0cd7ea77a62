//! The allocator's working, in words, for `show descriptors`. Nothing here runs unless it was asked for.

use super::Allocator;
use super::descriptors::AddressDescriptor;
use crate::tac::print::Printer;
use crate::tac::{Bytes, Function, Name, Operand, Symbols, Type};
use crate::x86::code::{AllocationPoint, AllocationStep};
use crate::x86::instruction::{Anchor, Op};
use crate::x86::register::Register;
use crate::x86::routine::{Constant, Routine};
use crate::x86::textbook;

/// What is needed to spell the values of a routine.
#[derive(Clone, Copy)]
pub struct ValueNaming<'a> {
    pub function: &'a Function,
    pub symbols: &'a Symbols,
}

impl ValueNaming<'_> {
    /// A name as in the three-address code. One that selection added is `%1`, `%2`, ...
    pub fn spell(&self, name: Name) -> String {
        let added = (name.as_u32() as usize).checked_sub(self.function.names.len());
        added.map_or_else(|| self.function.names[name].to_string(), |added| format!("%{}", added + 1))
    }
}

pub struct Recorder<'a> {
    naming: ValueNaming<'a>,
    routine: &'a Routine,
    steps: Vec<AllocationStep>,
    reasons: Vec<String>,
    /// What the author calls each statement, if not by its count.
    numbers: Option<Vec<String>>,
    /// For each free register, the dead name that was last in it.
    dead: [Option<Name>; Register::COUNT],
}

impl Allocator<'_> {
    pub(super) fn explain(&mut self, reason: impl FnOnce(&mut Recorder<'_>) -> String) {
        if let Some(recorder) = &mut self.recorder {
            let reason = reason(recorder);
            recorder.reasons.extend((!reason.is_empty()).then_some(reason));
        }
    }

    /// The mark that instructions of the open step carry.
    pub(super) fn current_step(&self) -> u32 {
        self.recorder.as_ref().map_or(0, |recorder| recorder.steps.len() as u32 + 1)
    }

    pub(super) fn begin_statement(&mut self, statement: u32) {
        if statement != self.at.statement && self.at.statement != 0 {
            self.close_step(AllocationPoint::Statement(self.at.statement));
        }
        self.at.statement = statement;
    }

    pub(super) fn close_step(&mut self, point: AllocationPoint) {
        let spills = std::mem::take(&mut self.is_spilling);
        self.spill_count += u32::from(spills);
        let Some(recorder) = &mut self.recorder else { return };
        let held = |register: Register| {
            (
                recorder.register(register),
                self.descriptors.names_in(register).iter().map(|&name| recorder.spell(name)).collect(),
            )
        };
        let registers = self.descriptors.occupied().iter().map(held).collect();
        let places = |name| match self.descriptors.address(name) {
            AddressDescriptor::Home => vec!["memory".to_owned()],
            AddressDescriptor::Register(register) => vec![recorder.register(register)],
            AddressDescriptor::Both(register) => vec![recorder.register(register), "memory".to_owned()],
        };
        let live = self
            .next_uses
            .iter()
            .filter(|&(name, next_use)| next_use.is_live() && recorder.routine.constant_of(name).is_none());
        let addresses = live.map(|(name, _)| (recorder.spell(name), places(name))).collect();
        let reasons = std::mem::take(&mut recorder.reasons);
        recorder.steps.push(AllocationStep { point, reasons, spills, registers, addresses });
        if matches!(point, AllocationPoint::Entry(_)) {
            recorder.dead = Default::default();
        }
    }
}

impl<'a> Recorder<'a> {
    pub fn new(naming: ValueNaming<'a>, routine: &'a Routine) -> Recorder<'a> {
        Recorder {
            naming,
            routine,
            steps: Vec::new(),
            reasons: Vec::new(),
            numbers: naming.function.written_numbers(),
            dead: Default::default(),
        }
    }

    pub fn finish(self) -> Vec<AllocationStep> {
        self.steps
    }

    /// A constant is spelled as its value.
    pub fn spell(&self, name: Name) -> String {
        let ValueNaming { function, symbols } = self.naming;
        match self.routine.constant_of(name) {
            Some(Constant::Integer(value)) => value.to_string(),
            Some(Constant::Contents(Anchor::Pool(entry))) => {
                let halves = self.routine.pool[entry as usize].halves();
                let constant = match self.routine.values[name].ty {
                    Type::Vector(vector) => {
                        let byte = |at: usize| halves.get(at / 16).map_or(0, |half| half.to_le_bytes()[at % 16]);
                        Operand::Vector(vector, Bytes::of(std::array::from_fn(byte)))
                    }
                    Type::F32 => return format!("{:?}", f32::from_bits(halves[0] as u32)),
                    _ => return format!("{:?}", f64::from_bits(halves[0] as u64)),
                };
                Printer::new(function, symbols).operand(constant)
            }
            Some(Constant::Address(Anchor::Symbol(symbol), _) | Constant::Contents(Anchor::Got(symbol))) => {
                format!("&{}", symbols[symbol].name)
            }
            Some(Constant::Address(Anchor::Slot(slot), _)) => format!("&{}", function.slots[slot].spelling),
            Some(_) => "&table".to_owned(),
            None => self.naming.spell(name),
        }
    }

    fn register(&self, register: Register) -> String {
        if self.routine.is_for_textbook { textbook::register_name(register) } else { register.to_string() }
    }

    pub fn released(&mut self, register: Register, name: Name, is_live: bool) {
        self.dead[register.index()] = (!is_live).then_some(name);
    }

    pub fn took_free(&mut self, register: Register, name: Name, reason: &str) -> String {
        let state = match self.dead[register.index()].take() {
            Some(dead) => format!("holds {}, which is dead", self.spell(dead)),
            None => "it is free".to_owned(),
        };
        let separator = if reason.is_empty() { "" } else { ", " };
        format!("{} for {}: {state}{separator}{reason}", self.register(register), self.spell(name))
    }

    pub fn overwrote(&self, register: Register, operand: Name, dest: Name) -> String {
        let why = if operand == dest { "whose old value is dead" } else { "which is not needed there again" };
        format!("{register} for {}: holds {}, {why}", self.spell(dest), self.spell(operand))
    }

    pub fn shared(&self, register: Register, dest: Name, source: Name) -> String {
        format!(
            "{} for {}: holds {} already, so the copy needs no code",
            self.register(register),
            self.spell(dest),
            self.spell(source)
        )
    }

    /// `statement` is where the name is next used, if that is in this block.
    pub fn evicted(&mut self, register: Register, name: Name, statement: Option<u32>, is_dirty: bool) -> String {
        self.dead[register.index()] = None;
        let called = |count: u32| {
            self.numbers
                .as_ref()
                .and_then(|all| all.get((count as usize).checked_sub(1)?).cloned())
                .unwrap_or(count.to_string())
        };
        let next_use = statement.map_or("in a later block".to_owned(), |statement| format!("at {}", called(statement)));
        let (verb, aside) = if is_dirty { ("spill", "") } else { ("drop", ", and it needs no store") };
        format!(
            "{verb} {} from {}: next use {next_use} is the farthest{aside}",
            self.spell(name),
            self.register(register)
        )
    }

    pub fn passed(&self, op: Op, name: Name, register: Register) -> String {
        format!("{} needs {} in {register}, a fixed register", doer(op), self.spell(name))
    }

    pub fn received(&mut self, name: Name, register: Register) -> String {
        self.dead[register.index()] = None;
        format!("{} arrives in {register}, a fixed register", self.spell(name))
    }

    pub fn evacuated(&mut self, op: Op, from: Register, names: &[Name], spare: Option<Register>) -> String {
        let names = names.iter().map(|&name| self.spell(name)).collect::<Vec<_>>().join(", ");
        let cause =
            if op == Op::Move { format!("{from} is not allowed") } else { format!("{} destroys {from}", doer(op)) };
        match spare {
            Some(to) => format!("move {names} to {to}: {cause}"),
            None => format!("spill {names}: {cause}"),
        }
    }
}

fn doer(op: Op) -> &'static str {
    match op {
        Op::Divide(_) => "the division",
        Op::MultiplyWide(_) => "the wide multiplication",
        Op::Shift(_) => "the shift",
        Op::Return => "the return",
        Op::Plain(_) => "the string instruction",
        Op::Row(_) => "the instruction",
        _ => "the call",
    }
}
