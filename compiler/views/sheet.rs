//! What a view has to say of one function, and how the sheets of several are printed in each format.

use std::fmt::{self, Display, Write};

use clap::ValueEnum;
use serde::{Serialize, Serializer};

use super::drawing::{self, Graph};
use super::table::Table;

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum Format {
    Text,
    Json,
    /// For Graphviz; for the views that have a graph
    Dot,
    /// A drawing of the same graph
    Svg,
}

/// Its fields are the view's JSON keys, which scripts rely on.
pub trait Sheet: Serialize {
    /// The view's text. The page shows the same parts.
    fn parts(&self) -> Vec<Part>;

    fn graphs(&self) -> Vec<&Graph> {
        Vec::new()
    }
}

/// A table or some lines, under a caption that may be empty.
#[derive(Serialize)]
pub struct Part {
    pub caption: String,
    #[serde(flatten)]
    pub body: PartContent,
    /// Whether it is one of a series that the page goes through one at a time, as it does iterations.
    #[serde(rename = "isStep")]
    pub is_step: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PartContent {
    Table(Table),
    Text(String),
}

impl Part {
    pub fn table(table: Table) -> Part {
        Part { caption: String::new(), body: PartContent::Table(table), is_step: false }
    }

    pub fn text(text: impl Display) -> Part {
        Part { caption: String::new(), body: PartContent::Text(text.to_string()), is_step: false }
    }

    pub fn lines(lines: &[String]) -> Part {
        Part::text(lines.iter().map(|line| format!("{line}\n")).collect::<String>())
    }

    pub fn under(self, caption: impl Into<String>) -> Part {
        Part { caption: caption.into(), ..self }
    }
}

impl Display for Part {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.caption.is_empty() {
            writeln!(f, "{}", self.caption)?;
        }
        match &self.body {
            PartContent::Table(table) => table.fmt(f),
            PartContent::Text(text) => f.write_str(text),
        }
    }
}

/// A sheet, with what its JSON says of the function besides.
#[derive(Serialize)]
pub struct Titled<'a, S> {
    pub name: &'a str,
    #[serde(flatten)]
    pub sheet: S,
    /// For a fragment: the assumptions that decide the answer.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub assumptions: Option<&'a [String]>,
}

#[derive(Serialize)]
struct Functions<'a, S> {
    functions: &'a [Titled<'a, S>],
}

pub fn render<S: Sheet>(functions: &[Titled<S>], format: Format) -> String {
    let text = |sheet: &S| sheet.parts().iter().map(Part::to_string).collect::<Vec<_>>().join("\n");
    match (format, functions) {
        (Format::Text, [only]) => text(&only.sheet),
        (Format::Text, _) => functions
            .iter()
            .map(|each| format!("== {} ==\n{}", each.name, text(&each.sheet)))
            .collect::<Vec<_>>()
            .join("\n"),
        (Format::Json, _) => json(&Functions { functions }),
        (Format::Dot, _) => drawing::dot(&captioned_graphs(functions)),
        (Format::Svg, _) => drawing::svg_file(&captioned_graphs(functions)),
    }
}

pub fn json(value: &impl Serialize) -> String {
    serde_json::to_string_pretty(value).expect("all keys are strings") + "\n"
}

/// Writes pairs as a JSON object, in their order.
pub fn as_object<S: Serializer>(pairs: &[(String, impl Serialize)], serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_map(pairs.iter().map(|(key, value)| (key, value)))
}

fn captioned_graphs<'a>(functions: &'a [Titled<impl Sheet>]) -> Vec<(String, &'a Graph)> {
    let mut graphs = Vec::new();
    for Titled { name, sheet, .. } in functions {
        for graph in sheet.graphs() {
            graphs.push((graph.part.as_ref().map_or_else(|| name.to_string(), |part| format!("{name} {part}")), graph));
        }
    }
    graphs
}

pub fn listed(members: &[impl Display]) -> String {
    let mut text = String::new();
    for (at, member) in members.iter().enumerate() {
        let _ = write!(text, "{}{member}", if at > 0 { ", " } else { "" });
    }
    text
}

pub fn set(members: &[impl Display]) -> String {
    format!("{{{}}}", listed(members))
}
