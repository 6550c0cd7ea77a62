//! One build of the program, and what is measured of it.

use std::time::{Duration, Instant};

use serde::Serialize;

use super::SharedSetup;
use crate::cli::console::progress;
use crate::cli::trial::{Behaviour, Run, Termination};
use crate::cli::{Done, profile};
use crate::opt::{Level, Plan};
use crate::pipeline::{self, Settings};
use crate::tac::print::Printer;
use crate::tac::{Function, Linkage, Program};
use crate::x86::code::{AssemblyLine, LineKind, MachineCode};
use crate::x86::{self, Syntax};

/// About what it takes to start and end a process that does nothing.
const TIME_TO_START: Duration = Duration::from_millis(2);

pub struct Column {
    pub name: String,
    pub image: Vec<u8>,
    pub compile_time: Duration,
    /// None for another compiler's build.
    pub own: Option<OwnBuild>,
    /// For another compiler's build: each function in the executable.
    pub sizes: Vec<FunctionSize>,
    pub runs: Vec<Run>,
}

pub struct FunctionSize {
    pub name: String,
    pub bytes: u64,
    pub instructions: Option<u64>,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "snake_case")]
pub enum Doubt {
    TooShort,
    OneRun,
    Spread,
}

pub struct OwnBuild {
    pub settings: Settings,
    /// Each source, optimized.
    programs: Vec<Program>,
    /// Those of all the programs, in order.
    pub functions: Vec<Figures>,
}

pub struct Figures {
    /// Among several sources, a static function has its file in front.
    pub function: String,
    pub statements: u64,
    pub instructions: u64,
    pub bytes: u64,
    pub spills: u64,
    /// Statements executed, if the program exited.
    pub executed: Option<u64>,
    pub code: Vec<String>,
    pub assembly: Vec<String>,
}

impl Column {
    pub fn behaviour(&self) -> &Behaviour {
        &self.runs[0].behaviour
    }

    pub fn timed_out(&self) -> bool {
        self.runs.iter().any(|run| run.behaviour.ending == Termination::TimedOut)
    }

    pub fn best_time(&self) -> Duration {
        self.runs.iter().map(|run| run.time).min().unwrap_or_default()
    }

    /// The upper quartile, which among many runs leaves out the few that something else held up.
    fn slow_time(&self) -> Duration {
        let mut times: Vec<Duration> = self.runs.iter().map(|run| run.time).collect();
        times.sort_unstable();
        times[times.len() * 3 / 4]
    }

    /// By how much a slow run was slower than the best, as a share of that.
    pub fn spread(&self) -> f64 {
        self.slow_time().div_duration_f64(self.best_time()) - 1.0
    }

    /// Why it cannot be told whether this build or the other is the faster.
    pub fn doubt_against(&self, other: &Column) -> Option<Doubt> {
        if self.best_time().max(other.best_time()) < TIME_TO_START {
            Some(Doubt::TooShort)
        } else if self.runs.len() == 1 {
            Some(Doubt::OneRun)
        } else {
            (self.best_time() <= other.slow_time() && other.best_time() <= self.slow_time()).then_some(Doubt::Spread)
        }
    }

    pub fn functions(&self) -> &[Figures] {
        self.own.as_ref().map_or(&[], |own| &own.functions)
    }
}

