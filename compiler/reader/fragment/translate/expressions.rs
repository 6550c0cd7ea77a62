//! Splits an expression's tree into three-address statements, with a new temporary for each inner value.

use super::Translator;
use crate::reader::cursor::Parsed;
use crate::reader::fragment::reach::{DEREFERENCE, INDEXED};
use crate::reader::fragment::syntax::tree::{Arguments, Expression, ExpressionKind};
use crate::reader::lex::Token;
use crate::source::Diagnostic;
use crate::tac::{Access, BinaryOp, Block, Cell, Expr, KnownCallee, Name, Op, Operand, Relation, Tag, Test, Type};

/// What can be assigned: an *lvalue*.
#[derive(Clone, Copy)]
pub enum Lvalue {
    Name(Name),
    Cell(Access),
}

impl<'a> Translator<'_, 'a> {
    /// Computes all of `expression`, and gives what holds its value.
    pub(super) fn operand(&mut self, expression: &Expression<'a>) -> Parsed<Operand> {
        self.op(expression).map(|op| self.value_of(op))
    }

    pub(super) fn value_of(&mut self, op: Op) -> Operand {
        match op {
            Op::Copy(value @ (Operand::Name(_) | Operand::Int(..) | Operand::Float(..))) => value,
            op => self.in_temporary(op),
        }
    }

    fn in_temporary(&mut self, op: Op) -> Operand {
        let temporary = self.draft.function.names.temporary(Type::I64);
        self.emit(Some(temporary), op);
        temporary.into()
    }

    /// Computes the operands of `expression`, and gives the operation at its root.
    pub(super) fn op(&mut self, expression: &Expression<'a>) -> Parsed<Op> {
        let constant = |value| Expression::integer(value, expression.span);
        Ok(match &*expression.kind {
            ExpressionKind::Constant(value) => Op::Copy(*value),
            ExpressionKind::String(text) => Op::Copy(self.string(text)),
            ExpressionKind::Unknown => self.builtin_call(KnownCallee::Unknown, Vec::new()),
            ExpressionKind::Name(word) => Op::Copy(self.draft.name(word).into()),
            ExpressionKind::Address(lvalue) => self.address(lvalue)?,
            ExpressionKind::Dereference(_) | ExpressionKind::Element(..) => self.lvalue(expression)?.read(),
            ExpressionKind::Unary(op, operand) => Op::Compute(Expr::Unary(*op, self.operand(operand)?)),
            ExpressionKind::Binary(op, left, right) => {
                self.warn_of_pointer_arithmetic(*op, [left, right]);
                Op::Compute(Expr::binary(*op, self.operand(left)?, self.operand(right)?))
            }
            ExpressionKind::Compare(relation, left, right) => {
                Op::Compute(Expr::Compare(self.comparison(*relation, left, right)?))
            }
            ExpressionKind::Not(inner) => {
                Op::Compute(Expr::Compare(Test::new(Relation::Equal, self.operand(inner)?, Operand::i64(0))))
            }
            ExpressionKind::Logical { .. } => self.conditional(expression, &constant(1), &constant(0))?,
            ExpressionKind::Conditional(condition, yes, no) => self.conditional(condition, yes, no)?,
            ExpressionKind::Assign(written, op, value) => match self.assign(written, *op, value)? {
                // The store converts the value to the declared type, so only the cell has the result.
                (cell @ Lvalue::Cell(access), _) if self.is_declared(access.base) => cell.read(),
                (_, assigned) => Op::Copy(assigned),
            },
            ExpressionKind::Postfix(op, written) => {
                self.warn_of_pointer_arithmetic(*op, [written, written]);
                let lvalue = self.lvalue(written)?;
                let old = self.in_temporary(lvalue.read());
                let current = if let Lvalue::Name(name) = lvalue { name.into() } else { old };
                self.store(lvalue, Op::Compute(Expr::binary(*op, current, Operand::i64(1))));
                Op::Copy(old)
            }
            ExpressionKind::Call(..) if self.is_element_in_round_brackets(expression) => {
                self.lvalue(expression)?.read()
            }
            ExpressionKind::Call(callee, arguments) => self.call(*callee, arguments)?,
            ExpressionKind::Phi(_) => {
                return Err(Diagnostic::error(
                    expression.span,
                    "a φ must be all of a right side, as in x3 = φ(x1, x2)",
                ));
            }
        })
    }

    fn conditional(&mut self, condition: &Expression<'a>, yes: &Expression<'a>, no: &Expression<'a>) -> Parsed<Op> {
        let otherwise = self.jump_unless(condition, true)?;
        let result = self.draft.function.names.temporary(Type::I64);
        self.op(yes).map(|op| self.emit(Some(result), op))?;
        let after = self.blank_goto();
        self.backpatch_here(otherwise);
        self.op(no).map(|op| self.emit(Some(result), op))?;
        self.backpatch_here(vec![after]);
        Ok(Op::Copy(result.into()))
    }

    /// Gives what was assigned to, and what holds the value.
    pub(super) fn assign(
        &mut self,
        written: &Expression<'a>,
        op: Option<BinaryOp>,
        value: &Expression<'a>,
    ) -> Parsed<(Lvalue, Operand)> {
        let lvalue = self.lvalue(written)?;
        let new = match (op, &*value.kind, lvalue) {
            (None, ExpressionKind::Phi(operands), Lvalue::Name(_)) => self.phi(operands)?,
            (None, ..) => self.op(value)?,
            (Some(op), ..) => {
                self.warn_of_pointer_arithmetic(op, [written, value]);
                Op::Compute(Expr::binary(op, self.value_of(lvalue.read()), self.operand(value)?))
            }
        };
        Ok((lvalue, self.store(lvalue, new)))
    }

    /// Each value waits in a temporary, since an earlier assignment may change what it is made of.
    pub(super) fn assign_all(&mut self, pairs: &[(Expression<'a>, Expression<'a>)]) -> Parsed<()> {
        let mut values = Vec::new();
        for (_, value) in pairs {
            values.push(match self.op(value)? {
                copy @ Op::Copy(Operand::Name(_)) => self.in_temporary(copy),
                other => self.value_of(other),
            });
        }
        for ((written, _), value) in pairs.iter().zip(values) {
            let lvalue = self.lvalue(written)?;
            self.store(lvalue, Op::Copy(value));
        }
        Ok(())
    }

    pub(super) fn store(&mut self, lvalue: Lvalue, op: Op) -> Operand {
        match lvalue {
            Lvalue::Name(name) => {
                self.emit(Some(name), op);
                name.into()
            }
            Lvalue::Cell(access) => {
                let value = self.value_of(op);
                self.emit(None, Op::Store(access, value));
                value
            }
        }
    }

    pub(super) fn lvalue(&mut self, expression: &Expression<'a>) -> Parsed<Lvalue> {
        let cell = |base, index, tag: Tag| Lvalue::Cell(Access { base, index, cell: Cell::I64, volatile: false, tag });
        match &*expression.kind {
            ExpressionKind::Name(word) => Ok(Lvalue::Name(self.draft.name(word))),
            ExpressionKind::Dereference(pointer) => Ok(cell(self.operand(pointer)?, Operand::i64(0), DEREFERENCE)),
            ExpressionKind::Element(array, indexes) => {
                Ok(cell(self.operand(array)?, self.offset(array.as_name(), indexes, expression.span)?, INDEXED))
            }
            ExpressionKind::Call(array, Arguments::Listed(indexes))
                if self.is_element_in_round_brackets(expression) =>
            {
                let base = self.draft.name(array.text).into();
                Ok(cell(base, self.offset(Some(array.text), indexes, expression.span)?, INDEXED))
            }
            kind => {
                let error = Diagnostic::error(expression.span, "only a name, a[i] or *p can be assigned");
                Err(match kind {
                    ExpressionKind::Call(array, Arguments::Listed(_)) => {
                        error.help(format!("an element is written {}[i], unless the array is declared", array.text))
                    }
                    _ => error,
                })
            }
        }
    }

    pub(super) fn address(&mut self, written: &Expression<'a>) -> Parsed<Op> {
        let no_address = |_| Diagnostic::error(written.span, "only a name, a[i] or *p has an address");
        let is_place = matches!(
            *written.kind,
            ExpressionKind::Name(_) | ExpressionKind::Element(..) | ExpressionKind::Dereference(_)
        );
        let lvalue = if is_place { self.lvalue(written)? } else { self.lvalue(written).map_err(no_address)? };
        Ok(match lvalue {
            Lvalue::Name(array) if self.draft.findings.arrays.contains(array) => Op::Copy(array.into()),
            Lvalue::Name(name) => Op::Copy(Operand::Symbol(self.draft.home(name), 0)),
            Lvalue::Cell(access) if access.tag == DEREFERENCE => Op::Copy(access.base),
            Lvalue::Cell(access) => Op::Compute(Expr::binary(BinaryOp::Add, access.base, access.index)),
        })
    }

    /// Which predecessor each operand is for is found once there are blocks.
    fn phi(&mut self, operands: &[(Option<Token<'a>>, Expression<'a>)]) -> Parsed<Op> {
        let mut incoming = Vec::new();
        for (_, operand) in operands {
            if !matches!(*operand.kind, ExpressionKind::Name(_) | ExpressionKind::Constant(_)) {
                return Err(Diagnostic::error(operand.span, "an operand of a φ must be a name or a constant"));
            }
            incoming.push((Block::NEXT, self.operand(operand)?));
        }
        self.draft.findings.phi_labels.push(operands.iter().map(|&(label, _)| label).collect());
        Ok(Op::Phi(incoming))
    }
}

impl Lvalue {
    fn read(self) -> Op {
        match self {
            Lvalue::Name(name) => Op::Copy(name.into()),
            Lvalue::Cell(access) => Op::Load(access),
        }
    }
}
