//! What a pass may know of the program around the function that it works on, and where it gives its reasons.

use std::cell::RefCell;
use std::rc::Rc;

use cranelift_entity::{PrimaryMap, SecondaryMap};
use rustc_hash::FxHashSet;
use serde::{Deserialize, Serialize};

use super::algebra::Emitter;
use super::remark::{Remark, RemarkKind};
use crate::analysis::alias::{Aliases, Globals};
use crate::analysis::definitions::Definitions;
use crate::analysis::{Cache, Changed, Dominators, FlowGraph, Loops};
use crate::source::Span;
use crate::tac::print::Printer;
use crate::tac::{
    Access, Block, Bytes, Cell, Data, DataAddress, Function, Linkage, Name, Operand, Output, Program, Slot, SlotInfo,
    Symbol, SymbolInfo, SymbolKind, Symbols, Type, Visibility,
};

/// Why a pass did something, in plain words. Blocks go by their names from before the pass.
#[derive(Clone, Debug)]
pub struct Reason {
    pub text: String,
    pub span: Span,
    /// Whether the change only prepares for others, as a new preheader does.
    pub is_bookkeeping: bool,
    /// If it is a [`Remark`] on a loop, with what its text is yet to quote.
    pub(super) verdict: Option<RemarkKind>,
    pub(super) quoted: Vec<Span>,
}

impl Reason {
    fn new(text: String, span: Span) -> Reason {
        Reason { text, span, is_bookkeeping: false, verdict: None, quoted: Vec::new() }
    }

    /// Whether it says why a loop was left as it is.
    pub fn is_refusal(&self) -> bool {
        self.verdict == Some(RemarkKind::Refused)
    }
}

/// Where a pass over the whole program gives its reasons, by function. None unless they are being recorded.
pub struct Notes(pub Option<SecondaryMap<Symbol, Vec<Reason>>>);

impl Notes {
    pub fn note(&mut self, function: Symbol, span: Span, text: impl FnOnce() -> String) {
        if let Some(reasons) = &mut self.0 {
            reasons[function].push(Reason::new(text(), span));
        }
    }
}

/// What is known of the program's symbols and data.
pub struct Facts {
    pub globals: Globals,
    /// Each object's index in the program's data.
    data: SecondaryMap<Symbol, Option<u32>>,
    output: Output,
    pub liberties: Liberties,
    /// The φs of the loops that are not to be restructured, each with its function.
    pub settled: FxHashSet<(Symbol, Name)>,
}

/// What the options allow the passes.
#[derive(Clone, Copy, PartialEq, Serialize, Deserialize)]
pub struct Liberties {
    /// `-ffast-math`: floating sums may be regrouped, and no NaN, zero's sign or `errno` matters.
    pub fast_math: bool,
    /// Code may ask the processor what it has. Not if `-march` has said so.
    pub may_choose_features: bool,
    /// `memset` and its kin may be called where the source does not.
    pub may_call_library: bool,
    /// `-Os`: code may be slower if that makes it smaller.
    pub favours_size: bool,
}

impl Default for Liberties {
    fn default() -> Liberties {
        Liberties { fast_math: false, may_choose_features: true, may_call_library: true, favours_size: false }
    }
}

impl Facts {
    pub fn of(program: &Program, output: Output, liberties: Liberties) -> Facts {
        let (globals, data, settled) = Default::default();
        let mut facts = Facts { globals, data, output, liberties, settled };
        facts.globals.aliased.extend(program.aliases.iter().flat_map(|&(alias, target)| [alias, target]));
        for data in &program.data {
            if data.read_only && facts.is_final(&program.symbols, data.symbol) {
                facts.globals.read_only.insert(data.symbol);
            }
        }
        facts.find_data(program);
        facts
    }

    /// To be called when objects have been added or dropped.
    pub fn find_data(&mut self, program: &Program) {
        self.data.clear();
        (0..).zip(&program.data).for_each(|(index, data)| self.data[data.symbol] = Some(index));
    }

