//! What the page can show, and how much of that is to be worked out.

use serde::{Deserialize, Serialize};

use crate::views::drawing::inline_svg;
use crate::views::sheet::{Part, Sheet};

/// Dataflow tables grow as the square of a function's size, so the offline page has every topic only up to this many
/// statements in a function, and in all.
const MOST_IN_FULL_FUNCTION: usize = 400;
const MOST_IN_FULL_PAGE: usize = 2000;

/// The data of one stage of the page. The scripts know each by its name here.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub enum Topic {
    Tokens,
    Tree,
    Assumptions,
    Code,
    Quads,
    Triples,
    Graph,
    Dominators,
    Loops,
    Dependences,
    Reaching,
    Available,
    Busy,
    Liveness,
    Ssa,
    Dag,
    Ershov,
    Passes,
    /// The passes, with a flow graph before and after each.
    PassGraphs,
    Both,
    Interference,
    Colouring,
    Descriptors,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Coverage {
    Everything,
    /// The main line from source to registers, whose data grows no faster than a function does.
    Essentials,
    Only(Topic),
}

impl Coverage {
    pub fn has(self, topic: Topic) -> bool {
        use Topic::*;
        match self {
            Coverage::Everything => true,
            Coverage::Essentials => matches!(topic, Code | Graph | Liveness | Dag | Passes | Both | Descriptors),
            Coverage::Only(own) => own == topic || (own, topic) == (PassGraphs, Passes),
        }
    }

    pub(super) fn for_page_of(statements: usize) -> Coverage {
        if statements > MOST_IN_FULL_PAGE { Coverage::Essentials } else { Coverage::Everything }
    }

    pub(super) fn for_function_of(self, statements: usize) -> Coverage {
        if self == Coverage::Everything && statements > MOST_IN_FULL_FUNCTION { Coverage::Essentials } else { self }
    }
}

/// A sheet that the page shows just as `tacc show` does: its parts, beside its graphs as SVG.
#[derive(Serialize)]
pub struct SheetData {
    pub parts: Vec<Part>,
    pub graphs: Vec<String>,
}

impl SheetData {
    pub fn of(sheet: &impl Sheet) -> SheetData {
        SheetData { parts: sheet.parts(), graphs: sheet.graphs().into_iter().map(inline_svg).collect() }
    }

    pub fn without_graphs(sheet: &impl Sheet) -> SheetData {
        SheetData { parts: sheet.parts(), graphs: Vec::new() }
    }
}
