//! C's types.
//!
//! A [`Type`] is a reference to a node in the arena, so it is copied freely and answers questions by itself. Nodes
//! are not unique: `size_t` and `unsigned long` are two, so that messages can use the name that the program did.
//! Whether two types are the same is therefore asked of `compatible.rs`, never of `==`.

mod arithmetic;
mod compatible;
mod record;
mod spell;
mod table;

use std::cell::{Cell, OnceCell};

use cranelift_entity::entity_impl;

pub use arithmetic::{BitPrecise, FloatKind, IntegerKind};
pub use record::{BitField, Member, MemberRequest, Record, RecordKind};
pub use table::{BUILTIN_TYPEDEFS, Types};

pub type Type<'a> = &'a TypeNode<'a>;

pub struct TypeNode<'a> {
    pub kind: Kind<'a>,
    /// An array has those of its elements.
    pub qualifiers: Qualifiers,
    /// The typedef's name by which the program called this type.
    pub alias: Option<&'a Alias<'a>>,
    /// An alignment that a typedef's attribute has set.
    alignment: Option<u32>,
    /// Whether an access of this type may touch an object of any other: GNU's `may_alias`.
    pub may_alias: bool,
    /// How many types this one is built from, one upon another.
    depth: u16,
    /// How many types it has in it when written out, where a struct counts as one.
    pub parts: u32,
    /// The same type without qualifiers, if it has any.
    bare: Option<Type<'a>>,
    /// The pointer to this type, once it has been needed.
    pointer: Cell<Option<Type<'a>>>,
}

pub struct Alias<'a> {
    pub name: &'a str,
    pub target: Type<'a>,
}

#[derive(Clone, Copy)]
pub enum Kind<'a> {
    Void,
    Integer(IntegerKind),
    BitPrecise(BitPrecise),
    Float(FloatKind),
    /// Laid out as a struct of the real and the imaginary part.
    Complex(&'a [Member<'a>; 2]),
    Enum(&'a Enum<'a>),
    Pointer(Type<'a>),
    /// `nullptr_t`, which is stored as a pointer but points to nothing.
    NullPointer,
    Array(Type<'a>, Length),
    /// GNU's, with the type of its lanes and their number.
    Vector(Type<'a>, u32),
    Function(&'a Signature<'a>),
    Record(&'a Record<'a>),
}

#[derive(Clone, Copy)]
pub enum Length {
    Unknown,
    Fixed(u64),
    /// Computed when the declarator is reached, and kept in a hidden variable.
    Variable(LocalIndex),
}

/// A variable's place among the locals of its function.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct LocalIndex(u32);
entity_impl!(LocalIndex);

#[derive(Clone, Copy)]
pub struct Signature<'a> {
    pub result: Type<'a>,
    /// Without qualifiers, and with arrays and functions turned into pointers.
    pub parameters: &'a [Type<'a>],
    pub arity: Arity,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Arity {
    Fixed,
    Variadic,
    /// No prototype: `()` in a declaration.
    Unstated,
    /// No prototype, but a K&R definition has shown the parameters.
    Defined,
}

impl Signature<'_> {
    pub fn is_prototype(&self) -> bool {
        matches!(self.arity, Arity::Fixed | Arity::Variadic)
    }
}

#[derive(Default)]
pub struct Enum<'a> {
    pub tag: Option<&'a str>,
    /// The integer type that it is stored as. Knowing that completes the type.
    pub underlying: OnceCell<IntegerKind>,
    /// Whether a declaration has named the underlying type, as in `enum e : short`.
    pub is_fixed: Cell<bool>,
    /// In the order of the source.
    pub enumerators: OnceCell<&'a [(&'a str, i128)]>,
    pub original: Original<'a, Enum<'a>>,
}

/// In C23, a tag that is defined again with the same contents means the same type. This is then the first definition.
pub type Original<'a, T> = Cell<Option<&'a T>>;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Qualifiers(u8);

impl Qualifiers {
    pub const NONE: Qualifiers = Qualifiers(0);
    pub const CONST: Qualifiers = Qualifiers(1);
    pub const VOLATILE: Qualifiers = Qualifiers(2);
    pub const RESTRICT: Qualifiers = Qualifiers(4);
    pub const ATOMIC: Qualifiers = Qualifiers(8);

    pub fn with(self, others: Qualifiers) -> Qualifiers {
        Qualifiers(self.0 | others.0)
    }

    pub fn without(self, others: Qualifiers) -> Qualifiers {
        Qualifiers(self.0 & !others.0)
    }

    pub fn contains(self, others: Qualifiers) -> bool {
        self.0 & others.0 == others.0
    }
}

