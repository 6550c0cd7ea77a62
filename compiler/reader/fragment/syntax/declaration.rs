//! Declarations in the styles of C and Pascal, and the lines that open and close a procedure.

use super::hints::is_keyword;
use super::tree::{Declaration, Dimension, Expression, Initializer, Statement, StatementKind, StatementList};
use super::{Parser, is_assignment_sign, is_one_of};
use crate::reader::cursor::Parsed;
use crate::reader::lex::{Token, TokenKind};
use crate::source::Diagnostic;
use crate::tac::Cell;

/// The cell of an array's element. A fragment has one floating type, as in the books whose `float` has 8 bytes.
const TYPES: [(&str, Cell); 10] = [
    ("char", Cell::I8),
    ("bool", Cell::I8),
    ("boolean", Cell::I8),
    ("short", Cell::I16),
    ("int", Cell::I32),
    ("integer", Cell::I32),
    ("long", Cell::I64),
    ("float", Cell::F64),
    ("double", Cell::F64),
    ("real", Cell::F64),
];
/// Words before a procedure's head, in Java or C, that make no difference to its body.
const MODIFIERS: &[&str] = &["public", "private", "protected", "static", "final", "inline"];
const PROCEDURE: &[&str] = &["def", "function", "func", "procedure", "proc", "void"];

fn cell_of(word: &str) -> Option<Cell> {
    TYPES.iter().find(|(name, _)| word.eq_ignore_ascii_case(name)).map(|&(_, cell)| cell)
}

