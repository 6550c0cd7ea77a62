//! Labels and the jumps to them: `goto`, `break`, `continue` and `switch`.
//!
//! Some declarations must not be jumped past, such as that of a variable-length array. Each leaves a [`ScopeGuard`],
//! and the guards in force form a chain. A jump is allowed if its target's chain is a part of its own.

use std::cell::Cell;

use crate::front::language::operator::Arithmetic;
use crate::front::language::types::{IntegerKind, Type};
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::trees::ast::{self, Identifier};
use crate::front::trees::typed::{Case, ExitAction, Expression, ExpressionKind, Label, ScopeGuard, Statement, Switch};
use crate::source::{Diagnostic, Span, did_you_mean};

/// A use of a named label, which can be checked only at the end of the function.
pub struct Jump<'a> {
    label: &'a Label<'a>,
    span: Span,
    kind: JumpKind<'a>,
}

#[derive(Clone, Copy)]
enum JumpKind<'a> {
    /// With the innermost guard in force at the `goto`.
    Goto(Option<&'a ScopeGuard<'a>>),
    /// `&&label`, which says nothing of where the jump will be from.
    Address,
}

pub struct OpenSwitch<'a> {
    kind: IntegerKind,
    cases: Vec<Case<'a>>,
    default: Option<&'a Label<'a>>,
    guard: Option<&'a ScopeGuard<'a>>,
}

impl<'a> Checker<'a> {
    pub fn add_guard(&mut self, action: ExitAction<'a>, name: &'a str, span: Span) {
        let guard = self.node(ScopeGuard { outer: self.body.guard, action, name, span });
        self.body.guard = Some(guard);
        self.statements.push(Statement::Guard(guard));
    }

    pub fn new_label(&mut self, name: Option<Identifier>) -> &'a Label<'a> {
        let label = self.node(Label {
            index: self.body.label_count,
            name: name.map(|name| self.cx.text(name.word)),
            span: Cell::default(),
            guard: Cell::new(self.body.guard),
            is_used: Cell::new(false),
            address: Cell::new(0),
        });
        self.body.label_count += 1;
        self.body.named_labels.extend(name.map(|_| label));
        label
    }

    pub fn declare_local_labels(&mut self, names: &[Identifier]) {
        for &name in names {
            let label = self.new_label(Some(name));
            self.body.local_labels.push((name.word, label));
        }
    }

    fn named_label(&mut self, name: Identifier) -> &'a Label<'a> {
        let local = self.body.local_labels.iter().rfind(|&&(own, _)| own == name.word).map(|&(_, label)| label);
        local.or_else(|| self.body.labels.get(&name.word).copied()).unwrap_or_else(|| {
            let label = self.new_label(Some(name));
            self.body.labels.insert(name.word, label);
            label
        })
    }

    pub fn place_labels(&mut self, labels: &[ast::Label]) {
        for label in labels {
            let label = match *label {
                ast::Label::Named(name, attributes) => self.define_label(name, attributes),
                ast::Label::Case(range) => self.case(range),
                ast::Label::Default(span) => self.default_case(span),
            };
            self.body.entry_count += 1;
            self.statements.extend(label.map(Statement::Label));
        }
    }

    fn define_label(&mut self, name: Identifier, attributes: &[ast::Attribute]) -> Result<&'a Label<'a>> {
        let label = self.named_label(name);
        if !label.span.get().is_none() {
            let error =
                Diagnostic::error(name.span, format!("the label '{}' is defined twice", self.cx.text(name.word)));
            return Err(self.cx.report(error.also(label.span.get(), "the first definition")));
        }
        label.span.set(name.span);
        label.guard.set(self.body.guard);
        // The attribute that a label can have is `unused`.
        label.is_used.set(label.is_used.get() || !attributes.is_empty());
        Ok(label)
    }

    fn use_label(&mut self, name: Identifier, kind: JumpKind<'a>) -> &'a Label<'a> {
        let label = self.named_label(name);
        label.is_used.set(true);
        self.body.jumps.push(Jump { label, span: name.span, kind });
        label
    }

