//! The view `dag`: each block's DAG as built, and the block reassembled. The working is what each statement did to it.

use std::fmt;

use cranelift_entity::{EntityRef, EntitySet};
use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;

use crate::opt::dag::{self, Dag, EventKind, NodeId, NodeKind, Study};
use crate::tac::print::Printer;
use crate::tac::words::Spelled;
use crate::tac::{Name, Operand, Terminator};
use crate::views::Detail;
use crate::views::code::operation::Operation;
use crate::views::drawing::{self, Arrangement, EdgeKind, Graph, Shade};
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::Subject;
use crate::views::table::Table;

#[derive(Serialize)]
pub struct Dags {
    pub blocks: Vec<BlockDag>,
}

#[derive(Serialize)]
pub struct BlockDag {
    pub name: String,
    nodes: Vec<NodeRow>,
    #[serde(skip)]
    pub original: Vec<String>,
    pub reassembled: Vec<String>,
    /// For each statement of the original.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub working: Option<Vec<String>>,
    #[serde(skip)]
    pub graph: Graph,
}

#[derive(Default, Serialize)]
struct NodeRow {
    id: NodeNumber,
    op: String,
    children: Vec<NodeNumber>,
    labels: Vec<String>,
    killed: bool,
    killed_by: Option<NodeNumber>,
    output: bool,
    shared: bool,
    dead: bool,
    /// For the comparison that closes the block: its jump, as `if … goto L1`.
    #[serde(skip_serializing_if = "Option::is_none")]
    jump: Option<String>,
    /// Stores and calls keep their order.
    #[serde(skip)]
    is_essential: bool,
}

/// A node as the reader knows it: `n1`, `n2`, ...
#[derive(Clone, Copy, Default, Serialize)]
struct NodeNumber(usize);

impl NodeNumber {
    fn index(self) -> usize {
        self.0 - 1
    }
}

impl fmt::Display for NodeNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "n{}", self.0)
    }
}

impl Dags {
    pub fn of(subject: &Subject, detail: Detail) -> Dags {
        let mut studies = dag::study(subject.program, subject.function, subject.settings.optimizer().output);
        for study in &studies.blocks {
            studies.function.blocks[study.block] = study.reassembled.clone();
        }
        let printer = subject.printer_for(&studies.function);
        let block_dag = |study| ShownNodes::of(subject, study).block_dag(&printer, detail);
        Dags { blocks: studies.blocks.iter().map(block_dag).collect() }
    }
}

/// The nodes that are shown. The optimizer needs none for a constant, and has a leaf for every name that a pointer may
/// reach. Here a leaf is a constant or a name that something reads, and comes just before its first reader.
struct ShownNodes<'a> {
    subject: &'a Subject<'a>,
    study: &'a Study,
    dag: &'a Dag,
    /// Each name that the block assigns, with its value.
    labels: Vec<(Name, Operand)>,
    values: Vec<Operand>,
    numbers: FxHashMap<Operand, NodeNumber>,
}

