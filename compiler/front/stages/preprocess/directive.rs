//! Lines that begin with `#`, and the groups of lines that conditionals keep or skip.

use super::Preprocessor;
use super::include::SearchStart;
use super::output::MarkerReason;
use super::predefined::MACROS_DIRECTIVE;
use crate::front::language::literal;
use crate::front::shared::context::Result;
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Flags, Token, TokenKind, Word};
use crate::source::{Diagnostic, Span, did_you_mean};

/// An `#if` whose `#endif` is still to come.
pub(super) struct OpenConditional {
    pub opening: Span,
    /// Whether one of its groups has been chosen.
    is_settled: bool,
    else_directive: Option<Span>,
    /// The `X` of an `#ifndef X` that opens its file, and so may be an include guard.
    guard: Option<Word>,
}

const DIRECTIVES: [&str; 12] =
    ["include", "define", "undef", "if", "ifdef", "ifndef", "elif", "else", "endif", "line", "error", "pragma"];

impl<'a> Preprocessor<'a> {
    /// Obeys the line that starts with `hash`.
    #[inline(never)]
    pub(super) fn directive(&mut self, hash: Token) {
        let name = self.lexer.next(self.cx);
        if !matches!(name.kind(), TokenKind::Newline | TokenKind::End) && !self.obey(hash, name) {
            self.skip_groups();
        }
    }

    /// Reads and obeys the rest of the directive `name`. Returns whether the lines after it are kept.
    fn obey(&mut self, hash: Token, name: Token) -> bool {
        let spelling = self.spelling(name);
        if spelling == "define" && self.defer_definition() {
            return true;
        }
        let mut line = std::mem::take(&mut self.line);
        if matches!(spelling, "include" | "include_next" | "embed") {
            line.extend(self.lexer.header_name(self.cx));
        }
        line.extend(self.lexer.rest_of_line(self.cx));
        let is_kept = match spelling {
            "if" | "ifdef" | "ifndef" => self.open_conditional(hash, name, &line),
            "elif" | "elifdef" | "elifndef" | "else" | "endif" => {
                self.continue_conditional(name, &line).unwrap_or(true)
            }
            _ => {
                let _ = self.control_line(hash, name, &line);
                true
            }
        };
        line.clear();
        self.line = line;
        is_kept
    }

    fn control_line(&mut self, hash: Token, name: Token, line: &[Token]) -> Result<()> {
        let span = hash.span.to(name.span);
        if self.cx.options.keeps_definitions
            && let directive @ ("define" | "undef") = self.spelling(name)
        {
            self.pass_on(directive, &self.spelled(line), span);
        }
        match self.spelling(name) {
            "define" | "undef" if self.lexer.file.origin().is_preprocessed => {}
            "define" => self.define(self.macro_name(name, line)?, &line[1..])?,
            "undef" => {
                let word = self.macro_name(name, line)?.word();
                self.macros[word] = None;
                self.expect_nothing(name, &line[1..]);
            }
            "include" => self.include(name, line, SearchStart::FromStart)?,
            "include_next" => self.include(name, line, SearchStart::Onward)?,
            MACROS_DIRECTIVE if self.is_in_prelude() => self.include_macros(name, line)?,
            "embed" => self.embed(name, line)?,
            "pragma" => self.pragma(line, &self.spelled(line), span)?,
            "line" => {
                let tokens = self.expanded(line, span)?;
                self.renumber(span, &tokens, self.lexer.is_in_system_header())?
            }
            "error" => return Err(self.cx.error(span, format!("#error {}", self.spelled(line)))),
            "warning" => self.cx.warn(Warning::Cpp, span, format!("#warning {}", self.spelled(line))),
            "ident" | "sccs" => {}
            _ if self.cx.options.for_assembler => {}
            // A line marker of `-E`, in which the flag 3 stands for a system header.
            _ if name.kind() == TokenKind::Number => {
                let is_system = line.iter().skip(1).any(|&flag| self.spelling(flag) == "3");
                let is_system = if line.is_empty() { self.lexer.is_in_system_header() } else { is_system };
                self.renumber(span, &[&[name], line].concat(), is_system)?
            }
            // The first line may be a script's `#!`. The lexer is past its end.
            "!" if self.lexer.line() <= 2 => {}
            unknown => {
                let error = Diagnostic::error(span, format!("unknown directive '#{unknown}'"));
                let nearest = did_you_mean(unknown, DIRECTIVES).or((unknown == "import").then_some("include"));
                // With a misspelt `#include` or `#define` left out, later errors would only be its echoes.
                return Err(self.cx.halt(error.suggest(nearest.map(|name| format!("#{name}")).as_deref())));
            }
        }
        Ok(())
    }

    fn macro_name(&self, directive: Token, line: &[Token]) -> Result<Token> {
        match line.first() {
            Some(&name) if name.kind() == TokenKind::Identifier && self.spelling(name) != "defined" => {
                self.reject_poisoned(name).map(|()| name)
            }
            other => {
                let span = other.map_or(directive.span.after(), |token| token.span);
                Err(self.cx.error(span, format!("expected a macro's name after '#{}'", self.spelling(directive))))
            }
        }
    }

