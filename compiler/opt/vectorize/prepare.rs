//! Rewrites a loop into one that does the same and is easier to vectorize. The original still does the last iterations.

use crate::analysis::polynomial::{Indeterminate, Polynomial};
use crate::opt::algebra::Values;
use crate::opt::remark::Remark;
use crate::opt::restructure::LiftedLoop;
use crate::opt::restructure::build::TreeBuilder;
use crate::opt::restructure::dependence::DependenceDirection;
use crate::opt::restructure::reduction::{Operator, Reduction};
use crate::opt::restructure::survey::{Reference, Survey};
use crate::opt::restructure::tree::{Carried, Guard, Loop, NameSet, NestNode, NestNodeKind, Renaming, is_among};
use crate::opt::restructure::truth::{ALWAYS, Truth};
use crate::tac::{Access, BinaryOp, Cell, Expr, Name, Op, Operand, Relation, Tag, Type, UnaryOp};

/// A cell can be read if there is a readable one within this many bytes on each side: no other page fits between them.
pub(super) const HALF_PAGE: i64 = 2048;

/// A carried value that does not make each iteration wait for the one before.
#[derive(Clone, Copy)]
pub enum Gathering {
    Reduction(Reduction),
    /// It is what `value` was when `condition` last held.
    Last {
        condition: Operand,
        value: Operand,
    },
}

impl Gathering {
    pub fn contribution(&self) -> Option<Operand> {
        if let Gathering::Reduction(reduction) = self { Some(reduction.contribution) } else { None }
    }
}

pub struct Prepared {
    /// It carries only the values that have no gathering.
    pub root: Loop,
    /// All that the original carries, and the gathering of each.
    pub carried: Vec<Carried>,
    pub gatherings: Vec<Option<Gathering>>,
    /// The numbers of the floating minima and maxima that may have to tell 0 from -0.
    pub doubtful: Vec<usize>,
    /// Some load is safe only if there is another iteration after its own.
    pub reads_ahead: bool,
    /// The rewriting is right only if this holds.
    pub assumed: Guard,
}

impl Prepared {
    /// `before` gets what is to run before the loop.
    pub fn of<'a>(candidate: &LiftedLoop<'a>, before: &mut TreeBuilder<'a>) -> Result<Prepared, Remark> {
        let mut root = candidate.root.clone();
        let (mut reads_ahead, mut assumed) = (false, None);
        if root.is_innermost() {
            hoist_loads(&mut root, before);
            assumed = assume_no_wrapping(&Survey::of_other(candidate, &before.nodes, &root), &mut root, before);
        }
        if root.body.iter().any(|node| node.guard.is_some()) {
            reads_ahead = drop_needless_guards(&Survey::of_other(candidate, &before.nodes, &root), &mut root);
            while merge_stores(&Survey::of_other(candidate, &before.nodes, &root), &mut root, before) {}
        }
        let (carried, mut contributions) = (root.carried.clone(), before.another());
        let (mut gatherings, mut doubtful) = (Vec::new(), Vec::new());
        for (at, own) in carried.iter().enumerate() {
            let reduction = Reduction::of(&root, own, &mut contributions).filter(|reduction| {
                match exactness(&root, before, reduction) {
                    Exactness::Exact => true,
                    // In case of doubt the scalar loop starts again, which it cannot if anything has been stored.
                    Exactness::ButForZeros if !root.body.iter().any(NestNode::is_essential) => {
                        doubtful.push(at);
                        true
                    }
                    Exactness::ButForZeros | Exactness::Inexact => false,
                }
            });
            gatherings.push(reduction.map(Gathering::Reduction).or_else(|| last_value(&root, own, &mut contributions)));
        }
        root.body.extend(contributions.nodes);
        root.carried =
            carried.iter().zip(&gatherings).filter(|(_, gathering)| gathering.is_none()).map(|(own, _)| *own).collect();
        let gathered =
            root.dependents(carried.iter().zip(&gatherings).filter(|(_, how)| how.is_some()).map(|(own, _)| own.name));
        root.body.retain(|node| !node.reads_any(&gathered));
        root.body = with_vector_operators(std::mem::take(&mut root.body), before);
        before.extend(root.take_invariants());
        Ok(Prepared { root, carried, gatherings, doubtful, reads_ahead, assumed })
    }
}

enum Exactness {
    Exact,
    ButForZeros,
    Inexact,
}

