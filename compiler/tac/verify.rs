//! The rules of well-formed three-address code that can be checked one statement at a time: shapes and types.
//!
//! `analysis::verify` adds the rules that need the flow graph.

use super::{
    Access, Argument, Assembly, Atomic, BasicBlock, BinaryOp, Cell, Expr, Form, Function, MachineOp, Op, Operand,
    Statement, Terminator, Test, Type, UnaryOp, Vector,
};
use crate::machine::Feature;
use crate::machine::constraint::{MODIFIERS, TemplatePart, template_parts};
use crate::source::Span;

/// A broken rule, at the statement that breaks it.
#[derive(Clone, Debug)]
pub struct Violation {
    /// The statement's number in its function.
    pub number: u32,
    pub span: Span,
    pub rule: &'static str,
}

type Checked = Result<(), &'static str>;

const NOT_FOR_THESE_TYPES: &str = "the operator does not apply to these types";

fn require(holds: bool, rule: &'static str) -> Checked {
    if holds { Ok(()) } else { Err(rule) }
}

pub fn check_types(function: &Function) -> Result<(), Violation> {
    let checker = TypeChecker { function };
    let mut number = 1;
    let mut types =
        function.parameter_names().map(|name| function.names.ty(name)).chain(function.results.iter().copied());
    types.try_for_each(|ty| checker.has_registers_for(ty)).map_err(|rule| Violation {
        number,
        span: function.span,
        rule,
    })?;
    for block in function.blocks.values() {
        for (at, statement) in block.statements.iter().enumerate() {
            let checked = checker.position(block, at).and_then(|()| checker.statement(statement));
            checked.map_err(|rule| Violation { number, span: statement.span, rule })?;
            number += 1;
        }
        checker.terminator(&block.terminator).map_err(|rule| Violation { number, span: block.span, rule })?;
        number += u32::from(block.terminator.is_statement());
    }
    Ok(())
}

struct TypeChecker<'a> {
    function: &'a Function,
}

