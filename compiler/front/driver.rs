//! Runs the stages on one translation unit.
//!
//! The lexer and preprocessor run a little ahead, on another thread if one is free. The parser and checker take one
//! external declaration at a time, so tokens and syntax trees never pile up. Lowering starts when the whole file has
//! been checked and found right, since only then is it known what is used and what the declarations add up to.

use bumpalo::Bump;

use super::language::types::Types;
use super::shared::TokenKind;
use super::shared::context::Context;
use super::shared::options::Options;
use super::stages::check::Checker;
use super::stages::lower::{self, Recipient};
use super::stages::parse::{ParserState, TokenStream};
use super::stages::preprocess::{Batch, Dependency, Preprocessor, TextForm};
use super::trees::outline::{self, TreeNode};
use super::trees::typed::{Global, TranslationUnit};
use crate::source::{Diagnostic, Origin, SourceFile, Sources, Span};
use crate::tac::Program;
use crate::work::{Stream, run_ahead, stage};

/// What came of one translation unit.
pub struct Outcome<T> {
    /// None just if there is an error among the diagnostics.
    pub value: Option<T>,
    pub diagnostics: Vec<Diagnostic>,
    /// The headers that were read from disk.
    pub dependencies: Vec<Dependency>,
}

/// A token as the parser gets it.
pub struct ListedToken {
    pub kind: &'static str,
    pub text: String,
    pub span: Span,
}

pub fn compile(file: &SourceFile, sources: &Sources, options: &Options) -> Outcome<Program> {
    compile_piecemeal(file, sources, options, None)
}

/// Like [`compile`], but `recipient` gets each function as soon as it is lowered.
pub fn compile_piecemeal(
    file: &SourceFile,
    sources: &Sources,
    options: &Options,
    recipient: Option<Recipient<'_>>,
) -> Outcome<Program> {
    in_context(sources, options, |cx| {
        let types = &*cx.arena.alloc(Types::new(cx));
        let (headers, unit) =
            with_tokens(file, cx, |batches| stage("parse", None, || check_unit(batches, cx, types, 0)));
        let support = cx.arena.alloc(move |first_global| check_support(cx, types, first_global));
        let lower = || lower::lower(&unit, support, recipient, cx, types);
        (headers, cx.status().map(|()| stage("lower", None, lower)).unwrap_or_default())
    })
}

/// The text that `-E` prints.
pub fn preprocess(file: &SourceFile, sources: &Sources, options: &Options, form: TextForm) -> Outcome<Vec<u8>> {
    let arena = Bump::new();
    let cx = Context::new(sources, options, &arena);
    let mut preprocessor = Preprocessor::new(file, &cx);
    preprocessor.predefine();
    let text = stage("preprocess", None, || preprocessor.write_text(form));
    outcome(&cx, preprocessor.into_dependencies(), text)
}

/// The tokens after preprocessing, but for those of system headers.
pub fn tokens(file: &SourceFile, sources: &Sources, options: &Options) -> Outcome<Vec<ListedToken>> {
    in_context(sources, options, |cx| with_tokens(file, cx, |batches| list_tokens(TokenStream::new(batches, cx))))
}

fn list_tokens(mut tokens: TokenStream) -> Vec<ListedToken> {
    let cx = tokens.cx;
    let all = std::iter::repeat_with(|| tokens.advance()).take_while(|token| token.kind() != TokenKind::End);
    let listed = all.filter(|token| !cx.sources.is_system(cx.sources.written(token.span))).map(|token| {
        let kind = match token.kind() {
            TokenKind::Keyword(_) => "keyword",
            TokenKind::Identifier => "identifier",
            TokenKind::Number => "number",
            TokenKind::Character => "character",
            TokenKind::String => "string",
            _ => "punctuator",
        };
        ListedToken { kind, text: token.spelling(&cx.words).to_owned(), span: token.span }
    });
    listed.collect()
}

