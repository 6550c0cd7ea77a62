//! Alias analysis: whether two pieces of memory can overlap.
//!
//! Four arguments can keep them apart, tried in this order:
//!
//! 1. Their addresses are the same sum but for its constant, and the constants say so. If they say otherwise, the
//!    two do overlap, whatever their types.
//! 2. They lie in different objects, or one lies in an object that has not escaped (see [`Pointers`]).
//! 3. C's type rules forbid it (see [`Tag`]).
//! 4. In a fragment, they reach different arrays and names.

use std::rc::Rc;

use cranelift_entity::{EntitySet, PrimaryMap};
use rustc_hash::FxHashMap;

use crate::analysis::linear::{Linear, Terms};
use crate::analysis::{MemoryObject, Pointers};
use crate::tac::{AliasClass, Expr, Function, Operand, Reach, ReachId, Region, Symbol, Tag};

/// What the whole program tells about its globals.
#[derive(Default)]
pub struct Globals {
    /// No function lets a pointer to these go anywhere, so they are only ever reached by name.
    pub unescaped: EntitySet<Symbol>,
    pub read_only: EntitySet<Symbol>,
    /// These are one object under several names.
    pub aliased: EntitySet<Symbol>,
}

/// A [`Region`] of memory, in a form that can be compared with others.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct MemoryLocation {
    pub object: Option<MemoryObject>,
    /// Two locations with the same shape have addresses that differ by just their offsets.
    shape: u32,
    offset: i64,
    pub size: u64,
    tag: Tag,
}

impl MemoryLocation {
    pub fn starts_with(&self, other: &MemoryLocation) -> bool {
        (self.shape, self.offset) == (other.shape, other.offset)
    }

    /// What is left of it from `offset` bytes on.
    pub fn rest_from(&self, offset: u64) -> MemoryLocation {
        MemoryLocation {
            offset: self.offset.wrapping_add(offset as i64),
            size: self.size.saturating_sub(offset),
            ..*self
        }
    }

    pub fn is_same(&self, other: &MemoryLocation) -> bool {
        self.starts_with(other) && self.size == other.size
    }

    /// The same memory, with no claim about its type. This is what another store must keep clear of for two stores to
    /// change places: allocated memory and unions take the type of the last store, so stores of any types may meet.
    pub fn untyped(&self) -> MemoryLocation {
        MemoryLocation { tag: if let Tag::Typed { .. } = self.tag { Tag::ANY } else { self.tag }, ..*self }
    }

    pub fn has_type_of(&self, other: &MemoryLocation) -> bool {
        (self.tag, self.size) == (other.tag, other.size)
    }

    pub fn covers(&self, other: &MemoryLocation) -> bool {
        self.shape == other.shape
            && (other.offset.wrapping_sub(self.offset) as u64).saturating_add(other.size) <= self.size
    }
}

pub struct Aliases<'a> {
    pointers: Rc<Pointers>,
    globals: &'a Globals,
    reaches: Option<PrimaryMap<ReachId, Reach>>,
    shapes: FxHashMap<Terms, u32>,
}

impl<'a> Aliases<'a> {
    pub fn of(function: &Function, pointers: Rc<Pointers>, globals: &'a Globals) -> Aliases<'a> {
        let reaches = function.fragment.as_ref().map(|fragment| fragment.reaches.clone());
        Aliases { pointers, globals, reaches, shapes: FxHashMap::default() }
    }

    /// The operands must be names that the function had when it was analysed.
    pub fn object(&self, base: Operand, index: Operand) -> Option<MemoryObject> {
        let is_aliased = |object: &MemoryObject| matches!(object, MemoryObject::Global(symbol) if self.globals.aliased.contains(*symbol));
        self.pointers.object(base, index).filter(|object| self.reaches.is_none() && !is_aliased(object))
    }

    pub fn locate(&mut self, object: Option<MemoryObject>, address: Linear, size: u64, tag: Tag) -> MemoryLocation {
        let next = self.shapes.len() as u32;
        MemoryLocation {
            object,
            shape: *self.shapes.entry(address.terms).or_insert(next),
            offset: address.constant,
            size,
            tag,
        }
    }

    pub fn locate_region(&mut self, region: &Region, definition: impl Fn(Operand) -> Option<Expr>) -> MemoryLocation {
        let address = Linear::of(&[region.base, region.index], definition);
        self.locate(self.object(region.base, region.index), address, region.size, region.tag)
    }

    /// Whether they can overlap, given that each name in their addresses has one value for both.
    pub fn may_overlap(&self, one: &MemoryLocation, other: &MemoryLocation) -> bool {
        if one.shape != other.shape {
            return self.may_ever_overlap(one, other);
        }
        let distance = other.offset.wrapping_sub(one.offset);
        if distance < 0 { distance.unsigned_abs() < other.size } else { distance.unsigned_abs() < one.size }
    }

    /// Whether two regions, each in its object if that is known, can overlap whatever values their addresses take. Of
    /// two stores, the types say nothing: see [`MemoryLocation::untyped`].
    pub fn may_ever_meet(&self, regions: [(Option<MemoryObject>, Region); 2], are_stores: bool) -> bool {
        let [one, other] =
            regions.map(|(object, Region { size, tag, .. })| MemoryLocation { object, shape: 0, offset: 0, size, tag });
        self.may_ever_overlap(&if are_stores { one.untyped() } else { one }, &other)
    }

    fn may_ever_overlap(&self, one: &MemoryLocation, other: &MemoryLocation) -> bool {
        let objects_meet = match (one.object, other.object) {
            (Some(one), Some(other)) => one == other,
            (Some(known), None) | (None, Some(known)) => self.is_exposed(known),
            (None, None) => true,
        };
        objects_meet && !self.is_read_only(one) && !self.is_read_only(other) && self.tags_meet(one, other)
    }

    fn tags_meet(&self, one: &MemoryLocation, other: &MemoryLocation) -> bool {
        match (one.tag, other.tag, &self.reaches) {
            (Tag::Reaches(one), Tag::Reaches(other), Some(reaches)) => reaches[one].overlaps(&reaches[other]),
            (Tag::Typed { class, member }, Tag::Typed { class: other_class, member: other_member }, _) => {
                // Punning within a known object is common enough, though forbidden, to be worth getting right.
                let is_same_object = one.object.is_some() && one.object == other.object;
                let types_meet = class == AliasClass::Any
                    || other_class == AliasClass::Any
                    || (class == other_class && one.size == other.size);
                (types_meet || is_same_object) && member.zip(other_member).is_none_or(|(one, other)| one == other)
            }
            _ => true,
        }
    }

    /// Whether a pointer of unknown origin can point into the object.
    fn is_exposed(&self, object: MemoryObject) -> bool {
        self.pointers.escapes(object)
            || matches!(object, MemoryObject::Global(symbol) if !self.globals.unescaped.contains(symbol))
    }

    fn is_read_only(&self, location: &MemoryLocation) -> bool {
        matches!(location.object, Some(MemoryObject::Global(symbol)) if self.globals.read_only.contains(symbol))
    }

    /// Whether it can be read or written between a call and its return.
    pub fn is_reached_by_calls(&self, location: &MemoryLocation) -> bool {
        match location.object {
            Some(MemoryObject::Global(_)) => !self.is_read_only(location),
            // A callee may not touch it, but may leave by `longjmp` or `exit`, after which others can.
            Some(MemoryObject::Restricted(_)) | None => true,
            Some(object) => self.pointers.escapes(object),
        }
    }
}
