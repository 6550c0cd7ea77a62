//! Widens `int` counters that index arrays to 64 bits, so that no iteration has to extend them.
//!
//! C promises that signed arithmetic does not overflow, so extending `i + 1` gives the same as adding 1 to the extended
//! `i`. The extension thus moves in through sums and products, down to the counter, which gets a wide twin. Unsigned
//! arithmetic promises nothing, but its [`Ranges`] may show the same.
//!
//! ```text
//! L:  i.1 = φ(0, i.2)             L:  i.3 = φ(0L, i.4)
//!     t1 = (i64) i.1                  i.1 = (i32) i.3         dead unless something needs the int
//!     a[t1] = 0                       a[i.3] = 0
//!     i.2 = i.1 + 1                   i.4 = i.3 + 1
//!     if i.2 < n goto L               if i.4 < (i64) n goto L
//! ```

use cranelift_entity::SecondaryMap;

use crate::analysis::definitions::Definitions;
use crate::analysis::induction::{Basic, Induction};
use crate::analysis::{Changed, LoopId, Range, Ranges};
use crate::opt::algebra::{Emitter, Values};
use crate::opt::context::Context;
use crate::opt::edit;
use crate::opt::nest::Nest;
use crate::tac::{
    BasicBlock, BinaryOp, Block, Cell, Expr, Function, Name, Op, Operand, Overflow, Statement, Terminator, Type,
    UnaryOp,
};

/// How many operators an extension moves in through.
const MOST_DEPTH: u32 = 6;
const EXTEND: UnaryOp = UnaryOp::Extend(Cell::I32);

struct CounterWidener<'a> {
    nest: &'a Nest,
    definitions: &'a Definitions,
    context: &'a Context<'a>,
    /// The counters that can be widened, by their φ.
    is_counter: SecondaryMap<Name, bool>,
    /// The wide twins made so far, of counters and of their next values.
    twins: SecondaryMap<Name, Option<Name>>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function, context) else { return };
    prove_exact(function, &nest, context);
    let definitions = context.definitions(function);
    let mut counters = Vec::new();
    for (id, _) in nest.loops.iter() {
        let mut basics = Induction::of(function, &definitions, &nest.loops, id).basics;
        basics.retain(|basic| basic.ty == Type::I32 && basic.overflow == Overflow::Never);
        counters.extend(basics.into_iter().map(|basic| (id, basic)));
    }
    let (is_counter, twins) = Default::default();
    let mut widener = CounterWidener { nest: &nest, definitions: &definitions, context, is_counter, twins };
    counters.iter().for_each(|(_, counter)| widener.is_counter[counter.name] = true);
    for block in function.blocks.keys().filter(|&block| nest.loops.innermost(block).is_some()) {
        widener.widen_extensions(function, block);
    }
    // An inner loop may start or end at an outer loop's counter, which then gets a twin too.
    for (id, _) in nest.loops.iter() {
        for &(_, counter) in counters.iter().filter(|(own, _)| *own == id) {
            // Once its loop is done, it is too late to give it one.
            widener.is_counter[counter.name] = false;
            if let Some(twin) = widener.twins[counter.name] {
                widener.replace_counter(function, id, counter, twin);
            }
        }
        nest.own_blocks(id).for_each(|block| widener.widen_test(function, id, block));
    }
    nest.finish(function, context);
}

/// Treats as signed what the loops compute as unsigned, where the two agree.
fn prove_exact(function: &mut Function, nest: &Nest, context: &Context<'_>) {
    let mut ranges = Ranges::of(function, &nest.graph, &nest.dominators);
    for &block in nest.dominators.preorder() {
        ranges.enter(function, &nest.graph, &nest.dominators, block);
        for at in (0..function.blocks[block].statements.len()).filter(|_| nest.loops.innermost(block).is_some()) {
            use BinaryOp::*;
            let statement = &function.blocks[block].statements[at];
            let is_int = |operand: Operand| operand.ty(&function.names) == Type::I32;
            let range = |operand| ranges.get(operand, &function.names);
            let signed = match statement.op {
                Op::Compute(Expr::Binary(op @ (Add | Sub | Mul | ShiftLeft), left, right, Overflow::Wraps))
                    if is_int(left) && Range::cannot_overflow(Type::I32, op, range(left), range(right)) =>
                {
                    Expr::Binary(op, left, right, Overflow::Never)
                }
                Op::Compute(Expr::Unary(UnaryOp::Extend(Cell::U32), narrow))
                    if is_int(narrow) && range(narrow).low >= 0 =>
                {
                    Expr::Unary(EXTEND, narrow)
                }
                _ => continue,
            };
            context.note_bookkeeping(function, statement.span, |print| {
                format!("`{}` counts as signed: its range is small enough", print.statement(statement))
            });
            function.blocks[block].statements[at].op = Op::Compute(signed);
        }
    }
}

