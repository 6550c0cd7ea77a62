//! GNU attributes: the table of them, and what a declaration's add up to. `check/types/attributes.rs` reads their
//! arguments. An attribute that is not in the table is dropped with a warning.

#[cfg(test)]
use super::treatment::Treatment;
use super::types::FloatKind;
use crate::front::shared::Identifier;
use crate::front::shared::context::{Context, Result};
use crate::front::shared::options::{Checks, Semantics};
use crate::machine::{Features, Opcode};
use crate::source::Span;
use crate::tac::{ThreadModel, Visibility};

macro_rules! attributes {
    (honoured: $($attribute:ident $name:literal $(| $synonym:literal)*),+;
     no_effect: $($hint:literal)+;
     refused: $($refused:literal)+;) => {
        /// The attributes that tacc honours.
        #[derive(Clone, Copy, PartialEq, Eq)]
        pub enum Attribute { $($attribute,)+ }

        impl Attribute {
            pub fn name(self) -> &'static str {
                [$($name),+][self as usize]
            }
        }

        pub fn meaning(name: &str) -> Option<Meaning> {
            Some(match plain(name) {
                $($name $(| $synonym)* => Meaning::Honoured(Attribute::$attribute),)+
                $($hint)|+ => Meaning::NoEffect,
                $($refused)|+ => Meaning::Refused,
                _ => return None,
            })
        }

        #[cfg(test)]
        pub fn treatments() -> impl Iterator<Item = (&'static str, Treatment)> {
            [$(($name, Treatment::Honoured),)+ $(($hint, Treatment::NoEffect),)+ $(($refused, Treatment::Refused),)+]
                .into_iter()
        }
    };
}

attributes! {
    honoured:
        Alias "alias",
        Aligned "aligned",
        AlwaysInline "always_inline",
        Cleanup "cleanup",
        Cold "cold",
        Common "common",
        Const "const" | "__const",
        Constructor "constructor",
        Deprecated "deprecated",
        Destructor "destructor",
        Error "error",
        ForceAlignArgPointer "force_align_arg_pointer",
        ExternallyVisible "externally_visible",
        Format "format",
        GnuInline "gnu_inline",
        Ifunc "ifunc",
        Instruction "instruction",
        MayAlias "may_alias",
        Mode "mode",
        MsAbi "ms_abi",
        NoCommon "nocommon",
        NoInline "noinline",
        NoIpa "noipa",
        Noreturn "noreturn" | "_Noreturn",
        NoSanitize "no_sanitize",
        NoSanitizeAddress "no_sanitize_address",
        NoSanitizeUndefined "no_sanitize_undefined",
        NoStackProtector "no_stack_protector",
        Optimize "optimize",
        Packed "packed",
        Pure "pure",
        Retain "retain",
        ReturnsTwice "returns_twice",
        Section "section",
        StackProtect "stack_protect",
        Target "target",
        TlsModel "tls_model",
        TransparentUnion "transparent_union",
        Unavailable "unavailable",
        Unused "unused" | "maybe_unused",
        Used "used",
        VectorSize "vector_size",
        Visibility "visibility",
        Warning "warning",
        WarnUnusedResult "warn_unused_result" | "nodiscard",
        Weak "weak",
        Weakref "weakref";
    no_effect:
        // Promises that tacc makes no use of.
        "access" "alloc_align" "alloc_size" "assume_aligned" "counted_by" "leaf" "malloc" "nonnull" "nothrow"
        "reproducible" "returns_nonnull" "unsequenced"
        // Hints on speed.
        "flatten" "hot" "noplt"
        // For warnings and debuggers.
        "artificial" "designated_init" "fallthrough" "format_arg" "nonstring" "sentinel"
        // Against what tacc never does.
        "no_icf" "no_instrument_function" "no_sanitize_thread" "noclone"
        // Conventions that are the only ones on x86-64 Linux, or that gcc ignores there.
        "cdecl" "fastcall" "gcc_struct" "regparm" "stdcall" "sysv_abi";
    refused:
        "copy" "interrupt" "ms_struct" "naked" "scalar_storage_order" "symver" "target_clones";
}

