//! `tacc show`: prints one view of one source file.

use super::arguments::{Order, ShowArguments};
use super::console::Console;
use super::{Done, inputs, output, usage};
use crate::analysis::blocks::Calls;
use crate::views::{self, Detail, Format, Request};

pub fn show(arguments: &ShowArguments, order: &Order, console: &Console) -> Done {
    if matches!(arguments.format, Format::Dot | Format::Svg) && !arguments.view.has_graph() {
        return Err(usage(
            "only ast, cfg, dominators, loops, live-ranges and dag have a graph for --format dot or svg",
        ));
    }
    let settings = arguments.compile.settings(order, console)?;
    let files = inputs::read(std::slice::from_ref(&arguments.file), &arguments.compile, order, &console.sources)?;
    let source = files[0].required_source()?;
    let request = Request {
        view: arguments.view,
        source,
        sources: &console.sources,
        settings: &settings,
        function: arguments.function.as_deref(),
        format: arguments.format,
        detail: if arguments.steps { Detail::Working } else { Detail::Result },
        calls: if arguments.split_at_calls { Calls::StartBlock } else { Calls::StayInBlock },
    };
    output::print(console.accept(views::show(&request))?.as_bytes())
}
