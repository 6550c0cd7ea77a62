//! Calls of a few library functions, whose meaning the C standard fixes, done in line.
//!
//! Most become an operator or a few loads and stores. `sqrt` must also set `errno` for a negative number, so its call
//! stays, on a path of its own:
//!
//! ```text
//! y = call sqrt(x)            t1 = sqrt(x)
//!                             if t1 != t1 goto L1 else goto L2
//!                         L1: t2 = call sqrt(x)
//!                         L2: y = φ(t1, t2)
//! ```

mod strings;

use cranelift_entity::SecondaryMap;

use super::algebra::{Emitter, Values};
use super::context::Context;
use super::edit;

use crate::tac::{
    Access, BasicBlock, BinaryOp, Block, Cell, Expr, Function, Likelihood, Op, Operand, Relation, Statement, Symbols,
    Terminator, Test, Type, UnaryOp,
};

/// Beyond this the library's own loops are faster.
const MOST_BYTES: i64 = 256;
const MOST_FILLED_BYTES: i64 = 64;

#[derive(Clone, Copy, PartialEq, Eq)]
enum LibraryFunction {
    SquareRoot(Type),
    Absolute(Type),
    Power(Type),
    Memcpy,
    Memmove,
    Memset,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    strings::run(function, context);
    let is_known = |statement: &Statement| builtin_call(statement, context.symbols).is_some();
    if !function.statements().any(is_known) {
        return;
    }
    let graph = context.graph(function);
    let test_before = |block| function.test_on_edge(graph.only_predecessor(block)?, block);
    let has_known = |&block: &Block| function.blocks[block].statements.iter().any(is_known);
    let blocks: Vec<_> = graph.blocks().filter(has_known).map(|block| (block, test_before(block))).collect();
    let mut last_pieces = SecondaryMap::new();
    for (block, known) in blocks {
        last_pieces[block] = Some(rewrite_block(function, block, known, context));
    }
    if function.blocks.len() > graph.block_count() {
        edit::rename_predecessors(function, graph.blocks(), &last_pieces);
        edit::tidy(function, context.cache);
    }
}

/// `known` holds on entry to the block. Gives the last of the pieces that the block is cut into.
fn rewrite_block(function: &mut Function, block: Block, known: Option<Test>, context: &Context<'_>) -> Block {
    let mut piece = block;
    for statement in std::mem::take(&mut function.blocks[block].statements) {
        let span = statement.span;
        let call = builtin_call(&statement, context.symbols);
        let call = call.filter(|(builtin, arguments)| builtin.takes(arguments, &statement, function));
        match call.as_ref().map(|(builtin, arguments)| (*builtin, &arguments[..])) {
            // After a test that found a NaN, this is the call that an earlier run of the pass left.
            Some((LibraryFunction::SquareRoot(_), &[x]))
                if statement.dest().is_some() && known.is_none_or(|test| test != is_nan(test.left)) =>
            {
                context.note(function, span, |_| {
                    "sqrt is one instruction; the call is left for negative numbers, to set errno".to_owned()
                });
                piece = square_root(function, piece, statement, x);
            }
            Some((builtin, arguments))
                if let Some(result) =
                    context.append(function, piece, span, |emitter| in_line(emitter, builtin, arguments)) =>
            {
                context.note(function, span, |print| format!("`{}` is done in line", print.statement(&statement)));
                function.blocks[piece]
                    .statements
                    .extend(statement.dest().map(|dest| Statement::copy(dest, result, span)));
            }
            _ => function.blocks[piece].statements.push(statement),
        }
    }
    piece
}

/// The callee and the arguments, if the callee is the library's and not the program's own.
fn builtin_call(statement: &Statement, symbols: &Symbols) -> Option<(LibraryFunction, Vec<Operand>)> {
    let call = statement.op.call()?;
    let builtin = LibraryFunction::named(symbols[call.direct_callee()?].library_name()?)?;
    Some((builtin, call.arguments.iter().map(|argument| argument.as_value()).collect::<Option<_>>()?))
}

impl LibraryFunction {
    fn named(name: &str) -> Option<LibraryFunction> {
        Some(match name {
            "sqrt" => LibraryFunction::SquareRoot(Type::F64),
            "sqrtf" => LibraryFunction::SquareRoot(Type::F32),
            "fabs" => LibraryFunction::Absolute(Type::F64),
            "fabsf" => LibraryFunction::Absolute(Type::F32),
            "abs" => LibraryFunction::Absolute(Type::I32),
            "labs" | "llabs" => LibraryFunction::Absolute(Type::I64),
            "pow" => LibraryFunction::Power(Type::F64),
            "powf" => LibraryFunction::Power(Type::F32),
            "memcpy" => LibraryFunction::Memcpy,
            "memmove" => LibraryFunction::Memmove,
            "memset" => LibraryFunction::Memset,
            _ => return None,
        })
    }

