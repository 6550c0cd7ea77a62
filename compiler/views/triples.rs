//! The views `triples` and `indirect-triples`. A triple has no result: others refer to it by its position.
//!
//! ```text
//!      op   arg1  arg2
//! (0)  *    i     8           t1 = i * 8
//! (1)  []=  a     (0)         a[t1] = x
//! (2)  =    (1)   x
//! ```

use std::fmt;

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::quads::{Field, Quad, block_quads, position, spell_rows};
use super::sheet::Sheet;
use super::subject::Subject;
use super::table::Table;
use crate::analysis::Liveness;
use crate::analysis::definitions::use_counts;
use crate::tac::words::Word;
use crate::tac::{Name, Operand};

#[derive(Serialize)]
pub struct Triples {
    triples: Vec<Row>,
}

#[derive(Serialize)]
struct Row {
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
        let function = subject.function;
        let (liveness, uses) = (Liveness::of(function, &subject.graph), use_counts(function));
        let needs_no_name =
            |name| function.names.is_temporary(name) && !liveness.crosses_blocks(name) && uses[name] > 0;
        let mut writer = Writer::default();
        let rows = spell_rows(subject, |block| {
            block_quads(subject, block).into_iter().for_each(|quad| writer.add(quad, needs_no_name));
            std::mem::take(&mut writer.rows)
        });
        Triples { triples: rows.into_iter().map(|[op, arg1, arg2]| Row { op, arg1, arg2 }).collect() }
    }
}

impl IndirectTriples {
    pub fn of(subject: &Subject) -> IndirectTriples {
        let table = Triples::of(subject);
        IndirectTriples { order: (0..table.triples.len()).collect(), table }
    }
}

#[derive(Default)]
struct Writer {
    /// Those of the present block.
    rows: Vec<[Field; 3]>,
    count: usize,
    /// For each temporary that has no name here, the triple that computes it.
    positions: FxHashMap<Name, Field>,
}

impl Writer {
    fn add(&mut self, quad: Quad, needs_no_name: impl Fn(Name) -> bool) {
        use Field::{Empty, Target, Text, Value};
        match quad {
            Quad::Copy { dest, source } => self.assign(dest, Value(source)),
            Quad::Operation { op, arguments: [first, second], dest } => match (self.push(&op, first, second), dest) {
                (triple, Some(dest)) if needs_no_name(dest) => drop(self.positions.insert(dest, triple)),
                (triple, Some(dest)) => self.assign(dest, triple),
                (_, None) => {}
            },
            Quad::Store { array, index, value } => {
                let cell = self.push("[]=", Value(array), Value(index));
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

    fn assign(&mut self, dest: Name, value: Field) {
        let value = self.resolve(value);
        self.positions.remove(&dest);
        self.push("=", Field::Value(dest.into()), value);
    }

    /// Gives the new triple's position.
    fn push(&mut self, op: &str, first: Field, second: Field) -> Field {
        self.rows.push([op.into(), self.resolve(first), self.resolve(second)]);
        self.count += 1;
        Field::Text(position(self.count - 1))
    }

    fn resolve(&self, field: Field) -> Field {
        match field {
            Field::Value(Operand::Name(name)) => self.positions.get(&name).cloned().unwrap_or(field),
            _ => field,
        }
    }
}

impl Sheet for Triples {}

impl fmt::Display for Triples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["", "op", "arg1", "arg2"]);
        for (at, Row { op, arg1, arg2 }) in self.triples.iter().enumerate() {
            table.row([&position(at), op, arg1, arg2]);
        }
        table.fmt(f)
    }
}

impl Sheet for IndirectTriples {}

impl fmt::Display for IndirectTriples {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut list = Table::new(["order", "triple"]);
        (1..).zip(&self.order).for_each(|(number, &triple)| list.row([number.to_string(), position(triple)]));
        write!(f, "{list}\n{}", self.table)
    }
}
