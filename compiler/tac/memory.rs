//! An operation's view of memory: where, how wide, and what it can be told apart from.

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

    pub fn region(&self) -> Region {
        let Access { base, index, cell, volatile, tag } = *self;
        Region { base, index, size: cell.size().into(), volatile, tag }
    }
}

/// The `size` bytes from `base[index]` on.
#[derive(Clone, Copy, Debug)]
pub struct Region {
    pub base: Operand,
    pub index: Operand,
    pub size: u64,
    pub volatile: bool,
    pub tag: Tag,
}

impl Region {
    pub fn bytes(start: Operand, size: u64) -> Region {
        Region { base: start, index: Operand::i64(0), size, volatile: false, tag: Tag::ANY }
    }
}

/// One thing that an operation does to memory. `Place` is a [`Region`], or what an analysis has made of one.
#[derive(Clone, Copy, Debug)]
pub enum MemoryEffect<Place> {
    Reads(Place),
    /// It is sure to overwrite all of the place.
    Writes(Place),
    /// It may read any memory that a callee could reach.
    ReadsEscaped,
    /// It may read and write any such memory.
    UpdatesEscaped,
}

impl<Place> MemoryEffect<Place> {
    pub fn place(&self) -> Option<&Place> {
        if let MemoryEffect::Reads(place) | MemoryEffect::Writes(place) = self { Some(place) } else { None }
    }

    pub fn may_write(&self) -> bool {
        matches!(self, MemoryEffect::Writes(_) | MemoryEffect::UpdatesEscaped)
    }

    pub fn map<Other>(self, locate: impl FnOnce(Place) -> Other) -> MemoryEffect<Other> {
        match self {
            MemoryEffect::Reads(place) => MemoryEffect::Reads(locate(place)),
            MemoryEffect::Writes(place) => MemoryEffect::Writes(locate(place)),
            MemoryEffect::ReadsEscaped => MemoryEffect::ReadsEscaped,
            MemoryEffect::UpdatesEscaped => MemoryEffect::UpdatesEscaped,
        }
    }
}

/// What the source language promises about the memory that an access touches.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum Tag {
    /// C's type rules. Two accesses are apart if their classes or sizes differ and neither class is `Any`, or if
    /// both have a `member` and the two differ.
    Typed {
        class: AliasClass,
        /// For `s.m`, `p->m` and `p->m[i]`: the offset of `m` in the innermost struct around it. A scalar member of
        /// a union gives the union's own offset in its struct. There is none for bit-fields, for elements of
        /// character arrays, or where a union lies further out on the path.
        member: Option<u16>,
    },
    /// In a fragment: the arrays and names that the access may touch.
    Reaches(ReachId),
}

impl Tag {
    pub const ANY: Tag = Tag::Typed { class: AliasClass::Any, member: None };
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub enum AliasClass {
    /// May read or write an object of any type: characters (but a `char` member of a struct is an `Integer`),
    /// bit-fields, anything through a union or `may_alias`, pieces of an aggregate, and everything under
    /// `-fno-strict-aliasing`.
    Any,
    Integer,
    Pointer,
    Floating,
}
