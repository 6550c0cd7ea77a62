//! A `restrict` pointer that may be subtracted from another, or another from it, loses its promise before the first
//! pass.
//!
//! After `n = end - p`, the access `p[n - 1]` is based on `p`. The algebra makes it `end[-1]`, which alias analysis
//! would take to be apart from all that is reached through `p`. The subtraction may also be in a callee that is inlined
//! later.

use crate::analysis::calls::CallGraph;
use crate::analysis::{FlowGraph, MemoryObject, Pointers};
use crate::tac::{BinaryOp, Expr, Function, Op, Operand, Overflow, Parameter, Program, Statement, Type};

pub fn drop_if_subtracted(program: &mut Program) {
    if !program.functions.iter().any(has_restrict) {
        return;
    }
    let subtracting = program.functions.iter().filter(|function| may_subtract_pointers(function));
    let suspects = CallGraph::of(program).with_users(subtracting.map(|function| function.symbol));
    for function in program.functions.iter_mut().filter(|own| has_restrict(own) && suspects.contains(own.symbol)) {
        // A pointer escapes by a subtraction as it does by a call.
        let pointers = Pointers::of(function, &FlowGraph::of(function), &program.symbols);
        for parameter in &mut function.parameters {
            if let Parameter::Value { name, restrict } = parameter {
                *restrict &= !pointers.escapes(MemoryObject::Restricted(*name));
            }
        }
    }
}

fn has_restrict(function: &Function) -> bool {
    function.parameters.iter().any(|parameter| matches!(parameter, Parameter::Value { restrict: true, .. }))
}

/// A call through a pointer counts, since it may become a direct one.
fn may_subtract_pointers(function: &Function) -> bool {
    function.statements().any(|statement: &Statement| match &statement.op {
        Op::Compute(Expr::Binary(BinaryOp::Sub, _, Operand::Name(right), Overflow::Wraps)) => {
            function.names.ty(*right) == Type::I64
        }
        op => op.call().is_some_and(|call| call.direct_callee().is_none()),
    })
}
