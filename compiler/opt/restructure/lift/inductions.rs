//! Induction-variable substitution: a carried value that grows by the same step in each iteration is computed from the
//! index instead. It then ties no iteration to the one before.

use crate::analysis::polynomial::Polynomial;
use crate::opt::algebra::Values;
use crate::opt::restructure::build::TreeBuilder;
use crate::opt::restructure::tree::{Carried, Loop, NestNode, Renaming, is_among};
use crate::tac::{BinaryOp, Operand, Type, UnaryOp};

pub fn substitute(root: &mut Loop, before: &mut TreeBuilder<'_>) {
    let (shop, own) = (before.shop, root.own_names());
    let describe = |operand: Operand| {
        let node = root.body.iter().find(|node| node.is_pure() && node.dest().map(Operand::Name) == Some(operand));
        (shop.type_of(operand), node.and_then(NestNode::expr))
    };
    let mut body = before.another();
    let mut kept = Vec::new();
    for &carried in &root.carried {
        let ty = shop.type_of(carried.initial);
        let step = Polynomial::of_bits(carried.next, &describe) - &Polynomial::term(&[carried.name.into()], 1);
        if !ty.is_integer() || step.indeterminates().any(|unknown| is_among(unknown.operand, &own)) {
            kept.push(carried);
            continue;
        }
        let step = before.polynomial(&step);
        let mut growth = body.binary(BinaryOp::Mul, root.index.into(), step);
        if ty == Type::I32 {
            growth = body.unary(ty, UnaryOp::Truncate, growth);
        }
        let value = body.binary(BinaryOp::Add, carried.initial, growth);
        body.copy(carried.name, value);
    }
    root.carried = kept;
    root.body.splice(0..0, body.nodes);
}

/// What `value` was in the last iteration, for the code after the loop. If it depends on the index alone it is computed
/// there, and otherwise the loop carries it out.
pub fn last_value(root: &mut Loop, value: Operand, after: &mut TreeBuilder<'_>) -> Operand {
    if let Some(carried) = root.carried.iter().find(|carried| carried.next == value) {
        return carried.result.into();
    }
    let impure = root.body.iter().filter(|node| !node.is_pure()).flat_map(NestNode::results);
    let tied = root.dependents(impure.chain(root.carried.iter().map(|carried| carried.name)));
    if let Some(model) = value.as_name().filter(|name| tied.contains(name)) {
        let (name, result) = (after.shop.version_of(model), after.shop.version_of(model));
        root.carried.push(Carried { name, initial: Operand::from_bits(after.type_of(value), 0), next: value, result });
        return result.into();
    }
    let needed = root.sources([value]);
    let slice: Vec<NestNode> =
        root.body.iter().filter(|node| node.results().any(|name| needed.contains(&name))).cloned().collect();
    let mut renaming = Renaming::default();
    renaming.insert(root.index, after.with_constant(BinaryOp::Sub, root.count, 1));
    after.push_copies(&slice, &mut renaming);
    renaming.of(value)
}
