//! The syntax tree: a program as it is written, before any name is resolved or any type is known.
//!
//! Nodes live in an arena that is cleared after each external declaration, so the tree of a large file never exists
//! as a whole.

use crate::front::language::operator::{Arithmetic, Binary, Fixity};
use crate::front::language::types::{FloatKind, IntegerKind, Qualifiers, RecordKind};
pub use crate::front::shared::Identifier;
use crate::front::shared::context::Reported;
use crate::front::shared::{Token, Word};
use crate::source::Span;

/// What the parser gave up on, with the names that it may have been meant to declare.
#[derive(Clone, Copy)]
pub struct Skipped<'t> {
    pub names: &'t [Word],
}

#[derive(Clone, Copy)]
pub enum Declaration<'t> {
    Names(&'t Specifiers<'t>, &'t [InitDeclarator<'t>]),
    Function(&'t FunctionDefinition<'t>),
    StaticAssert(&'t Expression<'t>, &'t [Token]),
    Assembly(&'t Assembly<'t>),
    /// `__extension__ declaration`
    Extension(&'t Declaration<'t>),
    Empty,
    Skipped(Skipped<'t>),
}

pub struct Assembly<'t> {
    pub template: &'t [Token],
    /// It has no colon, so `%` means nothing in its template.
    pub is_basic: bool,
    pub is_volatile: bool,
    pub outputs: &'t [AssemblyOperand<'t>],
    pub inputs: &'t [AssemblyOperand<'t>],
    pub clobbers: &'t [&'t [Token]],
    pub labels: &'t [Identifier],
    pub span: Span,
}

pub struct AssemblyOperand<'t> {
    pub name: Option<Identifier>,
    pub constraint: &'t [Token],
    pub value: &'t Expression<'t>,
}

pub struct FunctionDefinition<'t> {
    pub specifiers: &'t Specifiers<'t>,
    pub declarator: Declarator<'t>,
    /// The declarations between the `)` and the `{` of a K&R definition.
    pub old_parameters: &'t [Declaration<'t>],
    pub body: Block<'t>,
}

/// A declarator with what may follow it: an initializer, or in a struct a bit-field's width.
#[derive(Clone, Copy)]
pub struct InitDeclarator<'t> {
    pub declarator: Declarator<'t>,
    pub initializer: Option<Initializer<'t>>,
    pub width: Option<&'t Expression<'t>>,
}

#[derive(Clone, Copy, Default)]
pub struct Specifiers<'t> {
    pub span: Span,
    pub storage: Option<StorageClass>,
    pub is_thread_local: bool,
    pub is_constexpr: bool,
    pub is_inline: bool,
    pub is_noreturn: bool,
    pub is_complex: bool,
    pub qualifiers: Qualifiers,
    /// None means the implicit `int` of old C.
    pub ty: Option<TypeSpecifier<'t>>,
    /// The operands of `_Alignas`.
    pub alignments: &'t [Expression<'t>],
    pub attributes: &'t [Attribute<'t>],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum StorageClass {
    Typedef,
    Extern,
    Static,
    Auto,
    Register,
}

impl StorageClass {
    pub fn spelling(self) -> &'static str {
        match self {
            StorageClass::Typedef => "typedef",
            StorageClass::Extern => "extern",
            StorageClass::Static => "static",
            StorageClass::Auto => "auto",
            StorageClass::Register => "register",
        }
    }
}

#[derive(Clone, Copy)]
pub enum TypeSpecifier<'t> {
    Void,
    Integer(IntegerKind),
    Float(FloatKind),
    BitPrecise {
        width: &'t Expression<'t>,
        is_signed: bool,
    },
    /// A typedef's name, or an unknown name that can only have been meant as one.
    Named(Identifier),
    Record(&'t RecordSpecifier<'t>),
    Enum(&'t EnumSpecifier<'t>),
    Typeof(Operand<'t>),
    TypeofUnqualified(Operand<'t>),
    /// `__auto_type`, or C23's `auto`.
    Inferred,
    Invalid(Reported),
}

pub struct RecordSpecifier<'t> {
    pub kind: RecordKind,
    pub span: Span,
    pub tag: Option<Identifier>,
    pub members: Option<&'t [Declaration<'t>]>,
    pub attributes: &'t [Attribute<'t>],
    /// What `#pragma pack` had set.
    pub packing: Option<u32>,
}

pub struct EnumSpecifier<'t> {
    pub span: Span,
    pub tag: Option<Identifier>,
    /// The type after a `:`.
    pub underlying: Option<&'t Specifiers<'t>>,
    pub enumerators: Option<&'t [Enumerator<'t>]>,
    pub attributes: &'t [Attribute<'t>],
}

#[derive(Clone, Copy)]
pub struct Enumerator<'t> {
    pub name: Identifier,
    pub value: Option<&'t Expression<'t>>,
}

