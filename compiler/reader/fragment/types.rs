//! Finds which of a fragment's names and cells hold doubles, and converts where an integer meets one.
//!
//! What is not declared starts as an integer. A real value makes a double of whatever it flows into: through copies and
//! arithmetic, into and out of the arrays and names that a pointer is known to reach, and from the parameters of an
//! unknown function to its result. As in C, an operation on two integers is done in integers, whatever is assigned its
//! result.

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

use super::FragmentDraft;
use super::library::{self, Signature, ValueKind};
use super::options::{CellSize, FragmentOptions, InitialValue};
use crate::reader::cursor::Parsed;
use crate::source::{Diagnostic, Span};
use crate::tac::words::Spelled;
use crate::tac::{
    Access, Argument, BinaryOp, Call, Cell, Expr, Fragment, Function, KnownCallee, Name, Names, Op, Operand, Reach,
    Statement, Symbols, Tag, Terminator, Test, Type, UnaryOp,
};

/// What the elements of each array are.
pub struct Elements {
    /// Also the pointers with unknown targets through which a double is stored.
    real: EntitySet<Name>,
    declared: FxHashMap<Name, Cell>,
    integer: Cell,
}

impl Elements {
    pub fn cell(&self, array: Name) -> Cell {
        if self.real.contains(array) { Cell::F64 } else { self.declared.get(&array).copied().unwrap_or(self.integer) }
    }
}

struct Typing<'a> {
    fragment: &'a Fragment,
    symbols: &'a Symbols,
    real: EntitySet<Name>,
    /// Declared as integers, so that a double is converted on its way in.
    integer: EntitySet<Name>,
    elements: Elements,
    /// Whether each pending `param` is a double.
    params: Vec<bool>,
}

impl FragmentDraft<'_> {
    pub(super) fn assign_types(&mut self, options: &FragmentOptions) -> Parsed<Elements> {
        let fragment = self.function.fragment.clone().unwrap_or_default();
        let (mut real, mut integer) = (EntitySet::new(), EntitySet::new());
        let cell = if options.cell_size == CellSize::Four { Cell::I32 } else { Cell::I64 };
        let mut elements = Elements { real: EntitySet::new(), declared: FxHashMap::default(), integer: cell };
        for (&name, declared) in &self.findings.declared {
            match (declared.strides.is_empty(), declared.cell) {
                (true, Cell::F64) => real.extend([name]),
                (true, _) => integer.extend([name]),
                (false, Cell::F64) => elements.real.extend([name]),
                (false, cell) => elements.declared.extend([(name, cell)]),
            }
        }
        for setting in options.settings.iter().filter(|setting| matches!(setting.value, InitialValue::Real(_))) {
            let name = self.named(&setting.name, "--set")?;
            if integer.contains(name) || elements.declared.contains_key(&name) {
                let message = format!("--set gives '{}' a real value, but it is declared with integers", setting.name);
                return Err(Diagnostic::error(Span::default(), message));
            }
            if setting.indexes.is_empty() { &mut real } else { &mut elements.real }.insert(name);
        }
        let symbols = &self.program.symbols;
        let mut typing = Typing { fragment: &fragment, symbols, real, integer, elements, params: Vec::new() };
        while self.function.statements().fold(false, |changed, statement| typing.spread(statement) | changed) {}

        let untyped = std::mem::take(&mut self.function.names);
        for name in untyped.keys() {
            let spelling = self.function.names.exact_spelling(&untyped[name].to_string());
            self.function.names.add(spelling, if typing.real.contains(name) { Type::F64 } else { Type::I64 });
        }
        convert(&mut self.function, &mut typing)?;
        Ok(typing.elements)
    }
}

impl<'a> Typing<'a> {
    fn is_real(&self, operand: Operand) -> bool {
        matches!(operand, Operand::Float(..)) || operand.as_name().is_some_and(|name| self.real.contains(name))
    }

