//! Graphs to be looked at: as dot for Graphviz, or laid out here and drawn as SVG.

mod dot;
mod layout;
mod svg;

use cranelift_entity::{PrimaryMap, entity_impl};

pub use self::dot::dot;
pub use self::svg::{STYLE, inline_svg, svg_file};

/// One long string or `switch` must not make the whole drawing wide.
const LONGEST_LINE: usize = 72;

const COLOURS: [(&str, &str); 6] = [
    ("colour1", "#cadeff"),
    ("colour2", "#ffe3b3"),
    ("colour3", "#c9f0d4"),
    ("colour4", "#f3d1f4"),
    ("colour5", "#c5f0f0"),
    ("colour6", "#ffd0cc"),
];

#[derive(Default)]
pub struct Graph {
    /// The part of a function that it shows, unless that is all of it.
    pub part: Option<String>,
    arrangement: Arrangement,
    nodes: PrimaryMap<DrawnNodeId, DrawnNode>,
    edges: Vec<Edge>,
    /// Pairs of an upper and a lower node, with no edge drawn between them.
    stacked: Vec<(DrawnNodeId, DrawnNodeId)>,
}

#[derive(Clone, Copy, Default)]
pub enum Arrangement {
    /// In layers, with each node as high as it can be.
    #[default]
    FromRoots,
    /// In layers, with each root as low as it can be.
    FromLeaves,
    Ring,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct DrawnNodeId(u32);
entity_impl!(DrawnNodeId, "node");

pub struct DrawnNode {
    title: String,
    shape: NodeShape,
    shade: Shade,
}

enum NodeShape {
    /// The lines stand below the title.
    Box { lines: Vec<String> },
    /// The notes stand beside it. Its edges leave it from left to right in the order made, as operands must.
    Round { notes: Vec<String> },
}

#[derive(Clone, Copy)]
pub enum Shade {
    Plain,
    Loop {
        depth: u32,
    },
    Output,
    Shared,
    Killed,
    Dead,
    /// Of a graph colouring, from 1.
    Colour(u32),
}

#[derive(Clone, Copy)]
struct Edge {
    from: DrawnNodeId,
    to: DrawnNodeId,
    kind: EdgeKind,
    /// A word that stands where the edge starts.
    mark: Option<&'static str>,
}

/// With those that point up turned round, a graph's edges must make no cycle but from a node to itself.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub enum EdgeKind {
    Down,
    Up,
    /// A loop's back edge, which points up.
    Back,
    /// It has no direction, and belongs in a ring.
    Mutual,
}

impl EdgeKind {
    fn points_up(self) -> bool {
        matches!(self, EdgeKind::Up | EdgeKind::Back)
    }
}

impl Graph {
    pub fn new(arrangement: Arrangement) -> Graph {
        Graph { arrangement, ..Graph::default() }
    }

    pub fn add(&mut self, node: DrawnNode) -> DrawnNodeId {
        self.nodes.push(node)
    }

    pub fn join(&mut self, from: DrawnNodeId, to: DrawnNodeId, kind: EdgeKind) {
        self.edges.push(Edge { from, to, kind, mark: None });
    }

    pub fn mark_last_edge(&mut self, word: &'static str) {
        self.edges.last_mut().into_iter().for_each(|edge| edge.mark = Some(word));
    }

    /// Whether it is an edge of a tree or a DAG, and not of a flow graph.
    fn is_tree_edge(&self, edge: &Edge) -> bool {
        [edge.from, edge.to].iter().all(|&end| matches!(self.nodes[end].shape, NodeShape::Round { .. }))
    }

    pub fn keep_above(&mut self, upper: DrawnNodeId, lower: DrawnNodeId) {
        self.stacked.push((upper, lower));
    }
}

impl DrawnNode {
    pub fn boxed(title: String, lines: Vec<String>) -> DrawnNode {
        DrawnNode { title, shape: NodeShape::Box { lines }, shade: Shade::Plain }
    }

    pub fn round(title: String) -> DrawnNode {
        DrawnNode::annotated(title, Vec::new())
    }

    pub fn annotated(title: String, notes: Vec<String>) -> DrawnNode {
        DrawnNode { title, shape: NodeShape::Round { notes }, shade: Shade::Plain }
    }

    pub fn shaded(self, shade: Shade) -> DrawnNode {
        DrawnNode { shade, ..self }
    }
}

impl Shade {
    /// Its class in `drawing.css`, and its colour there.
    fn class_and_colour(self) -> (&'static str, &'static str) {
        match self {
            Shade::Plain => ("plain", "#ffffff"),
            Shade::Loop { depth: 1 } => ("loop1", "#e6f0ff"),
            Shade::Loop { depth: 2 } => ("loop2", "#cadeff"),
            Shade::Loop { .. } => ("loop3", "#adcbff"),
            Shade::Output => ("output", "#cadeff"),
            Shade::Shared => ("shared", "#dcf5e2"),
            Shade::Killed => ("killed", "#ffe2e0"),
            // Two neighbours must not look alike, so the later colours go by their numbers alone.
            Shade::Colour(number) => {
                COLOURS.get(number as usize - 1).copied().unwrap_or(Shade::Plain.class_and_colour())
            }
            Shade::Dead => ("dead", "#f1f3f7"),
        }
    }
}

/// As much of a line as is drawn.
fn clipped(line: &str) -> String {
    match line.char_indices().nth(LONGEST_LINE) {
        Some((end, _)) => format!("{}…", &line[..end]),
        None => line.to_owned(),
    }
}
