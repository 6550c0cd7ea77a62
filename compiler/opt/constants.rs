//! Sparse conditional constant propagation (Wegman and Zadeck).
//!
//! It is optimistic: every name is taken to be unset and every edge never to run, until shown otherwise. So it finds
//! constants that only stay constant because the code that would change them never runs, even round a loop. It is
//! sparse: when a name's state changes, which it does at most twice, only its uses are looked at again.

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashSet;

use super::algebra::{fold, holds};
use super::context::Context;
use super::edit::{self, Substitution};
use super::flow;
use crate::analysis::Lists;
use crate::analysis::definitions::{Site, uses};
use crate::tac::{Block, Function, Name, Op, Operand, Statement, Terminator};

#[derive(Clone, Copy, Default, PartialEq)]
enum State {
    #[default]
    Unset,
    Constant(Operand),
    Varying,
}

/// One operand of a φ.
#[derive(Clone, Copy)]
struct Incoming {
    from: Block,
    to: Block,
    dest: Name,
    value: Operand,
}

struct Propagation<'a> {
    function: &'a Function,
    context: &'a Context<'a>,
    states: SecondaryMap<Name, State>,
    is_reached: SecondaryMap<Block, bool>,
    taken: FxHashSet<(Block, Block)>,
    pending_blocks: Vec<Block>,
    pending_names: Vec<Name>,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let states = propagate(function, context);
    let mut substitution = Substitution::default();
    for statement in function.statements() {
        let Some((dest, State::Constant(value))) = statement.dest.map(|dest| (dest, states[dest])) else { continue };
        substitution.insert(dest, value);
        context.note(function, statement.span, |print| {
            format!("{} is always {}", function.names[dest], print.operand(value))
        });
    }
    substitution.apply(function);
    if flow::decide_branches(function, context) {
        edit::prune(function);
    }
}

fn propagate(function: &Function, context: &Context<'_>) -> SecondaryMap<Name, State> {
    let (mut by_source, mut by_value) = (Vec::new(), Vec::new());
    for (to, body) in &function.blocks {
        for (dest, &(from, value)) in
            body.phis().flat_map(|(dest, incoming)| incoming.iter().map(move |pair| (dest, pair)))
        {
            by_source.push((from, Incoming { from, to, dest, value }));
            by_value.extend(value.as_name().map(|name| (name, Incoming { from, to, dest, value })));
        }
    }
    let (by_source, by_value) =
        (Lists::new(function.blocks.len(), &by_source), Lists::new(function.names.len(), &by_value));
    let uses = uses(function);
    let mut propagation = Propagation {
        function,
        context,
        states: SecondaryMap::with_capacity(function.names.len()),
        is_reached: SecondaryMap::new(),
        taken: FxHashSet::default(),
        pending_blocks: vec![Block::FIRST],
        pending_names: Vec::new(),
    };
    function.parameter_names().for_each(|name| propagation.states[name] = State::Varying);
    loop {
        if let Some(name) = propagation.pending_names.pop() {
            propagation.carry(&by_value[name]);
            for &site in &uses[name] {
                if propagation.is_reached[site.block] {
                    propagation.visit(site, &by_source);
                }
            }
        } else if let Some(block) = propagation.pending_blocks.pop() {
            if !std::mem::replace(&mut propagation.is_reached[block], true) {
                (0..=function.blocks[block].statements.len() as u32)
                    .for_each(|at| propagation.visit(Site { block, at }, &by_source));
            }
        } else {
            return propagation.states;
        }
    }
}

impl Propagation<'_> {
    fn state(&self, operand: Operand) -> State {
        operand.as_name().map_or(State::Constant(operand), |name| self.states[name])
    }

    /// A name that is seen with two different values is varying.
    fn lower(&mut self, name: Name, state: State) {
        let old = self.states[name];
        if state != State::Unset && state != old && old != State::Varying {
            self.states[name] = if old == State::Unset { state } else { State::Varying };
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

    fn visit(&mut self, Site { block, at }: Site, by_source: &Lists<Block, Incoming>) {
        let body = &self.function.blocks[block];
        match body.statements.get(at as usize) {
            Some(statement @ &Statement { dest: Some(dest), .. })
                if !statement.is_phi() && self.states[dest] != State::Varying =>
            {
                self.lower(dest, self.evaluate(dest, &statement.op));
            }
            Some(_) => {}
            None => {
                let known = self.only_way(&body.terminator);
                body.terminator.for_each_target(|target| {
                    if known.is_none_or(|known| known == Some(target)) && self.taken.insert((block, target)) {
                        self.pending_blocks.push(target);
                    }
                });
                self.carry(&by_source[block]);
            }
        }
    }

    /// The operand's constant if it has one, else itself. Notes in `is_unset` that it has no value yet.
    fn substitute(&self, operand: &mut Operand, is_unset: &mut bool) {
        match self.state(*operand) {
            State::Unset => *is_unset = true,
            State::Constant(value) => *operand = value,
            State::Varying => {}
        }
    }

    fn evaluate(&self, dest: Name, op: &Op) -> State {
        let (ty, mut is_unset) = (self.function.names.ty(dest), false);
        let constant = match *op {
            Op::Copy(source) => return self.state(source),
            Op::Compute(mut expr) => {
                expr.for_each_operand_mut(|operand| self.substitute(operand, &mut is_unset));
                fold(ty, expr)
            }
            Op::Load(mut access) => {
                [&mut access.base, &mut access.index]
                    .into_iter()
                    .for_each(|operand| self.substitute(operand, &mut is_unset));
                self.context.constant_at(&access, ty)
            }
            _ => None,
        };
        if is_unset { State::Unset } else { constant.map_or(State::Varying, State::Constant) }
    }

    /// None if any target may be taken; otherwise the one that is, if that is known yet.
    fn only_way(&self, terminator: &Terminator) -> Option<Option<Block>> {
        let mut is_unset = false;
        let target = match *terminator {
            Terminator::Branch { mut test, yes, no, .. } => {
                [&mut test.left, &mut test.right]
                    .into_iter()
                    .for_each(|operand| self.substitute(operand, &mut is_unset));
                holds(test).map(|holds| if holds { yes } else { no })
            }
            Terminator::Switch(ref switch) => {
                let mut value = switch.value;
                self.substitute(&mut value, &mut is_unset);
                value.as_int().map(|value| switch.target(value))
            }
            _ => None,
        };
        if is_unset { Some(None) } else { target.map(Some) }
    }
}
