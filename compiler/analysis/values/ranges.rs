//! Value range analysis: a [`Range`] for each integer name, narrowed within the blocks that a branch on it leads to.
//!
//! Each statement's range follows from those of its operands. A φ at a loop's header starts from what enters the loop,
//! and is widened until what comes round the loop fits in it.
//!
//! ```text
//! L:  i.1 = φ(0, i.2)             0 to 99
//!     t1 = i.1 / 4                0 to 24, so a shift will do
//!     i.2 = i.1 + 1               1 to 100, and on the jump back 1 to 99
//!     if i.2 < 100 goto L
//! ```

use cranelift_entity::SecondaryMap;

use super::implication::implied;
use super::range::Range;
use crate::analysis::{Dominators, FlowGraph, sized_map};
use crate::tac::{Block, Function, Name, Names, Op, Operand, Statement, Terminator, Test, Type};

/// After so many iterations nothing is claimed of the φs of a loop's header.
const MOST_ITERATIONS: usize = 6;
/// Of the tests on one name, only the latest few are compared with another test.
const MOST_TESTS_TRIED: usize = 4;
/// How many edges before a join are searched for a test on what they bring.
const MOST_EDGES_BACK: usize = 2;

/// What a branch has shown of a name. It holds in all that `block` dominates.
struct BranchFact {
    block: Block,
    test: Test,
    /// False only for a floating order, which has no opposite.
    holds: bool,
    name: Name,
    /// The name's range and its latest condition before this one.
    outer: Range,
    earlier: Option<u32>,
}

/// The ranges at one block, which [`Ranges::enter`] chooses.
#[derive(Default)]
pub struct Ranges {
    names: SecondaryMap<Name, Range>,
    conditions: Vec<BranchFact>,
    latest: SecondaryMap<Name, Option<u32>>,
}

impl Ranges {
    /// For a function in SSA form.
    pub fn of(function: &Function, graph: &FlowGraph, dominators: &Dominators) -> Ranges {
        let mut ranges = Ranges {
            names: sized_map(function.names.len()),
            conditions: Vec::new(),
            latest: sized_map(function.names.len()),
        };
        for segment in graph.segments() {
            let is_header =
                |&&block: &&Block| graph.predecessors(block).iter().any(|&from| graph.retreats(from, block));
            for iteration in 0.. {
                segment.blocks.iter().for_each(|&block| ranges.visit(function, graph, dominators, block, iteration));
                if !segment.has_cycle {
                    break;
                }
                ranges.leave_for(dominators, segment.blocks[0]);
                let headers = segment.blocks.iter().filter(is_header);
                if headers.filter(|&&header| ranges.widen(function, graph, header, iteration)).count() == 0 {
                    break;
                }
            }
        }
        ranges.leave_for(dominators, Block::FIRST);
        ranges
    }

    fn visit(
        &mut self,
        function: &Function,
        graph: &FlowGraph,
        dominators: &Dominators,
        block: Block,
        iteration: usize,
    ) {
        self.enter(function, graph, dominators, block);
        for statement in &function.blocks[block].statements {
            let Some(dest) = statement.dest().filter(|&dest| function.names.ty(dest).is_integer()) else { continue };
            let Op::Phi(incoming) = &statement.op else {
                self.names[dest] = self.result(statement, &function.names);
                continue;
            };
            let arrival = |&(from, value): &(Block, Operand)| match graph.retreats(from, block) {
                true => (iteration > 0).then_some(self.names[dest]),
                false => Some(self.arriving(function, graph, (from, block), value, self.get(value, &function.names))),
            };
            self.names[dest] = incoming.iter().filter_map(arrival).reduce(Range::union).unwrap_or_default();
        }
    }

