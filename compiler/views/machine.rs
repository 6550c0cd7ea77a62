//! The back end's work: the allocator's steps, and the finished instructions.

use std::collections::BTreeMap;

use serde_json::json;

use super::Subject;
use super::sheet::{Sheet, table};
use crate::x86::code::{AllocationPoint, AllocationStep, LineKind, MachineCode};
use crate::x86::{self, Syntax};

pub fn compile(subject: &Subject, record_steps: bool) -> MachineCode {
    let options = x86::Options { assembly: Some(Syntax::Intel), record_steps, ..subject.request.settings.back_end() };
    x86::compile(subject.function, &subject.program.symbols, &options)
}

fn statement_text(subject: &Subject, number: u32) -> String {
    let lines = &subject.lines[(number as usize - 1).min(subject.lines.len())..];
    lines
        .iter()
        .find(|line| line.number == Some(number))
        .map(|line| format!("{number}: {}", line.text))
        .unwrap_or_default()
}

pub fn descriptors(subject: &Subject) -> Sheet {
    let (function, code) = (subject.function, compile(subject, true));
    let firsts = function.first_numbers();
    let end = |block| firsts[block] + function.blocks[block].len() as u32;
    let mut instructions = vec![Vec::new(); code.steps.len()];
    for line in code.assembly.iter().filter(|line| line.kind == LineKind::Instruction) {
        line.step.into_iter().for_each(|step| instructions[step as usize].push(line.text.clone()));
    }
    // The first two steps receive the parameters, before any block. The rest go in the order of the statements.
    let mut steps: Vec<(usize, &AllocationStep)> = code.steps.iter().enumerate().skip(1).collect();
    steps.sort_by_key(|&(at, step)| match step.point {
        _ if at == 1 => (0, 0),
        AllocationPoint::Entry(block) => (firsts[block], 2),
        AllocationPoint::Statement(number) => (number, 3),
        AllocationPoint::End(block) => (end(block), 0),
        AllocationPoint::Edge(block, _) => (end(block), 1),
    });
    let (mut text, mut json) = (String::new(), Vec::new());
    for (at, step) in steps {
        let (title, number) = match step.point {
            AllocationPoint::End(_) if instructions[at].is_empty() => continue,
            _ if at == 1 => ("on entry".to_owned(), None),
            AllocationPoint::Entry(block) => (format!("{} starts", function.block_name(block)), None),
            AllocationPoint::Statement(number) => (statement_text(subject, number), Some(number)),
            AllocationPoint::End(block) => (format!("{} ends", function.block_name(block)), None),
            AllocationPoint::Edge(from, to) => {
                (format!("from {} to {}", function.block_name(from), function.block_name(to)), None)
            }
        };
        let listed = |entries: &[(String, Vec<String>)]| {
            entries.iter().map(|(key, values)| format!("{key}: {}", values.join(", "))).collect::<Vec<_>>().join("; ")
        };
        let labelled = |label: &str, line: &String| vec![format!("    {label}"), line.clone()];
        let rows = instructions[at]
            .iter()
            .map(|line| labelled("code", line))
            .chain(step.reasons.iter().map(|line| labelled("why", line)));
        text += &format!(
            "{title}\n{}",
            table(
                &[],
                rows.chain([
                    labelled("registers", &listed(&step.registers)),
                    labelled("addresses", &listed(&step.addresses))
                ])
            )
        );
        let [registers, addresses] =
            [&step.registers, &step.addresses].map(|entries| entries.iter().cloned().collect::<BTreeMap<_, _>>());
        json.push(json!({ "point": title, "number": number, "instructions": instructions[at], "reasons": step.reasons, "registers": registers, "addresses": addresses }));
    }
    Sheet::new(text, json!({ "steps": json }))
}

pub fn assembly(subject: &Subject) -> Sheet {
    let code = compile(subject, false);
    let (mut text, mut json) = (String::new(), Vec::new());
    let (mut last_line, mut last_statement) = (None, None);
    for line in &code.assembly {
        if line.kind == LineKind::Label {
            text += &format!("{}:\n", line.text);
            continue;
        }
        let place = subject.request.sources.locate(line.span).filter(|_| line.statement.is_some());
        // A fragment's source line is its statement.
        if let Some(place) = place
            .as_ref()
            .filter(|place| subject.function.fragment.is_none() && last_line.replace(place.line) != Some(place.line))
        {
            text += &format!("; line {}: {}\n", place.line, place.file.line_text(place.line).trim());
        }
        if let Some(number) = line.statement.filter(|&number| last_statement.replace(number) != Some(number)) {
            text += &format!("  ; {}\n", statement_text(subject, number));
        }
        let own = &code.bytes[line.offset as usize..][..line.length as usize];
        let bytes: String =
            own.iter().filter(|_| line.kind == LineKind::Instruction).map(|byte| format!("{byte:02x}")).collect();
        text += &format!("    {:04x}  {bytes:<22}  {}\n", line.offset, line.text);
        json.push(json!({ "offset": line.offset, "bytes": bytes, "text": line.text, "statement": line.statement, "line": place.map(|place| place.line) }));
    }
    Sheet::new(text, json!({ "instructions": json }))
}
