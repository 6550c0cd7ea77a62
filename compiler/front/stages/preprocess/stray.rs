//! Characters that are no part of C. Those that slides and word processors put in place of C's own are reported and
//! then read as what they stand for, so that the parser has nothing more to complain of.

use super::Preprocessor;
use crate::front::shared::{Token, TokenKind};
use crate::front::stages::lex;
use crate::source::{Diagnostic, Span};

/// Characters that look like one of C's.
struct Lookalike {
    characters: &'static str,
    name: &'static str,
    /// What to type instead.
    plain: &'static str,
}

const fn lookalike(characters: &'static str, name: &'static str, plain: &'static str) -> Lookalike {
    Lookalike { characters, name, plain }
}

const LOOKALIKES: [Lookalike; 12] = [
    lookalike("“”„‟″«»", "a curly quote", "\""),
    lookalike("‘’‚‛′´", "a curly quote", "'"),
    lookalike("\u{A0}\u{202F}\u{2007}", "a no-break space", " "),
    lookalike("\u{2002}\u{2003}\u{2009}\u{3000}", "a Unicode space", " "),
    lookalike("\u{200B}\u{200C}\u{200D}\u{2060}\u{FEFF}\u{AD}", "an invisible character", " "),
    lookalike("−", "a Unicode minus sign", "-"),
    lookalike("–—‐‑", "a dash", "-"),
    lookalike("×∗", "a Unicode multiplication sign", "*"),
    lookalike("≤", "a Unicode less-or-equal sign", "<="),
    lookalike("≥", "a Unicode greater-or-equal sign", ">="),
    lookalike("≠", "a Unicode not-equal sign", "!="),
    lookalike("\u{37E}；", "a lookalike of the semicolon", ";"),
];

impl Preprocessor<'_> {
    /// Reports `token`, and gives what to read in its place. A `Stray` tells the parser to fail without a word.
    #[cold]
    pub(super) fn stray(&mut self, token: Token) -> Token {
        let Some(character) = self.cx.text(token.word()).chars().next() else { return token };
        let Some(lookalike) = LOOKALIKES.iter().find(|lookalike| lookalike.characters.contains(character)) else {
            self.cx.error(token.span.part(0..character.len_utf8()), stray_message(character));
            return token;
        };
        self.cx.report(lookalike.error(character, token.span));
        match lookalike.plain {
            " " => {
                // One message does for a whole indentation of odd spaces.
                self.skip_text(|rest| rest.len() - rest.trim_start_matches([' ', character]).len());
                self.next_for_parser()
            }
            "\"" | "'" => self.quoted(token, lookalike),
            plain => Token::new(lex::single_token(plain).unwrap_or(token.kind()), token.word(), token.span)
                .with_flags(token.flags()),
        }
    }

    /// Passes over the text up to the quote that closes `open`, and gives a literal in its place.
    fn quoted(&mut self, open: Token, &Lookalike { characters, plain, .. }: &Lookalike) -> Token {
        self.skip_text(|rest| {
            let line = rest.lines().next().unwrap_or_default();
            let close = line.char_indices().find(|&(_, next)| characters.contains(next) || plain.contains(next));
            close.map_or(0, |(index, quote)| index + quote.len_utf8())
        });
        let (kind, text) = if plain == "'" { (TokenKind::Character, "' '") } else { (TokenKind::String, "\"\"") };
        Token::new(kind, self.cx.words.intern(text), open.span).with_flags(open.flags())
    }

    /// Passes over as many bytes of the file as `measure` says, given the rest of it, unless a macro is being read.
    fn skip_text(&mut self, measure: impl FnOnce(&str) -> usize) {
        if self.pending.is_empty() {
            self.lexer.skip_text(measure);
        }
    }
}

impl Lookalike {
    fn error(&self, character: char, span: Span) -> Diagnostic {
        let (shown, advice) = match self.plain {
            " " => (format!("({})", code_point(character)), "replace it with a plain space".to_owned()),
            plain => (format!("'{character}' ({})", code_point(character)), format!("type {plain} instead")),
        };
        let error = Diagnostic::error(span, format!("{} {shown} is not part of C", self.name)).label(advice);
        error.note("such characters come from slides, web pages and word processors")
    }
}

fn stray_message(character: char) -> String {
    match character {
        '"' => "this string has no closing '\"' on its line".to_owned(),
        '\'' => "this character constant has no closing \"'\" on its line".to_owned(),
        _ if character.is_control() => format!("stray character {} in the program", code_point(character)),
        _ => format!("stray '{character}' in the program"),
    }
}

fn code_point(character: char) -> String {
    format!("U+{:04X}", u32::from(character))
}
