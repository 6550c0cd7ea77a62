//! What an exercise leaves unsaid: which names are live on exit, and which a call or a pointer can reach. Where a
//! default decides an answer, an [`Assumption`](crate::tac::Assumption) says so.

use cranelift_entity::EntitySet;

use super::FragmentDraft;
use super::options::FragmentOptions;
use super::translate::is_block_name;
use crate::analysis::{FlowGraph, Liveness, walk_live_sets};
use crate::reader::cursor::Parsed;
use crate::source::Span;
use crate::tac::{Alternative, KnownCallee, Name, Op, Operand, Statement, Terminator, Text};

/// How many names a note lists.
const MOST_LISTED: usize = 8;

/// `t`, `t1`, `t2`, ..., and the versions that SSA form makes, such as `x.1`.
fn is_temporary(spelling: &str) -> bool {
    let is_number = |digits: &str| digits.bytes().all(|digit| digit.is_ascii_digit());
    spelling.strip_prefix('t').is_some_and(is_number)
        || spelling.rsplit_once('.').is_some_and(|(_, version)| is_number(version))
}

/// `T1`, `_t0`, `tmp2`, `temp` and the like, which other courses give their temporaries.
fn looks_temporary(spelling: &str) -> bool {
    let stem = spelling.trim_end_matches(|last: char| last.is_ascii_digit());
    let is_numbered = stem.len() < spelling.len();
    matches!((&*stem.trim_matches(['_', '$']).to_lowercase(), is_numbered), ("t", true) | ("tmp" | "temp", _))
}