impl<'a> TypeNode<'a> {
    pub fn unqualified(&'a self) -> Type<'a> {
        self.bare.unwrap_or(self)
    }

    pub fn is_const(&self) -> bool {
        self.qualifiers.contains(Qualifiers::CONST)
    }

    pub fn is_volatile(&self) -> bool {
        self.qualifiers.contains(Qualifiers::VOLATILE)
    }

    pub fn is_atomic(&self) -> bool {
        self.qualifiers.contains(Qualifiers::ATOMIC)
    }

    /// Whether an object of this type, or any member of it, has `qualifier`.
    #[inline]
    pub fn has_qualified_part(&self, qualifier: Qualifiers) -> bool {
        self.part_qualifiers().contains(qualifier)
    }

    fn part_qualifiers(&self) -> Qualifiers {
        match self.kind {
            Kind::Array(element, _) => element.part_qualifiers(),
            Kind::Record(record) if let Some(layout) = record.layout.get() => {
                self.qualifiers.with(layout.member_qualifiers)
            }
            _ => self.qualifiers,
        }
    }

    /// The kind of an integer type, or of the one that an enumeration or a `_BitInt` is stored as.
    pub fn integer(&self) -> Option<IntegerKind> {
        match self.kind {
            Kind::Integer(kind) => Some(kind),
            Kind::BitPrecise(own) => Some(own.container()),
            Kind::Enum(enumeration) => Some(enumeration.underlying.get().copied().unwrap_or(IntegerKind::UnsignedInt)),
            _ => None,
        }
    }

    pub fn float(&self) -> Option<FloatKind> {
        if let Kind::Float(kind) = self.kind { Some(kind) } else { None }
    }

    pub fn bit_precise(&self) -> Option<BitPrecise> {
        if let Kind::BitPrecise(own) = self.kind { Some(own) } else { None }
    }

    /// How many bits the values of an integer type have.
    pub fn width(&self) -> u32 {
        self.bit_precise().map_or(if self.is_bool() { 1 } else { 8 * self.size() as u32 }, |own| own.width.into())
    }

    /// `value` converted to this integer or pointer type.
    #[inline]
    pub fn wrap(&self, value: i128) -> i128 {
        match self.kind {
            Kind::BitPrecise(own) => own.wrap(value),
            _ => self.integer().unwrap_or(IntegerKind::UnsignedLong).wrap(value),
        }
    }

    pub fn is_complex(&self) -> bool {
        matches!(self.kind, Kind::Complex(_))
    }

    /// The type of a complex number's parts. Any other type is its own real type.
    pub fn real_type(&'a self) -> Type<'a> {
        if let Kind::Complex([real, _]) = self.kind { real.ty } else { self }
    }

    /// Whether this is a number, or a vector of numbers, that the processor has no arithmetic for. See
    /// `check/emulated/`.
    #[inline]
    pub fn is_emulated(&self) -> bool {
        match self.kind {
            Kind::BitPrecise(_) | Kind::Complex(_) => true,
            Kind::Float(kind) => kind.is_soft(),
            Kind::Vector(lane, _) => lane.is_wide(),
            _ => self.is_wide(),
        }
    }

    pub fn pointee(&self) -> Option<Type<'a>> {
        if let Kind::Pointer(pointee) = self.kind { Some(pointee) } else { None }
    }

    pub fn element(&self) -> Option<Type<'a>> {
        if let Kind::Array(element, _) = self.kind { Some(element) } else { None }
    }

    pub fn vector(&self) -> Option<(Type<'a>, u32)> {
        if let Kind::Vector(lane, count) = self.kind { Some((lane, count)) } else { None }
    }

    /// The type of a vector's lanes, and their number. Any other type is its own one lane.
    pub fn lanes(&'a self) -> (Type<'a>, u32) {
        self.vector().unwrap_or((self, 1))
    }

    pub fn is_vector(&self) -> bool {
        matches!(self.kind, Kind::Vector(..))
    }

    pub fn signature(&self) -> Option<&'a Signature<'a>> {
        if let Kind::Function(signature) = self.kind { Some(signature) } else { None }
    }

    pub fn record(&self) -> Option<&'a Record<'a>> {
        if let Kind::Record(record) = self.kind { Some(record) } else { None }
    }

    pub fn is_void(&self) -> bool {
        matches!(self.kind, Kind::Void)
    }

    pub fn is_bool(&self) -> bool {
        self.integer() == Some(IntegerKind::Bool)
    }

    pub fn is_integer(&self) -> bool {
        matches!(self.kind, Kind::Integer(_) | Kind::Enum(_) | Kind::BitPrecise(_))
    }

    pub fn is_signed(&self) -> bool {
        self.integer().is_some_and(IntegerKind::is_signed)
    }

