//! Statements with bodies: `if`, the loops and `switch`, as C, Pascal, Python and pseudocode write them.

use super::body::{BodyEnding, ELSE_IF, Head};
use super::simple::GOTO;
use super::tree::{Expression, ExpressionKind, JumpTarget, Statement, StatementKind, StatementList};
use super::{BodyStyle, Parser, is_one_of};
use crate::reader::cursor::Parsed;
use crate::reader::lex::TokenKind;
use crate::source::Diagnostic;
use crate::tac::{BinaryOp, Relation};

const IF_TRUE: &[&str] = &["if", "ifTrue", "if_true", "IfNZ"];
const IF_FALSE: &[&str] = &["ifFalse", "if_false", "ifNot", "if_not", "IfZ", "unless"];

impl<'a> Parser<'_, 'a> {
    /// Adds the next statement to `body`, after its marks.
    pub(super) fn statement(&mut self, body: &mut StatementList<'a>) -> Parsed<()> {
        self.operator_count = 0;
        if self.live_names(body)?
            || self.bracketed(body)?
            || self.procedure_bracket(body)?
            || self.declaration(body)?
            || self.case(body)?
        {
            return Ok(());
        }
        self.place_number(body);
        let head = self.head();
        if self.at_keyword(IF_TRUE) || self.at_keyword(IF_FALSE) {
            self.open_choices += 1;
            let statement = self.if_statement(head);
            self.open_choices -= 1;
            body.push(statement?);
        } else if self.eat_keyword(&["while"]) {
            let condition = self.head_condition()?;
            self.loop_body(head, Some(condition), Vec::new(), body)?;
        } else if self.eat_keyword(&["for"]) {
            self.for_loop(head, body)?;
        } else if self.eat_keyword(&["do", "repeat"]) {
            body.push(self.loop_with_last_test(head)?);
        } else if self.eat_keyword(&["switch"]) {
            body.push(self.switch(head)?);
        } else {
            self.simple_statement(body)?;
        }
        Ok(())
    }

    pub(super) fn at_control_keyword(&self) -> bool {
        self.at_keyword(IF_TRUE) || self.at_keyword(IF_FALSE) || self.at_keyword(&["while", "for", "switch"])
    }

    /// `'if' condition 'then'? body ('else' body)?`. In a chain of `else if`s, `head` is the first.
    fn if_statement(&mut self, head: Head<'a>) -> Parsed<Statement<'a>> {
        let keyword = self.cursor.advance();
        // `if false x goto L`
        let is_two_words = self.at_keyword(&["false"]) && self.starts_operand(1) && self.infix_word(1).is_none();
        self.cursor.skip(is_two_words.into());
        let mut condition = self.head_condition()?;
        if is_two_words || is_one_of(keyword.text, IF_FALSE) {
            condition = condition.negated();
        }
        let mut span = self.cursor.since(keyword.span);
        if self.cursor.peek().kind == TokenKind::LineEnd && is_one_of(self.cursor.ahead(1).text, &["then"]) {
            self.cursor.advance();
        }
        self.cursor.eat(",");
        let has_then = self.eat_keyword(&["then"]);
        let (mut then, mut ending) = self.branch(head, has_then)?;
        if let [Statement { kind: StatementKind::Jump(_), span: jump }] = then[..] {
            span = span.to(jump);
        }
        self.find_start();
        // An `else` that is indented less than this `if` belongs to one further out.
        let is_own =
            self.body_style == BodyStyle::ClosingWords || self.open_choices == 1 || !self.is_outdented_from(head);
        if !is_own && self.at_keyword(&["else"]) {
            self.warn_of_dangling_else(keyword);
        }
        let mut otherwise = Vec::new();
        if is_own && (self.at_keyword(&["else"]) || self.at_keyword(ELSE_IF)) {
            self.place_marks(&mut otherwise);
            let else_head = Head { keyword: head.keyword, ..self.head() };
            self.eat_keyword(&["else"]);
            if self.at_keyword(IF_TRUE) || self.at_keyword(IF_FALSE) || self.at_keyword(ELSE_IF) {
                otherwise.push(self.nested(|parser| parser.if_statement(head))?);
            } else {
                let rest;
                (rest, ending) = self.branch(else_head, true)?;
                otherwise.extend(rest);
                self.close(head, ending, &mut otherwise)?;
            }
        } else {
            self.close(head, ending, &mut then)?;
        }
        Ok(Statement { kind: StatementKind::If { condition, then, otherwise }, span })
    }

    /// One way of an `if`. A jump on the same line is all of it, and after `then` or `else` a bare label is a jump.
    fn branch(&mut self, head: Head<'a>, may_be_label: bool) -> Parsed<(StatementList<'a>, BodyEnding)> {
        let (first, second) = (self.cursor.peek(), self.cursor.ahead(1));
        let is_in_brackets = first.text == "(" && second.kind == TokenKind::Integer && self.cursor.ahead(2).text == ")";
        let after = if is_in_brackets { self.cursor.ahead(3) } else { second };
        let is_bare_target = (first.kind == TokenKind::Integer
            || is_in_brackets
            || (first.kind == TokenKind::Word
                && (self.words.labels.contains(first.text) || !super::hints::is_keyword(first.text))))
            && (after.ends_statement() || is_one_of(after.text, &["else"]));
        if self.at_goto() || (may_be_label && is_bare_target) {
            self.eat_goto();
            let target = self.target()?;
            let jump = self.since(first.span, StatementKind::Jump(target));
            self.eat_keyword(&["fi", "endif"]);
            self.expect_statement_end()?;
            return Ok((vec![jump], BodyEnding::Bracketed));
        }
        let (mut body, ending) = self.body(head)?;
        // `if (c)` with `goto L` on the next line is one statement too.
        if let [Statement { kind: StatementKind::Number(None), .. }, Statement { kind: StatementKind::Jump(_), .. }] =
            body[..]
        {
            body.remove(0);
        }
        Ok((body, ending))
    }

    /// A condition that a body may follow on the same line. In `if (c) *p = 1` it ends at the bracket.
    fn head_condition(&mut self) -> Parsed<Expression<'a>> {
        let after = self.closing_bracket().map_or(0, |closing| closing + 1);
        let is_body_keyword = |word| is_one_of(word, GOTO) || is_one_of(word, &["then", "do", "{", ":"]);
        let rest = || self.rest_of_line().skip(after).take_while(|token| token.text != ";");
        let is_store = self.cursor.ahead(after).text == "*"
            && rest().any(|token| super::is_assignment_sign(token.text))
            && !rest().any(|token| is_body_keyword(token.text));
        if after == 0 || !(is_store || self.has_pair(after, "+", "+") || self.has_pair(after, "-", "-")) {
            return self.condition();
        }
        self.cursor.advance();
        let condition = self.condition()?;
        self.cursor.expect(")").map(|()| condition)
    }

    /// `'do'? body`, after the rest of a loop's head.
    fn loop_body(
        &mut self,
        head: Head<'a>,
        condition: Option<Expression<'a>>,
        step: Vec<Expression<'a>>,
        outer: &mut StatementList<'a>,
    ) -> Parsed<()> {
        let span = self.cursor.since(head.keyword.span);
        // After a head in C's style, a `do` on the next line starts a loop of its own.
        let is_bracketed = self.cursor.previous().text == ")";
        if !is_bracketed
            && self.cursor.peek().kind == TokenKind::LineEnd
            && is_one_of(self.cursor.ahead(1).text, &["do"])
        {
            self.cursor.advance();
        }
        self.eat_keyword(&["do", "loop"]);
        // In Python a loop may have an `else`, which must not be taken for a label or for that of an inner `if`.
        let may_have_else = self.start.begins_line && self.cursor.at(":");
        self.open_choices += u32::from(may_have_else);
        let body = self.body(head);
        self.find_start();
        self.open_choices -= u32::from(may_have_else);
        let (mut body, ending) = body?;
        if may_have_else && self.at_keyword(&["else"]) && !self.is_outdented_from(head) {
            let error = Diagnostic::error(self.cursor.peek().span, "a loop cannot have an 'else'");
            return Err(error.help("leave the loop by a 'goto' that jumps past these statements"));
        }
        self.close(head, ending, &mut body)?;
        outer.push(Statement { kind: StatementKind::While { condition, body, step }, span });
        Ok(())
    }

    /// `'do' body 'while' condition | 'repeat' statement* 'until' condition`
    fn loop_with_last_test(&mut self, head: Head<'a>) -> Parsed<Statement<'a>> {
        let mut body = Vec::new();
        let is_do = is_one_of(head.keyword.text, &["do"]);
        self.find_start();
        if !self.bracketed(&mut body)? {
            let is_test = |parser: &Self| {
                let has_body = parser.rest_of_line().any(|token| is_one_of(token.text, &["do", "{", ":"]));
                let is_inner =
                    has_body || (parser.start.begins_line && parser.start.indentation > head.indentation + 1);
                is_do && parser.at_keyword(&["while"]) && !is_inner
            };
            self.nested(|parser| {
                parser.statements_until(&mut body, |next| next.at_body_end() || is_test(next));
                Ok(())
            })?;
        }
        self.find_start();
        self.place_marks(&mut body);
        let keyword = self.cursor.peek();
        if !self.eat_keyword(&["while", "until"]) {
            let error = self.cursor.expected(if is_do { "'while'" } else { "'until'" });
            return Err(error.also(head.keyword.span, "to end this loop"));
        }
        let condition = self.condition()?;
        let condition = if is_one_of(keyword.text, &["until"]) { condition.negated() } else { condition };
        let statement = self.since(keyword.span, StatementKind::DoWhile { body, condition });
        self.expect_statement_end().map(|()| statement)
    }

    /// After `for`: `'(' first ';' condition ';' step ')' body`, or a counted loop.
    fn for_loop(&mut self, head: Head<'a>, outer: &mut StatementList<'a>) -> Parsed<()> {
        let is_bracketed = self.cursor.eat("(");
        if !is_bracketed || self.rest_of_line().all(|token| token.text != ";") {
            return self.counted_loop(head, is_bracketed, outer);
        }
        if !self.declaration(outer)? {
            let firsts = self.effects_before(";")?;
            outer.extend(
                firsts.into_iter().map(|first| Statement { span: first.span, kind: StatementKind::Evaluate(first) }),
            );
        }
        self.cursor.expect(";")?;
        let condition = if self.cursor.at(";") { None } else { Some(self.condition()?) };
        self.cursor.expect(";")?;
        let step = self.effects_before(")")?;
        self.cursor.expect(")")?;
        self.loop_body(head, condition, step, outer)
    }

    fn effects_before(&mut self, end: &str) -> Parsed<Vec<Expression<'a>>> {
        let mut effects = Vec::new();
        while !self.cursor.at(end) && (effects.is_empty() || self.cursor.comma()) {
            effects.push(self.effect()?);
        }
        Ok(effects)
    }

    /// `name ('=' | 'from' | 'in') (first ('to' | 'downto' | '..') last ('step' step)? | 'range' '(' ... ')')`
    fn counted_loop(&mut self, head: Head<'a>, is_bracketed: bool, outer: &mut StatementList<'a>) -> Parsed<()> {
        let name = self.cursor.take(TokenKind::Word, "the loop's counter")?;
        if !self.eat_assignment_sign() && !self.eat_keyword(&["from", "in"]) {
            return Err(self.cursor.expected("'=', 'from' or 'in'"));
        }
        let constant = |value| Expression::integer(value, name.span);
        let is_range = self.cursor.ahead(1).text == "(" && self.eat_keyword(&["range"]);
        let (first, bound, step, mut is_down) = if is_range {
            let mut limits = self.listed()?.into_iter();
            match [limits.next(), limits.next(), limits.next(), limits.next()] {
                [Some(end), None, ..] => (constant(0), end, constant(1), false),
                [Some(first), Some(end), step, None] => (first, end, step.unwrap_or(constant(1)), false),
                _ => return Err(Diagnostic::error(self.cursor.since(name.span), "a range has one to three numbers")),
            }
        } else {
            let first = self.expression()?;
            let is_down = self.eat_keyword(&["downto"]) | self.eat_keyword(&["down"]);
            if !self.eat_keyword(&["to"]) && !self.cursor.eat("..") && !self.cursor.eat("...") && !is_down {
                return Err(self.cursor.expected("'to'"));
            }
            let last = self.expression()?;
            (first, last, if self.eat_keyword(&["step", "by"]) { self.expression()? } else { constant(1) }, is_down)
        };
        if is_bracketed {
            self.cursor.expect(")")?;
        }
        let magnitude = step.without_minus_sign();
        is_down |= magnitude.is_some();
        let step = magnitude.unwrap_or(step);
        let relation = match (is_down, is_range) {
            (false, false) => Relation::LessEqual,
            (false, true) => Relation::Less,
            (true, false) => Relation::GreaterEqual,
            (true, true) => Relation::Greater,
        };
        let span = self.cursor.since(name.span);
        let (counter, new) =
            (Expression::new(ExpressionKind::Name(name.text), name.span), |kind| Expression::new(kind, span));
        let start = new(ExpressionKind::Assign(counter.clone(), None, first));
        outer.push(Statement { kind: StatementKind::Evaluate(start), span });
        let condition = new(ExpressionKind::Compare(relation, counter.clone(), bound));
        let step =
            new(ExpressionKind::Assign(counter, Some(if is_down { BinaryOp::Sub } else { BinaryOp::Add }), step));
        self.loop_body(head, Some(condition), vec![step], outer)
    }

    /// After `switch`: `value '{' ('case' value ':' | 'default' ':' | statement)* '}'`
    fn switch(&mut self, head: Head<'a>) -> Parsed<Statement<'a>> {
        let value = self.expression()?;
        let (span, mut body) = (self.cursor.since(head.keyword.span), Vec::new());
        self.find_start();
        self.open_choices += 1;
        let is_bracketed = self.bracketed(&mut body);
        self.open_choices -= 1;
        if !is_bracketed? {
            return Err(self.cursor.expected("'{'"));
        }
        let cases = body.iter().filter(|statement| matches!(statement.kind, StatementKind::Case(_))).count();
        let leaves = |statement: &Statement| {
            matches!(
                statement.kind,
                StatementKind::Jump(JumpTarget::Break | JumpTarget::Label(_)) | StatementKind::Return(_)
            )
        };
        if cases > 1 && !body.iter().any(leaves) {
            let warning = Diagnostic::warning(span, "with no 'break', each case runs on into the next, as in C");
            self.cursor.report(warning.help("end each case with 'break' if only one is to run"));
        }
        Ok(Statement { kind: StatementKind::Switch(value, body), span })
    }

    fn case(&mut self, body: &mut StatementList<'a>) -> Parsed<bool> {
        let keyword = self.cursor.peek();
        if !self.eat_keyword(&["case", "default"]) {
            return Ok(false);
        }
        let value = if is_one_of(keyword.text, &["case"]) { Some(self.expression()?) } else { None };
        self.cursor.expect(":")?;
        self.place_marks(body);
        body.push(self.since(keyword.span, StatementKind::Case(value)));
        Ok(true)
    }
}
