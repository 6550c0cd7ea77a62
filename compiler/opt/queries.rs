//! Answers `__builtin_object_size` and `__builtin_constant_p`, which ask what the optimizer knows.
//!
//! The front end leaves each that it cannot answer as a call. This pass comes after inlining, when arguments have
//! become constants and the addresses of variables:
//!
//! ```text
//! slot buffer[10]
//! t1 = call __builtin_object_size(&buffer + 2, -1)        t1 = 8
//! t2 = call __builtin_object_size(p, -1)                  t2 = -1
//! ```
//!
//! Whether something is constant may depend on a size, so a run that answers a size leaves those questions to the next.

use cranelift_entity::SecondaryMap;

use super::algebra::holds;
use super::context::Context;
use super::edit::{self, Substitution};
use crate::analysis::Cache;
use crate::tac::{Argument, Function, Name, Op, Operand, Program, Statement, Symbols, Terminator, Type};

const OBJECT_SIZE: &str = "__builtin_object_size";
const DYNAMIC_SIZE: &str = "__builtin_dynamic_object_size";
const IS_CONSTANT: &str = "__builtin_constant_p";

#[derive(Clone, Copy)]
enum Query {
    ObjectSize { pointer: Operand, if_unknown: Operand, is_dynamic: bool },
    IsConstant(Operand),
}

impl Query {
    fn if_unknown(self) -> Operand {
        if let Query::ObjectSize { if_unknown, .. } = self { if_unknown } else { Operand::i32(0) }
    }
}

fn query(statement: &Statement, symbols: &Symbols) -> Option<Query> {
    let call = statement.op.call()?;
    match (&*symbols[call.direct_callee()?].name, &call.arguments[..]) {
        (name @ (OBJECT_SIZE | DYNAMIC_SIZE), &[Argument::Value(pointer), Argument::Value(if_unknown)]) => {
            Some(Query::ObjectSize { pointer, if_unknown, is_dynamic: name == DYNAMIC_SIZE })
        }
        (IS_CONSTANT, &[Argument::Value(value)]) => Some(Query::IsConstant(value)),
        _ => None,
    }
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let is_size = |query| matches!(query, Query::ObjectSize { .. });
    let Some(asks_size) = function.statements().filter_map(|own| query(own, context.symbols)).map(is_size).max() else {
        return;
    };
    let (slots, allocated) = (function.slots.clone(), allocations(function, context.symbols));
    answer(function, context.symbols, |query| match query {
        Query::ObjectSize { pointer, if_unknown, is_dynamic } => {
            let fixed = context.object_around(&slots, pointer).map(|(size, offset)| {
                Operand::i64(u64::try_from(offset).map_or(0, |offset| size.saturating_sub(offset)) as i64)
            });
            let asked_for = pointer.as_name().and_then(|name| allocated[name]);
            Some(fixed.or(asked_for.filter(|size| is_dynamic || size.as_int().is_some())).unwrap_or(if_unknown))
        }
        Query::IsConstant(value) => {
            (!asks_size).then(|| Operand::i32(matches!(value, Operand::Int(..) | Operand::Float(..)).into()))
        }
    });
    let what = if asks_size { OBJECT_SIZE } else { IS_CONSTANT };
    context.note(function, function.span, |_| format!("each `{what}` is answered by what is known now"));
}

/// For each name that points to a new block of memory, the size that was asked for.
fn allocations(function: &Function, symbols: &Symbols) -> SecondaryMap<Name, Option<Operand>> {
    let size = |op: &Op| match op {
        Op::Alloca(size) => Some(*size),
        Op::Call(call) => match (symbols[call.direct_callee()?].library_name()?, &call.arguments[..]) {
            ("malloc", [size]) | ("realloc" | "aligned_alloc", [_, size]) => size.as_value(),
            _ => None,
        },
        _ => None,
    };
    let sizes = function.statements().filter_map(|statement| Some((statement.dest()?, size(&statement.op)?)));
    sizes.map(|(name, size)| (name, (size.ty(&function.names) == Type::I64).then_some(size))).collect()
}

/// Answers "unknown" to whatever the passes have left, as they do in a function that calls `setjmp`. The code that
/// another answer would lead to goes too, since it may call what must not be called.
pub fn dismiss(Program { functions, symbols, .. }: &mut Program) {
    if !symbols.values().any(|symbol| matches!(&*symbol.name, OBJECT_SIZE | DYNAMIC_SIZE | IS_CONSTANT)) {
        return;
    }
    for function in functions.iter_mut().filter(|own| own.statements().any(|own| query(own, symbols).is_some())) {
        let mut assignments = SecondaryMap::<Name, u32>::new();
        function.assigned_names().chain(function.parameter_names()).for_each(|name| assignments[name] += 1);
        let mut answers = Substitution::default();
        for statement in function.statements() {
            if let Some((name, query)) =
                statement.dest().filter(|&name| assignments[name] == 1).zip(query(statement, symbols))
            {
                answers.insert(name, query.if_unknown());
            }
        }
        answer(function, symbols, |query| Some(query.if_unknown()));
        answers.apply(function);
        for block in function.blocks.values_mut() {
            if let Terminator::Branch { test, yes, no, .. } = block.terminator
                && let Some(is_taken) = holds(test)
            {
                block.terminator = Terminator::Goto(if is_taken { yes } else { no });
            }
        }
        edit::tidy(function, &Cache::default());
    }
}

fn answer(function: &mut Function, symbols: &Symbols, reply: impl Fn(Query) -> Option<Operand>) {
    for block in function.blocks.values_mut() {
        block.statements.retain_mut(|statement| match (query(statement, symbols).and_then(&reply), statement.dest()) {
            (Some(value), Some(dest)) => {
                *statement = Statement::copy(dest, value, statement.span);
                true
            }
            (value, _) => value.is_none(),
        });
    }
}
