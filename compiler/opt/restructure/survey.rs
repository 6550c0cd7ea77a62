//! A nest's loads and stores, with their addresses as polynomials in the loops' indexes.

use rustc_hash::FxHashMap;
use smallvec::SmallVec;

use super::LiftedLoop;
use super::premises::facts_about;
use super::tree::{Guard, Loop, NestNode, NestNodeKind};
use super::workshop::Workshop;
use crate::analysis::MemoryObject;
use crate::analysis::inequalities::Inequalities;
use crate::analysis::polynomial::{Indeterminate, Polynomial};
use crate::source::Span;
use crate::tac::{Access, BinaryOp, Block, Expr, Name, Op, Operand, Overflow, Type};

/// The bytes of a cache line.
const LINE: i64 = 64;

pub struct Survey<'a> {
    pub shop: &'a Workshop<'a>,
    preheader: Block,
    /// The root is first.
    pub levels: Vec<NestLevel>,
    /// In the order in which they are written.
    pub references: Vec<Reference>,
    /// The loads that have been speculatively taken out of the nest. None of its stores may touch their cells.
    pub early: Vec<Reference>,
    pub known: Inequalities,
    exprs: FxHashMap<Name, Option<Expr>>,
    /// The level at which each of the nest's names is assigned.
    homes: FxHashMap<Name, usize>,
}

/// One loop of the nest.
pub struct NestLevel {
    pub index: Name,
    pub count: Polynomial,
    /// 0 for the root.
    pub depth: usize,
    pub span: Span,
}

/// A load or a store.
#[derive(Clone)]
pub struct Reference {
    pub access: Access,
    pub address: Polynomial,
    pub is_store: bool,
    pub object: Option<MemoryObject>,
    pub guard: Guard,
    pub span: Span,
    /// The levels around it, from the root inward.
    pub levels: SmallVec<[usize; 4]>,
    /// Where it stands in the root's body, or the inner loop that it is in does.
    pub position: usize,
}

/// How an address moves from one iteration of a loop to the next.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Pace {
    Still,
    /// Within a cache line.
    Near,
    Far,
    Irregular,
}

impl Reference {
    pub fn size(&self) -> i64 {
        self.access.cell.size().into()
    }

    pub fn is_same_cell(&self, other: &Reference) -> bool {
        self.address == other.address && (self.size(), self.access.cell.ty()) == (other.size(), other.access.cell.ty())
    }
}

