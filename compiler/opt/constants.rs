//! Sparse conditional constant propagation, or SCCP (Wegman and Zadeck).
//!
//! It is optimistic: every name is taken to be unset and every edge never to run, until shown otherwise. So it finds
//! constants that only stay constant because the code that would change them never runs, even around a loop. It is
//! sparse: when a name's state changes, which it does at most twice, only its uses are looked at again.
//!
//! ```text
//! L1: x.1 = φ(1, x.3)             1 so far, as only the edge from above has run
//!     if x.1 == 1 goto L2         so only this way can run
//!     x.2 = 2                     never reached
//! L2: x.3 = φ(x.1, x.2)           1, which leaves x.1 as it was
//!     if c goto L1
//! ```

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::algebra::{fold, holds};
use super::context::Context;
use super::edit::{self, Substitution};
use super::flow;
use crate::analysis::definitions::{Site, uses};
use crate::analysis::{Lists, sized_map};
use crate::tac::{Block, Function, Name, Op, Operand, Terminator, Test};

/// The lattice of what is known of a name, from its top to its bottom. A name only ever moves down.
#[derive(Clone, Copy, Default, PartialEq)]
enum Lattice {
    #[default]
    Unset,
    Constant(Operand),
    Varying,
}

/// Where a block's closing jump can go, as far as is known.
#[derive(Clone, Copy, PartialEq)]
enum Successors {
    NoneYet,
    Only(Block),
    All,
}

/// One operand of a φ.
#[derive(Clone, Copy)]
struct Incoming {
    from: Block,
    to: Block,
    dest: Name,
    value: Operand,
}

/// What must be looked at again when a name changes or an edge is taken.
struct Users {
    statements: Lists<Name, Site>,
    phis_by_value: Lists<Name, Incoming>,
    phis_by_source: Lists<Block, Incoming>,
}

struct Propagation<'a> {
    function: &'a Function,
    users: &'a Users,
    context: &'a Context<'a>,
    states: SecondaryMap<Name, Lattice>,
    is_reached: SecondaryMap<Block, bool>,
    taken: FxHashSet<(Block, Block)>,
    pending_blocks: Vec<Block>,
    pending_names: Vec<Name>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let states = propagate(function, context);
    let mut substitution = Substitution::default();
    for statement in function.statements() {
        let Some((dest, Lattice::Constant(value))) = statement.dest().map(|dest| (dest, states[dest])) else {
            continue;
        };
        substitution.insert(dest, value);
        context.note(function, statement.span, |print| {
            format!("{} is always {}", function.names[dest], print.operand(value))
        });
    }
    substitution.apply(function);
    if flow::decide_branches(function, context) {
        edit::prune(function, context.cache);
    }
}

impl Users {
    fn of(function: &Function) -> Users {
        let (mut by_source, mut by_value) = (Vec::new(), Vec::new());
        for (to, body) in &function.blocks {
            for (dest, operands) in body.phis() {
                for &(from, value) in operands {
                    let incoming = Incoming { from, to, dest, value };
                    by_source.push((from, incoming));
                    by_value.extend(value.as_name().map(|name| (name, incoming)));
                }
            }
        }
        Users {
            statements: uses(function),
            phis_by_value: Lists::new(function.names.len(), &by_value),
            phis_by_source: Lists::new(function.blocks.len(), &by_source),
        }
    }
}

fn propagate(function: &Function, context: &Context<'_>) -> SecondaryMap<Name, Lattice> {
    let mut propagation = Propagation {
        function,
        users: &Users::of(function),
        context,
        states: sized_map(function.names.len()),
        is_reached: SecondaryMap::new(),
        taken: FxHashSet::default(),
        pending_blocks: vec![Block::FIRST],
        pending_names: Vec::new(),
    };
    function.parameter_names().for_each(|name| propagation.states[name] = Lattice::Varying);
    loop {
        if let Some(name) = propagation.pending_names.pop() {
            propagation.revisit_uses(name);
        } else if let Some(block) = propagation.pending_blocks.pop() {
            propagation.reach(block);
        } else {
            return propagation.states;
        }
    }
}

