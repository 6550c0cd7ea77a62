//! The words and signs of the `.tac` notation, in tables that the printer reads one way and the reader the other.

use super::Vector::*;
use super::{
    AliasClass, AtomicAction, BinaryOp, Cell, Effects, Expr, Inlining, Likelihood, Linkage, Op, Relation,
    StackProtection, SymbolKind, ThreadModel, Type, UnaryOp, Visibility,
};
use crate::machine::form::Immediate;

/// The number on a typed program's first line, `tac 1`.
pub const VERSION: u32 = 1;

/// A value that is written as one word or sign. Those left out of the table are written by saying nothing.
pub trait Spelled: Copy + PartialEq + 'static {
    const WORDS: &'static [(Self, &'static str)];

    fn word(self) -> &'static str {
        Self::WORDS.iter().find(|&&(value, _)| value == self).map_or("", |&(_, word)| word)
    }

    fn from_word(written: &str) -> Option<Self> {
        Self::WORDS.iter().find(|&&(_, word)| word == written).map(|&(value, _)| value)
    }
}

macro_rules! words {
    ($($ty:ident { $($variant:ident $(($inner:path))? $word:literal),* })*) => {
        $(impl Spelled for $ty {
            const WORDS: &'static [(Self, &'static str)] = &[$(($ty::$variant $(($inner))?, $word)),*];
        })*
    };
}

words! {
    Type {
        I32 "i32", I64 "i64", F32 "f32", F64 "f64", F80 "f80",
        Vector(I8x16) "i8x16", Vector(I16x8) "i16x8", Vector(I32x4) "i32x4", Vector(I64x2) "i64x2",
        Vector(F32x4) "f32x4", Vector(F64x2) "f64x2", Vector(I8x32) "i8x32", Vector(I16x16) "i16x16",
        Vector(I32x8) "i32x8", Vector(I64x4) "i64x4", Vector(F32x8) "f32x8", Vector(F64x4) "f64x4"
    }
    UnaryOp {
        Negate "-", Not "~", Bitcast "bitcast", Opaque "opaque", Sqrt "sqrt", Abs "abs", ByteSwap "byte_swap",
        LeadingZeros "leading_zeros", TrailingZeros "trailing_zeros", CountOnes "count_ones", Splat "splat"
    }
    BinaryOp {
        Add "+", Sub "-", Mul "*", Div "/", Rem "%", UnsignedDiv "u/", UnsignedRem "u%", And "&", Or "|", Xor "^",
        ShiftLeft "<<", ShiftRight ">>", UnsignedShiftRight ">>>", Power "**", RotateLeft "rotate_left",
        MulHigh "mul_high", UnsignedMulHigh "unsigned_mul_high"
    }
    Relation {
        Equal "==", NotEqual "!=", Less "<", LessEqual "<=", Greater ">", GreaterEqual ">=",
        Below "u<", BelowEqual "u<=", Above "u>", AboveEqual "u>="
    }
    AliasClass { Integer "integer", Pointer "pointer", Floating "floating" }
    Likelihood { Likely "likely", Unlikely "unlikely" }
    SymbolKind { Function "function", Object "data", ThreadLocal "thread_data" }
    Linkage { Internal "static", Weak "weak", Common "common", InlineOnly "inline_only" }
    Visibility { Protected "protected", Hidden "hidden" }
    Effects { None "const", ReadsMemory "pure", ReturnsTwice "returns_twice" }
    ThreadModel { InitialExec "initial_exec", LocalExec "local_exec" }
    StackProtection { Wanted "stack_protect", Refused "no_stack_protector" }
    Inlining { Hinted "inline", Always "always_inline", Never "noinline" }
}

