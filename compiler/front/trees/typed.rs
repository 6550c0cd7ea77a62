//! The typed tree: what the checker makes of the syntax tree, and what lowering reads.
//!
//! Here every name is resolved, every expression has a type, every implicit conversion is a node, and whatever is
//! constant is folded. `->`, `sizeof`, `_Generic`, designators, `break` and the three kinds of loop are gone.

use std::cell::Cell;

use super::object_size::SizeQuery;
use crate::front::language::attributes::{Attribute, Attributes};
pub use crate::front::language::builtins::Intrinsic;
use crate::front::language::operator::{Arithmetic, Comparison, Fixity, Logical};
use crate::front::language::real::Real;
use crate::front::language::types::{BitField, Kind, Length, LocalIndex, Member, Type};
use crate::front::shared::options::{Options, Semantics};
use crate::machine::constraint::RegisterMask;
use crate::source::Span;

/// Something that lasts for the whole run and has an address: a function, a variable or a literal.
pub struct Global<'a> {
    /// Its index among all the globals of the translation unit.
    pub index: u32,
    pub name: &'a str,
    pub kind: GlobalKind,
    pub duration: StorageDuration,
    /// The composite of all its declarations so far.
    pub ty: Cell<Type<'a>>,
    /// The definition, or else the first declaration.
    pub span: Cell<Span>,
    pub attributes: Cell<&'a Attributes<'a>>,
    pub definition: Cell<GlobalDefinition<'a>>,
    /// Whether any declaration says `inline`.
    pub is_inline: Cell<bool>,
    /// Whether the declarations ask for a definition that other files can call, rather than an inline one only.
    pub is_emitted: Cell<bool>,
    /// Whether it is known only from a call.
    pub is_implicit: Cell<bool>,
    pub is_constexpr: Cell<bool>,
    /// No place, if it is never used.
    pub first_use: Cell<Span>,
    /// Whether some use is not just for its type, as one under `sizeof` is.
    pub is_evaluated: Cell<bool>,
}

impl<'a> Global<'a> {
    pub fn has_linkage(&self) -> bool {
        matches!(self.kind, GlobalKind::External | GlobalKind::Internal)
    }

    /// What the linker calls one that has linkage.
    pub fn link_name(&self) -> &'a str {
        self.attributes.get().link_name.unwrap_or(self.name)
    }

    /// Whether it has a body that serves only for inlining, while another file defines the function.
    pub fn is_inline_only(&self) -> bool {
        let has_body = matches!(self.definition.get(), GlobalDefinition::Function(_));
        has_body && self.kind == GlobalKind::External && !self.is_emitted.get()
    }

    /// Whether the compiler may assume what the C standard says of a function of its name.
    pub fn is_library_function(&self, options: &Options) -> bool {
        match self.kind {
            GlobalKind::External => !self.is_defined_here() && options.allows_builtin(self.name),
            kind => kind == GlobalKind::Library,
        }
    }

    /// Whether direct calls go to a copy that is this file's own. No other file need define an `always_inline`
    /// function, and not every level inlines. The function's address is still the one for all files.
    pub fn has_private_copy(&self) -> bool {
        self.is_inline_only() && self.attributes.get().has(Attribute::AlwaysInline)
    }

    pub fn is_defined_here(&self) -> bool {
        !matches!(self.definition.get(), GlobalDefinition::None) && !self.is_inline_only()
    }

    pub fn is_used(&self) -> bool {
        !self.first_use.get().is_none()
    }

    pub fn note_use(&self, span: Span) {
        if !self.is_used() {
            self.first_use.set(span);
        }
    }

    pub fn alignment(&self) -> u32 {
        self.ty.get().alignment().max(self.attributes.get().alignment.unwrap_or(1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum GlobalKind {
    External,
    /// `static` at file scope.
    Internal,
    /// A function or variable of the C library that the compiler itself names, as for `__builtin_memcpy`. No `static`
    /// one of the same name hides it.
    Library,
    StaticLocal,
    String,
    /// A compound literal, or the constant from which a local array is initialized.
    Literal,
}

/// How long a global lasts, and so how many there are of it.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum StorageDuration {
    Program,
    Thread,
}

#[derive(Clone, Copy)]
pub enum GlobalDefinition<'a> {
    None,
    /// `int x;` at file scope: zeros, unless a later declaration gives an initializer.
    Tentative,
    Data(&'a InitialImage<'a>),
    Function(&'a Function<'a>),
    Alias(&'a Global<'a>),
    /// There is one, but it is still being read or had an error.
    Pending,
}

/// The initial contents of an object.
#[derive(Default)]
pub struct InitialImage<'a> {
    /// All bytes after these are zero.
    pub bytes: &'a [u8],
    /// In rising order of offset.
    pub addresses: &'a [(u64, LinkTimeAddress<'a>)],
    /// The end of the last element given, which in a flexible array member lies beyond the size of the type.
    pub extent: u64,
}

