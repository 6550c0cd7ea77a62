//! Stores to neighbouring cells become one, if together they write a constant or the bytes of one value.

use super::{Byte, ByteOrder, ByteOrigins, ByteTable, reversed, run_in_name};
use crate::analysis::linear::Linear;
use crate::opt::algebra::{Emitter, Values};
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{Access, BinaryOp, Block, Cell, Function, Op, Operand, Statement, Tag, Type, UnaryOp};

/// Bounds the comparing of stores with each other.
const LONGEST_RUN: usize = 32;

struct Store {
    at: usize,
    access: Access,
    address: Linear,
    bytes: ByteOrigins,
}

impl Store {
    fn end(&self) -> i128 {
        i128::from(self.address.constant) + i128::from(self.access.cell.size())
    }

    fn may_join(&self, run: &[Store]) -> bool {
        let is_apart =
            |other: &Store| self.end() <= other.address.constant.into() || other.end() <= self.address.constant.into();
        run.len() < LONGEST_RUN && run.iter().all(|other| other.address.terms == self.address.terms && is_apart(other))
    }
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let is_narrow = |statement: &&Statement| matches!(statement.op, Op::Store(access, _) if access.cell.size() < 8);
    let has_several = |&block: &Block| function.blocks[block].statements.iter().filter(is_narrow).nth(1).is_some();
    let runs: Vec<_> =
        function.blocks.keys().filter(has_several).map(|own| (own, runs(function, own, context))).collect();
    for (block, runs) in runs {
        let (mut insertions, mut merged) = (Vec::new(), Vec::new());
        for mut run in runs {
            run.sort_by_key(|store| store.address.constant);
            let mut rest = &run[..];
            while !rest.is_empty() {
                let count = [8, 4, 2].into_iter().find_map(|size| {
                    let group = filling(rest, size)?;
                    insertions.extend(merge(function, block, group, context)?);
                    merged.extend(group.iter().map(|store| store.at));
                    Some(group.len())
                });
                rest = &rest[count.unwrap_or(1)..];
            }
        }
        merged.sort_unstable();
        edit::remove_all(&mut function.blocks[block], merged.iter().copied());
        insertions.iter_mut().for_each(|(at, _)| *at -= merged.partition_point(|gone| gone < at));
        edit::insert_all(&mut function.blocks[block], insertions);
    }
}

/// The stores of a run are at constant distances and do not overlap, and nothing between them touches memory. So they
/// may be made in any order.
fn runs(function: &Function, block: Block, context: &Context<'_>) -> Vec<Vec<Store>> {
    let (definitions, mut provenance) = (context.definitions(function), ByteTable::default());
    let (mut runs, mut run) = (Vec::new(), Vec::new());
    for (at, statement) in function.blocks[block].statements.iter().enumerate() {
        provenance.note(statement, &function.names);
        let store = match statement.op {
            ref op if op.is_pure() => continue,
            Op::Store(access, value) if access.cell.size() < 8 && !access.volatile => {
                let address = Linear::of(&[access.base, access.index], |operand| definitions.expr(operand));
                Some(Store { at, access, address, bytes: provenance.of(value, &function.names) })
            }
            _ => None,
        };
        if !run.is_empty() && store.as_ref().is_none_or(|store| !store.may_join(&run)) {
            runs.push(std::mem::take(&mut run));
        }
        run.extend(store);
    }
    runs.push(run);
    runs
}

/// The first few of `stores`, if they write just `size` bytes with no gap.
fn filling(stores: &[Store], size: u32) -> Option<&[Store]> {
    let last =
        stores.iter().position(|store| store.end() == i128::from(stores[0].address.constant) + i128::from(size))?;
    let written: u32 = stores[..=last].iter().map(|store| store.access.cell.size()).sum();
    (last > 0 && written == size).then(|| &stores[..=last])
}

/// The statements that do the work of `group`, in the place of its last store.
fn merge(
    function: &mut Function,
    block: Block,
    group: &[Store],
    context: &Context<'_>,
) -> Option<Vec<(usize, Statement)>> {
    let bytes: Vec<Byte> =
        group.iter().flat_map(|store| &store.bytes[..store.access.cell.size() as usize]).copied().collect();
    let (cell, at) = (Cell::of_size(bytes.len() as u64)?, group.iter().map(|store| store.at).max()?);
    let span = function.blocks[block].statements[at].span;
    let mut emitter = Emitter::new(function, context.symbols, span);
    let value = constant(&bytes, cell.ty()).or_else(|| part_of_name(&mut emitter, &bytes, cell.ty()))?;
    emitter.effect(Op::Store(Access { cell, tag: Tag::ANY, ..group[0].access }, value));
    let statements = emitter.before(at).collect();
    context.note(function, span, |_| format!("{} stores to neighbouring cells become one", group.len()));
    Some(statements)
}

fn constant(bytes: &[Byte], ty: Type) -> Option<Operand> {
    let append =
        |bits: i64, &byte: &Byte| if let Byte::Constant(own) = byte { Some(bits << 8 | i64::from(own)) } else { None };
    Some(Operand::int(ty, bytes.iter().rev().try_fold(0, append)?))
}

fn part_of_name(emitter: &mut Emitter<'_>, bytes: &[Byte], ty: Type) -> Option<Operand> {
    let (name, first, order) = run_in_name(bytes)?;
    let mut value = emitter.with_constant(BinaryOp::UnsignedShiftRight, name.into(), 8 * first);
    if emitter.type_of(value) != ty {
        value = emitter.unary(ty, UnaryOp::Truncate, value);
    }
    Some(if order == ByteOrder::BigEndian { reversed(emitter, value, bytes.len()) } else { value })
}
