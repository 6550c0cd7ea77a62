//! The checker: from the syntax tree to the typed tree, rejecting what C forbids.
//!
//! It takes one external declaration at a time. A function that fails has reported why, and returns `Err`; a name
//! whose declaration failed is bound to `Entity::Invalid`, so that its uses fail without a word. Statements and
//! declarators are checked each by itself, and so one run finds many independent mistakes.
//!
//! | folder | checks |
//! |---|---|
//! | `types` | the types that declarations spell out |
//! | `declarations` | what is declared, and how it is linked |
//! | `initializers` | initial values |
//! | `statements` | statements, labels and jumps |
//! | `expressions` | expressions |
//! | `builtins` | calls of built-in functions |
//! | `values` | what happens to values on the way: conversions and constant folding |
//! | `emulated` | the operators of types that the processor lacks, such as `_Complex` |
//! | `diagnose` | what is allowed but suspect, and what was probably meant |

mod builtins;
mod declarations;
mod diagnose;
mod emulated;
mod expressions;
mod initializers;
mod statements;
mod types;
mod values;

use std::cell::Cell;

use cranelift_entity::SecondaryMap;
use rustc_hash::{FxHashMap, FxHashSet};

use crate::front::language::attributes::Attributes;
use crate::front::language::pragmas::DeclarationPragmas;
use crate::front::language::types::{BUILTIN_TYPEDEFS, IntegerKind, LocalIndex, Type, Types};
use crate::front::shared::Word;
use crate::front::shared::context::{Context, Reported, Result};
use crate::front::shared::scopes::Scopes;
use crate::front::trees::ast;
use crate::front::trees::typed::{Expression, Global, Local, LocalRole, Statement};
use crate::source::Span;
use declarations::function::OpenFunction;

/// What an ordinary identifier stands for.
#[derive(Clone, Copy)]
pub enum Entity<'a> {
    Typedef(Type<'a>, Span),
    Enumerator(&'a Expression<'a>),
    Local(&'a Local<'a>),
    Global(&'a Global<'a>),
    Invalid(Reported),
}

impl Entity<'_> {
    fn span(self) -> Span {
        match self {
            Entity::Typedef(_, span) => span,
            Entity::Enumerator(value) => value.span,
            Entity::Local(local) => local.span,
            Entity::Global(global) => global.span.get(),
            Entity::Invalid(_) => Span::default(),
        }
    }
}

/// What becomes of the expression being checked.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Evaluation {
    AtRunTime,
    /// It initializes a static object.
    AtCompileTime,
    /// It is the operand of `sizeof`, or a constant condition rules it out.
    Never,
}

pub struct Checker<'a> {
    cx: &'a Context<'a>,
    types: &'a Types<'a>,
    names: Scopes<Entity<'a>>,
    tags: Scopes<Type<'a>>,
    /// In C23, the different definitions that each tag has had, in whatever scope.
    originals: FxHashMap<Word, Vec<Type<'a>>>,
    /// The function or variable with linkage that each name has been declared as, in whatever scope.
    linked: SecondaryMap<Word, Option<&'a Global<'a>>>,
    globals: Vec<&'a Global<'a>>,
    first_global: u32,
    /// The assembly that stands outside any function, and the templates of all the rest.
    outer_assembly: Vec<(&'a str, Span)>,
    templates: Vec<&'a str>,
    /// Whether any statement has text for the assembler, which need not be the source's own.
    needs_assembler: Cell<bool>,
    /// How many functions have been defined.
    definition_count: u32,
    strings: FxHashMap<(&'a [u8], IntegerKind), &'a Global<'a>>,
    no_attributes: &'a Attributes<'a>,
    /// The hidden declarations of the library functions that `__builtin_` names have been used for.
    library_functions: FxHashMap<&'a str, &'a Global<'a>>,
    pragmas: DeclarationPragmas,
    /// Names that are not declared, and that have been reported or were lost to a syntax error.
    unknown: FxHashSet<Word>,
    body: OpenFunction<'a>,
    /// The statements of the open blocks, innermost last.
    statements: Vec<Statement<'a>>,
    /// Assignments of the lengths of variable-length arrays, which have yet to be put into the code.
    lengths: Vec<Expression<'a>>,
    local_count: Cell<u32>,
    evaluation: Evaluation,
    pointer_sizes: diagnose::sizes::PointerSizes<'a>,
    /// Whether the expression being checked must be a constant, or at least should be if it can.
    wants_constant: bool,
}

impl<'a> Checker<'a> {
    /// The globals are numbered from `first_global` on.
    pub fn new(cx: &'a Context<'a>, types: &'a Types<'a>, first_global: u32) -> Checker<'a> {
        let mut names = Scopes::new();
        for (name, ty) in BUILTIN_TYPEDEFS.into_iter().zip(types.builtin_typedefs()) {
            names.declare(cx.words.intern(name), Entity::Typedef(ty, Span::default()));
        }
        Checker {
            cx,
            types,
            names,
            tags: Scopes::new(),
            originals: FxHashMap::default(),
            linked: SecondaryMap::new(),
            globals: Vec::new(),
            first_global,
            outer_assembly: Vec::new(),
            templates: Vec::new(),
            needs_assembler: Cell::new(false),
            definition_count: 0,
            strings: FxHashMap::default(),
            no_attributes: cx.arena.alloc(Attributes::default()),
            library_functions: FxHashMap::default(),
            pragmas: DeclarationPragmas::default(),
            unknown: FxHashSet::default(),
            body: OpenFunction::default(),
            statements: Vec::new(),
            lengths: Vec::new(),
            local_count: Cell::new(0),
            evaluation: Evaluation::AtRunTime,
            pointer_sizes: Default::default(),
            wants_constant: false,
        }
    }

    pub fn external_declaration(&mut self, declaration: ast::Declaration, pragmas: DeclarationPragmas) {
        self.pragmas = pragmas;
        self.local_count.set(0);
        self.declaration(declaration);
        self.statements.clear();
    }

    fn node<T>(&self, node: T) -> &'a T {
        self.cx.arena.alloc(node)
    }

    fn scoped<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        self.names.enter();
        self.tags.enter();
        let result = work(self);
        self.names.leave();
        self.tags.leave();
        result
    }

    fn evaluated<T>(&mut self, evaluation: Evaluation, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.evaluation, evaluation);
        let result = work(self);
        self.evaluation = outer;
        result
    }

    fn wanting_constant<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let outer = std::mem::replace(&mut self.wants_constant, true);
        let result = work(self);
        self.wants_constant = outer;
        result
    }

    /// Runs `work` on code that is reached only if the truth of `condition` is `sense`, which a constant may rule out.
    fn reached_if<T>(&mut self, condition: &Result<Expression>, sense: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let is_ruled_out = condition.as_ref().is_ok_and(|condition| condition.as_truth() == Some(!sense));
        self.evaluated(if is_ruled_out { Evaluation::Never } else { self.evaluation }, work)
    }

    fn new_local(&self, name: &'a str, ty: Type<'a>, span: Span) -> Local<'a> {
        Local {
            index: LocalIndex::from_u32(self.local_count.replace(self.local_count.get() + 1)),
            name,
            ty: Cell::new(ty),
            span,
            alignment: None,
            role: LocalRole::Variable,
            is_register: false,
            named_register: None,
            is_address_taken: Cell::new(false),
            mentions: Cell::new(0),
            assignments: Cell::new(0),
            constant: Cell::new(None),
        }
    }

    fn hidden_local(&self, ty: Type<'a>, span: Span) -> &'a Local<'a> {
        let local = self.new_local("", ty, span);
        self.node(local)
    }
}
