//! The view `descriptors`: each step of the allocator, with its code, its reasons and both descriptors after it.

use std::collections::BTreeMap;
use std::fmt;

use serde::Serialize;

use crate::tac::Block;
use crate::views::sheet::{Part, Sheet, as_object, set};
use crate::views::subject::Subject;
use crate::views::table::Table;
use crate::x86::code::{AllocationPoint, AllocationStep, LineKind, MachineCode};

/// The allocator starts in a block of its own, which receives the parameters. This step is that block's end.
const PARAMETERS_STEP: usize = 1;

#[derive(Default, Serialize)]
pub struct DescriptorSheet {
    pub steps: Vec<DescriptorStep>,
    /// How many of the steps spill. It is the figure that `compare` gives.
    pub spills: u32,
    pub folded: Vec<Fold>,
}

/// A statement that has no step, since an instruction of a later one does its work.
#[derive(Serialize)]
pub struct Fold {
    pub number: u32,
    pub into: u32,
}

#[derive(Serialize)]
pub struct DescriptorStep {
    pub point: String,
    pub number: Option<u32>,
    instructions: Vec<String>,
    /// The instructions' indices in the function's assembly.
    #[serde(skip)]
    pub lines: Vec<usize>,
    pub reasons: Vec<String>,
    pub spills: bool,
    #[serde(serialize_with = "as_object")]
    pub registers: Descriptor,
    #[serde(serialize_with = "as_object")]
    pub addresses: Descriptor,
}

/// Registers with the names that they hold, or names with the places that hold them.
pub type Descriptor = Vec<(String, Vec<String>)>;

impl DescriptorSheet {
    pub fn of(subject: &Subject, code: &MachineCode) -> DescriptorSheet {
        let mut lines = vec![Vec::new(); code.steps.len()];
        for (at, line) in code.assembly.iter().enumerate().filter(|(_, line)| line.kind == LineKind::Instruction) {
            line.step.into_iter().for_each(|step| lines[step as usize].push(at));
        }
        let step = |at: usize, point: String| {
            let AllocationStep { point: place, reasons, spills, registers, addresses } = code.steps[at].clone();
            let number = if let AllocationPoint::Statement(number) = place { Some(number) } else { None };
            let instructions = lines[at].iter().map(|&line| code.assembly[line].text.clone()).collect();
            DescriptorStep {
                point,
                number,
                instructions,
                lines: lines[at].clone(),
                reasons,
                spills,
                registers,
                addresses,
            }
        };
        let is_idle = |at: usize| {
            matches!(code.steps[at].point, AllocationPoint::End(_)) && lines[at].is_empty() && !code.steps[at].spills
        };
        // The allocator takes the blocks in an order of its own.
        let mut rest: Vec<usize> = (PARAMETERS_STEP + 1..code.steps.len()).filter(|&at| !is_idle(at)).collect();
        rest.sort_by_key(|&at| program_order(subject, code.steps[at].point));
        let first = (!is_idle(PARAMETERS_STEP)).then(|| step(PARAMETERS_STEP, "on entry".to_owned()));
        let rest = rest.into_iter().map(|at| step(at, title(subject, code.steps[at].point)));
        let users: BTreeMap<u32, u32> = code.folds.iter().copied().collect();
        let last_user =
            |number| std::iter::successors(Some(number), |folded| users.get(folded).copied()).last().unwrap_or(number);
        let folded = users.keys().map(|&number| Fold { number, into: last_user(number) }).collect();
        DescriptorSheet { steps: first.into_iter().chain(rest).collect(), spills: code.spill_count, folded }
    }
}

fn program_order(subject: &Subject, point: AllocationPoint) -> (Block, u32) {
    match point {
        AllocationPoint::Entry(block) => (block, 0),
        AllocationPoint::Statement(number) => (subject.statement(number).block, number),
        AllocationPoint::End(block) => (block, subject.numbers(block).end),
        AllocationPoint::Edge(from, _) => (from, subject.numbers(from).end + 1),
    }
}

fn title(subject: &Subject, point: AllocationPoint) -> String {
    match point {
        AllocationPoint::Entry(block) => format!("{} starts", subject.block_name(block)),
        AllocationPoint::Statement(number) => format!("{}: {}", subject.number(number), subject.statement(number).text),
        AllocationPoint::End(block) => format!("{} ends", subject.block_name(block)),
        AllocationPoint::Edge(from, to) => format!("from {} to {}", subject.block_name(from), subject.block_name(to)),
    }
}

impl Sheet for DescriptorSheet {
    fn parts(&self) -> Vec<Part> {
        vec![Part::text(self)]
    }
}

impl fmt::Display for DescriptorSheet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut table = Table::default();
        for step in &self.steps {
            table.row([&step.point]);
            step.instructions.iter().for_each(|instruction| table.row(["    code", instruction]));
            step.reasons.iter().for_each(|reason| table.row(["    why", reason]));
            table.row(["    registers", &listed(&step.registers)]);
            table.row(["    addresses", &listed(&step.addresses)]);
        }
        table.fmt(f)
    }
}

fn listed(descriptor: &Descriptor) -> String {
    descriptor.iter().map(|(key, values)| format!("{key}: {}", set(values))).collect::<Vec<_>>().join(", ")
}
