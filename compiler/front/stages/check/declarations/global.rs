//! Functions and variables with linkage: how their declarations add up, and what is settled at the end of the file.

use std::cell::Cell;

use super::DeclaredName;
use crate::front::language::attributes::Attribute;
use crate::front::language::pragmas::SymbolPragma;
use crate::front::language::types::{IntegerKind, Kind, Length, Type};
use crate::front::shared::Word;
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::diagnose::advice::HOW_TO_DECLARE_A_FUNCTION;
use crate::front::stages::check::{Checker, Entity};
use crate::front::trees::ast::{Identifier, StorageClass};
use crate::front::trees::typed::{
    Global, GlobalDefinition, GlobalKind, InitialImage, StorageDuration, TranslationUnit,
};
use crate::source::{Diagnostic, Span};

/// Whether a function's declaration has a body, and so is its definition.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum FunctionBody {
    Absent,
    Present,
}

impl<'a> Checker<'a> {
    pub fn new_global(
        &mut self,
        name: &'a str,
        kind: GlobalKind,
        ty: Type<'a>,
        duration: StorageDuration,
        span: Span,
    ) -> &'a Global<'a> {
        let global = self.node(Global {
            index: self.first_global + self.globals.len() as u32,
            name,
            kind,
            duration,
            ty: Cell::new(ty),
            span: Cell::new(span),
            attributes: Cell::new(self.no_attributes),
            definition: Cell::new(GlobalDefinition::None),
            is_inline: Cell::new(false),
            is_emitted: Cell::new(false),
            is_implicit: Cell::new(false),
            is_constexpr: Cell::new(false),
            first_use: Cell::default(),
            is_evaluated: Cell::default(),
        });
        self.globals.push(global);
        global
    }

    /// An object that has no name, and holds `image`.
    pub fn literal(&mut self, kind: GlobalKind, ty: Type<'a>, image: InitialImage<'a>, span: Span) -> &'a Global<'a> {
        let global = self.new_global("", kind, ty, StorageDuration::Program, span);
        global.definition.set(GlobalDefinition::Data(self.node(image)));
        global
    }

    /// The array that holds a string literal. Equal literals share one.
    pub fn string(&mut self, mut bytes: Vec<u8>, element: IntegerKind, span: Span) -> &'a Global<'a> {
        bytes.resize(bytes.len() + element.size() as usize, 0);
        let bytes = &*self.cx.arena.alloc_slice_copy(&bytes);
        if let Some(global) = self.strings.get(&(bytes, element)) {
            return global;
        }
        let extent = bytes.len() as u64;
        let ty = self.types.array(self.types.integer(element), Length::Fixed(extent / element.size()));
        let global = self.literal(GlobalKind::String, ty, InitialImage { bytes, addresses: &[], extent }, span);
        self.strings.insert((bytes, element), global);
        global
    }

    pub fn conflicting_types(&self, name: Identifier, ty: Type, earlier: Type, earlier_span: Span) -> Reported {
        let error = Diagnostic::error(name.span, format!("conflicting types for '{}'", self.cx.text(name.word)));
        let error = error.label(format!("here it is {ty}"));
        let is_implicit = self.linked[name.word].is_some_and(|global| global.is_implicit.get());
        if !is_implicit {
            return self.cx.report(error.also(earlier_span, format!("earlier it was {earlier}")));
        }
        let cause = format!("this call, with no declaration before it, made it {earlier}");
        self.cx.report(error.also(earlier_span, cause).help(HOW_TO_DECLARE_A_FUNCTION))
    }

    /// Declares `name` as a function or variable with linkage, which earlier declarations may have begun.
    fn link(&mut self, declared: &DeclaredName<'_, 'a>) -> Result<&'a Global<'a>> {
        let DeclaredName { name, specifiers, ty, .. } = *declared;
        let earlier = self.linked[name.word];
        let in_scope = self.names.get_innermost(name.word);
        let is_in_scope =
            matches!((in_scope, earlier), (Some(Entity::Global(own)), Some(other)) if std::ptr::eq(own, other));
        if !is_in_scope {
            self.require_new(name)?;
        }
        let kind = match specifiers.storage {
            Some(StorageClass::Static) => GlobalKind::Internal,
            _ if specifiers.is_constexpr => GlobalKind::Internal,
            None if !ty.is_function() => GlobalKind::External,
            _ => earlier.map_or(GlobalKind::External, |earlier| earlier.kind),
        };
        let global = match earlier {
            Some(global) => self.redeclare(global, declared, kind).map(|()| global)?,
            None => self.new_global(self.cx.text(name.word), kind, ty, declared.duration(), name.span),
        };
        let mut attributes = declared.attributes;
        attributes.visibility = attributes.visibility.or(self.pragmas.visibility);
        if self.pragmas.features != self.cx.options.features && !attributes.has(Attribute::Target) {
            attributes.set_rare(self.cx, |rare| rare.features = Some(self.pragmas.features));
        }
        self.note_renaming(&attributes, global, name.span);
        attributes.inherit(global.attributes.get(), self.cx);
        global.attributes.set(self.node(attributes));
        self.linked[name.word] = Some(global);
        if !is_in_scope {
            self.names.declare(name.word, Entity::Global(global));
        }
        Ok(global)
    }

