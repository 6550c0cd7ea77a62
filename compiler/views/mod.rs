//! The views of `tacc show`, and the page of `tacc explain`.
//!
//! A view calls the analyses that the compiler itself uses, or reads what a pass or the allocator recorded, and puts
//! the result in a [`Sheet`]. The page is made of the same sheets.

mod assumptions;
mod blocks;
mod code;
mod control;
mod dataflow;
mod drawing;
mod machine;
pub mod page;
mod sheet;
mod subject;
mod table;

use std::borrow::Cow;

use clap::ValueEnum;

use self::blocks::{dag::Dags, ershov::Trees};
use self::code::triples::{IndirectTriples, Triples};
use self::code::{passes::PassHistory, quads::Quads, ssa::SsaForm, statements::Statements};
use self::control::{cfg::Cfg, dominators::DominatorTable, loops::LoopList};
use self::dataflow::dependences::Dependences;
use self::dataflow::{colouring::ColouringSheet, expressions::ExpressionTable, reaching::ReachingTable};
use self::dataflow::{live_ranges::LiveRanges, liveness::LivenessTable, next_use::NextUses, ranges::RangeTable};
use self::machine::{assembly::Assembly, descriptors::DescriptorSheet};
pub use self::sheet::{Format, json};
use self::sheet::{Sheet, Titled};
use self::subject::{Naming, Subject};
pub use self::table::Table;
use crate::analysis::blocks::{CallRule, partition};
use crate::front::Outcome;
use crate::opt::{self, Change, Ending, Level, Plan};
use crate::pipeline::{self, Settings, Source};
use crate::source::{Diagnostic, Sources, Span, did_you_mean};
use crate::tac::{Form, Function, Listing, Program, print};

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
    /// The dependences in each loop, and what the optimizer does with it
    #[value(alias = "dependencies")]
    Dependences,
    /// The assignments that reach each block, and use-def chains
    #[value(alias = "reaching")]
    ReachingDefinitions,
    /// The expressions that every path to a block has computed
    #[value(alias = "available")]
    AvailableExpressions,
    /// The expressions that every path from a block will compute
    #[value(aliases = ["busy", "very-busy-expressions", "anticipated-expressions"])]
    BusyExpressions,
    /// The names that are live into and out of each block
    Liveness,
    /// The names that are live before and after each statement, and which interfere
    LiveRanges,
    /// The interference graph, coloured by simplify and select
    #[value(alias = "coloring")]
    Colouring,
    /// Next-use information for each statement
    NextUse,
    /// The DAG of each block, and the block reassembled from it
    Dag,
    /// The registers that each expression needs
    #[value(alias = "sethi-ullman")]
    Ershov,
    /// The code in static single assignment form
    Ssa,
    /// The interval and the possible bits of each integer, in SSA form
    #[value(aliases = ["value-ranges", "known-bits"])]
    Ranges,
    /// What each pass changed, and why
    Passes,
    /// Register allocation: the code, both descriptors and the reasons
    Descriptors,
    /// Source lines, statements, instructions and bytes
    Asm,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Result,
    /// The result, and the steps that lead to it.
    Working,
}

#[derive(Clone, Copy)]
pub struct ViewRequest<'a> {
    pub view: View,
    pub source: Source<'a>,
    pub sources: &'a Sources,
    pub settings: &'a Settings,
    /// The only function to show.
    pub function: Option<&'a str>,
    pub format: Format,
    pub detail: Detail,
    pub calls: CallRule,
}

impl View {
    pub fn has_graph(self) -> bool {
        use View::*;
        matches!(self, Ast | Cfg | Dominators | Loops | LiveRanges | Colouring | Dag | Ershov | Ssa)
    }

    fn ending(self) -> Ending {
        use View::*;
        match self {
            Ssa | Ranges => Ending::Ssa,
            Dag | Ershov => Ending::BeforeDag,
            ReachingDefinitions | AvailableExpressions | BusyExpressions | Colouring | Descriptors | Asm => {
                Ending::Plain
            }
            _ => Ending::AsLeft,
        }
    }
}

pub fn show(request: &ViewRequest) -> Outcome<String> {
    match request.view {
        View::Tokens => return code::syntax::tokens(request),
        View::Ast => return code::syntax::trees(request),
        _ => {}
    }
    let mut notes = Vec::new();
    let mut outcome = optimized(request).and_then(|(program, changes)| {
        let written =
            program.functions.first().and_then(|function| function.fragment.as_ref()).map(|fragment| &fragment.written);
        let decisive = written.map(|written| assumptions::decisive(written, request));
        // The reader has told of those that decide the code itself.
        notes.extend(
            decisive
                .iter()
                .flatten()
                .filter(|assumption| assumption.alternative.is_some())
                .map(|assumption| assumption.note()),
        );
        let texts: Option<Vec<String>> =
            decisive.map(|all| all.iter().map(|assumption| assumption.text.clone()).collect());
        show_program(request, &program, &changes, texts.as_deref())
    });
    if !request.settings.front.warnings.silent {
        outcome.diagnostics.append(&mut notes);
    }
    outcome
}

/// The view alone, if it can be shown.
fn answer(request: &ViewRequest) -> Option<String> {
    optimized(request).and_then(|(program, changes)| show_program(request, &program, &changes, None)).value
}

