//! The types that specifiers and declarators spell out.

use super::parameter::ParameterScope;
use crate::front::language::attributes::{Attribute, AttributeTarget, Attributes, Resizing};
use crate::front::language::types::{Length, Qualifiers, Type};
use crate::front::shared::context::Result;
use crate::front::shared::limits;
use crate::front::shared::options::Edition;
use crate::front::shared::warnings::Warning;
use crate::front::stages::check::diagnose::advice::HOW_TO_NAME_A_CONSTANT;
use crate::front::stages::check::{Checker, Entity, Evaluation};
use crate::front::trees::ast::{self, ArrayLength, Derivation, Operand, StorageClass, TypeSpecifier};
use crate::front::trees::typed::Expression;
use crate::source::{Diagnostic, Span};

/// What the specifiers of a declaration say, or what they and one declarator say together.
#[derive(Clone, Copy)]
pub struct DeclaredType<'a> {
    pub ty: Type<'a>,
    pub attributes: Attributes<'a>,
}

/// Where a declarator stands.
pub enum DeclaratorSite<'s, 'a> {
    Ordinary,
    Parameter,
    Definition(&'s mut ParameterScope<'a>),
}

impl<'a> Checker<'a> {
    pub fn specifiers(&mut self, specifiers: &ast::Specifiers) -> Result<DeclaredType<'a>> {
        let ty = match specifiers.ty {
            Some(specifier) => self.type_specifier(specifier, specifiers.span)?,
            None => self.types.int,
        };
        let ty = if specifiers.is_complex { self.complex_type(ty, specifiers.span)? } else { ty };
        let mut declared = DeclaredType {
            ty: self.qualified(ty, specifiers.qualifiers, specifiers.span)?,
            attributes: Attributes::default(),
        };
        self.read_attributes(specifiers.attributes, &mut declared.attributes);
        for bytes in specifiers.alignments {
            declared.attributes.alignment = declared.attributes.alignment.max(self.alignment(bytes)?);
        }
        if specifiers.is_noreturn {
            declared.attributes.set(Attribute::Noreturn);
        }
        if declared.attributes.has(Attribute::MayAlias) {
            declared.ty = self.types.aliasing_all(declared.ty);
        }
        Ok(declared)
    }

    fn type_specifier(&mut self, specifier: TypeSpecifier, span: Span) -> Result<Type<'a>> {
        match specifier {
            TypeSpecifier::Void => Ok(self.types.void),
            TypeSpecifier::Integer(kind) => Ok(self.types.integer(kind)),
            TypeSpecifier::Float(kind) => Ok(self.types.float(kind)),
            TypeSpecifier::BitPrecise { width, is_signed } => self.bit_precise_type(width, is_signed),
            TypeSpecifier::Named(name) => match self.names.get(name.word) {
                Some(Entity::Typedef(ty, _)) => Ok(ty),
                Some(Entity::Invalid(reported)) => Err(reported),
                _ => Err(self.unknown_type(name)),
            },
            TypeSpecifier::Record(record) => self.record(record),
            TypeSpecifier::Enum(enumeration) => self.enumeration(enumeration),
            TypeSpecifier::Typeof(operand) => self.type_of(operand),
            TypeSpecifier::TypeofUnqualified(operand) => self.type_of(operand).map(|ty| ty.unqualified()),
            TypeSpecifier::Inferred => {
                Err(self.cx.error(span, "a type is inferred only for one plain name with an initializer"))
            }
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
                self.limit_complexity(value.ty, value.span).map(|()| value.ty)
            }
        }
    }

    fn qualified(&self, ty: Type<'a>, qualifiers: Qualifiers, span: Span) -> Result<Type<'a>> {
        if qualifiers.contains(Qualifiers::RESTRICT) && !ty.is_pointer() && !ty.is_array() {
            return Err(self.cx.error(span, format!("only a pointer can be 'restrict', not {ty}")));
        }
        if qualifiers.contains(Qualifiers::ATOMIC) && (ty.is_array() || ty.is_function()) {
            return Err(self.cx.error(span, format!("{ty} cannot be '_Atomic'")));
        }
        Ok(self.types.qualified(ty, qualifiers))
    }

    pub fn type_name(&mut self, type_name: &ast::TypeName) -> Result<Type<'a>> {
        self.reject_storage(type_name.specifiers, None, "a type name")?;
        let base = self.specifiers(type_name.specifiers)?;
        let DeclaredType { ty, mut attributes } =
            self.declarator(&base, &type_name.declarator, DeclaratorSite::Ordinary)?;
        self.drop_misplaced(&mut attributes, AttributeTarget::Type, type_name.specifiers.span);
        Ok(attributes.alignment.map_or(ty, |alignment| self.types.aligned(ty, alignment)))
    }

    /// Fails if `specifiers` has a storage class other than `allowed`, or a function specifier.
    pub fn reject_storage(
        &self,
        specifiers: &ast::Specifiers,
        allowed: Option<StorageClass>,
        what: &str,
    ) -> Result<()> {
        let word = match specifiers.storage {
            Some(storage) if Some(storage) != allowed => storage.spelling(),
            _ if specifiers.is_thread_local => "_Thread_local",
            _ if specifiers.is_constexpr => "constexpr",
            _ if specifiers.is_inline => "inline",
            _ => return Ok(()),
        };
        Err(self.cx.error(specifiers.span, format!("{what} cannot be '{word}'")))
    }

    /// Warns if the type of what `declarator` declares is left to be `int`.
    pub fn note_implicit_int(&self, specifiers: &ast::Specifiers, declarator: &ast::Declarator) {
        if specifiers.ty.is_none() && self.cx.options.standard.edition > Edition::C89 {
            let name = declarator.name.map_or("this".to_owned(), |name| format!("'{}'", self.cx.text(name.word)));
            self.cx.warn(Warning::ImplicitInt, declarator.span, format!("{name} has no type, so it gets 'int'"));
        }
    }

    pub fn declarator(
        &mut self,
        base: &DeclaredType<'a>,
        declarator: &ast::Declarator,
        mut site: DeclaratorSite<'_, 'a>,
    ) -> Result<DeclaredType<'a>> {
        let DeclaredType { mut ty, mut attributes } = *base;
        let span = declarator.span;
        self.read_attributes(declarator.attributes, &mut attributes);
        if let Some(first) = declarator.link_name.first() {
            // A leading `*` tells gcc to add no prefix, and on Linux there is none to add.
            let name = self.string_text(declarator.link_name)?;
            attributes.link_name = Some(self.valid_link_name(name.strip_prefix('*').unwrap_or(name), first.span)?);
        }
        // A vector is made of the specifiers' type, and a mode is that of the whole.
        if let Some(vector) = attributes.resizing.take_if(|resizing| matches!(resizing, Resizing::Vector(_))) {
            ty = self.resized(ty, vector, span)?;
        }
        for (index, derivation) in declarator.derivations.iter().enumerate() {
            ty = self.inner_attributes(ty, declarator, index, &mut attributes)?;
            let is_outermost = index + 1 == declarator.derivations.len();
            ty = match (*derivation, &mut site) {
                (Derivation::Pointer(qualifiers), _) => self.types.qualified(self.types.pointer(ty), qualifiers),
                (Derivation::Array(array), DeclaratorSite::Ordinary | DeclaratorSite::Definition(_))
                    if array.suits_only_a_parameter() =>
                {
                    let message = "only a parameter's brackets can hold 'static', '*' or a qualifier";
                    return Err(self.cx.error(array.span, message));
                }
                (Derivation::Array(array), _) => self.array_type(ty, &array, span)?,
                (Derivation::Function(parameters), DeclaratorSite::Definition(scope)) if is_outermost => {
                    self.function_type(ty, parameters, span, Some(scope))?
                }
                (Derivation::Function(parameters), _) => self.function_type(ty, parameters, span, None)?,
            };
            self.limit_complexity(ty, span)?;
        }
        ty = self.inner_attributes(ty, declarator, declarator.derivations.len(), &mut attributes)?;
        if let Some(mode) = attributes.resizing.take() {
            ty = self.resized(ty, mode, span)?;
        }
        if attributes.has(Attribute::MayAlias) {
            ty = self.types.aliasing_all(ty);
        }
        Ok(DeclaredType { ty, attributes })
    }

    /// Applies the attributes that stand after `position` derivations, by gcc's rule. Those for types apply to `ty`,
    /// the type so far. The others are the declaration's, unless a `*` comes next: in
    /// `void (NORETURN *get(void))(void)` it is not `get` that never returns.
    #[inline]
    fn inner_attributes(
        &mut self,
        mut ty: Type<'a>,
        declarator: &ast::Declarator,
        position: usize,
        of_declaration: &mut Attributes<'a>,
    ) -> Result<Type<'a>> {
        for inner in declarator.inner_attributes.iter().filter(|inner| inner.position == position) {
            let (mut own, span) = (Attributes::default(), inner.attribute.name.span);
            self.read_attributes(&[inner.attribute], &mut own);
            match (own.alignment, own.resizing) {
                (Some(alignment), _) => ty = self.types.aligned(ty, alignment),
                (_, Some(resizing)) => ty = self.resized(ty, resizing, span)?,
                _ if own.has(Attribute::MayAlias) => ty = self.types.aliasing_all(ty),
                _ if matches!(declarator.derivations.get(position), Some(Derivation::Pointer(_))) => {
                    self.drop_misplaced(&mut own, AttributeTarget::Type, span)
                }
                _ => of_declaration.inherit(&own, self.cx),
            }
        }
        Ok(ty)
    }

    #[inline]
    pub fn limit_complexity(&self, ty: Type, span: Span) -> Result<()> {
        let message = if ty.depth() > limits::TYPE_DEPTH {
            format!("this type is nested deeper than the limit of {} levels", limits::TYPE_DEPTH)
        } else if ty.parts > limits::TYPE_PARTS {
            format!("this type is made of more than the limit of {} others", limits::TYPE_PARTS)
        } else {
            return Ok(());
        };
        Err(self.cx.halt(Diagnostic::error(span, message)))
    }

    pub fn limit_size(&self, ty: Type<'a>, span: Span) -> Result<Type<'a>> {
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
            ArrayLength::Star => Length::Variable(self.hidden_local(self.types.long, span).index),
            ArrayLength::Given(length) => self.array_length(length)?,
        };
        self.limit_size(self.types.array(element, length), array.span)
    }

    fn array_length(&mut self, length: &ast::Expression) -> Result<Length> {
        let (value, span) = (self.wanting_constant(|this| this.value(length))?, length.span);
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
                Err(self.cx.report(error.help(HOW_TO_NAME_A_CONSTANT)))
            }
            None => Ok(self.variable_length(value, span)),
        }
    }

    /// Arranges for `value` to be kept in a hidden variable.
    fn variable_length(&mut self, value: Expression<'a>, span: Span) -> Length {
        self.cx.warn(Warning::Vla, span, "this makes a variable-length array");
        let long = self.types.long;
        let local = self.hidden_local(long, span);
        self.lengths.push(self.assign(Expression::local(local, span), self.convert(value, long), span));
        Length::Variable(local.index)
    }
}
