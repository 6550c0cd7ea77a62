//! Expressions, from the loosest operator to the tightest.
//!
//! The ten levels of binary operators are one function, by precedence climbing. A `(` starts a cast if a type follows
//! it, which is why the parser must know the typedefs.

use super::{Parser, identifier};
use crate::front::language::operator::{Arithmetic, Binary, Fixity};
use crate::front::shared::context::Result;
use crate::front::shared::{Keyword, Token, TokenKind};
use crate::front::trees::ast::{Association, Designator, Expression, ExpressionKind as Kind, Operand, TypeName, Unary};
use crate::source::{Diagnostic, Span};

impl<'t> Parser<'t, '_, '_> {
    /// The expression of this `kind` that runs from `start` to the last token read.
    #[inline]
    fn finish(&self, kind: Kind<'t>, start: Span) -> &'t Expression<'t> {
        self.node(Expression::new(kind, self.span_from(start)))
    }

    /// Applies `rule` where a statement or declaration holds an expression, and a new chain of operators starts.
    pub(super) fn chain_of(&mut self, rule: fn(&mut Self) -> Result<&'t Expression<'t>>) -> Result<&'t Expression<'t>> {
        let outer_chain = self.chain;
        self.expression_depth += 1;
        let expression = rule(self);
        self.expression_depth -= 1;
        if self.expression_depth == 0 {
            self.chain = outer_chain;
        }
        expression
    }

    /// `expression: assignment {, assignment}`
    pub(super) fn expression(&mut self) -> Result<&'t Expression<'t>> {
        let mut left = self.assignment()?;
        while self.eat(TokenKind::Comma) {
            self.lengthen_chain()?;
            let right = self.assignment()?;
            left = self.finish(Kind::Comma(left, right), left.span);
        }
        Ok(left)
    }

    /// `assignment: conditional [assignment-operator assignment]`
    pub(super) fn assignment(&mut self) -> Result<&'t Expression<'t>> {
        let target = self.conditional()?;
        let operator = Arithmetic::of_assignment(self.kind());
        if operator.is_none() && !self.at(TokenKind::Equal) {
            return Ok(target);
        }
        self.lengthen_chain()?;
        let span = self.advance().span;
        let value = self.assignment()?;
        Ok(self.finish(Kind::Assign(operator, span, target, value), target.span))
    }

    /// `conditional: binary [? [expression] : conditional]`
    #[inline]
    pub(super) fn conditional(&mut self) -> Result<&'t Expression<'t>> {
        let condition = self.binary(1)?;
        if !self.at(TokenKind::Question) {
            return Ok(condition);
        }
        self.lengthen_chain()?;
        let question = self.advance();
        let yes = if self.at(TokenKind::Colon) {
            self.cx.extension(question.span, "ISO C needs an operand between '?' and ':'");
            None
        } else {
            Some(self.nested(|this| this.chain_of(Self::expression))?)
        };
        if !self.eat(TokenKind::Colon) {
            return Err(self.fail(self.expectation("':'").also(question.span, "to go with this '?'")));
        }
        let no = self.conditional()?;
        Ok(self.finish(Kind::Conditional(condition, yes, no), condition.span))
    }

    /// `binary: cast {operator cast}`, for the operators that bind at least as tightly as `loosest`.
    ///
    /// This one function stands for ten rules. The right operand takes only operators that bind more tightly than
    /// the one just read, which makes each level associate to the left.
    fn binary(&mut self, loosest: u8) -> Result<&'t Expression<'t>> {
        let mut left = self.cast()?;
        while let Some((operator, precedence)) = Binary::of(self.kind()).filter(|&(_, own)| own >= loosest) {
            self.lengthen_chain()?;
            let span = self.advance().span;
            let right = self.binary(precedence + 1)?;
            left = self.finish(Kind::Binary(operator, span, left, right), left.span);
        }
        Ok(left)
    }

    /// `cast: ( type-name ) cast | unary`
    #[inline]
    fn cast(&mut self) -> Result<&'t Expression<'t>> {
        if !self.at_parenthesized_type() {
            return self.unary();
        }
        let start = self.token().span;
        let ty = self.parenthesized(Self::type_name)?;
        if self.at(TokenKind::LeftBrace) {
            return self.compound_literal(ty, start);
        }
        let operand = self.nested(Self::cast)?;
        Ok(self.finish(Kind::Cast(ty, operand), start))
    }

