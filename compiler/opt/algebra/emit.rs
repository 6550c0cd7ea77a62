//! Writes new statements for a pass, folding what it can on the way.

use super::{Rule, Values};
use crate::analysis::linear::Linear;
use crate::source::Span;
use crate::tac::{BinaryOp, Expr, Function, Name, Names, Op, Operand, Statement, Symbols, Type};

pub struct Emitter<'a> {
    pub names: &'a mut Names,
    symbols: &'a Symbols,
    is_fragment: bool,
    pub span: Span,
    pub statements: Vec<Statement>,
}

impl<'a> Emitter<'a> {
    pub fn new(function: &'a mut Function, symbols: &'a Symbols, span: Span) -> Emitter<'a> {
        Emitter {
            is_fragment: function.is_fragment(),
            names: &mut function.names,
            symbols,
            span,
            statements: Vec::new(),
        }
    }

    pub fn assign(&mut self, dest: Name, op: Op) {
        self.statements.push(Statement::assign(dest, op, self.span));
    }

    pub fn effect(&mut self, op: Op) {
        self.statements.push(Statement::effect(op, self.span));
    }

    /// The result of `op`, in a new temporary.
    pub fn temporary(&mut self, ty: Type, op: Op) -> Operand {
        let dest = self.names.temporary(ty);
        self.assign(dest, op);
        dest.into()
    }

    /// Takes the statements written so far, for [`insert_all`](crate::opt::edit::insert_all) to put before position
    /// `at`.
    pub fn before(&mut self, at: usize) -> impl Iterator<Item = (usize, Statement)> {
        self.statements.drain(..).map(move |statement| (at, statement))
    }

    pub fn sum(&mut self, ty: Type, sum: &Linear) -> Operand {
        let mut total = Operand::int(ty, 0);
        let (added, taken) = (sum.terms.iter().filter(|term| term.1 > 0), sum.terms.iter().filter(|term| term.1 < 0));
        for &(term, factor) in added.chain(taken) {
            let multiple = self.with_constant(BinaryOp::Mul, term, factor.wrapping_abs());
            total = self.binary(if factor > 0 { BinaryOp::Add } else { BinaryOp::Sub }, total, multiple);
        }
        self.with_constant(BinaryOp::Add, total, sum.constant)
    }
}

impl Values for Emitter<'_> {
    fn type_of_name(&self, name: Name) -> Type {
        self.names.ty(name)
    }

    fn definition(&self, _: Operand) -> Option<Expr> {
        None
    }

    fn intern(&mut self, ty: Type, expr: Expr) -> Operand {
        self.temporary(ty, Op::Compute(expr))
    }

    fn symbols(&self) -> &Symbols {
        self.symbols
    }

    fn is_fragment(&self) -> bool {
        self.is_fragment
    }

    fn applied(&mut self, _: Rule) {}
}
