//! Vectors. One that fits a register is a name. Any other lies in memory, like a struct, and is worked on in *pieces*:
//! smaller vectors that do fit, or failing that, single lanes.

use smallvec::SmallVec;

use super::arithmetic::binary_op;
use super::builder::{Lowerer, cell, name_type, vector_of};
use super::condition::relation;
use super::expression::TypedOperand;
use super::lvalue::{Address, Lvalue};
use crate::front::language::operator::{Arithmetic, Comparison};
use crate::front::language::types::Type;
use crate::front::trees::typed::{Expression, InitializerItem};
use crate::machine::{Feature, Opcode};
use crate::tac::{self, BinaryOp, Expr, MachineOp, Name, Op, Operand, Picks, Test, UnaryOp, Vector};

/// With more pieces than this, they are worked on in a loop.
const MOST_UNROLLED: u64 = 16;

impl<'a> Lowerer<'_, 'a> {
    /// The type of the name that holds the vector, if one does.
    fn in_register(&self, ty: Type) -> Option<Vector> {
        vector_of(ty).filter(|_| !self.is_aggregate(ty))
    }

    /// The address of the value, which is first stored if it is in a name.
    pub(super) fn in_memory(&mut self, TypedOperand { operand, ty }: TypedOperand<'a>) -> Operand {
        if self.is_aggregate(ty) {
            return operand;
        }
        let object = self.temporary_object(ty);
        self.store(&Lvalue::untyped(Address::of(object), ty.unqualified(), None), operand);
        object
    }

    /// The lvalue of number `index` among the objects of type `ty` that start at `first`.
    fn nth(&mut self, first: Operand, index: Operand, ty: Type<'a>) -> Lvalue<'a> {
        let offset = self.scaled(TypedOperand { operand: index, ty: self.unit.types.long }, ty);
        Lvalue::untyped(self.indexed(Address::of(first), offset), ty.unqualified(), None)
    }

    fn load_nth(&mut self, first: Operand, index: Operand, ty: Type<'a>) -> TypedOperand<'a> {
        let lvalue = self.nth(first, index, ty);
        TypedOperand { operand: self.load(&lvalue, None), ty }
    }

    /// A vector of type `ty` that is put together in memory. `make` gives the piece of each number.
    fn assembled(&mut self, ty: Type<'a>, piece: Type<'a>, make: impl Fn(&mut Self, Operand) -> Operand) -> Operand {
        let (object, count) = (self.temporary_object(ty), ty.size() / piece.size());
        let fill = |this: &mut Self, index| {
            let (value, lvalue) = (make(this, index), this.nth(object, index, piece));
            this.store(&lvalue, value);
        };
        if count > MOST_UNROLLED {
            self.for_each_offset(count, 1, fill);
        } else {
            (0..count as i64).for_each(|index| fill(self, Operand::i64(index)));
        }
        self.load_nth(object, Operand::i64(0), ty).operand
    }

    /// How many lanes of `ty` make a piece.
    fn lanes_in_piece(&self, ty: Type) -> u32 {
        let (size, widest) = (ty.lanes().0.size(), if self.function.features.has(Feature::Avx) { 32 } else { 16 });
        if ty.size() < widest || size > 8 { 1 } else { (widest / size) as u32 }
    }

    /// Does `work` on the operands, `count` lanes at a time. It is also told the type of the piece to make. An operand
    /// that is no vector is the same for each piece.
    fn by_pieces<const N: usize>(
        &mut self,
        operands: [TypedOperand<'a>; N],
        ty: Type<'a>,
        count: u32,
        work: impl Fn(&mut Self, [TypedOperand<'a>; N], Type<'a>) -> Operand,
    ) -> Operand {
        let types = self.unit.types;
        let piece = |ty: Type<'a>| if count == 1 { ty.lanes().0 } else { types.vector(ty.lanes().0, count) };
        let stored = operands.map(|value| (value, value.ty.is_vector().then(|| self.in_memory(value))));
        self.assembled(ty, piece(ty), |this, index| {
            let pieces = stored.map(|(value, at)| at.map_or(value, |at| this.load_nth(at, index, piece(value.ty))));
            work(this, pieces, piece(ty))
        })
    }

    pub(super) fn vector_arithmetic(
        &mut self,
        operator: Arithmetic,
        left: TypedOperand<'a>,
        right: TypedOperand<'a>,
        dest: Option<Name>,
    ) -> Operand {
        if let Some(vector) = self.in_register(left.ty) {
            let op = binary_op(operator, left.ty.lanes().0);
            return self.produce(Op::Compute(Expr::binary(op, left.operand, right.operand)), vector.into(), dest);
        }
        self.by_pieces([left, right], left.ty, self.lanes_in_piece(left.ty), |this, [left, right], _| {
            this.arithmetic(operator, left, right, None)
        })
    }

    /// `op` is `Negate` or `Not`.
    pub(super) fn vector_unary(&mut self, op: UnaryOp, value: TypedOperand<'a>, dest: Option<Name>) -> Operand {
        if !self.is_aggregate(value.ty) {
            return self.unary(op, value.operand, name_type(value.ty), dest);
        }
        let count = self.lanes_in_piece(value.ty);
        self.by_pieces([value], value.ty, count, |this, [piece], _| this.vector_unary(op, piece, None))
    }

    /// All ones in each lane where the comparison holds. `ty` is that of the result.
    pub(super) fn mask(
        &mut self,
        comparison: Comparison,
        [left, right]: [TypedOperand<'a>; 2],
        ty: Type<'a>,
    ) -> Operand {
        if ty.is_vector() && self.is_aggregate(ty) {
            let count = self.lanes_in_piece(left.ty);
            return self.by_pieces([left, right], ty, count, |this, pieces, ty| this.mask(comparison, pieces, ty));
        }
        let test = Test::new(relation(comparison, left.ty.lanes().0), left.operand, right.operand);
        if ty.is_vector() {
            return self.produce(Op::Compute(Expr::Compare(test)), name_type(ty), None);
        }
        let holds = self.produce(Op::Compute(Expr::Compare(test)), tac::Type::I32, None);
        let ones = self.unary(UnaryOp::Negate, holds, tac::Type::I32, None);
        self.convert(ones, self.unit.types.int, ty, None)
    }

    pub(super) fn splat(&mut self, scalar: TypedOperand<'a>, ty: Type<'a>) -> Operand {
        match (self.in_register(ty), scalar.operand.as_bits()) {
            _ if !ty.is_vector() => scalar.operand,
            (Some(vector), Some(bits)) => vector.splat(bits),
            (Some(vector), None) => self.unary(UnaryOp::Splat, scalar.operand, vector.into(), None),
            (None, _) => self.by_pieces([scalar], ty, self.lanes_in_piece(ty), |this, [own], ty| this.splat(own, ty)),
        }
    }

    pub(super) fn extract_lane(&mut self, vector: TypedOperand<'a>, index: u32) -> Operand {
        let (lane, _) = vector.ty.lanes();
        if self.is_aggregate(vector.ty) {
            return self.load_nth(vector.operand, Operand::i64(index.into()), lane).operand;
        }
        let bits = self.unary(UnaryOp::Extract(index as u8), vector.operand, name_type(lane), None);
        if lane.size() < 4 && lane.is_signed() { self.extend_narrow(bits, lane, None) } else { bits }
    }

    /// The same bits as another type. One of the two is a vector.
    pub(super) fn reinterpret(&mut self, value: TypedOperand<'a>, to: Type<'a>, dest: Option<Name>) -> Operand {
        match (self.in_register(value.ty), self.in_register(to)) {
            (Some(from), Some(vector)) if from == vector => value.operand,
            (Some(_), Some(vector)) => self.unary(UnaryOp::Bitcast, value.operand, vector.into(), dest),
            _ => {
                let address = self.in_memory(value);
                self.load_nth(address, Operand::i64(0), to).operand
            }
        }
    }

    /// Converts the value in each lane.
    pub(super) fn convert_lanes(&mut self, value: TypedOperand<'a>, ty: Type<'a>) -> Operand {
        let ((from, count), (to, _)) = (value.ty.lanes(), ty.lanes());
        if (from.float(), from.size()) == (to.float(), to.size()) {
            return self.reinterpret(value, ty, None);
        }
        let is_direct = |integer: Type| integer.is_signed() && integer.size() >= 4;
        let op = match (from.is_integer(), to.is_integer(), self.in_register(value.ty).and(self.in_register(ty))) {
            (.., None) => None,
            (true, true, _) if from.size() < to.size() => Some(UnaryOp::Extend(cell(from))),
            (true, true, Some(narrow)) => {
                let halves = self.unary(UnaryOp::Bitcast, value.operand, narrow.resized(32).into(), None);
                let lower = Picks::of((0..count as u8).map(|lane| Some(2 * lane)));
                return self.produce(Op::Compute(Expr::Shuffle(halves, halves, lower)), narrow.into(), None);
            }
            (true, false, _) => is_direct(from).then_some(UnaryOp::IntToFloat),
            (false, true, _) => is_direct(to).then_some(UnaryOp::FloatToInt),
            (false, false, _) => Some(UnaryOp::FloatToFloat),
        };
        match op {
            Some(op) => self.unary(op, value.operand, name_type(ty), None),
            None => self.by_pieces([value], ty, 1, |this, [lane], _| this.convert(lane.operand, from, to, None)),
        }
    }

    /// The address of room that holds the lanes of all the `sources`, one after another.
    fn joined(&mut self, sources: &[TypedOperand<'a>]) -> Operand {
        let size = sources.iter().map(|source| source.ty.size()).sum();
        let (room, mut offset) = (Operand::Slot(self.slot("", size, 16), 0), 0);
        for source in sources {
            self.store(
                &Lvalue::untyped(Address::of(room).moved(offset), source.ty.unqualified(), None),
                source.operand,
            );
            offset += source.ty.size() as i64;
        }
        room
    }

    /// `operands` are one or two vectors, and then the constant number of each lane to pick.
    pub(super) fn shuffle(&mut self, operands: &[Expression<'a>], ty: Type<'a>) -> Operand {
        let (sources, picks) = operands.split_at(operands.len() - ty.lanes().1 as usize);
        let sources: SmallVec<[TypedOperand; 2]> = sources.iter().map(|source| self.typed_value(source)).collect();
        let picks = picks.iter().map(|pick| u32::try_from(pick.as_integer()?).ok());
        let (first, last) = (sources[0], sources[sources.len() - 1]);
        if let (Some(vector), Some(_)) = (self.in_register(ty), self.in_register(first.ty))
            && first.ty.size() == last.ty.size()
        {
            let picks = Picks::of(picks.map(|pick| Some(pick? as u8)));
            return self.produce(Op::Compute(Expr::Shuffle(first.operand, last.operand, picks)), vector.into(), None);
        }
        let (all, object, lane) = (self.joined(&sources), self.temporary_object(ty), ty.lanes().0);
        for (index, pick) in picks.enumerate() {
            let value = self.load_nth(all, Operand::i64(pick.unwrap_or(0).into()), lane);
            let lvalue = self.nth(object, Operand::i64(index as i64), lane);
            self.store(&lvalue, value.operand);
        }
        self.load_nth(object, Operand::i64(0), ty).operand
    }

    /// A shuffle by a mask that is known only at run time.
    pub(super) fn permute(&mut self, sources: &[Expression<'a>], mask: &Expression<'a>, ty: Type<'a>) -> Operand {
        let sources: SmallVec<[TypedOperand; 2]> = sources.iter().map(|source| self.typed_value(source)).collect();
        let (mask, (lane, count), features) = (self.typed_value(mask), ty.lanes(), self.function.features);
        let row = |opcode, inputs: [Operand; 2]| {
            Op::Machine(Box::new(MachineOp { opcode, inputs: inputs.into_iter().collect(), immediate: 0 }))
        };
        match (&sources[..], self.in_register(ty)) {
            ([source], Some(bytes @ Vector::I8x16)) if features.has(Feature::Ssse3) => {
                let picks = self.binary(BinaryOp::And, mask.operand, bytes.splat(15));
                return self.produce(row(Opcode::Pshufb, [source.operand, picks]), bytes.into(), None);
            }
            ([source], Some(words @ (Vector::I32x8 | Vector::F32x8))) if features.has(Feature::Avx2) => {
                return self.produce(row(Opcode::Vpermd, [mask.operand, source.operand]), words.into(), None);
            }
            _ => {}
        }
        let (all, picks) = (self.joined(&sources), self.in_memory(mask));
        self.assembled(ty, lane, |this, index| {
            let pick = this.load_nth(picks, index, mask.ty.lanes().0);
            let pick = this.as_long(pick);
            let pick = this.with_constant(BinaryOp::And, pick, i64::from(count) * sources.len() as i64 - 1);
            this.load_nth(all, pick, lane).operand
        })
    }

    /// The vector that a list in braces makes. `items` set its first lanes.
    pub(super) fn listed_lanes(&mut self, vector: Vector, items: &[InitializerItem<'a>]) -> Operand {
        let values = items.iter().filter_map(|item| item.value.as_ref());
        let mut lanes: Vec<Operand> = values.map(|value| self.value(value)).collect();
        lanes.resize(vector.lane_count().into(), Operand::from_bits(vector.lane().ty(), 0));
        self.gathered(vector, &lanes)
    }

    fn gathered(&mut self, vector: Vector, lanes: &[Operand]) -> Operand {
        let constants = vector.constant(lanes.iter().map(|lane| lane.as_bits().unwrap_or(0)));
        let mut others = (0..).zip(lanes).filter(|(_, lane)| lane.as_bits().is_none()).peekable();
        if others.peek().is_some() && lanes.iter().all(|&lane| lane == lanes[0]) {
            return self.unary(UnaryOp::Splat, lanes[0], vector.into(), None);
        }
        // A lane can be inserted only into a lower half.
        if others.peek().is_some() && vector.size() == 32 {
            let (low, high) = lanes.split_at(lanes.len() / 2);
            let [low, high] = [low, high].map(|half| self.gathered(vector.resized(16), half));
            return self.produce(Op::Compute(Expr::Shuffle(low, high, Picks::run(0, vector))), vector.into(), None);
        }
        others.fold(constants, |so_far, (at, &lane)| {
            self.produce(Op::Compute(Expr::Insert(so_far, lane, at)), vector.into(), None)
        })
    }
}
