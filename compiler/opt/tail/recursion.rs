//! A function's last call of itself becomes a jump to its start, with the arguments assigned to the parameters.
//!
//! That works even where the call's result is still to be added or multiplied in. Those operators regroup, so an
//! *accumulator* can collect the other operands on the way down:
//!
//! ```text
//!                                     total = 1
//! if n < 2 return 1               L:  if n < 2 return total * 1
//! t = call f(n - 1)                   total = total * n
//! return n * t                        n = n - 1
//!                                     goto L
//! ```

use super::{blocks_sharing_frame, has_special_frame, return_at_once};
use crate::analysis::definitions::Site;
use crate::opt::context::Context;
use crate::opt::{edit, ssa};
use crate::tac::{BinaryOp, Block, Expr, Function, Name, Op, Operand, Parameter, Statement, Terminator};

/// A recursive call, and all that the function does with its result before returning it.
struct Recursion {
    site: Site,
    pending: Option<Pending>,
}

/// `result op operand`
#[derive(Clone, Copy)]
struct Pending {
    op: BinaryOp,
    operand: Operand,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let own = function.symbol;
    let calls_itself =
        |statement: &Statement| statement.op.call().is_some_and(|call| call.direct_callee() == Some(own));
    let takes_values =
        function.parameters.iter().all(|parameter| matches!(parameter, Parameter::Value { .. })) && !function.variadic;
    if !function.statements().any(calls_itself)
        || !takes_values
        || !context.facts.is_final(context.symbols, own)
        || has_special_frame(function)
    {
        return;
    }
    let shared = blocks_sharing_frame(function, context);
    if function.blocks.iter().all(|(block, body)| shared.contains(block) || !body.statements.iter().any(calls_itself)) {
        return;
    }
    return_at_once(function, calls_itself, context);
    // That may have removed blocks, and so renumbered the others.
    let shared = blocks_sharing_frame(function, context);
    let mut recursions: Vec<Recursion> = function
        .blocks
        .keys()
        .filter(|&block| !shared.contains(block))
        .filter_map(|block| recursion(function, block))
        .collect();
    // One accumulator serves one operator.
    let operator = recursions.iter().find_map(|recursion| recursion.pending).map(|pending| pending.op);
    recursions.retain(|recursion| recursion.pending.is_none_or(|pending| Some(pending.op) == operator));
    if recursions.is_empty() {
        return;
    }
    let entry = edit::jump_block(function, Block::FIRST);
    let total = operator.map(|_| function.names.temporary(function.results[0]));
    for recursion in &recursions {
        context.note(function, function.blocks[recursion.site.block].span, |_| {
            "the recursive call becomes a jump to the start".to_owned()
        });
        jump_back(function, recursion, total);
    }
    if let Some((op, total)) = operator.zip(total) {
        accumulate(function, entry, op, total);
    }
    let order: Vec<Block> = [entry].into_iter().chain(function.blocks.keys().filter(|&block| block != entry)).collect();
    edit::reorder(function, &order, context.cache);
    ssa::repair(function, context.cache);
}

fn recursion(function: &Function, block: Block) -> Option<Recursion> {
    let body = &function.blocks[block];
    let Terminator::Return(results) = &body.terminator else { return None };
    let at = body.statements.iter().rposition(|statement| !matches!(statement.op, Op::Compute(_)))?;
    let site = Site { block, at: at as u32 };
    // What does not depend on the result can be computed before the call, unless it might trap.
    let later = site.following(function);
    let divides = |statement: &Statement| matches!(statement.op, Op::Compute(Expr::Binary(op, ..)) if op.divides());
    if !is_own_call(function, &function[site]) || function[site].results.len() > 1 || later.iter().any(divides) {
        return None;
    }
    let result = function[site].dest().map(Operand::Name);
    let reads_result = |statement: &&Statement| {
        let mut reads = false;
        statement.op.for_each_operand(|operand| reads |= Some(operand) == result);
        reads
    };
    let pending = match (&results[..], &later.iter().filter(reads_result).collect::<Vec<_>>()[..]) {
        ([], []) => None,
        (&[returned], []) if Some(returned) == result => None,
        (&[Operand::Name(returned)], &[reader]) if reader.dest() == Some(returned) && later.last() == Some(reader) => {
            Some(pending(reader, result?).filter(|_| function.names.ty(returned).is_integer())?)
        }
        _ => return None,
    };
    Some(Recursion { site, pending })
}

/// Whether the statement calls the function itself, with the types that it takes.
fn is_own_call(function: &Function, statement: &Statement) -> bool {
    statement.op.call().is_some_and(|call| {
        let passed = call.arguments.iter().map(|argument| Some(argument.as_value()?.ty(&function.names)));
        let taken = function.parameter_names().map(|name| Some(function.names.ty(name)));
        call.direct_callee() == Some(function.symbol) && passed.eq(taken)
    })
}

fn pending(statement: &Statement, result: Operand) -> Option<Pending> {
    let Op::Compute(Expr::Binary(op @ (BinaryOp::Add | BinaryOp::Mul), left, right, _)) = statement.op else {
        return None;
    };
    Some(Pending { op, operand: [left, right].into_iter().find(|&operand| operand != result)? })
}

/// Assigns the parameters as the variables that they now are. Repairing SSA form gives them φs.
fn jump_back(function: &mut Function, recursion: &Recursion, total: Option<Name>) {
    let parameters: Vec<Name> = function.parameter_names().collect();
    let body = &mut function.blocks[recursion.site.block];
    let Statement { op: Op::Call(call), span, .. } = body.statements.remove(recursion.site.at as usize) else {
        unreachable!("it was found to be a call")
    };
    if let Some((Pending { op, operand }, total)) = recursion.pending.zip(total) {
        body.statements.pop();
        body.statements.push(Statement::compute(total, Expr::binary(op, total.into(), operand), span));
    }
    // An argument may read any parameter, so all are put aside before one is assigned.
    let saved: Vec<Name> = parameters.iter().map(|&name| function.names.temporary(function.names.ty(name))).collect();
    for (&saved, argument) in saved.iter().zip(&call.arguments) {
        body.statements.push(Statement::copy(saved, argument.operand(), span));
    }
    body.statements.extend(parameters.into_iter().zip(saved).map(|(name, saved)| Statement::copy(name, saved, span)));
    body.terminator = Terminator::Goto(Block::FIRST);
}

/// Starts `total` off in `entry`, and combines it with the result of each return that is left.
fn accumulate(function: &mut Function, entry: Block, op: BinaryOp, total: Name) {
    let identity = Operand::int(function.results[0], (op == BinaryOp::Mul).into());
    function.blocks[entry].statements.push(Statement::copy(total, identity, function.span));
    for body in function.blocks.values_mut() {
        let Terminator::Return(results) = &mut body.terminator else { continue };
        body.statements.push(Statement::compute(total, Expr::binary(op, total.into(), results[0]), body.span));
        results[0] = total.into();
    }
}
