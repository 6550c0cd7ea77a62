//! Operands and memory accesses in a typed function.

use super::function::FunctionReader;
use crate::reader::cursor::Parsed;
use crate::reader::lex::TokenKind;
use crate::source::{Diagnostic, Span, did_you_mean};
use crate::tac::words::Spelled;
use crate::tac::{Name, Operand, Relation, Test, Type};

/// An operand before its place has given it a type.
#[derive(Clone, Copy)]
pub enum Loose {
    Typed(Operand),
    Integer(i128, Span),
}

impl Loose {
    /// The operand, with the type `ty` unless it has one of its own.
    pub fn typed(self, ty: Type) -> Parsed<Operand> {
        match (self, ty) {
            (Loose::Typed(operand), _) => Ok(operand),
            (Loose::Integer(value, _), Type::F32) => Ok(Operand::f32(value as f32)),
            (Loose::Integer(value, _), Type::F64) => Ok(Operand::f64(value as f64)),
            (Loose::Integer(_, span), Type::F80) => {
                Err(Diagnostic::error(span, "f80 has no constants").help("convert one: x = (f80) 1.0"))
            }
            // Beside a vector, a number can only be the count of a shift.
            (Loose::Integer(..), Type::Vector(_)) => self.typed(Type::I32),
            (Loose::Integer(value, span), Type::I32)
                if i32::try_from(value).is_err() && u32::try_from(value).is_err() =>
            {
                Err(Diagnostic::error(span, "this number does not fit in an i32")
                    .help(format!("an i64 constant is written {value}L")))
            }
            (Loose::Integer(value, _), _) => Ok(Operand::int(ty, value as i64)),
        }
    }
}

impl FunctionReader<'_, '_, '_> {
    pub fn operand(&mut self, ty: Type) -> Parsed<Operand> {
        self.loose_operand()?.typed(ty)
    }

    /// `plain | '(' plain ')'`
    pub fn loose_operand(&mut self) -> Parsed<Loose> {
        if !self.cursor().eat("(") {
            return self.plain_operand();
        }
        let operand = self.plain_operand()?;
        self.cursor().expect(")").map(|()| operand)
    }

    /// `number | ('f32' | 'f64') '(' bits ')' | vector | '&' object ('[' number ']')? | name`
    fn plain_operand(&mut self) -> Parsed<Loose> {
        let start = self.cursor().peek().span;
        let operand = if self.cursor().at_number() {
            let is_negative = self.cursor().at("-");
            let number = self.cursor().ahead(is_negative.into());
            match number.kind {
                TokenKind::Real if number.text.ends_with('f') => Operand::f32(self.cursor().real()?),
                TokenKind::Real => Operand::f64(self.cursor().real()?),
                _ if number.text.ends_with('L') => Operand::i64(self.cursor().integer()? as i64),
                _ => return Ok(Loose::Integer(self.cursor().integer()?, self.cursor().since(start))),
            }
        } else if self.at_float_bits() {
            let ty = if self.cursor().advance().text == "f32" { Type::F32 } else { Type::F64 };
            self.cursor().advance();
            let bits = self.cursor().integer_in(0..=u64::MAX >> (64 - ty.bits()), "the bits")?;
            self.cursor().expect(")").map(|()| Operand::Float(ty, bits))?
        } else if let Some(vector) = self.at_vector() {
            self.vector_constant(vector)?
        } else if self.cursor().eat("&") {
            let object = self.object()?;
            let offset = self.outer.offset(i32::MIN.into()..=i32::MAX.into())?;
            let error =
                || Diagnostic::error(start, "a name has no address").help("declare a slot for what must be in memory");
            object.displaced(offset).ok_or_else(error)?
        } else {
            self.name()?.into()
        };
        Ok(Loose::Typed(operand))
    }

    pub fn at_float_bits(&mut self) -> bool {
        let cursor = self.cursor();
        matches!(cursor.peek().text, "f32" | "f64") && cursor.ahead(1).text == "(" && cursor.ahead(3).text == ")"
    }

    pub fn name(&mut self) -> Parsed<Name> {
        let word = self.cursor().take(TokenKind::Word, "a name or a constant")?;
        let text = word.text;
        match self.locals.get(text) {
            Some(&(Operand::Name(name), _)) => Ok(name),
            None if !self.outer.symbols.contains_key(text) => {
                let mut known: Vec<&str> = self.locals.keys().copied().collect();
                known.sort_unstable();
                let error = Diagnostic::error(word.span, format!("'{text}' is not declared in this function"));
                Err(match did_you_mean(text, known) {
                    None => error.help(format!("declare it with its type first, as in 'i32 {text}'")),
                    suggestion => error.suggest(suggestion),
                })
            }
            _ => Err(Diagnostic::error(word.span, format!("'{text}' is in memory, and is not a name"))
                .help(format!("its address is &{text}, and its first cell is {text}[0]"))),
        }
    }

    /// What stands before `[` or a call's `(`: a name, or else a slot or symbol, which stands for its own address.
    pub fn object(&mut self) -> Parsed<Operand> {
        if self.cursor().at("(") {
            return self.operand(Type::I64);
        }
        let word = self.cursor().peek().text;
        match self.locals.get(word) {
            Some(&(local, _)) => Ok(local).inspect(|_| self.cursor().skip(1)),
            None => Ok(Operand::Symbol(self.outer.symbol()?, 0)),
        }
    }

    pub fn at_access(&mut self) -> bool {
        let cursor = self.cursor();
        let object_length = match cursor.peek().text {
            "*" => return true,
            "@" => 2,
            "(" => (2..8).find(|&distance| cursor.ahead(distance).text == ")").map_or(0, |distance| distance + 1),
            _ => usize::from(cursor.peek().kind == TokenKind::Word),
        };
        cursor.ahead(object_length).text == "["
    }

    /// `'*' object | object '[' operand (('+' | '-') number)? ']'`, as a base and an index.
    pub fn address(&mut self) -> Parsed<(Operand, Operand)> {
        if self.cursor().eat("*") {
            return Ok((self.object()?, Operand::i64(0)));
        }
        let mut base = self.object()?;
        self.cursor().expect("[")?;
        let index = self.operand(Type::I64)?;
        let start = self.cursor().peek().span;
        if self.cursor().eat("+") || self.cursor().at("-") {
            let offset = self.cursor().integer_in(i32::MIN..=i32::MAX, "an offset")?;
            let error = Diagnostic::error(
                self.cursor().since(start),
                "only a slot or a symbol takes an offset beside its index",
            );
            base = base.displaced(offset.into()).ok_or(error)?;
        }
        self.cursor().expect("]").map(|()| (base, index))
    }

    /// Takes an operator or relation. An unsigned one has two tokens: `u` and its sign.
    pub fn operator<T: Spelled>(&mut self) -> Option<T> {
        let cursor = self.cursor();
        if !cursor.at("u") {
            return cursor.eat_as(T::from_word);
        }
        T::from_word(&format!("u{}", cursor.ahead(1).text)).inspect(|_| cursor.skip(2))
    }

    /// The rest of a comparison, if one follows `left`. A constant takes the type of the other side.
    pub fn comparison(&mut self, left: Loose) -> Parsed<Option<Test>> {
        let Some(relation) = self.operator::<Relation>() else { return Ok(None) };
        let right = self.loose_operand()?;
        let ty = match (left, right) {
            (Loose::Typed(operand), _) | (_, Loose::Typed(operand)) => operand.ty(&self.function.names),
            _ => Type::I32,
        };
        Ok(Some(Test::new(relation, left.typed(ty)?, right.typed(ty)?)))
    }
}
