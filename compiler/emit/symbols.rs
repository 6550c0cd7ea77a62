//! The object's symbol table: what the unit defines, and then what it needs from elsewhere.

use cranelift_entity::{EntitySet, SecondaryMap};
use object::elf;
use rustc_hash::FxHashMap;

use super::CompiledUnit;
use crate::link::object::{self as model, Object, SymbolDefinition, SymbolId};
use crate::tac::{Linkage, Symbol, SymbolInfo, SymbolKind, Visibility};
use crate::x86::code::RelocationKind;

/// The dynamic linker's function that finds a thread-local.
const TLS_GET_ADDR: &str = "__tls_get_addr";

/// The object's symbol for each of the program's that it has.
pub struct SymbolIds {
    ids: SecondaryMap<Symbol, Option<SymbolId>>,
    defined: EntitySet<Symbol>,
    tls_get_addr: Option<SymbolId>,
}

impl SymbolIds {
    pub fn declare<'a>(unit: CompiledUnit<'a>, object: &mut Object<'a>) -> SymbolIds {
        let program = unit.program;
        let relocations = || unit.code.iter().flat_map(|code| &code.relocations);
        let (mut defined, mut used) = (EntitySet::new(), EntitySet::new());
        defined.extend(unit.code.iter().map(|code| code.symbol));
        defined.extend(program.data.iter().map(|data| data.symbol));
        defined.extend(program.aliases.iter().map(|&(alias, _)| alias));
        used.extend(relocations().map(|relocation| relocation.symbol));
        used.extend(program.data.iter().flat_map(|data| &data.addresses).map(|address| address.symbol));
        used.extend(unit.hooks().map(|(_, function)| function));

        let mut ids = SecondaryMap::with_capacity(program.symbols.len());
        for symbol in defined.iter().chain(used.iter().filter(|&symbol| !defined.contains(symbol))) {
            ids[symbol] = Some(object.symbols.push(table_entry(&program.symbols[symbol], defined.contains(symbol))));
        }
        let tls_get_addr =
            relocations().any(|relocation| relocation.kind == RelocationKind::ThreadDynamic).then(|| {
                let known = object.symbols.iter().find(|(_, symbol)| symbol.name == TLS_GET_ADDR).map(|(id, _)| id);
                known.unwrap_or_else(|| object.symbols.push(model::Symbol::undefined(TLS_GET_ADDR)))
            });
        let ids = SymbolIds { ids, defined, tls_get_addr };
        ids.define_without_atoms(unit, object);
        ids
    }

    /// Aliases and common symbols.
    fn define_without_atoms(&self, CompiledUnit { program, .. }: CompiledUnit, object: &mut Object) {
        let targets: FxHashMap<Symbol, Symbol> = program.aliases.iter().copied().collect();
        for &(alias, target) in &program.aliases {
            let chain = std::iter::successors(Some(target), |symbol| targets.get(symbol).copied());
            let end = chain.take(targets.len()).last().unwrap_or(target);
            object.symbols[self.of(alias)].definition = SymbolDefinition::Alias(self.of(end));
        }
        for data in program.data.iter().filter(|data| program.symbols[data.symbol].linkage == Linkage::Common) {
            object.symbols[self.of(data.symbol)].definition =
                SymbolDefinition::Common { size: data.size, align: data.align };
        }
    }

    pub fn of(&self, symbol: Symbol) -> SymbolId {
        self.ids[symbol].expect("the unit defines or uses the symbol")
    }

    pub fn if_defined(&self, symbol: Symbol) -> Option<SymbolId> {
        self.defined.contains(symbol).then(|| self.of(symbol))
    }

    pub fn tls_get_addr(&self) -> SymbolId {
        self.tls_get_addr.expect("some code calls it")
    }
}

fn table_entry(info: &SymbolInfo, is_defined: bool) -> model::Symbol<'_> {
    let kind = match info.kind {
        SymbolKind::ThreadLocal => elf::STT_TLS,
        _ if !is_defined => elf::STT_NOTYPE,
        SymbolKind::Function if info.indirect => elf::STT_GNU_IFUNC,
        SymbolKind::Function => elf::STT_FUNC,
        SymbolKind::Object => elf::STT_OBJECT,
    };
    let binding = match info.linkage {
        Linkage::Internal if is_defined => elf::STB_LOCAL,
        Linkage::Weak => elf::STB_WEAK,
        _ => elf::STB_GLOBAL,
    };
    let visibility = match info.visibility {
        Visibility::Default => elf::STV_DEFAULT,
        Visibility::Protected => elf::STV_PROTECTED,
        Visibility::Hidden => elf::STV_HIDDEN,
    };
    let definition = if is_defined { SymbolDefinition::Atom } else { SymbolDefinition::Elsewhere };
    model::Symbol { name: &info.name, kind, binding, visibility, definition }
}
