//! How the System V ABI passes a value: in which registers, or in memory.
//!
//! A struct of at most 16 bytes is cut into *eightbytes*. One that holds only `float` and `double` goes in an SSE
//! register, and any other in a general one. If there are not enough registers for all its eightbytes, or it is
//! larger, or has a `long double` or a misaligned member, it goes on the stack whole.

use smallvec::{SmallVec, smallvec};

use super::bits::integer_for;
use super::emit::{Lowerer, is_aggregate};
use super::place::Address;
use crate::front::types::{FloatKind, Kind, Length, Type};
use crate::tac::{self, Op, Operand, Tag};

pub(super) const GENERAL_REGISTERS: u8 = 6;
pub(super) const SSE_REGISTERS: u8 = 8;

pub(super) enum Passing {
    Scalar,
    Pieces(SmallVec<[Piece; 2]>),
    Memory,
}

/// The part of an aggregate that one register carries.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub offset: u8,
    pub bytes: u8,
    pub ty: tac::Type,
}

/// What an eightbyte holds. Where members share one, the greater class wins, but the x87's halves mix only with
/// integers.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Class {
    Empty,
    Sse,
    X87,
    X87Upper,
    Integer,
    Memory,
}

impl Class {
    fn merge(&mut self, other: Class) {
        *self = match ((*self).min(other), (*self).max(other)) {
            (Class::Sse, Class::X87 | Class::X87Upper) => Class::Memory,
            (_, greater) => greater,
        };
    }
}

fn classify(ty: Type, offset: u64, classes: &mut [Class; 2]) {
    let mut mark = |start: u64, end: u64, class| {
        classes[(start / 8) as usize..end.div_ceil(8) as usize].iter_mut().for_each(|own| own.merge(class))
    };
    match ty.kind {
        _ if ty.size() == 0 => {}
        Kind::Array(element, Length::Fixed(length)) => {
            (0..length).for_each(|index| classify(element, offset + index * element.size(), classes))
        }
        Kind::Record(record) => {
            for member in record.members() {
                let start = offset + member.offset;
                match member.bit_field {
                    None => classify(member.ty, start, classes),
                    Some(field) if field.width == 0 => {}
                    Some(field) => {
                        let bits = [field.shift, field.shift + field.width - 1];
                        bits.into_iter()
                            .for_each(|bit| classes[((start + u64::from(bit / 8)) / 8) as usize].merge(Class::Integer));
                    }
                }
            }
        }
        _ if !offset.is_multiple_of(ty.size()) => mark(0, 1, Class::Memory),
        Kind::Float(FloatKind::LongDouble) => {
            mark(0, 8, Class::X87);
            mark(8, 16, Class::X87Upper);
        }
        Kind::Float(_) => mark(offset, offset + ty.size(), Class::Sse),
        _ => mark(offset, offset + ty.size(), Class::Integer),
    }
}

impl Passing {
    pub fn of_result(ty: Type) -> Passing {
        if !is_aggregate(ty) {
            return Passing::Scalar;
        }
        let mut classes = [Class::Empty; 2];
        match ty.size() {
            0..=16 => classify(ty, 0, &mut classes),
            _ => return Passing::Memory,
        }
        if classes == [Class::X87, Class::X87Upper] {
            return Passing::Pieces(smallvec![Piece { offset: 0, bytes: 16, ty: tac::Type::F80 }]);
        }
        let mut pieces = SmallVec::new();
        for (offset, class) in [0, 8].into_iter().zip(classes) {
            let bytes = (ty.size() as u8).saturating_sub(offset).min(8);
            let ty = match class {
                Class::Empty => continue,
                Class::Sse if bytes < 8 => tac::Type::F32,
                Class::Sse => tac::Type::F64,
                Class::Integer => integer_for(bytes),
                _ => return Passing::Memory,
            };
            pieces.push(Piece { offset, bytes, ty });
        }
        Passing::Pieces(pieces)
    }
}

/// How many argument registers of each class have been taken.
#[derive(Clone, Copy, Default)]
pub(super) struct Registers {
    pub general: u8,
    pub sse: u8,
}

impl Registers {
    /// How the next argument, of type `ty`, is passed.
    pub fn pass(&mut self, ty: Type) -> Passing {
        let passing = Passing::of_result(ty);
        let mut after = *self;
        match &passing {
            Passing::Scalar if ty.float() == Some(FloatKind::LongDouble) => {}
            Passing::Scalar if ty.float().is_some() => after.sse = SSE_REGISTERS.min(self.sse + 1),
            Passing::Scalar => after.general = GENERAL_REGISTERS.min(self.general + 1),
            Passing::Pieces(pieces) => {
                pieces
                    .iter()
                    .for_each(|piece| *(if piece.ty.is_integer() { &mut after.general } else { &mut after.sse }) += 1);
                if after.general > GENERAL_REGISTERS
                    || after.sse > SSE_REGISTERS
                    || pieces.iter().any(|piece| piece.ty == tac::Type::F80)
                {
                    return Passing::Memory;
                }
            }
            Passing::Memory => {}
        }
        *self = after;
        passing
    }
}

impl Lowerer<'_, '_> {
    pub(super) fn load_piece(&mut self, aggregate: Address, piece: Piece) -> Operand {
        let address = aggregate.moved(piece.offset.into());
        if piece.ty.is_integer() {
            return self.load_bytes(address, piece.bytes, piece.ty, false);
        }
        let access = self.access(address, piece.ty.cell(), Tag::ANY, false);
        self.produce(Op::Load(access), piece.ty, None)
    }

    pub(super) fn store_piece(&mut self, aggregate: Address, piece: Piece, value: Operand) {
        let address = aggregate.moved(piece.offset.into());
        if piece.ty.is_integer() {
            return self.store_bytes(address, piece.bytes, value, false);
        }
        let access = self.access(address, piece.ty.cell(), Tag::ANY, false);
        self.emit(None, Op::Store(access, value));
    }
}
