//! A loop nest as a tree.
//!
//! Each loop counts an index from 0, and other induction variables are computed from that. A body is a straight list:
//! what ran on a condition has a *guard*, and a φ where paths met is a selection. Names are assigned once.
//!
//! ```text
//! for (i = 1; i < n; i++)         loop x below n - 1, carrying s from 0 to s'
//!     if (a[i] > 0)                   t1 = a[x + 1]
//!         s += b[i];                  t2 = t1 > 0
//!                                     t3 = b[x + 1]       if t2
//!                                     t4 = s + t3
//!                                     s' = t2 ? t4 : s
//! ```

use rustc_hash::{FxHashMap, FxHashSet};

use crate::analysis::MemoryObject;
use crate::source::Span;
use crate::tac::{Access, Expr, Name, Op, Operand, Statement};

/// A node runs only if this is 1. Otherwise it is 0, and the node's results are any values.
pub type Guard = Option<Operand>;

#[derive(Clone, Debug)]
pub struct NestNode {
    pub guard: Guard,
    pub kind: NestNodeKind,
}

#[derive(Clone, Debug)]
pub enum NestNodeKind {
    /// It depends on its operands alone and cannot trap, so it may be moved or repeated.
    Pure(Statement),
    /// For a load or store, with the object that it touches if that is known.
    Effect(Statement, Option<MemoryObject>),
    Loop(Box<Loop>),
}

#[derive(Clone, Debug)]
pub struct Loop {
    /// An `I64`.
    pub index: Name,
    /// At least 1 wherever the loop runs.
    pub count: Operand,
    pub carried: Vec<Carried>,
    pub body: Vec<NestNode>,
    pub span: Span,
    /// It only does the few iterations that another loop has left.
    pub is_short: bool,
}

/// A value that each iteration hands to the next.
#[derive(Clone, Copy, Debug)]
pub struct Carried {
    /// What the body calls it.
    pub name: Name,
    pub initial: Operand,
    pub next: Operand,
    /// What the code after the loop calls it. If the loop has not run, it is the initial value.
    pub result: Name,
}

pub type NameSet = FxHashSet<Name>;

/// What is to be read in place of some names.
#[derive(Clone, Default)]
pub struct Renaming(FxHashMap<Name, Operand>);

impl Renaming {
    pub fn insert(&mut self, name: Name, value: impl Into<Operand>) {
        self.0.insert(name, value.into());
    }

    pub fn of(&self, operand: Operand) -> Operand {
        operand.as_name().and_then(|name| self.0.get(&name).copied()).unwrap_or(operand)
    }

    pub fn apply(&self, node: &mut NestNode) {
        node.for_each_operand_mut(&mut |operand| *operand = self.of(*operand));
    }
}

impl NestNode {
    pub fn statement(&self) -> Option<&Statement> {
        if let NestNodeKind::Pure(statement) | NestNodeKind::Effect(statement, _) = &self.kind {
            Some(statement)
        } else {
            None
        }
    }

    pub fn as_loop(&self) -> Option<&Loop> {
        if let NestNodeKind::Loop(inner) = &self.kind { Some(inner) } else { None }
    }

    pub fn span(&self) -> Span {
        match &self.kind {
            NestNodeKind::Pure(statement) | NestNodeKind::Effect(statement, _) => statement.span,
            NestNodeKind::Loop(inner) => inner.span,
        }
    }

    pub fn is_pure(&self) -> bool {
        matches!(self.kind, NestNodeKind::Pure(_)) && self.guard.is_none()
    }

    pub fn dest(&self) -> Option<Name> {
        self.statement()?.dest()
    }

    pub fn expr(&self) -> Option<Expr> {
        if let Op::Compute(expr) = self.statement()?.op { Some(expr) } else { None }
    }

    pub fn access(&self) -> Option<&Access> {
        self.statement()?.op.access()
    }

    /// What it stores, if it is a store.
    pub fn stored(&self) -> Option<Operand> {
        if let Op::Store(_, value) = self.statement()?.op { Some(value) } else { None }
    }

    /// Whether it must run even if nothing reads its results.
    pub fn is_essential(&self) -> bool {
        match &self.kind {
            NestNodeKind::Pure(statement) | NestNodeKind::Effect(statement, _) => statement.op.has_effect(),
            NestNodeKind::Loop(inner) => inner.body.iter().any(NestNode::is_essential),
        }
    }

    /// The names that it gives to the nodes after it.
    pub fn results(&self) -> impl Iterator<Item = Name> {
        let carried = self.as_loop().into_iter().flat_map(|inner| &inner.carried);
        self.statement().into_iter().flat_map(|own| &*own.results).copied().chain(carried.map(|each| each.result))
    }

    /// Visits each name that it reads, within a loop too.
    pub fn for_each_use(&self, visit: &mut dyn FnMut(Name)) {
        self.guard.and_then(Operand::as_name).into_iter().for_each(&mut *visit);
        match &self.kind {
            NestNodeKind::Pure(statement) | NestNodeKind::Effect(statement, _) => statement.op.for_each_use(visit),
            NestNodeKind::Loop(inner) => {
                let ends = inner.carried.iter().flat_map(|carried| [carried.initial, carried.next]);
                ends.chain([inner.count]).filter_map(Operand::as_name).for_each(&mut *visit);
                inner.body.iter().for_each(|node| node.for_each_use(visit));
            }
        }
    }

