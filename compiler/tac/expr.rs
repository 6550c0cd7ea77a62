//! Operators, and the expressions that apply one of them. An expression's value depends on its operands alone.

use std::cmp::Ordering;

use super::{Cell, Operand, Picks, Type};

/// The result has the type of the name that it is assigned to.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Expr {
    Unary(UnaryOp, Operand),
    /// Both operands have the result's type, but a shift or rotate count held in a name may be either integer type.
    /// A vector is shifted by one integer or lane by lane, and a count as great as a lane's width gives any value.
    Binary(BinaryOp, Operand, Operand, Overflow),
    /// 1 if the test holds and 0 if not, in either integer type. Vectors give a mask.
    Compare(Test),
    /// The second operand if the first, an integer, is not zero; else the third. Not for `F80`. Between
    /// vectors, the first is a mask and chooses each lane.
    Select(Operand, Operand, Operand),
    /// The vector with the scalar in this lane.
    Insert(Operand, Operand, u8),
    /// Lanes picked from two vectors of one type. The result has such lanes too, but may be of the other size.
    Shuffle(Operand, Operand, Picks),
}

/// A conversion between vectors with different numbers of lanes converts the lowest, and leaves any others zero.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum UnaryOp {
    Negate,
    /// Bitwise complement.
    Not,
    /// The operand's low bits, read as this cell, which is narrower than the result. Either integer type goes in.
    Extend(Cell),
    /// `I64` to `I32`.
    Truncate,
    /// From a signed integer, rounding to nearest.
    IntToFloat,
    /// To a signed integer, rounding toward zero.
    FloatToInt,
    /// Between two different floating types.
    FloatToFloat,
    /// The same bits: between `I32` and `F32`, `I64` and `F64`, or two vectors of one size.
    Bitcast,
    /// The same `I64`, about which alias analysis then knows nothing. It stands for a cast between a pointer and an
    /// integer, since arithmetic on the integer may lead into another object, or give a mere offset.
    Opaque,
    /// Square root, with no `errno`.
    Sqrt,
    /// Floating absolute value.
    Abs,
    ByteSwap,
    /// Any value for zero.
    LeadingZeros,
    /// Any value for zero.
    TrailingZeros,
    /// Needs the feature `popcnt`.
    CountOnes,
    /// The scalar in every lane.
    Splat,
    /// This lane of a vector. A narrow one is extended with zeros.
    Extract(u8),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum BinaryOp {
    Add,
    Sub,
    Mul,
    /// Signed and truncating, or floating.
    Div,
    Rem,
    UnsignedDiv,
    UnsignedRem,
    And,
    Or,
    Xor,
    /// Shifts and rotates take their count modulo the width.
    ShiftLeft,
    /// Copies the sign bit in.
    ShiftRight,
    UnsignedShiftRight,
    RotateLeft,
    /// The upper half of the double-width product of two `I64`s.
    MulHigh,
    UnsignedMulHigh,
    /// `x ** n` in a fragment, where `n` is an `I64` constant that is not negative.
    Power,
}

/// What is known of an integer `Add`, `Sub`, `Mul` or `ShiftLeft`. Every other operator `Wraps`.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Overflow {
    Wraps,
    /// The exact signed result fits wherever the result matters, as C promises of signed arithmetic.
    Never,
}

/// A comparison of two operands of one type.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Test {
    pub relation: Relation,
    pub left: Operand,
    pub right: Operand,
}

/// The plain relations are signed or floating. With a NaN, only `NotEqual` holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Relation {
    Equal,
    NotEqual,
    Less,
    LessEqual,
    Greater,
    GreaterEqual,
    Below,
    BelowEqual,
    Above,
    AboveEqual,
}

impl Expr {
    /// A binary expression that may wrap.
    pub fn binary(op: BinaryOp, left: Operand, right: Operand) -> Expr {
        Expr::Binary(op, left, right, Overflow::Wraps)
    }

    pub fn for_each_operand(&self, mut visit: impl FnMut(Operand)) {
        { *self }.for_each_operand_mut(|operand| visit(*operand));
    }

    pub fn for_each_operand_mut(&mut self, mut visit: impl FnMut(&mut Operand)) {
        match self {
            Expr::Unary(_, operand) => visit(operand),
            Expr::Binary(_, left, right, _)
            | Expr::Compare(Test { left, right, .. })
            | Expr::Insert(left, right, _)
            | Expr::Shuffle(left, right, _) => {
                visit(left);
                visit(right);
            }
            Expr::Select(condition, yes, no) => {
                visit(condition);
                visit(yes);
                visit(no);
            }
        }
    }

    /// The expression with blanks for its operands, and those.
    pub fn taken_apart(mut self) -> (Expr, Vec<Operand>) {
        let mut operands = Vec::new();
        self.for_each_operand_mut(|operand| operands.push(std::mem::replace(operand, Operand::i32(0))));
        (self, operands)
    }

    /// The same, with no promise about overflow.
    pub fn wrapping(self) -> Expr {
        if let Expr::Binary(op, left, right, _) = self { Expr::binary(op, left, right) } else { self }
    }

    /// One order for operands that commute, so that `a * b` and `b * a` are found to be the same.
    pub fn in_canonical_order(self) -> Expr {
        match self {
            Expr::Binary(op, left, right, overflow) if op.commutes() && left > right => {
                Expr::Binary(op, right, left, overflow)
            }
            Expr::Compare(test) if test.left > test.right => Expr::Compare(test.swapped()),
            _ => self,
        }
    }

