//! Translates conditions into jumps, in one pass, by *backpatching*.
//!
//! A jump is often written before its target is known. So it is left blank, and put on the condition's *true list* or
//! *false list*. Whoever learns where that outcome leads fills in the whole list:
//!
//! ```text
//! a < b || c < d && e < f         1  if a < b goto _           true list {1}
//!                                 2  ifFalse c < d goto _      false list {2}
//!                                 3  ifFalse e < f goto _      false list {3}, and control falls through if all is true
//! ```
//!
//! One outcome needs no jump, since its code comes next. The first scheme of most books gives it one all the same, and
//! so does `--both-jumps`.

use super::Translator;
use crate::reader::cursor::Parsed;
use crate::reader::fragment::syntax::tree::{Expression, ExpressionKind};
use crate::source::Span;
use crate::tac::{Block, JumpLists, KnownCallee, Label, Line, Operand, Relation, Terminator, Test, Type};

/// Jumps that have no target yet, each by its place among all the jumps.
pub type Blanks = Vec<usize>;

#[derive(Default)]
pub struct Outcomes {
    if_true: Blanks,
    if_false: Blanks,
}

impl Outcomes {
    pub fn take(&mut self, outcome: bool) -> Blanks {
        std::mem::take(self.list(outcome))
    }

    fn list(&mut self, outcome: bool) -> &mut Blanks {
        if outcome { &mut self.if_true } else { &mut self.if_false }
    }
}

impl<'a> Translator<'_, 'a> {
    /// Gives the jump's place among all the jumps.
    pub(super) fn jump(&mut self, jump: Terminator) -> usize {
        self.jumps.push(self.code.listing.lines.len());
        self.code.push(Line::Jump(jump, self.span));
        self.jumps.len() - 1
    }

    pub(super) fn blank_goto(&mut self) -> usize {
        self.jump(Terminator::Goto(self.blank))
    }

    pub(super) fn backpatch(&mut self, blanks: Blanks, target: Label) {
        for blank in blanks {
            if let Line::Jump(jump, _) = &mut self.code.listing.lines[self.jumps[blank]] {
                jump.retarget(self.blank, target);
            }
        }
    }

    /// A label for whatever comes next.
    pub(super) fn here(&mut self) -> Label {
        let label = self.code.unnamed_label();
        self.code.push(Line::Label(label));
        label
    }

    pub(super) fn backpatch_here(&mut self, blanks: Blanks) {
        if !blanks.is_empty() {
            let here = self.here();
            self.backpatch(blanks, here);
        }
    }

    /// Falls through if the truth of `condition` is `falls_through`, and gives the jumps that are taken otherwise.
    pub(super) fn jump_unless(&mut self, condition: &Expression<'a>, falls_through: bool) -> Parsed<Blanks> {
        let mut outcomes = self.condition(condition, falls_through)?;
        self.backpatch_here(outcomes.take(falls_through));
        Ok(outcomes.take(!falls_through))
    }

    /// Control may also fall through the last jump, if the truth of `condition` is `falls_through`.
    fn condition(&mut self, condition: &Expression<'a>, falls_through: bool) -> Parsed<Outcomes> {
        let outcomes = match *condition.kind {
            ExpressionKind::Not(ref inner) => {
                let Outcomes { if_true, if_false } = self.condition(inner, !falls_through)?;
                Outcomes { if_true: if_false, if_false: if_true }
            }
            ExpressionKind::Logical { decisive, ref left, ref right } => {
                let mut decided = self.jump_unless(left, !decisive)?;
                let mut outcomes = self.condition(right, falls_through)?;
                decided.append(outcomes.list(decisive));
                *outcomes.list(decisive) = decided;
                outcomes
            }
            _ if self.options.has_both_jumps => {
                Outcomes { if_true: vec![self.branch(condition, true)?], if_false: vec![self.blank_goto()] }
            }
            _ => {
                let mut outcomes = Outcomes::default();
                outcomes.list(!falls_through).push(self.branch(condition, !falls_through)?);
                outcomes
            }
        };
        self.record(condition.span, || JumpLists::Condition {
            if_true: outcomes.if_true.clone(),
            if_false: outcomes.if_false.clone(),
        });
        Ok(outcomes)
    }

    /// One blank jump, which is taken if the truth of `condition` is `sense`.
    pub(super) fn branch(&mut self, condition: &Expression<'a>, sense: bool) -> Parsed<usize> {
        let test = match *condition.kind {
            ExpressionKind::Compare(relation, ref left, ref right) => self.comparison(relation, left, right)?,
            ExpressionKind::Unknown => Test::nonzero(Operand::Symbol(self.builtin(KnownCallee::Unknown), 0), Type::I64),
            _ => Test::nonzero(self.operand(condition)?, Type::I64),
        };
        Ok(self.branch_on(test, sense))
    }

    pub(super) fn branch_on(&mut self, test: Test, sense: bool) -> usize {
        let (yes, no) = if sense { (self.blank, Block::NEXT) } else { (Block::NEXT, self.blank) };
        self.jump(Terminator::branch(test, yes, no))
    }

    pub(super) fn comparison(
        &mut self,
        relation: Relation,
        left: &Expression<'a>,
        right: &Expression<'a>,
    ) -> Parsed<Test> {
        Ok(Test::new(relation, self.operand(left)?, self.operand(right)?))
    }

    /// Keeps the lists of the construct at `span`, if a view is to show them.
    pub(super) fn record(&mut self, span: Span, lists: impl FnOnce() -> JumpLists) {
        if self.options.keeps_jump_lists {
            self.draft.written.jump_lists.push((span, lists()));
        }
    }
}
