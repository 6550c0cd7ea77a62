//! Function definitions: the head is declared like any function's, and the body is checked in the parameters' scope.

use rustc_hash::FxHashMap;

use super::DeclaredName;
use super::global::FunctionBody;
use crate::front::language::attributes::AttributeTarget;
use crate::front::language::types::{Arity, Signature};
use crate::front::shared::Word;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::Checker;
use crate::front::stages::check::statements::jump::{Jump, OpenSwitch};
use crate::front::stages::check::types::declarator::{DeclaratorSite, DeclaredType};
use crate::front::stages::check::types::parameter::ParameterScope;
use crate::front::trees::ast::{self, Derivation, Identifier, Parameters};
use crate::front::trees::typed::{Function, Global, GlobalDefinition, Label, Local, ScopeGuard, SizeParameter};
use crate::source::Span;

/// What is known of the function whose body is being checked.
#[derive(Default)]
pub struct OpenFunction<'a> {
    /// None outside any function.
    pub function: Option<CurrentFunction<'a>>,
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
    pub guard: Option<&'a ScopeGuard<'a>>,
    /// The variables whose blocks have ended, for advice if one is named again.
    pub ended_variables: Vec<&'a Local<'a>>,
    pub size_parameters: Vec<SizeParameter<'a>>,
    pub cleanup_list: Option<&'a Local<'a>>,
}

#[derive(Clone, Copy)]
pub struct CurrentFunction<'a> {
    pub name: &'a str,
    pub span: Span,
    /// An error here, if the head of the definition had one.
    pub signature: Result<&'a Signature<'a>>,
}

impl<'a> Checker<'a> {
    pub fn function_definition(&mut self, definition: &ast::FunctionDefinition) {
        let Some(name) = definition.declarator.name else { return };
        let mut scope = ParameterScope::default();
        let head = self.function_head(definition, name, &mut scope);
        self.invalidate_on_error(name, head.map(drop));
        let signature = head.map(|(_, signature)| signature);
        self.body.function = Some(CurrentFunction { name: self.cx.text(name.word), span: name.span, signature });
        let body = self.scoped(|this| {
            scope.names.iter().for_each(|&(name, entity)| this.names.declare(name, entity));
            scope.tags.iter().for_each(|&(tag, ty)| this.tags.declare(tag, ty));
            let block = this.gather(definition.body.open, definition.body.close, |this| {
                this.statement_list(definition.body.statements);
            });
            this.end_scope();
            block
        });
        self.check_jumps();
        let OpenFunction { label_count, addressed_labels, size_parameters, cleanup_list, .. } =
            std::mem::take(&mut self.body);
        let Ok((global, signature)) = head else { return };
        self.definition_count += 1;
        let parameters = scope.parameters.iter().copied().zip(signature.parameters.iter().copied());
        global.definition.set(GlobalDefinition::Function(self.node(Function {
            result: signature.result,
            parameters: self.cx.arena.alloc_slice_fill_iter(parameters),
            parameter_lengths: self.cx.arena.alloc_slice_copy(&scope.lengths),
            semantics: global.attributes.get().rare().semantics.unwrap_or(self.pragmas.semantics),
            size_parameters: self.cx.arena.alloc_slice_copy(&size_parameters),
            cleanup_list,
            is_variadic: signature.arity == Arity::Variadic,
            body,
            local_count: self.local_count.get(),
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
        let declared = self
            .specifiers(specifiers)
            .and_then(|base| self.declarator(&base, declarator, DeclaratorSite::Definition(scope)));
        let DeclaredType { mut ty, mut attributes } = declared.inspect_err(|_| self.forget_parameters(declarator))?;
        self.drop_misplaced(&mut attributes, AttributeTarget::Function, name.span);
        let mut signature =
            ty.signature().ok_or_else(|| self.cx.error(name.span, "only a function can have a body"))?;
        if let Some(Derivation::Function(Parameters::Names(names))) = declarator.derivations.last() {
            self.scoped(|this| this.old_parameters(names, definition.old_parameters, scope));
            signature = self.node(self.old_signature(name, signature.result, &scope.parameters));
            ty = self.types.function(*signature);
        }
        self.check_defined_signature(name, signature, &scope.parameters)?;
        let declared = DeclaredName { name, specifiers, ty, attributes, initializer: None };
        Ok((self.declare_function(&declared, FunctionBody::Present)?, signature))
    }

    /// A definition, unlike a prototype, needs its result and parameters to have sizes.
    fn check_defined_signature(
        &self,
        name: Identifier,
        signature: &Signature<'a>,
        parameters: &[&Local<'a>],
    ) -> Result<()> {
        if !signature.result.is_void() {
            self.require_complete(signature.result, name.span, "a function cannot return")?;
        }
        for parameter in parameters {
            self.require_complete(parameter.ty.get(), parameter.span, "a parameter cannot have")?;
            self.require_storable(parameter.ty.get(), parameter.name, parameter.span)?;
            if parameter.name.is_empty() && !self.cx.options.is_c23() {
                self.cx.extension(parameter.span, "before C23, each parameter of a definition needs a name");
            }
        }
        if self.cx.text(name.word) == "main" && !signature.result.is_like(self.types.int) {
            self.cx.warn(Warning::Main, name.span, format!("'main' should return 'int', not {}", signature.result));
        }
        Ok(())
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
}
