//! The way out of SSA form.
//!
//! A φ is a copy on each edge into its block. Most of those copies need not exist: if the φ's name and an operand are
//! never live together, they can be one name. That is tried for the edges that run most often first. The copies
//! left on an edge must act at once, since one may overwrite what another reads, as when two variables swap.
//!
//! ```text
//! L:  i.1 = φ(0, i.2)                 i.1 = 0             a constant needs its copy
//!     i.2 = i.1 + 1               L:  i.1 = i.1 + 1       but the two versions can be one name
//!     if i.2 < n goto L               if i.1 < n goto L
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::intervals::Groups;
use crate::analysis::frequency::Frequencies;
use crate::analysis::{FlowGraph, sized_map};
use crate::opt::context::Context;
use crate::opt::{debug, edit};
use crate::source::Span;
use crate::tac::{Block, Function, Name, Names, Operand, Statement, Terminator};

/// The copies of an edge that is taken more often than this may run on the other way too, which saves a jump.
const USUAL_SHARE: f32 = 0.25;

/// A φ's operand for one edge.
#[derive(Clone, Copy)]
struct EdgeCopy {
    from: Block,
    to: Block,
    dest: Name,
    value: Operand,
}

pub fn remove_phis(function: &mut Function, context: &Context<'_>) {
    let mut copies = Vec::new();
    for (to, body) in &function.blocks {
        for (dest, incoming) in body.phis() {
            copies.extend(incoming.iter().map(|&(from, value)| EdgeCopy { from, to, dest, value }));
        }
    }
    if copies.is_empty() {
        return;
    }
    let graph = context.graph(function);
    let frequencies = Frequencies::of(function, &graph, &context.loops(function));
    let runs = |copy: &EdgeCopy| frequencies.edge_runs(copy.from, copy.to);
    copies.sort_by(|one, other| runs(other).total_cmp(&runs(one)));
    let groups = coalesce(function, &graph, &mut copies, context);
    for body in function.blocks.values_mut() {
        body.statements.drain(..body.phi_count());
    }
    copies.retain(|copy| copy.value != Operand::Name(copy.dest));
    copies.sort_by_key(|copy| (copy.from, copy.to));
    for leaving in copies.chunk_by(|one, other| one.from == other.from) {
        place_copies(function, leaving, &groups, &frequencies, context);
    }
    if function.blocks.len() > graph.block_count() {
        edit::tidy(function, context.cache);
    }
}

/// Gives the two sides of each copy, in order, one name if they are never live together.
fn coalesce(function: &mut Function, graph: &FlowGraph, copies: &mut [EdgeCopy], context: &Context<'_>) -> Groups {
    let mut is_joined = sized_map(function.names.len());
    for copy in &*copies {
        copy.value.as_name().into_iter().chain([copy.dest]).for_each(|name| is_joined[name] = true);
    }
    let mut groups = Groups::of(function, graph, &is_joined);
    for copy in &*copies {
        copy.value.as_name().into_iter().for_each(|source| groups.try_join(copy.dest, source));
    }

    let leaders = leaders(function, &groups, &is_joined);
    let rename = |name: Name| leaders[groups.root(name)].unwrap_or(name);
    for name in function.names.keys().filter(|&name| is_joined[name] && rename(name) != name) {
        context.note(function, function.span, |_| {
            let (name, leader) = (&function.names[name], &function.names[rename(name)]);
            format!("{name} becomes {leader}: a φ joins them, and they are never live together")
        });
    }
    if let Some(states) = function.variable_states() {
        states.reassigned.extend(is_joined.iter().filter(|&(_, &is_joined)| is_joined).map(|(name, _)| name));
    }
    debug::unbind_dead_names(function);
    debug::rename(function, rename);
    for body in function.blocks.values_mut() {
        body.rename(rename);
    }
    for copy in copies {
        (copy.dest, copy.value) =
            (rename(copy.dest), copy.value.as_name().map_or(copy.value, |source| rename(source).into()));
    }
    groups
}