    /// Whether the call has the function's types. One through a wrong declaration is left alone.
    fn takes(self, arguments: &[Operand], call: &Statement, function: &Function) -> bool {
        let types: Vec<Type> = arguments.iter().map(|argument| argument.ty(&function.names)).collect();
        let fits = match self {
            LibraryFunction::SquareRoot(ty) | LibraryFunction::Absolute(ty) => types == [ty],
            LibraryFunction::Power(ty) => types == [ty, ty],
            LibraryFunction::Memcpy | LibraryFunction::Memmove => matches!(types[..], [Type::I64, Type::I64, _]),
            LibraryFunction::Memset => matches!(types[..], [Type::I64, _, _]),
        };
        // Each of them returns the type of its first argument.
        fits && call.results.len() < 2 && call.dest().is_none_or(|dest| function.names.ty(dest) == types[0])
    }
}

/// Unlike `x < 0`, this raises no exception.
fn is_nan(x: Operand) -> Test {
    Test::new(Relation::NotEqual, x, x)
}

/// The call's result, unless the call is better left.
fn in_line(emitter: &mut Emitter<'_>, builtin: LibraryFunction, arguments: &[Operand]) -> Option<Operand> {
    match (builtin, arguments) {
        (LibraryFunction::Absolute(ty), &[x]) if ty.is_float() => Some(emitter.unary(ty, UnaryOp::Abs, x)),
        (LibraryFunction::Absolute(ty), &[x]) => {
            let negated = emitter.unary(ty, UnaryOp::Negate, x);
            let is_negative = emitter.make(Type::I32, Expr::Compare(Test::new(Relation::Less, x, Operand::int(ty, 0))));
            Some(emitter.make(ty, Expr::Select(is_negative, negated, x)))
        }
        (LibraryFunction::Power(_), &[x, y]) if y.as_float() == Some(2.0) => Some(emitter.binary(BinaryOp::Mul, x, x)),
        (LibraryFunction::Memcpy | LibraryFunction::Memmove, &[to, from, Operand::Int(_, size @ 0..=MOST_BYTES)]) => {
            match Cell::of_size(size as u64) {
                Some(cell) => {
                    let value = emitter.temporary(cell.ty(), Op::Load(Access::untyped(from, 0, cell)));
                    emitter.effect(Op::Store(Access::untyped(to, 0, cell), value));
                }
                None if builtin == LibraryFunction::Memcpy => {
                    emitter.effect(Op::CopyBytes { to, from, size: size as u64 })
                }
                None => return None,
            }
            Some(to)
        }
        (LibraryFunction::Memset, &[to, Operand::Int(_, 0), Operand::Int(_, size @ 0..=MOST_BYTES)]) => {
            emitter.effect(Op::ZeroBytes { to, size: size as u64 });
            Some(to)
        }
        (LibraryFunction::Memset, &[to, Operand::Int(_, byte), Operand::Int(_, size @ 0..=MOST_FILLED_BYTES)]) => {
            fill(emitter, to, byte as u8, size);
            Some(to)
        }
        _ => None,
    }
}

/// Stores `size` copies of `byte`, eight at a time and then fewer.
fn fill(emitter: &mut Emitter<'_>, to: Operand, byte: u8, size: i64) {
    let mut offset = 0;
    while let Some(cell) = (size - offset).min(8).checked_ilog2().and_then(|log| Cell::of_size(1 << log)) {
        let bytes = Operand::int(cell.ty(), i64::from_le_bytes([byte; 8]));
        emitter.effect(Op::Store(Access::untyped(to, offset, cell), bytes));
        offset += i64::from(cell.size());
    }
}

/// Ends `block` with the instruction and a test, and gives the block in which its code goes on.
fn square_root(function: &mut Function, block: Block, mut call: Statement, x: Operand) -> Block {
    let (dest, span) = (call.dest().expect("the call has a result"), call.span);
    let ty = function.names.ty(dest);
    let [root, called] = [(); 2].map(|()| function.names.temporary(ty));
    call.results = Some(called).into();
    let slow = function.blocks.next_key();
    let after = slow.following();
    let branch =
        Terminator::Branch { test: is_nan(root.into()), yes: slow, no: after, likelihood: Likelihood::Unlikely };
    let body = &mut function.blocks[block];
    body.statements.push(Statement::compute(root, Expr::Unary(UnaryOp::Sqrt, x), span));
    let terminator = std::mem::replace(&mut body.terminator, branch);
    let closing_span = std::mem::replace(&mut body.span, span);
    function.blocks.push(BasicBlock::new(vec![call], Terminator::Goto(after), span));
    let phi = Statement::assign(dest, Op::Phi(vec![(block, root.into()), (slow, called.into())]), span);
    function.blocks.push(BasicBlock::new(vec![phi], terminator, closing_span))
}
