//! The operations, and the one description of each: its operands and results, what it does to memory, and whether it
//! may be moved, trap or not return. Their type rules are in [`verify`](super::verify).
//!
//! Passes ask these questions and do not list operations themselves. No answer has a default, so a new operation does
//! not compile until it has given them all.

#![deny(clippy::wildcard_enum_match_arm)]

use std::ops::RangeInclusive;

use super::{
    Access, Argument, Assembly, Atomic, Block, Call, Check, Effects, Expr, MachineOp, MemoryEffect, Name, Operand,
    Region, Symbols, Type,
};

use crate::machine::form::MemoryRole;

/// The size of a System V `va_list`.
const VA_LIST_SIZE: u64 = 24;

#[derive(Clone, Debug, PartialEq)]
pub enum Op {
    /// `x = y`
    Copy(Operand),
    /// `x = y op z`, `x = op y`
    Compute(Expr),
    /// `x = a[i]`, `x = *p`. An integer cell is widened to the type of `x`.
    Load(Access),
    /// `a[i] = y`, `*p = y`. An integer cell takes the low bits of `y`.
    Store(Access, Operand),
    /// Copies between ranges that are apart or the very same.
    CopyBytes {
        to: Operand,
        from: Operand,
        size: u64,
    },
    ZeroBytes {
        to: Operand,
        size: u64,
    },
    /// A struct that is returned in two registers gives two results. An `F80` result must be given a name, to take it
    /// off the x87 stack. A call that does not return is followed by `Unreachable`.
    Call(Box<Call>),
    /// An instruction that no other operation stands for.
    Machine(Box<MachineOp>),
    Assembly(Box<Assembly>),
    Atomic(Box<Atomic>),
    Check(Box<Check>),
    /// `param x` in a fragment, whose calls take their arguments so.
    Param(Operand),
    /// Fills in the System V `va_list` at this address.
    VaStart(Operand),
    /// The address, aligned to 16, of that many (`I64`) new bytes of stack.
    Alloca(Operand),
    /// The top of the stack, for `RestoreStack` to free what `Alloca` took since.
    SaveStack,
    RestoreStack(Operand),
    /// The frame pointer, which the function then keeps. The caller's lies there, and the return address after it.
    FrameAddress,
    /// The address of the running thread's control block.
    ThreadPointer,
    /// No access to memory that another thread can see moves across it, in the compiler or in the processor.
    Fence,
    /// Stops the program with an illegal instruction. `Unreachable` follows.
    Trap,
    /// The operand for each predecessor, once each. The φs of a block stand first and act at once.
    Phi(Vec<(Block, Operand)>),
}

/// How freely an operation may be moved, shared or removed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Mobility {
    /// Its result depends on its operands alone. It may go wherever they are available, unless it may trap.
    Pure,
    /// Its result depends on where it stands: on memory, the stack or the edge taken. It may be removed if unused.
    Pinned,
    /// It must run even if nothing reads its results, in order with others of its kind.
    Essential,
}

