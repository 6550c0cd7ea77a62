//! When the statement that assigned a name may be folded into a later one that reads it.
//!
//! Folding moves the work later, so it is right only within one block, and only while nothing that the statement
//! read has changed: no operand assigned again and, for a load, no store or call in between.

use cranelift_entity::{EntityRef, SecondaryMap};

use super::Selector;
use crate::analysis::sized_map;
use crate::source::Span;
use crate::tac::{Access, BasicBlock, BinaryOp, Expr, Function, Name, Op, Operand, Statement, Test, Type, UnaryOp};
use crate::x86::routine::Routine;
use crate::x86::{DescriptorReach, instruction};

#[derive(Clone, Copy, Default)]
struct NameFacts {
    uses: u32,
    /// How many of the uses are as the base or index of a load or store.
    address_uses: u32,
    /// The number of the latest statement so far to assign it.
    last_assigned: u32,
    /// Some assignment may leave stray bits in the upper half of its register.
    may_have_upper_bits: bool,
    /// It is a row's flag result, and some use has taken it straight from the flags.
    is_read_from_flags: bool,
}

pub struct Folding<'a> {
    names: SecondaryMap<Name, NameFacts>,
    statements: &'a [Statement],
    /// The place of the block's terminator.
    jump: Span,
    first_number: u32,
    /// The number of the latest statement so far that may write memory.
    last_write: u32,
    /// By statement number, if a use of it may have been folded: the name assigned, and the statement with that use.
    folded: Vec<Option<(Name, u32)>>,
}

impl<'a> Folding<'a> {
    pub fn new(function: &Function) -> Folding<'a> {
        let mut names = sized_map::<Name, NameFacts>(function.names.len());
        for block in function.blocks.values() {
            for statement in &block.statements {
                statement.op.for_each_use(|name| names[name].uses += 1);
                if let Some(access) = statement.op.access() {
                    let parts = [access.base, access.index].into_iter().filter_map(Operand::as_name);
                    parts.for_each(|name| names[name].address_uses += 1);
                }
                for &dest in &*statement.results {
                    names[dest].may_have_upper_bits |= !clears_upper_bits(&statement.op);
                }
            }
            block.terminator.for_each_use(|name| names[name].uses += 1);
        }
        function.parameter_names().for_each(|name| names[name].may_have_upper_bits = true);
        function.live_on_exit().iter().for_each(|&name| names[name].uses += 1);
        let folded = vec![None; function.statement_count() + 1];
        Folding { names, statements: &[], jump: Span::default(), first_number: 1, last_write: 0, folded }
    }

    pub fn enter(&mut self, block: &'a BasicBlock, first_number: u32) {
        (self.statements, self.jump) = (&block.statements, block.span);
        self.first_number = first_number;
    }

    /// Notes that selection has gone past the statement.
    pub fn advance(&mut self, statement: &Statement, number: u32) {
        for &dest in &*statement.results {
            self.names[dest].last_assigned = number;
        }
        if statement.op.has_effect() {
            self.last_write = number;
        }
    }

    /// Whether the operand still has the value that it had before statement `number` of this block.
    pub fn is_unchanged_since(&self, operand: Operand, number: u32) -> bool {
        number >= self.first_number && operand.as_name().is_none_or(|name| self.names[name].last_assigned < number)
    }

    /// Whether in the source the first of two statements of this block lies within the second.
    fn is_part_of(&self, part: u32, whole: u32) -> bool {
        let span =
            |number: u32| self.statements.get((number - self.first_number) as usize).map_or(self.jump, |own| own.span);
        span(whole).contains(span(part))
    }

    /// The statement with this number, if it is in this block.
    pub fn statement(&self, number: u32) -> Option<&'a Statement> {
        self.statements.get(number.checked_sub(self.first_number)? as usize)
    }

    pub fn is_read(&self, name: Name) -> bool {
        self.names[name].uses > 0
    }

    pub fn note_read_from_flags(&mut self, name: Name) {
        self.names[name].is_read_from_flags = true;
    }

    /// Whether an `I32` name's register also holds it as an unsigned `I64`.
    pub fn is_zero_extended(&self, name: Name) -> bool {
        !self.names[name].may_have_upper_bits
    }

    /// Drops the instructions of each statement whose value nothing reads any more.
    pub fn sweep(&self, routine: &mut Routine, records_folds: bool) {
        let mut uses = vec![0u32; routine.values.len()];
        let instructions = routine.blocks.values().flat_map(|block| &block.instructions);
        instructions.for_each(|instruction| instruction.for_each_read(|value| uses[value.name.index()] += 1));
        routine.results.iter().for_each(|name| uses[name.index()] += 1);
        const SWEPT: u32 = u32::MAX;
        for block in routine.blocks.values_mut() {
            let mut has_swept = false;
            for instruction in block.instructions.iter_mut().rev() {
                let unread = self.folded[instruction.statement as usize].filter(|(name, _)| uses[name.index()] == 0);
                // Later statements may share a constant that this one declared.
                if let Some((_, user)) = unread
                    && instruction.op != instruction::Op::Declare
                {
                    routine.folds.extend(records_folds.then_some((instruction.statement, user)));
                    instruction.for_each_read(|value| uses[value.name.index()] -= 1);
                    instruction.statement = SWEPT;
                    has_swept = true;
                } else if let (instruction::Op::Set(_), Some(flag)) = (instruction.op, instruction.dest.name())
                    && self.names[flag].is_read_from_flags
                    && uses[flag.index()] == 0
                {
                    (instruction.statement, has_swept) = (SWEPT, true);
                }
            }
            if has_swept {
                block.instructions.retain(|instruction| instruction.statement != SWEPT);
            }
        }
    }
}

