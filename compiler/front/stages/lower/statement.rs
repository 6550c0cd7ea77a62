//! Statements, in the shapes that a textbook gives them:
//!
//! ```text
//! if (c) A else B              while (c) A              do A while (c)
//!
//!     ifFalse c goto L1        L1: ifFalse c goto L2    L1: A
//!     A                            A                        if c goto L1
//!     goto L2                      goto L1
//! L1: B                        L2:
//! L2:
//! ```

use super::builder::{GotoDispatch, Lowerer, label_of, name_type};
use super::debug::Declaration;
use crate::front::shared::warnings::Warning;
use crate::front::trees::typed::{self, Block, Expression, If, Loop, Statement};
use crate::source::Span;
use crate::tac::{self, Case, Switch, Terminator};

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn block(&mut self, block: &Block<'a>) {
        self.block_with(block, |_| ());
    }

    /// Lowers `block`, with the code of `last` at its end but still inside it.
    pub(super) fn block_with<T>(&mut self, block: &Block<'a>, last: impl FnOnce(&mut Self) -> T) -> T {
        let outer = self.guard;
        self.open_scope(block);
        self.open_lifetimes(block.close);
        let mut was_reachable = false;
        for statement in block.statements {
            if std::mem::replace(&mut was_reachable, self.is_reachable) && !self.is_reachable {
                self.note_unreachable(statement);
            }
            self.statement(statement);
        }
        let result = last(self);
        self.at(block.close, |this| this.leave_guards(outer));
        self.guard = outer;
        self.close_lifetimes();
        self.close_scope();
        result
    }

    /// A `break` or `return` that only makes sure is not worth a warning.
    fn note_unreachable(&self, statement: &Statement) {
        let span = match statement {
            Statement::Expression(expression) => expression.span,
            Statement::Declare(local, Some(_)) => local.span,
            Statement::If(parts) => parts.condition.span,
            Statement::Loop(parts) => parts.span,
            Statement::Switch(parts) => parts.value.span,
            Statement::Return(Some(value), span) if !value.is_constant() => *span,
            _ => return,
        };
        self.unit.cx.warn(Warning::UnreachableCode, span, "this code can never run");
    }

    fn statement(&mut self, statement: &Statement<'a>) {
        match *statement {
            Statement::Label(label) => self.label(label),
            Statement::Guard(guard) => self.enter_guard(guard),
            Statement::Declare(local, items) => self.at(local.span, |this| this.declare(local, items)),
            Statement::DeclareStatic(global) => self.note_declaration(Declaration::Static(global)),
            Statement::Block(block) => self.block(block),
            Statement::If(parts) => self.if_statement(parts),
            Statement::Loop(parts) => self.at(parts.span, |this| this.repeat(parts)),
            Statement::Switch(parts) => self.at(parts.value.span, |this| this.switch(parts)),
            _ if !self.is_reachable => {}
            Statement::Expression(expression) => self.effect(expression),
            Statement::Goto(label, span) => self.at(span, |this| {
                this.leave_for(Some(label_of(label)), label.guard.get());
                this.goto(label_of(label));
            }),
            Statement::ComputedGoto(address) => self.at(address.span, |this| this.computed_goto(address)),
            Statement::Return(value, span) => {
                let span = value.map_or(span, |value| self.unit.cx.sources.join(span, value.span));
                self.at(span, |this| this.return_statement(value));
            }
            Statement::Assembly(assembly) => self.at(assembly.span, |this| this.assembly(assembly)),
        }
    }

    fn label(&mut self, label: &typed::Label) {
        let own = label_of(label);
        if let Some(name) = label.name {
            self.listing.labels[own] = Some(name.into());
            self.placed.insert(own);
            // The jumps to it may be yet to come.
            self.is_reachable |= label.is_used.get();
        }
        self.place_label(own);
    }

    fn if_statement(&mut self, If { condition, then, otherwise }: &If<'a>) {
        if let ([Statement::Goto(target, _)], None, None) = (then.statements, otherwise, self.guard)
            && !self.unit.cx.options.debugs_unoptimized()
        {
            return self.branch(condition, true, label_of(target));
        }
        let skip = self.new_label();
        self.branch(condition, false, skip);
        self.block(then);
        let Some(otherwise) = otherwise else { return self.place_label(skip) };
        let end = self.new_label();
        self.at(self.last_span(), |this| this.goto(end));
        self.place_label(skip);
        self.block(otherwise);
        self.place_label(end);
    }

    /// The place of the last statement, for a jump that a debugger should not stop at.
    fn last_span(&self) -> Span {
        // Only a few labels are looked past, so that a long chain of `else if` takes linear time.
        let span = self.listing.lines.iter().rev().take(4).find_map(|line| match line {
            tac::Line::Statement(statement) => Some(statement.span),
            tac::Line::Jump(_, span) => Some(*span),
            tac::Line::Label(_) => None,
        });
        span.unwrap_or_default()
    }

    fn repeat(&mut self, parts: &Loop<'a>) {
        let (start, next, exit) = (self.new_label(), label_of(parts.next), label_of(parts.exit));
        // A jump into the body may come round to the start.
        self.is_reachable |= parts.body.has_label;
        self.place_label(start);
        let is_plain_while = parts.tests_first && parts.step.is_none();
        if is_plain_while {
            self.place_label(next);
        }
        if let (Some(condition), true) = (&parts.condition, parts.tests_first) {
            self.branch(condition, false, exit);
        }
        self.block(&parts.body);
        if !is_plain_while {
            self.place_label(next);
        }
        parts.step.inspect(|step| self.effect(step));
        match (&parts.condition, parts.tests_first) {
            (Some(condition), false) => self.branch(condition, true, start),
            _ => self.goto(start),
        }
        self.place_label(exit);
    }

    fn switch(&mut self, parts: &typed::Switch<'a>) {
        self.dispatch_cases(parts);
        self.block(&parts.body);
        self.place_label(label_of(parts.exit));
    }

    fn dispatch_cases(&mut self, parts: &typed::Switch<'a>) {
        let ty = name_type(parts.value.ty);
        let mut cases = Vec::with_capacity(parts.cases.len());
        for case in parts.cases {
            let (low, high, target) = (ty.wrap(case.low as i64), ty.wrap(case.high as i64), label_of(case.label));
            if low <= high {
                cases.push(Case { low, high, target });
            } else {
                // Read as signed, this unsigned range passes from the greatest value to the least.
                let least = -1 << (ty.bits() - 1);
                cases.extend([Case { low, high: !least, target }, Case { low: least, high, target }]);
            }
        }
        cases.sort_unstable_by_key(|case| case.low);
        let switch = Switch { value: self.value(&parts.value), cases, default: label_of(parts.default) };
        self.jump(match switch.value.as_int() {
            Some(value) => Terminator::Goto(switch.target(value)),
            None => Terminator::Switch(Box::new(switch)),
        });
    }

    fn computed_goto(&mut self, address: &Expression<'a>) {
        let dispatch = self
            .dispatch
            .unwrap_or_else(|| GotoDispatch { label: self.new_label(), address: self.name_for(tac::Type::I64, None) });
        self.dispatch = Some(dispatch);
        self.assign_name(dispatch.address, address);
        self.goto(dispatch.label);
    }
}
