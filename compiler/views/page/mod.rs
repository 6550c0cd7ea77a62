//! The page of `tacc explain`: the sheets of the views as data, in one file with the script that shows them.
//!
//! Each function's data stands in an element of its own and is parsed only when chosen, so a large page opens fast.

use cranelift_entity::SecondaryMap;
use serde_json::{Value, json};

use super::{Format, Request, Subject, View, chosen, dag, drawing, flow, lives, machine, passes};
use crate::analysis::blocks::Calls;
use crate::opt::{Change, Pass};
use crate::pipeline::{Settings, Source};
use crate::source::{Diagnostic, Sources, Span};
use crate::tac::{Block, Function, Program};
use crate::work;
use crate::x86::code::LineKind;

/// More statements than this, before optimization, make a page too large to be of use.
const MOST_STATEMENTS: usize = 30_000;

/// The program under one choice of passes.
pub struct Build {
    /// `-O2`, for one.
    pub title: String,
    pub settings: Settings,
    pub program: Program,
    pub changes: Vec<Change>,
    /// For each function, how often each block ran, if the program was profiled.
    pub counts: Option<Vec<SecondaryMap<Block, u64>>>,
}

pub struct Page<'a> {
    pub source: Source<'a>,
    pub sources: &'a Sources,
    /// Unoptimized, then optimized.
    pub builds: [Build; 2],
    /// The index of the build that is shown first.
    pub first_build: usize,
    /// The only function to show.
    pub function: Option<&'a str>,
}

/// The functions that a page would show, unless they are too much for one.
pub fn choose<'a>(program: &'a Program, wanted: Option<&str>) -> Result<Vec<&'a Function>, Diagnostic> {
    let chosen = chosen(wanted, program, program.functions.iter().collect())?;
    let error = |message: String| Diagnostic::error(Span::default(), message);
    match chosen.iter().map(|function| function.statement_count()).sum::<usize>() {
        _ if chosen.is_empty() => Err(error("there is no function to explain".to_owned())),
        count if count > MOST_STATEMENTS && wanted.is_none() => {
            Err(error(format!("{count} statements are too many for one page"))
                .help("--function NAME explains one function"))
        }
        _ => Ok(chosen),
    }
}

/// With no `<` in it, no text of the program can end the element or start a comment.
fn data_element(class: &str, data: &Value) -> String {
    format!(
        "<script type=\"application/json\" class=\"{class}\">{}</script>\n",
        data.to_string().replace('<', "\\u003c")
    )
}

