//! What has happened to memory on the way to a statement, and so what a cell is known to hold there.
//!
//! The loads, stores and calls of a block form a chain, which goes on into the block's predecessor. To learn about a
//! cell, walk back along the chain until an event reads or writes that very cell, or may have changed it. Where paths
//! meet, the walk jumps to the immediate dominator, provided that nothing on any path between may change the cell.
//!
//! ```text
//! a[0] = x            the walk ends here: the cell holds x
//! a[8] = y            passed: the same sum with another constant
//! call f()            passed only if no pointer to a has escaped
//! z = a[0]
//! ```

use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};

use crate::analysis::alias::{Aliases, MemoryLocation};
use crate::analysis::definitions::sites;
use crate::analysis::linear::Linear;
use crate::analysis::{Dominators, FlowGraph, Lists, MemoryObject, MemoryUse, sized_map};
use crate::opt::context::Context;
use crate::tac::{Access, Block, Expr, Function, MemoryEffect, Op, Operand, Statement, Symbols};

/// The limits that keep each question's cost constant.
const MOST_STEPS: usize = 150;
const MOST_BLOCKS_BETWEEN: usize = 60;
const MOST_WRITES_BETWEEN: usize = 40;

#[derive(Clone, Copy, PartialEq, Eq)]
pub struct EventId(u32);
entity_impl!(EventId);

#[derive(Clone, Copy)]
pub enum Contents {
    /// The cell's first bytes are those of this value.
    Value(Operand),
    Zeros,
}

#[derive(Clone, Copy)]
enum MemoryEvent {
    /// With what the memory holds afterwards, if that is known.
    Use(MemoryUse, Option<Contents>),
    /// The start of a block with several ways in.
    Join(Block),
}

/// Why a walk ended.
pub enum WalkEnd {
    /// What this cell, which covers the one asked about, holds.
    Contents(Contents, MemoryLocation),
    /// It got to the start of the block that it was to stop at.
    Start,
    Nothing,
}

pub struct History<'a> {
    pub aliases: Aliases<'a>,
    symbols: &'a Symbols,
    graph: Rc<FlowGraph>,
    dominators: Rc<Dominators>,
    /// Each with the event before it.
    events: PrimaryMap<EventId, (MemoryEvent, Option<EventId>)>,
    block: Block,
    /// Each block's last event so far.
    ends: SecondaryMap<Block, Option<EventId>>,
    writes: Lists<Block, MemoryUse>,
    /// For each join, once asked.
    between: SecondaryMap<Block, Option<Between>>,
}

/// What may be written on the paths from a join's immediate dominator to the join.
#[derive(Clone)]
enum Between {
    Writes(Vec<MemoryUse>),
    TooMany,
}

