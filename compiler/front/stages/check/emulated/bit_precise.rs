//! `_BitInt(N)`, which computes in an ordinary integer type: its *carrier*.
//!
//! The ABI leaves the spare bits of one unspecified, so they are made right again wherever a value is used.

use crate::front::language::operator::Arithmetic;
use crate::front::language::types::{BitPrecise, IntegerKind, Kind, Type};
use crate::front::shared::context::Result;
use crate::front::stages::check::Checker;
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, ExpressionKind};

impl<'a> Checker<'a> {
    pub fn bit_precise_type(&mut self, width: &ast::Expression, is_signed: bool) -> Result<Type<'a>> {
        let (bits, narrowest) = (self.integer_constant(width, "the width of a '_BitInt'")?, 1 + i128::from(is_signed));
        if !(narrowest..=BitPrecise::WIDEST.into()).contains(&bits) {
            let message =
                format!("this width must be from {narrowest} to the limit of {}, not {bits}", BitPrecise::WIDEST);
            return Err(self.cx.error(width.span, message));
        }
        Ok(self.types.make(Kind::BitPrecise(BitPrecise { width: bits as u8, is_signed })))
    }

    /// The usual arithmetic conversions of two promoted integers, of which one at least is a `_BitInt`.
    pub fn common_by_width(&self, left: Type<'a>, right: Type<'a>) -> Type<'a> {
        let rank = |ty: Type| (ty.width(), ty.bit_precise().is_none(), !ty.is_signed());
        let (lower, higher) = if rank(left) < rank(right) { (left, right) } else { (right, left) };
        match higher.integer() {
            Some(kind) if kind.is_signed() && !lower.is_signed() && lower.width() == higher.width() => {
                self.types.integer(kind.to_unsigned())
            }
            _ => higher,
        }
    }

    /// `value`, in its carrier if it is a `_BitInt`.
    #[inline]
    pub fn carried(&self, value: Expression<'a>) -> Expression<'a> {
        let Some(own) = value.ty.bit_precise() else { return value };
        let carrier = self.carrier(own);
        match value.kind {
            ExpressionKind::Integer(_) => self.convert(value, carrier),
            // `to_bit_precise` has just cut it down.
            ExpressionKind::Convert(inner) if inner.ty.is_like(carrier) => *inner,
            _ => self.cut_down(self.retyped(value, carrier), own),
        }
    }

    pub(super) fn to_bit_precise(&self, value: Expression<'a>, own: BitPrecise, to: Type<'a>) -> Expression<'a> {
        self.retyped(self.cut_down(self.convert(value, self.carrier(own)), own), to)
    }

    fn carrier(&self, own: BitPrecise) -> Type<'a> {
        let kind = own.container().max(IntegerKind::Int);
        self.types.integer(if own.is_signed { kind } else { kind.to_unsigned() })
    }

    /// Fills the bits of `value` above the width with zeros, or with copies of the sign.
    fn cut_down(&self, value: Expression<'a>, own: BitPrecise) -> Expression<'a> {
        let spare = i128::from(value.ty.width()) - i128::from(own.width);
        match own.is_signed {
            _ if spare == 0 => value,
            false => self.with_constant(Arithmetic::And, value, own.wrap(-1)),
            true => {
                let unsigned = self.convert(value, self.carrier(BitPrecise { is_signed: false, ..own }));
                let topmost =
                    self.convert(self.with_constant(Arithmetic::ShiftLeft, unsigned, spare), self.carrier(own));
                self.with_constant(Arithmetic::ShiftRight, topmost, spare)
            }
        }
    }

    /// The same bits as another type. Lowering takes a `_BitInt` for the integer that it is stored in.
    pub(super) fn retyped(&self, value: Expression<'a>, to: Type<'a>) -> Expression<'a> {
        match value.as_integer() {
            Some(number) => Expression::integer(number, to, value.span),
            None => Expression::new(ExpressionKind::Convert(self.node(value)), to, value.span),
        }
    }
}
