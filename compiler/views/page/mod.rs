//! The page of `tacc explain` and `tacc serve`: the sheets of the views as data, and the scripts that show them.
//!
//! The offline page holds all its data. Each function's stands in an element of its own and is parsed only when chosen,
//! so a large page opens fast. The playground asks for one topic of one function at a time, so that it follows the
//! typing.

mod assets;
mod assumed;
mod build;
mod code;
mod dags;
mod diff;
mod history;
mod source;
mod syntax;
mod topic;

use serde::Serialize;

pub use self::assets::playground;
pub use self::build::{Build, Profile};
use self::code::CodeData;
use self::history::PassTimeline;
use self::source::DefiningFile;
use self::syntax::{FileSyntax, FunctionSyntax};
use self::topic::SheetData;
pub use self::topic::{Coverage, Topic};
use crate::pipeline::{Language, Source};
use crate::source::{Diagnostic, Sources, Span};
use crate::tac::{Function, Program};
use crate::views::subject::whole_name;
use crate::work;

/// Before optimization. A statement takes some 5 KB of the page, and 2,000 lines of C make 2,000 to 5,000 of them.
const MOST_STATEMENTS: usize = 20_000;
/// Showing a statement takes about as long as compiling this many.
const WORK_PER_STATEMENT: usize = 50;

pub struct Page<'a> {
    pub source: Source<'a>,
    pub sources: &'a Sources,
    pub plain: Build,
    pub optimized: Build,
    pub opens_optimized: bool,
    pub scope: Coverage,
}

/// What the page knows before a function is chosen.
#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct Index<'a> {
    file: &'a str,
    kind: SourceKind,
    functions: Vec<&'a str>,
    builds: [&'a str; 2],
    first_function: &'a str,
    first_build: usize,
}

#[derive(Clone, Copy, Serialize)]
#[serde(rename_all = "lowercase")]
enum SourceKind {
    C,
    Fragment,
    Typed,
}

#[derive(Serialize)]
struct FunctionData {
    /// Plain, then optimized. There is none where the function was dropped, or where the scope leaves the build out.
    builds: [Option<CodeData>; 2],
    history: Option<PassTimeline>,
    /// Whether a pass has split it off another function.
    #[serde(rename = "isPart")]
    is_part: bool,
    #[serde(flatten)]
    syntax: Option<FunctionSyntax>,
    assumptions: Option<SheetData>,
}

/// The playground's data for one function.
#[derive(Serialize)]
pub struct FunctionReply<'a> {
    index: Index<'a>,
    data: FunctionData,
}

/// How much an offline page is to hold. Refuses a program that has too little or too much, before time is spent on it.
pub fn offline_scope(program: &Program, wanted: Option<&str>) -> Result<Coverage, Diagnostic> {
    let functions = super::choose(wanted, program, program.functions.iter().collect())?;
    match functions.iter().map(|function| function.statement_count()).sum::<usize>() {
        _ if functions.is_empty() => Err(nothing_to_explain()),
        count if count > MOST_STATEMENTS && functions.len() > 1 => {
            let message = format!("{count} statements are too many for one page, which takes {MOST_STATEMENTS}");
            Err(Diagnostic::error(Span::default(), message).help("--function NAME explains one function"))
        }
        count => Ok(Coverage::for_page_of(count)),
    }
}

fn nothing_to_explain() -> Diagnostic {
    Diagnostic::error(Span::default(), "there is no function to explain")
}

