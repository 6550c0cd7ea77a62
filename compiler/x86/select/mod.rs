//! Instruction selection: each three-address statement becomes x86 instructions on names.
//!
//! One x86 instruction can do the work of several statements. So when a statement reads a name, selection may look
//! at the statement that assigned it, and *fold* that in:
//!
//! ```text
//! t1 = i * 4
//! t2 = a[t1]
//! s = s + t2          add s, [a + i*4]
//! ```
//!
//! Every statement is selected as it is met. At the end, those whose every use was folded are swept away.

mod address;
mod arithmetic;
mod assembly;
mod atomic;
mod call;
mod carry;
mod compare;
mod constant;
mod fold;
mod memory;
mod row;
mod switch;
mod unary;
mod vector;
mod x87;

use cranelift_entity::SecondaryMap;

use self::constant::Constants;
use self::fold::Folding;
use super::Options;
use super::callees::Clobbers;
use super::instruction::{Address, Anchor, Arg, Instruction, Op, Width};
use super::routine::{Exit, FrameSlot, Home, MachineBlock, Routine, USUAL_BLOCK_LENGTH, ValueInfo};
use crate::analysis::frequency::odds;
use crate::machine::Feature;
use crate::tac::debug::{FunctionDebug, VariablePlace};
use crate::tac::{self, BasicBlock, Block, Expr, Function, Name, Operand, Statement, Symbols, Terminator, Type};

pub fn select(function: &Function, symbols: &Symbols, clobbers: &Clobbers, options: &Options) -> Routine {
    let routine = routine_without_code(function, options.keeps_variables_home(function));
    let mut selector = Selector {
        function,
        symbols,
        clobbers,
        has_wide_vectors: has_wide_vectors(function),
        options,
        folding: Folding::new(function),
        constants: Constants::new(function, options),
        routine,
        block: Block::FIRST,
        instructions: Vec::with_capacity(USUAL_BLOCK_LENGTH),
        statement: 0,
        variadic: None,
        pending_params: Vec::new(),
        last_selection: None,
        spare: None,
        aligned_slots: SecondaryMap::new(),
    };
    selector.receive_parameters();
    selector.align_slots();
    selector.close(Exit::Jump(machine_block(Block::FIRST)));
    let mut number = 1;
    for (block, body) in &function.blocks {
        selector.select_block(block, body, number);
        number += body.len() as u32;
    }
    selector.declare_loop_constants();
    selector.folding.sweep(&mut selector.routine, options.record_steps);
    selector.routine.has_dynamic_stack |= function.entry.realigns_stack;
    selector.routine.has_unaligned_frame = function.entry.realigns_stack;
    let has_frame_pointer =
        selector.routine.has_frame_pointer || selector.routine.has_dynamic_stack || options.has_frame_pointer(function);
    Routine { has_frame_pointer, ..selector.routine }
}

/// Whether any value, named or constant, fills the upper half of a vector register.
fn has_wide_vectors(function: &Function) -> bool {
    if !function.features.has(Feature::Avx) {
        return false;
    }
    let mut is_found = function.names.keys().any(|name| function.names.ty(name).size() > 16);
    function.for_each_operand(|operand| is_found |= operand.ty(&function.names).size() > 16);
    is_found
}

/// The routine's block for a block of the function.
pub fn machine_block(block: Block) -> Block {
    block.following()
}

pub fn routine_without_code(function: &Function, keeps_variables_home: bool) -> Routine {
    let blocks = [Block::FIRST].into_iter().chain(function.blocks.keys()).map(MachineBlock::vacant).collect();
    let slots =
        function.slots.values().map(|slot| FrameSlot::Local { size: slot.size as u32, align: slot.align }).collect();
    let mut routine = Routine { blocks, slots, features: function.features, ..Routine::default() };
    // Selection adds about as many values again.
    routine.values.reserve(2 * function.names.len());
    let value = |name| ValueInfo { ty: function.names.ty(name), home: Home::Unassigned, stays_home: false };
    routine.values.extend(function.names.keys().map(value));
    function.homes().iter().for_each(|&(name, home)| routine.values[name].home = Home::Symbol(home));
    let reached = function.statements().flat_map(|statement| function.names_reached(&statement.op));
    reached.for_each(|&name| routine.values[name].stays_home = true);
    routine.results = function.live_on_exit().to_vec();
    if let Some(debug) = function.debug.as_ref().filter(|_| keeps_variables_home) {
        debugged_names(debug).into_iter().for_each(|name| routine.values[name].stays_home = true);
    }
    routine
}

