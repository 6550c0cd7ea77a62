//! The parser's view of the preprocessor: a current token and a little lookahead, with keywords recognised, and the
//! pragmas that are in force there.

use std::collections::VecDeque;
use std::vec;

use cranelift_entity::EntityRef;

use crate::front::language::pragmas::{DeclarationPragmas, SymbolPragma};
use crate::front::shared::context::Context;
use crate::front::shared::{Dictionary, Keyword, Token, TokenKind, Word};
use crate::front::stages::preprocess::{Batch, StateUpdate};
use crate::source::Span;
use crate::work::Stream;

pub struct TokenStream<'s, 'a> {
    pub cx: &'a Context<'a>,
    pub current: Token,
    pub previous: Token,
    ahead: VecDeque<Token>,
    pub declaration_pragmas: DeclarationPragmas,
    pub packing: Option<u32>,
    pub symbol_pragmas: Vec<SymbolPragma>,
    batches: Stream<'s, Batch>,
    /// What is left of the latest batch.
    tokens: vec::IntoIter<Token>,
    updates: vec::IntoIter<StateUpdate>,
    /// From the preprocessor's words to those of `cx`.
    dictionary: Dictionary,
    /// The kind of an identifier, by its word. The last entry stands for all later words.
    keywords: Vec<TokenKind>,
    /// What is read again and again after the last token.
    end: Token,
}

impl<'s, 'a> TokenStream<'s, 'a> {
    pub fn new(batches: Stream<'s, Batch>, cx: &'a Context<'a>) -> TokenStream<'s, 'a> {
        let end = Token::new(TokenKind::End, Word::NONE, Span::default());
        let mut tokens = TokenStream {
            cx,
            current: end,
            previous: end,
            ahead: VecDeque::new(),
            declaration_pragmas: DeclarationPragmas::default(),
            packing: None,
            symbol_pragmas: Vec::new(),
            batches,
            tokens: vec::IntoIter::default(),
            updates: vec::IntoIter::default(),
            dictionary: cx.words.new_dictionary(),
            keywords: Keyword::by_word(cx.options)
                .map(|own| own.map_or(TokenKind::Identifier, TokenKind::Keyword))
                .collect(),
            end,
        };
        tokens.advance();
        tokens
    }

    /// Moves on, and gives the token that was current.
    #[inline(never)]
    pub fn advance(&mut self) -> Token {
        self.previous = self.current;
        self.current = match self.ahead.pop_front() {
            Some(token) => token,
            None => self.fetch(),
        };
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
        loop {
            match self.tokens.next() {
                _ if self.cx.is_halted() => return Token::new(TokenKind::End, Word::NONE, Span::default()),
                Some(token) if token.kind() == TokenKind::Update => self.update(),
                Some(token) => return token,
                None if self.receive() => {}
                None => return self.end,
            }
        }
    }

    /// Takes the next batch. Returns false if there is none.
    #[cold]
    fn receive(&mut self) -> bool {
        let Some(Batch { mut tokens, updates, words }) = self.batches.next() else { return false };
        self.cx.words.adopt(&words, &mut self.dictionary, self.cx.arena);
        for token in &mut tokens {
            let word = self.dictionary.translate(token.word());
            let keyword = self.keywords[word.index().min(self.keywords.len() - 1)];
            let kind = std::hint::select_unpredictable(token.kind() == TokenKind::Identifier, keyword, token.kind());
            *token = Token::new(kind, word, token.span).with_flags(token.flags());
        }
        self.end = tokens.last().copied().filter(|last| last.kind() == TokenKind::End).unwrap_or(self.end);
        (self.tokens, self.updates) = (tokens.into_iter(), updates.into_iter());
        true
    }

    #[cold]
    fn update(&mut self) {
        let update = self.updates.next().expect("each mark has its update");
        self.cx.learn(update.news, &self.dictionary);
        (self.declaration_pragmas, self.packing) = (update.declaration_pragmas, update.packing);
        self.symbol_pragmas.extend(update.new_symbol_pragmas.iter().map(|pragma| pragma.translated(&self.dictionary)));
    }
}
