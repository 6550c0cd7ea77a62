//! The preprocessor's output for the parser, in batches that can go to another thread.
//!
//! The preprocessor is then some thousands of tokens ahead, so the parser cannot ask it anything. What else it has to
//! tell, such as an error or a `#pragma pack`, travels as an *update* at its place among the tokens. Thus the parser
//! learns of each thing just when it would have without the lead, and never of what comes after a fatal error.

use super::Preprocessor;
use crate::front::language::pragmas::{DeclarationPragmas, SymbolPragma};
use crate::front::shared::context::News;
use crate::front::shared::{NewWords, Token, TokenKind, Word};
use crate::source::Span;
use crate::work::stage;

/// Enough that handing a batch over costs little, and few enough to stay in the cache.
const BATCH_LENGTH: usize = 2048;

pub struct Batch {
    pub tokens: Vec<Token>,
    /// One for each token of the kind `Update`.
    pub updates: Vec<StateUpdate>,
    pub words: NewWords,
}

pub struct StateUpdate {
    pub news: News,
    /// The pragmas that are in force from here on.
    pub declaration_pragmas: DeclarationPragmas,
    pub packing: Option<u32>,
    pub new_symbol_pragmas: Vec<SymbolPragma>,
}

impl Preprocessor<'_> {
    /// The last batch ends with the token `End`.
    pub fn batches(&mut self) -> impl Iterator<Item = Batch> {
        let mut has_ended = false;
        std::iter::from_fn(move || {
            let batch = (!has_ended).then(|| stage("preprocess", None, || self.next_batch()))?;
            has_ended = batch.tokens.last().is_some_and(|last| last.kind() == TokenKind::End);
            Some(batch)
        })
    }

    fn next_batch(&mut self) -> Batch {
        let (mut tokens, mut updates) = (Vec::with_capacity(BATCH_LENGTH), Vec::new());
        loop {
            let token = self.next_for_parser();
            if self.cx.has_news() {
                tokens.push(Token::new(TokenKind::Update, Word::NONE, Span::default()));
                updates.push(self.take_update());
            }
            tokens.push(token);
            if token.kind() == TokenKind::End || tokens.len() >= BATCH_LENGTH - 1 {
                return Batch { tokens, updates, words: self.cx.words.export() };
            }
        }
    }

    #[inline(always)]
    pub(super) fn next_for_parser(&mut self) -> Token {
        let token = self.next();
        if token.kind() == TokenKind::Stray { self.stray(token) } else { token }
    }

    #[cold]
    fn take_update(&mut self) -> StateUpdate {
        StateUpdate {
            news: self.cx.take_news(),
            declaration_pragmas: self.pragmas.for_declaration(),
            packing: self.pragmas.packing.limit,
            new_symbol_pragmas: std::mem::take(&mut self.pragmas.symbols),
        }
    }
}
