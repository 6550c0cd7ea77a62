//! The symbolic checker behind `--verify`: a proof that each instruction finds its operands where it looks for them.
//!
//! It runs the allocated code on symbols in place of numbers. Each register and home holds the set of names whose
//! *current* value it is sure to have. A move copies a set; an assignment takes its name out of every set, since
//! those places now hold an old value; where paths meet, the sets are intersected. It shares nothing with the
//! allocator's descriptors, so a mistake there cannot hide itself.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::instruction::{Instruction, Op, Place, Shape, Value, Width};
use super::register::{Register, RegisterSet};
use super::routine::{Exit, Home, Routine};
use crate::analysis::{FlowGraph, Liveness};
use crate::tac::{Block, Name};

/// The names whose current value one place has.
type Contents = SmallVec<[Name; 2]>;

#[derive(Clone, Default, PartialEq)]
pub struct SymbolicState {
    registers: [Contents; Register::COUNT],
    homes: FxHashMap<Home, Contents>,
}

/// Gives the first fault found.
pub fn check(routine: &Routine) -> Result<(), String> {
    states_on_entry(routine, |_| false).map(drop)
}

/// The state at the start of each block that can be reached. It knows the live names, and those that are `wanted`.
pub fn states_on_entry(
    routine: &Routine,
    is_wanted: impl Fn(Name) -> bool,
) -> Result<SecondaryMap<Block, Option<SymbolicState>>, String> {
    let graph = FlowGraph::of(routine);
    // Liveness serves only to keep the sets small: forgetting a name can fail a check, but never pass one.
    let liveness = Liveness::of(routine, &graph);
    let mut entries = SecondaryMap::<Block, Option<SymbolicState>>::new();
    // Before its first assignment, a name's value is whatever its home holds. Several such names may share a spill
    // slot.
    let mut homes = FxHashMap::<Home, Contents>::default();
    liveness.live_in(Block::FIRST).for_each(|name| homes.entry(routine.values[name].home).or_default().push(name));
    entries[Block::FIRST] = Some(SymbolicState { homes, ..SymbolicState::default() });
    let mut is_stale = SecondaryMap::<Block, bool>::with_default(true);
    let mut changed = true;
    while std::mem::take(&mut changed) {
        for &block in graph.reverse_postorder() {
            if !std::mem::take(&mut is_stale[block]) {
                continue;
            }
            let mut state = entries[block].clone().expect("a predecessor comes earlier in reverse postorder");
            state.run_block(routine, block)?;
            for &successor in graph.successors(block) {
                let mut arriving = state.clone();
                arriving.keep(|name| is_wanted(name) || liveness.is_live_in(successor, name));
                if let Some(known) = &entries[successor] {
                    arriving = known.meet(&arriving);
                }
                if entries[successor].as_ref() != Some(&arriving) {
                    entries[successor] = Some(arriving);
                    (is_stale[successor], changed) = (true, true);
                }
            }
        }
    }
    Ok(entries)
}

impl SymbolicState {
    /// The name's home if that holds its value, or else a register that does.
    pub fn place_of(&self, routine: &Routine, name: Name) -> Option<Place> {
        let places =
            [Place::Home].into_iter().chain((RegisterSet::GENERAL | RegisterSet::SSE).iter().map(Place::Register));
        { places }.find(|&place| self.holds(routine, Value { name, place }))
    }

    /// Runs an instruction. `passed` gathers the registers that `FixedUse`s have given to the next other one.
    pub fn step(&mut self, routine: &Routine, instruction: &Instruction, passed: &mut RegisterSet) {
        if let Op::FixedUse(register) = instruction.op {
            *passed |= register;
        } else {
            let destroyed = instruction.op.clobbers() | std::mem::take(passed);
            destroyed.iter().for_each(|register| self.registers[register.index()].clear());
            self.run(routine, instruction);
        }
    }

    fn keep(&mut self, is_kept: impl Fn(Name) -> bool) {
        self.registers.iter_mut().for_each(|names| names.retain(|name| is_kept(*name)));
        self.keep_in_homes(|_, name| is_kept(name));
    }

    fn keep_in_homes(&mut self, is_kept: impl Fn(Home, Name) -> bool) {
        self.homes.retain(|&home, names| {
            names.retain(|name| is_kept(home, *name));
            !names.is_empty()
        });
    }

