//! What each load and store of a fragment may touch: a points-to analysis that follows the flow of control.
//!
//! At each point, a name's value may have been computed from a set of *origins*: what some name held on entry, the
//! address of some name, or something unknown, such as a loaded value. Copies and sums pass origins on, paths that
//! meet unite them, and an assignment replaces them:
//!
//! ```text
//! p = &x        p: {&x}
//! *p = 1        touches x
//! p = a + 8     p: {a on entry}
//! *p = 2        touches the array a
//! p = a[i]      p: {unknown}
//! *p = 3        may touch any array, and any name but a temporary
//! ```
//!
//! A value from the entry is an *array* if it is indexed, and arrays lie apart. It is a *pointer* if `*` is applied
//! to it, and then it may point anywhere, unless the user has said where.

use std::collections::{BTreeMap, BTreeSet};

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use crate::analysis::FlowGraph;
use crate::tac::{
    Access, AliasClass, BinaryOp, Block, Call, Expr, Function, Name, Op, Operand, Reach, ReachId, Statement, Symbol,
    Tag,
};

/// The tags that the reader gives to `a[i]` and to `*p`, and that this analysis replaces.
pub const INDEXED: Tag = Tag::ANY;
pub const DEREFERENCE: Tag = Tag::Typed { class: AliasClass::Pointer, member: None };

pub struct ReachRules<'a> {
    /// The names that an unknown pointer can reach even if the fragment does not take their addresses.
    pub exposed: &'a [Name],
    /// The names that are known to be arrays.
    pub arrays: &'a EntitySet<Name>,
    /// Pointers, with the only names and arrays that each can reach.
    pub points_to: &'a [(Name, Vec<Name>)],
}

/// The names whose values on entry are used as addresses.
#[derive(Default)]
pub struct Roots {
    pub arrays: EntitySet<Name>,
    pub pointers: EntitySet<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum AddressOrigin {
    OnEntry(Name),
    AddressOf(Name),
    Unknown,
}

type Origins = BTreeSet<AddressOrigin>;

/// The origins of the names that may have been assigned. Any other still has its value from the entry.
type PointerState = BTreeMap<Name, Origins>;

struct Analysis<'a> {
    points_to: FxHashMap<Name, &'a [Name]>,
    owners: FxHashMap<Symbol, Name>,
    /// The callees that change no name.
    builtins: Vec<Symbol>,
    roles: NameRoles,
    /// The names whose values can flow into an address. No other needs to be followed.
    followed: EntitySet<Name>,
    /// What a pointer with an unknown target may touch.
    anywhere: Reach,
}

/// Where each name is written in the fragment, which is all that tells an array from a pointer or an offset.
#[derive(Default)]
struct NameRoles {
    /// Before `[`.
    indexed: EntitySet<Name>,
    /// After `*`.
    dereferenced: EntitySet<Name>,
    /// Within `[]`, or in a product.
    offsets: EntitySet<Name>,
    assigned: EntitySet<Name>,
}

impl NameRoles {
    fn of(function: &Function) -> NameRoles {
        let mut found = NameRoles::default();
        for statement in function.statements() {
            found.assigned.extend(statement.dest());
            if let Some(access) = statement.op.access() {
                let bases = if access.tag == DEREFERENCE { &mut found.dereferenced } else { &mut found.indexed };
                bases.extend(access.base.as_name());
                found.offsets.extend(access.index.as_name());
            } else if let Op::Compute(Expr::Binary(BinaryOp::Mul, ..)) = statement.op {
                statement.op.for_each_use(|name| found.offsets.extend([name]));
            }
        }
        found
    }

    fn is_base(&self, name: Name) -> bool {
        self.indexed.contains(name) || self.dereferenced.contains(name)
    }

    /// An array's name is a constant, as in C, unless the fragment itself treats it as a variable.
    fn is_constant_array(&self, name: Name) -> bool {
        self.indexed.contains(name) && !self.dereferenced.contains(name) && !self.assigned.contains(name)
    }
}

