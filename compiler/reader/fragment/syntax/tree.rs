//! The syntax tree of a fragment. All the spellings of one construct have become one node.

use crate::reader::lex::Token;
use crate::source::Span;
use crate::tac::{BinaryOp, Cell, Operand, Relation, UnaryOp};

#[derive(Clone)]
pub struct Expression<'a> {
    pub kind: Box<ExpressionKind<'a>>,
    pub span: Span,
}

#[derive(Clone)]
pub enum ExpressionKind<'a> {
    Constant(Operand),
    /// With its quotes.
    String(&'a str),
    /// `?` or `...`: a value that the exercise does not give.
    Unknown,
    Name(&'a str),
    /// `&x` or `&a[i]`
    Address(Expression<'a>),
    /// `*p`
    Dereference(Expression<'a>),
    /// `a[i]`, `a[i][j]` or `a[i, j]`
    Element(Expression<'a>, Vec<Expression<'a>>),
    Unary(UnaryOp, Expression<'a>),
    Binary(BinaryOp, Expression<'a>, Expression<'a>),
    Compare(Relation, Expression<'a>, Expression<'a>),
    Not(Expression<'a>),
    /// `||`, which a true operand decides, or `&&`, which a false one does.
    Logical {
        decisive: bool,
        left: Expression<'a>,
        right: Expression<'a>,
    },
    /// `c ? a : b`
    Conditional(Expression<'a>, Expression<'a>, Expression<'a>),
    /// `x = y`, or with an operator `x += y` and `++x`.
    Assign(Expression<'a>, Option<BinaryOp>, Expression<'a>),
    /// `x++` or `x--`, whose value is the old one.
    Postfix(BinaryOp, Expression<'a>),
    Call(Token<'a>, Arguments<'a>),
    /// Each operand may come with the label of its predecessor.
    Phi(Vec<(Option<Token<'a>>, Expression<'a>)>),
}

#[derive(Clone)]
pub enum Arguments<'a> {
    /// `call f, 2`; or `call f`, which takes all that are pending.
    Params(Option<(u32, Span)>),
    /// `LCall f`, after `PushParam`s, which come last argument first.
    Pushed,
    /// `f(a, b)`
    Listed(Vec<Expression<'a>>),
}

impl<'a> Expression<'a> {
    pub fn new(kind: ExpressionKind<'a>, span: Span) -> Expression<'a> {
        Expression { kind: Box::new(kind), span }
    }

    pub fn integer(value: i64, span: Span) -> Expression<'a> {
        Expression::new(ExpressionKind::Constant(Operand::i64(value)), span)
    }

    pub fn as_integer(&self) -> Option<i64> {
        if let ExpressionKind::Constant(value) = *self.kind { value.as_int() } else { None }
    }

    pub fn as_name(&self) -> Option<&'a str> {
        if let ExpressionKind::Name(word) = *self.kind { Some(word) } else { None }
    }

    /// `e`, if it is written `-e`.
    pub fn without_minus_sign(&self) -> Option<Expression<'a>> {
        let magnitude = match *self.kind {
            ExpressionKind::Unary(UnaryOp::Negate, ref operand) => return Some(operand.clone()),
            ExpressionKind::Constant(Operand::Int(_, value @ ..0)) => Operand::i64(value.wrapping_neg()),
            ExpressionKind::Constant(Operand::Float(_, bits)) if f64::from_bits(bits) < 0.0 => {
                Operand::f64(-f64::from_bits(bits))
            }
            _ => return None,
        };
        Some(Expression::new(ExpressionKind::Constant(magnitude), self.span))
    }

    pub fn negated(self) -> Expression<'a> {
        let span = self.span;
        Expression::new(ExpressionKind::Not(self), span)
    }
}

pub struct Statement<'a> {
    pub kind: StatementKind<'a>,
    /// Of a statement with a body, only the head.
    pub span: Span,
}

pub type StatementList<'a> = Vec<Statement<'a>>;

pub enum StatementKind<'a> {
    Label(Token<'a>),
    /// The next statement's number: as written, or else one more than the last.
    Number(Option<u64>),
    Declare(Declaration<'a>),
    /// An assignment, a call, or an expression that stands alone.
    Evaluate(Expression<'a>),
    /// `a, b = b, a`: all the values are found before any is assigned.
    AssignAll(Vec<(Expression<'a>, Expression<'a>)>),
    /// A line such as `live-out: a b`.
    LiveOut(Vec<Token<'a>>),
    /// `... = x`: the values are read, and no more is said.
    Use(Vec<Expression<'a>>),
    Read(Vec<Expression<'a>>),
    Print(Vec<Expression<'a>>),
    Param(Expression<'a>),
    Nop,
    Return(Vec<Expression<'a>>),
    Jump(JumpTarget<'a>),
    If {
        condition: Expression<'a>,
        then: StatementList<'a>,
        otherwise: StatementList<'a>,
    },
    /// `while`, or what follows a `for`'s first assignment. With no condition, it goes on for ever.
    While {
        condition: Option<Expression<'a>>,
        body: StatementList<'a>,
        step: Vec<Expression<'a>>,
    },
    DoWhile {
        body: StatementList<'a>,
        condition: Expression<'a>,
    },
    /// The cases are among the statements of the body.
    Switch(Expression<'a>, StatementList<'a>),
    /// With no value, `default`.
    Case(Option<Expression<'a>>),
}

#[derive(Clone, Copy)]
pub enum JumpTarget<'a> {
    Label(Token<'a>),
    Number(i128, Span),
    Break,
    Continue,
}

pub struct Declaration<'a> {
    pub name: Token<'a>,
    /// What the name, or each of its elements, holds. `var x` does not say.
    pub cell: Option<Cell>,
    pub dimensions: Vec<Dimension<'a>>,
    pub is_pointer: bool,
    pub initializer: Initializer<'a>,
}

#[derive(Clone, Default)]
pub struct Initializer<'a> {
    /// The first value, or those of an array's elements.
    pub values: Vec<Expression<'a>>,
    /// Whether inner lists give them row by row. Otherwise they are in the order of their addresses.
    pub is_by_rows: bool,
}

#[derive(Clone)]
pub struct Dimension<'a> {
    /// The first index, if the declaration gives it, as in `array[1..10]`.
    pub low: Option<i64>,
    /// How many indexes there are. `int a[]` does not say.
    pub length: Option<Expression<'a>>,
}
