//! The preprocessor: a stream of tokens with directives obeyed and macros expanded.
//!
//! [`Preprocessor::next`] gives one token. It comes from `pending`, the stack of what macros have produced, or else
//! from the lexer of the innermost open file. Start with `expand.rs` for macros, with `directive.rs` for lines that
//! begin with `#`, and with `batch.rs` for the way to the parser.

mod batch;
mod clock;
mod condition;
mod define;
mod directive;
mod dynamic;
mod embed;
mod expand;
mod headers;
mod include;
mod output;
mod packing;
mod pragma;
mod predefined;
mod stray;
mod substitute;

use cranelift_entity::SecondaryMap;

pub use batch::{Batch, StateUpdate};
pub use headers::{Dependency, EMBEDDED_FOLDER_OPTION, search_folders};
pub use output::TextForm;

use crate::front::shared::context::{Context, Result};
use crate::front::shared::{Flags, Token, TokenKind, Word, limits};
use crate::front::stages::lex::Lexer;
use crate::source::{SourceFile, Span};
use define::Macro;
use directive::OpenConditional;
use headers::Headers;
use include::OpenFile;
use output::Marker;
use pragma::Pragmas;

pub struct Preprocessor<'a> {
    cx: &'a Context<'a>,
    /// The innermost open file's lexer.
    lexer: Lexer<'a>,
    /// The open files, innermost last.
    files: Vec<OpenFile<'a>>,
    headers: Headers<'a>,
    /// How many times a header has been entered.
    inclusions: usize,
    conditionals: Vec<OpenConditional>,
    macros: SecondaryMap<Word, Option<&'a Macro<'a>>>,
    /// Tokens to read before the file goes on, the next one last.
    pending: Vec<Token>,
    /// The arguments of the macro uses being expanded, one use after another.
    arguments: Vec<Token>,
    /// How many macro arguments or brackets in `#if` enclose the current place.
    nesting: u32,
    /// How many tokens macros have made since the last one came from a file.
    produced: usize,
    /// The tokens of the directive being obeyed.
    line: Vec<Token>,
    pragmas: Pragmas<'a>,
    /// The next value of `__COUNTER__`.
    counter: u32,
    /// For `-E`: the line markers and comments that are due before the next token.
    markers: Option<Vec<Marker<'a>>>,
}

impl<'a> Preprocessor<'a> {
    /// A preprocessor that knows no macros yet.
    pub fn new(file: &'a SourceFile, cx: &'a Context<'a>) -> Preprocessor<'a> {
        let mut preprocessor = Preprocessor {
            cx,
            lexer: Lexer::new(file),
            files: Vec::new(),
            headers: Headers::new(&cx.options.search),
            inclusions: 0,
            conditionals: Vec::new(),
            macros: SecondaryMap::new(),
            pending: Vec::new(),
            arguments: Vec::new(),
            nesting: 0,
            produced: 0,
            line: Vec::new(),
            pragmas: Pragmas::new(cx.options),
            counter: 0,
            markers: None,
        };
        preprocessor.enter(file, None);
        preprocessor
    }

    /// The next token, fully expanded.
    #[inline(always)]
    pub fn next(&mut self) -> Token {
        loop {
            let token = self.next_unexpanded();
            if let Some(definition) = self.macro_named_by(token)
                && self.expand(token, definition)
            {
                continue;
            }
            return token;
        }
    }

    #[inline(always)]
    fn next_unexpanded(&mut self) -> Token {
        loop {
            let token = match self.pending.pop() {
                Some(token) => self.take_pending(token),
                None => self.take_from_file(),
            };
            if let Some(token) = token {
                return token;
            }
        }
    }

    /// `token`, which a macro has produced, unless it only marks where the macro ends.
    #[inline(always)]
    fn take_pending(&mut self, mut token: Token) -> Option<Token> {
        match token.kind() {
            TokenKind::EndOfMacro => {
                self.macros[token.word()]?.is_expanding.set(false);
                return None;
            }
            TokenKind::Identifier if self.macros[token.word()].is_some_and(|named| named.is_expanding.get()) => {
                token = token.with_flags(token.flags().with(Flags::PAINTED));
            }
            _ => {}
        }
        Some(token)
    }

    /// The file's next token, unless a directive or the end of a header comes first.
    #[inline(always)]
    fn take_from_file(&mut self) -> Option<Token> {
        self.produced = 0;
        if self.cx.is_halted() {
            return Some(end_token(Span::default()));
        }
        if self.cx.options.keeps_comments {
            self.mark_comments();
        }
        let token = self.lexer.next_across_lines(self.cx);
        match token.kind() {
            TokenKind::Hash if token.flags().has(Flags::STARTS_LINE) => self.directive(token),
            TokenKind::End if self.leave() => {}
            _ => return Some(token),
        }
        None
    }

    /// The macro that `token` names, if it may be expanded.
    #[inline]
    fn macro_named_by(&self, token: Token) -> Option<&'a Macro<'a>> {
        if token.kind() == TokenKind::Identifier && !token.flags().has(Flags::PAINTED) {
            self.macros[token.word()]
        } else {
            None
        }
    }

    /// Runs `read` on `tokens` as if they were all the input there is.
    fn reading<T>(&mut self, tokens: &[Token], end: Span, read: impl FnOnce(&mut Self) -> T) -> T {
        let depth = self.pending.len();
        self.pending.push(end_token(end));
        self.pending.extend(tokens.iter().rev());
        let result = read(self);
        while self.pending.len() > depth {
            self.next_unexpanded();
        }
        result
    }

    /// Runs `work` one level deeper in macro arguments or in the brackets of `#if`.
    fn nested<T>(&mut self, span: Span, work: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == limits::NESTING {
            return Err(self.cx.nested_too_deep(span));
        }
        self.nesting += 1;
        let result = work(self);
        self.nesting -= 1;
        result
    }

    /// Like [`next`](Self::next), but an `End` stays to be met again.
    fn next_before_end(&mut self) -> Token {
        let token = self.next();
        self.keep_end(token)
    }

    fn keep_end(&mut self, token: Token) -> Token {
        if token.kind() == TokenKind::End {
            self.pending.push(token);
        }
        token
    }

    fn spelling(&self, token: Token) -> &'a str {
        token.spelling(&self.cx.words)
    }

    /// The headers that have been read, in the order first met.
    pub fn into_dependencies(self) -> Vec<Dependency> {
        self.headers.dependencies
    }
}

fn end_token(span: Span) -> Token {
    Token::new(TokenKind::End, Word::NONE, span)
}