impl<'a> ShownNodes<'a> {
    fn of(subject: &'a Subject<'a>, study: &'a Study) -> ShownNodes<'a> {
        let (dag, (labels, values, numbers)) = (&study.as_built, Default::default());
        let mut shown = ShownNodes { subject, study, dag, labels, values, numbers };
        let mut last_values = FxHashMap::default();
        let mut read = EntitySet::new();
        for (id, node) in &dag.nodes {
            if let Some(operation) = shown.operation(id) {
                operation.operands.iter().for_each(|&operand| shown.add(operand));
            }
            if let NodeKind::Inner(_) | NodeKind::Result(_) = node.kind {
                shown.add(id.into());
            }
        }
        shown.jump_operands().into_iter().for_each(|operand| shown.add(operand));
        read.extend(shown.values.iter().filter_map(|value| value.as_name()));
        for event in &dag.events {
            if let EventKind::Labelled(name, value) = event.kind {
                last_values.insert(name, value);
            }
        }
        for &(name, value) in &dag.labels {
            // That a pointer may have changed the name since is of no interest unless it is read again.
            let is_unread = |node: NodeId| {
                matches!(dag.nodes[node].kind, NodeKind::Reached(own) if own == name) && !read.contains(node)
            };
            let value = if value.as_name().is_some_and(is_unread) { last_values[&name] } else { value };
            shown.add(value);
            shown.labels.push((name, value));
        }
        shown
    }

    fn add(&mut self, value: Operand) {
        self.numbers.entry(value).or_insert_with(|| {
            self.values.push(value);
            NodeNumber(self.values.len())
        });
    }

    fn operation(&self, id: NodeId) -> Option<Operation> {
        let node = &self.dag.nodes[id];
        let op = node.op()?;
        Some(Operation::of(
            self.subject,
            op,
            &self.subject.function.blocks[self.study.block].statements[node.made_by].op,
        ))
    }

    /// What the closing jump reads.
    fn jump_operands(&self) -> Vec<Operand> {
        let mut operands = Vec::new();
        match self.dag.terminator {
            Terminator::Branch { test, .. } if self.subject.is_unknown(test) => {}
            Terminator::Branch { test, .. } if test.is_bare() => operands.push(test.left),
            ref other => other.for_each_operand(|operand| operands.push(operand)),
        }
        operands
    }

    /// `reassembled` prints the function with its blocks reassembled.
    fn block_dag(&self, reassembled: &Printer, detail: Detail) -> BlockDag {
        let (subject, block, body) = (self.subject, self.study.block, &self.study.reassembled);
        let mut nodes = self.nodes();
        let jump = self.jump_node();
        let mut graph = draw(nodes.iter().chain(&jump));
        graph.part = Some(subject.block_name(block));
        nodes.extend(jump.filter(|jump| jump.jump.is_some()));
        let statements = body.statements.iter().map(|statement| reassembled.statement(statement));
        BlockDag {
            name: subject.block_name(block),
            nodes,
            original: subject.statements(block).iter().map(|statement| statement.text.clone()).collect(),
            reassembled: statements
                .chain(body.terminator.is_statement().then(|| reassembled.terminator(block)))
                .collect(),
            working: (detail == Detail::Working).then(|| self.working()),
            graph,
        }
    }

    fn nodes(&self) -> Vec<NodeRow> {
        let (subject, dag) = (self.subject, self.dag);
        let is_output = |(name, _): &(Name, Operand)| self.study.live_out.contains(name);
        let uses = dag.count_uses(&dag.labels.iter().copied().filter(is_output).collect::<Vec<_>>());
        let mut shared = EntitySet::new();
        for event in &dag.events {
            if let EventKind::Shared(node) = event.kind {
                shared.insert(node);
            }
        }
        let unlabelled = |&value: &Operand| {
            let leaf = |op| NodeRow { id: self.numbers[&value], op, ..NodeRow::default() };
            let Some(id) = value.as_name() else { return leaf(subject.printer.operand(value)) };
            let node = &dag.nodes[id];
            let bare = match (&node.kind, self.operation(id)) {
                (_, Some(Operation { operator, operands, .. })) => NodeRow {
                    children: operands.iter().map(|child| self.numbers[child]).collect(),
                    dead: !node.is_needed(uses[id.index()]),
                    ..leaf(operator)
                },
                (&NodeKind::Leaf(name), _) => leaf(subject.spell(name) + "₀"),
                (&NodeKind::Reached(name), _) => leaf(subject.spell(name) + "?"),
                (&NodeKind::Result(first), _) => {
                    NodeRow { children: vec![self.numbers[&first.into()]], ..leaf("result".to_owned()) }
                }
                (NodeKind::Inner(_), None) => unreachable!("an inner node has an operation"),
            };
            let killed_by = node.killed_by.map(|killer| self.numbers[&killer.into()]);
            NodeRow {
                killed: killed_by.is_some(),
                killed_by,
                shared: shared.contains(id),
                is_essential: node.is_essential,
                ..bare
            }
        };
        let mut nodes: Vec<NodeRow> = self.values.iter().map(unlabelled).collect();
        let held: FxHashMap<_, _> = self.labels.iter().copied().collect();
        for name in subject.sorted(held.keys().copied()) {
            let node = &mut nodes[self.numbers[&held[&name]].index()];
            node.labels.push(subject.spell(name));
            node.output |= self.study.live_out.contains(&name);
        }
        nodes
    }

    /// A closing comparison is a node. Any other jump that reads a value is only drawn, so that the value has a user.
    fn jump_node(&self) -> Option<NodeRow> {
        let (op, jump) = match self.dag.terminator {
            Terminator::Branch { test, .. } if !test.is_bare() => {
                let written = &self.subject.statements(self.study.block).last()?.text;
                let (keyword, target) = (written.split(' ').next()?, written.rsplit_once(" goto ")?.1);
                (test.relation.word(), Some(format!("{keyword} … goto {target}")))
            }
            Terminator::Branch { .. } => ("if", None),
            Terminator::Switch(_) => ("switch", None),
            _ => ("return", None),
        };
        let children: Vec<NodeNumber> = self.jump_operands().iter().map(|value| self.numbers[value]).collect();
        let id = NodeNumber(self.values.len() + 1);
        (!children.is_empty()).then(|| NodeRow { id, op: op.to_owned(), children, jump, ..NodeRow::default() })
    }

    /// What each statement did to the DAG as built, and then the rules that the algebra applied to it.
    fn working(&self) -> Vec<String> {
        let number = |node: NodeId| self.numbers.get(&node.into());
        let mut steps = vec![Vec::new(); self.subject.statements(self.study.block).len()];
        // A leaf is made by the first statement that reads it.
        let mut made = FxHashSet::default();
        let mut make =
            |value| self.numbers.get(&value).filter(|_| made.insert(value)).map(|node| format!("make {node}"));
        for event in &self.dag.events {
            let step = match event.kind {
                EventKind::Made(node)
                    if matches!(self.dag.nodes[node].kind, NodeKind::Leaf(_) | NodeKind::Reached(_)) =>
                {
                    None
                }
                EventKind::Made(node) => {
                    let operands = self.operation(node).into_iter().flat_map(|operation| operation.operands);
                    steps[event.at].extend(operands.filter_map(&mut make));
                    make(node.into())
                }
                EventKind::Shared(node) => number(node).map(|node| format!("{node} is there already")),
                EventKind::Killed { load, by } => {
                    number(by).zip(number(load)).map(|(by, load)| format!("{by} kills {load}"))
                }
                EventKind::Labelled(name, held) => {
                    steps[event.at].extend(make(held));
                    Some(format!("label {} with {}", self.value_text(held), self.subject.spell(name)))
                }
                EventKind::Applied(_) | EventKind::Forwarded => None,
            };
            steps[event.at].extend(step);
        }
        if let Some((last, jump)) = steps.last_mut().zip(self.jump_node()) {
            last.extend(self.jump_operands().into_iter().filter_map(make));
            last.push(format!("make {}", jump.id));
        }
        for event in &self.study.simplified.events {
            match event.kind {
                EventKind::Applied(rule) => steps[event.at].push(format!("rule: {rule}")),
                EventKind::Forwarded => steps[event.at].push("rule: the cell's contents are known".to_owned()),
                _ => {}
            }
        }
        steps.iter().map(|steps| steps.join("; ")).collect()
    }

    /// A value that was only copied, and then lost its label again, has no node to go by.
    fn value_text(&self, value: Operand) -> String {
        match (self.numbers.get(&value), value.as_name().map(|node| &self.dag.nodes[node].kind)) {
            (Some(number), _) => number.to_string(),
            (None, Some(&(NodeKind::Leaf(name) | NodeKind::Reached(name)))) => {
                format!("the value of {}", self.subject.spell(name))
            }
            _ => self.subject.printer.operand(value),
        }
    }
}

impl NodeRow {
    /// From the most to the least telling.
    fn marks(&self) -> impl Iterator<Item = (Shade, String)> {
        let killed = self.killed_by.map(|killer| (Shade::Killed, format!("killed by {killer}")));
        let marks = [
            (self.dead, Shade::Dead, "dead"),
            (self.shared, Shade::Shared, "shared"),
            (self.output, Shade::Output, "output"),
        ];
        let marks = marks.into_iter().filter(|&(holds, ..)| holds).map(|(_, shade, word)| (shade, word.to_owned()));
        killed.into_iter().chain(marks).chain(self.jump.clone().map(|jump| (Shade::Plain, jump)))
    }