impl TypeChecker<'_> {
    fn ty(&self, operand: Operand) -> Type {
        operand.ty(&self.function.names)
    }

    fn operand(&self, operand: Operand) -> Checked {
        match operand {
            Operand::Int(ty, value) => {
                require(ty.is_integer() && ty.wrap(value) == value, "a constant must fit its type")
            }
            Operand::Float(ty, _) => require(matches!(ty, Type::F32 | Type::F64), "a real constant must be f32 or f64"),
            Operand::Slot(slot, _) => require(self.function.slots.is_valid(slot), "a slot must be declared"),
            Operand::Name(_) | Operand::Vector(..) => self.has_registers_for(self.ty(operand)),
            Operand::Symbol(..) => Ok(()),
        }
    }

    fn has_registers_for(&self, ty: Type) -> Checked {
        require(ty.size() < 32 || self.function.features.has(Feature::Avx), "a vector of 32 bytes needs target(avx)")
    }

    fn machine(&self, op: &MachineOp, statement: &Statement) -> Checked {
        let operands = statement.results.iter().map(|&name| name.into()).chain(op.inputs.iter().copied());
        let types: Vec<Type> = operands.map(|operand| self.ty(operand)).collect();
        let feature = MachineOp::feature_for(op.opcode, &types).ok_or("the instruction does not take these types")?;
        require(op.opcode.form().immediate.allows(op.immediate), "the instruction does not take this constant")?;
        require(self.function.features.has(feature), "the instruction needs a feature that the function's target lacks")
    }

    fn atomic(&self, Atomic { action, cell, operands }: &Atomic, statement: &Statement) -> Checked {
        require(operands.len() == 1 + action.value_count(), "this is not the number of operands that it takes")?;
        self.address(operands[0])?;
        let mut values = operands[1..].iter().copied().chain(statement.results.first().map(|&old| old.into()));
        require(cell.ty().is_integer() && values.all(|value| self.ty(value) == cell.ty()), NOT_FOR_THESE_TYPES)?;
        require(
            statement.results.iter().skip(1).all(|&stored| self.ty(stored.into()) == Type::I32),
            NOT_FOR_THESE_TYPES,
        )
    }

    fn assembly(&self, Assembly { template, operands, .. }: &Assembly, statement: &Statement) -> Checked {
        let is_known = |part: &TemplatePart| match *part {
            TemplatePart::Operand(modifier, number) => {
                number.parse().is_ok_and(|number: usize| number < operands.len())
                    && modifier.is_none_or(|letter| MODIFIERS.contains(letter))
            }
            TemplatePart::Text(_) | TemplatePart::Unique => true,
        };
        require(template_parts(template).is_ok_and(|parts| parts.iter().all(is_known)), "the template is malformed")?;
        let sharers = |at: usize| operands.iter().filter(|operand| operand.constraint.tied_to == Some(at)).count();
        require((0..operands.len()).all(|at| sharers(at) <= 1), "only one input can share an output's place")?;
        let mut results = statement.results.iter();
        operands.iter().try_for_each(|operand| {
            let constraint = &operand.constraint;
            let needs_input = constraint.is_read || constraint.needs_memory();
            require(operand.input.is_some() == needs_input, "just what is read, or is in memory, has a value")?;
            let place = match constraint.tied_to {
                None => Some(operand),
                Some(number) => operands.get(number).filter(|other| other.has_result() && other.input.is_none()),
            };
            let place = place.filter(|place| place.constraint.tied_to.is_none() && constraint.x87.is_none());
            let place = &place.ok_or("this constraint cannot stand here")?.constraint;
            let result = operand.has_result().then(|| results.next()).flatten().map(|&name| name.into());
            operand.input.into_iter().chain(result).try_for_each(|value| match self.ty(value) {
                _ if place.needs_memory() => self.address(value),
                Type::F80 => Err(NOT_FOR_THESE_TYPES),
                _ => Ok(()),
            })
        })
    }

    fn vector_expr(&self, expr: &Expr, result: Vector) -> Checked {
        use BinaryOp::*;
        let is_result = |operand: Operand| self.ty(operand) == result.into();
        let fits = match *expr {
            Expr::Unary(op, operand) => lanewise_fits(op, self.ty(operand), result),
            Expr::Binary(ShiftLeft | ShiftRight | UnsignedShiftRight, value, count, _) => {
                result.is_integer() && is_result(value) && (is_result(count) || self.ty(count).is_integer())
            }
            Expr::Binary(RotateLeft | MulHigh | UnsignedMulHigh | Power, ..) => false,
            Expr::Binary(op, left, right, _) => {
                is_result(left) && is_result(right) && (result.is_integer() || matches!(op, Add | Sub | Mul | Div))
            }
            Expr::Compare(test) => {
                self.test(&test).map(|()| self.ty(test.left).vector().map(Vector::mask) == Some(result))?
            }
            Expr::Select(mask, yes, no) => self.ty(mask) == result.mask().into() && is_result(yes) && is_result(no),
            Expr::Insert(vector, scalar, lane) => {
                is_result(vector) && self.ty(scalar) == result.lane().ty() && lane < result.lane_count()
            }
            Expr::Shuffle(first, second, picks) => self.ty(first).vector().is_some_and(|source| {
                self.ty(second) == source.into()
                    && source.lane() == result.lane()
                    && picks.lanes(result).flatten().all(|lane| lane < 2 * source.lane_count())
            }),
        };
        require(fits, NOT_FOR_THESE_TYPES)
    }

    fn address(&self, operand: Operand) -> Checked {
        require(self.ty(operand) == Type::I64, "an address, offset or size must be i64")
    }

    fn position(&self, block: &BasicBlock, at: usize) -> Checked {
        if !block.statements[at].is_phi() {
            return Ok(());
        }
        require(self.function.form == Form::Ssa, "a φ may stand only in SSA form")?;
        require(block.statements[..at].last().is_none_or(Statement::is_phi), "a φ must stand at the start of its block")
    }

    fn statement(&self, statement: &Statement) -> Checked {
        let mut operands = Ok(());
        statement.op.for_each_operand(|operand| operands = operands.and(self.operand(operand)));
        operands?;
        self.results(statement)?;
        let result = || Ok(self.function.names.ty(statement.results[0]));
        let is_result = |ty: Type| require(result()? == ty, "the value must have the type of the name assigned");
        match &statement.op {
            Op::Copy(value) => is_result(self.ty(*value)),
            Op::Compute(expr) => self.expr(expr, result()?),
            Op::Load(access) => self.access(access, result()?),
            Op::Store(access, value) => self.access(access, self.ty(*value)),
            Op::CopyBytes { to, from, .. } => self.address(*to).and(self.address(*from)),
            Op::ZeroBytes { to, .. } | Op::RestoreStack(to) => self.address(*to),
            Op::Check(check) => {
                let are_symbols = matches!((check.handler, check.site), (Operand::Symbol(_, 0), Operand::Symbol(_, 0)));
                require(are_symbols, "a check's handler and site must be symbols")?;
                self.address(check.address)
            }
            Op::VaStart(list) => {
                require(self.function.variadic, "only a variadic function has variable arguments")?;
                self.address(*list)
            }
            Op::Call(call) => {
                self.address(call.callee)?;
                let extended = statement.results.iter().filter(|&&name| self.ty(name.into()) == Type::F80).count();
                require(
                    extended == 0 || extended == statement.results.len(),
                    "an f80 result can only go with another",
                )?;
                call.arguments.iter().try_for_each(|argument| match *argument {
                    Argument::Value(_) => Ok(()),
                    Argument::Bytes { address, .. } => self.address(address),
                })
            }
            Op::Param(_) => require(self.function.is_fragment(), "`param` is for fragments"),
            Op::Alloca(size) => self.address(*size).and(is_result(Type::I64)),
            Op::Machine(op) => self.machine(op, statement),
            Op::Assembly(assembly) => self.assembly(assembly, statement),
            Op::Atomic(atomic) => self.atomic(atomic, statement),
            Op::SaveStack | Op::FrameAddress | Op::ThreadPointer => is_result(Type::I64),
            Op::Fence | Op::Trap => Ok(()),
            Op::Phi(incoming) => incoming.iter().try_for_each(|&(_, value)| is_result(self.ty(value))),
        }
    }

    fn results(&self, Statement { results, op, .. }: &Statement) -> Checked {
        results.iter().try_for_each(|&name| self.operand(name.into()))?;
        let counts = op.result_counts();
        require(results.len() >= *counts.start(), "this operation must assign a name")?;
        require(results.is_empty() || *counts.end() > 0, "this operation gives no value")?;
        require(results.len() <= *counts.end(), "this operation does not give so many values")?;
        let is_new = |at: usize| !results[..at].contains(&results[at]);
        require((1..results.len()).all(is_new), "a statement cannot assign a name twice")
    }

    fn access(&self, access: &Access, value: Type) -> Checked {
        self.address(access.base).and(self.address(access.index))?;
        let cell = access.cell.ty();
        require(value == cell || (value, cell) == (Type::I64, Type::I32), "the value must suit the cell")
    }

    fn expr(&self, expr: &Expr, result: Type) -> Checked {
        match *expr {
            _ if let Type::Vector(result) = result => self.vector_expr(expr, result),
            Expr::Insert(..) | Expr::Shuffle(..) => Err(NOT_FOR_THESE_TYPES),
            Expr::Unary(UnaryOp::CountOnes, _) if !self.function.features.has(Feature::Popcnt) => {
                Err("count_ones needs target(popcnt)")
            }
            Expr::Unary(op, operand) => require(unary_fits(op, self.ty(operand), result), NOT_FOR_THESE_TYPES),
            Expr::Binary(op, left, right, _) => {
                use BinaryOp::*;
                let right_fits = match op {
                    Power => matches!(right, Operand::Int(Type::I64, 0..)),
                    _ if op.shifts() => self.ty(right).is_integer(),
                    _ => self.ty(right) == result,
                };
                require(self.ty(left) == result && right_fits, "the operands must have the type of the result")?;
                let applies = match op {
                    Add | Sub | Mul | Div | Power => true,
                    MulHigh | UnsignedMulHigh => result == Type::I64,
                    _ => result.is_integer(),
                };
                require(applies, NOT_FOR_THESE_TYPES)
            }
            Expr::Compare(test) => {
                self.scalar_test(&test).and(require(result.is_integer(), "a comparison gives an integer"))
            }
            Expr::Select(condition, yes, no) => require(
                self.ty(condition).is_integer()
                    && self.ty(yes) == result
                    && self.ty(no) == result
                    && result != Type::F80,
                "a selection needs an integer and two values of the result's type",
            ),
        }
    }

    fn test(&self, test: &Test) -> Checked {
        let ty = self.ty(test.left);
        require(ty == self.ty(test.right), "the operands of a comparison must have one type")?;
        require(ty.lane().is_integer() || !test.relation.is_unsigned(), "an unsigned comparison needs integers")
    }

    fn scalar_test(&self, test: &Test) -> Checked {
        self.test(test).and(require(!self.ty(test.left).is_vector(), "a comparison of vectors gives a mask"))
    }

    fn terminator(&self, terminator: &Terminator) -> Checked {
        let mut parts = Ok(());
        terminator.for_each_operand(|operand| parts = parts.and(self.operand(operand)));
        terminator.for_each_target(|target| {
            parts = parts.and(require(self.function.blocks.is_valid(target), "a jump must go to a block"));
        });
        parts?;
        match terminator {
            Terminator::Branch { test, .. } => self.scalar_test(test),
            Terminator::Switch(switch) => {
                let ty = self.ty(switch.value);
                require(ty.is_integer(), "a switch needs an integer")?;
                let fits = |value: i64| ty.wrap(value) == value;
                let ranges = switch.cases.iter().all(|case| case.low <= case.high && fits(case.low) && fits(case.high));
                let rising = switch.cases.windows(2).all(|pair| pair[0].high < pair[1].low);
                require(ranges && rising, "the cases of a switch must fit its type and rise")
            }
            Terminator::Return(results) => {
                let types = results.iter().map(|&result| self.ty(result));
                let fits = self.function.is_fragment() || types.eq(self.function.results.iter().copied());
                require(fits, "a return must give the function's results")
            }
            Terminator::Exit(_) => require(self.function.is_fragment(), "control must not run off a function's end"),
            _ => Ok(()),
        }
    }
}

