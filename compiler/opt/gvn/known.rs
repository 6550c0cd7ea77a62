//! The tests that are known to hold in a block, because the only way there was by a branch on them.

use cranelift_entity::SecondaryMap;

use crate::analysis::{Dominators, FlowGraph};
use crate::opt::algebra::implied;
use crate::tac::{Block, Function, Name, Terminator, Test, Type};

/// Of the tests on one name, only the latest few are tried.
const MOST_TRIED: usize = 4;

struct Entry {
    /// The outcome is known in all that this block dominates.
    block: Block,
    test: Test,
    /// False only for a floating order, which has no opposite.
    holds: bool,
    name: Name,
    /// The entry before this one for the same name.
    earlier: Option<u32>,
}

#[derive(Default)]
pub struct KnownTests {
    stack: Vec<Entry>,
    latest: SecondaryMap<Name, Option<u32>>,
}

impl KnownTests {
    /// The blocks must come in preorder of the dominator tree.
    pub fn enter(&mut self, function: &Function, graph: &FlowGraph, dominators: &Dominators, block: Block) {
        while let Some(entry) = self.stack.pop_if(|entry| !dominators.dominates(entry.block, block)) {
            self.latest[entry.name] = entry.earlier;
        }
        let Some(from) = graph.only_predecessor(block) else { return };
        let (test, holds) = match (function.test_on_edge(from, block), &function.blocks[from].terminator) {
            (Some(test), _) => (test, true),
            (None, &Terminator::Branch { test, yes, no, .. }) if yes != no => (test, false),
            _ => return,
        };
        for name in [test.left, test.right].into_iter().filter_map(|operand| operand.as_name()) {
            let earlier = self.latest[name].replace(self.stack.len() as u32);
            self.stack.push(Entry { block, test, holds, name, earlier });
        }
    }

    pub fn outcome(&self, test: Test, ty: Type) -> Option<bool> {
        let entry = |index: Option<u32>| index.map(|index| &self.stack[index as usize]);
        let entries = std::iter::successors(entry(self.latest[test.left.as_name()?]), |later| entry(later.earlier));
        entries.take(MOST_TRIED).find_map(|known| implied(known.test, test, ty).map(|implied| implied == known.holds))
    }
}
