//! How many bytes there are from a pointer to the end of its object, as far as the expression itself shows.

use super::typed::{Expression, ExpressionKind, GlobalDefinition};
use crate::front::language::operator::Arithmetic;

/// The second argument of `__builtin_object_size`.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct SizeQuery {
    extent: SizeScope,
    wants_lower_bound: bool,
    /// Whether the answer may be one that is known only at run time.
    is_dynamic: bool,
}

/// Which object's end counts.
#[derive(Clone, Copy, PartialEq, Eq)]
enum SizeScope {
    Whole,
    /// The innermost member of a struct that the pointer points into.
    Member,
}

impl SizeQuery {
    pub fn numbered(number: i128, is_dynamic: bool) -> SizeQuery {
        SizeQuery {
            extent: if number & 1 == 0 { SizeScope::Whole } else { SizeScope::Member },
            wants_lower_bound: number & 2 != 0,
            is_dynamic,
        }
    }

    /// The answer that is always right.
    pub fn unknown(self) -> u64 {
        if self.wants_lower_bound { 0 } else { u64::MAX }
    }

    /// The question to leave to the optimizer, if `answer` has none. It knows only of whole objects.
    pub fn for_optimizer(self, pointer: &Expression) -> Option<&'static str> {
        let is_bounded_by_whole = self.extent == SizeScope::Whole || !self.wants_lower_bound;
        let name = if self.is_dynamic { "__builtin_dynamic_object_size" } else { "__builtin_object_size" };
        (is_bounded_by_whole && room_after(pointer, self.extent).is_none()).then_some(name)
    }

    pub fn answer(self, pointer: &Expression) -> u64 {
        room_after(pointer, self.extent).map_or(self.unknown(), |bytes| bytes.max(0) as u64)
    }
}

fn room_after(pointer: &Expression, extent: SizeScope) -> Option<i128> {
    match pointer.kind {
        ExpressionKind::Convert(inner) if inner.ty.is_pointer() => room_after(inner, extent),
        ExpressionKind::AddressOf(object) => room_of(object, extent),
        ExpressionKind::Arithmetic(Arithmetic::Add, start, count) => room_further_on(start, count, extent),
        _ => None,
    }
}

fn room_further_on(start: &Expression, count: &Expression, extent: SizeScope) -> Option<i128> {
    let element = start.ty.pointee().filter(|element| !element.is_variable_length())?;
    room_after(start, extent)?.checked_sub(count.as_integer()?.checked_mul(element.size().into())?)
}

fn room_of(object: &Expression, extent: SizeScope) -> Option<i128> {
    match object.kind {
        _ if object.ty.is_variable_length() => None,
        ExpressionKind::Local(_) | ExpressionKind::CompoundLiteral(..) => Some(object.ty.size().into()),
        ExpressionKind::Global(global) => match global.definition.get() {
            GlobalDefinition::Data(image) => Some(object.ty.size().max(image.extent).into()),
            // Another file may have given a flexible array member its elements.
            _ if object.ty.record().is_some() && !global.is_defined_here() => None,
            _ => object.ty.is_complete().then(|| object.ty.size().into()),
        },
        ExpressionKind::Dereference(pointer) => room_after(pointer, extent),
        ExpressionKind::Index(start, count) => room_further_on(start, count, extent),
        ExpressionKind::Member(record, member) => {
            // What ends a struct may have been given more room than its type says.
            let is_last = record.ty.record()?.members().last().is_none_or(|last| last.offset <= member.offset);
            match extent {
                SizeScope::Member if !is_last || member.ty.is_scalar() => Some(member.ty.size().into()),
                _ => Some(room_of(record, extent)? - i128::from(member.offset)),
            }
        }
        _ => None,
    }
}
