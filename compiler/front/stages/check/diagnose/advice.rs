//! The errors that take a guess at what was meant: a misspelt name, a missing `#include`, a forgotten `&`.

use crate::front::language::library;
use crate::front::language::operator::{Arithmetic, Binary};
use crate::front::language::types::{Kind, Record, Type};
use crate::front::shared::Keyword;
use crate::front::shared::context::Reported;
use crate::front::stages::check::expressions::operator::Operands;
use crate::front::stages::check::{Checker, Entity};
use crate::front::trees::ast::Identifier;
use crate::front::trees::typed::{Expression, ExpressionKind};
use crate::source::{Diagnostic, Span, did_you_mean};

pub const HOW_TO_NAME_A_CONSTANT: &str = "use '#define' or an 'enum': in C, even a 'const' variable is not a constant";

pub const HOW_TO_DECLARE_A_FUNCTION: &str = "put a prototype, or the definition, above the first call";

/// A struct with no more members than this has them listed when a name is not among them.
const MOST_MEMBERS_LISTED: usize = 8;

/// Names that other languages have, with what C has in their place.
const FOREIGN_NAMES: [(&[&str], &str); 5] = [
    (&["string", "String"], "C has no string type: use 'char *' or an array of 'char'"),
    (&["cout", "cin", "endl", "std", "using", "class", "new"], "this is C++, and tacc compiles C"),
    (&["null", "nullptr", "None", "nil"], "the null pointer is 'NULL', from <stddef.h>"),
    (&["boolean", "True", "False"], "C has 'bool', 'true' and 'false', from <stdbool.h>"),
    (&["and", "or", "not"], "C writes '&&', '||' and '!'"),
];

