//! A comparison as text, or as JSON.

use std::collections::BTreeSet;
use std::time::Duration;

use rustc_hash::FxHashSet;
use serde::Serialize;

use super::bisect::Culprit;
use super::column::{Column, Doubt, Figures, FunctionSize};
use super::verdict::Verdict;
use crate::front::Checks;
use crate::views::{self, Table};

/// It suggests the checks that are not on.
fn hint(reference: &Column) -> String {
    let checks = reference.own.as_ref().map(|own| own.settings.front.checks).unwrap_or_default();
    let advice = match [Checks::UNDEFINED, Checks::ADDRESS].map(|check| checks.includes(check)) {
        [false, false] => ": -fsanitize=undefined and -fsanitize=address find many kinds",
        [false, true] => ": -fsanitize=undefined finds many kinds",
        [true, false] => ": -fsanitize=address finds many kinds",
        [true, true] => ", such as the use of a variable that was never set",
    };
    format!("undefined behaviour in the program is the usual cause{advice}")
}

/// The figures of one function or of all. There are none for a dropped function, and only sizes for another compiler's.
#[derive(Default, Serialize)]
struct Counts {
    statements: Option<u64>,
    instructions: Option<u64>,
    bytes: Option<u64>,
    spills: Option<u64>,
    executed: Option<u64>,
}

impl Counts {
    fn of(functions: &[Figures]) -> Counts {
        let sum = |count: fn(&Figures) -> Option<u64>| functions.first().and(functions.iter().map(count).sum());
        Counts {
            statements: sum(|figures| Some(figures.statements)),
            instructions: sum(|figures| Some(figures.instructions)),
            bytes: sum(|figures| Some(figures.bytes)),
            spills: sum(|figures| Some(figures.spills)),
            executed: sum(|figures| figures.executed),
        }
    }

    /// Of the functions with these names.
    fn of_named(column: &Column, is_named: impl Fn(&str) -> bool) -> Counts {
        let sizes = || column.sizes.iter().filter(|size| is_named(&size.name));
        let sum = |count: fn(&FunctionSize) -> Option<u64>| sizes().next().and(sizes().map(count).sum());
        Counts { bytes: sum(|size| Some(size.bytes)), instructions: sum(|size| size.instructions), ..Counts::default() }
    }

    fn of_function(column: &Column, name: &str) -> Counts {
        if column.own.is_some() {
            Counts::of(function(column, name))
        } else {
            Counts::of_named(column, |own| Some(own) == name.rsplit(':').next())
        }
    }

    /// An executable also has start-up code, which does not count.
    fn of_program(column: &Column, columns: &[Column]) -> Counts {
        let names: FxHashSet<&str> = function_names(columns).filter_map(|name| name.rsplit(':').next()).collect();
        if column.own.is_some() {
            Counts::of(column.functions())
        } else {
            Counts::of_named(column, |own| names.contains(own))
        }
    }

    fn labelled(&self) -> [(&'static str, Option<u64>); 5] {
        let Counts { statements, instructions, bytes, spills, executed } = *self;
        [
            ("statements", statements),
            ("instructions", instructions),
            ("bytes", bytes),
            ("spills", spills),
            ("executed", executed),
        ]
    }
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

/// The one function called `name`, unless the build dropped it.
fn function<'a>(column: &'a Column, name: &str) -> &'a [Figures] {
    column.functions().iter().find(|figures| figures.function == name).map_or(&[], std::slice::from_ref)
}

/// The first build drops no function.
fn function_names(columns: &[Column]) -> impl Iterator<Item = &str> {
    columns[0].functions().iter().map(|figures| figures.function.as_str())
}

/// The table for each function, and last, where the eye lands, that for the whole program.
pub fn figures(columns: &[Column]) -> String {
    let heading = |title: &str| [title.to_owned()].into_iter().chain(columns.iter().map(|column| column.name.clone()));
    let mut table = Table::of_figures();
    for name in function_names(columns).filter(|_| columns[0].functions().len() > 1) {
        table.row(heading(name));
        add_counts(&mut table, columns.iter().map(|column| Counts::of_function(column, name)));
        table.row([""]);
    }
    table.row(heading("whole program"));
    add_counts(&mut table, columns.iter().map(|column| Counts::of_program(column, columns)));
    let mut add = |label: &str, cell: &dyn Fn(&Column) -> String| {
        table.row([format!("  {label}")].into_iter().chain(columns.iter().map(cell)));
    };
    let speed = |column: &Column| columns[0].best_time().div_duration_f64(column.best_time());
    let is_timed = |column: &Column| !column.timed_out() && !columns[0].timed_out();
    add("compile time", &|column| format!("{:.1} ms", milliseconds(column.compile_time)));
    add("run time", &|column| format!("{:.1} ms", milliseconds(column.best_time())));
    add("runs", &|column| column.runs.len().to_string());
    add("spread", &|column| format!("+{:.0}%", 100.0 * column.spread()));
    add("speed", &|column| match doubt(column, columns) {
        _ if !is_timed(column) => "-".to_owned(),
        Some(_) => format!("({:.2}x)", speed(column)),
        None => format!("{:.2}x", speed(column)),
    });
    add("ending", &|column| column.behaviour().ending.to_string());
    let doubts: BTreeSet<Doubt> = columns.iter().filter_map(|column| doubt(column, columns)).collect();
    let remarks = doubts.into_iter().map(|doubt| match doubt {
        Doubt::TooShort => {
            "a speed in brackets means nothing: the run is mostly the start of a process; give it more to do\n"
        }
        Doubt::OneRun => "a speed in brackets may be chance: one run has no spread to judge it by\n",
        Doubt::Spread => "a speed in brackets means nothing: the difference from -O0 is within the spread\n",
    });
    table.to_string() + &remarks.collect::<String>()
}

