//! Translates a fragment's syntax tree into a listing of three-address code, in which every name is an integer.

mod arrays;
mod calls;
mod conditions;
mod expressions;
mod statements;
mod targets;

use std::collections::BTreeMap;

use cranelift_entity::EntitySet;
use rustc_hash::FxHashMap;

pub use self::arrays::{Declared, ElementStride};
use self::targets::Numbering;
pub use self::targets::is_block_name;
use super::options::FragmentOptions;
use super::syntax::Words;
use super::syntax::tree::StatementList;
use super::{FUNCTION_NAME, FragmentDraft};
use crate::reader::cursor::Cursor;
use crate::reader::labels::LabelledListing;
use crate::reader::lex::{Token, TokenKind};
use crate::source::Span;
use crate::tac::{
    Function, Label, Line, Linkage, Listing, Name, Op, Program, Statement, Symbol, SymbolInfo, SymbolKind,
};

/// What translation finds out, besides the code.
#[derive(Default)]
pub struct Findings<'a> {
    pub declared: FxHashMap<Name, Declared<'a>>,
    /// The names that are arrays though nothing may index them: those declared so, and those in `addr(A)`.
    pub arrays: EntitySet<Name>,
    /// The temporaries that hold the values of expressions that stand alone.
    pub answers: Vec<Name>,
    /// What a line `live-out:` lists.
    pub live_out: Option<Vec<Name>>,
    /// For each φ in order, the label that each operand is written with.
    pub phi_labels: Vec<Vec<Option<Token<'a>>>>,
}

struct Translator<'t, 'a> {
    cursor: &'t mut Cursor<'a>,
    words: &'t Words<'a>,
    options: &'t FragmentOptions,
    draft: FragmentDraft<'a>,
    code: LabelledListing<'a>,
    numbering: Numbering,
    callees: BTreeMap<&'a str, Symbol>,
    /// The line of each `param` that no call has taken yet.
    pending_params: Vec<usize>,
    /// The line of each jump.
    jumps: Vec<usize>,
    /// The target of a jump until it is backpatched.
    blank: Label,
    /// The loops and switches that are open, the innermost last.
    breakables: Vec<statements::Breakable>,
    /// The statement being translated.
    span: Span,
}

/// Errors go to the cursor.
pub fn translate<'a>(
    body: &StatementList<'a>,
    cursor: &mut Cursor<'a>,
    words: &Words<'a>,
    options: &FragmentOptions,
) -> (FragmentDraft<'a>, Listing) {
    let (mut program, span) = (
        Program::default(),
        cursor.all_tokens().iter().find(|token| !token.ends_statement()).map_or_else(Span::default, |token| token.span),
    );
    let info = SymbolInfo::new(FUNCTION_NAME.into(), SymbolKind::Function, Linkage::External, span);
    let mut function = Function::new(program.symbols.push(SymbolInfo { defined: true, ..info }), span);
    // New temporaries must avoid those further down the file.
    for word in cursor.all_tokens().iter().filter(|token| token.kind == TokenKind::Word) {
        function.names.exact_spelling(word.text);
    }
    let mut code = LabelledListing::default();
    code.listing.keeps_unused_labels = true;
    let mut translator = Translator {
        cursor,
        words,
        options,
        draft: FragmentDraft::new(program, function),
        blank: code.unnamed_label(),
        code,
        numbering: Numbering::starting_at(options.first_number),
        callees: BTreeMap::new(),
        pending_params: Vec::new(),
        jumps: Vec::new(),
        breakables: Vec::new(),
        span,
    };
    let next = translator.sequence(body);
    translator.backpatch_here(next);
    translator.resolve_targets();
    translator.check_callees();
    (translator.draft, translator.code.listing)
}

impl Translator<'_, '_> {
    fn emit(&mut self, dest: Option<Name>, op: Op) {
        self.code.push(Line::Statement(Statement { results: dest.into(), op, span: self.span }));
    }
}
