//! What the page shows of each block's DAG.

use serde::Serialize;

use crate::analysis::Liveness;
use crate::tac::Block;
use crate::views::Detail;
use crate::views::blocks::dag::{BlockDag, Dags};
use crate::views::control::cfg::{BlockContents, flow_graph};
use crate::views::dataflow::next_use;
use crate::views::drawing::inline_svg;
use crate::views::subject::Subject;

#[derive(Serialize)]
pub struct DagData {
    /// The flow graph without its code.
    outline: String,
    blocks: Vec<DagBlock>,
}

#[derive(Serialize)]
struct DagBlock {
    name: String,
    drawing: String,
    code: Vec<DagStatement>,
    reassembled: Vec<String>,
}

#[derive(Serialize)]
#[serde(rename_all = "camelCase")]
struct DagStatement {
    number: String,
    text: String,
    next_use: String,
    /// What it did to the DAG.
    working: String,
}

impl DagData {
    pub fn of(subject: &Subject) -> DagData {
        let liveness = Liveness::of(subject.function, &subject.graph);
        let block = |(block, dag): (Block, BlockDag)| {
            let next_uses = next_use::block_rows(subject, &liveness, block, Detail::Result);
            let statements = subject.statements(block).iter().zip(next_uses).zip(dag.working.unwrap_or_default());
            let code = statements.map(|((statement, uses), working)| DagStatement {
                number: statement.number.to_string(),
                text: statement.text.clone(),
                next_use: next_use::listed(&uses.names),
                working,
            });
            DagBlock {
                name: dag.name,
                drawing: inline_svg(&dag.graph),
                code: code.collect(),
                reassembled: dag.reassembled,
            }
        };
        DagData {
            outline: inline_svg(&flow_graph(subject, BlockContents::Name)),
            blocks: subject.blocks().zip(Dags::of(subject, Detail::Working).blocks).map(block).collect(),
        }
    }
}