/// An address that the linker can work out.
#[derive(Clone, Copy)]
pub struct LinkTimeAddress<'a> {
    pub target: &'a Global<'a>,
    pub addend: i64,
}

/// A parameter, an automatic variable, or a hidden variable of the compiler's.
pub struct Local<'a> {
    pub index: LocalIndex,
    /// Empty for a hidden one.
    pub name: &'a str,
    pub ty: Cell<Type<'a>>,
    pub span: Span,
    pub alignment: Option<u32>,
    pub role: LocalRole,
    pub is_register: bool,
    /// The register that it is in when it is an operand of `asm`.
    pub named_register: Option<u8>,
    pub is_address_taken: Cell<bool>,
    /// How often it is named, and how often of those just to be assigned.
    pub mentions: Cell<u32>,
    pub assignments: Cell<u32>,
    /// The value of a `const` scalar, which initializers may use as a constant. For a `constexpr` variable, it is the
    /// hidden global that holds the value.
    pub constant: Cell<Option<&'a Expression<'a>>>,
}

impl Local<'_> {
    pub fn alignment(&self) -> u32 {
        self.ty.get().alignment().max(self.alignment.unwrap_or(1))
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum LocalRole {
    Variable,
    Parameter,
    /// A parameter written as an array, which is really a pointer.
    ArrayParameter,
}

pub struct Function<'a> {
    pub result: Type<'a>,
    /// Each with the type in which it arrives, which in a K&R definition may be wider than its own.
    pub parameters: &'a [(&'a Local<'a>, Type<'a>)],
    /// What works out the lengths of the variable-length arrays in the parameters' types.
    pub parameter_lengths: &'a [Expression<'a>],
    pub size_parameters: &'a [SizeParameter<'a>],
    /// The hidden variable that points to the cleanups which an unwinder must run.
    pub cleanup_list: Option<&'a Local<'a>>,
    pub is_variadic: bool,
    pub semantics: Semantics,
    pub body: Block<'a>,
    pub local_count: u32,
    pub label_count: u32,
    /// Rises from each definition in the file to the next.
    pub order: u32,
    /// The labels whose addresses are taken. The address of the first is 1.
    pub addressed_labels: &'a [&'a Label<'a>],
}

/// A hidden parameter, in which a direct call passes what `__builtin_object_size` says of the argument for `pointer`.
#[derive(Clone, Copy)]
pub struct SizeParameter<'a> {
    pub pointer: LocalIndex,
    pub query: SizeQuery,
    pub size: &'a Local<'a>,
}

#[derive(Clone, Copy)]
pub struct Block<'a> {
    pub statements: &'a [Statement<'a>],
    /// Whether a `goto` or a `switch` can jump into it.
    pub has_label: bool,
    pub open: Span,
    pub close: Span,
}

#[derive(Clone, Copy)]
pub enum Statement<'a> {
    Expression(&'a Expression<'a>),
    /// The place where a local comes into being, with its initializer.
    Declare(&'a Local<'a>, Option<&'a [InitializerItem<'a>]>),
    /// Only the debugger needs to know where a static local is declared.
    DeclareStatic(&'a Global<'a>),
    /// From here to the end of the block, the guard is in force.
    Guard(&'a ScopeGuard<'a>),
    Block(&'a Block<'a>),
    If(&'a If<'a>),
    Loop(&'a Loop<'a>),
    Switch(&'a Switch<'a>),
    Label(&'a Label<'a>),
    Goto(&'a Label<'a>, Span),
    ComputedGoto(&'a Expression<'a>),
    Return(Option<&'a Expression<'a>>, Span),
    Assembly(&'a Assembly<'a>),
}

/// An `asm` statement. Names, flag outputs and labels are gone from its template, which has code for the last two.
pub struct Assembly<'a> {
    pub template: &'a str,
    /// Each with its constraint, and the outputs first.
    pub operands: &'a [(&'a str, Expression<'a>)],
    pub clobbers: RegisterMask,
    pub clobbers_memory: bool,
    pub is_volatile: bool,
    /// If there are any, the last operand gets the number from 1 of the label to go to, or else 0.
    pub labels: &'a [&'a Label<'a>],
    pub span: Span,
}

