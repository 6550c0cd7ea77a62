//! The statements of a typed function.

use super::LARGEST_SIZE;
use super::function::{ARGUMENT_ALIGNMENT, FunctionReader};
use super::vector::LANE_FUNCTIONS;
use crate::reader::cursor::{Cursor, Parsed};
use crate::reader::lex::{Token, TokenKind};
use crate::source::{Diagnostic, did_you_mean};
use crate::tac::words::{MACHINE_PREFIX, Spelled, is_function_word};
use crate::tac::{
    Access, AliasClass, Argument, AtomicAction, BinaryOp, Call, Cell, Check, Expr, Op, Operand, Overflow, Results,
    Statement, Tag, Type, UnaryOp,
};

/// The operations that are written as functions and are not in the operators' tables.
const OTHER_FUNCTIONS: [&str; 12] = [
    "check",
    "frame_address",
    "thread_pointer",
    "fence",
    "trap",
    "copy_bytes",
    "zero_bytes",
    "va_start",
    "alloca",
    "save_stack",
    "restore_stack",
    "phi",
];

impl FunctionReader<'_, '_, '_> {
    /// `(name (',' name)* '=' value | cell? access '=' operand | call | function) notes`
    pub fn statement(&mut self) -> Parsed<Statement> {
        let start = self.cursor().peek().span;
        let results = self.results()?;
        let mut op = match results.first() {
            Some(&first) => self.value(self.function.names.ty(first))?,
            None if self.at_call() => self.call()?,
            None if self.at_function() => self.function_form(Type::I64)?,
            None => self.store()?,
        };
        let span = self.cursor().since(start);
        self.notes(|cursor| note(cursor, &mut op))?;
        Ok(Statement { results, op, span })
    }

    /// `(name (',' name)* '=')?`
    fn results(&mut self) -> Parsed<Results> {
        let mut results = Results::None;
        if matches!(self.cursor().ahead(1).text, "=" | ",") {
            while results.is_empty() || self.cursor().comma() {
                results.push(self.name()?);
            }
            self.cursor().expect("=")?;
        }
        Ok(results)
    }

    /// `('(' cell ')')?`
    fn cell(&mut self) -> Option<Cell> {
        let cursor = self.cursor();
        let cell = Cell::from_word(cursor.ahead(1).text).filter(|_| cursor.at("(") && cursor.ahead(2).text == ")");
        cell.inspect(|_| cursor.skip(3))
    }

    fn store(&mut self) -> Parsed<Op> {
        let cell = self.cell();
        if !self.at_access() {
            let keywords = ["goto", "if", "ifFalse", "switch", "return", "unreachable", "call", "slot"];
            return Err(self
                .cursor()
                .expected("a statement")
                .suggest(did_you_mean(self.cursor().peek().text, keywords)));
        }
        let (base, index) = self.address()?;
        self.cursor().expect("=")?;
        let value = self.operand(cell.map_or(Type::I32, Cell::ty))?;
        let cell = cell.unwrap_or(value.ty(&self.function.names).cell());
        Ok(Op::Store(Access { base, index, cell, volatile: false, tag: Tag::ANY }, value))
    }

    /// What stands to the right of `=`, for a name of type `ty`.
    fn value(&mut self, ty: Type) -> Parsed<Op> {
        if self.at_call() {
            return self.call();
        }
        if self.at_function() {
            return self.function_form(ty);
        }
        let cell = self.cell();
        if self.at_access() {
            let (base, index) = self.address()?;
            return Ok(Op::Load(Access {
                base,
                index,
                cell: cell.unwrap_or(ty.cell()),
                volatile: false,
                tag: Tag::ANY,
            }));
        }
        if let Some(cell) = cell {
            let operand = self.operand(Type::I32)?;
            return Ok(Op::Compute(Expr::Unary(conversion(operand.ty(&self.function.names), cell, ty), operand)));
        }
        if matches!(self.cursor().peek().text, "-" | "~") && !self.cursor().at_number() {
            let op = if self.cursor().advance().text == "-" { UnaryOp::Negate } else { UnaryOp::Not };
            return Ok(Op::Compute(Expr::Unary(op, self.operand(ty)?)));
        }
        self.operation(ty)
    }

    /// `operand (relation operand | operator operand | '?' operand ':' operand)?`
    fn operation(&mut self, ty: Type) -> Parsed<Op> {
        let left = self.loose_operand()?;
        if self.cursor().at("**") {
            return Err(Diagnostic::error(self.cursor().peek().span, "'**' is for fragments only"));
        }
        let expr = if let Some(test) = self.comparison(left)? {
            Expr::Compare(test)
        } else if let Some(op) = self.operator() {
            Expr::binary(op, left.typed(ty)?, self.operand(ty)?)
        } else if self.cursor().eat("?") {
            let yes = self.operand(ty)?;
            self.cursor().expect(":")?;
            Expr::Select(left.typed(Type::I32)?, yes, self.operand(ty)?)
        } else {
            return Ok(Op::Copy(left.typed(ty)?));
        };
        let next = self.cursor().peek();
        if next.kind == TokenKind::Sign && BinaryOp::from_word(next.text).is_some() {
            return Err(Diagnostic::error(next.span, "a statement of a typed program has one operator")
                .help("compute a part in a temporary first"));
        }
        Ok(Op::Compute(expr))
    }

    fn at_function(&mut self) -> bool {
        self.cursor().peek().kind == TokenKind::Word
            && self.cursor().ahead(1).text == "("
            && !self.at_float_bits()
            && self.at_vector().is_none()
    }

    /// `word '(' ... ')'`
    fn function_form(&mut self, ty: Type) -> Parsed<Op> {
        let word = self.cursor().advance();
        if matches!(word.text, "φ" | "phi") {
            let incoming = |reader: &mut Self| {
                Ok((reader.label()?, reader.cursor().expect(":").and_then(|()| reader.operand(ty))?))
            };
            return Ok(Op::Phi(self.list(incoming)?));
        }
        if word.text.starts_with(MACHINE_PREFIX) {
            return self.machine_op(word);
        }
        if word.text == "asm" {
            return self.assembly();
        }
        if let Some(action) = AtomicAction::from_word(word.text) {
            return self.atomic(action);
        }
        if LANE_FUNCTIONS.contains(&word.text) {
            return self.lane_function(word, ty);
        }
        let (unary, binary) = (UnaryOp::from_word(word.text), BinaryOp::from_word(word.text));
        if unary.is_none() && binary.is_none() && !OTHER_FUNCTIONS.contains(&word.text) {
            return Err(no_such_operation(word));
        }
        let operand_type = match unary {
            Some(UnaryOp::Bitcast) => ty.as_integer(),
            Some(UnaryOp::Splat) => ty.lane(),
            _ if unary.is_some() || binary.is_some() => ty,
            _ => Type::I64,
        };
        let operands = self.list(|reader| reader.operand(operand_type))?;
        let is_size = |size: i64| u64::try_from(size).is_ok_and(|size| size <= LARGEST_SIZE);
        Ok(match (word.text, &operands[..]) {
            (_, &[operand]) if let Some(op) = unary => Op::Compute(Expr::Unary(op, operand)),
            (_, &[left, right]) if let Some(op) = binary => Op::Compute(Expr::binary(op, left, right)),
            ("copy_bytes", &[to, from, Operand::Int(_, size)]) if is_size(size) => {
                Op::CopyBytes { to, from, size: size as u64 }
            }
            ("zero_bytes", &[to, Operand::Int(_, size)]) if is_size(size) => Op::ZeroBytes { to, size: size as u64 },
            ("check", &[address, Operand::Int(_, size @ (1 | 2 | 4 | 8)), handler, site]) => {
                Op::Check(Box::new(Check { address, size: size as u8, handler, site }))
            }
            ("va_start", &[list]) => Op::VaStart(list),
            ("alloca", &[size]) => Op::Alloca(size),
            ("save_stack", []) => Op::SaveStack,
            ("frame_address", []) => Op::FrameAddress,
            ("thread_pointer", []) => Op::ThreadPointer,
            ("fence", []) => Op::Fence,
            ("trap", []) => Op::Trap,
            ("restore_stack", &[top]) => Op::RestoreStack(top),
            _ => return Err(self.wrong_operands(word)),
        })
    }

    pub fn wrong_operands(&mut self, word: Token) -> Diagnostic {
        Diagnostic::error(
            self.cursor().since(word.span),
            format!("these are not the operands that '{}' takes", word.text),
        )
    }

    /// Whether a call comes next, and not a name that happens to be `call` or `tail`, as in `call u/ 2`.
    fn at_call(&mut self) -> bool {
        let cursor = self.cursor();
        let start = usize::from(cursor.at("tail"));
        let [keyword, callee, next] = [0, 1, 2].map(|distance| cursor.ahead(start + distance));
        keyword.text == "call"
            && (matches!(callee.text, "(" | "@")
                || (callee.kind == TokenKind::Word && (callee.text != "u" || next.text == "(")))
    }

    /// `'tail'? 'call' object '(' argument (',' argument)* ')'`
    fn call(&mut self) -> Parsed<Op> {
        let tail = self.cursor().eat("tail");
        self.cursor().advance();
        let span = self.cursor().peek().span;
        let callee = self.object()?;
        if let Operand::Symbol(symbol, _) = callee {
            self.outer.fixed_uses[symbol] = span;
        }
        let arguments = self.list(Self::argument)?;
        Ok(Op::Call(Box::new(Call { callee, arguments, variadic: false, params: 0, tail })))
    }

    /// `operand | 'bytes' '(' operand ',' size ',' alignment ')'`
    fn argument(&mut self) -> Parsed<Argument> {
        if !(self.cursor().at("bytes") && self.at_function()) {
            return Ok(Argument::Value(self.operand(Type::I32)?));
        }
        let start = self.cursor().advance().span;
        self.cursor().advance();
        let address = self.operand(Type::I64)?;
        let size = self.cursor().expect(",").and_then(|()| self.cursor().integer_in(0..=LARGEST_SIZE, "a size"))?;
        let align = self.cursor().expect(",").and_then(|()| self.outer.alignment(ARGUMENT_ALIGNMENT))?;
        self.use_stack(size, start)?;
        self.cursor().expect(")").map(|()| Argument::Bytes { address, size, align })
    }
}

