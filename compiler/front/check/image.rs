//! Builds the bytes that a static object starts with, from the items of its initializer.

use std::collections::BTreeMap;

use bumpalo::Bump;

use super::fold::constant_address;
use crate::front::context::{Context, Result};
use crate::front::limits;
use crate::front::typed::{Address, Definition, Expression, ExpressionKind, Image, Integer, Item, Origin};
use crate::source::Diagnostic;

#[derive(Default)]
pub(super) struct ImageBuilder<'a> {
    /// Grows only for bytes that are not zero.
    bytes: Vec<u8>,
    addresses: BTreeMap<u64, Address<'a>>,
    extent: u64,
}

/// A value that is known before the program runs.
enum Constant<'a> {
    Bits(u128),
    Address(Address<'a>),
    Contents(&'a Image<'a>),
}

fn constant<'a>(value: &Expression<'a>) -> Option<Constant<'a>> {
    match value.kind {
        ExpressionKind::Integer(Integer(number)) => Some(Constant::Bits(number as u128)),
        ExpressionKind::Real(number) => Some(Constant::Bits(number.bits())),
        ExpressionKind::Convert(inner) if value.ty.record().is_some() => constant(inner),
        ExpressionKind::Global(global) => match (global.definition.get(), global.origin) {
            (Definition::Data(image), Origin::String | Origin::Literal) => Some(Constant::Contents(image)),
            (Definition::Data(image), _) if value.ty.is_const() && !value.ty.is_volatile() => {
                Some(Constant::Contents(image))
            }
            _ => None,
        },
        _ => match constant_address(value)? {
            (Some(target), addend) => Some(Constant::Address(Address { target, addend })),
            (None, number) => Some(Constant::Bits(number as u128)),
        },
    }
}

impl<'a> ImageBuilder<'a> {
    pub fn accepts(item: &Item) -> bool {
        item.value
            .as_ref()
            .is_none_or(|value| if item.bit_field.is_some() { value.is_constant() } else { constant(value).is_some() })
    }

    pub fn write(&mut self, item: &Item<'a>, cx: &Context) -> Result<()> {
        let (offset, size) = (item.offset, item.size());
        let span = item.value.map(|value| value.span).unwrap_or_default();
        let content = item.value.as_ref().map_or(Some(Constant::Bits(0)), constant).filter(|_| Self::accepts(item));
        let content = content.ok_or_else(|| {
            let error = Diagnostic::error(span, "the initializer of a static or global variable must be a constant");
            cx.report(error.help("assign the value in a function instead"))
        })?;
        let end = offset.saturating_add(size);
        if end > limits::INITIALIZED_SIZE && !matches!(content, Constant::Bits(0)) {
            return Err(cx.error(
                span,
                format!("this lies beyond the limit of {} initialized bytes in one object", limits::INITIALIZED_SIZE),
            ));
        }
        match (content, item.bit_field) {
            (Constant::Bits(bits), Some(field)) => {
                let mask = ((1 << field.width) - 1) << field.shift;
                let old = (0..size).map(|index| {
                    self.bytes.get((offset + index) as usize).map_or(0, |&byte| u128::from(byte) << (8 * index))
                });
                let new = old.sum::<u128>() & !mask | bits << field.shift & mask;
                self.replace(offset, end, &new.to_le_bytes());
            }
            (Constant::Bits(bits), None) => self.replace(offset, end, &bits.to_le_bytes()),
            (Constant::Address(address), _) => {
                self.replace(offset, end, &[]);
                self.addresses.insert(offset, address);
            }
            (Constant::Contents(image), _) => {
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
            self.addresses.extract_if(start.saturating_sub(7)..end, |_, _| true).for_each(drop);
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

    pub fn finish(self, arena: &'a Bump) -> Image<'a> {
        Image {
            bytes: arena.alloc_slice_copy(&self.bytes),
            addresses: arena.alloc_slice_fill_iter(self.addresses),
            extent: self.extent,
        }
    }
}
