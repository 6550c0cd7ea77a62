//! Makes a fragment call its harness: to check each cell access and division, to read and print, and to say how it
//! ends.
//!
//! This comes after the optimizer, which would take the calls for ones that may change any name.

use rustc_hash::FxHashMap;

use super::harness::add_string;
use super::library::{self, ValueKind};
use super::syntax::plain_name;
use crate::source::{Sources, Span};
use crate::tac::{
    Argument, BasicBlock, Call, Cell, Expr, Fragment, KnownCallee, Linkage, Name, Names, Op, Operand, Program,
    Statement, Symbol, SymbolInfo, SymbolKind, Tag, Terminator, UnaryOp,
};

struct CheckInserter<'a> {
    program: &'a mut Program,
    sources: &'a Sources,
    /// The functions of the harness that have been called.
    declared: FxHashMap<&'static str, Symbol>,
    /// The present block's new statements.
    statements: Vec<Statement>,
    span: Span,
}

pub fn add_checks(program: &mut Program, sources: &Sources) {
    let mut functions = std::mem::take(&mut program.functions);
    let (declared, statements, span) = Default::default();
    let mut checker = CheckInserter { program, sources, declared, statements, span };
    for function in &mut functions {
        let Some(fragment) = function.fragment.as_deref_mut() else { continue };
        for block in function.blocks.values_mut() {
            for statement in std::mem::take(&mut block.statements) {
                checker.statement(statement, fragment, &function.names);
            }
            checker.before_jump(block, fragment, &function.names);
            block.statements = std::mem::take(&mut checker.statements);
        }
        fragment.builtins.extend(checker.declared.values().map(|&callee| (callee, KnownCallee::Library)));
    }
    program.functions = functions;
}

impl CheckInserter<'_> {
    fn statement(&mut self, statement: Statement, fragment: &Fragment, names: &Names) {
        self.span = statement.span;
        let dest = statement.dest();
        match (fragment.builtin_of(&statement.op), &statement.op) {
            (Some(KnownCallee::Nop | KnownCallee::Use), _) => {}
            (Some(KnownCallee::Unknown), _) => self.call_at_place("unknown_value", &[], dest),
            (Some(KnownCallee::Read), _) => {
                let is_real = dest.is_some_and(|dest| names.ty(dest).is_float());
                let what = self.string(&plain_name(self.sources.text(self.span)));
                self.call_at_place(if is_real { "read_real" } else { "read_integer" }, &[what], dest);
            }
            (Some(KnownCallee::Print), Op::Call(call)) => {
                for value in call.arguments.iter().map(|argument| argument.operand()) {
                    let callee = match value {
                        _ if fragment.string_at(value).is_some() => "print_text",
                        _ if value.ty(names).is_float() => "print_real",
                        _ => "print_integer",
                    };
                    self.call(callee, &[value], None);
                }
                self.call("end_line", &[], None);
            }
            _ => {
                self.check(&statement, names);
                let widening = dest.filter(|_| self.gives_int(&statement.op));
                self.statements.push(statement);
                let widen = |dest: Name| {
                    Statement::compute(dest, Expr::Unary(UnaryOp::Extend(Cell::I32), dest.into()), self.span)
                };
                self.statements.extend(widening.map(widen));
            }
        }
    }

    fn gives_int(&self, op: &Op) -> bool {
        let known = op
            .call()
            .and_then(Call::direct_callee)
            .and_then(|callee| library::signature(&self.program.symbols[callee].name));
        known.is_some_and(|known| known.result == ValueKind::Int)
    }

    fn check(&mut self, statement: &Statement, names: &Names) {
        match statement.op {
            // A profiling build's counters are no cells of the fragment.
            Op::Load(access) | Op::Store(access, _) if access.tag != Tag::ANY => {
                let size = Operand::i64(access.cell.size().into());
                let [is_real, is_store] =
                    [access.cell == Cell::F64, statement.results.is_empty()].map(|fact| Operand::i64(fact.into()));
                self.call_at_place("check_cell", &[access.base, access.index, size, is_real, is_store], None);
            }
            Op::Compute(expr @ Expr::Binary(_, left, right, _)) if expr.may_trap(left.ty(names)) => {
                self.call_at_place("check_division", &[left, right], None);
            }
            _ => {}
        }
    }

    fn before_jump(&mut self, block: &BasicBlock, fragment: &Fragment, names: &Names) {
        self.span = block.span;
        match &block.terminator {
            Terminator::Return(results) => {
                for &result in results {
                    self.call(
                        if result.ty(names).is_float() { "return_real" } else { "return_integer" },
                        &[result],
                        None,
                    );
                }
                if fragment.dies_at_return {
                    self.call("end_locals", &[], None);
                }
            }
            Terminator::Exit(Some(label)) => {
                let label = self.string(label);
                self.call("leave_for", &[label], None);
            }
            Terminator::Branch { test, .. } if fragment.is_unknown(test.left) => {
                self.call_at_place("unknown_value", &[], None)
            }
            _ => {}
        }
    }

    fn string(&mut self, text: &str) -> Operand {
        Operand::Symbol(add_string(self.program, text), 0)
    }

    /// The first argument is the string that a message about the present statement starts with.
    fn call_at_place(&mut self, callee: &'static str, arguments: &[Operand], dest: Option<Name>) {
        let place = self.string(&self.sources.locate(self.span).map_or("tacc".to_owned(), |place| place.to_string()));
        self.call(callee, &[&[place], arguments].concat(), dest);
    }

    fn call(&mut self, callee: &'static str, arguments: &[Operand], dest: Option<Name>) {
        let info = || {
            SymbolInfo::new(format!("__tacc_{callee}").into(), SymbolKind::Function, Linkage::External, Span::default())
        };
        let callee = *self.declared.entry(callee).or_insert_with(|| self.program.symbols.push(info()));
        let arguments = arguments.iter().copied().map(Argument::Value).collect();
        let call = Call { callee: Operand::Symbol(callee, 0), arguments, variadic: false, params: 0, tail: false };
        self.statements.push(Statement { results: dest.into(), op: Op::Call(Box::new(call)), span: self.span });
    }
}
