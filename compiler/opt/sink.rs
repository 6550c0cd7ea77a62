//! Moves computations down to where they are used: the last step before leaving SSA form.
//!
//! A value that only one arm of a branch needs is then computed only there. Within a block, the next value of a loop's
//! counter is computed after the last use of the present one, so that the two can share a register. A comparison is
//! repeated before each block that tests it, since the flags do not last.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::algebra::KnownBits;
use super::context::Context;
use super::edit;
use crate::analysis::definitions::Definitions;
use crate::analysis::frequency::Frequencies;
use crate::analysis::{Dominators, FlowGraph, Loops};
use crate::tac::{BinaryOp, Block, Cell, Expr, Function, Name, Op, Operand, Statement, Type, UnaryOp};

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = FlowGraph::of(function);
    prefer_zero_extension(function, &graph);
    repeat_cheap_operands(function);
    sink_to_uses(function, &graph, context);
    delay_increments(function);
}

/// For a value that is never negative the two extensions agree, and x86 has done this one already.
fn prefer_zero_extension(function: &mut Function, graph: &FlowGraph) {
    let bits = KnownBits::of(function, graph);
    for statement in function.blocks.values_mut().flat_map(|block| &mut block.statements) {
        if let Op::Compute(Expr::Unary(UnaryOp::Extend(cell @ Cell::I32), narrow)) = &mut statement.op
            && bits.of_operand(*narrow) & 1 << 31 == 0
        {
            *cell = Cell::U32;
        }
    }
}

/// Gives a block its own copy of a scaled index that it adds, or a comparison that it selects by: selection folds
/// those in for nothing, but only within a block.
fn repeat_cheap_operands(function: &mut Function) {
    let definitions = Definitions::of(function);
    let Function { blocks, names, fragment: None, .. } = function else { return };
    for (block, body) in blocks {
        let mut insertions = Vec::new();
        let mut last_copy: Option<(Operand, Name)> = None;
        for (at, statement) in body.statements.iter_mut().enumerate() {
            let (operands, is_selection) = match &mut statement.op {
                Op::Compute(Expr::Select(condition, ..)) => (vec![condition], true),
                Op::Compute(Expr::Binary(BinaryOp::Add, left, right, _)) => (vec![left, right], false),
                _ => continue,
            };
            for operand in
                operands.into_iter().filter(|operand| definitions.block(**operand).is_some_and(|home| home != block))
            {
                let expr = definitions.expr(*operand).filter(|expr| match expr {
                    Expr::Compare(_) => is_selection,
                    Expr::Binary(BinaryOp::ShiftLeft, _, Operand::Int(Type::I64, 1..=3), _) => !is_selection,
                    _ => false,
                });
                let Some(expr) = expr else { continue };
                let copy = last_copy
                    .filter(|&(original, _)| is_selection && original == *operand)
                    .map(|(_, copy)| copy)
                    .unwrap_or_else(|| {
                        let copy = names.temporary(operand.ty(names));
                        insertions.push((at, Statement::assign(copy, Op::Compute(expr), statement.span)));
                        copy
                    });
                (last_copy, *operand) = (Some((*operand, copy)), copy.into());
            }
        }
        edit::insert_all(body, insertions);
    }
}

/// Goes through the blocks from the last to the first, so that a name's uses have settled before its assignment is met.
fn sink_to_uses(function: &mut Function, graph: &FlowGraph, context: &Context<'_>) {
    let dominators = Dominators::of(graph);
    let loops = Loops::of(graph, &dominators);
    let frequencies = Frequencies::of(function, graph, &loops);
    // The closest block that dominates all the uses so far.
    let mut needed_in = SecondaryMap::<Name, Option<Block>>::with_capacity(function.names.len());
    let note_use = |needed_in: &mut SecondaryMap<Name, Option<Block>>, name: Name, block: Block| {
        needed_in[name] = Some(needed_in[name].map_or(block, |other| dominators.common(other, block)));
    };
    for (_, incoming) in function.blocks.values().flat_map(|body| body.phis()) {
        incoming
            .iter()
            .filter_map(|&(from, value)| Some((from, value.as_name()?)))
            .for_each(|(from, name)| note_use(&mut needed_in, name, from));
    }
    let mut arrivals = SecondaryMap::<Block, Vec<Statement>>::new();
    for &block in graph.reverse_postorder().iter().rev() {
        function.blocks[block].terminator.for_each_use(|name| note_use(&mut needed_in, name, block));
        let mut kept = Vec::new();
        for statement in std::mem::take(&mut function.blocks[block].statements).into_iter().rev() {
            let mut target = block;
            if let (Op::Compute(_) | Op::Copy(_), Some(dest)) = (&statement.op, statement.dest) {
                let Some(needed) = needed_in[dest] else { continue };
                let mut operands = 0;
                statement.op.for_each_use(|_| operands += 1);
                // Moving a value that has two operands keeps two alive in place of one, so it must save work.
                let saving = if operands > 1 { 0.8 } else { 1.01 };
                if loops.innermost(needed) == loops.innermost(block)
                    && frequencies.runs(needed) < saving * frequencies.runs(block)
                {
                    target = needed;
                }
            }
            if !statement.is_phi() {
                statement.op.for_each_use(|name| note_use(&mut needed_in, name, target));
            }
            if target == block {
                kept.push(statement);
            } else {
                context.note(function, statement.span, |print| {
                    format!(
                        "`{}` moves to B{}: only there is it needed",
                        print.statement(&statement),
                        target.as_u32() + 1
                    )
                });
                arrivals[target].push(statement);
            }
        }
        kept.reverse();
        function.blocks[block].statements = kept;
    }
    for (block, body) in &mut function.blocks {
        let after_phis = body.phi_count();
        body.statements.splice(after_phis..after_phis, arrivals[block].drain(..).rev());
    }
}

/// Moves each `next = present + step`, from one φ to another, down to the first use of `next` in its block.
fn delay_increments(function: &mut Function) {
    let (mut is_phi, mut feeds_phi) = (EntitySet::<Name>::new(), EntitySet::<Name>::new());
    for (dest, incoming) in function.blocks.values().flat_map(|body| body.phis()) {
        is_phi.insert(dest);
        feeds_phi.extend(incoming.iter().filter_map(|(_, value)| value.as_name()));
    }
    let mut waiting = SecondaryMap::<Name, Option<Statement>>::new();
    for body in function.blocks.values_mut() {
        let is_increment = |statement: &Statement| match (&statement.op, statement.dest) {
            (&Op::Compute(Expr::Binary(BinaryOp::Add, Operand::Name(from), Operand::Int(..), _)), Some(dest)) => {
                is_phi.contains(from) && feeds_phi.contains(dest)
            }
            _ => false,
        };
        let increments: Vec<Name> = body
            .statements
            .iter()
            .filter(|statement| is_increment(statement))
            .filter_map(|statement| statement.dest)
            .collect();
        if increments.is_empty() {
            continue;
        }
        for statement in std::mem::take(&mut body.statements) {
            if let Some(dest) = statement.dest.filter(|_| is_increment(&statement)) {
                waiting[dest] = Some(statement);
                continue;
            }
            statement.op.for_each_use(|name| body.statements.extend(waiting[name].take()));
            body.statements.push(statement);
        }
        // What the closing jump tests comes last, where its flags can serve.
        let mut tested = Vec::new();
        body.terminator.for_each_use(|name| tested.extend(waiting[name].take()));
        body.statements.extend(increments.into_iter().filter_map(|name| waiting[name].take()).chain(tested));
    }
}
