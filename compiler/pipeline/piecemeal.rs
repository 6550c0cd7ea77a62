//! The short way to an object, for when no pass stands between lowering and the back end. Each function goes to the
//! back end as soon as it is lowered, on another thread if one is free, and its statements are freed at once.
//!
//! A function takes along what is known of the symbols that it mentions. Lowering may learn more of one later, as when
//! a declaration with the same link name is first used. What the function's own declarations say is enough.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::{Compiled, Settings, Source, objections, write};
use crate::emit::CompiledUnit;
use crate::front::{self, Outcome};
use crate::opt::{self, Hardening};
use crate::source::{Diagnostic, Sources};
use crate::tac::{Function, Program, Symbol, SymbolInfo, Symbols};
use crate::work::parallel_map_as_made;
use crate::x86::code::MachineCode;
use crate::x86::{self, DescriptorReach};

struct Lowered {
    function: Function,
    mentioned: Vec<(Symbol, SymbolInfo)>,
}

struct Generated {
    /// Without its blocks. The rest is for a debugger.
    function: Function,
    code: MachineCode,
    objections: Vec<Diagnostic>,
}

/// Whether the back end gets each function just as it is lowered, and needs to know nothing of the others.
pub(super) fn is_possible(settings: &Settings) -> bool {
    settings.plan.steps.is_empty()
        && settings.back_end().reach == DescriptorReach::Block
        && settings.hardening == Hardening::default()
        && settings.assembler.options.is_empty()
        && !(settings.front.optimize || settings.front.reports_places || settings.carries_code)
}

pub(super) fn compile(source: Source, sources: &Sources, settings: &Settings) -> Outcome<Compiled> {
    let lower = |hand_over: &mut dyn FnMut(Lowered, usize)| {
        let mut recipient = |function: Function, symbols: &Symbols| {
            let size = function.statement_count();
            hand_over(Lowered { mentioned: mentioned(&function, symbols), function }, size);
        };
        front::compile_piecemeal(source.file, sources, &settings.front, Some(&mut recipient))
    };
    let new_job = || {
        let mut symbols = Symbols::new();
        move |lowered| generate(lowered, &mut symbols, settings)
    };
    let (program, generated) = parallel_map_as_made(lower, new_job);
    let name = source.file.name();
    program.then(|program| match generated.is_empty() {
        true => super::compile_program(program, name, sources, settings),
        false => gather(program, generated, name, sources, settings),
    })
}

fn mentioned(function: &Function, symbols: &Symbols) -> Vec<(Symbol, SymbolInfo)> {
    let mut mentioned = function.symbols();
    mentioned.push(function.symbol);
    mentioned.sort_unstable();
    mentioned.dedup();
    mentioned.into_iter().map(|symbol| (symbol, symbols[symbol].clone())).collect()
}

/// `symbols` is the thread's own table. Only the entries that the function mentions are made right.
fn generate(Lowered { mut function, mentioned }: Lowered, symbols: &mut Symbols, settings: &Settings) -> Generated {
    for (symbol, info) in mentioned {
        symbols.extend((symbols.len()..=symbol.index()).map(|_| info.clone()));
        symbols[symbol] = info;
    }
    if settings.verify {
        opt::check(&function, symbols, "input");
    }
    let code = x86::compile_alone(&function, symbols, &settings.back_end());
    let objections = objections(&function, symbols, settings);
    function.blocks = Default::default();
    Generated { function, code, objections }
}

/// Puts the functions back into the program, and makes its object.
fn gather(
    mut program: Program,
    mut generated: Vec<Generated>,
    name: &str,
    sources: &Sources,
    settings: &Settings,
) -> Outcome<Compiled> {
    let mut rank = SecondaryMap::new();
    program.functions.iter().enumerate().for_each(|(at, function)| rank[function.symbol] = at);
    generated.sort_by_cached_key(|each| rank[each.function.symbol]);
    let (functions, code, objections): (_, Vec<_>, Vec<_>) =
        generated.into_iter().map(|each| (each.function, each.code, each.objections)).collect();
    program.functions = functions;
    Outcome::checked((), objections.into_iter().flatten().collect())
        .then(|()| {
            write(
                CompiledUnit {
                    name,
                    program: &program,
                    code: &code,
                    sources,
                    options: &settings.emit,
                    place_table: None,
                },
                "object",
                |object| object.elf_file(),
            )
        })
        .map(|object| Compiled { name: name.to_owned(), object, symbols: program.symbols, is_fragment: false })
}
