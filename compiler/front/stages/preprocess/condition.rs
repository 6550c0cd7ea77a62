//! Evaluates the expression of `#if` and `#elif`, in which every integer is 64 bits wide.

use super::Preprocessor;
use crate::front::language::literal::{self, Axis, Number};
use crate::front::language::operator::{Arithmetic, Binary};
use crate::front::language::types::IntegerKind;
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Token, TokenKind};

#[derive(Clone, Copy)]
struct ConditionValue {
    number: i128,
    kind: IntegerKind,
}

impl ConditionValue {
    fn new(number: i128, kind: IntegerKind) -> ConditionValue {
        let kind = if kind.is_signed() { IntegerKind::Long } else { IntegerKind::UnsignedLong };
        ConditionValue { number: kind.wrap(number), kind }
    }

    fn truth(holds: bool) -> ConditionValue {
        ConditionValue::new(holds.into(), IntegerKind::Long)
    }

    fn is_true(self) -> bool {
        self.number != 0
    }
}

struct Evaluator<'p, 'a> {
    preprocessor: &'p mut Preprocessor<'a>,
    token: Token,
    /// False in an operand that `&&`, `||` or `?:` passes over, where dividing by zero does no harm.
    is_evaluated: bool,
}

impl Preprocessor<'_> {
    /// The value of the expression `line`, which follows `directive`.
    pub(super) fn evaluate(&mut self, directive: Token, line: &[Token]) -> Result<i128> {
        let end = line.last().unwrap_or(&directive).span.after();
        self.reading(line, end, |preprocessor| {
            let token = preprocessor.next_before_end();
            let mut evaluator = Evaluator { preprocessor, token, is_evaluated: true };
            let value = evaluator.expression()?;
            evaluator.expect(TokenKind::End, "an operator")?;
            Ok(value.number)
        })
    }
}

impl Evaluator<'_, '_> {
    fn advance(&mut self) -> Token {
        std::mem::replace(&mut self.token, self.preprocessor.next_before_end())
    }

    fn expect(&mut self, kind: TokenKind, description: &str) -> Result<Token> {
        if self.token.kind() == kind { Ok(self.advance()) } else { Err(self.unexpected(description)) }
    }

    fn unexpected(&self, expected: &str) -> Reported {
        let found = match self.token.kind() {
            TokenKind::End => "the end of the line".to_owned(),
            _ => format!("'{}'", self.preprocessor.spelling(self.token)),
        };
        self.preprocessor.cx.error(self.token.span, format!("expected {expected} in the condition, found {found}"))
    }

    /// Reads an operand by `rule`, which counts only if `is_used`.
    fn operand(
        &mut self,
        is_used: bool,
        rule: impl FnOnce(&mut Evaluator) -> Result<ConditionValue>,
    ) -> Result<ConditionValue> {
        let (token, is_evaluated) = (self.token, self.is_evaluated && is_used);
        let (value, token) = self.preprocessor.nested(token.span, |preprocessor| {
            let mut inner = Evaluator { preprocessor, token, is_evaluated };
            Ok((rule(&mut inner)?, inner.token))
        })?;
        self.token = token;
        Ok(value)
    }

    /// `expression: conditional {, conditional}`
    fn expression(&mut self) -> Result<ConditionValue> {
        let mut value = self.conditional()?;
        while self.token.kind() == TokenKind::Comma {
            self.advance();
            value = self.conditional()?;
        }
        Ok(value)
    }

    /// `conditional: {binary ? conditional :} binary`
    fn conditional(&mut self) -> Result<ConditionValue> {
        let (mut chosen, mut kind) = (None, IntegerKind::Long);
        let mut last = self.binary(1)?;
        while self.token.kind() == TokenKind::Question {
            self.advance();
            let is_chosen = chosen.is_none() && last.is_true();
            let yes = self.operand(is_chosen, |inner| inner.expression())?;
            self.expect(TokenKind::Colon, "':'")?;
            (chosen, kind) = (chosen.or(is_chosen.then_some(yes)), kind.common(yes.kind));
            last = self.operand(chosen.is_none(), |inner| inner.binary(1))?;
        }
        Ok(ConditionValue::new(chosen.unwrap_or(last).number, kind.common(last.kind)))
    }

