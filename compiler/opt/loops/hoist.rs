//! Loop-invariant code motion: what a loop computes the same in every round is computed once, in its preheader.
//!
//! There it runs even if the loop would have skipped it. That is harmless for most operators, but a division may trap
//! and a load may fault, so those move only if they cannot, or were sure to run.

use super::Nest;
use crate::analysis::LoopId;
use crate::analysis::alias::Aliases;
use crate::analysis::definitions::{Definitions, Site};
use crate::analysis::frequency::Frequencies;
use crate::analysis::induction::Induction;
use crate::opt::context::Context;
use crate::opt::memory::Touch;
use crate::tac::{Effects, Function, Op, Statement};

/// In a loop with more writes than this, no load is tried.
const MOST_WRITES: usize = 200;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function) else { return };
    let frequencies = Frequencies::of(function, &nest.graph, &nest.loops);
    let mut definitions = Definitions::of(function);
    let mut aliases = context.aliases(function, &nest.graph);
    for (id, found) in nest.loops.iter() {
        let preheader = nest.preheader(id);
        let sites = movable(function, &nest, id, &frequencies, &definitions, &mut aliases, context);
        let mut moved = Vec::new();
        for in_block in sites.chunk_by(|one, other| one.block == other.block) {
            let (mut wanted, mut positions) = (in_block.iter().peekable(), 0..);
            moved.extend(function.blocks[in_block[0].block].statements.extract_if(.., |_| {
                let at = positions.next();
                wanted.next_if(|site| Some(site.at) == at).is_some()
            }));
        }
        for statement in moved {
            context.note(function, statement.span, |print| {
                let memory =
                    if matches!(statement.op, Op::Load(_)) { ", and nothing in it can write the cell" } else { "" };
                format!(
                    "`{}` left loop {}: its operands do not change in it{memory}",
                    print.statement(&statement),
                    function.block_name(found.header)
                )
            });
            definitions
                .note(&statement, Site { block: preheader, at: function.blocks[preheader].statements.len() as u32 });
            function.blocks[preheader].statements.push(statement);
        }
    }
    nest.finish(function);
}

fn movable(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    frequencies: &Frequencies,
    definitions: &Definitions,
    aliases: &mut Aliases<'_>,
    context: &Context<'_>,
) -> Vec<Site> {
    let definition = |operand| definitions.expr(operand);
    let mut writes = Vec::new();
    for statement in nest.loops[id]
        .blocks
        .iter()
        .flat_map(|&block| &function.blocks[block].statements)
        .filter(|statement| statement.op.has_effect())
    {
        Touch::for_each(&statement.op, aliases, context.symbols, definition, |touch| {
            writes.extend(touch.writes().then_some(touch))
        });
    }
    let steady = nest.blocks_run_in_every_round(function, id);
    let header = nest.loops[id].header;
    let first_call = function.blocks[header]
        .statements
        .iter()
        .position(|statement| matches!(statement.op, Op::Call(_)))
        .unwrap_or(0);
    let entries = frequencies.runs(nest.preheader(id));
    Induction::of(function, definitions, &nest.loops, id).invariants(function, |site, statement: &Statement| {
        let is_sure = || {
            (site.block == header && site.at as usize <= first_call)
                || steady.binary_search_by_key(&nest.graph.rank(site.block), |&block| nest.graph.rank(block)).is_ok()
        };
        // What seldom runs in the loop would cost more outside it, and take a register all the while.
        frequencies.runs(site.block) > entries
            && match (&statement.op, statement.dest) {
                (Op::Copy(_), _) => true,
                (Op::Compute(expr), Some(dest)) => !expr.may_trap(function.names.ty(dest)) || is_sure(),
                (Op::Load(access), _) if !access.volatile && writes.len() <= MOST_WRITES => {
                    let cell = aliases.locate_access(access, definition);
                    (is_sure() || context.is_always_readable(function, access))
                        && !writes.iter().any(|write| write.may_touch(&cell, aliases))
                }
                // Such as the functions behind `errno` and `isdigit`, which give the address of a table.
                (Op::Call(call), Some(dest)) => {
                    let is_library = call.direct_callee().is_some_and(|callee| !context.symbols[callee].defined);
                    let next = function.blocks[site.block].statements[site.at as usize + 1..]
                        .iter()
                        .find(|later| matches!(later.op, Op::Call(_) | Op::SecondResult));
                    is_library
                        && call.arguments.is_empty()
                        && call.effects(context.symbols) == Effects::None
                        && function.names.ty(dest).is_integer()
                        && next.is_none_or(|next| next.op != Op::SecondResult)
                }
                _ => false,
            }
    })
}
