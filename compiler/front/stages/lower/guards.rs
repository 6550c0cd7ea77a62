//! What is done on leaving a scope: cleanups are called, and variable-length arrays are freed.
//!
//! Jumps to one place share that code, or else n declarations with a `return` after each would need n² calls. A later
//! jump does only what is new, and then joins the way out that an earlier one has made.

use rustc_hash::FxHashMap;

use super::builder::Lowerer;
use crate::front::trees::typed::{ExitAction, ScopeGuard};
use crate::tac::{Label, Name, Op, Operand, Terminator};

#[derive(Default)]
pub(super) struct SharedExits<'a> {
    /// Where the code starts that leaves a guard, and those around it, on the way to a label or else to a `return`.
    starts: FxHashMap<(*const ScopeGuard<'a>, Option<Label>), Label>,
    /// What such a `return` returns.
    results: Vec<Name>,
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn enter_guard(&mut self, guard: &'a ScopeGuard<'a>) {
        self.guard = Some(guard);
        if let ExitAction::RestoreStack(saved) = guard.action {
            let saved = self.hidden_name(saved);
            self.at(guard.span, |this| this.emit(Some(saved), Op::SaveStack));
        }
    }

    /// At the end of a block, does what the guards inside `outer` ask for.
    pub(super) fn leave_guards(&mut self, outer: Option<&ScopeGuard<'a>>) {
        guards_between(self.guard, outer).for_each(|guard| self.leave_guard(guard));
    }

    /// The same before a jump to `destination`, which the caller then makes, if control still gets there.
    pub(super) fn leave_for(&mut self, destination: Option<Label>, outer: Option<&ScopeGuard<'a>>) {
        for guard in guards_between(self.guard, outer).filter(|guard| !matches!(guard.action, ExitAction::Nothing)) {
            let key = (std::ptr::from_ref(guard), destination);
            if let Some(&start) = self.exits.starts.get(&key) {
                return self.goto(start);
            }
            if !self.is_reachable {
                return;
            }
            let start = self.new_label();
            self.exits.starts.insert(key, start);
            self.place_label(start);
            self.leave_guard(guard);
        }
    }

    /// A return frees the stack by itself, so only cleanups give it anything to do.
    pub(super) fn return_after_cleanups(&mut self, mut results: smallvec::SmallVec<[Operand; 2]>) {
        if guards_between(self.guard, None).any(|guard| matches!(guard.action, ExitAction::Call(_))) {
            for (index, result) in results.iter_mut().enumerate() {
                if index == self.exits.results.len() {
                    let name = self.name_for(self.function.results[index], None);
                    self.exits.results.push(name);
                }
                let name = self.exits.results[index];
                self.copy(name, std::mem::replace(result, name.into()));
            }
            self.leave_for(None, None);
        }
        self.jump(Terminator::Return(results));
    }

    fn leave_guard(&mut self, guard: &ScopeGuard<'a>) {
        match guard.action {
            ExitAction::Nothing => {}
            ExitAction::Call(call) => self.effect(call),
            ExitAction::RestoreStack(saved) => {
                let top = self.hidden_name(saved);
                self.emit(None, Op::RestoreStack(top.into()));
            }
        }
    }
}

/// From `inner` outwards, as far as `outer` but without it.
fn guards_between<'a>(
    inner: Option<&'a ScopeGuard<'a>>,
    outer: Option<&ScopeGuard<'a>>,
) -> impl Iterator<Item = &'a ScopeGuard<'a>> {
    let guards = std::iter::successors(inner, |guard| guard.outer);
    guards.take_while(move |&guard| outer.is_none_or(|outer| !std::ptr::eq(guard, outer)))
}