#[derive(Clone, Copy)]
pub struct Attribute<'t> {
    pub name: Identifier,
    pub arguments: &'t [Expression<'t>],
}

#[derive(Clone, Copy, Default)]
pub struct Declarator<'t> {
    pub name: Option<Identifier>,
    /// The name, or the place where it would stand.
    pub span: Span,
    /// In the order that they apply to the specifiers' type: for `*a[3]`, the pointer and then the array.
    pub derivations: &'t [Derivation<'t>],
    /// Those before and after the whole declarator.
    pub attributes: &'t [Attribute<'t>],
    pub inner_attributes: &'t [InnerAttribute<'t>],
    /// The strings of `asm("name")`.
    pub link_name: &'t [Token],
}

/// An attribute after a `*` or a `(` of a declarator.
#[derive(Clone, Copy)]
pub struct InnerAttribute<'t> {
    /// How many derivations come before it.
    pub position: usize,
    pub attribute: Attribute<'t>,
}

#[derive(Clone, Copy)]
pub enum Derivation<'t> {
    Pointer(Qualifiers),
    Array(ArrayDerivation<'t>),
    Function(Parameters<'t>),
}

#[derive(Clone, Copy)]
pub struct ArrayDerivation<'t> {
    pub length: ArrayLength<'t>,
    pub qualifiers: Qualifiers,
    pub is_static: bool,
    pub span: Span,
}

impl ArrayDerivation<'_> {
    pub fn suits_only_a_parameter(&self) -> bool {
        self.is_static || self.qualifiers != Qualifiers::NONE || matches!(self.length, ArrayLength::Star)
    }
}

#[derive(Clone, Copy)]
pub enum ArrayLength<'t> {
    Missing,
    /// `[*]`
    Star,
    Given(&'t Expression<'t>),
}

#[derive(Clone, Copy)]
pub enum Parameters<'t> {
    Prototype {
        parameters: &'t [TypeName<'t>],
        is_variadic: bool,
    },
    /// The bare names of K&R C, or the empty `()`.
    Names(&'t [Identifier]),
}

/// A type name, or a parameter, whose declarator may have a name.
#[derive(Clone, Copy)]
pub struct TypeName<'t> {
    pub specifiers: &'t Specifiers<'t>,
    pub declarator: Declarator<'t>,
}

#[derive(Clone, Copy)]
pub enum Initializer<'t> {
    Expression(Expression<'t>),
    List(&'t InitializerList<'t>),
}

pub struct InitializerList<'t> {
    pub items: &'t [ListItem<'t>],
    pub span: Span,
}

/// A [`Designated`] in 16 bytes, since a table may have a million items. Most are bare numbers.
#[derive(Clone, Copy)]
pub enum ListItem<'t> {
    Number(Token),
    Expression(&'t Expression<'t>),
    List(&'t InitializerList<'t>),
    Designated(&'t Designated<'t>),
}

/// An item of a list, with the designators before it, if any.
#[derive(Clone, Copy)]
pub struct Designated<'t> {
    pub designators: &'t [Designator<'t>],
    pub initializer: Initializer<'t>,
}

impl<'t> InitializerList<'t> {
    pub fn items(&self) -> impl Iterator<Item = Designated<'t>> {
        let plain = |initializer| Designated { designators: &[], initializer };
        self.items.iter().map(move |item| match *item {
            ListItem::Number(token) => {
                plain(Initializer::Expression(Expression::new(ExpressionKind::Number(token), token.span)))
            }
            ListItem::Expression(value) => plain(Initializer::Expression(*value)),
            ListItem::List(list) => plain(Initializer::List(list)),
            ListItem::Designated(item) => *item,
        })
    }
}

impl Initializer<'_> {
    pub fn span(self) -> Span {
        match self {
            Initializer::Expression(expression) => expression.span,
            Initializer::List(list) => list.span,
        }
    }
}

#[derive(Clone, Copy)]
pub enum Designator<'t> {
    Member(Identifier),
    Index(ValueRange<'t>),
}

impl Designator<'_> {
    pub fn span(self) -> Span {
        match self {
            Designator::Member(name) => name.span,
            Designator::Index(range) => range.low.span,
        }
    }
}

/// One value, or GNU's `low ... high`.
#[derive(Clone, Copy)]
pub struct ValueRange<'t> {
    pub low: &'t Expression<'t>,
    pub high: Option<&'t Expression<'t>>,
}

#[derive(Clone, Copy)]
pub struct Block<'t> {
    pub statements: &'t [Statement<'t>],
    pub open: Span,
    pub close: Span,
}

