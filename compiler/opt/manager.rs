//! The pass manager: runs a plan over a program, in parallel where it can, checking and recording each pass if asked.
//!
//! Each function keeps a [`Cache`] of analyses while it goes through its passes. A pass that found nothing to do would
//! find nothing again, so it is skipped until another has changed the function.

use std::cell::RefCell;

use cranelift_entity::SecondaryMap;
use rustc_hash::FxHashMap;

use super::context::{Context, Facts, Notes, Reason};
use super::debug::{Snapshot, unbind_dead_names};
use super::levels::Plan;
use super::passes::{Action, DAG, Pass};
use super::restrict;
use super::settle::settle;
use super::ssa;
use crate::analysis::Cache;
use crate::analysis::verify::verify;
use crate::tac::{Form, Function, Linkage, Output, Program, Symbol, Symbols};
use crate::work::{parallel_map, stage};

#[derive(Clone, Copy, Debug)]
pub struct Settings {
    pub output: Output,
    /// Check the code after each pass.
    pub verify: bool,
    /// Keep each [`Change`].
    pub record: bool,
    pub ending: Ending,
    pub cutoff: Option<Cutoff>,
}

/// The form in which the functions are left.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Ending {
    /// As the back end needs them.
    Plain,
    /// In SSA form only if the last pass left them so.
    AsLeft,
    /// In SSA form: the plan stops before it would leave that for good.
    Ssa,
    /// Just as the plan's first `dag` pass would get them, or else as the back end needs them.
    BeforeDag,
}

/// For bisection: the plan stops after this step, which changes only those functions whose symbols are below `symbol`.
#[derive(Clone, Copy, Debug)]
pub struct Cutoff {
    pub step: usize,
    pub symbol: Symbol,
}

/// What one pass did to one function. A pass that changed nothing leaves no record, unless it has said why not.
#[derive(Clone, Debug)]
pub struct Change {
    /// The pass's index in the plan. A change of form that the plan only implies has that of the step it serves.
    pub step: usize,
    pub pass: &'static str,
    pub before: Function,
    /// None if the function was dropped.
    pub after: Option<Function>,
    pub reasons: Vec<Reason>,
}

impl Change {
    pub fn enters_ssa(&self) -> bool {
        self.before.form == Form::Plain && self.after.as_ref().is_some_and(|after| after.form == Form::Ssa)
    }
}

#[derive(Clone, Copy)]
struct Step {
    index: usize,
    pass: &'static Pass,
}

/// Returns the changes if they are recorded: for each function in the order made.
pub fn optimize(program: &mut Program, plan: &Plan, settings: &Settings) -> Vec<Change> {
    let facts = Facts::of(program, settings.output, plan.liberties);
    let mut runner = Runner { facts, plan, settings, changes: Vec::new(), idle: SecondaryMap::new() };
    if settings.verify {
        program.functions.iter().for_each(|function| check(function, &program.symbols, "input"));
    }
    let steps = steps(program, plan, settings);
    if !steps.is_empty() {
        // Code that was read in SSA form need not have the shape that the passes keep it in.
        program
            .functions
            .iter_mut()
            .filter(|function| function.form == Form::Ssa)
            .for_each(|function| ssa::give_clean_entry(function, &Cache::default()));
        restrict::drop_if_subtracted(program);
    }
    let is_local = |step: &Step| matches!(step.pass.action, Action::OnFunction(_));
    for group in steps.chunk_by(|one, other| is_local(one) && is_local(other)) {
        match group[0].pass.action {
            Action::OnFunction(_) => runner.on_functions(program, group),
            Action::OnProgram(action) => runner.on_program(program, group[0], action),
        }
    }
    // A fragment that only changes its form keeps the author's jumps.
    let keeps_jumps = plan.steps.is_empty() && program.functions.iter().any(Function::is_fragment);
    let stops_early = settings.ending == Ending::BeforeDag && plan.steps.contains(&&DAG);
    if !steps.is_empty() && !keeps_jumps && !stops_early {
        parallel_map(&mut program.functions, |function| function.statement_count(), settle);
    }
    program.functions.retain(|function| program.symbols[function.symbol].linkage != Linkage::InlineOnly);
    program.functions.iter_mut().for_each(unbind_dead_names);
    runner.changes
}

