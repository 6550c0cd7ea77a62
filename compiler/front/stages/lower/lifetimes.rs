//! Under `-fsanitize=address`, moves each local that is pointed to out of the frame, into memory that the run-time
//! guards from the start of its scope to the end.
//!
//! ```text
//! {                           x = call __tacc_begin_guarded(&description, 4, 4)
//!     int x = 1;              *x = 1
//!     if (f(&x)) break;       t1 = call f(x)
//!                             if t1 goto L2
//! }                           call __tacc_end_guarded(x)
//!                             ...
//!                         L2: call __tacc_end_guarded(x);  goto L1
//! ```
//!
//! Which locals those are is known only at the end, so this rewrites the finished listing. There a scope is a run of
//! lines. The locals of one that a jump can enter live as long as those of the scope around it.

use std::collections::BTreeMap;
use std::ops::Range;

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;

use super::builder::{Lowerer, Storage};
use crate::front::trees::typed::Local;
use crate::source::Span;
use crate::tac::{
    self, Access, BinaryOp, Cell, Effects, Label, Line, Name, Op, Operand, Parameter, Slot, SlotInfo, Statement,
    Symbols, Terminator,
};

/// What lowering notes for the rewriting.
#[derive(Default)]
pub(super) struct Lifetimes<'a> {
    /// In the order opened.
    scopes: Vec<LifetimeScope>,
    /// The innermost scope that is open, and the one in which each slot's local is declared.
    current: Option<usize>,
    declared_in: SecondaryMap<Slot, Option<usize>>,
    pointed_to: Vec<(Slot, &'a Local<'a>)>,
    known: EntitySet<Slot>,
    /// The variable-length arrays, by the span that their `alloca` has.
    arrays: FxHashMap<Span, &'a Local<'a>>,
}

#[derive(Clone)]
struct LifetimeScope {
    outer: Option<usize>,
    lines: Range<usize>,
    close: Span,
}

/// A scope that has locals of its own. Ending the first of them ends all that were begun after it.
struct GuardedScope {
    scope: LifetimeScope,
    entry: Vec<Statement>,
    first: Name,
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn open_lifetimes(&mut self, close: Span) {
        if self.checks_addresses() {
            let (own, start) = (&mut self.lifetimes, self.listing.lines.len());
            own.scopes.push(LifetimeScope { outer: own.current.replace(own.scopes.len()), lines: start..start, close });
        }
    }

    pub(super) fn close_lifetimes(&mut self) {
        if let Some(scope) = self.lifetimes.current.map(|at| &mut self.lifetimes.scopes[at]) {
            (scope.lines.end, self.lifetimes.current) = (self.listing.lines.len(), scope.outer);
        }
    }

    pub(super) fn note_lifetime(&mut self, local: &'a Local<'a>) {
        match self.checks_addresses().then(|| self.storage_of(local)) {
            Some(Storage::Slot(slot)) => self.lifetimes.declared_in[slot] = self.lifetimes.current,
            Some(Storage::Behind(_)) => _ = self.lifetimes.arrays.insert(local.span, local),
            _ => {}
        }
    }

    /// A pointer into `local` has been made.
    pub(super) fn note_pointer_to(&mut self, local: &'a Local<'a>) {
        let head = self.function.entry.cleanups.map(|cleanups| cleanups.head);
        if let Some(Storage::Slot(slot)) = self.storage[local.index]
            && Some(slot) != head
            && self.lifetimes.known.insert(slot)
        {
            self.lifetimes.pointed_to.push((slot, local));
        }
    }

