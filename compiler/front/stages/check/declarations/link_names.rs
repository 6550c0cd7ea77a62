//! Link names: what the linker calls each function and variable, and which of them are aliases of others.
//!
//! An `asm` label, `weakref` and `#pragma redefine_extname` make the link name differ from the name in the source.
//! They may come after the first use, so all this is settled at the end of the file.

use rustc_hash::FxHashMap;

use crate::front::language::attributes::{Attribute, Attributes};
use crate::front::language::pragmas::SymbolPragma;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::trees::typed::{Global, GlobalDefinition, GlobalKind};
use crate::source::Span;

impl<'a> Checker<'a> {
    /// Warns if a declaration gives `global` another link name or section than it has. The first one counts.
    pub(super) fn note_renaming(&self, new: &Attributes, global: &Global, span: Span) {
        let old = global.attributes.get();
        let differ = |new: Option<&str>, old: Option<&str>| new.zip(old).is_some_and(|(new, old)| new != old);
        if differ(new.link_name, old.link_name)
            || (new.has(Attribute::Section) && differ(new.rare().section, old.rare().section))
        {
            let message = format!("'{}' keeps the 'asm' label or section of its earlier declaration", global.name);
            self.cx.warn(Warning::Attributes, span, message);
        }
    }

    pub(super) fn settle_link_names(&mut self, pragmas: &[SymbolPragma]) {
        pragmas.iter().for_each(|&pragma| self.apply_pragma(pragma));
        // `__builtin_memcpy` is the `memcpy` that the program has declared, under whatever label that has.
        for (&name, function) in &self.library_functions {
            if let Some(declared) =
                self.linked[self.cx.words.intern(name)].filter(|own| own.kind == GlobalKind::External)
            {
                self.change_attributes(function, |own| own.link_name = declared.attributes.get().link_name);
            }
        }
        let mut aliases = Vec::new();
        for &global in &self.globals {
            let attributes = global.attributes.get();
            if attributes.has(Attribute::Weakref) {
                self.make_weak_reference(global);
            } else if attributes.has(Attribute::Alias) || attributes.has(Attribute::Ifunc) {
                aliases.extend(attributes.rare().target.map(|target| (global, target)));
            }
        }
        if !aliases.is_empty() {
            self.resolve_aliases(&aliases);
        }
        let foreign = self.globals.iter().copied().filter(|global| global.attributes.get().has(Attribute::MsAbi));
        foreign.collect::<Vec<_>>().into_iter().for_each(|global| self.add_foreign_entry(global));
    }

    pub(super) fn change_attributes(&self, global: &Global<'a>, change: impl FnOnce(&mut Attributes<'a>)) {
        let attributes = self.cx.arena.alloc(*global.attributes.get());
        change(attributes);
        global.attributes.set(attributes);
    }

    fn apply_pragma(&mut self, pragma: SymbolPragma) {
        match pragma {
            SymbolPragma::Weak(name) if let Some(global) = self.linked[name.word] => {
                self.change_attributes(global, |own| own.set(Attribute::Weak))
            }
            SymbolPragma::LinkName(name, link_name) if let Some(global) = self.linked[name.word] => {
                let link_name = (global.kind == GlobalKind::External).then(|| self.cx.text(link_name));
                self.change_attributes(global, |own| own.link_name = own.link_name.or(link_name))
            }
            SymbolPragma::WeakAlias(name, target) => {
                // The alias need not be declared: it is then like its target.
                let Some(model) = self.linked[name.word].or(self.linked[target]) else {
                    self.cx.error(name.span, "neither name in this '#pragma weak' is declared");
                    return;
                };
                let alias = self.linked[name.word].unwrap_or_else(|| {
                    self.new_global(
                        self.cx.text(name.word),
                        GlobalKind::External,
                        model.ty.get(),
                        model.duration,
                        name.span,
                    )
                });
                self.change_attributes(alias, |own| {
                    own.set(Attribute::Weak);
                    own.set(Attribute::Alias);
                    own.set_rare(self.cx, |rare| rare.target = Some(self.cx.text(target)));
                });
            }
            SymbolPragma::Weak(_) | SymbolPragma::LinkName(..) => {}
        }
    }

    /// A `weakref` is just another name for its target, whose uses do not demand that the target exist.
    fn make_weak_reference(&self, global: &Global<'a>) {
        global.definition.set(GlobalDefinition::None);
        self.change_attributes(global, |own| {
            own.link_name = own.rare().target.or(own.link_name);
            own.set(Attribute::Weak);
        });
        let target = self.linked[self.cx.words.intern(global.link_name())];
        if let Some(target) = target.filter(|_| global.is_used()) {
            target.note_use(global.first_use.get());
        }
    }

    fn resolve_aliases(&self, aliases: &[(&'a Global<'a>, &'a str)]) {
        for &(alias, _) in aliases {
            if !matches!(
                alias.definition.replace(GlobalDefinition::Pending),
                GlobalDefinition::None | GlobalDefinition::Tentative
            ) {
                self.cx.error(alias.span.get(), format!("'{}' is both defined and an alias", alias.name));
            }
        }
        // A target is named as the linker knows it. Its name in the source serves too, where that is no link name.
        let definitions = self.globals.iter().filter(|global| global.has_linkage() && global.is_defined_here());
        let mut by_name: FxHashMap<&str, &Global> = definitions.clone().map(|&global| (global.name, global)).collect();
        by_name.extend(definitions.map(|&global| (global.link_name(), global)));
        for &(alias, name) in aliases {
            let problem = match by_name.get(name) {
                None => "which this file does not define",
                Some(target)
                    if (target.ty.get().is_function(), target.duration)
                        != (alias.ty.get().is_function(), alias.duration) =>
                {
                    "which is another kind of thing"
                }
                Some(&target) => {
                    target.note_use(alias.span.get());
                    // A common symbol has no address yet, and so can have no alias.
                    self.change_attributes(target, |own| own.set(Attribute::NoCommon));
                    alias.definition.set(GlobalDefinition::Alias(target));
                    continue;
                }
            };
            self.cx.error(alias.span.get(), format!("'{}' is an alias of '{name}', {problem}", alias.name));
        }
        aliases.iter().for_each(|&(alias, _)| self.shorten_chain(alias, aliases.len()));
        for &(alias, _) in aliases {
            if matches!(alias.definition.get(), GlobalDefinition::Alias(resolver) if is_indirect(resolver)) {
                self.cx
                    .error(alias.span.get(), format!("the resolver of '{}' cannot itself be an 'ifunc'", alias.name));
            }
        }
    }

    /// Makes each alias on the way from `first` name the end of the chain, as union-find's path compression does.
    fn shorten_chain(&self, first: &'a Global<'a>, most_links: usize) {
        let (mut chain, mut end) = (Vec::new(), first);
        while let GlobalDefinition::Alias(target) = end.definition.get()
            && !is_indirect(end)
        {
            if chain.len() == most_links {
                self.cx.error(first.span.get(), format!("the aliases from '{}' on go round in a circle", first.name));
                return chain.into_iter().for_each(|alias: &Global| alias.definition.set(GlobalDefinition::Pending));
            }
            chain.push(std::mem::replace(&mut end, target));
        }
        for alias in chain {
            // Another name for an indirect function has the same resolver.
            if is_indirect(end) {
                self.change_attributes(alias, |own| own.set(Attribute::Ifunc));
            }
            alias.definition.set(if is_indirect(end) { end.definition.get() } else { GlobalDefinition::Alias(end) });
        }
    }
}

fn is_indirect(global: &Global) -> bool {
    global.attributes.get().has(Attribute::Ifunc)
}
