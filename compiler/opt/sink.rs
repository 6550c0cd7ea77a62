//! Moves computations down to where they are used: the last step before leaving SSA form.
//!
//! A value that only one arm of a branch needs is then computed only there. Within a block, the next value of a loop's
//! counter is computed after the last use of the present one, so that the two can share a register. A comparison is
//! repeated before each block that tests it, since the flags do not last.
//!
//! ```text
//! t1 = a * b                  ifFalse c goto L
//! ifFalse c goto L            t1 = a * b
//! x = t1                      x = t1
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::context::Context;
use super::edit;
use crate::analysis::frequency::Frequencies;
use crate::analysis::{Dominators, FlowGraph, Ranges, sized_map};
use crate::tac::{
    BasicBlock, BinaryOp, Block, Cell, Expr, Function, Name, Names, Op, Operand, Statement, Terminator, Test, Type,
    UnaryOp,
};

/// A statement moves to a block that runs less often than this, for each run of its own. One with a single operand
/// loses nothing by moving; one with two keeps two values alive in place of one, so it must save work.
const MOST_RUNS_WITH_ONE_OPERAND: f32 = 1.01;
const MOST_RUNS_WITH_MORE_OPERANDS: f32 = 0.8;

const MOST_PHIS_SEARCHED: usize = 16;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = context.graph(function);
    prefer_zero_extension(function, &graph, context);
    repeat_cheap_operands(function, context);
    sink_to_uses(function, &graph, context);
    test_next_values(function, context);
    delay_increments(function, context);
}

/// For a value that is never negative the two extensions agree, and x86 has done this one already.
fn prefer_zero_extension(function: &mut Function, graph: &FlowGraph, context: &Context<'_>) {
    let dominators = context.dominators(function);
    let mut ranges = Ranges::of(function, graph, &dominators);
    for &block in dominators.preorder() {
        ranges.enter(function, graph, &dominators, block);
        for at in 0..function.blocks[block].statements.len() {
            let statement = &function.blocks[block].statements[at];
            if let Op::Compute(Expr::Unary(UnaryOp::Extend(Cell::I32), narrow)) = statement.op
                && narrow.ty(&function.names).is_integer()
                && ranges.get(narrow, &function.names).bits & 1 << 31 == 0
            {
                context.note(function, statement.span, |print| {
                    format!("`{}` extends with zeros: the value is never negative", print.statement(statement))
                });
                function.blocks[block].statements[at].op = Op::Compute(Expr::Unary(UnaryOp::Extend(Cell::U32), narrow));
            }
        }
    }
}

/// Gives a block its own copy of a scaled index that it adds, or a comparison that it selects by: selection folds
/// those in for nothing, but only within a block.
fn repeat_cheap_operands(function: &mut Function, context: &Context<'_>) {
    if function.is_fragment() {
        return;
    }
    let definitions = context.definitions(function);
    for block in function.blocks.keys() {
        let from_elsewhere = |operand| definitions.expr(operand).filter(|_| definitions.block(operand) != Some(block));
        let copies = read_copies(&mut function.blocks[block], &mut function.names, from_elsewhere);
        for (_, copy) in &copies {
            context.note(function, copy.span, |print| {
                format!("`{}` is computed again: here it can be part of the next instruction", print.statement(copy))
            });
        }
        edit::insert_all(&mut function.blocks[block], copies);
    }
}

