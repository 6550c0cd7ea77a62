//! A translation unit: symbols, the functions and data that define them, and what runs before and after `main`.

use cranelift_entity::{PrimaryMap, entity_impl};

use super::debug::ProgramDebug;
use super::{Function, Op, Text};
use crate::source::Span;

#[derive(Clone, Debug, Default)]
pub struct Program {
    /// A symbol that nothing defines or mentions may stand here; it does not reach the object file.
    pub symbols: Symbols,
    pub functions: Vec<Function>,
    pub data: Vec<Data>,
    /// Each is a defined symbol that stands for another defined one.
    pub aliases: Vec<(Symbol, Symbol)>,
    pub constructors: Vec<Hook>,
    pub destructors: Vec<Hook>,
    /// The assembly that stands outside any function.
    pub assembly: Vec<(Text, Span)>,
    pub debug: Option<ProgramDebug>,
}

impl Program {
    /// Whether any of it is text that only an assembler can read.
    pub fn needs_assembler(&self) -> bool {
        let mut statements = self.functions.iter().flat_map(Function::statements);
        !self.assembly.is_empty()
            || statements.any(|statement| matches!(&statement.op, Op::Assembly(assembly) if !assembly.is_empty()))
    }

    pub fn name_of(&self, function: &Function) -> &str {
        &self.symbols[function.symbol].name
    }
}

#[derive(Clone, Copy, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub struct Symbol(u32);
entity_impl!(Symbol, "symbol");

pub type Symbols = PrimaryMap<Symbol, SymbolInfo>;

#[derive(Clone, Debug)]
pub struct SymbolInfo {
    /// As the linker sees it, and unique in the program: `count.1` for a static local, `.L.str.1` for a literal.
    pub name: Text,
    pub kind: SymbolKind,
    pub linkage: Linkage,
    pub visibility: Visibility,
    /// Whether this program's object file defines it.
    pub defined: bool,
    /// Kept even if nothing mentions it.
    pub retained: bool,
    /// Kept even by a linker that drops unused sections.
    pub linker_keeps: bool,
    pub effects: Effects,
    /// A function that is seldom called.
    pub is_cold: bool,
    /// Its name says nothing of what it does, even if the C library has a function of that name: `-fno-builtin`.
    pub no_builtin: bool,
    /// For an alias: the target is a *resolver*, which the dynamic linker calls to learn the symbol's address.
    pub indirect: bool,
    pub thread_model: ThreadModel,
    /// The ELF section that the source has chosen for the definition.
    pub section: Option<Text>,
    pub objection: Option<Objection>,
    /// The definition, or else the first use.
    pub span: Span,
}

impl SymbolInfo {
    pub fn new(name: Text, kind: SymbolKind, linkage: Linkage, span: Span) -> SymbolInfo {
        SymbolInfo {
            name,
            kind,
            linkage,
            visibility: Visibility::Default,
            defined: false,
            retained: false,
            linker_keeps: false,
            effects: Effects::Any,
            is_cold: false,
            no_builtin: false,
            indirect: false,
            thread_model: ThreadModel::GlobalDynamic,
            section: None,
            objection: None,
            span,
        }
    }

    /// Whether both an object file and assembly text can hold `name`.
    pub fn is_valid_name(name: &str) -> bool {
        !name.is_empty() && !name.contains(['\0', '\n', '"', '\\'])
    }

    /// Its name, if it may be taken for the C library's function of that name.
    pub fn library_name(&self) -> Option<&str> {
        (!self.defined && !self.no_builtin && self.linkage == Linkage::External).then_some(&self.name)
    }
}

/// What to say of each call that the optimizer has not removed: GNU's attributes `error` and `warning`.
#[derive(Clone, Debug)]
pub struct Objection {
    pub is_error: bool,
    pub message: Text,
}

/// The least that code may assume of where a thread-local lies. Code for an executable assumes more by itself.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum ThreadModel {
    /// Anywhere, even in a library that is loaded later.
    #[default]
    GlobalDynamic,
    /// At a distance from the thread pointer that is known when the program starts.
    InitialExec,
    /// At a distance that the linker knows.
    LocalExec,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum SymbolKind {
    Function,
    Object,
    ThreadLocal,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Linkage {
    Internal,
    External,
    /// Another definition may replace this one; with none at all, the address is null.
    Weak,
    /// Zeroed data that other files may define too. The linker keeps a true definition, or else the largest.
    Common,
    /// C's inline definition: the body serves for inlining only, and the symbol is not `defined` here.
    InlineOnly,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub enum Visibility {
    #[default]
    Default,
    Protected,
    Hidden,
}

/// What the program may be linked into.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Output {
    Executable,
    /// `-fPIC`: the dynamic linker may replace visible symbols.
    SharedLibrary,
}

/// The most that a call of a function may do.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Effects {
    /// Computes a result from its arguments: GNU's `const`.
    None,
    /// GNU's `pure`.
    ReadsMemory,
    /// It touches none of the program's memory, but each call counts: a fragment's `read` and `print`.
    InputOutput,
    #[default]
    Any,
    /// `setjmp`, `vfork` and their kin. The flow graph does not show the second return, so a function that calls
    /// one is not optimized.
    ReturnsTwice,
}

/// The definition of an object.
#[derive(Clone, Debug)]
pub struct Data {
    pub symbol: Symbol,
    pub size: u64,
    pub align: u32,
    /// Never written, and not volatile: the optimizer may read it at compile time.
    pub read_only: bool,
    /// The first bytes; the rest, up to `size`, are zero.
    pub bytes: Vec<u8>,
    /// In rising order of offset. `bytes` holds zeros under them, or has ended.
    pub addresses: Vec<DataAddress>,
}

/// Eight bytes of an object that hold an address.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct DataAddress {
    pub offset: u64,
    pub symbol: Symbol,
    pub addend: i64,
}

/// A function that runs at start-up or at exit.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Hook {
    pub function: Symbol,
    pub priority: Option<u16>,
}