/// Gives each access its [`Tag::Reaches`], and fills in the fragment's reaches.
pub fn tag_accesses(function: &mut Function, rules: &ReachRules) -> Roots {
    let analysis = Analysis::new(function, rules);
    let mut states = analysis.solve(function);
    let fragment = function.fragment.get_or_insert_default();
    let (mut roots, mut known) = (Roots::default(), FxHashMap::<Option<Reach>, ReachId>::default());
    for (block, body) in &mut function.blocks {
        let mut state = states[block].take().unwrap_or_default();
        for statement in &mut body.statements {
            let reach = statement.op.access().map(|access| analysis.reach(&state, access, &mut roots));
            analysis.step(&mut state, statement);
            if let (Some(reach), Some(access)) = (reach, statement.op.access_mut()) {
                let add =
                    |reach: &Option<Reach>| fragment.reaches.push(reach.as_ref().unwrap_or(&analysis.anywhere).clone());
                access.tag = Tag::Reaches(*known.entry(reach).or_insert_with_key(add));
            }
        }
    }
    roots.arrays.extend(rules.arrays.iter());
    fragment.call_reach = analysis.anywhere.names;
    roots
}

impl<'a> Analysis<'a> {
    fn new(function: &Function, rules: &ReachRules<'a>) -> Analysis<'a> {
        let homes = function.fragment.iter().flat_map(|fragment| &fragment.homes);
        let owners: FxHashMap<Symbol, Name> = homes.map(|&(name, home)| (home, name)).collect();
        let mut roles = NameRoles::of(function);
        roles.indexed.extend(rules.arrays.iter());
        let address_taken = function.statements().filter_map(|statement| match statement.op {
            Op::Copy(Operand::Symbol(home, _)) => owners.get(&home),
            _ => None,
        });
        let variables = rules.exposed.iter().filter(|&&name| !roles.is_constant_array(name));
        let pointed_to: BTreeSet<Name> = address_taken.chain(variables).copied().collect();
        let anywhere = Reach { every_array: true, arrays: Vec::new(), names: pointed_to.into_iter().collect() };
        let points_to = rules.points_to.iter().map(|(pointer, targets)| (*pointer, &targets[..])).collect();
        let builtins =
            function.fragment.iter().flat_map(|fragment| &fragment.builtins).map(|&(callee, _)| callee).collect();
        Analysis { points_to, owners, builtins, roles, followed: followed_names(function), anywhere }
    }

    /// The state on entry to each block that control can reach.
    fn solve(&self, function: &Function) -> SecondaryMap<Block, Option<PointerState>> {
        let graph = FlowGraph::of(function);
        let mut states = SecondaryMap::<Block, Option<PointerState>>::new();
        states[Block::FIRST] = Some(PointerState::new());
        let mut changed = true;
        while std::mem::take(&mut changed) {
            for &block in graph.reverse_postorder() {
                let mut state = states[block].clone().unwrap_or_default();
                function.blocks[block].statements.iter().for_each(|statement| self.step(&mut state, statement));
                for &successor in graph.successors(block) {
                    let merged =
                        states[successor].as_ref().map_or_else(|| state.clone(), |known| self.meet(known, &state));
                    changed |= states[successor].as_ref() != Some(&merged);
                    states[successor] = Some(merged);
                }
            }
        }
        states
    }

    fn meet(&self, first: &PointerState, second: &PointerState) -> PointerState {
        let united = |&name: &Name| (name, &self.origins(first, name.into()) | &self.origins(second, name.into()));
        first.keys().chain(second.keys()).map(united).collect()
    }

    fn origins(&self, state: &PointerState, operand: Operand) -> Origins {
        match operand {
            Operand::Name(name) => {
                state.get(&name).cloned().unwrap_or_else(|| self.narrowed(name, [AddressOrigin::OnEntry(name)].into()))
            }
            Operand::Symbol(home, _) => {
                self.owners.get(&home).map(|&name| AddressOrigin::AddressOf(name)).into_iter().collect()
            }
            _ => Origins::new(),
        }
    }

    /// `origins` for a value of `name`, with what the user has said in place of what is not known.
    fn narrowed(&self, name: Name, mut origins: Origins) -> Origins {
        if let Some(&targets) = self.points_to.get(&name)
            && (origins.remove(&AddressOrigin::Unknown) | origins.remove(&AddressOrigin::OnEntry(name)))
        {
            let origin = |&target: &Name| {
                if self.roles.indexed.contains(target) {
                    AddressOrigin::OnEntry(target)
                } else {
                    AddressOrigin::AddressOf(target)
                }
            };
            origins.extend(targets.iter().map(origin));
        }
        origins
    }

    fn step(&self, state: &mut PointerState, statement: &Statement) {
        let value = self.value(state, &statement.op);
        let is_builtin = |call: &Call| call.direct_callee().is_some_and(|callee| self.builtins.contains(&callee));
        if matches!(statement.op, Op::Store(..)) || statement.op.call().is_some_and(|call| !is_builtin(call)) {
            let reach = statement.op.access().and_then(|access| self.reach(state, access, &mut Roots::default()));
            let targets = &reach.as_ref().unwrap_or(&self.anywhere).names;
            for &name in targets.iter().filter(|&&name| self.followed.contains(name)) {
                state.insert(name, self.narrowed(name, &self.origins(state, name.into()) | &value));
            }
        }
        if let Some(dest) = statement.dest().filter(|&dest| self.followed.contains(dest)) {
            state.insert(dest, self.narrowed(dest, value));
        }
    }

    /// The origins of what `op` computes or stores.
    fn value(&self, state: &PointerState, op: &Op) -> Origins {
        let of = |operand: Operand| match operand {
            // A stored name need not be followed, and then nothing is known of it.
            Operand::Name(name) if !self.followed.contains(name) => [AddressOrigin::Unknown].into(),
            _ => self.origins(state, operand),
        };
        match *op {
            Op::Copy(value) | Op::Store(_, value) | Op::Compute(Expr::Binary(BinaryOp::Sub, value, ..)) => of(value),
            Op::Compute(Expr::Binary(op, left, right, _)) if moves_address(op) => {
                let (left, right) = (of(left), of(right));
                match (self.is_address(&left), self.is_address(&right)) {
                    (true, false) => left,
                    (false, true) => right,
                    _ => &left | &right,
                }
            }
            Op::Compute(_) => Origins::new(),
            _ => [AddressOrigin::Unknown].into(),
        }
    }

    /// Whether a value is surely an address, so that what is added to it must be an offset.
    fn is_address(&self, origins: &Origins) -> bool {
        let is_address = |origin: &AddressOrigin| match *origin {
            AddressOrigin::OnEntry(name) => self.roles.is_base(name),
            AddressOrigin::AddressOf(_) => true,
            AddressOrigin::Unknown => false,
        };
        !origins.is_empty() && origins.iter().all(is_address)
    }

    /// What the access may touch, or `None` for [`anywhere`](Self::anywhere).
    fn reach(&self, state: &PointerState, access: &Access, roots: &mut Roots) -> Option<Reach> {
        let origins = self.origins(state, access.base);
        let (mut reach, mut is_known) = (Reach::default(), !origins.is_empty());
        for origin in origins {
            match origin {
                AddressOrigin::AddressOf(name) => reach.names.push(name),
                AddressOrigin::OnEntry(name) => {
                    let NameRoles { indexed, dereferenced, offsets, .. } = &self.roles;
                    let is_array = !dereferenced.contains(name) && (indexed.contains(name) || access.tag == INDEXED);
                    if self.roles.is_base(name) || !offsets.contains(name) {
                        if is_array { &mut roots.arrays } else { &mut roots.pointers }.insert(name);
                    }
                    reach.arrays.push(name);
                    is_known &= is_array;
                }
                AddressOrigin::Unknown => is_known = false,
            }
        }
        is_known.then_some(reach)
    }
}

/// Whether the result can be an address within the same object as an operand.
fn moves_address(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::And | BinaryOp::Or | BinaryOp::Xor)
}

fn followed_names(function: &Function) -> EntitySet<Name> {
    let (mut sources, mut waiting) = (SecondaryMap::<Name, Vec<Name>>::new(), Vec::new());
    for statement in function.statements() {
        waiting.extend(statement.op.access().and_then(|access| access.base.as_name()));
        let passes_on = matches!(statement.op, Op::Copy(_))
            || matches!(statement.op, Op::Compute(Expr::Binary(op, ..)) if moves_address(op));
        if let Some(dest) = statement.dest().filter(|_| passes_on) {
            statement.op.for_each_use(|name| sources[dest].push(name));
        }
    }
    let mut followed = EntitySet::new();
    while let Some(name) = waiting.pop() {
        if followed.insert(name) {
            waiting.extend(&sources[name]);
        }
    }
    followed
}
