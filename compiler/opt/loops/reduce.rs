//! Strength reduction: a multiple of an induction variable gets a variable of its own, which grows by addition.
//!
//! x86 multiplies an index by 1, 2, 4 or 8 for nothing, so such an address is only regrouped, as something invariant
//! plus the scaled counter. Any other stride, as down a column of a matrix, gets a pointer that moves along.

use rustc_hash::FxHashMap;

use super::Nest;
use crate::analysis::LoopId;
use crate::analysis::definitions::{Definitions, Site};
use crate::analysis::induction::{Derived, Induction};
use crate::analysis::linear::{Linear, Terms};
use crate::opt::algebra::{Emitter, Values};
use crate::opt::context::Context;
use crate::opt::edit::{self, Substitution};
use crate::tac::{BinaryOp, Expr, Function, Name, Op, Operand, Statement, Type};

/// Each new variable takes a register and an addition in every round.
const MOST_NEW_VARIABLES: usize = 6;
/// More addresses than this with one stride share a variable for their common offset.
const MOST_POINTERS_PER_STRIDE: usize = 2;

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function) else { return };
    // An address in a matrix of variable width is a sum only once its product has been reduced.
    for stage in [reduce_products, reduce_addresses] {
        let definitions = Definitions::of(function);
        let mut substitution = Substitution::default();
        let inductions: Vec<_> =
            nest.loops.iter().map(|(id, _)| (id, Induction::of(function, &definitions, &nest.loops, id))).collect();
        for (id, induction) in inductions.iter().filter(|(_, induction)| !induction.basics.is_empty()) {
            let mut reducer = Reducer {
                function,
                nest: &nest,
                id: *id,
                induction,
                context,
                phis: Vec::new(),
                substitution: &mut substitution,
            };
            stage(&mut reducer);
            let phis = reducer.phis;
            function.blocks[nest.loops[*id].header].statements.splice(0..0, phis);
        }
        substitution.apply(function);
    }
    nest.finish(function);
}

struct Reducer<'a> {
    function: &'a mut Function,
    nest: &'a Nest,
    id: LoopId,
    induction: &'a Induction<'a>,
    context: &'a Context<'a>,
    phis: Vec<Statement>,
    substitution: &'a mut Substitution,
}

/// In a fragment every constant multiple is reduced too, as a textbook would: it has no addressing modes.
fn reduce_products(reducer: &mut Reducer<'_>) {
    let is_fragment = reducer.function.fragment.is_some();
    if !reducer.nest.loops[reducer.id].is_innermost && !is_fragment {
        return;
    }
    let product = |statement: &Statement| match statement.op {
        Op::Compute(
            Expr::Binary(BinaryOp::Mul, varying, fixed @ Operand::Name(_), _)
            | Expr::Binary(BinaryOp::Mul, fixed @ Operand::Name(_), varying, _),
        ) if reducer.induction.is_outside(fixed) => Some((reducer.induction.derived(&[varying])?, fixed)),
        Op::Compute(Expr::Binary(BinaryOp::Mul | BinaryOp::ShiftLeft, _, Operand::Int(ty, _), _)) if is_fragment => {
            Some((reducer.induction.derived(&[statement.dest?.into()])?, Operand::int(ty, 1)))
        }
        _ => None,
    };
    // The analysis knows nothing of what an inner loop's reduction has added.
    let known = reducer
        .steady_statements()
        .filter(|(_, statement)| statement.dest.is_some_and(|dest| !reducer.induction.is_outside(dest.into())));
    let mut found: Vec<_> = known.filter_map(|(_, statement)| Some((statement.clone(), product(statement)?))).collect();
    // A multiple that only feeds another needs no variable.
    found.reverse();
    for (statement, (derived, multiplier)) in found.into_iter().take(MOST_NEW_VARIABLES) {
        let variable = reducer.new_variable(&derived, multiplier);
        reducer.context.note(reducer.function, statement.span, |print| {
            format!(
                "`{}` becomes an addition in each round: it is a multiple of {}",
                print.statement(&statement),
                reducer.function.names[derived.basic.name]
            )
        });
        reducer.substitution.insert(statement.dest.expect("a product has a name"), variable);
    }
}

