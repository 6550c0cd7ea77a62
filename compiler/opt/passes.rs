//! The table of passes, and the levels as lists of their names.

use super::context::{Context, Facts};
use super::run::Notes;
use super::*;
use crate::tac::{Form, Function, Program};

pub struct Pass {
    pub name: &'static str,
    pub description: &'static str,
    /// The form that functions are put in before it runs, if it matters.
    pub(super) form: Option<Form>,
    pub(super) action: Action,
}

#[derive(Clone, Copy)]
pub(super) enum Action {
    /// Functions go through such passes independently, and so in parallel.
    OnFunction(fn(&mut Function, &Context<'_>)),
    OnProgram(fn(&mut Program, &mut Facts, &mut Notes)),
}

const PLAIN: Option<Form> = Some(Form::Plain);
const SSA: Option<Form> = Some(Form::Ssa);
const EITHER: Option<Form> = None;

const fn pass(
    name: &'static str,
    form: Option<Form>,
    run: fn(&mut Function, &Context<'_>),
    description: &'static str,
) -> Pass {
    Pass { name, description, form, action: Action::OnFunction(run) }
}

const fn whole(
    name: &'static str,
    form: Option<Form>,
    run: fn(&mut Program, &mut Facts, &mut Notes),
    description: &'static str,
) -> Pass {
    Pass { name, description, form, action: Action::OnProgram(run) }
}

#[rustfmt::skip]
pub static PASSES: &[Pass] = &[
    pass("flow", EITHER, flow::run, "remove unreachable blocks and jumps to jumps, and merge blocks"),
    pass("dag", PLAIN, dag::run, "rebuild each block from its DAG: common subexpressions, constants, copies, algebra"),
    pass("dead", PLAIN, dead::run, "remove assignments to names that are not live"),
    pass("pack", PLAIN, pack::run, "give one name to values that are never live together"),
    pass("ssa", EITHER, ssa::enter, "put the function in pruned SSA form"),
    pass("unssa", EITHER, ssa::leave, "replace φs by as few copies as possible"),
];

const O1: &str = "flow dag dead flow";

const O2: &str = "flow dag ssa unssa flow";

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Level {
    #[default]
    O0,
    O1,
    O2,
}

/// The passes to run, in order. One may come more than once.
#[derive(Clone, Default)]
pub struct Plan {
    pub steps: Vec<&'static Pass>,
}

impl Pass {
    pub fn named(name: &str) -> Option<&'static Pass> {
        PASSES.iter().find(|pass| pass.name == name)
    }
}

impl Plan {
    pub fn for_level(level: Level) -> Plan {
        let names = match level {
            Level::O0 => "",
            Level::O1 => O1,
            Level::O2 => O2,
        };
        Plan {
            steps: names
                .split_whitespace()
                .map(|name| Pass::named(name).expect("a level lists only passes of the table"))
                .collect(),
        }
    }

    pub fn without(mut self, skipped: &[&Pass]) -> Plan {
        self.steps.retain(|step| skipped.iter().all(|pass| pass.name != step.name));
        self
    }
}
