//! The difference between two listings of a function, without the noise of renumbered blocks.
//!
//! Blocks are numbered in program order, so adding or removing one changes the labels of all after it, and every jump
//! to them. A first comparison, blind to labels, finds which block became which. The old listing is then given the new
//! labels and compared again, so a jump shows as changed only if it goes to another block.

use rustc_hash::FxHashMap;
use serde::Serialize;
use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices, group_diff_ops};

const CONTEXT_LINES: usize = 3;

pub struct ListedBlock {
    pub name: String,
    pub label: String,
    pub statements: Vec<ListedStatement>,
}

pub struct ListedStatement {
    pub text: String,
    pub source_line: Option<u32>,
}

#[derive(Clone, Copy)]
enum Line<'a> {
    Heading(&'a ListedBlock),
    Statement(&'a ListedStatement),
}

/// A kind, a text and a source line. An array takes less room in the page than an object.
#[derive(Serialize)]
pub struct Row(Kind, String, Option<u32>);

#[derive(Clone, Copy, Debug, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Kind {
    Same,
    Added,
    Removed,
    /// It stands for lines that are left out.
    Gap,
}

/// For each label of a listing, what to compare it as.
type Renaming<'a> = FxHashMap<&'a str, &'a str>;

/// None if there is no difference.
pub fn rows(before: &[ListedBlock], after: &[ListedBlock]) -> Option<Vec<Row>> {
    let mut renaming = blinding(before);
    renaming.extend(same_blocks(before, after).into_iter().map(|(old, new)| (&*before[old].label, &*after[new].label)));
    let (old, new) = (lines(before), lines(after));
    let keys = |lines: &[Line], renaming: &Renaming| lines.iter().map(|line| line.key(renaming)).collect::<Vec<_>>();
    let hunks = group_diff_ops(compare(&keys(&old, &renaming), &keys(&new, &Renaming::default())), CONTEXT_LINES);
    let (mut rows, mut shown) = (Vec::new(), 0);
    let gap = || Row(Kind::Gap, String::new(), None);
    for (tag, from, to) in hunks.iter().flatten().map(DiffOp::as_tag_tuple) {
        rows.extend((to.start > shown).then(gap));
        shown = shown.max(to.end);
        if tag == DiffTag::Equal {
            rows.extend(old[from].iter().zip(&new[to]).map(|(&old, new)| new.unchanged_from(old)));
        } else {
            rows.extend(old[from].iter().map(|line| line.row(Kind::Removed)));
            rows.extend(new[to].iter().map(|line| line.row(Kind::Added)));
        }
    }
    rows.extend((new.len() > shown).then(gap));
    (!hunks.is_empty()).then_some(rows)
}

/// Pairs of an old and a new index. Blocks that have a statement in common are the same, and between two such pairs
/// the rest are paired in order.
fn same_blocks(before: &[ListedBlock], after: &[ListedBlock]) -> Vec<(usize, usize)> {
    let [(old_blocks, old), (new_blocks, new)] = [before, after].map(|blocks| -> (Vec<usize>, Vec<String>) {
        let blind = &blinding(blocks);
        let numbered = blocks.iter().enumerate();
        numbered
            .flat_map(|(at, block)| block.statements.iter().map(move |each| (at, renamed(&each.text, blind))))
            .unzip()
    });
    let runs = compare(&old, &new).into_iter().map(|run| run.as_tag_tuple()).filter(|(tag, ..)| *tag == DiffTag::Equal);
    let in_common = runs.flat_map(|(_, from, to)| from.zip(to)).map(|(from, to)| (old_blocks[from], new_blocks[to]));
    let (mut pairs, mut next_old, mut next_new) = (Vec::new(), 0, 0);
    for (old, new) in in_common {
        if old >= next_old && new >= next_new {
            pairs.extend((next_old..old).zip(next_new..new).chain([(old, new)]));
            (next_old, next_new) = (old + 1, new + 1);
        }
    }
    pairs.extend((next_old..before.len()).zip(next_new..after.len()));
    pairs
}

/// Makes all labels alike.
fn blinding(blocks: &[ListedBlock]) -> Renaming<'_> {
    blocks.iter().map(|block| (block.label.as_str(), "?")).collect()
}

fn renamed(text: &str, renaming: &Renaming) -> String {
    let is_separator = |character: char| matches!(character, ' ' | '(' | ')' | ',' | ':');
    let mut result = String::with_capacity(text.len());
    for piece in text.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        result.extend([renaming.get(word).unwrap_or(&word), &piece[word.len()..]]);
    }
    result
}

fn compare(old: &[String], new: &[String]) -> Vec<DiffOp> {
    capture_diff_slices(Algorithm::Patience, old, new)
}

/// Every block has a heading, since the reasons speak of blocks that no jump names.
fn lines(blocks: &[ListedBlock]) -> Vec<Line<'_>> {
    let of_block = |block| [Line::Heading(block)].into_iter().chain(block.statements.iter().map(Line::Statement));
    blocks.iter().flat_map(of_block).collect()
}

impl Line<'_> {
    fn key(self, renaming: &Renaming) -> String {
        let (Line::Heading(ListedBlock { label: text, .. }) | Line::Statement(ListedStatement { text, .. })) = self;
        renamed(text, renaming)
    }

    fn row(self, kind: Kind) -> Row {
        match self {
            // `L3` goes without saying for `B3`.
            Line::Heading(ListedBlock { name, label, .. }) if *label == name.replacen('B', "L", 1) => {
                Row(kind, name.clone(), None)
            }
            Line::Heading(ListedBlock { name, label, .. }) => Row(kind, format!("{name} ({label})"), None),
            Line::Statement(ListedStatement { text, source_line }) => Row(kind, format!("  {text}"), *source_line),
        }
    }

    /// The reasons call a block by its old name, so that is shown too.
    fn unchanged_from(self, old: Line) -> Row {
        match (self.row(Kind::Same), self, old) {
            (Row(kind, text, line), Line::Heading(new), Line::Heading(old)) if new.name != old.name => {
                Row(kind, format!("{text}, which was {}", old.name), line)
            }
            (row, ..) => row,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each block has one statement.
    fn listing(statements: &[&str]) -> Vec<ListedBlock> {
        let block = |(number, &text): (u32, &&str)| ListedBlock {
            name: format!("B{number}"),
            label: format!("L{number}"),
            statements: vec![ListedStatement { text: text.to_owned(), source_line: None }],
        };
        (1..).zip(statements).map(block).collect()
    }

    fn changes(old: &[&str], new: &[&str]) -> Vec<String> {
        let rows = rows(&listing(old), &listing(new)).unwrap_or_default().into_iter();
        let changed = rows.filter(|Row(kind, ..)| matches!(kind, Kind::Added | Kind::Removed));
        changed.map(|Row(kind, text, _)| format!("{kind:?} {}", text.trim())).collect()
    }

    #[test]
    fn a_jump_to_a_renumbered_block_has_not_changed() {
        assert_eq!(
            changes(&["goto L3", "x = 1", "return x"], &["goto L2", "return x"]),
            ["Removed B2", "Removed x = 1"]
        );
    }

    #[test]
    fn a_jump_to_another_block_has_changed() {
        let changes = changes(&["goto L2", "x = 1", "return x"], &["goto L3", "x = 1", "return x"]);
        assert_eq!(changes, ["Removed goto L2", "Added goto L3"]);
    }
}
