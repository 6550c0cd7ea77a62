//! Statements and blocks. After a syntax error a statement skips to its own end, so a block always has all the others.

use super::{Parser, identifier};
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Keyword, Token, TokenKind};
use crate::front::trees::ast::{Block, Declaration, Expression, For, Label, Statement, StatementKind as Kind};
use crate::source::{Diagnostic, did_you_mean};

/// Where a statement stands, which decides whether it may be a declaration.
#[derive(Clone, Copy, PartialEq, Eq)]
enum StatementPosition {
    InBlock,
    Body,
}

impl<'t> Parser<'t, '_, '_> {
    /// `block: { {block-item} }`, in a scope that the caller has opened.
    pub(super) fn block(&mut self) -> Result<Block<'t>> {
        let open = self.expect(TokenKind::LeftBrace)?.span;
        let mut statements = self.list();
        while !self.at(TokenKind::RightBrace) {
            if self.at(TokenKind::End) || self.cx.is_halted() {
                let error = Diagnostic::error(self.gap(), "expected '}' before the end of the file");
                return Err(self.fail(self.blame_unclosed_block(error, open)));
            }
            statements.push(self.statement(StatementPosition::InBlock));
        }
        let close = self.advance().span;
        self.closed_blocks.push((open, close));
        Ok(Block { statements: statements.into_bump_slice(), open, close })
    }

    fn statement(&mut self, position: StatementPosition) -> Statement<'t> {
        let (span, mark) = (self.token().span, self.declared.len());
        let kind = self.nested(|this| this.labelled(position));
        Statement {
            kind: kind.unwrap_or_else(|_| Kind::Declaration(Declaration::Skipped(self.skip_statement(mark)))),
            span,
        }
    }

    /// The statement that an `if`, a `switch` or a loop governs.
    fn body(&mut self) -> &'t Statement<'t> {
        let statement = self.scoped(|this| this.statement(StatementPosition::Body));
        self.node(statement)
    }

    /// `statement: {label} unlabelled`
    fn labelled(&mut self, position: StatementPosition) -> Result<Kind<'t>> {
        let mut labels = self.list();
        while let Some(label) = self.label()? {
            labels.push(label);
        }
        if labels.is_empty() {
            return self.unlabelled(position);
        }
        let span = self.token().span;
        let ends_block = self.at(TokenKind::RightBrace) && position == StatementPosition::InBlock;
        if (ends_block || self.at_declaration()) && !self.cx.options.is_c23() {
            self.cx.extension(span, "before C23, a label must be followed by a statement");
        }
        let kind = if ends_block { Kind::Empty } else { self.unlabelled(position)? };
        Ok(Kind::Labelled(labels.into_bump_slice(), self.node(Statement { kind, span })))
    }

    /// `label: {attribute} (identifier : | case range : | default :)`. No other statement has a use for attributes.
    fn label(&mut self) -> Result<Option<Label<'t>>> {
        let before = if self.at_attributes_of_statement() { self.attributes()? } else { &[] };
        let label = match self.kind() {
            TokenKind::Identifier if self.tokens.peek(1).kind() == TokenKind::Colon => {
                let name = identifier(self.advance());
                self.advance();
                let is_followed = self.at(TokenKind::Keyword(Keyword::Attribute));
                return Ok(Some(Label::Named(name, if is_followed { self.attributes()? } else { before })));
            }
            TokenKind::Keyword(Keyword::Case) => {
                self.advance();
                Label::Case(self.range()?)
            }
            TokenKind::Keyword(Keyword::Default) => Label::Default(self.advance().span),
            _ => return Ok(None),
        };
        self.expect(TokenKind::Colon)?;
        Ok(Some(label))
    }

    /// Whether `[[...]]` comes next, and after it something other than a declaration.
    fn at_attributes_of_statement(&mut self) -> bool {
        if !self.at_bracketed_attributes() {
            return false;
        }
        let (mut distance, mut depth) = (1, 1);
        loop {
            let token = self.tokens.peek(distance);
            match token.kind() {
                TokenKind::LeftBracket => depth += 1,
                TokenKind::RightBracket => depth -= 1,
                kind if depth <= 0 || kind == TokenKind::End => return !self.starts_type(token),
                _ => {}
            }
            distance += 1;
        }
    }

    fn unlabelled(&mut self, position: StatementPosition) -> Result<Kind<'t>> {
        use Keyword::*;
        match self.kind() {
            TokenKind::LeftBrace => self.scoped(Self::block).map(|block| Kind::Block(self.node(block))),
            TokenKind::Semicolon => {
                self.advance();
                Ok(Kind::Empty)
            }
            TokenKind::Keyword(If) => self.scoped(Self::if_statement),
            TokenKind::Keyword(keyword @ (Switch | While)) => self.scoped(|this| this.switch_or_while(keyword)),
            TokenKind::Keyword(Do) => self.scoped(Self::do_statement),
            TokenKind::Keyword(For) => self.scoped(Self::for_statement),
            TokenKind::Keyword(keyword @ (Goto | Continue | Break | Return)) => self.jump(keyword),
            TokenKind::Keyword(Asm) => self.assembly().map(Kind::Assembly),
            TokenKind::Keyword(LocalLabel) => self.local_labels(),
            TokenKind::Keyword(Else) => {
                let error = Diagnostic::error(self.advance().span, "this 'else' has no 'if' before it");
                let advice =
                    "an 'if' governs one statement: check for a ';' after its condition, or for missing braces";
                self.cx.report(error.help(advice));
                Ok(self.body().kind)
            }
            _ if self.at_declaration() => self.declaration_statement(position),
            _ => self.expression_statement(),
        }
    }

    fn declaration_statement(&mut self, position: StatementPosition) -> Result<Kind<'t>> {
        let span = self.token().span;
        let declaration = self.declaration()?;
        if position == StatementPosition::Body && !matches!(declaration, Declaration::Empty) {
            let error = Diagnostic::error(span, "expected a statement, found a declaration");
            self.cx.report(error.help("put the declaration in braces"));
        }
        Ok(Kind::Declaration(declaration))
    }

    /// `expression-statement: expression ;`
    fn expression_statement(&mut self) -> Result<Kind<'t>> {
        let first = self.token();
        let expression = self.chain_of(Self::expression)?;
        if !self.at(TokenKind::Semicolon) {
            self.reject_misspelt_keyword(first)?;
        }
        self.semicolon("the expression")?;
        Ok(Kind::Expression(expression))
    }

    /// `retrun 0;` and `whlie (x) {` read as expressions that lack their `;`.
    fn reject_misspelt_keyword(&self, first: Token) -> Result<()> {
        let name = self.cx.text(first.word());
        let keyword = match name {
            "elif" | "elseif" | "elsif" => Some("else if"),
            _ => did_you_mean(name, Keyword::plain_spellings()),
        };
        if keyword.is_none() || !self.is_undeclared(first) {
            return Ok(());
        }
        Err(self.cx.report(Diagnostic::error(first.span, format!("'{name}' is not a keyword of C")).suggest(keyword)))
    }

    /// `( expression )` after a keyword. The statement's body is still read after an error in it.
    fn head(&mut self) -> &'t Expression<'t> {
        self.parenthesized(|this| this.chain_of(Self::expression)).unwrap_or_else(|reported| {
            self.skip_head();
            self.invalid_expression(reported)
        })
    }

    /// `if ( expression ) statement [else statement]`
    fn if_statement(&mut self) -> Result<Kind<'t>> {
        self.advance();
        let condition = self.head();
        let then = self.checked_body(Keyword::If);
        if !self.eat(TokenKind::Keyword(Keyword::Else)) {
            return Ok(Kind::If(condition, then, None));
        }
        if !self.at(TokenKind::Keyword(Keyword::If)) {
            return Ok(Kind::If(condition, then, Some(self.body())));
        }
        // `else if` counts as a link of a chain, not as a level of nesting.
        let (span, outer_chain) = (self.token().span, self.chain);
        self.lengthen_chain()?;
        let kind = self.scoped(Self::if_statement)?;
        if self.expression_depth == 0 {
            self.chain = outer_chain;
        }
        Ok(Kind::If(condition, then, Some(self.node(Statement { kind, span }))))
    }

    /// A body, with a warning if it is a `;` that cuts off what was meant to be the body.
    fn checked_body(&mut self, keyword: Keyword) -> &'t Statement<'t> {
        let close = self.tokens.previous;
        let is_empty = self.at(TokenKind::Semicolon) && close.span.after() == self.token().span.part(0..0);
        let body = self.body();
        let is_suspect = match keyword {
            Keyword::If => !self.at(TokenKind::Keyword(Keyword::Else)),
            _ => self.at(TokenKind::LeftBrace),
        };
        if is_empty && is_suspect && close.span.expansion().is_none() {
            let message = format!("this ';' is the whole body of the '{}'", keyword.spelling());
            let warning = Diagnostic::warning(body.span, message);
            self.cx.warn_with(Warning::EmptyBody, warning.help("remove it, or write '{}' if nothing is to be done"));
        }
        body
    }

    /// `(switch | while) ( expression ) statement`
    fn switch_or_while(&mut self, keyword: Keyword) -> Result<Kind<'t>> {
        self.advance();
        let kind = if keyword == Keyword::Switch { Kind::Switch } else { Kind::While };
        Ok(kind(self.head(), self.checked_body(keyword)))
    }

    /// `do statement while ( expression ) ;`
    fn do_statement(&mut self) -> Result<Kind<'t>> {
        let keyword = self.advance();
        let body = self.body();
        if !self.eat(TokenKind::Keyword(Keyword::While)) {
            return Err(self.fail(self.expectation("'while'").also(keyword.span, "to go with this 'do'")));
        }
        let condition = self.parenthesized(|this| this.chain_of(Self::expression))?;
        self.semicolon("'do ... while (...)'")?;
        Ok(Kind::DoWhile(body, condition))
    }

    /// `for ( (declaration | [expression] ;) [expression] ; [expression] ) statement`
    fn for_statement(&mut self) -> Result<Kind<'t>> {
        let span = self.advance().span;
        let mark = self.declared.len();
        let head = self.parenthesized(|this| {
            let span = this.token().span;
            let kind = if this.at_declaration() {
                Kind::Declaration(this.declaration()?)
            } else {
                this.for_clause()?.map_or(Kind::Empty, Kind::Expression)
            };
            let condition = this.for_clause()?;
            let step = (!this.at(TokenKind::RightParen)).then(|| this.chain_of(Self::expression)).transpose()?;
            Ok((Statement { kind, span }, condition, step))
        });
        let (start, condition, step) = head.unwrap_or_else(|_| {
            self.skip_head();
            (Statement { kind: Kind::Declaration(Declaration::Skipped(self.lost_names(mark))), span }, None, None)
        });
        let body = self.checked_body(Keyword::For);
        Ok(Kind::For(self.node(For { start, condition, step, body, close: self.tokens.previous.span })))
    }

    /// `[expression] ;`
    fn for_clause(&mut self) -> Result<Option<&'t Expression<'t>>> {
        let clause = (!self.at(TokenKind::Semicolon)).then(|| self.chain_of(Self::expression)).transpose()?;
        if self.eat(TokenKind::Semicolon) {
            return Ok(clause);
        }
        Err(self.fail(self.expectation("';'").note("a 'for' has three parts: for (start; condition; step)")))
    }

    /// `(goto identifier | goto * expression | continue | break | return [expression]) ;`
    fn jump(&mut self, keyword: Keyword) -> Result<Kind<'t>> {
        let span = self.advance().span;
        let (kind, what) = match keyword {
            Keyword::Goto if self.eat(TokenKind::Star) => {
                self.cx.extension(span, "ISO C has no computed 'goto'");
                (Kind::ComputedGoto(self.chain_of(Self::expression)?), "the 'goto' statement")
            }
            Keyword::Goto => (Kind::Goto(self.identifier("a label")?), "the 'goto' statement"),
            Keyword::Continue => (Kind::Continue, "'continue'"),
            Keyword::Break => (Kind::Break, "'break'"),
            _ if matches!(self.kind(), TokenKind::Semicolon | TokenKind::RightBrace) => {
                (Kind::Return(None), "'return'")
            }
            _ => (Kind::Return(Some(self.chain_of(Self::expression)?)), "the 'return' statement"),
        };
        self.semicolon(what)?;
        Ok(kind)
    }

    /// `__label__ identifier {, identifier} ;`
    fn local_labels(&mut self) -> Result<Kind<'t>> {
        self.cx.extension(self.advance().span, "ISO C has no label declarations");
        let names = self.separated(|this| this.identifier("a label"))?;
        self.semicolon("the labels")?;
        Ok(Kind::LocalLabels(names))
    }
}
