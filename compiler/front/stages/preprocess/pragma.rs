//! `#pragma` and `_Pragma`, and the state that they set.

use std::path::PathBuf;

use super::Preprocessor;
use super::define::Macro;
use super::dynamic::DynamicMacro;
use super::output::MarkerReason;
use super::packing::Packing;
use crate::front::language::attributes::visibility_named;
use crate::front::language::optimize::apply_optimize_options;
use crate::front::language::pragmas::{DeclarationPragmas, SymbolPragma, treatments};
use crate::front::language::target::apply_target_options;
use crate::front::language::treatment::Treatment;
use crate::front::shared::context::Result;
use crate::front::shared::options::{Options, Semantics};
use crate::front::shared::warnings::{Warning, Warnings};
use crate::front::shared::{Identifier, Token, TokenKind, Word};
use crate::machine::Features;
use crate::source::{Diagnostic, SourceFile, Span};
use crate::tac::Visibility;

pub struct Pragmas<'a> {
    /// The files that said `#pragma once`, each with its length and its true path.
    once: Vec<(usize, PathBuf)>,
    pub packing: Packing,
    saved_macros: Vec<(Word, Option<&'a Macro<'a>>)>,
    warnings: Warnings,
    saved_warnings: Vec<Warnings>,
    visibilities: Vec<Visibility>,
    semantics: Semantics,
    features: Features,
    saved_options: Vec<(Semantics, Features)>,
    pub symbols: Vec<SymbolPragma>,
}

impl Pragmas<'_> {
    pub(super) fn new(options: &Options) -> Self {
        Pragmas {
            once: Vec::new(),
            packing: Packing::default(),
            saved_macros: Vec::new(),
            warnings: options.warnings,
            saved_warnings: Vec::new(),
            visibilities: Vec::new(),
            semantics: options.semantics,
            features: options.features,
            saved_options: Vec::new(),
            symbols: Vec::new(),
        }
    }

    pub fn for_declaration(&self) -> DeclarationPragmas {
        DeclarationPragmas {
            visibility: self.visibilities.last().copied(),
            semantics: self.semantics,
            features: self.features,
        }
    }

    /// Whether `file`, perhaps under another path, has said `#pragma once`.
    pub(super) fn is_once(&self, file: &SourceFile) -> bool {
        self.once.iter().any(|(length, path)| *length == file.text().len() && *path == true_path(file))
    }
}

fn true_path(file: &SourceFile) -> PathBuf {
    std::fs::canonicalize(file.name()).unwrap_or_else(|_| file.name().into())
}

/// How many of the `words` belong to the pragma. As in gcc, these are obeyed whatever follows them, such as a `;`.
fn length_without_extras(words: &[&str]) -> usize {
    match words {
        ["once", ..] => 1,
        ["weak", _, "=", ..] => words.len().min(4),
        ["weak", _, ..] | ["GCC", "system_header", ..] => 2,
        ["redefine_extname", _, _, ..] | ["GCC", "visibility", "pop", ..] => 3,
        ["pack" | "push_macro" | "pop_macro", ..] | ["GCC", "visibility", "push", ..] => {
            words.iter().position(|&word| word == ")").map_or(words.len(), |close| close + 1)
        }
        _ => words.len(),
    }
}

impl<'a> Preprocessor<'a> {
    pub(super) fn pragma(&mut self, tokens: &[Token], text: &str, span: Span) -> Result<()> {
        let words: Vec<&str> = tokens.iter().map(|&token| self.spelling(token).trim_matches('"')).collect();
        let length = length_without_extras(&words);
        if let Some(extra) = tokens.get(length) {
            self.cx.warn(Warning::Pragmas, extra.span, "extra tokens at the end of this pragma");
        }
        let (words, tokens) = (&words[..length], &tokens[..length]);
        if self.obey_preprocessor_pragma(words, tokens, span)? {
            return Ok(());
        }
        // The rest are for the compiler, to which `-E` passes them on.
        self.pass_on("pragma", text, span);
        let is_named = |name: &str| name.split(' ').enumerate().all(|(at, word)| words.get(at) == Some(&word));
        match treatments().find(|(name, _)| is_named(name)) {
            Some((_, Treatment::Honoured)) => return self.obey_compiler_pragma(words, tokens, span),
            Some((_, Treatment::NoEffect)) => {}
            Some((name, Treatment::Warned)) => {
                self.cx.warn(Warning::Pragmas, span, format!("tacc does not have '#pragma {name}', and ignores it"))
            }
            Some((_, Treatment::Refused)) => {
                return Err(self.cx.error(span, format!("'#pragma {text}' is not supported")));
            }
            None if words.is_empty() || self.markers.is_some() => {}
            None => {
                let length = if matches!(words[0], "GCC" | "STDC" | "clang") { words.len().min(2) } else { 1 };
                let message = format!("'#pragma {}' is ignored", words[..length].join(" "));
                self.cx.warn(Warning::UnknownPragmas, span, message)
            }
        }
        Ok(())
    }

