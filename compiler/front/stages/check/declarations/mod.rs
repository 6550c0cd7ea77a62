//! Declarations: which kind of thing each declarator declares, and typedefs. `variable.rs` and `global.rs` take it
//! from there.

mod cleanup;
mod constexpr;
mod foreign_entry;
pub mod function;
pub mod global;
mod link_names;
pub mod variable;

use super::types::declarator::{DeclaratorSite, DeclaredType};
use super::types::tags::TagKind;
use super::{Checker, Entity};
use crate::front::language::attributes::{Attribute, AttributeTarget, Attributes};
use crate::front::language::types::Type;
use crate::front::shared::Token;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::trees::ast::{self, Declaration, Identifier, Initializer, StorageClass, TypeSpecifier};
use crate::front::trees::typed::{ExitAction, StorageDuration};
use crate::source::Diagnostic;
use global::FunctionBody;

/// A name, with all that its declaration says of it.
pub struct DeclaredName<'t, 'a> {
    pub name: Identifier,
    pub specifiers: &'t ast::Specifiers<'t>,
    pub ty: Type<'a>,
    pub attributes: Attributes<'a>,
    pub initializer: Option<Initializer<'t>>,
}

impl DeclaredName<'_, '_> {
    pub fn duration(&self) -> StorageDuration {
        if self.specifiers.is_thread_local { StorageDuration::Thread } else { StorageDuration::Program }
    }
}

impl<'a> Checker<'a> {
    pub fn declaration(&mut self, declaration: Declaration) {
        match declaration {
            Declaration::Names(specifiers, []) => _ = self.without_lengths(|this| this.bare_specifiers(specifiers)),
            Declaration::Names(specifiers, declarators) => self.names(specifiers, declarators),
            Declaration::Function(definition) => self.function_definition(definition),
            Declaration::StaticAssert(condition, message) => _ = self.static_assertion(condition, message),
            Declaration::Extension(inner) => self.cx.allowing_extensions(|| self.declaration(*inner)),
            Declaration::Assembly(assembly) => _ = self.outer_assembly(assembly),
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
            Some(TypeSpecifier::Record(record)) if record.members.is_none() => {
                return self.declare_tag(TagKind::Record(record.kind), record.tag, record.span);
            }
            Some(TypeSpecifier::Record(record)) => record.tag.is_some(),
            other => matches!(other, Some(TypeSpecifier::Enum(_))),
        };
        let DeclaredType { ty, mut attributes } = self.specifiers(specifiers)?;
        if !declares_tag {
            self.cx.warn(Warning::MissingDeclarations, specifiers.span, "this declaration declares no name");
        }
        self.drop_misplaced(&mut attributes, AttributeTarget::Type, specifiers.span);
        Ok(ty)
    }

    fn names(&mut self, specifiers: &ast::Specifiers, declarators: &[ast::InitDeclarator]) {
        if let (Some(TypeSpecifier::Inferred), [single]) = (specifiers.ty, declarators)
            && let (Some(name), [], Some(Initializer::Expression(value))) =
                (single.declarator.name, single.declarator.derivations, single.initializer)
        {
            let result = self.inferred_variable(specifiers, name, &value);
            return self.invalidate_on_error(name, result);
        }
        let base = self.specifiers(specifiers);
        for declarator in declarators {
            let Some(name) = declarator.declarator.name else { continue };
            let result = base.and_then(|base| self.name(specifiers, &base, name, declarator));
            self.invalidate_on_error(name, result);
        }
    }

    pub fn invalidate_on_error(&mut self, name: Identifier, result: Result<()>) {
        if let Err(reported) = result
            && self.names.get_innermost(name.word).is_none()
        {
            self.names.declare(name.word, Entity::Invalid(reported));
        }
    }

    fn name(
        &mut self,
        specifiers: &ast::Specifiers,
        base: &DeclaredType<'a>,
        name: Identifier,
        &ast::InitDeclarator { ref declarator, initializer, .. }: &ast::InitDeclarator,
    ) -> Result<()> {
        let is_assignment = specifiers.ty.is_none() && initializer.is_some() && self.linked[name.word].is_some();
        if is_assignment && self.names.is_file_scope() {
            let error = Diagnostic::error(name.span, "an assignment must be inside a function");
            return Err(self.cx.report(error.help("give the value where the variable is declared")));
        }
        self.note_implicit_int(specifiers, declarator);
        let declared = self.declarator(base, declarator, DeclaratorSite::Ordinary);
        let lengths = std::mem::take(&mut self.lengths);
        self.compute_lengths(lengths);
        let DeclaredType { ty, mut attributes } = declared?;
        self.drop_misplaced(&mut attributes, self.subject(specifiers.storage, ty), name.span);
        self.declare(DeclaredName { name, specifiers, ty, attributes, initializer })
    }

