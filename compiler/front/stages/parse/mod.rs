//! The parser: recursive descent from tokens to the syntax tree, one external declaration at a time.
//!
//! Each rule of the grammar is one function, with the rule as its comment. `[x]` is optional there and `{x}` repeats.
//! The parser knows one thing beyond syntax: which names are typedefs, without which `a * b;` has two readings.
//! What happens after a syntax error is in `recover.rs`.

mod assembly;
mod attribute;
mod declaration;
mod declarator;
mod expression;
mod recover;
mod specifier;
mod statement;
mod tokens;

use bumpalo::Bump;
use bumpalo::collections::Vec as ArenaVec;

pub use tokens::TokenStream;

use crate::front::language::types::BUILTIN_TYPEDEFS;
use crate::front::shared::context::{Context, Result};
use crate::front::shared::scopes::Scopes;
use crate::front::shared::{Token, TokenKind, Word, limits};
use crate::front::stages::preprocess::Batch;
use crate::front::trees::ast::{Declaration, Identifier};
use crate::source::{Diagnostic, Span};
use crate::work::{Stream, scaled_to_stack};

#[derive(Clone, Copy, PartialEq, Eq)]
enum NameKind {
    Typedef,
    Other,
}

/// What lasts from one external declaration to the next.
pub struct ParserState<'s, 'a> {
    pub tokens: TokenStream<'s, 'a>,
    names: Scopes<NameKind>,
}

/// Parses one external declaration into an arena.
struct Parser<'t, 's, 'a> {
    cx: &'a Context<'a>,
    tokens: &'t mut TokenStream<'s, 'a>,
    names: &'t mut Scopes<NameKind>,
    arena: &'t Bump,
    nesting: u32,
    /// The operators so far in the outermost expression, plus the `else if` links that lead here.
    chain: u32,
    longest_chain: u32,
    /// How many expressions enclose the current place.
    expression_depth: u32,
    /// For recovery: the names met in declarators, and the braces of the blocks closed so far.
    declared: ArenaVec<'t, Word>,
    closed_blocks: ArenaVec<'t, (Span, Span)>,
}

impl<'s, 'a> ParserState<'s, 'a> {
    pub fn new(batches: Stream<'s, Batch>, cx: &'a Context<'a>) -> ParserState<'s, 'a> {
        let mut names = Scopes::new();
        for name in BUILTIN_TYPEDEFS {
            names.declare(cx.words.intern(name), NameKind::Typedef);
        }
        ParserState { tokens: TokenStream::new(batches, cx), names }
    }

    /// `translation-unit: {external-declaration}`
    pub fn next<'t>(&'t mut self, arena: &'t Bump) -> Option<Declaration<'t>> {
        let mut parser = Parser {
            cx: self.tokens.cx,
            tokens: &mut self.tokens,
            names: &mut self.names,
            arena,
            nesting: 0,
            chain: 0,
            longest_chain: scaled_to_stack(limits::CHAIN),
            expression_depth: 0,
            declared: ArenaVec::new_in(arena),
            closed_blocks: ArenaVec::new_in(arena),
        };
        let declaration = (!parser.at(TokenKind::End)).then(|| parser.recovering(Parser::external_declaration));
        declaration.filter(|_| !parser.cx.is_halted())
    }
}

impl<'t> Parser<'t, '_, '_> {
    fn token(&self) -> Token {
        self.tokens.current
    }

    fn kind(&self) -> TokenKind {
        self.tokens.current.kind()
    }

    fn at(&self, kind: TokenKind) -> bool {
        self.kind() == kind
    }

    fn advance(&mut self) -> Token {
        self.tokens.advance()
    }

    fn eat(&mut self, kind: TokenKind) -> bool {
        let is_there = self.at(kind);
        if is_there {
            self.advance();
        }
        is_there
    }

    /// From `start` to the last token read.
    fn span_from(&self, start: Span) -> Span {
        self.cx.sources.join(start, self.tokens.previous.span)
    }

    fn identifier(&mut self, what: &str) -> Result<Identifier> {
        if self.at(TokenKind::Identifier) { Ok(identifier(self.advance())) } else { Err(self.expected_name(what)) }
    }

    fn node<T>(&self, node: T) -> &'t T {
        self.arena.alloc(node)
    }

    fn list<T>(&self) -> ArenaVec<'t, T> {
        ArenaVec::new_in(self.arena)
    }

    /// `item {, item}`
    fn separated<T>(&mut self, mut item: impl FnMut(&mut Self) -> Result<T>) -> Result<&'t [T]> {
        let mut items = self.list();
        loop {
            items.push(item(self)?);
            if !self.eat(TokenKind::Comma) {
                return Ok(items.into_bump_slice());
            }
        }
    }

    /// `( rule )`
    fn parenthesized<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        let open = self.expect(TokenKind::LeftParen)?;
        let inside = self.nested(rule)?;
        self.close(open)?;
        Ok(inside)
    }

    fn scoped<T>(&mut self, rule: impl FnOnce(&mut Self) -> T) -> T {
        self.names.enter();
        let result = rule(self);
        self.names.leave();
        result
    }

    /// Applies a rule that may lead back to itself. Every later stage recurses over the tree, so this limit and the
    /// one in `lengthen_chain` are what keep them all within the stack.
    fn nested<T>(&mut self, rule: impl FnOnce(&mut Self) -> Result<T>) -> Result<T> {
        if self.nesting == limits::NESTING {
            return Err(self.cx.nested_too_deep(self.token().span));
        }
        self.nesting += 1;
        let result = rule(self);
        self.nesting -= 1;
        result
    }

    fn lengthen_chain(&mut self) -> Result<()> {
        self.chain += 1;
        if self.chain <= self.longest_chain {
            return Ok(());
        }
        let message =
            format!("this chain of operators or 'else if' is longer than the limit of {}", self.longest_chain);
        let error = Diagnostic::error(self.token().span, message);
        Err(self
            .cx
            .halt(error.help_if(self.longest_chain < limits::CHAIN, "the limit is higher if tacc may use more memory")))
    }

    fn declare(&mut self, name: Identifier, kind: NameKind) {
        self.names.declare(name.word, kind);
    }

    fn is_typedef(&self, token: Token) -> bool {
        token.kind() == TokenKind::Identifier && self.names.get(token.word()) == Some(NameKind::Typedef)
    }

    fn is_undeclared(&self, token: Token) -> bool {
        token.kind() == TokenKind::Identifier && self.names.get(token.word()).is_none()
    }
}

fn identifier(token: Token) -> Identifier {
    Identifier { word: token.word(), span: token.span }
}
