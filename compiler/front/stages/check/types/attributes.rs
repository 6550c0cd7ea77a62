//! Reads the attributes that `language/attributes.rs` lists, and applies those that change a type.

use crate::front::language::attributes::{
    Attribute, AttributeTarget, Attributes, FormatAttribute, Meaning, Resizing, Style, meaning, plain,
    thread_model_named, visibility_named,
};
use crate::front::language::literal;
use crate::front::language::optimize::apply_optimize_options;
use crate::front::language::target::apply_target_options;
use crate::front::language::types::{FloatKind, IntegerKind, Type};
use crate::front::shared::context::Result;
use crate::front::shared::options::{Checks, Semantics};
use crate::front::shared::warnings::Warning;
use crate::front::shared::{Token, limits};
use crate::front::stages::check::Checker;
use crate::front::trees::ast::{self, ExpressionKind, Identifier};
use crate::machine::Opcode;
use crate::source::{Diagnostic, Span};
use crate::tac::SymbolInfo;

/// That of the most demanding basic type, which a bare `aligned` asks for.
const LARGEST_ALIGNMENT: u32 = 16;

impl<'a> Checker<'a> {
    pub fn read_attributes(&mut self, list: &[ast::Attribute], attributes: &mut Attributes<'a>) {
        for attribute in list {
            let _ = self.attribute(attribute, attributes);
        }
    }

    fn attribute(&mut self, written: &ast::Attribute, attributes: &mut Attributes<'a>) -> Result<()> {
        let (name, span) = (self.cx.text(written.name.word), written.name.span);
        match meaning(name) {
            Some(Meaning::Honoured(attribute)) => {
                self.attribute_arguments(attribute, written, attributes)?;
                attributes.set(attribute);
            }
            Some(Meaning::NoEffect) => {}
            Some(Meaning::Refused) => {
                let error = Diagnostic::error(span, format!("tacc does not support the attribute '{}'", plain(name)));
                return Err(self.cx.report(error.note("ignoring it would change what the program means")));
            }
            None => {
                self.cx.warn(Warning::Attributes, span, format!("the attribute '{name}' is unknown, and is ignored"))
            }
        }
        Ok(())
    }

    fn attribute_arguments(
        &mut self,
        attribute: Attribute,
        &ast::Attribute { name: Identifier { span, .. }, arguments, .. }: &ast::Attribute,
        attributes: &mut Attributes<'a>,
    ) -> Result<()> {
        use Attribute::*;
        let (cx, mut rare) = (self.cx, attributes.rare());
        match (attribute, arguments) {
            (Aligned, []) => attributes.alignment = attributes.alignment.max(Some(LARGEST_ALIGNMENT)),
            (Aligned, [bytes]) => attributes.alignment = attributes.alignment.max(self.alignment(bytes)?),
            (Attribute::Format, [style, string, first]) => attributes.format = self.format(style, string, first)?,
            (Mode, [mode]) => attributes.resizing = Some(self.mode(mode)?),
            (VectorSize, [bytes]) => {
                let bytes = self.integer_constant(bytes, "the size of a vector")?;
                attributes.resizing = Some(Resizing::Vector(bytes.try_into().unwrap_or(0)));
            }
            (Visibility, [name]) => {
                attributes.visibility = Some(visibility_named(self.string_argument(name)?, span, cx)?)
            }

            (Alias | Ifunc | Weakref, [target]) => rare.target = Some(self.link_name_argument(target)?),
            (Cleanup, [function]) => rare.cleanup = Some(self.word_argument(function)?),
            (Constructor, [priority]) => rare.constructor_priority = Some(self.small_argument(priority)?),
            (Destructor, [priority]) => rare.destructor_priority = Some(self.small_argument(priority)?),
            (Error | Attribute::Warning, [message]) => rare.objection = Some(self.string_argument(message)?),
            (Instruction, [name, result @ ..]) => {
                let unknown = || cx.error(name.span, "the table of instructions has no such row");
                let opcode = Opcode::named(self.string_argument(name)?).ok_or_else(unknown)?;
                rare.instruction = Some((opcode, result.first().map_or(Ok(0), |own| self.small_argument(own))?));
            }
            (Target, [_, ..]) => {
                for list in arguments {
                    let before = rare.features.unwrap_or(self.pragmas.features);
                    rare.features = Some(apply_target_options(self.string_argument(list)?, before, list.span, cx)?);
                }
            }
            (NoSanitize, [_, ..]) => rare.unchecked.insert(self.named_checks(arguments)?),
            (Optimize, [_, ..]) => rare.semantics = Some(self.optimize(arguments, rare.semantics)?),
            (Section, [name]) => rare.section = Some(self.link_name_argument(name)?),
            (TlsModel, [name]) => {
                let model = thread_model_named(self.string_argument(name)?);
                rare.thread_model = Some(model.ok_or_else(|| cx.error(name.span, "there is no such TLS model"))?);
            }
            (
                Alias | Aligned | Cleanup | Error | Attribute::Format | Ifunc | Mode | NoSanitize | Optimize | Section,
                _,
            )
            | (Instruction | Target | TlsModel | VectorSize | Visibility | Attribute::Warning, _)
            | (Constructor | Destructor | Weakref, [_, ..]) => {
                let message = format!("the attribute '{}' has the wrong number of arguments", attribute.name());
                return Err(cx.error(span, message));
            }
            _ => return Ok(()),
        }
        if !matches!(attribute, Aligned | Attribute::Format | Mode | VectorSize | Visibility) {
            attributes.set_rare(cx, |own| *own = rare);
        }
        Ok(())
    }

