//! Widens `int` counters that index arrays to 64 bits, so that no round has to extend them.
//!
//! C promises that signed arithmetic does not overflow, so extending `i + 1` gives the same as adding 1 to the extended
//! `i`. The extension thus moves in through sums and products, down to the counter, which gets a wide twin.

use cranelift_entity::SecondaryMap;

use super::Nest;
use crate::analysis::LoopId;
use crate::analysis::definitions::Definitions;
use crate::analysis::induction::{Basic, Induction};
use crate::opt::algebra::{Emitter, Values, holds};
use crate::opt::context::Context;
use crate::opt::edit;
use crate::opt::gvn::test_on_edge;
use crate::tac::{
    BinaryOp, Block, Cell, Expr, Function, Name, Op, Operand, Overflow, Statement, Terminator, Test, Type, UnaryOp,
};

const MOST_DEPTH: u32 = 6;
const EXTEND: UnaryOp = UnaryOp::Extend(Cell::I32);

struct Widener<'a> {
    definitions: &'a Definitions,
    /// The counters that can be widened, by their φ.
    is_counter: SecondaryMap<Name, bool>,
    /// The wide twins made so far, of counters and of their next values.
    twins: SecondaryMap<Name, Option<Name>>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let Some(nest) = Nest::if_any_loop(function) else { return };
    let definitions = Definitions::of(function);
    for (id, _) in nest.loops.iter() {
        unwrap_small_counter(function, &nest, id, &definitions, context);
    }
    let mut widener =
        Widener { definitions: &definitions, is_counter: SecondaryMap::new(), twins: SecondaryMap::new() };
    let mut counters = Vec::new();
    for (id, _) in nest.loops.iter() {
        let basics = Induction::of(function, &definitions, &nest.loops, id).basics;
        counters.extend(
            basics
                .into_iter()
                .filter(|basic| basic.ty == Type::I32 && basic.overflow == Overflow::Never)
                .map(|basic| (id, basic)),
        );
    }
    counters.iter().for_each(|(_, counter)| widener.is_counter[counter.name] = true);
    for block in function.blocks.keys().filter(|&block| nest.loops.innermost(block).is_some()) {
        widener.widen_extensions(function, block, context);
    }
    counters.retain(|(_, counter)| widener.twins[counter.name].is_some());
    for &(_, counter) in &counters {
        widener.twins[counter.next] = Some(function.names.version_of_type(counter.next, Type::I64));
    }
    for &(id, counter) in &counters {
        context.note(function, function.blocks[nest.loops[id].header].span, |_| {
            format!("{} is widened to 64 bits: it is an index, and cannot overflow", function.names[counter.name])
        });
        widener.replace_counter(
            function,
            counter,
            [nest.preheader(id), nest.loops[id].header, nest.latch(id)],
            context,
        );
    }
    for (id, found) in nest.loops.iter() {
        for &block in found.blocks.iter().filter(|&&block| nest.loops.innermost(block) == Some(id)) {
            let is_fixed = |operand| definitions.block(operand).is_none_or(|home| !nest.loops.contains(id, home));
            widener.widen_test(function, block, is_fixed, context);
        }
    }
    nest.finish(function);
}

/// A `char` or `short` counter is cut back to its width in each round. With known ends, trying the rounds out shows
/// whether that ever matters; if not, it becomes an `int` counter.
fn unwrap_small_counter(
    function: &mut Function,
    nest: &Nest,
    id: LoopId,
    definitions: &Definitions,
    context: &Context<'_>,
) -> Option<()> {
    const MOST_ROUNDS_TRIED: usize = 1024;
    let (header, latch) = (nest.loops[id].header, nest.latch(id));
    let test = test_on_edge(function, latch, header)?;
    let Expr::Unary(UnaryOp::Extend(cell), sum) = definitions.expr(test.left)? else { return None };
    let Expr::Binary(BinaryOp::Add, counter, Operand::Int(Type::I32, step), _) = definitions.expr(sum)? else {
        return None;
    };
    let (name, incoming) = function.blocks[header]
        .phis()
        .find(|&(name, incoming)| counter == name.into() && edit::value_from(incoming, latch) == test.left)?;
    // A step that is just short of the cell's range counts down.
    let step = [Cell::I8, Cell::I16].into_iter().find(|signed| signed.size() == cell.size())?.extend(step);
    let values =
        std::iter::successors(edit::value_from(incoming, nest.preheader(id)).as_int(), |value| Some(value + step))
            .skip(1);
    let goes_on = |&next: &i64| {
        cell.extend(next) == next && holds(Test { left: Operand::int(Type::I32, next), ..test }) == Some(true)
    };
    let last = values.take(MOST_ROUNDS_TRIED).find(|next| !goes_on(next))?;
    (cell.extend(last) == last && test.right.as_int().is_some()).then_some(())?;
    let site = definitions.site(test.left)?;
    context.note(function, function.blocks[latch].span, |_| {
        format!("{} becomes an int: it never leaves its range", function.names[name])
    });
    function.blocks[site.block].statements[site.at as usize].op =
        Op::Compute(Expr::Binary(BinaryOp::Add, counter, Operand::int(Type::I32, step), Overflow::Never));
    Some(())
}

