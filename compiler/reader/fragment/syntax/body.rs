//! Sequences of statements, and where each ends: at a brace, at a closing word, or where the indentation does.

use super::tree::{StatementKind, StatementList};
use super::{BodyStyle, Parser, is_one_of};
use crate::reader::cursor::Parsed;
use crate::reader::lex::{Token, TokenKind};
use crate::source::{Diagnostic, Span};

const CLOSING_WORDS: [&str; 13] = [
    "end",
    "endif",
    "end_if",
    "fi",
    "endwhile",
    "end_while",
    "wend",
    "endfor",
    "end_for",
    "enddo",
    "od",
    "done",
    "next",
];
/// The words that end one body of a statement and start its next part.
pub const ELSE_IF: &[&str] = &["elif", "elsif", "elseif"];
const ELSE_OR_UNTIL: &[&str] = &["else", "until"];

pub fn is_closing_word(word: &str) -> bool {
    is_one_of(word, &CLOSING_WORDS)
}

/// The start of a statement that has a body.
#[derive(Clone, Copy)]
pub struct Head<'a> {
    pub keyword: Token<'a>,
    pub indentation: usize,
    pub is_blurred: bool,
}

/// Whether a body has its own brackets, or may be followed by a closing word.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum BodyEnding {
    Bracketed,
    Open,
}