/// For each group's root, the name that the group goes by: its parameter, or else its first variable.
fn leaders(
    function: &Function,
    groups: &Groups,
    is_joined: &SecondaryMap<Name, bool>,
) -> SecondaryMap<Name, Option<Name>> {
    let mut leaders = sized_map::<Name, Option<Name>>(function.names.len());
    let joined = || function.names.keys().filter(|&name| is_joined[name]);
    let variables = joined().filter(|&name| !function.names.is_temporary(name));
    for name in function.parameter_names().chain(variables).chain(joined()) {
        leaders[groups.root(name)].get_or_insert(name);
    }
    leaders
}

/// Places the copies for the edges out of one block: in that block where no other way out is harmed, and otherwise,
/// on a critical edge, in a new block.
fn place_copies(
    function: &mut Function,
    leaving: &[EdgeCopy],
    groups: &Groups,
    frequencies: &Frequencies,
    context: &Context<'_>,
) {
    let from = leaving[0].from;
    let mut span = function.blocks[from].span;
    // The copies and the jump share a frame state, which must not count on a name that the copies overwrite.
    if let Some(states) = function.variable_states() {
        states.rebind(&mut span, |name| leaving.iter().all(|copy| copy.dest != name).then_some(name.into()));
        function.blocks[from].span = span;
    }
    let mut detours = FxHashMap::default();
    let mut is_end_taken = false;
    for edge in leaving.chunk_by(|one, other| one.to == other.to) {
        let to = edge[0].to;
        let fits_at_end = match function.blocks[from].terminator {
            Terminator::Branch { .. } => {
                let is_usual = frequencies.edge_runs(from, to) > USUAL_SHARE * frequencies.runs(from);
                is_usual && !is_end_taken && edge.iter().all(|copy| !groups.is_live_at_end(copy.dest, from))
            }
            ref other => other.only_target().is_some(),
        };
        for copy in edge {
            context.note(function, span, |print| {
                let (from, to) = (function.block_name(from), function.block_name(to));
                let (dest, value) = (&function.names[copy.dest], print.operand(copy.value));
                format!("the edge from {from} to {to} gets `{dest} = {value}`: the two could not be one name")
            });
        }
        is_end_taken |= fits_at_end;
        let block = if fits_at_end { from } else { *detours.entry(to).or_insert(edit::jump_block(function, to)) };
        let statements = in_safe_order(edge, &mut function.names, span);
        function.blocks[block].statements.extend(statements);
    }
    function.blocks[from]
        .terminator
        .for_each_target_mut(|target| *target = detours.get(target).copied().unwrap_or(*target));
}

/// A name is overwritten once nothing more is to be read from it. When only cycles are left, a temporary opens one.
fn in_safe_order(copies: &[EdgeCopy], names: &mut Names, span: Span) -> Vec<Statement> {
    let mut sources: FxHashMap<Name, Operand> = copies.iter().map(|copy| (copy.dest, copy.value)).collect();
    let mut readers = FxHashMap::<Name, u32>::default();
    copies.iter().filter_map(|copy| copy.value.as_name()).for_each(|source| *readers.entry(source).or_default() += 1);
    let mut statements = Vec::with_capacity(copies.len());
    for breaks_cycles in [false, true] {
        for copy in copies {
            let mut saved = None;
            if breaks_cycles && sources.contains_key(&copy.dest) {
                let temporary = names.temporary(names.ty(copy.dest));
                statements.push(Statement::copy(temporary, copy.dest, span));
                readers.remove(&copy.dest);
                saved = Some(temporary);
            }
            // Each copy may be the last to read its source, which can then be overwritten in turn.
            let mut next = Some(copy.dest);
            while let Some(dest) = next.filter(|dest| readers.get(dest).is_none_or(|&count| count == 0))
                && let Some(value) = sources.remove(&dest)
            {
                next = value.as_name();
                let value = saved.filter(|_| next == Some(copy.dest)).map_or(value, Operand::Name);
                statements.push(Statement::copy(dest, value, span));
                next.and_then(|source| readers.get_mut(&source)).into_iter().for_each(|count| *count -= 1);
            }
        }
    }
    statements
}
