//! Initializers: from nested braces and designators to a flat sequence of "this value at this offset".
//!
//! `cursor.rs` keeps the position within one pair of braces. What is done there is an [`InitializerStep`]. A later step
//! may go over an earlier one, and GNU's `[low ... high]` takes the steps for its first element again for each of the
//! others.

pub mod cursor;
pub mod image;

use std::cell::Cell;

use rustc_hash::FxHashMap;

use super::values::conversion::ConversionContext;
use super::{Checker, Evaluation};
use crate::front::language::types::{IntegerKind, Kind, Length, Qualifiers, Record, Type, TypeNode};
use crate::front::shared::context::{Context, Result};
use crate::front::shared::limits;
use crate::front::shared::warnings::Warning;
use crate::front::trees::ast::{self, Designated, Designator, Initializer};
use crate::front::trees::typed::{
    Expression, ExpressionKind, Global, GlobalDefinition, GlobalKind, InitializerItem, Local,
};
use crate::source::{Diagnostic, Span};
use cursor::{Subobject, SubobjectCursor};
use image::ImageBuilder;

/// From this many constants on, a local is copied from read-only data rather than stored piece by piece,
const COPIED_ITEMS: u64 = 24;
/// unless it has more bytes than this for each of them, and so is mostly zeros.
const COPIED_BYTES_PER_ITEM: u64 = 64;

#[derive(Clone, Copy)]
enum InitializerStep<'a> {
    Set(Expression<'a>),
    /// Sets the part back to zeros, as a list in braces does first.
    Clear,
    /// Chooses the member of this number in a union, which wipes out what another held.
    Choose(u64),
}

#[derive(Clone, Copy)]
struct RecordedStep<'a> {
    part: Subobject<'a>,
    step: InitializerStep<'a>,
    /// All the repetitions of one step have its number.
    number: usize,
}

/// A designator `[low ... high]` whose first element is being initialized.
struct OpenRange {
    /// The depth of the cursor at the array.
    depth: usize,
    /// Where the steps for the first element start in `InitializerState::recorded`.
    first_step: usize,
    /// How many more elements there are, and the size of each.
    count: u64,
    size: u64,
}

/// The state of one whole initializer.
#[derive(Default)]
struct InitializerState<'a> {
    /// For an automatic object.
    items: Vec<InitializerItem<'a>>,
    /// For a static object, whose items are written here as they come, so that they take no room.
    image: Option<ImageBuilder<'a>>,
    is_constexpr: bool,
    /// The end of the last byte set so far. A part that starts before it may be set for the second time.
    reached: u64,
    /// For each union that has been entered, by its offset and type, the member that was chosen.
    chosen_members: FxHashMap<(u64, Option<*const Record<'a>>), u64>,
    /// How many pairs of braces are open.
    depth: u32,
    open_ranges: Vec<OpenRange>,
    /// The steps taken while a range is open.
    recorded: Vec<RecordedStep<'a>>,
    /// How many steps have been numbered, and the number of the one that made the last item.
    step_count: usize,
    last_item_step: usize,
    /// How many elements ranges have set.
    repeated: u64,
}

impl<'a> InitializerState<'a> {
    fn take(&mut self, part: Subobject<'a>, step: InitializerStep<'a>, cx: &Context) -> Result<()> {
        self.step_count += 1;
        self.take_numbered(RecordedStep { part, step, number: self.step_count }, cx)
    }

    fn take_numbered(&mut self, recorded: RecordedStep<'a>, cx: &Context) -> Result<()> {
        let RecordedStep { part, step, number } = recorded;
        if !self.open_ranges.is_empty() {
            self.recorded.push(recorded);
        }
        let union = || (part.offset, part.ty.record().map(std::ptr::from_ref));
        let value = match step {
            InitializerStep::Set(value) => Some(value),
            InitializerStep::Choose(member) if self.chosen_members.insert(union(), member) == Some(member) => {
                return Ok(());
            }
            InitializerStep::Clear | InitializerStep::Choose(_) if part.offset >= self.reached => return Ok(()),
            InitializerStep::Clear | InitializerStep::Choose(_) => None,
        };
        let item = InitializerItem {
            offset: part.offset,
            ty: part.ty,
            bit_field: part.bit_field,
            value,
            repeats: 0,
            stride: 0,
        };
        self.reached = self.reached.max(item.offset.saturating_add(item.size()));
        match &mut self.image {
            Some(image) => image.write(&item, cx)?,
            None => self.add_item(item, number),
        }
        Ok(())
    }