    fn declare(&mut self, mut declared: DeclaredName<'_, 'a>) -> Result<()> {
        if declared.specifiers.is_constexpr {
            declared.ty = self.constexpr_type(&declared)?;
        }
        let declared = &declared;
        self.reject_misfits(declared)?;
        let (name, ty, storage) = (declared.name, declared.ty, declared.specifiers.storage);
        // A variable-length array gets a guard of its own, which frees it.
        if ty.is_variably_modified() && (storage == Some(StorageClass::Typedef) || !ty.is_variable_length()) {
            self.add_guard(ExitAction::Nothing, self.cx.text(name.word), name.span);
        }
        match self.subject(storage, ty) {
            AttributeTarget::Typedef => self.typedef(declared),
            AttributeTarget::Function => self.declare_function(declared, FunctionBody::Absent).map(drop),
            AttributeTarget::Global => self.linked_variable(declared),
            AttributeTarget::StaticLocal => self.static_local(declared),
            _ => self.automatic_variable(declared),
        }
    }

    /// What a declaration in the current scope declares.
    fn subject(&self, storage: Option<StorageClass>, ty: Type) -> AttributeTarget {
        match storage {
            Some(StorageClass::Typedef) => AttributeTarget::Typedef,
            _ if ty.is_function() => AttributeTarget::Function,
            Some(StorageClass::Extern) => AttributeTarget::Global,
            _ if self.names.is_file_scope() => AttributeTarget::Global,
            Some(StorageClass::Static) => AttributeTarget::StaticLocal,
            _ => AttributeTarget::Automatic,
        }
    }

    /// Only a variable can have an initializer, and only a function a function specifier.
    fn reject_misfits(&self, &DeclaredName { name, specifiers, ty, initializer, .. }: &DeclaredName) -> Result<()> {
        let text = self.cx.text(name.word);
        if let Some(initializer) = initializer
            && (ty.is_function() || specifiers.storage == Some(StorageClass::Typedef))
        {
            let what = if ty.is_function() { "a function" } else { "a type" };
            let message = format!("'{text}' is {what}, so it cannot have an initializer");
            return Err(self.cx.error(initializer.span(), message));
        }
        if !ty.is_function() && (specifiers.is_inline || specifiers.is_noreturn) {
            let message = format!("'{text}' is not a function, so it cannot be 'inline' or '_Noreturn'");
            return Err(self.cx.error(name.span, message));
        }
        Ok(())
    }

    /// Declares a name that has no linkage, and so can be declared only once in its scope.
    pub fn declare_once(&mut self, name: Identifier, entity: Entity<'a>) -> Result<()> {
        self.require_new(name)?;
        self.names.declare(name.word, entity);
        Ok(())
    }

    pub fn require_new(&self, name: Identifier) -> Result<()> {
        match self.names.get_innermost(name.word) {
            None | Some(Entity::Invalid(_)) => Ok(()),
            Some(earlier) => {
                let message = format!("'{}' is already declared in this scope", self.cx.text(name.word));
                let error = Diagnostic::error(name.span, message);
                Err(self.cx.report(error.also(earlier.span(), "the earlier declaration")))
            }
        }
    }

    fn typedef(&mut self, &DeclaredName { name, mut ty, attributes, .. }: &DeclaredName<'_, 'a>) -> Result<()> {
        if let Some(alignment) = attributes.alignment {
            ty = self.types.aligned(ty, alignment);
        }
        if let Some(record) = ty.record().filter(|_| attributes.has(Attribute::TransparentUnion)) {
            record.is_transparent.set(true);
        }
        match self.names.get_innermost(name.word) {
            Some(Entity::Typedef(earlier, span)) if earlier.is_compatible(ty) => {
                // The second may add an attribute.
                if attributes.alignment.is_some() || (ty.may_alias && !earlier.may_alias) {
                    self.names.declare(name.word, Entity::Typedef(self.types.alias(self.cx.text(name.word), ty), span));
                }
                Ok(())
            }
            Some(Entity::Typedef(earlier, span)) => Err(self.conflicting_types(name, ty, earlier, span)),
            _ => self.declare_once(name, Entity::Typedef(self.types.alias(self.cx.text(name.word), ty), name.span)),
        }
    }
}
