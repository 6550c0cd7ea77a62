//! Builds a list of nodes, folding and sharing what it can on the way.

use rustc_hash::FxHashMap;

use super::tree::{Carried, Guard, Loop, NestNode, NestNodeKind, Renaming};
use super::workshop::Workshop;
use crate::analysis::MemoryObject;
use crate::machine::Opcode;
use crate::opt::algebra::{Rule, Values};
use crate::source::Span;
use crate::tac::{
    Access, Argument, BinaryOp, Call, Expr, MachineOp, Name, Op, Operand, Relation, Results, Statement, Symbols, Test,
    Type,
};

pub struct TreeBuilder<'a> {
    pub shop: &'a Workshop<'a>,
    pub nodes: Vec<NestNode>,
    pub span: Span,
    values: FxHashMap<(Type, Expr), Name>,
    exprs: FxHashMap<Name, Expr>,
}

impl<'a> TreeBuilder<'a> {
    pub fn new(shop: &'a Workshop<'a>, span: Span) -> TreeBuilder<'a> {
        TreeBuilder { shop, nodes: Vec::new(), span, values: FxHashMap::default(), exprs: FxHashMap::default() }
    }

    /// For another list, such as a loop's body.
    pub fn another(&self) -> TreeBuilder<'a> {
        TreeBuilder::new(self.shop, self.span)
    }

    pub fn push(&mut self, mut node: NestNode) {
        node.guard = node.guard.filter(|&guard| guard != Operand::i32(1));
        if let (true, Some(dest), Some(expr)) = (node.is_pure(), node.dest(), node.expr()) {
            self.values.insert((self.type_of_name(dest), expr), dest);
            self.exprs.insert(dest, expr);
        }
        self.nodes.push(node);
    }

    pub fn extend(&mut self, nodes: impl IntoIterator<Item = NestNode>) {
        nodes.into_iter().for_each(|node| self.push(node));
    }

    /// Adds nodes that are to run only if the guard holds, pure ones too.
    pub fn extend_if(&mut self, guard: Guard, nodes: Vec<NestNode>) {
        // A node's own guard may be assigned by one before it, and is 0 if that has not run.
        for node in nodes {
            let guard = self.both(guard, node.guard);
            self.push(NestNode { guard, ..node });
        }
    }

    /// A pure statement needs no guard.
    pub fn statement(&mut self, guard: Guard, statement: Statement, object: Option<MemoryObject>) {
        let is_harmless = |dest| statement.op.is_pure() && !statement.op.may_trap(self.type_of_name(dest));
        self.push(match statement.dest().is_some_and(is_harmless) {
            true => NestNode { guard: None, kind: NestNodeKind::Pure(statement) },
            false => NestNode { guard, kind: NestNodeKind::Effect(statement, object) },
        });
    }

    pub fn copy(&mut self, dest: Name, value: impl Into<Operand>) {
        self.statement(None, Statement::copy(dest, value, self.span), None);
    }

    /// The result of `op`, in a new temporary.
    pub fn temporary(&mut self, guard: Guard, ty: Type, op: Op) -> Operand {
        let dest = self.shop.temporary(ty);
        self.statement(guard, Statement::assign(dest, op, self.span), None);
        dest.into()
    }

    pub fn effect(&mut self, guard: Guard, op: Op) {
        self.statement(guard, Statement::effect(op, self.span), None);
    }

    pub fn load(&mut self, guard: Guard, access: Access) -> Operand {
        self.temporary(guard, access.cell.ty(), Op::Load(access))
    }

    pub fn call(&mut self, guard: Guard, callee: Operand, arguments: &[Operand], result: Option<Name>) {
        let arguments = arguments.iter().copied().map(Argument::Value).collect();
        let call = Call { callee, arguments, variadic: false, params: 0, tail: false };
        let statement = Statement { results: Results::from(result), op: Op::Call(Box::new(call)), span: self.span };
        self.statement(guard, statement, None);
    }

    /// One instruction of the table.
    pub fn row(&mut self, ty: impl Into<Type>, opcode: Opcode, inputs: &[Operand]) -> Operand {
        self.temporary(None, ty.into(), row(opcode, inputs))
    }

    /// 1 or 0.
    pub fn test(&mut self, relation: Relation, left: Operand, right: Operand) -> Operand {
        self.make(Type::I32, Expr::Compare(Test::new(relation, left, right)))
    }

    pub fn select(&mut self, condition: Operand, yes: Operand, no: Operand) -> Operand {
        self.make(self.type_of(yes), Expr::Select(condition, yes, no))
    }

    /// `left` if it stands in the relation to `right`, and else `right`.
    pub fn extreme(&mut self, relation: Relation, left: Operand, right: Operand) -> Operand {
        let holds = self.test(relation, left, right);
        self.select(holds, left, right)
    }

    pub fn both(&mut self, one: Guard, other: Guard) -> Guard {
        let [one, other] = [one, other].map(|guard| guard.filter(|&guard| guard != Operand::i32(1)));
        one.zip(other).map(|(one, other)| self.binary(BinaryOp::And, one, other)).or(one).or(other)
    }

    pub fn either(&mut self, one: Guard, other: Guard) -> Guard {
        Some(self.binary(BinaryOp::Or, one?, other?))
    }

    /// Adds the loop, with its invariants before it.
    pub fn push_loop(&mut self, guard: Guard, mut inner: Loop) {
        if guard == Some(Operand::i32(0)) {
            return inner.carried.iter().for_each(|carried| self.copy(carried.result, carried.initial));
        }
        inner.sweep();
        self.extend(inner.take_invariants());
        self.push(NestNode { guard, kind: NestNodeKind::Loop(Box::new(inner)) });
    }

    /// The same, for a loop whose count may be 0.
    pub fn push_loop_if_any(&mut self, inner: Loop) {
        let guard = self.test(Relation::Greater, inner.count, Operand::i64(0));
        self.push_loop(Some(guard), inner);
    }

    /// Adds copies of the nodes, with new names, of which `renaming` learns.
    pub fn push_copies(&mut self, nodes: &[NestNode], renaming: &mut Renaming) {
        for node in nodes {
            let mut copy = node.clone();
            self.rename_results(&mut copy, renaming);
            renaming.apply(&mut copy);
            self.push(copy);
        }
    }

    fn rename_results(&self, node: &mut NestNode, renaming: &mut Renaming) {
        let mut rename = |name: &mut Name| {
            let new = self.shop.version_of(*name);
            renaming.insert(std::mem::replace(name, new), new);
        };
        match &mut node.kind {
            NestNodeKind::Pure(statement) | NestNodeKind::Effect(statement, _) => {
                statement.results.iter_mut().for_each(rename)
            }
            NestNodeKind::Loop(inner) => {
                rename(&mut inner.index);
                inner.carried.iter_mut().flat_map(|each| [&mut each.name, &mut each.result]).for_each(rename);
                inner.body.iter_mut().for_each(|node| self.rename_results(node, renaming));
            }
        }
    }

    /// The loop's `count` iterations from the one numbered `first`.
    pub fn portion(&self, whole: &Loop, first: Operand, count: Operand) -> Loop {
        let (index, mut body) = (self.shop.version_of(whole.index), self.another());
        let old_index = body.binary(BinaryOp::Add, index.into(), first);
        body.copy(whole.index, old_index);
        body.extend(whole.body.iter().cloned());
        Loop { index, count, ..whole.with_body(body.nodes) }
    }

    /// Adds the loop's iterations from the one numbered `done`, which start with these carried values.
    pub fn push_remainder(&mut self, whole: &Loop, done: Operand, values: &[Operand]) {
        let count = self.binary(BinaryOp::Sub, whole.count, done);
        let mut rest = Loop { is_short: true, ..self.portion(whole, done, count) };
        rest.carried.iter_mut().zip(values).for_each(|(carried, &value)| carried.initial = value);
        self.push_loop_if_any(rest);
    }

    /// *Strip-mining*: adds a loop over strips of at most `length` iterations, which is a power of two. `fill` makes
    /// its body from the loop over one strip.
    pub fn push_strips(&mut self, guard: Guard, whole: &Loop, length: i64, fill: impl FnOnce(&mut Self, Loop)) {
        let rounded = self.with_constant(BinaryOp::Add, whole.count, length - 1);
        let count = self.with_constant(BinaryOp::ShiftRight, rounded, length.ilog2().into());
        let (index, mut body) = (self.shop.temporary(Type::I64), self.another());
        let first = body.with_constant(BinaryOp::Mul, index.into(), length);
        let left = body.binary(BinaryOp::Sub, whole.count, first);
        let own_count = body.extreme(Relation::Less, left, Operand::i64(length));
        let mut strip = body.portion(whole, first, own_count);
        let hand_on = |inner: &mut Carried| {
            let (name, result) = (self.shop.version_of(inner.name), self.shop.version_of(inner.name));
            let outer = Carried { name, next: result.into(), ..*inner };
            (inner.initial, inner.result) = (name.into(), result);
            outer
        };
        let carried = strip.carried.iter_mut().map(hand_on).collect();
        fill(&mut body, strip);
        self.push_loop(guard, Loop { index, count, carried, body: body.nodes, ..*whole });
    }
}

pub fn row(opcode: Opcode, inputs: &[Operand]) -> Op {
    Op::Machine(Box::new(MachineOp { opcode, inputs: inputs.into(), immediate: 0 }))
}

impl Values for TreeBuilder<'_> {
    fn type_of_name(&self, name: Name) -> Type {
        self.shop.type_of(name.into())
    }

    fn definition(&self, operand: Operand) -> Option<Expr> {
        self.exprs.get(&operand.as_name()?).copied()
    }

    fn intern(&mut self, ty: Type, expr: Expr) -> Operand {
        match self.values.get(&(ty, expr)) {
            Some(&name) => name.into(),
            None => self.temporary(None, ty, Op::Compute(expr)),
        }
    }

    fn symbols(&self) -> &Symbols {
        self.shop.context.symbols
    }

    fn is_fragment(&self) -> bool {
        self.shop.function.is_fragment()
    }

    fn applied(&mut self, _: Rule) {}
}
