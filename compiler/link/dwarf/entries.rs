//! `.debug_info`: an entry for the unit, and within it for each function, scope and variable.

use cranelift_entity::EntitySet;
use gimli::write::{AttributeValue, DwarfUnit, Expression, LineProgram, Range, RangeList, Sections, UnitEntryId};
use gimli::{DwAt, DwTag, LineEncoding};
use rustc_hash::FxHashMap;

use super::lines::{add_sequence, file_and_line, file_id, path_string};
use super::{Contents, DwarfSection, address, encoding};
use crate::link::unit::{PRODUCER, Unit};
use crate::source::Span;
use crate::tac::debug::{Place, Scope, TypeId, Variable};
use crate::tac::{Function, Linkage, Symbol, SymbolKind};
use crate::x86::code::MachineCode;

const VERSION: u16 = 4;

pub(super) struct Describer<'a> {
    pub unit: Unit<'a>,
    dwarf: DwarfUnit,
    defined: EntitySet<Symbol>,
    pub types: FxHashMap<TypeId, UnitEntryId>,
    /// The function being described.
    pub function: Option<(&'a Function, &'a MachineCode)>,
}

/// A stretch of a function's code, and where in the source it came from.
struct Stretch {
    position: Position,
    code: std::ops::Range<u32>,
}

/// A file, known by its address, and an offset in it.
type Position = (usize, usize);

pub fn debug_sections(unit: Unit) -> Vec<DwarfSection> {
    let dwarf = DwarfUnit::new(encoding(VERSION));
    let mut describer =
        Describer { unit, dwarf, defined: unit.defined_symbols(), types: FxHashMap::default(), function: None };
    describer.compilation_unit();
    let mut sections = Sections::new(Contents::default());
    describer.dwarf.write(&mut sections).expect("the unit's descriptions can be encoded");
    let mut written = Vec::new();
    let _ = sections.for_each_mut(|id, contents| {
        if !contents.bytes.slice().is_empty() {
            written.push(DwarfSection { id, contents: std::mem::take(contents) });
        }
        Ok::<(), ()>(())
    });
    written
}

impl<'a> Describer<'a> {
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

    fn set_place(&mut self, entry: UnitEntryId, span: Span) {
        let Some((file, line)) = file_and_line(span, self.unit.sources) else { return };
        let file = file_id(&mut self.dwarf.unit.line_program, file);
        self.set(entry, gimli::DW_AT_decl_file, AttributeValue::FileIndex(Some(file)));
        self.set(entry, gimli::DW_AT_decl_line, AttributeValue::Udata(line.into()));
    }

    fn set_ranges(&mut self, entry: UnitEntryId, ranges: impl Iterator<Item = (Symbol, std::ops::Range<u32>)>) {
        let range = |(symbol, code): (Symbol, std::ops::Range<u32>)| Range::StartLength {
            begin: address(symbol, code.start),
            length: code.len() as u64,
        };
        let list =
            self.dwarf.unit.ranges.add(RangeList(ranges.filter(|(_, code)| !code.is_empty()).map(range).collect()));
        self.set(entry, gimli::DW_AT_ranges, AttributeValue::RangeListRef(list));
    }

    fn set_linkage(&mut self, entry: UnitEntryId, symbol: Symbol) {
        if self.unit.program.symbols[symbol].linkage != Linkage::Internal {
            self.set(entry, gimli::DW_AT_external, AttributeValue::FlagPresent);
        }
    }

