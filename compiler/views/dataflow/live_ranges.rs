//! The view `live-ranges`: the names that are live around each statement, and the interference graph. The working is
//! the liveness iteration with each statement as a node of its own.

use cranelift_entity::{EntityRef, SecondaryMap};
use serde::Serialize;

use super::equations::{Equations, Posed, USE_AND_DEF};
use crate::analysis::{BitSet, Body, FlowGraph, Interference, Liveness, Role, walk_live_sets};
use crate::tac::{Block, Function, Name};
use crate::views::Detail;
use crate::views::drawing::{Arrangement, DrawnNode, EdgeKind, Graph};
use crate::views::sheet::{Part, Sheet, as_object, set};
use crate::views::subject::{StatementNumber, Subject};
use crate::views::table::Table;

#[derive(Serialize)]
pub struct LiveRanges {
    statements: Vec<LiveRow>,
    #[serde(serialize_with = "as_object")]
    interference: Vec<(String, Vec<String>)>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Equations<String>>,
    #[serde(skip)]
    graph: Graph,
}

#[derive(Serialize)]
struct LiveRow {
    number: StatementNumber,
    #[serde(skip)]
    text: String,
    #[serde(rename = "in")]
    live_in: Vec<String>,
    #[serde(rename = "out")]
    live_out: Vec<String>,
}

impl LiveRanges {
    pub fn of(subject: &Subject, detail: Detail) -> LiveRanges {
        let liveness = Liveness::of(subject.function, &subject.graph);
        let mut statements = Vec::new();
        for block in subject.blocks() {
            let points = live_points(subject, &liveness, block);
            for (statement, [before, after]) in subject.statements(block).iter().zip(points.array_windows()) {
                let (number, text) = (statement.number.clone(), statement.text.clone());
                statements.push(LiveRow { number, text, live_in: before.clone(), live_out: after.clone() });
            }
        }
        let interference = Interference::of(subject.function, &liveness);
        let names = subject.sorted(subject.printer.mentioned_names());
        let neighbours = |&name: &Name| (subject.spell(name), subject.spell_sorted(interference.neighbours(name)));
        LiveRanges {
            statements,
            interference: names.iter().map(neighbours).collect(),
            steps: (detail == Detail::Working).then(|| iterate_by_statements(subject)),
            graph: interference_graph(&names, &interference, |name| DrawnNode::round(subject.spell(name))),
        }
    }
}

/// The names that are live before the block's first statement, and then after each.
pub fn live_points(subject: &Subject, liveness: &Liveness, block: Block) -> Vec<Vec<String>> {
    let mut points = Vec::new();
    let start = walk_live_sets(subject.function, liveness, block, |_, live| points.push(subject.spell_set(live)));
    points.push(subject.spell_set(&start));
    points.reverse();
    points
}

pub fn interference_graph(names: &[Name], interference: &Interference, drawn: impl Fn(Name) -> DrawnNode) -> Graph {
    let (mut graph, mut nodes) = (Graph::new(Arrangement::Ring), SecondaryMap::new());
    for &name in names {
        let node = graph.add(drawn(name));
        for earlier in interference.neighbours(name).filter_map(|neighbour| nodes[neighbour]) {
            graph.join(earlier, node, EdgeKind::Mutual);
        }
        nodes[name] = Some(node);
    }
    graph
}

fn iterate_by_statements(subject: &Subject) -> Equations<String> {
    let body = StatementGraph::of(subject.function);
    let graph = FlowGraph::of(&body);
    let of_block = |block| (body.first_nodes[block]..).zip(subject.statements(block));
    let nodes = subject
        .blocks()
        .flat_map(of_block)
        .map(|(node, statement)| (Block::new(node), format!("{:>2}  {statement}", statement.number)));
    let (problem, members) = (&Liveness::problem(&body, &graph), &|set: &BitSet| subject.spell_set(set));
    Posed { problem, graph: &graph, terms: USE_AND_DEF, nodes: nodes.collect(), members }.solve(Detail::Working)
}

/// A function as if each of its statements were a block. An empty block stays one.
struct StatementGraph<'a> {
    function: &'a Function,
    /// The block of each node, and its position there.
    places: Vec<(Block, usize)>,
    first_nodes: SecondaryMap<Block, usize>,
}

impl StatementGraph<'_> {
    fn of(function: &Function) -> StatementGraph<'_> {
        let (mut places, mut first_nodes) = (Vec::new(), SecondaryMap::new());
        for (block, body) in &function.blocks {
            first_nodes[block] = places.len();
            places.extend((0..body.len().max(1)).map(|at| (block, at)));
        }
        StatementGraph { function, places, first_nodes }
    }

    fn last_node(&self, block: Block) -> Block {
        Block::new(self.first_nodes[block] + self.function.blocks[block].len().saturating_sub(1))
    }
}

impl Body for StatementGraph<'_> {
    fn name_count(&self) -> usize {
        self.function.name_count()
    }

    fn block_count(&self) -> usize {
        self.places.len()
    }

    fn step_count(&self, node: Block) -> usize {
        self.function.step_count(self.places[node.index()].0).min(1)
    }

    fn for_each_mention(&self, node: Block, _: usize, visit: impl FnMut(Name, Role)) {
        let (block, at) = self.places[node.index()];
        self.function.for_each_mention(block, at, visit);
    }

    fn for_each_read_on_leaving(&self, mut visit: impl FnMut(Block, Name)) {
        self.function.for_each_read_on_leaving(|block, name| visit(self.last_node(block), name));
    }

    fn for_each_target(&self, node: Block, mut visit: impl FnMut(Block)) {
        match self.places[node.index()] {
            (block, _) if node != self.last_node(block) => visit(node.following()),
            (block, _) => self.function.for_each_target(block, |target| visit(Block::new(self.first_nodes[target]))),
        }
    }
}

impl Sheet for LiveRanges {
    fn parts(&self) -> Vec<Part> {
        let mut ranges = Table::new(["", "statement", "live in", "live out"]);
        for LiveRow { number, text, live_in, live_out } in &self.statements {
            ranges.row([&number.to_string(), text, &set(live_in), &set(live_out)]);
        }
        let mut interference = Table::new(["name", "interferes with"]);
        self.interference.iter().for_each(|(name, others)| interference.row([name, &set(others)]));
        let mut parts = self.steps.as_ref().map_or_else(|| vec![Part::table(ranges)], |steps| steps.parts("statement"));
        parts.push(Part::table(interference));
        parts
    }

    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.graph]
    }
}
