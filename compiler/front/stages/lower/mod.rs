//! Lowering: from the typed tree to three-address code.
//!
//! This file decides what goes into the program. It starts from what other files can see, and takes in each static
//! function, variable or literal when code that is already in mentions it. So the unused parts of headers cost nothing.
//!
//! | file | lowers |
//! |---|---|
//! | `symbols` | the symbol of each function and variable |
//! | `function`, `statement`, `variable` | a function's entry and exits, its control flow, and its declarations |
//! | `guards` | what is done on leaving a scope: cleanups, and freeing variable-length arrays |
//! | `expression`, `arithmetic`, `assign`, `condition` | values, and conditions as jumping code |
//! | `lvalue`, `bits`, `aliasing` | addresses, loads and stores; bit-fields; what an access may overlap |
//! | `convert` | conversions |
//! | `call`, `abi`, `classify`, `varargs`, `intrinsic` | calls by the System V rules; built-in functions |
//! | `vector`, `instruction` | GNU's vectors; the functions that are single instructions |
//! | `assembly`, `atomic` | `asm` statements; atomic objects and the built-in functions for them |
//! | `sanitize`, `memory_checks`, `lifetimes` | the checks of `-fsanitize=undefined` and `-fsanitize=address` |
//! | `debug`, `frame_states` | descriptions for a debugger |
//!
//! `builder` has the means that they all use.

mod abi;
mod aliasing;
mod arithmetic;
mod assembly;
mod assign;
mod atomic;
mod bits;
mod builder;
mod call;
mod classify;
mod condition;
mod convert;
mod debug;
mod expression;
mod frame_states;
mod function;
mod guards;
mod instruction;
mod intrinsic;
mod lifetimes;
mod lvalue;
mod memory_checks;
mod sanitize;
mod statement;
mod symbols;
mod varargs;
mod variable;
mod vector;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use crate::front::language::attributes::Attribute;
use crate::front::language::types::{Qualifiers, Type, Types};
use crate::front::shared::context::Context;
use crate::front::trees::typed::{Global, GlobalDefinition, GlobalKind, InitialImage, TranslationUnit};
use crate::source::Span;
use crate::tac::{self, Data, DataAddress, Hook, Linkage, Program, Symbol, Symbols};
use debug::DebugBuilder;
use symbols::SymbolTable;

/// Checks `runtime/support.c` and gives its globals, numbered from the argument on.
type CheckSupport<'a> = &'a dyn Fn(u32) -> Vec<&'a Global<'a>>;

/// Takes a function that is to be compiled, with the symbols so far. The program keeps an empty one in its place.
///
/// It gets none from a unit with assembly, since all of such a unit must become text, for which names must be final.
pub type Recipient<'r> = &'r mut dyn FnMut(tac::Function, &Symbols);

/// The program being built.
struct ProgramBuilder<'a> {
    cx: &'a Context<'a>,
    types: &'a Types<'a>,
    program: Program,
    symbols: SymbolTable<'a>,
    /// The globals whose definitions are still to be lowered, each with the symbol that it defines.
    queue: Vec<(&'a Global<'a>, Symbol)>,
    constants: FxHashMap<Vec<u8>, Symbol>,
    check_support: CheckSupport<'a>,
    /// The functions of `runtime/support.c`, once one has been needed.
    support: Vec<&'a Global<'a>>,
    debug: Option<DebugBuilder>,
    needs_assembler: bool,
}

pub fn lower<'a>(
    TranslationUnit { globals, assembly, needs_assembler }: &TranslationUnit<'a>,
    check_support: CheckSupport<'a>,
    recipient: Option<Recipient<'_>>,
    cx: &'a Context<'a>,
    types: &'a Types<'a>,
) -> Program {
    let mut unit = ProgramBuilder {
        cx,
        types,
        program: Program::default(),
        symbols: SymbolTable::new(globals, cx),
        queue: Vec::new(),
        constants: FxHashMap::default(),
        check_support,
        support: Vec::new(),
        debug: cx.options.debug_info.then(DebugBuilder::default),
        needs_assembler: *needs_assembler,
    };
    let mut order = SecondaryMap::new();
    for global in globals {
        if unit.is_root(global) {
            unit.symbol(global);
        }
    }
    let mut recipient = recipient.filter(|_| !needs_assembler);
    let mut next = 0;
    while let Some(&(global, symbol)) = unit.queue.get(next) {
        next += 1;
        order[symbol] = unit.define(global, symbol);
        let Program { functions, symbols, .. } = &mut unit.program;
        if let Some(recipient) = &mut recipient
            && let Some(function) = functions.last_mut().filter(|last| last.symbol == symbol)
            && symbols[symbol].linkage != Linkage::InlineOnly
            && cx.status().is_ok()
        {
            recipient(std::mem::replace(function, tac::Function::new(symbol, function.span)), symbols);
        }
    }
    unit.use_checked_library(globals);
    let ProgramBuilder { mut program, debug, .. } = unit;
    program.functions.sort_by_cached_key(|function| order[function.symbol]);
    program.data.sort_by_cached_key(|data| order[data.symbol]);
    program.assembly = assembly.iter().map(|&(text, span)| (text.into(), span)).collect();
    program.debug = debug.map(|debug| debug.program);
    program
}