fn no_such_operation(word: Token) -> Diagnostic {
    let unary = UnaryOp::WORDS.iter().map(|&(_, word)| word);
    let operators = unary.chain(BinaryOp::WORDS.iter().map(|&(_, word)| word)).filter(|word| is_function_word(word));
    let error = Diagnostic::error(word.span, format!("there is no operation '{}'", word.text));
    match did_you_mean(word.text, operators.chain(OTHER_FUNCTIONS).chain(LANE_FUNCTIONS)) {
        None => error.help(format!("a function is called by 'call {}(...)'", word.text)),
        suggestion => error.suggest(suggestion),
    }
}

/// What `(cell) x` does to an `x` of type `from`, for a result of type `to`. The verifier judges whether it can.
fn conversion(from: Type, cell: Cell, to: Type) -> UnaryOp {
    match (from, to) {
        _ if cell != to.cell() => UnaryOp::Extend(cell),
        (Type::Vector(_), Type::Vector(_)) if from.lane().is_float() || to.lane().is_float() => {
            conversion(from.lane(), to.lane().cell(), to.lane())
        }
        (Type::I32, Type::I64) => UnaryOp::Extend(Cell::I32),
        _ if from.is_integer() && to.is_integer() => UnaryOp::Truncate,
        _ if from.is_integer() => UnaryOp::IntToFloat,
        _ if to.is_integer() => UnaryOp::FloatToInt,
        _ => UnaryOp::FloatToFloat,
    }
}

/// Takes a note if it applies to `op`.
fn note(cursor: &mut Cursor, op: &mut Op) -> Parsed<bool> {
    use BinaryOp::{Add, Mul, ShiftLeft, Sub};
    match op {
        Op::Compute(Expr::Binary(Add | Sub | Mul | ShiftLeft, _, _, overflow)) if cursor.at("signed") => {
            *overflow = Overflow::Never
        }
        Op::Assembly(assembly) if cursor.at("volatile") => assembly.is_volatile = true,
        Op::Call(call) if cursor.at("variadic") => call.variadic = true,
        Op::Load(access) | Op::Store(access, _) => match &mut access.tag {
            _ if cursor.at("volatile") => access.volatile = true,
            Tag::Typed { class, .. } if let Some(noted) = AliasClass::from_word(cursor.peek().text) => *class = noted,
            Tag::Typed { member, .. } if cursor.at("member") => {
                cursor.advance();
                *member = Some(cursor.integer_in(0..=u16::MAX, "a member's offset")?);
                return Ok(true);
            }
            _ => return Ok(false),
        },
        _ => return Ok(false),
    }
    cursor.advance();
    Ok(true)
}
