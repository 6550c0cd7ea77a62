//! Enumerations: the values of their enumerators, and the integer type that holds them all.

use super::tags::TagKind;
use crate::front::language::attributes::{Attribute, AttributeTarget, Attributes, Resizing};
use crate::front::language::types::{IntegerKind, Kind, Type, TypeNode};
use crate::front::shared::context::Result;
use crate::front::stages::check::{Checker, Entity};
use crate::front::trees::ast::{self, Identifier};
use crate::front::trees::typed::Expression;

impl<'a> Checker<'a> {
    pub fn enumeration(&mut self, specifier: &ast::EnumSpecifier) -> Result<Type<'a>> {
        let span = specifier.tag.map_or(specifier.span, |tag| tag.span);
        let fixed = specifier.underlying.map(|underlying| self.underlying_type(underlying)).transpose()?;
        if specifier.enumerators.is_none() && fixed.is_none() {
            let ty = self.mention_tag(TagKind::Enum, specifier.tag, span)?;
            if !ty.is_complete() {
                self.cx.extension(span, "ISO C needs an enumeration to be defined before it is used");
            }
            return Ok(ty);
        }
        let declared = self.declare_tag(TagKind::Enum, specifier.tag, span)?;
        let Kind::Enum(first) = declared.kind else { return Ok(declared) };
        if declared.is_complete() && fixed != declared.integer().filter(|_| first.is_fixed.get()) {
            return Err(self.cx.error(span, format!("{declared} was declared with another underlying type")));
        }
        let is_repeated = first.enumerators.get().is_some() && self.cx.options.is_c23();
        let ty = if is_repeated { self.new_tagged_type(TagKind::Enum, first.tag, span) } else { declared };
        let Kind::Enum(enumeration) = ty.kind else { return Ok(ty) };
        enumeration.is_fixed.set(fixed.is_some());
        fixed.inspect(|&kind| _ = enumeration.underlying.set(kind));
        let Some(enumerators) = specifier.enumerators else { return Ok(declared) };
        if enumerators.is_empty() {
            return Err(self.cx.error(span, "an enumeration needs at least one enumerator"));
        }

        let mut attributes = Attributes::default();
        self.read_attributes(specifier.attributes, &mut attributes);
        self.drop_misplaced(&mut attributes, AttributeTarget::Enumeration, span);
        let values = self.enumerators(enumerators, fixed.map(|_| declared), is_repeated);
        let Some(kind) = fixed.or_else(|| storage_for(values, &attributes)) else {
            return Err(self.cx.error(span, "no integer type can hold all the values of this enumeration"));
        };
        let is_first = enumeration.enumerators.set(values).is_ok();
        enumeration.underlying.get_or_init(|| kind);
        self.merge_with_earlier(specifier.tag, ty);
        if !is_first || !ty.is_like(declared) {
            return Err(self.cx.error(span, format!("{ty} is defined twice")));
        }
        if fixed.is_none() {
            self.retype_large_enumerators(enumerators, values, declared);
        }
        if !attributes.has(Attribute::MayAlias) {
            return Ok(declared);
        }
        let ty = self.types.aliasing_all(declared);
        specifier.tag.inspect(|tag| self.tags.declare(tag.word, ty));
        Ok(ty)
    }

    fn underlying_type(&mut self, specifiers: &ast::Specifiers) -> Result<IntegerKind> {
        self.reject_storage(specifiers, None, "an underlying type")?;
        match self.specifiers(specifiers)?.ty {
            TypeNode { kind: Kind::Integer(kind), .. } => Ok(*kind),
            ty => Err(self.cx.error(specifiers.span, format!("an enumeration needs a basic integer type, not {ty}"))),
        }
    }

    /// Declares each enumerator in turn, for the later ones to use. Unless its type is `fixed`, one that is too large
    /// for an `int` has for now the type of the expression that it is given or counted on from.
    fn enumerators(
        &mut self,
        enumerators: &[ast::Enumerator],
        fixed: Option<Type<'a>>,
        is_repeated: bool,
    ) -> &'a [(&'a str, i128)] {
        use IntegerKind::{Int, Long, UnsignedLong};
        let mut next = (0, Int);
        self.cx.arena.alloc_slice_fill_iter(enumerators.iter().map(|&ast::Enumerator { name, value }| {
            let given = value.and_then(|value| self.typed_constant(value, "the value of an enumerator").ok());
            let (value, own_kind) = given.unwrap_or(next);
            let kind = [Int, own_kind, Long].into_iter().find(|kind| kind.holds(value)).unwrap_or(UnsignedLong);
            match fixed {
                Some(ty) if ty.wrap(value) != value => {
                    _ = self.cx.error(name.span, format!("{ty} cannot hold the value {value}"))
                }
                None if kind != Int && !self.cx.options.is_c23() => {
                    self.cx.extension(name.span, "ISO C needs the value of an enumerator to fit an 'int'")
                }
                _ => {}
            }
            if is_repeated || self.require_new(name).is_ok() {
                self.declare_enumerator(name, value, fixed.unwrap_or(self.types.integer(kind)));
            }
            next = (value.wrapping_add(1), kind);
            (self.cx.text(name.word), value)
        }))
    }

    /// Once the type is known, it is also that of each enumerator that is too large for an `int`. In C23, one such
    /// gives it to all.
    fn retype_large_enumerators(&mut self, enumerators: &[ast::Enumerator], values: &[(&str, i128)], ty: Type<'a>) {
        let is_large = |&(_, value): &(&str, i128)| !IntegerKind::Int.holds(value);
        let retypes_all = self.cx.options.is_c23() && values.iter().any(is_large);
        for (enumerator, entry) in enumerators.iter().zip(values).filter(|(_, entry)| retypes_all || is_large(entry)) {
            self.declare_enumerator(enumerator.name, entry.1, ty);
        }
    }

    fn declare_enumerator(&mut self, name: Identifier, value: i128, ty: Type<'a>) {
        self.names.declare(name.word, Entity::Enumerator(self.node(Expression::integer(value, ty, name.span))));
    }
}

/// As in gcc, an enumeration is unsigned unless it has a negative value, and no narrower than `int` unless an
/// attribute says so.
fn storage_for(enumerators: &[(&str, i128)], attributes: &Attributes) -> Option<IntegerKind> {
    use IntegerKind::{Int, Long, Short, SignedChar};
    let values = || enumerators.iter().map(|&(_, value)| value);
    let is_signed = values().any(|value| value < 0);
    let kinds = match attributes.resizing {
        Some(Resizing::IntegerMode(bytes)) => &[IntegerKind::of_size(bytes.into())?][..],
        Some(_) => return None,
        None if attributes.has(Attribute::Packed) => &[SignedChar, Short, Int, Long],
        None => &[Int, Long],
    };
    let mut kinds = kinds.iter().map(|&kind| if is_signed { kind } else { kind.to_unsigned() });
    kinds.find(|kind| values().all(|value| kind.holds(value)))
}
