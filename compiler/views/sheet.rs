//! What a view has to say of one function, and how the sheets of several are printed in each format.

use std::fmt::Display;

use clap::ValueEnum;
use serde::{Serialize, Serializer};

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

/// It displays as the view's text, and its fields are the view's JSON keys, which scripts rely on.
pub trait Sheet: Display + Serialize {
    fn graphs(&self) -> Vec<&Graph> {
        Vec::new()
    }
}

/// Each sheet comes with the name of its function.
pub fn render(sheets: &[(String, impl Sheet)], format: Format) -> String {
    match (format, sheets) {
        (Format::Text, [(_, sheet)]) => sheet.to_string(),
        (Format::Text, _) => {
            sheets.iter().map(|(name, sheet)| format!("== {name} ==\n{sheet}")).collect::<Vec<_>>().join("\n")
        }
        (Format::Json, _) => {
            json(&Functions { functions: sheets.iter().map(|(name, sheet)| Named { name, sheet }).collect() })
        }
        (Format::Dot, _) => drawing::dot(&captioned_graphs(sheets)),
        (Format::Svg, _) => drawing::svg_file(&captioned_graphs(sheets)),
    }
}

#[derive(Serialize)]
struct Functions<'a, S> {
    functions: Vec<Named<'a, S>>,
}

#[derive(Serialize)]
struct Named<'a, S> {
    name: &'a str,
    #[serde(flatten)]
    sheet: &'a S,
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("all keys are strings") + "\n"
}

/// Writes pairs as a JSON object, in their order.
pub fn as_object<S: Serializer>(pairs: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

fn captioned_graphs(sheets: &[(String, impl Sheet)]) -> Vec<(String, &Graph)> {
    let mut graphs = Vec::new();
    for (name, sheet) in sheets {
        for graph in sheet.graphs() {
            graphs.push((graph.part.as_ref().map_or_else(|| name.clone(), |part| format!("{name} {part}")), graph));
        }
    }
    graphs
}

pub fn set(members: &[String]) -> String {
    format!("{{{}}}", members.join(", "))
}
