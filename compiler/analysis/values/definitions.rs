//! In SSA form: where each name is assigned, and where it is used.

use std::ops::{Index, IndexMut};

use cranelift_entity::SecondaryMap;

use crate::analysis::{Lists, LoopId, Loops, sized_map};
use crate::tac::{Block, Expr, Function, Name, Op, Operand, Statement};

/// A statement's place. The position just past a block's statements is its terminator.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Site {
    pub block: Block,
    pub at: u32,
}

impl Index<Site> for Function {
    type Output = Statement;

    fn index(&self, site: Site) -> &Statement {
        &self.blocks[site.block].statements[site.at as usize]
    }
}

impl IndexMut<Site> for Function {
    fn index_mut(&mut self, site: Site) -> &mut Statement {
        &mut self.blocks[site.block].statements[site.at as usize]
    }
}

impl Site {
    /// The statements that come after this one in its block.
    pub fn following(self, function: &Function) -> &[Statement] {
        &function.blocks[self.block].statements[self.at as usize + 1..]
    }
}

/// The statements of `blocks`, in order, each with its place.
pub fn sites(function: &Function, blocks: impl IntoIterator<Item = Block>) -> impl Iterator<Item = (Site, &Statement)> {
    blocks.into_iter().flat_map(|block| {
        (0..).zip(&function.blocks[block].statements).map(move |(at, statement)| (Site { block, at }, statement))
    })
}

/// A record of the function as it was, which stays of use while a pass adds statements.
#[derive(Clone, PartialEq)]
pub struct Definitions {
    /// One more than each name's index in `entries`, or 0. Most names are long dead, and so take little room.
    indexes: SecondaryMap<Name, u32>,
    entries: Vec<(Site, Option<Expr>)>,
}

impl Definitions {
    pub fn of(function: &Function) -> Definitions {
        let mut definitions = Definitions {
            indexes: sized_map(function.names.len()),
            entries: Vec::with_capacity(function.statement_count()),
        };
        sites(function, function.blocks.keys()).for_each(|(site, statement)| definitions.note(statement, site));
        definitions
    }

    /// Records a statement that is new, or has moved.
    pub fn note(&mut self, statement: &Statement, site: Site) {
        for &dest in &*statement.results {
            self.entries.push((site, if let Op::Compute(expr) = statement.op { Some(expr) } else { None }));
            self.indexes[dest] = self.entries.len() as u32;
        }
    }

    fn entry(&self, operand: Operand) -> Option<&(Site, Option<Expr>)> {
        self.entries.get(self.indexes[operand.as_name()?].checked_sub(1)? as usize)
    }

    /// None for a parameter or a constant.
    pub fn site(&self, operand: Operand) -> Option<Site> {
        self.entry(operand).map(|&(site, _)| site)
    }

    pub fn block(&self, operand: Operand) -> Option<Block> {
        self.site(operand).map(|site| site.block)
    }

    /// Whether the operand is a constant, a parameter, or assigned outside the loop.
    pub fn is_outside(&self, operand: Operand, loops: &Loops, id: LoopId) -> bool {
        self.block(operand).is_none_or(|block| !loops.contains(id, block))
    }

    pub fn expr(&self, operand: Operand) -> Option<Expr> {
        self.entry(operand)?.1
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
    let mut counts = sized_map(function.names.len());
    function.for_each_operand(|operand| operand.as_name().into_iter().for_each(|name| counts[name] += 1));
    counts
}
