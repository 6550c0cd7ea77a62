//! The views of `tacc show`. Each prints what the compiling code made or recorded.

use clap::ValueEnum;

use crate::front::Outcome;
use crate::opt::{self, Ending};
use crate::pipeline::{self, Settings, Source};
use crate::source::{Diagnostic, Sources, Span, did_you_mean};
use crate::tac::{Function, Program, print};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum View {
    /// Three-address code, which reads back as a .tac file
    Tac,
}

pub struct Request<'a> {
    pub view: View,
    pub source: Source<'a>,
    pub sources: &'a Sources,
    pub settings: &'a Settings,
    /// The only function to show.
    pub function: Option<&'a str>,
}

pub fn show(request: &Request) -> Outcome<String> {
    let optimizer = opt::Settings { ending: Ending::AsLeft, ..request.settings.optimizer() };
    pipeline::optimize(request.source, request.sources, request.settings, &optimizer).and_then(|(program, _)| {
        match (request.view, request.function) {
            (View::Tac, None) => Ok(print::program(&program)),
            (View::Tac, Some(name)) => Ok(print::function(function_named(&program, name)?, &program.symbols)),
        }
    })
}

fn function_named<'a>(program: &'a Program, wanted: &str) -> Result<&'a Function, Diagnostic> {
    let name = |function: &Function| &*program.symbols[function.symbol].name;
    program.functions.iter().find(|function| name(function) == wanted).ok_or_else(|| {
        Diagnostic::error(Span::default(), format!("there is no function '{wanted}' to show"))
            .suggest(did_you_mean(wanted, program.functions.iter().map(name)))
    })
}