    /// Adds a constant object to the program.
    pub fn add_table(
        &mut self,
        program: &mut Program,
        bytes: Vec<u8>,
        addresses: Vec<DataAddress>,
        align: u32,
        span: Span,
    ) -> Symbol {
        let name = format!(".L.table.{}", program.symbols.len()).into();
        let symbol = program
            .symbols
            .push(SymbolInfo { defined: true, ..SymbolInfo::new(name, SymbolKind::Object, Linkage::Internal, span) });
        self.data[symbol] = Some(program.data.len() as u32);
        self.globals.read_only.insert(symbol);
        // A pointer that is loaded from the table is of unknown origin, so what it points to has escaped.
        for address in &addresses {
            self.globals.unescaped.remove(address.symbol);
        }
        program.data.push(Data { symbol, size: bytes.len() as u64, align, read_only: true, bytes, addresses });
        symbol
    }

    pub fn favours_size(&self, symbols: &Symbols, function: Symbol) -> bool {
        self.liberties.favours_size || symbols[function].is_cold
    }

    /// Whether the definition here is the one that the running program will use.
    pub fn is_final(&self, symbols: &Symbols, symbol: Symbol) -> bool {
        match symbols[symbol].linkage {
            Linkage::Internal | Linkage::InlineOnly => true,
            Linkage::External => self.output == Output::Executable || symbols[symbol].visibility != Visibility::Default,
            Linkage::Weak | Linkage::Common => false,
        }
    }
}

/// A pass gets its analyses here, and in return must tell of each change that it makes: by [`note`](Self::note) or
/// [`changed`](Self::changed), or through a function of [`edit`](super::edit). `--verify` checks that it did.
pub struct Context<'a> {
    pub symbols: &'a Symbols,
    pub data: &'a [Data],
    pub facts: &'a Facts,
    pub cache: &'a Cache,
    /// None unless the passes are being recorded.
    pub reasons: Option<RefCell<Vec<Reason>>>,
}