    pub(super) fn guard_lifetimes(&mut self) {
        if !self.checks_addresses() {
            return;
        }
        let lines = std::mem::take(&mut self.listing.lines);
        let mut positions = SecondaryMap::<Label, usize>::new();
        for (at, line) in lines.iter().enumerate() {
            if let Line::Label(label) = *line {
                positions[label] = at;
            }
        }
        let (scopes, addresses) = self.guarded_scopes(&lines, &positions);
        let (mut scopes, mut open, mut exits) = (scopes.into_iter().peekable(), Vec::<GuardedScope>::new(), Vec::new());
        for (at, mut line) in lines.into_iter().enumerate() {
            while let Some(ended) = open.pop_if(|own| own.scope.lines.end <= at) {
                self.at(ended.scope.close, |this| this.end_locals(ended.first));
            }
            while let Some(mut begun) = scopes.next_if(|own| own.scope.lines.start == at) {
                self.listing.lines.extend(begun.entry.drain(..).map(Line::Statement));
                open.push(begun);
            }
            if let Line::Statement(Statement { span, .. }) | Line::Jump(_, span) = line {
                self.span = span;
            }
            self.is_reachable = true;
            let mut relocate = |operand: &mut Operand| {
                if let Operand::Slot(slot, offset) = *operand
                    && let Some(address) = addresses[slot]
                {
                    *operand = self.with_constant(BinaryOp::Add, address.into(), offset.into());
                }
            };
            match &mut line {
                Line::Label(_) => {}
                Line::Statement(statement) => statement.op.for_each_operand_mut(&mut relocate),
                Line::Jump(jump, _) => jump.for_each_operand_mut(&mut relocate),
            }
            match &mut line {
                Line::Jump(Terminator::Return(_), _) => open.iter().take(1).for_each(|own| self.end_locals(own.first)),
                Line::Jump(jump, span) => jump.for_each_target_mut(|target| {
                    let is_left =
                        |own: &&GuardedScope| *target != Label::NEXT && !own.scope.lines.contains(&positions[*target]);
                    if let Some(left) = open.iter().find(is_left) {
                        let exit = self.new_label();
                        exits.push((exit, left.first, std::mem::replace(target, exit), *span));
                    }
                }),
                Line::Statement(statement) => self.guard_stack_operation(statement),
                Line::Label(_) => {}
            }
            let returns_twice = self.returns_twice(&line);
            self.listing.lines.push(line);
            if returns_twice {
                let call = self.runtime_call("__tacc_end_abandoned", &[]);
                self.emit(None, call);
            }
        }
        for (exit, first, target, span) in exits {
            (self.span, self.is_reachable) = (span, true);
            self.place_label(exit);
            self.end_locals(first);
            self.goto(target);
        }
    }

    /// The scopes in the order in which they start, and the name that holds the address of each slot that is moved.
    fn guarded_scopes(
        &mut self,
        lines: &[Line],
        positions: &SecondaryMap<Label, usize>,
    ) -> (Vec<GuardedScope>, SecondaryMap<Slot, Option<Name>>) {
        // What `alloca` gives lasts to the end of the function, and `longjmp` may come back into any scope.
        let is_alloca = |line: &Line| matches!(line, Line::Statement(Statement { op: Op::Alloca(_), .. }));
        let is_array =
            |line: &Line| matches!(line, Line::Statement(own) if self.lifetimes.arrays.contains_key(&own.span));
        let has_one_scope = lines.iter().any(|line| is_alloca(line) && !is_array(line) || self.returns_twice(line));
        let (owners, whole) = (self.lifetimes.owners(lines, positions), 0..lines.len());
        let (mut guarded, mut addresses) = (BTreeMap::<Option<usize>, GuardedScope>::new(), SecondaryMap::new());
        for (slot, local) in std::mem::take(&mut self.lifetimes.pointed_to) {
            let owner = self.lifetimes.declared_in[slot].and_then(|scope| owners[scope]).filter(|_| !has_one_scope);
            let address = self.function.names.variable(&format!("{}_at", local.name).into(), tac::Type::I64);
            (addresses[slot], self.storage[local.index]) = (Some(address), Some(Storage::Behind(address)));
            let (variable, &SlotInfo { size, align, .. }) =
                (self.named_record(local.name, local.span), &self.function.slots[slot]);
            // A debugger takes what has the function's own place for its prologue.
            let span = if owner.is_some() { local.span } else { self.function.span };
            let mut entry =
                vec![Statement::assign(address, self.begin_local(variable, Operand::i64(size as i64), align), span)];
            if self.function.parameters.contains(&Parameter::Bytes(slot)) {
                entry.push(Statement::effect(
                    Op::CopyBytes { to: address.into(), from: Operand::Slot(slot, 0), size },
                    span,
                ));
            } else {
                self.function.slots[slot].size = 0;
            }
            let scope = owner.map_or(LifetimeScope { outer: None, lines: whole.clone(), close: span }, |at| {
                self.lifetimes.scopes[at].clone()
            });
            guarded
                .entry(owner)
                .or_insert(GuardedScope { scope, entry: Vec::new(), first: address })
                .entry
                .extend(entry);
        }
        if lines.iter().any(is_alloca) && !guarded.contains_key(&None) {
            let (first, span) = (self.function.names.temporary(tac::Type::I64), self.function.span);
            let entry = vec![Statement::assign(first, self.at(span, Self::begin_marker), span)];
            guarded.insert(
                None,
                GuardedScope { scope: LifetimeScope { outer: None, lines: whole, close: span }, entry, first },
            );
        }
        (guarded.into_values().filter(|own| !own.scope.lines.is_empty()).collect(), addresses)
    }