/// Every 32-bit instruction clears the upper half of its register, but a copy may just share a wider value's.
fn clears_upper_bits(op: &Op) -> bool {
    match op {
        Op::Compute(Expr::Unary(UnaryOp::Truncate, _)) | Op::Copy(Operand::Name(_)) => false,
        _ => matches!(op, Op::Compute(_) | Op::Load(_) | Op::Copy(_)),
    }
}

impl<'a> Selector<'a> {
    /// The operation that gives `name` its value, if doing it here would give the same.
    fn definition(&mut self, name: Name) -> Option<&'a Op> {
        let (folding, values) = (&mut self.folding, &self.routine.values);
        let number = folding.names[name].last_assigned;
        let op = &folding.statements[number.checked_sub(folding.first_number)? as usize].op;
        let mut is_current = match op {
            // A later statement may share a selection's flags or a division's or product's other result, so these are
            // never swept.
            Op::Compute(Expr::Select(..)) => false,
            Op::Compute(Expr::Binary(op, ..)) if op.divides() => false,
            Op::Compute(Expr::Binary(BinaryOp::MulHigh | BinaryOp::UnsignedMulHigh, ..)) => false,
            Op::Compute(Expr::Binary(BinaryOp::Mul, Operand::Name(_), Operand::Name(_), _)) => false,
            Op::Compute(_) => true,
            Op::Load(_) if self.options.reports_places && !folding.is_part_of(number, self.statement) => false,
            Op::Load(_) => folding.last_write < number,
            _ => false,
        };
        // An `F80` is read from its slot, which the sweep would not count as a use.
        is_current &= values[name].ty != Type::F80;
        op.for_each_use(|operand| {
            is_current &= folding.names[operand].last_assigned < number && !values[operand].stays_home
        });
        // In a fragment, assigning a name may change what a pointer reads.
        let is_stable = !matches!(op, Op::Load(_)) || self.function.names_reached(op).is_empty();
        if !is_current || !is_stable || values[name].stays_home {
            return None;
        }
        folding.folded[number as usize] = Some((name, self.statement));
        Some(op)
    }

    /// The operator of a statement close to this one that takes the upper half of the same product.
    pub(super) fn upper_half_nearby(&self, left: Operand, right: Operand) -> Option<BinaryOp> {
        const REACH: usize = 3;
        let at = self.statement.checked_sub(self.folding.first_number).filter(|_| right.as_name().is_some())? as usize;
        self.folding.statements.iter().take(at + REACH + 1).skip(at.saturating_sub(REACH)).find_map(|other| match other
            .op
        {
            Op::Compute(Expr::Binary(op @ (BinaryOp::MulHigh | BinaryOp::UnsignedMulHigh), x, y, _)) => {
                ((x, y) == (left, right) && self.options.reach == DescriptorReach::Function).then_some(op)
            }
            _ => None,
        })
    }

    fn sole_definition(&mut self, operand: Operand) -> Option<&'a Op> {
        let name = operand.as_name().filter(|&name| self.folding.names[name].uses == 1)?;
        self.definition(name)
    }

    /// The expression behind an operand that has no other use.
    pub(super) fn foldable_expr(&mut self, operand: Operand) -> Option<Expr> {
        if let Op::Compute(expr) = self.sole_definition(operand)? { Some(*expr) } else { None }
    }

    /// The comparison behind an operand. Comparing again costs less than keeping the outcome, however many use it.
    pub(super) fn foldable_test(&mut self, operand: Operand) -> Option<Test> {
        if let Op::Compute(Expr::Compare(test)) = self.definition(operand.as_name()?)? { Some(*test) } else { None }
    }

    /// The expression behind a vector, however many use it.
    pub(super) fn vector_expr(&mut self, operand: Operand) -> Option<Expr> {
        let name = operand.as_name().filter(|&name| self.type_of(name).is_vector())?;
        if let Op::Compute(expr) = self.definition(name)? { Some(*expr) } else { None }
    }

    /// The vector that has the same bits as `operand`, since a register knows no lanes, and whether nothing else reads
    /// the casts between the two.
    pub(super) fn through_casts(&mut self, mut operand: Operand) -> (Operand, bool) {
        let mut is_sole_use = true;
        while let Some(Expr::Unary(UnaryOp::Bitcast, source)) = self.vector_expr(operand) {
            is_sole_use &= self.foldable_expr(operand).is_some();
            operand = source;
        }
        (operand, is_sole_use)
    }

    /// The load behind an operand that has no other use.
    pub(super) fn foldable_load(&mut self, operand: Operand) -> Option<&'a Access> {
        if let Op::Load(access) = self.sole_definition(operand)? { Some(access) } else { None }
    }

    /// The expression behind an operand whose other uses, if any, are in addresses, which can fold it too.
    pub(super) fn foldable_address_part(&mut self, operand: Operand) -> Option<Expr> {
        let name = operand.as_name()?;
        let facts = self.folding.names[name];
        let Op::Compute(expr) = *self.definition(name)? else { return None };
        // An index is scaled for nothing, whatever else uses it.
        let is_scaling = matches!(expr, Expr::Binary(BinaryOp::ShiftLeft, ..));
        (is_scaling || facts.uses == 1 || facts.uses == facts.address_uses).then_some(expr)
    }
}
