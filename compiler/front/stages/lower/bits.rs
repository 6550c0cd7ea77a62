//! Bit-fields, and runs of bytes whose number is not a power of two.

use super::builder::{Lowerer, name_type};
use super::lvalue::Address;
use crate::front::language::types::{BitField, Type};
use crate::tac::{self, BinaryOp, Cell, Op, Operand, Tag, UnaryOp};

/// The type of name that holds `bytes` bytes.
pub(super) fn integer_for(bytes: u8) -> tac::Type {
    if bytes <= 4 { tac::Type::I32 } else { tac::Type::I64 }
}

/// The cells that make up a run of at most 8 bytes, each with its offset.
fn cells(bytes: u8) -> impl Iterator<Item = (i64, Cell)> {
    let sizes = [8, 4, 2, 1].into_iter().filter(move |size| bytes & size != 0);
    sizes.filter_map(move |size| Some((i64::from(bytes & !(2 * size - 1)), Cell::of_size(size.into())?)))
}

/// A packed field may reach into a ninth byte. This gives the part in the first eight, and the rest.
fn split(field: BitField) -> Option<(BitField, BitField)> {
    let low = 64_u8.saturating_sub(field.shift);
    (field.bytes > 8).then(|| {
        (BitField { width: low, bytes: 8, ..field }, BitField { shift: 0, width: field.width - low, bytes: 1 })
    })
}

fn mask(width: u8) -> i64 {
    (u64::MAX >> (64 - width)) as i64
}