    /// Returns whether the pragma of these `words` is one that concerns the preprocessor alone.
    fn obey_preprocessor_pragma(&mut self, words: &[&'a str], tokens: &[Token], span: Span) -> Result<bool> {
        match *words {
            ["once"] => {
                let file = self.lexer.file;
                self.pragmas.once.push((file.text().len(), true_path(file)));
            }
            ["push_macro", "(", name, ")"] => {
                let name = self.cx.words.intern(name);
                self.pragmas.saved_macros.push((name, self.macros[name]));
            }
            ["pop_macro", "(", name, ")"] => {
                let (name, saved) = (self.cx.words.intern(name), &mut self.pragmas.saved_macros);
                if let Some(index) = saved.iter().rposition(|&(other, _)| other == name) {
                    self.macros[name] = saved.remove(index).1;
                    self.macros[name].inspect(|definition| definition.is_expanding.set(false));
                }
            }
            ["GCC", "poison", ..] => tokens[2..]
                .iter()
                .filter(|name| name.kind() == TokenKind::Identifier)
                .for_each(|name| self.define_dynamic(name.word(), DynamicMacro::Poisoned, name.span)),
            ["GCC", "system_header"] => self.become_system_header(span),
            ["GCC", "error", message] => {
                // A system header that refuses to be included is the fault of the line that includes it.
                let origin = self.lexer.file.origin();
                let place = if origin.is_system { origin.included_from } else { span };
                return Err(self.cx.halt(Diagnostic::error(place, message)));
            }
            ["GCC", "warning", message] => self.cx.warn(Warning::Cpp, span, message),
            _ => return Ok(false),
        }
        Ok(true)
    }

    fn become_system_header(&mut self, span: Span) {
        if self.files.len() == 1 {
            return self.cx.warn(Warning::Pragmas, span, "this pragma is ignored outside a header");
        }
        let (file, next_line) = (self.lexer.file, self.lexer.line());
        let (name, line) = file.presumed(next_line);
        file.renumber(next_line, line, name.to_owned(), true);
        self.mark_line(MarkerReason::Renumbered);
    }

    fn obey_compiler_pragma(&mut self, words: &[&'a str], tokens: &[Token], span: Span) -> Result<()> {
        let is_name = |at: usize| tokens[at].kind() == TokenKind::Identifier;
        let subject = || Identifier { word: tokens[1].word(), span: tokens[1].span };
        let pragmas = &mut self.pragmas;
        self.cx.note_news();
        match *words {
            ["pack", "(", .., ")"] => self.pack(&tokens[2..tokens.len() - 1], span)?,
            [_, "diagnostic", action, ref flag @ ..] => self.diagnostic(action, flag.first().copied(), span),
            ["GCC", "visibility", "push", "(", name, ")"] => {
                pragmas.visibilities.push(visibility_named(name, span, self.cx)?)
            }
            ["GCC", "visibility", "pop"] => drop(pragmas.visibilities.pop()),
            ["GCC", "optimize", ref options @ ..] => {
                for list in options.iter().filter(|word| !matches!(**word, "(" | "," | ")")) {
                    apply_optimize_options(list, &mut pragmas.semantics, Warning::Pragmas, span, self.cx);
                }
            }
            ["GCC", "target", ref options @ ..] => {
                let mut lists = options.iter().filter(|word| !matches!(**word, "(" | "," | ")"));
                let features = lists
                    .try_fold(pragmas.features, |so_far, list| apply_target_options(list, so_far, span, self.cx))?;
                self.set_features(features, span)?;
            }
            ["GCC", "push_options"] => pragmas.saved_options.push((pragmas.semantics, pragmas.features)),
            ["GCC", action @ ("pop_options" | "reset_options")] => {
                let initial = (self.cx.options.semantics, self.cx.options.features);
                let restored = if action == "pop_options" { pragmas.saved_options.pop() } else { Some(initial) };
                if let Some((semantics, features)) = restored {
                    pragmas.semantics = semantics;
                    self.set_features(features, span)?;
                }
            }
            ["weak", _] if is_name(1) => pragmas.symbols.push(SymbolPragma::Weak(subject())),
            ["weak", _, "=", _] if is_name(1) && is_name(3) => {
                pragmas.symbols.push(SymbolPragma::WeakAlias(subject(), tokens[3].word()))
            }
            ["redefine_extname", _, _] if is_name(1) && is_name(2) => {
                pragmas.symbols.push(SymbolPragma::LinkName(subject(), tokens[2].word()))
            }
            _ => self.cx.warn(Warning::Pragmas, span, "this pragma is malformed, and is ignored"),
        }
        Ok(())
    }

    /// The macros that tell of features change with them.
    fn set_features(&mut self, features: Features, span: Span) -> Result<()> {
        let (words, before) = (&self.cx.words, std::mem::replace(&mut self.pragmas.features, features));
        for name in before.macros().filter(|&name| !features.macros().any(|kept| kept == name)) {
            self.macros[words.intern(name)] = None;
        }
        let one = [Token::new(TokenKind::Number, words.intern("1"), span)];
        let mut added = features.macros().filter(|&name| !before.macros().any(|old| old == name));
        added.try_for_each(|name| {
            self.macros[words.intern(name)] = None;
            self.define(Token::new(TokenKind::Identifier, words.intern(name), span), &one)
        })
    }

    fn diagnostic(&mut self, action: &str, flag: Option<&str>, span: Span) {
        let Pragmas { warnings, saved_warnings, .. } = &mut self.pragmas;
        match (action, flag.and_then(|flag| flag.strip_prefix("-W"))) {
            ("push", _) => saved_warnings.push(*warnings),
            ("pop", _) => *warnings = saved_warnings.pop().unwrap_or(self.cx.options.warnings),
            ("ignored", Some(name)) => _ = warnings.apply(&format!("no-{name}")),
            ("warning", Some(name)) => _ = warnings.apply(name) && warnings.apply(&format!("no-error={name}")),
            ("error", Some(name)) => _ = warnings.apply(&format!("error={name}")),
            _ => self.cx.warn(Warning::Pragmas, span, "this '#pragma GCC diagnostic' is malformed"),
        }
        self.cx.change_warnings(span, *warnings);
    }
}
