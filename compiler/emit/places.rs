//! The table by which a running program names the place of an instruction, and the red zones round its globals.
//! `runtime/report/report.c` declares its layout.

use object::elf;
use rustc_hash::FxHashMap;

use super::CompiledUnit;
use super::symbols::SymbolIds;
use crate::link::object::{Atom, Relocation, Target};
use crate::source::Span;
use crate::tac::{
    Argument, BasicBlock, Call, Data, Function, Hook, Linkage, Op, Operand, Output, Program, Statement, Symbol,
    SymbolInfo, SymbolKind, Terminator,
};

const HEADER_SIZE: usize = 24;

/// Gives the program a table, empty so far, and the code that tells the run-time of it. A library may be unloaded.
pub fn declare_table(program: &mut Program, output: Output) -> Symbol {
    let table = own_symbol(program, ".L.places", SymbolKind::Object);
    // It must not be taken for zeros, which are not stored.
    let (bytes, addresses) = (vec![1], Vec::new());
    program.data.push(Data { symbol: table, size: 1, align: 8, read_only: false, bytes, addresses });
    let hook = pass_table(program, table, "__tacc_add_table");
    program.constructors.push(hook);
    if output == Output::SharedLibrary {
        let hook = pass_table(program, table, "__tacc_remove_table");
        program.destructors.push(hook);
    }
    table
}

fn own_symbol(program: &mut Program, name: &str, kind: SymbolKind) -> Symbol {
    program
        .symbols
        .push(SymbolInfo { defined: true, ..SymbolInfo::new(name.into(), kind, Linkage::Internal, Span::default()) })
}

/// A constructor that runs before the program's own, or a destructor that runs after them.
fn pass_table(program: &mut Program, table: Symbol, receiver: &str) -> Hook {
    let nowhere = Span::default();
    let mut function = Function::new(own_symbol(program, &format!("{receiver}.here"), SymbolKind::Function), nowhere);
    let receiver =
        program.symbols.push(SymbolInfo::new(receiver.into(), SymbolKind::Function, Linkage::External, nowhere));
    let arguments = vec![Argument::Value(Operand::Symbol(table, 0))];
    let call = Call { callee: Operand::Symbol(receiver, 0), arguments, variadic: false, params: 0, tail: false };
    let statements = vec![Statement::effect(Op::Call(Box::new(call)), nowhere)];
    function.blocks.push(BasicBlock::new(statements, Terminator::Return(Default::default()), nowhere));
    let hook = Hook { function: function.symbol, priority: Some(1) };
    program.functions.push(function);
    hook
}

/// The bytes of the table so far. What is said more than once is stored once.
struct PlaceTable {
    bytes: Vec<u8>,
    known: FxHashMap<Vec<u8>, u32>,
}

impl PlaceTable {
    fn add(&mut self, record: Vec<u8>) -> u32 {
        *self.known.entry(record).or_insert_with_key(|record| {
            let offset = self.bytes.len();
            self.bytes.extend(record);
            self.bytes.resize(self.bytes.len().next_multiple_of(8), 0);
            offset as u32
        })
    }
}

fn words(values: &[u32]) -> Vec<u8> {
    values.iter().flat_map(|value| value.to_le_bytes()).collect()
}

impl CompiledUnit<'_> {
    pub(super) fn place_table(self, symbol: Symbol, ids: &SymbolIds) -> Atom<'static> {
        let mut table = PlaceTable { bytes: vec![0; HEADER_SIZE], known: FxHashMap::default() };
        let (mut rows, mut globals) = (Vec::new(), Vec::new());
        for (function, code) in self.program.functions.iter().zip(self.code) {
            let mut last = 0;
            for &(offset, span) in code.places.iter().chain(&[(code.code_size, Span::default())]) {
                let place = self.place(&mut table, function, span);
                if std::mem::replace(&mut last, place) != place {
                    rows.push((ids.of(code.symbol), offset, words(&[0, place])));
                }
            }
        }
        for data in &self.program.data {
            let Some((name, red_zone)) = self.guarded(data) else { continue };
            let variable = table.add(self.sources.variable_record(&name, self.program.symbols[data.symbol].span));
            let record = [&[0; 8], &data.size.to_le_bytes(), &words(&[red_zone, variable])[..]].concat();
            globals.push((ids.of(data.symbol), 0, record));
        }
        // Each row and each global starts with an address.
        let (mut bytes, mut relocations, mut bounds) = (table.bytes, Vec::new(), Vec::new());
        for (records, kind) in [(rows, elf::R_X86_64_PC32), (globals, elf::R_X86_64_64)] {
            bounds.push(bytes.len() as u32);
            for (target, addend, record) in records {
                let (offset, target) = (bytes.len() as u64, Target::Atom(target));
                relocations.push(Relocation { offset, kind, target, addend: addend.into() });
                bytes.extend(record);
            }
            bounds.push(bytes.len() as u32);
        }
        bytes[8..HEADER_SIZE].copy_from_slice(&words(&bounds));
        Atom { symbol: Some(ids.of(symbol)), ..Atom::new(bytes, 8, relocations) }
    }

    /// The offset of a `struct place`, or 0. What is written in a system header counts as its caller's.
    fn place(self, table: &mut PlaceTable, function: &Function, span: Span) -> u32 {
        let states = function.frame_states.as_deref();
        let mut name = states.map_or(source_name(self.program.name_of(function)), |states| &states.name);
        let calls: Vec<_> = states.iter().flat_map(|states| states.calls_around(span)).collect();
        let mut caller = 0;
        for (span, callee) in calls.iter().rev().map(|(_, call)| (call.span, &*call.name)).chain([(span, "")]) {
            if let Some(excerpt) =
                self.sources.excerpt(span).filter(|_| !self.sources.is_system(self.sources.written(span)))
            {
                let [line, name] = [excerpt.line, format!("{name}\0")].map(|text| table.add(text.into_bytes()));
                caller = table.add([excerpt.mark, words(&[line, name, caller])].concat());
            }
            name = callee;
        }
        caller
    }

    /// If the object gets red zones: what a report calls it, and the size of each. Those that the linker may merge or
    /// that the source has put side by side get none.
    pub(super) fn guarded(self, data: &Data) -> Option<(String, u32)> {
        let info = &self.program.symbols[data.symbol];
        let is_own = matches!(info.linkage, Linkage::Internal | Linkage::External) && info.section.is_none();
        if !self.options.red_zones || !is_own || info.kind != SymbolKind::Object || info.span.is_none() {
            return None;
        }
        let name = match source_name(&info.name) {
            "" if info.name.starts_with(".L.str") => "a string literal".to_owned(),
            "" => "a compound literal".to_owned(),
            name => format!("'{name}'"),
        };
        Some((name, ((data.size / 2).clamp(32, 1024) as u32).next_multiple_of(data.align.max(8))))
    }
}

/// The compiler makes names unique by what it adds after a dot.
fn source_name(symbol: &str) -> &str {
    symbol.split('.').next().unwrap_or(symbol)
}

/// `atom` between two red zones.
pub(super) fn with_red_zones(atom: Atom<'_>, size: u32) -> [Atom<'_>; 3] {
    let red_zone = |align| Atom { size: size.into(), ..Atom::new(&[], align, Vec::new()) };
    [red_zone(atom.align.max(8)), atom, red_zone(8)]
}
