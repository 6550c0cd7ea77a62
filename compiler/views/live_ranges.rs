//! The view `live-ranges`: the names that are live round each statement, and the interference graph.

use std::fmt;

use cranelift_entity::SecondaryMap;
use serde::Serialize;

use super::drawing::{Arrangement, EdgeKind, Graph, Node};
use super::sheet::{Sheet, as_object, set};
use super::subject::Subject;
use super::table::Table;
use crate::analysis::{BitSet, Interference, Liveness, walk_live_sets};
use crate::tac::{Block, Name};

#[derive(Serialize)]
pub struct LiveRanges {
    statements: Vec<Row>,
    #[serde(serialize_with = "as_object")]
    interference: Vec<(String, Vec<String>)>,
    #[serde(skip)]
    graph: Graph,
}

#[derive(Serialize)]
struct Row {
    number: u32,
    #[serde(skip)]
    text: String,
    #[serde(rename = "in")]
    live_in: Vec<String>,
    #[serde(rename = "out")]
    live_out: Vec<String>,
}

impl LiveRanges {
    pub fn of(subject: &Subject) -> LiveRanges {
        let liveness = Liveness::of(subject.function, &subject.graph);
        let mut statements = Vec::new();
        for block in subject.blocks() {
            let points = live_points(subject, &liveness, block);
            for (statement, [before, after]) in subject.statements(block).iter().zip(points.array_windows()) {
                let (number, text) = (statement.number, statement.text.clone());
                statements.push(Row { number, text, live_in: before.clone(), live_out: after.clone() });
            }
        }
        let interference = Interference::of(subject.function, &liveness);
        let names = subject.sorted(subject.printer.mentioned_names());
        let neighbours = |&name: &Name| (subject.spell(name), subject.spell_sorted(interference.neighbours(name)));
        LiveRanges {
            statements,
            interference: names.iter().map(neighbours).collect(),
            graph: interference_graph(subject, &names, &interference),
        }
    }
}

/// The names that are live before the block's first statement, and then after each.
pub fn live_points(subject: &Subject, liveness: &Liveness, block: Block) -> Vec<Vec<String>> {
    let spell = |live: &BitSet| subject.spell_sorted(live.iter().map(Name::from_u32));
    let mut points = Vec::new();
    let start = walk_live_sets(subject.function, liveness, block, |_, live| points.push(spell(live)));
    points.push(spell(&start));
    points.reverse();
    points
}

fn interference_graph(subject: &Subject, names: &[Name], interference: &Interference) -> Graph {
    let (mut graph, mut nodes) = (Graph::new(Arrangement::Ring), SecondaryMap::new());
    for &name in names {
        let node = graph.add(Node::round(subject.spell(name)));
        for earlier in interference.neighbours(name).filter_map(|neighbour| nodes[neighbour]) {
            graph.join(earlier, node, EdgeKind::Mutual);
        }
        nodes[name] = Some(node);
    }
    graph
}

impl Sheet for LiveRanges {
    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.graph]
    }
}

impl fmt::Display for LiveRanges {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut ranges = Table::new(["", "statement", "live in", "live out"]);
        for Row { number, text, live_in, live_out } in &self.statements {
            ranges.row([&number.to_string(), text, &set(live_in), &set(live_out)]);
        }
        let mut interference = Table::new(["name", "interferes with"]);
        self.interference.iter().for_each(|(name, others)| interference.row([name, &set(others)]));
        write!(f, "{ranges}\n{interference}")
    }
}
