//! What C's rules on types let the optimizer assume of a load or a store, written as a [`Tag`].
//!
//! An object may be accessed only through its own type or a character type, so a store to an `int` cannot change a
//! `double`. Two members at different offsets cannot overlap either. Through a union, neither rule holds.

use crate::front::language::types::{Kind, Member, Record, RecordKind};
use crate::front::trees::typed::{Expression, ExpressionKind};
use crate::tac::{AliasClass, Tag};

/// The array that `lvalue` is an element of, or else `lvalue` itself.
fn outermost_array<'e, 'a>(lvalue: &'e Expression<'a>) -> &'e Expression<'a> {
    match lvalue.kind {
        ExpressionKind::Index(pointer, _) | ExpressionKind::Dereference(pointer) => {
            pointer.decayed_array().map_or(lvalue, outermost_array)
        }
        _ => lvalue,
    }
}

/// The members by which `lvalue` is reached, from the innermost out, each with the record that it is in. A part of
/// a complex number counts as the whole number.
fn member_path<'a>(lvalue: &Expression<'a>) -> impl Iterator<Item = (&'a Record<'a>, &'a Member<'a>)> {
    let step = |lvalue: &Expression<'a>| match outermost_array(lvalue).kind {
        ExpressionKind::Member(record, member) => Some((record, member)),
        _ => None,
    };
    std::iter::successors(step(lvalue), move |(record, _)| step(record))
        .filter_map(|(record, member)| Some((record.ty.record()?, member)))
}

/// What C's rules on types say that an access of `lvalue` may overlap.
pub(super) fn tag(lvalue: &Expression) -> Tag {
    let ty = lvalue.ty;
    let is_member = matches!(lvalue.kind, ExpressionKind::Member(..));
    let class = match ty.kind {
        _ if ty.may_alias => return Tag::ANY,
        Kind::Pointer(_) => AliasClass::Pointer,
        Kind::Float(_) => AliasClass::Floating,
        Kind::Integer(_) | Kind::Enum(_) if ty.size() > 1 || is_member || ty.is_bool() => AliasClass::Integer,
        _ => return Tag::ANY,
    };
    let is_union = |(record, _): (&Record, _)| record.kind == RecordKind::Union;
    let offset = |(_, member): (_, &Member)| u16::try_from(member.offset).ok();
    let mut path = member_path(lvalue);
    match path.next() {
        None => Tag::Typed { class, member: None },
        Some(_) if member_path(lvalue).skip(1).any(is_union) => Tag::ANY,
        Some(innermost) if !is_union(innermost) => Tag::Typed { class, member: offset(innermost) },
        // A struct in the union could be reached by its own members, whose offsets would say nothing of this one.
        Some((union, _)) if union.members().iter().all(|member| member.ty.is_scalar()) => {
            Tag::Typed { class: AliasClass::Any, member: path.next().and_then(offset) }
        }
        Some(_) => Tag::ANY,
    }
}
