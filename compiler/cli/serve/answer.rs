//! Answers one question of the playground: what some text becomes under some options. Both are JSON, on standard input
//! and output.

use std::io;
use std::path::Path;

use clap::{Args, Command, FromArgMatches};
use serde::{Deserialize, Serialize};

use crate::cli::arguments::{CompileArguments, Order};
use crate::cli::console::Console;
use crate::cli::{Done, Failure, error, explain, output, usage};
use crate::front;
use crate::pipeline::{self, Language, Machine, Settings, Source};
use crate::source::{Colour, Diagnostic, Origin, Severity, SourceFile, Sources};
use crate::views::page::{self, Coverage, FunctionReply, Page, Topic};

/// A link may set these. None of them names a file.
const OPTIONS: [&str; 16] = [
    "-O0",
    "-O1",
    "-O2",
    "--passes",
    "--skip-passes",
    "--registers",
    "--machine",
    "--live-out",
    "--locals",
    "--points-to",
    "--cell-size",
    "--column-major",
    "--index-from",
    "--number-from",
    "--both-jumps",
    "--set",
];

#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
struct PageQuery {
    text: String,
    is_c: bool,
    /// Whether the text is the user's file, or was made by editing that. Only then may it include other files.
    is_own_file: bool,
    /// As on the command line, each with its value after `=`.
    options: Vec<String>,
    function: String,
    /// With none, the answer is the offline page.
    topic: Option<Topic>,
    /// The versions among the passes whose flow graphs are on show.
    #[serde(default)]
    drawn: Vec<usize>,
}

#[derive(Args)]
struct PlaygroundOptions {
    #[arg(long, default_value = "x86-64")]
    machine: Machine,
    #[command(flatten)]
    compile: CompileArguments,
}

#[derive(Serialize)]
struct Answer<'a> {
    messages: Vec<Message>,
    #[serde(flatten)]
    excerpt: Option<FunctionReply<'a>>,
    page: Option<String>,
}

/// A diagnostic, as the editor shows it.
#[derive(Serialize)]
struct Message {
    severity: &'static str,
    summary: String,
    /// As the command line prints it.
    text: String,
    /// Where it starts and ends in the question's text, in the UTF-16 units that scripts count in.
    range: Option<[usize; 2]>,
}

/// `own_file` is the one that the server was started with.
pub fn answer(own_file: Option<&Path>, console: &Console) -> Done {
    let mut question: PageQuery = serde_json::from_reader(io::stdin().lock())
        .map_err(|cause| usage(format!("the request is not a question: {cause}")))?;
    let (PlaygroundOptions { machine, compile }, order) = options(&question.options)?;
    let (level, opens_optimized) = match question.topic {
        None => explain::level_to_show(&compile),
        Some(Topic::Both | Topic::Dependences) => (explain::level_to_show(&compile).0, true),
        Some(_) => (compile.level, true),
    };
    let settings = Settings { machine, ..compile.settings_at(level, &order, console)? };
    let sources = &console.sources;
    let source = question.source(own_file, sources).map_err(|cause| Failure::Error(error(cause.to_string())))?;

    let translated = pipeline::translate(source, sources, &settings);
    let page = translated.and_then(|program| {
        let scope =
            question.topic.map_or_else(|| page::offline_scope(&program, None), |topic| Ok(Coverage::Only(topic)))?;
        let [plain, optimized] = explain::builds(&compile, settings, &program, sources, scope);
        Ok(Page { source, sources, plain, optimized, opens_optimized, scope })
    });
    let shown = page.value.as_ref().map(|page| match page.scope {
        Coverage::Only(_) => page.excerpt(&question.function, &question.drawn).map(|excerpt| (Some(excerpt), None)),
        _ => page.html(None).map(|html| (None, Some(html))),
    });
    let diagnostics = page.diagnostics.iter().chain(shown.iter().filter_map(|shown| shown.as_ref().err()));
    let messages = diagnostics.map(|diagnostic| Message::of(diagnostic, source.file, sources)).collect();
    let (excerpt, page) = shown.and_then(Result::ok).unwrap_or_default();
    output::print(&serde_json::to_vec(&Answer { messages, excerpt, page }).expect("all keys are strings"))
}

fn options(words: &[String]) -> Done<(PlaygroundOptions, Order)> {
    if let Some(word) = words.iter().find(|word| !OPTIONS.contains(&word.split('=').next().unwrap_or_default())) {
        return Err(usage(format!("the playground has no option '{word}'")));
    }
    let command = PlaygroundOptions::augment_args(Command::new("tacc").no_binary_name(true).args_override_self(true));
    let parsed = command
        .try_get_matches_from(words)
        .and_then(|found| Ok((PlaygroundOptions::from_arg_matches(&found)?, Order(found))));
    parsed.map_err(|cause| usage(cause.to_string().lines().next().unwrap_or_default().trim_start_matches("error: ")))
}

impl PageQuery {
    /// Also shuts untrusted text off from the user's files.
    fn source<'a>(&mut self, own_file: Option<&Path>, sources: &'a Sources) -> io::Result<Source<'a>> {
        let (language, default_name) =
            if self.is_c { (Language::C, "playground.c") } else { (Language::Tac, "playground.tac") };
        let own_file = own_file.filter(|_| self.is_own_file);
        if own_file.is_none() {
            let standard_search = front::SearchPath::default();
            let folders = front::search_folders(&standard_search);
            sources.confine_to(&folders);
            // A "name" is looked for in the current folder first, and a near miss there would be suggested.
            std::env::set_current_dir(folders.last().copied().unwrap_or(Path::new("/")))?;
        }
        let name = own_file.map_or(default_name.into(), Path::to_string_lossy);
        Ok(Source { file: sources.add_text(&name, std::mem::take(&mut self.text), Origin::default())?, language })
    }
}

impl Message {
    fn of(diagnostic: &Diagnostic, file: &SourceFile, sources: &Sources) -> Message {
        let span = sources.written(diagnostic.span);
        let is_in_text = !span.is_none() && sources.file(span).is_some_and(|own| std::ptr::eq(own, file));
        let units = |offset: usize| file.text().get(..offset).unwrap_or(file.text()).encode_utf16().count();
        Message {
            severity: match diagnostic.severity {
                Severity::Error => "error",
                Severity::Warning => "warning",
                Severity::Note | Severity::Remark => "note",
            },
            summary: diagnostic.message.clone(),
            text: diagnostic.render(sources, Colour::Off),
            range: is_in_text.then(|| file.range(span)).map(|range| [range.start, range.end].map(units)),
        }
    }
}
