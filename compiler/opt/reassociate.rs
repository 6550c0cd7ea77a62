//! Reassociation: the operands of an integer sum, product or bitwise chain are combined in a better order.
//!
//! Those that are ready earliest come first: what a loop never changes, so that it can leave the loop; then what the
//! block gets from outside, the most shared first, so that `a + b + c` and `a + c` have a part in common; then what
//! takes longest to compute. A sum that is carried around a loop comes last, so that each iteration waits for one
//! addition only. Terms that cancel are dropped. Floating operators are left alone: their order changes the result.
//!
//! ```text
//! t1 = i + a          t3 = a + b      if only i changes in the loop, this can now leave it
//! t2 = t1 + b         t2 = t3 + i
//! ```

use std::cmp::Reverse;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::algebra::{Emitter, Values};
use super::context::Context;
use super::edit;
use crate::analysis::Loops;
use crate::analysis::definitions::{Definitions, use_counts};
use crate::analysis::linear::Linear;
use crate::tac::{BinaryOp, Block, Expr, Function, Name, Op, Operand, Statement, UnaryOp};

const MOST_OPERANDS: usize = 24;
/// How long a load or a call is taken to last, against 1 for an operator.
const SLOW_DELAY: u32 = 4;

/// An operand with its sign, which is 1 but in a sum.
type Term = (Operand, i64);

/// A tree of one operator, flattened.
struct OperatorChain {
    /// The positions in the block of its root, and of its first operator.
    at: usize,
    start: usize,
    op: BinaryOp,
    operands: Vec<Term>,
    /// Some terms cancelled.
    is_shorter: bool,
}

impl OperatorChain {
    fn is_worth_rebuilding(&self) -> bool {
        self.operands.len() > 2 || self.is_shorter
    }
}

/// The first key by which operands are ordered.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
enum Rank {
    /// It changes in so many of the loops around the block.
    Depth(u32),
    CarriedSum,
    Number,
}

struct Reassociation<'a> {
    definitions: &'a Definitions,
    uses: SecondaryMap<Name, u32>,
    loops: &'a Loops,
    /// How long after the start of its block each name can be ready.
    delays: SecondaryMap<Name, u32>,
    context: &'a Context<'a>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let mut pass = Reassociation {
        definitions: &context.definitions(function),
        uses: use_counts(function),
        loops: &context.loops(function),
        delays: SecondaryMap::new(),
        context,
    };
    let mut absorbed = EntitySet::new();
    for block in function.blocks.keys() {
        let chains = pass.chains(function, block, &mut absorbed);
        if chains.iter().any(OperatorChain::is_worth_rebuilding) {
            pass.rebuild(function, block, chains);
        }
    }
}

/// The operator of a chain that `expr` can be a link of, and its operands with their signs.
fn link(expr: Expr) -> Option<(BinaryOp, Vec<Term>)> {
    use BinaryOp::*;
    match expr {
        Expr::Binary(op @ (Add | Mul | And | Or | Xor), left, right, _) => Some((op, vec![(left, 1), (right, 1)])),
        Expr::Binary(Sub, left, right, _) => Some((Add, vec![(left, 1), (right, -1)])),
        Expr::Unary(UnaryOp::Negate, operand) => Some((Add, vec![(operand, -1)])),
        _ => None,
    }
}

