//! Scalar replacement: elements of arrays are kept in names, where dependence testing shows that nothing else touches
//! them. It goes beyond `promote` and `loads`, which cannot tell two elements of one array apart.
//!
//! ```text
//! for k below j                           t = a[i][j]
//!     a[i][j] -= a[i][k] * a[k][j]        for k below j
//!                                             t -= a[i][k] * a[k][j]
//!                                         a[i][j] = t
//! ```

use super::build::TreeBuilder;
use super::dependence::DependenceDirection;
use super::survey::{Reference, Survey};
use super::tree::{Carried, Loop, NestNode, is_among};
use super::{LiftedLoop, Refusal, Restructuring, Subjects, wanted};
use crate::opt::algebra::{Values, as_loaded};
use crate::opt::context::Context;
use crate::opt::remark::Remark;
use crate::tac::{Access, Function, Op, Operand, Tag};

const MOST_REFERENCES: usize = 64;
const MOST_CELLS: usize = 10;

pub fn run(function: &mut Function, context: &Context<'_>) {
    Restructuring { refusal: "", subjects: Subjects::Innermost, rewrite }.apply(function, context);
}

/// What becomes of a load or store.
#[derive(Clone, Copy, PartialEq, Eq)]
enum AccessFate {
    Stays,
    /// The reference with this number has just loaded or stored the same.
    Repeats(usize),
    Overwritten,
    /// The store with this number has stored the same, in the iteration before.
    Follows(usize),
    /// Its cell stays in a name throughout the loop. This is the number of the first reference to it.
    Kept(usize),
}

fn rewrite<'a>(candidate: &LiftedLoop<'a>, builder: &mut TreeBuilder<'a>) -> Result<Remark, Refusal> {
    let (root, survey) = (&candidate.root, Survey::of(candidate));
    let references = &survey.references;
    wanted(
        references.len() <= MOST_REFERENCES
            && root.body.iter().all(|node| node.guard.is_none())
            && !builder.is_fragment(),
    )?;
    let mut fates: Vec<AccessFate> = (0..references.len()).map(|at| within_iteration(&survey, at)).collect();
    let own_names = root.own_names();
    let is_fixed = |own: &Reference| !is_among(own.access.base, &own_names) && !is_among(own.access.index, &own_names);
    let cells = (0..references.len()).filter(|&at| is_fixed(&references[at]) && is_first_and_alone(&survey, at));
    let cells: Vec<usize> = cells.take(MOST_CELLS).collect();
    for &first in &cells {
        let own = references.iter().zip(&mut fates).filter(|(other, _)| other.is_same_cell(&references[first]));
        own.for_each(|(_, fate)| *fate = AccessFate::Kept(first));
    }
    for (at, fate) in fates.iter_mut().enumerate().filter(|(_, fate)| **fate == AccessFate::Stays) {
        *fate = store_before(&survey, at).map_or(AccessFate::Stays, AccessFate::Follows);
    }
    let replaced = fates.iter().position(|&fate| fate != AccessFate::Stays).ok_or(Refusal::NoGain)?;
    push_replaced(builder, root, &survey, &fates, &cells);
    Ok(Remark::quoting("{} is kept in a register", &[references[replaced].span]))
}

fn within_iteration(survey: &Survey<'_>, at: usize) -> AccessFate {
    let (references, own) = (&survey.references, &survey.references[at]);
    if own.is_store {
        let next = (at + 1..references.len()).find(|&later| {
            may_meet(survey, own, &references[later])
                && !matches!(within_iteration_load(survey, later), AccessFate::Repeats(_))
        });
        let is_overwritten = next.is_some_and(|next| references[next].is_store && references[next].is_same_cell(own));
        return if is_overwritten { AccessFate::Overwritten } else { AccessFate::Stays };
    }
    within_iteration_load(survey, at)
}

fn within_iteration_load(survey: &Survey<'_>, at: usize) -> AccessFate {
    let (references, own) = (&survey.references, &survey.references[at]);
    let meets = |&earlier: &usize| may_meet(survey, &references[earlier], own);
    let last = (!own.is_store).then(|| (0..at).rev().find(meets)).flatten();
    last.filter(|&last| references[last].is_same_cell(own)).map_or(AccessFate::Stays, AccessFate::Repeats)
}

/// Whether they use the same cell, or one may depend on the other within an iteration.
fn may_meet(survey: &Survey<'_>, earlier: &Reference, later: &Reference) -> bool {
    earlier.is_same_cell(later) || survey.may_depend(earlier, later, &[DependenceDirection::Same])
}

