//! Finds the pass and the function that change a program's behaviour, by two binary searches: over how many of the
//! passes run, and then over how many of the functions the last of them is given.

use std::time::Duration;

use super::SharedSetup;
use super::column::Column;
use crate::cli::Done;
use crate::cli::console::progress;
use crate::cli::trial::Trial;
use crate::opt::{self, Cutoff, Plan};
use crate::pipeline::Settings;
use crate::tac::Symbol;

/// A wrong build may never end. One that takes this many times as long as `-O0`, and the grace, is taken for such.
const SLOWDOWN: u32 = 10;
const GRACE: Duration = Duration::from_secs(2);

#[derive(Debug, PartialEq)]
pub enum Culprit {
    /// The behaviour differs even with no pass at all.
    NoPass,
    /// `step` counts from 1 in the plan.
    Pass { step: usize, pass: &'static str, function: String },
}

/// A function, in the order in which a [`Cutoff`] takes them.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Suspect {
    /// The index of its source.
    source: usize,
    symbol: Symbol,
    name: String,
}

impl SharedSetup<'_> {
    /// `settings` are those of a build that differs from `reference`.
    pub(super) fn find_culprit(&self, settings: &Settings, reference: &Column) -> Done<Culprit> {
        let SharedSetup { job, console, .. } = *self;
        let time_limit = self.trial.time_limit.min(SLOWDOWN * reference.best_time() + GRACE);
        let trial = Trial { time_limit, ..self.trial.clone() };
        let (steps, suspects) = (&settings.plan.steps, self.suspects(settings)?);
        // Whether the program differs when `step` is the last, and is given only these functions.
        let differs = |step: usize, given: &[Suspect]| {
            progress(&format!("bisecting: pass {} of {}", step + 1, steps.len()));
            let optimizer = |source: usize| {
                let last = given.iter().rfind(|suspect| suspect.source == source);
                let symbol = Symbol::from_u32(last.map_or(0, |last| last.symbol.as_u32() + 1));
                opt::Settings { cutoff: Some(Cutoff { step, symbol }), ..settings.optimizer() }
            };
            let objects = job.finish(job.programs(settings, optimizer, console)?, settings, console)?;
            Ok(trial.run(&job.link_compiled(objects, settings, console)?)?.behaviour != *reference.behaviour())
        };
        if steps.is_empty() || suspects.is_empty() || differs(0, &[])? {
            return Ok(Culprit::NoPass);
        }
        let step = first_failing(steps.len(), |step| differs(step, &suspects))?;
        let suspect = first_failing(suspects.len(), |last| differs(step, &suspects[..=last]))?;
        Ok(Culprit::Pass { step: step + 1, pass: steps[step].name, function: suspects[suspect].name.clone() })
    }

    fn suspects(&self, settings: &Settings) -> Done<Vec<Suspect>> {
        let plain = Settings { plan: Plan::default(), ..settings.clone() };
        let mut suspects = Vec::new();
        for (source, program) in self.job.programs(&plain, |_| plain.optimizer(), self.console)?.iter().enumerate() {
            for function in &program.functions {
                suspects.push(Suspect { source, symbol: function.symbol, name: program.name_of(function).to_owned() });
            }
        }
        suspects.sort_unstable();
        Ok(suspects)
    }
}

/// A number below `count` that fails while the one before it does not, given that the last one fails.
fn first_failing(count: usize, fails: impl Fn(usize) -> Done<bool>) -> Done<usize> {
    let (mut low, mut high) = (0, count - 1);
    while low < high {
        let middle = low.midpoint(high);
        if fails(middle)? { high = middle } else { low = middle + 1 }
    }
    Ok(low)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::cli::commands::{self, Request};
    use crate::cli::console::Console;
    use crate::cli::inputs;
    use crate::cli::job::Job;
    use crate::cli::replay::Replay;
    use crate::opt::{Level, Pass};

    /// What is found when the third of five passes turns `^` into `|`.
    fn culprit(text: &str) -> Culprit {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("program.c");
        std::fs::write(&path, text).unwrap();
        let Ok(Request::Compare(arguments, order)) = commands::parse(&["tacc".into(), "compare".into(), path.into()])
        else {
            panic!("the command is valid")
        };
        let (program, console) = (&arguments.program, Console::default());
        let files = inputs::read(&program.files, &program.compile, &order, &console.sources).unwrap();
        let trial = Trial { arguments: Vec::new(), input: Replay::Nothing, time_limit: Duration::from_secs(30) };
        let comparison =
            SharedSetup { job: Job::of_program(program, &files, &order).unwrap(), trial, console: &console };
        let mut reference = comparison.build(Level::O0).unwrap();
        reference.runs.push(comparison.trial.run(&reference.image).unwrap());
        let named = |name| Pass::named(name).unwrap();
        let plan = Plan::of(vec![named("flow"), named("dag"), &opt::XOR_AS_OR, named("dead"), named("flow")]);
        comparison.find_culprit(&Settings { plan, level: Level::O1, ..Settings::default() }, &reference).unwrap()
    }

    #[test]
    fn a_wrong_pass_is_found_with_the_function_that_it_breaks() {
        let text = "int twice(int x) { return x + x; }\nint mix(int x, int y) { return x ^ y; }\n\
                    int main(void) { return mix(twice(3), 5); }\n";
        assert_eq!(culprit(text), Culprit::Pass { step: 3, pass: "xor-as-or", function: "mix".to_owned() });
    }

    #[test]
    fn a_pass_that_makes_a_loop_endless_is_found() {
        let text = "int clear(int x) { while (x) x ^= x & -x; return x; }\nint main(void) { return clear(6); }\n";
        assert_eq!(culprit(text), Culprit::Pass { step: 3, pass: "xor-as-or", function: "clear".to_owned() });
    }
}