    /// `binary: unary {operator unary}`, for operators that bind at least as tightly as `loosest`.
    fn binary(&mut self, loosest: u8) -> Result<ConditionValue> {
        let mut left = self.unary()?;
        while let Some((operator, precedence)) = Binary::of(self.token.kind()).filter(|&(_, own)| own >= loosest) {
            let span = self.advance().span;
            let is_decided = matches!(operator, Binary::Logical(logical) if logical.decided_by() == left.is_true());
            let right = self.operand(!is_decided, |inner| inner.binary(precedence + 1))?;
            let kind = left.kind.common(right.kind);
            let (first, second) = (kind.wrap(left.number), kind.wrap(right.number));
            left = match operator {
                Binary::Logical(_) => ConditionValue::truth(if is_decided { left.is_true() } else { right.is_true() }),
                Binary::Comparison(comparison) => ConditionValue::truth(comparison.holds(Some(first.cmp(&second)))),
                Binary::Arithmetic(shift) if shift.shifts() => {
                    // As in gcc, a negative count shifts the other way.
                    let is_left = (shift == Arithmetic::ShiftLeft) == (right.number >= 0);
                    let shift = if is_left { Arithmetic::ShiftLeft } else { Arithmetic::ShiftRight };
                    ConditionValue::new(shift.apply(left.number, right.number.abs(), left.kind).unwrap_or(0), left.kind)
                }
                Binary::Arithmetic(arithmetic) => match arithmetic.apply(first, second, kind) {
                    None if self.is_evaluated => {
                        return Err(self.preprocessor.cx.error(span, "division by zero in '#if'"));
                    }
                    result => ConditionValue::new(result.unwrap_or(0), kind),
                },
            };
        }
        Ok(left)
    }

    /// `unary: (+ | - | ~ | !) unary | ( conditional ) | primary`
    fn unary(&mut self) -> Result<ConditionValue> {
        let apply: fn(ConditionValue) -> ConditionValue = match self.token.kind() {
            TokenKind::Plus => |value| value,
            TokenKind::Minus => |value| ConditionValue::new(-value.number, value.kind),
            TokenKind::Tilde => |value| ConditionValue::new(!value.number, value.kind),
            TokenKind::Bang => |value| ConditionValue::truth(!value.is_true()),
            TokenKind::LeftParen => {
                self.advance();
                let value = self.operand(true, |inner| inner.expression())?;
                self.expect(TokenKind::RightParen, "')'")?;
                return Ok(value);
            }
            _ => return self.primary(),
        };
        self.advance();
        self.operand(true, |inner| inner.unary()).map(apply)
    }

    /// `primary: number | character | defined name | defined ( name ) | name`
    fn primary(&mut self) -> Result<ConditionValue> {
        let (token, cx) = (self.token, self.preprocessor.cx);
        let value = match token.kind() {
            TokenKind::Number => match literal::number(token, cx)? {
                (_, Axis::Imaginary) => return Err(cx.error(token.span, "'#if' cannot use an imaginary constant")),
                (Number::BitPrecise(number, ty), _) => ConditionValue::new(number as i128, ty.container()),
                (Number::Integer(number, kind), _) => {
                    // A constant such as 0xFFFFFFFF is unsigned only where `int` is narrower than here.
                    let is_signed = kind == IntegerKind::UnsignedInt && !cx.text(token.word()).contains(['u', 'U']);
                    ConditionValue::new(number.into(), if is_signed { IntegerKind::Long } else { kind })
                }
                (Number::Real(_), _) => return Err(cx.error(token.span, "'#if' cannot use a floating constant")),
            },
            TokenKind::Character => {
                literal::character(token, cx).map(|(number, kind)| ConditionValue::new(number, kind))?
            }
            TokenKind::Identifier if cx.text(token.word()) == "defined" => self.defined()?,
            TokenKind::Identifier if cx.options.is_c23() && matches!(cx.text(token.word()), "true" | "false") => {
                ConditionValue::truth(cx.text(token.word()) == "true")
            }
            TokenKind::Identifier => {
                if self.is_evaluated && cx.wants(Warning::Undef) {
                    let message = format!("'{}' is not defined, and counts as 0", cx.text(token.word()));
                    cx.warn(Warning::Undef, token.span, message);
                }
                ConditionValue::truth(false)
            }
            _ => return Err(self.unexpected("a value")),
        };
        self.advance();
        Ok(value)
    }

    fn defined(&mut self) -> Result<ConditionValue> {
        let next = |this: &mut Self| {
            let token = this.preprocessor.next_unexpanded();
            this.token = this.preprocessor.keep_end(token);
            token
        };
        let is_bracketed = next(self).kind() == TokenKind::LeftParen;
        let name = if is_bracketed { next(self) } else { self.token };
        if name.kind() != TokenKind::Identifier {
            return Err(self.unexpected("the operand of 'defined'"));
        }
        if is_bracketed && next(self).kind() != TokenKind::RightParen {
            return Err(self.unexpected("')'"));
        }
        self.preprocessor.reject_poisoned(name)?;
        Ok(ConditionValue::truth(self.preprocessor.macros[name.word()].is_some()))
    }
}