/// Whether a reduction gives the same bits in any order.
fn exactness(root: &Loop, builder: &TreeBuilder<'_>, reduction: &Reduction) -> Exactness {
    let node = root.body.iter().find(|node| node.dest().map(Operand::Name) == Some(reduction.contribution));
    match reduction.operator {
        _ if builder.type_of(reduction.contribution).is_integer() || builder.shop.context.facts.liberties.fast_math => {
            Exactness::Exact
        }
        Operator::Extreme(_) if matches!(node.and_then(NestNode::expr), Some(Expr::Unary(UnaryOp::Abs, _))) => {
            Exactness::Exact
        }
        Operator::Extreme(_) => Exactness::ButForZeros,
        Operator::Binary(_) => Exactness::Inexact,
    }
}

/// `if (condition) x = value`, where nothing else reads `x`.
fn last_value(root: &Loop, carried: &Carried, builder: &mut TreeBuilder<'_>) -> Option<Gathering> {
    let (chain, old) = (root.dependents([carried.name]), Operand::Name(carried.name));
    let readers: Vec<&NestNode> = root.body.iter().filter(|node| node.reads_any(&chain)).collect();
    let is_seen_by_other = root.carried.iter().any(|other| other.name != carried.name && is_among(other.next, &chain));
    let [only] = readers[..] else { return None };
    match only.expr().filter(|_| only.dest().map(Operand::Name) == Some(carried.next) && !is_seen_by_other)? {
        Expr::Select(condition, ..) if condition == old => None,
        Expr::Select(condition, value, no) if no == old && value != old => Some(Gathering::Last { condition, value }),
        Expr::Select(opposite, yes, value) if yes == old && value != old => {
            let condition = builder.test(Relation::Equal, opposite, Operand::int(builder.type_of(opposite), 0));
            Some(Gathering::Last { condition, value })
        }
        _ => None,
    }
}

/// Takes out the loads whose addresses do not change, such as that of `image->pixels`. The schedule adds a test
/// at run time that no store touches them.
fn hoist_loads(root: &mut Loop, before: &mut TreeBuilder<'_>) {
    let (mut own, mut renaming) = (root.own_names(), Renaming::default());
    // What a store before it may have changed is not to be followed as a pointer until the tests have passed.
    let (mut untested, mut has_stored) = (NameSet::default(), false);
    let mut hoisted: Vec<NestNode> = Vec::new();
    for mut node in std::mem::take(&mut root.body) {
        renaming.apply(&mut node);
        has_stored |= node.is_essential();
        let is_safe = !node.reads_any(&untested) || hoisted.iter().any(|other| other.access() == node.access());
        let is_load = node.access().is_some() && node.guard.is_none() && is_safe;
        let Some(dest) = node.dest().filter(|_| (node.is_pure() || is_load) && !node.reads_any(&own)) else {
            root.body.push(node);
            continue;
        };
        own.remove(&dest);
        let is_same = |other: &&NestNode| {
            other.access() == node.access()
                && other.dest().is_some_and(|name| before.type_of_name(name) == before.type_of_name(dest))
        };
        match hoisted.iter().find(is_same).and_then(NestNode::dest) {
            Some(earlier) => {
                // It now stands for a load after the store too.
                untested.extend(has_stored.then_some(earlier));
                renaming.insert(dest, earlier);
            }
            None => {
                untested.extend(((is_load && has_stored) || node.reads_any(&untested)).then_some(dest));
                hoisted.extend(is_load.then(|| node.clone()));
                before.push(node);
            }
        }
    }
    root.carried.iter_mut().for_each(|carried| carried.next = renaming.of(carried.next));
}

