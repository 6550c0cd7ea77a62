//! Courses on program analysis write the WHILE language, with a label after each statement and test, and bodies in
//! round brackets. This turns its tokens into those of the usual forms:
//!
//! ```text
//! while [x > 1]³ do ([y := x * y]⁴; [x := x - 1]⁵)
//! 3: while (x > 1) do { 4: y := x * y; 5: x := x - 1 }
//! ```

use std::ops::Range;

use super::is_one_of;
use crate::reader::lex::{Token, TokenKind};

const BEFORE_BODY: &[&str] = &["then", "else", "do"];
const BEFORE_TEST: &[&str] = &["if", "while"];
const SIGNS_OF_NO_NUMBER: &[&str] = &["=", "==", "!=", "<", "<=", ">", ">="];

/// `[x := 1]³`, as places among the tokens.
struct Labelled {
    inside: Range<usize>,
    label: usize,
    end: usize,
}

pub fn rewrite<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let mut tokens = without_labels(tokens);
    let closings = closings(&tokens);
    for opening in 1..tokens.len() {
        if let Some(closing) = closings[opening].filter(|&closing| is_body(&tokens, opening, closing)) {
            (tokens[opening].text, tokens[closing].text) = ("{", "}");
        }
    }
    tokens
}

/// For each opening bracket, the place of the one that closes it.
fn closings(tokens: &[Token]) -> Vec<Option<usize>> {
    let (mut closings, mut open) = (vec![None; tokens.len()], Vec::<usize>::new());
    for (at, token) in tokens.iter().enumerate() {
        match token.text {
            "(" | "[" => open.push(at),
            ")" | "]" => {
                let opening = open.pop().filter(|&opening| (tokens[opening].text == "(") == (token.text == ")"));
                opening.into_iter().for_each(|opening| closings[opening] = Some(at));
            }
            _ => {}
        }
    }
    closings
}

/// Whether the brackets hold statements, unlike those of `then (5)` and `else (*p) = 1`.
fn is_body(tokens: &[Token], opening: usize, closing: usize) -> bool {
    let before = tokens[..opening].iter().rfind(|token| token.kind != TokenKind::LineEnd);
    let ends =
        |next: &Token| next.ends_statement() || next.kind == TokenKind::Word || matches!(next.text, ")" | "}" | ".");
    tokens[opening].text == "("
        && before.is_some_and(|before| is_one_of(before.text, BEFORE_BODY))
        && tokens.get(closing + 1).is_none_or(ends)
        && tokens[opening..closing].iter().any(|token| matches!(token.text, "=" | ";" | "skip"))
}

/// The label is a number, or a power as `]³` and `]^3` are, or `]^{3}`.
fn labelled_at(tokens: &[Token], opening: usize, closing: usize) -> Option<Labelled> {
    let is_in_place = |before: &Token| {
        before.ends_statement()
            || matches!(before.text, "(" | "{")
            || is_one_of(before.text, &[BEFORE_BODY, BEFORE_TEST].concat())
    };
    if tokens[opening].text != "[" || !tokens[..opening].last().is_none_or(is_in_place) {
        return None;
    }
    let text = |distance: usize| tokens.get(closing + distance).map_or("", |token| token.text);
    let (label, length) = match (text(1), text(2), text(4)) {
        ("^", "{", "}") => (3, 4),
        ("^" | "**", ..) => (2, 2),
        _ => (1, 1),
    };
    (tokens.get(closing + label)?.kind == TokenKind::Integer).then_some(Labelled {
        inside: opening + 1..closing,
        label: closing + label,
        end: closing + length + 1,
    })
}

/// Brackets also group, and `[a + b]²` is a square. So nothing is a label unless an assignment or a comparison has one.
fn without_labels<'a>(tokens: &[Token<'a>]) -> Vec<Token<'a>> {
    let closings = closings(tokens);
    let labelled = |at: usize| labelled_at(tokens, at, closings[at]?);
    let is_test = |at: usize| tokens[..at].last().is_some_and(|before| is_one_of(before.text, BEFORE_TEST));
    let is_no_power =
        |Labelled { inside, .. }| tokens[inside].iter().any(|token| SIGNS_OF_NO_NUMBER.contains(&token.text));
    if !(0..tokens.len()).filter_map(labelled).any(is_no_power) {
        return tokens.to_vec();
    }
    let (mut plain, mut at) = (Vec::with_capacity(tokens.len()), 0);
    while at < tokens.len() {
        let Some(Labelled { inside, label, end }) = labelled(at) else {
            plain.push(tokens[at]);
            at += 1;
            continue;
        };
        let keyword = is_test(at).then(|| plain.pop()).flatten();
        // The number stands where the statement starts, since indentation is measured by places in the file.
        let number = Token { span: keyword.unwrap_or(tokens[at]).span, ..tokens[label] };
        plain.extend([number, Token { kind: TokenKind::Sign, text: ":", ..number }]);
        let bracket = |at: usize, text| keyword.map(|_| Token { text, ..tokens[at] });
        plain.extend(keyword.into_iter().chain(bracket(at, "(")));
        plain.extend(tokens[inside.clone()].iter().copied().chain(bracket(inside.end, ")")));
        at = end;
    }
    plain
}
