//! The view `cfg`: basic blocks, the rules that make their leaders, and the flow graph.

use std::fmt;

use cranelift_entity::SecondaryMap;
use serde::Serialize;

use crate::analysis::blocks::{CallRule, Leader, partition};
use crate::analysis::{Dominators, Loops};
use crate::tac::{Block, Form, Listing, Terminator};
use crate::views::Detail;
use crate::views::drawing::{DrawnNode, EdgeKind, Graph, Shade};
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::{NumberedStatement, Subject};

#[derive(Serialize)]
pub struct Cfg {
    blocks: Vec<BlockRow>,
    #[serde(skip)]
    entry: String,
    #[serde(skip)]
    detail: Detail,
    #[serde(skip)]
    graph: Graph,
}

#[derive(Serialize)]
struct BlockRow {
    name: String,
    first: u32,
    last: u32,
    successors: Vec<String>,
    leader: Vec<&'static str>,
    #[serde(skip)]
    code: Vec<NumberedStatement>,
}

impl Cfg {
    pub fn of(subject: &Subject, calls: CallRule, detail: Detail) -> Cfg {
        let leaders = leaders(subject, calls);
        let row = |block| BlockRow {
            name: subject.block_name(block),
            first: subject.numbers(block).start,
            last: subject.numbers(block).end - 1,
            successors: if returns(subject, block) {
                vec!["EXIT".to_owned()]
            } else {
                subject.block_names(subject.graph.successors(block).iter().copied())
            },
            leader: rules(leaders[block]),
            code: subject.statements(block).to_vec(),
        };
        let (entry, graph) = (subject.block_name(Block::FIRST), flow_graph(subject, BlockContents::Code));
        Cfg { blocks: subject.blocks().map(row).collect(), entry, detail, graph }
    }
}

impl Sheet for Cfg {
    fn parts(&self) -> Vec<Part> {
        vec![Part::text(self)]
    }

    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.graph]
    }
}

impl fmt::Display for Cfg {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "ENTRY -> {}", self.entry)?;
        for BlockRow { name, successors, leader, code, .. } in &self.blocks {
            writeln!(f, "\n{name} -> {}", successors.join(", "))?;
            if let Some(first) =
                code.first().map(|first| &first.number).filter(|_| self.detail == Detail::Working && !leader.is_empty())
            {
                writeln!(f, "      ({first} is a leader: it {})", leader.join(", and "))?;
            }
            code.iter().try_for_each(|statement| writeln!(f, "{:>4}  {statement}", statement.number))?;
        }
        Ok(())
    }
}

/// Cutting the listing again gives the reasons. There are none where passes have made blocks that the rules would not.
fn leaders(subject: &Subject, calls: CallRule) -> SecondaryMap<Block, Leader> {
    let function = subject.function;
    let cut = (function.form == Form::Plain).then(|| partition(Listing::of(function.blocks.clone()), calls));
    cut.filter(|cut| cut.blocks.len() == function.blocks.len()).map(|cut| cut.leaders).unwrap_or_default()
}

fn rules(leader: Leader) -> Vec<&'static str> {
    let all = [
        (leader.is_first, "is the first statement"),
        (leader.is_target, "is the target of a jump"),
        (leader.follows_jump, "follows a jump"),
        (leader.is_call, "is a call"),
    ];
    all.into_iter().filter_map(|(holds, rule)| holds.then_some(rule)).collect()
}

fn returns(subject: &Subject, block: Block) -> bool {
    matches!(subject.function.blocks[block].terminator, Terminator::Return(_) | Terminator::Exit(_))
}

/// What a drawn block has in it.
#[derive(Clone, Copy)]
pub enum BlockContents {
    Name,
    Code,
}

/// Loops are shaded by their depth. The nodes are `ENTRY`, the blocks in order, `EXIT`, and the labels outside a
/// fragment.
pub fn flow_graph(subject: &Subject, contents: BlockContents) -> Graph {
    let dominators = Dominators::of(&subject.graph);
    let loops = Loops::of(&subject.graph, &dominators);
    let mut drawing = Graph::default();
    let entry = drawing.add(DrawnNode::round("ENTRY".to_owned()));
    let mut block_nodes = SecondaryMap::new();
    for block in subject.blocks() {
        let shade = loops.innermost(block).map_or(Shade::Plain, |id| Shade::Loop { depth: loops[id].depth });
        let lines = match contents {
            BlockContents::Name => Vec::new(),
            BlockContents::Code => numbered_lines(subject.statements(block)),
        };
        block_nodes[block] = Some(drawing.add(DrawnNode::boxed(subject.block_name(block), lines).shaded(shade)));
    }
    let exit = drawing.add(DrawnNode::round("EXIT".to_owned()));
    for (block, body) in &subject.function.blocks {
        block_nodes[block] =
            body.outside_label().map(|label| drawing.add(DrawnNode::round(label.to_owned()))).or(block_nodes[block]);
    }
    let node = |block: Block| block_nodes[block].unwrap_or(exit);

    drawing.join(entry, node(Block::FIRST), EdgeKind::Down);
    for from in subject.blocks() {
        let mut successors = subject.graph.successors(from).to_vec();
        successors.sort_unstable();
        for to in successors {
            drawing.join(node(from), node(to), edge_kind(subject, &dominators, from, to));
            if let Terminator::Branch { yes, no, .. } = subject.function.blocks[from].terminator
                && yes != no
            {
                drawing.mark_last_edge(if to == yes { "true" } else { "false" });
            }
        }
        if returns(subject, from) {
            drawing.join(node(from), exit, EdgeKind::Down);
        }
    }
    // What follows a loop is drawn below all of it, as it is written.
    for (id, found) in loops.iter() {
        let exits = loops.exits(id, &subject.graph);
        for (_, after) in exits.filter(|&(from, to)| edge_kind(subject, &dominators, from, to) == EdgeKind::Down) {
            found.latches.iter().for_each(|&latch| drawing.keep_above(node(latch), node(after)));
        }
    }
    drawing
}

fn numbered_lines(statements: &[NumberedStatement]) -> Vec<String> {
    let digits = statements.iter().map(|statement| statement.number.to_string().len()).max().unwrap_or(0);
    statements.iter().map(|statement| format!("{:>digits$}  {statement}", statement.number)).collect()
}

/// Edges go down in reverse postorder. Blocks that cannot be reached stand above the rest, in program order.
fn edge_kind(subject: &Subject, dominators: &Dominators, from: Block, to: Block) -> EdgeKind {
    let graph = &subject.graph;
    let order = |block| (graph.is_reachable(block), graph.rank(block), block);
    if graph.is_reachable(from) && dominators.dominates(to, from) {
        EdgeKind::Back
    } else if order(to) <= order(from) {
        EdgeKind::Up
    } else {
        EdgeKind::Down
    }
}