/// Speeds are against the first build.
fn doubt(column: &Column, columns: &[Column]) -> Option<Doubt> {
    let is_compared = !std::ptr::eq(column, &columns[0]) && !column.timed_out() && !columns[0].timed_out();
    column.doubt_against(&columns[0]).filter(|_| is_compared)
}

fn add_counts(table: &mut Table, builds: impl Iterator<Item = Counts>) {
    let mut rows = Counts::default().labelled().map(|(label, _)| vec![format!("  {label}")]);
    for counts in builds {
        for (row, (_, count)) in rows.iter_mut().zip(counts.labelled()) {
            row.push(count.map_or_else(|| "-".to_owned(), with_commas));
        }
    }
    rows.into_iter().for_each(|row| table.row(row));
}

fn with_commas(count: u64) -> String {
    if count < 1000 { count.to_string() } else { format!("{},{:03}", with_commas(count / 1000), count % 1000) }
}

/// Each function's statements and then its instructions, with the levels side by side.
pub fn code(columns: &[Column]) -> String {
    let side_by_side = |name: &str, listing: fn(&Figures) -> &[String]| {
        let own = columns.iter().filter(|column| column.own.is_some());
        let listings =
            own.map(|column| (column.name.as_str(), function(column, name).first().map_or(&[][..], listing)));
        Table::side_by_side(&listings.collect::<Vec<_>>())
    };
    let both = |name| {
        let (code, assembly) =
            (side_by_side(name, |figures| &figures.code), side_by_side(name, |figures| &figures.assembly));
        format!("== {name}: three-address code ==\n{code}\n== {name}: x86-64 ==\n{assembly}")
    };
    function_names(columns).map(both).collect::<Vec<_>>().join("\n")
}

pub fn conclusion(columns: &[Column], verdict: &Verdict) -> String {
    let first = &columns[0].name;
    match verdict {
        Verdict::Agree => "all builds agree in output and status\n".to_owned(),
        Verdict::Unfinished => format!("{first} did not finish, so the builds cannot be compared\n"),
        Verdict::Unsteady { build, difference } => format!(
            "the program differs from itself between two runs of {build}: {difference}\n\
             so the builds cannot be compared; does it print a time, an address or an unset value?\n"
        ),
        Verdict::Disagree { build, difference, culprit } => {
            let cause = match culprit {
                Some(Culprit::Pass { step, pass, function }) => {
                    format!("it first differs after the pass '{pass}' (step {step}) on the function '{function}'\n")
                }
                Some(Culprit::NoPass) => {
                    "it differs even with no pass, where only registers and frames differ\n".to_owned()
                }
                None => String::new(),
            };
            format!("{first} and {build} disagree: {difference}\n{cause}{}\n", hint(&columns[0]))
        }
    }
}

#[derive(Serialize)]
struct Report<'a> {
    builds: Vec<BuildReport<'a>>,
    verdict: VerdictReport<'a>,
}

#[derive(Serialize)]
struct BuildReport<'a> {
    name: &'a str,
    total: Counts,
    compile_ms: f64,
    run_ms: f64,
    runs: usize,
    spread: f64,
    doubt: Option<Doubt>,
    ending: String,
    functions: Vec<FunctionReport<'a>>,
}

#[derive(Serialize)]
struct FunctionReport<'a> {
    name: &'a str,
    #[serde(flatten)]
    counts: Counts,
}

#[derive(Serialize)]
#[serde(tag = "result", rename_all = "lowercase")]
enum VerdictReport<'a> {
    Agree,
    Unfinished,
    Unsteady { build: &'a str, difference: &'a str },
    Disagree { build: &'a str, difference: &'a str, pass: Option<&'a str>, function: Option<&'a str> },
}

pub fn json(columns: &[Column], verdict: &Verdict) -> String {
    let builds = columns.iter().map(|column| BuildReport::of(column, columns)).collect();
    views::json(&Report { builds, verdict: VerdictReport::of(verdict) })
}

impl<'a> BuildReport<'a> {
    fn of(column: &'a Column, columns: &'a [Column]) -> BuildReport<'a> {
        let names: Vec<&str> = match column.own {
            Some(_) => column.functions().iter().map(|figures| figures.function.as_str()).collect(),
            None => function_names(columns).collect(),
        };
        let functions =
            names.into_iter().map(|name| FunctionReport { name, counts: Counts::of_function(column, name) });
        BuildReport {
            name: &column.name,
            total: Counts::of_program(column, columns),
            compile_ms: milliseconds(column.compile_time),
            run_ms: milliseconds(column.best_time()),
            runs: column.runs.len(),
            spread: column.spread(),
            doubt: doubt(column, columns),
            ending: column.behaviour().ending.to_string(),
            functions: functions.filter(|function| function.counts.bytes.is_some()).collect(),
        }
    }
}

impl VerdictReport<'_> {
    fn of(verdict: &Verdict) -> VerdictReport<'_> {
        match verdict {
            Verdict::Agree => VerdictReport::Agree,
            Verdict::Unfinished => VerdictReport::Unfinished,
            Verdict::Unsteady { build, difference } => VerdictReport::Unsteady { build, difference },
            Verdict::Disagree { build, difference, culprit: Some(Culprit::Pass { pass, function, .. }) } => {
                VerdictReport::Disagree { build, difference, pass: Some(pass), function: Some(function) }
            }
            Verdict::Disagree { build, difference, .. } => {
                VerdictReport::Disagree { build, difference, pass: None, function: None }
            }
        }
    }
}
