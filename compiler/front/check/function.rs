//! Function definitions.

use rustc_hash::FxHashMap;

use super::declarator::{ParameterScope, Site};
use super::global::WithBody;
use super::jump::{Jump, OpenSwitch};
use super::{Checker, Entity};
use crate::front::ast::{self, Declaration, Derivation, Identifier, Parameters};
use crate::front::context::Result;
use crate::front::lex::Word;
use crate::front::options::Edition;
use crate::front::typed::{Definition, Function, Global, Guard, Label, Local, Role, Statement};
use crate::front::types::{Arity, Signature, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

/// What is known of the function whose body is being checked.
#[derive(Default)]
pub(super) struct Body<'a> {
    /// None outside any function.
    pub function: Option<Current<'a>>,
    pub labels: FxHashMap<Word, &'a Label<'a>>,
    /// The labels that `__label__` has declared in the open blocks.
    pub local_labels: Vec<(Word, &'a Label<'a>)>,
    pub named_labels: Vec<&'a Label<'a>>,
    pub addressed_labels: Vec<&'a Label<'a>>,
    pub label_count: u32,
    /// How many named and case labels have been placed.
    pub entry_count: u32,
    pub jumps: Vec<Jump<'a>>,
    pub break_target: Option<&'a Label<'a>>,
    pub continue_target: Option<&'a Label<'a>>,
    pub switches: Vec<OpenSwitch<'a>>,
    pub guard: Option<&'a Guard<'a>>,
    /// The variables whose blocks have ended, for advice if one is named again.
    pub ended_variables: Vec<&'a Local<'a>>,
}

#[derive(Clone, Copy)]
pub(super) struct Current<'a> {
    pub name: &'a str,
    pub span: Span,
    /// An error here, if the head of the definition had one.
    pub signature: Result<&'a Signature<'a>>,
}

impl<'a> Checker<'a> {
    pub(super) fn function_definition(&mut self, definition: &ast::FunctionDefinition) {
        let Some(name) = definition.declarator.name else { return };
        let mut scope = ParameterScope::default();
        let head = self.function_head(definition, name, &mut scope);
        self.invalidate_on_error(name, head.map(drop));
        let signature = head.map(|(_, signature)| signature);
        self.body.function = Some(Current { name: self.cx.text(name.word), span: name.span, signature });
        let body = self.scoped(|this| {
            scope.names.iter().for_each(|&(name, entity)| this.names.declare(name, entity));
            scope.tags.iter().for_each(|&(tag, ty)| this.tags.declare(tag, ty));
            let block = this.gather(definition.body.open, definition.body.close, |this| {
                this.statements
                    .extend(scope.lengths.iter().map(|&length| Statement::Expression(this.cx.arena.alloc(length))));
                definition.body.statements.iter().for_each(|statement| this.statement(statement));
            });
            this.end_scope();
            block
        });
        self.check_jumps();
        let Body { label_count, addressed_labels, .. } = std::mem::take(&mut self.body);
        let Ok((global, signature)) = head else { return };
        self.definition_count += 1;
        let parameters = scope.parameters.iter().copied().zip(signature.parameters.iter().copied());
        global.definition.set(Definition::Function(self.node(Function {
            result: signature.result,
            parameters: self.cx.arena.alloc_slice_fill_iter(parameters),
            is_variadic: signature.arity == Arity::Variadic,
            body,
            local_count: self.local_count,
            label_count,
            order: self.first_global + self.definition_count,
            addressed_labels: self.cx.arena.alloc_slice_copy(&addressed_labels),
        })));
    }

