//! What the walk through a block must know of what lies ahead: next uses, and hints about registers.
//!
//! Both come from the one backward scan. A value *wants* the register in which it will be needed, as an argument
//! or at a loop's header, and so does the operand that it overwrites. A value should *avoid* the registers that will
//! be claimed during its life, by a call, a division or another value that wants them.

use cranelift_entity::SecondaryMap;

use super::Allocator;
use crate::analysis::next_use::{NextUse, scan};
use crate::analysis::{Role, sized_map};
use crate::tac::{Block, Name};
use crate::x86::abi::CALLER_SAVED;
use crate::x86::instruction::{Op, Shape};
use crate::x86::register::{Register, RegisterSet};
use crate::x86::routine::{Routine, USUAL_BLOCK_LENGTH};

const NEVER: u32 = u32::MAX;

#[derive(Clone, Copy, Default)]
pub struct Forecast {
    /// For each name read, in the order of `Instruction::for_each_read`.
    pub reads: [NextUse; 5],
    pub dest: NextUse,
    pub hint: Hint,
    pub next_call: NextUse,
}

#[derive(Clone, Copy, Default)]
pub struct Hint {
    pub wanted: Option<Register>,
    pub avoid: RegisterSet,
    pub outlives_block: bool,
}

/// What is known of a name's current value, from the part of the block already scanned.
#[derive(Clone, Copy, Default)]
struct Ahead {
    wanted: Option<Register>,
    last_use: u32,
}

/// The next step at which each register is claimed, in the part of the block already scanned.
struct Claims {
    /// A call claims all caller-saved registers at once, which is kept apart so as not to go through them each time.
    next_call: NextUse,
    others: RegisterSet,
    steps: [u32; Register::COUNT],
}

impl Claims {
    fn add(&mut self, registers: RegisterSet, step: usize) {
        registers.iter().for_each(|register| self.steps[register.index()] = step as u32);
        self.others |= registers;
    }

    fn before(&self, step: u32) -> RegisterSet {
        let others: RegisterSet = self.others.iter().filter(|register| self.steps[register.index()] < step).collect();
        if self.next_call.step() < step as usize { others | CALLER_SAVED } else { others }
    }
}

pub struct Forecaster {
    ahead: SecondaryMap<Name, Ahead>,
    forecasts: Vec<Forecast>,
}

impl Forecaster {
    pub fn new(routine: &Routine) -> Forecaster {
        let ahead = sized_map(routine.values.len());
        Forecaster { ahead, forecasts: Vec::with_capacity(USUAL_BLOCK_LENGTH) }
    }

    /// Also turns the allocator's next-use table from the block's end to its start.
    pub(super) fn scan(&mut self, allocator: &mut Allocator<'_>, block: Block) -> &[Forecast] {
        let Forecaster { ahead, forecasts } = self;
        let routine = allocator.inputs.routine;
        let instructions = &routine.blocks[block].instructions;
        for name in allocator.inputs.liveness.live_out(block) {
            ahead[name] = Ahead { wanted: allocator.wanted_beyond_block(name), last_use: NEVER };
        }
        forecasts.clear();
        forecasts.resize(instructions.len(), Forecast::default());
        let mut claims =
            Claims { next_call: NextUse::DEAD, others: RegisterSet::EMPTY, steps: [NEVER; Register::COUNT] };
        scan(routine, block, &mut allocator.next_uses, |step, attached, _| {
            let (instruction, forecast) = (&instructions[step], &mut forecasts[step]);
            let dest = instruction.dest.name();
            forecast.next_call = claims.next_call;
            if let Some(assigned) =
                attached.last().filter(|last| last.role == Role::Assigned && last.next_use.is_live())
            {
                let Ahead { wanted, last_use } = ahead[assigned.name];
                forecast.dest = assigned.next_use;
                forecast.hint = Hint { wanted, avoid: claims.before(last_use), outlives_block: last_use == NEVER };
            }
            let passed = if let Op::FixedUse(register) = instruction.op { Some(register) } else { None };
            let overwrites = matches!(instruction.op, Op::Copy) || instruction.op.shape() == Shape::Updates;
            let inherited = forecast.hint.wanted.filter(|&wanted| overwrites && !forecast.hint.avoid.contains(wanted));
            // From the right, so that `left` has the last word where one name is both operands.
            for (at, read) in attached.iter().enumerate().rev().filter(|(_, mention)| mention.role == Role::Read) {
                if read.next_use.is_live() && Some(read.name) != dest {
                    forecast.reads[at] = read.next_use;
                } else {
                    let wanted = if instruction.left.name() == Some(read.name) { passed.or(inherited) } else { None };
                    ahead[read.name] = Ahead { wanted, last_use: step as u32 };
                }
            }
            if instruction.op.destroys_most() {
                claims.next_call = NextUse::at(step);
            } else {
                claims.add(instruction.op.clobbers() | passed | forecast.hint.wanted, step);
            }
        });
        forecasts
    }
}
