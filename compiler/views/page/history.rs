//! What the page shows of the passes' work on one function.

use rustc_hash::FxHashMap;
use serde::Serialize;

use super::diff::{self, DiffRun, ListedBlock, ListedStatement};
use super::source::DefiningFile;
use super::{Build, WORK_PER_STATEMENT};
use crate::opt::{Change, Pass, Reason};
use crate::source::Sources;
use crate::tac::Function;
use crate::views::control::cfg::{BlockContents, flow_graph};
use crate::views::drawing::inline_svg;
use crate::views::subject::Subject;
use crate::work::parallel_map;

#[derive(Default, Serialize)]
pub struct PassTimeline {
    versions: Vec<FunctionVersion>,
    passes: Vec<PassRecord>,
}

/// The function between two passes. One that was dropped has no blocks.
#[derive(Default, Serialize)]
struct FunctionVersion {
    blocks: Vec<ListedBlock>,
    statements: usize,
    graph: Option<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PassRecord {
    pass: &'static str,
    description: &'static str,
    /// Indices among the versions.
    before: usize,
    after: usize,
    diff: Vec<DiffRun>,
    reasons: Vec<PlacedReason>,
    /// Whether it changed only the form of the code, or empty blocks and plain jumps.
    is_bookkeeping: bool,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct PlacedReason {
    text: String,
    line: Option<u32>,
    is_bookkeeping: bool,
}

impl PassTimeline {
    /// `is_drawn` tells which versions get a flow graph.
    pub fn of(
        build: &Build,
        function: &Function,
        sources: &Sources,
        is_drawn: impl Fn(usize) -> bool + Sync,
    ) -> PassTimeline {
        let changes: Vec<&Change> = build.changes.iter().filter(|own| own.before.symbol == function.symbol).collect();
        let (subject, file) =
            (|form| build.subject(sources, &build.program, form), DefiningFile::of(function, sources));
        let work = |form: Option<&Function>| WORK_PER_STATEMENT * form.map_or(0, Function::statement_count);

        // Each change goes from one form to the next, and mostly starts from the form that the last one left.
        let (mut forms, mut starts) = (Vec::<Option<&Function>>::new(), Vec::new());
        for change in &changes {
            if forms.last().copied().flatten().is_none_or(|last| last.blocks != change.before.blocks) {
                forms.push(Some(&change.before));
            }
            starts.push(forms.len() - 1);
            forms.push(change.after.as_ref());
        }
        let mut versions = parallel_map(
            forms.iter().copied().enumerate(),
            |&(_, form)| work(form),
            |(at, form)| form.map(|form| FunctionVersion::of(&subject(form), &file, is_drawn(at))).unwrap_or_default(),
        );
        let passes = parallel_map(
            changes.into_iter().zip(starts),
            |&(_, at)| work(forms[at]),
            |(change, at)| {
                let diff = diff::runs(&versions[at].blocks, &versions[at + 1].blocks);
                PassRecord::of(change, at, diff, &file, || subject(&change.before))
            },
        );
        let passes: Vec<PassRecord> = passes.into_iter().flatten().collect();
        for (at, version) in versions.iter_mut().enumerate() {
            if !passes.iter().any(|pass| pass.before == at || pass.after == at) {
                *version = FunctionVersion { statements: version.statements, ..FunctionVersion::default() };
            }
        }
        PassTimeline { versions, passes }
    }
}

impl FunctionVersion {
    fn of(subject: &Subject, file: &DefiningFile, is_drawn: bool) -> FunctionVersion {
        FunctionVersion {
            blocks: listing(subject, file),
            statements: subject.function.statement_count(),
            graph: is_drawn.then(|| inline_svg(&flow_graph(subject, BlockContents::Code))),
        }
    }
}

impl PassRecord {
    /// A change that does not show in the listing is left out, unless it says why a loop was not changed.
    fn of<'a>(
        change: &Change,
        before: usize,
        diff: Option<Vec<DiffRun>>,
        file: &DefiningFile,
        subject: impl FnOnce() -> Subject<'a>,
    ) -> Option<PassRecord> {
        let diff = diff.or_else(|| change.reasons.iter().any(Reason::is_refusal).then(Vec::new))?;
        let pass = Pass::named(change.pass)?;
        let names =
            change.reasons.iter().any(|reason| diff::names_blocks(&reason.text)).then(|| block_names(&subject()));
        let renaming = names.iter().flatten().map(|(label, name)| (label.as_str(), name.as_str())).collect();
        let placed = |Reason { text, span, is_bookkeeping, .. }: &Reason| PlacedReason {
            text: if diff::names_blocks(text) { diff::renamed(text, &renaming) } else { text.clone() },
            line: file.line(*span),
            is_bookkeeping: *is_bookkeeping,
        };
        let only_tidies = !change.reasons.is_empty() && change.reasons.iter().all(|reason| reason.is_bookkeeping);
        Some(PassRecord {
            pass: change.pass,
            description: pass.description,
            before,
            after: before + 1,
            diff,
            reasons: change.reasons.iter().map(placed).collect(),
            is_bookkeeping: only_tidies || pass.converts_to().is_some(),
        })
    }
}

fn listing(subject: &Subject, file: &DefiningFile) -> Vec<ListedBlock> {
    let block = |block| {
        let statements = subject.statements(block).iter();
        ListedBlock {
            name: subject.block_name(block),
            statements: statements.map(|each| ListedStatement(each.text.clone(), file.line(each.span))).collect(),
        }
    };
    subject.blocks().map(block).collect()
}

/// A reason quotes jumps with their labels, and the page calls blocks by their names.
fn block_names(subject: &Subject) -> FxHashMap<String, String> {
    let blocks = subject.function.blocks.keys();
    let mut names: FxHashMap<String, String> =
        blocks.map(|block| (subject.printer.label(block).to_owned(), subject.block_name(block))).collect();
    for name in subject.function.names.keys() {
        names.remove(&subject.spell(name));
    }
    names
}
