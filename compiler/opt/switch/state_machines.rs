//! Jump threading round a loop. In a state machine each case sets the next state, and so knows which case will run
//! next. It gets its own copy of the way back to the switch, which ends with a `goto`.
//!
//! ```text
//! L:  state = φ(START, A: NUMBER, ...)        A:  ...
//!     c = *p                                      c = *p
//!     switch state ...                            goto the case for NUMBER
//! A:  ...
//!     goto L
//! ```
//!
//! The loop then has several ways in, and no pass sees it as a loop any more. So this one comes after those.

use std::collections::BTreeMap;

use crate::analysis::{Dominators, FlowGraph};
use crate::opt::context::Context;
use crate::opt::{edit, flow};
use crate::tac::{Block, Function, Operand, Switch, Terminator};

const MOST_BLOCKS_ON_PATH: usize = 6;
/// In statements: for one path, and for all paths to one switch.
const LONGEST_PATH: usize = 24;
const MOST_COPIED: usize = 400;
/// Bounds the search for one switch.
const MOST_EDGES_FOLLOWED: usize = 200;

/// For each path to the switch and each of its targets, the blocks from which control is sure to go that way.
type Paths = BTreeMap<(Vec<Block>, Block), Vec<Block>>;

struct PathSearch<'a> {
    function: &'a Function,
    graph: &'a FlowGraph,
    dominators: &'a Dominators,
    block: Block,
    switch: &'a Switch,
    edges_left: usize,
    paths: Paths,
}

pub fn run(function: &mut Function, context: &Context<'_>) {
    let has_switch = |&block: &Block| matches!(function.blocks[block].terminator, Terminator::Switch(_));
    let switches: Vec<Block> = function.blocks.keys().filter(has_switch).collect();
    if switches.is_empty() {
        return;
    }
    let (graph, dominators, loops) = (&context.graph(function), &context.dominators(function), context.loops(function));
    let search = |block: Block| {
        let Terminator::Switch(switch) = &function.blocks[block].terminator else { return None };
        let (edges_left, paths) = (MOST_EDGES_FOLLOWED, Paths::new());
        let mut search = PathSearch { function, graph, dominators, block, switch, edges_left, paths };
        search.extend(vec![block], switch.value);
        let copied: usize = search.paths.keys().map(|(path, _)| size(function, path)).sum();
        (copied <= MOST_COPIED && !search.paths.is_empty()).then_some(search.paths)
    };
    // Copying spoils what was found of another switch on the same paths, so each outermost loop gets one turn.
    let mut chosen = BTreeMap::new();
    for block in switches {
        let Some(outermost) = loops.around(block).last().map(|id| loops[id].header) else { continue };
        if !chosen.contains_key(&outermost)
            && let Some(paths) = search(block)
        {
            chosen.insert(outermost, paths);
        }
    }
    for ((path, target), sources) in chosen.values().flatten() {
        bypass(function, sources, path, *target, context);
    }
    if !chosen.is_empty() {
        flow::after_copying(function, context);
    }
}

fn size(function: &Function, path: &[Block]) -> usize {
    path.iter().map(|&block| function.blocks[block].len() - function.blocks[block].phi_count()).sum()
}

impl PathSearch<'_> {
    /// Goes back from the first block of `path`, at whose end `state` is what the switch will get.
    fn extend(&mut self, path: Vec<Block>, state: Operand) {
        let (first, body) = (path[0], &self.function.blocks[path[0]]);
        let phi = body.phis().find(|&(dest, _)| state == dest.into()).map(|(_, incoming)| incoming);
        let is_computed = || body.statements.iter().flat_map(|own| &*own.results).any(|&dest| state == dest.into());
        let is_too_long = path.len() > MOST_BLOCKS_ON_PATH || size(self.function, &path) > LONGEST_PATH;
        let is_inner_loop = first != self.block && self.graph.successors(first).contains(&first);
        if is_too_long || is_inner_loop || (phi.is_none() && is_computed()) {
            return;
        }
        for &from in self.graph.predecessors(first).iter().filter(|from| !path.contains(from)) {
            let Some(edges_left) = self.edges_left.checked_sub(1) else { return };
            self.edges_left = edges_left;
            let state = phi.map_or(state, |incoming| edit::value_from(incoming, from));
            match self.target(state, from) {
                Some(target) => self.paths.entry((path.clone(), target)).or_default().push(from),
                None => self.extend([&[from], &path[..]].concat(), state),
            }
        }
    }

    /// Where the switch sends the value that `state` has at the end of `block`. If that is the switch's own value, and
    /// the block is part of a case, the machine stays in its state.
    fn target(&self, state: Operand, block: Block) -> Option<Block> {
        if let Some(constant) = state.as_int() {
            return Some(self.switch.target(constant));
        }
        let is_case_around =
            |&case: &Block| self.graph.only_predecessor(case).is_some() && self.dominators.dominates(case, block);
        self.graph.successors(self.block).iter().copied().filter(|_| state == self.switch.value).find(is_case_around)
    }
}

fn bypass(function: &mut Function, sources: &[Block], path: &[Block], target: Block, context: &Context<'_>) {
    let switch = path[path.len() - 1];
    context.note(function, function.blocks[switch].span, |_| {
        let [from, target] = [sources[0], target].map(|block| function.block_name(block));
        format!("coming from {from}, the switch always goes to {target}, so that path skips it")
    });
    let mut before = sources.to_vec();
    for &block in path {
        let mut body = function.blocks[block].clone();
        if block == switch {
            body.terminator = Terminator::Goto(target);
        }
        let mut successors = Vec::new();
        body.terminator.for_each_target(|to| successors.extend((!successors.contains(&to)).then_some(to)));
        let copy = function.blocks.push(body);
        successors.into_iter().for_each(|to| edit::add_predecessor_like(&mut function.blocks[to], block, copy));
        before.iter().for_each(|&from| function.blocks[from].terminator.retarget(block, copy));
        before = vec![copy];
    }
}
