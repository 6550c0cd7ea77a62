//! The table that every dataflow view has: each block's local sets, and its *in* and *out*. The working is the same
//! table after each iteration of the solver.

use std::cell::OnceCell;
use std::fmt::Display;
use std::rc::Rc;

use rustc_hash::FxHashMap;
use serde::{Serialize, Serializer};

use crate::analysis::dataflow::{Direction, Problem, Solution};
use crate::analysis::{BitSet, FlowGraph};
use crate::tac::Block;
use crate::views::Detail;
use crate::views::sheet::{Part, set};
use crate::views::subject::Subject;
use crate::views::table::Table;

/// What the books call a problem's local sets.
pub type SetNames = [&'static str; 2];
pub const GEN_AND_KILL: SetNames = ["gen", "kill"];
pub const USE_AND_DEF: SetNames = ["use", "def"];

#[derive(Serialize)]
pub struct Equations<Fact> {
    blocks: Vec<SetsRow<Fact>>,
    #[serde(rename = "rounds", skip_serializing_if = "Option::is_none")]
    iterations: Option<Vec<Vec<SetsRow<Fact>>>>,
    #[serde(skip)]
    direction: Direction,
}

pub struct SetsRow<Fact> {
    name: String,
    terms: SetNames,
    /// The two local sets, then in and out.
    sets: [Rc<Members<Fact>>; 4],
}

/// Most sets stay the same from one iteration to the next, so each is listed and spelled once.
struct Members<Fact> {
    facts: Vec<Fact>,
    text: OnceCell<String>,
}

impl<Fact: Serialize> Serialize for SetsRow<Fact> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        use serde::ser::SerializeMap;
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("name", &self.name)?;
        self.headings().iter().zip(&self.sets).try_for_each(|(key, set)| map.serialize_entry(key, &set.facts))?;
        map.end()
    }
}

impl<Fact> SetsRow<Fact> {
    fn headings(&self) -> [&'static str; 4] {
        [self.terms[0], self.terms[1], "in", "out"]
    }
}

/// A problem as a view poses it.
pub struct Posed<'a, Fact> {
    pub problem: &'a Problem,
    pub graph: &'a FlowGraph,
    pub terms: SetNames,
    /// The nodes that get a row, each with its name.
    pub nodes: Vec<(Block, String)>,
    pub members: &'a dyn Fn(&BitSet) -> Vec<Fact>,
}

impl<'a, Fact> Posed<'a, Fact> {
    pub fn on_blocks(
        subject: &'a Subject,
        problem: &'a Problem,
        terms: SetNames,
        members: &'a dyn Fn(&BitSet) -> Vec<Fact>,
    ) -> Self {
        let nodes = subject.blocks().map(|block| (block, subject.block_name(block))).collect();
        Posed { problem, graph: &subject.graph, terms, nodes, members }
    }

    fn rows(&self, solution: &Solution, known: &mut FxHashMap<BitSet, Rc<Members<Fact>>>) -> Vec<SetsRow<Fact>> {
        let mut members = |set: &BitSet| {
            let listed = || Rc::new(Members { facts: (self.members)(set), text: OnceCell::new() });
            known.entry(set.clone()).or_insert_with(listed).clone()
        };
        let row = |(block, name): &(Block, String)| {
            let [at_start, at_end] = self.problem.in_and_out(solution, *block);
            let sets = [&self.problem.generated[*block], &self.problem.killed[*block], at_start, at_end];
            SetsRow { name: name.clone(), terms: self.terms, sets: sets.map(&mut members) }
        };
        self.nodes.iter().map(row).collect()
    }

    pub fn solve(&self, detail: Detail) -> Equations<Fact> {
        let (mut iterations, mut known) = ((detail == Detail::Working).then(Vec::new), FxHashMap::default());
        let solution = self
            .problem
            .solve(self.graph, |sets| iterations.iter_mut().for_each(|all| all.push(self.rows(sets, &mut known))));
        Equations { blocks: self.rows(&solution, &mut known), iterations, direction: self.problem.direction }
    }
}

impl<Fact: Display> Equations<Fact> {
    /// `node` heads the column of names.
    pub fn parts(&self, node: &'static str) -> Vec<Part> {
        let table = |rows: &[SetsRow<Fact>]| {
            let mut table = Table::new([node].into_iter().chain(rows.first().into_iter().flat_map(SetsRow::headings)));
            for row in rows {
                let texts = row.sets.iter().map(|members| members.text.get_or_init(|| set(&members.facts)));
                table.row([&row.name].into_iter().chain(texts));
            }
            table
        };
        let changing = if self.direction == Direction::Forward { "out set" } else { "in set" };
        match &self.iterations {
            Some(iterations) => iteration_parts(iterations.iter().map(|rows| table(rows)), changing),
            None => vec![Part::table(table(&self.blocks))],
        }
    }
}

/// The last iteration is the one in which nothing that is `changing` does.
pub fn iteration_parts(tables: impl ExactSizeIterator<Item = Table>, changing: &str) -> Vec<Part> {
    let count = tables.len();
    let caption = |number| match number == count {
        true => format!("iteration {number}: no {changing} changes, so this is the answer"),
        false => format!("iteration {number}"),
    };
    (1..)
        .zip(tables)
        .map(|(number, table)| Part { is_step: true, ..Part::table(table).under(caption(number)) })
        .collect()
}
