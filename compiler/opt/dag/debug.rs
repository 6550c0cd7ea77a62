//! Carries the [frame states](crate::tac::frame_state) of a block over to the code that its DAG is turned back into.
//! A variable was bound to a name, which then labelled a node; now it is bound to the name that holds that node.

use rustc_hash::FxHashMap;

use super::{Dag, EventKind, NodeId, NodeKind};
use crate::tac::frame_state::FrameStates;
use crate::tac::{BasicBlock, Name, Operand, Statement};

/// What reassembly tells of the statements that it has written.
#[derive(Default)]
pub struct Log {
    /// For each, the position of the statement that made its node. A copy has none.
    pub origins: Vec<Option<usize>>,
    /// In order: from the statement at this position on, the name holds this node or constant.
    pub holdings: Vec<(usize, Name, Operand)>,
}

/// `old` are the statements that `body` had. The DAG must have its events.
pub fn rebind(body: &mut BasicBlock, old: &[Statement], dag: &Dag, log: &Log, states: &mut FrameStates) {
    // For each name, what it stood for in the old code from each position on.
    let mut labels = FxHashMap::<Name, Vec<(usize, Operand)>>::default();
    for (id, node) in &dag.nodes {
        if let NodeKind::Leaf(name) = node.kind {
            labels.insert(name, vec![(0, id.into())]);
        }
    }
    for event in &dag.events {
        if let EventKind::Labelled(name, value) = event.kind {
            labels.entry(name).or_default().push((event.at + 1, value));
        }
    }
    let (mut held, mut holders) = (FxHashMap::default(), FxHashMap::<NodeId, Vec<Name>>::default());
    let mut holdings = log.holdings.iter().peekable();
    // A copy stands for the last assignment to its name.
    let last_assignment = |copy: &Statement| labels.get(&copy.dest()?)?.last()?.0.checked_sub(1);
    let origins = body.statements.iter().zip(&log.origins).map(|(own, origin)| origin.or_else(|| last_assignment(own)));
    let origins: Vec<usize> = origins.chain([None]).map(|origin| origin.unwrap_or(old.len())).collect();
    for (at, (span, origin)) in body.spans_mut().zip(origins).enumerate() {
        while let Some(&(_, name, value)) = holdings.next_if(|&&(from, ..)| from <= at) {
            held.insert(name, value);
            value.as_name().into_iter().for_each(|node| holders.entry(node).or_default().push(name));
        }
        *span = old.get(origin).map_or(*span, |statement| statement.span);
        states.rebind(span, |name| {
            let history = labels.get(&name).map_or(&[][..], Vec::as_slice);
            match history[..history.partition_point(|&(from, _)| from <= origin)].last() {
                None => (!held.contains_key(&name)).then_some(name.into()),
                Some(&(_, value @ Operand::Name(node))) => {
                    let mut candidates = [&name].into_iter().chain(holders.get(&node)?);
                    candidates.find(|holder| held.get(holder) == Some(&value)).map(|&holder| holder.into())
                }
                Some(&(_, constant)) => Some(constant),
            }
        });
    }
}
