//! Lays out a graph with no direction: its nodes on a circle, and its edges as chords.

use std::f32::consts::TAU;

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap};

use super::{Area, Heading, Layout, MARGIN, Route, Size, Station};
use crate::views::drawing::{DrawnNodeId, Graph};

const GAP: f32 = 12.0;

pub fn lay_out(graph: &Graph, sizes: &PrimaryMap<DrawnNodeId, Size>) -> Layout {
    let room = sizes.values().map(|size| size.width).fold(0.0, f32::max) + GAP;
    // Each node gets a share of the circle that goes by its width.
    let (mut places, mut circumference) = (SecondaryMap::<DrawnNodeId, f32>::new(), 0.0);
    for (node, size) in sizes {
        places[node] = circumference + size.width / 2.0;
        circumference += size.width + GAP;
    }
    let (radius, top) = ((circumference / TAU).max(1.5 * room), places[DrawnNodeId::new(0)]);
    let middle = radius + room / 2.0 + MARGIN;
    let centre = |node: DrawnNodeId| {
        let (sine, cosine) = (TAU * (places[node] - top) / circumference).sin_cos();
        Station { x: middle + radius * sine, y: middle - radius * cosine, heading: Heading::Down }
    };
    let mut areas = SecondaryMap::new();
    for (node, &size) in sizes {
        areas[node] = Area { centre: centre(node).x, top: centre(node).y - size.height / 2.0, size };
    }
    let chords =
        graph.edges.iter().map(|edge| Route { stations: vec![centre(edge.from), centre(edge.to)], arrives: false });
    Layout { size: Size { width: 2.0 * middle, height: 2.0 * middle }, areas, routes: chords.collect() }
}