    /// Whether this is an integer that takes two words.
    pub fn is_wide(&self) -> bool {
        self.integer() >= Some(IntegerKind::Int128)
    }

    pub fn is_arithmetic(&self) -> bool {
        self.is_integer() || matches!(self.kind, Kind::Float(_) | Kind::Complex(_))
    }

    pub fn is_pointer(&self) -> bool {
        matches!(self.kind, Kind::Pointer(_) | Kind::NullPointer)
    }

    pub fn is_null_pointer(&self) -> bool {
        matches!(self.kind, Kind::NullPointer)
    }

    /// Whether this is a pointer to plain `char`, as a string is.
    pub fn is_string(&self) -> bool {
        matches!(self.pointee().and_then(Self::integer), Some(IntegerKind::Char | IntegerKind::CharAsUnsigned))
    }

    pub fn is_scalar(&self) -> bool {
        self.is_arithmetic() || self.is_pointer()
    }

    pub fn is_array(&self) -> bool {
        matches!(self.kind, Kind::Array(..))
    }

    pub fn is_function(&self) -> bool {
        matches!(self.kind, Kind::Function(_))
    }

    /// Whether this is the type of an object whose size is known, if only at run time.
    pub fn is_complete(&self) -> bool {
        match self.kind {
            Kind::Void | Kind::Function(_) | Kind::Array(_, Length::Unknown) => false,
            Kind::Enum(enumeration) => enumeration.underlying.get().is_some(),
            Kind::Record(record) => record.layout.get().is_some(),
            _ => true,
        }
    }

    /// Whether an object of this type holds no value at all, whatever its size.
    pub fn is_only_padding(&self) -> bool {
        match self.kind {
            Kind::Array(_, Length::Fixed(0)) => true,
            Kind::Array(element, _) => element.is_only_padding(),
            Kind::Record(record) => record.layout.get().is_some_and(|layout| layout.is_only_padding),
            _ => false,
        }
    }

    /// Whether the size is known only at run time.
    pub fn is_variable_length(&self) -> bool {
        match self.kind {
            Kind::Array(element, length) => matches!(length, Length::Variable(_)) || element.is_variable_length(),
            _ => false,
        }
    }

    /// Whether a variable-length array is any part of this type, as in a pointer to one.
    pub fn is_variably_modified(&self) -> bool {
        match self.kind {
            Kind::Array(_, Length::Variable(_)) => true,
            Kind::Array(inner, _) | Kind::Pointer(inner) => inner.is_variably_modified(),
            _ => false,
        }
    }

    /// The size in bytes. It is 0 where it is unknown or variable, and as in GNU C, 1 for `void` and functions.
    pub fn size(&self) -> u64 {
        match self.kind {
            Kind::Void | Kind::Function(_) => 1,
            Kind::Complex([real, _]) => 2 * real.ty.size(),
            Kind::Integer(_) | Kind::Enum(_) | Kind::BitPrecise(_) => self.integer().map_or(0, IntegerKind::size),
            Kind::Float(kind) => kind.size(),
            Kind::Pointer(_) | Kind::NullPointer => 8,
            Kind::Array(element, Length::Fixed(length)) => element.size().saturating_mul(length),
            Kind::Array(..) => 0,
            Kind::Vector(lane, count) => lane.size() * u64::from(count),
            Kind::Record(record) => record.layout.get().map_or(0, |layout| layout.size),
        }
    }

    pub fn alignment(&self) -> u32 {
        self.alignment.unwrap_or_else(|| self.natural_alignment())
    }

    fn natural_alignment(&self) -> u32 {
        match self.kind {
            Kind::Array(element, _) => element.alignment(),
            // One instruction must be able to reach all of an atomic object.
            Kind::Record(_) | Kind::Complex(_) | Kind::BitPrecise(_)
                if self.is_atomic() && matches!(self.size(), 2 | 4 | 8 | 16) =>
            {
                self.size() as u32
            }
            Kind::Record(record) => record.layout.get().map_or(1, |layout| layout.alignment),
            Kind::Complex([real, _]) => real.alignment,
            Kind::BitPrecise(_) => self.size().min(8) as u32,
            _ => self.size() as u32,
        }
    }

    /// The alignment of an argument on the stack, which a typedef's attribute does not change.
    pub fn passing_alignment(&self) -> u32 {
        self.natural_alignment().max(8)
    }

    /// Whether the integer promotions change it.
    pub fn is_narrower_than_int(&self) -> bool {
        self.integer().is_some_and(|kind| kind < IntegerKind::Int) && self.bit_precise().is_none()
    }

    pub fn depth(&self) -> u16 {
        self.depth.max(self.record().and_then(|record| record.layout.get()).map_or(0, |layout| layout.depth))
    }
}
