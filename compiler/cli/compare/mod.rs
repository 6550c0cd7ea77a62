//! `tacc compare`: what did the optimizer buy, and did it break anything?

mod bisect;
mod column;
mod other_compiler;
mod report;
mod verdict;

use std::time::{Duration, Instant};

use clap::{Args, ValueEnum};

use self::column::Column;
use self::verdict::Verdict;
use super::arguments::{Order, ProgramArguments};
use super::console::{Console, progress};
use super::job::Job;
use super::reporter::explain_signal;
use super::trial::{Termination, TimeLimit, Trial};
use super::{DISAGREEMENT, Done, ERROR, error, inputs, output};
use crate::opt::Level;

/// A short program's time is mostly noise, so it is run more than the fewest times, until `ENOUGH_TIME` has passed.
const USUAL_RUNS: (u32, u32) = (3, 100);
const ENOUGH_TIME: Duration = Duration::from_millis(500);

#[derive(Args)]
pub struct CompareArguments {
    /// Add another compiler as a column: gcc, or 'clang -O1'
    #[arg(long, value_name = "COMPILER")]
    pub with: Vec<String>,
    /// Also show each function's code at each level, side by side
    #[arg(long)]
    pub diff: bool,
    /// How to print the figures
    #[arg(long, default_value = "text")]
    pub format: CompareFormat,
    /// Run each build N times, and take the best time [default: 3, or more for a short program]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u32).range(1..))]
    pub runs: Option<u32>,
    #[command(flatten)]
    pub limit: TimeLimit,
    #[command(flatten)]
    pub program: ProgramArguments,
}

#[derive(Clone, Copy, ValueEnum)]
pub enum CompareFormat {
    Text,
    Json,
}

/// All that the builds of one comparison share.
struct SharedSetup<'a> {
    job: Job<'a>,
    trial: Trial,
    console: &'a Console,
}

pub fn compare(arguments: &CompareArguments, order: &Order, console: &Console) -> Done<u8> {
    let (program, time_limit) = (&arguments.program, arguments.limit.seconds());
    let files = inputs::read(&program.files, &program.compile, order, &console.sources)?;
    let job = Job::of_program(program, &files, order)?;
    let comparison = SharedSetup { job, trial: Trial::with_standard_input(&program.arguments, time_limit)?, console };
    let judged = comparison.measure(arguments).and_then(|columns| Ok((comparison.judge(&columns)?, columns)));
    progress("");
    let (verdict, columns) = judged?;
    let report = match arguments.format {
        CompareFormat::Text if arguments.diff => {
            [report::figures(&columns), report::code(&columns), report::conclusion(&columns, &verdict)].join("\n")
        }
        CompareFormat::Text => [report::figures(&columns), report::conclusion(&columns, &verdict)].join("\n"),
        CompareFormat::Json => report::json(&columns, &verdict),
    };
    output::print(report.as_bytes())?;
    if let Some(column) = columns.iter().find(|column| !matches!(column.behaviour().ending, Termination::Status(_))) {
        comparison.explain_ending(column)?;
    }
    Ok(match verdict {
        Verdict::Agree => 0,
        Verdict::Unfinished => ERROR,
        Verdict::Unsteady { .. } | Verdict::Disagree { .. } => DISAGREEMENT,
    })
}

impl SharedSetup<'_> {
    /// The builds that are measured have no means to report a crash, so one more is made and run.
    fn explain_ending(&self, column: &Column) -> Done {
        let Termination::Signal(signal) = column.behaviour().ending else {
            let message = format!("a run of {} took more than {} s", column.name, self.trial.time_limit.as_secs());
            self.console.report([error(message).help("--time-limit allows more")]);
            return Ok(());
        };
        let mut report = None;
        if let Some(mut settings) = column.own.as_ref().map(|own| own.settings.clone()) {
            settings.front.reports_places = true;
            let run = self.trial.run(&self.job.link(settings, self.console)?.image)?;
            report = run.report.filter(|_| run.behaviour.ending == Termination::Signal(signal));
        }
        explain_signal(
            signal,
            report,
            column.own.as_ref().map(|own| own.settings.front.checks).unwrap_or_default(),
            self.console,
        );
        Ok(())
    }

    fn measure(&self, arguments: &CompareArguments) -> Done<Vec<Column>> {
        let own = [Level::O0, Level::O1, Level::O2].into_iter().map(|level| self.build(level));
        let others = arguments.with.iter().map(|compiler| other_compiler::build(compiler, self.job, self.console));
        let mut columns: Vec<Column> = own.chain(others).collect::<Done<_>>()?;
        // Taking turns spreads the machine's changing load over all of them.
        let ((fewest, most), start) = (arguments.runs.map_or(USUAL_RUNS, |runs| (runs, runs)), Instant::now());
        for turn in (1..=most).take_while(|&turn| turn <= fewest || start.elapsed() < ENOUGH_TIME) {
            for column in columns.iter_mut().filter(|column| !column.timed_out()) {
                progress(&format!("running {}, turn {turn}", column.name));
                column.runs.push(self.trial.run(&column.image)?);
            }
        }
        for column in &mut columns {
            self.count_statements(column)?;
        }
        Ok(columns)
    }
}
