//! Expressions: the dispatch on their kind, and the kinds that have no operands, such as names and literals.

pub mod call;
pub mod conditional;
pub mod member;
pub mod operator;
pub mod query;
pub mod vector;

use super::diagnose::advice::HOW_TO_NAME_A_CONSTANT;
use super::diagnose::lint::IndexUse;
use super::{Checker, Entity, Evaluation};
use crate::front::language::attributes::Attribute;
use crate::front::language::literal::{self, Axis, Number};
use crate::front::language::types::{IntegerKind, Kind, Qualifiers};
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Keyword, Token, TokenKind};
use crate::front::stages::check::emulated::has_excess_precision;
use crate::front::trees::ast::{self, ExpressionKind as Syntax, Identifier, Initializer, StorageClass};
use crate::front::trees::typed::{Expression, ExpressionKind, GlobalKind, StorageDuration};
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a> {
    /// Checks `expression`, which may come out as an lvalue, an array or a function.
    pub fn expression(&mut self, expression: &ast::Expression) -> Result<Expression<'a>> {
        let span = expression.span;
        match expression.kind {
            Syntax::Name(name) => self.name_expression(name),
            Syntax::Number(token) => self.number(token),
            Syntax::Character(token) => self.character(token, span),
            Syntax::Keyword(token) => Ok(self.keyword_constant(token)),
            Syntax::String(tokens) => self.string_literal(tokens, span),
            Syntax::Unary(operator, operand) => self.unary(operator, operand, span),
            Syntax::Binary(operator, at, left, right) => self.binary(operator, at, left, right, span),
            Syntax::Assign(operator, at, target, value) => self.assignment(operator, at, target, value, span),
            Syntax::Conditional(condition, yes, no) => self.conditional(condition, yes, no, span),
            Syntax::Comma(left, right) => self.comma(left, right, span),
            Syntax::Index(array, index) => {
                self.index(array, index, span).inspect(|lvalue| self.note_index_range(lvalue, IndexUse::Access))
            }
            Syntax::Call(callee, arguments) => self.call(callee, arguments, span),
            Syntax::Member(record, name) => self.dot(record, name, span),
            Syntax::Arrow(pointer, name) => self.arrow(pointer, name, span),
            Syntax::Cast(ty, operand) => self.with_lengths(|this| this.cast(ty, operand, span)),
            Syntax::CompoundLiteral(ty, list) => self.with_lengths(|this| this.compound_literal(ty, list, span)),
            Syntax::Sizeof(operand) => self.with_lengths(|this| this.size_of(operand, span)),
            Syntax::Alignof(operand) => self.without_lengths(|this| this.alignment_of(operand, span)),
            Syntax::Generic(control, associations) => self.generic_selection(control, associations),
            Syntax::Block(block) => self.statement_expression(block, span),
            Syntax::LabelAddress(name) => self.label_address(name, span),
            Syntax::VaArg(list, ty) => self.with_lengths(|this| this.va_arg(list, ty, span)),
            Syntax::ConvertVector(vector, ty) => self.with_lengths(|this| this.convert_lanes(vector, ty, span)),
            Syntax::Offsetof(ty, path) => self.with_lengths(|this| this.offset_of(ty, path, span)),
            Syntax::TypesCompatible(first, second) => {
                self.without_lengths(|this| this.types_compatible(first, second, span))
            }
            Syntax::Invalid(reported) => Err(reported),
        }
    }

    /// Runs `work`, and makes the result first compute the lengths of the array types that it spells out.
    fn with_lengths(&mut self, work: impl FnOnce(&mut Self) -> Result<Expression<'a>>) -> Result<Expression<'a>> {
        let start = self.lengths.len();
        let result = work(self);
        if self.lengths.len() == start {
            return result;
        }
        let lengths = self.lengths.split_off(start);
        Ok(lengths.into_iter().rfold(result?, |value, length| self.sequence(length, value)))
    }

    /// Runs `work`, which needs no length of any array type that it spells out.
    pub fn without_lengths<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let start = self.lengths.len();
        let result = work(self);
        self.lengths.truncate(start);
        result
    }

    pub fn name_expression(&mut self, name: Identifier) -> Result<Expression<'a>> {
        let span = name.span;
        match self.names.get(name.word) {
            Some(Entity::Local(local)) => {
                local.mentions.update(|count| count + 1);
                Ok(Expression::local(local, span))
            }
            Some(Entity::Global(global)) => {
                global.note_use(span);
                global.is_evaluated.update(|earlier| earlier || self.evaluation != Evaluation::Never);
                if global.attributes.get().has(Attribute::Unavailable) {
                    return Err(self.cx.error(span, format!("'{}' is marked as unavailable", global.name)));
                }
                if global.attributes.get().has(Attribute::Deprecated) {
                    self.cx.warn(Warning::DeprecatedDeclarations, span, format!("'{}' is deprecated", global.name));
                }
                Ok(Expression::global(global, span))
            }
            Some(Entity::Enumerator(value)) => Ok(Expression { span, ..*value }),
            Some(Entity::Typedef(..)) => {
                Err(self.cx.error(span, format!("'{}' names a type, not a value", self.cx.text(name.word))))
            }
            Some(Entity::Invalid(reported)) => Err(reported),
            None => self.predefined_name(name).ok_or_else(|| self.undeclared(name)),
        }
    }

    fn predefined_name(&mut self, name: Identifier) -> Option<Expression<'a>> {
        if let Some(function) = self.library_builtin(name) {
            return Some(function);
        }
        let is_function_name = matches!(self.cx.text(name.word), "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__");
        let function = self.body.function.filter(|_| is_function_name)?;
        let string = self.string(function.name.into(), IntegerKind::plain_char(self.cx.options), name.span);
        let ty = self.types.qualified(string.ty.get(), Qualifiers::CONST);
        Some(Expression { ty, ..Expression::global(string, name.span) })
    }

    fn number(&self, token: Token) -> Result<Expression<'a>> {
        let ((number, axis), span) = (literal::number(token, self.cx)?, token.span);
        let value = match number {
            Number::Integer(value, kind) => Expression::integer(value.into(), self.types.integer(kind), span),
            Number::BitPrecise(value, ty) => {
                Expression::integer(value as i128, self.types.make(Kind::BitPrecise(ty)), span)
            }
            Number::Real(value) => self.real(value, span),
        };
        Ok(if axis == Axis::Real { value } else { self.complex([self.zero_like(value), value]) })
    }

    fn keyword_constant(&self, token: Token) -> Expression<'a> {
        let (kind, span) = (token.kind(), token.span);
        let is = |keyword| kind == TokenKind::Keyword(keyword);
        let ty = if is(Keyword::Nullptr) {
            self.types.make(Kind::NullPointer)
        } else {
            self.types.integer(IntegerKind::Bool)
        };
        Expression::integer(is(Keyword::True).into(), ty, span)
    }

    fn character(&self, token: Token, span: Span) -> Result<Expression<'a>> {
        let (value, kind) = literal::character(token, self.cx)?;
        Ok(Expression::integer(value, self.types.integer(kind), span))
    }

    fn string_literal(&mut self, tokens: &[Token], span: Span) -> Result<Expression<'a>> {
        let (bytes, element) = literal::string(tokens, self.cx)?;
        Ok(Expression::global(self.string(bytes, element, span), span))
    }

    /// The value of an integer constant expression. `what` names it in messages.
    pub fn integer_constant(&mut self, expression: &ast::Expression, what: &str) -> Result<i128> {
        self.typed_constant(expression, what).map(|(value, _)| value)
    }

    pub fn typed_constant(&mut self, expression: &ast::Expression, what: &str) -> Result<(i128, IntegerKind)> {
        let value =
            self.evaluated(Evaluation::AtRunTime, |this| this.wanting_constant(|this| this.value(expression)))?;
        let Some(kind) = value.ty.integer() else {
            return Err(self.cx.error(expression.span, format!("{what} must be an integer, not {}", value.ty)));
        };
        value.as_integer().map(|number| (number, kind)).ok_or_else(|| {
            let error = Diagnostic::error(expression.span, format!("{what} must be a constant"));
            self.cx.report(error.help_if(value.ty.is_const(), HOW_TO_NAME_A_CONSTANT))
        })
    }

    fn comma(&mut self, left: &ast::Expression, right: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        let (left, right) = (self.discarded(left), self.value_or_void(right));
        let (left, right) = (left?, right?);
        if has_excess_precision(&right) {
            return Ok(Expression { span, ..self.as_half(self.sequence(left, self.as_float(right))) });
        }
        Ok(Expression { span, ..self.sequence(left, right) })
    }

    fn compound_literal(
        &mut self,
        ty: &ast::TypeName,
        list: &ast::InitializerList,
        span: Span,
    ) -> Result<Expression<'a>> {
        // C23 lets the type have a storage class.
        let ast::Specifiers { storage, is_constexpr, is_thread_local, .. } = *ty.specifiers;
        let is_declared_static = storage == Some(StorageClass::Static);
        let plain = ast::Specifiers {
            storage: storage.filter(|own| !matches!(own, StorageClass::Static | StorageClass::Register)),
            is_constexpr: false,
            is_thread_local: is_thread_local && !is_declared_static && !self.names.is_file_scope(),
            ..*ty.specifiers
        };
        let ty = self.type_name(&ast::TypeName {
            specifiers: if self.cx.options.is_c23() { &plain } else { ty.specifiers },
            ..*ty
        })?;
        if ty.is_variable_length() {
            return Err(self.cx.error(span, "a compound literal cannot have a variable length"));
        }
        if !ty.is_array() {
            self.require_complete(ty, span, "a compound literal cannot have")?;
        }
        let is_static = is_declared_static
            || self.evaluation == Evaluation::AtCompileTime
            || (self.body.function.is_none() && self.evaluation != Evaluation::Never);
        let literal = if is_constexpr {
            Expression::global(self.constexpr_literal(ty, Initializer::List(list), span)?, span)
        } else if is_static {
            let duration = if is_thread_local { StorageDuration::Thread } else { StorageDuration::Program };
            let global = self.new_global("", GlobalKind::Literal, ty, duration, span);
            self.initialize_global(global, Initializer::List(list))?;
            Expression::global(global, span)
        } else {
            let local = self.hidden_local(ty, span);
            local.is_address_taken.set(!ty.is_vector());
            let items = self.initialize_local(local, Initializer::List(list))?;
            Expression::new(ExpressionKind::CompoundLiteral(local, self.node(items)), local.ty.get(), span)
        };
        self.require_storable(literal.ty, "this literal", span).map(|()| literal)
    }
}