    /// Whether computing this where the program would not have could stop it.
    pub fn may_trap(&self, ty: Type) -> bool {
        match *self {
            Expr::Binary(op, _, divisor, _) if op.divides() && ty.lane().is_integer() => {
                matches!(divisor.as_int(), None | Some(0 | -1))
            }
            _ => false,
        }
    }
}

impl BinaryOp {
    pub fn commutes(self) -> bool {
        use BinaryOp::*;
        matches!(self, Add | Mul | And | Or | Xor | MulHigh | UnsignedMulHigh)
    }

    pub fn divides(self) -> bool {
        use BinaryOp::*;
        matches!(self, Div | Rem | UnsignedDiv | UnsignedRem)
    }

    pub fn shifts(self) -> bool {
        use BinaryOp::*;
        matches!(self, ShiftLeft | ShiftRight | UnsignedShiftRight | RotateLeft)
    }
}

impl Test {
    pub fn new(relation: Relation, left: Operand, right: Operand) -> Test {
        Test { relation, left, right }
    }

    /// `value != 0`, in any type but `F80`.
    pub fn nonzero(value: Operand, ty: Type) -> Test {
        Test::new(Relation::NotEqual, value, Operand::from_bits(ty, 0))
    }

    /// Whether it is written with no relation, as in `if x goto L`.
    pub fn is_bare(self) -> bool {
        matches!(
            self,
            Test {
                relation: Relation::NotEqual,
                left: Operand::Name(_) | Operand::Symbol(..),
                right: Operand::Int(_, 0)
            }
        )
    }

    /// The same test with its operands changed around.
    pub fn swapped(self) -> Test {
        Test::new(self.relation.swapped(), self.right, self.left)
    }

    /// The relation that it tests from `left` to `right`, if those are its operands in either order.
    pub fn between(self, left: Operand, right: Operand) -> Option<Relation> {
        [self, self.swapped()]
            .into_iter()
            .find(|test| (test.left, test.right) == (left, right))
            .map(|test| test.relation)
    }

    /// The opposite test on operands of type `ty`. A floating order has none, because of NaN.
    pub fn negated(self, ty: Type) -> Option<Test> {
        (ty.lane().is_integer() || self.relation.is_equality())
            .then(|| Test { relation: self.relation.negated(), ..self })
    }
}

impl Relation {
    pub fn is_equality(self) -> bool {
        matches!(self, Relation::Equal | Relation::NotEqual)
    }

    /// Whether it holds between two values that are in this order.
    pub fn admits(self, order: Ordering) -> bool {
        use Relation::*;
        match self {
            Equal => order.is_eq(),
            NotEqual => order.is_ne(),
            Less | Below => order.is_lt(),
            LessEqual | BelowEqual => order.is_le(),
            Greater | Above => order.is_gt(),
            GreaterEqual | AboveEqual => order.is_ge(),
        }
    }

    /// Whether it holds, if that is the same for every order that is possible.
    pub fn outcome(self, is_possible: impl Fn(Ordering) -> bool) -> Option<bool> {
        let orders = [Ordering::Less, Ordering::Equal, Ordering::Greater].into_iter();
        let mut outcomes = orders.filter(|&order| is_possible(order)).map(|order| self.admits(order));
        outcomes.next().filter(|&first| outcomes.all(|outcome| outcome == first))
    }

    pub fn is_unsigned(self) -> bool {
        use Relation::*;
        matches!(self, Below | BelowEqual | Above | AboveEqual)
    }

    pub fn as_unsigned(self) -> Relation {
        use Relation::*;
        match self {
            Less => Below,
            LessEqual => BelowEqual,
            Greater => Above,
            GreaterEqual => AboveEqual,
            _ => self,
        }
    }

    pub fn as_signed(self) -> Relation {
        use Relation::*;
        [Less, LessEqual, Greater, GreaterEqual].into_iter().find(|own| own.as_unsigned() == self).unwrap_or(self)
    }

    /// The same order without equality. None for `==` and `!=`.
    pub fn strict(self) -> Option<Relation> {
        use Relation::*;
        match self {
            Equal | NotEqual => None,
            Less | LessEqual => Some(Less),
            Greater | GreaterEqual => Some(Greater),
            Below | BelowEqual => Some(Below),
            Above | AboveEqual => Some(Above),
        }
    }

    pub fn is_strict(self) -> bool {
        self.strict() == Some(self)
    }

    pub fn swapped(self) -> Relation {
        use Relation::*;
        match self {
            Equal | NotEqual => self,
            Less => Greater,
            LessEqual => GreaterEqual,
            Greater => Less,
            GreaterEqual => LessEqual,
            Below => Above,
            BelowEqual => AboveEqual,
            Above => Below,
            AboveEqual => BelowEqual,
        }
    }

    /// The opposite relation between integers.
    pub fn negated(self) -> Relation {
        use Relation::*;
        match self {
            Equal => NotEqual,
            NotEqual => Equal,
            Less => GreaterEqual,
            LessEqual => Greater,
            Greater => LessEqual,
            GreaterEqual => Less,
            Below => AboveEqual,
            BelowEqual => Above,
            Above => BelowEqual,
            AboveEqual => Below,
        }
    }
}
