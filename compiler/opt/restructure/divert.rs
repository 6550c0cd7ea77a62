//! For the passes that keep a loop but lead control round it, to a call. They add symbols, so they work on the program.

use std::cell::RefCell;

use cranelift_entity::EntityRef;
use rustc_hash::{FxHashMap, FxHashSet};

use super::lower::{self, Replacement, Replacements};
use super::workshop::Workshop;
use crate::analysis::{Cache, LoopId};
use crate::opt::context::{Context, Facts, Notes};
use crate::opt::nest::Nest;
use crate::opt::{edit, ssa};
use crate::source::Span;
use crate::tac::{Form, Function, Linkage, Name, Program, Symbol, SymbolInfo, SymbolKind, Symbols, Text};
use crate::work::parallel_map;

/// Symbols that code may mention already, and that are declared only if some does.
pub struct ReservedSymbols {
    first: usize,
    infos: Vec<SymbolInfo>,
}

impl ReservedSymbols {
    pub fn after(symbols: &Symbols) -> ReservedSymbols {
        ReservedSymbols { first: symbols.len(), infos: Vec::new() }
    }

    pub fn add(&mut self, info: SymbolInfo) -> Symbol {
        self.infos.push(info);
        Symbol::new(self.first + self.infos.len() - 1)
    }

    pub fn declare(self, symbols: &mut Symbols) {
        self.infos.into_iter().for_each(|info| _ = symbols.push(info));
    }
}

/// Makes symbols of the program's own, each called `stem.N` for the least number that is free.
pub struct PrivateNames {
    taken: FxHashSet<Text>,
    last_numbers: FxHashMap<String, u32>,
}

impl PrivateNames {
    pub fn among(symbols: &Symbols) -> PrivateNames {
        let numbered = symbols.values().map(|info| &info.name).filter(|name| name.contains('.'));
        PrivateNames { taken: numbered.cloned().collect(), last_numbers: FxHashMap::default() }
    }

    pub fn symbol(&mut self, stem: &str, kind: SymbolKind, span: Span) -> SymbolInfo {
        let number = self.last_numbers.entry(stem.to_owned()).or_default();
        loop {
            *number += 1;
            let name = Text::from(format!("{stem}.{number}"));
            if !self.taken.contains(&name) {
                return SymbolInfo { defined: true, ..SymbolInfo::new(name, kind, Linkage::Internal, span) };
            }
        }
    }
}

/// What becomes of a loop.
pub enum Decision {
    /// Later passes may do as they like with it.
    Open,
    /// They are to leave it, since nothing can be gained.
    Settled,
    /// They are to leave it and the loops inside it, since its work is mostly done elsewhere.
    Diverted(Replacement),
}

impl From<Option<Replacement>> for Decision {
    fn from(replacement: Option<Replacement>) -> Decision {
        replacement.map_or(Decision::Open, Decision::Diverted)
    }
}

/// The φs of a function's settled loops.
pub struct Settled {
    function: Symbol,
    phis: Vec<Name>,
}

impl Facts {
    /// Whether there are any.
    pub(super) fn settle(&mut self, all: impl IntoIterator<Item = Settled>) -> bool {
        let count = self.settled.len();
        all.into_iter().for_each(|own| self.settled.extend(own.phis.into_iter().map(|name| (own.function, name))));
        self.settled.len() > count
    }
}

pub fn in_functions_with_loops<T: Send>(
    program: &mut Program,
    facts: &Facts,
    notes: &mut Notes,
    work: &(dyn Fn(&mut Function, &Context<'_>) -> T + Sync),
) -> Vec<T> {
    let Program { functions, symbols, data, .. } = program;
    let may_loop = |function: &&mut Function| {
        let mut jumps_back = false;
        function
            .blocks
            .iter()
            .for_each(|(block, body)| body.terminator.for_each_target(|target| jumps_back |= target <= block));
        jumps_back && function.form == Form::Ssa && !facts.favours_size(symbols, function.symbol)
    };
    let is_recorded = notes.0.is_some();
    let job = |function: &mut Function| {
        let context =
            Context { symbols, data, facts, cache: &Cache::default(), reasons: is_recorded.then(RefCell::default) };
        (work(function, &context), function.symbol, context.reasons.map(RefCell::into_inner))
    };
    let results = parallel_map(functions.iter_mut().filter(may_loop), |function| function.statement_count(), job);
    let keep_reasons = |(result, symbol, reasons)| {
        if let (Some(all), Some(reasons)) = (&mut notes.0, reasons) {
            all[symbol] = reasons;
        }
        result
    };
    results.into_iter().map(keep_reasons).collect()
}

/// Decides on each loop, the outer ones first.
pub fn divert(
    function: &mut Function,
    context: &Context<'_>,
    decide: &mut dyn FnMut(&Workshop<'_>, LoopId) -> Decision,
) -> Settled {
    let mut settled = Settled { function: function.symbol, phis: Vec::new() };
    let Some(nest) = Nest::if_any_loop(function, context) else { return settled };
    let shop = Workshop::new(function, &nest, context);
    let mut replacements = Replacements::default();
    for (id, found) in nest.loops.iter().rev().filter(|&(id, _)| !shop.is_settled(id)) {
        let mut is_settled = replacements.cover(&nest, id);
        if !is_settled {
            replacements.add(shop.attempt(|| {
                let decision = decide(&shop, id);
                is_settled = !matches!(decision, Decision::Open);
                if let Decision::Diverted(replacement) = decision { Some(replacement) } else { None }
            }));
        }
        settled.phis.extend(function.blocks[found.header].phis().filter(|_| is_settled).map(|(name, _)| name));
    }
    let additions = shop.finish();
    if replacements.is_empty() {
        nest.finish(function, context);
    } else {
        lower::replace(function, &nest, additions, replacements);
        edit::tidy(function, context.cache);
        ssa::repair(function, context.cache);
    }
    settled
}
