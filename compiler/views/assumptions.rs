//! Finds which of a fragment's assumptions decide the answer of a view: those whose alternative gives another.

use super::{Format, ViewRequest};
use crate::pipeline::Settings;
use crate::tac::{Alternative, AsWritten, Assumption};

pub fn decisive<'a>(written: &'a AsWritten, request: &ViewRequest) -> Vec<&'a Assumption> {
    let answer = |settings: &Settings| super::answer(&ViewRequest { settings, format: Format::Text, ..*request });
    let mut own_answer = None;
    let mut tried = Vec::<(&Alternative, bool)>::new();
    let mut decides = |alternative: &'a Alternative| {
        if let Some(&(_, differs)) = tried.iter().find(|&&(earlier, _)| earlier == alternative) {
            return differs;
        }
        let mut settings = request.settings.clone();
        match alternative {
            Alternative::Locals => settings.fragment.has_locals = true,
            Alternative::LiveOut(names) => settings.fragment.live_out = Some(names.clone()),
        }
        let differs = *own_answer.get_or_insert_with(|| answer(request.settings)) != answer(&settings);
        tried.push((alternative, differs));
        differs
    };
    written.assumptions.iter().filter(|assumption| assumption.alternative.as_ref().is_none_or(&mut decides)).collect()
}
