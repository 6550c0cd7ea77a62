//! The view `reaching-definitions`: the sets of each block, and the use-def chains.

use serde::Serialize;

use super::equations::{Equations, GEN_AND_KILL, Posed};
use crate::analysis::BitSet;
use crate::analysis::dataflow::reaching::ReachingDefinitions;
use crate::analysis::definitions::Site;
use crate::views::Detail;
use crate::views::sheet::{Part, Sheet, set};
use crate::views::subject::{StatementNumber, Subject};
use crate::views::table::Table;

#[derive(Serialize)]
pub struct ReachingTable {
    #[serde(flatten)]
    equations: Equations<StatementNumber>,
    chains: Vec<ChainRow>,
    /// Every statement, since the sets give only their numbers.
    #[serde(skip)]
    statements: Vec<(StatementNumber, String)>,
}

#[derive(Serialize)]
struct ChainRow {
    number: StatementNumber,
    name: String,
    definitions: Vec<StatementNumber>,
}

impl ReachingTable {
    pub fn of(subject: &Subject, detail: Detail) -> ReachingTable {
        let reaching = ReachingDefinitions::of(subject.function, &subject.graph, |_| true);
        let count = |site: Site| subject.numbers(site.block).start + site.at;
        // An ambiguous definition has a bit for each name that it may change.
        let numbers = |sites: &mut dyn Iterator<Item = Site>| {
            let mut counts: Vec<u32> = sites.map(count).collect();
            counts.sort_unstable();
            counts.dedup();
            counts.into_iter().map(|count| subject.number(count)).collect::<Vec<_>>()
        };
        let members = |set: &BitSet| numbers(&mut set.iter().map(|bit| reaching.definitions[bit as usize].site));
        let chains =
            subject.blocks().flat_map(|block| reaching.chains(subject.function, block)).map(|chain| ChainRow {
                number: subject.number(count(chain.site)),
                name: subject.spell(chain.name),
                definitions: numbers(&mut chain.definitions.into_iter()),
            });
        let statements = subject.blocks().flat_map(|block| subject.statements(block));
        ReachingTable {
            equations: Posed::on_blocks(subject, &reaching.problem, GEN_AND_KILL, &members).solve(detail),
            chains: chains.collect(),
            statements: statements.map(|statement| (statement.number.clone(), statement.text.clone())).collect(),
        }
    }
}

impl Sheet for ReachingTable {
    fn parts(&self) -> Vec<Part> {
        let (mut table, mut chains) = (Table::new(["", "statement", "use-def chains"]), self.chains.iter().peekable());
        for (number, text) in &self.statements {
            let own = std::iter::from_fn(|| chains.next_if(|chain| chain.number.count == number.count));
            let own: Vec<String> = own.map(|chain| format!("{}: {}", chain.name, set(&chain.definitions))).collect();
            table.row([&number.to_string(), text, &own.join(", ")]);
        }
        let mut parts = self.equations.parts("block");
        parts.push(Part::table(table));
        parts
    }
}
