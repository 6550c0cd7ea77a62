//! Loads, stores, read-modify-write forms, and copying and clearing of whole objects.

use iced_x86::Code;

use super::Selector;
use super::arithmetic::updating_op;
use crate::tac::{Access, Cell, Check, Expr, Name, Operand, Type};

use crate::x86::instruction::{Address, Alu, Anchor, Arg, Instruction, Op, Scratch, Width};
use crate::x86::register::{RAX, RCX, RDI, RSI};
use crate::x86::routine::FrameSlot;

/// Beyond this many bytes, `rep movsb` and `rep stosb` have earned back what they take to start.
const MOST_BYTES_IN_LINE: u64 = 256;

/// A struct this small was probably just written, member by member.
const MOST_BYTES_BY_WORDS: u64 = 48;

impl Selector<'_> {
    pub(super) fn load(&mut self, dest: Name, access: &Access) {
        let address = self.address(access);
        self.load_at(dest, access.cell, address);
    }

    pub(super) fn check(&mut self, check: &Check) {
        let (address, number) = (self.pointee(check.address), Arg::Immediate(self.routine.checks.len() as i32));
        self.routine.checks.push(*check);
        self.push(Instruction::new(Op::Check, Width::Qword, Arg::None, Arg::Memory, number).at(address));
    }

    pub(super) fn load_at(&mut self, dest: Name, cell: Cell, address: Address) {
        self.push(
            Instruction::new(Op::Load(cell), self.width_of(dest), dest.into(), Arg::Memory, Arg::None).at(address),
        );
    }

    pub(super) fn store(&mut self, access: &Access, value: Operand) {
        if self.update_in_memory(access, value).is_none() {
            let address = self.address(access);
            self.store_at(address, access.cell, value);
        }
    }

    pub(super) fn store_at(&mut self, address: Address, mut cell: Cell, mut value: Operand) {
        if let Operand::Float(ty, bits) = value
            && (ty == Type::F32 || bits == 0)
        {
            (cell, value) = (ty.as_integer().cell(), Operand::int(ty.as_integer(), bits as i64));
        }
        let value = self.through_casts(value).0;
        let value = self.name_or_immediate(value);
        self.push(Instruction::new(Op::Store(cell), Width::of_cell(cell), Arg::Memory, value, Arg::None).at(address));
    }

    /// `t1 = a[i]; t2 = t1 + y; a[i] = t2` as `add [a + i], y`.
    fn update_in_memory(&mut self, access: &Access, value: Operand) -> Option<()> {
        let Expr::Binary(operator, left, right, _) = self.foldable_expr(value)? else { return None };
        let op = updating_op(operator)
            .filter(|op| matches!(op, Op::Alu(_)) && !access.volatile && access.cell.ty().is_integer())?;
        let place = |access: &Access| (access.base, access.index, access.cell.size());
        let mut loads_cell = |operand| self.foldable_load(operand).is_some_and(|load| place(load) == place(access));
        let other =
            if loads_cell(left) { right } else { (operator.commutes() && loads_cell(right)).then_some(left)? };
        let (other, address) = (self.name_or_immediate(other), self.address(access));
        self.push(Instruction::new(op, Width::of_cell(access.cell), Arg::Memory, Arg::Memory, other).at(address));
        Some(())
    }

    pub(super) fn copy_bytes(&mut self, to: Address, from: Address, size: u64) {
        if size > MOST_BYTES_IN_LINE {
            let [to, from] = [to, from].map(|address| self.pointer_to(address));
            self.pass(&[(RDI, to), (RSI, from), (RCX, Operand::i64(size as i64))]);
            return self.plain(Code::Movsb_m8_m8);
        }
        // A load cannot take its value from several recent stores, and waits for them to reach the cache.
        let largest = if size <= MOST_BYTES_BY_WORDS { self.narrowest_store_to(from, size).unwrap_or(8) } else { 16 };
        for (offset, piece) in pieces(size, largest) {
            if let Some(cell) = Cell::of_size(piece) {
                let value = self.temporary(cell.ty());
                self.load_at(value, cell, from.plus(offset));
                self.store_at(to.plus(offset), cell, value.into());
            } else {
                self.by_scratch(Scratch::Load, from.plus(offset));
                self.by_scratch(Scratch::Store, to.plus(offset));
            }
        }
    }

    /// The size of the block's latest stores to those bytes of a slot, if it is that of an `int`.
    fn narrowest_store_to(&self, start: Address, size: u64) -> Option<u64> {
        const MOST_SEARCHED: usize = 48;
        let is_within = |store: &Instruction| {
            let offset = i64::from(store.address.offset) - i64::from(start.offset);
            Address { offset: start.offset, ..store.address } == start && (0..size as i64).contains(&offset)
        };
        let mut latest = self.instructions.iter().rev().take(MOST_SEARCHED);
        latest.any(|own| matches!(own.op, Op::Store(_)) && own.width == Width::Dword && is_within(own)).then_some(4)
    }

    pub(super) fn zero_bytes(&mut self, to: Operand, size: u64) {
        if size > MOST_BYTES_IN_LINE {
            self.pass(&[(RDI, to), (RAX, Operand::i32(0)), (RCX, Operand::i64(size as i64))]);
            return self.plain(Code::Stosb_m8_AL);
        }
        let to = self.pointee(to);
        if size >= 16 {
            self.emit(Op::Scratch(Scratch::Clear), Width::Xmm, Arg::None, Arg::None, Arg::None);
        }
        // The last store may overlap the one before it.
        let piece = 1 << size.clamp(1, 16).ilog2();
        for offset in (0..size).step_by(piece as usize).map(|offset| offset.min(size - piece) as i32) {
            match Cell::of_size(piece) {
                Some(cell) => self.store_at(to.plus(offset), cell, Operand::int(cell.ty(), 0)),
                None => self.by_scratch(Scratch::Store, to.plus(offset)),
            }
        }
    }

    fn by_scratch(&mut self, action: Scratch, address: Address) {
        self.push(Instruction::new(Op::Scratch(action), Width::Xmm, Arg::None, Arg::Memory, Arg::None).at(address));
    }

    /// The frame cannot promise more than the stack's alignment. A slot that asks for more gets room to spare, and its
    /// address is rounded once, on entry.
    pub(super) fn align_slots(&mut self) {
        let assured = self.function.entry.assured_alignment();
        let is_strict = |slot: FrameSlot| matches!(slot, FrameSlot::Local { align, .. } if align > assured);
        if !self.routine.slots.values().copied().any(is_strict) {
            return;
        }
        self.function.for_each_operand(|operand| {
            let Operand::Slot(slot, _) = operand else { return };
            let FrameSlot::Local { size, align } = self.routine.slots[slot] else { return };
            let Some(slack @ 1..) = align.checked_sub(assured) else { return };
            self.routine.slots[slot] = FrameSlot::Local { size: size + slack, align: assured };
            let (beyond, address) =
                (self.pointer_to(Address::of(Anchor::Slot(slot), slack as i32)), self.temporary(Type::I64));
            self.update(Op::Alu(Alu::And), address, beyond, Operand::i64(-i64::from(align)));
            self.aligned_slots[slot] = Some(address);
        });
        // No code uses those that are left, but a debugger may look at them.
        for slot in self.routine.slots.values_mut() {
            if let FrameSlot::Local { size, align } = *slot
                && align > assured
            {
                *slot = FrameSlot::Local { size: size + align - assured, align: assured };
            }
        }
    }

    pub(super) fn pointer_to(&mut self, address: Address) -> Operand {
        let pointer = self.temporary(Type::I64);
        self.address_of(pointer, address);
        pointer.into()
    }

    pub(super) fn alloca(&mut self, dest: Name, size: Operand) {
        self.routine.has_dynamic_stack = true;
        let (padded, rounded) = (self.temporary(Type::I64), self.temporary(Type::I64));
        self.update(Op::Alu(Alu::Add), padded, size, Operand::i64(15));
        self.update(Op::Alu(Alu::And), rounded, padded.into(), Operand::i64(-16));
        self.emit(Op::UpdateStack(Alu::Sub), Width::Qword, Arg::None, rounded, Arg::None);
        self.address_of(dest, Address::of(Anchor::Allocated, 0));
    }
}

/// The offsets and sizes of the moves, of `largest` bytes and then fewer, that cover `size` bytes.
fn pieces(size: u64, largest: u64) -> impl Iterator<Item = (i32, u64)> {
    let mut offset = 0;
    std::iter::from_fn(move || {
        let piece = 1 << (size - offset).min(largest).checked_ilog2()?;
        offset += piece;
        Some(((offset - piece) as i32, piece))
    })
}