/// The program as the view is to show it.
fn optimized(
    &ViewRequest { view, source, sources, settings, detail, .. }: &ViewRequest,
) -> Outcome<(Program, Vec<Change>)> {
    let record = view == View::Passes || (view == View::Ssa && detail == Detail::Working);
    let mut settings = settings.clone();
    settings.fragment.keeps_jump_lists = view == View::Tac && detail == Detail::Working;
    if view == View::Dependences {
        // It shows the loops as they are written, with what -O2 does to them unless other passes are named.
        if settings.plan.steps.is_empty() {
            let liberties = std::mem::replace(&mut settings.plan, Plan::for_level(Level::O2)).liberties;
            settings.plan.liberties = liberties;
        }
        return pipeline::translate(source, sources, &settings).map(|program| {
            let recording = opt::Settings { record: true, ..settings.optimizer() };
            let mut optimized = program.clone();
            let mut changes = opt::optimize(&mut optimized, &settings.plan, &recording);
            opt::quote(&mut changes, sources);
            (Program { symbols: optimized.symbols, ..program }, changes)
        });
    }
    pipeline::optimize(
        source,
        sources,
        &settings,
        &opt::Settings { ending: view.ending(), record, ..settings.optimizer() },
    )
}

fn show_program(
    request: &ViewRequest,
    program: &Program,
    changes: &[Change],
    assumptions: Option<&[String]>,
) -> Result<String, Diagnostic> {
    // A function that a pass dropped still has a history.
    let dropped = changes
        .iter()
        .filter(|change| change.after.is_none() && request.view == View::Passes)
        .map(|change| &change.before);
    let functions = choose(request.function, program, program.functions.iter().chain(dropped).collect())?;
    let chosen = Chosen { request, program, functions: &functions, assumptions };
    let (detail, calls) = (request.detail, request.calls);
    let is_whole_program = request.format == Format::Text
        && request.function.is_none()
        && !functions.iter().any(|function| function.is_fragment());
    Ok(match request.view {
        View::Tokens | View::Ast => unreachable!("these views are not of three-address code"),
        View::Tac if is_whole_program => print::program(program),
        View::Ssa if is_whole_program && detail == Detail::Result => print::program(program),
        View::Tac => chosen.render(|subject| Statements::of(subject, detail)),
        View::Ssa => chosen.render(|subject| SsaForm::of(subject, changes, detail)),
        View::Ranges => chosen.render(RangeTable::of),
        View::Quads => chosen.render(Quads::of),
        View::Triples => chosen.render(Triples::of),
        View::IndirectTriples => chosen.render(IndirectTriples::of),
        View::Cfg => chosen.render(|subject| Cfg::of(subject, calls, detail)),
        View::Dominators => chosen.render(|subject| DominatorTable::of(subject, detail)),
        View::Loops => chosen.render(|subject| LoopList::of(subject, detail)),
        View::Dependences => chosen.render(|subject| Dependences::of(subject, changes)),
        View::ReachingDefinitions => chosen.render(|subject| ReachingTable::of(subject, detail)),
        View::AvailableExpressions => chosen.render(|subject| ExpressionTable::available(subject, detail)),
        View::BusyExpressions => chosen.render(|subject| ExpressionTable::very_busy(subject, detail)),
        View::Liveness => chosen.render(|subject| LivenessTable::of(subject, detail)),
        View::LiveRanges => chosen.render(|subject| LiveRanges::of(subject, detail)),
        View::Colouring => chosen.render(|subject| ColouringSheet::of(subject, detail)),
        View::NextUse => chosen.render(|subject| NextUses::of(subject, detail)),
        View::Dag => chosen.render(|subject| Dags::of(subject, detail)),
        View::Ershov => chosen.render(|subject| Trees::of(subject, detail)),
        View::Passes => chosen.render(|subject| PassHistory::of(subject, changes)),
        View::Descriptors => chosen.render(|subject| DescriptorSheet::of(subject, &subject.compile(Detail::Working))),
        View::Asm => chosen.render(Assembly::of),
    })
}

struct Chosen<'a> {
    request: &'a ViewRequest<'a>,
    program: &'a Program,
    functions: &'a [&'a Function],
    assumptions: Option<&'a [String]>,
}

impl Chosen<'_> {
    fn render<S: Sheet>(&self, sheet: impl Fn(&Subject) -> S) -> String {
        let ViewRequest { sources, settings, format, calls, .. } = *self.request;
        let naming = if format == Format::Json { Naming::Counted } else { Naming::Authors };
        let titled = |&function: &&Function| {
            let sheet = sheet(&Subject::new(sources, settings, self.program, &cut_again(function, calls), naming));
            Titled { name: self.program.name_of(function), sheet, assumptions: self.assumptions }
        };
        sheet::render(&self.functions.iter().map(titled).collect::<Vec<_>>(), format)
    }
}

/// A φ names its blocks, so SSA form keeps those that it has.
fn cut_again(function: &Function, calls: CallRule) -> Cow<'_, Function> {
    if calls == CallRule::StayInBlock || function.form == Form::Ssa {
        return Cow::Borrowed(function);
    }
    let blocks = partition(Listing::of(function.blocks.clone()), calls).blocks;
    Cow::Owned(Function { blocks, ..function.clone() })
}

/// The one of `functions` that is `wanted`, or else all of them.
fn choose<'a>(
    wanted: Option<&str>,
    program: &'a Program,
    functions: Vec<&'a Function>,
) -> Result<Vec<&'a Function>, Diagnostic> {
    let Some(wanted) = wanted else { return Ok(functions) };
    match functions.iter().find(|function| program.name_of(function) == wanted) {
        Some(function) => Ok(vec![function]),
        None => Err(no_function(wanted, functions.iter().map(|function| program.name_of(function)))),
    }
}

fn no_function<'a>(wanted: &str, known: impl Iterator<Item = &'a str>) -> Diagnostic {
    Diagnostic::error(Span::default(), format!("there is no function '{wanted}' to show"))
        .suggest(did_you_mean(wanted, known))
}