/// An `unsigned` index may wrap, so its address is no polynomial in the loop's index. This takes it that none does, and
/// gives the test for that.
fn assume_no_wrapping(survey: &Survey<'_>, root: &mut Loop, before: &mut TreeBuilder<'_>) -> Guard {
    let (mut assumed, mut body) = (None, before.another());
    let mut starts: Vec<(Polynomial, Cell, Operand)> = Vec::new();
    let addresses = survey
        .references
        .iter()
        .flat_map(|own| own.address.indeterminates())
        .filter_map(|unknown| unknown.operand.as_name());
    let (addresses, index): (NameSet, _) = (addresses.collect(), root.index.into());
    let varies_in_address = |unknown: Indeterminate| {
        is_among(unknown.operand, &addresses) && survey.home(unknown).is_some() && unknown != index
    };
    let is_in_address =
        |name: Name| addresses.contains(&name) || survey.value(name.into()).indeterminates().any(varies_in_address);
    for node in std::mem::take(&mut root.body) {
        let narrow = match node.expr().zip(node.dest()) {
            Some((Expr::Unary(UnaryOp::Extend(cell @ (Cell::I32 | Cell::U32)), narrow), dest))
                if is_in_address(dest) =>
            {
                Some((survey.bits(narrow), cell, dest))
            }
            _ => None,
        };
        let stride =
            narrow.as_ref().and_then(|(bits, ..)| survey.stride(bits, 0)?.as_constant()).map(|own| Type::I32.wrap(own));
        let Some(((bits, cell, dest), stride)) = narrow.zip(stride) else {
            body.push(node);
            continue;
        };
        let in_range = |builder: &mut TreeBuilder<'_>, wide| builder.unary(Type::I64, UnaryOp::Extend(cell), wide);
        // Neighbours share their start, so that their distance is still known.
        let near = starts
            .iter()
            .find_map(|(other, own, start)| Some((bits.offset_from(other).filter(|_| *own == cell)?, *start)));
        let (offset, start) = near.unwrap_or_else(|| {
            let first = before.polynomial(&bits.split(root.index.into()).expect("it has a stride").1);
            starts.push((bits.clone(), cell, in_range(before, first)));
            (0, starts[starts.len() - 1].2)
        });
        let first = before.with_constant(BinaryOp::Add, start, Type::I32.wrap(offset));
        let steps = before.with_constant(BinaryOp::Sub, root.count, 1);
        let growth = before.with_constant(BinaryOp::Mul, steps, stride);
        for end in [first, before.binary(BinaryOp::Add, first, growth)] {
            let wrapped = in_range(before, end);
            let is_same = before.test(Relation::Equal, wrapped, end);
            assumed = before.both(assumed, Some(is_same));
        }
        let growth = body.with_constant(BinaryOp::Mul, root.index.into(), stride);
        let value = body.binary(BinaryOp::Add, first, growth);
        body.copy(dest, value);
    }
    root.body = body.nodes;
    assumed
}

/// A load needs no guard if every path touches its cell, or if that lies within a known object, or between two cells
/// that are touched. Says whether one of those two is the next iteration's.
fn drop_needless_guards(survey: &Survey<'_>, root: &mut Loop) -> bool {
    let (own, mut reads_ahead) = (|| survey.references.iter().filter(|own| own.levels.len() == 1), false);
    for load in own().filter(|own| !own.is_store && own.guard.is_some()) {
        let mut truth = Truth::new(survey);
        let covered = own()
            .filter(|other| other.is_same_cell(load))
            .fold(0, |so_far, other| so_far | truth.of(other.guard).unwrap_or(0));
        let sure = own().filter(|other| other.guard.is_none() && other.size() >= load.size());
        let offsets: Vec<i64> = sure.filter_map(|other| other.address.offset_from(&load.address)).collect();
        let is_between = |offsets: &[i64]| {
            [-HALF_PAGE + 1..=0, 0..=HALF_PAGE - 1].iter().all(|side| offsets.iter().any(|own| side.contains(own)))
        };
        let next = survey
            .constant_stride(load, 0)
            .into_iter()
            .flat_map(|stride| offsets.iter().map(move |own| own.wrapping_add(stride)));
        let is_safe = covered == ALWAYS || is_between(&offsets) || is_within_object(survey, load).is_some();
        if is_safe || is_between(&next.chain(offsets.iter().copied()).collect::<Vec<i64>>()) {
            root.body[load.position].guard = None;
            reads_ahead |= !is_safe;
        }
    }
    reads_ahead
}

fn is_within_object(survey: &Survey<'_>, load: &Reference) -> Option<()> {
    let (stride, start) = load.address.split(survey.levels[0].index.into())?;
    let [(ref object, 1)] = *start.variable_terms() else { return None };
    let reach = (&stride * &(survey.levels[0].count.clone() + -1)).as_constant()?;
    let is_readable = |offset| {
        let access = Access::untyped(object[0].operand, start.constant().wrapping_add(offset), load.access.cell);
        object.len() == 1 && survey.shop.context.is_always_readable(survey.shop.function, &access)
    };
    (is_readable(0) && is_readable(reach)).then_some(())
}

