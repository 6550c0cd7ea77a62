//! Stacks the layers, and leads each edge from a *port* at its source's bottom to one at its target's top.

use std::ops::{Range, RangeInclusive};

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::layers::{Layers, Way};
use super::{Area, Heading, Layout, MARGIN, PADDING, Route, Size, Station};
use crate::views::drawing::{DrawnNodeId, Edge, Graph, NodeShape};

/// Between two layers. It grows with the way that edges go sideways in it, so that they do not lie flat.
const LAYER_GAP: RangeInclusive<f32> = 34.0..=90.0;
const LEAST_SLOPE: f32 = 0.25;
/// The height that an edge takes to turn round.
const TURN_HEIGHT: f32 = 25.0;
/// The share of a node's width over which its ports lie.
const PORT_SPAN: f32 = 0.75;

pub fn finish(graph: &Graph, sizes: &PrimaryMap<DrawnNodeId, Size>, layers: &Layers) -> Layout {
    let bands = bands(sizes, layers);
    let mut areas = SecondaryMap::new();
    for (node, &size) in sizes {
        let item = &layers.items[node.into()];
        areas[node] = Area { centre: item.x, top: bands[item.layer].start, size };
    }
    let router = Router { graph, layers, bands: &bands, areas: &areas };
    // Each end in turn moves toward the other.
    let centres: Vec<f32> = graph.edges.iter().map(|edge| areas[edge.to].centre).collect();
    let entries = router.entries(&router.exits(&centres));
    let ends = router.exits(&entries).into_iter().zip(entries);
    let edges = graph.edges.iter().zip(&layers.ways);
    let routes = edges.zip(ends).map(|((edge, way), (exit, entry))| router.route(edge, way, exit, entry)).collect();
    let width = layers.items.values().map(|item| item.x + item.right).fold(0.0, f32::max) + MARGIN;
    Layout { size: Size { width, height: bands.last().map_or(0.0, |last| last.end + TURN_HEIGHT) }, areas, routes }
}

/// From the top to the bottom of each layer.
fn bands(sizes: &PrimaryMap<DrawnNodeId, Size>, layers: &Layers) -> Vec<Range<f32>> {
    let mut heights = vec![0.0; layers.rows.len()];
    for (node, size) in sizes {
        let height = &mut heights[layers.items[node.into()].layer];
        *height = size.height.max(*height);
    }
    let (mut bands, mut top) = (Vec::new(), TURN_HEIGHT);
    for (layer, height) in heights.into_iter().enumerate() {
        bands.push(top..top + height);
        top += height + gap_below(layer, layers);
    }
    bands
}

fn gap_below(layer: usize, layers: &Layers) -> f32 {
    let items = |layer: usize| layers.rows.get(layer).into_iter().flatten().map(|&id| &layers.items[id]);
    let runs = items(layer).flat_map(|item| item.below.iter().map(|&lower| (layers.items[lower].x - item.x).abs()));
    let turns =
        [layer, layer + 1].into_iter().filter(|&layer| items(layer).any(|item| !item.beside.is_empty())).count();
    let wanted = (runs.fold(0.0, f32::max) * LEAST_SLOPE).max(turns as f32 * TURN_HEIGHT);
    wanted.clamp(*LAYER_GAP.start(), *LAYER_GAP.end()).round()
}

struct Router<'a> {
    graph: &'a Graph,
    layers: &'a Layers,
    bands: &'a [Range<f32>],
    areas: &'a SecondaryMap<DrawnNodeId, Area>,
}

/// For each node, the indices of the edges at one side of it, each with the x that it would like its port at.
type PreferredPorts = SecondaryMap<DrawnNodeId, Vec<(usize, f32)>>;

impl Router<'_> {
    /// The x at which each edge leaves its source.
    fn exits(&self, entries: &[f32]) -> Vec<f32> {
        let mut preferences = PreferredPorts::new();
        for (at, (edge, way)) in self.graph.edges.iter().zip(&self.layers.ways).enumerate() {
            preferences[edge.from]
                .push((at, way.waypoints.first().map_or(entries[at], |&first| self.layers.items[first].x)));
        }
        for (node, preferences) in preferences.iter_mut() {
            if matches!(self.graph.nodes[node].shape, NodeShape::Box { .. }) {
                preferences.sort_by(|one, other| one.1.total_cmp(&other.1));
            }
        }
        self.ports(&preferences)
    }

    /// The x at which each edge comes into its target.
    fn entries(&self, exits: &[f32]) -> Vec<f32> {
        let mut preferences = PreferredPorts::new();
        for (at, (edge, way)) in
            self.graph.edges.iter().zip(&self.layers.ways).enumerate().filter(|(_, (_, way))| way.arrives)
        {
            preferences[edge.to].push((at, way.waypoints.last().map_or(exits[at], |&last| self.layers.items[last].x)));
        }
        preferences.values_mut().for_each(|preferences| preferences.sort_by(|one, other| one.1.total_cmp(&other.1)));
        self.ports(&preferences)
    }

    /// Shares out each node's side in order. On a box, an edge may slide within its share, to run straight.
    fn ports(&self, preferences: &PreferredPorts) -> Vec<f32> {
        let mut ports = vec![0.0; self.graph.edges.len()];
        for (node, preferences) in preferences.iter() {
            let Area { centre, size, .. } = self.areas[node];
            let span = size.width * PORT_SPAN;
            let share = span / preferences.len() as f32;
            let play = if matches!(self.graph.nodes[node].shape, NodeShape::Box { .. }) { share * 0.4 } else { 0.0 };
            for (place, &(edge, preferred)) in preferences.iter().enumerate() {
                let middle = centre - span / 2.0 + (place as f32 + 0.5) * share;
                ports[edge] = preferred.clamp(middle - play, middle + play).round();
            }
        }
        ports
    }

    fn route(&self, edge: &Edge, way: &Way, exit: f32, entry: f32) -> Route {
        let mut stations = Vec::new();
        let mut pass = |x: f32, y: f32, heading: Heading| {
            // A straight stretch needs only its ends.
            if let [.., Station { x: before, .. }, Station { x: last, .. }] = stations[..]
                && (before, last) == (x, x)
            {
                stations.pop();
            }
            stations.push(Station { x, y, heading });
        };
        // It starts under the node, so that it also touches a round one.
        pass(exit, self.areas[edge.from].bottom() - PADDING, Heading::Down);
        pass(exit, self.bands[self.layers.items[edge.from.into()].layer].end, Heading::Down);
        for (at, waypoint) in way.waypoints.iter().map(|&id| &self.layers.items[id]).enumerate() {
            let Range { start: top, end: bottom } = self.bands[waypoint.layer];
            let (near, far, heading) =
                if edge.kind.points_up() { (bottom, top, Heading::Up) } else { (top, bottom, Heading::Down) };
            pass(waypoint.x, near, heading);
            if way.arrives || at + 1 < way.waypoints.len() {
                pass(waypoint.x, far, heading);
            }
        }
        if way.arrives {
            pass(entry, self.areas[edge.to].top, Heading::Down);
        }
        Route { stations, arrives: way.arrives }
    }
}
