//! Places a graph's nodes and routes its edges, in layers (Sugiyama's method):
//!
//! 1. turn upward edges round, and put each node in the layer below all that point to it;
//! 2. give an edge a narrow *waypoint* in each layer that it crosses, so that it never runs through a node;
//! 3. order each layer by the mean position of its neighbours, which undoes most crossings;
//! 4. move each node as near to its neighbours as those beside it allow.

use super::{Edge, EdgeKind, Graph, Node};

pub const CHARACTER_WIDTH: f32 = 7.25;
pub const LINE_HEIGHT: f32 = 16.0;
pub const PADDING: f32 = 8.0;
/// How far an edge from a node to itself stands out.
pub const SELF_LOOP: f32 = 30.0;
const GAP_ACROSS: f32 = 22.0;
const GAP_DOWN: f32 = 38.0;
const MARGIN: f32 = 14.0;
const SWEEPS: usize = 8;

pub type Point = (f32, f32);

#[derive(Clone, Copy, Default)]
pub struct Rectangle {
    pub centre: f32,
    pub top: f32,
    pub width: f32,
    pub height: f32,
}

pub struct Layout {
    pub size: Point,
    pub nodes: Vec<Rectangle>,
    /// Each edge's way from its source to its target. That of an edge from a node to itself is empty.
    pub routes: Vec<Vec<Point>>,
}

/// A node or a waypoint.
#[derive(Default)]
struct Item {
    area: Rectangle,
    /// Room to keep on each side.
    clearance: f32,
    layer: usize,
    above: Vec<usize>,
    below: Vec<usize>,
}

fn measure(node: &Node) -> Rectangle {
    let longest = node.lines.iter().map(|line| line.chars().count()).max().unwrap_or(0);
    let width = longest as f32 * CHARACTER_WIDTH + 2.0 * PADDING;
    Rectangle { width, height: node.lines.len() as f32 * LINE_HEIGHT + PADDING, ..Rectangle::default() }
}

impl Edge {
    fn points_up(&self) -> bool {
        matches!(self.kind, EdgeKind::Up | EdgeKind::Back)
    }

    fn upper_and_lower(&self) -> (usize, usize) {
        if self.points_up() { (self.to, self.from) } else { (self.from, self.to) }
    }
}

pub fn layout(graph: &Graph) -> Layout {
    if graph.edges.iter().any(|edge| edge.kind == EdgeKind::Mutual) {
        return ring(graph);
    }
    let item = |(node, layer)| Item { area: measure(node), layer, ..Item::default() };
    let mut items: Vec<Item> = graph.nodes.iter().zip(layer_numbers(graph)).map(item).collect();
    let chains: Vec<Vec<usize>> = graph.edges.iter().map(|edge| chain(edge, &mut items)).collect();
    let mut layers = first_order(&items);
    for sweep in 0..SWEEPS {
        layers.iter().for_each(|layer| number_off(layer, &mut items));
        each_layer(&mut layers, sweep, |layer, side| {
            let mut keyed: Vec<(f32, usize)> = layer.iter().map(|&at| (mean(at, side, &items), at)).collect();
            keyed.sort_by(|one, other| one.0.total_cmp(&other.0));
            *layer = keyed.into_iter().map(|(_, at)| at).collect();
            number_off(layer, &mut items);
        });
    }
    for sweep in 0..2 * SWEEPS {
        each_layer(&mut layers, sweep, |layer, side| spread(layer, side, &mut items));
    }
    let reach = |item: &Item| item.area.width / 2.0 + item.clearance;
    let left = items.iter().map(|item| item.area.centre - reach(item)).fold(f32::INFINITY, f32::min);
    items.iter_mut().for_each(|item| item.area.centre += MARGIN - left);
    let mut bottoms = Vec::new();
    for layer in &layers {
        let top = bottoms.last().map_or(MARGIN, |bottom| bottom + GAP_DOWN);
        layer.iter().for_each(|&at| items[at].area.top = top);
        bottoms.push(top + layer.iter().map(|&at| items[at].area.height).fold(0.0, f32::max));
    }
    let width = items.iter().map(|item| item.area.centre + reach(item)).fold(0.0, f32::max);
    Layout {
        size: (width + MARGIN, bottoms.last().unwrap_or(&0.0) + MARGIN),
        nodes: items[..graph.nodes.len()].iter().map(|item| item.area).collect(),
        routes: routes(graph, &chains, &items, &bottoms),
    }
}

/// The length of the longest path down to each node. A root then sinks to just above its highest child.
fn layer_numbers(graph: &Graph) -> Vec<usize> {
    let count = graph.nodes.len();
    let (mut below, mut waiting, mut layers) = (vec![Vec::new(); count], vec![0; count], vec![0; count]);
    for (upper, lower) in graph.edges.iter().filter(|edge| edge.from != edge.to).map(Edge::upper_and_lower) {
        below[upper].push(lower);
        waiting[lower] += 1;
    }
    let roots: Vec<usize> = (0..count).filter(|&node| waiting[node] == 0).collect();
    let mut ready = roots.clone();
    while let Some(node) = ready.pop() {
        for &lower in &below[node] {
            layers[lower] = layers[lower].max(layers[node] + 1);
            waiting[lower] -= 1;
            ready.extend((waiting[lower] == 0).then_some(lower));
        }
    }
    for root in roots {
        layers[root] = below[root].iter().map(|&lower| layers[lower] - 1).min().unwrap_or(0);
    }
    layers
}

