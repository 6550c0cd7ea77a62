//! Keeps a cell of memory in a register through a loop: one load before, and one store on each way out.
//!
//! The cell's address must not change in the loop, and nothing else in it may touch the cell. If the loop might not
//! have stored at all, a flag says whether it did: another thread may be using a cell that this one leaves alone.

use rustc_hash::{FxHashMap, FxHashSet};

use super::Touch;
use crate::analysis::alias::{Aliases, Location};
use crate::analysis::definitions::{Definitions, Site};
use crate::analysis::{LoopId, Object};
use crate::opt::algebra::{Emitter, as_loaded};
use crate::opt::context::Context;
use crate::opt::loops::Nest;
use crate::opt::{edit, ssa};
use crate::tac::{Access, BasicBlock, Block, Function, Name, Op, Operand, Statement, Tag, Terminator, Test, Type};

const MOST_TOUCHES: usize = 400;
const MOST_CELLS: usize = 10;
const MOST_EXITS: usize = 8;

/// A touch of memory in the loop, with the access if it is a plain load or store.
type Mention<'a> = (Site, Option<&'a Access>, Touch);

struct Promotion {
    id: LoopId,
    access: Access,
    sites: Vec<Site>,
    needs_flag: bool,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function) else { return };
    let definitions = Definitions::of(function);
    let mut aliases = context.aliases(function, &nest.graph);
    let mut promotions: Vec<Promotion> = Vec::new();
    let mut promoted = FxHashSet::default();
    for (id, _) in nest.loops.iter().rev().filter(|&(id, _)| nest.loops.exits(id, &nest.graph).count() <= MOST_EXITS) {
        let found = find(function, &nest, id, &definitions, &mut aliases, context);
        // What an outer loop keeps in a register, an inner one need not.
        promotions.extend(
            found
                .into_iter()
                .filter(|promotion| promotion.sites.iter().all(|site| promoted.insert((site.block, site.at)))),
        );
    }
    if promotions.is_empty() {
        return nest.finish(function);
    }
    let mut rewrite = Rewrite::default();
    promotions.iter().for_each(|promotion| rewrite.promote(function, &nest, promotion, context));
    for (block, insertions) in rewrite.insertions {
        edit::insert_all(&mut function.blocks[block], insertions);
    }
    edit::tidy(function);
    ssa::repair(function);
}

fn find(
    function: &Function,
    nest: &Nest,
    id: LoopId,
    definitions: &Definitions,
    aliases: &mut Aliases<'_>,
    context: &Context<'_>,
) -> Vec<Promotion> {
    let mut touches = Vec::new();
    for &block in &nest.loops[id].blocks {
        for (at, statement) in (0..).zip(&function.blocks[block].statements) {
            let access = statement.op.access().filter(|access| !access.volatile);
            Touch::for_each(
                &statement.op,
                aliases,
                context.symbols,
                |operand| definitions.expr(operand),
                |touch| touches.push((Site { block, at }, access, touch)),
            );
        }
        if touches.len() > MOST_TOUCHES {
            return Vec::new();
        }
    }
    let steady = nest.blocks_run_in_every_round(function, id);
    let is_fixed = |operand| definitions.block(operand).is_none_or(|block| !nest.loops.contains(id, block));
    let mut tried: Vec<Location> = Vec::new();
    let mut promotions = Vec::new();
    for &(_, access, touch) in &touches {
        let (Some(&access), Touch::Writes(cell)) = (access, touch) else { continue };
        let is_whole = access.cell.ty() != Type::F80 && (function.fragment.is_none() || access.cell.size() == 8);
        if !is_fixed(access.base)
            || !is_fixed(access.index)
            || !is_whole
            || tried.iter().any(|other| other.is_same(&cell))
        {
            continue;
        }
        tried.push(cell);
        let (own, others): (Vec<&Mention<'_>>, Vec<&Mention<'_>>) = touches.iter().partition(|(_, access, touch)| {
            access.is_some()
                && matches!(touch, Touch::Reads(location) | Touch::Writes(location) if location.is_same(&cell))
        });
        let meets = |(.., own): &&Mention<'_>| matches!(own, Touch::Reads(location) | Touch::Writes(location) if others.iter().any(|(.., other)| other.may_touch(location, aliases)));
        let is_readable =
            context.is_always_readable(function, &access) || own.iter().any(|(site, ..)| steady.contains(&site.block));
        if is_readable && promotions.len() < MOST_CELLS && !own.iter().any(meets) {
            let is_private = matches!(cell.object, Some(Object::Slot(_))) && !aliases.is_reached_by_calls(&cell);
            let needs_flag =
                !is_private && !own.iter().any(|(site, _, touch)| touch.writes() && steady.contains(&site.block));
            let tag = if own.iter().all(|(_, other, _)| other.is_some_and(|other| other.tag == access.tag)) {
                access.tag
            } else {
                Tag::ANY
            };
            let access = if function.fragment.is_some() { access } else { Access { tag, ..access } };
            promotions.push(Promotion { id, access, sites: own.iter().map(|&&(site, ..)| site).collect(), needs_flag });
        }
    }
    promotions
}

