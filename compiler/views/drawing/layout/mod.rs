//! Places a graph's nodes and routes its edges. All but a [`ring`] are drawn in layers, by Sugiyama's method:
//!
//! 1. [`layers`] puts each node below all that point down to it, and gives a long edge a waypoint in each layer;
//! 2. [`order`] sorts each layer so that few edges cross;
//! 3. [`spread`] moves each item as near to its neighbours as those beside it allow;
//! 4. [`routes`] leads each edge through its waypoints, so that none runs through a node.

mod layers;
mod order;
mod ring;
mod routes;
mod spread;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use unicode_width::UnicodeWidthStr;

use self::layers::Layers;
use super::{Arrangement, DrawnNode, DrawnNodeId, Graph, NodeShape, clipped};

/// Of the font in `drawing.css`.
const CHARACTER_WIDTH: f32 = 7.25;
pub const LINE_HEIGHT: f32 = 16.0;
pub const PADDING: f32 = 8.0;
/// Between a round node and its notes.
pub const NOTE_GAP: f32 = 5.0;
const ROUND_HEIGHT: f32 = 28.0;
const MARGIN: f32 = 14.0;

pub struct Layout {
    pub size: Size,
    pub areas: SecondaryMap<DrawnNodeId, Area>,
    /// For each edge, in order.
    pub routes: Vec<Route>,
}

#[derive(Clone, Copy, Default)]
pub struct Size {
    pub width: f32,
    pub height: f32,
}

#[derive(Clone, Copy, Default)]
pub struct Area {
    pub centre: f32,
    pub top: f32,
    pub size: Size,
}

pub struct Route {
    /// At least two.
    pub stations: Vec<Station>,
    /// Whether it goes all the way to its target, and does not end by joining another edge that goes there.
    pub arrives: bool,
}

/// A point that an edge passes vertically.
#[derive(Clone, Copy)]
pub struct Station {
    pub x: f32,
    pub y: f32,
    pub heading: Heading,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Heading {
    Down,
    Up,
}

impl Layout {
    pub fn of(graph: &Graph) -> Layout {
        let sizes: PrimaryMap<DrawnNodeId, Size> = graph.nodes.values().map(DrawnNode::size).collect();
        match graph.arrangement {
            Arrangement::Ring => ring::lay_out(graph, &sizes),
            Arrangement::FromRoots | Arrangement::FromLeaves => {
                let mut layers = Layers::of(graph, &sizes);
                order::sort(&mut layers);
                if graph.edges.iter().all(|edge| graph.is_tree_edge(edge)) {
                    order::sift(&mut layers);
                }
                spread::place(&mut layers);
                routes::finish(graph, &sizes, &layers)
            }
        }
    }
}

impl Area {
    pub fn left(self) -> f32 {
        self.centre - self.size.width / 2.0
    }

    fn bottom(self) -> f32 {
        self.top + self.size.height
    }
}

impl DrawnNode {
    fn size(&self) -> Size {
        let title_width = text_width(&self.title);
        match &self.shape {
            NodeShape::Box { lines } => Size {
                width: title_width.max(widest(lines)) + 2.0 * PADDING,
                height: (1 + lines.len()) as f32 * LINE_HEIGHT + PADDING,
            },
            NodeShape::Round { .. } => {
                Size { width: (title_width + 2.0 * PADDING).max(ROUND_HEIGHT), height: ROUND_HEIGHT }
            }
        }
    }

    /// The room that its notes take, to the right of it.
    pub(super) fn overhang(&self) -> f32 {
        match &self.shape {
            NodeShape::Round { notes } if !notes.is_empty() => NOTE_GAP + widest(notes),
            _ => 0.0,
        }
    }
}

pub fn text_width(line: &str) -> f32 {
    clipped(line).width() as f32 * CHARACTER_WIDTH
}

fn widest(lines: &[String]) -> f32 {
    lines.iter().map(|line| text_width(line)).fold(0.0, f32::max)
}

#[cfg(test)]
mod tests {
    use fastrand::Rng;

    use super::*;
    use crate::views::drawing::EdgeKind;

    fn random_graph(random: &mut Rng) -> Graph {
        let mut graph = Graph::new(if random.bool() { Arrangement::FromRoots } else { Arrangement::FromLeaves });
        let lines = |random: &mut Rng| vec!["x".repeat(random.usize(..30)); random.usize(..5)];
        let nodes: Vec<DrawnNodeId> =
            (0..random.usize(1..25)).map(|_| graph.add(DrawnNode::boxed("B".to_owned(), lines(random)))).collect();
        for _ in 0..random.usize(..50) {
            let (from, to) = (random.usize(..nodes.len()), random.usize(..nodes.len()));
            graph.join(nodes[from], nodes[to], if from < to { EdgeKind::Down } else { EdgeKind::Back });
        }
        graph
    }

    /// The left, top, right and bottom.
    type Bounds = [f32; 4];

    fn overlap([left, top, right, bottom]: Bounds, other: Bounds) -> bool {
        left < other[2] && other[0] < right && top < other[3] && other[1] < bottom
    }

    #[test]
    fn no_node_is_cut_off_or_touched_by_another_node_or_a_passing_edge() {
        for seed in 0..300 {
            let graph = random_graph(&mut Rng::with_seed(seed));
            let layout = Layout::of(&graph);
            for (node, area) in layout.areas.iter() {
                let bounds = |area: &Area| [area.left(), area.top, area.left() + area.size.width, area.bottom()];
                let own @ [left, top, right, bottom] = bounds(area);
                assert!(left > 0.0 && top > 0.0 && right < layout.size.width && bottom < layout.size.height, "{seed}");
                let mut others = layout.areas.iter().filter(|&(other, _)| other != node);
                assert!(!others.any(|(_, other)| overlap(own, bounds(other))), "seed {seed}");
                let routes = graph.edges.iter().zip(&layout.routes).filter(|(edge, _)| edge.from != node);
                for &[from, to] in routes.flat_map(|(_, route)| route.stations.array_windows()) {
                    let stretch = [from.x.min(to.x), from.y.min(to.y), from.x.max(to.x), from.y.max(to.y)];
                    assert!(!overlap(own, stretch), "seed {seed}");
                }
            }
        }
    }
}
