//! A fragment's expressions: parsed by C's precedence into a tree.

use super::FragmentReader;
use crate::reader::cursor::{Cursor, Parsed};
use crate::reader::lex::{Kind, Token};
use crate::source::{Diagnostic, Span};
use crate::tac::words::Word;
use crate::tac::{BinaryOp, Cell, Operand, Relation, Type, UnaryOp};

const DEEPEST_NESTING: u32 = 256;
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

type Branch<'a> = Box<Tree<'a>>;

pub enum Tree<'a> {
    Constant(Operand),
    Name(&'a str),
    Address(&'a str),
    /// `a[i]`, or `*p` with no index.
    Cell(Branch<'a>, Option<Branch<'a>>),
    Unary(UnaryOp, Branch<'a>),
    Binary(BinaryOp, Branch<'a>, Branch<'a>),
    Compare(Relation, Branch<'a>, Branch<'a>),
    Not(Branch<'a>),
    /// `||`, which a true operand decides, or `&&`, which a false one does.
    Logical {
        decisive: bool,
        left: Branch<'a>,
        right: Branch<'a>,
    },
    Choice(Branch<'a>, Branch<'a>, Branch<'a>),
    Call(Token<'a>, Arguments<'a>),
}

pub enum Arguments<'a> {
    /// `call f, 2`; or `call f`, which takes all that are pending.
    Params(Option<(u32, Span)>),
    /// `f(a, b)`
    Listed(Vec<Tree<'a>>),
}

struct Parser<'c, 'a> {
    cursor: &'c mut Cursor<'a>,
    nesting: u32,
    operators: u32,
    /// In a condition, books write `=` for `==`.
    is_condition: bool,
}

impl<'a> Parser<'_, 'a> {
    /// `binary ('?' expression ':' expression)?`
    fn expression(&mut self) -> Parsed<Branch<'a>> {
        let condition = self.binary(0)?;
        if !self.cursor.eat("?") {
            return Ok(condition);
        }
        let yes = self.nested(Self::expression)?;
        self.cursor.expect(":")?;
        Ok(Tree::Choice(condition, yes, self.nested(Self::expression)?).into())
    }

    fn nested(&mut self, rule: fn(&mut Self) -> Parsed<Branch<'a>>) -> Parsed<Branch<'a>> {
        if self.nesting == DEEPEST_NESTING {
            return Err(Diagnostic::error(
                self.cursor.peek().span,
                format!("an expression may be nested at most {DEEPEST_NESTING} deep"),
            ));
        }
        self.nesting += 1;
        rule(self).inspect(|_| self.nesting -= 1)
    }

    /// Operators of the precedence `loosest` and tighter.
    fn binary(&mut self, loosest: usize) -> Parsed<Branch<'a>> {
        let mut left = self.unary()?;
        loop {
            let token = self.cursor.peek();
            let sign = if self.is_condition && token.text == "=" { "==" } else { token.text };
            let Some(level) =
                PRECEDENCE.iter().position(|signs| signs.contains(&sign)).filter(|&level| level >= loosest)
            else {
                return Ok(left);
            };
            self.operators += 1;
            if self.operators > MOST_OPERATORS {
                return Err(Diagnostic::error(
                    token.span,
                    format!("an expression may have at most {MOST_OPERATORS} operators"),
                ));
            }
            self.cursor.advance();
            let right = self.binary(level + 1)?;
            if sign == "^" && matches!(*right, Tree::Constant(Operand::Int(_, 2))) {
                let warning = Diagnostic::warning(token.span, "'^' is exclusive or, not a power");
                self.cursor.report(warning.help("a square is written x ** 2"));
            }
            left = Box::new(match (BinaryOp::from_word(sign), Relation::from_word(sign)) {
                (Some(op), _) => Tree::Binary(op, left, right),
                (_, Some(relation)) => Tree::Compare(relation, left, right),
                _ => Tree::Logical { decisive: sign == "||", left, right },
            });
        }
    }

    /// `('-' | '+' | '~' | '!' | '*' | '&' | cast) unary | power`
    fn unary(&mut self) -> Parsed<Branch<'a>> {
        if let Some(op) = self.cast() {
            return Ok(Tree::Unary(op, self.nested(Self::unary)?).into());
        }
        let sign = self.cursor.peek();
        let is_constant = self.cursor.at_number() && self.cursor.ahead(2).text != "**";
        if is_constant || !matches!(sign.text, "-" | "+" | "~" | "!" | "*" | "**" | "&") {
            return self.power();
        }
        self.cursor.advance();
        let operand = self.nested(Self::unary)?;
        Ok(Box::new(match (sign.text, *operand) {
            ("+", operand) => operand,
            ("-", operand) => Tree::Unary(UnaryOp::Negate, operand.into()),
            ("~", operand) => Tree::Unary(UnaryOp::Not, operand.into()),
            ("!", operand) => Tree::Not(operand.into()),
            ("*", Tree::Address(name)) => Tree::Name(name),
            ("*", operand) => Tree::Cell(operand.into(), None),
            ("**", operand) => Tree::Cell(Tree::Cell(operand.into(), None).into(), None),
            (_, Tree::Name(name)) => Tree::Address(name),
            (_, Tree::Cell(base, Some(index))) => Tree::Binary(BinaryOp::Add, base, index),
            _ => return Err(Diagnostic::error(self.cursor.since(sign.span), "only a name or a[i] has an address")),
        }))
    }

    /// Takes `(double)`, `(int)`, `inttofloat` or the like.
    fn cast(&mut self) -> Option<UnaryOp> {
        let [first, second, third] = [0, 1, 2].map(|distance| self.cursor.ahead(distance).text);
        let (op, length) = match (first, second, third) {
            ("(", "double" | "float" | "real", ")") => (UnaryOp::IntToFloat, 3),
            ("(", "int", ")") => (UnaryOp::FloatToInt, 3),
            ("(", "i32", ")") => (UnaryOp::Extend(Cell::I32), 3),
            ("inttofloat" | "inttoreal", ..) => (UnaryOp::IntToFloat, 1),
            _ => return None,
        };
        self.cursor.skip(length);
        Some(op)
    }

    /// `primary ('[' expression ']')? ('**' unary)?`
    fn power(&mut self) -> Parsed<Branch<'a>> {
        let mut base = self.primary()?;
        if self.cursor.eat("[") {
            let index = self.nested(Self::expression)?;
            if self.cursor.at(",") || (self.cursor.at("]") && self.cursor.ahead(1).text == "[") {
                let error =
                    Diagnostic::error(self.cursor.peek().span, "an array has one index, which is a byte offset");
                return Err(error.help("for row i and column j of n columns, write a[(i * n + j) * 8]"));
            }
            self.cursor.expect("]")?;
            base = Tree::Cell(base, Some(index)).into();
        }
        if !self.cursor.eat("**") {
            return Ok(base);
        }
        let start = self.cursor.peek().span;
        let exponent = self.nested(Self::unary)?;
        match *exponent {
            Tree::Constant(Operand::Int(_, 0..)) => Ok(Tree::Binary(BinaryOp::Power, base, exponent).into()),
            _ => Err(Diagnostic::error(
                self.cursor.since(start),
                "an exponent must be a whole constant that is not negative",
            )),
        }
    }

    /// `number | name | call | '(' expression ')'`
    fn primary(&mut self) -> Parsed<Branch<'a>> {
        let (token, next) = (self.cursor.peek(), self.cursor.ahead(1));
        if self.cursor.at_number() {
            return Ok(Tree::Constant(self.number()?).into());
        }
        if self.cursor.eat("(") {
            let inner = self.nested(Self::expression)?;
            return self.cursor.expect(")").map(|()| inner).map_err(|error| error.also(token.span, "to close this"));
        }
        let is_keyword =
            ["goto", "then"].iter().any(|keyword| token.text.eq_ignore_ascii_case(keyword)) && self.is_condition;
        if token.kind != Kind::Word || is_keyword {
            return Err(self.cursor.expected("a name or a number"));
        }
        self.cursor.advance();
        if token.text.eq_ignore_ascii_case("call") && (next.kind == Kind::Word || next.text == "(") {
            return self.call();
        }
        if token.text == "f64" && next.text == "(" {
            self.cursor.advance();
            let bits = self.cursor.integer()? as u64;
            return self.cursor.expect(")").map(|()| Tree::Constant(Operand::Float(Type::F64, bits)).into());
        }
        Ok(Box::new(if self.cursor.at("(") { Tree::Call(token, self.listed()?) } else { Tree::Name(token.text) }))
    }

    fn number(&mut self) -> Parsed<Operand> {
        if self.cursor.ahead(self.cursor.at("-").into()).kind == Kind::Integer {
            return Ok(Operand::i64(self.cursor.integer()? as i64));
        }
        Ok(Operand::f64(self.cursor.real()?))
    }

    /// After `call`: `name (',' count)? | '(' name ',' count ')' | name '(' ... ')'`
    fn call(&mut self) -> Parsed<Branch<'a>> {
        let is_bracketed = self.cursor.eat("(");
        let callee = self.cursor.take(Kind::Word, "a function's name")?;
        let arguments = if self.cursor.at("(") {
            self.listed()?
        } else if self.cursor.eat(",") {
            let span = self.cursor.peek().span;
            Arguments::Params(Some((self.cursor.integer_in(0..=u32::MAX, "the number of parameters")?, span)))
        } else {
            Arguments::Params(None)
        };
        if is_bracketed {
            self.cursor.expect(")")?;
        }
        Ok(Tree::Call(callee, arguments).into())
    }

    fn listed(&mut self) -> Parsed<Arguments<'a>> {
        self.cursor.expect("(")?;
        let mut arguments = Vec::new();
        while !self.cursor.at(")") && (arguments.is_empty() || self.cursor.comma()) {
            arguments.push(*self.nested(Self::expression)?);
        }
        self.cursor.expect(")").map(|()| Arguments::Listed(arguments))
    }
}

impl<'a> FragmentReader<'_, 'a> {
    pub(super) fn expression(&mut self) -> Parsed<Tree<'a>> {
        Parser { cursor: self.cursor, nesting: 0, operators: 0, is_condition: false }.expression().map(|tree| *tree)
    }

    pub(super) fn condition(&mut self) -> Parsed<Tree<'a>> {
        Parser { cursor: self.cursor, nesting: 0, operators: 0, is_condition: true }.expression().map(|tree| *tree)
    }
}
