//! Puts copies of callees in the place of calls, in SSA form.
//!
//! The calling block is cut at the call. Its first part assigns the arguments to the callee's parameters and jumps to
//! the copy; each return of the copy jumps to the second part, where φs gather the results.
//!
//! ```text
//! x = call f(a)           n = a
//!                         ...                 f's blocks, with new names
//!                     L1: goto L3             was return 0
//!                     L2: goto L3             was return t1
//!                     L3: x = φ(0, t1)
//! ```

use std::sync::Arc;

use cranelift_entity::{EntityRef, SecondaryMap};

use crate::analysis::definitions::Site;
use crate::analysis::{Cache, sized_map};
use crate::opt::edit;
use crate::source::Span;
use crate::tac::frame_state::{Binding, CallId, InlinedCall, MOST_BINDINGS};
use crate::tac::{
    Argument, BasicBlock, Block, Function, Name, Op, Operand, Parameter, Slot, SlotInfo, Statement, Terminator,
};

pub fn splice(caller: &mut Function, mut calls: Vec<(Site, &Function)>) {
    if calls.is_empty() {
        return;
    }
    calls.sort_by_key(|&(site, _)| (site.block, site.at));
    let originals = caller.blocks.keys();
    let mut last_pieces = SecondaryMap::<Block, Option<Block>>::new();
    for in_block in calls.chunk_by(|one, other| one.0.block == other.0.block) {
        let block = in_block[0].0.block;
        let (mut piece, mut pending) = (block, in_block.iter().peekable());
        for (at, statement) in (0..).zip(std::mem::take(&mut caller.blocks[block].statements)) {
            match pending.next_if(|(site, _)| site.at == at) {
                Some(&(_, callee)) => piece = replace_call(caller, piece, statement, callee),
                None => caller.blocks[piece].statements.push(statement),
            }
        }
        last_pieces[block] = Some(piece);
    }
    edit::rename_predecessors(caller, originals, &last_pieces);
    edit::tidy(caller, &Cache::default());
}

/// Ends `block` with the call, and gives the block in which its code goes on.
fn replace_call(caller: &mut Function, block: Block, call: Statement, callee: &Function) -> Block {
    let Statement { results: dests, op: Op::Call(call), span } = call else { unreachable!("only calls are inlined") };
    let first = caller.blocks.len();
    let after = Block::new(first + callee.blocks.len());
    let mut renamer = Renamer { callee, names: sized_map(callee.names.len()), slots: SecondaryMap::new() };
    for (&argument, &parameter) in call.arguments.iter().zip(&callee.parameters) {
        let statement = renamer.bind(caller, argument, parameter, span);
        caller.blocks[block].statements.push(statement);
    }
    // For each result, the operands of its φ.
    let mut results = vec![Vec::new(); callee.results.len()];
    for original in callee.blocks.values() {
        let mut body = renamer.copy(caller, original, first);
        if let Terminator::Return(values) = &body.terminator {
            for (incoming, &value) in results.iter_mut().zip(values) {
                incoming.push((caller.blocks.next_key(), value));
            }
            body.terminator = Terminator::Goto(after);
        }
        caller.blocks.push(body);
    }
    renamer.carry_states(caller, first, span);
    let phis = dests.iter().zip(results).map(|(&dest, incoming)| Statement::assign(dest, Op::Phi(incoming), span));
    let body = &mut caller.blocks[block];
    let terminator = std::mem::replace(&mut body.terminator, Terminator::Goto(Block::new(first)));
    let rest = BasicBlock::new(phis.collect(), terminator, std::mem::replace(&mut body.span, span));
    caller.blocks.push(rest)
}

/// The caller's names and slots for the callee's, made as they are met.
struct Renamer<'a> {
    callee: &'a Function,
    names: SecondaryMap<Name, Option<Name>>,
    slots: SecondaryMap<Slot, Option<Slot>>,
}

impl Renamer<'_> {
    /// The statement that gives a parameter its value.
    fn bind(&mut self, caller: &mut Function, argument: Argument, parameter: Parameter, span: Span) -> Statement {
        match (argument, parameter) {
            (Argument::Bytes { address, size, .. }, Parameter::Bytes(slot)) => {
                let to = Operand::Slot(self.slot(caller, slot), 0);
                Statement::effect(Op::CopyBytes { to, from: address, size }, span)
            }
            (Argument::Value(value), Parameter::Value { name, .. }) => {
                Statement::copy(self.name(caller, name), value, span)
            }
            _ => unreachable!("the call was found to agree with the callee"),
        }
    }

    /// One of the callee's blocks in the caller's terms, where the copy of its first block has the number `first`.
    fn copy(&mut self, caller: &mut Function, original: &BasicBlock, first: usize) -> BasicBlock {
        let mut body = original.clone();
        body.rename(|name| self.name(caller, name));
        body.rename_blocks(|block| Block::new(first + block.index()));
        body.for_each_operand_mut(|operand| {
            if let Operand::Slot(slot, _) = operand {
                *slot = self.slot(caller, *slot);
            }
        });
        for statement in &mut body.statements {
            if let Op::Call(call) = &mut statement.op {
                call.tail = false;
            }
        }
        body
    }

    /// The copies, which are the blocks from `first` on, still have the callee's frame states. Each gets one that also
    /// has the variables of the `call`.
    fn carry_states(&self, caller: &mut Function, first: usize, call: Span) {
        let spans = caller.blocks.values_mut().skip(first).flat_map(BasicBlock::spans_mut);
        let (Some(states), Some(theirs)) = (&mut caller.frame_states, &self.callee.frame_states) else {
            return spans.for_each(|span| *span = span.in_state(0));
        };
        let own = states.calls.push(InlinedCall {
            name: theirs.name.clone(),
            definition: self.callee.span,
            debug: self.callee.debug.as_deref().cloned().map(Arc::new),
            span: call,
            caller: states.at(call).call,
        });
        let renumber =
            |call: Option<CallId>| Some(call.map_or(own, |call| CallId::new(own.index() + 1 + call.index())));
        for inner in theirs.calls.values() {
            states.calls.push(InlinedCall { caller: renumber(inner.caller), ..inner.clone() });
        }
        let outer: Vec<Binding> = states.bindings(call).collect();
        let carry = |Binding { variable: (call, place), value }| {
            let value = match value {
                Operand::Name(name) => self.names[name]?.into(),
                Operand::Slot(slot, offset) => Operand::Slot(self.slots[slot]?, offset),
                constant => constant,
            };
            Some(Binding { variable: (renumber(call), place), value })
        };
        for span in spans {
            let inner = theirs.bindings(*span).filter(|_| !theirs.is_in_doubt).filter_map(carry);
            let bindings: Vec<Binding> = inner.chain(outer.iter().copied()).take(MOST_BINDINGS).collect();
            *span = states.with(span.in_state(0), renumber(theirs.at(*span).call), &bindings);
        }
    }

    fn name(&mut self, caller: &mut Function, name: Name) -> Name {
        *self.names[name].get_or_insert_with(|| {
            let spelling = caller.names.spelling_like(&self.callee.names[name]);
            caller.names.add(spelling, self.callee.names.ty(name))
        })
    }

    fn slot(&mut self, caller: &mut Function, slot: Slot) -> Slot {
        *self.slots[slot].get_or_insert_with(|| {
            let info = &self.callee.slots[slot];
            let spelling = caller.names.spelling_like(&info.spelling);
            caller.slots.push(SlotInfo { spelling, ..*info })
        })
    }
}
