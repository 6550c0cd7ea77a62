//! Builds pruned SSA form (Cytron and others).
//!
//! 1. A name needs a φ where two of its assignments first meet: on the iterated dominance frontier of the blocks that
//!    assign it. *Pruned* means that it gets one only where it is live.
//! 2. A walk down the dominator tree gives each assignment a new version, and each use the latest version above it.
//!
//! ```text
//!     x = 1                       x.1 = 1
//!     if c goto L                 if c goto L
//!     x = 2                       x.2 = 2
//! L:  y = x                   L:  x.3 = φ(x.1, x.2)
//!                                 y = x.3
//! ```
//!
//! Names that are assigned once already are left alone. So a pass may copy blocks, names and all, and have the form
//! repaired here.

use cranelift_entity::SecondaryMap;

use crate::analysis::{Cache, Changed, Dominators, FlowGraph, Lists, Liveness, sized_map};
use crate::opt::debug;
use crate::tac::{Block, Expr, Function, Name, Op, Operand, Statement, Type, UnaryOp};

/// One decision of step 1: `join` is in the dominance frontier of `source`, and gets a φ if the name is live there.
pub struct PhiPlacement {
    pub name: Name,
    pub source: Block,
    /// Whether `source` assigns the name, and does not just have a φ for it.
    pub is_assignment: bool,
    pub join: Block,
    pub is_live: bool,
}

/// Every block must be reachable, and the first must have no predecessor.
pub fn repair(function: &mut Function, cache: &Cache) {
    build(function, cache, None);
}

/// The same, with the working if there is somewhere to put it.
pub fn build(function: &mut Function, cache: &Cache, working: Option<&mut Vec<PhiPlacement>>) {
    cache.invalidate(Changed::Statements);
    let graph = cache.graph(function);
    let liveness = Liveness::of(function, &graph);
    let is_variable = find_variables(function, &liveness);
    if let Some(states) = function.variable_states() {
        states.reassigned.extend(is_variable.iter().filter(|&(_, &is_variable)| is_variable).map(|(name, _)| name));
    }
    debug::unbind_dead_names(function);
    let dominators = cache.dominators(function);
    let phis = needed_phis(function, &graph, &dominators, &liveness, &is_variable, working);
    add_phis(function, &graph, &phis);
    rename(function, &graph, &dominators, &is_variable);
}

/// The names that are assigned more than once, or read where they may not have been assigned. Each of the latter
/// is first given an assignment on entry.
fn find_variables(function: &mut Function, liveness: &Liveness) -> SecondaryMap<Name, bool> {
    let mut assignments = sized_map::<Name, u32>(function.names.len());
    function.parameter_names().for_each(|name| assignments[name] = 1);
    let unset: Vec<Name> = liveness.live_in(Block::FIRST).filter(|&name| assignments[name] == 0).collect();
    // Reading an unset variable is undefined, so any value will do.
    let zero = |&name: &Name| match function.names.ty(name) {
        Type::F80 => Statement::compute(name, Expr::Unary(UnaryOp::IntToFloat, Operand::i32(0)), function.span),
        ty => Statement::copy(name, Operand::from_bits(ty, 0), function.span),
    };
    let zeros: Vec<Statement> = unset.iter().map(zero).collect();
    function.blocks[Block::FIRST].statements.splice(0..0, zeros);
    function.assigned_names().for_each(|dest| assignments[dest] += 1);
    let mut is_variable = sized_map(function.names.len());
    assignments.iter().for_each(|(name, &count)| is_variable[name] = count > 1);
    // In a fragment a variable's own name stands for its home.
    for &(name, _) in function.homes() {
        is_variable[name] = true;
    }
    is_variable
}

