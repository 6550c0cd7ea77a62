//! Calls of a few library functions, whose meaning the C standard fixes, done in line.

use cranelift_entity::SecondaryMap;

use super::algebra::{Emitter, Values};
use super::context::Context;
use super::edit;
use crate::tac::{
    Access, Argument, BasicBlock, BinaryOp, Block, Call, Cell, Expr, Function, Likelihood, Linkage, Op, Operand,
    Relation, Statement, Symbols, Terminator, Test, Type, UnaryOp,
};

/// Beyond this the library's own loops are faster.
const MOST_BYTES: i64 = 256;
const MOST_FILLED_BYTES: i64 = 64;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let mut last_pieces = SecondaryMap::<Block, Option<Block>>::new();
    let (originals, original_size) = (function.blocks.keys(), function.blocks.len());
    for block in function.blocks.keys() {
        let is_known = |statement: &Statement| matches!(&statement.op, Op::Call(call) if library_name(call, context.symbols).is_some());
        if function.fragment.is_some() || !function.blocks[block].statements.iter().any(is_known) {
            continue;
        }
        let mut piece = block;
        for statement in std::mem::take(&mut function.blocks[block].statements) {
            let Some((name, arguments)) = library_call(&statement, context.symbols) else {
                function.blocks[piece].statements.push(statement);
                continue;
            };
            let ty = statement.dest.map(|dest| function.names.ty(dest));
            if let ("sqrt", &[x], Some(Type::F64)) | ("sqrtf", &[x], Some(Type::F32)) = (name, &arguments[..], ty)
                && Some(x.ty(&function.names)) == ty
                && !is_error_path(function, block)
            {
                context.note(function, statement.span, |_| {
                    format!("{name} is one instruction; the call is left for negative numbers, to set errno")
                });
                piece = square_root(function, piece, statement, x);
                last_pieces[block] = Some(piece);
                continue;
            }
            let mut emitter = Emitter::new(function, context.symbols, statement.span);
            let result = in_line(&mut emitter, name, &arguments, ty);
            let mut statements = emitter.statements;
            match result {
                Some(result) => {
                    context.note(function, statement.span, |print| {
                        format!("`{}` is done in line", print.statement(&statement))
                    });
                    statements
                        .extend(statement.dest.map(|dest| Statement::assign(dest, Op::Copy(result), statement.span)));
                }
                None => statements = vec![statement],
            }
            function.blocks[piece].statements.extend(statements);
        }
    }
    if function.blocks.len() > original_size {
        edit::rename_predecessors(function, originals, &last_pieces);
        edit::tidy(function);
    }
}

/// The name of the callee, if that is the library's and not the program's own.
fn library_name<'a>(call: &Call, symbols: &'a Symbols) -> Option<&'a str> {
    let info = &symbols[call.direct_callee()?];
    let is_known = matches!(
        &*info.name,
        "sqrt"
            | "sqrtf"
            | "fabs"
            | "fabsf"
            | "pow"
            | "powf"
            | "abs"
            | "labs"
            | "llabs"
            | "memcpy"
            | "memmove"
            | "memset"
    );
    (is_known && !info.defined && info.linkage == Linkage::External).then_some(&info.name)
}

fn library_call<'a>(statement: &Statement, symbols: &'a Symbols) -> Option<(&'a str, Vec<Operand>)> {
    let Op::Call(call) = &statement.op else { return None };
    let value = |argument: &Argument| if let Argument::Value(value) = *argument { Some(value) } else { None };
    Some((library_name(call, symbols)?, call.arguments.iter().map(value).collect::<Option<_>>()?))
}

