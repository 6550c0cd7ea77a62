//! `tacc explain`: builds one source with and without optimization, and writes the page that shows both.

use std::path::PathBuf;

use clap::Args;

use super::arguments::{CompileArguments, Order, ProgramArguments};
use super::console::Console;
use super::job::Job;
use super::output::{self, FileKind};
use super::trial::{Termination, TimeLimit, Trial};
use super::{Done, Failure, inputs, profile, usage, warning};
use crate::opt::{self, Level, Plan};
use crate::pipeline::{self, Machine, Settings};
use crate::source::Sources;
use crate::tac::Program;
use crate::views::page::{self, Build, Coverage, Page};

#[derive(Args)]
pub struct ExplainArguments {
    /// Write the page to PAGE [default: NAME.html]
    #[arg(short = 'o', value_name = "PAGE", allow_hyphen_values = true)]
    pub output: Option<PathBuf>,
    /// Explain this function only
    #[arg(long, value_name = "NAME")]
    pub function: Option<String>,
    /// Run the program, and colour each block by how often it ran
    #[arg(long)]
    pub profile: bool,
    /// The machine that registers are allocated for
    #[arg(long, default_value = "x86-64")]
    pub machine: Machine,
    #[command(flatten)]
    pub limit: TimeLimit,
    #[command(flatten)]
    pub program: ProgramArguments,
}

pub fn explain(arguments: &ExplainArguments, order: &Order, console: &Console) -> Done {
    let (program, function) = (&arguments.program, arguments.function.as_deref());
    if !arguments.profile && (program.files.len() > 1 || !program.arguments.is_empty()) {
        return Err(usage("one file is explained; more files, and arguments, are only for the run under --profile"));
    }
    let files = inputs::read(&program.files, &program.compile, order, &console.sources)?;
    let (source, job) = (files[0].required_source()?, Job::of_program(program, &files, order)?);
    let (level, opens_optimized) = level_to_show(job.compile);
    let mut settings = Settings { machine: arguments.machine, ..job.compile.settings_at(level, order, console)? };
    if arguments.profile {
        settings = job.for_linking(settings);
    }

    let (mut programs, mut headers) = (Vec::new(), Vec::new());
    for source in job.sources() {
        let mut translated = pipeline::translate(source, &console.sources, &settings);
        headers.append(&mut translated.dependencies);
        programs.push(console.accept(translated)?);
    }
    let scope = page::offline_scope(&programs[0], function).map_err(Failure::Error)?;

    let trial = arguments.profile.then(|| Trial::with_standard_input(&program.arguments, arguments.limit.seconds()));
    let profiler = Profiler { job, programs, trial: trial.transpose()?, console };
    let [plain, optimized] = builds(job.compile, settings, &profiler.programs[0], &console.sources, scope);
    let (plain, optimized) = (profiler.profiled(plain)?, profiler.profiled(optimized)?);
    let page = Page { source, sources: &console.sources, plain, optimized, opens_optimized, scope };

    let default = if files[0].path == "-" { "-".into() } else { files[0].output_name("html") };
    let inputs = headers.iter().map(|header| header.path.as_ref()).chain(files.iter().map(|file| file.path));
    let html = page.html(function).map_err(Failure::Error)?;
    output::write(arguments.output.as_ref().unwrap_or(&default), html.as_bytes(), FileKind::Text, inputs)
}

/// The level of the page's second build, and whether the page opens on it. With no passes asked for, it opens on the
/// plain code, and has `-O2` to set beside that.
pub fn level_to_show(compile: &CompileArguments) -> (Level, bool) {
    let is_asked_for = compile.level != Level::O0 || compile.passes.is_some();
    (if is_asked_for { compile.level } else { Level::O2 }, is_asked_for)
}

/// The plain build, and that of `settings`.
pub fn builds(
    compile: &CompileArguments,
    settings: Settings,
    translated: &Program,
    sources: &Sources,
    scope: Coverage,
) -> [Build; 2] {
    let title = compile.passes.as_ref().map_or_else(|| format!("-{:?}", settings.level), |passes| passes.join(", "));
    let plain = Settings { level: Level::O0, plan: Plan::default(), ..settings.clone() };
    [("-O0".to_owned(), plain), (title, settings)]
        .map(|(title, settings)| Build::new(title, settings, translated, sources, scope))
}

struct Profiler<'a> {
    job: Job<'a>,
    /// Each source before any pass. The first is the one to explain.
    programs: Vec<Program>,
    trial: Option<Trial>,
    console: &'a Console,
}

impl Profiler<'_> {
    /// Runs the build, if that was asked for, and gives it its counts.
    fn profiled(&self, build: Build) -> Done<Build> {
        let Some(trial) = &self.trial else { return Ok(build) };
        let Build { title, settings, program, .. } = &build;
        let mut programs: Vec<Program> = [program].into_iter().chain(&self.programs[1..]).cloned().collect();
        for other in &mut programs[1..] {
            opt::optimize(other, &settings.plan, &settings.optimizer());
        }
        let (ending, profiles) = profile::run(self.job, &programs, settings, trial, self.console)?;
        let cut_short = |how: &str| warning(format!("the {title} build {how}, and its counts are those up to then"));
        self.console.report(match ending {
            _ if profiles.is_none() => Some(warning(format!("the {title} build did not start, so it has no counts"))),
            Termination::Status(_) => None,
            Termination::Signal(signal) => Some(cut_short(&format!("was ended by signal {signal}"))),
            Termination::TimedOut => Some(cut_short("ran out of time").help("--time-limit allows more")),
        });
        Ok(build.with_profiles(profiles.and_then(|profiles| profiles.into_iter().next())))
    }
}
