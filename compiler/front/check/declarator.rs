//! The types that specifiers and declarators spell out.

use super::attributes::{Attributes, Flag};
use super::{Checker, Entity, Evaluation};
use crate::front::ast::{self, ArrayLength, Derivation, Operand, Parameters, Storage, TypeSpecifier};
use crate::front::context::Result;
use crate::front::lex::Word;
use crate::front::limits;
use crate::front::options::Edition;
use crate::front::typed::{Expression, ExpressionKind, Local, Role};
use crate::front::types::{Arity, Length, Qualifiers, Signature, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

/// What the specifiers of a declaration say, or what they and one declarator say together.
#[derive(Clone, Copy)]
pub(super) struct Declared<'a> {
    pub ty: Type<'a>,
    pub attributes: Attributes<'a>,
}

/// What a list of parameters declares, which a function's body needs to see again.
#[derive(Default)]
pub(super) struct ParameterScope<'a> {
    pub parameters: Vec<&'a Local<'a>>,
    pub names: Vec<(Word, Entity<'a>)>,
    pub tags: Vec<(Word, Type<'a>)>,
    pub lengths: Vec<Expression<'a>>,
}

/// Where a declarator stands.
pub(super) enum Site<'s, 'a> {
    Ordinary,
    Parameter,
    Definition(&'s mut ParameterScope<'a>),
}

impl<'a> Checker<'a> {
    pub(super) fn specifiers(&mut self, specifiers: &ast::Specifiers) -> Result<Declared<'a>> {
        let ty = match specifiers.ty {
            Some(specifier) => self.type_specifier(specifier, specifiers.span)?,
            None => self.types.int,
        };
        let mut declared = Declared {
            ty: self.qualified(ty, specifiers.qualifiers, specifiers.span)?,
            attributes: Attributes::default(),
        };
        self.read_attributes(specifiers.attributes, &mut declared.attributes);
        for bytes in specifiers.alignments {
            declared.attributes.alignment = declared.attributes.alignment.max(self.alignment(bytes)?);
        }
        if specifiers.is_noreturn {
            declared.attributes.set(Flag::Noreturn);
        }
        if declared.attributes.has(Flag::MayAlias) {
            declared.ty = self.types.attributed(declared.ty, None, true);
        }
        Ok(declared)
    }

    fn type_specifier(&mut self, specifier: TypeSpecifier, span: Span) -> Result<Type<'a>> {
        match specifier {
            TypeSpecifier::Void => Ok(self.types.void),
            TypeSpecifier::Integer(kind) => Ok(self.types.integer(kind)),
            TypeSpecifier::Float(kind) => Ok(self.types.float(kind)),
            TypeSpecifier::Named(name) => match self.names.get(name.word) {
                Some(Entity::Typedef(ty, _)) => Ok(ty),
                Some(Entity::Invalid(reported)) => Err(reported),
                _ => Err(self.unknown_type(name)),
            },
            TypeSpecifier::Record(record) => self.record(record),
            TypeSpecifier::Enum(enumeration) => self.enumeration(enumeration),
            TypeSpecifier::Typeof(operand) => self.type_of(operand),
            TypeSpecifier::Inferred => Err(self.cx.error(span, "'__auto_type' needs a plain name and an initializer")),
            TypeSpecifier::Invalid(reported) => Err(reported),
        }
    }

    fn type_of(&mut self, operand: Operand) -> Result<Type<'a>> {
        match operand {
            Operand::Type(type_name) => self.type_name(type_name),
            Operand::Expression(expression) => {
                let value = self.evaluated(Evaluation::Never, |this| this.expression(expression))?;
                // The lengths in the type may be worked out by the expression itself, as in a cast.
                if value.ty.is_variably_modified() {
                    self.lengths.push(self.decayed(value));
                }
                Ok(value.ty)
            }
        }
    }

    fn qualified(&self, ty: Type<'a>, qualifiers: Qualifiers, span: Span) -> Result<Type<'a>> {
        if qualifiers.contains(Qualifiers::RESTRICT) && !ty.is_pointer() && !ty.is_array() {
            return Err(self.cx.error(span, format!("only a pointer can be 'restrict', not {ty}")));
        }
        Ok(self.types.qualified(ty, qualifiers))
    }

    pub(super) fn type_name(&mut self, type_name: &ast::TypeName) -> Result<Type<'a>> {
        self.reject_storage(type_name.specifiers, None, "a type name")?;
        let base = self.specifiers(type_name.specifiers)?;
        let Declared { ty, attributes } = self.declarator(&base, &type_name.declarator, Site::Ordinary)?;
        Ok(if attributes.alignment.is_some() { self.types.attributed(ty, attributes.alignment, false) } else { ty })
    }

    /// Fails if `specifiers` has a storage class other than `allowed`, or a function specifier.
    pub(super) fn reject_storage(
        &self,
        specifiers: &ast::Specifiers,
        allowed: Option<Storage>,
        what: &str,
    ) -> Result<()> {
        let word = match specifiers.storage {
            Some(storage) if Some(storage) != allowed => storage.spelling(),
            _ if specifiers.is_thread_local => "_Thread_local",
            _ if specifiers.is_inline => "inline",
            _ => return Ok(()),
        };
        Err(self.cx.error(specifiers.span, format!("{what} cannot be '{word}'")))
    }

    /// Warns if the type of what `declarator` declares is left to be `int`.
    pub(super) fn note_implicit_int(&self, specifiers: &ast::Specifiers, declarator: &ast::Declarator) {
        if specifiers.ty.is_none() && self.cx.options.standard.edition > Edition::C89 {
            let name = declarator.name.map_or("this".to_owned(), |name| format!("'{}'", self.cx.text(name.word)));
            self.cx.warn(Warning::ImplicitInt, declarator.span, format!("{name} has no type, so it gets 'int'"));
        }
    }

    pub(super) fn declarator(
        &mut self,
        base: &Declared<'a>,
        declarator: &ast::Declarator,
        mut site: Site<'_, 'a>,
    ) -> Result<Declared<'a>> {
        let Declared { mut ty, mut attributes } = *base;
        let span = declarator.span;
        self.read_attributes(declarator.attributes, &mut attributes);
        if !declarator.link_name.is_empty() {
            attributes.link_name = Some(self.string_text(declarator.link_name)?);
        }
        if let Some(resizing) = attributes.resizing {
            ty = self.resized(ty, resizing, span)?;
        }
        for (index, derivation) in declarator.derivations.iter().enumerate() {
            let is_outermost = index + 1 == declarator.derivations.len();
            ty = match (*derivation, &mut site) {
                (Derivation::Pointer(qualifiers), _) => self.types.qualified(self.types.pointer(ty), qualifiers),
                (Derivation::Array(array), Site::Parameter) => self.array_type(ty, &array, span)?,
                (Derivation::Array(array), _) => {
                    if array.is_static
                        || array.qualifiers != Qualifiers::NONE
                        || matches!(array.length, ArrayLength::Star)
                    {
                        return Err(self
                            .cx
                            .error(array.span, "only a parameter's brackets can hold 'static', '*' or a qualifier"));
                    }
                    self.array_type(ty, &array, span)?
                }
                (Derivation::Function(parameters), Site::Definition(scope)) if is_outermost => {
                    self.function_type(ty, parameters, span, Some(scope))?
                }
                (Derivation::Function(parameters), _) => self.function_type(ty, parameters, span, None)?,
            };
            self.limit_depth(ty, span)?;
        }
        Ok(Declared { ty, attributes })
    }

    pub(super) fn limit_depth(&self, ty: Type, span: Span) -> Result<()> {
        if ty.depth() <= limits::TYPE_DEPTH {
            return Ok(());
        }
        let message = format!("this type is nested deeper than the limit of {} levels", limits::TYPE_DEPTH);
        Err(self.cx.halt(Diagnostic::error(span, message)))
    }

    pub(super) fn limit_size(&self, ty: Type<'a>, span: Span) -> Result<Type<'a>> {
        if ty.size() <= limits::TYPE_SIZE {
            return Ok(ty);
        }
        Err(self.cx.error(span, format!("this type is larger than the limit of {} bytes", limits::TYPE_SIZE)))
    }

    fn array_type(&mut self, element: Type<'a>, array: &ast::ArrayDerivation, span: Span) -> Result<Type<'a>> {
        if element.is_function() {
            let error = Diagnostic::error(span, "the elements of an array cannot be functions");
            return Err(self.cx.report(error.help("use pointers to functions, as in 'int (*table[3])(void)'")));
        }
        if element.is_array() && !element.is_complete() {
            return Err(self.cx.error(span, "only the first dimension of an array may be left out"));
        }
        self.require_complete(element, span, "an array cannot have elements of")?;
        let length = match array.length {
            ArrayLength::Missing => Length::Unknown,
            ArrayLength::Star => Length::Variable(self.hidden_local(self.types.long, span)),
            ArrayLength::Given(length) => self.array_length(length)?,
        };
        self.limit_size(self.types.array(element, length), array.span)
    }

    fn array_length(&mut self, length: &ast::Expression) -> Result<Length<'a>> {
        let (value, span) = (self.value(length)?, length.span);
        if !value.ty.is_integer() {
            return Err(self.cx.error(span, format!("the length of an array must be an integer, not {}", value.ty)));
        }
        match value.as_integer() {
            Some(negative @ ..0) => Err(self.cx.error(span, format!("the length of an array cannot be {negative}"))),
            Some(fixed) => {
                if fixed == 0 {
                    self.cx.extension(span, "ISO C has no arrays of length 0");
                }
                Ok(Length::Fixed(u64::try_from(fixed).unwrap_or(u64::MAX)))
            }
            None if self.names.is_file_scope() => {
                let error = Diagnostic::error(span, "outside a function, the length of an array must be a constant");
                Err(self
                    .cx
                    .report(error.help("use '#define' or an 'enum': in C, even a 'const' variable is not a constant")))
            }
            None => {
                self.cx.warn(Warning::Vla, span, "this makes a variable-length array");
                let long = self.types.long;
                let local = self.hidden_local(long, span);
                let (place, value) =
                    (Expression::new(ExpressionKind::Local(local), long, span), self.convert(value, long));
                self.lengths.push(Expression::new(
                    ExpressionKind::Assign(self.node(place), self.node(value)),
                    long,
                    span,
                ));
                Ok(Length::Variable(local))
            }
        }
    }

    /// `kept` is where a definition wants the parameters' scope put.
    fn function_type(
        &mut self,
        result: Type<'a>,
        parameters: Parameters,
        span: Span,
        mut kept: Option<&mut ParameterScope<'a>>,
    ) -> Result<Type<'a>> {
        if result.is_array() || result.is_function() {
            let (what, advice) =
                if result.is_array() { ("an array", "a pointer or a struct") } else { ("a function", "a pointer") };
            let error = Diagnostic::error(span, format!("a function cannot return {what}"));
            return Err(self.cx.report(error.help(format!("return {advice} instead"))));
        }
        let result = result.unqualified();
        let (list, is_variadic) = match parameters {
            Parameters::Prototype { parameters, is_variadic } => (parameters, is_variadic),
            Parameters::Names([name, ..]) if kept.is_none() => return Err(self.unknown_type(*name)),
            Parameters::Names(_) => {
                return Ok(self.types.function(Signature { result, parameters: &[], arity: Arity::Unstated }));
            }
        };
        let lengths = self.lengths.len();
        let parameters = self.scoped(|this| {
            let parameters = this.parameters(list, is_variadic, kept.as_mut().map(|scope| &mut scope.parameters));
            if let Some(scope) = kept {
                (scope.names, scope.tags) = (this.names.innermost().collect(), this.tags.innermost().collect());
                scope.lengths = this.lengths.split_off(lengths);
            }
            parameters
        });
        self.lengths.truncate(lengths);
        let arity = if is_variadic { Arity::Variadic } else { Arity::Fixed };
        Ok(self.types.function(Signature { result, parameters: parameters?, arity }))
    }

    fn parameters(
        &mut self,
        list: &[ast::TypeName],
        is_variadic: bool,
        mut locals: Option<&mut Vec<&'a Local<'a>>>,
    ) -> Result<&'a [Type<'a>]> {
        let types = self.cx.arena.alloc_slice_fill_copy(list.len(), self.types.void);
        let mut status = Ok(());
        for (ty, ast::TypeName { specifiers, declarator }) in types.iter_mut().zip(list) {
            match self.specifiers(specifiers).and_then(|base| self.parameter(specifiers, &base, declarator)) {
                Ok(local) if local.ty.get().is_void() => {
                    let is_alone = list.len() == 1 && !is_variadic && declarator.name.is_none();
                    if is_alone && local.ty.get().qualifiers == Qualifiers::NONE {
                        return Ok(&[]);
                    }
                    status = Err(self.cx.error(
                        specifiers.span,
                        "a parameter cannot be 'void'; only '(void)' means that there are none",
                    ));
                }
                Ok(local) => {
                    *ty = local.ty.get().unqualified();
                    locals.iter_mut().for_each(|locals| locals.push(local));
                }
                Err(reported) => {
                    declarator.name.inspect(|name| self.names.declare(name.word, Entity::Invalid(reported)));
                    status = Err(reported);
                }
            }
        }
        status.map(|()| &*types)
    }

    /// Declares a parameter. One that is written as an array or a function is a pointer.
    pub(super) fn parameter(
        &mut self,
        specifiers: &ast::Specifiers,
        base: &Declared<'a>,
        declarator: &ast::Declarator,
    ) -> Result<&'a Local<'a>> {
        self.reject_storage(specifiers, Some(Storage::Register), "a parameter")?;
        self.note_implicit_int(specifiers, declarator);
        let Declared { ty: written, attributes } = self.declarator(base, declarator, Site::Parameter)?;
        let ty = match declarator.derivations.last() {
            Some(Derivation::Array(array)) => self.types.qualified(self.types.decayed(written), array.qualifiers),
            _ if written.is_array() || written.is_function() => self.types.decayed(written),
            _ => written,
        };
        let name = declarator.name.map_or("", |name| self.cx.text(name.word));
        let role = if written.is_array() { Role::ArrayParameter } else { Role::Parameter };
        let is_register = specifiers.storage.is_some();
        let local = Local { role, is_register, ..self.new_local(name, ty, declarator.span) };
        local.mentions.set(attributes.has(Flag::Unused).into());
        let local = self.node(local);
        declarator.name.map(|name| self.declare_once(name, Entity::Local(local))).transpose()?;
        Ok(local)
    }
}
