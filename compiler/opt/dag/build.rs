//! Builds a block's DAG, one statement at a time.

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashMap;

use super::{Dag, Event, EventKind, Node, NodeId, NodeKind};
use crate::analysis::FlowGraph;
use crate::analysis::alias::{Aliases, Location};
use crate::analysis::linear::Linear;
use crate::opt::algebra::{
    Rule, Simplified, Values, as_loaded, possible_bits, possible_in_cell, simplify, simplify_test,
};
use crate::opt::context::Context;
use crate::source::Span;
use crate::tac::{
    Access, BinaryOp, Block, Cell, Effects, Expr, Function, Name, Op, Operand, Statement, Symbols, Tag, Terminator,
    Type,
};

/// Each store looks at every cell whose contents are known, so a very long block remembers only the latest.
const MOST_KNOWN_CELLS: usize = 48;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Rules {
    SharingOnly,
    Algebra,
}

/// A cell whose contents are a value of the DAG.
struct KnownCell {
    location: Location,
    access: Access,
    contents: Contents,
}

#[derive(Clone, Copy)]
enum Contents {
    Loaded(NodeId),
    Stored(Operand),
}

/// Builds the DAGs of one function's blocks.
pub struct Builder<'a> {
    context: &'a Context<'a>,
    aliases: Aliases<'a>,
    rules: Rules,
    is_fragment: bool,
    nodes: PrimaryMap<NodeId, Node>,
    expressions: FxHashMap<(Type, Expr), NodeId>,
    known_cells: Vec<KnownCell>,
    /// Each name's present value, and whether the block has assigned it.
    current: SecondaryMap<Name, Option<(Operand, bool)>>,
    mentioned: Vec<Name>,
    events: Option<Vec<Event>>,
    at: usize,
    span: Span,
}

