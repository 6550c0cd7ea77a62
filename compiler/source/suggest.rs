//! Finds the name that a misspelt one was meant to be.

/// The candidate nearest to `wrong`, if one is near enough to be a slip of the fingers: about one edit in three
/// letters, where a swap is one edit and letter case is free. Of equally near ones the first wins.
pub fn did_you_mean<'a>(wrong: &str, candidates: impl IntoIterator<Item = &'a str>) -> Option<&'a str> {
    const LONGEST_NAME: usize = 64;
    if wrong.len() > LONGEST_NAME {
        return None;
    }
    let allowed_edits = (wrong.len() / 3).min(3);
    let lower_case = wrong.to_lowercase();
    candidates
        .into_iter()
        .filter(|&candidate| candidate != wrong && candidate.len().abs_diff(wrong.len()) <= allowed_edits)
        .map(|candidate| (strsim::osa_distance(&lower_case, &candidate.to_lowercase()), candidate))
        .filter(|&(edits, _)| edits <= allowed_edits)
        .min_by_key(|&(edits, _)| edits)
        .map(|(_, candidate)| candidate)
}
