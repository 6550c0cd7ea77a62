//! What a view has to say of one function, in each format.

use clap::ValueEnum;
use serde_json::{Value, json};

use super::drawing::{self, Graph};

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// For Graphviz; for the views that have a graph
    Dot,
    /// A drawing of the same graph
    Svg,
}

pub struct Sheet {
    pub text: String,
    /// An object with the view's keys.
    pub json: Value,
    pub graphs: Vec<Graph>,
}

impl Sheet {
    pub fn new(text: String, json: Value) -> Sheet {
        Sheet { text, json, graphs: Vec::new() }
    }
}

pub fn render(sheets: Vec<(String, Sheet)>, format: Format) -> String {
    let has_headings = sheets.len() > 1;
    let sheets = sheets.into_iter();
    match format {
        Format::Text => {
            let part = |(name, sheet): (String, Sheet)| {
                if has_headings { format!("== {name} ==\n{}", sheet.text) } else { sheet.text }
            };
            sheets.map(part).collect::<Vec<_>>().join("\n")
        }
        Format::Json => {
            let named = |(name, mut sheet): (String, Sheet)| {
                sheet.json["name"] = name.into();
                sheet.json
            };
            format!("{:#}\n", json!({ "functions": sheets.map(named).collect::<Vec<_>>() }))
        }
        Format::Dot => drawing::dot(&sheets.flat_map(titled_graphs).collect::<Vec<_>>()),
        Format::Svg => drawing::svg_file(&sheets.flat_map(titled_graphs).collect::<Vec<_>>()),
    }
}

fn titled_graphs((name, mut sheet): (String, Sheet)) -> Vec<Graph> {
    sheet.graphs.iter_mut().for_each(|graph| graph.title = format!("{name} {}", graph.title).trim_end().to_owned());
    sheet.graphs
}

/// Rows in aligned columns, under their headings if there are any.
pub fn table(headings: &[&str], rows: impl IntoIterator<Item = Vec<String>>) -> String {
    let heading = (!headings.is_empty()).then(|| headings.iter().map(|&heading| heading.to_owned()).collect());
    let rows: Vec<Vec<String>> = heading.into_iter().chain(rows).collect();
    let width =
        |at: usize| rows.iter().filter_map(|row| row.get(at)).map(|cell| cell.chars().count()).max().unwrap_or(0);
    let widths: Vec<usize> = (0..rows.iter().map(Vec::len).max().unwrap_or(0)).map(width).collect();
    let line = |row: &Vec<String>| {
        row.iter().zip(&widths).map(|(cell, &width)| format!("{cell:<width$}  ")).collect::<String>()
    };
    rows.iter().map(|row| line(row).trim_end().to_owned() + "\n").collect()
}

pub fn set(members: &[String]) -> String {
    format!("{{{}}}", members.join(", "))
}
