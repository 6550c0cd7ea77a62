//! Translates statements. Each gives its *next list*: the blank jumps that lead to whatever follows it.
//!
//! ```text
//! if (B) S1 else S2           B, whose true list goes to S1 and whose false list goes to S2
//!                             S1
//!                             goto _          with the next lists of S1 and S2, this is the next list
//!                             S2
//!
//! while (B) S             L:  B, whose true list goes to S and whose false list is the next list
//!                             S, whose next list goes to L
//!                             goto L
//! ```

use super::Translator;
use super::conditions::Blanks;
use crate::reader::cursor::Parsed;
use crate::reader::fragment::syntax::tree::{Expression, ExpressionKind, JumpTarget, Statement, StatementKind};
use crate::source::{Diagnostic, Span};
use crate::tac::{JumpLists, KnownCallee, Line, Op, Relation, Terminator, Test};

/// A loop or a switch, with the jumps that leave its body.
#[derive(Default)]
pub struct Breakable {
    breaks: Blanks,
    /// None for a switch, which `continue` passes by.
    continues: Option<Blanks>,
    /// For a switch: the jump to each of its cases that has not been met yet, the last first.
    cases: Blanks,
}

impl<'a> Translator<'_, 'a> {
    pub(super) fn sequence(&mut self, body: &[Statement<'a>]) -> Blanks {
        let mut next = Blanks::new();
        for statement in body {
            self.backpatch_here(next);
            next = self.statement(statement).unwrap_or_else(|error| {
                self.cursor.report(error);
                Blanks::new()
            });
        }
        next
    }

    fn statement(&mut self, &Statement { ref kind, span }: &Statement<'a>) -> Parsed<Blanks> {
        match *kind {
            StatementKind::Label(name) => self.place_label(name)?,
            StatementKind::Number(written) => self.place_number(written, span)?,
            _ => {
                self.enter(span);
                return self.action(kind);
            }
        }
        Ok(Blanks::new())
    }

    fn action(&mut self, kind: &StatementKind<'a>) -> Parsed<Blanks> {
        match kind {
            StatementKind::Label(_) | StatementKind::Number(_) => {}
            StatementKind::Declare(declaration) => self.declare(declaration)?,
            StatementKind::Evaluate(expression) => self.evaluate(expression)?,
            StatementKind::AssignAll(pairs) => self.assign_all(pairs)?,
            StatementKind::LiveOut(words) => {
                let names = words.iter().map(|word| self.draft.name(word.text)).collect();
                if self.draft.findings.live_out.replace(names).is_some() {
                    let error = Diagnostic::error(self.span, "the names that are live on exit have been given already");
                    return Err(
                        error.help("such a line is for the whole fragment; 'show liveness' finds those of each block")
                    );
                }
            }
            StatementKind::Use(values) => self.output(KnownCallee::Use, values)?,
            StatementKind::Print(values) => self.output(KnownCallee::Print, values)?,
            StatementKind::Nop => self.output(KnownCallee::Nop, &[])?,
            StatementKind::Read(lvalues) => lvalues.iter().try_for_each(|lvalue| self.input(lvalue))?,
            StatementKind::Param(value) => self.argument(value).map(|value| self.param(value))?,
            // A procedure has one result, but an exercise may list all that is live at its end.
            StatementKind::Return(values) if values.len() > 1 => {
                self.output(KnownCallee::Use, values)?;
                self.jump(Terminator::Return(Default::default()));
            }
            StatementKind::Return(values) => {
                let results = values.iter().map(|value| self.operand(value)).collect::<Parsed<_>>()?;
                self.jump(Terminator::Return(results));
            }
            StatementKind::Jump(target) => {
                let jump = self.blank_goto();
                self.send(vec![jump], *target)?;
            }
            StatementKind::Case(_) => self.case()?,
            StatementKind::If { condition, then, otherwise } => return self.if_statement(condition, then, otherwise),
            StatementKind::While { condition, body, step } => return self.while_loop(condition.as_ref(), body, step),
            StatementKind::DoWhile { body, condition } => return self.do_loop(body, condition),
            StatementKind::Switch(value, body) => return self.switch(value, body),
        }
        Ok(Blanks::new())
    }

    fn send(&mut self, jumps: Blanks, target: JumpTarget<'a>) -> Parsed<()> {
        let mut open = self.breakables.iter_mut().rev();
        let (word, list) = match target {
            JumpTarget::Break => ("break", open.next().map(|innermost| &mut innermost.breaks)),
            JumpTarget::Continue => ("continue", open.find_map(|outer| outer.continues.as_mut())),
            JumpTarget::Label(name) => {
                let label = self.code.label(name);
                self.backpatch(jumps, label);
                return Ok(());
            }
            JumpTarget::Number(number, span) => {
                let label = self.numbered(number, span);
                self.backpatch(jumps, label);
                return Ok(());
            }
        };
        list.map(|list| list.extend(jumps))
            .ok_or_else(|| Diagnostic::error(self.span, format!("this '{word}' is in no loop")))
    }

    fn finish(&mut self, span: Span, mut next: Blanks) -> Parsed<Blanks> {
        next.sort_unstable();
        self.record(span, || JumpLists::Statement { next: next.clone() });
        Ok(next)
    }

    fn if_statement(
        &mut self,
        condition: &Expression<'a>,
        then: &[Statement<'a>],
        otherwise: &[Statement<'a>],
    ) -> Parsed<Blanks> {
        let span = self.span;
        if let [Statement { kind: StatementKind::Jump(target), .. }] = *then {
            let jumps = self.conditional_jump(condition, true)?;
            self.send(jumps, target)?;
            return Ok(self.sequence(otherwise));
        }
        let mut next = self.jump_unless(condition, true)?;
        let mut after_then = self.sequence(then);
        if !otherwise.is_empty() {
            if self.can_fall_through() {
                self.span = span;
                after_then.push(self.blank_goto());
            }
            self.backpatch_here(next);
            next = self.sequence(otherwise);
        }
        next.append(&mut after_then);
        self.finish(span, next)
    }

    /// The jumps of `if condition goto L`. With a simple condition it is three-address code already, and stays so.
    fn conditional_jump(&mut self, condition: &Expression<'a>, sense: bool) -> Parsed<Blanks> {
        match &*condition.kind {
            ExpressionKind::Not(inner) => self.conditional_jump(inner, !sense),
            ExpressionKind::Logical { .. } => self.jump_unless(condition, !sense),
            _ => Ok(vec![self.branch(condition, sense)?]),
        }
    }

    /// Whether control can get to the next line from the last.
    fn can_fall_through(&self) -> bool {
        !matches!(self.code.listing.lines.last(), Some(Line::Jump(Terminator::Goto(_) | Terminator::Return(_), _)))
    }

    /// Gives the jumps that go on with the loop, and those that leave it.
    fn loop_body(&mut self, body: &[Statement<'a>]) -> (Blanks, Blanks) {
        let span = self.span;
        self.breakables.push(Breakable { continues: Some(Blanks::new()), ..Breakable::default() });
        let mut onward = self.sequence(body);
        let Breakable { breaks, continues, .. } = self.breakables.pop().unwrap_or_default();
        onward.extend(continues.into_iter().flatten());
        self.span = span;
        (onward, breaks)
    }

    fn while_loop(
        &mut self,
        condition: Option<&Expression<'a>>,
        body: &[Statement<'a>],
        step: &[Expression<'a>],
    ) -> Parsed<Blanks> {
        let top = self.here();
        let can_fail = |condition: &&Expression| condition.as_integer().is_none_or(|truth| truth == 0);
        let mut next =
            condition.filter(can_fail).map_or(Ok(Blanks::new()), |condition| self.jump_unless(condition, true))?;
        let (onward, mut breaks) = self.loop_body(body);
        if step.is_empty() {
            self.backpatch(onward, top);
        } else {
            self.backpatch_here(onward);
            step.iter().try_for_each(|effect| self.evaluate(effect))?;
        }
        if self.can_fall_through() {
            self.jump(Terminator::Goto(top));
        }
        next.append(&mut breaks);
        self.finish(self.span, next)
    }

    fn do_loop(&mut self, body: &[Statement<'a>], condition: &Expression<'a>) -> Parsed<Blanks> {
        let top = self.here();
        let (onward, breaks) = self.loop_body(body);
        self.backpatch_here(onward);
        self.enter(self.span);
        let again = self.jump_unless(condition, false)?;
        self.backpatch(again, top);
        self.finish(self.span, breaks)
    }

    /// All the tests come first, and then the cases in their order.
    fn switch(&mut self, value: &Expression<'a>, body: &[Statement<'a>]) -> Parsed<Blanks> {
        let (span, value) = (self.span, self.operand(value)?);
        let (mut cases, mut default) = (Blanks::new(), None);
        for statement in body {
            match &statement.kind {
                StatementKind::Case(Some(case)) => {
                    let test = Test::new(Relation::Equal, value, self.operand(case)?);
                    cases.push(self.branch_on(test, true));
                }
                StatementKind::Case(None) if default.replace(cases.len()).is_some() => {
                    return Err(Diagnostic::error(statement.span, "the switch has a default already"));
                }
                _ => {}
            }
        }
        let (otherwise, mut breaks) = (self.blank_goto(), Blanks::new());
        match default {
            Some(at) => cases.insert(at, otherwise),
            None => breaks.push(otherwise),
        }
        cases.reverse();
        self.breakables.push(Breakable { breaks, continues: None, cases });
        let mut next = self.sequence(body);
        next.append(&mut self.breakables.pop().unwrap_or_default().breaks);
        self.finish(span, next)
    }

    fn case(&mut self) -> Parsed<()> {
        let jump = self.breakables.last_mut().and_then(|switch| switch.cases.pop());
        let jump = jump.ok_or_else(|| Diagnostic::error(self.span, "a case must stand directly in a switch"))?;
        self.backpatch_here(vec![jump]);
        Ok(())
    }

    /// An assignment or a call is there for its effect. The value of any other expression is what is asked for.
    fn evaluate(&mut self, expression: &Expression<'a>) -> Parsed<()> {
        match &*expression.kind {
            ExpressionKind::Assign(lvalue, op, value) => self.assign(lvalue, *op, value).map(drop),
            ExpressionKind::Postfix(op, lvalue) => {
                self.assign(lvalue, Some(*op), &Expression::integer(1, expression.span)).map(drop)
            }
            _ => {
                match self.op(expression)? {
                    op @ Op::Call(_) if !self.is_pure_call(&op) => self.emit(None, op),
                    op => {
                        let answer = self.value_of(op).as_name();
                        self.draft.findings.answers.extend(answer);
                    }
                }
                Ok(())
            }
        }
    }
}