impl FragmentDraft<'_> {
    fn spelling(&self, name: Name) -> String {
        self.function.names[name].to_string()
    }

    fn listed(&self, names: &[Name], separator: &str) -> String {
        let first = names.iter().take(MOST_LISTED).map(|&name| self.spelling(name));
        first.chain((names.len() > MOST_LISTED).then(|| "...".to_owned())).collect::<Vec<_>>().join(separator)
    }

    /// The names that are not temporaries.
    pub(super) fn variables(&self) -> Vec<Name> {
        self.function.names.keys().filter(|&name| !is_temporary(&self.spelling(name))).collect()
    }

    pub(super) fn find_temporaries(&mut self) {
        for name in self.function.names.keys() {
            let spelling = self.spelling(name);
            if spelling == "t" || (looks_temporary(&spelling) && spelling.ends_with(|last: char| last.is_ascii_digit()))
            {
                self.written.temporaries.insert(name);
            }
        }
    }

    pub(super) fn live_on_exit(&mut self, options: &FragmentOptions) -> Parsed<Vec<Name>> {
        let mut names = match &options.live_out {
            Some(words) => words.iter().map(|word| self.named(word, "--live-out")).collect::<Parsed<_>>()?,
            None if let Some(names) = &self.findings.live_out => names.clone(),
            None => self.default_results(options),
        };
        let runs_off = self.function.blocks.values().any(|block| matches!(block.terminator, Terminator::Exit(_)));
        self.fragment.dies_at_return =
            options.has_locals && options.live_out.is_none() && self.findings.live_out.is_none();
        if self.fragment.dies_at_return && !runs_off {
            names.clear();
        }
        names.sort_unstable();
        names.dedup();
        Ok(names)
    }

    fn default_results(&mut self, options: &FragmentOptions) -> Vec<Name> {
        let variables = self.variables();
        let mut assigned = EntitySet::new();
        assigned.extend(self.function.assigned_names());
        let (doubtful, others): (Vec<Name>, Vec<Name>) = (variables.iter().filter(|&&name| assigned.contains(name)))
            .partition(|&&name| looks_temporary(&self.spelling(name)));
        if let Some(span) = doubtful.first().map(|&name| self.first_assignment(name)) {
            let alternative = Alternative::LiveOut(others.iter().map(|&name| self.spelling(name)).collect());
            let (doubtful, others) = (self.listed(&doubtful, ", "), self.listed(&others, ","));
            let text = format!(
                "live on exit: {doubtful}, since only t, t1, t2, ... are temporaries; --live-out={others} names the results"
            );
            self.assume(Some(alternative), span, text);
        }
        let returns = self.function.blocks.values().find(|block| matches!(block.terminator, Terminator::Return(_)));
        if let Some(span) = returns.map(|block| block.span).filter(|_| !options.has_locals && !variables.is_empty()) {
            let text = "all names but the temporaries are taken to be live after a return, as globals are; with --locals none is";
            self.assume(Some(Alternative::Locals), span, text.to_owned());
        }
        let mut results = self.findings.answers.clone();
        if doubtful.is_empty() && others.is_empty() && !self.has_other_result() {
            results.extend(self.last_values_unread());
        }
        results.extend(variables);
        results
    }

    fn first_assignment(&self, name: Name) -> Span {
        self.function
            .statements()
            .find(|statement| statement.dest() == Some(name))
            .map_or_else(Span::default, |first| first.span)
    }

    /// Whether the fragment stores, prints or returns something.
    fn has_other_result(&self) -> bool {
        let prints = |op: &Op| matches!(self.fragment.builtin_of(op), Some(KnownCallee::Print | KnownCallee::Use));
        self.function.statements().any(|statement| matches!(statement.op, Op::Store(..)) || prints(&statement.op))
            || self
                .function
                .blocks
                .values()
                .any(|block| matches!(&block.terminator, Terminator::Return(values) if !values.is_empty()))
    }

    /// The results of a fragment that assigns only temporaries.
    fn last_values_unread(&mut self) -> Vec<Name> {
        let function = &self.function;
        let liveness = Liveness::of(function, &FlowGraph::of(function));
        let (mut seen, mut unread) = (EntitySet::new(), Vec::new());
        for (block, body) in function.blocks.iter().rev() {
            walk_live_sets(function, &liveness, block, |step, live| {
                let dest = body.statements.get(step).and_then(Statement::dest);
                unread.extend(dest.filter(|&dest| seen.insert(dest) && !live.contains(dest.as_u32())));
            });
        }
        unread.retain(|name| !self.findings.answers.contains(name));
        unread.reverse();
        if let Some(&first) = unread.first() {
            let results = self.listed(&unread, ", ");
            let text = format!(
                "only temporaries are assigned, so those that nothing reads are the results: {results}; --live-out names others"
            );
            self.assume(Some(Alternative::LiveOut(Vec::new())), self.first_assignment(first), text);
        }
        unread
    }

    /// Notes the first call, and the first access, that is taken to reach a name whose address is not.
    pub(super) fn note_reaches(&mut self) {
        let Some(fragment) = self.function.fragment.as_deref() else { return };
        let mut taken = EntitySet::new();
        self.function.for_each_operand(|operand| {
            if let Operand::Symbol(home, _) = operand {
                taken.extend(fragment.homes.iter().find(|&&(_, own)| own == home).map(|&(name, _)| name));
            }
        });
        let reaches_all = |statement: &&Statement| {
            let is_unknown =
                statement.is_call() || fragment.reach_of(&statement.op).is_some_and(|reach| reach.every_array);
            is_unknown && fragment.names_reached(&statement.op).iter().any(|&name| !taken.contains(name))
        };
        let first = |is_call: bool| {
            self.function
                .statements()
                .filter(|statement| statement.is_call() == is_call)
                .find(reaches_all)
                .map(|found| found.span)
        };
        let notes = [
            (
                first(true),
                "a call is taken to read and change any name but a temporary; with --locals, only those whose address is taken",
            ),
            (
                first(false),
                "this pointer is taken to reach any name but a temporary; --points-to or --locals narrows that",
            ),
        ];
        for (span, text) in notes {
            span.into_iter().for_each(|span| self.assume(Some(Alternative::Locals), span, text.to_owned()));
        }
    }

    /// Labels name blocks if they look like it, or if every block has one and not only for the sake of jumps.
    pub(super) fn find_block_names(&mut self, is_target: impl Fn(&str) -> bool) {
        let blocks = || self.function.blocks.values().filter(|block| !block.is_exit());
        let labels: Vec<Text> = blocks().filter_map(|block| block.label.clone()).collect();
        let names_statement = |label: &Text| self.written.numbers.values().any(|number| number == label);
        let are_all_names = labels.len() == blocks().count()
            && labels.len() > 1
            && labels.iter().any(|label| !is_target(label))
            && !names_statement(&labels[0]);
        self.written.block_names = labels.into_iter().filter(|label| are_all_names || is_block_name(label)).collect();
    }
}
