//! Dead stores: those that are overwritten before anything can read them, and those to a slot that is never read.

use cranelift_entity::{EntitySet, SecondaryMap};
use smallvec::SmallVec;

use super::Touch;
use crate::analysis::alias::{Aliases, Location};
use crate::analysis::definitions::Definitions;
use crate::analysis::{FlowGraph, Object};
use crate::opt::context::Context;
use crate::tac::{Block, Function, Op, Slot};

const MOST_REMEMBERED: usize = 24;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = FlowGraph::of(function);
    let definitions = Definitions::of(function);
    let mut aliases = context.aliases(function, &graph);
    let touches = |op: &Op, aliases: &mut Aliases<'_>| {
        let mut touches = SmallVec::<[Touch; 2]>::new();
        Touch::for_each(op, aliases, context.symbols, |operand| definitions.expr(operand), |touch| touches.push(touch));
        touches
    };
    let mut read_slots = EntitySet::<Slot>::new();
    for statement in
        function.statements().filter(|statement| !function.slots.is_empty() && !matches!(statement.op, Op::Store(..)))
    {
        for touch in touches(&statement.op, &mut aliases) {
            if let Touch::Reads(Location { object: Some(Object::Slot(slot)), .. }) = touch {
                read_slots.insert(slot);
            }
        }
    }

    // For each block, the cells that are sure to be overwritten, from its start on, before they are read.
    let mut doomed = SecondaryMap::<Block, Vec<Location>>::new();
    for &block in graph.reverse_postorder().iter().rev() {
        let mut overwritten = match *graph.successors(block) {
            [only] => doomed[only].clone(),
            [one, other] => doomed[one].iter().copied().filter(|cell| doomed[other].contains(cell)).collect(),
            _ => Vec::new(),
        };
        let mut is_kept = Vec::with_capacity(function.blocks[block].statements.len());
        for statement in function.blocks[block].statements.iter().rev() {
            let touches = touches(&statement.op, &mut aliases);
            let is_volatile = statement.op.access().is_some_and(|access| access.volatile);
            let reason = match touches.last() {
                Some(Touch::Writes(_)) if is_volatile => None,
                Some(Touch::Writes(cell)) if overwritten.iter().any(|later| later.covers(cell)) => {
                    Some("it is overwritten before anything reads it")
                }
                Some(Touch::Writes(cell @ Location { object: Some(Object::Slot(slot)), .. })) => {
                    (!read_slots.contains(*slot) && !aliases.is_reached_by_calls(cell))
                        .then_some("nothing ever reads the variable")
                }
                _ => None,
            };
            is_kept.push(reason.is_none());
            if let Some(reason) = reason {
                context.note(function, statement.span, |print| {
                    format!("`{}` is dead: {reason}", print.statement(statement))
                });
                continue;
            }
            for touch in touches.iter().rev() {
                match touch {
                    Touch::Writes(cell)
                        if overwritten.len() < MOST_REMEMBERED && !matches!(statement.op, Op::VaStart(_)) =>
                    {
                        overwritten.push(*cell)
                    }
                    Touch::Writes(_) => {}
                    // The later store's type says nothing about what an earlier one leaves for this read.
                    _ => overwritten.retain(|cell| !touch.may_touch(&cell.untyped(), &aliases)),
                }
            }
        }
        function.blocks[block].statements.retain(|_| is_kept.pop().expect("there is one for each statement"));
        doomed[block] = overwritten;
    }
}