    fn redeclare(&self, global: &Global<'a>, declared: &DeclaredName<'_, 'a>, kind: GlobalKind) -> Result<()> {
        let (name, ty, earlier) = (declared.name, declared.ty, global.ty.get());
        // A call without a declaration has only guessed at the type.
        let corrects_guess = match (ty.signature(), earlier.signature()) {
            (Some(own), Some(guess)) if global.is_implicit.get() => own.result.is_void() || guess.is_prototype(),
            _ => false,
        };
        if !corrects_guess && !earlier.is_compatible(ty) {
            return Err(self.conflicting_types(name, ty, earlier, global.span.get()));
        }
        let disagreement = |keyword: &str, has_it_now: bool| {
            let (now, before) = if has_it_now { ("is", "was not") } else { ("is not", "was") };
            let message = format!("'{}' {now} '{keyword}' here, but {before} before", global.name);
            self.cx.report(Diagnostic::error(name.span, message).also(global.span.get(), "the earlier declaration"))
        };
        if kind != global.kind {
            return Err(disagreement("static", kind == GlobalKind::Internal));
        }
        if declared.duration() != global.duration {
            return Err(disagreement("_Thread_local", declared.duration() == StorageDuration::Thread));
        }
        global.ty.set(if corrects_guess { ty } else { self.types.composite(earlier, ty) });
        global.is_implicit.set(false);
        Ok(())
    }

    pub fn declare_function(&mut self, declared: &DeclaredName<'_, 'a>, body: FunctionBody) -> Result<&'a Global<'a>> {
        self.check_function_storage(declared)?;
        let global = self.link(declared)?;
        let (is_extern, is_inline) =
            (declared.specifiers.storage == Some(StorageClass::Extern), declared.specifiers.is_inline);
        let is_gnu = self.cx.options.has_gnu89_inline() || global.attributes.get().has(Attribute::GnuInline);
        // GNU's `extern inline` is a stand-in, which a true definition may replace.
        let is_stand_in = is_extern && is_inline;
        if body == FunctionBody::Present {
            if is_gnu && !global.is_emitted.get() && !is_stand_in {
                global.definition.set(GlobalDefinition::None);
            }
            self.begin_definition(global, declared.name.span)?;
        }
        global.is_inline.set(global.is_inline.get() || is_inline);
        if is_gnu && body == FunctionBody::Present {
            global.is_emitted.set(!is_stand_in);
        } else if !is_gnu && self.names.is_file_scope() && (is_extern || !is_inline) {
            global.is_emitted.set(true);
        }
        Ok(global)
    }

    fn check_function_storage(&self, DeclaredName { name, specifiers, .. }: &DeclaredName) -> Result<()> {
        let message = match specifiers.storage {
            Some(StorageClass::Static) if !self.names.is_file_scope() => {
                "a function that is declared in a block cannot be 'static'".to_owned()
            }
            Some(storage @ (StorageClass::Auto | StorageClass::Register | StorageClass::Typedef)) => {
                format!("a function cannot be '{}'", storage.spelling())
            }
            _ if specifiers.is_constexpr => "a function cannot be 'constexpr'".to_owned(),
            _ if specifiers.is_thread_local => "a function cannot be '_Thread_local'".to_owned(),
            _ => return Ok(()),
        };
        Err(self.cx.error(name.span, message))
    }

