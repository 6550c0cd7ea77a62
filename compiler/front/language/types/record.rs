//! Structs and unions, laid out by the System V rules.
//!
//! Each member of a struct goes at the next multiple of its alignment. A bit-field goes at the next free bit, unless
//! it would then straddle a boundary of its declared type. Packing lowers alignments, and lets bit-fields straddle.

use std::cell::{Cell, OnceCell};

use bumpalo::Bump;

use super::{Original, Qualifiers, Type};
use crate::front::shared::Word;
use crate::source::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum RecordKind {
    Struct,
    Union,
}

impl RecordKind {
    pub fn spelling(self) -> &'static str {
        if self == RecordKind::Struct { "struct" } else { "union" }
    }
}

pub struct Record<'a> {
    pub kind: RecordKind,
    pub tag: Option<&'a str>,
    /// The definition, or until there is one, the first mention.
    pub span: Cell<Span>,
    /// Set at the closing brace, which completes the type.
    pub layout: OnceCell<RecordLayout<'a>>,
    /// Whether the opening brace has been met.
    pub is_defined: Cell<bool>,
    /// Whether a member was lost to an error, so that a missing one is not worth reporting.
    pub is_damaged: Cell<bool>,
    /// Whether a parameter of this union takes a value of any member's type: GNU's `transparent_union`.
    pub is_transparent: Cell<bool>,
    /// Whether its members may overlap objects of any type: GNU's `may_alias`.
    pub may_alias: Cell<bool>,
    pub original: Original<'a, Record<'a>>,
}

pub struct RecordLayout<'a> {
    pub members: &'a [Member<'a>],
    pub size: u64,
    pub alignment: u32,
    /// The qualifiers that any member has, at any depth.
    pub(super) member_qualifiers: Qualifiers,
    pub(super) depth: u16,
    pub(super) is_only_padding: bool,
    /// Every name that a member access can use, in order, with the member that has it or holds it.
    names: &'a [(Word, u32)],
}

/// An anonymous struct or union has no name; nor has a bit-field that only pads.
#[derive(Clone, Copy)]
pub struct Member<'a> {
    pub name: Option<Word>,
    pub ty: Type<'a>,
    pub offset: u64,
    pub alignment: u32,
    pub bit_field: Option<BitField>,
    pub span: Span,
}

/// `width` bits, from bit `shift` of the `bytes` bytes at the member's offset. Those bytes are what an access reads
/// and writes, so they overlap no member but other bit-fields.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct BitField {
    pub shift: u8,
    pub width: u8,
    pub bytes: u8,
}

impl BitField {
    /// Its low 64 bits, and the rest if there are any, as fields of their own. Each comes with its offset in bytes.
    pub fn halves(self) -> impl Iterator<Item = (u64, BitField)> {
        let part = |width| BitField { shift: self.shift, width, bytes: (self.shift + width).div_ceil(8) };
        let high = (self.width > 64).then(|| (8, part(self.width - 64)));
        std::iter::once((0, if high.is_some() { part(64) } else { self })).chain(high)
    }
}

/// A member as it is declared.
#[derive(Clone, Copy)]
pub struct MemberRequest<'a> {
    pub name: Option<Word>,
    pub ty: Type<'a>,
    pub width: Option<u8>,
    pub alignment: Option<u32>,
    pub is_packed: bool,
    pub span: Span,
}

impl<'a> MemberRequest<'a> {
    pub fn plain(name: Option<Word>, ty: Type<'a>, span: Span) -> MemberRequest<'a> {
        MemberRequest { name, ty, width: None, alignment: None, is_packed: false, span }
    }

    /// `packing` is the limit from `#pragma pack`.
    fn effective_alignment(&self, packing: Option<u32>) -> u32 {
        // In gcc, the pragma overrules the attribute for a bit-field.
        let is_packed = self.is_packed && !(self.width.is_some() && packing.is_some());
        let natural = if is_packed { 1 } else { self.ty.alignment() };
        natural.max(self.alignment.unwrap_or(1)).min(packing.unwrap_or(u32::MAX))
    }

    /// The bit at which the member starts, if `free` is the first that is not taken.
    fn first_bit(&self, free: u128, packing: Option<u32>) -> u128 {
        let aligned = |bit: u128, bytes: u32| bit.next_multiple_of(u128::from(bytes) * 8);
        let Some(width) = self.width else { return aligned(free, self.effective_alignment(packing)) };
        let start = self.alignment.map_or(free, |alignment| aligned(free, alignment.min(packing.unwrap_or(u32::MAX))));
        let unit = self.ty.alignment();
        let straddles = start % (u128::from(unit) * 8) + u128::from(width) > u128::from(self.ty.size()) * 8;
        if width == 0 || (straddles && !self.is_packed && packing.is_none()) { aligned(start, unit) } else { start }
    }

    fn placed_at(&self, first_bit: u128, packing: Option<u32>) -> Member<'a> {
        let shift = (first_bit % 8) as u8;
        Member {
            name: self.name,
            ty: self.ty,
            offset: (first_bit / 8) as u64,
            alignment: self.effective_alignment(packing),
            bit_field: self.width.map(|width| BitField { shift, width, bytes: (shift + width).div_ceil(8) }),
            span: self.span,
        }
    }
}