    pub(super) fn expect_nothing(&self, directive: Token, rest: &[Token]) {
        if let Some(extra) = rest.first() {
            let message = format!("extra tokens at the end of '#{}'", self.spelling(directive));
            self.cx.warn(Warning::EndifLabels, extra.span, message);
        }
    }

    /// `tokens` as text, with single spaces where they had any.
    pub(super) fn spelled(&self, tokens: &[Token]) -> String {
        let space = |token: &Token| if token.flags().has(Flags::AFTER_SPACE) { " " } else { "" };
        let text: String = tokens.iter().flat_map(|token| [space(token), self.spelling(*token)]).collect();
        text.trim_start().to_owned()
    }

    pub(super) fn expanded(&mut self, tokens: &[Token], span: Span) -> Result<Vec<Token>> {
        self.count_produced(tokens.len(), span)?;
        self.nested(span, |this| {
            Ok(this.reading(tokens, span, |this| {
                std::iter::repeat_with(|| this.next()).take_while(|token| token.kind() != TokenKind::End).collect()
            }))
        })
    }

    /// `# line digits ["name"]`
    fn renumber(&mut self, span: Span, tokens: &[Token], is_system: bool) -> Result<()> {
        let number = tokens.first().and_then(|&token| self.spelling(token).parse().ok());
        let number = number.ok_or_else(|| self.cx.error(span, "'#line' needs a line number"))?;
        let (file, next_line) = (self.lexer.file, self.lexer.line());
        let name = match tokens.get(1) {
            None => file.presumed(next_line).0.to_owned(),
            Some(&name) if name.kind() == TokenKind::String => {
                String::from_utf8_lossy(&literal::string(&[name], self.cx)?.0).into_owned()
            }
            Some(other) => {
                return Err(self.cx.error(other.span, "expected a file name in quotes after the line number"));
            }
        };
        file.renumber(next_line, number, name, is_system);
        self.mark_line(MarkerReason::Renumbered);
        Ok(())
    }

    fn open_conditional(&mut self, hash: Token, name: Token, line: &[Token]) -> bool {
        let is_kept = self.holds(name, line);
        let may_guard = self.spelling(name) == "ifndef" && hash.span == self.current_file().first_token;
        let guard = line.first().filter(|_| may_guard).map(|name| name.word());
        let opening = hash.span.to(name.span);
        self.conditionals.push(OpenConditional { opening, is_settled: is_kept, else_directive: None, guard });
        is_kept
    }

    /// Obeys `#elif`, `#else` or `#endif`. Returns whether the lines after it are kept.
    fn continue_conditional(&mut self, name: Token, line: &[Token]) -> Result<bool> {
        let spelling = self.spelling(name);
        let is_open = self.conditionals.len() > self.current_file().outer_conditionals;
        let Some(mut conditional) = self.conditionals.pop_if(|_| is_open) else {
            return Err(self.cx.error(name.span, format!("'#{spelling}' has no '#if' before it")));
        };
        if matches!(spelling, "else" | "endif") {
            self.expect_nothing(name, line);
        }
        if spelling == "endif" {
            if let Some(guard) = conditional.guard
                && self.lexer.peek(self.cx).kind() == TokenKind::End
            {
                self.note_guard(guard);
            }
            return Ok(true);
        }
        if let Some(earlier) = conditional.else_directive {
            let error = Diagnostic::error(name.span, format!("'#{spelling}' comes after '#else'"));
            self.cx.report(error.also(earlier, "the '#else'"));
        }
        let is_kept = !conditional.is_settled && (spelling == "else" || self.holds(name, line));
        conditional.is_settled |= is_kept;
        conditional.else_directive = (spelling == "else").then_some(name.span);
        self.conditionals.push(OpenConditional { guard: None, ..conditional });
        Ok(is_kept)
    }

    /// Whether the condition of the directive `name` holds. One with an error does not.
    fn holds(&mut self, name: Token, line: &[Token]) -> bool {
        let wants_defined = match self.spelling(name) {
            "if" | "elif" => return self.evaluate(name, line).is_ok_and(|value| value != 0),
            spelling => !spelling.ends_with("ndef"),
        };
        self.macro_name(name, line).is_ok_and(|operand| {
            self.expect_nothing(name, &line[1..]);
            self.macros[operand.word()].is_some() == wants_defined
        })
    }

    /// Skips lines up to the next group of the innermost conditional that is kept, or past its `#endif`.
    fn skip_groups(&mut self) {
        let mut depth = 0_usize;
        loop {
            self.lexer.skip_to_directive(self.cx);
            let hash = self.lexer.next(self.cx);
            let name = self.lexer.next(self.cx);
            match (name.kind(), self.spelling(name)) {
                (TokenKind::End, _) => return,
                (TokenKind::Newline, _) => continue,
                (_, "if" | "ifdef" | "ifndef") => depth += 1,
                (_, "elif" | "elifdef" | "elifndef" | "else" | "endif") if depth == 0 => {
                    if self.obey(hash, name) {
                        return;
                    }
                    continue;
                }
                (_, "endif") => depth -= 1,
                _ => {}
            }
            self.lexer.skip_line(self.cx);
        }
    }
}