    fn remarks(&self) -> String {
        self.marks().map(|(_, remark)| remark).collect::<Vec<_>>().join(", ")
    }

    /// The colour tells most marks. A drawing spells out only what it does not.
    fn drawn(&self) -> drawing::DrawnNode {
        let shade = self.marks().next().map_or(Shade::Plain, |(shade, _)| shade);
        let names = self.jump.clone().unwrap_or_else(|| self.labels.join(", "));
        let remark = match self.marks().next() {
            Some((Shade::Killed | Shade::Dead | Shade::Shared, remark)) => format!("{} {remark}", self.id),
            _ => self.id.to_string(),
        };
        drawing::DrawnNode::annotated(self.op.clone(), vec![names, remark]).shaded(shade)
    }
}

fn draw<'a>(nodes: impl Iterator<Item = &'a NodeRow>) -> Graph {
    let (mut graph, mut drawn, mut last_effect) = (Graph::new(Arrangement::FromLeaves), Vec::new(), None);
    for node in nodes {
        let parent = graph.add(node.drawn());
        drawn.push(parent);
        node.children.iter().for_each(|child| graph.join(parent, drawn[child.index()], EdgeKind::Down));
        // A later store or call stands no lower than an earlier one.
        if let Some(earlier) = node.is_essential.then(|| last_effect.replace(parent)).flatten() {
            graph.keep_above(parent, earlier);
        }
    }
    graph
}

impl Sheet for Dags {
    fn parts(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        for block in &self.blocks {
            let mut nodes = Table::new(["node", "op", "children", "labels", ""]);
            for node in &block.nodes {
                let children = node.children.iter().map(NodeNumber::to_string).collect::<Vec<_>>().join(" ");
                nodes.row([&node.id.to_string(), &node.op, &children, &node.labels.join(", "), &node.remarks()]);
            }
            parts.push(Part::table(nodes).under(&block.name));
            parts.extend(block.working.iter().map(|working| {
                Part::table(Table::side_by_side(&[("statement", &block.original), ("working", working)]))
            }));
            parts.push(Part::table(Table::side_by_side(&[
                ("original", &block.original),
                ("reassembled", &block.reassembled),
            ])));
        }
        parts
    }

    fn graphs(&self) -> Vec<&Graph> {
        self.blocks.iter().map(|block| &block.graph).collect()
    }
}
