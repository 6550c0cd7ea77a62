//! Fragments are often pasted from print. This turns its typography into plain tokens: `t₁` into `t1`, `r²` into
//! `r ** 2`, and `2x` into `2 * x`.

use std::ops::Range;

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use crate::reader::lex::{self, Token, TokenKind};
use crate::source::{Diagnostic, SourceFile};

const SUBSCRIPTS: &str = "₀₁₂₃₄₅₆₇₈₉";
const SUPERSCRIPTS: &str = "⁰¹²³⁴⁵⁶⁷⁸⁹";
/// A C identifier may have these in it, so the lexer takes them for letters.
const SIGNS_AMONG_LETTERS: &str = "¬·";

struct Speller<'a> {
    file: &'a SourceFile,
    arena: &'a Bump,
    tokens: Vec<Token<'a>>,
}

/// The arena holds the words that are not spelled as the file has them.
pub fn respell<'a>(file: &'a SourceFile, tokens: &[Token<'a>], arena: &'a Bump) -> Vec<Token<'a>> {
    let mut speller = Speller { file, arena, tokens: Vec::with_capacity(tokens.len()) };
    let mut rest = tokens;
    while let [token, later @ ..] = rest {
        rest = later;
        let range = file.range(token.span);
        match (token.kind, later.first()) {
            (TokenKind::Word, _) => speller.word(range),
            // The lexer has cut `1..10` into `1.` and `.10`, and `1..n` into `1.` and `.n`.
            (TokenKind::Real, Some(next)) if token.text.ends_with('.') && file.text()[range.end..].starts_with('.') => {
                speller.push(TokenKind::Integer, &token.text[..token.text.len() - 1], range.start..range.end - 1);
                speller.range_sign(range.end - 1, *next);
                rest = &later[1..];
            }
            (TokenKind::Sign, Some(next)) if token.text == ":" && next.text == "=" => {
                speller.push(TokenKind::Sign, "=", range.start..file.range(next.span).end);
                rest = &later[1..];
            }
            (TokenKind::Sign, _) if token.text == "(" => {
                speller.imply_product(range.start);
                speller.tokens.push(*token);
            }
            _ => speller.tokens.push(*token),
        }
    }
    super::while_language::rewrite(&speller.tokens)
}

fn digit_of(digits: &str, character: char) -> Option<char> {
    char::from_digit(digits.chars().position(|digit| digit == character)? as u32, 10)
}

/// A name as the reader knows it, whether it stands in the file or in an option.
pub fn plain_name(written: &str) -> String {
    let plain = |letter| digit_of(SUBSCRIPTS, letter).unwrap_or(if "′’".contains(letter) { '\'' } else { letter });
    written.chars().map(plain).collect()
}

impl<'a> Speller<'a> {
    fn push(&mut self, kind: TokenKind, text: &'a str, range: Range<usize>) {
        self.tokens.push(Token { kind, text, span: self.file.span(range) });
    }

    /// The `..` that starts at `start`, and what the lexer joined to its second dot.
    fn range_sign(&mut self, start: usize, next: Token<'a>) {
        let bound = next.text.trim_start_matches('.');
        let end = self.file.range(next.span).end;
        self.push(TokenKind::Sign, "..", start..end - bound.len());
        match next.kind {
            TokenKind::Real => self.push(TokenKind::Integer, bound, end - bound.len()..end),
            TokenKind::Word => self.word(end - bound.len()..end),
            _ => {}
        }
    }

    fn word(&mut self, Range { mut start, end }: Range<usize>) {
        let is_raised = |character: char| SUPERSCRIPTS.contains(character);
        while let Some(first) = self.file.text()[start..end].chars().next() {
            let text = &self.file.text()[start..end];
            let length_before = |is_end: &dyn Fn(char) -> bool| text.find(is_end).unwrap_or(text.len());
            let length = if is_raised(first) {
                let length = length_before(&|next| !is_raised(next));
                let digits: String = text[..length].chars().filter_map(|next| digit_of(SUPERSCRIPTS, next)).collect();
                self.push(TokenKind::Sign, "**", start..start + length);
                self.push(TokenKind::Integer, self.arena.alloc_str(&digits), start..start + length);
                length
            } else if SIGNS_AMONG_LETTERS.contains(first) {
                self.push(TokenKind::Sign, if first == '¬' { "not" } else { "*" }, start..start + first.len_utf8());
                first.len_utf8()
            } else if text.starts_with("..") || text == "." {
                let length = length_before(&|next| next != '.');
                self.push(TokenKind::Sign, &text[..length], start..start + length);
                length
            } else {
                let letters = &text[..length_before(&|next| is_raised(next) || SIGNS_AMONG_LETTERS.contains(next))];
                let letters = letters.split("..").next().unwrap_or(letters);
                let letters = letters.strip_suffix('.').filter(|rest| !rest.is_empty()).unwrap_or(letters);
                self.letters(letters, start);
                letters.len()
            };
            start += length;
        }
    }