/// All that a file defines and declares.
pub struct TranslationUnit<'a> {
    pub globals: Vec<&'a Global<'a>>,
    /// The assembly that stands outside any function.
    pub assembly: Vec<(&'a str, Span)>,
    /// Whether it has any such assembly, or a function, used or not, with an `asm` statement that makes code.
    pub needs_assembler: bool,
}

pub struct If<'a> {
    pub condition: Expression<'a>,
    pub then: Block<'a>,
    pub otherwise: Option<Block<'a>>,
}

pub struct Loop<'a> {
    pub condition: Option<Expression<'a>>,
    /// False for `do ... while`.
    pub tests_first: bool,
    pub body: Block<'a>,
    pub step: Option<Expression<'a>>,
    /// Where `continue` and `break` go.
    pub next: &'a Label<'a>,
    pub exit: &'a Label<'a>,
    pub span: Span,
}

pub struct Switch<'a> {
    pub value: Expression<'a>,
    /// In rising order.
    pub cases: &'a [Case<'a>],
    /// The exit, if there is no `default`.
    pub default: &'a Label<'a>,
    pub body: Block<'a>,
    pub exit: &'a Label<'a>,
}

#[derive(Clone, Copy)]
pub struct Case<'a> {
    pub low: i128,
    pub high: i128,
    pub label: &'a Label<'a>,
    pub span: Span,
}

pub struct Label<'a> {
    /// Its index among the labels of its function.
    pub index: u32,
    /// None for the labels that loops and switches have.
    pub name: Option<&'a str>,
    /// Where it is defined, once it is.
    pub span: Cell<Span>,
    /// The innermost guard in force at the label.
    pub guard: Cell<Option<&'a ScopeGuard<'a>>>,
    pub is_used: Cell<bool>,
    /// The value of `&&label`, or 0 if that is never asked for.
    pub address: Cell<u32>,
}

/// A declaration whose scope no jump may enter, and which may need something done whenever its scope is left.
pub struct ScopeGuard<'a> {
    pub outer: Option<&'a ScopeGuard<'a>>,
    pub action: ExitAction<'a>,
    pub name: &'a str,
    pub span: Span,
}

#[derive(Clone, Copy)]
pub enum ExitAction<'a> {
    Nothing,
    /// Frees a variable-length array, by going back to the top of the stack that this variable has saved.
    RestoreStack(LocalIndex),
    /// GNU's `cleanup` attribute.
    Call(&'a Expression<'a>),
}

/// One step of an initializer. What no item sets is zero.
#[derive(Clone, Copy)]
pub struct InitializerItem<'a> {
    pub offset: u64,
    pub ty: Type<'a>,
    pub bit_field: Option<BitField>,
    /// None sets the part back to zeros, where a designator goes over it again.
    pub value: Option<Expression<'a>>,
    /// How many more times it is done, each `stride` bytes further on, for a designator `[low ... high]`.
    pub repeats: u32,
    pub stride: u32,
}

impl<'a> InitializerItem<'a> {
    /// The item that sets a whole object of type `ty`.
    pub fn whole(ty: Type<'a>, value: Expression<'a>) -> InitializerItem<'a> {
        InitializerItem { offset: 0, ty, bit_field: None, value: Some(value), repeats: 0, stride: 0 }
    }

    /// The offset at which it is done last.
    pub fn last_offset(&self) -> u64 {
        self.offset + u64::from(self.repeats) * u64::from(self.stride)
    }

    /// Each time that it is done, as an item of its own.
    pub fn unrolled(self) -> impl Iterator<Item = InitializerItem<'a>> {
        let offsets = (0..=self.repeats).map(move |count| self.offset + u64::from(count) * u64::from(self.stride));
        offsets.map(move |offset| InitializerItem { offset, repeats: 0, ..self })
    }

    /// How many bytes it touches each time.
    pub fn size(&self) -> u64 {
        self.bit_field.map_or(self.ty.size(), |field| field.bytes.into())
    }
}

#[derive(Clone, Copy)]
pub struct Expression<'a> {
    pub kind: ExpressionKind<'a>,
    pub ty: Type<'a>,
    pub span: Span,
}

/// An `i128` that asks for no more alignment than a pointer, which keeps expressions small.
#[derive(Clone, Copy)]
#[repr(Rust, packed(8))]
pub struct Integer(pub i128);