#[derive(Default)]
struct Rewrite {
    /// Held back, so that every site stays good until the end.
    insertions: FxHashMap<Block, Vec<(usize, Statement)>>,
    /// For each exit edge that has been given blocks, the last of them.
    landings: FxHashMap<(Block, Block), Block>,
}

impl Rewrite {
    fn promote(&mut self, function: &mut Function, nest: &Nest, promotion: &Promotion, context: &Context<'_>) {
        let Promotion { id, access, .. } = *promotion;
        let first = promotion.sites[0];
        let span = function.blocks[first.block].statements[first.at as usize].span;
        let value = function.names.temporary(access.cell.ty());
        let flag = promotion.needs_flag.then(|| function.names.temporary(Type::I64));
        context.note(function, span, |print| {
            format!(
                "{} stays in a register through loop {}: nothing else in it can touch the cell",
                print.access(&access),
                function.block_name(nest.loops[id].header)
            )
        });
        let set_flag = |to: i64| flag.map(|flag| Statement::assign(flag, Op::Copy(Operand::i64(to)), span));
        function.blocks[nest.preheader(id)]
            .statements
            .extend([Statement::assign(value, Op::Load(access), span)].into_iter().chain(set_flag(0)));
        for &Site { block, at } in &promotion.sites {
            let old = function.blocks[block].statements[at as usize].clone();
            let mut emitter = Emitter::new(function, context.symbols, old.span);
            let (dest, source, cell) = match (old.op, old.dest) {
                (Op::Load(load), Some(dest)) => (dest, value.into(), load.cell),
                (Op::Store(_, stored), _) => {
                    emitter.statements.extend(set_flag(1));
                    (value, stored, access.cell.ty().cell())
                }
                _ => unreachable!("only loads and stores are promoted"),
            };
            let ty = emitter.names.ty(dest);
            let source = as_loaded(&mut emitter, source, cell, ty).expect("the cell is one that a name can hold");
            self.insertions
                .entry(block)
                .or_default()
                .extend(emitter.statements.into_iter().map(|statement| (at as usize, statement)));
            function.blocks[block].statements[at as usize] = Statement::assign(dest, Op::Copy(source), old.span);
        }
        for (from, to) in nest.loops.exits(id, &nest.graph) {
            self.store_on_exit(function, (from, to), Statement::effect(Op::Store(access, value.into()), span), flag);
        }
    }

    fn store_on_exit(
        &mut self,
        function: &mut Function,
        (from, to): (Block, Block),
        store: Statement,
        flag: Option<Name>,
    ) {
        let landing = *self.landings.entry((from, to)).or_insert_with(|| edit::split_edge(function, from, to));
        let Some(flag) = flag else { return function.blocks[landing].statements.push(store) };
        let (after, span) = (edit::split_edge(function, landing, to), store.span);
        let storing = function.blocks.push(BasicBlock::new(vec![store], Terminator::Goto(after), span));
        function.blocks[landing].terminator = Terminator::branch(Test::nonzero(flag.into(), Type::I64), storing, after);
        self.landings.insert((from, to), after);
    }
}