impl Widener<'_> {
    /// The operator and operands of an exact `int` operation.
    fn exact(&self, operand: Operand) -> Option<(BinaryOp, Operand, Operand)> {
        match self.definitions.expr(operand)? {
            Expr::Binary(BinaryOp::ShiftLeft, _, Operand::Name(_), _) => None,
            Expr::Binary(op, left, right, Overflow::Never) => Some((op, left, right)),
            _ => None,
        }
    }

    fn has_counter(&self, operand: Operand, depth: u32) -> bool {
        operand.as_name().is_some_and(|name| self.is_counter[name])
            || self.exact(operand).is_some_and(|(_, left, right)| {
                depth > 0 && (self.has_counter(left, depth - 1) || self.has_counter(right, depth - 1))
            })
    }

    fn widen_extensions(&mut self, function: &mut Function, block: Block, context: &Context<'_>) {
        let mut insertions = Vec::new();
        for at in 0..function.blocks[block].statements.len() {
            let Statement { op: Op::Compute(Expr::Unary(EXTEND, narrow)), span, .. } =
                function.blocks[block].statements[at]
            else {
                continue;
            };
            if narrow.ty(&function.names) == Type::I32 && self.has_counter(narrow, MOST_DEPTH) {
                let mut emitter = Emitter::new(function, context.symbols, span);
                let wide = self.widened(&mut emitter, narrow, MOST_DEPTH);
                insertions.extend(emitter.statements.into_iter().map(|statement| (at, statement)));
                function.blocks[block].statements[at].op = Op::Copy(wide);
            }
        }
        edit::insert_all(&mut function.blocks[block], insertions);
    }

    fn widened(&mut self, emitter: &mut Emitter<'_>, narrow: Operand, depth: u32) -> Operand {
        if let Some(name) = narrow.as_name().filter(|&name| self.is_counter[name]) {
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
    fn replace_counter(
        &mut self,
        function: &mut Function,
        counter: Basic,
        [preheader, header, latch]: [Block; 3],
        context: &Context<'_>,
    ) {
        let [wide, wide_next] =
            [counter.name, counter.next].map(|narrow| self.twins[narrow].expect("the counter has twins"));
        let span = function.blocks[header].span;
        let mut emitter = Emitter::new(function, context.symbols, span);
        let [initial, step] = [counter.initial, counter.step].map(|narrow| emitter.unary(Type::I64, EXTEND, narrow));
        let statements = emitter.statements;
        function.blocks[preheader].statements.extend(statements);
        let low_half = |wide: Name| Op::Compute(Expr::Unary(UnaryOp::Truncate, wide.into()));
        let position = |function: &Function, block: Block, name| {
            function.blocks[block]
                .statements
                .iter()
                .position(|statement| statement.dest == Some(name))
                .expect("the counter is assigned there")
        };

        let increment_block = self.definitions.block(counter.next.into()).expect("the next value is computed");
        let at = position(function, increment_block, counter.next);
        let statements = &mut function.blocks[increment_block].statements;
        statements[at].op = low_half(wide_next);
        statements.insert(
            at,
            Statement::assign(
                wide_next,
                Op::Compute(Expr::Binary(BinaryOp::Add, wide.into(), step, Overflow::Never)),
                statements[at].span,
            ),
        );

        let (at, after_phis) = (position(function, header, counter.name), function.blocks[header].phi_count());
        let statements = &mut function.blocks[header].statements;
        statements[at] = Statement::assign(
            wide,
            Op::Phi(vec![(preheader, initial), (latch, wide_next.into())]),
            statements[at].span,
        );
        statements.insert(after_phis, Statement::assign(counter.name, low_half(wide), span));
    }

    /// A test of a counter against something fixed becomes one of its twin.
    fn widen_test(
        &self,
        function: &mut Function,
        block: Block,
        is_fixed: impl Fn(Operand) -> bool,
        context: &Context<'_>,
    ) {
        let Terminator::Branch { mut test, yes, no, likelihood } = function.blocks[block].terminator else { return };
        let twin = |operand: Operand| operand.as_name().and_then(|name| self.twins[name]);
        let sides = [test.left, test.right];
        if !sides.iter().any(|&side| twin(side).is_some())
            || !sides.iter().all(|&side| twin(side).is_some() || is_fixed(side))
        {
            return;
        }
        let span = function.blocks[block].span;
        let mut emitter = Emitter::new(function, context.symbols, span);
        [test.left, test.right] =
            sides.map(|side| twin(side).map_or_else(|| emitter.unary(Type::I64, EXTEND, side), Operand::Name));
        let (statements, body) = (emitter.statements, &mut function.blocks[block]);
        body.statements.extend(statements);
        body.terminator = Terminator::Branch { test, yes, no, likelihood };
    }
}