pub enum Meaning {
    Honoured(Attribute),
    NoEffect,
    Refused,
}

/// What an attribute can be given to.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum AttributeTarget {
    Function,
    /// A variable with linkage.
    Global,
    StaticLocal,
    Automatic,
    Parameter,
    Member,
    Typedef,
    Record,
    Enumeration,
    /// `struct s` without its members.
    TagMention,
    /// A type name, or the type at some point within a declarator.
    Type,
}

/// The attributes that would be missed if they were dropped, each with all that it applies to.
const SUBJECTS: [(Attribute, &[AttributeTarget]); 14] = {
    use AttributeTarget::*;
    [
        (Attribute::Alias, &[Function, Global]),
        (Attribute::Aligned, &[Function, Global, StaticLocal, Automatic, Member, Typedef, Record, Type]),
        (Attribute::Cleanup, &[Automatic]),
        (Attribute::Constructor, &[Function]),
        (Attribute::Destructor, &[Function]),
        (Attribute::Error, &[Function]),
        (Attribute::Ifunc, &[Function]),
        (Attribute::MsAbi, &[Function]),
        (Attribute::Optimize, &[Function]),
        (Attribute::Packed, &[Member, Record, Enumeration]),
        (Attribute::Section, &[Function, Global, StaticLocal]),
        (Attribute::TransparentUnion, &[Typedef, Record]),
        (Attribute::Weak, &[Function, Global]),
        (Attribute::Weakref, &[Function, Global]),
    ]
};

#[derive(Clone, Copy, Default)]
pub struct Attributes<'a> {
    /// A bit for each [`Attribute`] that is there.
    present: u64,
    pub alignment: Option<u32>,
    pub visibility: Option<Visibility>,
    pub format: Option<FormatAttribute>,
    pub resizing: Option<Resizing>,
    /// From `asm("name")`.
    pub link_name: Option<&'a str>,
    rare: Option<&'a RareArguments<'a>>,
}

/// The arguments that few declarations have. Keeping them apart makes the others cheap to copy.
#[derive(Clone, Copy, Default)]
pub struct RareArguments<'a> {
    pub constructor_priority: Option<u16>,
    pub destructor_priority: Option<u16>,
    /// The link name that `alias`, `weakref` or `ifunc` gives.
    pub target: Option<&'a str>,
    pub cleanup: Option<Identifier>,
    pub section: Option<&'a str>,
    /// The message of `error` or `warning`.
    pub objection: Option<&'a str>,
    pub semantics: Option<Semantics>,
    /// From `target`, or from its pragma.
    pub features: Option<Features>,
    /// The row that a function stands for, and the number of the result that it gives.
    pub instruction: Option<(Opcode, u16)>,
    pub thread_model: Option<ThreadModel>,
    pub unchecked: Checks,
}

/// The attributes that turn a type into another.
#[derive(Clone, Copy)]
pub enum Resizing {
    /// Of so many bytes.
    IntegerMode(u8),
    FloatMode(FloatKind),
    Vector(u32),
}

/// `__packed__` means the same as `packed`.
pub fn plain(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}

/// Whether `[[prefix::name]]` means what `__attribute__((name))` does. ISO C has any other ignored.
pub fn is_bracketed_attribute(prefix: Option<&str>, name: &str) -> bool {
    const STANDARD: [&str; 8] = [
        "deprecated",
        "fallthrough",
        "maybe_unused",
        "nodiscard",
        "noreturn",
        "_Noreturn",
        "reproducible",
        "unsequenced",
    ];
    prefix.map_or(STANDARD.contains(&plain(name)), |prefix| plain(prefix) == "gnu")
}

/// What `__has_attribute` says. A program that asks about `ms_abi` would need more of it than there is.
pub fn is_known_attribute(name: &str) -> bool {
    !matches!(meaning(name), None | Some(Meaning::Refused | Meaning::Honoured(Attribute::MsAbi)))
}

