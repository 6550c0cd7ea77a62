//! Fragments: exercises as a course prints them, which declare little or nothing.
//!
//! | step | does |
//! |---|---|
//! | `syntax` | reads the many spellings into one tree |
//! | `translate` | makes three-address code of it, in which every name is an integer |
//! | `phi` | replaces the φs that were typed |
//! | `assumptions` | decides which names are live on exit |
//! | `reach` | finds what each load and store may touch |
//! | `types` | finds the names that hold doubles |
//! | `harness`, `checks` | add what it takes to run the result |

mod assumptions;
mod checks;
mod harness;
mod library;
mod options;
mod phi;
mod reach;
mod syntax;
mod translate;
mod types;

use std::sync::Arc;

use bumpalo::Bump;
use rustc_hash::FxHashMap;

use self::reach::ReachRules;
use self::syntax::Words;
use self::translate::Findings;
use super::cursor::Parsed;
use super::lex::{Token, TokenKind};
use crate::analysis::blocks::{CallRule, partition};
use crate::analysis::{FlowGraph, Liveness};
use crate::source::{Diagnostic, SourceFile, Span, did_you_mean};
use crate::tac::words::Spelled;
use crate::tac::{
    Alternative, AsWritten, Assumption, Block, Data, Fragment, Function, Linkage, Name, Program, Symbol, SymbolInfo,
    SymbolKind, Type,
};

pub use checks::add_checks;
pub use harness::HARNESS;
pub use library::needs_math_library;
pub use options::{ArrayOrder, CellSize, FragmentOptions, PointsToOption, Purpose, Setting};

const FUNCTION_NAME: &str = "fragment";

/// A fragment on its way to being a [`Program`].
struct FragmentDraft<'a> {
    program: Program,
    function: Function,
    /// It moves into the function once the names live on exit are known.
    fragment: Fragment,
    written: AsWritten,
    findings: Findings<'a>,
    names: FxHashMap<&'a str, Name>,
    homes: FxHashMap<Name, Symbol>,
}

/// Whether a file that starts with `function` is pseudocode, and not a typed program that lacks its first line.
pub fn is_pseudocode(tokens: &[Token]) -> bool {
    let mut words = tokens.iter().filter(|token| token.kind == TokenKind::Word).map(|token| token.text);
    words.next() == Some("function") && words.all(|word| Type::from_word(word).is_none())
}

pub fn read(file: &SourceFile, tokens: &[Token], options: &FragmentOptions) -> (Option<Program>, Vec<Diagnostic>) {
    let arena = Bump::new();
    let tokens = syntax::respell(file, tokens, &arena);
    let mut words = Words::of(&tokens);
    words.assigned.extend(options.settings.iter().map(|setting| &*arena.alloc_str(&setting.name)));
    let (body, mut cursor) = syntax::parse(file, &tokens, &words);
    syntax::doubtful_comments(file, &tokens).into_iter().for_each(|warning| cursor.report(warning));
    syntax::unsigned_suffixes(file, &tokens).into_iter().for_each(|warning| cursor.report(warning));
    syntax::macro_definitions(file).for_each(|warning| cursor.report(warning));
    let (mut draft, listing) = translate::translate(&body, &mut cursor, &words, options);
    if !cursor.has_errors() {
        draft.function.blocks = partition(listing, CallRule::StayInBlock).blocks;
        draft.complete(&words, options).unwrap_or_else(|error| cursor.report(error));
    }
    let has_errors = cursor.has_errors();
    let mut diagnostics = cursor.into_diagnostics();
    // Parsing and translation each find their errors from first to last.
    diagnostics.sort_by_key(|diagnostic| (!diagnostic.span.is_none()).then(|| file.range(diagnostic.span).start));
    if has_errors {
        return (None, diagnostics);
    }
    diagnostics.extend(
        draft.written.assumptions.iter().filter(|assumption| assumption.alternative.is_none()).map(Assumption::note),
    );
    let FragmentDraft { mut program, mut function, written, .. } = draft;
    function.fragment.get_or_insert_default().written = Arc::new(written);
    program.functions.push(function);
    (Some(program), diagnostics)
}

