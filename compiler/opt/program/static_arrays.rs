//! A local array that is filled with constants and then only read becomes a constant of the program, so that no call
//! has to fill it again.
//!
//! ```text
//! days[0] = 31                        .L.table: 31, 28, ...
//! days[4] = 28
//! ...
//! n = days[t1]                        n = .L.table[t1]
//! ```

use std::collections::BTreeMap;

use crate::analysis::definitions::{Site, sites};
use crate::analysis::{FlowGraph, MemoryObject, Pointers};
use crate::opt::context::{Facts, Notes};
use crate::opt::edit;
use crate::tac::{Form, Function, Op, Operand, Parameter, Program, Slot, Statement, Symbols};

const FEWEST_STORES: usize = 4;
const LARGEST: u64 = 1 << 16;

/// What has been seen of one slot, in program order.
#[derive(Default)]
struct Filling {
    writes: Vec<Site>,
    bytes: Vec<u8>,
    is_read_since: bool,
    is_variable: bool,
}

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    for at in 0..program.functions.len() {
        let mut dropped = Vec::new();
        for (slot, Filling { writes, bytes, .. }) in constant_slots(&program.functions[at], &program.symbols) {
            let function = &program.functions[at];
            let (span, align) = (function[writes[0]].span, function.slots[slot].align);
            notes.note(function.symbol, span, || {
                format!(
                    "{} becomes a constant: it is filled with constants, and then only read",
                    function.slots[slot].spelling
                )
            });
            let table = facts.add_table(program, bytes, Vec::new(), align, span);
            program.functions[at].blocks.values_mut().for_each(|body| {
                body.for_each_operand_mut(|operand| match *operand {
                    Operand::Slot(own, offset) if own == slot => *operand = Operand::Symbol(table, offset),
                    _ => {}
                })
            });
            dropped.extend(writes);
        }
        dropped.sort_by_key(|site| (site.block, site.at));
        for in_block in dropped.chunk_by(|one, other| one.block == other.block) {
            let body = &mut program.functions[at].blocks[in_block[0].block];
            edit::remove_all(body, in_block.iter().map(|site| site.at as usize));
        }
    }
}

/// All writes of such a slot lie in one block, with no read between them. A read then finds either all of them done, or
/// a value that C leaves open.
fn constant_slots(function: &Function, symbols: &Symbols) -> Vec<(Slot, Filling)> {
    let fills = |statement: &&Statement| matches!(statement.op, Op::Store(access, value) if matches!(access.base, Operand::Slot(..)) && value.as_bits().is_some());
    if function.form != Form::Ssa || function.statements().filter(fills).nth(FEWEST_STORES - 1).is_none() {
        return Vec::new();
    }
    let (pointers, mut slots) =
        (Pointers::of(function, &FlowGraph::of(function), symbols), BTreeMap::<Slot, Filling>::new());
    for (site, statement) in sites(function, function.blocks.keys()) {
        statement.op.for_each_memory_effect(symbols, |effect| {
            let Some(region) = effect.place() else { return };
            let Some(MemoryObject::Slot(slot)) = pointers.object(region.base, region.index) else { return };
            let filling = slots.entry(slot).or_default();
            filling.is_variable |=
                region.volatile || (effect.may_write() && filling.write(function, slot, site).is_none());
            filling.is_read_since |= !effect.may_write() && !filling.writes.is_empty();
        });
    }
    let is_constant = |(slot, filling): &(Slot, Filling)| {
        let is_given = function.parameters.contains(&Parameter::Bytes(*slot));
        !filling.is_variable
            && filling.writes.len() >= FEWEST_STORES
            && !is_given
            && !pointers.escapes(MemoryObject::Slot(*slot))
    };
    slots.into_iter().filter(is_constant).collect()
}

impl Filling {
    fn write(&mut self, function: &Function, slot: Slot, site: Site) -> Option<()> {
        let size = function.slots[slot].size;
        if self.is_read_since || size > LARGEST || self.writes.first().is_some_and(|first| first.block != site.block) {
            return None;
        }
        let (start, written) = match function[site].op {
            Op::Store(access, value) => {
                let bytes = value.as_bits()?.to_le_bytes().get(..access.cell.size() as usize)?.to_vec();
                (access.base.displaced(access.index.as_int()?)?, bytes)
            }
            Op::ZeroBytes { to, size: count } if count <= size => (to, vec![0; count as usize]),
            _ => return None,
        };
        self.bytes.resize(size as usize, 0);
        let offset = usize::try_from(start.split_offset().1).ok().filter(|_| matches!(start, Operand::Slot(..)))?;
        self.bytes.get_mut(offset..offset + written.len())?.copy_from_slice(&written);
        self.writes.push(site);
        Some(())
    }
}
