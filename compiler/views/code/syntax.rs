//! The views of C source: `tokens` and `ast`. They leave out what comes from headers.

use std::fmt;

use serde::Serialize;

use crate::front::{self, ListedToken, Outcome, TreeNode};
use crate::pipeline::Language;
use crate::source::{Diagnostic, Location, Span};
use crate::views::drawing::{DrawnNode, DrawnNodeId, EdgeKind, Graph};
use crate::views::sheet::{self, Format, Part, Sheet, Titled};
use crate::views::table::Table;
use crate::views::{ViewRequest, no_function};

#[derive(Serialize)]
struct Tokens {
    /// Every view's JSON has this key, though tokens belong to no function.
    functions: [(); 0],
    tokens: Vec<TokenRow>,
}

#[derive(Serialize)]
struct TokenRow {
    line: u32,
    column: u32,
    kind: &'static str,
    text: String,
}

#[derive(Serialize)]
pub struct Declaration {
    tree: SyntaxTree,
    #[serde(skip)]
    graph: Graph,
}

#[derive(Serialize)]
struct SyntaxTree {
    label: String,
    children: Vec<SyntaxTree>,
}

pub fn tokens(request: &ViewRequest) -> Outcome<String> {
    if request.source.language == Language::Tac {
        return only_for_c();
    }
    front::tokens(request.source.file, request.sources, &request.settings.front).map(|listed| {
        let own = |ListedToken { kind, text, span }| {
            own_place(request, span).map(|Location { line, column, .. }| TokenRow { line, column, kind, text })
        };
        let tokens = Tokens { functions: [], tokens: listed.into_iter().filter_map(own).collect() };
        if request.format == Format::Json { sheet::json(&tokens) } else { tokens.to_string() }
    })
}

pub fn trees(request: &ViewRequest) -> Outcome<String> {
    if request.source.language == Language::Tac {
        return only_for_c();
    }
    front::syntax_tree(request.source.file, request.sources, &request.settings.front).and_then(|roots| {
        let is_wanted = |root: &&TreeNode| match request.function {
            Some(wanted) => root.function.as_deref() == Some(wanted),
            None => own_place(request, root.span).is_some(),
        };
        let sheets: Vec<_> = roots.iter().filter(is_wanted).map(Declaration::titled).collect();
        match request.function.filter(|_| sheets.is_empty()) {
            Some(wanted) => Err(no_function(wanted, roots.iter().filter_map(|root| root.function.as_deref()))),
            None => Ok(sheet::render(&sheets, request.format)),
        }
    })
}

fn only_for_c() -> Outcome<String> {
    let error = Diagnostic::error(Span::default(), "this view is of C source");
    Outcome::failure(error.help("for a .tac file, 'show tac' gives what was read"))
}

/// Where the user wrote what stands at `span`, unless that is in a header.
fn own_place<'a>(request: &ViewRequest<'a>, span: Span) -> Option<Location<'a>> {
    request.sources.locate(span).filter(|place| std::ptr::eq(place.file, request.source.file))
}

impl fmt::Display for Tokens {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::new(["place", "kind", "text"]);
        for TokenRow { line, column, kind, text } in &self.tokens {
            table.row([&format!("{line}:{column}"), *kind, text]);
        }
        table.fmt(f)
    }
}

impl Declaration {
    fn titled(root: &TreeNode) -> Titled<'_, Declaration> {
        Titled { name: root.function.as_ref().unwrap_or(&root.label), sheet: Declaration::of(root), assumptions: None }
    }

    pub fn of(root: &TreeNode) -> Declaration {
        let (tree, mut graph) = (SyntaxTree::of(root), Graph::default());
        tree.draw(&mut graph);
        Declaration { tree, graph }
    }
}

impl SyntaxTree {
    fn of(node: &TreeNode) -> SyntaxTree {
        SyntaxTree { label: node.label.clone(), children: node.children.iter().map(SyntaxTree::of).collect() }
    }

    fn draw(&self, graph: &mut Graph) -> DrawnNodeId {
        let node = graph.add(DrawnNode::round(self.label.clone()));
        for child in &self.children {
            let child = child.draw(graph);
            graph.join(node, child, EdgeKind::Down);
        }
        node
    }

    fn write(&self, depth: usize, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        writeln!(f, "{}{}", "  ".repeat(depth), self.label)?;
        self.children.iter().try_for_each(|child| child.write(depth + 1, f))
    }
}

impl Sheet for Declaration {
    fn parts(&self) -> Vec<Part> {
        vec![Part::text(self)]
    }

    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.graph]
    }
}

impl fmt::Display for Declaration {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.tree.write(0, f)
    }
}
