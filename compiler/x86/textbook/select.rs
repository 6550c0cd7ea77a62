//! Instruction selection for the textbook machine. Most statements are one instruction.
//!
//! ```text
//! x = y + 1           ADD x, y, #1            x = *p              LD x, 0(p)
//! x = a[i]            LD x, a(i)              a[i] = y            ST a(i), y
//! if x < y goto L     SUB t, x, y             goto L              BR L
//!                     BLTZ t, L
//! ```

use cranelift_entity::EntitySet;

use crate::tac::print::Printer;
use crate::tac::{
    self, Access, BinaryOp, Block, Expr, Function, KnownCallee, Name, Operand, Relation, Statement, Symbols,
    Terminator, Test, Type, UnaryOp,
};
use crate::x86::instruction::{Arg, Condition, Instruction, Op, Width};
use crate::x86::routine::{Exit, Home, MachineBlock, Routine, ValueInfo};
use crate::x86::select::{machine_block, routine_without_code};

/// How an instruction is written, once its names have registers.
pub struct InstructionSyntax {
    pub mnemonic: String,
    pub fields: Vec<Field>,
}

pub enum Field {
    /// The result's register.
    Result,
    /// The register of the next operand.
    Operand,
    /// The cell whose address is this constant plus that register.
    Indexed(String),
    Text(String),
}

/// A field, with the name that it reads, if any.
type BoundField = (Field, Option<Name>);

struct Selector<'a> {
    function: &'a Function,
    printer: Printer<'a>,
    block_name: &'a dyn Fn(Block) -> String,
    routine: Routine,
    forms: Vec<InstructionSyntax>,
    /// The names that a statement may change, and so are no constant addresses.
    changed: EntitySet<Name>,
    instructions: Vec<Instruction>,
    statement: u32,
}

/// [`Op::Textbook`] has an index into the forms.
pub fn select(
    function: &Function,
    symbols: &Symbols,
    block_name: &dyn Fn(Block) -> String,
) -> (Routine, Vec<InstructionSyntax>) {
    let mut routine = Routine { is_for_textbook: true, ..routine_without_code(function, false) };
    routine.values.values_mut().for_each(|value| value.ty = Type::I64);
    routine.blocks[Block::FIRST].exit = Exit::Jump(machine_block(Block::FIRST));
    let mut changed = EntitySet::new();
    let reached = function.statements().flat_map(|statement| function.names_changed(&statement.op)).copied();
    changed.extend(function.assigned_names().chain(function.parameter_names()).chain(reached));
    let (printer, forms, instructions) = (Printer::new(function, symbols), Vec::new(), Vec::new());
    let mut selector = Selector { function, printer, block_name, routine, forms, changed, instructions, statement: 0 };
    let first_numbers = function.first_numbers();
    for (block, body) in &function.blocks {
        for (number, statement) in (first_numbers[block]..).zip(&body.statements) {
            selector.statement = number;
            selector.select_statement(statement);
        }
        selector.statement =
            if body.terminator.is_statement() { first_numbers[block] + body.statements.len() as u32 } else { 0 };
        let exit = selector.select_terminator(&body.terminator, block.following());
        let instructions = std::mem::take(&mut selector.instructions);
        selector.routine.blocks[machine_block(block)] =
            MachineBlock { statement: selector.statement, ..MachineBlock::new(instructions, exit, block) };
    }
    (selector.routine, selector.forms)
}

fn text(text: impl Into<String>) -> BoundField {
    (Field::Text(text.into()), None)
}

