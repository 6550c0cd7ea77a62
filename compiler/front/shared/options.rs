//! What the command line can tell the front end.

use std::path::{Path, PathBuf};

use super::warnings::Warnings;
use crate::source::PrefixMap;
use crate::tac::{ThreadModel, Visibility};

/// The default is what `tacc` does with no flags.
#[derive(Clone, Debug, Default)]
pub struct Options {
    pub search: SearchPath,
    /// The text is assembly, in which `$` starts no name, and a `#` may start a comment.
    pub for_assembler: bool,
    /// `-march=` and `-mavx2` with its kin.
    pub features: crate::machine::Features,
    /// `-D` and `-U`, in the order given.
    pub macros: Vec<MacroOption>,
    /// `-include`
    pub forced_includes: Vec<PathBuf>,
    /// `-imacros`
    pub macro_files: Vec<PathBuf>,
    /// `-MG`: a header that is not found is a dependency, which make is yet to generate.
    pub allows_missing_headers: bool,
    /// `-C`: the output of `-E` has the comments, but for those in directives.
    pub keeps_comments: bool,
    pub standard: Standard,
    pub warnings: Warnings,
    /// `-fsanitize=`
    pub checks: Checks,
    /// `-fsanitize-recover=`: the checks after whose failure the program goes on.
    pub recoverable: Checks,
    pub semantics: Semantics,
    /// `-funsigned-char`
    pub unsigned_char: bool,
    /// `-fcommon`: tentative definitions of one name in several files are one object.
    pub common_symbols: bool,
    /// `-fgnu89-inline`
    pub gnu89_inline: bool,
    /// `-fvisibility=`
    pub visibility: Visibility,
    /// `-g`
    pub debug_info: bool,
    /// The program is to name the place and the calls when it crashes, or fails a check of its memory.
    pub reports_places: bool,
    /// `-O1` and above, which define `__OPTIMIZE__`.
    pub optimize: bool,
    /// `-Os`, which defines `__OPTIMIZE_SIZE__` too.
    pub optimizes_size: bool,
    /// Whether the optimizer will answer `__builtin_constant_p` and `__builtin_object_size` where the checker cannot.
    pub defers_queries: bool,
    /// `-fPIC`, under which `__PIE__` is not defined.
    pub shared_code: bool,
    /// `-pthread`
    pub threads: bool,
    /// `-ffreestanding`
    pub freestanding: bool,
    /// `-fno-builtin`, and the names in `-fno-builtin-NAME`.
    pub no_builtins: bool,
    pub excluded_builtins: Vec<String>,
    /// `-fno-inline`
    pub no_inlining: bool,
    /// `-fno-asm`: `asm` and `typeof` are free names even in GNU C.
    pub no_gnu_keywords: bool,
    /// `-dD`: the output of `-E` has the lines `#define` and `#undef`.
    pub keeps_definitions: bool,
    /// `-fms-extensions`: a struct or union that has a name may also be an anonymous member.
    pub named_anonymous_members: bool,
    /// `-fexceptions`
    pub exceptions: bool,
    /// `-falign-functions=`
    pub function_alignment: Option<u32>,
    /// `-ftls-model=`
    pub thread_model: ThreadModel,
    /// `-fmacro-prefix-map=`
    pub macro_paths: PrefixMap,
    /// Macros that tell of what later stages do, each as `NAME VALUE`.
    pub feature_macros: Vec<&'static str>,
}

/// The options that one function may also set for itself, by the attribute or the pragma `optimize`.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Semantics {
    /// `-fwrapv`
    pub wrapping: bool,
    /// `-fno-strict-aliasing`
    pub relaxed_aliasing: bool,
}

impl Options {
    /// Whether a function called `name` may be taken for the C library's.
    pub fn allows_builtin(&self, name: &str) -> bool {
        !self.no_builtins && !self.freestanding && !self.excluded_builtins.iter().any(|excluded| excluded == name)
    }

    /// Only then may the code be other than it is without `-g`, to suit a debugger.
    pub fn debugs_unoptimized(&self) -> bool {
        self.debug_info && !self.optimize
    }

    #[inline]
    pub fn is_c23(&self) -> bool {
        self.standard.edition >= Edition::C23
    }

    /// Whether `inline` has the meaning that GNU C gave it before C99 did.
    pub fn has_gnu89_inline(&self) -> bool {
        self.gnu89_inline || self.standard.edition == Edition::C89
    }
}

