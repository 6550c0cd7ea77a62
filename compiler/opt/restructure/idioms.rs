//! Idiom recognition: a loop that fills or copies becomes a call of `memset`, `memcpy` or `memmove`.
//!
//! The loop stays, for short lengths, at which a call costs more, and for a copy that runs on into what it has just
//! written: that repeats a pattern, which `memmove` would not.

use super::LiftedLoop;
use super::build::TreeBuilder;
use super::divert::{ReservedSymbols, divert, in_functions_with_loops};
use super::lower::{Diversion, Gate, Replacement};
use super::survey::{Reference, Survey};
use super::tree::{Guard, Loop, is_among};
use super::workshop::Workshop;
use crate::analysis::LoopId;
use crate::analysis::polynomial::Polynomial;
use crate::opt::algebra::Values;
use crate::opt::context::{Facts, Notes};
use crate::source::Span;
use crate::tac::{BinaryOp, Linkage, Operand, Program, Relation, Symbol, SymbolInfo, SymbolKind, Type, UnaryOp};

const FEWEST_BYTES: i64 = 48;
const FEWEST_ELEMENTS: i64 = 12;

#[derive(Clone, Copy)]
enum Idiom {
    Memset,
    Memcpy,
    Memmove,
}

const NAMES: [&str; 3] = ["memset", "memcpy", "memmove"];

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    if !facts.liberties.may_call_library {
        return;
    }
    let mut reserved = ReservedSymbols::after(&program.symbols);
    let callees = NAMES.map(|name| match program.symbols.iter().find(|(_, info)| &*info.name == name) {
        Some((symbol, info)) => (info.library_name().is_some() && info.kind == SymbolKind::Function).then_some(symbol),
        None => {
            Some(reserved.add(SymbolInfo::new(name.into(), SymbolKind::Function, Linkage::External, Span::default())))
        }
    });
    let diverted = in_functions_with_loops(program, facts, notes, &|function, context| {
        divert(function, context, &mut |shop, id| recognise(shop, id, callees).into())
    });
    if facts.settle(diverted) {
        reserved.declare(&mut program.symbols);
    }
}

fn recognise(shop: &Workshop<'_>, id: LoopId, callees: [Option<Symbol>; 3]) -> Option<Replacement> {
    let loops = &shop.nest.loops;
    let &[block] = &loops[id].blocks[..] else { return None };
    let statements = &shop.function.blocks[block].statements;
    let effects = statements.iter().filter(|statement| !statement.op.is_pure() && !statement.is_phi());
    // A call would keep the nest around from being restructured as a whole.
    let has_sibling =
        || loops.iter().any(|(other, own)| other != id && own.parent.is_some() && own.parent == loops[id].parent);
    let is_in_nest = || has_sibling() && loops[id].parent.is_some_and(|parent| LiftedLoop::lift(shop, parent).is_ok());
    if effects.count() > 2 || !statements.iter().any(|statement| statement.op.has_effect()) || is_in_nest() {
        return None;
    }
    let candidate = LiftedLoop::lift(shop, id).ok().filter(|candidate| candidate.root.carried.is_empty())?;
    let (root, survey, mut builder) = (&candidate.root, Survey::of(&candidate), candidate.builder());
    let store = survey.references.last().filter(|last| last.is_store)?;
    let stride = survey.constant_stride(store, 0).filter(|stride| stride.abs() == store.size())?;
    let fewest = FEWEST_ELEMENTS.max(FEWEST_BYTES / store.size());
    if survey.runs_at_most(0, fewest) {
        return None;
    }
    let lowest = |builder: &mut TreeBuilder<'_>, reference: &Reference| {
        let first = reference.address.clone() - &Polynomial::term(&[root.index.into()], stride);
        builder.polynomial(&(first + &(&(survey.levels[0].count.clone() + -1) * stride.min(0))))
    };
    let (to, value) = (lowest(&mut builder, store), root.body[store.position].stored()?);
    let size = builder.with_constant(BinaryOp::Mul, root.count, store.size());
    let (idiom, source, is_safe): (_, _, Guard) = match &survey.references[..] {
        [_] => (Idiom::Memset, repeated_byte(&mut builder, root, value, store.size())?, None),
        [load, _] if root.body[load.position].dest() == value.as_name() && load.size() == store.size() => {
            survey.constant_stride(load, 0).filter(|&own| own == stride && !load.is_store)?;
            let from = lowest(&mut builder, load);
            let (ahead, behind) = if stride > 0 { (to, from) } else { (from, to) };
            let lead = builder.binary(BinaryOp::Sub, ahead, behind);
            match survey.may_depend(load, store, &[]) {
                true => (Idiom::Memmove, from, Some(builder.test(Relation::AboveEqual, lead, size))),
                false => (Idiom::Memcpy, from, None),
            }
        }
        _ => return None,
    };
    // With a known lead the test may be seen to fail.
    let lead = survey.references[0].address.offset_from(&store.address).map(|offset| -offset * stride.signum());
    if lead.is_some_and(|lead| (1..fewest * store.size()).contains(&lead)) {
        return None;
    }
    let is_long = builder.test(Relation::Greater, root.count, Operand::i64(fewest));
    let condition = builder.both(Some(is_long), is_safe).unwrap_or(is_long);
    let mut call = builder.another();
    call.call(None, Operand::Symbol(callees[idiom as usize]?, 0), &[to, source, size], None);
    call.nodes.extend(candidate.after.iter().cloned());
    let text = format!("replaced by {}, for more than {fewest} elements", NAMES[idiom as usize]);
    shop.context.remark(root.span, text.as_str().into());
    let gates = vec![Gate { nodes: Vec::new(), condition }];
    Some(Replacement { id, nodes: builder.nodes, diversion: Some(Diversion { gates, nodes: call.nodes }) })
}

/// The byte that `memset` is to store, if all the element's bytes are the same.
fn repeated_byte(builder: &mut TreeBuilder<'_>, root: &Loop, value: Operand, size: i64) -> Option<Operand> {
    match value.as_bits().map(i64::to_le_bytes) {
        Some(bytes) => {
            bytes[..size as usize].iter().all(|&byte| byte == bytes[0]).then(|| Operand::i32(bytes[0].into()))
        }
        None if size > 1 || is_among(value, &root.own_names()) => None,
        None if builder.type_of(value) == Type::I64 => Some(builder.unary(Type::I32, UnaryOp::Truncate, value)),
        None => Some(value),
    }
}