impl<'a> Parser<'_, 'a> {
    /// Takes a declaration, if one comes next.
    pub(super) fn declaration(&mut self, body: &mut StatementList<'a>) -> Parsed<bool> {
        let start = self.cursor.peek().span;
        let is_before_name = self.cursor.ahead(1).kind == TokenKind::Word && self.infix_word(1).is_none();
        let has_keyword = is_before_name && self.eat_keyword(&["var", "let", "const", "static"]);
        let declarations = if self.at_typed_names() {
            self.typed_names()?
        } else {
            let cell = self.c_type();
            if cell.is_none() && !has_keyword {
                return Ok(false);
            }
            let mut declarations = vec![self.declarator(cell)?];
            while self.cursor.comma() {
                declarations.push(self.declarator(cell)?);
            }
            declarations
        };
        if declarations.iter().any(|declaration| !declaration.initializer.values.is_empty()) && self.start.is_counted {
            self.place_number(body);
        }
        self.place_marks(body);
        body.extend(declarations.into_iter().map(|declaration| self.since(start, StatementKind::Declare(declaration))));
        self.expect_statement_end().map(|()| true)
    }

    /// Takes `int`, `long int` or the like, if a declarator follows.
    fn c_type(&mut self) -> Option<Cell> {
        let (word, next) = (self.cursor.peek().text, self.cursor.ahead(1));
        let is_declarator = (next.kind == TokenKind::LineEnd && self.cursor.ahead(2).kind == TokenKind::Word)
            || (next.kind == TokenKind::Word && self.infix_word(1).is_none())
            || (next.text == "*" && !self.words.assigned.contains(word))
            || (next.text == "[" && self.cursor.ahead(2).text == "]");
        let cell = cell_of(word).filter(|_| is_declarator)?;
        self.cursor.advance();
        self.skip_line_ends();
        if cell != Cell::F64 && self.cursor.ahead(1).kind == TokenKind::Word {
            while self.eat_keyword(&["int", "long"]) {}
        }
        Some(cell)
    }

    /// `'*'* name ('[' length? ']')* ('=' values)?`
    fn declarator(&mut self, cell: Option<Cell>) -> Parsed<Declaration<'a>> {
        let is_pointer = self.cursor.eat("*") || self.cursor.eat("**");
        let mut dimensions = self.dimensions()?;
        let name = self.cursor.take(TokenKind::Word, "a name")?;
        dimensions.extend(self.dimensions()?);
        let initializer = self.initializer(&dimensions)?;
        Ok(Declaration { name, cell, dimensions, is_pointer, initializer })
    }

    /// `('[' dimension (',' dimension)* ']')*`
    fn dimensions(&mut self) -> Parsed<Vec<Dimension<'a>>> {
        let mut dimensions = Vec::new();
        while self.cursor.eat("[") {
            dimensions.push(self.dimension()?);
            while self.cursor.eat(",") {
                dimensions.push(self.dimension()?);
            }
            self.cursor.expect("]")?;
        }
        Ok(dimensions)
    }

    /// `length? | low ('..' | ':') high`
    fn dimension(&mut self) -> Parsed<Dimension<'a>> {
        if self.cursor.at("]") {
            return Ok(Dimension { low: None, length: None });
        }
        let first = self.expression()?;
        if !self.cursor.eat("..") && !self.cursor.eat("...") && !self.cursor.eat(":") {
            return Ok(Dimension { low: None, length: Some(first) });
        }
        let high = self.expression()?;
        let span = first.span.to(high.span);
        let length = match (first.as_integer(), high.as_integer()) {
            (Some(low), Some(high)) => Expression::integer(high.wrapping_sub(low).wrapping_add(1), span),
            (Some(1), None) => high,
            _ => return Err(Diagnostic::error(span, "bounds are two whole constants, or 1 and an expression")),
        };
        Ok(Dimension { low: first.as_integer(), length: Some(length) })
    }

    fn initializer(&mut self, dimensions: &[Dimension<'a>]) -> Parsed<Initializer<'a>> {
        let mut initializer = Initializer::default();
        if !self.eat_assignment_sign() {
            return Ok(initializer);
        }
        if dimensions.is_empty() {
            initializer.values.push(self.expression()?);
        } else {
            self.listed_values(dimensions, &mut initializer)?;
        }
        Ok(initializer)
    }

    /// `'{' (value | list) (',' (value | list))* '}'`, in which an inner list must be a whole row.
    fn listed_values(&mut self, dimensions: &[Dimension<'a>], initializer: &mut Initializer<'a>) -> Parsed<()> {
        self.cursor.expect("{")?;
        self.skip_line_ends();
        while !self.cursor.at("}") {
            if let ([_, inner @ ..], true) = (dimensions, self.cursor.at("{")) {
                let (start, count) = (self.cursor.peek().span, initializer.values.len());
                self.nested(|parser| parser.listed_values(inner, initializer))?;
                initializer.is_by_rows = true;
                let row =
                    inner.iter().try_fold(1i64, |size, next| size.checked_mul(next.length.as_ref()?.as_integer()?));
                if row != Some((initializer.values.len() - count) as i64) {
                    return Err(Diagnostic::error(self.cursor.since(start), "an inner list must give all of its row"));
                }
            } else {
                initializer.values.push(self.expression()?);
            }
            let has_comma = self.cursor.eat(",");
            self.skip_line_ends();
            if !has_comma {
                break;
            }
        }
        self.cursor.expect("}")
    }

    pub(super) fn skip_line_ends(&mut self) {
        while self.cursor.peek().kind == TokenKind::LineEnd {
            self.cursor.advance();
        }
    }

    /// Whether `a, b: integer` or `a: array[...] of real` comes next, whose colon is not a label's.
    pub(super) fn at_typed_names(&self) -> bool {
        let is_name = |at: usize| self.cursor.ahead(at).kind == TokenKind::Word;
        let Some(colon) = (1..).step_by(2).find(|&at| !is_name(at - 1) || self.cursor.ahead(at).text != ",") else {
            return false;
        };
        let [sign, word, after] = [colon, colon + 1, colon + 2].map(|at| self.cursor.ahead(at));
        // `L1: real = 0` assigns a name.
        let ends_type = after.ends_statement() || matches!(after.text, ")" | ",") || !self.is_at_start_of_label();
        let is_array =
            is_one_of(word.text, &["array"]) && self.rest_of_line().any(|token| is_one_of(token.text, &["of"]));
        is_name(colon - 1) && sign.text == ":" && ((cell_of(word.text).is_some() && ends_type) || is_array)
    }

    /// Whether a label could stand here, as it cannot after `var`.
    fn is_at_start_of_label(&self) -> bool {
        !is_one_of(self.cursor.previous().text, &["var", "let", "const"])
    }

    /// `name (',' name)* ':' ('array' dimensions 'of')* type ('=' values)?`
    fn typed_names(&mut self) -> Parsed<Vec<Declaration<'a>>> {
        let mut names: Vec<Token> = vec![self.cursor.advance()];
        while self.cursor.advance().text == "," {
            names.push(self.cursor.advance());
        }
        let mut dimensions = Vec::new();
        while self.cursor.eat_as(|word| is_one_of(word, &["array"]).then_some(())).is_some() {
            dimensions.extend(self.dimensions()?);
            self.expect_keyword("of")?;
        }
        let cell = Some(self.cursor.eat_as(cell_of).ok_or_else(|| self.cursor.expected("a type such as 'integer'"))?);
        let initializer = self.initializer(&dimensions)?;
        let declare = |name| Declaration {
            name,
            cell,
            dimensions: dimensions.clone(),
            is_pointer: false,
            initializer: initializer.clone(),
        };
        Ok(names.into_iter().map(declare).collect())
    }

    /// Takes a line such as `live-in: a b` or `live out = {a, b}`. What is live on entry follows from the code.
    pub(super) fn live_names(&mut self, body: &mut StatementList<'a>) -> Parsed<bool> {
        let start = self.cursor.peek();
        let side = 1 + usize::from(self.cursor.ahead(1).text == "-");
        let [word, sign] = [side, side + 1].map(|distance| self.cursor.ahead(distance).text);
        if !is_one_of(start.text, &["live"]) || !is_one_of(word, &["in", "out"]) || !matches!(sign, ":" | "=") {
            return Ok(false);
        }
        self.cursor.skip(side + 2);
        let mut names = Vec::new();
        while !self.cursor.at_line_end() {
            match self.cursor.peek() {
                name if name.kind == TokenKind::Word => names.push(name),
                sign if matches!(sign.text, "," | "{" | "}") => {}
                _ => return Err(self.cursor.expected("a name")),
            }
            self.cursor.advance();
        }
        body.extend(is_one_of(word, &["out"]).then(|| self.since(start.span, StatementKind::LiveOut(names))));
        Ok(true)
    }

    /// Takes a line that opens or closes a procedure, if one comes next. A fragment is one procedure, so a head only
    /// declares the parameters.
    pub(super) fn procedure_bracket(&mut self, body: &mut StatementList<'a>) -> Parsed<bool> {
        let [first, second] = [0, 1].map(|distance| self.cursor.ahead(distance));
        let is_func = is_one_of(first.text, &["func"]);
        if self.at_keyword(&["BeginFunc"]) || (is_func && is_one_of(second.text, &["begin"])) {
            // The frame's size, or the procedure's name, may follow.
            self.cursor.skip(self.rest_of_line().take_while(|token| token.text != ";").count());
        } else if self.at_keyword(&["EndFunc"]) || (is_func && is_one_of(second.text, &["end"])) {
            self.cursor.skip(1 + usize::from(is_func));
            self.find_start();
            if self.cursor.has_more() {
                body.push(Statement { kind: StatementKind::Return(Vec::new()), span: first.span });
            }
        } else if let Some(length) = self.procedure_head() {
            if body.iter().any(|earlier| {
                !matches!(earlier.kind, StatementKind::Declare(_) | StatementKind::Label(_) | StatementKind::Number(_))
            }) {
                let error = Diagnostic::error(second.span, "a fragment is one procedure, and this starts another");
                return Err(error.help("give each procedure a file, or write the program as a .c file"));
            }
            self.cursor.skip(length);
            self.parameters(body)?;
            self.skip_result_type();
        } else {
            return Ok(false);
        }
        Ok(true)
    }

    /// What a head says of the result makes no difference. The body may start on the same line: `def f(n): return n`.
    fn skip_result_type(&mut self) {
        let words = self.rest_of_line().map(|token| token.text);
        let rest: Vec<&str> = words.take_while(|word| !is_one_of(word, &["{", "begin", ";"])).collect();
        // A `do` only opens the body.
        let is_of_statement =
            |word: &&str| (is_keyword(word) && !is_one_of(word, &["do"])) || is_assignment_sign(word) || *word == "(";
        let length = match rest.iter().position(is_of_statement) {
            Some(at) => rest[..at].iter().rposition(|&word| word == ":").map_or(0, |colon| colon + 1),
            None => rest.len(),
        };
        self.cursor.skip(length);
    }

    /// How many tokens there are up to the parameters, if `def f(`, `int f(` or `f(...) {` comes next.
    fn procedure_head(&self) -> Option<usize> {
        let describes =
            |word: &str| is_one_of(word, PROCEDURE) || is_one_of(word, MODIFIERS) || cell_of(word).is_some();
        let words = self.rest_of_line().take_while(|token| token.kind == TokenKind::Word).count();
        let is_described = words > 1 && self.rest_of_line().take(words - 1).all(|token| describes(token.text));
        if is_described && self.cursor.ahead(words).text == "(" {
            return Some(words + 1);
        }
        let [first, second] = [0, 1].map(|distance| self.cursor.ahead(distance));
        if first.kind != TokenKind::Word
            || second.text != "("
            || !self.is_first_statement()
            || self.at_control_keyword()
        {
            return None;
        }
        let after = self.rest_of_line().position(|token| token.text == ")")? + 1;
        let opening = self.cursor.ahead(after + usize::from(self.cursor.ahead(after).kind == TokenKind::LineEnd));
        matches!(opening.text, "{" | ":").then_some(2)
    }

    fn is_first_statement(&self) -> bool {
        self.cursor.all_tokens()[..self.cursor.position()].iter().all(|token| token.kind != TokenKind::Word)
    }

    fn parameters(&mut self, body: &mut StatementList<'a>) -> Parsed<()> {
        self.eat_keyword(&["void"]);
        while !self.cursor.eat(")") {
            let start = self.cursor.peek().span;
            let declarations = if self.at_typed_names() {
                self.typed_names()?
            } else {
                let cell = self.c_type();
                vec![self.declarator(cell)?]
            };
            body.extend(
                declarations.into_iter().map(|declaration| self.since(start, StatementKind::Declare(declaration))),
            );
            if !self.cursor.comma() && !self.cursor.eat(";") && !self.cursor.at(")") {
                return Err(self.cursor.expected("',' or ')'"));
            }
        }
        Ok(())
    }
}
