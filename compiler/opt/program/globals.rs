//! What the whole program shows about its static objects: that no pointer to one is ever kept or passed, so that only
//! code which names it can touch it; and that one is never written, so that it is a constant.
//!
//! The pass changes no code. Later passes use what it found.

use cranelift_entity::EntitySet;

use crate::analysis::{FlowGraph, MemoryObject, Pointers};
use crate::opt::context::{Facts, Notes};
use crate::tac::{Function, Linkage, Program, Symbol, Symbols};
use crate::work::parallel_map;

pub fn run(program: &mut Program, facts: &mut Facts, _: &mut Notes) {
    let (mut escaped, mut written) = (EntitySet::<Symbol>::new(), EntitySet::<Symbol>::new());
    escaped.extend(program.data.iter().flat_map(|data| &data.addresses).map(|address| address.symbol));
    let survey = |function: &Function| survey(function, &program.symbols);
    for found in parallel_map(&program.functions, |function| function.statement_count(), survey) {
        escaped.extend(found.escaped);
        written.extend(found.written);
    }
    for data in &program.data {
        let (symbol, info) = (data.symbol, &program.symbols[data.symbol]);
        if info.linkage == Linkage::Internal
            && !info.retained
            && !escaped.contains(symbol)
            && !facts.globals.aliased.contains(symbol)
        {
            facts.globals.unescaped.insert(symbol);
            if !written.contains(symbol) {
                facts.globals.read_only.insert(symbol);
            }
        }
    }
}

struct GlobalUses {
    escaped: Vec<Symbol>,
    written: Vec<Symbol>,
}

fn survey(function: &Function, symbols: &Symbols) -> GlobalUses {
    let pointers = Pointers::of(function, &FlowGraph::of(function), symbols);
    let global = |object| if let MemoryObject::Global(symbol) = object { Some(symbol) } else { None };
    let mut written = Vec::new();
    for statement in function.statements() {
        statement.op.for_each_memory_effect(symbols, |effect| {
            // What is read as volatile may be changed from outside.
            if let Some(region) = effect.place().filter(|region| effect.may_write() || region.volatile) {
                written.extend(pointers.object(region.base, region.index).and_then(global));
            }
        });
    }
    GlobalUses { escaped: pointers.escaped().filter_map(global).collect(), written }
}
