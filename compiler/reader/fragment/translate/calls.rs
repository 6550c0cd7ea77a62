//! Calls, and what is written as a statement of its own but is a call inside: input, output and unknown values.

use super::Translator;
use crate::reader::cursor::Parsed;
use crate::reader::fragment::syntax::tree::{Arguments, Expression, ExpressionKind};
use crate::reader::fragment::{FUNCTION_NAME, harness, library};
use crate::reader::lex::Token;
use crate::source::Diagnostic;
use crate::tac::{
    Argument, Call, Effects, Expr, KnownCallee, Line, Linkage, Op, Operand, Symbol, SymbolInfo, SymbolKind, UnaryOp,
};

fn call_of(callee: Symbol, arguments: Vec<Operand>, params: u32) -> Op {
    let (callee, arguments) = (Operand::Symbol(callee, 0), arguments.into_iter().map(Argument::Value).collect());
    Op::Call(Box::new(Call { callee, arguments, variadic: true, params, tail: false }))
}

impl<'a> Translator<'_, 'a> {
    pub(super) fn param(&mut self, argument: Operand) {
        self.pending_params.push(self.code.listing.lines.len());
        self.emit(None, Op::Param(argument));
    }

    /// As [`operand`](Self::operand), but a string needs no temporary.
    pub(super) fn argument(&mut self, value: &Expression<'a>) -> Parsed<Operand> {
        if let ExpressionKind::String(text) = *value.kind { Ok(self.string(text)) } else { self.operand(value) }
    }

    fn arguments(&mut self, values: &[Expression<'a>]) -> Parsed<Vec<Operand>> {
        values.iter().map(|value| self.argument(value)).collect()
    }

    pub(super) fn string(&mut self, quoted: &str) -> Operand {
        let mut inner = quoted.chars();
        let _quotes = (inner.next(), inner.next_back());
        let text = inner
            .as_str()
            .split("\\\\")
            .map(|part| part.replace("\\n", "\n").replace("\\t", "\t").replace("\\\"", "\""));
        let symbol = harness::add_string(&mut self.draft.program, &text.collect::<Vec<_>>().join("\\"));
        self.draft.fragment.strings.push((symbol, quoted.into()));
        Operand::Symbol(symbol, 0)
    }

    pub(super) fn call(&mut self, callee: Token<'a>, arguments: &Arguments<'a>) -> Parsed<Op> {
        let pending = self.pending_params.len();
        let count = match arguments {
            Arguments::Params(None) => pending,
            &Arguments::Params(Some((count, span))) if count as usize > pending => {
                return Err(Diagnostic::error(
                    span,
                    format!("the call takes {count} parameters, but 'param' gave {pending}"),
                ));
            }
            &Arguments::Params(Some((count, _))) => count as usize,
            Arguments::Pushed => self.reverse_params().map(|()| pending)?,
            Arguments::Listed(values) => {
                if let Some(op) = self.known_call(callee, values)? {
                    return Ok(op);
                }
                self.arguments(values)?.into_iter().for_each(|value| self.param(value));
                values.len()
            }
        };
        self.pending_params.truncate(self.pending_params.len() - count);
        // It must stay with its `param`s, so even a pure function counts as having an effect.
        let is_known = library::signature(callee.text).is_some_and(|known| known.takes(count) && !known.is_variadic());
        let symbol = self.callee(callee, if is_known { Effects::InputOutput } else { Effects::Any });
        Ok(call_of(symbol, Vec::new(), count as u32))
    }

    /// `PushParam` gives the last argument first, and `param` the first.
    fn reverse_params(&mut self) -> Parsed<()> {
        let (lines, params) = (&mut self.code.listing.lines, &self.pending_params);
        let between = params.first().zip(params.last()).map_or(&[][..], |(&first, &last)| &lines[first..=last]);
        if between.iter().filter(|line| !matches!(line, Line::Label(_))).count() != params.len() {
            return Err(Diagnostic::error(self.span, "the PushParam statements of a call must stand together"));
        }
        (0..params.len() / 2).for_each(|at| lines.swap(params[at], params[params.len() - 1 - at]));
        Ok(())
    }

    /// A function whose meaning is known takes its arguments as operands, in one statement.
    fn known_call(&mut self, callee: Token<'a>, values: &[Expression<'a>]) -> Parsed<Option<Op>> {
        Ok(Some(match (callee.text, values) {
            ("addr" | "address", [lvalue]) => {
                if let Some(array) = lvalue.as_name().filter(|word| self.words.is_array(word)) {
                    let array = self.draft.name(array);
                    self.draft.findings.arrays.insert(array);
                }
                self.address(lvalue)?
            }
            ("sqrt", [value]) => Op::Compute(Expr::Unary(UnaryOp::Sqrt, self.operand(value)?)),
            ("fabs", [value]) => Op::Compute(Expr::Unary(UnaryOp::Abs, self.operand(value)?)),
            ("read" | "input", []) => self.builtin_call(KnownCallee::Read, Vec::new()),
            (name, _) => {
                let Some(known) = library::signature(name).filter(|known| known.takes(values.len())) else {
                    return Ok(None);
                };
                // With `%s` or `%n`, printf reads or writes through a pointer.
                let is_plain = |format: &Expression| matches!(*format.kind, ExpressionKind::String(text) if !library::follows_pointers(text));
                if known.is_variadic() && !is_plain(&values[0]) {
                    return Ok(None);
                }
                let arguments = self.arguments(values)?;
                call_of(self.callee(callee, known.effects), arguments, 0)
            }
        }))
    }

    pub(super) fn is_pure_call(&self, op: &Op) -> bool {
        op.call().is_some_and(|call| call.effects(&self.draft.program.symbols) == Effects::None)
    }

    /// The function's symbol, which has the most `effects` that any of its calls may have.
    fn callee(&mut self, name: Token<'a>, effects: Effects) -> Symbol {
        if name.text == FUNCTION_NAME {
            return self.draft.function.symbol;
        }
        let symbols = &mut self.draft.program.symbols;
        let info = || SymbolInfo::new(name.text.into(), SymbolKind::Function, Linkage::External, name.span);
        let symbol = *self.callees.entry(name.text).or_insert_with(|| symbols.push(SymbolInfo { effects, ..info() }));
        symbols[symbol].effects = symbols[symbol].effects.max(effects);
        symbol
    }

    /// Reports a callee that is also a name, and records those that reach no names.
    pub(super) fn check_callees(&mut self) {
        for (&word, &callee) in &self.callees {
            let info = &self.draft.program.symbols[callee];
            if self.draft.names.contains_key(word) {
                let error = Diagnostic::error(info.span, format!("'{word}' is used both as a function and as a name"));
                self.cursor.report(
                    error.help(format!("an element of an array is written {word}[i], and a product {word} * (a + b)")),
                );
            } else if info.effects < Effects::Any {
                self.draft.fragment.builtins.push((callee, KnownCallee::Library));
            }
        }
    }

    pub(super) fn builtin(&mut self, builtin: KnownCallee) -> Symbol {
        if let Some(symbol) = self.draft.fragment.symbol_of(builtin) {
            return symbol;
        }
        // The optimizer cannot know whether a weak symbol is null, which is what `if ? goto L` tests.
        let name = format!("__tacc_{builtin:?}").to_lowercase();
        let info = SymbolInfo::new(name.into(), SymbolKind::Function, Linkage::Weak, self.span);
        let symbol = self.draft.program.symbols.push(SymbolInfo { effects: Effects::InputOutput, ..info });
        self.draft.fragment.builtins.push((symbol, builtin));
        symbol
    }

    pub(super) fn builtin_call(&mut self, builtin: KnownCallee, arguments: Vec<Operand>) -> Op {
        call_of(self.builtin(builtin), arguments, 0)
    }

    pub(super) fn output(&mut self, builtin: KnownCallee, values: &[Expression<'a>]) -> Parsed<()> {
        let op = self.arguments(values).map(|arguments| self.builtin_call(builtin, arguments))?;
        self.emit(None, op);
        Ok(())
    }

    /// The statement's place is that of what it reads into, so that a run can say what it is waiting for.
    pub(super) fn input(&mut self, lvalue: &Expression<'a>) -> Parsed<()> {
        self.enter(lvalue.span);
        let (lvalue, op) = (self.lvalue(lvalue)?, self.builtin_call(KnownCallee::Read, Vec::new()));
        self.store(lvalue, op);
        Ok(())
    }
}