/// The items on an edge's way, from the top down, with new waypoints between its ends.
fn chain(edge: &Edge, items: &mut Vec<Item>) -> Vec<usize> {
    let (upper, lower) = edge.upper_and_lower();
    if upper == lower {
        items[upper].clearance = SELF_LOOP;
        return Vec::new();
    }
    let mut chain = vec![upper];
    for layer in items[upper].layer + 1..items[lower].layer {
        chain.push(items.len());
        items.push(Item { layer, ..Item::default() });
    }
    chain.push(lower);
    for &[upper, lower] in chain.array_windows() {
        items[upper].below.push(lower);
        items[lower].above.push(upper);
    }
    chain
}

/// Depth first, which draws a tree with no crossing and its children in order.
fn first_order(items: &[Item]) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); items.iter().map(|item| item.layer + 1).max().unwrap_or(0)];
    let mut is_placed = vec![false; items.len()];
    let mut pending: Vec<usize> = (0..items.len()).rev().filter(|&at| items[at].above.is_empty()).collect();
    while let Some(at) = pending.pop() {
        if !std::mem::replace(&mut is_placed[at], true) {
            layers[items[at].layer].push(at);
            pending.extend(items[at].below.iter().rev());
        }
    }
    layers
}

type Side = fn(&Item) -> &[usize];

/// Even sweeps go down and look up; odd ones go up and look down.
fn each_layer(layers: &mut [Vec<usize>], sweep: usize, mut visit: impl FnMut(&mut Vec<usize>, Side)) {
    if sweep.is_multiple_of(2) {
        layers.iter_mut().for_each(|layer| visit(layer, |item| &item.above));
    } else {
        layers.iter_mut().rev().for_each(|layer| visit(layer, |item| &item.below));
    }
}

fn number_off(layer: &[usize], items: &mut [Item]) {
    layer.iter().enumerate().for_each(|(place, &at)| items[at].area.centre = (place as f32 + 0.5) / layer.len() as f32);
}

fn mean(at: usize, side: Side, items: &[Item]) -> f32 {
    match side(&items[at]) {
        [] => items[at].area.centre,
        others => others.iter().map(|&other| items[other].area.centre).sum::<f32>() / others.len() as f32,
    }
}

/// Items that would overlap where they want to be are pooled, and move as one to the mean of their wishes.
fn spread(layer: &[usize], side: Side, items: &mut [Item]) {
    let (mut offsets, mut edge) = (Vec::new(), 0.0);
    let mut pools: Vec<(f32, usize)> = Vec::new();
    for &at in layer {
        let half = (items[at].area.width + GAP_ACROSS) / 2.0 + items[at].clearance;
        offsets.push(edge + half);
        let (mut sum, mut count) = (mean(at, side, items) - (edge + half), 1);
        edge += 2.0 * half;
        while let Some((other_sum, other_count)) = pools.pop_if(|pool| pool.0 / pool.1 as f32 > sum / count as f32) {
            (sum, count) = (sum + other_sum, count + other_count);
        }
        pools.push((sum, count));
    }
    let shifts = pools.into_iter().flat_map(|(sum, count)| std::iter::repeat_n(sum / count as f32, count));
    layer.iter().zip(offsets).zip(shifts).for_each(|((&at, offset), shift)| items[at].area.centre = offset + shift);
}

/// Edges share out a node's top or bottom in the order of their other ends.
fn routes(graph: &Graph, chains: &[Vec<usize>], items: &[Item], bottoms: &[f32]) -> Vec<Vec<Point>> {
    let mut taken = rustc_hash::FxHashMap::<(usize, usize), usize>::default();
    let mut port = |at: usize, other: usize, side: Side| {
        let (area, others) = (items[at].area, side(&items[at]));
        let twins = taken.entry((at, other)).or_default();
        let place = others.iter().filter(|&&each| items[each].area.centre < items[other].area.centre).count() + *twins;
        *twins += 1;
        area.centre + area.width * ((place + 1) as f32 / (others.len() + 1) as f32 - 0.5)
    };
    let route = |(edge, chain): (&Edge, &Vec<usize>)| {
        let mut points = Vec::new();
        for &[upper, lower] in chain.array_windows() {
            let (leaving, arriving) = (port(upper, lower, |item| &item.below), port(lower, upper, |item| &item.above));
            let area = items[upper].area;
            points.extend([
                (leaving, area.top + area.height),
                (leaving, bottoms[items[upper].layer]),
                (arriving, items[lower].area.top),
            ]);
        }
        points.dedup();
        if edge.points_up() {
            points.reverse();
        }
        points
    };
    graph.edges.iter().zip(chains).map(route).collect()
}

fn ring(graph: &Graph) -> Layout {
    let mut nodes: Vec<Rectangle> = graph.nodes.iter().map(measure).collect();
    let widest = nodes.iter().map(|node| node.width).fold(0.0, f32::max) + GAP_ACROSS;
    let turn = std::f32::consts::TAU / nodes.len() as f32;
    let radius = (widest / turn).max(widest);
    let middle = radius + widest / 2.0 + MARGIN;
    let centre = |at: usize| (middle + radius * (turn * at as f32).sin(), middle - radius * (turn * at as f32).cos());
    for (at, node) in nodes.iter_mut().enumerate() {
        (node.centre, node.top) = (centre(at).0, centre(at).1 - node.height / 2.0);
    }
    let routes = graph.edges.iter().map(|edge| vec![centre(edge.from), centre(edge.to)]).collect();
    Layout { size: (2.0 * middle, 2.0 * middle), nodes, routes }
}
