//! A fragment's expressions, by C's precedence. Words such as `mod` and `and` are other spellings of its operators.

use super::tree::{Arguments, Expression, ExpressionKind};
use super::{Parser, is_one_of};
use crate::reader::cursor::Parsed;
use crate::reader::lex::{Token, TokenKind};
use crate::source::{Diagnostic, Span};
use crate::tac::words::Spelled;
use crate::tac::{BinaryOp, Cell, Operand, Relation, Type, UnaryOp};

const MOST_OPERATORS: u32 = 100_000;

/// The binary operators, from the loosest to the tightest. `**` is tighter even than the unary ones.
const PRECEDENCE: [&[&str]; 10] = [
    &["||"],
    &["&&"],
    &["|"],
    &["^"],
    &["&"],
    &["==", "!="],
    &["<", "<=", ">", ">="],
    &["<<", ">>", ">>>"],
    &["+", "-"],
    &["*", "/", "%"],
];
/// The word `not` takes in all that is tighter than `and`, so that `not a < b` means what it says.
const UNDER_NOT: usize = 2;

const INFIX_WORDS: [(&str, &str); 16] = [
    ("or", "||"),
    ("and", "&&"),
    ("xor", "^"),
    ("eq", "=="),
    ("ne", "!="),
    ("lt", "<"),
    ("le", "<="),
    ("gt", ">"),
    ("ge", ">="),
    ("shl", "<<"),
    ("shr", ">>"),
    ("minus", "-"),
    ("x", "*"),
    ("div", "/"),
    ("mod", "%"),
    ("rem", "%"),
];

/// The words that may follow an expression, and so do not start an operand.
const FOLLOWERS: &[&str] = &["goto", "then", "else", "do", "to", "downto"];

/// The operator of `+=` and its kin.
pub fn compound_operator(sign: &str) -> Option<BinaryOp> {
    BinaryOp::from_word(sign.strip_suffix('=')?)
}

