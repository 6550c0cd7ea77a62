//! The table of GNU's built-in functions. `check/builtins/` checks their calls. None is a macro, and any name with
//! `__builtin_` that is neither here nor a function of the C library is an error.

use super::library;
use super::operator::{Arithmetic, Comparison, Fixity};
#[cfg(test)]
use super::treatment::Treatment;
use super::types::{FloatKind, IntegerKind};
use crate::machine::Opcode;

/// The operations that built-in functions come down to, beyond those of C's operators.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Intrinsic {
    Alloca,
    Atomic(AtomicOperation),
    ByteSwap,
    /// To, from, and a constant size.
    CopyBytes,
    /// Converts the value in each lane of a vector.
    ConvertLanes,
    CountOnes,
    /// The leaf, and the number of the register.
    CpuidWord,
    /// The value and the constant that it is expected to equal.
    Expect,
    /// A vector, and the constant number of a lane.
    Extract,
    FloatAbs,
    FrameAddress,
    /// The upper 64 bits of the product of two `unsigned long`s.
    HighProduct,
    LeadingZeros,
    /// Two operands and a pointer to the result. All three have one type, unless none is wider than an `int`.
    Overflows(Arithmetic),
    /// One or two vectors, and a vector that has the numbers of the lanes to pick.
    Permute,
    Prefetch(Opcode),
    /// Like `?:`, but it evaluates all three operands and does not branch.
    Select,
    /// The same as `Permute`, with a constant for each number.
    Shuffle,
    SignBit,
    /// Puts a scalar in every lane.
    Splat,
    SquareRoot,
    ThreadPointer,
    TrailingZeros,
    Trap,
    Unreachable,
    VaArg,
    VaStart,
}

