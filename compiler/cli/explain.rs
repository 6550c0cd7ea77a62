//! `tacc explain`: builds one source with and without optimization, and writes the page that shows both.

use super::arguments::{ExplainArguments, Order};
use super::build::Job;
use super::console::Console;
use super::output::{self, FileKind};
use super::trial::Trial;
use super::{Done, Failure, error, inputs, profile, usage};
use crate::opt::{self, Level, Plan};
use crate::pipeline::{self, Settings};
use crate::tac::Program;
use crate::views::page::{self, Build, Page};

pub fn explain(arguments: &ExplainArguments, order: &Order, console: &Console) -> Done {
    let ExplainArguments { compile, link, .. } = arguments;
    if arguments.profile && (link.shared || link.relocatable) {
        return Err(usage("only an executable can be run"));
    }
    let files = inputs::read(std::slice::from_ref(&arguments.file), compile, order, &console.sources)?;
    let (source, job) = (files[0].required_source()?, Job { files: &files, compile, link, order });
    // With no passes asked for, the page opens on the plain code, and has -O2 to set beside it.
    let is_chosen = compile.level != Level::O0 || compile.passes.is_some();
    let level = if is_chosen { compile.level } else { Level::O2 };
    let mut settings = compile.settings_at(level, order, console)?;
    let trial = arguments
        .profile
        .then(|| Trial::with_standard_input(&arguments.arguments, arguments.time_limit))
        .transpose()?;
    if arguments.profile {
        settings = job.for_linking(settings);
    }
    let mut translated = pipeline::translate(source, &console.sources, &settings);
    let headers = std::mem::take(&mut translated.dependencies);
    let program = console.accept(translated)?;
    let function = arguments.function.as_deref();
    page::choose(&program, function).map_err(Failure::Error)?;

    let build = |title: String, settings: Settings, mut program: Program| -> Done<Build> {
        let changes =
            opt::optimize(&mut program, &settings.plan, &opt::Settings { record: true, ..settings.optimizer() });
        let count = |trial| {
            let counts = profile::block_counts(job, std::slice::from_ref(&program), &settings, trial, console)?;
            counts.and_then(|mut counts| counts.pop()).ok_or_else(|| {
                let error = error("the program crashed or ran out of time, so there is no profile");
                Failure::Error(error.help("tacc run shows how it ends, and --time-limit allows more time"))
            })
        };
        let counts = trial.as_ref().map(count).transpose()?;
        Ok(Build { title, settings, program, changes, counts })
    };
    let title = compile.passes.as_ref().map_or_else(|| format!("-{level:?}"), |passes| passes.join(", "));
    let plain = Settings { level: Level::O0, plan: Plan::default(), ..settings.clone() };
    let builds = [build("-O0".to_owned(), plain, program.clone())?, build(title, settings, program)?];
    let page = Page { source, sources: &console.sources, builds, first_build: usize::from(is_chosen), function };
    let html = page.html().map_err(Failure::Error)?;
    let default = if arguments.file.as_os_str() == "-" { "-".into() } else { files[0].output_name("html") };
    let inputs = headers.iter().map(|header| header.path.as_ref()).chain([files[0].path]);
    output::write(arguments.output.as_ref().unwrap_or(&default), html.as_bytes(), FileKind::Text, inputs)
}
