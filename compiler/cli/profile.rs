//! Counts how often each block runs, in a build of its own: counters are added after the last pass, so they describe
//! the optimized code without having changed it.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Done;
use super::build::Job;
use super::console::Console;
use super::trial::Trial;
use crate::pipeline::{self, Settings};
use crate::source::Span;
use crate::tac::{
    Access, BinaryOp, Block, Cell, Expr, Linkage, Op, Operand, Program, Statement, SymbolInfo, SymbolKind, Type,
};

const RUNTIME: &str = include_str!("../../runtime/counters.c");

/// For each function of one program, in order, how often each block ran.
pub type BlockCounts = Vec<SecondaryMap<Block, u64>>;

/// `programs` are the job's sources, optimized, and from [`Job::for_linking`]'s settings. Gives the counts of each,
/// unless the program crashed or ran out of time.
pub fn block_counts(
    job: Job<'_>,
    programs: &[Program],
    settings: &Settings,
    trial: &Trial,
    console: &Console,
) -> Done<Option<Vec<BlockCounts>>> {
    let mut counter_count = 0;
    let counting: Vec<Program> =
        programs.iter().map(|program| with_counters(program.clone(), &mut counter_count)).collect();
    let runtime =
        pipeline::runtime("<counters>", format!("#define COUNTER_COUNT {counter_count}\n{RUNTIME}"), &console.sources);
    let mut compiled = job.finish(counting, settings, console);
    compiled.push(console.accept(runtime)?);
    let counters = trial.run(&job.link_compiled(compiled, settings, console)?)?.counters;
    Ok(counters.filter(|counters| counters.len() == counter_count).map(|counters| {
        let mut counters = counters.into_iter();
        let mut of_program = |program: &Program| {
            program.functions.iter().map(|function| function.blocks.keys().zip(&mut counters).collect()).collect()
        };
        programs.iter().map(&mut of_program).collect()
    }))
}

fn with_counters(mut program: Program, next_counter: &mut usize) -> Program {
    let counters = program.symbols.push(SymbolInfo::new(
        "__tacc_counters".into(),
        SymbolKind::Object,
        Linkage::External,
        Span::default(),
    ));
    for function in &mut program.functions {
        let count = function.names.temporary(Type::I64);
        for (block, body) in &mut function.blocks {
            let cell =
                Access::untyped(Operand::Symbol(counters, 0), 8 * (*next_counter + block.index()) as i64, Cell::I64);
            let increment = [
                Statement::assign(count, Op::Load(cell), body.span),
                Statement::assign(
                    count,
                    Op::Compute(Expr::binary(BinaryOp::Add, count.into(), Operand::i64(1))),
                    body.span,
                ),
                Statement::effect(Op::Store(cell, count.into()), body.span),
            ];
            body.statements.splice(0..0, increment);
        }
        *next_counter += function.blocks.len();
    }
    program
}
