//! Loads, stores and calls in a DAG.
//!
//! The builder keeps a list of the cells whose contents are nodes or constants. A load of such a cell needs no node of
//! its own. A store or a call takes each cell that it may change off the list, and so *kills* the load that read it:
//!
//! ```text
//! x = a[i]
//! a[j] = y        j may be i, so this kills a[i]
//! z = a[i]        a new node
//! w = a[j]        y
//! ```

use smallvec::SmallVec;

use super::build::{Current, DagBuilder, Rules};
use super::{EventKind, NodeId, NodeKind};
use crate::analysis::Range;
use crate::analysis::alias::{Aliases, MemoryLocation};
use crate::analysis::linear::Linear;
use crate::opt::algebra::{Values, as_loaded};
use crate::tac::{Access, BinaryOp, Cell, Fragment, Function, MemoryEffect, Name, Op, Operand, Region, Tag, Type};

/// Each store looks at every cell whose contents are known, so a very long block remembers only the latest.
const MOST_KNOWN_CELLS: usize = 48;

/// A cell whose contents are a value of the DAG.
pub struct KnownCell {
    location: MemoryLocation,
    access: Access,
    contents: KnownValue,
}

#[derive(Clone, Copy)]
enum KnownValue {
    Loaded(NodeId),
    Stored(Operand),
}

impl KnownCell {
    /// Whether the cell may be the home of one of a fragment's names.
    pub fn may_be(&self, name: Name, fragment: &Fragment) -> bool {
        matches!(self.access.tag, Tag::Reaches(reach) if fragment.reaches[reach].names.contains(&name))
    }
}

impl<'a> DagBuilder<'a> {
    /// `written` has the statement's own names, of which the alias analysis knows; `region` has the nodes for them.
    fn locate(&mut self, written: &Region, region: &Region) -> MemoryLocation {
        let address = Linear::of(&[region.base, region.index], |operand| self.definition(operand));
        self.aliases.locate(self.aliases.object(written.base, written.index), address, region.size, region.tag)
    }

    fn memory_effects(&self, op: &Op) -> SmallVec<[MemoryEffect<Region>; 2]> {
        let mut effects = SmallVec::new();
        op.for_each_memory_effect(self.context.symbols, |effect| effects.push(effect));
        effects
    }

    pub(super) fn load(&mut self, function: &Function, written: &Op, access: Access, ty: Type) -> Operand {
        let written = written.access().expect("the statement is the same load");
        let location = self.locate(&written.region(), &access.region());
        if let Some(value) = self.known_contents(&location, &access, ty) {
            return value;
        }
        let node = self.reaching_node(function, Op::Load(access), Some(ty), Range::of_cell(access.cell));
        self.remember(KnownCell { location, access, contents: KnownValue::Loaded(node) });
        node.into()
    }

    fn known_contents(&mut self, location: &MemoryLocation, access: &Access, ty: Type) -> Option<Operand> {
        let holds_it = |cell: &&KnownCell| cell.location.starts_with(location) && cell.location.size >= location.size;
        let known = self.known_cells.iter().rfind(holds_it);
        let value = match known.map(|cell| (cell.access.cell, cell.contents)) {
            Some((cell, KnownValue::Loaded(node))) if cell == access.cell && self.nodes[node].ty == Some(ty) => {
                self.event(EventKind::Shared(node));
                return Some(node.into());
            }
            _ if self.rules == Rules::SharingOnly => return None,
            // Taking half of an SSE register costs more than loading it.
            Some((Cell::F64, KnownValue::Stored(_))) if access.cell.size() < 8 => return None,
            Some((_, KnownValue::Stored(value))) => as_loaded(self, value, access.cell, ty)?,
            _ => self.context.constant_at(access, ty).or_else(|| self.joined_halves(location, ty))?,
        };
        self.event(EventKind::Forwarded);
        Some(value)
    }

    /// The cell stored at `offset` bytes into a location, and its value.
    fn stored_within(&self, whole: &MemoryLocation, offset: u64) -> Option<(Access, Operand)> {
        self.known_cells.iter().rev().find_map(|cell| match cell.contents {
            KnownValue::Stored(value)
                if whole.covers(&cell.location) && cell.location.starts_with(&whole.rest_from(offset)) =>
            {
                Some((cell.access, value))
            }
            _ => None,
        })
    }

