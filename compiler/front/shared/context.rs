//! What every stage of the front end shares while it works on one translation unit: the options, the table of
//! identifiers, the arena that trees live in, and the diagnostics so far.
//!
//! The preprocessor runs ahead of the parser with a context of its own, whose [`News`] the parser's context learns.

use std::cell::{Cell, Ref, RefCell};

use bumpalo::Bump;
use rustc_hash::FxHashSet;

use super::options::Options;
use super::warnings::{Warning, WarningSet, Warnings};
use super::{Dictionary, Interner, Word, limits};
use crate::source::{Diagnostic, Severity, Sources, Span};

/// Proof that an error has been reported. What failed need say no more, and so one mistake gives one message.
#[derive(Clone, Copy, Debug)]
pub struct Reported(());

pub type Result<T> = std::result::Result<T, Reported>;

pub struct Context<'a> {
    pub sources: &'a Sources,
    pub options: &'a Options,
    pub arena: &'a Bump,
    pub words: Interner<'a>,
    /// Every macro defined so far, since a misspelt name may have been meant as one.
    macro_names: RefCell<Vec<Word>>,
    diagnostics: RefCell<Vec<Diagnostic>>,
    /// What has been said where, since a header or a macro's argument may be read twice.
    said: RefCell<FxHashSet<(Span, String)>>,
    error_count: Cell<usize>,
    halted: Cell<bool>,
    /// How many `__extension__` markers enclose the current place.
    extension_depth: Cell<u32>,
    /// The warnings in force after each `#pragma GCC diagnostic`.
    warning_changes: RefCell<Vec<(Span, Warnings)>>,
    /// The warnings that have been in force anywhere so far.
    wanted: Cell<WarningSet>,
    /// Whether anything has happened since [`take_news`](Self::take_news), and how many changes of warnings that gave.
    has_news: Cell<bool>,
    told_changes: Cell<usize>,
}

/// What has happened in one context that another must know.
pub struct News {
    diagnostics: Vec<Diagnostic>,
    has_halted: bool,
    warning_changes: Vec<(Span, Warnings)>,
    macro_names: Vec<Word>,
}

impl<'a> Context<'a> {
    pub fn new(sources: &'a Sources, options: &'a Options, arena: &'a Bump) -> Context<'a> {
        Context {
            sources,
            options,
            arena,
            words: Interner::new(),
            macro_names: RefCell::default(),
            diagnostics: RefCell::default(),
            said: RefCell::default(),
            error_count: Cell::new(0),
            halted: Cell::new(false),
            extension_depth: Cell::new(0),
            warning_changes: RefCell::default(),
            wanted: Cell::new(options.warnings.given()),
            has_news: Cell::new(true),
            told_changes: Cell::new(0),
        }
    }

    pub fn has_news(&self) -> bool {
        self.has_news.get()
    }

    pub fn note_news(&self) {
        self.has_news.set(true);
    }

    pub fn take_news(&self) -> News {
        let changes = self.warning_changes.borrow();
        self.has_news.set(false);
        News {
            diagnostics: self.diagnostics.take(),
            has_halted: self.halted.get(),
            warning_changes: changes[self.told_changes.replace(changes.len())..].to_vec(),
            macro_names: self.macro_names.take(),
        }
    }

    pub fn learn(&self, news: News, dictionary: &Dictionary) {
        news.diagnostics.into_iter().for_each(|diagnostic| self.record(diagnostic));
        self.halted.update(|halted| halted || news.has_halted);
        news.warning_changes.into_iter().for_each(|(from, warnings)| self.change_warnings(from, warnings));
        self.macro_names.borrow_mut().extend(news.macro_names.into_iter().map(|name| dictionary.translate(name)));
    }

    pub fn note_macro(&self, name: Word) {
        self.macro_names.borrow_mut().push(name);
        self.note_news();
    }

    pub fn macro_names(&self) -> Ref<'_, Vec<Word>> {
        self.macro_names.borrow()
    }

