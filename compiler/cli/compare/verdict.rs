//! Judges whether the builds behave alike.

use super::SharedSetup;
use super::bisect::Culprit;
use super::column::Column;
use crate::cli::Done;
use crate::cli::trial::{Behaviour, Termination};

/// How many bytes of a line of output are quoted, and how many of those come before the first that differs.
const EXCERPT_LENGTH: usize = 120;
const EXCERPT_LEAD: usize = 60;

pub enum Verdict {
    Agree,
    /// The `-O0` build ran out of time, so there is nothing to hold the others against.
    Unfinished,
    /// Two runs of this build differed.
    Unsteady {
        build: String,
        difference: String,
    },
    /// This build differs from the first. Another compiler's has no culprit.
    Disagree {
        build: String,
        difference: String,
        culprit: Option<Culprit>,
    },
}

impl SharedSetup<'_> {
    pub(super) fn judge(&self, columns: &[Column]) -> Done<Verdict> {
        let reference = &columns[0];
        if reference.timed_out() {
            return Ok(Verdict::Unfinished);
        }
        // A program that differs from itself, by the clock or by an address, shows nothing about the compiler.
        let unsteady = |column: &Column, other: &Behaviour| {
            let difference = difference(column.behaviour(), other)?;
            Some(Verdict::Unsteady { build: column.name.clone(), difference })
        };
        let mut runs = columns.iter().flat_map(|column| column.runs.iter().map(move |run| (column, &run.behaviour)));
        if let Some(verdict) = runs.find_map(|(column, behaviour)| unsteady(column, behaviour)) {
            return Ok(verdict);
        }
        let odd =
            columns.iter().find_map(|column| Some((column, difference(reference.behaviour(), column.behaviour())?)));
        let Some((odd, difference)) = odd else { return Ok(Verdict::Agree) };
        // With `--runs 1`, nothing has been run twice so far.
        for column in [reference, odd].into_iter().filter(|column| !column.timed_out()) {
            if let Some(verdict) = unsteady(column, &self.trial.run(&column.image)?.behaviour) {
                return Ok(verdict);
            }
        }
        let culprit = odd.own.as_ref().map(|own| self.find_culprit(&own.settings, reference)).transpose()?;
        Ok(Verdict::Disagree { build: odd.name.clone(), difference, culprit })
    }
}

/// The first way in which the two differ. What was printed before a time limit struck does not count.
fn difference(one: &Behaviour, other: &Behaviour) -> Option<String> {
    let endings = format!("{} against {}", one.ending, other.ending);
    if one.output == other.output || [one.ending, other.ending].contains(&Termination::TimedOut) {
        return (one.ending != other.ending).then_some(endings);
    }
    let common = &one.output[..one.output.iter().zip(&other.output).take_while(|(one, other)| one == other).count()];
    let line_start = memchr::memrchr(b'\n', common).map_or(0, |end| end + 1);
    let start = line_start.max(common.len().saturating_sub(EXCERPT_LEAD));
    let line = 1 + memchr::memchr_iter(b'\n', common).count();
    let (first, second) = (excerpt(&one.output[start..]), excerpt(&other.output[start..]));
    let endings = if one.ending == other.ending { String::new() } else { format!("; then {endings}") };
    Some(format!("at line {line} of the output, {first} against {second}{endings}"))
}

fn excerpt(output: &[u8]) -> String {
    match output.split_inclusive(|&byte| byte == b'\n').next() {
        Some(line) => format!("{:?}", String::from_utf8_lossy(&line[..line.len().min(EXCERPT_LENGTH)])),
        None => "nothing".to_owned(),
    }
}
