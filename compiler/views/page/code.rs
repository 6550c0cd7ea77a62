//! All that the page shows of one function in one build. The fields' names are those that the scripts read.

use std::collections::BTreeMap;

use serde::Serialize;

use super::dags::DagData;
use super::source::{DefiningFile, SourceLine};
use super::topic::{Coverage, SheetData, Topic};
use super::{Build, Profile};
use crate::analysis::Liveness;
use crate::analysis::blocks::CallRule;
use crate::pipeline::Machine;
use crate::source::Sources;
use crate::tac::{Block, Function};
use crate::views::Detail::{self, Working};
use crate::views::blocks::ershov::Trees;
use crate::views::code::{quads::Quads, ssa::SsaForm, triples::Triples};
use crate::views::control::cfg::{BlockContents, Cfg, flow_graph};
use crate::views::control::{dominators::DominatorTable, loops::LoopList};
use crate::views::dataflow::dependences::Dependences;
use crate::views::dataflow::live_ranges::{LiveRanges, live_points};
use crate::views::dataflow::{colouring::ColouringSheet, expressions::ExpressionTable};
use crate::views::dataflow::{liveness::LivenessTable, reaching::ReachingTable};
use crate::views::drawing::inline_svg;
use crate::views::machine::descriptors::{Descriptor, DescriptorSheet, DescriptorStep, Fold};
use crate::views::sheet::Sheet;
use crate::views::subject::Subject;
use crate::x86::code::{AssemblyLine, LineKind};

/// The topics that are shown beside the flow graph.
const WITH_FLOW_GRAPH: [Topic; 7] =
    [Topic::Graph, Topic::Dominators, Topic::Loops, Topic::Reaching, Topic::Available, Topic::Busy, Topic::Liveness];
const WITH_MACHINE_CODE: [Topic; 3] = [Topic::Code, Topic::Both, Topic::Descriptors];

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
pub struct CodeData {
    source: Vec<SourceLine>,
    blocks: Vec<BlockData>,
    machine: &'static str,
    assembly: Vec<InstructionData>,
    statements: usize,
    instructions: u32,
    spills: u32,
    executed: Option<u64>,
    flow_graph: Option<String>,
    #[serde(flatten)]
    topics: BTreeMap<Topic, Material>,
}

#[derive(Serialize)]
#[serde(untagged)]
enum Material {
    Sheet(SheetData),
    Graph(Cfg),
    Liveness(LivenessTable),
    Dags(DagData),
    Descriptors(Vec<AllocatorStep>),
}