impl Selector<'_> {
    fn emit(&mut self, mnemonic: &str, dest: Option<Name>, parts: Vec<BoundField>) {
        let mut reads = parts.iter().filter_map(|&(_, name)| name).map(Arg::from);
        let (left, right) = (reads.next().unwrap_or(Arg::None), reads.next().unwrap_or(Arg::None));
        let op = Op::Textbook { form: self.forms.len() as u32, is_jump: false };
        let instruction = Instruction::new(op, Width::Qword, dest.map_or(Arg::None, Arg::from), left, right);
        self.instructions.push(Instruction { statement: self.statement, ..instruction });
        let fields = dest.map(|_| Field::Result).into_iter().chain(parts.into_iter().map(|(field, _)| field)).collect();
        self.forms.push(InstructionSyntax { mnemonic: mnemonic.to_owned(), fields });
    }

    /// The allocator puts the stores that end a block before it.
    fn jump(&mut self, mnemonic: &str, parts: Vec<BoundField>) {
        self.emit(mnemonic, None, parts);
        if let Some(Instruction { op: Op::Textbook { is_jump, .. }, .. }) = self.instructions.last_mut() {
            *is_jump = true;
        }
    }

    /// An instruction whose result is a new value.
    fn compute(&mut self, mnemonic: &str, parts: Vec<BoundField>) -> Name {
        let temporary =
            self.routine.values.push(ValueInfo { ty: Type::I64, home: Home::Unassigned, stays_home: false });
        self.emit(mnemonic, Some(temporary), parts);
        temporary
    }

    fn operand(&self, operand: Operand) -> BoundField {
        match operand {
            Operand::Name(name) => (Field::Operand, Some(name)),
            constant => text(format!("#{}", self.printer.operand(constant))),
        }
    }

    fn in_register(&mut self, operand: Operand) -> Name {
        operand.as_name().unwrap_or_else(|| self.compute("LD", vec![self.operand(operand)]))
    }

    /// The machine adds one register to a constant, which may be an array's name.
    fn cell(&mut self, access: &Access) -> BoundField {
        let Access { base, index, .. } = *access;
        let is_array = self.function.is_fragment() && !self.printer.is_dereference(access);
        let (start, register) = match (base, index) {
            (Operand::Name(array), _) if is_array && !self.changed.contains(array) => {
                (self.printer.operand(base), self.in_register(index))
            }
            (Operand::Name(pointer), Operand::Int(_, offset)) => (offset.to_string(), pointer),
            (Operand::Name(_), _) => {
                ("0".to_owned(), self.compute("ADD", vec![self.operand(base), self.operand(index)]))
            }
            _ => {
                let start = self.printer.operand(base);
                (
                    start.strip_prefix('&').filter(|_| !self.function.is_fragment()).unwrap_or(&start).to_owned(),
                    self.in_register(index),
                )
            }
        };
        (Field::Indexed(start), Some(register))
    }

    fn select_statement(&mut self, Statement { results, op, .. }: &Statement) {
        let dest = results.first().copied();
        match (op, dest) {
            (&tac::Op::Copy(Operand::Name(source)), Some(dest)) => {
                let copy = Instruction::new(Op::Copy, Width::Qword, dest.into(), source.into(), Arg::None);
                self.instructions.push(Instruction { statement: self.statement, ..copy });
            }
            (&tac::Op::Copy(constant), _) => self.emit("LD", dest, vec![self.operand(constant)]),
            (tac::Op::Load(access), _) => {
                let cell = self.cell(access);
                self.emit("LD", dest, vec![cell]);
            }
            (tac::Op::Store(access, value), _) => {
                let cell = self.cell(access);
                self.emit("ST", None, vec![cell, self.operand(*value)]);
            }
            _ => self.operation(op, dest),
        }
        results.iter().skip(1).for_each(|&result| self.emit("RESULT", Some(result), Vec::new()));
    }

    /// What has more operands than an instruction takes gets them as a call does.
    fn operation(&mut self, op: &tac::Op, dest: Option<Name>) {
        let mut parts = Vec::new();
        op.for_each_operand(|operand| parts.push(self.operand(operand)));
        let builtin = self.function.fragment.as_ref().and_then(|fragment| fragment.builtin_of(op));
        let (mnemonic, callee) = match (op, builtin) {
            (_, Some(builtin)) if builtin != KnownCallee::Library => {
                parts.remove(0);
                (format!("{builtin:?}").to_uppercase(), None)
            }
            (tac::Op::Call(call), _) if call.direct_callee().is_some() => {
                parts.remove(0);
                ("CALL".to_owned(), Some(text(self.printer.operand(call.callee).trim_start_matches('&'))))
            }
            (tac::Op::Call(_), _) => ("CALL".to_owned(), Some(parts.remove(0))),
            (tac::Op::Compute(expr), _) if let Some(mnemonic) = mnemonic(expr) => (mnemonic.to_owned(), None),
            _ => (op.word().to_uppercase(), None),
        };
        if callee.is_some() || parts.len() > 2 {
            parts.drain(..).for_each(|part| self.emit("PARAM", None, vec![part]));
        }
        parts.extend(callee);
        self.emit(&mnemonic, dest, parts);
    }

    fn select_terminator(&mut self, terminator: &Terminator, next: Block) -> Exit {
        let label = |block: Block| text((self.block_name)(block));
        match *terminator {
            Terminator::FallThrough(target) if target == next => Exit::Jump(machine_block(target)),
            Terminator::FallThrough(target) | Terminator::Goto(target) => {
                self.jump("BR", vec![label(target)]);
                Exit::Jump(machine_block(target))
            }
            Terminator::Branch { test, yes, no, .. } => {
                let target = label(if yes == next { no } else { yes });
                self.branch(test, yes != next, target);
                Exit::Branch {
                    condition: Condition::Holds(test.relation),
                    yes: machine_block(yes),
                    no: machine_block(no),
                    odds: 1.0,
                }
            }
            Terminator::Switch(ref switch) => {
                let name = |block| (self.block_name)(block);
                let cases = switch.cases.iter().map(|case| match case.low == case.high {
                    true => text(format!("{}: {}", case.low, name(case.target))),
                    false => text(format!("{}..{}: {}", case.low, case.high, name(case.target))),
                });
                self.jump(
                    "SWITCH",
                    [self.operand(switch.value)].into_iter().chain(cases).chain([label(switch.default)]).collect(),
                );
                let mut targets = Vec::new();
                terminator.for_each_target(|target| targets.push(machine_block(target)));
                self.routine.jump_tables.push(targets);
                Exit::Table(self.routine.jump_tables.len() as u32 - 1)
            }
            Terminator::Return(ref results) => {
                self.jump("RET", results.iter().map(|&result| self.operand(result)).collect());
                // An exit that is not `Returns` has no results to leave at home.
                if self.function.fragment.as_ref().is_some_and(|fragment| fragment.dies_at_return) {
                    Exit::Stops
                } else {
                    Exit::Returns
                }
            }
            Terminator::Exit(_) => Exit::Returns,
            Terminator::Unreachable => {
                self.jump("HALT", Vec::new());
                Exit::Stops
            }
        }
    }

    /// Jumps if the truth of the test is `sense`. The machine compares only with zero, so it subtracts first.
    fn branch(&mut self, test: Test, sense: bool, target: BoundField) {
        if self.function.fragment.as_ref().is_some_and(|fragment| fragment.is_unknown(test.left)) {
            return self.jump("B?", vec![target]);
        }
        let operands = vec![self.operand(test.left), self.operand(test.right)];
        // A difference does not tell the order of unsigned numbers, nor whether one is a NaN.
        let (relation, value) = if test.relation.is_unsigned() || test.left.ty(&self.function.names).is_float() {
            (Relation::NotEqual, self.compute(relation_word(test.relation), operands))
        } else if test.right.as_int() == Some(0) {
            (test.relation, self.in_register(test.left))
        } else {
            (test.relation, self.compute("SUB", operands))
        };
        let relation = if sense { relation } else { relation.negated() };
        self.jump(&format!("B{}Z", relation_word(relation)), vec![self.operand(value.into()), target]);
    }
}

