//! Gives each item its place across the page.
//!
//! Links act as springs. Layer by layer, each item goes to where its springs balance; items that would then overlap
//! are pooled and move as one, which is the *pool adjacent violators* algorithm. At last each long edge is pulled
//! straight, as far as there is room.

use cranelift_entity::{PrimaryMap, SecondaryMap};

use super::MARGIN;
use super::layers::{ItemId, LayerItem, Layers};

const MOST_SWEEPS: usize = 60;
/// A graph so large that the sweeps would move more items than this gets fewer of them.
const MOST_MOVES: usize = 500_000;

type Items = PrimaryMap<ItemId, LayerItem>;

pub fn place(layers: &mut Layers) {
    let Layers { items, rows, .. } = layers;
    for sweep in 0..(MOST_MOVES / items.len().max(1)).clamp(2, MOST_SWEEPS) {
        if sweep % 2 == 0 {
            rows.iter().for_each(|row| relax(row, items));
        } else {
            rows.iter().rev().for_each(|row| relax(row, items));
        }
    }
    straighten(layers);
    let left = layers.items.values().map(|item| item.x - item.left).fold(f32::INFINITY, f32::min);
    layers.items.values_mut().for_each(|item| item.x = (item.x - left + MARGIN).round());
}

/// Items that move as one, pulled toward `moment / stiffness`.
#[derive(Clone, Copy)]
struct Pool {
    moment: f32,
    stiffness: f32,
    count: usize,
}

impl Pool {
    fn balance(self) -> f32 {
        self.moment / self.stiffness
    }
}

fn relax(row: &[ItemId], items: &mut Items) {
    // Places are reckoned as shifts from the row packed tight, and so must only rise from left to right.
    let (mut packed, mut edge, mut pools) = (Vec::new(), 0.0, Vec::<Pool>::new());
    for &id in row {
        let tight = edge + items[id].left;
        edge = tight + items[id].right;
        packed.push(tight);
        let mut pool = pull(&items[id], tight, items);
        while let Some(before) = pools.pop_if(|before| before.balance() > pool.balance()) {
            let (moment, stiffness) = (before.moment + pool.moment, before.stiffness + pool.stiffness);
            pool = Pool { moment, stiffness, count: before.count + pool.count };
        }
        pools.push(pool);
    }
    let shifts = pools.into_iter().flat_map(|pool| std::iter::repeat_n(pool.balance(), pool.count));
    row.iter().zip(packed).zip(shifts).for_each(|((&id, tight), shift)| items[id].x = tight + shift);
}

/// Links between two nodes or two waypoints are the stiffest, so that both stand in straight lines.
fn pull(item: &LayerItem, origin: f32, items: &Items) -> Pool {
    const SLACK: f32 = 0.01;
    let mut pool = Pool { moment: SLACK * (item.x - origin), stiffness: SLACK, count: 1 };
    for other in item.above.iter().chain(&item.below).chain(&item.beside).map(|&other| &items[other]) {
        let stiffness = if other.is_waypoint == item.is_waypoint { 1.0 } else { 0.1 };
        pool.moment += stiffness * (other.x - origin);
        pool.stiffness += stiffness;
    }
    pool
}

fn straighten(Layers { items, rows, ways }: &mut Layers) {
    let mut sides = SecondaryMap::<ItemId, (Option<ItemId>, Option<ItemId>)>::new();
    for &[left, right] in rows.iter().flat_map(|row| row.array_windows()) {
        (sides[left].1, sides[right].0) = (Some(right), Some(left));
    }
    // From and to where an item can move.
    let room = |id: ItemId, items: &Items| {
        let (left, right) = sides[id];
        let low = left.map_or(f32::NEG_INFINITY, |left| items[left].x + items[left].right + items[id].left);
        let high = right.map_or(f32::INFINITY, |right| items[right].x - items[right].left - items[id].right);
        (low, high.max(low))
    };
    // The second time, edges can use the room that others left the first time.
    for way in ways.iter().chain(ways.iter()) {
        let mut rest = &way.waypoints[..way.waypoints.len() - usize::from(!way.arrives)];
        while let [first, ..] = *rest {
            let ((mut low, mut high), mut length) = (room(first, items), 0);
            for (next_low, next_high) in rest.iter().map(|&next| room(next, items)) {
                if next_low > high || next_high < low {
                    break;
                }
                (low, high, length) = (low.max(next_low), high.min(next_high), length + 1);
            }
            let (run, after) = rest.split_at(length);
            let mean = run.iter().map(|&id| items[id].x).sum::<f32>() / length as f32;
            run.iter().for_each(|&id| items[id].x = mean.clamp(low, high));
            rest = after;
        }
    }
}