fn unary_fits(op: UnaryOp, operand: Type, result: Type) -> bool {
    use UnaryOp::*;
    match op {
        Negate => operand == result,
        Not | ByteSwap | LeadingZeros | TrailingZeros | CountOnes => operand == result && result.is_integer(),
        Sqrt | Abs => operand == result && result.is_float(),
        Extend(cell) => operand.is_integer() && result.is_integer() && cell != Cell::F32 && cell.size() < result.size(),
        Truncate => (operand, result) == (Type::I64, Type::I32),
        IntToFloat => operand.is_integer() && result.is_float(),
        FloatToInt => operand.is_float() && result.is_integer(),
        FloatToFloat => operand.is_float() && result.is_float() && operand != result,
        Opaque => operand == Type::I64 && result == Type::I64,
        Bitcast => operand.size() == result.size() && operand.is_integer() != result.is_integer(),
        Extract(lane) => operand.vector().is_some_and(|vector| lane < vector.lane_count() && operand.lane() == result),
        Splat => false,
    }
}

fn lanewise_fits(op: UnaryOp, operand: Type, result: Vector) -> bool {
    use UnaryOp::*;
    let Type::Vector(source) = operand else { return op == Splat && operand == result.lane().ty() };
    let (from, to) = (source.lane(), result.lane());
    match op {
        Negate => source == result,
        Not => source == result && result.is_integer(),
        Sqrt | Abs => source == result && !result.is_integer(),
        Bitcast => source.size() == result.size() && source != result,
        Extend(cell) => {
            let are_integers = source.is_integer() && result.is_integer() && cell.ty().is_integer();
            are_integers && cell.size() == from.size() && from.size() < to.size()
        }
        IntToFloat | FloatToInt | FloatToFloat => from.size().min(to.size()) >= 4 && unary_fits(op, from.ty(), to.ty()),
        Truncate | Opaque | ByteSwap | LeadingZeros | TrailingZeros | CountOnes | Splat | Extract(_) => false,
    }
}
