//! The view `ssa`: the code with its φs. The working is why each φ is where it is.

use serde::Serialize;

use super::statements::Statements;
use crate::opt::{self, Change};
use crate::views::Detail;
use crate::views::control::cfg::{BlockContents, flow_graph};
use crate::views::drawing::Graph;
use crate::views::sheet::{Part, Sheet};
use crate::views::subject::Subject;

#[derive(Serialize)]
pub struct SsaForm {
    #[serde(flatten)]
    code: Statements,
    /// For a fragment: each name that is live on exit and was assigned, as `x = x.3`.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    results: Vec<String>,
    #[serde(skip_serializing_if = "Option::is_none")]
    steps: Option<Vec<String>>,
    /// Whether passes have changed the function since its φs were placed.
    #[serde(skip)]
    is_rewritten: bool,
    #[serde(skip)]
    pub flow_graph: Graph,
}

impl SsaForm {
    /// The working is taken from `changes`.
    pub fn of(subject: &Subject, changes: &[Change], detail: Detail) -> SsaForm {
        let mut function = subject.function.clone();
        let results = opt::hide_homes(&mut function).into_iter();
        let mut results: Vec<String> =
            results.map(|(name, version)| format!("{} = {}", function.names[name], function.names[version])).collect();
        results.dedup();
        let mut own = changes.iter().filter(|change| change.before.symbol == function.symbol);
        let (entering, is_rewritten) = (own.find(|change| change.enters_ssa()), own.next().is_some());
        let reasons = entering.into_iter().flat_map(|change| &change.reasons).map(|reason| reason.text.clone());
        let steps = (detail == Detail::Working).then(|| reasons.filter(|reason| reason.contains('φ')).collect());
        let subject = subject.with_function(&function);
        let flow_graph = flow_graph(&subject, BlockContents::Code);
        SsaForm { code: Statements::of(&subject, Detail::Result), results, steps, is_rewritten, flow_graph }
    }

    /// All but the code.
    pub fn working(&self) -> Vec<Part> {
        let Some(steps) = &self.steps else { return Vec::new() };
        let none = ["no name is assigned in a block with a dominance frontier and read in another, so no φ is needed"
            .to_owned()];
        let caption = match self.is_rewritten {
            true => "placing the φs, in the blocks as they were before the later passes",
            false => "placing the φs",
        };
        let mut parts = vec![Part::lines(if steps.is_empty() { &none } else { steps }).under(caption)];
        parts.extend((!self.results.is_empty()).then(|| Part::lines(&self.results).under("on exit")));
        parts
    }
}

impl Sheet for SsaForm {
    fn parts(&self) -> Vec<Part> {
        self.code.parts().into_iter().chain(self.working()).collect()
    }

    fn graphs(&self) -> Vec<&Graph> {
        vec![&self.flow_graph]
    }
}
