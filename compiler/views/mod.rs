//! The views of `tacc show`. Each prints what the compiling code made or recorded.

mod dag;
mod drawing;
mod flow;
mod lives;
mod machine;
pub mod page;
mod passes;
mod sheet;
mod syntax;
mod tables;

use clap::ValueEnum;

pub use self::sheet::Format;
use self::sheet::Sheet;
use crate::analysis::blocks::{Calls, Leader, partition};
use crate::front::Outcome;
use crate::opt::{self, Ending};
use crate::pipeline::{self, Settings, Source};
use crate::source::{Diagnostic, Sources, Span, did_you_mean};
use crate::tac::print::{self, PrintedLine, Printer};
use crate::tac::{Block, Form, Function, Listing, Name, Program};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum View {
    /// The tokens of a C file, after preprocessing
    Tokens,
    /// The syntax tree of a C file
    Ast,
    /// Three-address code, which reads back as a .tac file
    Tac,
    /// The code as a table of quadruples
    Quads,
    /// The code as triples
    Triples,
    /// Triples, with a list that gives their order
    IndirectTriples,
    /// Basic blocks and the flow graph
    Cfg,
    /// Each block's dominators, and the dominator tree
    Dominators,
    /// Natural loops, with their invariants and induction variables
    Loops,
    /// The names that are live into and out of each block
    Liveness,
    /// The names that are live round each statement, and which interfere
    LiveRanges,
    /// Next-use information for each statement
    NextUse,
    /// The DAG of each block, and the block reassembled from it
    Dag,
    /// The code in static single assignment form
    Ssa,
    /// What each pass changed, and why
    Passes,
    /// Register allocation: the code, both descriptors and the reasons
    Descriptors,
    /// Source lines, statements, instructions and bytes
    Asm,
}

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub view: View,
    pub source: Source<'a>,
    pub sources: &'a Sources,
    pub settings: &'a Settings,
    /// The only function to show.
    pub function: Option<&'a str>,
    pub format: Format,
    /// Show the working too.
    pub steps: bool,
    pub calls: Calls,
}

/// One function that is being shown.
struct Subject<'a> {
    request: &'a Request<'a>,
    program: &'a Program,
    function: &'a Function,
    lines: Vec<PrintedLine>,
}

impl View {
    pub fn has_graph(self) -> bool {
        matches!(self, View::Ast | View::Cfg | View::Dominators | View::Loops | View::LiveRanges | View::Dag)
    }
}

pub fn show(request: &Request) -> Outcome<String> {
    let ending = match request.view {
        View::Tokens => return syntax::tokens(request),
        View::Ast => return syntax::trees(request),
        View::Ssa => Ending::Ssa,
        View::Dag | View::Descriptors | View::Asm => Ending::Plain,
        _ => Ending::AsLeft,
    };
    let optimizer = opt::Settings { ending, record: request.view == View::Passes, ..request.settings.optimizer() };
    pipeline::optimize(request.source, request.sources, request.settings, &optimizer).and_then(|(program, changes)| {
        // A function that a pass dropped still has a history.
        let dropped = changes.iter().filter(|change| change.after.is_none()).map(|change| &change.before);
        let functions = chosen(request.function, &program, program.functions.iter().chain(dropped).collect())?;
        if matches!(request.view, View::Tac | View::Ssa) && request.format == Format::Text {
            return Ok(request
                .function
                .map_or_else(|| print::program(&program), |_| print::function(functions[0], &program.symbols)));
        }
        let sheet = |function: &Function| {
            (program.symbols[function.symbol].name.to_string(), sheet(request, &program, function, &changes))
        };
        Ok(sheet::render(functions.into_iter().map(sheet).collect(), request.format))
    })
}

fn chosen<'a>(
    wanted: Option<&str>,
    program: &'a Program,
    mut functions: Vec<&'a Function>,
) -> Result<Vec<&'a Function>, Diagnostic> {
    let name = |function: &&Function| &*program.symbols[function.symbol].name;
    let Some(wanted) = wanted else { return Ok(functions) };
    let missing = no_function(wanted, functions.iter().map(name));
    functions.retain(|function| name(function) == wanted);
    if functions.is_empty() { Err(missing) } else { Ok(functions) }
}

fn no_function<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::error(Span::default(), format!("there is no function '{wanted}' to show"))
        .suggest(did_you_mean(wanted, known))
}

fn sheet(request: &Request, program: &Program, function: &Function, changes: &[opt::Change]) -> Sheet {
    // Cutting the listing again gives the reason for each leader. A φ names its blocks, so SSA form keeps its own.
    let recut = (function.form == Form::Plain).then(|| partition(Listing::of(function.blocks.clone()), request.calls));
    let leaders: Vec<Leader> =
        recut.iter().flat_map(|recut| recut.blocks.keys().map(|block| recut.leaders[block])).collect();
    let split = recut
        .filter(|_| request.calls == Calls::StartBlock)
        .map(|recut| Function { blocks: recut.blocks, ..function.clone() });
    let function = split.as_ref().unwrap_or(function);
    // After some passes the blocks are finer than the leader rules alone would make them.
    let leaders = if leaders.len() == function.blocks.len() { leaders } else { Vec::new() };
    let subject = Subject::new(request, program, function);
    match request.view {
        View::Tokens | View::Ast => unreachable!("these views are not of three-address code"),
        View::Tac | View::Ssa => tables::statements(&subject),
        View::Quads => tables::quads(&subject),
        View::Triples => tables::triples(&subject),
        View::IndirectTriples => tables::indirect_triples(&subject),
        View::Cfg => flow::blocks(&subject, &leaders),
        View::Dominators => flow::dominators(&subject),
        View::Loops => flow::loops(&subject),
        View::Liveness => lives::liveness(&subject),
        View::LiveRanges => lives::ranges(&subject),
        View::NextUse => lives::next_uses(&subject),
        View::Dag => dag::dags(&subject),
        View::Passes => passes::changes(&subject, changes),
        View::Descriptors => machine::descriptors(&subject),
        View::Asm => machine::assembly(&subject),
    }
}

impl<'a> Subject<'a> {
    fn new(request: &'a Request<'a>, program: &'a Program, function: &'a Function) -> Subject<'a> {
        Subject { request, program, function, lines: Printer::new(function, &program.symbols).lines() }
    }

    fn printer(&self) -> Printer<'_> {
        Printer::new(self.function, &self.program.symbols)
    }

    /// All but `EXIT`.
    fn blocks(&self) -> impl Iterator<Item = Block> {
        self.function.blocks.iter().filter(|(_, body)| !body.is_exit()).map(|(block, _)| block)
    }

    fn block_names(&self, blocks: impl IntoIterator<Item = Block>) -> Vec<String> {
        let mut blocks: Vec<Block> = blocks.into_iter().collect();
        blocks.sort_unstable();
        blocks.into_iter().map(|block| self.function.block_name(block)).collect()
    }

    fn names(&self, names: impl Iterator<Item = Name>) -> Vec<String> {
        let mut names: Vec<String> = names.map(|name| self.function.names[name].to_string()).collect();
        names.sort_unstable();
        names
    }

    /// The block's statements, each with its number.
    fn statements(&self, block: Block) -> impl Iterator<Item = (u32, &PrintedLine)> {
        let lines = &self.lines[self.lines.partition_point(|line| line.block < Some(block))..];
        lines.iter().take_while(move |line| line.block == Some(block)).filter_map(|line| Some((line.number?, line)))
    }
}
