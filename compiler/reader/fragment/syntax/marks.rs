//! What stands before a statement: its number, its labels and its indentation.
//!
//! Indentation decides which body a statement belongs to, and its marks go with it. So they are held back until then.

use super::tree::{Statement, StatementKind, StatementList};
use super::{Parser, is_assignment_sign, is_one_of};
use crate::reader::lex::{Token, TokenKind};
use crate::source::Span;

/// Where the next statement starts.
#[derive(Default)]
pub struct Start<'a> {
    /// The cursor's position that the rest describes.
    position: Option<usize>,
    marks: StatementList<'a>,
    /// Whether it is the first on its line.
    pub begins_line: bool,
    /// Whether it follows a line's end or a `;`, and so takes a number. The jump of `if x goto L` does not.
    pub is_counted: bool,
    /// The column of the first statement on its line.
    pub indentation: usize,
    /// Whether a number or label stands before that, which blurs the column.
    pub is_blurred: bool,
}

const TAB_WIDTH: usize = 8;

impl<'a> Parser<'_, 'a> {
    /// Moves past separators, numbers and labels. Doing so again changes nothing.
    pub(super) fn find_start(&mut self) {
        if self.is_at_start() {
            return;
        }
        let is_first = self.start.position.is_none();
        let (mut begins_line, mut is_counted, mut is_marked) = (is_first, is_first, false);
        loop {
            let token = self.cursor.peek();
            if token.kind == TokenKind::LineEnd || token.text == ";" {
                self.cursor.advance();
                begins_line |= token.kind == TokenKind::LineEnd;
                (is_counted, is_marked) = (true, false);
            } else if let Some(kind) = self.written_number(begins_line && !is_marked).or_else(|| self.label()) {
                self.start.marks.push(self.since(token.span, kind));
                is_marked = true;
            } else {
                break;
            }
        }
        if begins_line {
            (self.start.indentation, self.start.is_blurred) = (self.column(self.cursor.peek()), is_marked);
        }
        (self.start.begins_line, self.start.is_counted) = (begins_line, is_counted);
        self.start.position = Some(self.cursor.position());
    }

    pub(super) fn is_at_start(&self) -> bool {
        self.start.position == Some(self.cursor.position())
    }

    fn column(&self, token: Token) -> usize {
        let before = &self.file.text()[..self.file.range(token.span).start];
        let advance =
            |column: usize, next| if next == '\t' { (column + 1).next_multiple_of(TAB_WIDTH) } else { column + 1 };
        before.rsplit('\n').next().unwrap_or(before).chars().fold(0, advance)
    }

    /// Puts the marks that were held back at the end of `body`.
    pub(super) fn place_marks(&mut self, body: &mut StatementList<'a>) {
        body.append(&mut self.start.marks);
    }

    /// The same, before a statement that counts: it gets a number if it has none written.
    pub(super) fn place_number(&mut self, body: &mut StatementList<'a>) {
        let is_numbered = self.start.marks.iter().any(|mark| matches!(mark.kind, StatementKind::Number(_)));
        self.place_marks(body);
        if self.start.is_counted && !is_numbered {
            body.push(Statement { kind: StatementKind::Number(None), span: Span::default() });
        }
    }

    /// Takes `3)`, `(3)`, `[3]`, `3.` or `3:`, and at the start of a line a bare `3`.
    fn written_number(&mut self, may_be_bare: bool) -> Option<StatementKind<'a>> {
        let [first, second, third, fourth] = [0, 1, 2, 3].map(|distance| self.cursor.ahead(distance));
        let is_dotted = |token: Token| token.kind == TokenKind::Real && token.text.ends_with('.');
        let starts_statement = |token: Token| token.kind == TokenKind::Word || token.ends_line();
        let (digits, length) = match (first.text, second.text, third.text) {
            (_, ")" | ":" | "]", _) if first.kind == TokenKind::Integer => (first, 2),
            (_, ")", _) if is_dotted(first) => (first, 2),
            _ if is_dotted(first) => (first, 1),
            ("(", _, ")") if second.kind == TokenKind::Integer && fourth.text != "[" => {
                (second, 3 + usize::from(fourth.text == ":"))
            }
            ("[", _, "]") if second.kind == TokenKind::Integer && starts_statement(fourth) => (second, 3),
            _ if may_be_bare && first.kind == TokenKind::Integer && self.number_stands_apart() => (first, 1),
            _ => return None,
        };
        let number = digits.text.trim_end_matches('.').parse().ok()?;
        self.cursor.skip(length);
        Some(StatementKind::Number(Some(number)))
    }

    /// Whether the number at the start of a line is no operand, as it is in `3 x 4` and `2 * n`.
    fn number_stands_apart(&self) -> bool {
        let next = self.cursor.ahead(1);
        match next.kind {
            TokenKind::Word => !self.is_joined(0) && self.infix_word(1).is_none(),
            TokenKind::Sign if next.text == "*" => self.rest_of_line().any(|token| token.text == "="),
            _ => next.ends_line() || matches!(next.text, "{" | "}" | "..."),
        }
    }

    /// Takes `L1:`, `label L1`, or a label with no colon.
    fn label(&mut self) -> Option<StatementKind<'a>> {
        let [first, second, third] = [0, 1, 2].map(|distance| self.cursor.ahead(distance));
        if first.kind != TokenKind::Word || self.at_typed_names() {
            return None;
        }
        let is_target = self.words.jumped_to.contains(first.text);
        let (name, length) = if second.text == ":" {
            let is_keyword = self.open_choices > 0 && is_one_of(first.text, &["else", "default"]) && !is_target;
            (!is_keyword).then_some((first, 2))?
        } else if is_one_of(first.text, &["label"]) && second.kind == TokenKind::Word && !is_assignment_sign(third.text)
        {
            (second, 2 + usize::from(third.text == ":"))
        } else {
            // `goto end` makes a label of a lone `end`, but `goto read` none of the keyword in `read x`.
            let is_alone = second.ends_statement();
            let is_before_statement = (second.kind == TokenKind::Word && self.infix_word(1).is_none())
                || (second.text == "*"
                    && !self.words.assigned.contains(first.text)
                    && self.cursor.ahead(3).text == "=");
            let is_label = (is_target && is_alone && !is_one_of(first.text, &["return"]))
                || (is_target && is_before_statement && !super::hints::is_keyword(first.text))
                || (looks_like_label(first.text) && (is_alone || is_before_statement));
            is_label.then_some((first, 1))?
        };
        self.cursor.skip(length);
        Some(StatementKind::Label(name))
    }
}

/// `L1`, `_L1`, `.L1` or `B1`.
fn looks_like_label(word: &str) -> bool {
    let digits = word.trim_start_matches(['_', '.']).strip_prefix(['L', 'B']).unwrap_or_default();
    !digits.is_empty() && digits.bytes().all(|digit| digit.is_ascii_digit())
}
