//! Initializers: from nested braces and designators to a flat list of "this value at this offset".
//!
//! Within one pair of braces a *cursor* says which part of the object comes next. It is a stack, because braces may
//! be left out: a plain value that meets a struct or an array descends to its first scalar, and the following values
//! go on from there. A designator moves the cursor, starting again from the outside.
//!
//! ```text
//! struct { int a[2], b; } s = { 1, .a[0] = 2, 3, 4 };
//! cursor:                       a[0]   a[0]   a[1] b
//! ```

use rustc_hash::FxHashMap;
use smallvec::{SmallVec, smallvec};

use super::conversion::Purpose;
use super::expression::global_place;
use super::image::ImageBuilder;
use super::lint::has_effects;
use super::{Checker, Evaluation};
use crate::front::ast::{self, Designator, Initializer};
use crate::front::context::Result;
use crate::front::limits;
use crate::front::typed::{Definition, Expression, ExpressionKind, Global, Item, Local, Origin};
use crate::front::types::{Kind, Length, Qualifiers, RecordKind, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

/// From this many constants on, a local is copied from read-only data rather than stored piece by piece.
const COPIED_ITEMS: usize = 24;

/// A part of the object. It is an item that has no value yet.
type Part<'a> = Item<'a>;

/// One level of the cursor: an aggregate, and the number of its member or element that comes next.
#[derive(Clone, Copy)]
struct Level<'a> {
    ty: Type<'a>,
    offset: u64,
    index: u64,
}

type Cursor<'a> = SmallVec<[Level<'a>; 4]>;

impl<'a> Level<'a> {
    fn of(part: &Part<'a>) -> Level<'a> {
        Level { ty: part.ty, offset: part.offset, index: 0 }
    }

    /// The part that comes next, unless the aggregate is full.
    fn current(&mut self) -> Option<Part<'a>> {
        let (ty, offset, bit_field) = match self.ty.kind {
            Kind::Array(_, Length::Fixed(length)) if self.index >= length => return None,
            Kind::Array(element, _) => (element, element.size().saturating_mul(self.index), None),
            _ => {
                let rest = self.ty.record()?.members().get(self.index as usize..)?;
                let skipped = rest.iter().position(|member| !member.is_padding())?;
                self.index += skipped as u64;
                (rest[skipped].ty, rest[skipped].offset, rest[skipped].bit_field)
            }
        };
        Some(Part { offset: self.offset.saturating_add(offset), ty, bit_field, value: None })
    }

    fn is_union(&self) -> bool {
        self.ty.record().is_some_and(|record| record.kind == RecordKind::Union)
    }

    fn advance(&mut self) {
        self.index = if self.is_union() { u64::MAX } else { self.index + 1 };
    }
}

/// The state of one whole initializer.
#[derive(Default)]
struct Walk<'a> {
    items: Vec<Item<'a>>,
    /// For a static object, whose items are written here as they come, so that they take no room.
    image: Option<ImageBuilder<'a>>,
    /// How many designators of the form `[low ... high]` are waiting to repeat the items.
    open_ranges: usize,
    repeated: u64,
    /// The end of the last byte set so far. A part that starts before it may be set for the second time.
    reached: u64,
    /// For each union that has been entered, by its offset and type, the member that was set.
    chosen_members: FxHashMap<(u64, usize), u64>,
    /// How many pairs of braces are open.
    depth: u32,
}

impl<'a> Walk<'a> {
    fn push(&mut self, item: Item<'a>) {
        self.reached = self.reached.max(item.offset.saturating_add(item.size()));
        self.items.push(item);
    }

    /// Sets `part` back to zeros, if anything may have been put there.
    fn clear(&mut self, part: &Part<'a>) {
        if part.offset < self.reached {
            self.push(Item { value: None, ..*part });
        }
    }

    /// Setting one member of a union wipes out what another held.
    fn enter(&mut self, level: &Level<'a>) {
        let Some(union) = level.ty.record().filter(|_| level.is_union()) else { return };
        if self.chosen_members.insert((level.offset, std::ptr::from_ref(union).addr()), level.index)
            != Some(level.index)
        {
            self.clear(&Part { offset: level.offset, ty: level.ty, bit_field: None, value: None });
        }
    }
}

