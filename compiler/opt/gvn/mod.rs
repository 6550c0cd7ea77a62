//! Global value numbering: the DAG's sharing and algebra, across blocks.
//!
//! In SSA form an expression means the same wherever it stands, so one that a dominating block has computed need not
//! be computed again. The pass walks the dominator tree with a table of expressions. On the way it propagates copies,
//! decides tests that a dominating branch has already made ([`known`]), and moves constants out of addresses
//! ([`address`]). As the `loads` pass it also reuses what memory is known to hold.

mod address;
mod known;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use self::known::KnownTests;
pub use self::known::test_on_edge;
use super::algebra::{KnownBits, Rule, Simplified, Values, as_loaded, possible_bits, simplify, simplify_test};
use super::context::Context;
use super::edit::{self, Substitution};
use super::flow;
use super::memory::{Contents, History};
use crate::analysis::{Dominators, FlowGraph};
use crate::source::Span;
use crate::tac::{Access, Block, Expr, Function, Name, Op, Operand, Statement, Symbols, Terminator, Test, Type};

pub fn run(function: &mut Function, context: &Context<'_>) {
    let graph = FlowGraph::of(function);
    number_values(function, &graph, &Dominators::of(&graph), None, context);
}

pub fn run_with_loads(function: &mut Function, context: &Context<'_>) {
    let graph = FlowGraph::of(function);
    let dominators = Dominators::of(&graph);
    let history = History::new(function, &graph, &dominators, context);
    number_values(function, &graph, &dominators, Some(history), context);
}

fn number_values(
    function: &mut Function,
    graph: &FlowGraph,
    dominators: &Dominators,
    mut history: Option<History<'_>>,
    context: &Context<'_>,
) {
    let size = function.statement_count();
    let mut numbering = Numbering {
        bits: KnownBits::of(function, graph),
        definitions: SecondaryMap::with_capacity(function.names.len()),
        function,
        context,
        dominators,
        expressions: FxHashMap::with_capacity_and_hasher(size / 2, Default::default()),
        computed: Vec::with_capacity(size / 2),
        known: KnownTests::default(),
        substitution: Substitution::default(),
        block: Block::FIRST,
        span: Span::default(),
        statements: Vec::new(),
        rules: Vec::new(),
    };
    for &block in dominators.preorder() {
        numbering.known.enter(numbering.function, graph, dominators, block);
        history.iter_mut().for_each(|history| history.enter(block));
        numbering.number_block(block, history.as_mut());
    }
    // Only now are the values known that come to φs by back edges.
    let substitution = numbering.substitution;
    for (_, incoming) in function.blocks.values_mut().flat_map(|body| body.phis_mut()) {
        incoming.iter_mut().for_each(|(_, value)| *value = substitution.resolve(*value));
    }
    if flow::decide_branches(function, context) || graph.reverse_postorder().len() < graph.block_count() {
        edit::prune(function);
    }
}

struct Numbering<'a> {
    function: &'a mut Function,
    context: &'a Context<'a>,
    dominators: &'a Dominators,
    /// Each expression's latest computation. Once the walk has left that block's subtree it never returns.
    expressions: FxHashMap<(Type, Expr), (Name, Block)>,
    /// One more than the index in `computed` of each name's expression, or 0.
    definitions: SecondaryMap<Name, u32>,
    computed: Vec<Expr>,
    bits: KnownBits,
    known: KnownTests,
    substitution: Substitution,
    block: Block,
    span: Span,
    /// The block's new statements.
    statements: Vec<Statement>,
    /// The rules applied to the current statement, if reasons are wanted.
    rules: Vec<Rule>,
}

