//! Statements with no body: assignments, jumps, calls, input and output.

use super::expression::character;
use super::tree::{Expression, ExpressionKind, JumpTarget, StatementKind, StatementList};
use super::{Parser, is_one_of};
use crate::reader::cursor::Parsed;
use crate::reader::lex::{Token, TokenKind};
use crate::source::Diagnostic;
use crate::tac::Relation;

pub const GOTO: &[&str] = &["goto", "jump", "jmp", "br"];
pub const READ: &[&str] = &["read", "readln", "input"];
const PRINT: &[&str] = &["print", "println", "write", "writeln", "output"];
const HALT: &[&str] = &["halt", "stop", "exit", "end"];

impl<'a> Parser<'_, 'a> {
    /// One statement, or several with commas between.
    pub(super) fn simple_statement(&mut self, body: &mut StatementList<'a>) -> Parsed<()> {
        loop {
            let start = self.cursor.peek().span;
            let kind = self.simple_kind()?;
            body.push(self.since(start, kind));
            if !self.cursor.eat(",") || self.cursor.at_line_end() {
                self.cursor.eat(".");
                return self.expect_statement_end();
            }
        }
    }

    fn at_statement_end(&self) -> bool {
        self.cursor.at_line_end() || self.at_body_end()
    }

    /// In `do x = x + 1 while x < n` the loop's test ends a statement too.
    pub(super) fn expect_statement_end(&self) -> Parsed<()> {
        let is_end = self.at_statement_end() || self.at_keyword(&["while"]);
        if is_end { Ok(()) } else { Err(self.cursor.expected("the end of the line")) }
    }

    /// Takes one of the keywords if it is all of a statement.
    fn eat_alone(&mut self, keywords: &[&str]) -> bool {
        let next = self.cursor.ahead(1);
        (next.ends_statement() || next.kind == TokenKind::Word || matches!(next.text, "}" | "."))
            && self.eat_keyword(keywords)
    }

    fn simple_kind(&mut self) -> Parsed<StatementKind<'a>> {
        let first = self.cursor.peek();
        // Only at the top level can `end` be a statement: anywhere else it closes a body.
        if self.at_body_end() && !(self.at_keyword(HALT) && self.cursor.ahead(1).kind != TokenKind::Word) {
            return Err(Diagnostic::error(first.span, format!("this '{}' belongs to no statement", first.text)));
        }
        Ok(if self.eat_goto() {
            self.jump(first)?
        } else if self.eat_alone(&["break"]) {
            StatementKind::Jump(JumpTarget::Break)
        } else if self.eat_alone(&["continue"]) {
            StatementKind::Jump(JumpTarget::Continue)
        } else if self.eat_keyword(&["return", "ret"]) {
            self.returned()?
        } else if self.eat_alone(HALT) {
            StatementKind::Return(Vec::new())
        } else if self.eat_alone(&["nop", "noop", "skip", "pass"]) {
            StatementKind::Nop
        } else if self.eat_keyword(&["param", "arg", "PushParam"]) {
            StatementKind::Param(self.expression()?)
        } else if self.eat_keyword(&["PopParams"]) {
            self.cursor.integer().map(|_| StatementKind::Nop)?
        } else if self.eat_keyword(READ) {
            StatementKind::Read(self.items()?)
        } else if self.eat_keyword(PRINT) {
            StatementKind::Print(self.items()?.into_iter().map(|item| self.as_printed(item)).collect())
        } else if self.cursor.ahead(1).text == "(" && self.eat_keyword(&["scanf"]) {
            self.scanned()?
        } else if self.cursor.eat("...") {
            if self.eat_assignment_sign() { StatementKind::Use(self.items()?) } else { StatementKind::Nop }
        } else if self.at_several_lvalues() {
            self.assignment_of_several()?
        } else {
            let effect = self.effect()?;
            if let ExpressionKind::Name(_) | ExpressionKind::Constant(_) | ExpressionKind::String(_) = *effect.kind {
                return Err(self.cursor.expected("'='"));
            }
            if matches!(&*effect.kind, ExpressionKind::Compare(Relation::Equal, left, _) if left.as_name().is_some()) {
                let warning = Diagnostic::warning(effect.span, "this compares, and assigns nothing");
                self.cursor.report(warning.help("an assignment is written x = y"));
            }
            StatementKind::Evaluate(effect)
        })
    }

    /// What follows `goto`, which may have its condition after it.
    fn jump(&mut self, keyword: Token<'a>) -> Parsed<StatementKind<'a>> {
        let jump = StatementKind::Jump(self.target()?);
        if !self.eat_keyword(&["if"]) {
            return Ok(jump);
        }
        let (then, otherwise) = (vec![self.since(keyword.span, jump)], Vec::new());
        Ok(StatementKind::If { condition: self.condition()?, then, otherwise })
    }

    /// Whether something like `a, b[i] =` comes next.
    fn at_several_lvalues(&self) -> bool {
        let (mut depth, mut has_comma) = (0, false);
        for (token, next) in self.rest_of_line().zip(self.rest_of_line().skip(1)) {
            depth += i32::from(token.text == "[") - i32::from(token.text == "]");
            match token.text {
                "=" if depth == 0 => return has_comma,
                "," if depth == 0 => has_comma = true,
                _ if depth > 0
                    || token.text == "]"
                    || (token.kind == TokenKind::Word && next.kind == TokenKind::Sign) => {}
                _ => return false,
            }
        }
        false
    }

    fn assignment_of_several(&mut self) -> Parsed<StatementKind<'a>> {
        let start = self.cursor.peek().span;
        let mut lvalues = vec![self.unary()?];
        while self.cursor.comma() {
            lvalues.push(self.unary()?);
        }
        self.cursor.expect("=")?;
        let values = self.items()?;
        if values.len() != lvalues.len() {
            let error =
                Diagnostic::error(self.cursor.since(start), "each name on the left needs one value on the right");
            return Err(error.help("several are assigned at once as in a, b = b, a"));
        }
        Ok(StatementKind::AssignAll(lvalues.into_iter().zip(values).collect()))
    }

    /// Nothing, `a`, `a, b` or `(a, b live out)`.
    fn returned(&mut self) -> Parsed<StatementKind<'a>> {
        if !self.rest_of_line().any(|token| token.text == "live") || !self.cursor.eat("(") {
            return Ok(StatementKind::Return(if self.at_statement_end() { Vec::new() } else { self.items()? }));
        }
        let mut values = vec![self.expression()?];
        while self.cursor.comma() {
            values.push(self.expression()?);
        }
        while self.eat_keyword(&["are", "live", "out"]) {}
        self.cursor.expect(")").map(|()| StatementKind::Return(values))
    }

    /// What is read or printed: `a, b` or `(a, b)`.
    fn items(&mut self) -> Parsed<Vec<Expression<'a>>> {
        let start = self.cursor.position();
        if self.cursor.at("(")
            && let Ok(items) = self.listed()
            && self.at_statement_end()
        {
            return Ok(items);
        }
        // It was something like `print (a + b) * 2`.
        self.cursor.go_to(start);
        let mut items = vec![self.expression()?];
        while self.cursor.comma() {
            items.push(self.expression()?);
        }
        Ok(items)
    }

    /// `write(' ')` prints the character, and not its code.
    fn as_printed(&self, item: Expression<'a>) -> Expression<'a> {
        let text = &self.file.text()[self.file.range(item.span)];
        if character(text).is_some() { Expression::new(ExpressionKind::String(text), item.span) } else { item }
    }

    /// `scanf("%d", &n)` is `read n`. The real function would fill only half of a name.
    fn scanned(&mut self) -> Parsed<StatementKind<'a>> {
        let lvalue = |argument: Expression<'a>| match *argument.kind {
            ExpressionKind::Address(lvalue) => Ok(lvalue),
            _ => Err(Diagnostic::error(argument.span, "in a fragment, scanf reads numbers into places such as &n")),
        };
        self.listed()?.into_iter().skip(1).map(lvalue).collect::<Parsed<_>>().map(StatementKind::Read)
    }

    pub(super) fn at_goto(&self) -> bool {
        self.at_keyword(GOTO) || (self.at_keyword(&["go"]) && is_one_of(self.cursor.ahead(1).text, &["to"]))
    }

    pub(super) fn eat_goto(&mut self) -> bool {
        let is_there = self.at_goto();
        if is_there && is_one_of(self.cursor.advance().text, &["go"]) {
            self.cursor.advance();
        }
        is_there
    }

    /// `label | number | '(' label ')' | '(' number ')' | 'step' number`
    pub(super) fn target(&mut self) -> Parsed<JumpTarget<'a>> {
        let [first, second] = [0, 1].map(|distance| self.cursor.ahead(distance));
        let is_prefix = match second.kind {
            TokenKind::Integer => is_one_of(first.text, &["step", "line", "statement", "label"]),
            TokenKind::Word => is_one_of(first.text, &["label", "calling"]) && !is_one_of(second.text, &["else"]),
            _ => false,
        };
        self.cursor.skip(is_prefix.into());
        let is_bracketed = self.cursor.eat("(");
        let token = self.cursor.peek();
        let target = match token.kind {
            // `goto calling program` is how some books return.
            TokenKind::Word if is_prefix && is_one_of(first.text, &["calling"]) => {
                JumpTarget::Label(Token { text: "EXIT", ..self.cursor.advance() })
            }
            TokenKind::Word => JumpTarget::Label(self.cursor.advance()),
            TokenKind::Integer => JumpTarget::Number(self.cursor.integer()?, token.span),
            TokenKind::Real if let Some(Ok(number)) = token.text.strip_suffix('.').map(str::parse) => {
                JumpTarget::Number(number, self.cursor.advance().span)
            }
            _ => return Err(self.cursor.expected("a label or a statement's number")),
        };
        if is_bracketed { self.cursor.expect(")").map(|()| target) } else { Ok(target) }
    }
}
