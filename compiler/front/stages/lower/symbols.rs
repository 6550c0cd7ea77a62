//! Which symbol stands for each global.
//!
//! Mostly it is one for one. But `asm` labels can give several declarations one link name, and these then share a
//! symbol. And one declaration can need two symbols: a body that serves only for inlining is not the function that the
//! link name stands for.

use rustc_hash::{FxHashMap, FxHashSet};

use super::ProgramBuilder;
use super::builder::is_aggregate;
use crate::front::language::attributes::Attribute;
use crate::front::language::library;
use crate::front::shared::context::Context;
use crate::front::trees::typed::{Global, GlobalDefinition, GlobalKind, StorageDuration};
use crate::machine::Features;
use crate::source::{Diagnostic, Span};
use crate::tac::{Effects, Linkage, Objection, Symbol, SymbolInfo, SymbolKind, Visibility};

#[derive(Default)]
pub(super) struct SymbolTable<'a> {
    /// The symbol of each global that has one yet, by the global's index.
    of_globals: Vec<Option<Symbol>>,
    by_link_name: FxHashMap<&'a str, Symbol>,
    /// The file's own copies of `always_inline` functions that it does not define for others, by the global's index.
    inline_copies: FxHashMap<u32, Symbol>,
    /// For each link name that some declaration in use has other than as its own name, the definition that has it.
    shared_names: FxHashMap<&'a str, Option<&'a Global<'a>>>,
    /// The globals from this index on are those of `runtime/support.c`.
    first_support: u32,
    /// The link names that stand for the C library's functions, which no `static` one may take.
    library_names: FxHashSet<&'a str>,
    /// How many symbols have each name that must be numbered to be unique.
    counts: FxHashMap<&'a str, u32>,
}

impl<'a> SymbolTable<'a> {
    pub fn new(globals: &[&'a Global<'a>], cx: &Context) -> SymbolTable<'a> {
        let is_renamed =
            |global: &&&Global| global.attributes.get().link_name.is_some() || global.kind == GlobalKind::Library;
        let renamed = globals.iter().filter(is_renamed).filter(|global| global.is_used() || global.is_defined_here());
        let mut shared_names: FxHashMap<_, _> = renamed.map(|global| (global.link_name(), None)).collect();
        let definitions = globals.iter().filter(|global| global.has_linkage() && global.is_defined_here());
        for &global in definitions {
            if let Some(first) = shared_names.get_mut(global.link_name()).and_then(|slot| slot.replace(global)) {
                let error = Diagnostic::error(
                    global.span.get(),
                    format!("the symbol '{}' is defined twice", global.link_name()),
                );
                cx.report(error.also(first.span.get(), "the first definition"));
            }
        }
        let (of_globals, first_support) = (vec![None; globals.len()], globals.len() as u32);
        SymbolTable { of_globals, shared_names, first_support, ..SymbolTable::default() }
    }

    pub fn global_count(&self) -> u32 {
        self.of_globals.len() as u32
    }

    pub fn add_support(&mut self, count: usize) {
        self.of_globals.resize(self.of_globals.len() + count, None);
    }

    fn is_of_library(&self, global: &Global) -> bool {
        global.kind == GlobalKind::Library
            || (global.kind == GlobalKind::External && global.index >= self.first_support)
    }
}

impl<'a> ProgramBuilder<'a> {
    /// The symbol of `global`, which is thereby taken into the program.
    pub(super) fn symbol(&mut self, global: &'a Global<'a>) -> Symbol {
        if let Some(symbol) = self.symbols.of_globals[global.index as usize] {
            return symbol;
        }
        let span = global.span.get();
        let symbol = match global.kind {
            GlobalKind::StaticLocal if global.attributes.get().link_name.is_none() => {
                self.numbered_symbol(global.name, span)
            }
            GlobalKind::String => self.numbered_symbol(".L.str", span),
            GlobalKind::Literal => self.numbered_symbol(".L.literal", span),
            _ => return self.linked_symbol(global),
        };
        self.symbols.of_globals[global.index as usize] = Some(symbol);
        self.describe_symbol(global, symbol, Linkage::Internal);
        symbol
    }

    /// The symbol of `global`, if that is in the program already.
    pub(super) fn known_symbol(&self, global: &Global) -> Option<Symbol> {
        self.symbols.of_globals[global.index as usize]
    }

