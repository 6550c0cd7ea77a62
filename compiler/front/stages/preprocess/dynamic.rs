//! *Dynamic macros*: the macros and operators whose values the preprocessor works out at each use, such as `__LINE__`.

use super::Preprocessor;
use super::clock::{date, now, time_of_day, timestamp};
use super::define::{Macro, MacroForm};
use super::include::SearchStart;
use super::substitute::escaped;
use crate::front::language::attributes::{is_bracketed_attribute, is_known_attribute};
use crate::front::language::builtins::is_known_builtin;
use crate::front::shared::context::Result;
use crate::front::shared::{Token, TokenKind, Word};
use crate::front::stages::lex;
use crate::source::{Diagnostic, Span};

#[derive(Clone, Copy)]
pub enum DynamicMacro {
    Line,
    File,
    FileName,
    BaseFile,
    IncludeLevel,
    Counter,
    Date,
    Time,
    Pragma,
    HasInclude(SearchStart),
    HasEmbed,
    HasAttribute,
    HasStandardAttribute,
    HasFunction,
    Timestamp,
    /// A name that `#pragma GCC poison` has forbidden.
    Poisoned,
}

const DYNAMIC_MACROS: [(&str, DynamicMacro); 16] = [
    ("__LINE__", DynamicMacro::Line),
    ("__FILE__", DynamicMacro::File),
    ("__FILE_NAME__", DynamicMacro::FileName),
    ("__BASE_FILE__", DynamicMacro::BaseFile),
    ("__INCLUDE_LEVEL__", DynamicMacro::IncludeLevel),
    ("__COUNTER__", DynamicMacro::Counter),
    ("__DATE__", DynamicMacro::Date),
    ("__TIME__", DynamicMacro::Time),
    ("__TIMESTAMP__", DynamicMacro::Timestamp),
    ("_Pragma", DynamicMacro::Pragma),
    ("__has_include", DynamicMacro::HasInclude(SearchStart::FromStart)),
    ("__has_include_next", DynamicMacro::HasInclude(SearchStart::Onward)),
    ("__has_attribute", DynamicMacro::HasAttribute),
    ("__has_embed", DynamicMacro::HasEmbed),
    ("__has_c_attribute", DynamicMacro::HasStandardAttribute),
    ("__has_builtin", DynamicMacro::HasFunction),
];

impl<'a> Preprocessor<'a> {
    pub(super) fn define_dynamic_macros(&mut self) {
        for (name, dynamic) in DYNAMIC_MACROS {
            self.define_dynamic(self.cx.words.intern(name), dynamic, Span::default());
        }
    }

    pub(super) fn define_dynamic(&mut self, name: Word, dynamic: DynamicMacro, span: Span) {
        self.macros[name] = Some(self.cx.arena.alloc(Macro::without_body(span, MacroForm::Dynamic(dynamic))));
    }

    /// Fails if `name` is poisoned, unless it comes from a macro, which must then be older than the pragma.
    pub(super) fn reject_poisoned(&self, name: Token) -> Result<()> {
        match self.macros[name.word()] {
            Some(Macro { form: MacroForm::Dynamic(DynamicMacro::Poisoned), span, .. })
                if name.span.expansion().is_none() =>
            {
                let error = Diagnostic::error(name.span, format!("the name '{}' is poisoned", self.spelling(name)));
                Err(self.cx.report(error.also(*span, "by this pragma")))
            }
            _ => Ok(()),
        }
    }

