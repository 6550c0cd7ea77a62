//! Drops the static functions and objects that nothing uses any more.

use cranelift_entity::EntitySet;

use crate::analysis::calls::CallGraph;
use crate::opt::context::{Facts, Notes};
use crate::tac::Program;
use crate::tac::debug::VariablePlace;

pub fn run(program: &mut Program, facts: &mut Facts, notes: &mut Notes) {
    let mut used = EntitySet::new();
    used.extend(CallGraph::of(program).bottom_up());
    for function in program.functions.iter().filter(|function| !used.contains(function.symbol)) {
        notes.note(function.symbol, function.span, || {
            "the function is dropped: it is static, and nothing uses it".to_owned()
        });
    }
    program.functions.retain(|function| used.contains(function.symbol));
    program.data.retain(|data| used.contains(data.symbol));
    program.symbols.iter_mut().filter(|&(symbol, _)| !used.contains(symbol)).for_each(|(_, info)| info.defined = false);
    if let Some(debug) = &mut program.debug {
        debug
            .globals
            .retain(|variable| !matches!(variable.place, VariablePlace::Symbol(symbol) if !used.contains(symbol)));
    }
    facts.find_data(program);
}