    /// The symbol that a direct call of `function` goes to.
    pub(super) fn callee_symbol(&mut self, function: &'a Global<'a>) -> Symbol {
        if !function.has_private_copy() {
            return self.symbol(function);
        }
        if let Some(&copy) = self.symbols.inline_copies.get(&function.index) {
            return copy;
        }
        let copy = self.numbered_symbol(function.name, function.span.get());
        self.symbols.inline_copies.insert(function.index, copy);
        self.describe_symbol(function, copy, Linkage::Internal);
        copy
    }

    /// The function `name` of `runtime/support.c` or of libgcc, or a question to the optimizer.
    pub(super) fn routine(&mut self, name: &'a str) -> Option<Symbol> {
        if name.starts_with("__tacc_") {
            return self.support_function(name);
        }
        let known = self.symbols.by_link_name.get(name).copied();
        let symbol = known.unwrap_or_else(|| self.named_symbol(name, Span::default()));
        if name.starts_with("__builtin_") {
            self.program.symbols[symbol].effects = Effects::None;
        }
        Some(symbol)
    }

    fn linked_symbol(&mut self, global: &'a Global<'a>) -> Symbol {
        let (name, is_of_library) = (global.link_name(), self.symbols.is_of_library(global));
        // A declaration without a definition stands for the definition that has its link name.
        if let Some(&Some(definition)) = self.symbols.shared_names.get(name)
            && !std::ptr::eq(definition, global)
            && !is_of_library
        {
            let symbol = self.symbol(definition);
            self.symbols.of_globals[global.index as usize] = Some(symbol);
            return symbol;
        }
        if is_of_library && self.symbols.library_names.insert(name) {
            self.rename_static(name);
        }
        let linkage = self.linkage(global);
        let is_hidden_by_library = linkage == Linkage::Internal && self.symbols.library_names.contains(name);
        let known = self.symbols.by_link_name.get(name).copied().filter(|_| !is_hidden_by_library);
        let symbol = known.unwrap_or_else(|| match is_hidden_by_library {
            true => self.numbered_symbol(name, global.span.get()),
            false => self.named_symbol(name, global.span.get()),
        });
        self.symbols.of_globals[global.index as usize] = Some(symbol);
        if known.is_none() || global.is_defined_here() {
            self.describe_symbol(global, symbol, linkage);
        } else {
            self.add_reference(global, symbol, linkage);
        }
        symbol
    }

    /// Frees `name` for the C library's function, if a `static` one has it.
    fn rename_static(&mut self, name: &'a str) {
        let holder = self.symbols.by_link_name.get(name).copied();
        if let Some(symbol) = holder.filter(|&symbol| self.program.symbols[symbol].linkage == Linkage::Internal) {
            self.symbols.by_link_name.remove(name);
            self.program.symbols[symbol].name = self.numbered_name(name).into();
        }
    }

    fn linkage(&self, global: &Global) -> Linkage {
        let attributes = global.attributes.get();
        let may_be_common = (self.cx.options.common_symbols || attributes.has(Attribute::Common))
            && !attributes.has(Attribute::NoCommon)
            && !attributes.has(Attribute::Section)
            && global.duration == StorageDuration::Program;
        match (global.kind, global.definition.get()) {
            (GlobalKind::External, _) | (_, GlobalDefinition::None) if attributes.has(Attribute::Weak) => Linkage::Weak,
            (_, GlobalDefinition::None) => Linkage::External,
            (GlobalKind::External, GlobalDefinition::Tentative) if may_be_common => Linkage::Common,
            // glibc's inline `btowc` ends in a call of another declaration whose link name is `btowc`. Were the body
            // that symbol's, it would call itself.
            _ if global.is_inline_only() && !self.symbols.shared_names.contains_key(global.link_name()) => {
                Linkage::InlineOnly
            }
            (GlobalKind::External, _) => Linkage::External,
            _ => Linkage::Internal,
        }
    }

