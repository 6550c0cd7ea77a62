//! The call graph: who mentions whom.

use cranelift_entity::{EntitySet, SecondaryMap};

use crate::analysis::Lists;
use crate::tac::{Function, Linkage, Program, Symbol};
use crate::work::parallel_map;

pub struct CallGraph {
    /// The symbols that each function or object mentions, once for each mention.
    mentions: Lists<Symbol, Symbol>,
    /// Each defined function's index in the program.
    pub positions: SecondaryMap<Symbol, Option<usize>>,
    /// The symbols that something outside the program, or its start-up, can use.
    roots: Vec<Symbol>,
}

impl CallGraph {
    pub fn of(program: &Program) -> CallGraph {
        let mut positions = SecondaryMap::new();
        program.functions.iter().enumerate().for_each(|(at, function)| positions[function.symbol] = Some(at));
        let mut pairs = program.aliases.clone();
        // Reading a statement is about a twentieth of the work of compiling it.
        let size = |function: &&Function| function.statement_count() / 20;
        for (function, mentioned) in
            program.functions.iter().zip(parallel_map(&program.functions, size, Function::symbols))
        {
            pairs.extend(mentioned.into_iter().map(|symbol| (function.symbol, symbol)));
        }
        pairs.extend(
            program.data.iter().flat_map(|data| data.addresses.iter().map(|address| (data.symbol, address.symbol))),
        );
        let visible = program.symbols.iter().filter(|(_, info)| {
            info.retained || matches!(info.linkage, Linkage::External | Linkage::Weak | Linkage::Common)
        });
        let hooks = program.constructors.iter().chain(&program.destructors).map(|hook| hook.function);
        let fragments =
            program.functions.iter().filter(|function| function.is_fragment()).map(|function| function.symbol);
        let aliases = program.aliases.iter().map(|&(alias, _)| alias);
        let roots = visible.map(|(symbol, _)| symbol).chain(hooks).chain(fragments).chain(aliases).collect();
        CallGraph { mentions: Lists::new(program.symbols.len(), &pairs), positions, roots }
    }

    /// The symbols in use, each after those that it mentions unless they are in a cycle.
    pub fn bottom_up(&self) -> Vec<Symbol> {
        let mut is_seen = SecondaryMap::<Symbol, bool>::new();
        let mut order = Vec::new();
        let mut stack = vec![(None, self.roots.iter())];
        while let Some((symbol, rest)) = stack.last_mut() {
            match rest.find(|&&next| !std::mem::replace(&mut is_seen[next], true)) {
                Some(&next) => stack.push((Some(next), self.mentions[next].iter())),
                None => {
                    order.extend(*symbol);
                    stack.pop();
                }
            }
        }
        order
    }

    /// The given symbols, and all that mention one of them, directly or not.
    pub fn with_users(&self, symbols: impl Iterator<Item = Symbol>) -> EntitySet<Symbol> {
        let all = (0..self.mentions.key_count() as u32).map(Symbol::from_u32);
        let reversed = all.flat_map(|user| self.mentions[user].iter().map(move |&used| (used, user)));
        let users = Lists::new(self.mentions.key_count(), &reversed.collect::<Vec<_>>());
        let (mut found, mut worklist) = (EntitySet::new(), Vec::from_iter(symbols));
        while let Some(symbol) = worklist.pop() {
            if found.insert(symbol) {
                worklist.extend(&users[symbol]);
            }
        }
        found
    }

    /// How often each symbol is mentioned by what is in use. Being visible from outside counts as once.
    pub fn mention_counts(&self) -> SecondaryMap<Symbol, u32> {
        let mut counts = SecondaryMap::new();
        let used = self.bottom_up();
        used.iter().flat_map(|&user| &self.mentions[user]).chain(&self.roots).for_each(|&symbol| counts[symbol] += 1);
        counts
    }
}
