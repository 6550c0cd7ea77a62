//! The verifier: the rules of [`tac::verify`](crate::tac::verify), and those of SSA form, which need the flow graph.

use cranelift_entity::SecondaryMap;

use super::{Dominators, FlowGraph};
use crate::source::Span;
use crate::tac::verify::{Violation, check_types};
use crate::tac::{Block, Form, Function, Name, Op, Operand};

pub fn verify(function: &Function) -> Result<(), Violation> {
    check_types(function)?;
    if function.form == Form::Ssa { check_ssa(function) } else { Ok(()) }
}

fn check_ssa(function: &Function) -> Result<(), Violation> {
    let graph = FlowGraph::of(function);
    let dominators = Dominators::of(&graph);
    let numbers = function.first_numbers();
    let require = |holds: bool, block: Block, at: usize, span: Span, rule| {
        if holds { Ok(()) } else { Err(Violation { number: numbers[block] + at as u32, span, rule }) }
    };

    let mut definitions = SecondaryMap::<Name, Option<(Block, usize)>>::new();
    let parameters: Vec<Name> = function.parameter_names().collect();
    for (block, body) in &function.blocks {
        for (at, statement) in body.statements.iter().enumerate() {
            let Some(dest) = statement.dest else { continue };
            let is_first = definitions[dest].replace((block, at)).is_none() && !parameters.contains(&dest);
            require(is_first, block, at, statement.span, "in SSA form a name is assigned once")?;
        }
    }
    let is_available = |operand: Operand, block: Block, at: usize| match operand.as_name() {
        Some(name) if graph.is_reachable(block) => match definitions[name] {
            Some((home, position)) if home == block => position < at,
            Some((home, _)) => dominators.dominates(home, block),
            None => parameters.contains(&name),
        },
        _ => true,
    };
    const DOMINANCE: &str = "in SSA form an assignment must dominate each use of its name";
    for (block, body) in &function.blocks {
        for (at, statement) in body.statements.iter().enumerate() {
            let mut available = true;
            if let Op::Phi(incoming) = &statement.op {
                let mut sources: Vec<Block> = incoming.iter().map(|&(from, _)| from).collect();
                sources.sort_unstable();
                let complete = block != Block::FIRST && sources == graph.predecessors(block);
                require(complete, block, at, statement.span, "a φ needs one operand for each predecessor")?;
                available = incoming.iter().all(|&(from, value)| is_available(value, from, usize::MAX));
            } else {
                statement.op.for_each_operand(|operand| available &= is_available(operand, block, at));
            }
            require(available, block, at, statement.span, DOMINANCE)?;
        }
        let mut available = true;
        body.terminator.for_each_operand(|operand| available &= is_available(operand, block, usize::MAX));
        require(available, block, body.statements.len(), body.span, DOMINANCE)?;
    }
    Ok(())
}