    /// Warns of each of `attributes` that does not apply to `subject`, and takes it out.
    #[inline]
    pub fn drop_misplaced(&self, attributes: &mut Attributes<'a>, subject: AttributeTarget, span: Span) {
        for attribute in { *attributes }.misplaced(subject) {
            if attribute == Attribute::MsAbi {
                self.cx.error(span, "tacc supports 'ms_abi' only on a function, and not in a type");
                continue;
            }
            let warning = Diagnostic::warning(span, format!("the attribute '{}' has no effect here", attribute.name()));
            let advice = "write it after 'struct' or after the closing brace";
            self.cx.warn_with(Warning::Attributes, warning.help_if(attribute == Attribute::Packed, advice));
            attributes.remove(attribute);
        }
    }

    fn format(
        &mut self,
        style: &ast::Expression,
        string: &ast::Expression,
        first: &ast::Expression,
    ) -> Result<Option<FormatAttribute>> {
        let style = Style::named(plain(self.cx.text(self.word_argument(style)?.word)));
        let (string, first) = (self.small_argument(string)?, self.small_argument(first)?);
        Ok(style.map(|style| FormatAttribute { style, string, first }))
    }

    /// A name that is no check of tacc's needs no turning off.
    fn named_checks(&self, lists: &[ast::Expression]) -> Result<Checks> {
        let mut checks = Checks::default();
        for list in lists {
            self.string_argument(list)?.split(',').filter_map(Checks::named).for_each(|named| checks.insert(named));
        }
        Ok(checks)
    }

    fn optimize(&mut self, lists: &[ast::Expression], earlier: Option<Semantics>) -> Result<Semantics> {
        let mut semantics = earlier.unwrap_or(self.pragmas.semantics);
        for list in lists {
            let text = match list.kind {
                ExpressionKind::String(tokens) => self.string_text(tokens)?,
                _ => &self.small_argument(list)?.to_string(),
            };
            apply_optimize_options(text, &mut semantics, Warning::Attributes, list.span, self.cx);
        }
        Ok(semantics)
    }

