//! The bytes that a static object starts with: built from the items of its initializer, and read back where another
//! initializer names a part of a constant object.

use std::collections::BTreeMap;

use bumpalo::Bump;

use crate::front::language::attributes::Attribute;
use crate::front::language::literal::Axis;
use crate::front::language::operator::Arithmetic;
use crate::front::language::real::Real;
use crate::front::language::types::BitPrecise;
use crate::front::shared::context::{Context, Result};
use crate::front::shared::limits;
use crate::front::stages::check::Checker;
use crate::front::stages::check::values::address::{ConstantAddress, address_of_lvalue, constant_address};
use crate::front::trees::typed::{
    Expression, ExpressionKind, Global, GlobalDefinition, GlobalKind, InitialImage, InitializerItem, Integer,
    LinkTimeAddress,
};
use crate::source::Diagnostic;

const ADDRESS_SIZE: u64 = 8;

#[derive(Default)]
pub struct ImageBuilder<'a> {
    /// Grows only for bytes that are not zero.
    bytes: Vec<u8>,
    addresses: BTreeMap<u64, LinkTimeAddress<'a>>,
    extent: u64,
}

/// A value that is known before the program runs.
enum StaticValue<'a> {
    Bits(u128),
    Complex([u128; 2]),
    Address(LinkTimeAddress<'a>),
    Contents(&'a InitialImage<'a>),
}

fn constant<'a>(value: &Expression<'a>) -> Option<StaticValue<'a>> {
    match value.kind {
        ExpressionKind::Integer(Integer(number)) => Some(StaticValue::Bits(number as u128)),
        ExpressionKind::Real(number) => Some(StaticValue::Bits(number.bits())),
        ExpressionKind::Convert(inner) if value.ty.record().is_some() || value.ty.is_vector() => constant(inner),
        ExpressionKind::Pair([real, imaginary]) => match (constant(real)?, constant(imaginary)?) {
            (StaticValue::Bits(real), StaticValue::Bits(imaginary)) => Some(StaticValue::Complex([real, imaginary])),
            _ => None,
        },
        ExpressionKind::Global(global) => fixed_image(global).map(StaticValue::Contents),
        _ => match constant_address(value)? {
            ConstantAddress { base: Some(target), offset } => {
                Some(StaticValue::Address(LinkTimeAddress { target, addend: offset }))
            }
            ConstantAddress { base: None, offset } => Some(StaticValue::Bits(offset as u128)),
        },
    }
}

/// What `item` sets its part to, if that is a constant. A bit-field cannot hold an address.
fn constant_of<'a>(item: &InitializerItem<'a>) -> Option<StaticValue<'a>> {
    match &item.value {
        None => Some(StaticValue::Bits(0)),
        Some(value) if item.bit_field.is_some() && !value.is_constant() => None,
        Some(value) => constant(value),
    }
}

/// The contents of `global`, if nothing can have changed them when another initializer is worked out.
fn fixed_image<'a>(global: &Global<'a>) -> Option<&'a InitialImage<'a>> {
    let GlobalDefinition::Data(image) = global.definition.get() else { return None };
    let ty = global.ty.get();
    let is_constant = ty.is_const() && !ty.is_volatile() && !global.attributes.get().has(Attribute::Weak);
    (is_constant || matches!(global.kind, GlobalKind::String | GlobalKind::Literal)).then_some(image)
}

/// The `size` bytes at `offset` as a number. Those beyond the end of `bytes` are zero.
fn bits_at(bytes: &[u8], offset: u64, size: u64) -> u128 {
    let present = bytes.iter().skip(offset as usize).take(size as usize);
    present.rfold(0, |bits, &byte| bits << 8 | u128::from(byte))
}

impl<'a> ImageBuilder<'a> {
    pub fn accepts(item: &InitializerItem) -> bool {
        constant_of(item).is_some()
    }