/// None where the operator's word in three-address code will do.
fn mnemonic(expr: &Expr) -> Option<&'static str> {
    use BinaryOp::*;
    Some(match *expr {
        Expr::Compare(test) => relation_word(test.relation),
        Expr::Select(..) => "SELECT",
        Expr::Unary(UnaryOp::Negate, _) => "NEG",
        Expr::Unary(UnaryOp::Not, _) => "NOT",
        Expr::Binary(op, ..) => {
            let words = [
                (Add, "ADD"),
                (Sub, "SUB"),
                (Mul, "MUL"),
                (Div, "DIV"),
                (Rem, "MOD"),
                (UnsignedDiv, "DIVU"),
                (UnsignedRem, "MODU"),
                (And, "AND"),
                (Or, "OR"),
                (Xor, "XOR"),
                (ShiftLeft, "SHL"),
                (ShiftRight, "SHR"),
                (UnsignedShiftRight, "SHRU"),
                (Power, "POW"),
            ];
            words.into_iter().find(|&(own, _)| own == op)?.1
        }
        _ => return None,
    })
}

fn relation_word(relation: Relation) -> &'static str {
    match relation {
        Relation::Equal => "EQ",
        Relation::NotEqual => "NE",
        Relation::Less => "LT",
        Relation::LessEqual => "LE",
        Relation::Greater => "GT",
        Relation::GreaterEqual => "GE",
        Relation::Below => "LTU",
        Relation::BelowEqual => "LEU",
        Relation::Above => "GTU",
        Relation::AboveEqual => "GEU",
    }
}
