//! Builds a block's DAG, one statement at a time. For `x = y op z`:
//!
//! 1. find the nodes that `y` and `z` label now, making a leaf for a name that is met for the first time;
//! 2. look `op` and those nodes up in a table, and make a node only if there is none;
//! 3. move the label `x` to it.
//!
//! Loads, stores and calls are in [`super::memory`].

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::memory::KnownCell;
use super::{Dag, DagEvent, EventKind, Node, NodeId, NodeKind};
use crate::analysis::alias::Aliases;
use crate::analysis::{Range, sized_map};
use crate::opt::algebra::{Rule, SUBTRACTION_AS_SUM, Simplified, Values, simplify, simplify_test};
use crate::opt::context::Context;
use crate::source::Span;
use crate::tac::{
    Block, Call, Effects, Expr, Function, KnownCallee, Name, Op, Operand, Statement, Symbols, Terminator, Type,
};

/// Clearing a table takes as long as it is large, so one that has grown past this is not kept for the next block.
const LARGEST_TABLE_KEPT: usize = 256;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    SharingOnly,
    Algebra,
}

/// What a name stands for at this point of the block.
#[derive(Clone, Copy)]
pub(super) struct Current {
    pub value: Operand,
    /// By a statement of the block.
    pub is_assigned: bool,
}

/// Builds the DAGs of one function's blocks.
pub struct DagBuilder<'a> {
    pub(super) context: &'a Context<'a>,
    pub(super) aliases: Aliases<'a>,
    pub(super) rules: Rules,
    is_fragment: bool,
    pub(super) nodes: PrimaryMap<NodeId, Node>,
    expressions: FxHashMap<(Type, Expr), NodeId>,
    pure_calls: Vec<NodeId>,
    pub(super) known_cells: Vec<KnownCell>,
    pub(super) current: SecondaryMap<Name, Option<Current>>,
    mentioned: Vec<Name>,
    events: Option<Vec<DagEvent>>,
    at: usize,
    span: Span,
}

