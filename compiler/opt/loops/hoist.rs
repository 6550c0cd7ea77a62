//! Loop-invariant code motion (LICM): what is the same in every iteration is computed once, in the preheader.
//!
//! There it runs even if the loop would have skipped it. That is harmless for most operators, but a division may trap
//! and a load may fault, so those move only if they cannot, or were sure to run.
//!
//! ```text
//!                                 t1 = n * 8
//! L:  t1 = n * 8              L:  t2 = a[t1]          stays if the store may write that cell
//!     t2 = a[t1]                  b[i] = t2
//!     b[i] = t2                   ...
//! ```
//!
//! Inner loops go first, so what leaves one may go on to leave the next.

use std::collections::BTreeMap;
use std::rc::Rc;

use rustc_hash::FxHashSet;

use crate::analysis::alias::Aliases;
use crate::analysis::definitions::{Definitions, Site, sites};
use crate::analysis::frequency::Frequencies;
use crate::analysis::induction::Induction;
use crate::analysis::{LoopId, MemoryUse};
use crate::opt::context::{Context, with_context};
use crate::opt::edit;
use crate::opt::nest::Nest;
use crate::tac::{Block, Call, Effects, Function, Linkage, MemoryEffect, Op, Output, Program, Statement, Symbols};

/// In a loop with more writes than this, no load is tried.
const MOST_WRITES: usize = 200;

struct Hoister<'a> {
    nest: &'a Nest,
    frequencies: Frequencies,
    definitions: Rc<Definitions>,
    aliases: Aliases<'a>,
    context: &'a Context<'a>,
}

/// A statement that computes the same in every iteration of a loop.
pub struct Invariant {
    pub statement: Statement,
    /// None if it leaves the loop.
    pub obstacle: Option<Obstacle>,
}

/// Why an invariant stays in its loop.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Obstacle {
    /// It would cost more outside, and take a register all the while.
    SeldomRuns,
    /// It may trap, and the loop might not have got to it.
    Unsafe,
    OperandStays,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    hoist(function, context, None);
}

/// For a view: the invariants that the pass finds in each loop of `function`, in the order of the headers.
pub fn study(program: &Program, function: &Function, output: Output) -> Vec<Vec<Invariant>> {
    let mut found = BTreeMap::new();
    with_context(program, output, |context| hoist(&mut function.clone(), context, Some(&mut found)));
    found.into_values().collect()
}

fn hoist(function: &mut Function, context: &Context<'_>, mut found: Option<&mut BTreeMap<Block, Vec<Invariant>>>) {
    let Some(nest) = Nest::if_any_loop(function, context) else { return };
    let mut hoister = Hoister {
        nest: &nest,
        frequencies: Frequencies::of(function, &nest.graph, &nest.loops),
        definitions: context.definitions(function),
        aliases: context.aliases(function),
        context,
    };
    for (id, _) in nest.loops.iter() {
        let invariants = hoister.invariants(function, id);
        if let Some(found) = &mut found {
            let described = |&(site, obstacle): &(Site, _)| Invariant { statement: function[site].clone(), obstacle };
            found.insert(nest.header(id), invariants.iter().map(described).collect());
        }
        let movable: Vec<Site> =
            invariants.into_iter().filter(|(_, obstacle)| obstacle.is_none()).map(|(site, _)| site).collect();
        for in_block in movable.chunk_by(|one, other| one.block == other.block) {
            let positions = in_block.iter().map(|site| site.at as usize);
            for statement in edit::remove_all(&mut function.blocks[in_block[0].block], positions) {
                hoister.put_before_loop(function, id, statement);
            }
        }
    }
    nest.finish(function, context);
}

impl Hoister<'_> {
    fn put_before_loop(&mut self, function: &mut Function, id: LoopId, mut statement: Statement) {
        statement.span = function.displaced(statement.span);
        self.context.note(function, statement.span, |print| {
            let (moved, header) = (print.statement(&statement), function.block_name(self.nest.header(id)));
            let memory =
                if matches!(statement.op, Op::Load(_)) { ", and nothing in it can write the cell" } else { "" };
            format!("`{moved}` left loop {header}: its operands do not change in it{memory}")
        });
        let block = self.nest.preheader(id);
        Rc::make_mut(&mut self.definitions)
            .note(&statement, Site { block, at: function.blocks[block].statements.len() as u32 });
        function.blocks[block].statements.push(statement);
    }

    /// Each comes after those that it depends on.
    fn invariants(&mut self, function: &Function, id: LoopId) -> Vec<(Site, Option<Obstacle>)> {
        let Hoister { nest, frequencies, definitions, aliases, context } = self;
        let statements = sites(function, nest.loops[id].blocks.iter().copied()).map(|(_, statement)| statement);
        let writes: Vec<MemoryUse> =
            statements.flat_map(|statement| aliases.writes(&statement.op, context.symbols, definitions)).collect();
        let may_free = writes.iter().any(|write| matches!(write, MemoryEffect::UpdatesEscaped));
        let unconditional = nest.blocks_run_in_every_iteration(function, id);
        let header = nest.header(id);
        let first_call =
            function.blocks[header].statements.iter().position(|statement| statement.op.may_not_return()).unwrap_or(0);
        let is_unconditional =
            |block: Block| unconditional.binary_search_by_key(&nest.graph.rank(block), |&block| nest.graph.rank(block));
        let is_sure_to_run = |site: Site| {
            (site.block == header && site.at as usize <= first_call) || is_unconditional(site.block).is_ok()
        };
        let is_invariant = |_: Site, statement: &Statement| match &statement.op {
            op if op.is_pure() => true,
            Op::Load(access) if !access.volatile && writes.len() <= MOST_WRITES => {
                let cell = aliases.locate_region(&access.region(), |operand| definitions.expr(operand));
                !writes.iter().any(|write| write.may_touch(&cell, aliases))
            }
            Op::Call(call) => {
                let takes_values = call.arguments.iter().all(|argument| argument.as_value().is_some());
                call.effects(context.symbols) == Effects::None && takes_values && statement.dest().is_some()
            }
            Op::Check(_) => !may_free,
            _ => false,
        };
        let is_harmless = |statement: &Statement| match &statement.op {
            Op::Load(access) => context.is_always_readable(function, access),
            Op::Call(call) => gives_library_constant(call, context.symbols),
            Op::Check(_) => false,
            op => !op.may_trap(function.names.ty(statement.results[0])),
        };
        let mut staying = FxHashSet::default();
        let with_obstacle = |site: Site| {
            let (statement, mut waits) = (&function[site], false);
            statement.op.for_each_use(|name| waits |= staying.contains(&name));
            let obstacle = if frequencies.runs(site.block) <= frequencies.runs(nest.preheader(id)) {
                Some(Obstacle::SeldomRuns)
            } else if !is_sure_to_run(site) && !is_harmless(statement) {
                Some(Obstacle::Unsafe)
            } else {
                waits.then_some(Obstacle::OperandStays)
            };
            staying.extend(obstacle.and(statement.dest()));
            (site, obstacle)
        };
        Induction::of(function, definitions, &nest.loops, id)
            .invariants(function, is_invariant)
            .into_iter()
            .map(with_obstacle)
            .collect()
    }
}

/// Whether it is a call such as those behind `errno` and `isdigit`, which give the address of a table. The callee must
/// be sure to exist, as a weak one is not.
fn gives_library_constant(call: &Call, symbols: &Symbols) -> bool {
    let Some(callee) = call.direct_callee().map(|callee| &symbols[callee]) else { return false };
    !callee.defined && callee.linkage == Linkage::External && call.arguments.is_empty()
}