#[derive(Clone, Copy)]
pub enum ExpressionKind<'a> {
    /// Of an integer or pointer type.
    Integer(Integer),
    Real(Real),
    /// The complex number with these parts, or the `__int128` with these halves. It is a constant if both are.
    Pair(&'a [Expression<'a>; 2]),
    /// The address of the function of this name in `runtime/support.c` or in libgcc.
    Routine(&'a str),

    // Lvalues. Used as a value, each is read.
    Local(&'a Local<'a>),
    Global(&'a Global<'a>),
    Dereference(&'a Expression<'a>),
    /// A pointer and an integer.
    Index(&'a Expression<'a>, &'a Expression<'a>),
    Member(&'a Expression<'a>, &'a Member<'a>),
    CompoundLiteral(&'a Local<'a>, &'a &'a [InitializerItem<'a>]),

    /// Also what an array or function decays to.
    AddressOf(&'a Expression<'a>),
    /// To the type of this node.
    Convert(&'a Expression<'a>),
    Negate(&'a Expression<'a>),
    Complement(&'a Expression<'a>),
    Not(&'a Expression<'a>),
    /// Both operands have the type of this node, but for a shift's count. Or else the left one is a pointer, and the
    /// right one is the integer to add or subtract.
    Arithmetic(Arithmetic, &'a Expression<'a>, &'a Expression<'a>),
    /// Of two pointers, counted in elements.
    Difference(&'a Expression<'a>, &'a Expression<'a>),
    Compare(Comparison, &'a Expression<'a>, &'a Expression<'a>),
    Logical(Logical, &'a Expression<'a>, &'a Expression<'a>),
    /// The condition and the two results.
    Conditional(&'a [Expression<'a>; 3]),
    Comma(&'a Expression<'a>, &'a Expression<'a>),
    Assign(&'a Expression<'a>, &'a Expression<'a>),
    Update(&'a Update<'a>),
    Call(&'a Call<'a>),
    Intrinsic(Intrinsic, &'a [Expression<'a>]),
    /// The size of a variable-length array type.
    SizeOf(Type<'a>),
    /// `({ ... })`, with the expression that gives its value.
    Block(&'a Block<'a>, Option<&'a Expression<'a>>),
}

/// A compound assignment, `++` or `--`: the lvalue is evaluated once, then read and written.
pub struct Update<'a> {
    pub lvalue: Expression<'a>,
    pub operator: Arithmetic,
    pub operand: Expression<'a>,
    /// The type in which the operator works.
    pub ty: Type<'a>,
    /// A postfix operator gives the old value.
    pub fixity: Fixity,
}

pub struct Call<'a> {
    /// A pointer to a function.
    pub callee: Expression<'a>,
    pub arguments: &'a [Expression<'a>],
}