    /// Returns false if `name` is to stay as it is.
    pub(super) fn expand_dynamic(&mut self, name: Token, dynamic: DynamicMacro) -> bool {
        let number = |value: usize| (TokenKind::Number, value.to_string());
        let truth = |value: Result<bool>| number(value.unwrap_or(false).into());
        let string = |text: &str| (TokenKind::String, format!("\"{}\"", escaped(text)));
        let place = || self.cx.sources.line(name.span).map_or(("", 0), |(file, line)| file.presumed(line));
        let (kind, text) = match dynamic {
            DynamicMacro::Line => number(place().1 as usize),
            DynamicMacro::File => string(&self.cx.options.macro_paths.apply(place().0)),
            DynamicMacro::FileName => string(place().0.rsplit('/').next().unwrap_or_default()),
            DynamicMacro::BaseFile => string(&self.cx.options.macro_paths.apply(self.files[0].file.name())),
            DynamicMacro::IncludeLevel => number(self.files.len() - 1),
            DynamicMacro::Counter => {
                self.counter += 1;
                number(self.counter as usize - 1)
            }
            DynamicMacro::Date => string(&date(now())),
            DynamicMacro::Time => string(&time_of_day(now())),
            DynamicMacro::Timestamp => string(&timestamp(self.lexer.file.name())),
            DynamicMacro::Poisoned => {
                let _ = self.reject_poisoned(name);
                return false;
            }
            // In a macro's argument it waits, so that it acts where the argument ends up.
            DynamicMacro::Pragma if self.nesting > 0 => return false,
            DynamicMacro::Pragma => {
                let _ = self.pragma_operator(name);
                return true;
            }
            DynamicMacro::HasInclude(search) => truth(self.has_include(name, search)),
            DynamicMacro::HasEmbed => number(self.has_embed(name).unwrap_or(0)),
            DynamicMacro::HasStandardAttribute => number(self.has_standard_attribute(name).unwrap_or(0)),
            DynamicMacro::HasAttribute => truth(self.word_operand(name).map(is_known_attribute)),
            DynamicMacro::HasFunction => truth(self.word_operand(name).map(is_known_builtin)),
        };
        self.pending.push(Token::new(kind, self.cx.new_word(&text), name.span).spaced_like(name));
        true
    }

    /// The tokens between the parentheses after `operator`, as written.
    pub(super) fn operand(&mut self, operator: Token) -> Result<Vec<Token>> {
        let mut tokens = Vec::new();
        let mut depth = 0;
        loop {
            let token = self.next_unexpanded();
            depth += token.kind().parenthesis_step();
            if token.kind() == TokenKind::End || (tokens.is_empty() && depth != 1) {
                self.pending.push(token);
                let message = format!("'{}' needs an operand in parentheses", self.spelling(operator));
                return Err(self.cx.error(operator.span, message));
            }
            if depth == 0 {
                return Ok(tokens.split_off(1));
            }
            tokens.push(token);
        }
    }

    fn word_operand(&mut self, operator: Token) -> Result<&'a str> {
        let operand = self.operand(operator)?;
        Ok(self.expanded(&operand, operator.span)?.last().map_or("", |&token| self.spelling(token)))
    }

    /// For an attribute of ISO C, the date of the standard that has it.
    fn has_standard_attribute(&mut self, operator: Token) -> Result<usize> {
        let operand = self.operand(operator)?;
        let words: Vec<&str> =
            self.expanded(&operand, operator.span)?.iter().map(|&token| self.spelling(token)).collect();
        Ok(match words[..] {
            [name] if is_bracketed_attribute(None, name) => 202311,
            [prefix, ":", ":", name] => (is_bracketed_attribute(Some(prefix), name) && is_known_attribute(name)).into(),
            _ => 0,
        })
    }

    /// `_Pragma ( string-literal )`
    fn pragma_operator(&mut self, operator: Token) -> Result<()> {
        let operand = self.operand(operator)?;
        let literal = match self.expanded(&operand, operator.span)?[..] {
            [only] if only.kind() == TokenKind::String => only,
            _ => return Err(self.cx.error(operator.span, "'_Pragma' needs one string literal")),
        };
        let quoted = self.spelling(literal).trim_start_matches(|character| character != '"');
        let text = quoted[1..quoted.len() - 1].replace("\\\"", "\"").replace("\\\\", "\\");
        let token = |(kind, spelling)| Token::new(kind, self.cx.new_word(spelling), operator.span);
        let tokens: Vec<Token> = lex::split(&text).map(token).collect();
        self.pragma(&tokens, &text, operator.span)
    }
}
