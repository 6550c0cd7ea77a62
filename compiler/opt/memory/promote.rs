//! Keeps a cell of memory in a register through a loop: one load before, and one store on each way out.
//!
//! The cell's address must not change in the loop, and nothing else in it may touch the cell. If the loop might not
//! have stored at all, a flag says whether it did: another thread may be using a cell that this one leaves alone.
//!
//! ```text
//!                                 t2 = *p
//! L:  t1 = *p                 L:  t2 = t2 + x
//!     t2 = t1 + x                 if c goto L
//!     *p = t2                     *p = t2
//!     if c goto L
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::alias::{Aliases, MemoryLocation};
use crate::analysis::definitions::{Definitions, Site, sites};
use crate::analysis::{LoopId, MemoryObject, MemoryUse};
use crate::opt::algebra::{Emitter, as_loaded};
use crate::opt::context::Context;
use crate::opt::nest::Nest;
use crate::opt::{edit, ssa};
use crate::tac::{
    Access, BasicBlock, Block, Cell, Function, Name, Op, Operand, Statement, Tag, Terminator, Test, Type,
};

const MOST_TOUCHES: usize = 400;
const MOST_CELLS: usize = 10;
const MOST_EXITS: usize = 8;

/// A touch of memory in the loop.
#[derive(Clone, Copy)]
struct Mention {
    site: Site,
    touch: MemoryUse,
    /// Of a load or store that is not volatile.
    access: Option<Access>,
}

struct CellFinder<'a> {
    function: &'a Function,
    nest: &'a Nest,
    definitions: &'a Definitions,
    aliases: Aliases<'a>,
    context: &'a Context<'a>,
}

struct Promotion {
    id: LoopId,
    access: Access,
    sites: Vec<Site>,
    needs_flag: bool,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function, context) else { return };
    let (definitions, aliases) = (&context.definitions(function), context.aliases(function));
    let mut finder = CellFinder { function, nest: &nest, definitions, aliases, context };
    let mut promotions: Vec<Promotion> = Vec::new();
    let mut promoted = FxHashSet::default();
    for (id, _) in nest.loops.iter().rev().filter(|&(id, _)| nest.loops.exits(id, &nest.graph).count() <= MOST_EXITS) {
        // What an outer loop keeps in a register, an inner one need not.
        let is_new = |promotion: &Promotion| promotion.sites.iter().all(|&site| promoted.insert(site));
        promotions.extend(finder.promotions(id).into_iter().filter(is_new));
    }
    if promotions.is_empty() {
        return nest.finish(function, context);
    }
    let mut rewrite = PendingEdits::default();
    promotions.iter().for_each(|promotion| rewrite.promote(function, &nest, promotion, context));
    for (block, insertions) in rewrite.insertions {
        edit::insert_all(&mut function.blocks[block], insertions);
    }
    edit::tidy(function, context.cache);
    ssa::repair(function, context.cache);
}

