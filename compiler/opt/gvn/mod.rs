//! Global value numbering: the DAG's sharing and algebra, across blocks.
//!
//! In SSA form an expression means the same wherever it stands, so one that a dominating block has computed need not
//! be computed again. The pass walks the dominator tree with a [`table`] of expressions. On the way it propagates
//! copies, decides tests by the [`Ranges`] that hold there, and moves constants out of
//! addresses ([`address`]). As the `loads` pass it also reuses what memory is known to hold.
//!
//! ```text
//!     t1 = a + b                  t1 = a + b
//!     ifFalse t1 > 0 goto L       ifFalse t1 > 0 goto L
//!     c = a
//!     t2 = b + c                                  the same value as t1
//!     if t2 == 0 goto L                           so it cannot be 0 here
//!     return t2                   return t1
//! ```

mod address;
mod calls;
mod table;

use rustc_hash::FxHashMap;

use self::calls::LatestCalls;
use self::table::{NumberedExpressions, TableEntry};
use super::algebra::{Rule, SUBTRACTION_AS_SUM, Simplified, Values, as_loaded, simplify, simplify_test};
use super::context::Context;
use super::edit::{self, Substitution};
use super::flow;
use super::memory::{Contents, History};
use crate::analysis::{Changed, Dominators, Range, Ranges};
use crate::source::Span;
use crate::tac::print::Printer;
use crate::tac::{Access, Block, Cell, Expr, Function, Name, Op, Operand, Statement, Symbols, Terminator, Test, Type};

/// The one change that the algebra makes without a rule.
const CONSTANT_ON_RIGHT: Rule = "a constant goes on the right";
/// A φ is compared with only so many of those before it.
const MOST_PHIS_COMPARED: usize = 16;

pub fn run(function: &mut Function, context: &Context<'_>) {
    number_values(function, None, context);
}

pub fn run_with_loads(function: &mut Function, context: &Context<'_>) {
    let history = History::new(function, context);
    number_values(function, Some(history), context);
}

fn number_values(function: &mut Function, mut history: Option<History<'_>>, context: &Context<'_>) {
    let (graph, dominators) = (&*context.graph(function), &*context.dominators(function));
    let mut numbering = ValueNumbering {
        ranges: Ranges::of(function, graph, dominators),
        calls: LatestCalls::default(),
        narrow_loads: FxHashMap::default(),
        expressions: NumberedExpressions::with_capacity(function.statement_count(), function.names.len()),
        function,
        context,
        dominators,
        substitution: Substitution::default(),
        block: Block::FIRST,
        span: Span::default(),
        statements: Vec::new(),
        rules: Vec::new(),
        has_changed: false,
    };
    for &block in dominators.preorder() {
        numbering.ranges.enter(numbering.function, graph, dominators, block);
        history.iter_mut().for_each(|history| history.enter(block));
        numbering.number_block(block, history.as_mut());
    }
    if numbering.has_changed {
        context.changed(Changed::Statements);
    }
    // Only now are the values known that come to φs by back edges.
    let substitution = numbering.substitution;
    substitution.tell_debugger(function);
    for (_, incoming) in function.blocks.values_mut().flat_map(|body| body.phis_mut()) {
        incoming.iter_mut().for_each(|(_, value)| *value = substitution.resolve(*value));
    }
    if flow::decide_branches(function, context) || graph.has_unreachable_blocks() {
        edit::prune(function, context.cache);
    }
}

struct ValueNumbering<'a> {
    function: &'a mut Function,
    context: &'a Context<'a>,
    dominators: &'a Dominators,
    expressions: NumberedExpressions,
    calls: LatestCalls,
    ranges: Ranges,
    /// The names that loads of narrow cells have assigned.
    narrow_loads: FxHashMap<Name, Cell>,
    substitution: Substitution,
    block: Block,
    span: Span,
    /// The block's new statements.
    statements: Vec<Statement>,
    /// The rules applied to the current statement, if reasons are wanted.
    rules: Vec<Rule>,
    has_changed: bool,
}