/// The syntax tree of each external declaration, but for those of system headers.
pub fn syntax_tree(file: &SourceFile, sources: &Sources, options: &Options) -> Outcome<Vec<TreeNode>> {
    in_context(sources, options, |cx| {
        with_tokens(file, cx, |batches| {
            let (mut parser, mut trees) = (ParserState::new(batches, cx), Vec::new());
            while let Some(declaration) = parser.next(&Bump::new()) {
                trees.extend(outline::outline(declaration, cx));
            }
            trees
        })
    })
}

/// Sets up a translation unit for `work`, which gives the headers that were read and its own result.
fn in_context<T>(
    sources: &Sources,
    options: &Options,
    work: impl for<'a> FnOnce(&'a Context<'a>) -> (Vec<Dependency>, T),
) -> Outcome<T> {
    let arena = Bump::new();
    let cx = &Context::new(sources, options, &arena);
    let (dependencies, value) = work(cx);
    outcome(cx, dependencies, value)
}

fn outcome<T>(cx: &Context, dependencies: Vec<Dependency>, value: T) -> Outcome<T> {
    Outcome { value: cx.status().ok().map(|()| value), diagnostics: cx.take_diagnostics(), dependencies }
}

/// Runs the preprocessor on `file`, ahead of `read`. Gives the headers, and what `read` gives.
fn with_tokens<T>(
    file: &SourceFile,
    &Context { sources, options, .. }: &Context,
    read: impl FnOnce(Stream<Batch>) -> T,
) -> (Vec<Dependency>, T) {
    let arena = Bump::new();
    let cx = Context::new(sources, options, &arena);
    let mut preprocessor = Preprocessor::new(file, &cx);
    preprocessor.predefine();
    let result = run_ahead(&mut SelfContained(preprocessor.batches()), read);
    (preprocessor.into_dependencies(), result)
}

/// A preprocessor's batches, where nothing else can reach its context or its arena.
struct SelfContained<I>(I);

// SAFETY: a preprocessor is not `Send` only because it refers to the cells of a context and an arena. `with_tokens`
// makes those for it alone and does not touch them while it runs, and a batch owns all that it holds.
unsafe impl<I> Send for SelfContained<I> {}

impl<I: Iterator<Item = Batch>> Iterator for SelfContained<I> {
    type Item = Batch;

    fn next(&mut self) -> Option<Batch> {
        self.0.next()
    }
}

/// Parses and checks all of `batches`. The globals are numbered from `first_global` on.
fn check_unit<'a>(
    batches: Stream<Batch>,
    cx: &'a Context<'a>,
    types: &'a Types<'a>,
    first_global: u32,
) -> TranslationUnit<'a> {
    let mut checker = Checker::new(cx, types, first_global);
    let mut parser = ParserState::new(batches, cx);
    let mut syntax = Bump::new();
    loop {
        let pragmas = parser.tokens.declaration_pragmas;
        let Some(declaration) = parser.next(&syntax) else { break };
        checker.external_declaration(declaration, pragmas);
        syntax.reset();
    }
    checker.finish(&parser.tokens.symbol_pragmas)
}

/// The globals of `runtime/support.c`, numbered from `first_global` on.
fn check_support<'a>(cx: &'a Context<'a>, types: &'a Types<'a>, first_global: u32) -> Vec<&'a Global<'a>> {
    let origin = Origin { is_system: true, ..Origin::default() };
    match cx.sources.add_text("<tacc>/support.c", include_str!("../../runtime/support.c"), origin) {
        // The command line's macros are not for it, so nothing is predefined.
        Ok(file) => {
            let own = Context::new(cx.sources, cx.options, cx.arena);
            check_unit(&mut Preprocessor::new(file, &own).batches(), cx, types, first_global).globals
        }
        Err(error) => {
            cx.error(Span::default(), error.to_string());
            Vec::new()
        }
    }
}
