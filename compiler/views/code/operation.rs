//! An operation as a table or a DAG shows it: an operator with no operands around it, and the operands apart.

use crate::tac::{KnownCallee, Op, Operand};
use crate::views::subject::Subject;

pub struct Operation {
    pub operator: String,
    pub operands: Vec<Operand>,
    /// Whether it is a call that its table shows with `param` rows. Its first operand is then the function.
    pub is_call: bool,
}

impl Operation {
    /// `written` is the operation as its statement has it. In a DAG, `op` has nodes in place of its names.
    pub fn of(subject: &Subject, op: &Op, written: &Op) -> Operation {
        let mut operands = Vec::new();
        op.for_each_operand(|operand| operands.push(operand));
        let builtin = subject.function.fragment.as_ref().and_then(|fragment| fragment.builtin_of(op));
        let operator = match (op, builtin) {
            (Op::Load(_) | Op::Store(..), _)
                if written.access().is_some_and(|access| subject.printer.is_dereference(access)) =>
            {
                operands.remove(1);
                if let Op::Load(_) = op { "=*" } else { "*=" }.to_owned()
            }
            (Op::Call(call), Some(builtin)) if builtin != KnownCallee::Library || !call.arguments.is_empty() => {
                let callee = operands.remove(0);
                match builtin {
                    KnownCallee::Library => subject.printer.operand(callee).trim_start_matches('&').to_owned(),
                    KnownCallee::Unknown => "?".to_owned(),
                    _ => format!("{builtin:?}").to_lowercase(),
                }
            }
            _ => op.word(),
        };
        Operation { is_call: operator == "call", operator, operands }
    }
}
