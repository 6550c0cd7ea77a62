//! Blocks, the flow graph, dominators and loops.

use cranelift_entity::EntityRef;
use serde_json::json;

use super::Subject;
use super::drawing::{EdgeKind, Graph};
use super::sheet::{Sheet, set, table};
use crate::analysis::blocks::Leader;
use crate::analysis::definitions::Definitions;
use crate::analysis::induction::Induction;
use crate::analysis::{Dominators, FlowGraph, Loops};
use crate::opt::{self, Ending, Plan};
use crate::tac::print::Printer;
use crate::tac::{Block, Form, Function, Op, Program, Terminator};

fn successors(subject: &Subject, graph: &FlowGraph, block: Block) -> Vec<String> {
    match subject.function.blocks[block].terminator {
        Terminator::Return(_) | Terminator::Exit => vec!["EXIT".to_owned()],
        _ => subject.block_names(graph.successors(block).iter().copied()),
    }
}

fn code(subject: &Subject, block: Block) -> String {
    subject
        .statements(block)
        .map(|(number, line)| {
            format!(
                "{number:>4}  {}{}\n",
                line.label.as_ref().map(|label| format!("{label}: ")).unwrap_or_default(),
                line.text
            )
        })
        .collect()
}

/// The flow graph, with loops shaded by their depth and back edges dashed.
pub fn drawing(subject: &Subject) -> Graph {
    let (function, graph) = (subject.function, FlowGraph::of(subject.function));
    let dominators = Dominators::of(&graph);
    let loops = Loops::of(&graph, &dominators);
    let mut drawing = Graph::default();
    let [entry, exit] = ["ENTRY", "EXIT"].map(|name| drawing.node(vec![name.to_owned()], ""));
    let mut nodes = vec![exit; function.blocks.len()];
    for block in subject.blocks() {
        let text = format!("{}\n{}", function.block_name(block), code(subject, block));
        let class = ["", "loop1", "loop2", "loop3"][loops.around(block).count().min(3)];
        nodes[block.index()] = drawing.node(text.lines().map(str::to_owned).collect(), class);
    }
    drawing.edge(entry, nodes[Block::FIRST.index()], EdgeKind::Down);
    for block in subject.blocks() {
        for &to in graph.successors(block) {
            let kind = if graph.is_reachable(block) && dominators.dominates(to, block) {
                EdgeKind::Back
            } else if (graph.rank(to), to) <= (graph.rank(block), block)
                && nodes[to.index()] != exit
                && graph.is_reachable(to) == graph.is_reachable(block)
            {
                EdgeKind::Up
            } else {
                EdgeKind::Down
            };
            drawing.edge(nodes[block.index()], nodes[to.index()], kind);
        }
        if matches!(function.blocks[block].terminator, Terminator::Return(_) | Terminator::Exit) {
            drawing.edge(nodes[block.index()], exit, EdgeKind::Down);
        }
    }
    drawing
}

pub fn blocks(subject: &Subject, leaders: &[Leader]) -> Sheet {
    let (graph, firsts) = (FlowGraph::of(subject.function), subject.function.first_numbers());
    let (mut text, mut blocks) = (format!("ENTRY -> {}\n", subject.function.block_name(Block::FIRST)), Vec::new());
    for block in subject.blocks() {
        let (name, first, successors) =
            (subject.function.block_name(block), firsts[block], successors(subject, &graph, block));
        let rules = |leader: &Leader| {
            let all = [
                (leader.is_first, "is the first statement"),
                (leader.is_target, "is the target of a jump"),
                (leader.follows_jump, "follows a jump"),
                (leader.is_call, "is a call"),
            ];
            all.into_iter().filter_map(|(holds, rule)| holds.then_some(rule)).collect::<Vec<_>>()
        };
        let rules = leaders.get(block.as_u32() as usize).map(rules).unwrap_or_default();
        text += &format!("\n{name} -> {}\n", successors.join(", "));
        if subject.request.steps && !rules.is_empty() {
            text += &format!("      ({first} is a leader: it {})\n", rules.join(", and "));
        }
        text += &code(subject, block);
        let last = first as usize + subject.function.blocks[block].len() - 1;
        blocks.push(json!({ "name": name, "first": first, "last": last, "successors": successors, "leader": rules }));
    }
    Sheet { text, json: json!({ "blocks": blocks }), graphs: vec![drawing(subject)] }
}

