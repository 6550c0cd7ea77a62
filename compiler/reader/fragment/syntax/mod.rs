//! Parses a fragment, in any of the spellings that courses print.
//!
//! No word is reserved. `mod`, `end` or `read` is a keyword only where a name could not stand, so the parser looks
//! ahead more than one for a real language would. It also knows from the start which words are assigned and which are
//! jumped to.

mod body;
mod control;
mod declaration;
mod expression;
mod hints;
mod marks;
mod simple;
mod spelling;
pub mod tree;
mod while_language;

use rustc_hash::FxHashSet;

pub use self::spelling::{doubtful_comments, macro_definitions, plain_name, respell, unsigned_suffixes};
use self::tree::{Statement, StatementKind, StatementList};
use crate::reader::cursor::{Cursor, Parsed};
use crate::reader::lex::{Token, TokenKind};
use crate::source::{Diagnostic, SourceFile, Span};

/// Of expressions, and of statements.
const DEEPEST_NESTING: u32 = 256;

/// What the whole file says of its words.
#[derive(Default)]
pub struct Words<'a> {
    /// Those that are given a value somewhere, and so are names whatever else they might mean.
    pub assigned: FxHashSet<&'a str>,
    pub jumped_to: FxHashSet<&'a str>,
    /// Those that stand before a colon, or after `label`.
    labels: FxHashSet<&'a str>,
    /// Those that stand before `[`.
    indexed: FxHashSet<&'a str>,
    /// Those that stand anywhere but there and in `addr(...)`.
    plain: FxHashSet<&'a str>,
    pub has_float: bool,
}

/// What ends a body that has no braces.
#[derive(Clone, Copy, PartialEq, Eq)]
enum BodyStyle {
    /// A word such as `end` or `fi`, which every such body has.
    ClosingWords,
    /// A line that is indented less. A closing word may follow.
    Indentation,
}

struct Parser<'w, 'a> {
    file: &'a SourceFile,
    cursor: Cursor<'a>,
    words: &'w Words<'a>,
    body_style: BodyStyle,
    start: marks::Start<'a>,
    /// How many `if`s, `switch`es and loops in Python's style are open, within which `else:` and `default:` are no
    /// labels.
    open_choices: u32,
    open_begins: usize,
    nesting: u32,
    /// In the present statement.
    operator_count: u32,
    /// In a condition, books write `=` for `==`.
    in_condition: bool,
}

/// The statements, and a cursor that holds the diagnostics.
pub fn parse<'a>(file: &'a SourceFile, tokens: &[Token<'a>], words: &Words<'a>) -> (StatementList<'a>, Cursor<'a>) {
    let attempt = |body_style| {
        let (cursor, start) = (Cursor::over(tokens.to_vec()), marks::Start::default());
        let mut parser = Parser {
            file,
            cursor,
            words,
            body_style,
            start,
            open_choices: 0,
            open_begins: 0,
            nesting: 0,
            operator_count: 0,
            in_condition: false,
        };
        (parser.file_body(), parser.cursor)
    };
    // Closing words say more than indentation, which pasting often loses. So they count if they pair up.
    let closed = tokens.iter().any(|token| body::is_closing_word(token.text)).then(|| attempt(BodyStyle::ClosingWords));
    match closed {
        Some(closed) if !closed.1.has_errors() => closed,
        _ => attempt(BodyStyle::Indentation),
    }
}

fn is_one_of(word: &str, keywords: &[&str]) -> bool {
    keywords.iter().any(|keyword| word.eq_ignore_ascii_case(keyword))
}

fn is_assignment_sign(sign: &str) -> bool {
    sign == "=" || expression::compound_operator(sign).is_some()
}