    pub fn reads_any(&self, names: &NameSet) -> bool {
        let mut reads = false;
        self.for_each_use(&mut |name| reads |= names.contains(&name));
        reads
    }

    pub fn for_each_operand_mut(&mut self, visit: &mut dyn FnMut(&mut Operand)) {
        self.guard.iter_mut().for_each(&mut *visit);
        match &mut self.kind {
            NestNodeKind::Pure(statement) | NestNodeKind::Effect(statement, _) => {
                statement.op.for_each_operand_mut(visit)
            }
            NestNodeKind::Loop(inner) => {
                visit(&mut inner.count);
                inner.carried.iter_mut().flat_map(|each| [&mut each.initial, &mut each.next]).for_each(&mut *visit);
                inner.body.iter_mut().for_each(|node| node.for_each_operand_mut(visit));
            }
        }
    }
}

/// Whether the operand is one of the names.
pub fn is_among(operand: Operand, names: &NameSet) -> bool {
    operand.as_name().is_some_and(|name| names.contains(&name))
}

impl Loop {
    /// Each with its position in the body, and its guard.
    pub fn inner_loops(&self) -> impl Iterator<Item = (usize, Guard, &Loop)> {
        self.body.iter().enumerate().filter_map(|(at, node)| Some((at, node.guard, node.as_loop()?)))
    }

    pub fn is_innermost(&self) -> bool {
        self.inner_loops().next().is_none()
    }

    /// The inner loop, if all else is pure but for loads before it.
    pub fn only_inner_loop(&self) -> Option<(usize, Guard, &Loop)> {
        let found = self.inner_loops().next()?;
        let is_load = |node: &NestNode| node.access().is_some() && !node.is_essential();
        let (before, after) = (&self.body[..found.0], &self.body[found.0 + 1..]);
        (before.iter().all(|node| node.is_pure() || is_load(node)) && after.iter().all(NestNode::is_pure))
            .then_some(found)
    }

    /// How many statements it has, within inner loops too.
    pub fn size(&self) -> usize {
        self.body.iter().map(|node| node.as_loop().map_or(1, Loop::size)).sum()
    }

    /// The names that can differ from one iteration to the next, but for those within inner loops.
    pub fn own_names(&self) -> NameSet {
        let carried = self.carried.iter().map(|carried| carried.name);
        self.body.iter().flat_map(NestNode::results).chain(carried).chain([self.index]).collect()
    }

    /// Whether the node at `at` is a loop that has the same count, and runs or not, in every iteration of this one.
    pub fn is_rectangular_with(&self, at: usize) -> bool {
        let (node, own) = (&self.body[at], self.own_names());
        node.as_loop()
            .is_some_and(|inner| node.guard.into_iter().chain([inner.count]).all(|each| !is_among(each, &own)))
    }

    /// `names`, and all that the body computes from them in one iteration.
    pub fn dependents(&self, names: impl IntoIterator<Item = Name>) -> NameSet {
        let mut found: NameSet = names.into_iter().collect();
        for node in &self.body {
            if node.reads_any(&found) {
                found.extend(node.results());
            }
        }
        found
    }

    /// The names among `values`, and all that those are computed from, in earlier iterations too.
    pub fn sources(&self, values: impl IntoIterator<Item = Operand>) -> NameSet {
        let mut found: NameSet = values.into_iter().filter_map(Operand::as_name).collect();
        loop {
            for node in self.body.iter().rev() {
                if node.results().any(|name| found.contains(&name)) {
                    node.for_each_use(&mut |name| _ = found.insert(name));
                }
            }
            let needed =
                self.carried.iter().filter(|own| found.contains(&own.name)).filter_map(|own| own.next.as_name());
            let missing: Vec<Name> = needed.filter(|next| !found.contains(next)).collect();
            if missing.is_empty() {
                return found;
            }
            found.extend(missing);
        }
    }

    /// Takes out the pure statements that compute the same in every iteration.
    pub fn take_invariants(&mut self) -> Vec<NestNode> {
        let mut own = self.own_names();
        let is_invariant = |node: &mut NestNode| {
            let is_invariant = node.is_pure() && !node.reads_any(&own);
            node.results().filter(|_| is_invariant).for_each(|name| _ = own.remove(&name));
            is_invariant
        };
        self.body.extract_if(.., is_invariant).collect()
    }

    /// Drops the nodes that neither a store nor a carried value needs.
    pub fn sweep(&mut self) {
        let mut live: NameSet = self.carried.iter().filter_map(|carried| carried.next.as_name()).collect();
        self.body.reverse();
        self.body.retain(|node| {
            let is_live = node.is_essential() || node.results().any(|name| live.contains(&name));
            if is_live {
                node.for_each_use(&mut |name| _ = live.insert(name));
            }
            is_live
        });
        self.body.reverse();
    }

    /// The same loop with another body.
    pub fn with_body(&self, body: Vec<NestNode>) -> Loop {
        Loop { body, carried: self.carried.clone(), ..*self }
    }
}
