//! The table of warnings, under gcc's names, and the flags that turn them on, off or into errors.

use crate::source::Severity;

/// The least that must be asked for to get a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Group {
    /// On by default, and an error under `-pedantic-errors`: C forbids it, but old programs do it.
    Violation,
    Default,
    All,
    Extra,
    /// Only by its own name.
    Named,
}

macro_rules! warnings {
    ($($group:ident: $($warning:ident $name:literal),+;)+) => {
        #[derive(Clone, Copy, Debug, PartialEq, Eq)]
        pub(super) enum Warning { $($($warning,)+)+ }

        const TABLE: &[(Warning, &str, Group)] = &[$($((Warning::$warning, $name, Group::$group),)+)+];
    };
}

warnings! {
    Violation:
        ImplicitFunctionDeclaration "implicit-function-declaration",
        ImplicitInt "implicit-int",
        IntConversion "int-conversion",
        IncompatiblePointerTypes "incompatible-pointer-types",
        DiscardedQualifiers "discarded-qualifiers",
        CompareDistinctPointerTypes "compare-distinct-pointer-types",
        ReturnMismatch "return-mismatch",
        ExcessInitializers "excess-initializers",
        MissingDeclarations "declaration-missing-name",
        UndefinedInternal "undefined-internal",
        MacroRedefined "macro-redefined",
        EndifLabels "endif-labels",
        UnknownEscapeSequence "unknown-escape-sequence";
    Default:
        Attributes "attributes",
        Cpp "cpp",
        DeprecatedDeclarations "deprecated-declarations",
        DeprecatedNonPrototype "deprecated-non-prototype",
        DivByZero "div-by-zero",
        IntToPointerCast "int-to-pointer-cast",
        Multichar "multichar",
        Overflow "overflow",
        PointerToIntCast "pointer-to-int-cast",
        Pragmas "pragmas",
        ReturnLocalAddr "return-local-addr",
        ShiftCountNegative "shift-count-negative",
        ShiftCountOverflow "shift-count-overflow",
        SizeofArrayArgument "sizeof-array-argument",
        TentativeDefinitionArray "tentative-definition-array",
        UnusedResult "unused-result",
        Varargs "varargs";
    All:
        Address "address",
        ArrayBounds "array-bounds",
        EmptyBody "empty-body",
        Format "format",
        Main "main",
        MaybeUninitialized "maybe-uninitialized",
        Parentheses "parentheses",
        PointerSign "pointer-sign",
        ReturnType "return-type",
        Switch "switch",
        Uninitialized "uninitialized",
        UnknownPragmas "unknown-pragmas",
        UnusedButSetVariable "unused-but-set-variable",
        UnusedFunction "unused-function",
        UnusedLabel "unused-label",
        UnusedValue "unused-value",
        UnusedVariable "unused-variable";
    Extra:
        SignCompare "sign-compare",
        UnusedParameter "unused-parameter";
    Named:
        DeadStore "dead-store",
        Pedantic "pedantic",
        Shadow "shadow",
        Undef "undef",
        UnreachableCode "unreachable-code",
        Vla "vla";
}

impl Warning {
    pub(super) fn name(self) -> &'static str {
        TABLE[self as usize].1
    }

    fn bit(self) -> u64 {
        1 << self as u8
    }
}

/// The set of all warnings that satisfy `belongs`.
fn set(belongs: impl Fn(&str, Group) -> bool) -> u64 {
    TABLE.iter().filter(|&&(_, name, group)| belongs(name, group)).fold(0, |set, (warning, ..)| set | warning.bit())
}

/// Which warnings are given, and which of them stop the compilation. Each number is a set of warnings.
#[derive(Clone, Copy, Debug)]
pub struct Warnings {
    enabled: u64,
    /// Turned on or off by name, which no group overrules, whatever the order of the flags.
    named: u64,
    errors: u64,
    never_errors: u64,
    /// `-w`
    pub silent: bool,
}

impl Default for Warnings {
    fn default() -> Warnings {
        let enabled = set(|_, group| matches!(group, Group::Violation | Group::Default));
        Warnings { enabled, named: 0, errors: 0, never_errors: 0, silent: false }
    }
}

impl Warnings {
    /// Applies the text after `-W`, such as `all`, `no-format` or `error=switch`. Returns whether tacc has such a
    /// warning.
    pub fn apply(&mut self, flag: &str) -> bool {
        let (is_on, flag) = flag.strip_prefix("no-").map_or((true, flag), |rest| (false, rest));
        let (is_about_errors, name) = flag.strip_prefix("error=").map_or((false, flag), |rest| (true, rest));
        let update =
            |set: &mut u64, chosen: u64, is_on: bool| *set = if is_on { *set | chosen } else { *set & !chosen };
        if name == "error" {
            update(&mut self.errors, u64::MAX, is_on);
            return true;
        }
        // Levels, as in `format=2`, all mean the one level that there is.
        let (name, level) = name.split_once('=').unwrap_or((name, "1"));
        let single = set(|known, _| known == name);
        self.named |= if is_about_errors && !is_on { 0 } else { single };
        let chosen = match name {
            "all" => set(|_, group| group == Group::All) & !self.named,
            "extra" | "" => set(|_, group| group == Group::Extra) & !self.named,
            "unused" => set(|name, group| name.starts_with("unused-") && group == Group::All) & !self.named,
            "implicit" => set(|name, _| name.starts_with("implicit-")),
            "uninitialized" => single | (Warning::MaybeUninitialized.bit() & !self.named),
            "pedantic" => single | (Warning::PointerSign.bit() & !self.named),
            _ if single == 0 => return false,
            _ => single,
        };
        if is_about_errors {
            update(&mut self.errors, chosen, is_on);
            update(&mut self.never_errors, chosen, !is_on);
        }
        if is_on || !is_about_errors {
            update(&mut self.enabled, chosen, is_on && level != "0");
        }
        true
    }

    /// `-pedantic-errors`. Plain `-pedantic` is `apply("pedantic")`.
    pub fn make_pedantic_errors(&mut self) {
        self.apply("error=pedantic");
        self.errors |= set(|_, group| group == Group::Violation);
    }

    /// The names that may follow `-W`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        TABLE.iter().map(|&(_, name, _)| name).chain(["all", "extra", "unused", "implicit", "error"])
    }

    /// How `warning` is reported, if it is.
    pub(super) fn severity(&self, warning: Warning) -> Option<Severity> {
        let is_error = self.errors & !self.never_errors & warning.bit() != 0;
        let is_given = self.enabled & warning.bit() != 0 && !self.silent;
        is_given.then_some(if is_error { Severity::Error } else { Severity::Warning })
    }
}
