//! The view `ershov`: each expression's tree, labelled with the registers that its nodes need. The working is the rule
//! that gives each label.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;
use serde::Serialize;

use crate::opt::dag::{self, Dag, ErshovNumbers, NodeId, NodeKind};
use crate::tac::{Block, Op, Operand};
use crate::views::Detail;
use crate::views::code::operation::Operation;
use crate::views::drawing::{self, Arrangement, EdgeKind, Graph};
use crate::views::sheet::{Part, Sheet, listed};
use crate::views::subject::Subject;
use crate::views::table::Table;

#[derive(Serialize)]
pub struct Trees {
    trees: Vec<ExpressionTree>,
    #[serde(skip)]
    detail: Detail,
}

#[derive(Serialize)]
struct ExpressionTree {
    block: String,
    /// The statement at its root.
    statement: String,
    label: u32,
    /// In the order of evaluation, so the root is the last.
    nodes: Vec<TreeNodeRow>,
    #[serde(skip)]
    graph: Graph,
}

#[derive(Serialize)]
struct TreeNodeRow {
    /// From 1.
    id: usize,
    op: String,
    /// From left to right.
    children: Vec<usize>,
    label: u32,
    /// The name that the code assigns it to.
    name: Option<String>,
}

impl Trees {
    pub fn of(subject: &Subject, detail: Detail) -> Trees {
        let mut trees = Vec::new();
        for study in dag::study(subject.program, subject.function, subject.settings.optimizer().output).blocks {
            let dag = &study.as_built;
            let numbers = ErshovNumbers::of(dag, |name| subject.function.is_temporary(name));
            let mut inner = EntitySet::new();
            for op in dag.nodes.values().filter_map(|node| node.op()) {
                op.for_each_operand(|operand| inner.extend(numbers.subexpression(operand)));
            }
            let has_operands = |op: &Op| !matches!(op, Op::Call(call) if call.arguments.is_empty());
            for (root, _) in
                dag.nodes.iter().filter(|&(id, node)| node.op().is_some_and(has_operands) && !inner.contains(id))
            {
                let builder = TreeBuilder {
                    subject,
                    block: study.block,
                    dag,
                    numbers: &numbers,
                    nodes: Vec::new(),
                    ids: FxHashMap::default(),
                };
                trees.push(builder.tree(root));
            }
        }
        Trees { trees, detail }
    }
}

struct TreeBuilder<'a> {
    subject: &'a Subject<'a>,
    block: Block,
    dag: &'a Dag,
    numbers: &'a ErshovNumbers,
    nodes: Vec<TreeNodeRow>,
    /// A common subexpression is listed once.
    ids: FxHashMap<NodeId, usize>,
}

impl TreeBuilder<'_> {
    fn tree(mut self, root: NodeId) -> ExpressionTree {
        self.add_inner(root);
        let statement = self.subject.statements(self.block)[self.dag.nodes[root].made_by].text.clone();
        let mut graph = Graph::new(Arrangement::FromRoots);
        let draw = |node: &TreeNodeRow| {
            drawing::DrawnNode::annotated(
                node.op.clone(),
                vec![node.label.to_string(), node.name.clone().unwrap_or_default()],
            )
        };
        let drawn: Vec<_> = self.nodes.iter().map(|node| graph.add(draw(node))).collect();
        for node in self.nodes.iter().rev() {
            node.children.iter().for_each(|child| graph.join(drawn[node.id - 1], drawn[child - 1], EdgeKind::Down));
        }
        graph.part = Some(statement.clone());
        ExpressionTree {
            block: self.subject.block_name(self.block),
            statement,
            label: self.numbers.of_node(root),
            nodes: self.nodes,
            graph,
        }
    }

    fn add_inner(&mut self, id: NodeId) -> usize {
        if let Some(&known) = self.ids.get(&id) {
            return known;
        }
        let node = &self.dag.nodes[id];
        let op = node.op().expect("a subexpression is an inner node");
        let mut operands = Vec::new();
        op.for_each_argument(|operand| operands.push(operand));
        let mut order: Vec<usize> = (0..operands.len()).collect();
        order.sort_by_key(|&at| std::cmp::Reverse(self.numbers.of_operand(operands[at])));
        let mut children = vec![0; operands.len()];
        for at in order {
            children[at] = match self.numbers.subexpression(operands[at]) {
                Some(inner) => self.add_inner(inner),
                None => self.add(self.leaf_text(operands[at]), Vec::new(), 1, None),
            };
        }
        let written = &self.subject.function.blocks[self.block].statements[node.made_by].op;
        let mut operator = Operation::of(self.subject, op, written).operator;
        if op.access().is_some_and(|access| access.index.as_int() == Some(0)) {
            operator = operator.replace("[]", "[0]");
        }
        let added = self.add(
            operator,
            children,
            self.numbers.of_node(id),
            node.first_label.map(|name| self.subject.spell(name)),
        );
        self.ids.insert(id, added);
        added
    }

    fn leaf_text(&self, operand: Operand) -> String {
        let Some(node) = operand.as_name().map(|node| &self.dag.nodes[node]) else {
            return self.subject.printer.operand(operand);
        };
        match node.kind {
            NodeKind::Leaf(name) | NodeKind::Reached(name) => self.subject.spell(name),
            _ => {
                // The first name that the value had may have another by now.
                let holders = self.dag.labels.iter().filter(|&&(_, value)| value == operand).map(|&(name, _)| name);
                let holder = holders.min_by_key(|&name| Some(name) != node.first_label).or(node.first_label);
                holder.map_or("?".to_owned(), |name| self.subject.spell(name))
            }
        }
    }

    fn add(&mut self, op: String, children: Vec<usize>, label: u32, name: Option<String>) -> usize {
        self.nodes.push(TreeNodeRow { id: self.nodes.len() + 1, op, children, label, name });
        self.nodes.len()
    }
}

impl ExpressionTree {
    fn rule(&self, node: &TreeNodeRow) -> String {
        let labels: Vec<u32> = node.children.iter().map(|child| self.nodes[child - 1].label).collect();
        match labels[..] {
            [] => "a leaf".to_owned(),
            [_] => "as its operand".to_owned(),
            [left, right] if left == right => format!("both operands need {left}, so one more"),
            [left, right] => format!(
                "the larger of {left} and {right}; the {} operand goes first",
                if left > right { "left" } else { "right" }
            ),
            _ => format!("of {}, the largest first, each while the earlier ones are held", listed(&labels)),
        }
    }
}

impl Sheet for Trees {
    fn parts(&self) -> Vec<Part> {
        let is_working = self.detail == Detail::Working;
        let part = |tree: &ExpressionTree| {
            let mut table =
                Table::new(["node", "op", "children", "name", "label"].into_iter().chain(is_working.then_some("rule")));
            for node in &tree.nodes {
                let children = node.children.iter().map(|child| format!("n{child}")).collect::<Vec<_>>().join(" ");
                let cells = [
                    format!("n{}", node.id),
                    node.op.clone(),
                    children,
                    node.name.clone().unwrap_or_default(),
                    node.label.to_string(),
                ];
                table.row(cells.into_iter().chain(is_working.then(|| tree.rule(node))));
            }
            let registers = if tree.label == 1 { "register" } else { "registers" };
            Part::table(table)
                .under(format!("{}, the tree of {}: {} {registers}", tree.block, tree.statement, tree.label))
        };
        if self.trees.is_empty() { vec![Part::text("no expressions\n")] } else { self.trees.iter().map(part).collect() }
    }

    fn graphs(&self) -> Vec<&Graph> {
        self.trees.iter().map(|tree| &tree.graph).collect()
    }
}
