//! What a pass may know of the program round the function that it works on, and where it gives its reasons.

use std::cell::RefCell;

use cranelift_entity::SecondaryMap;

use crate::analysis::FlowGraph;
use crate::analysis::alias::{Aliases, Globals};
use crate::source::Span;
use crate::tac::print::Printer;
use crate::tac::{Access, Cell, Data, Function, Linkage, Operand, Output, Program, Symbol, Symbols, Type, Visibility};

/// Why a pass did something, in plain words. Blocks go by their names from before the pass.
#[derive(Clone, Debug)]
pub struct Reason {
    pub text: String,
    pub span: Span,
}

/// What is known of the program's symbols and data.
pub struct Facts {
    pub globals: Globals,
    /// For an object whose contents never change, its index in the program's data.
    constants: SecondaryMap<Symbol, Option<u32>>,
    output: Output,
}

impl Facts {
    pub fn of(program: &Program, output: Output) -> Facts {
        let mut facts = Facts { globals: Globals::default(), constants: SecondaryMap::new(), output };
        facts.globals.aliased.extend(program.aliases.iter().flat_map(|&(alias, target)| [alias, target]));
        for (index, data) in program.data.iter().enumerate() {
            if data.read_only && facts.is_final(&program.symbols, data.symbol) {
                facts.note_constant(data.symbol, index);
            }
        }
        facts
    }

    pub fn note_constant(&mut self, symbol: Symbol, index: usize) {
        self.constants[symbol] = Some(index as u32);
        self.globals.read_only.insert(symbol);
    }

    /// Whether the definition here is the one that the running program will use.
    pub fn is_final(&self, symbols: &Symbols, symbol: Symbol) -> bool {
        match symbols[symbol].linkage {
            Linkage::Internal | Linkage::InlineOnly => true,
            Linkage::External => self.output == Output::Executable || symbols[symbol].visibility != Visibility::Default,
            Linkage::Weak => false,
        }
    }
}

pub struct Context<'a> {
    pub symbols: &'a Symbols,
    pub data: &'a [Data],
    pub facts: &'a Facts,
    /// None unless the passes are being recorded.
    pub reasons: Option<RefCell<Vec<Reason>>>,
}

impl Context<'_> {
    /// `text` is called only when the reasons are wanted.
    pub fn note(&self, function: &Function, span: Span, text: impl FnOnce(&Printer<'_>) -> String) {
        if let Some(reasons) = &self.reasons {
            reasons.borrow_mut().push(Reason { text: text(&Printer::new(function, self.symbols)), span });
        }
    }

    pub fn aliases(&self, function: &Function, graph: &FlowGraph) -> Aliases<'_> {
        Aliases::of(function, graph, self.symbols, &self.facts.globals)
    }

    /// What a load into a name of type `ty` gives, if it reads a known place in a constant.
    pub fn constant_at(&self, access: &Access, ty: Type) -> Option<Operand> {
        let ((Operand::Symbol(symbol, offset), Operand::Int(_, index)), false) =
            ((access.base, access.index), access.volatile)
        else {
            return None;
        };
        let data = &self.data[self.facts.constants[symbol]? as usize];
        let (start, size) = (u64::try_from(index.checked_add(offset.into())?).ok()?, u64::from(access.cell.size()));
        if start + size > data.size || access.cell == Cell::F80 {
            return None;
        }
        let next = data.addresses.get(data.addresses.partition_point(|address| address.offset + 8 <= start));
        if let Some(address) = next.filter(|address| address.offset < start + size) {
            let is_whole = address.offset == start && access.cell == Cell::I64;
            return Operand::Symbol(address.symbol, 0).displaced(address.addend).filter(|_| is_whole);
        }
        let byte = |at: u64| i64::from(data.bytes.get(at as usize).copied().unwrap_or(0));
        Some(Operand::from_bits(
            ty,
            access.cell.extend((start..start + size).rev().fold(0, |bits, at| bits << 8 | byte(at))),
        ))
    }
}
