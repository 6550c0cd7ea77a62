//! `#include`, and the stack of open files.

use std::path::Path;

use super::Preprocessor;
use super::headers::{Dependency, Folder, FoundHeader};
use super::output::MarkerReason;
use crate::front::language::library;
use crate::front::shared::context::{Reported, Result};
use crate::front::shared::{Token, TokenKind, Word, limits};
use crate::front::stages::lex::Lexer;
use crate::source::{Diagnostic, Origin, SourceFile, Span, did_you_mean};

pub(super) struct OpenFile<'a> {
    pub file: &'a SourceFile,
    found: Option<FoundHeader>,
    /// Where reading goes on when this file ends.
    includer: Lexer<'a>,
    pub first_token: Span,
    /// How many conditionals were open when the file was entered.
    pub outer_conditionals: usize,
}

/// Where in the search path to start.
#[derive(Clone, Copy)]
pub enum SearchStart {
    FromStart,
    /// After the folder of the current file, as `#include_next` does. The main file has none, and so starts afresh.
    Onward,
}

/// The operand of `#include` or `#embed`.
pub(super) struct HeaderName<'a> {
    pub name: &'a str,
    pub is_quoted: bool,
    pub span: Span,
}

impl<'a> Preprocessor<'a> {
    pub(super) fn current_file(&self) -> &OpenFile<'a> {
        &self.files[self.files.len() - 1]
    }

    /// Whether the current file is one of those that `predefine` makes up.
    pub(super) fn is_in_prelude(&self) -> bool {
        self.files.len() > 1 && self.current_file().found.is_none()
    }

    pub(super) fn enter(&mut self, file: &'a SourceFile, found: Option<FoundHeader>) {
        let file = self.without_trigraphs(file);
        let includer = std::mem::replace(&mut self.lexer, Lexer::new(file));
        let first_token = self.lexer.peek(self.cx).span;
        self.files.push(OpenFile { file, found, includer, first_token, outer_conditionals: self.conditionals.len() });
    }

    /// Closes the current file. Returns whether there is an includer to go on with.
    #[cold]
    pub(super) fn leave(&mut self) -> bool {
        for open in self.conditionals.split_off(self.current_file().outer_conditionals) {
            self.cx.halt(Diagnostic::error(open.opening, "this conditional has no '#endif'"));
        }
        let is_included = self.files.len() > 1;
        if let Some(closed) = self.files.pop_if(|_| is_included) {
            self.lexer = closed.includer;
            self.mark_line(if closed.found.is_some() { MarkerReason::Returned } else { MarkerReason::Renumbered });
        }
        is_included
    }

    /// Before C23, strict ISO C spells `[` as `??(`, and so on.
    fn without_trigraphs(&self, file: &'a SourceFile) -> &'a SourceFile {
        if !self.cx.options.standard.strict
            || self.cx.options.is_c23()
            || file.origin().is_preprocessed
            || !file.text().contains("??")
        {
            return file;
        }
        let replace = |text: String, (last, meaning)| text.replace(&format!("??{last}"), &String::from(meaning));
        let text = "=(/)'<!>-".chars().zip("#[\\]^{|}~".chars()).fold(file.text().to_owned(), replace);
        self.cx.sources.add_edited(file, text).unwrap_or(file)
    }

    pub(super) fn note_guard(&mut self, guard: Word) {
        if let Some(found) = self.current_file().found {
            self.headers.known[found.header].guard = Some(guard);
        }
    }

    pub(super) fn include(&mut self, directive: Token, line: &[Token], search: SearchStart) -> Result<()> {
        let wanted = self.sole_header_name(directive, line)?;
        let Some(found) = self.find(&wanted, search)? else {
            if !self.cx.options.allows_missing_headers {
                return Err(self.missing_header(&wanted));
            }
            let is_system = !wanted.is_quoted || self.lexer.is_in_system_header();
            if self.headers.dependencies.iter().all(|known| known.path != *wanted.name) {
                self.headers.dependencies.push(Dependency { path: wanted.name.into(), is_system });
            }
            return Ok(());
        };
        let header = &mut self.headers.known[found.header];
        if header.guard.is_some_and(|guard| self.macros[guard].is_some()) || self.pragmas.is_once(header.file) {
            return Ok(());
        }
        let fail = |message: String| self.cx.halt(Diagnostic::error(wanted.span, message));
        if self.files.len() > limits::INCLUDE_DEPTH {
            let message = format!("'#include' is nested deeper than the limit of {} files", limits::INCLUDE_DEPTH);
            let advice = "a header that includes itself, directly or not, needs an include guard or '#pragma once'";
            return Err(self.cx.halt(Diagnostic::error(wanted.span, message).help(advice)));
        }
        self.inclusions += 1;
        if self.inclusions > limits::INCLUSIONS {
            return Err(fail(format!("'#include' has read more than the limit of {} files", limits::INCLUSIONS)));
        }
        let mut file = header.file;
        let was_read = std::mem::replace(&mut header.is_read, true);
        if let Some(path) = header.path.take() {
            self.headers.dependencies.push(Dependency { path, is_system: file.origin().is_system });
        }
        if was_read || file.origin().included_from != wanted.span {
            let origin = Origin { included_from: wanted.span, ..file.origin() };
            file = self.cx.sources.add_again(file, origin).map_err(|error| fail(error.to_string()))?;
        }
        self.mark_include(directive.span);
        self.enter(file, Some(found));
        self.mark_line(MarkerReason::Entered);
        Ok(())
    }

    pub(super) fn has_include(&mut self, operator: Token, search: SearchStart) -> Result<bool> {
        let operand = self.operand(operator)?;
        let wanted = self.sole_header_name(operator, &operand)?;
        Ok(self.find(&wanted, search)?.is_some())
    }

    fn sole_header_name(&mut self, directive: Token, tokens: &[Token]) -> Result<HeaderName<'a>> {
        let (name, rest) = self.header_name(directive, tokens)?;
        self.expect_nothing(directive, &rest);
        Ok(name)
    }

    /// The name that `tokens` start with, and the tokens after it.
    pub(super) fn header_name(&mut self, directive: Token, tokens: &[Token]) -> Result<(HeaderName<'a>, Vec<Token>)> {
        let is_literal =
            tokens.first().is_some_and(|first| matches!(first.kind(), TokenKind::String | TokenKind::Less));
        let expanded = if is_literal { Vec::new() } else { self.expanded(tokens, directive.span)? };
        let tokens = if is_literal { tokens } else { &expanded };
        let span = tokens.first().map_or(directive.span.after(), |first| first.span);
        let close = tokens.iter().position(|token| token.kind() == TokenKind::Greater);
        let (text, rest) = match (tokens, close) {
            ([name, rest @ ..], _) if name.kind() == TokenKind::String => (self.spelling(*name), rest),
            ([open, ..], Some(close)) if open.kind() == TokenKind::Less => {
                (&*self.cx.arena.alloc_str(&self.spelled(&tokens[..=close])), &tokens[close + 1..])
            }
            _ => ("", tokens),
        };
        if text.len() <= 2 || !text.starts_with(['<', '"']) {
            let error = Diagnostic::error(span, "expected the name of a header, as <name.h> or \"name.h\"");
            return Err(self.cx.halt(error));
        }
        let wanted = HeaderName { name: &text[1..text.len() - 1], is_quoted: text.starts_with('"'), span };
        // The spaces between macros that have been expanded are no part of a name.
        if !is_literal
            && !wanted.is_quoted
            && text.contains(' ')
            && self.find(&wanted, SearchStart::FromStart)?.is_none()
        {
            return Ok((
                HeaderName { name: self.cx.arena.alloc_str(&wanted.name.replace(' ', "")), ..wanted },
                rest.to_vec(),
            ));
        }
        Ok((wanted, rest.to_vec()))
    }

    /// The folder of the current file, where a `"name"` is looked for first.
    pub(super) fn own_folder(&self, wanted: &HeaderName) -> Option<Folder<'a>> {
        let file = self.current_file().file;
        let path = Path::new(file.name()).parent().unwrap_or(Path::new(""));
        (wanted.is_quoted || wanted.name.starts_with('/'))
            .then_some(Folder { path, is_system: file.origin().is_system })
    }

    fn find(&mut self, wanted: &HeaderName, search: SearchStart) -> Result<Option<FoundHeader>> {
        let current = self.current_file();
        let (beside, start) = match (search, current.found) {
            (SearchStart::Onward, Some(found)) => (None, found.folder.map_or(0, |folder| folder + 1)),
            _ if wanted.is_quoted => (self.own_folder(wanted), 0),
            _ => (self.own_folder(wanted), self.headers.first_angled),
        };
        let origin =
            Origin { included_from: wanted.span, is_system: self.lexer.is_in_system_header(), ..Origin::default() };
        self.headers.find(wanted.name, beside, start, origin, self.cx.sources).map_err(|error| {
            self.cx.halt(Diagnostic::error(wanted.span, format!("cannot read '{}': {error}", wanted.name)))
        })
    }

    fn missing_header(&mut self, wanted: &HeaderName) -> Reported {
        let name = wanted.name;
        let error = Diagnostic::error(wanted.span, format!("cannot find the header '{name}'"));
        let quoted = HeaderName { is_quoted: true, ..*wanted };
        self.cx.halt(if let Ok(Some(_)) = self.find(&quoted, SearchStart::FromStart) {
            error.help(format!("for a header beside this file, use quotes: #include \"{name}\""))
        } else if let Some(advice) = library::advice_on_header(name) {
            error.help(advice)
        } else {
            let names = self.headers.names(self.own_folder(wanted));
            match did_you_mean(name, names.iter().map(String::as_str)) {
                Some(nearest) => error.suggest(Some(nearest)),
                None => error.help("name the folder that holds it with -I"),
            }
        })
    }
}
