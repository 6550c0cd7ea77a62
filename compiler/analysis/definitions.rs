//! In SSA form: where each name is assigned, and where it is used.

use cranelift_entity::SecondaryMap;

use super::Lists;
use crate::tac::{Block, Expr, Function, Name, Op, Operand, Statement};

/// A statement's place. The position just past a block's statements is its terminator.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Site {
    pub block: Block,
    pub at: u32,
}

/// Good until statements are added or removed before the end of a block.
pub struct Definitions {
    sites: SecondaryMap<Name, Option<Site>>,
}

impl Definitions {
    pub fn of(function: &Function) -> Definitions {
        let mut sites = SecondaryMap::new();
        sites.resize(function.names.len());
        for (block, body) in &function.blocks {
            for (at, statement) in (0..).zip(&body.statements) {
                if let Some(dest) = statement.dest {
                    sites[dest] = Some(Site { block, at });
                }
            }
        }
        Definitions { sites }
    }

    /// None for a parameter.
    pub fn site(&self, name: Name) -> Option<Site> {
        self.sites[name]
    }

    /// The block that assigns the operand. None for a parameter or a constant.
    pub fn block(&self, operand: Operand) -> Option<Block> {
        Some(self.sites[operand.as_name()?]?.block)
    }

    pub fn statement<'f>(&self, function: &'f Function, operand: Operand) -> Option<&'f Statement> {
        let Site { block, at } = self.sites[operand.as_name()?]?;
        Some(&function.blocks[block].statements[at as usize])
    }

    pub fn expr(&self, function: &Function, operand: Operand) -> Option<Expr> {
        if let Op::Compute(expr) = self.statement(function, operand)?.op { Some(expr) } else { None }
    }
}

/// The statements that read each name, once for each time they do.
pub fn uses(function: &Function) -> Lists<Name, Site> {
    let mut pairs = Vec::with_capacity(function.names.len());
    for (block, body) in &function.blocks {
        for (at, statement) in (0..).zip(&body.statements) {
            statement.op.for_each_use(|name| pairs.push((name, Site { block, at })));
        }
        body.terminator.for_each_use(|name| pairs.push((name, Site { block, at: body.statements.len() as u32 })));
    }
    Lists::new(function.names.len(), &pairs)
}

pub fn use_counts(function: &Function) -> SecondaryMap<Name, u32> {
    let mut counts = SecondaryMap::new();
    counts.resize(function.names.len());
    function.for_each_operand(|operand| operand.as_name().into_iter().for_each(|name| counts[name] += 1));
    counts
}