impl<'a> Parser<'_, 'a> {
    fn node(&self, start: Span, kind: ExpressionKind<'a>) -> Expression<'a> {
        Expression::new(kind, self.cursor.since(start))
    }

    pub(super) fn condition(&mut self) -> Parsed<Expression<'a>> {
        self.in_condition = true;
        let condition = self.expression();
        self.in_condition = false;
        condition
    }

    pub(super) fn eat_assignment_sign(&mut self) -> bool {
        let length = if self.has_pair(0, "<", "-") { 2 } else { usize::from(self.cursor.at("=")) };
        self.cursor.skip(length);
        length > 0
    }

    /// An expression at the start of a statement, the one place where `<-` assigns.
    pub(super) fn effect(&mut self) -> Parsed<Expression<'a>> {
        let first = self.unary()?;
        if !self.has_pair(0, "<", "-") {
            return self.rest_of_expression(first);
        }
        self.cursor.skip(2);
        let value = self.expression()?;
        Ok(self.node(first.span, ExpressionKind::Assign(first, None, value)))
    }

    /// `binary ('?' expression ':' expression | ('=' | '+=' | ...) expression)?`
    pub(super) fn expression(&mut self) -> Parsed<Expression<'a>> {
        let first = self.unary()?;
        self.rest_of_expression(first)
    }

    fn rest_of_expression(&mut self, first: Expression<'a>) -> Parsed<Expression<'a>> {
        let left = self.operators_after(first, 0)?;
        let (start, op) = (left.span, compound_operator(self.cursor.peek().text));
        let kind = if self.cursor.eat("?") {
            let yes = self.nested(Self::expression)?;
            self.cursor.expect(":")?;
            ExpressionKind::Conditional(left, yes, self.nested(Self::expression)?)
        } else if op.is_some() || self.cursor.at("=") {
            self.cursor.advance();
            ExpressionKind::Assign(left, op, self.nested(Self::expression)?)
        } else {
            return Ok(left);
        };
        Ok(self.node(start, kind))
    }

    /// Whether an operand with no sign before it starts `distance` tokens ahead.
    pub(super) fn starts_operand(&self, distance: usize) -> bool {
        let token = self.cursor.ahead(distance);
        token.is_number()
            || matches!(token.text, "(" | "!" | "not")
            || (token.text == "[" && !self.is_joined(distance - 1))
            || (token.kind == TokenKind::Word && !is_one_of(token.text, FOLLOWERS))
    }

    /// The sign that the word `distance` tokens ahead stands for, if it is between two operands.
    pub(super) fn infix_word(&self, distance: usize) -> Option<&'static str> {
        let (word, next) = (self.cursor.ahead(distance), self.cursor.ahead(distance + 1).text);
        let &(_, sign) = INFIX_WORDS.iter().find(|(spelling, _)| word.text.eq_ignore_ascii_case(spelling))?;
        let is_signed = next == "-" && !self.has_pair(distance + 1, "-", "-");
        let is_dereference = matches!(next, "*" | "~" | "?") && word.text.len() > 1;
        (self.starts_operand(distance + 1) || is_signed || is_dereference).then_some(sign)
    }

    /// Goes on from `left` with the operators of the precedence `loosest` and tighter.
    fn operators_after(&mut self, mut left: Expression<'a>, loosest: usize) -> Parsed<Expression<'a>> {
        loop {
            let token = self.cursor.peek();
            let sign = match token.text {
                "=" if self.in_condition => "==",
                _ if token.kind == TokenKind::Word => self.infix_word(0).unwrap_or_default(),
                sign => sign,
            };
            let level = PRECEDENCE.iter().position(|signs| signs.contains(&sign));
            let Some(level) = level.filter(|&level| level >= loosest) else { return Ok(left) };
            self.count_operator()?;
            self.cursor.advance();
            if level < UNDER_NOT {
                self.skip_line_ends();
            }
            let right = self.binary(level + 1)?;
            self.warn_if_ambiguous(token, &left, &right);
            let start = left.span;
            let kind = match (BinaryOp::from_word(sign), Relation::from_word(sign)) {
                (Some(op), _) => ExpressionKind::Binary(op, left, right),
                (_, Some(relation)) => ExpressionKind::Compare(relation, left, right),
                _ => ExpressionKind::Logical { decisive: sign == "||", left, right },
            };
            left = self.node(start, kind);
        }
    }

    fn binary(&mut self, loosest: usize) -> Parsed<Expression<'a>> {
        let first = self.unary()?;
        self.operators_after(first, loosest)
    }

    fn count_operator(&mut self) -> Parsed<()> {
        self.operator_count += 1;
        if self.operator_count <= MOST_OPERATORS {
            return Ok(());
        }
        let message = format!("an expression may have at most {MOST_OPERATORS} operators");
        Err(Diagnostic::error(self.cursor.peek().span, message))
    }

    /// C and mathematics read `x ^ 2` and `0 < x < 9` differently.
    fn warn_if_ambiguous(&mut self, sign: Token, left: &Expression, right: &Expression) {
        let is_order = |relation: Relation| !relation.is_equality();
        let is_bracketed = self.file.text()[self.file.range(left.span)].ends_with(')');
        if sign.text == "^" && right.as_integer() == Some(2) {
            let warning = Diagnostic::warning(sign.span, "'^' is exclusive or, not a power");
            self.cursor.report(warning.help("a square is written x ** 2"));
        } else if Relation::from_word(sign.text).is_some_and(is_order)
            && matches!(*left.kind, ExpressionKind::Compare(relation, ..) if is_order(relation) && !is_bracketed)
        {
            let warning = Diagnostic::warning(sign.span, "this compares the 0 or 1 that the first comparison gives");
            self.cursor.report(warning.help("a range is written a < x and x < b"));
        }
    }

    /// `('-' | '+' | '~' | '!' | '*' | '&' | '++' | '--' | 'minus' | cast) unary | 'not' comparison | power`
    pub(super) fn unary(&mut self) -> Parsed<Expression<'a>> {
        let sign = self.cursor.peek();
        let is_prefix = |words: &[&str]| {
            is_one_of(sign.text, words)
                && (sign.kind == TokenKind::Sign
                    || (self.starts_operand(1) && !self.words.assigned.contains(sign.text)))
        };
        let is_constant = self.cursor.at_number() && self.cursor.ahead(2).text != "**";
        let is_before_place = self.cursor.ahead(2).kind == TokenKind::Word || self.cursor.ahead(2).text == "*";
        let kind = if is_prefix(&["not"]) {
            self.cursor.advance();
            ExpressionKind::Not(self.nested(|parser| parser.binary(UNDER_NOT))?)
        } else if is_prefix(&["minus", "uminus", "neg"]) {
            self.cursor.advance();
            ExpressionKind::Unary(UnaryOp::Negate, self.nested(Self::unary)?)
        } else if let Some(op) = self.cast() {
            ExpressionKind::Unary(op, self.nested(Self::unary)?)
        } else if let Some(op) = self.step_sign().filter(|_| is_before_place) {
            self.cursor.skip(2);
            ExpressionKind::Assign(self.nested(Self::unary)?, Some(op), Expression::integer(1, sign.span))
        } else if is_constant
            || self.at_unknown()
            || !matches!(sign.text, "-" | "+" | "~" | "!" | "*" | "**" | "&" | "√")
        {
            return self.power();
        } else {
            self.cursor.advance();
            let operand = self.nested(Self::unary)?;
            match sign.text {
                "+" => *operand.kind,
                "-" => ExpressionKind::Unary(UnaryOp::Negate, operand),
                "~" => ExpressionKind::Unary(UnaryOp::Not, operand),
                "√" => ExpressionKind::Unary(UnaryOp::Sqrt, operand),
                "!" => ExpressionKind::Not(operand),
                "&" => ExpressionKind::Address(operand),
                "**" => ExpressionKind::Dereference(self.node(sign.span, dereference(operand))),
                _ => dereference(operand),
            }
        };
        Ok(self.node(sign.span, kind))
    }

    /// The operator of a `++` or `--` that comes next.
    fn step_sign(&self) -> Option<BinaryOp> {
        [BinaryOp::Add, BinaryOp::Sub].into_iter().find(|op| self.has_pair(0, op.word(), op.word()))
    }

    /// `?` and `...` stand for any value, and so does the star of `if (*)`.
    fn at_unknown(&self) -> bool {
        let next = self.cursor.ahead(1).text;
        matches!(self.cursor.peek().text, "?" | "...")
            || (self.cursor.at("*") && self.in_condition && (next == ")" || is_one_of(next, FOLLOWERS)))
    }

    /// Takes `(double)`, `(int)`, `inttofloat` or the like.
    fn cast(&mut self) -> Option<UnaryOp> {
        let [first, second, third] = [0, 1, 2].map(|distance| self.cursor.ahead(distance).text);
        let (op, length) = match (first, second, third) {
            ("(", "double" | "float" | "real", ")") => (UnaryOp::IntToFloat, 3),
            ("(", "int" | "long", ")") => (UnaryOp::FloatToInt, 3),
            ("(", "i32", ")") => (UnaryOp::Extend(Cell::I32), 3),
            _ if is_one_of(first, &["inttofloat", "inttoreal", "int2real", "int2float"]) => (UnaryOp::IntToFloat, 1),
            _ if is_one_of(first, &["floattoint", "realtoint"]) && self.starts_operand(1) => (UnaryOp::FloatToInt, 1),
            _ => return None,
        };
        self.cursor.skip(length);
        Some(op)
    }

    /// `primary ('[' index (',' index)* ']')* ('++' | '--')? ('**' unary)?`
    fn power(&mut self) -> Parsed<Expression<'a>> {
        let mut base = self.primary()?;
        let (start, mut indexes) = (base.span, Vec::new());
        while self.cursor.eat("[") {
            indexes.push(self.nested(Self::expression)?);
            while self.cursor.eat(",") {
                indexes.push(self.nested(Self::expression)?);
            }
            self.cursor.expect("]")?;
        }
        if !indexes.is_empty() {
            base = self.node(start, ExpressionKind::Element(base, indexes));
        }
        // `a--b` is a difference.
        if let Some(op) = self
            .step_sign()
            .filter(|_| !self.starts_operand(2) || self.infix_word(2).is_some() || self.cursor.ahead(2).text == "while")
        {
            self.cursor.skip(2);
            base = self.node(start, ExpressionKind::Postfix(op, base));
        }
        if !self.cursor.eat("**") {
            return Ok(base);
        }
        let exponent = self.nested(Self::unary)?;
        if exponent.as_integer().is_none_or(|exponent| exponent < 0) {
            let error = Diagnostic::error(exponent.span, "an exponent must be a whole constant that is not negative");
            return Err(error.help("any other power is written pow(x, y), and is a double"));
        }
        Ok(self.node(start, ExpressionKind::Binary(BinaryOp::Power, base, exponent)))
    }

    /// `constant | name | call | '(' expression ')' | '[' expression ']'`
    fn primary(&mut self) -> Parsed<Expression<'a>> {
        let token = self.cursor.peek();
        let kind = if self.cursor.at_number() {
            ExpressionKind::Constant(self.number()?)
        } else if self.at_unknown() {
            self.cursor.advance();
            ExpressionKind::Unknown
        } else if self.cursor.at("(") || self.cursor.at("[") {
            self.bracketed_expression()?
        } else if matches!(token.kind, TokenKind::String | TokenKind::Quotation) {
            self.cursor.advance();
            match character(token.text) {
                Some(code) => ExpressionKind::Constant(Operand::i64(code.into())),
                None => ExpressionKind::String(token.text),
            }
        } else if token.kind == TokenKind::Word && !(self.in_condition && is_one_of(token.text, &["goto", "then"])) {
            self.after_word()?
        } else {
            return Err(self.cursor.expected("a name or a number"));
        };
        Ok(self.node(token.span, kind))
    }

    fn bracketed_expression(&mut self) -> Parsed<ExpressionKind<'a>> {
        let in_condition = self.in_condition;
        self.in_condition = in_condition && !self.at_compared_assignment();
        let opening = self.cursor.advance();
        let inner = self.nested(Self::expression);
        self.in_condition = in_condition;
        let inner = inner?;
        let closing = if opening.text == "(" { ")" } else { "]" };
        self.cursor.expect(closing).map_err(|error| error.also(opening.span, "to close this"))?;
        // Some courses write `[p]` for the cell at an address.
        if let (Some(name), "]") = (inner.as_name(), closing) {
            let is_assigned = self.cursor.at("=") && !self.in_condition;
            let diagnostic = if is_assigned { Diagnostic::error } else { Diagnostic::warning };
            let diagnostic = diagnostic(self.cursor.since(opening.span), "square brackets on their own only group");
            self.cursor.report(diagnostic.help(format!("the cell at the address {name} is written *{name}")));
        }
        Ok(*inner.kind)
    }

    /// Whether C's `(c = getchar()) != -1` comes next, and not Pascal's `(a = b) <> (c = d)`, which compares truths.
    fn at_compared_assignment(&self) -> bool {
        let text = |distance: usize| self.cursor.ahead(distance).text;
        let is_compared = |closing: usize| {
            Relation::from_word(text(closing + 1)).is_some() && !is_one_of(text(closing + 2), &["(", "true", "false"])
        };
        self.cursor.ahead(1).kind == TokenKind::Word
            && text(2) == "="
            && self.closing_bracket().is_some_and(is_compared)
    }

    fn number(&mut self) -> Parsed<Operand> {
        if self.cursor.ahead(self.cursor.at("-").into()).kind == TokenKind::Integer {
            return Ok(Operand::i64(self.cursor.integer()? as i64));
        }
        Ok(Operand::f64(self.cursor.real()?))
    }

    /// What starts with a word: a name, a call, `int(x)`, `true`, `false` or a φ.
    fn after_word(&mut self) -> Parsed<ExpressionKind<'a>> {
        let (word, next) = (self.cursor.advance(), self.cursor.peek());
        let is_phi = is_one_of(word.text, &["φ", "ϕ", "Φ", "ɸ", "ø", "Ø", "phi"]);
        let is_name = self.words.assigned.contains(word.text) || next.text == "[";
        Ok(match next.text {
            "(" if is_phi => ExpressionKind::Phi(self.phi_operands()?),
            "(" if matches!(word.text, "double" | "float") => {
                ExpressionKind::Unary(UnaryOp::IntToFloat, self.nested(Self::primary)?)
            }
            "(" if word.text == "int" => ExpressionKind::Unary(UnaryOp::FloatToInt, self.nested(Self::primary)?),
            "(" if word.text == "f64" => {
                self.cursor.advance();
                let bits = self.cursor.integer()? as u64;
                self.cursor.expect(")").map(|()| ExpressionKind::Constant(Operand::Float(Type::F64, bits)))?
            }
            _ if is_one_of(word.text, &["call"]) && (next.kind == TokenKind::Word || next.text == "(") => {
                self.call()?
            }
            _ if is_one_of(word.text, &["LCall"]) && next.kind == TokenKind::Word => {
                ExpressionKind::Call(self.cursor.advance(), Arguments::Pushed)
            }
            "(" => ExpressionKind::Call(word, Arguments::Listed(self.listed()?)),
            _ if is_one_of(word.text, &["true", "false"]) && !is_name => {
                ExpressionKind::Constant(Operand::i64(is_one_of(word.text, &["true"]).into()))
            }
            _ => ExpressionKind::Name(word.text),
        })
    }

    /// After `call`: `name (','? count)? | '(' name ',' count ')' | name '(' ... ')'`
    fn call(&mut self) -> Parsed<ExpressionKind<'a>> {
        let is_bracketed = self.cursor.eat("(");
        let callee = self.cursor.take(TokenKind::Word, "a function's name")?;
        let arguments = if self.cursor.at("(") {
            Arguments::Listed(self.listed()?)
        } else if self.cursor.eat(",") || self.cursor.peek().kind == TokenKind::Integer {
            let span = self.cursor.peek().span;
            Arguments::Params(Some((self.cursor.integer_in(0..=u32::MAX, "the number of parameters")?, span)))
        } else {
            Arguments::Params(None)
        };
        if is_bracketed {
            self.cursor.expect(")")?;
        }
        Ok(ExpressionKind::Call(callee, arguments))
    }

    /// `'(' (item (',' item)*)? ')'`
    fn list<T>(&mut self, item: fn(&mut Self) -> Parsed<T>) -> Parsed<Vec<T>> {
        self.cursor.expect("(")?;
        let mut items = Vec::new();
        while !self.cursor.at(")") && (items.is_empty() || self.cursor.comma()) {
            items.push(self.nested(item)?);
        }
        self.cursor.expect(")").map(|()| items)
    }

    pub(super) fn listed(&mut self) -> Parsed<Vec<Expression<'a>>> {
        self.list(Self::expression)
    }

    /// Each is `a` or `L1: a`.
    fn phi_operands(&mut self) -> Parsed<Vec<(Option<Token<'a>>, Expression<'a>)>> {
        self.list(|parser| {
            let label = (parser.cursor.ahead(1).text == ":").then(|| parser.cursor.peek());
            parser.cursor.skip(if label.is_some() { 2 } else { 0 });
            Ok((label, parser.expression()?))
        })
    }
}

/// The value of a character constant such as `'a'` or `'\n'`.
pub fn character(quoted: &str) -> Option<u8> {
    Some(match quoted.strip_prefix('\'')?.strip_suffix('\'')?.as_bytes() {
        &[plain] => plain,
        br"\0" => 0,
        br"\n" => b'\n',
        br"\r" => b'\r',
        br"\t" => b'\t',
        &[b'\\', escaped @ (b'\\' | b'\'' | b'"')] => escaped,
        _ => return None,
    })
}

/// `*&x` is `x`.
fn dereference(pointer: Expression) -> ExpressionKind {
    match *pointer.kind {
        ExpressionKind::Address(place) if place.as_name().is_some() => *place.kind,
        _ => ExpressionKind::Dereference(pointer),
    }
}