    /// Repetitions of one step at even distances make one item, which lowering turns into a loop.
    fn add_item(&mut self, item: InitializerItem<'a>, step_number: usize) {
        if std::mem::replace(&mut self.last_item_step, step_number) == step_number
            && let Some(last) = self.items.last_mut()
            && let Ok(distance) = u32::try_from(item.offset.wrapping_sub(last.last_offset()))
            && (last.repeats == 0 || last.stride == distance)
        {
            (last.repeats, last.stride) = (last.repeats + 1, distance);
        } else {
            self.items.push(item);
        }
    }

    /// Takes the steps for the first element of `range` again for each of the others.
    fn repeat(&mut self, range: &OpenRange, span: Span, cx: &Context) -> Result<()> {
        let steps = self.recorded[range.first_step..].to_vec();
        if self.open_ranges.is_empty() {
            self.recorded.clear();
        }
        self.repeated = self.repeated.saturating_add(range.count.saturating_mul(steps.len().max(1) as u64));
        if self.repeated > limits::DESIGNATED_RANGE {
            let message = format!("these ranges set more than the limit of {} elements", limits::DESIGNATED_RANGE);
            return Err(cx.error(span, message));
        }
        // The elements do not overlap, so any order will do. The longer run goes inside, since that makes fewer items.
        let (step_count, by_step) = (steps.len() as u64, range.count >= steps.len() as u64);
        for turn in 0..step_count * range.count {
            let (step, element) =
                if by_step { (turn / range.count, turn % range.count) } else { (turn % step_count, turn / step_count) };
            let mut recorded = steps[step as usize];
            recorded.part.offset = recorded.part.offset.saturating_add((element + 1).saturating_mul(range.size));
            self.take_numbered(recorded, cx)?;
        }
        Ok(())
    }
}

impl<'a> Checker<'a> {
    pub fn initialize_global(&mut self, global: &'a Global<'a>, initializer: Initializer) -> Result<()> {
        let mut state = InitializerState {
            image: Some(ImageBuilder::default()),
            is_constexpr: global.is_constexpr.get(),
            ..InitializerState::default()
        };
        self.evaluated(Evaluation::AtCompileTime, |this| {
            this.wanting_constant(|this| this.whole(&mut state, &global.ty, initializer))
        })?;
        self.require_storable(global.ty.get(), global.name, global.span.get())?;
        global.definition.set(GlobalDefinition::Data(self.node(state.image.unwrap_or_default().finish(self.cx.arena))));
        Ok(())
    }