impl<'a> Words<'a> {
    pub fn of(tokens: &[Token<'a>]) -> Words<'a> {
        let mut words = Words::default();
        let text = |at: usize| tokens.get(at).map_or("", |token| token.text);
        for (at, word) in tokens.iter().enumerate().filter(|(_, token)| token.kind == TokenKind::Word) {
            let before = |distance: usize| text(at.wrapping_sub(distance));
            let is_given_value = is_assignment_sign(text(at + 1))
                || matches!((text(at + 1), text(at + 2)), ("<", "-") | ("+", "+") | ("-", "-"))
                || is_one_of(before(1), simple::READ);
            if is_given_value {
                words.assigned.insert(word.text);
            }
            if text(at + 1) == "[" {
                words.indexed.insert(word.text);
            } else if !matches!((before(2), before(1)), ("addr" | "address", "(")) {
                words.plain.insert(word.text);
            }
            if text(at + 1) == ":" || is_one_of(before(1), &["label"]) {
                words.labels.insert(word.text);
            }
            words.has_float |= word.text == "float";
            let jump = if before(1) == "(" { before(2) } else { before(1) };
            if is_one_of(jump, simple::GOTO) || (is_one_of(before(2), &["go"]) && is_one_of(jump, &["to"])) {
                words.jumped_to.insert(word.text);
            }
        }
        words
    }

    /// Whether `addr(word)` is the start of an array, and not the home of a scalar.
    pub fn is_array(&self, word: &str) -> bool {
        self.indexed.contains(word) || !self.plain.contains(word)
    }
}

impl<'a> Parser<'_, 'a> {
    /// Whether no space stands between the token that is `distance` ahead and the one after it.
    fn is_joined(&self, distance: usize) -> bool {
        let range = |distance| self.file.range(self.cursor.ahead(distance).span);
        range(distance).end == range(distance + 1).start
    }

    /// Whether two signs are written as one, `distance` tokens ahead. The lexer keeps `<-`, `++` and `--` apart, since
    /// `x<-1` and `a--b` mean something else.
    fn has_pair(&self, distance: usize, first: &str, second: &str) -> bool {
        self.cursor.ahead(distance).text == first
            && self.cursor.ahead(distance + 1).text == second
            && self.is_joined(distance)
    }

    /// Whether one of the keywords comes next, in any letter case, and is not being assigned as a name.
    fn at_keyword(&self, keywords: &[&str]) -> bool {
        let (word, next) = (self.cursor.peek(), self.cursor.ahead(1).text);
        let is_stepped =
            (self.has_pair(1, "+", "+") || self.has_pair(1, "-", "-")) && self.cursor.ahead(3).ends_statement();
        let is_name =
            is_assignment_sign(next) || is_stepped || self.has_pair(1, "<", "-") || (next == "[" && self.is_joined(0));
        word.kind == TokenKind::Word && is_one_of(word.text, keywords) && !is_name
    }

    fn eat_keyword(&mut self, keywords: &[&str]) -> bool {
        let is_there = self.at_keyword(keywords);
        self.cursor.skip(is_there.into());
        is_there
    }

    fn expect_keyword(&mut self, keyword: &str) -> Parsed<()> {
        if self.eat_keyword(&[keyword]) { Ok(()) } else { Err(self.cursor.expected(&format!("'{keyword}'"))) }
    }

    /// The tokens from the next to the end of its line.
    fn rest_of_line(&self) -> impl Iterator<Item = Token<'a>> {
        (0..).map(|distance| self.cursor.ahead(distance)).take_while(|token| !token.ends_line())
    }

    /// How far ahead the `)` is that closes the next token, if that is a `(` and both are on one line.
    fn closing_bracket(&self) -> Option<usize> {
        let mut depth = 0;
        let closing = self.rest_of_line().position(|token| {
            depth += i32::from(token.text == "(") - i32::from(token.text == ")");
            depth <= 0
        });
        closing.filter(|_| self.cursor.at("("))
    }

    /// Runs `rule` one level deeper.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Parsed<T>) -> Parsed<T> {
        if self.nesting == DEEPEST_NESTING {
            let message = format!("expressions and statements may be nested at most {DEEPEST_NESTING} deep");
            return Err(Diagnostic::error(self.cursor.peek().span, message));
        }
        self.nesting += 1;
        let outcome = rule(self);
        self.nesting -= 1;
        outcome
    }

    /// A statement that runs from `start` to the last token taken.
    fn since(&self, start: Span, kind: StatementKind<'a>) -> Statement<'a> {
        Statement { kind, span: self.cursor.since(start) }
    }
}
