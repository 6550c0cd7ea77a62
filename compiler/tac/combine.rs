//! Joins translation units into one [`Program`], resolving their symbols as the linker would.
//!
//! Where the outcome could depend on more than the units themselves, a unit is not taken, and is left to the linker.

use cranelift_entity::{EntitySet, PrimaryMap, SecondaryMap};
use rustc_hash::{FxHashMap, FxHashSet};

use super::{Data, Function, Linkage, Op, Operand, Program, Symbol, SymbolInfo, Text, ThreadModel, Visibility};

#[derive(Default)]
pub struct Combination {
    program: Program,
    /// The symbols that are not static.
    by_name: FxHashMap<Text, Symbol>,
    /// Each object's index in the program's data.
    data: SecondaryMap<Symbol, Option<usize>>,
}

impl Combination {
    /// Whether a unit can be part of one at all. Assembly may mention any symbol by name; a weak definition gives way
    /// to one from an archive; and constructors and sections of the source's choice keep the order of their files.
    pub fn may_hold(unit: &Program) -> bool {
        let is_plain = |info: &SymbolInfo| info.section.is_none() && !(info.defined && info.linkage == Linkage::Weak);
        unit.symbols.values().all(is_plain)
            && (unit.constructors.is_empty() && unit.destructors.is_empty())
            && !unit.functions.iter().any(Function::is_fragment)
            && !unit.needs_assembler()
    }

    /// Whether the unit agrees with those before it on what each symbol is, and defines none of theirs again.
    pub fn agrees_with(&self, unit: &Program) -> bool {
        let is_strong = |info: &SymbolInfo| info.defined && info.linkage != Linkage::Common;
        let agrees = |info: &SymbolInfo| {
            let known = self.by_name.get(&info.name).map(|&symbol| &self.program.symbols[symbol]);
            known.is_none_or(|known| known.kind == info.kind && !(is_strong(known) && is_strong(info)))
        };
        self.program.debug.is_none()
            && unit.symbols.values().filter(|info| info.linkage != Linkage::Internal).all(agrees)
    }

    pub fn add(&mut self, mut unit: Program) {
        separate_inline_bodies(&mut unit);
        let is_common: EntitySet<Symbol> =
            collect(unit.symbols.iter().filter(|(_, own)| own.linkage == Linkage::Common).map(|(symbol, _)| symbol));
        let renamed: PrimaryMap<Symbol, Symbol> =
            unit.symbols.into_iter().map(|(_, info)| self.resolve(info)).collect();
        for mut function in unit.functions {
            function.symbol = renamed[function.symbol];
            function.entry.cleanups.iter_mut().for_each(|own| own.personality = renamed[own.personality]);
            function
                .blocks
                .values_mut()
                .for_each(|body| body.for_each_operand_mut(|own| rename(own, |old| renamed[old])));
            self.program.functions.push(function);
        }
        for mut data in unit.data {
            let is_common = is_common.contains(data.symbol);
            data.symbol = renamed[data.symbol];
            data.addresses.iter_mut().for_each(|address| address.symbol = renamed[address.symbol]);
            self.define(data, is_common);
        }
        self.program.aliases.extend(unit.aliases.iter().map(|&(alias, target)| (renamed[alias], renamed[target])));
        self.program.debug = unit.debug;
    }

    fn resolve(&mut self, info: SymbolInfo) -> Symbol {
        let symbols = &mut self.program.symbols;
        if info.linkage == Linkage::Internal {
            return symbols.push(info);
        }
        let symbol = *self.by_name.entry(info.name.clone()).or_insert_with(|| symbols.push(info.clone()));
        let rank = |own: &SymbolInfo| (own.defined, own.linkage == Linkage::External);
        let known = symbols[symbol].clone();
        let (stronger, weaker) = if rank(&info) > rank(&known) { (info, known) } else { (known, info) };
        // Only what all the declarations promise can be relied on.
        symbols[symbol] = SymbolInfo {
            visibility: [Visibility::Hidden, Visibility::Protected]
                .into_iter()
                .find(|&own| own == stronger.visibility || own == weaker.visibility)
                .unwrap_or_default(),
            retained: stronger.retained || weaker.retained,
            effects: stronger.effects.max(weaker.effects),
            is_cold: stronger.is_cold || weaker.is_cold,
            no_builtin: stronger.no_builtin || weaker.no_builtin,
            thread_model: if stronger.thread_model == weaker.thread_model {
                weaker.thread_model
            } else {
                ThreadModel::default()
            },
            objection: weaker.objection.and(stronger.objection),
            ..stronger
        };
        symbol
    }

    /// Of several definitions, all but one are common. The true one counts, or else the largest.
    fn define(&mut self, data: Data, is_common: bool) {
        let Some(at) = self.data[data.symbol] else {
            self.data[data.symbol] = Some(self.program.data.len());
            return self.program.data.push(data);
        };
        let known = &mut self.program.data[at];
        let (size, align) = (known.size.max(data.size), known.align.max(data.align));
        if !is_common {
            *known = data;
        }
        (known.size, known.align) = (size, align);
    }

    /// Gives a number to each static symbol whose name another has too.
    pub fn finish(mut self) -> Program {
        let mut taken: FxHashSet<Text> = self.by_name.into_keys().collect();
        for (symbol, info) in self.program.symbols.iter_mut().filter(|(_, info)| info.linkage == Linkage::Internal) {
            while !taken.insert(info.name.clone()) {
                info.name = format!("{}.{}", info.name, symbol.as_u32()).into();
            }
        }
        self.program
    }
}

fn collect(symbols: impl Iterator<Item = Symbol>) -> EntitySet<Symbol> {
    let mut set = EntitySet::new();
    set.extend(symbols);
    set
}

fn rename(operand: &mut Operand, renamed: impl Fn(Symbol) -> Symbol) {
    if let Operand::Symbol(symbol, _) = operand {
        *symbol = renamed(*symbol);
    }
}

/// An inline definition serves the calls of its own unit only, so it becomes a static function. Its address, and a call
/// in its own body, still stand for the external definition.
fn separate_inline_bodies(unit: &mut Program) {
    let mut bodies = SecondaryMap::<Symbol, Option<Symbol>>::new();
    for function in &mut unit.functions {
        let info = &mut unit.symbols[function.symbol];
        if info.linkage == Linkage::InlineOnly {
            let body = SymbolInfo {
                linkage: Linkage::Internal,
                visibility: Visibility::Default,
                defined: true,
                ..info.clone()
            };
            info.linkage = Linkage::External;
            let body = unit.symbols.push(body);
            bodies[std::mem::replace(&mut function.symbol, body)] = Some(body);
        }
    }
    for function in &mut unit.functions {
        for statement in function.blocks.values_mut().flat_map(|body| &mut body.statements) {
            if let Op::Call(call) = &mut statement.op {
                rename(&mut call.callee, |old| bodies[old].filter(|&body| body != function.symbol).unwrap_or(old));
            }
        }
    }
}

impl Program {
    /// Makes static each definition that `is_private`, so that the optimizer may count on seeing all its uses.
    pub fn internalize(&mut self, is_private: impl Fn(&SymbolInfo) -> bool) {
        let aliased = collect(self.aliases.iter().flat_map(|&(alias, target)| [alias, target]));
        for (symbol, info) in &mut self.symbols {
            let is_visible = matches!(info.linkage, Linkage::External | Linkage::Common);
            if is_visible && info.defined && !info.retained && !aliased.contains(symbol) && is_private(info) {
                (info.linkage, info.visibility) = (Linkage::Internal, Visibility::Default);
            }
        }
    }
}
