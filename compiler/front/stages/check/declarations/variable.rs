//! The variables of a block, automatic and static, and what the type of any variable must be like.

use super::DeclaredName;
use crate::front::language::attributes::{Attribute, Attributes};
use crate::front::language::types::{Qualifiers, Type};
use crate::front::shared::context::Result;
use crate::front::shared::limits;
use crate::front::stages::check::{Checker, Entity, Evaluation};
use crate::front::trees::ast::{self, Identifier, Initializer, StorageClass};
use crate::front::trees::typed::{
    ExitAction, Expression, ExpressionKind, GlobalKind, InitializerItem, Local, Statement,
};
use crate::machine::constraint::{is_reserved, register_named};
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a> {
    pub fn require_fixed_size(&self, ty: Type, name: Identifier) -> Result<()> {
        if !ty.is_variable_length() {
            return Ok(());
        }
        let message =
            format!("'{}' lasts for the whole run, so its length must be a constant", self.cx.text(name.word));
        Err(self.cx.error(name.span, message))
    }

    /// Fails unless a variable can be made of type `ty`.
    pub fn require_storable(&self, ty: Type<'a>, name: &str, span: Span) -> Result<()> {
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

    pub fn static_local(&mut self, declared: &DeclaredName<'_, 'a>) -> Result<()> {
        let (name, text) = (declared.name, self.cx.text(declared.name.word));
        self.require_fixed_size(declared.ty, name)?;
        self.note_shadowing(name);
        let global = self.new_global(text, GlobalKind::StaticLocal, declared.ty, declared.duration(), name.span);
        global.attributes.set(self.node(declared.attributes));
        self.declare_once(name, Entity::Global(global))?;
        self.statements.push(Statement::DeclareStatic(global));
        self.define_variable(global, declared)?;
        self.require_storable(global.ty.get(), text, name.span)
    }

    pub fn automatic_variable(&mut self, declared: &DeclaredName<'_, 'a>) -> Result<()> {
        let DeclaredName { name, ty, initializer, .. } = *declared;
        let gets_length_from_initializer = initializer.is_some() && ty.is_array() && !ty.is_complete();
        if !gets_length_from_initializer {
            self.require_storable(ty, self.cx.text(name.word), name.span)?;
        }
        let local = self.declare_local(declared)?;
        match initializer {
            _ if ty.is_variable_length() => self.variable_length_array(local, initializer)?,
            Some(initializer) if declared.specifiers.is_constexpr => self.constexpr_local(local, initializer)?,
            _ => {
                let items = initializer.map(|initializer| self.initialize_local(local, initializer)).transpose()?;
                self.statements.push(Statement::Declare(local, items));
                self.statements.extend(
                    local
                        .named_register
                        .filter(|_| items.is_none())
                        .and_then(|number| self.register_reading(local, number)),
                );
            }
        }
        declared.attributes.rare().cleanup.map_or(Ok(()), |function| self.add_cleanup(local, function))
    }

    fn variable_length_array(&mut self, local: &'a Local<'a>, initializer: Option<Initializer>) -> Result<()> {
        let span = local.span;
        let saved = self.hidden_local(self.types.long, span);
        self.add_guard(ExitAction::RestoreStack(saved.index), local.name, span);
        self.statements.push(Statement::Declare(local, None));
        match initializer {
            None => {}
            Some(Initializer::List(list)) if list.items.is_empty() => {
                let size = Expression::new(ExpressionKind::SizeOf(local.ty.get()), self.types.size, span);
                let start =
                    self.convert(self.decayed(Expression::local(local, span)), self.types.pointer(self.types.void));
                let name = Identifier { word: self.cx.words.intern("__builtin_memset"), span };
                let memset = self.library_builtin(name).expect("the library has it");
                let call = self.call_with(memset, &[start, self.truth(false, span), size], span)?;
                self.statements.push(Statement::Expression(self.node(call)));
            }
            Some(initializer) => {
                let error = Diagnostic::error(initializer.span(), "a variable-length array cannot have an initializer");
                let advice = "fill it with a loop or 'memset', or make its length a '#define'";
                return Err(self.cx.report(error.help(advice)));
            }
        }
        Ok(())
    }

    /// `auto name = value;`
    pub fn inferred_variable(
        &mut self,
        specifiers: &ast::Specifiers,
        name: Identifier,
        initializer: &ast::Expression,
    ) -> Result<()> {
        let is_plain = !self.names.is_file_scope()
            && !specifiers.is_constexpr
            && matches!(specifiers.storage, None | Some(StorageClass::Register));
        // Any other needs a constant, which is checked again once there is an object to put it in.
        let value =
            self.evaluated(if is_plain { self.evaluation } else { Evaluation::Never }, |this| this.value(initializer))?;
        let ty = self.types.qualified(value.ty.unqualified(), specifiers.qualifiers);
        self.require_storable(ty, self.cx.text(name.word), name.span)?;
        self.limit_complexity(ty, name.span)?;
        let mut attributes = Attributes::default();
        self.read_attributes(specifiers.attributes, &mut attributes);
        let declared =
            DeclaredName { name, specifiers, ty, attributes, initializer: Some(Initializer::Expression(*initializer)) };
        if !is_plain {
            return self.declare(declared);
        }
        self.reject_misfits(&declared)?;
        let local = self.declare_local(&declared)?;
        self.statements.push(Statement::Declare(local, Some(self.node([InitializerItem::whole(ty, value)]))));
        attributes.rare().cleanup.map_or(Ok(()), |function| self.add_cleanup(local, function))
    }

    fn declare_local(&mut self, declared: &DeclaredName<'_, 'a>) -> Result<&'a Local<'a>> {
        let DeclaredName { name, specifiers, ty, ref attributes, .. } = *declared;
        if specifiers.is_thread_local {
            let message = "in a function, a '_Thread_local' variable must be 'static' or 'extern'";
            return Err(self.cx.error(name.span, message));
        }
        let named_register = attributes.link_name.map(|text| self.variable_register(text, declared)).transpose()?;
        // A register that the compiler keeps for itself can only be read.
        let ty = if named_register.is_some_and(is_reserved) { self.types.qualified(ty, Qualifiers::CONST) } else { ty };
        self.note_shadowing(name);
        let (alignment, is_register) = (attributes.alignment, specifiers.storage == Some(StorageClass::Register));
        let local =
            Local { alignment, is_register, named_register, ..self.new_local(self.cx.text(name.word), ty, name.span) };
        local.mentions.set(attributes.has(Attribute::Unused).into());
        let local = self.node(local);
        self.declare_once(name, Entity::Local(local))?;
        Ok(local)
    }

    fn variable_register(&self, text: &str, declared: &DeclaredName<'_, 'a>) -> Result<u8> {
        let is_only_read = declared.initializer.is_none() && (declared.ty.is_integer() || declared.ty.is_pointer());
        let number = register_named(text).filter(|&number| !is_reserved(number) || (is_only_read && number < 16));
        number.ok_or_else(|| self.cx.error(declared.name.span, format!("tacc cannot keep a variable in '{text}'")))
    }
}
