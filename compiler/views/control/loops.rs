//! The view `loops`: natural loops, with their invariants and induction variables.

use std::fmt;

use serde::Serialize;

use super::cfg::{BlockContents, flow_graph};
use crate::analysis::definitions::Definitions;
use crate::analysis::induction::{Derived, Induction};
use crate::analysis::{Dominators, FlowGraph, LoopId, Loops};
use crate::opt::{self, Ending, Invariant, Obstacle, Plan};
use crate::tac::print::Printer;
use crate::tac::{Block, Form, Function, Op, Operand, Program};
use crate::views::Detail;
use crate::views::drawing::Graph;
use crate::views::sheet::{Part, Sheet, set};
use crate::views::subject::Subject;

#[derive(Serialize)]
pub struct LoopList {
    loops: Vec<LoopRow>,
    #[serde(skip)]
    detail: Detail,
    #[serde(skip)]
    graph: Graph,
}

#[derive(Serialize)]
struct LoopRow {
    header: String,
    blocks: Vec<String>,
    depth: u32,
    latches: Vec<String>,
    #[serde(flatten)]
    values: LoopValues,
}

/// What stays the same in a loop, and what moves in step with it.
#[derive(Default, Serialize)]
struct LoopValues {
    invariants: Vec<String>,
    /// Those of them that the `hoist` pass moves out.
    hoisted: Vec<String>,
    /// For each invariant, what the pass does with it.
    #[serde(skip)]
    fates: Vec<&'static str>,
    induction_variables: Vec<String>,
}

impl LoopList {
    pub fn of(subject: &Subject, detail: Detail) -> LoopList {
        let loops = Loops::of(&subject.graph, &Dominators::of(&subject.graph));
        let mut values = if loops.is_empty() { Vec::new() } else { values_of_loops(subject) }.into_iter();
        let row = |id: LoopId| LoopRow {
            header: subject.block_name(loops[id].header),
            blocks: subject.block_names(loops[id].blocks.iter().copied()),
            depth: loops[id].depth,
            latches: subject.block_names(loops[id].latches.iter().copied()),
            values: values.next().unwrap_or_default(),
        };
        let rows = by_header(&loops).into_iter().map(row).collect();
        LoopList { loops: rows, detail, graph: flow_graph(subject, BlockContents::Code) }
    }
}

impl Sheet for LoopList {
    fn parts(&self) -> Vec<Part> {
        vec![Part::text(self)]
    }

    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.graph]
    }
}

impl fmt::Display for LoopList {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.loops.is_empty() {
            return writeln!(f, "no loops");
        }
        for LoopRow { header, blocks, depth, latches, values } in &self.loops {
            writeln!(f, "loop {header}: {}, depth {depth}", set(blocks))?;
            for latch in latches {
                match self.detail {
                    Detail::Result => writeln!(f, "  back edge  {latch} -> {header}")?,
                    Detail::Working => {
                        writeln!(f, "  back edge  {latch} -> {header}, since {header} dominates {latch}")?
                    }
                }
            }
            for (line, fate) in values.invariants.iter().zip(&values.fates) {
                writeln!(f, "  invariant  {line}: {fate}")?;
            }
            values.induction_variables.iter().try_for_each(|line| writeln!(f, "  induction  {line}"))?;
        }
        Ok(())
    }
}

/// `has_namesake` tells whether the name that it assigns also has other values.
fn fate(obstacle: Option<Obstacle>, has_namesake: bool) -> &'static str {
    match obstacle {
        None if has_namesake => "hoist moves it out, under a new name, since this one has other values too",
        None => "hoist moves it out",
        Some(Obstacle::SeldomRuns) => "it stays, since it runs too seldom in the loop to gain by moving",
        Some(Obstacle::Unsafe) => "it stays, since it may trap and is not sure to run",
        Some(Obstacle::OperandStays) => "it stays, since an operand does",
    }
}

fn by_header(loops: &Loops) -> Vec<LoopId> {
    let mut ids: Vec<LoopId> = loops.iter().map(|(id, _)| id).collect();
    ids.sort_unstable_by_key(|&id| loops[id].header);
    ids
}

