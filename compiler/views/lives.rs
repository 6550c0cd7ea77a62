//! Liveness by block and by statement, interference, and next-use.

use std::collections::BTreeMap;

use serde_json::{Value, json};

use super::Subject;
use super::drawing::{EdgeKind, Graph};
use super::sheet::{Sheet, set, table};
use crate::analysis::next_use::{NextUse, NextUseTable, scan};
use crate::analysis::{BitSet, FlowGraph, Interference, Liveness, Role, walk_live_sets};
use crate::tac::Name;

pub fn liveness(subject: &Subject) -> Sheet {
    const KEYS: [&str; 5] = ["name", "use", "def", "in", "out"];
    let describe = |liveness: &Liveness| {
        let (mut rows, mut blocks) = (Vec::new(), Vec::new());
        for block in subject.blocks() {
            let name = subject.function.block_name(block);
            let sets = [
                subject.names(liveness.used(block)),
                subject.names(liveness.defined(block)),
                subject.names(liveness.live_in(block)),
                subject.names(liveness.live_out(block)),
            ];
            blocks.push(json!({ "name": name, "use": sets[0], "def": sets[1], "in": sets[2], "out": sets[3] }));
            rows.push([name].into_iter().chain(sets.iter().map(|members| set(members))).collect());
        }
        (table(&KEYS, rows), blocks)
    };
    let rounds: Vec<_> =
        Liveness::by_rounds(subject.function, &FlowGraph::of(subject.function)).iter().map(describe).collect();
    let (answer, blocks) = rounds.last().cloned().unwrap_or_default();
    if !subject.request.steps {
        return Sheet::new(answer, json!({ "blocks": blocks }));
    }
    let round = |(at, (text, _)): (usize, &(String, Vec<Value>))| {
        format!(
            "round {}{}\n{text}",
            at + 1,
            if at + 1 == rounds.len() { ": no in set changes, so this is the answer" } else { "" }
        )
    };
    let text = rounds.iter().enumerate().map(round).collect::<Vec<_>>().join("\n");
    Sheet::new(
        text,
        json!({ "blocks": blocks, "rounds": rounds.into_iter().map(|(_, blocks)| blocks).collect::<Vec<_>>() }),
    )
}

pub fn ranges(subject: &Subject) -> Sheet {
    let function = subject.function;
    let liveness = Liveness::of(function, &FlowGraph::of(function));
    let names = |live: &BitSet| subject.names(live.iter().map(Name::from_u32));
    let (mut rows, mut statements) = (Vec::new(), Vec::new());
    for block in subject.blocks() {
        let mut points = Vec::new();
        let start = walk_live_sets(function, &liveness, block, |_, live| points.push(names(live)));
        points.push(names(&start));
        points.reverse();
        for ((number, line), around) in subject.statements(block).zip(points.windows(2)) {
            rows.push(vec![number.to_string(), line.text.clone(), set(&around[0]), set(&around[1])]);
            statements.push(json!({ "number": number, "in": around[0], "out": around[1] }));
        }
    }
    let interference = Interference::of(function, &liveness);
    let of_name = |name: Name| (function.names[name].to_string(), subject.names(interference.neighbours(name)));
    let graph: BTreeMap<String, Vec<String>> = subject.printer().mentioned_names().into_iter().map(of_name).collect();
    let (mut ring, mut nodes) = (Graph::default(), BTreeMap::new());
    for (name, others) in &graph {
        let node = ring.node(vec![name.clone()], "");
        others.iter().filter_map(|other| nodes.get(other)).for_each(|&other| ring.edge(other, node, EdgeKind::Mutual));
        nodes.insert(name, node);
    }
    let text = table(&["", "statement", "live in", "live out"], rows)
        + "\n"
        + &table(&["name", "interferes with"], graph.iter().map(|(name, others)| vec![name.clone(), set(others)]));
    Sheet { text, json: json!({ "statements": statements, "interference": graph }), graphs: vec![ring] }
}

pub fn next_uses(subject: &Subject) -> Sheet {
    let function = subject.function;
    let (liveness, firsts) = (Liveness::of(function, &FlowGraph::of(function)), function.first_numbers());
    let (mut rows, mut statements) = (Vec::new(), Vec::new());
    for block in subject.blocks() {
        let count = function.blocks[block].len();
        let number = |next_use: NextUse| next_use.within(count).map(|step| firsts[block] as usize + step);
        let entry = |name: Name, next_use: NextUse| {
            let state = number(next_use).map_or_else(
                || if next_use.is_live() { "live" } else { "dead" }.to_owned(),
                |number| number.to_string(),
            );
            format!("{}: {state}", function.names[name])
        };
        let mut table = NextUseTable::new();
        liveness.live_out(block).for_each(|name| table[name] = NextUse::at(count));
        let mut scanned = Vec::new();
        scan(function, block, &mut table, |_, attached, table| {
            let written = attached.iter().filter(|mention| mention.role != Role::Reached);
            let names: BTreeMap<String, (Name, NextUse)> = written
                .map(|mention| (function.names[mention.name].to_string(), (mention.name, mention.next_use)))
                .collect();
            let live = table.iter().filter(|(_, next_use)| next_use.is_live());
            let before: Vec<String> = if subject.request.steps {
                live.map(|(name, &next_use)| entry(name, next_use)).collect()
            } else {
                Vec::new()
            };
            scanned.push((names, before));
        });
        rows.push(vec![function.block_name(block)]);
        for ((at, line), (names, before)) in subject.statements(block).zip(scanned.into_iter().rev()) {
            let after: Vec<String> = names.values().map(|&(name, next_use)| entry(name, next_use)).collect();
            rows.push(vec![at.to_string(), line.text.clone(), after.join(", "), before.join(", ")]);
            let names: BTreeMap<_, _> = names
                .into_iter()
                .map(|(name, (_, next_use))| {
                    (name, json!({ "live": next_use.is_live(), "next_use": number(next_use) }))
                })
                .collect();
            statements.push(json!({ "number": at, "names": names }));
        }
    }
    let working = if subject.request.steps { "the table once the backward scan has passed it" } else { "" };
    Sheet::new(table(&["", "statement", "next use after it", working], rows), json!({ "statements": statements }))
}
