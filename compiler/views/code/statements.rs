//! The view `tac`: a function's code as it stands. For a fragment, the working is how its jumps were backpatched.

use serde::Serialize;

use crate::tac::{JumpLists, print};
use crate::views::Detail;
use crate::views::sheet::{Part, Sheet, set};
use crate::views::subject::{StatementNumber, Subject};
use crate::views::table::Table;

#[derive(Serialize)]
pub struct Statements {
    statements: Vec<StatementRow>,
    #[serde(skip_serializing_if = "Option::is_none")]
    lists: Option<Vec<JumpListRow>>,
    #[serde(skip)]
    listing: String,
}

#[derive(Serialize)]
struct StatementRow {
    number: Option<u32>,
    label: Option<String>,
    text: String,
}

/// The jumps of a condition or a statement that were blank when it had been translated.
#[derive(Serialize)]
struct JumpListRow {
    text: String,
    #[serde(rename = "true", skip_serializing_if = "Option::is_none")]
    if_true: Option<Vec<StatementNumber>>,
    #[serde(rename = "false", skip_serializing_if = "Option::is_none")]
    if_false: Option<Vec<StatementNumber>>,
    #[serde(skip_serializing_if = "Option::is_none")]
    next: Option<Vec<StatementNumber>>,
}

impl Statements {
    pub fn of(subject: &Subject, detail: Detail) -> Statements {
        let lists = (detail == Detail::Working).then(|| jump_lists(subject)).flatten();
        let listing = match lists {
            Some(_) => numbered_listing(subject),
            None => print::function(subject.function, &subject.program.symbols),
        };
        let lines = subject.printer.lines().into_iter();
        let statements =
            lines.map(|line| StatementRow { number: line.number, label: line.label, text: line.text }).collect();
        Statements { statements, lists, listing }
    }
}

fn numbered_listing(subject: &Subject) -> String {
    let statements = subject.blocks().flat_map(|block| subject.statements(block));
    statements.map(|statement| format!("{:>4}  {statement}\n", statement.number)).collect()
}

/// None unless the code is a fragment as it was translated.
fn jump_lists(subject: &Subject) -> Option<Vec<JumpListRow>> {
    let fragment = subject.function.fragment_rules().filter(|fragment| !fragment.is_rewritten)?;
    let with_jumps = subject.blocks().filter(|&block| subject.function.blocks[block].terminator.is_statement());
    let jumps: Vec<StatementNumber> = with_jumps.map(|block| subject.number(subject.numbers(block).end - 1)).collect();
    let numbers = |list: &[usize]| Some(list.iter().map(|&jump| jumps[jump].clone()).collect());
    let row = |(span, lists): &(_, JumpLists)| {
        let text = subject.sources.text(*span).split_whitespace().collect::<Vec<_>>().join(" ");
        match lists {
            JumpLists::Condition { if_true, if_false } => {
                JumpListRow { text, if_true: numbers(if_true), if_false: numbers(if_false), next: None }
            }
            JumpLists::Statement { next } => JumpListRow { text, if_true: None, if_false: None, next: numbers(next) },
        }
    };
    Some(fragment.written.jump_lists.iter().map(row).collect())
}

impl Sheet for Statements {
    fn parts(&self) -> Vec<Part> {
        let mut parts = vec![Part::text(&self.listing)];
        if let Some(lists) = self.lists.as_ref().filter(|lists| !lists.is_empty()) {
            let mut table = Table::new(["translated", "true list", "false list", "next list"]);
            for JumpListRow { text, if_true, if_false, next } in lists {
                let cells = [if_true, if_false, next].map(|list| list.as_deref().map(set).unwrap_or_default());
                table.row([text.clone()].into_iter().chain(cells));
            }
            parts.push(Part::table(table));
        }
        parts
    }
}
