//! tacc, an optimizing C compiler for x86-64 Linux that shows its work.

mod analysis;
mod cli;
mod emit;
mod front;
mod link;
mod lto;
mod machine;
mod opt;
mod pipeline;
mod reader;
mod source;
mod tac;
mod views;
mod work;
mod x86;

pub use cli::main;

#[global_allocator]
static ALLOCATOR: work::ReportingAllocator = work::ReportingAllocator;
