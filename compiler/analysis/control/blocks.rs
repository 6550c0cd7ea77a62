//! Cuts a listing into basic blocks by the leader rules.
//!
//! A *leader* is a statement at which control can enter other than from the statement before:
//!
//! 1. the first statement;
//! 2. a statement that is the target of a jump;
//! 3. a statement that follows a jump.
//!
//! A basic block runs from one leader up to the next, so control enters it only at the top and leaves only at the
//! bottom. Some courses add a fourth rule, that a call starts a block.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::source::Span;
use crate::tac::{BasicBlock, Block, Blocks, Label, Line, Listing, Op, Statement, Terminator, Text};

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CallRule {
    StayInBlock,
    StartBlock,
}

/// The rules that make a block's first statement a leader.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Leader {
    pub is_first: bool,
    pub is_target: bool,
    pub follows_jump: bool,
    pub is_call: bool,
}

pub struct Partition {
    /// If control can reach the end of the listing, the last block is the empty `EXIT`.
    pub blocks: Blocks,
    pub leaders: SecondaryMap<Block, Leader>,
}

pub fn partition(listing: Listing, calls: CallRule) -> Partition {
    let targets = targets(&listing);
    let mut cutter = Cutter { leader: Leader { is_first: true, ..Leader::default() }, ..Cutter::default() };
    // Most blocks start at a label, or follow a jump to one.
    cutter.blocks.reserve(listing.labels.len() + 2);
    let mut block_of = SecondaryMap::<Label, Block>::with_default(Block::NEXT);
    block_of.resize(listing.labels.len());
    for line in listing.lines {
        match line {
            Line::Label(label) => {
                if targets.contains(label) {
                    cutter.cut();
                    cutter.leader.is_target = true;
                    cutter.label = cutter.label.take().or_else(|| listing.labels[label].clone());
                } else if listing.keeps_unused_labels && cutter.statements.is_empty() && cutter.unused_label.is_none() {
                    cutter.unused_label.clone_from(&listing.labels[label]);
                }
                block_of[label] = cutter.blocks.next_key();
            }
            Line::Statement(statement) => {
                if calls == CallRule::StartBlock && matches!(statement.op, Op::Call(_)) {
                    cutter.cut();
                    cutter.leader.is_call = true;
                }
                cutter.statements.push(statement);
            }
            Line::Jump(jump, span) => {
                cutter.close(jump, span);
                cutter.leader.follows_jump = true;
            }
        }
    }
    cutter.cut();
    let Cutter { mut blocks, leaders, label, .. } = cutter;
    if resolve_labels(&mut blocks, &block_of) {
        blocks.push(BasicBlock { label, ..BasicBlock::new(Vec::new(), Terminator::Exit(None), Span::default()) });
    }
    Partition { blocks, leaders }
}

/// Makes the jumps name blocks in place of labels, and says whether control can get past the last block.
fn resolve_labels(blocks: &mut Blocks, block_of: &SecondaryMap<Label, Block>) -> bool {
    let end = blocks.next_key();
    let mut reaches_end = blocks.is_empty();
    for (block, body) in blocks {
        body.rename_blocks(|label| {
            let target = if label == Block::NEXT { block.following() } else { block_of[label] };
            reaches_end |= target == end;
            target
        });
    }
    reaches_end
}

/// A label that nothing jumps to starts no block.
fn targets(listing: &Listing) -> EntitySet<Label> {
    let mut targets = EntitySet::with_capacity(listing.labels.len());
    for line in &listing.lines {
        if let Line::Jump(jump, _) = line {
            jump.for_each_target(|label| {
                if label != Block::NEXT {
                    targets.insert(label);
                }
            });
        }
    }
    targets
}

/// The finished blocks, and the one being gathered.
#[derive(Default)]
struct Cutter {
    blocks: Blocks,
    leaders: SecondaryMap<Block, Leader>,
    statements: Vec<Statement>,
    leader: Leader,
    label: Option<Text>,
    /// One that nothing jumps to. The block goes by it for want of another.
    unused_label: Option<Text>,
}

impl Cutter {
    /// Makes the next statement a leader.
    fn cut(&mut self) {
        if let Some(last) = self.statements.last() {
            self.close(Terminator::FallThrough(Block::NEXT), last.span);
        }
    }

    fn close(&mut self, terminator: Terminator, span: Span) {
        // Draining keeps the buffer for the next block, and gives this one a vector of just its size.
        let statements = self.statements.drain(..).collect();
        let label = self.label.take().or(self.unused_label.take());
        let block = self.blocks.push(BasicBlock { label, statements, terminator, span });
        self.leaders[block] = std::mem::take(&mut self.leader);
    }
}
