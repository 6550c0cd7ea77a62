//! Puts nodes in layers, and breaks each edge into links that join neighbouring layers.
//!
//! A long edge has a *waypoint*, Sugiyama's dummy node, in each layer that it passes. A flow graph's edges to one node
//! share their waypoints, so that a function with many `return`s has one line down to `EXIT`. An edge that points up
//! leaves its source at the bottom, turns, climbs beside both its ends, and turns again to enter its target from above.

use cranelift_entity::{EntityRef, PrimaryMap, SecondaryMap, entity_impl};
use rustc_hash::FxHashMap;

use super::Size;
use crate::views::drawing::{Arrangement, DrawnNodeId, Edge, EdgeKind, Graph};

/// Room to keep on each side.
const NODE_CLEARANCE: f32 = 10.0;
const WAYPOINT_CLEARANCE: f32 = 7.0;
/// Their number can grow as the square of a graph's size. Past this, edges go straight, and under nodes if need be.
const MOST_WAYPOINTS: usize = 30_000;

/// The nodes come first, with their own numbers.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct ItemId(u32);
entity_impl!(ItemId, "item");

impl From<DrawnNodeId> for ItemId {
    fn from(node: DrawnNodeId) -> ItemId {
        ItemId::new(node.index())
    }
}

/// A node or a waypoint.
#[derive(Default)]
pub struct LayerItem {
    pub is_waypoint: bool,
    pub layer: usize,
    pub x: f32,
    /// How far it reaches from `x`, with its clearance.
    pub left: f32,
    pub right: f32,
    pub above: Vec<ItemId>,
    /// In the order of the edges.
    pub below: Vec<ItemId>,
    /// The items of its own layer that it is joined to by a turn.
    pub beside: Vec<ItemId>,
}

/// The waypoints of one edge, from its source on.
pub struct Way {
    pub waypoints: Vec<ItemId>,
    /// If not, the last waypoint is that of an earlier edge to the same target, which this one joins there.
    pub arrives: bool,
}

pub struct Layers {
    pub items: PrimaryMap<ItemId, LayerItem>,
    /// From the top down, and each from left to right once it is sorted.
    pub rows: Vec<Vec<ItemId>>,
    /// For each edge, in order.
    pub ways: Vec<Way>,
}

/// The waypoint in each layer for the edges of a kind to a target, and from a source if they have their own.
type Waypoints = FxHashMap<(Option<DrawnNodeId>, DrawnNodeId, EdgeKind, usize), ItemId>;

impl Layers {
    pub fn of(graph: &Graph, sizes: &PrimaryMap<DrawnNodeId, Size>) -> Layers {
        let numbers = layer_numbers(graph);
        let items = graph.nodes.iter().map(|(id, node)| {
            let reach = sizes[id].width / 2.0 + NODE_CLEARANCE;
            LayerItem { layer: numbers[id], left: reach, right: reach + node.overhang(), ..LayerItem::default() }
        });
        let rows = vec![Vec::new(); numbers.values().max().map_or(0, |last| last + 1)];
        let mut layers = Layers { items: items.collect(), rows, ways: Vec::new() };
        let mut waypoints = Waypoints::default();
        layers.ways = graph
            .edges
            .iter()
            .map(|edge| layers.add_way(edge, graph.is_tree_edge(edge).then_some(edge.from), &mut waypoints))
            .collect();
        layers
    }

    fn add_way(&mut self, edge: &Edge, owner: Option<DrawnNodeId>, waypoints: &mut Waypoints) -> Way {
        let (source, target) = (ItemId::from(edge.from), ItemId::from(edge.to));
        let (start, end) = (self.items[source].layer, self.items[target].layer);
        let (mut down, mut up) = (start + 1..end, (end..=start).rev());
        let passed: &mut dyn Iterator<Item = usize> = if edge.kind.points_up() { &mut up } else { &mut down };
        let (mut way, mut last) = (Way { waypoints: Vec::new(), arrives: true }, source);
        if waypoints.len() > MOST_WAYPOINTS && end != start + 1 {
            return way;
        }
        for layer in passed {
            let count = self.items.len();
            let waypoint =
                *waypoints.entry((owner, edge.to, edge.kind, layer)).or_insert_with(|| self.add_waypoint(layer));
            self.link(last, waypoint);
            way.waypoints.push(waypoint);
            if waypoint.index() < count {
                return Way { arrives: false, ..way };
            }
            last = waypoint;
        }
        self.link(last, target);
        way
    }

    fn add_waypoint(&mut self, layer: usize) -> ItemId {
        let (left, right) = (WAYPOINT_CLEARANCE, WAYPOINT_CLEARANCE);
        self.items.push(LayerItem { is_waypoint: true, layer, left, right, ..LayerItem::default() })
    }

    fn link(&mut self, one: ItemId, other: ItemId) {
        if self.items[one].layer == self.items[other].layer {
            self.items[one].beside.push(other);
            self.items[other].beside.push(one);
        } else {
            let (upper, lower) =
                if self.items[one].layer < self.items[other].layer { (one, other) } else { (other, one) };
            self.items[upper].below.push(lower);
            self.items[lower].above.push(upper);
        }
    }
}

fn layer_numbers(graph: &Graph) -> SecondaryMap<DrawnNodeId, usize> {
    let downward = |edge: &Edge| if edge.kind.points_up() { (edge.to, edge.from) } else { (edge.from, edge.to) };
    let pairs =
        graph.edges.iter().map(downward).chain(graph.stacked.iter().copied()).filter(|(upper, lower)| upper != lower);
    if let Arrangement::FromRoots = graph.arrangement {
        return ranks(graph, pairs, |rank| rank == 0);
    }
    let heights = ranks(graph, pairs.map(|(upper, lower)| (lower, upper)), |_| true);
    let highest = heights.values().copied().max().unwrap_or(0);
    graph.nodes.keys().map(|node| (node, highest - heights[node])).collect()
}

/// The length of the longest path to each node. One whose rank `may_move` then goes as far along as the nodes that it
/// leads to allow, which shortens its arcs to them.
fn ranks(
    graph: &Graph,
    arcs: impl Iterator<Item = (DrawnNodeId, DrawnNodeId)>,
    may_move: fn(usize) -> bool,
) -> SecondaryMap<DrawnNodeId, usize> {
    let (mut after, mut waiting) =
        (SecondaryMap::<DrawnNodeId, Vec<DrawnNodeId>>::new(), SecondaryMap::<DrawnNodeId, usize>::new());
    for (from, to) in arcs {
        after[from].push(to);
        waiting[to] += 1;
    }
    let mut ready: Vec<DrawnNodeId> = graph.nodes.keys().filter(|&node| waiting[node] == 0).collect();
    let (mut ranks, mut order) = (SecondaryMap::<DrawnNodeId, usize>::new(), Vec::new());
    while let Some(node) = ready.pop() {
        order.push(node);
        for &next in &after[node] {
            ranks[next] = ranks[next].max(ranks[node] + 1);
            waiting[next] -= 1;
            ready.extend((waiting[next] == 0).then_some(next));
        }
    }
    for node in order.into_iter().rev() {
        let farthest = after[node].iter().map(|&next| ranks[next] - 1).min().filter(|_| may_move(ranks[node]));
        ranks[node] = farthest.unwrap_or(ranks[node]);
    }
    ranks
}