impl<'a> History<'a> {
    pub fn new(function: &Function, context: &'a Context<'a>) -> History<'a> {
        let (graph, dominators) = (context.graph(function), context.dominators(function));
        let mut aliases = context.aliases(function);
        let definitions = context.definitions(function);
        let mut writes = Vec::new();
        for (site, statement) in sites(function, function.blocks.keys()) {
            let own = aliases.writes(&statement.op, context.symbols, &definitions);
            writes.extend(own.into_iter().map(|write| (site.block, write)));
        }
        History {
            aliases,
            symbols: context.symbols,
            writes: Lists::new(graph.block_count(), &writes),
            ends: sized_map(graph.block_count()),
            graph,
            dominators,
            events: PrimaryMap::with_capacity(function.statement_count()),
            block: Block::FIRST,
            between: SecondaryMap::new(),
        }
    }

    /// Starts a block, which must come after its immediate dominator.
    pub fn enter(&mut self, block: Block) {
        self.block = block;
        self.ends[block] = self.dominators.immediate(block).and_then(|above| self.ends[above]);
        if self.graph.predecessors(block).len() > 1 {
            self.add(MemoryEvent::Join(block));
        }
    }

    fn add(&mut self, event: MemoryEvent) {
        self.ends[self.block] = Some(self.events.push((event, self.ends[self.block])));
    }

    pub fn end_of(&self, block: Block) -> Option<EventId> {
        self.ends[block]
    }

    /// The object that `op` writes, or else reads. Ask before its operands are replaced by names that are new.
    pub fn object_of(&self, op: &Op) -> Option<MemoryObject> {
        let mut last = None;
        op.for_each_memory_effect(self.symbols, |effect| {
            last = effect.place().map(|region| (region.base, region.index))
        });
        last.and_then(|(base, index)| self.aliases.object(base, index))
    }

    pub fn locate(&mut self, object: Option<MemoryObject>, address: Linear, access: &Access) -> MemoryLocation {
        self.aliases.locate(object, address, access.cell.size().into(), access.tag)
    }

    /// Adds the statement to the chain. For a load, gives what its cell holds, if that is known. For a store, gives
    /// what it could store to no effect.
    pub fn record(
        &mut self,
        statement: &Statement,
        object: Option<MemoryObject>,
        definition: impl Fn(Operand) -> Option<Expr>,
    ) -> Option<Contents> {
        let contents = match statement.op {
            Op::Load(access) | Op::Store(access, _) if access.volatile => None,
            Op::Load(_) => statement.dest().map(|dest| Contents::Value(dest.into())),
            Op::Store(_, value) => Some(Contents::Value(value)),
            Op::ZeroBytes { .. } => Some(Contents::Zeros),
            _ => None,
        };
        let mut before = None;
        statement.op.for_each_memory_effect(self.symbols, |effect| {
            if !effect.may_write() && contents.is_none() {
                return;
            }
            let effect = effect.map(|region| {
                let address = Linear::of(&[region.base, region.index], &definition);
                self.aliases.locate(object, address, region.size, region.tag)
            });
            before = match (effect, contents) {
                (MemoryEffect::Reads(cell), _) => self.last_seen(&cell).map(|(contents, _)| contents),
                (MemoryEffect::Writes(cell), Some(Contents::Value(_))) => self.before_store(&cell),
                _ => None,
            };
            self.add(MemoryEvent::Use(effect, contents));
        });
        before
    }

    fn last_seen(&mut self, location: &MemoryLocation) -> Option<(Contents, MemoryLocation)> {
        match self.walk(self.ends[self.block], location, None) {
            WalkEnd::Contents(contents, cell) => Some((contents, cell)),
            WalkEnd::Start | WalkEnd::Nothing => None,
        }
    }

    /// A store of the same bits still matters if it gives allocated memory another type.
    fn before_store(&mut self, location: &MemoryLocation) -> Option<Contents> {
        let (contents, cell) = self.last_seen(&location.untyped())?;
        cell.has_type_of(location).then_some(contents)
    }

    /// Walks back from `event`, but not past the start of `stop`.
    pub fn walk(&mut self, mut event: Option<EventId>, location: &MemoryLocation, stop: Option<Block>) -> WalkEnd {
        for _ in 0..MOST_STEPS {
            let Some((this, earlier)) = event.map(|event| self.events[event]) else { break };
            match this {
                MemoryEvent::Use(MemoryUse::Reads(cell) | MemoryUse::Writes(cell), Some(contents))
                    if cell.covers(location) && (cell.starts_with(location) || matches!(contents, Contents::Zeros)) =>
                {
                    return WalkEnd::Contents(contents, cell);
                }
                MemoryEvent::Use(touch, _) if touch.may_write() && touch.may_touch(location, &self.aliases) => break,
                MemoryEvent::Join(block) if Some(block) == stop => return WalkEnd::Start,
                MemoryEvent::Join(block)
                    if self.may_write_before(block, |write, aliases| write.may_touch(location, aliases)) =>
                {
                    break;
                }
                _ => event = earlier,
            }
        }
        WalkEnd::Nothing
    }

    /// Whether nothing that a callee could read has been written since `earlier`, which must be on the way here.
    pub fn is_same_to_callees_as(&mut self, earlier: Option<EventId>) -> bool {
        let is_seen = |touch: &MemoryUse, aliases: &Aliases<'_>| {
            touch.may_write() && touch.place().is_none_or(|place| aliases.is_reached_by_calls(place))
        };
        let mut event = self.ends[self.block];
        for _ in 0..MOST_STEPS {
            let Some((this, before)) = event.filter(|_| event != earlier).map(|event| self.events[event]) else {
                break;
            };
            match this {
                MemoryEvent::Use(touch, _) if is_seen(&touch, &self.aliases) => break,
                MemoryEvent::Join(block) if self.may_write_before(block, is_seen) => break,
                _ => event = before,
            }
        }
        event == earlier
    }

    fn may_write_before(&mut self, join: Block, matters: impl Fn(&MemoryUse, &Aliases<'_>) -> bool) -> bool {
        if self.between[join].is_none() {
            self.between[join] = Some(self.writes_before(join));
        }
        match &self.between[join] {
            Some(Between::Writes(writes)) => writes.iter().any(|write| matters(write, &self.aliases)),
            _ => true,
        }
    }

    fn writes_before(&self, join: Block) -> Between {
        let above = self.dominators.immediate(join);
        let (mut blocks, mut writes) = (Vec::new(), Vec::new());
        let mut pending = vec![join];
        while let Some(later) = pending.pop() {
            for &block in self.graph.predecessors(later).iter().filter(|&&block| Some(block) != above) {
                if blocks.contains(&block) {
                    continue;
                }
                if blocks.len() == MOST_BLOCKS_BETWEEN || writes.len() + self.writes[block].len() > MOST_WRITES_BETWEEN
                {
                    return Between::TooMany;
                }
                blocks.push(block);
                pending.push(block);
                writes.extend(&self.writes[block]);
            }
        }
        Between::Writes(writes)
    }
}
