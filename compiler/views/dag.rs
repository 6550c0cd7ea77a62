//! Each block's DAG as built, the working, and the block reassembled.

use serde_json::{Value, json};

use super::Subject;
use super::sheet::{Sheet, edge, node, table};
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
    let (mut rows, mut nodes) = (Vec::new(), Vec::new());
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
        let style = format!(
            "peripheries={} style={}",
            1 + u8::from(is_output),
            if killer.is_some() || is_dead { "dashed" } else { "solid" }
        );
        sheet.dot += &node(&format!("{block} {id}"), format!("{op}  {}", labels.join(", ")).trim_end(), &style);
        sheet.dot.extend(children.iter().map(|child| edge(&format!("{block} {id}"), &format!("{block} {child}"), "")));
        let child_names: Vec<String> = children.iter().map(|child| format!("n{child}")).collect();
        rows.push(vec![format!("n{id}"), op.clone(), child_names.join(" "), labels.join(", "), marks]);
        nodes.push(json!({ "id": id, "op": op, "children": children, "labels": labels, "killed": killer.is_some(), "killed_by": killer, "output": is_output }));
    }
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