impl<'a> Parser<'_, 'a> {
    pub(super) fn file_body(&mut self) -> StatementList<'a> {
        let mut body = Vec::new();
        self.statements_until(&mut body, |_| false);
        self.place_marks(&mut body);
        body
    }

    pub(super) fn head(&self) -> Head<'a> {
        Head { keyword: self.cursor.peek(), indentation: self.start.indentation, is_blurred: self.start.is_blurred }
    }

    /// Reads statements to the end of the file, or until `is_end` holds at the start of one. An error costs only the
    /// statement that it is in.
    pub(super) fn statements_until(&mut self, body: &mut StatementList<'a>, is_end: impl Fn(&Self) -> bool) {
        loop {
            self.find_start();
            if !self.cursor.has_more() || is_end(self) {
                return;
            }
            let start = self.cursor.position();
            if let Err(error) = self.statement(body) {
                let error = self.with_hint(error, start);
                self.cursor.report(error);
                self.skip_statement(start);
            }
        }
    }

    /// Stops before a brace, so that the braces still pair up.
    fn skip_statement(&mut self, start: usize) {
        self.cursor.skip(usize::from(self.cursor.position() == start));
        while !self.cursor.at_line_end() && !self.cursor.at("{") && !self.cursor.at("}") {
            self.cursor.advance();
        }
    }

    pub(super) fn at_closing_word(&self) -> bool {
        let is_name = self.words.assigned.contains(self.cursor.peek().text) && !self.is_at_start();
        let next = self.cursor.ahead(1);
        self.at_keyword(&CLOSING_WORDS)
            && !is_name
            && (next.kind != TokenKind::Sign || matches!(next.text, ";" | "." | "}"))
    }

    /// Whether what comes next belongs to a statement around the present one.
    pub(super) fn at_body_end(&self) -> bool {
        self.cursor.at("}") || self.at_closing_word() || self.at_keyword(ELSE_OR_UNTIL) || self.at_keyword(ELSE_IF)
    }

    /// Whether the next statement starts a line that is indented more than the head's.
    fn is_indented_under(&self, head: Head) -> bool {
        // After `9.` and `10.` the same indentation gives columns that differ by one.
        let slack = usize::from(head.is_blurred || self.start.is_blurred);
        self.start.indentation > head.indentation + slack
    }

    pub(super) fn is_outdented_from(&self, head: Head) -> bool {
        let slack = usize::from(head.is_blurred || self.start.is_blurred);
        self.start.begins_line && self.start.indentation + slack < head.indentation
    }

    /// `'{' statement* '}' | 'begin' statement* 'end'`, if one of them comes next.
    pub(super) fn bracketed(&mut self, body: &mut StatementList<'a>) -> Parsed<bool> {
        let opening = self.cursor.peek();
        let is_brace = self.cursor.eat("{");
        if !is_brace && !self.eat_keyword(&["begin"]) {
            return Ok(false);
        }
        let is_end = |parser: &Self| if is_brace { parser.cursor.at("}") } else { parser.at_keyword(&["end"]) };
        self.nested(|parser| {
            parser.open_begins += usize::from(!is_brace);
            parser.statements_until(body, is_end);
            parser.open_begins -= usize::from(!is_brace);
            Ok(())
        })?;
        if !is_end(self) {
            let error = self.cursor.expected(if is_brace { "'}'" } else { "'end'" });
            return Err(error.also(opening.span, "to close this"));
        }
        self.place_marks(body);
        self.cursor.advance();
        self.cursor.eat(".");
        Ok(true)
    }

    /// The body of the statement that starts at `head`, with the colon that may come before it.
    pub(super) fn body(&mut self, head: Head<'a>) -> Parsed<(StatementList<'a>, BodyEnding)> {
        let (mut body, has_colon) = (Vec::new(), self.cursor.eat(":"));
        if self.cursor.eat(";") {
            return Ok((body, BodyEnding::Bracketed));
        }
        self.find_start();
        if self.bracketed(&mut body)? {
            return Ok((body, BodyEnding::Bracketed));
        }
        let is_indented = self.start.begins_line && self.is_indented_under(head);
        let is_outdented = |parser: &Self| parser.start.begins_line && !parser.is_indented_under(head);
        self.nested(|parser| {
            match parser.body_style {
                _ if is_indented => parser.statements_until(&mut body, |next| next.at_body_end() || is_outdented(next)),
                BodyStyle::ClosingWords => parser.statements_until(&mut body, Self::at_body_end),
                BodyStyle::Indentation if has_colon && !parser.start.begins_line => {
                    parser.statements_until(&mut body, |next| next.at_body_end() || next.start.begins_line)
                }
                BodyStyle::Indentation if parser.at_body_end() || !parser.cursor.has_more() => {
                    return Err(parser.cursor.expected("a statement").also(head.keyword.span, "as the body of this"));
                }
                BodyStyle::Indentation => parser.statement(&mut body)?,
            }
            Ok(())
        })?;
        if is_indented && !has_colon && !self.at_closing_word() {
            self.warn_if_c_differs(head, &body);
        }
        Ok((body, BodyEnding::Open))
    }

    fn text_after(&self, span: Span) -> &'a str {
        self.file.text()[self.file.range(span).end..].trim_start_matches(' ')
    }

    /// In C, the `else` that comes next belongs to the nearest `if`, which is `keyword`, however it is indented.
    pub(super) fn warn_of_dangling_else(&mut self, keyword: Token) {
        let last = self.cursor.all_tokens()[..self.cursor.position()].iter().rfind(|token| !token.ends_line());
        if self.text_after(keyword.span).starts_with('(') && last.is_some_and(|last| matches!(last.text, ";" | "}")) {
            let message = "by its indentation this belongs to an outer 'if', though in C it would not";
            self.cursor.report(Diagnostic::warning(self.cursor.peek().span, message).help("braces leave no doubt"));
        }
    }

    /// In C, a body with no braces is one statement, however the next are indented.
    fn warn_if_c_differs(&mut self, head: Head, body: &StatementList) {
        let counted = body.iter().filter(|statement| matches!(statement.kind, StatementKind::Number(_))).count();
        if let Some(last) = body.last().filter(|_| counted > 1)
            && self.text_after(head.keyword.span).starts_with('(')
            && self.text_after(last.span).starts_with(';')
        {
            let message =
                format!("by its indentation this belongs to the '{}', though in C it would not", head.keyword.text);
            self.cursor.report(Diagnostic::warning(last.span, message).help("braces leave no doubt"));
        }
    }

    /// Takes the word that closes the statement at `head`, such as `end`, `end if`, `fi` or `next i`.
    pub(super) fn close(&mut self, head: Head<'a>, ending: BodyEnding, body: &mut StatementList<'a>) -> Parsed<()> {
        if ending == BodyEnding::Bracketed {
            return Ok(());
        }
        self.find_start();
        let is_there = self.at_closing_word() && self.closes(head);
        match self.body_style {
            BodyStyle::ClosingWords if !is_there => return Err(self.cursor.expected("'end'")),
            // A bare `end` may well be that of a `begin` or of the program.
            BodyStyle::Indentation if !is_there || self.is_outdented_from(head) || self.ends_begin() => return Ok(()),
            _ => self.place_marks(body),
        }
        let is_next = is_one_of(self.cursor.advance().text, &["next"]);
        if is_next && self.cursor.peek().kind == TokenKind::Word {
            self.cursor.advance();
        } else if self.cursor.ahead(1).ends_statement() {
            self.eat_keyword(&["if", "while", "for", "do", "loop"]);
        }
        Ok(())
    }

    /// Whether the closing word that comes next is of the right kind for the head.
    fn closes(&self, head: Head) -> bool {
        let [first, second] = [0, 1].map(|distance| self.cursor.ahead(distance).text);
        let is_for_if = is_one_of(first, &["endif", "end_if", "fi"])
            || (is_one_of(second, &["if"]) && self.cursor.ahead(2).ends_statement());
        let is_for_any =
            is_one_of(first, &["end"]) && !is_one_of(second, &["while", "for", "do", "loop"]) && !is_for_if;
        is_for_any || is_for_if == is_one_of(head.keyword.text, &["if"])
    }

    /// Whether the next word is an `end` that an open `begin` needs.
    fn ends_begin(&self) -> bool {
        let count = |tokens: &[Token], word| tokens.iter().filter(|token| is_one_of(token.text, &[word])).count();
        let later = &self.cursor.all_tokens()[self.cursor.position()..];
        self.open_begins > 0
            && self.at_keyword(&["end"])
            && count(later, "end") <= self.open_begins + count(later, "begin")
    }
}
