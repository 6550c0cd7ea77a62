//! Calls that are the last thing a function does.
//!
//! A call of the function itself becomes a loop, even where its result is still to be added or multiplied in, as in
//! `return n * f(n - 1)`: an accumulator collects those. Any other such call becomes a jump. Neither is done if the
//! callee might be handed a pointer into this function's frame.

use super::context::Context;
use super::{edit, ssa};
use crate::tac::{
    Argument, BasicBlock, BinaryOp, Block, Expr, Function, Name, Op, Operand, Parameter, Statement, Terminator,
};

/// A recursive call at position `at` of `block`, after which the function returns `result op operand`, or `result`.
struct Recursion {
    block: Block,
    at: usize,
    pending: Option<(BinaryOp, Operand)>,
}

pub fn remove_recursion(function: &mut Function, context: &Context<'_>) {
    let own = function.symbol;
    let calls_itself =
        |statement: &Statement| matches!(&statement.op, Op::Call(call) if call.direct_callee() == Some(own));
    let takes_values =
        function.parameters.iter().all(|parameter| matches!(parameter, Parameter::Value { .. })) && !function.variadic;
    if !function.statements().any(calls_itself)
        || !takes_values
        || !context.facts.is_final(context.symbols, own)
        || shares_frame(function)
    {
        return;
    }
    return_at_once(function, calls_itself);
    let mut recursions: Vec<Recursion> =
        function.blocks.keys().filter_map(|block| recursion(function, block)).collect();
    let operator = recursions.iter().find_map(|recursion| recursion.pending).map(|(op, _)| op);
    recursions.retain(|recursion| recursion.pending.is_none_or(|(op, _)| Some(op) == operator));
    if recursions.is_empty() {
        return;
    }
    let entry = edit::jump_block(function, Block::FIRST);
    let accumulator = operator.map(|op| (op, function.names.temporary(function.results[0])));
    for recursion in &recursions {
        context.note(function, function.blocks[recursion.block].span, |_| {
            "the recursive call becomes a jump to the start".to_owned()
        });
        jump_back(function, recursion, accumulator);
    }
    if let Some((op, total)) = accumulator {
        let identity = Operand::int(function.results[0], (op == BinaryOp::Mul).into());
        function.blocks[entry].statements.push(Statement::assign(total, Op::Copy(identity), function.span));
        for body in function.blocks.values_mut() {
            let Terminator::Return(results) = &mut body.terminator else { continue };
            body.statements.push(Statement::assign(
                total,
                Op::Compute(Expr::binary(op, total.into(), results[0])),
                body.span,
            ));
            results[0] = total.into();
        }
    }
    let order: Vec<Block> = [entry].into_iter().chain(function.blocks.keys().filter(|&block| block != entry)).collect();
    edit::reorder(function, &order);
    ssa::repair(function);
}

fn recursion(function: &Function, block: Block) -> Option<Recursion> {
    let body = &function.blocks[block];
    let Terminator::Return(results) = &body.terminator else { return None };
    let at = body.statements.iter().rposition(|statement| !matches!(statement.op, Op::Compute(_)))?;
    let Statement { dest, op: Op::Call(call), .. } = &body.statements[at] else { return None };
    let types = call
        .arguments
        .iter()
        .map(|argument| if let Argument::Value(value) = argument { Some(value.ty(&function.names)) } else { None });
    if call.direct_callee() != Some(function.symbol)
        || !types.eq(function.parameter_names().map(|name| Some(function.names.ty(name))))
    {
        return None;
    }
    let result = dest.map(Operand::Name);
    let reads_result = |statement: &&Statement| {
        let mut reads = false;
        statement.op.for_each_operand(|operand| reads |= Some(operand) == result);
        reads
    };
    // What does not depend on the result can be computed before the call, unless it might trap.
    let later = &body.statements[at + 1..];
    let may_trap =
        later.iter().any(|statement| matches!(statement.op, Op::Compute(Expr::Binary(op, ..)) if op.divides()));
    let pending = match (&results[..], &later.iter().filter(reads_result).collect::<Vec<_>>()[..]) {
        _ if may_trap => return None,
        ([], []) => None,
        (&[returned], []) if Some(returned) == result => None,
        (&[Operand::Name(returned)], &[last])
            if last.dest == Some(returned)
                && later.last() == Some(last)
                && function.names.ty(returned).is_integer() =>
        {
            let Op::Compute(Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), left, right, _)) = last.op else {
                return None;
            };
            Some((op, [left, right].into_iter().find(|&operand| Some(operand) != result)?))
        }
        _ => return None,
    };
    Some(Recursion { block, at, pending })
}