    pub fn initialize_local(
        &mut self,
        local: &'a Local<'a>,
        initializer: Initializer,
    ) -> Result<&'a [InitializerItem<'a>]> {
        let mut state = InitializerState::default();
        self.whole(&mut state, &local.ty, initializer)?;
        let (ty, items) = (local.ty.get(), state.items);
        self.require_storable(ty, local.name, local.span)?;
        let are_constant = || items.iter().all(ImageBuilder::accepts);
        if ty.is_scalar() && ty.is_const() && !ty.is_volatile() && are_constant() {
            local.constant.set(items.last().and_then(|item| item.value).map(|value| self.node(value)));
        }
        let count: u64 = items.iter().map(|item| 1 + u64::from(item.repeats)).sum();
        if count < COPIED_ITEMS || ty.size() > COPIED_BYTES_PER_ITEM * count || !are_constant() {
            return Ok(self.cx.arena.alloc_slice_copy(&items));
        }
        let mut image = ImageBuilder::default();
        items.into_iter().flat_map(InitializerItem::unrolled).try_for_each(|item| image.write(&item, self.cx))?;
        let read_only = self.types.qualified(ty.unqualified(), Qualifiers::CONST);
        let model = self.literal(GlobalKind::Literal, read_only, image.finish(self.cx.arena), local.span);
        Ok(self.node([InitializerItem::whole(ty, Expression::global(model, local.span))]))
    }

    /// Initializes an object of the type in `ty`. If that is an array without a length, it gets one.
    fn whole(&mut self, state: &mut InitializerState<'a>, ty: &Cell<Type<'a>>, initializer: Initializer) -> Result<()> {
        let part = Subobject { offset: 0, ty: ty.get(), bit_field: None };
        let length = match initializer {
            Initializer::List(list) => self.list(state, part, list),
            Initializer::Expression(value) => self.expression(&value).and_then(|value| self.set(state, part, value)),
        };
        if let Kind::Array(element, Length::Unknown) = part.ty.kind {
            // After an error the array still needs some length, or each use of it would be another error.
            ty.set(self.types.array(element, Length::Fixed(length.unwrap_or(1))));
        }
        length.map(drop)
    }

    /// Sets all of `part` to `value`. Gives the number of elements, if the part is an array.
    fn set(&mut self, state: &mut InitializerState<'a>, part: Subobject<'a>, value: Expression<'a>) -> Result<u64> {
        let Kind::Array(element, room) = part.ty.kind else {
            let written = self.read(value)?;
            let value = self.assignable(written, part.ty, ConversionContext::Initialization)?;
            if state.is_constexpr {
                self.require_exact(written, value)?;
            }
            return self.set_once(state, part, value).map(|()| 0);
        };
        let length = self.literal_length(&value, part.ty, element)?;
        let room = if let Length::Fixed(room) = room { room } else { length };
        if length.saturating_sub(1) > room {
            let message = format!("this string has {} characters, but the array has room for {room}", length - 1);
            self.cx.warn(Warning::ExcessInitializers, value.span, message);
        }
        let filled = Subobject { ty: self.types.array(element, Length::Fixed(length.min(room))), ..part };
        state.take(part, InitializerStep::Clear, self.cx)?;
        state.take(filled, InitializerStep::Set(value), self.cx).map(|()| length)
    }

    /// Sets `part` to `value`. If an open range is to repeat that, any effects of the value still happen only once.
    fn set_once(
        &mut self,
        state: &mut InitializerState<'a>,
        part: Subobject<'a>,
        mut value: Expression<'a>,
    ) -> Result<()> {
        let is_kept = !state.open_ranges.is_empty() && state.image.is_none() && value.has_effects();
        let kept = is_kept.then(|| self.remember(&mut value));
        state.take(part, InitializerStep::Set(value), self.cx)?;
        if let (Some(kept), Some(RecordedStep { step, number, .. })) = (kept, state.recorded.last_mut()) {
            // Under the same number, the repetitions would join the item that has the effects.
            state.step_count += 1;
            (*step, *number) = (InitializerStep::Set(kept), state.step_count);
        }
        Ok(())
    }

    /// The number of elements in `value`, which must be a literal that can initialize `array`, an array of `element`.
    fn literal_length(&self, value: &Expression<'a>, array: Type<'a>, element: Type<'a>) -> Result<u64> {
        if !is_literal(value) {
            let error =
                Diagnostic::error(value.span, "an array is initialized by a list in braces or by a string literal");
            return Err(self.cx.report(error.help("write '{ ... }', or copy another array with 'memcpy'")));
        }
        let is_character = |ty: Type| ty.integer().is_some_and(IntegerKind::is_character);
        let suits = |own: Type<'a>| own.is_like(element) || (is_character(own) && is_character(element));
        match value.ty.kind {
            Kind::Array(own, Length::Fixed(length)) if suits(own) => Ok(length),
            _ => Err(self.cx.error(value.span, format!("{array} cannot be initialized with {}", value.ty))),
        }
    }

    /// Initializes `part` from a list in braces. Gives the number of elements, if the part is an array.
    fn list(
        &mut self,
        state: &mut InitializerState<'a>,
        part: Subobject<'a>,
        list: &ast::InitializerList,
    ) -> Result<u64> {
        state.take(part, InitializerStep::Clear, self.cx)?;
        let holds_string = part.ty.element().is_some_and(TypeNode::is_integer);
        let is_string = |value: &ast::Expression| matches!(value.kind, ast::ExpressionKind::String(_));
        let first = list.items().next().filter(|first| first.designators.is_empty());
        let length = match first.map(|first| first.initializer) {
            Some(Initializer::Expression(value)) if part.ty.is_scalar() || (holds_string && is_string(&value)) => {
                self.expression(&value).and_then(|value| self.set(state, part, value))?
            }
            Some(Initializer::List(inner)) if part.ty.is_scalar() => {
                self.cx.extension(inner.span, "ISO C allows only one pair of braces round a scalar's initializer");
                self.list(state, part, inner)?
            }
            _ => {
                state.depth += 1;
                let length = self.aggregate_list(state, part, list);
                state.depth -= 1;
                return length;
            }
        };
        list.items().nth(1).inspect(|extra| self.note_excess(part.ty, extra.initializer.span()));
        Ok(length)
    }

    fn note_excess(&self, ty: Type, span: Span) {
        self.cx.warn(Warning::ExcessInitializers, span, format!("there are more initializers than {ty} has room for"));
    }

    fn aggregate_list(
        &mut self,
        state: &mut InitializerState<'a>,
        part: Subobject<'a>,
        list: &ast::InitializerList,
    ) -> Result<u64> {
        let (mut cursor, outer_ranges) = (SubobjectCursor::new(part), state.open_ranges.len());
        let (mut length, mut is_overfull) = (0, false);
        for Designated { designators, initializer } in list.items() {
            self.designate(state, &mut cursor, designators)?;
            if !self.put(state, &mut cursor, initializer)? && !std::mem::replace(&mut is_overfull, true) {
                self.note_excess(part.ty, initializer.span());
            }
            while state.open_ranges.len() > outer_ranges
                && let Some(range) = state.open_ranges.pop()
            {
                state.repeat(&range, initializer.span(), self.cx)?;
                cursor.skip_elements(range.depth, range.count, range.size);
            }
            length = length.max(cursor.outer_index().saturating_add(1));
            cursor.advance();
        }
        Ok(length)
    }

    /// Puts `initializer` where the cursor stands. Returns false if there is no room for it.
    fn put(
        &mut self,
        state: &mut InitializerState<'a>,
        cursor: &mut SubobjectCursor<'a>,
        initializer: Initializer,
    ) -> Result<bool> {
        let value =
            if let Initializer::Expression(value) = initializer { Some(self.expression(&value)?) } else { None };
        while let Some(part) = self.enter_part(state, cursor, initializer.span())? {
            match (initializer, value) {
                (Initializer::List(list), _) => return self.list(state, part, list).map(|_| true),
                (_, Some(value)) if takes_whole(part.ty, &value) => return self.set(state, part, value).map(|_| true),
                _ => cursor.descend(part),
            }
        }
        Ok(false)
    }

    /// Moves the cursor to the part that `designators` name, or for a range, to its first element.
    fn designate(
        &mut self,
        state: &mut InitializerState<'a>,
        cursor: &mut SubobjectCursor<'a>,
        designators: &[Designator],
    ) -> Result<()> {
        for (position, designator) in designators.iter().enumerate() {
            if position == 0 {
                cursor.return_to_outermost()
            } else {
                self.descend(state, cursor, designator.span())?
            }
            match *designator {
                Designator::Member(name) => self.designate_member(state, cursor, name)?,
                Designator::Index(range) => self.designate_element(state, cursor, range)?,
            }
        }
        Ok(())
    }

    /// Goes into the part where the cursor stands, for the designator at `span`.
    fn descend(&self, state: &mut InitializerState<'a>, cursor: &mut SubobjectCursor<'a>, span: Span) -> Result<()> {
        if let Some(part) = self.enter_part(state, cursor, span)? {
            cursor.descend(part);
        }
        Ok(())
    }

    /// The part where the cursor stands, which something at `span` is about to set.
    fn enter_part(
        &self,
        state: &mut InitializerState<'a>,
        cursor: &mut SubobjectCursor<'a>,
        span: Span,
    ) -> Result<Option<Subobject<'a>>> {
        let Some(part) = cursor.part() else { return Ok(None) };
        let level = *cursor.level();
        if level.is_union() {
            state.take(level.aggregate, InitializerStep::Choose(level.index), self.cx)?;
        }
        let is_flexible = matches!(part.ty.kind, Kind::Array(_, Length::Unknown));
        if is_flexible && (state.image.is_none() || state.depth > 1 || cursor.depth() > 1) {
            let message =
                "a flexible array member can be initialized only in a static variable that is the struct itself";
            return Err(self.cx.error(span, message));
        }
        Ok(Some(part))
    }

    fn designate_member(
        &self,
        state: &mut InitializerState<'a>,
        cursor: &mut SubobjectCursor<'a>,
        name: ast::Identifier,
    ) -> Result<()> {
        loop {
            let (record, index) = self.find_member(cursor.level().aggregate.ty, name, name.span)?;
            cursor.level().index = index as u64;
            if record.members()[index].name.is_some() {
                return Ok(());
            }
            self.descend(state, cursor, name.span)?;
        }
    }

    fn designate_element(
        &mut self,
        state: &mut InitializerState<'a>,
        cursor: &mut SubobjectCursor<'a>,
        range: ast::ValueRange,
    ) -> Result<()> {
        let array = cursor.level().aggregate.ty;
        let low = self.designated_index(array, range.low)?;
        let high = range.high.map_or(Ok(low), |high| self.designated_index(array, high))?;
        let count = high.checked_sub(low).ok_or_else(|| self.cx.error(range.low.span, "this range is empty"))?;
        cursor.level().index = low;
        if let Some(element) = array.element().filter(|_| count > 0) {
            let (depth, first_step) = (cursor.depth(), state.recorded.len());
            state.open_ranges.push(OpenRange { depth, first_step, count, size: element.size() });
        }
        Ok(())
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
}

/// Whether `value` is a string, or a compound literal outside any function.
fn is_literal(value: &Expression) -> bool {
    matches!(value.kind, ExpressionKind::Global(Global { kind: GlobalKind::String | GlobalKind::Literal, .. }))
}

/// Whether `value` initializes all of a part of type `ty`, rather than its first member or element.
fn takes_whole<'a>(ty: Type<'a>, value: &Expression<'a>) -> bool {
    match ty.kind {
        Kind::Array(element, _) => element.is_integer() && value.ty.is_array() && is_literal(value),
        Kind::Record(_) => ty.is_like(value.ty),
        Kind::Vector(..) => value.ty.is_vector(),
        _ => true,
    }
}
