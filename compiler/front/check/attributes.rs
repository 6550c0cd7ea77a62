//! GNU attributes. Each is honoured, or is harmless to ignore, or is refused: none that changes the meaning of a
//! program is passed over in silence.

use super::Checker;
use super::format::{Format, Style};
use crate::front::ast::{self, ExpressionKind, Identifier};
use crate::front::context::{Context, Result};
use crate::front::lex::literal;
use crate::front::limits;
use crate::front::types::{IntegerKind, Kind, Length, MemberRequest, Record, RecordKind, Type};
use crate::front::warnings::Warning;
use crate::source::{Diagnostic, Span};
use crate::tac::Visibility;

/// The attributes that take no argument.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Flag {
    AlwaysInline,
    Const,
    Deprecated,
    GnuInline,
    MayAlias,
    NoInline,
    Noreturn,
    Packed,
    Pure,
    ReturnsTwice,
    TransparentUnion,
    Unused,
    Used,
    WarnUnusedResult,
    Weak,
}

#[derive(Clone, Copy, Default)]
pub struct Attributes<'a> {
    flags: u16,
    pub alignment: Option<u32>,
    pub visibility: Option<Visibility>,
    /// The inner option is the priority.
    pub constructor: Option<Option<u16>>,
    pub destructor: Option<Option<u16>>,
    /// From `asm("name")`.
    pub link_name: Option<&'a str>,
    pub(super) alias: Option<&'a str>,
    pub(super) cleanup: Option<Identifier>,
    pub(super) format: Option<Format>,
    pub(super) resizing: Option<Resizing>,
}

/// The attributes that turn a type into another, of so many bytes.
#[derive(Clone, Copy)]
pub(super) enum Resizing {
    Mode(u8),
    Vector(u8),
}

enum Meaning {
    Flag(Flag),
    Aligned,
    Alias,
    Cleanup,
    Constructor,
    Destructor,
    Format,
    Mode,
    VectorSize,
    Visibility,
    Harmless,
    Unsupported,
}

/// `__packed__` means the same as `packed`.
fn plain(name: &str) -> &str {
    name.strip_prefix("__").and_then(|rest| rest.strip_suffix("__")).unwrap_or(name)
}

fn meaning(name: &str) -> Option<Meaning> {
    Some(match plain(name) {
        "always_inline" => Meaning::Flag(Flag::AlwaysInline),
        "const" | "__const" => Meaning::Flag(Flag::Const),
        "deprecated" => Meaning::Flag(Flag::Deprecated),
        "gnu_inline" => Meaning::Flag(Flag::GnuInline),
        "may_alias" => Meaning::Flag(Flag::MayAlias),
        "noinline" | "noipa" => Meaning::Flag(Flag::NoInline),
        "noreturn" | "_Noreturn" => Meaning::Flag(Flag::Noreturn),
        "packed" => Meaning::Flag(Flag::Packed),
        "pure" => Meaning::Flag(Flag::Pure),
        "returns_twice" => Meaning::Flag(Flag::ReturnsTwice),
        "transparent_union" => Meaning::Flag(Flag::TransparentUnion),
        "unused" => Meaning::Flag(Flag::Unused),
        "used" | "retain" => Meaning::Flag(Flag::Used),
        "warn_unused_result" => Meaning::Flag(Flag::WarnUnusedResult),
        "weak" => Meaning::Flag(Flag::Weak),
        "aligned" => Meaning::Aligned,
        "alias" => Meaning::Alias,
        "cleanup" => Meaning::Cleanup,
        "constructor" => Meaning::Constructor,
        "destructor" => Meaning::Destructor,
        "format" => Meaning::Format,
        "mode" => Meaning::Mode,
        "vector_size" => Meaning::VectorSize,
        "visibility" => Meaning::Visibility,
        "nothrow"
        | "leaf"
        | "nonnull"
        | "returns_nonnull"
        | "malloc"
        | "alloc_size"
        | "alloc_align"
        | "access"
        | "assume_aligned"
        | "artificial"
        | "cold"
        | "hot"
        | "flatten"
        | "fallthrough"
        | "format_arg"
        | "sentinel"
        | "nonstring"
        | "noclone"
        | "no_icf"
        | "noplt"
        | "optimize"
        | "target"
        | "warning"
        | "error"
        | "designated_init"
        | "externally_visible"
        | "no_instrument_function"
        | "no_sanitize"
        | "no_sanitize_address"
        | "no_stack_protector"
        | "no_sanitize_thread"
        | "no_sanitize_undefined"
        | "tls_model"
        | "nocommon"
        | "sysv_abi"
        | "gcc_struct"
        | "cdecl"
        | "stdcall"
        | "fastcall"
        | "regparm"
        | "force_align_arg_pointer"
        | "counted_by" => Meaning::Harmless,
        "section"
        | "ifunc"
        | "weakref"
        | "naked"
        | "interrupt"
        | "ms_abi"
        | "ms_struct"
        | "scalar_storage_order"
        | "symver"
        | "common"
        | "copy"
        | "target_clones" => Meaning::Unsupported,
        _ => return None,
    })
}

