//! Graphs to be looked at: as dot for Graphviz, or laid out here and drawn as SVG.

mod layout;
mod svg;

pub use svg::{STYLE, inline_svg, svg_file};

#[derive(Default)]
pub struct Graph {
    pub title: String,
    nodes: Vec<Node>,
    edges: Vec<Edge>,
}

struct Node {
    /// The first is its name.
    lines: Vec<String>,
    /// A class of `drawing.css`, or nothing.
    class: &'static str,
}

#[derive(Clone, Copy)]
struct Edge {
    from: usize,
    to: usize,
    kind: EdgeKind,
}

/// With those that point up turned round, a graph's edges must make no cycle but from a node to itself.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum EdgeKind {
    Down,
    Up,
    /// A loop's back edge, which points up.
    Back,
    /// From a store or call down to a load that it kills.
    Kills,
    /// It has no direction. A graph of these is drawn in a ring.
    Mutual,
}

impl Graph {
    pub fn titled(title: String) -> Graph {
        Graph { title, ..Graph::default() }
    }

    pub fn node(&mut self, lines: Vec<String>, class: &'static str) -> usize {
        self.nodes.push(Node { lines, class });
        self.nodes.len() - 1
    }

    pub fn edge(&mut self, from: usize, to: usize, kind: EdgeKind) {
        self.edges.push(Edge { from, to, kind });
    }
}

/// One dot graph, with a cluster for each of `graphs`.
pub fn dot(graphs: &[Graph]) -> String {
    let escaped = |text: &str| text.replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
    let mut text = "digraph {\n  node [shape=box, style=\"rounded,filled\", fontname=monospace];\n".to_owned();
    for (number, graph) in graphs.iter().enumerate() {
        text += &format!("  subgraph cluster_{number} {{\n    label=\"{}\";\n", escaped(&graph.title));
        for (at, node) in graph.nodes.iter().enumerate() {
            let label: String = node.lines.iter().map(|line| escaped(line) + "\\l").collect();
            let fill = match node.class {
                "loop1" | "output" => "#e6f0ff",
                "loop2" => "#cadeff",
                "loop3" => "#adcbff",
                "shared" => "#dcf5e2",
                "killed" => "#ffe2e0",
                "dead" => "#dddddd",
                _ => "white",
            };
            text += &format!("    g{number}n{at} [label=\"{label}\", fillcolor=\"{fill}\"];\n");
        }
        for &Edge { from, to, kind } in &graph.edges {
            let style = match kind {
                EdgeKind::Down | EdgeKind::Up => "",
                EdgeKind::Back => " [style=dashed, color=\"#c2410c\"]",
                EdgeKind::Kills => " [style=dotted, color=red, label=kills]",
                EdgeKind::Mutual => " [dir=none]",
            };
            text += &format!("    g{number}n{from} -> g{number}n{to}{style};\n");
        }
        text += "  }\n";
    }
    text + "}\n"
}