/// The store whose cell a load reads one iteration later, if no other store can touch that. A vector load would have to
/// wait for it.
fn store_before(survey: &Survey<'_>, at: usize) -> Option<usize> {
    let (references, load) = (&survey.references, &survey.references[at]);
    let stride = survey
        .constant_stride(load, 0)
        .filter(|stride| !load.is_store && stride.unsigned_abs() >= load.size() as u64)?;
    let mut stores = (0..references.len()).filter(|&other| survey.may_depend(&references[other], load, &[]));
    let only = stores.next().filter(|_| stores.next().is_none())?;
    references[only].is_same_cell(&Reference { address: load.address.clone() + stride, ..load.clone() }).then_some(only)
}

/// Whether it is the first reference to its cell, and no reference to another can touch that.
fn is_first_and_alone(survey: &Survey<'_>, at: usize) -> bool {
    let (references, own) = (&survey.references, &survey.references[at]);
    let (same, others): (Vec<&Reference>, Vec<&Reference>) =
        references.iter().partition(|other| other.is_same_cell(own));
    same[0].position == own.position
        && same.iter().all(|one| others.iter().all(|other| !survey.may_depend(one, other, &[])))
}

fn push_replaced(
    builder: &mut TreeBuilder<'_>,
    root: &Loop,
    survey: &Survey<'_>,
    fates: &[AccessFate],
    cells: &[usize],
) {
    let (references, mut following) = (&survey.references, Vec::new());
    // For each reference, the value of its cell just after it.
    let mut values: Vec<Option<Operand>> = vec![None; references.len()];
    let is_stored =
        |first: usize| references.iter().zip(fates).any(|(own, &fate)| own.is_store && fate == AccessFate::Kept(first));
    let mut kept = Vec::new();
    for &first in cells {
        let access = Access { tag: Tag::ANY, ..references[first].access };
        let initial = builder.load(None, access);
        values[first] = Some(initial);
        if is_stored(first) {
            let carried = carry(builder, access, initial);
            values[first] = Some(carried.name.into());
            kept.push((first, access, carried));
        }
    }
    let mut body = builder.another();
    for (position, node) in root.body.iter().enumerate() {
        let at = references.iter().position(|reference| reference.position == position);
        let own_value = node.stored().or(node.dest().map(Operand::Name));
        match at.map(|at| (at, fates[at])) {
            None => body.push(node.clone()),
            Some((at, AccessFate::Stays | AccessFate::Overwritten)) => {
                values[at] = own_value;
                body.extend((fates[at] == AccessFate::Stays).then(|| node.clone()));
            }
            Some((at, AccessFate::Repeats(earlier))) => values[at] = Some(reuse(&mut body, node, values[earlier])),
            Some((at, AccessFate::Follows(store))) => {
                let Reference { access, address, .. } = &references[at];
                let first = builder.polynomial(&address.split(root.index.into()).expect("it has a stride").1);
                let initial = builder.load(None, Access { base: first, index: Operand::i64(0), ..*access });
                let carried = carry(builder, *access, initial);
                following.push((store, carried));
                values[at] = Some(reuse(&mut body, node, Some(carried.name.into())));
            }
            Some((at, AccessFate::Kept(first))) => match node.stored() {
                Some(stored) => {
                    let ty = references[at].access.cell.ty();
                    values[first] = as_loaded(&mut body, stored, ty.cell(), ty);
                }
                None => _ = reuse(&mut body, node, values[first]),
            },
        }
    }
    for (store, own) in &mut following {
        let ty = body.type_of(own.initial);
        own.next =
            values[*store].and_then(|stored| as_loaded(&mut body, stored, ty.cell(), ty)).expect("it was stored");
    }
    let mut replaced = root.with_body(body.nodes);
    replaced.carried.extend(following.into_iter().map(|(_, own)| own));
    let last = |&(first, _, own): &(usize, _, Carried)| Carried { next: values[first].expect("it was stored"), ..own };
    replaced.carried.extend(kept.iter().map(last));
    builder.push_loop(None, replaced);
    kept.into_iter().for_each(|(_, access, own)| builder.effect(None, Op::Store(access, own.result.into())));
}

/// New names that carry a cell's value round the loop. The caller sets `next` once the body is made.
fn carry(builder: &TreeBuilder<'_>, access: Access, initial: Operand) -> Carried {
    let [name, result] = [(); 2].map(|()| builder.shop.temporary(access.cell.ty()));
    Carried { name, initial, next: initial, result }
}

/// Gives a load's name the value that its cell is known to hold.
fn reuse(body: &mut TreeBuilder<'_>, load: &NestNode, value: Option<Operand>) -> Operand {
    let (dest, access) = load.dest().zip(load.access()).expect("it is a load");
    let value = value.and_then(|value| as_loaded(body, value, access.cell, body.type_of_name(dest)));
    body.copy(dest, value.expect("the cell's value is known, and is a scalar"));
    dest.into()
}
