//! The parser's view of the preprocessor: a current token and a little lookahead, with keywords recognised.
//!
//! Characters that are no part of C are reported here. Those that slides and word processors put in place of C's own
//! are then read as what they stand for, so that the parser has nothing more to complain of.

use std::collections::VecDeque;

use crate::front::context::Context;
use crate::front::lex::{self, Keyword, Token, TokenKind, Word};
use crate::front::preprocess::Preprocessor;
use crate::source::{Diagnostic, Span};

pub struct Tokens<'a> {
    pub cx: &'a Context<'a>,
    pub preprocessor: Preprocessor<'a>,
    pub current: Token,
    pub previous: Token,
    ahead: VecDeque<Token>,
}

/// Characters that look like C's, with their names and what to type instead.
const LOOKALIKES: [(&str, &str, &str); 12] = [
    ("“”„‟″«»", "a curly quote", "\""),
    ("‘’‚‛′´", "a curly quote", "'"),
    ("\u{A0}\u{202F}\u{2007}", "a no-break space", " "),
    ("\u{2002}\u{2003}\u{2009}\u{3000}", "a Unicode space", " "),
    ("\u{200B}\u{200C}\u{200D}\u{2060}\u{FEFF}\u{AD}", "an invisible character", " "),
    ("−", "a Unicode minus sign", "-"),
    ("–—‐‑", "a dash", "-"),
    ("×∗", "a Unicode multiplication sign", "*"),
    ("≤", "a Unicode less-or-equal sign", "<="),
    ("≥", "a Unicode greater-or-equal sign", ">="),
    ("≠", "a Unicode not-equal sign", "!="),
    ("\u{37E}；", "a lookalike of the semicolon", ";"),
];

impl<'a> Tokens<'a> {
    pub fn new(preprocessor: Preprocessor<'a>, cx: &'a Context<'a>) -> Tokens<'a> {
        let nothing = Token::new(TokenKind::End, Word::NONE, Span::default());
        let mut tokens = Tokens { cx, preprocessor, current: nothing, previous: nothing, ahead: VecDeque::new() };
        tokens.advance();
        tokens
    }

    /// Moves on, and gives the token that was current.
    pub fn advance(&mut self) -> Token {
        self.previous = self.current;
        self.current = self.ahead.pop_front().unwrap_or_else(|| self.fetch());
        self.previous
    }

    /// The token `distance` places after the current one.
    pub fn peek(&mut self, distance: usize) -> Token {
        while self.ahead.len() < distance {
            let token = self.fetch();
            self.ahead.push_back(token);
        }
        self.ahead[distance - 1]
    }

    #[inline(always)]
    fn fetch(&mut self) -> Token {
        let mut token = self.preprocessor.next();
        match token.kind {
            TokenKind::Identifier => {
                if let Some(keyword) = Keyword::of(token.word, self.cx.options.standard) {
                    token.kind = TokenKind::Keyword(keyword);
                }
                token
            }
            TokenKind::Stray => self.stray(token),
            _ => token,
        }
    }

    /// Reports `token`, and gives what to read in its place. A `Stray` tells the parser to fail without a word.
    #[cold]
    fn stray(&mut self, token: Token) -> Token {
        let Some(character) = self.cx.text(token.word).chars().next() else { return token };
        let code = format!("U+{:04X}", u32::from(character));
        let Some(&(quotes, name, plain)) = LOOKALIKES.iter().find(|(alike, ..)| alike.contains(character)) else {
            self.cx.report(match character {
                '"' => Diagnostic::error(token.span, "this string has no closing '\"' on its line"),
                '\'' => Diagnostic::error(token.span, "this character constant has no closing \"'\" on its line"),
                _ if character.is_control() => {
                    Diagnostic::error(token.span, format!("stray character {code} in the program"))
                }
                _ => Diagnostic::error(token.span, format!("stray '{character}' in the program")),
            });
            return token;
        };
        let shown = if plain == " " { format!("({code})") } else { format!("'{character}' ({code})") };
        let advice =
            if plain == " " { "replace it with a plain space".to_owned() } else { format!("type {plain} instead") };
        let error = Diagnostic::error(token.span, format!("{name} {shown} is not part of C")).label(advice);
        self.cx.report(error.note("such characters come from slides, web pages and word processors"));
        match plain {
            " " => self.fetch_after_spaces(token),
            "\"" | "'" => self.quoted(token, quotes, plain),
            _ => Token { kind: lex::single_token(plain).unwrap_or(token.kind), ..token },
        }
    }

    /// One message does for a whole indentation of odd spaces.
    fn fetch_after_spaces(&mut self, space: Token) -> Token {
        self.preprocessor
            .skip_text(|rest| rest.len() - rest.trim_start_matches([' ', first_character(self.cx, space)]).len());
        self.fetch()
    }

    /// Passes over the text up to the quote that closes `open`, and gives a literal in its place.
    fn quoted(&mut self, open: Token, quotes: &str, plain: &str) -> Token {
        self.preprocessor.skip_text(|rest| {
            let line = rest.lines().next().unwrap_or_default();
            let close = line.char_indices().find(|&(_, next)| quotes.contains(next) || plain.contains(next));
            close.map_or(0, |(index, quote)| index + quote.len_utf8())
        });
        let (kind, text) = if plain == "'" { (TokenKind::Character, "' '") } else { (TokenKind::String, "\"\"") };
        Token { kind, word: self.cx.words.intern(text), ..open }
    }
}

fn first_character(cx: &Context, token: Token) -> char {
    cx.text(token.word).chars().next().unwrap_or(' ')
}
