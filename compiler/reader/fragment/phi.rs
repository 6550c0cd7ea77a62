//! Turns the φs that an exercise was typed with into copies, one at the end of each predecessor.
//!
//! ```text
//!     x1 = 1                      x1 = 1
//!     goto L2                     x3 = x1
//! L1: x2 = 2                      goto L2
//! L2: x3 = φ(x1, x2)          L1: x2 = 2
//!                                 x3 = x2
//! ```
//!
//! Such a copy would do harm if the predecessor can also go elsewhere, or if one φ reads what another assigns. The
//! value then goes by way of a new temporary.

use cranelift_entity::SecondaryMap;

use super::FragmentDraft;
use crate::analysis::blocks::{CallRule, partition};
use crate::analysis::{Dominators, FlowGraph};
use crate::reader::cursor::Parsed;
use crate::reader::lex::Token;
use crate::source::{Diagnostic, Span};
use crate::tac::{Block, Function, Line, Listing, Name, Op, Operand, Statement, Type};

/// A predecessor, or None for the fragment's entry.
type PhiSource = Option<Block>;

struct PhiMatcher {
    dominators: Dominators,
    assigned_in: SecondaryMap<Name, Vec<Block>>,
}

impl FragmentDraft<'_> {
    pub(super) fn replace_phis(&mut self) -> Parsed<()> {
        let Some(first) = self.function.statements().find(|statement| statement.is_phi()).map(|phi| phi.span) else {
            return Ok(());
        };
        self.assume(None, first, "each φ is read as a copy in each predecessor; 'show ssa' places φs anew".to_owned());
        let (function, mut labels) = (&mut self.function, self.findings.phi_labels.iter());
        let graph = FlowGraph::of(function);
        let matcher = PhiMatcher::new(function, &graph);
        let mut copies: Vec<(PhiSource, Statement)> = Vec::new();
        for block in graph.blocks() {
            let entry = (block == Block::FIRST).then_some(None);
            let sources: Vec<PhiSource> =
                entry.into_iter().chain(graph.predecessors(block).iter().copied().map(Some)).collect();
            let body = &function.blocks[block];
            if let Some(late) = body.statements[body.phi_count()..].iter().find(|statement| statement.is_phi()) {
                return Err(Diagnostic::error(late.span, "a φ must stand at the start of a block, where paths meet"));
            }
            let is_read =
                |name: Name| body.phis().flat_map(|(_, incoming)| incoming).any(|&(_, value)| value == name.into());
            let is_direct =
                sources.iter().flatten().all(|&from| function.blocks[from].terminator.only_target().is_some())
                    && (body.phi_count() == 1 || !body.phis().any(|(dest, _)| is_read(dest)));
            let phis: Vec<Statement> = body.statements[..body.phi_count()].to_vec();
            let mut receipts = Vec::new();
            for (phi, labels) in phis.iter().zip(&mut labels) {
                let values = matcher.values(function, phi, labels, &sources)?;
                let carrier = if is_direct { phi.results[0] } else { function.names.temporary(Type::I64) };
                copies.extend(
                    sources.iter().zip(values).map(|(&from, value)| (from, Statement::copy(carrier, value, phi.span))),
                );
                receipts.extend((!is_direct).then(|| Statement::copy(phi.results[0], carrier, phi.span)));
            }
            function.blocks[block].statements.splice(..phis.len(), receipts);
        }
        let mut on_entry = Vec::new();
        for (from, copy) in copies {
            match from {
                Some(from) => function.blocks[from].statements.push(copy),
                None => on_entry.push(Line::Statement(copy)),
            }
        }
        let mut listing = Listing::of(std::mem::take(&mut function.blocks));
        listing.lines.splice(0..0, on_entry);
        function.blocks = partition(listing, CallRule::StayInBlock).blocks;
        Ok(())
    }
}

impl PhiMatcher {
    fn new(function: &Function, graph: &FlowGraph) -> PhiMatcher {
        let mut assigned_in = SecondaryMap::<Name, Vec<Block>>::new();
        for (block, body) in &function.blocks {
            body.statements.iter().filter_map(Statement::dest).for_each(|dest| assigned_in[dest].push(block));
        }
        PhiMatcher { dominators: Dominators::of(graph), assigned_in }
    }

    /// The φ's operand for each of the `sources`.
    fn values(
        &self,
        function: &Function,
        phi: &Statement,
        labels: &[Option<Token>],
        sources: &[PhiSource],
    ) -> Parsed<Vec<Operand>> {
        let Op::Phi(incoming) = &phi.op else { unreachable!("the statement is a φ") };
        let written: Vec<Operand> = incoming.iter().map(|&(_, value)| value).collect();
        if written.len() != sources.len() {
            let message = format!("a φ needs an operand for each of the {} ways into its block", sources.len());
            return Err(Diagnostic::error(phi.span, message));
        }
        if labels.iter().any(Option::is_some) {
            return by_labels(function, phi.span, labels, &written, sources);
        }
        let is_in_order = written.iter().zip(sources).all(|(&value, &from)| self.is_available(value, from));
        Ok(if is_in_order { written } else { self.by_definitions(&written, sources).unwrap_or(written) })
    }

    /// Whether `value` has been assigned on every path to the end of `from`, or needs no assignment.
    fn is_available(&self, value: Operand, from: PhiSource) -> bool {
        match value.as_name().map(|name| &self.assigned_in[name][..]) {
            Some(&[home]) => from.is_some_and(|from| self.dominators.dominates(home, from)),
            _ => true,
        }
    }

    /// A drawing may have its predecessors in any order. The operands with the least choice choose first.
    fn by_definitions(&self, written: &[Operand], sources: &[PhiSource]) -> Option<Vec<Operand>> {
        let mut values = written.to_vec();
        values.sort_by_cached_key(|&value| sources.iter().filter(|&&from| self.is_available(value, from)).count());
        let mut chosen = vec![None; sources.len()];
        for value in values {
            let free = (0..sources.len()).find(|&at| chosen[at].is_none() && self.is_available(value, sources[at]))?;
            chosen[free] = Some(value);
        }
        chosen.into_iter().collect()
    }
}

fn by_labels(
    function: &Function,
    span: Span,
    labels: &[Option<Token>],
    written: &[Operand],
    sources: &[PhiSource],
) -> Parsed<Vec<Operand>> {
    let value = |&from: &PhiSource| {
        let names = from.map_or([Some("entry".into()), None], |from| {
            [function.blocks[from].label.clone(), Some(function.block_name(from).into())]
        });
        let with_name = |name: &str| {
            labels.iter().position(|label| label.is_some_and(|label| label.text.eq_ignore_ascii_case(name)))
        };
        let mut names = names.iter().flatten();
        let missing =
            format!("the φ has no operand for its predecessor {}", names.clone().next().map_or("", |name| name));
        names.find_map(|name| with_name(name)).map(|at| written[at]).ok_or_else(|| Diagnostic::error(span, missing))
    };
    sources.iter().map(value).collect()
}