fn reduce_addresses(reducer: &mut Reducer<'_>) {
    if reducer.function.fragment.is_some() {
        return;
    }
    let address = |statement: &Statement| {
        statement.op.access().and_then(|access| reducer.induction.derived(&[access.base, access.index]))
    };
    let accesses: Vec<(Site, Derived)> =
        reducer.own_statements().filter_map(|(site, statement)| Some((site, address(statement)?))).collect();
    let mut bases = FxHashMap::<(Name, i64), Vec<&Terms>>::default();
    for (_, derived) in &accesses {
        let known = bases.entry((derived.basic.name, derived.factor)).or_default();
        if known.len() <= MOST_POINTERS_PER_STRIDE && !known.contains(&&derived.rest.terms) {
            known.push(&derived.rest.terms);
        }
    }
    let mut variables = FxHashMap::<(Name, i64, Terms), Operand>::default();
    let mut sums = FxHashMap::<&Terms, Operand>::default();
    let mut insertions = FxHashMap::<_, Vec<(usize, Statement)>>::default();
    for (site, derived) in &accesses {
        let (counter, factor) = (derived.basic.name, derived.factor);
        let is_scaled = matches!(factor, 1 | 2 | 4 | 8);
        let has_own_pointer = !is_scaled && bases[&(counter, factor)].len() <= MOST_POINTERS_PER_STRIDE;
        let key = (counter, factor, if has_own_pointer { derived.rest.terms.clone() } else { Terms::new() });
        if !is_scaled && !variables.contains_key(&key) {
            if !reducer.nest.dominators.dominates(site.block, reducer.nest.latch(reducer.id))
                || variables.len() == MOST_NEW_VARIABLES
            {
                continue;
            }
            let moving = Derived { rest: Linear { terms: key.2.clone(), constant: 0 }, ..derived.clone() };
            variables.insert(key.clone(), reducer.new_variable(&moving, Operand::i64(1)));
        }
        let fixed = match has_own_pointer {
            true => Operand::i64(0),
            false => *sums.entry(&derived.rest.terms).or_insert_with(|| {
                reducer.before_loop(|emitter| emitter.sum(Type::I64, &Linear { constant: 0, ..derived.rest.clone() }))
            }),
        };
        let statement = reducer.function.blocks[site.block].statements[site.at as usize].clone();
        if !is_scaled {
            reducer.context.note(reducer.function, statement.span, |print| {
                format!(
                    "the address in `{}` moves along with {}, by addition",
                    print.statement(&statement),
                    reducer.function.names[counter]
                )
            });
        }
        let mut emitter = Emitter::new(reducer.function, reducer.context.symbols, statement.span);
        let moving = variables
            .get(&key)
            .copied()
            .unwrap_or_else(|| emitter.with_constant(BinaryOp::Mul, counter.into(), factor));
        let base = emitter.binary(BinaryOp::Add, fixed, moving);
        insertions
            .entry(site.block)
            .or_default()
            .extend(emitter.statements.into_iter().map(|added| (site.at as usize, added)));
        let access = reducer.function.blocks[site.block].statements[site.at as usize]
            .op
            .access_mut()
            .expect("it was found as an access");
        (access.base, access.index) = (base, Operand::i64(derived.rest.constant));
    }
    insertions
        .into_iter()
        .for_each(|(block, insertions)| edit::insert_all(&mut reducer.function.blocks[block], insertions));
}

impl Reducer<'_> {
    /// The statements of this loop and of no inner one.
    fn own_statements(&self) -> impl Iterator<Item = (Site, &Statement)> {
        let blocks =
            self.nest.loops[self.id].blocks.iter().filter(|&&block| self.nest.loops.innermost(block) == Some(self.id));
        blocks.flat_map(|&block| {
            (0..)
                .zip(&self.function.blocks[block].statements)
                .map(move |(at, statement)| (Site { block, at }, statement))
        })
    }

    /// Those of them that run in each whole round.
    fn steady_statements(&self) -> impl Iterator<Item = (Site, &Statement)> {
        self.own_statements().filter(|(site, _)| self.nest.dominators.dominates(site.block, self.nest.latch(self.id)))
    }

    fn before_loop<T>(&mut self, emit: impl FnOnce(&mut Emitter<'_>) -> T) -> T {
        let preheader = self.nest.preheader(self.id);
        let span = self.function.blocks[preheader].span;
        let mut emitter = Emitter::new(self.function, self.context.symbols, span);
        let result = emit(&mut emitter);
        let statements = emitter.statements;
        self.function.blocks[preheader].statements.extend(statements);
        result
    }

    /// A new basic induction variable that always equals `derived * multiplier`.
    fn new_variable(&mut self, derived: &Derived, multiplier: Operand) -> Operand {
        let ty = derived.basic.ty;
        let (initial, step) = self.before_loop(|emitter| {
            let mut start = derived.rest.clone();
            start.add(derived.basic.initial, derived.factor);
            let (start, stride) =
                (emitter.sum(ty, &start), emitter.with_constant(BinaryOp::Mul, derived.basic.step, derived.factor));
            (emitter.binary(BinaryOp::Mul, start, multiplier), emitter.binary(BinaryOp::Mul, stride, multiplier))
        });
        let (preheader, latch) = (self.nest.preheader(self.id), self.nest.latch(self.id));
        let [variable, next] = [(); 2].map(|()| self.function.names.temporary(ty));
        let span = self.function.blocks[latch].span;
        self.function.blocks[latch].statements.push(Statement::assign(
            next,
            Op::Compute(Expr::binary(BinaryOp::Add, variable.into(), step)),
            span,
        ));
        self.phis.push(Statement::assign(variable, Op::Phi(vec![(preheader, initial), (latch, next.into())]), span));
        variable.into()
    }
}