    /// Makes room in the header's φs for what comes round the loop, and tells whether there was too little.
    fn widen(&mut self, function: &Function, graph: &FlowGraph, header: Block, iteration: usize) -> bool {
        let mut has_grown = false;
        for (dest, incoming) in function.blocks[header].phis() {
            let ty = function.names.ty(dest);
            for &(from, value) in incoming.iter().filter(|&&(from, _)| graph.retreats(from, header) && ty.is_integer())
            {
                let (old, next) = (self.names[dest], self.get(value, &function.names));
                let arriving = |range| self.arriving(function, graph, (from, header), value, range);
                if old.union(arriving(next)) == old {
                    continue;
                }
                // A counter is likely to stop at what it is tested against, and a byte to stay a byte.
                let bound = function.test_on_edge(from, header).and_then(|test| test.right.as_int()).unwrap_or(0);
                let mask = Range::new(0, next.high.max(0)).bits as i64;
                let limits = [0, bound, if iteration == 0 && mask >= u8::MAX.into() { mask } else { 0 }];
                let widened = arriving(old.widened(next, &limits, ty)).union(arriving(next));
                self.names[dest] = if iteration < MOST_ITERATIONS { old.union(widened) } else { Range::of_type(ty) };
                has_grown = true;
            }
        }
        has_grown
    }

    /// What is left of `range`, which `value` lies in, once control has taken the edge.
    fn arriving(
        &self,
        function: &Function,
        graph: &FlowGraph,
        edge: (Block, Block),
        value: Operand,
        range: Range,
    ) -> Range {
        let edges = std::iter::successors(Some(edge), |&(from, _)| Some((graph.only_predecessor(from)?, from)));
        let tests = edges.take(MOST_EDGES_BACK).filter_map(|(from, to)| function.test_on_edge(from, to));
        let on_value = tests.flat_map(|test| [test, test.swapped()]).filter(|test| test.left == value);
        on_value.fold(range, |range, test| range.satisfying(test.relation, self.get(test.right, &function.names)))
    }

    /// The range of what a statement with one integer result assigns, by those of its operands here.
    pub fn result(&self, statement: &Statement, names: &Names) -> Range {
        let ty = names.ty(statement.results[0]);
        match statement.op {
            Op::Copy(source) => self.get(source, names),
            Op::Compute(expr) => Range::of_expr(ty, expr, |operand| self.get(operand, names)),
            Op::Load(access) => Range::of_cell(access.cell).in_type(ty),
            _ => Range::of_type(ty),
        }
    }

    /// Goes to a block. No condition is missed if the blocks come in preorder of the dominator tree.
    pub fn enter(&mut self, function: &Function, graph: &FlowGraph, dominators: &Dominators, block: Block) {
        self.leave_for(dominators, block);
        let Some(from) = graph.only_predecessor(block) else { return };
        let (test, holds) = match (function.test_on_edge(from, block), &function.blocks[from].terminator) {
            (Some(test), _) => (test, true),
            (None, &Terminator::Branch { test, yes, no, .. }) if yes != no => (test, false),
            _ => return,
        };
        for Test { relation, left, right } in [test, test.swapped()] {
            let Operand::Name(name) = left else { continue };
            let (outer, earlier) = (self.names[name], self.latest[name].replace(self.conditions.len() as u32));
            self.conditions.push(BranchFact { block, test, holds, name, outer, earlier });
            if function.names.ty(name).is_integer() {
                self.names[name] =
                    self.get(left, &function.names).satisfying(relation, self.get(right, &function.names));
            }
        }
    }

    /// Forgets the conditions that do not hold in `block`.
    fn leave_for(&mut self, dominators: &Dominators, block: Block) {
        while let Some(condition) = self.conditions.pop_if(|last| !dominators.dominates(last.block, block)) {
            (self.names[condition.name], self.latest[condition.name]) = (condition.outer, condition.earlier);
        }
    }

    pub fn get(&self, operand: Operand, names: &Names) -> Range {
        match operand {
            Operand::Name(name) => self.names[name].in_type(names.ty(name)),
            Operand::Int(_, value) => Range::only(value),
            _ => Range::ANY,
        }
    }

    /// For a pass that has learned more of a name where it is assigned.
    pub fn narrow(&mut self, name: Name, range: Range) {
        self.names[name] = range.intersection(self.names[name]);
    }

    /// The outcome of a test of operands of type `ty`, if an earlier branch has settled it. This finds what no interval
    /// can say, as that `a < b` or `p != 0`.
    pub fn outcome(&self, test: Test, ty: Type) -> Option<bool> {
        let condition = |index: Option<u32>| index.map(|index| &self.conditions[index as usize]);
        let known =
            std::iter::successors(condition(self.latest[test.left.as_name()?]), |later| condition(later.earlier));
        known.take(MOST_TESTS_TRIED).find_map(|known| Some(implied(known.test, test, ty)? == known.holds))
    }
}