    /// Variable-length arrays and `alloca` take their room from the run-time too.
    fn guard_stack_operation(&mut self, statement: &mut Statement) {
        statement.op = match (&statement.op, self.lifetimes.arrays.get(&statement.span).copied()) {
            (&Op::Alloca(size), array) => {
                let variable = match array {
                    Some(local) => self.named_record(local.name, local.span),
                    None => self.variable_record("memory from 'alloca'", statement.span),
                };
                self.begin_local(variable, size, 16)
            }
            (Op::SaveStack, _) => self.begin_marker(),
            (&Op::RestoreStack(marker), _) => self.runtime_call("__tacc_end_guarded", &[marker]),
            _ => return,
        }
    }

    fn begin_local(&mut self, variable: Operand, size: Operand, align: u32) -> Op {
        self.runtime_call("__tacc_begin_guarded", &[variable, size, Operand::i64(align.into())])
    }

    /// An empty local, whose end is that of all after it.
    fn begin_marker(&mut self) -> Op {
        let variable = self.variable_record("the local variables", self.span);
        self.begin_local(variable, Operand::i64(0), 1)
    }

    fn end_locals(&mut self, first: Name) {
        let call = self.runtime_call("__tacc_end_guarded", &[first.into()]);
        self.listing.lines.push(Line::Statement(Statement::effect(call, self.span)));
    }

    fn returns_twice(&self, line: &Line) -> bool {
        let Line::Statement(statement) = line else { return false };
        statement.op.call().is_some_and(|call| call.effects(&self.unit.program.symbols) == Effects::ReturnsTwice)
    }
}

/// At a call of `exit` every variable is dead, but what it points to has not leaked. So the pointers are put in the
/// frame there, where the search for leaks finds them.
pub(super) fn keep_pointers_at_exit(function: &mut tac::Function, variables: &[(Name, &Local)], symbols: &Symbols) {
    const MOST_KEPT: usize = 32;
    let pointers = variables.iter().filter(|(_, local)| local.ty.get().is_pointer()).take(MOST_KEPT);
    let mut room = None;
    for statements in function.blocks.values_mut().map(|body| &mut body.statements) {
        let callee = statements.last().and_then(|last| last.op.call()?.direct_callee());
        if callee.is_some_and(|callee| &*symbols[callee].name == "exit") {
            let (at, size) = (statements.len() - 1, 8 * pointers.clone().count() as u64);
            let new_slot =
                || function.slots.push(SlotInfo { spelling: function.names.temporary_spelling(), size, align: 8 });
            let (room, span) = (Operand::Slot(*room.get_or_insert_with(new_slot), 0), statements[at].span);
            let stores = (0..).step_by(8).zip(pointers.clone()).map(|(offset, &(name, _))| {
                let cell = Access { volatile: true, ..Access::untyped(room, offset, Cell::I64) };
                Statement::effect(Op::Store(cell, name.into()), span)
            });
            statements.splice(at..at, stores);
        }
    }
}

impl Lifetimes<'_> {
    /// For each scope, the innermost around its lines that no jump enters. None stands for the whole function.
    fn owners(&self, lines: &[Line], positions: &SecondaryMap<Label, usize>) -> Vec<Option<usize>> {
        // For each line, the first and the last that jump to it.
        let mut sources: Vec<[usize; 2]> = (0..lines.len()).map(|at| [at, at]).collect();
        for (at, line) in lines.iter().enumerate() {
            let Line::Jump(jump, _) = line else { continue };
            jump.for_each_target(|target| {
                if target != Label::NEXT {
                    let [first, last] = &mut sources[positions[target]];
                    (*first, *last) = (at.min(*first), at.max(*last));
                }
            });
        }
        let mut owners: Vec<Option<usize>> = Vec::new();
        for (at, LifetimeScope { outer, lines, .. }) in self.scopes.iter().enumerate() {
            let is_entered = sources[lines.clone()].iter().flatten().any(|source| !lines.contains(source));
            owners.push(outer.and_then(|outer| if is_entered { owners[outer] } else { Some(at) }));
        }
        owners
    }
}