    pub fn jump_target(&mut self, name: Identifier) -> &'a Label<'a> {
        self.use_label(name, JumpKind::Goto(self.body.guard))
    }

    pub fn goto(&mut self, name: Identifier, span: Span) -> Statement<'a> {
        Statement::Goto(self.jump_target(name), span)
    }

    /// `&&name`. A label's address is just its number among those whose addresses are taken.
    pub fn label_address(&mut self, name: Identifier, span: Span) -> Result<Expression<'a>> {
        if self.body.function.is_none() {
            return Err(self.cx.error(span, "the address of a label can be taken only in its function"));
        }
        let label = self.use_label(name, JumpKind::Address);
        if label.address.get() == 0 {
            self.body.addressed_labels.push(label);
            label.address.set(self.body.addressed_labels.len() as u32);
        }
        Ok(Expression::integer(label.address.get().into(), self.types.pointer(self.types.void), span))
    }

    pub fn computed_goto(&mut self, address: &ast::Expression) -> Result<Statement<'a>> {
        let address = self.value(address)?;
        if !address.ty.is_pointer() {
            return Err(self.cx.error(address.span, format!("'goto *' needs a pointer, not {}", address.ty)));
        }
        Ok(Statement::ComputedGoto(self.node(address)))
    }

    /// `break` or `continue`.
    pub fn leave(&self, target: Option<&'a Label<'a>>, span: Span, complaint: &str) -> Result<Statement<'a>> {
        target.map(|label| Statement::Goto(label, span)).ok_or_else(|| self.cx.error(span, complaint))
    }

    /// At the end of a function, checks that each label that is used exists and can be reached.
    pub fn check_jumps(&self) {
        let defined = || self.body.named_labels.iter().filter(|label| !label.span.get().is_none());
        for &Jump { label, span, kind } in &self.body.jumps {
            let name = label.name.unwrap_or_default();
            if label.span.get().is_none() && !self.unknown.contains(&self.cx.words.intern(name)) && !self.cx.is_halted()
            {
                let error = Diagnostic::error(span, format!("this function has no label '{name}'"));
                self.cx.report(error.suggest(did_you_mean(name, defined().filter_map(|label| label.name))));
            } else if let JumpKind::Goto(from) = kind {
                self.check_entry(from, label.guard.get(), span);
            }
        }
        for label in defined().filter(|label| !label.is_used.get() && self.cx.status().is_ok()) {
            let message = format!("the label '{}' is never used", label.name.unwrap_or_default());
            self.cx.warn(Warning::UnusedLabel, label.span.get(), message);
        }
    }

    fn check_entry(&self, from: Option<&ScopeGuard>, to: Option<&ScopeGuard>, span: Span) {
        let Some(entered) = to else { return };
        if std::iter::successors(from, |guard| guard.outer).any(|guard| std::ptr::addr_eq(guard, entered)) {
            return;
        }
        let error = match entered.name {
            "" => {
                Diagnostic::error(span, "this jumps into a statement expression").also(entered.span, "it starts here")
            }
            name => Diagnostic::error(span, format!("this jumps into the scope of '{name}', past its declaration"))
                .also(entered.span, "it has a variable length or a cleanup function, so it cannot be skipped"),
        };
        self.cx.report(error);
    }

    pub fn switch(&mut self, value: &ast::Expression, body: &ast::Statement) -> Result<Statement<'a>> {
        let value = self.value(value).and_then(|value| self.switch_value(value));
        let kind = value.ok().and_then(|(value, _)| value.ty.integer()).unwrap_or(IntegerKind::Long);
        let exit = self.new_label(None);
        let outer_target = self.body.break_target.replace(exit);
        self.body.switches.push(OpenSwitch { kind, cases: Vec::new(), default: None, guard: self.body.guard });
        let body = self.substatement(body);
        self.body.break_target = outer_target;
        let (mut cases, default) = self.body.switches.pop().map(|open| (open.cases, open.default)).unwrap_or_default();
        self.sort_cases(&mut cases, kind);
        let (value, own_type) = value?;
        if default.is_none() {
            self.note_missing_cases(own_type, &cases, value.span);
        }
        // If no value is left over, any case will do as the default, and no warning follows a path that is not there.
        let default = default.or(cases.first().filter(|_| covers_all(&cases, &value)).map(|first| first.label));
        let cases = self.cx.arena.alloc_slice_copy(&cases);
        let switch = Switch { value, cases, default: default.unwrap_or(exit), body, exit };
        Ok(Statement::Switch(self.node(self.native_switch(switch))))
    }

    /// Puts `cases`, whose values have the type `kind`, in rising order, and reports those that overlap.
    fn sort_cases(&self, cases: &mut [Case], kind: IntegerKind) {
        cases.sort_by(|first, second| kind.compare(first.low, second.low));
        for [first, second] in cases.array_windows() {
            if kind.compare(first.high, second.low).is_ge() {
                let message = format!("the 'switch' has two cases for the value {}", second.low);
                self.cx.report(Diagnostic::error(second.span, message).also(first.span, "the other one"));
            }
        }
    }

    /// The promoted value of a `switch`, and the type that it had before.
    fn switch_value(&self, value: Expression<'a>) -> Result<(Expression<'a>, Type<'a>)> {
        if value.ty.is_integer() {
            return Ok((self.carried(self.promote(value)), value.ty));
        }
        let error = Diagnostic::error(value.span, format!("a 'switch' needs an integer, not {}", value.ty));
        Err(self.cx.report(error.help_if(value.ty.is_string(), "compare strings with 'strcmp' in a chain of 'if'")))
    }

    /// A new label in the innermost `switch`.
    fn switch_label(&mut self, keyword: &str, span: Span) -> Result<(&'a Label<'a>, &mut OpenSwitch<'a>)> {
        let label = self.new_label(None);
        label.span.set(span);
        if let Some(switch) = self.body.switches.last() {
            self.check_entry(switch.guard, self.body.guard, span);
        }
        let outside = || self.cx.error(span, format!("'{keyword}' must be inside a 'switch'"));
        Ok((label, self.body.switches.last_mut().ok_or_else(outside)?))
    }

    fn case(&mut self, range: ast::ValueRange) -> Result<&'a Label<'a>> {
        let low = self.integer_constant(range.low, "a case's value")?;
        let high = range.high.map_or(Ok(low), |high| self.integer_constant(high, "a case's value"))?;
        let span = range.low.span;
        let (label, switch) = self.switch_label("case", span)?;
        let (low, high) = (switch.kind.wrap(low), switch.kind.wrap(high));
        switch.cases.extend(switch.kind.compare(low, high).is_le().then_some(Case { low, high, label, span }));
        Ok(label)
    }

    fn default_case(&mut self, span: Span) -> Result<&'a Label<'a>> {
        let (label, switch) = self.switch_label("default", span)?;
        let Some(earlier) = switch.default.replace(label) else { return Ok(label) };
        let error = Diagnostic::error(span, "the 'switch' has two 'default' labels");
        Err(self.cx.report(error.also(earlier.span.get(), "the first one")))
    }
}

/// Whether the sorted `cases` have all that `value` can be, as 0 to 3 do for `x & 3`.
fn covers_all(cases: &[Case], value: &Expression) -> bool {
    let ExpressionKind::Arithmetic(operator, _, right) = value.kind else { return false };
    let greatest = match (operator, right.as_integer()) {
        (Arithmetic::And, Some(mask @ 0..)) => mask,
        (Arithmetic::Remainder, Some(divisor @ 1..)) if !value.ty.is_signed() => divisor - 1,
        _ => return false,
    };
    let first_missing =
        cases.iter().fold(0, |next, case| if case.low == next { case.high.saturating_add(1) } else { next });
    first_missing > greatest
}
