//! Vector constants, the operations on single lanes, and machine instructions.

use super::function::FunctionReader;
use crate::machine::Opcode;
use crate::machine::form::Immediate;
use crate::reader::cursor::Parsed;
use crate::reader::lex::Token;
use crate::source::Diagnostic;
use crate::tac::words::{MACHINE_PREFIX, Spelled};
use crate::tac::{Expr, MachineOp, Op, Operand, Picks, Type, UnaryOp, Vector};

pub const LANE_FUNCTIONS: [&str; 3] = ["extract", "insert", "shuffle"];

impl FunctionReader<'_, '_, '_> {
    /// The type of the vector constant that comes next, if one does.
    pub fn at_vector(&mut self) -> Option<Vector> {
        Type::from_word(self.cursor().peek().text)?.vector().filter(|_| self.cursor().ahead(1).text == "(")
    }

    /// `type '(' number (',' number)* ')'`, with a number for each lane or one for all.
    pub fn vector_constant(&mut self, vector: Vector) -> Parsed<Operand> {
        let start = self.cursor().advance().span;
        let lane_type = vector.lane().ty();
        let lanes = self.list(|reader| reader.number(lane_type))?;
        let bits = |lane: Operand| lane.as_bits().filter(|_| lane.ty(&self.function.names) == lane_type);
        match lanes.into_iter().map(bits).collect::<Option<Vec<i64>>>().as_deref() {
            Some(&[all]) => Ok(vector.splat(all)),
            Some(lanes) if lanes.len() == usize::from(vector.lane_count()) => {
                Ok(vector.constant(lanes.iter().copied()))
            }
            _ => {
                let message = format!("this takes 1 or {} numbers of type {}", vector.lane_count(), lane_type.word());
                Err(Diagnostic::error(self.cursor().since(start), message))
            }
        }
    }

    fn number(&mut self, ty: Type) -> Parsed<Operand> {
        if self.cursor().at_number() || self.at_float_bits() {
            self.operand(ty)
        } else {
            Err(self.cursor().expected("a number"))
        }
    }

    /// The rest of `extract(v, 2)`, `insert(v, x, 2)` or `shuffle(v, w, 0, 4, -1, 5)`, for a result of type `ty`.
    pub fn lane_function(&mut self, word: Token, ty: Type) -> Parsed<Op> {
        let mut count = 0;
        let operands = self.list(|reader| {
            count += 1;
            reader.operand(if (word.text, count) == ("insert", 2) { ty.lane() } else { Type::I32 })
        })?;
        let lane = |operand: Operand| u8::try_from(operand.as_int()?).ok().filter(|&lane| lane < 64);
        let pick = |&operand: &Operand| if operand.as_int() == Some(-1) { Some(None) } else { lane(operand).map(Some) };
        let expr = match (word.text, &operands[..]) {
            ("extract", &[vector, at]) => lane(at).map(|at| Expr::Unary(UnaryOp::Extract(at), vector)),
            ("insert", &[vector, scalar, at]) => lane(at).map(|at| Expr::Insert(vector, scalar, at)),
            ("shuffle", &[first, second, ref picks @ ..])
                if ty.vector().is_some_and(|ty| picks.len() == usize::from(ty.lane_count())) =>
            {
                picks
                    .iter()
                    .map(pick)
                    .collect::<Option<Vec<_>>>()
                    .map(|picks| Expr::Shuffle(first, second, Picks::of(picks)))
            }
            _ => None,
        };
        expr.map(Op::Compute).ok_or_else(|| self.wrong_operands(word))
    }

    /// The rest of `x86.pshufd(v, 27)`. The verifier checks the types.
    pub fn machine_op(&mut self, word: Token) -> Parsed<Op> {
        let name = &word.text[MACHINE_PREFIX.len()..];
        let unknown = || Diagnostic::error(word.span, format!("the table of instructions has no row '{name}'"));
        let opcode = Opcode::named(name).ok_or_else(unknown)?;
        let mut inputs = self.list(|reader| reader.operand(Type::I32))?;
        let immediate = match opcode.form().immediate {
            Immediate::None => Some(0),
            Immediate::Byte | Immediate::Scale => inputs.pop().and_then(|last| last.as_int()?.try_into().ok()),
        };
        let immediate = immediate.ok_or_else(|| self.wrong_operands(word))?;
        Ok(Op::Machine(Box::new(MachineOp { opcode, inputs: inputs.into(), immediate })))
    }
}
