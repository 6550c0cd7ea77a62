//! `tacc compare`: what did the optimizer buy, and did it break anything?

mod bisect;
mod column;
mod report;

use std::io::{self, IsTerminal};

use self::column::Column;
use super::arguments::{CompareArguments, CompareFormat, Order};
use super::build::Job;
use super::console::{Console, say};
use super::run::explain_signal;
use super::trial::{Behaviour, Ending, Trial};
use super::{Done, error, inputs, output, usage};
use crate::opt::Level;

const DISAGREEMENT: u8 = 3;

/// All that the builds of one comparison share.
struct Comparison<'a> {
    arguments: &'a CompareArguments,
    job: Job<'a>,
    trial: Trial,
    console: &'a Console,
}

pub enum Verdict {
    Agree,
    /// Two runs of this build differed.
    Unsteady {
        build: String,
        difference: String,
    },
    Disagree {
        build: String,
        difference: String,
        culprit: Option<bisect::Culprit>,
    },
}

pub fn compare(arguments: &CompareArguments, order: &Order, console: &Console) -> Done<u8> {
    let CompareArguments { compile, link, .. } = arguments;
    if link.shared || link.relocatable {
        return Err(usage("only an executable can be run"));
    }
    let files = inputs::read(&arguments.files, compile, order, &console.sources)?;
    let trial = Trial::with_standard_input(&arguments.arguments, arguments.time_limit)?;
    let comparison = Comparison { arguments, job: Job { files: &files, compile, link, order }, trial, console };
    let judged = comparison.columns().and_then(|columns| Ok((comparison.judge(&columns)?, columns)));
    progress("");
    let (verdict, columns) = judged?;
    let text = match arguments.format {
        CompareFormat::Text => report::text(&columns, &verdict, arguments.diff),
        CompareFormat::Json => report::json(&columns, &verdict),
    };
    output::print(text.as_bytes())?;
    let signal = |column: &Column| {
        if let Ending::Signal(signal) = column.behaviour().ending { explain_signal(signal) } else { None }
    };
    console.report(columns.iter().find_map(signal));
    if columns.iter().any(|column| column.behaviour().ending == Ending::TimedOut) {
        console
            .report([error(format!("a run took more than {} seconds", arguments.time_limit))
                .help("--time-limit allows more")]);
        return Ok(if matches!(verdict, Verdict::Agree) { super::ERROR } else { DISAGREEMENT });
    }
    Ok(if matches!(verdict, Verdict::Agree) { 0 } else { DISAGREEMENT })
}

/// Shows what is being done, on a terminal only, in a line that the next one replaces.
fn progress(doing: &str) {
    if io::stderr().is_terminal() {
        say(&format!("\r\x1b[K{doing}{}", if doing.is_empty() { "" } else { "\r" }));
    }
}

impl Comparison<'_> {
    fn columns(&self) -> Done<Vec<Column>> {
        let own = [Level::O0, Level::O1, Level::O2].into_iter().map(|level| self.build(level));
        let mut columns: Vec<Column> =
            own.chain(self.arguments.with.iter().map(|compiler| self.build_with(compiler))).collect::<Done<_>>()?;
        // Taking turns spreads the machine's changing load over all of them.
        for round in 1..=self.arguments.runs {
            for column in columns
                .iter_mut()
                .filter(|column| column.runs.iter().all(|run| run.behaviour.ending != Ending::TimedOut))
            {
                progress(&format!("running {}, {round} of {}", column.name, self.arguments.runs));
                column.runs.push(self.trial.run(&column.image)?);
            }
        }
        Ok(columns)
    }

    fn judge(&self, columns: &[Column]) -> Done<Verdict> {
        let reference = columns[0].behaviour();
        let odd = columns.iter().find(|column| difference(reference, column.behaviour()).is_some());
        // A program that differs from itself, by the clock or by an address, shows nothing about the compiler.
        for column in columns {
            let is_suspect = odd.is_some_and(|odd| [odd.name.as_str(), &columns[0].name].contains(&&*column.name));
            let again = (is_suspect && column.behaviour().ending != Ending::TimedOut)
                .then(|| self.trial.run(&column.image))
                .transpose()?;
            if let Some(difference) =
                column.runs.iter().chain(&again).find_map(|run| difference(column.behaviour(), &run.behaviour))
            {
                return Ok(Verdict::Unsteady { build: column.name.clone(), difference });
            }
        }
        let Some((odd, difference)) = odd.and_then(|odd| Some((odd, difference(reference, odd.behaviour())?))) else {
            return Ok(Verdict::Agree);
        };
        let culprit = match &odd.own {
            Some(own) if ![reference, odd.behaviour()].iter().any(|behaviour| behaviour.ending == Ending::TimedOut) => {
                Some(self.find_culprit(&own.settings, reference)?)
            }
            _ => None,
        };
        Ok(Verdict::Disagree { build: odd.name.clone(), difference, culprit })
    }
}

/// The first way in which the two differ. What was printed before a time limit struck does not count.
fn difference(one: &Behaviour, other: &Behaviour) -> Option<String> {
    if one.output == other.output || [one, other].iter().any(|behaviour| behaviour.ending == Ending::TimedOut) {
        return (one.ending != other.ending)
            .then(|| format!("one ended with {}, the other with {}", one.ending, other.ending));
    }
    let common = one.output.iter().zip(&other.output).take_while(|(one, other)| one == other).count();
    let start = one.output[..common]
        .iter()
        .rposition(|&byte| byte == b'\n')
        .map_or(0, |at| at + 1)
        .max(common.saturating_sub(60));
    let excerpt = |output: &[u8]| match output[start..].split_inclusive(|&byte| byte == b'\n').next() {
        Some(line) => format!("{:?}", String::from_utf8_lossy(&line[..line.len().min(120)])),
        None => "nothing".to_owned(),
    };
    let line = 1 + one.output[..common].iter().filter(|&&byte| byte == b'\n').count();
    Some(format!("at line {line} of the output, {} against {}", excerpt(&one.output), excerpt(&other.output)))
}
