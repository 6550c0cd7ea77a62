//! Errors and warnings as data. `render.rs` turns them into text.

use super::Span;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Severity {
    Error,
    Warning,
    /// Nothing is wrong, but the user should know.
    Note,
    /// What the optimizer did with a loop. It takes one line.
    Remark,
}

/// A message for the user, built by chaining: `Diagnostic::error(span, "…").also(earlier, "…").help("…")`.
#[derive(Clone, Debug)]
pub struct Diagnostic {
    pub severity: Severity,
    /// The default span makes a diagnostic without a place, which prints as `tacc: error: …`.
    pub span: Span,
    pub message: String,
    pub(super) footnotes: Vec<Footnote>,
}

/// What a diagnostic says after its first line.
#[derive(Clone, Debug)]
pub(super) enum Footnote {
    Label(Span, String),
    Note(String),
    Help(String),
}

impl Diagnostic {
    pub fn error(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Error, span, message: message.into(), footnotes: Vec::new() }
    }

    pub fn warning(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Warning, ..Diagnostic::error(span, message) }
    }

    pub fn information(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Note, ..Diagnostic::error(span, message) }
    }

    pub fn on_loop(span: Span, message: impl Into<String>) -> Diagnostic {
        Diagnostic { severity: Severity::Remark, ..Diagnostic::error(span, message) }
    }

    /// Writes a few words under the diagnostic's own place.
    pub fn label(self, text: impl Into<String>) -> Diagnostic {
        let span = self.span;
        self.also(span, text)
    }

    /// Points at a second place, such as an earlier declaration. A span that is no place adds nothing.
    pub fn also(self, span: Span, text: impl Into<String>) -> Diagnostic {
        if span.is_none() { self } else { self.footnote(Footnote::Label(span, text.into())) }
    }

    /// Adds a fact that explains the message.
    pub fn note(self, text: impl Into<String>) -> Diagnostic {
        self.footnote(Footnote::Note(text.into()))
    }

    /// Adds advice on what to change.
    pub fn help(self, text: impl Into<String>) -> Diagnostic {
        self.footnote(Footnote::Help(text.into()))
    }

    /// Adds advice that is right only if it `applies`.
    pub fn help_if(self, applies: bool, text: impl Into<String>) -> Diagnostic {
        if applies { self.help(text) } else { self }
    }

    /// Asks "did you mean …?" if there is a `suggestion`, which [`did_you_mean`](super::did_you_mean) finds.
    pub fn suggest(self, suggestion: Option<&str>) -> Diagnostic {
        match suggestion {
            Some(name) => self.help(format!("did you mean '{name}'?")),
            None => self,
        }
    }

    pub fn is_error(&self) -> bool {
        self.severity == Severity::Error
    }

    fn footnote(mut self, footnote: Footnote) -> Diagnostic {
        self.footnotes.push(footnote);
        self
    }
}