    fn function_head(
        &mut self,
        definition: &ast::FunctionDefinition,
        name: Identifier,
        scope: &mut ParameterScope<'a>,
    ) -> Result<(&'a Global<'a>, &'a Signature<'a>)> {
        let ast::FunctionDefinition { specifiers, declarator, .. } = definition;
        self.note_implicit_int(specifiers, declarator);
        let declared =
            self.specifiers(specifiers).and_then(|base| self.declarator(&base, declarator, Site::Definition(scope)));
        let mut declared = declared.inspect_err(|_| self.forget_parameters(declarator))?;
        let mut signature =
            declared.ty.signature().ok_or_else(|| self.cx.error(name.span, "only a function can have a body"))?;
        if let Some(Derivation::Function(Parameters::Names(names))) = declarator.derivations.last() {
            self.scoped(|this| this.old_parameters(names, definition.old_parameters, scope));
            signature = self.node(self.old_signature(name, signature.result, &scope.parameters));
            declared.ty = self.types.function(*signature);
        }
        if !signature.result.is_void() {
            self.require_complete(signature.result, name.span, "a function cannot return")?;
        }
        for parameter in &scope.parameters {
            self.require_complete(parameter.ty.get(), parameter.span, "a parameter cannot have")?;
            self.require_storable(parameter.ty.get(), parameter.name, parameter.span)?;
            if parameter.name.is_empty() && self.cx.options.standard.edition < Edition::C23 {
                self.cx.extension(parameter.span, "before C23, each parameter of a definition needs a name");
            }
        }
        if self.cx.text(name.word) == "main" && !signature.result.is_like(self.types.int) {
            self.cx.warn(Warning::Main, name.span, format!("'main' should return 'int', not {}", signature.result));
        }
        Ok((self.declare_function(specifiers, name, &declared, Some(WithBody))?, signature))
    }

    /// Keeps the body of a function with a bad head from reporting the parameters as undeclared.
    fn forget_parameters(&mut self, declarator: &ast::Declarator) {
        match declarator.derivations.last() {
            Some(Derivation::Function(Parameters::Prototype { parameters, .. })) => {
                self.unknown.extend(parameters.iter().filter_map(|parameter| Some(parameter.declarator.name?.word)));
            }
            Some(Derivation::Function(Parameters::Names(names))) => {
                self.unknown.extend(names.iter().map(|name| name.word))
            }
            _ => {}
        }
    }

    /// Declares the parameters of a K&R definition: `int f(a, b) char *b; { ... }`.
    fn old_parameters(&mut self, names: &[Identifier], declarations: &[Declaration], scope: &mut ParameterScope<'a>) {
        for declaration in declarations {
            let Declaration::Names(specifiers, declarators) = *declaration else { continue };
            let base = self.specifiers(specifiers);
            for ast::InitDeclarator { declarator, initializer, .. } in declarators {
                let Some(name) = declarator.name else { continue };
                let result = match initializer {
                    Some(initializer) => {
                        Err(self.cx.error(initializer.span(), "a parameter cannot have an initializer"))
                    }
                    None if names.iter().all(|listed| listed.word != name.word) => Err(self
                        .cx
                        .error(name.span, format!("'{}' is not among the parameters", self.cx.text(name.word)))),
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
        (scope.names, scope.tags) = (self.names.innermost().collect(), self.tags.innermost().collect());
        scope.lengths = std::mem::take(&mut self.lengths);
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
        let local = Local { role: Role::Parameter, ..self.new_local(text, self.types.int, name.span) };
        let local = self.node(local);
        self.names.declare(name.word, Entity::Local(local));
        local
    }

    /// The arguments of a K&R function arrive promoted, unless an earlier prototype has said otherwise.
    fn old_signature(&self, name: Identifier, result: Type<'a>, parameters: &[&Local<'a>]) -> Signature<'a> {
        let prototype =
            self.linked[name.word].and_then(|earlier| earlier.ty.get().signature()).filter(|own| own.is_prototype());
        let arriving = parameters.iter().enumerate().map(|(index, parameter)| {
            let own = parameter.ty.get().unqualified();
            let is_stated = prototype
                .and_then(|prototype| prototype.parameters.get(index))
                .is_some_and(|stated| stated.is_like(own));
            if is_stated { own } else { self.types.promoted(own) }
        });
        Signature { result, parameters: self.types.list(arriving), arity: Arity::Defined }
    }
}