impl CellFinder<'_> {
    fn promotions(&mut self, id: LoopId) -> Vec<Promotion> {
        let Some(mentions) = self.mentions(id) else { return Vec::new() };
        let unconditional = self.nest.blocks_run_in_every_iteration(self.function, id);
        let mut tried: Vec<MemoryLocation> = Vec::new();
        let mut promotions = Vec::new();
        for mention in &mentions {
            let (Some(access), MemoryUse::Writes(cell)) = (mention.access, mention.touch) else { continue };
            if self.could_be_a_name(id, &access) && !tried.iter().any(|other| other.is_same(&cell)) {
                tried.push(cell);
                promotions.extend(self.promotion(id, access, &cell, &mentions, &unconditional));
            }
        }
        promotions.truncate(MOST_CELLS);
        promotions
    }

    /// None if there are too many.
    fn mentions(&mut self, id: LoopId) -> Option<Vec<Mention>> {
        let mut mentions = Vec::new();
        for (site, statement) in sites(self.function, self.nest.loops[id].blocks.iter().copied()) {
            let access = statement.op.access().copied().filter(|access| !access.volatile);
            let touches = self.aliases.footprint(&statement.op, self.context.symbols, self.definitions);
            mentions.extend(touches.into_iter().map(|touch| Mention { site, touch, access }));
            if mentions.len() > MOST_TOUCHES {
                return None;
            }
        }
        Some(mentions)
    }

    /// Whether the access is to one cell throughout the loop, of a kind that a register holds.
    fn could_be_a_name(&self, id: LoopId, access: &Access) -> bool {
        let is_fixed = |operand| self.definitions.is_outside(operand, &self.nest.loops, id);
        let fits = access.cell.ty() != Type::F80 && (!self.function.is_fragment() || access.cell.size() == 8);
        fits && is_fixed(access.base) && is_fixed(access.index)
    }

    /// `unconditional` are the blocks that run in every iteration.
    fn promotion(
        &self,
        id: LoopId,
        mut access: Access,
        cell: &MemoryLocation,
        mentions: &[Mention],
        unconditional: &[Block],
    ) -> Option<Promotion> {
        let is_own = |mention: &&Mention| {
            mention.access.is_some_and(|access| access.cell != Cell::F80)
                && mention.touch.place().is_some_and(|own| own.is_same(cell))
        };
        let (own, others): (Vec<&Mention>, Vec<&Mention>) = mentions.iter().partition(is_own);
        let is_disturbed = |own: &MemoryLocation| {
            let meets = |other: &&Mention| match other.touch {
                MemoryUse::Writes(_) => other.touch.may_touch(&own.untyped(), &self.aliases),
                _ => other.touch.may_touch(own, &self.aliases),
            };
            others.iter().any(meets)
        };
        let sure_to_run = || own.iter().filter(|mention| unconditional.contains(&mention.site.block));
        let is_readable = self.context.is_always_readable(self.function, &access) || sure_to_run().next().is_some();
        if !is_readable || own.iter().filter_map(|mention| mention.touch.place()).any(is_disturbed) {
            return None;
        }
        let is_private = matches!(cell.object, Some(MemoryObject::Slot(_))) && !self.aliases.is_reached_by_calls(cell);
        let needs_flag = !is_private && !sure_to_run().any(|mention| mention.touch.may_write());
        let has_one_type = own.iter().filter_map(|mention| mention.access).all(|other| other.tag == access.tag);
        if !has_one_type && !self.function.is_fragment() {
            access.tag = Tag::ANY;
        }
        Some(Promotion { id, access, sites: own.iter().map(|mention| mention.site).collect(), needs_flag })
    }
}

#[derive(Default)]
struct PendingEdits {
    /// Held back, so that every site stays good until the end.
    insertions: FxHashMap<Block, Vec<(usize, Statement)>>,
    /// For each exit edge that has been given blocks, the last of them.
    landings: FxHashMap<(Block, Block), Block>,
}

impl PendingEdits {
    fn promote(&mut self, function: &mut Function, nest: &Nest, promotion: &Promotion, context: &Context<'_>) {
        let Promotion { id, access, .. } = *promotion;
        let span = function[promotion.sites[0]].span;
        let value = function.names.temporary(access.cell.ty());
        let flag = promotion.needs_flag.then(|| function.names.temporary(Type::I64));
        context.note(function, span, |print| {
            let (cell, header) = (print.access(&access), function.block_name(nest.header(id)));
            format!("{cell} stays in a register through loop {header}: nothing else in it can touch the cell")
        });
        let set_flag = |to: i64| flag.map(|flag| Statement::copy(flag, Operand::i64(to), span));
        let preheader = &mut function.blocks[nest.preheader(id)];
        preheader.statements.push(Statement::assign(value, Op::Load(access), span));
        preheader.statements.extend(set_flag(0));
        for &site in &promotion.sites {
            let old = function[site].clone();
            let mut emitter = Emitter::new(function, context.symbols, old.span);
            let (dest, source, cell) = match (&old.op, old.dest()) {
                (Op::Load(load), Some(dest)) => (dest, value.into(), load.cell),
                (&Op::Store(_, stored), _) => {
                    emitter.statements.extend(set_flag(1));
                    (value, stored, access.cell.ty().cell())
                }
                _ => unreachable!("only loads and stores are promoted"),
            };
            let ty = emitter.names.ty(dest);
            let source = as_loaded(&mut emitter, source, cell, ty).expect("the cell is one that a name can hold");
            self.insertions.entry(site.block).or_default().extend(emitter.before(site.at as usize));
            function[site] = Statement::copy(dest, source, old.span);
        }
        for (from, to) in nest.loops.exits(id, &nest.graph) {
            self.store_on_exit(function, from, to, Statement::effect(Op::Store(access, value.into()), span), flag);
        }
    }

    fn store_on_exit(&mut self, function: &mut Function, from: Block, to: Block, store: Statement, flag: Option<Name>) {
        let landing = *self.landings.entry((from, to)).or_insert_with(|| edit::split_edge(function, from, to));
        let Some(flag) = flag else { return function.blocks[landing].statements.push(store) };
        let (after, span) = (edit::split_edge(function, landing, to), store.span);
        let storing = function.blocks.push(BasicBlock::new(vec![store], Terminator::Goto(after), span));
        function.blocks[landing].terminator = Terminator::branch(Test::nonzero(flag.into(), Type::I64), storing, after);
        self.landings.insert((from, to), after);
    }
}
