//! `tacc show`: prints one view of one source file.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{CompileArguments, Order};
use super::console::Console;
use super::{Done, inputs, output, usage};
use crate::analysis::blocks::CallRule;
use crate::pipeline::{Machine, Settings};
use crate::views::{self, Detail, Format, View, ViewRequest};

#[derive(Args)]
pub struct ShowArguments {
    /// The stage to print
    pub view: View,
    /// A .c or .tac file; - is standard input
    #[arg(id = "files", value_name = "FILE")]
    pub file: PathBuf,
    /// Show this function only
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// How to print it
    #[arg(long, default_value = "text")]
    pub format: Format,
    /// Show the working, not just the result
    #[arg(long)]
    pub steps: bool,
    /// Let a call start a block, as some courses do
    #[arg(long)]
    pub split_at_calls: bool,
    /// The machine that registers are allocated for
    #[arg(long, default_value = "x86-64")]
    pub machine: Machine,
    #[command(flatten)]
    pub compile: CompileArguments,
}

pub fn show(arguments: &ShowArguments, order: &Order, console: &Console) -> Done {
    if matches!(arguments.format, Format::Dot | Format::Svg) && !arguments.view.has_graph() {
        return Err(usage(
            "only ast, cfg, dominators, loops, live-ranges, colouring, dag, ershov and ssa have a graph for --format dot or svg",
        ));
    }
    let settings = Settings { machine: arguments.machine, ..arguments.compile.settings(order, console)? };
    let files = inputs::read(std::slice::from_ref(&arguments.file), &arguments.compile, order, &console.sources)?;
    let source = files[0].required_source()?;
    let request = ViewRequest {
        view: arguments.view,
        source,
        sources: &console.sources,
        settings: &settings,
        function: arguments.function.as_deref(),
        format: arguments.format,
        detail: if arguments.steps { Detail::Working } else { Detail::Result },
        calls: if arguments.split_at_calls { CallRule::StartBlock } else { CallRule::StayInBlock },
    };
    output::print(console.accept(views::show(&request))?.as_bytes())
}
