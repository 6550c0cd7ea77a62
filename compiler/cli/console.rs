//! What tacc tells the user on standard error. If that is closed, there is nobody to tell, and the work goes on.

use std::io::{self, IsTerminal, Write};
use std::sync::Mutex;
use std::sync::atomic::{AtomicBool, Ordering};
use std::time::Duration;

use super::{Done, Failure};
use crate::front::Outcome;
use crate::source::{Colour, Diagnostic, Sources};
use crate::views::Table;
use crate::work::{self, Fault};

const CLEAR_LINE: &str = "\x1b[K";

static SHOWS_PROGRESS: AtomicBool = AtomicBool::new(false);

/// The files read in this run, and the means to print diagnostics about them.
#[derive(Default)]
pub struct Console {
    pub sources: Sources,
    /// What the command line has said of colour.
    chosen_colour: Mutex<Option<bool>>,
}

impl Console {
    pub fn choose_colour(&self, choice: Option<bool>) {
        *work::lock(&self.chosen_colour) = choice;
    }

    fn colour(&self) -> Colour {
        let is_suitable =
            || io::stderr().is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
        if work::lock(&self.chosen_colour).unwrap_or_else(is_suitable) { Colour::On } else { Colour::Off }
    }

    pub fn report(&self, diagnostics: impl IntoIterator<Item = Diagnostic>) {
        for diagnostic in diagnostics {
            say(&diagnostic.render(&self.sources, self.colour()));
        }
    }

    /// As [`accept`](Self::accept), and a failure does not keep the later diagnostics from being printed.
    pub fn accept_all<T>(&self, outcomes: Vec<Outcome<T>>) -> Done<Vec<T>> {
        outcomes.into_iter().map(|outcome| self.accept(outcome)).collect::<Vec<_>>().into_iter().collect()
    }

    /// Prints an outcome's diagnostics, and gives its value.
    pub fn accept<T>(&self, outcome: Outcome<T>) -> Done<T> {
        self.report(outcome.diagnostics);
        outcome.value.ok_or(Failure::Reported)
    }
}

pub fn say(text: &str) {
    if SHOWS_PROGRESS.swap(false, Ordering::Relaxed) {
        say(CLEAR_LINE);
    }
    let _ = io::stderr().write_all(text.as_bytes());
}

/// Shows what is being done, on a terminal only, in a line that whatever is said next replaces.
pub fn progress(doing: &str) {
    if io::stderr().is_terminal() {
        say(&format!("{doing}\r"));
        SHOWS_PROGRESS.store(!doing.is_empty(), Ordering::Relaxed);
    }
}

pub fn fault_report(fault: &Fault) -> String {
    let stage = fault.stage.map(|stage| format!("  in the pass: {stage}\n"));
    let function = fault.function.as_ref().map(|function| format!("  in the function: {function}\n"));
    format!(
        "tacc: internal error: {}\n{}{}  at {}, in tacc {}\n\
         This is a fault in tacc, not in your program. Please report it to where you got tacc from, with these lines,\n\
         the command, and the source as 'tacc -E' prints it. Meanwhile, another -O level may work.\n",
        fault.message,
        stage.unwrap_or_default(),
        function.unwrap_or_default(),
        fault.location,
        env!("CARGO_PKG_VERSION")
    )
}

/// Prints the table of `--time-passes`, if times were taken.
pub fn report_times() {
    let times = work::stage_times();
    if times.is_empty() {
        return;
    }
    let total: Duration = times.iter().map(|entry| entry.time).sum();
    let milliseconds = |time: Duration| format!("{:.2}", time.as_secs_f64() * 1000.0);
    let mut table = Table::of_figures();
    table.row(["stage", "ms", "share", "runs"]);
    for entry in times {
        let share = format!("{:.1}%", 100.0 * entry.time.div_duration_f64(total));
        table.row([entry.stage, &milliseconds(entry.time), &share, &entry.runs.to_string()]);
    }
    table.row(["all threads", &milliseconds(total)]);
    say(&table.to_string());
}