    pub fn write(&mut self, item: &InitializerItem<'a>, cx: &Context) -> Result<()> {
        let (offset, size) = (item.offset, item.size());
        let span = item.value.map(|value| value.span).unwrap_or_default();
        let content = constant_of(item).ok_or_else(|| {
            let error = Diagnostic::error(span, "the initializer of a static or global variable must be a constant");
            cx.report(error.help("assign the value in a function instead"))
        })?;
        let end = offset.saturating_add(size);
        if end > limits::INITIALIZED_SIZE && !matches!(content, StaticValue::Bits(0)) {
            let message =
                format!("this lies beyond the limit of {} initialized bytes in one object", limits::INITIALIZED_SIZE);
            return Err(cx.error(span, message));
        }
        match (content, item.bit_field) {
            (StaticValue::Bits(bits), Some(field)) => {
                for (at, half) in field.halves() {
                    let (start, size) = (offset + at, u64::from(half.bytes));
                    let mask = ((1 << half.width) - 1) << half.shift;
                    let new = bits_at(&self.bytes, start, size) & !mask | bits >> (8 * at) << half.shift & mask;
                    self.replace(start, start + size, &new.to_le_bytes());
                }
            }
            (StaticValue::Bits(bits), None) => self.replace(offset, end, &bits.to_le_bytes()),
            (StaticValue::Complex([real, imaginary]), _) => {
                self.replace(offset, offset + size / 2, &real.to_le_bytes());
                self.replace(offset + size / 2, end, &imaginary.to_le_bytes());
            }
            (StaticValue::Address(address), _) => {
                self.replace(offset, end, &[]);
                self.addresses.insert(offset, address);
            }
            (StaticValue::Contents(image), _) => {
                self.replace(offset, end, image.bytes);
                let inside = image.addresses.iter().filter(|&&(inner, _)| inner < size);
                self.addresses.extend(inside.map(|&(inner, address)| (offset + inner, address)));
            }
        }
        Ok(())
    }

    /// Makes the range from `start` to `end` hold as much of `bytes` as fits, and zeros after that.
    fn replace(&mut self, start: u64, end: u64, bytes: &[u8]) {
        if start < self.extent {
            self.addresses.extract_if(start.saturating_sub(ADDRESS_SIZE - 1)..end, |_, _| true).for_each(drop);
            let present = self.bytes.len();
            self.bytes[present.min(start as usize)..present.min(end as usize)].fill(0);
        }
        self.extent = self.extent.max(end);
        let bytes = &bytes[..bytes.len().min((end - start) as usize)];
        if let Some(last) = bytes.iter().rposition(|&byte| byte != 0) {
            let range = start as usize..start as usize + last + 1;
            self.bytes.resize(self.bytes.len().max(range.end), 0);
            self.bytes[range].copy_from_slice(&bytes[..=last]);
        }
    }

    pub fn finish(self, arena: &'a Bump) -> InitialImage<'a> {
        InitialImage {
            bytes: arena.alloc_slice_copy(&self.bytes),
            addresses: arena.alloc_slice_fill_iter(self.addresses),
            extent: self.extent,
        }
    }
}

impl<'a> Checker<'a> {
    /// The value that the scalar `lvalue` starts with, if it lies in a constant object. ISO C does not let a static
    /// initializer use that, but gcc and clang do.
    pub fn initial_value(&self, lvalue: &Expression<'a>) -> Option<Expression<'a>> {
        let (ty, span) = (lvalue.ty.unqualified(), lvalue.span);
        if let ExpressionKind::Local(local) = lvalue.kind {
            return local.constant.get().copied();
        }
        if ty.is_complex() && lvalue.is_lvalue() {
            let [real, imaginary] =
                [Axis::Real, Axis::Imaginary].map(|axis| self.initial_value(&self.part(*lvalue, axis)));
            return Some(self.complex([real?, imaginary?]));
        }
        let address = address_of_lvalue(lvalue).filter(|_| ty.is_scalar())?;
        let (global, start) = (address.base?, u64::try_from(address.offset).ok()?);
        let size = lvalue.bit_field().map_or(ty.size(), |field| field.bytes.into());
        let end = start + size;
        let image = fixed_image(global).filter(|_| end <= global.ty.get().size())?;
        let later = image.addresses.partition_point(|&(offset, _)| offset + ADDRESS_SIZE <= start);
        let Some(&(offset, held)) = image.addresses.get(later).filter(|&&(offset, _)| offset < end) else {
            if let Some(field) = lvalue.bit_field() {
                let bits = field.halves().fold(0, |bits, (at, half)| {
                    bits | bits_at(image.bytes, start + at, half.bytes.into()) >> half.shift << (8 * at)
                });
                let value = BitPrecise { width: field.width, is_signed: ty.is_signed() }.wrap(bits as i128);
                return Some(Expression::integer(value, self.promoted_type(lvalue), span));
            }
            let bits = bits_at(image.bytes, start, size);
            let real = ty.float().map(|kind| self.real(Real::from_bits(bits, kind), span));
            return real.or(Some(Expression::integer(bits as i128, ty, span)));
        };
        if (offset, ty.size(), ty.float()) != (start, ADDRESS_SIZE, None) {
            return None;
        }
        let target = self.node(Expression::global(held.target, span));
        let first_byte = Expression::new(ExpressionKind::AddressOf(target), self.types.pointer(self.types.char), span);
        let addend = Expression::integer(held.addend.into(), self.types.long, span);
        Some(self.convert(self.compute(Arithmetic::Add, first_byte, addend, span), ty))
    }
}
