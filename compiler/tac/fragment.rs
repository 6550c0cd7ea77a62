//! What a classroom fragment has in place of declarations: which names matter on exit, and what pointers reach.
//!
//! Unlike a C function's names, a fragment's can be read and assigned through pointers. Each name `x` that is not a
//! temporary has a *home*, a symbol of 8 bytes: `&x` is the home's address, and a name that is read before it is
//! assigned starts with what its home holds.

use std::sync::Arc;

use cranelift_entity::{PrimaryMap, entity_impl};

use super::{Access, AsWritten, Name, Names, Op, Operand, Symbol, Tag, Terminator, Text};

#[derive(Clone, Debug, Default)]
pub struct Fragment {
    pub live_out: Vec<Name>,
    /// Whether `live_out` holds only where control runs or jumps off the fragment, and not after a `return`.
    pub dies_at_return: bool,
    /// Every name that may be live on entry or on exit, or be pointed to, with its home.
    pub homes: Vec<(Name, Symbol)>,
    /// What the accesses' [`Tag::Reaches`] stand for.
    pub reaches: PrimaryMap<ReachId, Reach>,
    /// The names that a call may read and write.
    pub call_reach: Vec<Name>,
    /// The callees that are known to touch no name but their operands and results.
    pub builtins: Vec<(Symbol, KnownCallee)>,
    /// The string constants, each with its text in quotes.
    pub strings: Vec<(Symbol, Text)>,
    pub written: Arc<AsWritten>,
    /// Whether passes have run, so that the statements are no longer the author's.
    pub is_rewritten: bool,
}

/// A callee whose meaning is known. All but the last have a notation of their own.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum KnownCallee {
    /// `read x`
    Read,
    /// `print x, y`
    Print,
    Nop,
    /// `x = ?`, which may be another value each time. `if ? goto L` tests the symbol itself.
    Unknown,
    /// `... = x`
    Use,
    /// A function such as `sin`.
    Library,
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
        match op {
            Op::Call(_) if self.builtin_of(op).is_none() => &self.call_reach,
            _ => self.reach_of(op).map_or(&[], |reach| &reach.names),
        }
    }

    pub fn reach_of(&self, op: &Op) -> Option<&Reach> {
        if let Tag::Reaches(reach) = op.access()?.tag { Some(&self.reaches[reach]) } else { None }
    }

    /// The names that are live after a block that ends so.
    pub fn live_after(&self, terminator: &Terminator) -> &[Name] {
        match terminator {
            Terminator::Exit(_) => &self.live_out,
            Terminator::Return(_) if !self.dies_at_return => &self.live_out,
            _ => &[],
        }
    }

    pub fn builtin_of(&self, op: &Op) -> Option<KnownCallee> {
        let callee = op.call()?.direct_callee()?;
        self.builtins.iter().find(|&&(symbol, _)| symbol == callee).map(|&(_, builtin)| builtin)
    }

    pub fn symbol_of(&self, wanted: KnownCallee) -> Option<Symbol> {
        self.builtins.iter().find(|&&(_, builtin)| builtin == wanted).map(|&(symbol, _)| symbol)
    }

    /// Whether it is the `?` of `if ? goto L`.
    pub fn is_unknown(&self, operand: Operand) -> bool {
        self.symbol_of(KnownCallee::Unknown).is_some_and(|unknown| operand == Operand::Symbol(unknown, 0))
    }

    pub fn string_at(&self, operand: Operand) -> Option<&str> {
        self.strings.iter().find(|&&(symbol, _)| operand == Operand::Symbol(symbol, 0)).map(|(_, text)| &**text)
    }
}