impl<'a> DagBuilder<'a> {
    pub fn new(function: &Function, context: &'a Context<'a>, rules: Rules) -> DagBuilder<'a> {
        DagBuilder {
            context,
            aliases: context.aliases(function),
            rules,
            is_fragment: function.is_fragment(),
            nodes: PrimaryMap::new(),
            expressions: FxHashMap::default(),
            pure_calls: Vec::new(),
            known_cells: Vec::new(),
            current: sized_map(function.names.len()),
            mentioned: Vec::new(),
            events: None,
            at: 0,
            span: Span::default(),
        }
    }

    /// Makes each DAG keep its [`DagEvent`]s.
    pub fn keep_events(&mut self) {
        self.events = Some(Vec::new());
    }

    pub fn build(&mut self, function: &Function, block: Block) -> Dag {
        let body = &function.blocks[block];
        self.nodes.reserve(2 * body.statements.len());
        for (at, statement) in body.statements.iter().enumerate() {
            (self.at, self.span) = (at, statement.span);
            self.add(function, statement);
        }
        (self.at, self.span) = (body.statements.len(), body.span);
        let mut terminator = body.terminator.clone();
        terminator.for_each_operand_mut(|operand| *operand = self.value(function, *operand));
        if let (Terminator::Branch { test, .. }, Rules::Algebra) = (&mut terminator, self.rules) {
            *test = simplify_test(self, *test);
        }
        let label = |name: Name| Some((name, self.current[name].take().filter(|current| current.is_assigned)?.value));
        let labels = self.mentioned.drain(..).filter_map(label).collect();
        if self.expressions.capacity() > LARGEST_TABLE_KEPT {
            self.expressions = FxHashMap::default();
        }
        self.expressions.clear();
        self.pure_calls.clear();
        self.known_cells.clear();
        Dag {
            nodes: std::mem::take(&mut self.nodes),
            labels,
            terminator,
            events: self.events.as_mut().map(std::mem::take).unwrap_or_default(),
        }
    }

    fn add(&mut self, function: &Function, statement: &Statement) {
        let mut op = statement.op.clone();
        op.for_each_operand_mut(|operand| *operand = self.value(function, *operand));
        let ty = statement.results.first().map(|&dest| function.names.ty(dest));
        let first_new = self.nodes.next_key();
        let fragment = function.fragment.as_ref().filter(|_| self.rules == Rules::Algebra);
        let pointee = fragment.and_then(|fragment| fragment.name_at(op.access()?, &function.names));
        let value = match (op, ty, pointee) {
            (Op::Copy(value), ..) => value,
            (Op::Compute(expr), Some(ty), _) => self.compute(ty, expr),
            (Op::Load(_), _, Some(name)) => {
                self.applied("the pointer's target is known");
                self.value(function, name.into())
            }
            (Op::Store(_, value), _, Some(name)) => {
                self.applied("the pointer's target is known");
                return self.label(function, name, value);
            }
            (Op::Load(access), Some(ty), _) if !access.volatile => self.load(function, &statement.op, access, ty),
            (Op::CopyBytes { to, from, size }, ..)
                if self.copy_known_cells(function, &statement.op, [to, from], size).is_some() =>
            {
                return;
            }
            (Op::Call(call), ..)
                if self.is_fragment
                    && let Some(value) = self.harmless_call(function, &call, ty) =>
            {
                value
            }
            (op, ..) => self.effect(function, &statement.op, op, ty).into(),
        };
        let Some((&dest, others)) = statement.results.split_first() else { return };
        if let Some(node) =
            value.as_name().filter(|&node| node >= first_new && matches!(self.nodes[node].kind, NodeKind::Inner(_)))
        {
            self.nodes[node].first_label = Some(dest);
        }
        self.label(function, dest, value);
        for &dest in others {
            let node = self.node(NodeKind::Result(first_new), Some(function.names.ty(dest)), Range::ANY);
            self.nodes[node].first_label = Some(dest);
            self.label(function, dest, node.into());
        }
    }

    /// A fragment's `sin(x)` is shared and dropped as an operator is, and its `nop` is never needed.
    fn harmless_call(&mut self, function: &Function, call: &Call, ty: Option<Type>) -> Option<Operand> {
        let op = Op::Call(Box::new(call.clone()));
        let is_pure = call.effects(self.context.symbols) == Effects::None;
        if !is_pure && function.fragment.as_ref()?.builtin_of(&op) != Some(KnownCallee::Nop) {
            return None;
        }
        let is_same = |&node: &NodeId| {
            self.nodes[node].ty == ty && matches!(&self.nodes[node].kind, NodeKind::Inner(own) if *own == op)
        };
        if let Some(node) = self.pure_calls.iter().copied().find(is_same) {
            self.event(EventKind::Shared(node));
            return Some(node.into());
        }
        let node = self.node(NodeKind::Inner(op), ty, Range::ANY);
        self.nodes[node].is_essential = false;
        self.pure_calls.extend(is_pure.then_some(node));
        Some(node.into())
    }

    /// The node or constant that an operand stands for now.
    pub(super) fn value(&mut self, function: &Function, operand: Operand) -> Operand {
        let Operand::Name(name) = operand else { return operand };
        if let Some(current) = self.current[name] {
            return current.value;
        }
        let leaf = self.node(NodeKind::Leaf(name), Some(function.names.ty(name)), Range::ANY).into();
        self.current[name] = Some(Current { value: leaf, is_assigned: false });
        self.mentioned.push(name);
        leaf
    }

    fn label(&mut self, function: &Function, name: Name, value: Operand) {
        if self.current[name].replace(Current { value, is_assigned: true }).is_none() {
            self.mentioned.push(name);
        }
        self.event(EventKind::Labelled(name, value));
        // To a pointer that may reach the name, assigning it is a store.
        if let Some(fragment) = &function.fragment {
            self.known_cells.retain(|cell| !cell.may_be(name, fragment));
        }
    }

    pub(super) fn node(&mut self, kind: NodeKind, ty: Option<Type>, range: Range) -> NodeId {
        let (made_by, span) = (self.at, self.span);
        let is_essential = matches!(&kind, NodeKind::Inner(op) if op.has_effect());
        let node = self.nodes.push(Node {
            kind,
            ty,
            made_by,
            span,
            first_label: None,
            killed_by: None,
            is_essential,
            reaches: Vec::new(),
            range,
        });
        self.event(EventKind::Made(node));
        node
    }

    pub(super) fn event(&mut self, kind: EventKind) {
        if let Some(events) = &mut self.events {
            events.push(DagEvent { at: self.at, kind });
        }
    }

    fn compute(&mut self, ty: Type, expr: Expr) -> Operand {
        match if self.rules == Rules::Algebra { simplify(self, ty, expr) } else { Simplified::Expr(expr) } {
            Simplified::Value(value) => value,
            Simplified::Expr(expr) => self.intern(ty, expr),
        }
    }
}

impl Values for DagBuilder<'_> {
    fn type_of_name(&self, node: NodeId) -> Type {
        self.nodes[node].ty.expect("an operand has a value")
    }

    fn definition(&self, operand: Operand) -> Option<Expr> {
        if let NodeKind::Inner(Op::Compute(expr)) = self.nodes[operand.as_name()?].kind { Some(expr) } else { None }
    }

    fn range_of_name(&self, node: NodeId) -> Range {
        self.nodes[node].range
    }

    fn intern(&mut self, ty: Type, expr: Expr) -> Operand {
        let key = (ty, expr.in_canonical_order());
        if let Some(&node) = self.expressions.get(&key) {
            self.event(EventKind::Shared(node));
            return node.into();
        }
        let range =
            if ty.is_integer() { Range::of_expr(ty, expr, |operand| self.range_of(operand)) } else { Range::ANY };
        let node = self.node(NodeKind::Inner(Op::Compute(expr)), Some(ty), range);
        self.expressions.insert(key, node);
        node.into()
    }

    fn symbols(&self) -> &Symbols {
        self.context.symbols
    }

    fn is_fragment(&self) -> bool {
        self.is_fragment
    }

    fn applied(&mut self, rule: Rule) {
        if rule != SUBTRACTION_AS_SUM {
            self.event(EventKind::Applied(rule));
        }
    }
}