impl ValueNumbering<'_> {
    fn number_block(&mut self, block: Block, mut history: Option<&mut History<'_>>) {
        self.block = block;
        let mut statements = std::mem::take(&mut self.function.blocks[block].statements);
        for statement in statements.drain(..) {
            self.number_statement(statement, history.as_deref_mut());
        }
        self.number_terminator();
        statements.append(&mut self.statements);
        self.function.blocks[block].statements = statements;
    }

    fn number_statement(&mut self, mut statement: Statement, mut history: Option<&mut History<'_>>) {
        self.span = statement.span;
        let written = self.context.reasons.is_some().then(|| statement.clone());
        let object = history.as_ref().and_then(|history| history.object_of(&statement.op));
        statement.op.for_each_operand_mut(|operand| *operand = self.substitution.resolve(*operand));
        if let Some(access) = statement.op.access_mut() {
            self.split_address(access);
        }
        let mut value =
            self.value_of(&mut statement).or_else(|| self.value_of_call(&statement, history.as_deref_mut()));
        let history = history.filter(|_| value.is_none());
        let history_is_kept = history.is_some();
        let held = history.and_then(|history| history.record(&statement, object, |operand| self.definition(operand)));
        match (&statement.op, statement.dest(), held) {
            (Op::Load(access), Some(dest), Some(held)) => {
                value = self.loaded(held, access, self.function.names.ty(dest))
            }
            (Op::Load(access), Some(dest), None) if history_is_kept && access.cell.size() < 4 => {
                self.narrow_loads.insert(dest, access.cell);
            }
            (&Op::Store(_, stored), _, Some(Contents::Value(held))) if stored == held => {
                self.applied("the cell holds that already");
                return self.explain(written, None);
            }
            _ => {}
        }
        self.explain(written, value);
        match statement.dest().zip(value) {
            Some((dest, value)) => self.substitution.insert(dest, value),
            None => self.statements.push(statement),
        }
    }

    /// The value that the statement assigns, if that is there without it.
    fn value_of(&mut self, statement: &mut Statement) -> Option<Operand> {
        let dest = statement.dest()?;
        let ty = self.function.names.ty(dest);
        match &mut statement.op {
            Op::Copy(value) => self.because(Some(*value), "a copy's source can be read in its place"),
            Op::Phi(incoming) if let Some(value) = edit::only_value(dest, incoming) => {
                self.because(Some(value), "every way in brings the same value")
            }
            Op::Phi(_) => {
                let mut earlier = self.statements.iter().rev().take(MOST_PHIS_COMPARED);
                let twin = earlier.find(|other| other.op == statement.op)?.dest();
                self.because(twin.map(Operand::Name), "an earlier φ has the same operands")
            }
            Op::Load(access) => self.because(self.context.constant_at(access, ty), "the cell is part of a constant"),
            Op::Compute(expr) => {
                let simpler = match simplify(self, ty, *expr) {
                    Simplified::Value(value) => return Some(value),
                    Simplified::Expr(simpler) => simpler,
                };
                if std::mem::replace(expr, simpler) != simpler && self.rules.is_empty() {
                    self.applied(CONSTANT_ON_RIGHT);
                }
                let found = self.find(ty, *expr);
                if found.is_none() {
                    self.enter(dest, ty, *expr);
                }
                found
            }
            _ => None,
        }
    }

    /// Passes `value` on, and if there is one, notes the rule that gave it.
    fn because(&mut self, value: Option<Operand>, rule: Rule) -> Option<Operand> {
        value.inspect(|_| self.applied(rule))
    }

    fn loaded(&mut self, contents: Contents, access: &Access, ty: Type) -> Option<Operand> {
        let value = match contents {
            Contents::Value(held) if self.was_loaded_as(held, access.cell, ty) => self.substitution.resolve(held),
            Contents::Value(held) => as_loaded(self, self.substitution.resolve(held), access.cell, ty)?,
            Contents::Zeros => Some(Operand::from_bits(ty, 0)).filter(|_| ty != Type::F80)?,
        };
        self.because(Some(value), "nothing has changed the cell since it was last read or written")
    }

    /// Whether the value comes from a load of such a cell, and so has been widened already.
    fn was_loaded_as(&self, value: Operand, cell: Cell, ty: Type) -> bool {
        value.as_name().is_some_and(|name| self.narrow_loads.get(&name) == Some(&cell) && self.type_of_name(name) == ty)
    }

    fn number_terminator(&mut self) {
        let body = &mut self.function.blocks[self.block];
        self.span = body.span;
        body.terminator.for_each_operand_mut(|operand| *operand = self.substitution.resolve(*operand));
        let Terminator::Branch { test, .. } = body.terminator else { return };
        let mut simpler = simplify_test(self, test);
        if simpler != test && self.rules.is_empty() {
            self.applied(CONSTANT_ON_RIGHT);
        }
        if let Some(holds) = self.ranges.outcome(simpler, self.type_of(simpler.left)) {
            self.applied("an earlier branch has decided it");
            simpler = Test::nonzero(Operand::i32(holds.into()), Type::I32);
        }
        self.give_rules(|print| format!("`{}` becomes `{}`", print.test(test), print.test(simpler)));
        if let Terminator::Branch { test, .. } = &mut self.function.blocks[self.block].terminator {
            *test = simpler;
        }
    }

    fn find(&mut self, ty: Type, expr: Expr) -> Option<Operand> {
        if let Expr::Compare(test) = expr
            && let Some(holds) = self.ranges.outcome(test, self.type_of(test.left))
        {
            self.applied("an earlier branch has decided it");
            return Some(Operand::int(ty, holds.into()));
        }
        let &TableEntry { name, block, .. } = self.expressions.latest(ty, expr)?;
        self.dominators.dominates(block, self.block).then(|| {
            self.applied("it has been computed on every path to here");
            name.into()
        })
    }

    fn enter(&mut self, name: Name, ty: Type, expr: Expr) {
        self.expressions.insert(TableEntry { name, block: self.block, ty, expr });
        if ty.is_integer() {
            self.ranges.narrow(name, Range::of_expr(ty, expr, |operand| self.range_of(operand)));
        }
    }

    /// Gives the rules that were applied to a statement as `written`, and the value that it came to.
    fn explain(&mut self, written: Option<Statement>, value: Option<Operand>) {
        let Some(written) = written else { return };
        self.give_rules(|print| match value {
            Some(value) => format!("`{}` becomes {}", print.statement(&written), print.operand(value)),
            None => format!("`{}`", print.statement(&written)),
        });
    }

    /// Gives the rules that were applied since the last call, if any were, as the reason for a `change`.
    fn give_rules(&mut self, change: impl FnOnce(&Printer<'_>) -> String) {
        self.rules.retain(|&rule| rule != SUBTRACTION_AS_SUM);
        if !self.rules.is_empty() {
            self.rules.dedup();
            self.context
                .note(self.function, self.span, |print| format!("{}: {}", change(print), self.rules.join("; ")));
            self.rules.clear();
        }
    }
}

impl Values for ValueNumbering<'_> {
    fn type_of_name(&self, name: Name) -> Type {
        self.function.names.ty(name)
    }

    fn definition(&self, operand: Operand) -> Option<Expr> {
        self.expressions.held_by(operand.as_name()?)
    }

    fn range_of_name(&self, name: Name) -> Range {
        self.ranges.get(name.into(), &self.function.names)
    }

    fn intern(&mut self, ty: Type, expr: Expr) -> Operand {
        self.find(ty, expr).unwrap_or_else(|| {
            let name = self.function.names.temporary(ty);
            self.enter(name, ty, expr);
            self.statements.push(Statement::compute(name, expr, self.span));
            self.has_changed = true;
            name.into()
        })
    }

    fn symbols(&self) -> &Symbols {
        self.context.symbols
    }

    fn is_fragment(&self) -> bool {
        self.function.is_fragment()
    }

    fn applied(&mut self, rule: Rule) {
        self.has_changed = true;
        if self.context.reasons.is_some() {
            self.rules.push(rule);
        }
    }
}
