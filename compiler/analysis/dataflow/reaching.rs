//! Reaching definitions: an assignment to `x` *reaches* a point if some path leads there from it with no other
//! assignment to `x` on the way.
//!
//! It is a forward problem for the [dataflow solver](super::solver):
//!
//! ```text
//! in[b]  = the union of out[p], over the predecessors p of b
//! out[b] = gen[b] ∪ (in[b] − kill[b])
//! ```
//!
//! A definition kills every other definition of its name, wherever that stands. `kill[b]` is all that the definitions
//! in `b` kill, and `gen[b]` is those of them that reach the end of `b`. In a fragment, a call or a store through a
//! pointer is an *ambiguous* definition of each name that it may change: it reaches, but it kills nothing.

use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::{Direction, Problem, Solution};
use crate::analysis::definitions::{Site, sites};
use crate::analysis::{BitSet, Body, FlowGraph, Role};
use crate::tac::{Block, Function, Name};

#[derive(Clone, Copy)]
pub struct Definition {
    pub name: Name,
    pub site: Site,
    pub is_ambiguous: bool,
}

/// A *use-def chain*: the definitions that reach one use of a name.
pub struct UseDefChain {
    pub site: Site,
    pub name: Name,
    pub definitions: Vec<Site>,
}

pub struct ReachingDefinitions {
    /// What each bit stands for. Those of one name are together.
    pub definitions: Vec<Definition>,
    bits: SecondaryMap<Name, Range<u32>>,
    /// The bits of each block's definitions, in order.
    in_block: SecondaryMap<Block, Vec<u32>>,
    pub problem: Problem,
    pub solution: Solution,
}

impl ReachingDefinitions {
    /// Only the definitions that `is_wanted` accepts get a bit.
    pub fn of(
        function: &Function,
        graph: &FlowGraph,
        is_wanted: impl FnMut(&Definition) -> bool,
    ) -> ReachingDefinitions {
        let mut definitions = Vec::new();
        for (site, statement) in sites(function, graph.blocks()) {
            let changed = function.names_changed(&statement.op).iter().filter(|name| !statement.results.contains(name));
            definitions.extend(changed.map(|&name| Definition { name, site, is_ambiguous: true }));
            definitions.extend(statement.results.iter().map(|&name| Definition { name, site, is_ambiguous: false }));
        }
        definitions.retain(is_wanted);
        definitions.sort_by_key(|definition| definition.name);
        let (mut bits, mut in_block) =
            (SecondaryMap::<Name, Range<u32>>::new(), SecondaryMap::<Block, Vec<u32>>::new());
        for (bit, &Definition { name, site, .. }) in (0..).zip(&definitions) {
            bits[name] = if bits[name].is_empty() { bit } else { bits[name].start }..bit + 1;
            in_block[site.block].push(bit);
        }
        let mut problem = Problem::new(Direction::Forward, graph);
        for (block, own) in in_block.iter_mut() {
            own.sort_by_key(|&bit| definitions[bit as usize].site.at);
            for &bit in &*own {
                let Definition { name, is_ambiguous, .. } = definitions[bit as usize];
                if !is_ambiguous {
                    let mut others = BitSet::of_range(bits[name].clone());
                    others.remove(bit);
                    problem.killed[block].union_with(&others);
                    problem.generated[block].subtract(&others);
                }
                problem.generated[block].insert(bit);
            }
        }
        let solution = problem.solve(graph, |_| ());
        ReachingDefinitions { definitions, bits, in_block, problem, solution }
    }

    fn of_name<'s>(&self, name: Name, set: &'s BitSet) -> impl Iterator<Item = u32> + use<'s> {
        self.bits[name].clone().filter(|&bit| set.contains(bit))
    }

    /// Whether some definition of the name reaches the start of the block.
    pub fn reaches_start(&self, name: Name, block: Block) -> bool {
        self.of_name(name, &self.solution.arriving[block]).next().is_some()
    }

    pub fn reaches_end(&self, name: Name, block: Block) -> bool {
        self.of_name(name, &self.solution.leaving[block]).next().is_some()
    }

    /// The name's definitions, in program order.
    pub fn definitions_of(&self, name: Name) -> &[Definition] {
        &self.definitions[self.bits[name].start as usize..self.bits[name].end as usize]
    }

    /// One for each name that each of the block's statements reads, in order.
    pub fn chains(&self, function: &Function, block: Block) -> Vec<UseDefChain> {
        let mut reaching = self.solution.arriving[block].clone();
        let (mut chains, mut own) = (Vec::<UseDefChain>::new(), self.in_block[block].iter().copied().peekable());
        for at in 0..function.step_count(block) as u32 {
            let first = chains.len();
            function.for_each_mention(block, at as usize, |name, role| {
                if role == Role::Read && chains[first..].iter().all(|chain| chain.name != name) {
                    let definitions =
                        self.of_name(name, &reaching).map(|bit| self.definitions[bit as usize].site).collect();
                    chains.push(UseDefChain { site: Site { block, at }, name, definitions });
                }
            });
            while let Some(bit) = own.next_if(|&bit| self.definitions[bit as usize].site.at == at) {
                let Definition { name, is_ambiguous, .. } = self.definitions[bit as usize];
                if !is_ambiguous {
                    reaching.subtract(&BitSet::of_range(self.bits[name].clone()));
                }
                reaching.insert(bit);
            }
        }
        chains
    }
}
