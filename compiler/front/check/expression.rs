//! Expressions: the dispatch on their kind, and the kinds that are not operators or calls.

use super::attributes::Flag;
use super::{Checker, Entity, Evaluation};
use crate::front::ast::{self, Designator, ExpressionKind as Syntax, Identifier, Initializer, Operand};
use crate::front::context::Result;
use crate::front::lex::Token;
use crate::front::lex::literal::{self, Number};
use crate::front::operator::Arithmetic;
use crate::front::typed::{Expression, ExpressionKind, Global, Origin};
use crate::front::types::{IntegerKind, Member, Record, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};

impl<'a> Checker<'a> {
    /// Checks `expression`, which may come out as a place, an array or a function.
    pub(super) fn expression(&mut self, expression: &ast::Expression) -> Result<Expression<'a>> {
        let span = expression.span;
        match expression.kind {
            Syntax::Name(name) => self.name_expression(name),
            Syntax::Number(token) => self.number(token),
            Syntax::Character(token) => literal::character(token, self.cx)
                .map(|(value, kind)| Expression::integer(value, self.types.integer(kind), span)),
            Syntax::String(tokens) => literal::string(tokens, self.cx)
                .map(|(bytes, element)| global_place(self.string(bytes, element, span), span)),
            Syntax::Unary(operator, operand) => self.unary(operator, operand, span),
            Syntax::Binary(operator, at, left, right) => self.binary(operator, at, left, right, span),
            Syntax::Assign(operator, at, target, value) => self.assignment(operator, at, target, value, span),
            Syntax::Conditional(condition, yes, no) => self.conditional(condition, yes, no, span),
            Syntax::Comma(left, right) => self.comma(left, right, span),
            Syntax::Index(array, index) => {
                self.index(array, index, span).inspect(|place| self.note_index_range(place, 0))
            }
            Syntax::Call(callee, arguments) => self.call(callee, arguments, span),
            Syntax::Member(record, name) => self.dot(record, name, span),
            Syntax::Arrow(pointer, name) => self.arrow(pointer, name, span),
            Syntax::Cast(ty, operand) => self.with_lengths(|this| this.cast(ty, operand, span)),
            Syntax::CompoundLiteral(ty, list) => self.with_lengths(|this| this.compound_literal(ty, list, span)),
            Syntax::Sizeof(operand) => self.with_lengths(|this| this.size_of(operand, span)),
            Syntax::Alignof(operand) => self.alignment_of(operand, span),
            Syntax::Generic(control, associations) => self.generic_selection(control, associations),
            Syntax::Block(block) => self.statement_expression(block, span),
            Syntax::LabelAddress(name) => self.label_address(name, span),
            Syntax::VaArg(list, ty) => self.with_lengths(|this| this.va_arg(list, ty, span)),
            Syntax::Offsetof(ty, path) => self.offset_of(ty, path, span),
            Syntax::TypesCompatible(first, second) => self.types_compatible(first, second, span),
            Syntax::Invalid(reported) => Err(reported),
        }
    }

    /// Runs `work`, and makes the result first compute the lengths of the array types that it spells out.
    fn with_lengths(&mut self, work: impl FnOnce(&mut Self) -> Result<Expression<'a>>) -> Result<Expression<'a>> {
        let start = self.lengths.len();
        let result = work(self);
        let lengths = self.lengths.split_off(start);
        result.map(|value| lengths.into_iter().rfold(value, |value, length| self.sequence(length, value)))
    }

    pub(super) fn name_expression(&mut self, name: Identifier) -> Result<Expression<'a>> {
        let span = name.span;
        match self.names.get(name.word) {
            Some(Entity::Local(local)) => {
                local.mentions.update(|count| count + 1);
                Ok(Expression::new(ExpressionKind::Local(local), local.ty.get(), span))
            }
            Some(Entity::Global(global)) => {
                global.note_use(span);
                if global.attributes.get().has(Flag::Deprecated) {
                    self.cx.warn(Warning::DeprecatedDeclarations, span, format!("'{}' is deprecated", global.name));
                }
                Ok(global_place(global, span))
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
        let is_function_name = matches!(self.cx.text(name.word), "__func__" | "__FUNCTION__" | "__PRETTY_FUNCTION__");
        let function = self.body.function.filter(|_| is_function_name)?;
        let string = self.string(function.name.into(), IntegerKind::plain_char(self.cx.options), name.span);
        let ty = self.types.qualified(string.ty.get(), crate::front::types::Qualifiers::CONST);
        Some(Expression { ty, ..global_place(string, name.span) })
    }

    fn number(&self, token: Token) -> Result<Expression<'a>> {
        Ok(match literal::number(token, self.cx)? {
            Number::Integer(value, kind) => Expression::integer(value.into(), self.types.integer(kind), token.span),
            Number::Real(value) => self.real(value, token.span),
        })
    }

    pub(super) fn integer_constant(&mut self, expression: &ast::Expression, what: &str) -> Result<i128> {
        let value = self.evaluated(Evaluation::AtRunTime, |this| this.value(expression))?;
        if !value.ty.is_integer() {
            return Err(self.cx.error(expression.span, format!("{what} must be an integer, not {}", value.ty)));
        }
        value.as_integer().ok_or_else(|| {
            let error = Diagnostic::error(expression.span, format!("{what} must be a constant"));
            let advice = "use '#define' or an 'enum': in C, even a 'const' variable is not a constant";
            self.cx.report(if value.ty.is_const() { error.help(advice) } else { error })
        })
    }

    fn comma(&mut self, left: &ast::Expression, right: &ast::Expression, span: Span) -> Result<Expression<'a>> {
        let (left, right) = (self.discarded(left), self.value_or_void(right));
        Ok(Expression { span, ..self.sequence(left?, right?) })
    }

    pub(super) fn index(
        &mut self,
        array: &ast::Expression,
        index: &ast::Expression,
        span: Span,
    ) -> Result<Expression<'a>> {
        let (first, second) = (self.value(array), self.value(index));
        let (first, second) = (first?, second?);
        let (pointer, index) =
            if second.ty.is_pointer() && !first.ty.is_pointer() { (second, first) } else { (first, second) };
        let Some(element) = pointer.ty.pointee() else {
            return Err(self
                .cx
                .error(pointer.span, format!("only an array or a pointer can be indexed, not {}", pointer.ty)));
        };
        if !index.ty.is_integer() {
            return Err(self.cx.error(index.span, format!("an index must be an integer, not {}", index.ty)));
        }
        if element.is_function() {
            return Err(self.cx.error(pointer.span, "a function cannot be indexed"));
        }
        self.require_steppable(element, span)?;
        Ok(Expression::new(ExpressionKind::Index(self.node(pointer), self.node(index)), element, span))
    }

    fn dot(&mut self, record: &ast::Expression, name: Identifier, span: Span) -> Result<Expression<'a>> {
        let record = self.expression(record)?;
        self.member_of(record, name, span)
    }

    fn arrow(&mut self, pointer: &ast::Expression, name: Identifier, span: Span) -> Result<Expression<'a>> {
        let pointer = self.value(pointer)?;
        let Some(pointee) = pointer.ty.pointee().filter(|pointee| pointee.record().is_some()) else {
            let error = Diagnostic::error(
                pointer.span,
                format!("'->' needs a pointer to a struct or union, not {}", pointer.ty),
            );
            let advice = format!("for a member of a value, use '.{}'", self.cx.text(name.word));
            return Err(self.cx.report(if pointer.ty.record().is_some() { error.help(advice) } else { error }));
        };
        self.member_of(
            Expression::new(ExpressionKind::Dereference(self.node(pointer)), pointee, pointer.span),
            name,
            span,
        )
    }

    fn member_of(&mut self, mut value: Expression<'a>, name: Identifier, span: Span) -> Result<Expression<'a>> {
        let (mut record, mut index) = self.find_member(value.ty, name, value.span)?;
        loop {
            let member = &record.members()[index];
            let mut ty = self.types.qualified(member.ty, value.ty.qualifiers);
            if value.ty.may_alias && !ty.may_alias {
                ty = self.types.attributed(ty, None, true);
            }
            value = Expression::new(ExpressionKind::Member(self.node(value), member), ty, span);
            match member.anonymous_record().and_then(|inner| Some((inner, inner.find(name.word)?))) {
                Some(inner) => (record, index) = inner,
                None => return Ok(value),
            }
        }
    }

    /// The record that `ty` is, and the index of the member that is or holds the one called `name`.
    pub(super) fn find_member(&self, ty: Type<'a>, name: Identifier, span: Span) -> Result<(&'a Record<'a>, usize)> {
        let Some(record) = ty.record() else {
            let text = self.cx.text(name.word);
            let error = Diagnostic::error(span, format!("'.{text}' needs a struct or union, not {ty}"));
            let is_pointer = ty.pointee().is_some_and(|pointee| pointee.record().is_some());
            return Err(self.cx.report(if is_pointer {
                error.help(format!("this is a pointer, so use '->{text}'"))
            } else {
                error
            }));
        };
        self.require_complete(ty, span, "there are no members in")?;
        Ok((record, record.find(name.word).ok_or_else(|| self.unknown_member(ty, record, name))?))
    }

    fn compound_literal(
        &mut self,
        ty: &ast::TypeName,
        list: &ast::InitializerList,
        span: Span,
    ) -> Result<Expression<'a>> {
        let ty = self.type_name(ty)?;
        if ty.is_variable_length() {
            return Err(self.cx.error(span, "a compound literal cannot have a variable length"));
        }
        if !ty.is_array() {
            self.require_complete(ty, span, "a compound literal cannot have")?;
        }
        let is_static = self.evaluation == Evaluation::AtCompileTime
            || (self.body.function.is_none() && self.evaluation != Evaluation::Never);
        let literal = if is_static {
            let global = self.new_global("", Origin::Literal, ty, false, span);
            self.initialize_global(global, Initializer::List(list))?;
            global_place(global, span)
        } else {
            let local = self.hidden_local(ty, span);
            local.is_address_taken.set(true);
            let items = self.initialize_local(local, Initializer::List(list))?;
            Expression::new(ExpressionKind::CompoundLiteral(local, self.node(items)), local.ty.get(), span)
        };
        self.require_storable(literal.ty, "this literal", span).map(|()| literal)
    }

    /// The type of the operand of `sizeof` or `_Alignof`, and the operand itself if it is an expression.
    fn measured(&mut self, operand: Operand, keyword: &str, span: Span) -> Result<(Type<'a>, Option<Expression<'a>>)> {
        let (ty, value) = match operand {
            Operand::Type(ty) => (self.type_name(ty)?, None),
            Operand::Expression(value) => {
                self.evaluated(Evaluation::Never, |this| this.expression(value)).map(|value| (value.ty, Some(value)))?
            }
        };
        if let Some(ExpressionKind::Member(_, Member { bit_field: Some(_), .. })) = value.map(|value| value.kind) {
            return Err(self.cx.error(span, format!("'{keyword}' cannot be applied to a bit-field")));
        }
        if ty.is_void() || ty.is_function() {
            self.cx.extension(span, "in ISO C, 'void' and functions have no size");
        } else if !ty.is_complete() {
            self.require_complete(ty, span, &format!("'{keyword}' cannot be applied to"))?;
        }
        Ok((ty, value))
    }

    fn size_of(&mut self, operand: Operand, span: Span) -> Result<Expression<'a>> {
        let start = self.lengths.len();
        let (ty, value) = self.measured(operand, "sizeof", span)?;
        value.inspect(|value| self.note_array_parameter(value));
        if !ty.is_variable_length() {
            self.lengths.truncate(start);
            return Ok(Expression::integer(ty.size().into(), self.types.size, span));
        }
        let size = Expression::new(ExpressionKind::SizeOf(ty), self.types.size, span);
        Ok(value.map_or(size, |array| self.sequence(self.decayed(array), size)))
    }

    fn alignment_of(&mut self, operand: Operand, span: Span) -> Result<Expression<'a>> {
        let start = self.lengths.len();
        let (ty, value) = self.measured(operand, "_Alignof", span)?;
        self.lengths.truncate(start);
        let alignment = match value.map(|value| value.kind) {
            Some(ExpressionKind::Local(local)) => local.alignment(),
            Some(ExpressionKind::Global(global)) => global.alignment(),
            Some(ExpressionKind::Member(_, member)) => member.alignment,
            _ => ty.alignment(),
        };
        Ok(Expression::integer(alignment.into(), self.types.size, span))
    }

    fn generic_selection(
        &mut self,
        control: &ast::Expression,
        associations: &[(Option<&ast::TypeName>, ast::Expression)],
    ) -> Result<Expression<'a>> {
        let control = self.evaluated(Evaluation::Never, |this| this.expression(control))?;
        let control_type = self.types.decayed(control.ty);
        let mut types: Vec<Option<Type>> = Vec::new();
        for (type_name, result) in associations {
            let ty = type_name.map(|type_name| self.type_name(type_name)).transpose()?;
            let span = type_name.map_or(result.span, |type_name| type_name.specifiers.span);
            ty.map(|ty| self.require_complete(ty, span, "'_Generic' cannot select by")).transpose()?;
            if types.iter().any(|&earlier| {
                earlier.zip(ty).map_or(earlier.or(ty).is_none(), |(earlier, ty)| earlier.is_compatible(ty))
            }) {
                let what = ty.map_or("'default'".to_owned(), ToString::to_string);
                return Err(self.cx.error(span, format!("this '_Generic' has two associations for {what}")));
            }
            types.push(ty);
        }
        let matching = types.iter().position(|ty| ty.is_some_and(|ty| ty.is_compatible(control_type)));
        let chosen = matching.or_else(|| types.iter().position(Option::is_none));
        let chosen = chosen.ok_or_else(|| {
            self.cx.error(control.span, format!("this '_Generic' has no association for {control_type}"))
        })?;
        for (_, (_, other)) in associations.iter().enumerate().filter(|&(index, _)| index != chosen) {
            self.evaluated(Evaluation::Never, |this| this.expression(other))?;
        }
        self.expression(&associations[chosen].1)
    }

    fn types_compatible(
        &mut self,
        first: &ast::TypeName,
        second: &ast::TypeName,
        span: Span,
    ) -> Result<Expression<'a>> {
        let are_alike = self.type_name(first)?.is_like(self.type_name(second)?);
        Ok(Expression::integer(are_alike.into(), self.types.int, span))
    }

    /// `offsetof(type, path)` is the address of that member in an object at address 0.
    fn offset_of(&mut self, ty: &ast::TypeName, path: &[Designator], span: Span) -> Result<Expression<'a>> {
        let ty = self.type_name(ty)?;
        let null = Expression::integer(0, self.types.pointer(ty), span);
        let mut place = Expression::new(ExpressionKind::Dereference(self.node(null)), ty, span);
        for step in path {
            place = match *step {
                Designator::Member(name) => self.member_of(place, name, span)?,
                Designator::Index(range) if place.ty.is_array() => {
                    let index = self.value(range.low)?;
                    let address = self.arithmetic(Arithmetic::Add, span, self.decayed(place), index, span)?;
                    self.dereference(address, span)?
                }
                Designator::Index(range) => {
                    return Err(self.cx.error(range.low.span, format!("{} is not an array", place.ty)));
                }
            };
        }
        let address = self.address_of(place, span)?;
        Ok(self.convert(address, self.types.size))
    }
}

pub(super) fn global_place<'a>(global: &'a Global<'a>, span: Span) -> Expression<'a> {
    Expression::new(ExpressionKind::Global(global), global.ty.get(), span)
}