impl Page<'_> {
    pub fn html(&self) -> Result<String, Diagnostic> {
        let [plain, optimized] = &self.builds;
        let functions = choose(&plain.program, self.function)?;
        let names: Vec<&str> = functions.iter().map(|function| &*plain.program.symbols[function.symbol].name).collect();
        let index = json!({
            "file": self.source.file.name(), "functions": names,
            "builds": [plain.title, optimized.title], "firstBuild": self.first_build,
        });
        let element = |function: &Function| data_element("function", &self.function_data(function));
        let elements = work::parallel_map(functions, |function| 50 * function.statement_count(), element);
        let fillings = [
            ("/* style */", [drawing::STYLE, include_str!("page.css")].concat()),
            ("/* script */", include_str!("page.js").to_owned()),
            // Last, so that nothing is looked for in the program's text.
            ("<!-- data -->", data_element("index", &index) + &elements.concat()),
        ];
        Ok(fillings
            .iter()
            .fold(include_str!("page.html").to_owned(), |page, (mark, filling)| page.replacen(mark, filling, 1)))
    }

    fn function_data(&self, function: &Function) -> Value {
        let [plain, optimized] = &self.builds;
        let name = &plain.program.symbols[function.symbol].name;
        let builds = self.builds.iter().map(|build| {
            let at = build.program.functions.iter().position(|each| build.program.symbols[each.symbol].name == *name);
            at.map(|at| self.build_data(build, at))
        });
        [("passes", self.passes(optimized, name)), ("builds", builds.collect())].into_iter().collect()
    }

    fn request<'a>(&'a self, build: &'a Build) -> Request<'a> {
        let (source, sources, settings) = (self.source, self.sources, &build.settings);
        Request {
            view: View::Tac,
            source,
            sources,
            settings,
            function: None,
            format: Format::Json,
            steps: false,
            calls: Calls::StayInBlock,
        }
    }

    /// The history of the function called `name`, with diffs but without whole listings.
    fn passes(&self, build: &Build, name: &str) -> Value {
        let (request, program) = (self.request(build), &build.program);
        let entry = |change: &Change| {
            let subject = Subject::new(&request, program, &change.before);
            let mut sheet = passes::changes(&subject, std::slice::from_ref(change));
            let shown = sheet.json["passes"].as_array_mut()?.pop()?;
            Some(json!({
                "pass": change.pass, "description": Pass::named(change.pass)?.description,
                "reasons": shown["reasons"], "diff": shown["diff"], "before": change.before.statement_count(),
                "after": change.after.as_ref().map_or(0, Function::statement_count),
            }))
        };
        build
            .changes
            .iter()
            .filter(|change| &*program.symbols[change.before.symbol].name == name)
            .filter_map(entry)
            .collect()
    }

    /// The lines that the code comes from, which after inlining include those of other functions.
    fn source_lines(&self, function: &Function) -> Value {
        const LONGEST_GAP: u32 = 12;
        let file = self.sources.line(function.span).map_or(self.source.file, |(file, _)| file);
        let spans =
            function.statements().map(|statement| statement.span).chain(function.blocks.values().map(|body| body.span));
        let mut used: Vec<u32> = spans.chain([function.span]).filter_map(|span| self.line(function, span)).collect();
        used.sort_unstable();
        let runs = used.chunk_by(|one, other| other - one <= LONGEST_GAP).flat_map(|run| {
            let last = run[run.len() - 1];
            let is_closed = file.text().lines().nth(last as usize).is_some_and(|line| line.trim_end() == "}");
            run[0]..=last + u32::from(is_closed)
        });
        runs.map(|line| json!({ "line": line, "text": file.line_text(line) })).collect()
    }

    /// The line of `span`, if it is in the same file as the function.
    fn line(&self, function: &Function, span: Span) -> Option<u32> {
        let home = self.sources.line(function.span).map_or(self.source.file, |(file, _)| file);
        self.sources.line(span).filter(|(file, _)| file.name() == home.name()).map(|(_, line)| line)
    }

    fn build_data(&self, build: &Build, at: usize) -> Value {
        let function = &build.program.functions[at];
        let request = self.request(build);
        let subject = &Subject::new(&request, &build.program, function);
        let with_working = Request { steps: true, ..request };
        let (ranges, next_uses) = (lives::ranges(subject).json, lives::next_uses(subject).json);
        let (dags, code) = (dag::dags(subject), machine::compile(subject, false));
        let block_data = |(position, block): (usize, Block)| {
            let body = &function.blocks[block];
            let spans = body.statements.iter().map(|statement| statement.span).chain([body.span]);
            let lines = subject.statements(block).zip(spans).map(|((number, line), span)| {
                let index = number as usize - 1;
                json!({
                    "number": number, "label": line.label, "text": line.text, "line": self.line(function, span),
                    "live": ranges["statements"][index]["out"], "nextUse": next_uses["statements"][index]["names"],
                })
            });
            json!({
                "name": function.block_name(block), "code": lines.collect::<Value>(),
                "count": build.counts.as_ref().map(|counts| counts[at][block]),
                "dag": drawing::inline_svg(&dags.graphs[position]), "reassembled": dags.json["blocks"][position]["reassembled"],
            })
        };
        let assembly = code.assembly.iter().map(|line| {
            let text =
                if line.kind == LineKind::Label { format!("{}:", line.text) } else { format!("  {}", line.text) };
            json!({ "text": text, "number": line.statement, "line": self.line(function, line.span) })
        });
        let fields = [
            ("source", self.source_lines(function)),
            ("blocks", subject.blocks().enumerate().map(block_data).collect()),
            ("assembly", assembly.collect()),
            ("flowGraph", drawing::inline_svg(&flow::drawing(subject)).into()),
            ("rounds", lives::liveness(&Subject::new(&with_working, &build.program, function)).json["rounds"].take()),
            ("steps", machine::descriptors(subject).json["steps"].take()),
            ("size", json!({ "statements": function.statement_count(), "instructions": code.instruction_count,  })),
        ];
        fields.into_iter().collect()
    }
}
