//! Declarations: which kind of thing each declarator declares, and the kinds that have no linkage.

use super::attributes::Flag;
use super::declarator::{Declared, Site};
use super::{Checker, Entity};
use crate::front::ast::{self, Declaration, Identifier, Initializer, Storage, TypeSpecifier};
use crate::front::context::Result;
use crate::front::lex::Token;
use crate::front::limits;
use crate::front::typed::{Action, Expression, ExpressionKind, Item, Local, Origin, Statement};
use crate::front::types::Type;
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a> {
    pub(super) fn declaration(&mut self, declaration: Declaration) {
        match declaration {
            Declaration::Names(specifiers, []) => _ = self.bare_specifiers(specifiers),
            Declaration::Names(specifiers, declarators) => self.names(specifiers, declarators),
            Declaration::Function(definition) => self.function_definition(definition),
            Declaration::StaticAssert(condition, message) => _ = self.static_assertion(condition, message),
            Declaration::Extension(inner) => self.cx.allowing_extensions(|| self.declaration(*inner)),
            Declaration::Empty => {}
            Declaration::Skipped(skipped) => self.unknown.extend(skipped.names),
        }
    }

    fn static_assertion(&mut self, condition: &ast::Expression, message: &[Token]) -> Result<()> {
        if self.integer_constant(condition, "the condition of a static assertion")? != 0 {
            return Ok(());
        }
        let reason = if message.is_empty() { String::new() } else { format!(": {}", self.string_text(message)?) };
        Err(self.cx.error(condition.span, format!("static assertion failed{reason}")))
    }

    fn bare_specifiers(&mut self, specifiers: &ast::Specifiers) -> Result<Type<'a>> {
        let declares_tag = match specifiers.ty {
            Some(TypeSpecifier::Record(record)) if record.members.is_none() => return self.declare_tag(record),
            Some(TypeSpecifier::Record(record)) => record.tag.is_some(),
            other => matches!(other, Some(TypeSpecifier::Enum(_))),
        };
        let Declared { ty, attributes } = self.specifiers(specifiers)?;
        if !declares_tag {
            self.cx.warn(Warning::MissingDeclarations, specifiers.span, "this declaration declares no name");
        }
        self.note_misplaced_packing(attributes.has(Flag::Packed), specifiers.span);
        Ok(ty)
    }

    fn note_misplaced_packing(&self, is_packed: bool, span: Span) {
        if is_packed {
            let warning = Diagnostic::warning(span, "the attribute 'packed' has no effect here");
            self.cx.warn_with(Warning::Attributes, warning.help("write it after 'struct' or after the closing brace"));
        }
    }

    fn names(&mut self, specifiers: &ast::Specifiers, declarators: &[ast::InitDeclarator]) {
        if let (Some(TypeSpecifier::Inferred), [single]) = (specifiers.ty, declarators)
            && let (Some(name), [], Some(Initializer::Expression(value))) =
                (single.declarator.name, single.declarator.derivations, single.initializer)
        {
            let result = self.inferred_variable(specifiers, name, value);
            return self.invalidate_on_error(name, result);
        }
        let base = self.specifiers(specifiers);
        for declarator in declarators {
            let Some(name) = declarator.declarator.name else { continue };
            let result = base
                .as_ref()
                .map_err(|&reported| reported)
                .and_then(|base| self.name(specifiers, base, name, declarator));
            self.invalidate_on_error(name, result);
        }
    }

    pub(super) fn invalidate_on_error(&mut self, name: Identifier, result: Result<()>) {
        if let Err(reported) = result
            && self.names.get_innermost(name.word).is_none()
        {
            self.names.declare(name.word, Entity::Invalid(reported));
        }
    }

    fn name(
        &mut self,
        specifiers: &ast::Specifiers,
        base: &Declared<'a>,
        name: Identifier,
        ast::InitDeclarator { declarator, initializer, .. }: &ast::InitDeclarator,
    ) -> Result<()> {
        if specifiers.ty.is_none()
            && initializer.is_some()
            && self.names.is_file_scope()
            && self.linked[name.word].is_some()
        {
            let error = Diagnostic::error(name.span, "an assignment must be inside a function");
            return Err(self.cx.report(error.help("give the value where the variable is declared")));
        }
        self.note_implicit_int(specifiers, declarator);
        let declared = self.declarator(base, declarator, Site::Ordinary);
        let lengths = std::mem::take(&mut self.lengths);
        self.statements.extend(lengths.into_iter().map(|length| Statement::Expression(self.cx.arena.alloc(length))));
        let declared = declared?;
        self.note_misplaced_packing(declared.attributes.has(Flag::Packed), name.span);
        let (ty, text) = (declared.ty, self.cx.text(name.word));
        if let Some(initializer) = initializer
            && (ty.is_function() || specifiers.storage == Some(Storage::Typedef))
        {
            let what = if ty.is_function() { "a function" } else { "a type" };
            return Err(self
                .cx
                .error(initializer.span(), format!("'{text}' is {what}, so it cannot have an initializer")));
        }
        if !ty.is_function() && (specifiers.is_inline || specifiers.is_noreturn) {
            return Err(self
                .cx
                .error(name.span, format!("'{text}' is not a function, so it cannot be 'inline' or '_Noreturn'")));
        }
        if ty.is_variably_modified() && (specifiers.storage == Some(Storage::Typedef) || !ty.is_variable_length()) {
            self.add_guard(Action::Nothing, text, name.span);
        }
        match specifiers.storage {
            Some(Storage::Typedef) => self.typedef(name, &declared),
            _ if ty.is_function() => self.declare_function(specifiers, name, &declared, None).map(drop),
            Some(Storage::Extern) => self.linked_variable(specifiers, name, &declared, *initializer),
            _ if self.names.is_file_scope() => self.linked_variable(specifiers, name, &declared, *initializer),
            Some(Storage::Static) => self.static_local(specifiers, name, &declared, *initializer),
            _ => self.automatic_variable(specifiers, name, &declared, *initializer),
        }
    }

    /// Declares a name that has no linkage, and so can be declared only once in its scope.
    pub(super) fn declare_once(&mut self, name: Identifier, entity: Entity<'a>) -> Result<()> {
        self.require_new(name)?;
        self.names.declare(name.word, entity);
        Ok(())
    }

    pub(super) fn require_new(&self, name: Identifier) -> Result<()> {
        match self.names.get_innermost(name.word) {
            None | Some(Entity::Invalid(_)) => Ok(()),
            Some(earlier) => {
                let message = format!("'{}' is already declared in this scope", self.cx.text(name.word));
                Err(self
                    .cx
                    .report(Diagnostic::error(name.span, message).also(earlier.span(), "the earlier declaration")))
            }
        }
    }

    fn typedef(&mut self, name: Identifier, &Declared { mut ty, attributes }: &Declared<'a>) -> Result<()> {
        if attributes.alignment.is_some() || attributes.has(Flag::MayAlias) {
            ty = self.types.attributed(ty, attributes.alignment, attributes.has(Flag::MayAlias));
        }
        if let Some(record) = ty.record().filter(|_| attributes.has(Flag::TransparentUnion)) {
            record.is_transparent.set(true);
        }
        if let Some(Entity::Typedef(earlier, span)) = self.names.get_innermost(name.word) {
            return if earlier.is_compatible(ty) {
                Ok(())
            } else {
                Err(self.conflicting_types(name, ty, earlier, span))
            };
        }
        self.declare_once(name, Entity::Typedef(self.types.alias(self.cx.text(name.word), ty), name.span))
    }

    fn static_local(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        declared: &Declared<'a>,
        initializer: Option<Initializer>,
    ) -> Result<()> {
        self.require_fixed_size(declared.ty, name)?;
        self.note_shadowing(name);
        let global = self.new_global(
            self.cx.text(name.word),
            Origin::StaticLocal,
            declared.ty,
            specifiers.is_thread_local,
            name.span,
        );
        global.attributes.set(self.node(declared.attributes));
        self.declare_once(name, Entity::Global(global))?;
        self.statements.push(Statement::DeclareStatic(global));
        self.define_variable(global, initializer, name.span)?;
        self.require_storable(global.ty.get(), global.name, name.span)
    }

    pub(super) fn require_fixed_size(&self, ty: Type, name: Identifier) -> Result<()> {
        if !ty.is_variable_length() {
            return Ok(());
        }
        let message =
            format!("'{}' lasts for the whole run, so its length must be a constant", self.cx.text(name.word));
        Err(self.cx.error(name.span, message))
    }

    /// Fails unless a variable can be made of type `ty`.
    pub(super) fn require_storable(&self, ty: Type<'a>, name: &str, span: Span) -> Result<()> {
        if ty.is_array() && !ty.is_complete() {
            return Err(self.cx.error(span, format!("the array '{name}' needs a length or an initializer")));
        }
        if !ty.is_complete() {
            self.require_complete(ty, span, &format!("the variable '{name}' cannot have"))?;
        }
        if ty.size() > limits::OBJECT_SIZE {
            let message = format!("'{name}' takes {} bytes, more than the limit of {}", ty.size(), limits::OBJECT_SIZE);
            return Err(self.cx.report(Diagnostic::error(span, message).help("allocate it with 'malloc' or 'calloc'")));
        }
        Ok(())
    }

    fn declare_local(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        declared: &Declared<'a>,
    ) -> Result<&'a Local<'a>> {
        if specifiers.is_thread_local {
            return Err(self
                .cx
                .error(name.span, "in a function, a '_Thread_local' variable must be 'static' or 'extern'"));
        }
        if declared.attributes.link_name.is_some() {
            return Err(self.cx.error(name.span, "tacc does not support variables in named registers"));
        }
        self.note_shadowing(name);
        let (alignment, is_register) = (declared.attributes.alignment, specifiers.storage == Some(Storage::Register));
        let local = Local { alignment, is_register, ..self.new_local(self.cx.text(name.word), declared.ty, name.span) };
        local.mentions.set(declared.attributes.has(Flag::Unused).into());
        let local = self.node(local);
        self.declare_once(name, Entity::Local(local))?;
        Ok(local)
    }

    fn automatic_variable(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        declared: &Declared<'a>,
        initializer: Option<Initializer>,
    ) -> Result<()> {
        let (ty, text) = (declared.ty, self.cx.text(name.word));
        if initializer.is_none() || !ty.is_array() || ty.is_complete() {
            self.require_storable(ty, text, name.span)?;
        }
        let local = self.declare_local(specifiers, name, declared)?;
        if ty.is_variable_length() {
            if let Some(initializer) = initializer {
                let error = Diagnostic::error(initializer.span(), "a variable-length array cannot have an initializer");
                return Err(self
                    .cx
                    .report(error.help("fill it with a loop or 'memset', or make its length a '#define'")));
            }
            let saved = self.hidden_local(self.types.long, name.span);
            self.add_guard(Action::RestoreStack(saved), text, name.span);
        }
        let items = initializer.map(|initializer| self.initialize_local(local, initializer)).transpose()?;
        self.statements.push(Statement::Declare(local, items));
        declared.attributes.cleanup.map_or(Ok(()), |function| self.add_cleanup(local, function))
    }

    /// `__auto_type name = value;`
    fn inferred_variable(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        value: &ast::Expression,
    ) -> Result<()> {
        if self.names.is_file_scope() {
            return Err(self.cx.error(name.span, "tacc supports '__auto_type' only in functions"));
        }
        self.reject_storage(specifiers, Some(Storage::Register), "a variable of inferred type")?;
        let value = self.value(value)?;
        let ty = self.types.qualified(value.ty.unqualified(), specifiers.qualifiers);
        self.require_storable(ty, self.cx.text(name.word), name.span)?;
        let mut declared = Declared { ty, attributes: Default::default() };
        self.read_attributes(specifiers.attributes, &mut declared.attributes);
        let local = self.declare_local(specifiers, name, &declared)?;
        let item = Item { offset: 0, ty, bit_field: None, value: Some(value) };
        self.statements.push(Statement::Declare(local, Some(self.node([item]))));
        declared.attributes.cleanup.map_or(Ok(()), |function| self.add_cleanup(local, function))
    }

    /// Arranges for `function(&local)` to be called whenever the scope of `local` is left.
    fn add_cleanup(&mut self, local: &'a Local<'a>, function: Identifier) -> Result<()> {
        let callee = self.name_expression(function)?;
        local.mentions.update(|count| count + 1);
        let address =
            self.address_of(Expression::new(ExpressionKind::Local(local), local.ty.get(), local.span), local.span)?;
        let call = self.call_with(callee, &[address], function.span)?;
        self.add_guard(Action::Call(self.node(call)), local.name, local.span);
        Ok(())
    }
}
