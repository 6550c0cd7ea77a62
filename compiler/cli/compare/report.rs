//! A comparison as a table, or as JSON.

use std::fmt::Write;
use std::time::Duration;

use serde_json::{Map, Value, json};

use super::Verdict;
use super::bisect::Culprit;
use super::column::{Column, Figures};

type Measure = (&'static str, fn(&Figures) -> Option<u64>);

const MEASURES: [Measure; 5] = [
    ("statements", |figures| Some(figures.statements)),
    ("instructions", |figures| Some(figures.instructions)),
    ("bytes", |figures| Some(figures.bytes)),
    ("spills", |figures| Some(figures.spills)),
    ("executed", |figures| figures.executed),
];

const HINT: &str = "undefined behaviour in the program is the usual cause: -fsanitize=undefined finds many kinds";

fn functions(column: &Column) -> &[Figures] {
    column.own.as_ref().map_or(&[], |own| &own.functions)
}

/// The sum over the functions called `name`, or over all. None if there is none, or no count.
fn total(column: &Column, name: Option<&str>, (_, measure): Measure) -> Option<u64> {
    let mut chosen =
        functions(column).iter().filter(|figures| name.is_none_or(|name| figures.function == name)).peekable();
    chosen.peek()?;
    chosen.map(measure).sum()
}

fn milliseconds(time: Duration) -> f64 {
    time.as_secs_f64() * 1000.0
}

pub fn text(columns: &[Column], verdict: &Verdict, shows_code: bool) -> String {
    let row = |label: &str, cell: &dyn Fn(&Column) -> String| {
        [label.to_owned()].into_iter().chain(columns.iter().map(cell)).collect::<Vec<_>>()
    };
    let counts = |name: Option<&str>, indent: &str| {
        MEASURES.map(|measure| {
            row(&format!("{indent}{}", measure.0), &|column| {
                total(column, name, measure).map_or("-".to_owned(), |count| count.to_string())
            })
        })
    };
    let mut rows = vec![row("", &|column| column.name.clone())];
    rows.extend(counts(None, ""));
    rows.push(row("compile time", &|column| format!("{:.1} ms", milliseconds(column.compile_time))));
    rows.push(row("run time", &|column| format!("{:.1} ms", milliseconds(column.best_time()))));
    rows.push(row("spread", &|column| format!("+{:.0}%", 100.0 * column.spread())));
    rows.push(row("ending", &|column| column.behaviour().ending.to_string()));
    let mut names: Vec<&str> = Vec::new();
    for figures in functions(&columns[0]) {
        if !names.contains(&&*figures.function) {
            names.push(&figures.function);
            rows.extend([Vec::new(), vec![figures.function.clone()]]);
            rows.extend(counts(Some(&figures.function), "  "));
        }
    }
    let mut text = table(&rows, |at| at > 0);
    for name in names.into_iter().filter(|_| shows_code) {
        write!(text, "\n{name}\n{}", side_by_side(columns, name)).expect("a string can grow");
    }
    format!("{text}\n{}\n", conclusion(columns, verdict))
}

fn side_by_side(columns: &[Column], name: &str) -> String {
    let own = || columns.iter().filter(|column| column.own.is_some());
    let listing = |column| {
        functions(column)
            .iter()
            .filter(|figures| figures.function == name)
            .flat_map(|figures| &figures.assembly)
            .collect::<Vec<_>>()
    };
    let listings: Vec<Vec<&String>> = own().map(listing).collect();
    let line = |at: usize| {
        listings.iter().map(|listing| listing.get(at).map_or_else(String::new, |&line| line.clone())).collect()
    };
    let lines = (0..listings.iter().map(Vec::len).max().unwrap_or(0)).map(line);
    table(&[own().map(|column| column.name.clone()).collect()].into_iter().chain(lines).collect::<Vec<_>>(), |_| false)
}

/// A row of one cell is a heading, and sets no width.
fn table(rows: &[Vec<String>], is_right_aligned: fn(usize) -> bool) -> String {
    let width = |at: usize| {
        rows.iter()
            .filter(|row| row.len() > 1)
            .filter_map(|row| row.get(at))
            .map(|cell| cell.chars().count())
            .max()
            .unwrap_or(0)
    };
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let cell = |(at, (cell, &width)): (usize, (&String, &usize))| {
        if is_right_aligned(at) { format!("{cell:>width$}") } else { format!("{cell:<width$}") }
    };
    rows.iter()
        .map(|row| {
            row.iter().zip(&widths).enumerate().map(cell).collect::<Vec<_>>().join("   ").trim_end().to_owned() + "\n"
        })
        .collect()
}

fn conclusion(columns: &[Column], verdict: &Verdict) -> String {
    match verdict {
        Verdict::Agree => "all builds agree in output and status".to_owned(),
        Verdict::Unsteady { build, difference } => {
            format!(
                "the program differs from itself between two runs of {build}: {difference}\nso the builds cannot be compared; does it print a time, an address or an unset value?"
            )
        }
        Verdict::Disagree { build, difference, culprit } => {
            let cause = match culprit {
                Some(Culprit::Pass { step, pass, function }) => {
                    format!("it first differs after the pass '{pass}' (step {step}) on the function '{function}'\n")
                }
                Some(Culprit::BackEnd) => {
                    "it differs even with no pass, by the allocation of registers alone\n".to_owned()
                }
                None => String::new(),
            };
            format!("{} and {build} disagree: {difference}\n{cause}{HINT}", columns[0].name)
        }
    }
}

pub fn json(columns: &[Column], verdict: &Verdict) -> String {
    let counts = |count: &dyn Fn(Measure) -> Option<u64>| {
        MEASURES.into_iter().map(|measure| (measure.0.to_owned(), json!(count(measure)))).collect::<Map<_, _>>()
    };
    let function = |figures: &Figures| {
        let mut object = counts(&|(_, measure)| measure(figures));
        object.insert("name".to_owned(), json!(figures.function));
        Value::Object(object)
    };
    let build = |column: &Column| {
        json!({
            "name": column.name,
            "total": counts(&|measure| total(column, None, measure)),
            "compile_ms": milliseconds(column.compile_time),
            "run_ms": milliseconds(column.best_time()),
            "spread": column.spread(),
            "ending": column.behaviour().ending.to_string(),
            "functions": functions(column).iter().map(function).collect::<Vec<_>>(),
        })
    };
    let verdict = match verdict {
        Verdict::Agree => json!({ "result": "agree" }),
        Verdict::Unsteady { build, difference } => {
            json!({ "result": "unsteady", "build": build, "difference": difference })
        }
        Verdict::Disagree { build, difference, culprit } => {
            let (pass, function) =
                if let Some(Culprit::Pass { pass, function, .. }) = culprit { Some((pass, function)) } else { None }
                    .unzip();
            json!({ "result": "disagree", "build": build, "difference": difference, "pass": pass, "function": function })
        }
    };
    format!("{:#}\n", json!({ "builds": columns.iter().map(build).collect::<Vec<_>>(), "verdict": verdict }))
}
