//! A `restrict` pointer that is subtracted from another pointer loses its promise before the first pass.
//!
//! After `n = end - p`, the access `p[n - 1]` is based on `p`. The algebra makes it `end[-1]`, which alias analysis would
//! take to be apart from all that is reached through `p`.

use crate::analysis::{FlowGraph, MemoryObject, Pointers};
use crate::tac::{BinaryOp, Expr, Function, Op, Operand, Parameter, Statement, Symbols};

pub fn drop_if_subtracted(function: &mut Function, symbols: &Symbols) {
    if !function.parameters.iter().any(|parameter| matches!(parameter, Parameter::Value { restrict: true, .. })) {
        return;
    }
    let pointers = Pointers::of(function, &FlowGraph::of(function), symbols);
    let object = |pointer| pointers.object(pointer, Operand::i64(0));
    let subtracted = |statement: &Statement| match statement.op {
        Op::Compute(Expr::Binary(BinaryOp::Sub, left, right, _)) if object(left) != object(right) => object(right),
        _ => None,
    };
    let subtracted: Vec<MemoryObject> = function.statements().filter_map(subtracted).collect();
    for parameter in &mut function.parameters {
        if let Parameter::Value { name, restrict } = parameter {
            *restrict &= !subtracted.contains(&MemoryObject::Restricted(*name));
        }
    }
}
