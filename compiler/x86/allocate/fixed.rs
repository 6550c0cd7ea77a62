//! Instructions that need their operands in fixed registers or destroy others: calls, returns, divisions and shifts.

use smallvec::SmallVec;

use super::Allocator;
use super::edges::{Transfer, Transfers};
use super::forecast::{Forecast, Hint};
use super::tuning::distances;
use super::tuning::preferences::CLEAN_WEIGHT;
use crate::tac::Name;
use crate::x86::abi::CALLEE_SAVED;
use crate::x86::instruction::{Arg, Instruction, Op, Width};
use crate::x86::register::{Register, RegisterSet};

impl Allocator<'_> {
    /// Clears the registers that `instruction` claims, fills those of its `fixed_uses`, and locks them all. Gives
    /// those uses with their places.
    pub(super) fn fill_fixed_registers(
        &mut self,
        instruction: &Instruction,
        fixed_uses: &[Instruction],
        forecasts: &[Forecast],
    ) -> SmallVec<[Instruction; 2]> {
        let mut fixed = instruction.op.clobbers();
        let mut placed = SmallVec::new();
        if fixed.is_empty() && fixed_uses.is_empty() {
            return placed;
        }
        let mut transfers = Transfers::new();
        for (fixed_use, forecast) in fixed_uses.iter().zip(forecasts) {
            let (Op::FixedUse(to), Some(name)) = (fixed_use.op, fixed_use.left.name()) else {
                unreachable!("only fixed uses wait for an instruction")
            };
            self.advance_next_uses(fixed_use, forecast);
            transfers.push(Transfer { name, width: self.width_of(name), from: self.descriptors.register_of(name), to });
            placed.push(Instruction { left: Arg::in_register(name, to), ..*fixed_use });
            self.explain(|recorder| recorder.passed(instruction.op, name, to));
            fixed |= to;
        }
        transfers.iter().for_each(|transfer| self.release_if_dead(transfer.name));
        self.locked = fixed;
        self.evacuate(fixed, instruction.op, &mut transfers);
        self.transfer_all(&mut transfers);
        placed
    }

    /// Finds another place for each live value in `registers`, for those needed soonest first.
    fn evacuate(&mut self, registers: RegisterSet, cause: Op, transfers: &mut Transfers) {
        let mut threatened: SmallVec<[Register; 8]> = (self.descriptors.occupied() & registers).iter().collect();
        threatened.sort_by_cached_key(|&register| self.next_use_distance(register));
        for from in threatened {
            let names = self.descriptors.copy_of(from);
            let name = names[0];
            let spare = if cause.destroys_most() && (from.is_general() || (RegisterSet::SSE - registers).is_empty()) {
                self.register_across_call(from, name)
            } else {
                self.spare_register(registers, name)
            };
            self.explain(|recorder| recorder.evacuated(cause, from, &names, spare));
            let Some(to) = spare else {
                self.is_spilling = true;
                for name in names {
                    self.store(name, |_| String::new());
                    self.descriptors.forget(name);
                }
                continue;
            };
            let width = match names[..] {
                [only] => self.width_of(only),
                _ => names.iter().fold(Width::Qword, |width, &name| width.max(self.width_of(name))),
            };
            transfers.push(Transfer { name, width, from: Some(from), to });
            self.descriptors.transfer(from, to);
            self.used |= to;
            self.locked |= to;
        }
        self.locked = registers;
    }

    /// A free register for a value that a division, a shift or a small function drives out of `claimed`.
    fn spare_register(&mut self, claimed: RegisterSet, name: Name) -> Option<Register> {
        if self.inputs.liveness.crosses_blocks(name) && self.inputs.global.is_some() {
            self.report.note_displaced(name, claimed);
        }
        let recorder = self.recorder.take();
        let spare = self.best_free_register(name, Hint { wanted: self.preferred[name], ..Hint::default() });
        self.recorder = recorder;
        spare
    }

    /// A callee-saved register: a free one, or one whose value is needed very much later.
    fn register_across_call(&mut self, from: Register, name: Name) -> Option<Register> {
        let is_far = |distance: usize| distance >= distances::OUT_OF_A_LOOP as usize;
        let names = self.descriptors.names_in(from);
        let costs_only_a_load = names.iter().all(|&name| !self.descriptors.is_dirty(name));
        if costs_only_a_load && self.preferred[name].is_none_or(|preferred| !CALLEE_SAVED.contains(preferred)) {
            return None;
        }
        self.free_callee_saved(name).or_else(|| {
            let victim =
                self.farthest((self.class_of(name) & CALLEE_SAVED & self.descriptors.occupied()) - self.locked)?;
            let is_hot = self.inputs.global?.is_hot(self.at.block);
            (is_hot && is_far(self.next_use_distance(victim) / CLEAN_WEIGHT) && !is_far(self.next_use_distance(from)))
                .then(|| {
                    self.spill(victim);
                    victim
                })
        })
    }

    pub(super) fn receive(&mut self, instruction: &Instruction, register: Register, forecast: &Forecast) {
        let dest = instruction.dest.name().expect("a received value has a name");
        self.push(Instruction { dest: Arg::in_register(dest, register), ..*instruction });
        self.explain(|recorder| recorder.received(dest, register));
        self.assign(dest, Some(register), forecast);
    }

    /// Under `--registers`, a value can arrive in a register that it may not stay in.
    pub(super) fn vacate_forbidden_registers(&mut self) {
        let forbidden = self.descriptors.occupied() - self.inputs.allowed;
        if !forbidden.is_empty() {
            let mut transfers = Transfers::new();
            self.evacuate(forbidden, Op::Move, &mut transfers);
            self.transfer_all(&mut transfers);
            self.locked = RegisterSet::EMPTY;
        }
    }
}