/// A cell that holds a whole name is written as the name's type.
impl Spelled for Cell {
    const WORDS: &'static [(Cell, &'static str)] =
        &[(Cell::I8, "i8"), (Cell::U8, "u8"), (Cell::I16, "i16"), (Cell::U16, "u16"), (Cell::U32, "u32")];

    fn word(self) -> &'static str {
        Cell::WORDS.iter().find(|&&(cell, _)| cell == self).map_or_else(|| self.ty().word(), |&(_, word)| word)
    }

    fn from_word(written: &str) -> Option<Cell> {
        let narrow = Cell::WORDS.iter().find(|&&(_, word)| word == written).map(|&(cell, _)| cell);
        narrow.or_else(|| Type::from_word(written).map(Type::cell))
    }
}

/// What the name of a row of the table of instructions has before it.
pub const MACHINE_PREFIX: &str = "x86.";

/// Whether an operator is written as a function, `sqrt(x)`, and not as a sign.
pub fn is_function_word(word: &str) -> bool {
    word.ends_with(|last: char| last.is_ascii_alphabetic())
}

impl Op {
    /// The operator with no operands around it, as a table or a DAG has it.
    pub fn word(&self) -> String {
        let word = match self {
            Op::Copy(_) => "=",
            Op::Compute(Expr::Unary(UnaryOp::Negate, _)) => "minus",
            Op::Compute(Expr::Unary(UnaryOp::Extend(cell), _)) => return format!("extend({})", cell.word()),
            Op::Compute(Expr::Unary(UnaryOp::Truncate, _)) => "truncate",
            Op::Compute(Expr::Unary(UnaryOp::IntToFloat, _)) => "inttofloat",
            Op::Compute(Expr::Unary(UnaryOp::FloatToInt, _)) => "floattoint",
            Op::Compute(Expr::Unary(UnaryOp::FloatToFloat, _)) => "floattofloat",
            Op::Compute(Expr::Unary(UnaryOp::Extract(lane), _)) => return format!("extract({lane})"),
            Op::Compute(Expr::Insert(.., lane)) => return format!("insert({lane})"),
            Op::Compute(Expr::Shuffle(.., picks)) => return format!("shuffle({picks})"),
            Op::Machine(op) if op.opcode.form().immediate == Immediate::None => return op.opcode.name(),
            Op::Machine(op) => return format!("{}({})", op.opcode.name(), op.immediate),
            Op::Compute(Expr::Unary(op, _)) => op.word(),
            Op::Compute(Expr::Binary(op, ..)) => op.word(),
            Op::Compute(Expr::Compare(test)) => test.relation.word(),
            Op::Compute(Expr::Select(..)) => "?:",
            Op::Load(_) => "=[]",
            Op::Store(..) => "[]=",
            Op::CopyBytes { .. } => "copy_bytes",
            Op::ZeroBytes { .. } => "zero_bytes",
            Op::Call(_) => "call",
            Op::Assembly(_) => "asm",
            Op::Atomic(atomic) => atomic.action.word(),
            Op::Check(_) => "check",
            Op::Param(_) => "param",
            Op::VaStart(_) => "va_start",
            Op::Alloca(_) => "alloca",
            Op::SaveStack => "save_stack",
            Op::FrameAddress => "frame_address",
            Op::ThreadPointer => "thread_pointer",
            Op::Fence => "fence",
            Op::Trap => "trap",
            Op::RestoreStack(_) => "restore_stack",
            Op::Phi(_) => "φ",
        };
        word.to_owned()
    }
}

impl Spelled for AtomicAction {
    const WORDS: &'static [(Self, &'static str)] = &[
        (AtomicAction::Load, "atomic_load"),
        (AtomicAction::Store, "atomic_store"),
        (AtomicAction::Exchange, "atomic_exchange"),
        (AtomicAction::FetchAdd, "atomic_fetch_add"),
        (AtomicAction::And, "atomic_and"),
        (AtomicAction::Or, "atomic_or"),
        (AtomicAction::Xor, "atomic_xor"),
        (AtomicAction::CompareExchange, "atomic_compare_exchange"),
    ];
}
