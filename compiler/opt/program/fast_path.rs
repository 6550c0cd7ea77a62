//! Partial inlining. Many a function starts with a test, and often returns at once. Its *fast path* is a small function
//! that does just that, and else calls the original, which makes the test again. The inliner can afford to copy that.
//!
//! ```text
//! size(node):                             the fast path:
//!     if node == 0 return 0                   if node == 0 return 0
//!     ... much more ...                       return call size(node)
//! ```

use cranelift_entity::EntitySet;

use crate::analysis::frequency::Frequencies;
use crate::analysis::{Cache, FlowGraph};
use crate::opt::edit;
use crate::tac::{
    Argument, BasicBlock, Block, Call, Function, Op, Operand, Parameter, Results, Statement, Terminator, Type,
};

/// In statements.
const LARGEST: usize = 14;
/// The share of calls that the fast path must be expected to serve.
const LEAST_SHARE: f32 = 0.3;

pub fn of(function: &Function) -> Option<Function> {
    let is_plain = function.parameters.iter().all(|own| matches!(own, Parameter::Value { restrict: false, .. }));
    let Terminator::Branch { .. } = function.blocks[Block::FIRST].terminator else { return None };
    if !is_plain || function.results.contains(&Type::F80) || !may_lead_on(&function.blocks[Block::FIRST]) {
        return None;
    }
    let graph = FlowGraph::of(function);
    let frequencies = Frequencies::find(function, &graph);
    let (mut kept, mut room, mut share) = (EntitySet::new(), LARGEST, 0.0);
    let mut path = vec![Block::FIRST];
    // Each block of the path adds a way out that returns, if it has one.
    while let Some(&block) = path.last()
        && let Some(left) = room.checked_sub(path.iter().map(|&own| function.blocks[own].len()).sum())
    {
        let Terminator::Branch { yes, no, .. } = function.blocks[block].terminator else { break };
        let fits = |exit: &Vec<Block>| size(function, exit, &kept) <= left;
        let exit = [yes, no].into_iter().find_map(|to| Some((to, way_out(function, to).filter(fits)?)));
        let onward = [yes, no].into_iter().filter(|&to| exit.as_ref().is_none_or(|&(out, _)| out != to));
        let next = onward.filter(|&to| graph.only_predecessor(to).is_some() && may_lead_on(&function.blocks[to]));
        let next = next.max_by(|&one, &other| frequencies.runs(one).total_cmp(&frequencies.runs(other)));
        if let Some((to, exit)) = exit {
            (room, share) = (left - size(function, &exit, &kept), share + frequencies.edge_runs(block, to));
            kept.extend(path.drain(..).chain(exit));
        }
        let Some(next) = next else { break };
        path.push(next);
    }
    (share >= LEAST_SHARE).then(|| with_only(function, &kept))
}

/// Whether the original may start over after the block has run.
fn may_lead_on(body: &BasicBlock) -> bool {
    body.statements.iter().all(|statement| !statement.op.has_effect() && is_portable(statement))
}

/// It needs no frame.
fn is_portable(statement: &Statement) -> bool {
    let mut has_slot = false;
    statement.op.for_each_operand(|operand| has_slot |= matches!(operand, Operand::Slot(..)));
    !has_slot && matches!(statement.op, Op::Copy(_) | Op::Compute(_) | Op::Load(_) | Op::Store(..) | Op::Phi(_))
}

/// The one or two blocks from `first` to a return, if there is no choice on the way.
fn way_out(function: &Function, first: Block) -> Option<Vec<Block>> {
    let blocks: Vec<Block> = [first].into_iter().chain(function.blocks[first].terminator.only_target()).collect();
    let returns = matches!(function.blocks[*blocks.last()?].terminator, Terminator::Return(_));
    (returns && blocks.iter().all(|&block| function.blocks[block].statements.iter().all(is_portable))).then_some(blocks)
}

fn size(function: &Function, blocks: &[Block], counted: &EntitySet<Block>) -> usize {
    let new = blocks.iter().filter(|&&block| !counted.contains(block)).map(|&block| &function.blocks[block]);
    new.map(|body| body.statements.len() - body.phi_count()).sum()
}

/// A copy in which every jump to another block than these goes to a call of the original.
fn with_only(function: &Function, kept: &EntitySet<Block>) -> Function {
    let mut copy = function.clone();
    let results: Results = function.results.iter().map(|&ty| copy.names.temporary(ty)).collect();
    let returned = Terminator::Return(results.iter().map(|&name| name.into()).collect());
    let arguments = function.parameter_names().map(|name| Argument::Value(name.into())).collect();
    let call = Call { callee: Operand::Symbol(function.symbol, 0), arguments, variadic: false, params: 0, tail: false };
    let call = Statement { results, op: Op::Call(Box::new(call)), span: function.span };
    let original = copy.blocks.push(BasicBlock::new(vec![call], returned, function.span));
    for block in kept.iter() {
        copy.blocks[block].terminator.for_each_target_mut(|to| *to = if kept.contains(*to) { *to } else { original });
    }
    edit::prune(&mut copy, &Cache::default());
    copy
}