    fn reach(&self, access: &Access) -> &'a Reach {
        let Tag::Reaches(reach) = access.tag else { unreachable!("a fragment's accesses have been tagged") };
        &self.fragment.reaches[reach]
    }

    /// The arrays and the names whose type an access shares.
    fn places(&self, access: &Access) -> (Vec<Name>, &'a [Name]) {
        let reach = self.reach(access);
        if reach.every_array {
            (access.base.as_name().into_iter().collect(), &[])
        } else {
            (reach.arrays.clone(), &reach.names)
        }
    }

    fn holds_real(&self, access: &Access) -> bool {
        let (arrays, names) = self.places(access);
        arrays.iter().any(|&array| self.elements.real.contains(array))
            || names.iter().any(|&name| self.real.contains(name))
    }

    /// The cell that a declaration gives an access, if it is an integer's.
    fn declared_integer(&self, access: &Access) -> Option<Cell> {
        let (arrays, names) = self.places(access);
        let of_array = arrays.iter().find_map(|array| self.elements.declared.get(array)).copied();
        of_array.or(names.iter().any(|&name| self.integer.contains(name)).then_some(Cell::I64))
    }

    fn signature(&self, call: &Call) -> Option<&'static Signature> {
        let count = call.params as usize + call.arguments.len();
        library::signature(&self.symbols[call.direct_callee()?].name).filter(|known| known.takes(count))
    }

    /// `abs(x)` of a double, which means `fabs(x)`.
    fn real_absolute(&self, call: &Call) -> Option<Operand> {
        let [Argument::Value(value)] = call.arguments[..] else { return None };
        (&*self.symbols[call.direct_callee()?].name == "abs" && self.is_real(value)).then_some(value)
    }

    /// Whether the statement computes or stores a double. It must see the `param`s and calls in order.
    fn gives_real(&mut self, statement: &Statement) -> bool {
        match statement.op {
            Op::Copy(value) | Op::Compute(Expr::Unary(UnaryOp::Negate, value)) => self.is_real(value),
            Op::Compute(Expr::Unary(op, _)) => matches!(op, UnaryOp::IntToFloat | UnaryOp::Sqrt | UnaryOp::Abs),
            Op::Compute(Expr::Binary(op, left, right, _)) => {
                applies_to_reals(op) && (self.is_real(left) || self.is_real(right))
            }
            Op::Load(ref access) | Op::Store(ref access, _) if self.declared_integer(access).is_some() => false,
            Op::Load(ref access) => self.holds_real(access),
            Op::Store(ref access, value) => self.is_real(value) || self.holds_real(access),
            Op::Param(value) => {
                self.params.push(self.is_real(value));
                false
            }
            Op::Call(ref call) => {
                let has_real_param = self.params.split_off(self.params.len() - call.params as usize).contains(&true);
                match (self.fragment.builtin_of(&statement.op), self.signature(call)) {
                    (Some(KnownCallee::Read | KnownCallee::Unknown), _) => {
                        statement.dest().is_some_and(|dest| self.real.contains(dest))
                    }
                    (_, Some(known)) => known.result == ValueKind::Real || self.real_absolute(call).is_some(),
                    _ => has_real_param,
                }
            }
            _ => false,
        }
    }

    /// Tells whether the statement made anything a double that was not known to be one.
    fn spread(&mut self, statement: &Statement) -> bool {
        if !self.gives_real(statement) {
            return false;
        }
        // All that one access may touch must have one type.
        let (arrays, names) = statement.op.access().map(|access| self.places(access)).unwrap_or_default();
        let new_arrays = arrays.into_iter().filter(|&array| self.elements.real.insert(array)).count();
        let names = names.iter().copied().chain(statement.dest()).filter(|&name| !self.integer.contains(name));
        new_arrays + names.filter(|&name| self.real.insert(name)).count() > 0
    }

    /// What each `param` must be converted to, in order, if its function is a known one.
    fn kinds_of_params(&self, function: &Function) -> Vec<Option<ValueKind>> {
        let (mut kinds, mut pending) = (Vec::new(), Vec::new());
        for statement in function.statements() {
            if let Op::Param(_) = statement.op {
                pending.push(kinds.len());
                kinds.push(None);
            } else if let Some(call) = statement.op.call() {
                let taken = pending.split_off(pending.len() - call.params as usize);
                let wanted = self.signature(call).map_or(&[][..], |known| known.parameters);
                taken.into_iter().zip(wanted).for_each(|(param, &kind)| kinds[param] = Some(kind));
            }
        }
        kinds
    }
}

fn applies_to_reals(op: BinaryOp) -> bool {
    matches!(op, BinaryOp::Add | BinaryOp::Sub | BinaryOp::Mul | BinaryOp::Div | BinaryOp::Power)
}

fn convert(function: &mut Function, typing: &mut Typing) -> Parsed<()> {
    let param_kinds = typing.kinds_of_params(function).into_iter();
    let (names, statements, span) = (&mut function.names, Vec::new(), Span::default());
    let mut converter = Converter { names, typing, param_kinds, statements, span };
    for block in function.blocks.values_mut() {
        for statement in std::mem::take(&mut block.statements) {
            converter.statement(statement)?;
        }
        if let Terminator::Branch { test, .. } = &mut block.terminator {
            converter.span = block.span;
            converter.test(test);
        }
        block.statements = std::mem::take(&mut converter.statements);
    }
    Ok(())
}

