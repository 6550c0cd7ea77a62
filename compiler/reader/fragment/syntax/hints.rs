//! Advice for a statement that could not be read. A wrong hint is worse than none, so each is given only for a shape
//! that leaves little doubt, and a spelling is corrected only where the meaning cannot change.

use super::{Parser, is_assignment_sign, is_one_of};
use crate::reader::lex::{Token, TokenKind};
use crate::source::{Diagnostic, did_you_mean};

/// The words that start statements, as a hint spells them.
const KEYWORDS: [&str; 20] = [
    "goto", "if", "ifFalse", "else", "while", "for", "do", "repeat", "until", "break", "continue", "param", "call",
    "return", "read", "print", "write", "halt", "nop", "skip",
];

pub fn is_keyword(word: &str) -> bool {
    is_one_of(word, &KEYWORDS) || is_one_of(word, &["exit", "stop", "pass", "begin", "end"])
}

impl Parser<'_, '_> {
    /// `start` is the position of the statement's first token.
    pub(super) fn with_hint(&self, error: Diagnostic, start: usize) -> Diagnostic {
        // Only an error of the grammar needs one: the others say what to do.
        if !error.message.starts_with("expected") {
            return error;
        }
        let tokens = self.cursor.all_tokens();
        let line = tokens[start..].split(Token::ends_line).next().unwrap_or_default();
        let is_on_line = self.cursor.position() <= start + line.len();
        let hint = self.hint_at_cursor().or_else(|| self.hint_for_line(line).filter(|_| is_on_line));
        hint.into_iter().fold(error, Diagnostic::help)
    }

    /// By the token that could not be taken, and the one before it.
    fn hint_at_cursor(&self) -> Option<String> {
        let (before, token, after) = (self.cursor.previous(), self.cursor.peek(), self.cursor.ahead(1));
        let is_joined = self.file.range(before.span).end == self.file.range(token.span).start;
        let is_after_operand = before.is_number() || before.kind == TokenKind::Word || matches!(before.text, ")" | "]");
        Some(match token.text {
            "->" | "→" if is_joined && after.kind == TokenKind::Word => {
                "there are no structs: a member is a cell at a byte offset, as in p[8]".to_owned()
            }
            text if text.starts_with('.') && token.kind == TokenKind::Word && is_joined => {
                "there are no structs: a member is a cell at a byte offset, as in a[i + 8]".to_owned()
            }
            "%" | "@" if !is_after_operand && !after.ends_line() => {
                format!("a name starts with a letter, so leave out the '{}'", token.text)
            }
            _ if token.ends_line()
                && self.file.text()[self.file.range(before.span).end..].trim_start_matches(' ').starts_with('#') =>
            {
                "'#' starts a comment; a constant is written without it".to_owned()
            }
            _ if token.kind == TokenKind::Word && before.is_number() && is_joined => {
                format!("a product is written with '*' between all its factors, as in {} * a * b", before.text)
            }
            "(" if before.text == ")" => "a product is written with '*', as in (a + b) * (c + d)".to_owned(),
            _ if token.kind == TokenKind::Word && is_after_operand && after.text == "=" && self.previous_is_value() => {
                "each statement goes on a line of its own, or ends with ';'".to_owned()
            }
            _ => return None,
        })
    }

    /// Whether an assignment stands earlier in the present statement.
    fn previous_is_value(&self) -> bool {
        let earlier = self.cursor.all_tokens()[..self.cursor.position()].iter().rev();
        earlier.take_while(|token| !token.ends_statement()).any(|token| is_assignment_sign(token.text))
    }

    /// By the shape of the whole line.
    fn hint_for_line(&self, line: &[Token]) -> Option<String> {
        let [first, second, ..] = *line else {
            return did_you_mean(line.first()?.text, KEYWORDS).map(|keyword| format!("did you mean '{keyword}'?"));
        };
        let count = |sign: &str| line.iter().filter(|token| token.text == sign).count();
        let has_arrow = count("->") + count("→") + count("⇒") > 0
            || line.windows(2).any(|pair| pair[0].text == "=" && pair[1].text == ">");
        let is_unknown_word =
            first.kind == TokenKind::Word && !is_keyword(first.text) && !self.words.assigned.contains(first.text);
        let is_command = is_unknown_word && (second.kind == TokenKind::Word || second.is_number());
        let jumps =
            line.iter().any(|token| is_one_of(token.text, &["goto"]) || self.words.jumped_to.contains(token.text));
        let is_like_if = first.text.get(..2).is_some_and(|start| is_one_of(start, &["if"]));
        let hint = if has_arrow {
            "the result stands on the left, as in c = a + b"
        } else if first.text == "(" && count(",") >= 2 {
            "a quadruple is written as the statement that it stands for: (+, a, b, t1) as t1 = a + b"
        } else if is_unknown_word && is_like_if {
            "a conditional jump is written if x < y goto L, if x goto L, or ifFalse x goto L"
        } else if is_command && let Some(keyword) = did_you_mean(first.text, KEYWORDS).filter(|_| first.text.len() > 3)
        {
            return Some(format!("did you mean '{keyword}'?"));
        } else if is_one_of(first.text, &["unsigned", "struct", "typedef", "signed"]) {
            "a fragment has the types int, long, char and double; for all of C, use a .c file"
        } else if is_command && count("=") == 0 && (count(",") > 0 || jumps) {
            "an instruction is written as a statement: x = y + z, x = a[i], a[i] = x, or if x < y goto L"
        } else {
            return None;
        };
        Some(hint.to_owned())
    }
}