impl CounterWidener<'_> {
    /// The operator and operands of an exact `int` operation.
    fn exact(&self, operand: Operand) -> Option<(BinaryOp, Operand, Operand)> {
        match self.definitions.expr(operand)? {
            Expr::Binary(BinaryOp::ShiftLeft, _, Operand::Name(_), _) => None,
            Expr::Binary(op, left, right, Overflow::Never) => Some((op, left, right)),
            _ => None,
        }
    }

    /// Whether it is a name that `is_wanted` accepts, or is computed from one by at most `depth` exact operations.
    fn comes_from(&self, operand: Operand, depth: u32, is_wanted: &dyn Fn(Name) -> bool) -> bool {
        operand.as_name().is_some_and(is_wanted)
            || self.exact(operand).is_some_and(|(_, left, right)| {
                depth > 0 && [left, right].into_iter().any(|part| self.comes_from(part, depth - 1, is_wanted))
            })
    }

    fn has_counter(&self, operand: Operand, depth: u32) -> bool {
        self.comes_from(operand, depth, &|name| self.is_counter[name] || self.twins[name].is_some())
    }

    fn widen_extensions(&mut self, function: &mut Function, block: Block) {
        let mut insertions = Vec::new();
        for at in 0..function.blocks[block].statements.len() {
            let Statement { op: Op::Compute(Expr::Unary(EXTEND, narrow)), span, .. } =
                function.blocks[block].statements[at]
            else {
                continue;
            };
            if narrow.ty(&function.names) == Type::I32 && self.has_counter(narrow, MOST_DEPTH) {
                let mut emitter = Emitter::new(function, self.context.symbols, span);
                let wide = self.widened(&mut emitter, narrow, MOST_DEPTH);
                insertions.extend(emitter.before(at));
                function.blocks[block].statements[at].op = Op::Copy(wide);
                self.context.changed(Changed::Statements);
            }
        }
        edit::insert_all(&mut function.blocks[block], insertions);
    }

    fn widened(&mut self, emitter: &mut Emitter<'_>, narrow: Operand, depth: u32) -> Operand {
        if let Some(name) = narrow.as_name().filter(|&name| self.is_counter[name] || self.twins[name].is_some()) {
            return (*self.twins[name].get_or_insert_with(|| emitter.names.version_of_type(name, Type::I64))).into();
        }
        match self.exact(narrow).filter(|_| self.has_counter(narrow, depth)) {
            Some((op, left, right)) => {
                let (left, right) = (self.widened(emitter, left, depth - 1), self.widened(emitter, right, depth - 1));
                emitter.make(Type::I64, Expr::Binary(op, left, right, Overflow::Never))
            }
            None => emitter.unary(Type::I64, EXTEND, narrow),
        }
    }

    /// Gives the twin its φ and its increment, and makes the narrow counter the twin's low half.
    fn replace_counter(&mut self, function: &mut Function, id: LoopId, counter: Basic, twin: Name) {
        let (preheader, header, latch) = (self.nest.preheader(id), self.nest.header(id), self.nest.latch(id));
        let span = function.blocks[header].span;
        self.context.note(function, span, |_| {
            format!("{} is widened to 64 bits: it is an index, and cannot overflow", function.names[counter.name])
        });
        let next_twin = function.names.version_of_type(counter.next, Type::I64);
        self.twins[counter.next] = Some(next_twin);
        let [initial, step] = self.context.append(function, preheader, span, |emitter| {
            [counter.initial, counter.step].map(|narrow| self.widened(emitter, narrow, MOST_DEPTH))
        });
        let increment = Op::Compute(Expr::Binary(BinaryOp::Add, twin.into(), step, Overflow::Never));
        let increment_block = self.definitions.block(counter.next.into()).expect("the next value is computed");
        assign_twin_instead(&mut function.blocks[increment_block], counter.next, next_twin, increment);
        let phi = Op::Phi(vec![(preheader, initial), (latch, next_twin.into())]);
        assign_twin_instead(&mut function.blocks[header], counter.name, twin, phi);
    }

    /// A test of a counter against something fixed in the loop becomes one of its twin.
    fn widen_test(&mut self, function: &mut Function, id: LoopId, block: Block) {
        let Terminator::Branch { mut test, yes, no, likelihood } = function.blocks[block].terminator else { return };
        let is_fixed = |operand| self.definitions.is_outside(operand, &self.nest.loops, id);
        // The loop's own test may be of `i + 2`. Of the twin's low half, that would not be known never to wrap.
        let depth = |side| if block == self.nest.latch(id) && !is_fixed(side) { MOST_DEPTH } else { 0 };
        let has_twin = |side| self.comes_from(side, depth(side), &|name| self.twins[name].is_some());
        let sides = [test.left, test.right];
        if !sides.into_iter().any(has_twin) || !sides.into_iter().all(|side| has_twin(side) || is_fixed(side)) {
            return;
        }
        let span = function.blocks[block].span;
        [test.left, test.right] = self
            .context
            .append(function, block, span, |emitter| sides.map(|side| self.widened(emitter, side, MOST_DEPTH)));
        function.blocks[block].terminator = Terminator::Branch { test, yes, no, likelihood };
    }
}

/// Puts `twin = op` in the place of the statement that assigns `narrow`, which then gets the twin's low half.
fn assign_twin_instead(block: &mut BasicBlock, narrow: Name, twin: Name, op: Op) {
    let at =
        block.statements.iter().position(|statement| statement.dest() == Some(narrow)).expect("it is assigned there");
    let span = block.statements[at].span;
    block.statements[at] = Statement::assign(twin, op, span);
    let low_half = Statement::compute(narrow, Expr::Unary(UnaryOp::Truncate, twin.into()), span);
    block.statements.insert(block.phi_count().max(at + 1), low_half);
}
