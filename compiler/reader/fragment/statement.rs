//! The lines of a fragment: statement numbers, labels, jumps and assignments.

use std::collections::BTreeMap;

use super::FragmentReader;
use super::expression::Tree;
use crate::reader::cursor::Parsed;
use crate::reader::lex::Kind;
use crate::source::{Diagnostic, Span, did_you_mean};
use crate::tac::{Label, Line, Op, Terminator};

const KEYWORDS: [&str; 6] = ["goto", "if", "ifFalse", "param", "call", "return"];

/// Statements' numbers. One that has none written has the number after the last.
#[derive(Default)]
pub struct Numbering {
    last: i128,
    labels: BTreeMap<i128, Label>,
    written: BTreeMap<i128, Span>,
    /// The label that each jump to a number uses until all numbers are known.
    jumps: BTreeMap<i128, (Label, Span)>,
}

impl FragmentReader<'_, '_> {
    pub(super) fn lines(&mut self) {
        while self.cursor.has_more() {
            let outcome = self.line();
            self.cursor.finish_line(outcome);
        }
        let exit = self.code.unnamed_label();
        self.code.push(Line::Label(exit));
        if let Some(name) = self.code.unplaced().into_iter().find(|name| name.text.eq_ignore_ascii_case("exit")) {
            let _ = self.code.place(name);
        }
        if !self.cursor.has_errors() {
            self.code.report_unplaced(self.cursor);
            self.resolve_numbers(exit);
        }
    }

    fn resolve_numbers(&mut self, exit: Label) {
        let Numbering { labels, jumps, .. } = &self.numbering;
        let mut targets = BTreeMap::new();
        for (number, &(stand_in, span)) in jumps {
            match labels.range(number..).next() {
                Some((next, _)) if next != number => {
                    self.cursor.report(Diagnostic::error(span, format!("no statement has the number {number}")))
                }
                found => drop(targets.insert(stand_in, found.map_or(exit, |(_, &label)| label))),
            }
        }
        for line in &mut self.code.listing.lines {
            if let Line::Jump(jump, _) = line {
                jump.for_each_target_mut(|label| *label = targets.get(label).copied().unwrap_or(*label));
            }
        }
    }

    /// `(number | label ':')* statement?`
    fn line(&mut self) -> Parsed<()> {
        let mut is_numbered = false;
        loop {
            if self.cursor.peek().kind == Kind::Word && self.cursor.ahead(1).text == ":" {
                let name = self.cursor.advance();
                self.cursor.advance();
                self.code.place(name)?;
            } else if !is_numbered && self.written_number()? {
                is_numbered = true;
            } else {
                break;
            }
        }
        if self.cursor.at_line_end() {
            return Ok(());
        }
        if !is_numbered {
            self.mark_number(self.numbering.last + 1);
        }
        self.statement()
    }

    /// Takes `3)`, `(3)`, `3.` or `3:`.
    fn written_number(&mut self) -> Parsed<bool> {
        let [first, second, third, fourth] = [0, 1, 2, 3].map(|distance| self.cursor.ahead(distance));
        let (digits, length) = match (first.kind, second.text) {
            (Kind::Integer, ")" | ":") => (first.text, 2),
            (Kind::Real, _) if first.text.ends_with('.') => (first.text.trim_end_matches('.'), 1),
            _ if first.text == "(" && second.kind == Kind::Integer && third.text == ")" && fourth.text != "[" => {
                (second.text, 3)
            }
            _ => return Ok(false),
        };
        let number: u64 = digits.parse().map_err(|_| self.cursor.expected("a statement's number"))?;
        self.cursor.skip(length);
        let span = self.cursor.since(first.span);
        if let Some(earlier) = self.numbering.written.insert(number.into(), span) {
            return Err(Diagnostic::error(span, format!("two statements have the number {number}"))
                .also(earlier, "this is the first"));
        }
        self.mark_number(number.into());
        Ok(true)
    }