/// Makes the block read new names in place of such operands, and gives the statements to insert for them.
fn read_copies(
    body: &mut BasicBlock,
    names: &mut Names,
    from_elsewhere: impl Fn(Operand) -> Option<Expr>,
) -> Vec<(usize, Statement)> {
    let mut insertions = Vec::new();
    // Selections in a row by one condition share one copy of it, and so its flags.
    let mut last_condition: Option<(Operand, Operand)> = None;
    for (at, statement) in body.statements.iter_mut().enumerate() {
        let is_flag =
            matches!(statement.op, Op::Compute(Expr::Select(condition, ..)) if condition.ty(names).is_integer());
        let mut repeat = |operand: Operand, expr: Expr| {
            let copy = names.temporary(operand.ty(names));
            insertions.push((at, Statement::compute(copy, expr, statement.span)));
            Operand::Name(copy)
        };
        match &mut statement.op {
            Op::Compute(Expr::Select(condition, ..))
                if let Some(test @ Expr::Compare(_)) = from_elsewhere(*condition)
                    && is_flag =>
            {
                let copy = match last_condition {
                    Some((original, copy)) if original == *condition => copy,
                    _ => repeat(*condition, test),
                };
                last_condition = Some((std::mem::replace(condition, copy), copy));
            }
            Op::Compute(Expr::Binary(BinaryOp::Add, left, right, _)) => {
                for operand in [left, right] {
                    if let Some(scaled) = from_elsewhere(*operand).filter(is_scaled_index) {
                        (*operand, last_condition) = (repeat(*operand, scaled), None);
                    }
                }
            }
            _ => {}
        }
    }
    insertions
}

fn is_scaled_index(expr: &Expr) -> bool {
    matches!(expr, Expr::Binary(BinaryOp::ShiftLeft, _, Operand::Int(Type::I64, 1..=3), _))
}

/// For each name, the closest block that dominates all of its uses that have been met.
struct UseDominators<'a> {
    dominators: &'a Dominators,
    blocks: SecondaryMap<Name, Option<Block>>,
}

impl UseDominators<'_> {
    fn note(&mut self, name: Name, block: Block) {
        self.blocks[name] = Some(self.blocks[name].map_or(block, |other| self.dominators.common(other, block)));
    }
}

/// Goes through the blocks from the last to the first, so that a name's uses have settled before its assignment is met.
fn sink_to_uses(function: &mut Function, graph: &FlowGraph, context: &Context<'_>) {
    let (dominators, loops) = (context.dominators(function), context.loops(function));
    let frequencies = Frequencies::of(function, graph, &loops);
    let gains = |op: &Op, from: Block, to: Block| {
        let mut operands = 0;
        op.for_each_use(|_| operands += 1);
        let most = if operands > 1 { MOST_RUNS_WITH_MORE_OPERANDS } else { MOST_RUNS_WITH_ONE_OPERAND };
        loops.innermost(to).is_none_or(|id| loops.contains(id, from))
            && frequencies.runs(to) < most * frequencies.runs(from)
    };
    let mut needs = UseDominators { dominators: &dominators, blocks: sized_map(function.names.len()) };
    for &(from, value) in function.blocks.values().flat_map(|body| body.phis()).flat_map(|(_, incoming)| incoming) {
        value.as_name().into_iter().for_each(|name| needs.note(name, from));
    }
    let mut arrivals = SecondaryMap::<Block, Vec<Statement>>::new();
    for &block in graph.reverse_postorder().iter().rev() {
        function.blocks[block].terminator.for_each_use(|name| needs.note(name, block));
        let mut kept = Vec::with_capacity(function.blocks[block].statements.len());
        for statement in std::mem::take(&mut function.blocks[block].statements).into_iter().rev() {
            let movable = statement.dest().filter(|_| statement.op.is_pure());
            let target = match movable.map(|dest| needs.blocks[dest]) {
                Some(None) => {
                    note(function, &statement, None, context);
                    continue;
                }
                Some(Some(needed)) if gains(&statement.op, block, needed) => needed,
                _ => block,
            };
            if !statement.is_phi() {
                statement.op.for_each_use(|name| needs.note(name, target));
            }
            if target == block {
                kept.push(statement);
                continue;
            }
            note(function, &statement, Some(target), context);
            arrivals[target].push(statement);
        }
        kept.reverse();
        function.blocks[block].statements = kept;
    }
    for (block, body) in &mut function.blocks {
        let after_phis = body.phi_count();
        body.statements.splice(after_phis..after_phis, arrivals[block].drain(..).rev());
    }
}