    pub fn text(&self, word: Word) -> &'a str {
        self.words.text(word)
    }

    /// The word for text that stands in no file.
    pub fn new_word(&self, text: &str) -> Word {
        self.words.intern(self.arena.alloc_str(text))
    }

    #[cold]
    pub fn error(&self, span: Span, message: impl Into<String>) -> Reported {
        self.report(Diagnostic::error(span, message))
    }

    #[cold]
    pub fn report(&self, error: Diagnostic) -> Reported {
        self.record(error);
        Reported(())
    }

    /// Reports an error after which reading on would only mislead.
    #[cold]
    pub fn halt(&self, error: Diagnostic) -> Reported {
        self.record(error);
        self.halted.set(true);
        Reported(())
    }

    #[cold]
    pub fn nested_too_deep(&self, span: Span) -> Reported {
        let message = format!("this is nested deeper than the limit of {} levels", limits::NESTING);
        self.halt(Diagnostic::error(span, message))
    }

    fn record(&self, diagnostic: Diagnostic) {
        self.note_news();
        let key = (self.sources.written(diagnostic.span), diagnostic.message.clone());
        if self.halted.get() || !self.said.borrow_mut().insert(key) {
            return;
        }
        self.error_count.set(self.error_count.get() + usize::from(diagnostic.is_error()));
        self.halted.set(self.error_count.get() == limits::ERRORS);
        self.diagnostics.borrow_mut().push(diagnostic);
    }

    pub fn is_halted(&self) -> bool {
        self.halted.get()
    }

    /// Fails if any error has been reported.
    pub fn status(&self) -> Result<()> {
        if self.error_count.get() == 0 { Ok(()) } else { Err(Reported(())) }
    }

    /// The diagnostics in the order of their places, which is not the order in which the stages find them.
    pub fn take_diagnostics(&self) -> Vec<Diagnostic> {
        let mut diagnostics = self.diagnostics.take();
        diagnostics.sort_by_cached_key(|diagnostic| self.reading_position(diagnostic.span));
        if self.error_count.get() == limits::ERRORS {
            let last = diagnostics.pop();
            diagnostics.extend(last.map(|last| last.note(format!("tacc stops after {} errors", limits::ERRORS))));
        }
        diagnostics
    }

    /// The offsets of the `#include` lines that lead to `span`, and then its own.
    fn reading_position(&self, span: Span) -> Vec<usize> {
        let span = self.sources.written(span);
        let Some(file) = self.sources.file(span) else { return Vec::new() };
        let mut position = self.reading_position(file.origin().included_from);
        position.push(file.range(span).start);
        position
    }

    /// Whether it is worth looking for what `warning` reports.
    #[inline]
    pub fn wants(&self, warning: Warning) -> bool {
        self.wanted.get().contains(warning)
    }

    #[cold]
    pub fn warn(&self, warning: Warning, span: Span, message: impl Into<String>) {
        self.warn_with(warning, Diagnostic::warning(span, message));
    }

    #[cold]
    pub fn warn_with(&self, warning: Warning, mut diagnostic: Diagnostic) {
        if !self.wants(warning) {
            return;
        }
        let written = self.sources.written(diagnostic.span);
        // A system macro is not the user's to mend, unless it is a value of the wrong type, as `NULL` may be.
        let blames_value = matches!(
            warning,
            Warning::IntConversion | Warning::IncompatiblePointerTypes | Warning::Format | Warning::Overflow
        );
        let is_system = self.sources.is_system(written) || (!blames_value && self.sources.is_system(diagnostic.span));
        if is_system && warning != Warning::Cpp {
            return;
        }
        let Some(severity) = self.warnings_at(written).severity(warning) else { return };
        let promotion = if severity == Severity::Error { "error=" } else { "" };
        diagnostic.severity = severity;
        diagnostic.message += &format!(" [-W{promotion}{}]", warning.name());
        self.record(diagnostic);
    }

    /// Notes the use of something that ISO C lacks, which only `-pedantic` reports.
    pub fn extension(&self, span: Span, message: &str) {
        if self.extension_depth.get() == 0 && self.wants(Warning::Pedantic) {
            self.warn(Warning::Pedantic, span, message);
        }
    }

    /// Runs `work` as if under `__extension__`.
    pub fn allowing_extensions<T>(&self, work: impl FnOnce() -> T) -> T {
        self.extension_depth.set(self.extension_depth.get() + 1);
        let result = work();
        self.extension_depth.set(self.extension_depth.get() - 1);
        result
    }

    pub fn change_warnings(&self, from: Span, warnings: Warnings) {
        self.wanted.update(|wanted| wanted.with(warnings.given()));
        self.warning_changes.borrow_mut().push((self.sources.written(from), warnings));
    }

    /// What the last pragma before `place`, in its file or in one that includes it, left in force.
    fn warnings_at(&self, mut place: Span) -> Warnings {
        let changes = self.warning_changes.borrow();
        while let Some(file) = self.sources.file(place) {
            let precedes = |change: Span| {
                self.sources.file(change).is_some_and(|other| std::ptr::eq(file, other))
                    && file.range(change).start <= file.range(place).start
            };
            if let Some(&(_, warnings)) = changes.iter().rfind(|&&(change, _)| precedes(change)) {
                return warnings;
            }
            place = self.sources.written(file.origin().included_from);
        }
        self.options.warnings
    }
}

/// `count` with `noun` in the right number, as in "1 argument" and "2 arguments".
pub fn counted(count: usize, noun: &str) -> String {
    format!("{count} {noun}{}", if count == 1 { "" } else { "s" })
}