/// As much of the plan as is to run.
fn wanted_passes<'a>(plan: &'a Plan, settings: &Settings) -> &'a [&'static Pass] {
    let passes =
        &plan.steps[..settings.cutoff.map_or(plan.steps.len(), |cutoff| plan.steps.len().min(cutoff.step + 1))];
    let last_leave = || passes.iter().rposition(|pass| pass.converts_to() == Some(Form::Plain));
    match settings.ending {
        Ending::Ssa if let Some(at) = last_leave() => &passes[..at],
        Ending::BeforeDag if let Some(at) = passes.iter().position(|&pass| *pass == DAG) => &passes[..at],
        _ => passes,
    }
}

/// The plan's steps, with the changes of form that they need between them.
fn steps(program: &Program, plan: &Plan, settings: &Settings) -> Vec<Step> {
    let passes = wanted_passes(plan, settings);
    // None where functions may differ.
    let mut form = program.functions.iter().all(|function| function.form == Form::Plain).then_some(Form::Plain);
    let mut steps = Vec::new();
    for (index, &pass) in passes.iter().enumerate() {
        if let Some(needed) = pass.form.filter(|&needed| form.replace(needed) != Some(needed)) {
            steps.push(Step { index, pass: Pass::converter(needed) });
        }
        steps.push(Step { index, pass });
        if let Some(made) = pass.converts_to() {
            form = settings.cutoff.is_none_or(|cutoff| cutoff.step != index).then_some(made);
        }
    }
    let ending = match settings.ending {
        Ending::Plain | Ending::BeforeDag => Some(Form::Plain),
        Ending::AsLeft => None,
        Ending::Ssa => Some(Form::Ssa),
    };
    steps.extend(
        ending.filter(|_| ending != form).map(|form| Step { index: passes.len(), pass: Pass::converter(form) }),
    );
    steps
}

struct Runner<'a> {
    facts: Facts,
    plan: &'a Plan,
    settings: &'a Settings,
    changes: Vec<Change>,
    /// For each function, the passes that would find nothing to do in it, and how many blocks it had then.
    idle: SecondaryMap<Symbol, (Vec<&'static Pass>, usize)>,
}

