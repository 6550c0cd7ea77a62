//! The views `tac` and `ssa`: a function's code as it stands.

use std::fmt;

use serde::Serialize;

use super::sheet::Sheet;
use super::subject::Subject;
use crate::tac::print;

#[derive(Serialize)]
pub struct Statements {
    statements: Vec<Line>,
    #[serde(skip)]
    listing: String,
}

#[derive(Serialize)]
struct Line {
    number: Option<u32>,
    label: Option<String>,
    text: String,
}

impl Statements {
    pub fn of(subject: &Subject) -> Statements {
        let lines = subject.printer.lines().into_iter();
        Statements {
            statements: lines.map(|line| Line { number: line.number, label: line.label, text: line.text }).collect(),
            listing: print::function(subject.function, &subject.program.symbols),
        }
    }
}

impl Sheet for Statements {}

impl fmt::Display for Statements {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.listing)
    }
}