/// Makes one store of two to the same cell, if it finds such a pair with a guard. After `if` and `else`, none is left.
fn merge_stores(survey: &Survey<'_>, root: &mut Loop, outside: &TreeBuilder<'_>) -> bool {
    let own: Vec<&Reference> = survey.references.iter().filter(|own| own.levels.len() == 1).collect();
    for (at, first) in own.iter().enumerate().filter(|(_, first)| first.is_store) {
        let mut truth = Truth::new(survey);
        let Some(runs) = truth.of(first.guard) else { continue };
        let mut later = own[at + 1..].iter().map(|other| (other, truth.of(other.guard).unwrap_or(ALWAYS)));
        let next = later.find(|&(other, table)| {
            (other.is_store && other.is_same_cell(first))
                || (table & runs != 0 && survey.may_depend(first, other, &[DependenceDirection::Same]))
        });
        let Some((second, _)) = next.filter(|(other, _)| other.is_store && other.is_same_cell(first)) else { continue };
        let [old, new] = [first, second].map(|own| root.body[own.position].stored().expect("it is a store"));
        let has_loop_between = root.body[first.position..second.position].iter().any(|node| node.as_loop().is_some());
        if has_loop_between || first.guard.or(second.guard).is_none() || outside.type_of(old) != outside.type_of(new) {
            continue;
        }
        let (mut merged, mut node) = (outside.another(), root.body[second.position].clone());
        let is_always = truth.of(second.guard).is_some_and(|table| table | runs == ALWAYS);
        node.guard = merged.either(first.guard, second.guard).filter(|_| !is_always);
        if let NestNodeKind::Effect(statement, _) = &mut node.kind {
            let tag = if first.access.tag == second.access.tag { first.access.tag } else { Tag::ANY };
            statement.op = Op::Store(
                Access { tag, ..second.access },
                second.guard.map_or(new, |guard| merged.select(guard, new, old)),
            );
        }
        merged.push(node);
        root.body.splice(second.position..=second.position, merged.nodes);
        root.body.remove(first.position);
        return true;
    }
    false
}

/// Replaces the operators that x86 has no vector form of, where others can do their work.
fn with_vector_operators(nodes: Vec<NestNode>, outside: &TreeBuilder<'_>) -> Vec<NestNode> {
    let mut builder = outside.another();
    for mut node in nodes {
        builder.span = node.span();
        if let NestNodeKind::Loop(inner) = &mut node.kind {
            inner.body = with_vector_operators(std::mem::take(&mut inner.body), outside);
        }
        match node
            .dest()
            .zip(node.expr())
            .and_then(|(dest, expr)| Some((dest, by_other_means(&mut builder, outside.type_of_name(dest), expr)?)))
        {
            Some((dest, value)) => builder.copy(dest, value),
            None => builder.push(node),
        }
    }
    builder.nodes
}

fn by_other_means(builder: &mut TreeBuilder<'_>, ty: Type, expr: Expr) -> Option<Operand> {
    use BinaryOp::*;
    let bits = i64::from(ty.bits());
    Some(match expr {
        Expr::Binary(Rem, left, right, _) => {
            let quotient = by_other_means(builder, ty, Expr::binary(Div, left, right))?;
            let multiple = builder.binary(Mul, quotient, right);
            builder.binary(Sub, left, multiple)
        }
        // A negative number is raised first, so that the shift rounds toward zero.
        Expr::Binary(Div, left, Operand::Int(_, divisor @ 2..), _) if divisor.count_ones() == 1 => {
            let sign = builder.with_constant(ShiftRight, left, bits - 1);
            let bias = builder.with_constant(And, sign, divisor - 1);
            let raised = builder.binary(Add, left, bias);
            builder.with_constant(ShiftRight, raised, divisor.ilog2().into())
        }
        // A double has bits enough to get the whole part right, and cannot trap in a lane whose guard is off.
        Expr::Binary(Div, left, right, _) if ty == Type::I32 => {
            let [left, right] = [left, right].map(|operand| builder.unary(Type::F64, UnaryOp::IntToFloat, operand));
            let quotient = builder.binary(Div, left, right);
            builder.unary(ty, UnaryOp::FloatToInt, quotient)
        }
        Expr::Binary(RotateLeft, value, Operand::Int(_, count), _) if (1..bits).contains(&count) => {
            let (upper, lower) = (
                builder.with_constant(ShiftLeft, value, count),
                builder.with_constant(UnsignedShiftRight, value, bits - count),
            );
            builder.intern(ty, Expr::binary(Or, upper, lower))
        }
        // Both halves of an `unsigned` convert exactly, so only their sum is rounded.
        Expr::Unary(UnaryOp::IntToFloat, wide)
            if let Some(Expr::Unary(UnaryOp::Extend(Cell::U32), value)) = builder.definition(wide) =>
        {
            let value = Some(value).filter(|&value| builder.type_of(value) == Type::I32)?;
            let halves = [
                builder.with_constant(UnsignedShiftRight, value, 16),
                builder.with_constant(And, value, 0xffff),
                Operand::i32(1 << 16),
            ];
            let [upper, lower, scale] = halves.map(|half| builder.unary(ty, UnaryOp::IntToFloat, half));
            let upper = builder.binary(Mul, upper, scale);
            builder.binary(Add, upper, lower)
        }
        _ => return None,
    })
}
