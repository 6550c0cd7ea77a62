//! How a debugger finds a variable: by one expression if it stays in one place, and else by a *location list*, which
//! has an expression for each run of code. Where there is none, the debugger says that the variable is optimized out.

use gimli::write::{self, AttributeValue, Expression, LocationList};

use super::address;
use super::entries::EntryBuilder;
use crate::tac::debug::VariablePlace;
use crate::tac::frame_state::VariableId;
use crate::tac::{Parameter, Slot, SymbolKind};
use crate::x86::code::ValueLocation;

impl EntryBuilder<'_> {
    pub fn location(&mut self, variable @ (_, place): VariableId) -> Option<AttributeValue> {
        let lists = self.function.and_then(|(_, code)| Some((code, code.locations.as_ref()?)));
        let Some((code, lists)) = lists.filter(|_| !matches!(place, VariablePlace::Symbol(_))) else {
            return self.fixed_address(place).map(AttributeValue::Exprloc);
        };
        let entries = lists.get(&variable)?.iter().filter_map(|(bytes, location)| {
            let [begin, end] = [bytes.start, bytes.end].map(|offset| address(self.ids.of(code.symbol), offset));
            let data =
                if let VariablePlace::Name(_) = place { self.value_in(*location) } else { self.address_in(*location) }?;
            Some(write::Location::StartEnd { begin, end, data })
        });
        let list = LocationList(entries.collect());
        Some(AttributeValue::LocationListRef(self.dwarf.unit.locations.add(list)))
    }

    /// For a variable whose value is at `location`.
    fn value_in(&self, location: ValueLocation) -> Option<Expression> {
        let mut expression = Expression::new();
        match location {
            ValueLocation::Register(number) => expression.op_reg(gimli::Register(number.into())),
            ValueLocation::Frame(offset) => expression.op_fbreg(offset.into()),
            ValueLocation::Constant(_) | ValueLocation::AddressOf(..) => {
                expression = self.address_in(location)?;
                expression.op(gimli::DW_OP_stack_value);
            }
        }
        Some(expression)
    }

    /// For a variable whose address is at `location`.
    fn address_in(&self, location: ValueLocation) -> Option<Expression> {
        let mut expression = Expression::new();
        match location {
            ValueLocation::Register(number) => expression.op_breg(gimli::Register(number.into()), 0),
            ValueLocation::Frame(offset) => {
                expression.op_fbreg(offset.into());
                expression.op_deref();
            }
            ValueLocation::Constant(bits) => expression.op_consts(bits),
            ValueLocation::AddressOf(slot, 0) => return self.slot_address(slot),
            ValueLocation::AddressOf(slot, offset) => {
                expression = self.slot_address(slot)?;
                expression.op_consts(offset.into());
                expression.op(gimli::DW_OP_plus);
            }
        }
        Some(expression)
    }

    /// The address of a static variable, or of any at `-O0`.
    pub fn fixed_address(&self, place: VariablePlace) -> Option<Expression> {
        let home = |name| self.function.and_then(|(_, code)| code.frame.names[name]).map(ValueLocation::Frame);
        match place {
            VariablePlace::Name(name) => self.value_in(home(name)?),
            VariablePlace::Behind(name) => self.address_in(home(name)?),
            VariablePlace::Slot(slot) => self.slot_address(slot),
            VariablePlace::Symbol(symbol) => {
                let mut expression = Expression::new();
                expression.op_addr(address(self.ids.if_defined(symbol)?, 0));
                if self.unit.program.symbols[symbol].kind == SymbolKind::ThreadLocal {
                    expression.op(gimli::DW_OP_GNU_push_tls_address);
                }
                Some(expression)
            }
            VariablePlace::Nowhere => None,
        }
    }

    fn slot_address(&self, slot: Slot) -> Option<Expression> {
        let ((function, code), mut expression) = (self.function?, Expression::new());
        expression.op_fbreg(code.frame.slots[slot]?.into());
        // Such a slot lies at the first aligned address of its room.
        let align = function.slots[slot].align;
        if align > function.entry.assured_alignment() && !function.parameters.contains(&Parameter::Bytes(slot)) {
            expression.op_plus_uconst((align - 1).into());
            expression.op_consts(-i64::from(align));
            expression.op(gimli::DW_OP_and);
        }
        Some(expression)
    }
}
