//! Function calls.
//!
//! With a prototype, each argument is converted as if assigned to its parameter. Without one, and after `...`, it is
//! only promoted. A name that is called without being declared is declared by the call, as in old C.

use smallvec::SmallVec;

use crate::front::language::types::{Arity, Signature, Type};
use crate::front::language::{builtins, library};
use crate::front::shared::context::{Result, counted};
use crate::front::shared::options::Edition;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::values::conversion::{ConversionContext, is_null_constant};
use crate::front::stages::check::{Checker, Entity};
use crate::front::trees::ast::{self, Identifier};
use crate::front::trees::typed::{Call, Expression, ExpressionKind, Global};
use crate::source::{Diagnostic, Span};

pub type Arguments<'a> = SmallVec<[Expression<'a>; 4]>;

impl<'a> Checker<'a> {
    pub fn call(
        &mut self,
        callee: &ast::Expression,
        arguments: &[ast::Expression],
        span: Span,
    ) -> Result<Expression<'a>> {
        let callee = match callee.kind {
            ast::ExpressionKind::Name(name) if self.names_builtin(name) => {
                return self.builtin_call(name, arguments, span);
            }
            ast::ExpressionKind::Name(name) if self.names.get(name.word).is_none() => {
                if callee.is_parenthesized {
                    self.name_expression(name)
                } else {
                    self.undeclared_callee(name)
                }
            }
            _ => self.expression(callee),
        };
        let values = self.arguments(arguments);
        self.call_with(callee?, &values?, span).inspect(|call| self.note_size_arguments(call, arguments))
    }

    /// A program may declare a built-in function, or define its own function of a name that tacc's lack.
    fn names_builtin(&self, name: Identifier) -> bool {
        let text = self.cx.text(name.word);
        builtins::is_reserved(text)
            && match self.names.get(name.word) {
                None => true,
                Some(Entity::Global(global)) => !global.is_defined_here() && builtins::is_known_builtin(text),
                Some(_) => false,
            }
    }

    pub fn arguments(&mut self, arguments: &[ast::Expression]) -> Result<Arguments<'a>> {
        let mut values = Arguments::new();
        let results = arguments.iter().map(|argument| self.value(argument).map(|value| values.push(value)));
        results.fold(Ok(()), Result::and).map(|()| values)
    }

    /// Old C declares a function by calling it.
    fn undeclared_callee(&mut self, name: Identifier) -> Result<Expression<'a>> {
        let text = self.cx.text(name.word);
        if self.unknown.contains(&name.word) {
            self.cx.status()?;
        }
        if self.cx.options.standard.edition > Edition::C89
            && self.linked[name.word].is_none_or(|global| !global.is_implicit.get())
        {
            let warning = Diagnostic::warning(name.span, format!("implicit declaration of the function '{text}'"));
            self.cx.warn_with(Warning::ImplicitFunctionDeclaration, self.advise_on_function(warning, text));
        }
        let guess = Signature { result: self.types.int, parameters: &[], arity: Arity::Unstated };
        let ty = library::type_of(text, self.types).unwrap_or_else(|| self.types.function(guess));
        let global = self.implicit_function(name.word, ty, name.span);
        self.names.declare(name.word, Entity::Global(global));
        Ok(Expression::global(global, name.span))
    }

    pub fn call_with(
        &mut self,
        callee: Expression<'a>,
        arguments: &[Expression<'a>],
        span: Span,
    ) -> Result<Expression<'a>> {
        let pointer = self.decayed(callee);
        let Some(signature) = pointer.ty.pointee().and_then(|pointee| pointee.signature()) else {
            let error = Diagnostic::error(callee.span, format!("only a function can be called, not {}", callee.ty));
            return Err(self.cx.report(self.with_declaration(error, &callee)));
        };
        let function = pointer.addressed_global();
        self.check_argument_count(signature, function, arguments, span)?;
        if !signature.result.is_void() {
            self.require_complete(signature.result, span, "a call cannot return")?;
        }
        let converted = self.converted_arguments(signature, function, arguments)?;
        if let Some(function) = function {
            if let Some(result) = self.known_call(function, signature.result, converted, span) {
                return Ok(result);
            }
            self.check_format(function, arguments, span);
        }
        let call = Call { callee: pointer, arguments: converted };
        Ok(Expression::new(ExpressionKind::Call(self.node(call)), signature.result, span))
    }

    fn converted_arguments(
        &self,
        signature: &Signature<'a>,
        function: Option<&'a Global<'a>>,
        arguments: &[Expression<'a>],
    ) -> Result<&'a [Expression<'a>]> {
        let converted = self.cx.arena.alloc_slice_copy(arguments);
        for (index, argument) in converted.iter_mut().enumerate() {
            *argument = match signature.parameters.get(index).filter(|_| signature.is_prototype()) {
                Some(&ty) => self.argument(*argument, ty, ConversionContext::Argument(index + 1, function))?,
                None => self.promote_argument(*argument),
            };
        }
        Ok(converted)
    }

    fn argument(&self, value: Expression<'a>, ty: Type<'a>, purpose: ConversionContext<'a>) -> Result<Expression<'a>> {
        let accepts = |member: Type<'a>| match member.pointee().zip(value.ty.pointee()) {
            Some((target, source)) => target.is_like(source) || target.is_void() || source.is_void(),
            None => member.is_like(value.ty) || (member.is_pointer() && is_null_constant(&value)),
        };
        self.assignable(value, ty.transparent_member(accepts).unwrap_or(ty), purpose)
    }

    fn check_argument_count(
        &self,
        signature: &Signature,
        function: Option<&Global>,
        arguments: &[Expression],
        span: Span,
    ) -> Result<()> {
        let (wanted, given) = (signature.parameters.len(), arguments.len());
        let is_wrong = match signature.arity {
            Arity::Fixed | Arity::Defined => given != wanted,
            Arity::Variadic => given < wanted,
            Arity::Unstated => false,
        };
        if !is_wrong {
            return Ok(());
        }
        let name = function.map_or("this function".to_owned(), |function| format!("'{}'", function.name));
        let least = if signature.arity == Arity::Variadic { "at least " } else { "" };
        let amount = if given < wanted { "few" } else { "many" };
        let message =
            format!("too {amount} arguments: {name} takes {least}{}, not {given}", counted(wanted, "argument"));
        let declaration = function.filter(|function| !function.is_implicit.get()).map(|function| function.span.get());
        let error = Diagnostic::error(arguments.get(wanted).map_or(span, |extra| extra.span), message);
        let error = error.also(declaration.unwrap_or_default(), format!("{name} is declared here"));
        if signature.arity == Arity::Defined {
            self.cx.warn_with(Warning::DeprecatedNonPrototype, error);
            return Ok(());
        }
        Err(self.cx.report(error))
    }
}