/// Assigns the parameters as the variables that they now are. Repairing SSA form gives them φs.
fn jump_back(function: &mut Function, recursion: &Recursion, accumulator: Option<(BinaryOp, Name)>) {
    let parameters: Vec<Name> = function.parameter_names().collect();
    let body = &mut function.blocks[recursion.block];
    let Statement { op: Op::Call(call), span, .. } = body.statements.remove(recursion.at) else {
        unreachable!("it was found to be a call")
    };
    if let (Some((op, operand)), Some((_, total))) = (recursion.pending, accumulator) {
        body.statements.pop();
        body.statements.push(Statement::assign(total, Op::Compute(Expr::binary(op, total.into(), operand)), span));
    }
    let saved: Vec<Name> = parameters.iter().map(|&name| function.names.temporary(function.names.ty(name))).collect();
    body.statements.extend(
        saved
            .iter()
            .zip(&call.arguments)
            .map(|(&name, argument)| Statement::assign(name, Op::Copy(argument.operand()), span)),
    );
    body.statements.extend(
        parameters.iter().zip(saved).map(|(&name, saved)| Statement::assign(name, Op::Copy(saved.into()), span)),
    );
    body.terminator = Terminator::Goto(Block::FIRST);
}

pub fn mark_calls(function: &mut Function, context: &Context<'_>) {
    if function.fragment.is_some() || shares_frame(function) {
        return;
    }
    return_at_once(function, |statement| matches!(statement.op, Op::Call(_)));
    for block in function.blocks.keys() {
        let BasicBlock { statements, terminator: Terminator::Return(results), span, .. } = &mut function.blocks[block]
        else {
            continue;
        };
        let Some(at) = statements.iter().rposition(|statement| statement.op != Op::SecondResult) else { continue };
        let received = statements[at..].iter().filter_map(|statement| statement.dest).map(Operand::Name);
        if received.take(results.len()).eq(results.iter().copied())
            && let Op::Call(call) = &mut statements[at].op
        {
            call.tail = true;
            let span = *span;
            context.note(function, span, |_| "the last call becomes a jump: its result is just passed on".to_owned());
        }
    }
}

/// Whether a pointer into the frame might exist.
fn shares_frame(function: &Function) -> bool {
    let mut shares = false;
    for statement in function.statements() {
        match &statement.op {
            Op::Alloca(_) | Op::VaStart(_) => return true,
            Op::Load(_) | Op::CopyBytes { .. } | Op::ZeroBytes { .. } => {}
            Op::Store(_, value) => shares |= matches!(value, Operand::Slot(..)),
            op => op.for_each_operand(|operand| shares |= matches!(operand, Operand::Slot(..))),
        }
    }
    shares
}

/// Gives a block with such a call a return of its own, where it jumped to one that several share.
fn return_at_once(function: &mut Function, is_wanted: impl Fn(&Statement) -> bool) {
    const MOST_OPERANDS_SEARCHED: usize = 256;
    let mut changed = false;
    for block in function.blocks.keys().rev() {
        let body = &function.blocks[block];
        let last = body.statements.iter().rfind(|statement| !matches!(statement.op, Op::Compute(_) | Op::SecondResult));
        let Some(shared) =
            body.terminator.only_target().filter(|_| last.is_none_or(|last| last.is_phi() || is_wanted(last)))
        else {
            continue;
        };
        let shared = &function.blocks[shared];
        let is_bare = shared
            .statements
            .iter()
            .all(|statement| matches!(&statement.op, Op::Phi(incoming) if incoming.len() <= MOST_OPERANDS_SEARCHED));
        if !is_bare || !matches!(shared.terminator, Terminator::Return(_)) {
            continue;
        }
        let mut own = shared.terminator.clone();
        own.for_each_operand_mut(|result| {
            *result = shared
                .phis()
                .find(|&(dest, _)| *result == dest.into())
                .map_or(*result, |(_, incoming)| edit::value_from(incoming, block));
        });
        function.blocks[block].terminator = own;
        changed = true;
    }
    if changed {
        edit::prune(function);
    }
}
