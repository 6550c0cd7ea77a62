//! A load's or store's view of memory: where, how wide, and what it can be told apart from.

use super::{Cell, Operand, ReachId};

/// The cell at `base[index]`: the index is a byte offset, and both are `I64`. With index 0 it is `*base`.
///
/// Where one of the two is a pointer into an object, that is `base`, so that alias analysis finds the object.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Access {
    pub base: Operand,
    pub index: Operand,
    pub cell: Cell,
    pub volatile: bool,
    pub tag: Tag,
}

impl Access {
    /// An access at a constant offset that claims nothing about what it may overlap.
    pub fn untyped(base: Operand, offset: i64, cell: Cell) -> Access {
        Access { base, index: Operand::i64(offset), cell, volatile: false, tag: Tag::ANY }
    }
}

/// What the source language promises about the memory that an access touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    /// C's type rules. Two accesses are apart if their classes or sizes differ and neither class is `Any`, or if
    /// both have a `member` and the two differ.
    Typed {
        class: Class,
        /// For `s.m`, `p->m` and `p->m[i]`: the offset of `m` in the innermost struct round it. A scalar member of
        /// a union gives the union's own offset in its struct. There is none for bit-fields, for elements of
        /// character arrays, or where a union lies further out on the path.
        member: Option<u16>,
    },
    /// In a fragment: the arrays and names that the access may touch.
    Reaches(ReachId),
}

impl Tag {
    pub const ANY: Tag = Tag::Typed { class: Class::Any, member: None };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Class {
    /// May read or write an object of any type: characters (but a `char` member of a struct is an `Integer`),
    /// bit-fields, anything through a union or `may_alias`, pieces of an aggregate, and everything under
    /// `-fno-strict-aliasing`.
    Any,
    Integer,
    Pointer,
    Floating,
}