    fn is_in(&self, home: Home, name: Name) -> bool {
        self.homes.get(&home).is_some_and(|names| names.contains(&name))
    }

    fn meet(&self, other: &SymbolicState) -> SymbolicState {
        let mut common = self.clone();
        for (names, others) in common.registers.iter_mut().zip(&other.registers) {
            names.retain(|name| others.contains(name));
        }
        common.keep_in_homes(|home, name| other.is_in(home, name));
        common
    }

    fn holds(&self, routine: &Routine, Value { name, place }: Value) -> bool {
        match (place, routine.values[name].home) {
            (Place::Register(register), _) => self.registers[register.index()].contains(&name),
            (Place::Home, home @ (Home::Slot(_) | Home::Symbol(_))) => self.is_in(home, name),
            _ => false,
        }
    }

    fn run_block(&mut self, routine: &Routine, block: Block) -> Result<(), String> {
        let mut passed = RegisterSet::EMPTY;
        for instruction in &routine.blocks[block].instructions {
            let mut missing = None;
            instruction.for_each_read(|value| missing = missing.or((!self.holds(routine, value)).then_some(value)));
            if let Some(value) = missing {
                return Err(format!(
                    "{value:?} is not there for {:?} in statement {}",
                    instruction.op, instruction.statement
                ));
            }
            if !obeys_constraints(instruction, passed) {
                return Err(format!("{instruction:?} has its operands in places that x86 does not allow"));
            }
            self.step(routine, instruction, &mut passed);
        }
        let is_home = |&name: &Name| {
            routine.blocks[block].exit != Exit::Returns || self.holds(routine, Value { name, place: Place::Home })
        };
        routine.results.iter().all(is_home).then_some(()).ok_or_else(|| "a result is not at home on exit".to_owned())
    }

    fn run(&mut self, routine: &Routine, instruction: &Instruction) {
        let source = instruction.left.register();
        if let (Op::Swap, Some(one), Some(other)) = (instruction.op, source, instruction.right.register()) {
            self.registers.swap(one.index(), other.index());
            for register in [one, other] {
                self.registers[register.index()]
                    .retain(|held| Width::of(routine.values[*held].ty) <= instruction.width);
            }
            return;
        }
        let Some(Value { name, place }) = instruction.dest.value() else { return };
        let home = routine.values[name].home;
        let is_copy = matches!(instruction.op, Op::Move | Op::Copy);
        let mut names = source.filter(|_| is_copy).map_or(smallvec![], |source| self.registers[source.index()].clone());
        if instruction.dest.register() != source {
            names.retain(|held| Width::of(routine.values[*held].ty) <= instruction.width);
        }
        // Making a constant again gives it no new value.
        if instruction.op != Op::Move && routine.constant_of(name).is_none() {
            self.registers.iter_mut().for_each(|names| names.retain(|held| *held != name));
            if let Some(names) = self.homes.get_mut(&home) {
                names.retain(|held| *held != name);
            }
        }
        match place {
            Place::Register(register) => {
                names.retain(|held| *held != name);
                names.push(name);
                self.registers[register.index()] = names;
            }
            // A store that is too narrow leaves the home holding nothing.
            _ if instruction.width < Width::of(routine.values[name].ty) => drop(self.homes.remove(&home)),
            _ => drop(self.homes.insert(home, smallvec![name])),
        }
    }
}

fn obeys_constraints(instruction: &Instruction, passed: RegisterSet) -> bool {
    let Instruction { op, dest, left, right, third, .. } = *instruction;
    let mut reads = RegisterSet::EMPTY;
    instruction.for_each_read(|value| reads |= value.register());
    let in_memory = [left, right, third].iter().filter(|arg| arg.is_in_memory()).count();
    match op {
        Op::FixedUse(register) => left.register() == Some(register),
        Op::FixedResult(register) => dest.register() == Some(register),
        _ if in_memory > 1 || !((reads | dest.register()) & (passed | op.clobbers())).is_empty() => false,
        _ if op.shape() == Shape::Updates && !instruction.is_lea() => {
            dest.value().map(|value| value.place) == left.value().map(|value| value.place)
        }
        _ => true,
    }
}
