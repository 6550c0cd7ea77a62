//! The table of warnings, under gcc's names, and the flags that turn them on, off or into errors.

use crate::source::Severity;

/// The least that must be asked for to get a warning.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum WarningGroup {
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
        pub enum Warning { $($($warning,)+)+ }

        const TABLE: &[(Warning, &str, WarningGroup)] = &[$($((Warning::$warning, $name, WarningGroup::$group),)+)+];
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
        AllocSize "alloc-size",
        ArrayBounds "array-bounds",
        EmptyBody "empty-body",
        Format "format",
        InfiniteRecursion "infinite-recursion",
        Main "main",
        MaybeUninitialized "maybe-uninitialized",
        Parentheses "parentheses",
        PointerSign "pointer-sign",
        ReturnType "return-type",
        SizeofPointerMemaccess "sizeof-pointer-memaccess",
        Switch "switch",
        Uninitialized "uninitialized",
        UnknownPragmas "unknown-pragmas",
        UnusedButSetVariable "unused-but-set-variable",
        UnusedFunction "unused-function",
        UnusedLabel "unused-label",
        UnusedValue "unused-value",
        UnusedVariable "unused-variable",
        UseAfterFree "use-after-free";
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

const NEAR_CERTAIN: [Warning; 8] = [
    Warning::Uninitialized,
    Warning::ArrayBounds,
    Warning::Format,
    Warning::ReturnType,
    Warning::InfiniteRecursion,
    Warning::UseAfterFree,
    Warning::AllocSize,
    Warning::SizeofPointerMemaccess,
];

impl Warning {
    pub fn name(self) -> &'static str {
        TABLE[self as usize].1
    }
}

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct WarningSet(u64);

impl WarningSet {
    const ALL: WarningSet = WarningSet(u64::MAX);
    const NONE: WarningSet = WarningSet(0);

    fn only(warning: Warning) -> WarningSet {
        WarningSet(1 << warning as u8)
    }

    /// The warnings whose name and group satisfy `belongs`.
    fn matching(belongs: impl Fn(&str, WarningGroup) -> bool) -> WarningSet {
        let members = TABLE.iter().filter(|&&(_, name, group)| belongs(name, group));
        members.fold(WarningSet::NONE, |set, &(warning, ..)| set.with(WarningSet::only(warning)))
    }

    fn group(group: WarningGroup) -> WarningSet {
        WarningSet::matching(|_, own| own == group)
    }

    pub fn with(self, others: WarningSet) -> WarningSet {
        WarningSet(self.0 | others.0)
    }

    fn without(self, others: WarningSet) -> WarningSet {
        WarningSet(self.0 & !others.0)
    }

    pub fn contains(self, warning: Warning) -> bool {
        self.0 & WarningSet::only(warning).0 != 0
    }
}

/// Which warnings are given, and which of them stop the compilation.
#[derive(Clone, Copy, Debug)]
pub struct Warnings {
    enabled: WarningSet,
    /// Turned on or off by name, which no group overrules, whatever the order of the flags.
    named: WarningSet,
    errors: WarningSet,
    never_errors: WarningSet,
    /// `-w`
    pub silent: bool,
}

impl Default for Warnings {
    fn default() -> Warnings {
        let (named, errors, never_errors) = Default::default();
        let enabled = WarningSet::group(WarningGroup::Violation).with(WarningSet::group(WarningGroup::Default));
        Warnings { enabled, named, errors, never_errors, silent: false }
    }
}

/// What a flag does to the warnings that it names.
#[derive(Clone, Copy, PartialEq, Eq)]
enum WarningRequest {
    Enable,
    Disable,
    MakeErrors,
    KeepWarnings,
}

impl Warnings {
    /// Applies the text after `-W`, such as `all`, `no-format` or `error=switch`. Returns whether tacc has such a
    /// warning.
    pub fn apply(&mut self, flag: &str) -> bool {
        if let "error" | "no-error" = flag {
            self.errors = if flag == "error" { WarningSet::ALL } else { WarningSet::NONE };
            return true;
        }
        let prefixes = [
            ("no-error=", WarningRequest::KeepWarnings),
            ("error=", WarningRequest::MakeErrors),
            ("no-", WarningRequest::Disable),
        ];
        let prefixed = prefixes.into_iter().find_map(|(prefix, request)| Some((flag.strip_prefix(prefix)?, request)));
        let (name, request) = prefixed.unwrap_or((flag, WarningRequest::Enable));
        // Levels, as in `format=2`, all mean the one level that there is.
        match name.split_once('=') {
            Some((name, "0")) => self.request(WarningRequest::Disable, name),
            Some((name, _)) => self.request(request, name),
            None => self.request(request, name),
        }
    }

    fn request(&mut self, request: WarningRequest, name: &str) -> bool {
        let single = WarningSet::matching(|known, _| known == name);
        let chosen = match name {
            "implicit" => WarningSet::matching(|name, _| name.starts_with("implicit-")),
            _ if let Some(others) = implied_by(name) => single.with(others.without(self.named)),
            _ if single == WarningSet::NONE => return false,
            _ => single,
        };
        match request {
            WarningRequest::Enable => self.enabled = self.enabled.with(chosen),
            WarningRequest::Disable => self.enabled = self.enabled.without(chosen),
            WarningRequest::MakeErrors => {
                self.enabled = self.enabled.with(chosen);
                self.errors = self.errors.with(chosen);
                self.never_errors = self.never_errors.without(chosen);
            }
            WarningRequest::KeepWarnings => self.never_errors = self.never_errors.with(chosen),
        }
        if request != WarningRequest::KeepWarnings {
            self.named = self.named.with(single);
        }
        true
    }

    /// `-pedantic-errors`. Plain `-pedantic` is `apply("pedantic")`.
    pub fn make_pedantic_errors(&mut self) {
        self.request(WarningRequest::MakeErrors, "pedantic");
        self.errors = self.errors.with(WarningSet::group(WarningGroup::Violation));
    }

    /// For `tacc run`: those of `-Wall` that are nearly always right. They are no errors unless a flag names them.
    pub fn add_near_certain(&mut self) {
        let added = NEAR_CERTAIN.into_iter().map(WarningSet::only).fold(WarningSet::NONE, WarningSet::with);
        let added = added.without(self.named).without(self.enabled);
        (self.enabled, self.never_errors) = (self.enabled.with(added), self.never_errors.with(added));
    }

    /// The names that may follow `-W`.
    pub fn names() -> impl Iterator<Item = &'static str> {
        TABLE.iter().map(|&(_, name, _)| name).chain(["all", "extra", "unused", "implicit", "error"])
    }

    pub fn given(&self) -> WarningSet {
        if self.silent { WarningSet::NONE } else { self.enabled }
    }

    /// How `warning` is reported, if it is.
    pub fn severity(&self, warning: Warning) -> Option<Severity> {
        let is_error = self.errors.without(self.never_errors).contains(warning);
        self.given().contains(warning).then_some(if is_error { Severity::Error } else { Severity::Warning })
    }
}

/// The other warnings that the flag `name` stands for, unless a flag of their own has named them.
fn implied_by(name: &str) -> Option<WarningSet> {
    Some(match name {
        "all" => WarningSet::group(WarningGroup::All),
        "extra" | "" => WarningSet::group(WarningGroup::Extra),
        "unused" => WarningSet::matching(|name, group| name.starts_with("unused-") && group == WarningGroup::All),
        "uninitialized" => WarningSet::only(Warning::MaybeUninitialized),
        "pedantic" => WarningSet::only(Warning::PointerSign),
        _ => return None,
    })
}