/// The call's result, unless it is no case that is known. A call through a wrong declaration is left alone.
fn in_line(emitter: &mut Emitter<'_>, name: &str, arguments: &[Operand], result: Option<Type>) -> Option<Operand> {
    let types: Vec<Type> = arguments.iter().map(|&argument| emitter.type_of(argument)).collect();
    let ty = *types.first().filter(|&&first| result.is_none_or(|result| result == first))?;
    match (name, arguments, &types[..]) {
        ("fabs", &[x], [Type::F64]) | ("fabsf", &[x], [Type::F32]) => Some(emitter.unary(ty, UnaryOp::Abs, x)),
        ("pow", &[x, y], [Type::F64, Type::F64]) | ("powf", &[x, y], [Type::F32, Type::F32])
            if y.as_float() == Some(2.0) =>
        {
            Some(emitter.binary(BinaryOp::Mul, x, x))
        }
        ("abs", &[x], [Type::I32]) | ("labs" | "llabs", &[x], [Type::I64]) => {
            let negated = emitter.unary(ty, UnaryOp::Negate, x);
            let is_negative = emitter.make(Type::I32, Expr::Compare(Test::new(Relation::Less, x, Operand::int(ty, 0))));
            Some(emitter.make(ty, Expr::Select(is_negative, negated, x)))
        }
        ("memcpy" | "memmove", &[to, from, Operand::Int(_, size @ 0..=MOST_BYTES)], [Type::I64, Type::I64, _]) => {
            match Cell::of_size(size as u64) {
                Some(cell) => {
                    let value = emitter.temporary(cell.ty(), Op::Load(Access::untyped(from, 0, cell)));
                    emitter.effect(Op::Store(Access::untyped(to, 0, cell), value));
                }
                None if name == "memcpy" => emitter.effect(Op::CopyBytes { to, from, size: size as u64 }),
                None => return None,
            }
            Some(to)
        }
        ("memset", &[to, Operand::Int(_, 0), Operand::Int(_, size @ 0..=MOST_BYTES)], [Type::I64, ..]) => {
            emitter.effect(Op::ZeroBytes { to, size: size as u64 });
            Some(to)
        }
        ("memset", &[to, Operand::Int(_, byte), Operand::Int(_, size @ 0..=MOST_FILLED_BYTES)], [Type::I64, ..]) => {
            let mut offset = 0;
            while let Some(cell) = (size - offset).min(8).checked_ilog2().and_then(|log| Cell::of_size(1 << log)) {
                emitter.effect(Op::Store(
                    Access::untyped(to, offset, cell),
                    Operand::int(cell.ty(), i64::from_le_bytes([byte as u8; 8])),
                ));
                offset += i64::from(cell.size());
            }
            Some(to)
        }
        _ => None,
    }
}

/// The label of the block in which a call of `sqrt` is left, by which a later run of this pass knows it.
const ERROR_PATH: &str = "domain_error";

fn is_error_path(function: &Function, block: Block) -> bool {
    function.blocks[block].label.as_deref().is_some_and(|label| label.starts_with(ERROR_PATH))
}

/// Ends `block` with the instruction and a test, and gives the block in which its code goes on.
fn square_root(function: &mut Function, block: Block, mut call: Statement, x: Operand) -> Block {
    let (dest, span) = (call.dest.expect("the result's type was checked"), call.span);
    let ty = function.names.ty(dest);
    let [root, called] = [(); 2].map(|()| function.names.temporary(ty));
    call.dest = Some(called);
    let slow = function.blocks.next_key();
    let after = Block::from_u32(slow.as_u32() + 1);
    let is_negative = Test::new(Relation::Less, x, Operand::from_bits(ty, 0));
    let body = &mut function.blocks[block];
    body.statements.push(Statement::assign(root, Op::Compute(Expr::Unary(UnaryOp::Sqrt, x)), span));
    let terminator = std::mem::replace(
        &mut body.terminator,
        Terminator::Branch { test: is_negative, yes: slow, no: after, likelihood: Likelihood::Unlikely },
    );
    let closing_span = std::mem::replace(&mut body.span, span);
    function.blocks.push(BasicBlock {
        label: Some(ERROR_PATH.into()),
        ..BasicBlock::new(vec![call], Terminator::Goto(after), span)
    });
    let phi = Statement::assign(dest, Op::Phi(vec![(block, root.into()), (slow, called.into())]), span);
    function.blocks.push(BasicBlock::new(vec![phi], terminator, closing_span))
}
