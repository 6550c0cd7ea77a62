//! The string functions, where a constant argument leaves them little or nothing to do.

use std::cell::LazyCell;

use cranelift_entity::EntitySet;

use crate::analysis::definitions::sites;
use crate::opt::algebra::{Emitter, Values};
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{
    Access, BinaryOp, Cell, Expr, Function, Name, Op, Operand, Statement, Symbols, Terminator, Test, Type,
};

/// Two loads on each side cover so many bytes.
const MOST_BYTES_COMPARED: i64 = 16;
const MOST_BYTES_COPIED: usize = 64;

#[derive(Clone, Copy)]
enum StringCall {
    Strlen(Operand),
    Strcpy {
        to: Operand,
        from: Operand,
    },
    /// `strcmp` is `strncmp` with no limit.
    Strncmp([Operand; 2], u64),
    Memcmp([Operand; 2], i64),
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let statements = sites(function, function.blocks.keys());
    let calls: Vec<_> =
        statements.filter_map(|(site, own)| Some((site, recognise(own, function, context.symbols)?))).collect();
    let needed_in_full = LazyCell::new(|| needed_in_full(function));
    let only_tested = |site| function[site].dest().is_some_and(|dest| !needed_in_full.contains(dest));
    let calls: Vec<_> = calls
        .into_iter()
        .map(|(site, call)| (site, call, matches!(call, StringCall::Memcmp(..)) && only_tested(site)))
        .collect();
    for in_block in calls.chunk_by(|one, other| one.0.block == other.0.block) {
        let mut insertions = Vec::new();
        for &(site, call, is_only_tested) in in_block {
            let (span, dest) = (function[site].span, function[site].dest());
            let mut emitter = Emitter::new(function, context.symbols, span);
            let Some(result) = in_line(&mut emitter, call, is_only_tested, context) else { continue };
            let dest = dest.unwrap_or_else(|| emitter.names.temporary(result.ty(emitter.names)));
            insertions.extend(emitter.before(site.at as usize));
            context.note(function, span, |print| format!("`{}` is done in line", print.statement(&function[site])));
            function[site] = Statement::copy(dest, result, span);
        }
        edit::insert_all(&mut function.blocks[in_block[0].0.block], insertions);
    }
}

/// A call through a wrong declaration is left alone.
fn recognise(statement: &Statement, function: &Function, symbols: &Symbols) -> Option<StringCall> {
    let call = statement.op.call()?;
    let name = symbols[call.direct_callee()?]
        .library_name()
        .filter(|name| name.starts_with("str") || name.ends_with("cmp"))?;
    let is_wide = |value: &Operand| value.ty(&function.names) == Type::I64;
    let arguments: Vec<Operand> =
        call.arguments.iter().map(|own| own.as_value().filter(is_wide)).collect::<Option<_>>()?;
    let (call, result) = match (name, &arguments[..]) {
        ("strlen", &[string]) => (StringCall::Strlen(string), Type::I64),
        ("strcpy", &[to, from]) => (StringCall::Strcpy { to, from }, Type::I64),
        ("strcmp", &[one, other]) => (StringCall::Strncmp([one, other], u64::MAX), Type::I32),
        ("strncmp", &[one, other, Operand::Int(_, most)]) => {
            (StringCall::Strncmp([one, other], most as u64), Type::I32)
        }
        ("memcmp" | "bcmp", &[one, other, Operand::Int(_, size @ 0..)]) => {
            (StringCall::Memcmp([one, other], size), Type::I32)
        }
        _ => return None,
    };
    (statement.results.len() < 2 && statement.dest().is_none_or(|dest| function.names.ty(dest) == result))
        .then_some(call)
}

/// The names of which more is asked than whether they are zero.
fn needed_in_full(function: &Function) -> EntitySet<Name> {
    let is_zero_test = |test: &Test| test.relation.is_equality() && test.right.as_int() == Some(0);
    let mut needed = EntitySet::new();
    for body in function.blocks.values() {
        for statement in &body.statements {
            if !matches!(&statement.op, Op::Compute(Expr::Compare(test)) if is_zero_test(test)) {
                statement.op.for_each_use(|name| _ = needed.insert(name));
            }
        }
        if !matches!(&body.terminator, Terminator::Branch { test, .. } if is_zero_test(test)) {
            body.terminator.for_each_use(|name| _ = needed.insert(name));
        }
    }
    needed
}

fn in_line(
    emitter: &mut Emitter<'_>,
    call: StringCall,
    is_only_tested: bool,
    context: &Context<'_>,
) -> Option<Operand> {
    let string = |address| {
        let bytes = context.constant_bytes(address)?;
        Some(bytes.split(|&byte| byte == 0).next().filter(|text| text.len() < bytes.len())?.to_vec())
    };
    let order = |one: &[u8], other: &[u8]| Operand::i32(one.cmp(other) as i32);
    match call {
        StringCall::Strlen(address) => Some(Operand::i64(string(address)?.len() as i64)),
        StringCall::Strcpy { to, from } => {
            let size = string(from).filter(|text| text.len() < MOST_BYTES_COPIED)?.len() as u64 + 1;
            emitter.effect(Op::CopyBytes { to, from, size });
            Some(to)
        }
        StringCall::Strncmp(_, 0) | StringCall::Memcmp(_, 0) => Some(Operand::i32(0)),
        StringCall::Strncmp(sides, 1) | StringCall::Memcmp(sides, 1) => Some(first_difference(emitter, sides)),
        StringCall::Strncmp(sides, most) => match sides.map(|side| {
            string(side).map(|mut text| {
                text.truncate(most as usize);
                text
            })
        }) {
            [Some(one), Some(other)] => Some(order(&one, &other)),
            [Some(text), _] | [_, Some(text)] if text.is_empty() => Some(first_difference(emitter, sides)),
            _ => None,
        },
        StringCall::Memcmp(sides, size) => match sides.map(|side| context.constant_bytes(side)) {
            [Some(one), Some(other)] => Some(order(one.get(..size as usize)?, other.get(..size as usize)?)),
            _ => (is_only_tested && size <= MOST_BYTES_COMPARED).then(|| any_difference(emitter, sides, size)),
        },
    }
}

fn first_difference(emitter: &mut Emitter<'_>, sides: [Operand; 2]) -> Operand {
    let [one, other] = sides.map(|side| emitter.temporary(Type::I32, Op::Load(Access::untyped(side, 0, Cell::U8))));
    emitter.binary(BinaryOp::Sub, one, other)
}

/// Not zero if the bytes differ. Two cells, which may overlap, cover them from each end.
fn any_difference(emitter: &mut Emitter<'_>, sides: [Operand; 2], size: i64) -> Operand {
    let cell = Cell::of_size(1 << size.ilog2()).unwrap_or(Cell::I64);
    let mut differences = |offset| {
        let [one, other] =
            sides.map(|side| emitter.temporary(cell.ty(), Op::Load(Access::untyped(side, offset, cell))));
        emitter.binary(BinaryOp::Xor, one, other)
    };
    let (first, rest) = (differences(0), size - i64::from(cell.size()));
    let last = if rest == 0 { first } else { differences(rest) };
    let all = emitter.binary(BinaryOp::Or, first, last);
    emitter.make(Type::I32, Expr::Compare(Test::nonzero(all, cell.ty())))
}
