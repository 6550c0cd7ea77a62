//! Loads and stores of vectors. None touches memory that the scalar loop would have left alone, but to read the gaps
//! between the elements of an [interleaved](super::interleave) array.

use super::interleave::group_size;
use super::values::Recipe;
use super::widen::{LaneForm, OrRefusal, RegisterPart, Widener, converted, shuffle};
use crate::machine::Opcode::{Popcnt, Vmaskmovpd, VmaskmovpdStore, Vmaskmovps, VmaskmovpsStore};
use crate::opt::algebra::{Values, reinterpreted};
use crate::opt::remark::Remark;
use crate::opt::restructure::build::{TreeBuilder, row};
use crate::opt::restructure::survey::Reference;
use crate::opt::restructure::tree::{Carried, Guard, Loop, NestNode};
use crate::tac::{Access, BinaryOp, Cell, Expr, Op, Operand, Relation, Tag, Type, UnaryOp, Vector};

/// How the cells of the lanes lie in memory.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AccessPattern {
    Forward,
    Backward,
    /// Each is one of so many that lie together.
    Interleaved(u32),
    Scattered,
}

impl<'t> Widener<'_, 't> {
    pub(super) fn reference(&self, node: &NestNode) -> Reference {
        self.survey.reference(node).expect("it is a load or a store")
    }

    fn layout(&self, reference: &Reference) -> AccessPattern {
        match self.survey.constant_stride(reference, 0) {
            Some(stride) if stride == reference.size() => AccessPattern::Forward,
            Some(stride) if stride == -reference.size() => AccessPattern::Backward,
            _ => group_size(self.survey, reference)
                .filter(|_| i64::from(self.lanes) * reference.size() >= 16)
                .map_or(AccessPattern::Scattered, AccessPattern::Interleaved),
        }
    }

    /// The cell of one lane.
    pub(super) fn cell_of_lane(&mut self, reference: &Reference, lane: u32) -> OrRefusal<Access> {
        let stride = self.survey.stride(&reference.address, 0);
        let own = if stride.is_some() { 0 } else { lane };
        let (base, index) = (self.scalar(reference.access.base, own)?, self.scalar(reference.access.index, own)?);
        let base = self.builder.binary(BinaryOp::Add, base, index);
        Ok(Access {
            base,
            index: self.builder.polynomial(&(&stride.unwrap_or_default() * i64::from(lane))),
            ..reference.access
        })
    }

    /// The memory of `count` lanes from `first` on, which lie side by side.
    fn run_of_lanes(&mut self, reference: &Reference, first: u32, count: u32) -> OrRefusal<Access> {
        let lowest = if self.layout(reference) == AccessPattern::Backward { first + count - 1 } else { first };
        let bytes = count * reference.access.cell.size();
        let cell = Vector::of(reference.access.cell, bytes).map(Cell::Vector).or(Cell::of_size(bytes.into()));
        Ok(Access { cell: cell.expect("it is a power of two"), tag: Tag::ANY, ..self.cell_of_lane(reference, lowest)? })
    }

    fn in_memory_order(&mut self, reference: &Reference, vector: Operand, count: u32) -> Operand {
        let ty = self.type_of(vector);
        match self.layout(reference) {
            AccessPattern::Backward => shuffle(&mut self.builder, ty, [vector; 2], (0..count).rev().map(Some)),
            _ => vector,
        }
    }

    /// None if it differs from lane to lane.
    fn uniform_guard(&mut self, guard: Guard) -> OrRefusal<Option<Guard>> {
        guard.is_none_or(|guard| self.table.is_uniform(guard)).then(|| self.any(guard)).transpose()
    }

    fn load_node(&self, value: Operand) -> &'t NestNode {
        self.table.get(value).and_then(|own| own.node).expect("a load has a node")
    }

    pub(super) fn load_lane(&mut self, node: &NestNode, lane: u32) -> OrRefusal {
        let (access, guard) = (self.cell_of_lane(&self.reference(node), lane)?, self.any(node.guard)?);
        Ok(self.builder.temporary(
            guard,
            self.table.type_of(node.results().next().expect("it is a load").into()),
            Op::Load(access),
        ))
    }

    /// Just the lanes of a wider piece, straight from memory, if the value is a load that can give them.
    pub(super) fn load_for_widening(&mut self, value: Operand, piece: RegisterPart) -> OrRefusal<Option<Operand>> {
        if piece.form == LaneForm::Mask || !self.memo.open_loads.iter().any(|&load| value == load.into()) {
            return Ok(None);
        }
        let (reference, count) = (self.reference(self.load_node(value)), self.per_part(piece.width));
        match (self.layout(&reference), self.uniform_guard(reference.guard)?) {
            (AccessPattern::Forward | AccessPattern::Backward, Some(guard)) => {
                self.load_run(guard, &reference, piece.part * count, count).map(Some)
            }
            _ => Ok(None),
        }
    }

    fn load_run(&mut self, guard: Guard, reference: &Reference, first: u32, count: u32) -> OrRefusal {
        let access = self.run_of_lanes(reference, first, count)?;
        let mut loaded = self.builder.load(guard, access);
        if !access.cell.ty().is_vector() {
            let carrier = Vector::of_integers(access.cell.ty().size(), 16);
            loaded = self.builder.make(carrier.into(), Expr::Insert(carrier.splat(0), loaded, 0));
            loaded =
                reinterpreted(&mut self.builder, loaded, Vector::of(reference.access.cell, 16).expect("it is a lane"));
        }
        Ok(self.in_memory_order(reference, loaded, count))
    }

    pub(super) fn load(&mut self, value: Operand, piece: RegisterPart) -> OrRefusal {
        let node = self.load_node(value);
        let (reference, ty, count) = (self.reference(node), self.vector_for(value, piece), self.per_part(piece.width));
        match (self.layout(&reference), self.uniform_guard(node.guard)?) {
            (AccessPattern::Forward | AccessPattern::Backward, Some(guard)) => {
                self.load_run(guard, &reference, piece.part * count, count)
            }
            (AccessPattern::Interleaved(size), Some(None)) => self.load_interleaved(&reference, size, piece),
            (_, Some(_)) => self.assembled(ty, piece, &mut |this, lane| this.load_lane(node, lane)),
            (_, None) if self.has_masked_move(&reference) => {
                let (address, mask) = self.address_and_mask(&reference, piece)?;
                let opcode = if piece.width == 4 { Vmaskmovps } else { Vmaskmovpd };
                let loaded = self.builder.row(ty, opcode, &[mask, address]);
                Ok(self.in_memory_order(&reference, loaded, count))
            }
            _ => {
                Err(Remark::quoting("{} is loaded only on a condition, and may not be there otherwise", &[node.span()]))
            }
        }
    }

    fn has_masked_move(&self, reference: &Reference) -> bool {
        let fills_register = i64::from(self.lanes) * reference.size() >= 16;
        matches!(self.layout(reference), AccessPattern::Forward | AccessPattern::Backward)
            && reference.size() >= 4
            && fills_register
            && self.builder.shop.allows(Vmaskmovps, 16)
    }

    fn address_and_mask(&mut self, reference: &Reference, piece: RegisterPart) -> OrRefusal<(Operand, Operand)> {
        let count = self.per_part(piece.width);
        let access = self.run_of_lanes(reference, piece.part * count, count)?;
        let mask = self.get(reference.guard.expect("it is masked"), RegisterPart::mask(piece.width, piece.part))?;
        Ok((
            self.builder.binary(BinaryOp::Add, access.base, access.index),
            self.in_memory_order(reference, mask, count),
        ))
    }

    /// One store, or several that are interleaved. All that they need is loaded before any is made.
    pub(super) fn store(&mut self, nodes: &[&NestNode]) -> OrRefusal<()> {
        let references: Vec<Reference> = nodes.iter().map(|node| self.reference(node)).collect();
        let values: Vec<Operand> = nodes.iter().filter_map(|node| node.stored()).collect();
        let (reference, width) = (&references[0], references[0].access.cell.size());
        let mut stores = self.builder.another();
        match (self.layout(reference), self.uniform_guard(reference.guard)?) {
            (AccessPattern::Forward | AccessPattern::Backward, Some(guard)) => {
                self.parts(width).try_for_each(|part| self.store_run(&mut stores, guard, reference, values[0], part))?
            }
            (AccessPattern::Interleaved(_), _) if nodes.len() > 1 => {
                self.store_interleaved(&mut stores, reference, &values)?
            }
            (_, Some(guard)) => {
                // Of stores to one cell, only the last counts.
                let first = if self.survey.constant_stride(reference, 0) == Some(0) { self.lanes - 1 } else { 0 };
                for (lane, (reference, &value)) in
                    (first..self.lanes).flat_map(|lane| references.iter().zip(&values).map(move |own| (lane, own)))
                {
                    stores.effect(guard, Op::Store(self.cell_of_lane(reference, lane)?, self.scalar(value, lane)?));
                }
            }
            (_, None) if self.has_masked_move(reference) => {
                self.parts(width).try_for_each(|part| self.store_masked(&mut stores, reference, values[0], part))?
            }
            (_, None) => self.store_lane_by_lane(&mut stores, reference, values[0])?,
        }
        let survey = self.survey;
        let is_overwritten = |load: &NestNode| {
            survey.reference(load).is_some_and(|load| {
                references.iter().any(|store| {
                    survey.may_conflict(&load, store)
                        || survey.may_retype(&load, store)
                        || load.address.offset_from(&store.address).is_some()
                })
            })
        };
        self.close_loads(&is_overwritten)?;
        self.memo.chunks.clear();
        self.builder.extend(stores.nodes);
        Ok(())
    }

    fn store_run(
        &mut self,
        stores: &mut TreeBuilder<'_>,
        guard: Guard,
        reference: &Reference,
        value: Operand,
        part: u32,
    ) -> OrRefusal<()> {
        let width = reference.access.cell.size();
        let (vector, count) = (self.get(value, RegisterPart::value(width, part))?, self.per_part(width));
        let (access, mut stored) =
            (self.run_of_lanes(reference, part * count, count)?, self.in_memory_order(reference, vector, count));
        if !access.cell.ty().is_vector() {
            let carrier = reinterpreted(&mut self.builder, stored, Vector::of_integers(access.cell.size(), 16));
            stored = self.builder.unary(access.cell.ty(), UnaryOp::Extract(0), carrier);
        }
        stores.effect(guard, Op::Store(access, stored));
        Ok(())
    }

    /// A masked store is slow on some processors, so it is used only where some lanes are stored and some not.
    fn store_masked(
        &mut self,
        stores: &mut TreeBuilder<'_>,
        reference: &Reference,
        value: Operand,
        part: u32,
    ) -> OrRefusal<()> {
        let piece = RegisterPart::value(reference.access.cell.size(), part);
        let (count, bits) = (
            self.per_part(piece.width),
            self.bits_of_part(reference.guard.expect("it is masked"), RegisterPart::mask(piece.width, part))?,
        );
        let (is_whole, is_mixed) = self.whole_and_mixed(bits, count);
        self.store_run(stores, Some(is_whole), reference, value, part)?;
        let ((address, mask), vector) = (self.address_and_mask(reference, piece)?, self.get(value, piece)?);
        let (opcode, vector) = (
            if piece.width == 4 { VmaskmovpsStore } else { VmaskmovpdStore },
            self.in_memory_order(reference, vector, count),
        );
        stores.effect(Some(is_mixed), row(opcode, &[address, mask, vector]));
        Ok(())
    }

    /// Whether all of `count` bits are set, and whether some are but not all.
    fn whole_and_mixed(&mut self, bits: Operand, count: u32) -> (Operand, Operand) {
        let (all, less) = ((1i64 << count) - 1, self.builder.with_constant(BinaryOp::Sub, bits, 1));
        let is_whole = self.builder.test(Relation::Equal, bits, Operand::int(Type::I32, all));
        (is_whole, self.builder.test(Relation::Below, less, Operand::int(Type::I32, all - 1)))
    }

    /// A loop over the lanes whose bits are set, which has no branch to mispredict but its last.
    fn store_lane_by_lane(
        &mut self,
        stores: &mut TreeBuilder<'_>,
        reference: &Reference,
        value: Operand,
    ) -> OrRefusal<()> {
        let stride = self.survey.stride(&reference.address, 0).filter(|_| self.builder.shop.allows(Popcnt, 4));
        let stride = stride.ok_or_else(|| Remark::quoting("{} is stored only on a condition", &[reference.span]))?;
        let (bits, width) = (self.bits(reference.guard.expect("it is masked"))?, reference.access.cell.size());
        let (is_whole, mut runs) = self.whole_and_mixed(bits, self.lanes);
        if matches!(self.layout(reference), AccessPattern::Forward | AccessPattern::Backward) {
            self.parts(width).try_for_each(|part| self.store_run(stores, Some(is_whole), reference, value, part))?;
        } else {
            runs = self.builder.test(Relation::NotEqual, bits, Operand::i32(0));
        }
        let (first, stride, chooser) =
            (self.cell_of_lane(reference, 0)?, self.builder.polynomial(&stride), self.chooser(value, width)?);
        let (shop, mut body) = (self.builder.shop, self.builder.another());
        let [name, result] = [(); 2].map(|()| shop.temporary(Type::I32));
        let lane = body.unary(Type::I32, UnaryOp::TrailingZeros, name.into());
        let lane = body.unary(Type::I64, UnaryOp::Extend(Cell::U32), lane);
        let (index, stored) = (body.binary(BinaryOp::Mul, lane, stride), chooser.value(&mut body, lane));
        body.effect(None, Op::Store(Access { index, ..first }, stored));
        let less = body.with_constant(BinaryOp::Sub, name.into(), 1);
        let carried =
            vec![Carried { name, initial: bits, next: body.binary(BinaryOp::And, name.into(), less), result }];
        let count = self.builder.unary(Type::I32, UnaryOp::CountOnes, bits);
        let count = self.builder.unary(Type::I64, UnaryOp::Extend(Cell::U32), count);
        let mut lanes = self.builder.another();
        lanes.push_loop(
            None,
            Loop {
                index: shop.temporary(Type::I64),
                count,
                carried,
                body: body.nodes,
                span: reference.span,
                is_short: true,
            },
        );
        stores.extend_if(Some(runs), lanes.nodes);
        Ok(())
    }

    /// Prepares for taking a value's low `width` bytes from a lane that is known only at run time.
    pub(super) fn chooser(&mut self, value: Operand, width: u32) -> OrRefusal<Chooser> {
        let ty = self.table.type_of(value);
        Ok(match self.table.recipe(value) {
            Recipe::Uniform => Chooser::Computed { first: self.scalar(value, 0)?, stride: 0 },
            Recipe::Affine(stride) => Chooser::Computed { first: self.scalar(value, 0)?, stride },
            _ => {
                let array = self.builder.shop.slot((self.lanes * width).max(16).into());
                for (at, vector) in (0..).zip(self.all_parts(value, LaneForm::Value, width)?) {
                    let own = self.type_of(vector);
                    self.builder.effect(
                        None,
                        Op::Store(Access::untyped(array, at * i64::from(own.size()), Cell::Vector(own)), vector),
                    );
                }
                Chooser::Stored(Access::untyped(
                    array,
                    0,
                    Cell::of_size(width.into()).filter(|_| width < ty.size()).unwrap_or(ty.cell()),
                ))
            }
        })
    }
}

#[derive(Clone, Copy)]
pub enum Chooser {
    Computed {
        first: Operand,
        stride: i64,
    },
    /// In an array on the stack, of which this is the first cell.
    Stored(Access),
}

impl Chooser {
    /// `lane` is an `I64`.
    pub fn value(self, builder: &mut TreeBuilder<'_>, lane: Operand) -> Operand {
        match self {
            Chooser::Computed { first, stride: 0 } => first,
            Chooser::Computed { first, stride } => {
                let growth = builder.with_constant(BinaryOp::Mul, lane, stride);
                let growth = converted(builder, growth, builder.type_of(first));
                builder.binary(BinaryOp::Add, first, growth)
            }
            Chooser::Stored(first) => {
                let index = builder.with_constant(BinaryOp::Mul, lane, first.cell.size().into());
                builder.load(None, Access { index, ..first })
            }
        }
    }
}
