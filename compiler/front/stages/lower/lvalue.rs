//! Lvalues: working out where an object is, and loading and storing it.
//!
//! An address is kept as a base, an index and a constant for as long as it can be, so that members cost nothing and
//! all the subscripts of an array add up to one index. Arrays lie row by row. For `int a[10][20]`, `x = a[i][j]` is
//!
//! ```text
//! t1 = i * 80
//! t2 = j * 4
//! t3 = t1 + t2
//! x = a[t3]
//! ```

use super::aliasing::tag;
use super::builder::{Lowerer, Storage, cell, name_type};
use super::expression::TypedOperand;
use crate::front::language::operator::Arithmetic;
use crate::front::language::types::{BitField, Qualifiers, Type};
use crate::front::trees::typed::{Expression, ExpressionKind, Local};
use crate::tac::{self, Access, BinaryOp, Cell, Expr, Name, Op, Operand, Relation, Tag, Test};

/// `base + index + offset`
#[derive(Clone, Copy)]
pub(super) struct Address {
    base: Operand,
    index: Option<Operand>,
    offset: i64,
    /// Whether the accesses made through it are volatile.
    is_volatile: bool,
}

impl Address {
    pub fn of(base: Operand) -> Address {
        Address { base, index: None, offset: 0, is_volatile: false }
    }

    pub fn base(self) -> Operand {
        self.base
    }

    pub fn moved(self, bytes: i64) -> Address {
        Address { offset: self.offset.wrapping_add(bytes), ..self }
    }

    /// The address of an object of type `ty`, or of a part of one.
    pub fn holding(self, ty: Type) -> Address {
        Address { is_volatile: self.is_volatile || ty.has_qualified_part(Qualifiers::VOLATILE), ..self }
    }
}

/// Why an lvalue is wanted. Only an access needs an object to be there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum LvalueUse {
    Read,
    Write,
    Address,
}

#[derive(Clone, Copy)]
pub(super) struct Lvalue<'a> {
    ty: Type<'a>,
    location: LvalueKind,
}

#[derive(Clone, Copy)]
enum LvalueKind {
    Name(Name),
    Memory {
        address: Address,
        tag: Tag,
    },
    BitField {
        address: Address,
        field: BitField,
    },
    /// An atomic object, at the address that the operand holds.
    Atomic(Operand),
}

impl<'a> Lvalue<'a> {
    /// An lvalue that may overlap anything.
    pub fn untyped(address: Address, ty: Type<'a>, bit_field: Option<BitField>) -> Lvalue<'a> {
        let address = address.holding(ty);
        let plain = LvalueKind::Memory { address, tag: Tag::ANY };
        Lvalue { ty, location: bit_field.map_or(plain, |field| LvalueKind::BitField { address, field }) }
    }

    pub fn name(&self) -> Option<Name> {
        if let LvalueKind::Name(name) = self.location { Some(name) } else { None }
    }

    pub fn atomic_address(&self) -> Option<Operand> {
        if let LvalueKind::Atomic(address) = self.location { Some(address) } else { None }
    }

    pub fn is_plain_memory(&self) -> bool {
        matches!(self.location, LvalueKind::Memory { .. })
    }
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn local_lvalue(&mut self, local: &'a Local<'a>) -> Lvalue<'a> {
        let ty = local.ty.get();
        match self.storage_of(local) {
            Storage::Name(name) => Lvalue { ty, location: LvalueKind::Name(name) },
            _ => Lvalue::untyped(self.local_address(local), ty, None),
        }
    }

    pub(super) fn local_address(&mut self, local: &'a Local<'a>) -> Address {
        Address::of(match self.storage_of(local) {
            Storage::Slot(slot) => Operand::Slot(slot, 0),
            Storage::Behind(address) | Storage::Name(address) => address.into(),
        })
    }

