//! The view `dominators`: each block's dominators and frontier, and the dominator tree. The working is the iteration
//! that finds dominators by hand, and the reason for each frontier.

use serde::Serialize;

use crate::analysis::Dominators;
use crate::analysis::dataflow::Solution;
use crate::tac::Block;
use crate::views::Detail;
use crate::views::dataflow::equations::iteration_parts;
use crate::views::drawing::{DrawnNode, EdgeKind, Graph};
use crate::views::sheet::{Part, Sheet, set};
use crate::views::subject::Subject;
use crate::views::table::Table;

#[derive(Serialize)]
pub struct DominatorTable {
    /// Those that can be reached.
    blocks: Vec<DominatorRow>,
    #[serde(rename = "rounds", skip_serializing_if = "Option::is_none")]
    iterations: Option<Vec<Vec<Approximation>>>,
    #[serde(skip)]
    frontier_reasons: Vec<String>,
    #[serde(skip)]
    tree: Graph,
}

/// A block's set after one iteration.
#[derive(Serialize)]
struct Approximation {
    name: String,
    predecessors: Vec<String>,
    dominators: Vec<String>,
}

#[derive(Serialize)]
struct DominatorRow {
    name: String,
    immediate: Option<String>,
    dominators: Vec<String>,
    frontier: Vec<String>,
}

impl DominatorTable {
    pub fn of(subject: &Subject, detail: Detail) -> DominatorTable {
        let dominators = Dominators::of(&subject.graph);
        let frontiers = dominators.frontiers(&subject.graph);
        let row = |block| DominatorRow {
            name: subject.block_name(block),
            immediate: dominators.immediate(block).map(|above| subject.block_name(above)),
            dominators: subject.block_names(std::iter::successors(Some(block), |&below| dominators.immediate(below))),
            frontier: subject.block_names(frontiers[block].iter().copied()),
        };
        let is_working = detail == Detail::Working;
        DominatorTable {
            blocks: reachable(subject).map(row).collect(),
            iterations: is_working.then(|| iterations(subject)),
            frontier_reasons: if is_working { frontier_reasons(subject, &dominators) } else { Vec::new() },
            tree: tree(subject, &dominators),
        }
    }
}

fn tree(subject: &Subject, dominators: &Dominators) -> Graph {
    let mut tree = Graph::default();
    let mut pending = vec![(Block::FIRST, tree.add(DrawnNode::round(subject.block_name(Block::FIRST))))];
    while let Some((block, node)) = pending.pop() {
        let mut children = dominators.children(block).to_vec();
        children.sort_unstable();
        for child in children {
            let child_node = tree.add(DrawnNode::round(subject.block_name(child)));
            tree.join(node, child_node, EdgeKind::Down);
            pending.push((child, child_node));
        }
    }
    tree
}

/// The compiler has a quicker way, so these are the sets that it would get by hand.
fn iterations(subject: &Subject) -> Vec<Vec<Approximation>> {
    let sets = |solution: &Solution| {
        let set = |block| {
            let members = solution.leaving[block].iter().map(Block::from_u32);
            let members = members
                .filter(|&member| subject.graph.is_reachable(member) && !subject.function.blocks[member].is_exit());
            let predecessors = subject.block_names(subject.graph.predecessors(block).iter().copied());
            Approximation { name: subject.block_name(block), predecessors, dominators: subject.block_names(members) }
        };
        reachable(subject).map(set).collect()
    };
    Dominators::problem(&subject.graph).iterations(&subject.graph).iter().map(sets).collect()
}

fn reachable(subject: &Subject) -> impl Iterator<Item = Block> {
    subject.blocks().filter(|&block| subject.graph.is_reachable(block))
}

/// For each block in each frontier, the edge that puts it there.
fn frontier_reasons(subject: &Subject, dominators: &Dominators) -> Vec<String> {
    let (frontiers, mut reasons) = (dominators.frontiers(&subject.graph), Vec::new());
    for block in reachable(subject) {
        for &join in &frontiers[block] {
            let from = subject.graph.predecessors(join).iter().find(|&&from| dominators.dominates(block, from));
            let [block, join, from] =
                [block, join, *from.expect("that is what a frontier is")].map(|block| subject.block_name(block));
            reasons.push(format!("{join} is in the frontier of {block}, which dominates its predecessor {from} but does not strictly dominate it"));
        }
    }
    reasons
}

impl Sheet for DominatorTable {
    fn parts(&self) -> Vec<Part> {
        let approximations = |rows: &Vec<Approximation>| {
            let mut table = Table::new(["block", "predecessors", "itself, and the dominators that they all have"]);
            rows.iter().for_each(|row| table.row([&row.name, &set(&row.predecessors), &set(&row.dominators)]));
            table
        };
        let mut parts = self
            .iterations
            .as_ref()
            .map(|all| iteration_parts(all.iter().map(approximations), "set"))
            .unwrap_or_default();
        let mut table = Table::new(["block", "immediate", "dominators", "frontier"]);
        for DominatorRow { name, immediate, dominators, frontier } in &self.blocks {
            table.row([name, immediate.as_deref().unwrap_or("-"), &set(dominators), &set(frontier)]);
        }
        parts.push(Part::table(table));
        parts.extend((!self.frontier_reasons.is_empty()).then(|| Part::lines(&self.frontier_reasons)));
        parts
    }

    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.tree]
    }
}