impl SharedSetup<'_> {
    pub(super) fn build(&self, level: Level) -> Done<Column> {
        let SharedSetup { job, console, .. } = *self;
        let name = format!("-{level:?}");
        progress(&format!("building {name}"));
        let mut settings = job.for_linking(job.compile.settings_at(level, job.order, console)?);
        if level == Level::O0 {
            settings.plan = Plan::default();
        }
        // The warnings are the same in every build, so only the first gives them.
        settings.front.warnings.silent |= level != Level::O0;
        let programs = job.programs(&settings, |_| settings.optimizer(), console)?;
        settings.front.warnings.silent = true;
        // The time is that of an ordinary build, which keeps nothing for the figures.
        let start = Instant::now();
        let image = job.link(settings.clone(), console)?.image;
        let compile_time = start.elapsed();
        let functions = self.figures(&programs, &settings);
        Ok(Column {
            name,
            image,
            compile_time,
            own: Some(OwnBuild { settings, programs, functions }),
            sizes: Vec::new(),
            runs: Vec::new(),
        })
    }

    fn figures(&self, programs: &[Program], settings: &Settings) -> Vec<Figures> {
        let options = x86::Options { assembly: Some(Syntax::Intel), ..settings.back_end() };
        let mut figures = Vec::new();
        for (source, program) in self.job.sources().zip(programs) {
            for (function, code) in program.functions.iter().zip(pipeline::generate(program, &options)) {
                let name = program.name_of(function);
                let is_ambiguous = programs.len() > 1 && program.symbols[function.symbol].linkage == Linkage::Internal;
                let name = if is_ambiguous { format!("{}:{name}", source.file.name()) } else { name.to_owned() };
                figures.push(Figures::of(name, function, program, &code));
            }
        }
        figures
    }

    /// A run that crashed or was stopped ended within a block, so it has no exact count.
    pub(super) fn count_statements(&self, column: &mut Column) -> Done {
        let exits = matches!(column.behaviour().ending, Termination::Status(_));
        let Some(own) = column.own.as_mut().filter(|_| exits) else { return Ok(()) };
        progress(&format!("counting {}", column.name));
        let profiled = profile::run(self.job, &own.programs, &own.settings, &self.trial, self.console)?;
        if let (Termination::Status(_), Some(profiles)) = profiled {
            for (figures, profile) in own.functions.iter_mut().zip(profiles.iter().flatten()) {
                figures.executed = Some(profile.statements_executed);
            }
        }
        Ok(())
    }
}

impl Figures {
    fn of(name: String, function: &Function, program: &Program, code: &MachineCode) -> Figures {
        let mut statements = Vec::new();
        for line in Printer::new(function, &program.symbols).lines() {
            statements.extend(line.label.map(|label| format!("{label}:")));
            statements.extend((!line.text.is_empty()).then(|| format!("  {}", line.text)));
        }
        let listed = code.assembly.iter().filter(|line| line.kind != LineKind::Directive);
        Figures {
            function: name,
            statements: function.statement_count() as u64,
            instructions: code.instruction_count.into(),
            bytes: code.code_size.into(),
            spills: code.spill_count.into(),
            executed: None,
            code: statements,
            assembly: listed.map(AssemblyLine::to_string).collect(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn with_milliseconds(times: &[u64]) -> Column {
        let behaviour = Behaviour { ending: Termination::Status(0), output: Vec::new() };
        let run = |&time| Run {
            behaviour: behaviour.clone(),
            time: Duration::from_millis(time),
            counters: Vec::new(),
            report: None,
        };
        let (name, image, compile_time, own, sizes) = Default::default();
        Column { name, image, compile_time, own, sizes, runs: times.iter().map(run).collect() }
    }

    #[test]
    fn a_speed_is_in_doubt_if_the_times_overlap_or_are_too_few_or_too_short() {
        let doubt = |one: &[u64], other: &[u64]| with_milliseconds(one).doubt_against(&with_milliseconds(other));
        assert_eq!(doubt(&[10, 11, 12], &[20, 21, 22]), None);
        assert_eq!(doubt(&[10, 11, 21], &[20, 21, 22]), Some(Doubt::Spread));
        assert_eq!(doubt(&[20, 21, 22], &[10, 11, 21]), Some(Doubt::Spread));
        assert_eq!(doubt(&[10, 10, 11, 11, 90], &[20, 20, 21, 21, 22]), None);
        assert_eq!(doubt(&[10], &[20]), Some(Doubt::OneRun));
        assert_eq!(doubt(&[1, 1, 1], &[0, 0, 0]), Some(Doubt::TooShort));
    }
}