/// Each join, with a name that needs a φ there.
fn needed_phis(
    function: &Function,
    graph: &FlowGraph,
    dominators: &Dominators,
    liveness: &Liveness,
    is_variable: &SecondaryMap<Name, bool>,
    mut working: Option<&mut Vec<PhiPlacement>>,
) -> Vec<(Block, Name)> {
    let mut assigned = Vec::new();
    for (block, body) in &function.blocks {
        let dests = body.statements.iter().flat_map(|statement| &*statement.results).copied();
        assigned
            .extend(dests.filter(|&dest| is_variable[dest] && liveness.crosses_blocks(dest)).map(|dest| (dest, block)));
    }
    if assigned.is_empty() {
        return Vec::new();
    }
    let assigned_in = Lists::new(function.names.len(), &assigned);
    let frontiers = dominators.frontiers(graph);
    let mut last_placed = sized_map::<Block, Option<Name>>(graph.block_count());
    let mut placed = Vec::new();
    let mut pending = Vec::new();
    for name in function.names.keys() {
        pending.extend(&assigned_in[name]);
        while let Some(block) = pending.pop() {
            for &join in &frontiers[block] {
                if last_placed[join].replace(name) == Some(name) {
                    continue;
                }
                let is_live = liveness.is_live_in(join, name);
                if let Some(working) = &mut working {
                    working.push(PhiPlacement {
                        name,
                        source: block,
                        is_assignment: assigned_in[name].contains(&block),
                        join,
                        is_live,
                    });
                }
                if is_live {
                    placed.push((join, name));
                    pending.push(join);
                }
            }
        }
    }
    placed
}

/// Each φ reads the name itself on every edge, until renaming gives it the right versions.
fn add_phis(function: &mut Function, graph: &FlowGraph, phis: &[(Block, Name)]) {
    let placed = Lists::new(graph.block_count(), phis);
    for (block, body) in function.blocks.iter_mut().filter(|&(block, _)| !placed[block].is_empty()) {
        let span = body.statements.first().map_or(body.span, |first| first.span);
        let phi = |&name: &Name| {
            let incoming = graph.predecessors(block).iter().map(|&from| (from, name.into()));
            Statement::assign(name, Op::Phi(incoming.collect()), span)
        };
        body.statements.splice(0..0, placed[block].iter().map(phi));
    }
}

/// The latest version of each name, at some point of the walk down the dominator tree.
#[derive(Default)]
struct Versions {
    latest: SecondaryMap<Name, Option<Name>>,
    hidden: Vec<Hidden>,
}

/// A version that an assignment in `block` has hidden, until the walk leaves what that block dominates.
struct Hidden {
    block: Block,
    name: Name,
    version: Option<Name>,
}

impl Versions {
    fn enter(&mut self, block: Block, dominators: &Dominators) {
        while let Some(hidden) = self.hidden.pop_if(|hidden| !dominators.dominates(hidden.block, block)) {
            self.latest[hidden.name] = hidden.version;
        }
    }

    fn of(&self, name: Name) -> Operand {
        self.latest[name].unwrap_or(name).into()
    }

    fn read(&self, operand: &mut Operand) {
        if let Operand::Name(name) = *operand {
            *operand = self.of(name);
        }
    }

    fn assign(&mut self, block: Block, name: Name, version: Name) {
        self.hidden.push(Hidden { block, name, version: self.latest[name].replace(version) });
    }
}

fn rename(function: &mut Function, graph: &FlowGraph, dominators: &Dominators, is_variable: &SecondaryMap<Name, bool>) {
    let Function { blocks, names, frame_states, .. } = function;
    let mut states = frame_states.as_deref_mut().filter(|states| states.has_variables);
    states.iter_mut().for_each(|states| states.reassigned.clear());
    // In the order of the predecessors, a φ's operand is found by a binary search.
    for (_, incoming) in blocks.values_mut().flat_map(|body| body.phis_mut()) {
        incoming.sort_unstable_by_key(|&(from, _)| from);
    }
    let mut versions = Versions::default();
    for &block in dominators.preorder() {
        versions.enter(block, dominators);
        let body = &mut blocks[block];
        for statement in &mut body.statements {
            if let Some(states) = &mut states {
                let is_phi = statement.is_phi();
                states.rebind(&mut statement.span, |name| (!is_phi).then(|| versions.of(name)));
            }
            if !statement.is_phi() {
                statement.op.for_each_operand_mut(|operand| versions.read(operand));
            }
            for dest in statement.results.iter_mut().filter(|dest| is_variable[**dest]) {
                let version = names.version_of(*dest);
                versions.assign(block, std::mem::replace(dest, version), version);
            }
        }
        body.terminator.for_each_operand_mut(|operand| versions.read(operand));
        states.iter_mut().for_each(|states| states.rebind(&mut body.span, |name| Some(versions.of(name))));
        for &successor in graph.successors(block) {
            for (_, incoming) in blocks[successor].phis_mut() {
                let at = incoming.binary_search_by_key(&block, |&(from, _)| from);
                versions.read(&mut incoming[at.expect("a φ has an operand for each predecessor")].1);
            }
        }
    }
}