impl<'a> Expression<'a> {
    pub fn new(kind: ExpressionKind<'a>, ty: Type<'a>, span: Span) -> Expression<'a> {
        Expression { kind, ty, span }
    }

    /// The constant `value`, wrapped to `ty`.
    pub fn integer(value: i128, ty: Type<'a>, span: Span) -> Expression<'a> {
        Expression::new(ExpressionKind::Integer(Integer(ty.wrap(value))), ty, span)
    }

    pub fn global(global: &'a Global<'a>, span: Span) -> Expression<'a> {
        Expression::new(ExpressionKind::Global(global), global.ty.get(), span)
    }

    pub fn local(local: &'a Local<'a>, span: Span) -> Expression<'a> {
        Expression::new(ExpressionKind::Local(local), local.ty.get(), span)
    }

    pub fn as_integer(&self) -> Option<i128> {
        if let ExpressionKind::Integer(Integer(value)) = self.kind { Some(value) } else { None }
    }

    /// Whether a constant is other than zero.
    pub fn as_truth(&self) -> Option<bool> {
        match self.kind {
            ExpressionKind::Integer(Integer(value)) => Some(value != 0),
            ExpressionKind::Real(value) => Some(!value.is_zero()),
            _ => None,
        }
    }

    pub fn is_constant(&self) -> bool {
        matches!(self.kind, ExpressionKind::Integer(_) | ExpressionKind::Real(_))
    }

    /// Whether evaluating this may do more than give a value.
    pub fn has_effects(&self) -> bool {
        use ExpressionKind::*;
        self.ty.is_volatile()
            || self.ty.is_atomic()
            || match self.kind {
                Integer(_) | Real(_) | Routine(_) | Local(_) | Global(_) | SizeOf(_) => false,
                Pair(parts) => parts.iter().any(Expression::has_effects),
                Dereference(inner)
                | Member(inner, _)
                | AddressOf(inner)
                | Convert(inner)
                | Negate(inner)
                | Complement(inner)
                | Not(inner) => inner.has_effects(),
                Index(left, right)
                | Arithmetic(_, left, right)
                | Difference(left, right)
                | Compare(_, left, right)
                | Logical(_, left, right)
                | Comma(left, right) => right.has_effects() || left.has_effects(),
                Conditional(parts) => parts.iter().any(Expression::has_effects),
                CompoundLiteral(_, items) => {
                    items.iter().filter_map(|item| item.value.as_ref()).any(Expression::has_effects)
                }
                Assign(..) | Update(_) | Call(_) | Intrinsic(..) | Block(..) => true,
            }
    }

    /// Whether this designates an object or a function.
    pub fn is_lvalue(&self) -> bool {
        use ExpressionKind::*;
        match self.kind {
            Local(_) | Global(_) | Dereference(_) | Index(..) | CompoundLiteral(..) => true,
            Member(record, _) => record.is_lvalue(),
            _ => false,
        }
    }

    /// The variable or other whole object that this lvalue is a member or an element of.
    pub fn whole_object(&self) -> &Expression<'a> {
        match self.kind {
            ExpressionKind::Member(record, _) => record.whole_object(),
            ExpressionKind::Index(pointer, _) => pointer.decayed_array().map_or(self, Expression::whole_object),
            _ => self,
        }
    }

    /// The variable that this is, which for a compound literal is a hidden one.
    pub fn named_local(&self) -> Option<&'a Local<'a>> {
        match self.kind {
            ExpressionKind::Local(local) | ExpressionKind::CompoundLiteral(local, _) => Some(local),
            _ => None,
        }
    }

    /// The bit-field that this is, or has the value of.
    pub fn bit_field(&self) -> Option<BitField> {
        match self.kind {
            ExpressionKind::Member(_, member) => member.bit_field,
            ExpressionKind::Assign(lvalue, _) | ExpressionKind::Comma(_, lvalue) => lvalue.bit_field(),
            ExpressionKind::Update(update) => update.lvalue.bit_field(),
            ExpressionKind::Block(_, value) => value?.bit_field(),
            _ => None,
        }
    }

    /// The array that this pointer has decayed from.
    pub fn decayed_array(&self) -> Option<&'a Expression<'a>> {
        let ExpressionKind::AddressOf(lvalue) = self.kind else { return None };
        std::ptr::eq(lvalue.ty.element()?, self.ty.pointee()?).then_some(lvalue)
    }

    /// The array that this pointer has decayed from, with its length, if an index must stay within that. An array
    /// at the end of a struct that is reached through a pointer may have been given more room than its type says.
    pub fn bounded_array(&self) -> Option<(&'a Expression<'a>, Length)> {
        let array = self.decayed_array()?;
        let Kind::Array(_, length @ (Length::Fixed(1..) | Length::Variable(_))) = array.ty.kind else { return None };
        let mut part = array;
        while let ExpressionKind::Member(record, member) = part.kind {
            let members = record.ty.record()?.members();
            if members.last().is_some_and(|last| last.offset > member.offset) {
                return Some((array, length));
            }
            part = record;
        }
        (std::ptr::eq(part, array) || !matches!(part.kind, ExpressionKind::Dereference(_))).then_some((array, length))
    }

    /// The function or variable that this is the plain address of.
    pub fn addressed_global(&self) -> Option<&'a Global<'a>> {
        match self.kind {
            ExpressionKind::AddressOf(&Expression { kind: ExpressionKind::Global(global), .. }) => Some(global),
            _ => None,
        }
    }

    /// The bytes of the string literal that this points to, up to its first zero.
    pub fn string_literal(&self) -> Option<&'a [u8]> {
        let global = self.addressed_global().filter(|global| global.kind == GlobalKind::String)?;
        let GlobalDefinition::Data(image) = global.definition.get() else { return None };
        image.bytes.split(|&byte| byte == 0).next()
    }

    /// Like `string_literal`, but not for a wide string.
    pub fn narrow_string(&self) -> Option<&'a [u8]> {
        self.string_literal().filter(|_| self.addressed_global().is_some_and(|string| string.ty.get().alignment() == 1))
    }

    /// This expression without the conversions applied to it.
    pub fn unconverted(&self) -> &Expression<'a> {
        if let ExpressionKind::Convert(inner) = self.kind { inner.unconverted() } else { self }
    }
}