#[derive(Serialize)]
struct BlockData {
    name: String,
    code: Vec<StatementData>,
    count: Option<u64>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct StatementData {
    number: u32,
    /// The number as the author has it.
    called: String,
    text: String,
    line: Option<u32>,
    /// The names that are live after it, with spaces between.
    #[serde(skip_serializing_if = "Option::is_none")]
    live: Option<String>,
    /// The statement whose instruction does its work too.
    #[serde(skip_serializing_if = "Option::is_none")]
    folded_into: Option<u32>,
}

#[derive(Serialize)]
struct InstructionData {
    text: String,
    number: Option<u32>,
    line: Option<u32>,
    #[serde(skip_serializing_if = "Option::is_none")]
    slot: Option<String>,
}

#[derive(Serialize)]
struct AllocatorStep {
    point: String,
    number: Option<u32>,
    /// Indices in the assembly.
    instructions: Vec<usize>,
    reasons: Vec<String>,
    spills: bool,
    registers: Descriptor,
    addresses: Descriptor,
}

impl CodeData {
    /// `original` is the function before any pass, whose source lines are shown even if their code has gone. None if
    /// the build has dropped it.
    pub fn of(build: &Build, original: &Function, sources: &Sources, scope: Coverage) -> Option<CodeData> {
        let at = build.position_of(original)?;
        let (function, profile) = (&build.program.functions[at], build.profiles.as_ref().map(|profiles| &profiles[at]));
        let subject = &build.subject(sources, &build.program, function);
        let is_compiled = WITH_MACHINE_CODE.into_iter().any(|topic| scope.has(topic));
        let machine_code = is_compiled.then(|| subject.compile(Working));
        let sheet = machine_code.as_ref().map(|code| DescriptorSheet::of(subject, code));
        let DescriptorSheet { steps, folded, spills } = sheet.unwrap_or_default();
        let mut topics = analyses(subject, scope);
        topics.extend(other_forms(build, original, sources, scope));
        if scope.has(Topic::Descriptors) {
            let steps = steps.into_iter().map(AllocatorStep::from).collect();
            topics.insert(Topic::Descriptors, Material::Descriptors(steps));
        }
        let liveness = scope.has(Topic::Liveness).then(|| Liveness::of(function, &subject.graph));
        let lister = Lister { subject, file: DefiningFile::of(function, sources), liveness, folded, profile };
        let has_flow_graph = WITH_FLOW_GRAPH.into_iter().any(|topic| scope.has(topic));
        Some(CodeData {
            source: lister.file.lines_of(&[original, function]),
            blocks: subject.blocks().map(|block| lister.block(block)).collect(),
            machine: if build.settings.machine == Machine::X86 { "x86-64" } else { "textbook" },
            assembly: machine_code
                .iter()
                .flat_map(|code| &code.assembly)
                .map(|line| lister.instruction(line))
                .collect(),
            statements: function.statement_count(),
            instructions: machine_code.map_or(0, |code| code.instruction_count),
            spills,
            executed: profile.map(|profile| profile.statements_executed),
            flow_graph: has_flow_graph.then(|| inline_svg(&flow_graph(subject, BlockContents::Code))),
            topics,
        })
    }
}

/// The topics that are of the code as the back end gets it.
fn analyses(subject: &Subject, scope: Coverage) -> BTreeMap<Topic, Material> {
    type Maker = fn(&Subject) -> Material;
    fn sheet(sheet: impl Sheet) -> Material {
        Material::Sheet(SheetData::of(&sheet))
    }
    let makers: [(Topic, Maker); _] = [
        (Topic::Quads, |subject| sheet(Quads::of(subject))),
        (Topic::Triples, |subject| sheet(Triples::of(subject))),
        (Topic::Graph, |subject| Material::Graph(Cfg::of(subject, CallRule::StayInBlock, Working))),
        (Topic::Dominators, |subject| sheet(DominatorTable::of(subject, Working))),
        (Topic::Loops, |subject| Material::Sheet(SheetData::without_graphs(&LoopList::of(subject, Working)))),
        (Topic::Reaching, |subject| sheet(ReachingTable::of(subject, Working))),
        (Topic::Available, |subject| sheet(ExpressionTable::available(subject, Working))),
        (Topic::Busy, |subject| sheet(ExpressionTable::very_busy(subject, Working))),
        (Topic::Liveness, |subject| Material::Liveness(LivenessTable::of(subject, Working))),
        (Topic::Interference, |subject| sheet(LiveRanges::of(subject, Detail::Result))),
        (Topic::Colouring, |subject| sheet(ColouringSheet::of(subject, Working))),
    ];
    makers.into_iter().filter(|&(topic, _)| scope.has(topic)).map(|(topic, make)| (topic, make(subject))).collect()
}

/// The topics that are of the code at an earlier point among the passes.
fn other_forms(build: &Build, original: &Function, sources: &Sources, scope: Coverage) -> Vec<(Topic, Material)> {
    let mut topics = Vec::new();
    if let Some((program, changes)) = build.in_ssa_form.as_ref().filter(|_| scope.has(Topic::Ssa))
        && let Some(subject) = build.version_in(sources, program, original)
    {
        let form = SsaForm::of(&subject, changes, Working);
        let (parts, graphs) = (form.working(), vec![inline_svg(&form.flow_graph)]);
        topics.push((Topic::Ssa, Material::Sheet(SheetData { parts, graphs })));
    }
    if scope.has(Topic::Dependences) {
        let dependences = Dependences::of(&build.subject(sources, &build.program, original), &build.changes);
        topics.push((Topic::Dependences, Material::Sheet(SheetData::of(&dependences))));
    }
    if let Some(subject) = build.before_dag.as_ref().and_then(|program| build.version_in(sources, program, original)) {
        topics.extend(scope.has(Topic::Dag).then(|| (Topic::Dag, Material::Dags(DagData::of(&subject)))));
        let trees = || Material::Sheet(SheetData::of(&Trees::of(&subject, Working)));
        topics.extend(scope.has(Topic::Ershov).then(|| (Topic::Ershov, trees())));
    }
    topics
}

impl From<DescriptorStep> for AllocatorStep {
    fn from(
        DescriptorStep { point, number, lines, reasons, spills, registers, addresses, .. }: DescriptorStep,
    ) -> AllocatorStep {
        AllocatorStep { point, number, instructions: lines, reasons, spills, registers, addresses }
    }
}

struct Lister<'a> {
    subject: &'a Subject<'a>,
    file: DefiningFile<'a>,
    liveness: Option<Liveness>,
    folded: Vec<Fold>,
    profile: Option<&'a Profile>,
}

impl Lister<'_> {
    fn block(&self, block: Block) -> BlockData {
        let live = self.liveness.as_ref().map(|liveness| live_points(self.subject, liveness, block));
        let code = self.subject.statements(block).iter().enumerate().map(|(at, statement)| StatementData {
            number: statement.number.count,
            called: statement.number.to_string(),
            text: statement.text.clone(),
            line: self.file.line(statement.span),
            live: live.as_ref().map(|live| live[at + 1].join(" ")),
            folded_into: self.folded.iter().find(|fold| fold.number == statement.number.count).map(|fold| fold.into),
        });
        let count = self.profile.map(|profile| profile.entries[block]);
        BlockData { name: self.subject.block_name(block), code: code.collect(), count }
    }

    fn instruction(&self, line: &AssemblyLine) -> InstructionData {
        let source_line = self.file.line(line.span).filter(|_| line.kind == LineKind::Instruction);
        InstructionData { text: line.to_string(), number: line.statement, line: source_line, slot: line.slot.clone() }
    }
}