    fn at_parenthesized_type(&mut self) -> bool {
        if !self.at(TokenKind::LeftParen) {
            return false;
        }
        let first = self.tokens.peek(1);
        // `(name *)` and `(name) operand` are casts even if the name is unknown.
        self.starts_type(first)
            || self.is_undeclared(first)
                && matches!(
                    (self.tokens.peek(2).kind(), self.tokens.peek(3).kind()),
                    (TokenKind::Star, TokenKind::RightParen)
                        | (TokenKind::RightParen, TokenKind::Identifier | TokenKind::Number)
                )
    }

    /// `compound-literal: ( type-name ) initializer-list`, and any postfix operators after it.
    fn compound_literal(&mut self, ty: &'t TypeName<'t>, start: Span) -> Result<&'t Expression<'t>> {
        let list = self.initializer_list()?;
        self.postfix(self.finish(Kind::CompoundLiteral(ty, list), start))
    }

    /// `unary: unary-operator cast | sizeof operand | _Alignof operand | && identifier | postfix`
    fn unary(&mut self) -> Result<&'t Expression<'t>> {
        let start = self.token().span;
        let operator = match self.kind() {
            TokenKind::Plus => Unary::Plus,
            TokenKind::Minus => Unary::Minus,
            TokenKind::Tilde => Unary::Complement,
            TokenKind::Bang => Unary::Not,
            TokenKind::Star => Unary::Dereference,
            TokenKind::Ampersand => Unary::AddressOf,
            TokenKind::PlusPlus => Unary::Step(Arithmetic::Add, Fixity::Prefix),
            TokenKind::MinusMinus => Unary::Step(Arithmetic::Subtract, Fixity::Prefix),
            TokenKind::Keyword(Keyword::Extension) => Unary::Extension,
            TokenKind::Keyword(Keyword::Real) => Unary::RealPart,
            TokenKind::Keyword(Keyword::Imaginary) => Unary::ImaginaryPart,
            TokenKind::Keyword(Keyword::Sizeof) => return self.measure(Kind::Sizeof),
            TokenKind::Keyword(Keyword::Alignof) => return self.measure(Kind::Alignof),
            TokenKind::AndAnd if self.tokens.peek(1).kind() == TokenKind::Identifier => {
                self.cx.extension(start, "ISO C cannot take the address of a label");
                self.advance();
                let label = identifier(self.advance());
                return Ok(self.finish(Kind::LabelAddress(label), start));
            }
            _ => {
                let primary = self.primary()?;
                return self.postfix(primary);
            }
        };
        self.advance();
        let operand = match operator {
            Unary::Extension => self.cx.allowing_extensions(|| self.nested(Self::cast))?,
            _ => self.nested(Self::cast)?,
        };
        Ok(self.finish(Kind::Unary(operator, operand), start))
    }

