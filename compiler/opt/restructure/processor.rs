//! The test, at run time, of whether the processor has AVX2. It needs no library, and asks the processor once.

use super::build::{TreeBuilder, row};
use super::divert::{PrivateNames, ReservedSymbols};
use crate::machine::{CpuidBit, Feature, Opcode};
use crate::opt::algebra::{Emitter, Values};
use crate::source::Span;
use crate::tac::{
    Access, BasicBlock, BinaryOp, Block, Cell, Data, Expr, Form, Function, Op, Operand, Program, Relation, Statement,
    Symbol, SymbolKind, Terminator, Test, Type,
};

/// The bit of `cpuid` which says that `xgetbv` may be used.
const OSXSAVE: CpuidBit = CpuidBit { leaf: 1, register: 2, bit: 27 };

#[derive(Clone, Copy)]
pub struct ProcessorTest {
    /// An `int`: 0 until it is known, and then 1 or -1. Threads that find out at once all store the same.
    answer: Symbol,
    /// Finds the answer, keeps it and returns it.
    probe: Symbol,
}

impl ProcessorTest {
    pub fn reserve(names: &mut PrivateNames, reserved: &mut ReservedSymbols) -> ProcessorTest {
        let mut add = |stem, kind| reserved.add(names.symbol(stem, kind, Span::default()));
        ProcessorTest { answer: add("has_avx2", SymbolKind::Object), probe: add("probe_avx2", SymbolKind::Function) }
    }

    fn cell(self) -> Access {
        Access::untyped(Operand::Symbol(self.answer, 0), 0, Cell::I32)
    }

    /// 1 or 0.
    pub fn outcome(self, builder: &mut TreeBuilder<'_>) -> Operand {
        let (known, found) = (builder.load(None, self.cell()), builder.shop.temporary(Type::I32));
        let is_unknown = builder.test(Relation::Equal, known, Operand::i32(0));
        builder.call(Some(is_unknown), Operand::Symbol(self.probe, 0), &[], Some(found));
        let answer = builder.select(is_unknown, found.into(), known);
        builder.test(Relation::Greater, answer, Operand::i32(0))
    }

    pub fn define(self, program: &mut Program) {
        let (bytes, addresses) = (Vec::new(), Vec::new());
        program.data.push(Data { symbol: self.answer, size: 4, align: 4, read_only: false, bytes, addresses });
        let mut probe =
            Function { form: Form::Ssa, results: vec![Type::I32], ..Function::new(self.probe, Span::default()) };
        let [second, yes, no] = [1, 2, 3].map(Block::from_u32);
        let mut block = |emit: &dyn Fn(&mut Emitter<'_>) -> Terminator| {
            let mut emitter = Emitter::new(&mut probe, &program.symbols, Span::default());
            let (terminator, statements) = (emit(&mut emitter), emitter.statements);
            probe.blocks.push(BasicBlock::new(statements, terminator, Span::default()));
        };
        block(&|emitter| {
            let highest_leaf = instruction(emitter, Opcode::Cpuid, &[0, 0])[0];
            let has_leaf =
                Test::new(Relation::AboveEqual, highest_leaf, Operand::i32(Feature::Avx2.cpuid().leaf as i32));
            let parts = [emitter.make(Type::I32, Expr::Compare(has_leaf)), bit(emitter, OSXSAVE)];
            Terminator::branch(Test::nonzero(emitter.binary(BinaryOp::And, parts[0], parts[1]), Type::I32), second, no)
        });
        block(&|emitter| {
            // The system must save the upper halves of the registers, too.
            let (saved, needed) = (instruction(emitter, Opcode::Xgetbv, &[0])[0], Feature::Avx2.saved_state() as i32);
            let saved = emitter.with_constant(BinaryOp::And, saved, needed.into());
            let is_saved =
                emitter.make(Type::I32, Expr::Compare(Test::new(Relation::Equal, saved, Operand::i32(needed))));
            let has_avx2 = bit(emitter, Feature::Avx2.cpuid());
            Terminator::branch(Test::nonzero(emitter.binary(BinaryOp::And, is_saved, has_avx2), Type::I32), yes, no)
        });
        for answer in [1, -1].map(Operand::i32) {
            block(&|emitter| {
                emitter.effect(Op::Store(self.cell(), answer));
                Terminator::Return([answer].into_iter().collect())
            });
        }
        program.functions.push(probe);
    }
}

fn instruction(emitter: &mut Emitter<'_>, opcode: Opcode, inputs: &[i32]) -> Vec<Operand> {
    let inputs: Vec<Operand> = inputs.iter().copied().map(Operand::i32).collect();
    let results = opcode.form().results.iter().map(|_| emitter.names.temporary(Type::I32)).collect();
    let statement = Statement { results, op: row(opcode, &inputs), span: emitter.span };
    let results = statement.results.iter().map(|&name| name.into()).collect();
    emitter.statements.push(statement);
    results
}

fn bit(emitter: &mut Emitter<'_>, CpuidBit { leaf, register, bit }: CpuidBit) -> Operand {
    let word = instruction(emitter, Opcode::Cpuid, &[leaf as i32, 0])[usize::from(register)];
    let shifted = emitter.with_constant(BinaryOp::UnsignedShiftRight, word, bit.into());
    emitter.with_constant(BinaryOp::And, shifted, 1)
}
