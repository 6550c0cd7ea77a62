//! The tokens and the syntax tree of each function of a C file.

use serde::Serialize;

use super::source::DefiningFile;
use super::topic::{Coverage, SheetData, Topic};
use crate::front::{self, ListedToken, TreeNode};
use crate::source::{SourceFile, Sources};
use crate::views::code::syntax::Declaration;
use crate::views::subject::Subject;

pub struct FileSyntax {
    tokens: Vec<ListedToken>,
    trees: Vec<TreeNode>,
}

#[derive(Serialize)]
pub struct FunctionSyntax {
    tokens: Option<Vec<TokenData>>,
    tree: Option<SheetData>,
}

/// A line, a kind and a text. An array takes less room in the page than an object.
#[derive(Serialize)]
struct TokenData(u32, &'static str, String);

impl FileSyntax {
    /// The file has been compiled, so its diagnostics are known.
    pub fn of(file: &SourceFile, sources: &Sources, options: &front::Options) -> FileSyntax {
        let mut tokens = front::tokens(file, sources, options).value.unwrap_or_default();
        tokens.retain(|token| sources.line(token.span).is_some_and(|(own, _)| !own.origin().is_system));
        FileSyntax { tokens, trees: front::syntax_tree(file, sources, options).value.unwrap_or_default() }
    }

    pub fn of_function(&self, subject: &Subject, scope: Coverage) -> FunctionSyntax {
        let file = DefiningFile::of(subject.function, subject.sources);
        let lines = file.line_numbers(&[subject.function]);
        let own = |ListedToken { kind, text, span }: &ListedToken| {
            let line = file.line(*span).filter(|line| lines.binary_search(line).is_ok())?;
            Some(TokenData(line, kind, text.clone()))
        };
        let name = subject.program.name_of(subject.function);
        let root = self.trees.iter().find(|root| root.function.as_deref() == Some(name));
        FunctionSyntax {
            tokens: scope.has(Topic::Tokens).then(|| self.tokens.iter().filter_map(own).collect()),
            tree: root.filter(|_| scope.has(Topic::Tree)).map(|root| SheetData::of(&Declaration::of(root))),
        }
    }
}