    /// The function that a call means by `name`, which is not declared. It has type `ty` unless it is known already.
    pub fn implicit_function(&mut self, name: Word, ty: Type<'a>, span: Span) -> &'a Global<'a> {
        let global = self.linked[name].unwrap_or_else(|| {
            let global = self.new_global(self.cx.text(name), GlobalKind::External, ty, StorageDuration::Program, span);
            global.is_implicit.set(true);
            global
        });
        global.note_use(span);
        self.linked[name] = Some(global);
        global
    }

    pub fn linked_variable(&mut self, declared: &DeclaredName<'_, 'a>) -> Result<()> {
        let DeclaredName { name, specifiers, initializer, .. } = *declared;
        match (specifiers.storage, initializer) {
            (Some(StorageClass::Register), _) if declared.attributes.link_name.is_some() => {
                return Err(self.cx.error(name.span, "tacc does not support global variables in registers"));
            }
            (Some(storage @ (StorageClass::Auto | StorageClass::Register)), _) => {
                let message = format!("a variable outside a function cannot be '{}'", storage.spelling());
                return Err(self.cx.error(name.span, message));
            }
            (_, Some(initializer)) if !self.names.is_file_scope() => {
                let message = "an 'extern' declaration in a block cannot have an initializer";
                return Err(self.cx.error(initializer.span(), message));
            }
            _ => self.require_fixed_size(declared.ty, name)?,
        }
        if declared.ty.is_void() {
            self.cx.extension(name.span, "ISO C has no variables of type 'void'");
        }
        let global = self.link(declared)?;
        if initializer.is_none() && specifiers.storage == Some(StorageClass::Extern) {
            return Ok(());
        }
        if initializer.is_none() && global.kind == GlobalKind::Internal && !global.ty.get().is_complete() {
            self.cx.extension(name.span, "ISO C needs a 'static' variable to have a complete type");
        }
        self.define_variable(global, declared)
    }

    fn begin_definition(&self, global: &Global<'a>, span: Span) -> Result<()> {
        if !matches!(global.definition.get(), GlobalDefinition::None | GlobalDefinition::Tentative) {
            let error = Diagnostic::error(span, format!("'{}' is defined twice", global.name));
            return Err(self.cx.report(error.also(global.span.get(), "the first definition")));
        }
        global.definition.set(GlobalDefinition::Pending);
        global.span.set(span);
        Ok(())
    }

    pub fn define_variable(&mut self, global: &'a Global<'a>, declared: &DeclaredName) -> Result<()> {
        let span = declared.name.span;
        let Some(initializer) = declared.initializer else {
            if matches!(global.definition.get(), GlobalDefinition::None) {
                global.definition.set(GlobalDefinition::Tentative);
                global.span.set(span);
            }
            return Ok(());
        };
        self.begin_definition(global, span)?;
        global.is_constexpr.set(declared.specifiers.is_constexpr);
        let ty = global.ty.get();
        if !ty.is_array() || ty.is_complete() {
            self.require_storable(ty, global.name, span)?;
        }
        self.initialize_global(global, initializer)
    }

    /// Ends the translation unit, and gives all its globals.
    pub fn finish(mut self, pragmas: &[SymbolPragma]) -> TranslationUnit<'a> {
        self.keep_what_templates_name();
        self.settle_link_names(pragmas);
        for global in self.globals.iter().filter(|global| global.has_linkage()) {
            self.complete_global(global);
            self.note_unused_global(global);
        }
        let needs_assembler = self.needs_assembler.get() || !self.outer_assembly.is_empty();
        TranslationUnit { globals: self.globals, assembly: self.outer_assembly, needs_assembler }
    }

    fn complete_global(&self, global: &Global<'a>) {
        let (ty, span) = (global.ty.get(), global.span.get());
        match (global.definition.get(), ty.kind) {
            (GlobalDefinition::Tentative, Kind::Array(element, Length::Unknown)) => {
                let message = format!("the array '{}' has no length, so it gets one element", global.name);
                self.cx.warn(Warning::TentativeDefinitionArray, span, message);
                global.ty.set(self.types.array(element, Length::Fixed(1)));
            }
            (GlobalDefinition::Tentative, _) => _ = self.require_storable(ty, global.name, span),
            (GlobalDefinition::None, Kind::Function(_))
                if global.kind == GlobalKind::Internal
                    && !global.attributes.get().has(Attribute::Weakref)
                    && global.is_evaluated.get()
                    && self.cx.status().is_ok() =>
            {
                let message = format!("the static function '{}' is used but never defined", global.name);
                self.cx.warn(Warning::UndefinedInternal, span, message);
            }
            _ => {}
        }
    }
}
