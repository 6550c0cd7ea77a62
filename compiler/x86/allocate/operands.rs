//! Places for the operands and the result of one instruction.

use super::Allocator;
use super::descriptors::{Holding, MOST_SHARERS};
use super::forecast::{Forecast, Hint};
use crate::tac::Name;
use crate::x86::instruction::{Address, Arg, Instruction, Op, Place, Shape, Value};
use crate::x86::register::{Register, RegisterSet};
use crate::x86::routine::Constant;

impl Allocator<'_> {
    /// `passed` are the instruction's `FixedUse`s, whose registers are filled and locked.
    pub(super) fn place_operands(&mut self, mut instruction: Instruction, forecast: &Forecast, passed: &[Instruction]) {
        let fixed = self.locked;
        let unplaced = instruction;
        self.advance_next_uses(&instruction, forecast);
        instruction.for_each_read(|value| self.locked |= self.descriptors.register_of(value.name));
        for part in [&mut instruction.address.base, &mut instruction.address.index].into_iter().flatten() {
            part.place = Place::Register(self.get_operand_reg(part.name, None));
        }
        let shape = instruction.op.shape();
        let mut target = None;
        match instruction.dest.name() {
            Some(dest) if shape == Shape::Updates => {
                target = self.place_update(&mut instruction, dest, forecast, fixed)
            }
            _ => {
                let left_in_memory = matches!(shape, Shape::Reads | Shape::Compares)
                    && instruction.right.name().is_none_or(|right| self.descriptors.register_of(right).is_some());
                instruction.left = self.place(instruction.left, left_in_memory, &mut instruction, forecast);
                let right_in_memory = matches!(shape, Shape::Compares | Shape::ReadsRight);
                instruction.right = self.place(instruction.right, right_in_memory, &mut instruction, forecast);
                instruction.third = self.place(instruction.third, false, &mut instruction, forecast);
            }
        }
        // The instruction reads before it writes, so the result may take the register of any operand.
        self.locked = fixed;
        unplaced.for_each_read(|value| self.release_if_dead(value.name));
        let dest = unplaced.dest.name();
        if let Some(dest) = dest.filter(|_| !instruction.dest.is_in_memory()) {
            target = target.or_else(|| Some(self.get_reg(dest, forecast.hint)));
            instruction.dest = Arg::in_register(dest, target.expect("it was just chosen"));
        }
        passed.iter().for_each(|&fixed_use| self.push(fixed_use));
        self.push(instruction);
        if let Some(dest) = dest {
            self.assign(dest, target, forecast);
        }
    }

    /// Moves the table on past the instruction's reads.
    pub(super) fn advance_next_uses(&mut self, instruction: &Instruction, forecast: &Forecast) {
        let mut next_uses = forecast.reads.iter();
        instruction.for_each_read(|value| {
            self.next_uses[value.name] = *next_uses.next().expect("at most five names are read")
        });
    }

    fn place(&mut self, arg: Arg, may_be_memory: bool, instruction: &mut Instruction, forecast: &Forecast) -> Arg {
        let Some(name) = arg.name() else { return arg };
        let ty = self.inputs.routine.values[name].ty;
        // In the legacy encoding, only a move can read a vector that is not aligned.
        let may_fault = self.inputs.routine.has_unaligned_frame && ty.is_vector();
        let stays_in_memory = may_be_memory
            && !may_fault
            && self.descriptors.register_of(name).is_none()
            && instruction.op.reads_memory_as(ty)
            && !instruction.touches_memory()
            && (self.free_registers(name).is_empty()
                || !self.is_worth_loading(name, self.next_uses[name], forecast.next_call));
        match self.inputs.routine.constant_of(name) {
            Some(Constant::Contents(anchor)) if stays_in_memory => {
                instruction.address = Address::of(anchor, 0);
                Arg::Memory
            }
            None if stays_in_memory => {
                self.report.note_memory_operand(self.at.runs);
                self.home(name)
            }
            _ => Arg::in_register(name, self.get_operand_reg(name, None)),
        }
    }

    /// Places the operands of `dest = left op right`, where x86 has only `left = left op right`. Gives the register
    /// for the result if that is settled.
    fn place_update(
        &mut self,
        instruction: &mut Instruction,
        dest: Name,
        forecast: &Forecast,
        fixed: RegisterSet,
    ) -> Option<Register> {
        self.commute_if_better(instruction, forecast.hint.wanted);
        let left = instruction.left.name().expect("the updated operand is a name");
        let was_at_home = self.descriptors.register_of(left).is_none();
        let updates_home = was_at_home
            && left == dest
            && instruction.op.updates_memory()
            && !instruction.touches_memory()
            && instruction.right.name() != Some(left)
            && !self.is_worth_loading(dest, forecast.dest, forecast.next_call);
        if updates_home {
            instruction.right = self.place(instruction.right, false, instruction, forecast);
            (instruction.dest, instruction.left) = (self.home(dest), self.home(dest));
            self.report.note_update_in_memory(self.at.runs);
            return None;
        }
        let is_kept = self.is_worth_loading(left, self.next_uses[left], forecast.next_call);
        let register = self.get_operand_reg(left, forecast.hint.wanted.filter(|_| !is_kept));
        instruction.left = Arg::in_register(left, register);
        // Only the last input can be in memory.
        instruction.right = self.place(instruction.right, instruction.third == Arg::None, instruction, forecast);
        instruction.third = self.place(instruction.third, true, instruction, forecast);
        if was_at_home && !is_kept {
            self.descriptors.forget(left);
        }
        self.place_result(instruction, dest, forecast.hint, fixed)
    }

    /// Chooses where `dest = left op right` is done, once `left` is in `register`. None means that it will be a `lea`,
    /// whose result can go anywhere.
    fn place_result(
        &mut self,
        instruction: &mut Instruction,
        dest: Name,
        hint: Hint,
        fixed: RegisterSet,
    ) -> Option<Register> {
        let (left, register) = instruction.left.name().zip(instruction.left.register()).expect("it has been fetched");
        let can_be_lea = instruction.can_be_lea();
        let has_better = hint.wanted.is_some_and(|wanted| self.free_registers(dest).contains(wanted));
        if self.is_dying(register) && !(can_be_lea && has_better) {
            self.explain(|recorder| recorder.overwrote(register, left, dest));
            return Some(register);
        }
        if can_be_lea {
            return None;
        }
        // If the operand is needed least soon of all, it is spilled and the result takes its register after all.
        self.locked = (self.locked - register) | fixed;
        let target = self.get_reg(dest, hint);
        if target != register {
            self.emit_move(left, self.width_of(left), register, target);
            instruction.left = Arg::in_register(left, target);
        }
        Some(target)
    }

    fn commute_if_better(&self, instruction: &mut Instruction, wanted: Option<Register>) {
        let merit = |arg: Arg| {
            let register = self.descriptors.register_of(arg.name()?).filter(|&register| self.is_dying(register))?;
            Some(Some(register) == wanted)
        };
        if merit(instruction.right) > merit(instruction.left) {
            match instruction.op {
                Op::MoveIf(condition) => instruction.op = Op::MoveIf(condition.negated()),
                op if op.commutes() => {}
                _ => return,
            }
            std::mem::swap(&mut instruction.left, &mut instruction.right);
        }
    }

    /// Whether nothing in the register is needed there after the current instruction.
    fn is_dying(&self, register: Register) -> bool {
        self.descriptors.names_in(register).iter().all(|&name| !self.stays_in_register(name))
    }

    fn stays_in_register(&self, name: Name) -> bool {
        // The book frees a register whose value is at home too, once the block has no further use for it.
        let is_spent = || !self.descriptors.is_dirty(name) && self.next_uses[name].within(self.at.step_count).is_none();
        let routine = self.inputs.routine;
        self.next_uses[name].is_live() && !routine.values[name].stays_home && !(routine.is_for_textbook && is_spent())
    }

    pub(super) fn release_if_dead(&mut self, name: Name) {
        if self.stays_in_register(name) {
            return;
        }
        if let Some(register) = self.descriptors.register_of(name) {
            self.descriptors.forget(name);
            if let Some(recorder) = &mut self.recorder {
                recorder.released(register, name, self.next_uses[name].is_live());
            }
        }
        self.spill_slots.vacate(name, self.inputs);
    }

    /// The instruction just emitted put a new value of `name` in `register`, or else at its home.
    pub(super) fn assign(&mut self, name: Name, register: Option<Register>, forecast: &Forecast) {
        self.next_uses[name] = forecast.dest;
        let Some(register) = register else { return };
        self.used |= register;
        self.descriptors.hold(Holding { name, register, is_dirty: true });
        if forecast.hint.outlives_block && self.inputs.global.is_some() {
            self.preferred[name].get_or_insert(register);
        }
        if self.inputs.routine.values[name].stays_home {
            self.store(name, |name| format!("store {name} at once: a pointer or a debugger may read it"));
        } else if forecast.dest.is_live() && self.feedback.stores_at_once(name) {
            self.store(name, |name| format!("store {name} at once: it is spilled later, in code that runs more often"));
        }
        self.release_if_dead(name);
    }

    /// `dest = source` only changes the descriptors, unless `dest` is wanted in another register that is free.
    pub(super) fn copy(&mut self, instruction: &Instruction, forecast: &Forecast) {
        let (Arg::Value(Value { name: dest, .. }), Arg::Value(Value { name: source, .. })) =
            (instruction.dest, instruction.left)
        else {
            unreachable!("a copy is from a name to a name")
        };
        self.advance_next_uses(instruction, forecast);
        let from = self.get_operand_reg(source, forecast.hint.wanted);
        self.release_if_dead(source);
        let wanted = forecast
            .hint
            .wanted
            .filter(|&wanted| self.free_registers(dest).contains(wanted) && !forecast.hint.avoid.contains(wanted));
        let to = match wanted {
            Some(wanted) => wanted,
            None if self.descriptors.names_in(from).len() < MOST_SHARERS => from,
            None => self.get_reg(dest, forecast.hint),
        };
        if to == from {
            self.explain(|recorder| recorder.shared(from, dest, source));
        }
        self.push(Instruction {
            dest: Arg::in_register(dest, to),
            left: Arg::in_register(source, from),
            ..*instruction
        });
        self.assign(dest, Some(to), forecast);
    }
}
