//! The expressions computed so far, found by what they are or by the name that holds them.

use std::hash::BuildHasher;

use cranelift_entity::packed_option::PackedOption;
use cranelift_entity::{PrimaryMap, SecondaryMap, entity_impl};
use hashbrown::HashTable;
use rustc_hash::FxBuildHasher;

use crate::analysis::sized_map;
use crate::tac::{Block, Expr, Name, Type};

#[derive(Clone, Copy, PartialEq, Eq)]
struct Id(u32);
entity_impl!(Id, "computation");

#[derive(Clone, Copy)]
pub struct TableEntry {
    pub name: Name,
    pub block: Block,
    pub ty: Type,
    pub expr: Expr,
}

pub struct NumberedExpressions {
    computations: PrimaryMap<Id, TableEntry>,
    /// Each expression's latest computation: once the walk has left that block's subtree it never returns. With only
    /// numbers in it, the table of a large function still fits in the cache.
    latest: HashTable<Id>,
    by_name: SecondaryMap<Name, PackedOption<Id>>,
}

/// What two computations of the same value have in common.
fn key(ty: Type, expr: Expr) -> (Type, Expr) {
    (ty, expr.in_canonical_order())
}

impl NumberedExpressions {
    pub fn with_capacity(statements: usize, names: usize) -> NumberedExpressions {
        NumberedExpressions {
            computations: PrimaryMap::with_capacity(statements),
            latest: HashTable::with_capacity(statements),
            by_name: sized_map(names),
        }
    }

    pub fn insert(&mut self, computation: TableEntry) {
        let id = self.computations.push(computation);
        self.by_name[computation.name] = id.into();
        let key_of = |&id: &Id| key(self.computations[id].ty, self.computations[id].expr);
        let (own, hash_of) = (key_of(&id), |id: &Id| FxBuildHasher.hash_one(key_of(id)));
        self.latest.entry(FxBuildHasher.hash_one(own), |other| key_of(other) == own, hash_of).insert(id);
    }

    pub fn latest(&self, ty: Type, expr: Expr) -> Option<&TableEntry> {
        let wanted = key(ty, expr);
        let is_wanted = |&id: &Id| key(self.computations[id].ty, self.computations[id].expr) == wanted;
        self.latest.find(FxBuildHasher.hash_one(wanted), is_wanted).map(|&id| &self.computations[id])
    }

    pub fn held_by(&self, name: Name) -> Option<Expr> {
        Some(self.computations[self.by_name[name].expand()?].expr)
    }
}
