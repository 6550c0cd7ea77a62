//! Outlining: a copy of a loop nest as a function of its own.
//!
//! What the nest reads from outside are the parameters. What is read after it comes back in an array, to which the last
//! parameter points.

use cranelift_entity::EntityRef;
use rustc_hash::FxHashMap;

use super::LiftedLoop;
use super::tree::NestNode;
use super::workshop::Workshop;
use crate::analysis::linear;
use crate::analysis::polynomial::{Indeterminate, Polynomial};
use crate::analysis::{LoopId, MemoryObject};
use crate::opt::algebra::{Emitter, Values};
use crate::tac::{
    Access, BasicBlock, BinaryOp, Block, Expr, Form, Function, Inlining, Name, Op, Operand, Parameter, Relation,
    Spelling, Statement, Symbol, Terminator, Test, Type, UnaryOp,
};

/// How many definitions from before the nest are repeated in the function.
const MOST_REPEATED: u32 = 64;
/// The bytes for each result.
pub const RESULT_SIZE: i64 = 8;

pub struct Outline<'a> {
    shop: &'a Workshop<'a>,
    id: LoopId,
    function: Function,
    /// What the function calls each of the caller's names and slots.
    imported: FxHashMap<Operand, Operand>,
    budget: u32,
    pub arguments: Vec<Operand>,
    pub results: Vec<Name>,
}

/// The function's blocks, before those of the nest.
const TRAP: usize = 1;
const PREHEADER: usize = 2;
const EXIT: usize = 3;