fn note(function: &Function, statement: &Statement, needed_in: Option<Block>, context: &Context<'_>) {
    context.note(function, statement.span, |print| match needed_in.map(|block| function.block_name(block)) {
        Some(block) => format!("`{}` moves to {block}: only there is it needed", print.statement(statement)),
        None => format!("`{}` is dead: it is needed nowhere", print.statement(statement)),
    });
}

/// `while (n--)` tests the value from before the step, which would then need a register of its own.
fn test_next_values(function: &mut Function, context: &Context<'_>) {
    for block in function.blocks.keys() {
        let body = &function.blocks[block];
        let Terminator::Branch { test, yes, no, likelihood } = body.terminator else { continue };
        let Test { relation, left: Operand::Name(present), right: Operand::Int(ty, bound) } = test else { continue };
        let is_carried = |next: Name| {
            let mut phis = [yes, no].into_iter().flat_map(|to| function.blocks[to].phis().take(MOST_PHIS_SEARCHED));
            phis.any(|(dest, incoming)| dest == present && incoming.contains(&(block, next.into())))
        };
        let step = body.statements.iter().find_map(|statement| match statement.op {
            Op::Compute(Expr::Binary(BinaryOp::Add, from, Operand::Int(_, step), _)) if from == test.left => {
                statement.dest().filter(|&next| is_carried(next)).map(|next| (next, step))
            }
            _ => None,
        });
        if let Some((next, step)) = step.filter(|_| relation.is_equality() && !function.is_fragment()) {
            let later = Test::new(relation, next.into(), Operand::int(ty, bound.wrapping_add(step)));
            context.note(function, body.span, |print| {
                format!("`{}` becomes `{}`, so that old and new share a register", print.test(test), print.test(later))
            });
            function.blocks[block].terminator = Terminator::Branch { test: later, yes, no, likelihood };
        }
    }
}

/// Moves each `next = present + step`, from one φ to another, down to the first use of `next` in its block.
fn delay_increments(function: &mut Function, context: &Context<'_>) {
    let (mut is_phi, mut feeds_phi) = (EntitySet::<Name>::new(), EntitySet::<Name>::new());
    for (dest, incoming) in function.blocks.values().flat_map(|body| body.phis()) {
        is_phi.insert(dest);
        feeds_phi.extend(incoming.iter().filter_map(|(_, value)| value.as_name()));
    }
    let incremented = |statement: &Statement| match statement.op {
        Op::Compute(Expr::Binary(BinaryOp::Add, Operand::Name(from), Operand::Int(..), _)) if is_phi.contains(from) => {
            statement.dest().filter(|&dest| feeds_phi.contains(dest))
        }
        _ => None,
    };
    let mut waiting = FxHashMap::<Name, Statement>::default();
    for block in function.blocks.keys() {
        let increments: Vec<Name> = function.blocks[block].statements.iter().filter_map(incremented).collect();
        if increments.is_empty() {
            continue;
        }
        context.note(function, function.blocks[block].span, |_| {
            let names: Vec<String> = increments.iter().map(|&name| function.names[name].to_string()).collect();
            format!("the step to {} comes as late as it can, so that old and new share a register", names.join(", "))
        });
        let body = &mut function.blocks[block];
        for statement in std::mem::take(&mut body.statements) {
            if let Some(dest) = incremented(&statement) {
                waiting.insert(dest, statement);
                continue;
            }
            statement.op.for_each_use(|name| body.statements.extend(waiting.remove(&name)));
            body.statements.push(statement);
        }
        // What the closing jump tests comes last, where its flags can serve.
        let mut tested = Vec::new();
        body.terminator.for_each_use(|name| tested.extend(waiting.remove(&name)));
        body.statements.extend(increments.into_iter().filter_map(|name| waiting.remove(&name)).chain(tested));
    }
}
