//! One function that is being shown, with the numbers and spellings that all views use for its parts.

use std::fmt;
use std::ops::Range;

use cranelift_entity::SecondaryMap;
use serde::{Serialize, Serializer};

use super::Detail;
use crate::analysis::{BitSet, FlowGraph};
use crate::pipeline::{Machine, Settings};
use crate::source::{Sources, Span};
use crate::tac::print::{PrintedLine, Printer};
use crate::tac::{Block, Function, Name, Program, Spelling, Test};
use crate::x86::code::MachineCode;
use crate::x86::{self, Syntax};

pub struct Subject<'a> {
    pub sources: &'a Sources,
    pub settings: &'a Settings,
    pub program: &'a Program,
    pub function: &'a Function,
    /// It writes code that reads back, whatever the naming.
    pub printer: Printer<'a>,
    pub graph: FlowGraph,
    naming: Naming,
    /// What jumps call each block, if that is not its label.
    targets: Option<SecondaryMap<Block, String>>,
    statements: Vec<NumberedStatement>,
    first_numbers: SecondaryMap<Block, u32>,
}

/// How blocks and statements are called.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Naming {
    /// `B1`, `B2`, ... and 1, 2, ..., which scripts rely on.
    Counted,
    /// As a fragment's author calls them, and otherwise counted.
    Authors,
    /// The same, and jumps name blocks too, so that the page needs no labels.
    BlocksOnly,
}

/// A statement's number. JSON has its count, and text what the author calls it.
#[derive(Clone)]
pub struct StatementNumber {
    pub count: u32,
    written: Option<String>,
}

impl fmt::Display for StatementNumber {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.written {
            Some(written) => f.pad(written),
            None => self.count.fmt(f),
        }
    }
}

impl Serialize for StatementNumber {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        self.count.serialize(serializer)
    }
}

/// A statement or a jump. It displays with its label.
#[derive(Clone)]
pub struct NumberedStatement {
    pub number: StatementNumber,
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
    pub fn new(
        sources: &'a Sources,
        settings: &'a Settings,
        program: &'a Program,
        function: &'a Function,
        naming: Naming,
    ) -> Self {
        let (printer, graph) = (Printer::new(function, &program.symbols), FlowGraph::of(function));
        let (first_numbers, targets, statements) = (function.first_numbers(), None, Vec::new());
        let mut subject = Subject {
            sources,
            settings,
            program,
            function,
            printer,
            graph,
            naming,
            targets,
            statements,
            first_numbers,
        };
        let written = function.written_numbers().filter(|_| naming != Naming::Counted);
        subject.targets = subject.choose_targets(written.as_deref());
        let statement = |PrintedLine { number, block, label, text, span, .. }| {
            let count = number?;
            let number =
                StatementNumber { count, written: written.as_ref().map(|all| all[count as usize - 1].clone()) };
            // A label that is the statement's number or the block's name is shown already.
            let label = label.filter(|label: &String| {
                !label.starts_with('(') && *label != subject.block_name(block) && *label != number.to_string()
            });
            Some(NumberedStatement { number, block, label, text, span })
        };
        subject.statements = subject.printer_for(function).lines().into_iter().filter_map(statement).collect();
        subject
    }

    /// Another version of the function, under the same settings.
    pub fn with_function(&self, function: &'a Function) -> Subject<'a> {
        Subject::new(self.sources, self.settings, self.program, function, self.naming)
    }

    /// Where the author numbers the statements, a jump goes to a number unless it was written with a label.
    fn choose_targets(&self, written: Option<&[String]>) -> Option<SecondaryMap<Block, String>> {
        if written.is_none() && self.naming != Naming::BlocksOnly {
            return None;
        }
        let mut targets = SecondaryMap::new();
        for (block, body) in &self.function.blocks {
            let first = written.and_then(|numbers| numbers.get(self.numbers(block).start as usize - 1));
            targets[block] = match first {
                _ if self.naming == Naming::BlocksOnly => self.block_name(block),
                Some(number) if body.label.is_none() && !body.is_exit() => format!("({number})"),
                _ => self.printer.label(block).to_owned(),
            };
        }
        Some(targets)
    }

    /// For a function with the same blocks. Its jumps name them as those of [`statements`](Self::statements) do.
    pub fn printer_for<'f>(&self, function: &'f Function) -> Printer<'f>
    where
        'a: 'f,
    {
        let printer = Printer::new(function, &self.program.symbols);
        self.targets.iter().cloned().fold(printer, Printer::with_labels)
    }

    /// All but `EXIT`.
    pub fn blocks(&self) -> impl Iterator<Item = Block> {
        self.function.blocks.iter().filter(|(_, body)| !body.is_exit()).map(|(block, _)| block)
    }

    pub fn block_name(&self, block: Block) -> String {
        match self.naming {
            Naming::Counted => self.function.counted_block_name(block),
            _ => self.function.blocks[block]
                .outside_label()
                .map_or_else(|| self.function.block_name(block), str::to_owned),
        }
    }

    /// In program order.
    pub fn block_names(&self, blocks: impl IntoIterator<Item = Block>) -> Vec<String> {
        let mut blocks: Vec<Block> = blocks.into_iter().collect();
        blocks.sort_unstable();
        let mut names: Vec<String> = blocks.into_iter().map(|block| self.block_name(block)).collect();
        // A fragment may have several exits.
        names.dedup();
        names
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

    /// A name's bit is its index.
    pub fn spell_set(&self, names: &BitSet) -> Vec<String> {
        self.spell_sorted(names.iter().map(Name::from_u32))
    }

    /// Whether it is the test of `if ? goto L`.
    pub fn is_unknown(&self, test: Test) -> bool {
        self.function.fragment.as_ref().is_some_and(|fragment| fragment.is_unknown(test.left))
    }

    pub fn number(&self, count: u32) -> StatementNumber {
        self.statement(count).number.clone()
    }

    /// The counts of the block's statements.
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
        match self.settings.machine {
            Machine::X86 => x86::compile(self.program, &[self.function], &options).remove(0),
            Machine::Textbook => {
                x86::textbook::compile(self.function, &self.program.symbols, &options, &|block| self.block_name(block))
            }
        }
    }
}

/// The name of the function that a pass has split a part such as `f.loop` off.
pub fn whole_name(name: &str) -> &str {
    name.split_once('.').map_or(name, |(whole, _)| whole)
}