impl Propagation<'_> {
    fn revisit_uses(&mut self, name: Name) {
        self.carry(&self.users.phis_by_value[name]);
        for &site in &self.users.statements[name] {
            if self.is_reached[site.block] {
                self.visit(site);
            }
        }
    }

    fn reach(&mut self, block: Block) {
        if !std::mem::replace(&mut self.is_reached[block], true) {
            (0..=self.function.blocks[block].statements.len() as u32).for_each(|at| self.visit(Site { block, at }));
        }
    }

    fn state(&self, operand: Operand) -> Lattice {
        operand.as_name().map_or(Lattice::Constant(operand), |name| self.states[name])
    }

    /// The lattice's meet: a name that is seen with two different values is varying.
    fn lower(&mut self, name: Name, state: Lattice) {
        let old = self.states[name];
        if state != Lattice::Unset && state != old && old != Lattice::Varying {
            self.states[name] = if old == Lattice::Unset { state } else { Lattice::Varying };
            self.pending_names.push(name);
        }
    }

    /// Passes values to φs, along those edges that can run.
    fn carry(&mut self, operands: &[Incoming]) {
        for incoming in operands {
            if self.taken.contains(&(incoming.from, incoming.to)) {
                self.lower(incoming.dest, self.state(incoming.value));
            }
        }
    }

    fn visit(&mut self, Site { block, at }: Site) {
        let Some(statement) = self.function.blocks[block].statements.get(at as usize) else {
            return self.take_edges(block);
        };
        for &dest in statement.results.iter().filter(|_| !statement.is_phi()) {
            if self.states[dest] != Lattice::Varying {
                self.lower(dest, self.evaluate(dest, &statement.op));
            }
        }
    }

    fn take_edges(&mut self, block: Block) {
        let terminator = &self.function.blocks[block].terminator;
        let successors = self.successors(terminator);
        terminator.for_each_target(|target| {
            if (successors == Successors::All || successors == Successors::Only(target))
                && self.taken.insert((block, target))
            {
                self.pending_blocks.push(target);
            }
        });
        self.carry(&self.users.phis_by_source[block]);
    }

    /// The operand's constant if it has one, else itself.
    fn substituted(&self, operand: Operand) -> Operand {
        if let Lattice::Constant(value) = self.state(operand) { value } else { operand }
    }

    fn evaluate(&self, dest: Name, op: &Op) -> Lattice {
        let ty = self.function.names.ty(dest);
        let constant = match *op {
            Op::Copy(source) => return self.state(source),
            Op::Compute(mut expr) => {
                expr.for_each_operand_mut(|operand| *operand = self.substituted(*operand));
                fold(ty, expr)
            }
            Op::Load(mut access) => {
                (access.base, access.index) = (self.substituted(access.base), self.substituted(access.index));
                self.context.constant_at(&access, ty)
            }
            _ => return Lattice::Varying,
        };
        let mut is_unset = false;
        op.for_each_use(|name| is_unset |= self.states[name] == Lattice::Unset);
        if is_unset { Lattice::Unset } else { constant.map_or(Lattice::Varying, Lattice::Constant) }
    }

    fn successors(&self, terminator: &Terminator) -> Successors {
        let mut is_unset = false;
        terminator.for_each_use(|name| is_unset |= self.states[name] == Lattice::Unset);
        let only = match *terminator {
            _ if is_unset => return Successors::NoneYet,
            Terminator::Branch { test, yes, no, .. } => {
                let test = Test::new(test.relation, self.substituted(test.left), self.substituted(test.right));
                holds(test).map(|holds| if holds { yes } else { no })
            }
            Terminator::Switch(ref switch) => self.substituted(switch.value).as_int().map(|value| switch.target(value)),
            _ => None,
        };
        only.map_or(Successors::All, Successors::Only)
    }
}