impl<'a> Builder<'a> {
    pub fn new(
        function: &Function,
        graph: &FlowGraph,
        context: &'a Context<'a>,
        rules: Rules,
        keeps_events: bool,
    ) -> Builder<'a> {
        Builder {
            context,
            aliases: context.aliases(function, graph),
            rules,
            is_fragment: function.fragment.is_some(),
            nodes: PrimaryMap::new(),
            expressions: FxHashMap::default(),
            known_cells: Vec::new(),
            current: SecondaryMap::with_capacity(function.names.len()),
            mentioned: Vec::new(),
            events: keeps_events.then(Vec::new),
            at: 0,
            span: Span::default(),
        }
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
        let label = |name: Name| {
            self.current[name].take().filter(|&(_, is_assigned)| is_assigned).map(|(value, _)| (name, value))
        };
        let labels = self.mentioned.drain(..).filter_map(label).collect();
        // Clearing takes as long as the table is large, which after one huge block would slow every small one.
        if self.expressions.capacity() > 256 {
            self.expressions = FxHashMap::default();
        }
        self.expressions.clear();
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
        let ty = statement.dest.map(|dest| function.names.ty(dest));
        let first_new = self.nodes.next_key();
        let pointee = function
            .fragment
            .as_ref()
            .zip(op.access())
            .and_then(|(fragment, access)| fragment.name_at(access, &function.names));
        let value = match (op, ty, pointee.filter(|_| self.rules == Rules::Algebra)) {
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
            (op, ..) => self.effect(function, &statement.op, op, ty).into(),
        };
        let Some(dest) = statement.dest else { return };
        if let Some(node) =
            value.as_name().filter(|&node| node >= first_new && matches!(self.nodes[node].kind, NodeKind::Inner(_)))
        {
            self.nodes[node].first_label = Some(dest);
        }
        self.label(function, dest, value);
    }

    /// The node or constant that an operand stands for now.
    fn value(&mut self, function: &Function, operand: Operand) -> Operand {
        let Operand::Name(name) = operand else { return operand };
        if let Some((value, _)) = self.current[name] {
            return value;
        }
        let leaf = self.node(NodeKind::Leaf(name), Some(function.names.ty(name)), u64::MAX).into();
        self.current[name] = Some((leaf, false));
        self.mentioned.push(name);
        leaf
    }

    fn label(&mut self, function: &Function, name: Name, value: Operand) {
        if self.current[name].replace((value, true)).is_none() {
            self.mentioned.push(name);
        }
        self.event(EventKind::Labelled(name, value));
        // To a pointer that may reach the name, assigning it is a store.
        if let Some(fragment) = &function.fragment {
            self.known_cells.retain(
                |cell| !matches!(cell.access.tag, Tag::Reaches(reach) if fragment.reaches[reach].names.contains(&name)),
            );
        }
    }

    fn node(&mut self, kind: NodeKind, ty: Option<Type>, bits: u64) -> NodeId {
        let (made_by, span) = (self.at, self.span);
        let node = self.nodes.push(Node {
            kind,
            ty,
            made_by,
            span,
            first_label: None,
            killed_by: None,
            reaches: Vec::new(),
            bits,
        });
        self.event(EventKind::Made(node));
        node
    }

    fn event(&mut self, kind: EventKind) {
        if let Some(events) = &mut self.events {
            events.push(Event { at: self.at, kind });
        }
    }

    fn compute(&mut self, ty: Type, expr: Expr) -> Operand {
        match if self.rules == Rules::Algebra { simplify(self, ty, expr) } else { Simplified::Expr(expr) } {
            Simplified::Value(value) => value,
            Simplified::Expr(expr) => self.intern(ty, expr),
        }
    }

    /// `written` has the statement's own names, of which the alias analysis knows; `parts` are the nodes for them.
    fn locate(&mut self, written: [Operand; 2], parts: [Operand; 2], size: u64, tag: Tag) -> Location {
        let address = Linear::of(&parts, |operand| self.definition(operand));
        self.aliases.locate(self.aliases.object(written[0], written[1]), address, size, tag)
    }

    fn locate_access(&mut self, written: &Op, access: &Access) -> Location {
        let written = written.access().expect("the statement is the same load or store");
        self.locate([written.base, written.index], [access.base, access.index], access.cell.size().into(), access.tag)
    }

    fn load(&mut self, function: &Function, written: &Op, access: Access, ty: Type) -> Operand {
        let location = self.locate_access(written, &access);
        if let Some(value) = self.known_contents(&location, &access, ty) {
            return value;
        }
        let node = self.reaching_node(function, Op::Load(access), Some(ty), possible_in_cell(access.cell));
        self.remember(KnownCell { location, access, contents: Contents::Loaded(node) });
        node.into()
    }

    fn known_contents(&mut self, location: &Location, access: &Access, ty: Type) -> Option<Operand> {
        let known = self
            .known_cells
            .iter()
            .rev()
            .find(|cell| cell.location.starts_with(location) && cell.location.size >= location.size);
        let value = match known.map(|cell| (cell.access.cell, cell.contents)) {
            Some((cell, Contents::Loaded(node))) if cell == access.cell && self.nodes[node].ty == Some(ty) => {
                self.event(EventKind::Shared(node));
                return Some(node.into());
            }
            _ if self.rules == Rules::SharingOnly => return None,
            // Taking half of an SSE register costs more than loading it.
            Some((Cell::F64, Contents::Stored(_))) if access.cell.size() < 8 => return None,
            Some((_, Contents::Stored(value))) => as_loaded(self, value, access.cell, ty)?,
            _ => self.context.constant_at(access, ty).or_else(|| self.joined_halves(location, ty))?,
        };
        self.event(EventKind::Forwarded);
        Some(value)
    }

    /// The cell stored at `offset` bytes into a location, and its value.
    fn stored_within(&self, whole: &Location, offset: u64) -> Option<(Access, Operand)> {
        self.known_cells.iter().rev().find_map(|cell| match cell.contents {
            Contents::Stored(value)
                if whole.covers(&cell.location) && cell.location.starts_with(&whole.from(offset)) =>
            {
                Some((cell.access, value))
            }
            _ => None,
        })
    }

    /// An eightbyte from the two halves that were stored in it. Loading it would wait for both to reach the cache.
    fn joined_halves(&mut self, location: &Location, ty: Type) -> Option<Operand> {
        let half = |offset| {
            self.stored_within(location, offset).filter(|(access, _)| access.cell.size() == 4 && location.size == 8)
        };
        let ((_, low), (_, high)) = half(0).zip(half(4))?;
        let (low, high) = (as_loaded(self, low, Cell::U32, Type::I64)?, as_loaded(self, high, Cell::U32, Type::I64)?);
        let high = self.with_constant(BinaryOp::ShiftLeft, high, 32);
        let whole = self.binary(BinaryOp::Or, low, high);
        as_loaded(self, whole, ty.cell(), ty)
    }

    /// Makes a copy of memory whose every byte is known into stores of those values.
    fn copy_known_cells(
        &mut self,
        function: &Function,
        written: &Op,
        [to, from]: [Operand; 2],
        size: u64,
    ) -> Option<()> {
        let (&Op::CopyBytes { to: target, from: source, .. }, Rules::Algebra) = (written, self.rules) else {
            return None;
        };
        let whole = self.locate([source, Operand::i64(0)], [from, Operand::i64(0)], size, Tag::ANY);
        let (mut cells, mut offset) = (Vec::new(), 0);
        while offset < size {
            let (access, value) = self.stored_within(&whole, offset)?;
            cells.push((offset as i64, access.cell, value));
            offset += u64::from(access.cell.size());
        }
        self.applied("the bytes to copy are known");
        for (offset, cell, value) in cells {
            let store = |base| Op::Store(Access::untyped(base, offset, cell), value);
            self.effect(function, &store(target), store(to), None);
        }
        Some(())
    }

    fn remember(&mut self, cell: KnownCell) {
        if self.known_cells.len() == MOST_KNOWN_CELLS {
            self.known_cells.remove(0);
        }
        self.known_cells.push(cell);
    }

    /// A node that notes what the names that it may reach hold.
    fn reaching_node(&mut self, function: &Function, op: Op, ty: Option<Type>, bits: u64) -> NodeId {
        let reached = function.fragment.as_ref().map_or(&[][..], |fragment| fragment.names_reached(&op));
        let reaches = reached.iter().map(|&name| (name, self.value(function, name.into()))).collect();
        let node = self.node(NodeKind::Inner(op), ty, bits);
        self.nodes[node].reaches = reaches;
        node
    }

    /// A node that is never shared, and that kills what it may change.
    fn effect(&mut self, function: &Function, written: &Op, op: Op, ty: Option<Type>) -> NodeId {
        let node = self.reaching_node(function, op.clone(), ty, u64::MAX);
        let zero = Operand::i64(0);
        match (written, op) {
            (_, Op::Store(access, value)) => {
                let location = self.locate_access(written, &access);
                self.kill(node, |aliases, other| aliases.may_overlap(&location, other));
                if !access.volatile && access.cell != Cell::F80 {
                    self.remember(KnownCell { location, access, contents: Contents::Stored(value) });
                }
            }
            (
                &(Op::CopyBytes { to: name, .. } | Op::ZeroBytes { to: name, .. }),
                Op::CopyBytes { to, size, .. } | Op::ZeroBytes { to, size },
            ) => {
                let location = self.locate([name, zero], [to, zero], size, Tag::ANY);
                self.kill(node, |aliases, other| aliases.may_overlap(&location, other));
            }
            (_, Op::Call(call)) if call.effects(self.context.symbols) >= Effects::Any => {
                self.kill(node, Aliases::is_reached_by_calls)
            }
            (_, Op::VaStart(_)) => self.kill(node, |_, _| true),
            _ => {}
        }
        for (name, _) in self.nodes[node].reaches.clone() {
            let after = self.node(NodeKind::Reached(name), Some(function.names.ty(name)), u64::MAX);
            self.current[name] = self.current[name].map(|(_, is_assigned)| (after.into(), is_assigned));
        }
        node
    }

    fn kill(&mut self, by: NodeId, is_changed: impl Fn(&Aliases<'a>, &Location) -> bool) {
        let mut known_cells = std::mem::take(&mut self.known_cells);
        known_cells.retain(|cell| {
            let is_killed = is_changed(&self.aliases, &cell.location);
            if let (true, Contents::Loaded(load)) = (is_killed, cell.contents) {
                self.nodes[load].killed_by = Some(by);
                self.event(EventKind::Killed { load, by });
            }
            !is_killed
        });
        self.known_cells = known_cells;
    }
}

impl Values for Builder<'_> {
    fn type_of_name(&self, node: NodeId) -> Type {
        self.nodes[node].ty.expect("an operand has a value")
    }

    fn definition(&self, operand: Operand) -> Option<Expr> {
        if let NodeKind::Inner(Op::Compute(expr)) = self.nodes[operand.as_name()?].kind { Some(expr) } else { None }
    }

    fn bits_of_name(&self, node: NodeId) -> u64 {
        self.nodes[node].bits
    }

    fn intern(&mut self, ty: Type, expr: Expr) -> Operand {
        let key = (ty, expr.in_canonical_order());
        if let Some(&node) = self.expressions.get(&key) {
            self.event(EventKind::Shared(node));
            return node.into();
        }
        let bits = if ty.is_integer() { possible_bits(ty, expr, |operand| self.bits_of(operand)) } else { u64::MAX };
        let node = self.node(NodeKind::Inner(Op::Compute(expr)), Some(ty), bits);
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
        self.event(EventKind::Applied(rule));
    }
}
