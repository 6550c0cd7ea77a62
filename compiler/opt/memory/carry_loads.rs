//! Loads whose value is known on every way into their block, though by no one statement.
//!
//! The usual case is a loop that reads what its last iteration read or wrote: `a[i - 1]` after `a[i] = x`, or a sum
//! that is kept in memory. A φ carries the value around, and one load before the loop starts it off. To find the value
//! in a predecessor, the address is *translated*: each φ in it is replaced by its operand for that edge.
//!
//! ```text
//!                                     t2 = a[0]
//! L:  i.1 = φ(8, i.2)             L:  i.1 = φ(8, i.2)
//!     x = a[i.1 - 8]                  x = φ(t2, y)        on the back edge, i.1 - 8 is the last iteration's i.1
//!     y = x + 1                       y = x + 1
//!     a[i.1] = y                      a[i.1] = y
//!     i.2 = i.1 + 8                   i.2 = i.1 + 8
//! ```

use cranelift_entity::SecondaryMap;

use super::history::{Contents, EventId, History, WalkEnd};
use crate::analysis::definitions::Definitions;
use crate::analysis::linear::Linear;
use crate::opt::algebra::{Emitter, as_loaded};
use crate::opt::context::Context;
use crate::opt::edit::{self, Substitution};
use crate::opt::nest::Nest;
use crate::tac::{Access, Block, Function, Name, Op, Operand, Statement, Type};

const MOST_PREDECESSORS: usize = 4;
/// Each value that is carried takes a register throughout the loop.
const MOST_CARRIED: usize = 8;

/// A load that may be replaced by a φ in `join`, where it is sure to run after.
struct CarriedLoad {
    dest: Name,
    access: Access,
    join: Block,
    before: Option<EventId>,
}

/// Where a predecessor gets the value from.
enum ValueSupply {
    Known(Operand),
    Load(Linear),
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let nest = Nest::of(function, context);
    let definitions = context.definitions(function);
    let mut history = History::new(function, context);
    let candidates = gather(function, &nest, &definitions, &mut history);
    let mut substitution = Substitution::default();
    let mut phis: Vec<(Block, Statement)> = Vec::new();
    for candidate in candidates {
        if phis.iter().rev().take_while(|(join, _)| *join == candidate.join).count() == MOST_CARRIED {
            continue;
        }
        let Some(sources) = sources(function, &nest, &definitions, &mut history, &candidate) else { continue };
        let Some(phi) = build_phi(function, &candidate, sources, context) else { continue };
        context.note(function, phi.span, |print| {
            let (name, join) = (&function.names[candidate.dest], function.block_name(candidate.join));
            format!(
                "{name} is not loaded: each way into {join} brings the value of {}",
                print.access(&candidate.access)
            )
        });
        substitution.insert(candidate.dest, phi.dest().expect("a φ assigns a name").into());
        phis.push((candidate.join, phi));
    }
    phis.into_iter().for_each(|(join, phi)| function.blocks[join].statements.insert(0, phi));
    substitution.apply(function);
    nest.finish(function, context);
}

/// Records the whole function's history, and gives the loads that nothing in it makes redundant outright.
fn gather(function: &Function, nest: &Nest, definitions: &Definitions, history: &mut History<'_>) -> Vec<CarriedLoad> {
    let mut unconditional = SecondaryMap::<Block, Option<Block>>::new();
    for (id, found) in nest.loops.iter().filter(|(_, found)| found.is_innermost) {
        nest.blocks_run_in_every_iteration(function, id)
            .into_iter()
            .for_each(|block| unconditional[block] = Some(found.header));
    }
    let mut candidates = Vec::new();
    for &block in nest.dominators.preorder() {
        history.enter(block);
        let mut join = unconditional[block]
            .or((2..=MOST_PREDECESSORS).contains(&nest.graph.predecessors(block).len()).then_some(block));
        for statement in &function.blocks[block].statements {
            let before = history.end_of(block);
            let known =
                history.record(statement, history.object_of(&statement.op), |operand| definitions.expr(operand));
            match (&statement.op, statement.dest(), join) {
                (&Op::Load(access), Some(dest), Some(join)) if known.is_none() && !access.volatile => {
                    candidates.push(CarriedLoad { dest, access, join, before })
                }
                (op, ..) if op.may_not_return() => join = None,
                _ => {}
            }
        }
    }
    candidates
}

fn sources(
    function: &Function,
    nest: &Nest,
    definitions: &Definitions,
    history: &mut History<'_>,
    candidate: &CarriedLoad,
) -> Option<Vec<(Block, ValueSupply)>> {
    let CarriedLoad { access, join, .. } = *candidate;
    let object = history.aliases.object(access.base, access.index);
    let address = Linear::of(&[access.base, access.index], |operand| definitions.expr(operand));
    let location = history.locate(object, address.clone(), &access);
    if !matches!(history.walk(candidate.before, &location, Some(join)), WalkEnd::Start) {
        return None;
    }
    let source = |&from: &Block| {
        let translated = translate(&address, from, join, function, nest, definitions)?;
        let there = history.locate(object, translated.clone(), &access);
        let is_preheader = nest.loops.headed_by(join).is_some() && !nest.graph.retreats(from, join);
        match history.walk(history.end_of(from), &there, None) {
            WalkEnd::Contents(Contents::Value(value), _) => Some((from, ValueSupply::Known(value))),
            _ => is_preheader.then_some((from, ValueSupply::Load(translated))),
        }
    };
    nest.graph.predecessors(join).iter().map(source).collect()
}

/// The address as it would be written at the end of `from`, unless it needs a value that is computed after that.
fn translate(
    address: &Linear,
    from: Block,
    join: Block,
    function: &Function,
    nest: &Nest,
    definitions: &Definitions,
) -> Option<Linear> {
    let mut translated = Linear { constant: address.constant, ..Linear::default() };
    for &(term, factor) in &address.terms {
        match definitions.site(term).filter(|site| nest.dominators.dominates(join, site.block)) {
            None => translated.add(term, factor),
            Some(site) => {
                let (_, incoming) =
                    function.blocks[join].phis().nth(site.at as usize).filter(|_| site.block == join)?;
                translated.expand(edit::value_from(incoming, from), factor, &|operand| definitions.expr(operand));
            }
        }
    }
    Some(translated)
}

fn build_phi(
    function: &mut Function,
    candidate: &CarriedLoad,
    sources: Vec<(Block, ValueSupply)>,
    context: &Context<'_>,
) -> Option<Statement> {
    let (ty, span) = (function.names.ty(candidate.dest), function.blocks[candidate.join].span);
    let mut additions = Vec::new();
    let mut incoming = Vec::new();
    for (from, source) in sources {
        let mut emitter = Emitter::new(function, context.symbols, span);
        let value = match source {
            ValueSupply::Known(value) => as_loaded(&mut emitter, value, candidate.access.cell, ty)?,
            ValueSupply::Load(address) => {
                let base = emitter.sum(Type::I64, &address);
                emitter.temporary(ty, Op::Load(Access { base, index: Operand::i64(0), ..candidate.access }))
            }
        };
        incoming.push((from, value));
        additions.push((from, emitter.statements));
    }
    additions.into_iter().for_each(|(from, statements)| function.blocks[from].statements.extend(statements));
    Some(Statement::assign(function.names.version_of(candidate.dest), Op::Phi(incoming), span))
}