/// Rewrites statements, with conversions before them.
struct Converter<'f, 'a> {
    names: &'f mut Names,
    typing: &'f mut Typing<'a>,
    param_kinds: std::vec::IntoIter<Option<ValueKind>>,
    statements: Vec<Statement>,
    span: Span,
}

impl Converter<'_, '_> {
    fn statement(&mut self, mut statement: Statement) -> Parsed<()> {
        self.span = statement.span;
        let is_real = self.typing.gives_real(&statement);
        self.operands(&mut statement.op, is_real)?;
        if statement.dest().is_some_and(|dest| self.typing.real.contains(dest) != is_real) {
            let ty = if is_real { Type::F64 } else { Type::I64 };
            let value = if let Op::Copy(value) = statement.op { value } else { self.temporary(statement.op, ty) };
            statement.op = converted(value, !is_real);
        }
        self.statements.push(statement);
        Ok(())
    }

    fn operands(&mut self, op: &mut Op, is_real: bool) -> Parsed<()> {
        match op {
            &mut Op::Compute(Expr::Unary(UnaryOp::IntToFloat | UnaryOp::FloatToInt, value))
                if self.typing.is_real(value) == is_real =>
            {
                *op = Op::Copy(value)
            }
            Op::Compute(Expr::Unary(UnaryOp::Not | UnaryOp::Extend(_), value)) => {
                self.require_integer(*value, "this operand")?
            }
            Op::Compute(Expr::Unary(UnaryOp::Sqrt | UnaryOp::Abs, value)) => self.make(value, true),
            Op::Compute(Expr::Binary(BinaryOp::Power, ..)) => {}
            Op::Compute(Expr::Binary(_, left, right, _)) if is_real => {
                [left, right].into_iter().for_each(|operand| self.make(operand, true))
            }
            Op::Compute(Expr::Binary(op, left, right, _)) => {
                [*left, *right]
                    .into_iter()
                    .try_for_each(|operand| self.require_integer(operand, &format!("an operand of '{}'", op.word())))?;
            }
            Op::Compute(Expr::Compare(test)) => self.test(test),
            Op::Store(_, value) => self.make(value, is_real),
            Op::Param(value) => {
                self.param_kinds.next().flatten().into_iter().for_each(|kind| self.make(value, kind == ValueKind::Real))
            }
            Op::Call(call) if let Some(value) = self.typing.real_absolute(call) => {
                *op = Op::Compute(Expr::Unary(UnaryOp::Abs, value))
            }
            Op::Call(call) => {
                let kinds = self.typing.signature(call).map_or(&[][..], |known| known.parameters);
                for (argument, &kind) in call.arguments.iter_mut().zip(kinds) {
                    if let Argument::Value(value) = argument {
                        self.make(value, kind == ValueKind::Real);
                    }
                }
            }
            _ => {}
        }
        let Some(access) = op.access_mut() else { return Ok(()) };
        self.require_integer(access.base, "an address")?;
        self.require_integer(access.index, "an index")?;
        let reach = self.typing.reach(access);
        access.cell = match self.typing.declared_integer(access) {
            Some(cell) => cell,
            None if is_real => Cell::F64,
            None if reach.every_array || !reach.arrays.is_empty() => self.typing.elements.integer,
            None => Cell::I64,
        };
        Ok(())
    }

    fn test(&mut self, test: &mut Test) {
        if self.typing.is_real(test.left) || self.typing.is_real(test.right) {
            self.make(&mut test.left, true);
            self.make(&mut test.right, true);
        }
    }

    /// Makes the operand a double or an integer, if it is the other.
    fn make(&mut self, operand: &mut Operand, real: bool) {
        if self.typing.is_real(*operand) != real {
            *operand = match converted(*operand, real) {
                Op::Copy(constant) => constant,
                conversion => self.temporary(conversion, if real { Type::F64 } else { Type::I64 }),
            };
        }
    }

    fn temporary(&mut self, op: Op, ty: Type) -> Operand {
        let name = self.names.temporary(ty);
        self.statements.push(Statement::assign(name, op, self.span));
        name.into()
    }

    fn require_integer(&self, operand: Operand, what: &str) -> Parsed<()> {
        if !self.typing.is_real(operand) {
            return Ok(());
        }
        let error = Diagnostic::error(self.span, format!("{what} must be an integer"));
        Err(match operand {
            Operand::Name(name) => error.note(format!(
                "'{}' holds a double: it is declared so, or a real value flows into it",
                self.names[name]
            )),
            _ => error,
        })
    }
}

fn converted(value: Operand, to_real: bool) -> Op {
    match value {
        Operand::Int(_, value) => Op::Copy(Operand::f64(value as f64)),
        _ => Op::Compute(Expr::Unary(if to_real { UnaryOp::IntToFloat } else { UnaryOp::FloatToInt }, value)),
    }
}