/// What `__has_attribute` says.
pub fn is_known_attribute(name: &str) -> bool {
    !matches!(meaning(name), None | Some(Meaning::Unsupported | Meaning::VectorSize))
}

pub fn visibility_named(name: &str, span: Span, cx: &Context) -> Result<Visibility> {
    match name {
        "default" => Ok(Visibility::Default),
        "protected" => Ok(Visibility::Protected),
        "hidden" | "internal" => Ok(Visibility::Hidden),
        _ => Err(cx.error(span, "a visibility is 'default', 'protected', 'hidden' or 'internal'")),
    }
}

impl<'a> Attributes<'a> {
    pub fn has(&self, flag: Flag) -> bool {
        self.flags & 1 << flag as u8 != 0
    }

    pub(super) fn set(&mut self, flag: Flag) {
        self.flags |= 1 << flag as u8;
    }

    /// Adds what an earlier declaration of the same thing said.
    pub(super) fn inherit(&mut self, earlier: &Attributes<'a>) {
        self.flags |= earlier.flags;
        self.alignment = self.alignment.max(earlier.alignment);
        self.visibility = earlier.visibility.or(self.visibility);
        self.constructor = self.constructor.or(earlier.constructor);
        self.destructor = self.destructor.or(earlier.destructor);
        self.link_name = self.link_name.or(earlier.link_name);
        self.alias = self.alias.or(earlier.alias);
        self.format = self.format.or(earlier.format);
    }
}

impl<'a> Checker<'a> {
    pub(super) fn read_attributes(&mut self, list: &[ast::Attribute], attributes: &mut Attributes<'a>) {
        for attribute in list {
            let _ = self.attribute(attribute, attributes);
        }
    }

    fn attribute(&mut self, attribute: &ast::Attribute, attributes: &mut Attributes<'a>) -> Result<()> {
        let (name, span) = (self.cx.text(attribute.name.word), attribute.name.span);
        let Some(meaning) = meaning(name) else {
            self.cx.warn(Warning::Attributes, span, format!("the attribute '{name}' is unknown, and is ignored"));
            return Ok(());
        };
        match (meaning, attribute.arguments) {
            (Meaning::Harmless, _) => {}
            (Meaning::Flag(flag), _) => attributes.set(flag),
            (Meaning::Aligned, []) => attributes.alignment = attributes.alignment.max(Some(16)),
            (Meaning::Aligned, [bytes]) => attributes.alignment = attributes.alignment.max(self.alignment(bytes)?),
            (Meaning::Alias, [target]) => attributes.alias = Some(self.string_argument(target)?),
            (Meaning::Cleanup, [function]) => attributes.cleanup = Some(self.word_argument(function)?),
            (Meaning::Constructor, priority) => attributes.constructor = Some(self.priority(priority)?),
            (Meaning::Destructor, priority) => attributes.destructor = Some(self.priority(priority)?),
            (Meaning::Format, [style, string, first]) => {
                let style = Style::named(plain(self.cx.text(self.word_argument(style)?.word)));
                let (string, first) = (self.small_argument(string)?, self.small_argument(first)?);
                attributes.format = style.map(|style| Format { style, string, first });
            }
            (Meaning::Mode, [mode]) => attributes.resizing = Some(Resizing::Mode(self.mode(mode)?)),
            (Meaning::Visibility, [name]) => {
                attributes.visibility = Some(visibility_named(self.string_argument(name)?, span, self.cx)?);
            }
            // <link.h> has vectors among the members of structs that few programs touch.
            (Meaning::VectorSize, [bytes]) if self.cx.sources.is_system(span) => {
                attributes.resizing = Some(Resizing::Vector(self.small_argument(bytes)? as u8));
            }
            (Meaning::Unsupported | Meaning::VectorSize, _) => {
                let error = Diagnostic::error(span, format!("tacc does not support the attribute '{}'", plain(name)));
                return Err(self.cx.report(error.note("ignoring it would change what the program means")));
            }
            _ => return Err(self.cx.error(span, format!("the attribute '{name}' has the wrong number of arguments"))),
        }
        Ok(())
    }

