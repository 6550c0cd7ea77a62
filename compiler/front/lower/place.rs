//! Places: working out where an object is, and loading and storing it.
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

use super::emit::{Lowerer, Storage, cell, is_aggregate, name_type};
use crate::front::operator::Arithmetic;
use crate::front::typed::{Expression, ExpressionKind, Local};
use crate::front::types::{BitField, Kind, Member, Record, RecordKind, Type};
use crate::tac::{self, Access, BinaryOp, Cell, Class, Expr, Name, Op, Operand, Tag};

/// `base + index + offset`
#[derive(Clone, Copy)]
pub(super) struct Address {
    base: Operand,
    index: Option<Operand>,
    offset: i64,
}

impl Address {
    pub fn of(base: Operand) -> Address {
        Address { base, index: None, offset: 0 }
    }

    pub fn moved(self, bytes: i64) -> Address {
        Address { offset: self.offset.wrapping_add(bytes), ..self }
    }
}

/// Why a place is wanted. Only an access needs an object to be there.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Purpose {
    Access,
    Address,
}

#[derive(Clone, Copy)]
pub(super) struct Place<'a> {
    ty: Type<'a>,
    location: Location,
}

#[derive(Clone, Copy)]
enum Location {
    Name(Name),
    Memory { address: Address, tag: Tag, volatile: bool },
    BitField { address: Address, field: BitField, volatile: bool },
}

