//! Writes graphs in Graphviz's dot language.

use cranelift_entity::EntityRef;

use super::{DrawnNode, DrawnNodeId, Edge, EdgeKind, Graph, NodeShape};

/// One dot graph, with a cluster for each of `graphs` under its caption.
pub fn dot(graphs: &[(String, &Graph)]) -> String {
    let mut text = "digraph {\n  node [shape=box, style=\"rounded,filled\", fontname=monospace];\n".to_owned();
    for (number, (caption, graph)) in graphs.iter().enumerate() {
        let name = |node: DrawnNodeId| format!("g{number}n{}", node.index());
        text += &format!("  subgraph cluster_{number} {{\n    label=\"{}\";\n", escaped(caption));
        for (id, node) in &graph.nodes {
            text += &format!("    {} [{}];\n", name(id), node_attributes(node));
        }
        for &Edge { from, to, kind, mark } in &graph.edges {
            let label = mark.map(|mark| format!(" [label={mark}]")).unwrap_or_default();
            text += &format!("    {} -> {}{}{label};\n", name(from), name(to), edge_attributes(kind));
        }
        text += "  }\n";
    }
    text + "}\n"
}

fn node_attributes(DrawnNode { title, shape, shade }: &DrawnNode) -> String {
    let (lines, line_end, order) = match shape {
        NodeShape::Box { lines } => (lines, "\\l", ""),
        NodeShape::Round { notes } => (notes, "\\n", ", ordering=out"),
    };
    let lines = [title].into_iter().chain(lines).filter(|line| !line.is_empty());
    let label: String = lines.map(|line| escaped(line) + line_end).collect();
    let (_, colour) = shade.class_and_colour();
    format!("label=\"{label}\", fillcolor=\"{colour}\"{order}")
}

fn edge_attributes(kind: EdgeKind) -> &'static str {
    match kind {
        EdgeKind::Down | EdgeKind::Up => "",
        EdgeKind::Back => " [style=dashed, color=\"#c2410c\"]",
        EdgeKind::Mutual => " [dir=none]",
    }
}

/// Graphviz reads entities such as `&lt;` even in a quoted label.
fn escaped(text: &str) -> String {
    text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;")
}
