//! What a classroom fragment has in place of declarations: which names matter on exit, and what pointers reach.
//!
//! Unlike a C function's names, a fragment's can be read and assigned through pointers. Each name `x` that is not a
//! temporary has a *home*, a symbol of 8 bytes: `&x` is the home's address, and a name that is read before it is
//! assigned starts with what its home holds.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::{Access, Name, Names, Op, Operand, Symbol, Tag};

#[derive(Clone, Debug, Default)]
pub struct Fragment {
    pub live_out: Vec<Name>,
    /// Every name that may be live on entry or on exit, or be pointed to, with its home.
    pub homes: Vec<(Name, Symbol)>,
    /// What the accesses' [`Tag::Reaches`] stand for.
    pub reaches: PrimaryMap<ReachId, Reach>,
    /// The names that a call may read and write.
    pub call_reach: Vec<Name>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct ReachId(u32);
entity_impl!(ReachId, "reach");

/// What one access may touch.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash)]
pub struct Reach {
    pub every_array: bool,
    /// Each array is known by the name that holds its address on entry.
    pub arrays: Vec<Name>,
    pub names: Vec<Name>,
}

impl Reach {
    pub fn overlaps(&self, other: &Reach) -> bool {
        let share = |these: &[Name], those: &[Name]| these.iter().any(|name| those.contains(name));
        let has_array = |reach: &Reach| reach.every_array || !reach.arrays.is_empty();
        (self.every_array && has_array(other))
            || (other.every_array && has_array(self))
            || share(&self.arrays, &other.arrays)
            || share(&self.names, &other.names)
    }
}

impl Fragment {
    /// The name whose home is just the cell of `access`.
    pub fn name_at(&self, access: &Access, names: &Names) -> Option<Name> {
        let (Operand::Symbol(symbol, 0), Some(0)) = (access.base, access.index.as_int()) else { return None };
        self.homes
            .iter()
            .find(|&&(name, home)| home == symbol && names.ty(name).cell() == access.cell)
            .map(|&(name, _)| name)
    }

    /// The names that `op` may touch without mentioning them. A load may read them; a store or call may assign
    /// them or leave them be, so their old values still matter.
    pub fn names_reached(&self, op: &Op) -> &[Name] {
        match (op, op.access().map(|access| access.tag)) {
            (Op::Call(_), _) => &self.call_reach,
            (_, Some(Tag::Reaches(reach))) => &self.reaches[reach].names,
            _ => &[],
        }
    }
}
