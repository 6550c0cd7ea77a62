//! `#pragma pack`, which limits the alignment of the members of the structs that follow.

use super::Preprocessor;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Token, TokenKind, Word};
use crate::source::Span;

#[derive(Default)]
pub struct Packing {
    pub limit: Option<u32>,
    /// What each `push` has saved, with its name if it has one.
    saved: Vec<(Option<Word>, Option<u32>)>,
}

impl Preprocessor<'_> {
    /// `pack ( [alignment] )`, `pack ( push [, name] [, alignment] )` or `pack ( pop [, name] )`
    pub(super) fn pack(&mut self, operands: &[Token], span: Span) -> Result<()> {
        let is_action = |first: &&Token| matches!(self.spelling(**first), "push" | "pop");
        let action = operands.first().filter(is_action).map(|&first| self.spelling(first));
        let (mut name, mut limit) = (None, None);
        for &operand in &operands[usize::from(action.is_some())..] {
            match (operand.kind(), self.spelling(operand)) {
                (TokenKind::Comma, _) => {}
                (TokenKind::Identifier, text) => {
                    // Other compilers expand it, but layouts must be gcc's.
                    if action.is_none() || self.macros[operand.word()].is_some() {
                        let message = format!("'#pragma pack' expands no macros, so '{text}' sets no alignment");
                        self.cx.warn(Warning::Pragmas, operand.span, message);
                    }
                    name = Some(operand.word());
                }
                (_, "0") => limit = Some(None),
                (_, bytes @ ("1" | "2" | "4" | "8" | "16")) => limit = Some(bytes.parse().ok()),
                _ => return Err(self.cx.error(operand.span, "'#pragma pack' takes an alignment of 1, 2, 4, 8 or 16")),
            }
        }
        let packing = &mut self.pragmas.packing;
        match action {
            Some("push") => {
                packing.saved.push((name, packing.limit));
                packing.limit = limit.unwrap_or(packing.limit);
            }
            Some(_) if limit.is_some() => self.cx.warn(Warning::Pragmas, span, "a 'pop' with an alignment is ignored"),
            Some(_) if !packing.pop(name) => self.cx.warn(Warning::Pragmas, span, "this 'pop' matches no 'push'"),
            None if name.is_none() => packing.limit = limit.flatten(),
            _ => {}
        }
        Ok(())
    }
}

impl Packing {
    /// Undoes the `push` of that name and all after it, or else the last. Returns whether the one asked for was there.
    fn pop(&mut self, name: Option<Word>) -> bool {
        let named = self.saved.iter().rposition(|&(own, _)| name.is_none() || own == name);
        self.saved.truncate(named.map_or(usize::MAX, |position| position + 1));
        self.limit = self.saved.pop().map_or(self.limit, |(_, limit)| limit);
        named.is_some()
    }
}
