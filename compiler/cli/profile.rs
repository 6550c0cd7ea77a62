//! Counts what a program executes, in a build of its own.
//!
//! Counters are added after the last pass, so they describe the optimized code without having changed it. Each block
//! has one at its start and one after each call, since a call of `exit` or `longjmp` leaves the rest of it undone.

use super::Done;
use super::console::Console;
use super::job::Job;
use super::trial::{Termination, Trial};
use crate::pipeline::{self, Settings};
use crate::source::Span;
use crate::tac::{
    Access, BasicBlock, BinaryOp, Cell, Expr, Function, Linkage, Name, Op, Operand, Program, Statement, Symbol,
    SymbolInfo, SymbolKind, Type,
};
use crate::views::page::Profile;

const RUNTIME: &str = include_str!("../../runtime/counters.c");

/// For each source, a profile of each of its functions.
pub type Profiles = Vec<Vec<Profile>>;

/// `programs` are the job's sources, optimized, with settings from [`Job::for_linking`]. There are no profiles if the
/// program did not get as far as its start-up code.
pub fn run(
    job: Job<'_>,
    programs: &[Program],
    settings: &Settings,
    trial: &Trial,
    console: &Console,
) -> Done<(Termination, Option<Profiles>)> {
    let mut counter_count = 0;
    let counting = programs.iter().map(|program| with_counters(program.clone(), &mut counter_count)).collect();
    let mut objects = job.finish(counting, settings, console)?;
    let runtime = format!("#define COUNTER_COUNT {counter_count}\n{RUNTIME}");
    objects.push(console.accept(pipeline::runtime("<counters>", runtime, &console.sources, &Settings::default()))?);
    let run = trial.run(&job.link_compiled(objects, settings, console)?)?;
    let profiles = (run.counters.len() > counter_count).then(|| {
        let mut counts = run.counters.iter().copied();
        let mut of_program =
            |program: &Program| program.functions.iter().map(|function| profile(function, &mut counts)).collect();
        programs.iter().map(&mut of_program).collect()
    });
    Ok((run.behaviour.ending, profiles))
}

/// The positions in the block that have a counter before them. Nothing may come after a tail call.
fn counted_positions(body: &BasicBlock) -> Vec<usize> {
    let ends_call = |at: usize| body.statements[at].op.call().is_some_and(|call| !call.tail);
    [0].into_iter().chain((0..body.statements.len()).filter(|&at| ends_call(at)).map(|at| at + 1)).collect()
}

fn with_counters(mut program: Program, counter_count: &mut usize) -> Program {
    let info = SymbolInfo::new("__tacc_counters".into(), SymbolKind::Object, Linkage::External, Span::default());
    let counters = program.symbols.push(info);
    for function in &mut program.functions {
        let scratch = function.names.temporary(Type::I64);
        for body in function.blocks.values_mut() {
            let positions = counted_positions(body);
            for (offset, &at) in positions.iter().enumerate().rev() {
                body.statements.splice(at..at, increment(counters, *counter_count + offset, scratch, body.span));
            }
            *counter_count += positions.len();
        }
    }
    program
}

fn increment(counters: Symbol, counter: usize, scratch: Name, span: Span) -> [Statement; 3] {
    let cell = Access::untyped(Operand::Symbol(counters, 0), 8 * counter as i64, Cell::I64);
    [
        Statement::assign(scratch, Op::Load(cell), span),
        Statement::assign(scratch, Op::Compute(Expr::binary(BinaryOp::Add, scratch.into(), Operand::i64(1))), span),
        Statement::effect(Op::Store(cell, scratch.into()), span),
    ]
}

/// Takes the function's counts, which come in the order in which [`with_counters`] gave out the counters.
fn profile(function: &Function, counts: &mut impl Iterator<Item = u64>) -> Profile {
    let mut profile = Profile::default();
    for (block, body) in &function.blocks {
        let bounds = [counted_positions(body), vec![body.len()]].concat();
        for (&[start, end], count) in bounds.array_windows().zip(&mut *counts) {
            profile.statements_executed += count * (end - start) as u64;
            if start == 0 {
                profile.entries[block] = count;
            }
        }
    }
    profile
}