    fn mark_number(&mut self, number: i128) {
        let label = self.code.unnamed_label();
        self.code.push(Line::Label(label));
        self.numbering.last = number;
        self.numbering.labels.insert(number, label);
    }

    /// Takes `keyword` in any letter case, unless it is used as a name.
    pub(super) fn eat_keyword(&mut self, keyword: &str) -> bool {
        let is_there =
            self.cursor.peek().text.eq_ignore_ascii_case(keyword) && !matches!(self.cursor.ahead(1).text, "=" | "[");
        if is_there {
            self.cursor.advance();
        }
        is_there
    }

    fn statement(&mut self) -> Parsed<()> {
        let first = self.cursor.peek();
        self.span = self.cursor.statement_span();
        if self.eat_keyword("goto") {
            let target = self.target()?;
            self.jump(Terminator::Goto(target));
        } else if self.eat_keyword("if") || self.eat_keyword("ifTrue") {
            self.conditional(true)?;
        } else if self.eat_keyword("ifFalse") {
            self.conditional(false)?;
        } else if self.eat_keyword("param") {
            let argument = self.expression().and_then(|tree| self.operand(&tree))?;
            self.param(argument);
        } else if self.eat_keyword("return") {
            let result = if self.cursor.at_line_end() {
                None
            } else {
                Some(self.expression().and_then(|tree| self.operand(&tree))?)
            };
            self.jump(Terminator::Return(result.into_iter().collect()));
        } else {
            self.assignment().map_err(|error| {
                error.suggest(did_you_mean(first.text, KEYWORDS).filter(|_| !self.names.contains_key(first.text)))
            })?;
        }
        Ok(())
    }

    /// `condition 'then'? 'goto' target ('else' 'goto' target)?`, which jumps if the condition is `sense`.
    fn conditional(&mut self, sense: bool) -> Parsed<()> {
        let condition = self.condition()?;
        self.eat_keyword("then");
        let target = self.goto()?;
        self.jump_if(&condition, sense, target)?;
        if self.eat_keyword("else") {
            let target = self.goto()?;
            self.jump(Terminator::Goto(target));
        }
        Ok(())
    }

    fn goto(&mut self) -> Parsed<Label> {
        if self.eat_keyword("goto") { self.target() } else { Err(self.cursor.expected("'goto'")) }
    }

    /// `label | number | '(' label ')' | '(' number ')'`
    fn target(&mut self) -> Parsed<Label> {
        let is_bracketed = self.cursor.eat("(");
        let token = self.cursor.peek();
        let label = match token.kind {
            Kind::Word => self.code.label(self.cursor.advance()),
            Kind::Integer => {
                self.numbering
                    .jumps
                    .entry(self.cursor.integer()?)
                    .or_insert_with(|| (self.code.unnamed_label(), token.span))
                    .0
            }
            _ => return Err(self.cursor.expected("a label or a statement's number")),
        };
        if is_bracketed { self.cursor.expect(")").map(|()| label) } else { Ok(label) }
    }

    /// `place '=' expression | call`
    fn assignment(&mut self) -> Parsed<()> {
        let start = self.cursor.peek().span;
        let place = self.expression()?;
        if let Tree::Call(..) = place {
            let call = self.op(&place)?;
            self.emit(None, call);
            return Ok(());
        }
        let place_span = self.cursor.since(start);
        if !self.cursor.eat("=") {
            return Err(match place {
                Tree::Compare(..) => Diagnostic::error(place_span, "a comparison is not a statement")
                    .help("an assignment is written x = y"),
                _ => self.cursor.expected("'='"),
            });
        }
        let value = self.expression()?;
        match place {
            Tree::Name(word) => {
                let dest = self.name(word);
                let op = self.op(&value)?;
                self.emit(Some(dest), op);
            }
            Tree::Cell(base, index) => {
                let access = self.access(&base, index.as_deref())?;
                let value = self.operand(&value)?;
                self.emit(None, Op::Store(access, value));
            }
            _ => return Err(Diagnostic::error(place_span, "only a name, a[i] or *p can be assigned")),
        }
        Ok(())
    }
}