impl<'a> ProgramBuilder<'a> {
    /// Whether `global` is defined in the program even if nothing in it mentions it.
    fn is_root(&self, global: &Global) -> bool {
        let attributes = global.attributes.get();
        let is_for_debugger = self.cx.options.debugs_unoptimized()
            && global.kind == GlobalKind::Internal
            && !global.ty.get().is_function();
        global.is_defined_here()
            && (global.kind == GlobalKind::External
                || attributes.is_used_unseen()
                || (is_for_debugger && !self.cx.sources.is_system(global.span.get())))
    }

    /// Read-only data that lowering itself needs.
    fn constant(&mut self, bytes: Vec<u8>, align: u32) -> Symbol {
        if let Some(&symbol) = self.constants.get(&bytes) {
            return symbol;
        }
        let symbol = self.numbered_symbol(".L.constant", Span::default());
        self.program.symbols[symbol].defined = true;
        self.constants.insert(bytes.clone(), symbol);
        let size = bytes.len() as u64;
        self.program.data.push(Data { symbol, size, align, read_only: true, bytes, addresses: Vec::new() });
        symbol
    }

    /// The function `name` of `runtime/support.c`, which is compiled into each program that needs it.
    fn support_function(&mut self, name: &str) -> Option<Symbol> {
        if self.support.is_empty() {
            self.support = (self.check_support)(self.symbols.global_count());
            self.symbols.add_support(self.support.len());
        }
        let function = self.support.iter().copied().find(|global| global.name == name)?;
        Some(self.symbol(function))
    }

    /// Lowers the definition of `global`. Gives its rank in the order of the source.
    fn define(&mut self, global: &'a Global<'a>, symbol: Symbol) -> u32 {
        match global.definition.get() {
            GlobalDefinition::Function(definition) => {
                let function = function::lower(self, global, definition, symbol);
                // In an inline-only body, the function's own name may well mean the other definition.
                if self.program.symbols[symbol].linkage == Linkage::InlineOnly && function.symbols().contains(&symbol) {
                    self.program.symbols[symbol].linkage = Linkage::External;
                } else {
                    self.program.functions.push(function);
                }
                let attributes = global.attributes.get();
                let hook = |kind, priority| attributes.has(kind).then_some(Hook { function: symbol, priority });
                self.program.constructors.extend(hook(Attribute::Constructor, attributes.rare().constructor_priority));
                self.program.destructors.extend(hook(Attribute::Destructor, attributes.rare().destructor_priority));
                return definition.order;
            }
            GlobalDefinition::Data(image) => self.define_data(global, image, symbol),
            GlobalDefinition::Tentative => self.define_data(global, &InitialImage::default(), symbol),
            GlobalDefinition::Alias(target) => {
                let target = self.symbol(target);
                self.program.aliases.push((symbol, target));
            }
            GlobalDefinition::None | GlobalDefinition::Pending => {}
        }
        global.index
    }

    fn define_data(&mut self, global: &'a Global<'a>, image: &InitialImage<'a>, symbol: Symbol) {
        let ty = global.ty.get();
        let addresses = image.addresses.iter();
        let addresses = addresses.map(|&(offset, address)| DataAddress {
            offset,
            symbol: self.symbol(address.target),
            addend: address.addend,
        });
        let (addresses, is_string) = (addresses.collect(), global.kind == GlobalKind::String);
        self.program.data.push(Data {
            symbol,
            size: ty.size().max(image.extent),
            align: if is_string { ty.alignment() } else { variable_alignment(ty, global.alignment()) },
            read_only: is_string || (ty.is_const() && !ty.has_qualified_part(Qualifiers::VOLATILE)),
            bytes: image.bytes.to_vec(),
            addresses,
        });
        if let (Some(debug), GlobalKind::External | GlobalKind::Internal) = (&mut self.debug, global.kind) {
            let variable =
                debug.variable(global.name, ty, tac::debug::VariablePlace::Symbol(symbol), global.span.get(), self.cx);
            debug.program.globals.push(variable);
        }
    }
}

/// The ABI aligns an array of 16 bytes or more to 16, and other compilers' code counts on it.
fn variable_alignment(ty: Type, declared: u32) -> u32 {
    if ty.is_array() && ty.size() >= 16 { declared.max(16) } else { declared }
}
