//! Function types and their parameters, in a prototype or in the list of bare names that K&R C has.

use smallvec::SmallVec;

use super::declarator::{DeclaratorSite, DeclaredType};
use crate::front::language::attributes::{Attribute, AttributeTarget};
use crate::front::language::types::{Arity, Qualifiers, Signature, Type};
use crate::front::shared::Word;
use crate::front::shared::context::Result;
use crate::front::shared::options::Edition;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::{Checker, Entity};
use crate::front::trees::ast::{self, Declaration, Derivation, Identifier, Parameters, StorageClass};
use crate::front::trees::typed::{Expression, Local, LocalRole};
use crate::source::{Diagnostic, Span};

/// What a list of parameters declares, which a function's body needs to see again.
#[derive(Default)]
pub struct ParameterScope<'a> {
    pub parameters: Vec<&'a Local<'a>>,
    pub names: Vec<(Word, Entity<'a>)>,
    pub tags: Vec<(Word, Type<'a>)>,
    pub lengths: Vec<Expression<'a>>,
}

impl<'a> Checker<'a> {
    /// `kept` is where a definition wants the parameters' scope put.
    pub fn function_type(
        &mut self,
        result: Type<'a>,
        parameters: Parameters,
        span: Span,
        kept: Option<&mut ParameterScope<'a>>,
    ) -> Result<Type<'a>> {
        if result.is_array() || result.is_function() {
            let (what, advice) =
                if result.is_array() { ("an array", "a pointer or a struct") } else { ("a function", "a pointer") };
            let error = Diagnostic::error(span, format!("a function cannot return {what}"));
            return Err(self.cx.report(error.help(format!("return {advice} instead"))));
        }
        let (parameters, arity) = match parameters {
            Parameters::Prototype { parameters, is_variadic } => {
                let arity = if is_variadic { Arity::Variadic } else { Arity::Fixed };
                (self.scoped(|this| this.prototype(parameters, arity, kept))?, arity)
            }
            Parameters::Names([name, ..]) if kept.is_none() => return Err(self.unknown_type(*name)),
            Parameters::Names(_) => (&[][..], Arity::Unstated),
        };
        Ok(self.types.function(Signature { result: result.unqualified(), parameters, arity }))
    }

    /// Declares the parameters in the current scope, and gives their types.
    fn prototype(
        &mut self,
        list: &[ast::TypeName],
        arity: Arity,
        kept: Option<&mut ParameterScope<'a>>,
    ) -> Result<&'a [Type<'a>]> {
        let first_length = self.lengths.len();
        let may_be_void = list.len() == 1 && arity == Arity::Fixed;
        let (mut locals, mut status) = (SmallVec::<[&Local; 8]>::new(), Ok(()));
        for parameter in list {
            match self.prototype_parameter(parameter) {
                Ok(local) if !local.ty.get().is_void() => locals.push(local),
                Ok(local) if may_be_void && local.name.is_empty() && local.ty.get().qualifiers == Qualifiers::NONE => {}
                Ok(_) => {
                    let message = "a parameter cannot be 'void'; only '(void)' means that there are none";
                    status = Err(self.cx.error(parameter.specifiers.span, message));
                }
                Err(reported) => status = Err(reported),
            }
        }
        if let Some(scope) = kept {
            scope.parameters = locals.to_vec();
            self.keep_scope(scope, first_length);
        }
        self.lengths.truncate(first_length);
        status.map(|()| self.types.list(locals.iter().map(|local| local.ty.get().unqualified())))
    }

    fn prototype_parameter(
        &mut self,
        ast::TypeName { specifiers, declarator }: &ast::TypeName,
    ) -> Result<&'a Local<'a>> {
        let local = self.specifiers(specifiers).and_then(|base| self.parameter(specifiers, &base, declarator));
        if let (Err(reported), Some(name)) = (local, declarator.name) {
            self.names.declare(name.word, Entity::Invalid(reported));
        }
        local
    }

    /// Notes in `scope` what the current scope declares, and the lengths from number `first_length` on.
    fn keep_scope(&mut self, scope: &mut ParameterScope<'a>, first_length: usize) {
        scope.names = self.names.innermost().collect();
        scope.tags = self.tags.innermost().collect();
        scope.lengths = self.lengths.split_off(first_length);
    }

    /// Declares a parameter. One that is written as an array or a function is a pointer.
    fn parameter(
        &mut self,
        specifiers: &ast::Specifiers,
        base: &DeclaredType<'a>,
        declarator: &ast::Declarator,
    ) -> Result<&'a Local<'a>> {
        self.reject_storage(specifiers, Some(StorageClass::Register), "a parameter")?;
        self.note_implicit_int(specifiers, declarator);
        let DeclaredType { ty: written, mut attributes } =
            self.declarator(base, declarator, DeclaratorSite::Parameter)?;
        self.drop_misplaced(&mut attributes, AttributeTarget::Parameter, declarator.span);
        let ty = match declarator.derivations.last() {
            Some(Derivation::Array(array)) => self.types.qualified(self.types.decayed(written), array.qualifiers),
            _ if written.is_array() || written.is_function() => self.types.decayed(written),
            _ => written,
        };
        let name = declarator.name.map_or("", |name| self.cx.text(name.word));
        let role = if written.is_array() { LocalRole::ArrayParameter } else { LocalRole::Parameter };
        let is_register = specifiers.storage.is_some();
        let local = Local { role, is_register, ..self.new_local(name, ty, declarator.span) };
        local.mentions.set(attributes.has(Attribute::Unused).into());
        let local = self.node(local);
        declarator.name.map(|name| self.declare_once(name, Entity::Local(local))).transpose()?;
        Ok(local)
    }

    /// Declares the parameters of a K&R definition: `int f(a, b) char *b; { ... }`.
    pub fn old_parameters(
        &mut self,
        names: &[Identifier],
        declarations: &[Declaration],
        scope: &mut ParameterScope<'a>,
    ) {
        for declaration in declarations {
            let Declaration::Names(specifiers, declarators) = *declaration else { continue };
            let base = self.specifiers(specifiers);
            for ast::InitDeclarator { declarator, initializer, .. } in declarators {
                let Some(name) = declarator.name else { continue };
                let result = match initializer {
                    Some(initializer) => {
                        Err(self.cx.error(initializer.span(), "a parameter cannot have an initializer"))
                    }
                    None if names.iter().all(|listed| listed.word != name.word) => {
                        let message = format!("'{}' is not among the parameters", self.cx.text(name.word));
                        Err(self.cx.error(name.span, message))
                    }
                    None => base.and_then(|base| self.parameter(specifiers, &base, declarator)).map(drop),
                };
                self.invalidate_on_error(name, result);
            }
        }
        for &name in names {
            let local = self.old_parameter(name);
            if scope.parameters.iter().any(|&earlier| std::ptr::eq(earlier, local)) {
                self.cx.error(name.span, format!("there are two parameters called '{}'", local.name));
            }
            scope.parameters.push(local);
        }
        self.keep_scope(scope, 0);
    }

    fn old_parameter(&mut self, name: Identifier) -> &'a Local<'a> {
        if let Some(Entity::Local(local)) = self.names.get_innermost(name.word) {
            return local;
        }
        let text = self.cx.text(name.word);
        if self.cx.options.standard.edition > Edition::C89 {
            let warning =
                Diagnostic::warning(name.span, format!("the parameter '{text}' has no type, so it gets 'int'"));
            self.cx.warn_with(Warning::ImplicitInt, warning);
        }
        let local = Local { role: LocalRole::Parameter, ..self.new_local(text, self.types.int, name.span) };
        let local = self.node(local);
        self.names.declare(name.word, Entity::Local(local));
        local
    }

    /// The arguments of a K&R function arrive promoted, unless an earlier prototype has said otherwise.
    pub fn old_signature(&self, name: Identifier, result: Type<'a>, parameters: &[&Local<'a>]) -> Signature<'a> {
        let prototype =
            self.linked[name.word].and_then(|earlier| earlier.ty.get().signature()).filter(|own| own.is_prototype());
        let arriving = parameters.iter().enumerate().map(|(index, parameter)| {
            let own = parameter.ty.get().unqualified();
            let stated = prototype.and_then(|prototype| prototype.parameters.get(index));
            if stated.is_some_and(|stated| stated.is_like(own)) { own } else { self.types.promoted(own) }
        });
        Signature { result, parameters: self.types.list(arriving), arity: Arity::Defined }
    }
}