impl<'a> FragmentDraft<'a> {
    fn new(program: Program, function: Function) -> FragmentDraft<'a> {
        let (fragment, written, findings, names, homes) = Default::default();
        FragmentDraft { program, function, fragment, written, findings, names, homes }
    }

    fn name(&mut self, word: &'a str) -> Name {
        let names = &mut self.function.names;
        *self.names.entry(word).or_insert_with(|| {
            let spelling = names.exact_spelling(word);
            names.add(spelling, Type::I64)
        })
    }

    fn home(&mut self, name: Name) -> Symbol {
        *self.homes.entry(name).or_insert_with(|| {
            let spelling = self.function.names[name].to_string();
            let is_taken = spelling == FUNCTION_NAME || spelling.starts_with("__");
            let text = if is_taken { format!("{spelling}.home") } else { spelling.replace('\'', ".prime") };
            let info = SymbolInfo::new(text.into(), SymbolKind::Object, Linkage::Internal, self.function.span);
            let symbol = self.program.symbols.push(SymbolInfo { defined: true, retained: true, ..info });
            let (bytes, addresses) = Default::default();
            self.program.data.push(Data { symbol, size: 8, align: 8, read_only: false, bytes, addresses });
            symbol
        })
    }

    fn assume(&mut self, alternative: Option<Alternative>, span: Span, text: String) {
        if self.written.assumptions.iter().all(|earlier| earlier.text != text) {
            self.written.assumptions.push(Assumption { alternative, span, text });
        }
    }

    /// The name that the option `flag` mentions.
    fn named(&self, word: &str, flag: &str) -> Parsed<Name> {
        self.names.get(&*syntax::plain_name(word)).copied().ok_or_else(|| {
            let mut known: Vec<&str> = self.names.keys().copied().collect();
            known.sort_unstable();
            Diagnostic::error(Span::default(), format!("{flag} mentions '{word}', which is not a name of the fragment"))
                .suggest(did_you_mean(word, known))
        })
    }

    /// Adds all that a [`Fragment`] tells about the function.
    fn complete(&mut self, words: &Words, options: &FragmentOptions) -> Parsed<()> {
        self.replace_phis()?;
        self.find_block_names(|label| words.jumped_to.contains(label));
        self.find_temporaries();
        let variables = self.variables();
        self.fragment.live_out = self.live_on_exit(options)?;
        let mut points_to: Vec<(Name, Vec<Name>)> = Vec::new();
        for PointsToOption { pointer, targets } in &options.points_to {
            let targets = targets.iter().map(|target| self.named(target, "--points-to")).collect::<Parsed<Vec<_>>>()?;
            let pointer = self.named(pointer, "--points-to")?;
            match points_to.iter_mut().find(|(earlier, _)| *earlier == pointer) {
                Some((_, known)) => known.extend(targets),
                None => points_to.push((pointer, targets)),
            }
        }
        let targets = points_to.iter().flat_map(|(_, targets)| targets);
        let housed: Vec<Name> = variables.iter().chain(&self.fragment.live_out).chain(targets).copied().collect();
        self.function.fragment = Some(Box::new(std::mem::take(&mut self.fragment)));
        self.add_homes(housed);

        let exposed = if options.has_locals { &[][..] } else { &variables };
        let rules = ReachRules { exposed, arrays: &self.findings.arrays, points_to: &points_to };
        let roots = reach::tag_accesses(&mut self.function, &rules);
        self.note_reaches();
        let cells = self.assign_types(options)?;
        let live_on_entry =
            Liveness::of(&self.function, &FlowGraph::of(&self.function)).live_in(Block::FIRST).collect();
        self.add_homes(live_on_entry);
        if options.purpose == Purpose::Run { self.describe_names(options, &roots, &points_to, &cells) } else { Ok(()) }
    }

    fn add_homes(&mut self, names: Vec<Name>) {
        for name in names {
            self.home(name);
        }
        let mut homes: Vec<(Name, Symbol)> = self.homes.iter().map(|(&name, &home)| (name, home)).collect();
        homes.sort_unstable();
        self.function.fragment.get_or_insert_default().homes = homes;
    }
}
