//! The view `dominators`: each block's dominators and frontier, and the dominator tree.

use std::fmt;

use serde::Serialize;

use super::drawing::{EdgeKind, Graph, Node};
use super::sheet::{Sheet, set};
use super::subject::Subject;
use super::table::Table;
use crate::analysis::Dominators;
use crate::tac::Block;

#[derive(Serialize)]
pub struct DominatorTable {
    /// Those that can be reached.
    blocks: Vec<Row>,
    #[serde(skip)]
    tree: Graph,
}

#[derive(Serialize)]
struct Row {
    name: String,
    immediate: Option<String>,
    dominators: Vec<String>,
    frontier: Vec<String>,
}

impl DominatorTable {
    pub fn of(subject: &Subject) -> DominatorTable {
        let dominators = Dominators::of(&subject.graph);
        let frontiers = dominators.frontiers(&subject.graph);
        let row = |block| Row {
            name: subject.block_name(block),
            immediate: dominators.immediate(block).map(|above| subject.block_name(above)),
            dominators: subject.block_names(std::iter::successors(Some(block), |&below| dominators.immediate(below))),
            frontier: subject.block_names(frontiers[block].iter().copied()),
        };
        let reachable = subject.blocks().filter(|&block| subject.graph.is_reachable(block));
        DominatorTable { blocks: reachable.map(row).collect(), tree: tree(subject, &dominators) }
    }
}

fn tree(subject: &Subject, dominators: &Dominators) -> Graph {
    let mut tree = Graph::default();
    let mut pending = vec![(Block::FIRST, tree.add(Node::round(subject.block_name(Block::FIRST))))];
    while let Some((block, node)) = pending.pop() {
        let mut children = dominators.children(block).to_vec();
        children.sort_unstable();
        for child in children {
            let child_node = tree.add(Node::round(subject.block_name(child)));
            tree.join(node, child_node, EdgeKind::Down);
            pending.push((child, child_node));
        }
    }
    tree
}

impl Sheet for DominatorTable {
    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.tree]
    }
}

impl fmt::Display for DominatorTable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["block", "immediate", "dominators", "frontier"]);
        for Row { name, immediate, dominators, frontier } in &self.blocks {
            table.row([name, immediate.as_deref().unwrap_or("-"), &set(dominators), &set(frontier)]);
        }
        table.fmt(f)
    }
}
