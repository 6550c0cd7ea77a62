//! Finds the pass and the function that change a program's behaviour, by two binary searches: over how many of the
//! passes run, and then over how many of the functions the last of them is given.

use super::{Comparison, progress};
use crate::cli::Done;
use crate::cli::trial::Behaviour;
use crate::opt::{self, Cutoff, Plan};
use crate::pipeline::Settings;
use crate::tac::Symbol;

#[derive(Debug, PartialEq)]
pub enum Culprit {
    /// The behaviour differs even with no pass at all.
    BackEnd,
    /// `step` counts from 1 in the plan.
    Pass { step: usize, pass: &'static str, function: String },
}

impl Comparison<'_> {
    pub(super) fn find_culprit(&self, settings: &Settings, reference: &Behaviour) -> Done<Culprit> {
        let unoptimized =
            self.programs(&Settings { plan: Plan::default(), ..settings.clone() }, |_| settings.optimizer())?;
        let mut functions: Vec<(usize, Symbol, String)> = Vec::new();
        for (source, program) in unoptimized.iter().enumerate() {
            functions.extend(
                program
                    .functions
                    .iter()
                    .map(|function| (source, function.symbol, program.symbols[function.symbol].name.to_string())),
            );
        }
        functions.sort();
        // Whether the program differs when step `step` is the last, and is given the first `count` functions.
        let differs = |step: usize, count: usize| {
            progress(&format!("bisecting: pass {} of {}", step + 1, settings.plan.steps.len()));
            let optimizer = |source: usize| {
                let given = functions[..count].iter().rfind(|&&(own, ..)| own == source);
                let symbol = Symbol::from_u32(given.map_or(0, |&(_, symbol, _)| symbol.as_u32() + 1));
                opt::Settings { cutoff: Some(Cutoff { step, symbol }), ..settings.optimizer() }
            };
            Ok(self.trial.run(&self.link(self.programs(settings, optimizer)?, settings)?)?.behaviour != *reference)
        };
        if settings.plan.steps.is_empty() || functions.is_empty() || differs(0, 0)? {
            return Ok(Culprit::BackEnd);
        }
        let step = first(settings.plan.steps.len(), |step| differs(step, functions.len()))?;
        let function = first(functions.len(), |last| differs(step, last + 1))?;
        Ok(Culprit::Pass {
            step: step + 1,
            pass: settings.plan.steps[step].name,
            function: functions[function].2.clone(),
        })
    }
}

/// A number below `count` that fails while the one before it does not, given that the last one fails.
fn first(count: usize, fails: impl Fn(usize) -> Done<bool>) -> Done<usize> {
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
    use crate::cli::arguments::{self, Request};
    use crate::cli::build::Job;
    use crate::cli::console::Console;
    use crate::cli::inputs;
    use crate::cli::trial::Trial;
    use crate::opt::{Level, Pass};

    #[test]
    fn a_wrong_pass_is_found_with_the_function_that_it_breaks() {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("program.c");
        let text = "int twice(int x) { return x + x; }\nint mix(int x, int y) { return x ^ y; }\n\
                    int main(void) { return mix(twice(3), 5); }\n";
        std::fs::write(&path, text).unwrap();
        let Ok(Request::Compare(arguments, order)) = arguments::parse(&["tacc".into(), "compare".into(), path.into()])
        else {
            panic!("the command is valid")
        };
        let console = Console::default();
        let search = || {
            let files = inputs::read(&arguments.files, &arguments.compile, &order, &console.sources)?;
            let job = Job { files: &files, compile: &arguments.compile, link: &arguments.link, order: &order };
            let comparison =
                Comparison { arguments: &arguments, job, trial: Trial::new(&[], Vec::new(), 10), console: &console };
            let reference = comparison.trial.run(&comparison.build(Level::O0)?.image)?.behaviour;
            let named = |name| Pass::named(name).unwrap();
            let plan = Plan::of(vec![named("flow"), named("dag"), &opt::XOR_AS_OR, named("dead"), named("flow")]);
            comparison.find_culprit(&Settings { plan, level: Level::O1, ..Settings::default() }, &reference)
        };
        assert_eq!(search().ok(), Some(Culprit::Pass { step: 3, pass: "xor-as-or", function: "mix".to_owned() }));
    }
}