/// Where `#include` looks, in this order. The compiler's own headers come just before `standard`.
#[derive(Clone, Debug, Default)]
pub struct SearchPath {
    /// `-iquote`
    pub quoted: Vec<PathBuf>,
    /// `-I`, and then `CPATH`
    pub user: Vec<PathBuf>,
    /// `-isystem`, and then `C_INCLUDE_PATH`
    pub system: Vec<PathBuf>,
    pub standard: StandardFolders,
    /// `-idirafter`
    pub after: Vec<PathBuf>,
}

/// The folders of the C library's headers. Under `-nostdinc` there are none, and the compiler's own are left out too.
#[derive(Clone, Debug)]
pub struct StandardFolders(pub Vec<PathBuf>);

impl StandardFolders {
    /// The second is Debian's; Fedora and Arch have everything in the third.
    pub fn under(root: &Path) -> StandardFolders {
        let folders = ["usr/local/include", "usr/include/x86_64-linux-gnu", "usr/include"];
        StandardFolders(folders.map(|folder| root.join(folder)).into())
    }
}

impl Default for StandardFolders {
    fn default() -> StandardFolders {
        StandardFolders::under(Path::new("/"))
    }
}

#[derive(Clone, Debug)]
pub enum MacroOption {
    /// `NAME`, `NAME=value` or `NAME(a,b)=value`
    Define(String),
    Undefine(String),
}

/// `-std=`
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Standard {
    pub edition: Edition,
    /// `c17` as against `gnu17`: trigraphs are on, and `asm`, `typeof`, `linux` and `unix` are free names.
    pub strict: bool,
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord)]
pub enum Edition {
    C89,
    C99,
    C11,
    #[default]
    C17,
    C23,
}

impl Standard {
    /// Reads the text after `-std=`.
    pub fn named(name: &str) -> Option<Standard> {
        let year = ["gnu", "c", "iso9899:19", "iso9899:20"].iter().find_map(|prefix| name.strip_prefix(prefix))?;
        let edition = match year {
            "89" | "90" | "9409" => Edition::C89,
            "99" | "9x" => Edition::C99,
            "11" | "1x" => Edition::C11,
            "17" | "18" => Edition::C17,
            "23" | "2x" => Edition::C23,
            _ => return None,
        };
        Some(Standard { edition, strict: !name.starts_with("gnu") })
    }
}

/// One run-time check. All but the last are of `-fsanitize=undefined`.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CheckKind {
    Bounds,
    Null,
    DivideByZero,
    SignedOverflow,
    ShiftBase,
    ShiftExponent,
    VlaBound,
    Unreachable,
    Address,
}

/// A set of run-time checks.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Checks(u16);

impl Checks {
    pub const ADDRESS: Checks = Checks(1 << CheckKind::Address as u8);
    pub const UNDEFINED: Checks = Checks(Self::ADDRESS.0 - 1);

    const BY_NAME: [(&str, u16); 11] = [
        ("address", Self::ADDRESS.0),
        ("undefined", Self::UNDEFINED.0),
        ("bounds", 1 << CheckKind::Bounds as u8),
        ("null", 1 << CheckKind::Null as u8),
        ("integer-divide-by-zero", 1 << CheckKind::DivideByZero as u8),
        ("signed-integer-overflow", 1 << CheckKind::SignedOverflow as u8),
        ("shift", 1 << CheckKind::ShiftBase as u8 | 1 << CheckKind::ShiftExponent as u8),
        ("shift-base", 1 << CheckKind::ShiftBase as u8),
        ("shift-exponent", 1 << CheckKind::ShiftExponent as u8),
        ("vla-bound", 1 << CheckKind::VlaBound as u8),
        ("unreachable", 1 << CheckKind::Unreachable as u8),
    ];

    /// The words that may follow `-fsanitize=`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        Self::BY_NAME.iter().map(|&(name, _)| name)
    }

    /// The checks that one such word stands for.
    pub fn named(name: &str) -> Option<Checks> {
        Self::BY_NAME.iter().find(|&&(known, _)| known == name).map(|&(_, bits)| Checks(bits))
    }

    pub fn insert(&mut self, checks: Checks) {
        self.0 |= checks.0;
    }

    pub fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub fn remove(&mut self, checks: Checks) {
        self.0 &= !checks.0;
    }

    pub fn includes(self, checks: Checks) -> bool {
        self.0 & checks.0 == checks.0
    }

    pub fn contains(self, check: CheckKind) -> bool {
        self.0 & 1 << check as u8 != 0
    }
}