#[derive(Clone, Copy)]
pub enum Builtin {
    /// Takes one integer of this type.
    Bits(BitOperation, IntegerKind),
    /// Takes numbers of this type, or with none, of any floating type.
    Floating(FloatOperation, Option<FloatKind>),
    /// Takes integers of any types, and a pointer for the result.
    Overflow(Arithmetic),
    /// Converts its operands to the type of the result first.
    TypedOverflow(Arithmetic),
    /// Takes a value of the result's type, and only tells whether the result fits.
    WouldOverflow(Arithmetic),
    Atomic(AtomicOperation, AtomicForm),
    /// Whether objects of a size need no lock.
    LockFree,
    Stop(Intrinsic),
    ThreadPointer,
    Alloca,
    AllocaWithAlign,
    AssumeAligned,
    ChooseExpression,
    ClassifyType,
    /// Makes a complex number of two parts.
    Complex,
    ConstantP,
    CpuInit,
    CpuIs,
    CpuSupports,
    Prefetch,
    Shuffle,
    ShuffleByList,
    Expect,
    /// The file, line or function of the call.
    File,
    Line,
    Function,
    FrameAddress,
    ReturnAddress,
    /// Gives its argument, a code address, which on x86-64 needs no decoding.
    CodeAddress,
    ObjectSize {
        is_dynamic: bool,
    },
    VaCopy,
    VaStart,
    /// Evaluates its arguments and does nothing more.
    Nothing,
    /// The parser reads it, since it takes a type.
    Keyword,
    Library,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BitOperation {
    Abs,
    ByteSwap,
    CountOnes,
    FirstSet,
    LeadingSignBits,
    LeadingZeros,
    Parity,
    TrailingZeros,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FloatOperation {
    Abs,
    Classify,
    /// A comparison that raises no exception for a NaN.
    Compare(Comparison),
    CopySign,
    Infinity,
    InfinitySign,
    IsFinite,
    IsInfinite,
    IsNan,
    IsNormal,
    IsUnordered,
    /// To an `int` exponent.
    Power,
    QuietNan,
    SignalingNan,
    SignBit,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AtomicOperation {
    /// A pointer and an order.
    Load,
    /// A pointer, a value and an order.
    Store,
    /// A pointer and a value.
    Exchange,
    /// A pointer, a pointer to the value that is expected, and a value.
    CompareExchange,
    /// A pointer and a value. As with `++`, the postfix form gives the old value.
    Fetch(Fetched, Fixity),
    /// An order.
    ThreadFence,
    SignalFence,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Fetched {
    By(Arithmetic),
    Nand,
}

/// How a built-in function for an atomic operation takes its arguments.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AtomicForm {
    /// Values, and then memory orders.
    Plain,
    /// The same, but it takes a pointer to each value, and to the place for its result.
    ByPointers,
    /// It sets or clears a byte.
    Flag,
    /// The older functions, which take no order. One that compares gives whether it stored,
    Sync,
    /// or what it found.
    SyncFound,
}

macro_rules! builtins {
    ($($($name:literal)|+ => $builtin:expr,)+) => {
        /// The function whose name is `name`, with `__builtin_` before it unless it starts with `__atomic_` or
        /// `__sync_`.
        fn listed(name: &str) -> Option<Builtin> {
            use {AtomicForm::*, AtomicOperation as A, Fetched::*, Fixity::*, BitOperation as B, Builtin::*, FloatKind::*, FloatOperation as F, IntegerKind::*};
            Some(match name {
                $($($name)|+ => $builtin,)+
                _ => return None,
            })
        }

        #[cfg(test)]
        const NAMES: &[&str] = &[$($($name),+),+];
    };
}

builtins! {
    "abs" => Bits(B::Abs, Int),
    "labs" | "imaxabs" => Bits(B::Abs, Long),
    "llabs" => Bits(B::Abs, LongLong),
    "bswap16" => Bits(B::ByteSwap, UnsignedShort),
    "bswap32" => Bits(B::ByteSwap, UnsignedInt),
    "bswap64" => Bits(B::ByteSwap, UnsignedLong),
    "bswap128" => Bits(B::ByteSwap, UnsignedInt128),
    "clrsb" => Bits(B::LeadingSignBits, Int),
    "clrsbl" | "clrsbll" => Bits(B::LeadingSignBits, Long),
    "clz" => Bits(B::LeadingZeros, UnsignedInt),
    "clzl" | "clzll" => Bits(B::LeadingZeros, UnsignedLong),
    "ctz" => Bits(B::TrailingZeros, UnsignedInt),
    "ctzl" | "ctzll" => Bits(B::TrailingZeros, UnsignedLong),
    "ffs" => Bits(B::FirstSet, Int),
    "ffsl" | "ffsll" => Bits(B::FirstSet, Long),
    "parity" => Bits(B::Parity, UnsignedInt),
    "parityl" | "parityll" => Bits(B::Parity, UnsignedLong),
    "popcount" => Bits(B::CountOnes, UnsignedInt),
    "popcountl" | "popcountll" => Bits(B::CountOnes, UnsignedLong),

    "copysignf" => Floating(F::CopySign, Some(Float)),
    "copysign" => Floating(F::CopySign, Some(Double)),
    "copysignl" => Floating(F::CopySign, Some(LongDouble)),
    "powif" => Floating(F::Power, Some(Float)),
    "powi" => Floating(F::Power, Some(Double)),
    "powil" => Floating(F::Power, Some(LongDouble)),
    "fabsf" => Floating(F::Abs, Some(Float)),
    "fabs" => Floating(F::Abs, Some(Double)),
    "fabsl" => Floating(F::Abs, Some(LongDouble)),
    "inff" | "huge_valf" => Floating(F::Infinity, Some(Float)),
    "inf" | "huge_val" => Floating(F::Infinity, Some(Double)),
    "infl" | "huge_vall" => Floating(F::Infinity, Some(LongDouble)),
    "nanf" => Floating(F::QuietNan, Some(Float)),
    "nan" => Floating(F::QuietNan, Some(Double)),
    "nanl" => Floating(F::QuietNan, Some(LongDouble)),
    "nansf" => Floating(F::SignalingNan, Some(Float)),
    "nans" => Floating(F::SignalingNan, Some(Double)),
    "nansl" => Floating(F::SignalingNan, Some(LongDouble)),
    "copysignq" | "copysignf128" => Floating(F::CopySign, Some(Quad)),
    "fabsq" | "fabsf128" => Floating(F::Abs, Some(Quad)),
    "infq" | "inff128" | "huge_valq" | "huge_valf128" => Floating(F::Infinity, Some(Quad)),
    "nanq" | "nanf128" => Floating(F::QuietNan, Some(Quad)),
    "nansq" | "nansf128" => Floating(F::SignalingNan, Some(Quad)),
    "inff16" | "huge_valf16" => Floating(F::Infinity, Some(Half)),
    "nanf16" => Floating(F::QuietNan, Some(Half)),
    "nansf16" => Floating(F::SignalingNan, Some(Half)),
    "finitef" => Floating(F::IsFinite, Some(Float)),
    "finite" => Floating(F::IsFinite, Some(Double)),
    "finitel" => Floating(F::IsFinite, Some(LongDouble)),
    "isinff" => Floating(F::IsInfinite, Some(Float)),
    "isinfl" => Floating(F::IsInfinite, Some(LongDouble)),
    "isnanf" => Floating(F::IsNan, Some(Float)),
    "isnanl" => Floating(F::IsNan, Some(LongDouble)),
    "signbit" | "signbitf" | "signbitl" => Floating(F::SignBit, None),
    "fpclassify" => Floating(F::Classify, None),
    "isfinite" => Floating(F::IsFinite, None),
    "isinf" => Floating(F::IsInfinite, None),
    "isinf_sign" => Floating(F::InfinitySign, None),
    "isnan" => Floating(F::IsNan, None),
    "isnormal" => Floating(F::IsNormal, None),
    "isgreater" => Floating(F::Compare(Comparison::Greater), None),
    "isgreaterequal" => Floating(F::Compare(Comparison::GreaterEqual), None),
    "isless" => Floating(F::Compare(Comparison::Less), None),
    "islessequal" => Floating(F::Compare(Comparison::LessEqual), None),
    "islessgreater" => Floating(F::Compare(Comparison::NotEqual), None),
    "isunordered" => Floating(F::IsUnordered, None),

    "add_overflow" => Overflow(Arithmetic::Add),
    "sub_overflow" => Overflow(Arithmetic::Subtract),
    "mul_overflow" => Overflow(Arithmetic::Multiply),
    "add_overflow_p" => WouldOverflow(Arithmetic::Add),
    "sub_overflow_p" => WouldOverflow(Arithmetic::Subtract),
    "mul_overflow_p" => WouldOverflow(Arithmetic::Multiply),
    "sadd_overflow" | "saddl_overflow" | "saddll_overflow" | "uadd_overflow" | "uaddl_overflow" | "uaddll_overflow"
        => TypedOverflow(Arithmetic::Add),
    "ssub_overflow" | "ssubl_overflow" | "ssubll_overflow" | "usub_overflow" | "usubl_overflow" | "usubll_overflow"
        => TypedOverflow(Arithmetic::Subtract),
    "smul_overflow" | "smull_overflow" | "smulll_overflow" | "umul_overflow" | "umull_overflow" | "umulll_overflow"
        => TypedOverflow(Arithmetic::Multiply),

    "__atomic_load_n" => Atomic(A::Load, Plain),
    "__atomic_load" => Atomic(A::Load, ByPointers),
    "__atomic_store_n" => Atomic(A::Store, Plain),
    "__atomic_store" => Atomic(A::Store, ByPointers),
    "__atomic_clear" => Atomic(A::Store, Flag),
    "__sync_lock_release" => Atomic(A::Store, Sync),
    "__atomic_exchange_n" => Atomic(A::Exchange, Plain),
    "__atomic_exchange" => Atomic(A::Exchange, ByPointers),
    "__atomic_test_and_set" => Atomic(A::Exchange, Flag),
    "__sync_lock_test_and_set" => Atomic(A::Exchange, Sync),
    "__atomic_compare_exchange_n" => Atomic(A::CompareExchange, Plain),
    "__atomic_compare_exchange" => Atomic(A::CompareExchange, ByPointers),
    "__sync_bool_compare_and_swap" => Atomic(A::CompareExchange, Sync),
    "__sync_val_compare_and_swap" => Atomic(A::CompareExchange, SyncFound),
    "__atomic_fetch_add" => Atomic(A::Fetch(By(Arithmetic::Add), Postfix), Plain),
    "__atomic_add_fetch" => Atomic(A::Fetch(By(Arithmetic::Add), Prefix), Plain),
    "__sync_fetch_and_add" => Atomic(A::Fetch(By(Arithmetic::Add), Postfix), Sync),
    "__sync_add_and_fetch" => Atomic(A::Fetch(By(Arithmetic::Add), Prefix), Sync),
    "__atomic_fetch_sub" => Atomic(A::Fetch(By(Arithmetic::Subtract), Postfix), Plain),
    "__atomic_sub_fetch" => Atomic(A::Fetch(By(Arithmetic::Subtract), Prefix), Plain),
    "__sync_fetch_and_sub" => Atomic(A::Fetch(By(Arithmetic::Subtract), Postfix), Sync),
    "__sync_sub_and_fetch" => Atomic(A::Fetch(By(Arithmetic::Subtract), Prefix), Sync),
    "__atomic_fetch_and" => Atomic(A::Fetch(By(Arithmetic::And), Postfix), Plain),
    "__atomic_and_fetch" => Atomic(A::Fetch(By(Arithmetic::And), Prefix), Plain),
    "__sync_fetch_and_and" => Atomic(A::Fetch(By(Arithmetic::And), Postfix), Sync),
    "__sync_and_and_fetch" => Atomic(A::Fetch(By(Arithmetic::And), Prefix), Sync),
    "__atomic_fetch_or" => Atomic(A::Fetch(By(Arithmetic::Or), Postfix), Plain),
    "__atomic_or_fetch" => Atomic(A::Fetch(By(Arithmetic::Or), Prefix), Plain),
    "__sync_fetch_and_or" => Atomic(A::Fetch(By(Arithmetic::Or), Postfix), Sync),
    "__sync_or_and_fetch" => Atomic(A::Fetch(By(Arithmetic::Or), Prefix), Sync),
    "__atomic_fetch_xor" => Atomic(A::Fetch(By(Arithmetic::Xor), Postfix), Plain),
    "__atomic_xor_fetch" => Atomic(A::Fetch(By(Arithmetic::Xor), Prefix), Plain),
    "__sync_fetch_and_xor" => Atomic(A::Fetch(By(Arithmetic::Xor), Postfix), Sync),
    "__sync_xor_and_fetch" => Atomic(A::Fetch(By(Arithmetic::Xor), Prefix), Sync),
    "__atomic_fetch_nand" => Atomic(A::Fetch(Nand, Postfix), Plain),
    "__atomic_nand_fetch" => Atomic(A::Fetch(Nand, Prefix), Plain),
    "__sync_fetch_and_nand" => Atomic(A::Fetch(Nand, Postfix), Sync),
    "__sync_nand_and_fetch" => Atomic(A::Fetch(Nand, Prefix), Sync),
    "__atomic_thread_fence" => Atomic(A::ThreadFence, Plain),
    "__atomic_signal_fence" => Atomic(A::SignalFence, Plain),
    "__sync_synchronize" => Atomic(A::ThreadFence, Sync),
    "__atomic_always_lock_free" | "__atomic_is_lock_free" => LockFree,

    "alloca" => Alloca,
    "alloca_with_align" => AllocaWithAlign,
    "choose_expr" => ChooseExpression,
    "classify_type" => ClassifyType,
    "complex" => Complex,
    "constant_p" => ConstantP,
    "cpu_init" => CpuInit,
    "cpu_is" => CpuIs,
    "cpu_supports" => CpuSupports,
    "prefetch" => Prefetch,
    "shuffle" => Shuffle,
    "shufflevector" => ShuffleByList,
    "expect" | "expect_with_probability" => Expect,
    "extract_return_addr" | "frob_return_addr" => CodeAddress,
    "frame_address" => FrameAddress,
    "object_size" => ObjectSize { is_dynamic: false },
    "dynamic_object_size" => ObjectSize { is_dynamic: true },
    "convertvector" | "offsetof" | "types_compatible_p" | "va_arg" => Keyword,
    "return_address" => ReturnAddress,
    "thread_pointer" => ThreadPointer,
    "trap" => Stop(Intrinsic::Trap),
    "unreachable" => Stop(Intrinsic::Unreachable),
    "va_copy" => VaCopy,
    "va_start" => VaStart,
    "FILE" => File,
    "FUNCTION" => Function,
    "LINE" => Line,

    "assume_aligned" => AssumeAligned,
    "__clear_cache" | "va_end" => Nothing,
}

/// Whether `name` is one that only a built-in function may have.
#[inline]
pub fn is_reserved(name: &str) -> bool {
    name.starts_with("__") && ["__builtin_", "__atomic_", "__sync_"].iter().any(|prefix| name.starts_with(prefix))
}

pub fn builtin(name: &str) -> Option<Builtin> {
    match name.strip_prefix("__builtin_") {
        Some(plain) if !is_reserved(plain) => {
            listed(plain).or_else(|| library::has_type(plain).then_some(Builtin::Library))
        }
        // A size at the end, as in `__sync_fetch_and_add_4`, says what the pointer's type says too.
        _ if let Some((stem, "1" | "2" | "4" | "8")) = name.rsplit_once('_') => {
            listed(&format!("{stem}_n")).or(listed(stem)).filter(|_| is_reserved(name))
        }
        _ => listed(name).filter(|_| is_reserved(name)),
    }
}

/// What `__has_builtin` says.
pub fn is_known_builtin(name: &str) -> bool {
    builtin(name).is_some() || library::has_type(name)
}

#[cfg(test)]
pub fn treatments() -> impl Iterator<Item = (&'static str, Treatment)> {
    NAMES.iter().map(|&name| match listed(name) {
        Some(Builtin::AssumeAligned | Builtin::Nothing) => (name, Treatment::NoEffect),
        _ => (name, Treatment::Honoured),
    })
}