    fn describe_symbol(&mut self, global: &'a Global<'a>, symbol: Symbol, linkage: Linkage) {
        let (attributes, options) = (global.attributes.get(), self.cx.options);
        let (rare, no_builtin) = (attributes.rare(), self.forbids_builtin(global));
        let defined = global.is_defined_here() || linkage == Linkage::Internal;
        let has_body = defined || linkage == Linkage::InlineOnly;
        let is_exported = defined && linkage != Linkage::Internal;
        let kind = match global.duration {
            _ if global.ty.get().is_function() => SymbolKind::Function,
            StorageDuration::Thread => SymbolKind::ThreadLocal,
            StorageDuration::Program => SymbolKind::Object,
        };
        let thread_model = rare.thread_model.unwrap_or(options.thread_model);
        let is_error = attributes.has(Attribute::Error);
        let info = &mut self.program.symbols[symbol];
        *info = SymbolInfo {
            visibility: attributes.visibility.or(is_exported.then_some(options.visibility)).unwrap_or_default(),
            defined,
            retained: [Attribute::Used, Attribute::Retain, Attribute::NoIpa, Attribute::ExternallyVisible]
                .iter()
                .any(|&own| attributes.has(own)),
            linker_keeps: defined && attributes.has(Attribute::Retain),
            effects: effects(global),
            is_cold: attributes.has(Attribute::Cold),
            no_builtin,
            indirect: attributes.has(Attribute::Ifunc),
            thread_model: if kind == SymbolKind::ThreadLocal { thread_model } else { Default::default() },
            section: rare.section.filter(|_| defined).map(Into::into),
            objection: rare.objection.map(|message| Objection { is_error, message: message.into() }),
            ..SymbolInfo::new(
                info.name.clone(),
                kind,
                linkage,
                if has_body { global.span.get() } else { global.first_use.get() },
            )
        };
        self.queue.extend(has_body.then_some((global, symbol)));
    }

    /// Takes in another declaration of a symbol. Only what all its declarations promise can be relied on.
    fn add_reference(&mut self, global: &Global, symbol: Symbol, linkage: Linkage) {
        let no_builtin = self.forbids_builtin(global);
        let info = &mut self.program.symbols[symbol];
        if !info.defined {
            info.effects = info.effects.max(effects(global));
            info.no_builtin |= no_builtin;
            info.objection.take_if(|_| global.attributes.get().rare().objection.is_none());
            if info.linkage == Linkage::Weak && linkage != Linkage::Weak {
                info.linkage = Linkage::External;
            }
            if info.visibility == Visibility::Default {
                info.visibility = global.attributes.get().visibility.unwrap_or_default();
            }
        }
    }

    fn forbids_builtin(&self, global: &Global) -> bool {
        let is_library_function =
            global.kind == GlobalKind::External && global.ty.get().is_function() && !global.is_defined_here();
        is_library_function && !self.cx.options.allows_builtin(global.link_name())
    }

    fn named_symbol(&mut self, name: &'a str, span: Span) -> Symbol {
        let symbol =
            self.program.symbols.push(SymbolInfo::new(name.into(), SymbolKind::Function, Linkage::External, span));
        self.symbols.by_link_name.insert(name, symbol);
        symbol
    }

    /// A function of a library, which the source does not declare.
    pub(super) fn outside_function(&mut self, name: &'a str, span: Span) -> Symbol {
        let info = || SymbolInfo::new(name.into(), SymbolKind::Function, Linkage::External, span);
        *self.symbols.by_link_name.entry(name).or_insert_with(|| self.program.symbols.push(info()))
    }

    pub(super) fn numbered_symbol(&mut self, stem: &'a str, span: Span) -> Symbol {
        let name = self.numbered_name(stem).into();
        self.program.symbols.push(SymbolInfo::new(name, SymbolKind::Object, Linkage::Internal, span))
    }

    fn numbered_name(&mut self, stem: &'a str) -> String {
        let count = self.symbols.counts.entry(stem).or_default();
        let names = std::iter::repeat_with(|| {
            *count += 1;
            format!("{stem}.{count}")
        });
        // An `asm` label can look like a numbered name.
        { names }.find(|name| !self.symbols.shared_names.contains_key(&name[..])).unwrap_or_default()
    }
}

/// What a call of `global` may do, by its attributes. A struct goes in or out through memory, whatever they say.
fn effects(global: &Global) -> Effects {
    let attributes = global.attributes.get();
    let Some(signature) = global.ty.get().signature() else { return Effects::Any };
    let gives_scalar = signature.result.is_scalar() && !is_aggregate(signature.result, Features::BASELINE);
    if attributes.has(Attribute::ReturnsTwice)
        || (global.kind == GlobalKind::External && library::returns_twice(global.name))
    {
        Effects::ReturnsTwice
    } else if gives_scalar && attributes.has(Attribute::Const) && signature.parameters.iter().all(|ty| ty.size() <= 8) {
        Effects::None
    } else if gives_scalar && (attributes.has(Attribute::Pure) || attributes.has(Attribute::Const)) {
        Effects::ReadsMemory
    } else {
        Effects::Any
    }
}