    fn letters(&mut self, letters: &'a str, start: usize) {
        // Of `4ac` nobody can tell whether it has one name or two.
        if letters.chars().count() == 1 {
            self.imply_product(start);
        }
        let kind = if letters.bytes().all(|byte| byte.is_ascii_digit()) { TokenKind::Integer } else { TokenKind::Word };
        let text = if letters.is_ascii() { letters } else { self.arena.alloc_str(&plain_name(letters)) };
        self.push(kind, text, start..start + letters.len());
    }

    /// A factor that starts at `start`, right after a number, is multiplied by it.
    fn imply_product(&mut self, start: usize) {
        // In `3.x = 1` the number is the statement's.
        let is_coefficient = |last: &Token| last.is_number() && !last.text.ends_with('.');
        if self.tokens.last().is_some_and(|last| is_coefficient(last) && self.file.range(last.span).end == start) {
            self.push(TokenKind::Sign, "*", start..start);
        }
    }
}

/// A warning for each `a // n`, which is a division in some languages and has a comment here.
pub fn doubtful_comments(file: &SourceFile, tokens: &[Token]) -> Vec<Diagnostic> {
    let names: FxHashSet<&str> =
        tokens.iter().filter(|token| token.kind == TokenKind::Word).map(|word| word.text).collect();
    let mut warnings = Vec::new();
    for line in tokens.split(Token::ends_line) {
        let Some(last) = line.last() else { continue };
        let end = file.range(last.span).end;
        let after = file.text()[end..].lines().next().unwrap_or_default();
        let Some((gap, comment)) = after.split_once("//").filter(|(gap, _)| gap.trim().is_empty()) else { continue };
        let ends_operand = last.kind == TokenKind::Word || last.is_number() || matches!(last.text, ")" | "]");
        let is_jump = line.iter().any(|token| token.text.eq_ignore_ascii_case("goto"));
        // A comment is mostly set off by more space than an operator is.
        let looks_like_operator = gap.len() <= 1 || names.contains(comment.trim());
        if ends_operand && !is_jump && looks_like_operator && continues_expression(comment) {
            let slashes = file.span(end + gap.len()..end + gap.len() + 2);
            let warning = Diagnostic::warning(slashes, "'//' starts a comment, and is not a division");
            warnings.push(warning.help("integers are divided by '/', and a comment may start with '#'"));
        }
    }
    warnings
}

/// A warning for each `#define`, which is a comment here.
pub fn macro_definitions(file: &SourceFile) -> impl Iterator<Item = Diagnostic> {
    const DIRECTIVE: &str = "#define";
    let starts_line = |&(at, _): &(usize, &str)| at == 0 || file.text()[..at].ends_with('\n');
    file.text().match_indices(DIRECTIVE).filter(starts_line).map(|(at, _)| {
        Diagnostic::warning(file.span(at..at + DIRECTIVE.len()), "'#' starts a comment, so this defines nothing")
            .help("a fragment has no macros: write the value in, or assign it to a name")
    })
}

/// A warning for each `1u`, which is a product here, unless `u` is also used as a name elsewhere.
pub fn unsigned_suffixes(file: &SourceFile, tokens: &[Token]) -> Vec<Diagnostic> {
    let letters = (0..tokens.len()).filter(|&at| matches!(tokens[at].text, "u" | "U"));
    let is_suffix = |at: usize| {
        let is_joined = |number: &Token| file.range(number.span).end == file.range(tokens[at].span).start;
        at >= 2 && tokens[at - 2].kind == TokenKind::Integer && is_joined(&tokens[at - 2])
    };
    if !letters.clone().all(is_suffix) {
        return Vec::new();
    }
    let warning = |at: usize| {
        Diagnostic::warning(tokens[at].span, "this is a name, which the number multiplies, and not C's suffix")
            .help("a fragment's integers are signed, and have 64 bits")
    };
    letters.map(warning).collect()
}

/// Whether operands and operators alternate in `text`, as they do not in prose.
fn continues_expression(text: &str) -> bool {
    let mut wants_operand = true;
    for (kind, word) in lex::pieces(text).take_while(|&(_, word)| !matches!(word, ";" | ":" | "goto" | "then" | "{")) {
        match kind {
            TokenKind::Word | TokenKind::Integer | TokenKind::Real if wants_operand => wants_operand = false,
            TokenKind::Sign if matches!(word, "(" | "[" | "-") => wants_operand = true,
            TokenKind::Sign if !wants_operand && word != "=" => wants_operand = !matches!(word, ")" | "]"),
            _ => return false,
        }
    }
    !wants_operand
}
