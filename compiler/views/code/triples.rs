//! The views `triples` and `indirect-triples`. A triple has no result: others refer to it by its position.
//!
//! ```text
//!      op   arg1  arg2
//! (0)  *    i     8           t1 = i * 8
//! (1)  []=  a     (0)         a[t1] = x
//! (2)  =    (1)   x
//! ```

use cranelift_entity::{EntitySet, SecondaryMap};
use rustc_hash::FxHashMap;
use serde::Serialize;

use super::quads::{Quad, QuadField, block_quads, position, spell_rows};
use crate::analysis::{Body, Liveness, Role};
use crate::tac::words::Spelled;
use crate::tac::{BasicBlock, Block, Name, Operand};
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::Subject;
use crate::views::table::Table;

#[derive(Serialize)]
pub struct Triples {
    triples: Vec<TripleRow>,
}

#[derive(Serialize)]
struct TripleRow {
    op: String,
    arg1: String,
    arg2: String,
}

/// The order stands apart, so that code can be moved without renumbering the triples.
#[derive(Serialize)]
pub struct IndirectTriples {
    order: Vec<usize>,
    #[serde(flatten)]
    table: Triples,
}

impl Triples {
    pub fn of(subject: &Subject) -> Triples {
        let unnamed = unnamed_temporaries(subject);
        let needs_no_name = |name| unnamed.contains(name);
        let mut list = TripleList::default();
        let rows = spell_rows(subject, |block| {
            block_quads(subject, block).into_iter().for_each(|quad| list.add(quad, needs_no_name));
            std::mem::take(&mut list.rows)
        });
        Triples { triples: rows.into_iter().map(|[op, arg1, arg2]| TripleRow { op, arg1, arg2 }).collect() }
    }
}

/// The temporaries for which a position can stand: each use has just one triple that can have computed the value.
fn unnamed_temporaries(subject: &Subject) -> EntitySet<Name> {
    let (function, liveness) = (subject.function, Liveness::of(subject.function, &subject.graph));
    let (mut assignments, mut is_read_early) = (SecondaryMap::<Name, u32>::new(), EntitySet::new());
    for block in subject.blocks() {
        for step in 0..function.step_count(block) {
            function.for_each_mention(block, step, |name, role| match role {
                Role::Assigned => assignments[name] += 1,
                Role::Reached => {}
                Role::Read => is_read_early.extend((assignments[name] == 0).then_some(name)),
            });
        }
    }
    // A φ reads its operands in another block than its own.
    let phis = function.blocks.values().flat_map(BasicBlock::phis);
    is_read_early.extend(phis.flat_map(|(_, incoming)| incoming).filter_map(|(_, value)| value.as_name()));
    let mut is_read_from_afar = EntitySet::new();
    is_read_from_afar.extend(subject.blocks().flat_map(|block| liveness.live_in(block)));
    let has_one_source = |name| assignments[name] == 1 && !liveness.is_live_in(Block::FIRST, name);
    let is_unnamed = |&name: &Name| {
        function.is_temporary(name)
            && !is_read_early.contains(name)
            && (has_one_source(name) || !is_read_from_afar.contains(name))
    };
    let mut unnamed = EntitySet::new();
    unnamed.extend(function.names.keys().filter(is_unnamed));
    unnamed
}

impl IndirectTriples {
    pub fn of(subject: &Subject) -> IndirectTriples {
        let table = Triples::of(subject);
        IndirectTriples { order: (0..table.triples.len()).collect(), table }
    }
}

#[derive(Default)]
struct TripleList {
    /// Those of the present block.
    rows: Vec<[QuadField; 3]>,
    count: usize,
    /// For each temporary that has no name here, the triple that computes it.
    positions: FxHashMap<Name, QuadField>,
}

impl TripleList {
    fn add(&mut self, quad: Quad, needs_no_name: impl Fn(Name) -> bool) {
        use QuadField::{Empty, Target, Text, Value};
        match quad {
            Quad::Copy { dest, source } if needs_no_name(dest) => {
                let triple = self.push("=", Value(source), Empty);
                self.positions.insert(dest, triple);
            }
            Quad::Copy { dest, source } => self.assign(dest, Value(source)),
            Quad::Operation { op, arguments: [first, second], dest } => match (self.push(&op, first, second), dest) {
                (triple, Some(dest)) if needs_no_name(dest) => drop(self.positions.insert(dest, triple)),
                (triple, Some(dest)) => self.assign(dest, triple),
                (_, None) => {}
            },
            Quad::Store { base, index: None, value } => drop(self.push("*=", Value(base), Value(value))),
            Quad::BareBranch { jump, value, target } => drop(self.push(jump, Value(value), Target(target))),
            Quad::Store { base, index: Some(index), value } => {
                let cell = self.push("[]=", Value(base), Value(index));
                self.push("=", cell, Value(value));
            }
            Quad::Goto(target) => drop(self.push("goto", Target(target), Empty)),
            Quad::Branch { jump, test, target } => {
                let holds = self.push(test.relation.word(), Value(test.left), Value(test.right));
                self.push(jump, holds, Target(target));
            }
            Quad::Case { value, range, target } => {
                let holds = self.push("case", Value(value), Text(range));
                self.push("if", holds, Target(target));
            }
        }
    }

    fn assign(&mut self, dest: Name, value: QuadField) {
        let value = self.resolve(value);
        self.positions.remove(&dest);
        self.push("=", QuadField::Value(dest.into()), value);
    }

    /// Gives the new triple's position.
    fn push(&mut self, op: &str, first: QuadField, second: QuadField) -> QuadField {
        self.rows.push([op.into(), self.resolve(first), self.resolve(second)]);
        self.count += 1;
        QuadField::Text(position(self.count - 1))
    }

    fn resolve(&self, field: QuadField) -> QuadField {
        match field {
            QuadField::Value(Operand::Name(name)) => self.positions.get(&name).cloned().unwrap_or(field),
            _ => field,
        }
    }
}

impl Sheet for Triples {
    fn parts(&self) -> Vec<Part> {
        let mut table = Table::new(["", "op", "arg1", "arg2"]);
        for (at, TripleRow { op, arg1, arg2 }) in self.triples.iter().enumerate() {
            table.row([&position(at), op, arg1, arg2]);
        }
        vec![Part::table(table)]
    }
}

impl Sheet for IndirectTriples {
    fn parts(&self) -> Vec<Part> {
        let mut list = Table::new(["order", "triple"]);
        (1..).zip(&self.order).for_each(|(number, &triple)| list.row([number.to_string(), position(triple)]));
        [Part::table(list)].into_iter().chain(self.table.parts()).collect()
    }
}