impl Runner<'_> {
    fn is_cut_off(&self, step: Step, function: &Function) -> bool {
        self.settings.cutoff.is_some_and(|cutoff| step.index == cutoff.step && function.symbol >= cutoff.symbol)
    }

    fn on_functions(&mut self, program: &mut Program, steps: &[Step]) {
        let Program { functions, symbols, data, .. } = program;
        let run_steps = |function: &mut Function| {
            // The flow graph does not show the second return from `setjmp`, so no pass can be trusted with it.
            if function.form == Form::Plain && function.may_return_twice(symbols) {
                return Default::default();
            }
            let context = Context { symbols, data, facts: &self.facts, cache: &Cache::default(), reasons: None };
            let (known, block_count) = &self.idle[function.symbol];
            let (mut changes, mut idle) =
                (Vec::new(), if *block_count == function.blocks.len() { known.clone() } else { Vec::new() });
            for &step in steps {
                if idle.contains(&step.pass) || !self.applies(step, function, symbols) {
                    continue;
                }
                changes.extend(self.on_function(function, step, &context));
                match context.cache.take_change() {
                    None => idle.push(step.pass),
                    Some(change) => self.plan.update_idle(&mut idle, step.pass, change),
                }
            }
            (changes, idle)
        };
        let outcomes = parallel_map(&mut *functions, |function| function.statement_count() * steps.len(), run_steps);
        for (function, (changes, idle)) in functions.iter().zip(outcomes) {
            self.changes.extend(changes);
            self.idle[function.symbol] = (idle, function.blocks.len());
        }
    }

    fn applies(&self, step: Step, function: &Function, symbols: &Symbols) -> bool {
        step.pass.form.is_none_or(|form| form == function.form)
            && !self.is_cut_off(step, function)
            && !(symbols[function.symbol].is_cold && Plan::trades_size_for_speed(step.pass))
            && (!function.is_fragment() || self.plan.runs_on_fragments(step.pass))
    }

    fn on_function(&self, function: &mut Function, step: Step, context: &Context<'_>) -> Option<Change> {
        let Action::OnFunction(action) = step.pass.action else { unreachable!("the group is of such passes") };
        let before = (self.settings.record || self.settings.verify).then(|| function.clone());
        let context = Context { reasons: self.settings.record.then(RefCell::default), ..*context };
        stage(step.pass.name, Some(&context.symbols[function.symbol].name), || {
            let snapshot = Snapshot::before(step.pass, function, context.symbols);
            action(function, &context);
            snapshot.into_iter().for_each(|snapshot| snapshot.after(function, context.symbols));
            if let Some(before) = before.as_ref().filter(|_| self.settings.verify) {
                let has_told = context.cache.has_change() || before.blocks == function.blocks;
                assert!(has_told && context.cache.is_current(function), "the pass did not tell of a change");
                check(function, context.symbols, step.pass.name);
            }
        });
        change(step, before?, Some(function), context.reasons?.into_inner())
    }

    fn on_program(&mut self, program: &mut Program, step: Step, action: fn(&mut Program, &mut Facts, &mut Notes)) {
        if program.functions.iter().any(Function::is_fragment) && !self.plan.runs_on_fragments(step.pass) {
            return;
        }
        if !Plan::keeps_facts(step.pass) {
            self.idle.clear();
        }
        let is_watched = self.settings.record || self.settings.cutoff.is_some_and(|cutoff| cutoff.step == step.index);
        let before = if is_watched { program.functions.clone() } else { Vec::new() };
        let mut notes = Notes(self.settings.record.then(SecondaryMap::new));
        let snapshot = |own: &mut Function| Some((own.symbol, Snapshot::before(step.pass, own, &program.symbols)?));
        let mut snapshots: FxHashMap<_, _> = program.functions.iter_mut().filter_map(snapshot).collect();
        stage(step.pass.name, None, || action(program, &mut self.facts, &mut notes));
        for function in &mut program.functions {
            snapshots.remove(&function.symbol).into_iter().for_each(|own| own.after(function, &program.symbols));
        }
        if self.settings.verify {
            program.functions.iter().for_each(|function| check(function, &program.symbols, step.pass.name));
        }
        let mut positions = SecondaryMap::<Symbol, Option<usize>>::new();
        program.functions.iter().enumerate().for_each(|(at, function)| positions[function.symbol] = Some(at));
        for before in before {
            let after = positions[before.symbol].map(|at| &mut program.functions[at]);
            match (after, &mut notes.0) {
                (Some(after), _) if self.is_cut_off(step, &before) => *after = before,
                (after, Some(reasons)) => {
                    let reasons = std::mem::take(&mut reasons[before.symbol]);
                    self.changes.extend(change(step, before, after.as_deref(), reasons));
                }
                _ => {}
            }
        }
    }
}

fn change(step: Step, before: Function, after: Option<&Function>, reasons: Vec<Reason>) -> Option<Change> {
    let is_same = after.is_some_and(|after| after.blocks == before.blocks) && !reasons.iter().any(Reason::is_refusal);
    (!is_same).then(|| Change { step: step.index, pass: step.pass.name, before, after: after.cloned(), reasons })
}

/// Panics if the function breaks a rule of three-address code, and blames `pass`.
pub fn check(function: &Function, symbols: &Symbols, pass: &'static str) {
    stage(pass, Some(&symbols[function.symbol].name), || {
        if let Err(violation) = stage("verify", None, || verify(function)) {
            panic!("statement {} breaks a rule: {}", violation.number, violation.rule);
        }
    });
}
