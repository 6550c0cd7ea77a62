//! The program under one choice of passes, in each form that some topic shows.

use cranelift_entity::SecondaryMap;

use super::{Coverage, Topic};
use crate::opt::{self, Change, Ending};
use crate::pipeline::Settings;
use crate::source::Sources;
use crate::tac::{Block, Function, Program};
use crate::views::subject::{Naming, Subject};

pub struct Build {
    /// `-O2`, for one.
    pub title: String,
    pub settings: Settings,
    /// As the back end gets it, unless the scope is one topic that shows only an earlier form.
    pub program: Program,
    /// For each of its functions, if the program was run.
    pub(super) profiles: Option<Vec<Profile>>,
    pub(super) changes: Vec<Change>,
    pub(super) in_ssa_form: Option<(Program, Vec<Change>)>,
    pub(super) before_dag: Option<Program>,
}

/// What one function did in a run.
#[derive(Clone, Default)]
pub struct Profile {
    /// How often each block was entered.
    pub entries: SecondaryMap<Block, u64>,
    pub statements_executed: u64,
}

impl Build {
    /// `translated` has been through no pass.
    pub fn new(title: String, settings: Settings, translated: &Program, sources: &Sources, scope: Coverage) -> Build {
        let optimized = |ending, record| {
            let mut program = translated.clone();
            let mut changes =
                opt::optimize(&mut program, &settings.plan, &opt::Settings { ending, record, ..settings.optimizer() });
            opt::quote(&mut changes, sources);
            (program, changes)
        };
        let in_ssa_form = scope.has(Topic::Ssa).then(|| optimized(Ending::Ssa, true));
        let (program, changes) = match (scope, &in_ssa_form) {
            (Coverage::Only(Topic::Tokens | Topic::Tree | Topic::Assumptions | Topic::Dag | Topic::Ershov), _) => {
                (translated.clone(), Vec::new())
            }
            (Coverage::Only(Topic::Ssa), Some((program, _))) => (program.clone(), Vec::new()),
            (Coverage::Only(Topic::Dependences), _) => {
                let (Program { symbols, .. }, changes) = optimized(Ending::Plain, true);
                (Program { symbols, ..translated.clone() }, changes)
            }
            _ => optimized(Ending::Plain, scope.has(Topic::Passes) || scope.has(Topic::Dependences)),
        };
        let shows_dags = scope.has(Topic::Dag) || scope.has(Topic::Ershov);
        let before_dag = shows_dags.then(|| optimized(Ending::BeforeDag, false).0);
        Build { title, settings, program, profiles: None, changes, in_ssa_form, before_dag }
    }

    pub fn with_profiles(self, profiles: Option<Vec<Profile>>) -> Build {
        Build { profiles, ..self }
    }

    /// All builds come from one translation, so a function has the same symbol in each.
    pub(super) fn position_of(&self, function: &Function) -> Option<usize> {
        self.program.functions.iter().position(|own| own.symbol == function.symbol)
    }

    pub(super) fn subject<'a>(
        &'a self,
        sources: &'a Sources,
        program: &'a Program,
        function: &'a Function,
    ) -> Subject<'a> {
        Subject::new(sources, &self.settings, program, function, Naming::BlocksOnly)
    }

    /// What has become of `original` in one form of the program, unless it was dropped.
    pub(super) fn version_in<'a>(
        &'a self,
        sources: &'a Sources,
        program: &'a Program,
        original: &Function,
    ) -> Option<Subject<'a>> {
        let function = program.functions.iter().find(|own| own.symbol == original.symbol)?;
        Some(self.subject(sources, program, function))
    }
}
