//! Orders each layer so that few links cross.
//!
//! A depth-first walk gives the first order, which is already perfect for a tree and for most structured code. Sweeps
//! down and up then sort each layer by *barycentres*: the mean place of each item's neighbours in the layer before. The
//! best order wins. A small DAG is then *sifted*: each item is tried in every place of its layer.

use cranelift_entity::{EntitySet, SecondaryMap};

use super::layers::{ItemId, LayerItem, Layers};

const SWEEPS: usize = 8;
/// Sifting takes about the cube of this.
const MOST_ITEMS_SIFTED: usize = 60;

/// Each item's index in its layer.
type Places = SecondaryMap<ItemId, usize>;

pub fn sort(layers: &mut Layers) {
    fill_depth_first(layers);
    let mut places = Places::new();
    layers.rows.iter().for_each(|row| number_off(row, &mut places));
    let (mut fewest, mut rows) = (crossings(layers, &places), layers.rows.clone());
    for sweep in 0..SWEEPS {
        if sweep % 2 == 0 {
            rows.iter_mut().for_each(|row| sort_row(row, layers, &mut places, |item| &item.above));
        } else {
            rows.iter_mut().rev().for_each(|row| sort_row(row, layers, &mut places, |item| &item.below));
        }
        let count = crossings(layers, &places);
        if count < fewest {
            fewest = count;
            layers.rows.clone_from(&rows);
        }
    }
}

/// Also puts each node's operands in their order, where that costs no more than one crossing.
pub fn sift(layers: &mut Layers) {
    if layers.items.len() > MOST_ITEMS_SIFTED {
        return;
    }
    let cost = |layers: &Layers| {
        let mut places = Places::new();
        layers.rows.iter().for_each(|row| number_off(row, &mut places));
        let operand_pairs = layers.items.values().flat_map(|item| item.below.array_windows());
        2 * crossings(layers, &places)
            + 3 * operand_pairs.filter(|&&[left, right]| places[left] > places[right]).count()
    };
    let mut least = cost(layers);
    for _ in 0..SWEEPS {
        if least == 0 {
            break;
        }
        let at_start = least;
        for id in layers.items.keys() {
            let layer = layers.items[id].layer;
            let others: Vec<ItemId> = layers.rows[layer].iter().copied().filter(|&other| other != id).collect();
            let mut best = layers.rows[layer].clone();
            for place in 0..=others.len() {
                layers.rows[layer] = [&others[..place], &[id], &others[place..]].concat();
                // A move that gains nothing may open the way for one that does.
                let own = cost(layers);
                if own <= least {
                    (least, best) = (own, layers.rows[layer].clone());
                }
            }
            layers.rows[layer] = best;
        }
        if least == at_start {
            break;
        }
    }
}

fn fill_depth_first(Layers { items, rows, .. }: &mut Layers) {
    let is_root = |&id: &ItemId| items[id].above.is_empty() && !items[id].is_waypoint;
    let mut pending: Vec<ItemId> = items.keys().rev().filter(is_root).collect();
    let mut placed = EntitySet::new();
    while let Some(id) = pending.pop() {
        // The edges that climb to a node go to the left of all that is below it.
        let climbing = items[id]
            .beside
            .iter()
            .find(|&&top| items[top].is_waypoint && items[top].above.is_empty() && !placed.contains(top));
        if let Some(&top) = climbing {
            pending.extend([id, top]);
        } else if placed.insert(id) {
            rows[items[id].layer].push(id);
            pending.extend(items[id].below.iter().rev());
        }
    }
}

fn number_off(row: &[ItemId], places: &mut Places) {
    row.iter().enumerate().for_each(|(place, &id)| places[id] = place);
}

/// An item with no neighbours on that side follows the one that it turns to, or else stays where it is.
fn sort_row(row: &mut [ItemId], layers: &Layers, places: &mut Places, neighbours: fn(&LayerItem) -> &[ItemId]) {
    let mean = |id: ItemId| {
        let others = neighbours(&layers.items[id]);
        (!others.is_empty())
            .then(|| others.iter().map(|&other| places[other] as f32).sum::<f32>() / others.len() as f32)
    };
    let key = |id: ItemId| mean(id).or_else(|| layers.items[id].beside.iter().find_map(|&other| mean(other)));
    let (slots, mut keyed): (Vec<usize>, Vec<(f32, ItemId)>) =
        row.iter().enumerate().filter_map(|(slot, &id)| Some((slot, (key(id)?, id)))).unzip();
    keyed.sort_by(|one, other| one.0.total_cmp(&other.0));
    slots.into_iter().zip(keyed).for_each(|(slot, (_, id))| row[slot] = id);
    number_off(row, places);
}

/// Two links cross if their upper ends are in one order and their lower ends in the other. A turn crosses the links
/// of all that stands between its ends.
fn crossings(layers: &Layers, places: &Places) -> usize {
    let mut links = vec![Vec::new(); layers.rows.len()];
    let mut count = 0;
    for (id, item) in &layers.items {
        links[item.layer].extend(item.below.iter().map(|&lower| (places[id], places[lower])));
        count += item.beside.iter().map(|&other| places[other].saturating_sub(places[id] + 1)).sum::<usize>();
    }
    for mut layer in links {
        layer.sort_unstable();
        let mut lower_ends = Vec::new();
        for (_, lower) in layer {
            let at = lower_ends.partition_point(|&earlier| earlier <= lower);
            count += lower_ends.len() - at;
            lower_ends.insert(at, lower);
        }
    }
    count
}
