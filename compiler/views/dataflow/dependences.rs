//! The view `dependences`: which loads and stores of a loop may touch the same memory, and in which iterations.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::analysis::{Dominators, Loops};
use crate::opt::{self, Change, Ending, Plan, Reason, StudiedLoop, quotation};
use crate::source::Span;
use crate::tac::{Form, Program};
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::{Subject, whole_name};

#[derive(Serialize)]
pub struct Dependences {
    loops: Vec<DependenceRow>,
}

#[derive(Serialize)]
struct DependenceRow {
    header: String,
    line: Option<u32>,
    depth: u32,
    dependences: Vec<Dependence>,
    /// Why there are none to show, if the loop cannot be analysed.
    obstacle: Option<String>,
    /// What the optimizer does with it, or why not.
    remarks: Vec<String>,
    copies: Vec<InlinedCopy>,
}

/// The same loop in a function that it was inlined in, where it fares differently.
#[derive(Serialize)]
struct InlinedCopy {
    function: String,
    remarks: Vec<String>,
}

#[derive(Serialize)]
struct Dependence {
    from: String,
    to: String,
    kind: &'static str,
    direction: Vec<&'static str>,
    needs_overlap: bool,
}

impl Dependences {
    /// `subject` is the code as it was written, and `changes` are what the optimizer does to it.
    pub fn of(subject: &Subject, changes: &[Change]) -> Dependences {
        let (sources, loops) = (subject.sources, Loops::of(&subject.graph, &Dominators::of(&subject.graph)));
        let studied = if loops.is_empty() { Vec::new() } else { study(subject) };
        let (mut remarks, own_name) =
            (remarks_by_function(subject, changes), subject.program.name_of(subject.function));
        let own_remarks = remarks.remove(whole_name(own_name)).unwrap_or_default();
        let mut rows = Vec::new();
        for (id, found) in subject.graph.blocks().filter_map(|block| loops.headed_by(block)).map(|id| (id, &loops[id]))
        {
            // A loop is known by the place of its test, wherever the passes have put that.
            let ends =
                loops.exits(id, &subject.graph).map(|(from, _)| from).filter(|&from| loops.innermost(from) == Some(id));
            let spans: Vec<Span> =
                ends.chain(found.latches.iter().copied()).map(|block| subject.function.blocks[block].span).collect();
            let own = studied.iter().find(|own| spans.contains(&own.span));
            let dependence = |own: &opt::Dependence| Dependence {
                from: quotation(own.from, sources),
                to: quotation(own.to, sources),
                kind: own.kind,
                direction: own.direction.clone(),
                needs_overlap: own.needs_overlap,
            };
            let texts = |all: &[&Reason]| -> Vec<String> {
                all.iter().filter(|own| spans.contains(&own.span)).map(|own| own.text.clone()).collect()
            };
            let copies =
                remarks.iter().map(|(&name, all)| InlinedCopy { function: name.to_owned(), remarks: texts(all) });
            rows.push(DependenceRow {
                header: subject.block_name(found.header),
                line: sources.line(own.map_or(spans[0], |own| own.span)).map(|(_, line)| line),
                depth: found.depth,
                dependences: own.iter().flat_map(|own| own.dependences.iter().flatten()).map(dependence).collect(),
                obstacle: own.and_then(|own| own.dependences.as_ref().err()).map(|obstacle| obstacle.in_words(sources)),
                remarks: texts(&own_remarks),
                copies: copies.filter(|copy| !copy.remarks.is_empty() && copy.remarks != texts(&own_remarks)).collect(),
            });
        }
        Dependences { loops: rows }
    }
}

/// A part that a pass has split off, such as `f.loop`, counts for its function.
fn remarks_by_function<'a>(subject: &Subject<'a>, changes: &'a [Change]) -> BTreeMap<&'a str, Vec<&'a Reason>> {
    let mut grouped = BTreeMap::<_, Vec<&Change>>::new();
    for change in changes {
        grouped.entry(whole_name(subject.program.name_of(&change.before))).or_default().push(change);
    }
    grouped.into_iter().map(|(name, own)| (name, opt::remarks(own))).collect()
}

fn study(subject: &Subject) -> Vec<StudiedLoop> {
    let (symbols, functions) = (subject.program.symbols.clone(), vec![subject.function.clone()]);
    let (mut copy, settings) = (Program { symbols, functions, ..Program::default() }, subject.settings.optimizer());
    opt::optimize(&mut copy, &Plan::for_dependence_testing(), &opt::Settings { ending: Ending::Ssa, ..settings });
    let prepared = copy.functions.first().filter(|function| function.form == Form::Ssa);
    prepared.map(|function| opt::study_dependences(&copy, function, settings.output)).unwrap_or_default()
}

impl Sheet for Dependences {
    fn parts(&self) -> Vec<Part> {
        vec![Part::text(self)]
    }
}

impl fmt::Display for Dependences {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if self.loops.is_empty() {
            return writeln!(f, "no loops");
        }
        for DependenceRow { header, line, depth, dependences, obstacle, remarks, copies } in &self.loops {
            writeln!(
                f,
                "loop {header}{}, depth {depth}",
                line.map(|line| format!(" at line {line}")).unwrap_or_default()
            )?;
            for Dependence { from, to, kind, direction, needs_overlap } in dependences {
                let condition = if *needs_overlap { "  (if the arrays overlap)" } else { "" };
                writeln!(f, "  {kind:6}  ({})  {from}  ->  {to}{condition}", direction.join(", "))?;
            }
            match obstacle {
                Some(obstacle) => writeln!(f, "  not analysed: {obstacle}")?,
                None if dependences.is_empty() => writeln!(f, "  no dependences of its own")?,
                None => {}
            }
            remarks.iter().try_for_each(|remark| writeln!(f, "  # {remark}"))?;
            for InlinedCopy { function, remarks } in copies {
                writeln!(f, "  its copy in {function}:")?;
                remarks.iter().try_for_each(|remark| writeln!(f, "    # {remark}"))?;
            }
        }
        Ok(())
    }
}
