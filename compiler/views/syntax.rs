//! Tokens and syntax trees.

use serde_json::{Value, json};

use super::drawing::{EdgeKind, Graph};
use super::sheet::{self, Format, Sheet, table};
use super::{Request, no_function};
use crate::front::{self, Outcome, TreeNode};
use crate::pipeline::Language;
use crate::source::{Diagnostic, Span};

fn only_for_c(request: &Request) -> Option<Outcome<String>> {
    let error = Diagnostic::error(Span::default(), "this view is of C source")
        .help("for a .tac file, 'show tac' gives what was read");
    (request.source.language == Language::Tac).then(|| Outcome {
        value: None,
        diagnostics: vec![error],
        dependencies: Vec::new(),
    })
}

/// The line and column of what the user wrote, unless that is in a header.
fn own_place(request: &Request, span: Span) -> Option<(u32, u32)> {
    request
        .sources
        .locate(span)
        .filter(|place| std::ptr::eq(place.file, request.source.file))
        .map(|place| (place.line, place.column))
}

pub fn tokens(request: &Request) -> Outcome<String> {
    only_for_c(request).unwrap_or_else(|| {
        front::tokens(request.source.file, request.sources, &request.settings.front).map(|tokens| {
            let own = tokens.into_iter().filter_map(|token| Some((own_place(request, token.span)?, token.kind, token.text)));
            if request.format == Format::Json {
                let token = |((line, column), kind, text)| json!({ "line": line, "column": column, "kind": kind, "text": text });
                return format!("{:#}\n", json!({ "functions": [], "tokens": own.map(token).collect::<Vec<_>>() }));
            }
            table(&["place", "kind", "text"], own.map(|((line, column), kind, text)| vec![format!("{line}:{column}"), kind.to_owned(), text]))
        })
    })
}

pub fn trees(request: &Request) -> Outcome<String> {
    only_for_c(request).unwrap_or_else(|| {
        front::syntax_tree(request.source.file, request.sources, &request.settings.front).and_then(|trees| {
            let is_wanted = |tree: &&TreeNode| match request.function {
                Some(wanted) => tree.function.as_deref() == Some(wanted),
                None => own_place(request, tree.span).is_some(),
            };
            let sheet = |tree: &TreeNode| {
                let mut sheet = Sheet::new(String::new(), Value::Null);
                let mut graph = Graph::default();
                sheet.json = json!({ "tree": draw(tree, 0, None, &mut sheet.text, &mut graph) });
                sheet.graphs.push(graph);
                (tree.function.clone().unwrap_or_else(|| tree.label.clone()), sheet)
            };
            let sheets: Vec<_> = trees.iter().filter(is_wanted).map(sheet).collect();
            match request.function.filter(|_| sheets.is_empty()) {
                Some(wanted) => Err(no_function(wanted, trees.iter().filter_map(|tree| tree.function.as_deref()))),
                None => Ok(sheet::render(sheets, request.format)),
            }
        })
    })
}

/// Adds the tree to the text and, below `parent`, to the graph, and gives its JSON.
fn draw(tree: &TreeNode, depth: usize, parent: Option<usize>, text: &mut String, graph: &mut Graph) -> Value {
    *text += &format!("{}{}\n", "  ".repeat(depth), tree.label);
    let node = graph.node(vec![tree.label.clone()], "");
    parent.into_iter().for_each(|parent| graph.edge(parent, node, EdgeKind::Down));
    let children: Vec<Value> =
        tree.children.iter().map(|child| draw(child, depth + 1, Some(node), text, graph)).collect();
    Value::Object(
        [("label".to_owned(), tree.label.as_str().into()), ("children".to_owned(), children.into())]
            .into_iter()
            .collect(),
    )
}