impl Numbering<'_> {
    fn number_block(&mut self, block: Block, mut history: Option<&mut History<'_>>) {
        self.block = block;
        let mut statements = std::mem::take(&mut self.function.blocks[block].statements);
        for mut statement in statements.drain(..) {
            self.span = statement.span;
            let written = self.context.reasons.is_some().then(|| statement.clone());
            let object = history.as_ref().and_then(|history| history.object_of(&statement.op));
            statement.op.for_each_operand_mut(|operand| *operand = self.substitution.resolve(*operand));
            if let Some(access) = statement.op.access_mut() {
                self.split_address(access);
            }
            let mut value = self.value_of(&mut statement);
            if let Some(history) = history.as_deref_mut().filter(|_| value.is_none()) {
                match history.pass(&statement, object, |operand| self.definition(operand)) {
                    Some(contents) if let (Op::Load(access), Some(dest)) = (&statement.op, statement.dest) => {
                        value = self.loaded(contents, access, self.function.names.ty(dest));
                    }
                    Some(Contents::Value(held)) if matches!(statement.op, Op::Store(_, stored) if stored == held) => {
                        self.explain(written, None, "the cell holds that already");
                        continue;
                    }
                    _ => {}
                }
            }
            self.explain(written, value, "");
            match (statement.dest, value) {
                (Some(dest), Some(value)) => self.substitution.insert(dest, value),
                _ => self.statements.push(statement),
            }
        }
        self.number_terminator();
        statements.append(&mut self.statements);
        self.function.blocks[block].statements = statements;
    }

    /// The value that the statement assigns, if that is there without it.
    fn value_of(&mut self, statement: &mut Statement) -> Option<Operand> {
        let dest = statement.dest?;
        let ty = self.function.names.ty(dest);
        match &mut statement.op {
            Op::Copy(value) => Some(*value),
            Op::Phi(incoming) => edit::only_value(dest, incoming).or_else(|| {
                const MOST_COMPARED: usize = 16;
                let mut earlier = self.statements.iter().rev().take(MOST_COMPARED);
                earlier.find(|other| matches!(&other.op, Op::Phi(same) if same == incoming))?.dest.map(Operand::Name)
            }),
            Op::Load(access) => self.context.constant_at(access, ty),
            Op::Compute(expr) => {
                *expr = match simplify(self, ty, *expr) {
                    Simplified::Value(value) => return Some(value),
                    Simplified::Expr(simpler) => simpler,
                };
                let found = self.find(ty, *expr);
                if found.is_none() {
                    self.enter(dest, ty, *expr);
                }
                found
            }
            _ => None,
        }
    }

    fn loaded(&mut self, contents: Contents, access: &Access, ty: Type) -> Option<Operand> {
        let value = match contents {
            Contents::Value(held) => as_loaded(self, self.substitution.resolve(held), access.cell, ty)?,
            Contents::Zeros => Some(Operand::from_bits(ty, 0)).filter(|_| ty != Type::F80)?,
        };
        self.applied("nothing has changed the cell since it was last read or written");
        Some(value)
    }

    fn number_terminator(&mut self) {
        let body = &mut self.function.blocks[self.block];
        self.span = body.span;
        body.terminator.for_each_operand_mut(|operand| *operand = self.substitution.resolve(*operand));
        let Terminator::Branch { test, .. } = body.terminator else { return };
        let mut simpler = simplify_test(self, test);
        if let Some(holds) = self.known.outcome(simpler, self.type_of(simpler.left)) {
            self.context.note(self.function, self.span, |print| {
                format!("`{}` is {holds}: an earlier branch has decided it", print.test(test))
            });
            simpler = Test::nonzero(Operand::i32(holds.into()), Type::I32);
        }
        self.rules.clear();
        if let Terminator::Branch { test, .. } = &mut self.function.blocks[self.block].terminator {
            *test = simpler;
        }
    }

    fn find(&mut self, ty: Type, expr: Expr) -> Option<Operand> {
        if let Expr::Compare(test) = expr
            && let Some(holds) = self.known.outcome(test, self.type_of(test.left))
        {
            self.applied("an earlier branch has decided it");
            return Some(Operand::int(ty, holds.into()));
        }
        let &(name, home) = self.expressions.get(&(ty, expr.in_canonical_order()))?;
        self.dominators.dominates(home, self.block).then(|| {
            self.applied("it has been computed on every path to here");
            name.into()
        })
    }

    fn enter(&mut self, name: Name, ty: Type, expr: Expr) {
        self.expressions.insert((ty, expr.in_canonical_order()), (name, self.block));
        self.computed.push(expr);
        self.definitions[name] = self.computed.len() as u32;
        if ty.is_integer() {
            self.bits.set(
                name,
                self.bits.of_operand(name.into()) & possible_bits(ty, expr, |operand| self.bits_of(operand)),
            );
        }
    }

    /// Gives the rules that were applied to a statement as `written`, and any further `reason`.
    fn explain(&mut self, written: Option<Statement>, value: Option<Operand>, reason: Rule) {
        let Some(written) = written else { return };
        let mut rules = std::mem::take(&mut self.rules);
        rules.extend((!reason.is_empty()).then_some(reason));
        rules.dedup();
        if !rules.is_empty() {
            self.context.note(self.function, written.span, |print| {
                let result = value.map(|value| format!(" becomes {}", print.operand(value))).unwrap_or_default();
                format!("`{}`{result}: {}", print.statement(&written), rules.join("; "))
            });
        }
    }
}

impl Values for Numbering<'_> {
    fn type_of_name(&self, name: Name) -> Type {
        self.function.names.ty(name)
    }

    fn definition(&self, operand: Operand) -> Option<Expr> {
        self.computed.get(self.definitions[operand.as_name()?].checked_sub(1)? as usize).copied()
    }

    fn bits_of_name(&self, name: Name) -> u64 {
        self.bits.of_operand(name.into())
    }

    fn intern(&mut self, ty: Type, expr: Expr) -> Operand {
        self.find(ty, expr).unwrap_or_else(|| {
            let name = self.function.names.temporary(ty);
            self.enter(name, ty, expr);
            self.statements.push(Statement::assign(name, Op::Compute(expr), self.span));
            name.into()
        })
    }

    fn symbols(&self) -> &Symbols {
        self.context.symbols
    }

    fn is_fragment(&self) -> bool {
        self.function.fragment.is_some()
    }

    fn applied(&mut self, rule: Rule) {
        if self.context.reasons.is_some() {
            self.rules.push(rule);
        }
    }
}