impl Reassociation<'_> {
    fn local_expr(&self, operand: Operand, block: Block) -> Option<Expr> {
        self.definitions.expr(operand).filter(|_| self.definitions.block(operand) == Some(block))
    }

    fn chains(&self, function: &Function, block: Block, absorbed: &mut EntitySet<Name>) -> Vec<OperatorChain> {
        let mut chains = Vec::new();
        for (at, statement) in function.blocks[block].statements.iter().enumerate().rev() {
            let (&Op::Compute(expr), Some(dest)) = (&statement.op, statement.dest()) else { continue };
            if !function.names.ty(dest).is_integer() || absorbed.contains(dest) {
                continue;
            }
            let Some((op, terms)) = link(expr) else { continue };
            let mut start = at;
            let operands = self.flatten(op, terms, block, |link| {
                absorbed.insert(link);
                start = start.min(self.ready_at(link.into(), block) - 1);
            });
            let shorter = if op == BinaryOp::Add { self.cancelled(&operands, block) } else { None };
            chains.push(OperatorChain {
                at,
                start,
                op,
                is_shorter: shorter.is_some(),
                operands: shorter.unwrap_or(operands),
            });
        }
        chains
    }

    /// Replaces each term that is a link of the same chain, and has no other use, by its own terms.
    fn flatten(&self, op: BinaryOp, mut pending: Vec<Term>, block: Block, mut absorb: impl FnMut(Name)) -> Vec<Term> {
        let mut operands = Vec::new();
        while let Some((operand, sign)) = pending.pop() {
            let has_room = operands.len() + pending.len() < MOST_OPERANDS;
            let inner = operand.as_name().filter(|&name| has_room && self.uses[name] == 1);
            match inner.zip(self.local_expr(operand, block).and_then(link)) {
                Some((name, (inner_op, parts))) if inner_op == op => {
                    absorb(name);
                    pending.extend(parts.into_iter().map(|(part, inner_sign)| (part, sign * inner_sign)));
                }
                _ => operands.push((operand, sign)),
            }
        }
        operands
    }

    /// The same sum with no more terms, if some cancel, even through sums that are used elsewhere too.
    fn cancelled(&self, operands: &[Term], block: Block) -> Option<Vec<Term>> {
        let sum_of_names = |operand| {
            self.local_expr(operand, block).filter(|expr| {
                matches!(expr, Expr::Binary(BinaryOp::Add | BinaryOp::Sub, Operand::Name(_), Operand::Name(_), _))
            })
        };
        let mut sum = Linear::default();
        operands.iter().for_each(|&(operand, sign)| sum.expand(operand, sign, &sum_of_names));
        let terms: Vec<_> =
            sum.terms.iter().copied().chain((sum.constant != 0).then_some((Operand::i64(sum.constant), 1))).collect();
        let looked_through = operands.iter().any(|&(operand, _)| sum_of_names(operand).is_some());
        let is_plain = sum.terms.iter().all(|&(_, factor)| factor.abs() == 1);
        (is_plain && terms.len() < operands.len() + usize::from(looked_through)).then_some(terms)
    }

    fn rebuild(&mut self, function: &mut Function, block: Block, chains: Vec<OperatorChain>) {
        self.measure_delays(function, block);
        let mut occurrences = FxHashMap::<(BinaryOp, Operand), u32>::default();
        for chain in &chains {
            chain.operands.iter().for_each(|&(operand, _)| *occurrences.entry((chain.op, operand)).or_default() += 1);
        }
        let mut insertions = Vec::new();
        for mut chain in chains.into_iter().rev().filter(OperatorChain::is_worth_rebuilding) {
            chain.operands.sort_by_key(|&(operand, _)| {
                let (rank, delay) = (self.rank(function, operand, block), self.delay(operand, block));
                (rank, delay, Reverse(occurrences[&(chain.op, operand)]), self.ready_at(operand, block), operand)
            });
            self.note_order(function, block, &chain);
            self.write(function, block, chain, &mut insertions);
        }
        edit::insert_all(&mut function.blocks[block], insertions);
    }

    fn measure_delays(&mut self, function: &Function, block: Block) {
        for statement in function.blocks[block].statements.iter().filter(|statement| !statement.is_phi()) {
            let Some(dest) = statement.dest() else { continue };
            let mut latest = 0;
            statement.op.for_each_use(|name| latest = latest.max(self.delay(name.into(), block)));
            self.delays[dest] = latest + if matches!(statement.op, Op::Compute(_)) { 1 } else { SLOW_DELAY };
        }
    }

    fn delay(&self, operand: Operand, block: Block) -> u32 {
        operand.as_name().filter(|_| self.definitions.block(operand) == Some(block)).map_or(0, |name| self.delays[name])
    }

    /// The first position in the block at which the operand has its value.
    fn ready_at(&self, operand: Operand, block: Block) -> usize {
        self.definitions.site(operand).filter(|site| site.block == block).map_or(0, |site| site.at as usize + 1)
    }

    fn rank(&self, function: &Function, operand: Operand, block: Block) -> Rank {
        let (Some(site), Some(name)) = (self.definitions.site(operand), operand.as_name()) else {
            return if operand.as_int().is_some() { Rank::Number } else { Rank::Depth(0) };
        };
        let is_header_phi =
            self.loops.headed_by(site.block).is_some() && (site.at as usize) < function.blocks[site.block].phi_count();
        if is_header_phi && self.loops.innermost(block) == self.loops.innermost(site.block) && self.uses[name] == 1 {
            return Rank::CarriedSum;
        }
        let shared_loop = self.loops.around(site.block).find(|&id| self.loops.contains(id, block));
        Rank::Depth(shared_loop.map_or(0, |id| self.loops[id].depth))
    }

    fn note_order(&self, function: &Function, block: Block, chain: &OperatorChain) {
        let root = &function.blocks[block].statements[chain.at];
        self.context.note(function, root.span, |print| {
            let signed =
                |&(operand, sign): &Term| format!("{}{}", if sign < 0 { "-" } else { "" }, print.operand(operand));
            let operands: Vec<String> = chain.operands.iter().map(signed).collect();
            format!("`{}` takes its operands in the order {}", print.statement(root), operands.join(", "))
        });
    }

    /// Each operator goes as early as its operands allow, so that none of them has to be kept waiting in a register.
    fn write(
        &self,
        function: &mut Function,
        block: Block,
        chain: OperatorChain,
        insertions: &mut Vec<(usize, Statement)>,
    ) {
        let root = &function.blocks[block].statements[chain.at];
        let (ty, span) = (function.names.ty(root.results[0]), root.span);
        let mut operands = chain.operands;
        // Starting with something that is added saves a negation.
        if let Some(first) = operands.iter().position(|&(_, sign)| sign > 0) {
            operands[..=first].rotate_right(1);
        }
        // Values from outside the block are combined where they were, not at its very start.
        let mut at = chain.start;
        let mut emitter = Emitter::new(function, self.context.symbols, span);
        let mut total = None;
        for (operand, sign) in operands {
            at = at.max(self.ready_at(operand, block));
            let operand = operand.as_int().map_or(operand, |value| Operand::int(ty, value));
            total = Some(match total {
                None if sign < 0 => emitter.unary(ty, UnaryOp::Negate, operand),
                None => operand,
                Some(total) => emitter.binary(if sign < 0 { BinaryOp::Sub } else { chain.op }, total, operand),
            });
            insertions.extend(emitter.before(at));
        }
        function.blocks[block].statements[chain.at].op = Op::Copy(total.unwrap_or(Operand::int(ty, 0)));
    }
}
