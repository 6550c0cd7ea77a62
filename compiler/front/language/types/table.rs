//! Makes types: the basic ones once, and derived ones on demand.

use std::cell::Cell;

use bumpalo::Bump;

use super::{
    Alias, FloatKind, IntegerKind, Kind, Length, Member, MemberRequest, Qualifiers, Record, RecordKind, Signature,
    Type, TypeNode,
};
use crate::front::shared::context::Context;
use crate::source::Span;

/// The typedefs that exist before any is declared, in the order of [`Types::builtin_typedefs`].
pub const BUILTIN_TYPEDEFS: [&str; 9] = [
    "__builtin_va_list",
    "__int128_t",
    "__uint128_t",
    "_Float32",
    "_Float32x",
    "_Float64",
    "_Float64x",
    "__float80",
    "_Float128",
];

pub struct Types<'a> {
    arena: &'a Bump,
    integers: [Type<'a>; IntegerKind::TABLE.len()],
    floats: [Type<'a>; FloatKind::ALL.len()],
    pub void: Type<'a>,
    pub char: Type<'a>,
    pub int: Type<'a>,
    pub long: Type<'a>,
    /// `ptrdiff_t`, under that name.
    pub difference: Type<'a>,
    /// `size_t`
    pub size: Type<'a>,
    /// The struct of which a `va_list` is an array of one.
    pub va_record: Type<'a>,
    /// The low and the high half of an `__int128`, as if it were a struct.
    pub halves: &'a [Member<'a>; 2],
}

impl<'a> TypeNode<'a> {
    fn new(kind: Kind<'a>) -> TypeNode<'a> {
        let (inner, parameters) = match kind {
            Kind::Pointer(inner) | Kind::Array(inner, _) => (Some(inner), &[][..]),
            Kind::Function(signature) => (Some(signature.result), signature.parameters),
            _ => (None, &[][..]),
        };
        let components = || inner.iter().chain(parameters);
        TypeNode {
            kind,
            qualifiers: Qualifiers::NONE,
            alias: None,
            alignment: None,
            may_alias: false,
            depth: components().map(|ty| ty.depth()).max().unwrap_or(0).saturating_add(1),
            parts: components().map(|ty| ty.parts).fold(1, u32::saturating_add),
            bare: None,
            pointer: Cell::new(None),
        }
    }

    fn duplicate(&self) -> TypeNode<'a> {
        TypeNode { pointer: Cell::new(None), ..*self }
    }

    fn named(&'a self, name: &'a str, arena: &'a Bump) -> Type<'a> {
        arena.alloc(TypeNode { alias: Some(arena.alloc(Alias { name, target: self })), ..self.duplicate() })
    }
}

fn two_parts<'a>(ty: Type<'a>, arena: &'a Bump) -> &'a [Member<'a>; 2] {
    let (alignment, span) = (ty.size() as u32, Span::default());
    arena.alloc([0, ty.size()].map(|offset| Member { name: None, ty, offset, alignment, bit_field: None, span }))
}

impl<'a> Types<'a> {
    pub fn new(cx: &Context<'a>) -> Types<'a> {
        let make = |kind| &*cx.arena.alloc(TypeNode::new(kind));
        let integers = IntegerKind::TABLE.map(|(kind, ..)| make(Kind::Integer(kind)));
        let va_record = &*cx.arena.alloc(Record::new(RecordKind::Struct, Some("__va_list_tag"), Span::default()));
        let long = integers[IntegerKind::Long as usize];
        let half =
            cx.arena.alloc(TypeNode { may_alias: true, ..TypeNode::new(Kind::Integer(IntegerKind::UnsignedLong)) });
        let types = Types {
            arena: cx.arena,
            integers,
            floats: FloatKind::ALL.map(|kind| make(Kind::Float(kind))),
            void: make(Kind::Void),
            char: integers[IntegerKind::plain_char(cx.options) as usize],
            int: integers[IntegerKind::Int as usize],
            long,
            difference: long.named("ptrdiff_t", cx.arena),
            size: integers[IntegerKind::UnsignedLong as usize],
            va_record: make(Kind::Record(va_record)),
            halves: two_parts(half, cx.arena),
        };
        let (offset, area) = (types.integer(IntegerKind::UnsignedInt), types.pointer(types.void));
        let members =
            [("gp_offset", offset), ("fp_offset", offset), ("overflow_arg_area", area), ("reg_save_area", area)];
        let requests = members.map(|(name, ty)| MemberRequest::plain(Some(cx.words.intern(name)), ty, Span::default()));
        va_record.lay_out(&requests, None, None, cx.arena);
        types
    }

    pub fn builtin_typedefs(&self) -> [Type<'a>; BUILTIN_TYPEDEFS.len()] {
        let va_list = self.array(self.va_record, Length::Fixed(1));
        let [wide, unsigned_wide] = [IntegerKind::Int128, IntegerKind::UnsignedInt128].map(|kind| self.integer(kind));
        let [_, float, double, long_double, quad] = self.floats;
        [va_list, wide, unsigned_wide, float, double, double, long_double, long_double, quad]
    }

    pub fn integer(&self, kind: IntegerKind) -> Type<'a> {
        self.integers[kind as usize]
    }

