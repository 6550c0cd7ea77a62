//! Local variables where they are declared: room for a variable-length array, and initial values.

use super::builder::{Lowerer, Storage, name_type, vector_of};
use super::debug::Declaration;
use super::lvalue::{Address, Lvalue};
use crate::front::trees::typed::{Expression, InitializerItem, Local};
use crate::tac::{self, BinaryOp, Op};

const FEWEST_LOOPED_REPEATS: u32 = 16;
const ALLOCA_ALIGNMENT: u32 = 16;

impl<'a> Lowerer<'_, 'a> {
    pub(super) fn declare(&mut self, local: &'a Local<'a>, items: Option<&[InitializerItem<'a>]>) {
        self.note_declaration(Declaration::Local(local));
        self.note_lifetime(local);
        if local.ty.get().is_variable_length() {
            self.allocate_array(local);
        }
        if let Some(items) = items.filter(|_| self.is_reachable) {
            self.initialize(local, items);
        }
    }

    fn allocate_array(&mut self, local: &'a Local<'a>) {
        let Storage::Behind(address) = self.storage_of(local) else { return };
        self.check_lengths(local.ty.get());
        let (size, alignment) = (self.size_of(local.ty.get()), local.alignment());
        if alignment <= ALLOCA_ALIGNMENT {
            return self.emit(Some(address), Op::Alloca(size));
        }
        let padded = self.with_constant(BinaryOp::Add, size, alignment.into());
        let room = self.produce(Op::Alloca(padded), tac::Type::I64, None);
        let aligned = self.rounded_up(room, alignment);
        self.copy(address, aligned);
    }

    pub(super) fn initialize(&mut self, local: &'a Local<'a>, items: &[InitializerItem<'a>]) {
        let ty = local.ty.get();
        if self.is_aggregate(ty) {
            return self.initialize_aggregate(local, items);
        }
        let lvalue = self.local_lvalue(local);
        match items.last().and_then(|item| item.value.as_ref()) {
            Some(last) if let Some(vector) = vector_of(ty).filter(|_| !last.ty.is_vector()) => {
                let value = self.listed_lanes(vector, items);
                self.store(&lvalue, value);
            }
            Some(value) => self.assign_lvalue(&lvalue, value),
            None => {
                let zero = self.zero(name_type(ty));
                self.store(&lvalue, zero);
            }
        }
    }

    /// Unless the items set every byte in turn, the whole is zeroed first.
    fn initialize_aggregate(&mut self, local: &'a Local<'a>, items: &[InitializerItem<'a>]) {
        let ty = local.ty.get();
        let start = self.local_address(local).holding(ty);
        let is_orderly =
            items.array_windows().all(|[first, second]| first.last_offset() + first.size() <= second.offset);
        let sets_bytes = |item: &&InitializerItem| item.bit_field.is_none() && item.value.is_some();
        let bytes_set = |item: &InitializerItem| item.size() * (1 + u64::from(item.repeats));
        let is_zeroed = !is_orderly || items.iter().filter(sets_bytes).map(bytes_set).sum::<u64>() < ty.size();
        if is_zeroed {
            self.zero_bytes(start, ty.size());
        }
        let is_done = |item: &InitializerItem| {
            is_zeroed && is_orderly && item.value.is_some_and(|value| value.as_integer() == Some(0))
        };
        for item in items.iter().filter(|item| !is_done(item)) {
            if item.repeats < FEWEST_LOOPED_REPEATS {
                item.unrolled().for_each(|item| self.initialize_part(start.moved(item.offset as i64), &item));
            } else {
                let (first, end) = (start.moved(item.offset as i64), item.last_offset() - item.offset + 1);
                self.for_each_offset(end, item.stride.into(), |this, offset| {
                    let address = this.indexed(first, offset);
                    this.initialize_part(address, item);
                });
            }
        }
    }

    fn initialize_part(&mut self, address: Address, item: &InitializerItem<'a>) {
        match (&item.value, item.bit_field) {
            (None, None) => self.zero_bytes(address, item.size()),
            (None, Some(field)) => {
                let zero = Expression::integer(0, item.ty.unqualified(), self.span);
                self.assign_lvalue(&Lvalue::untyped(address, item.ty, Some(field)), &zero)
            }
            (Some(string), _) if item.ty.is_array() => {
                let (to, from) = (self.pointer_to(address), self.value(string));
                self.copy_bytes(to, from, item.size());
            }
            (Some(value), None) if self.is_aggregate(item.ty) => {
                let to = self.pointer_to(address);
                self.construct(to, value);
            }
            (Some(value), bit_field) => self.assign_lvalue(&Lvalue::untyped(address, item.ty, bit_field), value),
        }
    }

    fn zero_bytes(&mut self, address: Address, size: u64) {
        let to = self.pointer_to(address);
        self.emit(None, Op::ZeroBytes { to, size });
    }
}