impl<'a> Place<'a> {
    /// A place that may overlap anything.
    pub fn untyped(address: Address, ty: Type<'a>, bit_field: Option<BitField>, volatile: bool) -> Place<'a> {
        let volatile = volatile || ty.is_volatile();
        let plain = Location::Memory { address, tag: Tag::ANY, volatile };
        Place { ty, location: bit_field.map_or(plain, |field| Location::BitField { address, field, volatile }) }
    }

    pub fn name(&self) -> Option<Name> {
        if let Location::Name(name) = self.location { Some(name) } else { None }
    }

    pub fn is_plain_memory(&self) -> bool {
        matches!(self.location, Location::Memory { .. })
    }
}

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn local_place(&mut self, local: &'a Local<'a>) -> Place<'a> {
        let ty = local.ty.get();
        match self.storage_of(local) {
            Storage::Name(name) => Place { ty, location: Location::Name(name) },
            _ => Place::untyped(self.local_address(local), ty, None, false),
        }
    }

    pub(super) fn local_address(&mut self, local: &'a Local<'a>) -> Address {
        let storage = self.storage_of(local);
        Address::of(self.stored_at(storage, local.alignment()))
    }

    pub(super) fn place(&mut self, expression: &Expression<'a>, purpose: Purpose) -> Place<'a> {
        let ty = expression.ty;
        if let ExpressionKind::Local(local) = expression.kind
            && let Storage::Name(name) = self.storage_of(local)
        {
            return Place { ty, location: Location::Name(name) };
        }
        let address = self.address(expression, purpose);
        match expression.bit_field() {
            None if !self.unit.cx.options.relaxed_aliasing => {
                Place { ty, location: Location::Memory { address, tag: tag(expression), volatile: ty.is_volatile() } }
            }
            bit_field => Place::untyped(address, ty, bit_field, false),
        }
    }

    /// The address of a place in memory, or of the value of a struct.
    pub(super) fn address(&mut self, expression: &Expression<'a>, purpose: Purpose) -> Address {
        self.at(expression.span, |this| match expression.kind {
            ExpressionKind::Local(local) => this.local_address(local),
            ExpressionKind::Global(global) => Address::of(Operand::Symbol(this.unit.symbol(global), 0)),
            ExpressionKind::Member(record, member) => this.address(record, purpose).moved(member.offset as i64),
            ExpressionKind::Dereference(pointer) => this.target(pointer, purpose),
            ExpressionKind::Index(pointer, index) => {
                let start = this.target(pointer, purpose);
                let count = this.value(index);
                this.check_index(pointer, (count, index.ty), purpose);
                let bytes = this.scaled((count, index.ty), expression.ty);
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
    fn target(&mut self, pointer: &Expression<'a>, purpose: Purpose) -> Address {
        match (pointer.kind, pointer.ty.pointee()) {
            (ExpressionKind::AddressOf(place), _) => self.address(place, purpose),
            (ExpressionKind::Convert(inner), _) if inner.ty.is_pointer() => self.target(inner, purpose),
            (ExpressionKind::Arithmetic(Arithmetic::Add, start, count), Some(element)) => {
                let start = self.target(start, purpose);
                let count = (self.value(count), count.ty);
                let bytes = self.scaled(count, element);
                self.indexed(start, bytes)
            }
            _ => {
                let value = self.value(pointer);
                if purpose == Purpose::Access {
                    self.check_pointer(value, pointer.ty);
                }
                Address::of(value)
            }
        }
    }

    fn indexed(&mut self, address: Address, bytes: Operand) -> Address {
        match (bytes.as_int(), address.index) {
            (Some(bytes), _) => address.moved(bytes),
            (None, None) => Address { index: Some(bytes), ..address },
            (None, Some(index)) => Address { index: Some(self.index_sum(index, bytes)), ..address },
        }
    }

    fn index_sum(&mut self, first: Operand, second: Operand) -> Operand {
        self.produce(
            Op::Compute(Expr::Binary(BinaryOp::Add, first, second, self.signed_overflow())),
            tac::Type::I64,
            None,
        )
    }

    /// The address as just a base and an index.
    fn base_and_index(&mut self, Address { base, index, offset }: Address) -> (Operand, Operand) {
        match (index, base.displaced(offset)) {
            (None, _) => (base, Operand::i64(offset)),
            (Some(index), _) if offset == 0 => (base, index),
            (Some(index), Some(base)) => (base, index),
            (Some(index), None) => (base, self.index_sum(index, Operand::i64(offset))),
        }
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

    pub(super) fn access(&mut self, address: Address, cell: Cell, tag: Tag, volatile: bool) -> Access {
        let (base, index) = self.base_and_index(address);
        Access { base, index, cell, volatile, tag }
    }

    pub(super) fn load(&mut self, place: &Place<'a>, dest: Option<Name>) -> Operand {
        self.load_as(place, name_type(place.ty), dest)
    }

    /// Loads into a name of type `ty`, which for an integer in plain memory may be wider than its own.
    pub(super) fn load_as(&mut self, place: &Place<'a>, ty: tac::Type, dest: Option<Name>) -> Operand {
        match place.location {
            Location::Name(name) => name.into(),
            Location::Memory { address, .. } if is_aggregate(place.ty) => self.pointer_to(address),
            Location::Memory { address, tag, volatile } => {
                let access = self.access(address, cell(place.ty), tag, volatile);
                self.produce(Op::Load(access), ty, dest)
            }
            Location::BitField { address, field, volatile } => self.load_bit_field(address, field, place.ty, volatile),
        }
    }

    pub(super) fn store(&mut self, place: &Place<'a>, value: Operand) {
        match place.location {
            Location::Name(name) => self.copy(name, value),
            Location::Memory { address, .. } if is_aggregate(place.ty) => {
                let to = self.pointer_to(address);
                self.copy_bytes(to, value, place.ty.size());
            }
            Location::Memory { address, tag, volatile } => {
                let access = self.access(address, cell(place.ty), tag, volatile);
                self.emit(None, Op::Store(access, value));
            }
            Location::BitField { address, field, volatile } => self.store_bit_field(address, field, value, volatile),
        }
    }

    /// What `place` holds after `value` has been stored there.
    pub(super) fn as_stored(&mut self, place: &Place<'a>, value: Operand) -> Operand {
        match place.location {
            Location::Name(name) => name.into(),
            Location::Memory { address, .. } if is_aggregate(place.ty) => self.pointer_to(address),
            Location::Memory { .. } => value,
            Location::BitField { field, .. } => self.extract(value, 0, field.width, place.ty),
        }
    }
}

/// The array that `place` is an element of, or else `place` itself.
fn outermost_array<'e, 'a>(place: &'e Expression<'a>) -> &'e Expression<'a> {
    match place.kind {
        ExpressionKind::Index(pointer, _) | ExpressionKind::Dereference(pointer) => {
            pointer.decayed_array().map_or(place, outermost_array)
        }
        _ => place,
    }
}

/// The members by which `place` is reached, from the innermost out, each with the record that it is in.
fn member_path<'a>(place: &Expression<'a>) -> impl Iterator<Item = (&'a Record<'a>, &'a Member<'a>)> {
    let step = |place: &Expression<'a>| match outermost_array(place).kind {
        ExpressionKind::Member(record, member) => Some((record, member)),
        _ => None,
    };
    std::iter::successors(step(place), move |(record, _)| step(record))
        .map_while(|(record, member)| Some((record.ty.record()?, member)))
}

/// What C's rules on types say that an access of `place` may overlap.
fn tag(place: &Expression) -> Tag {
    let ty = place.ty;
    let is_member = matches!(place.kind, ExpressionKind::Member(..));
    let class = match ty.kind {
        _ if ty.may_alias => return Tag::ANY,
        Kind::Pointer(_) => Class::Pointer,
        Kind::Float(_) => Class::Floating,
        Kind::Integer(_) | Kind::Enum(_) if ty.size() > 1 || is_member || ty.is_bool() => Class::Integer,
        _ => return Tag::ANY,
    };
    let is_union = |(record, _): (&Record, _)| record.kind == RecordKind::Union;
    let offset = |(_, member): (_, &Member)| u16::try_from(member.offset).ok();
    let mut path = member_path(place);
    match path.next() {
        None => Tag::Typed { class, member: None },
        Some(_) if member_path(place).skip(1).any(is_union) => Tag::ANY,
        Some(innermost) if !is_union(innermost) => Tag::Typed { class, member: offset(innermost) },
        // A struct in the union could be reached by its own members, whose offsets would say nothing of this one.
        Some((union, _)) if union.members().iter().all(|member| member.ty.is_scalar()) => {
            Tag::Typed { class: Class::Any, member: path.next().and_then(offset) }
        }
        Some(_) => Tag::ANY,
    }
}
