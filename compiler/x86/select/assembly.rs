//! Inline assembly. Each operand gets its register here, and the allocator then treats the statement as it does a
//! call: it brings the inputs to those registers, and takes the results from there.

use super::Selector;
use crate::machine::constraint::{GENERAL, RegisterMask, VECTOR};
use crate::tac::{self, Argument, Assembly, AssemblyOperand, Name, Operand, Statement, SymbolKind, Type};
use crate::x86::abi::STACK_ALIGN;
use crate::x86::instruction::{Address, Anchor, Arg, Op, Width};
use crate::x86::register::{RBP, RSP, Register, RegisterSet};
use crate::x86::routine::{Substitute, Template};

/// The general registers, with those that a function need not save first.
const PREFERENCE: [u8; 16] = [0, 1, 2, 6, 7, 8, 9, 10, 11, 3, 12, 13, 14, 15, 5, 4];

/// An operand that needs a register.
struct RegisterRequest {
    operand: usize,
    choices: RegisterMask,
    /// Whether it holds its register before the template runs, and after.
    before: bool,
    after: bool,
}

impl Selector<'_> {
    pub(super) fn assembly(&mut self, assembly: &Assembly, statement: &Statement) {
        let mut names = statement.results.iter().copied();
        let results: Vec<Option<Name>> =
            assembly.operands.iter().map(|operand| operand.has_result().then(|| names.next()).flatten()).collect();
        if self.copy_through(assembly, &results) {
            return;
        }
        if let Err(fault) = self.place_operands(assembly, &results) {
            self.routine.faults.push((statement.span, fault));
            statement
                .results
                .iter()
                .for_each(|&name| self.emit(Op::Zero, self.width_of(name), name, Arg::None, Arg::None));
        }
    }

    /// An empty template that only hides a value from the optimizer leaves it where it is.
    fn copy_through(&mut self, assembly: &Assembly, results: &[Option<Name>]) -> bool {
        let inputs: Vec<Operand> = assembly.operands.iter().filter_map(|operand| operand.input).collect();
        match (&results.iter().flatten().collect::<Vec<_>>()[..], &inputs[..]) {
            _ if !assembly.is_empty() || assembly.clobbers != 0 => return false,
            ([], []) => {}
            (&[&result], &[input]) if self.type_of(result) == self.type_of(input) => self.copy(result, input),
            _ => return false,
        }
        true
    }

    fn place_operands(&mut self, assembly: &Assembly, results: &[Option<Name>]) -> Result<(), String> {
        let operands = &assembly.operands;
        let mut substitutes: Vec<Option<Substitute>> = operands.iter().map(|own| self.without_register(own)).collect();
        let mut requests = Vec::new();
        for (at, operand @ AssemblyOperand { constraint, .. }) in operands.iter().enumerate() {
            let ty = self.type_of(results[at].map(Operand::from).or(operand.input).unwrap_or(Operand::i64(0)));
            let class = if ty.is_integer() { 0xffff } else { VECTOR };
            let choices = if constraint.needs_memory() { GENERAL } else { constraint.registers & class };
            if substitutes[at].is_some() || constraint.tied_to.is_some() {
                continue;
            }
            if choices == 0 {
                return Err(format!("operand {at} is not what the constraint \"{}\" asks for", operand.text));
            }
            let is_tied = operands.iter().any(|other| other.constraint.tied_to == Some(at));
            let before = operand.input.is_some() || is_tied || constraint.is_early;

            requests.push(RegisterRequest { operand: at, choices, before, after: constraint.is_written });
        }
        let registers = assign(requests, assembly.clobbers)?;
        let mut passed = Vec::new();
        let mut clobbers = RegisterSet::of_mask(assembly.clobbers) - RSP;
        for (at, operand) in operands.iter().enumerate() {
            let owner = operand.constraint.tied_to.unwrap_or(at);
            let Some(&(_, register)) = registers.iter().find(|&&(own, _)| own == owner) else { continue };
            if operand.input.is_some_and(|input| self.type_of(input).is_integer() != register.is_general()) {
                return Err(format!("operand {at} cannot share a register with operand {owner}"));
            }
            passed.extend(operand.input.map(|input| (register, input)));
            clobbers |= register;
            let is_address = operand.constraint.needs_memory();
            substitutes[at] =
                Some(if is_address { Substitute::Behind(register) } else { Substitute::Register(register) });
        }
        if clobbers.contains(RBP) && self.keeps_frame_pointer() {
            return Err("rbp cannot be used here, since it points to this function's frame".to_owned());
        }
        let sizes = operands.iter().map(|operand| operand.size);
        let operands = substitutes.into_iter().flatten().zip(sizes).collect();
        self.routine.templates.push(Template { text: assembly.template.clone(), operands });
        self.pass(&passed);
        let number = Arg::Immediate(self.routine.templates.len() as i32 - 1);
        self.emit(Op::Template(clobbers), Width::Qword, Arg::None, number, Arg::None);
        for (at, register) in registers {
            results[at].into_iter().for_each(|result| self.receive(register, result));
        }
        Ok(())
    }

    fn keeps_frame_pointer(&self) -> bool {
        let moves_stack = |statement: &Statement| match &statement.op {
            tac::Op::Call(call) => call.arguments.iter().any(|&argument| match argument {
                Argument::Bytes { align, .. } => align > STACK_ALIGN,
                Argument::Value(value) => self.type_of(value).size() > STACK_ALIGN,
            }),
            op => matches!(op, tac::Op::Alloca(_) | tac::Op::RestoreStack(_) | tac::Op::FrameAddress),
        };
        self.options.has_frame_pointer(self.function) || self.function.statements().any(moves_stack)
    }

    /// The operand as a constant, or as memory at a known place, if it is that.
    fn without_register(&self, AssemblyOperand { constraint, input, .. }: &AssemblyOperand) -> Option<Substitute> {
        let in_memory = |anchor, offset| Substitute::Memory(Address::of(anchor, offset));
        match (*input)? {
            Operand::Slot(slot, offset) if constraint.needs_memory() && self.aligned_slots[slot].is_none() => {
                Some(in_memory(Anchor::Slot(slot), offset))
            }
            Operand::Symbol(symbol, offset) if constraint.needs_memory() => {
                Some(in_memory(self.anchor(symbol)?, offset))
            }
            _ if constraint.needs_memory() || constraint.is_written => None,
            // Only `movabs` takes more than 32 bits, so a register is safer where one is allowed.
            Operand::Int(ty, value) if constraint.registers == 0 || i32::try_from(value).is_ok() => {
                let numbers = constraint.numbers.as_ref()?;
                let unsigned = if ty == Type::I32 { ty.unsigned(value) as i64 } else { value };
                [value, unsigned].into_iter().find(|value| numbers.contains(value)).map(Substitute::Number)
            }
            Operand::Symbol(symbol, offset) if constraint.allows_symbol && constraint.registers == 0 => {
                (self.symbols[symbol].kind != SymbolKind::ThreadLocal).then_some(Substitute::Symbol(symbol, offset))
            }
            _ => None,
        }
    }
}

/// Gives each request a register, and those with the fewest choices theirs first. An output shares an input's
/// register only when there is no other.
fn assign(mut requests: Vec<RegisterRequest>, clobbers: RegisterMask) -> Result<Vec<(usize, Register)>, String> {
    requests.sort_by_key(|request| request.choices.count_ones());
    let (mut taken_before, mut taken_after) = (clobbers, clobbers);
    let place = |RegisterRequest { operand, choices, before, after }: RegisterRequest| {
        let free = choices & !(if before { taken_before } else { 0 }) & !(if after { taken_after } else { 0 });
        let first = |mask: RegisterMask| PREFERENCE.into_iter().chain(16..32).find(|number| mask >> number & 1 == 1);
        let number = first(free & !(taken_before | taken_after)).or(first(free));
        let number = number.ok_or_else(|| format!("no register is left for operand {operand}"))?;
        taken_before |= RegisterMask::from(before) << number;
        taken_after |= RegisterMask::from(after) << number;
        Ok((operand, Register::numbered(number)))
    };
    requests.into_iter().map(place).collect()
}
