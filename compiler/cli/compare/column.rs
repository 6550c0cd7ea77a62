//! One build of the program, and what is measured of it.

use std::process::Command;
use std::time::{Duration, Instant};

use super::{Comparison, progress};
use crate::cli::trial::{Behaviour, Run};
use crate::cli::{Done, Failure, error, output, profile};
use crate::opt::{self, Level, Plan};
use crate::pipeline::{self, Settings};
use crate::tac::{Function, Program};
use crate::work;
use crate::x86::code::{AssemblyLine, LineKind, MachineCode};
use crate::x86::{self, Syntax};

pub struct Column {
    pub name: String,
    pub image: Vec<u8>,
    pub compile_time: Duration,
    /// None for another compiler's build.
    pub own: Option<Own>,
    pub runs: Vec<Run>,
}

pub struct Own {
    pub settings: Settings,
    pub functions: Vec<Figures>,
}

pub struct Figures {
    pub function: String,
    pub statements: u64,
    pub instructions: u64,
    pub bytes: u64,
    pub spills: u64,
    /// Statements executed, if the program exited.
    pub executed: Option<u64>,
    pub assembly: Vec<String>,
}

impl Column {
    pub fn behaviour(&self) -> &Behaviour {
        &self.runs[0].behaviour
    }

    pub fn best_time(&self) -> Duration {
        self.runs.iter().map(|run| run.time).min().unwrap_or_default()
    }

    /// By how much the slowest run was slower than the best, as a share of that.
    pub fn spread(&self) -> f64 {
        self.runs.iter().map(|run| run.time.div_duration_f64(self.best_time()) - 1.0).fold(0.0, f64::max)
    }
}

impl Comparison<'_> {
    pub(super) fn build(&self, level: Level) -> Done<Column> {
        let name = format!("-{level:?}");
        progress(&format!("building {name}"));
        let mut settings = self.job.for_linking(self.job.compile.settings_at(level, self.job.order, self.console)?);
        if level == Level::O0 {
            settings.plan = Plan::default();
        }
        // The warnings are the same at every level.
        settings.front.warnings.silent |= level != Level::O0;
        let start = Instant::now();
        let programs = self.programs(&settings, |_| settings.optimizer())?;
        let image = self.link(programs.clone(), &settings)?;
        let compile_time = start.elapsed();
        progress(&format!("counting {name}"));
        let counts = profile::block_counts(self.job, &programs, &settings, &self.trial, self.console)?;
        let functions = programs
            .iter()
            .enumerate()
            .flat_map(|(at, program)| figures(program, counts.as_ref().map(|counts| &counts[at]), &settings))
            .collect();
        Ok(Column { name, image, compile_time, own: Some(Own { settings, functions }), runs: Vec::new() })
    }

    /// Each source, optimized as `optimizer` says for its index.
    pub(super) fn programs(
        &self,
        settings: &Settings,
        optimizer: impl Fn(usize) -> opt::Settings,
    ) -> Done<Vec<Program>> {
        let sources = self.job.files.iter().filter_map(|file| file.source).enumerate();
        sources
            .map(|(at, source)| {
                Ok(self.console.accept(pipeline::optimize(source, &self.console.sources, settings, &optimizer(at)))?.0)
            })
            .collect()
    }

    pub(super) fn link(&self, programs: Vec<Program>, settings: &Settings) -> Done<Vec<u8>> {
        self.job.link_compiled(self.job.finish(programs, settings, self.console), settings, self.console)
    }

    /// `compiler` is a command, perhaps with options. With no `-O` among them it gets `-O2`.
    pub(super) fn build_with(&self, compiler: &str) -> Done<Column> {
        let name = if compiler.contains(" -O") { compiler.to_owned() } else { format!("{compiler} -O2") };
        progress(&format!("building with {name}"));
        let mut words = name.split_whitespace();
        let mut command = Command::new(words.next().unwrap_or_default());
        let (compile, link) = (self.job.compile, self.job.link);
        command.args(words).arg("-w").args(self.job.files.iter().map(|file| file.path));
        command
            .args(compile.defines.iter().flat_map(|define| ["-D", define]))
            .args(compile.undefines.iter().flat_map(|name| ["-U", name]));
        for (option, folders) in [("-I", &compile.include_folders), ("-L", &link.library_folders)] {
            command.args(folders.iter().flat_map(|folder| [option.as_ref(), folder.as_os_str()]));
        }
        command
            .args(link.libraries.iter().flat_map(|library| ["-l".as_ref(), library.as_os_str()]))
            .args(compile.pthread.then_some("-pthread"));
        let start = Instant::now();
        let built = work::uninterrupted(|| {
            let folder = tempfile::Builder::new().prefix("tacc").tempdir()?;
            let status = work::wait_for(&mut command.arg("-o").arg(folder.path().join("program")).spawn()?)?;
            if status.success() {
                std::fs::read(folder.path().join("program"))
            } else {
                Err(std::io::Error::other(status.to_string()))
            }
        });
        let image = built.map_err(|cause| {
            Failure::Error(error(format!("cannot build with '{compiler}': {}", output::reason(&cause))))
        })?;
        Ok(Column { name, image, compile_time: start.elapsed(), own: None, runs: Vec::new() })
    }
}

fn figures(program: &Program, counts: Option<&profile::BlockCounts>, settings: &Settings) -> Vec<Figures> {
    let code = pipeline::generate(program, &x86::Options { assembly: Some(Syntax::Intel), ..settings.back_end() });
    let line = |line: AssemblyLine| match line.kind {
        LineKind::Label => Some(format!("{}:", line.text)),
        LineKind::Instruction => Some(format!("  {}", line.text)),
        LineKind::Directive => None,
    };
    let of_function = |(at, (function, code)): (usize, (&Function, MachineCode))| Figures {
        function: program.symbols[function.symbol].name.to_string(),
        statements: function.statement_count() as u64,
        instructions: code.instruction_count.into(),
        bytes: code.code_size.into(),
        spills: code.spill_count.into(),
        executed: counts
            .map(|counts| function.blocks.iter().map(|(block, body)| counts[at][block] * body.len() as u64).sum()),
        assembly: code.assembly.into_iter().filter_map(line).collect(),
    };
    program.functions.iter().zip(code).enumerate().map(of_function).collect()
}