impl<'a> Survey<'a> {
    pub fn of(candidate: &LiftedLoop<'a>) -> Survey<'a> {
        Survey::of_other(candidate, &candidate.before, &candidate.root)
    }

    /// Of a loop that has been made from the candidate's.
    pub fn of_other(candidate: &LiftedLoop<'a>, before: &[NestNode], root: &Loop) -> Survey<'a> {
        let (shop, known) = (candidate.shop, candidate.premises.known.clone());
        let (levels, references, early, exprs, homes) = Default::default();
        let preheader = shop.nest.preheader(candidate.id);
        let mut survey = Survey { shop, preheader, levels, references, early, known, exprs, homes };
        before.iter().for_each(|node| survey.define(node));
        survey.early = before.iter().filter_map(|node| survey.reference(node)).collect();
        survey.visit(root, &[], None);
        survey.add_facts_about_invariants();
        survey
    }

    fn define(&mut self, node: &NestNode) {
        let expr = match node.statement().map(|statement| &statement.op) {
            Some(&Op::Compute(expr)) => Some(expr),
            Some(&Op::Copy(value)) if self.shop.type_of(value).is_integer() => {
                Some(Expr::Binary(BinaryOp::Add, value, Operand::int(self.shop.type_of(value), 0), Overflow::Never))
            }
            _ => None,
        };
        self.exprs.extend(node.results().map(|name| (name, expr.filter(|_| node.is_pure()))));
    }

    fn visit(&mut self, own: &Loop, around: &[usize], position: Option<usize>) {
        let level = self.levels.len();
        self.levels.push(NestLevel {
            index: own.index,
            count: self.value(own.count),
            depth: around.len(),
            span: own.span,
        });
        self.homes.extend(own.own_names().into_iter().map(|name| (name, level)));
        self.exprs.extend(own.carried.iter().map(|carried| (carried.name, None)));
        let levels = [around, &[level]].concat();
        for (at, node) in own.body.iter().enumerate() {
            self.define(node);
            let position = position.unwrap_or(at);
            node.as_loop().into_iter().for_each(|inner| self.visit(inner, &levels, Some(position)));
            let reference = self.reference(node).map(|own| Reference { levels: levels[..].into(), position, ..own });
            self.references.extend(reference);
        }
    }

    /// As if it stood before the nest.
    pub fn reference(&self, node: &NestNode) -> Option<Reference> {
        let (&access, &NestNodeKind::Effect(_, object)) = (node.access()?, &node.kind) else { return None };
        let (address, is_store) = (self.value(access.base) + &self.value(access.index), node.stored().is_some());
        let (guard, span) = (node.guard, node.span());
        Some(Reference { access, address, is_store, object, guard, span, levels: SmallVec::new(), position: 0 })
    }

    /// Adds what is known of the invariants in the trip counts, and in the facts so far.
    fn add_facts_about_invariants(&mut self) {
        let counts = self.levels.iter().map(|level| &level.count);
        let mut indeterminates: Vec<Indeterminate> =
            counts.chain(&self.known.facts).flat_map(Polynomial::indeterminates).collect();
        let mut seen = Vec::new();
        while let Some(unknown) = indeterminates.pop() {
            if !seen.contains(&unknown) && self.home(unknown).is_none() {
                seen.push(unknown);
                let facts = facts_about(unknown, &self.known, &|operand| self.describe(operand));
                self.known.facts.extend(facts);
            }
        }
    }

    pub fn describe(&self, operand: Operand) -> (Type, Option<Expr>) {
        let own = operand.as_name().and_then(|name| self.exprs.get(&name)).copied();
        (self.shop.type_of(operand), own.unwrap_or_else(|| self.shop.expr_at(self.preheader, operand)))
    }

    pub fn value(&self, operand: Operand) -> Polynomial {
        Polynomial::of(operand, &|operand| self.describe(operand))
    }

    /// Something that has the same low bits as the operand.
    pub fn bits(&self, operand: Operand) -> Polynomial {
        Polynomial::of_bits(operand, &|operand| self.describe(operand))
    }

    /// The level at which the indeterminate is assigned, unless that is before the nest.
    pub fn home(&self, unknown: Indeterminate) -> Option<usize> {
        self.homes.get(&unknown.operand.as_name()?).copied()
    }

    /// Whether it is the same throughout the nest.
    pub fn is_invariant(&self, value: &Polynomial) -> bool {
        value.indeterminates().all(|unknown| self.home(unknown).is_none())
    }

    pub fn level_of(&self, own: &Loop) -> usize {
        self.homes[&own.index]
    }

    /// The references within the loop at this level.
    pub fn within(&self, level: usize) -> impl Iterator<Item = &Reference> + Clone {
        self.references.iter().filter(move |reference| reference.levels.contains(&level))
    }

    /// What one step of the level's index adds to the value, if that is all that changes it and is always the same.
    pub fn stride(&self, value: &Polynomial, level: usize) -> Option<Polynomial> {
        let (stride, rest) = value.split(self.levels[level].index.into())?;
        let is_steady = |unknown: Indeterminate| {
            self.home(unknown).is_none_or(|home| home < level || unknown == self.levels[home].index.into())
        };
        (self.is_invariant(&stride) && rest.indeterminates().all(is_steady)).then_some(stride)
    }

    pub fn constant_stride(&self, reference: &Reference, level: usize) -> Option<i64> {
        self.stride(&reference.address, level)?.as_constant()
    }

    pub fn pace(&self, reference: &Reference, level: usize) -> Pace {
        match self.stride(&reference.address, level).map(|stride| stride.as_constant()) {
            Some(Some(0)) => Pace::Still,
            Some(Some(bytes)) if bytes.unsigned_abs() < LINE as u64 => Pace::Near,
            Some(_) => Pace::Far,
            None => Pace::Irregular,
        }
    }

    /// Whether the loop at this level is sure to run no more than so many times.
    pub fn runs_at_most(&self, level: usize, times: i64) -> bool {
        self.known.is_never_negative(&(-&self.levels[level].count + times))
    }
}
