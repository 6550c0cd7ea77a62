//! The view `colouring`: the interference graph coloured by simplify and select. The working is each push and pop.

use cranelift_entity::SecondaryMap;
use serde::Serialize;

use super::live_ranges::interference_graph;
use crate::analysis::dataflow::colouring::{Colouring, Limit, Pushed};
use crate::analysis::{Body, Interference, Liveness, Loops, Role};
use crate::tac::Name;
use crate::views::Detail;
use crate::views::drawing::{DrawnNode, Graph, Shade};
use crate::views::sheet::{Part, Sheet, as_object, listed, set};
use crate::views::subject::Subject;
use crate::views::table::Table;

/// The books' guess at how often a loop's body runs.
const LOOP_WEIGHT: u64 = 10;

#[derive(Serialize)]
pub struct ColouringSheet {
    colours: u32,
    /// Colours count from 1.
    #[serde(serialize_with = "as_object")]
    assignment: Vec<(String, u32)>,
    /// From the bottom to the top.
    stack: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    spilled: Option<Vec<String>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<ColouringStep>>,
    #[serde(skip)]
    graph: Graph,
}

#[derive(Serialize)]
struct ColouringStep {
    phase: &'static str,
    name: String,
    reason: String,
}

impl ColouringSheet {
    pub fn of(subject: &Subject, detail: Detail) -> ColouringSheet {
        let interference = Interference::of(subject.function, &Liveness::of(subject.function, &subject.graph));
        let (names, costs) = (subject.sorted(subject.printer.mentioned_names()), spill_costs(subject));
        let limit = subject.settings.registers.map(|count| Limit { colours: count.into(), costs: &costs });
        let colouring = Colouring::of(&interference, &names, limit);
        let colour = |name: Name| colouring.colours[name].map(|colour| colour + 1);
        let spilled = names.iter().copied().filter(|&name| colour(name).is_none());
        let drawn = |name: Name| match colour(name) {
            Some(colour) => {
                DrawnNode::round(format!("{}: {colour}", subject.spell(name))).shaded(Shade::Colour(colour))
            }
            None => DrawnNode::round(format!("{}: spilled", subject.spell(name))).shaded(Shade::Dead),
        };
        ColouringSheet {
            colours: colouring.count,
            assignment: names.iter().filter_map(|&name| Some((subject.spell(name), colour(name)?))).collect(),
            stack: colouring.stack.iter().map(|pushed| subject.spell(pushed.name)).collect(),
            spilled: subject.settings.registers.map(|_| subject.spell_sorted(spilled)),
            steps: (detail == Detail::Working).then(|| steps(subject, &interference, &colouring, &costs)),
            graph: interference_graph(&names, &interference, drawn),
        }
    }
}

/// Each use and each assignment would be a load or a store.
fn spill_costs(subject: &Subject) -> SecondaryMap<Name, u64> {
    let (loops, mut costs) = (Loops::find(&subject.graph), SecondaryMap::<Name, u64>::new());
    for block in subject.blocks() {
        let weight = LOOP_WEIGHT.saturating_pow(loops.innermost(block).map_or(0, |id| loops[id].depth));
        for step in 0..subject.function.step_count(block) {
            subject.function.for_each_mention(block, step, |name, role| {
                costs[name] = costs[name].saturating_add(if role == Role::Reached { 0 } else { weight });
            });
        }
    }
    costs
}

fn steps(
    subject: &Subject,
    graph: &Interference,
    colouring: &Colouring,
    costs: &SecondaryMap<Name, u64>,
) -> Vec<ColouringStep> {
    let push = |&Pushed { name, degree, is_spill_candidate }: &Pushed| {
        let (phase, reason) = match is_spill_candidate {
            true => (
                "spill?",
                format!("every degree is too high; its cost {} for degree {degree} is the least", costs[name]),
            ),
            false => ("simplify", format!("its degree {degree} is the lowest")),
        };
        ColouringStep { phase, name: subject.spell(name), reason }
    };
    let mut steps: Vec<ColouringStep> = colouring.stack.iter().map(push).collect();
    let mut chosen = SecondaryMap::<Name, Option<u32>>::new();
    for &Pushed { name, .. } in colouring.stack.iter().rev() {
        let with_colour = |other: Name| Some(format!("{}: {}", subject.spell(other), chosen[other]? + 1));
        let taken: Vec<String> = subject.sorted(graph.neighbours(name)).into_iter().filter_map(with_colour).collect();
        chosen[name] = colouring.colours[name];
        let (phase, outcome) = chosen[name]
            .map_or(("spill", "no colour".to_owned()), |colour| ("select", format!("colour {}", colour + 1)));
        steps.push(ColouringStep {
            phase,
            name: subject.spell(name),
            reason: format!("{outcome}, beside {}", set(&taken)),
        });
    }
    steps
}

impl Sheet for ColouringSheet {
    fn parts(&self) -> Vec<Part> {
        let mut parts = Vec::new();
        if let Some(steps) = &self.steps {
            let mut table = Table::new(["step", "name", "why"]);
            steps.iter().for_each(|ColouringStep { phase, name, reason }| table.row([phase, name.as_str(), reason]));
            parts.push(Part::table(table));
        }
        let mut table = Table::new(["colour", "names"]);
        for colour in 1..=self.colours {
            let names: Vec<&String> =
                self.assignment.iter().filter(|&&(_, own)| own == colour).map(|(name, _)| name).collect();
            table.row([colour.to_string(), set(&names)]);
        }
        self.spilled.iter().for_each(|spilled| table.row(["spilled".to_owned(), set(spilled)]));
        parts.extend([Part::text(format!("stack, from the bottom: {}\n", listed(&self.stack))), Part::table(table)]);
        parts
    }

    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.graph]
    }
}