#[derive(Clone, Copy)]
pub struct Statement<'t> {
    pub kind: StatementKind<'t>,
    /// The first token.
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum StatementKind<'t> {
    Empty,
    Expression(&'t Expression<'t>),
    Declaration(Declaration<'t>),
    Block(&'t Block<'t>),
    /// A run of labels is one node, so that a thousand cases do not nest a thousand deep.
    Labelled(&'t [Label<'t>], &'t Statement<'t>),
    If(&'t Expression<'t>, &'t Statement<'t>, Option<&'t Statement<'t>>),
    Switch(&'t Expression<'t>, &'t Statement<'t>),
    While(&'t Expression<'t>, &'t Statement<'t>),
    DoWhile(&'t Statement<'t>, &'t Expression<'t>),
    For(&'t For<'t>),
    Goto(Identifier),
    ComputedGoto(&'t Expression<'t>),
    Continue,
    Break,
    Return(Option<&'t Expression<'t>>),
    /// `__label__ a, b;`
    LocalLabels(&'t [Identifier]),
    Assembly(&'t Assembly<'t>),
}

pub struct For<'t> {
    pub start: Statement<'t>,
    pub condition: Option<&'t Expression<'t>>,
    pub step: Option<&'t Expression<'t>>,
    pub body: &'t Statement<'t>,
    /// The last token.
    pub close: Span,
}

#[derive(Clone, Copy)]
pub enum Label<'t> {
    Named(Identifier, &'t [Attribute<'t>]),
    Case(ValueRange<'t>),
    Default(Span),
}

#[derive(Clone, Copy)]
pub struct Expression<'t> {
    pub kind: ExpressionKind<'t>,
    /// From the first token to the last.
    pub span: Span,
    pub is_parenthesized: bool,
}

impl<'t> Expression<'t> {
    pub fn new(kind: ExpressionKind<'t>, span: Span) -> Expression<'t> {
        Expression { kind, span, is_parenthesized: false }
    }
}

/// The spans in here are those of the operators.
#[derive(Clone, Copy)]
pub enum ExpressionKind<'t> {
    Name(Identifier),
    Number(Token),
    Character(Token),
    /// `true`, `false` or `nullptr`.
    Keyword(Token),
    String(&'t [Token]),
    Unary(Unary, &'t Expression<'t>),
    Binary(Binary, Span, &'t Expression<'t>, &'t Expression<'t>),
    /// `=`, or with an operator a compound assignment.
    Assign(Option<Arithmetic>, Span, &'t Expression<'t>, &'t Expression<'t>),
    /// GNU C lets the middle operand be left out.
    Conditional(&'t Expression<'t>, Option<&'t Expression<'t>>, &'t Expression<'t>),
    Comma(&'t Expression<'t>, &'t Expression<'t>),
    Index(&'t Expression<'t>, &'t Expression<'t>),
    Call(&'t Expression<'t>, &'t [Expression<'t>]),
    Member(&'t Expression<'t>, Identifier),
    Arrow(&'t Expression<'t>, Identifier),
    Cast(&'t TypeName<'t>, &'t Expression<'t>),
    CompoundLiteral(&'t TypeName<'t>, &'t InitializerList<'t>),
    Sizeof(Operand<'t>),
    Alignof(Operand<'t>),
    Generic(&'t Expression<'t>, &'t [Association<'t>]),
    /// `({ ... })`
    Block(&'t Block<'t>),
    /// `&&label`
    LabelAddress(Identifier),
    VaArg(&'t Expression<'t>, &'t TypeName<'t>),
    ConvertVector(&'t Expression<'t>, &'t TypeName<'t>),
    Offsetof(&'t TypeName<'t>, &'t [Designator<'t>]),
    TypesCompatible(&'t TypeName<'t>, &'t TypeName<'t>),
    Invalid(Reported),
}

/// One choice of a `_Generic`.
#[derive(Clone, Copy)]
pub struct Association<'t> {
    /// None for the `default`.
    pub ty: Option<&'t TypeName<'t>>,
    pub result: Expression<'t>,
}

/// What `sizeof`, `_Alignof` and `typeof` apply to.
#[derive(Clone, Copy)]
pub enum Operand<'t> {
    Expression(&'t Expression<'t>),
    Type(&'t TypeName<'t>),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Unary {
    Plus,
    Minus,
    Complement,
    Not,
    Dereference,
    AddressOf,
    /// `++` with `Add`, `--` with `Subtract`.
    Step(Arithmetic, Fixity),
    Extension,
    RealPart,
    ImaginaryPart,
}

impl Unary {
    pub fn spelling(self) -> &'static str {
        match self {
            Unary::Plus => "+",
            Unary::Minus => "-",
            Unary::Complement => "~",
            Unary::Not => "!",
            Unary::Dereference => "*",
            Unary::AddressOf => "&",
            Unary::Step(Arithmetic::Add, _) => "++",
            Unary::Step(..) => "--",
            Unary::Extension => "__extension__",
            Unary::RealPart => "__real__",
            Unary::ImaginaryPart => "__imag__",
        }
    }
}