    fn compilation_unit(&mut self) {
        let (unit, root) = (self.unit, self.root());
        let folder = std::env::current_dir().unwrap_or_default().to_string_lossy().into_owned();
        let (working_folder, file) = (path_string(&folder), path_string(unit.name));
        self.dwarf.unit.line_program =
            LineProgram::new(encoding(VERSION), LineEncoding::default(), working_folder, None, file, None);
        self.set(root, gimli::DW_AT_producer, AttributeValue::String(PRODUCER.into()));
        self.set(root, gimli::DW_AT_language, AttributeValue::Language(gimli::DW_LANG_C11));
        self.set_name(root, unit.name);
        self.set(root, gimli::DW_AT_comp_dir, AttributeValue::String(folder.into()));
        self.set(root, gimli::DW_AT_low_pc, AttributeValue::Address(gimli::write::Address::Constant(0)));
        self.set_ranges(root, unit.code.iter().map(|code| (code.symbol, 0..code.code_size)));
        for global in unit.program.debug.iter().flat_map(|debug| &debug.globals) {
            self.variable(root, gimli::DW_TAG_variable, global);
        }
        let functions: FxHashMap<Symbol, &Function> =
            unit.program.functions.iter().map(|each| (each.symbol, each)).collect();
        for code in unit.code {
            add_sequence(&mut self.dwarf.unit.line_program, code, unit.sources);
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
        self.set(entry, gimli::DW_AT_low_pc, AttributeValue::Address(address(code.symbol, 0)));
        self.set(entry, gimli::DW_AT_high_pc, AttributeValue::Udata(code.code_size.into()));
        let mut frame_base = Expression::new();
        frame_base.op(gimli::DW_OP_call_frame_cfa);
        self.set(entry, gimli::DW_AT_frame_base, AttributeValue::Exprloc(frame_base));

        let Some(debug) = &function.debug else { return };
        self.set(entry, gimli::DW_AT_prototyped, AttributeValue::FlagPresent);
        self.set_type(entry, debug.result);
        for parameter in &debug.parameters {
            self.variable(entry, gimli::DW_TAG_formal_parameter, parameter);
        }
        if function.variadic {
            self.add(entry, gimli::DW_TAG_unspecified_parameters);
        }
        self.scope_contents(entry, &debug.body, &self.stretches(code));
    }

    fn position(&self, span: Span) -> Option<Position> {
        let span = self.unit.sources.written(span);
        self.unit.sources.file(span).map(|file| (std::ptr::from_ref(file).addr(), file.range(span).start))
    }

    /// The function's code in the order of the source, so that each scope's share is one slice.
    fn stretches(&self, code: &MachineCode) -> Vec<Stretch> {
        let placed: Vec<_> =
            code.places.iter().filter_map(|&(offset, span)| Some((offset, self.position(span)?))).collect();
        let ends = placed.iter().skip(1).map(|&(offset, _)| offset).chain([code.code_size]);
        let mut stretches: Vec<_> =
            placed.iter().zip(ends).map(|(&(start, position), end)| Stretch { position, code: start..end }).collect();
        stretches.sort_by_key(|stretch| stretch.position);
        stretches
    }

    fn scope_contents(&mut self, entry: UnitEntryId, scope: &Scope, stretches: &[Stretch]) {
        for variable in &scope.variables {
            self.variable(entry, gimli::DW_TAG_variable, variable);
        }
        for inner in &scope.inner {
            let (open, close) = (self.position(inner.open), self.position(inner.close));
            let rest = &stretches[stretches.partition_point(|stretch| Some(stretch.position) < open)..];
            let within = &rest[..rest.partition_point(|stretch| Some(stretch.position) <= close)];
            if inner.variables.is_empty() {
                self.scope_contents(entry, inner, within);
            } else if !within.is_empty() {
                let block = self.lexical_block(entry, within);
                self.scope_contents(block, inner, within);
            }
        }
    }

    fn lexical_block(&mut self, parent: UnitEntryId, stretches: &[Stretch]) -> UnitEntryId {
        let mut ranges: Vec<_> = stretches.iter().map(|stretch| stretch.code.clone()).collect();
        ranges.sort_by_key(|range| (range.start, range.end));
        let joined =
            ranges.chunk_by(|first, second| first.end == second.start).map(|run| run[0].start..run[run.len() - 1].end);
        let block = self.add(parent, gimli::DW_TAG_lexical_block);
        if let Some((_, code)) = self.function {
            self.set_ranges(block, joined.map(|range| (code.symbol, range)));
        }
        block
    }

    fn variable(&mut self, parent: UnitEntryId, tag: DwTag, variable: &Variable) {
        let entry = self.add(parent, tag);
        self.set_name(entry, &variable.name);
        self.set_place(entry, variable.span);
        self.set_type(entry, Some(variable.ty));
        if let Place::Symbol(symbol) = variable.place {
            self.set_linkage(entry, symbol);
        }
        if let Some(location) = self.location(variable.place) {
            self.set(entry, gimli::DW_AT_location, AttributeValue::Exprloc(location));
        }
    }

    /// How to find the address of `place`. Without it, a debugger says that the variable is optimized out.
    pub fn location(&self, place: Place) -> Option<Expression> {
        let frame = self.function.map(|(_, code)| &code.frame);
        let mut expression = Expression::new();
        match place {
            Place::Name(name) => expression.op_fbreg(frame?.names[name]?.into()),
            Place::Slot(slot) => expression.op_fbreg(frame?.slots[slot]?.into()),
            Place::Behind(name) => {
                expression.op_fbreg(frame?.names[name]?.into());
                expression.op_deref();
            }
            Place::Symbol(symbol) => {
                expression.op_addr(self.defined.contains(symbol).then(|| address(symbol, 0))?);
                if self.unit.program.symbols[symbol].kind == SymbolKind::ThreadLocal {
                    expression.op(gimli::DW_OP_GNU_push_tls_address);
                }
            }
        }
        Some(expression)
    }
}