    fn link_name_argument(&self, argument: &ast::Expression) -> Result<&'a str> {
        self.valid_link_name(self.string_argument(argument)?, argument.span)
    }

    pub fn valid_link_name(&self, name: &'a str, span: Span) -> Result<&'a str> {
        let invalid = || self.cx.error(span, "no symbol or section can have this name");
        SymbolInfo::is_valid_name(name).then_some(name).ok_or_else(invalid)
    }

    /// The operand of `_Alignas` or `aligned`. Zero asks for nothing.
    pub fn alignment(&mut self, bytes: &ast::Expression) -> Result<Option<u32>> {
        match u32::try_from(self.integer_constant(bytes, "an alignment")?) {
            Ok(0) => Ok(None),
            Ok(alignment) if alignment.is_power_of_two() && alignment <= limits::ALIGNMENT => Ok(Some(alignment)),
            _ => {
                let message = format!("an alignment must be a power of two up to {}", limits::ALIGNMENT);
                Err(self.cx.error(bytes.span, message))
            }
        }
    }

    fn small_argument(&mut self, argument: &ast::Expression) -> Result<u16> {
        let value = self.integer_constant(argument, "this argument")?;
        u16::try_from(value).map_err(|_| self.cx.error(argument.span, "this argument must be from 0 to 65535"))
    }

    fn word_argument(&self, argument: &ast::Expression) -> Result<Identifier> {
        let ExpressionKind::Name(name) = argument.kind else {
            return Err(self.cx.error(argument.span, "expected a name"));
        };
        Ok(name)
    }

    pub fn string_argument(&self, argument: &ast::Expression) -> Result<&'a str> {
        let ExpressionKind::String(tokens) = argument.kind else {
            return Err(self.cx.error(argument.span, "expected a string"));
        };
        self.string_text(tokens)
    }

    pub fn string_text(&self, tokens: &[Token]) -> Result<&'a str> {
        Ok(self.cx.arena.alloc_str(&String::from_utf8_lossy(&literal::string(tokens, self.cx)?.0)))
    }

    fn mode(&self, argument: &ast::Expression) -> Result<Resizing> {
        Ok(match plain(self.cx.text(self.word_argument(argument)?.word)) {
            "QI" | "byte" => Resizing::IntegerMode(1),
            "HI" => Resizing::IntegerMode(2),
            "SI" => Resizing::IntegerMode(4),
            "DI" | "word" | "pointer" | "unwind_word" => Resizing::IntegerMode(8),
            "TI" => Resizing::IntegerMode(16),
            "HF" | "HC" => Resizing::FloatMode(FloatKind::Half),
            "SF" | "SC" => Resizing::FloatMode(FloatKind::Float),
            "DF" | "DC" => Resizing::FloatMode(FloatKind::Double),
            "XF" | "XC" => Resizing::FloatMode(FloatKind::LongDouble),
            "TF" | "TC" => Resizing::FloatMode(FloatKind::Quad),
            other => return Err(self.cx.error(argument.span, format!("tacc does not support the mode '{other}'"))),
        })
    }

    pub fn resized(&self, ty: Type<'a>, resizing: Resizing, span: Span) -> Result<Type<'a>> {
        let resized = match resizing {
            Resizing::IntegerMode(8) if ty.is_pointer() => ty,
            Resizing::FloatMode(kind) if ty.float().is_some() => self.types.float(kind),
            Resizing::FloatMode(kind) if ty.is_complex() => self.types.complex(self.types.float(kind)),
            Resizing::FloatMode(_) => return Err(self.cx.error(span, "this 'mode' needs a floating type")),
            Resizing::IntegerMode(bytes) => {
                let kind = IntegerKind::of_size(bytes.into()).filter(|_| ty.is_integer());
                let kind = kind.ok_or_else(|| self.cx.error(span, "the attribute 'mode' needs an integer type"))?;
                self.types.integer(if ty.is_signed() { kind } else { kind.to_unsigned() })
            }
            Resizing::Vector(bytes) => self.vector_type(ty, bytes, span)?,
        };
        Ok(self.types.qualified(resized, ty.qualifiers))
    }
}
