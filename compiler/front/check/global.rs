//! Functions and variables with linkage: how their declarations add up, and what is settled at the end of the file.

use std::cell::Cell;

use super::attributes::Flag;
use super::declarator::Declared;
use super::{Checker, Entity};
use crate::front::ast::{self, Identifier, Initializer, Storage};
use crate::front::context::{Reported, Result};
use crate::front::lex::Word;
use crate::front::typed::{Definition, Global, Image, Origin};
use crate::front::types::{IntegerKind, Kind, Length, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

/// Marks the declaration that is a function's definition.
pub(super) struct WithBody;

impl<'a> Checker<'a> {
    pub(super) fn new_global(
        &mut self,
        name: &'a str,
        origin: Origin,
        ty: Type<'a>,
        is_thread_local: bool,
        span: Span,
    ) -> &'a Global<'a> {
        let global = self.node(Global {
            index: self.first_global + self.globals.len() as u32,
            name,
            origin,
            is_thread_local,
            ty: Cell::new(ty),
            span: Cell::new(span),
            attributes: Cell::new(self.no_attributes),
            definition: Cell::new(Definition::None),
            is_inline: Cell::new(false),
            is_emitted: Cell::new(false),
            is_implicit: Cell::new(false),
            first_use: Cell::default(),
            constant: Cell::new(None),
        });
        self.globals.push(global);
        global
    }

    /// An object that has no name, and holds `image`.
    pub(super) fn literal(&mut self, origin: Origin, ty: Type<'a>, image: Image<'a>, span: Span) -> &'a Global<'a> {
        let global = self.new_global("", origin, ty, false, span);
        global.definition.set(Definition::Data(self.node(image)));
        global
    }

    /// The array that holds a string literal. Equal literals share one.
    pub(super) fn string(&mut self, mut bytes: Vec<u8>, element: IntegerKind, span: Span) -> &'a Global<'a> {
        bytes.resize(bytes.len() + element.size() as usize, 0);
        let bytes = &*self.cx.arena.alloc_slice_copy(&bytes);
        if let Some(global) = self.strings.get(&(bytes, element)) {
            return global;
        }
        let extent = bytes.len() as u64;
        let ty = self.types.array(self.types.integer(element), Length::Fixed(extent / element.size()));
        let global = self.literal(Origin::String, ty, Image { bytes, addresses: &[], extent }, span);
        self.strings.insert((bytes, element), global);
        global
    }

    pub(super) fn conflicting_types(&self, name: Identifier, ty: Type, earlier: Type, earlier_span: Span) -> Reported {
        let error = Diagnostic::error(name.span, format!("conflicting types for '{}'", self.cx.text(name.word)));
        let error = error.label(format!("here it is {ty}"));
        let is_implicit = self.linked[name.word].is_some_and(|global| global.is_implicit.get());
        self.cx.report(match is_implicit {
            true => error
                .also(earlier_span, format!("this call, with no declaration before it, made it {earlier}"))
                .help("put a prototype, or the definition, above the first call"),
            false => error.also(earlier_span, format!("earlier it was {earlier}")),
        })
    }

    /// Declares `name` as a function or variable with linkage, which earlier declarations may have begun.
    fn link(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        declared: &Declared<'a>,
    ) -> Result<&'a Global<'a>> {
        let (text, ty) = (self.cx.text(name.word), declared.ty);
        let earlier = self.linked[name.word];
        let in_scope = self.names.get_innermost(name.word);
        let is_in_scope =
            matches!((in_scope, earlier), (Some(Entity::Global(own)), Some(other)) if std::ptr::eq(own, other));
        if !is_in_scope {
            self.require_new(name)?;
        }
        let origin = match specifiers.storage {
            Some(Storage::Static) => Origin::Internal,
            None if !ty.is_function() => Origin::External,
            _ => earlier.map_or(Origin::External, |earlier| earlier.origin),
        };
        let global =
            earlier.unwrap_or_else(|| self.new_global(text, origin, ty, specifiers.is_thread_local, name.span));
        if earlier.is_some() {
            self.redeclare(global, name, ty, origin, specifiers.is_thread_local)?;
        }
        let mut attributes = declared.attributes;
        attributes.visibility = attributes.visibility.or(self.visibility);
        attributes.inherit(global.attributes.get());
        global.attributes.set(self.node(attributes));
        self.linked[name.word] = Some(global);
        if !is_in_scope {
            self.names.declare(name.word, Entity::Global(global));
        }
        Ok(global)
    }

    fn redeclare(
        &self,
        global: &Global<'a>,
        name: Identifier,
        ty: Type<'a>,
        origin: Origin,
        is_thread_local: bool,
    ) -> Result<()> {
        let earlier = global.ty.get();
        // A call without a declaration has only guessed at the type.
        let corrects_guess = global.is_implicit.get()
            && ty
                .signature()
                .zip(earlier.signature())
                .is_some_and(|(own, guess)| own.result.is_void() || guess.is_prototype());
        if !corrects_guess && !earlier.is_compatible(ty) {
            return Err(self.conflicting_types(name, ty, earlier, global.span.get()));
        }
        let (keyword, has_it_now) = match () {
            () if origin != global.origin => ("static", origin == Origin::Internal),
            () if is_thread_local != global.is_thread_local => ("_Thread_local", is_thread_local),
            () => {
                global.ty.set(if corrects_guess { ty } else { self.types.composite(earlier, ty) });
                global.is_implicit.set(false);
                return Ok(());
            }
        };
        let (now, before) = if has_it_now { ("is", "was not") } else { ("is not", "was") };
        let error =
            Diagnostic::error(name.span, format!("'{}' {now} '{keyword}' here, but {before} before", global.name));
        Err(self.cx.report(error.also(global.span.get(), "the earlier declaration")))
    }

    pub(super) fn declare_function(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        declared: &Declared<'a>,
        body: Option<WithBody>,
    ) -> Result<&'a Global<'a>> {
        let is_file_scope = self.names.is_file_scope();
        let forbidden = match specifiers.storage {
            Some(Storage::Static) if !is_file_scope => {
                Some("a function that is declared in a block cannot be 'static'".to_owned())
            }
            Some(storage @ (Storage::Auto | Storage::Register | Storage::Typedef)) => {
                Some(format!("a function cannot be '{}'", storage.spelling()))
            }
            _ => specifiers.is_thread_local.then(|| "a function cannot be '_Thread_local'".to_owned()),
        };
        if let Some(message) = forbidden {
            return Err(self.cx.error(name.span, message));
        }
        let global = self.link(specifiers, name, declared)?;
        let is_extern = specifiers.storage == Some(Storage::Extern);
        let is_gnu = self.cx.options.has_gnu89_inline() || global.attributes.get().has(Flag::GnuInline);
        if body.is_some() {
            // GNU's `extern inline` is a stand-in, which a true definition may replace.
            if is_gnu && !global.is_emitted.get() && !(is_extern && specifiers.is_inline) {
                global.definition.set(Definition::None);
            }
            self.begin_definition(global, name.span)?;
        }
        global.is_inline.set(global.is_inline.get() || specifiers.is_inline);
        match (is_gnu, body) {
            (true, Some(WithBody)) => global.is_emitted.set(!(is_extern && specifiers.is_inline)),
            (false, _) if is_file_scope && (is_extern || !specifiers.is_inline) => global.is_emitted.set(true),
            _ => {}
        }
        Ok(global)
    }

    /// The function that a call means by `name`, which is not declared. It has type `ty` unless it is known already.
    pub(super) fn implicit_function(&mut self, name: Word, ty: Type<'a>, span: Span) -> &'a Global<'a> {
        let global = self.linked[name].unwrap_or_else(|| {
            let global = self.new_global(self.cx.text(name), Origin::External, ty, false, span);
            global.is_implicit.set(true);
            global
        });
        global.note_use(span);
        self.linked[name] = Some(global);
        global
    }

    pub(super) fn linked_variable(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        declared: &Declared<'a>,
        initializer: Option<Initializer>,
    ) -> Result<()> {
        match (specifiers.storage, initializer) {
            (Some(storage @ (Storage::Auto | Storage::Register)), _) => {
                return Err(self
                    .cx
                    .error(name.span, format!("a variable outside a function cannot be '{}'", storage.spelling())));
            }
            (_, Some(initializer)) if !self.names.is_file_scope() => {
                return Err(self
                    .cx
                    .error(initializer.span(), "an 'extern' declaration in a block cannot have an initializer"));
            }
            _ => self.require_fixed_size(declared.ty, name)?,
        }
        if declared.ty.is_void() {
            self.cx.extension(name.span, "ISO C has no variables of type 'void'");
        }
        let global = self.link(specifiers, name, declared)?;
        if initializer.is_none() && specifiers.storage == Some(Storage::Extern) {
            return Ok(());
        }
        if initializer.is_none() && global.origin == Origin::Internal && !global.ty.get().is_complete() {
            self.cx.extension(name.span, "ISO C needs a 'static' variable to have a complete type");
        }
        self.define_variable(global, initializer, name.span)
    }

    fn begin_definition(&self, global: &Global<'a>, span: Span) -> Result<()> {
        if !matches!(global.definition.get(), Definition::None | Definition::Tentative) {
            let error = Diagnostic::error(span, format!("'{}' is defined twice", global.name));
            return Err(self.cx.report(error.also(global.span.get(), "the first definition")));
        }
        global.definition.set(Definition::Pending);
        global.span.set(span);
        Ok(())
    }

    pub(super) fn define_variable(
        &mut self,
        global: &'a Global<'a>,
        initializer: Option<Initializer>,
        span: Span,
    ) -> Result<()> {
        let Some(initializer) = initializer else {
            if matches!(global.definition.get(), Definition::None) {
                global.definition.set(Definition::Tentative);
                global.span.set(span);
            }
            return Ok(());
        };
        self.begin_definition(global, span)?;
        let ty = global.ty.get();
        if !ty.is_array() || ty.is_complete() {
            self.require_storable(ty, global.name, span)?;
        }
        self.initialize_global(global, initializer)
    }

    /// Ends the translation unit, in which `#pragma weak` has named `weak_names`. Gives all its globals.
    pub fn finish(self, weak_names: &[Word]) -> Vec<&'a Global<'a>> {
        for global in weak_names.iter().filter_map(|&name| self.linked[name]) {
            let mut attributes = *global.attributes.get();
            attributes.set(Flag::Weak);
            global.attributes.set(self.node(attributes));
        }
        for global in &self.globals {
            if let Some(target) = global.attributes.get().alias {
                self.resolve_alias(global, target);
            }
        }
        for global in self.globals.iter().filter(|global| matches!(global.origin, Origin::External | Origin::Internal))
        {
            self.complete_global(global);
            self.note_unused_global(global);
        }
        self.globals
    }

    fn resolve_alias(&self, global: &Global<'a>, target: &'a str) {
        let is_defined = |target: &&Global| {
            matches!(target.definition.get(), Definition::Data(_) | Definition::Function(_) | Definition::Tentative)
                && target.attributes.get().alias.is_none()
        };
        match self.linked[self.cx.words.intern(target)].filter(is_defined) {
            Some(target) => {
                target.note_use(global.span.get());
                global.definition.set(Definition::Alias(target));
            }
            None => {
                _ = self.cx.error(
                    global.span.get(),
                    format!("'{}' is an alias of '{target}', which this file does not define", global.name),
                )
            }
        }
    }

    fn complete_global(&self, global: &Global<'a>) {
        let (ty, span) = (global.ty.get(), global.span.get());
        match (global.definition.get(), ty.kind) {
            (Definition::Tentative, Kind::Array(element, Length::Unknown)) => {
                self.cx.warn(
                    Warning::TentativeDefinitionArray,
                    span,
                    format!("the array '{}' has no length, so it gets one element", global.name),
                );
                global.ty.set(self.types.array(element, Length::Fixed(1)));
            }
            (Definition::Tentative, _) => _ = self.require_storable(ty, global.name, span),
            (Definition::None, Kind::Function(_))
                if global.origin == Origin::Internal && global.is_used() && self.cx.status().is_ok() =>
            {
                self.cx.warn(
                    Warning::UndefinedInternal,
                    span,
                    format!("the static function '{}' is used but never defined", global.name),
                );
            }
            _ => {}
        }
    }
}