/// For a view: runs `study` with the context that a pass would have, on a function that no pass has analysed yet.
pub fn with_context<T>(program: &Program, output: Output, study: impl FnOnce(&Context<'_>) -> T) -> T {
    let (facts, cache) = (&Facts::of(program, output, Liberties::default()), &Cache::default());
    study(&Context { symbols: &program.symbols, data: &program.data, facts, cache, reasons: None })
}

impl Context<'_> {
    pub fn graph(&self, function: &Function) -> Rc<FlowGraph> {
        self.cache.graph(function)
    }

    pub fn dominators(&self, function: &Function) -> Rc<Dominators> {
        self.cache.dominators(function)
    }

    pub fn loops(&self, function: &Function) -> Rc<Loops> {
        self.cache.loops(function)
    }

    pub fn definitions(&self, function: &Function) -> Rc<Definitions> {
        self.cache.definitions(function)
    }

    pub fn aliases(&self, function: &Function) -> Aliases<'_> {
        Aliases::of(function, self.cache.pointers(function, self.symbols), &self.facts.globals)
    }

    pub fn changed(&self, changed: Changed) {
        self.cache.invalidate(changed);
    }

    /// Tells that the pass changes a statement, and why. `text` is called only when the reasons are wanted.
    pub fn note(&self, function: &Function, span: Span, text: impl FnOnce(&Printer<'_>) -> String) {
        self.changed(Changed::Statements);
        if let Some(reasons) = &self.reasons {
            reasons.borrow_mut().push(Reason::new(text(&Printer::for_message(function, self.symbols)), span));
        }
    }

    /// Tells what the pass does with the loop at `span`, or why it does nothing.
    pub fn remark(&self, span: Span, Remark { text, quoted, verdict }: Remark) {
        if verdict == RemarkKind::Done {
            self.changed(Changed::Statements);
        }
        if let Some(reasons) = &self.reasons {
            reasons.borrow_mut().push(Reason { verdict: Some(verdict), quoted, ..Reason::new(text, span) });
        }
    }

    /// For a change that only prepares for others, or tidies up after them.
    pub fn note_bookkeeping(&self, function: &Function, span: Span, text: impl FnOnce(&Printer<'_>) -> String) {
        self.note(function, span, text);
        if let Some(reasons) = &self.reasons {
            reasons.borrow_mut().last_mut().into_iter().for_each(|reason| reason.is_bookkeeping = true);
        }
    }

    /// For a pass that another runs to clean up after itself, and whose reasons would only confuse.
    pub fn quiet(&self) -> Context<'_> {
        Context { reasons: None, ..*self }
    }

    /// Adds the statements that `emit` writes to the end of `block`.
    pub fn append<T>(
        &self,
        function: &mut Function,
        block: Block,
        span: Span,
        emit: impl FnOnce(&mut Emitter<'_>) -> T,
    ) -> T {
        let mut emitter = Emitter::new(function, self.symbols, span);
        let result = emit(&mut emitter);
        let statements = emitter.statements;
        function.blocks[block].statements.extend(statements);
        self.changed(Changed::Statements);
        result
    }

    fn data_of(&self, symbol: Symbol) -> Option<&Data> {
        self.facts.data[symbol].map(|index| &self.data[index as usize])
    }

    /// The size of the slot or variable that a constant address is based on, and the offset into it.
    pub fn object_around(&self, slots: &PrimaryMap<Slot, SlotInfo>, address: Operand) -> Option<(u64, i32)> {
        match address {
            Operand::Slot(slot, offset) => Some((slots[slot].size, offset)),
            // Another definition may take the place of a weak or common one.
            Operand::Symbol(symbol, offset)
                if matches!(self.symbols[symbol].linkage, Linkage::Internal | Linkage::External) =>
            {
                Some((self.data_of(symbol)?.size, offset))
            }
            _ => None,
        }
    }

    /// Whether the cell can be read even where the program would not have read it.
    pub fn is_always_readable(&self, function: &Function, access: &Access) -> bool {
        let Some((size, offset)) = self.object_around(&function.slots, access.base) else { return false };
        let start = access.index.as_int().and_then(|index| u64::try_from(index.checked_add(offset.into())?).ok());
        start.is_some_and(|start| start + u64::from(access.cell.size()) <= size)
    }

    /// The bytes from a constant address to the end of its object, if that is a short constant with no address in it.
    pub fn constant_bytes(&self, address: Operand) -> Option<Vec<u8>> {
        const MOST_BYTES: u64 = 4096;
        let Operand::Symbol(symbol, offset) = address else { return None };
        let data = self.data_of(symbol).filter(|_| self.facts.globals.read_only.contains(symbol))?;
        let start = u64::try_from(offset).ok().filter(|_| data.addresses.is_empty() && data.size <= MOST_BYTES)?;
        Some((start..data.size).map(|at| data.bytes.get(at as usize).copied().unwrap_or(0)).collect())
    }

    /// What a load into a name of type `ty` gives, if it reads a known place in a constant.
    pub fn constant_at(&self, access: &Access, ty: Type) -> Option<Operand> {
        let (Operand::Symbol(symbol, offset), Operand::Int(_, index)) = (access.base, access.index) else {
            return None;
        };
        let data = self.data_of(symbol).filter(|_| self.facts.globals.read_only.contains(symbol))?;
        let (start, size) = (u64::try_from(index.checked_add(offset.into())?).ok()?, u64::from(access.cell.size()));
        if start + size > data.size || access.cell == Cell::F80 || access.volatile {
            return None;
        }
        let next = data.addresses.get(data.addresses.partition_point(|address| address.offset + 8 <= start));
        if let Some(address) = next.filter(|address| address.offset < start + size) {
            let is_whole = address.offset == start && access.cell == Cell::I64;
            return Operand::Symbol(address.symbol, 0).displaced(address.addend).filter(|_| is_whole);
        }
        let byte = |at: u64| i64::from(data.bytes.get(at as usize).copied().unwrap_or(0));
        if let Cell::Vector(vector) = access.cell {
            let bytes = std::array::from_fn(|at| if (at as u64) < size { byte(start + at as u64) as u8 } else { 0 });
            return Some(Operand::Vector(vector, Bytes::of(bytes)));
        }
        let bits = (start..start + size).rev().fold(0, |bits, at| bits << 8 | byte(at));
        Some(Operand::from_bits(ty, access.cell.extend(bits)))
    }
}