impl<'a> Checker<'a> {
    pub(super) fn initialize_global(&mut self, global: &'a Global<'a>, initializer: Initializer) -> Result<()> {
        let mut walk = Walk { image: Some(ImageBuilder::default()), ..Walk::default() };
        let ty = self.evaluated(Evaluation::AtCompileTime, |this| this.whole(&mut walk, global.ty.get(), initializer));
        // After an error the array still needs some length, or each use of it would be another error.
        global.ty.set(ty.unwrap_or_else(|_| self.with_length(global.ty.get(), 1)));
        global.constant.set(self.constant_of(ty?, &walk.items));
        self.flush(&mut walk)?;
        self.require_storable(global.ty.get(), global.name, global.span.get())?;
        global.definition.set(Definition::Data(self.node(walk.image.unwrap_or_default().finish(self.cx.arena))));
        Ok(())
    }

    pub(super) fn initialize_local(
        &mut self,
        local: &'a Local<'a>,
        initializer: Initializer,
    ) -> Result<&'a [Item<'a>]> {
        let mut walk = Walk::default();
        let ty = self.whole(&mut walk, local.ty.get(), initializer);
        local.ty.set(ty.unwrap_or_else(|_| self.with_length(local.ty.get(), 1)));
        let ty = ty?;
        local.constant.set(self.constant_of(ty, &walk.items));
        self.require_storable(ty, local.name, local.span)?;
        if walk.items.len() < COPIED_ITEMS
            || !walk.items.iter().all(ImageBuilder::accepts)
            || ty.size() > 64 * walk.items.len() as u64
        {
            return Ok(self.cx.arena.alloc_slice_copy(&walk.items));
        }
        walk.image = Some(ImageBuilder::default());
        self.flush(&mut walk)?;
        let image = walk.image.unwrap_or_default().finish(self.cx.arena);
        let model =
            self.literal(Origin::Literal, self.types.qualified(ty.unqualified(), Qualifiers::CONST), image, local.span);
        Ok(self.node([Item { offset: 0, ty, bit_field: None, value: Some(global_place(model, local.span)) }]))
    }

    fn constant_of(&self, ty: Type, items: &[Item<'a>]) -> Option<&'a Expression<'a>> {
        let [item] = items else { return None };
        let is_fixed = ty.is_scalar() && ty.is_const() && !ty.is_volatile() && ImageBuilder::accepts(item);
        item.value.filter(|_| is_fixed).map(|value| self.node(value))
    }

    fn with_length(&self, ty: Type<'a>, length: u64) -> Type<'a> {
        if let Kind::Array(element, Length::Unknown) = ty.kind {
            self.types.array(element, Length::Fixed(length))
        } else {
            ty
        }
    }

    /// Gives the object's type, which for an array may now have a length.
    fn whole(&mut self, walk: &mut Walk<'a>, ty: Type<'a>, initializer: Initializer) -> Result<Type<'a>> {
        let part = Part { offset: 0, ty, bit_field: None, value: None };
        let length = match initializer {
            Initializer::List(list) => self.list(walk, &part, list)?,
            Initializer::Expression(value) => self.expression(value).and_then(|value| self.set(walk, &part, value))?,
        };
        Ok(self.with_length(ty, length))
    }

    fn flush(&self, walk: &mut Walk<'a>) -> Result<()> {
        match &mut walk.image {
            Some(image) if walk.open_ranges == 0 => {
                walk.items.drain(..).try_for_each(|item| image.write(&item, self.cx))
            }
            _ => Ok(()),
        }
    }

    /// Sets all of `part` to `value`. Gives the number of elements, if the part is an array.
    fn set(&mut self, walk: &mut Walk<'a>, part: &Part<'a>, value: Expression<'a>) -> Result<u64> {
        let Some(element) = part.ty.element() else {
            let value = self.assignable(self.read(value)?, part.ty, Purpose::Initialization)?;
            walk.push(Item { value: Some(value), ..*part });
            return Ok(0);
        };
        let characters = |ty: Type| ty.integer().is_some_and(|kind| kind.is_character());
        let suits = |own: Type<'a>| own.is_like(element) || (characters(own) && characters(element));
        let length = match value.ty.kind {
            Kind::Array(own, Length::Fixed(length)) if is_literal(&value) && suits(own) => length,
            _ if is_literal(&value) => {
                return Err(self.cx.error(value.span, format!("{} cannot be initialized with {}", part.ty, value.ty)));
            }
            _ => {
                let error =
                    Diagnostic::error(value.span, "an array is initialized by a list in braces or by a string literal");
                return Err(self.cx.report(error.help("write '{ ... }', or copy another array with 'memcpy'")));
            }
        };
        let room = if let Kind::Array(_, Length::Fixed(room)) = part.ty.kind { room } else { length };
        if length > room + 1 {
            let message = format!("this string has {} characters, but the array has room for {room}", length - 1);
            self.cx.warn(Warning::ExcessInitializers, value.span, message);
        }
        walk.clear(part);
        walk.push(Item { ty: self.types.array(element, Length::Fixed(length.min(room))), value: Some(value), ..*part });
        Ok(length)
    }

    /// Initializes `part` from a list in braces. Gives the number of elements, if the part is an array.
    fn list(&mut self, walk: &mut Walk<'a>, part: &Part<'a>, list: &ast::InitializerList) -> Result<u64> {
        walk.clear(part);
        let is_string = |value: &ast::Expression| matches!(value.kind, ast::ExpressionKind::String(_));
        let holds_string = part.ty.element().is_some_and(|element| element.is_integer());
        let length = match *list.items {
            [([], Initializer::Expression(first)), ..] if part.ty.is_scalar() || (holds_string && is_string(first)) => {
                self.expression(first).and_then(|value| self.set(walk, part, value))?
            }
            [([], Initializer::List(inner)), ..] if part.ty.is_scalar() => {
                self.cx.extension(inner.span, "ISO C allows only one pair of braces round a scalar's initializer");
                self.list(walk, part, inner)?
            }
            _ => {
                walk.depth += 1;
                let length = self.aggregate_list(walk, part, list);
                walk.depth -= 1;
                return length;
            }
        };
        list.items.get(1).inspect(|(_, extra)| self.note_excess(part.ty, extra.span()));
        Ok(length)
    }

    fn note_excess(&self, ty: Type, span: Span) {
        self.cx.warn(Warning::ExcessInitializers, span, format!("there are more initializers than {ty} has room for"));
    }

    fn aggregate_list(&mut self, walk: &mut Walk<'a>, part: &Part<'a>, list: &ast::InitializerList) -> Result<u64> {
        let mut cursor: Cursor = smallvec![Level::of(part)];
        let (mut length, mut is_overfull) = (0, false);
        for &(designators, initializer) in list.items {
            let ranges = self.designate(walk, &mut cursor, designators)?;
            while cursor.len() > 1 && cursor.last_mut().and_then(Level::current).is_none() {
                cursor.pop();
                cursor.last_mut().into_iter().for_each(Level::advance);
            }
            let first_item = walk.items.len();
            walk.open_ranges += ranges.len();
            if !self.place(walk, &mut cursor, initializer)? && !std::mem::replace(&mut is_overfull, true) {
                self.note_excess(part.ty, initializer.span());
            }
            walk.open_ranges -= ranges.len();
            ranges
                .iter()
                .rev()
                .try_for_each(|&range| self.repeat_items(walk, first_item, range, initializer.span()))?;
            length = length.max(cursor[0].index.saturating_add(1));
            cursor.last_mut().filter(|level| level.index < u64::MAX).into_iter().for_each(Level::advance);
            self.flush(walk)?;
        }
        Ok(length)
    }

    /// Puts `initializer` where the cursor stands. Returns false if there is no room for it.
    fn place(&mut self, walk: &mut Walk<'a>, cursor: &mut Cursor<'a>, initializer: Initializer) -> Result<bool> {
        let value = if let Initializer::Expression(value) = initializer { Some(self.expression(value)?) } else { None };
        while let Some(level) = cursor.last_mut()
            && let Some(part) = level.current()
        {
            walk.enter(level);
            if part.ty.is_array()
                && !part.ty.is_complete()
                && (walk.image.is_none() || walk.depth > 1 || cursor.len() > 1)
            {
                let message =
                    "a flexible array member can be initialized only in a static variable that is the struct itself";
                return Err(self.cx.error(initializer.span(), message));
            }
            match (initializer, value) {
                (Initializer::List(list), _) => return self.list(walk, &part, list).map(|_| true),
                (_, Some(value)) if takes_whole(part.ty, &value) => return self.set(walk, &part, value).map(|_| true),
                _ => cursor.push(Level::of(&part)),
            }
        }
        Ok(false)
    }

    /// Moves the cursor to the part that `designators` name. For each range among them, it goes to the last element,
    /// and the result has the number of elements before that one and their size.
    fn designate(
        &mut self,
        walk: &mut Walk<'a>,
        cursor: &mut Cursor<'a>,
        designators: &[Designator],
    ) -> Result<Vec<(u64, u64)>> {
        let mut ranges = Vec::new();
        let Some((&first, mut rest)) = designators.split_first() else { return Ok(ranges) };
        let (mut level, mut designator) = (cursor[0], first);
        cursor.clear();
        loop {
            let mut is_anonymous = false;
            match designator {
                Designator::Member(name) => {
                    let (record, index) = self.find_member(level.ty, name, name.span)?;
                    is_anonymous = record.members()[index].name.is_none();
                    level.index = index as u64;
                }
                Designator::Index(range) => {
                    let low = self.designated_index(level.ty, range.low)?;
                    level.index = range.high.map_or(Ok(low), |high| self.designated_index(level.ty, high))?;
                    let others = level
                        .index
                        .checked_sub(low)
                        .ok_or_else(|| self.cx.error(range.low.span, "this range is empty"))?;
                    ranges.extend(level.ty.element().filter(|_| others > 0).map(|element| (others, element.size())));
                }
            }
            cursor.push(level);
            match rest.split_first() {
                _ if is_anonymous => {}
                Some((&next, later)) => (designator, rest) = (next, later),
                None => return Ok(ranges),
            }
            walk.enter(&level);
            level = level.current().map_or(level, |part| Level::of(&part));
        }
    }

    fn designated_index(&mut self, array: Type<'a>, index: &ast::Expression) -> Result<u64> {
        let value = self.integer_constant(index, "the index in a designator")?;
        let limit = match array.kind {
            Kind::Array(_, Length::Fixed(length)) => length,
            Kind::Array(..) => limits::OBJECT_SIZE,
            _ => return Err(self.cx.error(index.span, format!("only an array has elements, not {array}"))),
        };
        let outside = || self.cx.error(index.span, format!("the index {value} is outside {array}"));
        u64::try_from(value).ok().filter(|&value| value < limit).ok_or_else(outside)
    }

    /// Copies the items from `first` on to each of the `count` elements of `size` bytes before theirs.
    fn repeat_items(&self, walk: &mut Walk<'a>, first: usize, (count, size): (u64, u64), span: Span) -> Result<()> {
        let items = walk.items[first..].to_vec();
        if items.iter().filter_map(|item| item.value.as_ref()).any(has_effects) {
            return Err(self.cx.error(span, "tacc does not support side effects in the initializer of a range"));
        }
        walk.repeated = walk.repeated.saturating_add(count.saturating_mul(items.len().max(1) as u64));
        if walk.repeated > limits::DESIGNATED_RANGE {
            return Err(self.cx.error(
                span,
                format!("these ranges set more than the limit of {} elements", limits::DESIGNATED_RANGE),
            ));
        }
        for distance in (1..=count).map(|steps| steps.saturating_mul(size)) {
            walk.items.extend(items.iter().map(|item| Item { offset: item.offset.saturating_sub(distance), ..*item }));
        }
        Ok(())
    }
}

/// Whether `value` is a string, or a compound literal outside any function.
fn is_literal(value: &Expression) -> bool {
    matches!(value.kind, ExpressionKind::Global(Global { origin: Origin::String | Origin::Literal, .. }))
}

/// Whether `value` initializes all of a part of type `ty`, rather than its first member or element.
fn takes_whole<'a>(ty: Type<'a>, value: &Expression<'a>) -> bool {
    match ty.kind {
        Kind::Array(element, _) => element.is_integer() && value.ty.is_array() && is_literal(value),
        Kind::Record(_) => ty.is_like(value.ty),
        _ => true,
    }
}