/// The names that a debugger may read.
fn debugged_names(debug: &FunctionDebug) -> Vec<Name> {
    let name =
        |place| if let VariablePlace::Name(name) | VariablePlace::Behind(name) = place { Some(name) } else { None };
    debug.variables().iter().filter_map(|variable| name(variable.place)).chain(debug.lengths.iter().copied()).collect()
}

struct Selector<'a> {
    function: &'a Function,
    symbols: &'a Symbols,
    clobbers: &'a Clobbers,
    has_wide_vectors: bool,
    options: &'a Options,
    folding: Folding<'a>,
    constants: Constants,
    routine: Routine,
    /// The machine block being filled, and its instructions so far.
    block: Block,
    instructions: Vec<Instruction>,
    /// The number of the statement being selected.
    statement: u32,
    variadic: Option<call::Variadic>,
    /// The values of a fragment's `param` statements that no call has taken yet.
    pending_params: Vec<Name>,
    last_selection: Option<compare::LastSelection>,
    spare: Option<arithmetic::Spare>,
    /// For each slot that is aligned more strictly than the frame, the name that holds its address.
    aligned_slots: SecondaryMap<tac::Slot, Option<Name>>,
}

impl<'a> Selector<'a> {
    fn select_block(&mut self, block: Block, body: &'a BasicBlock, first_number: u32) {
        self.block = machine_block(block);
        self.folding.enter(body, first_number);
        self.constants.enter(block);
        for (at, statement) in body.statements.iter().enumerate() {
            self.statement = first_number + at as u32;
            if let tac::Op::Call(call) = &statement.op {
                let returned = match &body.terminator {
                    Terminator::Return(results) if at + 1 == body.statements.len() => Some(&results[..]),
                    _ => None,
                };
                if self.call(statement, call, returned) == call::CallKind::Jump {
                    return self.close(Exit::Returns);
                }
            } else {
                self.select_statement(statement);
            }
            self.folding.advance(statement, self.statement);
        }
        self.statement = if body.terminator.is_statement() { first_number + body.statements.len() as u32 } else { 0 };
        self.select_terminator(&body.terminator);
    }

    fn select_statement(&mut self, statement: &Statement) {
        let dest = || statement.dest().expect("the verifier demands a destination here");
        if self.select_extended(statement) {
            return;
        }
        match statement.op {
            tac::Op::Copy(source) => self.copy(dest(), source),
            tac::Op::Compute(expr) => self.compute(dest(), expr),
            tac::Op::Machine(ref op) => self.machine_op(op.opcode, &statement.results, &op.inputs, op.immediate),
            tac::Op::Assembly(ref assembly) => self.assembly(assembly, statement),
            tac::Op::Atomic(ref atomic) => self.atomic(atomic, &statement.results),
            tac::Op::Check(ref check) => self.check(check),
            tac::Op::Load(ref access) => self.load(dest(), access),
            tac::Op::Store(ref access, value) => self.store(access, value),
            tac::Op::CopyBytes { to, from, size } => {
                let (to, from) = (self.pointee(to), self.pointee(from));
                self.copy_bytes(to, from, size);
            }
            tac::Op::ZeroBytes { to, size } => self.zero_bytes(to, size),

            tac::Op::Param(value) => self.param(value),
            tac::Op::VaStart(list) => self.va_start(list),
            tac::Op::Alloca(size) => self.alloca(dest(), size),
            tac::Op::SaveStack => self.address_of(dest(), Address::of(Anchor::Outgoing, 0)),
            tac::Op::FrameAddress => {
                self.routine.has_frame_pointer = true;
                self.address_of(dest(), Address::of(Anchor::Incoming, -16));
            }
            tac::Op::ThreadPointer => self.emit(Op::ThreadPointer, Width::Qword, dest(), Arg::None, Arg::None),
            tac::Op::Fence => self.plain(iced_x86::Code::Mfence),
            tac::Op::Trap => self.plain(iced_x86::Code::Ud2),
            tac::Op::RestoreStack(top) => {
                let top = self.name(top);
                self.routine.has_dynamic_stack = true;
                self.emit(Op::SetStack, Width::Qword, Arg::None, top, Arg::None);
            }
            tac::Op::Call(_) | tac::Op::Phi(_) => unreachable!("calls are selected by their block, and φs are gone"),
        }
    }