    /// `(sizeof | _Alignof) (( type-name ) | unary)`
    fn measure(&mut self, kind: fn(Operand<'t>) -> Kind<'t>) -> Result<&'t Expression<'t>> {
        let keyword = self.advance().span;
        let start = self.token().span;
        let operand = if self.at_parenthesized_type() {
            match self.parenthesized(Self::type_name)? {
                ty if self.at(TokenKind::LeftBrace) => Operand::Expression(self.compound_literal(ty, start)?),
                ty => Operand::Type(ty),
            }
        } else {
            Operand::Expression(self.nested(|this| this.chain_of(Self::unary))?)
        };
        Ok(self.finish(kind(operand), keyword))
    }

    /// `postfix: primary {[ expression ] | ( [arguments] ) | . name | -> name | ++ | --}`
    #[inline]
    fn postfix(&mut self, mut operand: &'t Expression<'t>) -> Result<&'t Expression<'t>> {
        use TokenKind::{Arrow, Dot, LeftBracket, LeftParen, MinusMinus, PlusPlus, RightParen};
        while matches!(self.kind(), LeftBracket | LeftParen | Dot | Arrow | PlusPlus | MinusMinus) {
            self.lengthen_chain()?;
            let token = self.advance();
            let kind = match token.kind() {
                LeftBracket => Kind::Index(operand, self.nested(|this| this.chain_of(Self::expression))?),
                LeftParen if self.at(RightParen) => Kind::Call(operand, &[]),
                LeftParen => {
                    Kind::Call(operand, self.nested(|this| this.separated(|this| this.assignment().copied()))?)
                }
                Dot => Kind::Member(operand, self.identifier("a member's name")?),
                Arrow => Kind::Arrow(operand, self.identifier("a member's name")?),
                PlusPlus => Kind::Unary(Unary::Step(Arithmetic::Add, Fixity::Postfix), operand),
                _ => Kind::Unary(Unary::Step(Arithmetic::Subtract, Fixity::Postfix), operand),
            };
            if matches!(token.kind(), LeftBracket | LeftParen) {
                self.close(token)?;
            }
            operand = self.finish(kind, operand.span);
        }
        Ok(operand)
    }

    /// `primary: identifier | constant | strings | ( expression ) | ( block ) | generic-selection | builtin`
    #[inline]
    fn primary(&mut self) -> Result<&'t Expression<'t>> {
        let token = self.token();
        let kind = match token.kind() {
            TokenKind::Identifier if !self.is_typedef(token) => Kind::Name(identifier(self.advance())),
            TokenKind::Number => Kind::Number(self.advance()),
            TokenKind::Character => Kind::Character(self.advance()),
            TokenKind::Keyword(Keyword::True | Keyword::False | Keyword::Nullptr) => Kind::Keyword(self.advance()),
            TokenKind::String => Kind::String(self.strings()?),
            TokenKind::LeftParen => {
                let inner = self.parenthesized(Self::expression_or_block)?;
                let span = self.span_from(token.span);
                return Ok(self.node(Expression { kind: inner.kind, span, is_parenthesized: true }));
            }
            TokenKind::Keyword(
                keyword @ (Keyword::Generic
                | Keyword::VaArg
                | Keyword::ConvertVector
                | Keyword::Offsetof
                | Keyword::TypesCompatible),
            ) => {
                self.advance();
                self.parenthesized(|this| this.special_operands(keyword))?
            }
            _ => return Err(self.fail(self.not_an_expression())),
        };
        Ok(self.finish(kind, token.span))
    }

    #[cold]
    fn not_an_expression(&self) -> Diagnostic {
        let error = self.expectation("an expression");
        match (self.tokens.previous.kind(), self.kind()) {
            (TokenKind::LeftParen | TokenKind::Comma, _) if self.starts_type(self.token()) => {
                error.note("a call gives only the values of its arguments, not their types")
            }
            _ if self.starts_type(self.token()) => error.note("this names a type, not a value"),
            (TokenKind::Equal, TokenKind::LeftBrace) => {
                error.note("a list in braces can only initialize a declaration")
            }
            (TokenKind::Equal, TokenKind::Less) => error.help("'less than or equal' is written '<='"),
            (TokenKind::Equal, TokenKind::Greater) => error.help("'greater than or equal' is written '>='"),
            (TokenKind::EqualEqual, TokenKind::Equal) => error.help("C compares with '=='"),
            (TokenKind::Less, TokenKind::Greater) => error.help("'not equal' is written '!='"),
            _ => error,
        }
    }

    fn expression_or_block(&mut self) -> Result<&'t Expression<'t>> {
        if !self.at(TokenKind::LeftBrace) {
            return self.expression();
        }
        let start = self.token().span;
        self.cx.extension(start, "ISO C has no statement expressions");
        let block = self.scoped(Self::block)?;
        Ok(self.finish(Kind::Block(self.node(block)), start))
    }

    /// The operands of the keywords that look like functions but take types.
    fn special_operands(&mut self, keyword: Keyword) -> Result<Kind<'t>> {
        if matches!(keyword, Keyword::Generic | Keyword::VaArg | Keyword::ConvertVector) {
            let value = self.chain_of(Self::assignment)?;
            self.expect(TokenKind::Comma)?;
            return Ok(match keyword {
                Keyword::Generic => Kind::Generic(value, self.separated(Self::association)?),
                Keyword::ConvertVector => Kind::ConvertVector(value, self.type_name()?),
                _ => Kind::VaArg(value, self.type_name()?),
            });
        }
        let ty = self.type_name()?;
        self.expect(TokenKind::Comma)?;
        if keyword == Keyword::TypesCompatible {
            return Ok(Kind::TypesCompatible(ty, self.type_name()?));
        }
        let first = Designator::Member(self.identifier("a member's name")?);
        Ok(Kind::Offsetof(ty, self.designators(Some(first))?))
    }

    /// `association: (type-name | default) : assignment`
    fn association(&mut self) -> Result<Association<'t>> {
        let ty = if self.eat(TokenKind::Keyword(Keyword::Default)) { None } else { Some(self.type_name()?) };
        self.expect(TokenKind::Colon)?;
        Ok(Association { ty, result: *self.assignment()? })
    }

    /// `strings: string-literal {string-literal}`
    pub(super) fn strings(&mut self) -> Result<&'t [Token]> {
        let mut tokens = self.list();
        while self.at(TokenKind::String) {
            tokens.push(self.advance());
        }
        if tokens.is_empty() { Err(self.expected("a string")) } else { Ok(tokens.into_bump_slice()) }
    }
}
