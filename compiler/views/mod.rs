//! The views of `tacc show`, and the page of `tacc explain`.
//!
//! A view calls the analyses that the compiler itself uses, or reads what a pass or the allocator recorded, and puts
//! the result in a [`Sheet`]. The page is made of the same sheets.

mod assembly;
mod cfg;
mod dag;
mod descriptors;
mod dominators;
mod drawing;
mod live_ranges;
mod liveness;
mod loops;
mod next_use;
pub mod page;
mod passes;
mod quads;
mod sheet;
mod statements;
mod subject;
mod syntax;
mod table;
mod triples;

use std::borrow::Cow;

use clap::ValueEnum;

use self::sheet::Sheet;
pub use self::sheet::{Format, json};
use self::subject::Subject;
pub use self::table::Table;
use crate::analysis::blocks::{Calls, partition};
use crate::front::Outcome;
use crate::opt::{self, Change, Ending};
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

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Detail {
    Result,
    /// The result, and the steps that lead to it.
    Working,
}

pub struct Request<'a> {
    pub view: View,
    pub source: Source<'a>,
    pub sources: &'a Sources,
    pub settings: &'a Settings,
    /// The only function to show.
    pub function: Option<&'a str>,
    pub format: Format,
    pub detail: Detail,
    pub calls: Calls,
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
    pipeline::optimize(request.source, request.sources, request.settings, &optimizer)
        .and_then(|(program, changes)| show_program(request, &program, &changes))
}

fn show_program(request: &Request, program: &Program, changes: &[Change]) -> Result<String, Diagnostic> {
    // A function that a pass dropped still has a history.
    let dropped = changes.iter().filter(|change| change.after.is_none()).map(|change| &change.before);
    let functions = choose(request.function, program, program.functions.iter().chain(dropped).collect())?;
    let chosen = Chosen { request, program, functions: &functions };
    let (detail, calls) = (request.detail, request.calls);
    Ok(match request.view {
        View::Tokens | View::Ast => unreachable!("these views are not of three-address code"),
        View::Tac | View::Ssa if request.format == Format::Text && request.function.is_none() => {
            print::program(program)
        }
        View::Tac | View::Ssa => chosen.render(statements::Statements::of),
        View::Quads => chosen.render(quads::Quads::of),
        View::Triples => chosen.render(triples::Triples::of),
        View::IndirectTriples => chosen.render(triples::IndirectTriples::of),
        View::Cfg => chosen.render(|subject| cfg::Cfg::of(subject, calls, detail)),
        View::Dominators => chosen.render(dominators::DominatorTable::of),
        View::Loops => chosen.render(|subject| loops::LoopList::of(subject, detail)),
        View::Liveness => chosen.render(|subject| liveness::LivenessTable::of(subject, detail)),
        View::LiveRanges => chosen.render(live_ranges::LiveRanges::of),
        View::NextUse => chosen.render(|subject| next_use::NextUses::of(subject, detail)),
        View::Dag => chosen.render(|subject| dag::Dags::of(subject, detail)),
        View::Passes => chosen.render(|subject| passes::History::of(subject, changes)),
        View::Descriptors => {
            chosen.render(|subject| descriptors::Allocation::of(subject, &subject.compile(Detail::Working)))
        }
        View::Asm => chosen.render(assembly::Assembly::of),
    })
}

struct Chosen<'a> {
    request: &'a Request<'a>,
    program: &'a Program,
    functions: &'a [&'a Function],
}

impl Chosen<'_> {
    fn render<S: Sheet>(&self, sheet: impl Fn(&Subject) -> S) -> String {
        let Request { sources, settings, format, calls, .. } = *self.request;
        let named_sheet = |&function: &&Function| {
            let function = cut_again(function, calls);
            let subject = Subject::new(sources, settings, self.program, &function);
            (subject.name().to_owned(), sheet(&subject))
        };
        sheet::render(&self.functions.iter().map(named_sheet).collect::<Vec<_>>(), format)
    }
}

/// A φ names its blocks, so SSA form keeps those that it has.
fn cut_again(function: &Function, calls: Calls) -> Cow<'_, Function> {
    if calls == Calls::StayInBlock || function.form == Form::Ssa {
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
