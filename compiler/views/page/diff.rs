//! The difference between two listings of a function, without the noise of renumbered blocks.
//!
//! Blocks are numbered in program order, so adding or removing one changes the names of all after it, and every jump
//! to them. A first comparison, blind to names, finds which block became which. The old listing is then given the new
//! names and compared again, so a jump shows as changed only if it goes to another block.

use std::borrow::Cow;

use rustc_hash::{FxHashMap, FxHashSet};
use serde::Serialize;
use similar::{Algorithm, DiffOp, DiffTag, capture_diff_slices};

#[derive(PartialEq, Serialize)]
pub struct ListedBlock {
    pub name: String,
    pub statements: Vec<ListedStatement>,
}

/// A text and a source line. An array takes less room in the page than an object.
#[derive(PartialEq, Serialize)]
pub struct ListedStatement(pub String, pub Option<u32>);

impl ListedStatement {
    fn renamed(&self, renaming: &BlockCorrespondence) -> Cow<'_, str> {
        if names_blocks(&self.0) { renamed(&self.0, renaming).into() } else { self.0.as_str().into() }
    }
}

/// How many lines are the same in both listings, how many are removed after those, and how many added. A block's
/// heading is a line.
#[derive(Debug, Default, PartialEq, Serialize)]
pub struct DiffRun(usize, usize, usize);

/// For each block name of a listing, what to compare it as.
type BlockCorrespondence<'a> = FxHashMap<&'a str, &'a str>;

/// None if there is no difference.
pub fn runs(before: &[ListedBlock], after: &[ListedBlock]) -> Option<Vec<DiffRun>> {
    let mut renaming = blinding(before);
    renaming.extend(same_blocks(before, after).into_iter().map(|(old, new)| (&*before[old].name, &*after[new].name)));
    let (old, new) = (lines(before, &renaming), lines(after, &BlockCorrespondence::default()));
    let (mut runs, mut run, mut next) = (Vec::new(), DiffRun::default(), (0, 0));
    for (from, to) in common_lines(&old, &new) {
        if (from, to) != next {
            runs.push(DiffRun(std::mem::take(&mut run).0, from - next.0, to - next.1));
        }
        (run.0, next) = (run.0 + 1, (from + 1, to + 1));
    }
    runs.push(DiffRun(run.0, old.len() - next.0, new.len() - next.1));
    (old != new).then_some(runs)
}

/// Pairs of an old and a new index. Blocks that have a statement in common are the same, and between two such pairs
/// the rest are paired in order.
fn same_blocks(before: &[ListedBlock], after: &[ListedBlock]) -> Vec<(usize, usize)> {
    let [(old_blocks, old), (new_blocks, new)] = [before, after].map(|blocks| -> (Vec<usize>, Vec<Cow<str>>) {
        let blind = &blinding(blocks);
        let numbered = blocks.iter().enumerate();
        numbered.flat_map(|(at, block)| block.statements.iter().map(move |each| (at, each.renamed(blind)))).unzip()
    });
    let in_common = common_lines(&old, &new).into_iter().map(|(from, to)| (old_blocks[from], new_blocks[to]));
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

/// Makes all blocks' names alike.
fn blinding(blocks: &[ListedBlock]) -> BlockCorrespondence<'_> {
    blocks.iter().map(|block| (block.name.as_str(), "?")).collect()
}

/// Whether `text` is, or quotes, a jump or a φ.
pub fn names_blocks(text: &str) -> bool {
    text.contains("goto ") || text.contains("φ(") || text.contains("switch ")
}

pub fn renamed(text: &str, renaming: &BlockCorrespondence) -> String {
    let is_separator = |character: char| matches!(character, ' ' | '(' | ')' | ',' | ':' | '`');
    let mut result = String::with_capacity(text.len());
    for piece in text.split_inclusive(is_separator) {
        let word = piece.trim_end_matches(is_separator);
        result.extend([renaming.get(word).unwrap_or(&word), &piece[word.len()..]]);
    }
    result
}

/// The places in both of the lines that stay.
fn common_lines(old: &[Cow<str>], new: &[Cow<str>]) -> Vec<(usize, usize)> {
    // The search takes time for each difference, and most lines that differ are in one listing only. So those are
    // left out of it, and the others are numbered.
    let old_numbers: FxHashMap<&Cow<str>, usize> = old.iter().zip(0..).collect();
    let (new_places, new_shared): (Vec<usize>, Vec<usize>) =
        (0..).zip(new).filter_map(|(at, line)| Some((at, *old_numbers.get(line)?))).unzip();
    let in_both: FxHashSet<usize> = new_shared.iter().copied().collect();
    let (old_places, old_shared): (Vec<usize>, Vec<usize>) =
        (0..).zip(old).map(|(at, line)| (at, old_numbers[line])).filter(|(_, number)| in_both.contains(number)).unzip();
    let runs = capture_diff_slices(Algorithm::Patience, &old_shared, &new_shared);
    let equal = runs.iter().map(DiffOp::as_tag_tuple).filter(|(tag, ..)| *tag == DiffTag::Equal);
    equal.flat_map(|(_, from, to)| from.zip(to)).map(|(from, to)| (old_places[from], new_places[to])).collect()
}

/// Every block has a heading, since the reasons speak of blocks that no jump names.
fn lines<'a>(blocks: &'a [ListedBlock], renaming: &BlockCorrespondence) -> Vec<Cow<'a, str>> {
    let lines = |block: &'a ListedBlock| {
        let statements = block.statements.iter().map(|each| each.renamed(renaming));
        std::iter::once(renamed(&block.name, renaming).into()).chain(statements)
    };
    blocks.iter().flat_map(lines).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Each block has one statement.
    fn listing(statements: &[&str]) -> Vec<ListedBlock> {
        let block = |(number, &text): (u32, &&str)| ListedBlock {
            name: format!("B{number}"),
            statements: vec![ListedStatement(text.to_owned(), None)],
        };
        (1..).zip(statements).map(block).collect()
    }

    #[test]
    fn a_jump_to_a_renumbered_block_has_not_changed() {
        let runs = runs(&listing(&["goto B3", "x = 1", "return x"]), &listing(&["goto B2", "return x"]));
        assert_eq!(runs, Some(vec![DiffRun(2, 2, 0), DiffRun(2, 0, 0)]));
    }

    #[test]
    fn a_jump_to_another_block_has_changed() {
        let runs = runs(&listing(&["goto B2", "x = 1", "return x"]), &listing(&["goto B3", "x = 1", "return x"]));
        assert_eq!(runs, Some(vec![DiffRun(1, 1, 1), DiffRun(4, 0, 0)]));
    }
}