    /// The operand of `_Alignas` or `aligned`. Zero asks for nothing.
    pub(super) fn alignment(&mut self, bytes: &ast::Expression) -> Result<Option<u32>> {
        match u32::try_from(self.integer_constant(bytes, "an alignment")?) {
            Ok(0) => Ok(None),
            Ok(alignment) if alignment.is_power_of_two() && alignment <= limits::ALIGNMENT => Ok(Some(alignment)),
            _ => Err(self
                .cx
                .error(bytes.span, format!("an alignment must be a power of two up to {}", limits::ALIGNMENT))),
        }
    }

    fn small_argument(&mut self, argument: &ast::Expression) -> Result<u16> {
        let value = self.integer_constant(argument, "this argument")?;
        u16::try_from(value).map_err(|_| self.cx.error(argument.span, "this argument must be from 0 to 65535"))
    }

    fn priority(&mut self, arguments: &[ast::Expression]) -> Result<Option<u16>> {
        arguments.first().map(|priority| self.small_argument(priority)).transpose()
    }

    fn word_argument(&self, argument: &ast::Expression) -> Result<Identifier> {
        let ExpressionKind::Name(name) = argument.kind else {
            return Err(self.cx.error(argument.span, "expected a name"));
        };
        Ok(name)
    }

    fn string_argument(&self, argument: &ast::Expression) -> Result<&'a str> {
        let ExpressionKind::String(tokens) = argument.kind else {
            return Err(self.cx.error(argument.span, "expected a string"));
        };
        self.string_text(tokens)
    }

    pub(super) fn string_text(&self, tokens: &[crate::front::lex::Token]) -> Result<&'a str> {
        Ok(self.cx.arena.alloc_str(&String::from_utf8_lossy(&literal::string(tokens, self.cx)?.0)))
    }

    fn mode(&self, argument: &ast::Expression) -> Result<u8> {
        Ok(match plain(self.cx.text(self.word_argument(argument)?.word)) {
            "QI" | "byte" => 1,
            "HI" => 2,
            "SI" => 4,
            "DI" | "word" | "pointer" => 8,
            "TI" => 16,
            other => return Err(self.cx.error(argument.span, format!("tacc does not support the mode '{other}'"))),
        })
    }

    pub(super) fn resized(&self, ty: Type<'a>, resizing: Resizing, span: Span) -> Result<Type<'a>> {
        let resized = match resizing {
            Resizing::Mode(bytes) => {
                let kind = IntegerKind::of_size(bytes.into()).filter(|_| ty.is_integer());
                let kind = kind.ok_or_else(|| self.cx.error(span, "the attribute 'mode' needs an integer type"))?;
                self.types.integer(if ty.is_signed() { kind } else { kind.to_unsigned() })
            }
            Resizing::Vector(bytes) => {
                let record = self.node(Record::new(RecordKind::Struct, None, span));
                let contents =
                    MemberRequest::plain(None, self.types.array(self.types.char, Length::Fixed(bytes.into())), span);
                record.lay_out(&[contents], Some(u32::from(bytes).next_power_of_two()), None, self.cx.arena);
                self.types.make(Kind::Record(record))
            }
        };
        Ok(self.types.qualified(resized, ty.qualifiers))
    }
}
