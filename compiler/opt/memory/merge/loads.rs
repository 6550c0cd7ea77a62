//! A value that is put together from neighbouring bytes of memory becomes one load, and one that is put together from
//! another's bytes in reverse becomes a byte swap.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::{Byte, ByteOrder, ByteTable, ZERO, reversed, run_in_name, run_of};
use crate::analysis::definitions::{Site, sites};
use crate::analysis::linear::Linear;
use crate::opt::algebra::Emitter;
use crate::opt::context::Context;
use crate::opt::edit;
use crate::tac::{Access, BinaryOp, Block, Cell, Expr, Function, Name, Op, Operand, Statement, Tag};

struct Load {
    site: Site,
    access: Access,
    address: Linear,
    /// How many statements with an effect come before it. Loads of one block with the same count see the same memory.
    epoch: u32,
}

/// Where the bytes of a value are to be had all at once.
enum WideLoad {
    /// By this access, made in the place of the last of the old loads.
    Memory(Access, Site),
    Name(Name),
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let moves_bytes = |statement: &Statement| {
        matches!(statement.op, Op::Compute(Expr::Binary(BinaryOp::ShiftLeft, _, Operand::Int(_, 8), _)))
    };
    if !function.statements().any(moves_bytes) {
        return;
    }
    let mut insertions = SecondaryMap::<Block, Vec<(usize, Statement)>>::new();
    for (site, source, count, order) in assembled_values(function, context) {
        let (span, ty) = (function[site].span, function.names.ty(function[site].results[0]));
        context.note(function, span, |print| {
            let becomes = if let WideLoad::Name(_) = source { "a byte swap" } else { "one load" };
            format!("`{}` only puts {count} bytes together, so it becomes {becomes}", print.statement(&function[site]))
        });
        let mut emitter = Emitter::new(function, context.symbols, span);
        let whole = match source {
            WideLoad::Name(name) => name.into(),
            WideLoad::Memory(access, last) => {
                let loaded = emitter.temporary(ty, Op::Load(access));
                insertions[last.block].extend(emitter.before(last.at as usize + 1));
                loaded
            }
        };
        let value = if order == ByteOrder::BigEndian { reversed(&mut emitter, whole, count) } else { whole };
        insertions[site.block].extend(emitter.before(site.at as usize));
        function[site].op = Op::Copy(value);
    }
    for (block, body) in &mut function.blocks {
        edit::insert_all(body, std::mem::take(&mut insertions[block]));
    }
}

/// Each statement that completes a value of 2, 4 or 8 bytes, with their source, count and order.
fn assembled_values(function: &Function, context: &Context<'_>) -> Vec<(Site, WideLoad, usize, ByteOrder)> {
    let (graph, definitions) = (context.graph(function), context.definitions(function));
    let (mut provenance, mut loads, mut epoch) = (ByteTable::default(), FxHashMap::default(), 0);
    let mut found = Vec::new();
    for (site, statement) in sites(function, graph.reverse_postorder().iter().copied()) {
        epoch += u32::from(statement.op.has_effect());
        let bytes = provenance.note(statement, &function.names);
        match (&statement.op, bytes) {
            (&Op::Load(access), _) if access.cell.is_unsigned() && !access.volatile => {
                let address = Linear::of(&[access.base, access.index], |operand| definitions.expr(operand));
                loads.insert(statement.results[0], Load { site, access, address, epoch });
            }
            (Op::Compute(Expr::Binary(BinaryOp::Or | BinaryOp::Xor | BinaryOp::Add, ..)), Some(bytes)) => {
                let count = bytes.iter().rposition(|&byte| byte != ZERO).map_or(0, |last| last + 1);
                let swap = || {
                    let (name, first, order) = run_in_name(&bytes[..count])?;
                    let is_whole = first == 0 && function.names.ty(name) == function.names.ty(statement.results[0]);
                    (is_whole && order == ByteOrder::BigEndian).then_some((WideLoad::Name(name), order))
                };
                if matches!(count, 2 | 4 | 8)
                    && let Some((source, order)) = swap().or_else(|| in_memory(&bytes[..count], &loads))
                {
                    found.push((site, source, count, order));
                }
            }
            _ => {}
        }
    }
    found
}

fn in_memory(bytes: &[Byte], loads: &FxHashMap<Name, Load>) -> Option<(WideLoad, ByteOrder)> {
    let loaded = |&byte: &Byte| if let Byte::Of(name, at) = byte { Some((loads.get(&name)?, at)) } else { None };
    let parts: Vec<(&Load, u8)> = bytes.iter().map(loaded).collect::<Option<_>>()?;
    let offsets: Vec<i64> = parts.iter().map(|&(load, at)| load.address.constant.wrapping_add(at.into())).collect();
    let (start, order) = run_of(&offsets)?;
    let (first, _) = parts.iter().find(|(load, _)| load.address.constant == start)?;
    let is_like_first = |(load, _): &(&Load, u8)| {
        (load.site.block, load.epoch, &load.address.terms) == (first.site.block, first.epoch, &first.address.terms)
    };
    let last = parts.iter().map(|(load, _)| load.site).max_by_key(|site| site.at)?;
    let access = Access { cell: Cell::of_size(bytes.len() as u64)?, tag: Tag::ANY, ..first.access };
    let is_new = parts.iter().any(|(load, _)| load.site != last);
    (is_new && parts.iter().all(is_like_first)).then_some((WideLoad::Memory(access, last), order))
}
