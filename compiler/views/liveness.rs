//! The view `liveness`: the sets of each block, and as its working each round of the iteration.

use std::fmt;

use serde::Serialize;

use super::Detail;
use super::sheet::{Sheet, set};
use super::subject::Subject;
use super::table::Table;
use crate::analysis::Liveness;

#[derive(Serialize)]
pub struct LivenessTable {
    blocks: Vec<BlockSets>,
    #[serde(skip_serializing_if = "Option::is_none")]
    rounds: Option<Vec<Vec<BlockSets>>>,
}

#[derive(Serialize)]
pub struct BlockSets {
    name: String,
    #[serde(rename = "use")]
    used: Vec<String>,
    #[serde(rename = "def")]
    defined: Vec<String>,
    #[serde(rename = "in")]
    live_in: Vec<String>,
    #[serde(rename = "out")]
    live_out: Vec<String>,
}

impl LivenessTable {
    pub fn of(subject: &Subject, detail: Detail) -> LivenessTable {
        let rounds = Liveness::by_rounds(subject.function, &subject.graph);
        LivenessTable {
            blocks: block_sets(subject, rounds.last().expect("the iteration makes at least one round")),
            rounds: (detail == Detail::Working)
                .then(|| rounds.iter().map(|round| block_sets(subject, round)).collect()),
        }
    }
}

pub fn block_sets(subject: &Subject, liveness: &Liveness) -> Vec<BlockSets> {
    let sets = |block| BlockSets {
        name: subject.block_name(block),
        used: subject.spell_sorted(liveness.used(block)),
        defined: subject.spell_sorted(liveness.defined(block)),
        live_in: subject.spell_sorted(liveness.live_in(block)),
        live_out: subject.spell_sorted(liveness.live_out(block)),
    };
    subject.blocks().map(sets).collect()
}

impl Sheet for LivenessTable {}

impl fmt::Display for LivenessTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Some(rounds) = &self.rounds else { return table(&self.blocks).fmt(f) };
        for (number, round) in (1..rounds.len()).zip(rounds) {
            writeln!(f, "round {number}\n{}", table(round))?;
        }
        write!(f, "round {}: no in set changes, so this is the answer\n{}", rounds.len(), table(&self.blocks))
    }
}

fn table(blocks: &[BlockSets]) -> Table {
    let mut table = Table::new(["block", "use", "def", "in", "out"]);
    for BlockSets { name, used, defined, live_in, live_out } in blocks {
        table.row([name, &set(used), &set(defined), &set(live_in), &set(live_out)]);
    }
    table
}