/// In the order of the headers. The analysis needs SSA form, so it is of a copy, which has the same loops.
fn values_of_loops(subject: &Subject) -> Vec<LoopValues> {
    let (symbols, functions) = (subject.program.symbols.clone(), vec![subject.function.clone()]);
    let mut copy = Program { symbols, functions, ..Program::default() };
    copy.functions[0].names.make_all_variables();
    opt::optimize(&mut copy, &Plan::default(), &opt::Settings { ending: Ending::Ssa, ..subject.settings.optimizer() });
    let Some(mut function) = copy.functions.pop().filter(|function| function.form == Form::Ssa) else {
        return Vec::new();
    };
    // The reader has not seen the copy, and knows each of its names by the one that it is a version of.
    function.names.forget_versions();
    let function = &function;
    let (graph, definitions) = (FlowGraph::of(function), Definitions::of(function));
    let loops = Loops::of(&graph, &Dominators::of(&graph));
    let describer = Describer { function, definitions: &definitions, printer: Printer::new(function, &copy.symbols) };
    let invariants = opt::study_invariants(subject.program, function, subject.settings.optimizer().output);
    let values = |(id, invariants)| {
        describer.values(&Induction::of(function, &definitions, &loops, id), &loops[id].blocks, invariants)
    };
    by_header(&loops).into_iter().zip(invariants).map(values).collect()
}

struct Describer<'a> {
    function: &'a Function,
    definitions: &'a Definitions,
    printer: Printer<'a>,
}

impl Describer<'_> {
    fn values(&self, induction: &Induction, blocks: &[Block], mut invariants: Vec<Invariant>) -> LoopValues {
        let Describer { function, printer, .. } = self;
        // The loads of a fragment's homes are no statements of its author's.
        let is_of_home = |op: &Op| {
            function
                .fragment
                .as_ref()
                .zip(op.access())
                .is_some_and(|(fragment, access)| fragment.name_at(access, &function.names).is_some())
        };
        invariants.retain(|found| !is_of_home(&found.statement.op));
        let text = |found: &Invariant| printer.statement(&found.statement);
        let has_namesake = |found: &Invariant| {
            let Some(own) = found.statement.dest() else { return false };
            function.assigned_names().any(|other| other != own && function.names[other] == function.names[own])
        };
        let basics = induction.basics.iter().map(|basic| {
            let (initial, step) = (printer.operand(self.copied(basic.initial)), printer.operand(basic.step));
            format!("{}: basic, from {initial} by {step}", function.names[basic.name])
        });
        let derived = (blocks.iter().flat_map(|&block| &function.blocks[block].statements))
            .filter(|statement| matches!(statement.op, Op::Compute(_)))
            .filter_map(|statement| statement.dest())
            .filter(|&dest| function.names.ty(dest).is_integer())
            .filter(|&dest| induction.basics.iter().all(|basic| basic.next != dest))
            .filter_map(|dest| {
                Some(format!("{} = {}", function.names[dest], self.sum(&induction.derived(&[dest.into()])?)))
            });
        LoopValues {
            invariants: invariants.iter().map(text).collect(),
            hoisted: invariants.iter().filter(|found| found.obstacle.is_none()).map(text).collect(),
            fates: invariants.iter().map(|found| fate(found.obstacle, has_namesake(found))).collect(),
            induction_variables: basics.chain(derived).collect(),
        }
    }

    /// What `value` is a copy of, so that a counter starts "from 0" and not "from i.1".
    fn copied(&self, value: Operand) -> Operand {
        let site = self.definitions.site(value);
        match site.map(|site| &self.function.blocks[site.block].statements[site.at as usize].op) {
            Some(&Op::Copy(source)) => source,
            _ => value,
        }
    }

    /// `8 * i + n - 1`
    fn sum(&self, Derived { basic, factor, rest }: &Derived) -> String {
        let multiple = |value: Operand, factor: i64| match factor {
            1 => self.printer.operand(value),
            -1 => format!("-{}", self.printer.operand(value)),
            _ => format!("{factor} * {}", self.printer.operand(value)),
        };
        let mut terms = vec![multiple(basic.name.into(), *factor)];
        terms.extend(rest.terms.iter().map(|&(value, factor)| multiple(value, factor)));
        terms.extend((rest.constant != 0).then(|| rest.constant.to_string()));
        terms.join(" + ").replace("+ -", "- ")
    }
}
