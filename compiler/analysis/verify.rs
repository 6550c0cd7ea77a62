//! The verifier: the rules of [`tac::verify`](crate::tac::verify), and those of SSA form, which need the flow graph.

use cranelift_entity::SecondaryMap;

use super::definitions::{Site, sites};
use super::{Dominators, FlowGraph};
use crate::tac::verify::{Violation, check_types};
use crate::tac::{Block, Form, Function, Name, Op, Operand};

pub fn verify(function: &Function) -> Result<(), Violation> {
    check_types(function)?;
    if function.form == Form::Ssa { check_ssa(function) } else { Ok(()) }
}

const DOMINANCE: &str = "in SSA form an assignment must dominate each use of its name";

fn check_ssa(function: &Function) -> Result<(), Violation> {
    let graph = FlowGraph::of(function);
    let mut checker =
        SsaChecker { function, dominators: Dominators::of(&graph), graph, definitions: SecondaryMap::new() };
    function.parameter_names().for_each(|name| checker.definitions[name] = DefinitionSite::Parameter);
    for (site, statement) in sites(function, function.blocks.keys()) {
        for &dest in &*statement.results {
            let earlier = std::mem::replace(&mut checker.definitions[dest], DefinitionSite::Statement(site));
            checker.require(earlier == DefinitionSite::None, site, "in SSA form a name is assigned once")?;
        }
    }
    function.blocks.keys().try_for_each(|block| checker.check_uses(block))
}

#[derive(Clone, Copy, Default, PartialEq)]
enum DefinitionSite {
    #[default]
    None,
    Parameter,
    Statement(Site),
}

struct SsaChecker<'a> {
    function: &'a Function,
    graph: FlowGraph,
    dominators: Dominators,
    definitions: SecondaryMap<Name, DefinitionSite>,
}

impl SsaChecker<'_> {
    fn require(&self, holds: bool, Site { block, at }: Site, rule: &'static str) -> Result<(), Violation> {
        if holds {
            return Ok(());
        }
        let body = &self.function.blocks[block];
        let span = body.statements.get(at as usize).map_or(body.span, |statement| statement.span);
        Err(Violation { number: self.function.first_numbers()[block] + at, span, rule })
    }

    fn end_of(&self, block: Block) -> Site {
        Site { block, at: self.function.blocks[block].statements.len() as u32 }
    }

    fn is_available(&self, operand: Operand, site: Site) -> bool {
        let Some(name) = operand.as_name().filter(|_| self.graph.is_reachable(site.block)) else { return true };
        match self.definitions[name] {
            DefinitionSite::None => false,
            DefinitionSite::Parameter => true,
            DefinitionSite::Statement(home) if home.block == site.block => home.at < site.at,
            DefinitionSite::Statement(home) => self.dominators.dominates(home.block, site.block),
        }
    }

    fn check_uses(&self, block: Block) -> Result<(), Violation> {
        let mut available = true;
        for (site, statement) in sites(self.function, [block]) {
            if let Op::Phi(incoming) = &statement.op {
                let mut sources: Vec<Block> = incoming.iter().map(|&(from, _)| from).collect();
                sources.sort_unstable();
                let is_complete = block != Block::FIRST && sources == self.graph.predecessors(block);
                self.require(is_complete, site, "a φ needs one operand for each predecessor")?;
                available = incoming.iter().all(|&(from, value)| self.is_available(value, self.end_of(from)));
            } else {
                statement.op.for_each_operand(|operand| available &= self.is_available(operand, site));
            }
            self.require(available, site, DOMINANCE)?;
        }
        let end = self.end_of(block);
        self.function.blocks[block].terminator.for_each_operand(|operand| available &= self.is_available(operand, end));
        self.require(available, end, DOMINANCE)
    }
}
