//! tacc, an optimizing C compiler for x86-64 Linux that shows its work.

mod analysis;
mod link;
mod opt;
mod reader;
mod source;
mod tac;
mod work;
mod x86;