pub fn visibility_named(name: &str, span: Span, cx: &Context) -> Result<Visibility> {
    match name {
        "default" => Ok(Visibility::Default),
        "protected" => Ok(Visibility::Protected),
        "hidden" | "internal" => Ok(Visibility::Hidden),
        _ => Err(cx.error(span, "a visibility is 'default', 'protected', 'hidden' or 'internal'")),
    }
}

/// The model that the attribute `tls_model` or `-ftls-model=` calls `name`.
pub fn thread_model_named(name: &str) -> Option<ThreadModel> {
    match name {
        "global-dynamic" | "local-dynamic" => Some(ThreadModel::GlobalDynamic),
        "initial-exec" => Some(ThreadModel::InitialExec),
        "local-exec" => Some(ThreadModel::LocalExec),
        _ => None,
    }
}

impl<'a> Attributes<'a> {
    pub fn has(&self, attribute: Attribute) -> bool {
        self.present & 1 << attribute as u8 != 0
    }

    pub fn set(&mut self, attribute: Attribute) {
        self.present |= 1 << attribute as u8;
    }

    pub fn remove(&mut self, attribute: Attribute) {
        self.present &= !(1 << attribute as u8);
    }

    pub fn rare(&self) -> RareArguments<'a> {
        self.rare.copied().unwrap_or_default()
    }

    pub fn set_rare(&mut self, cx: &Context<'a>, change: impl FnOnce(&mut RareArguments<'a>)) {
        let rare = cx.arena.alloc(self.rare());
        change(rare);
        self.rare = Some(rare);
    }

    /// Those that are there, and that mean nothing for `subject`.
    pub fn misplaced(&self, subject: AttributeTarget) -> impl Iterator<Item = Attribute> {
        let candidates = if self.present == 0 { &[][..] } else { &SUBJECTS };
        candidates.iter().filter(move |(own, fit)| self.has(*own) && !fit.contains(&subject)).map(|&(own, _)| own)
    }

    /// Whether something other than the program's own code is said to use the function or variable.
    pub fn is_used_unseen(&self) -> bool {
        [Attribute::Used, Attribute::Retain, Attribute::Constructor, Attribute::Destructor]
            .iter()
            .any(|&own| self.has(own))
    }

    /// Adds what an earlier declaration of the same thing said.
    pub fn inherit(&mut self, earlier: &Attributes<'a>, cx: &Context<'a>) {
        self.present |= earlier.present;
        self.alignment = self.alignment.max(earlier.alignment);
        self.visibility = earlier.visibility.or(self.visibility);
        self.link_name = earlier.link_name.or(self.link_name);
        self.format = self.format.or(earlier.format);
        if let Some(earlier) = earlier.rare {
            self.set_rare(cx, |own| {
                own.constructor_priority = own.constructor_priority.or(earlier.constructor_priority);
                own.destructor_priority = own.destructor_priority.or(earlier.destructor_priority);
                own.target = own.target.or(earlier.target);
                own.section = earlier.section.or(own.section);
                own.objection = own.objection.or(earlier.objection);
                own.semantics = own.semantics.or(earlier.semantics);
                own.features = own.features.or(earlier.features);
                own.instruction = own.instruction.or(earlier.instruction);
                own.thread_model = own.thread_model.or(earlier.thread_model);
                own.unchecked.insert(earlier.unchecked);
            });
        }
    }
}

/// What the attribute `format` says. Arguments count from 1, and a `first` of 0 means that they are in a `va_list`.
#[derive(Clone, Copy)]
pub struct FormatAttribute {
    pub style: Style,
    pub string: u16,
    pub first: u16,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Style {
    Print,
    Scan,
}

impl Style {
    pub fn named(name: &str) -> Option<Style> {
        match name.trim_start_matches("gnu_") {
            "printf" => Some(Style::Print),
            "scanf" => Some(Style::Scan),
            _ => None,
        }
    }
}