    /// An eightbyte from the two halves that were stored in it. Loading it would wait for both to reach the cache.
    fn joined_halves(&mut self, location: &MemoryLocation, ty: Type) -> Option<Operand> {
        let half = |offset| {
            self.stored_within(location, offset).filter(|(access, _)| access.cell.size() == 4 && location.size == 8)
        };
        let ((_, low), (_, high)) = half(0).zip(half(4))?;
        let (low, high) = (as_loaded(self, low, Cell::U32, Type::I64)?, as_loaded(self, high, Cell::U32, Type::I64)?);
        let high = self.with_constant(BinaryOp::ShiftLeft, high, 32);
        let whole = self.binary(BinaryOp::Or, low, high);
        as_loaded(self, whole, ty.cell(), ty)
    }

    /// Makes a copy of memory whose every byte is known into stores of those values.
    pub(super) fn copy_known_cells(
        &mut self,
        function: &Function,
        written: &Op,
        [to, from]: [Operand; 2],
        size: u64,
    ) -> Option<()> {
        let (&Op::CopyBytes { to: target, from: source, .. }, Rules::Algebra) = (written, self.rules) else {
            return None;
        };
        let whole = self.locate(&Region::bytes(source, size), &Region::bytes(from, size));
        let (mut cells, mut offset) = (Vec::new(), 0);
        while offset < size {
            let (access, value) = self.stored_within(&whole, offset)?;
            cells.push((offset as i64, access.cell, value));
            offset += u64::from(access.cell.size());
        }
        self.applied("the bytes to copy are known");
        for (offset, cell, value) in cells {
            let store = |base| Op::Store(Access::untyped(base, offset, cell), value);
            self.effect(function, &store(target), store(to), None);
        }
        Some(())
    }

    fn remember(&mut self, cell: KnownCell) {
        if self.known_cells.len() == MOST_KNOWN_CELLS {
            self.known_cells.remove(0);
        }
        self.known_cells.push(cell);
    }

    /// A node that notes what the names that it may reach hold.
    fn reaching_node(&mut self, function: &Function, op: Op, ty: Option<Type>, range: Range) -> NodeId {
        let reached = function.names_reached(&op);
        let reaches = reached.iter().map(|&name| (name, self.value(function, name.into()))).collect();
        let node = self.node(NodeKind::Inner(op), ty, range);
        self.nodes[node].reaches = reaches;
        node
    }

    /// A node that is never shared, and that kills what it may change.
    pub(super) fn effect(&mut self, function: &Function, written: &Op, op: Op, ty: Option<Type>) -> NodeId {
        let node = self.reaching_node(function, op.clone(), ty, Range::ANY);
        for effects in self.memory_effects(written).iter().zip(&self.memory_effects(&op)) {
            match effects {
                (MemoryEffect::Writes(written), MemoryEffect::Writes(region)) => {
                    let location = self.locate(written, region);
                    self.kill(node, |aliases, other| aliases.may_overlap(&location, other));
                    if let Op::Store(access, value) = op
                        && !access.volatile
                        && access.cell != Cell::F80
                    {
                        self.remember(KnownCell { location, access, contents: KnownValue::Stored(value) });
                    }
                }
                (_, effect) if effect.may_write() => self.kill(node, Aliases::is_reached_by_calls),
                _ => {}
            }
        }
        for (name, _) in self.nodes[node].reaches.clone() {
            let after = self.node(NodeKind::Reached(name), Some(function.names.ty(name)), Range::ANY);
            self.current[name] = self.current[name].map(|current| Current { value: after.into(), ..current });
        }
        node
    }

    fn kill(&mut self, by: NodeId, is_changed: impl Fn(&Aliases<'a>, &MemoryLocation) -> bool) {
        let mut known_cells = std::mem::take(&mut self.known_cells);
        known_cells.retain(|cell| {
            let is_killed = is_changed(&self.aliases, &cell.location);
            if let (true, KnownValue::Loaded(load)) = (is_killed, cell.contents) {
                self.nodes[load].killed_by = Some(by);
                self.event(EventKind::Killed { load, by });
            }
            !is_killed
        });
        self.known_cells = known_cells;
    }
}