impl<'a> Checker<'a> {
    /// Where the unknown `name` comes from, or else the nearest name of those that `suits`.
    fn advice_on_name(&self, name: &str, suits: impl Fn(Entity<'a>) -> bool) -> Option<String> {
        if let Some(header) = library::header_of(name) {
            return Some(format!("'{name}' is declared in <{header}>: add '#include <{header}>'"));
        }
        let foreign = FOREIGN_NAMES.iter().find(|(names, _)| names.contains(&name));
        let is_likelier =
            |nearest: &&'a str| foreign.is_none() || nearest.eq_ignore_ascii_case(name) || self.is_own_name(nearest);
        match self.nearest_name(name, suits).filter(is_likelier) {
            Some(nearest) => Some(format!("did you mean '{nearest}'?")),
            None => foreign.map(|&(_, advice)| advice.to_owned()),
        }
    }

    fn nearest_name(&self, name: &str, suits: impl Fn(Entity<'a>) -> bool) -> Option<&'a str> {
        let macros = self.cx.macro_names();
        let declared = self.names.all().filter(|&(_, entity)| suits(entity)).map(|(word, _)| word);
        let names = declared.chain(macros.iter().copied()).map(|word| self.cx.text(word));
        let keywords = Keyword::plain_spellings().map(|keyword| -> &'a str { keyword });
        did_you_mean(name, names.filter(|other| other.starts_with('_') == name.starts_with('_')).chain(keywords))
    }

    fn is_own_name(&self, name: &'a str) -> bool {
        self.names.get(self.cx.words.intern(name)).is_some_and(|entity| !self.cx.sources.is_system(entity.span()))
    }

    /// Reports the unknown `name` by `error`, unless it has been reported before.
    fn report_once(&mut self, name: Identifier, error: impl FnOnce(&Self, &'a str) -> Diagnostic) -> Reported {
        let is_new = self.unknown.insert(name.word);
        match self.cx.status() {
            Err(reported) if !is_new || self.cx.is_halted() => reported,
            _ => self.cx.report(error(self, self.cx.text(name.word))),
        }
    }

    #[cold]
    pub fn undeclared(&mut self, name: Identifier) -> Reported {
        self.report_once(name, |this, text| {
            let error = Diagnostic::error(name.span, format!("'{text}' is undeclared"));
            if let Some(local) = this.body.ended_variables.iter().rfind(|local| local.name == text) {
                return error.also(local.span, "this one exists only within its own block or loop");
            }
            let advice = this.advice_on_name(text, |entity| !matches!(entity, Entity::Typedef(..)));
            advice.into_iter().fold(error, Diagnostic::help)
        })
    }

    #[cold]
    pub fn unknown_type(&mut self, name: Identifier) -> Reported {
        self.report_once(name, |this, text| {
            let error = Diagnostic::error(name.span, format!("unknown type name '{text}'"));
            let advice = match this.tags.get(name.word) {
                Some(ty) => Some(format!("write {ty}, or give the type this name with a 'typedef'")),
                None => this.advice_on_name(text, |entity| matches!(entity, Entity::Typedef(..))),
            };
            advice.into_iter().fold(error, Diagnostic::help)
        })
    }

    pub fn advise_on_function(&self, warning: Diagnostic, name: &str) -> Diagnostic {
        let is_declared_function = |entity| match entity {
            Entity::Global(global) => global.ty.get().is_function() && !global.is_implicit.get(),
            _ => false,
        };
        match self.advice_on_name(name, is_declared_function) {
            Some(advice) => warning.help(advice),
            None => warning.help(HOW_TO_DECLARE_A_FUNCTION),
        }
    }

    #[cold]
    pub fn unknown_member(&self, ty: Type, record: &Record, name: Identifier) -> Reported {
        if let (true, Err(reported)) = (record.is_damaged.get(), self.cx.status()) {
            return reported;
        }
        let text = self.cx.text(name.word);
        let error = Diagnostic::error(name.span, format!("{} has no member '{text}'", ty.unqualified()));
        let members: Vec<&str> = record.names().iter().map(|&(member, _)| self.cx.text(member)).collect();
        self.cx.report(match did_you_mean(text, members.iter().copied()) {
            Some(nearest) => error.suggest(Some(nearest)),
            None if (1..=MOST_MEMBERS_LISTED).contains(&members.len()) => {
                error.note(format!("its members are '{}'", members.join("', '")))
            }
            None => error.also(record.span.get(), "it is defined here"),
        })
    }

    #[cold]
    pub fn incomplete(&self, ty: Type, span: Span, complaint: &str) -> Reported {
        let adjective = if ty.is_void() || ty.is_function() { "" } else { "incomplete " };
        let error = Diagnostic::error(span, format!("{complaint} the {adjective}type {ty}"));
        let Some(record) = ty.record() else { return self.cx.report(error) };
        let defined = self.tags.all().filter(|(_, other)| other.is_complete()).map(|(tag, _)| self.cx.text(tag));
        let error = error.also(record.span.get(), "it is declared here, without its members");
        self.cx.report(error.suggest(did_you_mean(record.tag.unwrap_or_default(), defined)))
    }

    /// Adds a label at the declaration of the variable or member that `lvalue` is.
    pub fn with_declaration(&self, diagnostic: Diagnostic, lvalue: &Expression) -> Diagnostic {
        let (name, span) = match lvalue.kind {
            ExpressionKind::Local(local) => (local.name, local.span),
            ExpressionKind::Global(global) => (global.name, global.span.get()),
            ExpressionKind::Member(_, member) => (member.name.map_or("", |name| self.cx.text(name)), member.span),
            _ => return diagnostic,
        };
        if name.is_empty() { diagnostic } else { diagnostic.also(span, format!("'{name}' is declared here")) }
    }

    #[cold]
    pub fn unassignable(&self, lvalue: &Expression<'a>, operator: &str) -> Reported {
        let error = |problem: &str| Diagnostic::error(lvalue.span, format!("'{operator}' cannot change {problem}"));
        self.cx.report(match lvalue.ty.kind {
            Kind::Array(element, _) if element.is_like(self.types.char) => {
                error("an array").help("copy a string with 'strcpy', from <string.h>")
            }
            Kind::Array(..) => error("an array").help("assign its elements one by one, or copy them with 'memcpy'"),
            Kind::Function(_) => error("a function"),
            _ if !lvalue.is_lvalue() => {
                let error = error(if lvalue.is_constant() { "a constant" } else { "a computed value" });
                let advice = "only a variable or another object can be assigned; to compare, use '=='";
                error.help_if(operator == "=", advice)
            }
            _ if lvalue.ty.is_const() => {
                let holder = if lvalue.whole_object().ty.is_const() { lvalue.whole_object() } else { lvalue };
                self.with_declaration(error(&format!("something of the read-only type {}", lvalue.ty)), holder)
            }
            _ => error(&format!("{}, since it has a 'const' member", lvalue.ty)),
        })
    }

    #[cold]
    pub fn bad_operands(&self, operator: Binary, &Operands { left, right, at, .. }: &Operands<'a>) -> Reported {
        let (first, second) = (left.ty.unqualified(), right.ty.unqualified());
        let error =
            Diagnostic::error(at, format!("'{}' cannot be applied to {first} and {second}", operator.spelling()));
        let are_numbers = first.is_arithmetic() && second.is_arithmetic();

        self.cx.report(match operator {
            Binary::Arithmetic(Arithmetic::Remainder) if are_numbers => {
                error.help("for floating numbers, use 'fmod', from <math.h>")
            }
            Binary::Arithmetic(Arithmetic::Xor) if are_numbers => {
                error.help("'^' is exclusive or; for a power, use 'pow', from <math.h>")
            }
            Binary::Arithmetic(Arithmetic::Add) if first.is_string() && second.is_string() => {
                error.help("join strings with 'strcat' or 'snprintf'")
            }
            Binary::Arithmetic(Arithmetic::And) if first.is_string() && left.decayed_array().is_some() => {
                error.help("is a ',' missing before the '&'?")
            }
            Binary::Comparison(_) if first.record().is_some() => error.help("compare the members one by one"),
            _ => error,
        })
    }

    /// Adds what would turn `value` into something of type `to`, if that is plain to see.
    pub fn advise_on_conversion(&self, diagnostic: Diagnostic, value: &Expression<'a>, to: Type<'a>) -> Diagnostic {
        let advice = match value.kind {
            _ if value.string_literal().is_some() && to.is_integer() => {
                "a character takes single quotes, as in 'a'; double quotes make a string"
            }
            _ if to.is_string() && self.cx.sources.text(value.span).starts_with('\'') => "a string takes double quotes",
            _ if value.is_lvalue() && to.pointee().is_some_and(|pointee| pointee.is_like(value.ty)) => {
                "take its address with '&'"
            }
            ExpressionKind::AddressOf(lvalue)
                if value.decayed_array().is_none() && self.types.decayed(lvalue.ty).is_like(to) =>
            {
                "remove the '&'"
            }
            _ if value.ty.pointee().is_some_and(|pointee| pointee.is_like(to)) => {
                "get what it points to with '*' or an index"
            }
            _ if value.ty.pointee().is_some_and(|pointee| pointee.is_function()) && to.is_arithmetic() => {
                "to call the function, add '()'"
            }
            _ => return diagnostic,
        };
        diagnostic.help(advice)
    }
}
