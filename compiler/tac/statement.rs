//! The statements within a block.

use super::{Access, Block, Effects, Expr, Name, Operand, Symbol, Symbols};
use crate::source::Span;

#[derive(Clone, Debug, PartialEq)]
pub struct Statement {
    pub dest: Option<Name>,
    pub op: Op,
    pub span: Span,
}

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
    /// The destination, if any, gets the first result; an `F80` result must be given one, to take it off the x87
    /// stack. A call that does not return is followed by `Unreachable`.
    Call(Box<Call>),
    /// The second result of the last call in this block, for a struct returned in two registers.
    SecondResult,
    /// `param x` in a fragment, whose calls take their arguments so.
    Param(Operand),
    /// Fills in the System V `va_list` at this address.
    VaStart(Operand),
    /// The address, aligned to 16, of that many (`I64`) new bytes of stack.
    Alloca(Operand),
    /// The top of the stack, for `RestoreStack` to free what `Alloca` took since.
    SaveStack,
    RestoreStack(Operand),
    /// The operand for each predecessor, once each. The φs of a block stand first and act at once.
    Phi(Vec<(Block, Operand)>),
}

/// A call in the terms of the System V ABI: lowering has already split small structs into their eightbytes, and
/// passes the address for a struct returned in memory as the first argument (the callee returns it too).
#[derive(Clone, Debug, PartialEq)]
pub struct Call {
    pub callee: Operand,
    pub arguments: Vec<Argument>,
    /// The callee is variadic or has no prototype, and so must be told how many SSE registers are used.
    pub variadic: bool,
    /// In a fragment, how many of the pending `Param` statements the call takes.
    pub params: u32,
    /// Nothing in the caller's frame is needed once the call starts. If the caller just returns its results, and the
    /// arguments fit in registers, the call becomes a jump.
    pub tail: bool,
}

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Argument {
    /// In the next free register of its class, or else on the stack.
    Value(Operand),
    /// A copy of these bytes, on the stack.
    Bytes { address: Operand, size: u64, align: u32 },
}

impl Call {
    /// The function called, if the call names it.
    pub fn direct_callee(&self) -> Option<Symbol> {
        if let Operand::Symbol(symbol, 0) = self.callee { Some(symbol) } else { None }
    }

    pub fn effects(&self, symbols: &Symbols) -> Effects {
        self.direct_callee().map_or(Effects::Any, |callee| symbols[callee].effects)
    }
}

impl Argument {
    pub fn as_value(self) -> Option<Operand> {
        if let Argument::Value(value) = self { Some(value) } else { None }
    }

    pub fn operand(self) -> Operand {
        let (Argument::Value(operand) | Argument::Bytes { address: operand, .. }) = self;
        operand
    }

    fn operand_mut(&mut self) -> &mut Operand {
        let (Argument::Value(operand) | Argument::Bytes { address: operand, .. }) = self;
        operand
    }
}

impl Statement {
    pub fn assign(dest: Name, op: Op, span: Span) -> Statement {
        Statement { dest: Some(dest), op, span }
    }

    pub fn copy(dest: Name, value: impl Into<Operand>, span: Span) -> Statement {
        Statement::assign(dest, Op::Copy(value.into()), span)
    }

    pub fn compute(dest: Name, expr: Expr, span: Span) -> Statement {
        Statement::assign(dest, Op::Compute(expr), span)
    }

    pub fn effect(op: Op, span: Span) -> Statement {
        Statement { dest: None, op, span }
    }

    pub fn is_phi(&self) -> bool {
        matches!(self.op, Op::Phi(_))
    }

    pub fn is_call(&self) -> bool {
        matches!(self.op, Op::Call(_))
    }

    /// The name that takes a call's second result, given the statements that follow the call in its block.
    pub fn second_result(following: &[Statement]) -> Option<Name> {
        following.iter().take_while(|later| !later.is_call()).find(|later| later.op == Op::SecondResult)?.dest
    }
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
            Op::Phi(incoming) => incoming.iter().for_each(|&(_, operand)| visit(operand)),
            Op::SecondResult | Op::SaveStack => {}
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
            Op::Phi(incoming) => incoming.iter_mut().for_each(|(_, operand)| visit(operand)),
            Op::SecondResult | Op::SaveStack => {}
        }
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

    /// Whether the operation must run even if nothing reads its result.
    pub fn has_effect(&self) -> bool {
        match self {
            Op::Copy(_) | Op::Compute(_) | Op::SecondResult | Op::SaveStack | Op::Alloca(_) | Op::Phi(_) => false,
            Op::Load(access) => access.volatile,
            _ => true,
        }
    }
}