impl<'a> Lowerer<'_, 'a> {
    /// Loads exactly `bytes` bytes, as an unsigned number of type `ty`.
    pub(super) fn load_bytes(&mut self, address: Address, bytes: u8, ty: tac::Type) -> Operand {
        let mut whole = None;
        for (offset, cell) in cells(bytes) {
            let access = self.access(address.moved(offset), cell, Tag::ANY);
            let part = self.produce(Op::Load(access), ty, None);
            let part = self.with_constant(BinaryOp::ShiftLeft, part, 8 * offset);
            whole = Some(whole.map_or(part, |lower| self.binary(BinaryOp::Or, lower, part)));
        }
        whole.unwrap_or(Operand::int(ty, 0))
    }

    pub(super) fn store_bytes(&mut self, address: Address, bytes: u8, value: Operand) {
        for (offset, cell) in cells(bytes) {
            let part = self.with_constant(BinaryOp::UnsignedShiftRight, value, 8 * offset);
            let access = self.access(address.moved(offset), cell, Tag::ANY);
            self.emit(None, Op::Store(access, part));
        }
    }

    pub(super) fn load_bit_field(&mut self, address: Address, field: BitField, ty: Type<'a>) -> Operand {
        if self.is_aggregate(ty) {
            return self.joined_halves(field, ty, |this, offset, half, word| {
                this.load_bit_field(address.moved(offset), half, word)
            });
        }
        let Some((low, _)) = split(field) else {
            let unit = self.load_bytes(address, field.bytes, integer_for(field.bytes.max(ty.size() as u8)));
            return self.extract(unit, field.shift, field.width, ty);
        };
        let [first, last] =
            [(0, 8), (8, 1)].map(|(offset, bytes)| self.load_bytes(address.moved(offset), bytes, tac::Type::I64));
        let first = self.with_constant(BinaryOp::UnsignedShiftRight, first, low.shift.into());
        let last = self.with_constant(BinaryOp::ShiftLeft, last, low.width.into());
        let joined = self.binary(BinaryOp::Or, first, last);
        self.extract(joined, 0, field.width, ty)
    }

    /// What a bit-field of type `ty` holds after `value` has been stored in it.
    pub(super) fn cut_to_field(&mut self, value: Operand, field: BitField, ty: Type<'a>) -> Operand {
        if !self.is_aggregate(ty) {
            return self.extract(value, 0, field.width, ty);
        }
        self.joined_halves(field, ty, |this, offset, half, word| {
            let bits = this.load_bytes(Address::of(value).moved(offset), 8, tac::Type::I64);
            this.extract(bits, 0, half.width, word)
        })
    }

    /// The value of a bit-field of an `__int128` type. `read` gives a half of it, from its offset, as a type of 64
    /// bits.
    fn joined_halves(
        &mut self,
        field: BitField,
        ty: Type<'a>,
        read: impl Fn(&mut Self, i64, BitField, Type<'a>) -> Operand,
    ) -> Operand {
        let word = if ty.is_signed() { self.unit.types.long } else { self.unit.types.size };
        let halves: Vec<Operand> = field.halves().map(|(offset, half)| read(self, offset as i64, half, word)).collect();
        let high = match halves[..] {
            [_, high] => high,
            [low] if ty.is_signed() => self.with_constant(BinaryOp::ShiftRight, low, 63),
            _ => Operand::i64(0),
        };
        self.pair_in_memory([halves[0], high], ty)
    }

    /// The `width` bits of `unit` from bit `shift` on, as a value of type `ty`.
    fn extract(&mut self, unit: Operand, shift: u8, width: u8, ty: Type) -> Operand {
        let bits = self.type_of(unit).bits() as u8;
        let value = if ty.is_signed() {
            let topmost = self.with_constant(BinaryOp::ShiftLeft, unit, (bits - shift - width).into());
            self.with_constant(BinaryOp::ShiftRight, topmost, (bits - width).into())
        } else {
            let lowest = self.with_constant(BinaryOp::UnsignedShiftRight, unit, shift.into());
            if shift + width == bits { lowest } else { self.with_constant(BinaryOp::And, lowest, mask(width)) }
        };
        self.resized(value, name_type(ty))
    }

    /// Stores `value`, of type `ty`.
    pub(super) fn store_bit_field(&mut self, address: Address, field: BitField, value: Operand, ty: Type) {
        if !self.is_aggregate(ty) {
            return self.store_bits(address, field, value);
        }
        // The value may lie in the same union, so it is read whole first.
        let halves = [0, 8].map(|offset| self.load_bytes(Address::of(value).moved(offset), 8, tac::Type::I64));
        for ((offset, half), bits) in field.halves().zip(halves) {
            self.store_bits(address.moved(offset as i64), half, bits);
        }
    }

    fn store_bits(&mut self, address: Address, field: BitField, value: Operand) {
        let ty = integer_for(field.bytes);
        let value = self.resized(value, ty);
        if let Some((low, high)) = split(field) {
            self.store_bits(address, low, value);
            let rest = self.with_constant(BinaryOp::UnsignedShiftRight, value, low.width.into());
            return self.store_bits(address.moved(8), high, rest);
        }
        let unit = self.load_bytes(address, field.bytes, ty);
        let others = self.with_constant(BinaryOp::And, unit, !(mask(field.width) << field.shift));
        let own = match value.as_int() {
            Some(constant) => Operand::int(ty, (constant & mask(field.width)) << field.shift),
            None => {
                let cut = self.with_constant(BinaryOp::And, value, mask(field.width));
                self.with_constant(BinaryOp::ShiftLeft, cut, field.shift.into())
            }
        };
        let unit = self.binary(BinaryOp::Or, others, own);
        self.store_bytes(address, field.bytes, unit);
    }

    /// The low bits of the integer `value`, in a name of type `ty`.
    pub(super) fn resized(&mut self, value: Operand, ty: tac::Type) -> Operand {
        match (value, self.type_of(value)) {
            (_, own) if own == ty => value,
            (Operand::Int(_, constant), _) => Operand::int(ty, constant),
            (_, tac::Type::I64) => self.unary(UnaryOp::Truncate, value, ty, None),
            _ => self.unary(UnaryOp::Extend(Cell::U32), value, ty, None),
        }
    }
}