impl Page<'_> {
    /// The offline page, of the `wanted` function or else of all.
    pub fn html(&self, wanted: Option<&str>) -> Result<String, Diagnostic> {
        let program = &self.plain.program;
        let functions = super::choose(wanted, program, program.functions.iter().collect())?;
        let functions = self.with_parts(functions);
        let (index, syntax) = (self.index(&functions, self.first_of(&functions)?), self.syntax());
        let elements = work::parallel_map(
            functions,
            |function| WORK_PER_STATEMENT * function.statement_count(),
            |function| assets::data_element("function", &self.function_data(function, syntax.as_ref(), None)),
        );
        Ok(assets::offline_page(&(assets::data_element("index", &index) + &elements.concat())))
    }

    /// Of the `wanted` function. If that has been renamed or deleted, another takes its place. Of its versions among
    /// the passes, only the `drawn` ones get a flow graph.
    pub fn excerpt(&self, wanted: &str, drawn: &[usize]) -> Result<FunctionReply<'_>, Diagnostic> {
        let program = &self.plain.program;
        // The editor stands for the source, and a header's lines are not in it.
        let is_own = |function: &&Function| {
            DefiningFile::of(function, self.sources).name().is_none_or(|name| name == self.source.file.name())
        };
        let functions = self.with_parts(program.functions.iter().filter(is_own).collect());
        let named = |name| functions.iter().copied().find(|function| self.name_of(function) == name);
        let function = named(wanted).or(named(whole_name(wanted))).map_or_else(|| self.first_of(&functions), Ok)?;
        let data = self.function_data(function, self.syntax().as_ref(), Some(drawn));
        Ok(FunctionReply { index: self.index(&functions, function), data })
    }

    /// Each function, followed by the parts that passes have split off it, such as a loop's second version.
    fn with_parts<'f>(&'f self, functions: Vec<&'f Function>) -> Vec<&'f Function> {
        let parts: Vec<&Function> = self.optimized.program.functions.iter().filter(|own| self.is_part(own)).collect();
        let with_own = |function: &'f Function| {
            let own = parts.iter().copied().filter(|part| whole_name(self.name_of(part)) == self.name_of(function));
            [function].into_iter().chain(own).collect::<Vec<_>>()
        };
        functions.into_iter().flat_map(with_own).collect()
    }

    fn is_part(&self, function: &Function) -> bool {
        !self.plain.program.symbols.is_valid(function.symbol)
    }

    fn name_of(&self, function: &Function) -> &str {
        &self.optimized.program.symbols[function.symbol].name
    }

    /// The function to open on.
    fn first_of<'f>(&self, functions: &[&'f Function]) -> Result<&'f Function, Diagnostic> {
        let is_kept = |function: &&&Function| self.opens_optimized && self.optimized.position_of(function).is_some();
        functions.iter().find(is_kept).or(functions.first()).copied().ok_or_else(nothing_to_explain)
    }

    fn index(&self, functions: &[&Function], first: &Function) -> Index<'_> {
        let name = |function: &Function| self.name_of(function);
        Index {
            file: self.source.file.name(),
            kind: match self.source.language {
                Language::C => SourceKind::C,
                _ if first.is_fragment() => SourceKind::Fragment,
                _ => SourceKind::Typed,
            },
            functions: functions.iter().copied().map(name).collect(),
            builds: [&self.plain.title, &self.optimized.title],
            first_function: name(first),
            first_build: usize::from(self.opens_optimized),
        }
    }

    fn syntax(&self) -> Option<FileSyntax> {
        let is_wanted = self.scope.has(Topic::Tokens) || self.scope.has(Topic::Tree);
        (is_wanted && self.source.language == Language::C)
            .then(|| FileSyntax::of(self.source.file, self.sources, &self.optimized.settings.front))
    }

    fn function_data(&self, function: &Function, syntax: Option<&FileSyntax>, drawn: Option<&[usize]>) -> FunctionData {
        // Inlining can make a small function large.
        let optimized = self.optimized.position_of(function).map(|at| &self.optimized.program.functions[at]);
        let size = function.statement_count().max(optimized.map_or(0, Function::statement_count));
        let scope = self.scope.for_function_of(size);
        let code = |build: &Build| CodeData::of(build, function, self.sources, scope);
        let original = self.plain.subject(self.sources, &self.optimized.program, function);
        let is_drawn = |at| scope.has(Topic::PassGraphs) && drawn.is_none_or(|drawn| drawn.contains(&at));
        FunctionData {
            builds: [scope.has(Topic::Both).then(|| code(&self.plain)).flatten(), code(&self.optimized)],
            history: scope
                .has(Topic::Passes)
                .then(|| PassTimeline::of(&self.optimized, function, self.sources, is_drawn)),
            is_part: self.is_part(function),
            syntax: syntax.map(|syntax| syntax.of_function(&original, scope)),
            assumptions: assumed::sheet(&original),
        }
    }
}