    pub fn float(&self, kind: FloatKind) -> Type<'a> {
        self.floats[kind as usize]
    }

    pub fn complex(&self, real_type: Type<'a>) -> Type<'a> {
        self.make(Kind::Complex(two_parts(real_type.unqualified(), self.arena)))
    }

    pub fn make(&self, kind: Kind<'a>) -> Type<'a> {
        self.arena.alloc(TypeNode::new(kind))
    }

    pub fn pointer(&self, pointee: Type<'a>) -> Type<'a> {
        let pointer = pointee.pointer.get().unwrap_or_else(|| self.make(Kind::Pointer(pointee)));
        pointee.pointer.set(Some(pointer));
        pointer
    }

    pub fn array(&self, element: Type<'a>, length: Length) -> Type<'a> {
        let bare = element.bare.map(|bare| self.array(bare, length));
        self.arena.alloc(TypeNode {
            qualifiers: element.qualifiers,
            bare,
            ..TypeNode::new(Kind::Array(element, length))
        })
    }

    pub fn vector(&self, lane: Type<'a>, count: u32) -> Type<'a> {
        self.make(Kind::Vector(lane, count))
    }

    pub fn function(&self, signature: Signature<'a>) -> Type<'a> {
        self.make(Kind::Function(self.arena.alloc(signature)))
    }

    pub fn list(&self, types: impl ExactSizeIterator<Item = Type<'a>>) -> &'a [Type<'a>] {
        self.arena.alloc_slice_fill_iter(types)
    }

    /// `ty` with `qualifiers` as well as its own.
    pub fn qualified(&self, ty: Type<'a>, qualifiers: Qualifiers) -> Type<'a> {
        let kind = match ty.kind {
            _ if ty.qualifiers.contains(qualifiers) => return ty,
            Kind::Function(_) => return ty,
            Kind::Array(element, length) => Kind::Array(self.qualified(element, qualifiers), length),
            other => other,
        };
        let (qualifiers, bare) = (ty.qualifiers.with(qualifiers), Some(ty.unqualified()));
        self.arena.alloc(TypeNode { kind, qualifiers, bare, ..ty.duplicate() })
    }

    /// `target` under a typedef's `name`.
    pub fn alias(&self, name: &'a str, target: Type<'a>) -> Type<'a> {
        target.named(name, self.arena)
    }

    /// `ty` with the alignment that a typedef's attribute gives it.
    pub fn aligned(&self, ty: Type<'a>, alignment: u32) -> Type<'a> {
        let bare = ty.bare.map(|bare| self.aligned(bare, alignment));
        self.arena.alloc(TypeNode { alignment: Some(alignment), bare, ..ty.duplicate() })
    }

    /// `ty` with the attribute `may_alias`, which an array hands on to its elements.
    pub fn aliasing_all(&self, ty: Type<'a>) -> Type<'a> {
        let kind = match ty.kind {
            _ if ty.may_alias => return ty,
            Kind::Array(element, length) => Kind::Array(self.aliasing_all(element), length),
            other => other,
        };
        let bare = ty.bare.map(|bare| self.aliasing_all(bare));
        self.arena.alloc(TypeNode { kind, may_alias: true, bare, ..ty.duplicate() })
    }

    /// The type that a value of type `ty` has where it is used: arrays and functions become pointers.
    pub fn decayed(&self, ty: Type<'a>) -> Type<'a> {
        match ty.kind {
            Kind::Array(element, _) => self.pointer(element),
            Kind::Function(_) => self.pointer(ty),
            _ => ty.unqualified(),
        }
    }

    /// The default argument promotions, for a call that has no prototype to go by.
    pub fn promoted(&self, ty: Type<'a>) -> Type<'a> {
        match ty.float() {
            Some(FloatKind::Float) => self.float(FloatKind::Double),
            _ if ty.is_narrower_than_int() => self.int,
            _ => ty,
        }
    }
}