impl Op {
    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        match self {
            Op::Copy(operand)
            | Op::Param(operand)
            | Op::VaStart(operand)
            | Op::Alloca(operand)
            | Op::RestoreStack(operand)
            | Op::ZeroBytes { to: operand, .. } => visit(*operand),
            Op::Compute(expr) => expr.for_each_operand(visit),
            Op::Load(access) => [access.base, access.index].into_iter().for_each(visit),
            Op::Store(access, value) => [access.base, access.index, *value].into_iter().for_each(visit),
            Op::CopyBytes { to, from, .. } => [*to, *from].into_iter().for_each(visit),
            Op::Call(call) => {
                visit(call.callee);
                call.arguments.iter().for_each(|argument| visit(argument.operand()));
            }
            Op::Machine(op) => op.inputs.iter().copied().for_each(visit),
            Op::Assembly(assembly) => assembly.operands.iter().filter_map(|operand| operand.input).for_each(visit),
            Op::Check(check) => [check.address, check.handler, check.site].into_iter().for_each(visit),
            Op::Atomic(atomic) => atomic.operands.iter().copied().for_each(visit),
            Op::Phi(incoming) => incoming.iter().for_each(|&(_, operand)| visit(operand)),
            Op::SaveStack | Op::FrameAddress | Op::ThreadPointer | Op::Fence | Op::Trap => {}
        }
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match self {
            Op::Copy(operand)
            | Op::Param(operand)
            | Op::VaStart(operand)
            | Op::Alloca(operand)
            | Op::RestoreStack(operand)
            | Op::ZeroBytes { to: operand, .. } => visit(operand),
            Op::Compute(expr) => expr.for_each_operand_mut(visit),
            Op::Load(access) => [&mut access.base, &mut access.index].into_iter().for_each(visit),
            Op::Store(access, value) => [&mut access.base, &mut access.index, value].into_iter().for_each(visit),
            Op::CopyBytes { to, from, .. } => [to, from].into_iter().for_each(visit),
            Op::Call(call) => {
                visit(&mut call.callee);
                call.arguments.iter_mut().for_each(|argument| visit(argument.operand_mut()));
            }
            Op::Machine(op) => op.inputs.iter_mut().for_each(visit),
            Op::Assembly(assembly) => {
                assembly.operands.iter_mut().flat_map(|operand| &mut operand.input).for_each(visit)
            }
            Op::Check(check) => [&mut check.address, &mut check.handler, &mut check.site].into_iter().for_each(visit),
            Op::Atomic(atomic) => atomic.operands.iter_mut().for_each(visit),
            Op::Phi(incoming) => incoming.iter_mut().for_each(|(_, operand)| visit(operand)),
            Op::SaveStack | Op::FrameAddress | Op::ThreadPointer | Op::Fence | Op::Trap => {}
        }
    }

    /// Visits the operands as they are written: not the name of the function called, nor the offset 0 of `*p`.
    pub fn for_each_argument(&self, mut visit: impl FnMut(Operand)) {
        let is_named_call = self.call().is_some_and(|call| call.direct_callee().is_some());
        let is_dereference = self.access().is_some_and(|access| access.index.as_int() == Some(0));
        let (unwritten, mut at) = (if is_named_call { Some(0) } else { is_dereference.then_some(1) }, 0..);
        self.for_each_operand(|operand| {
            if at.next() != unwritten {
                visit(operand);
            }
        });
    }

    /// Visits each name that the operation reads.
    pub fn for_each_use(&self, mut visit: impl FnMut(Name)) {
        self.for_each_operand(|operand| {
            if let Operand::Name(name) = operand {
                visit(name);
            }
        });
    }

    pub fn call(&self) -> Option<&Call> {
        if let Op::Call(call) = self { Some(call) } else { None }
    }

    pub fn access(&self) -> Option<&Access> {
        if let Op::Load(access) | Op::Store(access, _) = self { Some(access) } else { None }
    }

    pub fn access_mut(&mut self) -> Option<&mut Access> {
        if let Op::Load(access) | Op::Store(access, _) = self { Some(access) } else { None }
    }

    /// How many names it may assign.
    pub fn result_counts(&self) -> RangeInclusive<usize> {
        match self {
            Op::Copy(_) | Op::Compute(_) | Op::Load(_) | Op::Alloca(_) | Op::SaveStack | Op::Phi(_) => 1..=1,
            Op::FrameAddress | Op::ThreadPointer => 1..=1,
            Op::Call(_) => 0..=2,
            Op::Assembly(assembly) => {
                let count = assembly.operands.iter().filter(|operand| operand.has_result()).count();
                count..=count
            }
            Op::Atomic(atomic) => atomic.action.result_count()..=atomic.action.result_count(),
            Op::Machine(op) => op.opcode.form().results.len()..=op.opcode.form().results.len(),
            Op::Store(..)
            | Op::CopyBytes { .. }
            | Op::ZeroBytes { .. }
            | Op::Param(_)
            | Op::VaStart(_)
            | Op::RestoreStack(_)
            | Op::Fence
            | Op::Check(_)
            | Op::Trap => 0..=0,
        }
    }

    /// Visits what it reads of memory, and then what it writes.
    pub fn for_each_memory_effect(&self, symbols: &Symbols, mut visit: impl FnMut(MemoryEffect<Region>)) {
        use MemoryEffect::*;
        match *self {
            Op::Load(ref access) => visit(Reads(access.region())),
            Op::Store(ref access, _) => visit(Writes(access.region())),
            Op::CopyBytes { to, from, size } => {
                visit(Reads(Region::bytes(from, size)));
                visit(Writes(Region::bytes(to, size)));
            }
            Op::ZeroBytes { to, size } => visit(Writes(Region::bytes(to, size))),
            // The pointers that it is given count as escaped.
            Op::Machine(ref op) => match op.opcode.form().memory {
                MemoryRole::None | MemoryRole::Hint => {}
                MemoryRole::Loads => visit(ReadsEscaped),
                MemoryRole::Barrier => visit(UpdatesEscaped),
            },
            Op::Assembly(ref assembly) if assembly.writes_memory() => visit(UpdatesEscaped),
            Op::Assembly(ref assembly) if assembly.reads_memory() => visit(ReadsEscaped),
            Op::Assembly(_) => {}
            // Other threads may have done anything that this access lets them be seen to have done.
            Op::Atomic(_) => visit(UpdatesEscaped),
            Op::VaStart(list) => visit(Writes(Region::bytes(list, VA_LIST_SIZE))),
            Op::Call(ref call) => {
                for argument in &call.arguments {
                    if let Argument::Bytes { address, size, .. } = *argument {
                        visit(Reads(Region::bytes(address, size)));
                    }
                }
                match call.effects(symbols) {
                    Effects::None | Effects::InputOutput => {}
                    Effects::ReadsMemory => visit(ReadsEscaped),
                    Effects::Any | Effects::ReturnsTwice => visit(UpdatesEscaped),
                }
            }
            // A function that looks at its frame gives another answer in each call, and a trap may run a handler.
            Op::Fence | Op::FrameAddress | Op::Trap => visit(UpdatesEscaped),
            // The shadow is none of the program's memory.
            Op::Check(_) => {}
            Op::Copy(_)
            | Op::ThreadPointer
            | Op::Compute(_)
            | Op::Param(_)
            | Op::Alloca(_)
            | Op::SaveStack
            | Op::RestoreStack(_)
            | Op::Phi(_) => {}
        }
    }

    pub fn mobility(&self) -> Mobility {
        match self {
            Op::Copy(_) | Op::Compute(_) => Mobility::Pure,
            Op::Machine(op) => match op.opcode.form().memory {
                MemoryRole::None => Mobility::Pure,
                MemoryRole::Loads => Mobility::Pinned,
                MemoryRole::Barrier | MemoryRole::Hint => Mobility::Essential,
            },
            Op::Assembly(assembly) if !assembly.is_volatile && !assembly.writes_memory() => Mobility::Pinned,
            Op::Assembly(_) | Op::Atomic(_) => Mobility::Essential,
            Op::Load(access) if access.volatile => Mobility::Essential,
            Op::Load(_) | Op::SaveStack | Op::ThreadPointer | Op::Alloca(_) | Op::Phi(_) => Mobility::Pinned,
            Op::Store(..)
            | Op::CopyBytes { .. }
            | Op::ZeroBytes { .. }
            | Op::Call(_)
            | Op::Param(_)
            | Op::VaStart(_)
            | Op::RestoreStack(_)
            | Op::FrameAddress
            | Op::Fence
            | Op::Check(_)
            | Op::Trap => Mobility::Essential,
        }
    }

    /// Whether running it where the program would not have could stop the program. `ty` is the type of its result.
    pub fn may_trap(&self, ty: Type) -> bool {
        match self {
            Op::Compute(expr) => expr.may_trap(ty),
            Op::Machine(op) => op.opcode.form().memory != MemoryRole::None,
            Op::Copy(_) | Op::Param(_) | Op::SaveStack | Op::Phi(_) => false,
            Op::FrameAddress | Op::ThreadPointer | Op::Fence => false,
            Op::Assembly(_) | Op::Atomic(_) | Op::Check(_) => true,
            Op::Load(_)
            | Op::Store(..)
            | Op::CopyBytes { .. }
            | Op::ZeroBytes { .. }
            | Op::Call(_)
            | Op::VaStart(_)
            | Op::Alloca(_)
            | Op::RestoreStack(_)
            | Op::Trap => true,
        }
    }

    /// Whether a correct program may never get past it, so that what follows is not sure to run.
    pub fn may_not_return(&self) -> bool {
        match self {
            Op::Call(_) | Op::Trap => true,
            Op::Assembly(assembly) => assembly.is_volatile,
            Op::Machine(_)
            | Op::Check(_)
            | Op::Atomic(_)
            | Op::FrameAddress
            | Op::ThreadPointer
            | Op::Fence
            | Op::Copy(_)
            | Op::Compute(_)
            | Op::Load(_)
            | Op::Store(..)
            | Op::CopyBytes { .. }
            | Op::ZeroBytes { .. }
            | Op::Param(_)
            | Op::VaStart(_)
            | Op::Alloca(_)
            | Op::SaveStack
            | Op::RestoreStack(_)
            | Op::Phi(_) => false,
        }
    }

    pub fn is_pure(&self) -> bool {
        self.mobility() == Mobility::Pure
    }

    /// Whether the operation must run even if nothing reads its results.
    pub fn has_effect(&self) -> bool {
        self.mobility() == Mobility::Essential
    }
}