impl<'a> Member<'a> {
    pub fn is_padding(&self) -> bool {
        self.name.is_none() && self.bit_field.is_some()
    }

    /// The record of an anonymous member.
    pub fn anonymous_record(&self) -> Option<&'a Record<'a>> {
        self.ty.record().filter(|_| self.name.is_none())
    }
}

impl<'a> Record<'a> {
    pub fn new(kind: RecordKind, tag: Option<&'a str>, span: Span) -> Record<'a> {
        let (layout, is_defined, is_damaged, is_transparent, may_alias, original) = Default::default();
        Record { kind, tag, span: Cell::new(span), layout, is_defined, is_damaged, is_transparent, may_alias, original }
    }

    pub fn members(&self) -> &'a [Member<'a>] {
        self.layout.get().map_or(&[], |layout| layout.members)
    }

    /// The names of the members, with those inside anonymous ones. Equal names are adjacent.
    pub fn names(&self) -> &'a [(Word, u32)] {
        self.layout.get().map_or(&[], |layout| layout.names)
    }

    /// The index of the member called `name`, or of the anonymous member that holds it.
    pub fn find(&self, name: Word) -> Option<usize> {
        let names = self.names();
        names.binary_search_by_key(&name.as_u32(), |(own, _)| own.as_u32()).ok().map(|at| names[at].1 as usize)
    }

    /// Completes the type. `alignment` is the least that an attribute asks for.
    pub fn lay_out(
        &self,
        requests: &[MemberRequest<'a>],
        alignment: Option<u32>,
        packing: Option<u32>,
        arena: &'a Bump,
    ) {
        let mut alignment = alignment.unwrap_or(1);
        let mut end = 0_u128;
        let members = arena.alloc_slice_fill_iter(requests.iter().map(|request| {
            let start = if self.kind == RecordKind::Union { 0 } else { request.first_bit(end, packing) };
            end = end.max(start + request.width.map_or(u128::from(request.ty.size()) * 8, u128::from));
            let member = request.placed_at(start, packing);
            alignment = alignment.max(if member.is_padding() { 1 } else { member.alignment });
            member
        }));
        let size = u64::try_from(end.div_ceil(8).next_multiple_of(alignment.into())).unwrap_or(u64::MAX);
        self.widen_bit_fields(members, size);
        let member_qualifiers =
            members.iter().map(|member| member.ty.part_qualifiers()).fold(Qualifiers::NONE, Qualifiers::with);
        let depth = members.iter().map(|member| member.ty.depth()).max().unwrap_or(0).saturating_add(1);
        let names = arena.alloc_slice_copy(&sorted_names(members));
        let is_only_padding = members.iter().all(|member| member.is_padding() || member.ty.is_only_padding());
        let _ = self.layout.set(RecordLayout {
            members,
            size,
            alignment,
            member_qualifiers,
            depth,
            is_only_padding,
            names,
        });
    }

    /// Gives each bit-field the widest unit of access that suits the machine and touches no ordinary member, which
    /// another thread may be writing. Neighbours then mostly share one unit.
    fn widen_bit_fields(&self, members: &mut [Member], size: u64) {
        let is_field = |member: &Member| member.bit_field.is_some_and(|field| field.width > 0);
        let mut limit = size;
        for run in members.chunk_by_mut(|first, second| is_field(first) && is_field(second)).rev() {
            let start = run[0].offset;
            for member in run {
                let Some(field) = member.bit_field.as_mut().filter(|field| field.width > 0) else { continue };
                let end = member.offset + u64::from(field.bytes);
                let units = [8, 4, 2].into_iter().filter(|&unit| unit <= member.ty.size());
                let fits = |&(offset, unit): &(u64, u64)| start <= offset && (end..=limit).contains(&(offset + unit));
                if let Some((offset, unit)) = units.map(|unit| (member.offset / unit * unit, unit)).find(fits) {
                    field.shift += (member.offset - offset) as u8 * 8;
                    (field.bytes, member.offset) = (unit as u8, offset);
                }
            }
            if self.kind == RecordKind::Struct {
                limit = start;
            }
        }
    }
}

fn sorted_names(members: &[Member]) -> Vec<(Word, u32)> {
    let mut names = Vec::with_capacity(members.len());
    for (index, member) in (0..).zip(members) {
        let inner = member.anonymous_record().map_or(&[][..], Record::names).iter().map(|&(name, _)| name);
        names.extend(inner.chain(member.name).map(|name| (name, index)));
    }
    names.sort_unstable_by_key(|&(name, index)| (name.as_u32(), index));
    names
}