impl<'a> Outline<'a> {
    pub fn of(&LiftedLoop { shop, id, ref before, ref steady, ref repeated, .. }: &LiftedLoop<'a>) -> Outline<'a> {
        let (caller, span, blocks) = (shop.function, shop.span_of(id), &shop.nest.loops[id].blocks);
        let mut function = Function::new(caller.symbol, span);
        (function.form, function.features, function.inlining) = (Form::Ssa, caller.features, Inlining::Never);
        let place = |block| blocks.iter().position(|&own| own == block).map(|at| Block::new(EXIT + 1 + at));
        let ends = [
            Terminator::Unreachable,
            Terminator::Unreachable,
            Terminator::Goto(Block::new(EXIT + 1)),
            Terminator::Return([].into_iter().collect()),
        ];
        ends.into_iter().for_each(|end| _ = function.blocks.push(BasicBlock::new(Vec::new(), end, span)));
        let (imported, arguments, results) = (FxHashMap::default(), Vec::new(), shop.live_out(id));
        let mut outline = Outline { shop, id, function, imported, budget: MOST_REPEATED, arguments, results };
        // The caller makes the loads that have been taken out of the nest.
        let early: Vec<Name> = before.iter().filter(|node| !node.is_pure()).flat_map(NestNode::results).collect();
        let is_own = |statement: &Statement| statement.dest().is_none_or(|dest| !early.contains(&dest));
        let statements = blocks.iter().flat_map(|&block| &caller.blocks[block].statements).filter(|own| is_own(own));
        statements.flat_map(|own| &*own.results).for_each(|&name| _ = outline.new_name(name.into()));
        for &block in blocks {
            let mut copy = BasicBlock { label: None, ..caller.blocks[block].clone() };
            copy.statements.retain(is_own);
            for (name, incoming) in copy.phis_mut() {
                let own = steady.iter().filter(|own| own.name == name);
                own.for_each(|own| incoming.iter_mut().for_each(|(_, value)| *value = own.next));
            }
            for statement in &mut copy.statements {
                if let Some(&(_, first)) = repeated.iter().find(|&&(name, _)| statement.dest() == Some(name)) {
                    statement.op = Op::Copy(first.into());
                }
            }
            copy.for_each_operand_mut(|operand| *operand = outline.import(*operand));
            for dest in copy.statements.iter_mut().flat_map(|statement| &mut *statement.results) {
                *dest = outline.import((*dest).into()).as_name().expect("a name is imported as a name");
            }
            let outside = |block| Block::new(if block == shop.nest.preheader(id) { PREHEADER } else { EXIT });
            copy.rename_blocks(|block| place(block).unwrap_or_else(|| outside(block)));
            outline.function.blocks.push(copy);
        }
        outline.results.retain(|name| !early.contains(name));
        outline.store_results();
        outline
    }

    fn new_name(&mut self, original: Operand) -> Name {
        let (caller, names) = (self.shop.function, &mut self.function.names);
        let model: &Spelling = match original {
            Operand::Slot(slot, _) => &caller.slots[slot].spelling,
            _ => &caller.names[original.as_name().expect("constants are not imported")],
        };
        let spelling = names.spelling_like(model);
        let name = names.add(spelling, self.shop.type_of(original));
        self.imported.insert(original, name.into());
        name
    }

    /// Arithmetic on indexes and addresses is repeated, since dependence testing must see how the values are related.
    fn import(&mut self, operand: Operand) -> Operand {
        let is_arithmetic = |expr: &Expr| {
            linear::parts(*expr).is_some()
                || matches!(expr, Expr::Binary(BinaryOp::Mul, ..) | Expr::Unary(UnaryOp::Extend(_), _))
        };
        let expr = match operand {
            _ if let Some(&known) = self.imported.get(&operand) => return known,
            Operand::Slot(_, 0) => None,
            Operand::Slot(slot, offset) => {
                Some(Expr::binary(BinaryOp::Add, Operand::Slot(slot, 0), Operand::i64(offset.into())))
            }
            Operand::Name(_) if self.budget == 0 || !self.shop.type_of(operand).is_integer() => None,
            Operand::Name(_) => self.shop.expr_at(self.shop.nest.preheader(self.id), operand).filter(is_arithmetic),
            _ => return operand,
        };
        let name = self.new_name(operand);
        if let Some(mut expr) = expr {
            self.budget = self.budget.saturating_sub(1);
            expr.for_each_operand_mut(|operand| *operand = self.import(*operand));
            let statement = Statement::compute(name, expr, self.function.span);
            self.function.blocks[Block::FIRST].statements.push(statement);
        } else {
            self.arguments.push(operand);
            self.function.parameters.push(Parameter::Value { name, restrict: false });
        }
        name.into()
    }

    fn store_results(&mut self) {
        if self.results.is_empty() {
            return;
        }
        let array = self.function.names.variable(&"results".into(), Type::I64);
        self.function.parameters.push(Parameter::Value { name: array, restrict: true });
        for (at, &name) in (0..).zip(&self.results) {
            let cell = Access::untyped(array.into(), at * RESULT_SIZE, self.shop.type_of(name.into()).cell());
            let store = Statement::effect(Op::Store(cell, self.imported[&name.into()]), self.function.span);
            self.function.blocks[Block::new(EXIT)].statements.push(store);
        }
    }

    /// Whether the function has the value on entry, without a further parameter. An invariant that the nest itself
    /// computes comes too late.
    pub fn knows(&self, operand: Operand) -> bool {
        let is_outside = || self.shop.definitions().is_outside(operand, &self.shop.nest.loops, self.id);
        operand.as_int().is_some()
            || self.arguments.contains(&operand)
            || (self.imported.contains_key(&operand) && is_outside())
    }

    /// The globals to which the function may be given pointers, or gives them back.
    pub fn exposed_globals(&self) -> impl Iterator<Item = Symbol> {
        let pointers = self.arguments.iter().copied().chain(self.results.iter().map(|&name| name.into()));
        let objects = pointers.filter_map(|pointer| self.shop.aliases().object(pointer, Operand::i64(0)));
        // Any pointer of unknown origin may lead into what has escaped in the caller, whatever the program's facts say.
        let escaped = self.named_globals().into_iter().filter(|&object| self.shop.pointers().escapes(object));
        objects
            .chain(escaped)
            .filter_map(|own| if let MemoryObject::Global(symbol) = own { Some(symbol) } else { None })
    }

    fn named_globals(&self) -> Vec<MemoryObject> {
        let mut named = Vec::new();
        for statement in self.function.statements() {
            statement.op.for_each_operand(|operand| {
                if let Operand::Symbol(symbol, _) = operand {
                    named.push(MemoryObject::Global(symbol));
                }
            });
        }
        named
    }

    /// The function, with what the caller will have seen to: these arguments point to arrays that are apart from all
    /// others, the tests hold, and the margins are not negative. It starts by testing the last two again, since that
    /// is how later passes learn of them.
    pub fn function(&self, restricted: &[Operand], tests: &[Test], margins: &[Polynomial]) -> Function {
        let mut function = self.function.clone();
        for (parameter, argument) in function.parameters.iter_mut().zip(&self.arguments) {
            if let Parameter::Value { restrict, .. } = parameter {
                *restrict = restricted.contains(argument);
            }
        }
        let import = |operand| self.imported.get(&operand).copied().unwrap_or(operand);
        let mut emitter = Emitter::new(&mut function, self.shop.context.symbols, self.function.span);
        let mut all: Vec<Test> =
            tests.iter().map(|test| Test::new(test.relation, import(test.left), import(test.right))).collect();
        for margin in margins {
            let margin = emitter.polynomial(
                &margin.with_indeterminates(&|unknown| Indeterminate { operand: import(unknown.operand), ..unknown }),
            );
            all.push(Test::new(Relation::GreaterEqual, margin, Operand::i64(0)));
        }
        let holds = all.into_iter().fold(Operand::i32(1), |so_far, test| {
            let holds = emitter.make(Type::I32, Expr::Compare(test));
            if so_far == Operand::i32(1) { holds } else { emitter.binary(BinaryOp::And, so_far, holds) }
        });
        let (statements, [trap, preheader]) = (emitter.statements, [TRAP, PREHEADER].map(Block::new));
        function.blocks[Block::FIRST].statements.extend(statements);
        function.blocks[Block::FIRST].terminator = Terminator::branch(Test::nonzero(holds, Type::I32), preheader, trap);
        function.blocks[trap].statements.push(Statement::effect(Op::Trap, function.span));
        function
    }
}
