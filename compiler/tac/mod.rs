//! Three-address code: the one intermediate form, from lowering to instruction selection.
//!
//! A [`Program`] holds functions and data. A [`Function`] is a list of basic blocks; a block is a list of
//! [`Statement`]s and one [`Terminator`]. A statement has one operation, and most assign one [`Name`].
//! Names hold scalars or [`Vector`]s and have no address: whatever is aggregate, volatile or pointed to lives in
//! memory, in a [`Slot`] of the frame or at a [`Symbol`]. The same form serves with φ statements (SSA) and without.
//!
//! A classroom exercise is a function too, marked by its [`Fragment`].

mod as_written;
mod assembly;
mod atomic;
mod call;
mod check;
mod combine;
pub mod debug;
mod expr;
mod fragment;
pub mod frame_state;
mod function;
mod listing;
mod machine_op;
mod memory;
mod names;
mod operand;
mod operation;
pub mod print;
mod program;
mod statement;
mod terminator;
mod types;
mod vector;
pub mod verify;
pub mod words;

pub use as_written::{Alternative, AsWritten, Assumption, JumpLists};
pub use assembly::{Assembly, AssemblyOperand};
pub use atomic::{Atomic, AtomicAction};
pub use call::{Argument, Call};
pub use check::{Check, SHADOW_OFFSET};
pub use combine::Combination;
pub use expr::{BinaryOp, Expr, Overflow, Relation, Test, UnaryOp};
pub use fragment::{Fragment, KnownCallee, Reach, ReachId};
pub use function::{
    BasicBlock, Block, Blocks, Cleanups, EntryRules, Form, Function, Inlining, Parameter, Slot, SlotInfo,
    StackProtection,
};
pub use listing::{Label, Line, Listing};
pub use machine_op::MachineOp;
pub use memory::{Access, AliasClass, MemoryEffect, Region, Tag};
pub use names::{Name, Names, Spelling, Text};
pub use operand::Operand;
pub use operation::Op;
pub use program::{
    Data, DataAddress, Effects, Hook, Linkage, Objection, Output, Program, Symbol, SymbolInfo, SymbolKind, Symbols,
    ThreadModel, Visibility,
};
pub use statement::{Results, Statement};
pub use terminator::{Case, Likelihood, Switch, Terminator};
pub use types::{Cell, Type};
pub use vector::{Bytes, Picks, Vector};
