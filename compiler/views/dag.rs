//! Each block's DAG as built, the working, and the block reassembled.

use serde_json::{Value, json};

use super::Subject;
use super::drawing::{EdgeKind, Graph};
use super::sheet::{Sheet, table};
use super::tables::operator;
use crate::opt::dag::{self, Dag, EventKind, NodeId, NodeKind, Study};
use crate::tac::print::Printer;
use crate::tac::{Function, Operand};

/// The nodes in the order made, with a leaf for each constant before its first use.
struct Picture<'a> {
    dag: &'a Dag,
    values: Vec<Operand>,
}

impl<'a> Picture<'a> {
    fn of(dag: &'a Dag) -> Picture<'a> {
        let mut values = Vec::new();
        let add_constant = |values: &mut Vec<Operand>, value: Operand| {
            values.extend((value.as_name().is_none() && !values.contains(&value)).then_some(value))
        };
        for (id, node) in &dag.nodes {
            if let NodeKind::Inner(op) = &node.kind {
                op.for_each_operand(|operand| add_constant(&mut values, operand));
            }
            values.push(id.into());
        }
        dag.labels.iter().for_each(|&(_, value)| add_constant(&mut values, value));
        Picture { dag, values }
    }

    fn id(&self, value: Operand) -> usize {
        1 + self.values.iter().position(|&known| known == value).expect("every value has a node")
    }

    /// The operator or leaf, and the children.
    fn shape(&self, value: Operand, subject: &Subject) -> (String, Vec<Operand>) {
        match value.as_name().map(|node| &self.dag.nodes[node].kind) {
            None => (subject.printer().operand(value), Vec::new()),
            Some(&NodeKind::Leaf(name)) => (format!("{}₀", subject.function.names[name]), Vec::new()),
            Some(&NodeKind::Reached(name)) => (format!("{}?", subject.function.names[name]), Vec::new()),
            Some(NodeKind::Inner(op)) => operator(op),
        }
    }
}

pub fn dags(subject: &Subject) -> Sheet {
    let mut studies = dag::study(subject.program, subject.function, subject.request.settings.optimizer().output);
    let mut sheet = Sheet::new(String::new(), Value::Null);
    let mut blocks = Vec::new();
    for study in &studies.blocks {
        studies.function.blocks[study.block] = study.reassembled.clone();
    }
    for study in &studies.blocks {
        let name = subject.function.block_name(study.block);
        sheet.text += &format!("{}{name}\n", if blocks.is_empty() { "" } else { "\n" });
        let nodes = draw(subject, study, &name, &mut sheet);
        if subject.request.steps {
            sheet.text += &format!("\n{}", table(&["statement", "working"], working(subject, study)));
        }
        let after = reassembled(subject, &studies.function, study);
        let before: Vec<String> = subject.statements(study.block).map(|(_, line)| line.text.clone()).collect();
        let row = |at: usize| [&before, &after].map(|lines| lines.get(at).cloned().unwrap_or_default()).to_vec();
        sheet.text +=
            &format!("\n{}", table(&["original", "reassembled"], (0..before.len().max(after.len())).map(row)));
        blocks.push(json!({ "name": name, "nodes": nodes, "reassembled": after }));
    }
    Sheet { json: json!({ "blocks": blocks }), ..sheet }
}

fn reassembled(subject: &Subject, function: &Function, study: &Study) -> Vec<String> {
    let printer = Printer::new(function, &subject.program.symbols);
    let jump = study.reassembled.terminator.is_statement().then(|| printer.terminator(study.block));
    study.reassembled.statements.iter().map(|statement| printer.statement(statement)).chain(jump).collect()
}

fn draw(subject: &Subject, study: &Study, block: &str, sheet: &mut Sheet) -> Vec<Value> {
    let (dag, picture) = (&study.as_built, Picture::of(&study.as_built));
    let outputs: Vec<_> = dag.labels.iter().copied().filter(|(name, _)| study.live_out.contains(name)).collect();
    let uses = dag.count_uses(&outputs);
    let (mut rows, mut nodes, mut graph) = (Vec::new(), Vec::new(), Graph::titled(block.to_owned()));
    for (id, &value) in (1..).zip(&picture.values) {
        let (op, children) = picture.shape(value, subject);
        let children: Vec<usize> = children.into_iter().map(|child| picture.id(child)).collect();
        let labels = subject.names(dag.labels.iter().filter(|&&(_, held)| held == value).map(|&(name, _)| name));
        let killer = value.as_name().and_then(|node| dag.nodes[node].killed_by).map(|killer| picture.id(killer.into()));
        let is_output = outputs.iter().any(|&(_, held)| held == value);
        let is_dead = !children.is_empty()
            && value.as_name().is_some_and(|node| !dag.nodes[node].is_needed(uses[node.as_u32() as usize]));
        let marks = [
            is_output.then(|| "output".to_owned()),
            is_dead.then(|| "dead".to_owned()),
            killer.map(|killer| format!("killed by n{killer}")),
        ];
        let marks = marks.into_iter().flatten().collect::<Vec<_>>().join(", ");
        let is_shared =
            dag.events.iter().any(|event| matches!(event.kind, EventKind::Shared(node) if value == node.into()));
        let classes = [(killer.is_some(), "killed"), (is_dead, "dead"), (is_shared, "shared"), (is_output, "output")];
        let operands: Vec<String> = children.iter().map(|child| format!("n{child}")).collect();
        let place = if operands.is_empty() { format!("n{id}") } else { format!("n{id}({})", operands.join(", ")) };
        let lines = [
            format!("{op}  {}", labels.join(", ")),
            place,
            if is_shared { "shared" } else { "" }.to_owned(),
            marks.clone(),
        ];
        let lines = lines.iter().filter(|line| !line.is_empty()).map(|line| line.trim_end().to_owned());
        let node = graph
            .node(lines.collect(), classes.into_iter().find_map(|(holds, class)| holds.then_some(class)).unwrap_or(""));
        children.iter().for_each(|child| graph.edge(node, child - 1, EdgeKind::Down));
        killer.into_iter().for_each(|killer| graph.edge(killer - 1, node, EdgeKind::Kills));
        rows.push(vec![format!("n{id}"), op.clone(), operands.join(" "), labels.join(", "), marks]);
        nodes.push(json!({ "id": id, "op": op, "children": children, "labels": labels, "killed": killer.is_some(), "killed_by": killer, "output": is_output }));
    }
    sheet.graphs.push(graph);
    sheet.text += &table(&["node", "op", "children", "labels", ""], rows);
    nodes
}

/// What each statement did to the DAG as built, and then the rules that the algebra applied to it.
fn working(subject: &Subject, study: &Study) -> Vec<Vec<String>> {
    let picture = Picture::of(&study.as_built);
    let named = |node: NodeId| format!("n{}", picture.id(node.into()));
    let built = study.as_built.events.iter().filter_map(|event| match event.kind {
        EventKind::Made(node) => Some((event.at, format!("make {}", named(node)))),
        EventKind::Shared(node) => Some((event.at, format!("{} is there already", named(node)))),
        EventKind::Killed { load, by } => Some((event.at, format!("{} kills {}", named(by), named(load)))),
        EventKind::Labelled(name, value) => Some((
            event.at,
            format!(
                "label {} with {}",
                value.as_name().map_or_else(|| subject.printer().operand(value), named),
                subject.function.names[name]
            ),
        )),
        _ => None,
    });
    let rules = study.simplified.events.iter().filter_map(|event| match event.kind {
        EventKind::Applied(rule) => Some((event.at, format!("rule: {rule}"))),
        EventKind::Forwarded => Some((event.at, "rule: the cell's contents are known".to_owned())),
        _ => None,
    });
    let events: Vec<(usize, String)> = built.chain(rules).collect();
    let of_statement = |at: usize| {
        events.iter().filter(|(own, _)| *own == at).map(|(_, text)| text.as_str()).collect::<Vec<_>>().join("; ")
    };
    subject
        .statements(study.block)
        .enumerate()
        .map(|(at, (_, line))| vec![line.text.clone(), of_statement(at)])
        .collect()
}
