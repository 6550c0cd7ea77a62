//! One function that is being shown, with the numbers and spellings that all views use for its parts.

use std::fmt;
use std::ops::Range;

use cranelift_entity::SecondaryMap;

use super::Detail;
use crate::analysis::FlowGraph;
use crate::pipeline::Settings;
use crate::source::{Sources, Span};
use crate::tac::print::{PrintedLine, Printer};
use crate::tac::{Block, Function, Name, Program, Spelling};
use crate::x86::code::MachineCode;
use crate::x86::{self, Syntax};

pub struct Subject<'a> {
    pub sources: &'a Sources,
    pub settings: &'a Settings,
    pub program: &'a Program,
    pub function: &'a Function,
    pub printer: Printer<'a>,
    pub graph: FlowGraph,
    statements: Vec<NumberedStatement>,
    first_numbers: SecondaryMap<Block, u32>,
}

/// A statement or a jump. It displays with its label.
#[derive(Clone)]
pub struct NumberedStatement {
    pub number: u32,
    pub block: Block,
    pub label: Option<String>,
    pub text: String,
    pub span: Span,
}

impl fmt::Display for NumberedStatement {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.label {
            Some(label) => write!(f, "{label}: {}", self.text),
            None => f.write_str(&self.text),
        }
    }
}

impl<'a> Subject<'a> {
    pub fn new(sources: &'a Sources, settings: &'a Settings, program: &'a Program, function: &'a Function) -> Self {
        let printer = Printer::new(function, &program.symbols);
        let statements =
            printer.lines().into_iter().filter_map(|PrintedLine { number, block, label, text, span, .. }| {
                Some(NumberedStatement { number: number?, block, label, text, span })
            });
        let (graph, first_numbers) = (FlowGraph::of(function), function.first_numbers());
        Subject {
            sources,
            settings,
            program,
            function,
            printer,
            graph,
            statements: statements.collect(),
            first_numbers,
        }
    }

    pub fn name(&self) -> &'a str {
        self.program.name_of(self.function)
    }

    /// All but `EXIT`.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.function.blocks.iter().filter(|(_, body)| !body.is_exit()).map(|(block, _)| block)
    }

    pub fn block_name(&self, block: Block) -> String {
        self.function.block_name(block)
    }

    /// In program order.
    pub fn block_names(&self, blocks: impl IntoIterator<Item = Block>) -> Vec<String> {
        let mut blocks: Vec<Block> = blocks.into_iter().collect();
        blocks.sort_unstable();
        blocks.into_iter().map(|block| self.block_name(block)).collect()
    }

    pub fn spell(&self, name: Name) -> String {
        self.function.names[name].to_string()
    }

    /// Alphabetical, but with `t2` before `t10`.
    pub fn sorted(&self, names: impl IntoIterator<Item = Name>) -> Vec<Name> {
        let mut names: Vec<Name> = names.into_iter().collect();
        names.sort_unstable_by_key(|&name| match &self.function.names[name] {
            Spelling::Variable { text, version } => (&**text, *version, name),
            Spelling::Temporary(number) => ("t", *number, name),
        });
        names.dedup();
        names
    }

    pub fn spell_sorted(&self, names: impl IntoIterator<Item = Name>) -> Vec<String> {
        self.sorted(names).into_iter().map(|name| self.spell(name)).collect()
    }

    /// The numbers of the block's statements.
    pub fn numbers(&self, block: Block) -> Range<u32> {
        self.first_numbers[block]..self.first_numbers[block] + self.function.blocks[block].len() as u32
    }

    pub fn statement(&self, number: u32) -> &NumberedStatement {
        &self.statements[number as usize - 1]
    }

    pub fn statements(&self, block: Block) -> &[NumberedStatement] {
        let numbers = self.numbers(block);
        &self.statements[numbers.start as usize - 1..numbers.end as usize - 1]
    }

    /// The machine code, with its text. The working is the allocator's steps.
    pub fn compile(&self, detail: Detail) -> MachineCode {
        let record_steps = detail == Detail::Working;
        let options = x86::Options { assembly: Some(Syntax::Intel), record_steps, ..self.settings.back_end() };
        x86::compile(self.function, &self.program.symbols, &options)
    }
}