    pub(super) fn lvalue(&mut self, expression: &Expression<'a>, purpose: LvalueUse) -> Lvalue<'a> {
        let ty = expression.ty;
        if let Some(local) = expression.named_local()
            && let Storage::Name(name) = self.storage_of(local)
        {
            if let ExpressionKind::CompoundLiteral(_, items) = expression.kind {
                self.initialize(local, items);
            }
            return Lvalue { ty, location: LvalueKind::Name(name) };
        }
        let address = self.address(expression, purpose);
        self.check_access(expression, address, purpose);
        match expression.bit_field() {
            None if ty.is_atomic() && !ty.is_array() => {
                Lvalue { ty, location: LvalueKind::Atomic(self.pointer_to(address)) }
            }
            None if !self.semantics.relaxed_aliasing => {
                Lvalue { ty, location: LvalueKind::Memory { address: address.holding(ty), tag: tag(expression) } }
            }
            bit_field => Lvalue::untyped(address, ty, bit_field),
        }
    }

    /// The address of an lvalue in memory, or of the value of a struct.
    pub(super) fn address(&mut self, expression: &Expression<'a>, purpose: LvalueUse) -> Address {
        self.at(expression.span, |this| match expression.kind {
            ExpressionKind::Local(local) => this.local_address(local),
            ExpressionKind::Global(global) => Address::of(Operand::Symbol(this.unit.symbol(global), 0)),
            ExpressionKind::Member(record, member) => this.address(record, purpose).moved(member.offset as i64),
            ExpressionKind::Dereference(pointer) => this.target(pointer, purpose),
            ExpressionKind::Index(pointer, index) => {
                let start = this.target(pointer, purpose);
                let count = this.typed_value(index);
                this.check_index(pointer, count, purpose);
                let bytes = this.scaled(count, expression.ty);
                this.indexed(start, bytes)
            }
            ExpressionKind::CompoundLiteral(local, items) => {
                this.initialize(local, items);
                this.local_address(local)
            }
            _ => Address::of(this.value(expression)),
        })
    }

    /// The address that `pointer` holds.
    fn target(&mut self, pointer: &Expression<'a>, purpose: LvalueUse) -> Address {
        match pointer.kind {
            ExpressionKind::AddressOf(lvalue) => self.address(lvalue, purpose),
            ExpressionKind::Convert(inner) if inner.ty.is_pointer() => self.target(inner, purpose),
            ExpressionKind::Arithmetic(Arithmetic::Add, start, count) if let Some(element) = start.ty.pointee() => {
                let (start, count) = (self.target(start, purpose), self.typed_value(count));
                let bytes = self.scaled(count, element);
                self.indexed(start, bytes)
            }
            _ => {
                let value = self.value(pointer);
                if purpose != LvalueUse::Address {
                    self.check_pointer(value, pointer.ty);
                }
                Address::of(value)
            }
        }
    }

    pub(super) fn indexed(&mut self, address: Address, bytes: Operand) -> Address {
        match (bytes.as_int(), address.index) {
            (Some(bytes), _) => address.moved(bytes),
            (None, None) => Address { index: Some(bytes), ..address },
            (None, Some(index)) => {
                Address { index: Some(self.offset_arithmetic(BinaryOp::Add, index, bytes)), ..address }
            }
        }
    }

    /// The address as just a base and an index.
    fn base_and_index(&mut self, Address { base, index, offset, .. }: Address) -> (Operand, Operand) {
        match (index, base.displaced(offset)) {
            (None, _) => (base, Operand::i64(offset)),
            (Some(index), _) if offset == 0 => (base, index),
            (Some(index), Some(base)) => (base, index),
            (Some(index), None) => (base, self.offset_arithmetic(BinaryOp::Add, index, Operand::i64(offset))),
        }
    }

    pub(super) fn offset_from_base(&mut self, address: Address) -> Operand {
        self.base_and_index(Address { base: Operand::i64(0), ..address }).1
    }

    pub(super) fn pointer_to(&mut self, address: Address) -> Operand {
        self.pointer_into(address, None)
    }

    pub(super) fn pointer_into(&mut self, address: Address, dest: Option<Name>) -> Operand {
        let (base, index) = self.base_and_index(address);
        let constant = index.as_int().and_then(|bytes| if bytes == 0 { Some(base) } else { base.displaced(bytes) });
        constant.unwrap_or_else(|| {
            self.produce(Op::Compute(Expr::binary(BinaryOp::Add, base, index)), tac::Type::I64, dest)
        })
    }

    pub(super) fn access(&mut self, address: Address, cell: Cell, tag: Tag) -> Access {
        let (base, index) = self.base_and_index(address);
        Access { base, index, cell, volatile: address.is_volatile, tag }
    }

    pub(super) fn load(&mut self, lvalue: &Lvalue<'a>, dest: Option<Name>) -> Operand {
        self.load_as(lvalue, name_type(lvalue.ty), dest)
    }

    /// Loads into a name of type `ty`, which for an integer in plain memory may be wider than its own.
    pub(super) fn load_as(&mut self, lvalue: &Lvalue<'a>, ty: tac::Type, dest: Option<Name>) -> Operand {
        match lvalue.location {
            LvalueKind::Name(name) => name.into(),
            LvalueKind::Memory { address, .. } if self.is_aggregate(lvalue.ty) && address.is_volatile => {
                let copy = self.temporary_object(lvalue.ty);
                self.copy_volatile(Address::of(copy), address, lvalue.ty);
                copy
            }
            LvalueKind::Memory { address, .. } if self.is_aggregate(lvalue.ty) => self.pointer_to(address),
            LvalueKind::Memory { address, tag } => {
                let access = self.access(address, cell(lvalue.ty), tag);
                self.produce(Op::Load(access), ty, dest)
            }
            LvalueKind::Atomic(operand) => {
                self.load_atomic_object(TypedOperand { operand, ty: lvalue.ty.unqualified() })
            }
            LvalueKind::BitField { address, field } => self.load_bit_field(address, field, lvalue.ty),
        }
    }

    pub(super) fn store(&mut self, lvalue: &Lvalue<'a>, value: Operand) {
        match lvalue.location {
            LvalueKind::Name(name) => self.copy(name, value),
            LvalueKind::Memory { address, .. } if self.is_aggregate(lvalue.ty) && address.is_volatile => {
                self.copy_volatile(address, Address::of(value), lvalue.ty)
            }
            LvalueKind::Memory { address, .. } if self.is_aggregate(lvalue.ty) => {
                let to = self.pointer_to(address);
                self.copy_bytes(to, value, lvalue.ty.size());
            }
            LvalueKind::Memory { address, tag } => {
                let access = self.access(address, cell(lvalue.ty), tag);
                self.emit(None, Op::Store(access, value));
            }
            LvalueKind::Atomic(operand) => {
                self.store_atomic_object(TypedOperand { operand, ty: lvalue.ty.unqualified() }, value)
            }
            LvalueKind::BitField { address, field } => self.store_bit_field(address, field, value, lvalue.ty),
        }
    }

    /// Copies an aggregate in a loop of loads and stores, since only those can be volatile.
    fn copy_volatile(&mut self, to: Address, from: Address, ty: Type) {
        let size = ty.size();
        let divides = |step: &u64| size.is_multiple_of(*step) && *step <= ty.alignment().into();
        let Some(step) = [8, 4, 2, 1].into_iter().find(divides).and_then(Cell::of_size).filter(|_| size > 0) else {
            return;
        };
        self.for_each_offset(size, step.size().into(), |this, offset| {
            let [source, target] = [from, to].map(|address| {
                let address = this.indexed(address, offset);
                this.access(address, step, Tag::ANY)
            });
            let part = this.produce(Op::Load(source), step.ty(), None);
            this.emit(None, Op::Store(target, part));
        });
    }

    /// A loop that runs `body` for 0 and each further multiple of `step` below `end`.
    pub(super) fn for_each_offset(&mut self, end: u64, step: u64, body: impl FnOnce(&mut Self, Operand)) {
        let (offset, again) = (self.name_for(tac::Type::I64, None), self.new_label());
        self.copy(offset, Operand::i64(0));
        self.place_label(again);
        body(self, offset.into());
        let next = self.with_constant(BinaryOp::Add, offset.into(), step as i64);
        self.copy(offset, next);
        self.goto_if(Test::new(Relation::Less, next, Operand::i64(end as i64)), again);
    }

    /// What `lvalue` holds after `value` has been stored there.
    pub(super) fn as_stored(&mut self, lvalue: &Lvalue<'a>, value: Operand) -> Operand {
        match lvalue.location {
            LvalueKind::Name(name) => name.into(),
            LvalueKind::Memory { address, .. } if self.is_aggregate(lvalue.ty) && !address.is_volatile => {
                self.pointer_to(address)
            }
            LvalueKind::Memory { .. } | LvalueKind::Atomic(_) => value,
            LvalueKind::BitField { field, .. } => self.cut_to_field(value, field, lvalue.ty),
        }
    }
}
