//! Dead stores: those that are overwritten before anything can read them, and those to a slot that is never read.
//!
//! A backward scan keeps the cells that are sure to be overwritten. A store adds its cell, and a read takes away each
//! that it may overlap. A block starts from the cells on which its successors agree.
//!
//! ```text
//! a[0] = 1        dead
//! b[0] = 2        not dead, if p may point there
//! x = *p          where p cannot point into a
//! a[0] = 3
//! b[0] = 4
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::analysis::alias::{Aliases, MemoryLocation};
use crate::analysis::definitions::Definitions;
use crate::analysis::{Footprint, MemoryObject, MemoryUse};
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{Block, Function, Op, Slot};

const MOST_REMEMBERED: usize = 24;

struct Sweeper<'a> {
    definitions: &'a Definitions,
    aliases: Aliases<'a>,
    read_slots: EntitySet<Slot>,
    context: &'a Context<'a>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = context.graph(function);
    let (definitions, aliases) = (&context.definitions(function), context.aliases(function));
    let mut sweeper = Sweeper { definitions, aliases, read_slots: EntitySet::new(), context };
    if !function.slots.is_empty() {
        sweeper.find_read_slots(function);
    }
    // For each block, the cells that are sure to be overwritten, from its start on, before they are read.
    let mut overwritten_from = SecondaryMap::<Block, Vec<MemoryLocation>>::new();
    for &block in graph.reverse_postorder().iter().rev() {
        let mut overwritten = match *graph.successors(block) {
            [only] => overwritten_from[only].clone(),
            [one, other] => {
                overwritten_from[one].iter().copied().filter(|cell| overwritten_from[other].contains(cell)).collect()
            }
            _ => Vec::new(),
        };
        sweeper.sweep(function, block, &mut overwritten);
        overwritten_from[block] = overwritten;
    }
}

impl Sweeper<'_> {
    fn footprint(&mut self, op: &Op) -> Footprint {
        self.aliases.footprint(op, self.context.symbols, self.definitions)
    }

    fn find_read_slots(&mut self, function: &Function) {
        for statement in function.statements().filter(|statement| !matches!(statement.op, Op::Store(..))) {
            for touch in self.footprint(&statement.op) {
                if let MemoryUse::Reads(MemoryLocation { object: Some(MemoryObject::Slot(slot)), .. }) = touch {
                    self.read_slots.insert(slot);
                }
            }
        }
    }

    /// Turns `overwritten` from the state at the block's end into that at its start.
    fn sweep(&mut self, function: &mut Function, block: Block, overwritten: &mut Vec<MemoryLocation>) {
        let mut dead = Vec::new();
        for (at, statement) in function.blocks[block].statements.iter().enumerate().rev() {
            let touches = self.footprint(&statement.op);
            if let Some(MemoryUse::Writes(cell)) = touches.last()
                && statement.op.access().is_none_or(|access| !access.volatile)
                && let Some(reason) = self.why_dead(cell, overwritten)
            {
                self.context.note(function, statement.span, |print| {
                    format!("`{}` is dead: {reason}", print.statement(statement))
                });
                dead.push(at);
                continue;
            }
            for touch in touches.iter().rev() {
                match touch {
                    MemoryUse::Writes(cell) if overwritten.len() < MOST_REMEMBERED => overwritten.push(*cell),
                    MemoryUse::Writes(_) => {}
                    // The later store's type says nothing about what an earlier one leaves for this read.
                    _ => overwritten.retain(|cell| !touch.may_touch(&cell.untyped(), &self.aliases)),
                }
            }
        }
        edit::remove_all(&mut function.blocks[block], dead.into_iter().rev());
    }

    fn why_dead(&self, cell: &MemoryLocation, overwritten: &[MemoryLocation]) -> Option<&'static str> {
        if overwritten.iter().any(|later| later.covers(cell)) {
            return Some("it is overwritten before anything reads it");
        }
        let is_unread = matches!(cell.object, Some(MemoryObject::Slot(slot)) if !self.read_slots.contains(slot));
        (is_unread && !self.aliases.is_reached_by_calls(cell)).then_some("nothing ever reads the variable")
    }
}