pub fn dominators(subject: &Subject) -> Sheet {
    let (function, graph) = (subject.function, FlowGraph::of(subject.function));
    let dominators = Dominators::of(&graph);
    let frontiers = dominators.frontiers(&graph);
    let (mut rows, mut blocks, mut tree) = (Vec::new(), Vec::new(), Graph::default());
    let mut pending = vec![(Block::FIRST, None)];
    while let Some((block, above)) = pending.pop() {
        let node = tree.node(vec![function.block_name(block)], "");
        above.into_iter().for_each(|above| tree.edge(above, node, EdgeKind::Down));
        pending.extend(dominators.children(block).iter().rev().map(|&child| (child, Some(node))));
    }
    for block in subject.blocks().filter(|&block| graph.is_reachable(block)) {
        let (name, immediate) =
            (function.block_name(block), dominators.immediate(block).map(|above| function.block_name(above)));
        let all = subject.block_names(std::iter::successors(Some(block), |&below| dominators.immediate(below)));
        let frontier = subject.block_names(frontiers[block].iter().copied());
        blocks.push(json!({ "name": name, "immediate": immediate, "dominators": all, "frontier": frontier }));
        rows.push(vec![name, immediate.unwrap_or_else(|| "-".to_owned()), set(&all), set(&frontier)]);
    }
    Sheet {
        text: table(&["block", "immediate", "dominators", "frontier"], rows),
        json: json!({ "blocks": blocks }),
        graphs: vec![tree],
    }
}

pub fn loops(subject: &Subject) -> Sheet {
    let (function, graph) = (subject.function, FlowGraph::of(subject.function));
    let loops = Loops::of(&graph, &Dominators::of(&graph));
    let mut found: Vec<_> = loops.iter().map(|(_, found)| found).collect();
    found.sort_by_key(|found| found.header);
    let changes = if found.is_empty() { Vec::new() } else { changes_in_loops(subject) };
    let (mut text, mut json) = (String::new(), Vec::new());
    for (at, found) in found.into_iter().enumerate() {
        let (header, blocks, latches) = (
            function.block_name(found.header),
            subject.block_names(found.blocks.iter().copied()),
            subject.block_names(found.latches.iter().copied()),
        );
        let [invariants, variables] = changes.get(at).cloned().unwrap_or_default();
        text += &format!("loop {header}: {}, depth {}\n", set(&blocks), found.depth);
        text.extend(latches.iter().map(|latch| {
            format!(
                "  back edge  {latch} -> {header}{}\n",
                if subject.request.steps { format!(", since {header} dominates {latch}") } else { String::new() }
            )
        }));
        text.extend(
            invariants
                .iter()
                .map(|line| format!("  invariant  {line}\n"))
                .chain(variables.iter().map(|line| format!("  induction  {line}\n"))),
        );
        json.push(json!({ "header": header, "blocks": blocks, "depth": found.depth, "latches": latches, "invariants": invariants, "induction_variables": variables }));
    }
    Sheet {
        text: if json.is_empty() { "no loops\n".to_owned() } else { text },
        json: json!({ "loops": json }),
        graphs: vec![drawing(subject)],
    }
}

/// The invariants and the induction variables of each loop, in the order of the headers. The analysis is of SSA form.
fn changes_in_loops(subject: &Subject) -> Vec<[Vec<String>; 2]> {
    let mut copy = Program {
        symbols: subject.program.symbols.clone(),
        functions: vec![subject.function.clone()],
        ..Program::default()
    };
    opt::optimize(
        &mut copy,
        &Plan::default(),
        &opt::Settings { ending: Ending::Ssa, ..subject.request.settings.optimizer() },
    );
    let Some(function) = copy.functions.first().filter(|function| function.form == Form::Ssa) else {
        return Vec::new();
    };
    let (graph, definitions) = (FlowGraph::of(function), Definitions::of(function));
    let loops = Loops::of(&graph, &Dominators::of(&graph));
    let mut ids: Vec<_> = loops.iter().map(|(id, found)| (found.header, id)).collect();
    ids.sort_unstable();
    let printer = Printer::new(function, &copy.symbols);
    ids.into_iter()
        .map(|(_, id)| {
            describe(function, &Induction::of(function, &definitions, &loops, id), &loops[id].blocks, &printer)
        })
        .collect()
}

fn describe(function: &Function, induction: &Induction, blocks: &[Block], printer: &Printer) -> [Vec<String>; 2] {
    let invariants =
        induction.invariants(function, |_, statement| matches!(statement.op, Op::Compute(_) | Op::Copy(_)));
    let invariants =
        invariants.iter().map(|site| printer.statement(&function.blocks[site.block].statements[site.at as usize]));
    let basic = induction.basics.iter().map(|basic| {
        format!(
            "{}: basic, from {} by {}",
            function.names[basic.name],
            printer.operand(basic.initial),
            printer.operand(basic.step)
        )
    });
    let computed = blocks
        .iter()
        .flat_map(|&block| &function.blocks[block].statements)
        .filter(|statement| matches!(statement.op, Op::Compute(_)));
    let derived = computed.filter_map(|statement| {
        let dest = statement.dest.filter(|&dest| {
            function.names.ty(dest).is_integer() && induction.basics.iter().all(|basic| basic.next != dest)
        })?;
        let derived = induction.derived(&[dest.into()])?;
        let terms: String = derived
            .rest
            .terms
            .iter()
            .map(|&(term, factor)| format!(" + {factor} * {}", printer.operand(term)))
            .collect();
        Some(
            format!(
                "{} = {} * {}{terms} + {}",
                function.names[dest], derived.factor, function.names[derived.basic.name], derived.rest.constant
            )
            .replace("+ -", "- "),
        )
    });
    [invariants.collect(), basic.chain(derived).collect()]
}