    fn compute(&mut self, dest: Name, expr: Expr) {
        match expr {
            _ if let Type::Vector(ty) = self.type_of(dest) => self.compute_vector(dest, ty, expr),
            Expr::Unary(op, operand) => self.unary(dest, op, operand),
            Expr::Binary(op, left, right, _) => self.binary(dest, op, left, right),
            Expr::Compare(test) => self.set(dest, test),
            Expr::Select(condition, yes, no) => self.choose(dest, condition, yes, no),
            Expr::Insert(..) | Expr::Shuffle(..) => unreachable!("these give vectors"),
        }
    }

    fn select_terminator(&mut self, terminator: &Terminator) {
        match *terminator {
            Terminator::FallThrough(target) | Terminator::Goto(target) => self.close(Exit::Jump(machine_block(target))),
            Terminator::Branch { test, yes, no, likelihood } => {
                let condition = self.compare(test);
                let (yes, no) = (machine_block(yes), machine_block(no));
                self.close(Exit::Branch { condition, yes, no, odds: odds(&test, likelihood) });
            }
            Terminator::Switch(ref switch) => self.switch(switch),
            Terminator::Return(ref results) => self.return_results(results),
            Terminator::Exit(_) => self.return_results(&[]),
            Terminator::Unreachable => {
                self.plain(iced_x86::Code::Ud2);
                self.close(Exit::Stops);
            }
        }
    }

    /// Ends the machine block that is being filled.
    fn close(&mut self, exit: Exit) {
        let block = &mut self.routine.blocks[self.block];
        block.instructions = self.instructions.clone();
        self.instructions.clear();
        block.exit = exit;
        block.statement = self.statement;
    }

    /// One more machine block for the same block of the function.
    fn new_block(&mut self) -> Block {
        let source = self.routine.blocks[self.block].source;
        self.routine.blocks.push(MachineBlock::vacant(source))
    }

    fn push(&mut self, instruction: Instruction) {
        self.instructions.push(Instruction { statement: self.statement, ..instruction });
    }

    fn emit(&mut self, op: Op, width: Width, dest: impl Into<Arg>, left: impl Into<Arg>, right: impl Into<Arg>) {
        self.push(Instruction::new(op, width, dest.into(), left.into(), right.into()));
    }

    fn plain(&mut self, code: iced_x86::Code) {
        self.emit(Op::Plain(code), Width::Qword, Arg::None, Arg::None, Arg::None);
    }

    fn plain_at(&mut self, code: iced_x86::Code, address: Address) {
        self.push(Instruction::new(Op::Plain(code), Width::Qword, Arg::None, Arg::Memory, Arg::None).at(address));
    }

    fn temporary(&mut self, ty: Type) -> Name {
        self.routine.values.push(ValueInfo { ty, home: Home::Unassigned, stays_home: false })
    }

    fn type_of(&self, operand: impl Into<Operand>) -> Type {
        operand.into().ty_given(|name| self.routine.values[name].ty)
    }

    fn width_of(&self, operand: impl Into<Operand>) -> Width {
        Width::of(self.type_of(operand))
    }
}
