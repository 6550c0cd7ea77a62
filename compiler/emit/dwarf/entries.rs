//! `.debug_info`: an entry for the unit, and within it for each function and variable.

use cranelift_entity::EntitySet;
use gimli::write::{AttributeValue, DwarfUnit, Expression, Range, RangeList, UnitEntryId};
use gimli::{DwAt, DwTag};
use rustc_hash::FxHashMap;

use super::lines::{LineTable, printable};
use super::types::variably_modified_types;
use super::{ENCODING, address};
use crate::emit::CompiledUnit;
use crate::emit::symbols::SymbolIds;
use crate::link::object::PRODUCER;
use crate::source::Span;
use crate::tac::debug::{TypeId, Variable, VariablePlace};
use crate::tac::frame_state::CallId;
use crate::tac::{Function, Linkage, Symbol};
use crate::x86::code::MachineCode;

pub(super) struct EntryBuilder<'a> {
    pub unit: CompiledUnit<'a>,
    pub ids: &'a SymbolIds,
    pub dwarf: DwarfUnit,
    pub lines: LineTable<'a>,
    /// The entry that names each function that has been inlined, by the place of its definition.
    pub inlined: FxHashMap<Span, UnitEntryId>,
    pub types: FxHashMap<TypeId, UnitEntryId>,
    pub variably_modified: EntitySet<TypeId>,
    /// The function being described.
    pub function: Option<(&'a Function, &'a MachineCode)>,
}

/// The unit's entries with its line table, and the names of the files that those number.
pub(super) fn describe<'a>(
    unit: CompiledUnit<'a>,
    lines: LineTable<'a>,
    ids: &'a SymbolIds,
) -> (DwarfUnit, Vec<String>) {
    let mut builder = EntryBuilder {
        unit,
        ids,
        dwarf: DwarfUnit::new(ENCODING),
        lines,
        inlined: FxHashMap::default(),
        types: FxHashMap::default(),
        variably_modified: unit.program.debug.as_ref().map(variably_modified_types).unwrap_or_default(),
        function: None,
    };
    builder.compilation_unit();
    let EntryBuilder { mut dwarf, lines, .. } = builder;
    dwarf.unit.line_program = lines.program;
    (dwarf, lines.files.into_iter().map(|(_, name)| name).collect())
}

impl<'a> EntryBuilder<'a> {
    pub fn root(&self) -> UnitEntryId {
        self.dwarf.unit.root()
    }

    pub fn add(&mut self, parent: UnitEntryId, tag: DwTag) -> UnitEntryId {
        self.dwarf.unit.add(parent, tag)
    }

    pub fn set(&mut self, entry: UnitEntryId, attribute: DwAt, value: AttributeValue) {
        self.dwarf.unit.get_mut(entry).set(attribute, value);
    }

    pub fn set_name(&mut self, entry: UnitEntryId, name: &str) {
        self.set(entry, gimli::DW_AT_name, AttributeValue::String(name.into()));
    }

    pub fn set_place(&mut self, entry: UnitEntryId, span: Span) {
        self.set_file_and_line(entry, [gimli::DW_AT_decl_file, gimli::DW_AT_decl_line], span);
    }

    pub fn set_file_and_line(&mut self, entry: UnitEntryId, [for_file, for_line]: [DwAt; 2], span: Span) {
        let Some((file, line)) = self.lines.file_and_line(span) else { return };
        let file = self.lines.file_id(file);
        self.set(entry, for_file, AttributeValue::FileIndex(Some(file)));
        self.set(entry, for_line, AttributeValue::Udata(line.into()));
    }

    pub fn set_ranges(&mut self, entry: UnitEntryId, ranges: impl Iterator<Item = (Symbol, std::ops::Range<u32>)>) {
        let range = |(symbol, code): (Symbol, std::ops::Range<u32>)| Range::StartEnd {
            begin: address(self.ids.of(symbol), code.start),
            end: address(self.ids.of(symbol), code.end),
        };
        let list =
            self.dwarf.unit.ranges.add(RangeList(ranges.filter(|(_, code)| !code.is_empty()).map(range).collect()));
        self.set(entry, gimli::DW_AT_ranges, AttributeValue::RangeListRef(list));
    }

    /// A debugger that calls a function without this mark promotes the arguments, as C does.
    pub fn set_prototyped(&mut self, entry: UnitEntryId, is_prototyped: bool) {
        if is_prototyped {
            self.set(entry, gimli::DW_AT_prototyped, AttributeValue::FlagPresent);
        }
    }

    fn set_linkage(&mut self, entry: UnitEntryId, symbol: Symbol) {
        if self.unit.program.symbols[symbol].linkage != Linkage::Internal {
            self.set(entry, gimli::DW_AT_external, AttributeValue::FlagPresent);
        }
    }

    fn compilation_unit(&mut self) {
        let (unit, root) = (self.unit, self.root());
        self.set(root, gimli::DW_AT_producer, AttributeValue::String(PRODUCER.into()));
        self.set(root, gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C11));
        self.set_name(root, &printable(&unit.options.paths.apply(unit.name)));
        self.set(root, gimli::DW_AT_comp_dir, AttributeValue::String(printable(&unit.working_folder()).into()));
        self.set(root, gimli::DW_AT_low_pc, AttributeValue::Address(gimli::write::Address::Constant(0)));
        self.set_ranges(root, unit.code.iter().map(|code| (code.symbol, 0..code.code_size)));
        for global in unit.program.debug.iter().flat_map(|debug| &debug.globals) {
            self.variable(root, gimli::DW_TAG_variable, global, None);
        }
        let functions: FxHashMap<Symbol, &Function> =
            unit.program.functions.iter().map(|each| (each.symbol, each)).collect();
        for code in unit.code {
            self.subprogram(functions[&code.symbol], code);
        }
    }

    fn subprogram(&mut self, function: &'a Function, code: &'a MachineCode) {
        self.function = Some((function, code));
        let entry = self.add(self.root(), gimli::DW_TAG_subprogram);
        let symbol_name = &self.unit.program.symbols[function.symbol].name;
        self.set_name(entry, function.debug.as_ref().map_or(symbol_name, |debug| &debug.name));
        self.set_place(entry, function.span);
        self.set_linkage(entry, function.symbol);
        for (bound, offset) in [(gimli::DW_AT_low_pc, 0), (gimli::DW_AT_high_pc, code.code_size)] {
            self.set(entry, bound, AttributeValue::Address(address(self.ids.of(code.symbol), offset)));
        }
        let mut frame_base = Expression::new();
        frame_base.op(gimli::DW_OP_call_frame_cfa);
        self.set(entry, gimli::DW_AT_frame_base, AttributeValue::Exprloc(frame_base));

        if let Some(debug) = &function.debug {
            self.set_prototyped(entry, debug.prototyped);
            self.set_type(entry, debug.result);
            self.function_contents(entry, function, debug, code);
        }
    }

    /// `call` is the inlined call that the variable belongs to.
    pub fn variable(&mut self, parent: UnitEntryId, tag: DwTag, variable: &Variable, call: Option<CallId>) {
        let entry = self.add(parent, tag);
        self.set_name(entry, &variable.name);
        self.set_place(entry, variable.span);
        self.set_type(entry, Some(variable.ty));
        if let VariablePlace::Symbol(symbol) = variable.place {
            self.set_linkage(entry, symbol);
        }
        if let Some(location) = self.location((call, variable.place)) {
            self.set(entry, gimli::DW_AT_location, location);
        }
    }
}
